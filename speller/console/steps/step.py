"""What every step has: a title, a line of guidance, and one obvious next action."""

import time
from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QBoxLayout, QPushButton, QWidget

from speller.console.desk import Desk
from speller.console.widgets import Banner, Part, button, column, label, restyle, row
from speller.translation import tr

DOUBLE_PRESS_S = 0.75  # Also longer than a held key takes to start repeating.


class Step(QWidget):
    def __init__(self, desk: Desk, title: str) -> None:
        super().__init__()
        self._desk = desk
        self._title, self._lead = label(title, "title", wrap=False), label(role="lead")
        self._badge = label(role="badge", wrap=False)
        self.notice = Banner()
        self._action: Callable[[], object] | None = None
        self._primary = button("", self._act, "primary")
        self._narrow = False

    def enter(self) -> None:
        self.notice.hide()
        self.take_focus()
        self._badge.setText(tr("Simulated EEG, not a person's") * self._desk.session.simulated)

    def take_focus(self) -> None:
        self._primary.setFocus()

    def leave(self) -> None:
        """Raising keeps the operator here."""

    def set_narrow(self, narrow: bool) -> None:
        """Fit into a strip beside the matrix, or spread out again."""
        self._narrow = narrow
        margin = 12 if narrow else 24
        self._page.setContentsMargins(margin, 14, margin, 16)
        directions = QBoxLayout.Direction
        for box in (self._heading, self._footer):
            box.setDirection(directions.TopToBottom if narrow else directions.LeftToRight)
        self._gap.setVisible(not narrow)
        self._title.setVisible(not (narrow and self._desk.talking))  # The bar needs its room.
        self._footer.setSpacing(8)
        self._heading.setSpacing(0)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._primary.click()
        else:
            super().keyPressEvent(event)

    def _build(
        self, above: list[Part], main: Part, below: list[Part], *others: QPushButton
    ) -> None:
        """`main` takes the room that is left. `others` are the lesser actions."""
        self._heading = row(self._title, self._badge)
        self._badge.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self._heading.insertStretch(1)
        top = column(self._heading, self._lead)
        top.setSpacing(4)
        self._footer = row(row(*others), self._primary)
        self._gap = QWidget()
        self._footer.insertWidget(1, self._gap, 1)
        self._page = column(top, self.notice, *above, main, *below, self._footer)
        self._page.setStretch(2 + len(above), 1)
        self.setLayout(self._page)
        Step.set_narrow(self, False)

    def _offer(self, text: str, action: Callable[[], object] | None) -> None:
        # The button keeps the focus even with nothing to do, or Space would press another.
        self._action = action
        self._primary.setText(text)
        restyle(self._primary, "role", "primary" if action else "waiting")

    def _act(self) -> None:
        """The next action takes this one's place, so a double press would undo a pause."""
        try:
            if self._action and time.monotonic() - self._desk.pressed_s > DOUBLE_PRESS_S:
                self._action()
        finally:
            self._desk.pressed_s = time.monotonic()
