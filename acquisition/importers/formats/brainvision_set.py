"""Check a BrainVision header against its files. MNE believes it, or passes over what it says."""

import re
from collections.abc import Callable
from pathlib import Path

from acquisition import limits
from acquisition.errors import SpellerError
from acquisition.importers.companions import named_by
from acquisition.importers.run import ONLY_EPOCHS, cut_off
from acquisition.text.reading import parse_number
from acquisition.units import microvolts_per

_VALUE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_UNITS = {1e-3: "nV", 1.0: "µV", 1e3: "mV", 1e6: "V"}
_UNREAD = {
    "DataType": "TIMEDOMAIN",
    "UseBigEndianOrder": "NO",
    "DataOffset": "0",
    "TrailerSize": "0",
    "SegmentHeaderSize": "0",
}
"""Fields that MNE does not read, with the value that it assumes."""
_LONGEST_EPOCH_S = 3


def checked_copy(path: Path, folder: Path, notify: Callable[[str], None]) -> Path:
    """A header in `folder` that MNE reads rightly. The samples stay where they are."""
    text = re.split(r"(?im)^\[Comment\]", _text_of(path))[0]
    fields = {name.lower(): value.strip() for name, value in re.findall(r"(?m)^(\w+) *=(.*)", text)}
    has_spare = path.suffix.lower() == ".ahdr"  # Such data have one more channel.
    _check_layout(fields)
    if not (data := named_by(path, fields.get("datafile", ""), ".eeg", notify)):
        raise FileNotFoundError(fields.get("datafile") or f"{path.stem}.eeg")
    markers = _markers(named_by(path, fields.get("markerfile", ""), ".vmrk", notify), notify)
    if fields.get("dataformat") == "BINARY":
        n_channels = int(fields["numberofchannels"]) + has_spare
        _check_length(fields, data, n_channels, markers, notify)
    names = {"DataFile": str(data.absolute()), "MarkerFile": "run.vmrk", "Codepage": "UTF-8"}
    lines = "".join(f"\n{name}={value}" for name, value in names.items())
    text = re.sub(rf"(?im)^({'|'.join(names)}) *=.*", "", text)
    text = re.sub(r"(?im)^\[Common Infos\]", lambda match: match[0] + lines, text)
    text = re.sub(r"(?im)^(Ch\d+=(?:[^,\n]*,){3})([^,\n]+)", _with_known_unit, text)
    header = folder / ("run.ahdr" if has_spare else "run.vhdr")
    header.write_bytes(text.lstrip().encode())
    heading = "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\n"
    (folder / "run.vmrk").write_bytes((heading + "\n".join(markers)).encode())
    return header


def _text_of(path: Path) -> str:
    """Older files are in a Windows code page, and only their ASCII and their µ matter."""
    raw = limits.read_bounded(path, limits.LARGEST_TEXT_FILE_MB)
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", "replace")
    return re.sub(r"\r\n?", "\n", text)


def _with_known_unit(match: re.Match[str]) -> str:
    return match[1] + _UNITS.get(microvolts_per(match[2]) or 0, match[2])


def _check_layout(fields: dict[str, str]) -> None:
    n_listed = sum(bool(re.fullmatch(r"ch\d+", name)) for name in fields)
    if int(fields["numberofchannels"]) != n_listed:
        raise SpellerError(
            f"Its NumberOfChannels is {fields['numberofchannels']}, but it lists {n_listed}. "
            "Correct the header, or export it again."
        )
    interval_s = parse_number(fields["samplinginterval"]) / 1e6
    segment_s = int(fields.get("segmentdatapoints") or 0) * interval_s
    is_segmented = fields.get("segmentationtype", "").upper() == "MARKERBASED"
    if fields.get("averaged", "").upper() == "YES" or (
        is_segmented and segment_s < _LONGEST_EPOCH_S
    ):
        raise SpellerError(ONLY_EPOCHS)
    for name, assumed in _UNREAD.items():
        if (value := fields.get(name.lower()) or assumed).upper() != assumed:
            raise SpellerError(
                f"speller cannot read its {name}={value}. Export it with {name}={assumed}."
            )


def _markers(path: Path | None, notify: Callable[[str], None]) -> list[str]:
    if not path:
        notify("Its .vmrk file, which holds the markers, is missing. Keep them together.")
        return []
    lines = re.findall(r"(?m)^Mk\d+=.*", _text_of(path).partition("\0")[0])
    if lines and lines[-1].count(",") < 4:
        notify(f"{path.name} is cut off. The markers before the cut are read.")
        lines.pop()
    return lines


def _check_length(
    fields: dict[str, str],
    data: Path,
    n_channels: int,
    markers: list[str],
    notify: Callable[[str], None],
) -> None:
    if fields["binaryformat"] not in _VALUE_BYTES:
        raise NotImplementedError(f"BinaryFormat={fields['binaryformat']}")
    sample_bytes = n_channels * _VALUE_BYTES[fields["binaryformat"]]
    n_samples, n_spare_bytes = divmod(data.stat().st_size, sample_bytes)
    n_declared = int(fields.get("datapoints") or 0)
    last_marked = max((int(line.split(",")[2]) for line in markers), default=0)
    is_cut = n_spare_bytes or n_samples < (n_declared or last_marked - 1)
    if fields["dataorientation"] != "VECTORIZED":
        if is_cut:
            notify(cut_off(n_samples * parse_number(fields["samplinginterval"]) / 1e6))
    elif is_cut or n_samples > (n_declared or n_samples):
        raise SpellerError(
            f"{data.name} is cut off, or belongs to another header. It holds one channel after "
            "another, so with a wrong length they cannot be told apart. Copy it again."
        )
    elif not n_declared:
        notify(
            "It holds one channel after another, and gives no DataPoints, so a cut may not show."
        )
