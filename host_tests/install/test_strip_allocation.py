from gpsbox_tools.flash.strip import strip
from host_tests.interpreters import micropython

SWAP = """
import micropython
def swap(é, b):
    é, b = b, é + (1)
    return b - é
result = 0
micropython.heap_lock()
result = swap(5, 2)
micropython.heap_unlock()
print(result)
"""


def test_stripping_does_not_make_an_assignment_allocate():
    assert micropython(strip(SWAP)) == "4\n"
