"""`rx do`: one command, checked and guarded before anything is sent."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import call
from gpsbox.receivers.needs import confirmation, driven

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.needs import Row


def do(link: "Link", args: "list[str]") -> "Steps[Result]":
    driven(link, "take commands")
    if not args:
        raise ValueError("name a command; see rx help")
    name, row, fields = yield from call("orders.read", args)
    confirmation(link, (yield from call("/rules.danger", name, fields)))
    note = (yield from call("/rules.make_room", name, fields)) if fields else None
    work = call("/run.run", row, fields)
    setter, at = link.part().DATUM_AT
    answer: Result = (
        yield from call("datums.changing", int(fields[at]), work) if name == setter and fields else work
    )
    if note:
        answer["note"] = note
    return answer


def read(link: "Link", args: "list[str]") -> "Steps[tuple[str, Row, list[str]]]":
    name = link.part("commands").canonical(args[0])
    yield from call("/rules.forbid", name, args[1:])
    row, fields = yield from call("arguments.checked", name, args[1:])
    return name, row, fields
