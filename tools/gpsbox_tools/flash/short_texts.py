"""Keeps short strings from becoming names, which MicroPython would never free.

The compiler makes a name of every string of up to ten characters. So each is padded beyond that in the
source, and the padding is cut from the compiled file. The string then comes and goes with its module.
"""

import ast

from gpsbox_tools.flash.mpy import MpyFile

_PADDING = "<padded to be no name>"


def padded(tree: ast.Module) -> ast.Module:
    """A single character stays a name: indexing a string would make it one anyway."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and len(node.value) > 1:
            node.value += _PADDING
    return tree


def unpadded(code: bytes) -> bytes:
    file = MpyFile(code)
    for constant in file.constants:
        for text in constant.texts():
            text.data = text.data.replace(_PADDING.encode(), b"")
    return bytes(file)
