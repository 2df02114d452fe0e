"""A carer's first day and second morning, in the real windows and with no terminal.

With SPELLER_SHOTS naming a folder, each screen is also kept there as a picture.
"""

import hashlib
import os
import re
import signal
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from PIL import Image, ImageGrab

from acquisition.recordings.recording import read_recording
from speller.language.installing import is_installed
from speller.live.display import virtual_display
from speller.people.person import Person
from speller.people.profile import change_profile
from speller.people.writing import Writing
from speller.runs.options import Options
from speller.settings.load import user_settings_path
from tests.command import BRISK, sets
from tests.desktop import ask, eventually
from tests.neural import tiny_model
from tests.speller.console.driving import console, point_at

NAME = "José Núñez"
A_KEY, SPEAK_KEY = 1, 11
JARGON = ("Pseudonym", "Spectrum", "late frames", "questions", "P01")


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "Desktop").mkdir()
    with virtual_display(*map(int, os.environ.get("SPELLER_SHOT_SIZE", "1366x768").split("x"))):
        yield tmp_path


def review(operator, name, *parts):
    """Wait for a screen, which must speak plainly and cut nothing off."""
    operator.see(*parts)
    sight = operator.until(lambda sight: not sight["cut"])
    assert not [word for word in JARGON for text in sight["texts"] if word in text]
    if folder := os.environ.get("SPELLER_SHOTS"):
        time.sleep(0.5)
        ImageGrab.grab().save(Path(folder, f"{name}.png"))
    return sight


def look_away():
    ask("xdotool", "mousemove", "0", "0")


def test_a_first_day_and_a_second_morning(home):
    person = Person(home / "data", "P01")
    options = [f"--data={person.data_folder}", "--source=simulated", *BRISK]
    with console(*options, *sets(calibration={"text": "BRAIN", "rounds": 3})) as operator:
        first_day(operator, person)
    for path in (person.folder / "eeg").iterdir():
        assert "Núñez" not in path.name + path.read_text("utf-8", "replace")
    assert "--person=P01" in (home / "Desktop/speller.desktop").read_text()

    with console(*options) as operator:
        second_morning(operator, person, home)


def first_day(operator, person):
    review(operator, "welcome", "Welcome", "A simulated participant")
    operator.press("Return")
    operator.press("Return", window="Add a person")
    operator.see("Write the person's name")
    # xdotool borrows a key for each accent, and a busy machine may miss the loan.
    while NAME not in operator.look()["texts"]:
        operator.press("ctrl+a", window="Add a person")
        operator.write(NAME)
    review(operator, "add", "English")
    operator.press("alt+n", "Return", window="Add a person")
    operator.see(NAME, "Next: check the signal")
    operator.press("Return")
    review(operator, "signal", "All electrodes are good")
    operator.press("Return", "Return")
    review(operator, "calibrating", "Key 2 of 5: R", "Solid: the marked key")
    review(operator, "verdict", "Ready to spell", "Start talking")

    operator.press("Return")
    operator.see("Running")
    point_at(A_KEY)
    operator.see("Written so far: A")
    look_away()
    operator.click("Settings")
    operator.see("Paused")
    operator.click("Names and phrases")
    operator.click("Names")
    operator.write("Zoë")
    operator.click("Yes")
    for _ in range(3):  # On a busy machine, X can deliver a key with the wrong modifiers.
        operator.press("ctrl+a", window="Names and phrases")
        operator.write("Yes, love")
        operator.press("End", window="Names and phrases")
        if "Yes, love" in operator.look()["texts"]:
            break
    review(operator, "words", "Yes, love")
    operator.click("Save")
    operator.click("Cancel")
    eventually(lambda: len(list(person.folder.rglob("*free*.vhdr"))) == 2)
    operator.see("Running", "Written so far: A")
    review(operator, "talking")
    point_at(SPEAK_KEY)
    operator.see("♫ A")
    look_away()
    keyboard = read_recording(next(person.folder.rglob("*free_run-2*.vhdr"))).sidecar[
        "SpellerKeyboard"
    ]
    assert keyboard["names"] == ["Zoë"]
    assert ["phrase", "Yes, love"] in keyboard["layout"]["pages"][1]
    operator.click("Stop")
    operator.click("⌂  Home")
    operator.click("Put an icon on the desktop")
    operator.see("The Speller icon")
    operator.stop(signal.SIGTERM)


def second_morning(operator, person, home):
    sight = review(operator, "home", NAME, "Last calibration")
    assert any(re.fullmatch(r".*\d:\d\d.*\nAa*", text) for text in sight["texts"])
    assert "has changed" not in str(sight["texts"])
    operator.press("Return")  # The one press.
    operator.see("Running")
    look_away()
    newest = eventually(lambda: next(person.folder.rglob("*free_run-3*.vhdr"), None))
    eventually(lambda: any(e.kind == "flash" for e in read_recording(newest).events))
    operator.click("Stop")
    operator.click("⌂  Home")

    models = sorted(person.folder.glob("models/**/*.npz"))
    operator.click("Morning check")
    review(operator, "checking", "Running")
    review(operator, "checked", "The calibration still works.")
    assert sorted(person.folder.glob("models/**/*.npz")) == models

    operator.click("⌂  Home")
    operator.click("Settings")
    operator.click("tab Flashes")
    operator.choose("Flash timing", "4.0 flashes a second")
    operator.click("Save")
    review(operator, "warned", "The flashes have changed since the calibration")
    operator.stop(signal.SIGINT)


def test_a_carers_chores_need_no_run(home):
    person = Person(home / "data", "P01")
    change_profile(person, name=NAME, photosensitive="no")
    Writing.of(person, simulated=True).save_text("I NEED MY GLASSES ")
    photo = Image.new("RGB", (300, 200), "red")
    photo.paste("blue", (150, 0, 300, 200))
    photo.save(home / "photo.jpg")
    with console(f"--data={person.data_folder}", "--source=simulated") as operator:
        operator.click("Messages")
        operator.click("Copy")
        assert review(operator, "messages", "Copied")["clipboard"] == "I NEED MY GLASSES"
        operator.click("Save all…")
        operator.name_file("Messages", home / "said.txt")
        operator.see("Saved as")
        assert "I NEED MY GLASSES" in (home / "said.txt").read_text("utf-8-sig")
        operator.click("Close")

        operator.click("Settings")
        operator.choose("Show the keys", "One at a time, in the centre")
        operator.click("Save")
        operator.see("needs the yes/no board")
        operator.choose("Board", "Yes and no")
        operator.choose("Type into", "Other applications")
        review(operator, "settings-board", "has not been tried on real EEG")
        operator.click("tab Flashes")
        operator.click("Choose a picture…")
        operator.name_file("Pictures", home / "photo.jpg")
        operator.click("Size")
        operator.click("Crop the picture")
        operator.press("Right", window="Crop the picture")
        review(operator, "crop", "Drag the square")
        operator.click("Save")
        review(operator, "settings-flashes", "A picture covers the key")
        operator.click("tab Voice")
        operator.click("Volume")
        operator.click("Hear it")
        review(operator, "settings-voice", "Rate")
        operator.click("tab Switch")
        operator.choose("The switch acts as", "Left mouse button")
        review(operator, "settings-switch")
        operator.click("tab Data")
        operator.choose("Keep recordings", "90 days")
        review(operator, "settings-data")
        operator.click("Save")
        operator.see("need a calibration of their own")
        (home / "photo.jpg").unlink()

        operator.click("Settings")
        operator.click("tab Data")
        operator.click("Back up…")
        operator.name_file("Backup", home / "kept.zip")
        operator.see("keep it safe")
        operator.click("Cancel")
        operator.click("1  Person")
        operator.click("Restore a backup…")
        operator.name_file("Restore a backup", home / "kept.zip")
        operator.click("Restore")
        operator.see("is here already")
        operator.click("Under a new ID, beside the others")
        operator.click("Restore")
        operator.see(f"{NAME} (P02)")

        operator.click("Set up…")
        operator.click("Electrodes")
        operator.write("Cz, Pz\r")
        operator.click("Settings")
        operator.click("tab This window")
        operator.choose("View", "For research")
        operator.click("Save")
        operator.see("5  Study", "Past &runs")
        operator.click("Person")
        operator.press("Home", "alt+d")
        operator.click("Delete…")
        operator.click("Their messages, words and recordings go for good.")
        operator.click("Delete")
        operator.see("Choose a person")
        operator.stop(signal.SIGTERM)
    assert not person.folder.exists()
    assert 'view = "research"' in user_settings_path().read_text()
    settings = Options(data_folder=person.data_folder, person_id="P02").settings()
    assert (settings.keyboard.spell_layout, settings.flashing.pattern) == (
        "yes_no",
        "one_at_a_time",
    )
    assert (settings.screen.switch, settings.privacy.keep_free_days) == ("left_click", 90)
    assert settings.output.key_presses
    assert settings.acquisition.montage == ("Cz", "Pz")
    assert settings.output.volume_percent < 100
    with Image.open(settings.screen.picture) as picture:
        assert "sub-P02" in picture.filename
        assert picture.width == picture.height < 200
        assert picture.getpixel((picture.width // 2, 5))[2] > 200, "the square did not move"


@pytest.fixture
def hub(home, monkeypatch):
    """A server on this machine stands in for the model's, and the console expects a tiny model.

    Yields the content that it serves for each file's name.
    """
    tiny_model(home / "tiny")
    files = {path.name: path.read_bytes() for path in (home / "tiny").iterdir()}
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    (home / "sitecustomize.py").write_text(
        f"from speller.language import installing\ninstalling._SHA256 = {digests}\n"
    )

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(files[self.path.rpartition("/")[2]])

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("PYTHONPATH", str(home), prepend=os.pathsep)
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("HF_HUB_OFFLINE", raising=False)
        yield files
        server.shutdown()


def test_better_prediction_is_downloaded_at_the_second_try(home, hub):
    person = Person(home / "data", "P01")
    change_profile(person, name=NAME)
    real, hub["tokenizer.json"] = hub["tokenizer.json"], b"<html>Sign in to the ward's network"
    with console(f"--data={person.data_folder}", "--source=simulated") as operator:
        operator.click("Settings")
        operator.click("tab Data")
        operator.click("Download")
        review(operator, "download-failed", "If this network has a sign-in page")
        assert not is_installed("en")
        hub["tokenizer.json"] = real
        operator.click("Download")
        sight = review(operator, "downloaded", "It is installed.")
        assert "Download" not in sight["places"]
        assert is_installed("en")
        operator.stop(signal.SIGTERM)
