"""Follow `evaluate --text` in the terminal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import TypeAlias

from calibration.training import check_trainable
from speller.cli.terminal import Terminal
from speller.comparison.workers import spread
from speller.evaluation.closed_loop import Typing, attempt, measured
from speller.evaluation.datasets import Group, Subject, subjects_in
from speller.evaluation.typist import read_sentences
from speller.keyboard.layout import read_layout
from speller.settings.tables import Settings

_Attempt: TypeAlias = Callable[[Subject], Typing | str]


def measure_typing(
    datasets: Sequence[Path],
    text: Path,
    settings: Settings,
    as_json: bool,
    n_cores: int | None = None,
) -> None:
    terminal = Terminal(as_json)
    subjects = subjects_in(datasets)
    layout = read_layout(settings.keyboard.spell_layout, settings.keyboard.language)
    sentences = read_sentences(text, layout, settings.keyboard.language)
    check_trainable(settings.model)
    work = partial(attempt, sentences=sentences, layout=layout, settings=settings)
    results = []
    with terminal.progress() as progress:
        attempts = _in_order(work, subjects, n_cores)
        tracked = progress.track(attempts, total=len(subjects), description="Typing")
        for result in measured(tracked, terminal.note):
            results.append(result)
            _show(result, terminal)
    if any(result.simulated for result in results):
        terminal.label_simulated()
    # A mean across sessions or conditions would count each person several times.
    group_of = {subject.name: subject.group for subject in subjects}
    for group in dict.fromkeys(group_of[result.person] for result in results):
        own = [result for result in results if group_of[result.person] == group]
        _sum_up(own, group, settings.flashing.pattern, terminal)
    terminal.say("The typist is simulated, and recorded selections are reused as needed.")


def _in_order(
    work: _Attempt, subjects: Sequence[Subject], n_cores: int | None
) -> Iterator[Typing | str]:
    done: dict[Subject, Typing | str] = {}
    waiting = list(subjects)
    for subject, result in spread(lambda each: (each, work(each)), subjects, n_cores, None):
        done[subject] = result
        while waiting and waiting[0] in done:
            yield done[waiting.pop(0)]


def _show(result: Typing, terminal: Terminal) -> None:
    if result.replayed:
        terminal.emit(
            {**_figures(result), "resampled": True, "replayed": _figures(result.replayed)}
        )
        terminal.say(f"{result.person}, resampled: {_in_words(result)}")
        terminal.say(f"{result.person}, replayed:  {_in_words(result.replayed)}")
    else:
        terminal.emit(_figures(result))
        terminal.say(f"{result.person}: {_in_words(result)}")


def _figures(result: Typing) -> dict[str, object]:
    figures = {name: value for name, value in asdict(result).items() if name != "replayed"}
    return {**figures, "correct_per_min": result.correct_per_min}


def _in_words(result: Typing) -> str:
    return (
        f"{result.correct_per_min:.1f} a minute; {result.selections} selections "
        f"from {result.recorded_selections} recorded, {result.wrong} wrong, "
        f"{result.skipped} skipped"
        + (f"; false alarms: {n}" if (n := result.false_alarms) else "")
        + (f"; sentences given up: {n}" if (n := result.sentences_given_up) else "")
    )


def _sum_up(results: Sequence[Typing], group: Group, pattern: str, terminal: Terminal) -> None:
    mean = fmean(result.correct_per_min for result in results)
    labels = {kind: label for kind, label in group._asdict().items() if label}
    summary: dict[str, object] = {**labels, "people": len(results), "correct_per_min": mean}
    place = f" in {group}" if labels else ""
    headline = f"Mean of {len(results)}{place}: {mean:.1f} correct characters a minute"
    if replayed := [result.replayed.correct_per_min for result in results if result.replayed]:
        summary |= {"resampled": True, "replayed": {"correct_per_min": fmean(replayed)}}
        headline += (
            f" with {pattern} flashes on resampled scores, and {fmean(replayed):.1f} with the "
            "recorded flashes on replayed EEG"
        )
    terminal.say(f"{headline}.", "bold")
    terminal.emit(summary)
