"""A Raspberry Pi Pico running a stock MicroPython image, emulated by rp2040js. See docs/emulator.md.

    with Pico(os.environ["UF2"], files={"lib/x.mpy": compiled, "main.py": "import x"}) as pico:
        pico.run_until(">>> ")
        print(pico.exec("print(x.answer())"))
        pico.uart[0].feed(b"$GPGGA,...", baud=9600)
        pico.pulse(2, at_ns=pico.now_ns + 1_000_000)
        before = pico.busy_ns
        pico.run(1)
        load = (pico.busy_ns - before) / 1e9

Time passes only inside `run`, `run_until` and `exec` (or after `serve_pty`), so a test is repeatable to
the nanosecond.

pico.py      output, run_until, exec, start and result
board.py     time, resets, files, typing, the USB host's state, edges and output pins;
             attach, add_card, add_ethernet and serve_pty
uart.py      pico.uart[n]
card.py      what add_card returns
ethernet.py  what add_ethernet returns
"""

from .pico import Pico, PicoError
from .process import EmulatorError

__all__ = ["EmulatorError", "Pico", "PicoError"]
