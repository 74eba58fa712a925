from datetime import UTC, datetime
from itertools import pairwise

import pytest

from gpsbox_tools.sim import make_receiver

pytestmark = pytest.mark.pico
START = datetime(2025, 6, 1, tzinfo=UTC)


@pytest.mark.parametrize(("index", "baud"), [(0, 9600), (1, 115200)])
def test_bytes_go_both_ways_at_the_baud_rate(pico, index, baud):
    uart, data = pico.uart[index], bytes(range(200))
    pico.exec(f"uart = machine.UART({index}, {baud})")
    assert uart.baud == pytest.approx(baud, rel=0.002)
    assert uart.first_read_ns is None
    start = pico.now_ns
    end = uart.feed(data)
    assert end - start == pytest.approx(2000e9 / baud, rel=0.002)
    pico.run_to(end)
    assert start < uart.first_read_ns < end

    times = []
    uart.on_sent = lambda at_ns, byte, baud: times.append(at_ns)
    pico.exec("uart.write(uart.read(uart.any())); uart.flush()")
    assert uart.sent == data
    assert times[-1] - times[0] == pytest.approx(1990e9 / uart.baud, abs=2)


def test_the_fifo_holds_32_bytes_while_interrupts_are_off(pico):
    pico.exec("uart = machine.UART(0, 115200)")
    pico.start("""
        state = machine.disable_irq()
        end = time.ticks_us() + 30_000
        while time.ticks_us() < end: pass
        machine.enable_irq(state)
        print(uart.any())
    """)
    pico.uart[0].feed(bytes(100), at_ns=pico.now_ns + 10_000_000)
    assert pico.result() == "32\n"
    assert pico.uart[0].overflows == 68


def test_an_attached_receiver_is_heard_whole_and_hears_commands(pico):
    receiver, twin = (make_receiver("generic", START) for _ in range(2))
    pico.exec("uart = machine.UART(0, 9600, rxbuf=4096); pps = machine.Pin(2, machine.Pin.IN)")
    twin.advance(pico.now_ns)
    twin.read(9600)
    wiring = pico.attach(receiver, pps=2, ppm=20)
    pico.exec("pulses = []; pps.irq(lambda _: pulses.append(time.ticks_us()), machine.Pin.IRQ_RISING)")
    pico.exec(r"uart.write('$HELLO\r\n')")
    pico.run_to(3_950_000_000)
    twin.advance(pico.now_ns)
    assert pico.exec("print(uart.read(uart.any()))") == f"{twin.read(9600)}\n"
    assert receiver.commands == ["$HELLO"]
    assert {b - a for a, b in pairwise(wiring.pulses)} == {1_000_020_000}
    stamps = map(int, pico.exec("print(*pulses)").split())
    assert all(0 < stamp - at_ns / 1000 < 100 for stamp, at_ns in zip(stamps, wiring.pulses, strict=True))


def test_the_wrong_baud_rate_gives_garbage(pico):
    pico.attach(make_receiver("generic", START))
    pico.exec("uart = machine.UART(0, 4800, rxbuf=4096)")
    pico.run(2)
    assert pico.exec("data = uart.read(uart.any()); print(len(data) > 50, b'GGA' in data)") == "True False\n"
