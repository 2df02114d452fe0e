"""Step 4: free spelling, or a list of words to copy."""

from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QTextCursor
from PyQt6.QtWidgets import QWidget

from acquisition.errors import UsageError
from acquisition.events import SELECTION_STARTS, Event
from speller.console.desk import Desk, Page
from speller.console.dialogs.form import Form
from speller.console.dialogs.questions import ClosingDialog
from speller.console.sounds import sound_alarms
from speller.console.steps.running import RunningStep
from speller.console.steps.word_list import WordList
from speller.console.switch_key import SwitchKey
from speller.console.views.posterior import PosteriorView
from speller.console.widgets import Banner, button, card, column, label, row, text_box
from speller.decoder.outputs import Fit, Misfit, Posterior, Selection
from speller.live.guidance import CANNOT_CALL, MISFITS, reason_for
from speller.live.messages import Alarm, Board, Command, Phase, Started
from speller.live.plan import Task
from speller.runs.run import Run
from speller.stimulus.switch import Gesture
from speller.translation import localised, tr

_LONGEST_SAID = 80
_ROOMY_PX = 1000


class SpellStep(RunningStep):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Spell") if desk.research else tr("Talk"))
        self._task = Task.FREE
        self._words: list[str] = []
        self._n_started = self._n_left = 0
        self._copied: Path | None = None
        self._resting = self._has_text = False
        self._is_outdated = False
        """Whether settings have been saved since the board opened."""
        self._is_restarting = self._is_covered = False
        self._switch = SwitchKey()
        self._switch.used.connect(self._heed_switch)
        self._alarm, self._warning = Banner("large"), Banner()
        self._sounding = False
        self._misfit: Misfit | None = None
        self._test = button(tr("Test the &alarm"), self._test_alarm)
        self._caption, self._text = label(role="caption"), text_box(tr("Written so far"))
        self._text.setReadOnly(True)
        self._text.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._text.setProperty("role", "typed")
        self._text.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._said = label(role="lead")
        self._text_card = card(self._caption, self._text, self._said)
        self._choice = WordList(offers_copying=desk.research)
        self._posterior, self._leader = PosteriorView(), label(role="heading", wrap=False)
        self._posterior_card = card(
            row(label(tr("Likely keys"), "heading", wrap=False), None, self._leader),
            self._posterior,
        )
        self._spare, self._details = QWidget(), QWidget()
        self._details.setLayout(column(self._figures))
        main = row(self._choice, self._traces_card, self._posterior_card, self._spare)
        for index in range(main.count()):
            main.setStretch(index, 1)
        self._undo = button(tr("Undo"), lambda: self._send(Command.UNDO))
        self._undo.setShortcut("Backspace")
        # After a click, Space must still pause, as the matrix says, and not undo another key.
        self._undo.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._questions = button(tr("Closing &questions"), self._ask_questions)
        self._build(
            [self._alarm, self._warning, self._text_card],
            main,
            [self._details],
            *(self._stop, self._undo, self._open_report, self._questions, self._test),
        )
        self._choice.changed.connect(self._arrange)
        for banner in (self.notice, self._alarm, self._warning):
            banner.toggled.connect(self._make_way)
        desk.settings_saved.connect(self._take_up_settings)

    def enter(self) -> None:
        self._suit_script()
        super().enter()
        if self._desk.errand is Page.SPELL:
            self._desk.errand = None
            self._talk()

    def _suit_script(self) -> None:
        self._choice.script.suit(self._desk.session.settings().flashing.pattern)

    def _talk(self) -> None:
        self._when_cleared(lambda: self._begin([]))

    def _reset(self) -> None:
        super()._reset()
        self._copied = None

    def _arrange(self) -> None:
        super()._arrange()
        running = self._desk.running
        self._text.setFixedHeight(70 if self._narrow and self._desk.research else 100)
        self._choice.setVisible(not running)
        self._make_way()
        self._undo.setVisible(running and self._task is Task.FREE)
        self._questions.setVisible(not running and self._copied is not None)
        self._test.setVisible(not self._choice.copying and not (running and self._narrow))
        if running:
            return
        if self._choice.copying:
            self._lead.setText(tr("Each letter is marked in turn, to measure accuracy."))
            self._offer(tr("Start copying"), self._copy)
        else:
            self._lead.setText(tr("The person goes on from where they stopped."))
            self._offer(
                tr("Start spelling") if self._desk.research else tr("Start talking"), self._talk
            )

    def _make_way(self) -> None:
        """In a strip, a banner must never push the blue button off the screen."""
        banners = (self.notice, self._alarm, self._warning)
        screen = self.screen()
        is_low = self._narrow and screen is not None and screen.size().height() < _ROOMY_PX
        crowded = is_low and not all(banner.isHidden() for banner in banners)
        self._posterior_card.setVisible(self._desk.running and not crowded)
        self._details.setVisible(not crowded)
        self._spare.setVisible(crowded)
        self._text_card.setVisible(self._tally is not None)

    def _copy(self) -> None:
        if not (words := self._choice.words):
            raise UsageError(tr("There is nothing to copy yet."))
        for word in words:  # A wrong letter in the last word is better found now.
            self._plan(Task.COPY, word)
        self._when_cleared(lambda: self._begin(words))

    def _begin(self, words: list[str]) -> None:
        self._task = Task.COPY if words else Task.FREE
        self._words, self._n_started, self._has_text = words, 0, False
        self._next_run()

    def _next_run(self) -> None:
        self._is_outdated = self._is_restarting = False
        word = self._words[self._n_started] if self._words else ""
        plan = self._start(self._plan(self._task, word))
        self._n_started, self._n_left = self._n_started + 1, len(plan.cues)
        place = f" ({self._n_started}/{len(self._words)})" * (len(self._words) > 1)
        caption = tr("To copy: {text}", text=word) + place if word else tr("Written so far")
        self._caption.setText(caption)
        self._said.hide()
        if self._task is Task.FREE:
            self._switch.listen(plan.settings.screen)
        self._resting = False
        self._text.clear()
        self._leader.clear()
        self._posterior.show_keys(plan.matrix)
        self._posterior.begin(None)

    def _hear(self, message: object) -> None:
        super()._hear(message)
        match message:
            case Board(matrix, text, resting):
                self._posterior.show_keys(matrix)
                self._has_text |= bool(text)
                # Beside a resting board, the words would show what it hides.
                hidden = resting and self._narrow
                written = text if message.message is None else message.message
                self._text.setPlainText("" if hidden else written)
                self._said.setText(f"♫ {message.said[-_LONGEST_SAID:]}")
                self._said.setVisible(bool(message.said) and not hidden)
                self._text.moveCursor(QTextCursor.MoveOperation.End)
                if resting != self._resting:
                    self._resting = resting
                    self._show_phase()
            case Event(kind, cells=cells) if kind in SELECTION_STARTS:
                self._posterior.begin(cells[0] if cells else None)
                self._leader.clear()
            case Posterior(probabilities, resting):
                self._posterior.show_probabilities(probabilities)
                idle = tr("No key stands out") if self._misfit else tr("Looking away")
                self._leader.setText(idle if resting > 0.9 else self._posterior.leader())
            case Alarm(sounding=sounding):
                self._sounding = sounding
                self._alarm.say("call", reason_for(message))
                self._alarm.setVisible(sounding)
                self._show_phase()
                self._restart_if_due()
            case Phase.RUNNING:
                self._has_text = True
            case Fit(misfit):
                self._misfit = misfit
                self._show_warning()
            case Started():  # A new decoder judges the fit afresh.
                self._misfit = None
                self._show_warning()
            case Selection(cue=cue) if cue:
                self._n_left -= 1
                if not self._n_left:
                    self._wind_up(tr("Writing the report…"))

    def _show_warning(self) -> None:
        is_paused = self._task is Task.FREE and self._phase in (Phase.PAUSED, Phase.READY)
        if is_paused and not self._sounding:  # A switch can call during a pause.
            self._warning.say("warning", localised(CANNOT_CALL))
        elif self._misfit:
            self._warning.say("warning", localised(MISFITS[self._misfit]))
        else:
            self._warning.hide()

    def _show_phase(self) -> None:
        self._show_warning()
        if self._sounding:
            self._lead.setText(tr("Go to the person. The alarm sounds until you answer it."))
            self._offer(tr("I am here"), lambda: self._send(Command.ACKNOWLEDGE))
        elif self._phase is None:
            self._offer(tr("One moment…"), None)
        elif self._resting and self._phase is Phase.RUNNING:
            self._lead.setText(tr("The board is resting. The person can wake it, or you can."))
            self._offer(tr("Resume"), lambda: self._send(Command.START))
        else:
            super()._show_phase()

    def _after(self, run: Run, failed: bool) -> None:
        self._sounding, self._phase = False, None
        self._alarm.hide()
        self._show_warning()
        self._switch.stop()
        self._is_outdated = False
        if self._is_restarting:
            self._or_rest(self._next_run)
            return
        if self._task is Task.COPY:
            self._copied = run.recording or self._copied
        if not self._has_text:
            self._reset()  # An empty box would look as if the person's text were lost.
        if failed or run.stopped_early or self._n_started >= len(self._words):
            self._come_to_rest()
            return
        self._take_break(self._choice.break_s or None, self._next_run)

    def make_way_for(self, form: Form) -> None:
        """On one monitor it covers some keys, so the flashes pause. Resuming would end a rest."""

        def go_on() -> None:
            self._is_covered = False
            if not self._restart_if_due() and pauses and self._run is run:
                self._send(Command.START)

        run, self._is_covered = self._run, True
        if pauses := self._narrow and self._phase is Phase.RUNNING and not self._resting:
            self._send(Command.PAUSE)
        form.finished.connect(go_on)

    def _take_up_settings(self) -> None:
        self._is_outdated = self._desk.talking
        self._suit_script()

    def _restart_if_due(self) -> bool:
        """Never during a call, which would end with the run, nor under a dialog."""
        if not self._is_outdated or self._sounding or self._is_covered:
            return False
        self._is_restarting = True
        self._send(Command.STOP)
        self._wind_up(tr("Opening the board…"))
        return True

    def _heed_switch(self, gesture: Gesture) -> None:
        """It does not delete from here, since an undo would be taken for the carer's."""
        if gesture is Gesture.HOLD:
            self._send(Command.CALL)
        elif self._resting and self._phase is Phase.RUNNING:
            self._send(Command.START)

    def _ask_to_stop(self) -> None:
        self._is_outdated = self._is_restarting = False
        super()._ask_to_stop()

    def _test_alarm(self) -> None:
        self.take_focus()
        sound_alarms(self._desk.jobs, self.notice)

    def _ask_questions(self) -> None:
        if self._copied:
            ClosingDialog(self, self._desk, self._copied).open()
