"""Starts and stops the network's services as the settings ask. Only in RAM while one changes."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.loader import Scope
from gpsbox.settings import room

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.network import Network

_REJOIN = ("wifi_name", "wifi_password")
_READ_WHEN_USED = ("ntp_coarse", "web_password")


def _ntp(network: "Network", on: bool) -> None:
    network.ntp = None
    if on:
        from gpsbox.network.ntp import Server

        network.ntp = Server(network.box, network.link)


def _web(network: "Network", on: bool) -> None:
    network.web = None
    if on:
        from gpsbox.network.web import Server

        network.web = Server(network.box, network.link)


def _feed(network: "Network", on: bool) -> None:
    network.feed = None
    if on:
        from gpsbox.network.nmea import Server

        network.feed = Server(network.box, network.link)


# The setting that switches a service, the one that has its port, and what makes or drops it.
_SERVICES = (("ntp", "ntp_port", _ntp), ("web", "web_port", _web), ("nmea_port", "nmea_port", _feed))


def apply(network: "Network", key: "str | None") -> bool:
    """None stands for all, at the start. Return whether the key needs no restart."""
    settings = network.box.settings
    applied = key in _READ_WHEN_USED
    if key in _REJOIN:
        network.link.rejoin()
        applied = True
    for name, port_name, switch in _SERVICES:
        if key in (None, name, port_name):
            applied = True
            wanted = settings[name] and (settings.timing or name != "ntp")
            if key == port_name or not wanted:
                _switch_off(network, name, switch)
            no_room = room.no_room_for(name)
            if no_room in settings.problems:
                settings.problems.remove(no_room)
            try:
                if wanted and name not in network.scopes:
                    room.check(settings)
                    _switch_on(network, name, switch)
            except ImportError as error:
                if "gpsbox.network." not in str(error):
                    raise
                network.lacks_package = True
                applied = False
            except MemoryError:
                settings.problems.append(no_room)
                if key:  # at the start, the others must still run
                    raise
    return applied


def _switch_on(network: "Network", name: str, switch: "Callable[[Network, bool], None]") -> None:
    """If that fails, as it may with MemoryError, nothing of it is left."""
    try:
        network.scopes[name] = Scope(lasting=True)
        with network.scopes[name]:
            switch(network, True)
    except Exception:
        _switch_off(network, name, switch)
        raise
    _list_active(network)


def _switch_off(network: "Network", name: str, switch: "Callable[[Network, bool], None]") -> None:
    switch(network, False)
    _list_active(network)
    if name in network.scopes:
        network.scopes.pop(name).end()


def _list_active(network: "Network") -> None:
    before = network.active
    network.active = [service for service in (network.ntp, network.web, network.feed) if service]
    for service in before:
        if service not in network.active:
            service.close()
