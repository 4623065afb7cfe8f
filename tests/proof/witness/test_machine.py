"""Compiled terms: their errors, their branches, their finite sums, and the work that they count."""

import math
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import pytest

from formaldemog.proof.witness.balls import Doubt, Undefined
from formaldemog.proof.witness.machine import Machine, Meter, OutOfTime, TooLong
from formaldemog.proof.witness.terms import ONE, TRUE, ZERO, cases, node, relation


@pytest.mark.parametrize(
    ("text", "slack"),
    [
        ("x + y", 1.01),
        ("x - y + 7", 1.01),
        ("-x", 1.01),
        ("x*y", 1.01),
        ("-3*x*y", 1.01),
        ("x/y", 1.01),
        ("Sum(x*i, (i, 1, 3))", 1.01),
        ("Product(y + i, (i, 4, 6))", 1.01),
        ("I(a*x*y, (a, 0, 1))", 1.01),
        ("I(x + y + a, (a, 0, 1))", 1.01),
        ("I(7, (a, y, x))", 2.01),
        ("I(7, (a, x, y))", 2.01),
        ("I(a**2, (a, y, x))", 2.01),
        ("Limit(x + 1/t, t, oo)", 30),
    ],
)
def test_errors_are_carried(bench, text, slack):
    step = Fraction(1, 1000 if "Limit" not in text else 10**6)
    value, error = bench.ball(text, x=(2, step), y=(-3, 2 * step))
    exact = bench.read(text).doit()
    x, y = map(bench.read, "xy")
    corners = product((2 - step, 2 + step), (-3 - 2 * step, -3 + 2 * step))
    spread = max(abs(exact.subs({x: a, y: b}) - value) for a, b in corners)
    assert spread <= error * (1 + 1e-9) <= slack * spread


def test_rounding_is_counted_unless_all_is_whole(bench):
    assert bench.ball("x*y + x - 1", x=2, y=3) == (7, 0)
    assert bench.ball("Sum(i**2, (i, 1, 4))*Product(i, (i, 1, 3))") == (180, 0)
    bench.encloses(bench.ball("x + y", x=10**7, y="1e-12"), "10**7 + 10**-12", 1e-14)
    bench.encloses(bench.ball("x + y + z", x=10**7, y="1e-12", z=-(10**7)), "10**-12", 1e5)
    bench.encloses(bench.ball("Product(i, (i, 1, 30))"), "factorial(30)", 1e-13)
    bench.encloses(bench.ball("Sum(1/i, (i, 1, 300))"), "harmonic(300)", 1e-12)
    bench.encloses(bench.ball("pi", 30), "pi", 1e-29)


@pytest.mark.parametrize(
    ("text", "values", "value"),
    [
        ("Sum(i, (i, 1, n - 1))", {"n": 1}, 0),
        ("Product(i + 5, (i, 1, n - 1))", {"n": 1}, 1),
        ("Sum(i, (i, -2, 10*x))", {"x": 0.3}, 3),
        ("Sum(1, (i, 10**5, 10**5 + 2))", {}, 3),
        ("Sum(i, (i, 1, Min(x*oo, 4)))", {"x": 1}, 10),
        ("I(a, (a, -2, 0))", {}, -2),
        ("Piecewise((1, x*oo > y*oo), (5, True))", {"x": 0.3, "y": -0.3}, 1),
        ("I(Piecewise((1, a*x < a*y), (1, True)), (a, 1, 3))", {"x": 0.1, "y": 0.1}, 2),
        ("I(a, (a, 3, x))", {"x": 1}, -4),
        ("Piecewise((1, (x < 2) & (y < 2)), (5, True))", {"x": 1, "y": 3}, 5),
        ("Piecewise((1, x > y*oo), (5, True))", {"x": 1, "y": -0.5}, 1),
        ("I(1/a, (a, x, x))", {"x": 0}, 0),
        ("I(Piecewise((1, a > x), (0, True)), (a, 0, 3))", {"x": (1, 1e-9)}, 2),
        ("I(Abs(a*x - 1), (a, 0, 2))", {"x": 0}, 2),
        ("I(D(Abs(x), x), (x, -1, 3))", {}, 2),
        ("I(Limit(a*x/(x + a), x, oo), (a, 0, 2))", {}, 2),
        ("Limit(Limit(x*y + 1, x, 2), y, 3)", {}, 7),
        ("Limit(t*(3*x - 1), t, oo)", {"x": "1/2"}, math.inf),
        ("Piecewise((1, x < 2), (log(-x), True))", {"x": 1}, 1),
        ("Piecewise((1, x < 2), (5, True))", {"x": 2}, 5),
        ("Piecewise((1, x < oo*y), (5, True))", {"x": 2, "y": 0.5}, 1),
    ],
)
def test_values(bench, text, values, value):
    assert bench.value(text, **values) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "values", "error", "message"),
    [
        ("Sum(i, (i, 1, x))", {"x": -1}, Undefined, "backwards"),
        ("Sum(1/i**2, (i, x*oo, 1))", {"x": 1}, Undefined, "backwards"),
        ("Sum(1/i**2, (i, 1, x*oo))", {"x": -1}, Undefined, "backwards"),
        ("Sum(i, (i, 1, x))", {"x": 2.5}, Undefined, "whole"),
        ("Sum(i, (i, 1, x))", {"x": (2, 0.25)}, Undefined, "whole"),
        ("Sum(i, (i, 1, x))", {"x": 10**6}, Doubt, "too many"),
        ("I(a, (a, 0, x*oo))", {"x": 0}, Undefined, "end"),
        ("I(a, (a, x*oo, 0))", {"x": 0}, Undefined, "end"),
        ("Piecewise((1, x < 2))", {"x": 3}, Undefined, "no branch"),
        ("Piecewise((1, x < y), (0, True))", {"x": (2, 0.5), "y": (2.75, 0.5)}, Doubt, "close"),
        ("I(Piecewise((a, Eq(x, y)), (0, True)), (a, 0, 1))", {"x": 0.1, "y": 0.1}, Doubt, "close"),
        ("x**2000", {"x": 2.5}, Doubt, "too large"),
        ("I(Piecewise((a, Eq(a*x, a/10)), (0, True)), (a, 1, 2))", {"x": 0.1}, Doubt, "close"),
        ("Limit(Piecewise((1/t, x < 2), (1, True)), t, oo)", {"x": (2, 0.5)}, Doubt, "settle"),
        ("x*oo + y*oo", {"x": 1, "y": -1}, Doubt, "too large"),
        ("x*oo + y*oo", {"x": 1, "y": -1, "digits": 30}, Undefined, "one infinity"),
        ("x*y", {"x": (0, 1e300), "y": 1e300}, Doubt, "too large"),
    ],
)
def test_what_has_no_value(bench, text, values, error, message):
    with pytest.raises(error, match=message):
        bench.ball(text, **values)


def test_at_a_seam_either_branch_will_do(bench):
    seam = cases((relation(bench.term("x"), "<=", ZERO, "either"), ONE), (TRUE, ZERO))
    assert bench.value(seam, x=(0, 0.1)) == 1


def test_an_integral_that_is_taken_to_converge_must(bench):
    assert bench.value(node("assumed", bench.term("I(a, (a, 0, 2))"))) == pytest.approx(2)
    with pytest.raises(Undefined, match="diverges"):
        bench.value(node("assumed", bench.term("I(-a, (a, 0, oo))")))


def test_arguments_are_noted(bench):
    machine = bench.machine()
    for x in (3, -2, 10**12):
        assert machine.at(bench.point(x=x)).value(node("note", bench.term("x")))[0] == x
    assert machine.used == {3, -2}


def test_a_limit_sees_the_exact_point_unless_it_was_moved(bench):
    term, machine = bench.term("Limit((3*x - 1)*t, t, oo)"), bench.machine()
    assert machine.at(bench.point(x=Fraction(1, 3) + Fraction(1, 10**40))).value(term)[0] > 1e300
    machine.put(bench.name("x"), 0.25, 1e-16)
    assert machine.value(term)[0] < -1e300


def test_an_integral_is_computed_once_for_the_same_inputs(bench):
    term, machine = bench.term("y + I(exp(-a*x), (a, 0, oo))"), bench.machine()

    def work(value, **values):
        before = bench.meter.spent
        assert machine.at(bench.point(**values)).value(term)[0] == pytest.approx(value)
        return bench.meter.spent - before

    work(1, x=1, y=0)
    assert 10 * work(2.5, y=2, x=2) > 100 * work(3.5, y=3) > 0
    again = work(3.5)
    machine.forget()
    assert work(3.5) > 10 * again


def test_what_an_integrand_does_not_vary_is_computed_outside_it(bench):
    def work(text):
        machine = bench.machine().at(bench.point(x=1, y=2))
        machine.function(bench.term(text))
        before = bench.meter.spent
        machine.value(bench.term(text))
        return bench.meter.spent - before

    plain = work("I(a*x, (a, 0, 1))")
    assert work("I(a*x*y*sin(x)*cos(y), (a, 0, 1))") < 1.2 * plain
    assert work("I(sin(a)*cos(a), (a, 0, 1))") > 1.5 * plain


@pytest.mark.parametrize(
    "text",
    ["Sum(i, (i, 1, 5000))", "Sum(1/i**2, (i, 1, oo))", "I(sin(99*a), (a, 0, 9))", "Ei(1) + Ei(2)"],
)
def test_long_work_is_stopped(bench, text):
    bench.meter.allow(8000)
    with pytest.raises(TooLong):
        bench.value(text)


def test_the_meter():
    meter = Meter(60)
    meter.allow(10)
    meter.spend(10)
    meter.allow(5)
    meter.spend(5)
    with pytest.raises(TooLong):
        meter.spend(1)
    late = Meter(-1)
    late.allow(10**9)
    with pytest.raises(OutOfTime):
        late.spend(1)


def test_more_digits_count_as_more_work():
    spent = []
    for digits in (15, 30, 300):
        machine = Machine(Meter(60), digits)
        machine.meter.allow(10**6)
        machine.spend(10)
        spent.append(machine.meter.spent)
    assert spent[0] == 10
    assert 100 < spent[1] < spent[2] < 2000


@pytest.mark.parametrize(
    ("text", "faint"),
    [
        ("I(exp(-a), (a, 0, 3))", False),
        ("I(exp(-a), (a, 0, 25))", True),
        ("I(exp(-a), (a, 0, oo))", False),
        ("I(10**12*exp(-a), (a, 0, 25))", True),
        ("I(exp(-a)/10**12, (a, 0, 3))", False),
        ("I(Piecewise((exp(-a), a < 25), (0, True)), (a, 0, 25))", True),
        ("I(Piecewise((exp(a), a > -25), (0, True)), (a, -25, 0))", True),
        ("I(exp(-a)*Min(a, 25), (a, 0, oo))", True),
        ("I(Piecewise((1, a < 1), (0, True)), (a, 0, 3))", False),
        ("I(I(exp(-b), (b, 0, 25 + a))**2, (a, 0, 1))", False),
    ],
)
def test_a_cut_where_the_integrand_has_all_but_vanished_is_noted(bench, text, faint):
    for careful in (False, True):
        machine = bench.machine(careful=careful)
        machine.value(bench.term(text))
        assert machine.faint is (faint and careful)


def test_a_careful_machine_does_not_trust_leibniz(bench):
    smooth = "D(I(exp(-a*x), (a, 0, oo)), x)"
    assert bench.value(smooth, careful=True, x=2) == pytest.approx(-1 / 4)
    # The integral is x, but its integrand's slope at 0 is 0 everywhere.
    hidden = "D(I(x**3*exp(-a*x**2), (a, 0, oo)), x)"
    assert bench.value(hidden, x=0) == 0
    with pytest.raises(Undefined, match="may not pass"):
        bench.value(hidden, careful=True, x=0)
    with pytest.raises(Doubt, match="diverges"):
        bench.value("D(I(1/a + x*exp(-a), (a, 1, oo)), x)", careful=True, x=1)


def test_where_leibniz_has_no_value_differences_are_taken(bench):
    assert bench.value("D(I(1/sqrt(x - a), (a, 0, x)), x)", x=4) == pytest.approx(0.5)


@pytest.mark.parametrize("ends", ["x, y", "y, x"])
def test_the_error_of_an_end_is_judged_from_inside_the_range(bench, ends):
    text = f"I(Piecewise((1, (a > 1000) & (a < 1001)), (10**9, True)), (a, {ends}))"
    _, error = bench.ball(text, x=(1000, 1e-6), y=(1001, 2e-6))
    assert 3e-6 <= error < 7e-6


def test_a_kink_under_an_integral_is_no_obstacle(bench):
    kinked = "D(Abs(x), x)"
    with pytest.raises(Undefined, match="kink"):
        bench.value(kinked, x=0)
    assert bench.value("I(D(Abs(x), x), (x, 0, 10**-20))") == pytest.approx(1e-20)


def test_only_an_outermost_integral_may_not_underflow(bench):
    assert bench.value("I(1 + I(exp(-b*a), (b, 800, 900)), (a, 1, 2))") == pytest.approx(1)


def test_a_long_sum_counts_the_rounding_of_its_total(bench):
    ball = bench.ball("Sum(Piecewise((10**7, Eq(i, 1)), (x, True)), (i, 1, 100))", x="1e-10")
    bench.encloses(ball, "10**7 + 99/10**10", 1e-12)


def test_work_follows_the_terms_of_a_sum_and_its_costlier_branch(bench):
    def work(text):
        machine = bench.machine()
        machine.function(bench.term(text))
        before = bench.meter.spent
        machine.value(bench.term(text))
        return bench.meter.spent - before

    assert work("Sum(i, (i, 1, 50))") == work("Sum(i, (i, 1001, 1050))")
    assert work("Sum(i, (i, 1, 0))") > 0
    heavy = "sin(cos(exp(-i)))"
    assert work(f"Sum(Piecewise(({heavy}, i > 0), (0, True)), (i, 1, 50))") > work(
        f"Sum({heavy}, (i, 1, 50))"
    )


def test_the_clock_is_not_read_at_every_step(monkeypatch):
    meter, looks = Meter(60), []
    meter.allow(1000)
    clock = SimpleNamespace(process_time=lambda: looks.append(1) or 0)
    monkeypatch.setattr("formaldemog.proof.witness.machine.time", clock)
    for _ in range(100):
        meter.spend(1)
    assert len(looks) == 1


def test_by_default_a_machine_is_precise_and_does_not_probe(bench):
    machine = Machine(bench.meter)
    bench.encloses(machine.value(bench.term("I(exp(-a), (a, 0, 25))")), "1 - exp(-25)", 1e-11)
    bench.encloses(machine.value(bench.term("I(sin(40*a), (a, 0, 3))")), "(1 - cos(120))/40", 1e-9)
    assert not machine.faint


def test_a_longer_formula_is_more_work_to_compile_and_to_evaluate(bench):
    def work(text):
        machine, start = bench.machine().at(bench.point(x=1)), bench.meter.spent
        machine.function(bench.term(text))
        compiled = bench.meter.spent
        machine.value(bench.term(text))
        return compiled - start, bench.meter.spent - compiled

    short, long = work("sin(x)"), work("sin(cos(exp(x)))")
    assert short[0] < long[0]
    assert short[1] < long[1]


def test_a_special_function_is_more_work_with_more_digits(bench):
    spent = []
    for digits in (30, 60):
        machine, before = bench.machine(digits), bench.meter.spent
        machine._special("ei", machine.numbers.one, machine.numbers.zero)
        spent.append(bench.meter.spent - before)
    assert spent[0] < spent[1]


def test_a_machine_is_still_careful_after_a_derivative(bench):
    machine = bench.machine(careful=True).at(bench.point(x=2))
    machine.value(bench.term("D(I(exp(-a*x), (a, 0, 1)), x)"))
    assert machine.careful


@pytest.mark.parametrize("size", ["10**20/3", "10**-20/3"])
def test_a_limit_found_with_many_digits_counts_its_rounding_to_few(bench, size):
    bench.encloses(bench.ball(f"Limit({size} + 1/t, t, oo)"), size, 1e-14)


def test_the_steps_of_several_floors_need_no_search(bench):
    term, machine = bench.term("I(floor(a + 1/7) + floor(a/2 + 1/3), (a, 0, 2))"), bench.machine()
    machine.function(term)
    before = bench.meter.spent
    bench.encloses(machine.value(term), "9/7 + 2/3", 1e-13)
    assert bench.meter.spent - before < 5000
