"""The search for a counterexample: scan in floats, and confirm a suspect in mpmath."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import mpmath

from .balls import Ball, Doubt, NoLimit, NoValue, Undefined
from .case import Case, Staging, is_lifelike
from .machine import FINE, FINER, UTMOST, Machine, Meter, OutOfTime, TooLong
from .scenes import Sample
from .solving import Values
from .terms import WEAK, Term, Unreadable, is_plain, keys, node, transform
from .testimony import Counterexample, Testimony, against, in_tex, in_words, setting
from .verdicts import Verdict, compare, exactly, surely_equal

_STYLES = ("plain", "lifelike", "wide")
_NO_POINT = "no point was found that meets all the givens"
_TOO_CLOSE = "the two sides are too close to tell apart"
_TOO_SLOW = "the integrals take too long to compute"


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
    if case.has_choice:
        casts, each = THOROUGH.casts, max(1, wanted // (effort.casts // 3))
        attempts = each + 2
    else:
        casts = 1
        each = attempts = 4 * wanted + 20
    count = 0
    for turn in range(casts):
        if turn >= effort.casts and count:
            return  # a brief search goes on only for want of a first point
        staging = case.staging(turn)
        found, kinks = 0, staging.kinks(sign) if sign else []
        for attempt in range(attempts):
            if not case.has_choice:
                style = _STYLES[count % 3]
            elif attempt % 4 == 3:
                style = "wide"
            else:
                style = "lifelike" if is_lifelike(turn) else "plain"
            constants = case.constants if _is_sharp(count, case.has_choice) else ()
            # A strict inequality can fail at one point alone, where its sides touch.
            touch = sign not in WEAK and count % 8 == 5
            try:
                sample = staging.scene.sample(style, constants, kinks, touch)
            except (TooLong, NoValue):
                sample = None
            if sample or not case.has_choice:
                count += 1
            if sample:
                case.remember(staging)
                found += 1
            yield staging, sample
            hopeless = case.has_choice and not found and attempt > 3
            if found >= each or hopeless or not (case.domains or staging.cast.knobs):
                break


def _is_sharp(count: int, has_choice: bool) -> bool:
    """Whether a point goes to an edge: none of the first three, then half, then three in four."""
    if count % 4 == 0:
        return count > 12
    return count > 2 and count % 4 != (3 if has_choice else 2)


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


def _levels(staging: Staging, sample: Sample, first: Verdict) -> list[tuple[int, float]]:
    """The digits, and the tolerance of integrals, with which a point is tried again in turn."""
    if is_plain(*staging.sides, *sample.gaps):
        return [(FINER, 1e-20), (UTMOST, 1e-20)]
    if is_plain(*staging.sides):
        return [(FINER, 1e-14)]
    if first is Verdict.FAILS:
        return [(FINE, 1e-6), (FINE, 1e-13), (FINE, 1e-21)]
    return [(FINE, 1e-12 if first is Verdict.BLURRED else 1e-21)]


def _shown(ball: Ball) -> Any:
    """A precise value with all its digits, or 0 if it cannot be told from that."""
    value, error = ball
    return mpmath.mpf(0) if abs(value) <= error else mpmath.mpmathify(value)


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
        """Try points until one fails, enough have passed, or the work is spent."""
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
                    self.reasons.setdefault(_NO_POINT, 0)  # named only if nothing else is
                else:
                    key = (*staging.sides, *sample.point.values())
                    outcome = tried[key] if key in tried else self._try(staging, sample)
                    if isinstance(outcome, Counterexample):
                        return Testimony(self.passed, False, outcome)
                    tried[key] = outcome
                    if outcome:
                        self.passed += 1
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
        """True if the claim holds at this point, and False if that cannot be told."""
        before = self.meter.spent
        try:
            verdict = self._scan(staging, sample)
        except NoLimit:
            verdict = Verdict.FAILS
        except NoValue as error:
            self.reasons[str(error)] += 1
            return False
        except TooLong:
            self.reasons[_TOO_SLOW] += 3
            return False
        cost = self.meter.spent - before
        if verdict is Verdict.HOLDS:
            return True
        plain = is_plain(*staging.sides)
        agrees = verdict is Verdict.TIE and self.sign in WEAK
        if agrees:
            # Some ties get more digits, which show a difference too small for floats.
            if not self.effort.precise_points or self.passed % 2 or self.passed > 24:
                return True
            if not plain:
                if self._precise <= 0 or cost > 60_000:
                    return True
                self._precise -= 1
        elif verdict is not Verdict.FAILS and not plain:
            self._escalations -= 1
            if self._escalations < 0 or cost > 150_000 or (self.effort is QUICK and self.passed):
                self.reasons[_TOO_CLOSE] += 1 if verdict is Verdict.TIE else 0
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
            if verdict is Verdict.HOLDS or (verdict is Verdict.TIE and self.sign in WEAK):
                break
        return verdict

    def _speaks_of_infinity(self) -> bool:
        """Whether a side is infinity as written, so that two infinite sides may be compared."""
        return any(
            "inf" in side.kinds and not side.free and is_plain(side) for side in self.case.sides
        )

    def _look_closely(
        self, staging: Staging, sample: Sample, verdict: Verdict, agrees: bool
    ) -> bool | Counterexample:
        """Confirm, out of the work set aside. If that fails, the scan's word (`agrees`) stands."""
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
            self.reasons[str(error) or _TOO_SLOW] += 1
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
        scene, levels = staging.scene, _levels(staging, sample, first)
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
            if tied and self.sign in WEAK and (level is levels[-1] or level[0] == FINER):
                return True
            equal = tied and self.sign not in WEAK and level is levels[-1]
            if verdict is Verdict.FAILS or (equal and surely_equal(machine, *terms)):
                break
        else:
            if tied and not self.passed:
                self.reasons[_TOO_CLOSE] += 1
                return False
            raise Doubt(_TOO_CLOSE)
        if not scene.verifies(sample, point, self._arguments(staging, point)):
            raise Undefined(_NO_POINT)
        case = self.case
        if case.apart and not find_point(
            Case(case.reader, [], case.apart, case.ranges, case.stand_ins, self.meter)
        ):
            self._vacuous = True
            self.unsettled = "it fails, unless the givens contradict each other"
            raise Undefined(self.unsettled)
        return self._report(staging, point, left, right, equal=tied or left[0] == right[0])

    def _report(
        self, staging: Staging, point: Values, left: Ball, right: Ball, equal: bool
    ) -> Counterexample:
        first, second = _shown(left), _shown(right)
        pairs = setting(self.case.reader, point, staging.cast, keys(*self.case.sides))
        text = f"{in_words(pairs) or 'in numbers'}: {against(first, second, equal)}"
        value_of = partial(self._value_of, staging, point)
        return Counterexample(text, in_tex(pairs), first, second, value_of)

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

    def _value_of(self, staging: Staging, point: Values, expression: Any) -> Any:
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
