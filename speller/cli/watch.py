"""Follow a live run in the terminal."""

import signal
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import asdict, replace

from acquisition.events import Event, Kind
from acquisition.matrix import keys_of
from speller.cli.enter_key import has_keyboard, on_enter
from speller.cli.terminal import Terminal
from speller.decoder.outputs import Fit, Selection
from speller.live.guidance import CANNOT_CALL, MISFITS, reason_for
from speller.live.messages import (
    Alarm,
    Board,
    CalibrationDone,
    Command,
    FrameTiming,
    HelpCalled,
    Notice,
    Phase,
    RunBegins,
    Started,
)
from speller.live.plan import Plan, Task
from speller.runs.options import Options
from speller.runs.planning import plan_run
from speller.runs.run import Calibrated, Reported, Run
from speller.settings.tables import Settings

_ANSWER = "Press Enter, here or in the window, when you are with them."
_PHASES = {
    Phase.READY: "Press {key} in the window to start. {key} pauses, and Escape stops.",
    Phase.PAUSED: "Paused. Press {key} in the window to go on.",
}


def plan_for(task: Task, options: Options, settings: Settings, text: str = "") -> Plan:
    return plan_run(
        task,
        settings,
        options.person(),
        text=text,
        model=options.model,
        unattended=options.unattended,
        publish=options.publish,
    )


def watch(plan: Plan, options: Options, *, emit_verdict: bool = True) -> Run:
    """Run `plan` to its end. Ctrl-C and SIGTERM stop it as Escape does."""
    terminal = Terminal(options.json, dispensable=plan.task is Task.FREE)
    if plan.simulated:
        terminal.label_simulated()
    free = plan.task is Task.FREE
    run = Run(replace(plan, attended=has_keyboard()))
    answering = on_enter(lambda: run.send(Command.ACKNOWLEDGE)) if free else nullcontext()
    carers_key = "Enter" if free and plan.settings.screen.switch == "space" else "Space"
    text, late_frames = "", 0
    selections: list[Selection] = []
    with (
        _stop_on_signals(run),
        answering,
        terminal.progress() as progress,
        closing(run.messages()) as stream,
    ):
        bar = progress.add_task(plan.task.capitalize(), total=len(plan.cues) or None)
        for message in stream:
            with _going_on(terminal) if free else nullcontext():
                match message:
                    case Started(pids) if options.debug:
                        terminal.note(", ".join(f"{role} pid {pid}" for role, pid in pids.items()))
                    case RunBegins(recording=path) if plan.person:
                        terminal.say(f"Recording to {path}" if path else "No EEG is recorded.")
                    case FrameTiming() if plan.task is not Task.PLAYBACK:
                        terminal.say(_describe(message))
                    case Alarm(sounding=True):
                        terminal.say(
                            f"ALARM: {reason_for(message)} {_ANSWER}", "bold white on purple"
                        )
                    case Alarm():
                        terminal.say("The alarm has ended.")
                    case Fit(misfit):
                        terminal.note(MISFITS[misfit] if misfit else "The model fits again.")
                    case Notice() if not isinstance(message, HelpCalled):
                        terminal.note(message.text)
                    case Phase() if message in _PHASES:
                        terminal.note(
                            _PHASES[message].format(key=carers_key) + f" {CANNOT_CALL}" * free
                        )
                    case Event(Kind.CUE, cells=[cell]) if plan.task is Task.CALIBRATION:
                        terminal.say(f"  Look at {keys_of(plan.matrix)[cell]}")
                        progress.advance(bar)
                    case Event():
                        late_frames += message.late_frames
                    case CalibrationDone():
                        terminal.say("That is enough: more letters would not help.")
                    case Board():
                        text = message.text
                    case Selection():
                        selections.append(message)
                        terminal.selection(message)
                        progress.advance(bar)
                    case Calibrated(verdict, model):
                        terminal.verdict(verdict, model)
                        if emit_verdict:
                            terminal.emit({**asdict(verdict), "model": model and str(model)})
                    case Reported(path):
                        terminal.say(f"The report is in {path}")
    if late_frames and plan.person:
        terminal.note(f"Late frames: {late_frames}. The run's log says where.")
    if plan.task in (Task.COPY, Task.FREE, Task.PLAYBACK):
        terminal.summary(text, selections, len(keys_of(plan.matrix)), plan.settings)
    return run


def _describe(timing: FrameTiming) -> str:
    pace = (
        f"The monitor runs at {timing.refresh_hz:.1f} Hz"
        if timing.synchronised
        else f"No vertical sync, so the clock paces frames at {timing.refresh_hz:.0f} Hz"
    )
    return f"{pace}: flashes last {timing.flash_ms:.0f} ms, {timing.interval_ms:.0f} ms apart."


@contextmanager
def _going_on(terminal: Terminal) -> Iterator[None]:
    """An error in this view would stop the run as Escape does, and so without a sound."""
    try:
        yield
    except Exception as error:
        with suppress(Exception):
            terminal.note(f"A message could not be shown ({error!r}). Spelling goes on.")


@contextmanager
def _stop_on_signals(run: Run) -> Iterator[None]:
    before = {
        number: signal.signal(number, lambda *_: run.send(Command.STOP))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
