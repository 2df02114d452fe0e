"""The plain text that describes a layout (docs/files.md), typed or saved from a spreadsheet."""

import re
from typing import NamedTuple

from acquisition import limits
from acquisition.errors import UsageError
from acquisition.text.sheets import sheet_cells
from speller.keyboard.keys import Action, Key

_UNNAMED = (Action.TYPE, Action.PHRASE, Action.WAKE)
_NAMED = {action.value: action for action in Action if action not in _UNNAMED}
_QUOTES = '"“”„'
_TOKEN = re.compile(rf"(?:\[[^\[\]]+\]|[{_QUOTES}][^\s{_QUOTES}][^{_QUOTES}]*[{_QUOTES}]|\S+)")
_COMMENT = re.compile(r'\s*"?#')  # A spreadsheet quotes one that holds its delimiter.


class _Row(NamedTuple):
    place: str
    keys: list[Key]
    follows_blank: bool


def parse_pages(text: str, origin: str) -> list[list[list[Key]]]:
    """The rows of each page. All pages have one shape."""
    rows = _rows(text, origin)
    if not rows:
        raise UsageError(f"{origin} has no keys. Write a row on each line, as in: A B C")
    pages = _pages(rows)
    if len(pages) > limits.MOST_PAGES:
        raise UsageError(
            f"{origin} has {len(pages)} pages, and the limit is {limits.MOST_PAGES}. Use fewer."
        )
    for page in pages:
        _check(page, pages[0], has_others=len(pages) > 1)
        limits.check_matrix(origin, [[key.text for key in row.keys] for row in page])
    return [[row.keys for row in page] for page in pages]


def _rows(text: str, origin: str) -> list[_Row]:
    lines = {n: line for n, line in enumerate(text.split("\n"), 1) if not _COMMENT.match(line)}
    if cells := sheet_cells(list(lines.values())):
        tokens = [list(map(_token_of_cell, row)) for row in cells]
    else:
        tokens = [_TOKEN.findall(line) for line in lines.values()]
    rows = []
    for number, row, above in zip(lines, tokens, [[], *tokens], strict=False):
        if row:
            place = f"{origin}, line {number}"
            rows.append(_Row(place, [_key(token, place) for token in row], not above))
    return rows


def _token_of_cell(cell: str) -> str:
    if " " in cell and cell[0] not in f"[{_QUOTES}":
        return f'"{cell}"'
    return cell or "[none]"


def _pages(rows: list[_Row]) -> list[list[_Row]]:
    """Empty lines part the pages. Where the [page] keys show that some part none, they do not."""
    if not (n_pages := sum(_turns_page([row]) for row in rows)):
        return [rows]
    starts = [index for index, row in enumerate(rows) if row.follows_blank]
    even = range(0, len(rows), len(rows) // n_pages)
    pages = [rows[start : start + even.step] for start in even]
    if n_pages > 1 and set(even) <= set(starts) and all(map(_turns_page, pages)):
        return pages
    return [rows[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def _turns_page(rows: list[_Row]) -> bool:
    return any(key.action is Action.PAGE for row in rows for key in row.keys)


def _check(page: list[_Row], first: list[_Row], has_others: bool) -> None:
    for row in page:
        if len(row.keys) != len(first[0].keys):
            raise UsageError(
                f"{row.place}: this row has {len(row.keys)} keys, and the first has "
                f"{len(first[0].keys)}. Put spaces between keys, and fill a gap with [none]."
            )
    place = page[0].place
    if len(page) != len(first):
        raise UsageError(
            f"{place}: this page has {len(page)} rows, and the first has {len(first)}. "
            "An empty line starts a page; fill a short page with rows of [none]."
        )
    if has_others and not _turns_page(page):
        raise UsageError(f"{place}: there is no way off this page. Give it a [page] key.")
    if sum(key.action is not Action.NONE for row in page for key in row.keys) < 2:
        raise UsageError(f"{place}: a page needs two keys or more, with spaces between them.")


def _key(token: str, place: str) -> Key:
    if len(token) > 1 and token[0] in _QUOTES:
        if len(token) < 3 or token[-1] not in _QUOTES:
            raise UsageError(f'{place}: {token} is no whole phrase. Write it like "Thank you".')
        return Key(Action.PHRASE, " ".join(token[1:-1].split()))
    if len(token) > 1 and token[0] == "[":
        name, _, label = token[1:-1].strip().partition(" ")
        action = _NAMED.get(name.lower())
        if name.lower() == "space":
            return Key(Action.TYPE, " ", label.strip())
        if action is None or token[-1] != "]":
            known = " ".join(f"[{name}]" for name in _NAMED)
            raise UsageError(f"{place}: there is no key {token}. Use one of {known}.")
        if action is Action.PAUSE and " / " in label:
            pausing, _, waking = label.partition(" / ")
            return Key(action, pausing.strip(), waking.strip())
        return Key(action, "" if action in (Action.WORD, Action.NONE) else label.strip())
    return Key.typing(token)
