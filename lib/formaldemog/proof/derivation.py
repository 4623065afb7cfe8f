"""A chain of steps, each checked as it is added."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import sympy as sp

from ..schedules import InputError
from ..schedules.inputs import positive
from .checker import Check, Hints, StepError
from .evidence import Argument, Status, block, maths, table
from .formulas import Formula, exact, formula
from .givens import Given, as_given
from .nodes import lower
from .numeric import Domain
from .time_limit import SECONDS
from .typeset import latex

SIGNS = {"=": "=", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "≈": r"\approx"}
_MARKS = {Status.PROVED: "proved", Status.CHECKED: "**only checked numerically**"}


@dataclass(frozen=True)
class Step:
    line: Formula
    sign: str
    reason: str
    strength: Status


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
        self._start = formula(start)
        self._steps: list[Step] = []
        single = isinstance(given, str) or not isinstance(given, Iterable)
        self._givens = [as_given(fact) for fact in ([given] if single else given)]
        self._stand_ins = dict(stand_ins or {})
        lowered = {
            f: sp.Lambda(g.variables, lower(exact(g.expr))) for f, g in self._stand_ins.items()
        }
        self._domain = Domain(dict(ranges or {}), lowered)
        self._time_limit = positive(time_limit, "time_limit")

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
        if not self._steps:
            raise InputError("a derivation with no step has established nothing")
        earlier = [given.shown.strength for given in self._givens if given.shown]
        return min([step.strength for step in self._steps] + earlier)

    def claim(self) -> Formula:
        if self.approximate:
            raise InputError("an approximation cannot serve as a given")
        if isinstance(self.result, sp.Eq):
            return self._last()
        sign = "==" if self._overall_sign() == "=" else self._overall_sign()
        return Formula(sp.Rel(self._start.value, self.result, sign, evaluate=False), self._ends())

    def conclusion(self) -> str:
        lead = f"Derived here ({_MARKS[self.strength]}). {self._preamble()}"
        return block("conclusion", lead, maths(self._ends()))

    def _overall_sign(self) -> str:
        return next((sign for sign in ("≈", "<", ">", "<=", ">=") if sign in self._signs()), "=")

    def _ends(self) -> str:
        sign = r"\;\Rightarrow\;" if isinstance(self.result, sp.Eq) else SIGNS[self._overall_sign()]
        return f"{self._start.tex} {sign} {self._last().tex}"

    def is_trivial(self) -> bool:
        """Whether every line merely repeats the start."""
        return all(step.line.tex == self._start.tex for step in self._steps)

    def _last(self) -> Formula:
        return self._steps[-1].line if self._steps else self._start

    def _signs(self) -> list[str]:
        return [step.sign for step in self._steps]

    def _add(self, step: Step) -> Self:
        self._steps.append(step)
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
            message = f"Step {len(self._steps) + 1} ({reason}) {error}"
            raise StepError(message, error.counterexample) from None

    def _decide(self, before: Any, sign: str, after: Any, hints: Hints, *extra: Given) -> Status:
        check = Check([*self._givens, *extra], self._domain, hints, self._time_limit)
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

    def _rows(self) -> list[tuple[str, str, str]]:
        rows = [(self._start.tex, "", "")]
        for step in self._steps:
            sign = r"\Rightarrow\;" if isinstance(step.line.value, sp.Eq) else SIGNS[step.sign]
            rows.append((f"{{}}{sign} {step.line.tex}", step.reason, _MARKS[step.strength]))
        return rows

    def _preamble(self) -> str:
        assumed = [f"${given.tex}$" for given in self._givens if not given.shown]
        used = [
            f"${given.tex}$" + " (only checked numerically)" * (given.shown.status == "checked")
            for given in self._givens
            if given.shown
        ]
        preamble = [
            f"{lead} {'; '.join(facts)}."
            for lead, facts in (("Given", assumed), ("Using, from above,", used))
            if facts
        ]
        return " ".join(preamble)

    def markdown(self) -> str:
        rows = [(maths(tex), reason, mark) for tex, reason, mark in self._rows()]
        return block(
            "derivation", self._preamble(), table(["", "", ""], rows), self._where_checked()
        )

    def _where_checked(self) -> str:
        if all(step.strength == Status.PROVED for step in self._steps):
            return ""
        where = [
            rf"${low:g} \le {latex(s)} \le {high:g}$"
            for s, (low, high) in self._domain.ranges.items()
        ]
        where += [
            f"${latex(f(*g.variables))} = {latex(g.expr)}$" for f, g in self._stand_ins.items()
        ]
        scope = f"with {', '.join(where)}" if where else "across the domains of the symbols"
        return f"The numeric check is to 30 digits, at seeded points {scope}. It is not a proof."

    def _repr_latex_(self) -> str:
        lines = [
            rf"&{tex} && \text{{{reason}{f' [{mark.strip(chr(42))}]' * bool(mark)}}}"
            for tex, reason, mark in self._rows()
        ]
        return "$$\\begin{aligned}" + " \\\\ ".join(lines) + "\\end{aligned}$$"

    def __repr__(self) -> str:
        steps = [f"  {s.sign} {s.line.value}   [{s.reason}; {s.strength!s}]" for s in self._steps]
        return "\n".join([str(self._start.value), *steps])
