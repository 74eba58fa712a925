"""`gpsbox flash` against MicroPython's unix port, which plays any board. See also test_pico.py."""

import os
import sys
from contextlib import nullcontext
from unittest.mock import Mock

import pytest
from mpremote.transport import TransportExecError

from gpsbox_tools import flash
from gpsbox_tools.cli import main
from gpsbox_tools.flash import board as boards
from gpsbox_tools.flash import payload
from host_tests.install.lists import SEPARATE_DRIVERS, listed
from host_tests.install.stand_in import PICO, PICO_W_BLOCKS, StandIn
from host_tests.needs import ROOT


@pytest.fixture
def plug_in(monkeypatch):
    plugged = []

    def plug(platform="rp2", blocks=352, **implementation):
        plugged.append(StandIn(platform, PICO | implementation, blocks))
        monkeypatch.setattr(boards, "SerialTransport", lambda device: plugged[-1])
        return plugged[-1]

    monkeypatch.setattr(flash, "reconnect", lambda port: nullcontext(Mock(run=lambda command: [])))
    monkeypatch.setattr(flash, "_SETTLE_S", 0)
    yield plug
    for board in plugged:
        board.process.communicate()


def install(*options):
    return main(["flash", "--port", "stand-in", *options])


def release(port="rp2", arch="armv6m"):
    return payload.release(port, arch) | {"/main.py": payload.MAIN}


@pytest.mark.parametrize(
    ("port", "description", "mpy", "arch"),
    [
        ("rp2", "Raspberry Pi Pico 2 W with RP2350", 0x1F06, "armv7emsp"),
        ("esp32", "Generic ESP32 module with ESP32", 0x2B06, "xtensawin"),
        ("esp32", "ESP32C3 module with ESP32-C3", 0x12F06, "rv32imc"),
    ],
)
def test_each_board_gets_its_own_port_and_code(plug_in, port, description, mpy, arch):
    board = plug_in(port, _machine=description, _mpy=mpy)
    assert install() == 0
    assert board.files() == release(port, arch)
    assert "machine.reset()" in board.exec_raw_no_follow.call_args.args[0]


def test_only_a_board_with_ethernet_gets_its_code(plug_in):
    wired = plug_in(_machine="W5500-EVB-Pico with RP2040")
    assert install() == 0
    assert b"WIZNET5K" in wired.files()[payload.BUNDLE]
    assert b"WIZNET5K" not in release()[payload.BUNDLE]


def test_an_update_drops_old_files_and_keeps_the_users(plug_in, capsys):
    board = plug_in(blocks=PICO_W_BLOCKS)
    own = {"/gpsbox.ini": b"baud = 4800", "/data/logs/a.csv": b"1", "/lib/other.py": b"2", "/boot.py": b"3"}
    old = {"/lib/gpsbox/box.py": b"", "/lib/gpsbox/box.mpy": b"", "/lib/gpsbox/feed/old.mpy": b""}
    board.put(own | old | {"/lib/boards/pico.py": b"", "/main.py": payload.MAIN})
    assert install() == 0
    assert board.files() == own | release()
    assert not board.fs_exists("/lib/gpsbox/feed")
    assert install() == 0
    assert "(0 of" in capsys.readouterr().out


@pytest.mark.parametrize("earlier", ["a file for each module", "source", "another bundle"])
def test_an_update_needs_no_room_for_two_releases(plug_in, earlier):
    files = {
        "a file for each module": payload.compile_all(payload.sources("rp2"), "armv6m"),
        "source": {
            os.path.normpath(f"/lib/{name}"): (ROOT / url).read_bytes()
            for name, url in listed("package.json").items()
        },
        "another bundle": payload.release("rp2", "armv6m") | {"/lib/gpsbox/bundle.bin": bytes(400_000)},
    }[earlier]
    board = plug_in()
    board.put(files)
    log = {"/track.csv": b"x" * (4000 * (352 - board.used_blocks() - 8))}
    board.put(log)
    assert install() == 0
    assert board.files() == log | release()


def test_the_firmware_takes_at_most_half_of_a_pico_w(plug_in):
    board = plug_in(blocks=PICO_W_BLOCKS)
    assert install() == 0
    assert board.used_blocks() <= PICO_W_BLOCKS // 2


def test_the_source_fits_a_pico_with_room_for_settings_and_the_journal(plug_in):
    board = plug_in(blocks=352)
    board.mip_install(ROOT / "package.json")
    assert board.used_blocks() <= 352 - 16


@pytest.mark.parametrize("dialect", SEPARATE_DRIVERS)
def test_one_driver_fits_a_pico_beside_the_source(plug_in, dialect):
    board = plug_in(blocks=352)
    board.mip_install(ROOT / "package.json")
    board.mip_install(ROOT / f"{dialect}.json")
    assert board.used_blocks() <= 352 - 4
    board.run("from gpsbox.journal import Journal; journal = Journal('', lambda: 'now')")
    for batch in range(10):  # enough for the journal to start its second file twice
        board.run(f"for note in range(13): journal.note('x' * 90 + ' {batch}.%d' % note)")
        assert board.run("print(list(journal.lines())[-1])").endswith(f" {batch}.12")
        board.put({"/receiver.json": bytes(200), "/gpsbox.new": bytes(600), "/gpsbox.ini": bytes(600)})
        board.fs_rmfile("/gpsbox.new")  # settings are written twice


@pytest.mark.parametrize("package", ["network", "instruments"])
def test_another_package_fits_a_pico_beside_the_source(plug_in, package):
    """By writing to it: `used_blocks` is MicroPython's count, which has each folder's two blocks twice."""
    board = plug_in(blocks=352)
    board.mip_install(ROOT / "package.json")
    board.mip_install(ROOT / f"{package}.json")
    spare = bytes(16 * payload.BLOCK)
    board.put({"/spare": spare})
    assert board.fs_stat("/spare").st_size == len(spare)


def test_an_overfull_file_system_does_not_pass_for_an_empty_one(plug_in):
    board = plug_in(blocks=352)
    board.hook = lambda source: source.replace("os.statvfs('/')", f"(4096, 4096, 352, {2**32 - 10})")
    with pytest.raises(AssertionError, match="overfull"):
        board.used_blocks()


def test_mip_over_a_bundle_runs_its_own_files(plug_in):
    board = plug_in(blocks=512)
    assert install() == 0
    board.mip_install(ROOT / "package.json")
    assert board.run("import gpsbox.dates; print(gpsbox.dates.__file__)") == "/lib/gpsbox/dates.py"


def test_mip_that_runs_out_of_room_leaves_the_bundle_in_use(plug_in):
    board = plug_in(blocks=130)
    assert install() == 0
    with pytest.raises((OSError, TransportExecError), match=r"28|ENOSPC"):
        board.mip_install(ROOT / "package.json")
    assert board.run("import gpsbox.names; print(gpsbox.names.__file__)").endswith("/names.mpy")


@pytest.mark.parametrize("path", ["/main.py", "/lib/boards/__init__.py", "/lib/boards.py", "/gpsbox/box.py"])
def test_another_programs_files_are_only_set_aside_when_the_user_agrees(plug_in, monkeypatch, capsys, path):
    board = plug_in()
    board.put({path: b"mine"})
    keyboard = Mock()
    monkeypatch.setattr(sys, "stdin", keyboard)
    for terminal, answer in ((False, "y\n"), (True, "\n"), (True, "")):
        keyboard.isatty.return_value, keyboard.readline.return_value = terminal, answer
        assert install() == 1
        assert "nothing was changed" in capsys.readouterr().err
        assert board.files() == {path: b"mine"}
    if path == "/main.py":
        keyboard.readline.return_value = "y\n"
    assert (install() if path == "/main.py" else install("--yes")) == 0
    files = board.files()
    (kept,) = [name for name in files if ".old1" in name]
    assert files == release() | {kept: b"mine"}


@pytest.mark.parametrize(
    "cut_at", ["rmdir", "boards.py', 'wb", "bundle.bin', 'wb", "file.close", "'/main.py', 'wb"]
)
def test_an_interrupted_install_starts_nothing_and_can_be_run_again(plug_in, capsys, cut_at):
    board = plug_in()
    board.put({"/main.py": payload.MAIN, "/lib/gpsbox/old/old.mpy": b""})

    def unplug(source):
        if cut_at in source:
            raise OSError("unplugged")
        return source

    board.hook = unplug
    assert install() == 1
    assert "Run gpsbox flash again" in capsys.readouterr().err
    board.hook = str
    assert "/main.py" not in board.files()
    assert install() == 0
    assert board.files() == release()


def test_a_file_that_arrives_damaged_is_noticed(plug_in, capsys):
    board = plug_in()
    board.hook = lambda source: source.replace("AAAA", "AAAB")
    assert install() == 1
    assert "bundle.bin did not arrive whole" in capsys.readouterr().err
    assert "/main.py" not in board.files()


@pytest.mark.parametrize(
    ("board", "message"),
    [
        ({"version": [1, 24, 1]}, "MicroPython 1.24.1, and gpsbox needs 1.25"),
        ({"name": "circuitpython"}, "runs circuitpython"),
        ({"_machine": "A module with ESP32-C6"}, "not on: A module with ESP32-C6"),
        ({"_mpy": 0x0306}, "cannot load native code"),
        ({"_mpy": 0x1007, "version": [2, 0, 0]}, "mpy-cross==2.0.*"),
        ({"_mpy": 0x1206}, "mpy-cross==1.26.*"),
        ({"blocks": 40}, "kB too full, and nothing was changed"),
    ],
)
def test_an_unfit_board_is_left_as_it_was(plug_in, capsys, board, message):
    board = plug_in(**board)
    board.put({"/main.py": b"mine"})
    assert install("--yes") == 1
    assert message in capsys.readouterr().err
    assert board.files() == {"/main.py": b"mine"}


@pytest.mark.parametrize(
    ("banner", "message"),
    [
        ("MicroPython v1.25.0 on 2025-04-15; mpy-cross emitting mpy v6.3", "is version 1.25"),
        ("MicroPython v1.9.4 on 2018-05-11; mpy-cross emitting mpy v3", "is version 1.9"),
        ("", "does not tell its version"),
    ],
)
def test_an_old_compiler_is_refused_before_the_box_is_stopped(
    plug_in, monkeypatch, capsys, tmp_path, banner, message
):
    board = plug_in()
    compiler = tmp_path / "mpy-cross"
    compiler.write_text(f"#!/bin/sh\necho '{banner}'\n")
    compiler.chmod(0o755)
    monkeypatch.setattr(payload.mpy_cross, "mpy_cross", str(compiler))
    assert install() == 1
    complaint = capsys.readouterr().err
    assert message in complaint
    assert "mpy-cross>=1.26" in complaint
    board.exec_raw_no_follow.assert_not_called()


def test_a_port_with_no_micropython_and_no_port_at_all_are_explained(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(boards, "_PATIENCE_S", 0.1)
    master, slave = os.openpty()
    with open(master), open(slave):
        assert main(["flash", "--port", os.ttyname(slave)]) == 1
    assert "MicroPython does not answer" in capsys.readouterr().err
    assert main(["flash", "--port", str(tmp_path / "gone")]) == 1
    assert "there is no port" in capsys.readouterr().err
