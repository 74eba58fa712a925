"""A Nemerix between commands: resets, its masks, and its sentences."""

from ..nmea import GEOID_M, HDOP, KMH, KNOTS, PDOP, VDOP, Epoch, clock, date, gsa_slots, gsv, pick
from ..receiver import Receiver
from ..route import Place, on_other_datum
from ..wire import SECOND
from .orbits import ALMANAC, CODES, EPHEMERIS, IONOSPHERE, Orbits
from .settings import WGS84, Settings

# PNMRX111's bits
CLEARS = {0x02: ALMANAC, 0x04: EPHEMERIS, 0x08: IONOSPHERE}
FORGET_PLACE_OR_TIME = 0x30
STICKY = 0x80
COLD = 0x3E
MODE_2D = 2


class Engine(Receiver):
    fix_offset_ms = 487

    has_flash = True  # settings outlast a loss of power, and each setting command is a write
    prefix = "NMRX"  # the alternative string: it is sent, and heard as well as NMRX
    always_mode_a = False  # as a Haicom: RMC and VTG end in mode A, even without a fix
    full_widths = False  # 301 and 303 have fields as wide as their GPS words

    def _factory_state(self) -> None:
        self.settings = Settings(baud=self.baud)
        self.orbits = Orbits(self._seed)
        self._epochs = 0
        self._learnt = False

    def power_cycle(self) -> None:
        if not self.battery:
            self.orbits = Orbits(self._seed)
        super().power_cycle()

    def _load_settings(self) -> None:
        if not (self.has_flash or self.battery):
            self.settings = Settings()

    def _leave_reset(self) -> None:
        self._reboot()

    def _boot(self) -> None:
        self._clear(self.settings.sticky_bits)
        self._learnt = False
        self._start_navigation()
        self._open_port()

    def _open_port(self) -> None:
        self.baud = self.settings.baud
        if self.settings.binary:
            self._go_binary("binary", self.baud)
        elif self.settings.parity:
            self.mode = "parity"  # a host without parity still reads it, but is not understood

    def _clear(self, bits: int) -> None:
        for bit, code in CLEARS.items():
            if bits & bit:
                self.orbits.held[code].clear()
        if bits & FORGET_PLACE_OR_TIME:
            self._forget_fix()

    def _message(self, code: str, fields: list[str] | list[object]) -> str:
        return ",".join([f"P{self.prefix}{code}", *map(str, fields)])

    def _dump(self, codes: set[str]) -> None:
        held = [(code, fields) for code in CODES if code in codes for fields in self.orbits.messages(code)]
        self._stream([self._message(code, fields)] for code, fields in held)

    def _interval_ms(self) -> int:
        return 1000 * (1 + self.settings.off_s)

    def _locate(self, place: Place) -> Place | None:
        settings, masks = self.settings, self.settings.masks
        view = self._sky.view(self.now // SECOND)
        strong = sum(
            s.snr >= masks["min_snr"] and s.elevation >= masks["min_elevation"] for s in view.satellites
        )
        too_poor = (
            masks["max_pdop"] < 10 * PDOP or masks["max_hdop"] < 10 * HDOP or masks["max_vdop"] < 10 * VDOP
        )
        if strong < 4 or too_poor or place.alt > masks["max_altitude"]:
            return None
        if not self._learnt:
            self._learnt = True
            self._dump(settings.on_change.intersection(self.orbits.learn(view.used, self.full_widths)))
        if masks["navigation"] == MODE_2D:
            place = place._replace(alt=masks["altitude_2d"])
        elif not settings.geoid:
            place = place._replace(alt=place.alt + GEOID_M)
        return place if settings.datum == WGS84 else on_other_datum(place)

    def _sentences(self, epoch: Epoch) -> list[str]:
        settings, valid, ms = self.settings, epoch.valid, epoch.shown_ms
        time, position, course, status = clock(ms), epoch.position(), epoch.course(), "A" if valid else "V"
        speed, used = (epoch.place.speed, epoch.view.used) if valid else (0.0, ())
        pdop, hdop, vdop = (PDOP, HDOP, VDOP) if valid else (0.0, 0.0, 0.0)
        dimensions = (2 if settings.masks["navigation"] == MODE_2D else 3) if valid else 1
        mode, (hours, minutes) = ",A" * self.always_mode_a, settings.zone()
        sentences = {
            "GGA": [
                f"GPGGA,{time},{position},{valid:d},{len(used):02},{hdop},{epoch.place.alt:.1f},M,,,,0000"
            ],
            "GLL": [f"GPGLL,{position},{time},{status}"],
            "GSA": [f"GPGSA,A,{dimensions},{gsa_slots(used)},{pdop},{hdop},{vdop}"],
            "GSV": gsv(epoch.view.satellites if self.antenna else ()),
            "RMC": [f"GPRMC,{time},{status},{position},{speed * KNOTS:.2f},{course},{date(ms)},,{mode}"],
            "VTG": [f"GPVTG,{course},T,,M,{speed * KNOTS:.2f},N,{speed * KMH:.1f},K{mode}"],
            "ZDA": [
                f"GPZDA,{clock(ms, 2)},{date(ms, '%d,%m,%Y')},{'-' * (hours < 0)}{abs(hours):02},{minutes:02}"
            ],
        }
        self._epochs += 1
        periods = ((name, settings.periods[name]) for name in settings.sequence)
        return pick(sentences, (name for name, period in periods if period and self._epochs % period == 0))
