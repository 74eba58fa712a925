"""A board at MicroPython's raw REPL, through mpremote."""

import ast
import base64
import io
import struct
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from typing import Self

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from gpsbox_tools.errors import UserError
from gpsbox_tools.flash import payload
from gpsbox_tools.remote.ports import GET_MICROPYTHON, close_port, open_port

_ARCHES = {4: "armv6m", 5: "armv7m", 6: "armv7em", 7: "armv7emsp", 10: "xtensawin", 11: "rv32imc"}
_PATIENCE_S = 4
_PIECE = 2048
_TRIES = 3  # opening the port may have reset an ESP32, which then misses the first Ctrl-C

# What mpremote raises when the board fails, goes away, or answers with noise.
_FAILURES = (TransportError, OSError, struct.error, SyntaxError, ValueError)

_HELPERS = """
import binascii, hashlib, os, sys

def survey(path):
    try:
        folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    if folder:
        print(repr((path, None)), ',')
        for name in os.listdir(path):
            survey(path + '/' + name)
        return
    digest, size = hashlib.sha256(), 0
    with open(path, 'rb') as file:
        while data := file.read(1024):
            digest.update(data)
            size += len(data)
    print(repr((path, (size, binascii.hexlify(digest.digest()).decode()))), ',')

def is_frozen():
    path = sys.path[:]
    sys.path[:] = ['.frozen']
    try:
        return bool(__import__('gpsbox'))
    except ImportError:
        return False
    finally:
        sys.path[:] = path
"""

# By path: a file's size and SHA-256, or None for a folder.
Survey = dict[str, tuple[int, str] | None]


class Board:
    """Connecting stops the box, which closes its logs and its watchdog. Leaving resets the board."""

    def __init__(self, device: str) -> None:
        self.device = device
        try:
            self._remote = SerialTransport(device)
        except TransportError:
            close_port(open_port(device))  # mpremote does not say why; this does
            raise UserError(f"mpremote cannot open {device}. Plug the board in again.") from None
        self._remote.serial.timeout = self._remote.serial.write_timeout = _PATIENCE_S

    def __enter__(self) -> Self:
        for _ in range(_TRIES):
            with suppress(*_FAILURES), redirect_stdout(io.StringIO()):
                self._remote.enter_raw_repl(timeout_overall=_PATIENCE_S)
                return self
        close_port(self._remote.serial)
        raise UserError(f"MicroPython does not answer on {self.device}.\n{GET_MICROPYTHON}")

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None or isinstance(error, UserError):
            with suppress(*_FAILURES):
                self._remote.exec_raw_no_follow("import machine, time; time.sleep_ms(100); machine.reset()")
        close_port(self._remote.serial)
        if isinstance(error, _FAILURES):
            cause = str(error).strip().rpartition("\n")[2]
            raise UserError(f"the board stopped answering or failed ({cause}). Run gpsbox flash again.")

    def examine(self) -> None:
        """Find out what it is, and refuse it unless gpsbox can run there."""
        self._remote.exec("import sys; i = sys.implementation")
        name, version = self._remote.eval("(i.name, tuple(i.version[:3]))")
        if name != "micropython":
            raise UserError(f"the board runs {name}.\n{GET_MICROPYTHON}")
        payload.check_version(version, "the board")
        self.version: tuple[int, ...] = version
        self.port, self.description, mpy = self._remote.eval(
            "(sys.platform, i._machine, getattr(i, '_mpy', 0))"
        )
        self.name = payload.identify(self.description)
        self.mpy_version = (mpy & 0xFF, mpy >> 8 & 3)
        if mpy >> 10 & 15 not in _ARCHES:
            raise UserError("this MicroPython cannot load native code. Use micropython.org/download's.")
        self.arch = _ARCHES[mpy >> 10 & 15]
        self._remote.exec(_HELPERS)
        if self._remote.eval("is_frozen()"):
            raise UserError("this MicroPython has gpsbox frozen in. Build it anew, or install a stock one.")

    def survey(self, *paths: str) -> Survey:
        listing = self._remote.exec(f"for path in {paths!r}: survey(path)")
        return dict(ast.literal_eval(f"[{listing.decode()}]"))

    def exists(self, path: str) -> bool:
        return bool(self._remote.fs_exists(path))

    def free_bytes(self) -> int:
        return int(self._remote.eval("os.statvfs('/')[0] * os.statvfs('/')[3]"))

    def write(self, path: str, data: bytes, on_progress: Callable[[int], object] = lambda size: None) -> None:
        """In base64, which is half the length of the escapes that mpremote would send."""
        self._remote.exec(f"file = open({path!r}, 'wb')")
        for at in range(0, len(data), _PIECE):
            piece = data[at : at + _PIECE]
            self._remote.exec(f"file.write(binascii.a2b_base64({base64.b64encode(piece)!r}))")
            on_progress(len(piece))
        self._remote.exec("file.close()")

    def call(self, function: str, *paths: str) -> None:
        """One of the `os` module's."""
        self._remote.exec(f"os.{function}(*{paths!r})")
