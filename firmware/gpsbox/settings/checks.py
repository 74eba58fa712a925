"""Refuses, as it is typed, a value that has the right form but cannot work on this box.

gpsbox.ini is not held to these: it may have been written for another board or receiver.
"""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.settings.kinds import datum_spelling

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.tables import Row

# What maps and DTM sentences call datums, where the receivers' tables have other names or none.
_COMMON_DATUMS = (
    "AGD66 AGD84 BD09 CGCS2000 CH1903 DHDN ED50 ED79 ETRS89 GCJ02 GDA94 GDA2020 IHO ITRF JGD2000 JGD2011 "
    "LOCAL NAD27 NAD83 NZGD49 OSGB36 P90 PE90 PZ90 RT90 S85 SAD69 SGS85 SK42 W72 WGS72 WGS84 999"
)
_SHORTEST_WIFI_PASSWORD = const(8)  # by WPA's rule


def check(box: "Box", key: "Row", value: object) -> "Steps[None]":
    """`value` is what `keys.parse` gave. Raises ValueError."""
    name = key["name"]
    if name == "datum":
        yield from _check_datum_name(str(value))
    elif name == "rx_datum":
        yield from _check_receivers_datum(box, str(value))
    elif name == "wifi_password" and len(str(value).encode()) < _SHORTEST_WIFI_PASSWORD:
        raise ValueError("a Wi-Fi password has at least %d characters" % _SHORTEST_WIFI_PASSWORD)
    elif key["group"] == "pins" and box.port.board != "desktop":
        import boards
        from gpsbox.settings.wiring import fault_of

        fault = fault_of(boards.pinout(box.port.board), name, value)
        if fault:
            raise ValueError(fault)


def _check_datum_name(text: str) -> "Steps[None]":
    if datum_spelling(text) not in _COMMON_DATUMS.split() and not (yield from _is_listed(text)):
        raise ValueError("%s is no known datum; give one such as WGS84 or ED50, or local" % text)


def _check_receivers_datum(box: "Box", text: str) -> "Steps[None]":
    """Until the box knows its receiver, any receiver's datum will do."""
    from gpsbox.receivers.datums import number_named
    from gpsbox.receivers.fields import whole

    if text.upper().replace(" ", "") in ("WGS84", "WGS1984"):
        return
    dialect, number = (box.receiver and box.receiver.dialect) or "nmea", whole(text)
    if number is not None and dialect in ("itrax", "mtk"):
        known = bool(tables.find(dialect + "_datums", str(number)))
    elif number is not None and dialect in ("nmea", "nemerix"):
        known = True  # a Nemerix's table names only a few of its numbers
    elif dialect == "nmea":
        known = yield from _is_listed(text)
    else:
        known = (yield from number_named(dialect, text)) is not None
    if not known:
        raise ValueError("this receiver has no datum %s; see rx datums" % text[:40])


def _is_listed(text: str) -> "Steps[bool]":
    """Whether some receiver has a datum with all these words, whole, in its name."""
    from gpsbox.receivers.datums import WITH_DATUMS, search

    words = set(text.lower().split())
    found = []

    def take(number: int, name: str) -> None:
        if words <= set(name.lower().replace(",", "").split()):
            found.append(number)

    for dialect in WITH_DATUMS:
        yield from search(dialect, text, take)
    return bool(found)
