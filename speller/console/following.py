"""Follow a run from a worker thread, and keep its figures."""

from collections.abc import Callable
from contextlib import closing

import numpy as np

from acquisition.events import Event, Kind
from acquisition.matrix import keys_of
from acquisition.translatable import Translatable
from speller.console.averaging import Averager
from speller.console.language import number_text
from speller.console.scope import Quality, Scope
from speller.decoder.outputs import Selection
from speller.evaluation.performance import characters_per_min, measure
from speller.live.messages import HelpCalled, Notice, RunBegins
from speller.live.plan import Plan, Task
from speller.runs.run import Run
from speller.translation import tr, tr_count

_UNKNOWN = "–"


def follow(run: Run, plan: Plan, tell: Callable[[object], None]) -> None:
    """Pass on the run's messages, with its samples turned into what is drawn."""
    scope = averager = None
    with closing(run.messages()) as messages:
        for message in messages:
            if isinstance(message, np.ndarray):
                try:
                    if scope:
                        scope.add(message)
                except Exception as error:  # It would stop the run, and without a sound.
                    if plan.task is not Task.FREE:
                        raise
                    scope = None
                    text = Translatable(
                        "The traces have stopped ({cause}). Spelling goes on.", cause=repr(error)
                    )
                    tell(Notice(text))
                if averager and (responses := averager.add(message)):
                    tell(responses)
                continue
            if isinstance(message, HelpCalled):
                continue  # The call has a banner of its own.
            tell(message)
            if isinstance(message, RunBegins):
                scope = Scope(plan.settings, message.signal, tell)
                if plan.task is Task.CALIBRATION:
                    averager = Averager(plan.settings.model, message.signal)
            elif isinstance(message, Event) and averager:
                averager.note(message)


class Tally:
    """Over one run, or all the runs of a list of words."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._selections: list[Selection] = []
        self._rate_hz = 0.0
        self._late_frames = self._n_bridged = self._n_gaps = 0
        self._electrodes = _UNKNOWN

    def note(self, message: object) -> bool:
        """Whether it may have changed a figure."""
        match message:
            case RunBegins():
                self._rate_hz = message.signal.rate_hz
            case Selection():
                self._selections.append(message)
            case Quality(judgements):
                usable = sum(judgement.usable for judgement in judgements)
                self._electrodes = _share(usable, len(judgements))
            case Event(Kind.GAP):
                self._n_gaps += 1
            case Event(Kind.BRIDGE):
                self._n_bridged += round(message.duration_s * self._rate_hz)
            case Event() if message.late_frames:
                self._late_frames += message.late_frames
            case _:
                return False
        return True

    def figures(self, *, technical: bool = True) -> dict[str, str]:
        """Each value by its caption."""
        figures = {**self._rates(), tr("electrodes usable"): self._electrodes}
        if technical:
            lost = [str(self._n_bridged)] * bool(self._n_bridged)
            # Nobody knows how many samples a gap held.
            lost += [tr_count("{n} gap", "{n} gaps", self._n_gaps)] * bool(self._n_gaps)
            figures[tr("late frames")] = str(self._late_frames)
            figures[tr("lost samples")] = " + ".join(lost) or "0"
        return figures

    def _rates(self) -> dict[str, str]:
        plan, selections = self._plan, self._selections
        if plan.task is Task.CALIBRATION:
            return {}
        if plan.task is Task.FREE:
            rate = characters_per_min(selections, plan.settings)
            return {tr("characters a minute"): number_text(rate) if selections else _UNKNOWN}
        result = measure(selections, len(keys_of(plan.matrix)), plan.settings)
        return {
            tr("letters right"): _share(result.right, result.cued) if result else _UNKNOWN,
            tr("right a minute"): number_text(result.right_per_min) if result else _UNKNOWN,
            tr("bits a minute"): number_text(result.bits_per_min) if result else _UNKNOWN,
        }


def _share(part: int, whole: int) -> str:
    return tr("{part} of {whole}", part=part, whole=whole)
