"""An ESP32's free memory, which the heap and the radio share.

The heap starts at 56,000 bytes and doubles whenever it is full, or takes all that is left (`py/gc.c`).
What the box holds here is scaled to a 32-bit board.
"""

import gc

_TOTAL = 183000  # a heap of 145 kB, if the radio starts first
_FIRST_AREA = 56000
_RADIO = 38000
_BOARD_SHARE = 0.8  # gives 79 kB once the card is read and 128 kB later; an emulated Pico holds 72 and 138


class Memory:
    def __init__(self):
        self.heap = _FIRST_AREA
        self.radio = 0
        self.held_at_radio_start = None
        self._before = 0

    def start(self):
        """All that is allocated from now on is the box's."""
        self._before = self._allocated()

    def take_for_radio(self):
        """Return whether there was enough."""
        if not self.radio:
            self.held_at_radio_start = self._grow()
            self.radio = _RADIO if _TOTAL - self.heap >= _RADIO else 0
        return bool(self.radio)

    def free_radio(self):
        """The worst case: a heap that needs a third area takes this with it."""
        self.radio = 0

    def _grow(self):
        held = int((self._allocated() - self._before) * _BOARD_SHARE)
        while self.heap < min(held, _TOTAL - self.radio):
            self.heap = min(2 * self.heap, _TOTAL - self.radio)
        return held

    def _allocated(self):
        gc.collect()
        return gc.mem_alloc()


memory = Memory()
