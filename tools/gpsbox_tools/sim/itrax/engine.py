"""An iTrax between commands: navigation, the PPS modes, sleep, and what survives a reset."""

from dataclasses import replace
from math import hypot
from random import Random

from ..nmea import HDOP, Epoch
from ..receiver import Receiver
from ..route import Place, moved, offset, on_other_datum
from ..wire import SECOND
from .logbook import Log, Logbook
from .settings import PARAMETERS, PPS_OFF, PPS_STATIC, PPS_SURVEY, WGS84, Values, defaults

FOM_M = 3
SAWTOOTH = 1530  # in 0.01 ns


class Engine(Receiver):
    default_baud = 4800
    default_mask = "A003"
    fix_offset_ms = 348

    has_flash = True  # the 8 Mbit module; on the others STORE does nothing
    static_needs_position = False  # else static mode falls back on the last known fix
    sawtooth = False  # pulses are up to 15.3 ns off, as $PFST,PPS announces
    cable_ns = 0  # the antenna cable's true delay, which CABLEDEL makes up for
    free_running_ppb: int | None = None  # if set, pulses go on without satellites, and drift at this rate

    def add_log(self, items: int, level: int = 5, step_s: int = 5) -> Log:
        """Store a log of the route, as if it had been driven until a day before time 0."""
        log = self.logbook.new_log(level)
        began_ms = self._start_ns * 1000 // SECOND - (86400 + items * step_s) * 1000
        for second in range(0, items * step_s, step_s):
            ms = began_ms + second * 1000
            log.add(Epoch(0, ms, ms, True, self.route.at(second), self._sky.view(second)))
        return log

    def _factory_state(self) -> None:
        self.settings: Values = self._defaults() | {"NMEA": (self.default_mask, self.baud)}
        self.stored = dict(self.settings)
        self.logbook = Logbook()
        self._stored_fix: Epoch | None = None
        self._resume = False
        self._clear_ram()

    def _defaults(self) -> Values:
        return defaults(PARAMETERS) | {"NMEA": (self.default_mask, self.default_baud)}

    def _clear_ram(self) -> None:
        self.odometer = 0.0
        self.pps_position: Place | None = None
        self._debug_s = 0
        self._just_started = False
        self._survey: Place | None = None
        self._surveyed = 0
        self._locked_at: int | None = None

    def _load_settings(self) -> None:
        self.settings = dict(self.stored) if self.has_flash else self._defaults()
        self.baud = self.settings["NMEA"][1]
        self.last_fix = self.last_fix or self._stored_fix
        self.logbook.stop()
        self._clear_ram()

    def _boot(self) -> None:
        if self.settings["AUTOSTART"][0]:
            self.logbook.start()
            self._start_navigation()

    def _start_navigation(self) -> None:
        self._just_started, self._survey, self._surveyed, self._locked_at = True, None, 0, None
        super()._start_navigation()

    def _sleep(self, seconds: int) -> None:
        self._resume = self.navigating
        self._halt("sleep")
        if seconds:
            self._at(self.now + seconds * SECOND, self._wake)

    def _wake(self) -> None:
        if self.mode == "sleep":
            self._halt("nmea")
            if self._resume:
                self._start_navigation()

    def _interval_ms(self) -> int:
        return round(float(self.settings["FIXRATE"][0]) * 1000)

    def _tracking(self) -> bool:
        return not self._just_started and super()._tracking()

    def _solve(self) -> Epoch:
        epoch, last = super()._solve(), self.last_fix
        if self._just_started and last:
            epoch = replace(epoch, shown_ms=last.shown_ms)
        self._just_started = False
        if epoch.valid:
            self.odometer += hypot(*offset(last.place, epoch.place)) if last else 0
            self.logbook.offer(epoch)
        return epoch

    def _locate(self, place: Place) -> Place | None:
        settings = self.settings
        highest, fastest, _ = settings["SETLIMIT"]
        too_poor = settings["CONF,70"][0] < FOM_M or settings["CONF,71"][0] < HDOP
        if too_poor or place.alt > highest or place.speed > fastest:
            return None
        if settings["DATUM"][0] != WGS84:
            place = on_other_datum(place)
        if settings["PPSMODE"][0] == PPS_SURVEY:
            return self._average(place)
        if settings["PPSMODE"][0] == PPS_STATIC:
            return self.pps_position or Place(*(self.last_fix.place if self.last_fix else place)[:3])
        return place

    def _average(self, place: Place) -> Place:
        mean = self._survey or Place(*place[:3])
        if self._surveyed < self.settings["SURVEYLEN"][0]:
            self._surveyed += 1
            north, east, up = (step / self._surveyed for step in (*offset(mean, place), place.alt - mean.alt))
            mean = moved(mean, north, east)._replace(alt=mean.alt + up)
        self._survey = mean
        return mean

    def _pulsing(self) -> bool:
        mode = self.settings["PPSMODE"][0]
        unplaced = mode == PPS_STATIC and self.static_needs_position and not self.pps_position
        if mode == PPS_OFF or unplaced or not self.navigating or self._interval_ms() != 1000:
            return False
        return self._tracking() or (self.free_running_ppb is not None and self._locked_at is not None)

    def _pulse_offset(self, second_ns: int) -> int:
        """How late the pulse of that second is, in 0.01 ns."""
        return Random(second_ns + self._seed).randint(-SAWTOOTH, SAWTOOTH) if self.sawtooth else 0

    def _pulse(self) -> None:
        # Planned a second ahead, as CABLEDEL can put the edge before its second.
        due = self.now + SECOND
        late = self.cable_ns + round((self._pulse_offset(due) - self.settings["CABLEDEL"][0]) / 100)
        if self._tracking():
            self._locked_at = due
        elif self._locked_at is not None:
            late += (due - self._locked_at) * (self.free_running_ppb or 0) // SECOND
        self._at(due + late, self._edge)

    def _edge(self) -> None:
        if self._pulsing():
            self._pulses.append(self.now)
