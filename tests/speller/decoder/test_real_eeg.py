"""Floors on real EEG, a little under what the decoder reaches, to catch a loss of quality."""

import numpy as np
from sklearn.metrics import roc_auc_score

from acquisition.events import Kind
from calibration.training import train, untrained_model
from speller.decoder.outputs import Selection
from speller.keyboard.layout import Layout
from tests.corpus import runs_of
from tests.speller.decoder.driving import new_decoder, only


def spell(person, settings, calibrated=True, **changes):
    """The selections, and whether each flash was a target."""
    runs, model = runs_of(person, "copy"), untrained_model(settings.model)
    if calibrated:
        model = train(runs_of(person, "calibration"), settings.model)
    decoder = new_decoder(model, settings, Layout.of_matrix(runs[0].matrix), **changes)
    outputs, labels, target = [], [], ()
    for run in runs:
        decoder.begin(run.signal)
        outputs += [output for item in run.stream() for output in decoder.feed(item)]
        outputs += decoder.finish()
        for event in run.events:
            if event.kind is Kind.FLASH:
                labels.append(not set(target).isdisjoint(event.cells))
            elif event.kind in (Kind.CUE, Kind.REST):
                target = event.cells
    return only(Selection, outputs), labels


def people_of(corpus):
    return [*sorted(corpus.glob("akimpech/sub-*"))[:3], *sorted(corpus.glob("guger/sub-*"))]


def test_people_of_three_studies_spell_well(corpus, settings):
    results = [spell(p, settings) for p in [*people_of(corpus), *corpus.glob("wadsworth/sub-*")]]
    selections = [selection for spelt, _ in results for selection in spelt]
    aucs = [roc_auc_score(y, np.concatenate([s.scores for s in spelt])) for spelt, y in results]
    assert np.mean(aucs) > 0.84
    assert np.mean([s.decision.key == s.cue for s in selections]) > 0.85
    assert np.mean([s.decision.flashes for s in selections]) < 65


def test_most_keys_are_right_with_no_calibration(corpus, settings):
    selections = [s for p in people_of(corpus) for s in spell(p, settings, calibrated=False)[0]]
    assert np.mean([s.decision.key == s.cue for s in selections]) > 0.7


def test_the_guard_tells_rest_from_attention(corpus, settings):
    people = corpus.glob("panel/sub-*")
    selections = [s for person in people for s in spell(person, settings, rest_guard="on")[0]]
    assert sum(s.cue is None and s.decision.key is not None for s in selections) <= 1
    assert sum(s.cue is not None and s.decision.key == s.cue for s in selections) >= 26
