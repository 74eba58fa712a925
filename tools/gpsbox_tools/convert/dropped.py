"""Tells what was lost with the lines of a capture that were dropped."""

import re
from collections import Counter

from gpsbox.nmea import _BAD_VALUE, Decoder
from gpsbox.nmea.scanner import _BAD_CHECKSUM, _CUT, _LENGTH, _NO_CHECKSUM, _TOO_LONG, Framer
from gpsbox_tools.amounts import counted

_CAUSES = {
    _BAD_CHECKSUM: "with a wrong checksum",
    _NO_CHECKSUM: "without a checksum",
    _BAD_VALUE: "with an impossible value",
    _CUT: "cut short",
    _TOO_LONG: "over 255 bytes",
}
_BARE_POSITION = re.compile(rb"\$\w\w(?:GGA|RMC|GLL|GNS),[^*$\r\n]*(?:[\r\n]|\Z)")
_KIND = re.compile(rb"[$!](?:[A-OQ-Z][A-Z]([A-Z]{3})|([A-Z]{3}[A-Z0-9]{1,7}))[,*]")  # GGA, or PMTK001
_UNKNOWN = "unknown"
_MOST_KINDS = 100  # for a cause; damage can make up any number
_MOST_NAMED = 6


class DroppedLines(Framer):
    """A framer that notes what kind of sentence each dropped line was."""

    def __init__(self, checksums: bool) -> None:
        super().__init__(checksums)
        self.fixes_without_checksums = 0  # that --no-checksums would add
        self.stray_bytes = 0
        self._kinds = {cause: Counter[str]() for cause in _CAUSES}

    def count(self, cause: int) -> None:
        super().count(cause)
        if cause not in (_BAD_CHECKSUM, _BAD_VALUE) and not self._has_address():  # a $ in binary or in prose
            self.stray_bytes += self.state[_LENGTH]
            return
        kinds = self._kinds[cause]
        match = _KIND.match(self.line, 0, self.state[_LENGTH] or len(self.line))
        kind = (match[1] or match[2]).decode() if match else _UNKNOWN
        kinds[kind if kind in kinds or len(kinds) < _MOST_KINDS else _UNKNOWN] += 1

    def look_for_fixes(self, chunk: bytes) -> None:
        if self._checksums and _BARE_POSITION.search(chunk):
            self.fixes_without_checksums += _count_fixes(chunk, False) - _count_fixes(chunk, True)

    def text(self) -> str:
        """Such as "10 lines with a wrong checksum (6 GGA, 4 RMC), 1 line cut short (GSV)"."""
        return ", ".join(
            f"{counted(kinds.total(), 'line')} {_CAUSES[cause]}{_named(kinds)}"
            for cause, kinds in self._kinds.items()
            if kinds
        )

    def date_sentences(self) -> str:
        """Such as "10 RMCs with a wrong checksum"; empty if none was dropped."""
        return ", ".join(
            f"{counted(kinds[name], name)} {_CAUSES[cause]}"
            for name in ("RMC", "ZDA")
            for cause, kinds in self._kinds.items()
            if kinds[name]
        )


def _named(kinds: Counter[str]) -> str:
    if len(kinds) == 1:
        return "" if _UNKNOWN in kinds else f" ({next(iter(kinds))})"
    commonest = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common(_MOST_NAMED))
    return f" ({commonest}{', ...' if len(kinds) > _MOST_NAMED else ''})"


def _count_fixes(chunk: bytes, checksums: bool) -> int:
    valid: list[bool] = []
    decoder = Decoder(lambda fix: valid.append(fix.valid), checksums=checksums, eager=False)
    decoder.feed(chunk, len(chunk))
    decoder.flush()
    return sum(valid)
