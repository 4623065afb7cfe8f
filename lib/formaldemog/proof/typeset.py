"""TeX for a formula, with its terms in the order in which they were written."""

import ast
from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from .reading import RELATIONS

# How tightly a piece binds. An operator (a limit, a derivative) reaches over all that follows it.
SUM, SIGNED, OPERATOR, PRODUCT, FRACTION, POWER, ATOM = range(7)
Piece = tuple[str, int]

SIGNS = {"=": "=", "==": "=", "!=": r"\ne", "≈": r"\approx"}
SIGNS |= {"<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}
# For SymPy's own functions only: an author's function called gamma is a small gamma.
_HEADS = {
    sp.log: r"\ln",
    sp.Min: r"\min",
    sp.Max: r"\max",
    sp.gamma: r"\Gamma",
    sp.uppergamma: r"\Gamma",
    sp.sign: r"\operatorname{sgn}",
    sp.atan: r"\arctan",
    sp.DiracDelta: r"\delta",
    sp.Heaviside: r"\theta",
}
_OVER_RANGES = {sp.Sum: r"\sum", sp.Product: r"\prod"}


def latex(value: Any) -> str:
    """TeX for a SymPy object. One built with evaluate=False keeps its order."""
    kept = isinstance(value, sp.Basic) and any(
        node.func(*node.args).args != node.args for node in value.atoms(sp.Add, sp.Mul)
    )
    settings = {"order": "none" if kept else None, "ln_notation": True}
    return str(LatexPrinter(settings).doprint(value))


def _brackets(tex: str) -> str:
    tall = any(mark in tex for mark in (r"\frac", r"\int", r"\sum", r"\sqrt", "^"))
    if r"\left(" in tex:
        return rf"\left[{tex}\right]"
    return rf"\left({tex}\right)" if tall else f"({tex})"


def _raised(tex: str, power: Any) -> str:
    return tex if power == 1 else f"{tex}^{{{latex(power)}}}"


class Typesetter:
    """Walks a syntax tree. `value` gives the SymPy object that a node stands for."""

    def __init__(self, value: Callable[[ast.expr], Any]) -> None:
        self._value = value

    def tex(self, node: ast.expr, at_least: int = SUM) -> str:
        """The node's TeX, in brackets if it binds less tightly than `at_least`."""
        tex, binding = self._piece(node)
        return tex if binding >= at_least else _brackets(tex)

    def _piece(self, node: ast.expr) -> Piece:
        match node:
            case ast.Constant(value=int() | float() as number):
                digits, _, power = repr(number).partition("e")
                return (
                    (rf"{digits} \cdot 10^{{{int(power)}}}", PRODUCT) if power else (digits, ATOM)
                )
            case ast.Compare(left, signs, others):
                marks = [SIGNS[RELATIONS[type(sign)]] for sign in signs]
                rest = [f"{mark} {self.tex(x)}" for mark, x in zip(marks, others, strict=True)]
                return " ".join([self.tex(left), *rest]), SUM
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._piece(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return "-" + self.tex(operand, OPERATOR), SIGNED
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                mark = "+" if isinstance(sign, ast.Add) else "-"
                return f"{self.tex(left)} {mark} {self.tex(right, OPERATOR)}", SUM
            case ast.BinOp(left, ast.Mult(), right):
                return self._product(left, right)
            case ast.BinOp(ast.UnaryOp(ast.USub(), operand), ast.Div(), right):
                return rf"-\frac{{{self.tex(operand)}}}{{{self.tex(right)}}}", SIGNED
            case ast.BinOp(left, ast.Div(), right):
                top, binding = self._piece(left)
                if binding == SIGNED:
                    return rf"-\frac{{{top[1:]}}}{{{self.tex(right)}}}", SIGNED
                return rf"\frac{{{top}}}{{{self.tex(right)}}}", FRACTION
            case ast.BinOp(left, ast.Pow(), right):
                base = self.tex(left, ATOM)
                return f"{{{base}}}^{{{self.tex(right)}}}", POWER
            case ast.Call(ast.Name("prime"), [function, ast.Constant(int(order)), *arguments]):
                primes = "'" * order if order < 4 else f"^{{({order})}}"
                name = self._head(self._value(function))
                return self._applied(f"{{{name}}}{primes}", arguments), ATOM
            case ast.Call(ast.Name("diff"), [body, *variables], []):
                return self._derivative(body, variables)
            case ast.Call(ast.Name() as head, [_, *_] as arguments, keywords):
                if piece := self._call(self._value(head), arguments, bool(keywords)):
                    return piece
        return self._whole(self._value(node))

    def _whole(self, value: Any) -> Piece:
        value = sp.sympify(value, strict=True)
        tex = latex(value)
        if isinstance(value, sp.Add) or tex.startswith("-"):
            return tex, SUM
        if isinstance(value, sp.Derivative | sp.Limit | sp.Sum | sp.Product):
            return tex, OPERATOR
        simple = value.is_Symbol or value.is_Integer or value in (sp.pi, sp.oo)
        return tex, ATOM if simple else PRODUCT

    def _product(self, left: ast.expr, right: ast.expr) -> Piece:
        first, binding = self._piece(left)
        if binding in (SUM, OPERATOR):
            first = _brackets(first)
        second, after = self._piece(right)
        if after < OPERATOR:
            second = _brackets(second)
        # Side by side, 2 and 1/2 would read as a mixed number.
        numeric = second.lstrip("{")[0].isdigit() or (first[-1].isdigit() and after == FRACTION)
        joined = rf"{first} \cdot {second}" if numeric else rf"{first}\,{second}"
        if after == OPERATOR:
            return joined, SUM if binding == SIGNED else OPERATOR
        return joined, SIGNED if binding == SIGNED else PRODUCT

    def _call(self, head: Any, arguments: list[ast.expr], keywords: bool) -> Piece | None:
        if keywords or any(isinstance(argument, ast.Starred) for argument in arguments):
            return None
        first, *rest = arguments
        if head is sp.exp:
            power = self.tex(first)
            if len(power) > 45 or any(mark in power for mark in (r"\frac", r"\int", r"\exp")):
                return rf"\exp\!\left[{power}\right]", POWER
            return f"e^{{{power}}}", POWER
        if head is sp.sqrt:
            return rf"\sqrt{{{self.tex(first)}}}", POWER
        if head is sp.Abs:
            return rf"\left\lvert {self.tex(first)}\right\rvert", ATOM
        if head is sp.binomial:
            return rf"\binom{{{self.tex(first)}}}{{{self.tex(rest[0])}}}", ATOM
        if head is sp.factorial:
            return f"{self.tex(first, ATOM)}!", POWER
        if head in (sp.Integral, *_OVER_RANGES):
            return self._over_ranges(head, first, rest)
        if head is sp.Derivative:
            return self._derivative(first, rest)
        if head is sp.Limit:
            return rf"\lim_{{{self._approach(*rest)}}} {self.tex(first, OPERATOR)}", OPERATOR
        if head is sp.Subs:
            place = f"{self.tex(rest[0])} = {self.tex(rest[1])}"
            return rf"\left.{self.tex(first, OPERATOR)}\right\rvert_{{{place}}}", PRODUCT
        if isinstance(head, sp.FunctionClass) and head is not sp.Piecewise:
            return self._applied(self._head(head), arguments), ATOM
        return None

    def _approach(self, variable: ast.expr, point: ast.expr, side: ast.expr | None = None) -> str:
        """A limit is from above unless it says otherwise. That shows where there are two sides."""
        x, end = self._value(variable), sp.sympify(self._value(point))
        one_way = end.is_infinite or (end == 0 and (x.is_nonnegative or x.is_nonpositive))
        unsaid = "+-" if one_way else "+"
        mark = str(self._value(side)) if side else unsaid
        target = self.tex(point) if mark == "+-" else f"{self.tex(point, ATOM)}^{{{mark}}}"
        return rf"{self.tex(variable)} \to {target}"

    def _applied(self, name: str, arguments: list[ast.expr]) -> str:
        inside = _brackets(", ".join(self.tex(argument) for argument in arguments))
        return name + (rf"\!{inside}" if inside.startswith(r"\left") else inside)

    def _head(self, function: Any) -> str:
        printed = _HEADS.get(function) or LatexPrinter()._hprint_Function(function.__name__)
        return str(getattr(function, "tex", None) or printed)

    def _over_ranges(self, head: Any, body: ast.expr, ranges: list[ast.expr]) -> Piece | None:
        tex = self.tex(body, SIGNED)
        for span in ranges:
            if not isinstance(span, ast.Tuple) or len(span.elts) != 3:
                return None
            variable, low, high = (self.tex(part) for part in span.elts)
            if head in _OVER_RANGES:
                tex = rf"{_OVER_RANGES[head]}_{{{variable}={low}}}^{{{high}}} {tex}"
            else:
                tex = rf"\int_{{{low}}}^{{{high}}} {tex}\,d{variable}"
        return tex, OPERATOR if head in _OVER_RANGES else PRODUCT

    def _derivative(self, body: ast.expr, variables: list[ast.expr]) -> Piece:
        value = self._value(body)
        counts = sp.Derivative(value, *map(self._value, variables)).variable_count
        order = sum(count for _, count in counts)
        named = isinstance(body, ast.Call) and value.is_Function and value.func is not sp.exp
        if named and len(counts) == 1 and value.args == (counts[0][0],) and order in (1, 2, 3):
            primes = "'" * int(order)
            return f"{{{self._head(value.func)}}}{primes}({latex(value.args[0])})", ATOM
        d = r"\partial " if len(value.free_symbols) > 1 else "d"
        below = r"\,".join(d + _raised(latex(x), count) for x, count in counts)
        above = _raised(d, order)
        # Without brackets it would seem to act on the first factor alone.
        factors = isinstance(body, ast.BinOp) and isinstance(body.op, ast.Mult)
        operand = self.tex(body, FRACTION if factors else PRODUCT)
        return rf"\frac{{{above}}}{{{below}}} {operand}", OPERATOR
