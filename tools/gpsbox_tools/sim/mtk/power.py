"""A newer MediaTek's standby, backup and periodic modes."""

from functools import partial

from ..wire import MILLISECOND
from .engine import Engine

FULL_POWER, PERIODIC_BACKUP, PERIODIC_STANDBY, BACKUP, ADAPTIVE_STANDBY, ADAPTIVE_BACKUP = 0, 1, 2, 4, 8, 9
ADAPTIVE_MS = (5000, 60000)  # AlwaysLocate chooses its own times on and off; these are invented


class Power(Engine):
    _cycle: tuple[str, int, int] | None = None  # how it sleeps, and the ms on and off

    def write(self, data: bytes, host_baud: int) -> None:
        """Any byte ends standby, and the line that it belongs to is lost."""
        self.advance(self.now)
        if data and self.mode == "standby":
            self._resume()
            data = data.partition(b"\n")[2]
        super().write(data, host_baud)

    def _boot(self) -> None:
        self._cycle = None
        super()._boot()

    def _wake(self) -> None:
        if self.mode == "backup":
            self._resume()

    def _sleep(self, mode: str) -> None:
        self._after_sending(partial(self._halt, mode))

    def _resume(self) -> None:
        self._halt("nmea")
        self._send(["PMTK010,002"])
        self._start_navigation()
        self._plan_nap()

    def _set_power_mode(self, kind: int, on_ms: int | None, off_ms: int | None, *_: int | None) -> None:
        mode = "standby" if kind in (PERIODIC_STANDBY, ADAPTIVE_STANDBY) else "backup"
        if kind in (PERIODIC_BACKUP, PERIODIC_STANDBY):
            if not on_ms or not off_ms:
                raise ValueError("a time is missing")
            self._cycle = (mode, on_ms, off_ms)
        else:
            self._cycle = (mode, *ADAPTIVE_MS) if kind in (ADAPTIVE_STANDBY, ADAPTIVE_BACKUP) else None
        if kind == BACKUP:
            self._sleep(mode)
        self._plan_nap()

    def _plan_nap(self) -> None:
        self._cancel(self._nap)
        if self._cycle:
            self._at(self.now + self._cycle[1] * MILLISECOND, self._nap)

    def _nap(self) -> None:
        if self.idle_at() > self.now:
            self._at(self.idle_at(), self._nap)
        elif self._cycle:
            mode, _, off_ms = self._cycle
            self._halt(mode)
            self._at(self.now + off_ms * MILLISECOND, self._resume)
