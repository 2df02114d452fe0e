"""The real console, worked as an operator does. All of it can be done by keyboard."""

import json
import re
import signal
import time
from contextlib import closing

import numpy as np
import psutil
import pylsl
import pytest

from acquisition.events import Kind
from acquisition.recordings.recording import read_recording
from speller.people.models import Models
from speller.people.person import Person
from speller.people.profile import change_profile
from speller.study.journal import read_journal
from tests.acquisition.lsl_amplifier import RATE_HZ, Amplifier, unique_name
from tests.command import BRISK, is_running, sets, wait_for_event
from tests.desktop import ask, eventually
from tests.speller.console.driving import (
    RESEARCH,
    TITLE,
    console,
    matrix_box,
    point_at,
    two_monitors,
)

PAUSE_KEY, A_KEY, ALARM_KEY = 24, 1, 35
PROTOCOL = """
name = "Pilot"
questionnaires.after = [{name = "tiring", text = "How tiring was it?", scale = [1, 7]}]
steps = [{copy = "H", rounds = 1}, {break_s = 1}, {ask = "after"}]
"""


@pytest.fixture
def person(tmp_path):
    person = Person(tmp_path, "P01")
    change_profile(person, photosensitive="no")
    return person


def test_a_researcher_adds_a_person_who_copies_words(display, tmp_path, model):
    (words := tmp_path / "words.txt").write_text("h\r\ni\r\n", encoding="utf-16")
    with console(f"--data={tmp_path}", "--source=simulated", *BRISK, RESEARCH) as operator:
        operator.see("Welcome", "A simulated participant")
        operator.press("Return")
        operator.press("P", "1", "Return", window="Add a person")
        operator.see("Next: check the signal")
        Models.of(Person(tmp_path, "P1"), simulated=True).store(model.read_bytes())
        operator.press("Return")
        operator.see("All electrodes are good", "Cz good", "Simulated EEG", "Spectrum")
        operator.press("Return", "Return", "alt+c", "alt+l")

        operator.name_file("Words to copy", words)
        operator.see("Words to copy: h\ni")
        operator.press("Return")
        operator.see("epilepsy")
        assert not list(tmp_path.rglob("*.vhdr"))
        operator.press("alt+n", "Return", window="Before the first flash")
        operator.see("Running")
        assert matrix_box()[0] >= console_width() - 4, "the matrix hides the console"
        operator.see("A break", "Written so far: H")
        operator.press("Return")
        figures = operator.see("Closing &questions", "Written so far: I")["figures"]
        assert (figures["letters right"], figures["lost samples"]) == ("2 of 2", "0")

        operator.press("alt+q")
        operator.press("O", "K", "Return", window="Closing questions")
        operator.until(lambda sight: "Save" not in sight["texts"])
        reports = [path.read_text(encoding="utf-8") for path in tmp_path.rglob("*report.html")]
        assert len(reports) == 2
        assert sum("How easy were the instructions" in report for report in reports) == 1
        operator.press("alt+r")
        listed = operator.see("Copying (simulated)")["texts"]
        assert sum("Copying (simulated)" in text for text in listed) == 2
        operator.stop(signal.SIGTERM)


def console_width():
    geometry = ask("xdotool", "search", "--name", TITLE, "getwindowgeometry", "--shell")
    return int(dict(line.split("=") for line in geometry.split())["WIDTH"])


def test_undo_pause_and_the_end_of_a_rest(display, person, model):
    Models.of(person, simulated=True).store(model.read_bytes())
    with console(f"--data={person.data_folder}", "--source=simulated", *BRISK) as operator:
        operator.see("Start talking")
        operator.press("ctrl+4", "Return")
        operator.see("Running")
        point_at(A_KEY)
        operator.see("Written so far: A")
        ask("xdotool", "mousemove", "0", "0")
        operator.press("Return")
        operator.see("Paused", "Resume")
        operator.press("BackSpace")
        operator.until(lambda sight: "Written so far: " in sight["texts"])
        operator.click("Undo")  # The keyboard stays with the blue button.
        operator.press("Return")
        operator.see("Running")
        point_at(PAUSE_KEY)
        operator.see("The board is resting", "Resume")
        ask("xdotool", "mousemove", "0", "0")
        operator.press("Return")
        operator.see("Running")
        children = operator.children()
        ask("xdotool", "key", "alt+F4")
        operator.see_it_end(children)
    assert read_recording(next(person.folder.rglob("*.vhdr"))).events[-1].kind is Kind.STOP


def test_a_frozen_console_costs_no_sample_and_no_flash(person):
    name, labels = unique_name(), [f"E{number}" for number in range(16)]
    options = [f"--data={person.data_folder}", f"--source=lsl:{name}", *BRISK, RESEARCH]
    options += sets(calibration={"rounds": 50}, screen={"fullscreen": True})
    with (
        two_monitors(800, 600),
        closing(Amplifier(name, labels, zero_s=pylsl.local_clock())),
        console(*options) as operator,
    ):
        operator.see("Next: check the signal")
        operator.press("ctrl+3", "Return")
        wait_for_event(person.data_folder, "flash")
        assert matrix_box() == (800, 0, 800, 600), "the matrix is not on the other monitor"
        operator.process.send_signal(signal.SIGSTOP)
        before = wait_for_event(person.data_folder, "flash")
        time.sleep(5)
        frozen = read_recording(before.path)
        operator.process.send_signal(signal.SIGCONT)
        wait_for_event(person.data_folder, "flash", count=len(frozen.events) + 5)
        assert operator.see("Running")["figures"]["lost samples"] == "0"
        operator.stop(signal.SIGINT)
    after = read_recording(before.path)
    # Each value is its sample's own time, so a lost one leaves a step.
    assert np.diff(after.samples[:, 0]) == pytest.approx(1 / RATE_HZ, abs=0.2 / RATE_HZ)
    assert len(frozen.samples) - len(before.samples) > 4 * RATE_HZ
    onsets_s = [event.sample / RATE_HZ for event in after.events if event.kind is Kind.FLASH]
    assert np.diff(onsets_s).max() < 1
    assert after.events[-1].kind is Kind.STOP


def test_a_photosensitive_person_sees_no_flash_by_pressing_enter(display, person):
    change_profile(person, photosensitive="unsure")
    with console(f"--data={person.data_folder}", "--source=simulated") as operator:
        operator.see("Start talking")
        operator.press("Return")
        operator.see("May be photosensitive")
        operator.press("alt+f", "Return", window="Flashing may cause a seizure")
        operator.press("ctrl+2")
        operator.see("electrodes are good")
        ask("xdotool", "key", "Return", "Return")
        texts = operator.see("Start calibration")["texts"]
        assert "Do not flash" not in texts, "a double press went on to the flashes"
        operator.stop(signal.SIGINT)
    assert not list(person.folder.rglob("*.vhdr"))


def test_errors_are_plain_text_in_the_window_and_settings_are_kept(display, person):
    (person.folder / "profile.json").write_text(json.dumps({"answers": {"<b>x</b>": 1}}))
    options = ["--source=lsl:<i>absent", "--set=acquisition.wait_s=0.5", RESEARCH]
    with console(f"--data={person.data_folder}", *options) as operator:
        assert not operator.see("profile.json: answers.<b>x</b> is wrong")["markup"]
        operator.press("Return")
        assert not operator.see("<i>absent", "Try again")["markup"]
        operator.press("alt+t")
        operator.choose("Speed or accuracy", "Faster")
        operator.click("Save")
        (person.folder / "profile.json").write_text(json.dumps({"photosensitive": "no"}))
        operator.press("ctrl+4", "Return")
        assert "Written so far" not in operator.see("<i>absent", "Start spelling")["texts"]
        operator.press("alt+c", "Tab", "Q", "at", "Tab", "Tab", "Return")
        operator.see("The matrix has no key for '@'")
        operator.stop(signal.SIGTERM)
    assert "confidence = 0.8" in person.settings_path.read_text()


def test_damaged_files_bar_nobody_and_a_call_is_answered(display, person, model):
    Models.of(person, simulated=True).store(model.read_bytes())
    person.settings_path.write_text("[output]\nspeech = false\n[screen]\nswitch = 'space'\n[scre")
    (person.folder / "profile.json").write_text("{")
    with console(f"--data={person.data_folder}", "--source=simulated", *BRISK) as operator:
        operator.see("Start talking")
        operator.press("ctrl+4", "alt+a")
        operator.until(lambda sight: re.search("loudspeaker|volume", str(sight["texts"])))
        operator.press("Return")
        operator.press("alt+n", "Return", window="Before the first flash")
        operator.see("Running", "config.toml is not valid TOML")
        point_at(ALARM_KEY)
        operator.see("The person is calling for help", "I am here")
        point_at(A_KEY)
        operator.see("Written so far: A", "The person is calling for help")
        operator.press("Return")
        assert "☎" not in operator.see("Running")["texts"]
        operator.press("Return")
        operator.see("Paused", "cannot call for help")
        ask("xdotool", "keydown", "space")  # The switch, though the console has the keyboard.
        operator.see("The person is calling for help")
        ask("xdotool", "keyup", "space")
        operator.press("space")
        assert "I am here" in operator.look()["texts"], "the switch answered its own call"
        operator.stop(signal.SIGTERM)


def test_the_console_ends_with_its_display_and_the_carer_is_called(display, person):
    [server] = [each for each in psutil.Process().children() if each.name() == "Xvfb"]
    with console(f"--data={person.data_folder}", "--source=simulated", *BRISK) as operator:
        operator.see("Start talking")
        operator.press("ctrl+4", "Return")
        operator.see("Running")
        run = [each for each in operator.children() if "spawn_main" in str(each.cmdline())]
        server.kill()
        assert operator.process.wait(60) == 1
        assert any("speller has died" in line for line in operator.process.stderr)
        eventually(lambda: not any(map(is_running, run)))


def test_a_protocol_is_run_and_its_questions_are_asked(display, person, model):
    Models.of(person, simulated=True).store(model.read_bytes())
    (protocol := person.data_folder / "pilot.toml").write_text(PROTOCOL)
    with console(
        f"--data={person.data_folder}", "--source=simulated", *BRISK, RESEARCH
    ) as operator:
        operator.see("Next: check the signal")
        operator.press("ctrl+5", "Return")
        operator.name_file("Protocols", protocol)
        operator.see("Pilot: participant number 1", "○  To copy: H")
        operator.press("Return")
        operator.choose("How tiring was it?", "4")
        operator.click("Save")
        operator.see("The session is complete", "✓  To copy: H", "✓  A break of 1 s")
        operator.stop(signal.SIGTERM)
    (journal,) = person.folder.rglob("*ilot*.json")
    assert read_journal(journal).entries[-1].answers[0].answer == "4"
    assert len(list(person.folder.glob("ses-1/eeg/*.vhdr"))) == 1
