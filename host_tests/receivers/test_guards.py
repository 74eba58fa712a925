import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox.receivers import arguments
from host_tests.receivers.helpers import error, ok, sent

OPTIONS = "1 9600 0 1 0 1 1 1 0 0 0 2 4800"
DANGERS = {
    "itrax": [
        "do ITALK 9600",
        "do LOGCLEAR",
        "do logclear 2",
        "do RESTORE",
        "do PWRDOWN",
        "sleep",
        "restart factory",
        "send $PFST,ITALK,115200",
        "send $PFST, LOGCLEAR, 1",
        "send pfst,logclear",
        "send $CIRO,LOGCLEAR",
        "send PFST,LOGCLEAR,7",
        "send PFST LOGCLEAR",
        "send PFST,LOGCLEAR 1",
        "send PFST,,RESTORE",
        "send PFST,ITALK=9600",
    ],
    "mtk": [
        "do 104",
        "do 390 0 " + OPTIONS,
        "restart factory",
        "send $PMTK104*37",
        "send PMTK0104",
        "send PMTK104,1",
        "send PMTK,104",
        "send PMTK1010",
        "send PMTK390,0," + OPTIONS.replace(" ", ","),
    ],
    "nemerix": [
        "do 601",
        "do 100 1 9600 0",
        "do 100 0 9600 2",
        "do 111 128",
        "do 111 0255",
        "do 111 factory",
        "restart factory",
        "send $PNMRX601*00",
        "send PACME601",
        "send PNMRX,601",
        "send PNMRX100,1,9600,0",
        "send PNMRX111,0x80",
        "send PNMRX101,,,,,,,,,8,",
    ],
    "generic": ["send PMTK104", "send PFST,LOGCLEAR", "send PNMRX601"],
}


@pytest.mark.parametrize("family", DANGERS)
def test_what_cannot_be_undone_needs_confirm(wire, family):
    rig = wire(family, {"pin_wake": "none"})
    for line in DANGERS[family]:
        assert error(rig, "rx " + line).endswith("add --confirm"), line
    assert set(sent(rig)) <= {"$PMTK490"}


@pytest.mark.parametrize(
    ("family", "line", "mode"),
    [
        ("itrax", "do ITALK 9600", "italk"),
        ("nemerix", "send PNMRX601", "loader"),
        ("nemerix", "do 100 1 9600 0", "binary"),
    ],
)
def test_once_confirmed_the_box_leaves_it_so(wire, family, line, mode):
    rig = wire(family)
    ok(rig, f"rx {line} --confirm")
    rig.run(20)
    assert (rig.rx.mode, rig.rx.resets) == (mode, 0)


@pytest.mark.parametrize("family", ["mtk", "generic"])
def test_the_lock_bit_is_always_refused(wire, family):
    rig = wire(family)
    rest = OPTIONS.replace(" ", ",")
    lines = [
        f"send {head},{lock},{rest}" for head in ("PMTK390", "$pmtk 390") for lock in ("1", "-1", "", "0x1")
    ]
    for line in lines + ["send PMTK390,1"] + ["do 390 1 " + OPTIONS] * (family == "mtk"):
        assert "lock" in error(rig, f"rx {line} --confirm")
    assert sent(rig) == []


def test_390_shows_the_writes_left_and_stops_at_none(wire):
    rig = wire("mtk")
    rig.rx.writes_left = 1
    line = "rx do 390 0 " + OPTIONS
    assert "writes left: 1" in error(rig, line)
    assert "missing" in error(rig, "rx send PMTK390,0,1,9600 --confirm")
    assert "4800 baud carries" in error(rig, "rx do 390 0 5 4800 0 1 0 1 1 1 0 0 0 2 4800 --confirm")
    assert ok(rig, line + " --confirm")["writes_left"] == rig.rx.writes_left == 0
    assert "used up" in error(rig, line + " --confirm")


@pytest.mark.parametrize(
    ("family", "cases"),
    [
        (
            "itrax",
            {
                "do PULSELEN 901": "10 to 900 (ms)",
                "do PULSELEN 60.5": "10 to 900",
                "do PULSELEN 1 2": "10 to 900",
                "do SW 1": "too many",
                "do CONF 2 1": "one of 1, 3, 4",
                "do CONF pinnning 1": "did you mean pinning",
                "do CONF save_interval 5": "0 or 600 to 65535",
                "do PULSLEN": "did you mean pulselen",
                "do NMEA - 38400": "19200, 57600 or 115200",
                "do PPSPOS 9100.0 N 02208.1813 E 42": "up to 9000.0",
                "do INITAID 131500.78": "date is missing",
                "do INITAID 131500.78 300202": "ddmmyy",
                "do INITAID - 100102": "date needs time too",
                "do INITAID 131500.78 100102 6016.3 N 2458.3 E -4.5": "0 to 99999",
                "do ALTAID 2": "needs the altitude",
                "do LOGNAME a,b": "letters",
                "do LOGNAME a*00": "letters",
                "datum 250": "-1 to 218 or 300",
                "pps roving length=5": "10 to 900",
                "pps colour=red": "the options are",
                "aid 91 0": "-90 to 90",
                "rate 11": "0.001 to 10",
                "sentences GGA XYZ": "must be some of",
                "sentences GST": "this receiver cannot",
                "sentences GSV:5": "this receiver cannot",
                "sbas on": "this receiver cannot",
                "orbits save": "this receiver cannot",
                "send PFST,SW$PFST,LOGCLEAR": "one sentence",
                "send PFST,SW*12": "checksum should be",
                "send PFST,LOGGET,x --confirm": "use rx logs",
            },
        ),
        (
            "mtk",
            {
                "do 313 2": "0 or 1",
                "do 335 2007 2 30 0 0 0": "no such day",
                "do 660 7201": "1 to 7200",
                "do 314 1 1 1": "gga is missing",
                "do 001": "sent by the receiver",
                "rate 60s": "0.1 to 10 s",
                "pps roving": "this receiver cannot",
                "sleep": "this receiver cannot",
                "logs": "this receiver cannot",
                "aid 60 25": "this receiver cannot",
            },
        ),
        (
            "nemerix",
            {
                "do 112 1 11": "5 to 10",
                "do 112 1": "needs the time off",
                "do 101 1 2": "z is missing",
                "do 110 4 35 5": "value is missing",
                "do 110 zone 14:00": "-13:00 to 13:59",
                "do 106 0 500": "needs dx",
                "do 107 300 1 301 1 302 1 303 1 304 1": "too many",
                "rate 5": "this receiver cannot",
            },
        ),
    ],
)
def test_a_bad_request_is_refused_with_what_is_allowed_and_changes_nothing(wire, family, cases):
    rig = wire(family)
    for line, message in cases.items():
        assert message in error(rig, "rx " + line), line
    assert set(sent(rig)) <= {"$PFST,DATUM", "$PFST,FIXRATE"}
    assert rig.box.settings.unsaved == []


def test_python_cannot_smuggle_a_line_end_either(wire):
    rig = wire("itrax")
    for args in (
        ("send", "PFST,SW\r\nPFST,LOGCLEAR"),
        ("do", "LOGNAME", "a\n"),
        ("do", "SW\r\n"),
        ("nothing",),
    ):
        job = rig.box.receiver.request(*args)
        rig.run(0.5)
        with pytest.raises(ValueError, match=r"one sentence|letters|no command|no request"):
            job.result()
    assert sent(rig) == []


PIECES = st.sampled_from(
    ["0", "1", "5", "12", "9600", "GGA", "N", "6016.3", "-", "+", ".", ":", "A", *"$*,\r\n é²"]
)
ARGS = st.lists(st.lists(PIECES, max_size=3).map("".join), max_size=4)
NAMES = st.sampled_from(
    [(table, row["name"]) for table in ("itrax", "mtk", "nemerix") for row in arguments.commands(table)]
)


@given(st.lists(st.tuples(NAMES, ARGS), min_size=20, max_size=20))
def test_no_argument_brings_a_delimiter_into_a_sentence(cases):
    for (table, name), args in cases:
        try:
            fields = arguments.check(table, name, args)[1]
        except ValueError as refusal:
            assert "invalid literal" not in str(refusal)
        else:
            assert all(char.isascii() and (char.isalnum() or char in "-+.:_") for char in "".join(fields))
