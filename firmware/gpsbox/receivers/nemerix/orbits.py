"""A Nemerix's almanac, ephemeris, ionosphere, UTC and health messages, in both directions."""

import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import arguments
from gpsbox.receivers.link import DONE, STOPPED, UNCONFIRMED, always, result
from gpsbox.receivers.needs import card_root
from gpsbox.receivers.nemerix import code_of, commands, report, reports, run, text_of

if TYPE_CHECKING:
    from typing import Callable, Iterator

    from gpsbox.receivers.link import Link, Result, Steps

_FILE = "/orbits.txt"  # a message a line, as 300,01,...
_MOST = const(256)  # a full set is 32 + 3 * 32 + 3 messages
_LONGEST_LINE = const(250)
_DIGEST_MS = const(50)  # between uploads


def transfer(link: "Link", name: str, fields: "list[str]") -> "Steps[Result]":
    if name != "107" and fields:
        return (yield from _upload(link, iter([[name] + fields])))
    request = fields if name == "107" else [name, "1"]
    if not any(int(request[at]) & 1 for at in range(1, len(request), 2)):
        return (yield from run.unconfirmed(link, "107", request))

    def take(message: "list[str]") -> None:
        link.items.append(reports.decode_orbit(message[0], message[1:]))

    count = yield from _download(link, request, take)
    return result(DONE if count else UNCONFIRMED, ("messages", count))


def _download(link: "Link", request: "list[str]", take: "Callable[[list[str]], object]") -> "Steps[int]":
    def match(fields: "list[str]") -> "list[str] | None":
        code = code_of(fields)
        return [code] + fields[1:] if code in ("300", "301", "302", "303", "304") else None

    count = 0
    for _ in range(2):
        yield from link.send(text_of(link, "107", request))
        while count < _MOST:
            message = yield from link.wait(match, link.timeout_ms(), False)
            if not message:
                break
            take(message)
            count += 1
        if count:
            return count
    yield from report(link)  # it has none, or else it does not answer at all
    return 0


def _upload(link: "Link", messages: "Iterator[list[str]]") -> "Steps[Result]":
    """The receiver takes them only while it is stopped, and only a reset starts it again."""
    if link.receiver.resting == STOPPED:
        return _send(link, messages, False)
    link.undo = text_of(link, "111", ["HOT"])
    return always(_send(link, messages, True), run.reset(link, "111", ["HOT"]))


def _send(link: "Link", messages: "Iterator[list[str]]", stop: bool) -> "Steps[Result]":
    if stop:
        yield from run.unconfirmed(link, "113", [])
    count = 0
    for message in messages:
        yield from link.send(text_of(link, message[0], message[1:]))
        yield from link.pause(_DIGEST_MS)
        count += 1
    return result(UNCONFIRMED, ("messages", count))


def save(link: "Link") -> "Steps[Result]":
    """The old file is replaced only by a new one that has something in it."""
    path = card_root(link) + _FILE
    try:
        with open(path + ".new", "w") as file:
            count = yield from _download(
                link, ["ALL", "1"], lambda message: file.write(",".join(message) + "\n")
            )
        if count:
            os.rename(path + ".new", path)
    except OSError as error:
        link.receiver.card.failed(error)
        raise
    if not count:
        os.remove(path + ".new")
        raise ValueError("the receiver has no almanac or ephemeris yet")
    return result(DONE, ("messages", count), ("file", path))


def load(link: "Link") -> "Steps[Result]":
    """Nothing is sent unless the whole file is good. The receiver's copy is then read back."""
    path = card_root(link) + _FILE
    missing = set()
    for message in _messages(path):
        missing.add(_digest(message))
        yield
    count = len(missing)
    if not count:
        raise ValueError(path + " is empty")
    yield from _upload(link, _messages(path))
    yield from _download(link, ["ALL", "1"], lambda message: missing.discard(_digest(message)))
    return result(UNCONFIRMED if missing else DONE, ("messages", count), ("confirmed", count - len(missing)))


def _digest(message: "list[str]") -> int:
    """Kept in place of the message, as all of them would take 10 kB."""
    digest = 0
    for byte in ",".join(message).upper().rstrip(",").encode():
        digest = (digest * 31 + byte) & 0xFFFFFF
    return digest


def _messages(path: str) -> "Iterator[list[str]]":
    with open(path, "rb") as file:
        for number in range(1, _MOST + 2):
            line = file.readline(_LONGEST_LINE)
            if not line:
                return
            try:
                if number > _MOST or max(line) > 126:
                    raise ValueError("this is not a file of orbits")
                name, _, rest = line.decode().strip().partition(",")
                if name and not (name.startswith("30") and rest):
                    raise ValueError("this is not a message from 300 to 304")
                fields = arguments.check(commands, name, rest.split(","))[1] if name else []
            except ValueError as error:
                raise ValueError("%s, line %d: %s" % (path, number, error))
            if fields:
                yield [name] + fields
