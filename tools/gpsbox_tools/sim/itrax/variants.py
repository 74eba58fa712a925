"""The iTrax's relatives, which forget their parameters at every reset."""

from ..nmea import Epoch, clock, date
from .commands import Itrax

RMC_AHEAD_MS = 8 * 3_600_000


class Pcm3292(Itrax):
    default_mask = "E003"
    has_flash = False
    static_needs_position = True


class Cirocomm(Itrax):
    has_flash = False
    static_needs_position = True
    logstop_prefixes = ("CIRO",)
    zda_date = "%d%m%Y"

    antenna_state: str | None = None  # Y, N, S or P in VTG, whatever the fix; None follows `antenna`
    short_checksums = True  # the manual prints GLL, GSA, RMC and ZDA without one

    def _frame(self, body: str) -> bytes:
        if self.short_checksums or body[2:5] not in ("GLL", "GSA", "RMC", "ZDA"):
            return super()._frame(body)
        return f"${body}\r\n".encode()

    def _zda(self, ms: int) -> str:
        return super()._zda(ms).removesuffix(",00,00")

    def _fix_sentences(self, epoch: Epoch) -> dict[str, list[str]]:
        sentences = super()._fix_sentences(epoch)
        gll, gsa, rmc, vtg = (sentences[name][0].split(",") for name in ("GLL", "GSA", "RMC", "VTG"))
        if epoch.shown_ms:
            rmc[1], rmc[9] = clock(epoch.shown_ms + RMC_AHEAD_MS, 2), date(epoch.shown_ms + RMC_AHEAD_MS)
        short = {
            "GLL": [*gll[:5], ""],
            "GSA": [*gsa[:-1], ""],
            "RMC": [*rmc[:10], ""],
            "VTG": [*vtg[:3], *vtg[5:9], self.antenna_state or ("Y" if self.antenna else "N")],
        }
        return sentences | {name: [",".join(fields)] for name, fields in short.items()}
