"""The book's main propositions, proved by rules from end to end."""

# Formulas given as text use the names that seem unused.
# ruff: noqa: F841

import pytest
import sympy as sp
from sympy import oo

from formaldemog import Derivation, StepError
from formaldemog.proof import define, for_all, theorems

a, mu, omega, e_0, s, u, v, y, a_1, a_2 = sp.symbols(
    "a mu omega e_0 s u v y a_1 a_2", positive=True
)
t, x, z, r, xi, root = sp.symbols("t x z r xi root", real=True)
alpha, b, c = sp.symbols("alpha b c", positive=True)
k = sp.Symbol("k", negative=True)
l = sp.Function("ell", positive=True)
phi = sp.Function("phi", positive=True)

g = define("g(a, t)", "exp(-a*k/2 + a**2*k/(2*mu) - k*t*a/mu)")
G = define("G(a, t)", "exp(k*(a - mu)*(a - 2*t)/(2*mu))")
N = define("N(t)", "Integral(g(a, t), (a, 0, mu))")
D = define("D(t)", "Integral(g(a, t)*l(a), (a, 0, omega))")
M = define("M(t)", "e_0/mu*N(t)/D(t)")
K = define(
    "K(t)",
    "Integral(G(a, t)*(1/mu - l(a)/e_0), (a, 0, mu)) - Integral(G(a, t)*l(a)/e_0, (a, mu, omega))",
)
S = define("S(x, y)", "Integral(exp(-z**2), (z, x, x + y))")
F = define("F(x, y)", "-log(exp(x**2)*S(x, y))")
m_1 = define("m_1", "Integral(a*l(a), (a, 0, omega))/e_0")
MORTAL = [for_all(a, "l(a) <= 1"), "mu < omega"]
AVERAGE = {
    "value": "e_0/(mu*l(a))",
    "within": (0, mu),
    "weight": "g(a, t)*l(a)",
    "over": (a, 0, omega),
}


def proved(theorem, *premises):
    """The theorem is proved, and assumes no more than these."""
    allowed = [given.relation for given in Derivation(0, given=premises).premises]
    assert theorem.status == "proved"
    assert [p.relation for p in theorem.assumed if p.relation not in allowed] == []
    return theorem


@pytest.fixture(scope="module")
def past():
    return theorems.laplace(
        "M(t)", t, -oo, **AVERAGE, limit="e_0/mu", given=["mu < omega", "l(0) == 1"]
    )


@pytest.fixture(scope="module")
def future():
    return theorems.laplace("M(t)", t, oo, **AVERAGE, given=["mu < omega"])


@pytest.fixture(scope="module")
def once(past, future):
    balance = (
        Derivation("M(t) - 1", given=["mu < omega"])
        .step("e_0/D(t)*(N(t)/mu - D(t)/e_0)", "one fraction")
        .step("e_0/D(t)*g(mu, t)*K(t)", "split at mu")
    )
    tipping = (
        Derivation("Derivative(K(t), t)", given=[*MORTAL, "e_0 > mu"])
        .step(
            "k/mu*(Integral((mu - a)*G(a, t)*(1/mu - l(a)/e_0), (a, 0, mu))"
            "+ Integral((a - mu)*G(a, t)*l(a)/e_0, (a, mu, omega)))",
            "differentiate",
        )
        .step("0", "both integrands are positive", relation="<")
    )
    factors = ("e_0/D(t)*g(mu, t)", "K(t)")
    given = [past, future, balance, tipping]
    return theorems.one_root("M(t)", t, 1, root, factors=factors, given=given)


def test_momentum_runs_from_life_expectancy_over_mu_to_zero(past, future):
    assert proved(past, "mu < omega", "l(0) == 1").claim().value.rhs == e_0 / mu
    assert proved(future, "mu < omega").claim().value.rhs == 0


def test_momentum_falls_if_all_reach_mu():
    all_reach_mu = [for_all(a, "l(a) == 1", between=(0, mu)), "mu < omega"]
    older = define("older(t)", "Integral(g(a, t)*l(a), (a, mu, omega))")
    above = define("above(t)", "Integral((a - mu)*g(a, t)*l(a), (a, mu, omega))")
    below = define("below(t)", "Integral((mu - a)*g(a, t), (a, 0, mu))")
    people = Derivation("D(t)", given=all_reach_mu).step("N(t) + older(t)", "split at mu")
    slope = (
        Derivation("Derivative(M(t), t)", given=[*all_reach_mu, for_all(t, people)])
        .step("Derivative(e_0/mu*N(t)/(N(t) + older(t)), t)", "split at mu")
        .step(
            "k*e_0/mu**2*(N(t)*above(t) + older(t)*below(t))/(N(t) + older(t))**2",
            "the quotient rule",
        )
        .step("0", "sizes and distances are positive", relation="<")
    )
    proved(theorems.falls("M(t)", t, given=[slope]), *all_reach_mu)


def test_momentum_rises_somewhere_if_it_is_ever_above_its_start(past):
    lost = define("lost", "Integral(1 - l(a), (a, 0, mu))")
    G_s = define("G_s(a)", "exp((mu - a)*(s - k*a/(2*mu)))")
    gap = define("gap(t)", "(N(t) - D(t))/g(mu, t)")
    older = "Integral(G_s(a)*l(a), (a, mu, omega))"
    few = (
        Derivation(older, given=MORTAL)
        .step("Integral(G_s(a), (a, mu, omega))", "survival is at most 1", relation="<=")
        .step("Integral(exp(-s*(a - mu)), (a, mu, omega))", "the bound on G", relation="<")
        .step("(1 - exp(-s*(omega - mu)))/s", "integrate", antiderivative="-exp(-s*(a - mu))/s")
        .step("1/s", "drop the exponential", relation="<")
    )
    bounded = (
        Derivation("gap(mu*s/k)", given=[*MORTAL, few])
        .step(f"lost + Integral((G_s(a) - 1)*(1 - l(a)), (a, 0, mu)) - {older}", "split at mu")
        .step(f"lost - {older}", "neither factor is negative", relation=">=")
        .step("lost - 1/s", "the older women are few", relation=">")
    )
    early = theorems.eventually(
        "gap(mu*s/k) > 0", s, oo, u, bound="lost - 1/s", given=[bounded, "lost > 0"]
    )
    assert early.status == "proved"
    positive = Derivation("gap(mu*s/k)", given=[bounded, "lost > 1/s"])
    positive.step("lost - 1/s", "the bound", relation=">").step("0", "early", relation=">")
    above = (
        Derivation("M(mu*s/k) - e_0/mu", given=[positive])
        .step("e_0/mu*g(mu, mu*s/k)/D(mu*s/k)*gap(mu*s/k)", "one fraction")
        .step("0", "it is early enough", relation=">")
    )
    hump = theorems.mean_value("M(t)", t, (-oo, "mu*s/k"), xi, given=[past, above])
    assert (hump.status, hump.claim().value.rel_op) == ("proved", ">")


def test_there_is_one_neutral_time(once):
    proved(once, *MORTAL, "e_0 > mu", "l(0) == 1")


def test_a_sudden_decline_puts_the_neutral_time_at_half_a_generation(once):
    def sudden(*times):
        peak = "t + mu/2"
        return theorems.laplace("M(t)", k, -oo, **AVERAGE, peak=peak, given=["mu < omega", *times])

    before, after = sudden("t > -mu/2", "t < mu/2"), sudden("t > mu/2", "t < omega - mu/2")
    assert before.claim().value.rhs == e_0 / (mu * l(t + mu / 2))
    near = ("-mu/2", "omega - mu/2")
    step = theorems.limit_of_root(once, k, -oo, "mu/2", near=near, given=[before, after])
    proved(step, *MORTAL, "e_0 > mu", "l(0) == 1")
    with pytest.raises(StepError):
        theorems.limit_of_root(once, k, -oo, "mu/2", near=near, given=[before])


def test_a_slow_decline_has_a_finite_neutral_time(once):
    m_2 = define("m_2", "Integral(a**2*l(a), (a, 0, omega))/e_0")
    t_0 = define("t_0", "(m_2 - mu**2/3)/(2*m_1 - mu) - mu/2")
    given = ["e_0 == Integral(l(a), (a, 0, omega))", "m_1 > mu/2"]
    line = Derivation("Limit((M(t) - 1)/k, k, 0, '-')", given=given)
    line.step("(m_1 - mu/2)*(t - t_0)/mu", "the term of first order")
    slow = theorems.limit_of_root(once, k, 0, "t_0", factor="1/k", given=[line])
    proved(slow, *MORTAL, *given, "e_0 > mu", "l(0) == 1")


def test_the_two_lemmas_on_strips_under_a_normal_curve():
    area = "Integral(exp(-z**2), (z, x, r))"
    cauchy = theorems.mean_value("exp(-r**2)", r, (x, "x + y"), xi, over=area)
    first = (
        Derivation("Derivative(F(x, y), x)", given=[cauchy])
        .step("-2*x - (exp(-(x + y)**2) - exp(-x**2))/S(x, y)", "both ends move")
        .step("2*(xi - x)", "the theorem")
        .step("2*y", "the point is inside the strip", relation="<")
    )
    first = theorems.regardless(first)
    mixed = Derivation("Derivative(F(x, y), x, y)", given=[first])
    mixed.step("exp(-(x + y)**2)/S(x, y)*(2*y - Derivative(F(x, y), x))", "the quotient rule")
    mixed.step("0", "the first lemma", relation=">")
    second = proved(theorems.rises("Derivative(F(x, y), x)", y, given=[mixed]))
    wider = theorems.compare(second, u, v, given=["u < v"])
    growth = (
        Derivation("Derivative(S(x, u)/S(x, v), x)", given=[wider])
        .step("S(x, u)/S(x, v)*(Derivative(F(x, v), x) - Derivative(F(x, u), x))", "the chain rule")
        .step("0", "the second lemma", relation=">")
    )
    proved(theorems.rises("S(x, u)/S(x, v)", x, given=[growth]), "u < v")


def test_the_share_of_working_age_has_one_peak():
    size = define("size(u, v, t)", "Integral(g(a, t)*l(a), (a, u, v))")
    W = define("W(t)", "size(a_1, a_2, t)/size(0, omega, t)")
    given, weight = ["a_1 < a_2", "a_2 < omega"], "g(a, t)*l(a)"
    pieces = [
        (f"-y*{weight}", 0, a_1),
        (f"(1 - y)*{weight}", a_1, a_2),
        (f"-y*{weight}", a_2, omega),
    ]
    gap = "size(a_1, a_2, t) - y*size(0, omega, t)"
    twice = theorems.rule_of_signs(gap, t, a, pieces, given=[*given, "y < 1"])
    options = {"value": 1, "within": (a_1, a_2), "weight": weight, "over": (a, 0, omega)}
    ends = [theorems.laplace(W(t), t, end, **options, given=given) for end in (-oo, oo)]
    share = (
        Derivation("W(t)", given=given)
        .step("1 - (size(0, a_1, t) + size(a_2, omega, t))/size(0, omega, t)", "the others")
        .step("1", "there are some", relation="<")
    )
    options = {"top": 1, "factor": "size(0, omega, t)"}
    proved(theorems.one_peak("W(t)", t, y, xi, **options, given=[twice, *ends, share]), *given)
    for supplied in ([*ends, share], [twice, ends[0], share]):
        with pytest.raises(StepError):
            theorems.one_peak("W(t)", t, y, xi, **options, given=supplied)


def test_lotkas_equation_has_one_root_and_births_settle():
    psi = define("psi(r)", "Integral(exp(-r*a)*phi(a), (a, a_1, a_2))")
    span = ["a_1 < a_2"]

    def bound(relation, side):
        chain = Derivation(psi(r), given=[*span, side])
        chain.step("Integral(exp(-r*a_1)*phi(a), (a, a_1, a_2))", "the youngest", relation=relation)
        return [chain.step(sp.exp(-r * a_1) * psi(0), "take out the constant")]

    top = "exp(-r*a_1)*psi(0)"
    ends = [
        theorems.squeeze(
            "psi(r)", r, oo, lower=0, upper=top, between=(0, oo), given=bound("<", "r > 0")
        ),
        theorems.squeeze("psi(r)", r, -oo, lower=top, between=(-oo, 0), given=bound(">", "r < 0")),
    ]
    rate = proved(theorems.one_root("psi(r)", r, 1, root, given=ends), *span)
    B = sp.Function("B", positive=True)
    renewing = for_all(t, "B(t) == Integral(B(t - a)*phi(a), (a, a_1, a_2))", between=(0, oo))
    weight = "exp(-root*a)*phi(a)"
    settled = theorems.renewal(
        "B(t)*exp(-root*t)", t, weight, (a, a_1, a_2), given=[rate, renewing]
    )
    assert settled.status == "proved"


def test_the_slope_of_cal_under_falling_mortality():
    h = define("h(a, t)", "alpha*exp(b*a - c*t)")
    p = define("p(a, t)", "exp(-(h(a, t) - h(0, t - a))/(b - c))")
    CAL = define("CAL(t)", "Integral(p(a, t), (a, 0, oo))")
    bounded = (
        Derivation("p(a, t)", given=["c < b"])
        .step("exp(-Integral(h(u, t - a + u), (u, 0, a)))", "the hazard along a cohort")
        .step("exp(-Integral(h(0, t), (u, 0, a)))", "none is below today's at birth", relation="<")
        .step("exp(-a*h(0, t))", "integrate")
    )
    mortal = theorems.squeeze("p(a, t)", a, oo, lower=0, upper=bounded.result, given=[bounded])
    assert proved(mortal, "c < b").claim().value.rhs == 0
    whole_fall = Derivation("Integral(Derivative(p(a, t), a), (a, 0, oo))", given=[mortal])
    whole_fall.step("-1", "from 1 to 0", antiderivative="p(a, t)")
    newborn = "Integral(h(0, t - a)*p(a, t), (a, 0, oo))"
    slope = (
        Derivation("Derivative(CAL(t), t)", given=[whole_fall])
        .step("Integral(Derivative(p(a, t), t), (a, 0, oo))", "differentiate inside")
        .step(f"-c/b*(Integral(Derivative(p(a, t), a), (a, 0, oo)) + {newborn})", "it slides")
        .step(f"c/b*(1 - {newborn})", "everybody dies")
    )
    assert slope.status == "proved"
