"""Each function's ball holds every value that its arguments allow, and little else."""

import math
from fractions import Fraction
from itertools import product

import mpmath
import pytest

from formaldemog.proof.witness.balls import Doubt, Undefined, arithmetic, fraction

mp = mpmath.MPContext()
mp.dps = 70
INF = math.inf

# The true function, arguments, and how many times too wide its ball may be at those.
FUNCTIONS = {
    "exp": (mp.exp, [[-30], [-1], [0], [0.3], [50]], 1.1),
    "log": (mp.log, [[0.25], [1], [3], [1000]], 1.1),
    "inverse": (lambda x: 1 / x, [[-7], [0.25], [3]], 1.1),
    "power": (mp.power, [[0.5, 2.5], [7, -1.5], [1, 0.5], [3, 2], [30, 0.25]], 1.1),
    "abs": (abs, [[-2], [0], [3]], 1.1),
    "min": (min, [[1, 2], [2, -1], [3, 3]], 1.1),
    "max": (max, [[1, 2], [2, -1], [3, 3]], 1.1),
    "sin": (mp.sin, [[0], [3], [-6.5]], 1.1),
    "cos": (mp.cos, [[1.5], [-4.5]], 1.1),
    "atan": (mp.atan, [[0], [0.5], [-3], [40]], 1.1),
    "sinh": (mp.sinh, [[0], [-0.5], [3], [-20]], 1.1),
    "cosh": (mp.cosh, [[2.5], [-20]], 2.2),
    "tanh": (mp.tanh, [[2], [-3], [5]], 1.1),
    "erf": (mp.erf, [[0], [0.5], [-1.5], [3]], 2),
    "erfc": (mp.erfc, [[0], [-0.5], [1.5], [12]], 2),
    "gamma": (mp.gamma, [[7.5], [30], [0.125], [-2.875], [-0.125]], 5.9),
}


def range_of(function, balls):
    corners = product(*[(mp.mpf(x) - e, mp.mpf(x), mp.mpf(x) + e) for x, e in balls])
    return [function(*corner) for corner in corners]


def check(name, balls, digits=15, slack=None, function=None, prefix=()):
    numbers = arithmetic(digits)
    flat = [numbers.real(x) for ball in balls for x in ball]
    value, error = map(mp.mpf, getattr(numbers, name)(*prefix, *flat))
    spread = max(abs(y - value) for y in range_of(function or FUNCTIONS[name][0], balls))
    assert spread <= error, balls
    if slack:
        assert error <= slack * spread + 60 * abs(value) / 10**digits + 1e-300, balls


@pytest.mark.parametrize("digits", [15, 30])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_ball_holds_the_range_and_is_not_needlessly_wide(name, digits):
    _, cases, slack = FUNCTIONS[name]
    for arguments, error in product(cases, (2**-30, 2**-12)):
        check(name, [(x, error * (place + 1)) for place, x in enumerate(arguments)], digits, slack)


@pytest.mark.parametrize(
    ("name", "balls", "slack"),
    [
        ("exp", [(1, 0.0097)], 1.1),
        ("exp", [(1, 0.5)], 3),
        ("exp", [(-3, 2)], 1.5),
        ("log", [(1, 0.4)], 1.5),
        ("inverse", [(-1, 0.4)], 1.1),
        ("inverse", [(5, 2)], 1.1),
        ("power", [(2, 0.25), (3, 0)], 1.2),
        ("power", [(-2, 0.25), (5, 0)], 1.3),
        ("power", [(-2, 0.25), (-2, 0)], 1.2),
        ("power", [(0, 0.25), (2, 0)], 2.1),
        ("power", [(-3, 0.25), (1, 0)], 1.1),
        ("power", [(1, 0.4), (2.5, 1)], 8),
        ("power", [(1, 0.4), (0.5, 0.25)], 7),
        ("min", [(1, 0.125), (1.25, 0.5)], 2.1),
        ("min", [(1.25, 0.5), (1, 0.125)], 2.1),
        ("min", [(1, 0.125), (2, 0.5)], 1.1),
        ("min", [(1, 0.25), (1.5, 0.25)], 1.1),
        ("power", [(2, 0.5), (4, 2)], 4),
        ("max", [(1, 0.5), (1.25, 0.125)], 2.1),
        ("sin", [(0, 0.5)], 1.1),
        ("sin", [(1, 1.5)], 1.2),
        ("cos", [(1, 30)], 2),
        ("atan", [(3, 1)], 1.5),
        ("atan", [(0.25, 0.5)], 1.1),
        ("sinh", [(2, 1)], 4),
        ("cosh", [(0, 0.5)], None),
        ("tanh", [(0, 0.25)], 4.2),
        ("tanh", [(3, 1)], 2.6),
        ("erf", [(2, 0.5)], 4),
        ("erf", [(0, 0.125)], 2),
        ("gamma", [(1.5, 2**-12)], None),
        ("gamma", [(2, 2**-12)], None),
        ("gamma", [(0.5, 2**-12)], 6),
    ],
)
def test_a_wide_ball_still_holds_the_range(name, balls, slack):
    check(name, balls, slack=slack)


@pytest.mark.parametrize("digits", [15, 30])
@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"power", "min", "max"}))
def test_rounding_alone_is_counted(name, digits):
    for whole in (1, 3, 13, 27):
        check(name, [(whole, 0)], digits, slack=1)


@pytest.mark.parametrize(
    ("name", "arguments", "ball"),
    [
        ("exp", (0, 0), (1, 0)),
        ("log", (1, 0), (0, 0)),
        ("log", (INF, INF), (INF, 0)),
        ("sin", (0, 0), (0, 0)),
        ("cos", (0, 0), (1, 0)),
        ("power", (-3, 0, 3, 0), (-27, 0)),
        ("power", (0, 0, 0, 0), (1, 0)),
        ("power", (2.5, 0.5, 0, 0), (1, 0)),
        ("power", (0, 0, 0.5, 1e-16), (0, 0)),
        ("power", (-2, 0, 3, 1e-14), (-8, 0)),
        ("power", (-2, 0, 3, 5e-12), (-8, 0)),
        ("power", (0, 0, 3, 1e-14), (0, 0)),
        ("min", (INF, INF, 2, 0), (2, 0)),
        ("max", (-INF, INF, 2, 0), (2, 0)),
        ("sign", (0.5, 0.25), (1, 0)),
        ("sign", (-0.5, 0.25), (-1, 0)),
        ("sign", (0, 0), (0, 0)),
        ("sign", (0.25, 0.25), (0, 1)),
        ("heaviside", (0.5, 0.125, 0.5, 0.25), (1, 0)),
        ("heaviside", (0.5, 0.125, -1, 0), (0, 0)),
        ("heaviside", (0.5, 0.125, 0, 0), (0.5, 0.125)),
        ("heaviside", (-3, 0, 0.25, 0.5), (-3, 4)),
        ("delta", (1, 0.5), (0, 0)),
        ("floor", (2.5, 0.25), (2, 0)),
        ("floor", (-2.5, 0.25), (-3, 0)),
        ("floor", (3, 0), (3, 0)),
        ("floor", (2.875, 0.25), (3, 1)),
        ("floor", (2.5, 0.75), (2.5, 1.75)),
        ("gamma", (1, 0), (1, 0)),
        ("gamma", (5, 0), (24, 0)),
        ("gamma", (11, 0), (3628800, 0)),
        ("binomial", (5, 0, 2, 0), (10, 0)),
        ("binomial", (0, 0, 0, 0), (1, 0)),
        ("binomial", (5, 0, -1, 0), (0, 0)),
        ("binomial", (5, 0, 6, 0), (0, 0)),
    ],
)
def test_what_is_known_exactly(name, arguments, ball):
    assert getattr(arithmetic(15), name)(*arguments) == ball


@pytest.mark.parametrize(
    ("name", "arguments", "error"),
    [
        ("exp", (800, 0), Doubt),
        ("exp", (0, 800), Doubt),
        ("exp", (math.nan, 0), Doubt),
        ("log", (0, 0), Undefined),
        ("log", (-1, 0.5), Undefined),
        ("log", (-0.25, 0.5), Doubt),
        ("log", (0.25, 0.5), Doubt),
        ("log", (1, 0.75), Doubt),
        ("inverse", (0, 0), Undefined),
        ("inverse", (0.25, 0.5), Doubt),
        ("inverse", (1, 0.75), Doubt),
        ("inverse", (INF, INF), Doubt),
        ("power", (0, 0, -1, 0), Undefined),
        ("power", (0, 0, -0.5, 1e-16), Undefined),
        ("power", (-2, 0, 0.5, 1e-16), Undefined),
        ("power", (-2, 0, 3, 1e-3), Undefined),
        ("power", (-0.25, 0.5, 0.5, 1e-16), Doubt),
        ("power", (0, 0.5, 0.5, 1), Doubt),
        ("power", (0.5, 1, 2**30, 2**31), Doubt),
        ("delta", (0, 0), Undefined),
        ("gamma", (0, 0), Doubt),
        ("gamma", (-3, 0), Doubt),
        ("gamma", (-2.75, 0.25), Doubt),
        ("gamma", (1e200, 1), Doubt),
        ("gamma", (5.5, 0.1), Doubt),
        ("special", ("asin", 2, 0), Undefined),
        ("special", ("ei", 0, 0), Undefined),
        ("special", ("ei", 1, 0.1), Doubt),
        ("special", ("ei", 1e200, 0), Doubt),
        ("special", ("uppergamma", 1, 0, 1e-200, 0), Doubt),
        ("special", ("uppergamma", 1e4, 0, 1, 0), Doubt),
    ],
)
def test_what_has_no_value_says_whether_more_digits_could_help(name, arguments, error):
    with pytest.raises(error):
        getattr(arithmetic(15), name)(*arguments)


@pytest.mark.parametrize("digits", [15, 30])
@pytest.mark.parametrize(
    ("name", "function", "balls"),
    [
        ("asin", mp.asin, [(0.5, 2**-30)]),
        ("asin", mp.asin, [(0, 2**-40)]),
        ("ei", mp.ei, [(-2, 2**-20)]),
        ("ei", mp.ei, [(3, 0)]),
        ("lambertw", mp.lambertw, [(5000, 0.5)]),
        ("uppergamma", mp.gammainc, [(2.5, 2**-20), (0.5, 2**-22)]),
        ("uppergamma", mp.gammainc, [(2, 0), (5000, 2**-20)]),
        ("polygamma", mp.psi, [(1, 0), (2.5, 2**-20)]),
        ("binomial", mp.binomial, [(5000, 0), (2, 0)]),
    ],
)
def test_a_special_function_is_moved_in_each_argument(name, function, balls, digits):
    check("special", balls, digits, 4.5, function, prefix=[name])


@pytest.mark.parametrize(
    "balls",
    [[(2.5, 2**-30), (2, 0)], [(4, 0), (1.5, 2**-30)], [(-1, 0), (3, 0)], [(90, 0), (45, 0)]],
)
def test_binomials_beyond_small_whole_numbers(balls):
    check("binomial", balls, slack=5, function=mp.binomial)


@pytest.mark.parametrize("digits", [15, 30])
def test_far_out_a_function_takes_its_limit(bench, digits):
    numbers = arithmetic(digits)
    inf, zero = numbers.inf, numbers.zero
    for way in (1, -1):
        bench.encloses(numbers.atan(way * inf, inf), way * mp.pi / 2, 1e-14)
        bench.encloses(numbers.erf(way * inf, inf), way, 1e-14)
        bench.encloses(numbers.tanh(way * numbers.real(1e250), zero), way, 1e-14)
    bench.encloses(numbers.erfc(-inf, inf), 2, 1e-14)
    for value, error in (numbers.exp(-inf, inf), numbers.erfc(numbers.real(1e60), zero)):
        assert value == 0 < error < 1e-300


def test_what_underflows_is_not_taken_for_zero():
    for value, error in (arithmetic(15).exp(-800, 1), arithmetic(15).erfc(40, 0)):
        assert value == 0 < error < 1e-300
    check("exp", [(-800, 200)])
    check("exp", [(-800, 0)], 30, slack=1)
    assert arithmetic(30).inverse(mp.inf, mp.inf) == (0, 0)


@pytest.mark.parametrize(("digits", "base"), [(15, 0), (15, 0.01), (30, -0.005)])
def test_a_root_at_its_foot_holds_what_is_real(digits, base):
    numbers = arithmetic(digits)
    value, error = numbers.power(*map(numbers.real, (base, 0.01, 0.5, 0.125)))
    assert value == 0
    assert (base + 0.01) ** 0.375 <= error < 0.29


def test_a_huge_power_of_a_negative_number():
    numbers = arithmetic(30)
    for exponent, sign in ((2**24, 1), (2**30 + 1, -1)):
        assert numbers.power(*map(numbers.real, (-1, 0, exponent, 1e-9))) == (sign, 0)
    for unsure in ((2**30, 1), (2**30 + 0.5, 1e-9)):
        assert numbers.power(*map(numbers.real, (-1, 0, *unsure))) == (0, 1)


@pytest.mark.parametrize("digits", [15, 30, 60])
def test_only_small_whole_numbers_are_exact(bench, digits):
    numbers = arithmetic(digits)
    assert numbers.ball(Fraction(-2050)) == (-2050, 0)
    for exact in (Fraction(1, 3), Fraction(-1, 2), Fraction(3**150)):
        bench.encloses(
            numbers.ball(exact), mp.mpf(exact.numerator) / exact.denominator, 2 / 10**digits
        )
        assert numbers.ball(exact)[1] > 0
    for size in (1e-30, 1e30):
        bench.encloses(
            numbers.near(numbers.real(size)),
            mp.mpf(size) * (1 + mp.mpf(10) ** -(digits + 1)),
            2 / 10**digits,
        )
    assert numbers.floor(numbers.real(2**40), numbers.zero)[1] > 0


@pytest.mark.parametrize(
    ("name", "arguments", "least"),
    [
        ("exp", (-500, 0), 500),
        ("power", (2, 0, -300, 0), 290),
        ("gamma", (200, 0), 850),
        ("special", ("ei", -500, 0), 500),
    ],
)
def test_a_term_that_could_hide_beside_one_is_noted(name, arguments, least):
    numbers = arithmetic(30)
    numbers.extreme = numbers.zero
    numbers.power(*map(numbers.real, (1000, 0, 2, 0)))
    assert numbers.extreme == 0
    getattr(numbers, name)(*[x if isinstance(x, str) else numbers.real(x) for x in arguments])
    numbers.exp(numbers.one, numbers.zero)
    assert 0.9 * least < numbers.extreme < 1.6 * least


def test_the_exact_value_of_a_number():
    assert fraction(0.375) == fraction(mp.mpf(0.375)) == Fraction(3, 8)
    with pytest.raises(Doubt):
        fraction(mp.mpf(10) ** 10**6)
