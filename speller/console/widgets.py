"""The parts that pages are built from. None of them reads its text as markup."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Literal, TypeAlias

from PyQt6.QtCore import QStandardPaths, Qt, QTimer, pyqtSignal
from PyQt6.QtWidgets import (
    QBoxLayout,
    QFileDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QListWidget,
    QPlainTextEdit,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from speller.translation import tr

Part: TypeAlias = QWidget | QLayout | None
"""None is room that stretches."""
Tone: TypeAlias = Literal["good", "warning", "bad", "call"]
_SIGNS = {"good": "✓", "warning": "!", "bad": "✕", "call": "☎"}


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """`role` names a style of the theme."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", role)
    widget.setAutoDefault(True)  # So that Enter presses it, as Space does.
    widget.clicked.connect(lambda: action())
    return widget


def restyle(widget: QWidget, name: str, value: str) -> None:
    """Change a property that the theme goes by. Qt does not notice that by itself."""
    if value != widget.property(name) and (style := widget.style()):
        widget.setProperty(name, value)
        style.unpolish(widget)
        style.polish(widget)


def text_box(name: str, text: str = "") -> QPlainTextEdit:
    widget = QPlainTextEdit()
    widget.setPlainText(text)
    widget.setAccessibleName(name)
    widget.setTabChangesFocus(True)
    return widget


def list_box(name: str) -> QListWidget:
    widget = QListWidget()
    widget.setAccessibleName(name)
    widget.setWordWrap(True)
    widget.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    widget.ensurePolished()  # Or its rows are measured without the theme's padding.
    return widget


def script(*lines: str) -> QWidget:
    """What the operator tells the person."""
    widget = QWidget()
    quotes = (label(line, "quote") for line in lines)
    layout = column(None, label(tr("Say this to the person"), "lead"), *quotes, None)
    layout.setContentsMargins(24, 0, 24, 0)
    layout.setSpacing(18)
    widget.setLayout(layout)
    return widget


class CountingScript(QWidget):
    """For marked keys, or for `talking`, in which the person chooses the key."""

    def __init__(self, *, talking: bool = False) -> None:
        super().__init__()
        if talking:
            self._usual = script(
                tr("Look at the key that you want, and silently count its flashes."),
                tr("To take a rest, just look away."),
            )
            self._central = script(
                tr("Keep looking at the centre, and silently count the key that you want."),
                tr("To take a rest, just stop counting."),
            )
        else:
            relax = tr("Ignore the other keys, and stay relaxed.")
            self._usual = script(
                tr("One key will be marked. Keep looking at it."),
                tr("Each time that it lights up, count silently."),
                relax,
            )
            self._central = script(
                tr("The screen will name one key. Keep looking at the centre."),
                tr("Each time that this key appears there, count silently."),
                relax,
            )
        self.setLayout(column(self._usual, self._central))

    def suit(self, pattern: str) -> None:
        """To `flashing.pattern`."""
        self._usual.setVisible(pattern != "one_at_a_time")
        self._central.setVisible(pattern == "one_at_a_time")


def ask_where_to_save(
    parent: QWidget,
    title: str,
    name: str,
    take: Callable[[Path], None],
    *,
    may_replace: bool = True,
) -> None:
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, folder if Path(folder).is_dir() else str(Path.home()))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not may_replace)
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.selectFile(name)
    _ask(dialog, take)


def ask_for_file(parent: QWidget, title: str, kinds: str, take: Callable[[Path], None]) -> None:
    dialog = QFileDialog(parent, title, "", kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    _ask(dialog, take)


def _ask(dialog: QFileDialog, take: Callable[[Path], None]) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    # Once it has closed, or it would take the keyboard back from a window that `take` opens.
    dialog.fileSelected.connect(lambda name: QTimer.singleShot(0, lambda: take(Path(name))))
    dialog.open()


def row(*parts: Part) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts)


def column(*parts: Part) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts)


def card(*parts: Part) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    layout = column(*parts)
    layout.setContentsMargins(16, 12, 16, 12)
    layout.setSpacing(8)
    frame.setLayout(layout)
    return frame


def _filled(layout: QBoxLayout, parts: tuple[Part, ...]) -> QBoxLayout:
    layout.setSpacing(12)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if isinstance(part, QWidget):
            layout.addWidget(part)
        elif part is None:
            layout.addStretch()
        else:
            layout.addLayout(part)
    return layout


class Tile(QPushButton):
    """A large button, with a sign, a title and a line of explanation."""

    def __init__(self, sign: str, title: str, action: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "tile")
        self.setAccessibleName(title)
        self.setAutoDefault(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self.clicked.connect(lambda: action())
        self._explanation = label(role="lead")
        layout = column(label(sign, "sign"), label(title, "value"), self._explanation, None)
        layout.setContentsMargins(22, 22, 22, 8)
        layout.setSpacing(6)
        self.setLayout(layout)

    def explain(self, text: str) -> None:
        self._explanation.setText(text)
        self.setAccessibleDescription(text)


class Banner(QFrame):
    """A message with a sign beside its colour. It takes no room while it has nothing to say."""

    toggled = pyqtSignal(arguments=[])

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self._sign, self._text = label(role="value", wrap=False), label(role=role)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._text.setMinimumWidth(100)  # A long path must not widen the window.
        layout = row(self._sign, self._text)
        layout.setStretch(1, 1)
        layout.setContentsMargins(14, 8, 14, 8)
        self.setLayout(layout)
        self.hide()

    def setVisible(self, visible: bool) -> None:
        was_hidden = self.isHidden()
        super().setVisible(visible)
        if was_hidden == visible:
            self.toggled.emit()

    def say(self, tone: Tone, text: str) -> None:
        self._sign.setText(_SIGNS[tone])
        self._text.setText(text)
        restyle(self, "tone", tone)
        self.show()


class Figures(QFrame):
    """Values over their captions."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(16, 6, 16, 10)
        self._grid.setVerticalSpacing(0)
        self._cells: dict[str, tuple[QLabel, QLabel]] = {}
        self._columns = 6
        self.hide()

    def set_columns(self, columns: int) -> None:
        self._columns = columns
        self._arrange()

    def show_figures(self, figures: Mapping[str, str]) -> None:
        if figures.keys() != self._cells.keys():
            for cell in self._cells.values():
                for widget in cell:
                    widget.hide()
                    widget.deleteLater()
            self._cells = {
                caption: (label(role="figure", wrap=False), label(caption, "caption"))
                for caption in figures
            }
            self._arrange()
        for caption, value in figures.items():
            self._cells[caption][0].setText(value)
        self.show()

    def _arrange(self) -> None:
        for index, cell in enumerate(self._cells.values()):
            line, place = divmod(index, self._columns)
            for offset, widget in enumerate(cell):
                self._grid.removeWidget(widget)
                self._grid.addWidget(widget, 2 * line + offset, place)
