"""Reusing a result: the premises that come with it, and taking it for all values or at one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InputError
from . import page
from .consequences import conditions, follows, is_real
from .evidence import Argument, Status, block
from .formulas import Formula, comparisons, formula
from .givens import Given, as_givens, condition, quantifier, range_of
from .prover import fading
from .substitution import substitute, written_out

# The strongest first.
_DECLARED = {"zero": "==", "positive": ">", "negative": "<"}
_DECLARED |= {"nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_KINDS = ("integer", "even", "odd", "prime", "composite", "rational", "irrational", "noninteger")


def inherited(arguments: Iterable[Argument], given: Iterable[Any] = ()) -> tuple[Given, ...]:
    """The premises of these arguments that neither the givens nor an earlier argument show."""
    known = [each for each in as_givens(list(given)) if not each.shown]
    found: list[Given] = []
    for argument in arguments:
        for premise in (*argument.premises, *_positive_values(argument, known)):
            if not any(_alike(premise, each) for each in known) and not follows(premise, known):
                found.append(premise)
                known.append(premise)
        known += argument.facts()
    return tuple(found)


def _alike(one: Given, other: Given) -> bool:
    return replace(one, tex="", shown=None) == replace(other, tex="", shown=None)


def _positive_values(argument: Argument, known: Sequence[Given]) -> list[Given]:
    """A result that took a function as positive says nothing of where it is now given as zero."""
    functions = fading(known) - fading(argument.premises)
    if not functions:
        return []
    stated = [each for each in (*argument.premises, *argument.facts()) if not each.variables]
    sides = [written_out(side) for each in stated for side in each.relation.args]
    calls = {call for side in sides for call in side.atoms(AppliedUndef) if call.func in functions}
    free = set().union(*[side.free_symbols for side in sides])
    places = [call for call in sp.ordered(calls) if call.free_symbols <= free]
    return [condition(sp.Gt(call, 0, evaluate=False)) for call in places]


@dataclass(eq=False, repr=False)
class _Restated(Argument):
    """An earlier result, for all values of a symbol or at one."""

    source: Argument
    stated: list[Given]
    assumed: list[Given]

    @property
    def strength(self) -> Status:
        return self.source.strength

    @property
    def number(self) -> str:
        return str(getattr(self.source, "number", ""))

    @property
    def premises(self) -> tuple[Given, ...]:
        return tuple(self.assumed)

    @property
    def uses(self) -> tuple[Argument, ...]:
        return (self.source,)

    def facts(self) -> tuple[Given, ...]:
        return tuple(replace(given, shown=self) for given in self.stated)

    def claim(self) -> Formula:
        if not self.stated:
            raise InputError("this result states no relation")
        return Formula(self.stated[0].relation, self.stated[0].tex)

    def conclusion(self) -> str:
        return block("conclusion", page.givens(self), page.line(self.claim().tex, argument=self))

    def markdown(self) -> str:
        return self.conclusion()

    def __repr__(self) -> str:
        return f"<{'; '.join(map(str, self.stated))}: {self.status}>"


def for_all(variables: Any, relation: Any, between: tuple[Any, Any] | None = None) -> Any:
    """A given, or an earlier result, that holds for all values or across an open range.

    An equation that is given holds at every argument. An inequality, or a result, holds for the
    values that the variables' own signs allow.
    """
    symbols = tuple(variables) if isinstance(variables, Iterable) else (variables,)
    plain = all(isinstance(s, sp.Symbol) and not hasattr(s, "body") for s in symbols)
    if not symbols or not plain or len(set(symbols)) < len(symbols):
        raise InputError(f"for_all takes one symbol or several different ones, not {variables!r}")
    if between is not None and (not isinstance(between, tuple | list) or len(between) != 2):
        raise InputError(f"between must be the two ends of a range, not {between!r}")
    low, high = map(formula, between or (-sp.oo, sp.oo))
    ends = (low.value, high.value) if between else None
    in_ends = low.value.free_symbols | high.value.free_symbols
    if symbols[0] in in_ends:
        raise InputError(f"the range of {symbols[0]} cannot depend on it: use another symbol")
    words = quantifier(symbols, (low.tex, high.tex) if between else None)

    def throughout(given: Given) -> Given:
        if given.between and ends:
            raise InputError(f"{given} has a range already")
        own = tuple(dict.fromkeys(symbols + given.variables if ends else given.variables + symbols))
        return replace(given, tex=given.tex + words, variables=own, between=ends or given.between)

    if isinstance(relation, Given) and relation.shown:
        relation = relation.shown
    if isinstance(relation, Argument):
        for fact in relation.facts():
            if caught := in_ends & set(fact.variables) - set(symbols):
                raise InputError(
                    f"the result is for all {caught.pop()}, so that cannot end a range"
                )
        assumed = _beyond_the_range(relation, symbols, ends)
        premises = [throughout(p) if p.symbols & set(symbols) else p for p in assumed]
        return _Restated(relation, [throughout(fact) for fact in relation.facts()], premises)
    links = comparisons(relation)
    if isinstance(relation, str):
        links = [formula(link, free=symbols) for link in links]
    found = [replace(throughout(g), any_sign=g.relation.rel_op == "==") for g in as_givens(links)]
    return found[0] if len(found) == 1 else found


def _beyond_the_range(
    argument: Argument, symbols: tuple[Any, ...], ends: tuple[Any, Any] | None
) -> list[Given]:
    """The premises that the range does not show. One about a function must then hold throughout."""
    others = [p for p in argument.premises if not p.symbols & set(symbols)]
    known = [*others, *range_of(symbols[0], ends)]
    left = [p for p in argument.premises if p not in others and not follows(p, known)]
    for premise in left:
        if not any(written_out(side).has(AppliedUndef) for side in premise.relation.args):
            raise InputError(
                f"the result rests on {premise}, so it does not hold for all "
                f"{', '.join(map(str, symbols))}: give its range, with between="
            )
    return others + left


def _declared_sign(symbol: Any) -> str | None:
    """How a symbol was declared to stand to zero."""
    return next((sign for word, sign in _DECLARED.items() if getattr(symbol, f"is_{word}")), None)


def instance(argument: Argument, values: Mapping[Any, Any]) -> Argument:
    """The result with other values for its symbols, which must then have their signs."""
    if not isinstance(values, Mapping):
        raise InputError(f"give the values as {{symbol: value}}, not {values!r}")
    if odd := [value for value in values.values() if not is_real(formula(value))]:
        raise InputError(f"a result cannot take the value {odd[0]}: it is not plainly real")
    points = {symbol: formula(value).value for symbol, value in values.items()}
    needed = [need for value in values.values() for need in conditions(formula(value))]
    for symbol, point in points.items():
        if not isinstance(symbol, sp.Symbol) or hasattr(symbol, "body"):
            raise InputError(f"a result can be taken at values of plain symbols, not of {symbol}")
        # What was shown for an even number, say, may rest on its being even.
        kinds = [kind for kind in _KINDS if getattr(symbol, f"is_{kind}")]
        if point.is_infinite or not all(getattr(point, f"is_{kind}") for kind in kinds):
            raise InputError(f"{symbol} cannot take the value {point}")
        if sign := _declared_sign(symbol):
            needed.append(condition(sp.Rel(point, 0, sign, evaluate=False)))

    def there(given: Given) -> Given:
        rule = {symbol: point for symbol, point in points.items() if symbol in given.symbols}
        if not rule:
            return given
        taken = set().union(*[point.free_symbols for point in rule.values()])
        rule |= {v: sp.Dummy(v.name, **v.assumptions0) for v in given.variables if v in taken}
        sides = [substitute(side, rule) for side in given.relation.args]
        ends = given.between and tuple(substitute(end, rule) for end in given.between)
        variables = tuple(rule.get(variable, variable) for variable in given.variables)
        moved = condition(sp.Rel(*sides, given.relation.rel_op, evaluate=False), variables, ends)
        return replace(moved, any_sign=given.any_sign)

    premises = [*map(there, argument.premises), *needed]
    for premise in premises:
        stated = premise.relation
        if all(side.is_Number for side in stated.args) and not stated.func(*stated.args):
            raise InputError(f"at these values the result would need {premise}")
    facts = [there(replace(fact, shown=None)) for fact in argument.facts()]
    return _Restated(argument, facts, [premise for premise in premises if not follows(premise)])
