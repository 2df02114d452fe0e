"""Fonts, and words fitted to their room."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.metadata import distribution

from PIL import Image, ImageDraw, ImageFont

from speller.stimulus.palette import Color

LINE_HEIGHT = 1.15
"""In font sizes."""
_WORTH_A_LINE_LESS = 0.82
"""Letters may shrink to this share, if that saves a line."""
_LONGEST_WORD = 16
"""In characters. A longer one would be too small on one line of a key."""
_NO_CHARACTER = "\U0010ffff"


def write(
    image: Image.Image,
    at: tuple[float, float],
    words: str,
    face: ImageFont.FreeTypeFont,
    ink: Color,
    align: str,
) -> None:
    """Capitals are centred on the height of `at`."""
    mask, left, top = _lettered(words, face, align)
    image.paste(ink, (round(at[0]) + left, round(at[1] + face.size * 0.365) + top), mask)


def write_lines(
    image: Image.Image,
    at: tuple[float, float],
    lines: list[str],
    face: ImageFont.FreeTypeFont,
    ink: Color,
    align: str,
) -> None:
    for index, line in enumerate(lines):
        y = at[1] + (index - (len(lines) - 1) / 2) * face.size * LINE_HEIGHT
        write(image, (at[0], y), line, face, ink, align)


@lru_cache(maxsize=256)
def _lettered(words: str, face: ImageFont.FreeTypeFont, align: str) -> tuple[Image.Image, int, int]:
    """Lettering is the slow part of painting, and most lines come again."""
    left, top, right, bottom = map(round, face.getbbox(words, anchor=align + "s"))
    mask = Image.new("L", (right - left, bottom - top))
    ImageDraw.Draw(mask).text((-left, -top), words, 255, face, align + "s")
    return mask, left, top


def broken(text: str, face: ImageFont.FreeTypeFont, room: float) -> list[str]:
    """Running text in lines. A line stays as it is while more is typed after it."""
    lines, used = [""], 0.0
    for word in re.findall(r"\n|\S+[^\S\n]*|[^\S\n]+", text):
        word = re.sub(r"[^\S\n]", " ", word)
        for piece in word if _length(word, face) > room else [word]:
            if piece == "\n" or (used and used + _length(piece, face) > room):
                lines.append("")
                used = 0.0
            if piece != "\n":
                lines[-1] += piece
                used += _length(piece, face)
    return lines


@lru_cache(maxsize=2048)
def _length(words: str, face: ImageFont.FreeTypeFont) -> float:
    return face.getlength(words)


def fitted(words: str, size_px: float, room: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    length = _length(words, font(round(size_px), bold))
    return font(int(size_px * room / length) if length > room else round(size_px), bold)


@lru_cache(maxsize=256)
def wrapped(label: str, size_px: float, width: float, height: float) -> tuple[list[str], float]:
    """The lines and the size, up to `size_px`, in which a label reads best."""

    def fit(lines: list[str]) -> float:
        widest = max(1.0, *(_length(line, font(100, False)) for line in lines)) / 100
        return min(size_px, width / widest, height / (len(lines) * LINE_HEIGHT))

    lines = label.split() or [""]
    if len(lines) == 1 and len(word := lines[0]) > _LONGEST_WORD:
        halves = [
            word[: len(word) // 2].removesuffix("-") + "-",
            word[len(word) // 2 :].lstrip("-"),
        ]
        return max((lines, fit(lines)), (halves, fit(halves)), key=lambda form: form[1])
    best = lines
    while len(lines) > 1:
        at = min(range(len(lines) - 1), key=lambda n: len(lines[n] + lines[n + 1]))
        lines = [*lines[:at], f"{lines[at]} {lines[at + 1]}", *lines[at + 2 :]]
        if fit(lines) > fit(best) * _WORTH_A_LINE_LESS:
            best = lines
    return best, fit(best)


def missing_from_font(labels: Iterable[str]) -> str:
    """The characters that would show as an empty box."""
    face = font(24, False)
    box = bytes(face.getmask(_NO_CHARACTER))
    return "".join(
        each for each in sorted(set("".join(labels))) if bytes(face.getmask(each)) == box
    )


@lru_cache(maxsize=128)
def font(size_px: int, bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(f"{_font_folder()}/{name}", max(1, size_px))


@cache
def _font_folder() -> str:
    """Matplotlib's fonts are the same on every system, and cover Latin, Greek and Cyrillic."""
    return str(distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf"))
