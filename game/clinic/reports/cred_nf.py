"""The CRED-nf checklist (Ros et al. 2020), in our own words, with what the saves can answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version

from bci.attention.modes import Mode
from bci.language import _
from game.clinic.band_results import band_title, training_of
from game.clinic.reports.wording import label
from game.clinic.sessions import SavedSession
from game.clinic.studies import Study


@dataclass(frozen=True)
class Item:
    code: str
    topic: str
    known: str = ""  # what the software can say
    left: str = ""  # what only the authors can


def _schedule(mode: Mode) -> str:
    return {
        Mode.STANDARD: _("Speed follows the velocity curve."),
        Mode.SHAM: _(
            "Speed is the curve plus 40, and top speed holds until rest is recognised: easier, "
            "not inert."
        ),
        Mode.REWARD: _(
            "Speed follows the curve, and top speed holds while the curve stays above a level set "
            "in practice."
        ),
        Mode.YOKED: _(
            "Speed replays earlier flights, or a generated one, with the child's own artefacts."
        ),
    }[mode]


def _feature(decoder: str) -> str:
    return {
        "default": _("Log band power through filter-bank CSP fitted to each child, as one score."),
        "classic": _("Covariance at 1–30 Hz, in the tangent space, classified by an RBF SVM."),
        "theta-beta": _("Log beta less log theta power, at the electrode nearest Cz."),
        "smr": _("Log power at 12–15 Hz, at the electrode nearest Cz."),
    }.get(decoder, "")


def _features(session: SavedSession) -> str:
    decoder = session.setup["decoder"]
    if training := training_of(session):
        bands = ", ".join(map(band_title, training.bands))
        return f"{label(decoder)}: {', '.join(training.site)}; {bands}."
    return f"{label(decoder)}: {_feature(decoder)}"


def _blinding(study: Study) -> str:
    if not study.masked:
        return _("The study was open: the software showed each child's arm.")
    if study.unblinded:
        text = _("The software hid the arms from children and staff until {day}.")
        return text.format(day=study.unblinded[:10])
    return _("The software hides the arms from children and staff. It has not been unblinded.")


def _timings(session: SavedSession) -> str:
    if training := training_of(session):
        return _(
            "A baseline of {baseline_seconds:g} s, then {runs} runs of {run_seconds:g} s. "
            "Thresholds ({thresholds}) aim at a reward rate of {reward_rate:.0%}."
        ).format(**dict(training))
    return _(
        "Up to {cycles} calibration cycles ({attention_seconds:g} s attention, {rest_seconds:g} s "
        "rest) and {practice_seconds:g} s of practice, then {flight_seconds:g} s of flight."
    ).format(**session.setup["protocol"])


def checklist(study: Study, flights: Sequence[SavedSession], enrolled: int) -> list[Item]:
    """`flights` are the sessions that count. No item says which child is in which arm."""
    features = " ".join(sorted({_features(s) for s in flights}))
    timings = " ".join(sorted({_timings(s) for s in flights}))
    stream = _("Channels at {rate:g} Hz: {channels}.")
    streams = {stream.format(rate=s.rate, channels=", ".join(s.channels)) for s in flights}
    arms = ", ".join(f"{arm.name} ({label(arm.mode)})" for arm in study.arms)
    design = _("Arms: {arms}. Allocated {ratio} in permuted blocks of {size}.").format(
        arms=arms, ratio=":".join(str(arm.ratio) for arm in study.arms), size=study.block_size
    )
    schedules = " ".join(f"{arm.name}: {_schedule(arm.mode)}" for arm in study.arms)

    def see(section: str, blinded_too: bool = False) -> str:
        if study.blinded and not blinded_too:
            return _("Reported here once the study is unblinded.")
        return _("See “{section}” above.").format(section=section)

    processing = _(
        "A detrended 2 s window is decoded ten times a second. Feedback is withheld, and speed "
        "decays, during a loose electrode, a gap that cannot be bridged and (but for the classic "
        "decoder) muscle, movement, closed eyes or fast blinking."
    )
    if trained := [s for s in flights if training_of(s)]:
        by_bands = _(
            "In band training, causal envelopes are compared with thresholds ten times a second. "
            "Feedback is withheld during muscle, blinks, movement, closed eyes or lost contact."
        )
        processing = by_bands if len(trained) == len(flights) else f"{processing} {by_bands}"
    instruction = _(
        "The screens ask the child to give the rocket all their attention, to rest with open eyes, "
        "and to keep still. They teach no other strategy."
    )
    modality = _("Continuous and visual: a rocket's speed, 0–100, and the stars it collects.")
    stored = _("Every decision's score, earned speed and displayed speed are saved with the EEG.")
    software = " ".join([f"Neurorocket {version('neurorocket')}.", *sorted(streams)])
    size = _("Children enrolled: {count}.").format(count=enrolled)
    psychosocial = _("Mood, attention, motivation and difficulty are asked after each flight.")
    export = _("The software can export pseudonymous BIDS-EEG and CSV.")
    averages = _("Averages")
    return [
        Item("1a", _("Preregistration"), "", _("Say where protocol and analyses were registered.")),
        Item("1b", _("Sample size"), size, _("Justify the number.")),
        Item("2a", _("Control group"), design),
        Item("2b", _("Double blinding"), _blinding(study)),
        Item("2c", _("Blind raters and analysts"), "", _("Say who was blind, and until when.")),
        Item("2d", _("Whether blinding held"), see(_("Guesses"))),
        Item("2e", _("Usual care as a benchmark"), "", _("Describe it, in an efficacy trial.")),
        Item("3a", _("Psychosocial factors"), psychosocial, _("Add any others.")),
        Item("3b", _("Strategy given"), instruction, _("Add whatever therapists suggested.")),
        Item("3c", _("Strategies used"), see(_("Strategies"), True)),
        Item("3d", _("Online processing and artefacts"), processing),
        Item("3e", _("Artefacts by group"), see(_("Artefacts"))),
        Item("4a", _("The feature"), features, "" if features else _("No session counts yet.")),
        Item("4b", _("Reinforcement schedule"), f"{schedules} {timings}", _("Justify it.")),
        Item("4c", _("Form of the feedback"), modality),
        Item("4d", _("Brain variables fed back"), stored),
        Item("4e", _("Hardware and software"), software, _("Name the amplifier and reference.")),
        Item("5a", _("Success at regulating"), see(averages), _("Define success.")),
        Item("5b", _("Learning within and between sessions"), see(_("Learning"))),
        Item("5c", _("Comparison with the control"), see(averages), _("Run the planned tests.")),
        Item("6a", _("Clinical significance"), "", _("Give the threshold set beforehand.")),
        Item("6b", _("Regulation against behaviour"), "", _("Relate the two, from the export.")),
        Item("7a", _("Open data and materials"), export, _("Say where they are deposited.")),
    ]
