"""`rx do`, `rx send` and the setting rx_send: one command, checked and guarded before anything is sent."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import (
    DONE,
    UNCONFIRMED,
    as_line,
    by_fields,
    is_digits,
    is_hex,
    result,
    sentence,
)

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Handler, Link, Result
    from gpsbox.tables import Row

_LONGEST_BODY = const(249)  # a MediaTek takes 255 bytes in all
_MOST_REPLIES = const(8)
_DATA_MS = const(100)
_MOST_RESTARTS = const(3)  # one may be a brown-out, and no doing of the command's
_HOW_TO_CONFIRM = ". To go ahead, add --confirm"


def _do(link: "Link", args: "list[str]") -> "Steps[Result]":
    dialect = link.receiver.dialect
    if not dialect or dialect == "nmea":
        yield from link.driver("take commands")  # which says why not
    if not args:
        raise ValueError("name a command; see rx help")
    row, fields, danger = yield from subjob(checked(str(dialect), args[0], args[1:]))
    link.need_confirm(danger)
    driver = yield from link.driver("take commands")
    name, traits = row["name"], row["traits"].split()
    if "vet" in traits:
        link.need_confirm((yield from subjob(driver.vet(name, fields))))
    note = (yield from subjob(driver.make_room(name, fields))) if fields and "output" in traits else None
    work = subjob(driver.run(row, fields))
    setter, at = driver.datum_at
    if name == setter and fields:
        from gpsbox.receivers import datums

        yield None
        work = datums.change(driver, int(fields[at]), work)
    answer = yield from work
    if note:
        answer["note"] = note
    return answer


def checked(dialect: str, name: str, args: "list[str]") -> "Steps[tuple[Row, list[str], str | None]]":
    """A command's row, its fields as they are sent, and why it needs --confirm. Raises ValueError."""
    yield None
    from gpsbox.receivers import arguments

    yield None
    name = arguments.canonical(dialect, name)
    refusal = arguments.guard(dialect, name, args, "refuse")
    if refusal:
        raise ValueError(refusal)
    row, fields = arguments.check(dialect, name, args)
    yield None
    return row, fields, arguments.guard(dialect, name, fields, "confirm")


def _send(link: "Link", args: "list[str]") -> "Steps[Result]":
    return (yield from send_raw(link, " ".join(args)))


def send_unasked(link: "Link", command: str) -> "Steps[None]":
    """For the setting rx_send: never confirmed, and never so that it sets off the next set-up for ever."""
    receiver, job = link.receiver, link.job
    if receiver.restarts_by.get(command, 0) >= _MOST_RESTARTS:
        raise ValueError("it restarts the receiver, so it cannot follow every restart")
    if receiver.is_stale():
        return  # another set-up follows at once
    texts = link.settings.texts.copy()
    confirm, job.confirm = job.confirm, False  # the set-up may be part of a command that had --confirm
    reset, link.reset = link.reset, False
    try:
        yield from subjob(_send(link, command.split()))
    except ValueError as error:
        raise ValueError(str(error).replace(_HOW_TO_CONFIRM, ". What needs --confirm is never sent unasked"))
    finally:
        restarts = receiver.restarts_by.pop(command, 0)
        if receiver.mark_current() or link.reset:
            receiver.restarts_by[command] = _MOST_RESTARTS if link.reset else restarts + 1
            receiver.mark_stale()
        elif texts != link.settings.texts:
            receiver.mark_stale()
        job.confirm, link.reset = confirm, reset
        link.expected = None


def send_raw(link: "Link", text: str) -> "Steps[Result]":
    """Send a sentence, or a binary frame in hex."""
    return _send_frame(link, text) if _is_frame(text) else _send_sentence(link, text)


def _is_frame(text: str) -> bool:
    """No receiver's sentence starts with a digit, or with two that are hexadecimal."""
    start = text.strip()[:2]
    return is_digits(start[:1]) or (len(start) == 2 and is_hex(start))


def _send_frame(link: "Link", text: str) -> "Steps[Result]":
    yield None
    from gpsbox.receivers import frames

    return (yield from frames.send(link, text))


def _send_sentence(link: "Link", text: str) -> "Steps[Result]":
    """The guards go by the sentence and not by the receiver, which may have been taken for another."""
    body = _body(text)
    dialect, name, fields = _parse(body)
    row = (yield from subjob(_resembled(dialect, name, fields))) if dialect else None
    if dialect and row:
        flaw = yield from subjob(_flaw(dialect["name"], row, name, fields))
        name = row["name"]
        if not flaw and dialect["name"] == link.receiver.dialect:
            return (yield from _do(link, [name] + fields))
        yield from subjob(_guard_raw(link, dialect["name"], row, fields, flaw))
        if link.job.args is not None:  # in a set-up, that would start the next
            link.receiver.mark_stale()  # its datum, for one, may be another now
    has_checksum = not dialect or dialect["name"] != "itrax"
    return (yield from _send_unknown(link, sentence(body) if has_checksum else "$" + body, dialect, name))


def _body(text: str) -> str:
    body, star, checksum = (text[1:] if text.startswith("$") else text).partition("*")
    if not body.strip() or len(body) > _LONGEST_BODY or "$" in body or min(body) < " " or max(body) > "~":
        raise ValueError("give one sentence, of at most %d plain ASCII characters" % _LONGEST_BODY)
    if star and checksum.upper() not in ("00", "XX", sentence(body)[-2:]):
        raise ValueError("the checksum should be %s; leave it out, and it is added" % sentence(body)[-2:])
    return body


def _parse(body: str) -> "tuple[Row | None, str, list[str]]":
    """Dialect, command and fields, without the spaces that the manuals print."""
    fields = [field.strip() for field in body.split(",")]
    head = fields.pop(0).replace(" ", "").upper()
    known = [(prefix, row) for row in tables.rows("dialects") for prefix in row["prefixes"].split()]
    for prefix, dialect in sorted(known, key=lambda pair: "?" in pair[0]):
        rest = head[len(prefix) :]
        numbered = len(rest) == 3 and is_digits(rest)
        if not head.startswith(prefix.rstrip("?") if numbered else prefix):
            continue
        if dialect["naming"] == "number":
            return dialect, rest, fields
        if rest:
            return dialect, " " + rest, fields  # it lacks a comma, so it is no command's name
        return dialect, fields[0].replace(" ", "").upper() if any(fields) else "PROBE", fields[1:]
    return None, "", fields


def _readings(dialect: "Row", text: str) -> "list[str]":
    """What a lax receiver might make of a command's name, the likeliest first."""
    word = "".join([char for char in text if char.isalpha() or char.isdigit()])
    if dialect["naming"] == "word":
        return [word, word.lstrip("0")]
    from gpsbox.receivers.arguments import digits_in_a_name

    digits, width = "".join([char for char in text if char.isdigit()]), digits_in_a_name(dialect)
    number = ("0" * width + digits.lstrip("0")[:width])[-width:] if digits else ""
    return [word, number] if word[:1].isalpha() else [number, word]


def _resembled(dialect: "Row", name: str, fields: "list[str]") -> "Steps[Row | None]":
    """The known command that a receiver might take this for."""
    known = None
    for reading in _readings(dialect, (name or "".join(fields)).upper()):
        for row in tables.rows(dialect["name"] + "_commands"):
            if not known and reading.startswith(row["name"]) and row["traits"] != "unasked":
                known = row
            yield None
        if known:
            break
    return known


def _flaw(dialect: str, row: "Row", name: str, fields: "list[str]") -> "Steps[str | None]":
    """What is wrong with a raw command. Raises ValueError if it must never be sent."""
    yield None
    from gpsbox.receivers import arguments

    yield None
    refusal = arguments.guard(dialect, row["name"], fields, "refuse")
    if refusal:
        raise ValueError(refusal)
    yield None
    if name != row["name"]:
        return "this looks like a misspelt " + row["name"]
    try:
        arguments.check(dialect, name, fields)
    except ValueError as error:
        return str(error)
    return None


def _guard_raw(
    link: "Link", dialect: str, row: "Row", fields: "list[str]", flaw: "str | None"
) -> "Steps[None]":
    traits = row["traits"].split()
    if "replay" in traits:
        raise ValueError("an old log would pass for live fixes; use rx logs")
    if flaw and "exact" in traits:
        raise ValueError(flaw)
    if flaw:
        link.need_confirm(flaw + ". Sent as it is, it may do anything")
        return
    _, fields, danger = yield from subjob(checked(dialect, row["name"], fields))
    link.need_confirm(danger)
    if "vet" in traits:
        driver = yield from link.driver("", dialect)
        link.need_confirm((yield from driver.vet(row["name"], fields)))


def _send_unknown(link: "Link", text: str, dialect: "Row | None", name: str) -> "Steps[Result]":
    """Nothing is known of it, so it is sent once, and what comes back is shown."""
    attached = dialect and name and dialect["name"] == link.receiver.dialect
    driver = (yield from link.driver("")) if attached else None
    replies: list[str] = []

    def collect(fields: "list[str]") -> "list[str] | None":
        if fields[:2] not in (["PFST", "FOM"], ["PFST", "PPS"]) and len(replies) < _MOST_REPLIES:
            replies.append(",".join(fields))
        answer = driver.answer_of(name, fields) if driver else None
        if driver and answer is None and fields[:3] == ["PMTK001", name, "3"]:
            return fields[3:] or None  # a newer MediaTek answers some queries in the acknowledgement
        return answer

    yield from link.send(as_line(text))
    answer = yield from link.wait(by_fields(collect), link.timeout_ms())
    if answer == []:  # an Airoha's data follows its acknowledgement
        yield from link.wait(by_fields(collect), link.line_ms(_LONGEST_BODY) + _DATA_MS)
    report = result(UNCONFIRMED if answer is None else DONE, ("sent", text), ("replies", replies or None))
    if answer:
        report["values"] = answer
    return report


REQUESTS: "dict[str, Handler]" = {"do": _do, "send": _send}
