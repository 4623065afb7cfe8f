"""The hypotheses of a derivation, turned into substitutions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from ..errors import InputError
from .algebra import is_zero, normal
from .evidence import Argument
from .formulas import formula
from .nodes import Binder, Expr, Int, Unknown, inside_out, lower, outermost, rebound, unknown
from .signs import POSITIVE, signs
from .typeset import latex


@dataclass(frozen=True)
class Given:
    """A relation: assumed, or `shown` by an earlier argument."""

    relation: Any
    tex: str
    shown: Argument | None = None
    variables: tuple[Any, ...] = ()
    between: tuple[Any, Any] | None = None


def as_given(written: Any) -> Given:
    if isinstance(written, Given):
        return written
    if isinstance(written, Argument):
        claim = written.claim()
        return Given(claim.value, claim.tex, written)
    read = formula(written)
    if not isinstance(read.value, sp.Rel) or isinstance(read.value, sp.Ne):
        raise InputError(f"a given must be an equation or an inequality, not {read.value}")
    return Given(read.value, read.tex)


def for_all(variables: Any, relation: Any, between: tuple[Any, Any] | None = None) -> Given:
    """A given about an unknown function that holds at every argument, or across a range."""
    given = as_given(relation)
    symbols = tuple(variables) if isinstance(variables, Iterable) else (variables,)
    where = ", ".join(map(latex, symbols))
    ends = None
    if between:
        low, high = map(formula, between)
        ends, where = (lower(low.value), lower(high.value)), f"{low.tex} < {where} < {high.tex}"
    tex = given.tex + (
        rf"\ \text{{ for }} {where}" if between else rf"\ \text{{ for all }} {where}"
    )
    return replace(given, tex=tex, variables=symbols, between=ends)


class Hypotheses:
    """Each given eliminates something: an unknown function, a symbol, an integral or a limit.

    An inequality does so with a positive gap, so that x < y makes y into x + gap.
    """

    def __init__(self, givens: Iterable[Given]) -> None:
        self._functions: list[tuple[Expr, Expr, Any]] = []
        self._symbols: list[tuple[Expr, Expr]] = []
        self._gaps: list[tuple[Expr, Expr]] = []
        self._others: list[Expr] = []
        self._solved: dict[bool, list[tuple[Expr, Expr]]] = {}
        self.conditions: list[Expr] = []
        for given in givens:
            if given.variables:
                self._add_function(given)
            else:
                self._add(given.relation)
        self._eliminations(symbolic=False)

    def may_be_broken(self, value: Expr) -> bool:
        """Whether stand-ins in this value might break a given, and so prove nothing wrong."""
        partial = any(between or any(left.orders) for left, _, between in self._functions)
        return bool((partial or self._others) and value.has(Binder, Unknown))

    def _add_function(self, given: Given) -> None:
        left, right = map(lower, given.relation.args)
        if not isinstance(left, Unknown) or set(left.args) != set(given.variables):
            raise InputError(
                "for_all needs an undefined function of its variables, or a derivative of one, "
                f"on the left: not {given.relation.lhs}"
            )
        fact = "positive" if given.relation.rel_op in ("<", ">") else "nonnegative"
        slack = sp.Function(f"gap_{left.func.__name__}", **{fact: True})
        gap = unknown(slack, (0,) * len(left.args))(*left.args)
        value = _bounded(left, given.relation.rel_op, right, gap)
        self._functions.append((left, value, given.between))

    def _add(self, relation: Expr) -> None:
        left, right = map(lower, relation.args)
        if (left - right).has(Binder, Unknown):
            self._others.append(sp.Rel(left, right, relation.rel_op, evaluate=False))
        elif relation.rel_op == "==":
            left, right = (_substitute(side, self._symbols) for side in (left, right))
            self._symbols += _eliminate(left, "==", right)
        else:
            self.conditions.append(sp.Rel(left, right, relation.rel_op, evaluate=False))
            left, right = (_substitute(x, self._symbols + self._gaps) for x in (left, right))
            self._gaps += _eliminate(left, relation.rel_op, right, needed=False)

    def with_functions(self, value: Expr) -> Expr:
        """Apply what is given for all arguments."""
        for _ in range(6):
            before = value
            for left, right, between in self._functions:
                if between is None:
                    value = _replace_function(value, left, right)
                else:
                    value = inside_out(value, Int, self._in_range(left, right, between))
            if value == before:
                break
        return value

    def _in_range(self, left: Expr, right: Expr, between: Any) -> Any:
        def change(node: Expr) -> Expr:
            body, variable, low, high = node.args
            margins = [
                b - a for a, b in ((between[0], low), (low, high), (high, between[1])) if a != b
            ]
            if any(-1 in signs(_substitute(m, self._symbols + self._gaps)) for m in margins):
                return node
            found = {left.args[0]: variable}
            return Int(body.xreplace({left.xreplace(found): right.xreplace(found)}), *node.args[1:])

        return change

    def symbols(self, value: Expr, *, symbolic: bool = True) -> Expr:
        """Apply what is given about symbols. Numeric checks sample the inequalities instead."""
        return _substitute(value, self._symbols + self._gaps * symbolic)

    def for_numbers(self, value: Expr) -> Expr:
        value = self.symbols(self.with_functions(value), symbolic=False)
        return _substitute(normal(value), self._eliminations(False)) if self._others else value

    def reduce(self, value: Expr) -> Expr:
        """The normal form, with every given applied."""
        value = normal(self.symbols(self.with_functions(value)))
        return _substitute(value, self._eliminations(True))

    def _eliminations(self, symbolic: bool) -> list[tuple[Expr, Expr]]:
        if symbolic not in self._solved:
            found: list[tuple[Expr, Expr]] = []
            for relation in self._others:
                sides = [
                    self.symbols(self.with_functions(x), symbolic=symbolic) for x in relation.args
                ]
                left, right = (_substitute(normal(side), found) for side in sides)
                found += _eliminate(left, relation.rel_op, right)
            self._solved[symbolic] = found
        return self._solved[symbolic]


def _substitute(value: Expr, pairs: list[tuple[Expr, Expr]]) -> Expr:
    for old, new in pairs:
        value = value.xreplace({old: new})
    return value


def _replace_function(value: Expr, left: Expr, right: Expr) -> Expr:
    def change(node: Expr) -> Expr:
        if node.source != left.source or len(node.args) != len(left.args):
            return node
        extra = [have - given for have, given in zip(node.orders, left.orders, strict=True)]
        if min(extra) < 0:
            return node
        derived = rebound(right).diff(*zip(left.args, extra, strict=True))
        return derived.xreplace(dict(zip(left.args, node.args, strict=True)))

    return inside_out(value, Unknown, change)


def _bounded(atom: Expr, sign: str, bound: Expr, gap: Expr) -> Expr:
    """What takes the atom's place, so that it lies on the given side of the bound."""
    if sign == "==":
        return bound
    direction = 1 if sign.startswith(">") else -1
    # Dividing keeps a positive atom positive under an upper bound; likewise a negative one.
    if signs(-direction * atom) == signs(-direction * bound) == POSITIVE:
        return bound / (1 + gap)
    return bound + direction * gap


def _eliminate(left: Expr, sign: str, right: Expr, needed: bool = True) -> list[tuple[Expr, Expr]]:
    """Solve a relation for one of its parts, in which it is linear with a factor of known sign."""
    allowed = {"<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}.get(sign, set())
    if is_zero(left - right) if sign == "==" else signs(left - right, effort=1) <= allowed:
        return []
    if sign.startswith("<"):
        left, sign, right = right, sign.replace("<", ">"), left
    gap = sp.Dummy("gap", **{"positive" if sign == ">" else "nonnegative": True})
    kinds = (Binder, sp.Function, sp.Symbol)
    parts = outermost(left, kinds) + outermost(right, kinds)
    # An integral or a function first: a symbol may also stand inside them.
    for part in sorted(parts, key=lambda part: part.is_Symbol):
        mark = sp.Dummy()
        masked = (left - right).xreplace({part: mark})
        factor = masked.diff(mark)
        if factor.has(mark) or (direction := signs(factor)) not in ({1}, {-1}):
            continue
        side = sign if direction == POSITIVE else sign.replace(">", "<")
        return [(part, _bounded(part, side, -masked.xreplace({mark: 0}) / factor, gap))]
    if needed:
        raise InputError(f"cannot solve the given {left} {sign} {right} for any one of its parts")
    return []
