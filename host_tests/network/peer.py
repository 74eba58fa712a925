"""The rest of the network, as the emulated Pico's cable sees it: a router with DHCP, and its clients.

It is all frames inside the test. No socket is opened. Times are the Pico's, in nanoseconds.
"""

from itertools import count
from socket import inet_aton, inet_ntoa
from typing import NamedTuple

from dpkt import arp, dhcp, ethernet, ip, tcp, udp

from host_tests.network.peer_tcp import Connection

ADDRESS, LEASED, NETMASK = "192.0.2.1", "192.0.2.50", "255.255.255.0"
MAC, BROADCAST = bytes.fromhex("00005e005301"), b"\xff" * 6
LATENCY_NS = 100_000  # from the end of a frame to the start of the answer
DHCP_SERVER, DHCP_CLIENT = 67, 68
DHCP_ANSWERS = {dhcp.DHCPDISCOVER: dhcp.DHCPOFFER, dhcp.DHCPREQUEST: dhcp.DHCPACK}


class Datagram(NamedTuple):
    """The times are those of its frame's first and last bit."""

    data: bytes
    start_ns: int
    end_ns: int


class Udp:
    """`peer.udp()`. `received` lists the `Datagram`s that came, and `on_datagram` is called with each."""

    def __init__(self, peer, address, port):
        self.peer, self.address, self.port = peer, address, port
        self.received = []
        self.on_datagram = lambda datagram: None

    def send(self, data, port, at_ns=None, to=None):
        """To the box, or the address `to`. The frame starts at `at_ns` (or now), if the line is free."""
        packet = udp.UDP(sport=self.port, dport=port, ulen=udp.UDP_HDR_LEN + len(data), data=data)
        frame = self.peer.send_ip(packet, self.address, to, at_ns)
        return Datagram(data, frame.start_ns, frame.end_ns)

    def ask(self, data, port, timeout=2, to=None):
        """Sends, and runs the Pico until the answer."""
        before = len(self.received)
        self.send(data, port, to=to)
        self.peer.run_until(lambda: len(self.received) > before, timeout)
        return self.received[before]

    def hear(self, packet, frame):
        self.received.append(Datagram(bytes(packet.data), frame.start_ns, frame.end_ns))
        self.on_datagram(self.received[-1])


class Peer:
    """Gives `pico` a W5500, and answers on its cable, which is `wire`.

    box_address  the address that the box last used or was leased, or None
    box_name     the host name that it gave to DHCP
    lease        the address that DHCP gives; with None there is no DHCP server
    """

    def __init__(self, pico, lease=LEASED):
        self.pico, self.lease = pico, lease
        self.box_address = self.box_mac = self.box_name = None
        self.wire = pico.add_ethernet()
        self.wire.on_frame, self.wire.on_slice = self._hear, self._resend
        self._addresses = {ADDRESS}
        self._udp, self._tcp = {}, {}  # by the peer's address and port
        self._ports = count(40_000)

    def run_until(self, condition, timeout=10):
        deadline = self.pico.now_ns + round(timeout * 1e9)
        while not condition():
            if self.pico.now_ns >= deadline:
                raise TimeoutError(f"not within {timeout} s; the console ends:\n{self.pico.output[-500:]}")
            self.pico.step(deadline)

    def udp(self, port=None, address=ADDRESS):
        """A port of the host `address`, which may be any in 192.0.2.0/24, or a multicast group to hear."""
        self._addresses.add(address)
        port = port or next(self._ports)
        self._udp[address, port] = Udp(self, address, port)
        return self._udp[address, port]

    def connect(self, port, window=65535, address=ADDRESS, wait=True):
        """A TCP connection to the box. With `wait`, it is open, or ConnectionRefusedError is raised."""
        self._addresses.add(address)
        own_port = next(self._ports)
        connection = self._tcp[address, own_port] = Connection(self, address, own_port, port, window)
        if wait:
            self.run_until(lambda: connection.established or connection.was_reset)
            if not connection.established:
                raise ConnectionRefusedError(f"port {port}")
        return connection

    def send_ip(self, packet, source=ADDRESS, to=None, at_ns=None):
        to = inet_aton(to or self.box_address)
        protocol = ip.IP_PROTO_TCP if isinstance(packet, tcp.TCP) else ip.IP_PROTO_UDP
        packet = ip.IP(src=inet_aton(source), dst=to, p=protocol, data=packet)
        return self._send(self._mac_of(to), ethernet.ETH_TYPE_IP, packet, at_ns)

    def soon(self):
        return self.pico.now_ns + LATENCY_NS

    def _mac_of(self, address):
        if address[-1] == 255:
            return BROADCAST
        if address[0] >> 4 == 0xE:
            return bytes([0x01, 0x00, 0x5E, address[1] & 0x7F]) + address[2:]
        return self.box_mac

    def _send(self, mac, kind, packet, at_ns):
        return self.wire.send(bytes(ethernet.Ethernet(src=MAC, dst=mac, type=kind, data=packet)), at_ns)

    def _hear(self, frame):
        parsed = ethernet.Ethernet(frame.data)
        self.box_mac = parsed.src
        if isinstance(parsed.data, arp.ARP):
            self._hear_arp(parsed.data)
        elif isinstance(parsed.data, ip.IP):
            self._hear_ip(parsed.data, frame)

    def _hear_arp(self, asked):
        if any(asked.spa):
            self.box_address = inet_ntoa(asked.spa)
        if asked.op == arp.ARP_OP_REQUEST and inet_ntoa(asked.tpa) in self._addresses:
            answer = arp.ARP(op=arp.ARP_OP_REPLY, sha=MAC, spa=asked.tpa, tha=asked.sha, tpa=asked.spa)
            self._send(asked.sha, ethernet.ETH_TYPE_ARP, answer, self.soon())

    def _hear_ip(self, packet, frame):
        if any(packet.src):
            self.box_address = inet_ntoa(packet.src)
        inner = packet.data
        if isinstance(inner, udp.UDP) and inner.dport == DHCP_SERVER:
            self._hear_dhcp(dhcp.DHCP(inner.data))
        elif isinstance(inner, udp.UDP | tcp.TCP):
            ports = self._udp if isinstance(inner, udp.UDP) else self._tcp
            if port := ports.get((inet_ntoa(packet.dst), inner.dport)):
                port.hear(inner, frame)

    def _hear_dhcp(self, asked):
        options = dict(asked.opts)
        kind = DHCP_ANSWERS.get(options[dhcp.DHCP_OPT_MSGTYPE][0])
        if not kind or not self.lease:
            return
        if dhcp.DHCP_OPT_HOSTNAME in options:
            self.box_name = options[dhcp.DHCP_OPT_HOSTNAME].decode()
        leased = inet_aton(self.lease)
        wanted = options.get(dhcp.DHCP_OPT_REQ_IP) or asked.ciaddr.to_bytes(4)
        if kind == dhcp.DHCPACK and wanted != leased:
            kind = dhcp.DHCPNAK
        answer = dhcp.DHCP(op=dhcp.DHCP_OP_REPLY, xid=asked.xid, chaddr=asked.chaddr)
        answer.yiaddr = int.from_bytes(leased)
        answer.opts = (
            (dhcp.DHCP_OPT_MSGTYPE, bytes([kind])),
            (dhcp.DHCP_OPT_SERVER_ID, inet_aton(ADDRESS)),
            (dhcp.DHCP_OPT_LEASE_SEC, (86400).to_bytes(4)),
            (dhcp.DHCP_OPT_NETMASK, inet_aton(NETMASK)),
            (dhcp.DHCP_OPT_ROUTER, inet_aton(ADDRESS)),
        )
        Udp(self, ADDRESS, DHCP_SERVER).send(bytes(answer), DHCP_CLIENT, self.soon(), "255.255.255.255")

    def _resend(self):
        for connection in self._tcp.values():
            connection.resend_if_due()
