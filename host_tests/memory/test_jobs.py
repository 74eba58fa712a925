"""Jobs, and the code that they load, on MicroPython itself."""

from host_tests.interpreters import micropython

LOADING = """
import sys
from gpsbox.jobs import Job, subjob

def inner():
    from gpsbox.receivers import budget
    yield "inner"

def outer():
    from gpsbox.receivers import binary
    yield from subjob(inner())
    yield "outer"

def loaded():
    return [name for name in ("binary", "budget") if "gpsbox.receivers." + name in sys.modules]

job = Job(outer())
while not job.done:
    item = job.step()
    if item:
        print(item, loaded())
print("end", loaded())
"""

CANCELLING = """
from gpsbox.jobs import Job, subjob

def inner():
    try:
        yield "waiting"
    finally:
        raise OSError("the card has gone")

def outer():
    try:
        yield from subjob(inner())
    finally:
        print("tidied")

job = Job(outer())
job.step()
job.cancel()
print(job.done)
"""

WAITING = """
import gc, sys
from gpsbox.loader import Scope, WaitForRoom

wait = WaitForRoom(3000)
gc.collect()
ballast = bytearray(gc.mem_free() - int(sys.argv[1]) - 8000)
with Scope():
    from gpsbox import spelling
    with Scope():
        pass
    print([wait.is_over(ms) for ms in (0, 2999, 3000, 4000)])
print(wait.is_over(4001))
"""

STARVING = """
import micropython, sys
from gpsbox.loader import Scope

def starve():
    with Scope():
        from gpsbox.receivers import binary
        micropython.heap_lock()
    micropython.heap_unlock()

starve()
print("gpsbox.receivers.binary" in sys.modules)
with Scope():
    pass
print("gpsbox.receivers.binary" in sys.modules)
"""

FAILING = """
import gc, sys
from gpsbox.jobs import Job

def load():
    yield None
    import too_large

sys.path.append(sys.argv[1])
job = Job(load())
while not job.done:
    job.step()
try:
    job.result()
except MemoryError:
    gc.collect()
    print(gc.mem_alloc() // 100_000, "gpsbox.jobs" in sys.modules)
"""


def test_code_goes_with_the_job_that_loaded_it():
    assert micropython(LOADING).splitlines() == ["inner ['binary', 'budget']", "outer ['binary']", "end []"]


def test_a_cancelled_job_tidies_up_although_its_subjob_fails_to():
    assert micropython(CANCELLING).split() == ["tidied", "True"]


def test_code_goes_although_there_was_no_ram_when_its_job_ended():
    assert micropython(STARVING).split() == ["True", "False"]


def test_an_import_that_ran_out_of_ram_leaves_nothing_behind(tmp_path):
    (tmp_path / "too_large.py").write_text("half = bytearray(500_000)\nrest = bytearray(900_000)\n")
    assert micropython(FAILING, tmp_path).split() == ["0", "True"]


def test_new_work_waits_for_a_job_only_while_there_is_no_room_for_both():
    assert micropython(WAITING, 30_000, heap="200K").splitlines() == ["[False, False, True, False]", "True"]
    assert micropython(WAITING, 90_000, heap="200K").splitlines() == ["[True, True, True, True]", "True"]
