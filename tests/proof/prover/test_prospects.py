"""Examples must meet the facts, and stay out where the rules may know more than they do."""

import pytest

from formaldemog.proof.prover.language import ONE_FACT, TWO_FACTS
from formaldemog.proof.prover.prospects import signs_seen

CASES = [
    # Each of these takes the signs shown, and often.
    "x : -+",
    "a : +",
    "k : -",
    "w : +",
    "f(a) : -+",
    "-l(x) : -",
    "a - b : -+",
    "a - pi : -+",
    "a - 20 : -+",
    "a - 1/20 : -+",
    "n - 3/4 : +",
    "a*k : -",
    "x^2 : +",
    "sqrt(x) : +",
    "exp(x) - 1 - x : +",
    "log(a) : -+",
    "log(1 + a) - a : -",
    "erf(a) - 1 : -",
    "Piecewise((1, a > 0), (-1, True)) : +",
    "Piecewise((1, k > 0), (-1, True)) : -",
    "Piecewise((1, a/1000 > 0), (-1, True)) : +",
    "Piecewise((1, k/1000 > 0), (-1, True)) : -",
    "x - y : + | x > y",
    "x - y : - | x <= y",
    "x - y : -+ | x != y",
    "x - z : + | x > y; y > z",
    "x - z : -+ | x > y; z > y",
    "x - y : -+ | z > Integral(f(u), (u, 0, 1))",
    "1 - l(a) : + | a: l(a) <= 1",
    "x : + | x > f(1); a: f(a) > 0",
    "1 - h(a) : -+ | a: l'(a) < 0",
    "1 - l(a) : -+ | a: l(a) <= 3",
    # Rounding and overflow must not make up a sign.
    "(a + 10^9)^2 - a^2 - 2*10^9*a - 10^18 + 10^-9 : ",
    "log(1 + a/10^15) - a/10^15 : ",
    "1/(1 + exp(a + 400))^2*exp(a + 400)^3 - 1 : ",
    "1/(1 + exp(a + 300))^3*(exp(a + 200) + 1)^3*(exp(a + 101) + 1)^3 - 1 : ",
    # The rules may know more of these.
    "sin(a) : ",
    "Integral(f(u), (u, 0, 1)) : ",
    "x : | x > Integral(f(u), (u, 0, 1))",
    "x : | x > y; y > Integral(f(u), (u, 0, 1))",
    "l(a) - l(b) : | a: l'(a) < 0",
    "l(a) - l(b) : | a: l'(a) == -h(a)",
]


@pytest.mark.parametrize("case", CASES)
def test_the_signs_that_examples_have(case, ask):
    claim, _, given = case.partition("|")
    value, expected = claim.split(" :")
    seen = signs_seen(ask.value(value), ask.known(given), ONE_FACT)
    assert seen == {{"-": -1, "+": 1}[mark] for mark in expected.strip()}


def test_a_fact_out_of_reach_does_not_count(ask):
    known = ask.known("x > y; y > z; z > Integral(f(u), (u, 0, 1))")
    assert signs_seen(ask.value("x"), known, ONE_FACT) == {-1, 1}
    assert not signs_seen(ask.value("x"), known, TWO_FACTS)


def test_no_sign_is_taken_from_examples(ask):
    value, known = ask.value("10^9 - a"), ask.known()
    assert signs_seen(value, known, ONE_FACT) == {1}
    assert known.signs(value) == {-1, 0, 1}
