"""Points that satisfy every premise, for one cast of stand-ins."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from .balls import Doubt, NoLimit, NoValue
from .calculus import root
from .grids import GLANCE, GRID, SHARES, places
from .machine import FINE, FINER, UTMOST, Machine, Meter
from .reading import Premise
from .sampling import Domain, rounded
from .solving import EXACT, Values, find_root, newton
from .stand_ins import Cast
from .terms import WEAK, Term, is_nested, is_plain, number, slot, substitute
from .verdicts import Verdict, compare, exactly, surely_equal

_FRACTIONS = 1500  # the work of a little exact arithmetic
_NUDGES = [Fraction(x) for x in ("0.001", "0.03", "0.3", "1")]


@dataclass
class Sample:
    """A point, and the equations that were solved numerically, with their unknowns."""

    point: Values
    gaps: list[Term] = field(default_factory=list)
    solved: list[str] = field(default_factory=list)


def _at_one_place(law: Premise) -> Premise:
    """An equation for all values, at one of them, where it can be solved for a symbol."""
    place = {}
    for index, (name, symbol) in enumerate(law.variables):
        size = index + (2 if symbol.is_integer else Fraction(3, 4))
        place[name] = number(-size if symbol.is_nonpositive else size)
    return Premise(substitute(law.left, place), "==", substitute(law.right, place))


class Scene:
    """The premises with stand-ins put in. `implied` ones were built in, and are tried last."""

    def __init__(
        self,
        premises: Sequence[Premise],
        implied: Sequence[Premise],
        domains: dict[str, Domain],
        cast: Cast,
        scan: Machine,
        dice: random.Random,
    ) -> None:
        self.premises, self.implied, self.knobs = premises, implied, cast.knobs
        self._ending = bool(cast.vanishing)
        self.domains = domains
        self.scan, self.dice = scan, dice
        self.meter: Meter = scan.meter
        self._equations = sorted(
            (_at_one_place(p) for p in premises if p.sign == "==" and not p.between),
            key=lambda p: len(p.gap.free),
        )
        self._bounds = [p for p in premises if p.sign != "==" and not p.variables]
        self._seen: dict[tuple[object, ...], bool] = {}

    def _domain(self, name: str) -> Domain:
        return self.domains.get(name) or self.knobs[name][1]

    def sample(
        self, style: str, constants: Sequence[Fraction], kinks: Sequence[Term], touch: bool = False
    ) -> Sample | None:
        """A point. Given constants, it is moved to or beside one of them, or to a kink.

        With `touch` it is solved to lie on a kink, which may be at an irrational place.
        """
        self.meter.spend(_FRACTIONS * (1 + len(self.domains)) // 4)
        point = {name: (value, EXACT) for name, (value, _) in self.knobs.items()}
        for name, domain in self.domains.items():
            if (value := domain.draw(self.dice, style)) is None:
                return None
            point[name] = value, EXACT
        self.scan.at(point)
        if constants and self.domains:
            for _ in range(self.dice.choice((1, 1, 2, 3))):
                self._sharpen(point, constants, kinks)
        for _ in range(3):
            broken = [p for p in self._bounds if is_plain(p.gap) and not self._glance(p, point)]
            for premise in broken:
                self._repair(premise, point, style)
            if not broken:
                break
        else:
            self._between_edges(point)
        sample = Sample(point)
        if touch and not self._equations:
            self._touch(sample, kinks)
        if not self._solve(sample):
            return None
        for premise in self._bounds:
            if not sample.solved and not is_plain(premise.gap) and not self._glance(premise, point):
                self._repair(premise, point, style)
        return sample if all(self._glance(p, sample.point) for p in self.premises) else None

    def _move(self, point: Values, name: str, value: Fraction) -> bool:
        """Give a symbol this value, if it may have it. The scanning machine follows either way."""
        self.meter.spend(_FRACTIONS // 5)
        if allowed := self._domain(name).allows(value):
            point[name] = value, EXACT
        self.scan.at({name: point[name]})
        return allowed

    def _sharpen(self, point: Values, constants: Sequence[Fraction], kinks: Sequence[Term]) -> None:
        """Move one symbol to an end of its range, another's value, a constant or a kink."""
        dice = self.dice
        name = dice.choice(list(self.domains))
        kinks = [*kinks, *[p.gap for p in self._bounds if is_plain(p.gap)]]
        kinks = [kink for kink in kinks if not kink.free.isdisjoint(self.domains)]
        ways = ["end", "twin", "constant", "constant"]
        if kinks:
            ways += ["kink", "kink", "kink"]
        way = dice.choice(ways)
        if way == "kink":
            kink = dice.choice(kinks)
            name = dice.choice(sorted(kink.free.intersection(self.domains)))
            centre = self._zero_of(kink, name, point)
        elif way == "constant":
            centre = dice.choice(constants) * (-1 if point[name][0] < 0 else 1)
        else:
            others = [point[other][0] for other in self.domains if other != name]
            values = others if way == "twin" and others else self._domain(name).special()
            self._move(point, name, dice.choice(values or [point[name][0]]))
            return
        if centre is not None:
            for value in self._around(name, centre):
                if self._move(point, name, value):
                    break

    def _touch(self, sample: Sample, kinks: Sequence[Term]) -> None:
        names = [name for name, domain in self.domains.items() if not domain.whole]
        ways = [
            (name, kink) for kink in filter(is_plain, kinks) for name in names if name in kink.free
        ]
        if ways:
            self._solve_for(*self.dice.choice(ways), sample)

    def _around(self, name: str, centre: Fraction) -> list[Fraction]:
        """The centre and values on both sides of it, in a random order."""
        if self._domain(name).whole:
            near = [Fraction(round(centre) + k) for k in (-1, 0, 1, 2)]
        else:
            shift = self.dice.choice(_NUDGES) * (abs(centre) or 1)
            near = [rounded(float(centre + way * shift), 4) for way in (-1, 1)]
            near.append(centre if centre.denominator < 10**9 else rounded(float(centre), 6))
        return self.dice.sample(near, len(near))

    def _exact_root(self, gap: Term, name: str, point: Values) -> Fraction | None:
        self.meter.spend(_FRACTIONS)
        if is_plain(gap) and (formula := root(gap, name)):
            found = exactly(formula, point)
            return found.data if found.op == "number" else None
        return None

    def _zero_of(self, gap: Term, name: str, point: Values) -> Fraction | None:
        if (exact := self._exact_root(gap, name, point)) is not None:
            return exact
        found = find_root(self.scan, gap, name, point[name][0], Domain(), self.dice)
        self.scan.at({name: point[name]})
        return found[0] if found else None

    def _repair(self, premise: Premise, point: Values, style: str) -> None:
        """Move one symbol until an inequality holds: anywhere, or else close to its edge."""
        names = sorted(premise.symbols.intersection(self.domains))
        if not names:
            return
        for turn in range(10 if is_plain(premise.gap) else 4):
            name = self.dice.choice(names)
            before = point[name][0]
            if turn % 4 < 3:
                values = [self.domains[name].draw(self.dice, style) or before]
            else:
                centre = self._zero_of(premise.gap, name, point)
                values = [] if centre is None else self._around(name, centre)
            if any(self._move(point, name, x) and self._glance(premise, point) for x in values):
                return
            self._move(point, name, before)

    def _between_edges(self, point: Values) -> None:
        """A range such as 2020 < t < 2020.01 is too narrow to hit by chance."""
        for name in self.domains:
            own = [p for p in self._bounds if is_plain(p.gap) and name in p.symbols]
            if len(own) < 2 or all(self._glance(p, point) for p in own):
                continue
            roots = {self._exact_root(p.gap, name, point) for p in own}
            for low, high in pairwise(sorted(x for x in roots if x is not None)):
                moved = self._move(point, name, (low + high) / 2)
                if moved and all(self._glance(p, point) for p in own):
                    break

    def _solve(self, sample: Sample) -> bool:
        """Each equation for a symbol that the earlier ones do not hold, or else all together."""
        point = sample.point
        locked: set[str] = set()
        earlier: dict[str, Term] = {}  # each symbol that was solved for, with its equation
        for equation in self._equations:
            if self._glance(equation, point):
                continue
            gap = equation.gap
            names = self._unknowns(equation)
            open_names = [name for name in names if name not in locked][:3]
            if found := next((n for n in open_names if self._solve_for(n, gap, sample)), None):
                earlier[found] = gap
            else:
                spare = [n for n in names if n not in earlier and not self._domain(n).whole]
                if not spare or not locked & gap.free or "limit" in gap.kinds:
                    return False
                earlier[spare[0]] = gap
                for name, other in earlier.items():
                    if spare[0] in other.free and name not in sample.solved:
                        sample.gaps.append(other)
                        sample.solved.append(name)
                if not self._polish(sample):
                    return False
            locked |= gap.free
        return not sample.solved or self._polish(sample)

    def _unknowns(self, equation: Premise) -> list[str]:
        """The symbols for which an equation might be solved, in the order to try them."""
        gap = equation.gap
        names = self.dice.sample(sorted(gap.free), len(gap.free))
        if "limit" in gap.kinds:
            names = [name for name in names if name not in self.knobs][:1]
        # A symbol alone on one side is the one to solve for, as a rule.
        if self.dice.random() < 0.7:
            names.sort(key=lambda name: name not in (equation.left.data, equation.right.data))
        return names

    def _solve_for(self, name: str, gap: Term, sample: Sample) -> bool:
        point, domain = sample.point, self._domain(name)
        # In a larger system, every equation may yet have to be solved together with a later one.
        if gap.free.isdisjoint(sample.solved) and len(self._equations) < 3:
            exact = self._exact_root(gap, name, point)
            if exact is not None:
                return self._move(point, name, exact)
        anywhere = Domain(domain.low, domain.high) if domain.whole else domain
        found = find_root(self.scan, gap, name, point[name][0], anywhere, self.dice)
        if not found:
            self._move(point, name, point[name][0])
            return False
        value, is_exact = (Fraction(round(found[0])), True) if domain.whole else found
        if not self._move(point, name, value):
            return False
        if not is_exact:
            sample.gaps.append(gap)
            sample.solved.append(name)
        return True

    def _polish(self, sample: Sample) -> bool:
        try:
            sample.point |= newton(self.scan, self.scan, sample.gaps, sample.solved, sample.point)
        except NoValue:
            return False
        self.scan.at(sample.point)
        return all(self._domain(name).allows(sample.point[name][0]) for name in sample.solved)

    def _glance(self, premise: Premise, point: Values) -> bool:
        """Whether a premise seems to hold, in floats. The scanning machine is at the point."""
        key = (premise, *[point[name] for name in sorted(premise.symbols)])
        costly = premise.variables or not is_plain(premise.gap)
        if costly and key in self._seen:
            return self._seen[key]
        try:
            holds = self._seems(premise)
        except NoValue:
            holds = False
        if costly:
            self._seen[key] = holds
        return holds

    def _excused(self, premise: Premise, error: NoValue) -> bool:
        """An equation holds where it is defined, and nothing is asked beyond the last age."""
        return isinstance(error, Doubt) or self._ending or premise.sign == "=="

    def _seems(self, premise: Premise) -> bool:
        outcomes = []
        for place in places(self.scan, premise, GLANCE, 5):
            try:
                left, right = (self.scan.value(side, place) for side in premise.terms[:2])
            except NoValue as error:
                if not self._excused(premise, error):
                    raise
                outcomes.append(False)
                continue
            verdict = compare(left, premise.sign, right, 1e-11)
            if verdict is Verdict.FAILS:
                return False
            tie = verdict is Verdict.TIE and premise.sign in WEAK
            outcomes.append(verdict is Verdict.HOLDS or tie)
        return any(outcomes) or not outcomes

    def refined(self, sample: Sample, machine: Machine) -> Values:
        """The point, with what was solved for now as precise as the machine."""
        if not sample.solved:
            return sample.point
        near = {n: (sample.point[n][0].limit_denominator(10**5), EXACT) for n in sample.solved}
        guess = sample.point | near
        if all(exactly(gap, guess) is number(0) for gap in sample.gaps):
            return guess
        return newton(self.scan, machine, sample.gaps, sample.solved, sample.point)

    def verifies(self, sample: Sample, point: Values, used: set[float]) -> bool:
        """Whether every premise holds at higher precision, at the arguments that were used too."""
        if not all(self._domain(name).allows(point[name][0]) for name in sample.solved):
            return False
        spread = sorted(used)
        seen = [Fraction(f"{x:.12g}") for x in spread[:: len(spread) // 30 + 1] + spread[-1:]]
        seen += [value for value, _ in point.values() if abs(value) < 1e7]
        if spread:
            low, high = Fraction(max(spread[0], -1e4)), Fraction(min(spread[-1], 1e4))
            seen += [rounded(float(low + (high - low) * share), 6) for share in SHARES[:-2]]
        self.scan.at(point)
        for premise in (*self.premises, *self.implied):
            if not premise.variables:
                solved = premise.sign == "==" and premise.gap in sample.gaps
                if not solved and not self._surely(premise, sample, point):
                    return False
            elif not self._everywhere(premise, point, seen, pointwise=len(used) < 20):
                return False
        return True

    def _surely(self, premise: Premise, sample: Sample, point: Values) -> bool:
        """Whether a premise without variables holds beyond doubt."""
        plain = is_plain(premise.gap)
        built_in = premise in self.implied
        tolerance = 1e-11 if built_in or is_nested(premise.gap) else 1e-17
        machine = Machine(self.meter, UTMOST if plain else FINE, tolerance)
        machine.careful = "limit" not in premise.gap.kinds
        if plain and is_plain(*sample.gaps) and not premise.symbols.isdisjoint(sample.solved):
            point = self.refined(sample, machine)
        left, right = (exactly(side, point) for side in premise.terms)
        machine.numbers.extreme = machine.numbers.zero
        verdict = compare(machine.at(point).value(left), premise.sign, machine.value(right))
        if verdict is Verdict.TIE and premise.sign in WEAK:
            if built_in or left is right or "limit" in premise.gap.kinds:
                return True
            if plain:
                return surely_equal(machine, left, right)
            return not machine.faint and machine.numbers.extreme < 25
        return verdict is Verdict.HOLDS

    def _everywhere(
        self, law: Premise, point: Values, seen: list[Fraction], pointwise: bool
    ) -> bool:
        """Whether a law holds on the grid, and at the arguments `seen`."""
        fine = Machine(self.meter, FINER).at(point)
        grid = places(self.scan, law, GRID + seen, 150)
        if not is_plain(law.gap):
            grid = grid[:4] + grid[4 :: len(grid) // 24 + 1]
        if law.variables[0][0] == slot(0).data:
            # A function's sign matters from 0 on, and wherever it was used.
            least = min([Fraction(0), *seen])
            grid = [place for place in grid if min(place.values()) >= least]
        clear = 0
        for place in grid:
            try:
                verdict = self._here(law, place, fine)
            except NoLimit:
                return False
            except NoValue as error:
                if not self._excused(law, error):
                    return False
                if self._ending:
                    clear += 1
                continue
            # Where the claim looks, an inequality may not hide in a tie, as 1 - l <= 1 - h could.
            hides = verdict is Verdict.TIE and pointwise and set(place.values()) <= set(seen)
            if verdict is Verdict.FAILS or (hides and law.left is not law.right):
                return False
            if verdict is not Verdict.BLURRED:
                clear += 1
        return 5 * clear >= len(grid)

    def _here(self, law: Premise, place: dict[str, Fraction], fine: Machine) -> Verdict:
        for machine in (self.scan, fine) if is_plain(law.gap) else (self.scan,):
            machine.numbers.extreme = machine.numbers.zero
            try:
                left, right = (machine.value(side, place) for side in law.terms[:2])
            except Doubt:
                continue
            verdict = compare(left, law.sign, right, 1e-11 if machine is self.scan else 0)
            if verdict is Verdict.HOLDS or (verdict is Verdict.TIE and law.sign == "=="):
                return Verdict.HOLDS
            if machine is self.scan and is_plain(law.gap):
                continue
            if verdict is Verdict.TIE and law.sign in WEAK:
                return Verdict.TIE if machine.numbers.extreme > 100 else Verdict.HOLDS
            touches = verdict is Verdict.TIE and machine is fine and fine.numbers.extreme < 30
            if verdict is Verdict.FAILS or touches:
                return Verdict.FAILS
        return Verdict.BLURRED
