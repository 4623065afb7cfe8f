"""Stand-ins built to meet the premises.

A function is defined by its equation where one gives it, and otherwise takes a shape, which is
then bent through the stated points, ranges and bounds. What is left over is met by solving for
knobs. Nothing here is trusted: every premise is tried afterwards, at each point.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from . import shapes
from .calculus import derivative
from .laws import definitions, solved
from .reading import Premise, Unknown
from .sampling import Domain
from .terms import (
    ONE,
    TRUE,
    ZERO,
    Term,
    add,
    calls,
    cases,
    function,
    keys,
    mul,
    node,
    number,
    power,
    relation,
    slot,
    substitute,
    transform,
    variable,
)

_ANY, _STRETCH = Domain(), Domain(Fraction(1, 500), 500)
_SIGNED = {True: Domain(low=0, nonzero=True), False: Domain(high=0, nonzero=True)}
# Here and in the lists of families, what is repeated is picked more often.
_SIZES = ("1", "1", "1", "1", "1", "2.5", "40")
_SIZES_OF_ANY_SIGN = (*_SIZES, "-1.5", "-1.5")


def _tidy(part: Term) -> Term:
    """An integral over no range is zero."""
    return ZERO if part.args[1] is part.args[2] else part


class Cast:
    """One stand-in for each undefined function. `choices` holds the dice, to be reused in part."""

    def __init__(
        self,
        unknowns: Sequence[Unknown],
        fixed: dict[int, Term],
        choices: dict[Any, float],
        dice: random.Random,
        lifelike: bool,
    ) -> None:
        self.unknowns, self.bodies = list(unknowns), dict(fixed)
        self.choices, self.lifelike = choices, lifelike
        self.knobs: dict[str, tuple[Fraction, Domain]] = {}
        self.vanishing: set[int] = set()  # those that a given sets to zero somewhere
        self.built: set[int] = set()  # those whose sign does not go without saying
        self.met: set[Premise] = set()  # equations that hold by construction
        self.theme: list[tuple[shapes.Shape, shapes.Shape]] = []  # a shape for all whom it fits
        self._dice = dice
        self._pinned: dict[int, list[tuple[int, Term]]] = {}
        self._derivatives: dict[Any, Term] = {}

    def roll(self, *what: Any) -> float:
        """A number between 0 and 1, which is the same whenever this is asked again."""
        return self.choices.setdefault(what, self._dice.random())

    def pick(self, options: Sequence[Any], *what: Any) -> Any:
        return options[int(self.roll(*what) * len(options))]

    def apply(self, term: Term) -> Term:
        """The term with the stand-ins so far put in."""

        def put(call: Term) -> Term:
            key, orders = call.data
            if key not in self.bodies:
                return call
            if call.data not in self._derivatives:
                body = self.apply(self.bodies[key])
                for place, order in enumerate(orders):
                    for _ in range(order):
                        body = derivative(body, slot(place).data)
                self._derivatives[call.data] = body
            arguments = {slot(place).data: arg for place, arg in enumerate(call.args)}
            return substitute(self._derivatives[call.data], arguments)

        return transform(term, "call", put)

    def whole(self, key: int) -> Term:
        """The function applied to its slots."""
        arity = self.unknowns[key].arity
        return node("call", *map(slot, range(arity)), data=(key, (0,) * arity))

    def _set(self, key: int, body: Term) -> None:
        self.bodies[key] = body
        self._derivatives.clear()

    def knob(self, value: Fraction | int, domain: Domain = _ANY) -> Term:
        """A free number, which may be solved for."""
        name = f"sk{len(self.knobs)}"
        self.knobs[name] = Fraction(value), domain
        return variable(name)

    def build(self, premises: list[Premise], is_identity: Callable[[Premise], bool]) -> None:
        """Give every unknown a body: from a law if one defines it, or else from a shape."""
        waiting = []
        laws = [p for p in premises if p.sign == "==" and p.variables and not p.between]
        if self.roll("order") > 0.75:
            laws.reverse()
        for index, premise in enumerate(laws):
            now = premise.changed(self.apply)
            if now != premise and (is_identity(now) or self.roll("skip", index) > 0.9):
                continue
            if self._define(now, index):
                self.met.add(premise)
            else:
                waiting.append(premise)
        waiting += [p for p in premises if p not in laws and "call" in p.gap.kinds]
        facts = {
            p: p.changed(lambda t: transform(self.apply(t), "integral", _tidy)) for p in waiting
        }
        free = [key for key in range(len(self.unknowns)) if key not in self.bodies]
        hard = [p for p in facts.values() if p.sign == "==" and not self._targets(p, free)]
        tuned = keys(*[p.gap for p in hard if "limit" not in p.gap.kinds])
        for key in free:
            self._set(key, self._shape(key, key in tuned))
        self._bend(facts, free)

    def _define(self, law: Premise, index: int) -> bool:
        if not (ways := definitions(law)):
            return False
        way = ways[0] if self.roll("plain", index) < 0.7 else self.pick(ways, "law", index)
        self._set(way.key, way.body(self))
        self.built.add(way.key)
        return True

    def at_zero(self, key: int, place: int) -> Term:
        """A new unknown: the values from which a differential equation starts."""
        self.unknowns.append(replace(self.unknowns[key], source=None))
        return substitute(self.whole(len(self.unknowns) - 1), {slot(place).data: ZERO})

    def _one_of(self, families: list[Any], family: Any, member: Any) -> shapes.Shape:
        fitting = [shape for shape in self.theme if any(shape in some for some in families)]
        small, lifelike = self.pick(fitting or self.pick(families, *family), *member)
        shape: shapes.Shape = lifelike if self.lifelike else small
        return shape

    def _shape(self, key: int, tuned: bool) -> Term:
        """A shape of the function's sign. A `tuned` one has knobs for its size and its scale."""
        unknown = self.unknowns[key]
        families = [shapes.FALLING] * 3 + [shapes.HUMPS] * 2 + [shapes.RISING]
        families += [shapes.LINGERING] * 3
        if not unknown.sign:
            families += [shapes.CHANGING] * 3
        if unknown.sign not in ("<", ">"):
            families.append(shapes.NOTHING)
        shape = self._one_of(families, ("family", key), ("shape", key))
        size = Fraction(self.pick(_SIZES if unknown.sign else _SIZES_OF_ANY_SIGN, "size", key))
        if "<" in unknown.sign:
            size = -size
        xs = [slot(place) for place in range(unknown.arity)]
        if tuned:
            xs[0] = self.knob(1, _STRETCH) * xs[0]
        body = shapes.several(shape, xs, self.lifelike, self.roll("fading", key) > 0.7)
        if not tuned:
            return number(size) * body
        self.built.add(key)
        extra = shapes.several(shapes.HUMPS[1][self.lifelike], xs, self.lifelike, True)
        size_knob = self.knob(size, _SIGNED[size > 0] if unknown.sign else _ANY)
        return size_knob * (body if unknown.sign else body + self.knob(0) * extra)

    def _targets(self, fact: Premise, free: list[int]) -> list[tuple[Term, Term, Term]]:
        """Each call that a fact gives outright, with its factor and its value."""
        found = calls(fact.gap)
        variables = [variable(name) for name, _ in fact.variables]
        targets = []
        for call in found:
            key, orders = call.data
            alone = sum(other.data[0] == key for other in found) == 1
            if key not in free or any(orders) or not alone or not call.free <= fact.gap.free:
                continue
            if set(variables) <= set(call.args) and (value := solved(fact.gap, call)):
                # A positive function is zero only where a given says so in as many words.
                strict = self.unknowns[key].sign in ("<", ">") and fact.sign == "=="
                if not strict or value[1] is not ZERO or {fact.left, fact.right} == {call, ZERO}:
                    targets.append((call, *value))
        return targets

    def _bend(self, facts: dict[Premise, Premise], free: list[int]) -> None:
        """Bring the free shapes within their bounds, through their points, onto their ranges."""
        bounds: dict[int, dict[str, Term]] = {}
        halves: dict[int, tuple[Term, Term]] = {}  # a bound, and what is positive where it holds
        points: list[tuple[Premise, Term, Term]] = []
        ranges: dict[int, list[tuple[Term, tuple[Term, ...], int]]] = {}
        for index, (premise, fact) in enumerate(facts.items()):
            if fact.sign == "!=" or not (targets := self._targets(fact, free)):
                continue
            call, factor, value = targets[0]
            if self.roll("first", index) > 0.7:
                call, factor, value = self.pick(targets, "target", index)
            key = call.data[0]
            slots = {name: slot(call.args.index(variable(name))) for name, _ in fact.variables}
            value, everywhere = substitute(value, slots), len(slots) == len(call.args)
            if fact.sign == "==" and value is ZERO:
                self.vanishing.add(key)
            if fact.sign != "==":
                if not everywhere or factor.op != "number" or self.roll("bound", index) > 0.75:
                    continue
                side = "low" if (">" in fact.sign) == (factor.data > 0) else "high"
                if not fact.between:
                    bounds.setdefault(key, {})[side] = value
                    for name, symbol in fact.variables:
                        if symbol.is_nonnegative or symbol.is_nonpositive:
                            x = slots[name]
                            halves[key] = value, (x if symbol.is_nonnegative else -x)
                    continue
                value = self._within(key, {side: value})
            if fact.between and everywhere:
                place = call.args.index(variable(fact.variables[0][0]))
                ends = tuple(substitute(end, slots) for end in fact.between)
                ranges.setdefault(key, []).append((value, ends, place))
            else:
                points.append((premise, substitute(call, slots), value))
        for key, sides in bounds.items():
            body = self._within(key, sides)
            if key in halves and self.roll("crossing", key) > 0.7:
                # A bound that is given on one side of 0 may be broken on the other.
                edge, x = halves[key]
                body = edge + (body - edge) * function("tanh", x)
            self._replace(key, body)
        for premise, call, value in sorted(points, key=lambda point: point[2] is not ZERO):
            if self._replace(call.data[0], self._through(call, value)) and not ranges:
                self.met.add(premise)
        for key, pieces in ranges.items():
            self._replace(key, self._pieced(key, pieces))

    def _replace(self, key: int, body: Term) -> bool:
        """Take the new body, unless it would define the function by itself."""
        reached, waiting = set(), keys(body)
        while waiting:
            if (other := waiting.pop()) not in reached:
                reached.add(other)
                waiting += keys(self.bodies[other])
        if key not in reached:
            self._set(key, body)
            self.built.add(key)
        return key not in reached

    def _within(self, key: int, sides: dict[str, Term]) -> Term:
        """A shape above the "low" side, below the "high" one, or between them."""
        unknown = self.unknowns[key]
        if unknown.sign:
            sides = {"low" if ">" in unknown.sign else "high": ZERO} | sides
        families = [shapes.FALLING, shapes.HUMPS, shapes.LINGERING] * 2 + [shapes.NOTHING]
        shape = self._one_of(families, ("inside", key), ("share", key))
        share = shapes.several(shape, [*map(slot, range(unknown.arity))], self.lifelike, False)
        if len(sides) == 2:
            return sides["low"] + (sides["high"] - sides["low"]) * share
        share = share * number(self.pick(("1", "1", "5"), "height", key))
        return sides["low"] + share if "low" in sides else sides["high"] - share

    def _through(self, call: Term, value: Term) -> Term:
        """The stand-in, bent to take this value at a point, or along a line."""
        key = call.data[0]
        old, signed = self.bodies[key], self.unknowns[key].sign
        there = {slot(place).data: arg for place, arg in enumerate(call.args)}
        place, at = next(((i, x) for i, x in enumerate(call.args) if x is not slot(i)), (0, ZERO))
        x = slot(place)
        if value is ZERO and not signed:
            return old * (x - at)
        if value is ZERO and at is ZERO:
            return cases((relation(x, ">=", ZERO, "either"), old * x / (ONE + x)))
        if value is ZERO:
            # Positive before the last age. Only what ends smoothly goes on after it, as zero.
            order = self.pick((1, 2, 4, 4), "last age", key)
            before = relation(x, "<=", at, "either"), old * (ONE - x / at) ** order
            return cases(before, (TRUE, ZERO)) if order == 4 else cases(before)
        earlier = self._pinned.setdefault(key, [])
        weight = mul(*[(slot(i) - p) / substitute(slot(i) - p, there) for i, p in earlier])
        earlier.append((place, at))
        now = substitute(old, there)
        if signed or weight is ONE:
            return old * power(value / now, weight)
        return old + (value - now) * weight * old / now

    def _pieced(self, key: int, pieces: list[tuple[Term, tuple[Term, ...], int]]) -> Term:
        """Given values within ranges, joined smoothly to the shape outside them."""
        body = self.bodies[key]
        width = number(Fraction(4 if self.lifelike else 1, 2 if len(pieces) == 1 else 8))
        inside = []
        for value, (low, high), place in pieces:
            x = slot(place)
            distances = [d for d in (low - x, x - high) if "inf" not in d.kinds]
            branches = []
            for distance in distances:
                u = distance / width
                ramp = add(*[number(c) * u**k for k, c in enumerate((35, -84, 70, -20), 4)])
                branches.append((relation(distance, ">", width, "either"), body))
                branches.append(
                    (relation(distance, ">", ZERO, "either"), value + (body - value) * ramp)
                )
            body = cases(*branches, (TRUE, value))
            tests = [relation(d, "<=", ZERO, "either") for d in distances]
            inside.append((node("and", TRUE, *tests), value))
        return cases(*inside, (TRUE, body)) if len(pieces) > 1 else body
