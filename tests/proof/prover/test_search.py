"""Each route of the search for a proof, beside a near miss that it must not take."""

import pytest
import sympy as sp

from formaldemog.proof.prover import prospects

GROWS = "t: f(t) == 2*f(t - 1)"
LIMIT = "Limit(f(t), t, oo)"

# A claim that follows, one that does not, and the givens.
QUICK = [
    "x + x = 2*x | x + x = 3*x",
    "x + x <= 2*x | x + x < 2*x",
    "x + a > x | x + a < x",
    "log(a*b) - log(a) < b | log(a*b) - log(a) < 1",
    "f(x) = 1 | f(x) = 2 | t: f(t) >= 1; t: f(t) <= 1; x > y",
    # Infinity
    "Limit(t, t, oo) = oo | Limit(t, t, oo) > oo",
    "Limit(t, t, oo) > x | Limit(t, t, oo) <= x",
    "x > Limit(-t, t, oo) | x = Limit(-t, t, oo)",
    "Limit(-t, t, oo) < oo | Limit(-t, t, oo) = oo",
    f"2 < oo | {LIMIT} < oo",
    "oo > 2 | oo > 1/Limit(1/t, t, oo)",
    # A limit that is not found is only carried
    f"2*{LIMIT} = Limit(2*f(x), x, oo) | 2*{LIMIT} >= Limit(2*f(x), x, oo)",
    f"{LIMIT} + x - y = {LIMIT} | {LIMIT} - Limit(f(x), x, oo) + x = y | x == y",
    f"{LIMIT} > 0 | {LIMIT} > 2 | {LIMIT} > 1",
    f"1 = 1 + 0 | {LIMIT} - {LIMIT} = 0",
    "Integral(DiracDelta(u - x)*2, (u, 0, 1)) = 2*Integral(DiracDelta(u - x), (u, 0, 1))"
    " | DiracDelta(x)*(y + 1) = DiracDelta(x)*y + DiracDelta(x)",
    # Recurrences
    f"f(x) = 2*f(x - 1) | f(x) = 2*f(x - 2) | {GROWS}",
    f"Integral(f(u), (u, 0, 1)) = Integral(2*f(u - 1), (u, 0, 1)) | f(x)/3 = f(x - 1) | {GROWS}",
    f"Integral(f(u - 1), (u, 0, 1)) < Integral(f(u)/2, (u, 0, 1)) + 1 | f(x) > f(x - 1) | {GROWS}",
    f"f(x) + f(y) = 2*f(x - 1) + f(y + 1)/2 | f(x) + f(y) = 2*f(x - 1) + f(y + 1) | {GROWS}",
    "f(a + 1) = 2*f(a) | f(a) = 2*f(a - 1) | t in 1, oo: f(t) == 2*f(t - 1)",
    "y*f(x) = y*f(x - 1) | f(x) = f(x - 1) | t: y*f(t) == y*f(t - 1)",
    "f(x)^2 + f(x + 1)^2 = 1 | f(x)^2 = 1 | t: f(t)^2 + f(t + 1)^2 == 1",
    "f(a)^2 + f(a + 1)^2 = 1 | f(k)^2 + f(k + 1)^2 = 1 | t in 0, oo: f(t)^2 + f(t + 1)^2 == 1",
    # Slopes that are given, and moves on either line
    "f(a) = f(0) + Integral(g(u), (u, 0, a)) | f(a) = Integral(g(u), (u, 0, a)) | t: f'(t) == g(t)",
    "f(a) - f(0) = exp(a) - 1 | f(a) - f(0) = exp(a) | t: f'(t) == exp(t)",
    "Integral(f'(u), (u, 0, a)) = f(a) - f(0) | Integral(f'(u), (u, 0, a)) = f(a)",
    "Integral(f(u + 1), (u, 0, 1)) = Integral(f(u), (u, 1, 2))"
    " | Integral(f(u + 1), (u, 0, 1)) = Integral(f(u), (u, 0, 1))",
    "a*f(a) - Integral(f(u), (u, 0, a)) - 1 < Integral(u*f'(u), (u, 0, a))"
    " | a*f(a) - Integral(f(u), (u, 0, a)) - 1 > Integral(u*f'(u), (u, 0, a))",
    "Integral(Integral(f(v), (v, 0, u)), (u, 0, a)) = Integral((a - v)*f(v), (v, 0, a))"
    " | Integral(Integral(f(v), (v, 0, u)), (u, 0, a)) = Integral(v*f(v), (v, 0, a))",
    "Sum(f(i) - f(i + 1), (i, 1, n)) = f(1) - f(n + 1) | Sum(f(i) - f(i + 1), (i, 1, oo)) = f(1)",
    # Cases
    "Max(x, y) + Min(x, y) = x + y | Max(x, y) - Min(x, y) = x - y",
    "sign(x)^3 = sign(x) | sign(x)^2 = 1",
    "Max(x, y, z) + Min(-x, -y, -z) = 0 | Max(x, y, z) = Max(x, y)",
    "Integral(Heaviside(u - a), (u, 0, b)) = Max(b - a, 0)"
    " | Integral(Heaviside(u - a), (u, 0, b)) = b - a",
    "Integral(Heaviside(u - x), (u, 0, 1)) = Min(Max(1 - x, 0), 1)"
    " | Integral(Heaviside(u - x), (u, 0, 1)) = Max(1 - x, 0)",
    "Derivative(Abs(x), x) = sign(x) | Derivative(Abs(y), y) = sign(y) | x != 0",
    "Derivative(Abs(x), x)^2 = 1 | Derivative(Abs(x), x) = 1 | x != 0",
    # Induction
    "Sum(2^i, (i, 1, n)) = 2^(n + 1) - 2 | Sum(f(i + 1) - f(i), (i, 1, n)) = f(n + 1)",
    "Sum(2^i, (i, 0, m)) = 2^(m + 1) - 1 | Sum(f(i), (i, 0, m)) = f(0)",
    "Sum(l(i), (i, 1, n)) >= l(1) | Sum(l(i), (i, 1, m)) >= l(1)",
    "Sum(2^i, (i, 1, m)) = 2^(m + 1) - 2 | Sum(f(i), (i, 1, n)) = f(1) | f(n + 1) == 0",
]
PATIENT = [
    "sin(2*x) = 2*sin(x)*cos(x) | sin(2*x) = 2*sin(x)",
    "gamma(a + 1) = a*gamma(a) | gamma(a + 1) = gamma(a)",
    "Integral(gamma(u + 2), (u, 0, 1)) = Integral((u + 1)*gamma(u + 1), (u, 0, 1))"
    " | gamma(a + 2) = (a + 2)*gamma(a + 1)",
    "Integral(u^2*exp(-u), (u, 0, oo)) = 2 | Integral(u^2*exp(-u), (u, 0, oo)) = 1",
    "sin(a) <= a | sin(a) >= a",
    "atan(a) < a | atan(x) <= x",
    "atan(k) > k | atan(w) < w",
    "atan(a) - pi/4 < a - 1 | atan(b) - pi/4 < b - 1 | a > 1",
    "atan(a) - atan(b) < a - b | a + b + c + u + v > 1 | a > b",
    "atan(w) <= w | tan(a) >= a",
]


@pytest.fixture(autouse=True)
def rules_alone(monkeypatch):
    monkeypatch.setattr(prospects, "signs_seen", lambda *_: frozenset())


@pytest.mark.parametrize("case", QUICK)
def test_a_quick_route(case, ask):
    true, false, *given = case.split(" | ")
    assert ask.proves(true, *given)
    assert not ask.proves(false, *given)


@pytest.mark.parametrize("case", PATIENT)
def test_a_route_that_needs_patience(case, ask):
    true, false, *given = case.split(" | ")
    assert ask.proves(true, *given, patient=True)
    assert not ask.proves(false, *given, patient=True)


@pytest.mark.parametrize(
    ("claim", "borrowed"),
    [("gamma(a + 1) = a*gamma(a)", True), ("sin(2*x) = 2*sin(x)*cos(x)", False)],
)
def test_what_rests_on_sympy_says_so_and_waits_for_patience(claim, borrowed, ask):
    assert not ask.proves(claim)
    assert ask.opinion(claim, patient=True).borrowed == borrowed


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("lines", "hint"),
    [
        (
            ("Integral(f(exp(a)), (a, 0, 1))", "Integral(f(u)/u, (u, 1, exp(1)))"),
            {"change": "a = log(u)"},
        ),
        (("Integral(1/(1 + u^2), (u, 0, 1))", "pi/4"), {"primitive": "atan(u)"}),
    ],
)
def test_a_hint_serves_either_line(lines, hint, order, ask):
    claim = " = ".join(lines[::order])
    assert ask.proves(claim, **hint) and not ask.proves(claim)


def test_a_lenient_search_names_only_the_conditions_of_the_route_that_it_took(ask):
    area = "Integral(exp(r*u), (u, 0, a))"
    found = ask.opinion("Derivative(Abs(x), x) = sign(x)", lenient=True)
    assert found.follows and list(map(str, found.missing)) == ["x != 0"]
    found = ask.opinion(f"r*{area} = exp(r*a)", lenient=True)
    assert not found.follows and not found.missing
    assert not ask.opinion("Abs(x) = x", lenient=True).follows


def test_a_search_is_strict_unless_asked(ask):
    assert not ask.opinion("Derivative(Abs(x), x) = sign(x)").follows


def test_nothing_follows_from_an_instance_that_cannot_hold(ask):
    assert not ask.proves("f(x) = 1", "t: f(t)^2 + f(t + 1)^2 == -1")


@pytest.mark.parametrize(
    ("line", "asked"), [("sqrt(a + 1)", True), ("gamma(a)", True), ("1/(a + 1)^2", False)]
)
def test_only_roots_and_special_functions_go_to_the_simplifier(line, asked, ask, monkeypatch):
    calls = []
    monkeypatch.setattr(sp, "simplify", lambda value: calls.append(value) or value)
    assert not ask.proves(f"{line} = b", patient=True)
    assert bool(calls) == asked
