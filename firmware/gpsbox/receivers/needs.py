"""What a request needs before anything is sent. What is lacking raises ValueError."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any, Iterable

    from gpsbox.receivers.link import Link

    Row = list[str]  # the four cells of a table's row; see arguments.py

PPS_KEYS = ("rx_pps", "rx_cable_delay", "rx_pulse_length", "rx_polarity", "rx_survey", "rx_position")


def cannot(what: str) -> ValueError:
    return ValueError("this receiver cannot " + what)


def driven(link: "Link", what: str) -> None:
    if not link.receiver.dialect:
        raise ValueError("no receiver has been found; see status")
    if link.receiver.dialect == "nmea":
        raise cannot(what + ": it is read as plain NMEA")


def able(link: "Link", name: str, what: str) -> None:
    driven(link, what)
    if name in link.part().LACKS:
        raise cannot(what)


def sendable(link: "Link", names: "Iterable[str]") -> None:
    for name in names:
        if name not in link.part().SENTENCES:
            raise cannot("send %s, only %s" % (name, ", ".join(link.part().SENTENCES)))


def confirmation(link: "Link", danger: "str | None") -> None:
    if danger and not link.confirmed:
        raise ValueError(danger + ". To go ahead, add --confirm")


def card_root(link: "Link") -> str:
    root = link.receiver.card.root
    if root is None:
        raise ValueError("there is no card; see status")
    return root


def cells(line: str) -> "Row":
    return [cell.strip() for cell in (line + "~~~").split("~")[:4]]


def rows_of(table: "Any", name: str) -> "list[Row]":
    return [cells(line) for line in table.COMMANDS if line.startswith(name + " ") and " " not in name]


def row_of(link: "Link", name: str) -> "Row":
    return rows_of(link.part("commands"), name)[-1]
