"""How a rule establishes its hypotheses, from what the author supplies and by the prover."""

import inspect
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NoReturn, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from ...errors import InputError
from ..checker import StepError, converges, follows, same, smooth
from ..derivation import Derivation
from ..evidence import Argument
from ..formulas import Formula, formula
from ..givens import Given, as_givens
from ..premises import inherited
from ..prover import fading
from ..substitution import substitute, written_out
from ..time_limit import within
from ..typeset import latex
from .statements import Range, domain, fixed, is_finite, names, read, relation
from .use import Theorem, standing_premises, without_choices

Where = Range | Given
Shape = TypeVar("Shape")
# From "a ? b" and "b ? c" to "a ? c": for each first sign and wanted sign, the second.
_BRIDGES = {
    **{("==", sign): sign for sign in ("==", "!=", "<", "<=", ">", ">=")},
    **{("<", "<"): "<=", ("<", "<="): "<=", ("<=", "<="): "<=", ("<=", "<"): "<"},
    **{(">", ">"): ">=", (">", ">="): ">=", (">=", ">="): ">=", (">=", ">"): ">"},
}
_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}
_SECONDS_TO_GUESS = 3
_proved = lru_cache(maxsize=256)(follows)


@dataclass(frozen=True)
class _Supplied:
    """Facts that hold wherever their conditions do: those premises that name a variable."""

    facts: Sequence[Given]
    conditions: Sequence[Given]
    argument: Argument | None


class Hypotheses:
    """One rule at work. `variables` are those that its hypotheses range over.

    A premise about one of them holds for one value only. So it is never inherited, and a result
    that has it is used only across a range that implies it.
    """

    def __init__(
        self, name: str, given: Any, *variables: Any, supposing: Sequence[Given] = ()
    ) -> None:
        for variable in variables:
            domain(variable)
        if len(set(variables)) < len(variables):
            raise InputError(f"{name} needs a different symbol for each of its variables")
        self.name, self.variables = name, set(variables)
        self.reasons: list[str] = []
        self.routine: list[str] = []
        self.premises: list[Given] = []
        self.arguments: list[Argument] = []
        self._known = list(supposing)
        self._supplied: list[_Supplied] = []
        self._scopes: dict[tuple[Where, ...], tuple[list[Given], list[_Supplied]]] = {}
        self._written: dict[Any, Formula] = {}
        # Premises first: a result's own premise need not be inherited if they show it.
        for item in sorted(_each(given), key=lambda item: isinstance(item, Argument)):
            self._take(item)

    def _take(self, item: Argument | Given) -> None:
        argument = item if isinstance(item, Argument) else None
        facts = item.facts() if isinstance(item, Argument) else (item,)
        premises = list(facts)
        if argument is not None:
            # Where a function is given as zero, a result that took it as positive needs more.
            assumed = (
                inherited([argument], self._known) if fading(self._known) else argument.premises
            )
            premises = [
                premise
                for premise in without_choices(assumed, names(*facts), [argument])
                if not _follows(premise, self._known, cheaply=True)
            ]
            if argument not in self.arguments:
                self.arguments.append(argument)
        conditions = [premise for premise in premises if names(premise) & self.variables]
        standing = [premise for premise in premises if premise not in conditions]
        self.premises += standing
        self._known += standing
        # As plain statements, which the prover takes for these symbols alone.
        facts = tuple(replace(fact, shown=None) for fact in facts)
        if not conditions:
            self._known = list(dict.fromkeys([*self._known, *facts]))
        self._supplied.append(_Supplied(facts, conditions, argument))

    def _scope(self, where: tuple[Where, ...]) -> tuple[list[Given], list[_Supplied]]:
        """What is known there, and what was supplied but does not hold there."""
        if where not in self._scopes:
            known, unusable = list(self._known), []
            for each in where:
                known += each.around(each.variable) if isinstance(each, Range) else [each]
            for supplied in self._supplied:
                chosen = set(supplied.conditions) & set(getattr(supplied.argument, "choices", ()))
                if chosen or not all(_follows(each, known) for each in supplied.conditions):
                    unusable.append(supplied)
                elif supplied.conditions:
                    known += supplied.facts
            for span in (each for each in where if isinstance(each, Range)):
                known += [case for fact in known for case in _across(fact, span, known)]
            self._scopes[where] = list(dict.fromkeys(known)), unusable
        return self._scopes[where]

    def read(self, written: Any) -> Any:
        """A function's value. Its text is kept, for divisions that SymPy cancels."""
        self._written[value := read(written)] = formula(written)
        return value

    def known(self, *where: Where) -> list[Given]:
        return self._scope(where)[0]

    def refuse(self, needed: str, *where: Where) -> NoReturn:
        message = f"{self.name[0].upper()}{self.name[1:]} needs {needed}{_in_text(where)}"
        message += ", and that was not shown. Derive it, or assume it, in given=[...]"
        if elsewhere := [c for each in self._scope(where)[1] for c in each.conditions]:
            listed = ", ".join(dict.fromkeys(str(condition.relation) for condition in elsewhere))
            message += f". What holds only if {listed} cannot be used there"
        raise StepError(message)

    def which(self, left: Any, signs: Sequence[str], right: Any, *where: Where) -> str:
        """One of these signs that holds throughout, or "". What was supplied is tried first."""
        left, right, known = sp.sympify(left), sp.sympify(right), self.known(*where)
        if left.is_infinite or right.is_infinite:
            ends = [end if end.is_infinite else 0 for end in (left, right) if _is_real(end)]
            return next((s for s in signs if len(ends) == 2 and sp.Rel(*ends, s)), "")
        stated = [fact for fact in known if not fact.variables]
        sides = [(each, fact) for fact in stated for each in (fact.relation, _turned(fact))]

        def bridged(sign: str, matches: Any) -> bool:
            """By a result about this very quantity, and one more step from there."""
            return any(
                (bridge := _BRIDGES.get((each.rel_op, sign)))
                and not each.lhs.is_Number
                and matches(each.lhs)
                and _follows(relation(each.rhs, bridge, right), [g for g in known if g != fact])
                for each, fact in sides
            )

        routes = (
            lambda sign: bridged(sign, lambda side: side == left),
            lambda sign: _follows(relation(left, sign, right), known),
            lambda sign: bridged(sign, lambda side: side != left and _akin(side, left, known)),
        )
        return next((sign for route in routes for sign in signs if route(sign)), "")

    def holds(self, left: Any, sign: str, right: Any, *where: Where) -> bool:
        return bool(self.which(left, [sign], right, *where))

    def need(self, left: Any, sign: str, right: Any, *where: Where, routine: bool = False) -> None:
        """Establish a hypothesis, or refuse. Routine ones stay out of the sentence."""
        if not self.holds(left, sign, right, *where):
            self.refuse(f"{left} {sign} {right}", *where)
        self.note(left, sign, right, *where, routine=routine)

    def note(self, left: Any, sign: str, right: Any, *where: Where, routine: bool = False) -> None:
        if left != right:
            words = f"${relation(left, sign, right).tex}${_in_tex(where)}"
            (self.routine if routine else self.reasons).append(words)

    def sign(self, value: Any, *where: Where, weak: bool = False, routine: bool = False) -> str:
        """The sign, ">" or "<", that a value keeps throughout. If `weak`, ">=" or "<=" will do."""
        sign = self.which(value, [">", "<", ">=", "<="] if weak else "><", 0, *where)
        if not sign:
            self.refuse(f"{value} to keep one sign", *where)
        self.note(value, sign, 0, *where, routine=routine)
        return sign

    def equal(self, left: Any, right: Any, *where: Where) -> bool:
        return _alike(left, right, self.known(*where))

    def range(self, variable: Any, between: Any = None) -> Range:
        """A range that is not empty, and all of which the symbol's assumptions allow."""
        widest = domain(variable)
        if between is not None and (isinstance(between, str) or len(between) != 2):
            raise InputError(f"give a range as (low, high), not {between!r}")
        span = Range(variable, *(widest if between is None else map(read, between)))
        fixed(self.variables, *span.ends)
        _check_freedom(variable)
        if not self.holds(span.low, "<", span.high):
            self.refuse(f"{span.low} < {span.high}")
        if not self.contains(Range(variable, *widest), span):
            raise InputError(f"{variable} is declared with a sign, and its range may pass 0")
        return span

    def integers(self, variable: Any, first: Any, last: Any) -> Range:
        """The integers from the first to the last, all of which the symbol must allow."""
        _check_freedom(variable, integer=True)
        fixed(self.variables, first, last)
        if not (variable.is_integer and first.is_integer):
            raise InputError(f"{variable} and {first} must be declared as integers")
        least = 1 if variable.is_positive else domain(variable)[0]
        if variable.is_nonpositive or not self.holds(least, "<=", first):
            raise InputError(f"{variable} is declared with a sign, and its range may pass 0")
        return Range(variable, first, last, closed=True)

    def over(self, limits: Any) -> Range:
        """The range of an integral, given as (variable, low, high)."""
        return self.range(limits[0], limits[1:])

    def approach(self, variable: Any, to: Any, between: Any) -> tuple[Range, Any]:
        """A range, and the end of it at which a limit is taken."""
        span, end = self.range(variable, between), read(to)
        if end not in span.ends:
            raise InputError(f"give between=(low, high) with {end} as one end, to fix the side")
        return span, end

    def contains(self, outer: Range, inner: Range) -> bool:
        return self.holds(outer.low, "<=", inner.low) and self.holds(inner.high, "<=", outer.high)

    def fresh(self, point: Any, span: Range, *parts: Any) -> list[Given]:
        """What is known of a point of this range, whose name must be new."""
        domain(point)
        supplied = [each for s in self._supplied for each in (*s.facts, *s.conditions)]
        if point in self.variables | names(*span.ends, *parts, *supplied, *self.premises):
            raise InputError(f"{point} is in use: the point that exists needs a symbol of its own")
        self.range(point, span.ends)
        return span.around(point)

    def is_smooth(
        self, function: Any, span: Range, *where: Where, order: int = 0, closed: bool = False
    ) -> bool:
        x, written = span.variable, self._written.get(function, function)
        known = [fact for fact in self.known(*where) if x not in names(fact)]
        if smooth(written, x, *span.ends, known, order=order, closed=closed):
            return True
        # A result may be what shows that a divisor is never zero.
        unusable = self._scope((*where, span))[1]
        shown = [fact for each in self._supplied if each not in unusable for fact in each.facts]
        signs = [
            span.throughout(fact)
            for fact in shown
            if x in names(fact) and not fact.variables and fact.relation.rel_op != "=="
        ]
        return bool(signs) and smooth(written, x, *span.ends, known + signs, order, closed)

    def smooth(
        self, function: Any, span: Range, *where: Where, order: int = 0, closed: bool = False
    ) -> None:
        """Continuous, or `order` times differentiable, on the range; if `closed`, with its ends."""
        quality = ["continuous", "differentiable", "twice differentiable"][order]
        quality += ", ends included," if closed else ""
        if not self.is_smooth(function, span, *where, order=order, closed=closed):
            self.refuse(f"{function} to be {quality.rstrip(',')}", span, *where)
        if not function.is_number:
            self.routine.append(f"${latex(function)}$ is {quality}{_in_tex((span, *where))}")

    def converges(self, integrand: Any, span: Range, *where: Where) -> None:
        known = self.known(*where)
        stated = relation(span.integral(sp.Abs(integrand)), "<", sp.oo).relation
        assumed = any(fact.relation == stated and not fact.variables for fact in known)
        if not (assumed or converges(integrand, span.variable, *span.ends, known)):
            self.refuse(str(stated), *where)
        self.routine.append(f"${latex(span.integral(integrand))}$ converges")

    def find_limit(self, function: Any, span: Range, end: Any, *where: Where) -> Any:
        """The limit at one end of a range, or None if none is shown."""
        if span.variable not in names(function):
            return function
        known, limit = self.known(*where), span.limit(function, end)
        for fact in known:
            stated = fact.relation
            if isinstance(stated, sp.Eq) and not fact.variables:
                for left, right in (stated.args, stated.args[::-1]):
                    if span.variable not in names(right) and _same_limit(left, limit, known):
                        return right
        return next((g for g in _guesses(limit) if _follows(relation(limit, "==", g), known)), None)

    def limit(self, function: Any, span: Range, end: Any, *where: Where) -> Any:
        value = self.find_limit(function, span, end, *where)
        if value is None:
            self.refuse(f"the value of {span.limit(function, end)}", *where)
        constant = span.variable not in names(function)
        self.note(span.limit(function, end), "==", value, *where, routine=constant)
        return value

    def shapes(self, kind: type[Shape], *where: Where) -> Iterator[Shape]:
        """The supplied statements of this kind, other than equations, that hold there."""
        for argument in self.arguments:
            if isinstance(argument, Theorem) and isinstance(argument.shape, kind):
                known = self.known(*where)
                if all(_follows(premise, known) for premise in standing_premises(argument)):
                    yield argument.shape

    def is_about(self, shape: Any, function: Any, variable: Any, *where: Where) -> bool:
        """Whether a statement speaks of this function, under any name for its variable."""
        own = shape.range.variable
        if own != variable and variable in names(shape.function):
            return False
        return self.equal(substitute(shape.function, {own: variable}), function, *where)

    def conclude(
        self, rule: Any, *shows: Given, words: str = "", tex: str = "", about: Any = (), **more: Any
    ) -> Theorem:
        """The theorem's use. `about` is all that a conclusion in words speaks of."""
        choices = more.get("choices", ())
        assumed = without_choices(self.premises, names(*shows, *choices, *about), self.arguments)
        if any(names(p) & self.variables for p in assumed if p not in self.premises):
            assumed = self.premises
        Derivation(0, given=assumed)  # raises if nothing satisfies the premises
        return Theorem(
            name=self.name,
            words=words,
            tex=tex or r", \quad ".join(fact.tex for fact in shows or choices[:1]),
            reasons=self.reasons,
            routine=self.routine,
            textbook=" ".join((inspect.getdoc(rule) or "").split("\n\n")[0].split()),
            shows=shows,
            assumed=assumed,
            earlier=self.arguments,
            **more,
        )


def _each(given: Any) -> list[Argument | Given]:
    """The arguments and the premises in a list of givens."""
    if isinstance(given, list | tuple):
        return [each for item in given for each in _each(item)]
    if isinstance(given, Argument):
        return [given]
    return [each.shown or each for each in as_givens(given)]


def _follows(statement: Given, known: Sequence[Given], *, cheaply: bool = False) -> bool:
    """Ask the prover: first with only the facts about the same functions, as that is quicker."""
    stated = statement.relation
    if any(
        replace(fact, tex="", parts=()) == replace(statement, tex="", parts=()) for fact in known
    ):
        return True
    if stated.lhs == stated.rhs and not statement.variables:
        return stated.rel_op in ("==", "<=", ">=")
    if all(side.is_Symbol or side.is_Number for side in stated.args):
        with suppress(TypeError):  # unless the symbols' signs decide it
            return bool(sp.Rel(*stated.args, stated.rel_op))
    functions = _functions(statement)
    near = tuple(fact for fact in known if _functions(fact) <= functions)
    if _proved(statement, near):
        return True
    others = names(*(fact for fact in known if fact not in near))
    return not cheaply and bool(others & names(statement)) and _proved(statement, tuple(known))


def _functions(statement: Given) -> set[Any]:
    return {name for name in names(statement) if not isinstance(name, sp.Symbol)}


def _across(fact: Given, span: Range, known: Sequence[Given]) -> Iterator[Given]:
    """A statement for all values of a variable, as one about the variable of a range within it."""
    x, (own, *others) = span.variable, fact.variables or [None]
    if own is None or (own != x and (others or x in names(fact))):
        return
    if own.is_integer and not x.is_integer:
        return
    for ends in filter(None, (domain(own), fact.between)):
        if not all(_follows(bound, known, cheaply=True) for bound in Range(own, *ends).around(x)):
            return
    left, right = (substitute(side, {own: x}) for side in fact.relation.args)
    if not others:
        yield relation(left, fact.relation.rel_op, right)
    else:
        yield replace(fact, variables=tuple(others), between=None)


def _turned(fact: Given) -> Any:
    stated = fact.relation
    return sp.Rel(
        stated.rhs, stated.lhs, _MIRRORED.get(stated.rel_op, stated.rel_op), evaluate=False
    )


def _is_real(value: Any) -> bool:
    return bool(value in (sp.oo, -sp.oo) or is_finite(value))


def _akin(side: Any, wanted: Any, known: Sequence[Given]) -> bool:
    """The same as `_alike`, but spares the prover pairs that plainly differ."""
    return names(side) == names(wanted) and _alike(side, wanted, known)


def _alike(left: Any, right: Any, known: Sequence[Given]) -> bool:
    return bool(left == right or same(left, right, known))


def _same_limit(stated: Any, wanted: Any, known: Sequence[Given]) -> bool:
    if not isinstance(stated, sp.Limit):
        return False
    (body, own, point, side), (function, x, end, wanted_side) = stated.args, wanted.args
    if own != x and x in names(body):
        return False
    if point.is_infinite and point == -end:
        return _alike(substitute(body, {own: -x}), function, known)
    there = point == end and str(wanted_side) in str(side)
    return there and _alike(substitute(body, {own: x}), function, known)


def _guesses(limit: Any) -> Iterator[Any]:
    """Values that the limit may have. None is believed until the prover has shown it."""
    function, x, end, side = limit.args
    if function.has(sp.Derivative):
        function = written_out(function).replace(
            lambda node: isinstance(node, sp.Derivative),
            lambda node: node.expr.diff(*node.variable_count),
        )
    if x not in names(function):
        yield function
    elif not end.is_infinite:
        value = substitute(function, {x: end})
        if not value.has(sp.nan, sp.zoo):
            yield value
    plain = written_out(function)
    if not plain.has(sp.Integral, sp.Sum, AppliedUndef):
        try:
            value = within(_SECONDS_TO_GUESS, lambda: sp.limit(plain, x, end, str(side)))
        except (NotImplementedError, TypeError, ValueError):
            return
        if value is not None and not value.has(sp.Limit, sp.nan, sp.zoo, sp.AccumBounds):
            yield value


def _check_freedom(symbol: Any, **kind: bool) -> None:
    """Raise if more is declared of a variable than its sign: it could not fill a range."""
    signs = ("positive", "negative", "nonnegative", "nonpositive")
    sign = next((sign for sign in signs if getattr(symbol, f"is_{sign}")), "real")
    allowed = sp.Symbol("x", **{sign: True}, **kind).assumptions0
    if symbol.assumptions0.items() - allowed.items():
        raise InputError(f"{symbol} must vary freely: declare no more of it than its sign")


def _in_tex(where: Sequence[Where]) -> str:
    return " for " + " and ".join(f"${each.tex}$" for each in where) if where else ""


def _in_text(where: Sequence[Where]) -> str:
    parts = [
        f"{w.variable} is between {w.low} and {w.high}" if isinstance(w, Range) else str(w.relation)
        for w in where
    ]
    return " wherever " + " and ".join(parts) if parts else ""
