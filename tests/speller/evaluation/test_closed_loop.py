import shutil

import pytest

from acquisition.errors import UsageError
from speller.evaluation.closed_loop import RecordedPerson, Unsuited, type_each, type_sentences
from speller.evaluation.datasets import subjects_in
from speller.evaluation.reaiming import rotated
from speller.keyboard.layout import read_layout
from tests.command import json_lines, speller
from tests.simulation import simulated_recording

TALKING = read_layout("talking")


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dataset")
    for person, response_uv in (("keen", 16), ("away", 0)):
        simulated_recording(folder, "AHOV", rounds=6, person=person, response_uv=16)
        simulated_recording(folder, "BIP", "copy", 6, person=person, response_uv=response_uv)
    simulated_recording(folder, "AH", rounds=1, person="new")
    return folder


def test_rotation_moves_the_cued_row_and_column_onto_the_wanted_key():
    assert rotated((0, 1, 2), cued=2, wanted=3, shape=(2, 3)) == (3, 4, 5)
    assert rotated((2, 5), cued=2, wanted=3, shape=(2, 3)) == (0, 3)


def test_the_command_types_with_reused_responses_and_changes_nothing(dataset, tmp_path):
    (tmp_path / "text.txt").write_text("A quick fox\n", "utf-8")
    before = {path: path.stat().st_mtime_ns for path in dataset.rglob("*")}
    done = speller(
        "evaluate", dataset, "--text", tmp_path / "text.txt", "--json", "--data", dataset
    )
    away, keen, mean = json_lines(done.stdout)
    assert keen["correct_characters"] == len("A quick fox")
    assert keen["selections"] > keen["recorded_selections"] == 3
    assert keen["minutes"] * 60 > keen["selections"] * 2.5
    assert (away["correct_characters"], away["sentences_given_up"]) == (0, 1)
    assert mean == {"people": 2, "correct_per_min": keen["correct_per_min"] / 2}
    assert "sub-new is left out: there is no copy run" in done.stderr
    assert "simulated EEG" in done.stderr
    assert {path: path.stat().st_mtime_ns for path in dataset.rglob("*")} == before


def test_another_pattern_is_resampled_and_labelled_beside_the_replay(dataset, tmp_path, settings):
    (tmp_path / "text.txt").write_text("A quick fox\n", "utf-8")
    options = ["--text", tmp_path / "text.txt", "--json", "--set=flashing.pattern=adaptive"]
    done = speller("evaluate", dataset / "sub-keen", *options)
    keen, mean = json_lines(done.stdout)
    (subject,) = subjects_in([dataset / "sub-keen"])
    replayed = type_sentences(subject, ["A QUICK FOX"], TALKING, settings)
    assert keen["resampled"] is mean["resampled"] is True
    assert keen["correct_characters"] == len("A quick fox")
    assert keen["replayed"]["flashes"] == replayed.flashes != keen["flashes"]
    assert mean["replayed"] == {"correct_per_min": pytest.approx(replayed.correct_per_min)}
    assert "adaptive flashes on resampled scores" in done.stderr


def test_resampling_matches_real_replay_and_adaptive_flashes_save_some(corpus, settings):
    (subject,) = subjects_in([corpus / "akimpech/sub-03"])
    person, sentences = RecordedPerson(subject, TALKING, settings), ["MY BROWN FOX IS QUICK"] * 8
    replayed = person.replayed(sentences)
    shuffled, adaptive = (person.resampled(sentences, p) for p in ("rows_columns", "adaptive"))
    assert shuffled.flashes == pytest.approx(replayed.flashes, rel=0.25)
    assert adaptive.flashes < 0.85 * shuffled.flashes


def test_a_reused_response_is_no_easier_the_second_time(corpus, settings):
    (subject,) = subjects_in([corpus / "guger/sub-04"])
    layout, plain = (
        read_layout("standard"),
        settings.keyboard.model_copy(update={"language": "none"}),
    )
    settings = settings.model_copy(update={"keyboard": plain})
    once, twice = (type_sentences(subject, ["ABCD"] * n, layout, settings) for n in (1, 2))
    assert once.selections == once.recorded_selections
    assert twice.minutes == pytest.approx(2 * once.minutes)


def test_a_matrix_of_another_shape_is_left_out(dataset, settings):
    (subject,) = subjects_in([dataset / "sub-keen"])
    with pytest.raises(Unsuited, match="not 7×7"):
        type_sentences(subject, ["SU"], read_layout("turkish"), settings)


def test_a_damaged_run_leaves_out_its_person_alone(dataset, tmp_path, settings):
    for person in ("sub-a", "sub-b"):
        shutil.copytree(dataset / "sub-keen", tmp_path / person)
    next(tmp_path.glob("sub-a/eeg/*copy*.vhdr")).write_text("damaged")
    notices = []
    (result,) = type_each(subjects_in([tmp_path]), ["HI"], TALKING, settings, notices.append)
    assert result.person.endswith("sub-b")
    assert "sub-a is left out" in notices[0]


def test_a_folder_without_people_is_refused(tmp_path):
    with pytest.raises(UsageError, match="holds no people"):
        subjects_in([tmp_path])
