"""cases.py NAME [ARG]: a scene on MicroPython's own file systems. Prints JSON."""

import gc
import json
import os
import sys

import vfs

from host_tests.storage.scripts.ramcard import RamCard, Slot
from host_tests.track.scripts.bench import Bench, World, read_tree

from gpsbox.shell.status.log import card_entry, logger_entry  # isort: skip


def fill(path, leave=0):
    sizes = os.statvfs("/sd")
    with open(path, "wb") as file:
        for _ in range(sizes[4] * sizes[1] // 512 - leave // 512):
            file.write(bytes(512))


def view(bench):
    entries = {"card": card_entry(bench.card), "log": logger_entry(bench.logger)}
    return dict(entries, files=read_tree(bench.card.root + "/logs"), sent=list(bench.world.sent))


def full(how):
    """The log fills the card, or something else does in mid-log. Then room is made."""
    card = RamCard(sectors=1024).format()
    bench = Bench(Slot(card))
    if how != "by the log":
        bench.run(float(how))
    fill("/sd/film", 60000 if how == "by the log" else 0)
    bench.run(35)
    writes, stopped = card.writes, view(bench)
    bench.run(5)
    quiet = card.writes == writes
    os.remove("/sd/film")
    bench.run(5)
    bench.logger.writer.flush()
    return {"stopped": stopped, "quiet": quiet, "resumed": view(bench)}


def swap():
    """The card that comes has a log of the same name and length. Later the first comes back."""
    first, second = RamCard(sectors=8192).format(), RamCard(sectors=8192)
    slot = Slot(first)
    bench = Bench(slot)
    bench.run(5)
    second.written = {at: data.replace(b"23:50:0", b"23:40:0") for at, data in first.written.items()}
    slot.card = None
    bench.run(10)
    slot.card = second
    bench.run(3)
    gc.collect()
    bench.logger.writer.flush()
    result = {"second": view(bench)}
    slot.card = first
    bench.run(4)
    bench.logger.writer.flush()
    return dict(result, first=view(bench))


def long_stall(seconds):
    card = RamCard(sectors=8192).format()
    bench = Bench(Slot(card))
    bench.run(3)
    stalls = [int(float(seconds) * 1000)]
    card.on_write = lambda: bench.port.sleep_ms(stalls.pop() if stalls else 0)
    bench.run(float(seconds) + 6)
    bench.logger.writer.flush()
    return view(bench)


def short_log():
    slot = Slot(RamCard(sectors=8192).format())
    bench = Bench(slot, World(10))
    bench.run(3.05)
    bench.cut_power()
    return read_tree(slot.disk().mount())


def torn():
    """Both files are torn, and the power goes at each write of mending them."""
    card = RamCard(sectors=8192).format()
    slot = Slot(card)
    bench = Bench(slot)
    bench.run(4)
    bench.close()
    disk, path = slot.disk(), bench.logger.path
    disk.mount()
    with open(path[:-4] + ".gpx", "rb") as file:
        text = file.read()
    with open(path[:-4] + ".gpx", "wb") as file:
        file.write(text[:-1500])
    with open(path, "ab") as file:
        file.write(b"2026-12-20,23:50:04.000,48.0")
    disk.unmount()

    def mend():
        again = Bench(slot, log_start="off")
        again.run(1, lambda: card.dead)
        again.cut_power()
        was_cut = card.dead
        card.revive()
        return was_cut

    before, ends = card.written, []
    for writes in range(1, 100):
        card.written = dict(before)
        card.die_in(writes)
        was_cut = mend()
        mend()
        ends.append(read_tree(disk.mount()))
        disk.unmount()
        if not was_cut:
            break
    return {"sent": bench.world.sent, "ends": ends}


def start_up(image):
    """The least free heap and the sectors read, from mounting to the first synced fix."""
    card, least = RamCard(image=image), [1 << 30]
    read = card.readblocks

    def measured(sector, buf):
        if card.reads % 4 == 0:
            gc.collect()
            least[0] = min(least[0], gc.mem_free() + 600 * len(card.written))
        read(sector, buf)

    card.readblocks = measured
    bench = Bench(Slot(card), World(10), log_start="continue")
    bench.run(60, lambda: bench.backlog.saved)
    return {"free": least[0], "reads": card.reads, "path": bench.logger.path}


def alignment():
    card = RamCard(sectors=131072).format()
    bench = Bench(Slot(card))
    bench.run(3)
    card.commands = []
    bench.run(20)
    return card.commands


class Flash:
    def __init__(self):
        self.data = bytearray(4096 * 32)

    def readblocks(self, block, buf, offset=0):
        buf[:] = self.data[block * 4096 + offset : block * 4096 + offset + len(buf)]

    def writeblocks(self, block, buf, offset=0):
        self.data[block * 4096 + offset : block * 4096 + offset + len(buf)] = buf

    def ioctl(self, operation, argument):
        return {4: 32, 5: 4096}.get(operation, 0)


def flash():
    device = Flash()
    vfs.VfsLfs2.mkfs(device)
    vfs.mount(vfs.VfsLfs2(device), "/flash")
    bench = Bench(Slot(None), flash="/flash", log_to="flash")
    bench.logger.mark = b"here"
    bench.run(40)
    with open("/flash/gpsbox.ini", "w") as file:  # there is still room for the settings
        file.write("#" * 8000)
    return view(bench)


print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
