"""Read text files as people save them (docs/files.md). Nothing else decodes them."""

import codecs
import csv
import errno
import io
import json
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from acquisition import limits
from acquisition.errors import SpellerError
from acquisition.text.code_pages import readings

NO_VALUE = {"", "n/a", "na", "nan"}
"""What an empty cell of a table may hold, in lower case."""
# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DOCUMENTS = (b"PK\3\4", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")
_SAVE_AGAIN = "Save it again as plain text, with the encoding UTF-8."
# What pasting brings along: invisible marks, a terminal's colours, a web page's code fence.
_PASTED = re.compile("[\0\xad\u200b\ufeff]|\x1b\\[[0-9;]*m|^```\\w* *$", re.MULTILINE)
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[,.](\d+))?")
_LINES_ABOVE_A_TABLE = 50


def as_saved(path: Path) -> Path:
    """`path`, or else the same name in another letter case or with the .txt that Notepad adds."""
    with suppress(OSError):
        if not path.exists():
            names = path.name.casefold(), f"{path.name}.txt".casefold()
            return min(
                (p for p in path.parent.iterdir() if p.name.casefold() in names), default=path
            )
    return path


def why_unreadable(error: OSError) -> str:
    """The cause, and what can help."""
    if isinstance(error, PermissionError):
        return f"{error.strerror}. Check that it is a file which this user may read."
    if error.errno == errno.EIO:
        return f"{error.strerror}. Check the disk that it is on."
    return f"{error.strerror}. Check the path."


def read_text(
    path: Path,
    notify: Callable[[str], object] = lambda _: None,
    largest_mb: int = limits.LARGEST_TEXT_FILE_MB,
) -> str:
    """The text with plain line ends. `notify` hears of zeros from a power cut, which end it."""
    try:
        raw = limits.read_bounded(path, largest_mb)
    except OSError as error:
        raise SpellerError(f"Cannot read {path}: {why_unreadable(error)}") from error
    text = _decode(raw, path).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text, zeros, _ = text.partition("\0\0")
    if zeros:
        line = text.count("\n") + 1
        notify(f"{path} is overwritten with zeros from line {line}, as by a power cut.")
    return text.removesuffix("\0")


def read_typed(path: Path) -> str:
    """A file that somebody wrote by hand. What looks the same on their screen reads the same."""

    def refuse(damage: str) -> NoReturn:
        raise SpellerError(f"{damage} Write it again, or restore it from a backup.")

    text = read_text(as_saved(path), refuse, limits.LARGEST_TYPED_FILE_MB)
    text = re.sub(r"\Asep=.$", "", text, flags=re.MULTILINE)  # A hint that is meant for Excel.
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _PASTED.sub("", text)))


def _decode(raw: bytes, path: Path) -> str:
    if raw.startswith(_DOCUMENTS):
        raise SpellerError(f"{path} is a document or a workbook. {_SAVE_AGAIN}")
    try:
        return raw.decode(_unicode_encoding(raw))
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        # Where some of it is UTF-8, any code page would garble that part.
        is_legacy = error.encoding == "utf-8" and raw.decode(errors="ignore").isascii()
        texts = readings(raw) if is_legacy else []
        if len(texts) == 1:
            return texts[0]
        raise SpellerError(f"{path}, {_doubt(texts, line)}. {_SAVE_AGAIN}") from error


def _unicode_encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    if raw[:2].count(0) == 1:
        return "utf-16-le" if raw[0] else "utf-16-be"
    return "utf-8"


def _doubt(texts: list[str], first_bad_line: int) -> str:
    for number, lines in enumerate(zip(*(text.split("\n") for text in texts), strict=True), 1):
        if len(set(lines)) > 1:
            choices = " or ".join(repr(line.strip()[:60]) for line in dict.fromkeys(lines))
            return f"line {number}: its encoding is unknown, so this could be {choices}"
    return f"line {first_bad_line}: its encoding is unknown, or is a mix of two"


def read_json(path: Path) -> dict[str, Any]:
    if not (text := read_text(path)).strip():
        raise SpellerError(f"{path} is empty. Restore it from a backup.")
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise SpellerError(
            f"{path}, line {error.lineno}: not valid JSON ({error.msg}). "
            "Correct that line, or restore the file from a backup."
        ) from error
    except (ValueError, RecursionError):  # An endless number, or endless brackets.
        content = None
    if not isinstance(content, dict):
        raise SpellerError(f"{path} should hold one JSON object, between {{ and }}.")
    return content


def parse_table(text: str, column: str) -> tuple[list[str], list[tuple[int, dict[str, str]]]]:
    """The column names as keywords, from the first line that has `column`, and the rows below.

    Each row comes with its line number, and one cut short lacks its last keys. Spreadsheets save
    with tabs, semicolons or commas. Raises ValueError.
    """
    for start, line in enumerate(text.split("\n", _LINES_ABOVE_A_TABLE)[:-1] or [text]):
        delimiter = max("\t;,", key=line.count)
        names = [keyword(name.strip(' "')) for name in line.split(delimiter)]
        if column in names:
            below = io.StringIO("".join(text.split("\n", start + 1)[start + 1 :]))
            break
    else:
        raise ValueError(f"the column {column!r} is missing")
    reader, rows, number = csv.reader(below, delimiter=delimiter, strict=True), [], start + 2
    try:
        for fields in reader:
            if any(fields := [field.strip() for field in fields]):
                rows.append((number, dict(zip(names, fields, strict=False))))
            number = start + 2 + reader.line_num
    except csv.Error as error:
        raise ValueError(f"line {number} has a stray quotation mark, or no end") from error
    return [name for name in names if name], rows


def keyword(text: str) -> str:
    """One spelling for `Trial type`, `TRIAL-TYPE.` and `trial_type`."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", text).strip(" \t.").lower())


def number_readings(text: str) -> list[float]:
    """What a number can mean, with a decimal point or comma: `1,024` is 1.024 or 1024."""
    if text.isascii() and text.isdigit():
        return [float(text)]
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    found = []
    with suppress(ValueError):
        found.append(float(text.replace(",", ".")))
    if grouped := _GROUPED.fullmatch(text):
        found.append(float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"))
    if not found:
        raise ValueError(f"{text[:40]!r} is not a number")
    return found


def parse_number(text: str) -> float:
    """For where thousands are not expected: a single point or comma is the decimal one."""
    return number_readings(text)[0]
