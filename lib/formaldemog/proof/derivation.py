"""A chain of steps, each checked as it is added."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import sympy as sp

from ..errors import InputError
from . import page
from .checker import Check, Hints, StepError
from .evidence import Argument, Status
from .formulas import Formula, exact, formula
from .givens import Given, as_given
from .nodes import lower
from .numeric import Domain
from .page import SIGNS
from .time_limit import SECONDS


@dataclass(frozen=True)
class Step:
    line: Formula
    sign: str
    reason: str
    strength: Status
    missing: tuple[Formula, ...] = ()  # conditions that kept it from being proved
    unwitnessed: str = ""  # why it could not be tried with numbers


class Derivation(Argument):
    """A start, and steps from it. A line is a SymPy expression, or the same written as text.

    `given` lists equations, inequalities and earlier derivations that the steps may use. `ranges`
    and `stand_ins` say where to look, and with which concrete functions, when a step can only be
    checked numerically. `time_limit` is the processor time for each step, in seconds.
    """

    def __init__(
        self,
        start: Any,
        *,
        given: Iterable[Any] = (),
        ranges: Mapping[Any, tuple[float, float]] | None = None,
        stand_ins: Mapping[Any, Any] | None = None,
        time_limit: float = SECONDS,
    ) -> None:
        self.start = formula(start)
        self.steps: list[Step] = []
        single = isinstance(given, str) or not isinstance(given, Iterable)
        self.givens = [as_given(fact) for fact in ([given] if single else given)]
        self.stand_ins = dict(stand_ins or {})
        lowered = {
            f: sp.Lambda(g.variables, lower(exact(g.expr))) for f, g in self.stand_ins.items()
        }
        self._domain = Domain(dict(ranges or {}), lowered)
        self.ranges = dict(ranges or {})
        if not isinstance(time_limit, int | float) or not time_limit > 0:
            raise InputError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
        self._time_limit = time_limit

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
        if relation not in SIGNS or relation == "≈":
            raise InputError(f"relation must be =, <, <=, > or >=, not {relation!r}")
        if len({sign[0] for sign in [*self._signs(), relation]} - {"="}) > 1:
            raise InputError("a chain cannot mix <, > and ≈: nothing would follow from it")
        if change is not None and len(change) != 1:
            raise InputError("change one variable at a time")
        primitive = formula(antiderivative).value if antiderivative is not None else None
        if parts:
            primitive = formula(parts[0]).value * formula(parts[1]).value
        substitution = next(
            ((old, formula(new).value) for old, new in (change or {}).items()), None
        )
        line = formula(expression)
        hints = Hints(substitution, primitive, symbolic)
        strength = self._check(line.value, relation, reason, hints, both_sides)
        return self._add(Step(line, relation, reason, strength))

    def approximately(self, expression: Any, reason: str, *, dropped: Any) -> Self:
        """Add a line after ≈. The last line must equal this one plus the dropped term, exactly."""
        if {sign[0] for sign in self._signs()} & {"<", ">"}:
            raise InputError("a chain cannot mix <, > and ≈: nothing would follow from it")
        line, term = formula(expression), formula(dropped)
        strength = self._check(line.value + term.value, "=", reason, Hints(), None)
        self.approximate = True
        return self._add(Step(line, "≈", f"{reason}; dropped: ${term.tex}$", strength))

    @property
    def result(self) -> Any:
        """The last line."""
        return self._last().value

    @property
    def strength(self) -> Status:
        if not self.steps:
            raise InputError("a derivation with no step has established nothing")
        earlier = [given.shown.strength for given in self.givens if given.shown]
        return min([step.strength for step in self.steps] + earlier)

    def claim(self) -> Formula:
        if self.approximate:
            raise InputError("an approximation cannot serve as a given")
        if isinstance(self.result, sp.Eq):
            return self._last()
        sign = "==" if self.overall_sign() == "=" else self.overall_sign()
        return Formula(sp.Rel(self.start.value, self.result, sign, evaluate=False), self.ends())

    def conclusion(self) -> str:
        return page.conclusion(self)

    @property
    def premises(self) -> tuple[Given, ...]:
        return tuple(given for given in self.givens if not given.shown)

    @property
    def uses(self) -> tuple[Argument, ...]:
        return tuple(dict.fromkeys(given.shown for given in self.givens if given.shown))

    def overall_sign(self) -> str:
        return next((sign for sign in ("≈", "<", ">", "<=", ">=") if sign in self._signs()), "=")

    def ends(self) -> str:
        sign = r"\;\Rightarrow\;" if isinstance(self.result, sp.Eq) else SIGNS[self.overall_sign()]
        return f"{self.start.tex} {sign} {self._last().tex}"

    def is_trivial(self) -> bool:
        """Whether every line merely repeats the start."""
        return all(step.line.tex == self.start.tex for step in self.steps)

    def _last(self) -> Formula:
        return self.steps[-1].line if self.steps else self.start

    def _signs(self) -> list[str]:
        return [step.sign for step in self.steps]

    def _add(self, step: Step) -> Self:
        self.steps.append(step)
        self.shown = False
        return self

    def _check(self, after: Any, sign: str, reason: str, hints: Hints, both_sides: Any) -> Status:
        if not isinstance(reason, str) or not reason.strip():
            raise InputError("every step needs its reason, in words")
        before = self.result
        equations = [isinstance(line, sp.Eq) for line in (before, after)]
        expressions = [isinstance(line, sp.Expr) or line.is_Matrix for line in (before, after)]
        if not (all(expressions) or (all(equations) and sign == "=")):
            raise InputError(
                "the lines must all be expressions, or all equations; "
                "for an inequality, give relation='<' or the like"
            )
        try:
            if all(equations):
                return self._follows(before, after, hints, both_sides)
            return self._decide(before, sign, after, hints)
        except StepError as error:
            message = f"Step {len(self.steps) + 1} ({reason}) {error}"
            raise StepError(message, error.counterexample) from None

    def _decide(self, before: Any, sign: str, after: Any, hints: Hints, *extra: Given) -> Status:
        check = Check([*self.givens, *extra], self._domain, hints, self._time_limit)
        return check.decide(before, sign, after)

    def _follows(self, before: Any, after: Any, hints: Hints, both_sides: Any) -> Status:
        """One equation from another: side by side, or else by solving the first."""
        old = [both_sides(side) for side in before.args] if both_sides else before.args
        try:
            return min(self._decide(a, "=", b, hints) for a, b in zip(old, after.args, strict=True))
        except StepError:
            if both_sides:
                raise
        try:
            return self._decide(after.lhs, "=", after.rhs, hints, Given(before, ""))
        except InputError as error:
            raise StepError(
                f"could not be decided: {error}. Say what was done, with both_sides"
            ) from None

    def markdown(self) -> str:
        return page.derivation(self)

    def _repr_latex_(self) -> str:
        return page.derivation_latex(self)

    def __repr__(self) -> str:
        steps = [f"  {s.sign} {s.line.value}   [{s.reason}; {s.strength!s}]" for s in self.steps]
        return "\n".join([str(self.start.value), *steps])
