"""What a recording's name, sidecar and person's profile say about it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from acquisition.errors import SpellerError
from acquisition.events import Kind
from acquisition.plugins import is_code
from acquisition.recordings.naming import label_in
from acquisition.recordings.recording import HEADER_SUFFIX, Recording
from acquisition.text.reading import read_json
from speller.evaluation.datasets import Group, teachers_for
from speller.evaluation.replaying import recorded_settings
from speller.settings.load import Layer, load_settings
from speller.settings.tables import SEAMS, Settings


@dataclass(frozen=True, eq=False)
class ReportedRun:
    recording: Recording
    settings: Settings
    """Those that it was recorded with, as far as it kept them."""
    notices: list[str]
    profile: dict[str, Any]
    train_session: str = ""
    """If set, a model of that session decodes this run anew, whatever was typed at the time."""

    @property
    def stem(self) -> str:
        return self.recording.path.name.removesuffix(HEADER_SUFFIX)

    @property
    def task(self) -> str:
        named = self._entity("task") or str(self.recording.sidecar.get("TaskName", ""))
        if not any(event.kind is Kind.CUE for event in self.recording.events):
            return named if named in ("calibration", "copy") else "free"
        return "calibration" if named == "calibration" else "copy"

    @property
    def name(self) -> str:
        task = {"calibration": "Calibration", "copy": "Copy run", "free": "Free spelling"}
        name = f"{task[self.task]} {self._entity('run')}".strip()
        return f"{name} ({self.group})" if any(self.group) else name

    @property
    def group(self) -> Group:
        return Group.of(self.recording.path)

    @property
    def person(self) -> str:
        return self._entity("sub") or self.stem

    @property
    def folder(self) -> Path:
        """The person's. The same ID in another data set is somebody else."""
        path = self.recording.path.resolve()
        return next((up for up in path.parents if up.name == f"sub-{self.person}"), path.parent)

    @property
    def started(self) -> datetime | None:
        with suppress(ValueError, OverflowError, OSError):
            time = datetime.fromisoformat(str(self.recording.sidecar.get("SpellerStartTime")))
            return time if time.tzinfo else time.astimezone()
        return None

    @property
    def is_own(self) -> bool:
        """Whether speller recorded it, so that it says which model was used, if any."""
        return "SpellerModel" in self.recording.sidecar and not self.train_session

    @property
    def answers(self) -> dict[str, Any]:
        """To the questions asked after this run."""
        runs = as_table(self.profile.get("runs"))
        return as_table(runs.get(self.recording.path.stem) or runs.get(self.stem))

    def teachers(self, runs: Sequence[Self]) -> tuple[Self, ...]:
        """Those of a person's `runs` to train on, if this one's own model will not do."""
        suited = [run for run in runs if run._channels == self._channels]
        if self.train_session:
            suited = [run for run in suited if run.group.session == self.train_session]
        calibrations = [run for run in suited if run.task == "calibration"]
        if self.train_session and not calibrations:
            calibrations = [run for run in suited if run.task == "copy"]
        by_path = {run.recording.path: run for run in calibrations}
        return tuple(by_path[path] for path in teachers_for(self.group, list(by_path)))

    @property
    def _channels(self) -> set[str]:
        return {name.casefold() for name in self.recording.signal.channels}

    def _entity(self, key: str) -> str:
        return label_in(self.recording.path, key)


def open_run(recording: Recording, settings: Settings) -> ReportedRun:
    notices = list(recording.notices)
    try:
        given = Layer("the settings", settings.model_dump(mode="json"))
        settings = load_settings([given, _without_code(recorded_settings(recording), notices)])
    except SpellerError as error:
        notices.append(f"Today's settings stand in for the run's own. {error}")
    run = ReportedRun(recording, settings, notices, {})
    if (path := run.folder / "profile.json").exists():
        try:
            run.profile.update(read_json(path))
        except SpellerError as error:
            notices.append(f"The notes and answers are left out. {error}")
    return run


def _without_code(recorded: Layer, notices: list[str]) -> Layer:
    """A recording may start no code, but its other settings still hold."""
    tables = dict(recorded.tables)
    for table, key in (*SEAMS, ("model", "method")):
        if is_code(name := str(as_table(tables.get(table)).get(key))):
            tables[table] = {k: value for k, value in tables[table].items() if k != key}
            notices.append(f"The run's {table}.{key} was the code {name}. Today's stands in.")
    return replace(recorded, tables=tables)


def as_table(value: object) -> dict[str, Any]:
    """A part of a JSON file that should be an object, and is empty if it is not."""
    return value if isinstance(value, dict) else {}
