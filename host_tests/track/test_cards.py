"""Full, slow, swapped and crowded cards, on MicroPython's own file systems."""

import json
import subprocess
from pathlib import Path

import pytest

from gpsbox.rows import HEADER
from host_tests import needs
from host_tests.interpreters import micropython
from host_tests.track import logs


def case(*arguments, heap="4M"):
    return json.loads(micropython(Path(__file__).parent / "scripts/cases.py", *arguments, heap=heap))


def assert_every_gap_is_marked_and_counted(view):
    rows, numbers = logs.rows(view["files"]), logs.numbers(view["files"])
    gaps = [after - before - 1 for before, after in zip([-1, *numbers], numbers, strict=False)]
    assert [int(row["lost"] or 0) for row in rows] == gaps
    assert sum(gaps) == view["log"]["lost"]
    assert numbers[-1] == view["sent"][-1]
    logs.assert_gpx_agrees(view["files"])


@pytest.mark.parametrize("how", ["by the log", 0.3, 2.5, 4])
def test_a_full_card_stops_the_log_cleanly_until_there_is_room(how):
    result = case("full", how)
    stopped = result["stopped"]
    assert (stopped["card"]["summary"][:25], stopped["log"]["state"]) == (
        "full: logging has stopped",
        "fault",
    )
    assert (stopped["card"]["errors"] == 0) == (how == "by the log")
    assert result["quiet"]
    numbers = logs.numbers(stopped["files"])
    assert numbers == list(range(stopped["log"]["points"]))
    assert logs.gpx_numbers(stopped["files"]) == numbers[: len(logs.gpx_numbers(stopped["files"]))]
    assert len(numbers) + stopped["log"]["waiting"] + stopped["log"]["lost"] == len(stopped["sent"])
    assert result["resumed"]["log"]["state"] == "logging"
    assert_every_gap_is_marked_and_counted(result["resumed"])


def test_ten_seconds_without_a_card_lose_nothing_and_another_cards_log_is_not_touched():
    result = case("swap")
    second, first = result["second"]["files"], result["first"]["files"]
    numbers = logs.numbers(first) + logs.numbers(second)
    assert sorted(number for number in numbers if number >= 0) == result["first"]["sent"]
    assert all(number < 0 for number in logs.numbers({min(second): second[min(second)]}))
    logs.assert_gpx_agrees(first)


def test_a_short_log_is_there_when_the_card_is_pulled():
    files = case("short_log")
    assert logs.numbers(files)[:2] == [0, 10]
    logs.assert_gpx_agrees(files)


@pytest.mark.parametrize(("seconds", "loses"), [(2.5, False), (4, True), (20, True)])
def test_a_write_that_blocks_for_seconds(seconds, loses):
    view = case("long_stall", seconds)
    assert_every_gap_is_marked_and_counted(view)
    assert ("LOST" in view["log"]["summary"], not view["log"]["ok"]) == (loses, loses)
    assert view["card"]["slowest_ms"] >= seconds * 1000


def test_a_power_cut_at_every_write_of_mending_torn_files():
    result = case("torn")
    assert len(result["ends"]) > 8
    for files in result["ends"]:
        assert logs.numbers(files) == result["sent"]
        logs.assert_gpx_agrees(files)


def test_most_sectors_are_written_once_and_several_at_a_time():
    commands = case("alignment")
    assert max(commands) >= 3
    assert sum(commands) < 2.5 * 200 * 220 / 512  # 200 fixes of 220 bytes


def test_flash_fills_up_to_a_reserve():
    view = case("flash")
    assert view["card"]["problem"] == "full"
    assert view["card"]["errors"] == 0
    assert logs.numbers(view["files"]) == list(range(view["log"]["points"]))
    assert view["log"]["points"] > 100
    assert "<name>here</name>" in view["files"][max(view["files"])]
    assert logs.gpx_numbers(view["files"])


def test_5000_logs_and_one_of_100_mb_need_no_more_ram_and_only_a_tail_is_read(tmp_path):
    row = b"2026-12-20,23:00:00.000,48.0000000,11.0000000,42.2,0.00,0.0,3d,9,1.1,7,,,gnss,,\n"

    def start(numbers, rows):
        folder = tmp_path / f"{rows}/logs"
        for number in numbers:
            path = folder / f"{number - number % 100:06d}/{number:06d}_2026-12-20_230000_track.csv"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
        path.write_bytes(HEADER + row * rows)
        image = logs.make_image(folder.parent / "card.img", 4096, "-F", "32", "-s", "64")
        subprocess.run([needs.program("mcopy", "mtools"), "-s", "-i", image, folder, "::"], check=True)
        result = case("start_up", image, heap="1M")
        assert result["path"].endswith(path.name)
        path.unlink()
        image.unlink()
        return result

    small, large = start([1], 1), start(range(100, 5100), 100_000_000 // len(row))
    assert large["free"] > small["free"] - 1500
    assert large["reads"] < 600  # of 195,000 in the log
