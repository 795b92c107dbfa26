"""Names and phrases that several of the console's screens use."""

from bci.flight.modes import Mode
from bci.language import _
from game.clinic.measures.figures import Summary
from game.clinic.trial.enrolments import Enrolment
from game.clinic.trial.studies import Study
from game.content.paths import LEVELS
from game.content.toml_file import shipped_files


def modes() -> dict[Mode, tuple[str, str]]:
    """Gives each mode's name, and what it does."""
    return {
        Mode.STANDARD: (_("Standard"), _("The rocket's speed follows attention.")),
        Mode.REWARD: (
            _("Reward"),
            _("As standard, but top speed holds while attention stays high."),
        ),
        Mode.SHAM: (_("Sham"), _("The rocket flies faster than the child's attention earns.")),
        Mode.YOKED: (_("Yoked"), _("A control: the rocket replays an earlier flight.")),
    }


def blinding(study: Study) -> str:
    words = _("Blinded") if study.blinded else _("Unblinded") if study.masked else _("Open")
    return _("{blinding}, closed").format(blinding=words) if study.closed else words


def standing(enrolment: Enrolment) -> str:
    """Words whether the child still flies their arm."""
    return (
        _("Withdrawn") if enrolment.withdrawn else _("Finished") if enrolment.ended else _("Flying")
    )


def timing_presets() -> dict[str, str]:
    """Gives the shipped protocols' names, by their files'."""
    names = {"default": _("Default"), "demo": _("Demo"), "quick": _("Quick")}
    names |= {"thesis": _("Thesis"), "young": _("Young child")}
    stems = list(shipped_files(LEVELS / "protocols"))
    return {stem: names.get(stem, stem) for stem in stems}


def counts(session: Summary) -> str:
    """Words whether a session counts towards progress, and if not, why."""
    return {
        "": _("No: assessment") if session.assesses else _("Yes"),
        "void": _("No: void"),
        "simulated": _("No: simulated"),
        "replayed": _("No: replayed"),
        "excluded": _("No: excluded"),
        "not_eeg": _("No: not EEG"),
        "interrupted": _("No: interrupted"),
        "too_short": _("No: too little flown"),
        "failed_calibration": _("No: calibration failed"),
    }[session.excluded]


def marks(session: Summary) -> str:
    """Words a control mode outside a study, a session at home, and what the therapist noted."""
    mode = modes()[session.mode][0] if session.mode and session.control else ""
    noted = _("Notes") if session.notes.text else ""
    noted = _("Adverse event") if session.notes.adverse_event else noted
    return ", ".join(filter(None, (mode, _("At home") * session.home, noted)))
