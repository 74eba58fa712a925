"""The shell's one resident part: it waits for a key, and keeps the rest in RAM only while that is in use."""

import gc

from gpsbox import VERSION, ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load, unload

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.shell.session import Session

PROMPT = b"gpsbox> "
_REST_AFTER_MS = const(60000)


class Shell:
    def __init__(self, box: "Box") -> None:
        self.history: list[str] = []
        self._box = box
        self._session: Session | None = None
        self._used = 0
        if box.settings.greeting and not box.console.quiet:
            greeting = ("gpsbox %s. Try status, sky or help.\r\n" % VERSION).encode() + PROMPT
            box.console.write(greeting, len(greeting))

    def session(self) -> "Session":
        self._used = self._box.port.ticks_ms()
        self._session = self._session or load("gpsbox.shell.session").Session(self._box, self.history)
        return self._session

    def poll(self, now: int) -> bool:
        if self._session:
            if self._session.poll():
                self._used = now
            elif ticks.diff(now, self._used) > _REST_AFTER_MS:
                self._rest()
            return True
        key = self._box.console.key()
        if key >= 0:
            self.session().on_key(key)
        return key >= 0

    def _rest(self) -> None:
        self._session = None
        for module in ("session", "editor", "dispatch", "render"):
            unload("gpsbox.shell." + module)
        gc.collect()

    def close(self) -> None:
        if self._session:
            self._session.cancel()
            self._rest()
