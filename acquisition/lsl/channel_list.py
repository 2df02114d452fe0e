"""The channels that a stream's XML lists, whether it is live or in an XDF file."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

_LABEL_TAGS = ("label", "name", "channel_name")
_TAGS = (_LABEL_TAGS, ("type",), ("unit", "units"))


class Element(NamedTuple):
    tag: str
    text: str
    children: "list[Element]"


@dataclass(frozen=True)
class Channel:
    """Each field is empty where the stream does not give it."""

    label: str = ""
    type: str = ""
    unit: str = ""


def channels_in(desc: Element, n_channels: int) -> list[Channel]:
    fitting = (each for each in _lists(desc) if len(each) == n_channels)
    return list(map(_channel, next(fitting, []))) or [Channel()] * n_channels


def _lists(desc: Element) -> Iterator[list[Element]]:
    """Where senders list their channels, from XDF's `channels/channel` to bare labels."""
    listed = [each for parent in _tagged(desc.children, "channels") for each in parent.children]
    for tags in (("channel",), _LABEL_TAGS):
        yield _tagged(listed, *tags)
        yield _tagged(desc.children, *tags)
    yield listed


def _tagged(elements: list[Element], *tags: str) -> list[Element]:
    return [each for each in elements if each.tag.lower() in tags]


def _channel(element: Element) -> Channel:
    texts = {child.tag.lower(): _printable(child.text) for child in element.children}
    label, kind, unit = (next(filter(None, map(texts.get, tags)), "") for tags in _TAGS)
    return Channel(label or _printable(element.text), kind, unit)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text).strip()
