import pytest

from bci.signal.channels import pick_eeg, position, site


@pytest.mark.parametrize("label", ["EEG Fp1", "FP1", "Fp1.", "Fp1-A1", " fp1 ", "EEG FP1-REF"])
def test_spellings_of_one_site(label):
    assert site(label) == "Fp1"


def test_old_names_become_new():
    assert [site(name) for name in ("T3", "T4", "T5", "T6")] == ["T7", "T8", "P7", "P8"]


def test_only_scalp_channels_are_picked():
    labels = ["Cz", "EEG A2-A1", "ECG ECG", "ACC_X", "Packet Counter", "Right AUX", "EEG 3"]
    labels += ["REOG", "EOG left"]
    assert pick_eeg(labels) == {0: "Cz", 6: "EEG 3"}


def test_missing_and_repeated_labels_get_names_with_no_place():
    names = pick_eeg(["", "Cz", "Cz", "O1"])
    assert names == {0: "Ch1", 1: "Ch2", 2: "Ch3", 3: "O1"}
    assert position("Ch2") is None


def test_positions_follow_the_head():
    assert position("Cz") == (0, 0)
    assert position("T7") == pytest.approx((-0.8, 0))
    assert position("C4") == pytest.approx((0.4, 0))
    assert position("Fp1")[1] > position("F3")[1] > 0 > position("P3")[1] > position("O1")[1]


@pytest.mark.parametrize("label", ["C3A2", "C3:M2", "C3_A2", "EEG(C3)", "EEG C3 LE", "C3 (uV)"])
def test_other_ways_to_write_a_reference(label):
    assert site(label) == "C3"


def series(letters, count):
    return [f"{letter}{n}" for letter in letters for n in range(1, count + 1)]


CAP = "Fp1,Fp2,F3,F4,C3,C4,P3,P4,O1,O2,F7,F8,T7,T8,P7,P8,Fz,Cz,Pz"


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ("EEG C3-Ref,POL E,POL X1,POL $A1,IBI,BURSTS,EEG ROC-REF,Ronco,-", "C3"),
        ("AF3,CQ_AF3,EQ.AF3,AF3-Imp,AF3.Theta,RAW_CQ,FwBufferSize", "AF3"),
        ("Cz,FCC3h,AFF1h,CB1,HEO,VEO", "Cz,FCC3h,AFF1h,CB1"),
        ("Epoch,Channel 1,Channel 2", "Channel 1,Channel 2"),
        ("Fz,Cz,Channel 3", "Fz,Cz,Channel 3"),
        (f"{CAP},EEG 26-REF,Ch32,", CAP),
        ("H.R.,EEG(sec),EEG,THOR RES,POSITION", "EEG(sec),EEG"),
        ("attention,meditation,raw,delta", "raw"),
        ("left,right,ECG,Counter", "left,right"),
        ("forehead", "forehead"),
        (",,", "Ch1,Ch2,Ch3"),
        ("EEG,EEG", "Ch1,Ch2"),
        ("ExG 1,ExG 2,Battery", "ExG 1,ExG 2"),
        ("FP1-F7,F7-T3,FP1-F3,A1-T3,CZ-PZ,ECG1-ECG2", "Fp1-F7,F7-T7,Fp1-F3,A1-T7,Cz-Pz"),
        ("T8-P8,P8-O2,T8-P8,--0", "T8-P8,P8-O2,T8-P8-2"),
        ("EEG Fpz-Cz,EEG Pz-Oz", "Fpz-Cz,Pz-Oz"),
        ("C3-C4", "C3-C4"),
        ("F7-T3,T3-SP1,T4-A2", "F7-T7,T7-SP1,T8"),
        ("F3-Cz,F4-Cz,O1-Cz", "F3,F4,O1"),
        ("C3-A1,C3-A2,C4-A1", "C3-A1,C3-A2,C4"),
    ],
)
def test_eeg_is_picked_by_evidence(labels, names):
    assert list(pick_eeg(labels.split(",")).values()) == names.split(",")


@pytest.mark.parametrize("cap", [series("ABCD", 32), [*series("E", 128), "Cz"], series("LR", 8)])
def test_a_caps_own_numbering_is_kept_whole(cap):
    assert list(pick_eeg([*cap, "Erg1", "Plet", "Status"]).values()) == cap


def test_a_pair_lies_between_its_electrodes():
    assert position("C3-C4") == pytest.approx((0, 0))
    assert position("C3-A2") == position("C3")
    assert position("T1")[0] < position("F7")[0]
