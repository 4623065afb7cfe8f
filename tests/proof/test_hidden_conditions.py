"""Conditions that no line shows: a limit is finite, a value is real, a case can be decided."""

import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import Derivation, StepError, checker, define, for_all, theorems
from formaldemog.proof.witness import Testimony as Silence

a, u, omega, T = sp.symbols("a u omega T", positive=True)
x, y, t = sp.symbols("x y t", real=True)
n = sp.Symbol("n", integer=True, positive=True)
l, h, f = sp.Function("ell", positive=True), sp.Function("h", positive=True), sp.Function("f")
H = define("H(a)", "Integral(h(u), (u, 0, a))")
side = define("side(a)", "sign(a)")
block = define("block(T)", "T + Integral(l(a - T), (a, T, oo))")
SEQUENCE = "Limit(f(n), n, oo) == 0"
CORNER = [for_all(a, "f(a) == a", between=(0, 1)), for_all(a, "f(a) == 1", between=(1, 2))]
MASS = "Integral(a*exp(-a*u), (u, 0, oo))"


def step(before, relation, after, given=()):
    return Derivation(before, given=given, time_limit=3).step(after, "claimed", relation=relation)


def is_proved(*claim):
    try:
        return step(*claim).status == "proved"
    except StepError:
        return False


@pytest.fixture
def prover_alone(monkeypatch):
    monkeypatch.setattr(checker, "testify", lambda *_, **__: Silence(passed=1))


@pytest.mark.parametrize(
    "claim",
    [
        ("Limit(exp(-H(a)), a, oo)", ">", "0"),
        ("Limit(H(a)/a, a, oo)", "=", "0"),
        ("Limit(Sum(h(n), (n, 1, n))/n, n, oo)", "=", "0"),
        ("Integral(h(a)*exp(-H(a)), (a, 0, oo))", "<", "1"),
        ("1/Integral(h(u), (u, 0, oo))", ">", "0", ["Integral(h(u), (u, 0, oo)) == oo"]),
        ("1/Integral(1 + f(a)^2, (a, 0, oo))", ">", "0"),
        ("Limit(f(t), t, oo)", "=", "0", [SEQUENCE]),
        ("Limit(f(n/2), n, oo)", "=", "0", [SEQUENCE]),
        ("f(0)", "=", "0", [for_all(a, f"f(a) == {MASS}", between=(0, 1))]),
        ("f'(1)", "=", "1", CORNER),
        ("Integral(f''(a), (a, 0, 2))", "=", "f'(2) - f'(0)", CORNER),
        ("x*y", "=", "O(x)", ["y == 1/x"]),
        ("Piecewise((1, l(omega) > 0), (0, True))", "=", "1", ["l(omega) == 0"]),
    ],
    ids=lambda claim: claim[0],
)
def test_the_rules_do_not_prove_it(claim, prover_alone):
    assert not is_proved(*claim)


@pytest.mark.parametrize("factor", ["side(a)", MASS])
def test_a_result_for_positive_values_does_not_reach_zero_across_a_jump(factor, prover_alone):
    result = step(f"{factor}*f(a)", "=", "f(a)")
    assert result.status == "proved"
    assert not is_proved("f(0)", "=", "0", [for_all(a, result)])


def test_a_premise_for_all_ranges_is_not_shown_by_one_range():
    area = step("Integral(f(u), (u, 0, T))", ">", "0", [for_all(u, "f(u) > 0", between=(0, T))])
    given = [for_all(T, area), "T < 1", for_all(u, "f(u) > 0", between=(0, 1))]
    assert "f(u) > 0 for 0 < u < T and all T" in map(str, Derivation("T", given=given).premises)


@pytest.mark.parametrize("value", [sp.I, sp.nan, "Limit(t, t, oo)", "x > 1", -1])
def test_a_result_is_taken_only_at_values_that_its_symbol_can_have(value):
    with pytest.raises(InputError):
        step("a", ">", "0").at({a: value})


def test_cases_must_be_true_or_false():
    cases = {"log(x) > 0": [], "log(x) <= 0": []}
    with pytest.raises(StepError, match="true or false"):
        theorems.by_cases("x > 0", cases)
    assert theorems.by_cases("(x - 1)*log(x) >= 0", cases, given=["x > 0"]).status == "proved"


def test_a_rule_does_not_take_a_sequence_for_a_function():
    with pytest.raises(StepError, match="the value of"):
        theorems.squeeze("f(t)", t, sp.oo, lower="f(t)", upper="f(t)", given=[SEQUENCE])


def test_an_unknown_bound_is_said_to_have_a_finite_integral():
    found = theorems.dominated_convergence("exp(-a*T)*h(a)", (a, 0, sp.oo), T, sp.oo, bound="h(a)")
    assert list(map(str, found.premises)) == ["Integral(h(a), (a, 0, oo)) < oo"]


@pytest.mark.parametrize("given", ["2020 < t < 2020.01", "1e6 < t < 1e6 + 1"])
def test_a_narrow_range_can_be_satisfied(given):
    assert not step("t", ">", "2000", [given]).steps[0].unwitnessed


@pytest.mark.parametrize(
    "call",
    [
        lambda: theorems.jensen("y^2", y, "a", "1", a),
        lambda: theorems.rises("x", x, between=5),
        lambda: theorems.one_root("x", x, 0, y, factors="x"),
        lambda: theorems.implicit_function("x - y", (x, y)),
        lambda: theorems.by_cases("x > 0", ["x > 0"]),
        lambda: step("x", "=", "x").at([x, 1]),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call):
    with pytest.raises(InputError):
        call()


def test_an_integral_that_diverges_has_no_slope_to_refute_with():
    assert step("Derivative(block(h(t)), t)", "=", "h'(t)").steps


@pytest.mark.parametrize("line", ["Limit(sqrt(x)**2, x, -1)", "Limit(exp(log(x)), x, -1)"])
def test_a_part_with_no_value_near_a_limit_is_named_in_words(line):

    with pytest.raises(StepError, match="root or logarithm in it has no real value"):
        Derivation(line).step(-1, "cancel")
