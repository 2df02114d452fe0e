"""How often the morning check is right, on the corpus's real EEG.

    SPELLER_CORPUS=... python -m tests.benchmarks.morning

Each check is the first four repetitions of three copied letters, decoded from the person's
calibration. A new delay is simulated by moving the events. For a model that has stopped working,
the same EEG is played backwards.
"""

import os
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import speller
from acquisition.events import Kind
from acquisition.selections import selections_in
from speller.runs.morning import Finding, finding_for

N_KEYS, N_ROUNDS, N_FLASHES = 3, 4, 48
MARGIN_S = 3


def checks_in(recording):
    """Each as a recording of its own, and which of its flashes are the target's."""
    rate_hz = recording.signal.rate_hz
    cues = (event for event in recording.events if event.kind is Kind.CUE)
    letters = list(zip(cues, selections_in(recording.events, rate_hz), strict=True))
    for start in range(0, len(letters) - N_KEYS + 1, N_KEYS):
        events, hits = [], []
        for cue, selection in letters[start : start + N_KEYS]:
            events += [cue, *selection.flashes[:N_FLASHES]]
            hits += [selection.cue in flash.cells for flash in selection.flashes[:N_FLASHES]]
        margin = round(MARGIN_S * rate_hz)
        first, last = max(0, events[0].sample - margin), events[-1].sample + margin
        check = replace(recording, samples=recording.samples[first:last], events=tuple(events))
        yield with_events_earlier(check, first), np.array(hits)


def with_events_earlier(recording, n_samples):
    moved = (replace(each, sample=max(0, each.sample - n_samples)) for each in recording.events)
    return replace(recording, events=tuple(moved))


def main():
    corpus, found = Path(os.environ["SPELLER_CORPUS"]), defaultdict(Counter)
    settings = speller.load_settings().changed("keyboard", language="none")
    settings = settings.changed(
        "decoder", rest_guard="off", stop_early=False, abstain_below=0, max_rounds=N_ROUNDS
    )
    for folder in [*sorted(corpus.glob("akimpech/sub-*")), *sorted(corpus.glob("guger/sub-*"))]:
        model = speller.train(sorted(folder.glob("eeg/*calibration*.vhdr")))
        for path in sorted(folder.glob("eeg/*copy*.vhdr")):
            for check, hits in checks_in(speller.read_recording(path)):
                mornings = {
                    "as recorded": check,
                    "60 ms late": with_events_earlier(check, round(0.06 * check.signal.rate_hz)),
                    "backwards": replace(check, samples=check.samples[::-1].copy()),
                }
                for what, morning in mornings.items():
                    selections = speller.decode([morning], model, settings)
                    scores = np.concatenate([each.scores for each in selections])
                    found[what][finding_for(scores, hits)] += 1
    for what, counts in found.items():
        shares = (f"{each.name.lower()} {counts[each]}" for each in Finding)
        print(f"{what}: {', '.join(shares)} of {counts.total()} checks")


if __name__ == "__main__":
    main()
