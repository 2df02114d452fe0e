"""The board's commands and frames, as docs/amplifier.md defines them."""

import time
from binascii import crc_hqx
from functools import partial

import numpy as np

from acquisition.errors import SpellerError
from acquisition.events import Kind
from acquisition.signal import SignalInfo
from acquisition.sources.framed import Dialect
from acquisition.sources.framing import FrameFinder, Scans
from acquisition.sources.link import Link, NotReadyError
from acquisition.translatable import Translatable

VENDOR_ID, PRODUCT_ID = 0x1209, 0x0001
PRODUCT = "speller amplifier"

_VERSION = 1
_SIGNAL = SignalInfo(("Fz", "Cz", "Pz", "Oz", "C3", "C4", "P3", "P4", "PO7", "PO8"), 1000.0)
_IDENTIFY, _START, _STOP = b"I", b"S", b"X"
_OVERFLOW, _TRIGGER, _LIGHT, _IDENTITY = 0x01, 0x02, 0x04, 0x80
_SYNC = b"\xa5\x5a"
_FRAME = np.dtype(
    [("sync", "V2"), ("flags", "u1"), ("counter", "<u4"), ("pairs", "u1", (5, 3)), ("crc", "V2")]
)
_ZERO_COUNTS = 2048
_MICROVOLTS_PER_COUNT = 5e6 / 4096
_ANSWER_S = 1.0


def dialect(gain: float) -> Dialect:
    """`gain` is that of the analog board."""
    return Dialect(
        f"the {PRODUCT}",
        _SIGNAL,
        counter_bits=32,
        start=_start,
        stop_command=_STOP,
        new_finder=partial(_new_finder, identity=False),
        decode=partial(_decode, gain=gain),
    )


def _new_finder(*, identity: bool) -> FrameFinder:
    def is_wanted(frame: bytes) -> bool:
        intact = crc_hqx(frame[:-2], 0xFFFF) == int.from_bytes(frame[-2:], "little")
        return intact and bool(frame[2] & _IDENTITY) == identity

    return FrameFinder(_SYNC, _FRAME.itemsize, is_wanted)


def _decode(frames: list[bytes], gain: float) -> Scans:
    fields = np.frombuffer(b"".join(frames), _FRAME)
    pairs = fields["pairs"].astype(np.int64) @ np.array([1, 1 << 8, 1 << 16])
    counts = np.stack([pairs & 0xFFF, pairs >> 12], axis=-1).reshape(len(frames), -1)
    flags = fields["flags"]
    return Scans(
        fields["counter"].astype(np.int64),
        ((counts - _ZERO_COUNTS) * (_MICROVOLTS_PER_COUNT / gain)).astype(np.float32),
        {Kind.TRIGGER: flags & _TRIGGER != 0, Kind.LIGHT: flags & _LIGHT != 0},
        bool((flags & _OVERFLOW).any()),
    )


def _start(link: Link) -> bytes:
    version = _identify(link)
    if version != _VERSION:
        mend = "Update speller, or flash" if version > _VERSION else "Flash"
        raise SpellerError(
            f"The amplifier on {link.name} speaks protocol version {version}, and this speller "
            f"speaks version {_VERSION}. {mend} the firmware that came with it (docs/amplifier.md)."
        )
    link.write(_START)
    return b""  # Whatever came before the start is stale.


def _identify(link: Link) -> int:
    link.write(_STOP + _IDENTIFY)
    finder = _new_finder(identity=True)
    deadline_s = time.perf_counter() + _ANSWER_S
    while time.perf_counter() < deadline_s:
        for frame in finder.feed(link.read()):
            return frame[3]
    raise NotReadyError(
        Translatable(
            "No speller amplifier answers on {port}. Check that this is its port, unplug it and "
            "plug it in again, or flash its firmware (docs/amplifier.md).",
            port=link.name,
        )
    )
