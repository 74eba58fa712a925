"""A MediaTek between commands: its settings, start-up and sentences."""

from dataclasses import dataclass
from typing import NamedTuple

from ..nmea import (
    GEOID_M,
    GPS_EPOCH_MS,
    HDOP,
    KMH,
    KNOTS,
    PDOP,
    VDOP,
    Epoch,
    clock,
    date,
    gsa_slots,
    gsv,
    pick,
)
from ..receiver import Receiver
from ..route import Place, on_other_datum
from ..sky import SYSTEMS, Sky
from ..wire import MILLISECOND, SECOND

# Each sentence's field in PMTK314, in the order of sending.
RATE_FIELD = {"GGA": 3, "GLL": 0, "GSA": 4, "GSV": 5, "RMC": 1, "VTG": 2, "GST": 7, "ZDA": 17, "CHN": 18}
RATE_FIELDS = 19
WGS84_DATUMS = (0, 220)
DGPS_SBAS = 2
USER_OPTION_WRITES = 8
BALLOON = 3  # a mode of 886
HIGHEST_M, HIGHEST_BALLOON_M = 10_000, 80_000
PULSE_NEVER, PULSE_WITH_3D, PULSE_ALWAYS = 0, 2, 4
# The sentence that reports the antenna, and its code for each state, by the command that asks for it.
ANTENNA_REPORTS = {
    "PGCMD": ("PGTOP", {"shorted": 1, "internal": 2, "external": 3}),
    "CDCMD": ("PCD", {"internal": 1, "external": 2, "shorted": 3}),
}


class UserOption(NamedTuple):
    """The power-up settings in flash, in PMTK390's order."""

    rate_hz: int = 1
    baud: int = 9600
    gll: int = 0
    rmc: int = 1
    vtg: int = 0
    gsa: int = 1
    gsv: int = 1
    gga: int = 1
    zda: int = 0
    chn: int = 0
    datum: int = 0
    dgps: int = 0
    rtcm_baud: int = 9600

    def rates(self) -> list[int]:
        periods = {field: getattr(self, name.lower(), 0) for name, field in RATE_FIELD.items()}
        return [periods.get(field, 0) for field in range(RATE_FIELDS)]


@dataclass
class Settings:
    fix_ms: int
    output_ms: int
    rates: list[int]
    datum: int
    dgps: int
    sbas: int = 0
    static_speed: float = 0.0
    user_datum: tuple[float, ...] = (6377397.155, 299.1528128, -148.0, 507.0, 685.0)
    motion: int = 0
    systems: tuple[str, ...] = ("gps",)
    pulse: tuple[int, int] = (PULSE_WITH_3D, 100)  # when, and for how many ms
    follows_pulse: int = 0
    reports_antenna: bool = False


class Engine(Receiver):
    chip = "MT3329"
    antenna_command = "PGCMD"  # a GlobalTop's; a CDTop takes CDCMD
    antenna_state = "internal"  # or external, or shorted
    invalid_positions = False  # as the UP500: an invalid epoch has a position all the same
    lock_corrupts = True  # once PMTK390's lock bit is set, it never starts again

    def _factory_state(self) -> None:
        self.user_option = UserOption()
        self.writes_left = USER_OPTION_WRITES
        self.locked = False
        self.has_epo = True
        self.settings = self._defaults()
        self._clock_at_0_ms: int | None = GPS_EPOCH_MS  # None once the satellites have told the time
        self._epochs = 0
        self._other_skies = {name: Sky(self._seed, system=name) for name in SYSTEMS if name != "gps"}

    @property
    def _is_newer(self) -> bool:
        return self.chip != "MT3329"

    def _defaults(self) -> Settings:
        option = self.user_option
        interval = 1000 // option.rate_hz
        return Settings(interval, interval, option.rates(), option.datum, option.dgps)

    def _restore_defaults(self) -> None:
        self.settings, self.baud = self._defaults(), self.user_option.baud

    def _load_settings(self) -> None:
        if not self.battery:
            self._restore_defaults()
        self.settings.motion = 0  # no backup battery is trusted to keep it

    def _forget_fix(self) -> None:
        super()._forget_fix()
        self._set_clock(GPS_EPOCH_MS)

    def _set_clock(self, ms: int) -> None:
        self._clock_at_0_ms = ms - self.now // MILLISECOND

    def _boot(self) -> None:
        if self.locked and self.lock_corrupts:
            self._halt("dead")
        else:
            self._send(["PMTK011,MTKGPS", "PMTK010,001"])
            self._start_navigation()

    def _interval_ms(self) -> int:
        return self.settings.output_ms

    def _shown_ms(self) -> int:
        if self._tracking():
            self._clock_at_0_ms = None
        return (
            super()._shown_ms()
            if self._clock_at_0_ms is None
            else self._clock_at_0_ms + self.now // MILLISECOND
        )

    def _pulse(self) -> None:
        when = self.settings.pulse[0]
        if when == PULSE_ALWAYS or (when != PULSE_NEVER and self._tracking()):
            self._pulses.append(self.now)

    def _locate(self, place: Place) -> Place | None:
        settings, last = self.settings, self.last_fix
        if self._is_newer and place.alt > (HIGHEST_BALLOON_M if settings.motion == BALLOON else HIGHEST_M):
            return None
        if last and last.utc_ms // settings.fix_ms == self._utc_ms() // settings.fix_ms:
            return last.place
        if last and place.speed < settings.static_speed:
            return last.place._replace(speed=0.0)
        return place if settings.datum in WGS84_DATUMS else on_other_datum(place)

    def _sentences(self, epoch: Epoch) -> list[str]:
        settings, valid, time = self.settings, epoch.valid, clock(epoch.shown_ms)
        day = date(epoch.shown_ms)
        shown = valid or self.invalid_positions
        position, course = epoch.position() if shown else ",,,", epoch.course()
        speed, used = (epoch.place.speed, epoch.view.used) if valid else (0.0, ())
        slow_enough = settings.fix_ms >= (200 if self._is_newer else 1000)
        corrected = settings.sbas and settings.dgps == DGPS_SBAS and slow_enough
        status, mode, quality = ("AD2" if corrected else "AA1") if valid else "VN0"
        pdop, hdop, vdop = (f"{dop:.2f}" if valid else "" for dop in (PDOP, HDOP, VDOP))
        height = f"{epoch.place.alt:.1f},M,{GEOID_M},M" if shown else ",M,,M"
        sky = epoch.view.satellites if self.antenna else ()
        sentences = {
            "GGA": [f"GPGGA,{time},{position},{quality},{len(used)},{hdop},{height},,"],
            "GLL": [f"GPGLL,{position},{time},{status},{mode}"],
            "GSA": [f"GPGSA,A,{3 if valid else 1},{gsa_slots(used)},{pdop},{hdop},{vdop}"],
            "GSV": gsv(sky),
            "RMC": [f"GPRMC,{time},{status},{position},{speed * KNOTS:.2f},{course},{day},,,{mode}"],
            "VTG": [f"GPVTG,{course},T,,M,{speed * KNOTS:.2f},N,{speed * KMH:.2f},K,{mode}"],
            "GST": [f"GPGST,{time},{'2.4,3.1,2.2,35.0,2.8,2.5,4.6' if valid else ',,,,,,'}"],
            "ZDA": [f"GPZDA,{time},{date(epoch.shown_ms, '%d,%m,%Y')},,"],
        }
        for name, other in self._other_skies.items():
            if name in settings.systems and self.antenna:
                view, talker = other.view(self.now // SECOND), other.system.talker
                slots = gsa_slots(view.used if valid else ())
                sentences["GSA"].append(f"{talker}GSA,A,{3 if valid else 1},{slots},{pdop},{hdop},{vdop}")
                sentences["GSV"] = sentences["GSV"] + gsv(view.satellites, talker)
        if settings.rates[RATE_FIELD["CHN"]]:
            channels = [f"{s.number:02}{s.snr:02}2" for s in sky] + ["00000"] * (32 - len(sky))
            sentences["CHN"] = [",".join(["PMTKCHN", *channels])]
        self._epochs += 1
        periods = ((name, settings.rates[field]) for name, field in RATE_FIELD.items())
        due = pick(sentences, (name for name, period in periods if period and self._epochs % period == 0))
        return due + self._antenna_report()

    def _antenna_report(self) -> list[str]:
        name, codes = ANTENNA_REPORTS[self.antenna_command]
        return [f"{name},11,{codes[self.antenna_state]}"] if self.settings.reports_antenna else []
