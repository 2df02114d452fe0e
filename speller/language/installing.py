"""Where each language's neural model is kept, and how it gets there."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeAlias

import platformdirs
from filelock import FileLock, Timeout

from acquisition.errors import SpellerError, UsageError
from acquisition.translatable import Translatable

Progress: TypeAlias = Callable[[int, int], None]
"""Told the bytes so far and the bytes in all. It may raise, to give up."""

_REPOSITORY, _REVISION = "HuggingFaceTB/SmolLM2-135M", "93efa2f097d58c2a74874c7e644dbc9b0cee75a2"
_SHA256 = {
    "config.json": "1d556eab73b69c7f11f64c557a2f9c6f440bd4c6b89bb2584a6b498c92603843",
    "tokenizer.json": "9ca9acddb6525a194ec8ac7a87f24fbba7232a9a15ffa1af0c1224fcd888e47c",
    "model.safetensors": "80521b40281d6ce74e35c9282c22539e75aa0ac8578892b2a59955ef78d55da1",
}
_TOTAL_BYTES = 271_165_812
_TIMEOUT_S = 60


def model_folder(language: str) -> Path:
    return platformdirs.user_data_path("speller", appauthor=False) / "language" / language


def is_installed(language: str) -> bool:
    return os.path.isdir(model_folder(language))  # noqa: PTH112  It never raises.


def install(
    language: str = "en", source: Path | None = None, progress: Progress = lambda done, total: None
) -> Path:
    """Fetch the model, or take it from the folder `source`. It replaces one only once it works."""
    if language == "none":
        raise UsageError('With keyboard.language = "none", nothing is predicted. Name a language.')
    if source is None and language != "en":
        raise UsageError(
            f"speller fetches a model for English only. For {language!r}, give the folder of a "
            "model that knows it, with --from."
        )
    folder = model_folder(language)
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.parent / ".lock", timeout=0):
            for stale in folder.parent.glob(".draft-*"):  # Left by a kill.
                shutil.rmtree(stale, ignore_errors=True)
            with tempfile.TemporaryDirectory(
                prefix=".draft-", dir=folder.parent, ignore_cleanup_errors=True
            ) as name:
                draft = Path(name)
                _prepare(source or _fetch(draft, progress), draft / "new", language)
                if folder.exists():
                    folder.rename(draft / "old")
                (draft / "new").rename(folder)
    except Timeout as error:
        raise SpellerError(
            Translatable("Another speller is installing a model. Wait for it.")
        ) from error
    except OSError as error:
        raise SpellerError(
            Translatable(
                "Cannot write {path}: {cause}. It needs 600 MB free, and no run going on.",
                path=folder,
                cause=error.strerror,
            )
        ) from error
    return folder


def _fetch(folder: Path, progress: Progress) -> Path:
    from huggingface_hub import hf_hub_url

    n_bytes = 0
    for name, expected in _SHA256.items():
        digest = hashlib.sha256()
        with (folder / name).open("wb") as file:
            for chunk in _chunks(hf_hub_url(_REPOSITORY, name, revision=_REVISION)):
                file.write(chunk)
                digest.update(chunk)
                n_bytes += len(chunk)
                progress(n_bytes, _TOTAL_BYTES)
        if digest.hexdigest() != expected:
            raise SpellerError(
                Translatable(
                    "What arrived as {name} is not the model's file, so nothing was installed. "
                    "If this network has a sign-in page, sign in. Then try again.",
                    name=name,
                )
            )
    return folder


def _chunks(url: str) -> Iterator[bytes]:
    from huggingface_hub import get_session

    try:
        with get_session().stream("GET", url, follow_redirects=True, timeout=_TIMEOUT_S) as reply:
            reply.raise_for_status()
            yield from reply.iter_bytes(1 << 20)
    except Exception as error:  # Each version of the client has errors of its own.
        raise SpellerError(
            Translatable(
                "Cannot fetch {url} ({cause}). Check the connection, or copy the files of {model} "
                "from another computer, and give their folder to `speller download --from`.",
                url=url,
                cause=str(error),
                model=_REPOSITORY,
            )
        ) from error


def _prepare(source: Path, folder: Path, language: str) -> None:
    from tokenizers import Tokenizer

    from speller.language.conversion import convert
    from speller.language.neural import PIECES_FILE, TOKENIZER_FILE, NeuralModel

    for pattern in ("config.json", "tokenizer.json", "*.safetensors"):
        if not any(source.glob(pattern)):
            raise SpellerError(
                f"There is no {pattern} in {source}. Give the folder that holds a model's "
                "config.json, tokenizer.json and model.safetensors."
            )
    folder.mkdir()
    try:
        config = json.loads((source / "config.json").read_bytes())
        convert(source, config, folder)
        shutil.copyfile(source / "tokenizer.json", folder / TOKENIZER_FILE)
        tokenizer = Tokenizer.from_str((folder / TOKENIZER_FILE).read_text("utf-8")).compile()
        # After another token, for some tokenizers drop the space that starts a text.
        lead = tokenizer.encode("a", add_special_tokens=False).ids
        pieces = [tokenizer.decode([*lead, token])[1:] for token in range(config["vocab_size"])]
        (folder / PIECES_FILE).write_text(json.dumps(pieces), "utf-8")
        NeuralModel(folder, language).guess("")
    except OSError:
        raise
    except Exception as error:  # Four libraries read these files, and none names its errors.
        raise SpellerError(
            f"The model in {source} cannot be used ({type(error).__name__}: {error}). "
            "Copy its files again, or choose another model."
        ) from error
