import socket
import time
from contextlib import ExitStack, closing

import numpy as np
import pytest

from acquisition.errors import SpellerError, UsageError
from acquisition.lsl.publisher import Publisher
from acquisition.signal import Auxiliary, SignalInfo
from acquisition.source import Request
from acquisition.sources.lsl import discover
from acquisition.sources.table import open_source
from tests.acquisition.lsl_amplifier import Amplifier, Tape, outlet, unique_name
from tests.acquisition.serial_amplifiers import read_samples, read_until


@pytest.fixture
def keep():
    with ExitStack() as stack:
        yield lambda thing: stack.enter_context(closing(thing))


@pytest.fixture
def connect(settings, keep, notices):
    def connect(source, wait_s=10.0, **more):
        acquisition = settings.acquisition.model_copy(
            update={"source": source, "wait_s": wait_s, **more}
        )
        return keep(
            open_source(Request(acquisition, settings.simulation, time.sleep, notices.append))
        )

    return connect


def eeg(n_channels, rate_hz=250):
    """3 s of a random walk, which is of EEG's size."""
    steps = np.random.default_rng(1).normal(0, 50 / np.sqrt(rate_hz), (3 * rate_hz, n_channels))
    return steps.cumsum(axis=0)


def samples_and_blocks(source, n_samples):
    blocks = read_samples(source, n_samples)
    return np.vstack([block.samples for block in blocks]), blocks


def test_gusbamp_has_old_labels_and_may_have_a_counter_for_channel_16(keep, connect, notices):
    labels = ["FPz", "T3", "T4", "T5", "T6", "EEG Cz-Ref", "PO7 ", *"ABCDEFGHI"]
    values = eeg(16, 256)
    values[:, 15] = (999_900 + np.arange(768)) % 1_000_000
    keep(Tape(outlet("g.USBamp-1", [(label, "microvolts") for label in labels], 256), values))
    source = connect("lsl")
    names = ("Fpz", "T7", "T8", "P7", "P8", "Cz", "PO7", *"ABCDEFGH")
    assert source.signal == SignalInfo(names, 256)
    samples, blocks = samples_and_blocks(source, 768)
    np.testing.assert_array_equal(samples, values[:, :15].astype(np.float32))
    assert not any(block.after_gap or block.events for block in blocks[1:])
    assert len(notices) == 1
    assert "counter in place of channel 16" in notices[0]


def test_gneedaccess_loses_its_other_channels_and_its_counter_shows_losses(keep, connect, notices):
    channels = [
        ("Cz", "uV", "EEG"),
        ("ACC X", "g", "Accelerometer"),
        ("Counter", "samples", "Counter"),
        ("Pz", "uV", "EEG"),
        ("Link Quality",),
        ("Battery Level",),
    ]
    values = eeg(6)
    values[:, 2] = np.arange(750)
    keep(
        Tape(
            outlet("NB-2016.01.01", channels, 250),
            np.delete(values, [100, 101, *range(600, 650)], 0),
        )
    )
    source = connect("lsl")
    assert (source.signal.channels, notices) == (("Cz", "Pz"), [])
    samples, blocks = samples_and_blocks(source, 700)
    starts = list(zip(np.cumsum([0, *(len(b.samples) for b in blocks)]), blocks, strict=False))
    assert [start for start, block in starts[1:] if block.after_gap] == [600]
    assert [(e.kind, start + e.sample) for start, b in starts for e in b.events] == [
        ("bridge", 100)
    ]
    np.testing.assert_array_equal(samples[102:600], values[102:600, [0, 3]].astype(np.float32))


@pytest.mark.parametrize("split", [False, True])
def test_unicorn_has_its_montage_and_keeps_its_offsets(keep, connect, notices, split):
    values = (eeg(17) + 7e5).astype(np.float32)
    values[:, 15] = np.arange(750)
    if split:
        widths = {"EEG": 8, "ACC": 3, "GYR": 3, "CNT": 1, "BAT": 1, "VALID": 1}
        for kind, width in widths.items():
            keep(Tape(outlet(f"mine_{kind}", width, 250, kind, source_id="x"), values[:, :width]))
    else:
        keep(Tape(outlet("mine", 17, 250, "Data"), values))
    source = connect("lsl")
    assert source.signal == SignalInfo(("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"), 250)
    np.testing.assert_array_equal(samples_and_blocks(source, 750)[0], values[:, :8])
    assert not notices


def test_gpype_is_numbered_and_loses_under_a_twentieth_microvolt_to_its_offset(
    keep, connect, notices
):
    values = eeg(2) + np.array([7e5, -3e5])
    keep(Tape(outlet("gpype_lsl", 2, 250, "", "double64"), values))
    source = connect("lsl")
    assert source.signal.channels == ("Ch1", "Ch2")
    assert "acquisition.montage" in notices[0]
    np.testing.assert_allclose(samples_and_blocks(source, 750)[0], values, rtol=0, atol=0.05)


def test_a_montage_names_and_leaves_out_channels(keep, connect):
    name = unique_name()
    keep(Tape(outlet(name, [("1",), ("2",), ("3",), ("4",)], 250), eeg(4)))
    source = connect(f"lsl:{name}", montage=("t5", "-", "Cz"))
    assert source.signal.channels == ("P7", "Cz")
    np.testing.assert_allclose(samples_and_blocks(source, 750)[0], eeg(4)[:, [0, 2]], atol=1e-4)


def test_a_montage_that_does_not_fit_is_refused(keep, connect):
    name = unique_name()
    keep(Tape(outlet(name, 1, 250), eeg(1)))
    with pytest.raises(UsageError, match=r"acquisition\.montage.*It has 2"):
        connect(f"lsl:{name}", montage=("Cz", "Pz"))


@pytest.mark.parametrize(
    ("declared", "microvolts_per_unit", "inferred"),
    [
        ("Volts", 1e6, None),
        ("mV", 1e3, None),
        ("", 1e6, "volts"),
        ("", 1e3, "millivolts"),
        ("microvolts", 1e6, "volts"),
        ("V", 1.0, "microvolts"),
    ],
)
def test_any_unit_becomes_microvolts_despite_offsets_a_transient_and_dead_channels(
    keep, connect, notices, declared, microvolts_per_unit, inferred
):
    name, values = unique_name(), eeg(4) + 2e5
    values[:250] += 1000 * eeg(4)[:250]
    values[:, 0], values[:, 1] = 0, np.nan
    channels = [(label, declared) for label in ("Fz", "Cz", "Pz", "Oz")]
    keep(Tape(outlet(name, channels, 250, form="double64"), values / microvolts_per_unit))
    samples, _ = samples_and_blocks(connect(f"lsl:{name}"), 750)
    np.testing.assert_allclose(samples, values, rtol=0, atol=0.05)
    assert [notice.split()[-1] for notice in notices] == ([f"{inferred}."] if inferred else [])


def test_no_match_lists_what_was_found_but_not_what_this_process_publishes(keep, connect):
    name = unique_name()
    keep(Amplifier(name))
    keep(Publisher(SignalInfo(("Own",) * 7, 123.0), simulated=True))
    with pytest.raises(SpellerError, match=rf"no signal named 'x'.*{name}.*2 channels") as caught:
        connect("lsl:x", wait_s=1.5)
    assert "123 Hz" not in str(caught.value)


def test_two_eeg_streams_are_listed_as_a_shell_takes_them(keep, connect):
    plain, spaced = unique_name(), f"bed 2 {unique_name()}"
    for name in (plain, spaced):
        keep(Amplifier(name))
    with pytest.raises(SpellerError, match=rf'more than one.* lsl:{plain} or .* "lsl:{spaced}"'):
        connect("lsl")


def test_a_restarted_sender_is_taken_up_after_a_gap_unless_it_changed(keep, connect, notices):
    name = unique_name()
    with closing(Amplifier(name)):
        source = connect(f"lsl:{name}")
        assert not any(block.after_gap for block in read_until(source, len)[1:])
    with closing(Amplifier(name, ("Fz", "Oz"))):
        read_until(source, lambda _: notices)
    assert "other channels" in notices[0]
    keep(Amplifier(name))
    assert [b.after_gap for b in read_until(source, lambda b: len(b) == 2)] == [True, False]


def test_streams_of_one_name_are_told_apart_by_their_computer(keep, connect):
    name = unique_name()
    keep(Amplifier(name))
    with pytest.raises(SpellerError, match="no signal named"):
        connect(f"lsl:{name}@elsewhere", wait_s=0.5)
    assert connect(f"lsl:{name}@{socket.gethostname()}").signal.channels == ("Cz", "Pz")
    keep(Amplifier(name))
    with pytest.raises(SpellerError, match="Stop or rename"):
        connect(f"lsl:{name}")


def test_a_stream_is_not_listed_under_a_name_that_opens_another(keep):
    name = unique_name()
    keep(Amplifier(name))
    keep(Tape(outlet(name, 3, 250, "ACC"), eeg(3)))
    (device,) = (each for each in discover(1.5) if each.source == f"lsl:{name}")
    assert "EEG, 2 channels" in device.description


def test_a_stream_with_no_rate_is_refused_for_that(keep, connect):
    name = unique_name()
    keep(Tape(outlet(name, 2, 0), eeg(2)))
    with pytest.raises(SpellerError, match=r"no regular rate.*Set its rate"):
        connect(f"lsl:{name}", wait_s=1.5)


def test_odd_labels_get_distinct_names_and_other_channels_show_by_unit_or_count(keep, connect):
    labels = ["Fz\x01", "", "Ch2", "Channel 4"]
    channels = [*((label, "[uV]") for label in labels), ("X", "g"), ("Seq",)]
    name, values = unique_name(), eeg(6)
    values[:, 5] = np.arange(750)
    keep(Tape(outlet(name, channels, 250), np.delete(values, 600, 0)))
    source = connect(f"lsl:{name}")
    assert source.signal.channels == ("Fz", "Ch2", "Ch3", "Ch4")
    assert [e.kind for block in samples_and_blocks(source, 750)[1] for e in block.events] == [
        "bridge"
    ]


def test_a_montage_overrules_the_types_of_channels(keep, connect):
    name = unique_name()
    keep(Tape(outlet(name, [("Cz", "uV", "float32")] * 4, 250), eeg(4)))
    source = connect(f"lsl:{name}", montage=("Fz", "EOG", "", "Pz"))
    assert source.signal.channels == ("Fz", "Pz")


def test_a_unit_that_cannot_be_seen_is_said_to_be_assumed(keep, connect, notices):
    name = unique_name()
    keep(Tape(outlet(name, [("Cz",)], 250), eeg(1) * 0))
    connect(f"lsl:{name}")
    assert "microvolts are assumed" in notices[0]


def test_a_connection_that_died_unnoticed_is_opened_again(keep, connect):
    name = unique_name()
    keep(Amplifier(name))
    source = connect(f"lsl:{name}")
    source.read()
    source._inlet.pull = lambda: None  # Loopback has no cable to pull.
    assert read_until(source, len)[0].after_gap


def test_eog_and_triggers_come_beside_the_eeg_and_a_bridge_invents_no_code(keep, connect):
    channels = [("EXG1", "mV", "EOG"), ("Cz", "V"), ("STI 014", "V", "stim"), ("Counter",)]
    name, values = unique_name(), eeg(4) * [1e-3, 1e-6, 1, 1]
    values[:, 2], values[:, 3] = 8 * (np.arange(750) > 600), np.arange(750) % 250
    keep(Tape(outlet(name, channels, 250), np.delete(values, 600, 0)))
    source = connect(f"lsl:{name}")
    assert source.signal.channels == ("Cz",)
    assert source.auxiliary == (Auxiliary("EXG1", "EOG"), Auxiliary("STI 014", "TRIG"))
    _, blocks = samples_and_blocks(source, 750)
    assert not any(block.after_gap for block in blocks[1:])
    eog, codes = np.vstack([block.auxiliary_samples for block in blocks]).T
    np.testing.assert_allclose(eog[:600], eeg(4)[:600, 0], atol=1e-3)
    np.testing.assert_array_equal(codes, values[:, 2])
