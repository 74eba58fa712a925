import io
import json
import os
import select
import subprocess
import sys
import threading
import time

import pytest

from gpsbox_tools.cli import main
from gpsbox_tools.errors import UserError
from gpsbox_tools.remote.link import Link


def shell(box, *commands):
    return main(["shell", "--port", box.path, *(word for command in commands for word in ("-c", command))])


def test_commands_print_their_output_and_nothing_else(serve, capsys):
    box = serve()
    running = box.rig.box
    assert shell(box, "file echo one", "", "file echo two") == 0
    assert capsys.readouterr().out == "<one>\n<two>\n"
    assert shell(box, "status") == 0
    assert "on desktop" in capsys.readouterr().out
    assert box.rig.box is running


def test_gpsbox_status_shows_the_boxs_own(serve, capsys):
    box = serve()
    assert main(["status", "--port", box.path]) == 0
    assert "on desktop" in capsys.readouterr().out
    assert main(["status", "--json", "--port", box.path]) == 0
    assert json.loads(capsys.readouterr().out)["box"]["board"] == "desktop"


@pytest.mark.parametrize("failing", ["stauts", "stauts --json", "watch nothing", "restart now"])
def test_a_failure_ends_the_run(serve, capsys, failing):
    assert shell(serve(), failing, "file echo after") == 1
    (line,) = capsys.readouterr().out.splitlines()
    assert "error" in line


@pytest.mark.parametrize("command", ["status\x03", "status\rsave", "x" * 301])
def test_what_is_not_one_plain_line_is_not_sent(serve, capsys, command):
    assert shell(serve(), command) == 1
    assert "one line of plain text" in capsys.readouterr().err


@pytest.mark.parametrize("left", ["restart", "watch\r", "set baud \x1b[", "y" * 400, "help\r"])
def test_whatever_was_left_on_the_console_is_cleared(serve, capsys, left):
    box = serve()
    running = box.rig.box
    with box.lock:
        box.rig.type(left)
    assert shell(box, "file echo clear") == 0
    assert capsys.readouterr().out == "<clear>\n"
    assert box.rig.box is running


def test_watch_goes_on_until_the_client_leaves(serve):
    with Link(serve().path) as link:
        frames = link.run("watch --json")
        assert all(json.loads(next(frames)) for _ in range(2))


def test_a_restart_is_not_a_failure_and_commands_go_on_after_it(serve, capsys):
    box = serve()
    running = box.rig.box
    assert shell(box, "restart", "file echo back") == 0
    assert capsys.readouterr().out == "Restarting.\n<back>\n"
    assert box.rig.box is not running


def test_commands_may_come_from_a_pipe(serve, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("file echo a\r\nfile echo b\n"))
    assert shell(serve()) == 0
    assert capsys.readouterr().out == "<a>\n<b>\n"


@pytest.mark.parametrize(
    ("answer", "message"),
    [(b"\r\nSyntaxError: invalid syntax\r\n>>> ", "gpsbox is not running"), (b"\xff\r\n", "no box answers")],
)
def test_a_board_with_no_box_is_explained(answer, message):
    master, slave = os.openpty()
    board = threading.Thread(target=lambda: os.read(master, 100) and os.write(master, answer))
    board.start()
    with open(master), open(slave), pytest.raises(UserError, match=message):
        Link(os.ttyname(slave), patience_s=0.5)
    board.join()


@pytest.mark.parametrize("keys", [b"\x03", b"exit\r", b"Quix\x7ft \r"])
def test_at_a_terminal_ctrl_c_or_exit_leaves_and_the_box_runs_on(serve, keys):
    box = serve()
    master, slave = os.openpty()

    def expect(text):
        seen, deadline = b"", time.monotonic() + 30
        while text not in seen:
            assert time.monotonic() < deadline, seen
            seen += os.read(master, 4096) if select.select([master], [], [], 0.1)[0] else b""

    command = [sys.executable, "-m", "gpsbox_tools", "shell", "--port", box.path]
    with open(master), open(slave), subprocess.Popen(command, stdin=slave, stdout=slave) as client:
        try:
            expect(b"gpsbox> ")
            os.write(master, b"file ec\thello\r")
            expect(b"<hello>")
            os.write(master, keys)
            assert client.wait(30) == 0
        finally:
            client.kill()


def test_exit_ends_a_script(serve, capsys):
    box = serve()
    assert shell(box, "file echo one", "exit", "nonsense") == 0
    assert capsys.readouterr().out == "<one>\n"


def test_help_for_a_command_that_ends_oddly_ends_as_any_help_does(serve, capsys):
    box = serve()
    assert shell(box, "restart --help", "watch -h") == 0
    assert capsys.readouterr().out.count("Example: ") == 2


def test_a_failure_of_several_lines_ends_the_run(serve, capsys):
    box = serve()
    assert shell(box, "set rx_sentences foo", "save") == 1
    assert capsys.readouterr().out.count("error: ") == 2


def streams(box):
    with box.lock:
        box.rig.run(3)
        return "RMC" in box.rig.screen()


def test_an_nmea_source_is_paused_for_the_visit_and_keeps_its_setting(serve, capsys):
    box = serve(timing="on", nmea="on")
    assert streams(box)
    assert shell(box, "status --json") == 0
    assert json.loads(capsys.readouterr().out)["box"]["uptime_s"] > 0
    assert streams(box)
    assert shell(box, "set greeting off", "save", "stauts") == 1
    assert streams(box)
    assert "nmea = on" in (box.rig.flash / "gpsbox.ini").read_text()
    assert box.rig.box.settings.unsaved == []


def test_nmea_output_can_be_switched(serve, capsys):
    box = serve(timing="on")
    assert shell(box, "nmea on", "file echo on") == 0
    assert capsys.readouterr().out == "<on>\n"
    assert streams(box)
    assert shell(box, "nmea off") == 0
    assert not streams(box)


def test_a_stream_of_events_is_followed_and_then_ended(serve, capsys):
    box = serve(timing="on")
    with box.lock:
        for count in range(20_000):
            box.rig.world.add_event(count * 100_000_000)
    with Link(box.path) as link:
        stamps = link.run("events watch --json")
        assert all("state" in json.loads(next(stamps)) for _ in range(3))
    assert shell(box, "events watch 2", "file echo end") == 0
    assert [line.count(",") for line in capsys.readouterr().out.splitlines()] == [2, 2, 0]
