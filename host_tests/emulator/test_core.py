import os
import subprocess
from pathlib import Path

import pytest

from host_tests.emulator import EmulatorError, Pico

pytestmark = pytest.mark.pico

WORK = """
    import gc, hashlib, machine, math, time
    stamps = []
    timer = machine.Timer(period=1, callback=lambda _: stamps.append(time.ticks_us()))
    digest = hashlib.sha256()
    for n in range(100):
        digest.update(repr((7**n // 3, math.sin(n), sorted(str(n * 12345)), {n: -n >> 2})))
    for step in (3, 5):
        exec(f'''@micropython.viper
    def total() -> int:
        result = 0
        for i in range(5000):
            result = result * {step} ^ i
        return result''')
        digest.update(str(total()))
        del total
        gc.collect()
    timer.deinit()
    print(digest.digest(), stamps)
"""


def test_each_compiled_instruction_equals_the_interpreted_one():
    subprocess.run(["node", "--test", Path(__file__).parent / "js/core/thumb.test.js"], check=True)


def test_compiling_changes_no_result_and_no_cycle():
    def outcome(interpret):
        with Pico(os.environ["UF2"], interpret=interpret) as pico:
            return pico.exec(WORK), pico.now_ns, pico.busy_ns

    assert outcome(interpret=False) == outcome(interpret=True)


def test_an_unaligned_access_is_a_hard_fault(pico):
    with pytest.raises(EmulatorError, match="unaligned"):
        pico.exec("""
            @micropython.viper
            def peek(data) -> int:
                return ptr32(int(ptr8(data)) + 1)[0]
            peek(bytearray(8))
        """)
