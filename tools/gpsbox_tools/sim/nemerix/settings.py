"""A Nemerix's settings, and their PNMRX603 report."""

from dataclasses import dataclass, field
from typing import Any

from ..arguments import FLAG, among, integer, text
from .orbits import CODES

SENTENCES = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA")
WGS84, USER_DATUM = 216, 500
WGS84_SHAPE = (0, 0, 0, 8257224, 8137000)

# PNMRX110's masks, in the order of their ids: name, kind and factory value.
MASKS = (
    ("zone", text(r"[-+]?(0?\d|1[0-3]):[0-5]?\d"), "0:0"),
    ("max_pdop", integer(0, 100), 100),
    ("max_hdop", integer(0, 100), 100),
    ("max_vdop", integer(0, 100), 100),
    ("min_snr", integer(20, 45), 25),
    ("min_elevation", integer(0, 90), 5),
    ("noise_floor", integer(400, 1000), 700),
    ("navigation", among({1, 2, 4}), 1),
    ("altitude_2d", integer(0, 999999), 0),
    ("static", FLAG, 0),
    ("max_altitude", integer(0, 999999), 10000),
)


@dataclass
class Settings:
    baud: int = 9600
    binary: int = 0
    parity: int = 0
    sequence: tuple[str, ...] = SENTENCES
    periods: dict[str, int] = field(
        default_factory=lambda: dict(zip(SENTENCES, (1, 0, 3, 3, 1, 1, 0), strict=True))
    )
    on_change: set[str] = field(default_factory=set)
    masks: dict[str, Any] = field(default_factory=lambda: {name: value for name, _, value in MASKS})
    geoid: int = 1
    datum: int = WGS84
    shape: tuple[int, ...] = WGS84_SHAPE
    channels: int = 16
    off_s: int = 0  # between fixes in the low-power mode
    sticky_bits: int = 0

    def zone(self) -> tuple[int, int]:
        hours, minutes = self.masks["zone"].split(":")
        return int(hours), int(minutes)

    def report(self, ionosphere: list[str], separator: str) -> list[list[object]]:
        """The five parts. The manual gives no coding for part 0, so that one is a guess."""
        masks, slots = self.masks, len(SENTENCES)
        order = [*map(SENTENCES.index, self.sequence), *[slots] * slots][:slots]
        lists = [separator.join(map(str, values)) for values in (order, self.periods.values())]
        enabled = sum(1 << CODES.index(code) for code in self.on_change)
        dops = (masks["max_pdop"] / 10, masks["max_hdop"] / 10)
        return [
            [0, *lists, f"{enabled:08X}", f"{self.parity << 24 | self.baud:08X}"],
            [1, *(ionosphere or ["00"] * 8), int(bool(ionosphere)), 1, *self.zone()],
            [2, *dops, "00000000", float(masks["min_snr"]), float(masks["min_elevation"]), self.channels, 12],
            [3, 1500, 1200, masks["noise_floor"], masks["static"], masks["altitude_2d"]],
            [4, self.geoid, self.datum, *self.shape],
        ]
