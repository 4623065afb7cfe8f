"""A corpus of right and wrong steps: the three outcomes must never be confused."""

import time

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from formaldemog import Derivation, InputError, StepError
from formaldemog.proof import checker, define, for_all
from formaldemog.proof.prover import Opinion, Prover
from formaldemog.proof.witness import Testimony as Silence

x, y, z, t, r = sp.symbols("x y z t r", real=True)
a, b, c, mu, omega, u, v = sp.symbols("a b c mu omega u v", positive=True)
k = sp.Symbol("k", negative=True)
n, j = sp.symbols("n j", integer=True, positive=True)
w = sp.Symbol("w", nonnegative=True)
f, q = sp.Function("f"), sp.Function("q")
l, h, B = (sp.Function(name, positive=True) for name in ("ell", "h", "B"))
tau = define("tau", "1/2 + t/mu")
g = define("g(a, t)", "exp(k*(-tau*a + a**2/(2*mu)))")
D = define("D(t)", "Integral(g(a, t)*l(a), (a, 0, omega))")
A = define("A(t)", "Integral(a*g(a, t)*l(a), (a, 0, omega))/D(t)")
V = define("V(t)", "Integral((a - A(t))**2*g(a, t)*l(a), (a, 0, omega))/D(t)")
e0 = define("e_0", "Integral(l(a), (a, 0, omega))")
TAILS = "(erf(t + 1) - erf(t))/(erf(t + 2) - erf(t))"
HAZARD = for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")


def case(before, after, given=(), **options):
    return pytest.param(before, after, given, options, id=f"{before} -> {after}")


PROVED = [
    case("c*exp(-c*t)/(b - c)", "c*log(exp(exp(-c*t)/(b - c)))"),
    case("(x + y)**2", "x**2 + 2*x*y + y**2"),
    case("0.1*x + 0.2*x", "3*x/10"),
    case("sqrt(x**2)", "Abs(x)"),
    case("log(a*b**2/c)", "log(a) + 2*log(b) - log(c)"),
    case("sin(x)**2", "1 - cos(x)**2"),
    case("exp(-a*(exp(b) - 1)/(b - c))", "exp(-(exp(b) - 1)/(b - c))**a"),
    case("g(a, t)", "exp(-k*mu*tau**2/2)*exp(k*(a - mu*tau)**2/(2*mu))"),
    case("Derivative(D(t), t)", "-k/mu*Integral(a*g(a, t)*l(a), (a, 0, omega))"),
    case("Derivative(A(t), t)", "-k*V(t)/mu"),
    case("Integral(D(t - a), (a, 0, mu))", "Integral(D(t - y), (y, 0, mu))"),
    case("Derivative(Integral(f(x), (x, t, t**2)), t)", "2*t*f(t**2) - f(t)"),
    case("Derivative(f(x*y), x)", "y*Subs(Derivative(f(z), z), z, x*y)"),
    case(
        "Integral(2*f(x) - q(x), (x, 0, a))",
        "2*Integral(f(y), (y, 0, a)) - Integral(q(z), (z, 0, a))",
    ),
    case("Integral(f(x), (x, 0, a))", "Integral(f(x), (x, 0, b)) - Integral(f(x), (x, a, b))"),
    case("Integral(f(t - a), (a, 0, omega))", "Integral(f(x), (x, t - omega, t))"),
    case("Integral(f(a + y), (y, 0, oo))", "Integral(f(x), (x, a, oo))"),
    case("Integral(f(t - a), (a, 0, oo))", "Integral(f(x), (x, -oo, t))"),
    case("Integral(f(x), (x, -oo, t))", "Integral(f(x + t), (x, -oo, 0))"),
    case(
        "Integral(exp(k*(a - mu*tau)**2/(2*mu)), (a, 0, mu))",
        "sqrt(2*mu/-k)*Integral(exp(-z**2), (z, -tau*sqrt(-k*mu/2), (1 - tau)*sqrt(-k*mu/2)))",
    ),
    case(
        "Integral(f(exp(b*a)), (a, 0, oo))",
        "Integral(f(u)/(b*u), (u, 1, oo))",
        change={a: "log(u)/b"},
    ),
    case(
        "Integral(f(exp(b*a)), (a, 0, oo))",
        "Integral(f(u)/(b*u), (u, 1, oo))",
        change={u: "exp(b*a)"},
    ),
    case(
        "Integral(q(y)*Integral(f(a + y), (a, 0, oo)), (y, 0, oo))",
        "Integral(q(y)*Integral(f(x)*exp(y - y), (x, y, oo)), (y, 0, oo))",
        change={a: "x - y"},
    ),
    case(
        "Integral(a*Derivative(f(a), a), (a, 0, omega))",
        "omega*f(omega) - Integral(f(a), (a, 0, omega))",
    ),
    case(
        "Integral(a*h(a)*l(a), (a, 0, omega))",
        "e0",
        [HAZARD, "l(omega) == 0"],
        parts=("a", "-l(a)"),
    ),
    case(
        "Integral(h(a)*l(a), (a, 0, oo))",
        "1",
        [HAZARD, "l(0) == 1", "Limit(l(a), a, oo) == 0"],
        antiderivative="-l(a)",
    ),
    case("Derivative(l(x), x, 2)", "(h(x)**2 - Derivative(h(x), x))*l(x)", [HAZARD]),
    case(
        "Integral(Integral(f(x), (x, a, omega)), (a, 0, omega))", "Integral(x*f(x), (x, 0, omega))"
    ),
    case(
        "Integral(Integral(f(x), (x, 0, a)), (a, 0, omega))",
        "Integral((omega - x)*f(x), (x, 0, omega))",
    ),
    case(
        "Integral(f(x + y)*q(y), (x, 0, a), (y, 0, oo))",
        "Integral(f(x + y)*q(y), (y, 0, oo), (x, 0, a))",
    ),
    case("Integral(exp(-z**2), (z, x, y))", "sqrt(pi)/2*(erf(y) - erf(x))"),
    case("Integral(exp(-z**2), (z, -oo, oo))", "sqrt(pi)"),
    case("Integral(exp((b - c)*a), (a, 0, u))", "(exp((b - c)*u) - 1)/(b - c)", ["b != c"]),
    case("Integral(f(x)*Abs(x), (x, -1, 1))", "Integral(x*(f(x) + f(-x)), (x, 0, 1))"),
    case("Sum(f(j) - f(j + 1), (j, 1, n))", "f(1) - f(n + 1)", symbolic=False),
    case("Limit(x, x, 1, '+-')", "1"),
    case("Integral(exp(-u)/u, (u, c, oo))", "-Ei(-c)", antiderivative="Ei(-u)"),
    case("expint(1, a)", "-Ei(-a)"),
    case("Integral(2*l(a)*f(a), (a, 0, omega))", "2", ["Integral(l(x)*f(x), (x, 0, omega)) == 1"]),
    case(
        "Integral(l(a), (a, 0, mu))",
        "mu",
        [for_all(a, "l(a) == 1", between=(0, omega)), "mu < omega"],
    ),
    case("a*b", "2*c*b", ["a == 2*c"]),
    case(f"Limit({TAILS}, t, -oo)", "0"),
    case(f"Limit({TAILS}, t, oo)", "1"),
    case("Limit((1 - exp(-r*a))/r, r, 0)", "a"),
    case("Limit(exp(t)*(exp(exp(-t)) - 1), t, oo)", "1"),
    case("Limit(log(t), t, oo)", "oo"),
    case("Limit(Abs(x)/x, x, 0, '-')", "-1"),
    case("Limit(A(t), k, 0)", "Integral(a*l(a), (a, 0, omega))/e0"),
    case("Limit(Integral(exp(-z**2), (z, 0, t)), t, oo)", "sqrt(pi)/2"),
    case("Limit(exp(f(t))/(1 + 1/t), t, oo)", "exp(b)", ["Limit(f(x), x, oo) == b"]),
    case("-log(1 - c/b)/b", "c/b**2 + c**2/(2*b**3) + O(c**3)"),
    case("(exp(x) - 1)/x", "1 + x/2 + O(x**2)"),
    case("a/(1 + a)", "1 - 1/a + O(1/a**2)"),
    case("exp(1/k)", "O(k)"),
    case("Abs(e0 - 1)**2*(sin(x)**2 + cos(x)**2)", "(e0 - 1)**2"),
    case(
        "Integral(exp(-r*a)*l(a), (a, 0, omega))",
        "e0 - r*Integral(a*l(a), (a, 0, omega)) + O(r**2)",
    ),
    case(sp.exp(x), sp.exp(x).series(x, 0, 3)),
    case("Sum(f(j) - f(j + 1), (j, 1, 3))", "f(1) - f(4)"),
    case("Sum(j, (j, 1, n))", "n*(n + 1)/2"),
    case("Matrix([[x, 1]])*Matrix([[x], [y]])", "Matrix([[x**2 + y]])"),
    case("-k*D(t)/mu", "0", relation=">"),
    case("(x - y)**2", "0", relation=">="),
    case("mu/omega", "1", ["mu < omega"], relation="<"),
    case("exp(-a)", "1", relation="<"),
    case("exp(x)", "1 + x", relation=">="),
    case("log(1 + a)", "a", relation="<"),
    case("log(1 - c/b)", "0", ["c < b"], relation="<"),
    case("erf(x + a)", "erf(x)", relation=">"),
    case("Integral((mu - a)*l(a), (a, 0, mu))", "0", relation=">"),
    case("Integral(exp(-b*a)*l(a), (a, 0, oo))", "Integral(l(a), (a, 0, oo))", relation="<"),
    case("e0", "omega", [for_all(a, "l(a) <= 1")], relation="<="),
    case("Integral(l(a), (a, 0, mu))", "e0", ["mu < omega"], relation="<"),
    case("e0/mu", "1", ["e0 > mu"], relation=">"),
    case("exp(r*mu) == b", "r*mu == log(b)", both_sides=sp.log),
    case("r*mu + t == log(b)", "r == (log(b) - t)/mu"),
]

CHECKED = [
    case(
        "exp(a)*log(1 + exp(-a))*(sin(a)**2 + cos(a)**2)",
        "exp(a)*(log(exp(a) + 1) - a)",
        symbolic=False,
    ),
    case("Integral(f(exp(a)), (a, 0, 1))", "Integral(f(u)/u, (u, 1, exp(1)))"),
    case("sin(x)**2", "1 - cos(x)**2", symbolic=False),
    case("sin(a)", "a", relation="<"),
    case("sqrt(x)*sqrt(y)", "sqrt(x*y)"),
]

WRONG = [
    case("2*e0", "3", ["e0 == 1"]),
    case("(x - y)**2", "x**2 + 2*x*y + y**2"),
    case("x", "x*(1 + 1e-15)"),
    case(x, x * 1.000000000000001),
    case("x/3", "0.3333333333333333*x"),
    case("x", "x + exp(-200)"),
    case("sqrt(x**2)", "x"),
    case("sqrt(f(x)**2)", "f(x)"),
    case("Abs(a - 5000)", "5000 - a"),
    case("log(x*y)", "log(x) + log(y)"),
    case("exp(x + y)", "exp(x) + exp(y)"),
    case("f(x, y)", "f(y, x)"),
    case("Derivative(A(t), t)", "k*V(t)/mu"),
    case(
        "Derivative(Integral(f(x, t), (x, 0, t)), t)", "Integral(Derivative(f(x, t), t), (x, 0, t))"
    ),
    case("Integral(l(a), (a, 0, mu))", "Integral(l(a), (a, 0, omega))"),
    case("e0", "(1 + 1e-15)*e0"),
    case("Integral(exp(-z**2), (z, 0, oo))", "sqrt(pi)/2*(1 + 1e-15)"),
    case("Integral(f(x)*q(x), (x, 0, 1))", "Integral(f(x), (x, 0, 1))*Integral(q(x), (x, 0, 1))"),
    case("Integral(f(t - a), (a, 0, omega))", "Integral(f(x), (x, t, t - omega))"),
    case("Integral(f(2*a), (a, 0, 1))", "Integral(f(u), (u, 0, 2))", change={a: "u/2"}),
    case("Integral(f(2*a), (a, 0, 1))", "Integral(f(u)/2, (u, 0, 1))", change={a: "u/2"}),
    case(
        "Integral(a*Derivative(f(a), a), (a, 0, omega))",
        "-Integral(f(a), (a, 0, omega))",
        parts=("a", "f(a)"),
    ),
    case("Integral(Derivative(f(a), a), (a, 0, oo))", "-f(0)"),
    case("Integral(Integral(f(x), (x, a, mu)), (a, 0, mu))", "Integral((mu - x)*f(x), (x, 0, mu))"),
    case("Limit(sin(x)/x, x, 0)", "1 + 1e-15"),
    case("Limit(Abs(x)/x, x, 0, '-')", "1"),
    case("Limit(log(t), t, oo)", "-oo"),
    case("Limit(Integral(b*exp(-b*a), (a, 0, oo)), b, 0)", "0"),
    case("exp(x)", "1 + x + x**2 + O(x**3)"),
    case("exp(x)", "1 + x + O(x**3)"),
    case("(exp(x) - 1)/x", "1 + x + O(x**2)"),
    case("Matrix([[x, 1]])", "Matrix([[x, 2]])"),
    case("Matrix([[x, 1]])", "Matrix([[x], [1]])"),
    case("Sum(j, (j, 1, n))", "n*(n - 1)/2"),
    case("k*D(t)", "0", relation=">"),
    case("x**2", "0", relation=">"),
    case("w", "0", relation=">"),
    case("x", "x", relation="<"),
    case("exp(x)", "1 + x", relation=">"),
    case("a**2", "a", relation=">="),
    case("mu/omega", "1", relation="<"),
    case("mu/omega", "1", ["mu < omega"], relation=">="),
    case("Integral((mu - a)*l(a), (a, 0, omega))", "0", relation=">"),
    case("Integral(l(a), (a, mu, omega))", "0", relation=">"),
    case("e0", "omega", relation="<="),
    case("r*mu == b", "r == b*mu"),
    case("exp(r) == b", "r == -log(b)", both_sides=sp.log),
    case(
        "Integral(l(a), (a, 0, omega))",
        "omega",
        [for_all(a, "l(a) == 1", between=(0, mu)), "mu < omega"],
    ),
    case("Derivative(f(t), t)", "0", ["f(t) == 1"]),
    case("Integral(l(a), (a, 0, 1))", "1", ["l(a) == 1"]),
    case("l(a)", "0", ["l(omega) == 0"]),
    case("Integral(1/x**2, (x, -1, 1))", "-2", antiderivative="-1/x"),
    case("Integral(exp(x*a), (a, 0, oo))", "-1/x"),
    case("Limit(f(t), t, oo)", "0"),
    case("Limit(sin(t), t, oo)", "0"),
    case("x*y == 0", "x == 0"),
    case("x**2 == 1", "x == 1"),
    case("a**(3/2)", "O(a**2)"),
]

UNDECIDED = [
    case(f"Limit({TAILS}, t, -oo)", "1"),
    case("Limit(exp(t)*(exp(exp(-t)) - 1), t, oo)", "0"),
    case("Integral(x, (x, -oo, oo))", "0"),
    case("Integral(exp(r*a), (a, 0, oo))", "Integral(exp(a), (a, 0, oo))*0 + 1/0"),
    case("1 + x + O(x**2)", "1 + x"),
    case("1 + x + O(x**2)", "1 + x + O(x**3)"),
]
ARGUMENTS = ("before", "after", "facts", "options")


@pytest.mark.parametrize(ARGUMENTS, PROVED)
def test_proved(before, after, facts, options):
    assert Derivation(before, given=facts).step(after, "a reason", **options).status == "proved"


@pytest.mark.parametrize(ARGUMENTS, CHECKED)
def test_only_checked_and_marked_so(before, after, facts, options):
    derivation = Derivation(before, given=facts).step(after, "a reason", **options)
    assert derivation.status == "checked"
    assert "only checked numerically" in derivation.markdown()
    assert "proved" not in derivation.markdown()


@pytest.mark.parametrize(ARGUMENTS, WRONG)
def test_wrong(before, after, facts, options):
    with pytest.raises(StepError, match=r"Step 1 \(a reason\) is wrong") as caught:
        Derivation(before, given=facts).step(after, "a reason", **options)
    assert caught.value.counterexample in str(caught.value)
    assert caught.value.counterexample


@pytest.mark.parametrize(ARGUMENTS, WRONG)
def test_no_rule_proves_a_wrong_step_with_the_witness_silent(
    before, after, facts, options, monkeypatch
):
    monkeypatch.setattr(checker, "testify", lambda *_, **__: Silence())
    try:
        chain = Derivation(before, given=facts).step(after, "a reason", **options, symbolic=False)
    except StepError:
        return
    assert chain.status == "checked" and chain.steps[0].missing


@pytest.mark.parametrize("before", ["exp(a) + 1", "Integral(exp(x), (x, 0, a))"])
def test_the_witness_would_stop_a_faulty_rule(before, monkeypatch):
    monkeypatch.setattr(Prover, "judge", lambda *_, **__: Opinion(follows=True))
    with pytest.raises(StepError, match="is wrong"):
        Derivation(before).step("exp(a)", "forget a term")


def test_what_rests_on_sympys_word_needs_the_witness(monkeypatch):
    tails = f"Limit({TAILS}, t, oo)"
    assert Derivation(tails).step("1", "far out").status == "proved"
    monkeypatch.setattr(checker, "testify", lambda *_, **__: Silence(obstacle="it is away"))
    with pytest.raises(StepError, match="could not be decided"):
        Derivation(tails).step("1", "far out")
    assert "it is away" in Derivation("x + x").step("2*x", "add").markdown()


def test_a_value_that_needs_convergence_names_the_condition():
    with pytest.raises(StepError, match="is wrong. Counterexample at x = -.*infinity"):
        Derivation("Integral(a**x, (a, 0, 1))").step("1/(x + 1)", "the power rule")
    chain = Derivation("Integral(exp(x*a), (a, 0, oo))", ranges={x: (-2, -1)}).step("-1/x", "do it")
    assert chain.status == "checked" and "x < 0" in map(str, chain.steps[0].missing)


def test_time_is_mentioned_only_when_it_ran_out():
    with pytest.raises(StepError, match="could not be decided: ") as caught:
        Derivation("Integral(x, (x, -oo, oo))", time_limit=10).step("0", "it is odd")
    assert "10 s" not in str(caught.value)


@pytest.mark.parametrize(ARGUMENTS, UNDECIDED)
def test_refused_without_a_counterexample(before, after, facts, options):
    with pytest.raises(StepError, match="Step 1") as caught:
        Derivation(before, given=facts, time_limit=3).step(after, "a reason", **options)
    assert not caught.value.counterexample


def test_a_difference_too_small_to_print_is_said_in_words():
    with pytest.raises(StepError, match="on both sides, but for a difference of -1.5e-45"):
        Derivation("x").step("x*(1 + 1e-45)", "nearly")


def test_a_hard_step_ends_at_the_time_limit():
    hard = "Integral(sin(x*y*z + f(x))**2, (x, 0, 9), (y, 0, 9), (z, 0, 9))"
    started = time.process_time()
    with pytest.raises(StepError, match="could not be decided.*0.5 s"):
        Derivation(hard, time_limit=0.5).step("1", "a guess")
    assert time.process_time() - started < 3


def test_the_error_names_the_step_and_the_chain_is_kept():
    derivation = Derivation((x + 1) ** 2).step(x**2 + 2 * x + 1, "expand")
    with pytest.raises(StepError, match=r"Step 2 \(slip\) is wrong. Counterexample at x = "):
        derivation.step(x**2 + 1, "slip")
    assert derivation.result == x**2 + 2 * x + 1


def test_ranges_and_stand_ins_bound_a_numeric_check_and_are_shown():
    options = {"ranges": {a: (0.5, 1)}, "stand_ins": {l: sp.Lambda(x, sp.exp(-x))}}
    derivation = Derivation("l(a)", **options).step("a/3", "small ages", relation=">")
    assert derivation.status == "checked"
    assert r"$0.5 \le a \le 1$, $\ell{\left(x \right)} = e^{- x}$" in derivation.markdown()
    with pytest.raises(StepError, match="is wrong"):
        Derivation("l(a)", **options | {"ranges": {a: (1, 3)}}).step("a/3", "older", relation=">")


def test_an_approximation_must_name_exactly_what_it_drops():
    derivation = Derivation("1/(1 - x)").approximately("1 + x", "small x", dropped="x**2/(1 - x)")
    assert r"\approx 1 + x" in derivation.markdown()
    assert r"dropped: $\frac{{x}^{2}}{1 - x}$" in derivation.markdown()
    with pytest.raises(StepError, match="is wrong"):
        Derivation("1/(1 - x)").approximately("1 + x", "small x", dropped="x**2")
    with pytest.raises(InputError, match="approximation cannot serve"):
        Derivation("x", given=[derivation])


def test_a_proof_that_builds_on_a_numeric_check_is_only_checked():
    lemma = Derivation("sin(a)").step("a", "look", relation="<")
    derivation = Derivation("a - sin(a)", given=[lemma]).step("0", "the lemma", relation=">")
    assert derivation.status == "checked"


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Derivation("x + missing"), "missing"),
        (lambda: Derivation("x").step("x", "both", change={x: y, y: x}), "one variable"),
        (lambda: Derivation("x").step("x", "near", relation="≈"), "relation"),
        (lambda: Derivation([1, 2]), "list"),
        (lambda: Derivation(""), "empty"),
        (lambda: Derivation("x) + (y"), "cannot read"),
        (lambda: Derivation("x = 1"), "with =="),
        (lambda: Derivation("2*f"), "is a function here"),
        (lambda: Derivation("x(1 + y)"), r"write a product with \*"),
        (lambda: Derivation("x'(a)"), "only a function"),
        (lambda: Derivation("9^9^9^9"), "too large"),
        (lambda: Derivation("factorial(10^9)"), "so large"),
        (lambda: Derivation("Integral(x, (tau, 0, 1))"), "plain symbol"),
        (lambda: Derivation("x", given=["x == 1 + O(y)"]), "remainder"),
        (lambda: Derivation("x", ranges={x: (2, 1)}), "in order"),
        (lambda: Derivation("x", stand_ins={f: 3}), "sp.Lambda"),
        (lambda: Derivation("x", time_limit=float("nan")), "time_limit"),
        (lambda: Derivation("x").step("x", "same", parts="x"), "the pair"),
        (lambda: Derivation("x").step("x", "same", both_sides=sp.log), "one equation to another"),
        (lambda: Derivation("x == 1").step("x == 1", "same", both_sides=2), "is a function"),
        (lambda: for_all(x + 1, "f(x) > 0"), "one symbol or several"),
        (lambda: for_all(x, "f(x) > 0", between=1), "two ends"),
        (lambda: define("g(x, x)", "x"), "must differ"),
        (lambda: Derivation("x").step("x", " "), "reason"),
        (lambda: Derivation("x").step("x", "same", relation="~"), "relation"),
        (lambda: Derivation("x").step("x < 1", "kind"), "expressions"),
        (lambda: Derivation("x").status, "no step"),
        (lambda: Derivation("x", given=["x + 1"]), "equation or an inequality"),
        (lambda: Derivation("Integral(x, x)").step("x**2/2", "integrate"), "both limits"),
        (
            lambda: Derivation("a").step("2*a", "up", relation="<").step("0", "down", relation=">"),
            "mix",
        ),
    ],
)
def test_bad_input_names_its_cause(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


leaves = st.sampled_from([x, y, a, f(x), l(a), sp.Integer(2), sp.Rational(-1, 3), e0])
expressions = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.builds(lambda p, q: p + q, inner, inner),
        st.builds(lambda p, q: p * q, inner, inner),
        st.builds(lambda p: p / (1 + a), inner),
        st.builds(lambda p: p * sp.exp(x - a), inner),
    ),
    max_leaves=6,
)


@settings(max_examples=12)
@given(expressions, st.integers(1, 15))
def test_expanding_is_proved_and_a_small_error_is_caught(expression, digits):
    start = (expression + b) * (y + 1)
    assert Derivation(start).step(sp.expand(start), "expand").status == "proved"
    with pytest.raises(StepError, match="is wrong"):
        Derivation(start).step(sp.expand(start * (1 + sp.Rational(1, 10**digits))), "nearly")


def test_a_matrix_is_only_as_sure_as_its_weakest_entry():
    before = sp.Matrix([(x + 1) ** 2, sp.sin(2 * x)])
    after = sp.Matrix([x**2 + 2 * x + 1, 2 * sp.sin(x) * sp.cos(x)])
    assert Derivation(before).step(after, "expand", symbolic=False).status == "checked"


def test_a_series_is_only_as_sure_as_its_weakest_term():
    series = Derivation("1 + x*sin(2*a)").step(
        "1 + 2*x*sin(a)*cos(a) + O(x**2)", "double the angle", symbolic=False
    )
    assert series.status == "checked"


@pytest.mark.parametrize("after", ["x + 1 + O(x**3)", "1 + x + O(x**2)", "1 + O(x)"])
def test_a_remainder_may_stay_or_grow(after):
    assert Derivation("1 + x + O(x**3)").step(after, "drop terms").status == "proved"


def test_the_first_term_of_a_series_in_an_unknown_function():
    assert Derivation("f(x)").step("f(0) + O(x)", "it is smooth").status == "proved"


def test_an_expression_cannot_become_an_equation():
    for before, after in (("x", "x == x + y"), ("x == y", "x")):
        with pytest.raises(InputError, match="all be expressions"):
            Derivation(before).step(after, "a muddle")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Integral(f(x), (x, 1, 3))", "Integral(f(y/2 - 1)/2, (y, 4, 8))"),
        (
            "Integral(l(x)*Integral(f(y), (y, x, a)), (x, 0, a))",
            "Integral(Integral(l(x)*f(y), (x, 0, y)), (y, 0, a))",
        ),
    ],
)
def test_moves_that_need_no_hint(before, after):
    assert Derivation(before).step(after, "the same region", symbolic=False).status == "proved"


def test_givens_about_functions_are_applied_until_none_is_left():
    chain = [for_all(x, "l(x) == 2*h(x)"), for_all(x, "f(x) == 3*l(x)")]
    assert Derivation("f(y)", given=chain).step("6*h(y)", "both givens").status == "proved"
