import numpy as np
import pytest

from acquisition.errors import SpellerError
from acquisition.events import Kind
from tests.acquisition.importers.files import edf_of_signals, noise_uv, of_kind

CUES = (70, 9)
GROUPS = np.random.default_rng(0).integers(0, 2, (2, 20, 72)).astype(bool)


def signals():
    """9×8 keys, listed column by column, which flash in groups that are no rows or columns."""
    phase, begin, target, flag = np.zeros((4, 3000), int)
    lit = np.zeros((3000, 72), int)
    order = np.arange(72).reshape(9, 8).T.ravel().tolist()
    for number, cue in enumerate(CUES):
        first = 1500 * number + 200
        phase[first : first + 800], target[first : first + 800] = 2, order.index(cue) + 1
        for onset, group in zip(range(first, first + 800, 40), GROUPS[number], strict=True):
            begin[onset : onset + 5], flag[onset : onset + 25] = 1, group[cue]
            lit[onset : onset + 25] = group
    return {
        "EEG_Cz": noise_uv(3000)[:, 0],
        "ETLeftPupilSize": noise_uv(3000)[:, 1],
        **{f"k_{cell}_{cell // 8 + 1}_{cell % 8 + 1}": lit[:, cell] for cell in order},
        "StimulusType": flag,
        "PhaseInSequence": phase,
        "StimulusBegin": begin,
        "CurrentTarget": target,
    }


@pytest.mark.parametrize("lacking", [None, "CurrentTarget", "StimulusType", "PhaseInSequence"])
def test_any_matrix_and_pattern(imported, lacking):
    [recording] = imported(edf_of_signals({n: v for n, v in signals().items() if n != lacking}))
    assert (len(recording.matrix), recording.matrix[8][7]) == (9, "k_71")
    assert (recording.signal.channels, recording.auxiliary) == (("Cz",), ())
    assert tuple(cue.cells[0] for cue in of_kind(recording, Kind.CUE)) == CUES
    flashes = [(flash.cells, flash.duration_s) for flash in of_kind(recording, Kind.FLASH)]
    assert flashes == [(tuple(np.flatnonzero(group)), 0.1) for group in GROUPS.reshape(-1, 72)]


def test_a_cut_file_is_refused_since_its_events_come_last(imported):
    with pytest.raises(SpellerError, match="cut off inside its first record"):
        imported(edf_of_signals(signals())[:-1000])


def test_a_key_cannot_declare_a_huge_matrix(imported):
    with pytest.raises(SpellerError, match="999999 rows of 999999"):
        imported(edf_of_signals({**signals(), "A_999999_999999": np.zeros(3000)}))


def test_flags_overrule_a_target_that_is_numbered_in_another_order(imported):
    row_by_row = np.repeat(CUES, 1500) + 1
    [recording] = imported(edf_of_signals({**signals(), "CurrentTarget": row_by_row}))
    assert tuple(cue.cells[0] for cue in of_kind(recording, Kind.CUE)) == CUES
