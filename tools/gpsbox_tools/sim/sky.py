"""Satellites that drift across the sky. They look right; they follow no real orbits."""

from math import sin, tau
from random import Random
from typing import NamedTuple

PASS_S = 6 * 3600
STEP_S = 30  # the sky stands still this long, so that its sentences can be reused
USED_ABOVE_DEGREES = 10
MOST_USED = 12  # the slots in a GSA sentence


class System(NamedTuple):
    talker: str
    system_id: int
    signal_id: int
    numbers: range


SYSTEMS = {
    "gps": System("GP", 1, 1, range(1, 33)),
    "glonass": System("GL", 2, 1, range(65, 89)),
    "galileo": System("GA", 3, 7, range(1, 37)),
    "beidou": System("GB", 4, 1, range(1, 47)),
}


class Satellite(NamedTuple):
    number: int
    elevation: int
    azimuth: int
    snr: int


class View(NamedTuple):
    satellites: tuple[Satellite, ...]
    used: tuple[int, ...]


class Sky:
    def __init__(self, seed: int, count: int = 10, system: str = "gps") -> None:
        self.system = SYSTEMS[system]
        random = Random(f"{seed} {system}")
        numbers = sorted(random.sample(self.system.numbers, count))
        phases = random.sample(range(count), count)
        self._passes = [(n, p / count, random.uniform(0, 360)) for n, p in zip(numbers, phases, strict=True)]
        self._step = -1
        self._view = View((), ())

    def view(self, seconds: int) -> View:
        if (step := seconds // STEP_S) != self._step:
            satellites = tuple(_satellite(*each, step * STEP_S / PASS_S) for each in self._passes)
            used = tuple(each.number for each in satellites if each.elevation > USED_ABOVE_DEGREES)
            self._step, self._view = step, View(satellites, used[:MOST_USED])
        return self._view


def _satellite(number: int, phase: float, azimuth: float, passes: float) -> Satellite:
    height = abs(sin(tau / 2 * (phase + passes)))
    elevation = round(4 + height * (50 + number * 7 % 35))
    return Satellite(number, elevation, int(azimuth + 180 * passes) % 360, 27 + elevation // 4 + number % 3)
