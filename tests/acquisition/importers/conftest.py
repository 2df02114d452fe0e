import os
from pathlib import Path

import pytest

from acquisition.importers.conversion import convert
from acquisition.importers.markers import parse_meanings
from acquisition.importers.run import Hints
from acquisition.importers.storing import store
from acquisition.recordings.recording import read_recording


@pytest.fixture(scope="session")
def samples():
    folder = os.environ.get("SPELLER_SAMPLES")
    if not folder:
        pytest.skip("needs files that other programs wrote: set SPELLER_SAMPLES to their folder")
    return Path(folder)


@pytest.fixture
def imported(tmp_path, notices):
    """The recordings of a file or of its content, read back from the data set."""

    def run(source, markers=(), **hints):
        if isinstance(source, bytes):
            content, source = source, tmp_path / "no-ending"
            source.write_bytes(content)
        runs = convert(source, Hints(notices.append, meanings=parse_meanings(markers), **hints))
        headers = store(runs, tmp_path / "set" / "sub-ann", notices.append)
        return [read_recording(header) for header in headers]

    return run
