"""Types every command at a box whose heap is a small board's, in a seeded order."""

import random
from dataclasses import dataclass

from gpsbox_tools.sim import make_receiver
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.rig import START

PROMPT = "gpsbox> "
EVENT_PIN, RESET_PIN = 3, 4
EVENT_TRIES = 10
FEED_PORT = 10110


@dataclass
class Board:
    image: str  # the variable that names its MicroPython
    heap: int | None  # to cut the image's heap to
    switched_on: tuple[str, ...]


BOARDS = {
    "pico_w": Board("UF2_W", None, ("logger", "events", "trace", "ntp", "web", "feed")),
    "esp32": Board("UF2", 185_000, ("logger", "events")),
    "esp32_wifi": Board("UF2", 165_000, ("events", "ntp", "web", "feed")),
}

# The lines of each entry stay together. One that starts with ? may be refused, but never for lack of RAM.
ANY_BOX = [
    *("status", "status --json", "sky", "sky --json", "watch", "watch sky", "journal", "?restart now"),
    *(
        "help",
        "help rx",
        "?stauts",
        "get",
        "get --json",
        "get baud",
        "?set min_satz 3",
        "time",
        "time --json",
    ),
    *("help rx rate", "help balloon", "help baud", "exit; quit", "get rx_", "set min_interval 0m"),
    *("?set datum mars", "?set rx_datum mars", "?set pin_pps 47", "set not_before 2020/1/1"),
    *("set min_sats 3; save; set min_sats 0", "events watch 1", "events off; events on", "nmea on; nmea off"),
    *("pulse", "?pulse every 1s", "?measure interval", "measure period 10ms", "measure frequency 10ms"),
    *(
        "rx info",
        "rx detect",
        "rx rate",
        "rx baud",
        "rx sentences",
        "?rx datum",
        "?rx datums ireland",
        "rx help",
    ),
    *(
        "?rx sbas",
        "?rx motion",
        "?rx systems",
        "?rx pps",
        "?rx aid",
        "?rx reset",
        "?rx logs",
        "?rx orbits save",
        "?rx wake",
        "?rx send PXYZ",
    ),
    *("?rx restart hot", "?rx do NOTHING", "?rx sleep 0", "file list", "file echo word"),
    "file sum events/000000/000001.csv 0 999; file read events/000000/000001.csv 0 999",
]
WITH = {
    "logger": [
        *("log list", "log info", "log info last", "log free", "log get 1; log get 1.gpx", "?mark here"),
        *("?log mark", "log stop; log start next; ?log delete 2", "log eject; log start again"),
    ],
    "trace": ["trace off; trace on"],
    "ntp": ["set ntp off; set ntp on"],
    "web": ["set web off; set web on"],
    "feed": ["set nmea_port off; set nmea_port 10110"],
    "events": [],
}
DIALECTS = {
    "itrax": [
        *(
            "rx baud 19200",
            "rx rate 2; rx rate 1",
            "rx sentences GGA RMC GSV",
            "rx datum KKJ; rx datum WGS84",
        ),
        *(
            "rx pps roving length=200; rx pps off",
            "rx do PULSELEN 600",
            "rx send PFST,SW",
            "rx sleep 1; ?rx wake; rx detect",
        ),
        *("rx logs 1", "rx aid 46.5 7.8", "rx restart factory --confirm"),
    ],
    "mtk": [
        *("rx baud 38400", "rx rate 2; rx rate 1", "rx sentences GGA RMC GSV:5", "rx sbas on", "rx do 431"),
        *("rx datum hjorsey; rx datum WGS84", "rx send PMTK605", "rx restart factory --confirm"),
    ],
    "airoha": [
        *("rx sentences GGA RMC GSV:5", "rx rate 2; rx rate 1", "rx motion airborne", "rx systems GPS QZSS"),
        *("rx sbas on", "rx pps roving length=200", "rx aid 46.5 7.8", "rx sleep; rx wake", "rx do 073"),
        *("rx send PAIR433", "rx baud 230400 --confirm; rx baud 115200 --confirm"),
        "rx restart factory --confirm",
    ],
    "casic": [
        *("rx baud 38400", "rx rate 2; rx rate 1", "rx sentences GGA RMC GSV:5", "rx motion airborne"),
        *("rx systems GPS", "rx pps static; rx pps roving", "rx aid 46.5 7.8", "rx do 02 1000"),
        *("rx send PCAS06,0", "rx sleep 3; rx wake", "rx restart factory --confirm"),
    ],
    "ublox": [
        *("rx baud 38400", "rx rate 2; rx rate 1", "rx sentences GGA RMC GSV:5", "rx motion airborne"),
        *("rx systems GPS Galileo", "rx sbas off", "rx pps roving length=200", "rx aid 46.5 7.8"),
        *("rx do MON-HW", "rx do TP-LEN 0", "rx send B5 62 0A 04", "rx sleep 10; rx wake"),
        "rx restart factory --confirm",
    ],
    "nemerix": [
        *(
            "rx baud 57600; rx orbits save; rx orbits load",
            "rx rate 2s; rx rate 1",
            "rx sentences GGA RMC GSV:5",
        ),
        *("rx datum 12; rx datum WGS84", "rx do 603", "rx aid 46.5 7.8", "rx sleep 5; rx wake"),
        "rx restart factory --confirm",
    ],
}


def entries(board, dialect):
    return ANY_BOX + DIALECTS[dialect] + [entry for part in board.switched_on for entry in WITH[part]]


def ballast(heap):
    """A boot.py that leaves `heap` bytes."""
    size = f"gc.mem_free() + gc.mem_alloc() - {heap}" if heap else "0"
    return f"import gc; gc.collect(); ballast = bytearray({size})"


def settings_of(board):
    settings = {"logger": "off", "pin_led": "none"} | dict.fromkeys(board.switched_on, "on")
    if settings.pop("feed", None):
        settings["nmea_port"] = FEED_PORT
    return settings


def start(folder, image, board, dialect, files=None):
    ini = "".join(f"{key} = {value}\n" for key, value in settings_of(board).items())
    pico = Pico(image, pico_files() | {"gpsbox.ini": ini, "boot.py": ballast(board.heap)} | (files or {}))
    receiver = make_receiver(dialect, START)
    if dialect == "itrax":
        receiver.add_log(5)
    pico.add_card(blank_card(folder), spi=0, cs=17)
    pico.attach(receiver, pps=2)
    pico.run_until(PROMPT)
    pico.run(6)
    pico.pulse(EVENT_PIN)  # so that there is an event log to read
    pico.run(3)
    return pico


def answer(pico, line):
    pico.type(line + "\r")
    if line == "nmea on":
        pico.run(3)
        return pico.run_until(line) + pico.run_until("\n") + pico.run_until("\n")
    if line == "nmea off":
        pico.run_until("output is off.", 5)
        pico.run(0.5)
        pico.type("file echo back\r")
        pico.run_until("<back>")
    elif line.startswith("watch"):
        pico.run(1.2)
        pico.type("q")
    elif line.startswith(("events watch", "measure")):
        for _ in range(EVENT_TRIES):  # the command may first wait for RAM
            pico.run(1)
            pico.pulse(EVENT_PIN)
            pico.run(0.5)
            if pico.console.endswith(PROMPT.encode()):
                break
    return pico.run_until(PROMPT, 120)


def failures(pico, entries, seed, rounds=2, before_each=lambda: None):
    """Each line that failed, with its answer. Each round has another order."""
    order = random.Random(seed)
    found = []
    for _ in range(rounds):
        for entry in order.sample(entries, len(entries)):
            before_each()
            for line in entry.split("; "):
                text = answer(pico, line.removeprefix("?"))
                refused = "\nerror: " in text and not line.startswith("?")
                if refused or any(sign in text for sign in ("free RAM", "MemoryError", "crashed")):
                    found.append((line, text[-300:]))
    return found
