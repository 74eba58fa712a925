"""Messages 300 to 304: almanac, ephemeris, ionosphere, UTC and health. The digits are random."""

from collections.abc import Iterable
from random import Random

from ..arguments import integer, parse, text

ALMANAC, EPHEMERIS, IONOSPHERE, UTC_MODEL, HEALTH = CODES = ("300", "301", "302", "303", "304")

# The widths of the hexadecimal fields that follow the satellite and, in 301, the subframe.
WIDTHS = {
    (ALMANAC, 0): (4, 2, 2, 4, 4, 6, 6, 6, 6, 6, 6, 6),
    (EPHEMERIS, 1): (3, 2, 1, 2, 3, 4, 2, 4, 6),
    (EPHEMERIS, 2): (2, 4, 4, 8, 4, 8, 4, 8, 4),
    (EPHEMERIS, 3): (4, 8, 4, 4, 4, 8, 6, 2, 4),
    (IONOSPHERE, 0): (2,) * 8,
    (UTC_MODEL, 0): (2,) * 10,
}
# The same where the manual's widths are too narrow for the GPS words that they hold.
FULL_WIDTHS = WIDTHS | {
    (EPHEMERIS, 3): (4, 8, 4, 8, 4, 8, 6, 2, 4),
    (UTC_MODEL, 0): (8, 6, 2, 2, 2, 2, 2, 2, 2, 2),
}
HEX = text("[0-9A-Fa-f]{1,8}")
SATELLITE = integer(1, 32)


class Orbits:
    def __init__(self, seed: int) -> None:
        # Each message's fields, by code and then by satellite and subframe.
        self.held: dict[str, dict[tuple[int, int], list[str]]] = {code: {} for code in CODES}
        self._seed = seed
        self._group: dict[tuple[int, int], list[str]] = {}

    def messages(self, code: str) -> list[list[str]]:
        return [fields for _, fields in sorted(self.held[code].items())]

    def learn(self, in_view: Iterable[int], full_widths: bool) -> list[str]:
        """Fill the gaps, as if from the sky. Returns the codes that changed."""
        before = {code: len(held) for code, held in self.held.items()}
        satellites = {ALMANAC: list(range(1, 33)), EPHEMERIS: list(in_view)}
        for (code, subframe), widths in (FULL_WIDTHS if full_widths else WIDTHS).items():
            for satellite in satellites.get(code, [1]):
                random = Random(f"{self._seed} {code} {satellite} {subframe}")
                head = [f"{satellite:02}", str(subframe)][: 2 if subframe else 1]
                digits = [f"{random.getrandbits(4 * width):0{width}X}" for width in widths]
                self.held[code].setdefault(_key(code, satellite, subframe), head + digits)
        self.held[HEALTH].setdefault((0, 0), ["0"] * 32)
        return [code for code, held in self.held.items() if len(held) != before[code]]

    def load(self, code: str, fields: list[str]) -> None:
        """Take one message from the host. An ephemeris counts once its three parts have come together."""
        if code == HEALTH:
            parse([HEX] * 32, fields)
            self.held[code][0, 0] = fields
            return
        head = [SATELLITE, integer(1, 3)][: 2 if code == EPHEMERIS else 1]
        satellite, subframe, *_ = *parse(head, fields[: len(head)], len(head)), 0
        count = len(WIDTHS[code, subframe])
        parse([HEX] * count, fields[len(head) :], count)
        self._group = {key: part for key, part in self._group.items() if subframe and key[0] == satellite}
        self._group[_key(code, satellite, subframe)] = fields
        if not subframe or len(self._group) == 3:
            self.held[code] |= self._group
            self._group = {}


def _key(code: str, satellite: int, subframe: int) -> tuple[int, int]:
    return (satellite, subframe) if code in (ALMANAC, EPHEMERIS) else (0, 0)
