import struct
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox_tools.cli import main
from gpsbox_tools.errors import UserError
from gpsbox_tools.flash import payload, uf2
from host_tests.emulator.flash import read_files
from host_tests.install.images import ABSOLUTE, BOARDS, stock_image

ARCHES = {
    "pico": ("armv6m", 4),
    "pico_w": ("armv6m", 4),
    "pico_ethernet": ("armv6m", 4),
    "pico2": ("rv32imc", 11),
    "pico2_w": ("armv7emsp", 7),
}


def flash(tmp_path, stock, output="out.uf2"):
    (tmp_path / "stock.uf2").write_bytes(stock)
    return main(["flash", "--uf2", str(tmp_path / "stock.uf2"), "-o", str(tmp_path / output)])


@pytest.mark.parametrize("board", BOARDS)
def test_the_file_has_the_stock_image_and_the_box(tmp_path, capsys, board):
    _, family, start, size = BOARDS[board]
    stock = stock_image(board)
    assert flash(tmp_path, stock) == 0
    assert "replaces the board's file system" in capsys.readouterr().err
    image = (tmp_path / "out.uf2").read_bytes()
    if "pico2" in board:
        assert struct.unpack_from("<I", image, 28) == (ABSOLUTE,)
        assert image[:512] == stock[:512]
        image, stock = image[512:], stock[512:]
    pages = {}
    for number, block in enumerate(struct.iter_unpack("<12x5I256s224x", image)):
        assert block[1:5] == (256, number, len(image) // 512, family)
        assert block[0] % 4096 == number % 16 * 256
        pages[block[0]] = block[5]
    assert all(pages[address] == page for address, page in struct.iter_unpack("<12xI16x256s224x", stock))
    assert max(pages) == start + size * 4096 - 256
    files = read_files(b"".join(pages[address] for address in range(start, start + size * 4096, 256)))
    assert files.pop("main.py") == payload.MAIN
    compiled = payload.compile_all(payload.sources("rp2"), ARCHES[board][0], board=board)
    assert not any("ports/esp32" in name or "desktop/" in name for name in compiled)
    assert {code[2] >> 2 for name, code in compiled.items() if name.endswith(".mpy")} == {0, ARCHES[board][1]}
    assert {f"/{name}": data for name, data in files.items()} == payload.installed(compiled, ARCHES[board][0])


@pytest.mark.parametrize(
    ("stock", "output", "message"),
    [
        (b"", "out.uf2", "not a whole MicroPython UF2"),
        (stock_image("pico")[:-512], "out.uf2", "not a whole MicroPython UF2"),
        (
            stock_image("pico").replace(b"MicroPython", b"OtherPython"),
            "out.uf2",
            "not a whole MicroPython UF2",
        ),
        (stock_image("pico", "1.24.1"), "out.uf2", "MicroPython 1.24.1, and gpsbox needs 1.25"),
        (stock_image("pico"), "stock.uf2", "the stock image itself"),
    ],
    ids=["empty", "cut", "other", "old", "same"],
)
def test_a_wrong_image_is_refused(tmp_path, capsys, stock, output, message):
    assert flash(tmp_path, stock, output) == 1
    assert message in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [stock]


def test_uf2_needs_an_output(capsys):
    assert main(["flash", "--uf2", "stock.uf2"]) == 1
    assert "go together" in capsys.readouterr().err


@given(st.dictionaries(st.integers(0, 170), st.integers(0, 255), min_size=1, max_size=3))
def test_a_damaged_image_is_refused_or_gives_whole_blocks(changes):
    stock = bytearray(stock_image("pico_w"))
    for at, byte in changes.items():
        stock[at] = byte
    with suppress(UserError):
        assert len(uf2.Image(bytes(stock), "stock").with_files({"/main.py": b"1"})) % (16 * 512) == 0
