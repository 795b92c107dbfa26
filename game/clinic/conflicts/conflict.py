"""One conflict, in words that a therapist can choose by."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from bci.language import _
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import Enrolment
from game.clinic.trial.studies import get_study, visible_arm


@dataclass(frozen=True)
class Choice:
    text: str
    keep: Callable[[str], None]  # takes the reason; only `settle` calls it
    who: str = ""
    time: datetime | None = None  # by the clock of the station where it was entered


@dataclass(frozen=True)
class Conflict:
    id: str  # it changes if the choices do
    about: str  # the child, session or study
    what: str
    choices: Sequence[Choice]  # the first is in use until it is settled
    detail: str  # for the audit log: no name, and no value
    player_id: str | None = None
    study_id: str | None = None  # if it bears on a study's data
    frozen: bool = False  # only the value in use may be kept
    urgent: bool = False
    explanation: str = ""  # where "they differ" would not be the whole truth

    @property
    def values(self) -> list[str]:
        """The rival values, without an adverse event's first choice, which only joins them."""
        texts = [choice.text for choice in self.choices]
        return texts[1:] if all(text in texts[0] for text in texts) and texts[2:] else texts

    @property
    def note(self) -> str:
        """Says it in a sentence, for the notes of a merge."""
        differs = _("{about}: the stations differ on “{what}”.")
        return self.explanation or differs.format(about=self.about, what=self.what)


def is_frozen(saves: Saves, enrolment: Enrolment) -> bool:
    """Says whether a child's data in a study is final: their part is over, and their arm shown."""
    return bool(enrolment.ended and visible_arm(get_study(saves, enrolment.study_id), enrolment))
