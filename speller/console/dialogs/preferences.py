"""The settings that operators change. Most are remembered for each person."""

from functools import partial
from threading import Event

from PIL.Image import Image
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QGridLayout, QLayout, QScrollArea, QSlider, QTabWidget, QWidget

from acquisition.errors import UsageError
from speller.console.desk import Desk
from speller.console.dialogs import choices
from speller.console.dialogs.choices import CENTRAL, Choice, Options, values_in
from speller.console.dialogs.form import Form
from speller.console.dialogs.picture import CropDialog
from speller.console.dialogs.transfers import ask_to_back_up, download_model
from speller.console.dialogs.words import WordsDialog
from speller.console.session import Changes
from speller.console.sounds import say_sample
from speller.console.widgets import ask_for_file, button, label, row
from speller.keyboard.keys import Action
from speller.keyboard.layout import read_layout
from speller.language.installing import is_installed
from speller.output.speech import voices
from speller.paradigm.schedulers import has_few_keys
from speller.people.profile import keep_picture
from speller.settings.load import load_settings
from speller.settings.tables import Settings
from speller.translation import localised, tr

_N_SAMPLE_PHRASES = 4
_PAGE_PX = 470


class PreferencesDialog(Form):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        self._desk, self._session = desk, desk.session
        has_person = desk.session.has_person
        title = tr("Settings for {name}", name=desk.name) if has_person else tr("Settings")
        super().__init__(parent, title)
        self._settings, self._usual = desk.session.settings(), load_settings()
        self._choices: list[Choice] = []
        self._sliders: dict[str, QSlider] = {}
        self._picture: Image | None = None
        self._speaking = Event()
        self._tabs = QTabWidget()
        self._tabs.setFixedHeight(_PAGE_PX if has_person else _PAGE_PX // 2)
        self._tabs.currentChanged.connect(self.notice.hide)
        if has_person:
            self._board_page()
            self._flashes_page()
            self._voice_page()
            self._switch_page()
            self._data_page()
        if not desk.running:  # The window is made anew for these.
            self._console_page()
        text = tr("Save and restart the board") if desk.talking else tr("Save")
        self.build(self._tabs, buttons=self.cancel_or(text, self._save), width_px=780)
        self.finished.connect(lambda: self._speaking.set())

    def _board_page(self) -> None:
        self._page(tr("Board"))
        self._choice(tr("Language"), choices.languages())
        self._choice(tr("Board"), choices.boards())
        is_central = values_in(self._settings, CENTRAL) == CENTRAL
        shown = CENTRAL if is_central else {"flashing.pattern": None}
        self._choice(tr("Show the keys"), choices.presentations(), shown)
        self._hint(
            tr(
                "One at a time is for somebody who cannot move their eyes. It needs its own "
                "calibration, and has not been tried on real EEG."
            )
        )
        self._choice(tr("Speed or accuracy"), choices.confidences(self._usual))
        self._choice(tr("Type into"), choices.destinations())
        self._choice(tr("Explain the keys"), choices.cards())
        words = button(tr("Names and phrases"), lambda: WordsDialog(self, self._desk).open())
        self._add("", row(words, None))

    def _flashes_page(self) -> None:
        self._page(tr("Flashes"))
        self._choice(tr("Flash timing"), choices.timings(self._usual))
        self._style = self._choice(tr("Flash style"), choices.styles())
        self._add("", row(button(tr("Choose a &picture…"), self._choose_picture), None))
        self._hint(tr("After a change of flash timing or style, calibrate again."))
        self._choice(tr("Time between keys"), choices.pauses(self._usual))
        monitors = choices.monitors()
        automatic = None if self._session.has_own_monitor() else next(iter(monitors.values()))
        self._choice(tr("Place of the board"), monitors, automatic)

    def _voice_page(self) -> None:
        def offer(names: list[str]) -> None:
            if self.is_open:
                voice.offer(choices.voices(names))

        self._page(tr("Voice"))
        voice = self._choice(tr("Voice"), choices.voices([self._settings.output.voice]))
        self._slider(tr("Rate"), "output.words_per_min", 60, 300)
        self._slider(tr("Volume"), "output.volume_percent", 10, 100)
        self._add("", row(button(tr("&Hear it"), self._hear_voice), None))
        self._desk.jobs.start(lambda tell: tell(voices()), offer)

    def _switch_page(self) -> None:
        self._page(tr("Switch"))
        self._choice(tr("The switch acts as"), choices.switches())
        self._hint(tr("A press wakes the board, or deletes. The board's window must be in front."))
        self._choice(tr("To call for help"), choices.holds(self._usual))

    def _data_page(self) -> None:
        def downloaded() -> None:
            self._tabs.setFocus()  # Or it would pass to Cancel, and Enter would save nothing.
            download.setEnabled(False)
            self.notice.say("good", tr("It is installed."))

        desk = self._desk
        self._page(tr("Data"))
        self._choice(tr("Keep recordings"), choices.lifetimes(self._settings))
        self._hint(tr("Older EEG recordings of talking are deleted. The messages stay."))
        back_up = button(tr("&Back up…"), partial(ask_to_back_up, self, desk, self.notice))
        back_up.setEnabled(not desk.running)
        self._add(tr("Backup"), row(back_up, None))
        self._hint(tr("One file, to keep or to restore on another computer."))
        if self._settings.keyboard.language == "en":
            download = button(tr("&Download"), partial(download_model, self, desk, downloaded))
            installed = is_installed("en")
            download.setEnabled(not desk.running and not installed)
            self._add(tr("Better word prediction"), row(download, None))
            size = tr("It fetches 270 MB from the internet, once.")
            self._hint(tr("It is installed.") if installed else size)

    def _console_page(self) -> None:
        now = self._settings.model_copy(update={"console": self._desk.console})
        self._page(tr("This window"))
        self._choice(tr("Language"), choices.own_languages(), now)
        self._hint(tr("Translations are made by a model, and no native speaker has checked them."))
        self._choice(tr("View"), choices.views(), now)

    def _page(self, title: str) -> None:
        page = QWidget()
        self._grid = QGridLayout(page)
        self._grid.setContentsMargins(16, 16, 16, 12)
        self._grid.setHorizontalSpacing(16)
        self._grid.setVerticalSpacing(8)
        self._grid.setColumnMinimumWidth(0, 190)
        self._grid.setColumnStretch(1, 1)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        area = QScrollArea()
        area.setWidget(page)
        area.setWidgetResizable(True)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tabs.addTab(area, title)

    def _add(self, name: str, part: QWidget | QLayout) -> None:
        line = self._grid.rowCount()
        self._grid.addWidget(label(name, wrap=False), line, 0)
        if isinstance(part, QWidget):
            self._grid.addWidget(part, line, 1)
        else:
            self._grid.addLayout(part, line, 1)

    def _hint(self, text: str) -> None:
        self._add("", label(text, "caption"))

    def _choice(self, name: str, options: Options, now: Changes | Settings | None = None) -> Choice:
        self._choices.append(choice := Choice(name, options, now or self._settings))
        choice.activated.connect(self.notice.hide)
        self._add(name, choice)
        return choice

    def _slider(self, name: str, setting: str, least: int, most: int) -> None:
        now = values_in(self._settings, {setting: None})[setting]
        self._sliders[setting] = slider = QSlider(Qt.Orientation.Horizontal)
        slider.setAccessibleName(name)
        slider.setRange(least, max(most, now))
        slider.setSingleStep(10)
        slider.setValue(now)
        value = label(str(now), wrap=False)
        value.setMinimumWidth(40)
        slider.valueChanged.connect(value.setNum)
        self._add(name, row(slider, value))

    def _choose_picture(self) -> None:
        ask_for_file(
            self,
            tr("Pictures"),
            f"{tr('Pictures')} (*.png *.jpg *.jpeg)",
            lambda path: CropDialog(self, path, self._take_picture).open(),
        )

    def _take_picture(self, picture: Image) -> None:
        self._picture = picture
        self._style.choose({"screen.flash_style": "picture"})

    def _hear_voice(self) -> None:
        """It says some of the board's phrases, which are in the person's language."""

        def complain(text: str) -> None:
            if self.is_open:
                self.notice.say("bad", localised(text))

        heard = ("output.", "keyboard.language")
        trying = {name: value for name, value in self._changes().items() if name.startswith(heard)}
        settings = self._session.settings(trying)
        layout = read_layout(settings.keyboard.spell_layout, settings.keyboard.language)
        phrases = [key.text for page in layout.pages for key in page if key.action is Action.PHRASE]
        text = ". ".join(phrases[:_N_SAMPLE_PHRASES]) or "1, 2, 3"
        self.notice.hide()
        self._speaking.set()
        self._speaking = say_sample(self._desk.jobs, settings, text, complain)

    def _changes(self) -> Changes:
        slid = {name: slider.value() for name, slider in self._sliders.items()}
        now = values_in(self._settings, slid)
        changes: Changes = {name: value for name, value in slid.items() if value != now[name]}
        for choice in self._choices:
            changes |= choice.changes
        if "keyboard.language" in changes:  # The old voice would speak it wrongly.
            changes.setdefault("output.voice", "")
        return changes

    def _save(self) -> None:
        changes, session = self._changes(), self._session
        if self._picture:
            changes["screen.picture"] = str(keep_picture(session.person, self._picture))
        elif changes.get("screen.flash_style") == "picture" and not self._settings.screen.picture:
            raise UsageError(tr("Choose a picture first."))
        settings = session.settings(changes)
        if changes.keys() & {"flashing.pattern", "keyboard.spell_layout"}:
            is_central = (
                changes.get("flashing.pattern", settings.flashing.pattern) == "one_at_a_time"
            )
            if is_central and not has_few_keys(read_layout(settings.keyboard.spell_layout).matrix):
                raise UsageError(tr("One at a time needs the yes/no board or the needs board."))
        own = {name: changes.pop(name) for name in list(changes) if name.startswith("console.")}
        if changes:
            try:
                session.remember(changes)
            finally:  # They hold even where they could not be saved.
                self._desk.settings_saved.emit()
        if own:
            reopen = self._desk.reopening_wanted.emit
            self.finished.connect(lambda: QTimer.singleShot(0, reopen))
            session.remember(own, for_everybody=True)
