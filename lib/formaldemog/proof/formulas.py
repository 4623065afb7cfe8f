"""A line of mathematics: its value, and its typeset form.

SymPy sorts terms as it builds them, so a line may be given as text. The value and the typesetting
then come from one syntax tree: what is shown is what is checked, in the author's order.
"""

import ast
import inspect
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..errors import InputError
from .typeset import Typesetter, latex

# Small symbols such as N, E, beta and gamma are left out: a forgotten one must be an error.
_KNOWN = "Abs Derivative Ei Integral Limit Matrix Max Min Piecewise Rational Subs Sum cos erf erfc"
_KNOWN += " exp expint factorial log oo pi sin sqrt uppergamma"
RELATIONS = {ast.Eq: "==", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}

# Inert, because SymPy's own O swallows terms before they can be checked.
Order = sp.Function("O")


@dataclass(frozen=True)
class Formula:
    value: Any
    tex: str


def formula(written: Any) -> Formula:
    """Read text, a SymPy expression or a number."""
    if isinstance(written, Formula):
        return written
    if not isinstance(written, str):
        value = exact(written)
        return Formula(value, latex(sp.sympify(written)))
    names = callers_names()
    try:
        tree = ast.parse(f"({written.strip()})", mode="eval").body
        value = _value(tree, names)
        tex = Typesetter(lambda node: _value(node, names)).tex(tree)
    except (SyntaxError, NameError, TypeError, ValueError) as error:
        raise InputError(f"cannot read the formula {written!r}: {error}") from None
    return Formula(exact(value), tex)


def exact(value: Any) -> Any:
    """A SymPy object in which each decimal is the fraction that it spells."""
    try:
        value = sp.sympify(value, strict=True)
    except sp.SympifyError:
        raise InputError(f"a {type(value).__name__} is not a SymPy expression") from None
    if isinstance(value, sp.Expr) and (order := value.getO()) is not None:
        value = value.removeO() + Order(order.expr)
    spelt = {f: repr(float(f)) if f._prec <= 53 else str(f) for f in value.atoms(sp.Float)}
    return value.xreplace({f: sp.Rational(digits) for f, digits in spelt.items()})


def callers_names() -> dict[str, Any]:
    """The variables of the notebook or function that called into this package."""
    frame = inspect.currentframe()
    while frame and (frame.f_globals.get("__package__") or "").startswith(__package__):
        frame = frame.f_back
    known = {name: getattr(sp, name) for name in _KNOWN.split()} | {"O": Order}
    return known | (frame.f_globals | dict(frame.f_locals) if frame else {})


class _Exact(ast.NodeTransformer):
    """Makes 1/2 a fraction, and a comparison a statement that SymPy leaves unevaluated."""

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        if type(node.value) not in (int, float):
            return node
        return ast.Call(ast.Name("_number", ast.Load()), [ast.Constant(repr(node.value))], [])

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        if len(node.ops) > 1 or type(node.ops[0]) not in RELATIONS:
            raise ValueError("compare two things at a time, with ==, <, <=, > or >=")
        sides = [self.visit(node.left), self.visit(node.comparators[0])]
        sign = ast.Constant(RELATIONS[type(node.ops[0])])
        return ast.Call(ast.Name("_relation", ast.Load()), [*sides, sign], [])

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if isinstance(node.op, ast.BitXor):
            raise ValueError("write a power as **, not ^")
        return self.generic_visit(node)


def _value(node: ast.expr, names: dict[str, Any]) -> Any:
    tree = _Exact().visit(ast.parse(ast.unparse(node), mode="eval"))
    names["_number"] = sp.Rational
    names["_relation"] = lambda left, right, sign: sp.Rel(left, right, sign, evaluate=False)
    return eval(compile(ast.fix_missing_locations(tree), "<formula>", "eval"), names)
