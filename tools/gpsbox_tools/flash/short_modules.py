"""Takes the internal modules out of their packages, and gives them short names.

MicroPython keeps a module's whole name, the last part of that, and its path for ever. A short name is one
that the board has anyway, so only the path is left. gpsbox/bundle.py puts their folder in `sys.path`.
"""

import ast
import itertools
from collections.abc import Collection, Iterator

from gpsbox import tables

FOLDER = "gpsbox/m"
_PUBLIC = ("box", "nmea", "receivers", "ports.desktop", "ports.esp32", "ports.rp2")
_SHARED_WORDS = 40  # the first short names, which attributes have too
# MicroPython has these names already, and nobody would give one to a module of their own.
_IN_ROM = """
    abs all any bool chr dir id int iter len map next ord pow repr str sum zip pop
    acos asin atan sinh cosh tanh erf modf fabs fmod ceil sqrt exp cos sin tan EIO
    sep eval exec lower upper round super tuple throw bytes rfind rindex rsplit lstrip rstrip divmod
    sorted locals globals little getattr setattr hasattr isalpha isdigit islower isspace isupper popitem
    callable endswith readinto to_bytes OSError KeyError EOFError NoneType Ellipsis NameError TypeError
"""
_FOUND_BY_PATH = ("compat", "names", "tables")  # by the boards, the installer and the tables themselves


def short_modules(
    modules: Collection[str], words: Iterator[str], also_kept: Collection[str]
) -> dict[str, str]:
    """The new name of each module. One keeps its own if the last part of that is in `also_kept`."""
    kept = {f"gpsbox.{name}" for name in (*_PUBLIC, *_FOUND_BY_PATH, *_chosen_by_a_string())}
    kept |= {name for name in modules if name.rpartition(".")[2] in also_kept or name.startswith("boards")}
    kept |= {name.rsplit(".", parts)[0] for name in kept for parts in range(name.count(".") + 1)}
    free = itertools.chain(itertools.islice(words, _SHARED_WORDS), _IN_ROM.split(), words)
    return {name: name if name in kept else next(free) for name in modules}


def _chosen_by_a_string() -> list[str]:
    dialects = ["receivers." + row["name"] for row in tables.rows("dialects")]
    return dialects + ["shell.commands." + row["topic"] for row in tables.rows("commands")]


def spell_out_imports(tree: ast.AST, modules: Collection[str]) -> None:
    """`from gpsbox import ticks` becomes `import gpsbox.ticks as ticks`, whose two names can then part."""

    class Rewriter(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> object:
            return node if isinstance(node, ast.expr) else super().visit(node)  # these hold no imports

        def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
            whole = [alias for alias in node.names if f"{node.module}.{alias.name}" in modules]
            node.names = [alias for alias in node.names if alias not in whole]
            aliases = [
                ast.alias(f"{node.module}.{alias.name}", alias.asname or alias.name) for alias in whole
            ]
            return [*([node] if node.names else []), *(ast.Import([alias]) for alias in aliases)]

    Rewriter().visit(tree)


def rename_import(node: ast.ImportFrom | ast.Import, new_names: dict[str, str]) -> None:
    if isinstance(node, ast.Import):
        for alias in node.names:
            alias.name = new_names.get(alias.name, alias.name)
    elif node.module:
        node.module = new_names.get(node.module, node.module)
