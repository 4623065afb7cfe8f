"""The signs that an expression can take, given the signs of its symbols."""

from functools import reduce

import sympy as sp

from .algebra import is_zero, merge_integrals, normal
from .nodes import Binder, Expr, Int, outermost

Signs = frozenset[int]
ANY, POSITIVE = frozenset({-1, 0, 1}), frozenset({1})


def signs(value: Expr, effort: int = 3) -> Signs:
    """A set that holds every possible sign. `effort` bounds the rewritings tried."""
    ruled_out = [value.is_extended_nonnegative, value.is_nonzero, value.is_extended_nonpositive]
    known = frozenset(sign for sign, out in zip((-1, 0, 1), ruled_out, strict=True) if not out)
    if len(known) == 1:
        return known
    if value.is_Mul:
        parts = [signs(part, effort) for part in value.args]
        product: Signs = reduce(_times, parts)
        known &= product
    elif value.is_Pow:
        base = signs(value.base, effort)
        if value.exp.is_Integer and _real(value.base):
            known &= frozenset(sign ** abs(int(value.exp)) for sign in base)
        elif base == POSITIVE and _real(value.exp):
            return POSITIVE
    elif isinstance(value, sp.exp) and _real(value.exp):
        return POSITIVE
    elif isinstance(value, sp.log) and signs(value.args[0], effort) == POSITIVE:
        known &= signs(value.args[0] - 1, effort)
    elif isinstance(value, sp.erf):
        known &= signs(value.args[0], effort)
    elif isinstance(value, Int):
        known &= _of_integral(value, effort)
    elif value.is_Add:
        known &= _of_sum(value, effort)
    return known


def over_range(body: Expr, variable: Expr, low: Expr, high: Expr) -> Expr:
    """The body with its variable swept across the open range by a positive symbol."""
    sweep = sp.Dummy(positive=True)
    if low == -sp.oo:
        place = sp.Dummy(real=True) if high == sp.oo else high - sweep
    else:
        place = low + sweep if high == sp.oo else (low + high * sweep) / (1 + sweep)
    return body.xreplace({variable: place})


def _times(first: Signs, second: Signs) -> Signs:
    return frozenset(x * y for x in first for y in second)


def _real(value: Expr) -> bool:
    # A symbol with no assumptions is taken as real; SymPy cannot know that of a quotient.
    return not value.has(sp.I) and all(
        -1 not in signs(node.args[0], 1)
        for node in value.atoms(sp.log, sp.Pow)
        if not (node.is_Pow and node.exp.is_Integer)
    )


def _of_integral(node: Expr, effort: int) -> Signs:
    low, high = node.args[2:]
    width = POSITIVE if high == sp.oo or low == -sp.oo else signs(high - low, effort)
    if low == sp.oo or high == -sp.oo:
        return ANY
    inside = signs(over_range(*node.args), effort)
    return ANY if {-1, 1} <= inside else _times(width, inside)


def _of_sum(value: Expr, effort: int) -> Signs:
    parts = [signs(part, effort - 1) for part in value.args]
    seen = frozenset().union(*parts)
    known = ANY if {-1, 1} <= seen else seen - {0} if any(0 not in p for p in parts) else seen
    if len(known) == 1 or effort <= 0:
        return known
    hidden = {node: sp.Dummy() for node in outermost(value, (Binder, sp.Function))}
    shown = {mark: node for node, mark in hidden.items()}
    for rewrite in (sp.factor, sp.expand):
        other = rewrite(value.xreplace(hidden)).xreplace(shown)
        if other != value and len(known) > 1:
            known &= signs(other, effort - 1)
    if len(known) > 1 and value.has(Int) and (merged := _gathered(value)) != value:
        known &= signs(merged, effort - 1)
    if len(known) > 1 and value.has(sp.exp, sp.log, sp.erf):
        known &= _by_monotony(value, parts, effort - 1)
    return known


def _gathered(value: Expr) -> Expr:
    """One integral for each stretch between the limits; a lone one takes in the other terms."""
    for end in sp.ordered({end for node in outermost(value, Int) for end in node.args[2:]}):
        for node in outermost(value, Int):
            body, variable, low, high = node.args
            if end.is_finite and signs(end - low, 1) == signs(high - end, 1) == POSITIVE:
                halves = Int(body, variable, low, end) + Int(body, variable, end, high)
                value = value.xreplace({node: halves})
    value = merge_integrals(value)
    integrals = [term for term in sp.Add.make_args(value) if isinstance(term, Int)]
    if len(integrals) == 1:
        body, variable, low, high = integrals[0].args
        if high.is_finite and low.is_finite and not (rest := value - integrals[0]).has(Int):
            return Int(body + rest / (high - low), variable, low, high)
    return value


def _by_monotony(value: Expr, parts: list[Signs], effort: int) -> Signs:
    """Signs that follow because exp, log and erf increase, and exp lies above its tangent."""
    for node in sp.ordered(value.atoms(sp.exp, sp.log)):
        u = node.args[0]
        gap, touching = (node - 1 - u, u) if node.func is sp.exp else (u - 1 - node, u - 1)
        factor = sp.expand(value).coeff(node) * (1 if node.func is sp.exp else -1)
        defined = _real(u) if node.func is sp.exp else signs(u, effort) == POSITIVE
        if factor != 0 and defined and is_zero(normal(value - factor * gap)):
            return frozenset(x * y * y for x in signs(factor, effort) for y in signs(touching, 1))
    if len(value.args) != 2:
        return ANY
    (p, first), (q, second) = (part.as_coeff_Mul() for part in value.args)
    if p == -q and first.func is second.func and first.func in (sp.erf, sp.log) and _real(value):
        return signs(p * (first.args[0] - second.args[0]), effort)
    if value.has(sp.exp) and set(parts) == {POSITIVE, frozenset({-1})}:
        more, less = value.args if parts[0] == POSITIVE else value.args[::-1]
        return signs(sp.expand_log(sp.log(sp.powsimp(-more / less))), effort)
    return ANY


def may_break(body: Expr, variable: Expr, low: Expr, high: Expr) -> bool:
    """Whether a pole, a branch point or a jump might lie inside the range."""
    for node in body.atoms(sp.Pow, sp.Function):
        if variable not in node.free_symbols:
            continue
        if isinstance(node, sp.Piecewise | sp.sign | sp.Heaviside | sp.floor | sp.ceiling | sp.tan):
            return True
        risky = node.is_Pow and not (node.exp.is_Integer and node.exp > 0)
        if (risky or isinstance(node, sp.log | sp.Ei)) and 0 in signs(
            over_range(node.args[0], variable, low, high)
        ):
            return True
    return False
