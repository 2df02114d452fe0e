"""Start Qt, show the window, and end cleanly however we are asked to."""

import os
import signal
import sys
from types import TracebackType
from typing import NoReturn

from PyQt6.QtCore import QTimer, QtMsgType, qInstallMessageHandler
from PyQt6.QtGui import QIcon, QPixmap
from PyQt6.QtWidgets import QApplication

from acquisition.errors import SpellerError
from speller.console.desk import Desk
from speller.console.language import use_language
from speller.console.session import Session
from speller.console.theme import apply_theme
from speller.console.window import Window
from speller.people.person import people_in
from speller.runs.options import Options
from speller.shortcuts import icon_picture
from speller.translation import localised, tr

_NO_WINDOW = (
    "Error: The console cannot open its window. Run it from the desktop, or set DISPLAY to that "
    "desktop (usually :0). If that is so, Qt lacks a library: run `speller doctor`."
)


def run_console(options: Options) -> None:
    application = start_qt(options.debug)
    # Python notices a signal only while it runs.
    pulse = QTimer(application)
    pulse.timeout.connect(lambda: None)
    pulse.start(100)
    people = people_in(options.data())
    # Of several, none is guessed: a run under the wrong name would spoil that person's model.
    only = people[0].id if len(people) == 1 else None
    desk = Desk(options, Session(options, options.person_id or only))
    while _show_window(desk):
        desk = Desk(options, desk.session)


def _show_window(desk: Desk) -> bool:
    """Until it closes. Returns whether another is to follow."""
    use_language(desk.console.language)
    window = Window(desk)

    def show_failure(kind: type, error: BaseException, traceback: TracebackType | None) -> None:
        if desk.options.debug:
            sys.__excepthook__(kind, error, traceback)
        window.complain(_explain(error))

    def end(*_: object) -> None:
        window.reopens = False
        QTimer.singleShot(0, window.close)

    sys.excepthook = show_failure  # PyQt sends it whatever a slot raises.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, end)
    window.open()
    QApplication.exec()
    if not desk.closing:
        # Nobody can answer a call or stop a run now. As after a crash, the run's processes stop by
        # themselves, and the sentinel calls the carer.
        _die("Error: The console has lost its display. Start it again.")
    window.hide()
    return window.reopens


def start_qt(debug: bool) -> QApplication:
    def on_message(kind: QtMsgType, _: object, text: str | None) -> None:
        if debug:
            print(text, file=sys.stderr)
        if kind is QtMsgType.QtFatalMsg:  # Qt would abort.
            _die(f"Error: {text}" if started else _NO_WINDOW)

    started = False
    qInstallMessageHandler(on_message)
    # The matrix needs X11 in any case, and under Wayland no window may place itself.
    application = QApplication(["speller", *(["-platform", "xcb"] * (sys.platform == "linux"))])
    started = True
    apply_theme(application)
    icon = QPixmap()
    icon.loadFromData(icon_picture())
    application.setWindowIcon(QIcon(icon))
    return application


def _die(text: str) -> NoReturn:
    try:
        print(text, file=sys.stderr, flush=True)
    finally:  # The terminal may have gone too.
        os._exit(1)


def _explain(error: BaseException) -> str:
    if isinstance(error, SpellerError):
        return localised(error)
    return tr(
        "Something went wrong ({cause}). Try again. "
        "If it comes back, start the console with --debug for the details.",
        cause=f"{type(error).__name__}: {error}",
    )
