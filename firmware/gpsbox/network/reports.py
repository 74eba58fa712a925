"""What the web server's routes give. Each yields pieces of text, and loads only the code that it needs."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Screen

_PIECE = const(384)  # bytes, and the rest of a line


def page(box: "Box") -> "Steps[None]":
    from gpsbox import tables

    piece = b""
    for line in tables.lines("page.html"):
        piece += line
        if len(piece) >= _PIECE:
            yield piece
            piece = b""
    if piece:
        yield piece


def status(box: "Box") -> "Steps[None]":
    from gpsbox.shell.commands.box import status_screen

    yield from _as_json(status_screen(box))


def sky(box: "Box") -> "Steps[None]":
    from gpsbox.shell.commands.sky import screen

    yield from _as_json(screen(box))


def track(box: "Box") -> "Steps[None]":
    from gpsbox.network.outline import outline

    yield from subjob(outline(box))


def files(box: "Box", folder: str = "") -> "Steps[None]":
    """The newest files; or all of one `folder`, such as "logs/000100"."""
    from gpsbox.network import listing

    yield from subjob(listing.whole(box.card, folder) if folder else listing.newest(box.card))


def _as_json(screen: "Steps[Screen]") -> "Steps[None]":
    from gpsbox.shell.render import pieces

    yield from pieces((yield from subjob(screen)), True)
