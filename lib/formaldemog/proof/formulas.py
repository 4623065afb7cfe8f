"""A line of mathematics: its value, and its typeset form.

SymPy sorts terms as it builds them, so a line may be given as text. The value and the typesetting
then come from one syntax tree: what is shown is what is checked, in the author's order.
"""

import ast
import inspect
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from ..errors import InputError
from .reading import KNOWN, Part, Reader, parse
from .reading import Order as Order
from .typeset import Typesetter, latex

_only: ContextVar[Mapping[str, Any] | None] = ContextVar("names", default=None)


@dataclass(frozen=True)
class Formula:
    """`parts` are pieces of the text, such as the divisor of x/x, that SymPy may have cancelled."""

    value: Any
    tex: str = ""
    parts: tuple[Part, ...] = ()
    text: str = field(default="", compare=False)  # as it was typed


def formula(
    written: Any, names: Mapping[str, Any] | None = None, *, free: Sequence[Any] = ()
) -> Formula:
    """Read text, a SymPy expression or a number.

    With `names`, text may use those and the usual functions, and nothing else of Python. The
    symbols in `free` are read as any real number, whatever sign they were declared with.
    """
    if isinstance(written, Formula):
        return written
    if not isinstance(written, str):
        value = exact(written)
        return Formula(value, latex(sp.sympify(written)))
    only = names if names is not None else _only.get()
    reader = Reader(
        callers_names() if only is None else KNOWN | dict(only), closed=only is not None
    )
    try:
        tree = parse(written)
        value, parts = reader.read(tree, free)
        value = exact(value)
        tex = Typesetter(reader.value).tex(tree)
    except InputError:
        raise
    except (RecursionError, MemoryError):
        raise InputError("cannot read the formula: it is too long, or too deeply nested") from None
    except Exception as error:  # Python and SymPy raise errors of every kind on a bad formula
        cause = error.msg if isinstance(error, SyntaxError) else error
        raise InputError(f"cannot read the formula {written!r}: {cause}") from None
    return Formula(value, tex, parts, written)


def comparisons(written: Any) -> list[Any]:
    """The text 0 < x < 1 as its two comparisons; anything else as it is."""
    if isinstance(written, str):
        try:
            tree = parse(written)
        except (SyntaxError, ValueError, RecursionError):
            return [written]
        if isinstance(tree, ast.Compare) and len(tree.ops) > 1:
            sides = [tree.left, *tree.comparators]
            links = zip(sides, tree.ops, sides[1:], strict=False)
            return [ast.unparse(ast.Compare(left, [sign], [right])) for left, sign, right in links]
    return [written]


@contextmanager
def reading_with(names: Mapping[str, Any]) -> Iterator[None]:
    """Read all text with these names alone, as `formula` does when it is given them."""
    token = _only.set(names)
    try:
        yield
    finally:
        _only.reset(token)


def exact(value: Any) -> Any:
    """A SymPy object in which each decimal is the fraction that it spells."""
    if isinstance(value, sp.FunctionClass):
        raise InputError(f"{value} is a function: give it its arguments")
    try:
        value = sp.sympify(value, strict=True)
    except sp.SympifyError:
        raise InputError(f"a {type(value).__name__} is not a SymPy expression") from None
    if isinstance(value, sp.Expr) and (order := value.getO()) is not None:
        if any(point != 0 for point in order.point) and order.expr.as_base_exp()[1] > 0:
            raise InputError("a remainder is O(x**n) at zero, or O(1/x**n) at infinity")
        value = value.removeO() + Order(order.expr)
    spelt = {f: repr(float(f)) if f._prec <= 53 else str(f) for f in value.atoms(sp.Float)}
    value = value.xreplace({f: sp.Rational(digits) for f, digits in spelt.items()})
    # SymPy's limits are from above unless told otherwise, where a negative symbol cannot be.
    below = [n for n in value.atoms(sp.Limit) if n.args[1].is_nonpositive and n.args[2] == 0]
    return value.xreplace({node: sp.Limit(*node.args[:3], "-") for node in below})


def callers_names() -> dict[str, Any]:
    """The variables of the notebook or function that called into this package."""
    if (only := _only.get()) is not None:
        return KNOWN | dict(only)
    frame = inspect.currentframe()
    while frame and (frame.f_globals.get("__package__") or "").startswith(__package__):
        frame = frame.f_back
    return KNOWN | (frame.f_globals | dict(frame.f_locals) if frame else {})
