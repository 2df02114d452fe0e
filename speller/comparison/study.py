"""Measure every method on every person."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from threadpoolctl import threadpool_limits

from acquisition.errors import SpellerError
from speller.comparison.cache import Cache
from speller.comparison.measures import Measures, measure
from speller.comparison.pipelines import Pipeline, answer, line_up
from speller.comparison.protocols import Design, Protocol, across_people, within_person
from speller.comparison.roster import Entrant, enrol
from speller.comparison.workers import spread
from speller.evaluation.datasets import Group, subjects_in
from speller.settings.tables import STOPPING_RULES, Settings


class NobodyMeasured(SpellerError):
    """Other sessions and conditions may still be."""


@dataclass(frozen=True)
class Study:
    measures: dict[str, dict[str, Measures]]
    """By method, then by person. Somebody for whom a method failed is missing from it."""
    protocols: dict[str, Protocol]
    """By person."""
    simulated: frozenset[str]
    """The people whose EEG is."""
    notices: tuple[str, ...]
    n_resumed: int
    """How many of the results had been measured before."""
    settings: Settings
    group: Group = field(default_factory=Group)
    """The session and the condition, where only one was measured."""


@dataclass(frozen=True)
class _Job:
    method: str
    person: str
    contender: Pipeline
    design: Design
    settings: Settings


def compare(
    datasets: Sequence[Path | str],
    contenders: Sequence[Pipeline],
    settings: Settings,
    *,
    on_others: bool = False,
    n_cores: int | None = None,
    scheduler: str | None = None,
    notify: Callable[[str], None] = print,
    progress: Callable[[int, int], None] = lambda n_done, n_jobs: None,
    group: tuple[str, str] | None = None,
    train_session: str = "",
) -> Study:
    """A researcher's own method is always measured anew, since its code may have changed.

    `group` is a session and a condition. With none, a person counts once for each such pair.
    """
    notices: list[str] = []

    def note(text: str) -> None:
        notices.append(text)
        notify(text)

    named = line_up(contenders, settings)
    subjects = subjects_in([Path(path) for path in datasets], train_session)
    subjects = [each for each in subjects if group in (None, each.group)]
    if len({each.folder for each in subjects}) < len(subjects):
        note(
            "People count once for each session and condition, which the tests take for more "
            f"people. To measure one at a time, give a group, as in group={(*subjects[0].group,)}."
        )
    entrants = enrol(subjects, note)
    designs = _designs(entrants, on_others, note)
    jobs = [_Job(m, p, named[m], designs[p], settings) for p in designs for m in named]
    cache = Cache(settings, notify)
    found = {
        (job.method, job.person): known
        for job in jobs
        if _is_ours(job.contender, settings) and (known := cache.find(job.method, job.design))
    }
    n_resumed, to_do = len(found), [job for job in jobs if (job.method, job.person) not in found]
    progress(n_resumed, len(jobs))
    done = spread(_work, to_do, n_cores, scheduler)
    for n_done, (method, person, result) in enumerate(done, n_resumed + 1):
        if isinstance(result, str):
            note(f"{person} is left out of {method}. {result}")
        else:
            found[method, person] = result
            if _is_ours(named[method], settings):
                cache.keep(method, designs[person], result)
        progress(n_done, len(jobs))
    if not found:
        raise NobodyMeasured("Nobody could be measured, for the reasons given above.")
    people = [person for person in designs if any((m, person) in found for m in named)]
    return Study(
        {m: {p: found[m, p] for p in people if (m, p) in found} for m in named},
        {person: designs[person].protocol for person in people},
        frozenset(entrant.name for entrant in entrants if entrant.simulated) & set(people),
        tuple(sorted(notices)),
        n_resumed,
        settings,
        Group(*group or ()),
    )


def _is_ours(pipeline: Pipeline, settings: Settings) -> bool:
    return isinstance(pipeline, str) and settings.decoder.stopping_rule in STOPPING_RULES.built_in


def _designs(
    entrants: Sequence[Entrant], on_others: bool, notify: Callable[[str], None]
) -> dict[str, Design]:
    designs = {}
    for entrant in entrants:
        if design := across_people(entrant, entrants) if on_others else within_person(entrant):
            designs[entrant.name] = design
        else:
            notify(f"{entrant.name} is left out: nobody else wore the same electrodes.")
    return designs


def _work(job: _Job) -> tuple[str, str, Measures | str]:
    """The measures, or why there are none."""
    try:
        with threadpool_limits(1):  # More threads would round differently.
            answers = [
                each
                for training, letters in job.design.splits(job.settings.model)
                for each in answer(job.contender, training, letters, job.settings)
            ]
        return job.method, job.person, measure(answers, job.settings)
    except SpellerError as error:
        return job.method, job.person, str(error)
    except Exception as error:  # An estimator may fail in any way on one person's EEG.
        return job.method, job.person, f"{type(error).__name__}: {error}"
