"""A normal form in which equal things look alike, and a test for zero that is never wrong.

All of it takes for granted that each part of a value is defined: the needs of a line see to that.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from itertools import count, product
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
    free,
    holds,
    inside_out,
    outermost,
    rebuilt,
    unbounded,
    undefined,
)
from .quotients import factored as factored
from .quotients import is_zero_polynomial
from .quotients import plain as plain

Terms = dict[Expr, Expr]
# The most terms written out, and taken off a sum's end. The highest powers that are
# multiplied out, and integrated.
_FEW, _PEELED, _MULTIPLIED_POWER, _HIGHEST_POWER = 200, 5, 12, 40


@lru_cache(maxsize=8192)
def normal(value: Expr) -> Expr:
    """Integrals and sums split by linearity, constants outside, and bound variables named alike."""
    if not value.args:
        return value
    value = rebuilt(value, map(normal, value.args))
    if isinstance(value, Binder):
        return _split(value)
    if isinstance(value, Jump):
        edge, *branches = map(plain, value.args)
        if edge.could_extract_minus_sign():
            return value.func(-edge, *branches[::-1])
    if isinstance(value, sp.erf | sp.sin | sp.atan | sp.cos):
        # SymPy takes a sign out of these by a rule that depends on how the argument is written.
        (above, top), (below, bottom) = map(_unsigned, plain(value.args[0]).as_numer_denom())
        sign = 1 if value.func is sp.cos else above * below
        return sign * value.func(top / bottom)
    if isinstance(value, sp.Function) and not isinstance(value, sp.exp):
        return rebuilt(value, map(plain, value.args))
    return value


def _unsigned(value: Expr) -> tuple[int, Expr]:
    """A sign and the rest, which is the same for a value and its negative."""
    sign = -1 if expanded(value).could_extract_minus_sign() else 1
    return sign, expanded(sign * value)


@lru_cache(maxsize=4096)
def is_zero(value: Expr) -> bool:
    """True only if algebra and the laws of exponents reduce a normal form to zero."""
    if cancels(value):
        return True
    if undefined(value) or not holds(value, Int, Total):
        return False
    merged = merge(value)
    emptied = {
        node: sp.S.Zero for node in outermost(merged, (Int, Total)) if is_zero(normal(node.args[0]))
    }
    if emptied and cancels(merged.xreplace(emptied)):
        return True
    apart = inside_out(value, (Int, Total), _from_zero)
    return apart != value and cancels(normal(apart))


@lru_cache(maxsize=4096)
def merge(value: Expr) -> Expr:
    """One integral or sum for each range, where the value is linear in them."""
    nodes = outermost(value, (Int, Total))
    if (found := linear(value, *nodes)) is None:
        return value
    *factors, rest = found
    bodies: Terms = defaultdict(lambda: sp.S.Zero)
    for node, factor in zip(nodes, factors, strict=True):
        shared = _unused(free(value), node.args[1], depth(value) - 1)
        bodies[node.func, shared, *node.args[2:]] += factor * node.at(shared)
    return rest + sp.Add(*[kind(body, *span) for (kind, *span), body in bodies.items()])


@lru_cache(maxsize=8192)
def linear(value: Expr, *unknowns: Expr) -> list[Expr] | None:
    """The factor of each unknown and then the rest, if the value is linear in them."""
    marks = {part: _mark(part) for part in unknowns if not part.is_Symbol}
    symbols = [marks.get(part, part) for part in unknowns]
    found = _factors_of(value.xreplace(marks), frozenset(symbols))
    return None if found is None else [found.get(key, sp.S.Zero) for key in (*symbols, sp.S.One)]


def _factors_of(value: Expr, symbols: frozenset[Expr]) -> Terms | None:
    if value in symbols:
        return {value: sp.S.One}
    if not symbols & free(value):
        return {sp.S.One: value}
    moving, fixed = sp.sift(value.args, lambda part: bool(symbols & free(part)), binary=True)
    if not (value.is_Add or (value.is_Mul and len(moving) == 1)):
        return None
    found: Terms = defaultdict(lambda: sp.S.Zero)
    for part in moving:
        if (inner := _factors_of(part, symbols)) is None:
            return None
        for key, factor in inner.items():
            found[key] += factor
    if value.is_Mul:
        return {key: sp.Mul(*fixed, factor) for key, factor in found.items()}
    found[sp.S.One] += sp.Add(*fixed)
    return found


def masked(value: Expr, rewrite: Callable[[Expr], Expr], kinds: Expr = (Binder, Opaque)) -> Expr:
    """One of SymPy's rewritings, with what it should not look into hidden from it."""
    hidden = {node: _mark(node) for node in outermost(value, kinds)}
    return rewrite(value.xreplace(hidden)).xreplace({m: node for node, m in hidden.items()})


@lru_cache(maxsize=8192)
def expanded(value: Expr) -> Expr:
    """Products and powers of sums multiplied out, but not inside a function or an integral."""
    if value.is_Add:
        return rebuilt(value, map(expanded, value.args))
    if not (value.is_Mul or value.is_Pow):
        return value
    above, below = [], []
    for factor in sp.Mul.make_args(value):
        if not factor.is_Pow:
            above.append(expanded(factor))
        elif factor.exp.is_negative:
            below.append(_expanded_power(factor.base, -factor.exp))
        else:
            above.append(_expanded_power(factor.base, factor.exp))
    found = _multiplied([*above, 1 / _multiplied(below)])
    # The new terms may have sums in them again, as the square of a root has.
    return rebuilt(found, map(expanded, found.args)) if found.is_Add else found


def _expanded_power(base: Expr, power: Expr) -> Expr:
    whole = expanded(base) ** expanded(power)
    if whole.is_Pow and whole.base.is_Add:
        return sp.expand_multinomial(whole, deep=False)
    return whole if power.is_Rational else sp.expand_power_exp(whole, deep=False)


def _multiplied(factors: list[Expr]) -> Expr:
    sums, others = sp.sift(factors, lambda factor: factor.is_Add, binary=True)
    found = sp.Mul(*others)
    for each in sums:
        found = sp.Add(*[x * y for x in sp.Add.make_args(found) for y in each.args])
    return found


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


def _renamed(node: Expr, body: Expr) -> Expr:
    """The node over this body, with a standard variable and plain ends."""
    _, variable, first, second = node.args
    own = _unused(free(body) - {variable}, variable, depth(body))
    return node.func(body.xreplace({variable: own}), own, plain(first), plain(second))


def _unused(taken: frozenset[Expr], variable: Expr, level: int) -> Expr:
    """A standard variable of this one's kind. Negative levels are not those of any line."""
    standard = (bound_variable("x", ~each, bool(variable.is_integer)) for each in count(level))
    return next(own for own in standard if own not in taken)


def _split(node: Expr) -> Expr:
    body, variable, first, second = node.args
    if isinstance(node, Total | Prod) and (short := in_full(node)) is not None:
        return normal(short)
    if isinstance(node, Total) and (shorter := peeled(node)) is not None:
        return normal(shorter)
    split = terms(body, variable)
    if not isinstance(node, Int | Total):
        whole = sp.Add(*[plain(factor) * core for core, factor in split.items()])
        number, whole = whole.as_coeff_Mul() if isinstance(node, Lim) else (1, whole)
        return number * _renamed(node, whole)
    if isinstance(node, Int) and plain(first) == plain(second):
        return sp.S.Zero
    finite, found = not (unbounded(first) or unbounded(second)), []
    for core, factor in split.items():
        power = 0 if core == 1 else core.as_base_exp()[1]
        if finite and core == variable**power and power in range(_HIGHEST_POWER):
            found.append(factor * _of_a_power(node, int(power)))
        elif not cancels(factor):
            found.append(factor * _renamed(node, core))
    return sp.Add(*found)


def _of_a_power(node: Expr, power: int) -> Expr:
    """The integral or, by Faulhaber's formula, the sum of a power of the variable."""
    first, last = node.args[2:]
    if isinstance(node, Int):
        return (last ** (power + 1) - first ** (power + 1)) / (power + 1)
    return (sp.bernoulli(power + 1, last + 1) - sp.bernoulli(power + 1, first)) / (power + 1)


def in_full(node: Expr) -> Expr | None:
    """A sum or product written out, if it is short."""
    first, last = node.args[2:]
    if (length := last - first + 1).is_Integer and 0 <= length <= _FEW:
        return node.join(*[node.at(first + step) for step in range(length)])
    return None


def peeled(node: Expr) -> Expr | None:
    """A sum or product that runs to n + 1, as that to n and its last term.

    An empty sum gives one that runs backwards, and is minus that term. A product must not be empty.
    """
    last = node.args[3]
    beyond, base = last.as_coeff_Add()
    if base != 0 and 0 < beyond <= _PEELED:
        return node.join(node.func(*node.args[:3], last - 1), node.at(last))
    return None


def _from_zero(node: Expr) -> Expr:
    """An integral or sum as the difference of two from zero, which shows that ranges add up.

    The two may not exist. But if they cancel, the ranges that they stand for make a closed path.
    """
    body, variable, low, high = node.args
    if isinstance(node, Int):
        return Int(body, variable, sp.S.Zero, high) - Int(body, variable, sp.S.Zero, low)

    def up_to(last: Expr) -> Expr:
        if -_PEELED <= last.as_coeff_Add()[0] < 0:
            return up_to(last + 1) - node.at(last + 1)
        return Total(body, variable, sp.S.One, last)

    return up_to(high) - up_to(low - 1)


@lru_cache(maxsize=8192)
def terms(value: Expr, variable: Expr) -> Terms:
    """The value as a sum of factor * core, where only the cores hold the variable."""
    if variable not in free(value):
        return {sp.S.One: value}
    if value.is_Add:
        return _gathered(pair for part in value.args for pair in terms(part, variable).items())
    whole_power = value.is_Pow and value.exp.is_Integer
    if value.is_Mul or (whole_power and 0 < value.exp <= _MULTIPLIED_POWER):
        moving, fixed = apart(value.args if value.is_Mul else [value.base] * value.exp, variable)
        found = {sp.S.One: sp.Mul(*fixed)}
        for part in moving:
            pairs = product(terms(part, variable).items(), found.items())
            found = _gathered(_term(x * y, p * q, variable) for (x, p), (y, q) in pairs)
        return found
    if whole_power:
        moving, fixed = apart(sp.Mul.make_args(factored(value.base)), variable)
        return {sp.Mul(*moving) ** value.exp: sp.Mul(*fixed) ** value.exp}
    return dict([_term(value, sp.S.One, variable)])


def apart(parts: Iterable[Expr], variable: Expr) -> tuple[list[Expr], list[Expr]]:
    """The parts that hold the variable, and those that do not."""
    moving, fixed = sp.sift(parts, lambda part: variable in free(part), binary=True)
    return moving, fixed


def _gathered(pairs: Iterable[tuple[Expr, Expr]]) -> Terms:
    factors = defaultdict(list)
    for core, factor in pairs:
        factors[core].append(factor)
    return {core: sp.Add(*each) for core, each in factors.items()}


def _term(core: Expr, factor: Expr, variable: Expr) -> tuple[Expr, Expr]:
    """The core's exponentials gathered into one, whose constant part goes to the factor."""
    powers, others = sp.sift(sp.Mul.make_args(core), lambda f: isinstance(f, sp.exp), binary=True)
    if not powers:
        return core, factor
    exponent = terms(sp.Add(*[power.exp for power in powers]), variable)
    varying = [plain(times) * part for part, times in exponent.items() if part != 1]
    return sp.Mul(*others, sp.exp(sp.Add(*varying))), factor * sp.exp(exponent.get(sp.S.One, 0))


@lru_cache(maxsize=4096)
def cancels(value: Expr) -> bool:
    """Whether terms cancel once over a common denominator, with equal exponents grouped."""
    if undefined(value):
        return False
    found = is_zero_polynomial(value)
    return _cancels_by_exponents(value) if found is None else found


def _cancels_by_exponents(value: Expr) -> bool:
    masks = {node: _mark(node) for node in outermost(value, (sp.Function, Binder))}
    powers = {mask: node.exp for node, mask in masks.items() if isinstance(node, sp.exp)}
    top, bottom = sp.together(value.xreplace(masks)).as_numer_denom()
    if bottom == 0 or undefined(top):
        return False
    powers[sp.E] = sp.S.One
    groups: Terms = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(top)):
        factors = [factor.as_base_exp() for factor in sp.Mul.make_args(term)]
        exponent = sp.Add(*[n * powers[base] for base, n in factors if base in powers])
        exponent, released = _logarithms_out(exponent)
        if exponent not in groups:
            exponent = next((known for known in groups if cancels(known - exponent)), exponent)
        groups[exponent] += released * prod(base**n for base, n in factors if base not in powers)
    shown = {mask: node for node, mask in masks.items()}
    left = [total for total in map(sp.expand, groups.values()) if total != 0]
    again = [total.xreplace(shown) for total in left if total.has(_Released)]
    return len(again) == len(left) and all(cancels(x.replace(_Released, sp.Id)) for x in again)


class _Released(Opaque):
    """A factor taken out of an exponent, which must be compared afresh."""


def _logarithms_out(exponent: Expr) -> tuple[Expr, Expr]:
    """exp(y + n log x) as exp(y) and x**n, for whole n: so x**(b + 1) is x * x**b."""
    if not holds(exponent, sp.log):
        return exponent, sp.S.One
    rest, factor = [], sp.S.One
    for term in sp.Add.make_args(expanded(plain(exponent))):
        number, core = term.as_coeff_Mul()
        if isinstance(core, sp.log) and number.is_Integer:
            factor *= core.args[0] ** number
        else:
            rest.append(term)
    return sp.Add(*rest), sp.S.One if factor == 1 else _Released(factor)
