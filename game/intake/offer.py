"""The protocol that an intake suggests, with its reason. The therapist decides."""

import math
from dataclasses import dataclass, replace

from bci.bands.protocol import USUAL_ALPHA, BandProtocol
from bci.language import _, decimal
from bci.resting.findings import Findings
from bci.resting.measures import Peak
from bci.signal.channels import position
from game.clinic.children.players import Player, get_player, update_player
from game.clinic.station.protocols import presets
from game.clinic.storage.saves import Saves

_TRIAL_CUT = 4.5  # theta/beta at Cz, from which the ICAN trial admitted children
_MOVABLE = (8.0, 12.0)  # hertz: further out, theta would move among the blinks, or SMR onto beta
_CENTRAL = 0.45  # in head radii from Cz


@dataclass(frozen=True)
class Offer:
    protocol: BandProtocol | None  # None if the intake supports none
    reason: str


def why_not_move(peak: Peak | None, bands_at: float = USUAL_ALPHA) -> str:
    """Says why bands that were set for an alpha peak at `bands_at` should stay; or gives ""."""
    if peak is None:
        return _("No alpha peak is sure enough to move the bands by.")
    if peak.low <= bands_at <= peak.high:
        message = _("The bands already suit the alpha peak: its interval holds {hertz} Hz.")
        return message.format(hertz=decimal(bands_at))
    if not _MOVABLE[0] <= peak.hertz <= _MOVABLE[1]:
        message = _(
            "The alpha peak, at {hertz:.1f} Hz, is outside 8–12 Hz. Bands that moved so far would "
            "train something else, so they stay."
        )
        return message.format(hertz=peak.hertz)
    return ""


def moved(protocol: BandProtocol, peak: Peak) -> BandProtocol:
    """Gives the protocol with its bands moved to this alpha peak, under a name that says so."""
    stem, hertz = protocol.title.partition(" (")[0][:40], round(peak.hertz, 1)
    name = _("{name} (alpha {hertz} Hz)").format(name=stem, hertz=decimal(hertz))
    return protocol.around_alpha(hertz).model_copy(update={"name": name})


def offer_from(found: Findings) -> Offer:
    """Chooses between the two usual protocols, as trials of them chose their children."""
    if not (ratio := found.theta_beta):
        return Offer(None, _("With no theta/beta, no protocol is offered."))
    if not all(math.hypot(*(position(site) or (1, 1))) < _CENTRAL for site in found.sites):
        reason = _("The usual protocols train at Cz, and no clean electrode is placed near it.")
        return Offer(None, reason)
    key, cut = "smr", math.log(_TRIAL_CUT)
    if found.sites != ["Cz"]:
        reason = _("Trials read theta/beta at Cz, which gave none. SMR does not rest on it.")
    elif ratio.low >= cut and found.peak and found.peak.hertz < _MOVABLE[0]:
        reason = _("Theta/beta is high, but a slow alpha peak lies inside its theta band.")
    elif ratio.low >= cut:
        key = "theta-beta"
        reason = _(
            "Theta/beta is over 4.5, the level at which a trial of this protocol admitted children."
        )
    elif ratio.high < cut:
        reason = _(
            "Theta/beta is under 4.5, the level at which a trial of lowering it admitted children."
        )
    else:
        reason = _("Theta/beta's interval holds 4.5, so it cannot say. SMR does not rest on it.")
    protocol = presets()[key]
    if "Cz" not in found.channels:
        name = f"{protocol.title} {' '.join(found.sites)}"
        protocol = protocol.model_copy(update={"site": tuple(found.sites), "name": name})
    if stays := why_not_move(found.peak):
        return Offer(protocol, f"{reason} {stays}")
    assert found.peak
    return Offer(moved(protocol, found.peak), f"{reason} {_('The bands follow the alpha peak.')}")


def accept(saves: Saves, player: Player, protocol: BandProtocol) -> Player:
    """Makes this the protocol that the child flies on."""
    player = get_player(saves, player.id)
    changes = {"training": protocol, "band_training": True, "training_kind": ""}
    settings = player.settings.model_validate({**dict(player.settings), **changes})
    return update_player(saves, replace(player, settings=settings))
