"""The parts together, and what the box does when one fails."""

import csv
from datetime import UTC, datetime

from gpsbox.box import Crash
from gpsbox.journal import Journal
from gpsbox.timing import Timing
from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig


def rows(card):
    return [row for path in sorted(card.glob("logs/**/*.csv")) for row in csv.DictReader(path.open())]


def test_every_fix_sent_is_in_the_track(tmp_path):
    rig = Rig(tmp_path, "mtk")
    sent = []
    rig.rx.on_epoch = sent.append
    rig.run(30.5)
    rig.box.close()
    logged = [(round(float(row["lat"]) * 1e7), round(float(row["lon"]) * 1e7)) for row in rows(rig.card)]
    assert logged == [(epoch.lat_e7, epoch.lon_e7) for epoch in sent if epoch.valid]
    assert len(logged) > 25


def test_a_power_on_date_does_not_set_the_clock(tmp_path):
    rig = Rig(tmp_path, make_receiver("mtk", datetime(1980, 1, 6, tzinfo=UTC), antenna=False))
    rig.run(20)
    assert rig.box.decoder.sentences > 20 and rig.box.decoder.fix.day is None
    assert (rig.box.timing.utc(), rig.port.rtc) == (None, (0, 0))


def test_the_cards_settings_go_before_the_flashs(tmp_path):
    (tmp_path / "card").mkdir()
    (tmp_path / "card/gpsbox.ini").write_text("timing = off\n")
    rig = Rig(tmp_path, settings={"timing": "on", "logger": "off"})
    assert (rig.box.timing, rig.box.logger) == (None, None)
    assert str(rig.card) in rig.command("save")


def test_a_crashed_part_is_restarted_and_the_others_go_on(tmp_path, monkeypatch):
    def on_fix(self, fix):
        if fix.time_ms == (12 * 3600 + 5) * 1000:
            raise ZeroDivisionError("on purpose")
        working(self, fix)

    working = Timing.on_fix
    monkeypatch.setattr(Timing, "on_fix", on_fix)
    rig = Rig(tmp_path, may_crash=["timing"])
    rig.run_until(lambda: rig.box.timing is None)
    assert "the timing crashed and is being restarted: ZeroDivisionError" in rig.command("status")
    rig.run_until(lambda: rig.box.timing and rig.box.timing.state == "locked")
    rig.box.close()
    seconds = [int(row["utc_time"][6:8]) for row in rows(rig.card)]
    assert seconds == list(range(seconds[0], seconds[-1] + 1))
    assert seconds[0] < 5 < seconds[-1]
    rig.power_on()
    assert "timing crashed: ZeroDivisionError: on purpose" in rig.report("status")["box"]["advice"]


def test_a_clock_that_is_broken_throughout_does_not_take_the_box_with_it(tmp_path, monkeypatch):
    rig = Rig(tmp_path, may_crash=["timing"])
    for method in ("poll", "utc"):
        monkeypatch.setattr(Timing, method, lambda *args: 1 / 0)
    rig.box.apply_setting("watchdog")  # looks the hooks up again
    rig.box.receiver.utc = lambda: None
    rig.run(10)
    rig.box.close()
    assert "timing crashed" in rig.box.journal.last
    assert len(rows(rig.card)) >= 8


def test_a_part_that_cannot_start_is_tried_ever_less_often(tmp_path, monkeypatch):
    monkeypatch.setattr(Timing, "__init__", lambda *args: 1 / 0)
    rig = Rig(tmp_path, make_receiver("generic", START), may_crash=["timing"])
    rig.run(70)
    assert rig.box.crashes["timing"].count == 7
    assert len(list(rig.box.journal.lines())) == 1


def test_a_crash_long_after_the_last_is_retried_at_once():
    crash, waits = Crash(), []
    for uptime_s in (10, 11, 13, 5000):
        crash.note(ValueError(), uptime_s)
        waits.append(crash.retry_s - uptime_s)
    assert waits == [1, 2, 4, 1]


def test_the_journal_is_bounded_and_keeps_the_newest(tmp_path):
    journal = Journal(str(tmp_path), lambda: "now")
    for number in range(1000):
        journal.note(f"fault {number}\nin two lines")
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 9000
    assert list(journal.lines())[-100:] == [f"now fault {number} in two lines" for number in range(900, 1000)]
