"""A chain of steps, each checked as it is added."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import isfinite
from numbers import Real
from typing import Any, Self

import sympy as sp

from ..errors import InputError
from . import page
from .checker import Check, Hints, Outcome, StepError, follows
from .evidence import Argument, Status
from .formulas import Formula, exact, formula
from .givens import Given, arguments_in, as_givens, condition, range_of
from .page import SIGNS
from .premises import inherited
from .reading import Part
from .time_limit import SECONDS


@dataclass(frozen=True)
class Step:
    line: Formula
    sign: str
    reason: str
    strength: Status
    missing: tuple[Given, ...] = ()  # conditions that kept it from being proved
    unwitnessed: str = ""  # why it could not be tried with numbers
    tacit: tuple[Given, ...] = ()  # conditions without which neither line has a value
    hints: Mapping[str, Any] = field(default_factory=dict)  # the keywords that it was given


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
        self._identity: Given | None = start if isinstance(start, Given) else None
        if self._identity and (self._identity.shown or self._identity.relation.rel_op != "=="):
            raise InputError("of all givens, only an equation can start a derivation")
        self.start: Formula = (
            Formula(start.relation, start.tex, start.parts) if self._identity else formula(start)
        )
        several = isinstance(given, Iterable) and not isinstance(given, str | sp.Basic)
        listed = list(given) if several else [given]
        self._uses: tuple[Argument, ...] = tuple(arguments_in(listed))
        stated = as_givens(listed)
        self._inherited: tuple[Given, ...] = inherited(self._uses, stated)
        self._givens: list[Given] = list(dict.fromkeys([*stated, *self._inherited]))
        for premise in self.premises if self._identity else ():
            if premise is not self._identity and (moving := premise.symbols & set(start.variables)):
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
        if len({sign[0] for sign in [*self._signs(), relation]} - {"="}) > 1:
            raise InputError("a chain cannot mix <, > and ≈: nothing would follow from it")
        said = _said(change, parts, antiderivative, both_sides)
        primitive = said["antiderivative"].value if "antiderivative" in said else None
        if "parts" in said:
            primitive = said["parts"][0].value * said["parts"][1].value
        substitution = next(((old, new.value) for old, new in said.get("change", {}).items()), None)
        line = formula(expression)
        outcome = self._decide(
            line, relation, reason, Hints(substitution, primitive, symbolic), both_sides
        )
        return self._add(
            line, relation, reason, outcome, said if symbolic else said | {"symbolic": False}
        )

    def approximately(self, expression: Any, reason: str, *, dropped: Any) -> Self:
        """Add a line after ≈. The last line must equal this one plus the dropped term, exactly."""
        if {sign[0] for sign in self._signs()} & {"<", ">"}:
            raise InputError("a chain cannot mix <, > and ≈: nothing would follow from it")
        line, term = formula(expression), formula(dropped)
        if not all(isinstance(each.value, sp.Expr) for each in (line, term)):
            raise InputError("an approximation and its dropped term must be expressions")
        parts = (*line.parts, *term.parts, Part(line.value))
        outcome = self._decide(
            Formula(line.value + term.value, "", parts), "=", reason, Hints(), None
        )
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
        assumed = [given for given in self.givens if not given.shown]
        if isinstance(self.start.value, sp.Eq):
            assumed.append(
                self._identity or Given(self.start.value, self.start.tex, parts=self.start.parts)
            )
        return tuple(assumed)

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
        return next((sign for sign in ("≈", "<", ">", "<=", ">=") if sign in self._signs()), "=")

    def ends(self) -> str:
        """In TeX, the start and the last line with the sign between them."""
        sign = r"\;\Rightarrow\;" if isinstance(self.result, sp.Eq) else SIGNS[self.overall_sign()]
        return f"{self.start.tex} {sign} {self._last().tex}"

    def is_trivial(self) -> bool:
        """Whether every line merely repeats the start."""
        return all(step.line.tex == self.start.tex for step in self.steps)

    def _last(self) -> Formula:
        return self.steps[-1].line if self.steps else self.start

    def _signs(self) -> list[str]:
        return [step.sign for step in self.steps]

    def _add(
        self, line: Formula, sign: str, reason: str, found: Outcome, hints: dict[str, Any]
    ) -> Self:
        self.steps.append(
            Step(
                line,
                sign,
                reason,
                found.strength,
                found.missing,
                found.unwitnessed,
                found.tacit,
                hints,
            )
        )
        self.shown = False
        return self

    def _check(self, hints: Hints) -> Check:
        identity = self._identity
        inside = (
            range_of(identity.variables[0], identity.between)
            if identity and identity.variables
            else []
        )
        givens, limit = [*self.givens, *inside], self._time_limit
        return Check(givens, self.ranges, self.stand_ins, limit, hints, self._inherited)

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
        if self._identity and self._identity.variables:
            # Each step is shown only for the signs that the variables were declared with.
            any_sign = self._identity.any_sign and not self.steps
            known.append(replace(self._identity, relation=last.value, any_sign=any_sign))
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
        if any(symbol in given.symbols for given in self.givens if not given.shown):
            return False
        if self._identity and symbol in self._identity.variables:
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
        assumed = [str(given) for given in self.givens if not given.shown]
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
    others = [x for x in image.atoms(sp.Subs, sp.Integral, sp.Limit, sp.Sum) if x.has(side.func)]
    if (
        others
        or any(call != side for call in image.atoms(side.func))
        or not isinstance(image, sp.Expr)
    ):
        return None, {
            s
            for s in symbols
            if any(call != side and not call.has(s) for call in image.atoms(side.func))
        }
    moved = {s for x in image.atoms(sp.Derivative) if x.has(side) for s in x.variables}
    mark = sp.Dummy()
    parts = [Part(x.xreplace({side: mark})) for x in image.atoms(sp.Pow) if not x.has(side)]
    left, right = (Formula(image.xreplace({side: x}), "", tuple(parts)) for x in equation.args)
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
