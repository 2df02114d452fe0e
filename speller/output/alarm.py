"""The sound that calls the carer. It needs no voice."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path
from threading import Event

from acquisition.errors import SpellerError
from acquisition.translatable import Translatable
from speller.output.programs import run_program

# Four beeps of square waves at 520 and 780 Hz, which carry on a small loudspeaker.
# It is not made when needed: a full disk may be the very reason for the alarm.
CALL_SOUND = Path(__file__).with_name("alarm.wav")
_BELL_S = 0.5
_BURSTS = 8
_PATIENCE_S = 6.0
NO_SOUND = Translatable(
    "The alarm can only ring the terminal's bell. Check the loudspeaker. "
    "On Linux, install a player: sudo apt install alsa-utils"
)
_PLAYERS = ("afplay",) if sys.platform == "darwin" else ("paplay", "pw-play", "aplay")


def sound_alarm(cancelled: Event | None = None) -> bool:
    """Block for about ten seconds while it sounds. False if only the terminal's bell was left."""
    cancelled = cancelled or Event()
    played = False
    for _ in range(_BURSTS):
        if cancelled.is_set() or not (played := play_once(CALL_SOUND, cancelled)):
            break
    if played or cancelled.is_set():
        return True
    for _ in range(_BURSTS):
        ring_bell()
        cancelled.wait(_BELL_S)
    return False


def ring_bell() -> None:
    with suppress(OSError):  # The terminal may be gone too.
        print("\a", end="", file=sys.stderr, flush=True)


def player() -> str | None:
    """What would play it first, if anything can."""
    return "winsound" if sys.platform == "win32" else next(filter(shutil.which, _PLAYERS), None)


def play_once(path: Path, cancelled: Event) -> bool:
    """Blocks. False if nothing could play it."""
    if sys.platform == "win32":
        import winsound

        with suppress(RuntimeError):
            winsound.PlaySound(str(path), winsound.SND_FILENAME)
            return True
    else:
        for program in _PLAYERS:
            with suppress(SpellerError):
                run_program([program, str(path)], _PATIENCE_S, cancelled)
                return True
    return False
