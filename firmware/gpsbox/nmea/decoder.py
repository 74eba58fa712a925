"""Joins the steps: frame a line, read it by its layout, and add it to the epoch or the sky."""

import sys

from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const, micropython, ptr8, ptr32, words
from gpsbox.dates import day_of
from gpsbox.nmea import epoch, framer
from gpsbox.nmea.fix import Fix
from gpsbox.nmea.framer import next_line
from gpsbox.nmea.reader import read
from gpsbox.nmea.sky import Sky, keep

if TYPE_CHECKING:
    from typing import Callable

    LineHandler = Callable[[bytearray, int], object]

# A `const` is only inlined in its own file, so these of epoch.py and framer.py are named again.
_GSA = const(5)
_GSV = const(9)
_GSA_VALUES = const(0b1111)
_KNOWN = const(30)
_SENDER = const(31)
_SERIAL = const(22)
_CUT = const(1)
_BAD_VALUE = const(5)
_GOOD = const(6)

_RECORD_SIZE = const(32)
_PROPRIETARY = const(80)  # P
_BANG = const(33)
_DOLLAR = const(36)
_COMMA = const(44)
_FST = const(0x465354)


class Decoder:
    """Calls `on_fix(fix)` once per epoch, with the same object every time.

    `not_before` is a (year, month, day): earlier dates move on by 1024 weeks at a time.
    With `checksums=False`, sentences need none. With `eager=False`, a fix waits for the next epoch
    to start, so that it is complete even where a receiver keeps to no pattern.
    """

    def __init__(
        self,
        on_fix: "Callable[[Fix], object]",
        *,
        not_before: "tuple[int, int, int] | None" = None,
        checksums: bool = True,
        eager: bool = True,
    ) -> None:
        from gpsbox.nmea.layouts import compile_layouts

        first_day = day_of(*not_before) if not_before else 0
        if first_day < 0:
            raise ValueError("not_before is no date")
        self.on_fix = on_fix
        # Both get (line, n): a reused buffer that holds a good sentence from its $, with `*hh` at n.
        self.on_other: LineHandler | None = None  # those that the decoder does not read, and AIS from its !
        self.on_line: LineHandler | None = None  # all that start with $, each after it has been read
        self.fix = Fix()
        self.sky = Sky()
        self._line = bytearray(framer.LINE_SIZE)
        self._framer = words(framer.SIZE)
        self._framer[framer.LENIENT] = not checksums
        self._record = words(_RECORD_SIZE)
        self._epoch = epoch.Epoch(self, self._line, self._record, first_day, eager)
        self._table, self._layouts = compile_layouts()
        if MICROPYTHON:  # the tables' text has done its work, and RAM is short
            del sys.modules["gpsbox.nmea.layouts"]
            delattr(sys.modules["gpsbox.nmea"], "layouts")

    def feed(self, buf: "bytes | bytearray | memoryview", n: int) -> None:
        """Take the first `n` bytes of `buf`. The stream may be cut anywhere."""
        self._framer[framer.CURSOR] = 0
        if n > len(buf):  # viper checks no bounds
            n = len(buf)
        if n > 0:
            self._decode(self._line, self._table, self._framer, buf, n)

    def flush(self) -> None:
        """End of input, or a long silence: deliver the open epoch."""
        self.feed(b"\n", 1)
        self._epoch.end_of_input()

    def stamp(self, ticks: int, slack: int) -> None:
        """Tag the bytes that follow. A fix has the tags of its first timed sentence."""
        self._epoch.state[epoch.STAMP] = ticks
        self._epoch.state[epoch.SLACK] = slack

    @property
    def sentences(self) -> int:
        """Good sentences so far, modulo 2**30."""
        return self._framer[_GOOD]

    @property
    def damaged(self) -> int:
        """Lines dropped so far for a fault, modulo 2**30. Unlike `dropped`, it allocates nothing."""
        total = 0
        for cause in range(_CUT, _GOOD):
            total = (total + self._framer[cause]) & 0x3FFFFFFF
        return total

    @property
    def dropped(self) -> "dict[str, int]":
        """Lines dropped, by cause; "noise" counts bytes, and "zero_position" epochs."""
        counts = dict(zip(framer.CAUSES.split(), self._framer))
        counts["zero_position"] = self._epoch.state[epoch.ZERO_POSITIONS]
        counts["echo"] = self._epoch.state[epoch.ECHOES]
        return counts

    @property
    def rmc_ahead(self) -> bool:
        """RMC is in UTC+8, as on a Cirocomm. Learned wherever another sentence gives the time too."""
        return self._epoch.state[epoch.RMC_AHEAD] == 1

    @rmc_ahead.setter
    def rmc_ahead(self, ahead: bool) -> None:
        self._epoch.state[epoch.RMC_AHEAD] = ahead

    @micropython.viper
    def _decode(self, line: ptr8, table: ptr32, counts: ptr32, buf: object, n: int) -> int:
        while True:
            length = int(next_line(buf, line, counts, n))  # type: ignore[arg-type]
            if not length:
                return 0
            if line[0] != _DOLLAR:  # AIS or a tag block, which no receiver sends
                counts[_GOOD] = (counts[_GOOD] + 1) & 0x3FFFFFFF
                if line[0] == _BANG and self.on_other:
                    self.on_other(self._line, length)
                continue
            comma = 6  # it ends the name, which follows the talker's two letters, or "PFST,"
            if line[1] == _PROPRIETARY:
                comma = 9 if line[2] << 16 | line[3] << 8 | line[4] == _FST else length
            name = 0
            if comma < length and line[comma] == _COMMA:
                name = line[comma - 3] << 16 | line[comma - 2] << 8 | line[comma - 1]
            layout = int(self._layouts)  # each is its name, its kind, where the next starts, and its rules
            while table[layout] and table[layout] - name:
                layout = table[layout + 2]
            cause = _GOOD
            if table[layout]:
                cause = _BAD_VALUE
                while table[layout] == name:
                    known = int(read(comma, line, table, self._record, layout + 3, length))
                    if known >= 0:
                        sender = ((line[1] & 63) << 8 | line[2]) << 16  # the talker, within a small int
                        sender |= line[length + 1] << 8 | line[length + 2]  # and the checksum
                        if self._take(self._record, self._epoch.state, table[layout + 1], known, sender):
                            cause = _GOOD
                        break
                    layout = table[layout + 2]
            elif self.on_other:
                self.on_other(self._line, length)
            counts[cause] = (counts[cause] + 1) & 0x3FFFFFFF
            if cause == _GOOD and self.on_line:
                self.on_line(self._line, length)

    @micropython.viper
    def _take(self, record: ptr32, state: ptr32, kind: int, known: int, sender: int) -> int:
        """Pass the record to the epoch, the sky or both. Return 0 if it is impossible."""
        record[_SENDER] = sender
        ring = self.sky.in_view
        if kind - _GSV:
            ring = self.sky.used
            record[_KNOWN] = known if kind - _GSA else known & _GSA_VALUES
            good = int(self._epoch.add(state, record, kind))
            if kind - _GSA:
                return good
        keep(ring, record, known, state[_SERIAL])
        return 1
