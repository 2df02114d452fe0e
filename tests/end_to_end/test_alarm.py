"""Free spelling calls the carer, through a player that only notes what it is given."""

import os
import re
import signal
import subprocess
import time
from contextlib import closing

import pylsl
import pytest

from speller.language.installing import model_folder
from speller.people.models import Models
from speller.people.person import Person
from tests.acquisition.lsl_amplifier import Amplifier, unique_name
from tests.command import (
    BRISK,
    SPELLER,
    process_ids,
    read_until,
    running,
    sets,
    wait_for,
    wait_for_event,
)
from tests.end_to_end.test_talking import MATRIX, look_at, start_typing
from tests.speller.stimulus.screen import xdotool

pytestmark = pytest.mark.usefixtures("display")
ALARM = next(key for row in MATRIX for key in row if key.startswith("⚠"))
DELETE = next(key for row in MATRIX for key in row if key.startswith("⌫"))


@pytest.fixture
def played(tmp_path, monkeypatch):
    (log := tmp_path / "played").touch()
    (tmp_path / "paplay").write_text(f'#!/bin/sh\nbasename "$1" >> {log}\n')
    (tmp_path / "paplay").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    return lambda: log.read_text().split()


@pytest.fixture
def spell(tmp_path, model):
    options = [*BRISK, *sets(screen={"fullscreen": True}, output={"speech": False})]
    return ["spell", "--source=simulated", f"--data={tmp_path}", f"--model={model}", *options]


def test_a_call_outlives_a_restart_and_ends_when_the_carer_answers(spell, played, tmp_path):
    with running(*spell, "--debug") as process:
        ids = process_ids(process)
        start_typing(process, ALARM)
        read_until(process.stdout, "calling for help")
        os.kill(ids["decoder"], signal.SIGKILL)
        read_until(process.stdout, "flashes last")  # The new window has opened.
        look_at("A")
        read_until(process.stdout, "  A  after")
        n_before = len(played())
        wait_for(lambda: len(played()) > n_before)
        xdotool("key", "Return")
        read_until(process.stdout, "The alarm has ended")
        time.sleep(0.5)
        n_in_all = len(played())
        time.sleep(2)
        xdotool("key", "Escape")
        process.communicate()  # The pipes close when the last process has gone.
        assert process.returncode == 0
    assert played() == ["alarm.wav"] * n_in_all


def test_delete_takes_a_call_back(spell, played):
    with running(*spell) as process:
        start_typing(process, ALARM)
        read_until(process.stdout, "calling for help")
        look_at(DELETE)
        read_until(process.stdout, "The alarm has ended")
    assert set(played()) == {"alarm.wav"}


def test_a_window_may_stand_still_before_the_start_as_when_it_is_dragged(spell):
    with running(*spell, "--debug") as process:
        window = process_ids(process)["stimulus"]
        read_until(process.stderr, "to start")
        time.sleep(0.5)
        os.kill(window, signal.SIGSTOP)
        time.sleep(4)
        os.kill(window, signal.SIGCONT)
        process.terminate()
        assert process.wait() == 0


def test_a_neural_model_that_crashes_its_process_gives_way_to_trigrams(
    spell, played, tmp_path, monkeypatch
):
    model_folder("en").mkdir(parents=True)
    (tmp_path / "tokenizers.py").write_text("import os\nos.kill(os.getpid(), 9)\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with running(*spell) as process:
        read_until(process.stderr, "simpler prediction")
        start_typing(process, "Q")
        read_until(process.stdout, "  Q  after")
    assert not played()


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
def test_a_dead_or_frozen_supervisor_makes_another_sound(spell, played, tmp_path, blow):
    with running(*spell, "--unattended") as process:
        wait_for_event(tmp_path, "flash")
        process.send_signal(blow)
        wait_for(lambda: len(played()) > 1)
    assert set(played()) == {"failure.wav"}


def test_another_cap_and_monitor_start_and_dead_electrodes_call_until_enter(
    played, tmp_path, model
):
    person, name = Person(tmp_path, "default"), unique_name()
    stored = Models.of(person, simulated=False).store(model.read_bytes())
    person.settings_path.write_text("[screen]\nmonitor = 3\n")
    options = [f"--source=lsl:{name}", f"--data={tmp_path}", "--unattended", *BRISK]
    keyboard, terminal = os.openpty()
    with (
        closing(Amplifier(name, ["E1", "E2"], zero_s=pylsl.local_clock())),  # A ramp is no EEG.
        os.fdopen(keyboard, "wb", buffering=0) as keys,
        os.fdopen(terminal, "rb") as stdin,
        subprocess.Popen(
            ["setsid", "--ctty", *SPELLER, "spell", *options],
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as process,
    ):
        try:
            assert "textbook" in read_until(process.stdout, str(stored))
            read_until(process.stdout, "no electrode works")
            assert wait_for(played)[0] == "failure.wav"
            keys.write(b"\n")
            read_until(process.stdout, "The alarm has ended")
        finally:
            process.terminate()


def test_spelling_restarts_though_its_output_has_gone(spell, played, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    emulator, terminal = os.openpty()
    command = ["setsid", *SPELLER, *spell, "--unattended"]  # So the closing sends no signal.
    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal) as process:
        try:
            os.close(terminal)
            wait_for_event(tmp_path, "flash")
            os.close(emulator)
            [log] = tmp_path.glob("sub-*/logs/*.log")
            os.kill(int(re.findall(r"'decoder'>: (\d+)", log.read_text())[0]), signal.SIGKILL)
            wait_for(lambda: log.read_text().count("RunBegins") == 2 or process.poll() is not None)
            assert process.poll() is None
        finally:
            process.terminate()
    assert not played()
