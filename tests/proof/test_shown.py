"""The words in which checks report themselves. A reader's trust rests on these alone."""

import pytest
import sympy as sp

from formaldemog import Derivation, InputError, StepError
from formaldemog.proof import (
    agree,
    assume,
    by_theorem,
    define,
    differs,
    disagree,
    error_of,
    for_all,
    holds,
    refute,
    reproduce,
    untestable,
)
from formaldemog.proof.typeset import latex

x, y = sp.symbols("x y", real=True)
a = sp.Symbol("a", positive=True)
f = sp.Function("f")


def paragraphs(evidence):
    return evidence.markdown().split("\n\n")[1:-1]


@pytest.mark.parametrize(
    ("check", "words"),
    [
        (
            lambda: agree("L", 1.001, 1, rtol=0.01, why="w"),
            "✓ L. Largest difference 0.001, within 0.01 (relative): w.",
        ),
        (
            lambda: agree("L", [202, 1], [200, 1], rtol=0.02, atol=[1, 3], why="w."),
            "✓ L. 2 values, largest difference 2, within 0.02 (relative) + 3 at most: w.",
        ),
        (lambda: agree("L", 1e6 + 1e-3, 1e6, atol=1, why="w"), "✓ L. Within 1: w."),
        (
            lambda: agree("L", 1e6 + 0.025, 1e6, atol=2e6, why="w"),
            "✓ L. Largest difference 0.025, within 2 × 10⁶: w.",
        ),
        (
            lambda: agree("L", 1 + 1.5e-8, 1, rtol=1e-5, why="w"),
            "✓ L. Largest difference 1.5 × 10⁻⁸, within 10⁻⁵ (relative): w.",
        ),
        (
            lambda: agree("L", [202, 1], [200, 1], rtol=0.02, atol=[0, 3], why="w"),
            "✓ L. 2 values, largest difference 2, within 0.02 (relative) + 3 at most: w.",
        ),
        (lambda: agree("L", [1e6, 1e-3], [1e6, 0], atol=1, why="w"), "✓ L. 2 values, within 1: w."),
        (
            lambda: disagree("L", 2, 1, atol=0.3, inputs="its Table 1."),
            "✗ L: the printed form gives 2 against 1. That is beyond 0.3. "
            "The inputs are the work's own: its Table 1.",
        ),
        (
            lambda: untestable("L", [9] * 24 + [2], ["9"] * 24 + ["1"], lacking="its data"),
            "○ L, from other inputs: furthest apart, 2 against 1 as printed. "
            "This is no test of the work, since we lack its data.",
        ),
        (lambda: agree("L", 2, 2, why="w"), "✓ L. Within 0: w."),
        (
            lambda: agree("L", 2, 3, atol=1e5, why="w"),
            "✓ L. Largest difference 1, within 100000: w.",
        ),
        (
            lambda: disagree("L", [1, 2.34567], [1, 2], atol=0.3),
            "✗ L: the printed form gives 2.346 against 2. That is beyond 0.3.",
        ),
        (lambda: holds("L", True), "✓ L. True in the one case."),
        (lambda: holds("L", [True, True]), "✓ L. True in all 2 cases."),
        (
            lambda: error_of("L", 3, 2, at_most=0.5),
            "≈ L: largest error 50 %. At most 50 % allowed.",
        ),
        (
            lambda: error_of("L", 5, 2, at_most=3, relative=False),
            "≈ L: largest error 3. At most 3 allowed.",
        ),
        (
            lambda: error_of("L", 0, 0, at_most=0),
            "≈ L: largest error below 10⁻⁸. At most 0 % allowed.",
        ),
        (
            lambda: reproduce("L", 2008, "2008"),
            "✓ L: printed 2008, recomputed 2008. Reproduced to the printed digit.",
        ),
        (
            lambda: reproduce("L", 51.26, "50", rtol=0.03, why="w"),
            "✓ L: printed 50, recomputed 51.3. Reproduced within 0.03 (relative): w.",
        ),
        (
            lambda: reproduce("L", 3, "2.5", atol=0.5, why="w"),
            "✓ L: printed 2.5, recomputed 3.00. Reproduced within 0.5: w.",
        ),
        (
            lambda: differs("L", 1290, "1.2e3"),
            "≠ L: printed 1.2e3, recomputed 1290. Not reproduced to the printed digit.",
        ),
        (
            lambda: differs("L", [1] * 24 + [2.34567], ["1"] * 25),
            "≠ L: 1 of 25 values differ, at worst 2.346 against 1 as printed. "
            "Not reproduced to the printed digit.",
        ),
    ],
)
def test_a_comparison(check, words):
    line, folded, details, _ = paragraphs(check())
    assert folded.startswith("<details>") and f"{line} {details}" == words


def test_up_to_24_printed_figures_are_listed():
    *_, listed, _ = paragraphs(reproduce("L", [1] * 24, ["1"] * 24))
    header, rule, *rows = listed.splitlines()
    assert (header, rule) == ("|  | printed | recomputed |", "| :-- | --: | --: |")
    assert rows == ["|  | 1 | 1 |"] * 24


def test_a_derivation_names_what_it_rests_on():
    proved = Derivation("(a + 1)**2").step("1", "expand", relation=">")
    checked = Derivation("sin(a)").step("a", "look", relation="<")
    facts = ["x == 2*a", for_all(y, "f(y) == 1", between=(0, a)), proved, checked]
    derivation = Derivation("x", given=facts).step("2*a", "given")
    given = r"Given $x = 2\,a$ and $f(y) = 1\ \text{ for } 0 < y < a$."
    using = r"Using ${(a + 1)}^{2} > 1$ and $\sin(a) < a$ (only checked numerically)."
    assert given in paragraphs(derivation)[0] and using in paragraphs(derivation)[0]
    assert given in derivation.conclusion() and "only checked" in derivation.conclusion()
    assert r"$\displaystyle x = 2\,a$" in derivation.conclusion()
    assert "across the domains of the symbols" in paragraphs(checked)[-1]
    assert "It is not a proof" not in proved.markdown()


def test_equations_follow_from_one_another():
    solved = Derivation("2*x == a").step("x == a/2", "halve")
    assert r"\Rightarrow\; x = \frac{a}{2}$" in solved.markdown()
    assert r"2\,x = a \;\Rightarrow\; x = \frac{a}{2}" in solved.conclusion()
    assert Derivation("2*x", given=solved).step("a", "solved").status == "proved"


def test_a_theorem_shows_each_hypothesis_once():
    lemma = Derivation("(x + 1)**2").step("x**2 + 2*x + 1", "expand")
    theorem = by_theorem("T", "so.", {"p": lemma, "q": agree("L", 2, 2.1, atol=1, why="w")})
    first = theorem.markdown()
    assert "- p (proved)\n- q (checked)" in first and "So, by T, so." in first
    assert ">expand<" in first and ">expand<" not in theorem.markdown()
    lemma.step("1 + x*(x + 2)", "regroup")
    assert ">regroup<" in theorem.markdown()


def test_a_refutation_gives_the_place_and_both_sides():
    assert paragraphs(refute("a + 1", "a", ranges={a: (2, 2)})) == [
        "The version used here reads",
        r"$\displaystyle a + 1 = a$",
        "This fails at $a = 2$: its sides give 3 against 2.",
    ]
    assert paragraphs(refute("pi", "3"))[-1] == "This fails: its sides give 3.14159 against 3."


@pytest.mark.parametrize(
    ("after", "found"),
    [
        ("-x", "at x = 1.5: 1.5 against -1.5"),
        ("x + y", "at x = 1.5, y = 0.48: 1.5 against 1.98"),
        ("f(x)", "at x = -0.44, f(x) = exp(-0.1*x**2 - 0.5*x): -0.44 against 1.22218"),
    ],
)
def test_a_counterexample_is_the_same_at_every_run(after, found):
    """Stored notebooks hold these, so the seeded points are part of the book."""
    with pytest.raises(StepError) as caught:
        Derivation("x").step(after, "a slip")
    assert caught.value.counterexample.startswith(found)


def test_definitions_and_assumptions():
    whole, square = define("CAL", "2*a"), define("g(x, y)", "x*y", tex="G")
    assert r"$\displaystyle \mathrm{CAL} := 2\,a$" in whole.definition.markdown()
    assert r"$\displaystyle G(x, y) := x\,y$" in square.definition.markdown()
    assert [latex(define(name, "a")) for name in ("A", "tau", "A1")] == ["A", r"\tau", "A_{1}"]
    assert latex(square(x, a) ** 2 + sp.log(a)) == r"\ln{\left(a \right)} + {G(x, a)}^{2}"
    assert r"$\displaystyle p$" in assume(tex="p").markdown()
    for attempt in (assume, lambda: assume("x > 1", tex="p"), lambda: define("g(x, nobody)", "x")):
        with pytest.raises(InputError):
            attempt()
