"""What an iTrax prints: live epochs, log items, and the debug display."""

from collections.abc import Sequence

from ..nmea import (
    GEOID_M,
    GPS_EPOCH_MS,
    HDOP,
    KMH,
    KNOTS,
    PDOP,
    VDOP,
    WEEK_MS,
    Epoch,
    clock,
    date,
    gsa_slots,
    gsv,
)
from ..wire import MILLISECOND, SECOND, duration
from .engine import FOM_M, Engine
from .settings import MASK_BITS

FRAMING_BYTES = len("$*hh\r\n")
LONGEST_PPS_BYTES = 35


class Output(Engine):
    order: Sequence[str] = ("PPS", "GSV", "ZDA", "GGA", "GLL", "VTG", "RMC", "GSA", "FOM")
    zda_date = "%d,%m,%Y"  # some firmware prints "%d%m%Y"
    gsa_slots = 12
    gps_minus_utc_s = 18

    def _report(self, epoch: Epoch) -> None:
        if not self._debug_s:
            super()._report(epoch)
        elif self.navigating and epoch.utc_ms // 1000 % self._debug_s == 0:
            self._transmit(_debug_display(epoch))

    def _sentences(self, epoch: Epoch) -> list[str]:
        sentences = self._fix_sentences(epoch)
        sky = epoch.view.satellites if self.antenna else ()
        sentences["GSV"] = gsv(sky if epoch.valid else tuple(s._replace(elevation=0, azimuth=0) for s in sky))
        last_known = self.last_fix and epoch.shown_ms == self.last_fix.shown_ms
        if not (epoch.valid or last_known or self.settings["SYNCMODE"][0]):
            return self._masked({"GSV": sentences["GSV"]} if sky else {})
        if self._pulsing():
            sentences["PPS"] = [self._pps(len(epoch.view.used) if epoch.valid else 0)]
        return self._masked(sentences)

    def _masked(self, sentences: dict[str, list[str]]) -> list[str]:
        mask = int(self.settings["NMEA"][0], 16)
        bodies: list[str] = []
        for name in self.order:
            if mask & MASK_BITS[name] and name in sentences:
                bodies += [self._zda(self._sent_ms(bodies))] if name == "ZDA" else sentences[name]
        return bodies

    def _sent_ms(self, before: list[str]) -> int:
        """The receiver's time once the sentences `before` have gone."""
        waiting = duration(sum(len(body) + FRAMING_BYTES for body in before), self.baud)
        return self._shown_ms() + (self.idle_at() - self.now + waiting) // MILLISECOND

    def _zda(self, ms: int) -> str:
        return f"GPZDA,{clock(ms, 2)},{date(ms, self.zda_date)},00,00"

    def _pps(self, satellites: int) -> str:
        due = self._next_multiple(SECOND)
        if due - self.now < duration(LONGEST_PPS_BYTES, self.baud):
            due += SECOND
        utc_ms = self._shown_ms() + round((due - self.now) / MILLISECOND)
        week, second = divmod(round((utc_ms - GPS_EPOCH_MS) / 1000) + self.gps_minus_utc_s, WEEK_MS // 1000)
        return f"PFST,PPS,{week},{second},{satellites},{self._pulse_offset(due)}"

    def _fix_sentences(self, epoch: Epoch) -> dict[str, list[str]]:
        """All that a log item gives too. ZDA is filled in when its turn comes."""
        valid, ms, used = epoch.valid, epoch.shown_ms, epoch.view.used if epoch.valid else ()
        known = valid or self.last_fix is not None
        position, time, day = epoch.position() if known else ",,,", clock(ms, 2), date(ms) if ms else "000000"
        status, mode = "AA" if valid else "VN"
        course, knots = epoch.course(), f"{epoch.place.speed * KNOTS:.2f}"
        pdop, hdop, vdop = (PDOP, HDOP, VDOP) if used else (0.0, 0.0, 0.0)
        height = f"{epoch.place.alt:.1f},M,{GEOID_M},M" if known else ",,,"
        return {
            "ZDA": [],
            "GGA": [f"GPGGA,{time},{position},{valid:d},{len(used):02},{hdop},{height},,"],
            "GLL": [f"GPGLL,{position},{time},{status},{mode}"],
            "VTG": [f"GPVTG,{course},T,,,{knots},N,{epoch.place.speed * KMH:.1f},K,{mode}"],
            "RMC": [f"GPRMC,{clock(ms)},{status},{position},{knots},{course},{day},,,{mode}"],
            "GSA": [f"GPGSA,A,{3 if valid else 1},{gsa_slots(used, self.gsa_slots)},{pdop},{hdop},{vdop}"],
            "FOM": [f"PFST,FOM,{FOM_M if known else -1}"],
        }


def _debug_display(epoch: Epoch) -> bytes:
    lat, north, lon, east = epoch.position().split(",")
    lines = [
        f"Lat: {north}{lat} Lon: {east}{lon} Speed: {epoch.place.speed:.1f} #PRNs: {len(epoch.view.used)}"
    ]
    for number, _, _, snr in epoch.view.satellites:
        bar = "#" if number in epoch.view.used else "="
        lines.append(f"{number:02}: {snr:02} {bar * (snr - 30):.<22}")
    return "".join(f"{line}\r\n" for line in lines).encode()
