"""One live run from start to end, the same for the command line and the console."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from acquisition.errors import SpellerError
from acquisition.events import Event, Kind
from acquisition.recordings.recording import companion, read_recording
from acquisition.translatable import Translatable
from speller.live.messages import Command, News, Notice, RunBegins
from speller.live.plan import Plan, Task
from speller.live.supervisor import Supervisor
from speller.output.alarm import NO_SOUND, player
from speller.people.housekeeping import expire_free_spelling, prepare_folder
from speller.people.locks import claim_person
from speller.people.writing import Writing

if TYPE_CHECKING:
    from speller.evaluation.verdict import Verdict

_UNCALIBRATED = Translatable(
    "There is no calibration, so spelling starts from a textbook response and learns from use. "
    "A calibration makes the first words quicker."
)


@dataclass(frozen=True)
class Calibrated:
    verdict: "Verdict"
    model: Path | None
    """None where the earlier model stays in use."""


@dataclass(frozen=True)
class Reported:
    path: Path


RunNews: TypeAlias = News | Calibrated | Reported


def report_path(recording: Path) -> Path:
    """Beside the `eeg` folder, in `reports`."""
    return recording.parent.with_name("reports") / companion(recording, "report.html").name


class Run:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._supervisor = Supervisor(plan)
        self.recording: Path | None = None
        self.stopped_early = False

    def send(self, command: Command) -> None:
        """Safe from any thread, and from a signal handler."""
        self.stopped_early |= command is Command.STOP
        self._supervisor.send(command)

    def messages(self) -> Generator[RunNews, None, None]:
        """Those of the processes, and then what came of the run. Raises what ended it."""
        plan = self._plan
        with ExitStack() as stack:
            if plan.person:
                stack.enter_context(claim_person(plan.person))
                yield from map(Notice, prepare_folder(plan.person))
                if plan.task is Task.FREE and plan.expire:
                    days = plan.settings.privacy.keep_free_days
                    yield from map(Notice, expire_free_spelling(plan.person, days, plan.simulated))
            if plan.task is Task.FREE and not player():
                yield Notice(NO_SOUND)
            if plan.task in (Task.COPY, Task.FREE) and plan.model is None:
                yield Notice(_UNCALIBRATED)
            for message in stack.enter_context(closing(self._supervisor.run())):
                if isinstance(message, RunBegins):
                    self.recording = message.recording
                elif isinstance(message, Event) and message.kind is Kind.STOP:
                    self.stopped_early = True
                yield message
            if plan.task is Task.CALIBRATION:
                yield from self._conclude_calibration()
            elif plan.task is Task.FREE and plan.person:
                with suppress(SpellerError, OSError):  # The text is safe where it is.
                    Writing.of(plan.person, plan.simulated).file_away()
            if plan.report and plan.task in (Task.CALIBRATION, Task.COPY) and self.recording:
                yield self._report(self.recording)

    def _report(self, recording: Path) -> Reported | Notice:
        from speller.report.writing import write_report

        try:
            write_report([read_recording(recording)], self._plan.settings, report_path(recording))
        except SpellerError as error:
            return Notice(Translatable("There is no report. {cause}", cause=error))
        return Reported(report_path(recording))

    def _conclude_calibration(self) -> Iterator[Calibrated | Notice]:
        if self.recording is None:
            self.stopped_early = True
            return
        from speller.runs.calibrating import conclude_calibration

        try:
            yield Calibrated(*conclude_calibration(self.recording, self._plan, self.stopped_early))
        except SpellerError as error:
            if not self.stopped_early:
                raise
            yield Notice(Translatable("Stopped, with no new model. {cause}", cause=error))
