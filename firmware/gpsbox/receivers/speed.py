"""The line's speed: whether the sentences fit it, and changing it without losing the receiver."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import unload
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.link import TRIES, call
from gpsbox.receivers.needs import driven
from gpsbox.receivers.numbers import decimal_text

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

    Periods = dict[str, int]  # the sentences that are on, and every how many fixes each comes

# Characters with the line end. The iTrax manual gives all but the last three, and GSV's for one line.
LENGTHS = {"GLL": 51, "GGA": 82, "VTG": 40, "RMC": 75, "GSA": 67, "GSV": 60, "ZDA": 34, "FOM": 19, "PPS": 35}
LENGTHS.update({"GRS": 82, "GST": 70, "CHN": 206})
_GSV_LINES = const(3)  # at the least, as more satellites will rise
_SWITCH_MS = const(150)  # for the receiver to read the command
_QUEUED_BYTES = const(100)  # and to end the sentence in hand


def needed(link: "Link", interval_ms: int, periods: "Periods") -> int:
    """Characters a second."""
    lines = max(_GSV_LINES, (len(link.receiver.decoder.sky) + 3) // 4)
    unload("gpsbox.nmea.survey")  # which that count has loaded
    thousandths = sum(
        [LENGTHS[name] * (lines if name == "GSV" else 1) * 1000 // periods[name] for name in periods]
    )
    return (thousandths + interval_ms - 1) // interval_ms


def _figures(need: int, interval_ms: int, baud: int) -> str:
    rate = decimal_text(1000000 // interval_ms)
    return "at %s Hz the sentences need %d characters a second, and %d baud carries %d" % (
        rate,
        need,
        baud,
        baud // 10,
    )


def must_fit(link: "Link", interval_ms: int, periods: "Periods", baud: int) -> None:
    need = needed(link, interval_ms, periods)
    if need > baud // 10:
        raise ValueError(_figures(need, interval_ms, baud))


def make_room(link: "Link", interval_ms: int, periods: "Periods") -> "Steps[str | None]":
    """Raise the baud rate if the sentences need it, and say so. A rate in the settings is not overruled."""
    need, before = needed(link, interval_ms, periods), link.feed.baud
    if need <= before // 10:
        return None
    enough = [baud for baud in link.part().BAUDS if need <= baud // 10]
    if not enough:
        raise ValueError(_figures(need, interval_ms, link.part().BAUDS[-1]))
    if link.settings.baud or not link.settings.baud_search:
        advice = "; the settings hold that rate, so first give rx baud %d" % enough[0]
        raise ValueError(_figures(need, interval_ms, before) + advice)
    yield from change(link, enough[0])
    return "raised to %d baud: %s" % (enough[0], _figures(need, interval_ms, before))


def set_baud(link: "Link", baud: int) -> "Steps[None]":
    if baud == link.feed.baud:
        return
    driven(link, "change its baud rate")
    if baud not in link.part().BAUDS:
        raise ValueError(
            "the baud rate must be one of " + ", ".join([str(rate) for rate in link.part().BAUDS])
        )
    yield from output_must_fit(link, baud)
    yield from change(link, baud)


def output_must_fit(link: "Link", baud: int) -> "Steps[None]":
    if baud < link.feed.baud:
        interval_ms, periods = yield from call("/words.read_output")
        must_fit(link, interval_ms, periods, baud)


def change(link: "Link", baud: int, command: str = "") -> "Steps[None]":
    """Move both ends. Unless the receiver answers there, move both back."""
    dialect, before = link.part(), link.feed.baud
    for _ in range(TRIES - 1):
        if (yield from _switch(link, command or dialect.baud_command(link, baud), baud)):
            return
        # If it took the command but cannot be heard, it may still hear this.
        if not (yield from _switch(link, dialect.baud_command(link, before), before)):
            link.receiver.stale = True
            raise NoAnswer("no answer at %d baud, nor back at %d; searching for it" % (baud, before))
    raise Refused("refused: no answer at %d baud, so the line is back at %d" % (baud, before))


def _switch(link: "Link", command: str, baud: int) -> "Steps[bool]":
    yield from link.send(command)
    yield from link.pause(_SWITCH_MS + link.line_ms(_QUEUED_BYTES))
    link.feed.set_baud(baud)
    return bool((yield from call("detect.answers")))
