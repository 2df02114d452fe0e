import pytest

from acquisition.errors import UsageError
from speller.live.plan import Task
from speller.people.models import Models
from speller.people.person import Person
from speller.runs.options import Options
from speller.runs.planning import plan_run
from speller.study.control import fixed_rounds, kept_apart, run_settings
from tests.typed_runs import typed_run

pytestmark = pytest.mark.usefixtures("display")
PROTOCOL = """\
name = "Timings"
rounds = 2
conditions.a.flashing.interval_ms = 150
conditions.b.flashing.interval_ms = 250
questionnaires.q = [{ name = "fun", text = "Fun?", scale = [-2, 2] }]
steps = [
    { calibrate = "BRAIN" },
    { condition = "each", copy = ["hi", "hi"] },
    { ask = "q" },
]
"""


def perform(session, n_letters=None, learns=True):
    """Leaves on disk what a run of the next block would, as far as that many letters."""
    block = session.remaining()[0]
    plan = session.plan(block)
    cued, labels = block.text[:n_letters], {"session": session.label, "condition": block.condition}
    typed = cued if block.task is Task.COPY else None
    typed_run(plan.folder, cued, typed, block.task, rounds=2, **labels)
    if learns and not (n_letters and block.task is Task.CALIBRATION):
        plan.learnt_model.parent.mkdir(parents=True, exist_ok=True)
        plan.learnt_model.write_text("a model")
    return plan


def starting_models(session):
    """For each copy block, the number of the block whose model it starts from."""
    plans = []
    for _ in range(5):
        plans.append(perform(session))
        assert session.conclude()
    return [[plan.learnt_model for plan in plans].index(each.model) for each in plans[1:]]


@pytest.mark.parametrize(
    ("line", "sources"),
    [("", [0, 1, 0, 3]), ("carry_over = none", [0] * 4), ("carry_over = all", [0, 1, 2, 3])],
)
def test_by_default_no_condition_inherits_from_another(line, sources, opened):
    assert starting_models(opened(f"{line}\n{PROTOCOL}")) == sources


@pytest.mark.parametrize("line", ["", "carry_over = all"])
def test_keys_shown_one_at_a_time_and_a_matrix_never_share_a_model(line, opened, tmp_path):
    central = PROTOCOL.replace("interval_ms = 250", 'pattern = "one_at_a_time"')
    session = opened(f"{line}\n{central}")
    (notice,) = session.notices
    assert notice.startswith("b shows keys in another way")
    own = Models.of(Person(tmp_path / "data", "a"), simulated=True).central().store(b"calibrated")
    plans = []
    for _ in range(5):
        plans.append(perform(session))
        assert session.conclude()
    starts = [plans[0].learnt_model, plans[1].learnt_model, own, plans[3].learnt_model]
    assert [plan.model for plan in plans[1:]] == starts


def test_a_method_that_no_calibration_would_use_is_pointed_out(opened):
    protocol = f'conditions.a.model.method = "swlda"\n{PROTOCOL}'
    (notice,) = opened(protocol).notices
    assert "[model] settings of a" in notice
    assert not opened(protocol.replace("{ calibrate", '{ condition = "each", calibrate')).notices


def test_a_block_has_its_conditions_settings_and_no_prior(opened):
    session = opened(PROTOCOL, label="pre")
    settings = session.plan(session.steps[3]).settings
    assert (settings.study.session, settings.study.condition) == ("pre", "b")
    assert (settings.flashing.interval_ms, settings.keyboard.language) == (250, "none")
    decoder = settings.decoder
    assert (decoder.max_rounds, decoder.stop_early, decoder.abstain_below) == (2, False, 0)
    overruled = opened(PROTOCOL, assignments=["flashing.interval_ms=200"])
    assert overruled.notices == ["--set overrules the protocol's flashing.interval_ms."]


def test_a_kill_at_any_moment_neither_repeats_nor_loses_a_block(opened):
    session = opened(PROTOCOL)
    session.plan(session.steps[0])  # Before the recording began.
    perform(opened(PROTOCOL), n_letters=4)
    assert len(opened(PROTOCOL).remaining()) == 6
    calibration = perform(opened(PROTOCOL), learns=False)  # While it was being trained.
    assert len(opened(PROTOCOL).remaining()) == 5
    assert calibration.learnt_model.stat().st_size > 1000
    perform(opened(PROTOCOL), n_letters=1)
    again = perform(opened(PROTOCOL))  # After the last letter.
    assert again.model == calibration.learnt_model
    assert opened(PROTOCOL).remaining() == session.steps[2:]
    opened(PROTOCOL).withdraw_last_block()
    assert opened(PROTOCOL).remaining() == session.steps[1:]


def test_a_step_added_to_a_running_study_repeats_nothing(opened):
    perform(opened(PROTOCOL))
    longer = opened(PROTOCOL.replace("steps = [", "steps = [{ break_s = 1 },"))
    assert [str(step) for step in longer.remaining()[:2]] == ["Break of 1 s", "Copy hi (a)"]
    assert "no longer has" in opened(PROTOCOL.replace("BRAIN", "WAVE")).notices[0]


def test_people_are_numbered_as_they_begin_and_keep_their_number(opened):
    for person in ("zoe", "al"):
        session = opened(PROTOCOL, person)
        session.answered(session.steps[-1], {"fun": "-1"})
    assert [opened(PROTOCOL, person).number for person in ("al", "zoe", "new")] == [2, 1, 3]
    assert opened(PROTOCOL, "new", number=8).steps[1].condition == "b"
    with pytest.raises(UsageError, match="number 2"):
        opened(PROTOCOL, "al", number=1)


def test_an_answer_off_the_scale_is_refused(opened):
    session = opened(PROTOCOL)
    with pytest.raises(UsageError, match="-2 to 2"):
        session.answered(session.steps[-1], {"fun": "3"})
    assert session.steps[-1] in session.remaining()


def test_a_labelled_run_with_no_protocol_is_kept_apart_too(tmp_path):
    def planned(task, *assignments):
        options = Options([], list(assignments), data_folder=tmp_path, source="simulated")
        settings = run_settings(options, [fixed_rounds(3, "--rounds")])
        return kept_apart(plan_run(task, settings, options.person(), text="A"))

    usual = planned(Task.COPY)
    own = Models.of(usual.person, simulated=True)
    calibrated = own.store(b"calibrated")
    own.next_learnt().write_text("learnt")
    its_own = planned(Task.CALIBRATION, "study.condition=a").learnt_model
    its_own.parent.mkdir()
    its_own.write_text("of a")
    a, b = (planned(Task.COPY, f"study.condition={name}") for name in "ab")
    assert (a.model, a.learnt_model, b.model) == (its_own, None, calibrated)
    assert (usual.settings.keyboard.language, a.settings.keyboard.language) == ("en", "none")
