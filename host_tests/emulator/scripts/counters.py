"""Two free-running counters on one time base, which stamp rising edges on GPIO 2 and 3 in 16 ns steps."""
# ruff: noqa: F821  (asm_pio supplies the names of the instructions)

import machine
import rp2

PIO0_CTRL = 0x50200000
PIO0_RXF0 = 0x50200020
DREQ_PIO0_RX0 = 4


# Every way round takes two cycles for each count.
@rp2.asm_pio(autopush=True)
def counter():
    label("rise")
    jmp(x_dec, "stamp")
    label("stamp")
    in_(x, 32)
    label("high")
    jmp(x_dec, "still")
    label("still")
    jmp(pin, "high")
    wrap_target()
    jmp(x_dec, "low")
    label("low")
    jmp(pin, "rise")
    wrap()


def start(count):
    machines = [rp2.StateMachine(n, counter, jmp_pin=machine.Pin(2 + n, machine.Pin.IN)) for n in (0, 1)]
    for sm in machines:
        sm.put(count)
        sm.exec("pull()")
        sm.exec("mov(x, osr)")
    machine.mem32[PIO0_CTRL] = 0x303
    for sm in machines:
        sm.get()  # the program begins with a stamp
    return machines


def ring(address):
    """Copies the first counter's stamps into the four words at `address`, round and round."""
    dma = rp2.DMA()
    ctrl = dma.pack_ctrl(inc_read=False, ring_size=4, ring_sel=True, treq_sel=DREQ_PIO0_RX0)
    dma.config(read=PIO0_RXF0, write=address, count=1000, ctrl=ctrl, trigger=True)
    return dma
