"""How a rule establishes its hypotheses, from what the author supplies and by the prover."""

import inspect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn, TypeVar

import sympy as sp

from ...errors import InputError
from ..checker import StepError, converges, smooth
from ..derivation import Derivation
from ..evidence import Argument
from ..formulas import Formula, formula
from ..givens import Given, as_givens
from ..premises import inherited
from ..prover import fading
from ..substitution import substitute
from ..typeset import latex
from .questions import (
    across,
    alike,
    bearing_on,
    is_integral_equation,
    is_slope_of_integral,
    limit_of,
    shown,
    which,
)
from .statements import Range, domain, fixed, names, read, relation
from .use import Theorem, foundations, standing_premises, without_choices

Where = Range | Given
Shape = TypeVar("Shape")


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
            # What is said of a point that exists is kept, with no long search for its proof.
            chosen = [c for each in foundations([argument]) for c in getattr(each, "choices", ())]
            premises = [
                premise
                for premise in without_choices(assumed, names(*facts), [argument])
                if names(premise) & self.variables
                or premise in chosen
                or not shown(premise, self._known, cheaply=True)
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
                if chosen or not all(shown(c, known, cheaply=True) for c in supplied.conditions):
                    unusable.append(supplied)
                elif supplied.conditions:
                    known += supplied.facts
            for span in (each for each in where if isinstance(each, Range)):
                known += [case for fact in known for case in across(fact, span, known)]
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
        return which(sp.sympify(left), signs, sp.sympify(right), self.known(*where))

    def holds(self, left: Any, sign: str, right: Any, *where: Where) -> bool:
        return bool(self.which(left, [sign], right, *where))

    def need(self, left: Any, sign: str, right: Any, *where: Where, routine: bool = False) -> None:
        """Establish a hypothesis, or refuse. Routine ones stay out of the sentence."""
        if not self.holds(left, sign, right, *where):
            self.refuse(f"{left} {sign} {right}", *where)
        self.note(left, sign, right, *where, routine=routine)

    def note(self, left: Any, sign: str, right: Any, *where: Where, routine: bool = False) -> None:
        numbers = all(sp.sympify(side).is_number for side in (left, right))
        if left != right and not (numbers and routine):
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
        return alike(left, right, self.known(*where))

    def range(self, variable: Any, between: Any = None) -> Range:
        """A range that is not empty, and all of which the symbol's assumptions allow."""
        widest = domain(variable)
        if between is not None and (not isinstance(between, tuple | list) or len(between) != 2):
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
        known = [fact for fact in bearing_on(self.known(*where), function) if x not in names(fact)]
        # Such facts about integrals seldom help here, and the prover takes long to solve them.
        light = [f for f in known if not (is_integral_equation(f) or is_slope_of_integral(f))]
        for facts in [light] if light == known else [light, known]:
            if smooth(written, x, *span.ends, facts, order=order, closed=closed):
                return True
        # A result may be what shows that a divisor is never zero.
        unusable = self._scope((*where, span))[1]
        facts = [fact for each in self._supplied if each not in unusable for fact in each.facts]
        signs = [
            span.throughout(fact)
            for fact in facts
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
        known = bearing_on(self.known(*where), integrand)
        stated = relation(span.integral(sp.Abs(integrand)), "<", sp.oo).relation
        assumed = any(fact.relation == stated and not fact.variables for fact in known)
        if not (assumed or converges(integrand, span.variable, *span.ends, known)):
            self.refuse(str(stated), *where)
        self.routine.append(f"${latex(span.integral(integrand))}$ converges")

    def find_limit(self, function: Any, span: Range, end: Any, *where: Where) -> Any:
        """The limit at one end of a range, or None if none is shown."""
        if span.variable not in names(function):
            return function
        return limit_of(span.limit(function, end), self.known(*where))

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
                if all(shown(p, known, cheaply=True) for p in standing_premises(argument)):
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


def variable_of(over: Any) -> Any:
    """The variable in the range of an integral."""
    if not isinstance(over, tuple | list) or len(over) != 3:
        raise InputError(f"give the range of the integral as (variable, low, high), not {over!r}")
    return over[0]


def _each(given: Any) -> list[Argument | Given]:
    """The arguments and the premises in a list of givens."""
    if isinstance(given, list | tuple):
        return [each for item in given for each in _each(item)]
    if isinstance(given, Argument):
        return [given]
    return [each.shown or each for each in as_givens(given)]


def _check_freedom(symbol: Any, **kind: bool) -> None:
    """Raise if more is declared of a variable than its sign: it could not fill a range."""
    signs = ("positive", "negative", "nonnegative", "nonpositive")
    sign = next((sign for sign in signs if getattr(symbol, f"is_{sign}")), "real")
    allowed = sp.Symbol("x", **{sign: True}, **kind).assumptions0
    if symbol.assumptions0.items() - allowed.items():
        raise InputError(f"{symbol} must vary freely: declare no more of it than its sign")


def _in_tex(where: Sequence[Where]) -> str:
    parts = [f"${each.tex}$".replace(r"$\text{all } ", "all $") for each in where]
    return " for " + " and ".join(parts) if parts else ""


def _in_text(where: Sequence[Where]) -> str:
    parts = [
        f"{w.variable} is between {w.low} and {w.high}" if isinstance(w, Range) else str(w.relation)
        for w in where
    ]
    return " wherever " + " and ".join(parts) if parts else ""
