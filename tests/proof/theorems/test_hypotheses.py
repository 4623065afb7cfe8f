"""For each hypothesis of each rule, a use that lacks it and is refused for that very reason."""

import re

import pytest
import sympy as sp
from sympy import oo

from formaldemog import Derivation, InputError, StepError
from formaldemog.proof import by_theorem, define, for_all, theorems
from formaldemog.proof.evidence import Finding, Result
from formaldemog.proof.theorems.statements import Range, Roots
from formaldemog.proof.theorems.use import Theorem

x, t, y, z, xi = sp.symbols("x t y z xi", real=True)
a, b, s, Q = sp.symbols("a b s Q", positive=True)
n, i, j = sp.symbols("n i j", integer=True)
count = sp.Symbol("count", integer=True, positive=True)
debt = sp.Symbol("debt", integer=True, nonpositive=True)
even = sp.Symbol("even", even=True)
f, g = sp.symbols("f g", cls=sp.Function)
named = define("named", "2*y")
UNIT = (a, 0, 1)

# Each rule's arguments in a use that is right. A case below changes one of them, or a few.
RIGHT = {
    "rises": {"function": "x", "x": x},
    "falls": {"function": "-x", "x": x},
    "mean_value": {"function": "x**2", "x": x, "between": (-1, 1), "point": xi},
    "mean_value_for_integrals": {"function": "a", "weight": 1, "over": UNIT, "point": xi},
    "inflection": {"function": "x**3/3 - x", "x": x, "point": xi, "between": (-1, 1)},
    "intermediate_value": {"function": "x", "x": x, "value": 0, "point": xi},
    "one_root": {"function": "x", "x": x, "value": 0, "point": xi},
    "implicit_function": {"function": "x - t", "at": {x: 0, t: 0}},
    "squeeze": {"function": "1/(s + 1)", "x": s, "to": oo, "lower": 0, "upper": "1/s"},
    "dominated_convergence": {
        **{"integrand": "exp(-a*s)", "over": UNIT, "t": s, "to": oo, "bound": 1}
    },
    "lhopital": {"numerator": "exp(s) - 1", "denominator": "s", "x": s, "to": 0},
    "eventually": {"inequality": "x > 1", "x": x, "to": oo, "point": xi},
    "jensen": {"convex": "y**2", "y": y, "value": "a", "weight": 1, "over": UNIT},
    "cauchy_schwarz": {"first": "a", "second": 1, "weight": 1, "over": UNIT},
    "chebyshev": {"first": "a", "second": "a", "weight": 1, "over": UNIT},
    "log_concave": {"weight": 1, "over": UNIT, "mean": "1/2", "variance": "1/12", "third": 0},
    "prekopa": {"integrand": "exp(-a**2 - t**2)", "over": UNIT, "t": t},
    "laplace": {
        "average": "Integral(a*exp(t*a), (a, 0, 1))/Integral(exp(t*a), (a, 0, 1))",
        **{"t": t, "to": oo, "value": "a", "weight": "exp(t*a)", "over": UNIT},
    },
    "renewal": {"births": 1, "t": t, "weight": 1, "over": UNIT},
    "defective_renewal": {"births": 2, "t": t, "weight": "1/2", "over": UNIT, "plus": 1},
    "weak_ergodicity": {
        **{"first": 1, "second": 2, "t": t, "weight": 1, "over": UNIT, "point": Q},
        **{"fertile": (0, 1), "bounds": (1, 1)},
    },
    "toeplitz": {"first": 1, "second": 2, "t": t, "weight": 1, "over": UNIT},
    "induction": {"claim": "n >= 0", "n": n},
    "by_cases": {"claim": "x**2 >= 0", "cases": {"x < 0": [], "x >= 0": []}},
}
YEARLY = {"t": n, "weight": "1/2", "over": (i, 1, 2)}
LESLIE = YEARLY | {"fertile": (1, 2), "bounds": ("1/2", "1/2")}


def average(value="a", weight="exp(t*a)", within=(0, 1), **more):
    """The arguments of laplace for the true average of a value."""
    value, weight = (sp.sympify(text, {"a": a, "t": t}) for text in (value, weight))
    mean = sp.Integral(value * weight, (a, *within)) / sp.Integral(weight, UNIT)
    return {"average": mean, "value": value, "weight": weight, "within": within} | more


def assumed(arguments, role):
    """The same arguments, with f(t) in this role and a premise that says what it is."""
    stated = sp.Eq(f(t), Derivation(arguments[role]).result)
    return arguments | {role: f(t), "given": [for_all(t, stated)]}


def pieces(*parts, **more):
    """The arguments of rule_of_signs for the true sum of these pieces."""
    total = " + ".join(f"Integral({body}, (a, {low}, {high}))" for body, low, high in parts)
    return {"function": total, "pieces": parts} | more


RIGHT["rule_of_signs"] = pieces(("exp(t*a)", 0, 1), ("-exp(t*a)", 1, 2), t=t, a=a)
# Its integral is 2, but at t = 0 it is 1.
SLIPPING = "exp(-a) + t**2*exp(-a*t**2)"
SLIPPED = f"Integral({SLIPPING}, (a, 0, oo))"
BUMP = "exp(-t*(a - 1/2)**2)"

# For each rule: what the refusal must say, and the arguments that differ from the right ones.
LACKING = {
    "rises": [
        ("to be differentiable", {"function": "2*x + Abs(x)"}),
        ("to be differentiable", {"function": "x**2/x"}),
        ("x) > 0", {"function": "x**3"}),
        ("x) >= 0", {"function": "-x", "strictly": False}),
        ("needs 1 < 1", {"between": (1, 1)}),
        ("give (low, high)", {"between": (0, 1, 2)}),
        ("give (low, high)", {"between": "01"}),
        ("must not depend on x", {"between": (0, "x")}),
        ("may pass 0", {"x": a, "between": (-1, 1)}),
        ("must vary freely", {"x": n}),
        ("plain SymPy symbol", {"x": named}),
        ("plain SymPy symbol", {"x": "x"}),
        ("needs a quantity", {"function": "x > 0"}),
        ("needs a quantity", {"function": sp.ImmutableMatrix([x])}),
    ],
    "falls": [
        ("to be differentiable", {"function": "1/x"}),
        ("x) < 0", {"function": "-x**3"}),
        ("x) <= 0", {"function": "x", "strictly": False}),
    ],
    "mean_value": [
        ("Abs(x) to be differentiable", {"function": "Abs(x)"}),
        ("Abs(x) to be differentiable", {"over": "2*x + Abs(x)"}),
        ("to be differentiable", {"over": "x**2/x"}),
        ("1/x to be continuous, ends", {"function": "1/x", "between": (0, 1)}),
        ("1/x to be continuous, ends", {"over": "1/x", "between": (0, 1)}),
        ("to keep one sign", {"over": "x**3"}),
        ("the value of", {"function": "sin(x)", "between": (0, oo)}),
        ("which is the larger", {"function": "y*exp(-x)", "between": (0, oo)}),
        ("which is the larger", {"between": (-oo, oo)}),
        ("bounded range", {"over": "x", "between": (0, oo)}),
        ("y is in use", {"function": "x*y", "point": y}),
        ("y is in use", {"over": "x + y", "point": y}),
        ("y is in use", {"between": (y, "y + 1"), "point": y}),
        ("y is in use", {"given": ["y > 0"], "point": y}),
        ("x is in use", {"function": 1, "point": x}),
        ("may pass 0", {"point": s}),
        ("must vary freely", {"point": n}),
    ],
    "mean_value_for_integrals": [
        ("to be continuous", {"function": "sign(a - 1/2)"}),
        ("to be continuous", {"function": "1/a"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"weight": "1/a"}),
        ("a - 1/2 >= 0", {"weight": "a - 1/2"}),
        ("bounded range", {"weight": "exp(-a)", "over": (a, 0, oo)}),
        ("give (variable, low, high)", {"over": (0, 1)}),
        ("s is in use", {"weight": s, "point": s}),
    ],
    "inflection": [
        ("twice differentiable", {"function": "x*Abs(x)/2 - x"}),
        ("needs 3 == 0", {"between": (-2, 1)}),
        ("needs 3 == 0", {"between": (-1, 2)}),
        ("finite limit at oo", {"between": (1, oo)}),
        ("finite limit at -oo", {"between": (-oo, -1)}),
        ("y is in use", {"function": y, "point": y}),
    ],
    "intermediate_value": [
        ("to be continuous", {"function": "x + sign(x)"}),
        ("opposite sides", {"between": (1, 2)}),
        ("above or below 0", {"between": (0, 1)}),
        ("the value of", {"function": "f(x)"}),
        ("must not depend on x", {"value": "x + 1"}),
        ("y is in use", {"value": y, "point": y}),
    ],
    "one_root": [
        ("to be continuous", {"function": "x + sign(x)"}),
        ("opposite sides", {"between": (1, 2)}),
        ("to be differentiable", {"function": "x + Abs(x - 1) - Abs(x + 1)"}),
        ("to keep one sign", {"function": "x**3 - x"}),
        ("needs x == 2*x", {"factors": (2, "x")}),
        ("x**2 - 1 to keep one sign", {"function": "x**3 - x", "factors": ("x**2 - 1", "x")}),
        ("x) to keep one sign", {"function": "x**3 - x", "factors": (1, "x**3 - x")}),
        ("give (p, K)", {"factors": "x"}),
        ("y is in use", {"value": y, "point": y}),
    ],
    "implicit_function": [
        ("needs 1 == 0", {"at": {x: 1, t: 0}}),
        ("!= 0", {"function": "x**2 - t"}),
        ("differentiable wherever x", {"function": "x + t*Abs(x)"}),
        ("differentiable wherever t", {"function": "x - Abs(t)"}),
        (
            "differentiable wherever x",
            {"function": "2*x + Abs(x)*(1 - sign(t))", "within": (0, 1)},
        ),
        ("ends included", {"function": "x - sqrt(t)", "within": (0, 1)}),
        ("needs 0 < 0", {"between": (0, 1)}),
        ("needs 1 <= 0", {"within": (1, 2)}),
        ("not a point", {"function": "x - exp(-t)", "at": {x: 0, t: oo}}),
        ("must not depend on t", {"at": {x: t, t: 0}}),
        ("== -1", {"moves": -1}),
        ("give the point", {"at": {x: 0}}),
    ],
    "squeeze": [
        (">= 1/s", {"lower": "1/s"}),
        ("<= 0", {"upper": 0}),
        ("needs 1 == 0", {"upper": 1}),
        ("the value of", {"upper": "2 + sin(s)"}),
        ("a lower and an upper", {"upper": None}),
        ("a lower and an upper", {"lower": None}),
        ("a lower and an upper", {"lower": "-s", "upper": None}),
        ("a lower and an upper", {"lower": None, "upper": "s + 1"}),
        ("with 1 as one end", {"to": 1}),
    ],
    "dominated_convergence": [
        ("to be continuous", {"integrand": "1/(a - 1/2)"}),
        ("the value of", {"integrand": "sin(a*s)"}),
        ("needs 2 <= 1", {"integrand": 2}),
        ("needs -2 >= -1", {"integrand": -2}),
        ("Integral(1, (a, 0, oo)) < oo", {"over": (a, 0, oo)}),
        ("must not depend on s", {"bound": "exp(-a*s)"}),
        ("must not depend on s", {"over": (a, 0, s)}),
        ("a different symbol", {"t": a}),
    ],
    "lhopital": [
        ("Abs(s - 1) to be differentiable", {"numerator": "Abs(s - 1)"}),
        ("Abs(s - 1) to be differentiable", {"denominator": "Abs(s - 1)"}),
        ("needs 2 == 0", {"denominator": "s + 2"}),
        ("needs 1 == 0", {"numerator": "s + 1"}),
        ("to keep one sign", {"denominator": "s - s**2"}),
        ("the value of", {"numerator": "s + sin(s)", "to": oo}),
    ],
    "eventually": [
        ("with < or >", {"inequality": "x >= 1"}),
        ("with < or >", {"inequality": for_all(x, "x > 1")}),
        ("needs -oo > 1", {"to": -oo}),
        ("needs 0 > 0", {"inequality": "-exp(-x) > 0"}),
        ("needs oo > oo", {"inequality": "x > 2*x"}),
        ("the value of", {"inequality": "sin(x) > -1/2"}),
        ("the value of", {"inequality": "1/2 > sin(x)"}),
        (
            "the limits of both sides",
            {"inequality": "f(x) > 1", "given": ["Limit(f(x), x, oo) == Limit(g(t), t, oo)"]},
        ),
        ("needs 0 >= x", {"inequality": "0 > 1", "bound": "x"}),
        ("y is in use", {"inequality": "x > y", "point": y}),
    ],
    "jensen": [
        ("twice differentiable", {"convex": "y*Abs(y)"}),
        ("to keep one sign", {"convex": "y**3"}),
        ("to be continuous", {"value": "1/(a - 1/2)"}),
        ("needs 0 < a - 1", {"convex": "y**3", "value": "a - 1", "between": (0, oo)}),
        ("needs a < 1/2", {"between": (0, "1/2")}),
        ("to be continuous", {"weight": "1/(a - 1/2)**2"}),
        ("a - 1/2 > 0", {"weight": "a - 1/2"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"weight": "1/a"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"value": "1/a"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"value": "1/sqrt(a)"}),
        ("must not depend on a", {"convex": "a*y**2"}),
        ("must not depend on y", {"value": "y"}),
        ("must not depend on y", {"weight": "exp(y)"}),
    ],
    "cauchy_schwarz": [
        ("to be continuous", {"first": "1/(a - 1/2)"}),
        ("to be continuous", {"second": "1/(a - 1/2)"}),
        ("a - 1/2 > 0", {"weight": "a - 1/2"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"first": "1/sqrt(a)"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"second": "1/sqrt(a)"}),
    ],
    "chebyshev": [
        ("to be differentiable", {"first": "-1/(a - 1/2)"}),
        ("to be differentiable", {"second": "-1/(a - 1/2)"}),
        ("to keep one sign", {"first": "a - a**2"}),
        ("to keep one sign", {"second": "a - a**2"}),
        ("a - 1/2 > 0", {"weight": "a - 1/2"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"weight": "1/a"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"first": "1/a"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"second": "1/a"}),
        ("Integral(1/a, (a, 0, 1)) < oo", {"first": "1/sqrt(a)", "second": "1/sqrt(a)"}),
    ],
    "log_concave": [
        ("bounded range", {"weight": "exp(-a)", "over": (a, 0, oo)}),
        ("a - 1/2 > 0", {"weight": "a - 1/2"}),
        ("twice differentiable", {"weight": "exp(Abs(a - 1/2))"}),
        ("(a, 2)) <= 0", {"weight": "exp(a**2)"}),
        ("needs 1/3 ==", {"mean": "1/3"}),
        ("needs 1/3 ==", {"variance": "1/3"}),
        ("needs 1/3 ==", {"third": "1/3"}),
        ("must not depend on a", {"variance": a}),
    ],
    "prekopa": [
        ("-1 > 0", {"integrand": -1}),
        ("twice differentiable wherever a", {"integrand": "exp(Abs(a - 1/2))"}),
        ("twice differentiable wherever t", {"integrand": "exp(Abs(t))"}),
        ("Integral(1, (a, 0, oo)) < oo", {"integrand": 1, "over": (a, 0, oo)}),
        (
            "(a, 0, oo)) to be twice differentiable",
            {"integrand": SLIPPING, "over": (a, 0, oo), "given": [for_all(t, f"{SLIPPED} < oo")]},
        ),
        ("(a, 2)) <= 0", {"integrand": "exp(a**2)"}),
        ("(t, 2)) <= 0", {"integrand": "exp(t**2)"}),
        (">= Derivative", {"integrand": "exp(a*t)"}),
    ],
    "laplace": [
        ("bounded range", {"over": (a, 0, oo)}),
        ("`within` to lie within", {"within": (0, 2)}),
        ("must not depend on t", {"value": "a*t"}),
        ("== Integral(a**2", {"value": "a**2"}),
        ("only through a factor", average(weight="1 + a*t**2")),
        ("through one factor", average(weight="exp(t)")),
        ("through one factor", average(weight="exp(a*t + a**2*t**2)")),
        ("needs t to keep one sign", assumed(average(weight="t*exp(t*a)"), "average")),
        ("needs -1 > 0", average(weight="-exp(t*a)")),
        ("to be continuous", average(weight="exp(t*a)/sqrt(a)")),
        ("to be continuous", average(value="log(a)")),
        ("to be differentiable", average(weight="exp(t*Abs(a - 1/2))")),
        ("to grow without bound", {"to": 0, "between": (0, 1)}),
        ("to keep one sign", average(weight=BUMP)),
        ("to peak at 0, and not at 1", {"peak": 0}),
        ("a) > 0", average(weight=BUMP, peak="3/4")),
        ("a) < 0", average(weight=BUMP, peak="1/4")),
        ("inside or outside", average(weight=BUMP, within=(0, sp.S.Half), peak="1/2")),
        ("inside or outside", average(weight=BUMP, within=(sp.S.Half, 1), peak="1/2")),
        ("needs 1 == 2", {"limit": 2}),
        ("must not depend on t", {"limit": t}),
    ],
    "rule_of_signs": [
        ("each piece must start", {"pieces": []}),
        ("each piece must start", pieces(("exp(t*a)", 0, 1), ("exp(t*a)", 2, 3))),
        ("give (integrand, low, high)", {"pieces": ("exp(t*a)", 0, 1)}),
        ("bounded range", {"pieces": [("exp(t*a)", 0, oo)]}),
        ("needs sin(t) ==", {"function": "sin(t)"}),
        ("only through a factor", pieces(("sin(t*a)", 0, 1))),
        ("in the same way", pieces(("exp(t*a)", 0, 1), ("exp(-t*a)", 1, 2))),
        ("in the same way", pieces(("exp(t*a)", 0, 1), ("t*exp(t*a)", 1, 2))),
        ("to be continuous", pieces(("exp(t*a)/sqrt(a)", 0, 1))),
        ("a - 1 to keep one sign", pieces(("(a - 1)*exp(t*a)", 0, 2))),
        ("needs t to keep one sign", pieces(("t*exp(t*a)", 0, 1))),
        ("to be continuous", pieces(("(2 + sign(t))*exp(t*a)", 0, 1))),
        ("to be differentiable", pieces(("exp(t*Abs(a - 1))", 0, 2))),
        ("1/a to be continuous", assumed(pieces(("exp(t/a)", 0, 1)), "function")),
        ("to be differentiable", pieces(("exp(Abs(t)*a)", 0, 1))),
        ("a) to keep one sign", pieces(("exp(t*(a - 1)**2)", 0, 2))),
        ("t) to keep one sign", pieces(("exp(t**2*a)", 0, 1))),
    ],
    "renewal": [
        ("bounded range", {"weight": "exp(-a)", "over": (a, 0, oo)}),
        ("a finite start", {"start": -oo}),
        ("needs -1 >= 0", {"over": (z, -1, 0)}),
        ("must not depend on t", {"weight": "t"}),
        ("must not depend on a", {"births": "a"}),
        ("to be continuous", {"births": "1/(t + 1)"}),
        ("to be continuous", {"weight": "1/(2*sqrt(a))"}),
        ("4 - 6*a >= 0", {"births": "t", "weight": "4 - 6*a"}),
        ("needs t ==", {"births": "t"}),
        ("(a, 0, 1)) == 1", {"births": 0, "weight": 2}),
    ],
    "defective_renewal": [
        ("must not depend on t", {"weight": "t"}),
        ("must not depend on a", {"births": "a"}),
        ("must not depend on a", {"plus": "a"}),
        ("to be continuous", {"births": "1/(t + 1)"}),
        ("to be continuous", {"weight": "1/(4*sqrt(a))"}),
        ("needs 3 ==", {"births": 3}),
        ("(a, 0, 1)) < 1", {"weight": 1, "plus": 0}),
        ("(a, 0, 1)) < 1", {"weight": -1, "plus": 4}),
        ("finite limit", {"births": "t", "weight": 0, "plus": "t"}),
    ],
    "weak_ergodicity": [
        ("must not depend on a", {"second": "a"}),
        ("must not depend on t", {"bounds": ("exp(-t)", 1)}),
        ("must not depend on t", {"bounds": (1, "exp(t)")}),
        ("a finite bound", {"bounds": (1, oo)}),
        ("give (least, most)", {"bounds": 1}),
        ("to be continuous", {"first": "1/(t + 1)"}),
        ("to be continuous", {"second": "1/(t + 1)"}),
        ("to be continuous", {"weight": "1 + sign(a - 1/2)"}),
        ("fertile ages to lie within", {"fertile": (0, 2)}),
        ("needs 0 > 0", {"bounds": (0, 1)}),
        ("4 - 6*a >= 0", {"weight": "4 - 6*a", "fertile": (0, "1/2"), "bounds": (1, 4)}),
        ("needs 1 <= 1/2", {"bounds": ("1/2", "1/2")}),
        ("needs 1 >= 2", {"bounds": (2, 2)}),
        ("needs 0 > 0", {"first": 0}),
        ("needs 0 > 0", {"second": 0}),
        ("needs exp(t) ==", {"first": "exp(t)"}),
        ("needs exp(t) ==", {"second": "exp(t)"}),
        ("Q is in use", {"first": Q}),
        ("needs 0 >= 1", LESLIE | {"over": (i, 0, 1), "fertile": (0, 1)}),
        ("needs 2 < 2", LESLIE | {"fertile": (2, 2)}),
        ("fertile ages to lie within", LESLIE | {"fertile": (0, 2)}),
        ("fertile ages to lie within", LESLIE | {"fertile": (1, 3)}),
        ("declared as integers", LESLIE | {"over": (i, 1, b)}),
        ("declared as integers", LESLIE | {"start": b}),
        ("bounded range", LESLIE | {"over": (i, 1, oo)}),
        ("must vary freely", LESLIE | {"t": t}),
    ],
    "toeplitz": [
        ("must not depend on a", {"first": "a"}),
        ("to be continuous", {"first": "1/(t + 1)"}),
        ("a - 1/4 >= 0", {"weight": "a - 1/4"}),
        ("needs t > 0", {"second": "t"}),
        ("(a, 0, 1)) > 0", {"weight": 0}),
        ("the value of", {"first": "sin(t)"}),
        ("finite limit", {"first": "t"}),
        ("needs 2 <= 1", YEARLY | {"over": (i, 2, 1)}),
        ("needs n + 2 > 0", YEARLY | {"second": "n + 2"}),
    ],
    "induction": [
        ("needs -1 >= 0", {"start": -1}),
        ("needs n + 1 < 5", {"claim": "n < 5"}),
        ("declared as integers", {"claim": "x >= 0", "n": x}),
        ("declared as integers", {"start": "1/2"}),
        ("must vary freely", {"n": even}),
        ("may pass 0", {"n": count}),
        ("may pass 0", {"n": debt}),
        ("must not depend on n", {"start": n}),
        ("without for_all", {"claim": for_all(j, "j >= j")}),
    ],
    "by_cases": [
        ("x > 0 wherever x < 0", {"claim": "x > 0"}),
        ("x < 0 wherever x >= 0", {"claim": "x < 0"}),
        ("no case to be left out", {"cases": {"x < 0": [], "x > 0": []}}),
        ("true or false", {"cases": {"1/x > 0": [], "1/x <= 0": []}}),
        ("at least one case", {"cases": {}}),
        ("at least one case", {"cases": ["x > 0"]}),
    ],
}


def use(rule, **changes):
    return getattr(theorems, rule)(**RIGHT[rule] | changes)


def refused(cause):
    return pytest.raises((StepError, InputError), match=re.escape(cause))


@pytest.mark.parametrize("rule", RIGHT)
def test_with_every_hypothesis_it_is_proved(rule):
    theorem = use(rule)
    assert (theorem.status, theorem.assumed[rule == "induction" :]) == ("proved", [])


@pytest.mark.parametrize(
    ("rule", "cause", "changes"), [(rule, *case) for rule in LACKING for case in LACKING[rule]]
)
def test_without_one_it_is_refused(rule, cause, changes):
    with refused(cause):
        use(rule, **changes)


def test_every_rule_has_its_refusals():
    built_on_others = {"by_theorem", "compare", "limit_of_root", "one_peak", "regardless"}
    assert set(LACKING) == set(RIGHT) == set(theorems.__all__) - built_on_others


@pytest.mark.parametrize(
    ("rule", "changes", "conclusion"),
    [
        ("rises", {"function": "x**3", "strictly": False}, "Derivative(x**3, x) >= 0"),
        ("falls", {"function": "-x**3", "strictly": False}, "Derivative(-x**3, x) <= 0"),
        ("mean_value", {"between": (1, 3)}, "4 == 2*xi"),
        ("mean_value", {"between": (1, 3), "over": "x**3"}, "4/13 == 2/(3*xi)"),
        ("mean_value", {"between": (-oo, 0)}, "2*xi < 0"),
        ("mean_value", {"function": "exp(-x**2)", "between": None}, "-2*xi*exp(-xi**2) == 0"),
        (
            "mean_value",
            {"function": "Integral(f(z), (z, 1, x))", "between": (1, 3)},
            "Integral(f(z), (z, 1, 3))/2 == f(xi)",
        ),
        ("one_root", {"function": "x*exp(x**2 - x)"}, "xi*exp(xi**2 - xi) == 0"),
        ("one_root", {"function": "x*exp(x)", "between": (-2, 1)}, "xi*exp(xi) == 0"),
        (
            "one_root",
            {"function": "x*exp(x)", "between": (-2, 1), "factors": ("exp(x)", "x")},
            "xi*exp(xi) == 0",
        ),
        ("squeeze", {"function": "-s", "lower": None, "upper": "1 - s"}, "Limit(-s, s, oo) == -oo"),
        ("squeeze", {"function": "s", "lower": "s - 1", "upper": None}, "Limit(s, s, oo) == oo"),
        (
            "dominated_convergence",
            {"integrand": "-exp(-a*s)"},
            "Limit(Integral(-exp(-a*s), (a, 0, 1)), s, oo) == 0",
        ),
        ("lhopital", {"numerator": "log(s)", "to": oo}, "Limit(log(s)/s, s, oo) == 0"),
        ("lhopital", {"numerator": "s", "denominator": "-s", "to": oo}, "Limit(-1, s, oo) == -1"),
        ("eventually", {"inequality": "x < 1", "to": -oo}, "x < 1"),
        ("toeplitz", YEARLY | {"over": (i, 0, 2)}, None),
        ("toeplitz", YEARLY | {"second": "n + 3"}, None),
        ("weak_ergodicity", LESLIE, "Limit(1/2, n, oo) == Q"),
        ("induction", {"claim": "count >= 1", "n": count, "start": 1}, "count >= 1"),
    ],
)
def test_the_other_forms_of_a_rule(rule, changes, conclusion):
    theorem = use(rule, **changes)
    assert theorem.status == "proved"
    if conclusion:
        assert theorem.facts()[0].relation == Derivation(conclusion).result


@pytest.mark.parametrize(
    ("rule", "changes", "sign"),
    [
        ("jensen", {}, ">"),
        ("jensen", {"convex": "-y**2"}, "<"),
        ("jensen", {"convex": "y"}, ">="),
        ("jensen", {"value": 1}, ">="),
        ("jensen", {"convex": "-y**2", "value": 1}, "<="),
        ("chebyshev", {}, ">"),
        ("chebyshev", {"first": "-a"}, "<"),
        ("chebyshev", {"first": "-a", "second": "-a"}, ">"),
        ("chebyshev", {"first": 1}, ">="),
        ("chebyshev", {"first": "-a", "second": 1}, "<="),
    ],
)
def test_an_inequality_is_strict_only_where_equality_is_ruled_out(rule, changes, sign):
    claim = use(rule, **changes).claim().value
    assert claim.rel_op == sign
    assert claim.func(claim.lhs.doit(), claim.rhs.doit()) is sp.true


def test_the_bounds_on_the_moments_of_a_uniform_distribution():
    moments = {"mean": 2, "variance": "1/3"}
    facts = [fact.relation for fact in use("log_concave", over=(a, 1, 3), **moments).facts()]
    deviation, cube = 1 / sp.sqrt(3), 1 / sp.sqrt(27)
    assert [(fact.lhs, fact.rel_op, fact.rhs) for fact in facts] == [
        (2, ">", 1 + deviation),
        (2, "<", 3 - deviation),
        (0, "<=", 2 * cube),
        (0, ">=", -2 * cube),
        (sp.Rational(1, 3), ">", 0),
    ]
    assert len(use("log_concave", third=None).facts()) == 3


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        (average("a + 2"), 3),
        (average("a + 2", to=-oo), 2),
        (average("a + 2", "exp(-t*a)", peak=0), 2),
        (average("a + 2", "(1 + a)*exp(t + t*a)"), 3),
        (average("a + 2", within=(0, sp.S.Half)), 0),
        (average("a + 2", within=(sp.S.Half, 1)), 3),
        (average("a + 2", within=(sp.S.Half, 1), to=-oo), 0),
        (average("4*a", BUMP, (sp.S(1) / 4, sp.S(3) / 4), peak="1/2"), 2),
    ],
)
def test_where_the_weights_gather(changes, limit):
    assert use("laplace", **changes).claim().value.rhs == limit


@pytest.mark.parametrize(("signs", "most"), [("+", 0), ("++", 0), ("+-", 1), ("--+-", 2)])
def test_changes_of_sign_are_counted(signs, most):
    parts = [(f"{sign}exp(t*a)", age, age + 1) for age, sign in enumerate(signs)]
    counted = use("rule_of_signs", **pieces(*parts))
    assert (counted.shape.least, counted.shape.most) == (0, most)
    assert f"at most {most} {'zero' if most == 1 else 'zeros'} in" in counted.tex


def test_the_limits_of_renewal_keep_a_constant_series():
    assert use("renewal", births=5, weight="2*a", start=3).claim().value.rhs.doit() == 5
    assert use("defective_renewal").claim().value.rhs.doit() == 2


def test_a_root_moves_at_the_rate_that_solving_for_it_gives():
    # 2*x = 6*t - 4 is the line x = 3*t - 2.
    moving = use("implicit_function", function="2*x - 6*t + 4", at={x: 1, t: 1}, moves=3)
    assert not any("= 3" in reason for reason in moving.reasons)
    assert moving.tex == r"\frac{dx}{dt} = 3"
    inside = use("implicit_function", function="x - sqrt(t)", at={x: 1, t: 1}, within=(0, 2))
    assert inside.status == use("implicit_function", within=(0, 1)).status == "proved"


def test_what_goes_without_saying_is_folded_away():
    late = use("toeplitz", over=(a, b, "2*b"))
    assert r"$b \ge 0$" in late.routine
    yearly = LESLIE | {"over": (i, count, "count + 1"), "fertile": (count, "count + 1")}
    assert not any(
        reason.startswith("$count") for reason in use("weak_ergodicity", **yearly).reasons
    )


def test_induction_holds_from_its_start_on():
    assert list(map(str, use("induction", start=2).premises)) == ["n >= 2"]
    assert not use("induction", claim="count >= 1", n=count, start=1).premises


def test_an_inequality_holds_eventually_on_the_side_of_its_limit():
    assert use("eventually").choices[0].between == (xi, oo)
    assert use("eventually", inequality="x < 1", to=-oo).choices[0].between == (-oo, xi)


# Rules that build on the results of others


@pytest.mark.parametrize(
    ("rule", "changes", "points", "conclusion"),
    [
        ("rises", {}, (1, 2), "1 < 2"),
        ("falls", {}, (1, 2), "-1 > -2"),
        ("rises", {"strictly": False}, (1, 2), "1 <= 2"),
        ("falls", {"strictly": False}, (1, 2), "-1 >= -2"),
        ("rises", {"function": "-1/x", "between": (0, oo)}, (0, oo), "-oo < 0"),
    ],
)
def test_compare(rule, changes, points, conclusion):
    assert str(theorems.compare(use(rule, **changes), *points).claim().value) == conclusion


@pytest.mark.parametrize(
    ("cause", "points"),
    [("needs 2 < 2", (2, 2)), ("needs 0 < -1", (-1, 1)), ("needs 4 < 3", (1, 4))],
)
def test_compare_needs_two_points_of_the_range_in_order(cause, points):
    with refused(cause):
        theorems.compare(use("rises", between=(0, 3)), *points)


def test_compare_needs_a_monotone_function_and_its_limit_at_an_end():
    with refused("a result of rises or falls"):
        theorems.compare(use("one_root"), 0, 1)
    with refused("the value of"):
        theorems.compare(use("rises", function="f(x)", given=[for_all(x, "f'(x) > 0")]), 0, oo)


def root_of(function="x - 1 - s", **changes):
    return use("one_root", function=function, **changes)


@pytest.mark.parametrize(
    ("cause", "root", "changes"),
    [
        ("a result of one_root", lambda: use("rises"), {}),
        ("a result of one_root", lambda: use("intermediate_value", function="x - 1 - s"), {}),
        ("a result of one_root", lambda: use("rule_of_signs"), {}),
        ("exactly one root", lambda: root_of("(s - 1)*(x - 1)", given=["s > 1"]), {}),
        ("must not depend on s", lambda: root_of(between=(0, "s + 2")), {}),
        ("must not depend on x", root_of, {"factor": "x"}),
        ("must not depend on s", root_of, {"limit": "1 + s"}),
        ("s - 1 to keep one sign", root_of, {"factor": "s - 1"}),
        ("`near` to lie within", lambda: root_of(between=(0, oo)), {"near": (-1, 2)}),
        ("needs 2 < 1", root_of, {"near": (2, 3)}),
        ("the value of", lambda: root_of("x - f(s)"), {"to": oo}),
        ("the value of", root_of, {"factor": "2 + sin(1/s)"}),
        ("x - 1 to keep one sign", root_of, {"limit": 2}),
        ("x - 1 to keep one sign", root_of, {"limit": 0}),
        ("to change sign at 3", root_of, {"limit": 3, "near": (2, 4)}),
    ],
)
def test_what_the_limit_of_a_root_needs(cause, root, changes):
    root = root()
    with refused(cause):
        theorems.limit_of_root(root, **{"parameter": s, "to": 0, "limit": 1} | changes)


@pytest.mark.parametrize(
    ("root", "factor"),
    [
        (lambda: root_of("x - s", value=1), 1),
        (lambda: root_of("x", value="1 + s"), 1),
        (lambda: root_of("s*(x - s - 1) + 2", value=2), "1/s"),
    ],
)
def test_the_limit_of_a_root(root, factor):
    assert theorems.limit_of_root(root(), s, 0, 1, factor=factor).tex.endswith(r"\xi = 1")


HUMP = {
    "positive": for_all(t, "f(t) > 0"),
    "below": for_all(t, "f(t) < 1"),
    "past": "Limit(f(t), t, -oo) == 0",
    "future": "Limit(f(t), t, oo) == 0",
}


def zeros(most, level=s, low=-oo):
    """What rule_of_signs would conclude."""
    counted = Roots(f(t) - level, Range(t, sp.S(low), oo), 0, most)
    return Theorem(name="counting", words="", tex="", shape=counted)


def peak(given, **changes):
    arguments = {"function": "f(t)", "x": t, "level": s, "point": xi, "top": 1}
    return theorems.one_peak(**arguments | changes, given=given)


def test_one_peak():
    assert str(peak([zeros(2), *HUMP.values()]).choices[0].relation) == "f(t) <= f(xi)"


@pytest.mark.parametrize(
    ("cause", "lacking", "changes"),
    [
        ("f(t) > 0", "positive", {}),
        ("f(t) < 1", "below", {}),
        ("the value of Limit(f(t), t, -oo", "past", {}),
        ("the value of Limit(f(t), t, oo", "future", {}),
        ("needs 1/2 == 0", None, {"function": "1/2"}),
        ("to be continuous", None, {"function": "f(t)*(3 + sign(t))/4"}),
        ("must not depend on s", None, {"function": "s*f(t)"}),
        ("y is in use", None, {"function": "y*f(t)", "point": y}),
    ],
)
def test_what_one_peak_needs(cause, lacking, changes):
    with refused(cause):
        peak([zeros(2), *(HUMP[name] for name in HUMP if name != lacking)], **changes)


@pytest.mark.parametrize("counted", [[], zeros(3), zeros(2, low=0), zeros(2, 2 * s)])
def test_one_peak_needs_two_zeros_at_most_at_this_level_on_the_whole_range(counted):
    with refused("at most two zeros"):
        peak([counted, *HUMP.values()])


def test_one_result_serves_another_rule_only_for_its_own_function_and_range():
    ends = ["Limit(f(x), x, -oo) == -1", "Limit(f(x), x, oo) == 1"]
    somewhere = use("intermediate_value", function="f(x)", point=y, given=ends)
    assert use("intermediate_value", function="f(t)", x=t, given=[somewhere]).status == "proved"
    for changes in ({"value": 2}, {"between": (0, oo)}, {"function": "g(x)"}):
        with refused("was not shown"):
            use("intermediate_value", **{"function": "f(x)"} | changes, given=[somewhere])
    with refused("was not shown"):
        use("intermediate_value", function="f(t) - s", x=t, given=[zeros(1)])

    slope = for_all(x, "f'(x) > 0")
    rising = use("rises", function="f(x)", given=[slope])
    assert "$f(x)$ rises" in use("one_root", function="f(x)", given=[*ends, rising]).reasons
    for weaker in (
        use("rises", function="f(x)", strictly=False, given=[for_all(x, "f'(x) >= 0")]),
        use("rises", function="f(x)", between=(0, oo), given=[for_all(a, "f'(a) > 0")]),
        use("rises"),
    ):
        with refused("to keep one sign"):
            use("one_root", function="f(x)", given=[*ends, weaker])


def test_what_holds_eventually_puts_a_function_on_one_side_at_that_end_alone():
    bounds = [for_all(x, "f(x) >= x", between=(0, oo)), for_all(x, "f(x) <= x", between=(-oo, 0))]
    options = {"bound": "x", "given": bounds}
    late = use("eventually", inequality="f(x) > 1", point=y, between=(0, oo), **options)
    early = use("eventually", inequality="f(x) < 1", point=z, to=-oo, between=(-oo, 0), **options)
    crossing = use("intermediate_value", function="f(x)", value=1, given=[early, late])
    assert crossing.reasons == [r"$f(x) < 1$ towards $-\infty$", r"$f(x) > 1$ towards $\infty$"]
    for value, given in ((1, [late]), (2, [early, late])):
        with refused("the value of"):
            use("intermediate_value", function="f(x)", value=value, given=given)
    # Just below zero, 1/x is negative. That says nothing of just above.
    below = use("eventually", inequality="1/x < 0", to=0, between=(-1, 0), point=y)
    with refused("opposite sides"):
        use("intermediate_value", function="1/x", between=(0, 1), given=[below])


def test_regardless_needs_a_point_to_forget():
    with refused("rests on none"):
        theorems.regardless(use("rises"))


def test_a_theorem_in_words_needs_evidence():
    with refused("at least one hypothesis"):
        by_theorem("Euler", "so.", {})
    with refused("shows nothing"):
        by_theorem("Euler", "so.", {"same": Derivation("x").step("x", "again")})
    with refused("could not have failed"):
        by_theorem("Euler", "so.", {"typed in": Result(Finding.AGREEMENT, "", "", idle=True)})
    rough = Derivation("1 + x").approximately("1", "it is small", dropped="x")
    for evidence in (rough, named.definition, True):
        with refused("an exact derivation or a numeric check"):
            by_theorem("Euler", "so.", {"near": evidence})
    with refused("state its conclusion as claim"):
        Derivation("x", given=[by_theorem("Euler", "so.", {"rising": use("rises")})])
