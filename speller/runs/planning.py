"""Plan a person's live run. Whatever can be refused is refused before a window opens."""

import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path

from acquisition import limits
from acquisition.errors import SpellerError, UsageError, message_of
from acquisition.sources.table import is_simulated
from acquisition.text.reading import as_saved
from acquisition.translatable import Translatable
from speller.keyboard.initial_state import InitialState, read_names
from speller.keyboard.keys import Action
from speller.keyboard.layout import Layout, read_copy_layout, read_layout
from speller.live.display import require_display
from speller.live.plan import Plan, Task
from speller.paradigm.schedulers import has_few_keys
from speller.people.models import Models
from speller.people.own_words import own_phrases, with_phrases
from speller.people.person import Person
from speller.people.writing import Writing
from speller.runs.salvaging import doing_without
from speller.settings.tables import SEAMS, Settings
from speller.stimulus.lettering import missing_from_font
from speller.stimulus.picture import read_picture

_IDLE_ALARM = Translatable("The alarm key calls nobody in this run. Stay with the person.")


def plan_run(
    task: Task,
    settings: Settings,
    person: Person,
    *,
    text: str = "",
    model: Path | None = None,
    unattended: bool = False,
    publish: bool = False,
    n_own_keys: int = 0,
) -> Plan:
    """`text` is what a copy run cues, or else `n_own_keys` keys of the person's own board.

    A given `model` leaves the person's own as they are.
    """
    free, simulated = task is Task.FREE, is_simulated(settings.acquisition.source)
    if settings.decoder.rest_guard == "spell":
        settings = settings.changed("decoder", rest_guard="on" if free else "off")
    if settings.flashing.pattern == "auto":
        settings = settings.changed("flashing", pattern="adaptive" if free else "rows_columns")
    if settings.flashing.seed < 0:
        settings = settings.changed("flashing", seed=secrets.randbelow(2**31))
    for (table, key), seam in SEAMS.items():
        if (name := getattr(getattr(settings, table), key)) not in seam.built_in:
            seam.load(name)
    notices: list[str] = []
    cues: tuple[int, ...] = ()
    if task is Task.CALIBRATION and _is_central_board(settings):
        n_own_keys = len(settings.calibration.text)
    if free:
        opening = _talking_opening(settings, person, notices)
    elif n_own_keys:
        opening, cues = _own_keys(settings, n_own_keys)
    else:
        # A study's runs neither depend on private words nor carry them.
        keyboard = settings.keyboard
        cued = settings.calibration.text if task is Task.CALIBRATION else text
        layout = read_copy_layout(keyboard.copy_layout, keyboard.language, cued)
        opening = InitialState(layout, keyboard.language)
        if opening.layout.has(Action.ALARM):
            notices.append(_IDLE_ALARM)
    if missing := missing_from_font(key.label for page in opening.layout.pages for key in page):
        notices.append(
            Translatable(
                "The screen's font lacks {letters}, so those keys show as boxes.",
                letters=" ".join(missing[:10]),
            )
        )
    calibrating, matrix = task is Task.CALIBRATION, opening.layout.matrix
    if calibrating:
        from calibration.training import check_trainable  # Only a calibration waits for this.

        check_trainable(settings.model)
    if not (free or cues):
        cues = _cues(text, opening.layout, settings, calibrating)
    if settings.screen.flash_style == "picture":
        read_picture(settings.screen.picture)
    if model and not model.is_file():
        raise SpellerError(f"There is no model at {model}. Check the path, or run `speller train`.")
    models = Models.for_run(person, simulated, settings)
    uses_own_model = not (calibrating or model)
    require_display()
    if free:  # Last, so that no refusal swallows its notices.
        writing = Writing.of(person, simulated)
        opening = writing.continued(opening, notices.append)
        if settings.output.key_presses:
            opening = writing.without_draft(opening, notices.append)
    return Plan(
        task,
        settings,
        matrix,
        simulated,
        cues=cues,
        person=person,
        model=models.latest() if uses_own_model else model,
        learnt_model=models.next_learnt() if uses_own_model else None,
        keyboard=opening.to_json(),
        folder=None if free and not settings.privacy.keep_free_days else person.folder,
        unattended=unattended,
        publish=publish,
        notices=tuple(notices),
    )


def _is_central_board(settings: Settings) -> bool:
    """Whether a small board is shown one key at a time, and no other is named to calibrate on."""
    return (
        settings.flashing.pattern == "one_at_a_time"
        and settings.keyboard.copy_layout == "standard"
        and has_few_keys(read_layout(settings.keyboard.spell_layout).matrix)
    )


def _own_keys(settings: Settings, n_keys: int) -> tuple[InitialState, tuple[int, ...]]:
    """The first page of the board for talking, on which no key acts, and its cues."""
    keyboard = settings.keyboard
    layout = read_layout(keyboard.spell_layout, keyboard.language)
    labelled = [cell for cell, key in enumerate(layout.pages[0]) if key.label]
    # Somebody who cannot look around is best asked for a word, and never for the alarm.
    phrases = [cell for cell in labelled if layout.pages[0][cell].action is Action.PHRASE]
    cues = tuple(islice(cycle(phrases or labelled), n_keys))
    return InitialState(Layout.of_matrix(layout.matrix), "none"), cues


def _cues(text: str, layout: Layout, settings: Settings, calibrating: bool) -> tuple[int, ...]:
    text = unicodedata.normalize("NFC", settings.calibration.text if calibrating else text)
    limits.check_length("The text", text)
    try:
        return layout.cells_for(text)
    except UsageError as error:
        if not calibrating:
            raise
        raise UsageError(f"calibration.text does not suit keyboard.copy_layout. {error}") from error


def _talking_opening(settings: Settings, person: Person, notices: list[str]) -> InitialState:
    keyboard = settings.keyboard
    names: tuple[str, ...] = ()
    problems: list[str] = []
    with _noted_in(problems):
        if as_saved(person.names_path).exists():
            names = read_names(person.names_path, problems.append)
    layout = read_layout(keyboard.spell_layout, keyboard.language)
    with _noted_in(problems):
        layout = with_phrases(layout, own_phrases(person))
    notices += doing_without(problems)
    return InitialState(
        layout,
        keyboard.language,
        names=names,
        learn=keyboard.learn_words,
        in_messages=True,
        rest_after_s=keyboard.rest_after_s,
    )


@contextmanager
def _noted_in(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except SpellerError as error:
        problems.append(message_of(error))
    except OSError as error:
        problems.append(str(error))
