"""What each key does where the person writes one message at a time, in sentence case."""

from dataclasses import replace

from speller.keyboard.draft import Draft
from speller.keyboard.effect import Effect
from speller.keyboard.keys import Action, Key
from speller.keyboard.sentence_case import SentenceCase, is_in_address, space_owed
from speller.keyboard.state import CLOSING_MARKS, JOINING_SIGNS, State, pressed, typing

MOST_EARLIER = 40


def pressed_in_message(
    before: State, case: SentenceCase, key: Key, cell: int, doubt: float
) -> tuple[State, Effect]:
    """As `pressed`, to which it leaves the keys that do the same in a running text."""
    draft, origin = before.draft, None if before.page else cell
    after = replace(before.moved_on(doubt), said="")
    match key.action if key.label else Action.NONE:
        case Action.TYPE | Action.WORD:
            draft = draft.edited(*_typing(before, case, key), origin, doubt)
            page = before.page if key.text.isdigit() else 0
            return replace(after, draft=draft, page=page), draft.effect_since(before.draft)
        case Action.PHRASE | Action.EARLIER:
            effect = Effect(spoken=key.text, finished=key.text)
            return replace(after, said=key.text, has_answered=True), effect
        case Action.SPEAK if not draft.unspoken.strip():
            said = before.said or before.last_said
            return replace(after, said=said), Effect(spoken=case.layout.lower(said))
        case Action.SPEAK | Action.NEW_MESSAGE | Action.ENTER:
            return _finished(before, after, case, key.action, origin)
        case Action.DELETE if not before.called and (before.has_answered or before.shifted):
            return after, Effect()
        case Action.DELETE if not before.called and not (draft.edits or draft.unspoken):
            return after, Effect()  # Another day's messages, or another application's text.
    after, effect = pressed(before, case.layout, key, cell, doubt)
    is_erasing = effect.erased or effect.typed or key.action is Action.CLEAR
    return replace(after, said="") if is_erasing else after, effect


def _finished(
    before: State, after: State, case: SentenceCase, action: Action, origin: int | None
) -> tuple[State, Effect]:
    draft = before.draft
    if action is Action.ENTER or draft.unspoken.strip():
        n_erased, word = case.finished(draft.unspoken)
        has_space = draft.unspoken.endswith(" ")
        if action is Action.ENTER:
            draft = draft.edited(n_erased + has_space, word + "\n", origin, after.doubt)
        elif action is Action.NEW_MESSAGE or not has_space:  # An edit, for Delete to take back.
            draft = draft.edited(n_erased, word + " " * (not has_space), origin, after.doubt)
    message = draft.unspoken.strip()
    said = message if action is Action.SPEAK else ""
    earlier = tuple(filter(None, dict.fromkeys((message, *before.earlier))))[:MOST_EARLIER]
    after = replace(after, draft=draft.spoken_to(len(draft.text)), said=said, earlier=earlier)
    after = replace(after, last_said=said or before.last_said)
    effect = after.draft.effect_since(before.draft)
    # A voice would spell out some words in capitals.
    return after, replace(effect, spoken=case.layout.lower(said), finished=message)


def _typing(state: State, case: SentenceCase, key: Key) -> tuple[int, str]:
    """How many characters the key replaces, and with what."""
    draft, message = state.draft, state.draft.unspoken
    # After a full stop, Shift asks for a small letter: so no sentence starts, as in "2.a".
    gap = "" if state.shifted and message.endswith(".") else space_owed(message)
    if key.action is Action.WORD:  # Its label is in the right case already.
        n_erased, word = typing(draft, case.layout, key)
        return n_erased, gap + word
    n_spaces = int(_was_completed(draft))
    is_joining = state.shifted or is_in_address(message[: len(message) - n_spaces])
    if key.text in JOINING_SIGNS or (key.text in CLOSING_MARKS and is_joining):
        return n_spaces, key.text
    n_erased, typed = typing(draft, case.layout, key)
    if typed == " " or key.text in CLOSING_MARKS:
        n_spelt, word = case.finished(message)
        return n_erased + n_spelt, word + typed
    return n_erased, gap * key.is_letter + case.letters(typed, message, state.shifted)


def _was_completed(draft: Draft) -> bool:
    """Whether the space at the end came with a word key."""
    is_long = bool(draft.edits) and draft.edits[-1].n_typed > 1
    return is_long and draft.unspoken.endswith(" ") and draft.unspoken[-2:-1].isalpha()
