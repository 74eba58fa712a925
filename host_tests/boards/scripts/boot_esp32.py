"""Runs main.py on a stand-in ESP32, by the plan in the folder argv[1], and prints what happened as JSON."""

import json
import sys

import machine
import micropython
import vfs
from cards import socket
from devices import WLAN, Console, Poll, Socket
from memory import memory
from world import world


class Module:
    def __init__(self, **names):
        for name, value in names.items():
            setattr(self, name, value)


def set_up(folder, checkout):
    world.load(folder + "/plan.json")
    with open(folder + "/card.img", "rb") as file:
        image = bytearray(file.read())
    vfs.umount("/")
    vfs.mount(vfs.VfsPosix(folder + "/flash"), "/")
    vfs.mount(vfs.VfsPosix(checkout), "/checkout", readonly=True)
    vfs.mount(vfs.VfsPosix(folder), "/test")
    sys.path[:] = ["/checkout/firmware", "/checkout"]
    own = {name: getattr(sys, name) for name in ("modules", "print_exception")}
    implementation = Module(name="micropython", version=(1, 26, 0, ""), _machine=world.plan["description"])
    sys.modules.update(
        sys=Module(platform="esp32", implementation=implementation, stdin=console, stdout=console, **own),
        time=world,
        esp=Module(osdebug=world.osdebug, LOG_NONE=0),
        micropython=Module(kbd_intr=lambda key: None, const=micropython.const),
        select=Module(poll=Poll, POLLIN=1, POLLOUT=4),
        network=Module(
            WLAN=WLAN, hostname=len, STA_IF=0, AP_IF=1, STAT_NO_AP_FOUND=201, STAT_WRONG_PASSWORD=202
        ),
        socket=Module(socket=Socket, AF_INET=2, SOCK_DGRAM=2),
    )
    return image


def act():
    """Each step of the plan is (second, action, text)."""
    steps = world.plan["steps"]
    while steps and steps[0][0] * 1000000 <= world.now_us:
        _, action, text = steps.pop(0)
        if action == "type":
            console.keys += text.encode()
        elif action == "host":
            console.host_reads = text == "reads"
        elif action == "network":
            WLAN.in_range, WLAN.connected = text == "up", False
        elif text == "in":
            socket.put_in(world.plan["card_habits"])
        else:
            socket.insert(None)


console = Console()
socket.image = set_up(*sys.argv[1:])
world.on_sleep = act
act()
memory.start()
__import__("main")
world.wait(3600 * 1000000)  # an hour at the REPL
with open("/test/card.img", "wb") as file:
    file.write(socket.image)
result = {"screen": console.screen.decode(), "stalls": console.stalls, "bound": Socket.bound}
result.update(used=sorted(world.used), rtc=world.rtc, turns=world.turns, looks_ms=socket.looks_ms)
result.update(watchdog_ms=world.watchdog_ms, idf_printed=world.idf_printed)
result.update(idf_has_card=bool(machine.SDCard.slots), held_at_radio_start=memory.held_at_radio_start)
print(json.dumps(result))
