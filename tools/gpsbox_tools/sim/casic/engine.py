"""A CASIC receiver between commands: its settings, start-up and output."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import NamedTuple

from ..nmea import GEOID_M, HDOP, KMH, KNOTS, PDOP, VDOP, Epoch, clock, date, gsa_slots, gsv, pick
from ..receiver import Receiver
from ..route import Place
from ..sky import Sky
from ..wire import SECOND
from .frames import Kind, pack

SENTENCES = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "ANT")  # as sent, and as in $PCAS03
FIRST_AIRBORNE_MODEL = 5
VERSIONS = {5: "URANUS5,V5.3.0.0", 6: "URANUS6,V6.2.3.0"}
NAVIGATION_BYTES = {Kind.NAV_STATUS: 80, Kind.NAV_DOP: 28, Kind.NAV_PV: 80}


class System(NamedTuple):
    bit: int
    talker: str
    letter: str


SYSTEMS = {"gps": System(1, "GP", "G"), "beidou": System(2, "BD", "B"), "glonass": System(4, "GL", "R")}


class Pulse(NamedTuple):
    """CFG-TP's fields."""

    period_us: int = 1_000_000
    width_us: int = 100_000
    mode: int = 3
    falling: int = 0
    base: int = 0
    source: int = 5
    delay_s: float = 0.0


class TimeMode(NamedTuple):
    """CFG-TMODE's fields. They are kept and read back, and do not change the fixes."""

    mode: int = 0
    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    variance: float = 0.0
    survey_s: int = 0
    survey_variance: float = 0.0


@dataclass
class Settings:
    baud: int
    fix_ms: int = 1000
    rates: dict[str, int] = field(default_factory=lambda: dict.fromkeys(SENTENCES, 1))
    systems: int = 3
    model: int = 0
    pulse: Pulse = field(default_factory=Pulse)
    time_mode: TimeMode = field(default_factory=TimeMode)
    nmea_version: int = 2
    satellite_masks: dict[int, int] = field(default_factory=dict)


class Engine(Receiver):
    position_decimals = 5
    queue_bytes = 6000  # six seconds at 9600 baud, which is how late a real one answers on a full line

    firmware = 5  # or 6, whose binary messages differ
    satellites = 8  # of each system; with 16, the factory's sentences overfill 9600 baud
    binary_output = False  # navigation frames of random content follow each fix's sentences
    banner = True  # it names itself in TXT sentences when it starts
    antenna_state = "OK"  # or OPEN, or SHORT
    height_limit_m = 18_000.0
    airborne_limit_m = 50_000.0

    def _factory_state(self) -> None:
        self.saved = Settings(self.baud)
        self.settings = deepcopy(self.saved)
        self._skies: dict[str, Sky] = {}
        self._epochs = 0

    def _load_settings(self) -> None:
        if not self.battery:
            self._load_saved()

    def _load_saved(self) -> None:
        self.settings, self.baud = deepcopy(self.saved), self.saved.baud

    def _boot(self) -> None:
        if self.banner:
            product = self._product()
            notices = ("MA=CASIC", product[6], product[0], "TB=2020-03-26,13:25:12", product[2])
            self._send([text(notice) for notice in notices])
        self._start_navigation()

    def _product(self) -> dict[int, str]:
        """The answers to $PCAS06."""
        letters = "".join(system.letter for system in self._systems().values())
        return {
            0: f"SW={VERSIONS[self.firmware]}",
            1: "HW=AT6558D,0000000000000",
            2: f"MO={letters}",
            3: "CI=00000000",
            5: "BS=SOC_BootLoader,V6.2.0.2",
            6: "IC=AT6558F-5N-32-1C580900",
        }

    def _systems(self) -> dict[str, System]:
        return {name: system for name, system in SYSTEMS.items() if system.bit & self.settings.systems}

    def _interval_ms(self) -> int:
        return self.settings.fix_ms

    def _locate(self, place: Place) -> Place | None:
        airborne = self.settings.model >= FIRST_AIRBORNE_MODEL
        return place if place.alt <= (self.airborne_limit_m if airborne else self.height_limit_m) else None

    def _pulse(self) -> None:
        if self.settings.pulse.mode:
            super()._pulse()

    def _has_room(self, count: int) -> bool:
        return self._wire.backlog(self.now, self.baud) + count <= self.queue_bytes

    def _report(self, epoch: Epoch) -> None:
        super()._report(epoch)
        if self.binary_output and self.navigating:
            data = b"".join(pack(kind, self._random.randbytes(n)) for kind, n in NAVIGATION_BYTES.items())
            if self._has_room(len(data)):
                self._transmit(data)

    def _sentences(self, epoch: Epoch) -> list[str]:
        systems = self._systems()
        talker = "GN" if len(systems) > 1 else next(iter(systems.values())).talker
        active, in_view, used = [], [], 0
        for name, system in systems.items():
            if name not in self._skies:
                self._skies[name] = Sky(self._seed, self.satellites, name)
            sky = self._skies[name]
            view = sky.view(epoch.t_ns // SECOND)
            solution = f"3,{gsa_slots(view.used)},{PDOP},{HDOP},{VDOP}"
            if not epoch.valid:
                solution = f"1,{gsa_slots(())},25.5,25.5,25.5"
            active.append(f"{talker}GSA,A,{solution},{sky.system.system_id}")
            in_view += gsv(view.satellites if self.antenna else (), system.talker, ",0")
            used += len(view.used)

        time = clock(epoch.shown_ms)
        if epoch.valid:
            status, mode, position, course = "A", "A", epoch.position(), epoch.course()
            knots, kmh = f"{epoch.place.speed * KNOTS:.2f}", f"{epoch.place.speed * KMH:.2f}"
            quality = f"1,{used:02},{HDOP},{epoch.place.alt:.1f},M,{GEOID_M},M"
        else:
            status, mode, position, quality = "V", "N", ",,,", "0,00,25.5,,,,"
            course = knots = kmh = ""
        sentences = {
            "GGA": [f"{talker}GGA,{time},{position},{quality},,"],
            "GLL": [f"{talker}GLL,{position},{time},{status},{mode}"],
            "GSA": active,
            "GSV": in_view,
            "RMC": [
                f"{talker}RMC,{time},{status},{position},{knots},{course},{date(epoch.shown_ms)},,,{mode},V"
            ],
            "VTG": [f"{talker}VTG,{course},T,,M,{knots},N,{kmh},K,{mode}"],
            "ZDA": [f"{talker}ZDA,{time},{date(epoch.shown_ms, '%d,%m,%Y')},00,00"],
            "ANT": [f"GPTXT,01,01,01,ANTENNA {self.antenna_state}"],
        }
        self._epochs += 1
        rates = self.settings.rates
        return pick(
            sentences, (name for name in SENTENCES if rates[name] and self._epochs % rates[name] == 0)
        )


def text(notice: str) -> str:
    return f"GPTXT,01,01,02,{notice}"
