"""Real arithmetic on balls: each value travels with a bound on its error.

The same code runs on floats, to scan, and on mpmath numbers, to confirm. Only small whole numbers
have no error. Where a ball cannot tell which side of an edge it is on, there is no value.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath

Number = Any
Ball = tuple[Number, Number]
Curve = Callable[[Number, Number], Ball]
_WHOLE = 2**24


class NoValue(ArithmeticError):
    """No number can be given here. The message is for the page."""


class Undefined(NoValue):
    """The formula has no real value here, at any precision."""


class NoLimit(Undefined):
    """A limit that clearly does not exist."""


class Doubt(NoValue):
    """This precision or this method cannot tell."""


# How a computation fails although there may be a value, and how it fails at all.
DOUBTS = (Doubt, OverflowError, ZeroDivisionError, ValueError, mpmath.libmp.NoConvergence)
FAILURES = (Undefined, *DOUBTS)


class Arithmetic:
    """The elementary and special functions at one precision. 15 digits means floats."""

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.floats = digits == 15
        self.mp = mpmath.MPContext()
        self.mp.dps = max(digits, 18)
        self.lib: Any = math if self.floats else self.mp
        self.real: Callable[[Any], Number] = float if self.floats else self.mp.mpf
        self.eps = self.real(2) ** (3 - (53 if self.floats else self.mp.prec))
        self.zero, self.one, self.inf = self.real(0), self.real(1), self.real("inf")
        # Beyond this exponent floats overflow, and mpmath would take for ever.
        self.reach = self.real(700 if self.floats else 1e200)
        self.tiny = self.lib.exp(-self.reach)
        # The largest exponent met: a term of that smallness could hide beside 1.
        self.extreme = self.zero

    def ball(self, value: Fraction) -> Ball:
        """The nearest number to a fraction, and its error."""
        if value.denominator == 1:
            return self.rounded(self.real(value.numerator))
        near = float(value) if self.floats else self.real(value.numerator) / value.denominator
        return near, self.eps * abs(near)

    def rounded(self, value: Number) -> Ball:
        """A whole number, which is exact if it is small."""
        return value, self.zero if abs(value) < _WHOLE else self.eps * abs(value)

    def near(self, value: Number) -> Ball:
        """A number that is known to its last digit. No error would mean that it is whole."""
        return value, self.eps * abs(value)

    def exp(self, x: Number, e: Number) -> Ball:
        if not self.floats and abs(x) > self.extreme:
            self.extreme = abs(x)
        if e < 0.01 and -self.reach < x < self.reach:
            value = self.lib.exp(x)
            return value, (value * (1.01 * e + self.eps) if x or e else self.zero)
        if x == -self.inf or x + e < -self.reach:
            return self.zero, self.tiny
        if not x + e < self.reach:
            raise Doubt("the numbers grow too large")
        return self.lib.exp(x), self.lib.exp(x + e) * (1 + self.eps)

    def log(self, x: Number, e: Number) -> Ball:
        if not x > 2 * e:
            if x == self.inf:
                return x, self.zero
            raise _off_domain(x, e, "a logarithm is undefined")
        value = self.lib.log(x)
        return value, e / (x - e) + self.eps * abs(value)

    def inverse(self, x: Number, e: Number) -> Ball:
        size = abs(x)
        if not size > 2 * e:
            if size == self.inf and not self.floats:
                return self.zero, self.zero
            raise (Doubt if e else Undefined)("a divisor is zero")
        return 1 / x, (e / (size - e) + self.eps) / size

    def power(self, x: Number, e: Number, y: Number, f: Number) -> Ball:
        if abs(y) < _WHOLE and y == int(y) and (not f or (x <= e and f < 1e4 * self.eps * abs(y))):
            return self._whole_power(x, e, int(y))
        if x > 2 * e:
            logarithm, error = self.log(x, e)
            return self.exp(y * logarithm, abs(y) * error + (abs(logarithm) + error) * f)
        if abs(x) <= 2 * e and y > f and (x >= 0 or not self.floats):
            return self.zero, (3 * e) ** (y - f)
        if abs(y) >= _WHOLE and f < 0.1 and y == int(y) and x < -2 * e:
            value, error = self.power(-x, e, y, f)
            return (-value if int(y) % 2 else value), error
        if abs(y) >= _WHOLE and x < 0:
            return self.zero, sum(self.power(-x, e, y, f))
        raise _off_domain(x, e, "a power is undefined")

    def _whole_power(self, x: Number, e: Number, n: int) -> Ball:
        if n < 0:
            x, e = self.inverse(x, e)
        n = abs(n)
        value = x**n
        if not self.floats and n > 8 and value:
            self.extreme = max(self.extreme, abs(self.mp.mag(value)))
        if not e:
            return self.rounded(value)
        return value, n * e * (abs(x) + e) ** (n - 1)

    def abs(self, x: Number, e: Number) -> Ball:
        return abs(x), e

    def min(self, x: Number, e: Number, y: Number, f: Number) -> Ball:
        if abs(x - y) <= e + f and abs(x - y) != self.inf:
            return min(x, y), max(e, f)
        return (x, e) if x < y else (y, f)

    def max(self, x: Number, e: Number, y: Number, f: Number) -> Ball:
        value, error = self.min(-x, e, -y, f)
        return -value, error

    def sign(self, x: Number, e: Number) -> Ball:
        if e and abs(x) <= e:
            return self.zero, self.one
        return self.real(0 if x == 0 else 1 if x > 0 else -1), self.zero

    def heaviside(self, middle: Number, f: Number, x: Number, e: Number) -> Ball:
        if abs(x) <= e:
            return middle, (self.one + abs(middle) if e else f)
        return (self.one if x > 0 else self.zero), self.zero

    def delta(self, x: Number, e: Number) -> Ball:
        if abs(x) <= e:
            raise Undefined("an impulse has no value at its own point")
        return self.zero, self.zero

    def floor(self, x: Number, e: Number) -> Ball:
        if e > 0.5:
            return x, e + 1
        low, high = (self.real(self.lib.floor(x + shift)) for shift in (-e, e))
        return high, high - low + self.rounded(high)[1]

    def sin(self, x: Number, e: Number) -> Ball:
        return self._wave(self.lib.sin, x, e)

    def cos(self, x: Number, e: Number) -> Ball:
        return self._wave(self.lib.cos, x, e)

    def _wave(self, wave: Any, x: Number, e: Number) -> Ball:
        if not e < 1:
            return self.zero, self.one
        value = wave(x)
        return value, (e + self.eps * abs(value) if x or e else self.zero)

    def atan(self, x: Number, e: Number) -> Ball:
        value = self.lib.atan(x)
        if abs(x) == self.inf:
            e = self.zero
        return value, e / (1 + max(abs(x) - e, 0) ** 2) + self.eps * abs(value)

    def sinh(self, x: Number, e: Number) -> Ball:
        size, error = self.cosh(x, e)
        value = self.lib.sinh(x)
        return value, (size + error) * e + self.eps * abs(value)

    def cosh(self, x: Number, e: Number) -> Ball:
        value, error = self.exp(abs(x), e)
        return (value + 1 / value) / 2, error

    def tanh(self, x: Number, e: Number) -> Ball:
        slope = 4 * sum(self.exp(-2 * max(abs(x) - e, self.zero), self.zero))
        value = self.lib.tanh(max(min(x, 1000), -1000))
        return value, slope * e + self.eps * abs(value)

    def erf(self, x: Number, e: Number) -> Ball:
        value = self.lib.erf(max(min(x, 100), -100))
        return value, self._bell(x, e) + self.eps * abs(value)

    def erfc(self, x: Number, e: Number) -> Ball:
        if x > 1e50:
            return self.zero, sum(self.exp(-self.real(1e99), self.zero))
        value = self.lib.erfc(max(x, -100))
        return value, self._bell(x, e) + 4 * self.eps * value + self.tiny

    def _bell(self, x: Number, e: Number) -> Number:
        if abs(x) == self.inf:
            return self.zero
        return 2 * e * sum(self.exp(-(max(abs(x) - e, self.zero) ** 2), self.zero))

    def gamma(self, x: Number, e: Number) -> Ball:
        if not e and 0 < x < 12:
            return self.rounded(self.real(math.factorial(int(x) - 1)))
        if not 1e-170 < abs(x) < 1e170 or (x < 0.5 and abs(x - round(x)) <= 2 * e):
            raise Doubt("the gamma function is at a pole, or too large")
        value = self.lib.gamma(x)
        self.extreme = max(self.extreme, 4 * abs(x))
        slope = self.lib.log(2 + abs(x)) + 2 / (x if x > 0 else abs(x - round(x)))
        if slope * e > 0.01:
            raise Doubt("the digits cancel")
        return value, abs(value) * (2 * slope * e + 4 * self.eps)

    def binomial(self, n: Number, e: Number, k: Number, f: Number) -> Ball:
        if e or f or n < 0 or n > 3000:
            return self.special("binomial", n, e, k, f)
        return self.rounded(self.real(math.comb(int(n), int(k)) if k >= 0 else 0))

    def special(self, name: str, *balls: Number) -> Ball:
        """One of mpmath's functions, with its error found by moving each argument."""
        values, errors = [self.mp.mpf(x) for x in balls[::2]], balls[1::2]
        modest = all(abs(x) < 3000 for x in values[:-1]) or name == "binomial"
        if not modest or not all(1e-170 < abs(x) < 1e170 for x in values if x):
            raise Doubt("the numbers grow too large")
        compute = getattr(self.mp, {"uppergamma": "gammainc", "polygamma": "psi"}.get(name, name))
        value = compute(*values)
        if self.mp.im(value) or not self.mp.isfinite(value):
            raise Undefined(f"{name} has no real value")
        error = 4 * self.eps * abs(value)
        for i, e in enumerate(errors):
            if e > 1e-3 * abs(values[i]) and e > 1e-9:
                raise Doubt("the digits cancel")
            if e:
                moved = [x + 4 * e if j == i else x for j, x in enumerate(values)]
                error += abs(compute(*moved) - value)
        if not self.floats and value:
            self.extreme = max(self.extreme, abs(self.mp.mag(value)))
        return self.real(self.mp.re(value)), self.real(error) + self.tiny


def _off_domain(x: Number, e: Number, message: str) -> NoValue:
    return (Undefined if x < -e or not e else Doubt)(message)


@cache
def arithmetic(digits: int) -> Arithmetic:
    """The one arithmetic of so many digits."""
    return Arithmetic(digits)


def fraction(value: Number) -> Fraction:
    """The exact value of a float or an mpmath number."""
    if isinstance(value, float | int):
        return Fraction(value)
    if abs(value._mpf_[2]) > 20000:
        raise Doubt("the numbers grow too large")
    return Fraction(*mpmath.libmp.to_rational(value._mpf_))
