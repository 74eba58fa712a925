"""The card is pulled at each write of an AppendLog, and the same one or another comes back."""

import json

from host_tests.storage.scripts.ramcard import RamCard, Slot
from host_tests.track.scripts.bench import Bench, read_tree

from gpsbox.storage.appendlog import AppendLog  # isort: skip

blank = RamCard(sectors=8192).format().written


def new_card():
    card = RamCard(sectors=8192)
    card.written = dict(blank)
    return card


def files_of(card):
    card.revive()
    disk = Slot(card).disk()
    files = read_tree(disk.mount())
    disk.unmount()
    return files


for swapped in (False, True):
    for writes in range(1, 1000):
        card, other = new_card(), new_card()
        slot = Slot(card)
        bench = Bench(slot, log_start="off")
        bench.world.make = None
        log = AppendLog(bench.card, "events", ".csv", b"head\n", 2048)
        card.die_in(writes, writes % 2 == 0)
        pulled = False
        for number in range(80):
            line = ("line %040d\n" % number).encode()
            assert log.write(line, len(line))
            bench.run(0.1)
            log.poll(bench.port.ticks_ms())
            if card.dead:
                pulled = True
                card.revive()
                slot.card = other if swapped else card
        bench.run(1.5)
        log.close()
        bench.close()
        if not pulled or log.held:
            break
        print(json.dumps([swapped, files_of(card), files_of(other)]))
