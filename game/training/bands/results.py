"""A band training's saved microvolts, as rows for the console, the report and the CSV."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bci.bands.protocol import Band
from bci.language import _


@dataclass(frozen=True)
class Part:
    """The baseline, or one run."""

    number: int  # 0 for the baseline
    transfer: bool
    seconds: float
    reward_rate: float | None
    withheld: float | None
    amplitudes: dict[str, float]  # peak microvolts, by `Band.key`
    thresholds: dict[str, float]

    @property
    def kind(self) -> str:
        """Its kind, `baseline`, `runs` or `transfer`. Those of one kind can be averaged."""
        return "transfer" if self.transfer else "runs" if self.number else "baseline"

    @property
    def title(self) -> str:
        if not self.number:
            return _("Baseline")
        title = _("Run {number}, transfer") if self.transfer else _("Run {number}")
        return title.format(number=self.number)


def parts_of(results: Mapping[str, Any]) -> list[Part]:
    """Lists the baseline and the runs in a session's results."""
    saved = [results["baseline"], *results["runs"]] if results.get("baseline") else []
    return [
        Part(
            number,
            part["transfer"],
            part["seconds"],
            part["reward_rate"],
            part["withheld"],
            part["amplitudes_uv"] or {},
            part["thresholds_uv"] or {},
        )
        for number, part in enumerate(saved)
    ]


def mean_amplitude(parts: list[Part], band: Band) -> float | None:
    """Averages a band's amplitude over these parts, each by its clean time."""
    known = [part for part in parts if band.key in part.amplitudes]
    weights = [part.seconds * (1 - (part.withheld or 0.0)) for part in known]
    total = sum(w * part.amplitudes[band.key] for w, part in zip(weights, known, strict=True))
    return total / sum(weights) if known else None


def convention() -> str:
    return _(
        "Peak microvolts, averaged over clean time: a sine from -10 to +10 µV reads 10. Multiply "
        "by 2 for peak to peak, or by 0.71 for RMS."
    )
