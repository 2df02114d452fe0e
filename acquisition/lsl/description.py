"""What an LSL stream says about itself."""

from dataclasses import dataclass
from typing import Any

import pylsl

from acquisition.lsl.channel_list import Channel, Element, channels_in


@dataclass(frozen=True)
class Description:
    channels: tuple[Channel, ...]
    rate_hz: float
    simulated: bool


def is_signal(stream: Any) -> bool:
    return bool(stream.nominal_srate() > 0 and stream.channel_format() != pylsl.cf_string)


def is_eeg_stream(stream: Any) -> bool:
    return is_signal(stream) and (
        stream.type().lower() == "eeg" or stream.name() == "gpype_lsl" or is_unicorn(stream, [])
    )


def is_unicorn(stream: Any, others: list[Any]) -> bool:
    """Unicorn LSL sends 17 channels as `Data`, or six streams that share their `source_id`."""
    if stream.nominal_srate() != 250:
        return False
    shape = stream.type().lower(), stream.channel_count()
    if shape != ("eeg", 8):
        return shape == ("data", 17)
    identity = stream.source_id()
    siblings = [other for other in others if identity and other.source_id() == identity]
    return bool(identity.startswith("UN-") or len(siblings) == 6)


def summary(stream: Any) -> str:
    count, rate_hz = stream.channel_count(), stream.nominal_srate()
    return (
        f"{stream.name()!r} ({stream.type() or 'no type'}, {count} channel{'s' * (count != 1)} "
        f"at {f'{rate_hz:g} Hz' if rate_hz else 'no regular rate'}, on {stream.hostname()})"
    )


def describe(stream: Any) -> Description:
    """`stream` is the full `StreamInfo` of an open inlet. Its XML need not be well-formed."""
    channels = channels_in(_element(stream.desc()), stream.channel_count())
    simulated = stream.desc().child_value("simulated") == "true"
    return Description(tuple(channels), stream.nominal_srate(), simulated)


def _element(node: Any, depth: int = 3) -> Element:
    """As deep as `channels/channel/label`."""
    children, child = [], node.first_child()
    while depth and not child.empty():
        children.append(_element(child, depth - 1))
        child = child.next_sibling()
    return Element(node.name(), node.child_value(), children)
