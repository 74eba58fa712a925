"""Time from a u-blox: a default count of leap seconds, and a leap second that is foretold."""

import io
import socket
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from pyubx2 import UBXReader

from gpsbox_tools.cli import main
from gpsbox_tools.sim import make_receiver
from host_tests.network.test_ntp import ask
from host_tests.rig import START, Rig
from host_tests.timing.clients import free_port

SECOND = 10**9
NEW_YEAR = datetime(2027, 1, 1, tzinfo=UTC)
EVE = NEW_YEAR - timedelta(seconds=39.7)
EVENT_EVERY_NS = 370_000_000


class Bench(Rig):
    """A box that stamps events all the time, with its trace and NTP on."""

    def __init__(self, folder, start=START, **knobs):
        self.start, self.ntp_port = start, free_port(socket.SOCK_DGRAM)
        settings = {"events": "on", "pin_event": 7, "trace": "on", "ntp": "on", "ntp_port": self.ntp_port}
        super().__init__(folder, make_receiver("ublox", start, **knobs), settings | {"logger": "off"})
        self.events = range(EVENT_EVERY_NS, 150 * SECOND, EVENT_EVERY_NS)
        for ns in self.events:
            self.world.add_event(ns)

    def leap_indicator(self):
        with closing(socket.socket(socket.AF_INET, socket.SOCK_DGRAM)) as client:
            client.connect(("127.0.0.1", self.ntp_port))
            client.settimeout(5)
            return ask(self, client).flags >> 6

    def time_status(self):
        return self.report("status")["time"]

    def stamps(self, capsys, change=0):
        """Each timed event's true second, bound in seconds and text. All must be right, and replay alike."""
        self.box.close()
        rows = [row.rsplit(",", 1)[0] for row in next(self.card.rglob("events/**/*.csv")).read_text().split()]
        assert main(["timing", str(next(self.card.rglob("*.trace")))]) == 0
        replayed = capsys.readouterr().out.split()
        stamps = []
        for ns, row, again in zip(self.events[: len(rows) - 1], rows[1:], replayed[1:], strict=True):
            utc, bound_us, state = row.split(",")
            utc_again, bound_again, state_again = again.split(",")
            if state == state_again == "locked" or state == "holdover":
                assert (utc_again, state_again) == (utc, state)
                assert float(bound_again) == pytest.approx(float(bound_us), abs=10)
            if utc:
                assert abs(self._elapsed_s(utc, change) - ns / SECOND) <= float(bound_us) / 1e6 + 1e-6, row
                stamps.append((ns / SECOND, float(bound_us) / 1e6, utc))
        return stamps

    def _elapsed_s(self, utc, change):
        minute = datetime.fromisoformat(utc[:16] + "Z")
        return (minute - self.start).total_seconds() + float(utc[17:-1]) + change * (minute >= NEW_YEAR)


@pytest.mark.parametrize(("generation", "default"), [(6, 15), (7, 16), (8, 17), (10, 18), (9, 0)])
def test_a_default_count_is_in_every_bound_until_the_true_one_comes(tmp_path, capsys, generation, default):
    rig = Bench(tmp_path, generation=generation, default_leap_s=default, leap_wait_s=40)
    rig.run(35)
    status = rig.time_status()
    assert (status["state"], status["reason"], status["ok"]) == ("locked", "leap count", False)
    assert "firmware's count" in status["advice"]
    assert rig.report("time")["bound_us"] > 18e6
    assert rig.leap_indicator() == 3
    rig.run(30)
    assert (rig.time_status()["reason"], rig.leap_indicator()) == (None, 0)
    stamps = rig.stamps(capsys)
    assert all(bound > 18 for at, bound, _ in stamps if at < 41)
    assert stamps[0][0] < 35 and stamps[-1][1] < 1e-4


@pytest.mark.parametrize(("generation", "banner"), [(6, True), (8, False)])
def test_a_reset_brings_the_doubt_back_but_no_step(tmp_path, capsys, generation, banner):
    rig = Bench(tmp_path, generation=generation, banner=banner)
    rig.run(20)
    assert rig.leap_indicator() == 0
    rig.rx.leap_wait_s = 30
    rig.rx.power_cycle()
    rig.run(25)
    assert (rig.time_status()["reason"], rig.leap_indicator()) == ("leap count", 3)
    rig.run(25)
    assert (rig.leap_indicator(), rig.report("time")["steps"]) == (0, 0)
    assert rig.stamps(capsys)[-1][1] < 1e-4


def test_a_coarse_time_is_doubted_and_put_right_too(tmp_path, capsys):
    rig = Bench(tmp_path, generation=6, leap_wait_s=20)
    rig.rx.settings["CFG_TP_TP1_ENA"] = 0
    rig.run(50)
    stamps = rig.stamps(capsys)
    assert stamps[0][1] > 18 and stamps[-1][1] < 1.2


def test_a_receiver_that_stops_answering_is_not_vouched_for(tmp_path):
    rig = Bench(tmp_path)
    rig.run_until(lambda: rig.box.receiver.dialect == "ublox" and rig.box.receiver.ready)
    rig.rx.deaf = True
    rig.run(40)
    assert "check the wire" in rig.time_status()["advice"]
    assert rig.leap_indicator() == 3
    rig.box.close()


@pytest.mark.parametrize("holdover", [False, True])
@pytest.mark.parametrize(("change", "indicator"), [(1, 1), (-1, 2), (0, 0)])
def test_a_foretold_midnight_passes_with_no_step_and_no_wider_bound(
    tmp_path, capsys, change, indicator, holdover
):
    rig = Bench(tmp_path, EVE, leap_at=NEW_YEAR if change else None, leap_change=change)
    rig.run(20)
    assert rig.leap_indicator() == indicator
    assert ("leap second at the end of 2026-12-31" in rig.time_status()["summary"]) == bool(change)
    rig.rx.antenna = not holdover
    rig.run(30)
    assert rig.leap_indicator() == 0
    rig.rx.antenna = True
    rig.run(15)
    assert rig.report("time")["steps"] == 0
    assert "step" not in rig.command("journal")
    stamps = [stamp for stamp in rig.stamps(capsys, change) if stamp[0] > 20]
    assert len(stamps) > 120 and max(bound for _, bound, _ in stamps) < 1e-3
    seconds = {utc[11:19] for _, _, utc in stamps}
    assert ("23:59:60" in seconds, "23:59:59" in seconds) == (change > 0, change >= 0)


def test_a_6_cannot_foretell_so_the_bound_is_wider_at_midnight(tmp_path, capsys):
    rig = Bench(tmp_path, EVE, generation=6)
    rig.run(20)
    rig.rx.antenna = False
    rig.run(25)
    assert 1 < rig.stamps(capsys)[-1][1] < 1.1


def test_ntp_announces_only_on_the_last_day(tmp_path):
    rig = Bench(tmp_path, EVE - timedelta(days=1), leap_at=NEW_YEAR)
    rig.run(30)
    assert rig.leap_indicator() == 0
    rig.run(15)
    assert rig.leap_indicator() == 1
    rig.box.close()


@pytest.mark.parametrize("capture", ["ublox8-uniqid-monhw", "ublox-zed-f9p-hp"])
def test_real_answers_confirm_the_count_and_announce_nothing(tmp_path, shared, capture):
    frames = UBXReader(io.BytesIO((shared / f"ubx/{capture}.ubx").read_bytes()), protfilter=2, quitonerror=0)
    real = next(raw for raw, message in frames if message.identity == "NAV-TIMELS")
    rig = Bench(tmp_path, EVE)
    simulated = rig.rx._poll
    rig.rx._poll = lambda name: {"NAV-TIMELS": real, "NAV-TIMEGPS": b""}.get(name, simulated(name))
    rig.run(20)
    assert (rig.time_status()["reason"], rig.leap_indicator()) == (None, 0)
    rig.box.close()


def test_it_asks_seldom_loses_no_sentence_and_lets_a_receiver_sleep(tmp_path):
    rig = Rig(tmp_path, make_receiver("ublox", START, leap_wait_s=30), {"logger": "off"})
    rig.run(50)
    asked = rig.rx.commands.count("NAV-TIMELS")
    assert 3 <= asked <= 5
    rig.run(100)
    assert rig.rx.commands.count("NAV-TIMELS") == asked
    assert rig.box.health.damage.damaged == 0
    rig.rx.leap_wait_s = 300
    rig.rx.power_cycle()
    rig.run(20)
    assert not rig.command("rx sleep").startswith("error")
    rig.run(40)
    assert rig.rx.mode == "asleep"
