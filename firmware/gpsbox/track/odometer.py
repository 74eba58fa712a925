"""How far the fixes have led, on the WGS84 ellipsoid, in small ints alone.

This is the haversine formula, with the ellipsoid's radii where the points are:
distance**2 = north**2 + east_1 * east_2, where east is the chord of the step in longitude on each parallel.
Fractions are in 32768ths, and angles in 1e-7 degrees.
"""

from gpsbox.compat import TYPE_CHECKING, const, words
from gpsbox.rows import FLAGS, HDOP, LAT, QUARTER_LON, SPEED, WORDS, keep

if TYPE_CHECKING:
    from gpsbox.track.interface import Record

_FAR = const(300000000)  # mm: what is returned for about this, or more
_RIGHT_ANGLE = const(900000000)  # also a full turn, in quarters
_MOVING_MM_S = const(700)
_STRIDE_MM = const(10000)
_DRIFTING_STRIDE_MM = const(50000)  # when the receiver gives a lower speed, or none


def _scaled(value: int, fraction: int) -> int:
    return (value >> 15) * fraction + ((value & 32767) * fraction >> 15)


def _sine(angle: int) -> int:
    """Of 0 to 90 degrees, in the angle's own unit, so that it is exact for small ones."""
    square = angle // 27466
    square = square * square >> 15
    return _scaled(angle, 32768 - (square * (13475 - (square * (1662 - (square * 94 >> 15)) >> 15)) >> 15))


def _east(radius: int, chord: int, scale: int) -> int:
    """radius * chord / 2**25, as mm."""
    high, low = chord >> 15, chord & 32767
    if (radius >> 15) * high >= 1 << 24:
        return _FAR
    rest = ((radius >> 15) * low >> 1) + ((radius & 32767) * high >> 1) + ((radius & 32767) * low >> 16)
    return _scaled(((radius >> 15) * high << 5) + (rest >> 9) + 1, scale)


def _root(square: int) -> int:
    root = 32768
    while root and square // root < root:
        root = (root + square // root) >> 1
    return root


def distance(one: "Record", other: "Record") -> int:
    """Millimetres between two records of `pack`."""
    if abs((one[LAT] >> 1) - (other[LAT] >> 1)) > 13500000:
        return _FAR
    radius, other_radius = _sine(_RIGHT_ANGLE - abs(one[LAT])), _sine(_RIGHT_ANGLE - abs(other[LAT]))
    cosine = ((radius >> 1) + (other_radius >> 1)) // 17487
    cosine = cosine * cosine >> 15  # squared: how much of the equator's flatter curve applies
    north = _scaled(abs(one[LAT] - other[LAT]) << 4, 22875 - (229 * cosine >> 15))
    turn = one[QUARTER_LON] - other[QUARTER_LON]
    if abs(turn) > _RIGHT_ANGLE // 2:  # across the date line
        turn += _RIGHT_ANGLE if turn < 0 else -_RIGHT_ANGLE
    if abs(turn) < 1 << 20:
        chord = abs(turn * 4 + (one[FLAGS] & 3) - (other[FLAGS] & 3))
    elif abs(turn) < 1 << 26:
        chord = _sine(abs(turn) * 2) * 2
    elif radius >> 27 or other_radius >> 27:
        return _FAR
    else:  # near a pole; the whole chord is no small int
        chord = _sine(abs(turn) * 2)
        radius *= 2
        other_radius *= 2
    scale = 21434 - (72 * cosine >> 15)
    east, other_east = _east(radius, chord, scale), _east(other_radius, chord, scale)
    shift = 0
    while (north | east | other_east) >> shift >= 16384:
        shift += 1
    north >>= shift
    root = _root(north * north + (east >> shift) * (other_east >> shift))
    return root << shift if root < _FAR >> shift and max(east, other_east) < _FAR else _FAR


class Odometer:
    """It moves in strides, from the end of the last one, so a position that wanders adds nothing."""

    def __init__(self) -> None:
        self.metres = 0
        self._rest = -1  # mm; -1 before the first fix
        self._start = words(WORDS)

    def add(self, record: "Record") -> None:
        if self._rest < 0:
            self._rest = 0
        else:
            moved = distance(self._start, record)
            stride = _STRIDE_MM if record[SPEED] >= _MOVING_MM_S else _DRIFTING_STRIDE_MM
            if moved < stride // 2 * max(2, min(record[HDOP] // 100, 50)):
                return
            if moved < _FAR:  # more is a jump, not a journey
                moved += self._rest
                self.metres += moved // 1000
                self._rest = moved % 1000
        keep(self._start, 0, record)
