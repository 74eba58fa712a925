import json

import pytest

from gpsbox.receivers.binary import ubx_frame
from gpsbox_tools.sim import Replay, Route
from gpsbox_tools.sim.nmea import frame
from host_tests.receivers.helpers import error, ok, record_fixes, restart_box, sent, status

DIALECTS = {
    "itrax": "itrax",
    "cirocomm": "itrax",
    "pcm3292": "itrax",
    "mtk": "mtk",
    "nemerix": "nemerix",
    "airoha": "airoha",
    "casic": "casic",
    "ublox": "ublox",
    "ublox6": "ublox",
    "ublox10": "ublox",
    "generic": "nmea",
}
PROBES = {"$PFST", "$PMTK605", "$PNMRX603", "$PAIR021", "$PCAS06,0"}


@pytest.mark.parametrize("family", DIALECTS)
def test_a_receiver_at_the_expected_rate_is_known_within_3_s(wire, family):
    rig = wire(family, ready=False, baud=9600)
    assert rig.run_until(lambda: rig.box.receiver.dialect) < 3
    assert rig.box.receiver.dialect == DIALECTS[family]


@pytest.mark.parametrize(
    ("family", "baud"),
    [("itrax", baud) for baud in (1200, 2400, 19200, 57600, 115200)]
    + [("mtk", 14400), ("mtk", 38400), ("nemerix", 1200), ("nemerix", 57600), ("generic", 115200)],
)
def test_any_rate_is_found_within_30_s(wire, family, baud):
    rig = wire(family, ready=False, baud=baud)
    assert rig.run_until(lambda: rig.box.receiver.dialect) < 30
    assert (rig.box.receiver.dialect, rig.box.feed.baud) == (DIALECTS[family], baud)
    assert set(sent(rig)) <= PROBES | {"$PFST,START", "$PMTK430"}


def test_the_last_good_rate_is_tried_first(wire):
    rig = wire("mtk", baud=14400)
    rig.power_on()
    assert rig.run_until(lambda: rig.box.receiver.ready) < 1.5


@pytest.mark.parametrize("text", ["", "[1]", '{"baud": 7, "datum": 3, "day": "x"}', "\udcff{", "[" * 500])
def test_a_damaged_memory_is_ignored(wire, tmp_path, text):
    (tmp_path / "flash").mkdir()
    (tmp_path / "flash/receiver.json").write_text(text, errors="surrogateescape")
    rig = wire("mtk")
    assert (status(rig)["state"], rig.box.receiver.datum) == ("fix", None)
    assert json.loads((rig.flash / "receiver.json").read_text())["baud"] == 9600


def test_the_boxs_own_flash_is_written_rarely(wire):
    rig = wire("mtk")
    restart_box(rig)
    written = (rig.flash / "receiver.json").stat()
    rig.run(30)
    rig.power_on()
    rig.run(10)
    assert (rig.flash / "receiver.json").stat().st_mtime_ns == written.st_mtime_ns


def test_settings_pin_the_dialect_and_the_rate(wire):
    rig = wire("mtk", {"receiver": "mtk"}, ready=False)
    rig.run(3)
    assert set(sent(rig)) == {"$PMTK605", "$PMTK430"}
    rig = wire("mtk", {"baud": 4800, "baud_search": "off"}, ready=False)
    bauds = set()
    rig.run_until(lambda: bauds.add(rig.world.baud) or rig.seconds > 20)
    assert bauds == {4800}
    assert status(rig)["state"] == "noise"


def test_plain_nmea_is_sent_nothing(wire):
    rig = wire("mtk", {"receiver": "nmea"}, ready=False, baud=4800)
    rig.run(10)
    assert (rig.rx.commands, status(rig)["state"]) == ([], "fix")
    assert "this receiver cannot" in error(rig, "rx rate 5")


def test_an_itrax_that_was_left_stopped_asleep_or_debugging_is_started(wire):
    rig = wire("itrax", baud=19200)
    for line in ("rx do STOP 0", "rx do DEBUG 1", "rx sleep"):
        ok(rig, line)
        rig.run(12)
        assert status(rig)["state"] == "resting"
        rig.power_on()
        rig.run_until(lambda: rig.box.decoder.fix.valid, 30)
        rig.run_until(lambda: rig.box.receiver.ready)


def test_a_nemerix_that_needs_a_reset_gets_one(wire):
    rig = wire("nemerix")
    ok(rig, "rx do 601 --confirm")
    rig.power_on()
    assert rig.run_until(lambda: rig.box.receiver.found) < 3
    assert rig.rx.resets == 1


def test_a_working_receiver_is_never_reset(wire):
    rig = wire("itrax", baud=115200)
    assert rig.rx.resets == 0


def test_status_tells_no_bytes_from_noise_from_no_fix(wire):
    rig = wire("mtk")
    advice = set()
    for knob, value, state in (
        ("antenna", False, "no fix"),
        ("noise", 0.5, "noise"),
        ("silent", True, "no bytes"),
    ):
        setattr(rig.rx, knob, value)
        rig.run(8)
        entry = status(rig)
        assert (entry["state"], entry["ok"]) == (state, False)
        advice.add(entry["advice"])
    assert len(advice - {None}) == 3


def test_with_no_receiver_the_box_is_ready_and_finds_one_later(wire):
    rig = wire("mtk", ready=False, silent=True, baud=38400)
    assert rig.run_until(lambda: rig.box.receiver.ready) < 30
    assert status(rig)["state"] == "no bytes"
    assert "no receiver has been found" in error(rig, "rx do 605")
    rig.rx.silent = False
    assert rig.run_until(lambda: rig.box.receiver.dialect == "mtk") < 30


@pytest.mark.parametrize("gap_s", [5, 8, 11, 40])
def test_fixes_come_again_soon_after_a_loose_wire(wire, gap_s):
    rig = wire("mtk", {"pin_reset": "none"})
    rig.rx.silent = True
    rig.run(gap_s)
    rig.rx.silent = False
    fixes = record_fixes(rig)
    assert rig.run_until(lambda: fixes) < 4


def test_a_slow_receiver_is_not_lost_between_its_fixes(wire):
    rig = wire("itrax")
    ok(rig, "rx rate 20s")
    rig.run(2)
    fixes = record_fixes(rig)
    rig.run(100)
    assert len(fixes) == 5
    assert status(rig)["state"] == "fix"


def test_a_capture_is_plain_nmea_and_loses_no_sentence(wire, shared):
    data = (shared / "captures/haicom-305N.nmea").read_bytes()
    rig = wire(Replay(data, 9600), ready=False)
    rig.run_until(lambda: rig.rx.finished, 300)
    rig.run(10)
    assert rig.box.receiver.dialect == "nmea"
    assert rig.box.decoder.sentences == data.count(b"$GP")


@pytest.mark.parametrize("family", ["itrax", "pcm3292", "mtk", "nemerix"])
def test_by_default_no_start_writes_a_receivers_flash(wire, family):
    rig = wire(family, cold_start_s=8, route=Route.fixed(60, 25))
    for _ in range(2):
        rig.run_until(lambda: rig.box.decoder.fix.valid)
        rig.box.close()
        rig.rx.power_cycle()
        rig.power_on()
        rig.run(10)
    assert rig.rx.flash_writes == 0


@pytest.mark.parametrize("baud", [4800, 38400, 115200, 921600])
@pytest.mark.parametrize("only_ubx", [False, True])
def test_a_ublox_that_talks_is_sent_nothing_at_a_wrong_rate(wire, baud, only_ubx):
    rig = wire("ublox", ready=False, baud=baud, ubx_only=only_ubx)
    assert rig.run_until(lambda: rig.box.receiver.dialect) < 30
    assert (rig.box.receiver.dialect, rig.box.feed.baud, rig.rx.wrong_bytes) == ("ublox", baud, 0)
    rig.run_until(lambda: rig.box.decoder.fix.valid, 8)


@pytest.mark.parametrize("baud", [9600, 115200])
def test_a_ublox_that_was_left_sending_nothing_is_brought_back(wire, baud):
    rig = wire("ublox", ready=False, baud=baud)
    rig.rx.settings["CFG_UART1OUTPROT_NMEA"] = 0
    rig.run_until(lambda: rig.box.decoder.fix.valid, 30)
    assert rig.box.receiver.dialect == "ublox"


def also_answers(rig, probe, answer):
    write = rig.rx.write

    def hear(data, baud):
        if probe in bytes(data):
            rig.rx._transmit(answer)
        write(data, baud)

    rig.rx.write = hear


@pytest.mark.parametrize(
    ("family", "remembered", "probe", "answer"),
    [
        ("casic", "ublox", b"\xb5\x62", ubx_frame(0x0A04, bytes(40))),
        ("airoha", "mtk", b"$PMTK605", frame("PMTK001,605,1")),
        ("mtk", "airoha", b"$PAIR021", frame("PMTK001,021,1")),
        ("generic", "ublox", b"\xb5\x62", ubx_frame(0x0A04)),
    ],
    ids=["casic", "airoha", "mtk", "echo"],
)
def test_an_answer_to_anothers_probe_misleads_nobody(wire, tmp_path, family, remembered, probe, answer):
    (tmp_path / "flash").mkdir()
    (tmp_path / "flash/receiver.json").write_text(json.dumps({"dialect": remembered}))
    rig = wire(family, ready=False)
    also_answers(rig, probe, answer)
    rig.run_until(lambda: rig.box.receiver.found)
    assert rig.box.receiver.dialect == DIALECTS[family]


def test_a_ublox_that_takes_no_input_is_plain_nmea(wire):
    rig = wire("ublox", deaf=True)
    assert (status(rig)["dialect"], status(rig)["state"]) == ("nmea", "fix")


def test_no_capture_is_taken_for_a_receiver_that_answers(wire, shared):
    dialects = {}
    for path in sorted((shared / "captures").glob("*.nmea")):
        rig = wire(Replay(path.read_bytes(), 115200), {"baud": 115200}, ready=False)
        rig.run(5)
        dialects[path.stem] = rig.box.receiver.dialect
        (rig.flash / "receiver.json").unlink(missing_ok=True)
    assert len(dialects) > 70
    driven = {name: dialect for name, dialect in dialects.items() if dialect not in ("nmea", None)}
    assert driven.items() <= {"quectel-L70": "mtk"}.items()  # it is one, and its capture holds an answer
    assert [name for name, dialect in dialects.items() if not dialect] == ["hp58534a"]  # it has no checksums


def test_a_nemerix_needs_no_checksum_on_its_report(wire):
    rig = wire("nemerix", ready=False)
    rig.rx._frame = lambda body: f"${body}\r\n".encode() if "603" in body[:8] else frame(body)
    rig.run_until(lambda: rig.box.receiver.ready)
    assert (rig.box.receiver.dialect, rig.box.receiver.problems) == ("nemerix", [])
    assert "error" not in rig.report("rx info")


def test_a_cirocomm_without_checksums_works_once_the_advice_is_taken(wire):
    rig = wire("cirocomm", short_checksums=False)
    rig.run(5)
    assert "checksums = off" in status(rig, "damage")["advice"]
    rig = wire("cirocomm", {"checksums": "off"}, short_checksums=False)
    assert (status(rig)["state"], status(rig)["summary"][:8]) == ("fix", "Cirocomm")


def test_a_casic_whose_answers_wait_behind_an_overfull_line_is_found(wire):
    rig = wire("casic", {"receiver": "nmea"}, satellites=16)
    rig.run_until(lambda: rig.rx.dropped_sentences, 600)
    (rig.flash / "gpsbox.ini").write_text("timing = off\nlogger = off\n")
    rig.power_on()
    assert 3 < rig.run_until(lambda: rig.box.receiver.dialect) < 10
    assert rig.box.receiver.dialect == "casic"
