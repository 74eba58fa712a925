"""$PMTK: MediaTek receivers, such as the Fastrax IT500. PMTK001 acknowledges a command."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers import Refused
from gpsbox.receivers.link import TRIES, sentence
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

BAUDS = (
    4800,
    9600,
    14400,
    19200,
    38400,
    57600,
    115200,
    230400,
    460800,
    921600,
)  # the last three on newer chips
SENTENCES = ("GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST", "ZDA", "CHN")
PLACES = (0, 1, 2, 3, 4, 5, 6, 7, 17, 18)  # among PMTK314's 19 fields
WGS84 = (0, 220)
DATUM_TABLES = ("datums", "more_datums")
DATUM_AT = ("330", 0)  # the command that sets it, and the field
LACKS = ("pps", "sleep", "logs", "orbits")  # of the common words
TAKES_PLACE = False

_REASONS = {"0": "the command is invalid", "1": "it does not support the command", "2": "the command failed"}
_REPLIES = {"431": "530", "605": "705", "607": "707"}  # the other queries, 4xx, are answered by 5xx


def text_of(name: str, fields: "list[str]") -> str:
    return sentence(",".join(["PMTK" + name] + fields))


def baud_command(link: "Link", baud: int) -> str:
    return text_of("251", [str(baud)])


def is_acknowledged(name: str, fields: "list[str]") -> bool:
    """Whether this is the command's PMTK001. Raises Refused if it reports a failure."""
    if fields[0] != "PMTK001" or len(fields) < 3 or whole(fields[1]) != whole(name):
        return False
    if fields[2] != "3":
        raise Refused("refused: " + _REASONS.get(fields[2], "the receiver answered " + ",".join(fields)))
    return True


def answer_of(name: str, fields: "list[str]") -> "list[str] | None":
    """The data in this sentence, if it answers that command."""
    reply = _REPLIES.get(name) or ("5" + name[1:] if name[0] == "4" else None)
    if is_acknowledged(name, fields) and not reply:
        return fields[3:]
    # 530 answers two queries, in two shapes.
    if fields[0] != "PMTK%s" % reply or (reply == "530" and (len(fields) > 3) != (name == "431")):
        return None
    return fields[1:]


def ask(link: "Link", name: str, fields: "list[str]", tries: int = TRIES) -> "Steps[list[str]]":
    return link.ask("PMTK" + name, [text_of(name, fields)] * tries, lambda answer: answer_of(name, answer))


def read_number(link: "Link", query: str) -> "Steps[int | None]":
    return whole("".join((yield from ask(link, query, []))[:1]))


def datum_fields(number: int) -> "list[int]":
    if not 0 <= number <= 222:
        raise ValueError("the datum must be 0 to 222")
    return [number]


def read_datum(link: "Link") -> "Steps[int | None]":
    try:
        return (yield from read_number(link, "430"))
    except Refused:
        return WGS84[0]  # a firmware without datums


def resume(link: "Link", silent: bool) -> "Steps[None]":
    """It is always navigating."""
    yield
