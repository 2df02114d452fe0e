"""A half-minute check of whether the person's model still works.

The decoder adapts as in talking, and so can follow a new delay. What it learns is not kept.
"""

from dataclasses import replace
from enum import Enum, auto

import numpy as np

from acquisition.errors import UsageError
from acquisition.events import Event, Kind
from acquisition.matrix import keys_of
from acquisition.sources.table import is_simulated
from acquisition.translatable import Translatable
from speller.decoder.outputs import Selection
from speller.keyboard.layout import read_layout
from speller.live.plan import Plan, Task
from speller.paradigm.schedulers import has_few_keys
from speller.people.models import Models
from speller.people.person import Person
from speller.runs.planning import plan_run
from speller.settings.tables import Settings

CONDITION = "morning"
_N_KEYS = 3
_N_ROUNDS, _N_SINGLE_ROUNDS = 4, 6  # A round lights a key twice in a matrix, and otherwise once.
_PAUSE_S = 2.5
# With about 20 target flashes, an AUC of guesses is 0.5 ± 0.07.
_WORKING_AUC, _RESPONDING_AUC = 0.70, 0.62


class Finding(Enum):
    WORKS = auto()
    WEAK = auto()
    FAILS = auto()


def plan_check(settings: Settings, person: Person) -> Plan:
    model = Models.for_run(person, is_simulated(settings.acquisition.source), settings).latest()
    if not model:
        raise UsageError(Translatable("There is no calibration to check yet."))
    is_small = has_few_keys(read_layout(settings.keyboard.spell_layout).matrix)
    settings = (
        settings.changed("flashing", selection_pause_s=_PAUSE_S)
        .changed("study", condition=CONDITION)
        .changed("decoder", stop_early=False, abstain_below=0, rest_guard="off")
        .changed("decoder", max_rounds=_N_SINGLE_ROUNDS if is_small else _N_ROUNDS)
        # So few rounds choose some wrong keys, which would only worry the person.
        .changed("screen", feedback=False)
    )
    plan = plan_run(
        Task.COPY,
        settings,
        person,
        text=settings.calibration.text[:_N_KEYS],
        model=model,
        unattended=True,
        n_own_keys=_N_KEYS * is_small,
    )
    return replace(plan, report=False)


class Check:
    """It goes by the single flashes' scores, which say far more than three keys do."""

    def __init__(self, plan: Plan) -> None:
        self._keys, self._n_left = keys_of(plan.matrix), len(plan.cues)
        self._cued: list[tuple[int, list[bool]]] = []
        self._scores: list[float] = []
        self._hits: list[bool] = []

    def note(self, message: object) -> None:
        match message:
            case Event(Kind.CUE, cells=[cell]):
                self._cued.append((cell, []))
            case Event(Kind.FLASH, cells=cells) if self._cued:
                cell, hits = self._cued[-1]
                hits.append(cell in cells)
            case Selection(cue=cue, scores=scores):
                # A pause leaves a shorter selection behind, and the next may have begun.
                for cell, hits in reversed(self._cued):
                    if self._keys[cell] == cue and len(hits) == len(scores):
                        self._scores += scores
                        self._hits += hits
                        self._n_left -= 1
                        break

    def finding(self) -> Finding | None:
        """None if the check was cut short."""
        if self._n_left > 0:
            return None
        return finding_for(np.array(self._scores), np.array(self._hits))


def finding_for(scores: np.ndarray, is_target: np.ndarray) -> Finding:
    auc = (np.sign(scores[is_target, None] - scores[~is_target]).mean() + 1) / 2
    if auc >= _WORKING_AUC:
        return Finding.WORKS
    return Finding.WEAK if auc >= _RESPONDING_AUC else Finding.FAILS
