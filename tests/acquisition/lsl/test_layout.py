import numpy as np
import pytest

from acquisition.lsl.channel_list import Channel
from acquisition.lsl.description import Description, describe
from acquisition.lsl.layout import lay_out
from tests.acquisition.lsl_amplifier import outlet_with_tags, unique_name

MUSE = "TP9", "AF7", "AF8", "TP10", "Right AUX"


def laid_out(labels, montage=(), **columns):
    """The names of the EEG, of what is beside it, and the notices. `c2=x` fills column 2."""
    values = np.random.default_rng(1).normal(0, 12, (500, len(labels)))
    for name, column in columns.items():
        values[:, int(name[1:])] = column
    description = Description(tuple(Channel(label, unit="uV") for label in labels), 250, False)
    notices = []
    layout = lay_out(description, False, montage, values, notices.append)
    return layout.signal.channels, [each.name for each in layout.auxiliary], " ".join(notices)


@pytest.mark.parametrize(
    "path",
    [
        "channel/name",
        "channel/label",
        "channels/channel/name",
        "Channels/Channel/Label",
        "channels/label",
        "channels/channel",
        "channels/electrode/name",
    ],
)
def test_names_are_found_under_other_tags(path):
    sender = outlet_with_tags(unique_name(), ["Cz", "Pz"], path)
    assert [each.label for each in describe(sender.get_info()).channels] == ["Cz", "Pz"]


def test_flags_are_known_by_their_name_or_by_their_values():
    labels = "Interpolate", "AF3", "Pz", "T7", "RAW_CQ", "Sync"
    names, beside, notices = laid_out(labels, c5=0, c2=0)
    assert (names, beside) == (("AF3", "Pz", "T7"), ["Sync"])
    assert "flag and no EEG in channel 6" in notices


def test_among_unnamed_channels_a_dead_electrode_is_no_flag():
    names, beside, _ = laid_out([""] * 4, c1=np.arange(500) // 100 % 2, c2=0)
    assert (names, beside) == (("Ch1", "Ch3", "Ch4"), ["TRIG"])


@pytest.mark.parametrize(
    ("montage", "names", "beside", "notice"),
    [
        ((), MUSE[:4], [], ""),
        ((*MUSE[:4], "POz"), (*MUSE[:4], "POz"), [], ""),
        (("TP9", "EOG", "-", "TP10"), ("TP9", "TP10"), ["EOG"], ""),
        (("P7", "-", "-", "P8", "Oz"), ("P7", "P8", "Oz"), [], "changes TP9 to P7, TP10 to P8"),
        (("Fz", "Cz"), MUSE[:4], [], "is not used"),
        (("AF7", "TP9", "AF8", "TP10", "-"), MUSE[:4], [], "is not used"),
        ((*MUSE[:4], "Oz", "Pz"), MUSE[:4], [], "is not used"),
    ],
)
def test_a_montage_overrules_a_stream_unless_it_is_another_devices(montage, names, beside, notice):
    *chosen, notices = laid_out(MUSE, montage)
    assert chosen == [names, beside]
    assert notice in notices
    assert bool(notice) == bool(notices)
