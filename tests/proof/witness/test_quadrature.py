"""Integrals against their closed forms: the ball holds the truth, and is narrow."""

import math

import pytest

from formaldemog.proof.witness.balls import Doubt, NoValue, Undefined
from formaldemog.proof.witness.quadrature import Quadrature, crossings

# The integrand in x, its range, its value, and the digits that floats must give.
INTEGRALS = [
    ("x**7", "-1, 3", "820", 13),
    ("exp(x)", "2, -1", "exp(-1) - exp(2)", 13),
    ("sin(40*x)", "0, 3", "(1 - cos(120))/40", 9),
    ("1/(1 + 400*x**2)", "-1, 2", "(atan(20) + atan(40))/20", 11),
    ("exp(-x)", "0, oo", "1", 11),
    ("exp(x)", "-oo, 3", "exp(3)", 11),
    ("exp(-x/1000)", "50, oo", "1000*exp(-1/20)", 11),
    ("exp(-1000*x)", "0, 120", "1/1000", 10),
    ("exp(-x**2)", "-oo, oo", "sqrt(pi)", 11),
    ("exp(-100*(x - 2050)**2)", "-oo, oo", "sqrt(pi)/10", 8),
    ("exp(-x/5)*cos(x)", "0, oo", "5/26", 10),
    ("exp(x - exp(x))", "0, oo", "exp(-1)", 11),
    ("exp(x/10 - exp(x/10)/2000)", "0, oo", "20000*exp(-1/2000)", 11),
    ("exp(-x) + exp(-x/10**6)/10**12", "0, oo", "1 + 10**-6", 11),
    ("1/(1 + x**2)", "-oo, oo", "pi", 9),
    ("x**(-11/10)", "1, oo", "10", 9),
    ("-(1 + x)**(-3/2)", "0, oo", "-2", 9),
    ("x**-2 + x**(-6/5)/10**6", "1, oo", "1 + 5/10**6", 8),
    ("x**(-9/10)", "0, 1", "10", 9),
    ("(-x)**(-1/2)", "-4, 0", "4", 9),
    ("log(x)", "0, 2", "2*log(2) - 2", 9),
    ("sqrt(x)", "0, 4", "16/3", 11),
    ("1/sqrt(3 - x)", "0, 3", "2*sqrt(3)", 7),
    ("1/sqrt(Abs(x - 1))", "0, 5", "6", 7),
    ("exp(-x)/sqrt(x)", "0, oo", "sqrt(pi)", 9),
    ("Abs(x - 1/3)", "0, 1", "5/18", 13),
    ("Abs(x**2 - 2)", "0, 2", "8*sqrt(2)/3 - 4/3", 12),
    ("Piecewise((1, exp(x) > 3), (0, True))", "0, 2", "2 - log(3)", 12),
    ("Piecewise((1, Abs(x - 65) < 1/1000), (0, True))", "0, oo", "1/500", 8),
    ("floor(x)", "1/2, 9/2", "8", 12),
    ("floor(7 - 2*x)", "1/4, 3", "9", 12),
    ("floor(x)", "1000, 2005/2", "2502", 10),
    ("floor(x)*exp(-x)", "0, oo", "1/(E - 1)", 10),
]


@pytest.mark.parametrize(("integrand", "ends", "value", "digits"), INTEGRALS)
def test_in_floats(bench, integrand, ends, value, digits):
    bench.encloses(bench.ball(f"I({integrand}, (x, {ends}))"), value, 10**-digits)


@pytest.mark.parametrize(("integrand", "ends"), [case[:2] for case in INTEGRALS[::2]])
def test_the_unit_and_the_sign_of_an_integrand_change_nothing(bench, integrand, ends):
    bench.scales(f"I(y*({integrand}), (x, {ends}))", tolerance=1e-9)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-9])
def test_a_loose_tolerance_is_quicker_and_still_honest(bench, tolerance):
    for integrand, ends, value, _ in INTEGRALS:
        ball = bench.ball(f"I({integrand}, (x, {ends}))", tolerance=tolerance)
        bench.encloses(ball, value, max(3000 * tolerance, 1e-7))


@pytest.mark.parametrize(
    ("integrand", "ends", "value"),
    [
        ("exp(x)", "0, 1", "E - 1"),
        ("exp(-x)", "0, oo", "1"),
        ("x**-2", "1, oo", "1"),
        ("x**(-99/100)", "0, 1", "100"),
        ("1/sqrt(1 - x)", "0, 1", "2"),
    ],
)
def test_with_thirty_digits(bench, integrand, ends, value):
    bench.encloses(bench.ball(f"I({integrand}, (x, {ends}))", 30, 1e-18), value, 1e-15)


@pytest.mark.parametrize(
    ("integrand", "ends", "sign", "precisions"),
    [
        ("1/x", "1, oo", 1, (15, 30)),
        ("-1/x", "0, 1", -1, (15, 30)),
        ("1/(1 - x)**2", "0, 1", 1, (15, 30)),
        ("x", "-oo, 0", -1, (15, 30)),
        ("exp(x/100)", "0, oo", 1, (15, 30)),
        ("1/sqrt(x)", "1, oo", 1, (15, 30)),
    ],
)
def test_a_divergent_integral_is_infinite(bench, integrand, ends, sign, precisions):
    for digits in precisions:
        ball = bench.ball(f"I({integrand}, (x, {ends}))", digits, 1e-6)
        assert ball == (sign * math.inf, 0)


@pytest.mark.parametrize(
    ("integrand", "ends", "error", "message"),
    [
        ("1/x", "-1, 1", Undefined, "diverges"),
        ("x", "-oo, oo", Undefined, "diverges"),
        ("log(x)", "-1, 1", Undefined, "logarithm"),
        ("exp(-x)*sqrt(10**6 - x)", "0, oo", Undefined, "power"),
        ("sin(x)", "0, oo", Doubt, "settle"),
        ("sin(x)/x", "1, oo", Doubt, "settle"),
        ("sin(10**5*x)", "0, 1", Doubt, "settle"),
        ("1/(x*log(x))", "2, oo", Doubt, "settle"),
        ("1/cos(x)**2", "0, 2", Doubt, "pole|divisor"),
        ("floor(x)", "0, 10**4", Doubt, "too many steps"),
        ("exp(-x)", "800, 900", Doubt, "too small"),
        ("exp(x)*exp(x + sin(x))", "0, 600", Doubt, "too large"),
    ],
)
def test_what_has_no_value_gets_none(bench, integrand, ends, error, message):
    with pytest.raises(error, match=message):
        bench.ball(f"I({integrand}, (x, {ends}))")


def test_a_logarithm_that_is_overtaken_late_is_not_called_divergent(bench):
    try:
        ball = bench.ball("I(log(x)**3/x**(1001/1000), (x, 1, oo))", 30, 1e-3)
    except NoValue:
        return
    bench.encloses(ball, 6 * 10**12, 1)


def test_a_careful_machine_finds_a_far_hump_that_nothing_marks(bench):
    def hump(x, _):
        value = math.exp(-x) + math.exp(-2 * (math.log(x) - 20) ** 2) / x
        return value, 1e-15 * value

    rule = Quadrature(bench.machine(careful=True), hump, 1, outermost=True)
    bench.encloses(rule.over(0.0, math.inf, []), "1 + sqrt(pi/2)", 1e-9)


def over(bench, function, low, high, marks=(), noise=0.0, digits=15):
    machine = bench.machine(digits)
    real = machine.numbers.real
    rule = Quadrature(machine, lambda x, _: (real(function(x)), real(noise)), 1, outermost=True)
    return rule.over(real(low), real(high), list(marks)), rule


@pytest.mark.parametrize(("digits", "power"), [(15, 17), (30, 25)])
def test_one_panel_is_exact_for_a_polynomial(bench, digits, power):
    ball, rule = over(bench, lambda x: x**power + 1, -1, 3, digits=digits)
    bench.encloses(ball, f"(3**{power + 1} - 1)/{power + 1} + 4", 10**4 / 10**digits)
    assert rule.panels == 1


def test_marks_are_used_once_and_only_inside_the_range(bench):
    marks = [3, 3 + 1e-15, -5, 9, 1, 4]
    ball, rule = over(bench, lambda x: abs(x - 3), 1, 4, marks)
    bench.encloses(ball, 2.5, 1e-13)
    assert rule.panels == 2
    assert rule.mass == pytest.approx(2.5)


@pytest.mark.parametrize("place", [2.0001, 2.7, 4.9999])
def test_an_unmarked_jump_is_found_even_beside_an_end(bench, place):
    ball, _ = over(bench, lambda x: 1 if x < place else 2, 2, 5)
    bench.encloses(ball, 8 - bench.exact.mpf(place), 1e-10)


def test_the_integrands_own_error_is_carried_and_not_chased(bench):
    (value, error), rule = over(bench, lambda x: x + 1e-6 * math.sin(1e4 * x), 1, 7, noise=1e-6)
    assert abs(value - 24) < 6e-6 <= error < 1e-5
    assert rule.panels == 1


def test_zero_is_exact(bench):
    assert over(bench, lambda _: 0, 0, math.inf)[0] == (0, 0)


@pytest.mark.parametrize(
    ("curve", "low", "high", "marks", "zeros"),
    [
        (math.cos, 10, 20, [], [3.5 * math.pi, 4.5 * math.pi, 5.5 * math.pi]),
        (lambda x: x * x - 1e10, -math.inf, math.inf, [], [-1e5, 1e5]),
        (lambda x: (x - 1e-6) * (x - 1e-3), 0, 1, [], [1e-6, 1e-3]),
        (lambda x: (x - 49.99) * (x - 49.9999), 0, 50, [], [49.99, 49.9999]),
        (lambda x: (x - 0.7) ** 2 - 1e-8, 0, 1, [0.7], [0.6999, 0.7001]),
        (lambda x: math.log(x - 2), 0, 5, [2.5], [3]),
        (lambda x: x - 7, 0, 5, [9], []),
        (math.cos, -20, -10, [], [-5.5 * math.pi, -4.5 * math.pi, -3.5 * math.pi]),
        (lambda x: (x + 3) * (x + 300) * (x - 4.5), -math.inf, 5, [], [-300, -3, 4.5]),
        (lambda x: x - 1e-12, 0, 1, [], [1e-12]),
        (lambda x: (x - 1) ** 2, 0, 5, [], []),
    ],
)
def test_crossings(bench, curve, low, high, marks, zeros):
    found = crossings(bench.machine(), lambda x, _: (curve(x), 0), low, high, marks)
    assert found == pytest.approx(zeros, rel=1e-11, abs=0)


def ladder(bench, function, digits=15, noise=0.0, tolerance=1e-13):
    """A rule whose integrand is given the library of its precision, and has a relative error."""
    machine = bench.machine(digits, tolerance)
    numbers = machine.numbers

    def integrand(x, _):
        value = function(numbers.lib, x)
        return value, (noise + numbers.eps) * abs(value)

    return Quadrature(machine, integrand, 1, outermost=True)


@pytest.mark.parametrize("power", [1.02, 1.5, 3])
def test_noise_in_a_slow_tail_grows_as_it_is_extrapolated(bench, power):
    rule = ladder(bench, lambda m, x: x**-power * (1 + 1e-9 * m.sin(m.log(x))), noise=1e-9)
    bench.encloses(rule.over(1.0, math.inf, []), 1 / (power - 1), 2e-8 / (power - 1) ** 2 + 1e-8)
    assert rule.panels < 40


@pytest.mark.parametrize("size", [1e-30, -1e30])
@pytest.mark.parametrize(
    ("function", "start", "ratio", "diverges"),
    [
        (lambda m, x: 1 / x, 1, 4, True),
        (lambda m, x: x**-0.999, 1, 4, True),
        (lambda m, x: m.exp(x / 10**9), 1, 4, True),
        (lambda m, x: 1 / x, 0, 0.25, True),
        (lambda m, x: 1 / (x - 3) ** 2, 3, 0.25, True),
        (lambda m, x: x**-1.001, 1, 4, False),
        (lambda m, x: x**-0.999, 0, 0.25, False),
        (lambda m, x: m.log(x) ** 3 / x**1.001, 1, 4, False),
        (lambda m, x: 1 / (x * m.log(x) ** 2), 2, 4, False),
        (lambda m, x: m.exp(-x / 10**40), 1, 4, False),
        (lambda m, x: 1 / (x + x**2 / 10**50), 1, 4, False),
        (lambda m, x: m.sin(3 * m.log(x)) / x, 1, 4, False),
        (lambda m, x: m.mpf(x < 10**15), 1, 4, False),
        (lambda m, x: 1 / m.zero, 1, 4, False),
    ],
)
def test_far_rungs_tell_whether_an_integral_diverges(bench, function, start, ratio, diverges, size):
    rule = ladder(bench, lambda m, x: size * function(m, x), 30)
    real = rule.numbers.real
    assert rule._diverges(real(start), real(8), ratio) == (
        math.copysign(1, size) if diverges else 0
    )


def test_a_blurred_integrand_is_not_called_divergent(bench):
    rule = ladder(bench, lambda m, x: x, 30, noise=0.9)
    assert rule._diverges(rule.numbers.zero, rule.numbers.one, 4) == 0


@pytest.mark.parametrize("size", [1e-30, -1e30])
def test_in_floats_too_only_rungs_that_do_not_shrink_mean_divergence(bench, size):
    assert ladder(bench, lambda m, x: size / x).over(1.0, math.inf, [])[0] == size * math.inf
    with pytest.raises(Doubt):
        ladder(bench, lambda m, x: size / (x * m.log(x) ** 2)).over(2.0, math.inf, [])


@pytest.mark.parametrize("rung", [1, 2, 3, 4, 6, 8, 11, 16, 24, 40])
def test_a_tail_has_not_faded_while_a_probe_finds_something(bench, rung):
    rule = ladder(bench, lambda m, x: 1 / x if 0.3 < x / 4**rung < 3 else 0.0)
    rule.mass = 1.0
    assert not rule._fades(0.0, 1.0, 4, None)
    assert rule._fades(0.0, 4.0 ** (rung + 1), 4, None)


def test_a_tail_may_overflow_once_it_has_faded_but_not_before(bench):
    rule = ladder(bench, lambda m, x: 1 / m.exp(x))
    rule.mass = 1.0
    assert rule._fades(0.0, 200.0, 4, None)
    assert not rule._fades(0.0, 800.0, 4, None)


def test_with_nothing_found_yet_the_ladder_goes_on(bench):
    rule = ladder(
        bench, lambda m, x: m.exp(-200 * (m.log(x) - 9.5) ** 2) / x if 5000 < x < 4e4 else 0.0
    )
    bench.encloses(rule.over(0.0, math.inf, []), "sqrt(pi/200)", 1e-9)


@pytest.mark.parametrize("size", [1e-30, 1e30])
def test_an_unmarked_pole_has_no_value(bench, size):
    with pytest.raises(Doubt, match="pole"):
        over(bench, lambda x: size / (abs(x - 1.7) + 1e-300), 1, 2)


@pytest.mark.parametrize(
    ("function", "high", "panels"),
    [
        (lambda m, x: m.exp(-x), math.inf, 8),
        (lambda m, x: 1 / (1 + x) ** 2, math.inf, 30),
        (lambda m, x: x**-0.5, 1.0, 25),
        (lambda m, x: m.exp(x), 3.0, 1),
    ],
)
def test_easy_integrals_take_few_panels_and_know_their_mass(bench, function, high, panels):
    rule = ladder(bench, function, tolerance=1e-10)
    value, _ = rule.over(0.0, high, [])
    assert rule.panels <= panels
    assert rule.mass == pytest.approx(value, rel=0.03)


def test_halves_that_cancel_exactly_are_no_underflow(bench):
    ball, _ = over(bench, lambda x: math.copysign(1 / 8, x), -1, 1, [0.0])
    bench.encloses(ball, 0, 1e-13)


@pytest.mark.parametrize(("low", "high"), [(0.0, 3.0), (1e-9, 2e-9), (2050.0, 2051.0)])
def test_an_integrand_is_asked_inside_its_range_and_told_its_rounding_at_a_cost(bench, low, high):
    asked = []

    def integrand(x, error):
        asked.append((x, error))
        return 1.0, 0.0

    Quadrature(bench.machine(), integrand, 7, outermost=True).over(low, high, [])
    assert all(low < x < high for x, _ in asked)
    assert all(math.ulp(x) / 2 <= error < 1e-14 * high for x, error in asked)
    assert bench.meter.spent == 7 * len(asked)


@pytest.mark.parametrize("power", [1.5, 2.5, 3.5])
def test_where_gauss_converges_slowly_a_scan_is_near_and_thirty_digits_are_honest(bench, power):
    # A scan's own error can be too small here, so only its value is judged.
    value, _ = ladder(bench, lambda m, x: x**power).over(0.0, 1.0, [])
    assert value == pytest.approx(1 / (power + 1), rel=1e-11, abs=0)
    rule = ladder(bench, lambda m, x: x**power, 30, tolerance=1e-6)
    ball = rule.over(rule.numbers.zero, rule.numbers.one, [])
    bench.encloses(ball, 1 / bench.exact.mpf(power + 1), 1e-5)


def test_each_step_of_a_floor_takes_one_panel(bench):
    rule = ladder(bench, lambda m, x: m.floor(x + 0.125))
    rule.stairs = [(0.125, 1.0)]
    bench.encloses(rule.over(0.0, 2.0, []), 1.25, 1e-13)
    assert rule.panels == 3


def test_rungs_that_rise_only_now_and_then_are_no_divergence(bench):
    def wavy(m, x):
        return (1.5 + m.sin(m.pi * m.log(x / 8, 4))) / (x * m.log(x) ** 2)

    with pytest.raises(Doubt):
        ladder(bench, wavy).over(2.0, math.inf, [])


def test_a_rung_is_cut_short_of_where_its_integrand_overflows(bench):
    rule = ladder(bench, lambda m, x: 1 + 1 / m.exp(40 * x))
    value, _, end, whole = rule._rung(0.0, 8.0, 4)
    assert not whole
    assert 8 < end < 710 / 40
    assert value == pytest.approx(end - 8)


@pytest.mark.parametrize(
    ("reach", "ratio", "faded"),
    [(1e-30, 0.25, True), (1e-3, 0.25, False), (100.0, 4, False), (1e30, 4, True)],
)
def test_with_nothing_found_a_ladder_ends_only_beyond_all_usual_scales(bench, reach, ratio, faded):
    assert ladder(bench, lambda m, x: 0.0)._fades(0.0, reach, ratio, None) is faded


def test_only_a_careful_machine_probes_every_rung(bench):
    spent = []
    for careful in (False, True):
        rule, before = ladder(bench, lambda m, x: 0.0), bench.meter.spent
        rule.mass, rule.machine.careful = 1.0, careful
        assert rule._fades(0.0, 1.0, 4, None)
        spent.append(bench.meter.spent - before)
    assert 2 * spent[0] < spent[1]


@pytest.mark.parametrize("place", [0.13, 0.31, 0.5, 0.77])
def test_a_rough_panel_keeps_its_whole_error(bench, place):
    panel = ladder(bench, lambda m, x: abs(x - place))._panel(0.0, 1.0, 0)
    bench.encloses((panel.value, panel.error), (place**2 + (1 - place) ** 2) / 2, 0.1)
