"""The lines of the network, and of each service that is switched on."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.status import counted
from gpsbox.shell.status.timing import entry, not_running

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.network import nmea, ntp, web
    from gpsbox.ports.interface import Link
    from gpsbox.shell.interface import Entry
    from gpsbox.timing import Timing

_HTTP_PORT = const(80)
_LOOPBACK = "127.0.0.1"
_HELD_UP_S = const(60)  # for which an NTP request that waited too long is reported
_WITHOUT_WIFI = ("pico_ethernet", "desktop")


def report(box: "Box", clock_advice: object) -> "list[Entry]":
    network, settings = box.network, box.settings
    lines = [_link(box, network.link)] if network else []
    if network and network.ntp and box.timing:
        lines.append(_ntp(box.timing, network.ntp, clock_advice))
    elif settings.ntp:
        lines.append(not_running(box, "ntp"))
    if network and network.web:
        lines.append(_web(network.web, bool(settings.web_password)))
    elif settings.web:
        lines.append(not_running(box, "web", needs_clock=False))
    if network and network.feed:
        lines.append(_feed(network.feed))
    elif settings.nmea_port:
        lines.append(not_running(box, "feed", needs_clock=False))
    return lines


def _link(box: "Box", link: "Link") -> "Entry":
    settings = box.settings
    summary = "not connected"
    if link.address:
        summary = "%s, as %s" % (link.address, settings.hostname)
        if settings.wifi_mode == "access_point" and box.port.board not in _WITHOUT_WIFI:
            summary = "%s, on its own Wi-Fi %s" % (link.address, settings.wifi_name or settings.hostname)
    line = entry("network", not link.problem, summary, link.problem)
    line.update(address=link.address, hostname=settings.hostname)
    return line


def _web(server: "web.Server", has_password: bool) -> "Entry":
    listener = server.listener
    address, port = listener.link.address, listener.port
    problem = listener.link.problem or listener.problem
    is_open = not (problem or has_password or address == _LOOPBACK)
    access = "with a password" if has_password else "for this computer only"
    summary = "http://%s%s/, %s, %d served" % (
        address,
        "" if port == _HTTP_PORT else ":%d" % port,
        "open to the whole network" if is_open else access,
        server.served,
    )
    for count, fate in ((server.refused, "refused"), (server.dropped, "cut short")):
        if count:
            summary += ", %d %s" % (count, fate)
    advice = problem or (server.fault and "a request crashed: " + server.fault)
    line = entry("web", not advice, "not serving" if problem else summary, advice)
    if is_open and not advice:
        line["advice"] = "anyone there can see the position and the logs: set web_password"
    line.update(port=port, open=is_open, served=server.served, refused=server.refused, dropped=server.dropped)
    return line


def _feed(server: "nmea.Server") -> "Entry":
    listener, clients = server.listener, len(server.clients)
    advice = listener.link.problem or listener.problem
    summary = "NMEA on port %d, %s" % (listener.port, counted(clients, "client"))
    if server.lost:
        summary += ", %s lost to slow ones" % counted(server.lost, "sentence")
    line = entry("feed", not advice, "not serving" if advice else summary, advice)
    line.update(
        port=listener.port, clients=clients, sent=server.sent, lost=server.lost, refused=server.refused
    )
    return line


def _ntp_rejection(timing: "Timing", server: "ntp.Server", clock_advice: object) -> "str | None":
    """Why clients reject the answers, if they do."""
    from gpsbox.network.ntp import usable_doubt_us

    coarse = timing.settings.ntp_coarse
    if timing.state == "unsynchronised" or (timing.state == "coarse" and not coarse):
        advice = "the clock is %s, so they have leap indicator 3; %s" % (timing.state, clock_advice)
        return advice + ("; or set ntp_coarse on" if timing.state == "coarse" else "")
    if timing.clock.is_guessing():
        return "the receiver's count of leap seconds is unconfirmed, so they have leap indicator 3"
    if usable_doubt_us(timing.now(), coarse) <= 0:
        return "their dispersion is over 1 s, until the receiver's sentences settle which second it is"
    if server.held_up >= 0 and timing.clock.seconds.count - server.held_up < _HELD_UP_S:
        return "a request waited over 1 s, which adds to the dispersion; try a faster card"
    return None


def _ntp(timing: "Timing", server: "ntp.Server", clock_advice: object) -> "Entry":
    listener = server.listener
    address = listener.link.address
    summary = "not serving"
    advice = listener.link.problem or listener.problem
    if not advice:
        summary = "on %s port %d, %d answered" % (address, listener.port, server.answered)
        if server.rejected:
            summary += ", %d of them unusable" % server.rejected
        if timing.state == "coarse" and timing.settings.ntp_coarse:
            summary += ", good to about a second"
        elif server.stamps.kind == "pio":
            summary += ", stamped on the wire"
        rejection = _ntp_rejection(timing, server, clock_advice)
        advice = rejection and "clients reject the answers: " + rejection
    line = entry("ntp", not advice, summary, advice)
    line.update(address=address, answered=server.answered, ignored=server.ignored, rejected=server.rejected)
    line.update(interleaved=server.interleaved, stamps=server.stamps.kind)
    return line
