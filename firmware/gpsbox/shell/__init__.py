"""The shell's one resident part: it waits for a key, and keeps the session in RAM only while in use."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.shell.session import Session

PROMPT = b"gpsbox> "
_LONG_TURN_MS = const(100)


class Shell:
    def __init__(self, box: "Box") -> None:
        self.has_exited = False  # the user has said `exit`, which ends a box on a desktop
        self._box = box
        self._history: list[str] = []
        self._session: Session | None = None
        self._scope = Scope(lasting=True)

    def session(self) -> "Session":
        if not self._session:
            with self._scope:
                from gpsbox.shell.session import Session
            self._session = Session(self._box, self._history)
        return self._session

    def is_busy(self) -> bool:
        return bool(self._session and (self._session.busy or self._session.typed))

    def close_if_idle(self) -> None:
        """Frees the session's RAM now, and not only after a minute. The next key opens it again."""
        if self._session and self._session.is_idle():
            self.close()

    def poll(self, now: int) -> bool:
        if self._session:
            if ticks.diff(self._box.port.ticks_ms(), now) > _LONG_TURN_MS:
                return True  # another part has taken this turn, and the receiver's bytes must be read first
            if not self._session.poll(now):
                self.close()
            return True
        key = self._box.console.key()
        if key >= 0:
            self.session().on_key(key)
        return key >= 0

    def close(self) -> None:
        if self._session:
            self._session.close()
        self._session = None
        self._scope.end()
