import json
import struct

import numpy as np
import pylsl
import pytest

from acquisition.errors import SpellerError
from acquisition.events import Event, Kind
from acquisition.lsl.host import OWN_SOURCE_ID
from acquisition.lsl.publisher import Publisher
from acquisition.signal import SignalInfo
from tests.acquisition.importers.files import flash_onsets, noise_uv, of_kind, xdf, xdf_header
from tests.command import PATIENCE_S, wait_for

EEG = noise_uv(2500, 2)
TIMES_S = 100 + np.arange(len(EEG)) / 250


def eeg_stream(name="amp", unit="uV", scale=1, times_s=TIMES_S):
    return xdf_header(name, "EEG", 2, 250, [("Cz", unit), ("Pz", unit)]), times_s, EEG * scale


def marker_stream(texts_by_time):
    rows = [[text] for text in texts_by_time.values()]
    return xdf_header("game", "Markers", 1, 0), list(texts_by_time), rows


FLASHES = marker_stream({101: "p300,s,4,2,0", 102: "p300,s,4,2,2"})


def listen(name):
    query = f"name='{name}' and starts-with(source_id,'{OWN_SOURCE_ID}')"
    inlet = pylsl.StreamInlet(pylsl.resolve_bypred(query, timeout=PATIENCE_S)[0])
    inlet.open_stream(PATIENCE_S)
    return inlet


def recorded(inlet, n_samples):
    rows, stamps_s = zip(*(inlet.pull_sample(PATIENCE_S) for _ in range(n_samples)), strict=True)
    return inlet.info(PATIENCE_S).as_xml(), stamps_s, rows


def test_what_we_publish_comes_back_whole(imported):
    signal, matrix = SignalInfo(("Cz", "PO7"), 250), (("Ğ", "<B>"), ("⌫ Delete", "_"))
    events = (
        Event(Kind.CUE, 100, (2,)),
        Event(Kind.FLASH, 300, (0, 1)),
        Event(Kind.FLASH, 342, (0, 2)),
        Event(Kind.GAP, 1000),
        Event(Kind.FLASH, 1200, (2, 3)),
        Event(Kind.SELECT, 1500, (2,)),
        Event(Kind.STOP, 2499),
    )
    times_s = TIMES_S + 0.3 * (np.arange(len(EEG)) >= 1000)
    publisher = Publisher(signal, True, matrix)
    try:
        eeg, markers = listen("speller-eeg"), listen("speller-events")
        wait_for(publisher.has_listener)
        for end in range(10, len(EEG) + 1, 10):
            publisher.send_samples(EEG[end - 10 : end], times_s[end - 1])
        for event in events:
            publisher.send_event(event.kind, event.cells, times_s[event.sample] + 0.001)
        content = xdf(recorded(eeg, len(EEG)), recorded(markers, len(events)), eeg_stream())
    finally:
        publisher.close()
    [recording] = imported(content)
    assert (recording.signal, recording.matrix, recording.events) == (signal, matrix, events)
    np.testing.assert_array_equal(recording.samples, EEG.astype(np.float32))
    assert (recording.simulated, recording.sidecar["TaskName"]) == (True, "copy")


def own_markers(run, keys, start_s, n_flashes=2):
    cue = {"trial_type": "cue", "cells": [1], "run": run, "matrix": [list(keys)]}
    flash = {"trial_type": "flash", "cells": [1], "target": True, "run": run}
    return {start_s + n: json.dumps(flash if n else cue) for n in range(1 + n_flashes)}


def own_file(times_s, texts_by_time, eeg_name="speller-eeg"):
    _, *markers = marker_stream(texts_by_time)
    events = xdf_header("speller-events", "Markers", 1, 0), *markers
    return xdf(eeg_stream(eeg_name, times_s=times_s), events)


def test_the_runs_of_a_recorder_that_stayed_open_are_parted(imported, notices):
    """The second was given up at once. The EEG of the third was taken up only after its cue."""
    times_s = TIMES_S + np.repeat([0, 20, 40], [1000, 500, 1000])
    markers = own_markers("sub-ann_task-calibration_run-1", "AB", 100.4)
    markers |= own_markers("sub-ann_task-copy_run-1", "AB", 124.4, 0)
    markers |= {
        125: json.dumps({"trial_type": "stop", "cells": [], "run": "sub-ann_task-copy_run-1"})
    }
    markers |= own_markers("sub-ann_task-copy_acq-fast_run-1", "XYZ", 145.6)
    markers |= own_markers("late", "AB", 200)
    first, second = imported(own_file(times_s, markers))
    assert first.path.name == "sub-ann_task-calibration_run-1_eeg.vhdr"
    assert second.path.name == "sub-ann_task-copy_acq-fast_run-1_eeg.vhdr"
    assert (first.matrix, second.matrix) == ((("A", "B"),), (("X", "Y", "Z"),))
    assert [(e.kind, e.sample) for e in first.events] == [
        ("cue", 100),
        ("flash", 350),
        ("flash", 600),
    ]
    assert [(e.kind, e.sample) for e in second.events] == [
        ("cue", 0),
        ("flash", 150),
        ("flash", 400),
    ]
    np.testing.assert_allclose(first.samples, EEG[:1000], rtol=1e-6)
    np.testing.assert_allclose(second.samples, EEG[1500:], rtol=1e-6)
    assert notices == ["These runs have no flash within its EEG: sub-ann_task-copy_run-1, late."]


def test_an_amplifiers_own_stream_is_parted_where_each_run_starts(imported, notices):
    markers = own_markers("sub-ann_task-copy_run-1", "AB", 101)
    markers |= own_markers("sub-bo_task-copy_run-1", "AB", 105.999)
    first, second = imported(own_file(TIMES_S, markers, "amp"))
    assert (flash_onsets(first), flash_onsets(second)) == ([500, 750], [250, 500])
    assert len(of_kind(second, Kind.CUE)) == 1
    np.testing.assert_allclose(np.vstack([first.samples, second.samples]), EEG, rtol=1e-6)
    assert "several people" in notices[0]


@pytest.mark.parametrize(
    ("unit", "scale", "is_told"),
    [("volts", 1e-6, False), ("nV", 1e3, False), ("", 1e-3, True), ("uV", 1e-6, True)],
)
def test_any_unit_gives_microvolts(imported, notices, unit, scale, is_told):
    [recording] = imported(xdf(eeg_stream(unit=unit, scale=scale), FLASHES))
    np.testing.assert_allclose(recording.samples, EEG, rtol=1e-5)
    assert any("unit is taken to be" in notice for notice in notices) == is_told


def test_markers_find_their_samples_despite_jitter_drift_and_a_loss(imported):
    true_s = 100 + np.arange(len(EEG)) / 251.25 + 0.8 * (np.arange(len(EEG)) >= 1500)
    stamps_s = true_s + np.random.default_rng(3).uniform(-0.015, 0.015, len(EEG))
    onsets = [100, 1450, 1550, 2400]
    markers = marker_stream({true_s[onset]: "p300,s,4,2,0" for onset in onsets})
    [recording] = imported(xdf(eeg_stream(times_s=stamps_s), markers))
    assert flash_onsets(recording) == onsets
    assert of_kind(recording, Kind.GAP) == [Event(Kind.GAP, 1500)]


def test_cells_may_count_from_1_and_a_trial_may_lack_a_target(imported):
    texts = ["p300,m,4,1,1,4", "Trial Started", "p300,m,4,1,2", "p300,s,4,-1,3"]
    [recording] = imported(xdf(eeg_stream(), marker_stream(dict(enumerate(texts, 101)))))
    assert [(event.kind, *event.cells) for event in recording.events] == [
        *(("cue", 0), ("flash", 0, 3)),
        *(("cue", 0), ("flash", 1)),
        *(("free",), ("flash", 2)),
    ]


def test_of_two_eeg_streams_one_must_be_named(imported):
    content = xdf(eeg_stream("left"), eeg_stream("right", scale=2), FLASHES)
    with pytest.raises(SpellerError, match=r"'left' \(EEG, 2 channels\), 'right'.*--stream"):
        imported(content)
    np.testing.assert_allclose(imported(content, stream="right")[0].samples, 2 * EEG, rtol=1e-6)


def test_other_markers_take_their_meaning_from_the_user(imported):
    [recording] = imported(xdf(eeg_stream(), marker_stream({101: "3", 102: "1"})), ["1-3=keys"])
    assert [flash.cells for flash in of_kind(recording, Kind.FLASH)] == [(2,), (0,)]


def test_a_short_loss_is_a_gap_and_is_told(imported, notices):
    times_s = TIMES_S + 0.1 * (np.arange(len(EEG)) >= 1000)
    markers = marker_stream({times_s[onset]: "1" for onset in (10, 990, 1010, 2490)})
    [recording] = imported(xdf(eeg_stream(times_s=times_s), markers), ["1=keys"])
    assert flash_onsets(recording) == [10, 990, 1010, 2490]
    assert of_kind(recording, Kind.GAP) == [Event(Kind.GAP, 1000)]
    assert "0.100 s of EEG are missing, in 1 place." in notices[0]


def test_a_counter_shows_the_loss_that_counted_stamps_hide(imported, notices):
    counts = np.arange(len(EEG)) + 25 * (np.arange(len(EEG)) >= 1000)
    header = xdf_header("amp", "EEG", 3, 250, [("Cz", "uV"), ("Pz", "uV"), ("Counter", "")])
    eeg = header, TIMES_S, np.column_stack([EEG, counts % 128])
    markers = marker_stream({100 + counts[onset] / 250: "1" for onset in (990, 1010, 2400)})
    [recording] = imported(xdf(eeg, markers), ["1=keys"])
    assert flash_onsets(recording) == [990, 1010, 2400]
    assert of_kind(recording, Kind.GAP) == [Event(Kind.GAP, 1000)]
    assert "0.100 s of EEG are missing" in notices[0]


def test_a_wrong_nominal_rate_gives_way_to_the_stamps(imported, notices):
    [recording] = imported(xdf(eeg_stream(times_s=100 + np.arange(len(EEG)) / 125), FLASHES))
    assert (recording.signal.rate_hz, flash_onsets(recording)) == (125, [125, 250])
    assert "declares 250 Hz" in notices[0]


HELD = np.zeros((len(EEG), 1))
HELD[250:270], HELD[500:520] = 3, 1


def with_trigger(name, kind, label, channel_type):
    channels = [("Cz", "uV"), ("Pz", "uV"), (label, "", channel_type)]
    return xdf_header(name, kind, 3, 250, channels), TIMES_S, np.hstack([EEG, HELD])


@pytest.mark.parametrize(
    "streams",
    [
        [with_trigger("amp", "EEG", "in", "Trigger")],
        [with_trigger("amp", "EEG", "TRIG", "")],
        [with_trigger("amp", "EEG", "", "")],
        [with_trigger("amp", "EEG", "TRIG", ""), marker_stream({101: "3", 102: "1"})],
        [eeg_stream(), with_trigger("box", "Aux", "TRIG", "")],
        [eeg_stream(), (xdf_header("game", "Markers", 1, 250), TIMES_S, HELD)],
        [eeg_stream(), (xdf_header("game", "Markers", 1, 100), [101, 102], [[3], [1]])],
        [eeg_stream(), (xdf_header("game", "", 2, 0, numbers=True), [101, 102], [[9, 3], [9, 1]])],
    ],
    ids=[
        "typed",
        "named",
        "unnamed",
        "twice",
        "elsewhere",
        "sampled",
        "false rate",
        "second channel",
    ],
)
def test_codes_are_found_wherever_they_are(imported, streams):
    [recording] = imported(xdf(*streams), ["1-3=keys"])
    assert [(f.sample, *f.cells) for f in of_kind(recording, Kind.FLASH)] == [(250, 2), (500, 0)]
    np.testing.assert_allclose(recording.samples, EEG, rtol=1e-6)


def test_a_trigger_channel_is_kept_in_its_own_numbers(imported):
    [recording] = imported(xdf(with_trigger("amp", "EEG", "TRIG", "")), ["1-3=keys"])
    assert recording.auxiliary[0].type == "TRIG"
    np.testing.assert_array_equal(recording.auxiliary_samples, HELD)


def test_a_chunk_cannot_declare_more_samples_than_it_holds(imported, notices):
    content = xdf(eeg_stream(), FLASHES, marker_stream({105: "last"}))
    at = content.rindex(struct.pack("<BI", 4, 1))
    [recording] = imported(content[:at] + struct.pack("<BI", 4, 2**31) + content[at + 5 :])
    assert flash_onsets(recording) == [250, 500]
    assert "damaged at byte" in notices[0]


def test_a_marker_cannot_declare_a_huge_matrix(imported):
    with pytest.raises(SpellerError, match="the limit is 32"):
        imported(xdf(eeg_stream(), marker_stream({101: f"p300,s,{10**20},2,0"})))


@pytest.mark.parametrize(
    "desc",
    [
        "<Channels><Channel><Label>Cz</Label></Channel><Channel><Label>Pz</Label></Channel></Channels>",
        "<channel><channel_name>Cz</channel_name></channel><channel><name>Pz</name></channel>",
        "<channels><label>Cz</label><label>Pz</label></channels>",
    ],
)
def test_names_are_found_wherever_a_live_stream_may_have_them(imported, desc):
    header = xdf_header("amp", "EEG", 2, 250).replace("<channels></channels>", desc)
    [recording] = imported(xdf((header, TIMES_S, EEG), FLASHES))
    assert recording.signal.channels == ("Cz", "Pz")


def test_a_counter_that_has_no_name_is_no_eeg(imported, notices):
    values = np.column_stack([EEG, np.arange(len(EEG)) % 128])
    [recording] = imported(xdf((xdf_header("amp", "EEG", 3, 250), TIMES_S, values), FLASHES))
    assert recording.signal.channels == ("Ch1", "Ch2")
    assert any("Channel 3 counts samples" in notice for notice in notices)


def test_markers_with_commas_can_be_named_as_they_are_listed(imported):
    texts = {100.5: '{"block": {"trial_type": "a"}}', 101: "flash,1", 102: "flash,2"}
    content = xdf(eeg_stream(), marker_stream(texts))
    with pytest.raises(SpellerError, match="'flash;1'"):
        imported(content)
    [recording] = imported(content, ["flash;1,flash;2=rows"])
    assert flash_onsets(recording) == [250, 500]
