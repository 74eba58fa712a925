"""The web server's routes, and the replies but for downloads.

A reply is a generator that yields the bytes to send, or None to wait a turn.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import Job, subjob
from gpsbox.loader import WaitForRoom
from gpsbox.network.web import WAIT_FOR_ROOM_MS

if TYPE_CHECKING:
    from typing import Callable, Generator, TypeAlias

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.network.web_request import Request

    Reply: TypeAlias = Generator[bytes | memoryview | None, None, None]
    Route: TypeAlias = Callable[[Box], Steps[None]]

FILES = b"/files/"
_NOT_ASCII = const(128)
_CHUNK = const(512)  # bytes of a report that are gathered before they are sent
_ITEMS_PER_TURN = const(16)
_JSON = b"application/json"

# No other site may frame, embed or sniff a reply, and the page may fetch nothing from elsewhere.
_IN_EVERY_HEAD = (
    b"Connection: close\r\n"
    b"Cache-Control: no-store\r\n"
    b"X-Content-Type-Options: nosniff\r\n"
    b"Cross-Origin-Resource-Policy: same-origin\r\n"
    b"Content-Security-Policy: default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    b"img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n"
)


def _page(box: "Box") -> "Steps[None]":
    from gpsbox.network.reports import page

    return page(box)


def _status(box: "Box") -> "Steps[None]":
    from gpsbox.network.reports import status

    return status(box)


def _sky(box: "Box") -> "Steps[None]":
    from gpsbox.network.reports import sky

    return sky(box)


def _track(box: "Box") -> "Steps[None]":
    from gpsbox.network.reports import track

    return track(box)


def _files(box: "Box", folder: str = "") -> "Steps[None]":
    from gpsbox.network.reports import files

    return files(box, folder)


def _metrics(box: "Box") -> "Steps[None]":
    from gpsbox.network.metrics import metrics

    return metrics(box)


_ROUTES: "dict[bytes, tuple[bytes, Route]]" = {
    b"/": (b"text/html; charset=utf-8", _page),
    b"/status.json": (_JSON, _status),
    b"/sky.json": (_JSON, _sky),
    b"/track.json": (_JSON, _track),
    FILES: (_JSON, _files),
    b"/metrics": (b"text/plain; version=0.0.4; charset=utf-8", _metrics),
}


def find_route(path: bytes) -> "tuple[bytes, Route] | None":
    """A report's type, and what makes it."""
    if path not in _ROUTES and path.startswith(FILES) and path.endswith(b"/") and max(path) < _NOT_ASCII:
        return _JSON, lambda box: _files(box, path[len(FILES) : -1].decode())
    return _ROUTES.get(path)


def head(status: bytes, content_type: bytes, lines: bytes) -> bytes:
    return b"HTTP/1.1 %s\r\nContent-Type: %s\r\n%s%s\r\n" % (status, content_type, lines, _IN_EVERY_HEAD)


def refusal(request: "Request", status: bytes, why: bytes, lines: bytes = b"") -> bytes:
    text = head(status, b"text/plain", lines + b"Content-Length: %d\r\n" % (len(why) + 1))
    return text if request.method == b"HEAD" else text + why + b"\n"


def report(box: "Box", request: "Request", content_type: bytes, route: "Route") -> "Reply":
    """It goes in chunks, so that a client can tell one that was cut short.

    The head waits for the first chunk, so a job that fails before then can still be refused.
    """
    chunked = not request.is_http_1_0
    unsent_head = head(b"200 OK", content_type, b"Transfer-Encoding: chunked\r\n" if chunked else b"")
    if request.method == b"HEAD":
        yield unsent_head
        return
    wait = WaitForRoom(WAIT_FOR_ROOM_MS)
    while not wait.is_over(box.port.ticks_ms()):
        yield None
    job = Job(_run(route, box))
    text = b""
    try:
        while not job.done:
            for _ in range(_ITEMS_PER_TURN):
                piece = job.step()
                if not isinstance(piece, (str, bytes)):
                    break
                text += piece.encode() if isinstance(piece, str) else piece
                if len(text) >= _CHUNK:
                    break
            if len(text) < _CHUNK:
                yield None
            else:
                yield unsent_head + (_chunk(text) if chunked else text)
                unsent_head = text = b""
        job.result()
    finally:
        job.cancel()
    yield unsent_head + ((_chunk(text) if text else b"") + _chunk(b"") if chunked else text)


def _run(route: "Route", box: "Box") -> "Steps[None]":
    steps = route(box)
    yield None  # loading its code has taken this turn
    yield from subjob(steps)


def _chunk(text: bytes) -> bytes:
    return b"%x\r\n" % len(text) + text + b"\r\n"
