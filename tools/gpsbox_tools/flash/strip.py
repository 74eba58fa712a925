"""Takes out of a module's source what only the desktop needs."""

import ast
import functools
import re

_ON_A_BOARD = {"MICROPYTHON": True, "TYPE_CHECKING": False}
_POINTERS = {"ptr8", "ptr16", "ptr32"}


@functools.cache
def strip(source: str) -> str:
    tree = _Fold().visit(ast.parse(source))
    tree = _DropImports(_known_to_the_compiler(tree)).visit(tree)
    for node in ast.walk(tree):
        if getattr(node, "body", None) == []:
            node.body = [ast.Pass()]  # type: ignore[attr-defined]
    return unparse(tree)


def unparse(tree: ast.AST) -> str:
    """Python's own writes `a, b = x, y` as `a, b = (x, y)`, for which MicroPython would allocate a tuple."""
    source = ast.unparse(tree)
    if not re.search(r",.* = \(", source):
        return source + "\n"
    lines = source.encode().split(b"\n")
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Assign(targets=[ast.Tuple()], value=ast.Tuple() as pair):
                line = lines[pair.lineno - 1]
                lines[pair.lineno - 1] = line[: pair.col_offset] + line[pair.col_offset + 1 : -1]
    return b"\n".join(lines).decode() + "\n"


class _Fold(ast.NodeTransformer):
    """Gives the two flags their values, and keeps only the branches that a board takes."""

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id in _ON_A_BOARD and isinstance(node.ctx, ast.Load):
            return ast.Constant(_ON_A_BOARD[node.id])
        return node

    def visit_If(self, node: ast.If) -> ast.If | list[ast.stmt]:
        self.generic_visit(node)
        if isinstance(node.test, ast.Constant):
            return (node.body if node.test.value else node.orelse) or [ast.Pass()]
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.test, ast.Constant):
            return node.body if node.test.value else node.orelse
        return node


class _DropImports(ast.NodeTransformer):
    def __init__(self, names: set[str]) -> None:
        self._names = names

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.stmt:
        if node.module == "gpsbox.compat":
            node.names = [alias for alias in node.names if alias.asname or alias.name not in self._names]
        return node if node.names else ast.Pass()


def _known_to_the_compiler(tree: ast.AST) -> set[str]:
    """The names from gpsbox.compat that this module never looks up as it runs."""
    spelt: list[ast.expr] = []
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[ast.Name()], value=ast.Call(func=ast.Name("const") as name)):
                spelt.append(name)
            case ast.FunctionDef(decorator_list=decorators):
                spelt += [each.value for each in decorators if isinstance(each, ast.Attribute)]
    looked_up = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in spelt}
    return {*_ON_A_BOARD, *_POINTERS} | ({"const", "micropython"} - looked_up)
