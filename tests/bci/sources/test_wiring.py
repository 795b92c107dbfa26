"""A stream's unit and sites, as its make and its user give them, over real LSL."""

from contextlib import closing

import numpy as np
import pytest

from bci.errors import InputError
from bci.formats.recording import ReadOptions
from bci.headset import Headset
from bci.sources import open_source
from bci.sources.scanner import Scanner
from tests.senders import Sender, eeg, receive, unique, until

MUSE = ["TP9", "AF7", "AF8", "TP10"]


def hear(sender, samples, rate=250, **how):
    with closing(Headset(open_source(f"lsl:{sender.name}", **how))) as headset:
        until(lambda: headset.device.description, lambda: headset.tick(0))
        sender.push(samples, 5 + np.arange(samples.shape[1]) / rate)
        heard = receive(headset, sender)
        return headset.stream, heard


@pytest.mark.parametrize("converted", [False, True])
def test_a_mindwave_sends_counts_unless_its_bridge_has_converted_them(converted):
    counts = (eeg(1, 4, 512) / 0.2197).round()
    sender = Sender(["rawEeg"], 0, unique("Mindwave-{}"), "Gaze")
    sender.rate = 512
    stream, heard = hear(sender, counts * (0.2197 if converted else 1), 512)
    assert heard == pytest.approx(0.2197 * counts, abs=1e-3)
    assert (stream.rate, stream.warnings, stream.in_counts) == (512, (), False)


def test_whole_numbers_from_an_unknown_make_are_suspected_until_the_unit_is_given():
    counts, sender = (eeg(2, 4) * 4).round(), Sender(["C3", "C4"], unit="microvolts")
    stream = hear(sender, counts)[0]
    assert stream.in_counts
    assert "may be counts" in stream.warnings[0]
    sender.sent = 0
    stream, heard = hear(sender, counts, units={sender.name: "0,25"})
    assert (stream.in_counts, stream.warnings) == (False, ())
    assert heard == pytest.approx(counts / 4)


@pytest.mark.parametrize("spare", [["Right AUX"], ["AUX_1", "AUX_2", "AUX_3", "AUX_4"]])
def test_a_muses_spare_input_is_read_once_it_is_placed(spare):
    samples, sender = eeg(4 + len(spare), 4, 256), Sender(MUSE + spare, 256, unique("Muse-{}"))
    reading = ReadOptions.parse(None, None, f"TP9, tp10, {spare[-1]} = cz")
    stream, heard = hear(sender, samples, 256, reading=reading)
    assert stream.channels == ("TP9", "TP10", "Cz")
    assert heard == pytest.approx(samples[[0, 3, -1]], abs=1e-3)


def test_a_wrong_label_lists_the_spare_inputs_too():
    sender = Sender([*MUSE, "Right AUX"], 256, unique("Muse-{}"))
    with pytest.raises(InputError, match=r"no channel AUX\. .*TP10, Right AUX\. LABEL=SITE"):
        hear(sender, eeg(5, 4, 256), 256, reading=ReadOptions(channels=("AUX=Cz",)))


def test_a_trigger_stream_typed_as_eeg_is_passed_over_even_under_the_same_name():
    real = Sender()
    triggers = [Sender(["STIM"], 0, name) for name in (real.name, f"a-{real.name}")]
    assert hear(real, eeg(seconds=4))[0].warnings == ()
    with closing(Scanner()) as scanner:
        until(lambda: any(real.name == seen.name for seen in scanner.found))
        with pytest.raises(InputError, match="is not EEG"):
            hear(triggers[1], eeg(1))
        assert [seen.channels for seen in scanner.found if real.name in seen.name] == [8]
