"""The firmware's decoder, spared the work that is slow on CPython and changes no fix.

Its loops go byte by byte, which suits viper. Here plain lines are cut out and checked in bulk, and all else
still goes the long way. Only the firmware reads a field or makes an epoch.
"""

import re
from array import array
from collections.abc import Callable
from functools import lru_cache
from typing import cast

from gpsbox.compat import words
from gpsbox.nmea import _GSA, _ID_SLOT, _KNOWN, _LINES, _RECORD_SIZE, Decoder, Fix, _layouts
from gpsbox.nmea.scanner import Framer, read_sentence

# No GSV of this form has an impossible value, so the decoder would only count it and keep it for the sky.
_SATELLITE = rb",\d{0,3}+,(?:[0-8]\d|\d?),(?:[0-2]\d\d|3[0-5]\d|\d?\d?),\d{0,2}+"
SOUND_GSV = rb"[A-OQ-Z][A-Z]GSV,\d,\d,\d\d?(?:%s){0,4}(?:,[0-9A-F])?" % _SATELLITE

# A plain line follows a line end, where the framer holds nothing, and has none of the framer's odd bytes.
_PLAIN_LINE = re.compile(
    rb"""\$ (?<=[\r\n]\$)
    (?: (?P<gsv>%s) | (?P<gsa>[A-Z]{2}GSA,[AM],\d,)? [+-~]{5,230}+ )
    \* (?P<checksum>[0-9A-F]{2}) [\r\n]+"""
    % SOUND_GSV,
    re.VERBOSE,
)
_CHECKSUMS = [b"%02X" % value for value in range(256)]


class QuickDecoder(Decoder):
    """The same fixes, counts and calls of `on_other`, but no sky and no `on_line`. It is never eager."""

    def __init__(
        self, on_fix: Callable[[Fix], object], *, not_before: tuple[int, int, int] | None, checksums: bool
    ) -> None:
        super().__init__(on_fix, not_before=not_before, checksums=checksums, eager=False)
        epoch = self._epoch
        self._table = _as_list(self._table)
        self._record = epoch._record = _as_list(self._record)
        epoch._state, epoch._values = _as_list(epoch._state), _as_list(epoch._values)

    def use_framer(self, framer: Framer) -> None:
        """In place of the usual one, before anything is read."""
        self._framer, self._line, self._state = framer, framer.line, framer.state

    def read(self, chunk: bytes) -> None:
        """As `feed` does. The stream may be cut anywhere."""
        sums = _running_xor(chunk)
        done = 0
        for line in _PLAIN_LINE.finditer(chunk):
            gsv, gsa, checksum = line.groups()
            start, star = line.start(), line.start("checksum") - 1
            if checksum != _CHECKSUMS[sums[start] ^ sums[star - 1]]:
                continue
            if done < start:
                self.feed(chunk[done:start], start - done)
            done = line.end()
            self._state[_LINES] += 1
            if gsv:
                continue
            if gsa and (record := _read_gsa(line[0], star - start)):
                self._record[:] = record
                self._epoch.add(_GSA)
            else:
                self._line[: star + 3 - start] = chunk[start : star + 3]  # where a framer would have it
                self._take(self._line, star - start)
        self.feed(chunk[done:], len(chunk) - done)


@lru_cache(maxsize=64)
def _read_gsa(line: bytes, length: int) -> "array[int] | None":
    """Its record, less the satellites. A receiver sends the same few GSAs for many epochs on end."""
    record = _as_list(words(_RECORD_SIZE))
    if read_sentence(bytearray(line), _layouts(), record, length) != _GSA:
        return None
    record[_KNOWN] &= (1 << _ID_SLOT) - 1
    return record


def _as_list(slots: "array[int]") -> "array[int]":
    """CPython indexes a list faster, and the decoder does nothing else with these."""
    return cast("array[int]", list(slots))


def _running_xor(data: bytes) -> bytes:
    """Each byte XORed with all before it, so that any line's checksum is the XOR of two of these."""
    number, shift = int.from_bytes(data), 8
    while shift < 8 * len(data):
        number ^= number >> shift
        shift *= 2
    return number.to_bytes(len(data))
