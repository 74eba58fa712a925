"""The drivers on real MicroPython, which lacks much of CPython's library."""

import json
import os
import re

import pytest

from gpsbox.ports.desktop.job import Job
from gpsbox_tools.desktop.child import RUN_JOB, run_child
from gpsbox_tools.sim import Route, make_receiver
from gpsbox_tools.world import SimulatedWorld
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import micropython_program, pico_files
from host_tests.rig import START

HEAP = 186_000  # about that of an ESP32
# Only on MicroPython does a step end where code was loaded, which would shift the commands among the epochs.
SAME_TURNS = """
from gpsbox.loader import Scope
leave = Scope.leave
Scope.leave = lambda scope: leave(scope) and False
"""
COMMON = """
    info; help; datums japan; datum 12; datum nowhere; datum wgs84; sentences gga rmc; rate 2s; rate;
    rate 1; sentences; baud 19200; baud 7; aid; aid -33.5 170.25 20; do nothing; send PUBX,00; send a*11;
    restart hot; restart factory; restart factory --confirm; sbas on; sleep 6; wake; reset; detect;
"""
SCRIPTS = {
    "cirocomm": """
        do probe; do PULSELEN 600; do PULSELEN 6; do CONF fom_limit 40.5; do conf pining; do NMEA - 9600;
        do CABLEDEL -2000000000; do INITAID 131500.78 100102 6016.3075 N 2458.3817 E 40; do ALTAID 2 55;
        do STORE; do LOGNAME foo_1; do LOGSTOP;
        do PPSMODE;
        pps static position=60.5,-24.25,30 delay=50.25 polarity=falling; datum kkj; logs; logs 1; logs 2;
        do LOGINFO 9; send $PFST,FOO; do ITALK 9600 --confirm;
    """,
    "mtk": """
        do 0; do 313 1; do 431; do 490; do 607; do 661 30; do 386 0.7; do 314 -1; do 414; rate 10; rate 1;
        do 331 6377397.155 299.1528128 -148.0 507.0 685.0; do 335 2007 2 30 0 0 0; do 251 0; send PMTK999;
        do 390 0 1 9600 0 1 0 1 1 1 0 0 0 2 4800; send PMTK390,0,1,9600,0,1,0,1,1,1,0,0,0,2,4800 --confirm;
    """,
    "nemerix": """
        do 603; do 110 zone -2:30 4 35; do 112 1 5; do 112 0; do 103 ALL 1; do 108 GGA RMC; do 304; do 301;
        do 302 01 1A 02 03 04 05 06 07 08; orbits save; orbits load; do 101 1 2 3; do 111 200;
        do 601 --confirm;
    """,
}


def receiver(family):
    device = make_receiver(family, START, route=Route.drive(-45.5, 170))
    if family == "cirocomm":
        device.add_log(5)
        device.add_log(5, level=1)
    return device


@pytest.mark.parametrize("family", SCRIPTS)
def test_micropython_does_what_cpython_does(family, tmp_path, capfd):
    program = micropython_program()
    lines = [f"rx {line.strip()} --json" for line in (COMMON + SCRIPTS[family]).split(";")[:-1]]
    plan = {"defaults": {"timing": "off", "logger": "off"}, "commands": lines, "seconds": 0}
    plan |= dict.fromkeys(("keyboard", "prompt", "tour", "real_time"), False)
    runs = []
    for name in ("cpython", "micropython"):
        (tmp_path / name).mkdir()
        plan["card"] = str(tmp_path / name)
        world = SimulatedWorld(receiver(family))
        if name == "cpython":
            Job(world, plan).run()
        else:
            run_child([program, "-c", SAME_TURNS + RUN_JOB], plan, lambda world=world: world)
        output, errors = capfd.readouterr()
        output = output.replace(plan["card"], "")
        assert re.findall(".*crashed.*", output) == [] and "Traceback" not in errors, errors
        tracks = [path.read_text() for path in sorted((tmp_path / name).rglob("*.csv"))]
        runs.append(([json.loads(line) for line in output.splitlines()], world.device.commands, tracks))
    assert len(runs[0][0]) > len(lines)
    for ours, theirs in zip(*runs, strict=True):
        assert [pair for pair in zip(ours, theirs, strict=False) if pair[0] != pair[1]][:1] == []
        assert len(ours) == len(theirs)


def ask(pico, line):
    pico.type(line + " --json\r")
    pico.run_until("--json")
    return json.loads(re.findall("{.*}", pico.run_until("gpsbox> ", 60))[-1])


@pytest.mark.pico
@pytest.mark.parametrize(
    ("family", "settings", "line", "expected"),
    [
        ("cirocomm", "rx_pps = roving\nrx_cable_delay = 20000000", "rx logs 1", {"points": 5}),
        ("mtk", "rx_rate = 2\nrx_datum = hjorsey", "rx do 431", {"major_axis": "6377397.155"}),
        ("nemerix", "baud = 57600", "rx orbits save", {"result": "done"}),
    ],
)
def test_the_whole_box_drives_a_receiver_on_a_pico(family, settings, line, expected, tmp_path):
    """With its 8 kB of stack and a cut heap. The factory reset is the deepest chain of calls."""
    device = receiver(family)
    boot = f"import gc; gc.collect(); ballast = bytearray(gc.mem_free() + gc.mem_alloc() - {HEAP})"
    boot *= line != "rx logs 1"
    with Pico(os.environ["UF2"], files=pico_files() | {"gpsbox.ini": settings, "boot.py": boot}) as pico:
        pico.attach(device, pps=2)
        pico.add_card(blank_card(tmp_path), spi=0, cs=17)
        pico.run_until("gpsbox> ")
        pico.run(2)
        report = ask(pico, line)
        assert report.items() >= expected.items(), report
        assert "error" not in ask(pico, "rx datum 12") | ask(pico, "rx restart factory --confirm")
        assert ask(pico, "rx info")["baud"] == device.baud
        pico.run(3)
        pico.type("status\r")
        screen = pico.run_until("gpsbox> ")
        assert "satellites" in screen and "crashed" not in screen and "rx setup" not in screen, screen
        assert abs(json.loads(pico.files()["receiver.json"])["lon_e7"] - 1_700_000_000) < 500_000
