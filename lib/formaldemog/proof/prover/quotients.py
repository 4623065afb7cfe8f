"""A value as a quotient of polynomials in its symbols, functions and integrals.

SymPy's `cancel` and `factor` do the same, but expand through its slow expressions and factorise
densely, which takes seconds once there are ten unknowns. Its sparse polynomials do not.
"""

from collections import Counter
from contextlib import suppress
from functools import cache, lru_cache
from math import lcm
from typing import Any

import sympy as sp

from .nodes import Expr

Poly = Any
# A polynomial above the line, and the powers of those below it.
Quotient = tuple[Poly, Counter[Poly]]
_HIGHEST_POWER, _MOST_TERMS, _FACTORISED_TERMS = 24, 20_000, 300


class TooLarge(Exception):
    """A polynomial with too many terms to be worth having."""


@lru_cache(maxsize=8192)
def plain(value: Expr) -> Expr:
    """One quotient of expanded polynomials, in lowest terms."""
    if not (value.is_Add or value.is_Mul or value.is_Pow):
        return value
    try:
        space = _Space(value)
        top, below = space.quotient(value)
        if not below:
            return space.expression(top)
        top, bottom = top.cancel(_product(space.ring, below))
    except (TooLarge, ZeroDivisionError):
        return value
    return space.expression(top) / space.expression(bottom)


@lru_cache(maxsize=8192)
def factored(value: Expr) -> Expr:
    """A product of powers, which SymPy will not multiply out again."""
    if not (value.is_Add or value.is_Mul or value.is_Pow):
        return value
    try:
        space = _Space(value)
        number, powers = sp.S.One, Counter[Poly]()
        for part in sp.Mul.make_args(value):
            base, power = part.args if part.is_Pow and part.exp.is_Integer else (part, sp.S.One)
            top, below = space.quotient(base)
            for poly, times in [(top, 1), *[(poly, -n) for poly, n in below.items()]]:
                content, factors = _factors(poly)
                number *= content ** (times * power)
                for factor, n in factors:
                    powers[factor] += n * times * int(power)
    except (TooLarge, ZeroDivisionError):
        return value
    rest = sp.Mul(*[space.expression(poly) ** n for poly, n in powers.items()])
    return sp.Mul(number, rest, evaluate=False) if rest.is_Add and number != 1 else number * rest


def is_zero_polynomial(value: Expr) -> bool | None:
    """None if it is not, but a law of exponents may yet make it zero."""
    space = _Space(value)
    with suppress(TooLarge, ZeroDivisionError):
        if not space.quotient(value)[0]:
            return True
    return False if all(map(_independent, space.bases)) else None


def _independent(base: Expr) -> bool:
    """Whether no law ties it to other unknowns, as one does sqrt(x + 1) or exp(x/(x + y))."""
    if not isinstance(base, sp.exp):
        return not base.is_Pow
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(base.exp)]
    return all(
        n.is_Integer and not (x.is_Add or x.is_Rational or x is sp.E or isinstance(x, sp.log))
        for x, n in factors
    )


class _Space:
    """The unknowns of a value. exp(x + 2*y) is a product of powers of exp(x) and exp(y)."""

    def __init__(self, value: Expr) -> None:
        self._powers: dict[Expr, list[tuple[Expr, Expr]]] = {}
        self._collect(value)
        pairs = [pair for found in self._powers.values() for pair in found]
        self._unit = {base: lcm(*[n.q for b, n in pairs if b == base]) for base, _ in pairs}
        self.bases = sorted(self._unit, key=_order)
        self.ring = _ring(len(self.bases) or 1)
        self._generator = dict(zip(self.bases, self.ring.gens, strict=False))

    def _collect(self, value: Expr) -> None:
        if value.is_Add or value.is_Mul:
            for part in value.args:
                self._collect(part)
        elif value.is_Pow and value.exp.is_Integer and abs(value.exp) <= _HIGHEST_POWER:
            self._collect(value.base)
        elif not value.is_Rational:
            self._powers[value] = _as_powers(value)

    def quotient(self, value: Expr) -> Quotient:
        """The value in these unknowns, not yet in lowest terms."""
        ring = self.ring
        if value.is_Rational:
            return ring.ground_new(ring.domain(value.p, value.q)), Counter()
        if value in self._powers:
            powers = Counter[Poly]()
            for base, power in self._powers[value]:
                powers[self._generator[base]] += int(power * self._unit[base])
            return _product(ring, +powers), -powers
        if value.is_Pow:
            (top, below), n = self.quotient(value.base), int(value.exp)
            below = Counter({poly: times * abs(n) for poly, times in below.items()})
            if n > 0:
                return _product(ring, Counter({top: n})), below
            if not top:
                raise ZeroDivisionError
            return _product(ring, below).quo_ground(top.LC**-n), Counter({top.monic(): -n})
        parts = [self.quotient(part) for part in value.args]
        if value.is_Mul:
            tops = Counter(top for top, _ in parts)
            return _product(ring, tops), sum((below for _, below in parts), Counter())
        common = Counter[Poly]()
        for _, below in parts:
            common |= below
        return sum(_product(ring, common - below + Counter([top])) for top, below in parts), common

    def expression(self, poly: Poly) -> Expr:
        """The polynomial, back in SymPy."""

        def term(powers: tuple[int, ...], number: Any) -> Expr:
            pairs = zip(self.bases, powers, strict=False)
            unknowns = [x ** sp.Rational(n, self._unit[x]) for x, n in pairs if n]
            return sp.Mul(self.ring.domain.to_sympy(number), *unknowns)

        return sp.Add(*[term(*pair) for pair in poly.items()])


@lru_cache(maxsize=8192)
def _as_powers(value: Expr) -> list[tuple[Expr, Expr]]:
    """An unknown as small rational powers of simpler ones."""
    if isinstance(value, sp.exp):
        top, bottom = plain(value.exp).as_numer_denom()
        parts = [(term / bottom).as_coeff_Mul() for term in sp.Add.make_args(top)]
        found = [
            (sp.exp(core), n) if _small(n) else (sp.exp(abs(n) * core), sp.sign(n))
            for n, core in parts
        ]
        # SymPy turns exp(log(x)) into x, which is no longer a single unknown.
        if all(isinstance(base, sp.exp) or base is sp.E for base, _ in found):
            return found
    if value.is_Pow and value.exp.is_Rational and _small(value.exp) and value.base.is_Symbol:
        return [value.args]
    return [(value, sp.S.One)]


def _small(number: Expr) -> bool:
    return bool(max(abs(number.p), number.q) <= 8)


@lru_cache(maxsize=8192)
def _order(value: Expr) -> Any:
    return sp.default_sort_key(value)


@cache
def _ring(size: int) -> Any:
    return sp.ring([f"x{place}" for place in range(size)], sp.QQ)[0]


def _product(ring: Any, powers: Counter[Poly]) -> Poly:
    found, *others = list(powers.elements()) or [ring.one]
    for poly in others:
        if len(found) * len(poly) > _MOST_TERMS:
            raise TooLarge
        found *= poly
    return found


@lru_cache(maxsize=4096)
def _factors(poly: Poly) -> tuple[Expr, list[tuple[Poly, int]]]:
    """A number and polynomials with whole coefficients. A large one may be left unfactorised."""
    ring = poly.ring
    if poly.is_ground:
        return ring.domain.to_sympy(poly.LC), []
    lowest = tuple(map(min, zip(*poly, strict=True)))
    found = [(x, n) for x, n in zip(ring.gens, lowest, strict=True) if n]
    rest = poly.quo_term((lowest, ring.domain.one))
    for factor, n in _split(rest) if not rest.is_ground else ():
        found.append((factor.monic().clear_denoms()[1], n))
    number = poly.LC
    for factor, n in found:
        number /= factor.LC**n
    return ring.domain.to_sympy(number), found


def _split(poly: Poly) -> list[tuple[Poly, int]]:
    """The factors of a polynomial that no single unknown divides."""
    if len(poly) > _FACTORISED_TERMS:
        return [(poly, 1)]
    degrees = {place: n for place, n in enumerate(poly.degrees()) if n}
    place = min(degrees, key=degrees.__getitem__)
    # What is common to the coefficients of one unknown is a factor.
    coefficients = [poly.coeff_wrt(place, n) for n in range(degrees[place] + 1)]
    common, *others = sorted(filter(None, coefficients), key=len)
    for other in others:
        common = common if common.is_ground else common.gcd(other)
    if common.is_ground and degrees[place] > 1:
        if len(degrees) <= 4 and len(poly) <= 30 and max(degrees.values()) <= 12:
            small = poly.ring.clone(symbols=tuple(poly.ring.symbols[each] for each in degrees))
            return [(x.set_ring(poly.ring), n) for x, n in poly.set_ring(small).factor_list()[1]]
        common = poly.gcd(poly.diff(poly.ring.gens[place]))  # a repeated factor
    return [(poly, 1)] if common.is_ground else _split(common) + _split(poly.quo(common))
