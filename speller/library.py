"""The functions of the front door. Each does what the command of its kind does."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from acquisition.errors import UsageError
from acquisition.recordings.recording import Recording, read_recording
from speller.decoder.outputs import Selection
from speller.settings import load
from speller.settings.tables import Settings

# Imported where they are used: SciPy and scikit-learn take seconds, which a live run's
# processes would spend again when they import the researcher's script.
if TYPE_CHECKING:
    from calibration.model import Model
    from speller.comparison.pipelines import Pipeline
    from speller.comparison.study import Study
    from speller.evaluation.closed_loop import Typing
    from speller.runs.run import RunNews

AnyPath: TypeAlias = str | PathLike[str]
Recordings: TypeAlias = Recording | AnyPath | Iterable[Recording | AnyPath]


@dataclass
class RunResult:
    recording: Path | None = None
    """The `_eeg.vhdr` file. None if nothing was recorded."""
    model: Path | None = None
    """The one that a calibration made."""
    selections: list[Selection] = field(default_factory=list)
    text: str = ""
    notices: list[str] = field(default_factory=list)


def load_settings(*files: AnyPath) -> Settings:
    """The defaults, the user's own settings over them, and then those in `files`."""
    given = [load.file_layer(Path(file).expanduser()) for file in files]
    return load.load_settings([*_own_layers(), *given])


def train(recordings: Recordings, settings: Settings | None = None) -> "Model":
    """A model from the cued letters of one or more recordings, by the method `model.method`."""
    from calibration import training

    return training.train(_opened(recordings), (settings or load_settings()).model)


def load_model(path: AnyPath, settings: Settings | None = None) -> "Model":
    """A model of your own `module:name` opens only if `settings` name that method too."""
    from calibration.model_file import read_model

    return read_model(Path(path).expanduser(), (settings or load_settings()).model.method)


def decode(
    recordings: Recordings, model: "Model | AnyPath | None" = None, settings: Settings | None = None
) -> list[Selection]:
    """What the decoder makes of the recordings, in order, as one session.

    It starts from the model and the settings that the first was made with, but with no language
    model, unless others are given. With no model at all it starts from no calibration.
    """
    from speller.evaluation import replaying

    if not (opened := _opened(recordings)):
        raise UsageError("There is no recording to decode. Give at least one.")
    if settings is None:
        unaided = {"keyboard": {"language": "none", "language_model": "built_in"}}
        layers = [replaying.recorded_settings(opened[0]), load.Layer("decode", unaided)]
        settings = load.load_settings([*_own_layers(), *layers])
    as_typed = model is None
    if model is None or isinstance(model, str | PathLike):
        path = Path(model).expanduser() if model else replaying.recorded_model(opened[0])
        model = replaying.starting_model(path, settings.model)
    return list(replaying.Replay(opened, model, settings, as_typed).selections())


def run(
    task: Literal["calibration", "copy", "free"],
    text: str = "",
    *,
    settings: Settings | None = None,
    person: str = "default",
    data: AnyPath | None = None,
    model: AnyPath | None = None,
    unattended: bool = False,
    on_message: Callable[["RunNews"], object] = lambda message: None,
) -> RunResult:
    """A live run, to its end. A copy run cues `text`, and so does a calibration if there is one.

    It starts processes, which import the calling script. So call it under
    `if __name__ == "__main__":`.
    """
    from speller.live.messages import Board, Notice
    from speller.live.plan import Task
    from speller.runs.options import Options
    from speller.runs.planning import plan_run
    from speller.runs.run import Calibrated, Run
    from speller.runs.salvaging import salvaged_plan, salvaged_settings

    if task not in ("calibration", "copy", "free"):
        raise UsageError(f"There is no task {task!r}. Use calibration, copy or free.")
    options = Options(person_id=person, data_folder=Path(data) if data else None)
    left_out: list[str] | None = None
    if task == "free" and not settings:
        settings, left_out = salvaged_settings(options.person(), [])
    settings = settings or options.settings()
    if text and task == "calibration":
        settings = settings.changed("calibration", text=text)
    start = Path(model).expanduser() if model else None
    plan = plan_run(
        Task(task), settings, options.person(), text=text, model=start, unattended=unattended
    )
    if left_out is not None:
        plan = salvaged_plan(plan, [], left_out)
    live, result = Run(plan), RunResult()
    with closing(live.messages()) as messages:
        for message in messages:
            on_message(message)
            match message:
                case Selection():
                    result.selections.append(message)
                case Board():
                    result.text = message.text
                case Notice():
                    result.notices.append(message.text)
                case Calibrated():
                    result.model = message.model
    result.recording = live.recording
    return result


def simulate(
    datasets: AnyPath | Iterable[AnyPath],
    sentences: AnyPath | Sequence[str],
    settings: Settings | None = None,
    notify: Callable[[str], None] = print,
) -> list["Typing"]:
    """How each person's recorded EEG types `sentences`: a list, or a file with one on each line."""
    from speller.evaluation.closed_loop import type_each
    from speller.evaluation.datasets import subjects_in
    from speller.evaluation.typist import read_sentences, typable
    from speller.keyboard.layout import read_layout

    settings = settings or load_settings()
    language = settings.keyboard.language
    layout = read_layout(settings.keyboard.spell_layout, language)
    if isinstance(sentences, str | PathLike):
        sentences = read_sentences(Path(sentences), layout, language)
    else:
        sentences = typable(sentences, layout, language, "The list of sentences")
    subjects = subjects_in([Path(path) for path in _listed(datasets)])
    return list(type_each(subjects, sentences, layout, settings, notify))


def compare(
    datasets: AnyPath | Iterable[AnyPath],
    methods: "Pipeline | Iterable[Pipeline] | None" = None,
    settings: Settings | None = None,
    **options: Any,
) -> "Study":
    """Train and test methods person by person. `options` are `on_others`, `n_cores` and so on."""
    from calibration.methods.method import Method
    from speller.comparison import study

    settings = settings or load_settings()
    pipelines = _listed(methods or settings.model.method)
    if not all(isinstance(each, str | Method) for each in pipelines):
        raise UsageError(
            "Give each method by its name, or as a Method. docs/analysis.md shows how to make one "
            "of a scikit-learn estimator."
        )
    paths = [Path(path) for path in _listed(datasets)]
    return study.compare(paths, pipelines, settings, **options)


def _own_layers() -> list[load.Layer]:
    return load.layers_at(load.user_settings_path())


def _opened(recordings: Recordings) -> list[Recording]:
    listed: list[Recording | AnyPath] = _listed(recordings)
    return [each if isinstance(each, Recording) else read_recording(each) for each in listed]


def _listed(given: Any) -> list[Any]:
    """One thing serves as a list of one."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
