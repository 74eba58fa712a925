"""What `demo --capture` plays: a capture's own bytes, or the sentences of a receiver that follows a track."""

import re
import time
from collections.abc import Iterable, Iterator

from gpsbox.datetext import date_text, time_text
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.point import DAY_MS, Notes, Options, Point
from gpsbox_tools.convert.sieve import has_sentence, sifted
from gpsbox_tools.convert.source import Source
from gpsbox_tools.convert.track import NoFixes, Track, is_capture
from gpsbox_tools.sim.nmea import KNOTS, frame
from gpsbox_tools.sim.replay import SAME_EPOCH_MS

_QUALITIES = {"dgps": 2, "pps": 3, "rtk": 4, "float": 5, "estimated": 6, "manual": 7, "simulated": 8}  # GGA's
_SENTENCE = re.compile(rb"[$!][A-Z]{2}[ -#%-)+-~]*+(\*\w\w|[\r\n])?")


def recording(sources: Iterable[Source], options: Options, notes: Notes, needs_fix: bool) -> bytes:
    """Unless it `needs_fix`, a capture without one is played too: the box can say what is wrong with it."""
    track, receiver = Track(options, notes), _Receiver()
    parts: list[bytes] = []
    for source in sources:
        parts += (
            _replayed(source, track, receiver) if is_capture(source) else receiver.follow(track.read(source))
        )
    try:
        parts += receiver.follow(track.finish())
    except NoFixes as reason:
        if needs_fix or not any(map(has_sentence, parts)):
            raise
        notes.append(str(reason))
    if receiver.untimed:
        notes.append(f"made up the time of {counted(receiver.untimed, 'point')}, at one a second")
    return b"".join(parts)


def _replayed(source: Source, track: Track, receiver: "_Receiver") -> list[bytes]:
    chunks: list[bytes] = []
    source.on_chunk = lambda chunk: chunks.append(sifted(chunk))
    filled = track.first_day.filled
    points = [point for point in track.read(source) if track.first_day.filled > filled]
    if points:  # the date that they were given is not in the capture's own sentences
        return list(receiver.follow(points))
    return [_without_bulk(b"".join(chunks)), b"\r\n"]


def _without_bulk(capture: bytes) -> bytes:
    """If most of it is something else, such as a phone's raw measurements, that would only jam the line."""
    sentences = bytearray()
    for match in _SENTENCE.finditer(capture):
        sentences += match[0].rstrip() + b"\r\n" if match[1] else match[0]
    return capture if 2 * len(sentences) > len(capture) else bytes(sentences)


class _Receiver:
    def __init__(self) -> None:
        self.untimed = 0
        self._last: Point | None = None
        self._day: int | None
        self._day, self._time_ms = divmod(int(time.time()) * 1000, DAY_MS)

    def follow(self, points: Iterable[Point]) -> Iterator[bytes]:
        for point in points:
            if point.time_ms is None:
                self.untimed += 1
                day, time_ms = self._after(1000)
            else:
                day, time_ms = point.day, point.time_ms
            yield from map(frame, self._between(point, (time_ms - self._time_ms) % DAY_MS))
            yield from map(frame, _fix(point, day, time_ms))
            self._last, self._day, self._time_ms = point, day, time_ms

    def _after(self, ms: int) -> tuple[int | None, int]:
        days, time_ms = divmod(self._time_ms + ms, DAY_MS)
        return None if self._day is None else self._day + days, time_ms

    def _between(self, point: Point, step_ms: int) -> Iterator[str]:
        """The fix is lost between two segments, unless time goes back, which starts a segment anyway."""
        last = self._last
        if last and last.segment != point.segment and 2 * SAME_EPOCH_MS <= step_ms < DAY_MS // 2:
            day, time_ms = self._after(step_ms // 2)
            yield f"GPGGA,{_clock(time_ms)},,,,,0,,,,M,,M,,"
            yield f"GPRMC,{_clock(time_ms)},V,,,,,,,{_ddmmyy(day)},,"
        if point.datum or (last and last.datum):
            yield f"GPDTM,{'999' if point.datum else 'W84'},,,,,,,W84"


def _fix(point: Point, day: int | None, time_ms: int) -> Iterator[str]:
    place = f"{_angle(point.lat_e7, 2, 'NS')},{_angle(point.lon_e7, 3, 'EW')}"
    quality = _QUALITIES.get(point.source or "", 1)
    sats, hdop, alt = (
        _number(point.sats, 1, 0),
        _number(point.hdop_e2, 100, 2),
        _number(point.alt_mm, 1000, 3),
    )
    knots, course = _number(point.speed_mm_s, 1000 / KNOTS, 3), _number(point.course_e2, 100, 2)
    yield f"GPGGA,{_clock(time_ms)},{place},{quality},{sats},{hdop},{alt},M,,M,,"
    yield f"GPGSA,A,{point.dimensions or ''}{',' * 15}"
    yield f"GPRMC,{_clock(time_ms)},A,{place},{knots},{course},{_ddmmyy(day)},,"


def _angle(degrees_e7: int, width: int, hemispheres: str) -> str:
    degrees, rest = divmod(abs(degrees_e7), 10**7)
    return f"{degrees:0{width}}{rest * 60 / 1e7:09.6f},{hemispheres[degrees_e7 < 0]}"


def _number(value: int | None, scale: float, decimals: int) -> str:
    return "" if value is None else f"{value / scale:.{decimals}f}"


def _clock(time_ms: int) -> str:
    return time_text(time_ms).replace(":", "")


def _ddmmyy(day: int | None) -> str:
    return "" if day is None else "".join(part[-2:] for part in reversed(date_text(day).split("-")))
