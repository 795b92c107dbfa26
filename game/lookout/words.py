"""What is said of an attempt, in the same words on the console, in a report and at the prompt."""

from collections.abc import Iterator, Mapping
from typing import Any

from bci.language import _, decimal, ngettext
from game.lookout.lapses import LEAST_LAPSES, LEAST_TRIALS

# What each score is multiplied by to be shown, its decimals, and its unit.
UNITS = {
    "omissions": (100, 0, "%"),
    "commissions": (100, 0, "%"),
    "mean_rt": (1000, 0, "\N{NO-BREAK SPACE}ms"),
    "sd_rt": (1000, 0, "\N{NO-BREAK SPACE}ms"),
    "d_prime": (1, 2, ""),
}


def score_names() -> dict[str, str]:
    """Gives each score's translated name."""
    return {
        "omissions": _("Omissions"),
        "commissions": _("Commissions"),
        "mean_rt": _("Mean response time"),
        "sd_rt": _("SD of response time"),
        "d_prime": _("Sensitivity (d')"),
    }


def with_interval(key: str, value: float, low: float, high: float, signed: bool = False) -> str:
    """Writes a score or its change, as in `412 ms (390 to 434)`."""
    factor, digits, unit = UNITS[key]
    shown, start, end = (
        decimal(factor * one, f"{'+' * signed}z.{digits}f").replace("-", "\N{MINUS SIGN}")
        for one in (value, low, high)
    )
    return f"{shown}{unit} ({_('{low} to {high}').format(low=start, high=end)})"


def caveat() -> str:
    """Gives what must be said wherever scores are shown."""
    return _(
        "There are no norms, and this is no diagnosis. Practice alone improves these scores, and "
        "they can move while symptoms do not."
    )


def cautions(results: Mapping[str, Any]) -> Iterator[str]:
    """Yields why an attempt has no scores, or the reasons to doubt them."""
    if results.get("void") == "late_frames":
        yield _(
            "This attempt is void: the screen ran late in {late} of {total} trials, so its times "
            "cannot be trusted. Close other programs, or make the window smaller, and try again."
        ).format(late=results["late_trials"], total=results["trials"])
    elif results.get("void"):
        yield _("This attempt is void: it had no window, so nobody could press. Play it in one.")
    elif results.get("d_prime") is None:
        yield _("This attempt ended early, so it has no scores.")
    else:
        if not results["understood"]:
            yield _("The child did not pass the practice, and may not have understood the rule.")
        if count := results["pauses"]:
            yield ngettext("It was paused {n} time.", "It was paused {n} times.", count).format(
                n=count
            )


def details(results: Mapping[str, Any]) -> str:
    """Words the counts behind a scored attempt."""
    parts = [
        _(
            "Part {number}: missed {omissions} of {go_trials} stars, pressed for {commissions} of "
            "{no_go_trials} rocks."
        ).format(number=number, **results[part])
        for number, part in enumerate(("watch", "hold"), 1)
    ]
    counts = _("Presses too soon to count: {early_presses}. Late trials: {late_trials}.")
    return " ".join([*parts, counts.format(**results)])


def link_words(link: Mapping[str, Any] | None) -> tuple[str, str]:
    """Gives the verdict on the trained signal and lapses, and the figures or reason behind it."""
    verdict, untested = (link or {}).get("verdict", "no_eeg"), _("Not tested")
    if link is None or verdict == "no_eeg":
        return untested, _("There is no EEG to set against this attempt.")
    if verdict == "no_signal":
        return untested, _(
            "This child has no trained signal yet: no band protocol, and no decoder that passed "
            "its test."
        )
    if verdict == "other_headset":
        return untested, _("This headset lacks the electrodes or the rate of the child's training.")
    if verdict == "too_few":
        return _("Too few to tell"), _(
            "Trials with clean EEG: {trials}, and lapses among them: {lapses}. It takes {least} "
            "such trials, with {some} lapses and as many that are not."
        ).format(least=LEAST_TRIALS, some=LEAST_LAPSES, **link)
    title = _("Lower before lapses") if verdict == "lower" else _("No sign of a link")
    return title, _(
        "{signal}, before lapses less before other trials: {effect} SD, p = {p:.3f} (one-sided). "
        "Lapses: {lapses} in {trials} trials with clean EEG. One attempt can show only a strong "
        "link, and no cause."
    ).format(
        signal=_signal_name(link["signal"]),
        effect=with_interval("d_prime", link["effect"], link["low"], link["high"], signed=True),
        p=max(link["p_value"], 0.001),
        lapses=link["lapses"],
        trials=link["trials"],
    )


def _signal_name(signal: Mapping[str, Any]) -> str:
    if signal["kind"] == "decoder":
        return _("The latest decoder's score")
    bands = [
        f"{decimal(low)}–{decimal(high)}" for low, high in signal["reward"] + signal["inhibit"]
    ]
    words = _("The trained bands at {site} ({bands} Hz)")
    return words.format(site=", ".join(signal["sites"]), bands=", ".join(bands))
