import pytest

from gpsbox.receivers import detection
from gpsbox.settings import Settings, checks, ini, keys
from host_tests.rig import Rig


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path)


def names(text):
    return [line.split()[0] for line in text.splitlines() if " = " in line.partition("#")[0] + " "]


def test_get_lists_by_prefix_or_group_but_a_whole_name_alone(rig):
    every = [key["name"] for key in keys.every()]
    assert names(rig.command("get rx_")) == [name for name in every if name.startswith("rx_")]
    assert names(rig.command("get WIFI*")) == ["wifi_mode", "wifi_name", "wifi_password"]
    assert {"uart", "pin_cs"} <= set(names(rig.command("get pins")))
    assert "cable_delay" in names(rig.command("get [timing]"))
    assert names(rig.command("get baud")) == ["baud"]
    assert "did you mean baud?" in rig.command("get buad")


def test_get_groups_its_keys_as_a_settings_file_does(rig, tmp_path):
    rig.command("set min_interval 15m")
    text = rig.command("get")
    headings = [line for line in text.splitlines() if line.startswith("[")]
    assert headings == ["[box]", "[pins]", "[receiver]", "[timing]", "[network]", "[log]"]
    (tmp_path / "gpsbox.ini").write_text(text)
    settings = Settings({})
    ini.read(settings, str(tmp_path))
    assert (settings.problems, settings.min_interval) == ([], 900_000)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("sync_interval 5s", 5000),
        ("sync_interval 500 ms", 500),
        ("min_interval 15m", 900_000),
        ("max_interval 1,5 Hours", 5_400_000),
        ("min_distance 15m", 15_000),
        ("max_distance 1.5km", 1_500_000),
        ("holdover_limit 0.25s", 250),
        ("cable_delay -1.5µs", -1500),
        ("log_size 500kB", 500),
        ("uart_buffer 8kB", 8000),
        ("rx_rate 200ms", 200),
        ("rx_rate 2m", 120_000),
        ("rx_rate 5 Hz", 200),
        ("not_before 2020/1/2", (2020, 1, 2)),
        ("not_before 2020. 01. 02.", (2020, 1, 2)),
        ("not_before 20200102", (2020, 1, 2)),
        ("not_before 2020年1月2日", (2020, 1, 2)),
    ],
)
def test_a_value_is_understood_and_outlasts_a_restart(rig, line, value):
    assert "is set" in rig.command("set " + line)
    rig.command("save")
    rig.power_on()
    assert rig.box.settings[line.split()[0]] == value


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sync_interval 15m", "from 0.25 to 600 seconds"),
        ("sync_interval 5km", "from 0.25 to 600 seconds"),
        ("min_distance 5s", "from 0 to 100000 metres"),
        ("min_interval 100us", "from 0 to 86400 seconds"),
        ("holdover_limit 1500us", "whole number from 1 to 500 ms"),
        ("min_sats 5m", "whole number from 0 to 64"),
        ("not_before 01/02/2020", "year first"),
        ("not_before 2020-02-30", "year first"),
        ("not_before 2020 week 1 day 2", "year first"),
        ("datum WSG84", "no known datum"),
        ("datum mean", "no known datum"),
        ("datum mars", "no known datum"),
        ("rx_datum nonsense", "no datum nonsense"),
        ("wifi_password seven77", "at least 8"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(rig, line, message):
    assert message in rig.report("set " + line)["error"]
    assert not rig.box.settings.unsaved


@pytest.mark.parametrize(
    "name",
    ["wgs-84", "ED50", "Tokyo", "KKJ", "European 1950", "ITRF2014", "PZ-90.11", "NAD27 CONUS", "local grid"],
)
def test_known_datums_are_taken(rig, name):
    assert "is set" in rig.command("set datum " + name)


@pytest.mark.parametrize(
    ("receiver", "taken", "refused"),
    [
        ("mtk", ["WGS84", "2", "Adindan Mali"], ["999", "Tokyo", "KKJ"]),
        ("itrax", ["KKJ", "-1"], ["999", "Adindan"]),
        ("nemerix", ["12"], ["KKJ"]),
        ("ublox", ["WGS84"], ["KKJ", "12"]),
    ],
)
def test_the_receivers_datum_must_be_one_that_it_has(tmp_path, receiver, taken, refused):
    rig = Rig(tmp_path, receiver)
    rig.run_until(lambda: rig.box.receiver.ready)
    for text in refused + taken:
        assert ("error" in rig.report("set rx_datum " + text)) == (text in refused), text


@pytest.mark.parametrize("receiver", ["itrax", "nemerix", "casic", "airoha", "ublox"])
def test_set_refuses_what_the_receivers_own_command_cannot_do(tmp_path, receiver):
    rig = Rig(tmp_path, receiver, {"logger": "off", "timing": "off"})
    rig.run_until(lambda: rig.box.receiver.ready)
    systems = "systems GPS" if receiver == "casic" else "systems GPS QZSS"
    for line in ("motion pedestrian", systems, "sbas off", "pps off", "baud 9601"):
        cannot = "error" in rig.report("rx " + line)
        assert ("error" in rig.report("set " + line if "baud" in line else "set rx_" + line)) == cannot, line


def test_the_usual_baud_rates_are_those_that_are_searched():
    assert list(map(int, checks.BAUD_RATES.split())) == sorted(detection._RATES)


def test_a_not_before_in_the_future_is_warned_of(rig):
    rig.run(5)
    assert rig.command("set not_before 2062-12-01").startswith("Warning: ")
    assert "Warning" not in rig.command("set not_before 2026-12-21")


def test_a_settings_file_may_still_name_any_datum(tmp_path):
    rig = Rig(tmp_path, settings={"datum": "the farm's own grid"})
    assert (rig.box.datum(), rig.box.settings.problems) == ("the farm's own grid", [])


@pytest.mark.parametrize(
    ("board", "line", "message"),
    [
        ("pico", "pin_pps 47", "that pin is not free"),
        ("pico", "uart 2", "this board has 0 or 1"),
        ("esp32", "pin_led 34", "can only be an input"),
    ],
)
def test_a_pin_that_the_board_lacks_is_refused(rig, board, line, message):
    rig.port.board = board
    assert message in rig.report("set " + line)["error"]
    assert "is set" in rig.command("set pin_pps 4")
    assert "is set" in rig.command("set pin_pps none")
