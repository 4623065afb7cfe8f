"""A formula that was read has the value that SymPy gives it."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
import sympy as sp

from formaldemog.proof.witness.balls import Undefined
from formaldemog.proof.witness.reading import decimal, written
from formaldemog.proof.witness.terms import Unreadable, number

ONE_ARGUMENT = """exp log sin cos tan cot sec csc sinh cosh tanh coth sech asin acos atan acot asinh
atanh erf erfc erfi Ei gamma loggamma factorial harmonic Abs sign floor ceiling frac LambertW
Heaviside"""
OTHERS = """acosh(y); expint(y, x); uppergamma(y, x); lowergamma(y, x); beta(x, y); polygamma(2, x);
binomial(y, x); Mod(y, x); Min(x, y, 1); Max(x, y, 1); x**y; pi*x; E*x; EulerGamma; GoldenRatio;
Heaviside(-x); atan(oo*x); ramp(x - y) + 1; Piecewise((1, (x < 1) & (y < 1)), (2, True));
Piecewise((1, (x < 1) | (y < 1)), (2, True)); Piecewise((1, Not((x < 1) & (y < 1))), (2, True))"""
TEXTS = [f"{name}(x)" for name in ONE_ARGUMENT.split()] + [s.strip() for s in OTHERS.split(";")]


@pytest.mark.parametrize("text", TEXTS)
def test_a_function_has_its_value(bench, text):
    truth = 1 if "ramp" in text else bench.truth(text, x=0.3, y=1.7)
    bench.encloses(bench.ball(text, x=0.3, y=1.7), truth, 1e-12)


def test_forms_that_sympy_would_rewrite(bench):
    x, y = map(bench.read, "xy")
    tests = [sp.ITE(x > y, x > 1, y > 1, evaluate=False), sp.ITE(x < y, x > 1, y > 1)]
    for value, expected in [
        (sp.log(8 * x, 2, evaluate=False), 2),
        (sp.re(x, evaluate=False), 0.5),
        (sp.conjugate(x, evaluate=False), 0.5),
        (sp.im(x, evaluate=False), 0),
        (sp.UnevaluatedExpr(x), 0.5),
        (sp.KroneckerDelta(4 * x, y + 1), 0),
        (sp.KroneckerDelta(y, 2), 1),
        (sp.Heaviside(y - 2), 0.5),
        (sp.Heaviside(y - 2, 1), 1),
        (-sp.oo, -float("inf")),
    ]:
        assert bench.value(bench.reader.read(value), x=0.5, y=2) == pytest.approx(expected)
    for test, holds in zip(tests, (1, 0), strict=True):
        premise = bench.reader.premise(SimpleNamespace(relation=test))
        assert (premise.sign, bench.value(premise.gap, x=0.5, y=2)) == (">", holds)
    for nothing in (sp.nan, sp.zoo):
        with pytest.raises(Undefined):
            bench.value(bench.reader.read(nothing))


def test_a_decimal_is_read_as_it_was_written(bench):
    assert bench.reader.read(sp.Float(0.1)) is number("1/10")
    assert bench.reader.read(sp.Float(1 / 3)) is number("0.3333333333333333")
    digits = "0.123456789012345678901234567"
    assert bench.reader.read(sp.Float(digits)) is number(digits)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("I(x*y**2, (x, 0, y), (y, 1, 2))", "31/10"),
        ("Sum(i, (i, 2, 4))", "9"),
        ("Product(i, (i, 2, 4))", "24"),
        ("Product(exp(2**-i), (i, 1, oo))", "E"),
        ("Sum(2**i, (i, -oo, 0))", "2"),
        ("Subs(D(x**3*y, x, 2, y), (x, y), (2, 5))", "12"),
        ("Subs(D(exp(2*x), (x, 12)), x, 0)", "4096"),
    ],
)
def test_binders(bench, text, value):
    bench.encloses(bench.ball(text), value, 1e-10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("O(x)", "remainder"),
        ("I(x, x)", "without limits"),
        ("D(exp(x), (x, n))", "unknown order"),
        ("D(exp(x), (x, 13))", "high"),
        ("D(f(x)**2, f(x))", "with respect to f"),
        ("D(NRR**2, NRR)", "with respect to NRR"),
        ("besselj(0, x)", "besselj"),
        ("LambertW(x, -1)", "LambertW"),
        ("DiracDelta(x, 1)", "DiracDelta"),
        ("Symbol('q', commutative=False)", "not a real number"),
        ("Symbol('q', imaginary=True)", "not a real number"),
        ("Function('q', integer=True)(x)", "no stand-in"),
    ],
)
def test_what_cannot_be_read_is_named(bench, text, message):
    with pytest.raises(Unreadable, match=message):
        bench.term(text)


def test_an_undefined_function_keeps_its_sign_and_its_arguments(bench):
    for text in ("l(a)", "l(b)", "m(2*a)", "loss(t)", "p(a, t)", "f(a, a)", "p(0)"):
        bench.term(text)
    assert [(u.sign, u.arity, str(u.shown)) for u in bench.reader.unknowns] == [
        (">", 1, "(a,)"),
        (">=", 1, "(x,)"),
        ("<", 1, "(t,)"),
        ("", 2, "(a, t)"),
        ("", 2, "(x1, x2)"),
        ("", 1, "(x,)"),
    ]


def test_a_function_is_the_same_each_time(bench):
    assert bench.term("f(1)").data == bench.term("f(2)").data != bench.term("g(1)").data
    with pytest.raises(sp.SympifyError):
        bench.reader.read("text is not parsed here")


def test_a_premise_binds_its_own_variables(bench):
    law = bench.premise("all a, t in (b, t): a*t < mu")
    assert law.symbols == {bench.name("b"), bench.name("mu")}
    (first, _), (second, _) = law.variables
    machine = bench.machine().at(bench.point(mu=1))
    assert machine.value(law.gap, {first: Fraction(2), second: Fraction(3)}) == (5, 0)
    assert law.between[1].free == {second}


@pytest.mark.parametrize(
    "text",
    [
        "2*x + pi",
        "Abs(x)**3*exp(x)*log(x)",
        "Max(x, 1)",
        "Piecewise((x, (x > 0) & (x < 1)), (oo, True))",
    ],
)
def test_a_term_is_written_as_it_was_read(bench, text):
    assert written(bench.term(text), {bench.name("x"): bench.read("x")}) == bench.read(text)


def test_writing_integrals_guards_and_decimals(bench):
    values = {bench.name("x"): bench.read("x"), "bx0": None}
    nested = written(bench.term("I(a*I(b, (b, 0, a))**2, (a, 1, x))"), values)
    assert str(nested) == "Integral(s*Integral(s', (s', 0, s))**2, (s, 1, x))"
    assert str(written(bench.term("D(log(x), x)"), values)) == "1/x"
    assert [str(decimal(x)) for x in (Fraction(2, 3), Fraction(2050))] == ["0.666667", "2050"]
    for text in ("Sum(i, (i, 0, x))", "f(x)"):
        with pytest.raises(Unreadable):
            written(bench.term(text), values)
