"""Repeat a sound that calls the carer, for as long as it is wanted."""

import time
from collections.abc import Callable
from enum import Enum
from threading import Event, Thread

from speller.output.alarm import CALL_SOUND, play_once, ring_bell

_PERIOD_S = 1.5
_BELLS_IN_VAIN = 3


class Sound(Enum):
    HELP = CALL_SOUND
    FAILURE = CALL_SOUND.with_name("failure.wav")
    """Three long falling tones, where a call for help is quick beeps."""


class Siren:
    def __init__(self, on_mute: Callable[[], object] = lambda: None) -> None:
        """`on_mute` is called from another thread, whenever a sound finds that nothing can play."""
        self._on_mute = on_mute
        self._sound: Sound | None = None
        self._ended = Event()
        self._thread: Thread | None = None
        self._n_bells = 0

    @property
    def rings_in_vain(self) -> bool:
        """Whether only the terminal's bell has rung, several times over."""
        return self._n_bells >= _BELLS_IN_VAIN

    def play(self, sound: Sound | None) -> None:
        """In place of the one before. None is silence."""
        if sound is self._sound:
            return
        self._ended.set()
        if self._thread:
            self._thread.join()
        self._sound, self._ended, self._n_bells = sound, Event(), 0
        if sound:
            self._thread = Thread(target=self._repeat, args=(sound,), daemon=True)
            self._thread.start()

    def close(self) -> None:
        self.play(None)

    def _repeat(self, sound: Sound) -> None:
        while not self._ended.is_set():
            next_s = time.monotonic() + _PERIOD_S
            if play_once(sound.value, self._ended):
                self._n_bells = 0
            elif not self._ended.is_set():
                ring_bell()
                self._n_bells += 1
                if self._n_bells == 1:
                    self._on_mute()
            self._ended.wait(next_s - time.monotonic())
