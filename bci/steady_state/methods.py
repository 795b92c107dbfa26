"""The ways to tell which light is being looked at."""

from enum import StrEnum


class Method(StrEnum):
    """A decoder of the steady-state response, by its name on the command line."""

    DEFAULT = "default"  # a likelihood ratio against the person's own background
    FBCCA = "fbcca"  # filter-bank CCA: it has no threshold, so it can only choose among trials
    MSC = "msc"  # magnitude-squared coherence
    MC = "mc"  # multiple coherence
    SFT = "sft"  # the spectral F test
