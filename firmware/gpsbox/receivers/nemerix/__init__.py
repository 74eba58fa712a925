"""$PNMRX: Nemerix receivers, such as the Rikaline GPS-24. Nothing is acknowledged; the 603 report tells."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.link import sentence
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

    Report = dict[str, list[str]]  # the fields of each part, by its number

BAUDS = (1200, 2400, 4800, 9600, 19200, 38400, 57600)
SENTENCES = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA")
WGS84 = (216,)
DATUM_TABLES = ("datums",)
DATUM_AT = ("106", 1)  # the command that sets it, and the field
LACKS = ("sbas", "pps", "logs")  # of the common words
TAKES_PLACE = True

_PARTS = const(5)
DATUM_FIELDS = const(7)


def text_of(link: "Link", name: str, fields: "list[str]") -> str:
    return sentence(",".join(["P" + link.settings.rx_prefix + name] + fields))


def queries(link: "Link", name: str) -> "list[str]":
    """The last try is as the manual prints it, with a checksum of 00."""
    return [text_of(link, name, [])] * 2 + ["$PNMRX%s*00" % name]


def baud_command(link: "Link", baud: int) -> str:
    return text_of(link, "100", ["0", str(baud), "0"])


def code_of(fields: "list[str]") -> str:
    """Under any prefix."""
    return fields[0][-3:]


def report(link: "Link") -> "Steps[Report]":
    """Part 4 may be missing: the manual counts four parts, and lists five."""
    parts: Report = {}

    def collect(fields: "list[str]") -> "bool | None":
        # Parts before a part 0 are the rest of an earlier report.
        if code_of(fields) == "603" and len(fields) > 2 and (parts or fields[1] == "0"):
            parts[fields[1]] = fields[2:]
            return True
        return None

    for _ in range(2):  # once more, if a part was lost
        parts.clear()
        yield from link.ask("603", queries(link, "603"), collect)
        while "4" not in parts and (yield from link.wait(collect, link.timeout_ms())):
            pass
        if len(parts) == _PARTS:
            break
    if len(parts) < _PARTS - 1:
        raise NoAnswer("no answer to 603, but for a part of its report")
    return parts


def datum_fields(number: int) -> "list[int]":
    if not 0 <= number <= 218:
        raise ValueError("the datum must be 0 to 218; 500 is defined with rx do 106")
    return [int(number in WGS84), number]


def read_datum(link: "Link") -> "Steps[int | None]":
    part = (yield from report(link)).get("4", [])
    if len(part) >= DATUM_FIELDS:
        return whole(part[1])
    number: int | None = link.memory.get("datum_set", WGS84[0])  # a firmware that does not tell
    return number


def resume(link: "Link", silent: bool) -> "Steps[None]":
    """It is left as it is: a reset would lose the fix of one that has only been told to send nothing."""
    yield
