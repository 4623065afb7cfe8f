"""Givens into facts: what each kind says, what it does not, and which cannot hold together."""

import pytest

from formaldemog.proof.prover import Contradiction, fading, prospects
from formaldemog.proof.prover.assuming import _read, _Reading, pieced

STEP = "a in 0, 1: f(a) == 1; a in 1, 2: f(a) == 0"
ENDS = "l(omega) == 0"

# A claim, givens from which it follows, and givens from which it does not.
CASES = [
    # Equations
    "x = 2 | 2*x == 4 | 2*x == 2",
    "x = y | a*x == a*y | z*x == z*y",
    "x = 1/y | x*y == 1; y > 0 | x*y*z == z; y > 0",
    "x = 0 | x^3 == 0 | x^2 == x",
    "x = 0 | x*exp(y) == 0 | x*y == 0",
    "x = 1 | x >= 1; x <= 1 | x >= 1; x <= 2",
    "w = 0 | w <= 0 | w <= 1",
    "x = 0 | exp(x) == 1 | exp(x) == 2",
    "a = 1 | log(a) == 0 | log(a) == 1",
    "a = 2 | sqrt(a + 2) == 2 | sqrt(a + 2) == 3",
    "x = 3 | x == y + 1; y == 2 | x == y + 1; z == 2",
    "f(0) = 3 | f(0) == g(0) + 1; g(0) == 2 | f(0) == g(0) + 1; g(1) == 2",
    "f(1) = 2 | f(x) == 2; x == f(0); f(0) == 1 | f(x) == 2; f(0) == 1",
    "f(1) = 2 | f(x) == 2; x*h(0) == h(0) | f(x) == 2; x*g(0) == g(0)",
    "y = 0 | x^2*y^2 == 0; x*h(0) == h(0) | x^2*y^2 == 0",
    "x > 0 | a == x | a == x^2",
    "x > 1 | y > 1; y*h(0) == x*h(0) | y > 0; y*h(0) == x*h(0)",
    "x > 0 | l(0) == x | f(0) == x",
    "f(3) = 6 | x: f(x) == y*x; y*h(0) == 2*h(0) | x: f(x) == y*x",
    "sin(x) = 1/2 | 2*sin(x) == 1 | sin(2*x) == 1",
    # Inequalities
    "x > 0 | x >= 0; x != 0 | x >= 0; x != 1",
    "w > 0 | w != 0 | w != 1",
    "x > y | k*x < k*y | z*x < z*y",
    "x^2 > 0 | x*y > 0 | x*y >= 0",
    "x^2 > 0 | x^3 != 0 | x^m > 0",
    "a > 1 | log(a) > 0 | log(a) > -1",
    "x > y | exp(x) > exp(y) | exp(x) > y",
    "a > b | log(a) > log(b) | log(a) >= log(b)",
    # What a given needs in order to have a value
    "x > 0 | log(x) < y | log(x^2) < y",
    "x^2 > 0 | 1/x < y | x < y",
    "f(1/2) > 0 | Integral(log(f(u)), (u, 0, 1)) < y | Integral(log(f(u)), (u, 1, 2)) < y",
    "f(1) > 0 | Sum(log(f(i)), (i, 1, n)) < y | Sum(log(f(i)), (i, 2, n + 1)) < y",
    "y^2 > 0 | x: f(x) == x/y | x: f(x) == x*y",
    "f(0) = 1 | x: f(x) == (x + 1)/(x + 1) | x: x*f(x) == x",
    "f(y) = 1/y | x: f(x) == 1/x; y > 0 | x: f(x) == 1/z; y > 0",
    "f(y)*y = 1 | x: f(x) == 1/x; y > 0 | x: f(x) == 1/x",
    # Laws
    "f(a) > 0 | b: f(b) > 0 | k: f(k) > 0",
    "f(w) >= 0 | a: f(a) >= 0 | a: f(a + 1) >= 0",
    "f(0) >= 0 | a: f(a) > 0 | a: f(a) > sign(a) - 1",
    "f(0) > 0 | w: f(w) > 0 | a: f(a) > 0",
    "f(0) >= 0 | a: f(a) >= Abs(a) | a: f(a) >= sign(a) - 1",
    "f(0) >= 0 | m: f(m) >= 0 | n: f(n) >= 0",
    "f(1) >= 0 | a in 0, 1: f(a) > a^2*exp(a) | a in 0, 1: f(a) > 1/(1 - a)",
    "f(1) >= 0 | a in 0, 1: f(a) > 0 | a in 0, 1: f(a) > 0; a in 1, 2: f(a) == 1; f(1) == -1",
    "f(0) >= 0 | a in 0, b: f(a) > 0 | a in 0, w: f(a) > 0",
    "f(2) > 0 | i in 0, 3: f(i) > 0 | i in 0, 2: f(i) > 0",
    "f(2) >= 0 | i in 0, 3: f(i) > 0 | i in 0, 2: f(i) > 0",
    "f(2) > 0 | i: f(2*i) > 0 | i: f(2*i + 1) > 0",
    "f(3) > 1 | x: f(2*x + 1) > x | x: f(2*x + 2) > x",
    "f(1) > 0 | x: f(a*x) > 0 | x: f(y*x) > 0",
    "f(1) > 0 | x: f(x - 1) > 0 | x: f(x^2 + 2) > 0",
    "f(a) > 0 | x in 0, oo: f(x) > 0 | x in -oo, 0: f(x) > 0",
    "p(y, y) > 0 | x: p(x, x) > 0 | x: p(x, x + 1) > 0",
    "p(y, z) > 0 | x t: p(x + t, t) > 0 | x: p(x, x) > 0",
    "p(0, z) > 0 | x t: p(x, t) > 0 | x t: p(1, x + t) > 0",
    "f(a) > 0 | x: f(x) > 0 | x: g(x) > 0",
    "Integral(p(u, b), (u, 0, 1)) > 0 | a: Integral(p(u, a), (u, 0, 1)) > 0 | p(0, b) > 0",
    "Integral(p(u, 2), (u, 0, 1)) > 0 | a: Integral(p(u, a), (u, 0, 1)) > 0 | p(0, 2) > 0",
    "Integral(p(a*u, b), (u, 0, 1)) > 0 | a b: Integral(p(a*u, b), (u, 0, 1)) > 0 | p(a, b) > 0",
    "Integral(p(u, y), (u, 0, 1)) > 0 | x: Integral(p(u, x), (u, 0, 1)) > 0"
    " | i: Integral(p(u, i), (u, 0, 1)) > 0",
    "u < v + c*t | u < b; a in 0, b: a < v + c*t | a in 0, b: a < v + c*t",
    # Laws that are equations
    "f'(1) = y | x: f(x) == y*x | x: f(x) == z*x",
    "l'(0) = l(0) | x: log(l(x)) == x | x: y*log(l(x)) == y*x",
    "f(2) = 1 | x: 2*f(x) == x | x: y*f(x) == y*x/2",
    "l(2) = exp(1) | x: 2*log(l(x)) == x | x: y*log(l(x)) == y*x/2",
    "f(1) = g(1) | x: f(x) == g(x); x: g(x) == f(x) | x: f(x) == g(x + 1); x: g(x) == f(x)",
    "f''(y) = f(y) | x: f'(x) == f(x) | x: f'(x) == -f(x + 1)",
    "p(0, y) = 2*p(1, y) | t: p(0, t) == 2*p(1, t) | t: p(0, t) == 2*p(2, t)",
    "Derivative(p(0, y), y) = Integral(Derivative(p(u, y), y), (u, 0, 1))"
    " | t: p(0, t) == Integral(p(u, t), (u, 0, 1)) | p(0, y) == Integral(p(u, y), (u, 0, 1))",
    "f(1) = p(1, 2) | x y: f(x) == p(x, y) | x: f(x) == p(x, x)",
    # Limits
    "Limit(2*f(x), x, oo) = 2 | 1 == Limit(f(t), t, oo) | Limit(f(t), t, -oo) == 1",
    "Limit(f(x), x, oo) = 2 | Limit(f(t), t, oo) == y; y*h(0) == 2*h(0) | Limit(f(t), t, oo) == y",
    "Limit(1/l(x), x, oo) = 0 | oo == Limit(l(t), t, oo) | Limit(l(t), t, oo) > 1",
    "Limit(p(1, x), x, oo) = 1 | a: Limit(p(a, t), t, oo) == a | a: Limit(p(a, t), t, oo) >= a",
    "Limit(1/l(x), x, oo) = 0 | a: Limit(l(t), t, oo) == oo | a: Limit(l(t), t, oo) < oo",
    "x = 1 | Limit(1 + 1/t, t, oo) == x | Limit(2 + 1/t, t, oo) == x",
    "Limit(exp(-Integral(h(u), (u, 0, t))), t, oo) = 0 | Integral(h(u), (u, 0, oo)) == oo"
    " | Integral(h(u), (u, 0, oo)) < oo",
    "Limit(exp(-Integral(h(u), (u, 0, t))), t, oo) > 0 | Integral(h(u), (u, 0, oo)) < oo"
    " | oo == Integral(h(u), (u, 0, oo))",
    "Integral(u^x, (u, 0, 1)) > 0 | Integral(u^x, (u, 0, 1)) < oo | x < 1",
    "Integral(Integral(u^(-a), (u, 0, 1)), (a, 2, 3)) >= 0"
    " | Integral(Integral(u^(-a), (u, 0, 1)), (a, 2, 3)) < oo"
    " | Integral(Integral(u^(-a), (u, 0, 1)), (a, 0, 1/2)) < oo",
    # Positive functions that are zero somewhere
    f"l(a) > 0 | {ENDS}; a < omega | {ENDS}; a <= omega",
    "l(a) > 0 | l(0) == 0 | l(1) == 0",
    "l(a) > 0 | 0 == l(0) | l(0) == 0; l(1) == 0",
    "l(1/2) > 0 | a in 1, 2: l(a) == 0 | a in 0, 1: l(a) == 0",
    "l(2) > 0 | x in -oo, 1: l(x) == 0 | x in 1, oo: l(x) == 0",
    "l(1/2) > 0 | h(1/4) == 0 | a in 1, 2: l(a - 1) == 0",
    "l(1/2) > 0 | l(1) == 0 | x: l(x^2) == 0",
]


@pytest.fixture(autouse=True)
def rules_alone(monkeypatch):
    monkeypatch.setattr(prospects, "signs_seen", lambda *_: frozenset())


@pytest.mark.parametrize("case", CASES)
def test_what_givens_say(case, ask):
    claim, enough, too_little = case.split(" | ")
    assert ask.proves(claim, enough)
    assert not ask.proves(claim, too_little)


@pytest.mark.parametrize(
    "case",
    [
        "a < 0 | a < 1",
        "x > y; y > x | x >= y; y >= x",
        "x > y; y > z; z > x | x > y; y > z; z < x",
        "x == 1; x == 2 | x == 1; 2*x == 2",
        "x == 0; 1/x > 0 | x == 1; 1/x > 0",
        "x != 0; x == 0 | x != 1; x == 0",
        "a == x; x < 0 | a == x; x < 1",
        "x*h(0) != 0; x^2*h(0) == 0 | x^2*h(0) == 0",
        "a: l(a) <= 1; l(1) == 2 | a: l(a) <= 1; l(1) == 1",
        "a: l(a) <= 1; l(1) > 2 | a: l(a) <= 1; l(-1) > 2",
        "a: l(a) <= 1; a: l(a) >= 2 | a: l(a) <= 2; a: l(a) >= 1",
        "a: l(a) <= x; x < 0 | a: l(a) <= x; x < 1",
        "n: l(n) <= 1; n: l(n) >= 2 | n: l(2*n) <= 1; n: l(2*n + 1) >= 2",
        "x: f(x) == 1; x: f(x) == 2 | x: f(x) == 1; x: 2*f(x) == 2",
        "x: l(x) == -x^2 - 1 | x: l(x) == x^2 + 1",
        "a in 0, 2: l(a) == 1 - a | a in 0, 1: l(a) == 1 - a",
        "a in 1, 3: f(a) > 0; a in 0, 4: f(a) < 0 | a in 1, 3: f(a) > 0; a in 3, 4: f(a) < 0",
        "Limit(t, t, oo) == 1 | Limit(t, t, oo) == oo",
        "Limit(1/t, t, oo) == oo | Limit(1/t, t, oo) == 0",
    ],
)
def test_givens_that_cannot_hold_together(case, ask):
    impossible, possible = case.split(" | ")
    ask.known(possible)
    with pytest.raises(Contradiction):
        ask.known(impossible)


def test_a_contradiction_names_the_given(ask):
    with pytest.raises(Contradiction, match="y > x"):
        ask.known("x > y; y > x")


@pytest.mark.parametrize(
    ("given", "fades", "jumps"),
    [
        (ENDS, "l", ""),
        ("0 == h(0); f(0) == 0; l(0) == 1", "h", ""),
        ("l(0) != 0; l(0) - h(0) == 0", "", ""),
        (STEP, "", "f"),
        ("a in 0, 1: f(a) == a; a in 1, 2: f(a) == 1", "", ""),
        ("a in 0, 1: f(a) == a; f(1) == 2", "", "f"),
        ("a in 0, 1: f(a) == a; f(1) < 2; g(1) == 2", "", ""),
    ],
)
def test_which_functions_fade_and_which_jump(given, fades, jumps, ask):
    givens = ask.givens(given)
    assert "".join(map(str, fading(givens))) == fades
    assert "".join(map(str, pieced(givens))) == jumps


def test_a_given_outside_the_language_says_nothing(ask):
    assert ask.proves("x = 1", "x == 1; DiracDelta(y, 1) == 2")
    assert not ask.proves("l(1, 1) > 0", "l(2, 2) == 0")


def test_symbols_come_first_then_laws_and_equations_before_inequalities(ask):
    givens = ask.givens("x == 1; y > 1; t: f(t) == t; t: 0 < g(t); 1 == g(0); g(1) > 0")
    readings = [_read(given, frozenset()) for given in givens]
    assert sorted([readings[i] for i in (5, 4, 3, 2, 1, 0)], key=_Reading.turn) == readings


def test_a_given_limit_holds_its_symbols_still(ask):
    assert ask.known("Limit(p(x, t), t, oo) == y").facts.pinned == ask.value("x + y").free_symbols
