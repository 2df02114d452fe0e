"""The system's own programs, run so that none can hang us or outlive us."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event

from acquisition.errors import SpellerError
from acquisition.translatable import Translatable
from speller.output import leash

_POLL_S = 0.05
# A process made so neither changes nor dies with the operator's terminal, and shows no other.
if sys.platform == "win32":
    APART_FROM_TERMINAL = subprocess.CREATE_NO_WINDOW
else:
    APART_FROM_TERMINAL = 0


def run_program(
    command: Sequence[str],
    patience_s: float,
    cancelled: Event,
    line: str = "",
    variables: Mapping[str, str] | None = None,
) -> str:
    """What it prints when fed `line`. Raises SpellerError if it is missing, fails or hangs."""
    name, *arguments = command
    if cancelled.is_set():
        return ""
    if not (path := shutil.which(name)):
        raise SpellerError(Translatable("{program} is not installed", program=name))
    try:
        process = subprocess.Popen(
            [sys.executable, "-I", "-S", leash.__file__, path, *arguments],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, **(variables or {})},
            creationflags=APART_FROM_TERMINAL,
        )
    except OSError as error:  # The system may be out of memory or of processes.
        raise SpellerError(Translatable("{program} failed", program=name)) from error
    with process, ThreadPoolExecutor(1) as reader:
        assert process.stdin
        assert process.stdout
        output = reader.submit(process.stdout.read)
        deadline_s = time.monotonic() + patience_s
        with process.stdin, suppress(OSError):  # A broken pipe is EINVAL on Windows.
            process.stdin.write(f"{line}\n".encode(errors="replace"))
            while not wait([output], _POLL_S).done and not cancelled.is_set():
                if time.monotonic() > deadline_s:
                    raise SpellerError(Translatable("{program} did not finish", program=name))
    printed = output.result().decode(errors="replace")
    if process.returncode and not cancelled.is_set():
        raise SpellerError(Translatable("{program} failed", program=name))
    return printed
