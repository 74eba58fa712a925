"""Joins the steps: frame a line, scan its fields, read them by layout, then merge them into the epoch."""

from gpsbox.compat import TYPE_CHECKING, const, micropython, ptr8, ptr32, words
from gpsbox.dates import day_of
from gpsbox.nmea import epoch, framer
from gpsbox.nmea.epoch import merge, note_date, place
from gpsbox.nmea.fields import PLACES, TOKEN_WORDS, scan
from gpsbox.nmea.fix import Fix
from gpsbox.nmea.framer import next_line
from gpsbox.nmea.layouts import compile_layouts
from gpsbox.nmea.reader import identify, read
from gpsbox.nmea.sky import Sky, read_used, read_view

if TYPE_CHECKING:
    from typing import Callable

    LineHandler = Callable[[bytearray, int], object]

# A `const` is only inlined in its own file, so these of epoch.py and framer.py are named again.
_GSA = const(5)
_FOM = const(7)
_ZDA = const(8)
_GSV = const(9)
_KNOWN = const(19)
_LISTED = const(23)
_SENDER = const(24)
_GSA_COUNT = const(31)
_START = const(1)
_IGNORE = const(2)
_REFUSE = const(3)
_BAD_VALUE = const(5)
_GOOD = const(6)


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
        self.on_fix = on_fix
        # Both get (line, n): a reused buffer that holds a good sentence from its $, with `*hh` at n.
        self.on_other: LineHandler | None = None  # those that the decoder does not read
        self.on_line: LineHandler | None = None  # all, each after it has been read
        self.fix = Fix()
        self.sky = Sky()
        self._eager = eager
        self._line = bytearray(framer.MAX_LINE + 3)
        self._framer = words(framer.SIZE)
        self._tokens = words(TOKEN_WORDS)
        self._layouts = compile_layouts()
        self._record = words(epoch.RECORD_SIZE)
        self._epoch = words(epoch.SIZE)
        self._framer[framer.LENIENT] = not checksums
        if not_before:
            self._epoch[epoch.NOT_BEFORE] = day_of(*not_before)
            if self._epoch[epoch.NOT_BEFORE] < 0:
                raise ValueError("not_before is not a date from 1970 on")

    def feed(self, buf: "bytes | bytearray | memoryview", n: int) -> None:
        """Take the first `n` bytes of `buf`. The stream may be cut anywhere."""
        self._framer[framer.CURSOR] = 0
        self._decode(self._line, self._record, self._framer, self._layouts, buf, min(n, len(buf)))

    def flush(self) -> None:
        """End of input, or a long silence: deliver the open epoch."""
        self.feed(b"\n", 1)
        self._close(1)

    def stamp(self, ticks: int, slack: int) -> None:
        """Tag the bytes that follow. A fix keeps the tags of its first timed sentence, in its slots."""
        self._record[epoch.STAMP] = ticks
        self._record[epoch.SLACK] = slack

    @property
    def sentences(self) -> int:
        """Good sentences so far, modulo 2**30."""
        return self._framer[_GOOD]

    @property
    def dropped(self) -> "dict[str, int]":
        """Lines dropped, by cause; "noise" counts bytes."""
        return dict(zip(framer.CAUSES, self._framer))

    @property
    def rmc_ahead(self) -> bool:
        """RMC is in UTC+8, as on a Cirocomm. Learned wherever another sentence gives the time too."""
        return bool(self._epoch[epoch.RMC_AHEAD])

    @rmc_ahead.setter
    def rmc_ahead(self, ahead: bool) -> None:
        self._epoch[epoch.RMC_AHEAD] = bool(ahead)

    @micropython.viper
    def _decode(self, line: ptr8, record: ptr32, counts: ptr32, layouts: ptr32, buf: object, n: int) -> int:
        tokens = self._tokens
        while True:
            length = int(next_line(buf, line, counts, n))  # type: ignore[arg-type]
            if not length:
                return 0
            layout = int(identify(line, layouts, length))
            good = 1
            if layout >= 0:
                kind = layouts[layout + 1]
                talker = line[1] << 8 | line[2]
                fields = int(scan(9 if kind == _FOM else 6, line, tokens, length, PLACES))
                if kind == _GSV:
                    good = int(read_view(self.sky.state, tokens, talker, fields))
                else:
                    name = layouts[layout]
                    known = -1
                    while known < 0 and layouts[layout] == name:
                        known = int(read(tokens, layouts, record, layout, fields))
                        layout = layouts[layout + 3]
                    good = 0
                    if known >= 0:
                        record[_KNOWN] = known
                        record[_SENDER] = talker << 16 | line[length + 1] << 8 | line[length + 2]
                        good = int(self._assemble(self._epoch, record, kind, fields))
            elif self.on_other:
                self.on_other(self._line, length)
            cause = _GOOD if good else _BAD_VALUE
            counts[cause] = (counts[cause] + 1) & 0x3FFFFFFF
            if good and self.on_line:
                self.on_line(self._line, length)

    @micropython.viper
    def _assemble(self, open_epoch: ptr32, record: ptr32, kind: int, fields: int) -> int:
        """Put a sentence's record where it belongs. Return 0 if it is impossible."""
        where = _IGNORE if kind == _ZDA else int(place(open_epoch, record, kind))
        if where == _REFUSE:
            return 0
        if where == _IGNORE:
            note_date(open_epoch, record)
            return 1
        if where == _START:
            self._close(0)
        if kind == _GSA:
            first = 0 if open_epoch[_GSA_COUNT] else 1
            read_used(self.sky.state, self._tokens, record[_SENDER] >> 16, record[_LISTED], fields, first)
        if merge(open_epoch, record, kind) and self._eager:
            self._deliver()
        return 1

    def _close(self, end_of_input: int) -> None:
        self._deliver()
        epoch.close(self._epoch, end_of_input)

    def _deliver(self) -> None:
        fix = self.fix
        if epoch.publish(self._epoch, fix.slots):
            fix.valid = fix.slots[epoch.VALID] == 1
            self.on_fix(fix)
