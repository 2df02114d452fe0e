from pathlib import Path
from types import SimpleNamespace

import pocketsphinx

from speller.language import english


def test_the_trigrams_load_from_a_folder_with_accents(tmp_path, monkeypatch):
    """Windows could not open such a path, so PocketSphinx must never be given one."""
    path = tmp_path / "Zoë" / "en-us.lm.bin"
    path.parent.mkdir()
    path.symlink_to(pocketsphinx.get_model_path("en-us/en-us.lm.bin"))
    read, before = pocketsphinx.NGramModel.readfile, Path.cwd()

    def read_as_on_windows(name):
        assert name.isascii()
        return read(name)

    monkeypatch.setattr(pocketsphinx, "NGramModel", SimpleNamespace(readfile=read_as_on_windows))
    model = english._read_trigrams(path)
    assert model.prob(["you", "thank"]) > model.prob(["yew", "thank"])
    assert Path.cwd() == before
