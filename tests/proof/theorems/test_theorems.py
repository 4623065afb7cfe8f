"""Each rule writes the right conclusion, needs every hypothesis, and yields nothing false."""

import re

import pytest
import sympy as sp
from sympy import oo

from formaldemog import Derivation, InputError, StepError
from formaldemog.proof import by_theorem, define, for_all, ledger, theorems
from formaldemog.proof.substitution import substitute, written_out

x, t, y, z, xi, kappa = sp.symbols("x t y z xi kappa", real=True)
a, b, c, s, Q = sp.symbols("a b c s Q", positive=True)
n, i = sp.symbols("n i", integer=True)
f, g, w, u, other = sp.symbols("f g w u other", cls=sp.Function)
ages = (a, 0, b)


def always(relation, variables=x, between=None):
    return for_all(variables, relation, between=between)


def slopes(relation):
    return always(
        relation.replace("f'", "Derivative(f(x), x)").replace("g'", "Derivative(g(x), x)")
    )


LIMITS = ["Limit(f(x), x, -oo) == 0", "Limit(f(x), x, oo) == 2"]
m = define("m", "Integral(a*exp(f(a)), (a, 0, b))/Integral(exp(f(a)), (a, 0, b))")
V = define("V", "Integral((a - m)**2*exp(f(a)), (a, 0, b))/Integral(exp(f(a)), (a, 0, b))")
MOMENTS = {"mean": m, "variance": V}
POSITIVE = always("w(x) > 0")
# For each rule: its use on unknown functions, all that must be given, and its conclusion.
RULES = {
    "rises": (
        lambda given: theorems.rises("f(x)", x, given=given),
        lambda: [slopes("f' > 0")],
        "Derivative(f(x), x) > 0",
    ),
    "compare": (
        lambda given: theorems.compare(theorems.falls("f(x)", x, given=given), y, z, given=given),
        lambda: [slopes("f' < 0"), "y < z"],
        "f(y) > f(z)",
    ),
    "cauchy": (
        lambda given: theorems.mean_value("f(x)", x, (y, z), xi, over="g(x)", given=given),
        lambda: [slopes("g' > 0"), "y < z"],
        "(f(z) - f(y))/(g(z) - g(y)) == Derivative(f(xi), xi)/Derivative(g(xi), xi)",
    ),
    "unbounded mean value": (
        lambda given: theorems.mean_value("f(x)", x, (-oo, y), xi, given=given),
        lambda: [LIMITS[0], "f(y) > 0"],
        "Derivative(f(xi), xi) > 0",
    ),
    "mean value for integrals": (
        lambda given: theorems.mean_value_for_integrals("f(a)", "w(a)", ages, xi, given=given),
        lambda: [POSITIVE],
        "Integral(f(a)*w(a), (a, 0, b)) == f(xi)*Integral(w(a), (a, 0, b))",
    ),
    "inflection": (
        lambda given: theorems.inflection("f(x)", x, xi, given=given),
        lambda: LIMITS,
        "Derivative(f(xi), xi, 2) == 0",
    ),
    "intermediate value": (
        lambda given: theorems.intermediate_value("f(x)", x, 1, xi, given=given),
        lambda: LIMITS,
        "f(xi) == 1",
    ),
    "one root": (
        lambda given: theorems.one_root("f(x)", x, 1, xi, given=given),
        lambda: [*LIMITS, slopes("f' > 0")],
        "f(xi) == 1",
    ),
    "one root of a factor": (
        lambda given: theorems.one_root("f(x)", x, 1, xi, factors=("w(x)", "g(x)"), given=given),
        lambda: [*LIMITS, slopes("g' > 0"), POSITIVE, always("f(x) == 1 + w(x)*g(x)")],
        "f(xi) == 1",
    ),
    "implicit function": (
        lambda given: theorems.implicit_function("f(x) - t", {x: y, t: 0}, given=given),
        lambda: ["f(y) == 0", slopes("f' > 0")],
        None,
    ),
    "squeeze": (
        lambda given: theorems.squeeze("f(x)", x, oo, lower="g(x)", upper="w(x)", given=given),
        lambda: [
            always("f(x) > g(x)"),
            always("f(x) <= w(x)"),
            "Limit(g(x), x, oo) == y",
            "Limit(w(x), x, oo) == y",
        ],
        "Limit(f(x), x, oo) == y",
    ),
    "dominated convergence": (
        lambda given: theorems.dominated_convergence(
            "f(a, t)", (a, 0, oo), t, oo, bound="exp(-a)", given=given
        ),
        lambda: [
            always("Limit(f(a, t), t, oo) == g(a)", a),
            always("f(a, t) <= exp(-a)", (a, t)),
            always("f(a, t) >= 0", (a, t)),
        ],
        "Limit(Integral(f(a, t), (a, 0, oo)), t, oo) == Integral(g(a), (a, 0, oo))",
    ),
    "lhopital": (
        lambda given: theorems.lhopital("f(x)", "g(x)", x, oo, given=given),
        lambda: [
            "Limit(f(x), x, oo) == 0",
            "Limit(g(x), x, oo) == 0",
            slopes("g' < 0"),
            "Limit(Derivative(f(x), x)/Derivative(g(x), x), x, oo) == y",
        ],
        "Limit(f(x)/g(x), x, oo) == y",
    ),
    "eventually": (
        lambda given: theorems.eventually("g(x) > 1", x, oo, xi, bound="f(x)", given=given),
        lambda: [LIMITS[1], always("g(x) >= f(x)")],
        "g(x) > 1",
    ),
    "laplace": (
        lambda given: theorems.laplace(
            "f(t)", t, -oo, value="g(a)", weight="w(a)*exp(t*a)", over=ages, given=given
        ),
        lambda: [
            POSITIVE,
            always(
                "f(t) == Integral(g(a)*w(a)*exp(t*a), (a, 0, b))"
                "/Integral(w(a)*exp(t*a), (a, 0, b))",
                t,
            ),
        ],
        "Limit(f(t), t, -oo) == g(0)",
    ),
    "rule of signs": (
        lambda given: theorems.rule_of_signs(
            "f(t)", t, a, [("w(a)*exp(t*a)", 0, b), ("-exp(t*a)", b, c)], given=given
        ),
        lambda: [
            "b < c",
            POSITIVE,
            always("f(t) == Integral(w(a)*exp(t*a), (a, 0, b)) - Integral(exp(t*a), (a, b, c))", t),
        ],
        None,
    ),
    "renewal": (
        lambda given: theorems.renewal("f(t)", t, "w(a)", ages, given=given),
        lambda: [
            POSITIVE,
            always("f(t) == Integral(f(t - a)*w(a), (a, 0, b))", t, (0, oo)),
            "Integral(w(a), (a, 0, b)) == 1",
        ],
        "Limit(f(t), t, oo)"
        "== Integral(w(a)*Integral(f(t), (t, -a, 0)), (a, 0, b))/Integral(a*w(a), (a, 0, b))",
    ),
    "defective renewal": (
        lambda given: theorems.defective_renewal("f(t)", t, "w(a)", ages, plus="g(t)", given=given),
        lambda: [
            always("f(t) == g(t) + Integral(f(t - a)*w(a), (a, 0, b))", t, (0, oo)),
            "Integral(Abs(w(a)), (a, 0, b)) < 1",
            "Limit(g(t), t, oo) == y",
        ],
        "Limit(f(t), t, oo) == y/(1 - Integral(w(a), (a, 0, b)))",
    ),
    "weak ergodicity": (
        lambda given: theorems.weak_ergodicity(
            "f(t)", "g(t)", t, "w(a, t)", (a, 0, 9), Q, fertile=(1, 2), bounds=(b, c), given=given
        ),
        lambda: [
            *(always(f"{births}(t) > 0", t) for births in "fg"),
            *(
                always(f"{B}(t) == Integral({B}(t - a)*w(a, t), (a, 0, 9))", t, (0, oo))
                for B in "fg"
            ),
            always("w(a, t) >= 0", (a, t)),
            always("w(a, t) <= c", (a, t)),
            always("w(a, t) >= b", (a, t), (1, 2)),
        ],
        "Limit(f(t)/g(t), t, oo) == Q",
    ),
    "weak ergodicity of matrices": (
        lambda given: theorems.weak_ergodicity(
            "f(n)", "g(n)", n, "w(i, n)", (i, 1, 3), Q, fertile=(1, 3), bounds=(b, c), given=given
        ),
        lambda: [
            *(always(f"{births}(n) > 0", n) for births in "fg"),
            *(always(f"{B}(n) == Sum({B}(n - i)*w(i, n), (i, 1, 3))", n) for B in "fg"),
            always("w(i, n) <= c", (i, n)),
            always("w(i, n) >= b", (i, n)),
        ],
        "Limit(f(n)/g(n), n, oo) == Q",
    ),
    "toeplitz": (
        lambda given: theorems.toeplitz("f(t)", "g(t)", t, "w(a, t)", ages, given=given),
        lambda: [
            always("g(t) > 0", t),
            always("w(a, t) >= 0", (a, t)),
            always("Integral(g(t - a)*w(a, t), (a, 0, b)) > 0", t),
            "Limit(f(t)/g(t), t, oo) == Q",
        ],
        "Limit(Integral(f(t - a)*w(a, t), (a, 0, b))/Integral(g(t - a)*w(a, t), (a, 0, b)), t, oo)"
        "== Q",
    ),
    "jensen": (
        lambda given: theorems.jensen("f(x)", x, a, "w(a)", ages, given=given),
        lambda: [POSITIVE, always("Derivative(f(x), x, 2) > 0")],
        "Integral(f(a)*w(a), (a, 0, b))/Integral(w(a), (a, 0, b))"
        "> f(Integral(a*w(a), (a, 0, b))/Integral(w(a), (a, 0, b)))",
    ),
    "cauchy and schwarz": (
        lambda given: theorems.cauchy_schwarz("f(a)", 1, "w(a)", ages, given=given),
        lambda: [POSITIVE],
        "Integral(f(a)*w(a), (a, 0, b))**2"
        "<= Integral(f(a)**2*w(a), (a, 0, b))*Integral(w(a), (a, 0, b))",
    ),
    "chebyshev": (
        lambda given: theorems.chebyshev("f(a)", "g(a)", "w(a)", ages, given=given),
        lambda: [POSITIVE, slopes("f' > 0"), slopes("g' <= 0")],
        "Integral(f(a)*g(a)*w(a), (a, 0, b))*Integral(w(a), (a, 0, b))"
        "<= Integral(f(a)*w(a), (a, 0, b))*Integral(g(a)*w(a), (a, 0, b))",
    ),
    "log-concave": (
        lambda given: theorems.log_concave("exp(f(a))", ages, **MOMENTS, given=given),
        lambda: [
            always("Derivative(f(x), x, 2) <= 0"),
        ],
        "m > sqrt(V)",
    ),
    "prekopa": (
        lambda given: theorems.prekopa("exp(f(a) - (a - t)**2)", ages, t, given=given),
        lambda: [always("Derivative(f(x), x, 2) <= 0")],
        "Derivative(log(Integral(exp(f(a) - (a - t)**2), (a, 0, b))), t, 2) <= 0",
    ),
    "induction": (
        lambda given: theorems.induction("f(n) > 0", n, given=given),
        lambda: [
            "f(0) == 1",
            Derivation("f(n + 1)", given=[always("f(n + 1) == b*f(n)", n), "f(n) > 0"])
            .step("b*f(n)", "the recurrence")
            .step("0", "the hypothesis", relation=">"),
        ],
        "f(n) > 0",
    ),
    "cases": (
        lambda given: theorems.by_cases("f(x) > 0", {"x < 0": [], "x >= 0": []}, given=given),
        lambda: [always("f(x) > 1", x, (-oo, 0)), always("f(x) == 1 + x", x, (-1, oo))],
        "f(x) > 0",
    ),
}


# What the page must say was shown, as a textbook has it. Those after the dashes are folded away.
HYPOTHESES = {
    "rises": "f'(x) > 0 for all x; --; f(x) is differentiable for all x",
    "compare": "f(x) falls for all x; y < z; --",
    "cauchy": """
        g'(x) > 0 for y < x < z;
        --; f(x) is differentiable for y < x < z; g(x) is differentiable for y < x < z;
        f(x) is continuous to the ends for y < x < z;
        g(x) is continuous to the ends for y < x < z""",
    "unbounded mean value": """
        lim_x to -infty f(x) = 0; lim_x to y^- f(x) = f(y); f(y) > 0;
        --; f(x) is differentiable for x < y""",
    "mean value for integrals": """
        w(a) ge 0 for 0 < a < b;
        --; f(a) is continuous to the ends for 0 < a < b; int_0^b w(a) da converges""",
    "inflection": """
        lim_x to -infty f(x) = 0; lim_x to infty f(x) = 2;
        --; f(x) is twice differentiable for all x""",
    "intermediate value": """
        lim_x to -infty f(x) = 0; lim_x to infty f(x) = 2;
        --; f(x) is continuous for all x""",
    "one root": """
        lim_x to -infty f(x) = 0; lim_x to infty f(x) = 2; f'(x) > 0 for all x;
        --; f(x) is continuous for all x; f(x) is differentiable for all x""",
    "one root of a factor": """
        lim_x to -infty f(x) = 0; lim_x to infty f(x) = 2; f(x) - 1 = g(x)w(x) for all x;
        g'(x) > 0 for all x;
        --; f(x) is continuous for all x; w(x) > 0 for all x; g(x) is differentiable for all x""",
    "implicit function": """
        f(y) = 0; f'(y) ne 0;
        --; f(x) - t is differentiable for all x and all t; f(x) is differentiable for all x;
        f(x) - t is differentiable for all t and all x;
        D x (f(x) - t) is differentiable for all t and all x""",
    "squeeze": """
        f(x) ge g(x) for all x; lim_x to infty g(x) = y; f(x) le w(x) for all x;
        lim_x to infty w(x) = y;
        --""",
    "dominated convergence": """
        lim_t to infty f(a, t) = g(a) for a > 0; f(a, t) le e^- a for a > 0 and all t;
        --; f(a, t) is continuous for a > 0 and all t; f(a, t) ge 0 for a > 0 and all t;
        int_0^infty e^- a da converges""",
    "lhopital": """
        lim_x to infty g(x) = 0; lim_x to infty f(x) = 0; lim_x to infty f'(x) / g'(x) = y;
        --; f(x) is differentiable for all x; g(x) is differentiable for all x;
        g'(x) < 0 for all x""",
    "eventually": "g(x) ge f(x) for all x; lim_x to infty f(x) = 2; --",
    "laplace": """
        f(t) is an average with the weights w(a)e^at;
        their factor e^at peaks ever more sharply at a = 0;
        --; f(t) = int_0^b g(a)w(a)e^at da / int_0^b w(a)e^at da for all t;
        w(a) > 0 for 0 < a < b; w(a) is continuous to the ends for 0 < a < b;
        g(a) is continuous to the ends for 0 < a < b; - a is differentiable for 0 < a < b;
        Dd a (- a) < 0 for 0 < a < b""",
    "rule of signs": """
        f(t) = int_0^b w(a)e^at da + int_b^c (- e^at) da for all t;
        the integrand has 1 change of sign over a;
        --; w(a) is continuous to the ends for 0 < a < b; w(a) > 0 for 0 < a < b;
        Dd a a > 0 for 0 < a < c; Dd t t > 0 for all t""",
    "renewal": """
        f(t) = int_0^b f(t - a)w(a) da for t > 0; int_0^b w(a) da = 1;
        --; f(t) is continuous to the ends for t > - b;
        w(a) is continuous to the ends for 0 < a < b; w(a) ge 0 for 0 < a < b""",
    "defective renewal": """
        f(t) = g(t) + int_0^b f(t - a)w(a) da for t > 0; int_0^b |w(a)| da < 1;
        lim_t to infty g(t) = y;
        --; f(t) is continuous to the ends for t > - b;
        w(a) is continuous to the ends for 0 < a < b""",
    "weak ergodicity": """
        w(a, t) le c for 0 < a < 9 and t > 0; w(a, t) ge b for 1 < a < 2 and t > 0;
        f(t) = int_0^9 f(t - a)w(a, t) da for t > 0; g(t) = int_0^9 g(t - a)w(a, t) da for t > 0;
        --; f(t) is continuous to the ends for t > -9; g(t) is continuous to the ends for t > -9;
        w(a, t) is continuous for 0 < a < 9 and t > 0; b > 0;
        w(a, t) ge 0 for 0 < a < 9 and t > 0; f(t) > 0 for t > -9; g(t) > 0 for t > -9""",
    "weak ergodicity of matrices": """
        w(i, n) le c for 1 le i le 3 and n ge 0; w(i, n) ge b for 1 le i le 3 and n ge 0;
        f(n) = sum_i=1^3 f(n - i)w(i, n) for n ge 0; g(n) = sum_i=1^3 g(n - i)w(i, n) for n ge 0;
        --; b > 0; w(i, n) ge 0 for 1 le i le 3 and n ge 0; f(n) > 0 for n ge -3;
        g(n) > 0 for n ge -3""",
    "toeplitz": """
        lim_t to infty f(t) / g(t) = Q;
        --; f(t) is continuous to the ends for t > - b;
        g(t) is continuous to the ends for t > - b;
        w(a, t) is continuous for 0 < a < b and t > 0; w(a, t) ge 0 for 0 < a < b and t > 0;
        g(t) > 0 for t > - b; int_0^b g(t - a)w(a, t) da > 0 for t > 0""",
    "jensen": """
        f''(x) > 0 for all x;
        --; f(x) is twice differentiable for all x; w(a) is continuous for 0 < a < b;
        w(a) > 0 for 0 < a < b; int_0^b w(a) da converges; int_0^b aw(a) da converges;
        int_0^b f(a)w(a) da converges""",
    "cauchy and schwarz": """
        --; f(a) is continuous for 0 < a < b; w(a) is continuous for 0 < a < b;
        w(a) > 0 for 0 < a < b; int_0^b f(a)w(a) da converges; int_0^b f(a)^2w(a) da converges;
        int_0^b w(a) da converges""",
    "chebyshev": """
        f'(a) > 0 for 0 < a < b; g'(a) le 0 for 0 < a < b;
        --; f(a) is differentiable for 0 < a < b; g(a) is differentiable for 0 < a < b;
        w(a) is continuous for 0 < a < b; w(a) > 0 for 0 < a < b; int_0^b w(a) da converges;
        int_0^b f(a)g(a)w(a) da converges; int_0^b f(a)w(a) da converges;
        int_0^b g(a)w(a) da converges""",
    "log-concave": """
        Dd a^2 ln(e^f(a) ) le 0 for 0 < a < b;
        --; e^f(a) is continuous for 0 < a < b; e^f(a) > 0 for 0 < a < b;
        int_0^b e^f(a) da converges; e^f(a) is twice differentiable for 0 < a < b;
        m = int_0^b ae^f(a) da / int_0^b e^f(a) da;
        V = int_0^b (a - m)^2e^f(a) da / int_0^b e^f(a) da""",
    "prekopa": """
        D a^2 ln(F )D t^2 ln(F ) ge (D t a ln(F ))^2 for 0 < a < b and all t;
        --; F > 0 for 0 < a < b and all t; F is twice differentiable for 0 < a < b and all t;
        F is twice differentiable for all t and 0 < a < b; int_0^b F da converges;
        int_0^b F da is twice differentiable for all t;
        D a^2 ln(F ) le 0 for 0 < a < b and all t; D t^2 ln(F ) le 0 for 0 < a < b and all t""",
    "induction": "f(0) > 0; f(n + 1) > 0 for n ge 0 and f(n) > 0; --",
    "cases": "it holds where x < 0 and where x ge 0; --",
}


def plainly(tex):
    """TeX, less all that only sets it."""
    tex = re.sub(r"\\frac\{(d|\\partial)(\^\{2\})?\}", "D", tex.replace("f{", "f"))
    tex = re.sub(r"\\(left|right|text|partial|[,!])|[${}]", "", tex.replace("}{", " / "))
    tex = tex.replace("e^f(a) - (a - t)^2", "F").replace(", ends included,", " to the ends")
    return " ".join(tex.replace("\\frac", "").replace("\\", "").split())


def about_another_function(given):
    """The same given, but of a function that the theorem does not speak of."""
    (fact,) = Derivation(0, given=[given]).givens if isinstance(given, str) else [given]
    if isinstance(fact, Derivation):
        return Derivation("exp(other(n))").step("0", "an exponential", relation=">")
    sides = fact.relation.args
    called = [call.func for side in sides for call in side.atoms(sp.core.function.AppliedUndef)]
    if not called:
        return "kappa > 1"
    changed = [side.replace(min(called, key=str), other) for side in sides]
    stated = sp.Rel(*changed, fact.relation.rel_op, evaluate=False)
    return for_all(fact.variables, stated, between=fact.between) if fact.variables else stated


@pytest.mark.parametrize("name", RULES)
def test_a_rule_writes_its_conclusion(name):
    rule, given, conclusion = RULES[name]
    theorem = rule(given())
    assert theorem.status == ledger.verdict(name, [theorem]) == "proved"
    assert theorem.textbook in theorem.markdown()
    said = dict.fromkeys([*theorem.reasons, "--", *theorem.routine])
    assert "; ".join(map(plainly, said)) == " ".join(HYPOTHESES[name].split())
    if conclusion:
        assert theorem.facts()[0].relation == for_all(s, conclusion).relation


@pytest.mark.parametrize("name", RULES)
def test_a_rule_needs_every_hypothesis_and_of_the_right_function(name):
    rule, given = RULES[name][0], RULES[name][1]()
    for place, hypothesis in enumerate(given):
        rest = given[:place] + given[place + 1 :]
        for supplied in (rest, [*rest, about_another_function(hypothesis)]):
            with pytest.raises(StepError, match="was not shown"):
                rule(supplied)


def test_every_rule_is_tried_above():
    tried = {name for rule, _, _ in RULES.values() for name in rule.__code__.co_names}
    # These build on other rules' results, and are tried with them.
    assert set(theorems.__all__) - tried == {
        "by_theorem",
        "limit_of_root",
        "one_peak",
        "regardless",
    }


def root_of_line(slope="1", given=()):
    return theorems.one_root(f"{slope}*(x - 1 - s)", x, 0, xi, given=given)


def bump(**options):
    return theorems.laplace(
        "Integral(a*exp(-s*(a - 1)**2), (a, 0, 3))/Integral(exp(-s*(a - 1)**2), (a, 0, 3))",
        *(s, oo),
        **{"value": a, "weight": "exp(-s*(a - 1)**2)", "over": (a, 0, 3)} | options,
    )


FALSE = {
    "a pole": lambda: theorems.falls("1/x", x),
    "a pole, with its slope": lambda: theorems.falls(
        "1/x", x, given=[Derivation("Derivative(1/x, x)").step("0", "a square", relation="<")]
    ),
    "poles of the tangent": lambda: theorems.rises("sin(x)/cos(x)", x),
    "the wrong way": lambda: theorems.falls("exp(x)", x),
    "only on one side": lambda: theorems.rises("x**2", x),
    "at one point only": lambda: theorems.rises("x**2", x, given=["x > 0"]),
    "a slope at one point": lambda: theorems.rises("f(x)", x, given=["Derivative(f(x), x) > 0"]),
    "a lemma for part of the range": lambda: theorems.rises("x**2", x, given=[right_half()]),
    "past the symbol's sign": lambda: theorems.rises("a**2", a, between=(-1, 1)),
    "an integer": lambda: theorems.rises("n", n),
    "outside the range": lambda: theorems.compare(
        theorems.rises("x**2", x, between=(0, oo)), -2, 1
    ),
    "a jump over the root": lambda: theorems.intermediate_value("1/x", x, 0, xi, between=(-1, 1)),
    "a value not reached": lambda: theorems.intermediate_value("exp(x)", x, 0, xi),
    "three roots": lambda: theorems.one_root("x**3 - x", x, 0, xi),
    "a factor with roots": lambda: theorems.one_root("x**3 - x", x, 0, xi, factors=("x**2 - 1", x)),
    "a negative root": lambda: theorems.one_root("x + 1", x, 0, s),
    "a point in use": lambda: theorems.one_root("x - y - 1", x, 0, y),
    "a moving value": lambda: theorems.intermediate_value("x", x, "x + 1", xi),
    "a kink": lambda: theorems.mean_value("Abs(x)", x, (-1, 1), xi),
    "a pole at the end": lambda: theorems.mean_value("1/x", x, (0, 1), xi),
    "a backward range": lambda: theorems.mean_value("x**2", x, (1, 0), xi),
    "weights of both signs": lambda: theorems.mean_value_for_integrals(x, x, (x, -1, 1), xi),
    "no finite limit": lambda: theorems.inflection("exp(x)", x, xi),
    "bounds that part": lambda: theorems.squeeze("sin(x)", x, oo, lower=-1, upper=1),
    "one finite bound": lambda: theorems.squeeze("exp(x)", x, oo, lower=0),
    "mass that escapes": lambda: theorems.dominated_convergence(
        "exp(-a/s)/s", (a, 0, oo), s, oo, bound=1, between=(1, oo)
    ),
    "a bound that moves": lambda: theorems.dominated_convergence(
        "exp(-a/s)/s", (a, 0, oo), s, oo, bound="exp(-a/s)/s"
    ),
    "a past without end": lambda: theorems.toeplitz("1 + exp(-t)", 1, t, "exp(-a)", (a, 0, oo)),
    "weights that cancel": lambda: theorems.defective_renewal(
        *("f(t)", t, -9, (a, 0, 1)),
        plus=0,
        given=[always("f(t) == Integral(-9*f(t - a), (a, 0, 1))", t, (0, oo))],
    ),
    "a term without bound": lambda: theorems.defective_renewal("t", t, 0, ages, plus="t"),
    "not 0/0": lambda: theorems.lhopital("1 + s", "2 + s", s, 0),
    "equal in the limit": lambda: theorems.eventually("-exp(-x) > 0", x, oo, xi),
    "two infinities": lambda: theorems.eventually("x > x**2", x, oo, xi),
    "no peak named": bump,
    "the wrong peak": lambda: bump(peak=2),
    "the wrong limit": lambda: bump(peak=1, limit=2),
    "another average": lambda: bump(peak=1, value="a**2"),
    "no bend of one sign": lambda: theorems.jensen("x**3", x, z, 1, (z, -1, 1)),
    "not monotone": lambda: theorems.chebyshev("z**2", z, 1, (z, -1, 1)),
    "no convergence": lambda: theorems.chebyshev(a, a, 1, (a, 0, oo)),
    "concave in each, not in both": lambda: theorems.prekopa("exp(a*t)", ages, t),
    "another mean": lambda: theorems.log_concave("exp(-a)", ages, mean=0, variance=1),
    "a cancelled divisor": lambda: theorems.one_root("x**2/x", x, 0, xi),
    "a double root": lambda: theorems.implicit_function("x**2 - t", {x: 0, t: 0}),
    "the wrong rate": lambda: theorems.implicit_function("x - t", {x: 0, t: 0}, moves=-1),
    "the root of another limit": lambda: theorems.limit_of_root(root_of_line(), s, 0, 2),
    "a root for some values": lambda: theorems.limit_of_root(
        root_of_line("(s - 1)", given=["s > 1"]), s, 0, 1
    ),
    "a case left out": lambda: theorems.by_cases("x**2 > 0", {"x < 0": [], "x > 0": []}),
    "no first case": lambda: theorems.induction("n > 5", n),
    "no step": lambda: theorems.induction("n < 5", n),
}


def right_half():
    slope = Derivation("Derivative(x**2, x)", given=["x > 0"]).step("2*x", "differentiate")
    return slope.step("0", "on the right", relation=">")


@pytest.mark.parametrize("name", FALSE)
def test_no_rule_yields_a_false_conclusion(name):
    with pytest.raises((StepError, InputError)):
        FALSE[name]()


def test_their_true_neighbours_pass():
    assert not theorems.rises("x**2", x, between=(0, oo), given=[right_half()]).premises
    assert bump(peak=1).claim().value.rhs == 1
    assert theorems.lhopital("exp(s) - 1", "2*s", s, 0).claim().value.rhs == sp.S.Half
    assert theorems.limit_of_root(root_of_line(), s, 0, 1).status == "proved"
    assert theorems.implicit_function("x - t", {x: 0, t: 0}, moves=1).status == "proved"
    assert theorems.squeeze("x + exp(-x)", x, oo, lower=x).claim().value.rhs == oo


def test_premises_and_the_weakest_status_are_inherited():
    slope = Derivation("Derivative(exp(y*x), x)", given=["y > 0"]).step("0", "it is", relation=">")
    rising = theorems.rises("exp(y*x)", x, given=[slope])
    assert [premise.relation for premise in theorems.compare(rising, 0, 1).premises] == [y > 0]
    in_words = by_theorem("Jensen", "so.", {"p": slope}, claim="Limit(f(x), x, oo) == 2")
    late = theorems.eventually("f(x) > 1", x, oo, xi, given=[in_words])
    assert late.status == ledger.verdict("1", [late]) == "argued"


def test_a_point_that_exists_cannot_be_generalised():
    root = theorems.one_root("x - y", x, 0, xi)
    at_root = Derivation("2*y", given=[root]).step("2*xi", "it is the root")
    # For one y it is so. For all y, 2*y would be a constant.
    with pytest.raises((StepError, InputError)):
        theorems.squeeze("2*y", y, oo, lower="2*xi", upper="2*xi", given=[at_root])
    with pytest.raises((StepError, InputError)):
        for_all(y, at_root)
    with pytest.raises(StepError):
        Derivation("Derivative(y, y)", given=[root]).step("Derivative(xi, y)", "both sides")


def test_a_point_is_forgotten_but_not_what_its_existence_needs():
    somewhere = theorems.mean_value("exp(x)", x, (y, z), xi, given=["y < z"])
    chord = Derivation("(exp(z) - exp(y))/(z - y)", given=[somewhere])
    chord.step("exp(xi)", "the theorem").step("exp(y)", "the point is later", relation=">")
    assert (y < z) in [premise.relation for premise in theorems.regardless(chord).premises]
    assert not any(premise.relation.has(xi) for premise in theorems.regardless(chord).premises)
    with pytest.raises(InputError, match="names its point"):
        theorems.regardless(somewhere)


def test_substitution_sees_through_names_and_captures_nothing():
    level = define("level", "x + 1")  # noqa: F841
    area = define("area(t)", "Integral(level*z*t, (z, 0, 1))")
    assert written_out(substitute(area(t), {x: z})).doit().expand() == (t * (z + 1) / 2).expand()
    assert written_out(area(z)).doit().expand() == (z * (x + 1) / 2).expand()
    assert substitute(sp.Derivative(x**2 * y, x), {x: y}).doit() == 2 * y**2
    assert substitute(sp.Derivative(x**2 * y, x), {y: x}).doit() == 2 * x**2
    assert substitute(sp.Limit(x + y, x, 0), {y: x}).doit() == x
    assert substitute(sp.Integral(x, (x, 0, x)), {x: 2}).doit() == 2
