"""Open every screen of the console with no run, and print each text that does not fit.

    python -m tests.speller.console.gallery LANGUAGE... [--pictures=FOLDER]

The language "longer" is English with every text made 40% longer.
"""

import gettext
import sys
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from PyQt6 import QtWidgets as qt

from speller import translation
from speller.console.application import start_qt
from speller.console.desk import Desk, Page
from speller.console.dialogs.choices import CENTRAL
from speller.console.dialogs.details import DetailsDialog
from speller.console.dialogs.device import DeviceDialog
from speller.console.dialogs.form import Form
from speller.console.dialogs.messages import MessagesDialog
from speller.console.dialogs.past_runs import PastRunsDialog
from speller.console.dialogs.photosensitivity import clear_for_flashing
from speller.console.dialogs.preferences import PreferencesDialog
from speller.console.dialogs.questions import ClosingDialog
from speller.console.dialogs.words import WordsDialog
from speller.console.language import use_language
from speller.console.session import Session
from speller.console.window import Window
from speller.live.messages import Alarm, Board, Phase
from speller.people.person import Person
from speller.people.profile import change_profile
from speller.people.writing import Message
from speller.runs.options import Options
from tests.speller.console.probe import is_cut

TITLE_BAR_PX = 30
MESSAGES = [
    Message("Please open the window, and then call my sister about Sunday.", datetime.now(), False),
    Message("Thank you", datetime.now(), False),
    Message("I would like", None, True),
]


class Longer(gettext.NullTranslations):
    def gettext(self, message):
        return message + (" more" * len(message))[: round(0.4 * len(message))]


def screens(desk, window):
    """Brings each up in turn, and yields its name and its widget."""
    for page in window._steps:
        if page is not Page.CHECK:  # It begins with flashes.
            desk.go(page)
            yield page.name.lower(), window
    desk.go(Page.CALIBRATE)
    desk.session.remember({"keyboard.spell_layout": "yes_no", **CENTRAL})
    desk.settings_saved.emit()
    yield "central", window
    assert window._steps[Page.CALIBRATE]._counting._central.isVisible()
    desk.go(Page.SPELL)
    yield "central-talk", window
    assert window._steps[Page.SPELL]._choice.script._central.isVisible()
    desk.session.remember(dict.fromkeys(("keyboard.spell_layout", *CENTRAL)))
    for form in forms(desk, window):
        form.show()
        tabs = form.findChild(qt.QTabWidget)
        for number in range(tabs.count() if tabs else 1):
            tabs and tabs.setCurrentIndex(number)
            yield f"{type(form).__name__}-{number}", form
        form.reject()
    step = window._steps[Page.SPELL]
    step._begin([])
    window.setFixedHeight(window.screen().size().height() - TITLE_BAR_PX)
    step._hear(Board(step._posterior._matrix, "", message="I would like a cup of", said="Yes"))
    for name, message in (
        ("talking", Phase.RUNNING),
        ("paused", Phase.PAUSED),
        ("call", Alarm(True)),
    ):
        step._hear(message)
        yield name, window
    assert step._warning.isHidden(), "Somebody who is calling is said to be unable to."


def forms(desk, window):
    for dialog in (PreferencesDialog, WordsDialog, MessagesDialog, PastRunsDialog):
        yield dialog(window, desk)
    yield DetailsDialog(window, desk, None, print)
    yield DeviceDialog(window, desk.session, "", print)
    yield ClosingDialog(window, desk, Path("run"))
    clear_for_flashing(window, desk.session, print)
    yield next(form for form in window.findChildren(Form) if form.isVisible())


def review(folder, language, view, pictures):
    options = Options(data_folder=folder, source="simulated", assignments=[f"console.view={view}"])
    desk = Desk(options, Session(options, "P01"))
    desk.jobs = SimpleNamespace(start=lambda *_, **__: None, idle=desk.jobs.idle, kept=desk.jobs)
    desk.session.messages = lambda: MESSAGES
    use_language(language)
    if language == "longer":
        translation._shown = Longer()
    window = Window(desk)
    window.open()
    room = window.screen().availableGeometry().adjusted(0, TITLE_BAR_PX, 0, 0).size()
    window.showNormal()
    window.resize(room.boundedTo(window.size()))
    for name, widget in screens(desk, window):
        for _ in range(5):
            qt.QApplication.processEvents()
        shown = [each for each in widget.findChildren(qt.QWidget) if each.isVisible()]
        faults = [each.text() for each in shown if is_cut(each)]
        size = widget.size().expandedTo(widget.minimumSize())
        if size.boundedTo(room) != size:
            faults.append(f"It takes {size.width()} by {size.height()} pixels.")
        for fault in faults:
            print(f"{language}, {view}, {name}: {fault}")
        if pictures:
            widget.grab().save(f"{pictures}/{language}-{view}-{name}.png")
    window.hide()


def main():
    pictures = next((each.partition("=")[2] for each in sys.argv if "=" in each), None)
    application = start_qt(debug=False)
    with TemporaryDirectory() as folder:
        change_profile(Person(Path(folder), "P01"), name="José Núñez", photosensitive="unsure")
        for language in (each for each in sys.argv[1:] if "=" not in each):
            for view in ("home", "research"):
                review(Path(folder), language, view, pictures)
    application.quit()


if __name__ == "__main__":
    main()
