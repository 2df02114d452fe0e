import re
import struct

import mne
import numpy as np
import pytest

from acquisition.errors import SpellerError
from acquisition.events import Event, Kind
from acquisition.recordings.recording import read_recording
from tests.acquisition.importers import files
from tests.acquisition.importers.files import edf, flash_onsets, noise_uv, of_kind, onsets, targets
from tests.simulation import simulated_recording

CODES, FLAGS = files.spelling("HI")
EEG = noise_uv(len(CODES))
CUES = [(100, 101 + 7), (1600, 101 + 8)]
NOTES = sorted([*CUES, *((onset, CODES[onset]) for onset in onsets(CODES))])
MEANINGS = ["1-6=columns", "7-12=rows", "101-136=cues"]


def write_edf(folder):
    (folder / "run.rec").write_bytes(edf(EEG, NOTES))
    return folder / "run.rec", folder / "run.rec"


def write_bdf(folder):
    status = CODES.copy()
    for sample, code in CUES:
        status[sample : sample + 5] = code
    (folder / "run.rec").write_bytes(edf(EEG, status=status | 0x100000))
    return folder / "run.rec", folder / "run.rec"


def write_fif(folder):
    info = mne.create_info(["Cz", "P7", "heart"], 250, ["eeg", "eeg", "ecg"])
    raw = mne.io.RawArray(EEG.T / 1e6, info, first_samp=1234, verbose="error")
    raw.set_annotations(mne.Annotations([s / 250 for s, _ in NOTES], 0, [c for _, c in NOTES]))
    raw.save(folder / "raw.fif", verbose="error")
    path = (folder / "raw.fif").rename(folder / "run.rec")
    return path, path


def write_brainvision(folder, more_markers=""):
    (folder / "run.eeg").write_bytes(np.round(EEG * 10).astype("<i2").tobytes())
    (folder / "run.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        "DataFile=run.eeg\nMarkerFile=run.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\n"
        "NumberOfChannels=3\nSamplingInterval=4000\n[Binary Infos]\nBinaryFormat=INT_16\n"
        "[Channel Infos]\nCh1=Cz,,0.1,µV\nCh2=T5,,0.0001,mV\nCh3=ECG,,0.1,µV\n",
        encoding="utf-8",
    )
    (folder / "run.vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        "DataFile=run.eeg\n[Marker Infos]\nMk1=New Segment,,1,1,0\n"
        + "".join(f"Mk{n}=Stimulus,S{c:3},{s + 1},1,0\n" for n, (s, c) in enumerate(NOTES, 2))
        + more_markers,
        encoding="utf-8",
    )
    return folder / "run.vhdr", folder / "run.eeg"


each_format = pytest.mark.parametrize("write", [write_edf, write_bdf, write_fif, write_brainvision])


@each_format
def test_markers_become_flashes_and_cues(imported, tmp_path, notices, write):
    [recording] = imported(write(tmp_path)[0], MEANINGS)
    assert (recording.signal.channels, recording.signal.rate_hz) == (("Cz", "P7"), 250)
    np.testing.assert_allclose(recording.samples, EEG[:, :2], atol=1e-4)
    assert (targets(recording), flash_onsets(recording)) == ("HI", list(onsets(CODES)))
    assert recording.auxiliary[0].type == "ECG"
    np.testing.assert_allclose(recording.auxiliary_samples[:, 0], EEG[:, 2], atol=1e-4)
    lit = [7 in flash.cells for flash in of_kind(recording, Kind.FLASH)[:24]]
    assert lit == list(FLAGS[onsets(CODES)[:24]])
    assert not any("cut off" in notice or "unit" in notice for notice in notices)


@each_format
def test_without_meanings_the_markers_are_listed(imported, tmp_path, write):
    with pytest.raises(SpellerError, match=r"250 Hz.*'12' \(4×\), '108' \(1×\).*--marker"):
        imported(write(tmp_path)[0])


@each_format
def test_all_before_a_cut_is_read(imported, tmp_path, notices, write):
    path, data = write(tmp_path)
    data.write_bytes(data.read_bytes()[: data.stat().st_size * 3 // 4 + 1])
    [recording] = imported(path, MEANINGS)
    assert 2000 <= len(recording.samples) <= 2250
    np.testing.assert_allclose(recording.samples, EEG[: len(recording.samples), :2], atol=1e-4)
    assert targets(recording) == "HI"
    assert any("cut off" in notice for notice in notices)


@pytest.mark.parametrize(("declared", "is_told"), [(b"5", True), (b"-1", False), (b"0", False)])
def test_an_edf_that_is_longer_than_it_declares_is_read_whole(imported, notices, declared, is_told):
    content = edf(EEG, NOTES)
    [recording] = imported(content[:236] + declared.ljust(8) + content[244:], MEANINGS)
    assert (len(recording.samples), targets(recording)) == (len(EEG), "HI")
    assert not any("cut off" in notice for notice in notices)
    assert any("declares 5.0 s, but it holds 12.0 s" in notice for notice in notices) == is_told


@pytest.mark.parametrize(("unit", "is_told"), [("uV", False), ("", True), ("microV", True)])
def test_a_unit_that_mne_takes_for_volts_is_inferred(imported, notices, unit, is_told):
    [recording] = imported(edf(EEG, NOTES, unit=unit), MEANINGS)
    np.testing.assert_allclose(recording.samples, EEG[:, :2], atol=1e-4)
    assert any("taken to be microvolts" in notice for notice in notices) == is_told


def test_target_markers_and_pauses_give_the_selections(imported):
    notes = [(onset, f"Line {CODES[onset]}") for onset in onsets(CODES)]
    notes += [(onset + 2, "Hit") for onset in onsets(FLAGS)]
    lines = [f"line {code}" for code in range(1, 13)]
    meanings = [f"{','.join(lines[:6])}=columns", f"{','.join(lines[6:])}=rows", "hit=target"]
    assert targets(imported(edf(EEG, notes), meanings)[0]) == "HI"


def test_any_group_of_cells_can_flash(imported):
    meanings = ["go=cue 1", "a=flash 0 3", "b=flash 1"]
    [recording] = imported(edf(EEG, [(5, "go"), (10, "a"), (50, "b")]), meanings)
    assert recording.events == (
        Event(Kind.CUE, 5, (1,)),
        Event(Kind.FLASH, 10, (0, 3)),
        Event(Kind.FLASH, 50, (1,)),
    )


@pytest.mark.parametrize(
    ("meaning", "message"),
    [
        ("1-12=rows", "more rows than the 6"),
        ("1=flash 36", "cell 36"),
        ("77=flash 1", "calls none of these a flash"),
    ],
)
def test_meanings_that_do_not_fit_are_refused(imported, meaning, message):
    with pytest.raises(SpellerError, match=message):
        imported(edf(EEG, NOTES), [meaning])


def test_a_new_segment_is_a_gap(imported, tmp_path):
    path, _ = write_brainvision(tmp_path, "Mk99=New Segment,,1501,1,0\n")
    assert of_kind(imported(path, MEANINGS)[0], Kind.GAP) == [Event(Kind.GAP, 1500)]


def test_a_cut_after_the_last_marker_is_told_too(imported, tmp_path, notices):
    path, data = write_brainvision(tmp_path)
    data.write_bytes(data.read_bytes()[:-3])
    assert len(imported(path, MEANINGS)[0].samples) == len(EEG) - 1
    assert "cut off" in notices[0]


def test_a_header_without_its_data_is_explained(imported, tmp_path):
    path, data = write_brainvision(tmp_path)
    data.unlink()
    with pytest.raises(SpellerError, match=r"missing.*run\.eeg"):
        imported(path, MEANINGS)


def test_a_header_without_its_markers_is_explained(imported, tmp_path, notices):
    path, _ = write_brainvision(tmp_path)
    path.with_suffix(".vmrk").unlink()
    with pytest.raises(SpellerError) as caught:
        imported(path, MEANINGS)
    assert re.search(r"\.vmrk.*missing|missing.*\.vmrk", f"{notices} {caught.value}")


def test_a_name_that_mne_dislikes_is_not_called_damage(imported, tmp_path):
    assert targets(imported(write_fif(tmp_path)[0].read_bytes(), MEANINGS)[0]) == "HI"
    header = write_brainvision(tmp_path)[0].rename(tmp_path / "OTHER.VHDR")
    assert targets(imported(header, MEANINGS)[0]) == "HI"


@pytest.mark.parametrize(("text", "keys"), [("aA", "aA"), ("Aa", "Aa"), ("Bc", "bC")])
def test_the_text_keeps_its_case_where_the_matrix_has_both(imported, text, keys):
    content = edf(EEG, [(5, "free"), (10, "flash 0"), (50, "free"), (60, "flash 0")])
    assert targets(imported(content, matrix=(("a", "A"), ("b", "C")), text=text)[0]) == keys


def test_a_discontinuous_edf_is_refused(imported):
    with pytest.raises(SpellerError, match="discontinuous"):
        imported(edf(EEG, NOTES).replace(b"EDF+C", b"EDF+D"), MEANINGS)


def test_our_own_recording_keeps_its_events_and_stays_simulated(imported, tmp_path):
    original = read_recording(simulated_recording(tmp_path / "data", "HI", "copy"))
    [recording] = imported(original.path)
    assert (recording.events, recording.simulated) == (original.events, True)
    assert recording.sidecar["TaskName"] == "copy"


def edited(path, old, new):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    return path


@pytest.mark.parametrize("n_points", [f"\nDataPoints={len(EEG)}", ""])
def test_a_vectorized_file_is_read_only_if_it_is_whole(imported, tmp_path, n_points):
    path, data = write_brainvision(tmp_path)
    edited(path, "MULTIPLEXED", f"VECTORIZED{n_points}")
    data.write_bytes(np.round(EEG.T * 10).astype("<i2").tobytes())
    np.testing.assert_allclose(imported(path, MEANINGS)[0].samples, EEG[:, :2], atol=1e-4)
    data.write_bytes(data.read_bytes()[: 6 * 2400])
    with pytest.raises(SpellerError, match=r"run\.eeg is cut off"):
        imported(path, MEANINGS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NumberOfChannels=3", "NumberOfChannels=2", "but it lists 3"),
        ("NumberOfChannels=3", "NumberOfChannels=2000000000", "but it lists 3"),
        ("INT_16", "INT_16\nUseBigEndianOrder=YES", "UseBigEndianOrder=NO"),
        ("INT_16", "UINT_16", "cannot read .BinaryFormat=UINT_16"),
        ("=BINARY", "=BINARY\nSegmentationType=MARKERBASED\nSegmentDataPoints=250", "holds epochs"),
    ],
)
def test_a_header_that_mne_would_misread_is_refused(imported, tmp_path, old, new, message):
    with pytest.raises(SpellerError, match=message):
        imported(edited(write_brainvision(tmp_path)[0], old, new), MEANINGS)


def test_a_renamed_set_is_not_mixed_with_the_run_that_took_its_name(imported, tmp_path):
    write_brainvision(tmp_path)
    for old, new in (("vhdr", "vhdr"), ("eeg", "EEG"), ("vmrk", "VMRK")):
        (tmp_path / f"run.{old}").rename(tmp_path / f"Zoë 1.{new}")
    (tmp_path / "run.eeg").write_bytes(bytes(60_000))
    [recording] = imported(edited(tmp_path / "Zoë 1.vhdr", "µ", "μ"), MEANINGS)
    np.testing.assert_allclose(recording.samples, EEG[:, :2], atol=1e-4)
    assert targets(recording) == "HI"


def test_a_cut_marker_file_is_read_up_to_the_cut(imported, tmp_path, notices):
    path, _ = write_brainvision(tmp_path, "Mk99=Stimulus,S  1,29")
    assert flash_onsets(imported(path, MEANINGS)[0]) == list(onsets(CODES))
    assert "run.vmrk is cut off" in notices[0]


@pytest.mark.parametrize("unit", ["µV", "V", "n/a"])
def test_a_trigger_channel_counts_whatever_its_unit(imported, tmp_path, unit):
    path, data = write_brainvision(tmp_path)
    data.write_bytes(np.column_stack([EEG[:, :2] * 10, CODES]).astype("<i2").tobytes())
    path.with_suffix(".vmrk").write_text("")
    [recording] = imported(edited(path, "ECG,,0.1,µV", f"Marker,,1,{unit}"), MEANINGS)
    assert flash_onsets(recording) == list(onsets(CODES))
    np.testing.assert_allclose(recording.auxiliary_samples[:, 0], CODES)


def test_epochs_are_not_called_damaged(imported, tmp_path):
    epochs = mne.EpochsArray(np.ones((2, 1, 9)), mne.create_info(1, 250, "eeg"), verbose="error")
    epochs.save(tmp_path / "a-epo.fif", verbose="error")
    epochs.average().save(tmp_path / "a-ave.fif", verbose="error")
    for name in ("a-epo.fif", "a-ave.fif"):
        with pytest.raises(SpellerError, match="holds epochs"):
            imported(tmp_path / name)


def test_fif_tags_that_lead_in_a_circle_are_refused(imported, tmp_path):
    content = write_fif(tmp_path)[0].read_bytes()
    with pytest.raises(SpellerError, match="circle"):
        imported(content[:48] + struct.pack(">i", 36) + content[52:])


def test_states_that_were_exported_as_signals_are_not_taken_for_eeg(imported):
    signals = {"EEG 1": EEG[:, 0], "EEG 2": EEG[:, 1], "EEG 3": EEG[:, 2]}
    content = files.edf_of_signals({**signals, "StimulusCode": CODES, "StimulusType": FLAGS})
    meanings = ["1-6=columns", "7-12=rows", "StimulusType:1=target"]
    [recording] = imported(content, meanings)
    assert (recording.signal.channels, targets(recording)) == (("Ch1", "Ch2", "Ch3"), "HI")


def test_our_own_recording_is_read_after_it_is_renamed(imported, tmp_path):
    original = read_recording(simulated_recording(tmp_path / "data", "HI", "copy"))
    for ending in (".vhdr", ".vmrk", ".eeg"):
        (tmp_path / f"new{ending}").write_bytes(original.path.with_suffix(ending).read_bytes())
    [recording] = imported(tmp_path / "new.vhdr")
    assert (targets(recording), flash_onsets(recording)) == ("HI", flash_onsets(original))


def test_labels_decide_where_no_channel_has_the_type_eeg(imported, tmp_path):
    def saved(labels):
        raw = mne.io.RawArray(EEG.T / 1e6, mne.create_info(labels, 250), verbose="error")
        raw.set_annotations(mne.Annotations([s / 250 for s, _ in NOTES], 0, [c for _, c in NOTES]))
        raw.save(tmp_path / "raw.fif", overwrite=True, verbose="error")
        return tmp_path / "raw.fif"

    [recording] = imported(saved(["Cz", "tilt", "P7"]), MEANINGS)
    assert recording.signal.channels == ("Cz", "P7")
    np.testing.assert_allclose(recording.samples, EEG[:, ::2], rtol=1e-5)
    with pytest.raises(SpellerError, match=r"x \(misc\).*with the type EEG"):
        imported(saved(["x", "y", "z"]), MEANINGS)
