import subprocess
import sys

import pytest
from serial.tools import list_ports

from acquisition.errors import UsageError
from acquisition.source import as_typed
from acquisition.sources.table import check_source_name, find_devices
from tests.command import speller


@pytest.mark.parametrize("name", ["", "gtec", "lsl:", "simulated:fast", ":lsl"])
def test_an_unknown_name_gets_the_list(name):
    with pytest.raises(UsageError, match="simulated, lsl, lsl:NAME"):
        check_source_name(name)


def test_checking_a_name_and_loading_the_process_import_nothing_heavy():
    program = (
        "import sys, speller.live.acquisition_process, acquisition.sources.table as table\n"
        "for name in ('simulated', 'lsl', 'lsl:g.USBamp:1'): table.check_source_name(name)\n"
        "print(sorted({'pylsl', 'scipy', 'sklearn'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


def test_without_liblsl_the_others_are_listed_and_the_cause_is_named(tmp_path, monkeypatch):
    (tmp_path / "liblsl.so").write_text("not a library")
    monkeypatch.setenv("PYLSL_LIB", str(tmp_path / "liblsl.so"))
    listed, checked = speller("devices"), speller("check", "--source=lsl", status=1)
    assert listed.stdout.startswith("simulated")
    for done in (listed, checked):
        assert "The source lsl cannot be used here: liblsl" in " ".join(done.stderr.split())


def test_a_search_that_fails_hides_no_other(monkeypatch):
    def fail():
        raise TypeError("a driver's fault")

    monkeypatch.setattr(list_ports, "comports", fail)
    notices = []
    assert find_devices(0.01, notices.append)[0].source == "simulated"
    assert "The search for serial sources failed: a driver's fault" in notices


@pytest.mark.parametrize("source", ["lsl:bed 2", "lsl:Ann's", 'lsl:"$HOME" `true`'])
def test_a_source_is_shown_so_that_a_shell_takes_it_as_it_is(source):
    assert subprocess.check_output(["sh", "-c", f"printf %s {as_typed(source)}"]) == source.encode()
