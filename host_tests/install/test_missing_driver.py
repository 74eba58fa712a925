"""A box that has only package.json's files, wired to a receiver whose driver is in another package."""

import sys

import pytest

from gpsbox import tables
from gpsbox_tools.flash import payload
from host_tests.install.lists import SEPARATE_DRIVERS, listed
from host_tests.receivers.conftest import wire as wire
from host_tests.receivers.helpers import error, ok, status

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

    def open_if_installed(table):
        if f"gpsbox/tables/{table}.txt" not in installed:
            raise FileNotFoundError(table)
        return open_table(table)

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
