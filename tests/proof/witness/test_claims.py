"""The witness finds what is false, and never calls a true step wrong."""

import pytest
import sympy as sp

from formaldemog.proof import Derivation, StepError, for_all, witness

a, b, mu, omega, R, T = sp.symbols("a b mu omega R T", positive=True)
t, r = sp.symbols("t r", real=True)
l, p = sp.Function("l", positive=True), sp.Function("p")

HAZARD = "all a: D(l(a), a) == -h(a)*l(a)"
RETIRED = "I(Piecewise((l(a), a > R), (0, True)), (a, 0, oo))"
LOTKA = "I(exp(-r*a)*l(a)*m(a), (a, 0, oo)) == 1"
PREY = ["all t: D(l(t), t) == l(t)*(1 - h(t))", "all t: D(h(t), t) == b*h(t)*(l(t) - 1)"]

FALSE = [
    ["(x + y)**2 == x**2 + y**2"],
    ["sqrt(x**2 + x**4) == x*sqrt(1 + x**2)"],
    ["exp(x) == exp(x)*(1 + 10**-25)"],
    ["I(exp(-b*a), (a, 0, oo)) == (1 + 10**-13)/b"],
    ["x**2 > 0"],
    ["x**2 + y**2 > 2*x*y"],
    ["sin(x)**2 + cos(x)**2 < 1"],
    ["I(exp(-a), (a, 0, oo)) < 1"],
    ["Piecewise((1, t > 2050), (0, True)) == Piecewise((1, t >= 2050), (0, True))"],
    ["Min(a*b, 7000) == a*b"],
    ["floor(n/2) == n/2"],
    ["x != 65"],
    ["x**2 - 74*x + 1368.9999 > 0"],
    ["exp(x) > 1 + x"],
    ["sin(x)**2 < 1"],
    ["(x**2 - 2)**2 > 0"],
    ["exp(x) != 3"],
    ["f(-1) > 0", "all a: f(a) > 0"],
    ["f(0) > 0", "all a: f(a) > 0"],
    ["l(-1) <= 1", "all a: l(a) <= 1"],
    ["a == 1", "gamma(a) == 5"],
    ["I(l(a), (a, 0, omega)) < omega", "all a: l(a) <= 1"],
    ["f(-a) > 0", "all a: f(a) > 0"],
    ["Limit(a*l(a), a, oo) == 0", "Limit(l(a), a, oo) == 0"],
    ["mu*exp(r*mu) == 0", "exp(r*mu) == R"],
    ["f(a) == 0", "f(omega) == 0"],
    ["1 - x == 0", "x*(1 - x) == 0"],
    ["x == 2", "x**2 == 4"],
    ["x == 5", "x + y == 3", "x - y == 1"],
    ["x == y", "x**2 + y**2 == 5", "x*y == 2"],
    ["exp(r) > 1"],
    ["x < 64.95", "x > 64.9", "x < 65"],
    [f"D({RETIRED}, R) == 0"],
    ["Limit(a/(1 - l(a)), a, 0) == 0", "l(0) == 1"],
    ["Limit(I(b*a**(b - 1), (a, 0, 1)), b, 0) == 0"],
    ["Limit(I(T*exp(-T*a), (a, 0, 1)), T, oo) == 0"],
    ["p(0, a) == 1", "all a: p(a, a) == 1"],
    ["Sum(f(i), (i, 1, n)) == n", "f(i) == 1"],
    ["I(1/(1 + x**2), (x, -1, 1)) == -pi/2", "l(0) == 1"],
    ["I(1/x**2, (x, -1, 1)) == -2"],
    ["I(1/a, (a, 1, oo)) < 1000"],
    ["I(a**(x - 1), (a, 0, 1)) == 1/x"],
    ["ramp(t - mu) == t - mu"],
    ["sqrt(x**2 + x**4) == x + O(x**2)"],
    ["exp(x) == 1 + x + O(x**3)"],
    ["D(NRR, r) == 0"],
    ["l(omega) > 0", "l(omega) == 0"],
    ["I(Min(a, 65), (a, 0, omega)) == omega**2/2"],
    ["I(l(a), (a, 0, oo)) == I(l(a), (a, 0, 50))"],
    ["I(exp((0.02 - b)*a), (a, 0, oo)) == 1/(b - 0.02)"],
    ["I(exp(-(t - 2050)**2*100), (t, -oo, oo)) == 0"],
    ["Limit(1/(1 + exp((t - 2050)/10)), t, oo) == 1"],
    ["Limit(cos(2*pi*t/25), t, oo) == 1"],
    ["Limit((-1)**n, n, oo) == 1"],
    ["Limit(Abs(x)/x, x, 0, '+-') == 1"],
    ["Limit(exp(-r*t), t, oo) == 0"],
    ["Limit(log(log(t)), t, oo) < 1000"],
    ["Limit(l(a), a, oo) == 0"],
    ["Sum(1/i, (i, 1, n)) < 3"],
    ["Sum(b**i, (i, 0, oo)) == 1/(1 - b)"],
    ["Sum(1/i**2, (i, 1, oo)) == 1.6449"],
    ["Product(1 + 1/i, (i, 1, n)) == n"],
    ["I(f(a), (a, 0, 1)) > 0", "all a: f(a) >= 0"],
    ["l(a) == 1", "all a in (0, mu): l(a) == 1"],
    ["l(a) <= 1", "all a in (0, mu): l(a) <= 1"],
    ["exp(-I(h(u), (u, 0, a))) == l(a)", HAZARD],
    ["-I(D(l(u), u), (u, a, oo)) == l(a)", HAZARD],
    ["r > 0", LOTKA],
    ["I(a*l(a), (a, 0, omega)) == omega/2", "I(l(a), (a, 0, omega)) == 1"],
    ["f(n) == 2**n", "all n: f(n + 1) == 2*f(n)"],
    ["D(l(t) + h(t), t) == 0", *PREY],
    ["I(I(p(a, t), (a, 0, t)), (t, 0, T)) == I(I(p(a, t), (t, 0, a)), (a, 0, T))"],
    ["I(l(a)*DiracDelta(a - u), (a, 0, omega)) == l(u)"],
]

TRUE = [
    ["(x + y)**2 == x**2 + 2*x*y + y**2"],
    ["1 - exp(-a) < 1"],
    ["erf(a) < 1"],
    ["tanh(a**2) < 1"],
    ["exp(x) >= 1 + x"],
    ["log(1 + exp(x)) > x"],
    ["(exp(b*a) - 1)/b > a"],
    ["Sum(2**-i, (i, 1, n)) < 1"],
    ["Sum(1/factorial(i), (i, 0, n)) < E"],
    ["Max(x, y) + Min(x, y) == x + y"],
    ["floor(n/2) + ceiling(n/2) == n"],
    ["gamma(a + 1) == a*gamma(a)"],
    ["Sum(binomial(n, i), (i, 0, n)) == 2**n"],
    ["f(a) < 1", "all a: f(a) > 0", "all a: f(a) < 1"],
    [f"D({RETIRED}, R) == -l(R)"],
    ["r == log(R)/T", "exp(r*T) == R"],
    ["y == 0", "(1 - exp(-a))*y == y"],
    ["(x + y)**2 == 9", "x**2 + y**2 == 5", "x*y == 2"],
    ["-I(D(l(u), u), (u, a, oo)) == l(a)", HAZARD, "Limit(l(a), a, oo) == 0"],
    ["exp(-I(h(u), (u, 0, a))) == l(a)", HAZARD, "l(0) == 1"],
    ["l(a + b) < l(a)", HAZARD],
    [
        "I(a**2*h(a)*l(a), (a, 0, oo)) == 2*I(a*l(a), (a, 0, oo))",
        HAZARD,
        "Limit(a**2*l(a), a, oo) == 0",
    ],
    ["b - u*exp(b*x) == 0", "u*exp(b*x)*exp(-u/b*(exp(b*x) - 1))*(b - u*exp(b*x)) == 0"],
    ["I(f(x - t), (x, -oo, oo)) == I(f(x), (x, -oo, oo))"],
    ["I(l(a)*DiracDelta(a - u), (a, 0, oo)) == l(u)"],
    ["I(l(a), (a, 0, omega)) < I(l(a), (a, 0, oo))"],
    ["I(h(a)*l(a), (a, 0, omega)) == 1", HAZARD, "l(0) == 1", "l(omega) == 0"],
    ["I(D(l(a), a), (a, 0, omega)) == l(omega) - 1", "all a in (0, mu): l(a) == 1"],
    ["I(l(a)*m(a), (a, 0, oo)) > 1", LOTKA, "r > 0"],
    ["I(a*l(a), (a, 0, omega)) < omega", "I(l(a), (a, 0, omega)) == 1"],
    ["I(exp(-(t - T)**2/b**2), (t, -oo, oo)) == b*sqrt(pi)"],
    ["I(a**(b - 1), (a, 0, 1)) == 1/b"],
    ["I(log(a), (a, 0, T)) == T*log(T) - T"],
    ["I(1/sqrt(T - a), (a, 0, T)) == 2*sqrt(T)"],
    ["I((1 + a)**(-1 - b), (a, 0, oo)) == 1/b"],
    ["I(floor(a), (a, 0, n)) == n*(n - 1)/2"],
    ["I(exp(-u/b*(exp(b*a) - 1)), (a, 0, oo)) == exp(u/b)*expint(1, u/b)/b"],
    ["I(exp(-b*a)*cos(a), (a, 0, oo)) == b/(1 + b**2)"],
    ["I(I(p(a, t), (a, 0, t)), (t, 0, T)) == I(I(p(a, t), (t, a, T)), (a, 0, T))"],
    ["D(Abs(x), x) == sign(x)"],
    ["D(NRR, r) == -I(a*exp(-r*a)*l(a), (a, 0, omega))"],
    ["Subs(D(f(x), x), x, 2*t) == D(f(2*t), t)/2"],
    ["Limit(sin(t)/t, t, oo) == 0"],
    ["Limit(log(t)**2/t**b, t, oo) == 0"],
    ["Limit((1 + r/n)**n, n, oo) == exp(r)"],
    ["Limit((1 - exp(-r*T))/r, r, 0, '+-') == T"],
    ["Limit(t*exp(t**2)*erfc(t), t, oo) == 1/sqrt(pi)"],
    ["Limit(exp(b*t), t, oo) == oo"],
    ["Limit(I(b*a**(b - 1), (a, 0, 1)), b, 0) == 1"],
    ["Limit(I(exp(-b*a), (a, 0, T)), T, oo) == 1/b"],
    ["exp(x) == 1 + x + O(x**2)"],
    ["Sum(1/i**2, (i, 1, oo)) == pi**2/6"],
    ["Sum((-1)**i/i, (i, 1, oo)) == -log(2)"],
    ["Sum(b**i, (i, 0, oo)) == 1/(1 - b)", "b < 1"],
    ["Sum(x**i/factorial(i), (i, 0, oo)) == exp(x)"],
    ["f(n) == 2**n*f(0)", "all n: f(n + 1) == 2*f(n)"],
    ["f(t + 2) == R**2*f(t)", "all t: f(t + 1) == R*f(t)"],
    ["D(b*(l(t) - log(l(t))) + h(t) - log(h(t)), t) == 0", *PREY],
    ["l(a) == l(0)*exp(-mu*a)", "all a: D(l(a), a) == -mu*l(a)"],
    ["f(a + b) >= f(a)", "all a: D(f(a), a) >= 0"],
]


@pytest.mark.parametrize("case", FALSE, ids=" if ".join)
def test_a_false_claim_gets_a_counterexample(bench, case):
    assert bench.hear(*case).counterexample


@pytest.mark.parametrize("case", TRUE, ids=" if ".join)
def test_a_true_claim_passes(bench, case):
    heard = bench.hear(*case, thorough=False)
    assert heard.counterexample is None
    assert heard.passed


# Each is true, and at some point looks false to an evaluation that is not careful.
TREACHEROUS = [
    ["I(Piecewise((1, Abs(x - 2050) < 1/10), (0, True)), (x, 0, 3000)) == 1/5"],
    ["sin(x) < 1", "x < pi/2", "x > 0"],
    ["x**2 != 2", "x**4 != 4"],
    ["sin(x)**2 < 1 + 10**-40"],
    ["sin(x)**2 < 1 + exp(-1000)"],
    ["1 - exp(-a) < 1"],
    ["cos(exp(-a)) < 1"],
    ["x == y", "tanh(x) == tanh(y)"],
    ["x == 0", "exp(x) == 1 + x"],
    ["y == 0", "(1 - exp(-a))*y == y"],
    ["l(x) >= h(x)", "all t: 1 - l(t) <= 1 - h(t)"],
    ["I(exp(-a**4), (a, 0, 4)) < gamma(5/4)"],
    ["I(Piecewise((1, Abs(log(a/T)) < b), (0, True)), (a, 0, oo)) == 2*T*sinh(b)", "b < 1"],
    ["Limit(I(10**5/T + a/T**b, (a, 0, 1)), T, oo) == 0"],
    ["Limit(sin(t)/log(log(t)), t, oo) == 0"],
    ["Limit(t*exp(t**2)*(1 - erf(t)), t, oo) == 1/sqrt(pi)"],
    ["R == 1", "l(t)*R == l(t)"],
]


@pytest.mark.parametrize("case", TREACHEROUS, ids=" if ".join)
def test_a_true_claim_is_never_called_wrong(bench, case):
    assert bench.hear(*case).counterexample is None


def test_a_premise_is_not_met_by_a_tail_too_thin_to_show(bench):
    premise = "I(l(a), (a, 0, omega)) == I(l(a), (a, 0, mu))"
    options = {
        "stand_ins": {l: sp.Lambda(a, sp.exp(-(a**2)))},
        "ranges": {omega: (8, 9), mu: (10, 11)},
    }
    assert bench.hear("omega == mu", premise, thorough=False, **options).counterexample is None


def test_a_peak_very_close_to_zero_is_found_whole(bench):
    claim = "I(exp(-(log(a) + 66)**2/(2*0.012**2))/a, (a, 0, oo)) == 0.012*sqrt(2*pi)"
    assert bench.hear(claim).counterexample is None


@pytest.mark.parametrize(
    ("case", "obstacle"),
    [
        (["log(-a) == log(a)"], "logarithm"),
        (["Subs(D(Abs(x), x), x, 0) == 0"], "kink"),
        (["I(1/x, (x, -1, 1)) == 0"], "diverges"),
        (["Sum((-1)**i, (i, 0, oo)) == 1/2"], "does not settle"),
        (["x == 1", "x > 1", "x < 0"], "givens"),
        (["x == 1", "y > 1", "y < 0"], "contradict"),
        (["I(f(x), x) == 0"], "without limits"),
        (["besselj(0, x) == 1"], "besselj"),
    ],
)
def test_what_has_no_value_neither_passes_nor_fails(bench, case, obstacle):
    heard = bench.hear(*case)
    assert not heard.enough
    assert heard.counterexample is None
    assert obstacle in heard.obstacle


def test_a_counterexample_meets_the_premise_and_can_be_asked_more(bench):
    found = bench.hear("r == log(R)*T", "exp(r*T) == R").counterexample
    assert found.value_of(sp.exp(r * T) / R) == pytest.approx(1)
    assert found.value_of(r) == pytest.approx(found.left)
    assert found.value_of(sp.log(R) * T) == pytest.approx(found.right)
    assert found.value_of(omega) is None
    assert all(f"{name} = " in found.text and f"{name} = " in found.tex for name in "rRT")


def test_the_callers_ranges_and_stand_ins_are_kept(bench):
    assert bench.hear("a < 5", ranges={a: (1, 4.9)}).enough
    assert (
        bench.hear("a < 5", ranges={a: (1, 5)}).counterexample.text == "at a = 5: 5 on both sides"
    )
    stand_ins = {l: sp.Lambda(a, sp.exp(-mu * a))}
    assert bench.hear("l(a)*l(b) == l(a + b)", stand_ins=stand_ins).enough
    assert bench.hear("l(a)*l(b) == l(a + b)").counterexample


def test_the_outcome_is_the_same_each_time(bench):
    case = ["I(a*l(a), (a, 0, omega)) == omega/2", "I(l(a), (a, 0, omega)) == 1"]
    assert bench.hear(*case) == bench.hear(*case)


def test_the_clock_is_a_backstop(bench):
    claim = "I(I(p(a, t), (a, 0, t)), (t, 0, T)) == I(I(p(a, t), (t, a, T)), (a, 0, T))"
    heard = bench.hear(claim, seconds=0)
    assert not heard.enough
    assert "time" in heard.obstacle


@pytest.mark.parametrize(
    ("givens", "answer"),
    [
        ([HAZARD, "l(0) == 1", LOTKA], True),
        (["l(omega) == 0", "l(0) == 1"], True),
        (["x > 1", "x < 0"], False),
        (["exp(1) < 2"], False),
    ],
)
def test_satisfiable(bench, givens, answer):
    assert witness.satisfiable([bench.given(text) for text in givens], seconds=30) is answer


def test_a_range_may_move_with_another_variable():
    flat = for_all((a, t), "p(a, t) == l(a)", between=(0, 2 + t))
    assert (
        Derivation("p(b, t)", given=[flat, "b < 2 + t"]).step("l(b)", "inside").status == "proved"
    )
    with pytest.raises(StepError, match="is wrong"):
        Derivation("p(b, t)", given=[flat, "b > 2 + t"]).step("l(b)", "outside")
