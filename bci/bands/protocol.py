"""What a therapist calls a protocol: the site, the bands, and how their thresholds are set."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from bci.errors import InputError
from bci.language import _, decimal

MOST_RUNS, MOST_BANDS = 20, 6
USUAL_ALPHA = 10.0  # hertz: the peak that the textbook bands assume
BEFORE_PROBES = {"probes": False, "filter": "fixed"}  # as sessions without these keys were flown
_LOWEST, _NARROWEST = 1.0, 1.0
_MUSCLE_FROM = 20.0  # hertz: a band up here is there to catch muscle, wherever alpha peaks
_USABLE = 0.45  # of the sampling rate
# The speed is eased first, and the amplitudes last: a large step is then as quick as a small one.
_SMOOTHING = {"none": (0, 0.1), "light": (0, 0.26), "medium": (0.25, 0.26), "heavy": (0.6, 0.26)}
_DELAYS = {"none": 0.2, "light": 0.3, "medium": 0.5, "heavy": 0.9}


@dataclass(frozen=True)
class Band:
    """A band whose amplitude must be above its threshold if `reward`, and else below it."""

    low: float
    high: float
    reward: bool

    @property
    def key(self) -> str:
        """The band's name in results and tables, such as `12-15`."""
        return f"{self.low:g}-{self.high:g}"

    @property
    def hertz(self) -> str:
        return f"{decimal(self.low)}–{decimal(self.high)} Hz"

    @property
    def title(self) -> str:
        return (_("Reward {band}") if self.reward else _("Inhibit {band}")).format(band=self.hertz)

    @property
    def catches_muscle(self) -> bool:
        return not self.reward and self.low >= _MUSCLE_FROM


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _pairs(value: object) -> object:
    """Accepts a single band that is written without its outer brackets."""
    one = isinstance(value, list) and len(value) == 2 and isinstance(value[0], int | float)
    return [value] if one else value


_Edges = Annotated[tuple[tuple[float, float], ...], BeforeValidator(_pairs)]


class BandProtocol(BaseModel):
    """A protocol of band training. Amplitudes are peak µV: a sine from -10 to +10 µV reads 10."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )

    name: str = Field(default="", max_length=60)
    site: Annotated[tuple[str, ...], BeforeValidator(_listed)] = Field(
        default=("Cz",), min_length=1, max_length=8, description="`C3-C4` is a difference."
    )
    reward: _Edges = Field(default=(), description="Bands to raise, in hertz.")
    inhibit: _Edges = Field(default=(), description="Bands to keep low.")
    reward_rate: float = Field(
        default=0.6, ge=0.2, le=0.9, description="Of clean time, all bands together."
    )
    thresholds: Literal["each-run", "baseline", "manual"] = "each-run"
    thresholds_uv: tuple[Annotated[float, Field(gt=0, le=1000)], ...] = Field(
        default=(), description="Where `manual` starts: the reward bands', then the inhibit bands'."
    )
    baseline_seconds: float = Field(default=60, ge=5, le=600)
    runs: int = Field(default=4, ge=1, le=MOST_RUNS)
    run_seconds: float = Field(default=180, ge=1, le=1800)
    transfer_runs: tuple[int, ...] = Field(default=(), description="Those with no feedback.")
    alpha_hertz: float = Field(
        default=USUAL_ALPHA, ge=6, le=14, description="The alpha peak that its bands were set from."
    )
    inhibit_rates: tuple[Annotated[float, Field(ge=0.01, le=0.7)], ...] = Field(
        default=(), description="The share of clean time that each inhibit band is to be over."
    )
    hold_seconds: float = Field(
        default=0, ge=0, le=2, description="How long every threshold must be met, to be rewarded."
    )
    smoothing: Literal["none", "light", "medium", "heavy"] = "light"
    filter: Literal["fitted", "fixed"] = "fitted"
    probes: bool = Field(default=True, description="Test for control once a minute of flight.")

    @property
    def smoothing_seconds(self) -> tuple[float, float]:
        """The time constants of the amplitudes that are judged, and then of the speed."""
        return _SMOOTHING[self.smoothing]

    @property
    def delay_seconds(self) -> float:
        """About how long the rocket takes to make half of a change, as the benchmark finds."""
        return _DELAYS[self.smoothing] + self.hold_seconds

    @property
    def bands(self) -> tuple[Band, ...]:
        """The reward bands, then the inhibit bands."""
        kinds = ((self.reward, True), (self.inhibit, False))
        return tuple(Band(low, high, reward) for edges, reward in kinds for low, high in edges)

    @property
    def title(self) -> str:
        """Its name, translated if it is a preset's."""
        return {"Theta/beta": _("Theta/beta"), "": _("Band training")}.get(self.name, self.name)

    def trains_as(self, other: "BandProtocol") -> bool:
        """Says whether both train the same bands at the same site, whatever their timings."""
        sites = [{site.casefold() for site in one.site} for one in (self, other)]
        return sites[0] == sites[1] and set(self.bands) == set(other.bands)

    def around_alpha(self, peak: float) -> "BandProtocol":
        """Gives a copy with the bands moved by this alpha peak's distance from the assumed one."""
        shift = round(peak, 1) - self.alpha_hertz

        def moved(edges: _Edges) -> list[tuple[float, float]]:
            steps = (0 if low >= _MUSCLE_FROM else shift for low, __ in edges)
            pairs = zip(edges, steps, strict=True)
            return [(max(round(a + d, 1), _LOWEST), round(b + d, 1)) for (a, b), d in pairs]

        changes = {"reward": moved(self.reward), "inhibit": moved(self.inhibit)}
        return self.model_validate({**dict(self), **changes, "alpha_hertz": round(peak, 1)})

    def with_runs(self, runs: int) -> "BandProtocol":
        """Gives a copy with this many runs, and those of its transfer runs that are among them."""
        transfer = [run for run in self.transfer_runs if run <= runs]
        return self.model_validate({**dict(self), "runs": runs, "transfer_runs": transfer})

    def for_demo(self) -> "BandProtocol":
        """Gives the same bands, over about a minute."""
        brief = {"baseline_seconds": 15, "runs": 2, "run_seconds": 25, "transfer_runs": ()}
        return self.model_copy(update=brief)

    def require_rate(self, rate: float) -> None:
        """Raises InputError if EEG at this rate cannot show every band."""
        for band in self.bands:
            if band.high > _USABLE * rate:
                message = _(
                    "EEG sampled at {rate:g} Hz cannot show the band {band}. Keep the bands under "
                    "{most:.0f} Hz, or raise the headset's rate."
                )
                raise InputError(message.format(rate=rate, band=band.hertz, most=_USABLE * rate))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if problem := self._band_problem() or self._other_problem():
            raise ValueError(problem)
        return self

    def _band_problem(self) -> str:
        if not 0 < len(self.bands) <= MOST_BANDS:
            return _("Give from 1 to {most} bands to reward or inhibit.").format(most=MOST_BANDS)
        for index, band in enumerate(self.bands):
            if band.low < _LOWEST or band.high - band.low < _NARROWEST - 1e-9:
                message = _(
                    "The band {band} must start at 1 Hz or above, and be 1 Hz wide or more."
                )
                return message.format(band=band.hertz)
            if any(band.key == other.key for other in self.bands[:index]):
                return _("The band {band} is given twice. Keep one.").format(band=band.hertz)
        return ""

    def _other_problem(self) -> str:
        if not all(self.site):
            return _("Give a site, such as Cz or C3-C4.")
        if not all(1 <= run <= self.runs for run in self.transfer_runs):
            return _("A transfer run is a number from 1 to {runs}.").format(runs=self.runs)
        if self.thresholds_uv and len(self.thresholds_uv) != len(self.bands):
            message = _("Give {count} thresholds, one for each band, or none.")
            return message.format(count=len(self.bands))
        if self.inhibit_rates and len(self.inhibit_rates) != len(self.inhibit):
            message = _("Give {count} inhibit rates, one for each inhibit band, or none.")
            return message.format(count=len(self.inhibit))
        if self.reward and math.prod(1 - rate for rate in self.inhibit_rates) <= self.reward_rate:
            return _("The inhibits leave less than the reward rate. Lower it, or lower theirs.")
        return ""
