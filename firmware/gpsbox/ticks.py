"""Arithmetic on tick counts, which wrap at 2**30 on every port, the desktop included."""

import time

from gpsbox.compat import TYPE_CHECKING, const

MASK = const(0x3FFFFFFF)
_HALF = const(0x20000000)


def add(ticks: int, delta: int) -> int:
    return (ticks + delta) & MASK


def diff(later: int, earlier: int) -> int:
    """Signed; right while the two are less than 2**29 apart (8.9 minutes of us, 6.2 days of ms)."""
    return ((later - earlier + _HALF) & MASK) - _HALF


# The sums above would overflow a board's small int and allocate; its built-in ones have this period.
if not TYPE_CHECKING and hasattr(time, "ticks_add") and time.ticks_add(0, -1) == MASK:
    add = time.ticks_add
    diff = time.ticks_diff
