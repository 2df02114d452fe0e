"""Slow work, off the window's thread."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from threading import Lock, Thread
from typing import Any, TypeAlias

from PyQt6.QtCore import QObject, pyqtSignal

Tell: TypeAlias = Callable[[Any], None]


class Jobs(QObject):
    idle = pyqtSignal(arguments=[])
    _posted = pyqtSignal(object, arguments=["call"])

    def __init__(self) -> None:
        super().__init__()
        self._stops: dict[Thread, Callable[[], None]] = {}
        self._device = Lock()
        self._posted.connect(self._call)

    @property
    def busy(self) -> bool:
        return bool(self._stops)

    def start(
        self,
        work: Callable[[Tell], None],
        hear: Tell,
        *,
        done: Callable[[bool], None] = lambda failed: None,
        stop: Callable[[], None] = lambda: None,
        needs_device: bool = False,
    ) -> None:
        """`work` never waits for the window, whose thread gets `hear`, `done` and any error.

        Jobs that need the device take turns, so that one has closed it before the next opens it.
        """

        def run() -> None:
            failure = None
            try:
                with self._device if needs_device else nullcontext():
                    work(lambda message: self._posted.emit(partial(hear, message)))
            except Exception as error:
                failure = error
            self._posted.emit(partial(finish, failure))

        def finish(failure: Exception | None) -> None:
            thread.join()
            del self._stops[thread]
            try:
                done(failure is not None)
                if failure:
                    raise failure
            finally:
                if not self.busy:
                    self.idle.emit()

        thread = Thread(target=run)
        self._stops[thread] = stop
        thread.start()

    def stop_all(self) -> None:
        for stop in self._stops.values():
            stop()

    def _call(self, call: Callable[[], None]) -> None:
        call()
