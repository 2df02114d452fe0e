"""What a carer's edits do to a run, the morning check, and the warning of a change."""

import json

import numpy as np
import pytest

from acquisition.errors import UsageError
from acquisition.events import Event, Kind
from acquisition.matrix import keys_of
from speller.decoder.outputs import Decision, Selection
from speller.live.plan import Task
from speller.people.models import Models
from speller.people.own_words import names_text, save_names, save_phrases
from speller.people.person import Person
from speller.runs.drift import changes_since_calibration
from speller.runs.morning import Check, Finding, plan_check
from speller.runs.planning import plan_run


@pytest.fixture
def person(tmp_path):
    return Person(tmp_path, "P01")


@pytest.fixture
def central(settings):
    return settings.changed("keyboard", spell_layout="yes_no").changed(
        "flashing", pattern="one_at_a_time"
    )


def test_an_own_phrase_holds_on_every_board_and_its_damage_silences_nobody(
    display, person, central
):
    save_phrases(person, {"Yes": ' Aye,  "love" ', "No": ""})
    assert {'“Aye, "love"”', "“No”"} <= set(keys_of(plan_run(Task.FREE, central, person).matrix))
    (person.folder / "phrases.json").write_text('{"Yes": 1}')
    plan = plan_run(Task.FREE, central, person)
    assert "“Yes”" in keys_of(plan.matrix)
    assert "phrases.json is damaged" in plan.notices[0]


def test_a_line_that_is_no_name_is_refused_and_the_list_is_kept(person):
    save_names(person, "# Family\nZoë")
    with pytest.raises(UsageError, match=r"\?!” is not a name"):
        save_names(person, "Zoë\n?!")
    assert names_text(person).split() == ["#", "Family", "Zoë"]


def test_keys_in_the_centre_are_calibrated_on_their_own_board_and_apart(
    display, person, settings, central
):
    usual = Models.of(person, simulated=False).store(b"of the matrix")
    calibration = plan_run(Task.CALIBRATION, central, person)
    assert {keys_of(calibration.matrix)[cell] for cell in calibration.cues} == {"“Yes”", "“No”"}
    assert plan_run(Task.FREE, central, person).model is None
    own = Models.for_run(person, False, central).store(b"of the centre")
    assert plan_run(Task.FREE, central, person).model == plan_check(central, person).model == own
    assert plan_run(Task.FREE, settings, person).model == usual


@pytest.mark.parametrize(("response", "finding"), [(2, Finding.WORKS), (0, Finding.FAILS)])
def test_the_morning_check_goes_by_the_scores(display, person, settings, response, finding):
    Models.of(person, simulated=False).store(b"a model")
    plan = plan_check(settings, person)
    assert (plan.learnt_model, plan.settings.decoder.adapt) == (None, True)
    check, random = Check(plan), np.random.default_rng(0)
    for cue in plan.cues:
        assert check.finding() is None
        for n_flashes in (5, 48):  # The first try is cut short by a pause.
            check.note(Event(Kind.CUE, 0, cells=(cue,)))
            hits = np.arange(n_flashes) % 6 == 0
            for hit in hits:
                check.note(Event(Kind.FLASH, 0, cells=(cue if hit else 35,)))
        scores = tuple(random.normal(response * hits))
        check.note(Selection(Decision(0, "A", 48, 1, 0), keys_of(plan.matrix)[cue], scores, 8))
    assert check.finding() is finding


@pytest.mark.parametrize(
    ("table", "values", "changed"),
    [
        ("screen", {"flash_style": "color"}, ["flashes"]),
        ("screen", {"flash_color": "red"}, []),
        ("acquisition", {"source": "unicorn:COM7"}, []),
        ("acquisition", {"source": "usb"}, ["device"]),
    ],
)
def test_a_change_since_the_calibration_is_named(person, settings, table, values, changed):
    settings = settings.changed("acquisition", source="unicorn:COM5")
    (eeg := person.folder / "eeg").mkdir(parents=True)
    (samples := eeg / "sub-P01_task-calibration_run-1_eeg.eeg").touch()
    sidecar = {"SpellerSettings": settings.model_dump(mode="json")}
    samples.with_suffix(".json").write_text(json.dumps(sidecar))
    Models.of(person, simulated=False).store(b"a model")
    notices = changes_since_calibration(person, settings.changed(table, **values))
    assert [notice.split()[1] for notice in notices] == changed
