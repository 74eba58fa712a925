"""Refuses, as it is typed, a value that has the right form but cannot work on this box.

gpsbox.ini is not held to these: it may have been written for another board or receiver.
"""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import day_of
from gpsbox.settings.kinds import datum_spelling

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.tables import Row

BAUD_RATES = "1200 2400 4800 9600 14400 19200 38400 57600 115200 230400 460800 921600"
_LACKS = {
    "itrax": "rx_motion rx_systems rx_sbas",
    "nemerix": "rx_motion rx_systems rx_sbas rx_pps",
    "casic": "rx_sbas",
}
# How the names start that maps and DTM sentences have for datums, where the receivers' tables have others.
_COMMON_DATUMS = (
    "AGD BD09 CGCS CH1903 DHDN ED50 ED79 EPSG ETRF ETRS GCJ GDA IHO ITRF JGD LOCAL NAD NZGD OSGB P90 PE90 "
    "POTSDAM PULKOVO PZ90 RT90 S85 SAD69 SGS85 SIRGAS SK42 SWEREF W72 WGS72 999"
)
_SHORTEST_WIFI_PASSWORD = const(8)  # by WPA's rule


def check(box: "Box", key: "Row", value: "Any") -> "Steps[str | None]":
    """`value` is what `keys.parse` gave. Raises ValueError, or may return a warning."""
    name = key["name"]
    dialect = (box.receiver and box.receiver.dialect) or "nmea"
    fault = None
    if name in _LACKS.get(dialect, "").split():
        fault = "this receiver cannot take " + name
    elif name == "baud" and dialect != "nmea" and str(value) not in BAUD_RATES.split():
        fault = "this receiver cannot use %d baud; the usual rates are %s" % (value, BAUD_RATES)
    elif name == "datum" and not (yield from _is_a_datum(value)):
        fault = "%s is no known datum; give one such as WGS84 or ED50, or local" % value
    elif name == "rx_datum" and not (yield from _has_datum(dialect, value)):
        fault = "this receiver has no datum %s; see rx datums" % value[:40]
    elif name == "wifi_password" and len(value.encode()) < _SHORTEST_WIFI_PASSWORD:
        fault = "a Wi-Fi password has at least %d characters" % _SHORTEST_WIFI_PASSWORD
    elif key["group"] == "pins" and box.port.board != "desktop":
        import boards
        from gpsbox.settings.wiring import fault_of

        fault = fault_of(boards.pinout(box.port.board), name, value)
    if fault:
        raise ValueError(fault)
    # No refusal: this is also how a receiver's wrong year is mended.
    if name == "not_before" and (today := box.decoder.fix.day) and day_of(*value) > today:
        return "Warning: that is after the box's date, so its dates will jump 19.6 years or more."
    return None


def _is_a_datum(text: str) -> "Steps[bool]":
    """Whether it is a common name, or starts as one in some receiver's table does."""
    from gpsbox.receivers.datums import WITH_DATUMS, search

    found = [start for start in _COMMON_DATUMS.split() if datum_spelling(text).startswith(start)]

    def take(number: int, name: str) -> None:
        if name.lower().split()[0] == text.lower().split()[0]:
            found.append(name)

    for dialect in WITH_DATUMS if text.strip() else ():
        yield from search(dialect, text, take)
    return bool(found)


def _has_datum(dialect: str, text: str) -> "Steps[bool]":
    """Until the box knows its receiver, any datum will do."""
    from gpsbox.receivers.datums import number_named
    from gpsbox.receivers.fields import whole

    number = whole(text)
    if text.upper().replace(" ", "") in ("WGS84", "WGS1984"):
        return True
    if number is not None and dialect in ("itrax", "mtk"):
        return bool(tables.find(dialect + "_datums", str(number)))
    if number is not None and dialect in ("nmea", "nemerix"):
        return True  # a Nemerix's table names only a few of its numbers
    if dialect == "nmea":
        return (yield from _is_a_datum(text))
    return (yield from number_named(dialect, text)) is not None
