"""Free spelling, with the mouse pointer in place of a gaze."""

import json
import os
import re
import signal

import pytest

from acquisition.events import Kind
from acquisition.matrix import keys_of
from acquisition.recordings.recording import read_recording
from speller.keyboard.layout import read_layout
from speller.language.installing import model_folder
from speller.people.models import Models
from speller.people.person import Person
from speller.people.writing import Writing
from speller.stimulus.geometry import Geometry
from tests.command import (
    BRISK,
    json_lines,
    process_ids,
    read_until,
    running,
    sets,
    speller,
    wait_for,
    wait_for_event,
)
from tests.neural import install_real_model
from tests.speller.stimulus.screen import xdotool

pytestmark = pytest.mark.usefixtures("display")
MATRIX = read_layout("talking").matrix


@pytest.fixture
def spell(tmp_path):
    options = sets(screen={"fullscreen": True}, output={"speech": False})
    return ["spell", "--source=simulated", f"--data={tmp_path}", "--json", *BRISK, *options]


def look_at(key, matrix=MATRIX):
    box = Geometry(1280, 800).keys(matrix)[keys_of(matrix).index(key)]
    xdotool("mousemove", box.left + box.width // 2, box.top + box.height // 2)


def start_typing(process, key):
    read_until(process.stderr, "Press Space")
    look_at(key)
    xdotool("key", "space")


def until_typed(process, key):
    """The selections up to the one that types `key`."""
    selections = [json.loads(process.stdout.readline())]
    while selections[-1]["key"] != key:
        selections.append(json.loads(process.stdout.readline()))
        assert len(selections) < 10, selections
    return selections


def saved_text(data_folder):
    return (data_folder / "sub-default/writing/simulated/text.txt").read_text("utf-8")


def test_a_newcomer_types_uncalibrated_and_finds_it_all_again_next_time(spell, tmp_path):
    with running(*spell) as process:
        start_typing(process, "H")
        selections = until_typed(process, "H")
        assert "in use by another copy" in speller(*spell, status=1).stderr
        xdotool("key", "BackSpace")
        wait_for_event(tmp_path, "undo")
        look_at("I")
        selections += until_typed(process, "I")
        xdotool("key", "Escape")
        selections += json_lines(process.stdout.read())
        assert process.wait() == 0
    text = saved_text(tmp_path)
    assert "I" in text.upper()
    first = wait_for_event(tmp_path, "stop")
    replayed = speller("replay", first.path, "--json")
    assert json_lines(replayed.stdout) == selections
    assert f"Typed: {text}\n" in replayed.stderr
    [learnt] = tmp_path.glob("sub-default/models/simulated/*-learnt.npz")

    with running(*spell) as process:
        start_typing(process, "T")
        selections = until_typed(process, "T")
        xdotool("key", "Escape")
        selections += json_lines(process.stdout.read())
        assert process.wait() == 0
    assert saved_text(tmp_path).upper().startswith(text.upper() + "T")
    [second] = tmp_path.glob("sub-default/eeg/*run-2_eeg.vhdr")
    assert read_recording(second).sidecar["SpellerModel"] == learnt.name
    assert json_lines(speller("replay", second, "--json").stdout) == selections

    restored = speller("restore", "--source=simulated", f"--data={tmp_path}").stdout
    assert "textbook response" in restored
    assert learnt.exists()
    assert not [path for path in tmp_path.rglob("*") if path.stat().st_mode & 0o077]


@pytest.mark.parametrize(
    ("role", "fault"), [("decoder", signal.SIGKILL), ("acquisition", signal.SIGSTOP)]
)
def test_typing_goes_on_after_a_death_or_a_hang(spell, tmp_path, model, role, fault):
    with running(*spell, f"--model={model}", "--debug") as process:
        ids = process_ids(process)
        start_typing(process, "Q")
        until_typed(process, "Q")
        os.kill(ids[role], fault)
        assert f"The {role} process" in read_until(process.stderr, "Restarting")
        events = tmp_path / "sub-default/eeg/sub-default_task-free_run-2_events.tsv"
        wait_for(lambda: events.exists() and "\tfree\t" in events.read_text("utf-8"))
        before = saved_text(tmp_path)
        look_at("U")
        until_typed(process, "U")
        xdotool("key", "Escape")
        assert process.wait() == 0
    assert "Q" in before.upper()
    assert saved_text(tmp_path).startswith(before)
    [log] = tmp_path.glob("sub-default/logs/*.log")
    assert f"The {role} process" in log.read_text("utf-8")
    assert not re.search(r"\bQ[Uu]", log.read_text("utf-8"))


def test_repeated_failure_stops_with_its_cause(spell, tmp_path, model):
    with running(*spell, f"--model={model}", "--debug", "--unattended") as process:
        ids = process_ids(process)
        wait_for_event(tmp_path, Kind.FLASH)
        for _ in range(3):
            os.kill(ids["stimulus"], signal.SIGKILL)
            ids = process_ids(process)
        os.kill(ids["stimulus"], signal.SIGKILL)
        assert "The stimulus process died" in process.stderr.read()
        assert process.wait() == 1


def test_a_damaged_model_gives_way_and_private_spelling_leaves_no_eeg(spell, tmp_path, model):
    models = Models.of(Person(tmp_path, "default"), simulated=True)
    sound, damaged = models.store(model.read_bytes()), models.next_learnt()
    damaged.write_bytes(model.read_bytes()[:1000])
    with running(*spell, "--set=privacy.keep_free_days=0") as process:
        assert f"starts from {sound}" in read_until(process.stderr, f"{damaged} is damaged")
        start_typing(process, "N")
        until_typed(process, "N")
        xdotool("key", "Escape")
        assert process.wait() == 0
    assert "N" in saved_text(tmp_path).upper()
    assert not list(tmp_path.rglob("*.eeg"))


def test_a_data_folder_that_cannot_be_written_silences_nobody(spell, tmp_path, model):
    (tmp_path / "file").touch()
    with running(*spell, f"--model={model}", f"--data={tmp_path / 'file'}") as process:
        read_until(process.stderr, "Nothing can be saved")
        start_typing(process, "N")
        until_typed(process, "N")
        xdotool("key", "Escape")
        assert process.wait() == 0


def test_a_run_with_the_neural_model_replays_exactly_without_it(spell, tmp_path, model):
    install_real_model()
    with running(*spell, f"--model={model}") as process:
        start_typing(process, "T")
        selections = until_typed(process, "T")
        box = Geometry(1280, 800).keys(MATRIX)[0]
        xdotool("mousemove", box.left + box.width // 2, box.top + box.height // 2)
        while sum(each["cell"] == 0 for each in selections) < 2:
            selections.append(json.loads(process.stdout.readline()))
        xdotool("key", "Escape")
        selections += json_lines(process.stdout.read())
        assert process.wait() == 0
    model_folder("en").unlink()
    replayed = speller("replay", wait_for_event(tmp_path, "stop").path, "--json")
    assert json_lines(replayed.stdout) == selections
    assert f"Typed: {saved_text(tmp_path)}\n" in replayed.stderr
    [journal] = tmp_path.glob("sub-default/eeg/*_keyboard.jsonl")
    pressed = [line["key"] for line in json_lines(journal.read_text()) if "key" in line]
    assert pressed == [each["key"] for each in selections if each["key"] is not None]


def test_an_answer_on_the_yes_no_board_reaches_the_carers_record(spell, tmp_path, model):
    with running(*spell, f"--model={model}", "--set=keyboard.spell_layout=yes_no") as process:
        read_until(process.stderr, "Press Space")
        look_at("“No”", read_layout("yes_no").matrix)
        xdotool("key", "space")
        until_typed(process, "“No”")
        xdotool("key", "Escape")
        assert process.wait() == 0
    messages = Writing.of(Person(tmp_path, "default"), simulated=True).messages()
    assert "No" in [message.text for message in messages if message.time]
    assert saved_text(tmp_path) == ""
