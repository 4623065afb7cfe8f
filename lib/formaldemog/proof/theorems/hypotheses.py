"""How a rule establishes its hypotheses, from what the author supplies and by the prover."""

import inspect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn, TypeVar

import sympy as sp

from ...errors import InputError
from ..checker import StepError
from ..consequences import converges, smooth
from ..derivation import Derivation
from ..evidence import Argument
from ..formulas import Formula, formula
from ..givens import Given, as_givens
from ..premises import inherited
from ..prover import fading
from ..substitution import substitute
from .notation import latex
from .questions import across, alike, is_evident, limit_of, shown, which
from .relevance import bearing_on, selections
from .statements import (
    Range,
    domain,
    fixed,
    is_finite,
    names,
    parts_of,
    read,
    relation,
    varies_freely,
)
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
            known = [fact for fact in known if not is_evident(fact)]
            spans = [each for each in where if isinstance(each, Range)]
            cases = list(known)
            for span in spans:
                cases += [case for fact in cases for case in across(fact, span, cases)]
            # One that is only half-way, with a variable of another range left, adds nothing.
            ranging = {span.variable for span in spans}
            known += [case for case in cases if ranging.isdisjoint(case.variables)]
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
        """Put a hypothesis that was established in the sentence, unless it goes without saying."""
        numbers = all(sp.sympify(side).is_Number for side in (left, right))
        if left != right and not numbers:
            words = f"${relation(left, sign, right).tex}${_in_tex(where)}"
            (self.routine if routine else self.reasons).append(words)

    def sign(self, value: Any, *where: Where, weak: bool = False, routine: bool = False) -> str:
        """The sign, ">" or "<", that a value keeps throughout. If `weak`, ">=" or "<=" will do."""
        sign = self.which(value, (">", "<"), 0, *where)
        if weak and not sign:
            sign = self.which(value, (">=", "<="), 0, *where)
        if not sign:
            self.refuse(f"{value} to keep one sign", *where)
        self.note(value, sign, 0, *where, routine=routine)
        return sign

    def equal(self, left: Any, right: Any, *where: Where) -> bool:
        return alike(left, right, self.known(*where))

    def range(self, variable: Any, between: Any = None) -> Range:
        """A range that is not empty, and all of which the symbol's assumptions allow."""
        widest = Range(variable, *domain(variable))
        span = widest if between is None else Range(variable, *self._ends(between))
        _require_freedom(variable)
        if not self.holds(span.low, "<", span.high):
            self.refuse(f"{span.low} < {span.high}")
        if not self.contains(widest, span):
            raise InputError(f"{variable} is declared with a sign, and its range may pass 0")
        return span

    def integers(self, variable: Any, between: Any) -> Range:
        """The integers from the first to the last, all of which the symbol must allow."""
        first, last = self._ends(between)
        _require_freedom(variable, integer=True)
        if not (variable.is_integer and first.is_integer and (last.is_integer or last == sp.oo)):
            raise InputError(f"{variable} and the ends of its range must be declared as integers")
        if not self.holds(first, "<=", last):
            self.refuse(f"{first} <= {last}")
        least = 1 if variable.is_positive else domain(variable)[0]
        if variable.is_nonpositive or not self.holds(least, "<=", first):
            raise InputError(f"{variable} is declared with a sign, and its range may pass 0")
        return Range(variable, first, last, closed=True)

    def _ends(self, between: Any) -> list[Any]:
        ends = [read(end) for end in parts_of(between, "low", "high")]
        fixed(self.variables, *ends)
        return ends

    def over(self, limits: Any) -> Range:
        """The range of an integral, given as (variable, low, high)."""
        return self.range(limits[0], limits[1:])

    def bounded(self, limits: Any) -> Range:
        """The same, for a rule that fails on a range without end."""
        if not (span := self.over(limits)).is_finite:
            raise InputError(f"{self.name} needs a bounded range")
        return span

    def approach(self, variable: Any, to: Any, between: Any) -> tuple[Range, Any]:
        """A range, and the end of it at which a limit is taken."""
        span, end = self.range(variable, between), read(to)
        if end not in span.ends:
            raise InputError(f"give between=(low, high) with {end} as one end, to fix the side")
        return span, end

    def contains(self, outer: Range, inner: Range) -> bool:
        return self.holds(outer.low, "<=", inner.low) and self.holds(inner.high, "<=", outer.high)

    def inside(self, point: Any, span: Range, *where: Where, closed: bool = False) -> None:
        """Establish that a value lies in a range, or with `closed` at one of its ends."""
        if not is_finite(point):
            raise InputError(f"{point} is not a point of the range of {span.variable}")
        for bound in replace(span, closed=closed).around(point):
            stated = bound.relation
            self.need(stated.lhs, stated.rel_op, stated.rhs, *where, routine=True)

    def fresh(self, point: Any, span: Range, *parts: Any) -> list[Given]:
        """What is known of a point of this range, whose name must be new."""
        domain(point)
        supplied = [each for s in self._supplied for each in (*s.facts, *s.conditions)]
        if point in self.variables | names(*span.ends, *parts, *supplied, *self.premises):
            raise InputError(f"{point} is in use: the point that exists needs a symbol of its own")
        self.range(point, span.ends)
        return span.around(point)

    def _is_smooth(
        self, function: Any, span: Range, where: tuple[Where, ...], order: int, closed: bool
    ) -> bool:
        x, written = span.variable, self._written.get(function, function)
        known = [fact for fact in self.known(*where) if x not in names(fact)]
        tiers = selections(known, function, *span.ends, bare=True)
        if isinstance(written, Formula) and written.parts:
            tiers.append(bearing_on(known, function))  # a cancelled divisor has names of its own
        if any(smooth(written, x, *span.ends, facts, order, closed) for facts in tiers):
            return True
        # A result may be what shows that a divisor is never zero.
        unusable = self._scope((*where, span))[1]
        facts = [fact for each in self._supplied if each not in unusable for fact in each.facts]
        signs = [
            span.throughout(fact)
            for fact in facts
            if x in names(fact) and not fact.variables and fact.relation.rel_op != "=="
        ]
        known = [*bearing_on(known, function), *signs]
        return bool(signs) and smooth(written, x, *span.ends, known, order, closed)

    def smooth(
        self, function: Any, span: Range, *where: Where, order: int = 0, closed: bool = False
    ) -> None:
        """Continuous, or `order` times differentiable, on the range; if `closed`, with its ends."""
        quality = ["continuous", "differentiable", "twice differentiable"][order]
        if closed:
            quality += ", ends included,"
        if not self._is_smooth(function, span, where, order, closed):
            self.refuse(f"{function} to be {quality}", span, *where)
        if not function.is_number and function != span.variable:
            self.routine.append(f"${latex(function)}$ is {quality}{_in_tex((span, *where))}")

    def converges(self, integrand: Any, span: Range, *where: Where) -> None:
        known = self.known(*where)
        stated = relation(span.integral(sp.Abs(integrand)), "<", sp.oo).relation
        assumed = any(fact.relation == stated and not fact.variables for fact in known)
        tiers = selections(known, span.integral(integrand))
        if not (assumed or any(converges(integrand, span.variable, *span.ends, f) for f in tiers)):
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
        if span.variable in names(function):
            self.note(span.limit(function, end), "==", value, *where)
        return value

    def finite_limit(self, function: Any, span: Range, end: Any) -> Any:
        if not is_finite(value := self.limit(function, span, end)):
            self.refuse(f"{function} to have a finite limit at {end}")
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
        # Raises if nothing satisfies the premises. A point that exists adds nothing to satisfy.
        Derivation(0, given=without_choices(assumed, (), self.arguments))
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
    return parts_of(over, "variable", "low", "high")[0]


def _each(given: Any) -> list[Argument | Given]:
    """The arguments and the premises in a list of givens."""
    if isinstance(given, list | tuple):
        return [each for item in given for each in _each(item)]
    if isinstance(given, Argument):
        return [given]
    return [each.shown or each for each in as_givens(given)]


def _require_freedom(symbol: Any, **kind: bool) -> None:
    if not varies_freely(symbol, **kind):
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
