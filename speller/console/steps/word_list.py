"""The choice between free spelling and a list of words to copy."""

from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QRadioButton, QSpinBox, QWidget

from speller.console.widgets import (
    CountingScript,
    ask_for_file,
    button,
    card,
    column,
    label,
    row,
    text_box,
)
from speller.study.word_file import read_words
from speller.translation import tr

_USUAL_BREAK_S = 30


class WordList(QWidget):
    changed = pyqtSignal(arguments=[])

    def __init__(self, *, offers_copying: bool) -> None:
        super().__init__()
        free, self._copy = QRadioButton(tr("Spell &freely")), QRadioButton(tr("&Copy given words"))
        free.setChecked(True)
        self._words = text_box(tr("Words to copy"))
        self._words.setPlaceholderText(tr("One word or phrase on each line"))
        self._words.setMinimumHeight(50)
        self._break = QSpinBox()
        self._break.setAccessibleName(tr("Break between words"))
        self._break.setRange(0, 3600)
        self._break.setSingleStep(10)
        self._break.setSuffix(" s")
        self._break.setSpecialValueText(tr("until I go on"))
        self._break.setValue(_USUAL_BREAK_S)
        self._list = QWidget()
        load = button(tr("&Load from a file…"), self._choose_file)
        pause = label(tr("Break between words"), wrap=False)
        self._list.setLayout(column(self._words, row(load, None, pause, self._break)))
        self.script = CountingScript(talking=True)
        self.setLayout(column(card(row(free, self._copy, None), self._list, self.script)))
        for each in (free, self._copy):
            each.setVisible(offers_copying)
        self._copy.toggled.connect(self._switch)
        self._switch()

    @property
    def copying(self) -> bool:
        return self._copy.isChecked()

    @property
    def words(self) -> list[str]:
        lines = self._words.toPlainText().splitlines()
        return [" ".join(line.split()) for line in lines if line.strip()]

    @property
    def break_s(self) -> int:
        """0 is until the operator goes on."""
        return self._break.value()

    def _choose_file(self) -> None:
        ask_for_file(
            self,
            tr("Words to copy"),
            f"{tr('Words to copy')} (*.txt *.csv);;{tr('All files')} (*)",
            self._load,
        )

    def _load(self, path: Path) -> None:
        self._words.setPlainText("\n".join(read_words(path)))

    def _switch(self) -> None:
        self._list.setVisible(self.copying)
        self.script.setVisible(not self.copying)
        self.changed.emit()
