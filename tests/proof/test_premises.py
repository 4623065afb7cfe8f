"""What a result carries with it, what is named when a proof falls short, and how text is read."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import Derivation, StepError, define, for_all, refute
from formaldemog.proof.formulas import formula, reading_with

a, b, c, u, mu, omega, R, T = sp.symbols("a b c u mu omega R T", positive=True)
x, y, t, r = sp.symbols("x y t r", real=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
f = sp.Function("f")
A, B = sp.MatrixSymbol("A", 2, 2), sp.MatrixSymbol("B", 2, 2)
grown = define("G(a)", "a*t")


def step(start, end, relation="=", given=(), **hints):
    return Derivation(start, given=given).step(end, "claimed", relation=relation, **hints)


def premises(argument):
    return [str(premise) for premise in argument.premises]


def test_a_result_brings_its_premise_along_however_often_it_is_reused():
    result = step("exp(r)", "1", ">", ["r > 0"])
    for _ in range(2):
        result = step("exp(r)", "1", ">", [result])
        assert result.status == "proved" and premises(result) == ["r > 0"]
        assert "Given $r > 0$" in result.markdown() and "given r > 0" in repr(result)


def test_a_premise_that_is_shown_is_not_inherited():
    result = step("exp(r)", "1", ">", ["r > 0"])
    assert premises(step("2*exp(r)", "2", ">", [result, "r > 1"])) == ["r > 1"]


def test_a_solved_equation_brings_the_equation_along():
    solved = step("exp(r) == 1", "r == 0", both_sides=sp.log)
    assert premises(step("r", "0", given=[solved])) == ["exp(r) == 1"]


def test_what_neither_line_can_do_without_becomes_a_premise():
    result = step("(x + 1)/y", "x/y + 1/y")
    assert result.status == "proved" and premises(result) == ["y != 0"]
    with pytest.raises(InputError, match="nothing satisfies"):
        Derivation("x", given=[result, "y == 0"])


def test_a_result_about_a_positive_function_says_nothing_where_it_is_zero():
    result = step("x*l(omega) == 0", "x == 0")
    with pytest.raises(InputError, match="nothing satisfies"):
        Derivation("x", given=[result, "l(omega) == 0"])


@pytest.mark.parametrize(
    "givens",
    [
        ["x > 1", "x < 0"],
        ["a == -b"],
        ["x == 1", "x == 2"],
        ["x**2 + y**2 < 0"],
        ["exp(x) < x"],
        ["x < y", "y < t", "t < x"],
        ["l(0) == -1"],
        ["Integral(l(a), (a, 0, 1)) == 0"],
        [for_all(a, "f(a) > 1"), "f(2) == 0"],
        [for_all(a, "f(a) > 1"), for_all(a, "f(a) < 0")],
        [for_all(a, "f(a) == 1"), for_all(a, "f(a) == 2")],
        [for_all(a, "l(a) == 1", between=(0, 2)), "l(1) == 0"],
        ["Limit(1/t, t, oo) == 1"],
    ],
    ids=str,
)
def test_givens_that_nothing_satisfies_are_an_error(givens):
    with pytest.raises(InputError, match="satisfies"):
        Derivation("x", given=givens)


def test_survival_that_ends_is_positive_only_before_its_end():
    ends = ["l(omega) == 0"]
    assert step("l(a)", "0", ">", [*ends, "a < omega"]).status == "proved"
    assert step("Integral(l(a), (a, 0, omega))", "0", ">", ends).status == "proved"
    with pytest.raises(StepError, match="is wrong"):
        Derivation("0", given=ends).step("l(omega)", "given").step("0", "positive", relation=">")


def test_a_result_holds_for_all_values_only_within_its_premises():
    result = step("exp(r)", "1", ">", ["r > 0"])
    with pytest.raises(InputError, match="rests on r > 0"):
        for_all(r, result)
    assert premises(for_all(r, result, between=(0, sp.oo))) == []
    falls = for_all(t, step("f'(t)", "0", "<", ["f'(t) == -exp(t)"]))
    assert premises(falls) == ["Derivative(f(t), t) == -exp(t) for all t"]
    assert step("f(x + a)", "f(x)", "<", [falls]).status == "proved"


def test_a_result_taken_at_a_value_needs_its_symbols_signs():
    result = step("log(1 + a)", "a", "<")
    assert premises(result.at({a: "b + c"})) == []
    assert premises(result.at({a: x})) == ["x > 0"]
    assert premises(step("x + x", "2*x").at({x: "1/y"})) == ["y != 0"]
    assert result.at({a: 2}).claim().value.args == (sp.log(3), 2)


@pytest.mark.parametrize(
    ("before", "after", "needed"),
    [
        ("(x**2 - y**2)/(x - y)", "x + y", "x != y"),
        ("x/x", "1", "x != 0"),
        ("Integral(exp(-r*a), (a, 0, omega))", "(1 - exp(-r*omega))/r", "r != 0"),
        ("Derivative(Abs(x), x)", "sign(x)", "x != 0"),
        ("exp(log(x))", "x", "x > 0"),
        ("Derivative(log(f(t)), t)", "f'(t)/f(t)", "f(t) > 0"),
    ],
)
def test_the_missing_condition_is_named_and_giving_it_completes_the_proof(before, after, needed):
    chain = step(before, after)
    assert chain.status == "checked" and [str(each) for each in chain.steps[0].missing] == [needed]
    assert f"needs ${chain.steps[0].missing[0].tex}$" in chain.markdown()
    assert step(before, after, given=[needed]).status == "proved"
    assert step(before, after, given=chain.steps[0].missing).status == "proved"


def test_a_division_by_what_is_given_as_zero_is_undefined():
    with pytest.raises(StepError, match="undefined: it needs x != y"):
        step("(x**2 - y**2)/(x - y)", "x + y", given=["x == y"])


def test_an_identity_may_be_differentiated_and_a_root_may_not():
    slope = {"both_sides": lambda side: sp.Derivative(side, t)}
    assert step(for_all(t, "f(t)**2 == t"), "2*f(t)*f'(t) == 1", **slope).status == "proved"
    with pytest.raises(StepError, match="not known to hold for all t"):
        step("f(t)**2 == t", "2*f(t)*f'(t) == 1", **slope)
    with pytest.raises(InputError, match="holds for all t"):
        Derivation(for_all(t, "f(t) == t"), given=["t == 1"])


@pytest.mark.parametrize(
    ("before", "after", "options", "slip"),
    [
        ("Derivative(exp(-b*a), a)", "b*exp(-b*a)", {}, "The sign is reversed"),
        ("(x - y)**2", "x**2 + 2*x*y + y**2", {}, r"The term 2\*x\*y has the wrong sign"),
        ("Integral(a, (a, 0, omega))", "omega**2", {}, "constant factor: multiply it by 1/2"),
        ("Integral(exp(-b*a), (a, 0, oo))", "1", {}, "constant factor: multiply it by 1/b"),
        ("(x + y)**2", "x**2 + x*y + y**2", {}, r"The term x\*y is out by a constant factor"),
        (
            "Integral(a*f'(a), (a, 0, R))",
            "-Integral(f(a), (a, 0, R))",
            {},
            r"boundary term is missing: R\*f\(R\)",
        ),
        ("Integral(exp(b*a), (a, 0, R))", "exp(b*R)/b", {}, "boundary term is missing"),
        ("exp(-a)", "1", {"relation": ">"}, "runs the other way"),
        ("x**2", "0", {"relation": ">"}, "can be equal: write >="),
    ],
)
def test_a_common_slip_is_named(before, after, options, slip):
    with pytest.raises(StepError, match=slip):
        step(before, after, **options)


def test_no_slip_is_named_where_there_is_none():
    with pytest.raises(StepError, match=r"is wrong\. Counterexample"):
        step("exp(x + y)", "exp(x) + exp(y)")


@pytest.mark.parametrize(
    ("left", "right", "options"),
    [
        ("f(a)", "1", {"relation": "<", "given": [for_all(a, "f(a) > 0"), for_all(a, "f(a) < 1")]}),
        ("Derivative(Integral(Piecewise((l(a), a > R), (0, True)), (a, 0, oo)), R)", "-l(R)", {}),
        ("r", "log(R)/T", {"given": ["exp(r*T) == R"]}),
    ],
)
def test_a_true_statement_is_not_refuted(left, right, options):
    with pytest.raises(AssertionError, match="no counterexample"):
        refute(left, right, **options)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("l'(a)", sp.Derivative(l(a), a)),
        ("l''(a)", sp.Derivative(l(a), (a, 2))),
        ("diff(l(a), a)", sp.Derivative(l(a), a)),
        ("-x^2*3", -3 * x**2),
        ("gamma(x)*binomial(x, 2)", sp.gamma(x) * sp.binomial(x, 2)),
        ("tan(x) + atan(x) + tanh(x) + sign(x)", sp.tan(x) + sp.atan(x) + sp.tanh(x) + sp.sign(x)),
        ("sp.exp(1/2) + sum(x**n for n in range(2))", sp.exp(sp.S.Half) + 1 + x),
    ],
)
def test_text_as_people_write_it(text, value):
    assert formula(text).value == value


def test_a_prime_at_a_compound_argument_is_the_slope_there():
    assert step("Derivative(l(2*a), a)", "2*l'(2*a)").status == "proved"
    assert step("grown'(t)", "t").status == "proved"


@pytest.mark.parametrize(
    "text", ["x.__class__", "[x][0]", "__import__('os')", "(lambda: x)()", "y"]
)
def test_with_fixed_names_text_is_only_a_formula(text):
    with reading_with({"x": x}), pytest.raises(InputError, match="cannot read"):
        formula(text)


def test_matrix_symbols_are_written_out_and_do_not_commute():
    assert step((A * B).T, B.T * A.T).status == "proved"
    assert step("A*(A + B)", "A*A + A*B").status == "proved"
    with pytest.raises(StepError, match="is wrong"):
        step(A * B, B * A)
    size = sp.Symbol("n", integer=True, positive=True)
    with pytest.raises(InputError, match="size in figures"):
        step(sp.MatrixSymbol("A", size, size), sp.MatrixSymbol("B", size, size))
    p, q = sp.symbols("p q", commutative=False)
    with pytest.raises(StepError, match="commuting"):
        step(p * q * p, p**2 * q)


def test_random_steps_agree_with_the_oracle():
    command = [sys.executable, "-m", "scripts.random_steps", "--steps", "120"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "true, proved" in done.stdout and "false, wrong" in done.stdout


@pytest.mark.parametrize(
    "line",
    [
        "Subs(Integral(sqrt(y)**2, (y, 0, x)), x, t)",
        "Limit(Integral(sqrt(y)**2, (y, 0, t)) + x, x, 0)",
    ],
)
def test_a_root_that_sympy_cancels_under_two_operators_must_be_real(line):
    assert step(line, "t**2/2").status == "checked"
    assert step(line, "t**2/2", given=["t > 0"]).status == "proved"


def test_a_range_moves_with_the_other_variables_of_its_law():
    law = for_all((a, t), "f(a, t) == 0", between=(0, t))
    assert step("f(a, x)", "0", given=[law, "a < x"]).status == "proved"
    meant = law.as_meant()
    assert meant.between == (0, meant.variables[1])
    with suppress(StepError):
        assert step("f(a, -t)", "0", given=[law, "a < t"], symbolic=False).status != "proved"
