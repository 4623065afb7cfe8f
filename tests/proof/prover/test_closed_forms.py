"""Integrals and sums in closed form, against tables; and which of them rest on SymPy's word."""

from dataclasses import replace

import pytest
import sympy as sp

from formaldemog.proof.prover import closed_forms
from formaldemog.proof.prover.context import Attempt

VERIFIED = [
    "Integral(x*exp(x), (x, 0, 1)) = 1",
    "Integral(1/(x - 2), (x, 0, 1)) = -log(2)",
    "Integral(1/(1 + x^2), (x, 0, oo)) = pi/2",
    "Integral(sin(x)^2, (x, 0, pi)) = pi/2",
    "Integral(f(y)*exp(r*x), (x, 0, 1)) = f(y)*(exp(r) - 1)/r | r != 0",
    "Integral(2*cos(x) + 3*f(x), (x, 0, 1)) = 2*sin(1) + 3*Integral(f(x), (x, 0, 1))",
    "Sum(1/(i*(i + 1)), (i, 2, n + 1)) = 1/2 - 1/(n + 2)",
    "Sum(a^i, (i, 1, n)) = (a^(n + 1) - a)/(a - 1) | a != 1",
    "Sum(exp(-2*i), (i, 1, oo)) = 1/(exp(2) - 1)",
    "Sum(i*exp(-b*i), (i, 1, oo)) = exp(b)/(exp(b) - 1)^2",
    "Sum(1/((i - n - 2)*(i - n - 3)), (i, 1, n)) = 1/2 - 1/(n + 2)",
    "Integral(2*exp(x)*x + cos(x)*f(x), (x, 0, 1)) = 2 + Integral(cos(x)*f(x), (x, 0, 1))",
    "Integral(-1/(1 + x) + 1/(x + 2), (x, 0, 1)) = log(3/4)",
    "Sum(1/i - 1/(i + 1), (i, 1, oo)) = 1",
]
# The prover knows these itself.
CLASSICS = [
    "Integral(3*x^(a - 1)*exp(-b*x), (x, 0, oo)) = 3*gamma(a)/b^a",
    "Integral((x + 1)*exp(-2*x), (x, 0, oo)) = 3/4",
    "Integral(3*exp(y*x - a*x^2), (x, -oo, oo)) = 3*sqrt(pi/a)*exp(y^2/(4*a))",
    "Integral(exp(-x^2) + exp(-4*x^2), (x, -oo, oo)) = 3*sqrt(pi)/2",
]
TRUSTED = ["Sum(1/i^2, (i, 1, oo)) = pi^2/6"]
REFUSED = [
    "Integral(1/x^2, (x, -1, 1))",
    "Integral(exp(r*x), (x, 0, 1))",
    "Integral(x, (x, -oo, oo))",
    "Integral(f(x), (x, 0, 1))",
    "Integral(f(x) + 1/x, (x, 0, 1))",
    "Sum(a^i, (i, 1, n))",
    "Sum(a^i, (i, 1, oo))",
    "Sum((-1)^i, (i, 1, oo))",
    "Sum(1/((i - j)*(i - j + 1)), (i, 1, n))",
]


def valued(ask, text, given=""):
    known = replace(ask.known(given), attempt=Attempt(patient=True))
    return closed_forms.valued(ask.value(text), known), known


@pytest.mark.parametrize("case", VERIFIED + TRUSTED)
def test_a_value(ask, case):
    claim, _, given = case.partition(" | ")
    text, expected = claim.split(" = ")
    found, known = valued(ask, text, given)
    assert known.vanishes(found - ask.value(expected)), found
    assert known.attempt.borrowed == (case in TRUSTED)


@pytest.mark.parametrize("text", REFUSED)
def test_no_value(ask, text):
    assert valued(ask, text)[0] is None


@pytest.fixture
def sympy_says(monkeypatch):
    """Puts answers in SymPy's mouth: a primitive, and the value of a definite integral."""

    def says(primitive, definite=sp.nan):
        def integrate(body, span):
            return definite if isinstance(span, tuple) else primitive(span)

        closed_forms._asked.cache_clear()
        monkeypatch.setattr(sp, "integrate", integrate)

    yield says
    closed_forms._asked.cache_clear()


@pytest.mark.parametrize("claim", CLASSICS)
def test_eulers_and_gausss_integrals(ask, sympy_says, claim):
    sympy_says(sp.atan)
    text, expected = claim.split(" = ")
    found, known = valued(ask, text)
    assert known.vanishes(found - ask.value(expected)) and not known.attempt.borrowed


def test_sympys_lower_gamma_is_read(ask, sympy_says):
    sympy_says(lambda x: sp.lowergamma(sp.Rational(4, 3), x))
    found, known = valued(ask, "Integral(x^(1/3)*exp(-x), (x, 1, 2))")
    assert known.vanishes(found - ask.value("uppergamma(4/3, 1) - uppergamma(4/3, 2)"))


@pytest.mark.parametrize(
    "text",
    [
        "Integral(x^a*exp(-x), (x, 1, oo))",
        "Integral(x^y*exp(-x), (x, 0, oo))",
        "Integral(exp(-y*x), (x, 0, oo))",
        "Integral(x^a*exp(-x^2), (x, 0, oo))",
        "Integral(x^a, (x, 0, oo))",
        "Integral(exp(-x^2), (x, 0, oo))",
        "Integral(exp(-x^2 - x^4), (x, -oo, oo))",
        "Integral(x^2*exp(-x^2), (x, -oo, oo))",
        "Integral(exp(x), (x, -oo, oo))",
        "Integral(exp(y*x^2), (x, -oo, oo))",
    ],
)
def test_neither_eulers_nor_gausss_and_a_wrong_primitive_is_refused(ask, sympy_says, text):
    sympy_says(sp.atan)
    assert valued(ask, text)[0] is None


@pytest.mark.parametrize(
    ("text", "answer", "taken"),
    [
        ("Integral(exp(-a*x^4), (x, 0, oo))", "a", True),
        ("Integral(exp(-n*x^4 - j), (x, -oo, 0))", "f(1)", True),
        ("Integral(exp(-x^4 - w*x), (x, 0, oo))", "1", False),
        ("Integral(exp(-x^4), (x, 0, 1))", "1", False),
        ("Integral(exp(x^4), (x, 0, oo))", "1", False),
        ("Integral(exp(-a*x^4), (x, 0, oo))", "1/(a - 1)", False),
        ("Integral(exp(-a*x^4), (x, 0, oo))", "Piecewise((1, a > 1), (2, True))", False),
        ("Integral(exp(-a*x^4), (x, 0, oo))", "Integral(f(x), (x, 0, a))", False),
    ],
)
def test_when_sympys_value_is_taken_on_trust(ask, sympy_says, text, answer, taken):
    sympy_says(sp.atan, ask.line(answer).value)
    found, known = valued(ask, text)
    assert (found is not None, known.attempt.borrowed) == (taken, taken)


@pytest.mark.parametrize(
    ("text", "zero"),
    [
        ("sin(2*x) - 2*sin(x)*cos(x)", True),
        ("cos(x)^5 - cos(x)*(1 - sin(x)^2)^2", True),
        ("1 + tan(x)^2 - 1/cos(x)^2", True),
        ("cos(x)^3 + sin(x)^2 - 1", False),
        ("sqrt(cos(x)) - 1", False),
        ("x", False),
    ],
)
def test_trigonometric_identities(ask, text, zero):
    assert ask.known().vanishes(closed_forms.trigonometric(ask.value(text))) == zero
