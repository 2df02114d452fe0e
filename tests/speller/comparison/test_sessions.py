"""`evaluate` and `report` on a data set with sessions and conditions."""

import numpy as np
import pytest

from acquisition.errors import UsageError
from acquisition.recordings.naming import eeg_folder
from acquisition.recordings.recording import read_recording
from speller.comparison.protocols import across_people
from speller.comparison.roster import enrol
from speller.comparison.study import compare
from speller.comparison.summary import records
from speller.evaluation.datasets import subjects_in
from speller.report.writing import write_report
from tests.command import json_lines, speller


@pytest.fixture
def labelled(dataset, tmp_path):
    """The first two people as the two sessions of one, whose copy runs have two conditions."""
    for session, condition in (("1", "fast"), ("2", "slow")):
        (folder := eeg_folder(tmp_path / "study/sub-a", session)).mkdir(parents=True)
        for path in dataset.glob(f"sub-0{session}/eeg/*"):
            name = path.name.replace(f"0{session}", f"a_ses-{session}")
            path.rename(folder / name.replace("copy", f"copy_acq-{condition}"))
    return tmp_path / "study"


def test_each_session_and_condition_has_its_own_line_and_page(labelled, tmp_path):
    inverted = next(labelled.rglob("*ses-1_task-calibration*.eeg"))
    (-np.fromfile(inverted, "<f4")).tofile(inverted)
    options = ["--method=swlda", "--cores=1", "--json", f"--output={tmp_path / 'out'}"]
    lines = json_lines(speller("evaluate", labelled, *options).stdout)
    assert [(x["session"], x["condition"], x["n_letters"]) for x in lines] == [
        ("1", "fast", 3),
        ("2", "slow", 3),
    ]
    assert "condition slow" in (tmp_path / "out/ses-2_acq-slow/comparison.html").read_text("utf-8")
    [across] = json_lines(speller("evaluate", labelled, *options, "--train-session=1").stdout)
    assert across["session"] == "2"
    assert across["auc"] < 0.5 < lines[1]["auc"]


def test_the_typing_rate_has_a_mean_for_each_session_and_condition(labelled, tmp_path):
    (text := tmp_path / "text.txt").write_text("bad\n")
    (layout := tmp_path / "layout.txt").write_text("A B C D\nE F G H\nI _ [delete] [speak]\n")
    options = [f"--set=keyboard.spell_layout={layout}", "--cores=1", "--json"]
    lines = json_lines(speller("evaluate", labelled, "--text", text, *options).stdout)
    fast, slow = (line["correct_per_min"] for line in lines[:2])
    assert lines[2:] == [
        {"session": "1", "condition": "fast", "people": 1, "correct_per_min": fast},
        {"session": "2", "condition": "slow", "people": 1, "correct_per_min": slow},
    ]


def test_the_library_says_how_to_measure_one_group_and_takes_it_so(labelled, settings):
    notices = []
    compare([labelled], ["swlda"], settings, n_cores=1, notify=notices.append)
    assert "group=('1', 'fast')" in notices[0]
    one = compare([labelled], ["swlda"], settings, n_cores=1, group=("1", "fast"))
    assert [(x["session"], x["condition"], x["people"]) for x in records(one)] == [("1", "fast", 1)]


def test_another_session_of_the_same_person_is_not_somebody_else(labelled):
    everyone = enrol(subjects_in([labelled]), pytest.fail)
    assert [across_people(entrant, everyone) for entrant in everyone] == [None, None]


def test_a_report_parts_the_conditions_and_can_train_on_another_session(labelled, settings):
    calibration, fast, _, slow = map(read_recording, sorted(labelled.rglob("*.vhdr")))
    write_report([calibration, fast, slow], settings, page := labelled / "page.html", "2")
    text = page.read_text("utf-8")
    assert ", fast</h2>" in text
    assert text.count("trained on copy run 1 (session 2, condition slow)") == 2
    with pytest.raises(UsageError, match="nothing to be trained on"):
        write_report([fast], settings, page, "2")
