"""Runs what it is sent, as a board's raw REPL does, with a littlefs in RAM for its flash."""

import json
import sys

import vfs


class Flash:
    def __init__(self, blocks):
        self.data = memoryview(bytearray(4096 * blocks))

    def readblocks(self, block, buf, offset=0):
        start = block * 4096 + offset
        buf[:] = self.data[start : start + len(buf)]

    def writeblocks(self, block, buf, offset=0):
        start = block * 4096 + offset
        self.data[start : start + len(buf)] = buf

    def ioctl(self, operation, argument):
        return {4: len(self.data) // 4096, 5: 4096}.get(operation, 0)


class Namespace:
    def __init__(self, **names):
        for name, value in names.items():
            setattr(self, name, value)


platform, implementation, blocks = json.loads(sys.argv[1])
flash = Flash(blocks)
vfs.VfsLfs2.mkfs(flash, progsize=256)
vfs.umount("/")
vfs.mount(vfs.VfsLfs2(flash, progsize=256), "/")
sys.modules["sys"] = Namespace(platform=platform, implementation=Namespace(**implementation), path=sys.path)
names = {}
while line := sys.stdin.readline():
    source = json.loads(line)
    try:
        exec(source, names) if source else names.clear()
        print("\x04")
    except Exception as error:
        print("\x04" + repr(error).replace("OSError(2,)", "OSError: ENOENT"))
