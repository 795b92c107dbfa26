"""Words for the keys and values of a child's settings, as the audit log and conflicts show them."""

import re

from bci.language import _


def _protocol_words() -> dict[str, str]:
    return {
        "site": _("site"),
        "reward": _("reward"),
        "inhibit": _("inhibit"),
        "reward_rate": _("reward rate"),
        "thresholds": _("thresholds"),
        "thresholds_uv": _("thresholds in µV"),
        "baseline_seconds": _("baseline (s)"),
        "baseline_screen": _("baseline's screen"),
        "runs": _("runs"),
        "run_seconds": _("each run (s)"),
        "transfer_runs": _("transfer runs"),
        "alpha_hertz": _("alpha peak"),
        "inhibit_rates": _("time over the inhibits"),
        "hold_seconds": _("time to hold (s)"),
        "smoothing": _("smoothing"),
        "filter": _("filter"),
        "probes": _("probes"),
    }


def setting_words() -> dict[str, str]:
    """Gives each key of the settings, and each fixed choice, in the current language."""
    protocol = _protocol_words()
    keys = {
        "adaptive": _("adaptive level"),
        "avatar": _("picture"),
        "band_training": _("band training"),
        "decoder": _("decoder"),
        "film": _("films"),
        "fixed_level": _("fixed level"),
        "games": _("games"),
        "language": _("language"),
        "level": _("level"),
        "minigames": _("minigames"),
        "mode": _("mode"),
        "outfit": _("rocket parts"),
        "photosensitivity_screening": _("photosensitivity screening"),
        "rover": _("rover"),
        "summary": _("summary"),
        "training_kind": _("kind of training"),
        "volume": _("volume"),
        # The timings
        "attention_seconds": _("attention block (s)"),
        "cycles": _("calibration cycles"),
        "flight_seconds": _("flight (s)"),
        "practice_seconds": _("practice (s)"),
        "rest_seconds": _("rest block (s)"),
        "returning": _("short check"),
        "returning_block_seconds": _("short check's block (s)"),
        "returning_cycles": _("short check's cycles"),
        "returning_practice_seconds": _("short check's practice (s)"),
        "screens": _("calibration screens"),
        "stop_early": _("end calibration once sure"),
        "unbroken_seconds": _("rest break after (s)"),
        # The plan
        "plan_assess_every": _("sessions between assessments"),
        "plan_per_week": _("sessions a week"),
        "plan_sessions": _("planned sessions"),
        "plan_start": _("start of the plan"),
        "plan_steps": _("planned protocols"),
        # The rover and the rocket
        "frequencies": _("frequencies"),
        "leds": _("outside LEDs"),
        "preset": _("preset"),
        "window": _("window"),
        "fins": _("fins"),
        "flame": _("flame"),
        "paint": _("paint"),
        "sticker": _("sticker"),
    }
    values = {
        "False": _("off"),
        "None": _("none"),
        "True": _("on"),
        "baseline": _("baseline"),
        "default": _("default"),
        "each-run": _("each run"),
        "fitted": _("fitted"),
        "fixed": _("fixed"),
        "flying": _("flying"),
        "still": _("still"),
        "heavy": _("heavy"),
        "light": _("light"),
        "manual": _("manual"),
        "medium": _("medium"),
        "none": _("none"),
        "published": _("published"),
    }
    return keys | values | protocol | {f"training_{key}": word for key, word in protocol.items()}


def in_words(text: str, words: dict[str, str]) -> str:
    """Puts words for the keys in a saved text, and takes Python's punctuation out of its lists."""
    text = re.sub(r"\[(\d+(?:\.\d+)?), (\d+(?:\.\d+)?)\](?=, \[|\])", r"\1–\2", text)
    text = re.sub(r"(?<=\d)\.0\b|[\[\]{}']", "", text.replace("[]", "None").replace("{}", "None"))
    return re.sub(r"each-run|\w(?:[\w ]*\w)?", lambda found: words.get(found[0], found[0]), text)
