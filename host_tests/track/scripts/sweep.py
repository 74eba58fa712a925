"""sweep.py FAULT IMAGE: one run for every sector write at which the card can fail, as lines of JSON."""

import binascii
import json
import sys

from host_tests.storage.scripts.ramcard import RamCard, Slot
from host_tests.track.scripts.bench import Bench, World, read_tree

SETTINGS = {"log_start": "continue", "log_size": "0.002", "sync_interval": "1"}
card = RamCard(image=sys.argv[2])
slot = Slot(card)


def snapshot(sectors=True):
    card.revive()
    disk = slot.disk()
    files = read_tree(disk.mount())
    disk.unmount()
    written = {str(at): binascii.b2a_base64(data).decode() for at, data in card.written.items() if sectors}
    return {"files": files, "sectors": written}


def power_cut(number):
    """A log is made, marked, rotated, closed and continued, unless the power goes first."""
    world, synced = World(2), []
    card.die_in(number)
    for seconds in (2.2, 4):
        first = len(world.sent)
        bench = Bench(slot, world, **SETTINGS)
        bench.logger.mark = b"here"
        bench.run(seconds, lambda: card.dead)
        bench.cut_power() if card.dead else bench.close()
        synced += world.sent[first : first + bench.backlog.saved]
        if card.dead:
            break
    else:
        return None
    result = {"synced": synced, "cut_at": world.sent[-1], "cut": snapshot()}
    world.make, make = None, world.make
    for writes in range(1, 100):  # the power goes again at each write of the mending
        card.die_in(writes)
        bench = Bench(slot, world, **SETTINGS)
        bench.run(0.5, lambda: card.dead)
        bench.cut_power()
        if not card.dead:
            break
        card.revive()
    result["mended"] = snapshot(False)
    world.make, first = make, len(world.sent)
    bench = Bench(slot, world, **SETTINGS)
    bench.run(1)
    bench.close()
    result.update({"later": world.sent[first:], "end": snapshot()})
    return result


def outage(number, seconds, stores_the_last):
    """The card fails, and is back after a while. The box runs on."""
    card.die_in(number, stores_the_last)
    bench = Bench(slot, World(2), **SETTINGS)
    bench.logger.mark = b"here"
    bench.run(6, lambda: card.dead)
    if not card.dead:
        bench.cut_power()
        return None
    bench.run(seconds)
    card.revive()
    slot.card = card
    bench.run(2.5)
    state = bench.logger.state
    bench.close()
    return {"sent": bench.world.sent, "lost": bench.backlog.lost, "state": state, "end": snapshot()}


def stall(number):
    bench = Bench(slot, World(2), **SETTINGS)
    bench.logger.mark = b"here"
    card.commands = []
    card.on_write = lambda: bench.port.sleep_ms(4000 if len(card.commands) == number - 1 else 0)
    bench.run(6, lambda: len(card.commands) >= number)
    reached = len(card.commands) >= number
    bench.run(0.5)
    state = bench.logger.state
    bench.close()
    return reached and {
        "sent": bench.world.sent,
        "lost": bench.backlog.lost,
        "state": state,
        "end": snapshot(),
    }


FAULTS = {
    "power cut": power_cut,
    "removal": lambda number: outage(number, 3, True),
    "write error": lambda number: outage(number, 0, False),
    "stall": stall,
}

for number in range(1, 10000):
    card.written = {}
    card.revive()
    result = FAULTS[sys.argv[1]](number)
    if not result:
        break
    print(json.dumps(result))
