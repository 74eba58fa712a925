"""What the demo has to measure: a crystal that drifts, a pulse with jitter, and signals on both inputs."""

import math
import random

from gpsbox_tools.world import EVENT, EVENT2

_CRYSTAL_PPB = 18_000
_SWING_PPB, _SWING_S = 200, 600  # as the room warms and cools
_PULSE_JITTER_NS = 15

_FIRST_A_NS = 37_000_000
_A_PERIOD_NS = 200_000_000 / (1 + 3e-6)  # 5 Hz, 3 ppm fast
_DELAY_NS = 250_000  # from each A to its B
_WANDER_NS, _WANDER_S = 300, 90
_DELAY_JITTER_NS = 40


class Bench:
    """Times are true nanoseconds since time 0."""

    def __init__(self) -> None:
        self._noise = random.Random(0)
        self._cycles = 0

    def crystal_gain_ns(self, true_ns: int) -> int:
        """The integral of a frequency error that swings as a sine."""
        seconds, radians_a_second = true_ns / 1e9, math.tau / _SWING_S
        swung = _SWING_PPB * (1 - math.cos(radians_a_second * seconds)) / radians_a_second
        return round(_CRYSTAL_PPB * seconds + swung)

    def pulse_jitter_ns(self) -> int:
        return round(self._noise.gauss(0, _PULSE_JITTER_NS))

    def events_until(self, true_ns: int) -> list[tuple[int, int]]:
        """The time and channel of each A since the last call, and of its B, which may be yet to come."""
        events = []
        while (a_ns := _FIRST_A_NS + round(self._cycles * _A_PERIOD_NS)) <= true_ns:
            self._cycles += 1
            delay_ns = _DELAY_NS + _WANDER_NS * math.sin(math.tau * a_ns / 1e9 / _WANDER_S)
            events += [(a_ns, EVENT), (a_ns + round(self._noise.gauss(delay_ns, _DELAY_JITTER_NS)), EVENT2)]
        return events
