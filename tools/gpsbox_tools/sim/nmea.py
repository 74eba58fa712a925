"""An epoch, and the parts of its sentences that every family prints alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache, reduce
from operator import xor

from .route import Place
from .sky import MOST_USED, Satellite, View

UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
DAY_MS = 86_400_000
WEEK_MS = 7 * DAY_MS
GPS_EPOCH_MS = 315_964_800_000
KNOTS, KMH = 3600 / 1852, 3.6  # per m/s
HDOP, VDOP, PDOP = 0.9, 1.2, 1.5
GEOID_M = 48.0


@dataclass(slots=True)
class Epoch:
    """One fix. `lat`, `lon` and `alt` are what the sentences print, and mean nothing unless `valid`."""

    t_ns: int
    utc_ms: int  # true UTC since 1970
    shown_ms: int  # what the receiver believes
    valid: bool
    place: Place
    view: View
    decimals: int = 4  # of a minute of arc

    @property
    def utc(self) -> datetime:
        return UNIX_EPOCH + timedelta(milliseconds=self.utc_ms)

    @property
    def lat(self) -> float:
        return self._printed(self.place.lat)

    @property
    def lon(self) -> float:
        return self._printed(self.place.lon)

    @property
    def lat_e7(self) -> int:
        return round(self.lat * 1e7)

    @property
    def lon_e7(self) -> int:
        return round(self.lon * 1e7)

    @property
    def alt(self) -> float:
        return round(self.place.alt, 1)

    def _printed(self, degrees: float) -> float:
        steps: int = 60 * 10**self.decimals
        return round(degrees * steps) / steps

    def position(self) -> str:
        lat, lon = self.place[:2]
        return (
            f"{_angle(lat, 2, self.decimals)},{'NS'[lat < 0]},{_angle(lon, 3, self.decimals)},{'EW'[lon < 0]}"
        )

    def course(self) -> str:
        return f"{round(self.place.course, 2) % 360:.2f}"


def _angle(degrees: float, width: int, decimals: int) -> str:
    steps = 60 * 10**decimals
    whole, minutes = divmod(round(abs(degrees) * steps), steps)
    digits = str(whole * 10 ** (decimals + 2) + minutes).zfill(width + 2 + decimals)
    return f"{digits[:-decimals]}.{digits[-decimals:]}"


def checksum(body: str) -> str:
    return f"{reduce(xor, body.encode('latin-1'), 0):02X}"


@lru_cache(maxsize=64)
def frame(body: str) -> bytes:
    return f"${body}*{checksum(body)}\r\n".encode("latin-1")


def clock(ms: int, decimals: int = 3) -> str:
    """hhmmss.ddd, cut short rather than rounded."""
    seconds, fraction = divmod(ms % DAY_MS, 1000)
    digits = str(seconds // 3600 * 10**7 + seconds // 60 % 60 * 10**5 + seconds % 60 * 1000 + fraction).zfill(
        9
    )
    return f"{digits[:6]}.{digits[6 : 6 + decimals]}"


def date(ms: int, layout: str = "%d%m%y") -> str:
    return _date(ms // DAY_MS, layout)


@lru_cache(maxsize=8)
def _date(day: int, layout: str) -> str:
    return (UNIX_EPOCH + timedelta(days=day)).strftime(layout)


def to_ms(moment: datetime) -> int:
    return (moment - UNIX_EPOCH) // timedelta(milliseconds=1)


@lru_cache(maxsize=16)
def gsa_slots(used: tuple[int, ...], slots: int = MOST_USED) -> str:
    return ",".join(([f"{number:02}" for number in used] + [""] * slots)[:slots])


@lru_cache(maxsize=16)
def gsv(satellites: tuple[Satellite, ...], talker: str = "GP", tail: str = "", width: int = 2) -> list[str]:
    cells = [f",{s.number:0{width}},{s.elevation:02},{s.azimuth:03},{s.snr:02}" for s in satellites]
    pages = [cells[first : first + 4] for first in range(0, len(cells), 4)] or [[]]
    return [
        f"{talker}GSV,{len(pages)},{number},{len(cells):02}{''.join(page)}{tail}"
        for number, page in enumerate(pages, 1)
    ]


def pick(sentences: dict[str, list[str]], names: Iterable[str]) -> list[str]:
    return [body for name in names for body in sentences.get(name, ())]
