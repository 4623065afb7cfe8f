"""How the solutions of a renewal equation forget their start."""

from typing import Any

import sympy as sp

from ...errors import InputError
from ..substitution import substitute
from .hypotheses import Hypotheses, variable_of
from .statements import Range, fixed, is_finite, parts_of, read, relation
from .use import Theorem


def _ranges(show: Hypotheses, t: Any, over: Any, start: Any) -> tuple[Range, Range, Range]:
    """The ages, the times at which the equation holds, and those with the past that they need."""
    ages, times = show.bounded(over), show.range(t, (start, sp.oo))
    if times.low.is_infinite:
        raise InputError(f"{show.name} needs a finite start")
    show.need(ages.low, ">=", 0, routine=True)
    return ages, times, show.range(t, (times.low - ages.high, sp.oo))


def _ranges_or_years(
    show: Hypotheses, t: Any, over: Any, start: Any, weight: Any, *series: Any
) -> tuple[Range, Range, Range]:
    """The same, of integers if age and time are. If not, the functions must be continuous."""
    a = over[0]
    fixed([a], *series)
    if a.is_integer and t.is_integer:
        ages, times = show.integers(a, over[1:]), show.integers(t, (start, sp.oo))
        if not ages.is_finite:
            raise InputError(f"{show.name} needs a bounded range")
        return ages, times, show.integers(t, (times.low - ages.high, sp.oo))
    ages, times, history = _ranges(show, t, over, start)
    for births in series:
        show.smooth(births, history, closed=True)
    show.smooth(weight, ages, times)
    return ages, times, history


def _echo(births: Any, t: Any, weight: Any, ages: Range) -> Any:
    """The weighted total of a series' own past."""
    return ages.integral(substitute(births, {t: t - ages.variable}) * weight)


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
    show.need(b, "==", _echo(b, t, w, ages), times)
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
    show.need(b, "==", term + _echo(b, t, w, ages), times)
    show.need(ages.integral(sp.Abs(w)), "<", 1)
    value = show.finite_limit(term, times, sp.oo) / (1 - ages.integral(w))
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
    series, w = (read(first), read(second)), read(weight)
    least, most = map(read, parts_of(bounds, "least", "most"))
    fixed([a, t], least, most)
    if not is_finite(most):
        raise InputError(f"{show.name} needs a finite bound on the weights")
    ages, times, history = _ranges_or_years(show, t, over, start, w, *series)
    prime = show.integers(a, fertile) if ages.closed else show.range(a, fertile)
    if not show.contains(ages, prime):
        show.refuse("the fertile ages to lie within the range of the integral")
    if ages.closed:
        # A year's births come of earlier ones, and two fertile ages in a row rule out cycles.
        show.need(ages.low, ">=", 1, routine=True)
        show.need(prime.low, "<", prime.high, routine=True)
    show.need(least, ">", 0, routine=True)
    show.need(w, ">=", 0, ages, times, routine=True)
    show.need(w, "<=", most, ages, times)
    show.need(w, ">=", least, prime, times)
    for b in series:
        show.need(b, ">", 0, history, routine=True)
        show.need(b, "==", _echo(b, t, w, ages), times)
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
    ages, times, history = _ranges_or_years(show, t, over, start, w, *series)
    top, bottom = (_echo(b, t, w, ages) for b in series)
    show.need(w, ">=", 0, ages, times, routine=True)
    show.need(series[1], ">", 0, history, routine=True)
    show.need(bottom, ">", 0, times, routine=True)
    value = show.finite_limit(series[0] / series[1], times, sp.oo)
    return show.conclude(toeplitz, relation(sp.Limit(top / bottom, t, sp.oo), "==", value))
