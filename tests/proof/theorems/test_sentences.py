"""How the use of a theorem reads."""

import re

import pytest
import sympy as sp
from sympy import oo

from formaldemog import Derivation, InputError, StepError
from formaldemog.proof import agree, by_theorem, define, for_all, theorems
from formaldemog.proof.theorems.notation import latex
from formaldemog.proof.theorems.statements import Range
from formaldemog.proof.theorems.use import listed

x, t, y, xi = sp.symbols("x t y xi", real=True)
a, mu = sp.symbols("a mu", positive=True)
B, ell = sp.symbols("B ell", cls=sp.Function)
M = define("M(t)", "t*y")


@pytest.mark.parametrize(
    ("value", "tex"),
    [
        (B(t - a) * ell(a), r"B(t - a)\,\ell(a)"),
        (-a - t, "- a - t"),
        (B(t) ** 2, "{B(t)}^{2}"),
        (B(t / 2), r"B\!\left(\frac{t}{2}\right)"),
        (sp.Derivative(B(t), t), "{B}'(t)"),
        (sp.Derivative(M(x), x, 2, evaluate=False), "{M}''(x)"),
        (sp.Derivative(B(a, t), t), r"\frac{\partial}{\partial t} B(a, t)"),
        (sp.Derivative(B(2 * t), t), r"\frac{d}{d t} B(2\,t)"),
        (sp.Derivative(sp.log(t), t), r"\frac{d}{d t} \ln{\left(t \right)}"),
        (sp.Integral(B(a), (a, 0, mu)), r"\int_{0}^{\mu} B(a)\, da"),
        (sp.Limit(t * B(t), t, oo), r"\lim_{t \to \infty} t\,B(t)"),
        (sp.Limit(t + a, t, 0, "-"), r"\lim_{t \to {0}^{-}} \left(a + t\right)"),
        (sp.Limit(t, t, a - mu), r"\lim_{t \to \left(a - \mu\right)^{+}} t"),
        (sp.Limit(t, t, a, "+-"), r"\lim_{t \to a} t"),
    ],
)
def test_formulas_are_set_as_an_author_writes_them(value, tex):
    assert latex(value) == tex


@pytest.mark.parametrize(
    ("span", "tex"),
    [
        (Range(x, sp.S(0), a), "0 < x < a"),
        (Range(x, sp.S(0), oo), "x > 0"),
        (Range(x, -oo, a), "x < a"),
        (Range(x, -oo, oo), r"\text{all } x"),
        (Range(x, sp.S(0), a, closed=True), r"0 \le x \le a"),
        (Range(x, sp.S(0), oo, closed=True), r"x \ge 0"),
    ],
)
def test_ranges(span, tex):
    assert span.tex == tex


@pytest.mark.parametrize(
    ("items", "words"), [("a", "a"), ("aba", "a and b"), ("abc", "a, b, and c")]
)
def test_lists(items, words):
    assert listed(items) == words


def test_the_sentence_has_premises_reasons_and_conclusion():
    rising = theorems.rises("M(t)", t, given=["y > 0"]).numbered("2.4")
    text = rising.markdown()
    sentence = "Suppose that $y > 0$. Since ${M}'(t) > 0$ for all $t$, the mean value theorem shows"
    assert sentence in text and "(2.4)" in text
    assert "Also shown: $M(t)$ is differentiable for all $t$." in text
    assert rising.textbook.endswith("positive throughout a range rises across it.")
    assert rising.statement == r"$\displaystyle M(t) \text{ rises for } \text{all } t$"
    assert "By the mean value theorem" in rising.conclusion()
    assert repr(rising) == "<by the mean value theorem: proved>"
    with pytest.raises(InputError, match="no one formula"):
        rising.claim()


@pytest.mark.parametrize(
    ("between", "words"), [(None, r"$\xi$"), ((0, oo), r"$\xi > 0$"), ((0, 2), r"$0 < \xi < 2$")]
)
def test_a_point_is_brought_in_with_its_range(between, words):
    root = theorems.one_root("x", x, 1, xi, between=between)
    assert root.statement == rf"There is exactly one {words} with $\displaystyle \xi = 1$"
    assert root.claim().tex == r"\xi = 1"
    assert "Suppose" not in root.markdown()


def test_an_earlier_result_is_shown_once_before_its_use():
    slope = Derivation("Derivative(M(t), t)", given=["y > 0"]).step("0", "a line", relation=">")
    rising = theorems.rises("M(t)", t, given=[slope, for_all(t, slope), slope])
    assert len(rising.uses) == 2
    assert [rising.markdown().count("a line") for _ in range(2)] == [1, 0]


def test_a_refusal_says_what_is_missing_and_why_a_result_did_not_serve():
    with pytest.raises(StepError) as refusal:
        theorems.rises("x**2", x, between=(-1, 1), given=["x > 0"])
    assert str(refusal.value) == (
        "The mean value theorem needs Derivative(x**2, x) > 0 wherever x is between -1 and 1, "
        "and that was not shown. Derive it, or assume it, in given=[...]. "
        "What holds only if x > 0 cannot be used there"
    )


def test_a_theorem_in_words_lists_what_was_shown_and_what_is_assumed():
    growth = Derivation("exp(y)", given=["y > 0"]).step("1", "exp rises", relation=">")
    options = {"assuming": ["it is mixing"], "claim": "B(y) > 1"}
    argued = by_theorem("Perron", "it grows.", {"it is expanding": growth}, **options)
    text = argued.markdown()
    words = r"exp rises.*Suppose that \$y > 0.*expanding \(proved\)\n- it is mixing \(assumed\)"
    assert re.search(rf"(?s){words}.*So, by Perron, it grows\.", text)
    assert "exp rises" not in argued.markdown()
    assert (argued.status, argued.ends(), argued.uses) == ("argued", "B(y) > 1", (growth,))
    checked = by_theorem(
        "Perron",
        "it grows.",
        {"it fits": agree("Size", 1.0, 1.0 + 1e-13, rtol=1e-9, why="rounding")},
    )
    assert (checked.status, checked.ends()) == ("checked", r"\text{Perron}")
    assert checked.statement == "It grows."
