"""A plain NMEA receiver that takes no commands: NMEA 2.3 on GPS alone, else NMEA 4.11."""

from collections.abc import Sequence
from functools import cached_property

from .nmea import GEOID_M, HDOP, KMH, KNOTS, PDOP, VDOP, Epoch, clock, date, gsa_slots, gsv, pick
from .receiver import Receiver
from .sky import SYSTEMS, Sky
from .wire import SECOND

DOPS = f"{PDOP:.2f},{HDOP:.2f},{VDOP:.2f}"


class Generic(Receiver):
    position_decimals = 5

    rate_hz = 1
    interval_s = 1  # above 1, a fix comes this seldom, and rate_hz does not count
    constellations: int | Sequence[str] = 1  # how many, or their names; read once, at the first epoch
    satellites = 8  # of each constellation: four of them at 10 Hz all but fill 115200 baud
    sentences: Sequence[str] = ("RMC", "VTG", "GGA", "GSA", "GSV", "GLL", "ZDA")

    @cached_property
    def _skies(self) -> list[Sky]:
        wanted = self.constellations
        names = list(SYSTEMS)[:wanted] if isinstance(wanted, int) else list(wanted)
        if not names or not set(names) <= set(SYSTEMS) or (isinstance(wanted, int) and wanted != len(names)):
            raise ValueError(f"constellations is 1 to {len(SYSTEMS)}, or names from {', '.join(SYSTEMS)}")
        return [Sky(self._seed, self.satellites, name) for name in names]

    def _interval_ms(self) -> int:
        if not 1 <= self.rate_hz <= 10:
            raise ValueError(f"rate_hz is 1 to 10, not {self.rate_hz}")
        return 1000 * self.interval_s if self.interval_s > 1 else 1000 // self.rate_hz

    def _plan_epoch(self) -> None:
        if self.interval_s > 1:
            super()._plan_epoch()
            return
        # Every second starts afresh, so that 3 Hz has a fix on the second too.
        interval = self._interval_ms()
        since = (self._utc_ms() - self.fix_offset_ms) % 1000
        slot = since // interval + 1
        phase_ms = self.fix_offset_ms + (slot * interval if slot < self.rate_hz else 0)
        self._at(self._next_multiple(SECOND, phase_ms * SECOND // 1000), self._epoch)

    def _sentences(self, epoch: Epoch) -> list[str]:
        skies = self._skies
        modern = len(skies) > 1 or skies[0].system.talker != "GP"
        talker = "GN" if len(skies) > 1 else skies[0].system.talker
        active, in_view, used = [], [], 0
        for sky in skies:
            view, system = sky.view(epoch.t_ns // SECOND), sky.system
            solution = f"3,{gsa_slots(view.used)},{DOPS}" if epoch.valid else f"1,{gsa_slots(())},,,"
            active.append(f"{talker}GSA,A,{solution}" + (f",{system.system_id}" if modern else ""))
            signal = f",{system.signal_id}" if modern else ""
            in_view += gsv(view.satellites if self.antenna else (), system.talker, signal)
            used += len(view.used)

        time = clock(epoch.shown_ms, 3 if self._interval_ms() % 10 else 2)
        if epoch.valid:
            status, mode, position, course = "A", "A", epoch.position(), epoch.course()
            knots, kmh = f"{epoch.place.speed * KNOTS:.3f}", f"{epoch.place.speed * KMH:.3f}"
            quality = f"1,{used:02},{HDOP:.2f},{epoch.place.alt:.1f},M,{GEOID_M},M"
        else:
            status, mode, position, quality = "V", "N", ",,,", "0,00,99.99,,,,"
            course = knots = kmh = ""
        tail = f"{date(epoch.shown_ms)},,,{mode}{',V' if modern else ''}"
        sentences = {
            "RMC": [f"{talker}RMC,{time},{status},{position},{knots},{course},{tail}"],
            "VTG": [f"{talker}VTG,{course},T,,M,{knots},N,{kmh},K,{mode}"],
            "GGA": [f"{talker}GGA,{time},{position},{quality},,"],
            "GSA": active,
            "GSV": in_view,
            "GLL": [f"{talker}GLL,{position},{time},{status},{mode}"],
            "ZDA": [f"{talker}ZDA,{time},{date(epoch.shown_ms, '%d,%m,%Y')},00,00"],
        }
        return pick(sentences, self.sentences)
