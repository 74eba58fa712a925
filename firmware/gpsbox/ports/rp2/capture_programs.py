"""The PIO programs. Each counts x down once in every two cycles, whichever way it goes and also through
zero. So none of them ever waits, not even for a full FIFO.

At an edge, `rising` and `falling` push x's low 30 bits, which make a small int.
"""
# ruff: noqa: F821  (asm_pio supplies the instructions)
# mypy: ignore-errors

import rp2


@rp2.asm_pio()
def rising():
    label("edge")
    jmp(x_dec, "stamp")
    label("stamp")
    in_(x, 30)
    jmp(x_dec, "push")
    label("push")
    push(noblock)
    label("high")
    jmp(x_dec, "still_high")
    label("still_high")
    jmp(pin, "high")
    wrap_target()
    jmp(x_dec, "low")
    label("low")
    jmp(pin, "edge")
    wrap()


@rp2.asm_pio()
def falling():
    label("high")
    jmp(x_dec, "still_high")
    label("still_high")
    jmp(pin, "high")
    jmp(x_dec, "stamp")
    label("stamp")
    in_(x, 30)
    jmp(x_dec, "push")
    label("push")
    push(noblock)
    wrap_target()
    jmp(x_dec, "low")
    label("low")
    jmp(pin, "high")
    wrap()


def pulses(rest: int) -> object:
    """For each pair of words: waits until x equals the first, and gives a pulse as long as the second."""
    level = rp2.PIO.OUT_HIGH if rest else rp2.PIO.OUT_LOW

    @rp2.asm_pio(set_init=level, sideset_init=level, autopull=True, fifo_join=rp2.PIO.JOIN_TX)
    def program():
        wrap_target()
        label("idle")
        jmp(x_dec, "look")
        label("look")
        jmp(not_osre, "queued")
        wrap()
        label("queued")
        jmp(x_dec, "take_start")
        label("take_start")
        out(y, 32)
        label("wait")
        jmp(x_dec, "compare")
        label("compare")
        jmp(x_not_y, "wait")
        jmp(x_dec, "begin")
        label("begin")
        set(pins, 1 - rest)
        jmp(x_dec, "take_width")
        label("take_width")
        out(y, 32)
        label("active")
        jmp(x_dec, "count_width")
        label("count_width")
        jmp(y_dec, "active")
        jmp(x_dec, "end")
        label("end")
        jmp("idle").side(rest)

    return program
