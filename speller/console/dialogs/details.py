"""Add a person, or change what is noted about one."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PyQt6.QtCore import QDate
from PyQt6.QtWidgets import QCheckBox, QDateEdit, QLineEdit, QWidget

from acquisition.errors import UsageError
from speller.console.desk import Desk
from speller.console.dialogs.choices import Choice, languages
from speller.console.dialogs.form import Form
from speller.console.dialogs.photosensitivity import PhotosensitivityQuestion
from speller.console.dialogs.questions import OPENING, Questions
from speller.console.language import system_languages
from speller.console.session import Session, free_id, name_of
from speller.console.widgets import Part, button, card, label, row, text_box
from speller.language.word_models import predicted_languages
from speller.people.housekeeping import delete_person
from speller.people.locks import claim_person
from speller.people.person import Person, people_in
from speller.people.profile import Profile, change_profile, read_profile
from speller.translation import tr


class DetailsDialog(Form):
    """Each view shows its own fields, and the others keep what they held.

    `saved` is given the person's ID, or None if they were deleted.
    """

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        person: Person | None,
        saved: Callable[[str | None], None],
    ) -> None:
        profile = read_profile(person) if person else Profile()
        title = tr("About {name}", name=desk.name) if person else tr("Add a person")
        super().__init__(parent, title)
        self._desk, self._person = desk, person
        self._who = QLineEdit()
        self._photosensitive = PhotosensitivityQuestion(profile.photosensitive)
        self._language = None if person else self._language_choice()
        self._notes = text_box(tr("Notes"), profile.notes)
        self._notes.setPlaceholderText(tr("Notes"))
        self._notes.setFixedHeight(70)
        heading = tr("Pseudonym, not the real name") if desk.research else tr("Name")
        self._who.setAccessibleName(heading)
        parts: list[Part] = [label(heading, "heading"), self._who]
        if self._language:
            parts += [label(tr("The person's language"), "heading"), self._language]
        parts += [label(tr("Flashing light"), "heading"), self._photosensitive]
        buttons = self.cancel_or(tr("Save"), self._save)
        if person:
            buttons.insert(0, button(tr("Delete…"), partial(self._ask_to_delete, person)))
        if desk.research:
            self._who.setText(person.id if person else "")
            self._who.setPlaceholderText(tr("Letters and digits, such as P01"))
            self._who.setEnabled(not person)
            self._questions = Questions(OPENING, profile.answers)
            study = card(label(tr("For a study (optional)"), "heading"), self._questions, None)
            cards = row(card(*parts, self._consent(profile), self._notes), study)
            cards.setStretch(0, 5)
            cards.setStretch(1, 4)
            self.build(cards, buttons=buttons, width_px=1040)
        else:
            self._who.setText(name_of(person) if person else "")
            self._who.setMaxLength(60)
            self.build(card(*parts, self._notes), buttons=buttons)
        self.accepted.connect(lambda: saved(self._person.id if self._person else None))

    def _language_choice(self) -> Choice:
        settings = Session(self._desk.options, None).settings()
        choice = Choice(tr("The person's language"), languages(), settings)
        if settings.keyboard.language == "en":  # Nobody has set another for this computer.
            codes = (self._desk.console.language, *system_languages(), "en")
            choice.choose(
                {"keyboard.language": next(c for c in codes if c in predicted_languages())}
            )
        return choice

    def _consent(self, profile: Profile) -> Part:
        self._consented = QCheckBox(tr("&Consent was given on"))
        day = profile.consent_date or date.today()
        self._consent_date = QDateEdit(QDate(day.year, day.month, day.day))
        self._consent_date.setAccessibleName(self._consented.text().replace("&", ""))
        self._consent_date.setDisplayFormat("d MMM yyyy")
        self._consented.setChecked(profile.consent_date is not None)
        self._consent_date.setEnabled(self._consented.isChecked())
        self._consented.toggled.connect(self._consent_date.setEnabled)
        return row(self._consented, self._consent_date, None)

    def _save(self) -> None:
        noted: dict[str, object] = {
            "notes": self._notes.toPlainText(),
            "photosensitive": self._photosensitive.answer,
        }
        if self._desk.research:
            day = self._consent_date.date().toPyDate() if self._consented.isChecked() else None
            noted |= {"consent_date": day, "answers": self._questions.answers}
        else:
            noted["name"] = self._checked_name()
        person = self._person or self._new_person()
        change_profile(person, **noted)
        self._person = person
        if self._language and self._language.changes:
            Session(self._desk.options, person.id).remember(self._language.changes)

    def _ask_to_delete(self, person: Person) -> None:
        def delete() -> None:
            with claim_person(person):
                delete_person(person)
            self._person = None
            form.accept()

        form = Form(self, tr("Delete {name}?", name=self._desk.name))
        sure = QCheckBox(tr("Their messages, words and recordings go for good."))
        go_on = button(tr("Delete"), delete)
        go_on.setEnabled(False)
        sure.toggled.connect(go_on.setEnabled)
        form.build(
            sure, buttons=[go_on, button(tr("Cancel"), form.reject, "primary")], width_px=760
        )
        form.accepted.connect(self.accept)
        form.open()

    def _checked_name(self) -> str:
        if not (name := " ".join(self._who.text().split())):
            raise UsageError(tr("Write the person's name."))
        others = (each for each in people_in(self._desk.options.data()) if each != self._person)
        _refuse_twin(name, [name_of(other) for other in others])
        return name

    def _new_person(self) -> Person:
        """At home the ID is a number, so that no file is named after the person."""
        folder = self._desk.options.data()
        if not self._desk.research:
            return Person(folder, free_id(folder))
        try:
            person = Person(folder, self._who.text().strip())
        except UsageError as error:
            text = tr("A pseudonym needs the letters A to Z or digits, such as P01.")
            raise UsageError(text) from error
        # On Windows and macOS, p01 and P01 would share a folder.
        _refuse_twin(person.id, [other.id for other in people_in(folder)])
        return person


def _refuse_twin(name: str, taken: list[str]) -> None:
    if name.casefold() in map(str.casefold, taken):
        raise UsageError(tr("{name} is here already. Choose another name.", name=name))
