"""True steps from classic results, as people write them. Each is proved with no more help."""

import pytest
import sympy as sp

from formaldemog.proof import Derivation, define, for_all

a, b, c, u, v, mu, omega, R, T, s = sp.symbols("a b c u v mu omega R T s", positive=True)
alpha, beta, sigma, theta, lam = sp.symbols("alpha beta sigma theta lambda", positive=True)
x, y, z, t, r = sp.symbols("x y z t r", real=True)
k = sp.Symbol("k", negative=True)
i, j = sp.symbols("i j", integer=True)
n = sp.Symbol("n", integer=True, positive=True)
l, h, m, B, N = (sp.Function(name, positive=True) for name in ("ell", "h", "m", "B", "N"))
f, p, rho = sp.Function("f"), sp.Function("p"), sp.Function("rho")
S = sp.Function("S", positive=True)
H = define("H(a)", "Integral(h(u), (u, 0, a))")
e = define("e(a)", "Integral(l(u), (u, a, oo))/l(a)")
e0 = define("e_0", "Integral(l(a), (a, 0, oo))")
psi = define("psi(r)", "Integral(exp(-r*a)*l(a)*m(a), (a, 0, omega))")
mean = define("mean", "Integral(a*l(a), (a, 0, omega))")
HAZARD = for_all(a, "l'(a) == -h(a)*l(a)")
LIFE = [HAZARD, "l(0) == 1", "Limit(l(a), a, oo) == 0"]
SURVIVAL = for_all(a, "l(a) == exp(-Integral(h(u), (u, 0, a)))")
GOMPERTZ = for_all(a, "h(a) == alpha*exp(beta*a)")
LOTKA = "Integral(exp(-r*a)*l(a)*m(a), (a, 0, omega)) == 1"
RETIRED = "Integral(Piecewise((l(a), a > R), (0, True)), (a, 0, oo))"


def step(before, after, given=(), **options):
    return pytest.param(before, after, given, options, id=f"{before} -> {after}"[:120])


STEPS = [
    # The life table
    step("-diff(log(l(a)), a)", "h(a)", [HAZARD]),
    step("-Integral(l'(u), (u, a, oo))", "l(a)", LIFE),
    step("exp(-Integral(h(u), (u, 0, a)))", "l(a)", LIFE),
    step("log(l(a))", "-H(a)", LIFE),
    step("l'(a)", "-h(a)*l(a)", [SURVIVAL]),
    step("l(a + b)", "l(a)", [HAZARD], relation="<"),
    step("l(a)", "1", LIFE, relation="<"),
    step("l(a + b)/l(a)", "exp(-Integral(h(u), (u, a, a + b)))", [SURVIVAL]),
    step("Integral(h(a)*l(a), (a, 0, oo))", "1", LIFE),
    step("Integral(h(u)*l(u), (u, a, a + b))", "l(a) - l(a + b)", LIFE),
    step("Integral(a*h(a)*l(a), (a, 0, oo))", "e0", [HAZARD, "Limit(a*l(a), a, oo) == 0"]),
    step(
        "Integral(a^2*h(a)*l(a), (a, 0, oo))",
        "2*Integral(a*l(a), (a, 0, oo))",
        [HAZARD, "Limit(a^2*l(a), a, oo) == 0"],
        parts=("a^2", "-l(a)"),
    ),
    step(
        "b - Integral(x*f'(x), (x, 0, oo))",
        "b + Integral(f(x), (x, 0, oo))",
        ["Limit(x*f(x), x, oo) == 0", "Limit(f(x), x, oo) == 0", "f(0) == 1"],
        parts=("x", "f(x)"),
    ),
    step("e'(a)", "h(a)*e(a) - 1", [HAZARD]),
    step("Integral(l(a + u), (u, 0, oo))/l(a)", "e(a)"),
    step("e0", "Integral(l(u), (u, 0, a)) + l(a)*e(a)"),
    step("Integral(l(a)*e(a), (a, 0, oo))", "Integral(a*l(a), (a, 0, oo))"),
    step("Integral(h(a)*l(a)*e(a), (a, 0, oo))", "Integral(l(a)*H(a), (a, 0, oo))"),
    step("-Integral(l(a)*log(l(a)), (a, 0, oo))", "Integral(l(a)*H(a), (a, 0, oo))", [SURVIVAL]),
    step("-Integral(l(a)*log(l(a)), (a, 0, oo))", "Integral(l(a)*H(a), (a, 0, oo))", LIFE),
    step("diff(Integral(l(a)^s, (a, 0, omega)), s)", "Integral(l(a)^s*log(l(a)), (a, 0, omega))"),
    step("l(a)^(1 + s)", "exp(-(1 + s)*H(a))", [SURVIVAL]),
    step("Integral(h(a + y)*l(a + y), (a, 0, oo))", "l(y)", LIFE),
    step("Limit(Integral(l(u), (u, a, oo)), a, oo)", "0"),
    step("Limit((l(a) - l(a + u))/(u*l(a)), u, 0)", "h(a)", [HAZARD]),
    step(f"Derivative({RETIRED}, R)", "-l(R)"),
    step("Integral(Min(a, 65)*l(a), (a, 0, 50))", "Integral(a*l(a), (a, 0, 50))"),
    step("Integral(Max(a - R, 0)*l(a), (a, 0, oo))", "Integral((a - R)*l(a), (a, R, oo))"),
    step("Integral(l(a)*DiracDelta(a - u), (a, 0, oo))", "l(u)"),
    step("Integral(l(a), (a, 0, omega))", "omega", LIFE, relation="<"),
    # Laws of mortality
    step("H(a)", "alpha/beta*(exp(beta*a) - 1)", [GOMPERTZ]),
    step("Integral(exp(-lam*a), (a, 0, oo))", "1/lam"),
    step("Integral(a*lam*exp(-lam*a), (a, 0, oo))", "1/lam"),
    step("Integral(1 - a/omega, (a, 0, omega))", "omega/2"),
    step("Integral(1/(omega - u), (u, 0, a))", "-log(1 - a/omega)", ["a < omega"]),
    step("Integral(s*u^(s - 1), (u, 0, a))", "a^s"),
    step("Integral(exp(-(a/b)^2), (a, 0, oo))", "b*sqrt(pi)/2"),
    step("Integral(u^(s - 1)*exp(-b*u), (u, 0, oo))", "gamma(s)/b^s"),
    step("Integral(u^(s - 1)*exp(-(b + H(a))*u), (u, 0, oo))*b^s/gamma(s)", "(b/(b + H(a)))^s"),
    step("gamma(s + 1)/gamma(s)", "s"),
    step("-diff(log((1 + sigma^2*H(a))^(-1/sigma^2)), a)", "h(a)/(1 + sigma^2*H(a))"),
    step("Limit((1 + s*c)^(-1/s), s, 0)", "exp(-c)"),
    step("Limit(alpha*exp(beta*a)/(1 + s*alpha/beta*(exp(beta*a) - 1)), a, oo)", "beta/s"),
    step("Limit(exp(-alpha/beta*(exp(beta*a) - 1)), a, oo)", "0"),
    step("u*exp(b*x)*exp(-u/b*(exp(b*x) - 1))*(b - u*exp(b*x)) == 0", "b - u*exp(b*x) == 0"),
    step("alpha*exp(beta*x) == beta", "x == log(beta/alpha)/beta"),
    step("diff(h(a)*l(a), a)", "(h'(a) - h(a)^2)*l(a)", [HAZARD]),
    step(
        "Integral(exp(-c*(exp(beta*a) - 1)), (a, 0, oo))",
        "exp(c)/beta*Integral(exp(-u)/u, (u, c, oo))",
        change={a: "log(u/c)/beta"},
    ),
    step("Integral(exp(b*u)/(1 + exp(b*u)), (u, 0, a))", "log((1 + exp(b*a))/2)/b"),
    step("1/(1 + exp(-x))", "(1 + tanh(x/2))/2"),
    step("1 - exp(-u)", "u", relation="<"),
    step("v == u/(1 + u/2)", "u == v/(1 - v/2)"),
    step("1 - exp(-u*b)", "u*b - (u*b)^2/2 + O(u^3)"),
    # Stable populations
    step("psi'(r)", "-Integral(a*exp(-r*a)*l(a)*m(a), (a, 0, omega))"),
    step("psi'(r)", "0", relation="<"),
    step("psi''(r)", "0", relation=">"),
    step("psi(r)", "psi(0)", ["r > 0"], relation="<"),
    step("Integral(exp(r*(t - a))*l(a)*m(a), (a, 0, omega))", "exp(r*t)", [LOTKA]),
    step("exp(r*T) == R", "r == log(R)/T"),
    step("R*exp(-r*T) == 1", "T == log(R)/r", ["r != 0"]),
    step("exp(r*T) == 2", "T == log(2)/r"),
    step("log(R)/T", "0", ["R > 1"], relation=">"),
    step("Integral(exp(-r*a), (a, 0, omega))", "(1 - exp(-r*omega))/r", ["r != 0"]),
    step("Limit((1 - exp(-r*omega))/r, r, 0)", "omega"),
    step("psi(r)", "psi(0) - r*Integral(a*l(a)*m(a), (a, 0, omega)) + O(r^2)"),
    step("Limit(psi(r), r, oo)", "0"),
    step(
        "diff(log(Integral(exp(-r*a)*l(a), (a, 0, oo))), r)",
        "-Integral(a*exp(-r*a)*l(a), (a, 0, oo))/Integral(exp(-r*a)*l(a), (a, 0, oo))",
    ),
    step(
        "Integral(exp(-r*a)*h(a)*l(a), (a, 0, omega))",
        "1 - r*Integral(exp(-r*a)*l(a), (a, 0, omega))",
        [HAZARD, "l(0) == 1", "l(omega) == 0"],
    ),
    step(
        "Integral(Integral(exp(-r*u)*l(u)*m(u), (u, a, omega)), (a, 0, omega))",
        "Integral(a*exp(-r*a)*l(a)*m(a), (a, 0, omega))",
    ),
    step(
        for_all(s, "Integral(exp(-rho(s)*a)*s*m(a), (a, 0, omega)) == 1"),
        "Integral((1 - s*a*rho'(s))*exp(-rho(s)*a)*m(a), (a, 0, omega)) == 0",
        both_sides=lambda side: sp.Derivative(side, s),
    ),
    step("mean^2 + Integral((a - mean)^2*l(a), (a, 0, omega))", "mean^2", relation=">"),
    step(
        "Integral((a - mean)^2*l(a), (a, 0, omega))",
        "Integral(a^2*l(a), (a, 0, omega)) - mean^2",
        ["Integral(l(a), (a, 0, omega)) == 1"],
    ),
    step("Integral(exp(-(x - mu)^2/(2*sigma^2)), (x, -oo, oo))", "sigma*sqrt(2*pi)"),
    step(
        "Integral(exp(-r*x - (x - mu)^2/(2*sigma^2)), (x, -oo, oo))/(sigma*sqrt(2*pi))",
        "exp(-r*mu + r^2*sigma^2/2)",
    ),
    # Populations that change
    step("Integral(f(x - t), (x, -oo, oo))", "Integral(f(x), (x, -oo, oo))"),
    step("Integral(B(t - a)*l(a), (a, 0, omega))", "Integral(B(x)*l(t - x), (x, t - omega, t))"),
    step("Integral(f(x - b*t), (x, -oo, oo))*(1 - b)", "Integral((1 - b)*f(y), (y, -oo, oo))"),
    step("Integral(m((1 - b)*x), (x, 0, oo))", "Integral(m(y), (y, 0, oo))/(1 - b)", ["b < 1"]),
    step("diff(B(t - a)*l(a), t) + diff(B(t - a)*l(a), a)", "-h(a)*B(t - a)*l(a)", [HAZARD]),
    step(
        "diff(Integral(B(x)*l(t - x), (x, -oo, t)), t)",
        "B(t)*l(0) + Integral(B(x)*l'(t - x), (x, -oo, t))",
    ),
    step("Integral(N'(u)/N(u), (u, 0, T))", "log(N(T)/N(0))"),
    step("N(T)", "N(0)*exp(r*T)", [for_all(t, "N'(t) == r*N(t)")]),
    step("diff(c/(1 + b*exp(-r*t)), t)", "r*c/(1 + b*exp(-r*t))*(1 - 1/(1 + b*exp(-r*t)))"),
    step("Limit(c/(1 + b*exp(-u*t)), t, oo)", "c"),
    step("B(t + 2*mu)", "R^2*B(t)", [for_all(t, "B(t + mu) == R*B(t)")]),
    step(
        "diff(log(S(a, t)), t)",
        "-Integral(diff(p(u, t), t), (u, 0, a))",
        [for_all((a, t), "S(a, t) == exp(-Integral(p(u, t), (u, 0, a)))")],
    ),
    step("u*(1 - u)", "1/4", relation="<="),
    step("x*(1 - x)", "0", ["0 < x < 1"], relation=">"),
    step("sqrt(a*b)", "(a + b)/2", relation="<="),
    step("(x^2 - y^2)/(x - y)", "x + y", ["x != y"]),
    step("diff(atan(x), x)", "1/(1 + x^2)"),
    step("diff(tan(x), x)", "1 + tan(x)^2"),
    step("sign(k)*x*sign(x)", "-Abs(x)"),
    step("Max(x, y) + Min(x, y)", "x + y"),
    step("Integral(cos(2*pi*t/T), (t, 0, T))", "0"),
    step("Integral(exp(-r*x - (x - mu)^2/2), (x, -oo, oo))", "sqrt(2*pi)*exp(r^2/2 - r*mu)"),
    step(
        "b - Integral(x*f'(x), (x, 0, oo))",
        "b + Integral(f(x), (x, 0, oo))",
        ["f(0) == 1", "Limit(f(x), x, oo) == 0", "Limit(x*f(x), x, oo) == 0"],
        parts=("x", "f(x)"),
    ),
    # A cumulative hazard that grows without bound
    step("Limit(exp(-H(a)), a, oo)", "0", ["Limit(H(a), a, oo) == oo"]),
    step("Integral(h(a)*exp(-H(a)), (a, 0, oo))", "1", ["Integral(h(u), (u, 0, oo)) == oo"]),
    step("Integral(h(a)*l(a), (a, 0, oo))", "1", [SURVIVAL, "Limit(l(a), a, oo) == 0"]),
    step("Limit(exp(-H(a)), a, oo)", "0", ["Integral(h(u), (u, 0, oo)) < oo"], relation=">"),
    # Whole years and generations
    step("Limit(sin(pi*n), n, oo)", "0"),
    step("Limit(f(n + 1), n, oo)", "0", ["Limit(f(n), n, oo) == 0"]),
    step("Sum(exp(-mu*i), (i, 1, oo))", "1/(exp(mu) - 1)"),
    step("Sum(i*c*(1 - c)^(i - 1), (i, 1, oo))", "1/c", ["c < 1"]),
    step("Sum((l(i) + l(i + 1))/2, (i, 0, n - 1))", "l(0)/2 + Sum(l(i), (i, 1, n)) - l(n)/2"),
    step("Sum(l(i) - l(i + 1), (i, 0, n))", "l(0) - l(n + 1)"),
    step("Sum(i*(l(i) - l(i + 1)), (i, 0, n))", "Sum(l(i), (i, 1, n)) - n*l(n + 1)"),
    step("Sum(R^i, (i, 0, n - 1))", "(1 - R^n)/(1 - R)", ["R != 1"]),
    step("Sum(R^i, (i, 0, oo))", "1/(1 - R)", ["R < 1"]),
    step("Product(l(i + 1)/l(i), (i, 0, n - 1))", "l(n)/l(0)"),
    step("log(Product(m(i), (i, 1, n)))", "Sum(log(m(i)), (i, 1, n))"),
    step("Product(exp(-h(i)), (i, 1, n))", "exp(-Sum(h(i), (i, 1, n)))"),
    step("Sum(Sum(m(j), (j, i, n)), (i, 1, n))", "Sum(j*m(j), (j, 1, n))"),
    step("diff(Sum(lam^(-i)*m(i), (i, 1, n)), lam)", "-Sum(i*lam^(-i - 1)*m(i), (i, 1, n))"),
    step("Limit(Sum(l(i), (i, 0, n)), n, oo)", "Sum(l(i), (i, 0, oo))"),
    step("Sum(l(i), (i, 1, n))", "l(1) + Sum(l(i), (i, 2, n))"),
    step("binomial(n, 2)", "n*(n - 1)/2"),
    step("Limit((1 + r/u)^u, u, oo)", "exp(r)"),
    step("lam^2 - u*lam - v == 0", "lam == (u + sqrt(u^2 + 4*v))/2"),
]


@pytest.mark.parametrize(("before", "after", "given", "options"), STEPS)
def test_proved_as_written(before, after, given, options):
    assert Derivation(before, given=given).step(after, "a reason", **options).status == "proved"
