"""How the solutions of a renewal equation forget their start."""

from typing import Any

import sympy as sp

from ...errors import InputError
from ..substitution import substitute
from .hypotheses import Hypotheses, variable_of
from .statements import Range, fixed, is_finite, read, relation
from .use import Theorem


def _ranges(show: Hypotheses, t: Any, over: Any, start: Any) -> tuple[Range, Range, Range]:
    """The ages, the times at which the equation holds, and those with the past that they need."""
    ages, times = show.over(over), show.range(t, (start, sp.oo))
    if not (ages.is_finite and times.low.is_finite is not False):
        raise InputError("a renewal equation needs a bounded range of ages, and a finite start")
    show.need(ages.low, ">=", 0, routine=True)
    return ages, times, show.range(t, (times.low - ages.high, sp.oo))


def renewal(
    births: Any, t: Any, weight: Any, over: Any, *, start: Any = 0, given: Any = ()
) -> Theorem:
    """If from some time on a continuous function is an average of its own past, with a fixed
    density of weights on a bounded range of lags, it tends to a constant: the total of the
    renewals still owed at the start, over the mean lag.
    """
    a = variable_of(over)
    show = Hypotheses("the renewal theorem", given, a, t)
    b, w, (ages, times, history) = read(births), read(weight), _ranges(show, t, over, start)
    fixed([t], w)
    fixed([a], b)
    show.smooth(b, history, closed=True)
    show.smooth(w, ages, closed=True)
    show.need(w, ">=", 0, ages, routine=True)
    show.need(b, "==", ages.integral(substitute(b, {t: t - a}) * w), times)
    show.need(ages.integral(w), "==", 1)
    owed = ages.integral(w * Range(t, times.low - a, times.low).integral(b))
    return show.conclude(
        renewal, relation(times.limit(b, sp.oo), "==", owed / ages.integral(a * w))
    )


def defective_renewal(
    births: Any, t: Any, weight: Any, over: Any, *, plus: Any, start: Any = 0, given: Any = ()
) -> Theorem:
    """Let a continuous function be, from some time on, a weighted sum of its own past plus a term
    with a finite limit. If the fixed weights add up, in size, to less than one, each round shrinks
    what is left of the start, and the function tends to that limit over one less their total.
    """
    a = variable_of(over)
    show = Hypotheses("the theorem of defective renewal", given, a, t)
    b, w, (ages, times, history) = read(births), read(weight), _ranges(show, t, over, start)
    term = read(plus)
    fixed([t], w)
    fixed([a], b, term)
    show.smooth(b, history, closed=True)
    show.smooth(w, ages, closed=True)
    show.need(b, "==", term + ages.integral(substitute(b, {t: t - a}) * w), times)
    show.need(ages.integral(sp.Abs(w)), "<", 1)
    if not is_finite(limit := show.limit(term, times, sp.oo)):
        show.refuse(f"{term} to have a finite limit")
    value = limit / (1 - ages.integral(w))
    return show.conclude(defective_renewal, relation(times.limit(b, sp.oo), "==", value))


def weak_ergodicity(
    first: Any,
    second: Any,
    t: Any,
    weight: Any,
    over: Any,
    point: Any,
    *,
    fertile: Any,
    bounds: Any,
    start: Any = 0,
    given: Any = (),
) -> Theorem:
    """Let two positive birth series obey one renewal equation, whose weights may change with time
    but are bounded above, and bounded away from zero on one fixed range of ages. Then their ratio
    tends to a positive constant, since a long enough stretch of time contracts Hilbert's distance.

    The weights are at most `bounds[1]`, and at least `bounds[0]` on the range `fertile`. If age and
    time are integers the equation is a sum, as for Leslie matrices, and ranges include their ends.
    """
    a = variable_of(over)
    show = Hypotheses("Birkhoff's contraction theorem", given, a, t)
    series, w, (least, most) = (read(first), read(second)), read(weight), map(read, bounds)
    fixed([a], *series)
    fixed([a, t], least, most, *map(read, (start, *over[1:], *fertile)))
    setting = _yearly if a.is_integer and t.is_integer else _continuous
    total, ages, prime, times, history = setting(show, series, w, t, over, fertile, start)
    show.need(least, ">", 0, routine=True)
    show.need(w, ">=", 0, ages, times, routine=True)
    show.need(w, "<=", most, ages, times)
    show.need(w, ">=", least, prime, times)
    for b in series:
        show.need(b, ">", 0, history, routine=True)
        show.need(b, "==", total(substitute(b, {t: t - a}) * w), times)
    positive = show.fresh(point, Range(point, sp.S.Zero, sp.oo), *series, w)
    found = relation(sp.Limit(series[0] / series[1], t, sp.oo), "==", point)
    words = "there is a constant, above zero, with"
    return show.conclude(weak_ergodicity, words=words, point=point, choices=[found, *positive])


def toeplitz(
    first: Any, second: Any, t: Any, weight: Any, over: Any, *, start: Any = 0, given: Any = ()
) -> Theorem:
    """Let the ratio of two series have a finite limit, the second being positive. Add up the recent
    past of each with the same weights, which may change with time but are never negative. If the
    second total is above zero, the ratio of the totals has that limit too.

    So populations become proportional when their births do. If age and time are integers the
    totals are sums.
    """
    a = variable_of(over)
    show = Hypotheses("Toeplitz's lemma", given, a, t)
    series, w = (read(first), read(second)), read(weight)
    fixed([a], *series)
    fixed([a, t], *map(read, (start, *over[1:])))
    setting = _yearly if a.is_integer and t.is_integer else _continuous
    total, ages, _, times, history = setting(show, series, w, t, over, over[1:], start)
    top, bottom = (total(substitute(b, {t: t - a}) * w) for b in series)
    show.need(w, ">=", 0, ages, times, routine=True)
    show.need(series[1], ">", 0, history, routine=True)
    show.need(bottom, ">", 0, times, routine=True)
    value = show.limit(series[0] / series[1], times, sp.oo)
    if not is_finite(value):
        show.refuse(f"{series[0] / series[1]} to have a finite limit")
    return show.conclude(toeplitz, relation(sp.Limit(top / bottom, t, sp.oo), "==", value))


def _continuous(
    show: Hypotheses, series: Any, w: Any, t: Any, over: Any, fertile: Any, start: Any
) -> tuple[Any, ...]:
    ages, times, history = _ranges(show, t, over, start)
    prime = show.range(ages.variable, fertile)
    if not show.contains(ages, prime):
        show.refuse("the fertile ages to lie within the range of the integral")
    for b in series:
        show.smooth(b, history, closed=True)
    show.smooth(w, ages, times)
    return ages.integral, ages, prime, times, history


def _yearly(
    show: Hypotheses, series: Any, w: Any, t: Any, over: Any, fertile: Any, start: Any
) -> tuple[Any, ...]:
    a, ends = over[0], [read(end) for end in (over[1], *fertile, over[2], start)]
    low, youngest, oldest, high, begin = ends
    if not all(end.is_integer for end in ends):
        raise InputError("with integer ages and times, the ends of the ranges must be integers too")
    # Two fertile ages in a row rule out cycles.
    for left, sign, right in (
        (1, "<=", low),
        (low, "<=", youngest),
        (youngest, "<", oldest),
        (oldest, "<=", high),
    ):
        show.need(left, sign, right, routine=True)
    ages, prime = show.integers(a, low, high), show.integers(a, youngest, oldest)
    times, history = show.integers(t, begin, sp.oo), show.integers(t, begin - high, sp.oo)
    return lambda term: sp.Sum(term, (a, low, high)), ages, prime, times, history
