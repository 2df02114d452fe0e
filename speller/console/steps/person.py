"""Step 1: who is spelling, and with which device."""

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QListWidget

from acquisition.source import Device
from acquisition.sources.table import find_devices
from speller.console.desk import Desk, Page
from speller.console.dialogs.details import DetailsDialog
from speller.console.dialogs.device import DeviceDialog
from speller.console.dialogs.photosensitivity import photosensitivity_text
from speller.console.dialogs.transfers import ask_to_restore
from speller.console.jobs import Tell
from speller.console.language import day_text
from speller.console.session import Session, name_of
from speller.console.steps.step import Step
from speller.console.widgets import button, card, label, list_box, row
from speller.people.person import Person, people_in
from speller.people.profile import read_profile
from speller.settings.load import load_settings
from speller.translation import localised, tr

_LISTEN_S = 1.5


class PersonStep(Step):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Person and device"))
        self._people, self._devices = list_box(tr("Person")), list_box(tr("Device"))
        self._about, self._search = label(role="caption"), label(role="caption")
        self._found: list[Device] = []
        self._ids: list[str] = []
        self._sources: list[str] = []
        self._details = button(tr("&Details"), lambda: self._edit(new=False))
        self._look = button(tr("&Look again"), self._find_devices)
        self._set_up = button(tr("&Set up…"), self._set_up_device)
        add = button(tr("&Add a person"), lambda: self._edit(new=True))
        cards = row(
            card(
                label(tr("Person"), "heading"),
                self._people,
                self._about,
                row(add, self._details, None),
            ),
            card(
                label(tr("Device"), "heading"),
                self._devices,
                self._search,
                row(self._look, self._set_up, None),
            ),
        )
        cards.setStretch(0, 1)
        cards.setStretch(1, 1)
        restore = button(
            tr("Restore a &backup…"), lambda: ask_to_restore(self, desk, self._take_person)
        )
        self._build([], cards, [], restore)
        self._people.currentRowChanged.connect(self._choose_person)
        self._devices.currentRowChanged.connect(self._refresh)

    @property
    def is_complete(self) -> bool:
        return self._desk.session.has_person and self._devices.currentRow() >= 0

    def enter(self) -> None:
        self.notice.hide()
        self._primary.setFocus()
        session = self._desk.session
        if not self._found:
            self._find_devices()
        self._list_people(session.person.id if session.has_person else None)

    def leave(self) -> None:
        if self.is_complete:
            self._desk.session.use_device(self._sources[self._devices.currentRow()])

    def _list_people(self, chosen: str | None) -> None:
        folder = self._desk.options.data()
        self._ids = [person.id for person in people_in(folder)]
        self._ids += [chosen] if chosen and chosen not in self._ids else []
        names = [name_of(Person(folder, each)) for each in self._ids]
        with QSignalBlocker(self._people):
            self._people.clear()
            for person_id, name in zip(self._ids, names, strict=True):
                told_apart = name if names.count(name) == 1 else f"{name} ({person_id})"
                self._people.addItem(person_id if self._desk.research else told_apart)
            self._people.setCurrentRow(self._ids.index(chosen) if chosen else -1)
        self._refresh()
        if chosen:
            self._choose_person(self._ids.index(chosen))

    def _choose_person(self, place: int) -> None:
        self.notice.hide()
        self._about.clear()
        session, person_id = self._desk.session, self._ids[place]
        if not (session.has_person and session.person.id == person_id):
            self._desk.seat(session := Session(self._desk.options, person_id))
            self._devices.setCurrentRow(-1)
        self._list_devices()
        profile = read_profile(session.person)
        about = [photosensitivity_text(profile.photosensitive)]
        if self._desk.research and (day := profile.consent_date):
            about.append(tr("Consent: {day}", day=day_text(day)))
        elif self._desk.research:
            about.append(tr("Consent is not noted."))
        self._about.setText(" ".join(about))

    def _edit(self, *, new: bool) -> None:
        person = None if new else self._desk.session.person
        DetailsDialog(self, self._desk, person, self._take_person).open()

    def _take_person(self, person_id: str | None) -> None:
        self.take_focus()
        if person_id is None:
            self._about.clear()
            self._desk.seat(Session(self._desk.options, None))
        self._list_people(person_id)

    def _set_up_device(self) -> None:
        def saved() -> None:
            self._devices.setCurrentRow(-1)
            self._list_devices()

        place = self._devices.currentRow()
        source = self._sources[place] if place >= 0 else ""
        DeviceDialog(self, self._desk.session, source, saved).open()

    def _find_devices(self) -> None:
        def find(tell: Tell) -> None:
            notices: list[str] = []
            tell((find_devices(_LISTEN_S, notices.append), notices))

        self._search.setText(tr("Looking for devices…"))
        self._look.setEnabled(False)
        self._desk.jobs.start(
            find,
            lambda found: self._take_devices(*found),
            done=lambda _: self._look.setEnabled(True),
        )

    def _take_devices(self, found: list[Device], notices: list[str]) -> None:
        self._found = sorted(found, key=lambda device: device.source == "simulated")
        lines = list(map(localised, notices))
        if all(device.source == "simulated" for device in found):
            advice = tr(
                "No amplifier was found. Switch it on, or start its program, and look again."
            )
            lines.insert(0, advice)
        self._search.setText("\n".join(lines))
        self._list_devices()

    def _list_devices(self) -> None:
        place = self._devices.currentRow()
        texts = {each.source: localised(each.description) for each in self._found}
        if "simulated" in texts:
            texts["simulated"] = tr("A simulated participant, for trying speller with no amplifier")
        real = [source for source in texts if source != "simulated"]
        wanted = (
            self._sources[place] if place >= 0 else self._desk.session.settings().acquisition.source
        )
        if wanted == load_settings().acquisition.source:  # Nobody has chosen yet.
            wanted = real[0] if len(real) == 1 else ""
        if wanted:
            texts.setdefault(wanted, tr("The device that was chosen before"))
        self._sources = list(texts)
        with QSignalBlocker(self._devices):
            self._devices.clear()
            self._devices.addItems(
                f"{text[:1].upper()}{text[1:]}" + f"  ({source})" * (source != "simulated")
                for source, text in texts.items()
            )
            self._devices.setCurrentRow(self._sources.index(wanted) if wanted else -1)
        self._refresh()

    def _refresh(self) -> None:
        has_person = self._desk.session.has_person
        self._details.setEnabled(has_person)
        self._set_up.setEnabled(has_person)
        desk = self._desk
        if self.is_complete:
            self._lead.setText(tr("Put the cap on and switch the device on."))
            if desk.research or not desk.session.has_device() or not desk.session.models().latest():
                self._offer(tr("Next: check the signal"), lambda: desk.go(Page.SIGNAL))
            else:
                self._offer(tr("Go on"), lambda: desk.go(Page.HOME))
        elif has_person:
            self._lead.setText(tr("Choose the device that records the EEG."))
            self._offer(tr("Choose a device"), lambda: _pick_from(self._devices))
        elif self._people.count():
            self._lead.setText(tr("Choose the person, or add a new one."))
            self._offer(tr("Choose a person"), lambda: _pick_from(self._people))
        else:
            self._lead.setText(tr("Welcome. Add the person who will use speller."))
            self._offer(tr("Add a person"), lambda: self._edit(new=True))
        self._desk.changed.emit()


def _pick_from(choices: QListWidget) -> None:
    choices.setFocus()
    choices.setCurrentRow(0)
