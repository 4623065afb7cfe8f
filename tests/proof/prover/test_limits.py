"""Limits that the rules must find, with their textbook values, and those that they must not."""

from dataclasses import replace

import pytest

from formaldemog.proof.prover import limits
from formaldemog.proof.prover.context import Attempt
from formaldemog.proof.prover.language import Range, lowered
from formaldemog.proof.prover.nodes import Lim

FADES = "Limit(f(x), x, oo) == 0"
RISES = "Limit(f(x), x, oo) == oo"
SEQUENCE = "Limit(f(n), n, oo) == b"
WRITTEN = "Integral(l(a), (a, 0, oo)) < oo"
COHORTS = "a in 0, 1: Limit(p(a, t), t, oo) == a + 1"

# Each is a limit, without the word and its brackets, then its value, then the givens.
FOUND = [
    # At a point
    "y, x, 0 = y",
    "f(x)/(1 + x), x, 1 = f(1)/2",
    "1/x, x, 0 = oo",
    "1/(x - 2), x, 2, '-' = -oo",
    "1/x^2, x, 0, '+-' = oo",
    "sin(2*x)/x, x, 0, '+-' = 2",
    "Abs(x)/x, x, 0, '-' = -1",
    "Heaviside(x - 1), x, 1 = 1",
    "Max(x + sign(x), sign(x)), x, 0 = 1",
    "sqrt(x^2)/x, x, 0, '-' = -1",
    "(exp(x) - 1 - x - x^2/2)/x^3, x, 0 = 1/6",
    "(f(y + x) - f(y))/x, x, 0 = f'(y)",
    "(exp(x) - 1 - x + (x^2 + x^4)^(4/3))/x, x, 0 = 0",
    "x*log(x), x, 0 = 0",
    "x^x, x, 0 = 1",
    "log(1 + 3*x)/x, x, 0 = 3",
    "expint(1, 2*x)/log(x), x, 0 = -1",
    "Ei(-x)/log(x), x, 0 = 1",
    "f(x*log(x)), x, 0 = f(0)",
    "x*sin(1/x), x, 0 = 0",
    "x + Limit(g(t), t, oo), x, 0 = Limit(g(t), t, oo)",
    # At infinity
    "(2*t^2 + t)/(3*t^2 + y), t, oo = 2/3",
    "(a*t + b*t + 1)/t, t, oo = a + b",
    "k*t + log(t), t, oo = -oo",
    "t^3, t, -oo = -oo",
    "(y*t + 1)^2/t^2, t, oo = y^2",
    "sqrt(4*t^2 + t)/t, t, oo = 2",
    "t^5*exp(-a*t), t, oo = 0",
    "exp(2 + 1/t), t, oo = exp(2)",
    "(exp(t + 1) + exp(t))/exp(t), t, oo = exp(1) + 1",
    "exp(t)/(1 + 1/(exp(t) + 1)) - exp(t), t, oo = -1",
    "(1 + y/t)^t, t, oo = exp(y)",
    "log(2 + 1/t), t, oo = log(2)",
    "log(3*t^2)/log(t), t, oo = 2",
    "log(t)/t^a, t, oo = 0",
    "log(log(t)) - log(t), t, oo = -oo",
    "log(log(t)), t, oo = oo",
    "exp(t)*log(1 + 2*exp(-t)), t, oo = 2",
    "tanh(t) + 2*cosh(t)/exp(t), t, oo = 2",
    "Min(t, 65) + Max(y - t, 1), t, oo = 66",
    "sqrt((t - 5)^2)/t, t, oo = 1",
    "(t + sin(t))/t, t, oo = 1",
    "erf(y*t)/t, t, oo = 0",
    "erf(t) + atan(-t) + erfc(-t), t, oo = 3 - pi/2",
    "erfc(2*t)*t*exp(4*t^2), t, oo = 1/(2*sqrt(pi))",
    "Ei(-2*t)*t*exp(2*t), t, oo = -1/2",
    "expint(a, 2*t)*t*exp(2*t), t, oo = 1/2",
    "uppergamma(1/3, t)*exp(t)*t^(2/3), t, oo = 1",
    "factorial(t)*exp(t)/(t^t*sqrt(t)), t, oo = sqrt(2*pi)",
    "gamma(t)*exp(t)*sqrt(t)/t^t, t, oo = sqrt(2*pi)",
    "l(t)/t, t, oo = 0 | x: l(x) <= 1",
    "l(t)/t, t, oo = 0 | x: l(x) <= 100",
    # From a given limit
    f"f(t) + 1/t, t, oo = 0 | {FADES}",
    f"f(2*t - 1), t, oo = 0 | {FADES}",
    f"f(1/x), x, 0 = 0 | {FADES}",
    "(2*t + 1)*f(t), t, oo = 2*b | Limit(x*f(x), x, oo) == b",
    f"t*f(t), t, oo = b | {FADES}; Limit(x*f(x), x, oo) == b",
    "f(t)/t, t, oo = b/c | Limit(c*f(x)/x, x, oo) == b",
    "f(x)/x^2, x, 0, '+-' = b | Limit(f(x)/x^2, x, 0, '+-') == b",
    "2*exp(y*t), t, oo = 0 | Limit(exp(y*x), x, oo) == 0",
    "p(t + 1, y), t, -oo = b | Limit(p(x, y), x, -oo) == b",
    f"f(n + 1)^2, n, oo = b^2 | {SEQUENCE}",
    f"p(1/2, t), t, oo = 3/2 | {COHORTS}",
    f"exp(-f(t)), t, oo = 0 | {RISES}",
    f"k*f(t), t, oo = -oo | {RISES}",
    "2*f(t), t, oo = -oo | Limit(f(x), x, oo) == -oo",
    f"t*f(t) + y, t, oo = oo | {RISES}",
    f"2 + 1/f(t), t, oo = 2 | {RISES}",
    f"1/(1 - f(t)), t, oo = 0 | {RISES}",
    f"log(1/f(t)), t, oo = -oo | {RISES}",
    # Integrals and sums
    "Integral(f(u), (u, 0, x))/x, x, 0 = f(0)",
    "Integral(exp(-u), (u, 0, t)), t, oo = 1",
    "Integral(exp(-u^2), (u, 1/t, t)), t, oo = Integral(exp(-u^2), (u, 0, oo))",
    "Integral(f(u)/sqrt(u), (u, x, 1)), x, 0 = Integral(f(u)/sqrt(u), (u, 0, 1))",
    "Integral(l(u)*exp(-1/u), (u, x, 1)), x, 0 = Integral(l(u)*exp(-1/u), (u, 0, 1))",
    "Integral(f(u)/sqrt(u), (u, x, 2*x)), x, 0 = 0",
    "Integral(l(u), (u, t, oo)), t, oo = 0",
    f"Integral(l(u), (u, t, t + 1)), t, oo = 0 | {WRITTEN}",
    f"Integral(l(u), (u, 2, t)), t, oo = Integral(l(u), (u, 2, oo)) | {WRITTEN}",
    "Sum(1/i^2, (i, 1, n)), n, oo = Sum(1/i^2, (i, 1, oo))",
    "Integral(t*l(u), (u, 0, oo))/t, t, oo = Integral(l(u), (u, 0, oo))",
    "Integral((t + u)*f(u), (u, 0, 1))/t, t, oo = Integral(f(u), (u, 0, 1))",
    "Integral(exp(-t*u)*f(u), (u, 0, oo)), t, oo = 0",
    "Integral(f(u)/(1 + exp(-t*u)), (u, 0, 1)), t, oo = Integral(f(u), (u, 0, 1))",
    f"Integral(exp(-x*u)*l(u), (u, 0, oo)), x, 0 = Integral(l(u), (u, 0, oo)) | {WRITTEN}",
    "(exp(t + 2) + 3*exp(t + 1/t))/exp(t), t, oo = exp(2) + 3",
    "(t*2^t + 3*t*exp(t*log(2) + 1))/(t*2^t), t, oo = 1 + 3*exp(1)",
    "log(2*exp(t + 1)/exp(t + exp(-t))), t, oo = log(2) + 1",
    "log(2*exp(t + 1)/(exp(t) + 1)), t, oo = log(2) + 1",
    "expint(2, x + 1), x, 0 = expint(2, 1)",
    "p(1 + x*log(x), x), x, 0 = p(1, 0)",
    "f(t)*exp(y*t), t, oo = 0 | Limit(exp(y*x), x, oo) == 0; x: f(x) == 2",
    f"1/(f(t)*(k + 1/t)), t, oo = 0 | {RISES}",
    "Integral(l(u)*exp(-1/(u - 1)), (u, x, 2)), x, 1 = Integral(l(u)*exp(-1/(u - 1)), (u, 1, 2))",
    "Integral(l(u)*exp(-u^2), (u, -t, t)), t, oo = Integral(l(u)*exp(-u^2), (u, -oo, oo))"
    " | Integral(l(u)*exp(-u^2), (u, -oo, oo)) < oo",
    "exp(y*t), t, oo = 0 | Limit(exp(y*x), x, oo) == 0",
    "(w*t + 1)/t, t, oo = w",
    "(exp(t) + 2*t)/(exp(t) + y), t, oo = 1",
    "(t + y*exp(t))/exp(t), t, oo = y",
    "t*(y/t + 1/t^2), t, oo = y",
    "Integral(l(u)*(t + u)^2, (u, 0, 1))/t^2, t, oo = Integral(l(u), (u, 0, 1))",
    "(t - 1)^2 - t^2 + 2*t, t, oo = 1",
    "sqrt(x^2*log(x)^2 + 1), x, 0 = 1",
]
# Each has no limit, or one that turns on what is not known.
NOT_FOUND = [
    "1/x, x, 0, '+-'",
    "sign(x), x, 0, '+-'",
    "Piecewise((sin(1/x), x < 0), (0, True)), x, 0, '+-'",
    "sin(1/x), x, 0, '+-'",
    "sqrt(x), x, 0, '-'",
    "x*log(x), x, 0, '-'",
    "x*Limit(sin(t), t, oo), x, 0",
    "Limit(y, y, oo)*sin(t)/t, t, oo",
    "(exp(x) - 1 - x + (x^2 + x^4)^(4/3))/x^3, x, 0",
    "x/(x + y), x, 0",
    "sin(t), t, oo",
    "tan(t)/t, t, oo",
    "t*sin(t), t, oo",
    "sin(t)*log(t)/log(log(t)), t, oo",
    "w*t, t, oo",
    "exp(-w*t), t, oo",
    "a^t, t, oo",
    "(-1/2)^t, t, oo",
    "sqrt(y*t + 1)/t, t, oo",
    "log(y + 1/t), t, oo",
    "t/(y*t + 1), t, oo",
    "Piecewise((t, y > 0), (0, True)), t, oo",
    "sign(y*t + 1), t, oo",
    "erf(y*t), t, oo",
    "f(y*t), t, oo",
    "gamma(-t), t, oo",
    "gamma(x)*x^2*y, x, 0",
    "expint(1, -t), t, oo",
    "uppergamma(t, t)*exp(t)/t^(t - 1), t, oo",
    "Product(f(i), (i, 1, n)), n, oo",
    "f(t)/t, t, oo",
    "f(t)/t, t, oo | x: f(x) <= 1",
    "f(1 + x*log(x)), x, 0 | a in 0, 1: f(a) == 1; a in 1, 2: f(a) == 0",
    f"t*f(t), t, oo | {FADES}",
    f"f(-t), t, oo | {FADES}",
    f"g(t), t, oo | {FADES}",
    f"f(t)*g(t), t, oo | {FADES}",
    "f(t), t, oo | Limit(y*f(x), x, oo) == 0",
    "f(t), t, oo | Limit(f(x), x, 0) == 0",
    "f(x)/x, x, 0, '-' | Limit(f(x)/x^2, x, 0) == 0",
    "p(t + 1, z), t, oo | Limit(p(x, y), x, oo) == b",
    "p(0, t), t, oo | Limit(p(x, y), x, oo) == b",
    f"f(t), t, oo | {SEQUENCE}",
    f"f(n/2), n, oo | {SEQUENCE}",
    f"p(2, t), t, oo | {COHORTS}",
    f"p(1/(t + 1), t), t, oo | {COHORTS}",
    f"f(t)/t, t, oo | {RISES}",
    f"f(t) - t, t, oo | {RISES}",
    f"y*f(t), t, oo | {RISES}",
    f"f(t)^(-1/t), t, oo | {RISES}",
    "Integral(h(u), (u, 0, t)), t, oo",
    "Integral(h(u), (u, t, t + 1)), t, oo",
    "Integral(exp(u)/u, (u, x, 1)), x, 0",
    "Integral(l(u)/u, (u, x, 2*x)), x, 0",
    "Integral(l(u)*exp(-1/u), (u, -x, 1)), x, 0",
    "Integral(l(u)*exp(-1/u), (u, y*x, 1)), x, 0",
    "Integral(exp(-u^2)/(u - 3), (u, 0, t)), t, oo",
    "Integral(f(u*t), (u, 0, t)), t, oo",
    "Sum(1/i, (i, 1, n)), n, oo",
    "Sum(1/i^2, (i, -n, -1)), n, oo",
    "Integral(l(u)*exp(-u/x)/x, (u, 0, 1)), x, 0",
    "Integral(x*l(x*u), (u, 0, oo)), x, 0",
    "Integral(x*l(u)/u, (u, 0, 1)), x, 0",
    "x*Integral(h(u)*exp(-x*u), (u, 0, oo)), x, 0",
    "Integral(exp(-t*u)*l(u)/u, (u, 0, 1)), t, oo",
    "Integral(l(u)*(1 - t/(1 + t^2*u^2)), (u, 0, 1)), t, oo",
    "Integral(l(u)*exp(t*u), (u, 0, 1)), t, oo",
    "Integral(l(u)*exp(-1/(u - 1)), (u, x, 2)), x, 1, '-'",
    f"f(t) - g(t), t, oo | {RISES}; Limit(g(x), x, oo) == oo",
    f"log(f(t)) - t, t, oo | {RISES}",
    "uppergamma(1 + 1/t, 1/t), t, oo",
    "p(1/(t + 1), t), t, oo | a b in 0, 1: Limit(p(a, t)*b, t, oo) == b",
    "Integral(l(u)*(t + 1/u), (u, 0, 1))/t, t, oo",
    "Integral(l(u)/u, (u, 1/(t - 1), 2/t)), t, oo",
    "Integral(l(u)*exp(1/(t*u)), (u, 0, 1)), t, oo",
    "uppergamma(2 + x*log(x), x - 1), x, 0",
    "p(1/(t + 1), 1/2, t), t, oo | a b in 0, 1: Limit(p(a, b, t), t, oo) == b",
]


def worked(ask, case, **attempt):
    text, _, given = case.partition(" | ")
    limit, _, value = text.partition(" = ")
    known = replace(ask.known(given), attempt=Attempt(**attempt))
    found = known.worked(ask.value(f"Limit({limit})"))
    return found, known.worked(ask.value(value)) if value else None, known


@pytest.mark.parametrize("case", FOUND)
def test_found(ask, case):
    found, expected, known = worked(ask, case)
    assert found == expected or known.vanishes(found - expected), found


@pytest.mark.parametrize("case", NOT_FOUND)
def test_not_found(ask, case):
    found, _, _ = worked(ask, case)
    assert isinstance(found, Lim), found


@pytest.mark.parametrize(
    ("claim", "missing"),
    [
        ("Limit(x/(x + y), x, 0) = 0", "y != 0"),
        ("Limit(Integral(h(u), (u, t, t + 1)), t, oo) = 0", "Integral(h(u), (u, 1, oo)) < oo"),
    ],
)
def test_a_lenient_attempt_names_what_it_lacks(ask, claim, missing):
    opinion = ask.opinion(claim, lenient=True)
    assert opinion.follows and list(map(str, opinion.missing)) == [missing]


@pytest.mark.parametrize(
    ("small", "approach"), [("1/t", "t, oo"), ("-1/t", "t, -oo"), ("(2 - t)", "t, 2, '-'")]
)
def test_a_limit_with_no_bound_passes_inside_only_as_a_named_condition(ask, small, approach):
    limit = f"Limit(Integral(l(u)*exp(u*{small}), (u, 0, oo)), {approach})"
    claim = f"{limit} = Integral(l(u), (u, 0, oo))"
    assert not ask.opinion(claim).follows
    (missing,) = ask.opinion(claim, lenient=True).missing
    assert missing.relation.lhs.args[1:] == ask.line(limit).value.args[1:]
    named, written = (lowered(x.args[0]) for x in (missing.relation.lhs, ask.line(limit).value))
    assert ask.known().vanishes(named - written)


@pytest.mark.parametrize("power", ["exp(y*a)", "a^y/a"])
def test_convergence_is_named_as_a_sign(ask, power):
    line = f"Integral({power}, (a, 1, oo))"
    assert list(map(str, ask.opinion(f"{line} > 0").missing)) == ["y < 0"]


def test_sympy_is_asked_only_patiently_and_where_leading_terms_cancel(ask):
    case = "exp(t)*(exp(exp(-t)) - 1), t, oo = 1"
    assert isinstance(worked(ask, case)[0], Lim)
    found, expected, known = worked(ask, case, patient=True)
    assert found == expected and known.attempt.borrowed
    for other in ("exp(-y*t), t, oo", "f(y)*exp(t)*(exp(exp(-t)) - 1), t, oo"):
        found, _, known = worked(ask, other, patient=True)
        assert isinstance(found, Lim) and not known.attempt.borrowed


@pytest.mark.parametrize(
    ("body", "end", "integrable", "heavy"),
    [
        ("0", "oo", True, False),
        ("1/x^2", "oo", True, False),
        ("1/x", "oo", False, True),
        ("-x", "-oo", False, True),
        ("1/sqrt(x)", "0", True, False),
        ("1/x^2", "0", False, True),
        ("y/x", "oo", False, False),
        ("f(x)", "oo", False, False),
        ("1/(x*log(x))", "oo", False, False),
        ("1/(x*log(log(x)))", "oo", False, False),
        ("exp(-sqrt(log(log(x))))/x", "oo", False, False),
        ("exp(-sqrt(x))", "oo", True, False),
        ("exp(-(y^2 + 1)*x - z*sqrt(x))", "oo", True, False),
        ("exp(-y^2*x)/x^2", "oo", True, False),
        ("exp(-y^2*x)", "oo", False, False),
    ],
)
def test_the_weight_of_a_tail(ask, body, end, integrable, heavy):
    question = ask.value(body), ask.value("x"), ask.value(end), ask.known(), 1
    assert (limits.integrable(*question), limits.heavy(*question)) == (integrable, heavy)


def test_a_bound_variable_is_not_split_into_cases(ask):
    node = ask.value("Integral(exp(-a*y^2*x)/x^2, (y, -1, 1))")
    body, own, low, high = node.args
    inside = ask.known().within(Range(own, low, high))
    assert not limits.integrable(body, ask.value("x"), ask.value("oo"), inside)
