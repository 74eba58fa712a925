"""Viper checks no bounds and has machine words, so it must agree with CPython, where a wrong index raises."""

import os
import random
from pathlib import Path

import pytest

from host_tests.emulator import Pico
from host_tests.interpreters import micropython, pico_files
from host_tests.nmea.scripts.digest import digest
from host_tests.nmea.streams import gga, rmc, stream
from host_tests.nmea.test_bad_input import DAMAGE
from host_tests.nmea.test_in_the_box import STREAMS
from host_tests.nmea.test_sentences import CASES
from host_tests.nmea.test_shared_line import TAG, receiver, untimed

SCRIPT = Path(__file__).parent / "scripts/digest.py"
ODD_FIELDS = [
    "",
    "0",
    "-1",
    "+",
    ".",
    "999999999",
    "4294967297",
    "9" * 30,
    "0." + "9" * 30,
    "N",
    "W",
    "V",
    "*",
]


def mutants(shared, count, seed):
    """Real sentences with a field changed, added or removed, under a right checksum."""
    chance = random.Random(seed)
    bodies = [body for case, _ in CASES for body in case]
    for path in sorted(shared.glob("captures/*.nmea")):
        texts = path.read_text("latin-1").split("$")[-12:]
        bodies += [text.split("*")[0] for text in texts if "*" in text]
    for _ in range(count):
        fields = chance.choice(bodies).split(",")
        for _ in range(chance.choice([0, 1, 1, 2, 30])):
            at = chance.randrange(1, len(fields) + 1)
            new = chance.choice([*ODD_FIELDS, str(chance.randrange(10 ** chance.randrange(1, 7)))])
            fields[at : at + chance.choice([0, 1, 1])] = [new] * chance.choice([0, 1, 1, 1])
        yield ",".join(fields)


def awkward_stream(shared, count):
    far_east = [
        gga(f"1300{n:02}", f"8959.9999,S,17959.9999{n},{'EW'[n % 2]}", alt="-999999") for n in range(9)
    ]
    on_the_equator = [gga("130010", "0000.0,N,17000.0,E")] * 2 + [rmc("130010", place="0000.0,N,17000.1,E")]
    far_east += [*on_the_equator, *[gga("130011", "0100.0,N,17000.0,W", alt=n) for n in range(2)]]
    cirocomm = [body for n in range(3) for body in (rmc(f"02000{n}"), gga(f"18000{n}"))]
    cases = [body for case, _ in CASES for body in case]
    boat = [part for bursts in STREAMS.values() for burst in bursts[-2:] for part in burst]
    twins = [body for n in range(2) for body in (TAG, *receiver(n), *receiver(n - 2), untimed(n))]
    odd = [*far_east, *cirocomm, *boat, *twins, rmc(date="060180"), gga("120001")]
    return stream(*cases, *odd, *(data for data, _ in DAMAGE), *mutants(shared, count, 1))


def test_micropython_agrees_with_cpython(shared, tmp_path, capsys):
    (tmp_path / "awkward").write_bytes(awkward_stream(shared, 20000))
    paths = [*sorted(shared.glob("captures/*.nmea")), tmp_path / "awkward"]
    for path in paths:
        digest(path)
    assert micropython(SCRIPT, "digest", *paths).splitlines() == capsys.readouterr().out.splitlines()


def test_nothing_is_allocated_on_micropython(shared, tmp_path):
    captures = b"".join(path.read_bytes() for path in shared.glob("captures/*.nmea"))
    (tmp_path / "all").write_bytes(captures + awkward_stream(shared, 2000) + b"$" + b"1" * 2**20)
    grown, fixes = map(int, micropython(SCRIPT, "allocated", tmp_path / "all", heap="8M").split())
    assert grown == 0
    assert fixes > 3000


@pytest.mark.pico
def test_a_pico_agrees_with_cpython_and_allocates_nothing(shared, tmp_path, capsys):
    data = (shared / "captures/quectel.nmea").read_bytes()[:4000] + awkward_stream(shared, 300)
    (tmp_path / "data").write_bytes(data)
    digest(tmp_path / "data")
    files = pico_files(main=False, script=SCRIPT) | {"data": data, "digest.py": SCRIPT.read_text()}
    with Pico(os.environ["UF2"], files) as pico:
        # First, while the heap still has one piece that holds all the data.
        grown, fixes = map(
            int, pico.exec("import digest, gc; gc.collect(); digest.allocated('data')").split()
        )
        assert pico.exec("digest.digest('data')").splitlines() == capsys.readouterr().out.splitlines()
    assert grown == 0
    assert fixes > 50
