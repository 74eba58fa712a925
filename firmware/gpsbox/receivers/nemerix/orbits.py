"""A Nemerix's almanac, ephemeris, ionosphere, UTC and health messages, in both directions."""

import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.link import DONE, STOPPED, UNCONFIRMED, always, call, result
from gpsbox.receivers.needs import card_root, cells, rows_of
from gpsbox.receivers.nemerix import code_of, report, text_of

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
        answer: Result = yield from call("/run.unconfirmed", "107", request)
        return answer

    from gpsbox.receivers.replies import decode

    layouts = yield from call("/orbits.layouts")

    def take(message: "list[str]") -> None:
        if message[0] == "304":
            values = decode("message", message[:1])
            values["health"] = [decode("code:x", [field])["code"] for field in message[1:]]
        else:
            layout = layouts[message[0]] + layouts.get("".join(message[:1] + message[2:3]), "")
            values = decode("message" + layout, message)
        link.items.append(values)

    count = yield from _download(link, request, take)
    return result(DONE if count else UNCONFIRMED, ("messages", count))


def layouts(link: "Link") -> "dict[str, str]":
    """Of 300 to 303, and of 301's subframes as 3011 to 3013. The words stay unsigned and unscaled."""
    table = link.part("commands")
    usages = {code: rows_of(table, code)[-1][0][4:] for code in ("300", "301", "302", "303")}
    usages.update({"301" + line[0]: cells(line)[2] for line in table.CHOICES["301"]})
    found = dict.fromkeys(usages, "")
    for code in usages:
        for word in usages[code].split():
            found[code] += " " + word.lstrip("[").partition("=")[0] + ":x" * ("<hex>" in word)
    return found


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
    return always(_send(link, messages, True), call("/run.reset", "111", ["HOT"]))


def _send(link: "Link", messages: "Iterator[list[str]]", stop: bool) -> "Steps[Result]":
    if stop:
        yield from call("/run.unconfirmed", "113", [])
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
    missing = yield from call("/orbits.digests", path)
    count = len(missing)
    if not count:
        raise ValueError(path + " is empty")
    yield from _upload(link, _messages(path, missing))
    yield from _download(link, ["ALL", "1"], lambda message: missing.discard(_digest(message)))
    return result(UNCONFIRMED if missing else DONE, ("messages", count), ("confirmed", count - len(missing)))


def digests(link: "Link", path: str) -> "Steps[set[int]]":
    """Checks each line of the file."""
    table = link.part("commands")
    yield
    from gpsbox.receivers.arguments import check

    found = set()
    with open(path, "rb") as file:
        for number in range(1, _MOST + 2):
            line = file.readline(_LONGEST_LINE)
            if not line:
                break
            try:
                if number > _MOST or max(line) > 126:
                    raise ValueError("this is not a file of orbits")
                message = _message(line)
                if message and not (message[0].startswith("30") and message[1:]):
                    raise ValueError("this is not a message from 300 to 304")
                if message and check(table, message[0], message[1:])[1] != message[1:]:
                    raise ValueError("this is not a message as the receiver sends it")
            except ValueError as error:
                raise ValueError("%s, line %d: %s" % (path, number, error))
            if message:
                found.add(_digest(message))
            yield
    return found


def _message(line: bytes) -> "list[str]":
    text = line.decode().strip().upper().rstrip(",")
    return text.split(",") if text else []


def _messages(path: str, checked: "set[int]") -> "Iterator[list[str]]":
    with open(path, "rb") as file:
        for _ in range(_MOST):
            message = _message(file.readline(_LONGEST_LINE))
            if message and _digest(message) in checked:
                yield message


def _digest(message: "list[str]") -> int:
    """Kept in place of the message, as all of them would take 10 kB."""
    digest = 0
    for byte in ",".join(message).upper().rstrip(",").encode():
        digest = (digest * 31 + byte) & 0xFFFFFF
    return digest
