"""The u-blox driver. pyubx2 reads every frame that it sends, and the values here are by pyubx2's names."""

import io
import re
from datetime import timedelta

import pytest
from pyubx2 import GET, POLL, SET, UBX_CONFIG_DATABASE, UBX_MSGIDS, UBXMessage, UBXReader

from gpsbox import tables
from gpsbox.receivers import arguments
from gpsbox_tools.sim.nmea import GEOID_M
from host_tests.needs import ROOT
from host_tests.receivers.helpers import error, ok, status
from host_tests.rig import START

GENERATIONS = [6, 7, 8, 9, 10]
POLL_LENGTHS = {b"\x06\x00": 1, b"\x06\x31": 1, b"\x06\x01": 2}


def parsed(frame):
    """The frame's fields, and whether it changes anything."""
    kind, length = frame[2:4], len(frame) - 8
    is_poll = length in (0, POLL_LENGTHS.get(kind)) or kind == b"\x06\x8b"
    message = UBXReader.parse(frame, msgmode=POLL if is_poll else SET)
    assert message.serialize() == frame
    fields = {name: value for name, value in vars(message).items() if not name.startswith("_")}
    return fields | {"is": message.identity, "sets": not is_poll}


@pytest.fixture
def ublox(wire):
    """Makes a rig whose `frames` are those that the box has sent since it became ready."""

    def make(generation, settings=None, **knobs):
        rig = wire("ublox", settings, ready=False, generation=generation, **knobs)
        rig.frames, write = [], rig.rx.write

        def tap(data, baud):
            rest = bytes(data)
            while rest.startswith(b"\xb5\x62"):
                end = 8 + int.from_bytes(rest[4:6], "little")
                rig.frames.append(parsed(rest[:end]))
                rest = rest[end:]
            write(data, baud)

        rig.rx.write = tap
        rig.run_until(lambda: rig.box.receiver.ready)
        rig.run(2.5)
        rig.at_start = changes(rig)
        return rig

    return make


def changes(rig):
    """The frames since the last call, but for the polls."""
    frames = [frame for frame in rig.frames if frame["sets"]]
    rig.frames.clear()
    return frames


def expect(rig, line, *wanted):
    """The command sends just these changes, each a message's name and some of its fields."""
    changes(rig)
    report = ok(rig, line)
    frames = changes(rig)
    assert [frame["is"] for frame in frames] == [name for name, _ in wanted], line
    for frame, (name, fields) in zip(frames, wanted, strict=True):
        assert {field: frame.get(field) for field in fields} == fields, line
        if name == "CFG-VALSET":
            assert {field for field in frame if field.startswith("CFG_")} <= fields.keys(), line
    return report


def keys(**values):
    return "CFG-VALSET", {"ram": 1, "bbr": 0, "flash": 0} | {"CFG_" + key: values[key] for key in values}


def stored(rig):
    return rig.rx.flash_writes + rig.rx.battery_writes


def has_fix(rig):
    rig.run(45)
    return status(rig)["state"] == "fix"


# The common words


@pytest.mark.parametrize("generation", GENERATIONS)
def test_each_word_sends_the_intended_values_to_ram(ublox, generation):
    rig = ublox(generation)
    assert rig.at_start == [] and not rig.box.receiver.problems
    assert ok(rig, "rx info")["generation"] == generation

    def word(line, old, new):
        return expect(rig, line, *(old if generation < 9 else [new]))

    port = {"portID": 1, "baudRate": 115200, "charLen": 3, "parity": 4, "nStopBits": 0}
    port |= {"inUBX": 1, "inNMEA": 1, "outUBX": 1, "outNMEA": 1}
    word("rx baud 115200", [("CFG-PRT", port)], keys(UART1_BAUDRATE=115200))
    word("rx rate 5", [("CFG-RATE", {"measRate": 200, "navRate": 1, "timeRef": 1})], keys(RATE_MEAS=200))
    assert ok(rig, "rx rate")["interval_ms"] == 200

    rates = {"GLL": (1, 0), "GSA": (2, 0), "GSV": (3, 5), "VTG": (5, 0), "ZDA": (8, 1)}
    word(
        "rx sentences GGA RMC GSV:5 ZDA",
        [("CFG-MSG", {"msgClass": 0xF0, "msgID": id_, "rateUART1": every}) for id_, every in rates.values()],
        keys(**{f"MSGOUT_NMEA_ID_{name}_UART1": every for name, (_, every) in rates.items()}),
    )
    assert ok(rig, "rx sentences")["sentences"] == ["GGA", "GSV:5", "RMC", "ZDA"]

    models = {"stationary": 2, "pedestrian": 3, "car": 4, "sea": 5, "portable": 0, "airborne": 8}
    for name, number in models.items():
        old = [("CFG-NAV5", {"dyn": 1, "dynModel": number, "fixMode": 3})]
        assert word("rx motion " + name, old, keys(NAVSPG_DYNMODEL=number))["motion"] == name

    old = [("CFG-SBAS", {"enabled": 0, "range": 1})]
    assert word("rx sbas off", old, keys(SIGNAL_SBAS_ENA=0))["sbas"] is False
    assert ok(rig, "rx sbas on")["sbas"] is True and rig.rx.settings["CFG_SIGNAL_SBAS_ENA"] == 1

    word("rx pps off", [("CFG-TP5", {"tpIdx": 0, "active": 0})], keys(TP_TP1_ENA=0))
    pulse = {"active": 1, "pulseLenRatioLock": 200000, "pulseLenRatio": 0, "antCableDelay": -25}
    pulse |= {"polarity": 0, "isFreq": 0, "isLength": 1, "freqPeriodLock": 1000000, "alignToTow": 1}
    new = keys(TP_TP1_ENA=1, TP_LEN_LOCK_TP1=200000, TP_ANT_CABLEDELAY=-25, TP_POL_TP1=0)
    line = "rx pps roving length=200 delay=-25 polarity=falling"
    assert word(line, [("CFG-TP5", pulse)], new)["pps"] == "roving"
    assert "only timing receivers" in error(rig, "rx pps survey")
    assert stored(rig) == 0 and has_fix(rig)


@pytest.mark.parametrize("generation", [6, 8, 9])
def test_a_pulse_that_was_left_as_a_frequency_comes_once_a_second_again(ublox, generation):
    rig = ublox(generation)
    before = dict(rig.rx.settings)
    rig.rx.settings |= {"CFG_TP_PULSE_DEF": 1, "CFG_TP_PULSE_LENGTH_DEF": 0, "CFG_TP_LEN_TP1": 5}
    rig.rx.settings |= {"CFG_TP_PERIOD_TP1": 7, "CFG_TP_PERIOD_LOCK_TP1": 9, "CFG_TP_ALIGN_TO_TOW_TP1": 0}
    rig.rx.settings |= {"CFG_TP_SYNC_GNSS_TP1": 0, "CFG_TP_USE_LOCKED_TP1": 0}
    ok(rig, "rx pps roving")
    assert rig.rx.settings == before


@pytest.mark.parametrize("generation", [8, 9])
def test_a_timing_part_surveys_and_holds_its_place(ublox, generation):
    rig = ublox(generation, survey_in=True)
    assert has_fix(rig)
    old = "CFG-TMODE2", {"timeMode": 1, "svinMinDur": 900, "svinAccLimit": 10000}
    new = keys(TMODE_MODE=1, TMODE_SVIN_MIN_DUR=900, TMODE_SVIN_ACC_LIMIT=100000)
    assert expect(rig, "rx pps survey survey=900", old if generation < 9 else new)["pps"] == "survey"
    expect(rig, "rx detect")  # the survey goes on

    lat, lon, cm = -335000000, -705000000, round((30 + GEOID_M) * 100)
    old = "CFG-TMODE2", {"timeMode": 2, "lla": 1, "ecefXOrLat": lat, "ecefYOrLon": lon, "ecefZOrAlt": cm}
    new = keys(TMODE_MODE=2, TMODE_POS_TYPE=1, TMODE_LAT=lat, TMODE_LON=lon, TMODE_HEIGHT=cm)
    expect(rig, "rx pps static position=-33.5,-70.5,30", old if generation < 9 else new)


@pytest.mark.parametrize("generation", GENERATIONS)
def test_aiding_gives_the_place_and_the_time(ublox, generation):
    rig = ublox(generation)
    assert has_fix(rig)
    fix = rig.box.decoder.fix
    now = START.replace(1970, 1, 1, 0, 0, 0, 0) + timedelta(days=fix.day, milliseconds=fix.time_ms)
    if generation < 8:
        place = {"ecefXOrLat": -335000000, "ecefYOrLon": 1512500000, "ecefZOrAlt": -1200, "posAcc": 10**7}
        ok(rig, "rx aid -33.5 151.25 -12")
        (frame,) = changes(rig)
        assert frame.items() >= (place | {"is": "AID-INI", "flags": b"\x23\0\0\0", "tAccMs": 10000}).items()
        gps = START.replace(1980, 1, 6, 0, 0, 0, 0) + timedelta(weeks=frame["wn"], milliseconds=frame["tow"])
        assert 18 <= (gps - now).total_seconds() <= 20
    else:
        ok(rig, "rx aid -33.5 151.25 -12")
        time, place = changes(rig)
        assert place.items() >= {"lat": -33.5, "lon": 151.25, "alt": -1200, "posAcc": 10**7}.items()
        told = START.replace(*(time[name] for name in ("year", "month", "day", "hour", "minute", "second")))
        assert 0 <= (told - now).total_seconds() <= 2
        assert (time["is"], time["leapSecs"], time["tAccS"]) == ("MGA-INI-TIME-UTC", -128, 10)


@pytest.mark.parametrize("generation", GENERATIONS)
def test_restarts(ublox, generation):
    rig = ublox(generation)
    for kind, ephemeris, almanac in (("hot", 0, 0), ("warm", 1, 0), ("cold", 1, 1)):
        expect(rig, "rx restart " + kind, ("CFG-RST", {"eph": ephemeris, "alm": almanac, "resetMode": 2}))
    assert "--confirm" in error(rig, "rx restart factory") and stored(rig) == 0
    rig.rx.battery_ram["CFG_NAVSPG_DYNMODEL"] = 4
    clear = {"clearMask": b"\xff\xff\0\0", "saveMask": bytes(4), "devBBR": 1, "devFlash": 1}
    expect(rig, "rx restart factory --confirm", ("CFG-CFG", clear), ("CFG-RST", {"alm": 1, "resetMode": 1}))
    assert ok(rig, "rx motion")["motion"] == "portable" and has_fix(rig)


@pytest.mark.parametrize("generation", GENERATIONS)
def test_it_sleeps_and_gets_its_settings_again_when_it_wakes(ublox, generation):
    rig = ublox(generation, {"rx_motion": "airborne"})
    fields = {"backup": 1} | ({"force": 1, "uartrx": 1, "extint0": 1} if generation >= 8 else {})
    assert expect(rig, "rx sleep 20", ("RXM-PMREQ", fields | {"duration": 20000}))["result"] == "done"
    rig.run(10)
    assert rig.rx.mode == "asleep" and status(rig)["state"] == "resting"
    assert has_fix(rig) and rig.rx.settings["CFG_NAVSPG_DYNMODEL"] == 8

    if generation < 8:
        assert "--confirm" in error(rig, "rx sleep")
    expect(rig, "rx sleep" + " --confirm" * (generation < 8), ("RXM-PMREQ", fields | {"duration": 0}))
    rig.run(60)
    assert rig.rx.mode == "asleep"
    ok(rig, "rx wake")
    assert rig.rx.settings["CFG_NAVSPG_DYNMODEL"] == 8 and has_fix(rig)
    assert "12 days" in error(rig, "rx sleep 2000000")


@pytest.mark.parametrize(("generation", "fastest", "too_fast"), [(6, 5, 10), (7, 10, 20), (8, 10, 20)])
def test_a_rate_beyond_the_generation_is_refused_unsent(ublox, generation, fastest, too_fast):
    rig = ublox(generation)
    assert "needs a fix every" in error(rig, f"rx rate {too_fast}")
    assert "needs a fix every" in error(rig, "rx rate 70s")
    assert changes(rig) == []
    assert "raised to" in ok(rig, f"rx rate {fastest}")["note"]


def test_an_m10_goes_to_25_hz(ublox):
    rig = ublox(10)
    ok(rig, "rx sentences GGA RMC")
    assert ok(rig, "rx rate 25")["result"] == "done" and rig.rx.settings["CFG_RATE_MEAS"] == 40


def enabled_blocks(frame):
    blocks = [f"{number + 1:02}" for number in range(frame["numConfigBlocks"])]
    return {frame["gnssId_" + block] for block in blocks if frame["enable_" + block]}


@pytest.mark.parametrize(
    ("generation", "names", "ids"),
    [(7, "GLONASS", {6}), (8, "GPS Galileo BeiDou QZSS", {0, 1, 2, 3, 5}), (8, "GLONASS BeiDou", {3, 6})],
)
def test_systems_by_the_old_message(ublox, generation, names, ids):
    rig = ublox(generation)
    ok(rig, "rx systems " + names)
    assert [enabled_blocks(frame) for frame in changes(rig)] == [ids]
    assert ok(rig, "rx systems")["systems"] == names.split()
    expect(rig, "rx detect")  # or each check would restart its navigation
    assert has_fix(rig)


def test_systems_by_keys_and_the_wait_for_the_restart(ublox):
    rig = ublox(10)
    job = rig.box.receiver.request("systems", "GPS", "GLONASS")
    rig.run_until(lambda: any(frame["sets"] for frame in rig.frames))
    rig.run(0.5)
    name, fields = keys(SIGNAL_GLO_ENA=1, SIGNAL_GAL_ENA=0, SIGNAL_BDS_ENA=0, SIGNAL_QZSS_ENA=0)
    assert rig.frames[-1].items() >= (fields | {"is": name}).items()
    rig.run_until(lambda: job.done)
    assert job.result()["systems"] == ok(rig, "rx systems")["systems"] == ["GPS", "GLONASS"]


@pytest.mark.parametrize(
    ("generation", "names", "why"),
    [
        (6, "GPS GLONASS", "cannot use GLONASS, only GPS"),
        (7, "GPS GLONASS", "takes 1 at most"),
        (7, "Galileo", "cannot use Galileo"),
        (8, "GPS GLONASS BeiDou", "both GLONASS and BeiDou"),
        (8, "GLONASS QZSS", "QZSS without GPS"),
        (9, "GPS NavIC", "cannot use NavIC"),
        (9, "QZSS", "needs one of"),
        (10, "GPS GLONASS Galileo BeiDou", "takes 3 at most"),
    ],
)
def test_systems_beyond_the_generation_are_refused_unsent(ublox, generation, names, why):
    rig = ublox(generation)
    assert why in error(rig, "rx systems " + names)
    assert changes(rig) == []


@pytest.mark.parametrize("generation", [6, 10])
def test_the_antennas_state(ublox, generation):
    rig = ublox(generation, antenna_state="SHORT", banner=False)
    assert rig.box.receiver.antenna == "shorted"
    for state, word in (("OPEN", "open"), ("OK", "connected"), ("DONTKNOW", None)):
        rig.rx.antenna_state = state
        assert ok(rig, "rx info").get("antenna") == rig.box.receiver.antenna == word


# As other firmware has left it


@pytest.mark.parametrize("generation", GENERATIONS)
def test_one_that_sends_only_ubx_is_brought_back_in_ram(ublox, generation):
    rig = ublox(generation, ubx_only=True)
    assert has_fix(rig) and not rig.box.receiver.problems
    assert rig.rx.settings["CFG_MSGOUT_UBX_NAV_POSLLH_UART1"] == 0 and stored(rig) == 0
    if generation < 9:
        stopped = {UBX_MSGIDS[bytes((f["msgClass"], f["msgID"]))] for f in rig.at_start if "msgID" in f}
        assert stopped == {row["name"] for row in tables.rows("ublox_binary")}
    rig.rx.power_cycle()
    assert has_fix(rig)


def test_the_keys_of_the_binary_messages_are_pyubx2s():
    for row in tables.rows("ublox_binary"):
        known = UBX_CONFIG_DATABASE.get(f"CFG_MSGOUT_UBX_{row['name'].replace('-', '_')}_UART1")
        assert row["key"] == (f"{known[0]:08X}" if known else "")


@pytest.mark.parametrize("generation", [6, 8, 10])
def test_one_without_sentences_gets_them_at_a_rate_that_fits(ublox, generation):
    rig = ublox(generation, baud=9600)
    rig.rx.settings |= {key: 0 for key in rig.rx.settings if "NMEA_ID" in key} | {"CFG_RATE_MEAS": 200}
    assert has_fix(rig) and stored(rig) == 0
    assert ok(rig, "rx sentences")["sentences"] == ["GGA", "GSA", "GSV", "RMC"]
    assert ok(rig, "rx rate")["interval_ms"] == 1000


def test_a_clone_that_takes_no_input_is_plain_nmea(ublox):
    rig = ublox(6, deaf=True)
    assert rig.box.receiver.dialect == "nmea" and has_fix(rig)
    assert "plain NMEA" in error(rig, "rx motion airborne")


@pytest.mark.parametrize("generation", [8, 10])
@pytest.mark.parametrize("loss", ["drop_commands", "drop_answers"])
def test_a_lost_frame_is_tried_again(ublox, generation, loss):
    rig = ublox(generation)
    setattr(rig.rx, loss, 2)
    assert ok(rig, "rx motion car")["motion"] == "car"
    setattr(rig.rx, loss, 99)
    assert "no answer" in error(rig, "rx motion sea")


# rx do

# A setting's name and a value; the old message and its fields; the key.
SETTINGS = [
    ("RATE-MEAS", 500, "CFG-RATE", {"measRate": 500}, "RATE_MEAS"),
    ("RATE-NAV", 2, "CFG-RATE", {"navRate": 2, "measRate": 500}, "RATE_NAV"),
    *(
        (f"NMEA-{name}", 2, "CFG-MSG", {"msgID": id_, "rateUART1": 2}, f"MSGOUT_NMEA_ID_{name}_UART1")
        for id_, name in enumerate(["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "GRS", "GST", "ZDA"])
    ),
    ("NAVSPG-DYNMODEL", 6, "CFG-NAV5", {"dyn": 1, "dynModel": 6}, "NAVSPG_DYNMODEL"),
    ("NAVSPG-FIXMODE", 2, "CFG-NAV5", {"posFixMode": 1, "fixMode": 2}, "NAVSPG_FIXMODE"),
    ("NAVSPG-INFIL_MINELEV", -3, "CFG-NAV5", {"minEl": 1, "minElev": -3}, "NAVSPG_INFIL_MINELEV"),
    ("NAVSPG-OUTFIL_PDOP", 300, "CFG-NAV5", {"posMask": 1, "pDop": 30.0}, "NAVSPG_OUTFIL_PDOP"),
    ("NAVSPG-OUTFIL_PACC", 400, "CFG-NAV5", {"posMask": 1, "pAcc": 400}, "NAVSPG_OUTFIL_PACC"),
    ("MOT-GNSSSPEED_THRS", 9, "CFG-NAV5", {"staticHoldMask": 1, "staticHoldThresh": 9}, "MOT_GNSSSPEED_THRS"),
    ("SBAS-USE_RANGING", 0, "CFG-SBAS", {"range": 0, "diffCorr": 1}, "SBAS_USE_RANGING"),
    ("SBAS-USE_DIFFCORR", 0, "CFG-SBAS", {"diffCorr": 0, "enabled": 1}, "SBAS_USE_DIFFCORR"),
    ("SBAS-USE_INTEGRITY", 1, "CFG-SBAS", {"integrity": 1}, "SBAS_USE_INTEGRITY"),
    ("ITFM-ENABLE", 1, "CFG-ITFM", {"enable": 1}, "ITFM_ENABLE"),
    ("TP-ENA", 0, "CFG-TP5", {"active": 0, "polarity": 1}, "TP_TP1_ENA"),
    ("TP-POL", 0, "CFG-TP5", {"polarity": 0}, "TP_POL_TP1"),
    ("TP-LEN", 70000, "CFG-TP5", {"pulseLenRatio": 70000}, "TP_LEN_TP1"),
    ("TP-LEN_LOCK", 80000, "CFG-TP5", {"pulseLenRatioLock": 80000}, "TP_LEN_LOCK_TP1"),
    ("TP-ANT_CABLEDELAY", -300, "CFG-TP5", {"antCableDelay": -300}, "TP_ANT_CABLEDELAY"),
    ("TP-USER_DELAY", -90000, "CFG-TP5", {"userConfigDelay": -90000}, "TP_USER_DELAY_TP1"),
    ("TMODE-SVIN_ACC_LIMIT", 70000, "CFG-TMODE2", {"svinAccLimit": 70000}, "TMODE_SVIN_ACC_LIMIT"),
    ("UART1OUTPROT-NMEA", 0, "CFG-PRT", {"portID": 1, "outNMEA": 0, "outUBX": 1}, "UART1OUTPROT_NMEA"),
    ("UART1INPROT-UBX", 0, "CFG-PRT", {"portID": 1, "inUBX": 0, "inNMEA": 1}, "UART1INPROT_UBX"),
]
# A poll's answer, and what must be made of it.
POLLS = {
    "MON-HW": (
        {"noisePerMS": 300, "agcCnt": 4000, "aStatus": 4, "aPower": 1},
        {"noise": 300, "gain": 4000, "antenna_status": 4, "antenna_power": 1},
    ),
    "MON-RF": (
        {
            "nBlocks": 1,
            "antStatus_01": 3,
            "antPower_01": 2,
            "noisePerMS_01": 9,
            "agcCnt_01": 8,
            "jamInd_01": 7,
        },
        {"antenna_status": 3, "antenna_power": 2, "noise": 9, "gain": 8, "jamming": 7},
    ),
    "NAV-STATUS": (
        {"gpsFix": 3, "gpsFixOk": 1, "ttff": 28000, "msss": 99000},
        {"fix_type": 3, "fix_ok": 1, "first_fix_ms": 28000, "uptime_ms": 99000},
    ),
    "NAV-CLOCK": (
        {"clkB": -70000, "clkD": -5, "tAcc": 21},
        {"bias_ns": -70000, "drift_ns_s": -5, "accuracy_ns": 21},
    ),
    "TIM-SVIN": (
        {"dur": 60, "meanV": 900000, "obs": 58, "valid": 0, "active": 1},
        {"seconds": 60, "variance_mm2": 900000, "fixes": 58, "valid": 0, "active": 1},
    ),
    "SEC-UNIQID": ({"version": 1, "uniqueId": 0x0504030201}, {"chip_id": "0102030405"}),
}
OTHERS = [
    "MON-VER",
    "CFG-MSG",
    "CFG-RST",
    "CFG-SAVE",
    "CFG-CLEAR",
    "CFG-VALGET",
    "CFG-VALSET",
    "CFG-VALDEL",
    "40",
    "41",
]


def answer_with(rig, kind, answer):
    """From now on the receiver gives this answer to that class and id."""
    hear = rig.rx._hear_frame
    rig.rx._hear_frame = lambda frame: rig.rx._transmit(answer) if frame[2:4] == kind else hear(frame)


def test_the_tests_the_help_and_the_docs_have_every_command(ublox):
    names = {row["name"] for row in arguments.commands("ublox")}
    assert names == {setting[0] for setting in SETTINGS} | set(POLLS) | set(OTHERS)
    assert set(re.findall(r"^([\w-]+)", ublox(8).command("rx help"), re.M)) == names
    page = (ROOT / "docs/receivers-ublox.md").read_text()
    assert [name for name in names if not re.search(f"`{name}[ `]", page)] == []


@pytest.mark.parametrize("generation", GENERATIONS)
def test_each_setting_is_written_and_read(ublox, generation):
    rig = ublox(generation, survey_in=True, baud=115200)
    for name, value, message, fields, key in SETTINGS:
        frame = (message, fields) if generation < 9 else keys(**{key: value})
        expect(rig, f"rx do {name} {value}" + " --confirm" * name.startswith("UART1"), frame)
        if name != "UART1INPROT-UBX":
            assert expect(rig, f"rx do {name}")["value"] == value
    assert stored(rig) == 0


def test_each_poll_is_decoded(ublox):
    rig = ublox(9)
    for name, (fields, expected) in POLLS.items():
        answer = UBXMessage(name[:3], name, GET, **fields).serialize()
        answer_with(rig, answer[2:4], answer)
        assert ok(rig, "rx do " + name) == {"result": "done"} | expected
        assert rig.frames[-1] == {"is": name, "sets": False}
    answer_with(rig, b"\x01\x22", UBXMessage("NAV", "NAV-CLOCK", GET, payload=b"\1").serialize())
    assert "too short" in error(rig, "rx do NAV-CLOCK")


def test_the_other_commands(ublox):
    rig = ublox(8)
    expect(rig, "rx do CFG-MSG 240 1 0", ("CFG-MSG", {"msgClass": 0xF0, "msgID": 1, "rateDDC": 0}))
    assert "GLL" not in ok(rig, "rx sentences")["sentences"]
    ok(rig, "rx do 40 GLL 0 2 0 0 0")
    assert "GLL:2" in ok(rig, "rx sentences")["sentences"]
    ok(rig, "rx do 41 1 0007 0003 38400 --confirm")
    assert ok(rig, "rx info")["baud"] == 38400
    assert "cannot take keys" in error(rig, "rx do CFG-VALGET 30210001")

    save = {"clearMask": bytes(4), "saveMask": b"\xff\xff\0\0", "loadMask": bytes(4), "devFlash": 1}
    expect(rig, "rx do CFG-SAVE --confirm", ("CFG-CFG", save))
    expect(
        rig, "rx do CFG-CLEAR --confirm", ("CFG-CFG", {"clearMask": b"\xff\xff\0\0", "saveMask": bytes(4)})
    )
    expect(rig, "rx do CFG-RST 0 8 --confirm", ("CFG-RST", {"eph": 0, "resetMode": 8}))
    rig.run(20)
    assert status(rig)["state"] == "resting"
    ok(rig, "rx restart hot")
    assert has_fix(rig)


def test_any_key(ublox):
    rig = ublox(9)
    expect(rig, "rx do CFG-VALSET 201100a4 -7", keys(NAVSPG_INFIL_MINELEV=-7))
    assert ok(rig, "rx do CFG-VALGET 30210001")["value"] == 1000
    assert rig.frames[-1].items() >= {"is": "CFG-VALGET", "layer": 0, "keys_01": 0x30210001}.items()
    layers = {"ram": 0, "bbr": 1, "flash": 1, "CFG_RATE_MEAS": 500}
    expect(rig, "rx do CFG-VALSET 30210001 500 6 --confirm", ("CFG-VALSET", layers))
    erase = {"bbr": 0, "flash": 1, "keys_01": 0x30210001}
    expect(rig, "rx do CFG-VALDEL 4 30210001 --confirm", ("CFG-VALDEL", erase))
    assert "-128 to 255" in error(rig, "rx do CFG-VALSET 20110021 256")
    assert "0 to 1" in error(rig, "rx do CFG-VALSET 10050007 2")
    assert "8 hexadecimal digits" in error(rig, "rx do CFG-VALGET 1234")
    assert "refused" in error(rig, "rx do CFG-VALGET 20FF0001")


# Guards


def raw(name, **fields):
    return "rx send " + UBXMessage(name[:3], name, SET, **fields).serialize().hex()


def raw_keys(layers, **values):
    frame = UBXMessage.config_set(layers, 0, [("CFG_" + key, values[key]) for key in values])
    return "rx send " + frame.serialize().hex()


PORT = {"portID": 1, "charLen": 3, "parity": 4, "baudRate": 9600}
PROTOCOLS = {"inUBX": 1, "inNMEA": 1, "outUBX": 1, "outNMEA": 1}
DANGERS = [
    *("rx do CFG-SAVE", "rx do cfg-clear", "rx do CFG-VALDEL 2 30210001", "rx restart factory"),
    *(f"rx do CFG-VALSET 30210001 500 {layers}" for layers in ("2", "3", "04", "+5", "6", "7")),
    *("rx do CFG-VALSET 10740002 00", "rx do CFG-VALSET 10730001 -0", "rx do CFG-VALSET 40520001 1234"),
    *("rx do UART1OUTPROT-NMEA 0", "rx do UART1INPROT-UBX 0", "rx do CFG-RST 0 8"),
    *("rx send PUBX,41,1,0007,0001,9600,0", "rx send pubx, 41,1,0,0,9600,0", "rx send PUBX,041,1,0,0,9600,0"),
    raw("CFG-CFG", saveMask=b"\xff\xff\0\0", devBBR=1),
    raw("CFG-RST", resetMode=8),
    raw("CFG-PWR", version=1, state=0x53544F50),
    raw("RXM-PMREQ", version=0, backup=1, force=1),
    raw("UPD-SOS", cmd=0),
    "rx send B5 62 09 07",  # to the boot loader
    "rx send B5 62 21 03",  # erases its log
    *(raw("CFG-PRT", **PORT, **(PROTOCOLS | {name: 0})) for name in PROTOCOLS),
    raw("CFG-PRT", **(PORT | {"parity": 1}), **PROTOCOLS),
    *(raw_keys(layers, RATE_MEAS=500) for layers in range(2, 8)),
    *(
        raw_keys(1, RATE_NAV=1, **{key: 0})
        for key in ("UART1OUTPROT_NMEA", "UART1INPROT_UBX", "UART1_ENABLED")
    ),
    "rx send " + UBXMessage.config_del(2, 0, ["CFG_RATE_MEAS"]).serialize().hex(),
]


@pytest.mark.parametrize("generation", [8, 9])
def test_nothing_dangerous_is_sent_without_confirm(ublox, generation):
    rig = ublox(generation)
    rig.rx.commands.clear()
    for line in DANGERS:
        assert "--confirm" in rig.report(line).get("error", ""), line
    assert rig.rx.commands == [] and stored(rig) == 0
    ok(rig, raw("CFG-CFG", saveMask=b"\xff\xff\0\0", devBBR=1) + " --confirm")
    assert stored(rig) == 1


def test_harmless_frames_need_no_confirm(ublox):
    assert ok(ublox(8), raw("CFG-PRT", **PORT, **PROTOCOLS))["result"] == "done"
    assert ok(ublox(9), raw_keys(1, UART1OUTPROT_NMEA=1, RATE_MEAS=500))["result"] == "done"


# Real answers


def captured(shared, name):
    with open(shared / "ubx" / name, "rb") as file:
        return list(UBXReader(io.BytesIO(file.read()), protfilter=2, quitonerror=0))


def version(software, hardware, *extensions):
    texts = [
        software.ljust(30, "\0"),
        hardware.ljust(10, "\0"),
        *(text.ljust(30, "\0") for text in extensions),
    ]
    return UBXMessage("MON", "MON-VER", GET, payload="".join(texts).encode("latin-1")).serialize()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "ublox8-uniqid-monhw.ubx",
            {"software": "ROM CORE 3.01 (107888)", "firmware": "SPG 3.01", "protocol": "18.00"}
            | {"supports": ["GPS", "GLONASS", "Galileo", "BeiDou", "QZSS", "SBAS"]},
        ),
        (
            "ublox-lea-m8f.ubx",
            {"software": "2.20 (81289)", "protocol": "16.00", "module": "LEA-M8F-0"}
            | {"supports": ["GPS", "GLONASS", "BeiDou", "QZSS", "SBAS"]},
        ),
    ],
)
def test_real_answers_are_understood(ublox, shared, name, expected):
    rig, messages = ublox(8), captured(shared, name)
    for frame in {frame for frame, message in messages if message.identity == "MON-VER"}:
        answer_with(rig, b"\x0a\x04", frame)
        assert (
            ok(rig, "rx do MON-VER") == {"result": "done", "hardware": "00080000", "generation": 8} | expected
        )
    assert ("error" in rig.report("rx systems GPS Galileo")) == ("Galileo" not in expected["supports"])

    # Both captures have these for CFG-MSG.
    verdicts = {message.identity: frame for frame, message in messages if frame[4:8] == b"\2\0\6\1"}
    answer_with(rig, b"\x06\x01", verdicts["ACK-NAK"])
    assert "refused" in error(rig, "rx do CFG-MSG 1 2 0")
    answer_with(rig, b"\x06\x01", verdicts["ACK-ACK"])
    assert ok(rig, "rx do CFG-MSG 1 2 0")["result"] == "done"
    answer_with(rig, b"\x06\x09", verdicts["ACK-ACK"])
    assert "no answer" in error(rig, "rx do CFG-SAVE --confirm")


@pytest.mark.parametrize(
    ("texts", "generation"),
    [
        (("5.00 (28483)", "00040005"), 6),
        (("EXT CORE 1.00", "00190000", "FWVER=HPG 1.50", "PROTVER=27.50", "MOD=ZED-F9P"), 9),
        (("EXT HPG 2.00", "000B0000", "PROTVER=50.02"), 10),
        (("\xff\xfe", "", "PROTVER=x", "=", ";"), 6),
    ],
)
def test_other_versions(ublox, texts, generation):
    rig = ublox(8)
    answer_with(rig, b"\x0a\x04", version(*texts))
    assert ok(rig, "rx do MON-VER")["generation"] == generation
