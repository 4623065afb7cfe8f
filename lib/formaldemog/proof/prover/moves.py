"""The moves of integral calculus. Each rewrites a line into one that is equal to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import TYPE_CHECKING

import sympy as sp

from . import rewriting, smoothness
from .algebra import linear, normal, plain, size, terms, weight
from .language import (
    FACTORS,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    TWO_FACTS,
    Near,
    Need,
    Range,
    kinked,
)
from .nodes import (
    Expr,
    Int,
    Jump,
    Lim,
    Total,
    Unknown,
    exposed,
    outermost,
    unbounded,
    undefined,
    varies,
)

if TYPE_CHECKING:
    from .context import Context

Change = Callable[[Expr, "Context"], Expr | None]


def everywhere(change: Change, value: Expr, known: Context) -> Expr:
    """Apply a change to each integral and sum, the innermost first."""

    def walk(part: Expr, here: Context) -> Expr:
        if not part.has(Int, Total):
            return part
        part = rewriting.parts_by(walk, part, here)
        changed = change(part, here) if isinstance(part, Int | Total) else None
        return part if changed is None else changed

    return walk(value, known)


def in_scope(value: Expr, node: Expr, known: Context) -> Expr:
    """An author's symbols as the bound variables that bear their names."""
    bound = [scope.variable for scope in known.scopes if isinstance(scope, Range | Near)]
    names = {variable.name: variable for variable in (*bound, node.args[1])}
    return value.xreplace({s: names[s.name] for s in value.free_symbols if s.name in names})


# Change of variable


def substituted(
    node: Expr, inner: Expr, new: Expr, low: Expr, high: Expr, known: Context
) -> Expr | None:
    """The integral over `new`, if old = inner is smooth and carries these ends to the old ones."""
    limits = node.args[2:]
    reached = [known.worked(x) for x in _ends(inner, new, low, high, known)]
    for direction in (1, -1):
        pairs = zip(reached, limits[::direction], strict=True)
        if all(a == b or known.strictly().vanishes(a - b) for a, b in pairs):
            inside = known.within(Range(new, low, high))
            if smoothness.defined(inner, inside) and smoothness.smooth(inner, new, inside):
                body = node.at(inner)
                if smoothness.defined(body, inside.strictly()) or _steady(inner.diff(new), inside):
                    return Int(direction * body * inner.diff(new), new, low, high)
    return None


def _steady(slope: Expr, known: Context) -> bool:
    return (
        known.shows(slope, NONNEGATIVE)
        or known.shows(slope, NONPOSITIVE)
        or known.require(slope, NONZERO)
    )


def _ends(body: Expr, variable: Expr, low: Expr, high: Expr, known: Context) -> list[Expr]:
    """The limits of the body at the two ends, each from inside the range."""
    if unbounded(low) or unbounded(high):
        side = 1 if low == -sp.oo or high == sp.oo else -1
    else:
        forwards, backwards = (
            known.shows(high - low, s, TWO_FACTS) for s in (NONNEGATIVE, NONPOSITIVE)
        )
        side = 1 if forwards else -1 if backwards else 0
    return [Lim(body, variable, low, sp.S(side)), Lim(body, variable, high, sp.S(-side))]


def named_change(old: Expr, formula: Expr, other: Expr) -> Change:
    """Put old = formula(new) in each integral over old whose limits the other line accounts for."""

    def change(node: Expr, known: Context) -> Expr | None:
        if node.args[1].name != old.name or not isinstance(node, Int):
            return None
        for target in sp.ordered(other.atoms(Int)):
            name = target.args[1].name
            if own := [s for s in formula.free_symbols if s.name == name]:
                new = sp.Dummy(name + "'", real=True)
                inner = known.worked(in_scope(formula.xreplace({own[0]: new}), node, known))
                low, high = (_outer_names(end, known) for end in target.args[2:])
                if (changed := substituted(node, inner, new, low, high, known)) is not None:
                    return changed
        return None

    return change


def _outer_names(end: Expr, known: Context) -> Expr:
    names = {s.variable.name: s.variable for s in known.scopes if isinstance(s, Range | Near)}
    return end.xreplace(
        {s: names[s.name] for s in end.free_symbols if s.is_Dummy and s.name in names}
    )


def linear_change(other: Expr, whole: Context) -> Change:
    """Carry an integral onto the range of one in the other line, if that gives its integrals."""
    wanted = whole.reduced(other).atoms(Int) | normal(other).atoms(Int)

    def change(node: Expr, known: Context) -> Expr | None:
        def fits(value: Expr) -> bool:
            return bool(known.strictly().reduced(value).atoms(Int) <= wanted)

        if known.scopes or not isinstance(node, Int) or fits(node):
            return None
        for target, direction in product(outermost(other, Int), (1, -1)):
            new, (low, high) = sp.Dummy("x", real=True), target.args[2:]
            start, end = node.args[2:][::direction]
            if not any(map(unbounded, (low, high, start, end))):
                inner = start + (end - start) * (new - low) / (high - low)
            elif not (unbounded(low) or unbounded(start)):
                inner = start + direction * (new - low)
            elif not (unbounded(high) or unbounded(end)):
                inner = end + direction * (new - high)
            else:
                continue
            noted = len(known.attempt.missing)
            changed = (
                None if undefined(inner) else substituted(node, plain(inner), new, low, high, known)
            )
            if changed is not None and fits(changed):
                return changed
            del known.attempt.missing[noted:]
        return None

    return change


def anchored(node: Expr, known: Context) -> Expr | None:
    """Shift and scale the variable until it is the argument of the first unknown function."""
    body, variable, low, high = node.args
    calls = [x for x in exposed(body, Unknown) if variable in x.free_symbols]
    if not calls:
        return None
    first = min(calls, key=lambda call: (call.source.__name__, sp.default_sort_key(call.args)))
    place = next(x for x in first.args if variable in x.free_symbols)
    if place == variable or not (line := linear(place, variable)):
        return None
    slope, shift = line
    new = sp.Dummy(variable.name, **variable.assumptions0)
    inner = (new - shift) / slope
    if isinstance(node, Total):
        if slope not in (1, -1) or not shift.is_integer or (slope < 0 and unbounded(high)):
            return None
        return Total(
            node.at(inner), new, *[slope * end + shift for end in (low, high)][:: int(slope)]
        )
    sign = next((s for s in (POSITIVE, NEGATIVE) if known.shows(slope, s, TWO_FACTS)), None)
    if sign is None and (unbounded(low) or unbounded(high) or not known.require(slope, NONZERO)):
        return None
    (direction,) = sign or POSITIVE
    ends = [direction * end if unbounded(end) else slope * end + shift for end in (low, high)]
    return Int(direction * node.at(inner) / slope, new, *ends[::direction])


# Primitives


def less_derivative(node: Expr, primitive: Expr, known: Context) -> Expr | None:
    """Take the derivative of a primitive out of an integral. It must not jump inside the range."""
    body, variable, low, high = node.args
    inside = known.within(Range(variable, low, high))
    primitive = inside.worked(primitive)
    if not (
        smoothness.defined(primitive, inside) and smoothness.smooth(primitive, variable, inside)
    ):
        return None
    start, end = (known.worked(x) for x in _ends(primitive, variable, low, high, known))
    rest = body - inside.worked(primitive.diff(variable))
    if inside.strictly().vanishes(rest):
        # Where a primitive has no limit, nothing says that the integral has a value.
        return end - start if not undefined(end - start) or unbounded(end - start) else None
    return None if undefined(end - start) else end - start + node.over(rest)


def named_primitives(primitive: Expr, line: Expr, known: Context) -> Iterator[Expr]:
    """The primitive taken out of one integral at a time, with either sign or a constant factor."""
    for chosen in sp.ordered(line.atoms(Int)):
        outside = (linear(line, chosen) or [sp.S.One])[0]
        scales = [1, 1 / outside] if known.shows(outside, NONZERO, FACTORS) else [1]
        for sign in dict.fromkeys(side * scale for scale in scales for side in (1, -1)):

            def change(
                node: Expr, here: Context, chosen: Expr = chosen, sign: Expr = sign
            ) -> Expr | None:
                if not isinstance(node, Int) or normal(node) != normal(chosen):
                    return None
                own = here.worked(in_scope(primitive, node, here))
                exact = _multiple(node.args[0], own, node, here)
                return less_derivative(node, sign * own if exact is None else exact, here)

            yield everywhere(change, line, known)


def _multiple(term: Expr, guess: Expr, node: Expr, known: Context) -> Expr | None:
    """The multiple of the guess whose derivative is the term, if there is one."""
    variable = node.args[1]
    inside = known.strictly().within(Range(*node.args[1:]))
    if undefined(guess) or guess.has(Lim) or varies(guess, Jump, variable):
        return None
    slope = inside.reduced(guess.diff(variable))
    if slope == 0 or undefined(slope):
        return None
    ratio = plain(inside.reduced(term) / slope)
    if variable in ratio.free_symbols and ratio.has(sp.exp) and size(ratio) < 40:
        split = terms(ratio, variable)
        ratio = split[sp.S.One] if set(split) == {sp.S.One} else ratio
    return None if variable in ratio.free_symbols or undefined(ratio) else ratio * guess


def _guesses(term: Expr, variable: Expr, known: Context) -> Iterator[Expr]:
    """What the chain rule, the product rule or a given might have made this term from."""
    factors = [f for f in sp.Mul.make_args(term) if variable in f.free_symbols]
    for factor in factors:
        if isinstance(factor, sp.exp):
            yield factor
            continue
        base, power = factor.as_base_exp()
        if variable not in power.free_symbols:
            yield sp.log(base) if power == -1 else base ** (power + 1)
            if power == -1:
                yield sp.log(-base)
    for function in _integrated(term, variable, known):
        yield from (function, sp.log(function), function**2)
        yield from (function * term / factor for factor in factors if len(factors) > 1)


def _integrated(term: Expr, variable: Expr, known: Context) -> list[Expr]:
    """The unknown functions whose derivatives stand in the term, or are given by it."""
    found = []
    for call in exposed(term, Unknown):
        for place, order in enumerate(call.orders):
            if order and variable in call.args[place].free_symbols:
                found.append(call.primitive(place))
        for rule in known.facts.rules:
            if any(rule.subject.orders):
                for pattern in exposed(rule.value, Unknown):
                    if (point := rule.match(pattern, call)) is not None:
                        place = next(i for i, n in enumerate(rule.subject.orders) if n)
                        found.append(rule.subject.xreplace(point).primitive(place))
    return [x for x in dict.fromkeys(found) if variable in x.free_symbols]


def evident(node: Expr, known: Context) -> Expr | None:
    """Integrate each term, or the whole, that is plainly the derivative of something."""
    if not isinstance(node, Int) or weight(node) > 150:
        return None
    body, variable, low, high = node.args
    inside = known.strictly().within(Range(variable, low, high))
    pieces = [factor * core for core, factor in terms(body, variable).items()]
    guesses = list(
        dict.fromkeys(g for x in (body, *pieces[:6]) for g in _guesses(x, variable, known))
    )
    guesses = [
        g
        for g in guesses
        if not undefined(g)
        and (g.func is not sp.log or inside.shows(g.args[0], POSITIVE, TWO_FACTS))
    ]

    def primitive(term: Expr) -> Expr | None:
        found = (_multiple(term, guess, node, known) for guess in guesses)
        return next((each for each in found if each is not None), None)

    whole = primitive(body)
    if whole is None and 1 < len(pieces) <= 6:
        whole = sp.Add(*[found for piece in pieces if (found := primitive(piece)) is not None])
    return None if whole in (None, 0) else less_derivative(node, whole, known)


def by_parts(line: Expr, known: Context) -> Iterator[Expr]:
    """For each term u * f', where f is an unknown function, the product u * f taken out."""
    for node in exposed(line, Int):
        variable = node.args[1]
        inside = known.within(Range(*node.args[1:]))
        for core, factor in terms(node.args[0], variable).items():
            for function in _integrated(core, variable, known):
                slope = inside.worked(function.diff(variable))
                other = plain(factor * core / slope) if slope != 0 else sp.nan
                if undefined(other) or varies(sp.denom(other), Unknown, variable):
                    continue
                if (changed := less_derivative(node, other * function, known)) is not None:
                    yield line.xreplace({node: changed})


def read_off(line: Expr, other: Expr, known: Context) -> Iterator[Expr]:
    """Take the other line, as a function of an end of the range, for the primitive."""
    for node in exposed(line, Int):
        if (found := linear(line, node)) and not other.has(node) and not node.args[0].has(Lim):
            variable = node.args[1]
            for end, sign in ((node.args[3], 1), (node.args[2], -1)):
                if end.is_Symbol and end in other.free_symbols - node.args[0].free_symbols:
                    guess = (sign * (other - found[1]) / found[0]).xreplace({end: variable})
                    if (changed := less_derivative(node, guess, known)) is not None:
                        yield line.xreplace({node: changed})


def from_slopes(line: Expr, known: Context) -> Expr:
    """Each function whose slope is given, as g or as c*f, by its value at 0 and an integral."""
    for rule in known.facts.rules:
        if rule.subject.orders != (1,) or rule.subject.args != rule.variables or rule.subject.fades:
            continue
        (x,), function = rule.variables, rule.subject.primitive(0)
        found = linear(rule.value, function)
        if not found or 0 not in found or sp.Add(*found).has(function.func):
            continue
        for call in exposed(line, function.func):
            end, inside = call.args[0], known.strictly().within(Range(x, sp.S.Zero, call.args[0]))
            slope, start = inside.worked(sum(found)), call.func(0)
            if (
                end != 0
                and rule.covers({}, inside)
                and rule.subject.source not in known.facts.pieced
            ) and smoothness.smooth_across(slope, x, sp.S.Zero, end, known.strictly()):
                change = Int(slope, x, sp.S.Zero, end)
                line = line.xreplace(
                    {call: start + change if found[1] != 0 else start * sp.exp(change)}
                )
    return line


# Order of integration


def swapped(node: Expr, known: Context) -> Expr | None:
    """A double integral or sum over a rectangle or a triangle, in the other order."""
    body, x, low, high = node.args
    inner = [part for part in exposed(body, (Int, Total)) if x in part.free_symbols]
    if len(inner) != 1 or not (line := linear(body, inner[0])):
        return None
    kind, (weight, rest) = inner[0].func, line
    y, (start, end) = (
        sp.Dummy(inner[0].args[1].name, **inner[0].args[1].assumptions0),
        inner[0].args[2:],
    )
    integrand = weight * inner[0].at(y)
    if x not in start.free_symbols | end.free_symbols:
        turned = kind(node.over(integrand), y, start, end)
    elif kind is not node.func:
        return None
    elif (start, end) == (x, high):
        turned = kind(kind(integrand, x, low, y), y, low, high)
    elif (start, end) == (low, x):
        turned = kind(kind(integrand, x, y, high), y, low, high)
    elif x not in start.free_symbols and not unbounded(high) and plain(end + x - high - start) == 0:
        turned = kind(kind(integrand, x, low, high + start - y), y, start, start + high - low)
    else:
        return None
    if not _absolutely(node.over(kind(integrand, y, start, end)), known):
        return None
    return turned + node.over(rest) if rest != 0 else turned


def _absolutely(node: Expr, known: Context) -> bool:
    """The condition of Fubini's and Tonelli's theorems: one sign, or no singularity."""
    inner, outer = node.args[0], known.strictly().within(Range(*node.args[1:]))
    body, inside = inner.args[0], outer.within(Range(*inner.args[1:]))
    if inside.shows(body, NONNEGATIVE, ONE_FACT) or inside.shows(body, NONPOSITIVE, ONE_FACT):
        return True
    variables = (node.args[1], inner.args[1])
    endless = any(map(unbounded, (*node.args[2:], *inner.args[2:])))
    if not endless or any(varies(body, Unknown, variable) for variable in variables):
        places = [{}] + [{variables[1]: end} for end in inner.args[2:] if not unbounded(end)]
        ends = [end for end in node.args[2:] if not unbounded(end)]
        edges = [body.xreplace(place) for place in places]
        corners = [edge.xreplace({variables[0]: end}) for edge in edges[1:] for end in ends]
        sides = [inner.xreplace({variables[0]: end}) for end in ends]
        if all(smoothness.defined(edge, inside) for edge in edges + corners + sides):
            return True
    whole = node.over(inner.over(kinked(sp.Abs, (body,))))
    need = Need(normal(known.worked(whole)), None)
    return need in known.facts.granted or known.lacks(Need(whole, None))
