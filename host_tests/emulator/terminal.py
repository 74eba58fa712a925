"""The USB console on a pseudo-terminal, for mpremote and other serial clients."""

import os
import select
import threading
import time
import tty
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .board import Board

_SLICE_NS = 5_000_000
_CHUNK = 4096


class Terminal:
    """Runs the board from a thread, never faster than real time, and carries the console's bytes."""

    def __init__(self, board: "Board") -> None:
        self._master, slave = os.openpty()
        tty.setraw(slave)
        self.path = os.ttyname(slave)
        os.close(slave)  # the master then shows a hang-up whenever no client has the port open
        os.set_blocking(self._master, False)
        self._poll = select.poll()
        self._poll.register(self._master, select.POLLIN)
        self._board = board
        self._forwarded = len(board.console)
        self._stalled = False
        self._failure: Exception | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        os.close(self._master)
        self._set_stalled(False)
        if self._failure:
            raise self._failure

    def _serve(self) -> None:
        board = self._board
        try:
            while not self._closing.is_set():
                started, started_ns = time.monotonic(), board.now_ns
                with suppress(OSError):  # nothing to read, or no client
                    board.type(os.read(self._master, _CHUNK))
                board.step(started_ns + _SLICE_NS, stop_on_output=True)
                self._forward()
                emulated = min(board.now_ns - started_ns, _SLICE_NS) / 1e9
                time.sleep(max(0, started + emulated - time.monotonic()))
        except Exception as failure:
            self._failure = failure

    def _forward(self) -> None:
        pending = bytes(self._board.console[self._forwarded :])
        taken = len(pending)
        if pending and not any(events & select.POLLHUP for _, events in self._poll.poll(0)):
            try:
                taken = os.write(self._master, pending)
            except BlockingIOError:
                taken = 0
        self._forwarded += taken
        self._set_stalled(taken < len(pending))

    def _set_stalled(self, stalled: bool) -> None:
        if stalled != self._stalled:
            self._stalled = stalled
            self._board.set_host("stalled" if stalled else "reading")
