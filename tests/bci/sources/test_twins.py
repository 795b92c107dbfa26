"""Never another child's brain: streams of one name, over real LSL."""

import socket
import time
from contextlib import closing

import numpy as np
import pytest

from bci.errors import InputError
from bci.headset import Headset
from bci.sources import open_source
from bci.sources.feed import Origin
from bci.sources.lsl import Twins
from bci.sources.scanner import Scanner
from tests.senders import SITES, Sender, connect, eeg, receive, unique, until

OTHER = 5000.0  # the offset that marks the other child's samples


def wait_out(headset, seconds, *sending):
    """Real time, in which these senders go on. Returns what the headset gave."""
    chunks, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        for sender, offset in sending:
            sender.push(eeg(seconds=0.04) + offset)
        time.sleep(0.04)
        headset.tick(0.04)
        chunks.append(headset.read())
    return np.hstack(chunks)


def started(sender):
    headset = connect(sender)
    sender.push(eeg())
    receive(headset, sender)
    return headset


@pytest.mark.parametrize(("ours", "theirs"), [("a", "b"), ("", ""), ("shared", "shared")])
def test_a_drop_out_never_moves_the_session_to_a_twin(ours, theirs):
    sender = Sender(source_id=ours)
    with closing(started(sender)) as headset:
        twin = Sender(name=sender.name, source_id=theirs)
        both = (sender, 0), (twin, OTHER)
        until(lambda: headset.stream.warnings, lambda: wait_out(headset, 0.1, *both))
        assert "Other headsets are sending" in headset.stream.warnings[0]
        sender.stop()
        heard = wait_out(headset, 4, (twin, OTHER))
        assert (headset.lost, headset.connection.offer) == (True, None)
        sender.start()
        if ours == theirs:  # then nothing says which of the two has started again
            until(lambda: headset.connection.offer, lambda: wait_out(headset, 0.1, (twin, OTHER)))
            assert headset.connection.offer.uid == sender.outlet.get_info().uid()
            headset.device.accept(headset.connection.offer)
        until(sender.outlet.have_consumers)
        heard = np.hstack([heard, wait_out(headset, 0.6, *both)])
        assert not headset.lost
        assert np.nanmax(heard) < OTHER / 2
        assert not twin.outlet.have_consumers()


def test_a_sender_with_a_new_id_is_offered_and_never_taken():
    sender = Sender()
    with closing(started(sender)) as headset:
        sender.stop()
        newcomer = Sender(name=sender.name, source_id="new")
        until(lambda: headset.connection.offer, lambda: wait_out(headset, 0.1, (newcomer, OTHER)))
        assert "may be another child's" in headset.connection.trouble
        assert not wait_out(headset, 0.6, (newcomer, OTHER)).size


def test_a_sender_that_comes_back_with_other_channels_says_so():
    sender = Sender(source_id="same")
    with closing(started(sender)) as headset:
        sender.stop()
        changed = Sender(SITES[:4], name=sender.name, source_id="same")
        until(lambda: headset.alert, lambda: wait_out(headset, 0.1))
        assert "came back with other channels" in headset.alert
        assert not changed.outlet.have_consumers()


def test_twins_are_listed_apart_and_one_must_be_named(cli):
    name = unique()
    twins = [Sender(count, name=name, source_id=f"unit{count}") for count in (4, 8)]
    with closing(Scanner()) as scanner:
        until(lambda: sum(seen.name == name for seen in scanner.found) == 2)
        found = [(s.channels, s.origin.source_id) for s in scanner.found if s.name == name]
    assert found == [(4, "unit4"), (8, "unit8")]
    refusal = cli.refuses("inspect", f"lsl:{name}")
    assert all(word in refusal for word in ("unit4", "unit8", socket.gethostname(), "lsl:NAME@ID"))
    with closing(Headset(open_source(f"lsl:{name}@unit4"))) as headset:
        until(lambda: headset.device.description, lambda: headset.tick(0))
    assert len(headset.device.description.labels) == 4
    assert not twins[1].outlet.have_consumers()


def test_the_chosen_headset_is_waited_for_when_only_its_twin_is_on():
    twin = Sender()
    chosen = Origin("mine", socket.gethostname())
    with closing(Headset(open_source(f"lsl:{twin.name}", origin=chosen))) as headset:
        until(lambda: headset.connection.offer, lambda: headset.tick(0))
        headset.tick(7)
        with pytest.raises(InputError, match="may be another child's"):
            headset.require_signal()
        mine = Sender(4, name=twin.name, source_id="mine")
        until(mine.outlet.have_consumers)
        assert not twin.outlet.have_consumers()


def test_the_same_id_on_another_computer_is_another_headset():
    ours, there = Origin("openbci", "room-1", "a"), Origin("openbci", "room-2", "b")
    twins = Twins()
    twins.see(there, beside_ours=False, time=0)
    assert (twins.certain(ours, [there]), twins.possible(ours, [there])) == (None, [there])
