"""Any board that BrainFlow drives, such as OpenBCI's. It needs the extra named `brainflow`."""

import os
import re
import time
from contextlib import suppress
from importlib import import_module, resources
from typing import Any

import numpy as np
from numpy.typing import NDArray

from acquisition import limits
from acquisition.errors import SpellerError, UsageError
from acquisition.extras import how_to_install
from acquisition.lsl.counter import Counter, counts_samples
from acquisition.signal import SignalInfo
from acquisition.source import Device, Request
from acquisition.sources.framed import Dialect, FramedSource
from acquisition.sources.framing import FrameFinder, Scans
from acquisition.sources.link import Link, NotReadyError
from acquisition.sources.serial_port import ports
from acquisition.translatable import Translatable

_POLL_S = 0.005
_ANSWER_S = 5.0
_PROBE_S = 0.5
_BUFFER_S = 60
_OPENBCI_DONGLE = 0x0403, 0x6015
_PORT_FIELDS = (
    r"(?P<ip_address>\d+(\.\d+){3})(:(?P<ip_port>\d{1,5}))?",
    r"(?P<mac_address>[0-9a-f]{2}([:-][0-9a-f]{2}){5}|[0-9a-f]{8}(-[0-9a-f]{4,12}){4})",
    r"(?P<serial_port>com\d+|[/\\].+)",
)


class _Board:
    """What BrainFlow says of one kind of board."""

    def __init__(self, name: str) -> None:
        self.library = _library()
        boards = _eeg_boards(self.library)
        wanted = _spelling(name)
        found = [key for key, number in boards.items() if wanted == key or name == str(number)]
        if not found:
            raise UsageError(
                f"BrainFlow has no board {name!r} with EEG. Use one of: {', '.join(boards)}. "
                "To play back a file, give --source brainflow:BOARD:FILE."
            )
        self.name, self.id = found[0], boards[found[0]]
        layout = self.library.BoardShim.get_board_descr(self.id)
        self.counter_row = layout.get("package_num_channel", 0)
        self.n_rows = layout["num_rows"]
        eeg = layout["eeg_channels"]
        eog = [row for row in layout.get("eog_channels", []) if row not in eeg]
        self.rows = [*eeg, *eog]
        names = layout.get("eeg_names", "").split(",")
        if len(names) != len(eeg) or not all(names):
            names = [f"Ch{number}" for number in range(1, len(eeg) + 1)]
        names += [f"EOG{number}" for number in range(1, len(eog) + 1)]
        self.signal = SignalInfo(tuple(names), float(layout["sampling_rate"]))


class _Session:
    """A board as a link. Each frame is float64: a count of samples, and then the channels."""

    def __init__(self, board: _Board, port: str, is_file: bool) -> None:
        self.name = port or "BrainFlow"
        self._board, self._library = board, board.library
        self._counter: Counter | None = None
        self._n_samples = 0
        params = self._library.BrainFlowInputParams()
        board_id = board.id
        if is_file:
            params.file, params.master_board = port, board.id
            board_id = self._library.BoardIds.PLAYBACK_FILE_BOARD
        else:
            vars(params).update(_port_fields(port))
        self._shim = self._library.BoardShim(int(board_id), params)
        try:
            self._shim.prepare_session()
            self._shim.start_stream(round(_BUFFER_S * board.signal.rate_hz))
        except self._library.BrainFlowError as error:
            self.close()
            where = f"{board.name} on {port}" if port else board.name
            raise NotReadyError(
                Translatable(
                    "BrainFlow cannot open {device} ({cause}). Switch it on, close other "
                    "programs that use it, and give its serial port or address, "
                    "as in --source brainflow:{board}:PORT.",
                    device=where,
                    cause=str(error),
                    board=board.name,
                )
            ) from error

    def start(self) -> bytes:
        """Some boards number their samples, and others only their packets. The first show which."""
        rows = self._take()
        deadline_s = time.perf_counter() + _ANSWER_S
        while rows.shape[1] < _PROBE_S * self._board.signal.rate_hz:
            if time.perf_counter() > deadline_s:
                raise NotReadyError(
                    Translatable(
                        "BrainFlow opened {board}, but it sends next to nothing. "
                        "Check its battery, and that this is the right board.",
                        board=self._board.name,
                    )
                )
            rows = np.hstack([rows, self._take()])
        if counts_samples(rows[self._board.counter_row]):
            self._counter = Counter()
        return self._frames(rows)

    def read(self) -> bytes:
        rows = self._take()
        return self._frames(rows) if rows.size else b""

    def write(self, data: bytes) -> None:
        """BrainFlow itself starts and stops the board."""

    def close(self) -> None:
        with suppress(self._library.BrainFlowError):
            self._shim.release_session()
        # Or its finalizer would release the next session, which BrainFlow files under the same key.
        self._shim.is_prepared = lambda: False

    def _take(self) -> NDArray[np.float64]:
        time.sleep(_POLL_S)
        try:
            if not self._shim.get_board_data_count():
                return np.empty((self._board.n_rows, 0))
            return np.asarray(self._shim.get_board_data())
        except self._library.BrainFlowError as error:
            raise OSError(str(error)) from error

    def _frames(self, rows: NDArray[np.float64]) -> bytes:
        counts = self._n_samples + np.arange(rows.shape[1])
        self._n_samples += rows.shape[1]
        if self._counter:
            counts = self._counter.follow(rows[self._board.counter_row])
        return np.vstack([counts, rows[self._board.rows]]).T.tobytes()


def connect(address: str, request: Request) -> FramedSource:
    """`address` is `BOARD` or `BOARD:PORT`. A `PORT` that is a file is played back."""
    name, _, port = address.partition(":")
    board = _Board(name)
    n_channels = len(board.rows)
    limits.check_signal(f"BrainFlow's board {board.name}", n_channels, board.signal.rate_hz)
    is_file = _is_file(port)
    if board.name == "synthetic" and port and not is_file:
        raise SpellerError(f"There is no file {port} to play back. Check the path.")
    dialect = Dialect(
        f"the {board.name} board",
        board.signal,
        counter_bits=62,
        start=_start,
        stop_command=b"",
        new_finder=lambda: FrameFinder(b"", 8 * (1 + n_channels), lambda _: True),
        decode=_decode,
        simulated=is_simulated(address),
    )
    return FramedSource(dialect, lambda: _Session(board, port, is_file), request)


def is_simulated(address: str) -> bool:
    name, _, port = address.partition(":")
    return _spelling(name) == "synthetic" or name == "-1" or _is_file(port)


def discover(wait_s: float) -> list[Device]:
    """BrainFlow cannot search without connecting. Other gadgets have this dongle's chip too."""
    guess = Translatable("a serial port, which may be an OpenBCI dongle")
    return [
        Device(f"brainflow:cyton:{port.device}", guess)
        for port in ports()
        if (port.vid, port.pid) == _OPENBCI_DONGLE
    ]


def _is_file(port: str) -> bool:
    return os.path.isfile(port)  # noqa: PTH113  pathlib raises for a port that it may not open.


def _start(link: Link) -> bytes:
    assert isinstance(link, _Session)
    return link.start()


def _decode(frames: list[bytes]) -> Scans:
    values = np.frombuffer(b"".join(frames)).reshape(len(frames), -1)
    with np.errstate(over="ignore"):
        return Scans(values[:, 0].astype(np.int64), values[:, 1:].astype(np.float32))


def _library() -> Any:
    try:
        library: Any = import_module("brainflow.board_shim")
        # It asks for the files of a module, which Python 3.11 gives only for a package, and then
        # turns to pkg_resources, which setuptools has dropped.
        library.files = lambda _: resources.files("brainflow")
        library.BoardShim.disable_board_logger()
    except ModuleNotFoundError as error:
        raise SpellerError(
            f"This source needs {error.name}, which comes with speller's brainflow extra. "
            + how_to_install("brainflow")
        ) from error
    except OSError as error:
        raise SpellerError(f"BrainFlow does not load on this computer: {error}.") from error
    return library


def _eeg_boards(library: Any) -> dict[str, int]:
    boards = {}
    for board in library.BoardIds:
        with suppress(library.BrainFlowError):
            if library.BoardShim.get_board_descr(board).get("eeg_channels"):
                boards[_spelling(board.name)] = int(board)
    return boards


def _spelling(name: str) -> str:
    """`CYTON_DAISY_BOARD` and `cyton-daisy` are `cyton_daisy`."""
    return name.lower().replace("-", "_").replace("_board", "")


def _port_fields(port: str) -> dict[str, str | int]:
    """Which of BrainFlow's input parameters a port is, by its look."""
    for pattern in _PORT_FIELDS:
        if match := re.fullmatch(pattern, port, re.IGNORECASE):
            given = {field: text for field, text in match.groupdict().items() if text}
            return {name: int(text) if name == "ip_port" else text for name, text in given.items()}
    return {"serial_number": port}
