"""A normal form in which equal things look alike, and a test for zero that is never wrong.

All of it takes for granted that each part of a value is defined: the needs of a line see to that.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, lru_cache
from math import prod

import sympy as sp

from .nodes import (
    Binder,
    Expr,
    Int,
    Jump,
    Lim,
    Opaque,
    Prod,
    Total,
    bound_variable,
    depth,
    exposed,
    inside_out,
    outermost,
    unbounded,
    undefined,
)
from .quotients import factored as factored
from .quotients import is_zero_polynomial
from .quotients import plain as plain

Terms = dict[Expr, Expr]
# A sum of at most so many terms is written out.
FEW = 200


@lru_cache(maxsize=8192)
def normal(value: Expr) -> Expr:
    """Integrals and sums split by linearity, constants outside, and bound variables named alike."""
    if not value.args:
        return value
    value = value.func(*map(normal, value.args))
    if isinstance(value, Binder):
        return _split(value)
    if isinstance(value, Jump):
        edge, *branches = map(plain, value.args)
        if edge.could_extract_minus_sign():
            return value.func(-edge, *branches[::-1])
    if isinstance(value, sp.erf | sp.sin | sp.atan | sp.cos):
        # SymPy takes a sign out of these by a rule that depends on how the argument is written.
        top, bottom = plain(value.args[0]).as_numer_denom()
        flips = [-1 if expanded(part).could_extract_minus_sign() else 1 for part in (top, bottom)]
        inside = expanded(flips[0] * top) / expanded(flips[1] * bottom)
        return value.func(inside) * (1 if value.func is sp.cos else flips[0] * flips[1])
    if isinstance(value, sp.Function) and not isinstance(value, sp.exp):
        return value.func(*map(plain, value.args))
    return value


def is_zero(value: Expr) -> bool:
    """True only if algebra and the laws of exponents reduce a normal form to zero."""
    if value == 0:
        return True
    if undefined(value):
        return False
    if cancels(value):
        return True
    if not value.has(Int, Total):
        return False
    merged = merge(value)
    emptied = {
        node: sp.S.Zero for node in outermost(merged, (Int, Total)) if is_zero(normal(node.args[0]))
    }
    if emptied and cancels(merged.xreplace(emptied)):
        return True
    apart = inside_out(value, (Int, Total), _from_zero)
    return apart != value and cancels(normal(apart))


def merge(value: Expr) -> Expr:
    """One integral or sum for each range, where the value is linear in them."""
    nodes = outermost(value, (Int, Total))
    marks = [sp.Dummy() for _ in nodes]
    if (found := linear(value.xreplace(dict(zip(nodes, marks, strict=True))), *marks)) is None:
        return value
    *factors, rest = found
    by_range: Terms = defaultdict(lambda: sp.S.Zero)
    variables: Terms = {}
    for node, factor in zip(nodes, factors, strict=True):
        span = (node.func, *node.args[2:])
        shared = variables.setdefault(
            span, _unused(value, sp.Dummy(**node.args[1].assumptions0), depth(value) - 1)
        )
        by_range[span] += factor * node.at(shared)
    return rest + sum(span[0](body, variables[span], *span[1:]) for span, body in by_range.items())


def linear(value: Expr, *unknowns: Expr) -> list[Expr] | None:
    """The factor of each unknown and then the rest, if the value is linear in them."""
    marks = {part: part if part.is_Symbol else _mark(part) for part in unknowns}
    own = frozenset(marks.values())

    def split(part: Expr) -> Terms | None:
        if part in own:
            return {part: sp.S.One}
        if not own & part.free_symbols:
            return {sp.S.One: part}
        moving = [x for x in part.args if own & x.free_symbols]
        if part.is_Mul and len(moving) == 1 and (inner := split(moving[0])):
            fixed = sp.Mul(*[x for x in part.args if x is not moving[0]])
            return {mark: fixed * factor for mark, factor in inner.items()}
        each = [split(x) for x in part.args] if part.is_Add else [None]
        if None in each:
            return None
        return {mark: sp.Add(*[x.get(mark, 0) for x in each if x]) for mark in (*own, sp.S.One)}

    found = split(value.xreplace(marks))
    return found and [found.get(mark, sp.S.Zero) for mark in (*marks.values(), sp.S.One)] or None


def masked(value: Expr, rewrite: Callable[[Expr], Expr], kinds: Expr = (Binder, Opaque)) -> Expr:
    """One of SymPy's rewritings, with what it should not look into hidden from it."""
    hidden = {node: _mark(node) for node in outermost(value, kinds)}
    return rewrite(value.xreplace(hidden)).xreplace({m: node for node, m in hidden.items()})


@lru_cache(maxsize=4096)
def expanded(value: Expr) -> Expr:
    return masked(value, sp.expand, (Binder, sp.Function))


@lru_cache(maxsize=8192)
def size(value: Expr) -> int:
    """The number of nodes, with an integral counted as one."""
    return 1 if isinstance(value, Binder) else 1 + sum(map(size, value.args))


@lru_cache(maxsize=8192)
def weight(value: Expr) -> int:
    """The number of nodes, those under integrals included."""
    return 1 + sum(map(weight, value.args))


@cache
def _mark(node: Expr) -> Expr:
    return sp.Dummy()


def _renamed(kind: type, body: Expr, variable: Expr, first: Expr, second: Expr) -> Expr:
    own = _unused(body, variable, depth(body))
    return kind(body.xreplace({variable: own}), own, plain(first), plain(second))


def _unused(value: Expr, variable: Expr, level: int) -> Expr:
    """A standard variable to put in this one's place, that is not free in the value."""
    taken = value.free_symbols - {variable}
    while (own := bound_variable("x", -1 - level, bool(variable.is_integer))) in taken:
        level += 1
    return own


def _split(node: Expr) -> Expr:
    body, variable, first, second = node.args
    if isinstance(node, Total | Prod) and (shorter := _peeled(node)) is not None:
        return normal(shorter)
    split = terms(body, variable)
    if not isinstance(node, Int | Total):
        whole = sp.Add(*[plain(factor) * core for core, factor in split.items()])
        number, whole = whole.as_coeff_Mul() if isinstance(node, Lim) else (1, whole)
        return number * _renamed(node.func, whole, variable, first, second)
    if isinstance(node, Int) and (first == second or plain(first - second) == 0):
        return sp.S.Zero
    total = sp.S.Zero
    finite = not (unbounded(first) or unbounded(second))
    for core, factor in split.items():
        power = 0 if core == 1 else core.as_base_exp()[1]
        if finite and core == variable**power and power in range(40):
            total += factor * _of_a_power(node, int(power))
        elif not cancels(factor):
            total += factor * _renamed(node.func, core, variable, first, second)
    return total


def _of_a_power(node: Expr, power: int) -> Expr:
    """The integral or, by Faulhaber's formula, the sum of a power of the variable."""
    first, last = node.args[2:]
    if isinstance(node, Int):
        return (last ** (power + 1) - first ** (power + 1)) / (power + 1)
    x = sp.Dummy()
    primitive = sp.bernoulli(power + 1, x) / (power + 1)
    return primitive.xreplace({x: last + 1}) - primitive.xreplace({x: first})


def in_full(node: Expr) -> Expr | None:
    """A sum or product written out, if it is short."""
    first, last = node.args[2:]
    join = sp.Add if isinstance(node, Total) else sp.Mul
    if (count := last - first + 1).is_Integer and 0 <= count <= FEW:
        return join(*[node.at(first + step) for step in range(count)])
    return None


def _peeled(node: Expr) -> Expr | None:
    """A short sum or product written out, and one that runs to n + 1 less its last term."""
    if (short := in_full(node)) is not None:
        return short
    last, join = node.args[3], sp.Add if isinstance(node, Total) else sp.Mul
    beyond, base = last.as_coeff_Add()
    if base != 0 and beyond in range(1, 6):
        return join(node.func(*node.args[:3], last - 1), node.at(last))
    return None


def _from_zero(node: Expr) -> Expr:
    """An integral or sum as the difference of two from zero, which shows that ranges add up.

    The two may not exist. But if they cancel, the ranges that they stand for make a closed path.
    """
    body, variable, low, high = node.args
    if isinstance(node, Int):
        return Int(body, variable, sp.S.Zero, high) - Int(body, variable, sp.S.Zero, low)

    def up_to(last: Expr) -> Expr:
        short = last.as_coeff_Add()[0]
        if short in range(-5, 0):
            return up_to(last + 1) - node.at(last + 1)
        return Total(body, variable, sp.S.One, last)

    return up_to(high) - up_to(low - 1)


@lru_cache(maxsize=8192)
def terms(value: Expr, variable: Expr) -> Terms:
    """The value as a sum of factor * core, where only the cores hold the variable."""
    found: Terms = defaultdict(lambda: sp.S.Zero)
    if variable not in value.free_symbols:
        found[sp.S.One] = value
    elif value.is_Add:
        for part in value.args:
            for core, factor in terms(part, variable).items():
                found[core] += factor
    elif value.is_Mul or (value.is_Pow and value.exp.is_Integer and 1 < value.exp < 13):
        found[sp.S.One] = sp.S.One
        for part in value.args if value.is_Mul else [value.base] * value.exp:
            so_far, found = found, defaultdict(lambda: sp.S.Zero)
            for core, factor in terms(part, variable).items():
                for other, weight in so_far.items():
                    found[_one_exponential(core * other, variable)] += factor * weight
    elif isinstance(value, sp.exp):
        constant = terms(value.exp, variable).get(sp.S.One, 0)
        found[_one_exponential(value, variable)] = sp.exp(constant)
    elif value.is_Pow and value.exp.is_Integer:
        parts = sp.Mul.make_args(factored(value.base))
        moving, fixed = sp.sift(parts, lambda part: variable in part.free_symbols, binary=True)
        core, constant = sp.Mul(*moving) ** value.exp, sp.Mul(*fixed) ** value.exp
        found[core] = constant
    else:
        found[value] = sp.S.One
    return dict(found)


@lru_cache(maxsize=4096)
def _one_exponential(core: Expr, variable: Expr) -> Expr:
    """A product with its exponentials gathered into one, less the exponent's constant term."""
    powers, others = sp.sift(sp.Mul.make_args(core), lambda f: isinstance(f, sp.exp), binary=True)
    if not powers:
        return core
    exponent = terms(sp.Add(*[power.exp for power in powers]), variable)
    varying = [plain(factor) * part for part, factor in exponent.items() if part != 1]
    return sp.Mul(*others) * sp.exp(sp.Add(*varying))


@lru_cache(maxsize=4096)
def cancels(value: Expr) -> bool:
    """Whether terms cancel once over a common denominator, with equal exponents grouped."""
    if undefined(value):
        return False
    if is_zero_polynomial(value):
        return True
    powers = [x for x in outermost(value, (sp.Function, Binder)) if x.func is sp.exp]
    if not powers and all(x.exp.is_Integer and abs(x.exp) < 20 for x in exposed(value, sp.Pow)):
        return False
    return _cancels_by_exponents(value)


def _cancels_by_exponents(value: Expr) -> bool:
    masks = {node: _mark(node) for node in outermost(value, (sp.Function, Binder))}
    powers = {mask: node.exp for node, mask in masks.items() if isinstance(node, sp.exp)}
    top, bottom = sp.together(value.xreplace(masks)).as_numer_denom()
    if bottom == 0 or top.has(sp.nan, sp.zoo):
        return False
    powers[sp.E] = sp.S.One
    groups: Terms = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(top)):
        factors = [factor.as_base_exp() for factor in sp.Mul.make_args(term)]
        exponent = sp.Add(*[n * powers[base] for base, n in factors if base in powers])
        exponent, released = _logarithms_out(exponent)
        key = next((known for known in groups if known == exponent), None)
        if key is None:
            key = next((known for known in groups if cancels(known - exponent)), exponent)
        groups[key] += released * prod(base**n for base, n in factors if base not in powers)
    shown = {mask: node for node, mask in masks.items()}
    left = [total for total in map(sp.expand, groups.values()) if total != 0]
    again = [total.xreplace(shown) for total in left if total.has(_Released)]
    return len(again) == len(left) and all(cancels(x.replace(_Released, sp.Id)) for x in again)


class _Released(Opaque):
    """A factor taken out of an exponent, which must be compared afresh."""


def _logarithms_out(exponent: Expr) -> tuple[Expr, Expr]:
    """exp(y + n log x) as exp(y) and x**n, for whole n: so x**(b + 1) is x * x**b."""
    if not exponent.has(sp.log):
        return exponent, sp.S.One
    rest, factor = [], sp.S.One
    for term in sp.Add.make_args(expanded(plain(exponent))):
        number, core = term.as_coeff_Mul()
        if isinstance(core, sp.log) and number.is_Integer:
            factor *= core.args[0] ** number
        else:
            rest.append(term)
    return sp.Add(*rest), sp.S.One if factor == 1 else _Released(factor)
