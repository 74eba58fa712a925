"""Says what a file without one good sentence is instead."""

import re

_KINDS = (
    (rb"\A\s*\Z", "is empty"),
    (rb"\A[\0\xff]+\Z", "is blank: it starts with unwritten bytes, and has no NMEA after them"),
    (rb"\APK\x03\x04", "is a zip archive or a workbook: unpack it, or save the sheet as CSV"),
    (rb"\A\xd0\xcf\x11\xe0", "is a workbook: save the sheet as CSV"),
    (rb"\A\x1f\x8b\x08", "is gzipped twice: unpack it once first"),
    (rb"\A(BZh\d|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd)", "is compressed, but not with gzip: unpack it first"),
    (rb"(?s)\A(.{4}ftyp|RIFF|\x1a\x45\xdf\xa3|\xff\xd8\xff|\x89PNG)", "is a video, a picture or a sound"),
    (
        rb"(?s)\A.{8}\.FIT|<TrainingCenterDatabase\b",
        "is FIT or TCX, which gpsbox cannot read: save it as GPX",
    ),
    (
        rb"<kml\b|\A\s*\{\s*\"type\"",
        "is KML or GeoJSON, which gpsbox only writes: give a capture, CSV or GPX",
    ),
    (rb"(?i)\bbound[ _-]?us\b", "is an event log, which has no positions: `gpsbox report` draws it"),
    (rb"\$(G[A-Z]{4}|P[A-Z]{3}\w*|..(GGA|RMC|GLL|GNS)),\S*,", None),
    (
        rb"(?m)^# ?(Raw,utcTimeMillis|Fix,Provider),",
        "is a GnssLogger file without NMEA: let the app log NMEA",
    ),
    (rb"\xb5\x62\x01[\x01-\x35].\0", "is u-blox binary: set the receiver to send NMEA"),
    (rb"\xb0\xb3\xa0\xa2", "is SiRF binary: set the receiver to send NMEA"),
    (
        rb"(?im)^\W{0,3}20\d\d-\d\d-\d\d\W{1,4}\d\d:\d\d:|\blat(itude)?\b.{1,40}\blon",
        "is a table without the header of a track CSV, which names utc_date, utc_time, lat and lon",
    ),
    (rb"[\0-\x08\x0e-\x1a]", "is binary, with no NMEA in it; if it is a capture, was the baud rate right?"),
    (rb"", "is not an NMEA capture, a track CSV or GPX: it has no sentence such as $GPGGA, and no header"),
)


def what_it_is(head: bytes) -> str | None:
    """None if it does look like a capture."""
    return next(kind for pattern, kind in _KINDS if re.search(pattern, head))
