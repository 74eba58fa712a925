"""Follows what a capture says of its datum."""

import re

from gpsbox.nmea import Decoder
from gpsbox.nmea.dtm import is_wgs84

# What states the datum: the sentence, its code for WGS84, and a name for any other code.
_DTM = re.compile(r"\$\w\wDTM,(\w+)")
_ROUTINE = (
    (_DTM, "W84", "{}"),
    (re.compile(r"\$PGRMM,([^,]+)"), "WGS84", "{}"),
)
_REPLIES = (
    (re.compile(r"\$PFST,DATUM,(-?\d+)"), "-1", "iTrax {}"),
    (re.compile(r"\$PMTK530,(\d+)$"), "0", "MediaTek {}"),
    (re.compile(r"\$PNMRX(?:106|603,4),\d,(\d+)"), "216", "Nemerix {}"),
)
_ROUTINE_LINE = re.compile(rb"\$(?:\w\wDTM|PGRMM),[^*$\r\n]*(?:\*\w\w)?")


class DatumWatch:
    def __init__(self, head: bytes, checksums: bool) -> None:
        """A routine statement early in the file holds for the fixes before it too."""
        self.saw_nad83 = False
        self._now: str | None = None
        self._since_epoch: str | None = None
        scout = Decoder(lambda fix: None, checksums=checksums)
        scout.on_other = self.on_sentence
        for line in _ROUTINE_LINE.findall(head):
            scout.feed(line + b"\n", len(line) + 1)
            if scout.sentences:
                break

    def on_sentence(self, line: bytearray, length: int) -> None:
        text = line[:length].decode("ascii", "replace").replace(" ", "")
        for pattern, wgs84, name in _ROUTINE + _REPLIES:
            if match := pattern.match(text):
                self.saw_nad83 |= match[1] == "NAD83"
                near = pattern is _DTM and is_wgs84(line, length)
                self._now = None if near or match[1] in (wgs84, "NAD83") else name.format(match[1])
                self._since_epoch = self._now or self._since_epoch

    def of_epoch(self) -> str | None:
        """A statement between two epochs may be about either, so a doubtful one does not count as WGS84."""
        datum, self._since_epoch = self._since_epoch, self._now
        return datum
