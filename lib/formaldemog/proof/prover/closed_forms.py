"""Integrals and sums that SymPy can do. It proposes a primitive, and the prover verifies it."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from sympy.concrete.gosper import gosper_term

from . import smoothness
from .algebra import masked, terms
from .context import Context
from .language import NEGATIVE, POSITIVE, TWO_FACTS, Range, lowered
from .moves import less_derivative
from .nodes import (
    Binder,
    Expr,
    Int,
    Lim,
    Opaque,
    Outside,
    derivative,
    free,
    holds,
    outermost,
    unbounded,
    undefined,
    varies,
)

_FAILURES = (
    NotImplementedError,
    ValueError,
    TypeError,
    RecursionError,
    sp.PolynomialError,
    Outside,
)


def valued(node: Expr, known: Context) -> Expr | None:
    """The value of an integral or sum, or of those of its terms that hold no unknown function."""
    body, variable, low, high = node.args
    whole = not varies(body, (Binder, Opaque), variable)
    if whole and (found := _value(node, known)) is not None:
        return found
    split = terms(body, variable)
    if len(split) == 1 and whole:
        return None
    concrete = [core for core in split if not varies(core, (Binder, Opaque), variable)]
    pieces = {core: node.over(core) for core in concrete}
    values = {
        core: _value(x, known) for core, x in pieces.items() if smoothness.converges(x, known)
    }
    if not (done := {core: found for core, found in values.items() if found is not None}):
        return None
    rest = sp.Add(*[factor * core for core, factor in split.items() if core not in done])
    return sum(split[core] * found for core, found in done.items()) + node.over(rest)


def _value(node: Expr, known: Context) -> Expr | None:
    routes = (_by_euler, _by_gauss, _by_primitive) if isinstance(node, Int) else (_by_telescoping,)
    for route in (*routes, _on_trust):
        noted = len(known.attempt.missing)
        found = route(node, known)
        if (
            found is not None
            and (not undefined(found) or unbounded(found))
            and not holds(found, Lim)
        ):
            return found
        del known.attempt.missing[noted:]
    return None


def _proposed(ask: Callable[..., Expr], node: Expr, *more: Expr) -> Expr | None:
    """SymPy's answer in its generic case, with the variable signed and our own nodes hidden."""
    body, variable, low, high = node.args
    positive = low.is_extended_nonnegative and high.is_extended_nonnegative
    kind = "integer" if variable.is_integer else "positive" if positive else "real"
    own = sp.Symbol("_x", **{kind: True})
    nodes = outermost(sp.Tuple(body, *more), (Binder, Opaque))
    hidden = {x: sp.Symbol(f"_{place}", real=True) for place, x in enumerate(nodes)}
    try:
        answer = _asked(
            ask, node.at(own).xreplace(hidden), own, *[x.xreplace(hidden) for x in more]
        )
        if answer is None:
            return None
        answer = answer.replace(
            sp.Piecewise, lambda *cases: next(x for x, test in cases if not isinstance(test, sp.Eq))
        )
        if answer.has(sp.Integral, sp.Sum):
            return None
        answer = answer.replace(sp.exp_polar, sp.exp).replace(
            sp.lowergamma, lambda s, x: sp.gamma(s) - sp.uppergamma(s, x)
        )
        return lowered(answer).xreplace({own: variable} | {mark: x for x, mark in hidden.items()})
    except _FAILURES:
        return None


@lru_cache(maxsize=256)
def _asked(ask: Callable[..., Expr], *arguments: Expr) -> Expr:
    return ask(*arguments)


def _by_primitive(node: Expr, known: Context) -> Expr | None:
    if (primitive := _proposed(sp.integrate, node)) is None:
        return None
    inside = known.strictly().within(Range(*node.args[1:]))
    turned = {
        x: sp.log(-x.args[0])
        for x in primitive.atoms(sp.log)
        if inside.shows(x.args[0], NEGATIVE, TWO_FACTS)
    }
    primitive = primitive.xreplace(turned)
    rest = node.args[0] - derivative(primitive, node.args[1])
    if not (inside.vanishes(rest) or inside.vanishes(trigonometric(rest))):
        return None
    return less_derivative(node.over(derivative(primitive, node.args[1])), primitive, known)


def _by_euler(node: Expr, known: Context) -> Expr | None:
    """Euler's integral: x**(s - 1) * exp(-b*x), from 0 to infinity, is gamma(s) / b**s."""
    body, x, low, high = node.args
    if (low, high) != (0, sp.oo):
        return None
    split = terms(known.within(Range(x, low, high)).reduced(body), x)
    total = sp.S.Zero
    for core, factor in split.items():
        slope = terms(masked(derivative(core, x) / core, sp.cancel, (Binder, sp.Function)), x)
        if not set(slope) <= {sp.S.One, 1 / x} or sp.S.One not in slope:
            return None
        shape, rate = slope.get(1 / x, 0) + sp.S.One, -slope[sp.S.One]
        if not (known.require(shape, POSITIVE) and known.require(rate, POSITIVE)):
            return None
        scale = core.xreplace({x: sp.S.One}) * sp.exp(rate)
        total += factor * scale * sp.gamma(shape) / rate**shape
    return total


def _by_gauss(node: Expr, known: Context) -> Expr | None:
    """Gauss's integral: exp(b*x - c*x**2), over the line, is sqrt(pi/c) * exp(b**2/(4*c))."""
    body, x, low, high = node.args
    if (low, high) != (-sp.oo, sp.oo):
        return None
    total = sp.S.Zero
    for core, factor in terms(body, x).items():
        power = terms(core.exp, x) if isinstance(core, sp.exp) else {}
        if not {x**2} <= set(power) <= {x, x**2} or not known.require(-power[x**2], POSITIVE):
            return None
        tilt, width = power.get(x, sp.S.Zero), -power[x**2]
        total += factor * sp.sqrt(sp.pi / width) * sp.exp(tilt**2 / (4 * width))
    return total


def _antidifference(term: Expr, index: Expr) -> Expr | None:
    """Gosper's ratio of a primitive to the term, which SymPy finds only if powers are plain."""
    powers = [x for x in sp.ordered(term.atoms(sp.exp, sp.Pow)) if x.exp.has(index)]
    steps = {x: x.base ** derivative(x.exp, index) for x in powers}
    bases = {x: sp.Dummy(positive=True) for x in powers if not steps[x].has(index)}
    ratio = gosper_term(term.xreplace({x: base**index for x, base in bases.items()}), index)
    if ratio is None:
        return None
    return ratio.xreplace({base: steps[x] for x, base in bases.items()})


def _by_telescoping(node: Expr, known: Context) -> Expr | None:
    body, index, first, last = node.args
    if (ratio := _proposed(_antidifference, node)) is None:
        return None
    primitive = masked(ratio * body, sp.factor)
    inside = known.within(Range(index, first, last + 1))
    step = primitive.xreplace({index: index + 1}) - primitive - body
    if not (inside.strictly().vanishes(step) and smoothness.defined(primitive, inside)):
        return None
    if last == sp.oo:
        real = sp.Dummy("n", real=True)
        end = Lim(primitive.xreplace({index: real}), real, last, sp.S.NegativeOne)
    else:
        end = primitive.xreplace({index: last + 1})
    return known.worked(end) - primitive.xreplace({index: first})


def _on_trust(node: Expr, known: Context) -> Expr | None:
    """SymPy's own value for what converges, if it states no condition. The witness must agree."""
    if isinstance(node, Int):
        # SymPy's answer is for the generic case, and a finite range has had its primitive.
        may_be_zero = any(0 in known.signs(x) for x in free(node) if not x.is_integer)
        if may_be_zero or not any(map(unbounded, node.args[2:])):
            return None
    if not smoothness.converges(node, known):
        return None
    found = _proposed(_definite, node, *node.args[2:])
    if found is None or not smoothness.defined(found, known):
        return None
    known.attempt.borrowed = True
    return found


def _definite(body: Expr, variable: Expr, low: Expr, high: Expr) -> Expr | None:
    found = (sp.summation if variable.is_integer else sp.integrate)(body, (variable, low, high))
    return None if found.has(sp.Piecewise, sp.exp_polar) else found


def trigonometric(value: Expr) -> Expr:
    """Sums of angles expanded, and each squared cosine written with the sine."""
    if not holds(value, sp.sin, sp.cos, sp.tan):
        return value
    value = value.replace(sp.tan, lambda x: sp.sin(x) / sp.cos(x))
    top = masked(value, lambda x: sp.expand(sp.numer(sp.together(sp.expand_trig(x)))))
    return top.replace(
        lambda x: x.is_Pow and x.base.func is sp.cos and x.exp.is_Integer and x.exp > 1,
        lambda x: (1 - sp.sin(x.base.args[0]) ** 2) ** (x.exp // 2) * x.base ** (x.exp % 2),
    )
