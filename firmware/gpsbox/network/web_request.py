"""Reads an HTTP request in bounded RAM, and decides whether it may be answered."""

import binascii

from gpsbox.compat import const

_LONGEST_REQUEST = const(8192)  # bytes
_LONGEST_LINE = const(512)  # of those that are kept
_KEPT = (b"host", b"authorization", b"range", b"if-range")
_HEX_DIGITS = b"0123456789abcdef"

# Nobody can register a name under these.
_LOCAL_DOMAINS = b"local lan home home.arpa internal localdomain"


class Refusal(Exception):
    """Takes the status, a sentence for the user, and any header lines. None of them quotes the request."""


def _malformed() -> Refusal:
    return Refusal(b"400 Bad Request", b"That is not a well-formed HTTP request.")


class Request:
    def __init__(self) -> None:
        self.method = b""
        self.path = b""  # without the query, and with its escapes undone
        self.is_http_1_0 = False
        self.headers: dict[bytes, bytes] = {}  # only the kept ones, by their names in lower case
        self.complete = False
        self._size = 0
        self._line = b""
        self._skipping = False  # the rest of a long line

    def feed(self, data: bytes) -> None:
        """Take the next bytes, until the request is `complete`. Raises Refusal."""
        at = 0
        while at < len(data) and not self.complete:
            end = data.find(b"\n", at) + 1 or len(data)
            self._size += end - at
            if not self._skipping:
                self._line += data[at:end]
            if len(self._line) > _LONGEST_LINE or self._size > _LONGEST_REQUEST:
                self._skip_line()
            if data[end - 1 : end] == b"\n":
                if not self._skipping:
                    self._take(self._line.rstrip(b"\r\n"))
                self._line, self._skipping = b"", False
            at = end

    def _skip_line(self) -> None:
        if not self.method:
            raise Refusal(b"414 URI Too Long", b"The address is too long.")
        if self._size > _LONGEST_REQUEST or self._line.partition(b":")[0].lower() in _KEPT:
            raise Refusal(b"431 Request Header Fields Too Large", b"The request is too long.")
        self._line, self._skipping = b"", True

    def _take(self, line: bytes) -> None:
        if not line:
            self.complete = bool(self.method)  # blank lines may come first
        elif self.method:
            self._take_header(line)
        else:
            self._take_first(line)

    def _take_first(self, line: bytes) -> None:
        words = line.split(b" ")
        if len(words) != 3 or words[2] not in (b"HTTP/1.0", b"HTTP/1.1") or not words[1].startswith(b"/"):
            raise _malformed()
        if words[0] not in (b"GET", b"HEAD"):
            raise Refusal(b"405 Method Not Allowed", b"The page only reads.", b"Allow: GET, HEAD\r\n")
        self.method = words[0]
        self.path = _unescaped(words[1].partition(b"?")[0])
        self.is_http_1_0 = words[2] == b"HTTP/1.0"

    def _take_header(self, line: bytes) -> None:
        name, colon, value = line.partition(b":")
        name = name.lower()
        if not colon or name.split() != [name] or name in self.headers:
            raise _malformed()
        if name in _KEPT:
            self.headers[name] = value.strip()


def _unescaped(path: bytes) -> bytes:
    plain, percent, rest = path.partition(b"%")
    while percent:
        if len(rest) < 2 or rest[:2].lower().strip(_HEX_DIGITS):
            raise _malformed()
        more, percent, after = rest[2:].partition(b"%")
        plain += binascii.unhexlify(rest[:2]) + more
        rest = after
    return plain


def check_host(request: Request, hostname: str) -> None:
    """A web site can point its own name at the box, and a browser would then let it read the answers."""
    host = request.headers.get(b"host")
    if host is None and not request.is_http_1_0:
        raise _malformed()
    if host is not None and not _is_ours(host.lower(), hostname.lower().encode()):
        raise Refusal(b"403 Forbidden", b"Ask for the box by its IP address, or by its own host name.")


def _is_ours(host: bytes, hostname: bytes) -> bool:
    name, colon, port = host.rpartition(b":")
    if not (colon and port.isdigit()):
        name = host
    if name.startswith(b"[") and name.endswith(b"]"):
        return not name[1:-1].strip(_HEX_DIGITS + b":.")
    if name.count(b".") == 3 and name.replace(b".", b"").isdigit():
        return True
    first, _, domain = name.partition(b".")
    return name in (b"localhost", hostname) or (
        first == hostname and domain.rstrip(b".") in _LOCAL_DOMAINS.split()
    )


def check_password(request: Request, password: "str | None") -> None:
    """Basic authentication, with any user name."""
    if password and not _is_same(_given_password(request), password.encode()):
        challenge = b'WWW-Authenticate: Basic realm="gpsbox", charset="UTF-8"\r\n'
        raise Refusal(b"401 Unauthorized", b"Give the box's web_password, with any user name.", challenge)


def _given_password(request: Request) -> bytes:
    scheme, _, token = request.headers.get(b"authorization", b"").partition(b" ")
    try:
        return binascii.a2b_base64(token).partition(b":")[2] if scheme.lower() == b"basic" else b""
    except ValueError:
        return b""


def _is_same(given: bytes, secret: bytes) -> bool:
    """The time that this takes does not tell how much was right."""
    difference = len(given) ^ len(secret)
    for one, other in zip(given, secret):
        difference |= one ^ other
    return not difference
