"""Rewritings that depend on what is known: givens put in, kinks resolved, logarithms split."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from . import limits, smoothness
from .algebra import expanded, factored, in_full, linear, peeled, plain
from .language import (
    CORNERS,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    TWO_FACTS,
    UTMOST,
    ZERO,
    Near,
    Range,
    Where,
    kinked,
    towards,
)
from .nodes import (
    Binder,
    Der,
    Expr,
    Impulse,
    Int,
    Jump,
    Kink,
    Lim,
    Prod,
    Total,
    Unknown,
    derivative,
    exposed,
    free,
    holds,
    may_jump,
    rebuilt,
    twin,
    undefined,
)

if TYPE_CHECKING:
    from .context import Context
    from .facts import Law

Walk = Callable[[Expr, "Context"], Expr]
_WORKED = (Der, Lim, Jump, Impulse, Total, Prod, *CORNERS)
_TIDIED = (sp.log, sp.erfc, sp.tanh, sp.cosh, sp.sinh, sp.expint, sp.tan, Prod)


def parts_by(walk: Walk, value: Expr, known: "Context") -> Expr:
    """The value with each argument rewritten, in the scope that the argument stands in."""
    if isinstance(value, Binder):
        body, variable, *rest = value.args
        first, second = (walk(part, known) for part in rest)
        taken = {getattr(scope, "variable", None) for scope in known.scopes}
        if variable in taken | free(first) | free(second):
            variable = twin(variable)
            body = value.at(variable)
        if isinstance(value, Der):
            inside = known.within(Near(variable, first))
        elif isinstance(value, Lim):
            inside = known.within(towards(variable, first, second))
        else:
            inside = known.within(Range(variable, first, second))
        return value.func(walk(body, inside), variable, first, second)
    if isinstance(value, Jump):
        edge = walk(value.args[0], known)
        # The branches of a kink must still meet, so each is rewritten as it stands up to the edge.
        closed = isinstance(value, Kink)
        signs = (NONPOSITIVE, ZERO, NONNEGATIVE) if closed else (NEGATIVE, ZERO, POSITIVE)
        sides = [known.within(Where(edge, allowed)) for allowed in signs]
        return value.func(edge, *map(walk, value.args[1:], sides))
    return rebuilt(value, [walk(argument, known) for argument in value.args])


def worked(value: Expr, known: "Context") -> Expr:
    """With the givens' functions put in, and derivatives, kinks and limits worked out."""
    if not (holds(value, *_WORKED) or (known.facts.rules and holds(value, Unknown))):
        return value
    return known.remembered(("worked", value, known.scopes), lambda: _worked(value, known))


def _worked(value: Expr, known: "Context") -> Expr:
    if isinstance(value, Jump):
        edge = worked(value.args[0], known)
        if (branch := _branch(value, edge, known)) is not None:
            return worked(branch, known)
    if isinstance(value, Int):
        value = parts_by(worked, value, known.strictly())  # first what needs no condition
        return _in_pieces(parts_by(worked, value, known), known)
    value = parts_by(worked, value, known)
    if isinstance(value, CORNERS):
        return worked(kinked(value.func, value.args), known)
    if isinstance(value, Unknown):
        return _by_rule(value, known)
    if isinstance(value, Der):
        return _derivative(value, known)
    if isinstance(value, Lim):
        return limits.value_of(value, known)
    if isinstance(value, Total | Prod) and (short := in_full(value)) is not None:
        return worked(short, known)
    if isinstance(value, Prod):
        body, index, first, last = value.args
        shorter = peeled(Prod(body, index, first, plain(last)))
        if shorter is not None and known.shows(last - first, NONNEGATIVE, TWO_FACTS):
            return worked(shorter, known)
    return value


def _branch(node: Expr, edge: Expr, known: "Context") -> Expr | None:
    for effort in range(UTMOST):
        possible = known.signs(edge, effort)
        if isinstance(node, Kink) and len(possible) > 1:
            possible -= {0}
        if len(branches := {node.args[1:][sign + 1] for sign in possible}) == 1:
            return branches.pop()
    return None


def _by_rule(node: Expr, known: "Context") -> Expr:
    """The function as the first given that speaks of it there has it."""
    for rule in known.facts.rules:
        point = rule.match(rule.subject, node)
        if point is None or (general := _differentiated(rule, node.orders)) is None:
            continue
        value = general.xreplace(point)
        if undefined(value):
            continue
        if rule.covers(point, known):
            return worked(value, known)
        # At an end of its range, by continuity.
        if (
            node.source not in known.facts.pieced
            and rule.covers(point, known, closed=True)
            and _defined_at(general, point, known.strictly())
            and not holds(value, Jump)
            and not any(may_jump(rule.value, variable) for variable in rule.variables)
            and not (node.orders != rule.subject.orders and smoothness.at_a_joint(node, known))
        ):
            return worked(value, known)
    return node


def _defined_at(value: Expr, point: dict[Expr, Expr], known: "Context") -> bool:
    """Asked before the point goes in, since SymPy would take 0/w for 0 and forget the divisor."""
    for variable, place in point.items():
        own = twin(variable)
        value, known = value.xreplace({variable: own}), known.within(Range(own, place, place))
    return smoothness.defined(value, known)


def _differentiated(rule: "Law", orders: tuple[int, ...]) -> Expr | None:
    """What a rule says of a higher derivative, if it holds throughout in those directions."""
    value, places = rule.value, rule.subject.args
    for place, wanted, given in zip(places, orders, rule.subject.orders, strict=True):
        if wanted == given:
            continue
        alone = sum(place in free(other) for other in places) == 1
        if wanted < given or place not in rule.variables or place.is_integer or not alone:
            return None
        own = twin(place)
        value = Der(value.xreplace({place: own}), own, place, sp.Integer(wanted - given))
    return value


def _derivative(node: Expr, known: "Context") -> Expr:
    body, variable, point, order = node.args
    near = known.within(Near(variable, point))
    for done in range(order):
        if not smoothness.smooth(body, variable, near):
            return Der(body, variable, point, order - done)
        body = worked(derivative(body, variable), near)
    found = body.xreplace({variable: point})
    if undefined(found):
        return node
    # Under an integral, what is smooth nearby may still diverge at the point itself.
    if not point.is_Symbol and not all(smoothness.converges(x, known) for x in exposed(found, Int)):
        return node
    return worked(found, known)


def breaks(body: Expr, variable: Expr, known: "Context") -> Iterator[Expr]:
    """The values of the variable at which the body changes its formula, where they are plain."""
    edges = [node.args[0] for node in body.atoms(Jump)]
    for node in body.atoms(Unknown):
        edges += [node.args[0] - end for end in known.facts.breaks(node.source)]
    for edge in sp.ordered(set(edges)):
        if free(edge) <= free(body) | known.facts.mentioned:
            for factor in sp.Mul.make_args(factored(edge)):
                if (root := _root(factor.as_base_exp()[0], variable, known)) is not None:
                    yield root[0]


def _root(edge: Expr, variable: Expr, known: "Context") -> tuple[Expr, Expr] | None:
    """Where a straight line crosses zero, and its slope."""
    line = linear(edge, variable) if variable in free(edge) else None
    if not line or not known.shows(line[0], NONZERO, ONE_FACT):
        return None
    return expanded(-line[1] / line[0]), line[0]


def _in_pieces(node: Expr, known: "Context") -> Expr:
    """An integral cut at the kinks that lie inside its range, with each impulse taken out."""
    body, variable, low, high = node.args
    if body == 0:
        return body
    if holds(body, Impulse):
        return _sifted(node, known)
    for root in breaks(body, variable, known):
        if expanded(root - low) == 0 or expanded(root - high) == 0:
            continue
        if any(known.between(x, root, y, NONNEGATIVE) for x, y in ((low, high), (high, low))):
            pieces = [Int(body, variable, *ends) for ends in pairwise((low, root, high))]
            return worked(sp.Add(*pieces), known)
    return node


def _sifted(node: Expr, known: "Context") -> Expr:
    """An impulse strictly inside the range picks out the value of a continuous factor."""
    body, variable, low, high = node.args
    impulse = next(iter(exposed(body, Impulse)), None)
    if impulse is None:
        return node
    line = linear(body, impulse)
    if (
        not line
        or holds(line[0], Impulse)
        or not (found := _root(impulse.args[0], variable, known))
    ):
        return node
    (weight, rest), (root, slope) = line, found
    others = _in_pieces(node.over(rest), known)
    if known.between(low, root, high):
        if smoothness.smooth(weight, variable, known.within(Near(variable, root)), order=0):
            return worked(weight.xreplace({variable: root}) / sp.Abs(slope), known) + others
    elif known.between(low, high, root) or known.between(root, low, high):
        return others
    return node


def tidy(value: Expr, known: "Context") -> Expr:
    """Logarithms and roots split into their factors, and other powers as exponentials."""
    if not _untidy(value):
        return value
    known = known.strictly()
    if not any(s.is_Dummy for s in free(value)):  # then no range bears on it
        known = type(known)(known.facts, tuple(s for s in known.scopes if isinstance(s, Where)))
    return known.remembered(("tidy", value, known.scopes), lambda: _tidy(value, known))


@lru_cache(maxsize=8192)
def _untidy(value: Expr) -> bool:
    if value.is_Pow:
        return not value.exp.is_Integer or _untidy(value.base)
    return isinstance(value, _TIDIED) or any(map(_untidy, value.args))


def _tidy(value: Expr, known: "Context") -> Expr:
    value = parts_by(tidy, value, known)
    if isinstance(value, sp.log):
        return _logarithm(value.args[0], known)
    if value.is_Pow and not value.exp.is_Integer:
        base, power = value.args
        if not power.is_Rational:
            positive = known.shows(base, POSITIVE, TWO_FACTS)
            return sp.exp(power * _logarithm(base, known)) if positive else value
        signed, rest = _signed_factors(base, known)
        roots = [
            sp.exp(n * power * x.exp) if x.func is sp.exp else x ** (n * power) for x, n in signed
        ]
        return worked(sp.Mul(*roots) * rest**power, known)
    if isinstance(value, Prod):
        body, *span = value.args
        if known.within(Range(*span)).shows(body, POSITIVE, TWO_FACTS):
            return sp.exp(tidy(Total(sp.log(body), *span), known))
    if isinstance(value, sp.erfc):
        return 1 - sp.erf(value.args[0])
    if isinstance(value, sp.sinh | sp.cosh | sp.tanh):
        return value.rewrite(sp.exp, deep=False)
    if isinstance(value, sp.tan):
        return sp.sin(value.args[0]) / sp.cos(value.args[0])
    if isinstance(value, sp.expint) and value.args[0] == 1:
        return -sp.Ei(-value.args[1])
    return value


def _signed_factors(value: Expr, known: "Context") -> tuple[list[tuple[Expr, Expr]], Expr]:
    """The value as powers of positive factors, and a rest."""
    signed, rest = [], sp.S.One
    for factor in sp.Mul.make_args(factored(value)):
        base, power = (factor, sp.S.One) if factor.func is sp.exp else factor.as_base_exp()
        if known.shows(base, POSITIVE, TWO_FACTS):
            signed.append((base, power))
        elif power.is_Integer and known.shows(base, NEGATIVE, TWO_FACTS):
            signed.append((-base, power))
            rest *= (-1) ** power
        else:
            rest *= factor
    return signed, rest


def _logarithm(value: Expr, known: "Context") -> Expr:
    signed, rest = _signed_factors(value, known)
    total = sp.log(rest)
    if undefined(total):
        return sp.log(value)
    for base, power in signed:
        if base.is_Rational and max(base.p, base.q) < 1e12:
            total += power * sum(n * sp.log(p) for p, n in sp.factorrat(base).items())
        else:
            total += power * (base.exp if base.func is sp.exp else sp.log(base))
    return total
