"""The decoder's rules as a user meets them: in the box's log, its clock and its console, and in `convert`."""

import csv

import pytest

from gpsbox_tools.sim.device import Device
from host_tests.convert.samples import gpsbox
from host_tests.nmea.streams import line, stream
from host_tests.nmea.test_shared_line import AIS, TAG, receiver, said, untimed
from host_tests.rig import Rig

SECONDS = range(12)
TIMES = [f"12:00:{second:02}.000" for second in SECONDS]
NOWHERE = "GPRMC,120012.00,A,0000.0000,N,00000.0000,E,0.0,0.0,150625,,"


class Script(Device):
    """Sends a burst each second, once the box has had time to start."""

    def __init__(self, bursts):
        super().__init__(9600)
        for second, burst in enumerate(bursts, 1):
            self._at(second * 10**9, lambda burst=burst: self._transmit(stream(*burst)))


def play(folder, bursts, **settings):
    rig = Rig(folder, Script(bursts), {"receiver": "nmea", "baud": 9600, **settings})
    rig.run(len(bursts) + 0.9)
    return rig


def cells(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


STREAMS = {
    "echo": [[*receiver(n), said("IIRMC", n - 3, 0), said("IIGLL", n - 3, 0)] for n in SECONDS],
    "status D": [[said("GNRMC", n, status="D")] for n in SECONDS],
    "zero": [*(receiver(n) for n in SECONDS), [NOWHERE]],
    "ZDA first": [[f"IIZDA,1200{n:02},15,06,2025,,", untimed(n)] for n in SECONDS],
    "ZDA last": [[untimed(n), f"IIZDA,1200{n:02},15,06,2025,,"] for n in SECONDS],
    "AIS": [[AIS, *receiver(n)] for n in SECONDS],
    "run on": [[line(body)[:-2] for body in receiver(n)] for n in SECONDS],
}


@pytest.mark.parametrize("bursts", STREAMS.values(), ids=STREAMS)
def test_the_box_and_convert_give_the_same_whole_track(tmp_path, bursts):
    rig = play(tmp_path, bursts)
    rig.box.close()
    (log,) = rig.card.rglob("*.csv")
    logged = list(csv.DictReader(log.read_text().splitlines()))
    (tmp_path / "capture").write_bytes(b"".join(stream(*burst) for burst in bursts))
    converted = gpsbox("convert", tmp_path / "capture", "--to", "csv")
    assert cells(logged, "utc_date", "utc_time", "segment") == [("2025-06-15", time, "1") for time in TIMES]
    assert logged == converted.rows
    assert "between sentences" not in converted.err


@pytest.mark.parametrize(("date", "year"), [("150625", "2025"), ("070180", None)])
def test_the_clock_takes_status_d_but_no_power_on_date(tmp_path, date, year):
    bursts = [[said("GNRMC", n, status="D").replace("150625", date)] for n in SECONDS]
    utc = play(tmp_path, bursts, not_before="2020-01-01").report("time")["utc"]
    assert (utc and utc[:4]) == year


def test_nmea_output_has_the_receivers_sentences_and_no_ais(tmp_path):
    rig = play(tmp_path, [[TAG, AIS, *receiver(n)] for n in SECONDS], nmea="on")
    sent = [text for text in rig.screen().splitlines() if "*" in text]
    assert sent == stream(*(body for n in SECONDS for body in receiver(n))).decode().splitlines()
