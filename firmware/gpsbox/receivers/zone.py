"""Keeps a Cirocomm's UTC+8 from the clock and the track when RMC is the only sentence with a time.

Given a second such sentence, the decoder sees the eight hours by itself. Without one, the sign is an RMC
that ends at its date, from a receiver that answers as an iTrax.
"""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.nmea import Fix
    from gpsbox.receivers import Receiver

_SHORT_RMC_COMMAS = const(10)


class ZoneGuard:
    """Stands between the decoder and the box until an RMC has shown its form and the dialect is known."""

    def __init__(self, receiver: "Receiver") -> None:
        self.probed = False
        self._receiver = receiver
        self._deliver = receiver.decoder.on_fix
        self._short = False
        receiver.decoder.on_fix = self._on_fix
        receiver.guard = self

    def hear(self, line: bytearray, count: int) -> None:
        receiver = self._receiver
        if not line.startswith(b"RMC,", 3):
            return
        self._short = bytes(line[:count]).count(b",") <= _SHORT_RMC_COMMAS
        if not self._short or receiver.decoder.rmc_ahead:
            self.leave()
        elif self.probed and receiver.dialect == "itrax":
            # This RMC has been read already, so the guard waits for the next.
            receiver.decoder.rmc_ahead = True
        elif self.probed:
            self.leave()

    def leave(self) -> None:
        self._receiver.decoder.on_fix = self._deliver
        self._receiver.guard = None

    def _on_fix(self, fix: "Fix") -> None:
        if not self._short or fix.sats is not None:  # a count of satellites comes with GGA's time
            self._deliver(fix)
