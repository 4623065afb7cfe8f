"""Decide one step by two independent judges: the prover's rules, and the witness's numbers."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import InputError
from . import slips
from .consequences import GIVING_UP, is_proof, prover_for, usable
from .evidence import Status
from .formulas import Formula, Order
from .givens import Given, condition
from .prover import Contradiction, Opinion, Prover, fading
from .prover.ties import moving_with
from .substitution import substitute, written_out
from .time_limit import SECONDS, within
from .witness import Counterexample, Testimony, satisfiable, testify

T = TypeVar("T")
# Asks the prover, patiently or not and leniently or not.
Argue = Callable[[bool, bool], Opinion]


class StepError(Exception):
    """A step that is wrong, or that could not be decided. Only the first has a counterexample."""

    def __init__(self, message: str, counterexample: str = "", *, tex: str = "") -> None:
        super().__init__(message)
        self.counterexample, self.tex = counterexample, tex


@dataclass(frozen=True)
class Hints:
    """What the author says of a step, to spare the checker a search."""

    change: tuple[Any, Any] | None = None
    primitive: Any = None
    symbolic: bool = True

    def for_prover(self, patient: bool, lenient: bool) -> dict[str, Any]:
        """The keywords of `Prover.judge`."""
        moves = {"change": self.change, "primitive": self.primitive}
        return moves | {"patient": patient, "lenient": lenient}


@dataclass(frozen=True)
class Outcome:
    """How a step that was accepted stands."""

    strength: Status
    missing: tuple[Given, ...] = ()  # conditions that kept it from being proved
    tacit: tuple[Given, ...] = ()  # conditions without which neither line has a value
    unwitnessed: str = ""  # why it could not be tried with numbers

    def beside(self, other: "Outcome") -> "Outcome":
        """The outcome of a step that has both parts."""
        return Outcome(
            min(self.strength, other.strength),
            tuple(dict.fromkeys(self.missing + other.missing)),
            tuple(dict.fromkeys(self.tacit + other.tacit)),
            self.unwitnessed or other.unwitnessed,
        )


@dataclass
class Check:
    """One step's claim, under its derivation's givens, against the clock."""

    givens: Sequence[Given]
    ranges: Mapping[Any, Any] = field(default_factory=dict)
    stand_ins: Mapping[Any, Any] = field(default_factory=dict)
    seconds: float = SECONDS
    hints: Hints = field(default_factory=Hints)
    inherited: Sequence[Given] = ()  # those of the givens that came with earlier results

    def __post_init__(self) -> None:
        self._deadline, self._late = time.process_time() + self.seconds, False

    def require_satisfiable(self) -> None:
        """Anything would follow from givens that nothing satisfies."""
        try:
            self._timed(0.5, lambda: prover_for(self.givens))
        except Contradiction as error:
            which = f": {error.args[0]} cannot hold" if error.args else ""
            raise InputError(f"nothing satisfies these givens together{which}") from None
        plain = tuple(filter(_of_symbols, self._premises()))
        if plain and not _satisfiable(plain):
            raise InputError(
                f"nothing was found that satisfies the givens {'; '.join(map(str, plain))}"
            )

    def relation(self, before: Formula, sign: str, after: Formula) -> Outcome:
        """That one line equals or bounds another."""
        if before.value.is_Matrix or after.value.is_Matrix:
            return self._entries(before, sign, after)
        if before.value.has(Order) or after.value.has(Order):
            return self._series(before, sign, after)

        def argue(patient: bool, lenient: bool) -> Opinion:
            options = self.hints.for_prover(patient, lenient)
            return _best(prover.judge(before, sign, after, **options) for prover in self._provers())

        return self._decide(before, sign, after, argue)

    def equation(
        self, known: Sequence[Given], after: Formula, sides: tuple[Formula, Formula] | None
    ) -> Outcome:
        """That an equation follows from the one `known`, or from these `sides` made of it."""
        left, right = (Formula(side, parts=after.parts) for side in after.value.args)
        if left.value.is_Matrix or after.value.has(Order):
            raise StepError("could not be decided: equations cannot hold matrices or remainders")
        old = [Formula(side, parts=known[0].parts) for side in known[0].relation.args]
        first, second = sides or old
        gap = Formula(first.value - second.value, parts=first.parts + second.parts)
        knowing = replace(self, givens=[*self.givens, *known])

        def argue(patient: bool, lenient: bool) -> Opinion:
            options = self.hints.for_prover(patient, lenient)
            # The old equation holds, so its sides have values.
            needs = [need for side in old for need in prover_for(self.givens).conditions(side)]
            valued = [*self.givens, *needs]

            def equal(givens: Sequence[Given], one: Formula, other: Formula) -> Opinion:
                return prover_for(givens).judge(one, "=", other, asserted=True, **options)

            def routes() -> Iterator[Opinion]:
                lefts = equal(valued, first, left)
                yield lefts.beside(equal(valued, second, right)) if lefts.follows else lefts
                yield equal(knowing.givens, left, right)
                for difference in (left.value - right.value, right.value - left.value):
                    yield equal(valued, gap, Formula(difference, parts=after.parts))

            return _best(routes())

        try:
            return knowing._decide(left, "=", right, argue, equation=True)
        except Contradiction:
            raise StepError("could not be decided: the equation before it cannot hold") from None

    def _entries(self, before: Formula, sign: str, after: Formula) -> Outcome:
        if getattr(before.value, "shape", None) != getattr(after.value, "shape", None):
            raise StepError("is wrong: the shapes differ", "the shapes differ")
        try:
            matrices = [sp.Matrix(line.value.as_explicit()) for line in (before, after)]
        except (ValueError, TypeError, NotImplementedError):
            raise InputError(
                "a matrix needs a size in figures, so that it can be written out"
            ) from None
        entries = sp.Tuple(*matrices[0], *matrices[1]).atoms(MatrixElement)
        if not all(isinstance(entry.parent, sp.MatrixSymbol) for entry in entries):
            raise StepError("could not be decided: write out the inverse of a matrix symbol")
        if any(given.relation.has(sp.MatrixSymbol) for given in self.givens):
            raise StepError("could not be decided: give facts about a matrix entry by entry")
        named = {entry: sp.Symbol(str(entry), real=True) for entry in entries}
        outcome = Outcome(Status.PROVED)
        for old, new in zip(*[matrix.xreplace(named) for matrix in matrices], strict=True):
            entry = self.relation(replace(before, value=old), sign, replace(after, value=new))
            outcome = outcome.beside(entry)
        return outcome

    def _series(self, before: Formula, sign: str, after: Formula) -> Outcome:
        """Lines that differ by O(x**n) as x goes to 0, or by O(x**-n) as it goes to infinity."""
        (old, old_order), (new, order) = _without_order(before), _without_order(after)
        if order is None or sign != "=" or not order[0].is_Symbol or not order[1].is_Integer:
            raise StepError("could not be decided: a series must keep a term + O(x**n), with =")
        x, power = order
        if hasattr(x, "body") or x.is_integer and power > 0:
            raise StepError(f"could not be decided: {x} cannot go to zero by itself")
        if tied := moving_with(x, int(power), old.value - new.value, self.givens):
            raise StepError(f"could not be decided: {tied[0]} moves with {x}, so write it out")
        if old_order and not (old_order[0] == x and old_order[1] / power >= 1):
            raise StepError("is wrong: it claims a smaller remainder than the line before has")

        def argue(patient: bool, lenient: bool) -> Opinion:
            prover = prover_for(self.givens)
            return prover.judge_series(old, new, x, int(power), patient=patient, lenient=lenient)

        return self._decide(old, "=", after, argue)

    def _decide(
        self, before: Formula, sign: str, after: Formula, argue: Argue, equation: bool = False
    ) -> Outcome:
        lines = sp.Tuple(before.value, after.value)
        if lines.has(sp.nan, sp.zoo):
            raise StepError("is undefined: it divides by zero")
        for symbol in sp.ordered(lines.free_symbols):
            if not symbol.is_commutative or symbol.is_real is False:
                raise StepError(f"could not be decided: {symbol} is not a real, commuting quantity")

        def heard(thorough: bool, more: Sequence[Given] = ()) -> Testimony:
            found = self._testimony(before.value, sign, after.value, thorough, more)
            if example := found.counterexample:
                slip = "" if equation else self._slip(before, sign, after, example)
                wrong = f"is wrong. {slip}".strip()
                message = f"{wrong} Counterexample {example.text}"
                raise StepError(message, example.text, tex=example.tex)
            return found

        testimony = heard(thorough=False)
        opinion = self._timed(0.3, lambda: argue(False, False)) or Opinion()
        if opinion.broken and opinion.broken.relation.args == (0, 0):  # which would say nothing
            raise StepError("is undefined: a divisor, root or logarithm in it has no real value")
        if opinion.broken:
            raise StepError(f"is undefined: it needs {opinion.broken}, which is false here")
        patient = self.hints.symbolic and not opinion.follows
        if patient:
            opinion = self._timed(0.35, lambda: argue(True, False)) or opinion
        if not is_proof(opinion) or opinion.borrowed:
            testimony = heard(thorough=True)
        untried = "" if testimony.passed else testimony.obstacle or "no point was found"
        if is_proof(opinion) and (testimony.passed or not opinion.borrowed):
            return Outcome(Status.PROVED, tacit=tuple(opinion.tacit), unwitnessed=untried)
        self._require_real(before, opinion.unreal)
        if not opinion.follows and not opinion.outside:
            lenient = self._timed(0.2, lambda: argue(patient, True))
            opinion = lenient if lenient and lenient.follows else opinion
        # If the step is false, it is so where a missing condition fails.
        for need in [each for each in opinion.missing if _of_values(each)][:3]:
            heard(thorough=False, more=[_negated(need)])
        if testimony.enough or (opinion.follows and opinion.missing):
            return Outcome(Status.CHECKED, tuple(opinion.missing), tuple(opinion.tacit), untried)
        raise self._undecided(opinion, testimony)

    def _testimony(
        self, left: Any, sign: str, right: Any, thorough: bool = False, more: Sequence[Given] = ()
    ) -> Testimony:
        share = 0.6 if thorough else 0.25

        def ask() -> Testimony:
            return testify(
                left,
                sign,
                right,
                [*(_there(given, more) for given in self._premises()), *more],
                ranges=self.ranges,
                stand_ins=self.stand_ins,
                thorough=thorough,
                seconds=0.9 * share * self.seconds,
            )

        return self._timed(share, ask) or Testimony(obstacle="it took too long")

    def _provers(self) -> Iterator[Prover]:
        """First without the inherited for-all equations, which an earlier result has summed up."""
        givens = usable(self.givens)
        laws = [g for g in usable(self.inherited) if g.variables and g.relation.rel_op == "=="]
        brief = tuple(given for given in givens if given not in laws)
        if brief != givens and fading(brief) == fading(givens) and not any(g.between for g in laws):
            yield prover_for(brief)
        yield prover_for(givens)

    def _premises(self) -> list[Given]:
        """What the witness must satisfy. A proved result adds nothing to its own premises."""
        return [g for g in usable(self.givens) if not g.shown or g.shown.strength < Status.PROVED]

    def _require_real(self, before: Formula, needs: Sequence[Given]) -> None:
        """A line with no real value, where the line before has one, is wrong."""
        for need in needs:
            if need.variables:
                continue
            valued = self._timed(0.1, lambda: prover_for(self.givens).conditions(before))
            if valued is None:
                return
            left, right = need.relation.args
            weak = need.relation.rel_op[0] + "="
            if found := self._testimony(left, weak, right, more=valued).counterexample:
                text = f"{found.text.rpartition(': ')[0]}: the line has no real value"
                message = f"is wrong. Counterexample {text}. It needs {need}"
                raise StepError(message, text, tex=found.tex)

    def _slip(self, before: Formula, sign: str, after: Formula, found: Counterexample) -> str:
        if after.value.has(Order) or not self.hints.symbolic:
            return ""

        def holds(left: Any, sign: str, right: Any) -> bool:
            again = self._testimony(left, sign, right)
            return again.passed > 0 and not again.counterexample

        def boundary() -> list[Any]:
            return prover_for(self.givens).boundary_terms(before, after, self.hints.primitive)

        def name() -> str:
            return slips.named(before.value, sign, after.value, found, holds, boundary)

        return self._timed(0.1, name) or ""

    def _timed(self, share: float, compute: Callable[[], T]) -> T | None:
        """The result, or None if its share of the step's time ran out or SymPy gave up."""
        seconds = min(share * self.seconds, self._deadline - time.process_time())
        try:
            found = within(seconds, lambda: [compute()])
        except InputError:
            raise
        except GIVING_UP:
            return None
        self._late |= found is None
        return found[0] if found else None

    def _undecided(self, opinion: Opinion, testimony: Testimony) -> StepError:
        if opinion.outside:
            rules = f"the prover's rules do not cover {opinion.outside}"
        elif opinion.missing:
            rules = f"a proof needs {' and '.join(map(str, opinion.missing))}"
        else:
            rules = "no rule proves it"
        spent = self.seconds - (self._deadline - time.process_time())
        late = f" within {self.seconds:g} s" if self._late and spent > self.seconds / 2 else ""
        numbers = testimony.obstacle or "too few points could be tried"
        return StepError(
            f"could not be decided{late}: {rules}, and with numbers {numbers}. Split it into "
            "smaller steps, name the move, or give what is missing, or ranges and stand-ins"
        )


def _best(opinions: Iterable[Opinion]) -> Opinion:
    """The first proof, or else the first opinion that comes nearest to one."""
    heard = []
    for opinion in opinions:
        if is_proof(opinion):
            return opinion
        heard.append(opinion)
    return max(heard, key=lambda opinion: (opinion.broken is not None, opinion.follows))


def _there(given: Given, facts: Sequence[Given]) -> Given:
    """A premise at the value that a fact gives a symbol, or the witness would solve it anew."""
    for fact in facts:
        symbol, value = fact.relation.args
        if fact.relation.rel_op == "==" and symbol in given.symbols and not given.variables:
            sides = [substitute(side, {symbol: value}) for side in given.relation.args]
            relation = sp.Rel(*sides, given.relation.rel_op, evaluate=False)
            given = replace(given, relation=relation)
    return given


def _negated(given: Given) -> Given:
    opposite = {"!=": "==", "==": "!=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
    return condition(sp.Rel(*given.relation.args, opposite[given.relation.rel_op], evaluate=False))


def _of_values(given: Given) -> bool:
    return not given.variables and not given.relation.has(sp.oo, sp.Limit)


def _of_symbols(given: Given) -> bool:
    """Whether it speaks of numbers alone, so that a search can be trusted to satisfy it."""
    sides = [written_out(side) for side in given.relation.args]
    kinds = (AppliedUndef, sp.Integral, sp.Limit, sp.Sum, sp.MatrixSymbol)
    return not given.variables and not any(side.has(*kinds) for side in sides)


@lru_cache(maxsize=64)
def _satisfiable(givens: tuple[Given, ...]) -> bool:
    return bool(satisfiable(givens))


def _without_order(line: Formula) -> tuple[Formula, tuple[Any, Any] | None]:
    orders = [term for term in sp.Add.make_args(line.value) if term.func == Order]
    rest = line.value - sum(orders)
    if len(orders) > 1 or rest.has(Order):
        raise StepError("could not be decided: write the remainder once, as + O(x**n)")
    parts = tuple(part for part in line.parts if not part.value.has(Order))
    return Formula(rest, line.tex, parts), orders[0].args[0].as_base_exp() if orders else None
