"""What the reader is told."""

import mpmath
import pytest
import sympy as sp

from formaldemog.proof.witness.testimony import against

mp = mpmath.MPContext()
mp.dps = 80


@pytest.mark.parametrize(
    ("left", "right", "equal", "text"),
    [
        ("2", "0.123456789", False, "2 against 0.123457"),
        ("1", "1.00000012345", False, "1 against 1.000000123"),
        ("1", "1.00000000000123456", False, "1 against 1.000000000001235"),
        ("0.123456789", "0.123456789", True, "0.123457 on both sides"),
        ("inf", "-inf", False, "infinity against minus infinity"),
        ("nan", "0", False, "a limit that does not exist against 0"),
    ],
)
def test_values_have_digits_enough_to_tell_them_apart(left, right, equal, text):
    assert against(mp.mpf(left), mp.mpf(right), equal) == text


def test_a_very_small_difference():
    third = mp.mpf(1) / 3
    assert against(third + mp.mpf("1e-20"), third, False).startswith("0.333333333333333333343333 ")
    assert against(third + mp.mpf("1e-30"), third, False).endswith(f"against 0.{'3' * 40}")
    assert against(third + mp.mpf("1.2345e-50"), third, False) == (
        "0.333333 on both sides, but for a difference of 1.23e-50"
    )


@pytest.mark.parametrize(
    ("case", "text", "tex"),
    [
        (["pi == 3"], "in numbers: 3.14159 against 3", ""),
        (
            ["y + mu == 1", "y == -2", "3*mu == 1"],
            "at mu = 0.333333, y = -2: -1.66667 against 1",
            r"\mu = 0.333333,\ y = -2",
        ),
        (["sin(pi*x) > 0", "x == 1"], "at x = 1: 0 on both sides", "x = 1"),
        (
            ["f(2) == 1", "all x: f(x) == 3*x"],
            "at f(x) = 3*x: 6 against 1",
            r"f{\left(x \right)} = 3 x",
        ),
        (
            ["f(b) == 1", "all x: f(x) == b*x", "b == 2"],
            "at b = 2, f(z) = 2*z: 4 against 1",
            r"b = 2,\ f{\left(z \right)} = 2 z",
        ),
        (
            ["f(2) == 1", "all x: f(x) == Sum(x, (i, 1, 2))"],
            "at f(x) built from the givens: 4 against 1",
            r"f{\left(x \right)}\text{ built from the givens}",
        ),
        (["Limit(sin(t), t, oo) == 0"], "in numbers: a limit that does not exist against 0", ""),
        (["exp(x) == 1 + O(x**2)"], "in numbers: the difference is not of the order of x**2", ""),
    ],
)
def test_a_counterexample_is_said_in_the_readers_names(bench, case, text, tex):
    found = bench.hear(*case).counterexample
    assert (found.text, found.tex) == (text, tex)


def test_arguments_are_renamed_and_a_long_formula_is_left_out(bench):
    found = bench.hear("p(b, t) == 1", "all x, y: p(x, y) == b*x - y", "b == 2", "t == 0")
    assert "p(z1, z2) = 2*z1 - z2" in found.counterexample.text
    x = bench.read("x")
    long = sp.Lambda(x, sum(sp.sin(i * x) for i in range(1, 30)))
    found = bench.hear("g(1) == 9", stand_ins={bench.read("g(x)").func: long})
    assert "g(x) built from the givens" in found.counterexample.text
