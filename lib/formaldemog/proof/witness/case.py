"""A claim and its premises, read once, and the scenes in which they can be tried."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from . import shapes
from .balls import NoValue
from .calculus import derivative, edges
from .machine import Machine, Meter
from .reading import Premise, Reader, Unknown
from .sampling import Domain
from .scenes import Scene
from .solving import EXACT
from .stand_ins import Cast
from .terms import ZERO, Term, is_nested, is_plain, keys, node, parts, slot, substitute, transform
from .verdicts import Verdict, compare

_REAL = sp.Symbol("x", real=True)
_AGE = sp.Symbol("x", positive=True)


def _assumed(part: Term) -> Term:
    """An integral of an undefined function is taken to converge."""
    return node("assumed", part) if "call" in part.args[0].kinds else part


def _convergent(term: Term) -> Term:
    return transform(transform(term, "integral", _assumed), "series", _assumed)


def is_lifelike(turn: int) -> bool:
    """Whether a cast is on the scale of a life, rather than of 1."""
    return turn % 2 == 1 and turn % 3 != 0


@dataclass
class Staging:
    """A cast of stand-ins, and the claim's sides and the premises with them put in."""

    cast: Cast
    scene: Scene
    sides: list[Term]

    def kinks(self, sign: str) -> list[Term]:
        """Terms at whose zeros the claim may change: for an inequality, its turning points too."""
        found, gap = edges(*self.sides), self.sides[0] - self.sides[1]
        if sign != "==" and is_plain(gap):
            found += [gap, *[derivative(gap, name) for name in sorted(gap.free)]]
        return found


class Case:
    """Premises that share nothing with the claim are kept `apart`: they need only be possible."""

    def __init__(
        self,
        reader: Reader,
        sides: Sequence[Term],
        premises: Sequence[Premise],
        ranges: Mapping[Any, Any],
        stand_ins: Mapping[Any, Any],
        meter: Meter,
        tolerance: float = 1e-10,
    ) -> None:
        self.reader, self.meter = reader, meter
        self.ranges, self.stand_ins = ranges, stand_ins
        self.sides = [_convergent(side) for side in sides]
        self.fixed: dict[int, Term] = {}
        for key, unknown in enumerate(reader.unknowns):
            if (given := stand_ins.get(unknown.source)) is not None:
                slots = {reader.name(x): slot(place) for place, x in enumerate(given.variables)}
                self.fixed[key] = substitute(reader.read(given.expr), slots)
        near = self._near(premises, sides) if sides else premises
        self.apart = [p for p in premises if p not in near]
        self.premises = [p.changed(_convergent) for p in near]
        everything = [*sides, *[term for p in self.premises for term in p.terms]]
        touched = self._touches(*everything)
        self.functions = sorted(key for key in touched if isinstance(key, int))
        counted = [e for p in parts(*everything) if p.op in ("sum", "product") for e in p.args[1:]]
        self.domains = {
            name: Domain.of(symbol, ranges.get(symbol), any(name == end.data for end in counted))
            for name, symbol in reader.symbols.items()
            if name in touched
        }
        sizes = {abs(part.data) for part in parts(*everything) if part.op == "number"}
        sizes |= {1 / size for size in sizes if size and (1 / size).denominator == 1}
        self.constants = sorted(size for size in sizes | {Fraction(1)} if 1e-30 < size < 1e30)
        self.dice = random.Random(13)
        self.scan = Machine(meter, tolerance=1e-10 if is_nested(*everything) else tolerance)
        self._choices: dict[Any, float] = {}
        self._identities: dict[Premise, bool] = {}

    def _near(self, premises: Sequence[Premise], sides: Sequence[Term]) -> list[Premise]:
        """The premises that share something with the claim, or with one that does."""
        touched = self._touches(*sides)
        while True:
            near = [p for p in premises if touched & self._touches(*p.terms)]
            reached = self._touches(*[term for p in near for term in p.terms])
            if reached <= touched:
                return near
            touched |= reached

    def _touches(self, *terms: Term) -> set[str | int]:
        """The symbols and the keys of the functions on which the terms depend."""
        found: set[str | int] = {name for term in terms for name in term.free if name[0] == "s"}
        for key in keys(*terms):
            found |= {key} | (self._touches(self.fixed[key]) if key in self.fixed else set())
        return found

    @property
    def has_choice(self) -> bool:
        """Whether there is a function for which the witness chooses stand-ins."""
        return any(key not in self.fixed for key in self.functions)

    def _opening(self, turn: int) -> dict[Any, float]:
        """The first casts are the likeliest to fit: falling curves, then humps."""
        choices: dict[Any, float] = {("order",): 0}
        for index in range(len(self.premises)):
            choices |= {(what, index): 0 for what in ("skip", "plain", "first", "bound")}
        for key in range(len(self.reader.unknowns) + len(self.premises)):
            humps = turn == 2 or (turn == 0 and key % 2 and not self.premises)
            choices |= {("family", key): 0.35 if humps else 0, ("size", key): 0}
            choices |= {("fading", key): 0, ("inside", key): 0, ("crossing", key): 0}
            members = (0, 0.5, 0.75, 0.25) if turn else (0, 0.5)
            choices["shape", key] = members[(key + turn // 2) % len(members)]
        return choices

    def staging(self, turn: int) -> Staging:
        """The cast for this turn, with its scene."""
        # Every third cast has a theme, so that no extreme shape is left to chance.
        theme = shapes.THEMES[turn // 3 - 1 : turn // 3] if turn and turn % 3 == 0 else []
        choices = self._opening(turn) if turn < 3 or theme else {}
        if not choices and turn % 4:
            # Stay near a cast that met the premises.
            choices = {k: x for k, x in self._choices.items() if self.dice.random() < 0.5}
        cast = Cast(self.reader.unknowns, self.fixed, choices, self.dice, is_lifelike(turn))
        cast.theme = theme
        self.meter.spent += 10_000 * len(self.functions)
        cast.build(self.premises, self._is_identity)
        asked = [p.changed(cast.apply) for p in self.premises if p not in cast.met]
        implied = [p.changed(cast.apply) for p in self.premises if p in cast.met]
        for glance, strict in self._signs(cast):
            asked.append(glance)
            implied.append(strict)
        scene = Scene(asked, implied, self.domains, cast, self.scan, self.dice)
        return Staging(cast, scene, [cast.apply(side) for side in self.sides])

    def _signs(self, cast: Cast) -> Iterator[tuple[Premise, Premise]]:
        """That each stand-in has its function's sign: from 0 on, and wherever it is used."""
        for key in self.functions:
            unknown = cast.unknowns[key]
            if unknown.sign and (key in cast.built or key in self.fixed):
                body = cast.apply(cast.whole(key))
                names = [slot(place).data for place in range(unknown.arity)]
                # Where a given makes it zero, a positive function may be zero.
                sign = unknown.sign[0] + "=" if cast.vanishing else unknown.sign
                ages, reals = (tuple((name, x) for name in names) for x in (_AGE, _REAL))
                yield Premise(body, sign, ZERO, ages), Premise(body, sign, ZERO, reals)

    def remember(self, staging: Staging) -> None:
        """Note a cast that met the premises, for later ones to stay near."""
        self._choices = staging.cast.choices

    def _is_identity(self, law: Premise) -> bool:
        """Whether an equation says nothing new, as when it was derived from the others."""
        if law not in self._identities:
            dice = random.Random(0)
            unknowns = self.reader.unknowns + self.reader.unknowns[:1] * len(self.premises)
            cast = Cast(unknowns, {}, self._opening(2), dice, False)
            for call in (part for part in parts(law.gap) if part.op == "call"):
                key = call.data[0]
                cast.unknowns[key] = Unknown(None, len(call.args), ">", ())
            cast.build([], lambda _: False)
            point = {n: (d.draw(dice, "plain") or EXACT, EXACT) for n, d in self.domains.items()}
            point |= {name: (Fraction(1), EXACT) for name in law.symbols - set(point)}
            place = {name: Fraction(7 + 4 * i, 10) for i, (name, _) in enumerate(law.variables)}
            try:
                left, right = (self.scan.at(point).value(cast.apply(t), place) for t in law.terms)
                same = compare(left, "==", right, 1e-10) in (Verdict.TIE, Verdict.HOLDS)
            except NoValue:
                same = False
            self._identities[law] = same
        return self._identities[law]
