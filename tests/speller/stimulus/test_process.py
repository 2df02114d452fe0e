"""Through a real window under Xvfb."""

import time
from dataclasses import replace

import pytest

from acquisition.errors import SpellerError, UsageError
from acquisition.events import Event, Kind
from acquisition.matrix import STANDARD
from speller.decoder.outputs import Decision
from speller.live.messages import Alarm, Board, Command, FrameTiming, Gaze, Phase, Role, SignalState
from speller.live.plan import Plan, Task
from speller.people.person import Person
from speller.settings.load import assignment_layer, load_settings
from speller.stimulus.geometry import Geometry
from speller.stimulus.palette import Palette
from tests.speller.stimulus.screen import await_keys, await_pixel, stimulus, xdotool

PALETTE = Palette.of(load_settings().screen)


def plan(task, *assignments, matrix=STANDARD, **fields):
    quick = ("flashing.settle_s=0", "flashing.selection_pause_s=0.5", *assignments)
    settings = load_settings([assignment_layer(each) for each in quick])
    return Plan(task, settings, matrix, simulated=True, **fields)


def make_ready(screen):
    screen.tell(Role.ACQUISITION, SignalState(flowing=True))
    screen.tell(Role.DECODER, Board(STANDARD, ""))


def test_keys_and_pointer_steer_free_spelling(display, capfd):
    with stimulus(plan(Task.FREE)) as screen:
        make_ready(screen)
        screen.expect(Phase.READY)
        box = Geometry(1280, 800).keys(STANDARD)[8]
        xdotool("mousemove", box.left + 20, box.top + 20)
        screen.expect(Gaze(8))
        xdotool("mousemove", 3, 3)
        screen.expect(Gaze(None))
        before_s = time.perf_counter()
        xdotool("key", "space")
        assert before_s < screen.expect(Kind.FLASH).time_s < time.perf_counter()
        xdotool("key", "space")
        screen.expect(Kind.PAUSE)
        screen.tell(Role.DECODER, Decision(8, "I", 1, 0.99, 0), Board(STANDARD, "I"))
        assert screen.expect(Kind.SELECT).cells == (8,)
        await_keys(STANDARD, PALETTE.chosen, [8])
        xdotool("key", "BackSpace")
        screen.expect(Kind.UNDO)
        await_keys(STANDARD, PALETTE.chosen, [])
        xdotool("key", "Escape")
        assert screen.ends()
        assert screen.marks()[-1].kind is Kind.STOP
    assert capfd.readouterr() == ("", "")


def test_a_calibration_runs_to_its_end_in_a_small_window(display):
    changes = ("screen.fullscreen=false", "screen.width_px=320", "screen.height_px=240")
    calibration = plan(
        Task.CALIBRATION, "calibration.rounds=1", *changes, cues=(7,), unattended=True
    )
    with stimulus(calibration) as screen:
        make_ready(screen)
        timing = screen.expect(FrameTiming)
        assert screen.ends()
    assert not timing.synchronised
    assert (timing.flash_ms, timing.interval_ms) == pytest.approx((100, 1000 / 6))
    assert [mark.kind for mark in screen.marks()] == [Kind.CUE] + [Kind.FLASH] * 12


def test_a_playback_is_mirrored_until_the_decoder_ends(display):
    matrix = (tuple("ÇĞİÖŞÜ_"),)
    with stimulus(plan(Task.PLAYBACK, matrix=matrix)) as screen:
        screen.tell(Role.ACQUISITION, Event(Kind.CUE, 0, (2,)))
        await_keys(matrix, PALETTE.cued, [2])
        screen.tell(Role.ACQUISITION, Event(Kind.FLASH, 9, (1, 5), duration_s=60))
        await_keys(matrix, PALETTE.lit, [1, 5])
        screen.leave(Role.DECODER)
        assert screen.ends()
        assert not screen.marks()


def test_it_stops_when_the_supervisor_is_gone(display):
    with stimulus(plan(Task.FREE)) as screen:
        screen.leave(Role.SUPERVISOR)
        assert screen.ends()
        assert [mark.kind for mark in screen.marks()] == [Kind.STOP]


def test_a_missing_monitor_lists_those_there_are(display):
    with stimulus(plan(Task.FREE, "screen.monitor=3")) as screen:
        assert "0 (1280×800)" in str(screen.expect(UsageError))


def test_no_display_says_how_to_get_one(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    with stimulus(plan(Task.FREE)) as screen:
        assert "set DISPLAY" in str(screen.expect(SpellerError))


def test_a_timing_run_lights_the_corner_and_nothing_else(display):
    slow = ("flashing.flash_ms=700", "flashing.interval_ms=1000")
    with stimulus(plan(Task.TIMING, *slow, unattended=True, duration_s=2)) as screen:
        make_ready(screen)
        screen.expect(Phase.RUNNING)
        await_pixel((20, 20), "black")
        lit = await_pixel((20, 20), "white")
        await_pixel((20, 20), "black")
        assert screen.ends()
    assert len(lit.crop((0, 190, 1280, 700)).getcolors()) == 1
    assert [mark.kind for mark in screen.marks()] == [Kind.FLASH] * 2


@pytest.mark.parametrize(
    ("switch", "down", "up", "name", "carers_key"),
    [
        ("space", "keydown", "keyup", "space", "Return"),
        ("right_click", "mousedown", "mouseup", 3, "space"),
    ],
)
def test_a_switch_deletes_and_calls_and_never_answers(display, switch, down, up, name, carers_key):
    with stimulus(
        plan(Task.FREE, f'screen.switch="{switch}"', "screen.switch_hold_s=1.5")
    ) as screen:
        make_ready(screen)
        screen.expect(Phase.READY)
        xdotool("mousemove", 3, 3, "key", carers_key)
        screen.expect(Kind.FLASH)
        xdotool(down, name)
        try:
            screen.expect(Command.CALL)
        finally:
            xdotool(up, name)
        screen.tell(Role.SUPERVISOR, Alarm(help=True))
        time.sleep(1.5)
        xdotool(down, name, up, name)
        screen.expect(Kind.DELETE)
        xdotool("key", "Escape")
        assert screen.ends()
    assert screen.heard.count(Command.ACKNOWLEDGE) == 1  # The carer's Escape.
    assert [mark.kind for mark in screen.marks()].count(Kind.DELETE) == 1


def test_the_card_comes_on_the_first_day_only(display, tmp_path):
    person, matrix = Person(tmp_path, "P01"), (("“Yes”", "⚠ Alarm"),)
    person.make_folder()
    talk = plan(Task.FREE, matrix=matrix, person=person, attended=True, unattended=True)
    for is_first in True, False:
        with stimulus(replace(talk, simulated=False)) as screen:
            screen.tell(Role.ACQUISITION, SignalState(flowing=True))
            screen.tell(Role.DECODER, Board(matrix, ""))
            screen.expect(Phase.RUNNING)
            start_s = time.perf_counter()
            if is_first:
                time.sleep(1.5)
                xdotool("key", "space")
            screen.expect(Kind.FLASH)  # The selection's start may be heard before the phase.
            start = next(mark for mark in screen.marks() if mark.kind is Kind.FREE)
            assert (start.time_s > start_s + 1.5) == is_first
