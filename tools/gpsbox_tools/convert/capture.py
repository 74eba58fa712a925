"""A receiver's output, as terminals and loggers save it, through the firmware's decoder."""

from collections import deque
from collections.abc import Iterator

from gpsbox.nmea import Fix
from gpsbox.track.pace import Pace
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.dating import dated_backwards
from gpsbox_tools.convert.datums import DatumWatch
from gpsbox_tools.convert.dropped import DroppedLines
from gpsbox_tools.convert.foreign import what_it_is
from gpsbox_tools.convert.point import Options, Point, values_of
from gpsbox_tools.convert.quick import QuickDecoder
from gpsbox_tools.convert.sieve import sifted
from gpsbox_tools.convert.source import Source


class Capture:
    def __init__(self, source: Source, options: Options) -> None:
        self._source, self._options = source, options
        self._decoder = QuickDecoder(self._on_fix, not_before=options.not_before, checksums=options.checksums)
        self._dropped = DroppedLines(options.checksums)
        self._decoder.use_framer(self._dropped)
        self._datums = DatumWatch(source.head, options.checksums)
        self._decoder.on_other = self._on_other
        self._waiting: deque[Point] = deque()  # the last of the points so far
        self._count = 0  # of the points so far
        self._last: Point | None = None
        self._pace = Pace(self._on_loss)
        self._interrupted = False
        self._lost = self._unmarked = self._damaged = 0
        self._fixless = self._estimated = self._sifted_out = self._ais = 0

    def points(self) -> Iterator[Point]:
        return dated_backwards(self._decoded())

    def _decoded(self) -> Iterator[Point]:
        decoder = self._decoder
        for whole in self._source.chunks():
            chunk = sifted(whole)
            self._sifted_out += len(whole) - len(chunk)
            damaged = decoder.damaged
            decoder.read(chunk)
            if decoder.damaged != damaged:
                self._dropped.look_for_fixes(chunk)
            in_doubt = self._count - self._pace.doubts[0][0] if self._pace.doubts else 0
            while len(self._waiting) > in_doubt:
                yield self._waiting.popleft()
        decoder.flush()
        self._pace.settle()
        yield from self._waiting

    def remarks(self) -> list[str]:
        dropped = self._decoder.dropped
        noise = dropped["noise"] + self._sifted_out + self._dropped.stray_bytes
        lines = self._dropped.text()
        zeros = dropped["zero_position"]
        fixless = max(0, self._fixless - zeros)
        remarks = {
            f"dropped {lines}": lines,
            "if the receiver sends no checksums, give --no-checksums": self._lacks_checksums(),
            f"skipped {counted(noise, 'byte')} between sentences": noise,
            f"passed over {counted(self._ais, 'other sentence')} (AIS)": self._ais,
            f"left out {counted(dropped['echo'], 'sentence')} that echoed an earlier fix": dropped["echo"],
            f"left out {counted(zeros, 'position')} of exactly 0, 0": zeros,
            f"left out {counted(fixless, 'epoch')} without a fix": fixless,
            f"left out {counted(self._estimated, 'estimated, manual or simulated position')}; "
            f"--keep-estimated keeps {'it' if self._estimated == 1 else 'them'}": self._estimated,
            f"the receiver's pace shows {counted(self._lost, 'fix')} missing": self._lost,
            "took the datum NAD83 for WGS84, which is within 2 m of it": self._datums.saw_nad83
            and not self._options.datum,
        }
        return [text for text, applies in remarks.items() if applies]

    def is_foreign(self) -> bool:
        """Once it has been read: whether it is no capture at all."""
        return not self._decoder.sentences and what_it_is(self._source.head) is not None

    def why_empty(self) -> str:
        sentences = self._decoder.sentences
        if not sentences and (kind := what_it_is(self._source.head)):
            return kind
        if self._fixless or self._estimated:
            reason = "has no fixes: the receiver never reported a measured position"
        elif sentences:
            reason = (
                f"has no fixes: there is no GGA, RMC, GLL or GNS in its {counted(sentences, 'good sentence')}"
            )
        else:
            reason = "has no fixes: none of its sentences is good"
        return "; ".join([reason, *self.remarks()])

    def why_undated(self, count: int, untimed: bool) -> str:
        fixes = counted(count, "fix")
        if lost := self._dropped.date_sentences():
            return f"there is no date for {fixes}, since the dropped lines include {lost}"
        return f"the receiver gave no {'usable time or ' if untimed else ''}date for {fixes}"

    def _lacks_checksums(self) -> bool:
        """One line that was cut before its checksum is no sign of a receiver that sends none."""
        gain = self._dropped.fixes_without_checksums
        return gain > (max(1, self._count // 10) if self._count else 0)

    def _on_other(self, line: bytearray, length: int) -> None:
        self._ais += line.startswith(b"!")
        self._pace.hear(line)
        self._datums.on_sentence(line, length)

    def _on_loss(self, row: int, count: int) -> None:
        self._lost += count
        if row < self._count:
            point = self._waiting[row - self._count]
            self._waiting[row - self._count] = point._replace(lost=point.lost + count)
        else:
            self._unmarked += count

    def _on_fix(self, fix: Fix) -> None:
        datum = self._options.datum_for(self._datums.of_epoch())
        # A fix is delivered when the next begins, so the latest damage belongs to the next step.
        self._pace.note(fix, self._count, 0, self._damaged, 0)
        self._damaged = self._decoder.damaged
        self._interrupted |= self._pace.broken
        _, _, lat, lon, *_ = values = values_of(fix)
        if lat is None or lon is None or not (fix.valid or self._options.keep_estimated):
            self._fixless += lat is None
            self._estimated += lat is not None
            self._interrupted = True
            return
        last = self._last
        segment = last.segment + (self._interrupted or datum != last.datum) if last else 1
        self._last = Point(*values, segment, self._unmarked, datum)  # type: ignore[call-arg]
        self._waiting.append(self._last)
        self._count, self._unmarked = self._count + 1, 0
        self._interrupted = False
