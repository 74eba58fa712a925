"""$PFST: the Fastrax iTrax02, the Cirocomm CT5550 and the PCM-3292. A command is acknowledged by its echo."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers import Refused
from gpsbox.receivers.link import TRIES
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

BAUDS = (1200, 2400, 4800, 9600, 19200, 57600, 115200)
SENTENCES = ("GGA", "RMC", "GSA", "GSV", "GLL", "VTG", "ZDA", "FOM", "PPS")
BITS = (0x2000, 0x8000, 0x0002, 0x0001, 0x1000, 0x4000, 0x0004, 0x0020, 0x0010)
WGS84 = (-1,)
DATUM_TABLES = ("datums", "more_datums")
DATUM_AT = ("DATUM", 0)  # the command that sets it, and the field
LACKS = ("sbas", "orbits")  # of the common words
TAKES_PLACE = True


def text_of(name: str, fields: "list[str]") -> str:
    return ",".join(["$PFST", name] + fields)


def baud_command(link: "Link", baud: int) -> str:
    return text_of("NMEA", ["", str(baud)])


def answer_of(name: str, fields: "list[str]") -> "list[str] | None":
    """The fields after the name, if this answers that command. No manual shows an error reply, so it is
    whatever says ERR, or names the command in another place."""
    if fields[0] not in ("PFST", "CIRO") or len(fields) < 2 or fields[1] in ("FOM", "PPS"):
        return None
    fields = [field.strip() for field in fields[1:]]
    while fields[1:] and not fields[-1]:
        fields.pop()  # an iTrax03 ends in a comma
    if fields[0] == name:
        if name == "LOGNAME" or not "".join(fields[1:2]).upper().startswith("ERR"):
            return fields[1:]
    elif "ERR" not in fields[0].upper() and (fields[0].startswith("LOG") or name not in fields):
        return None
    raise Refused("refused: the receiver answered " + ",".join(fields))


def ask(
    link: "Link", name: str, fields: "list[str]", tries: int = TRIES, extra_ms: int = 0
) -> "Steps[list[str]]":
    texts = [text_of(name, fields)] * tries
    if name == "LOGSTOP":  # a Cirocomm's manual prints this one with $CIRO
        texts[int(not link.receiver.decoder.rmc_ahead)] = "$CIRO,LOGSTOP"
    return link.ask(name, texts, lambda answer: answer_of(name, answer), extra_ms)


def datum_fields(number: int) -> "list[int]":
    if not (-1 <= number <= 218 or number == 300):
        raise ValueError("the datum must be -1 to 218 or 300")
    return [number]


def read_datum(link: "Link") -> "Steps[int | None]":
    return whole("".join((yield from ask(link, "DATUM", []))[:1]))


def resume(link: "Link", silent: bool) -> "Steps[None]":
    """It may have been left stopped, or in its debug display. Neither command affects one that is not."""
    yield from ask(link, "START", [])
    if silent or link.receiver.health.quiet_s > link.receiver.health.still_s:
        try:
            yield from ask(link, "DEBUG", ["0"], 1)
        except ValueError:
            pass  # only the iTrax02 has it
