"""On the emulated Pico, through the SPI driver to the card model. `pytest -s` prints the figures."""

import ast
import os
from pathlib import Path

import pytest

from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.track import logs
from host_tests.track.scripts.bench import epoch, sentence
from host_tests.track.test_distance import pairs

pytestmark = pytest.mark.pico
# The box starts with SPARE_CALLS less of the Pico's 8 kB of stack, which FAT and the driver go deep into.
SPARE_CALLS = 5
DEEPER = f"""
from gpsbox.box import main
def deeper(calls):
    deeper(calls - 1) if calls > 1 else main()
deeper({SPARE_CALLS})
"""
COMMANDS = (
    ("log list", "000002.nmea"),
    ("log stop", "Logging has stopped."),
    ("log info 1", "points     105"),
    ("log delete 1.nmea", "Deleted"),
    ("log free", "GB free"),
    ("log eject", "safe to take out"),
    ("log start", "A new log"),
)
SKY = sentence("GPGSV,1,1,04,01,61,045,43,06,44,327,38,07,28,108,35,08,70,156,46")


@pytest.fixture(scope="module")
def firmware():
    script = (Path(__file__).parent / "scripts/on_pico.py").read_text()
    return pico_files(script=script + Path(__file__).read_text()) | {"on_pico.py": script}


@pytest.fixture
def image(tmp_path):
    return logs.make_image(tmp_path / "card.img", 4096, "-F", "32", "-s", "64")  # 32 kB clusters, as sold


@pytest.fixture
def pico(firmware):
    with Pico(os.environ["UF2"], firmware | {"main.py": ""}) as pico:
        pico.exec("from on_pico import *")
        yield pico


def send(pico, numbers, filler=b""):
    start = pico.now_ns + 200_000_000
    for number in numbers:
        pico.uart[0].feed(epoch(number) + filler, 115200, start + (number - numbers[0]) * 100_000_000)


def test_the_whole_box_logs_through_a_pulled_card_and_a_power_cut(firmware, image):
    settings = {"gpsbox.ini": "baud = 115200\nlog_start = continue\nlog_nmea = on\n", "main.py": DEEPER}
    with Pico(os.environ["UF2"], firmware | settings) as pico:
        card = pico.add_card(image, spi=0, cs=17)
        pico.run_until("Try status")
        send(pico, range(90))
        pico.run(3)
        card.remove()
        pico.run(3)
        card.insert()
        pico.run(5.3)
        pico.reboot()
        pico.run_until("Try status")
        send(pico, range(200, 210))
        pico.run(1.5)
        pico.type("log get last\r")
        pico.run_until("23:50:20.900,48.0034833,-170.5166668,")
        pico.type("mark Here\r")
        send(pico, range(210, 215))
        pico.run_until("Marked: Here")
        for line, answer in COMMANDS:
            pico.type(line + "\r")
            pico.run_until(answer)
        files = logs.mtools_tree(image)
        assert "crashed" not in pico.output
        assert b"crashed" not in pico.files().get("journal.txt", b"")
    assert logs.numbers(files) == [*range(90), *range(200, 215)]
    assert len(files) == 3
    logs.assert_gpx_agrees(files)


def test_logging_allocates_nothing(pico, image):
    card = pico.add_card(image, spi=0, cs=17)
    pico.exec("rig = Rig(min_distance='1', max_distance='100')")
    send(pico, range(100))
    pico.exec("rig.run(3); rig.most_waiting = 0")
    print("heap of the card, its driver and the logger:", pico.exec("print(heap() - rig.before)"))
    busy, waiting, writes = pico.busy_ns, card.cpu_ns, card.writes
    assert pico.exec("print(rig.run(6))") == "0\n"
    print(
        "CPU with decoding:",
        (pico.busy_ns - busy - card.cpu_ns + waiting) / 6e9,
        "sectors:",
        card.writes - writes,
    )
    assert int(pico.exec("print(rig.most_waiting)")) <= 20, "a power cut could cost over 2 s"
    assert len(logs.numbers(logs.mtools_tree(image))) > 60


@pytest.mark.parametrize("roomy", [True, False])
def test_nothing_is_lost_at_10_hz_on_a_full_line_while_every_write_takes_250_ms(pico, image, roomy):
    card = pico.add_card(image, spi=0, cs=17, write_busy_s=0.25)
    pico.exec(f"from gpsbox import loader; loader.ROOMY = {roomy}")
    pico.exec("rig = Rig()")
    assert pico.exec("print(len(rig.card.disk.sectors))") == ("8\n" if roomy else "6\n")
    pico.exec("from gpsbox.storage.numbering import fresh")
    pico.exec("fresh('/sd', 'logs')")  # as on a card that has been used
    send(pico, range(300), SKY * ((1140 - len(epoch(0))) // len(SKY)))
    pico.exec("rig.run(31); rig.logger.close()")
    print(
        "most fixes waiting, longest wait in ms:", pico.exec("print(rig.most_waiting, rig.card.slowest_ms)")
    )
    assert pico.exec("print(rig.feed.overflows, rig.logger.backlog.lost)") == "0 0\n"
    assert pico.uart[0].overflows == 0
    assert card.busy_ns > 15e9
    files = logs.mtools_tree(image)
    assert logs.numbers(files) == list(range(300))
    logs.assert_gpx_agrees(files)


def test_nothing_is_lost_in_a_stall_of_4_s_at_9600_baud(pico, image):
    card = pico.add_card(image, spi=0, cs=17)
    pico.exec("rig = Rig()")
    start = pico.now_ns + 200_000_000
    for second in range(9):  # all that 9600 baud can carry
        pico.uart[0].feed(epoch(second * 10) + SKY * 11, 115200, start + second * 10**9)
    pico.start("rig.run(9); rig.logger.close()")
    pico.run(1.5)
    card.set_write_busy(4)
    pico.run(2)
    card.set_write_busy(0.001)
    pico.result()
    assert card.busy_ns > 4e9
    assert logs.numbers(logs.mtools_tree(image)) == list(range(0, 90, 10))


def test_distances_on_32_bits(pico):
    cases = list(pairs(150))
    found, allocated = ast.literal_eval(pico.exec(f"print(distances({[case[:4] for case in cases]}))"))
    assert allocated == 0
    assert found == [pytest.approx(case[4], rel=0.005) for case in cases]
