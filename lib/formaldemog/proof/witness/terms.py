"""The witness's own form of a formula: a tree that folds plain fractions and rewrites nothing else.

Free symbols are named s0, s1, ..., and bound variables b0, b1, .... A binder (integral, sum,
product, limit, slope, flow) binds its variables in its first argument only.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any
from weakref import WeakValueDictionary

RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
WEAK = ("==", "<=", ">=")  # the relations that equal sides meet
_EXACT: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "min": min,
    "max": max,
    "floor": math.floor,
    "sign": lambda x: x and x / abs(x),
}


class Unreadable(Exception):
    """The formula holds something that has no numerical value. The message is for the page."""


class Term:
    """A node. Equal trees are the same object, so that shared parts are computed once."""

    __slots__ = ("__weakref__", "args", "bound", "data", "free", "kinds", "op")
    op: str
    args: tuple["Term", ...]
    data: Any
    bound: tuple[str, ...]
    free: frozenset[str]
    kinds: frozenset[str]  # the operations and functions found anywhere in it

    def __add__(self, other: "Term") -> "Term":
        return add(self, other)

    def __sub__(self, other: "Term") -> "Term":
        return add(self, -other)

    def __neg__(self) -> "Term":
        return mul(MINUS_ONE, self)

    def __mul__(self, other: "Term") -> "Term":
        return mul(self, other)

    def __truediv__(self, other: "Term") -> "Term":
        return mul(self, power(other, MINUS_ONE))

    def __pow__(self, exponent: int) -> "Term":
        return power(self, number(exponent))


_known: WeakValueDictionary[Any, Term] = WeakValueDictionary()


def node(op: str, *args: Term, data: Any = None, bound: tuple[str, ...] = ()) -> Term:
    """The one node with these parts."""
    key = (op, args, (data.numerator, data.denominator) if op == "number" else data, bound)
    if (term := _known.get(key)) is None:
        term = _known[key] = Term()
        term.op, term.args, term.data, term.bound = op, args, data, bound
        free = [arg.free for arg in args]
        if bound:
            free[0] = free[0].difference(bound)
        term.free = frozenset([data] if op == "variable" else ()).union(*free)
        kind = data if op in ("function", "constant") else op
        term.kinds = frozenset([kind]).union(*[arg.kinds for arg in args])
    return term


def number(value: Fraction | int | str) -> Term:
    return node("number", data=Fraction(value))


def variable(name: str) -> Term:
    return node("variable", data=name)


ZERO, ONE, MINUS_ONE, HALF = number(0), number(1), number(-1), number("1/2")
PI, INFINITY = node("constant", data="pi"), node("constant", data="inf")
TRUE, FALSE = node("truth", data=True), node("truth", data=False)


def _gathered(op: str, parts: tuple[Term, ...], neutral: Term, join: Any) -> Term:
    numbers = [part for part in parts if part.op == "number" and part is not neutral]
    rest = [part for part in parts if part.op != "number"]
    constant = numbers[0] if numbers else neutral
    if len(numbers) > 1:
        constant = number(join(part.data for part in numbers))
    if constant is not neutral or not rest:
        rest.insert(0, constant)
    return rest[0] if len(rest) == 1 else node(op, *rest)


def add(*terms: Term) -> Term:
    return _gathered("add", terms, ZERO, sum)


def mul(*factors: Term) -> Term:
    """A factor 0 does not absorb the others, which may be undefined."""
    return _gathered("mul", factors, ONE, math.prod)


def times(*factors: Term) -> Term:
    """A product in which 0 does absorb the others."""
    return ZERO if ZERO in factors else mul(*factors)


def power(base: Term, exponent: Term) -> Term:
    if exponent is ONE:
        return base
    if base.op == exponent.op == "number" and exponent.data.denominator == 1:
        bits = base.data.numerator.bit_length() + base.data.denominator.bit_length()
        if abs(exponent.data) * bits < 2000 and (base.data or exponent.data >= 0):
            return number(base.data**exponent.data)
    return node("power", base, exponent)


def function(name: str, *args: Term) -> Term:
    if name in _EXACT and all(arg.op == "number" for arg in args):
        return number(_EXACT[name](*[arg.data for arg in args]))
    if (name, args) == ("exp", (ZERO,)):
        return ONE
    if (name, args) == ("log", (ONE,)):
        return ZERO
    return node("function", *args, data=name)


def exp(argument: Term) -> Term:
    return function("exp", argument)


def relation(left: Term, sign: str, right: Term, ties: str = "exact") -> Term:
    """`ties` says what equal sides mean: "exact", "undefined" (a kink), or "either" (a seam)."""
    if left.op == right.op == "number" and (ties != "undefined" or left is not right):
        return TRUE if RELATIONS[sign](left.data, right.data) else FALSE
    return node("relation", left, right, data=(sign, ties))


def cases(*pairs: tuple[Term, Term]) -> Term:
    """The value beside the first condition that holds; undefined if none does."""
    return node("cases", *[part for pair in pairs for part in pair])


def guarded(value: Term, needed: Term) -> Term:
    """A value that counts only where another is defined."""
    risky = needed.kinds - {"number", "variable", "add", "mul", "exp", "call", "pi"}
    return node("guard", value, needed) if risky else value


def rebuilt(term: Term, args: list[Term], bound: tuple[str, ...] | None = None) -> Term:
    """The same operation on other arguments, with its fractions folded."""
    match term.op:
        case "add":
            return add(*args)
        case "mul":
            return mul(*args)
        case "power":
            return power(*args)
        case "function":
            return function(term.data, *args)
        case "relation":
            return relation(args[0], term.data[0], args[1], term.data[1])
        case "guard":
            return guarded(*args)
    return node(term.op, *args, data=term.data, bound=term.bound if bound is None else bound)


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """Put terms for variables, renaming a bound variable that would capture one."""
    done: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if part.free.isdisjoint(values):
            return part
        if part.op == "variable":
            return values[part.data]
        if part not in done:
            done[part] = (
                under_binder(part) if part.bound else rebuilt(part, [*map(visit, part.args)])
            )
        return done[part]

    def under_binder(part: Term) -> Term:
        body, *others = part.args
        inner = {name: values[name] for name in body.free - set(part.bound) if name in values}
        taken = body.free.difference(part.bound).union(*[new.free for new in inner.values()])
        names = tuple(_unused(name, taken) for name in part.bound)
        inner |= {a: variable(b) for a, b in zip(part.bound, names, strict=True) if a != b}
        return rebuilt(part, [substitute(body, inner), *map(visit, others)], names)

    return visit(term)


def _unused(name: str, taken: frozenset[str]) -> str:
    while name in taken:
        name += "_"
    return name


def bind(op: str, name: str, body: Term, *others: Term, data: Any = None) -> Term:
    """A binder over the variable of this name."""
    inner = _unused("b" + name[1:], body.free - {name})
    return node(op, substitute(body, {name: variable(inner)}), *others, data=data, bound=(inner,))


def transform(term: Term, kind: str, change: Callable[[Term], Term]) -> Term:
    """Change every node of one kind, from the inside out."""
    done: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if kind not in part.kinds:
            return part
        if part not in done:
            new = rebuilt(part, [*map(visit, part.args)])
            done[part] = change(new) if kind in (new.op, new.data) else new
        return done[part]

    return visit(term)


def parts(*terms: Term) -> Iterator[Term]:
    """Every distinct node, outer ones first, in a fixed order."""
    seen: set[Term] = set()
    waiting = list(reversed(terms))
    while waiting:
        if (term := waiting.pop()) not in seen:
            seen.add(term)
            yield term
            waiting += reversed(term.args)


def is_closed(*terms: Term) -> bool:
    """Whether the value needs no quadrature, nor any other long computation."""
    return all(term.kinds.isdisjoint(("integral", "flow", "slope", "series")) for term in terms)


def is_plain(*terms: Term) -> bool:
    """Whether any number of digits can be had at little cost."""
    return is_closed(*terms) and all("limit" not in term.kinds for term in terms)


def slot(place: int) -> Term:
    """A stand-in's argument."""
    return variable(f"bx{place}")


def calls(*terms: Term) -> list[Term]:
    """Each use of an undefined function."""
    return [part for part in parts(*terms) if part.op == "call"]


def keys(*terms: Term) -> list[int]:
    """The numbers of the undefined functions that are called."""
    return sorted({call.data[0] for call in calls(*terms)})


def is_nested(*terms: Term) -> bool:
    """Whether an integral must be computed many times over."""
    return any(part.bound and "integral" in part.args[0].kinds for part in parts(*terms))
