"""One person's session of a protocol, step by step. It knows no terminal and no window."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from acquisition.errors import SpellerError, UsageError
from acquisition.recordings.naming import eeg_folder, label_in, run_prefix
from acquisition.recordings.recording import HEADER_SUFFIX, read_recording
from acquisition.sources.table import is_simulated
from speller.keyboard.layout import read_copy_layout, read_layout
from speller.live.plan import Plan, Task
from speller.people.locks import claim_person
from speller.people.models import Models
from speller.runs.options import Options
from speller.runs.planning import plan_run
from speller.settings.load import Layer
from speller.settings.tables import Settings
from speller.stimulus.picture import read_picture
from speller.study import journal
from speller.study.control import NO_PRIOR, fixed_rounds
from speller.study.journal import Answer, Entry, Journal
from speller.study.protocol import Protocol
from speller.study.schedule import Block, Break, Questionnaire, Step, expand, steps_for

_WHOLE_CALIBRATION = Layer("a study", {"calibration": {"stop_early": False}})


class Session:
    """Making one checks the whole protocol, and takes the session up where it was left.

    `options` name the person and the data folder, and their settings go over the protocol's.
    `number` is the person's place in the study, in place of the next one that is free.
    """

    def __init__(
        self, protocol: Protocol, options: Options, label: str = "", number: int | None = None
    ) -> None:
        self.protocol, self._options, self._person = protocol, options, options.person()
        self.label = _checked_label(protocol, label or options.settings().study.session)
        options.settings().changed("study", session=self.label)  # It goes into file names.
        self.notices = list(dict.fromkeys([*self._check_blocks(), *self._check_calibrations()]))
        """What the operator should know before the first step."""
        source = self._options.settings(protocol.layers("")).acquisition.source
        self._simulated = is_simulated(source)
        shelf = self._person.shelf(journal.SHELF, self._simulated)
        self._path = shelf / journal.file_name(protocol.form.name)
        self._journal = self._open_journal(number)
        self.number = self._journal.number
        begun = [*dict.fromkeys([*(entry.session for entry in self._journal.entries), self.label])]
        sessions = protocol.form.sessions or begun
        self.steps = steps_for(protocol, self.number, sessions[: sessions.index(self.label) + 1])
        self.conclude()
        if lost := sorted(self._done() - {step.key for step in self.steps}):
            self.notices.append(
                f"The protocol has changed: it no longer has {lost[0].rpartition(' #')[0]!r}, "
                "which was done. Its results are kept."
            )

    def remaining(self) -> list[Step]:
        done = self._done()
        return [step for step in self.steps if step.key not in done]

    def plan(self, block: Block) -> Plan:
        """Run this plan at once, and call `conclude` however it ends."""
        options, settings = self._options, self._settings(block)
        if block.task is Task.CALIBRATION:
            settings = settings.changed("calibration", text=block.text)
        plan = plan_run(
            block.task,
            settings,
            self._person,
            text=block.text,
            model=options.model if block.task is Task.COPY else None,
            unattended=options.unattended,
            publish=options.publish,
        )
        entry = self._entry(block, recording=self._next_name(block), cues=plan.cues)
        entry.state, entry.is_central = "begun", _is_central(settings)
        if block.task is Task.CALIBRATION:
            entry.calibration_rounds = settings.calibration.rounds
        self._add(entry)
        model = self._starting_model(entry, settings) if block.task is Task.COPY else None
        return replace(plan, model=model, learnt_model=self._model_path(entry), report=False)

    def conclude(self) -> bool:
        """Whether the last block is done. That goes by its recording, so a kill loses none."""
        entry = next((each for each in reversed(self._journal.entries) if each.recording), None)
        if entry and entry.state == "begun":
            with suppress(SpellerError):  # There is no recording, or none to train on.
                entry.state = "done" if self._finished(entry) else "begun"
            if entry.state == "done":
                self._journal.save(self._path)
        return entry is not None and entry.state == "done"

    def rested(self, step: Break) -> None:
        self._add(self._entry(step))

    def answered(self, step: Questionnaire, answers: Mapping[str, str]) -> None:
        """`answers` are by each question's name. One that a question does not take is refused."""
        kept = [
            Answer(
                name=each.name,
                question=each.text,
                answer=each.checked(answers.get(each.name, "")),
                is_rating=each.scale is not None,
            )
            for each in step.questions
        ]
        self._add(self._entry(step, questionnaire=step.name, answers=kept))

    def withdraw_last_block(self) -> None:
        """It is then to be done again, as after a poor calibration. Its recording is kept."""
        for entry in reversed(self._journal.entries):
            if entry.recording and entry.state == "done" and entry.session == self.label:
                entry.state = "withdrawn"
                return self._journal.save(self._path)
        raise UsageError(f"{self._person.id} has finished no block of session {self.label} yet.")

    def _presets(self, block: Block) -> list[Layer]:
        layers = self.protocol.layers(block.condition)
        return layers + ([fixed_rounds(block.rounds, "rounds")] if block.rounds else [])

    def _settings(self, block: Block) -> Settings:
        settings = self._options.settings([NO_PRIOR, _WHOLE_CALIBRATION, *self._presets(block)])
        return settings.changed("study", session=self.label, condition=block.condition)

    def _check_blocks(self) -> Iterator[str]:
        """Every block that anybody could get, in any session."""
        protocol = self.protocol
        given = {name: layer.origin for layer in self._options.layers() for name in _names(layer)}
        for n, step in enumerate(protocol.form.steps):
            for condition in protocol.conditions_of(step):
                steps = expand(protocol, step, condition, protocol.words_of(step))
                if blocks := [each for each in steps if isinstance(each, Block)]:
                    origin = protocol.origin("steps", n, "copy" if step.words else "calibrate")
                    self._check(blocks, origin)
                    own = (name for layer in self._presets(blocks[0]) for name in _names(layer))
                    yield from (
                        f"{given[name]} overrules the protocol's {name}."
                        for name in own
                        if name in given
                    )

    def _check(self, blocks: list[Block], origin: str) -> None:
        """They differ only in their text."""
        settings = self._settings(blocks[0])
        origins = {n: layer.origin for layer in self._presets(blocks[0]) for n in _names(layer)}
        place = origins.get("screen.picture", origin)
        try:
            if settings.screen.flash_style == "picture":
                read_picture(settings.screen.picture)
            place = origins.get("keyboard.copy_layout", origin)
            keyboard = settings.keyboard
            read_layout(keyboard.copy_layout, keyboard.language)
            for block in blocks:
                place = f"{origin}: {block.text[:60]!r}"
                layout = read_copy_layout(keyboard.copy_layout, keyboard.language, block.text)
                layout.cells_for(block.text)
            if blocks[0].task is Task.CALIBRATION:
                from calibration.training import check_trainable  # It is slow to import.

                settings.changed("calibration", text=blocks[0].text)
                place = origins.get("model.method", origin)
                check_trainable(settings.model)
        except SpellerError as error:
            raise UsageError(f"{place}: {error}") from error

    def _check_calibrations(self) -> Iterator[str]:
        """Conditions that the common calibration, or the person's own, does not suit."""
        protocol, steps = self.protocol, self.protocol.form.steps
        taught = {name for step in steps if step.calibrate for name in protocol.conditions_of(step)}
        copied = {name for step in steps if step.words for name in protocol.conditions_of(step)}
        common = self._options.settings(protocol.layers(""))
        fix = 'Give it a calibration of its own, with condition = "each" in that step.'
        for name in sorted(copied - taught - {""}):
            own = self._options.settings(protocol.layers(name))
            if own.model != common.model:
                yield f"The [model] settings of {name} act only in a calibration. {fix}"
            if "" in taught and _is_central(own) != _is_central(common):
                yield f"{name} shows keys in another way, and cannot use the calibration. {fix}"

    def _open_journal(self, number: int | None) -> Journal:
        if self._path.exists():
            kept = journal.read_journal(self._path)
            if number not in (None, kept.number):
                raise UsageError(
                    f"{self._person.id} is number {kept.number} in this study already. "
                    "Leave the number out."
                )
            return kept
        others = self._person.data_folder.glob("sub-*")
        paths = (other / self._path.relative_to(self._person.folder) for other in others)
        taken = {journal.read_journal(path).number for path in paths if path.exists()}
        number = number or next(n for n in count(1) if n not in taken)
        return Journal(protocol=self.protocol.form.name, number=number)

    def _done(self) -> set[str]:
        entries = self._journal.entries
        return {each.key for each in entries if each.state == "done" and each.session == self.label}

    def _entry(self, step: Step, **more: object) -> Entry:
        known = {"session": self.label, "key": step.key, "condition": step.condition}
        return Entry.model_validate({**known, "state": "done", **more})

    def _add(self, entry: Entry) -> None:
        with claim_person(self._person):
            if self._path.exists():  # Another window may have gone on meanwhile.
                self._journal = journal.read_journal(self._path)
            if entry.key in self._done():
                raise SpellerError("That step has been done meanwhile. Open the protocol again.")
            # A try that never got as far as a recording has left its name free.
            earlier = self._journal.entries
            kept = [e for e in earlier if not (entry.recording and e.recording == entry.recording)]
            self._journal.entries = [*kept, entry]
            with suppress(OSError):  # Saving says what is wrong.
                self._person.make_folder()
            self._journal.save(self._path)

    def _next_name(self, block: Block) -> str:
        prefix = run_prefix(self._person.folder, block.task, self.label, block.condition)
        paths = eeg_folder(self._person.folder, self.label).glob("*")
        runs = (label_in(p, "run") for p in paths if p.name.lower().startswith(prefix.lower()))
        number = max((int(run) for run in runs if run.isdecimal()), default=0) + 1
        return f"{prefix}{number}{HEADER_SUFFIX}"

    def _model_path(self, entry: Entry) -> Path:
        """Apart from the person's own models, so that a study never changes how they spell."""
        folder = Models.of(self._person, self._simulated).folder / journal.SHELF
        return folder / f"{entry.recording.removesuffix(HEADER_SUFFIX)}.npz"

    def _starting_model(self, block: Entry, settings: Settings) -> Path | None:
        carry_over = self.protocol.form.carry_over
        for entry in reversed(self._journal.entries):
            if entry.state != "done" or entry.is_central != block.is_central:
                continue
            if entry.calibration_rounds:
                may_teach = entry.condition in ("", block.condition)
            else:
                may_teach = carry_over == "condition" and entry.condition == block.condition
            path = self._model_path(entry)
            has_model = entry.calibration_rounds or path.is_file()  # Not every copy run adapts.
            if has_model and (may_teach or carry_over == "all"):
                return path
        own = Models.for_run(self._person, self._simulated, settings)
        return self._options.model or own.latest_unadapted()

    def _finished(self, entry: Entry) -> bool:
        recording = read_recording(eeg_folder(self._person.folder, entry.session) / entry.recording)
        if not entry.calibration_rounds:
            return entry.is_whole(recording)
        if (model := self._model_path(entry)).exists():  # It may have been allowed to end early.
            return entry.is_whole(recording) or not journal.was_stopped(recording)
        if entry.is_whole(recording):  # The kill came while it was being trained.
            from calibration.training import train

            layers = [NO_PRIOR, *self.protocol.layers(entry.condition)]
            train([recording], self._options.settings(layers).model).save(model)
        return model.exists()


def _is_central(settings: Settings) -> bool:
    return settings.flashing.pattern == "one_at_a_time"


def _names(layer: Layer) -> list[str]:
    tables = {name: values for name, values in layer.tables.items() if isinstance(values, dict)}
    return [f"{table}.{key}".lower() for table, values in tables.items() for key in values]


def _checked_label(protocol: Protocol, label: str) -> str:
    sessions = protocol.form.sessions
    if not sessions:
        return label or "1"
    if label in sessions or (not label and len(sessions) == 1):
        return label or sessions[0]
    raise UsageError(f"Name a session of this protocol, with --session: {', '.join(sessions)}.")
