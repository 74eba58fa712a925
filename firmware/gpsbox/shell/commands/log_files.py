"""The commands about the card's logs. A log is named by its number, never by a path."""

import os

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.shell.render import fields, pad
from gpsbox.shell.status.log import card_entry, free_bytes, logger_entry, no_logger, room_text, size_text
from gpsbox.storage import numbering

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item

_PIECE = const(512)
_COUNTED = const(262144)  # bytes that `info` counts rows in; the rest is estimated
_ROW = const(90)  # bytes that a fix usually takes
_ROW_AND_POINT = const(260)
_SEGMENT = const(10)  # its column
_COUNTS = const("state path points waiting lost poor marks odometer_m")
_KINDS = (("", ".csv"), ("/raw", ".nmea"))


def _folder(box: "Box") -> str:
    if free_bytes(box.card) is None:
        raise ValueError("%(summary)s: %(advice)s" % card_entry(box.card))
    return (box.card.root or "") + "/logs"


def _synced(box: "Box") -> "Steps[None]":
    """Wait until the fixes that are not held are on the card, and the logger rests."""
    if box.logger:
        yield from box.logger.writer.hurry()


def _walk(box: "Box", first: int = 0) -> "Iterator[tuple[str, int]]":
    """The path and size of each log, raw ones last."""
    for inner, suffix in _KINDS:
        top = _folder(box) + inner
        for name in sorted([name for name in numbering.names(top) if len(name) == 6 and name.isdigit()]):
            if int(name) + 100 > first:
                for file, size in sorted(numbering.sizes(top + "/" + name)):
                    if file.endswith(suffix) and numbering.number_of(file) >= first:
                        yield "%s/%s/%s" % (top, name, file), size


def _find(box: "Box", text: str) -> "Steps[str]":
    """The named log's path. Run it as a subjob: FAT needs most of a Pico's stack."""
    yield from _synced(box)
    stem, _, kind = text.partition(".")
    digits, suffix = stem.partition("_")[0], "." + (kind.lower() or "csv")
    if suffix not in (".csv", ".gpx", ".nmea") or not (stem == "last" or _is_number(digits)):
        raise ValueError("name a log by its number, as in 12, 12.gpx, 3.nmea or last; see log list")
    top = _folder(box) + ("/raw" if suffix == ".nmea" else "")
    number = numbering.latest(top, suffix)[0] if stem == "last" else int(digits)
    top = numbering.subfolder(top, number)
    for name in numbering.names(top):
        if (
            numbering.number_of(name) == number
            and name.endswith(suffix)
            and ("_" not in stem or name == stem + suffix)
        ):
            return top + "/" + name
    raise ValueError("there is no log %s; see log list" % text[:48])


def _is_number(text: str) -> bool:
    return 0 < len(text) < 7 and not text.strip("0123456789")


def _list(box: "Box", args: "list[str]") -> "Steps[None]":
    if args and not _is_number(args[0]):
        raise ValueError("usage: log list [FROM], where FROM is a log's number")
    yield from _synced(box)
    count = 0
    for path, size in _walk(box, int(args[0]) if args else 0):
        name = path.rpartition("/")[2]
        count += 1
        yield (
            {"number": numbering.number_of(name), "name": name, "bytes": size},
            pad(name, 54) + size_text(size),
        )
    if not count:
        yield "There are no logs."


def _get(box: "Box", args: "list[str]") -> "Steps[None]":
    path = yield from subjob(_find(box, args[0]))
    left, rest, tail = numbering.size_of(path), b"", b""
    writer = box.logger.writer if box.logger else None
    if writer and writer.gpx and writer.gpx.file and path == (writer.path or "")[:-4] + ".gpx":
        from gpsbox.track.gpx import TAIL

        left, tail = writer.gpx.end, TAIL  # the tags will have moved on
    file = open(path, "rb")
    try:
        while left >= 0:
            piece = file.read(min(left, _PIECE))
            left -= len(piece) or left + 1
            lines = (rest + (piece or tail + b"\n")).split(b"\n")
            rest = lines.pop() if len(lines[-1]) < _PIECE else b""
            for line in lines:
                if line.strip():
                    text = _printable(line.rstrip())
                    yield {"message": text}, iter([text])  # not wrapped
    finally:
        box.card.discard(file)


def _printable(line: bytes) -> str:
    try:
        if min(line) >= 32:
            return line.decode()
    except UnicodeError:
        pass
    return "".join([chr(byte) if 32 <= byte < 127 else "?" for byte in line])


def _info(box: "Box", args: "list[str]") -> "Item | Steps[None]":
    if args:
        return _describe(box, args[0])
    if not box.logger:
        raise no_logger(box)
    entry = logger_entry(box.logger)
    return fields(*[(key, entry[key]) for key in _COUNTS.split()])


def _describe(box: "Box", log: str) -> "Steps[None]":
    if log.lower().endswith(".nmea"):  # they have numbers of their own
        raise ValueError("log info is for tracks; log list has the size of a raw log")
    path = yield from subjob(_find(box, log.partition(".")[0]))
    size, lines = numbering.size_of(path), 0
    file = open(path, "rb")
    try:
        first = file.read(_PIECE).split(b"\n")[1:-1][:1]
        file.seek(max(0, size - 2 * _PIECE))
        last = [line for line in file.read(2 * _PIECE).split(b"\n")[1:-1] if line.strip()][-1:]
        file.seek(0)
        for _ in range(0, min(size, _COUNTED), 2 * _PIECE):
            lines += file.read(2 * _PIECE).count(b"\n")
            yield None
    finally:
        box.card.discard(file)
    ends = [line for line in first + last if line] or [b","]
    rows = [_printable(line).split(",") + [""] * _SEGMENT for line in ends]
    yield fields(
        ("name", path.rpartition("/")[2]),
        ("bytes", size),
        ("points", max(0, lines * max(size, _COUNTED) // _COUNTED - 1)),
        ("estimated", size > _COUNTED),
        ("first", " ".join(rows[0][:2]).strip() or None),
        ("last", " ".join(rows[-1][:2]).strip() or None),
        ("segments", int(rows[-1][_SEGMENT]) if _is_number(rows[-1][_SEGMENT]) else None),
    )


def _delete(box: "Box", args: "list[str]") -> "Steps[None]":
    if args[1:] not in ([], ["--yes"]) or args == ["all"]:
        raise ValueError("usage: log delete LOG, or log delete all --yes")
    yield from _synced(box)  # an older log is open too, while it is mended
    everything = args[0] == "all"
    only = "" if everything else (yield from subjob(_find(box, args[0])))
    for path, _ in _walk(box) if everything else [(only, 0)]:
        if _let_go(box, path):
            for doomed in [path[:-4] + ".gpx", path] if path.endswith(".csv") else [path]:
                if numbering.size_of(doomed) >= 0:
                    os.remove(doomed)
            yield {"deleted": path.rpartition("/")[2]}, "Deleted " + path.rpartition("/")[2]
        elif everything:
            yield {"kept": path.rpartition("/")[2]}, "Kept the log that is being written."
        else:
            raise ValueError("that log is being written: log stop first")


def _let_go(box: "Box", path: str) -> bool:
    """Have the logger close a file that it has done with. Return False if it is still in use."""
    logger = box.logger
    if not logger:
        return True
    writer, raw = logger.writer, logger.raw
    is_track = writer.resumable and path[:-4] == (writer.path or "")[:-4]
    is_raw = raw is not None and path == raw.path
    if logger.logging and (is_track or is_raw):
        return False
    if is_track:
        writer.close_files()
        writer.resumable = False
    if raw and is_raw:
        raw.forget()
    return True


def _free(box: "Box", args: "list[str]") -> "Item":
    _folder(box)
    free = free_bytes(box.card) or 0
    points = 0 if box.card.full else free // (_ROW_AND_POINT if box.settings.log_gpx else _ROW)
    return {"free_bytes": free, "points": points}, room_text(free, points)


COMMANDS: "dict[str, Handler]" = {
    "log list": _list,
    "log info": _info,
    "log free": _free,
    "log get": _get,
    "log delete": _delete,
}
