"""The board files against the chips' rules, which are written here a second time, from the data sheets."""

from importlib import import_module

import pytest
from hypothesis import given
from hypothesis import strategies as st

import boards
from gpsbox.settings import Settings, keys, wiring
from host_tests.needs import ROOT

RADIO = {23, 24, 25, 29}
ETHERNET = set(range(16, 22))
PICOS = {"pico": set(), "pico_w": RADIO, "pico2": set(), "pico2_w": RADIO, "pico_ethernet": ETHERNET}
ESP32S = {
    "esp32": {
        "exist": set(range(40)) - {24, 28, 29, 30, 31},
        "never": {1, 3, *range(6, 12)},  # the console, the flash, and USB
        "avoid": {0, 2, 5, 12, 15, 16, 17, 20, 37, 38},  # strapping, PSRAM, and not on the usual modules
        "input_only": set(range(34, 40)),
        "uart": {1, 2},
        "spi": {2, 3},
    },
    "esp32s3": {
        "exist": set(range(49)) - {22, 23, 24, 25},
        "never": {43, 44, *range(26, 33), 19, 20},
        "avoid": {0, 3, 45, 46, *range(33, 38)},
        "input_only": set(),
        "uart": {1, 2},
        "spi": {2, 3},
    },
    "esp32c3": {
        "exist": set(range(22)),
        "never": {20, 21, *range(11, 18), 18, 19},
        "avoid": {2, 8, 9},
        "input_only": set(),
        "uart": {1},
        "spi": {2},
    },
}
NAMES = [*PICOS, *ESP32S]
NEEDED = {
    "uart",
    "pin_tx",
    "pin_rx",
    "pin_pps",
    "pin_event",
    "spi",
    "pin_sck",
    "pin_mosi",
    "pin_miso",
    "pin_cs",
}
PIN_KEYS = sorted(key for key in Settings.__annotations__ if key.startswith("pin_"))


def board(name):
    return import_module("boards." + name)


def corrected(name, **texts):
    settings = Settings(board(name).PINS)
    for key, text in texts.items():
        keys.assign(settings, keys.find(key), str(text))
    wiring.correct(settings, name)
    return settings


def wired(settings):
    no_card = {"pin_sck", "pin_mosi", "pin_miso"} if settings["pin_cs"] is None else set()
    return {key: settings[key] for key in PIN_KEYS if settings[key] is not None and key not in no_card}


def assert_valid(name, settings):
    pins = wired(settings)
    assert len(set(pins.values())) == len(pins)
    if name in PICOS:
        assert set(pins.values()) <= set(range(30)) - PICOS[name] | ({"LED"} if PICOS[name] else set())
        step = 2 if name.startswith("pico2") else 4
        for key, place in (("pin_tx", 0), ("pin_rx", 1)):
            assert (pins[key] % step, (pins[key] + 4) // 8 % 2) == (place, settings["uart"])
        for key, place in (("pin_miso", 0), ("pin_sck", 2), ("pin_mosi", 3)):
            assert key not in pins or (pins[key] % 4, pins[key] // 8 % 2) == (place, settings["spi"])
    else:
        chip = ESP32S[name]
        assert set(pins.values()) <= chip["exist"] - chip["never"]
        inputs = {"pin_rx", "pin_miso", "pin_pps", "pin_event", "pin_button"}
        assert not {pin for key, pin in pins.items() if key not in inputs} & chip["input_only"]
        assert settings["uart"] in chip["uart"]
        assert "pin_cs" not in pins or settings["spi"] in chip["spi"]


def test_every_board_file_is_checked():
    assert {path.stem for path in (ROOT / "boards").glob("*.py")} == {"__init__", *NAMES}


@pytest.mark.parametrize("name", NAMES)
def test_the_default_pins_are_valid(name):
    settings = Settings(board(name).PINS)
    assert NEEDED <= set(board(name).PINS) <= set(Settings.__annotations__)
    assert_valid(name, settings)
    if name in ESP32S:
        assert not set(wired(settings).values()) & (ESP32S[name]["avoid"] | ESP32S[name]["input_only"])
    assert corrected(name, **board(name).PINS).problems == []


@given(
    st.sampled_from(NAMES),
    st.dictionaries(st.sampled_from(PIN_KEYS), st.integers(0, 48), max_size=4),
    st.fixed_dictionaries({}, optional={"uart": st.integers(0, 2), "spi": st.integers(0, 3)}),
)
def test_any_pins_end_up_valid_and_each_change_is_told(name, pins, buses):
    settings = corrected(name, **pins, **buses)
    assert_valid(name, settings)
    asked = Settings(board(name).PINS | {key: str(value) for key, value in (pins | buses).items()})
    for key in [*PIN_KEYS, "uart", "spi"]:
        assert settings[key] == asked[key] or any(key in problem for problem in settings.problems)


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("pico", {"uart": 1, "pin_tx": 8, "pin_rx": 9, "pin_pps": 0, "pin_reset": 4, "pin_led": "none"}),
        ("pico", {"spi": 1, "pin_sck": 10, "pin_mosi": 11, "pin_miso": 12, "pin_cs": 13}),
        ("pico2", {"pin_tx": 14, "pin_rx": 15, "pin_button": 20}),
        ("pico_w", {"pin_led": "led"}),
        ("esp32", {"pin_rx": 34, "pin_pps": 35, "pin_led": 2}),
        ("esp32c3", {"pin_button": 9, "pin_led": 8}),
    ],
)
def test_other_good_pins_are_taken(name, texts):
    settings = corrected(name, **texts)
    assert settings.problems == []
    assert {key: str(settings[key]).lower() for key in texts} == {key: str(v) for key, v in texts.items()}


@pytest.mark.parametrize(
    ("name", "texts", "message"),
    [
        (
            "pico",
            {"pin_tx": 4},
            "pin_tx = 4: with uart = 0 it must be 0 or 12 or 16 or 28; using the default",
        ),
        ("pico", {"pin_pps": 1}, "pin_pps = 1: that pin is pin_rx; using the default pin_pps"),
        ("pico", {"pin_pps": 3}, "pin_event = 3: that pin is pin_pps; using pin_event = none"),
        ("pico_w", {"pin_led": 25}, "pin_led = 25: that pin is not free on this board"),
        ("pico_ethernet", {"pin_pps": 21}, "pin_pps = 21: that pin is not free on this board"),
        ("pico_ethernet", {"spi": 0}, "spi = 0: this board has 1;"),
        ("esp32", {"pin_cs": 6}, "pin_cs = 6: that pin is not free on this board"),
        ("esp32", {"pin_led": 35}, "pin_led = 35: that pin can only be an input"),
        ("esp32c3", {"uart": 0}, "uart = 0: this board has 1;"),
    ],
)
def test_a_wrong_pin_is_explained(name, texts, message):
    (problem,) = corrected(name, **texts).problems
    assert problem.startswith(message)


@pytest.mark.parametrize(
    ("description", "name"),
    [
        ("Raspberry Pi Pico with RP2040", "pico"),
        ("Raspberry Pi Pico W with RP2040", "pico_w"),
        ("W5500-EVB-Pico with RP2040", "pico_ethernet"),
        ("W5100S-EVB-Pico with RP2040", "pico_ethernet"),
        ("Raspberry Pi Pico2 with RP2350", "pico2"),
        ("Raspberry Pi Pico2 with RP2350-RISCV", "pico2"),
        ("Raspberry Pi Pico 2 W with RP2350", "pico2_w"),
        ("Generic ESP32 module with ESP32", "esp32"),
        ("Generic ESP32 module with SPIRAM with ESP32", "esp32"),
        ("Generic ESP32 module with ESP32-D2WD", "esp32"),
        ("Generic ESP32S3 module with Octal-SPIRAM with ESP32S3", "esp32s3"),
        ("Generic ESP32S3 module with ESP32-S3", "esp32s3"),
        ("ESP32C3 module with ESP32C3", "esp32c3"),
        ("LOLIN_C3_MINI with ESP32-C3FH4", "esp32c3"),
    ],
)
def test_a_board_is_known_by_its_description(description, name):
    assert boards.identify(description) == name


@pytest.mark.parametrize("chip", ["ESP32-S2", "ESP32C6", "ESP8266", "STM32F405RG"])
def test_other_chips_are_refused(chip):
    with pytest.raises(ValueError, match="not on: A module with " + chip):
        boards.identify("A module with " + chip)


@pytest.mark.parametrize("name", NAMES)
def test_the_wiring_page_has_the_defaults(name):
    rows = [line.split("|")[1:-1] for line in (ROOT / "docs/wiring.md").read_text().splitlines()]
    table = {row[0].strip(" `"): [cell.strip() for cell in row] for row in rows if len(row) == 8}
    column = 2 + ["pico", "pico_w", "pico_ethernet", "esp32", "esp32s3", "esp32c3"].index(
        name.replace("pico2", "pico")
    )
    for key in [*PIN_KEYS, "uart", "spi"]:
        assert table[key][column] == board(name).PINS.get(key, "none")
