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


def test_a_fixed_address_and_the_name_are_set_before_it_joins(radio):
    fixed = {"ip_address": "192.0.2.50/25", "ip_gateway": "192.0.2.1", "hostname": "Rack-3"}
    run(WiFi(settings(wifi_name="rack", **fixed)), 0, 2)
    address = ("192.0.2.50", "255.255.255.128", "192.0.2.1", "192.0.2.1")
    assert radio.calls[-2:] == [("ifconfig", address), ("connect", "rack", None)]
    assert radio.names == ["rack-3"]


def test_an_access_point_has_its_password_before_it_is_on_the_air(radio):
    wifi = WiFi(settings(wifi_mode="access_point", wifi_password="sesame-42"))
    run(wifi, 0, 60)
    assert radio.calls == [("config", "gpsbox", "sesame-42", Radio.SEC_WPA_WPA2), ("active", True)]
    assert (wifi.address, wifi.problem) == ("192.0.2.7", None)


@pytest.mark.parametrize("password", ["", "1234567", "x" * 64])
def test_without_a_good_password_there_is_no_access_point(radio, password):
    wifi = WiFi(settings(wifi_mode="access_point", wifi_password=password))
    run(wifi, 0, 30)
    assert (radio.calls, wifi.address) == ([], None)
    assert "8 to 63" in wifi.problem


def test_an_access_point_goes_off_the_air_when_its_password_is_taken_away(radio):
    wifi = WiFi(settings(wifi_mode="access_point", wifi_password="sesame-42"))
    run(wifi, 0, 2)
    wifi.settings.wifi_password = None
    wifi.rejoin()
    run(wifi, 2, 30)
    assert (radio.calls[-1], wifi.address) == (("active", False), None)


@pytest.mark.parametrize(
    ("text", "mask"),
    [("192.0.2.5", "255.255.255.0"), ("192.0.2.5 / 8", "255.0.0.0"), ("192.0.2.005/21", "255.255.248.0")],
)
def test_an_address_has_a_mask(text, mask):
    assert settings(ip_address=text).ip_address == ("192.0.2.5", mask)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(
            ("ip_address", text)
            for text in ("192.0.2", "192.0.2.256", "192.0.2.5/", "192.0.2.5/33", "0.0.0.0")
        ),
        *(("hostname", text) for text in ("gpsbox.local", "my box", "-box", "b\u00f6x", "x" * 33)),
    ],
)
def test_a_bad_address_or_name_is_refused(name, text):
    with pytest.raises(ValueError, match="must be"):
        settings(**{name: text})
