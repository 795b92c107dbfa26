"""For the therapist: why a calibration or a baseline will not serve, and the ways to go on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from bci.feedback import Cause, Choice
from bci.language import _, spoken
from bci.signal.units import counts_advice
from game.clinic.interfaces.kinds import Offer
from game.scenes.stage import Stage, Visit

if TYPE_CHECKING:
    from game.training.mission import Mission


@dataclass(frozen=True)
class Way:
    icon: str
    label: str
    note: str
    take: Callable[[], None]


def _cause(cause: Cause | None) -> str:
    return {
        Cause.ARTEFACTS: _(
            "Muscle tension or movement spoilt much of the recording. "
            "Help the child to sit comfortably, with a loose jaw."
        ),
        Cause.CONTACT: _("Some electrodes came loose. Seat them again before you try once more."),
        Cause.LINK: _(
            "The radio link lost too many samples. Charge the headset and bring it nearer its "
            "receiver."
        ),
        Cause.TOO_SHORT: _(
            "Attention and rest may differ, but there were too few cycles to be sure."
        ),
        Cause.NO_DIFFERENCE: _(
            "The signal was clean, but looked the same in attention and at rest. "
            "Explain the two tasks again, or suggest another way to focus."
        ),
        None: _("Attention could not be told from rest."),
    }[cause]


def explanation(mission: "Mission") -> tuple[str, str, str]:
    """Gives a title, the likely cause with its remedy, and the figures."""
    if not (validation := mission.validation):
        return _("The baseline must be recorded again"), mission.problem, ""
    figures = _(
        "Accuracy {accuracy:.0%}, where chance is 50% · p = {p:.3f} · "
        "{withheld:.0%} of the signal set aside"
    ).format(accuracy=validation.accuracy, p=validation.p_value, withheld=validation.withheld)
    stream, cause = mission.headset.stream, _cause(validation.cause)
    if stream and stream.in_counts and validation.cause in (Cause.ARTEFACTS, Cause.CONTACT):
        cause = counts_advice()
    return _("The calibration did not pass"), cause, figures


def ways_on(stage: Stage, mission: "Mission") -> list[Way]:
    words = {
        Choice.MORE: ("plus", spoken("More cycles"), _("Keeps what is recorded, and adds to it.")),
        Choice.RETRY: ("retry", spoken("Start again"), _("Records it anew from the beginning.")),
        Choice.GO_ON: (
            "flag",
            spoken("Fly anyway"),
            _("The speed may be random. The session is flagged."),
        ),
    }
    ways = [Way(*words[choice], partial(mission.choose, choice)) for choice in mission.choices]
    for offer in stage.station.stand_ins(mission):
        ways.insert(
            -1, Way("noisy", offer.label, offer.note, partial(_change, stage, mission, offer))
        )
    return ways


def _change(stage: Stage, mission: "Mission", offer: Offer) -> None:
    assert stage.visit
    stage.visit = Visit(stage.station.change_to(mission, offer), stage.visit.floor)
