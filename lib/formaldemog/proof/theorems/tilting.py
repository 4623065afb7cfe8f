"""Integrals over age in which a parameter acts as an exponential tilt, exp(s(t)*phi(a))."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import sympy as sp

from ...errors import InputError
from ..formulas import formula
from ..substitution import substitute, written_out
from .hypotheses import Hypotheses, variable_of
from .notation import latex
from .statements import Range, Roots, fixed, parts_of, read, relation, slope
from .use import Theorem


@dataclass(frozen=True)
class _Tilted:
    """A weight, as scale(t) * base(a) * exp(strength(t) * shape(a))."""

    scale: Any
    base: Any
    strength: Any
    shape: Any


def _tilted(show: Hypotheses, weight: Any, a: Any, t: Any) -> _Tilted:
    scale = base = sp.S.One
    tilt = sp.S.Zero
    for factor in sp.Mul.make_args(written_out(weight)):
        exponent = sp.Add.make_args(sp.expand(factor.exp)) if isinstance(factor, sp.exp) else ()
        for part in [sp.exp(term) for term in exponent] or [factor]:
            if t not in part.free_symbols:
                base *= part
            elif a not in part.free_symbols:
                scale *= part
            elif isinstance(part, sp.exp):
                tilt += part.exp
            else:
                show.refuse(f"{t} to act on {weight} only through a factor exp(s({t})*phi({a}))")
    strength, shape = sp.factor(tilt).as_independent(a, as_Add=False)
    if tilt == 0 or t in shape.free_symbols:
        show.refuse(f"{t} to act on {weight} through one factor exp(s({t})*phi({a}))")
    return _Tilted(scale, base, strength, shape)


def laplace(
    average: Any,
    t: Any,
    to: Any,
    *,
    value: Any,
    weight: Any,
    over: Any,
    within: Any = None,
    peak: Any = None,
    limit: Any = None,
    between: Any = None,
    given: Any = (),
) -> Theorem:
    """Let the weights on a bounded range be a fixed positive curve times an exponential factor that
    has one peak and grows ever steeper. Then all the weight gathers at the peak, and the average
    of a bounded function tends to its value there, if it is continuous there.

    The function is `value` on the range `within`, and 0 elsewhere. Name the `peak` if it is not at
    an end. `limit` is the result as the author would write it.
    """
    a = variable_of(over)
    show = Hypotheses("Laplace's method", given, a, t)
    mean, v, w, ages = read(average), read(value), read(weight), show.bounded(over)
    part = ages if within is None else show.range(a, within)
    span, end = show.approach(t, to, between)
    if not show.contains(ages, part):
        show.refuse("`within` to lie within the range of the integral")
    fixed([t], v)
    show.need(mean, "==", part.integral(v * w) / ages.integral(w), span, routine=True)
    show.reasons.append(f"${latex(mean)}$ is an average with the weights ${latex(w)}$")
    tilted = _tilted(show, w, a, t)
    show.need(tilted.base, ">", 0, ages, routine=True)
    show.sign(tilted.scale, span, routine=True)
    for function, where in ((tilted.base, ages), (tilted.shape, ages), (v, part)):
        show.smooth(function, where, closed=True)
    steepness = show.find_limit(tilted.strength, span, end)
    if steepness not in (sp.oo, -sp.oo):
        show.refuse(f"{tilted.strength} to grow without bound")
    top = _peak(show, tilted.shape if steepness == sp.oo else -tilted.shape, ages, peak)
    show.reasons.append(
        f"their factor ${latex(sp.exp(tilted.strength * tilted.shape))}$ peaks ever more sharply "
        f"at ${latex(a)} = {latex(top)}$"
    )
    found = _value_at(show, v, top, part, ages)
    if limit is not None:
        stated = read(limit)
        fixed([t], stated)
        show.need(found, "==", stated, routine=True)
        found = stated
    return show.conclude(laplace, relation(span.limit(mean, end), "==", found))


def _peak(show: Hypotheses, height: Any, ages: Range, peak: Any) -> Any:
    a = ages.variable
    show.smooth(height, ages, order=1)
    if peak is None or read(peak) in ages.ends:
        top = ages.high if show.sign(slope(height, a), ages, routine=True) == ">" else ages.low
        if peak is not None and read(peak) != top:
            show.refuse(f"the weights to peak at {peak}, and not at {top}")
        return top
    for sign, side in ((">", (ages.low, peak)), ("<", (peak, ages.high))):
        show.need(slope(height, a), sign, 0, show.range(a, side), routine=True)
    return read(peak)


def _value_at(show: Hypotheses, value: Any, top: Any, part: Range, ages: Range) -> Any:
    after_start = part.low == ages.low or show.holds(part.low, "<", top)
    if after_start and (part.high == ages.high or show.holds(top, "<", part.high)):
        return substitute(value, {ages.variable: top})
    if not (show.holds(top, "<", part.low) or show.holds(part.high, "<", top)):
        show.refuse(f"{top} to be inside or outside the range from {part.low} to {part.high}")
    return sp.S.Zero


def rule_of_signs(
    function: Any, t: Any, a: Any, pieces: Any, *, between: Any = None, given: Any = ()
) -> Theorem:
    """An integral of w(a) exp(s a) over a bounded range has, as a function of s, no more zeros
    than w has changes of sign (Descartes, in Laguerre's form).

    The function is the sum of the integrals in `pieces`, each (integrand, low, high), which follow
    on from one another. Each integrand keeps one sign.
    """
    show = Hypotheses("Descartes' rule of signs", given, a, t)
    f, span = show.read(function), show.range(t, between)
    listed = [parts_of(piece, "integrand", "low", "high") for piece in pieces]
    parts = [(show.read(integrand), show.bounded((a, *ends))) for integrand, *ends in listed]
    if not parts or any(one.high != other.low for (_, one), (_, other) in pairwise(parts)):
        raise InputError("each piece must start where the one before it ends")
    ages = Range(a, parts[0][1].low, parts[-1][1].high)
    show.need(f, "==", sum(part.integral(integrand) for integrand, part in parts), span)
    first, signs = _tilted(show, parts[0][0], a, t), []
    for integrand, part in parts:
        tilted = _tilted(show, integrand, a, t)
        if replace(tilted, base=first.base) != first:
            show.refuse(f"{t} to act on every piece in the same way")
        show.smooth(tilted.base, part, closed=True)
        signs.append(show.sign(tilted.base, part, routine=True))
    show.sign(first.scale, span, routine=True)
    show.smooth(first.shape, ages, closed=True)
    for each, where in ((first.shape, ages), (first.strength, span)):
        show.smooth(each, where, order=1)
        show.sign(slope(each, where.variable), where, routine=True)
    show.smooth(first.scale, span)
    changes = sum(one != other for one, other in pairwise(signs))
    plural = "" if changes == 1 else "s"
    show.reasons.append(f"the integrand has {changes} change{plural} of sign over ${latex(a)}$")
    return show.conclude(
        rule_of_signs,
        tex=rf"{formula(function).tex} \text{{ has at most {changes} zero{plural} in }} {latex(t)}",
        about=[f, *span.ends],
        shape=Roots(f, span, 0, changes),
    )
