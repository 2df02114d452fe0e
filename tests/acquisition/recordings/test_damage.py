"""A recording after a spreadsheet, a careless edit or a power cut."""

import json
import os
import re
import shutil

import numpy as np
import pytest

from acquisition.errors import SpellerError
from acquisition.recordings.recording import companion, read_recording
from tests.acquisition.recordings.editing import edit
from tests.simulation import simulated_recording


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read_recording(simulated_recording(tmp_path_factory.mktemp("clean"), "HI", rounds=1))


@pytest.fixture
def path(clean, tmp_path):
    return shutil.copytree(clean.path.parent, tmp_path / "données d'été") / clean.path.name


def grouped(mark):
    return lambda text: re.sub(r"\t(\d)(\d{3})\t", rf"\t\1{mark}\2\t", text)


@pytest.mark.parametrize(
    ("suffix", "change"),
    [
        *(("events.tsv", grouped(mark)) for mark in ",.\xa0'"),
        ("events.tsv", lambda text: "sep=;\nRun 1\n\n" + text.replace("\t", ";")),
        ("events.tsv", lambda text: text.replace("trial_type", "Trial Type").upper()),
        ("events.tsv", lambda text: re.sub("[^\t\n]+", r'"\g<0>"', text).replace("\t", ",")),
        ("events.tsv", lambda text: text.replace("n/a", "").rstrip()),
        ("eeg.vhdr", lambda text: text.lower().replace("\n", "\n  ").replace("=fz", "= Fz")),
        ("eeg.vhdr", lambda text: text.replace("3906.25", "3906,25").partition("\n")[2]),
        ("eeg.json", lambda text: text.replace('FormatVersion": 1', 'FormatVersion": "1.0"')),
    ],
)
def test_it_reads_like_the_clean_one(clean, path, suffix, change):
    edit(path, suffix, change)
    saved = read_recording(path)
    assert (saved.events, saved.notices) == (clean.events, ())
    assert (saved.signal.rate_hz, saved.signal.channels[0]) == (256, "Fz")


def test_rows_that_a_spreadsheet_sorted_go_back_in_order(clean, path):
    edit(path, "events.tsv", lambda text: "".join(sorted(text.splitlines(True), reverse=True)))
    saved = read_recording(path)
    assert saved.events == clean.events
    assert "sorted" in saved.notices[0]


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [("flash", "flsh", "line 3: the trial_type is unknown"), ("4.000000", "9", "line 2: onset")],
)
def test_a_doubtful_row_gets_a_notice(path, old, new, notice):
    edit(path, "events.tsv", lambda text: text.replace(old, new, 1))
    assert notice in read_recording(path).notices[0]


def test_renamed_files_keep_their_own_samples(clean, path):
    for file in list(path.parent.iterdir()):
        shutil.copy(file, file.with_name(file.name.replace("run-1", "run-2")))
    path.with_suffix(".eeg").write_bytes(b"")
    renamed = read_recording(path.with_name(path.name.replace("run-1", "run-2")))
    np.testing.assert_array_equal(renamed.samples, clean.samples)


def test_zeros_from_a_power_cut_are_not_taken_for_eeg(clean, path):
    n_kept = clean.events[-3].sample
    for size in n_kept * 40 + 12, clean.samples.nbytes + 100_000:
        os.truncate(path.with_suffix(".eeg"), size)
    saved = read_recording(path)
    np.testing.assert_array_equal(saved.samples, clean.samples[:n_kept])
    assert saved.events == clean.events[:-3]
    assert ".eeg ends in zeros" in saved.notices[0]


@pytest.mark.parametrize("tail", [b"", bytes(512)], ids=["cut", "zeros"])
@pytest.mark.parametrize("suffix", ["events.tsv", "eeg.json", "eeg.vhdr"])
def test_a_cut_anywhere_gives_a_message_or_all_before_it(clean, path, suffix, tail):
    file = companion(path, suffix)
    whole = file.read_bytes()
    for size in {*range(0, len(whole), 13), *range(len(whole) - 45, len(whole))}:
        file.write_bytes(whole[:size] + tail)
        saved = outcome(path)
        if isinstance(saved, str):
            assert file.name in saved
            continue
        assert (saved.signal, saved.matrix) == (clean.signal, clean.matrix)
        assert saved.events == clean.events[: len(saved.events)]
        n_lines = whole[:size].count(b"\n") - 1 if suffix == "events.tsv" else len(clean.events)
        assert len(saved.events) >= n_lines
        if len(saved.events) == n_lines < len(clean.events) and whole[size - 1] != ord("\n"):
            assert saved.notices


def outcome(path):
    try:
        return read_recording(path)
    except SpellerError as error:
        return str(error)


def test_a_cut_inside_the_cells_of_the_last_column_is_not_a_smaller_flash(clean, path):
    edit(path, "events.tsv", lambda text: re.sub(r"\t\w+\n", "\n", text)[:-5])
    assert read_recording(path).events == clean.events[:-1]


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("SpellerFormatVersion", "2", "version 2, .* Update speller"),
        ("SpellerFormatVersion", [1], "should be a number"),
        ("SpellerSimulated", "false", "SpellerSimulated should be true or false"),
        ("SpellerSettings", 3, "SpellerSettings should be"),
        ("SpellerKeyboard", "talking", "SpellerKeyboard should be"),
        ("TaskName", ["copy"], "TaskName should be text"),
        ("SamplingFrequency", 512, "512 Hz, and the .vhdr file 256"),
        ("SpellerMatrix", [["A"] * 5] + [["B"] * 6] * 6, "equally long"),
        ("SpellerMatrix", [[None] * 6] * 6, "each key .* should be text"),
        ("SpellerMatrix", [["A"] * 33] * 2, "the limit is 32"),
    ],
)
def test_a_wrong_field_is_named(path, field, value, words):
    edit(path, "eeg.json", lambda text: json.dumps(json.loads(text) | {field: value}))
    with pytest.raises(SpellerError, match=f"_eeg.json.*{words}"):
        read_recording(path)


@pytest.mark.parametrize(
    ("suffix", "old", "new", "words"),
    [
        ("eeg.vhdr", "Channels=10", "Channels=8", "is 8, but it lists 10"),
        ("eeg.vhdr", "Channels=10", "Channels=1025", "the limit is 1024"),
        ("eeg.vhdr", "3906.25", "0.001", "the limits are 16 and 100000 Hz"),
        ("eeg.vhdr", "3906.25", "nan", "sampled at nan"),
        ("eeg.vhdr", "=Cz", "=Fz", "a name of its own"),
        ("eeg.vhdr", "FLOAT_32", "FLOAT_32\nUseBigEndianOrder=YES", "float32"),
        ("eeg.json", "{", "[" * 5000, "one JSON object"),
        ("events.tsv", "cue\t7", "cue\t7,5", "line 2: cells must be"),
        ("events.tsv", "\t0.1\t", "\tinf\t", "line 3: a number is negative or endless"),
        ("events.tsv", "\t1024\t", "\t#REF!\t", "line 2: '#REF!' is not a number"),
        ("events.tsv", "flash", '"flash', "line 3 has a stray quotation mark"),
    ],
    ids=range(11),
)
def test_a_wrong_value_is_named(path, suffix, old, new, words):
    edit(path, suffix, lambda text: text.replace(old, new, 1))
    with pytest.raises(SpellerError, match=f"{suffix}.*{words}"):
        read_recording(path)
