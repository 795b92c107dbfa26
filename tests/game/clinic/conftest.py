from contextlib import ExitStack, closing

import pytest

from game.clinic.storage.saves import Saves


@pytest.fixture
def station(tmp_path):
    """Opens the saves of the station with this name."""
    with ExitStack() as stack:
        yield lambda name: stack.enter_context(closing(Saves(tmp_path / name)))


@pytest.fixture
def a(station):
    return station("a")


@pytest.fixture
def b(station):
    return station("b #1")
