"""`rx send`: a raw sentence, guarded like the command that a receiver might take it for."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.receivers.link import DONE, UNCONFIRMED, call, result, sentence
from gpsbox.receivers.needs import confirmation
from gpsbox.receivers.numbers import is_digits

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps

_LONGEST_BODY = const(249)  # a MediaTek takes 255 bytes in all
_MOST_REPLIES = const(8)


def send(link: "Link", args: "list[str]") -> "Steps[Result]":
    """The guards go by the sentence and not by the receiver, which may have been taken for another."""
    body = _body(" ".join(args))
    dialect, name, fields = _parse(body)
    if dialect:
        name, flaw = yield from call("raw.examine", dialect, name, fields)
        yield from call(dialect + ".rules.forbid", name, fields)
        if flaw and name == "390":
            raise ValueError(flaw)  # a module has too few writes to spend one on a guess
        if flaw == "" and dialect == link.receiver.dialect:
            answer: Result = yield from call("orders.do", [name] + fields)
            return answer
        if name == "LOGGET":
            raise ValueError("an old log would pass for live fixes; use rx logs")
        if flaw:
            confirmation(link, flaw + ". Sent as it is, it may do anything")
        elif flaw == "":
            confirmation(link, (yield from call(dialect + ".rules.danger", name, fields)))
        if flaw is not None:
            link.receiver.stale = True  # its datum, for one, may be another now
    return (yield from _send_raw(link, "$" + body if dialect == "itrax" else sentence(body), dialect, name))


def examine(link: "Link", dialect: str, name: str, fields: "list[str]") -> "Steps[tuple[str, str | None]]":
    """The known command that a receiver might take this for, and what is wrong with it.

    That is None for an unknown one, and "" for a good one, whose fields are then put as they are sent.
    """
    table = load("gpsbox.receivers.%s.commands" % dialect)
    yield
    from gpsbox.receivers.arguments import check

    loose = "".join(
        [char for char in name + "".join(fields) * (not name) if char.isalpha() or char.isdigit()]
    )
    if dialect != "itrax":
        loose = "".join([char for char in loose if char.isdigit()])
        loose = ("000" + loose.lstrip("0")[:3])[-3:] if loose else ""
    known = [line.split()[0] for line in table.COMMANDS if loose.upper().startswith(line.split()[0])]
    if not known:
        return name, None
    if name != known[0]:
        return known[0], "this looks like a misspelt " + known[0]
    try:
        fields[:] = check(table, name, fields)[1]
    except ValueError as error:
        return name, str(error)
    return name, ""


def _body(text: str) -> str:
    body, star, checksum = (text[1:] if text.startswith("$") else text).partition("*")
    if not body.strip() or len(body) > _LONGEST_BODY or "$" in body or min(body) < " " or max(body) > "~":
        raise ValueError("give one sentence, of at most %d plain ASCII characters" % _LONGEST_BODY)
    if star and checksum.upper() not in ("00", "XX", sentence(body)[-2:]):
        raise ValueError("the checksum should be %s; leave it out, and it is added" % sentence(body)[-2:])
    return body


def _parse(body: str) -> "tuple[str | None, str, list[str]]":
    """Dialect, command and fields, without the spaces that the manuals print."""
    fields = [field.strip() for field in body.split(",")]
    head = fields.pop(0).replace(" ", "").upper()
    if head in ("PFST", "CIRO"):
        return "itrax", fields[0].replace(" ", "").upper() if any(fields) else "PROBE", fields[1:]
    if head[:4] in ("PFST", "CIRO"):
        return "itrax", " " + head[4:], fields  # it lacks a comma, so it is no command's name
    if head.startswith("PMTK"):
        return "mtk", head[4:], fields
    if head.startswith("PNMRX") or (head[:1] == "P" and len(head) == 8 and is_digits(head[5:])):
        return "nemerix", head[5:], fields
    return None, "", fields


def _send_raw(link: "Link", text: str, dialect: "str | None", name: str) -> "Steps[Result]":
    """Nothing is known of it, so it is sent once, and what comes back is shown."""
    replies: list[str] = []

    def collect(fields: "list[str]") -> "bool | None":
        if fields[:2] not in (["PFST", "FOM"], ["PFST", "PPS"]) and len(replies) < _MOST_REPLIES:
            replies.append(",".join(fields))
        if dialect not in ("itrax", "mtk") or not name:
            return None
        return load("gpsbox.receivers.%s" % dialect).answer_of(name, fields) is not None or None

    yield from link.send(text)
    answered = yield from link.wait(collect, link.timeout_ms())
    return result(DONE if answered else UNCONFIRMED, ("sent", text), ("replies", replies or None))
