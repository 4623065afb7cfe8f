"""The values that a symbol may take, and those that it is given."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

_RATES = "r k b c s g h q p rho alpha beta gamma delta lambda kappa epsilon eps eta nu theta"
_COMMON = {"real", "commutative", "finite", "integer", "positive", "negative", "nonnegative"}
_COMMON |= {"nonpositive", "nonzero", "rational", "extended_real", "complex"}
# Powers of ten between which each kind of quantity lies.
_ROLES = {
    "plain": (-0.5, 0.5),
    "rate": (-2.3, -0.7),
    "slight rate": (-5, -2),
    "share": (-1, -0.005),
    "age": (1.1, 2.08),
    "child's age": (0, 1.2),
    "year": (3.255, 3.33),
    "count": (2, 7),
}


def rounded(value: float, digits: int) -> Fraction:
    return Fraction(f"{value:.{digits}g}")


@dataclass(frozen=True)
class Domain:
    """What a symbol's assumptions and its range allow."""

    low: Any = -math.inf
    high: Any = math.inf
    nonzero: bool = False
    whole: bool = False
    rate: bool = False
    rarer: tuple[tuple[str, bool], ...] = ()  # such as even, or prime

    @classmethod
    def of(cls, symbol: Any, span: Sequence[Any] | None = None, whole: bool = False) -> "Domain":
        ends = [float(end) for end in span or (-math.inf, math.inf)]
        low, high = (Fraction(repr(end)) if math.isfinite(end) else end for end in ends)
        stated = symbol._assumptions_orig.items()
        return cls(
            max(low, 0) if symbol.is_extended_nonnegative else low,
            min(high, 0) if symbol.is_extended_nonpositive else high,
            symbol.is_zero is False,
            whole or bool(symbol.is_integer),
            symbol.name.split("_")[0].rstrip("0123456789") in _RATES.split(),
            tuple((fact, truth) for fact, truth in stated if fact not in _COMMON or not truth),
        )

    def allows(self, value: Fraction) -> bool:
        if not self.low <= value <= self.high or (self.nonzero and not value):
            return False
        if self.whole and value.denominator > 1:
            return False
        return all(
            getattr(sp.Rational(value), f"is_{f}") in (truth, None) for f, truth in self.rarer
        )

    def draw(self, dice: random.Random, style: str) -> Fraction | None:
        """A round value. The style is "plain" (near 1), "lifelike", or "wide" (any role)."""
        for attempt in range(60):
            value = self._guess(dice, style if attempt < 8 else "wide", attempt)
            if self.allows(value):
                return value
        return next((Fraction(x) for x in self.special() if self.allows(Fraction(x))), None)

    def special(self) -> list[Fraction]:
        ends = [Fraction(end) for end in (self.low, self.high) if abs(end) != math.inf]
        return [x for x in (*ends, Fraction(0), Fraction(1), Fraction(-1)) if self.allows(x)]

    def _guess(self, dice: random.Random, style: str, attempt: int) -> Fraction:
        bounded = self.high - self.low < math.inf
        if (bounded and (style != "wide" or attempt % 2)) or attempt > 40:
            low = self.low if self.low > -math.inf else min(self.high, 0) - 10
            high = self.high if self.high < math.inf else low + 20
            if high <= low:
                return Fraction(low)
            # A range of calendar years needs more digits than one that starts from zero.
            digits = 3 + int(math.log10(max(abs(low), abs(high)) / (high - low)))
            value = rounded(dice.uniform(low, high), digits)
            return Fraction(round(value)) if self.whole else value
        negative = self.high <= 0 or (self.low < 0 and dice.random() < 0.4)
        if self.whole:
            sizes = {"plain": range(6), "lifelike": range(3, 25)}
            value = Fraction(
                dice.choice(sizes.get(style, (0, 1, 2, 11, 12, 31, 50, 120, 365, 1000)))
            )
        else:
            role = "plain" if style == "plain" else "rate" if self.rate else "age"
            if style == "wide" or (style == "lifelike" and dice.random() < 0.15):
                role = dice.choice(list(_ROLES))
            value = rounded(10 ** dice.uniform(*_ROLES[role]), 4 if role == "year" else 2)
        return -value if negative else value
