"""What a line needs in order to have a value: which needs are unmet, and how to say so."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from ..givens import Given, condition
from . import moves, smoothness
from .algebra import normal
from .assuming import grant
from .context import Attempt, Context
from .language import ALLOWED, NONZERO, Near, Need, Range, Scope, Signs, Where, raised, symbols_of
from .learning import Contradiction
from .nodes import Expr, Int, Lim, Unknown, exposed, free, holds, varies

_RELATIONS = {allowed: sign for sign, allowed in ALLOWED.items() if sign != "="}


def unmet(needs: Sequence[Need], known: Context) -> list[Need]:
    """The needs that the givens do not meet, with that of convergence as signs if it can be."""
    found = []
    for need in needs:
        here = known.at_need(need)
        value = here.worked(need.value)
        if need.allowed is None:
            for node in exposed(value, need.value.func):
                found += _to_converge(node, need.scopes, here)
        elif not (here.shows(value, need.allowed) or _once_integrated(value, need.allowed, here)):
            eliminated = free(need.value) & known.facts.symbols.keys()
            found.append(need if eliminated else replace(need, value=value))
    return list(dict.fromkeys(map(_narrowed, found)))


def _to_converge(node: Expr, scopes: tuple[Scope, ...], known: Context) -> list[Need]:
    if known.grants(node) or smoothness.converges(node, known):
        return []
    hopeful = replace(known, attempt=Attempt(lenient=True))
    converges = smoothness.converges(node, hopeful)
    signs = [x for x in hopeful.attempt.missing if isinstance(x, Need)]
    return signs if converges and signs else [Need(node, None, scopes)]


def _once_integrated(value: Expr, allowed: Signs, known: Context) -> bool:
    """Whether the sign shows when the plain integrals are done, as that of -l' is by l(0) = 1."""
    if not any(any(call.orders) for call in value.atoms(Unknown)) and not known.facts.rules:
        return False
    done = moves.everywhere(moves.evident, value, known)
    return done != value and not holds(done, Lim) and known.shows(known.reduced(done), allowed)


def is_restated(need: Need, others: Sequence[Need], known: Context) -> bool:
    """Whether one of the others is the same need in another form, and is met."""
    if need.scopes or need.allowed is None:
        return False
    return any(
        known.shows(known.worked(other.value), need.allowed)
        and known.vanishes(other.value - need.value)
        for other in others
        if other.allowed and other.allowed <= need.allowed and not other.scopes
    )


def is_fit_to_assume(need: Need, known: Context) -> bool:
    """Whether it could hold. A pole that lies inside a range is no condition, but a fault."""
    if need.allowed is None:
        here = known.at_need(need)
        return holds(need.value, Unknown) and not smoothness.diverges(need.value, here)
    ranges = [scope for scope in need.scopes if isinstance(scope, Range)]
    return all(varies(need.value, Unknown, span.variable) for span in ranges)


def follows_from(need: Need, others: Sequence[Need], known: Context) -> bool:
    """Whether it is one of the others, or is met once they are."""
    if _shape(need) in map(_shape, others):
        return True
    if need.allowed is None:
        return False
    try:
        return granting(others, known).at_need(need).shows(need.value, need.allowed)
    except Contradiction:
        return False


def _shape(need: Need) -> Any:
    """The same for two needs that differ only in the names of their variables."""
    value = need.value
    for scope in reversed(need.scopes):
        if not isinstance(scope, Range):
            return need
        value = Int(sp.Function("throughout")(value), scope.variable, scope.low, scope.high)
    return normal(value), need.allowed


def granting(needs: Sequence[Need], known: Context) -> Context:
    """With these needs taken as met. Raises Contradiction if they cannot be."""

    def granted() -> Context:
        more = Context(known.facts.copied())
        for need in needs:
            grant(more, need)
        return more

    return known.facts.kept(("granting", tuple(needs)), granted) if needs else known


def moved(need: Need, rule: dict[Expr, Expr]) -> Need:
    """The need with other values for some symbols, in its scopes too."""

    def there(scope: Scope) -> Scope:
        parts = {name: x for name, x in vars(scope).items() if isinstance(x, sp.Expr)}
        return replace(scope, **{name: x.xreplace(rule) for name, x in parts.items()})

    return Need(need.value.xreplace(rule), need.allowed, tuple(map(there, need.scopes)))


def _narrowed(need: Need) -> Need:
    """The need at the point of each neighbourhood, and with no range that it does not use."""
    found = Need(need.value, need.allowed)
    for scope in reversed(need.scopes):
        if isinstance(scope, Near):
            found = moved(found, {scope.variable: scope.point})
        elif isinstance(scope, Where) or scope.variable in free(found.value) | symbols_of(
            found.scopes
        ):
            found = replace(found, scopes=(scope, *found.scopes))
    return found


def spelt(need: Need | tuple[Expr, Expr], spelling: dict[Expr, Expr]) -> Given:
    """A need, or two things that must be equal, as a given that the reader could add."""
    if not isinstance(need, Need):
        return condition(sp.Eq(*[raised(side, spelling) for side in need], evaluate=False))
    need = _narrowed(need)
    spans = [scope for scope in need.scopes if isinstance(scope, Range)]
    # A bound variable must not be taken for a free symbol of the same name.
    whole = sp.Tuple(need.value, *[x for span in spans for x in vars(span).values()])
    spelling = spelling | {x: x for x in whole.atoms(sp.Dummy) if raised(x, {}) in free(whole)}
    if need.allowed is None:
        return condition(sp.Lt(raised(need.value, spelling), sp.oo, evaluate=False))
    relation = _relation(need.value, need.allowed, spelling)
    if not spans:
        return condition(relation)
    beyond = 1 if spans[0].variable.is_integer else 0  # a given's range is open
    ends = raised(spans[0].low - beyond, spelling), raised(spans[0].high + beyond, spelling)
    return condition(relation, tuple(raised(span.variable, spelling) for span in spans), ends)


def _relation(value: Expr, allowed: Signs, spelling: dict[Expr, Expr]) -> Any:
    """With no minus signs, and a number on the right."""
    while value.is_Pow and allowed == NONZERO and value.exp.is_positive:
        value = value.base
    parts = sp.Add.make_args(value)
    less, more = sp.sift(parts, lambda x: x.could_extract_minus_sign(), binary=True)
    left, right = (raised(side, spelling) for side in (sp.Add(*more), -sp.Add(*less)))
    relation = sp.Rel(left, right, _RELATIONS[allowed], evaluate=False)
    return relation.reversed if left.is_number and not right.is_number else relation
