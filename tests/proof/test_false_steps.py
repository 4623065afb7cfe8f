"""False steps, each aimed at one side condition. Neither judge may lean on the other."""

import pytest
import sympy as sp
from sympy import acot, floor  # noqa: F401  (read from the text of a formula)

from formaldemog import InputError
from formaldemog.proof import Derivation, StepError, checker, define, for_all
from formaldemog.proof.prover import prospects
from formaldemog.proof.witness import Testimony as Silence

a, b, c, u, mu, omega, R, T = sp.symbols("a b c u mu omega R T", positive=True)
x, y, z, t, r = sp.symbols("x y z t r", real=True)
k, w = sp.Symbol("k", negative=True), sp.Symbol("w", nonnegative=True)
i, j = sp.symbols("i j", integer=True)
n = sp.Symbol("n", integer=True, positive=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
f, p = sp.Function("f"), sp.Function("p")
ramp = define("ramp(a)", "Max(a, 0)")
root = define("root(a)", "sqrt(a**2)")
size = define("size", "Abs(a)")
tau = define("tau", "1/2 + t/mu")
NRR = define("NRR", "Integral(exp(-r*a)*l(a), (a, 0, omega))")
tail = define("tail(t)", "Integral(f(a + t), (a, 0, 1))")
HAZARD = for_all(a, "l'(a) == -h(a)*l(a)")
RETIRED = "Integral(Piecewise((l(a), a > R), (0, True)), (a, 0, oo))"
BOX = [
    for_all(a, "f(a) == 1", between=(0, mu)),
    for_all(a, "f(a) == 0", between=(mu, 2 * mu)),
]


def step(before, after, given=(), **options):
    return pytest.param(before, after, given, options, id=f"{before} -> {after}"[:120])


# Numbers can refute these.
WRONG = [
    # Equations
    step("exp(r*mu) == R", "mu*exp(r*mu) == 0", both_sides=lambda e: sp.Derivative(e, r)),
    step("exp(r*mu) == R", "mu*exp(r*mu) == 0", both_sides=lambda e: e.diff(r)),
    step("NRR == 1", "Derivative(NRR, r) == 0", both_sides=lambda e: e.diff(r)),
    step("f(t) == 1", "f'(t) == 0", both_sides=lambda e: sp.Derivative(e, t)),
    step("x == 1", "x**2/2 == x", both_sides=lambda e: sp.integrate(e, x)),
    step(
        "f(x) == 1",
        "Integral(f(x), (x, 0, 2)) == 2",
        both_sides=lambda e: sp.Integral(e, (x, 0, 2)),
    ),
    step("f(omega) == 0", "f(a) == 0", both_sides=lambda e: e.subs(omega, a)),
    step("x == y", "2 == 1", both_sides=lambda e: 2 if e == x else 1),
    step("x*(1 - x) == 0", "1 - x == 0", both_sides=lambda e: e / x),
    step("x*y == x*z", "y == z"),
    step("x*(x - f(y)) == 0", "x == f(y)"),
    step(
        "(x - y)*(x + y) == y*(x - y)", "x + y == y", ["x == y"], both_sides=lambda e: e / (x - y)
    ),
    step("x**2 == 4", "x == 2", both_sides=sp.sqrt),
    step("sin(x) == 0", "x == 0"),
    step("r*T == log(R)", "T == log(R)/r + 1"),
    # Givens
    step("p(0, a)", "1", [for_all(a, "p(a, a) == 1")]),
    step("Derivative(p(a, t), a)", "0", [for_all(t, "p(a, t) == 1")]),
    step("Subs(Derivative(p(x, y), x), y, x)", "0", [for_all(a, "p(a, a) == 1")]),
    step("Sum(f(i), (i, 1, n))", "n", ["f(i) == 1"]),
    step("Integral(f(a), (a, 0, 1))", "1", ["f(a) == 1"]),
    step("Derivative(x**2, x)", "0", ["x == 1"]),
    step("Limit(f(x), x, 0)", "1", ["f(x) == 1"]),
    step("f(-1)", "-1", [for_all(a, "f(a) == Abs(a)")]),
    step("f(2*mu)", "1", BOX[:1]),
    step("f'(x)", "0", [for_all(x, "f(x) > 0")], relation=">"),
    step("Derivative(Integral(f(a), (a, 0, mu)), mu)", "0", ["Integral(f(a), (a, 0, mu)) == 1"]),
    step("Derivative(Abs(x), x)", "1", ["x == -1"]),
    step("l(omega)", "0", ["l(omega) == 0"], relation=">"),
    step("sign(l(omega))", "1", ["l(omega) == 0"]),
    step("x", "0", ["x*y > 0"], relation=">"),
    step("x", "1", ["x**2 > 1"], relation=">"),
    step("1/x", "1/y", ["x < y"], relation=">"),
    step("x + Piecewise((1, x > 0), (0, True))", "x"),
    # Names and bound variables
    step("ramp(t - mu)", "t - mu"),
    step("root(x)", "x"),
    step("Integral(size, (a, -1, 1))", "0"),
    step("Integral(Abs(a), (a, -1, 1))", "0"),
    step("Integral(sqrt(a**2), (a, -b, 0))", "-b**2/2"),
    step("Subs(Abs(a), a, -1)", "-1"),
    step("Limit(Abs(a)/a, a, 0, '-')", "1"),
    step("Integral(sin(pi*n), (n, 0, 1))", "0"),
    step("Sum(Abs(n), (n, -1, 1))", "0"),
    step("NRR.diff(r)", "0"),
    step(NRR.diff(r), "0"),
    step(sp.diff(tau, t), "0"),
    step("tau.subs(t, 0)", "tau"),
    step("Integral(tau, (t, 0, 1))", "tau"),
    step("tail(a)", "Integral(f(2*a), (a, 0, 1))"),
    step("Integral(a, (a, 0, a))", "a**2"),
    # Derivatives
    step(f"Derivative({RETIRED}, R)", "0"),
    step("Derivative(Integral(sign(a - t), (a, 0, 1)), t)", "0"),
    step("Derivative(Integral(Heaviside(t - a)*l(a), (a, 0, oo)), t)", "0"),
    step("Derivative(Integral(Abs(a - t), (a, 0, 1)), t, 2)", "0"),
    step("Derivative(Max(x, 65), x)", "1"),
    step("Derivative(Sum(f(i)*x, (i, 1, n)), x)", "f(n)"),
    # Integrals
    step("Integral(1/(1 + x**2), (x, -1, 1))", "-pi/2", ["l(0) == 1"], antiderivative="-acot(x)"),
    step("Integral(1/(1 + x**2), (x, -1, 1))", "-pi/2", antiderivative="-atan(1/x)"),
    step("Integral(0*x + 1, (x, -1, 1))", "4", antiderivative="x + sign(x)"),
    step("Integral(1/x**2, (x, -1, 1))", "-2", antiderivative="-1/x"),
    step("Integral(1/x**2, (x, -1, 1))", "-2"),
    step("Integral(exp(-r*a), (a, 0, oo))", "1/r"),
    step("Integral(exp((0.02 - b)*a), (a, 0, oo))", "1/(b - 0.02)"),
    step("Integral(a**x, (a, 0, 1))", "1/(x + 1)"),
    step("Integral(f(x), (x, -1, 1))", "Integral(f(1/u)/u**2, (u, 1, oo))", change={x: "1/u"}),
    step("Integral(x**2, (x, -1, 1))", "Integral(sqrt(u)/2, (u, 1, 1))", change={x: "sqrt(u)"}),
    step("Integral(f(r*a), (a, 0, oo))", "Integral(f(u), (u, 0, oo))/r"),
    step("Integral(f(a + 1) - f(a), (a, 0, oo))", "-Integral(f(a), (a, 0, 1))"),
    step("Integral(f'(a), (a, 0, oo))", "-f(0)"),
    step("Integral(Min(a, 65), (a, 0, omega))", "omega**2/2"),
    step("Integral(l(a), (a, 0, oo))", "Integral(l(a), (a, 0, 50))"),
    step("Integral(l(a), (a, mu, omega))", "0", relation=">"),
    step("Integral(f(a), (a, 0, 1))", "0", [for_all(a, "f(a) >= 0")], relation=">"),
    step("Integral(l(a), (a, 0, w))", "0", relation=">"),
    step("Integral(l(a)*DiracDelta(a - u), (a, 0, omega))", "l(u)"),
    step("Integral(l(a)*DiracDelta(2*a - 2*u), (a, 0, oo))", "l(u)"),
    # Limits and series
    step("Limit(a/(1 - l(a)), a, 0)", "0", ["l(0) == 1"]),
    step("Limit(x/(x + y), x, 0)", "0"),
    step("Limit(x/(x + b - c), x, 0)", "0"),
    step("Limit(Integral(b*a**(b - 1), (a, 0, 1)), b, 0)", "0"),
    step("Limit(Integral(b*exp(-b*a), (a, 0, oo)), b, 0)", "0"),
    step("Limit(Integral(b/(b**2 + a**2), (a, 0, 1)), b, 0)", "0"),
    step("Limit(Integral(exp(-a/b)/b, (a, 0, 1)), b, 0)", "0"),
    step("Limit(Integral(b*l(b*a), (a, 0, oo)), b, 0)", "0"),
    step("Limit(Integral(1/a, (a, t, 2*t)), t, oo)", "0"),
    step("Limit(exp(-r*t), t, oo)", "0"),
    step("Limit(exp(-w*t), t, oo)", "0"),
    step("Limit(R**t, t, oo)", "oo"),
    step("Limit(w*t, t, oo)", "oo"),
    step("Limit((1 + 1/t)**t, t, oo)", "1"),
    step("Limit(t*l(t), t, oo)", "0", ["Limit(l(t), t, oo) == 0"]),
    step("Limit(l(-t), t, oo)", "0", ["Limit(l(t), t, oo) == 0"]),
    step("Limit(1/t, t, oo)", "0", relation=">"),
    step("Limit(1/(1 + exp((t - 2050)/10)), t, oo)", "1"),
    step("Limit(cos(2*pi*t/25), t, oo)", "1"),
    step("Limit(sign(x), x, 0)", "0"),
    step("Limit(Abs(x)/x, x, 0, '+-')", "1"),
    step("sqrt(x**2 + x**4)", "x + O(x**2)"),
    step("Abs(x)", "x + O(x**2)"),
    step("exp(-1/x)", "O(x**3)"),
    step("a*log(a)", "O(a)"),
    # Sums
    step("Sum(1/i, (i, 1, n))", "3", relation="<"),
    step("Sum(R**i, (i, 0, oo))", "1/(1 - R)"),
    step("Sum(l(i), (i, 2, n))", "0", relation=">"),
    step("Sum(f(i + 1) - f(i), (i, 0, oo))", "-f(0)"),
    step("Sum(f(2*i), (i, 1, n))", "Sum(f(i), (i, 2, 2*n))/2"),
    step("Sum(f(i), (i, 1, n))", "n", ["f(n) == 1"]),
    step("Product(f(i), (i, 1, n))", "0", relation=">="),
    # Powers and logarithms
    step("log(x*y)", "log(x) + log(y)"),
    step("log(x**2)", "2*log(x)"),
    step("sqrt(x*y)", "sqrt(x)*sqrt(y)"),
    step("x", "sqrt(x)**2"),
    step("x", "exp(log(x))"),
    step("(x**2)**(1/2)", "x"),
    step("(x**2)**(3/2)", "x**3"),
    step("(-1)**n", "0", relation=">"),
    step("x**n", "0", ["n > 2"], relation=">="),
    step("Sum(x**i, (i, 1, n))", "0", ["x != 0"], relation=">="),
    step("w**a", "0", relation=">"),
    step("atan(tan(x))", "x"),
    step("floor(x)", "x"),
]

# These have no value somewhere, or the witness finds no counterexample. They are never proved.
UNPROVED = [
    step("f(-1)", "0", [for_all(a, "f(a) > 0")], relation=">"),
    step("f(0)", "0", [for_all(a, "f(a) > 0")], relation=">"),
    step("f(1/2)", "0", [for_all(i, "f(i) == 0")]),
    step("f'(1)", "0", [for_all(i, "f(i) == 0")]),
    step("sin(x)**2", "1", relation="<"),
    step(
        "Integral((x**2 - y**2)/(x**2 + y**2)**2, (x, 0, 1), (y, 0, 1))",
        "Integral((x**2 - y**2)/(x**2 + y**2)**2, (y, 0, 1), (x, 0, 1))",
    ),
    step(
        "Integral((x - y)/(x + y)**3, (x, 1, oo), (y, 1, oo))",
        "Integral((x - y)/(x + y)**3, (y, 1, oo), (x, 1, oo))",
    ),
    step("(x**2 - y**2)/(x - y)", "x + y"),
    step("x/x", "1"),
    step("1", "(b - c)/(b - c)"),
    step("sqrt(x)*sqrt(y)", "sqrt(x*y)"),
    step("(x**2 - y**2)/(x - y)", "x + y", ["x == y"]),
    step("l(omega)*x/l(omega)", "x", ["l(omega) == 0"]),
    step("Derivative(Abs(x), x)", "sign(x)"),
    step("Derivative(sign(x), x)", "0"),
    step("Integral(exp(-r*a), (a, 0, omega))", "(1 - exp(-r*omega))/r"),
    step("Integral(1/x, (x, -1, 1))", "0"),
    step("Integral(x, (x, -oo, oo))", "0"),
    step("Integral(1/a, (a, 0, 1)) - Integral(1/a, (a, 0, 1))", "0"),
    step("Integral(1/a, (a, 1, oo)) + 1", "Integral(1/a, (a, 1, oo))", relation=">"),
    step("Integral(sin(a), (a, 0, oo))", "1", antiderivative="-cos(a)"),
    step("Integral(tan(x), (x, 0, pi))", "0"),
    step("Limit(sin(t), t, oo) - Limit(sin(t), t, oo)", "0"),
    step("Limit(f(t), t, oo) + 1", "Limit(f(t), t, oo)", relation=">"),
    step("Limit(t, t, oo) + 1", "Limit(t, t, oo)", relation=">"),
    step("Limit(t, t, oo)/Limit(2*t, t, oo)", "1"),
    step("Derivative(Integral(sin(t*a)/a, (a, 0, oo)), t)", "Integral(cos(t*a), (a, 0, oo))"),
    step("Integral(f'(a), (a, mu/2, 3*mu/2))", "f(3*mu/2) - f(mu/2)", BOX),
    step("f(mu)", "1", BOX),
    step("f(0)", "1", [for_all(a, "f(a) == 1", between=(0, w))]),
    step("f(3)", "1", [for_all(i, "f(i) == 1", between=(0, 3))]),
    step("DiracDelta(x)*x", "0"),
    step("Integral(DiracDelta(a), (a, 0, 1))", "1"),
    step("Sum((-1)**i, (i, 0, oo))", "1/2"),
    step("Sum(i, (i, 1, j))", "j*(j + 1)/2"),
    step("exp(-Integral(h(u), (u, 0, omega)))", "0", [HAZARD, "l(0) == 1", "l(omega) == 0"]),
    step("O(x) - O(x)", "O(x**2)"),
    step("oo - oo", "0"),
    step(sp.I * sp.I * sp.Symbol("s", imaginary=True) ** 2, "0", relation="<="),
    step(sp.Symbol("s", complex=True) ** 2, "0", relation=">="),
]
ARGUMENTS = ("before", "after", "given", "options")


def status(before, after, given, options, seconds=20):
    try:
        chain = Derivation(before, given=given, time_limit=seconds).step(
            after, "claimed", **options
        )
    except (StepError, InputError) as error:
        return "wrong" if getattr(error, "counterexample", "") else "refused"
    return chain.status


@pytest.mark.parametrize(ARGUMENTS, WRONG)
def test_the_witness_refutes_it(before, after, given, options):
    assert status(before, after, given, options) == "wrong"


@pytest.mark.parametrize(ARGUMENTS, WRONG + UNPROVED)
def test_the_prover_alone_does_not_prove_it(before, after, given, options, monkeypatch):
    monkeypatch.setattr(checker, "testify", lambda *_, **__: Silence(passed=1))
    # Its own examples would hide a faulty rule too, by calling off the search.
    monkeypatch.setattr(prospects, "signs_seen", lambda *_: frozenset())
    assert status(before, after, given, options, seconds=3) != "proved"
