"""A small process that calls the carer if the supervisor dies or freezes.

The supervisor keeps telling it which sound that would take. The system closes their pipe however
the supervisor dies.
"""

import os
import subprocess
import sys
import time
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from threading import Thread

from speller.live.signals import ignore_terminal, shield_children
from speller.output.programs import APART_FROM_TERMINAL
from speller.output.siren import Siren, Sound

_SOUNDS = (None, *Sound)
_BEAT_S = 0.5
_MOST_MISSED_BEATS = 40  # Counted, since time in which we did not run either is nobody's fault.
_RINGING_S = 120.0  # No window is left in which to acknowledge it.


class Sentinel:
    def __init__(self) -> None:
        shield_children()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            creationflags=APART_FROM_TERMINAL,  # Windows ends all that a closed terminal held.
        )
        self._sound: Sound | None = None
        self._due_s = 0.0

    def beat(self, sound: Sound | None) -> None:
        """We are alive, and `sound` is to follow if that ends."""
        if sound is not self._sound or time.monotonic() > self._due_s:
            self._sound, self._due_s = sound, time.monotonic() + _BEAT_S
            assert self._process.stdin
            with suppress(OSError):  # Its own death stops nobody's spelling.
                self._process.stdin.write(bytes([_SOUNDS.index(sound)]))

    def close(self) -> None:
        with self._process:
            self._process.kill()
            self._process.wait()


def _stand_guard() -> None:
    ignore_terminal()
    beats: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        while beat := os.read(0, 1):
            beats.put(beat)
        beats.put(b"")

    Thread(target=listen, daemon=True).start()
    sound, n_missed = None, 0
    with closing(Siren()) as siren:
        while True:
            try:
                if not (beat := beats.get(timeout=_BEAT_S)):
                    break
                sound, n_missed = _SOUNDS[beat[0]], 0
            except Empty:
                n_missed += 1
            siren.play(sound if n_missed > _MOST_MISSED_BEATS else None)
        if sound:
            siren.play(sound)
            with suppress(OSError):
                print(
                    "speller has died, so the person cannot type. Start it again.", file=sys.stderr
                )
            until_s = time.monotonic() + _RINGING_S
            while time.monotonic() < until_s and not siren.rings_in_vain:
                time.sleep(_BEAT_S)


if __name__ == "__main__":
    _stand_guard()
