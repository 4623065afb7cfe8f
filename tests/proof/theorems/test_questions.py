"""How a supplied fact is matched to what a rule needs."""

import pytest
import sympy as sp
from sympy import oo

from formaldemog import Derivation, InputError, StepError
from formaldemog.proof import by_theorem, define, for_all, theorems
from formaldemog.proof.formulas import formula
from formaldemog.proof.givens import as_givens
from formaldemog.proof.theorems.questions import across, limit_of, which
from formaldemog.proof.theorems.relevance import selections
from formaldemog.proof.theorems.statements import Range, is_finite, names

x, t, y, z, xi = sp.symbols("x t y z xi", real=True)
a, s = sp.symbols("a s", positive=True)
n = sp.Symbol("n", integer=True)
odd, nonzero = sp.Symbol("odd", odd=True), sp.Symbol("nonzero", nonzero=True)
f, g = sp.symbols("f g", cls=sp.Function)
living = sp.Function("living", positive=True)
area = define("area", "Integral(f(z), (z, 0, a))")
SIGNS = ("<", "<=", "==", "!=", ">=", ">")


def value(text):
    return formula(text).value


@pytest.mark.parametrize(
    ("left", "right", "given", "signs"),
    [
        ("f(y)", "f(y)", [], "<= == >="),
        ("a", "0", [], "!= >= >"),
        ("y", "0", [], ""),
        ("-oo", "y", [], "< <= !="),
        ("oo", "Integral(f(z), (z, 0, oo))", [], "!= >= >"),
        ("oo", "oo", [], "<= == >="),
        ("oo", "Limit(f(x), x, oo)", [], ""),
        ("Limit(f(x), x, oo)", "oo", [], ""),
        ("f(y)", "1", ["f(y) == 0"], "< <= !="),
        ("f(y)", "1", ["f(y) < 1"], "< <= !="),
        ("f(y)", "1", ["f(y) <= 1"], "<="),
        ("f(y)", "1", ["1 <= f(y)"], ">="),
        ("f(y)", "1", ["0 >= f(y)"], "< <= !="),
        ("f(y)", "1", ["f(y) > 0"], ""),
        ("f(y)", "1", ["f(z) > 2"], ""),
        ("f(y)", "1", ["f(y) > g(y)", "g(y) >= 1"], "!= >= >"),
        ("1", "f(y)", ["f(y) > 1"], "< <= !="),
        ("area", "0", ["Integral(f(x), (x, 0, a)) >= 0"], ">="),
        ("y", "0", ["y == area", for_all(x, "f(x) >= 0")], ">="),
        ("Derivative(area, a)", "0", ["Derivative(area, a) <= 0"], "<="),
    ],
)
def test_just_the_signs_that_follow_are_found(left, right, given, signs):
    sides, known = (value(left), value(right)), as_givens(given)
    assert [sign for sign in SIGNS if which(sides[0], [sign], sides[1], known)] == signs.split()


@pytest.mark.parametrize(
    ("limit", "given", "found"),
    [
        ("Limit(f(x), x, oo)", "Limit(f(x), x, oo) == y", "y"),
        ("Limit(f(x), x, oo)", "y == Limit(f(t), t, oo)", "y"),
        ("Limit(f(x), x, oo)", "Limit(f(-t), t, -oo) == y", "y"),
        ("Limit(f(x), x, oo)", "Limit(f(t), t, -oo) == y", None),
        ("Limit((f(x) + 1)**2, x, oo)", "Limit(f(t)**2 + 2*f(t) + 1, t, oo) == y", "y"),
        ("Limit(f(x), x, oo)", "Limit(g(t), t, oo) == y", None),
        ("Limit(f(x), x, oo)", "Limit(f(t), t, oo) < y", None),
        ("Limit(f(x), x, oo)", "Limit(f(x), x, oo) == x", None),
        ("Limit(f(x, x), x, oo)", "Limit(f(t, x), t, oo) == y", None),
        ("Limit(f(x), x, oo)", "Limit(f(n), n, oo) == y", None),
        ("Limit(f(n), n, oo)", "Limit(f(x), x, oo) == y", "y"),
        ("Limit(f(n), n, oo)", "Limit(f(odd), odd, oo) == y", None),
        ("Limit(f(1/x), x, 0)", "Limit(f(1/t), t, 0, '+-') == y", "y"),
        ("Limit(f(1/x), x, 0)", "Limit(f(1/t), t, 0, '-') == y", None),
        ("Limit(f(1/x), x, 0)", "Limit(f(1/t), t, 1) == y", None),
        ("Limit(f(x), x, 2)", [], "f(2)"),
        ("Limit(sign(x), x, 0)", [], "1"),
        ("Limit(1/x, x, 0, '-')", [], "-oo"),
        ("Limit(Derivative(y*x, x), x, oo)", [], "y"),
        ("Limit(area*(2 + exp(-x)), x, oo)", [], "2*area"),
        ("Limit(f(y)*x, x, oo)", "f(y) > 0", "oo"),
        ("Limit(f(y)*x, x, oo)", "f(y) >= 0", None),
        ("Limit(sin(x), x, oo)", [], None),
    ],
)
def test_limits(limit, given, found):
    assert limit_of(value(limit), as_givens(given)) == (found and value(found))


@pytest.mark.parametrize(
    ("fact", "cases"),
    [
        (for_all(y, "f(y) > 0"), ["f(x) > 0"]),
        (for_all(a, "f(a) > 0"), ["f(x) > 0"]),
        (for_all(x, "f(x) > 0", between=(0, 3)), ["f(x) > 0"]),
        (for_all(x, "f(x) > 0", between=(0, 1)), []),
        (for_all(x, "f(x) > 0", between=(2, 3)), []),
        (for_all(y, "f(y) > x"), []),
        (for_all(n, "f(n) > 0"), []),
        (for_all(nonzero, "f(nonzero) > 0"), []),
        (for_all((x, y), "f(x, y) > 0", between=(0, 3)), ["f(x, y) > 0 for all y"]),
        (for_all((y, z), "f(y, z) > 0"), []),
        # The range of x is wide enough for this t, which says nothing of any other.
        (for_all((x, t), "f(x, t) > 0", between=(0, t)), ["f(x, t) > 0"]),
        (as_givens("f(y) > 0")[0], []),
    ],
)
def test_a_statement_for_all_values_serves_within_its_range(fact, cases):
    span = Range(x, sp.S(1), sp.S(2))
    known = [*span.around(x), *as_givens("t > 5")]
    assert list(map(str, across(fact, span, known))) == cases


def test_a_range_that_moves_with_time_holds_at_no_other_time():
    young = for_all((a, t), "f(a, t) == 0", between=(0, t))
    ends = [for_all(a, f"Limit(f(a, {time}), t, oo) == 0") for time in ("t", "-t")]
    options = {"bound": 0, "between": (1, oo), "given": [young, *ends]}
    found = theorems.dominated_convergence("f(a, t)", (a, 0, 1), t, oo, **options)
    assert found.claim().value.rhs == 0
    with pytest.raises(StepError, match="<= 0"):
        theorems.dominated_convergence("f(a, -t)", (a, 0, 1), t, oo, **options)


@pytest.mark.parametrize(
    ("limit", "given"),
    [
        ("Limit(f(x), x, 1)", [for_all(x, "f(x) == g(x)", (0, 1)), "f(1) == g(1) + 1"]),
        ("Limit(x*living(a), x, oo)", ["living(s) == 0"]),
    ],
)
def test_a_fact_that_takes_back_a_standing_assumption_is_never_left_out(limit, given):
    assert limit_of(value(limit), []) is not None
    assert limit_of(value(limit), as_givens(given)) is None


@pytest.mark.parametrize(
    ("about", "tiers"),
    [
        ("y", ["y", "y z", "y z f total slope echo g apart"]),
        ("f(y)", ["y f", "y z f", "y z f total slope", "y z f total slope echo g"]),
        ("g(y)", ["y", "y z", "y z g f total slope echo"]),
        ("area", ["f", "y z f total", "y z f total slope", "y z f total slope echo g"]),
        (
            "Derivative(f(y), y)",
            ["y f", "y z f slope", "y z f total slope", "y z f total slope echo g"],
        ),
    ],
)
def test_a_question_starts_with_few_facts(about, tiers):
    facts = {
        "y": "y > 0",
        "z": "z > y",
        "f": for_all(x, "f(x) < s"),
        "total": "area == 1",
        "slope": "Derivative(area, a) < 1",
        "echo": for_all(t, "g(t) == Integral(f(z)*g(t - z), (z, 0, 1))"),
        "g": "g(0) < f(0)",
        "apart": "living(y) > 1",
        "limit": "Limit(f(x), x, oo) == 0",
    }
    named = {as_givens(fact)[0]: name for name, fact in facts.items()}
    found = [{named[fact] for fact in tier} for tier in selections(list(named), value(about))]
    assert found == [set(tier.split()) for tier in tiers]


def test_names_are_seen_through_definitions_and_ranges():
    assert names(area) == {f, a}
    assert names(for_all((x, t), "g(x, t) > y", between=(z, t))) == {g, y, z}
    assert is_finite(sp.Integral(f(x), (x, 0, oo))) and not is_finite(y - oo * a)


def test_a_premise_of_a_result_is_inherited_unless_the_givens_show_it():
    slope = Derivation("Derivative(x*y, x)", given=["y > 0"]).step("0", "it is y", relation=">")
    assert list(map(str, theorems.rises("x*y", x, given=[slope, "y > 1"]).premises)) == ["y > 1"]
    with pytest.raises(InputError, match="satisfies"):
        theorems.rises("x", x, given=[slope, "y < 0"])


def test_a_result_may_show_that_a_divisor_is_never_zero():
    growth = Derivation("exp(x)", given=["x > 0"]).step("1", "exp rises", relation=">")
    above = by_theorem("Gronwall", "so.", {"it grows": growth}, claim="f(x) > 0")
    assert theorems.rises("x*f(x)/f(x)", x, between=(0, 1), given=[above]).status == "argued"
    for low, given in ((0, []), (-1, [above])):
        with pytest.raises(StepError, match="to be differentiable"):
            theorems.rises("x*f(x)/f(x)", x, between=(low, 1), given=given)


def test_a_function_that_reaches_zero_is_not_taken_as_positive_on_the_way_from_there():
    known = as_givens("living(s) == 0")
    assert which(living(s), ["<", "<="], living(a), known) == "<="


def test_a_premise_about_the_variable_does_not_return_when_a_point_is_forgotten():
    root = theorems.one_root("x", x, 1, xi, given=["s > 1"])
    rising = theorems.rises("s", s, between=(1, oo), given=[root])
    assert not any(s in names(premise) for premise in rising.premises)
    assert list(map(str, theorems.rises("a", a, given=[root]).premises)) == ["s > 1"]
