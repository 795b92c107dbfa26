"""From a training's sites to the channels of a headset."""

from collections.abc import Sequence

import numpy as np

from bci.arrays import Floats
from bci.errors import InputError
from bci.language import _
from bci.signal.channels import channel_name, site

_MOST_NAMED = 12


def derivations(sites: Sequence[str], channels: Sequence[str]) -> Floats:
    """(sites, channels): the weights that give each site's signal. Raises InputError if one lacks.

    A headset's only channel, if its label names no place, is wherever the training says.
    """
    if len(channels) == len(sites) == 1 and not site(channels[0]):
        return np.ones((1, 1))
    rows = {name.casefold(): row for row, name in enumerate(channels)}
    weights = np.zeros((len(sites), len(channels)))
    for index, given in enumerate(sites):
        name = given if given.casefold() in rows else channel_name(given)
        ends = [name] if name.casefold() in rows else [end.strip() for end in name.split("-", 1)]
        for end, sign in zip(ends, (1, -1), strict=False):
            if end.casefold() not in rows:
                raise InputError(_missing(end, channels))
            weights[index, rows[end.casefold()]] += sign
        if not weights[index].any():
            message = _("The site {site} is an electrode less itself. Name two, as in C3-C4.")
            raise InputError(message.format(site=given))
    return weights


def _missing(name: str, channels: Sequence[str]) -> str:
    listed = ", ".join(channels[:_MOST_NAMED]) + "…" * (len(channels) > _MOST_NAMED)
    if not any(map(site, channels)):
        return _(
            "This training needs {site}, and the headset does not say where {channels} are. "
            "Choose Place sensors in the game's helmet check."
        ).format(site=name, channels=listed)
    return _(
        "This training needs a working electrode at {site}, and the headset has {channels}. Fit "
        "one there, or change the training's site."
    ).format(site=name, channels=listed)
