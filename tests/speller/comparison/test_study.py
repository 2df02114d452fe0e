import re
import shutil
import socket
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from acquisition.errors import SpellerError, UsageError
from acquisition.events import Event, Kind
from acquisition.importers.conversion import convert
from acquisition.importers.run import Hints
from acquisition.importers.storing import store
from acquisition.recordings.recording import read_recording
from calibration.epochs import FrontEnd
from calibration.methods.method import Method
from calibration.training import train
from speller.comparison import protocols, workers
from speller.comparison.letters import letters_of, without_cues
from speller.comparison.protocols import Protocol, across_people, within_person
from speller.comparison.roster import enrol
from speller.comparison.study import compare
from speller.evaluation.datasets import subjects_in
from speller.evaluation.replaying import Replay
from tests.simulation import simulated_recording


def quietly(dataset, methods, settings, **options):
    return compare([dataset], methods, settings, n_cores=1, notify=lambda _: None, **options)


def runs_of(dataset, person):
    return sorted((dataset / person).rglob("*_eeg.vhdr"))


def test_the_default_is_the_products_own_decoder(dataset, settings):
    calibration, copy = map(read_recording, runs_of(dataset, "sub-01"))
    plain = settings.changed("keyboard", language="none")
    selections = list(Replay([copy], train([calibration], settings.model), plain).selections())
    scores = [score for selection in selections for score in selection.scores]
    targets = [letter.cue in cells for letter in letters_of([copy]) for cells in letter.lit]
    study = quietly(dataset / "sub-01", ["axdawn-svm", "axdawn-svm-frozen"], settings)
    default, frozen = (each["data/sub-01"] for each in study.measures.values())
    assert default.auc == pytest.approx(roc_auc_score(targets, scores))
    assert frozen != default
    assert default.stopping_accuracy == sum(x.decision.key == x.cue for x in selections) / 3
    assert len(default.repetitions) == 5
    # It stops early, and the figures by repetition know nothing of that.
    assert default.stopping_correct_per_min > default.after(5).correct_per_min
    assert default.after(5).correct_per_min == pytest.approx(60 / (35 * 0.167 + 2.5), rel=0.02)


def test_a_test_run_has_no_cue_and_no_broken_letter(dataset):
    copy = read_recording(runs_of(dataset, "sub-01")[1])
    stopped = replace(copy, events=(*copy.events[:-9], Event(Kind.STOP, copy.events[-9].sample)))
    (blind,) = without_cues(letters_of([stopped]))
    starts = [(event.kind, event.cells) for event in blind.events if event.kind is not Kind.FLASH]
    assert starts == [(Kind.FREE, ())] * 2


def test_no_protocol_trains_on_what_it_tests(dataset, settings, monkeypatch):
    everyone = enrol(subjects_in([dataset]), pytest.fail)
    monkeypatch.setattr(protocols, "_DONATED_LETTERS", 8)
    designs = [*map(within_person, everyone[1:]), across_people(everyone[0], everyone)]
    assert [design.protocol for design in designs] == list(Protocol)
    for design, n_tested, n_trained in zip(designs, (3, 6, 3), (6, 5, 8), strict=True):
        tested = []
        for training, letters in design.splits(settings.model):
            seen = {(run.path, event) for run in training for event in run.events}
            assert seen.isdisjoint((x.recording.path, e) for x in letters for e in x.events)
            tested += [(letter.recording.path, letter.start) for letter in letters]
        assert len(tested) == len(set(tested)) == n_tested
        assert len(letters_of(training)) == n_trained
    assert not any("sub-01" in run.path.name for run in training)


def test_others_teach_unless_they_are_the_same_person(dataset, settings, tmp_path):
    study = quietly(dataset, ["axdawn-svm"], settings, on_others=True)
    assert set(study.protocols.values()) == {Protocol.OTHERS}
    assert [x.auc > 0.8 for x in study.measures["axdawn-svm"].values()] == [True] * 3
    for name in "sub-a", "sub-b":
        shutil.copytree(dataset / "sub-01", tmp_path / "twins" / name)
    with pytest.raises(SpellerError, match="Nobody"):
        quietly(tmp_path / "twins", ["swlda"], settings, on_others=True)


def test_others_are_brought_to_the_size_of_the_tested_person(dataset, settings):
    for path in runs_of(dataset, "sub-03"):
        samples = read_recording(path).samples
        gains = np.logspace(-1, 3, samples.shape[1])
        (samples * gains).astype("<f4").tofile(path.with_suffix(".eeg"))
    everyone = enrol(subjects_in([dataset]), pytest.fail)
    for entrant, n_tested in (everyone[0], 3), (everyone[2], 5):
        ((training, letters),) = across_people(entrant, everyone).splits(settings.model)
        assert len(letters) == n_tested  # The letter that gave the size is not among them.
        own = np.diff(letters[0].recording.samples, axis=0).std(axis=0)
        for run in training:
            assert np.diff(run.samples, axis=0).std(axis=0) / own == pytest.approx(1.25, abs=0.75)


@pytest.mark.parametrize("change", ["none", "relabelled", "cut off"])
def test_a_run_that_was_imported_twice_counts_once(dataset, change):
    (path,), told = runs_of(dataset, "sub-03"), []
    channels = tuple("ABCDEFGHIJ") if change == "relabelled" else ()
    (run,) = convert(path, Hints(told.append, channels=channels))
    samples = run.samples[: len(run.samples) // 2] if change == "cut off" else run.samples
    events = [event for event in run.events if event.sample < len(samples)]
    store([replace(run, task="copy", samples=samples, events=events)], path.parents[1], told.append)
    (entrant,) = enrol(subjects_in([path.parents[1]]), told.append)
    assert (len(entrant.calibration), entrant.copy) == (1, ())
    assert "already in sub-03_task-calibration" in told[0]
    assert "the same run as sub-03_task-calibration" in told[1]


def test_no_response_is_chance(tmp_path, settings):
    simulated_recording(tmp_path, "BRAINWAVES", rounds=5, response_uv=0, rate_hz=128)
    for results in quietly(tmp_path, ["axdawn-svm", "swlda"], settings).measures.values():
        (measures,) = results.values()
        assert measures.auc == pytest.approx(0.5, abs=0.15)
        assert measures.mean_letter_accuracy < 0.3


def test_bad_recordings_and_failing_methods_stop_nothing(dataset, settings):
    runs_of(dataset, "sub-01")[1].write_text("damaged")
    samples = runs_of(dataset, "sub-03")[0].with_suffix(".eeg")
    samples.write_bytes(bytes(samples.stat().st_size))
    broken = Method("broken", "", FrontEnd(settings.model), object)
    study = quietly(dataset, ["swlda", broken], settings)
    assert study.protocols == {"data/sub-01": Protocol.HELD_OUT, "data/sub-02": Protocol.COPY}
    assert study.measures["broken"] == {}
    told = "\n".join(study.notices)
    assert re.search(r"sub-01_task-copy.* is damaged", told)
    assert "data/sub-03 is left out of swlda" in told
    assert "data/sub-02 is left out of broken. AttributeError" in told


def test_an_interrupted_study_resumes_and_a_change_is_measured_anew(dataset, settings, cache):
    def interrupt(n_done, _):
        if n_done == 2:
            raise KeyboardInterrupt

    before = sorted(dataset.rglob("*"))
    with pytest.raises(KeyboardInterrupt):
        quietly(dataset, ["swlda"], settings, progress=interrupt)
    resumed = quietly(dataset, ["swlda"], settings)
    assert resumed.n_resumed == 2
    for path in cache.iterdir():
        assert "sub-" not in path.read_text()
        path.write_text("{")
    afresh = quietly(dataset, ["swlda"], settings)
    assert (afresh.n_resumed, afresh.measures) == (0, resumed.measures)
    assert sorted(dataset.rglob("*")) == before
    with runs_of(dataset, "sub-01")[0].with_suffix(".eeg").open("r+b") as samples:
        samples.write(bytes(4))
    assert quietly(dataset, ["swlda"], settings).n_resumed == 2
    assert quietly(dataset, ["swlda"], settings.changed("model", mains_hz=60.0)).n_resumed == 0


def test_a_cache_that_cannot_be_written_is_told_once(dataset, settings, cache):
    cache.parent.write_text("a file in the way")
    told = []
    study = compare([dataset], ["swlda"], settings, n_cores=1, notify=told.append)
    assert (len(study.measures["swlda"]), len(told)) == (3, 1)


def test_a_mistyped_method_gets_the_nearest(dataset, settings):
    with pytest.raises(UsageError, match="nearest are axdawn-svm,"):
        quietly(dataset, ["axdawn_svm"], settings)


def test_a_cluster_gives_equal_results(dataset, settings, cache, tmp_path):
    # In a process of its own, since Dask leaves threads and sockets behind.
    script = f"""
from distributed import LocalCluster
from speller.comparison.study import compare
from speller.settings.load import load_settings
with LocalCluster(
    n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
    scheduler_kwargs={{"dashboard": False, "dashboard_address": "127.0.0.1:0"}},
    local_directory={str(tmp_path)!r},
) as cluster:
    address = cluster.scheduler_address
    compare([{str(dataset)!r}], ["axdawn-svm", "swlda"], load_settings(), scheduler=address)
    print(cluster.scheduler.n_tasks)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert int(done.stdout) >= 6
    kept = sorted(path.read_text() for path in cache.iterdir())
    shutil.rmtree(cache)
    quietly(dataset, ["axdawn-svm", "swlda"], settings)
    assert len(kept) == 6
    assert sorted(path.read_text() for path in cache.iterdir()) == kept


def test_a_scheduler_that_does_not_answer(dataset, settings, monkeypatch):
    monkeypatch.setattr(workers, "_CONNECTION_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(SpellerError, match="No Dask scheduler answers"):
            quietly(dataset, ["swlda"], settings, scheduler=address)


def test_the_manuals_example_of_ones_own_estimator(dataset):
    manual = (Path(__file__).parents[3] / "docs" / "analysis.md").read_text("utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(example.splitlines()) <= 10
    script = dataset.parent / "mine.py"
    script.write_text(f"{example}print(min(x.auc for x in results.measures['bayes'].values()))")
    done = subprocess.run(
        [sys.executable, script], cwd=script.parent, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    page, auc = done.stdout.splitlines()
    assert float(auc) > 0.8
    assert "bayes" in (script.parent / page).read_text("utf-8")
