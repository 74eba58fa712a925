"""Joining Wi-Fi, against a stand-in for MicroPython's network module."""

import sys
from types import SimpleNamespace

import pytest

from gpsbox.ports.wifi import WiFi
from gpsbox.settings import Settings, keys


def settings(**texts):
    made = Settings({})
    for name, text in texts.items():
        keys.assign(made, keys.find(name), text)
    return made


SETTINGS = settings(wifi_name="rack", wifi_password="sesame-42")


class Radio:
    PM_NONE = 16
    SEC_WPA_WPA2 = 0x400006

    def __init__(self):
        self.calls = []
        self.names = []
        self.state = 1

    def __getattr__(self, name):
        return lambda *args, **keywords: self.calls.append((name, *args, *keywords.values()))

    def isconnected(self):
        return self.state == 3

    def status(self):
        return self.state

    def ifconfig(self, *fixed):
        self.calls += [("ifconfig", *fixed)] if fixed else []
        return ("192.0.2.7",)


@pytest.fixture
def radio(monkeypatch):
    radio = Radio()
    network = SimpleNamespace(WLAN=lambda _: radio, STA_IF=0, STAT_WRONG_PASSWORD=-3, STAT_NO_AP_FOUND=-2)
    network.AP_IF, network.hostname = 1, radio.names.append
    monkeypatch.setitem(sys.modules, "network", network)
    return radio


def run(wifi, start_s, end_s):
    for ms in range(start_s * 1000, end_s * 1000, 100):
        wifi.poll(ms)


def test_it_joins_with_power_saving_off_and_joins_again(radio):
    wifi = WiFi(SETTINGS)
    run(wifi, 0, 5)
    joining = [("active", True), ("config", Radio.PM_NONE), ("connect", "rack", "sesame-42")]
    assert (radio.calls, wifi.address) == (joining, None)
    radio.state = 3
    run(wifi, 5, 60)
    assert (radio.calls, wifi.address, wifi.problem) == (joining, "192.0.2.7", None)
    radio.state = -2
    run(wifi, 60, 62)
    assert (radio.calls[4:], wifi.address) == (joining, None)
    assert "not in range" in wifi.problem


def test_a_wrong_password_is_named_but_not_shown(radio):
    radio.state = -3
    wifi = WiFi(SETTINGS)
    run(wifi, 0, 30)
    assert wifi.problem == "the network refused wifi_password"


def test_without_a_name_the_radio_stays_off(radio):
    wifi = WiFi(settings())
    run(wifi, 0, 2)
    assert (radio.calls, wifi.problem) == ([], "set wifi_name and wifi_password")


def test_a_board_without_a_radio_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "network", None)
    wifi = WiFi(SETTINGS)
    run(wifi, 0, 2)
    assert wifi.problem == "this board has no Wi-Fi"
