"""A second look at the parts of a capture where lines were dropped, to tell what was lost with them."""

import re
from collections import defaultdict

from gpsbox.nmea import Decoder
from gpsbox_tools.convert.point import counted

CAUSES = {
    "bad_checksum": "with a wrong checksum",
    "no_checksum": "without a checksum",
    "bad_value": "with an impossible value",
    "cut": "cut short",
    "too_long": "over 255 bytes",
}
_BARE_POSITION = re.compile(rb"\$\w\w(?:GGA|RMC|GLL|GNS),[^*$\r\n]*(?:[\r\n]|\Z)")
_DATE_LINE = re.compile(rb"\$\w\w(RMC|ZDA),[^$\r\n]*[\r\n]")


class DroppedLines:
    def __init__(self, checksums: bool) -> None:
        self.fixes_without_checksums = 0  # that --no-checksums would add
        self._checksums = checksums
        self._date_readers = defaultdict[str, Decoder](lambda: Decoder(lambda fix: None, checksums=checksums))

    def look_for_fixes(self, chunk: bytes) -> None:
        if self._checksums and _BARE_POSITION.search(chunk):
            self.fixes_without_checksums += _count_fixes(chunk, False) - _count_fixes(chunk, True)

    def look_for_dates(self, chunk: bytes) -> None:
        for line in _DATE_LINE.finditer(chunk):
            self._date_readers[line[1].decode()].feed(line[0], len(line[0]))

    def date_sentences(self) -> str:
        """Such as "10 RMCs with a wrong checksum"; empty if none was dropped."""
        return ", ".join(
            f"{counted(reader.dropped[cause], name)} {text}"
            for name, reader in self._date_readers.items()
            for cause, text in CAUSES.items()
            if reader.dropped[cause]
        )


def _count_fixes(chunk: bytes, checksums: bool) -> int:
    valid: list[bool] = []
    decoder = Decoder(lambda fix: valid.append(fix.valid), checksums=checksums, eager=False)
    decoder.feed(chunk, len(chunk))
    decoder.flush()
    return sum(valid)
