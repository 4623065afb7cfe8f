"""What is shown must mean what is checked, in the author's order."""

import ast

import pytest
import sympy as sp

from formaldemog.proof.formulas import formula
from formaldemog.proof.typeset import Typesetter

a, b, t, x = sp.symbols("a b t x", real=True)
f = sp.Function("f")
both, rate = a + b, sp.Symbol("r", positive=True)


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("x + b*a - 1", r"x + b\,a - 1"),
        ("x - (b - a)", "x - (b - a)"),
        ("x*(-a)", r"x\,(-a)"),
        ("x*2", r"x \cdot 2"),
        ("2*(1/x)", r"2 \cdot \frac{1}{x}"),
        ("-x*a/b", r"-\frac{x\,a}{b}"),
        ("(-x + a)/b", r"\frac{-x + a}{b}"),
        ("-(x + a)/b", r"-\frac{x + a}{b}"),
        ("Derivative(a*x, x)", r"\frac{\partial }{\partial x} (a\,x)"),
        ("(-x)**2", "{(-x)}^{2}"),
        ("-x**2", "-{x}^{2}"),
        ("(a/b)**x", r"{\left(\frac{a}{b}\right)}^{x}"),
        ("exp(x)**a", r"{\left(e^{x}\right)}^{a}"),
        ("x*both", r"x\,(a + b)"),
        ("exp(a/b)", r"\exp\!\left[\frac{a}{b}\right]"),
        ("Integral(f(x) + 1, (x, 0, oo))", r"\int_{0}^{\infty} (f(x) + 1)\,dx"),
        ("Derivative(f(t), t, 2)", "{f}''(t)"),
        ("Derivative(f(t, a), t)*b", r"\left(\frac{\partial }{\partial t} f(t, a)\right)\,b"),
        ("Limit(x + a, x, 0, '-')", r"\lim_{x \to 0^{-}} (x + a)"),
        ("Limit(x, x, oo)*a", r"(\lim_{x \to \infty} x)\,a"),
        ("x - a*Limit(x, x, 0)", r"x - a\,\lim_{x \to 0^{+}} x"),
        ("Limit(x, x, a + b, '+-')", r"\lim_{x \to a + b} x"),
        ("Limit(x, x, a + b)", r"\lim_{x \to (a + b)^{+}} x"),
        ("Limit(rate, rate, 0)", r"\lim_{r \to 0} r"),
        ("Limit(rate, rate, 1)", r"\lim_{r \to 1^{+}} r"),
        ("Derivative(f(t), t)", "{f}'(t)"),
        ("Derivative(f(t), t, 3)", "{f}'''(t)"),
        ("f(x, *[a, b])", r"f{\left(x,a,b \right)}"),
        ("x*1e-20", r"x \cdot 1 \cdot 10^{-20}"),
        ("log(a/b)", r"\ln\!\left(\frac{a}{b}\right)"),
        ("f(f(a/b))", r"f\!\left[f\!\left(\frac{a}{b}\right)\right]"),
        ("sqrt(x)**a", r"{\left(\sqrt{x}\right)}^{a}"),
        ("Sum(f(x), (x, 1, 3))*a", r"\left(\sum_{x=1}^{3} f(x)\right)\,a"),
        ("Subs(f(x) + a, x, 0)", r"\left.(f(x) + a)\right\rvert_{x = 0}"),
        ("Derivative(exp(t), t)", r"\frac{d}{dt} e^{t}"),
        ("Derivative(f(t), t, 4)", r"\frac{d^{4}}{dt^{4}} f(t)"),
        ("Derivative(f(2*t), t)", r"\frac{d}{dt} f(2\,t)"),
        ("Derivative(f(t), t, a)", r"\frac{d^{2}}{dt\,da} f(t)"),
        ("pi**x + 2**x", r"{\pi}^{x} + {2}^{x}"),
        ("Abs(x) <= 1e-3", r"\left\lvert x\right\rvert \le 0.001"),
    ],
)
def test_text_is_typeset_as_written(text, tex):
    assert formula(text).tex == tex


def test_text_is_exact():
    assert formula("1/3 + 0.1*x").value == sp.Rational(1, 3) + x / 10


def test_an_unevaluated_expression_keeps_its_order():
    assert formula(sp.Add(x, a, evaluate=False)).tex == "x + a"
    assert formula(sp.Add(x, a, a * b, evaluate=False)).tex == "x + a + a b"


def test_a_logarithm_is_ln_however_it_is_written():
    assert formula(sp.log(x)).tex.startswith(r"\ln") and formula("log(x)").tex == r"\ln(x)"


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("prime(f, 1, x - a)", "{f}'(x - a)"),
        ("prime(f, 4, x)", "{f}^{(4)}(x)"),
        ("0 < x <= 1", r"0 < x \le 1"),
        ("x != a", r"x \ne a"),
        ("diff(x*f(x), x)", r"\frac{d}{dx} (x\,f(x))"),
        ("Product(f(x), (x, 1, a))*b", r"\left(\prod_{x=1}^{a} f(x)\right)\,b"),
        ("binomial(a + 1, b)", r"\binom{a + 1}{b}"),
        ("factorial(a + 1)", "(a + 1)!"),
        ("gamma(x) + small(x) + sign(x)", r"\Gamma(x) + \gamma(x) + \operatorname{sgn}(x)"),
    ],
)
def test_the_tree_of_typed_text_is_typeset(text, tex):
    names = vars(sp) | globals() | {"small": sp.Function("gamma")}
    typesetter = Typesetter(lambda node: eval(ast.unparse(node), names))
    assert typesetter.tex(ast.parse(text, mode="eval").body) == tex
