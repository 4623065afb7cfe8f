"""The search for a counterexample: scan in floats, and confirm a suspect in mpmath."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import mpmath

from .balls import Ball, Doubt, NoLimit, NoValue, Undefined
from .case import Case, Staging, is_lifelike
from .machine import FINE, FINER, UTMOST, Machine, Meter, OutOfTime, TooLong
from .scenes import Sample
from .solving import Values
from .terms import RELATIONS, Term, Unreadable, keys, node, transform
from .testimony import Counterexample, Testimony, against, in_tex, in_words, setting
from .verdicts import Verdict, compare, exactly, is_plain, surely_equal

_STYLES = ("plain", "lifelike", "wide")


@dataclass(frozen=True)
class Effort:
    """How far to look. Work is counted in operations on floats: some ten million a second."""

    points: int  # for a closed form
    costly_points: int  # for integrals and limits
    casts: int
    work: int
    first_work: int  # allowed while no point has passed
    margin: float  # relative differences below this are left to the precise points
    precise_points: int
    tolerance: float  # of the scan's integrals


QUICK = Effort(24, 8, 24, 700_000, 4_000_000, 1e-9, 0, 1e-10)
THOROUGH = Effort(400, 90, 70, 6_000_000, 14_000_000, 1e-11, 3, 1e-13)
# Work set aside for suspects, and for points at which floats are not precise enough.
_CONFIRMING, _SPARE = 25_000_000, 6_000_000


def samples(
    case: Case, effort: Effort, wanted: int, sign: str = ""
) -> Iterator[tuple[Staging, Sample | None]]:
    """Attempts at points, cast after cast. None stands for one that missed a premise."""
    casts = effort.casts if case.has_choice else 1
    each = max(1, wanted // (casts // 3 if casts > 1 else 1)) if casts > 1 else 4 * wanted + 20
    count = 0
    for turn in range(casts):
        staging = case.staging(turn)
        found, kinks = 0, staging.kinks(sign) if sign else []
        for attempt in range(each + 2 if casts > 1 else each):
            style = _STYLES[count % 3]
            if casts > 1:
                style = _STYLES[is_lifelike(turn)] if attempt % 4 < 3 else "wide"
            sharp = count > 2 and count % 4 in (1, 3 if casts == 1 else 2, 0 if count > 12 else 1)
            try:
                sample = staging.scene.sample(style, case.constants if sharp else (), kinks)
            except (TooLong, NoValue):
                sample = None
            count += sample is not None or casts == 1
            if sample:
                case.remember(staging)
                found += 1
            yield staging, sample
            if found >= each or (not found and attempt > 3 and casts > 1):
                break
            if not case.domains and not staging.cast.knobs:
                break


def find_point(case: Case) -> bool:
    """Whether some point meets every premise."""
    limit = case.meter.spent + QUICK.first_work
    case.meter.allow(QUICK.first_work)
    for staging, sample in samples(case, THOROUGH, 40):
        try:
            case.meter.allow(THOROUGH.work)
            if sample:
                point = staging.scene.refined(sample, Machine(case.meter, FINE, 1e-10))
                if staging.scene.verifies(sample, point, set()):
                    return True
        except (NoValue, TooLong):
            pass
        if case.meter.spent > limit:
            break
        case.meter.allow(QUICK.first_work)
    return False


class Search:
    """One claim, tried at point after point."""

    def __init__(self, case: Case, sign: str, effort: Effort) -> None:
        self.case, self.sign, self.effort = case, sign, effort
        self.meter = case.meter
        self.passed = 0
        self.unsettled = ""  # a suspect that could be neither confirmed nor cleared
        self.reasons: Counter[str] = Counter()
        self._precise = effort.precise_points
        self._confirming, self._spare = _CONFIRMING, _SPARE
        self._escalations = 3 if effort is QUICK else 12
        self._overflowed = self._vacuous = False
        self._finer = Machine(self.meter, FINER)

    def run(self) -> Testimony:
        case, effort, meter = self.case, self.effort, self.meter
        everything = [*case.sides, *[premise.gap for premise in case.premises]]
        cheap = is_plain(*everything) or (is_plain(*case.sides) and effort is THOROUGH)
        wanted = effort.points if cheap else effort.costly_points
        single = not case.domains and not case.has_choice
        tried: dict[tuple[Any, ...], bool] = {}
        try:
            meter.allow(effort.first_work)
            for staging, sample in samples(case, effort, wanted, self.sign):
                if sample is None:
                    self.reasons["no point was found that meets all the givens"] += 0
                elif (key := (*staging.sides, *sample.point.values())) in tried:
                    self.passed += tried[key]
                else:
                    outcome = self._try(staging, sample)
                    if isinstance(outcome, Counterexample):
                        return Testimony(self.passed, False, outcome)
                    tried[key] = outcome
                    self.passed += outcome
                spent = meter.spent - (_CONFIRMING - self._confirming) - (_SPARE - self._spare)
                left = (effort.work if self.passed else effort.first_work) - spent
                if self.passed >= wanted or left <= 0 or self._vacuous:
                    break
                meter.allow(max(left * 2 // 3, effort.work // 4))
        except OutOfTime:
            self.reasons["the time allowed ran out"] += 1000
        except TooLong:
            self.reasons["the stand-ins take too long to build"] += 1
        enough = self.passed >= (1 if single else 12 if is_plain(*everything) else 4)
        if enough and not self.unsettled:
            return Testimony(self.passed, True)
        if self.passed and effort is QUICK and not self.unsettled:
            return Testimony(self.passed)
        commonest = [reason for reason, _ in self.reasons.most_common(1)]
        obstacle = self.unsettled or (commonest or ["too few points could be tried in the time"])[0]
        return Testimony(self.passed, obstacle=obstacle)

    def _try(self, staging: Staging, sample: Sample) -> bool | Counterexample:
        before = self.meter.spent
        try:
            verdict = self._scan(staging, sample)
        except NoLimit:
            verdict = Verdict.FAILS
        except NoValue as error:
            self.reasons[str(error)] += 1
            return False
        except TooLong:
            self.reasons["the integrals take too long to compute"] += 3
            return False
        cost = self.meter.spent - before
        if verdict is Verdict.HOLDS:
            return True
        agrees = verdict is Verdict.TIE and RELATIONS[self.sign](0, 0)
        if agrees:
            plain = is_plain(*staging.sides)
            if not self.effort.precise_points or self.passed % 2 or self.passed > 24:
                return True
            if not plain and (self._precise <= 0 or cost > 60_000):
                return True
            self._precise -= not plain
        elif verdict is not Verdict.FAILS and not is_plain(*staging.sides):
            self._escalations -= 1
            if self._escalations < 0 or cost > 150_000 or (self.effort is QUICK and self.passed):
                self.reasons["the two sides are too close to tell apart"] += verdict is Verdict.TIE
                return False
        return self._look_closely(staging, sample, verdict, agrees)

    def _scan(self, staging: Staging, sample: Sample) -> Verdict:
        plain = is_plain(*staging.sides)
        verdict = Verdict.BLURRED
        for machine in (self.case.scan, self._finer) if plain else (self.case.scan,):
            try:
                left, right = (machine.at(sample.point).value(side) for side in staging.sides)
            except Doubt as error:
                self.reasons[str(error)] += 1
                continue
            if abs(left[0]) == float("inf") and left == right and not self._speaks_of_infinity():
                raise Undefined("both sides are infinite")
            floats = machine.numbers.floats
            verdict = compare(left, self.sign, right, self.effort.margin if floats else 0)
            self._overflowed = floats and float("inf") in (abs(left[0]), abs(right[0]))
            if self._overflowed and plain:
                continue
            if verdict is Verdict.HOLDS or (verdict is Verdict.TIE and RELATIONS[self.sign](0, 0)):
                break
        return verdict

    def _speaks_of_infinity(self) -> bool:
        return any(
            "inf" in side.kinds and not side.free and is_plain(side) for side in self.case.sides
        )

    def _look_closely(
        self, staging: Staging, sample: Sample, verdict: Verdict, agrees: bool
    ) -> bool | Counterexample:
        before = self.meter.spent
        # To see that an integral diverges takes little, and an overflow is a weak suspicion.
        strong = verdict is Verdict.FAILS and not self._overflowed
        least = _SPARE // 20 if verdict is Verdict.FAILS or is_plain(*staging.sides) else 0
        spare = max(min(self._spare, _SPARE // 2), least)
        self.meter.allow(self._confirming if strong else spare)
        try:
            return self._confirm(staging, sample, verdict)
        except Undefined as error:
            self.reasons[str(error)] += 1
        except (Doubt, TooLong) as error:
            self.reasons[str(error) or "the integrals take too long to compute"] += 1
            if strong and isinstance(error, TooLong) and self._confirming > _CONFIRMING // 2:
                where = in_words(setting(self.case.reader, sample.point, staging.cast, []))
                self.unsettled = f"it seems to fail {where or 'once'}, which could not be confirmed"
        finally:
            if strong:
                self._confirming -= self.meter.spent - before
            else:
                self._spare = max(0, self._spare - (self.meter.spent - before))
        return agrees

    def _confirm(self, staging: Staging, sample: Sample, first: Verdict) -> bool | Counterexample:
        """Raise the precision until the claim holds, or fails beyond doubt."""
        scene, cast = staging.scene, staging.cast
        if is_plain(*staging.sides):
            levels = (
                [(FINER, 1e-20), (UTMOST, 1e-20)] if is_plain(*sample.gaps) else [(FINER, 1e-14)]
            )
        else:
            levels = [(FINE, 1e-6), (FINE, 1e-13)] if first is Verdict.FAILS else []
            levels.append((FINE, 1e-21 if first is not Verdict.BLURRED else 1e-12))
        for level in levels:
            machine = Machine(self.meter, *level)
            machine.careful = True
            solver = Machine(self.meter, level[0], min(level[1], 1e-12))
            point = scene.refined(sample, solver)
            terms = [exactly(side, point) for side in staging.sides]
            try:
                left, right = self._values(machine.at(point), terms)
            except Doubt:
                if level is levels[-1]:
                    raise
                continue
            missing = left[0] != left[0] or right[0] != right[0]
            verdict = Verdict.FAILS if missing else compare(left, self.sign, right)
            if verdict is Verdict.HOLDS:
                return True
            tied = verdict is Verdict.TIE
            if tied and RELATIONS[self.sign](0, 0) and (level is levels[-1] or level[0] == FINER):
                return True
            equal = tied and not RELATIONS[self.sign](0, 0) and level is levels[-1]
            if verdict is Verdict.FAILS or (equal and surely_equal(machine, *terms)):
                break
        else:
            if tied and not self.passed:
                self.reasons["the two sides are too close to tell apart"] += 1
                return False
            raise Doubt("the two sides are too close to tell apart")
        if not scene.verifies(sample, point, self._arguments(staging, point)):
            raise Undefined("no point was found that meets all the givens")
        case = self.case
        if case.apart and not find_point(
            Case(case.reader, [], case.apart, case.ranges, case.stand_ins, self.meter)
        ):
            self._vacuous = True
            self.unsettled = "it fails, unless the givens contradict each other"
            raise Undefined(self.unsettled)
        snapped = [
            value if abs(value) > error or value != value else 0 for value, error in (left, right)
        ]
        values = [mpmath.make_mpf(machine.numbers.real(value)._mpf_) for value in snapped]
        pairs = setting(case.reader, point, cast, keys(*case.sides))
        both = against(*values, equal=tied or left[0] == right[0])  # type: ignore[misc]
        text = f"{in_words(pairs)}: {both}" if pairs else f"in numbers: {both}"
        return Counterexample(
            text, in_tex(pairs), values[0], values[1], lambda e: self._value_of(e, staging, point)
        )

    def _values(self, machine: Machine, terms: list[Term]) -> list[Ball]:
        """Both sides, with nan for one that is a limit which does not exist."""
        balls = []
        for term in terms:
            try:
                balls.append(machine.value(term))
            except NoLimit:
                balls.append((machine.numbers.real("nan"), machine.numbers.zero))
        if all(value != value for value, _ in balls):
            raise Undefined("a limit does not exist")
        infinite = all(abs(value) == machine.numbers.inf for value, _ in balls)
        if infinite and not self._speaks_of_infinity():
            raise Undefined("both sides are infinite")
        return balls

    def _arguments(self, staging: Staging, point: Values) -> set[float]:
        """The arguments at which the claim uses its functions. Its slopes are differenced too."""

        def noted(call: Term) -> Term:
            return node("call", *[node("note", arg) for arg in call.args], data=call.data)

        machine = Machine(self.meter, tolerance=1e-11).at(point)
        machine.careful = True
        for side in self.case.sides:
            try:
                machine.value(staging.cast.apply(transform(side, "call", noted)))
            except (Doubt, NoLimit):
                continue
        return machine.used

    def _value_of(self, expression: Any, staging: Staging, point: Values) -> Any:
        meter = Meter(5.0)
        meter.allow(THOROUGH.first_work)
        try:
            term = staging.cast.apply(self.case.reader.read(expression))
            if "call" in term.kinds or not term.free <= set(point):
                return None
            machine = Machine(meter, FINER) if is_plain(term) else Machine(meter)
            value, error = machine.at(point).value(exactly(term, point))
        except (NoValue, Unreadable, TooLong, OutOfTime):
            return None
        return mpmath.mpf(value if abs(value) > error else 0)
