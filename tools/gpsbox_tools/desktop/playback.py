"""What `demo --capture` plays: a capture's own bytes, or the sentences of a receiver that follows a track."""

import re
import time
from collections.abc import Iterable, Iterator

from gpsbox.dates import day_of
from gpsbox.datetext import date_text, time_text
from gpsbox.nmea.calendar import is_power_on_default
from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.point import DAY_MS, Notes, Options, Point
from gpsbox_tools.convert.quick import QuickDecoder
from gpsbox_tools.convert.sieve import has_sentence, sifted
from gpsbox_tools.convert.source import CHUNK, Source
from gpsbox_tools.convert.track import NoFixes, Track, is_capture
from gpsbox_tools.sim.nmea import KNOTS, frame
from gpsbox_tools.sim.replay import SAME_EPOCH_MS

_QUALITIES = {"dgps": 2, "pps": 3, "rtk": 4, "float": 5, "estimated": 6, "manual": 7, "simulated": 8}  # GGA's
_RMC_DAYS = range(day_of(1980, 1, 1), day_of(2080, 1, 1))  # that its two digits of the year can mean
# Between two files, or the decoder's `Echoes` would take the second's times for late copies of the first's.
# It gives up the old receiver at another talker's fourth untimed position. The lost fix starts a segment.
_CHANGE_OF_RECEIVER = 4 * frame("ZZGGA,,0100.0,N,00100.0,E,0,,,,M,,M,,")
_SENTENCE = re.compile(rb"[$!][A-Z]{2}[ -#%-)+-~]*+(\*\w\w|[\r\n])?")


def recording(sources: Iterable[Source], options: Options, notes: Notes, needs_fix: bool) -> bytes:
    """Unless it `needs_fix`, a capture without one is played too: the box can say what is wrong with it."""
    track, receiver = Track(options, notes), _Receiver()
    files = [_played(source, track, receiver) for source in sources]
    try:
        track.finish()
    except NoFixes as reason:
        if needs_fix or not any(has_sentence(data) for data, _ in files):
            raise
        notes.append(str(reason))
    if not any(count for _, count in files) and (waypoints := list(track.waypoints())):
        notes.append(f"there is no track, so the receiver visits {counted(len(waypoints), 'waypoint')}")
        files.append((b"".join(receiver.follow(waypoints)), len(waypoints)))
    notes += receiver.remarks()
    stream = _CHANGE_OF_RECEIVER.join(data for data, _ in files if data.strip())
    points = sum(count for _, count in files)
    if (missing := points - _count_fixes(stream, options)) > 0:
        notes.append(
            f"cannot play {missing:,} of {counted(points, 'point')}: "
            "the box passes over a position that is estimated, or that seems to repeat an earlier one"
        )
    return stream


def _played(source: Source, track: Track, receiver: "_Receiver") -> tuple[bytes, int]:
    """What is sent for a file, and how many points the file has."""
    chunks: list[bytes] = []
    if capture := is_capture(source):
        source.on_chunk = lambda chunk: chunks.append(sifted(chunk))
    made_up: list[bytes] = []
    filled, count = track.first_day.filled, 0
    for point in track.read(source):
        count += 1
        if not capture or track.first_day.filled > filled:  # --date is not in a capture's own sentences
            made_up += receiver.follow([point])
    return b"".join(made_up) or _without_bulk(b"".join(chunks)) + b"\r\n", count


def _count_fixes(stream: bytes, options: Options) -> int:
    """That the box's decoder will find."""
    valid: list[bool] = []
    decoder = QuickDecoder(lambda fix: valid.append(fix.valid), not_before=None, checksums=options.checksums)
    for start in range(0, len(stream), CHUNK):
        decoder.read(stream[start : start + CHUNK])
    decoder.flush()
    return sum(valid)


def _without_bulk(capture: bytes) -> bytes:
    """If most of it is something else, such as a phone's raw measurements, that would only jam the line."""
    sentences = bytearray()
    for match in _SENTENCE.finditer(capture):
        sentences += match[0].rstrip() + b"\r\n" if match[1] else match[0]
    return capture if 2 * len(sentences) > len(capture) else bytes(sentences)


class _Receiver:
    def __init__(self) -> None:
        self._untimed = self._unset = 0
        self._last: Point | None = None
        self._day: int | None
        self._day, self._time_ms = divmod(int(time.time()) * 1000, DAY_MS)

    def follow(self, points: Iterable[Point]) -> Iterator[bytes]:
        for point in points:
            if point.time_ms is None:
                self._untimed += 1
                day, time_ms = self._after(1000)
            else:
                day, time_ms = point.day, point.time_ms
            self._unset += day is not None and is_power_on_default(day)
            yield from map(frame, self._between(point, (time_ms - self._time_ms) % DAY_MS))
            yield from map(frame, _fix(point, day, time_ms))
            self._last, self._day, self._time_ms = point, day, time_ms

    def remarks(self) -> list[str]:
        remarks = {
            f"made up the time of {counted(self._untimed, 'point')}, at one a second": self._untimed,
            f"the box will log {counted(self._unset, 'point')} without a time: "
            "it takes January 1980 for a receiver's power-on date": self._unset,
        }
        return [text for text, applies in remarks.items() if applies]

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
    if day is not None and day not in _RMC_DAYS:
        yield f"GPZDA,{_clock(time_ms)},{','.join(reversed(date_text(day).split('-')))},00,00"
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
    if day is None or day not in _RMC_DAYS:
        return ""
    return "".join(part[-2:] for part in reversed(date_text(day).split("-")))
