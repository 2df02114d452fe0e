"""The language model's load time, memory and time a selection.

    python -m tests.benchmarks.language [SENTENCES]

It measures the neural model if `speller download` has fetched it, and otherwise the trigrams.
Times are of the CPU. The keyboard has learnt as many words as it ever keeps.
With a file of sentences, it also counts the selections of a typist who never errs.
"""

import sys
import time
from pathlib import Path

import numpy as np
import psutil

from speller.evaluation.typist import Typist, measuring_keyboard, read_sentences
from speller.keyboard.initial_state import InitialState
from speller.keyboard.keyboard import Keyboard
from speller.keyboard.layout import read_layout
from speller.language.own import OwnWords
from speller.language.word_models import load_language
from speller.settings.load import load_settings

SENTENCES = [
    "THE TRAIN TO EDINBURGH LEAVES BEFORE NOON",
    "SHE PAINTED THE KITCHEN YELLOW LAST SPRING",
    "KWABENA THINKS THAT THE REFEREE WAS WRONG",
]
PREDICTIONS = [("trigrams", "talking"), ("built_in", "talking"), ("built_in", "talking6")]


def full_memory():
    words = load_language("en").common_words()
    own = OwnWords({}, [])
    own.follow(" ".join(np.random.default_rng(0).choice(words[::5], 10_000)))
    return own.learnt()


def characters_a_selection(path, layout, settings):
    keyboard, n_characters, n_selections = measuring_keyboard(layout, settings), 0, 0
    for sentence in read_sentences(path, layout, "en"):
        typist = Typist(keyboard, sentence)
        while (cell := typist.aim()) is not None:
            keyboard.press(cell, 0.97)
            n_selections += 1
        n_characters += typist.n_right
    return n_characters / n_selections


def main():
    layout, process = read_layout("talking"), psutil.Process()
    before_mb, start_s = process.memory_info().rss / 1e6, time.process_time()
    Keyboard(InitialState(layout, "en")).prior()
    load_s, added_mb = time.process_time() - start_s, process.memory_info().rss / 1e6 - before_mb
    print(f"Loads in {load_s:.2f} s, and adds {added_mb:.0f} MB.")

    keyboard = Keyboard(InitialState(layout, "en", learnt=full_memory(), learn=True))
    times_ms = []
    for sentence in SENTENCES * 10:
        typist = Typist(keyboard, sentence)
        while (cell := typist.aim()) is not None:
            start_s = time.process_time()
            keyboard.press(cell, 0.97)
            keyboard.prior()
            times_ms.append(1000 * (time.process_time() - start_s))
    median, slow, slowest = np.percentile(times_ms, [50, 99, 100])
    print(f"A selection: median {median:.1f} ms, 99% {slow:.1f} ms, slowest {slowest:.1f} ms.")
    print(f"In the end it adds {process.memory_info().rss / 1e6 - before_mb:.0f} MB.")


if __name__ == "__main__":
    main()
    for path in map(Path, sys.argv[1:]):
        for model, name in PREDICTIONS:
            settings = load_settings().changed("keyboard", language_model=model)
            rate = characters_a_selection(path, read_layout(name), settings)
            print(f"{model}, {name}: {rate:.2f} characters a selection.")
