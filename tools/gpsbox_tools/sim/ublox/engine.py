"""A u-blox between commands: its layers of settings, start-up, leap seconds, sentences and reports."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache

from ..generic import Generic
from ..nmea import DAY_MS, GEOID_M, GPS_EPOCH_MS, UNIX_EPOCH, WEEK_MS, Epoch, clock, to_ms
from ..receiver import Receiver
from ..route import Place
from ..sky import Sky
from ..wire import SECOND
from .frames import build
from .models import (
    HEIGHT_LIMITS_M,
    MAJOR_SYSTEMS,
    MODELS,
    REPORTS,
    SENTENCES,
    Model,
    Settings,
    defaults,
    output_key,
    system_key,
)

ANTENNA_STATES = ("INIT", "DONTKNOW", "OK", "SHORT", "OPEN")
LAST_LEAP_MS = 1_483_228_800_000  # the start of 2017
FROM_DEFAULT, FROM_GPS = 0, 2  # NAV-TIMELS's sources
FIRST_WITH = {"NAV-TIMELS": 8, "MON-RF": 9}  # the generation

sky_of = lru_cache(maxsize=16)(Sky)


class Engine(Generic):
    _generation = 8

    sentences = tuple(SENTENCES.values())  # their order; the settings say which are sent
    antenna_state = "OK"  # one of ANTENNA_STATES
    banner = True  # the TXT sentences at its start
    survey_in = False  # as a timing part; an ordinary one refuses it
    leap_s = 18  # GPS time less UTC, at time 0
    default_leap_s: int | None = None  # the firmware's guess at that; None for its generation's
    leap_wait_s = 0.0  # from a cold start's first fix until the satellites tell the count; really up to 750
    leap_at: datetime | None = None  # the midnight of a coming leap second
    leap_change = 1  # -1 leaves a second out

    def _factory_state(self) -> None:
        self.battery_ram: Settings = {}
        self.flash: Settings = {}
        self.battery_writes = 0
        self.settings = defaults(self.model)  # in RAM
        self._delivered: Settings = {}  # knobs' changes to the defaults
        self._leap_known_at: int | None = None
        self._epochs = 0
        if self.baud != self.default_baud:
            self._deliver_with(CFG_UART1_BAUDRATE=self.baud)
        self.baud = self.settings["CFG_UART1_BAUDRATE"]

    @property
    def default_baud(self) -> int:  # type: ignore[override]
        return self.model.baud

    @property
    def model(self) -> Model:
        return MODELS[self._generation]

    @property
    def generation(self) -> int:
        """6, 7, 8, 9 or 10."""
        return self._generation

    @generation.setter
    def generation(self, generation: int) -> None:
        if generation not in MODELS:
            raise ValueError(f"generation is {min(MODELS)} to {max(MODELS)}, not {generation}")
        self._generation = generation
        self._load_layers()

    @property
    def ubx_only(self) -> bool:
        """Other firmware has left it so, for good: it sends positions in UBX, and no NMEA."""
        return not self.settings["CFG_UART1OUTPROT_NMEA"]

    @ubx_only.setter
    def ubx_only(self, only: bool) -> None:
        self._deliver_with(CFG_UART1OUTPROT_NMEA=int(not only), CFG_MSGOUT_UBX_NAV_POSLLH_UART1=int(only))

    def _deliver_with(self, **settings: int) -> None:
        self._delivered |= settings
        self.settings |= settings

    def _defaults(self) -> Settings:
        return defaults(self.model) | self._delivered

    def _load_layers(self) -> None:
        self.settings = self._defaults() | self.flash | self.battery_ram
        self.baud = self.settings["CFG_UART1_BAUDRATE"]

    def _load_settings(self) -> None:
        if not self.battery:
            self.battery_ram = {}
        self._load_layers()

    def _forget_fix(self) -> None:
        super()._forget_fix()
        self._leap_known_at = None

    def _boot(self) -> None:
        model = self.model
        texts = ["u-blox AG - www.u-blox.com", f"HW UBX {self.generation} {model.hardware}", model.software]
        texts += [*model.extensions, f"ANTSTATUS={self.antenna_state}"]
        if self.banner:
            self._send([f"{self._talker()}TXT,01,01,02,{text}" for text in texts])
        self._start_navigation()

    # Navigation

    def _systems(self) -> list[str]:
        return [system for name, system in MAJOR_SYSTEMS.items() if self.settings.get(system_key(name))]

    def _talker(self) -> str:
        return "GN" if len(self._skies) > 1 else self._skies[0].system.talker

    @property
    def _skies(self) -> list[Sky]:
        return [sky_of(self._seed, self.satellites, system) for system in self._systems()]

    def _interval_ms(self) -> int:
        return self.settings["CFG_RATE_MEAS"] * self.settings["CFG_RATE_NAV"]

    def _plan_epoch(self) -> None:
        Receiver._plan_epoch(self)

    def _locate(self, place: Place) -> Place | None:
        return place if place.alt <= HEIGHT_LIMITS_M[self.settings["CFG_NAVSPG_DYNMODEL"]] else None

    def _pulse(self) -> None:
        if self.settings["CFG_TP_TP1_ENA"]:
            super()._pulse()

    # Leap seconds. `_utc_ms` runs on through them.

    def _knows_leap(self) -> bool:
        if self._leap_known_at is None and self._tracking():
            self._leap_known_at = self.now + round(self.leap_wait_s * SECOND)
        return not self.leap_wait_s or (self._leap_known_at is not None and self.now >= self._leap_known_at)

    def _leaps_by(self, ms: int) -> int:
        passed = self.leap_at and ms >= to_ms(self.leap_at) + min(self.leap_change, 0) * 1000
        return self.leap_change if passed else 0

    def _leap_count(self) -> int:
        """What it takes off GPS time."""
        if self._knows_leap():
            return self.leap_s + self._leaps_by(self._utc_ms())
        return self.model.default_leap_s if self.default_leap_s is None else self.default_leap_s

    def _shown_ms(self) -> int:
        return super()._shown_ms() + (self.leap_s - self._leap_count()) * 1000

    def _solve(self) -> Epoch:
        epoch = super()._solve()
        return replace(epoch, utc_ms=epoch.utc_ms - 1000 * self._leaps_by(epoch.utc_ms))

    def _is_leap_second(self, epoch: Epoch) -> bool:
        ms = (self._start_ns + epoch.t_ns) // 1_000_000
        return self._knows_leap() and self._leaps_by(ms) > 0 and not self._leaps_by(ms - 1000)

    # Output

    def _is_due(self, name: str) -> bool:
        period = self.settings[output_key(name)]
        return period > 0 and self._epochs % period == 0

    def _sentences(self, epoch: Epoch) -> list[str]:
        errors = f"{self._talker()}GST,{clock(epoch.shown_ms, 2)},2.4,,,,2.8,2.5,4.6"
        residuals = f"{self._talker()}GRS,{clock(epoch.shown_ms, 2)},1,0.4,-1.2,0.8,0.1,,,,,,,,"
        bodies = [body for body in [*super()._sentences(epoch), residuals, errors] if self._is_due(body[2:5])]
        if self._is_leap_second(epoch):
            return [body.replace(",235959.", ",235960.") for body in bodies]
        return bodies

    def _report(self, epoch: Epoch) -> None:
        self._epochs += 1
        if self.navigating and self.settings["CFG_UART1OUTPROT_UBX"]:
            self._transmit(b"".join(self._poll(name) for name in REPORTS.values() if self._is_due(name)))
        super()._report(epoch)

    def _send(self, bodies: list[str]) -> None:
        if self.settings["CFG_UART1OUTPROT_NMEA"]:
            super()._send(bodies)

    def _poll(self, name: str) -> bytes:
        """The report of that name; nothing if this generation has none."""
        reports: dict[str, Callable[[], dict[str, object]]] = {
            "MON-VER": self._version,
            "MON-HW": lambda: {"aStatus": ANTENNA_STATES.index(self.antenna_state), "aPower": 1},
            "MON-RF": lambda: {"nBlocks": 1, "antStatus_01": ANTENNA_STATES.index(self.antenna_state)},
            "NAV-POSLLH": self._position,
            "NAV-TIMEGPS": self._gps_time,
            "NAV-TIMEUTC": self._utc_time,
            "NAV-TIMELS": self._leap_report,
        }
        if name not in reports or self.generation < FIRST_WITH.get(name, 0):
            return b""
        return build(name, **reports[name]())

    def _version(self) -> dict[str, object]:
        model = self.model
        texts = [(model.software, 30), (model.hardware, 10), *((text, 30) for text in model.extensions)]
        return {"payload": b"".join(text.encode().ljust(size, b"\0") for text, size in texts)}

    def _epoch_ms(self) -> int:
        """Of the last epoch, which is what a report describes."""
        return self._utc_ms() - self._utc_ms() % self._interval_ms()

    def _gps_ms(self) -> int:
        return self._epoch_ms() - GPS_EPOCH_MS + self.leap_s * 1000

    def _position(self) -> dict[str, object]:
        place = self.last_fix.place if self.last_fix else Place(0, 0, 0)
        heights = {"hMSL": round(place.alt * 1000), "height": round((place.alt + GEOID_M) * 1000)}
        return {"iTOW": self._gps_ms() % WEEK_MS, "lat": float(place.lat), "lon": float(place.lon), **heights}

    def _gps_time(self) -> dict[str, object]:
        week, ms = divmod(self._gps_ms(), WEEK_MS)
        timed = int(self.last_fix is not None)
        valid = {"towValid": timed, "weekValid": timed, "leapSValid": int(self._knows_leap())}
        return {"iTOW": ms, "week": week, "leapS": self._leap_count(), **valid}

    def _utc_time(self) -> dict[str, object]:
        ms = self._epoch_ms() + (self.leap_s - self._leap_count()) * 1000
        moment = (UNIX_EPOCH + timedelta(milliseconds=ms)).timetuple()
        timed = int(self.last_fix is not None)
        valid = {"validTOW": timed, "validWKN": timed, "validUTC": int(self._knows_leap())}
        fields = dict(zip(("year", "month", "day", "hour", "min", "sec"), moment, strict=False))
        return {"iTOW": self._gps_ms() % WEEK_MS, "nano": ms % 1000 * 1_000_000, **fields, **valid}

    def _leap_report(self) -> dict[str, object]:
        count = {"iTOW": self._gps_ms() % WEEK_MS, "currLs": self._leap_count(), "validCurrLs": 1}
        if not self._knows_leap():
            return {**count, "srcOfCurrLs": FROM_DEFAULT}
        event_ms = to_ms(self.leap_at) if self.leap_at else LAST_LEAP_MS
        week, day = divmod((event_ms - GPS_EPOCH_MS) // DAY_MS - 1, 7)
        return {
            **count,
            "srcOfCurrLs": FROM_GPS,
            "srcOfLsChange": FROM_GPS,
            "lsChange": self.leap_change if self.leap_at and not self._leaps_by(self._utc_ms()) else 0,
            "timeToLsEvent": (event_ms - self._epoch_ms()) // 1000,
            "dateOfLsGpsWn": week,
            "dateOfLsGpsDn": day + 1,
            "validTimeToLsEvent": 1,
        }
