import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.pico
SECOND = 1_000_000_000


def numbers(pico, expression):
    return [int(word) for word in pico.exec(f"print(*{expression})").split()]


def elapsed_ns(stamps):
    return [(stamps[0] - stamp) % 2**32 * 16 for stamp in stamps]


def test_fast_forwarding_equals_plain_stepping():
    subprocess.run(["node", "--test", Path(__file__).parent / "js/pio/coast.test.js"], check=True)


def test_two_counters_stamp_edges_to_the_count_across_their_wrap(pico):
    pico.exec("import counters; machines = counters.start(100_000_000)")
    offsets = [0, 160, SECOND + 16, 60 * SECOND + 48]
    for offset in offsets:
        pico.pulse(2, SECOND + offset, width_ns=80)
        pico.pulse(3, SECOND + offset + 32, width_ns=80)
    pico.run(61)
    first, second = (numbers(pico, f"[machines[{n}].get() for _ in range(4)]") for n in (0, 1))
    assert first[2] > first[0], "the counter has wrapped"
    assert elapsed_ns(first) == offsets
    assert [a - b for a, b in zip(first, second, strict=True)] == [2] * 4


def test_dma_carries_stamps_into_a_ring(pico):
    pico.exec("""
        import counters, uctypes
        machines = counters.start(0)
        memory = bytearray(48)
        address = uctypes.addressof(memory) + 15 & ~15
        dma = counters.ring(address)
    """)
    for count in range(1, 10):
        pico.pulse(2, SECOND + count * 1_600_000)
    pico.run(1)
    ring = numbers(pico, "[machine.mem32[address + 4 * n] for n in range(5)]")
    assert elapsed_ns(ring[1:4] + ring[:1]) == [0, 1_600_000, 3_200_000, 4_800_000]
    assert ring[4] == 0
    assert numbers(pico, "[dma.count, machines[0].rx_fifo()]") == [991, 0]


def test_a_program_drives_a_pin_at_its_divided_clock_and_interrupts(pico):
    pico.exec("""
        import rp2
        @rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
        def flash():
            pull()
            out(y, 32)
            set(pins, 1)
            label("hold")
            jmp(y_dec, "hold") [1]
            set(pins, 0)
            irq(rel(0))
        sm = rp2.StateMachine(5, flash, freq=1_000_000, set_base=machine.Pin(6))
        sm.irq(lambda _: print("done"))
        sm.active(1)
        sm.put(49_999)
    """)
    pico.run_until("done", timeout=0.2)
    (rise, _), (fall, _) = pico.changes[6][-2:]
    assert fall - rise == 100_001_000
