"""NMEA 0183: bytes in, fixes and satellites out. Nothing is allocated after construction.

scanner.py cuts out a line and reads it into a record, by the layouts in tables/sentences.txt. The record goes
to the sky, or to epoch.py, which makes the fixes.

What runs for every sentence has few variables, to stay off the heap.
"""

from array import array

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr16, ptr32, words
from gpsbox.dates import day_of
from gpsbox.loader import Scope
from gpsbox.nmea.epoch import Epoch
from gpsbox.nmea.fix import Fix
from gpsbox.nmea.scanner import HEX, Framer, next_line, read_sentence

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.nmea.survey import Satellite

    __all__ = ("Decoder", "Fix")
    LineHandler = Callable[[bytearray, int], object]

# A `const` is only inlined in its own file, so these of scanner.py and epoch.py are named again.
_ODD_BYTE = const(-1)
_UNKNOWN = const(-1)
_UNFIT = const(-2)
_GSA = const(5)
_GSV = const(9)
_ID_SLOT = const(4)  # in a GSA's or GSV's record, the satellites follow it
_KNOWN = const(30)
_SENDER = const(31)
_RECORD_SIZE = const(32)
_CAUSES = const("noise cut too_long no_checksum bad_checksum bad_value")
_BAD_VALUE = const(5)
_CURSOR = const(6)
_LINES = const(10)
_COUNTER_MASK = const(0x3FFFFFFF)

_DOLLAR = const(36)
_BACKSLASH = const(92)  # starts a tag block

# A ring of the sky starts with these. An entry is a talker, an epoch's number, and a record from _ID_SLOT on.
_ENTRY_SIZE = const(0)
_NEXT_ENTRY = const(1)
_RING_SIZE = const(2)
_FIRST_ENTRY = const(3)
_GSVS = const(32)
_GSV_SIZE = const(22)
_SIGNAL = const(2)  # places in a GSV's entry
_PART = const(4)
_GSAS = const(7)
_GSA_SIZE = const(27)
_OFFSET = const(100)  # added to each value, so that 0 is unknown and a satellite may be below the horizon

_table: "array[int] | None" = None


def _layouts() -> "array[int]":
    """All decoders share them, since compiling takes a board half a second."""
    global _table
    if _table is None:
        with Scope():
            from gpsbox.nmea.layouts import compile_layouts

            _table = compile_layouts()
    return _table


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
        sky: "Sky | None" = None,
    ) -> None:
        first_day = day_of(*not_before) if not_before else 0
        if first_day < 0:
            raise ValueError("not_before is no date")
        self.on_fix = on_fix
        # Both get (line, n): a reused buffer that holds a good sentence from its $, with `*hh` at n.
        self.on_other: LineHandler | None = None  # those that the decoder does not read, and AIS from its !
        self.on_line: LineHandler | None = None  # all that start with $, each after it has been read
        # RMC is in UTC+8, as on a Cirocomm. Learned wherever another sentence gives the time too.
        self.rmc_ahead = False
        self.fix = Fix()
        self.sky = Sky() if sky is None else sky
        self._framer = Framer(checksums)
        self._line, self._state = self._framer.line, self._framer.state
        self._record = words(_RECORD_SIZE)
        self._epoch = Epoch(self, self._record, first_day, eager)
        self.stamp = self._epoch.stamp
        self._table = _layouts()

    def feed(self, buf: "bytes | bytearray | memoryview", n: int) -> None:
        """Take the first `n` bytes of `buf`. The stream may be cut anywhere."""
        self._state[_CURSOR] = 0
        if not 0 <= n <= len(buf):  # viper checks no bounds
            n = len(buf) if n > 0 else 0
        while length := next_line(self._state[_CURSOR], buf, n, self._line, self._state, HEX):  # type: ignore[arg-type]
            if length == _ODD_BYTE:
                length = self._framer.take(buf[self._state[_CURSOR]])
            if length:
                self._take(self._line, length)

    def flush(self) -> None:
        """End of input, or a long silence: deliver the open epoch."""
        self.feed(b"\n", 1)
        self._epoch.end_of_input()

    @property
    def sentences(self) -> int:
        """Good sentences so far, modulo 2**30."""
        return (self._state[_LINES] - self._state[_BAD_VALUE]) & _COUNTER_MASK

    @property
    def damaged(self) -> int:
        """Lines dropped so far for a fault, modulo 2**30. Unlike `dropped`, it allocates nothing."""
        return self._framer.damaged

    @property
    def strays(self) -> int:
        """How many of those began with a `$` that started no sentence, such as one in a binary frame."""
        return self._framer.strays

    @property
    def dropped(self) -> "dict[str, int]":
        """Lines dropped, by cause; "noise" counts bytes, and "zero_position" epochs."""
        counts = dict(zip(_CAUSES.split(), self._state))
        counts["zero_position"] = self._epoch.zero_positions
        counts["echo"] = self._epoch.echoes
        return counts

    def _take(self, line: bytearray, length: int) -> None:
        kind = read_sentence(line, self._table, self._record, length)
        if kind == _GSV:
            _keep(self.sky.in_view, self._record, self._epoch.number)
        elif kind == _GSA:
            self._take_gsa()
        elif kind == _UNKNOWN:
            if self.on_other and line[0] != _BACKSLASH:
                self.on_other(line, length)
        elif kind == _UNFIT or not self._epoch.add(kind):
            self._framer.count(_BAD_VALUE)
            return
        if self.on_line and line[0] == _DOLLAR:  # no receiver sends AIS or a tag block
            self.on_line(line, length)

    def _take_gsa(self) -> None:
        """Its DOPs are the epoch's, and its satellites the sky's."""
        record = self._record
        known = record[_KNOWN]
        record[_KNOWN] = known & (1 << _ID_SLOT) - 1
        self._epoch.add(_GSA)
        record[_KNOWN] = known
        _keep(self.sky.used, record, self._epoch.number)


class Sky:
    """Keeps the latest GSV and GSA sentences as numbers. survey.py makes a sky of them when asked."""

    def __init__(self, gsvs: int = _GSVS, gsas: int = _GSAS) -> None:
        self.in_view = _ring(gsvs, _GSV_SIZE)
        self.used = _ring(gsas, _GSA_SIZE)

    def satellites(self) -> "list[Satellite]":
        """A new list of (system, number, elevation, azimuth, SNR, used), by system and number."""
        return self.survey()[0]

    def survey(self) -> "tuple[list[Satellite], int]":
        from gpsbox.nmea.survey import survey

        return survey(self)

    def __len__(self) -> int:
        from gpsbox.nmea.survey import count

        return count(self)

    def gsv_round(self) -> "set[tuple[int, int, int]]":
        """The talker, signal and part number of each different GSV that has come of late."""
        ring = self.in_view
        lines = set()
        for at in range(_FIRST_ENTRY, len(ring), _GSV_SIZE):
            if ring[at]:
                lines.add((ring[at], ring[at + _SIGNAL], ring[at + _PART]))
        return lines


def _ring(entries: int, size: int) -> "array[int]":
    ring = array("h", bytearray(2 * (_FIRST_ENTRY + entries * size)))
    ring[_ENTRY_SIZE] = size
    ring[_NEXT_ENTRY] = _FIRST_ENTRY
    ring[_RING_SIZE] = len(ring)
    return ring


@micropython.viper
def _keep(ring: ptr16, record: ptr32, epoch: int) -> int:
    at = ring[_NEXT_ENTRY]
    end = at + ring[_ENTRY_SIZE]
    ring[_NEXT_ENTRY] = end if end < ring[_RING_SIZE] else _FIRST_ENTRY
    ring[at] = record[_SENDER] >> 16
    ring[at + 1] = epoch
    at += 2
    slot = _ID_SLOT
    while at < end:
        ring[at] = record[slot] + _OFFSET if record[_KNOWN] >> slot & 1 else 0
        at += 1
        slot += 1
    return 0
