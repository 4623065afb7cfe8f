"""Decide one step: proved, only checked, or an error."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from typing import TypeVar

import sympy as sp

from .algebra import is_zero, merge_integrals
from .evidence import Status
from .formulas import Order
from .givens import Given, Hypotheses
from .limits import by_continuity, resolve_integrals, resolve_limits
from .moves import Moves
from .nodes import Binder, Expr, Int, Lim, bind, depth, inside_out, lower, outermost
from .numeric import ALLOWED, FINE, ROUGH, Domain, try_out
from .precision import NoValue
from .signs import signs
from .time_limit import within

T = TypeVar("T")


class StepError(Exception):
    """A step that is wrong, or that could not be decided. Only the first has a counterexample."""

    def __init__(self, message: str, counterexample: str = "") -> None:
        super().__init__(message)
        self.counterexample = counterexample


@dataclass(frozen=True)
class Hints:
    """What the author says of a step, to spare the checker a search."""

    change: tuple[Expr, Expr] | None = None
    primitive: Expr | None = None
    symbolic: bool = True


# Each step of a derivation has the same givens, and solving them is slow.
_hypotheses = lru_cache(maxsize=16)(Hypotheses)
# Each line ends one step and starts the next.
_lowered = lru_cache(maxsize=2)(lower)


class Check:
    """One step's claim, under its derivation's givens, against the clock."""

    def __init__(
        self, givens: Sequence[Given], domain: Domain, hints: Hints, seconds: float
    ) -> None:
        self._givens, self._domain, self._hints, self._seconds = givens, domain, hints, seconds
        self._deadline = time.process_time() + seconds

    def decide(self, before: Expr, sign: str, after: Expr) -> Status:
        if before.is_Matrix or after.is_Matrix:
            if getattr(before, "shape", None) != getattr(after, "shape", None):
                raise StepError("is wrong: the shapes differ", "the shapes differ")
            entries = zip(before.as_explicit(), after.as_explicit(), strict=True)
            return min(self.decide(old, sign, new) for old, new in entries)
        hypotheses = self._timed(0.3, lambda: _hypotheses(tuple(self._givens)))
        if hypotheses is None:
            raise self._undecided()
        self._hypotheses = hypotheses
        conditions = [hypotheses.symbols(c, symbolic=False) for c in hypotheses.conditions]
        self._domain = replace(self._domain, conditions=[c for c in conditions if c != sp.true])
        if before.has(Order) or after.has(Order):
            return self._series(before, sign, after)
        lowered = self._timed(0.3, lambda: (_lowered(before), _lowered(after)))
        if lowered is None:
            raise self._undecided()
        return self._decide(lowered[0], sign, lowered[1])

    def _decide(self, before: Expr, sign: str, after: Expr) -> Status:
        if sp.Tuple(before, after).has(sp.nan, sp.zoo):
            raise StepError("is undefined: it divides by zero")
        calculus = sp.Tuple(before, after).has(Binder)
        proved = self._timed(0.25, lambda: self._by_rules(before, sign, after))
        # Plain algebra needs no second opinion, and one on a double integral takes too long.
        if proved and (not calculus or depth(sp.Tuple(before, after)) > 1):
            return Status.PROVED
        self._trials(before, sign, after, ROUGH, 1 if proved else 2 if calculus else 24, 0.2)
        if proved:
            return Status.PROVED
        self._resolved = before, after
        if self._hints.symbolic and self._timed(0.4, lambda: self._by_sympy(before, sign, after)):
            return Status.PROVED
        if sp.Tuple(before, after).has(Lim):
            before, after = self._resolved
        wanted = (4 if calculus else 40) * (1 if sign == "=" else 2)
        if self._trials(before, sign, after, FINE, wanted, 1) < wanted:
            raise self._undecided()
        return Status.CHECKED

    def _trials(
        self, before: Expr, sign: str, after: Expr, digits: int, wanted: int, share: float
    ) -> int:
        """The number of points at which the step held. A counterexample raises."""
        numbers = self._hypotheses.for_numbers
        sides = self._timed(share, lambda: sp.Tuple(numbers(before), numbers(after)))
        if sides is None:
            return 0
        doubtful = self._hypotheses.may_be_broken(sides)
        if doubtful and digits == ROUGH:
            return 0
        left, right = sides
        try:
            trials = self._timed(
                share, lambda: try_out(left, sign, right, self._domain, digits, wanted)
            )
        except NoValue as error:
            raise StepError(f"could not be decided: {error}") from None
        if trials is None:
            return 0
        if not (found := trials.counterexample):
            if trials.divergent_at and digits == FINE:
                raise StepError(
                    f"could not be decided: an integral seems to diverge {trials.divergent_at}. "
                    "Give the symbols signs or ranges for which it converges"
                )
            return trials.passed
        if doubtful:
            raise StepError(
                "could not be decided: it does not follow from the givens by any rule known "
                f"here, and it fails with stand-ins that need not satisfy them, {found}"
            )
        raise StepError(f"is wrong. Counterexample {found}", found)

    def _rewritings(self, before: Expr, after: Expr) -> Iterator[Expr]:
        """Differences that are all equal to before - after."""
        before, after = map(self._hypotheses.with_functions, (before, after))
        forwards, backwards = (
            Moves(*pair, self._hypotheses) for pair in ((before, after), (after, before))
        )
        if self._hints.change:
            old, formula = self._hints.change
            yield forwards.change_of_variable(old, lower(formula)) - after
            yield before - backwards.change_of_variable(old, lower(formula))
        if self._hints.primitive is not None:
            primitive = self._hypotheses.with_functions(lower(self._hints.primitive))
            yield from (line - after for line in forwards.by_parts(primitive))
            yield from (before - line for line in backwards.by_parts(primitive))
        yield before - after
        yield from (line - after for line in forwards.unprompted() if line != before)
        yield from (before - line for line in backwards.unprompted() if line != after)

    def _settles(self, gap: Expr, sign: str) -> bool:
        if sign != "=" and signs(self._hypotheses.symbols(gap)) <= ALLOWED[sign]:
            return True
        reduced = self._hypotheses.reduce(gap)
        if is_zero(reduced):
            return 0 in ALLOWED[sign]
        return sign != "=" and signs(reduced) <= ALLOWED[sign]

    def _by_rules(self, before: Expr, sign: str, after: Expr) -> bool:
        if before.is_infinite or after.is_infinite:
            return bool(before == after and sign == "=")
        return any(self._settles(gap, sign) for gap in self._rewritings(before, after))

    def _by_sympy(self, before: Expr, sign: str, after: Expr) -> bool:
        """The slower methods: values for limits and integrals, then SymPy's simplifier."""
        hypotheses = self._hypotheses

        def valued(value: Expr) -> Expr:
            value = resolve_limits(hypotheses.symbols(hypotheses.with_functions(value)), hypotheses)
            inside = {node: resolve_integrals(node) for node in outermost(value, Lim)}
            return resolve_limits(value.xreplace(inside), hypotheses)

        if sp.Tuple(before, after).has(Lim):
            old, new = valued(before), valued(after)
            if old.is_infinite or new.is_infinite:
                self._resolved = old, new
                return bool(old == new and sign == "=")
            if not hypotheses.conditions:
                self._resolved = old, new
        gaps = []
        for gap in self._rewritings(before, after):
            gaps.append(valued(gap))
            if gaps[-1] != gap and self._settles(gaps[-1], sign):
                return True
        for gap in gaps:
            reduced = hypotheses.reduce(gap)
            if self._settles(_simplified(merge_integrals(reduced)), sign):
                return True
            for whole in (gap, reduced):
                if (value := resolve_integrals(whole)) != whole and (
                    self._settles(value, sign) or self._settles(_simplified(value), sign)
                ):
                    return True
        return False

    def _series(self, before: Expr, sign: str, after: Expr) -> Status:
        """Lines that differ by O(x**n) as x goes to 0, or by O(x**-n) as it goes to infinity."""
        (old, old_order), (new, order) = _without_order(before), _without_order(after)
        if order is None or sign != "=" or not order[0].is_Symbol or not order[1].is_Integer:
            raise StepError("could not be decided: a series must keep a term + O(x**n), with =")
        x, n = order
        if old_order and not (old_order[0] == x and old_order[1] / n >= 1):
            raise StepError("is wrong: it claims a smaller remainder than the line before has")
        gap = self._hypotheses.with_functions(lower(old - new))
        taylor = self._timed(0.3, lambda: _taylor(gap, x, n)) if n > 0 else None
        if taylor:
            return min(self._decide(coefficient, "=", sp.S.Zero) for coefficient in taylor)
        point, side = (sp.S.Zero, -1 if x.is_nonpositive else 1) if n > 0 else (sp.oo, -1)
        vanishing, bounded = (
            bind(Lim(gap / x**power, x, point, sp.Integer(side))) for power in (n - sp.sign(n), n)
        )
        status = self._decide(vanishing, "=", sp.S.Zero)
        bound = self._timed(
            0.5, lambda: resolve_limits(resolve_integrals(bounded), self._hypotheses)
        )
        if bound is None or bound.has(Lim, sp.oo, -sp.oo):
            raise StepError(f"could not be decided: the remainder is not shown to be O({x**n})")
        return status

    def _timed(self, share: float, compute: Callable[[], T]) -> T | None:
        return within(min(share * self._seconds, self._deadline - time.process_time()), compute)

    def _undecided(self) -> StepError:
        return StepError(
            f"could not be decided, symbolically or numerically, within {self._seconds:g} s. "
            "Split it into smaller steps, name the move, or give ranges and stand-ins"
        )


def _without_order(line: Expr) -> tuple[Expr, tuple[Expr, Expr] | None]:
    orders = [term for term in sp.Add.make_args(line) if term.func == Order]
    rest = line - sum(orders)
    if len(orders) > 1 or rest.has(Order):
        raise StepError("could not be decided: write the remainder once, as + O(x**n)")
    return rest, orders[0].args[0].as_base_exp() if orders else None


def _taylor(gap: Expr, x: Expr, n: int) -> list[Expr] | None:
    """The derivatives at zero below the nth, if the nth is continuous there as well."""
    # One at a time: SymPy simplifies a higher derivative, which takes seconds.
    derivatives = accumulate(range(n), lambda last, _: last.diff(x), initial=gap)
    found = [by_continuity(each, x, sp.S.Zero, unbounded=True) for each in derivatives]
    return None if any(value is None for value in found) else found[:-1]


def _simplified(value: Expr) -> Expr:
    """SymPy's simplifier, inside each integral and then around them."""

    def simplify(part: Expr) -> Expr:
        hidden = {node: sp.Dummy(real=True) for node in outermost(part, Binder)}
        part = part.xreplace(hidden).doit().replace(sp.expint, _as_ei)
        return sp.simplify(part).xreplace({mark: node for node, mark in hidden.items()})

    return simplify(
        inside_out(value, Int, lambda node: Int(simplify(node.args[0]), *node.args[1:]))
    )


def _as_ei(order: Expr, z: Expr) -> Expr:
    return -sp.Ei(-z) if order == 1 and z.is_positive else sp.expint(order, z)
