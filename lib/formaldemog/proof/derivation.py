"""A chain of steps, each checked as it is added."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from math import isfinite
from numbers import Real
from typing import Any, Self

import sympy as sp

from ..errors import InputError
from . import page
from .checker import Check, Hints, Outcome, StepError
from .consequences import follows
from .evidence import Argument, Status
from .formulas import Formula, exact, formula
from .givens import Given, arguments_in, as_givens, condition, range_of
from .premises import inherited
from .reading import Part
from .time_limit import SECONDS
from .typeset import SIGNS


@dataclass(frozen=True, kw_only=True)
class Step(Outcome):
    """A line that was accepted, with its sign, its reason and how it stands."""

    line: Formula
    sign: str
    reason: str
    hints: Mapping[str, Any]  # the keywords that it was given


class Derivation(Argument):
    """A start, and steps from it. A line is a SymPy expression, or the same written as text.

    `given` lists equations, inequalities and earlier results that the steps may use; a result
    brings its premises along. An equation that is an identity starts as `for_all(t, ...)`.
    `ranges` and `stand_ins` say where the witness looks, and with which concrete functions.
    `time_limit` is the processor time for each step, in seconds. `number` is the book's.
    """

    def __init__(
        self,
        start: Any,
        *,
        given: Iterable[Any] = (),
        ranges: Mapping[Any, tuple[float, float]] | None = None,
        stand_ins: Mapping[Any, Any] | None = None,
        time_limit: float = SECONDS,
        number: str = "",
    ) -> None:
        if not isinstance(time_limit, Real) or not 0 < float(time_limit) < float("inf"):
            raise InputError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
        self.ranges: dict[Any, tuple[float, float]] = _ranges(ranges or {})
        self.stand_ins: dict[Any, Any] = _stand_ins(stand_ins or {})
        self.number: str = number
        self._time_limit: float = float(time_limit)
        self.steps: list[Step] = []
        self._opening: Given | None = None  # the equation that it starts from
        if isinstance(start, Given):
            if start.shown or start.relation.rel_op != "==":
                raise InputError("of all givens, only an equation can start a derivation")
            self._opening, start = start, Formula(start.relation, start.tex, start.parts)
        self.start: Formula = formula(start)
        if not self._opening and isinstance(self.start.value, sp.Eq):
            self._opening = Given(self.start.value, self.start.tex, parts=self.start.parts)
        several = isinstance(given, Iterable) and not isinstance(given, str | sp.Basic)
        listed = list(given) if several else [given]
        self._uses: tuple[Argument, ...] = tuple(arguments_in(listed))
        stated = as_givens(listed)
        self._inherited: tuple[Given, ...] = inherited(self._uses, stated)
        self._givens: list[Given] = list(dict.fromkeys([*stated, *self._inherited]))
        for premise in self._assumed():
            if self.identity and (moving := premise.symbols & set(self.identity.variables)):
                raise InputError(f"the start holds for all {moving.pop()}, so {premise} must too")
        self._check(Hints()).require_satisfiable()

    def step(
        self,
        expression: Any,
        reason: str,
        *,
        relation: str = "=",
        change: Mapping[Any, Any] | None = None,
        parts: tuple[Any, Any] | None = None,
        antiderivative: Any = None,
        both_sides: Callable[[Any], Any] | None = None,
        symbolic: bool = True,
    ) -> Self:
        """Add a line, or raise StepError and leave the derivation as it was.

        `relation` is that of the last line to this one: =, <, <=, > or >=. `change={old: formula}`
        names a change of variable, `parts=(u, v)` an integration by parts, and `antiderivative` a
        primitive. Between equations, `both_sides` is what was done to them. `symbolic=False` skips
        the slow part of the search for a proof.
        """
        if relation not in ("=", "<", "<=", ">", ">="):
            raise InputError(f"relation must be =, <, <=, > or >=, not {relation!r}")
        self._require_one_direction(relation)
        said = _said(change, parts, antiderivative, both_sides)
        if not symbolic:
            said["symbolic"] = False
        line = formula(expression)
        outcome = self._decide(line, relation, reason, _hints(said), both_sides)
        return self._add(line, relation, reason, outcome, said)

    def approximately(self, expression: Any, reason: str, *, dropped: Any) -> Self:
        """Add a line after ≈. The last line must equal this one plus the dropped term, exactly."""
        self._require_one_direction("≈")
        line, term = formula(expression), formula(dropped)
        if not all(isinstance(each.value, sp.Expr) for each in (line, term)):
            raise InputError("an approximation and its dropped term must be expressions")
        parts = (*line.parts, *term.parts, Part(line.value))
        whole = Formula(line.value + term.value, parts=parts)
        outcome = self._decide(whole, "=", reason, Hints(), None)
        return self._add(line, "≈", f"{reason}; dropped: ${term.tex}$", outcome, {"dropped": term})

    @property
    def approximate(self) -> bool:
        return "≈" in self._signs()

    @property
    def result(self) -> Any:
        """The last line."""
        return self._last().value

    @property
    def givens(self) -> list[Given]:
        """Those stated, those inherited, and those without which its lines have no value."""
        return list(
            dict.fromkeys(self._givens + [each for step in self.steps for each in step.tacit])
        )

    @property
    def premises(self) -> tuple[Given, ...]:
        return (*self._assumed(), self._opening) if self._opening else tuple(self._assumed())

    @property
    def identity(self) -> Given | None:
        """The start, if it is an equation that holds for all values."""
        return self._opening if self._opening and self._opening.variables else None

    @property
    def uses(self) -> tuple[Argument, ...]:
        return self._uses

    @property
    def strength(self) -> Status:
        if not self.steps:
            raise InputError("a derivation with no step has established nothing")
        return min([step.strength for step in self.steps] + [each.strength for each in self.uses])

    def claim(self) -> Formula:
        if self.approximate:
            raise InputError("an approximation cannot serve as a given")
        if not self.steps:
            raise InputError("a derivation with no step has established nothing")
        if isinstance(self.result, sp.Eq):
            return self._last()
        sign = "==" if self.overall_sign() == "=" else self.overall_sign()
        return Formula(sp.Rel(self.start.value, self.result, sign, evaluate=False), self.ends())

    def conclusion(self) -> str:
        return page.conclusion(self)

    def overall_sign(self) -> str:
        """How the start stands to the last line."""
        return next((sign for sign in ("≈", "<", ">", "<=", ">=") if sign in self._signs()), "=")

    def ends(self) -> str:
        """In TeX, the start and the last line with the sign between them."""
        sign = r"\;\Rightarrow\;" if isinstance(self.result, sp.Eq) else SIGNS[self.overall_sign()]
        return f"{self.start.tex} {sign} {self._last().tex}"

    def is_trivial(self) -> bool:
        """Whether every line merely repeats the start."""
        return all(step.line.tex == self.start.tex for step in self.steps)

    def _assumed(self) -> list[Given]:
        return [given for given in self.givens if not given.shown]

    def _require_one_direction(self, sign: str) -> None:
        if len({each[0] for each in [*self._signs(), sign]} - {"="}) > 1:
            raise InputError("a chain cannot mix <, > and ≈: nothing would follow from it")

    def _last(self) -> Formula:
        return self.steps[-1].line if self.steps else self.start

    def _signs(self) -> list[str]:
        return [step.sign for step in self.steps]

    def _add(
        self, line: Formula, sign: str, reason: str, found: Outcome, hints: dict[str, Any]
    ) -> Self:
        self.steps.append(Step(line=line, sign=sign, reason=reason, hints=hints, **vars(found)))
        self.shown = False
        return self

    def _check(self, hints: Hints) -> Check:
        givens = self.givens
        if self.identity:
            givens += range_of(self.identity.variables[0], self.identity.between)
        return Check(givens, self.ranges, self.stand_ins, self._time_limit, hints, self._inherited)

    def _decide(
        self, after: Formula, sign: str, reason: str, hints: Hints, both_sides: Any
    ) -> Outcome:
        if not isinstance(reason, str) or not reason.strip():
            raise InputError("every step needs its reason, in words")
        lines = self.result, after.value
        equations = all(isinstance(line, sp.Eq) for line in lines) and sign == "="
        if not (equations or all(isinstance(line, sp.Expr) or line.is_Matrix for line in lines)):
            raise InputError(
                "the lines must all be expressions, or all equations; "
                "for an inequality, give relation='<' or the like"
            )
        if both_sides and not equations:
            raise InputError("both_sides is for a step from one equation to another")
        try:
            if equations:
                return self._follows(after, hints, both_sides)
            return self._check(hints).relation(self._last(), sign, after)
        except StepError as error:
            message = f"Step {len(self.steps) + 1} ({reason}) {error}"
            raise StepError(message, error.counterexample, tex=error.tex) from None

    def _follows(self, after: Formula, hints: Hints, both_sides: Any) -> Outcome:
        """One equation from another. It may be differentiated only if it is an identity."""
        last = self._last()
        known = [Given(last.value, last.tex, parts=last.parts)]
        if self.identity:
            # Each step is shown only for the signs that the variables were declared with.
            any_sign = self.identity.any_sign and not self.steps
            known.append(replace(self.identity, relation=last.value, any_sign=any_sign))
        sides, moved = _operated(last.value, both_sides) if both_sides else (None, set())
        unsure = [s for s in sp.ordered(moved) if not self._holds_throughout(known[0], s)]
        try:
            outcome = self._check(hints).equation(known, after, None if unsure else sides)
        except StepError as error:
            if not unsure:
                raise
            advice = f"The equation is not known to hold for all {unsure[0]}"
            advice += ": if it does, start from for_all"
            raise StepError(f"{error}. {advice}", error.counterexample, tex=error.tex) from None
        if unsure and outcome.strength < Status.PROVED:
            return replace(outcome, missing=(condition(last.value, tuple(unsure)),))
        return outcome

    def _holds_throughout(self, equation: Given, symbol: Any) -> bool:
        if any(symbol in given.symbols for given in self._assumed()):
            return False
        if self.identity and symbol in self.identity.variables:
            return True
        return follows(equation, self.givens)

    def markdown(self) -> str:
        return page.derivation(self)

    def _repr_latex_(self) -> str:
        return page.derivation_latex(self)

    def __repr__(self) -> str:
        lines = [str(self.start.value)]
        for step in self.steps:
            needs = f", needs {' and '.join(map(str, step.missing))}" if step.missing else ""
            lines.append(
                f"  {step.sign} {step.line.value}   [{step.reason}; {step.strength!s}{needs}]"
            )
        assumed = [str(given) for given in self._assumed()]
        return "\n".join([*lines, f"  given {'; '.join(assumed)}"] if assumed else lines)


def _said(change: Any, parts: Any, antiderivative: Any, both_sides: Any) -> dict[str, Any]:
    """The hints of a step, read."""
    said: dict[str, Any] = {}
    if change is not None:
        if not isinstance(change, Mapping) or len(change) != 1:
            raise InputError("change one variable at a time, as in change={a: 'log(u)/b'}")
        said["change"] = {formula(old).value: formula(new) for old, new in change.items()}
        if not all(old.is_Symbol for old in said["change"]):
            raise InputError("change names the old variable, as in change={a: 'log(u)/b'}")
    if parts is not None:
        if not isinstance(parts, tuple | list) or len(parts) != 2:
            raise InputError("parts is the pair (u, v) of the integral of u dv")
        said["parts"] = tuple(map(formula, parts))
    if antiderivative is not None:
        said["antiderivative"] = formula(antiderivative)
    lines = [*said.get("change", {}).values(), *said.get("parts", ()), said.get("antiderivative")]
    if not all(isinstance(line.value, sp.Expr) for line in lines if line):
        raise InputError("a change of variable, a part or a primitive must be an expression")
    if both_sides is not None:
        if not callable(both_sides):
            raise InputError("both_sides is a function, such as sp.log or lambda side: side/x")
        said["both_sides"] = both_sides
    return said


def _hints(said: Mapping[str, Any]) -> Hints:
    change = primitive = None
    for old, new in said.get("change", {}).items():
        change = old, new.value
    if "parts" in said:
        u, v = said["parts"]
        primitive = u.value * v.value
    elif "antiderivative" in said:
        primitive = said["antiderivative"].value
    return Hints(change, primitive, said.get("symbolic", True))


def _operated(equation: Any, both_sides: Any) -> tuple[tuple[Formula, Formula] | None, set[Any]]:
    """Both sides after the operation, and the symbols in which it needs an identity.

    The operation is learnt from what it does to an unknown function, so that it cannot treat the
    two sides differently. One that substitutes or integrates is no help, and gives None.
    """
    symbols = [s for s in sp.ordered(equation.free_symbols) if not hasattr(s, "body")]
    side = sp.Function("side")(*symbols, sp.Dummy())
    try:
        image = exact(both_sides(side))
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"both_sides cannot be applied to a side: {error}") from None
    elsewhere = image.atoms(side.func) - {side}
    binders = image.atoms(sp.Subs, sp.Integral, sp.Limit, sp.Sum)
    if elsewhere or any(x.has(side.func) for x in binders) or not isinstance(image, sp.Expr):
        return None, {s for s in symbols if not all(call.has(s) for call in elsewhere)}
    moved = {s for x in image.atoms(sp.Derivative) if x.has(side) for s in x.variables}
    parts = tuple(Part(power) for power in image.atoms(sp.Pow) if not power.has(side))
    left, right = (Formula(image.xreplace({side: x}), parts=parts) for x in equation.args)
    return (left, right), moved


def _ranges(ranges: Mapping[Any, Any]) -> dict[Any, tuple[float, float]]:
    found = {}
    for symbol, ends in dict(ranges).items():
        try:
            low, high = map(float, ends)
        except (TypeError, ValueError):
            low = high = float("nan")
        if not isinstance(symbol, sp.Symbol) or not (isfinite(high - low) and low <= high):
            raise InputError(
                f"a range is a symbol and two finite numbers in order, not {symbol}: {ends}"
            )
        found[symbol] = (low, high)
    return found


def _stand_ins(stand_ins: Mapping[Any, Any]) -> dict[Any, Any]:
    for function, shape in dict(stand_ins).items():
        if not isinstance(function, sp.FunctionClass) or not isinstance(shape, sp.Lambda):
            raise InputError(f"a stand-in is a function and a sp.Lambda, not {function}: {shape}")
    return dict(stand_ins)
