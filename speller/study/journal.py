"""How far a person has come in a protocol, and what they answered."""

import hashlib
import re
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from acquisition.disk import write_over
from acquisition.errors import SpellerError
from acquisition.events import Kind
from acquisition.matrix import keys_of
from acquisition.recordings.recording import Recording
from acquisition.text.reading import read_json
from speller.paradigm.stopping import FlashBudget

SHELF = "study"


class Answer(BaseModel):
    name: str
    question: str
    answer: str
    is_rating: bool


class Entry(BaseModel):
    """A step that was done, or one try at a block."""

    session: str
    key: str
    condition: str
    state: Literal["begun", "done", "withdrawn"]
    recording: str = ""
    """The name of a block's header. It is noted before the run, so that a kill cannot lose it."""
    cues: tuple[int, ...] = ()
    calibration_rounds: int = 0
    """0 in a copy run."""
    is_central: bool = False
    """Whether its keys were shown one at a time, which takes a model of its own."""
    questionnaire: str = ""
    answers: list[Answer] = []

    def is_whole(self, recording: Recording) -> bool:
        """Whether the recording holds all of the block."""
        selections = recording.selections()
        if tuple(each.cue for each in selections) != self.cues:
            return False
        if not self.calibration_rounds:
            return all(each.select for each in selections)
        budget = FlashBudget(len(keys_of(recording.matrix)), self.calibration_rounds)
        for flash in selections[-1].flashes:
            budget.count(flash.cells)
        return budget.progress >= 1

    def counts(self, recording: Recording) -> bool:
        return self.state == "done" or (self.state == "begun" and self.is_whole(recording))


class Journal(BaseModel):
    format: Literal[1] = 1
    protocol: str
    number: int
    """The person's place in the study, from 1, which decides their order."""
    entries: list[Entry] = []

    def save(self, path: Path) -> None:
        write_over(path, (self.model_dump_json(indent=1) + "\n").encode())


def was_stopped(recording: Recording) -> bool:
    return any(event.kind is Kind.STOP for event in recording.events)


def file_name(protocol_name: str) -> str:
    """By the study's name, so that its file may be moved, renamed and corrected."""
    start = "-".join(re.findall("[a-z0-9]+", protocol_name.lower()))[:40]
    return f"{start}-{hashlib.sha256(protocol_name.encode()).hexdigest()[:8]}.json".lstrip("-")


def read_journal(path: Path) -> Journal:
    try:
        return Journal.model_validate(read_json(path))
    except ValidationError as error:
        problem = error.errors()[0]
        raise SpellerError(
            f"{path}: {'.'.join(map(str, problem['loc']))} is wrong ({problem['msg']}). "
            "Restore it from a backup, or update speller if a newer one wrote it."
        ) from error


def journal_paths(person_folder: Path) -> list[Path]:
    """Of all the person's studies, real and simulated."""
    return sorted((person_folder / SHELF).rglob("[!.]*.json"))
