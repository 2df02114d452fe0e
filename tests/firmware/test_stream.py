"""Commands and frames, as docs/amplifier.md gives them."""

import re
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from tests.firmware.build import FIRMWARE
from tests.firmware.chips import GccChip, set_register
from tests.firmware.frames import (
    IDENTITY,
    OVERFLOW,
    PHOTODIODE,
    TEST,
    TRIGGER,
    parse,
    receive,
    sawtooth,
)
from tests.firmware.usb_host import UsbHost

_PAGE = (FIRMWARE.parent / "docs/amplifier.md").read_text("utf-8")
IDENTITY_EXAMPLE, SAMPLE_EXAMPLE = map(bytes.fromhex, re.findall(r"^    (A5 5A .*)", _PAGE, re.M))


def steps(frames):
    return [later.counter - earlier.counter for earlier, later in pairwise(frames)]


def test_it_is_silent_until_asked_and_identifies_itself_as_documented(host):
    host.write(bytes(byte for byte in range(256) if byte not in b"ISTX"))
    assert receive(host, 3) == []
    host.write(b"XI")
    assert host.read() == IDENTITY_EXAMPLE
    assert receive(host, 3) == []


def test_the_documented_sample_is_what_it_sends(gcc_host):
    set_register(gcc_host.chip, "PORTD", 0b01)
    gcc_host.wait(1000 - gcc_host.ms_to_attach)
    gcc_host.write(b"T")
    gcc_host.wait(1)
    assert gcc_host.read() == SAMPLE_EXAMPLE


def test_the_test_signal_arrives_whole_through_every_slot_of_the_ring(host):
    host.write(b"T")
    frames = receive(host, 70)
    assert len(frames) >= 70
    assert set(steps(frames)) == {1}
    assert all(frame == (TEST, frame.counter, sawtooth(frame.counter)) for frame in frames)


def test_all_twelve_bits_and_both_digital_inputs_arrive(gcc_host):
    gcc_host.write(b"S")
    for shift, flags in enumerate([0, TRIGGER, PHOTODIODE, TRIGGER | PHOTODIODE]):
        values = [0, 4095, *(1 << bit + shift for bit in range(1, 9))]
        gcc_host.chip.inputs[:] = values
        set_register(gcc_host.chip, "PORTD", shift)
        [frame] = receive(gcc_host, 1)
        assert (frame.flags, frame.values) == (flags, values)


def test_a_host_that_is_60_ms_late_loses_nothing(host):
    host.write(b"T")
    host.wait(60)
    frames = receive(host, 2)
    assert len(frames) >= 62
    assert set(steps(frames)) == {1}
    assert all(frame == (TEST, frame.counter, sawtooth(frame.counter)) for frame in frames)


def test_stop_and_start_discard_what_waited_and_identify_goes_first(host):
    host.write(b"T")
    host.wait(70)
    host.write(b"I")
    assert parse(host.read())[0].flags == TEST  # The engine already held this packet.
    assert host.read() == IDENTITY_EXAMPLE
    host.write(b"X")
    assert len(receive(host, 3)) <= 2
    host.write(b"S")
    assert {frame.flags for frame in receive(host, 3)} == {0}


@given(st.lists(st.tuples(st.integers(0, 150), st.integers(0, 40)), max_size=8))
def test_however_the_host_dawdles_exactly_the_frames_after_a_loss_are_flagged(library, turns):
    host = UsbHost(GccChip(library))
    host.write(b"T")
    frames = receive(host, 1)
    for ms, packets in turns:
        host.wait(ms)
        frames += parse(b"".join(host.read() for _ in range(packets)))
    frames += receive(host, 2)
    assert frames[-1].counter - frames[0].counter == sum(ms for ms, _ in turns) + 2
    assert [bool(frame.flags & OVERFLOW) for frame in frames[1:]] == [s > 1 for s in steps(frames)]
    assert all(frame.values == sawtooth(frame.counter) for frame in frames)
    assert not any(frame.flags & IDENTITY for frame in frames)


def test_the_watchdog_is_fed_only_while_both_the_loop_and_the_scans_run(gcc_host):
    chip = gcc_host.chip
    gcc_host.wait(5)
    assert chip.watchdog_ms.value == 0
    for _ in range(5):
        chip.scan()
    assert chip.watchdog_ms.value == 5
    set_register(chip, "T2CON", 0)
    set_register(chip, "PIR1", 0)
    chip.loop()
    gcc_host.wait(7)
    assert chip.watchdog_ms.value == 7
