"""How fast the decoder types and how it stands up to faults, on real EEG.

    python -m tests.benchmarks.robustness CORPUS [PART...]

The parts are speed, faults, changes, confidence, rest, glance, alarm, waking and day.
CORPUS is a folder of BIDS data sets. Each person's calibration trains a model, and their copy runs
are decoded with no language model. The faults are simulated, and added to the real EEG from the
middle selection on. Only selections from there on are counted.
"""

import sys
from dataclasses import replace
from functools import cache
from itertools import cycle, pairwise
from pathlib import Path

import numpy as np
from sklearn.metrics import roc_auc_score

from acquisition.events import SELECTION_STARTS, Event, Kind
from calibration.training import train, untrained_model
from speller.decoder.core import Decoder
from speller.decoder.outputs import Decision, Selection
from speller.evaluation.performance import minutes_taken, selection_s
from speller.evaluation.reaiming import Player
from speller.keyboard.initial_state import InitialState
from speller.keyboard.keyboard import Keyboard
from speller.keyboard.layout import Layout, read_layout
from speller.settings.load import load_settings
from tests.corpus import runs_of

SETTINGS = load_settings()
MESSAGE = (
    "PLEASE OPEN THE WINDOW BECAUSE IT IS TOO WARM IN HERE AND I WOULD LIKE SOMETHING TO DRINK "
    "THANK YOU FOR COMING TODAY COULD YOU MOVE MY PILLOW A LITTLE HIGHER"
)


def gain(factor):
    return lambda samples, *_: factor * samples


def dead_channels(*names):
    def fault(samples, channels, *_):
        return np.where(np.isin(channels, names), 0, samples)

    return fault


def blinks(samples, channels, times_s, sd_uv, rng):
    """Every two seconds on average, 20 times the EEG at the front and less behind."""
    spread = [{"F": 20, "A": 30, "C": 8, "T": 5}.get(name[0], 3) for name in channels]
    course = np.zeros(len(times_s))
    for peak in rng.integers(len(times_s), size=int(times_s[-1] / 2)):
        near = slice(max(0, peak - 200), peak + 200)
        course[near] += np.exp(-0.5 * ((times_s[near] - times_s[peak]) / 0.07) ** 2)
    return samples + np.outer(course, spread) * sd_uv


def chewing(samples, channels, times_s, sd_uv, rng):
    """For half of every ten seconds: bursts of muscle noise, and the jaw's own swing."""
    swing = (np.sin(2 * np.pi * 1.3 * times_s) * (times_s % 10 < 5))[:, None]
    muscle = 8 * np.maximum(swing, 0) * rng.normal(size=samples.shape)
    return samples + (muscle + 3 * swing * rng.normal(size=len(channels))) * sd_uv


def loose_electrode(samples, channels, times_s, sd_uv, rng):
    """Pz wanders, and jumps about once a second."""
    steps = rng.normal(size=len(samples)) * np.sqrt(times_s[1]) * 10
    steps += 30 * rng.normal(size=len(samples)) * (rng.random(len(samples)) < times_s[1])
    return samples + np.outer(np.cumsum(steps), np.equal(channels, "Pz")) * sd_uv


FAULTS = {
    "none": gain(1),
    "gain x 4": gain(4),
    "gain / 4": gain(1 / 4),
    "PO7 and Cz dead": dead_channels("PO7", "Cz"),
    "blinks": blinks,
    "chewing": chewing,
    "Pz loose": loose_electrode,
}


def late(delay_s):
    return lambda samples, _, times_s, *__: np.roll(samples, round(delay_s / times_s[1]), axis=0)


def swapped(samples, channels, *_):
    other = {"Cz": "PO8", "PO8": "Cz"}
    return samples[:, [channels.index(other.get(name, name)) for name in channels]]


def rhythm(samples, channels, times_s, sd_uv, rng):
    return samples + np.outer(np.sin(6 * np.pi * times_s), sd_uv * rng.normal(size=len(channels)))


CHANGES = {
    "none": gain(1),
    "80 ms early": late(-0.08),
    "150 ms late": late(0.15),
    "inverted": gain(-1),
    "Cz and PO8 swapped": swapped,
    "a 3 Hz rhythm": rhythm,
}


@cache
@cache
def model_of(person):
    return train(runs_of(person, "calibration"), SETTINGS.model)


def selections_of(run):
    """Each as its first event and its flashes."""
    events = [event for event in run.events if event.kind in {*SELECTION_STARTS, Kind.FLASH}]
    starts = [number for number, event in enumerate(events) if event.kind is not Kind.FLASH]
    return [(events[a], events[a + 1 : b]) for a, b in pairwise([*starts, len(events)])]


def decoder_for(person, layout=None, model=None, **changes):
    layout = layout or Layout.of_matrix(runs_of(person, "copy")[0].matrix)
    settings = SETTINGS.decoder.model_copy(update=changes)
    return Decoder(model or model_of(person), settings, Keyboard(InitialState(layout, "none")))


def decode(decoder, run, selections, samples=None):
    """As live: flashing ends at the decision. Gives each selection's start, flashes and result."""
    decoder.begin(run.signal)
    for item in (event for event in run.events if event.kind is Kind.GAP):
        decoder.feed(item)
    decoder.feed(run.samples if samples is None else samples)
    for start, flashes in selections:
        decoder.feed(start)
        for flash in flashes:
            if any(isinstance(output, Decision) for output in decoder.feed(flash)):
                break
        ending = decoder.feed(Event(Kind.SELECT, flashes[-1].sample))
        yield start, flashes, next(output for output in ending if isinstance(output, Selection))


def with_fault(person, fault, clean_share, **changes):
    runs, decoder = runs_of(person, "copy"), decoder_for(person, **changes)
    n_clean = int(clean_share * sum(len(selections_of(run)) for run in runs))
    results = []
    for run in runs:
        selections, samples = selections_of(run), run.samples.copy()
        n_before = max(0, n_clean - len(results))
        if n_before < len(selections):
            rest = samples[selections[n_before][0].sample if n_before else 0 :]
            times_s = np.arange(len(rest)) / run.signal.rate_hz
            sd_uv, rng = model_of(person).classifier.scale_uv, np.random.default_rng(0)
            rest[:] = fault(rest, run.signal.channels, times_s, sd_uv, rng)
        results += decode(decoder, run, selections, samples)
    return results[n_clean:]


def summary(results_by_person):
    rates, outcomes = [], []
    for results in results_by_person:
        cells = [(start.cells[0], selection.decision.cell) for start, _, selection in results]
        own = [0 if cell is None else 1 if cell == target else -1 for target, cell in cells]
        rates.append(max(0, sum(own)) / minutes_taken([s for *_, s in results], SETTINGS))
        outcomes += own
    right, wrong, skipped = map(outcomes.count, (1, -1, 0))
    return f"{np.mean(rates):.2f} net a minute, {right} right, {wrong} wrong, {skipped} skipped"


def speed(people):
    starts = {
        "calibrated": {},
        "calibrated, guard on": {"rest_guard": "on"},
        "no calibration": {"model": untrained_model(SETTINGS.model)},
    }
    for name, start in starts.items():
        results = []
        for person in people:
            decoder, runs = decoder_for(person, **start), runs_of(person, "copy")
            results.append([x for run in runs for x in decode(decoder, run, selections_of(run))])
        print(f"{name}: {summary(results)}", flush=True)


def faults(people):
    for name, fault in FAULTS.items():
        for adapt in (True, False):
            results = [with_fault(person, fault, 0.5, adapt=adapt) for person in people]
            print(f"{name}, {'adapting' if adapt else 'frozen'}: {summary(results)}", flush=True)


def changes(people):
    """Each holds from the first selection on, as on another day."""
    for name, change in CHANGES.items():
        results = [with_fault(person, change, 0, rest_guard="on") for person in people]
        print(f"{name}: {summary(results)}", flush=True)


def confidence(people):
    for threshold in (0.8, 0.9, 0.95, 0.99):
        accepted = []
        for person in people:
            decoder = decoder_for(person, confidence=threshold)
            for run in runs_of(person, "copy"):
                for start, _, selection in decode(decoder, run, selections_of(run)):
                    decision = selection.decision
                    if decision.cell is not None and decision.probability >= threshold:
                        accepted.append((decision.probability, decision.cell == start.cells[0]))
        stated, right = np.mean(accepted, axis=0)
        print(f"accepted at {threshold}: {len(accepted)}, stated {stated:.3f}, right {right:.3f}")


def rest(people):
    """Real resting EEG, used again and again under new flashes of the talking layout."""
    layout, rng = read_layout("talking"), np.random.default_rng(0)
    grid = np.arange(36).reshape(6, 6)
    groups = [tuple(line.tolist()) for line in (*grid, *grid.T)]
    for paused in (False, True):
        typed, seconds = 0, 0.0
        for person in people:
            decoder = decoder_for(person, layout, rest_guard="on")
            pause = [key.action.name for key in decoder.keyboard.keys].index("PAUSE")
            for run in runs_of(person, "copy") * 35:
                if decoder.keyboard.resting != paused:
                    decoder.keyboard.press(pause, 1.0)
                resting = [f for s, each in selections_of(run) if s.kind is Kind.REST for f in each]
                order = np.ravel([rng.permutation(12) for _ in range(len(resting) // 12 + 1)])
                lit = [replace(f, cells=groups[g]) for f, g in zip(resting, order, strict=False)]
                selections = [(Event(Kind.FREE, 0), lit[a : a + 180]) for a in (0, 150, 300)]
                for *_, selection in decode(decoder, run, selections):
                    typed += selection.decision.cell is not None
                    seconds += selection_s(selection.flashes * 0.167, SETTINGS)
        state = "paused" if paused else "guard on"
        print(f"resting, {state}: {typed} keys in {seconds / 3600:.1f} hours", flush=True)


def glance(people, n_trials=150):
    """The first selection after looking away in mid-word: real resting EEG, and English priors."""
    rng, grid = np.random.default_rng(0), np.arange(36).reshape(6, 6)
    groups = [tuple(line.tolist()) for line in (*grid, *grid.T)]
    cuts = [n for n in range(1, len(MESSAGE)) if MESSAGE[n - 1] != " "]
    settings = SETTINGS.decoder.model_copy(update={"rest_guard": "on"})
    for name in ("standard", "talking"):
        layout, typed = read_layout(name), []
        for person in people:
            run = runs_of(person, "copy")[0]
            resting = [f for s, each in selections_of(run) if s.kind is Kind.REST for f in each]
            for _ in range(n_trials):
                keyboard = Keyboard(InitialState(layout, "en", text=MESSAGE[: rng.choice(cuts)]))
                decoder = Decoder(model_of(person), settings, keyboard)
                flashes = resting[rng.integers(len(resting) - 180) :][:180]
                order = np.ravel([rng.permutation(12) for _ in range(15)])
                lit = [replace(f, cells=groups[g]) for f, g in zip(flashes, order, strict=True)]
                typed.append(first_decision(decoder, run, lit).cell is not None)
        print(f"looking away in mid-word, {name}: {sum(typed)} of {len(typed)} typed", flush=True)


def first_decision(decoder, run, flashes):
    """Feeds only the EEG around `flashes`."""
    margin = round(2 * run.signal.rate_hz)
    start = fed = flashes[0].sample - margin
    decoder.begin(run.signal)
    decoder.feed(Event(Kind.FREE, 0))
    for flash in flashes:
        if fed < flash.sample + margin:
            decoder.feed(run.samples[fed : (fed := flash.sample + 4 * margin)])
        for output in decoder.feed(replace(flash, sample=flash.sample - start)):
            if isinstance(output, Decision):
                return output
    return decoder.finish()[0]


def alarm(people):
    """Each recorded selection is aimed at the alarm, one letter further into a message."""
    outcomes, seconds = [], 0.0
    settings = SETTINGS.decoder.model_copy(update={"rest_guard": "on", "adapt": False})
    for number, person in enumerate(people):
        start = 7 * number
        keyboard = Keyboard(InitialState(read_layout("talking"), "en", text=MESSAGE[:start]))
        decoder, letters = Decoder(model_of(person), settings, keyboard), cycle(MESSAGE[start:])
        for run in runs_of(person, "copy"):
            for respond in Player(run, decoder).responses():
                selection = respond([key.action.name for key in keyboard.keys].index("ALARM"))
                seconds += selection_s(selection.flashing_s, SETTINGS)
                outcomes.append(None if selection.cell is None else selection.decision.effect.alarm)
                if selection.cell is not None or keyboard.resting:
                    keyboard.undo()
                    texts = [key.text.upper() for key in keyboard.keys]
                    keyboard.press(texts.index(next(letters)), 1.0)
    called, other, nothing = map(outcomes.count, (True, False, None))
    print(f"alarm: {called} calls at {seconds / called:.0f} s, {other} other keys, {nothing} none")


def waking(people):
    """Each recorded selection is aimed at Wake, in a pause. Those that fail add to the time."""
    times_s = []
    for person in people:
        decoder = decoder_for(person, read_layout("talking"), adapt=False)
        keyboard, woken, alarms, seconds = decoder.keyboard, 0, 0, 0.0
        pause = [key.action.name for key in keyboard.keys].index("PAUSE")
        for run in runs_of(person, "copy"):
            for respond in Player(run, decoder).responses():
                if not keyboard.resting:
                    keyboard.press(pause, 1.0)
                keys = [key.action.name for key in keyboard.keys]
                selection = respond(keys.index("WAKE"))
                seconds += selection_s(selection.flashing_s, SETTINGS)
                woken += not keyboard.resting
                alarms += selection.decision.cell == keys.index("ALARM")
        times_s.append(seconds / woken if woken else np.inf)
        name = f"{person.parent.name}/{person.name}"
        print(f"{name}: woke {woken} times in {seconds:.0f} s, with {alarms} false alarms")
    print(f"waking: median {np.median(times_s):.0f} s, slowest {max(times_s):.0f} s", flush=True)


def day(people):
    """The first half of the selections teaches for 1,000 more; the second half is never learnt."""
    before, after = [], []
    for person in people[::6]:
        run, decoder = runs_of(person, "copy")[0], decoder_for(person)
        selections = selections_of(run)
        taught, unseen = selections[: len(selections) // 2], selections[len(selections) // 2 :]
        for aucs, repeats in ((before, 1), (after, 1000 // len(taught))):
            list(decode(decoder, run, taught * repeats))
            frozen = SETTINGS.decoder.model_copy(update={"adapt": False, "stop_early": False})
            results = list(decode(Decoder(decoder.model, frozen, decoder.keyboard), run, unseen))
            labels = [start.cells[0] in f.cells for start, flashes, _ in results for f in flashes]
            aucs.append(roc_auc_score(labels, np.concatenate([s.scores for *_, s in results])))
    print(f"AUC on unseen letters: {np.mean(before):.3f} at first, {np.mean(after):.3f} at the end")


def main(corpus, *parts):
    people = sorted(Path(corpus).glob("*/sub-*"))
    rests = [p for p in people if any(e.kind is Kind.REST for e in runs_of(p, "copy")[0].events)]
    spellers = [person for person in people if person not in rests]
    for measure in (speed, faults, changes, confidence, rest, glance, alarm, waking, day):
        if not parts or measure.__name__ in parts:
            measure(rests if measure in (rest, glance) else spellers)


if __name__ == "__main__":
    main(*sys.argv[1:])
