"""Roots against their closed forms."""

import math
import random
from fractions import Fraction

import pytest

from formaldemog.proof.witness.balls import Doubt
from formaldemog.proof.witness.sampling import Domain
from formaldemog.proof.witness.solving import _bracketed, _secant, find_root, newton


def root(bench, gap, start=1, domain=None, seed=0):
    machine, term, dice = bench.machine(), bench.term(gap), random.Random(seed)
    return find_root(machine, term, bench.name("x"), Fraction(start), domain or Domain(), dice)


@pytest.mark.parametrize(
    ("gap", "start", "value", "most_work"),
    [
        ("exp(x) - 7", 1, "log(7)", 4500),
        ("x**3 + 11", 1, "-11**(1/3)", 4500),
        ("x**21 - 7", 1, "7**(1/21)", 4500),
        ("log(x) + 13", 1, "exp(-13)", 5000),
        ("atan(x - 2050.5)", 1, "2050.5", 6000),
        ("log(x) - 17", 1, "exp(17)", 5000),
        ("log(x) - log(3*10**8)", 2 * 10**8, "3*10**8", 4500),
        ("gamma(x) - 5", 4, None, 9000),
        ("I(exp(-a*x), (a, 0, oo)) - 3/4", 1, "4/3", 40000),
        ("I(a, (a, 0, 1)) + x - 7", 0, "13/2", 4000),
        ("I(a, (a, 0, 1))*atan(x - 7)", 1000, "7", 9000),
    ],
)
def test_a_root_is_found_to_the_last_digits_in_few_steps(bench, gap, start, value, most_work):
    found, exact = root(bench, gap, start, Domain(low=0) if "gamma" in gap else None)
    assert not exact
    assert abs(bench.value(gap, x=found)) < 1e-10
    assert value is None or float(found) == pytest.approx(float(bench.truth(value)), rel=1e-11)
    assert bench.meter.spent < 2 * most_work


@pytest.mark.parametrize(
    ("gap", "start", "value"),
    [("exp(x) - 1 - x", 1, 0), ("(x - 1/5)**2", 1, "0.2"), ("(x - 77)**2", 77, 77)],
)
def test_a_round_root_is_exact(bench, gap, start, value):
    assert root(bench, gap, start, Domain(low=0) if value else Domain(0, 0)) == (
        Fraction(value),
        True,
    )


def test_each_root_gets_its_turn_within_the_domain(bench):
    def roots(gap, domain):
        return {round(float(root(bench, gap, 1, domain, seed)[0]), 6) for seed in range(12)}

    assert roots("x*(x**2 - 49)", Domain()) == {-7, 0, 7}
    assert roots("x*(x**2 - 49)", Domain(low=0, nonzero=True)) == {7}
    assert roots("x*(x**2 - 49)", Domain(-8, Fraction(-13, 2))) == {-7}


def test_what_has_merely_faded_is_no_root(bench):
    for seed in range(8):
        assert root(bench, "(x - 7)*exp(-x**2/4)", seed=seed)[0] == pytest.approx(7)


@pytest.mark.parametrize("gap", ["x**2 + 1", "sign(x - 7) + 1/2", "log(-x**2 - 1)", "x*oo + 1"])
def test_no_root_at_a_pole_or_a_jump_or_where_there_is_none(bench, gap):
    assert root(bench, gap) is None


def solved(bench, gaps, digits, **start):
    rough = bench.machine()
    fine = rough if digits == 15 else bench.machine(digits)
    names = [*map(bench.name, start)]
    point = newton(rough, fine, [*map(bench.term, gaps)], names, bench.point(**start))
    return [[bench.exact.mpf(x.numerator) / x.denominator for x in point[name]] for name in names]


@pytest.mark.parametrize(
    ("gaps", "digits", "start", "values"),
    [
        (["x**2 - 2"], 15, {"x": 9}, ["sqrt(2)"]),
        (["x**2 - 2"], 50, {"x": 1.41421356}, ["sqrt(2)"]),
        (["exp(x) - 2"], 15, {"x": 0}, ["log(2)"]),
        (["gamma(x) - 24"], 30, {"x": 5.0001}, ["5"]),
        (["10**9*x**2 - 10**-9"], 15, {"x": 2e-9}, ["10**-9"]),
        (["x**2 + y**2 - 5", "x*y - 2"], 15, {"x": 3, "y": 0.5}, ["2", "1"]),
        (["y**2 - 3", "x*y - 1"], 30, {"x": 0.57735, "y": 1.73205}, ["1/sqrt(3)", "sqrt(3)"]),
    ],
)
def test_newton_gives_the_machines_digits_and_an_honest_error(bench, gaps, digits, start, values):
    for ball, value in zip(solved(bench, gaps, digits, **start), values, strict=True):
        bench.encloses(ball, value, 1000 / 10**digits)


def test_newton_reaches_three_hundred_digits(bench):
    ((_, error),) = solved(bench, ["exp(x) - 3"], 300, x=1.0986122886)
    assert 0 < error < 1e-297


@pytest.mark.parametrize(
    ("gaps", "start", "message"),
    [
        (["tanh(x) - 1"], {"x": 18}, "do not fix"),
        (["x + y - 1", "x + y - 1"], {"x": 0.5, "y": 0.5}, "do not fix"),
        (["x**2 + 1"], {"x": 0.3}, "could not be solved"),
        (["x + 10**40*y", "y - 1"], {"x": 1, "y": 1}, "do not fix|could not"),
    ],
)
def test_equations_that_do_not_fix_a_root(bench, gaps, start, message):
    with pytest.raises(Doubt, match=message):
        solved(bench, gaps, 15, **start)


def counted(function, tried):
    def at(x):
        tried.append(x)
        return function(x)

    return at


@pytest.mark.parametrize(
    ("function", "ends", "zero", "most"),
    [
        (lambda x: 3 * x - 6, (0, 7), 2, 4),
        (lambda x: math.exp(x) - 3, (1, 1.5), math.log(3), 9),
        (lambda x: 2 - x**2, (-9, -1), -math.sqrt(2), 13),
        (lambda x: x**9 - 2, (0, 5), 2 ** (1 / 9), 15),
        (lambda x: math.exp(x) - 2, (-5, 300), math.log(2), 19),
        (lambda x: 1e-20 * (x**2 - 2e20), (1e10, 2e10), math.sqrt(2e20), 10),
        (lambda x: 1 if x > 1.3 else -1, (1, 2), 1.3, 55),
    ],
)
def test_a_bracket_closes_quickly_and_is_never_left(function, ends, zero, most):
    tried, errors = [], {}

    def at(x):
        errors[x] = 1e-15 * abs(function(0))
        return function(x)

    found = _bracketed(counted(at, tried), *ends, errors)
    assert found == pytest.approx(zero, rel=1e-14)
    assert len(tried) <= most
    assert all(ends[0] <= x <= ends[1] for x in tried)


@pytest.mark.parametrize(
    ("function", "start", "zero", "most"),
    [
        (lambda x: 2 * x - 1, 0, 0.5, 3),
        (lambda x: math.log(x / 2000), 2050, 2000, 7),
        (lambda x: 7, 1, math.nan, 2),
        (lambda x: 1e-9 * x + 1e9, 1e9, math.nan, 2),
        (lambda x: x * x + 1, 3, math.nan, 13),
    ],
)
def test_the_secant_stays_near_its_start_and_gives_up_soon(function, start, zero, most):
    tried = []
    errors = {}

    def at(x):
        errors[x] = 1e-14
        return function(x)

    assert _secant(counted(at, tried), start, errors) == pytest.approx(zero, nan_ok=True)
    assert len(tried) <= most
    assert abs(tried[1] - start) <= 0.1 * (start or 1)


@pytest.mark.parametrize(
    "size",
    [
        "10**-5",
        "0.001",
        "0.01",
        "0.04",
        "0.1",
        "0.3",
        "0.7",
        "1.2",
        "1.7",
        "2.5",
        "4",
        "7",
        "15",
        "40",
        "90",
        "300",
        "1000",
    ],
)
def test_two_roots_a_scale_apart_are_not_stepped_over(bench, size):
    assert root(bench, f"tanh((x/({size}) - 1)*(x/({size}) - 12))", -5)


def test_a_root_must_be_fixed_to_six_digits(bench):
    rough, fine = (
        bench.machine().at(bench.point(y=1)),
        bench.machine(30).at(bench.point(y=(1, 1e-4))),
    )
    with pytest.raises(Doubt, match="do not fix"):
        newton(rough, fine, [bench.term("x - y")], [bench.name("x")], bench.point(x=1))


def test_a_whole_number_is_tried_without_any_error(bench):
    assert root(bench, "Piecewise((0, Eq(x, 77)), (1, True))", 77) == (77, True)


def test_a_round_root_stays_exact_though_rounding_puts_it_beside_zero(bench):
    for seed in range(8):
        assert root(bench, "3*x - 3/5", Fraction(1, 5), seed=seed) == (Fraction(1, 5), True)


def test_a_function_without_errors_is_followed_to_its_very_zero():
    assert _secant(lambda x: x * x - 4, 2.1, {}) == 2
    assert _bracketed(lambda x: x * x - 4, 1, 2.5, {}) == pytest.approx(2, rel=1e-14)


@pytest.mark.parametrize(
    ("gaps", "start", "values"),
    [
        (["log(1/2 + x) + 1/2"], {"x": 0}, ["exp(-1/2) - 1/2"]),
        (["x**2 - 2"], {"x": 60}, ["sqrt(2)"]),
        (["x - 1", "y**2 - 3"], {"x": 1, "y": 2}, ["1", "sqrt(3)"]),
        (["x**2 - 2*10**24"], {"x": 10**12}, ["sqrt(2)*10**12"]),
    ],
    ids=["from zero", "from afar", "one is solved already", "a large root"],
)
def test_newton_from_an_awkward_start(bench, gaps, start, values):
    for ball, value in zip(solved(bench, gaps, 15, **start), values, strict=True):
        bench.encloses(ball, value, 1e-12)
