import errno
import os

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

from gpsbox_tools.errors import UserError
from gpsbox_tools.remote import ports

PICO, BRIDGE, MODEM, BUILT_IN = (0x2E8A, 5), (0x10C4, 0xEA60), (0x12D1, 0x1001), (None, None)


@pytest.fixture(autouse=True)
def own_drives(monkeypatch, tmp_path):
    monkeypatch.setattr(ports, "_LINUX_USB_DEVICES", tmp_path)
    monkeypatch.setattr(ports, "_MACOS_DRIVES", tmp_path)


def plug_in(monkeypatch, *ids):
    found = [ListPortInfo(f"COM{number}", skip_link_detection=True) for number in range(len(ids))]
    for port, (vid, pid) in zip(found, ids, strict=True):
        port.vid, port.pid = vid, pid
    monkeypatch.setattr(ports, "comports", lambda: found)


@pytest.mark.parametrize("board", [PICO, BRIDGE])
def test_the_one_board_is_found_among_other_ports(monkeypatch, board):
    plug_in(monkeypatch, BUILT_IN, board, MODEM)
    assert ports.find_port(None) == "COM1"
    assert ports.find_port("COM2") == "COM2"


def test_no_board_and_several_boards_get_the_next_step(monkeypatch):
    plug_in(monkeypatch, BUILT_IN, MODEM)
    with pytest.raises(UserError, match=r"(?s)no board found.*--port.*BOOTSEL"):
        ports.find_port(None)
    plug_in(monkeypatch, PICO, MODEM, BRIDGE)
    with pytest.raises(UserError, match=r"(?s)several boards.*--port COM0.*--port COM2"):
        ports.find_port(None)


@pytest.mark.parametrize(
    ("files", "in_bootsel"),
    [
        ({"1-1/idVendor": "2e8a\n", "1-1/idProduct": "0003\n", "1-1:1.0/uevent": ""}, True),
        ({"1-1/idVendor": "2e8a\n", "1-1/idProduct": "000f\n"}, True),
        ({"RPI-RP2/INFO_UF2.TXT": "UF2 Bootloader v3.0\nBoard-ID: RPI-RP2\n"}, True),
        ({"1-1/idVendor": "1d6b\n", "1-1/idProduct": "0003\n", "RP2350/notes.txt": ""}, False),
    ],
)
def test_a_pico_in_bootsel_is_told_from_no_board(monkeypatch, tmp_path, files, in_bootsel):
    plug_in(monkeypatch)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    with pytest.raises(UserError, match="is in BOOTSEL mode" if in_bootsel else "no board found"):
        ports.find_port(None)


def test_ports_that_cannot_be_opened_get_the_next_step(monkeypatch, tmp_path):
    with pytest.raises(UserError, match="there is no port"):
        ports.open_port(str(tmp_path / "gone"))
    (tmp_path / "file").touch()
    with pytest.raises(UserError, match="as a serial port"):
        ports.open_port(str(tmp_path / "file"))
    master, slave = os.openpty()
    with (
        open(master),
        open(slave),
        ports.open_port(os.ttyname(slave)),
        pytest.raises(UserError, match="in use"),
    ):
        ports.open_port(os.ttyname(slave))

    def refuse(self):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial.Serial, "open", refuse)
    with pytest.raises(UserError, match=r"no permission.*dialout"):
        ports.open_port(str(tmp_path / "file"))


@pytest.mark.parametrize("system", ["posix", "nt"])
def test_the_lines_never_stand_so_that_an_esp32_resets(monkeypatch, system):
    states = []

    class Lines(serial.SerialBase):
        """POSIX raises both lines as it opens; on Windows, they rise one after the other."""

        def open(self):
            self.is_open = True
            self.lines = {"dtr": system == "posix", "rts": system == "posix"}
            for line in ("dtr", "rts") if system == "posix" else ("rts", "dtr"):
                self._set(line)

        def _set(self, line):
            self.lines[line] = getattr(self, line)
            states.append((self.lines["dtr"], self.lines["rts"]))

        def _update_dtr_state(self):
            self._set("dtr")

        def _update_rts_state(self):
            self._set("rts")

    monkeypatch.setattr(ports.serial, "Serial", Lines)
    monkeypatch.setattr(ports, "os", type("os", (), {"name": system}))
    port = ports.open_port("COM0")
    assert states[-1] == (True, True)
    ports.close_port(port)
    assert (False, True) not in states
