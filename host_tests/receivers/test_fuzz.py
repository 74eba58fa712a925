"""Whatever a receiver answers, a request ends in a result or a clear refusal."""

import json
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox import tables
from gpsbox.receivers import Refused, arguments, detection, itrax, mtk, nemerix_commands
from gpsbox.receivers.fields import sentence
from gpsbox.receivers.replies import decode

DIALECTS = list(tables.rows("dialects"))
COMMANDS = {itrax: list(arguments.commands("itrax")), mtk: list(arguments.commands("mtk"))}
ODD = [
    "",
    " ",
    "0",
    "1",
    "3",
    "-1",
    "+",
    "-",
    ".",
    "1.5",
    "1e9",
    "FFFF",
    "x",
    "ERR",
    "9" * 19,
    "9" * 40,
    "0.0",
]
FIELDS = st.lists(st.sampled_from(ODD) | st.text("0123456789.-+ABf :_", max_size=8), max_size=24)


@given(FIELDS)
def test_itrax_and_mediatek_replies(fields):
    for module, rows in COMMANDS.items():
        for row in rows:
            name = row["name"]
            for head in (["PFST"], ["PFST", name], ["PMTK001"], ["PMTK001", name], ["PMTK5" + name[1:]]):
                assert detection.dialect_of(DIALECTS, b"$" + ",".join(head + fields).encode()) in (
                    None,
                    "mtk",
                )
                try:
                    data = module.answer_of(name, head + fields)
                except Refused:
                    continue
                json.dumps(decode(row["reply"], data or []), allow_nan=False)


@given(st.dictionaries(st.sampled_from("012345"), FIELDS))
def test_nemerix_replies(report):
    json.dumps(nemerix_commands.decode_report(report), allow_nan=False)
    assert nemerix_commands.shows_datum(report, ["1", "216"]) in (True, False, None)
    assert nemerix_commands.shows_masks(report, ["0", "-2:0", "1", "50", "6", "800"]) in (True, False, None)


REQUESTS = {
    "itrax": [
        "info",
        "rate",
        "rate 2",
        "sentences",
        "datum",
        "datum 5",
        "pps",
        "pps roving",
        "logs",
        "logs 1",
        "detect",
    ],
    "mtk": [
        "info",
        "rate",
        "rate 2",
        "sentences",
        "sbas on",
        "datum",
        "do 660 5",
        "detect",
        "do 390 0 1 9600 0 1 0 1 1 1 0 0 0 2 4800 --confirm",
    ],
    "nemerix": [
        "info",
        "do 603",
        "datum",
        "datum 5",
        "do 110 0 1:0 4 30",
        "do 302",
        "do 301",
        "do 304",
        "detect",
    ],
}


@pytest.mark.parametrize("family", REQUESTS)
def test_a_receiver_that_garbles_its_answers_crashes_nothing(wire, family):
    rig, random = wire(family, baud=57600), Random(1)
    if family == "itrax":
        rig.rx.add_log(2)
    transmit, garbled = rig.rx._transmit, []

    def garble(line):
        fields = line[1:].partition("*")[0].split(",")
        if line.startswith("$P") and len(fields) > 1 and random.random() < 0.5:
            at = random.randrange(1, len(fields))
            fields[at:] = [random.choice(ODD)] + fields[at + 1 :] * random.randrange(2)
            garbled.append(fields)
        return sentence(",".join(fields)) + "\r\n"

    rig.rx._transmit = lambda data: transmit("".join(map(garble, data.decode().splitlines())).encode())
    outputs = [rig.command("rx " + line, timeout=600) for line in REQUESTS[family] * 4]
    assert [text for text in outputs if "crashed" in text or "invalid literal" in text] == []
    assert len(garbled) > 20
