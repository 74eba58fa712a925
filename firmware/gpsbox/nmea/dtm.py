"""DTM, the sentence that names a receiver's datum and says how far it is from another.

$GNDTM,P90,,0000.000025,S,00000.000001,E,0.971,W84: the datum, its subdivision, the offsets in minutes of
latitude and of longitude and in metres of height, and the datum from which they are measured.
"""

from gpsbox.compat import const

_DATUM = const(1)
_LATITUDE = const(3)
_LONGITUDE = const(5)
_HEIGHT = const(7)
_REFERENCE = const(8)

# 2 m, in millionths. A minute of longitude is taken at its longest, as on the equator.
_NEGLIGIBLE_ARC = const(1080)
_NEGLIGIBLE_HEIGHT = const(2000000)
_ONE = const(1000000)
_FAR = const(10000000)  # stands for anything larger, and for what is no number

_COMMA = const(44)
_PLUS = const(43)
_MINUS = const(45)
_POINT = const(46)
_ZERO = const(48)


def is_wgs84(line: bytearray, count: int) -> bool:
    """Whether the datum is WGS84, or is stated to be within 2 m of it. An empty offset states nothing."""
    if _names(line, count, _DATUM, b"W84"):
        return True
    if _names(line, count, _DATUM, b"W72"):
        return False  # it is metres away everywhere, so offsets of zero have only been left unfilled
    return _names(line, count, _REFERENCE, b"W84") and _is_near(line, count) and _is_level(line, count)


def _is_near(line: bytearray, count: int) -> bool:
    north = min(_millionths(line, count, _LATITUDE), _NEGLIGIBLE_ARC)
    east = min(_millionths(line, count, _LONGITUDE), _NEGLIGIBLE_ARC)
    return north * north + east * east < _NEGLIGIBLE_ARC * _NEGLIGIBLE_ARC


def _is_level(line: bytearray, count: int) -> bool:
    """Many receivers leave the height out."""
    return line[_start(line, count, _HEIGHT)] == _COMMA or (
        _millionths(line, count, _HEIGHT) < _NEGLIGIBLE_HEIGHT
    )


def _names(line: bytearray, count: int, field: int, code: bytes) -> bool:
    at = _start(line, count, field)
    return at + len(code) <= count and line.startswith(code, at)


def _start(line: bytearray, count: int, field: int) -> int:
    """Where a field starts; `count` if the sentence ends before it."""
    at = 0
    while field and at < count:
        field -= line[at] == _COMMA
        at += 1
    return at


def _millionths(line: bytearray, count: int, field: int) -> int:
    """The size of a field's number, whatever its sign."""
    at = _start(line, count, field)
    if at < count and (line[at] == _MINUS or line[at] == _PLUS):
        at += 1
    size = -1  # until a digit comes
    weight = -1  # of the last decimal, once the point has come
    while at < count and line[at] != _COMMA:
        digit = line[at] - _ZERO
        if line[at] == _POINT and weight < 0:
            weight = _ONE
        elif not 0 <= digit <= 9 or size >= _FAR:
            return _FAR
        elif weight < 0:
            size = max(size, 0) * 10 + digit * _ONE
        else:
            weight //= 10
            size = max(size, 0) + digit * weight
        at += 1
    return _FAR if size < 0 else size
