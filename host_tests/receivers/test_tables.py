"""The drivers' tables against the manuals' lists and examples, and against the docs."""

import csv
import re

import pytest

from gpsbox import tables
from gpsbox.receivers import arguments, detection, itrax, mtk
from gpsbox.receivers.fields import sentence
from gpsbox.receivers.replies import decode
from gpsbox.settings import keys
from host_tests.needs import ROOT
from host_tests.receivers.helpers import ok, sent

MANUALS = {
    "itrax": "PROBE START STOP PWRDOWN ODO SW HW DEBUG NMEA AUTOSTART CONF DATUM FIXRATE ITALK SYNCMODE STORE"
    " RESETDATA RESTORE PPSMODE PPSPOS SURVEYLEN CABLEDEL PULSEPOL PULSELEN INITAID ALTAID SETLIMIT LOGCLEAR"
    " LOGFREE LOGGET LOGINFO LOGMODE LOGNAME LOGNUM LOGSETTING LOGSTOP",
    "mtk": "000 101 102 103 104 127 220 251 300 301 313 314 330 331 335 397 386 390"
    " 400 401 413 414 430 431 490 605 607 660 661"
    " 120 161 180 184 185 186 225 250 253 255 285 291 353 740 741 886",
    "nemerix": "100 101 103 104 106 107 108 110 111 112 113 300 301 302 303 304 600 601 603",
}

# The replies among the manuals' examples: the command that each answers, and what its manual says of it.
REPLIES = {
    "PFST,PWRDOWN,0,0,10": ("PWRDOWN", {"hours": 0, "minutes": 0, "seconds": 10}),
    "PFST,ODO,46": ("ODO", {"distance": 46}),
    "PFST,HW,20010202,D": ("HW", {"bom_date": "20010202", "revision": "D"}),
    "PFST,LOGFREE,156948,39237": ("LOGFREE", {"words": 156948, "items": 39237}),
    "PFST,LOGINFO,4,Log4,5569,2": ("LOGINFO", {"log": 4, "name": "Log4", "items": 5569, "level": 2}),
    "PFST,LOGNUM,7": ("LOGNUM", {"logs": 7}),
    "PFST,LOGNUM,1": ("LOGNUM", {"logs": 1}),
    "PMTK530,6377397.155,299.152812800,-148.0,507.0,685.0": (
        "431",
        {
            "major_axis": "6377397.155",
            "inverse_flattening": "299.152812800",
            "dx": -148,
            "dy": 507,
            "dz": 685,
        },
    ),
    "PMTK590,8,1,9600,0,1,0,1,1,1,0,0,0,0,9600": (
        "490",
        {
            "writes_left": 8,
            "rate": 1,
            "baud": 9600,
            "gll": 0,
            "rmc": 1,
            "vtg": 0,
            "gsa": 1,
            "gsv": 1,
            "gga": 1,
        }
        | {"zda": 0, "chn": 0, "datum": 0, "dgps": 0, "rtcm_baud": 9600},
    ),
    "PMTK707,56,1565,345600,1567,324000,1565,367200,1565,367200": (
        "607",
        {"epochs": 56, "first_week": 1565, "first_tow": 345600, "final_week": 1567, "final_tow": 324000}
        | {"min_week": 1565, "min_tow": 367200, "max_week": 1565, "max_tow": 367200},
    ),
    "PMTK001,660,3,40449464": ("660", {"satellites": [3, 6, 7, 11, 13, 16, 19, 23, 31]}),
    "PMTK001,661,3,fec0bfff": ("661", {"satellites": [*range(1, 15), 16, 23, 24, *range(26, 33)]}),
}
UNASKED = {
    "PFST,FOM,2": {"merit_m": 2},
    "PFST,FOM,3": {"merit_m": 3},
    "PFST,FOM,13": {"merit_m": 13},
    "PFST,PPS,1161,309566,9,495": {"week": 1161, "time_of_week": 309566, "satellites": 9, "offset": 495},
    "PMTK010,001": {"message": 1},
}
# These contradict their own manual's table, or have prose in them.
MISPRINTS = {"PNMRX101,,,,,,,,,8", "PNMRX101,4", "PNMRX108,GGA,GLL,andGSA", "PMTK001,390,3"}


def choices(dialect, command=""):
    return [row for row in tables.rows("choices") if row["command"].startswith(f"{dialect} {command}")]


@pytest.fixture(scope="module")
def examples(shared):
    """(body, whether it has a right checksum) for each proprietary example that is not garbled."""
    with open(shared / "manuals/examples.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    texts = {
        row["repaired"] or row["sentence"]
        for row in rows
        if row["repaired"] or row["printed_checksum"] != "wrong"
    }
    bodies = {(text[1:].partition("*")[0], text) for text in texts if not text.startswith("$GP")}
    return sorted({(body.rstrip(","), sentence(body) == text) for body, text in bodies})


def is_reply(body):
    return body in REPLIES or body in UNASKED or body.startswith(("PMTK001", "PFST,OK"))


@pytest.mark.parametrize("dialect", MANUALS)
def test_a_table_has_its_manuals_commands_and_no_others(dialect):
    assert {row["name"] for row in arguments.commands(dialect)} == set(MANUALS[dialect].split())


def test_the_tables_of_parameters_and_replies_are_whole():
    conf = [int(choice["id"]) for choice in choices("itrax", "CONF")]
    assert conf == [1, 3, 4, 10, 17, 19, 45, 47, 48, 50, 51, 52, 53, 54, 55, 59, 70, 71, 80, 81]
    assert [int(choice["id"]) for choice in choices("nemerix", "110")] == list(range(11))
    assert {row["name"] for row in tables.rows("mtk_commands") if row["traits"] == "unasked"} == {
        "001",
        "010",
    }
    for dialect, numbers in (("itrax", [*range(-1, 219), 300]), ("mtk", list(range(223)))):
        assert [int(row["number"]) for row in tables.rows(dialect + "_datums")] == numbers


@pytest.mark.parametrize("table", ["guards", "choices"])
def test_each_row_of_a_shared_table_is_for_a_command_or_frame_of_its_dialect(table):
    for row in tables.rows(table):
        dialect, name = row["command"].split()
        is_frame = dialect in ("ublox", "casic") and re.fullmatch(r"[0-9A-F]{2}(-[0-9A-F]{2})?", name)
        assert is_frame or tables.find(dialect + "_commands", name), row


def test_each_example_reply_is_decoded_as_its_manual_says(examples):
    bodies = [body for body, checked in examples if checked and is_reply(body)]
    assert set(REPLIES) | set(UNASKED) <= set(bodies)
    for body in bodies:
        fields = body.split(",")
        dialect, module, first = ("mtk", mtk, 1) if body.startswith("PMTK") else ("itrax", itrax, 2)
        if body in REPLIES:
            name, expected = REPLIES[body]
            layout = tables.find(dialect + "_commands", name)["reply"]
            assert decode(layout, module.answer_of(name, fields)) == expected
        elif body in UNASKED:
            layout = tables.find(dialect + "_commands", fields[first - 1].removeprefix("PMTK"))["reply"]
            assert decode(layout, fields[first:]) == UNASKED[body]
        elif dialect == "mtk":
            assert mtk.is_acknowledged(fields[1], fields) and not mtk.is_acknowledged("999", fields)
        else:
            assert detection.dialect_of(list(tables.rows("dialects")), b"$" + body.encode()) == "itrax"


@pytest.mark.parametrize(
    ("family", "prefix", "least"), [("itrax", "PFST", 50), ("mtk", "PMTK", 34), ("nemerix", "PNMRX", 14)]
)
def test_each_example_command_is_built_as_printed(wire, examples, family, prefix, least):
    """Through `rx do`, to a receiver, which also checks the checksum."""
    bodies = [
        body
        for body, _ in examples
        if body.startswith(prefix) and not is_reply(body) and body not in MISPRINTS
    ]
    assert len(bodies) >= least
    for body in bodies:
        rig = wire(family, baud=57600, ready=False)
        for _ in range(4 * body.startswith(("PFST,LOGGET", "PFST,LOGINFO"))):
            rig.rx.add_log(60)
        fields = [field or "-" for field in body.split(",")]
        words = (fields[1:] or ["PROBE"]) if family == "itrax" else fields
        report = rig.report(f"rx do {' '.join(words)} --confirm")
        speed = ",57600" if re.fullmatch(r"PFST,NMEA,\w+", body) else ""  # lest it go back to 4800
        assert "$" + body + speed in sent(rig), (body, report)
        # The manual's 314 is two fields short.
        assert "error" not in report or body.startswith("PMTK314,1"), (body, report)


@pytest.mark.parametrize("family", ["itrax", "mtk", "nemerix"])
def test_help_gives_every_command_with_its_ranges(wire, family):
    rig = wire(family)
    text = rig.command("rx help")
    assert set(re.findall(r"^(\w+)", text, re.M)) == set(MANUALS[family].split())
    assert "=" not in text
    assert rig.command("rx help itrax pulselen") == (
        "PULSELEN [length]: how long the pulse lasts\n    length: 10 to 900 (ms)\n"
    )
    assert ok(rig, "rx info")["dialect"] == family


@pytest.mark.parametrize("dialect", MANUALS)
def test_the_docs_have_every_command_and_parameter(dialect):
    page = (ROOT / f"docs/receivers-{dialect}.md").read_text()
    for row in arguments.commands(dialect):
        assert re.search(f"`{row['name']}[ `]", page), row
    assert [choice["name"] for choice in choices(dialect) if f"`{choice['name']}`" not in page] == []


def test_the_docs_have_every_word_and_setting():
    page = (ROOT / "docs/receivers.md").read_text()
    names = [row["name"] for row in tables.rows("commands") if row["topic"] == "receiver"]
    names += [key["name"] for key in keys.every() if key["group"] == "receiver"]
    assert [name for name in names if not re.search(f"`{name}[ `]", page)] == []


@pytest.mark.parametrize(
    ("family", "lines"),
    [
        (
            "itrax",
            "rate 10s; rate 3600s; rate 10; rate 1; datum -1; datum 300; aid -90 -180 -999; logs;"
            "pps static position=-90,180,18000 delay=-21000000 length=10 polarity=falling survey=1998780;"
            "pps survey delay=21000000 length=900; sleep 1; wake; sleep 3599999",
        ),
        ("mtk", "info; rate 10s; rate 10; rate 1; sentences GGA:5 CHN; sbas on; sbas off; datum 222; aid"),
        ("nemerix", "info; rate 9s; sentences GGA ZDA:9; datum 218; aid 90 180 18000; sleep; sleep 5; wake"),
    ],
)
def test_the_common_words_send_only_what_rx_do_would(wire, family, lines):
    """They do without the check against the table, which takes RAM."""
    rig = wire(family)
    for line in ["restart cold", "restart factory --confirm", *lines.split(";")]:
        rig.run(40 * (line == " aid"))
        ok(rig, "rx " + line)
    own = [
        text for text in sent(rig) if text.startswith("$P" + {"itrax": "FST,"}.get(family, family[0].upper()))
    ]
    assert len(own) > 20
    for text in own:
        name, *fields = text.removeprefix("$PFST,").split(",")
        name = arguments.canonical(family, name)
        assert arguments.check(family, name, fields)[1] == fields, text
