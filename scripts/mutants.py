"""The mutants of a source file: each changes one operator, comparison or constant."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

OPERATORS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult,
    ast.FloorDiv: ast.Mult, ast.Mod: ast.Mult, ast.BitAnd: ast.BitOr, ast.And: ast.Or,
    ast.Or: ast.And, ast.Lt: ast.GtE, ast.LtE: ast.Lt, ast.Gt: ast.LtE, ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Is: ast.IsNot, ast.IsNot: ast.Is,
    ast.In: ast.NotIn, ast.NotIn: ast.In,
}  # fmt: skip
NAMES = {"min": "max", "minimum": "maximum", "any": "all", "floor": "ceil", "exp": "expm1"}
NAMES |= {new: old for old, new in NAMES.items()} | {"log1p": "log"}


@dataclass(frozen=True)
class Mutant:
    file: str
    line: int
    statement: int  # the line on which its statement starts
    old: str
    new: str
    start: int
    end: int
    context: str

    @property
    def key(self) -> str:
        """Free of line numbers, so that it outlasts edits elsewhere in the file."""
        return "\t".join(
            " ".join(part.split()) for part in (self.file, self.context, self.old, self.new)
        )

    def applied(self, source: bytes) -> bytes:
        return source[: self.start] + self.new.encode() + source[self.end :]


def changed(node: Any) -> str | None:
    """The node's text with one change, if it is of a kind that is mutated."""
    if isinstance(node, ast.Constant) and isinstance(node.value, bool | int | float):
        new = not node.value if isinstance(node.value, bool) else node.value + 1
        return repr(new) if new != node.value else None  # 1e50 + 1 is 1e50
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Not):
        return f"({ast.unparse(node.operand)})"
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) and type(node.op) in OPERATORS:
        text = ast.unparse(type(node)(**vars(node) | {"op": OPERATORS[type(node.op)]()}))
        return text if isinstance(node, ast.AugAssign) else f"({text})"
    if isinstance(node, ast.Compare):
        signs = [OPERATORS[type(node.ops[0])](), *node.ops[1:]]
        return f"({ast.unparse(ast.Compare(node.left, signs, node.comparators))})"
    if isinstance(node, ast.Attribute) and node.attr in NAMES:
        return f"({ast.unparse(node.value)}).{NAMES[node.attr]}"
    if isinstance(node, ast.Name) and node.id in ("min", "max", "any", "all"):
        return NAMES[node.id]
    return None


def behaviour(node: ast.AST, statement: int = 0) -> Iterator[tuple[Any, int]]:
    """Every node but those in annotations, decorators and the wording of messages."""
    statement = node.lineno if isinstance(node, ast.stmt) else statement
    yield node, statement
    if not isinstance(node, ast.Raise | ast.JoinedStr):
        for field, value in ast.iter_fields(node):
            if field not in ("annotation", "returns", "decorator_list"):
                for child in value if isinstance(value, list) else [value]:
                    if isinstance(child, ast.AST):
                        yield from behaviour(child, statement)


def mutants(package: Path, file: str) -> Iterator[Mutant]:
    text = (package / file).read_bytes()
    lines = text.splitlines(keepends=True)
    for node, statement in behaviour(ast.parse(text)):
        if (new := changed(node)) is not None:
            start = len(b"".join(lines[: node.lineno - 1])) + node.col_offset
            end = len(b"".join(lines[: node.end_lineno - 1])) + node.end_col_offset
            before = lines[node.lineno - 1][: node.col_offset].decode().strip()
            old = text[start:end].decode()
            yield Mutant(file, node.lineno, statement, old, new, start, end, before or "^")
