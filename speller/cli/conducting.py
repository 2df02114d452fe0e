"""Take a person through a session of a protocol, in the terminal."""

import math
import sys
import time

import click

from acquisition.errors import SpellerError, UsageError
from acquisition.text.printing import printable
from speller.cli.commands.calibrate import require_signal
from speller.cli.terminal import Terminal
from speller.cli.watch import watch
from speller.live.plan import Task
from speller.runs.options import Options
from speller.study.form import Question
from speller.study.schedule import Block, Break, Questionnaire
from speller.study.session import Session


def list_steps(session: Session, options: Options, emit: bool) -> None:
    terminal, remaining = Terminal(options.json), session.remaining()
    who = f"{options.person().id} (number {session.number})"
    terminal.say(f"{session.protocol.form.name}: {who}, session {session.label}", "bold")
    for place, step in enumerate(session.steps, 1):
        done = step not in remaining
        terminal.say(f"{place:3}. {step}{': done' * done}", "dim" * done)
        if emit:
            terminal.emit({"step": str(step), "condition": step.condition, "done": done})
    for notice in session.notices:
        terminal.note(notice)


def conduct(session: Session, options: Options, again: bool = False) -> None:
    terminal = Terminal(options.json)
    # Each --again abandons one more block.
    go_on = f"Run the same command {'without --again' if again else 'again'} to go on."
    try:
        for step in session.remaining():
            terminal.say(f"{session.steps.index(step) + 1} of {len(session.steps)}: {step}", "bold")
            if isinstance(step, Block):
                _run(step, session, options, terminal, go_on)
            elif isinstance(step, Break):
                _wait(step.seconds, terminal)
                session.rested(step)
            else:
                _ask(step, session, options, terminal)
    except KeyboardInterrupt:
        raise SpellerError(f"Stopped. {go_on}") from None
    if n_left := len(session.remaining()):
        terminal.note(f"Questionnaires still to answer: {n_left}. {go_on}")
    else:
        terminal.say(f"Session {session.label} is complete.", "bold")


def _run(block: Block, session: Session, options: Options, terminal: Terminal, go_on: str) -> None:
    plan = session.plan(block)
    if block.task is Task.CALIBRATION:
        require_signal(plan.settings, terminal)
    run = watch(plan, options)
    if not session.conclude():
        raise SpellerError(f"Stopped inside a block, which will be done anew. {go_on}")
    if run.stopped_early and session.remaining():
        raise KeyboardInterrupt


def _wait(seconds: float, terminal: Terminal) -> None:
    with terminal.progress() as progress:
        for passed_s in progress.track(range(math.ceil(seconds)), description="Break, seconds"):
            time.sleep(min(1, seconds - passed_s))


def _ask(step: Questionnaire, session: Session, options: Options, terminal: Terminal) -> None:
    try:
        answers = {question.name: _answer(question, terminal) for question in step.questions}
    except (EOFError, KeyboardInterrupt) as stop:
        click.echo(err=True)  # Ends the question's line.
        if isinstance(stop, KeyboardInterrupt) or not options.unattended:
            raise KeyboardInterrupt from None
        terminal.note("Nobody is there to answer, so it is left for later.")
    else:
        session.answered(step, answers)


def _answer(question: Question, terminal: Terminal) -> str:
    while True:
        prompt = f"{question.text} [{question.hint or 'in own words'}] "
        click.echo(printable(prompt), nl=False, err=True)
        if not (line := sys.stdin.readline() if sys.stdin else ""):
            raise EOFError
        try:
            # Bytes that the terminal's encoding lacks could not be saved.
            return question.checked(line.encode(errors="replace").decode())
        except UsageError as error:
            terminal.note(f"{error} Press Enter alone to give no answer.")
