"""A switch, through all the processes of free spelling."""

import pytest

from tests.command import BRISK, read_until, running, sets, wait_for_event
from tests.end_to_end.test_alarm import played  # noqa: F401
from tests.end_to_end.test_talking import start_typing
from tests.speller.stimulus.screen import xdotool


@pytest.mark.usefixtures("display", "played")
def test_a_press_deletes_and_a_hold_calls_the_carer(tmp_path, model):
    screen = {"fullscreen": True, "switch": "f8", "switch_hold_s": 1.5}
    options = [*BRISK, *sets(screen=screen, output={"speech": False})]
    run = ["spell", "--source=simulated", f"--data={tmp_path}", f"--model={model}", *options]
    with running(*run) as process:
        start_typing(process, "Q")
        read_until(process.stdout, "  Q  after")
        xdotool("mousemove", 3, 3, "key", "F8")
        wait_for_event(tmp_path, "delete")
        xdotool("keydown", "F8")
        try:
            read_until(process.stdout, "calling for help")
        finally:
            xdotool("keyup", "F8")
        xdotool("key", "Return")
        read_until(process.stdout, "The alarm has ended")
        xdotool("key", "Escape")
        process.communicate()
        assert process.returncode == 0
