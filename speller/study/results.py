"""A data folder as three tidy tables: its selections, its runs and its answers."""

import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from acquisition.errors import SpellerError
from acquisition.events import Kind
from acquisition.matrix import keys_of
from acquisition.recordings.naming import label_in
from acquisition.recordings.recording import HEADER_SUFFIX
from speller.evaluation.datasets import Group, people_in, runs_in
from speller.evaluation.performance import Performance
from speller.report.spreadsheet import heading_line, is_replaceable, row_lines
from speller.study.as_typed import Typed, as_typed, kept_in
from speller.study.holdings import (
    HeldRun,
    Notify,
    Progress,
    counter,
    entries_of,
    profile_in,
    read_runs,
)
from speller.study.journal import was_stopped

_OF_A_RUN = "recording person session condition task run"
_HEADINGS = {
    "selections": f"{_OF_A_RUN} selection kind cue key correct flashes seconds cell abandoned "
    "simulated",
    "runs": f"{_OF_A_RUN} selections right wrong skipped accuracy flashes seconds correct_per_min "
    "bits_per_min late_frames seed stopped abandoned simulated protocol",
    "answers": "questionnaire person session condition occasion name question answer rating "
    "protocol",
}
_Row = dict[str, object]


@dataclass
class Results:
    paths: dict[str, Path]
    n_rows: dict[str, int]
    """Both are by table."""
    simulated: bool = False


def write_results(data: Path, output: Path, notify: Notify, progress: Progress) -> Results:
    """The selections go to `output`, and the other two beside it. Only such tables are replaced."""
    people = {folder: runs_in(folder) for folder in people_in([data])}
    if output.is_dir():
        raise SpellerError(f"{output} is a folder. Name a file, as in --output results.csv.")
    paths = {name: output.with_stem(f"{output.stem}_{name}") for name in _HEADINGS}
    results = Results(paths | {"selections": output}, dict.fromkeys(paths, 0))
    advance = counter(sum(map(len, people.values())), progress)
    are_in_several = len({folder.parent for folder in people}) > 1
    n_undecided = n_free = 0
    with _drafts(results.paths) as files:

        def add(table: str, rows: Sequence[_Row]) -> None:
            names = _HEADINGS[table].split()
            files[table].write(row_lines([_plain(row.get(n)) for n in names] for row in rows))
            results.n_rows[table] += len(rows)

        for folder, headers in people.items():
            person = f"{folder.parent.name}/" * are_in_several + folder.name.removeprefix("sub-")
            for run in read_runs(folder, headers, notify, advance):
                typed, labels = as_typed(run.recording), _labels(run, person)
                add("selections", [labels | row for row in _selections(run, typed)])
                add("runs", [labels | _summary(run, typed)])
                results.simulated |= run.recording.simulated
                n_undecided += labels["task"] != "calibration" and not typed
                n_free += labels["task"] == "free" and bool(typed)
            add("answers", [{"person": person} | row for row in _answers(folder, notify)])
    if n_undecided:
        notify(
            f"Runs that recorded no choice, and so have no selections here: {n_undecided}. "
            "`speller evaluate` decodes those."
        )
    if n_free:
        notify(f"The table holds what was typed in {n_free} run(s) of free spelling.")
    return results


@contextmanager
def _drafts(paths: dict[str, Path]) -> Iterator[dict[str, BinaryIO]]:
    """They take the tables' places once all are whole."""
    drafts = {table: path.with_name(f".draft-{uuid.uuid4().hex}") for table, path in paths.items()}
    try:
        for table, path in paths.items():
            if not is_replaceable(path, _HEADINGS[table].split()):
                raise SpellerError(
                    f"{path} is not a table of results, and is kept. Choose another."
                )
        with ExitStack() as cleanup:
            with ExitStack() as stack:
                files: dict[str, BinaryIO] = {}
                for table, draft in drafts.items():
                    draft.parent.mkdir(parents=True, exist_ok=True)
                    files[table] = stack.enter_context(draft.open("xb"))
                    cleanup.callback(draft.unlink, missing_ok=True)
                    files[table].write(heading_line(_HEADINGS[table].split()))
                yield files
            for table, draft in drafts.items():
                draft.replace(paths[table])
    except OSError as error:
        raise SpellerError(
            f"Cannot write {paths['selections']} and the tables beside it: {error.strerror}. "
            "Close them in your spreadsheet, or choose another place."
        ) from error


def _plain(value: object) -> object:
    """1 and 0 are the truth values that R, pandas and spreadsheets all compute with."""
    return int(value) if isinstance(value, bool) else value


def _labels(run: HeldRun, person: str) -> _Row:
    path = run.recording.path
    number = label_in(path, "run")
    return {
        "recording": path.name.removesuffix(HEADER_SUFFIX),
        "person": person,
        **Group.of(path)._asdict(),
        "task": label_in(path, "task"),
        "run": int(number) if number.isdecimal() else number,
        "abandoned": run.abandoned,
        "simulated": run.recording.simulated,
        "protocol": run.protocol,
    }


def _selections(run: HeldRun, typed: Sequence[Typed]) -> Iterator[_Row]:
    keys = keys_of(run.recording.matrix)
    for number, each in enumerate(typed, 1):
        kind, cue = each.recorded.start.kind, each.recorded.cue
        yield {
            "selection": number,
            "kind": kind.value,
            "cue": None if cue is None else keys[cue],
            "key": each.key,
            "correct": None if kind is Kind.FREE else each.cell == cue,
            "flashes": len(each.recorded.flashes),
            "seconds": round(each.seconds, 3),
            "cell": each.cell,
        }


def _summary(run: HeldRun, typed: Sequence[Typed]) -> _Row:
    recording = run.recording
    seed = kept_in(recording, "SpellerSettings", "flashing", "seed")
    row: _Row = {
        "selections": len(typed),
        "flashes": sum(len(each.recorded.flashes) for each in typed) or None,
        "seconds": round(sum(each.seconds for each in typed), 3) or None,
        "late_frames": sum(event.late_frames for event in recording.events),
        "seed": seed if isinstance(seed, int) and seed >= 0 else None,
        "stopped": was_stopped(recording),
    }
    cued = [each for each in typed if each.recorded.cue is not None]
    if minutes := sum(each.seconds for each in cued) / 60:
        right = sum(each.cell == each.recorded.cue for each in cued)
        skipped = sum(each.cell is None for each in cued)
        n_keys = len(keys_of(recording.matrix))
        done = Performance(right, len(cued) - right - skipped, skipped, minutes, n_keys)
        row |= {"right": right, "wrong": done.wrong, "skipped": skipped, "accuracy": done.accuracy}
        row |= {"correct_per_min": done.right_per_min, "bits_per_min": done.bits_per_min}
    return row


def _answers(folder: Path, notify: Notify) -> Iterator[_Row]:
    for protocol, entry in entries_of(folder):
        for each in entry.answers:
            rating = int(each.answer) if each.is_rating and each.answer else None
            yield {
                **entry.model_dump(include={"questionnaire", "session", "condition"}),
                **each.model_dump(),
                **({} if rating is None else {"answer": rating, "rating": rating}),
                "occasion": int(entry.key.rpartition("#")[2]),
                "protocol": protocol,
            }
    try:
        yield from _answers_in_the_console(folder)
    except SpellerError as error:
        notify(f"The answers given in the console are left out for {folder.name}. {error}")


def _answers_in_the_console(folder: Path) -> Iterator[_Row]:
    profile = profile_in(folder)
    for question, answer in profile.answers.items():
        yield {"questionnaire": "opening", "question": question, "answer": answer}
    for stem, answers in profile.runs.items():
        about = {"questionnaire": "closing", "name": stem.removesuffix("_eeg")}
        for question, answer in answers.items():
            yield {
                **about,
                **Group.of(Path(stem))._asdict(),
                "question": question,
                "answer": answer,
            }
