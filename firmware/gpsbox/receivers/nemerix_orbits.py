"""A Nemerix's almanac, ephemeris, ionosphere, UTC and health messages, in both directions."""

import os

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers.dialect import always, card_root
from gpsbox.receivers.fields import DONE, UNCONFIRMED, by_fields, result
from gpsbox.receivers.link import STOPPED
from gpsbox.receivers.replies import decode

if TYPE_CHECKING:
    from typing import Callable, Iterator

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link, Result
    from gpsbox.receivers.nemerix import Driver
    from gpsbox.tables import Row

_FILE = "/orbits.txt"  # a message a line, as 300,01,...
_MOST = const(256)  # a full set is 32 + 3 * 32 + 3 messages
_LONGEST_LINE = const(250)
_DIGEST_MS = const(50)  # between uploads


def transfer(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    if name != "107" and fields:
        return (yield from _upload(driver, iter([[name] + fields])))
    request = fields if name == "107" else [name, "1"]
    if not any(int(request[at]) & 1 for at in range(1, len(request), 2)):
        return (yield from driver.send_unconfirmed("107", request))
    layouts = _layouts()
    yield None

    def take(message: "list[str]") -> None:
        if message[0] == "304":
            values = decode("message", message[:1])
            values["health"] = [decode("code:x", [field])["code"] for field in message[1:]]
        else:
            layout = layouts[message[0]] + layouts.get("".join(message[:1] + message[2:3]), "")
            values = decode("message" + layout, message)
        driver.link.job.items.append(values)

    count = yield from _download(driver, request, take)
    return result(DONE if count else UNCONFIRMED, ("messages", count))


def _layouts() -> "dict[str, str]":
    """Of each message, and of 301's subframes as 3011 to 3013. The words stay unsigned and unscaled."""
    from gpsbox.receivers.nemerix import ORBITS

    layouts = {row["name"]: _layout(row) for row in tables.rows("nemerix_commands") if row["name"] in ORBITS}
    for choice in tables.rows("choices", "nemerix 301"):
        layouts["301" + choice["id"]] = _layout(choice)
    return layouts


def _layout(row: "Row") -> str:
    layout = ""
    for word in row["arguments"].split():
        layout += " " + word.lstrip("[").partition("=")[0] + (":x" if "<hex>" in word else "")
    return layout


def _download(driver: "Driver", request: "list[str]", take: "Callable[[list[str]], object]") -> "Steps[int]":
    from gpsbox.receivers.nemerix import ORBITS, code_of

    def match(fields: "list[str]") -> "list[str] | None":
        code = code_of(fields)
        return [code] + fields[1:] if code in ORBITS else None

    count = 0
    for _ in range(2):
        yield from driver.link.send(driver.packet("107", request))
        while count < _MOST:
            message = yield from driver.link.wait(by_fields(match), driver.link.timeout_ms(), False)
            if not message:
                break
            take(message)
            count += 1
        if count:
            return count
    yield from driver.report()  # it has none, or else it does not answer at all
    return 0


def _upload(driver: "Driver", messages: "Iterator[list[str]]") -> "Steps[Result]":
    """The receiver takes them only while it is stopped, and only a reset starts it again."""
    if driver.receiver.resting == STOPPED:
        return _send(driver, messages, False)
    driver.link.undo = driver.packet("111", ["HOT"])
    return always(_send(driver, messages, True), driver.reset("111", ["HOT"]))


def _send(driver: "Driver", messages: "Iterator[list[str]]", stop: bool) -> "Steps[Result]":
    if stop:
        yield from driver.send_unconfirmed("113", [])
    count = 0
    for message in messages:
        yield from driver.link.send(driver.packet(message[0], message[1:]))
        yield from driver.link.pause(_DIGEST_MS)
        count += 1
    return result(UNCONFIRMED, ("messages", count))


def _driver(link: "Link") -> "Steps[Driver]":
    """Not imported at the top, so that checking a file has its RAM."""
    yield None
    from gpsbox.receivers.nemerix import Driver

    yield None
    return Driver(link, "nemerix")


def save(link: "Link") -> "Steps[Result]":
    """The old file is replaced only by a new one that has something in it."""
    path = card_root(link) + _FILE
    driver = yield from _driver(link)
    try:
        with open(path + ".new", "w") as file:
            count = yield from _download(
                driver, ["ALL", "1"], lambda message: file.write(",".join(message) + "\n")
            )
        if count:
            os.rename(path + ".new", path)
    except OSError as error:
        driver.receiver.card.failed(error)
        raise
    if not count:
        os.remove(path + ".new")
        raise ValueError("the receiver has no almanac or ephemeris yet")
    return result(DONE, ("messages", count), ("file", path))


def load(link: "Link") -> "Steps[Result]":
    """Nothing is sent unless the whole file is good. The receiver's copy is then read back."""
    path = card_root(link) + _FILE
    missing = yield from subjob(_digests(path))
    count = len(missing)
    if not count:
        raise ValueError(path + " is empty")
    driver = yield from _driver(link)
    yield from _upload(driver, _messages(path, missing))
    yield from _download(driver, ["ALL", "1"], lambda message: missing.discard(_digest(message)))
    return result(UNCONFIRMED if missing else DONE, ("messages", count), ("confirmed", count - len(missing)))


def _digests(path: str) -> "Steps[set[int]]":
    """Checks each line of the file."""
    from gpsbox.receivers.arguments import check

    yield None
    found = set()
    with open(path, "rb") as file:
        for number in range(1, _MOST + 2):
            line = file.readline(_LONGEST_LINE)
            if not line:
                break
            try:
                if number > _MOST or max(line) > ord("~"):
                    raise ValueError("this is not a file of orbits")
                message = _message(line)
                if message and not (message[0].startswith("30") and message[1:]):
                    raise ValueError("this is not a message from 300 to 304")
                if message and check("nemerix", message[0], message[1:])[1] != message[1:]:
                    raise ValueError("this is not a message as the receiver sends it")
            except ValueError as error:
                raise ValueError("%s, line %d: %s" % (path, number, error))
            if message:
                found.add(_digest(message))
            yield None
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
