"""Ways to ask the neural model: at leisure, against the clock, or from a cache."""

import hashlib
import json
import logging
import sqlite3
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import closing, suppress
from dataclasses import astuple
from functools import cache, lru_cache
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

import platformdirs

from acquisition.errors import SpellerError
from acquisition.translatable import Translatable
from speller.language.installing import model_folder
from speller.language.prediction import Guess, Guesser

_DEADLINE_S = 0.3
_LATE_IN_A_ROW = 10  # So many are more than a slow start or a busy moment.


def patient_guess(language: str, text: str) -> Guess | None:
    """For a replay or a measurement, where nobody waits."""
    return _shared(model_folder(language), language)(text)


@cache
def _shared(folder: Path, language: str) -> Guesser:
    try:
        return load(folder, language)
    except SpellerError as error:
        logging.getLogger(__name__).warning("%s Until then, simpler prediction stands in.", error)
        return lambda text: None


def load(folder: Path, language: str) -> Callable[[str], Guess]:
    try:
        from speller.language.neural import NeuralModel

        guess = lru_cache(maxsize=64)(NeuralModel(folder, language).guess)
        guess("")  # It reads its prompt now, and shows that it works.
    except Exception as error:  # Its libraries do not name their errors.
        raise SpellerError(
            Translatable(
                "The neural language model in {path} cannot be loaded ({cause}). "
                "Run `speller download`.",
                path=folder,
                cause=str(error),
            )
        ) from error
    return guess


class TimelyGuesser:
    """For a live run. The model loads and works in a thread, and what comes late is dropped."""

    def __init__(
        self, language: str, notify: Callable[[str], None], deadline_s: float = _DEADLINE_S
    ) -> None:
        self._notify, self._deadline_s = notify, deadline_s
        self._requests: SimpleQueue[tuple[str, Future[Guess]] | None] = SimpleQueue()
        self._n_late = 0
        self._thread = Thread(target=self._serve, args=(language,), daemon=True)
        self._thread.start()

    def __call__(self, text: str) -> Guess | None:
        if not self._thread.is_alive():
            return None
        answer: Future[Guess] = Future()
        self._requests.put((text, answer))
        try:
            guess = answer.result(self._deadline_s)
        except TimeoutError:
            self._n_late += 1
            if self._n_late == _LATE_IN_A_ROW:
                self._notify(
                    Translatable(
                        "The neural language model keeps answering too late, so simpler "
                        "prediction stands in. Close other programs."
                    )
                )
            return None
        self._n_late = 0
        return guess

    def close(self) -> None:
        self._requests.put(None)
        self._thread.join(5)  # Python aborts if it exits while the runtime is at work.

    def _serve(self, language: str) -> None:
        try:
            guess = load(model_folder(language), language)
            while request := self._requests.get():
                if self._requests.empty():  # Otherwise the text has moved on.
                    request[1].set_result(guess(request[0]))
        except Exception as error:  # Whatever went wrong, the person must be able to go on.
            cause = error if isinstance(error, SpellerError) else f"Prediction failed ({error!r})."
            self._notify(
                Translatable("{problem} Spelling goes on, with simpler prediction.", problem=cause)
            )


def cached_guess(language: str, text: str) -> Guess | None:
    """For measuring only: the cache is on disk, where a person's own words must never go."""
    path = platformdirs.user_cache_path("speller", appauthor=False) / "predictions.sqlite"
    key = hashlib.sha256(_version(model_folder(language)) + text.encode()).digest()
    with suppress(OSError, sqlite3.Error):  # Without it, measuring is only slower.
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, isolation_level=None)) as store:
            store.execute("PRAGMA synchronous = OFF")
            store.execute("CREATE TABLE IF NOT EXISTS guesses (key BLOB PRIMARY KEY, guess TEXT)")
            if row := store.execute("SELECT guess FROM guesses WHERE key = ?", [key]).fetchone():
                return Guess(*json.loads(row[0]))
            if guess := patient_guess(language, text):
                entry = json.dumps(astuple(guess))
                store.execute("INSERT OR IGNORE INTO guesses VALUES (?, ?)", [key, entry])
    return patient_guess(language, text)


@cache
def _version(folder: Path) -> bytes:
    """It changes with the installed model, the prompts, and the code that asks."""
    here = Path(__file__).parent
    sources = [here / "neural.py", here / "network.py", *sorted(here.glob("prompts/*"))]
    stamp = f"{folder} {folder.stat().st_mtime_ns}".encode()
    return hashlib.sha256(stamp + b"".join(path.read_bytes() for path in sources)).digest()
