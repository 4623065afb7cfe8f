"""The moves of integral calculus. Each rewrites a line into one that is equal to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import sympy as sp

from . import limits, rewriting, smoothness
from .algebra import apart, linear, normal, plain, size, terms, weight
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
    Der,
    Expr,
    Int,
    Jump,
    Lim,
    Total,
    Unknown,
    derivative,
    exposed,
    free,
    holds,
    outermost,
    twin,
    unbounded,
    undefined,
    varies,
)

if TYPE_CHECKING:
    from .context import Context

Change = Callable[[Expr, "Context"], Expr | None]
# Beyond so many nodes or terms, no primitive is evident.
_LARGEST, _MOST_PIECES = 150, 6


def everywhere(change: Change, value: Expr, known: Context) -> Expr:
    """Apply a change to each integral and sum, the innermost first."""

    def walk(part: Expr, here: Context) -> Expr:
        if not holds(part, Int, Total):
            return part
        part = rewriting.parts_by(walk, part, here)
        changed = change(part, here) if isinstance(part, Int | Total) else None
        return part if changed is None else changed

    return walk(value, known)


def _in_scope(value: Expr, known: Context, *more: Expr) -> Expr:
    """An author's symbols as the bound variables that bear their names."""
    bound = [scope.variable for scope in known.scopes if isinstance(scope, Range | Near)]
    names = {variable.name: variable for variable in (*bound, *more)}
    return value.xreplace({s: names[s.name] for s in free(value) if s.name in names})


# Change of variable


def substituted(
    node: Expr, inner: Expr, new: Expr, low: Expr, high: Expr, known: Context
) -> Expr | None:
    """The integral over `new`, if old = inner is smooth and carries these ends to the old ones."""
    reached = [known.worked(x) for x in _ends(inner, new, low, high, known)]
    for direction in (1, -1):
        pairs = zip(reached, node.args[2:][::direction], strict=True)
        if all(a == b or known.strictly().vanishes(a - b) for a, b in pairs):
            inside = known.within(Range(new, low, high))
            if smoothness.defined(inner, inside) and smoothness.smooth(inner, new, inside):
                body = node.at(inner)
                if smoothness.defined(body, inside.strictly()) or _steady(
                    derivative(inner, new), inside
                ):
                    return Int(direction * body * derivative(inner, new), new, low, high)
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
    elif known.shows(high - low, NONNEGATIVE, TWO_FACTS):
        side = 1
    else:
        side = -1 if known.shows(high - low, NONPOSITIVE, TWO_FACTS) else 0
    return [Lim(body, variable, low, sp.S(side)), Lim(body, variable, high, sp.S(-side))]


def named_change(old: Expr, formula: Expr, other: Expr) -> Change:
    """Put old = formula(new) in each integral over old whose limits the other line accounts for."""

    def change(node: Expr, known: Context) -> Expr | None:
        if node.args[1].name != old.name or not isinstance(node, Int):
            return None
        for target in sp.ordered(other.atoms(Int)):
            name = target.args[1].name
            if own := [s for s in free(formula) if s.name == name]:
                new = sp.Dummy(name + "'", real=True)
                inner = known.worked(
                    _in_scope(formula.xreplace({own[0]: new}), known, node.args[1])
                )
                low, high = (_in_scope(end, known) for end in target.args[2:])
                if (changed := substituted(node, inner, new, low, high, known)) is not None:
                    return changed
        return None

    return change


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
            if undefined(inner):
                continue
            noted = len(known.attempt.missing)
            changed = substituted(node, plain(inner), new, low, high, known)
            if changed is not None and fits(changed):
                return changed
            del known.attempt.missing[noted:]
        return None

    return change


def anchored(node: Expr, known: Context) -> Expr | None:
    """Shift and scale the variable until it is the argument of the first unknown function."""
    body, variable, low, high = node.args
    calls = [x for x in exposed(body, Unknown) if variable in free(x)]
    if not calls:
        return None
    first = min(calls, key=lambda call: (call.source.__name__, sp.default_sort_key(call.args)))
    place = next(x for x in first.args if variable in free(x))
    if place == variable or not (line := linear(place, variable)):
        return None
    slope, shift = line
    new = twin(variable)
    inner = (new - shift) / slope
    if isinstance(node, Total):
        if slope not in (1, -1) or not shift.is_integer or (slope < 0 and unbounded(high)):
            return None
        ends = [slope * end + shift for end in (low, high)]
        return Total(node.at(inner), new, *ends[:: int(slope)])
    if known.shows(slope, POSITIVE, TWO_FACTS):
        direction = 1
    elif known.shows(slope, NEGATIVE, TWO_FACTS):
        direction = -1
    elif unbounded(low) or unbounded(high) or not known.require(slope, NONZERO):
        return None
    else:
        direction = 1  # either will do, between finite ends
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
    rest = body - inside.worked(derivative(primitive, variable))
    if inside.strictly().vanishes(rest):
        # Where a primitive has no limit, nothing says that the integral has a value.
        return end - start if not undefined(end - start) or unbounded(end - start) else None
    return None if undefined(end - start) else end - start + node.over(rest)


def named_primitives(primitive: Expr, line: Expr, known: Context) -> Iterator[Expr]:
    """The primitive taken out of one integral at a time, with either sign or a constant factor."""

    def change(chosen: Expr, scale: Expr, node: Expr, here: Context) -> Expr | None:
        if not isinstance(node, Int) or normal(node) != normal(chosen):
            return None
        own = here.worked(_in_scope(primitive, here, node.args[1]))
        exact = _multiple(node.args[0], own, node, here)
        return less_derivative(node, scale * own if exact is None else exact, here)

    for chosen in sp.ordered(line.atoms(Int)):
        scales = [sp.S.One, -sp.S.One]
        if (outside := linear(line, chosen)) and known.shows(outside[0], NONZERO, FACTORS):
            scales += [scale / outside[0] for scale in scales]
        for scale in dict.fromkeys(scales):
            yield everywhere(partial(change, chosen, scale), line, known)


def _multiple(term: Expr, guess: Expr, node: Expr, known: Context) -> Expr | None:
    """The multiple of the guess whose derivative is the term, if there is one."""
    variable = node.args[1]
    inside = known.strictly().within(Range(*node.args[1:]))
    if undefined(guess) or holds(guess, Lim, Der) or varies(guess, Jump, variable):
        return None
    slope = inside.reduced(derivative(guess, variable))
    term = inside.reduced(term)
    if slope == 0 or undefined(slope) or _calls(slope, variable) != _calls(term, variable):
        return None
    ratio = plain(term / slope)
    if variable in free(ratio) and holds(ratio, sp.exp) and size(ratio) < 40:
        split = terms(ratio, variable)
        ratio = split[sp.S.One] if set(split) == {sp.S.One} else ratio
    return None if variable in free(ratio) or undefined(ratio) else ratio * guess


def _calls(value: Expr, variable: Expr) -> set[Expr]:
    """The unknown functions of the variable. A constant multiple has the same."""
    return {call for call in exposed(value, Unknown) if variable in free(call)}


def _guesses(term: Expr, variable: Expr, known: Context) -> Iterator[Expr]:
    """What the chain rule, the product rule or a given might have made this term from."""
    factors, _ = apart(sp.Mul.make_args(term), variable)
    for factor in factors:
        if isinstance(factor, sp.exp):
            yield factor
            continue
        base, power = factor.as_base_exp()
        if variable not in free(power):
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
            if order and variable in free(call.args[place]):
                found.append(call.primitive(place))
        for rule in known.facts.rules:
            if any(rule.subject.orders):
                for pattern in exposed(rule.value, Unknown):
                    if (point := rule.match(pattern, call)) is not None:
                        place = next(i for i, n in enumerate(rule.subject.orders) if n)
                        found.append(rule.subject.xreplace(point).primitive(place))
    return [x for x in dict.fromkeys(found) if variable in free(x)]


def evident(node: Expr, known: Context) -> Expr | None:
    """Integrate each term, or the whole, that is plainly the derivative of something."""
    if not isinstance(node, Int) or weight(node) > _LARGEST:
        return None
    body, variable, low, high = node.args
    inside = known.strictly().within(Range(variable, low, high))
    pieces = [factor * core for core, factor in terms(body, variable).items()]

    def real(guess: Expr) -> bool:
        if isinstance(guess, sp.log):
            return inside.shows(guess.args[0], POSITIVE, TWO_FACTS)
        return not undefined(guess)

    sources = (body, *pieces[:_MOST_PIECES])
    made = dict.fromkeys(guess for term in sources for guess in _guesses(term, variable, known))
    guesses = list(filter(real, made))

    def primitive(term: Expr) -> Expr | None:
        found = (_multiple(term, guess, node, known) for guess in guesses)
        return next((each for each in found if each is not None), None)

    whole = primitive(body)
    if whole is None and 1 < len(pieces) <= _MOST_PIECES:
        whole = sp.Add(*[found for piece in pieces if (found := primitive(piece)) is not None])
    return None if whole in (None, 0) else less_derivative(node, whole, known)


def by_parts(line: Expr, known: Context) -> Iterator[Expr]:
    """For each term u * f', where f is an unknown function, the product u * f taken out."""
    for node in exposed(line, Int):
        variable = node.args[1]
        inside = known.within(Range(*node.args[1:]))
        for core, factor in terms(node.args[0], variable).items():
            for function in _integrated(core, variable, known):
                slope = inside.worked(derivative(function, variable))
                other = plain(factor * core / slope) if slope != 0 else sp.nan
                if undefined(other) or varies(sp.denom(other), Unknown, variable):
                    continue
                if (changed := less_derivative(node, other * function, known)) is not None:
                    yield line.xreplace({node: changed})


def read_off(line: Expr, other: Expr, known: Context) -> Iterator[Expr]:
    """Take the other line, as a function of an end of the range, for the primitive."""
    for node in exposed(line, Int):
        if (found := linear(line, node)) and not other.has(node) and not holds(node.args[0], Lim):
            variable = node.args[1]
            for end, sign in ((node.args[3], 1), (node.args[2], -1)):
                if end.is_Symbol and end in free(other) - free(node.args[0]):
                    guess = (sign * (other - found[1]) / found[0]).xreplace({end: variable})
                    if (changed := less_derivative(node, guess, known)) is not None:
                        yield line.xreplace({node: changed})


def from_slopes(line: Expr, known: Context) -> Expr:
    """Each function whose slope is given, as g or as c*f, by its value at 0 and an integral."""
    for rule in known.facts.rules:
        subject = rule.subject
        if subject.orders != (1,) or subject.args != rule.variables:
            continue
        (x,), function = rule.variables, subject.primitive(0)
        found = linear(rule.value, function)
        if not found or subject.fades or subject.source in known.facts.pieced:
            continue
        share, rest = found
        if 0 not in found or holds(share + rest, function.func):
            continue
        for call in exposed(line, function.func):
            end, start = call.args[0], call.func(0)
            inside = known.strictly().within(Range(x, sp.S.Zero, end))
            if end == 0 or not rule.covers({}, inside):
                continue
            slope = inside.worked(share + rest)
            if smoothness.smooth_across(slope, x, sp.S.Zero, end, known.strictly()):
                change = Int(slope, x, sp.S.Zero, end)
                value = start * sp.exp(change) if rest == 0 else start + change
                line = line.xreplace({call: value})
    return line


# Order of integration


def swapped(node: Expr, known: Context) -> Expr | None:
    """A double integral or sum over a rectangle or a triangle, in the other order."""
    body, x, low, high = node.args
    inner = [part for part in exposed(body, (Int, Total)) if x in free(part)]
    if len(inner) != 1 or not (line := linear(body, inner[0])):
        return None
    kind, (weight, rest) = inner[0].func, line
    y, (start, end) = twin(inner[0].args[1]), inner[0].args[2:]
    integrand = weight * inner[0].at(y)
    if x not in free(start) | free(end):
        turned = kind(node.over(integrand), y, start, end)
    elif kind is not node.func:
        return None
    elif (start, end) == (x, high):
        turned = kind(kind(integrand, x, low, y), y, low, high)
    elif (start, end) == (low, x):
        turned = kind(kind(integrand, x, y, high), y, low, high)
    elif x not in free(start) and not unbounded(high) and plain(end + x - high - start) == 0:
        turned = kind(kind(integrand, x, low, high + start - y), y, start, start + high - low)
    else:
        return None
    if not _absolutely(node.over(kind(integrand, y, start, end)), known):
        return None
    return turned if rest == 0 else turned + node.over(rest)


def _absolutely(node: Expr, known: Context) -> bool:
    """The condition of Fubini's and Tonelli's theorems: one sign, or no singularity."""
    inner, outer = node.args[0], known.strictly().within(Range(*node.args[1:]))
    body, inside = inner.args[0], outer.within(Range(*inner.args[1:]))
    if inside.shows(body, NONNEGATIVE, ONE_FACT) or inside.shows(body, NONPOSITIVE, ONE_FACT):
        return True
    if _without_singularity(node, inside) and _without_escape(node, known.strictly()):
        return True
    whole = node.over(inner.over(kinked(sp.Abs, (body,))))
    return known.grants(known.worked(whole)) or known.lacks(Need(whole, None))


def _without_singularity(node: Expr, inside: Context) -> bool:
    """Whether the integrand has a value up to the sides and corners, on each branch it has."""
    inner, x, *outer_ends = node.args
    body, y, *inner_ends = inner.args
    forms = [body, *[branch for jump in exposed(body, Jump) for branch in jump.args[1:]]]
    edges = [form.xreplace({y: end}) for form in forms for end in inner_ends if not unbounded(end)]
    closed = forms + edges
    for end in outer_ends:
        if not unbounded(end):
            closed += [part.xreplace({x: end}) for part in (*map(inner.over, forms), *edges)]
    return all(smoothness.defined(part, inside) for part in closed)


def _without_escape(node: Expr, known: Context) -> bool:
    """Whether it converges towards each infinite end, as the other variable nears a finite one."""
    inner = node.args[0]
    body, spans = inner.args[0], (node.args[1:], inner.args[1:])
    for (variable, *ends), (other, *others) in (spans, spans[::-1]):
        if not any(map(unbounded, ends)) or varies(body, Unknown, variable):
            continue
        if not varies(body, Unknown, other):
            return False
        near = [end for end in others if not unbounded(end) and variable not in free(end)]
        for end, point in product(filter(unbounded, ends), near):
            if not limits.integrable(body, variable, end, known.within(Near(other, point))):
                return False
    return True
