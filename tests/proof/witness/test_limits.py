"""Limits, infinite sums, differences and stepped equations against their closed forms."""

import math
from contextlib import suppress
from itertools import product

import pytest

from formaldemog.proof.witness import limits
from formaldemog.proof.witness.balls import Doubt, NoLimit, NoValue, Undefined, arithmetic

INF = math.inf
# The limit, its value, and the digits that it must have.
CLOSED = [
    ("(1 + 2/t)**t, t, oo", "exp(2)", 14),
    ("(1 + 2/n)**n, n, oo", "exp(2)", 14),
    ("atan(t), t, -oo", "-pi/2", 14),
    ("t*(sqrt(t**2 + 1) - t), t, oo", "1/2", 14),
    ("log(t)**2/t**(1/1000), t, oo", "0", 14),
    ("1 + 1/log(t), t, oo", "1", 14),
    ("1/(1 + exp((t - 2050)/10)), t, oo", "0", 14),
    ("t*exp(t**2)*erfc(t), t, oo", "1/sqrt(pi)", 14),
    ("sin(t)/t, t, oo", "0", 14),
    ("2 + (-1)**n/n, n, oo", "2", 14),
    ("floor(t)/t, t, oo", "1", 14),
    ("cos(2*pi*n), n, oo", "1", 14),
    ("(exp(x) - 1 - x)/x**2, x, 0, '+-'", "1/2", 14),
    ("x*log(x), x, 0", "0", 14),
    ("x**x, x, 0", "1", 14),
    ("Abs(x)/x, x, 0", "1", 14),
    ("Abs(x)/x, x, 0, '-'", "-1", 14),
    ("(x**2 - 9)/(x - 3), x, 3, '+-'", "6", 14),
    ("floor(x), x, 3, '-'", "2", 14),
    ("x*sin(1/x), x, 0", "0", 14),
    ("Sum(1/i**2, (i, 1, n)), n, oo", "pi**2/6", 6),
    ("Product(1 - 1/i**2, (i, 2, n)), n, oo", "1/2", 6),
    ("Sum(2**-i, (i, 1, n)), n, oo", "1", 9),
    ("I(exp(-a), (a, 0, T)), T, oo", "1", 9),
    ("I(exp(a*x), (a, 0, 2)), x, 0, '+-'", "2", 8),
    ("I(exp(a), (a, 1, x))/(x - 1), x, 1", "E", 7),
]


@pytest.mark.parametrize(("limit", "value", "digits"), CLOSED)
def test_a_limit_has_its_value(bench, limit, value, digits):
    for careful in (False, True):
        bench.encloses(bench.ball(f"Limit({limit})", careful=careful), value, 10**-digits)


@pytest.mark.parametrize(
    ("limit", "sign"),
    [
        ("log(log(t)), t, oo", 1),
        ("t**3, t, -oo", -1),
        ("exp(t), t, oo", 1),
        ("t + sin(t), t, oo", 1),
        ("-t*(2 + sin(t)), t, oo", -1),
        ("log(x), x, 0", -1),
        ("1/(x - 2), x, 2, '-'", -1),
        ("1/x**2, x, 0, '+-'", 1),
        ("I(1/a, (a, 0, x)), x, 1", 1),
    ],
)
def test_an_infinite_limit(bench, limit, sign):
    assert bench.ball(f"Limit({limit})") == (sign * INF, 0)


@pytest.mark.parametrize(
    ("limit", "error"),
    [
        ("sin(t), t, oo", NoLimit),
        ("cos(2*pi*t/25), t, oo", NoLimit),
        ("(-1)**n, n, oo", NoLimit),
        ("t - floor(t), t, oo", NoLimit),
        ("sin(1/x), x, 0", NoLimit),
        ("sin(pi/x), x, 0", NoLimit),
        ("Abs(x)/x, x, 0, '+-'", NoLimit),
        ("1/x, x, 0, '+-'", NoLimit),
        ("log(-t), t, oo", Undefined),
        ("sin(t)/log(log(t)), t, oo", Doubt),
        ("1/log(log(t)), t, oo", Doubt),
        ("log(log(log(t))), t, oo", Doubt),
        ("t*sin(t), t, oo", NoValue),
        ("Sum(1/i, (i, 1, n)), n, oo", Doubt),
    ],
)
def test_a_limit_that_does_not_exist_or_does_not_settle(bench, limit, error):
    with pytest.raises(error):
        bench.ball(f"Limit({limit})", careful=True)


def approach(bench, function, goal, digits=15, careful=False, kinds=(), side="+", noise=0):
    """The limit of a function that has no formula, as if it held an integral."""
    machine = bench.machine(digits, careful=careful)
    numbers = machine.numbers

    def curve(x, _):
        value = function(numbers.lib, x)
        return value, numbers.eps * abs(value) + (noise(x) if noise else 0)

    end = numbers.real(goal), numbers.zero
    return limits.limit(machine, curve, end, (side, False), frozenset(kinds))


@pytest.mark.parametrize("digits", [15, 30])
@pytest.mark.parametrize(
    ("function", "goal", "value", "width"),
    [
        (lambda m, x: m.expm1(3 * x) / x, 0, 3, 1e-12),
        (lambda m, x: m.exp(-40 * x), 0, 1, 1e-12),
        (lambda m, x: 1e-20 / (1 + x), 0, 1e-20, 1e-12),
        (lambda m, x: x * x, -3, 9, 1e-12),
        (lambda m, x: m.sin(x), 0, 0, 1e-12),
        (lambda m, x: m.log(2**-7 - x) if x < 2**-7 else 1 / 0, 0, "-7*log(2)", 1e-12),
        (lambda m, x: 2 + m.sqrt(x), 0, 2, 1e-3),
        (lambda m, x: 2 + x * m.log(x), 0, 2, 1e-5),
        (lambda m, x: 2 + 1 / x, INF, 2, 1e-7),
        (lambda m, x: 1 / x**2, -INF, 0, 1e-9),
        (lambda m, x: m.exp(-x) - 5, INF, -5, 1e-13),
    ],
)
def test_a_limit_from_values_alone(bench, function, goal, value, width, digits):
    bench.encloses(approach(bench, function, goal, digits), value, width)


@pytest.mark.parametrize("digits", [15, 30])
@pytest.mark.parametrize("careful", [False, True])
@pytest.mark.parametrize("goal", [0, INF])
def test_what_moves_slowly_is_in_doubt_or_in_the_ball(bench, goal, careful, digits):
    way = 1 if goal == 0 else -1
    for power, size in product((0.01, 0.05, 0.2, 0.4, 0.6, 1, 1.5), (1, -1e-3, 50)):

        def slow(m, x, power=power, size=size):
            return 1 + size * x ** (way * power)

        try:
            ball = approach(bench, slow, goal, digits, careful)
        except Doubt:
            assert power < 1
        else:
            bench.encloses(ball, 1, 1e-2)


@pytest.mark.parametrize("digits", [15, 30])
def test_digits_that_cancel_stop_the_approach_in_time(bench, digits):
    eps = 10 / 10**digits
    ball = approach(
        bench, lambda m, x: (m.exp(x) - 1 - x) / x**2, 0, digits, noise=lambda x: eps / x**2
    )
    bench.encloses(ball, 0.5, 1e-7)

    def halving(m, x):
        return x * (m.sqrt(x * x + 1) - x)

    with suppress(Doubt):  # what floats make of it, far out, is 0
        bench.encloses(
            approach(bench, halving, INF, digits, noise=lambda x: eps * x * x), 0.5, 1e-3
        )


@pytest.mark.parametrize("digits", [15, 30])
def test_growth_and_waves_from_values_alone(bench, digits):
    assert approach(bench, lambda m, x: m.log(x), INF, digits) == (INF, 0)
    assert approach(bench, lambda m, x: 1 / x, 0, digits, side="-") == (-INF, 0)
    with pytest.raises(NoLimit):
        approach(bench, lambda m, x: 5 + m.sin(x), INF, digits, kinds=["sin"])
    with pytest.raises(Doubt):
        approach(bench, lambda m, x: 5 - 1 / m.log(x), INF, digits)
    with pytest.raises(Doubt):
        approach(bench, lambda m, x: 1000 + m.log(x), INF, digits)
    with pytest.raises(Doubt):
        approach(bench, lambda m, x: 1, INF, digits, noise=lambda _: 0.1)


def test_only_a_scan_trusts_values_so_near_that_they_could_yet_turn(bench):
    def overflowing(m, x):
        return 1 / (1 + m.exp(x)) + 3

    bench.encloses(approach(bench, overflowing, INF), 3, 1e-6)
    with pytest.raises(Doubt):
        approach(bench, overflowing, INF, careful=True)


def test_a_careful_machine_sees_a_slight_power_behind_a_fast_one(bench):
    with pytest.raises(Doubt):
        approach(bench, lambda m, x: 1e6 / x + x**-1e-3, INF, 30, careful=True)


def test_two_sides_that_nearly_agree_share_a_ball(bench):
    def step(m, x):
        return 1 + math.copysign(1e-6, x)

    ball = approach(bench, step, 0, side="+-", noise=lambda _: 1e-7)
    for side in (1 - 1e-6, 1 + 1e-6):
        bench.encloses(ball, side, 2.5e-6)
    with pytest.raises(NoLimit, match="two sides"):
        approach(bench, step, 0, side="+-", noise=lambda _: 1e-10)


SUMS = [
    ("2**-i", "0, oo", "2", 11),
    ("(49/50)**i", "3, oo", "50*(49/50)**3", 10),
    ("i*(-1/2)**i", "1, oo", "-2/9", 10),
    ("20**i/factorial(i)", "0, oo", "exp(20)", 10),
    ("1/i**2", "1, oo", "pi**2/6", 7),
    ("1/i**(3/2)", "1, oo", "zeta(3/2)", 6),
    ("1/(i*(i + 1))", "5, oo", "1/5", 4),
    ("(-1)**i/i", "1, oo", "-log(2)", 7),
    ("2**-Abs(i - 1)", "-oo, oo", "3", 11),
    ("2**-Abs(i)", "-oo, oo", "3", 11),
    ("3**i", "-oo, -2", "1/6", 11),
    ("2**-i + exp(-(i - 900)**2*100)", "0, oo", "3", 11),
    ("Piecewise((1, i < 5), (0, True))", "0, oo", "5", 11),
    ("Min(i, 0)", "0, oo", "0", 11),
]


@pytest.mark.parametrize(("term", "ends", "value", "digits"), SUMS)
def test_an_infinite_sum(bench, term, ends, value, digits):
    bench.encloses(bench.ball(f"Sum({term}, (i, {ends}))"), value, 10**-digits)
    bench.scales(f"Sum(y*({term}), (i, {ends}))")


@pytest.mark.parametrize(
    ("term", "sign"), [("1/i", 1), ("-1/sqrt(i)", -1), ("i", 1), ("-1.1**i", -1)]
)
def test_a_divergent_sum(bench, term, sign):
    assert bench.value(f"Sum({term}, (i, 1, oo))") == sign * INF


@pytest.mark.parametrize(
    ("term", "error"),
    [
        ("(-1)**i", Doubt),
        ("sin(i)/i", Doubt),
        ("1/(i*log(i))", Doubt),
        ("i**(-101/100)", Doubt),
        ("1/i**2 + 10**-9/i**(11/10)", Doubt),
        ("2**-i + Piecewise((1, Eq(i, 10**5)), (0, True))", Doubt),
        ("1/i**2 + Piecewise((1, Eq(i, 3000)), (0, True))", Doubt),
        ("sign(10**5 - i)/i", Doubt),
        ("2**-i*sqrt(1000 - i)", Undefined),
    ],
)
def test_a_sum_that_cannot_be_judged(bench, term, error):
    with pytest.raises(error):
        bench.ball(f"Sum({term}, (i, 2, oo))")


@pytest.mark.parametrize(("late", "landmark"), [(range(150, 700), 0), (range(300, 310), 310)])
def test_a_sum_is_not_cut_short_while_later_terms_count(bench, late, landmark):
    def term(n, _):
        value = 1 if int(n) in late else 0.5**n
        return value, 1e-16 * value

    bench.encloses(limits.series(bench.machine(), term, 0.0, 1, landmark), 2 + len(late), 1e-11)


def test_the_terms_errors_add_up(bench):
    _, error = limits.series(bench.machine(), lambda n, _: (2**-n, 1e-6 * 2**-n), 0.0, 1, 0)
    assert error == pytest.approx(2e-6, rel=1e-3)


@pytest.mark.parametrize(("digits", "width"), [(15, 1e-7), (30, 1e-12)])
@pytest.mark.parametrize(
    ("function", "x", "value"),
    [
        (lambda m, x: m.exp(3 * x), 1, "3*exp(3)"),
        (lambda m, x: m.exp(x), 0, "1"),
        (lambda m, x: m.log(x), 2**-20, "2**20"),
        (lambda m, x: m.sin(x), -2050, "cos(2050)"),
        (lambda m, x: abs(x - 1.125), 1, "-1"),
    ],
)
def test_a_slope_from_differences(bench, function, x, value, digits, width):
    machine = bench.machine(digits)
    numbers = machine.numbers

    def curve(x, e):
        y = function(numbers.lib, x)
        return y, numbers.eps * abs(y) + e * abs(float(bench.truth(value)))

    bench.encloses(limits.slope(machine, curve, numbers.real(x), numbers.zero), value, width)


def test_a_slope_at_a_kink_or_under_noise(bench):
    machine = bench.machine()
    with pytest.raises(Doubt, match="kink"):
        limits.slope(machine, lambda x, _: (x + abs(x - 1) / 100, 1e-16), 1.0, 0.0)
    with pytest.raises(Doubt, match="settle"):
        limits.slope(machine, lambda x, _: (x, INF), 1.0, 0.0)
    slight = limits.slope(machine, lambda x, _: (x + abs(x - 1) / 1e6, 1e-16), 1.0, 0.0)
    for side in (1 - 1e-6, 1 + 1e-6):
        bench.encloses(slight, side, 1e-5)
    noisy = limits.slope(machine, lambda x, _: (x + 1e-9 * math.sin(1e6 * x), 1e-9), 1.0, 0.0)
    bench.encloses(noisy, 1, 1e-5)


def fibonacci(n, _, a, ae, b, be):
    return [(b, be), (a + b, ae + be)]


def test_a_recurrence_takes_whole_steps_forwards(bench):
    machine, state = bench.machine(), [(0, 0), (1, 0)]
    assert limits.recurrence(machine, fibonacci, 2, (12, 0), state, 1)[0] == (55, 0)
    assert limits.recurrence(machine, fibonacci, 2, (2, 0), state, 1) == state
    assert limits.recurrence(machine, lambda n, _, a, e: [(a + n, e)], 3, (6, 0), [(0, 0)], 1) == [
        (12, 0)
    ]
    for end in (1, 2.5, 10**6):
        with pytest.raises(Doubt):
            limits.recurrence(machine, fibonacci, 2, (end, 0), state, 1)


def spring(t, _, y, __, v, ___):
    return [(v, 0), (-y, 0)]


@pytest.mark.parametrize(
    ("law", "start", "end", "state", "value"),
    [
        (spring, 0, 10, [0, 1], "sin(10)"),
        (spring, 1, -1, [1, 0], "cos(2)"),
        (lambda t, _, y, __: [(y * (1 - y), 0)], 0, 3, [0.5], "1/(1 + exp(-3))"),
        (lambda t, _, y, __: [(t * y, 0)], 1, 3, [2], "2*exp(4)"),
        (lambda t, _, y, __: [(-y, 0)], 0, 11.5, [1], "exp(-23/2)"),
    ],
)
def test_a_differential_equation(bench, law, start, end, state, value):
    found = limits.solution(bench.machine(), law, start, (end, 0), [(y, 0) for y in state], 1)
    bench.encloses(found[0], value, 1e-9)
    assert bench.meter.spent < 200_000


def test_a_solution_carries_the_errors_of_its_start_and_its_end(bench):
    def solved(end, start):
        return limits.solution(bench.machine(), lambda t, _, y, e: [(y, e)], 0, end, [start], 1)[0]

    bench.encloses(solved((2, 1e-6), (5, 0)), "5*exp(2 - 10**-6)", 2e-6)
    bench.encloses(solved((2, 0), (500, 1e-6)), "(500 + 10**-6)*exp(2)", 1e-6)
    assert solved((0, 0.25), (1, 0.5)) == (1, 0.75)


def test_a_solution_that_blows_up_has_no_value(bench):
    with pytest.raises((Doubt, OverflowError)):
        limits.solution(bench.machine(), lambda t, _, y, e: [(y * y, e)], 0, (2, 0), [(1, 0)], 1)


def test_every_component_of_a_solution_must_settle(bench):
    def law(t, _, clock, __, y, ___):
        return [(1.0, 0), (3 * y, 0)]

    found = limits.solution(bench.machine(), law, 0, (1.5, 0), [(0, 0), (1, 0)], 1)
    bench.encloses(found[1], "exp(9/2)", 1e-9)


@pytest.mark.parametrize("far", [9, 13, 17, 21])
def test_a_far_stretch_of_tiny_terms_that_add_up_is_not_overlooked(bench, far):
    def term(n, _):
        return 0.5**n + (1e-11 / 2**far if 2 ** (far - 1) <= n < 2 ** (far + 1) else 0), 0.0

    with suppress(Doubt):
        bench.encloses(limits.series(bench.machine(), term, 0.0, 1, 0), 2 + 1.5e-11, 1e-11)


def test_a_sum_that_starts_with_zeros_is_followed(bench):
    total = limits.series(bench.machine(), lambda n, _: (int(n == 300), 0), 0.0, 1, 0)
    bench.encloses(total, 1, 1e-11)


def trend(rungs, error=0, far=True, digits=15, sign=1):
    """Each rung is a value, or several at about the same distance."""
    numbers = arithmetic(digits)
    rows = [rung if isinstance(rung, list) else [rung] for rung in rungs]
    balls = [[(sign * numbers.real(x), numbers.real(error)) for x in row] for row in rows]
    return limits._trend(numbers, balls, far)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rungs", "error", "limit", "width"),
    [
        ([2, 1.001, 1.000001], 0, 1, 1e-4),
        ([2e9, 1.001e9, 1.000001e9], 0, 1e9, 1e-4),
        ([1, 1 + 2e-9, 1 - 1e-9], 1e-9, 1, 6e-9),
        ([[1, 2], [1.001, 1.001], [1, 1]], 0, 1, 1e-4),
        ([[2, 2], [1, 1], [1.00001, 0.99999]], 0, 0.99999, 3e-5),
        ([1, 1e-5, 1e-10], 0, 0, 1e-7),
        ([1e-9, -1e-9, 1e-9], 1e-9, 0, 2e-8),
    ],
)
def test_values_that_settle(bench, rungs, error, limit, width, sign):
    for digits, far in product((15, 30), (False, True)):
        bench.encloses(trend(rungs, error, far, digits, sign), sign * limit, width)


def test_only_a_scan_rounds_a_falling_value_to_zero(bench):
    rungs = [1e6, 10, 1e-4]
    bench.encloses(trend(rungs), 0, 1e-9)
    assert trend(rungs, digits=30) is None
    assert trend([1, 1e-20, 1e-40])[1] < 1e-29


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rungs", "error"),
    [([1, 2, 4], 0), ([0.1, 0.2, 0.4], 0), ([10, 20, 39.5], 0.1), ([[1, 2], [3, 4], [9, 10]], 0)],
)
def test_values_that_grow_like_a_logarithm_far_out_diverge(rungs, error, sign):
    assert trend(rungs, error, sign=sign) == (sign * INF, 0)
    assert trend(rungs, error, far=False, sign=sign) is None


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rungs", "error"),
    [
        ([2, 1.1, 1.01], 0),
        ([1, 1, 1], 0.01),
        ([0, 0, 0], 1e-3),
        ([1, 2, 3.5], 0),
        ([10, 20, 38], 0.1),
        ([100, 101, 103], 0),
        ([-1, 2, 8], 0),
        ([1, 20, 400], 0.9),
        ([4, 3, 9], 0),
        ([[1, 2], [2, 9], [8, 20]], 0),
        ([[2, 2], [1, 1], [1, 1.5]], 0),
        ([[2, 2], [1, 1.5], [1, 1]], 0),
        ([[0, 1, 0], [0, 0.5, 0], [0, 0.1, 0]], 0),
        ([[0, 1, 0], [0, 1, 2], [0, 1, 0]], 0),
        ([[0, 1, 0], [2, 1, 0], [0, 1, 0]], 0),
        ([[0, 1, 0], [100, 101, 100], [50, 51, 50]], 0),
        ([[0, 1, 0], [0, 1, 0], [0, 1, 0]], 0.01),
    ],
)
def test_values_that_show_nothing(rungs, error, sign):
    assert trend(rungs, error, sign=sign) is None


@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
def test_a_wave_that_does_not_fade_has_no_limit(size):
    with pytest.raises(NoLimit):
        trend([[0, size, 0], [size, 0, size], [0, size / 2, 0]], size * 1e-6)


@pytest.mark.parametrize("noise", [0, 1e-12, 1e-7])
@pytest.mark.parametrize(
    ("gap", "width"),
    [
        (lambda k: 0, 0),
        (lambda k: 0.8**k, 1e-11),
        (lambda k: 0.5**k - 3 * 0.25**k + 0.125**k, 1e-4),
        (lambda k: (-0.6) ** k, 1e-11),
        (lambda k: 0.5**k / (k + 1), 1e-4),
        (lambda k: 0.01**k, 1e-11),
    ],
)
def test_the_end_of_a_sequence(bench, gap, width, noise):
    sums = [(5 + gap(k) + noise * math.sin(k * k), noise + 1e-15) for k in range(10)]
    bench.encloses(limits._extrapolated(sums), 5, width + 1e-14 + 200 * noise)


@pytest.mark.parametrize(
    "values",
    [
        range(10),
        [0.95**k for k in range(10)],
        [9, 5, 3, 2, 1.5, 1, 1],
        [8, 4, 2, 1, 1, 0.5],
        [9, 5, 2, 2, 1, 1],
    ],
)
def test_a_sequence_whose_steps_do_not_shrink_has_no_end(values):
    with pytest.raises(Doubt):
        limits._extrapolated([(x, 1e-15) for x in values])


def test_a_sequence_that_stops_too_soon_to_extrapolate_keeps_its_last_value(bench):
    bench.encloses(
        limits._extrapolated([(x, 0) for x in (9, 9, 8.1, 8.01, 8.001, 8.0001)]), 8, 3e-3
    )


@pytest.mark.parametrize("noise", [1e-14, 1e-10, 1e-6])
@pytest.mark.parametrize("size", [1e-20, -1e20])
def test_richardsons_method_carries_the_noise_of_its_values(bench, noise, size):
    def curve(x, _):
        return size * (math.exp(x) + noise * math.sin(1 / x)), abs(size) * noise

    bench.encloses(limits._smoothly(arithmetic(15), curve, (0.0, 0.0), 1), size, 12 * noise)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: 1 + x if x > 1e-6 else 2,
        lambda x: 1 + x**0.2 / 1e6,
        lambda x: 1 + x if x > 0.01 else 1 / 0,
        lambda x: 1 + x**0.4 * 1000,
    ],
)
def test_richardsons_method_gives_up_on_what_is_not_smooth(function):
    assert (
        limits._smoothly(arithmetic(15), lambda x, _: (function(x), 1e-15), (0.0, 0.0), 1) is None
    )


def test_a_slope_is_exact_for_a_polynomial_of_the_eighth_degree(bench):
    machine = bench.machine(30)
    value, error = limits.slope(machine, lambda x, _: (x**7 + x**8, 0), machine.numbers.one, 0)
    assert abs(value - 15) < 1e-25
    assert error < 1e-15


def test_an_end_that_is_not_sharp_is_not_approached_closer_than_its_error(bench):
    machine = bench.machine(300)
    real = machine.numbers.real

    def step(x, _):
        return real(1 if x > real("-3") + real("1e-9") else 2), real(0)

    with suppress(Doubt):
        assert (
            limits.limit(machine, step, (real(-3), real("1e-9")), ("+", False), frozenset())[0] == 1
        )


def test_blurred_far_values_give_way_to_nearer_ones(bench):
    ball = approach(bench, lambda m, x: 2 + 1 / x**2, INF, 30, noise=lambda x: 1e-18 * x)
    bench.encloses(ball, 2, 1e-6)


def test_only_a_wave_is_asked_for_several_values_at_each_distance(bench):
    counts = []
    for kinds in (["exp"], ["sin"]):
        asked = []
        approach(bench, lambda m, x, asked=asked: asked.append(x) or 2 + 1 / x, INF, kinds=kinds)
        counts.append(len(asked))
    assert counts[0] < counts[1]


def test_on_the_way_to_zero_a_function_is_told_the_rounding_of_its_argument(bench):
    asked = []

    def curve(x, error):
        asked.append((x, error))
        return 1 + x**0.3, 1e-16

    with suppress(Doubt):
        limits.limit(bench.machine(), curve, (0.0, 0.0), ("+", False), frozenset())
    assert min(asked)[0] < 1e-9
    assert all(math.ulp(x) / 2 <= error < 1e-14 * x for x, error in asked)


def test_a_level_start_does_not_outvote_sharp_far_values_that_still_move(bench):
    with pytest.raises(Doubt):
        approach(bench, lambda m, x: 1 if x < 500 else 1 / m.log(x), INF)


def test_richardsons_method_amplifies_an_error_by_the_sizes_of_its_weights():
    # To remove h**j, values are weighted 4**j / (4**j - 1) and -1 / (4**j - 1).
    third, fourth = (math.prod((4**j + 1) / (4**j - 1) for j in range(1, n)) for n in (4, 5))
    value, error = limits._smoothly(arithmetic(15), lambda x, _: (1.0, 1e-9), (0.0, 0.0), 1)
    assert value == 1
    assert third - 1e-9 < error / 1e-9 < fourth + 1e-9


def test_what_is_exactly_constant_has_an_exact_limit(bench):
    assert limits._smoothly(arithmetic(15), lambda x, _: (0.0, 0.0), (0.0, 0.0), 1) == (0, 0)
    assert trend([0, 0, 0]) == (0, 0)
    assert limits._extrapolated([(5, 0)] * 6) == (5, 0)
    found = limits.solution(bench.machine(), lambda t, _, y, e: [(y, e)], 0, (2, 0), [(0, 0)], 1)
    assert found == [(0, 0)]


def test_the_noisiest_of_the_far_values_counts(bench):
    numbers = arithmetic(15)
    middle = [[(1.0, 0)], [(1 + 1e-6, 1e-6)], [(1.0, 0)]]
    bench.encloses(limits._trend(numbers, middle, True), 1, 1e-5)
    last = [[(1.0, 0)] * 2, [(1.0, 0)] * 2, [(1.0, 0), (1.0, 1e-6)]]
    bench.encloses(limits._trend(numbers, last, True), 1 + 1e-6, 1e-5)


def test_a_scan_rounds_to_zero_only_what_falls_steeply_and_is_lost_in_its_error(bench):
    assert trend([1e-3, 1e-3, 5e-4], 3e-4) is None
    bench.encloses(trend([1e24, 1e5, 1]), 1, 1e-3)


def test_a_sequence_ends_with_its_last_value_and_its_last_error(bench):
    value, error = limits._extrapolated([(5.0, 0)] * 5 + [(5 + 1e-7, 1e-6)])
    assert value == 5 + 1e-7
    assert error >= 1e-6
    value, _ = limits._extrapolated([(x, 0) for x in (9, 9, 8.1, 8.01, 8.001, 8.0001)])
    assert abs(value - 8) < 2e-4


def test_the_errors_of_late_terms_count_too(bench):
    _, error = limits.series(bench.machine(), lambda n, _: (0.95**n, 0.95**n / 1e6), 0.0, 1, 0)
    assert error == pytest.approx(20 / 1e6, rel=1e-3)


def series(bench, term, beyond=0):
    return limits.series(
        bench.machine(), lambda n, _: (term(n), abs(term(n)) / 1e16), 1.0, 1, beyond
    )


def test_early_terms_do_not_decide_what_a_sum_does(bench):
    assert series(bench, lambda n: (n - 100) / n**2)[0] == INF
    bench.encloses(series(bench, lambda n: n**-2, beyond=100), "pi**2/6", 1e-7)


@pytest.mark.parametrize(
    "term",
    [lambda n: 1 / (n + n * n / 1e23), lambda n: 1 / n if n < 1.5e6 else math.exp(n)],
    ids=["harmonic for long, but convergent", "overflows far out"],
)
def test_a_sum_is_not_called_divergent_without_its_farthest_terms(bench, term):
    with pytest.raises(Doubt):
        series(bench, term)


@pytest.mark.parametrize("size", [1e-9, 1e9])
def test_a_kink_does_not_depend_on_the_unit(bench, size):
    def curve(x, _):
        return size * (x + abs(x - 1) / 100), size * 1e-16

    with pytest.raises(Doubt, match="kink"):
        limits.slope(bench.machine(), curve, 1.0, 0.0)


def test_an_unstable_solution_knows_how_its_errors_have_grown(bench):
    def law(t, _, y, __):
        return [(8 * (y - math.sin(t)) + math.cos(t), 0)]

    found = limits.solution(bench.machine(), law, 0, (2.5, 0), [(0, 0)], 1)
    bench.encloses(found[0], "sin(5/2)", 1e-2)
    assert bench.meter.spent > 0


def test_a_sum_is_followed_past_the_farthest_of_its_landmarks(bench):
    bench.encloses(
        bench.ball("Sum(2**-i + Piecewise((1, Eq(i, 700)), (0, True)), (i, 0, oo))"), 3, 1e-11
    )


@pytest.mark.parametrize("jump", [0, 1e-9])
def test_two_sides_have_the_error_of_the_more_blurred(bench, jump):
    def step(m, x):
        return 1.0 if x > 0 else 1 + jump

    ball = approach(bench, step, 0, side="+-", noise=lambda x: 1e-7 if x < 0 else 0)
    bench.encloses(ball, 1 + 1e-7, 1e-6)


def test_no_value_is_asked_within_the_error_of_the_goal(bench):
    machine, asked = bench.machine(300), []
    real = machine.numbers.real

    def curve(x, _):
        asked.append(x)
        return real(1), real(0)

    assert limits.limit(machine, curve, (real(3), real("1e-9")), ("+", False), frozenset())[0] == 1
    assert min(asked) > 3 + 1e-9


def test_a_careful_machine_falls_back_on_nearer_values_if_the_farthest_overflow(bench):
    ball = approach(bench, lambda m, x: 2 + 1 / x**2 / m.exp(x / 10**7), INF, careful=True)
    bench.encloses(ball, 2, 1e-6)


def test_extrapolation_amplifies_the_error_of_a_sequence():
    # Aitken's step, at a ratio q, weights its three values by ((1 + q) / (1 - q))**2 in all.
    assert limits._extrapolated([(5 + 0.5**k, 1e-9) for k in range(10)])[1] >= 9e-9


def test_a_loose_tolerance_solves_an_equation_with_less_work(bench):
    spent = []
    for tolerance in (1e-5, 1e-12):
        machine, before = bench.machine(tolerance=tolerance), bench.meter.spent
        found = limits.solution(machine, spring, 0, (2, 0), [(0, 0), (1, 0)], 1)
        bench.encloses(found[0], "sin(2)", 1000 * tolerance)
        spent.append(bench.meter.spent - before)
    assert spent[0] < spent[1]


def test_the_error_of_the_end_counts_at_the_rate_there(bench):
    (ball,) = limits.solution(bench.machine(), lambda t, *_: [(t, 0)], 0, (2, 1e-6), [(0, 0)], 1)
    bench.encloses(ball, "(2 - 10**-6)**2/2", 2e-6)
