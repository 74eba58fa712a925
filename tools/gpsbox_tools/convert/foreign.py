"""Says what a file without one good sentence is instead."""

import re

_KINDS = (
    (rb"\A\s*\Z", "is empty"),
    (rb"\APK\x03\x04", "is a zip archive or a workbook: unpack it, or save the sheet as CSV"),
    (rb"\A\xd0\xcf\x11\xe0", "is a workbook: save the sheet as CSV"),
    (rb"\A(\x1f\x8b\x08|BZh\d|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd)", "is compressed: unpack it first"),
    (
        rb"<(gpx|kml)\b|\A\s*\{\s*\"type\"",
        "is GPX, KML or GeoJSON already: give the capture or the track CSV",
    ),
    (rb"\A(#.*\n)*utc\W+bound_us", "is an event log, which has no positions: `gpsbox report` draws it"),
    (rb"\$[A-Z]{4,5}\w*,", None),
    (rb"\xb5\x62\x01[\x01-\x35].\0", "is u-blox binary: set the receiver to send NMEA"),
    (rb"\xb0\xb3\xa0\xa2", "is SiRF binary: set the receiver to send NMEA"),
    (
        rb"(?im)^\W{0,3}20\d\d-\d\d-\d\d\W{1,4}\d\d:\d\d:|\blat(itude)?\b.{1,40}\blon",
        "is a table without the header of a track CSV, which names utc_date, utc_time, lat and lon",
    ),
    (rb"[\0-\x08\x0e-\x1a]", "is binary, with no NMEA in it; if it is a capture, was the baud rate right?"),
    (rb"", "is neither an NMEA capture nor a track CSV: it has no sentence such as $GPGGA, and no header"),
)


def what_it_is(head: bytes) -> str | None:
    """None if it does look like a capture."""
    return next(kind for pattern, kind in _KINDS if re.search(pattern, head))
