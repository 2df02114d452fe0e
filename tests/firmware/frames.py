"""docs/amplifier.md, read apart from the product's driver."""

import binascii
from typing import NamedTuple

OVERFLOW, TRIGGER, PHOTODIODE, TEST, IDENTITY = 0x01, 0x02, 0x04, 0x08, 0x80


class Frame(NamedTuple):
    flags: int
    counter: int
    values: list[int]


def parse(data):
    frames = []
    for start in range(0, len(data), 24):
        frame = bytes(data[start : start + 24])
        assert frame[:2] == b"\xa5\x5a"
        assert frame[22:] == binascii.crc_hqx(frame[:22], 0xFFFF).to_bytes(2, "little")
        packed = int.from_bytes(frame[7:22], "little")
        values = [packed >> 12 * channel & 0xFFF for channel in range(10)]
        frames.append(Frame(frame[2], int.from_bytes(frame[3:7], "little"), values))
    return frames


def sawtooth(counter):
    return [(16 * counter + 256 * channel) % 4096 for channel in range(10)]


def receive(host, ms):
    """What a host that keeps up gets in that time."""
    data = b""
    for _ in range(ms):
        host.wait(1)
        while packet := host.read():
            data += packet
    return parse(data)
