"""The CRED-nf checklist (Ros et al. 2020), in our own words, with what the saves can answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from bci.flight.modes import Mode
from bci.language import _
from game.clinic.interfaces.kinds import kind_of
from game.clinic.recordings.sessions import SavedSession
from game.clinic.reports.conduct import is_return_visit
from game.clinic.reports.page import label
from game.clinic.trial.allocation import Allocation
from game.clinic.trial.studies import Study
from game.version import VERSION


@dataclass(frozen=True)
class Item:
    code: str
    topic: str
    known: str = ""  # what the software can say
    left: str = ""  # what only the authors can


@dataclass(frozen=True)
class Facts:
    """What happened in the study, beyond its design and its flights' settings."""

    unblinded: int = 0  # children, in an emergency
    guessed: bool = False
    deviating: int = 0  # children
    generated: int = 0  # yoked flights
    outcomes: bool = False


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


def _control(study: Study, facts: Facts) -> str:
    arms = ", ".join(f"{arm.name} ({label(arm.mode)})" for arm in study.arms)
    ratio, modes = ":".join(str(arm.ratio) for arm in study.arms), {a.mode for a in study.arms}
    sizes = ", ".join(map(str, study.block_sizes))
    if study.allocation is Allocation.FIXED:
        design = _("Arms: {arms}. Allocated {ratio} in permuted blocks of {size}.")
    else:
        design = _("Arms: {arms}. Allocated {ratio} in permuted blocks of random size ({size}).")
    said = [design.format(arms=arms, ratio=ratio, size=sizes)]
    if study.strata:
        said.append(_("Strata: {strata}.").format(strata=", ".join(study.strata)))
    if Mode.YOKED not in modes:
        said.append(_("In every arm the rocket follows the child's EEG: none is an inert control."))
    elif facts.generated:
        said.append(_("Yoked flights with generated speeds") + f": {facts.generated}.")
    return " ".join(said)


def _blinding(study: Study, facts: Facts) -> str:
    if not study.masked:
        return _("The study was open: the software showed each child's arm.")
    if study.unblinded:
        text = _("The software hid the arms from children and staff until {day}.")
        said = [text.format(day=date.fromisoformat(study.unblinded[:10]))]
    else:
        said = [
            _("The software hides the arms from children and staff. It has not been unblinded.")
        ]
    if facts.unblinded:
        said.append(_("Children unblinded in an emergency: {count}.").format(count=facts.unblinded))
    modes = {arm.mode for arm in study.arms}
    if len(modes) > 1 and modes != {Mode.STANDARD, Mode.YOKED}:
        said.append(_("These modes can be told apart by watching the rocket."))
    return " ".join(said)


def _modality(flights: Sequence[SavedSession]) -> str:
    said = [_("Continuous and visual: a rocket's speed, 0–100, and the stars it collects.")]
    sound = [flight.results.get("sound") for flight in flights]
    if any(sound):
        text = _("Also heard, as an engine and chimes, in {count} of {total} flights.")
        said.append(text.format(count=sound.count(True), total=len(sound)))
    if None in sound:
        text = _("Whether sound was on was not recorded in {count} of {total} flights.")
        said.append(text.format(count=sound.count(None), total=len(sound)))
    return " ".join(said)


def _reinforcement(study: Study, flights: Sequence[SavedSession], facts: Facts) -> str:
    said = [f"{arm.name}: {_schedule(arm.mode)}" for arm in study.arms]
    said += sorted({kind_of(flight.setup).words().schedule for flight in flights} - {""})
    if probed := sum(bool(flight.results.get("probes")) for flight in flights):
        text = _("In {count} flights, 12 s of each minute were a probe, with no feedback.")
        said.append(text.format(count=probed))
    if returns := sum(is_return_visit(flight.results) for flight in flights):
        text = _("In {count} flights, a short check of an earlier model replaced the calibration.")
        said.append(text.format(count=returns))
    if facts.deviating:
        text = _("Children whose flights did not all keep to one treatment: {count}.")
        said.append(text.format(count=facts.deviating))
    return " ".join(said)


def checklist(
    study: Study, flights: Sequence[SavedSession], enrolled: int, facts: Facts | None = None
) -> list[Item]:
    """Fills in CRED-nf from the `flights` that count. No item says who is in which arm."""
    facts = facts or Facts()
    words = {kind_of(flight.setup).words() for flight in flights}
    features = " ".join(sorted({one.feature for one in words}))
    unsaid = _("The software cannot say how {name} reads the EEG, or what withholds its feedback.")
    processing = " ".join(sorted({w.processing or unsaid.format(name=w.title) for w in words}))
    stream = _("Channels at {rate:g} Hz: {channels}.")
    streams = {stream.format(rate=s.rate, channels=", ".join(s.channels)) for s in flights}
    nothing = "" if flights else _("No session counts yet.")

    def see(section: str, there: object = flights, blinded_too: bool = False) -> str:
        if study.blinded and not blinded_too:
            return _("Reported here once the study is unblinded.")
        return _("See “{section}” above.").format(section=section) if there else _("None recorded.")

    def answered(*questions: str) -> int:
        return sum(any(key in flight.answers for key in questions) for flight in flights)

    instruction = _(
        "The screens ask the child to give the rocket all their attention, to rest with open eyes, "
        "and to keep still. They teach no other strategy."
    )
    stored = _("Every decision's score, earned speed and displayed speed are saved with the EEG.")
    releases = ", ".join(sorted({flight.version for flight in flights})) or VERSION
    software = " ".join([f"Neurorocket {releases}.", *sorted(streams)])
    size = _("Children randomised: {count}.").format(count=enrolled)
    psychosocial = _(
        "Mood, attention, motivation and difficulty are asked after each flight, and were "
        "answered after {count} of {total}."
    ).format(count=answered("mood", "focus", "motivation", "difficulty"), total=len(flights))
    outcomes = see(_("Outcomes"), facts.outcomes)
    export = _("The software can export pseudonymous BIDS-EEG and CSV.")
    averages = _("Averages")
    return [
        Item("1a", _("Preregistration"), "", _("Say where protocol and analyses were registered.")),
        Item("1b", _("Sample size"), size, _("Justify the number.")),
        Item("2a", _("Control group"), _control(study, facts)),
        Item("2b", _("Double blinding"), _blinding(study, facts)),
        Item("2c", _("Blind raters and analysts"), "", _("Say who was blind, and until when.")),
        Item("2d", _("Whether blinding held"), see(_("Guesses"), facts.guessed)),
        Item("2e", _("Usual care as a benchmark"), "", _("Describe it, in an efficacy trial.")),
        Item("3a", _("Psychosocial factors"), psychosocial, _("Add any others.")),
        Item("3b", _("Strategy given"), instruction, _("Add whatever therapists suggested.")),
        Item("3c", _("Strategies used"), see(_("Strategies"), answered("strategy"), True)),
        Item("3d", _("Online processing and artefacts"), processing, nothing),
        Item("3e", _("Artefacts by group"), see(_("Artefacts"))),
        Item("4a", _("The feature"), features, nothing),
        Item(
            "4b",
            _("Reinforcement schedule"),
            _reinforcement(study, flights, facts),
            _("Justify it."),
        ),
        Item("4c", _("Form of the feedback"), _modality(flights)),
        Item("4d", _("Brain variables fed back"), stored),
        Item("4e", _("Hardware and software"), software, _("Name the amplifier and reference.")),
        Item("5a", _("Success at regulating"), see(averages), _("Define success.")),
        Item("5b", _("Learning within and between sessions"), see(_("Learning"))),
        Item("5c", _("Comparison with the control"), see(averages), _("Run the planned tests.")),
        Item("6a", _("Clinical significance"), outcomes, _("Give the threshold set beforehand.")),
        Item("6b", _("Regulation against behaviour"), "", _("Relate the two, from the export.")),
        Item("7a", _("Open data and materials"), export, _("Say where they are deposited.")),
    ]
