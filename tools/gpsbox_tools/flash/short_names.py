"""Gives the firmware's internal names short ones, which many of them share.

MicroPython keeps every name that it has ever loaded, at about 16 bytes each. Two names can share a short one
if they never meet, that is, if no file mentions both. The type checker makes that safe: every attribute that
is used on an object is declared in the file of its class, or of a base class.
"""

import ast
import itertools
import keyword
import re
import string
import symtable
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from gpsbox_tools.flash.strip import strip, unparse

# The names that programs and MicroPython itself know: `make lists` writes this.
KEPT_NAMES = Path(__file__).with_name("kept_names.txt")

# The fields in which the syntax tree holds a name.
_NAME_FIELDS = ("id", "attr", "arg", "name", "asname")


class ShortNames:
    def __init__(self, sources: dict[str, str], also_kept: frozenset[str] = frozenset()) -> None:
        """`sources` are by their modules' names."""
        self._trees = {module: ast.parse(source) for module, source in sources.items()}
        self._stripped = {module: strip(source) for module, source in sources.items()}
        kept = {*KEPT_NAMES.read_text("utf-8").split(), *also_kept}
        self.short = _share(_internal_names(self._stripped) - kept, self._meetings())

    def source(self, module: str) -> str:
        tree = ast.parse(self._stripped[module])
        for node in ast.walk(tree):
            for field in _NAME_FIELDS:
                if (name := getattr(node, field, None)) in self.short:
                    setattr(node, field, self.short[name])
            if isinstance(node, ast.Global | ast.Nonlocal):
                node.names = [self.short.get(name, name) for name in node.names]
        return unparse(tree)

    def table(self) -> bytes:
        """The functions' real names, by which the board explains a crash."""
        lines = ["module | functions"]
        for module, source in self._stripped.items():
            names = {node.name for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef)}
            pairs = [f"{self.short[name]}={name}" for name in sorted(names) if name in self.short]
            lines += [f"{module} | {' '.join(pairs[at : at + 8])}" for at in range(0, len(pairs), 8)]
        return "\n".join(lines).encode() + b"\n"

    def _meetings(self) -> list[set[str]]:
        """For each file, its names and those of its classes' ancestors' files."""
        return [self._inherited(module) for module in self._trees]

    def _inherited(self, module: str) -> set[str]:
        tree = self._trees[module]
        names = mentioned(tree)
        classes = [node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
        bases = {name for each in classes for base in each.bases for name in mentioned(base)}
        for other, other_tree in self._trees.items():
            defined = {node.name for node in other_tree.body if isinstance(node, ast.ClassDef)}
            if other != module and defined & (bases - {each.name for each in classes}):
                names |= self._inherited(other)
        return names


def mentioned(tree: ast.AST) -> set[str]:
    found = (getattr(node, field, None) for node in ast.walk(tree) for field in _NAME_FIELDS)
    return {name for name in found if name}


def _internal_names(stripped: dict[str, str]) -> set[str]:
    """What the modules define, less what is also spelt where renaming would not reach it."""
    defined: set[str] = set()
    fixed = {part for module in stripped for part in module.split(".")}
    for module, source in stripped.items():
        tree = ast.parse(source)
        defined |= set(defined_names(tree))
        fixed |= set(_spelt_out(tree)) | set(_looked_up_outside(symtable.symtable(source, module, "exec")))
        if not module.startswith("gpsbox."):
            fixed |= mentioned(tree)  # the boards, and what the bundle's own __init__ stands in for
    return {name for name in defined - fixed if not name.startswith("__")}


def defined_names(tree: ast.Module) -> Iterator[str]:
    """A function's own variables have no names on a board, and nor has a private const."""
    for node in ast.walk(tree):
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.arg(name):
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
    """Names in strings, in keyword arguments, and in imports from MicroPython."""
    for node in ast.walk(tree):
        match node:
            case ast.arg() | ast.AnnAssign():
                node.annotation = ast.Constant(None)  # what is quoted there is never looked up
            case ast.FunctionDef():
                node.returns = None
    for node in ast.walk(tree):
        match node:
            case ast.Constant(str(text)) | ast.keyword(str(text)):
                yield text
            case ast.Import(names=aliases):
                yield from (alias.name for alias in aliases)
            case ast.ImportFrom(module=str(module), names=aliases) if not module.startswith("gpsbox"):
                yield from (alias.name for alias in aliases)


def _looked_up_outside(module: symtable.SymbolTable) -> Iterator[str]:
    """Built-in names, and the PIO assembler's."""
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
    candidates = [name for name in _short_words() if name not in taken and not keyword.iskeyword(name)]
    short: dict[str, str] = {}
    for name in sorted(names, key=lambda name: (-len(meets[name]), name)):
        used = {short[other] for other in meets[name] if other in short}
        short[name] = next(word for word in candidates if word not in used)
    return short


def _short_words() -> Iterator[str]:
    for length in (1, 2):
        yield from map("".join, itertools.product(string.ascii_letters, repeat=length))
