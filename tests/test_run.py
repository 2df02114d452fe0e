"""The decisions of the script `run`. CI runs the script itself."""

import runpy
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def script(tmp_path):
    """Its names, in a copy of the project whose commands are only noted."""
    for name in ("run", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    names = runpy.run_path(str(tmp_path / "run"))["main"].__globals__

    def succeeds(command):
        names["commands"].append(command)
        names["BIN"].mkdir(parents=True, exist_ok=True)
        return True

    names.update(commands=[], succeeds=succeeds)
    return names


def test_an_extra_comes_when_it_is_named_or_needed(script):
    extras_for = script["extras_for"]
    assert extras_for("setup", []) == extras_for("spell", ["--source", "usb"]) == [""]
    assert extras_for("setup", ["research", "brainflow"]) == ["research", "brainflow"]
    assert extras_for("console", ["--source=brainflow:cyton:COM3"]) == ["brainflow"]
    with pytest.raises(SystemExit, match="no extra 'mne'"):
        extras_for("setup", ["mne"])


def test_it_installs_once_and_again_when_its_python_has_gone(script, tmp_path):
    script["install_project"]("")
    n_commands = len(script["commands"])
    script["install_project"]("")
    assert len(script["commands"]) == n_commands
    (script["BIN"] / "python").symlink_to(tmp_path / "removed")
    script["install_project"]("")
    assert len(script["commands"]) == 2 * n_commands
    assert not (script["BIN"] / "python").is_symlink()
