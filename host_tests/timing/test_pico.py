"""Capture and the whole timing box on the emulated Pico."""

import csv
import os
import subprocess
from pathlib import Path

import pytest

from gpsbox_tools.sim import make_receiver
from host_tests import needs
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import compiled, pico_files
from host_tests.rig import START
from host_tests.timing.receivers import PINNED, Scripted
from host_tests.timing.scenario import NS, text_ns

pytestmark = pytest.mark.pico
SCRIPTS = Path(__file__).parent / "scripts"
START_NS = int(START.timestamp()) * NS + START.microsecond * 1000
PPM = 31


@pytest.fixture(scope="module")
def files():
    return pico_files(
        main=False, script=Path(__file__).read_text() + "".join(map(Path.read_text, SCRIPTS.glob("*.py")))
    ) | {f"{name}.mpy": compiled(SCRIPTS / f"{name}.py") for name in ("box", "edges")}


@pytest.fixture
def pico(files):
    with Pico(os.environ["UF2"], files) as pico:
        pico.exec("import edges, gc, machine, rp2, time")
        yield pico


def shown(pico, until_s, before=""):
    lines = pico.exec(f"{before}\nedges.show(capture, {until_s * 1000})", timeout=until_s + 5).splitlines()
    return [tuple(map(int, line.split())) for line in lines]


@pytest.mark.parametrize("edge", ["rising", "falling"])
def test_both_pins_are_stamped_on_one_time_base_through_the_counters_wraps(pico, edge):
    pico.exec(f"capture = edges.start(edge={edge!r})")
    sent = [(n % 2, 2 * NS + n // 2 * 7_123_456_789 + n % 2 * 37) for n in range(24)]
    for channel, at in sent:
        pico.pulse(2 + channel, at, 200, level=not (channel and edge == "falling"))
    stamps = shown(pico, 82)
    assert [channel for channel, _ in stamps] == [channel for channel, _ in sent]
    errors = [stamp - at for (_, stamp), (_, at) in zip(stamps, sent, strict=True)]
    assert max(errors) - min(errors) <= 16
    assert abs(errors[0]) < 50_000, "ticks_us is as near as the bound of a reading allows for"


def test_collections_flash_writes_and_a_renewed_dma_lose_nothing(pico):
    pico.exec("""
        capture = edges.start()
        ring = capture.rings[1]
        ring.dma.active(0)
        ring.left = ring.dma.count = 0x07FFFFFF + 100
        ring.dma.active(1)
    """)
    sent = [NS + n * 5_000_000 for n in range(600)]
    for at in sent:
        pico.pulse(3, at)
    busy = "edges.keep_busy(3000)"
    errors = [stamp - at for (_, stamp), at in zip(shown(pico, 5, busy), sent, strict=True)]
    assert max(errors) - min(errors) <= 16
    assert pico.exec("print(capture.lost, ring.dma.count > 0x0F000000)") == "0 True\n"


@pytest.mark.parametrize("capture", ["auto", "hard"])
def test_a_full_ring_is_counted(pico, capture):
    pico.exec(f"capture = edges.start({capture!r})")
    for n in range(700):
        pico.pulse(3, NS + n * 500_000)
    pico.run(2)
    taken = len(shown(pico, 2))
    assert taken < 700 == taken + int(pico.exec("print(capture.lost)"))


def test_closing_frees_the_dma_channels_and_the_programs(pico):
    script = """
        kept = []
        for _ in range(14):
            kept.append(edges.start(edge="falling" if len(kept) % 2 else "rising"))
            kept[-1].close()
        print({capture.kind for capture in kept}, rp2.StateMachine(0).active(), rp2.StateMachine(1).active())
    """
    assert pico.exec(script) == "{'pio'} False False\n"
    assert pico.exec("print(rp2.DMA().active())") == "False\n"


def test_interrupts_stand_in_when_no_dma_channel_is_free(pico):
    pico.exec("taken = [rp2.DMA() for _ in range(11)]; capture = edges.start()")
    pico.pulse(2, NS)
    ((channel, stamp),) = shown(pico, 1)
    assert channel == 0
    assert abs(stamp - NS) < 50_000
    assert pico.exec("print(capture.kind, capture.problem)").startswith("hard interrupts stand in")


@pytest.mark.parametrize(("kind", "write_s", "error_ns"), [("pio", 0.25, 100), ("hard", 0.001, 500_000)])
def test_200_events_a_second_reach_the_card_within_their_bounds(files, tmp_path, kind, write_s, error_ns):
    settings = f"events = on\nbaud = 9600\ncapture = {kind.replace('pio', 'auto')}\n"
    main = "import box; box.main(19000, 22000, 24000)"
    image = blank_card(tmp_path)
    truth = [14 * NS + 1234 + n * 5_000_007 for n in range(1700)]
    with Pico(os.environ["UF2"], files | {"gpsbox.ini": settings, "main.py": main}) as pico:
        card = pico.add_card(image, spi=0, cs=17)
        pico.attach(make_receiver("generic", START), pps=2, ppm=PPM)
        for at in truth:
            pico.pulse(3, at + at * PPM // 10**6)
        pico.run(16)
        for busy_s in (write_s, 0.001) * 3:
            card.set_write_busy(busy_s)
            pico.run(1)
        result = pico.run_until("END", 4).split("RESULT")[1]
    assert result == f" {kind} crashes {{}} allocated 0 year 2026 END"
    copy = [needs.program("mtype", "mtools"), "-i", image, "::events/000000/*.csv"]
    rows = list(csv.DictReader(subprocess.check_output(copy, text=True).splitlines()))
    for row, true in zip(rows, truth, strict=True):
        assert (row["state"], row["lost"]) == ("locked", "0")
        assert abs(text_ns(row["utc"]) - START_NS - true) <= min(error_ns, 1000 * float(row["bound_us"]))


def test_the_other_outputs_allocate_nothing_and_ntp_says_that_there_is_no_radio(files, tmp_path):
    settings = "trace = on\nnmea = on\nntp = on\nwifi_name = rack\nlogger = off\nbaud = 9600\n"
    main = "import box; box.main(14000, 17000, 17000)"
    with Pico(os.environ["UF2"], files | {"gpsbox.ini": settings, "main.py": main}) as pico:
        pico.add_card(blank_card(tmp_path), spi=0, cs=17)
        pico.attach(make_receiver("generic", START, weeks_back=1024), pps=2, ppm=PPM)
        output = pico.run_until("END", 20)
    assert ",211226," in output
    assert "this board has no Wi-Fi" in output
    assert output.split("RESULT")[1] == " pio crashes {} allocated 0 year 2026 END"


def test_a_receiver_at_a_surveyed_place_gives_the_time_without_allocating(files, tmp_path):
    settings = "".join(f"{key} = {value}\n" for key, value in PINNED.items())
    main = "import box; box.main(14000, 17000, 17000)"
    with Pico(os.environ["UF2"], files | {"gpsbox.ini": settings, "main.py": main}) as pico:
        pico.add_card(blank_card(tmp_path), spi=0, cs=17)
        pico.attach(Scripted(letters=("A", "M", 7)), pps=2, ppm=PPM)
        output = pico.run_until("END", 20)
    assert output.split("RESULT")[1] == " pio crashes {} allocated 0 year 2026 END"


def test_ctrl_c_during_the_start_leaves_no_dma_running():
    """It would write into freed memory, and after a soft reset it would hang the card's SPI."""
    main = """
from gpsbox import box, timing
apply = timing.Timing.on_setting
timing.Timing.on_setting = lambda self, key: print("capturing") or apply(self, key)
box.main()
"""
    with Pico(os.environ["UF2"], pico_files(script=main) | {"main.py": main}) as pico:
        pico.run_until("capturing")
        pico.type("\x03")
        pico.run_until(">>> ")
        busy = "import machine; print([machine.mem32[0x50000010 + 64 * n] >> 24 & 1 for n in range(4)])"
        assert pico.exec(busy) == "[0, 0, 0, 0]\n"


def test_each_dma_channel_chains_to_none(pico):
    """On a Pico 2, 1.25's default is wrong, so this stands in for it."""
    script = """
        class DMA:
            def __init__(self, dma):
                self.channel, self.active, self.config = dma.channel, dma.active, dma.config
                self.pack_ctrl = lambda **fields: dma.pack_ctrl(**dict({"chain_to": 0}, **fields))
        from gpsbox.ports.rp2.capture_start import open_ring
        ring = edges.start().rings[1]
        dma, ring.dma = ring.dma, DMA(ring.dma)
        open_ring(ring, 1, True)
        print(dma.channel, dma.unpack_ctrl(dma.ctrl)["chain_to"])
    """
    assert pico.exec(script) == "1 1\n"


def test_the_pio_assembler_does_not_stay_in_ram(pico):
    pico.exec("import sys; del sys.modules['rp2']")  # the fixture's own import
    assert pico.exec("import sys; print(edges.start().kind, 'rp2' in sys.modules)") == "pio False\n"
