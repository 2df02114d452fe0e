"""Make the pictures in docs/images from the real windows: `python docs/screenshots.py`.

The simulated participant goes on with a sentence. This needs Xvfb, Openbox and xdotool.
"""

import os
import signal
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import ImageGrab

from speller.people.models import Models
from speller.people.person import Person
from speller.people.profile import change_profile
from speller.people.writing import Message, Writing
from tests.command import sets, speller
from tests.simulation import simulated_recording
from tests.speller.console.driving import RESEARCH, console, point_at, two_monitors

WIDTH_PX, HEIGHT_PX = 1280, 800
TITLE_BAR_PX = 20
CONSOLE_BOX = 0, TITLE_BAR_PX, WIDTH_PX, HEIGHT_PX
SAID = "Good morning.", "Thank you", "Is Anna coming on Sunday?"
BEGUN = "Please open the "
W_KEY, I_KEY = 31, 13
# An adaptive flash may leave a key out of its row, which a picture cannot explain.
SETTINGS = sets(decoder={"confidence": 0.9999999}, flashing={"pattern": "rows_columns"})
IMAGES = Path(__file__).with_name("images")


def prepare(folder):
    person = Person(folder, "P01")
    change_profile(person, name="José Núñez", photosensitive="no")
    writing = Writing.of(person, simulated=True)
    writing.record([Message.now(text) for text in SAID])
    writing.save_text(BEGUN)
    writing.save_words({}, n_unspoken=len(BEGUN))
    model = folder / "model"
    speller("train", simulated_recording(folder, "BRAIN_WAVE", person="P01"), "--output", model)
    Models.of(person, simulated=True).store(model.read_bytes())


def lit_matrix():
    """The brightest of some shots has a flash in it."""
    box = (WIDTH_PX, 0, 2 * WIDTH_PX, HEIGHT_PX)
    shots = [ImageGrab.grab(box) for _ in range(8)]
    return max(shots, key=lambda shot: sum(shot.convert("L").histogram()[64:]))


def is_leading(key, sight):
    return any(text.startswith(f"{key}  ") and int(text[3:-1]) > 40 for text in sight["texts"])


def main():
    with TemporaryDirectory() as scratch, two_monitors(WIDTH_PX, HEIGHT_PX):
        os.environ["XDG_CONFIG_HOME"] = scratch
        os.environ["LSLAPICFG"] = str(Path(__file__).parents[1] / "tests/lsl_loopback.cfg")
        prepare(Path(scratch))
        options = [f"--data={scratch}", "--source=simulated", *SETTINGS]
        with console(*options) as operator:
            operator.see("Latest messages", "Last calibration")
            operator.press("Shift_L")
            ImageGrab.grab(CONSOLE_BOX).save(IMAGES / "home.png", optimize=True)
            operator.stop(signal.SIGINT)
        with console(*options, RESEARCH) as operator:
            operator.see("Next: check the signal")
            operator.press("ctrl+4", "Return")
            operator.see("Running")
            point_at(W_KEY)
            operator.see(f"{BEGUN}w")
            point_at(I_KEY)
            operator.until(lambda sight: is_leading("I", sight))
            shown = ImageGrab.grab(CONSOLE_BOX)
            matrix = lit_matrix()
            assert f"Written so far: {BEGUN}w" in operator.look()["texts"], "too slow: try again"
            matrix.save(IMAGES / "matrix.png", optimize=True)
            shown.save(IMAGES / "console.png", optimize=True)
            operator.stop(signal.SIGINT)


if __name__ == "__main__":
    main()
