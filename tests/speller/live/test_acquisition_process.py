import json
import multiprocessing
import sys
import time
from contextlib import closing

import numpy as np
import psutil
import pylsl
import pytest

from acquisition.errors import SpellerError
from acquisition.events import Event, Kind, Mark
from acquisition.lsl.description import describe
from acquisition.lsl.host import lsl_clock_lead_s
from acquisition.matrix import STANDARD
from acquisition.participant import Participant
from acquisition.recordings.recording import companion, read_recording
from acquisition.recordings.writer import RecordingWriter
from acquisition.signal import Auxiliary, SignalInfo
from speller.live import acquisition_process
from speller.live.messages import Command, Gaze, Notice, Role, RunBegins, SignalState
from speller.live.pipes import Post
from speller.live.plan import Plan, Task
from tests.acquisition.lsl_amplifier import RATE_HZ, Amplifier, unique_name
from tests.live_pipes import connect


def serve(plan, ends, slept_s):
    wall_clock = time.time
    time.time = lambda: wall_clock() + slept_s.value
    with closing(Post(*ends)) as post:
        try:
            acquisition_process.run(plan, post)
        except SpellerError as error:
            post.send(Role.SUPERVISOR, error)
            sys.exit(1)


class Run:
    """The real process, with the test in the place of the three others."""

    def __init__(self, plan):
        ends, self.posts = connect(Role.ACQUISITION)
        self.heard = {role: [] for role in self.posts}
        context = multiprocessing.get_context("spawn")
        self.slept_s = context.RawValue("d")
        self.process = context.Process(target=serve, args=(plan, ends, self.slept_s))
        self.process.start()
        for pipe in (*ends[0].values(), *ends[1].values()):
            pipe.close()

    def wait(self, done):
        deadline_s = time.monotonic() + 30
        while not done():
            assert time.monotonic() < deadline_s
            for role, post in self.posts.items():
                self.heard[role] += post.receive(0.002)

    def wait_s(self, duration_s):
        until_s = time.monotonic() + duration_s
        self.wait(lambda: time.monotonic() > until_s)

    def notices(self):
        return " ".join(m.text for m in self.heard[Role.SUPERVISOR] if isinstance(m, Notice))

    def wait_for_signal(self, *states):
        self.wait(lambda: self.heard[Role.STIMULUS] == list(map(SignalState, states)))

    def send(self, role, message):
        self.posts[role].send(Role.ACQUISITION, message)

    def mark(self, kind, *cells):
        mark = Mark(kind, time.perf_counter(), cells, 6 / 59.94, late_frames=1)
        self.send(Role.STIMULUS, mark)
        return mark

    def end(self, role):
        self.posts.pop(role).close()

    def listen(self, name):
        inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", name, timeout=20)[0])
        inlet.info(10)  # Or the first pull asks for it, and waits for ever once the run is over.
        inlet.open_stream(10)
        return inlet

    def exit_code(self):
        self.wait(lambda: not any(post.hears(Role.ACQUISITION) for post in self.posts.values()))
        self.process.join(30)
        return self.process.exitcode

    def recording(self):
        """What is on disk, which must be what the decoder got."""
        begins, *stream = self.heard[Role.DECODER]
        recording = read_recording(begins.recording)
        assert begins == RunBegins(recording.signal, STANDARD, recording.path)
        assert_stream_equals(stream, recording)
        return recording


def assert_stream_equals(stream, recording):
    assert tuple(item for item in stream if isinstance(item, Event)) == recording.events
    blocks = [item for item in stream if not isinstance(item, Event)]
    np.testing.assert_array_equal(np.vstack(blocks), recording.samples)


@pytest.fixture
def start(settings, tmp_path):
    runs = []

    def start(source="simulated", task=Task.COPY, wait_s=20.0, delay_ms=0.0, **more):
        acquisition = settings.acquisition.model_copy(
            update={"source": source, "wait_s": wait_s, "delay_ms": delay_ms}
        )
        changed = settings.model_copy(update={"acquisition": acquisition})
        more.setdefault("folder", None if task is Task.PLAYBACK else tmp_path / "data" / "sub-ann")
        runs.append(Run(Plan(task, changed, STANDARD, source == "simulated", **more)))
        return runs[-1]

    yield start
    for run in runs:
        run.process.kill()
        run.process.join()
        for post in run.posts.values():
            post.close()


def test_a_simulated_run_is_recorded_until_its_last_flash_has_its_response(
    start, settings, tmp_path
):
    model = tmp_path / "model-3.npz"
    model.write_bytes(b"weights")
    run = start(task=Task.FREE, model=model, keyboard={"text": "HI"})
    run.wait_for_signal(True)
    run.send(Role.STIMULUS, Gaze(2))
    run.mark(Kind.FREE)
    run.send(Role.STIMULUS, Mark(Kind.FLASH, time.perf_counter() + 0.3, (1, 2), 0.1))
    run.end(Role.STIMULUS)
    assert run.exit_code() == 0
    recording = run.recording()
    assert run.heard[Role.SUPERVISOR] == run.heard[Role.DECODER][:1]
    assert recording.path.name == "sub-ann_task-free_run-1_eeg.vhdr"
    assert recording.simulated
    assert recording.sidecar["SpellerSettings"]["simulation"] == settings.simulation.model_dump()
    assert recording.sidecar["SpellerModel"] == "model-3.npz"
    assert recording.sidecar["SpellerKeyboard"] == {"text": "HI"}
    assert [event.kind for event in recording.events] == ["free", "flash", "stop"]
    assert companion(recording.path, "model.npz").read_bytes() == b"weights"
    background = Participant(settings.simulation).generate(len(recording.samples))
    after_flash = (recording.samples - background)[recording.events[1].sample :]
    assert len(after_flash) > 1.3 * 256
    assert 0.25 < after_flash[:, recording.signal.channels.index("Pz")].argmax() / 256 < 0.42


@pytest.mark.parametrize("how", ["stop", "supervisor dies"])
def test_it_closes_at_once_and_keeps_a_mark_whose_sample_has_not_come(start, how):
    run = start()
    run.wait_for_signal(True)
    run.mark(Kind.CUE, 3)
    run.send(Role.STIMULUS, Mark(Kind.FLASH, time.perf_counter() + 100, (3,)))
    run.wait(lambda: any(isinstance(item, Event) for item in run.heard[Role.DECODER][:-10]))
    if how == "stop":
        run.send(Role.SUPERVISOR, Command.STOP)
    else:
        run.end(Role.SUPERVISOR)
    assert run.exit_code() == 0
    recording = run.recording()
    last = len(recording.samples) - 1
    assert recording.events[-2:] == (Event(Kind.FLASH, last, (3,)), Event(Kind.STOP, last))


def test_a_killed_run_leaves_all_that_the_decoder_got(start):
    run = start()
    run.wait_for_signal(True)
    run.mark(Kind.CUE, 3)
    run.wait(lambda: any(isinstance(item, Event) for item in run.heard[Role.DECODER]))
    run.process.kill()
    run.exit_code()
    begins, *stream = run.heard[Role.DECODER]
    recording = read_recording(begins.recording)
    assert [event.kind for event in recording.events] == [Kind.CUE]
    assert len(recording.samples) >= sum(len(b) for b in stream if not isinstance(b, Event))


def test_lsl_events_land_on_their_sample_before_and_after_the_signal_is_lost(start):
    name, zero_s = unique_name(), pylsl.local_clock()
    run = start(f"lsl:{name}")
    with closing(Amplifier(name, zero_s=zero_s)):
        run.wait_for_signal(True)
        run.wait_s(2)
        marks = [run.mark(Kind.FLASH, 1)]
        run.wait(lambda: any(isinstance(item, Event) for item in run.heard[Role.DECODER]))
    run.wait_for_signal(True, False)
    run.mark(Kind.PAUSE)
    with closing(Amplifier(name, zero_s=zero_s)):
        run.wait_for_signal(True, False, True)
        run.wait_s(2)  # As the screen does. On a busy machine, the first chunks may all be late.
        marks.append(run.mark(Kind.FLASH, 2))
        run.wait(lambda: sum(isinstance(item, Event) for item in run.heard[Role.DECODER]) == 4)
    run.end(Role.STIMULUS)
    assert run.exit_code() == 0
    recording = run.recording()
    assert not recording.simulated
    assert [event.kind for event in recording.events] == ["flash", "pause", "gap", "flash"]
    times_s = true_times_s(recording, zero_s)
    assert np.flatnonzero(np.diff(times_s) > 0.1).tolist() == [recording.events[2].sample - 1]
    for mark, event in zip(marks, recording.events[::3], strict=True):
        assert abs(times_s[event.sample] - mark.time_s) < 1 / RATE_HZ
    assert "No signal" in run.notices()


def test_flashing_waits_while_a_sender_has_lost_its_amplifier(start):
    name = unique_name()
    with closing(Amplifier(name, zero_s=pylsl.local_clock())) as amplifier:
        run = start(f"lsl:{name}")
        run.wait_for_signal(True)
        amplifier.blank = True
        run.wait_for_signal(True, False)
        amplifier.blank = False
        run.wait_for_signal(True, False, True)
        run.wait(lambda: "is back" in run.notices())
    assert "stands still" in run.notices()


def true_times_s(recording, zero_s):
    return recording.samples[:, 0].astype(float) + zero_s - lsl_clock_lead_s()


def test_events_land_after_the_delay_with_drift_and_unix_stamps_at_4800_hz(start):
    name, zero_s = unique_name(), pylsl.local_clock()
    with closing(Amplifier(name, zero_s=zero_s, stamp_error_s=1.7e9, rate_hz=4800, drift=0.005)):
        run = start(f"lsl:{name}", delay_ms=40.0)
        run.wait_for_signal(True)
        run.wait_s(2)
        mark = run.mark(Kind.FLASH, 1)
        run.end(Role.STIMULUS)
        assert run.exit_code() == 0
    recording = run.recording()
    times_s, (flash,) = true_times_s(recording, zero_s), recording.events
    assert times_s[flash.sample] - mark.time_s == pytest.approx(0.04, abs=0.003)
    assert len(times_s) - flash.sample > 1.3 * 4800
    assert np.diff(times_s).max() < 1.5 / 4800
    assert "Cz, Pz: no signal" in run.notices()  # A ramp is no EEG.


def test_an_unannounced_loss_is_a_gap_but_a_stall_or_a_jump_of_the_stamps_is_not(start):
    name, zero_s, marks = unique_name(), pylsl.local_clock(), []
    with closing(Amplifier(name, zero_s=zero_s)) as amplifier:
        run = start(f"lsl:{name}")
        run.wait_for_signal(True)
        amplifier.stamp_error_s, amplifier.counts_stamps = -0.4, True
        for fault in ("stalled", "muted"):
            run.wait_s(1)
            setattr(amplifier, fault, True)
            run.wait_s(0.3)
            setattr(amplifier, fault, False)
            run.wait_s(0.5)
            marks.append(run.mark(Kind.FLASH, 1))
        run.end(Role.STIMULUS)
        assert run.exit_code() == 0
    recording = run.recording()
    assert [event.kind for event in recording.events] == ["flash", "gap", "flash"]
    times_s = true_times_s(recording, zero_s)
    assert np.flatnonzero(np.diff(times_s) > 0.1).tolist() == [recording.events[1].sample - 1]
    for mark, event in zip(marks, recording.events[::2], strict=True):
        assert abs(times_s[event.sample] - mark.time_s) < 1 / RATE_HZ


def test_a_sleep_of_the_computer_is_a_gap(start):
    run = start()
    run.wait_for_signal(True)
    run.slept_s.value = 600
    run.wait(lambda: any(isinstance(item, Event) for item in run.heard[Role.DECODER]))
    run.end(Role.STIMULUS)
    assert run.exit_code() == 0
    assert [event.kind for event in run.recording().events] == ["gap"]
    assert "slept" in run.notices()


def test_the_preview_has_every_sample_in_about_twenty_messages_a_second(start):
    run = start(preview=True)
    run.wait_for_signal(True)
    run.wait_s(1)
    run.end(Role.STIMULUS)
    assert run.exit_code() == 0
    samples, (_, *preview) = run.recording().samples, run.heard[Role.SUPERVISOR]
    np.testing.assert_array_equal(np.vstack(preview), samples)
    assert 3 < len(preview) <= 3 + 20 * len(samples) / 256


def test_a_stream_that_sends_nothing_is_explained_and_leaves_no_files(start, tmp_path):
    name = unique_name()
    with closing(Amplifier(name)) as amplifier:
        amplifier.muted = True
        run = start(f"lsl:{name}", wait_s=1.5)
        assert run.exit_code() == 1
    assert "sent no samples" in str(run.heard[Role.SUPERVISOR][-1])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("blocked", [False, True])
def test_free_spelling_goes_on_with_no_folder_or_one_that_cannot_be_made(start, tmp_path, blocked):
    (tmp_path / "file").touch()
    run = start(task=Task.FREE, folder=tmp_path / "file" / "sub-ann" if blocked else None)
    run.wait_for_signal(True)
    run.mark(Kind.FREE)
    run.wait(lambda: any(isinstance(item, Event) for item in run.heard[Role.DECODER]))
    assert run.heard[Role.DECODER][0].recording is None
    assert run.notices().count("unrecorded") == blocked
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size")
@pytest.mark.parametrize("task", [Task.FREE, Task.COPY])
def test_a_full_disk_ends_a_copy_run_but_not_free_spelling(start, task):
    run = start(task=task)
    run.wait_for_signal(True)
    run.mark(Kind.FREE)
    psutil.Process(run.process.pid).rlimit(psutil.RLIMIT_FSIZE, (10_001, 10_001))
    if task is Task.FREE:
        run.wait(run.notices)
        run.wait_s(0.3)
        run.end(Role.STIMULUS)
    assert run.exit_code() == (task is Task.COPY)
    begins, *stream = run.heard[Role.DECODER]
    kept = read_recording(begins.recording).samples
    sent = np.vstack([item for item in stream if not isinstance(item, Event)])
    assert stream[-1].kind is Kind.STOP
    assert run.notices().count("unrecorded") == (task is Task.FREE)
    assert (len(sent) > len(kept)) == (task is Task.FREE)
    np.testing.assert_array_equal(kept[:200], sent[:200])


def test_a_second_run_on_the_same_device_is_refused(start):
    name = unique_name()
    with closing(Amplifier(name)):
        start(f"lsl:{name}").wait_for_signal(True)
        second = start(f"lsl:{name}")
        assert second.exit_code() == 1
    assert name in str(second.heard[Role.SUPERVISOR][-1])


def test_stop_ends_the_search_for_a_stream(start, tmp_path):
    run = start(f"lsl:{unique_name()}", wait_s=600.0)
    run.send(Role.SUPERVISOR, Command.STOP)
    assert run.exit_code() == 0
    assert not list(tmp_path.iterdir())


def test_publishing_waits_for_a_listener_and_delivers_the_last_event(start):
    run = start(publish=True, delay_ms=200.0)
    run.wait(lambda: len(run.heard[Role.DECODER]) > 10)
    assert not run.heard[Role.STIMULUS]
    events, eeg = run.listen("speller-events"), run.listen("speller-eeg")
    assert describe(eeg.info(10)).simulated
    assert f"<matrix>{json.dumps(STANDARD)}<" in events.info(10).as_xml()
    run.wait_for_signal(True)
    marks = [run.mark(Kind.CUE, 4), run.mark(Kind.STOP)]
    run.wait(eeg.samples_available)
    run.end(Role.STIMULUS)
    assert run.exit_code() == 0
    texts, stamps_s = events.pull_chunk()
    name, matrix = "sub-ann_task-copy_run-1", list(map(list, STANDARD))
    assert [json.loads(text) for (text,) in texts] == [
        {"trial_type": "cue", "cells": [4], "run": name, "matrix": matrix},
        {"trial_type": "stop", "cells": [], "run": name},
    ]
    assert np.array(stamps_s) - lsl_clock_lead_s() == pytest.approx(
        [mark.time_s for mark in marks], abs=0.001
    )
    samples, sample_stamps_s = eeg.pull_chunk(max_samples=10_000, as_numpy=True)
    recording = run.recording()
    np.testing.assert_array_equal(samples, recording.samples[-len(samples) :])
    at_cue = recording.events[0].sample - len(recording.samples)
    assert sample_stamps_s[at_cue] == pytest.approx(stamps_s[0], abs=1 / 256)


def test_a_recorder_that_stays_open_gets_every_run_and_its_targets(start):
    inlets, markers = [], []

    def has_heard(n_markers):
        markers.extend(json.loads(t) for (t,) in inlets[0].pull_chunk()[0] if '"stop"' not in t)
        return len(markers) >= n_markers

    for number, opening in enumerate([(Kind.CUE, 4), (Kind.FREE,)], 1):
        run = start(publish=True)
        if not inlets:
            inlets.extend(map(run.listen, ("speller-events", "speller-eeg")))
        run.wait_for_signal(True)
        inlets[1].flush()
        for mark in (opening, (Kind.FLASH, 3, 4), (Kind.FLASH, 5)):
            run.mark(*mark)
        run.wait(lambda n=number: has_heard(3 * n) and inlets[1].samples_available())
        run.send(Role.SUPERVISOR, Command.STOP)
        assert run.exit_code() == 0
    assert [(marker["run"][-5:], marker.get("target")) for marker in markers] == [
        *(("run-1", target) for target in (None, True, False)),
        *[("run-2", None)] * 3,
    ]


def test_eog_is_recorded_and_never_reaches_the_decoder(start):
    name = unique_name()
    with closing(Amplifier(name, ("VEOG", "Cz"), zero_s=pylsl.local_clock())):
        run = start(f"lsl:{name}")
        run.wait_for_signal(True)
        run.end(Role.STIMULUS)
        assert run.exit_code() == 0
    recording = run.recording()
    assert (recording.signal.channels, recording.auxiliary) == (
        ("Cz",),
        (Auxiliary("VEOG", "EOG"),),
    )
    np.testing.assert_array_equal(recording.auxiliary_samples, recording.samples)


def short_recording(folder, rate_hz, duration_s):
    writer = RecordingWriter(folder / "sub-a", "copy", SignalInfo(("Cz",), rate_hz), STANDARD, {})
    with closing(writer):
        writer.append_samples(np.arange(duration_s * rate_hz, dtype=np.float32)[:, None])
        writer.append_event(Event(Kind.CUE, 0, (1,)))
        writer.append_event(Event(Kind.FLASH, round(0.25 * rate_hz), (1, 2), 0.1))
    return read_recording(writer.path)


def test_playback_gives_each_recording_whole_at_its_own_pace(start, tmp_path):
    recordings = [short_recording(tmp_path, rate_hz, 0.5) for rate_hz in (64.0, 1000.0)]
    run = start(task=Task.PLAYBACK, playback=tuple(r.path for r in recordings), publish=True)
    events = run.listen("speller-events")
    run.wait_for_signal(True)
    assert not run.heard[Role.DECODER]
    started_s = time.perf_counter()
    run.send(Role.SUPERVISOR, Command.START)
    run.wait(lambda: len(run.heard[Role.STIMULUS]) == 5)
    assert time.perf_counter() - started_s > 0.7
    assert run.exit_code() == 0
    heard = run.heard[Role.DECODER]
    starts = [index for index, item in enumerate(heard) if isinstance(item, RunBegins)]
    for recording, first, stop in zip(recordings, starts, [*starts[1:], None], strict=True):
        assert heard[first] == RunBegins(recording.signal, STANDARD, recording.path)
        assert_stream_equals(heard[first + 1 : stop], recording)
    assert run.heard[Role.STIMULUS][1:] == [event for r in recordings for event in r.events]
    assert np.diff(events.pull_chunk()[1])[::2] == pytest.approx([0.25, 0.25])


def test_playback_ends_with_the_window(start, tmp_path):
    run = start(task=Task.PLAYBACK, playback=(short_recording(tmp_path, 64.0, 600).path,))
    run.send(Role.SUPERVISOR, Command.START)
    run.wait(lambda: run.heard[Role.DECODER])
    run.end(Role.STIMULUS)
    assert run.exit_code() == 0
    assert run.heard[Role.DECODER][-1].kind is Kind.STOP
