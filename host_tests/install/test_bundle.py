"""The bundle and the stripped source, as MicroPython's unix port runs them."""

import ast
import json

import pytest
from mpremote.transport import TransportExecError

from gpsbox import VERSION, tables
from gpsbox_tools.cli import main
from gpsbox_tools.flash import bundle, payload, short_texts
from gpsbox_tools.flash.mpy import MpyFile
from gpsbox_tools.flash.strip import strip
from host_tests.install.stand_in import PICO_W_BLOCKS, StandIn
from host_tests.interpreters import micropython
from host_tests.needs import ROOT

BUNDLE = "/lib/gpsbox/bundle.bin"
KEPT = frozenset({"rows"})


@pytest.fixture
def board():
    with StandIn() as board:
        board.put(payload.release("rp2", "armv6m", KEPT))
        yield board


def test_every_member_is_where_the_index_says(board):
    assert board.run("import gpsbox; print(gpsbox.VERSION)") == VERSION
    for path, data in payload.compile_all(payload.sources("rp2"), "armv6m", KEPT).items():
        if path.startswith("/lib/gpsbox/") and path != "/lib/gpsbox/__init__.mpy":
            member = path.removeprefix("/lib/gpsbox")
            board.run(f"buf = bytearray({len(data)}); open(gpsbox.__path__ + {member!r}, 'rb').readinto(buf)")
            assert board.eval("bytes(buf)") == data


@pytest.mark.parametrize("imports", ["boards, gpsbox", "gpsbox, boards"])
def test_the_boards_are_found_before_or_after_the_box(board, imports):
    assert board.run(f"import {imports}; print(boards.pinout('pico2_w').PINS['pin_led'])") == "LED"


def test_each_table_ends_where_its_file_does(board):
    board.run("import json; from gpsbox import tables")
    for path in (ROOT / "firmware/gpsbox/tables").glob("*.txt"):
        rows = board.run(f"print(json.dumps(list(tables.rows({path.stem!r}))))")
        assert json.loads(rows) == list(tables.rows(path.stem))


def test_the_page_ends_where_its_file_does(board):
    lines = board.run("from gpsbox import tables; print(sum(map(len, tables.lines('page.html'))))")
    assert int(lines) == (ROOT / "firmware/gpsbox/tables/page.html").stat().st_size + len("\n")


@pytest.mark.parametrize("text", [b"name\nlast", b"name\r\nlast\r\n"])
def test_a_table_ends_whatever_its_line_ends(board, text):
    reader = payload.compile_all(payload.sources("rp2"), "armv6m", KEPT)["/lib/gpsbox/tables/__init__.mpy"]
    members = {"/tables/__init__.mpy": reader, "/tables/a.txt": text, "/tables/b.txt": b"name\nother\n"}
    board.put({BUNDLE: bundle.pack(members)})
    assert board.run("from gpsbox import tables; print(list(tables.rows('a')))") == "[{'name': 'last'}]"


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("import gpsbox.nothing", "no module named 'gpsbox.nothing'"),
        ("from gpsbox import tables; tables.find('nothing', 'x')", "ENOENT"),
        ("import gpsbox; open(gpsbox.__path__ + '/box.mpy', 'wb')", r"OSError\(30"),
        ("import gpsbox; open(gpsbox.__path__ + '/box.mpy', 'r+b')", r"OSError\(30"),
    ],
)
def test_what_is_not_there_and_writing_are_refused(board, source, error):
    with pytest.raises(TransportExecError, match=error):
        board.run(source)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 1024 * 512],
        lambda data: data[:-1],
        lambda data: data[:99_999] + bytes([data[99_999] ^ 1]) + data[100_000:],
        lambda data: None,
    ],
    ids=["empty", "half", "a byte short", "a bit wrong", "missing"],
)
def test_a_damaged_bundle_says_what_to_do(board, damage):
    data = damage(payload.release("rp2", "armv6m", KEPT)[BUNDLE])
    board.fs_rmfile(BUNDLE)
    if data is not None:
        board.put({BUNDLE: data})
    with pytest.raises(TransportExecError, match=r"bundle\.bin is damaged or missing\. Run: gpsbox flash"):
        board.run("from gpsbox.box import main")


@pytest.mark.parametrize("earlier", [{}, {"/lib/gpsbox/__init__.py": b"1/0", "/lib/gpsbox/names.py": b"1/0"}])
def test_the_compiled_mip_package_takes_at_most_half_of_a_pico_w(tmp_path, earlier):
    assert main(["flash", "--mip", "pico_w", "-o", str(tmp_path)]) == 0
    with StandIn(blocks=PICO_W_BLOCKS) as board:
        board.put(earlier)
        board.mip_install(tmp_path / "package.json")
        assert board.used_blocks() <= PICO_W_BLOCKS // 2
        assert board.files()["/main.py"] == payload.MAIN
        assert board.run("import gpsbox.names, boards.pico_w; print(gpsbox.VERSION)") == VERSION


def test_a_mip_package_needs_a_folder_of_its_own(tmp_path, capsys):
    (tmp_path / "main.py").write_text("mine")
    for output in ([], ["-o", str(tmp_path)], ["-o", str(tmp_path / "main.py")]):
        assert main(["flash", "--mip", "pico_w", *output]) == 1
        assert ("is in use" if output else "go together") in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_stripped_source_does_the_same_without_compat():
    source = """
from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const, micropython, ptr8
if TYPE_CHECKING:
    from typing import Protocol as Base
else:
    Base = object
_AT = const(1)
class Reader(Base):
    if TYPE_CHECKING:
        size: int
@micropython.viper
def second(data: ptr8) -> int:
    return data[_AT]
try:
    pass
finally:
    if not MICROPYTHON:
        raise ValueError
print(second(b"ab"), "board" if MICROPYTHON else "desktop", 1 > 2 or not MICROPYTHON)
"""
    assert not any(word in strip(source) for word in ("compat", "typing", "desktop"))
    assert micropython(strip(source)) == micropython(source) == "98 board False\n"


def test_short_strings_stay_as_they_were_but_are_no_names(tmp_path):
    source = (
        'PAIR = ("one", ("twö", 3, 4.5, None, b"six"))\ndef f(): return "seven" "th", "8", {"ninth": 2**70}'
    )
    code = short_texts.unpadded(
        payload._compile("texts", ast.unparse(short_texts.padded(ast.parse(source))), "armv6m")
    )
    assert not {"seventh", "ninth"} & set(MpyFile(code).names)
    (tmp_path / "texts.mpy").write_bytes(code)
    shown = "print(PAIR, f())"
    imported = f"import sys; sys.path.append({str(tmp_path)!r}); from texts import *; {shown}"
    assert micropython(imported) == micropython(f"{source}\n{shown}")


def test_the_bundle_hides_none_of_a_users_modules(board):
    board.put({f"/lib/{name}.py": b"MINE = 1" for name in ("tables", "nmea", "m")})
    assert board.run("import gpsbox.tables, tables, nmea, m; print(tables.MINE + nmea.MINE + m.MINE)") == "3"


def test_a_name_that_is_looked_up_stays_imported():
    source = "from gpsbox.compat import const, words\nprint(const(3), len(words(2)))"
    assert micropython(strip(source)) == "3 2\n"
