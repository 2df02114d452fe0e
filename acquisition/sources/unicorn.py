"""The g.tec Unicorn, straight over its Bluetooth serial port."""

import re
import time

import numpy as np

from acquisition.channels import UNICORN_MONTAGE
from acquisition.signal import SignalInfo
from acquisition.source import Device, Request
from acquisition.sources.framed import Dialect, FramedSource
from acquisition.sources.framing import FrameFinder, Scans
from acquisition.sources.link import Link, NotReadyError
from acquisition.sources.serial_port import SerialLink, ports
from acquisition.translatable import Translatable

_START = bytes.fromhex("617C87")
_STOP = bytes.fromhex("635CC5")
_HEADER = bytes.fromhex("C000")
_FOOTER = b"\r\n"
_FRAME = np.dtype(
    [
        ("header", "V2"),
        ("battery", "u1"),
        ("eeg", "u1", (8, 3)),
        ("motion", "V12"),
        ("counter", "<u4"),
        ("footer", "V2"),
    ]
)
_MICROVOLTS_PER_COUNT = 4500000 / 50331642
_ANSWER_S = 5.0
# macOS names the port after the headset, as in /dev/cu.UN-20230512.
_NAME = re.compile(r"\bUN-\d{4}|unicorn", re.IGNORECASE)


def _new_finder() -> FrameFinder:
    return FrameFinder(_HEADER, _FRAME.itemsize, lambda frame: frame.endswith(_FOOTER))


def _decode(frames: list[bytes]) -> Scans:
    fields = np.frombuffer(b"".join(frames), _FRAME)
    counts = fields["eeg"].astype(np.int64) @ np.array([1 << 16, 1 << 8, 1])
    counts -= (counts >> 23) << 24
    samples = (counts * _MICROVOLTS_PER_COUNT).astype(np.float32)
    return Scans(fields["counter"].astype(np.int64), samples)


def _start(link: Link) -> bytes:
    """A frame is the proof: a headset that was left running need not acknowledge a start."""
    link.write(_START)
    finder, received = _new_finder(), b""
    deadline_s = time.perf_counter() + _ANSWER_S
    while time.perf_counter() < deadline_s:
        data = link.read()
        received += data
        if finder.feed(data):
            return received
    link.write(_STOP)
    raise NotReadyError(
        Translatable(
            "No Unicorn answers on {port}. Switch it on, and check that this is its port: "
            "on Windows, the outgoing one of the two that pairing makes.",
            port=link.name,
        )
    )


DIALECT = Dialect(
    "the Unicorn",
    SignalInfo(UNICORN_MONTAGE, 250.0),
    counter_bits=32,
    start=_start,
    stop_command=_STOP,
    new_finder=_new_finder,
    decode=_decode,
)


def connect(address: str, request: Request) -> FramedSource:
    return FramedSource(DIALECT, lambda: SerialLink(address), request)


def discover(wait_s: float) -> list[Device]:
    """Windows and Linux do not say what is behind a Bluetooth port, so each is a candidate."""
    devices = []
    for port in ports():
        source = f"unicorn:{port.device}"
        if _NAME.search(f"{port.device} {port.description}"):
            devices.append(Device(source, Translatable("g.tec Unicorn, paired over Bluetooth")))
        elif "rfcomm" in port.device or _is_outgoing_bluetooth(port.hwid):
            guess = Translatable("a Bluetooth serial port, which may be a g.tec Unicorn")
            devices.append(Device(source, guess))
    return devices


def _is_outgoing_bluetooth(hardware_id: str) -> bool:
    """Windows gives an incoming port a remote address of zeros."""
    return hardware_id.startswith("BTHENUM") and "&000000000000_" not in hardware_id
