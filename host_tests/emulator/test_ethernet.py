"""The W5500 and the peer, against MicroPython's own driver and lwIP."""

import pytest

from host_tests.emulator import Pico
from host_tests.network.peer import LEASED, MAC, Peer

pytestmark = pytest.mark.pico
EXPERIMENTAL = b"\x88\xb5"  # a type of frame that lwIP ignores


@pytest.fixture(scope="module")
def peer(stock_image):
    with Pico(stock_image("UF2_W5500")) as pico:
        peer = Peer(pico)
        pico.exec("import network, socket; nic = network.WIZNET5K(); nic.active(True)")
        peer.run_until(lambda: peer.box_address, 20)
        yield peer


def test_the_link_follows_the_cable(peer):
    show = "print(nic.isconnected(), nic.ifconfig()[0])"
    assert peer.pico.exec(show) == f"True {LEASED}\n"
    peer.wire.unplug()
    assert peer.pico.exec(show) == f"False {LEASED}\n"
    peer.wire.plug()
    peer.pico.run(2)
    assert peer.pico.exec(show) == f"True {LEASED}\n"


def test_the_interrupt_comes_with_the_last_bit_of_a_frame_that_passes_the_filter(peer):
    peer.wire.interrupts.clear()
    start = peer.pico.now_ns + 1_000_003
    for n, destination in enumerate([peer.box_mac, MAC, b"\xff" * 6]):
        peer.wire.send(destination + MAC + EXPERIMENTAL + bytes(86), start + n * 5_000_000)
    peer.pico.run(0.02)
    assert peer.wire.interrupts == [start + 8960, start + 10_008_960]


def test_frames_wait_for_the_line_and_overflow_the_buffer(peer):
    """The wire is faster than the SPI bus, and the buffer holds ten such frames."""
    frames = [peer.wire.send(peer.box_mac + MAC + EXPERIMENTAL + bytes(1500)) for _ in range(20)]
    peer.pico.run(0.05)
    assert frames[1].start_ns - frames[0].start_ns == 1538 * 80
    assert 0 < peer.wire.overflows <= 10


def test_datagrams_come_back_whole_as_the_buffers_wrap(peer):
    peer.pico.start("""
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.bind(("0.0.0.0", 7))
        for _ in range(60):
            udp.sendto(*udp.recvfrom(1400))
        udp.close()
    """)
    peer.pico.run(0.05)
    port = peer.udp()
    for n in range(60):
        data = bytes((n + i) % 251 for i in range(1200))
        answer = port.ask(data, 7)
        assert (answer.data, answer.end_ns - answer.start_ns) == (data, (1200 + 42 + 12) * 80)
    peer.pico.result()


def test_tcp_carries_both_ways_and_stalls(peer):
    with pytest.raises(ConnectionRefusedError):
        peer.connect(7)
    peer.pico.start("""
        server = socket.socket()
        server.bind(("0.0.0.0", 7))
        server.listen(1)
        client = server.accept()[0]
        client.write(client.read() * 3)
        client.close()
        try:
            server.accept()[0].recv(1)
        except OSError as error:
            print(error)
    """)
    peer.pico.run(0.05)
    data = bytes(n % 251 for n in range(10_000))
    connection = peer.connect(7, window=2000)
    connection.stall()
    connection.send(data)
    connection.close()
    peer.pico.run(0.5)
    assert 0 < len(connection.received) <= 2000
    connection.resume()
    assert (connection.read_all(), connection.was_reset) == (data * 3, False)
    second = peer.connect(7)
    peer.pico.run(0.05)
    second.reset()
    assert "ECONNRESET" in peer.pico.result()
