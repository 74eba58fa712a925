"""`rx do` and `rx send`: one command, checked and guarded before anything is sent."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.receivers import arguments
from gpsbox.receivers.link import DONE, FOR_SETTINGS, UNCONFIRMED, apart, result, sentence
from gpsbox.receivers.needs import confirmation, driven
from gpsbox.receivers.numbers import is_digits

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps

_LONGEST_BODY = const(249)  # a MediaTek takes 255 bytes in all
_MOST_REPLIES = const(8)


def do(link: "Link", args: "list[str]") -> "Steps[Result]":
    driven(link, "take commands")
    if not args:
        raise ValueError("name a command; see rx help")
    table, rules = link.part("commands"), link.part("rules")
    name = table.canonical(args[0])
    rules.forbid(name, args[1:])
    row, fields = arguments.check(table, name, args[1:])
    confirmation(link, (yield from rules.danger(link, name, fields)))
    note = None
    if fields and name in rules.CHANGE_OUTPUT:
        yield from link.fetch(FOR_SETTINGS)
        note = yield from apart(rules.make_room(link, name, fields))
    answer: Result = yield from apart(link.part("run").run(link, row, fields))
    if note:
        answer["note"] = note
    return answer


def send(link: "Link", args: "list[str]") -> "Steps[Result]":
    """The guards go by the sentence and not by the receiver, which may have been taken for another."""
    body = _body(" ".join(args))
    dialect, name, fields = _parse(body)
    if dialect:
        table = load("gpsbox.receivers.%s.commands" % dialect)
        rules = load("gpsbox.receivers.%s.rules" % dialect)
        rules.forbid(name, fields)
        if any(arguments.name_of(row) == name for row in table.COMMANDS):
            try:
                fields = arguments.check(table, name, fields)[1]
            except ValueError as error:
                if name == "390":
                    raise  # a module has too few writes to spend one on a guess
                confirmation(link, "%s. Sent as it is, it may do anything" % error)
            else:
                if dialect == link.receiver.dialect:
                    return (yield from do(link, [name] + fields))
                confirmation(link, (yield from rules.danger(link, name, fields)))
            if dialect == "itrax" and name == "LOGGET":
                raise ValueError("an old log would pass for live fixes; use rx logs")
            link.receiver.stale = True  # its datum, for one, may be another now
    return (yield from _send_raw(link, "$" + body if dialect == "itrax" else sentence(body), dialect, name))


def _body(text: str) -> str:
    body, star, checksum = (text[1:] if text.startswith("$") else text).partition("*")
    if not body.strip() or len(body) > _LONGEST_BODY or "$" in body or min(body) < " " or max(body) > "~":
        raise ValueError("give one sentence, of at most %d plain ASCII characters" % _LONGEST_BODY)
    if star and checksum.upper() not in ("00", "XX", sentence(body)[-2:]):
        raise ValueError("the checksum should be %s; leave it out, and it is added" % sentence(body)[-2:])
    return body


def _parse(body: str) -> "tuple[str | None, str, list[str]]":
    """Dialect, command and fields, read as loosely as any receiver might."""
    fields = [field.strip() for field in body.split(",")]
    head = fields.pop(0).replace(" ", "").upper()
    if head in ("PFST", "CIRO"):
        return "itrax", fields[0].replace(" ", "").upper() if any(fields) else "PROBE", fields[1:]
    if head.startswith("PMTK"):
        return "mtk", _code(head[4:]), fields
    if head.startswith("PNMRX") or (head[:1] == "P" and len(head) == 8 and is_digits(head[5:])):
        return "nemerix", _code(head[5:]), fields
    return None, "", fields


def _code(text: str) -> str:
    digits = "".join([char for char in text if is_digits(char)]).lstrip("0")[:3]
    return "0" * (3 - len(digits)) + digits


def _send_raw(link: "Link", text: str, dialect: "str | None", name: str) -> "Steps[Result]":
    """Nothing is known of it, so it is sent once, and what comes back is shown."""
    replies: list[str] = []

    def collect(fields: "list[str]") -> "bool | None":
        if fields[:2] not in (["PFST", "FOM"], ["PFST", "PPS"]) and len(replies) < _MOST_REPLIES:
            replies.append(",".join(fields))
        if dialect not in ("itrax", "mtk"):
            return None
        return load("gpsbox.receivers.%s" % dialect).answer_of(name, fields) is not None or None

    yield from link.send(text)
    answered = yield from link.wait(collect, link.timeout_ms())
    return result(DONE if answered else UNCONFIRMED, ("sent", text), ("replies", replies or None))


WORDS = {"do": do, "send": send}
