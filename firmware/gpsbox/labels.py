"""The rare cells of a row (name, lost and frame), in the CSV and in the GPX. Users' text must stay text."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from array import array
    from typing import BinaryIO

    from gpsbox.track.gpx import GpxWriter

_WAYPOINT_ROOM = const(4096)  # left blank before the track, where GPX wants waypoints
_SECTOR = const(512)
_LOST = const(11)  # columns
_NAME = const(14)
MAX_NAME = const(48)  # bytes of UTF-8
_FORMULA_STARTS = const(b"=+-@'")  # the apostrophe is the guard itself, so it is guarded too


def plain(name: bytes) -> bytes:
    """One line of at most MAX_NAME bytes that XML can hold."""
    try:
        text = name.decode()
    except UnicodeError:
        text = "".join([chr(byte) if byte < 128 else "?" for byte in name])
    result = b""
    for char in text.strip():
        code = ord(char)
        if code < 32 or 127 <= code < 160 or code in (0x2028, 0x2029):
            char = " "
        elif 0xD800 <= code < 0xE000 or code in (0xFFFE, 0xFFFF) or code > 0x10FFFF:
            char = "?"
        elif char == ";":  # a spreadsheet that splits there would start a new cell, quoted or not
            char = ","
        if len(result) + len(char.encode()) > MAX_NAME:
            break
        result += char.encode()
    return result.strip()


def name_cell(name: bytes) -> bytes:
    name = plain(name)
    if name and name[:1] in _FORMULA_STARTS:
        name = b"'" + name
    return b'"' + name.replace(b'"', b'""') + b'"' if b"," in name or b'"' in name else name


def name_of(cell: bytes) -> bytes:
    """The name in a cell as it stands in the file."""
    if cell[:1] == b'"':
        cell = cell[1:-1].replace(b'""', b'"')
    return cell[1:] if cell[:1] == b"'" else cell


def frame_cell(datum: "str | None") -> bytes:
    if not datum:
        return b""
    words = "".join([char if char < "{" and (char.isalpha() or char.isdigit()) else " " for char in datum])
    return " ".join(words.split())[:24].strip().encode() or b"unknown"


def xml(name: bytes) -> bytes:
    return plain(name).replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")


def elements(name: bytes, lost: int) -> bytes:
    """What goes between a point's two halves."""
    text = b"<name>" + xml(name) + b"</name>" if name else b""
    return text + ("<cmt>fixes lost before this one: %d</cmt>" % lost).encode() if lost else text


def waypoint(text: bytearray, cells: "array[int]", name: bytes) -> bytes:
    """Of a row that has been split."""
    from gpsbox.track.gpx import PLACE, expand  # not at the top: a box may write no GPX

    buf = bytearray(_SECTOR)
    end = expand(buf, 0, PLACE.replace(b"trkpt", b"wpt"), text, cells)
    return bytes(buf[:end]) + elements(name, 0) + b"</wpt>\n"


def add_to_gpx(gpx: "GpxWriter", end: int) -> None:
    """Label the track point of the row in hand, and place its waypoint if it is one."""
    text, cells = gpx.text, gpx.cells
    lost = bytes(text[cells[_LOST] : cells[_LOST + 1] - 1])
    name = name_of(bytes(text[cells[_NAME] : end]).rpartition(b",")[0])
    # Flash would copy the whole file for a change at its start.
    if name and gpx.file and not gpx.writer.card.in_flash:
        _place(gpx.file, waypoint(text, cells, name))
    count = int(lost.decode()) if lost.isdigit() and len(lost) < 11 else 0
    gpx.writer.out.add(elements(name, count))


def _place(file: "BinaryIO", text: bytes) -> None:
    """Within one sector, so that no power cut tears it; and once, since mending may come by again."""
    place = -1
    for start in range(0, _WAYPOINT_ROOM, _SECTOR):
        file.seek(start)
        sector = file.read(_SECTOR)
        used = len(sector.rstrip())
        if text in sector:
            return
        if b"<trk" in sector:  # someone has taken the blanks out
            break
        if used or place < 0:
            free = start + used + 1 if used else start
            place = free if used + len(text) + 1 < len(sector) else -1
    if place >= 0:
        file.seek(place)
        file.write(text)
