"""Gives the firmware's internal names short ones, which many of them share.

MicroPython keeps every name that it has ever loaded, at about 16 bytes each. Two names can share a short one
if they never meet, that is, if no file mentions both. The type checker makes that safe: every attribute that
is used on an object is declared in the file of its class, or of a base class.
"""

import ast
import functools
import itertools
import re
import string
import symtable
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from gpsbox_tools.flash.short_modules import FOLDER, rename_import, short_modules, spell_out_imports
from gpsbox_tools.flash.strip import strip

# The names that programs and MicroPython itself know: `make lists` writes this.
KEPT_NAMES = Path(__file__).with_name("kept_names.txt")

# The fields in which the syntax tree holds a name.
_NAME_FIELDS = ("id", "attr", "arg", "name", "asname")


@dataclass
class _Module:
    """What one file has to do with names."""

    stripped: str
    mentioned: set[str]
    defined: set[str]
    fixed: set[str]  # spelt where renaming would not reach them
    functions: set[str]
    classes: set[str]
    bases: set[str]  # of its classes, from other files


class ShortNames:
    def __init__(self, sources: dict[str, str], also_kept: frozenset[str] = frozenset()) -> None:
        """`sources` are by their modules' names."""
        self._modules = {name: _survey(name, source) for name, source in sources.items()}
        defined = set().union(*(module.defined for module in self._modules.values()))
        defined |= {name.rpartition(".")[2] for name in sources}  # as in `from gpsbox import ticks`
        kept = {*KEPT_NAMES.read_text("utf-8").split(), *also_kept, "gpsbox", "boards"}
        kept.update(*(module.fixed for module in self._modules.values()))
        self.short = _share(defined - kept, [self._meeting(module) for module in self._modules.values()])
        self.modules = short_modules(sources, _short_words(), also_kept)

    def path(self, name: str) -> str:
        """Where a source file goes, by its path under /lib."""
        module = module_name(name)
        return name if self.modules[module] == module else f"{FOLDER}/{self.modules[module]}.py"

    def tree(self, module: str) -> ast.Module:
        tree = ast.parse(self._modules[module].stripped)
        spell_out_imports(tree, self.modules)
        for node in ast.walk(tree):
            for field in _NAME_FIELDS:
                if (name := getattr(node, field, None)) in self.short:
                    setattr(node, field, self.short[name])
            if isinstance(node, ast.Global | ast.Nonlocal):
                node.names = [self.short.get(name, name) for name in node.names]
            elif isinstance(node, ast.Import | ast.ImportFrom):
                rename_import(node, self.modules)
        return tree

    def table(self) -> bytes:
        """The modules' and functions' real names, by which the board explains a crash."""
        lines = ["module | source | functions"]
        for name, module in self._modules.items():
            pairs = [f"{self.short[each]}={each}" for each in sorted(module.functions & self.short.keys())]
            rows = [" ".join(pairs[at : at + 8]) for at in range(0, len(pairs) or 1, 8)]
            lines += [f"{self.modules[name]} | {name} | {row}" for row in rows]
        return "\n".join(lines).encode() + b"\n"

    def _meeting(self, module: _Module) -> set[str]:
        """A file's names, and those of its classes' ancestors' files."""
        parents = [other for other in self._modules.values() if other.classes & module.bases]
        return module.mentioned.union(*map(self._meeting, parents))


def module_name(name: str) -> str:
    """From a path under /lib to the name that imports it."""
    return name.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def mentioned(tree: ast.AST) -> set[str]:
    found = (getattr(node, field, None) for node in ast.walk(tree) for field in _NAME_FIELDS)
    return {name for name in found if name}


@functools.cache
def _survey(name: str, source: str) -> _Module:
    whole, tree = ast.parse(source), ast.parse(strip(source))
    classes = [node for node in ast.walk(whole) if isinstance(node, ast.ClassDef)]
    class_names = {each.name for each in classes}
    is_ours = name.startswith("gpsbox.")  # not a board, nor what the bundle's own __init__ stands in for
    return _Module(
        stripped=strip(source),
        mentioned=mentioned(whole),
        defined={each for each in defined_names(tree) if not each.startswith("__")},
        fixed={*_spelt_out(tree), *_looked_up_outside(tree)} if is_ours else mentioned(tree),
        functions={node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)},
        classes=class_names,
        bases={base for each in classes for node in each.bases for base in mentioned(node)} - class_names,
    )


def defined_names(tree: ast.Module) -> Iterator[str]:
    """A function's own variables have no names on a board, and nor has a private const."""
    for node in ast.walk(tree):
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.arg(name) | ast.alias(asname=str(name)):
                yield name
            case ast.Attribute(attr=name, ctx=ast.Store()):
                yield name
        if isinstance(node, ast.Module | ast.ClassDef):
            for statement in node.body:
                if isinstance(statement, ast.Assign | ast.AnnAssign):
                    targets = ast.unparse(statement).partition(" = ")[0].partition(":")[0]
                    if not re.match(r"_\w+ = const\(", ast.unparse(statement)):
                        yield from re.findall(r"\w+", targets)


def _spelt_out(tree: ast.Module) -> Iterator[str]:
    """Names that `hasattr` asks for, those of keyword arguments, and those imported from MicroPython."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Name("hasattr" | "getattr" | "__import__"), args):
                texts = (each for arg in args for each in ast.walk(arg) if isinstance(each, ast.Constant))
                yield from (str(text.value) for text in texts)
            case ast.keyword(str(name)):
                yield name
            case ast.Import(names=aliases):
                yield from (alias.name for alias in aliases)
            case ast.ImportFrom(module=str(module), names=aliases) if not module.startswith("gpsbox"):
                yield from (alias.name for alias in aliases)


def _looked_up_outside(tree: ast.Module) -> Iterator[str]:
    """Built-in names, and the PIO assembler's."""
    for node in ast.walk(tree):
        if isinstance(node, ast.AnnAssign):
            node.annotation = ast.Constant(None)  # MicroPython never looks it up
    module = symtable.symtable(ast.unparse(tree), "", "exec")
    own = {symbol.get_name() for symbol in module.get_symbols() if symbol.is_local()}
    scopes = [module]
    while scopes:
        scope = scopes.pop()
        scopes += scope.get_children()
        names = (symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global())
        yield from (name for name in names if name not in own)


def _share(names: set[str], meetings: list[set[str]]) -> dict[str, str]:
    """Each gets the first short name that none of those it meets has. Those that meet most go first."""
    meets: dict[str, set[str]] = defaultdict(set)
    for meeting in meetings:
        for name in meeting & names:
            meets[name] |= meeting
    taken = set().union(*meetings) - names
    # The board has every single letter as a name anyway: see late_names.py.
    candidates = [name for name in (*string.ascii_letters, *_short_words()) if name not in taken]
    short: dict[str, str] = {}
    for name in sorted(names, key=lambda name: (-len(meets[name]), name)):
        used = {short[other] for other in meets[name] if other in short}
        short[name] = next(word for word in candidates if word not in used)
    return short


def _short_words() -> Iterator[str]:
    """Spelt like "aB", as no keyword is, and nobody's own module."""
    return map("".join, itertools.product(string.ascii_lowercase, string.ascii_uppercase))
