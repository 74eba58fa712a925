"""A box that has only package.json's files, with a receiver or a service whose code is in another package."""

import socket
import sys
from contextlib import closing

import pytest

from gpsbox import tables
from gpsbox_tools.flash import payload
from host_tests.install.lists import SEPARATE_DRIVERS, listed
from host_tests.receivers.conftest import wire as wire
from host_tests.receivers.helpers import error, ok, status
from host_tests.rig import Rig
from host_tests.timing.clients import free_port

each_dialect = pytest.mark.parametrize("dialect", SEPARATE_DRIVERS)
WORDS = (
    "info,rate,rate 5,baud 38400,sentences,motion,systems,sbas,datum,datums,pps,restart hot,sleep,wake,logs"
)


@pytest.fixture(autouse=True)
def only_the_base_package(monkeypatch):
    installed = listed("package.json")
    for name in payload.sources().keys() - installed.keys():
        if name.endswith(".py"):
            monkeypatch.setitem(sys.modules, payload.module_name(name), None)
    open_table = tables._open

    def open_if_installed(name):
        if f"gpsbox/tables/{name}" not in installed:
            raise FileNotFoundError(name)
        return open_table(name)

    monkeypatch.setattr(tables, "_open", open_if_installed)


def advice(dialect):
    return f"its driver is missing: mpremote mip install ./{dialect}.json + reset"


@each_dialect
def test_each_word_names_the_package(wire, dialect):
    rig = wire(dialect)
    for word in WORDS.split(","):
        assert advice(dialect) in error(rig, "rx " + word), word
    assert ok(rig, "rx detect")["dialect"] == dialect


@each_dialect
@pytest.mark.parametrize("settings", [{}, {"rx_motion": "airborne", "rx_rate": "5", "rx_sbas": "on"}])
def test_the_box_logs_and_keeps_time_and_status_names_the_package(wire, tmp_path, dialect, settings):
    rig = wire(dialect, {"timing": "on", "logger": "on"} | settings)
    rig.run(70)
    assert status(rig)["state"] == "fix"
    assert advice(dialect) in status(rig, "rx setup")["advice"]
    assert f"./{dialect}.json" in str(rig.command("status"))
    assert ok(rig, "time")["state"] == "locked"
    ok(rig, "log stop")
    (log,) = tmp_path.rglob("logs/**/*.csv")
    assert len(log.read_text().splitlines()) > 30


@pytest.mark.parametrize(
    ("dialect", "command"),
    [
        ("ublox", "PUBX,41,1,0007,0003,19200,0"),
        ("ublox", "09 14"),
        ("casic", "PCAS00"),
        ("airoha", "PAIR513"),
    ],
)
def test_raw_commands_stay_guarded(wire, dialect, command):
    rig = wire(dialect)
    assert "--confirm" in error(rig, "rx send " + command)
    assert not rig.rx.flash_writes


@each_dialect
def test_help_needs_no_driver(wire, dialect):
    first = next(tables.rows(dialect + "_commands"))["name"]
    assert first in str(wire(dialect).command("rx help"))


@pytest.mark.parametrize("at_the_start", [True, False])
def test_a_service_names_its_package_and_ntp_needs_none(tmp_path, at_the_start):
    port = free_port(socket.SOCK_STREAM)
    settings = {"ntp": "on", "ntp_port": free_port(socket.SOCK_DGRAM)}
    rig = Rig(tmp_path, "generic", settings | ({"nmea_port": port} if at_the_start else {}))
    with closing(rig.box):
        if not at_the_start:
            assert "after save and restart" in rig.command(f"set nmea_port {port}")
        rig.run(2)
        report = rig.report("status")
        assert (
            report["feed"]["advice"] == "its package is missing: mpremote mip install ./network.json + reset"
        )
        assert not report["feed"]["ok"]
        assert report["ntp"]["summary"].startswith("on 127.0.0.1")
        assert not rig.box.crashes


def test_pulses_and_measurements_name_their_package(tmp_path):
    rig = Rig(tmp_path, settings={"pin_out": 7, "pulse": "every 1s"})
    for line in ("pulse", "measure period", "watch frequency", "set pulse every 2s", "status"):
        assert "./instruments.json" in rig.command(line), line
