"""The PIO programs. Each counts x down once in every two cycles, whichever way it goes and also through
zero, and at an edge pushes its low 30 bits, which make a small int.
"""
# ruff: noqa: F821  (asm_pio supplies the instructions)
# mypy: ignore-errors

import rp2


@rp2.asm_pio(autopush=True, push_thresh=30)
def rising():
    label("edge")
    jmp(x_dec, "stamp")
    label("stamp")
    in_(x, 30)
    label("high")
    jmp(x_dec, "still_high")
    label("still_high")
    jmp(pin, "high")
    wrap_target()
    jmp(x_dec, "low")
    label("low")
    jmp(pin, "edge")
    wrap()


@rp2.asm_pio(autopush=True, push_thresh=30)
def falling():
    label("high")
    jmp(x_dec, "still_high")
    label("still_high")
    jmp(pin, "high")
    jmp(x_dec, "stamp")
    label("stamp")
    in_(x, 30)
    wrap_target()
    jmp(x_dec, "low")
    label("low")
    jmp(pin, "high")
    wrap()
