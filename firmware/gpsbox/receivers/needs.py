"""What a request needs before anything is sent. Each raises ValueError with what is lacking."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.receivers.link import Link


def cannot(what: str) -> ValueError:
    return ValueError("this receiver cannot " + what)


def driven(link: "Link", what: str) -> None:
    if not link.receiver.dialect:
        raise ValueError("no receiver has been found; see status")
    if link.receiver.dialect == "nmea":
        raise cannot(what + ": it is read as plain NMEA")


def ability(link: "Link", name: str, what: str) -> "Any":
    """The function of that name in the dialect's words."""
    driven(link, what)
    if not hasattr(link.part("words"), name):
        raise cannot(what)
    return getattr(link.part("words"), name)


def confirmation(link: "Link", danger: "str | None") -> None:
    if danger and not link.confirmed:
        raise ValueError(danger + ". To go ahead, add --confirm")


def card_root(link: "Link") -> str:
    root = link.receiver.card.root
    if root is None:
        raise ValueError("there is no card; see status")
    return root
