import os

import numpy as np
import pytest

from acquisition.errors import SpellerError
from acquisition.events import Event, Kind
from acquisition.recordings.recording import read_recording
from tests.acquisition.recordings.editing import edit
from tests.simulation import simulated_recording


@pytest.fixture
def path(tmp_path):
    return simulated_recording(tmp_path, "HI", rounds=1)


def test_a_corpus_recording_opens(corpus):
    recording = read_recording(min(corpus.glob("*/sub-*/eeg/*calibration*_eeg.vhdr")))
    assert not recording.simulated
    assert recording.samples.shape[1] == len(recording.signal.channels)
    assert {event.kind for event in recording.events} >= {Kind.CUE, Kind.FLASH}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_files_saved_by_a_spreadsheet_or_an_editor_read_the_same(path, encoding):
    clean = read_recording(path)
    edit(path, "events.tsv", lambda text: text.replace("\t", ";").replace(".", ",") + "\n;;\n")
    for suffix in ("events.tsv", "eeg.json", "eeg.vhdr"):
        edit(path, suffix, lambda text: text.replace("\n", "\r\n"), encoding)
    saved = read_recording(path)
    assert (saved.signal, saved.events, saved.sidecar) == (
        clean.signal,
        clean.events,
        clean.sidecar,
    )


def test_an_accent_apart_from_its_letter_is_the_same_key(path):
    edit(path, "eeg.json", lambda text: text.replace('"A"', '"A\N{COMBINING DIAERESIS}"'))
    assert read_recording(path).matrix[0][0] == "Ä"


def test_a_run_cut_off_inside_a_sample_and_a_row_keeps_all_before(path):
    events, n_samples = read_recording(path).events, len(read_recording(path).samples)
    with path.with_suffix(".eeg").open("ab") as file:
        file.write(bytes(7))
    edit(path, "events.tsv", lambda text: text[:-5])
    recording = read_recording(path)
    assert (recording.events, len(recording.samples)) == (events[:-1], n_samples)
    assert "inside a sample" in recording.notices[0]
    assert f"in line {len(events) + 1}" in recording.notices[1]


def test_events_beyond_a_cut_in_the_samples_are_counted_in_a_notice(path):
    assert not read_recording(path).notices
    events = read_recording(path).events
    os.truncate(path.with_suffix(".eeg"), events[-3].sample * 4 * 10)
    assert read_recording(path).events == events[:-3]
    assert "so 3 of its events have no EEG" in read_recording(path).notices[0]


def test_a_researchers_own_rows_are_passed_over_and_the_onset_can_stand_for_the_sample(path):
    events = read_recording(path).events
    edit(path, "events.tsv", lambda text: text + "1\t0\tn/a\tcough\n2\t0\tn/a\tgap\n")
    assert read_recording(path).events == (*events, Event(Kind.GAP, 512))


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        ("events.tsv", "cue\t7", "cue\t36", "line 2: cells must be between 0 and 35"),
        ("events.tsv", "cue\t7", "cue\tn/a", "line 2: a cue needs exactly one cell"),
        ("events.tsv", "trial_type", "type", "'trial_type' is missing"),
        ("eeg.json", 'FormatVersion": 1', 'FormatVersion": 2', "Update speller"),
        ("eeg.json", "SpellerMatrix", "Matrix", "needs the rows of key labels"),
        ("eeg.json", "{", "", "not valid JSON"),
        ("eeg.vhdr", "IEEE_FLOAT_32", "INT_16", "float32 microvolts"),
        ("eeg.vhdr", "Ch10=", "Ch11=", "'Ch10' is missing"),
    ],
)
def test_damage_is_named(path, suffix, old, new, message):
    edit(path, suffix, lambda text: text.replace(old, new))
    with pytest.raises(SpellerError, match=message):
        read_recording(path)


def test_a_wrong_or_missing_file_is_named(path):
    with pytest.raises(SpellerError, match=r"ends in _eeg\.vhdr"):
        read_recording(path.with_suffix(".eeg"))
    path.with_suffix(".eeg").unlink()
    with pytest.raises(SpellerError, match="Keep all files of a recording together"):
        read_recording(path)
    with pytest.raises(SpellerError, match="There is no recording"):
        read_recording(path.with_name("other_eeg.vhdr"))


def test_the_stream_holds_everything_with_each_event_ahead_of_its_sample(path):
    recording, blocks, events = read_recording(path), [], []
    for item in recording.stream(0.1):
        if isinstance(item, Event):
            assert 0 <= item.sample - sum(map(len, blocks)) < 26
            events.append(item)
        else:
            blocks.append(item)
    assert tuple(events) == recording.events
    np.testing.assert_array_equal(np.vstack(blocks), recording.samples)
