import os
import struct
from pathlib import Path

import pytest

from host_tests.emulator import Pico, PicoError, flash

pytestmark = pytest.mark.pico


def test_files_go_in_and_survive_every_kind_of_reset():
    main = "with open('boots', 'a') as file: file.write('x')"
    with Pico(os.environ["UF2"], {"main.py": main, "lib/deep/data": b"\0\xff"}) as pico:
        pico.exec("import machine")
        pico.type("machine.reset()\r")
        pico.run(0.5)
        assert pico.exec("import machine; print(machine.reset_cause() == machine.WDT_RESET)") == "True\n"
        pico.reboot()
        assert pico.exec("import machine; print(machine.reset_cause() == machine.PWRON_RESET)") == "True\n"
        assert pico.resets == 2
        assert pico.files() == {"main.py": main.encode(), "lib/deep/data": b"\0\xff", "boots": b"xxx"}


@pytest.mark.parametrize(
    ("image", "board", "blocks", "heap_kb"),
    [("UF2", "Pico with", 352, 245), ("UF2_W", "Pico W with", 212, 205), ("UF2_W5500", "W5500", 352, 213)],
)
def test_each_image_has_its_own_file_system_and_heap(stock_image, image, board, blocks, heap_kb):
    with Pico(stock_image(image), {"given": "in"}) as pico:
        assert board in pico.run_until(">>> ")
        printed = pico.exec("""
            import gc, os
            with open("made", "w") as file:
                file.write(open("given").read() + " and out")
            print(os.statvfs("/")[2], gc.mem_free() + gc.mem_alloc())
        """)
        assert pico.files() == {"given": b"in", "made": b"in and out"}
    found_blocks, heap = map(int, printed.split())
    assert (found_blocks, heap // 1000) == (blocks, heap_kb)


def test_a_uf2_may_carry_its_own_files(tmp_path):
    stock = Path(os.environ["UF2"])
    built = flash.build(stock, {"main.py": "print('from the image')"})
    volume = built[flash.drive(built)]
    image = bytearray(stock.read_bytes())
    for start in range(0, len(volume), 256):
        block = image[:512]
        struct.pack_into("<I", block, 12, 0x100A0000 + start)
        block[32:288] = volume[start : start + 256]
        image += block
    (tmp_path / "box.uf2").write_bytes(image)
    with Pico(tmp_path / "box.uf2") as pico:
        assert pico.run_until(">>> ").startswith("from the image\n")


def test_the_watchdog_outlives_a_soft_reset_and_fires_on_time(pico):
    pico.exec("dog = machine.WDT(timeout=1000)")
    pico.run(0.8)
    pico.exec("dog.feed()")
    fed = pico.now_ns
    pico.type("\x04")
    pico.run_until("soft reboot")
    pico.run(3)
    assert pico.resets == 1
    assert pico.reset_ns - fed == pytest.approx(1e9, abs=5e6)


def test_only_time_awake_counts_as_busy(pico):
    before = pico.busy_ns
    pico.exec("time.sleep_ms(2000)")
    asleep = pico.busy_ns - before
    pico.exec("end = time.ticks_us() + 100_000\nwhile time.ticks_us() < end: pass")
    assert asleep < 10e6
    assert pico.busy_ns - before - asleep == pytest.approx(100e6, abs=10e6)


def test_mistakes_are_named(pico, tmp_path):
    with pytest.raises(PicoError, match=r"(?s)before.*ZeroDivisionError"):
        pico.exec("print('before'); 1 / 0")
    with pytest.raises(TimeoutError, match="never"):
        pico.run_until("never", timeout=1)
    with pytest.raises(ValueError, match="has passed"):
        pico.edge(2, 1, at_ns=0)
    with pytest.raises(ValueError, match="not 'asleep'"):
        pico.set_host("asleep")
    (tmp_path / "text.uf2").write_text("no image")
    with pytest.raises(ValueError, match="not a UF2"):
        Pico(tmp_path / "text.uf2")


def test_long_sources_and_outputs_arrive_whole(pico):
    text = "".join(map(str, range(2000)))
    assert pico.exec(f"print({text!r})") == text + "\n"


@pytest.mark.parametrize(("host", "blocks"), [("reading", False), ("stalled", True), ("closed", False)])
def test_only_a_stalled_host_blocks_printing(pico, host, blocks):
    pico.start("""
        time.sleep_ms(10)
        began = time.ticks_ms()
        print("x" * 2000)
        took = time.ticks_ms() - began
    """)
    pico.set_host(host)
    pico.run(0.7)
    pico.set_host("reading")
    pico.run(0.1)
    assert (int(pico.exec("print(took)")) >= 500) == blocks


def test_a_program_that_prints_hangs_until_a_suspended_host_is_back(pico):
    if pico.exec("import sys; print(sys.implementation.version[:3] > (1, 26, 0))") == "True\n":
        pytest.skip("after MicroPython 1.26.0, a write gives up in 500 ms")
    pico.start("""
        led = machine.Pin(25, machine.Pin.OUT)
        for line in range(100):
            time.sleep_ms(10)
            print("x" * 60)
            led.toggle()
    """)
    pico.run(0.1)
    pico.set_host("suspended")
    began = pico.now_ns
    pico.run(2)
    last_line_ns, _ = pico.changes[25][-1]
    assert 30e6 < last_line_ns - began < 70e6  # when the 256 bytes of MicroPython's buffer were full
    pico.set_host("reading")
    pico.run(3)
    assert pico.changes[25][-1][0] > began + 2e9


def test_a_suspended_host_sends_no_frames_and_no_keys(pico):
    pico.start("""
        import select, sys
        time.sleep_ms(10)
        before = machine.mem32[0x50110048]
        time.sleep_ms(100)
        print(machine.mem32[0x50110048] - before, select.select([sys.stdin], [], [], 0)[0])
        print(sys.stdin.read(1))
    """)
    pico.set_host("suspended")
    pico.type("k")
    pico.run(0.2)
    pico.set_host("reading")
    assert pico.result() == "0 []\nk\n"


def test_a_board_that_starts_under_a_suspended_host_connects_when_that_wakes(pico):
    pico.set_host("suspended")
    pico.reboot()
    pico.run(1)
    assert not pico.connected
    pico.set_host("reading")
    assert "MicroPython" in pico.run_until(">>> ")


def test_an_edge_interrupts_at_its_instant(pico):
    pico.exec("""
        stamp = [0]
        def note(pin): stamp[0] = time.ticks_us()
        machine.Pin(2, machine.Pin.IN).irq(note, machine.Pin.IRQ_RISING, hard=True)
    """)
    pico.pulse(2, at_ns=1_000_000_000)
    pico.run(1)
    assert 0 < int(pico.exec("print(stamp[0])")) - 1_000_000 < 30


def test_pins_follow_their_pulls_and_outputs_are_recorded(pico):
    assert pico.exec("button = machine.Pin(5, machine.Pin.IN, machine.Pin.PULL_UP); print(button())") == "1\n"
    pico.edge(5, 0)
    assert pico.exec("print(button())") == "0\n"
    pico.exec("led = machine.Pin(25, machine.Pin.OUT, value=1); time.sleep_ms(100); led.off()")
    (on, high), (off, low) = pico.changes[25]
    assert (high, low) == (1, 0)
    assert off - on == pytest.approx(100e6, abs=1e6)
