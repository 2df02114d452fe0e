"""Libraries that only researchers need, which a plain installation leaves out."""

from importlib import import_module
from typing import Any

from acquisition.errors import SpellerError


def require_research(module_name: str) -> Any:
    """A module of the `research` extra, such as `mne`."""
    try:
        return import_module(module_name)
    except ModuleNotFoundError as error:
        raise SpellerError(
            f"This needs {error.name or module_name}, which comes with speller's research extra. "
            + how_to_install("research")
        ) from error


def how_to_install(extra: str) -> str:
    """The `pip` of somebody who uses `run` belongs to another Python."""
    return (
        f"In the project's folder, run `python run setup {extra}`, "
        f'or if pip installed speller: pip install ".[{extra}]"'
    )
