"""Lets one source be viper on MicroPython and plain Python on CPython.

The MicroPython compiler knows `@micropython.viper`, `const` and the pointer types by their spelling,
so import them under exactly these names. Pointers are for arguments only; there are no casts.
"""

import sys
from array import array

TYPE_CHECKING = False
MICROPYTHON = sys.implementation.name == "micropython"

if TYPE_CHECKING:
    from typing import TypeAlias, TypeVar

    Same = TypeVar("Same")
    ptr8: TypeAlias = bytearray
    ptr16: TypeAlias = array[int]
    ptr32: TypeAlias = array[int]
else:
    ptr8 = ptr16 = ptr32 = object


def const(value: "Same") -> "Same":
    return value


class micropython:
    viper = native = staticmethod(const)


def words(count: int) -> "array[int]":
    """Zeroed 32-bit slots, for a `ptr32`. On a 64-bit desktop, viper reads a negative one as unsigned."""
    slots = array("i", range(count))  # made from a bytearray, it would need twice the RAM for a moment
    for at in range(count):
        slots[at] = 0
    return slots
