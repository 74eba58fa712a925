"""A receiver's output, as terminals and loggers save it, through the firmware's decoder."""

import re
from collections.abc import Iterable, Iterator

from gpsbox.nmea import Decoder, Fix
from gpsbox.track.pace import Pace
from gpsbox_tools.convert.datums import DatumWatch
from gpsbox_tools.convert.foreign import what_it_is
from gpsbox_tools.convert.point import Options, Point, counted
from gpsbox_tools.convert.source import Source

_UNENDED_CHECKSUM = re.compile(rb"\*[0-9A-Fa-f]{2}(?![\r\n])")
_CAUSES = {
    "bad_checksum": "with a wrong checksum",
    "no_checksum": "without a checksum",
    "bad_value": "with an impossible value",
    "cut": "cut short",
    "too_long": "over 255 bytes",
}


class Capture:
    def __init__(self, source: Source, options: Options) -> None:
        self._source, self._options = source, options
        self._decoder = Decoder(
            self._on_fix, not_before=options.not_before, checksums=options.checksums, eager=False
        )
        self._datums = DatumWatch(source.head, options.checksums)
        self._decoder.on_other = self._datums.on_sentence
        self._ready: list[Point] = []
        self._last: Point | None = None
        self._pace = Pace()
        self._interrupted = False
        self._fixless = self._estimated = self._undated = 0

    def points(self) -> Iterator[Point]:
        for chunk in _ended_at_checksums(self._source.chunks()):
            self._decoder.feed(chunk, len(chunk))
            yield from self._ready
            self._ready.clear()
        self._decoder.flush()
        yield from self._ready

    def remarks(self) -> list[str]:
        dropped = self._decoder.dropped
        lines = [
            f"{counted(dropped[key], 'line')} {text}" for key, text in _CAUSES.items() if dropped.get(key)
        ]
        remarks = {
            "dropped " + ", ".join(lines): lines,
            "if the receiver sends no checksums, give --no-checksums": self._lacks_checksums(),
            f"skipped {counted(dropped['noise'], 'byte')} between sentences": dropped["noise"],
            f"left out {counted(self._fixless, 'epoch')} without a fix": self._fixless,
            f"left out {counted(self._estimated, 'estimated, manual or simulated position')}; "
            "--keep-estimated keeps them": self._estimated,
            f"the receiver gave no date for {counted(self._undated, 'fix')}": self._undated,
            "took the datum NAD83 for WGS84, which is within 2 m of it": self._datums.saw_nad83,
        }
        return [text for text, applies in remarks.items() if applies]

    def why_empty(self) -> str:
        sentences = self._decoder.sentences
        if not sentences and (kind := what_it_is(self._source.head)):
            return kind
        if self._fixless or self._estimated:
            reason = "has no fixes: the receiver never reported a measured position"
        elif sentences:
            reason = f"has no fixes: of its {counted(sentences, 'sentence')}, none is GGA, RMC, GLL or GNS"
        else:
            reason = "has no fixes: none of its sentences is good"
        return "; ".join([reason, *self.remarks()])

    def _lacks_checksums(self) -> bool:
        return self._decoder.dropped["no_checksum"] * 10 > self._decoder.sentences

    def _on_fix(self, fix: Fix) -> None:
        datum = self._datums.of_epoch()
        self._pace.note(fix, 0, 0)
        self._interrupted |= self._pace.broken
        lat, lon = fix.lat_e7, fix.lon_e7
        if lat is None or lon is None or not (fix.valid or self._options.keep_estimated):
            self._fixless += lat is None
            self._estimated += lat is not None
            self._interrupted = True
            return
        last = self._last
        segment = last.segment + (self._interrupted or datum != last.datum) if last else 1
        values = (
            fix.alt_mm,
            fix.speed_mm_s,
            fix.course_e2,
            fix.sats,
            fix.hdop_e2,
            fix.dimensions,
            fix.source,
        )
        self._last = Point(fix.day, fix.time_ms, lat, lon, *values, segment, 0, datum)
        self._ready.append(self._last)
        self._undated += fix.day is None
        self._interrupted = False


def _ended_at_checksums(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Loggers put a time stamp, a quote or the next sentence straight after a checksum."""
    held = b""
    for chunk in chunks:
        chunk = held + chunk
        star = chunk.find(b"*", -2)  # its digits may be in the next chunk
        chunk, held = (chunk, b"") if star < 0 else (chunk[:star], chunk[star:])
        yield _UNENDED_CHECKSUM.sub(b"\\g<0>\n", chunk)
    yield held
