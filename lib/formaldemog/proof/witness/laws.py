"""Functions that an equation defines: outright, by a differential equation, or by a recurrence."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from .calculus import derivative, line
from .reading import Premise
from .terms import (
    ONE,
    ZERO,
    Term,
    add,
    bind,
    calls,
    exp,
    function,
    mul,
    node,
    number,
    slot,
    substitute,
    times,
    transform,
    variable,
)


class Definition(NamedTuple):
    """One way to meet a law. `body` is called with the cast, once this way is chosen."""

    cost: int  # 0 for algebra, 1 for quadrature, 2 for stepping
    key: int
    body: Callable[[Any], Term]


def _masked(term: Term, part: Term, name: str) -> Term:
    kind = part.data if part.op == "function" else part.op
    return transform(term, kind, lambda other: variable(name) if other is part else other)


def _linear_in(term: Term, name: str) -> tuple[Term, Term] | None:
    return line(term, name) if name in term.free else (ZERO, term)


def solved(gap: Term, call: Term) -> tuple[Term, Term] | None:
    """The factor of a call, and its value where the gap is zero, if the gap is linear in it."""
    found = line(_masked(gap, call, "b"), "b")
    return found and (found[0], times(found[1], ONE / -found[0]))


def definitions(law: Premise) -> list[Definition]:
    """The ways in which an equation that holds everywhere gives a function, the cheapest first."""
    found = calls(law.gap)
    ways = []
    for key in dict.fromkeys(call.data[0] for call in found):
        own = [call for call in found if call.data[0] == key]
        if len(own[0].args) == len(law.variables):
            ways.append(_differential(law, own) or _recurrence(law, own))
    return sorted(filter(None, ways), key=lambda way: way.cost)


def _differential(law: Premise, own: list[Term]) -> Definition | None:
    top = max(own, key=lambda call: sum(call.data[1]))
    key, orders = top.data
    variables = {variable(name) for name, _ in law.variables}
    if set(top.args) != variables or any(call.args != top.args for call in own):
        return None
    if not (found := solved(law.gap, top)):
        return None
    value = substitute(found[1], {arg.data: slot(i) for i, arg in enumerate(top.args)})
    order, place = sum(orders), orders.index(max(orders))
    if order == 0:
        return Definition(0, key, lambda _: value)
    if any(call.data[1][place] != sum(call.data[1]) for call in own):
        return None
    x = slot(place).data
    plain = node("call", *map(slot, range(len(orders))), data=(key, (0,) * len(orders)))
    if order == 1 and (terms := _linear_in(_masked(value, plain, "b"), "b")):
        rate, source = terms
        return Definition(1, key, lambda cast: _linear(x, cast.at_zero(key, place), rate, source))
    # Gompertz's law, f' = f (A log f + B), is linear in log f.
    outer = line(_masked(_masked(value, function("log", plain), "bq"), plain, "b"), "b")
    if order == 1 and outer and outer[1] is ZERO and (terms := line(outer[0], "bq")):
        rate, source = terms

        def logarithmic(cast: Any) -> Term:
            return exp(_linear(x, function("log", cast.at_zero(key, place)), rate, source))

        return Definition(1, key, logarithmic)
    states = [f"by{i}" for i in range(order)]

    def state(call: Term) -> Term:
        return variable(states[call.data[1][place]]) if call.data[0] == key else call

    rates = node("vector", *map(variable, states[1:]), transform(value, "call", state))

    def stepped(cast: Any) -> Term:
        start = _first_values(cast, key, ("0.1", "-0.1"), order)
        if len(orders) > 1:
            start[0] = cast.at_zero(key, place)
        return node("flow", rates, slot(place), ZERO, *start, data=("ode", 0), bound=(x, *states))

    return Definition(2, key, stepped)


def _first_values(cast: Any, key: int, later: tuple[str, ...], count: int) -> list[Term]:
    """Knobs for the values from which stepping starts."""
    first = ["0.8", "1.3", "0.4", "2", "1"]
    if not cast.unknowns[key].sign:
        first.append("-2.5")
    values = [cast.pick(later if i else first, "start", key, i) for i in range(count)]
    return [cast.knob(Fraction(value)) for value in values]


def _linear(name: str, start: Term, rate: Term, source: Term) -> Term:
    """The solution of f' = rate * f + source."""
    grown = _from_zero(rate, name)
    return exp(grown) * (start + _from_zero(times(source, exp(-grown)), name))


def _from_zero(body: Term, name: str) -> Term:
    """The integral from 0: in closed form for sums of exponentials, which saves a quadrature."""
    x = variable(name)
    if name not in body.free:
        return times(body, x)
    if body.op == "add":
        return add(*[_from_zero(part, name) for part in body.args])
    if body.op == "mul":
        varying = [factor for factor in body.args if name in factor.free]
        fixed = [factor for factor in body.args if name not in factor.free]
        if len(varying) == 1:
            return mul(*fixed, _from_zero(varying[0], name))
    if body is x:
        return x**2 / number(2)
    if body.data == "exp" and line(body.args[0], name):
        return (body - substitute(body, {name: ZERO})) / derivative(body.args[0], name)
    return bind("integral", name, body, ZERO, x)


def _recurrence(law: Premise, own: list[Term]) -> Definition | None:
    (name, symbol), *more = law.variables
    if more or not symbol.is_integer or any(any(call.data[1]) for call in own):
        return None
    shifts = {}
    for call in own:
        split = line(call.args[0], name)
        if not split or split[0] is not ONE or split[1].op != "number":
            return None
        shifts[call] = int(split[1].data)
    first, last = min(shifts.values()), max(shifts.values())
    found = solved(law.gap, max(own, key=shifts.__getitem__))
    if first == last or not found:
        return None
    states = [f"by{i}" for i in range(last - first)]
    value = transform(
        found[1], "call", lambda c: variable(states[shifts[c] - first]) if c in shifts else c
    )
    value = substitute(value, {name: variable("bn") - number(first)})
    step, key = node("vector", *map(variable, states[1:]), value), own[0].data[0]

    def stepped(cast: Any) -> Term:
        start = _first_values(cast, key, ("1.5", "3"), len(states))
        origin, bound = number(min(first, 0)), ("bn", *states)
        return node("flow", step, slot(0), origin, *start, data=("recurrence", 0), bound=bound)

    return Definition(2, key, stepped)
