"""MicroPython's unix port as any board, with a littlefs of that board's size."""

import ast
import json
import subprocess
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

from mpremote import mip
from mpremote.transport import Transport, TransportExecError

from host_tests.interpreters import micropython_program

PICO_W_BLOCKS = 212
PICO = {
    "name": "micropython",
    "version": [1, 25, 0],
    "_machine": "Raspberry Pi Pico with RP2040",
    "_mpy": 0x1306,
}


class StandIn(Transport):
    """mpremote's file operations, over a pipe. `hook` sees each piece of source first, and may change it."""

    def __init__(self, platform="rp2", implementation=PICO, blocks=PICO_W_BLOCKS):
        program = micropython_program()
        script = Path(__file__).parent / "scripts/raw_repl.py"
        self.process = subprocess.Popen(
            [program, "-X", "heapsize=8M", script, json.dumps([platform, implementation, blocks])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.serial = Mock()
        self.exec_raw_no_follow = Mock()
        self.hook = str

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.communicate()

    def enter_raw_repl(self, timeout_overall):
        self.exec("")

    def exec(self, source):
        self.process.stdin.write(json.dumps(self.hook(source)).encode() + b"\n")
        self.process.stdin.flush()
        output = b""
        while not (line := self.process.stdout.readline()).startswith(b"\x04"):
            assert line
            output += line
        if line[1:].strip():
            raise TransportExecError(output, line[1:].decode())
        return output

    def eval(self, expression):
        return ast.literal_eval(self.exec(f"print(repr({expression}))").decode())

    def put(self, files):
        for name, data in files.items():
            for folder in reversed(Path(name).parents[:-1]):
                if not self.fs_exists(str(folder)):
                    self.fs_mkdir(str(folder))
            self.fs_writefile(name, data, chunk_size=8192)

    def files(self, folder=""):
        self.exec("import os")
        found = {}
        for name, kind, *_ in self.eval(f"list(os.ilistdir({folder + '/'!r}))"):
            path = f"{folder}/{name}"
            found |= self.files(path) if kind == 0x4000 else {path: self.eval(f"open({path!r}, 'rb').read()")}
        return found

    def mip_install(self, package):
        state = Mock(transport=self)
        options = {"index": None, "mpy": False, "target": "/lib"}
        mip.do_mip(state, SimpleNamespace(command=["install"], packages=[str(package)], **options))

    def used_blocks(self):
        self.exec("import os")
        _, _, blocks, free, *_ = self.eval("os.statvfs('/')")
        assert 0 <= free <= blocks, "the file system is overfull, so its count of free blocks has wrapped"
        return blocks - free

    def run(self, source):
        """With only /lib to import from, as after a reset."""
        return (
            self.exec(f"import sys\nif '/lib' not in sys.path: sys.path[:] = ['/lib']\n{source}")
            .decode()
            .strip()
        )
