"""Gives the request parser damaged requests, whole and in pieces. Prints what came of each."""

import sys

from gpsbox.network.web_request import Refusal, Request, check_host, check_password

SOUND = (
    b"GET /files/logs/a%20b.csv?x=1 HTTP/1.1\r\nHost: gpsbox.local:80\r\nCookie: " + b"c" * 600 + b"\r\n"
    b'Authorization: Basic dTpzZXNhbWU=\r\nRange: bytes=5-\r\nIf-Range: "5-0"\r\n\r\n'
)
INSERTS = [
    b"\r\n",
    b"\n",
    b" ",
    b":",
    b"%",
    b"%00",
    b"%ff",
    b"\0",
    b"\xff",
    b"[",
    b"\r\nHost: a",
    b"x" * 9000,
]
state = 1


def below(limit):
    global state
    state = (state * 1103515245 + 12345) % 2**31
    return (state >> 8) % limit


def damaged():
    text = SOUND
    for _ in range(below(4)):
        at = (below(160) - 85) % len(text)  # seldom in the cookie
        insert = INSERTS[below(len(INSERTS))] if below(2) else bytes([below(256)])
        text = text[:at] + insert + text[at + below(3) :]
    return text


def outcome(text, piece):
    request = Request()
    try:
        for at in range(0, len(text), piece):
            request.feed(text[at : at + piece])
            assert len(request._line) <= 512 and len(request.headers) <= 4
        if not request.complete:
            return "incomplete"
        check_host(request, "gpsbox")
        check_password(request, "sesame")
    except Refusal as refusal:
        return refusal.args[0][:3].decode()
    return "accepted"


for _ in range(int(sys.argv[1])):
    text = damaged()
    whole = outcome(text, 512)
    assert whole == outcome(text, 1 + below(90)), text
    print(whole)
