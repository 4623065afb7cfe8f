"""What a case keeps of its premises, and the casts that it stages."""

from fractions import Fraction

import pytest
import sympy as sp

from formaldemog.proof.witness import shapes
from formaldemog.proof.witness.case import is_lifelike


def test_premises_that_share_nothing_with_the_claim_are_kept_apart(bench):
    givens = "z > t", "f(y) > z", "u > 1", "f(0) > x", "g(u) > 0"
    case = bench.case(["x", "1"], *givens)
    assert case.apart == [bench.premise("u > 1"), bench.premise("g(u) > 0")]
    assert len(case.premises) == 3
    assert set(case.domains) == set(map(bench.name, "xyzt"))
    assert (case.functions, case.has_choice) == ([0], True)
    assert bench.case([], *givens).apart == []


def test_a_callers_stand_in_brings_its_own_symbols(bench):
    stand_ins = {bench.read("l(a)").func: sp.Lambda(bench.read("a"), bench.read("exp(-mu*a)"))}
    case = bench.case(["l(x)", "1"], "mu > 1", stand_ins=stand_ins)
    assert (case.apart, case.has_choice) == ([], False)
    assert bench.value(case.staging(0).sides[0], x=2, mu=3) == pytest.approx(2.718281828**-6)


def test_the_end_of_a_sum_is_whole_and_a_range_is_kept(bench):
    case = bench.case(["Sum(y, (i, z, x))", "1"], ranges={bench.read("y"): (2, 3)})
    x, y, z = (case.domains[bench.name(name)] for name in "xyz")
    assert (x.whole, y.whole, z.whole, y.low, y.high) == (True, False, True, 2, 3)


def test_constants_are_those_written_and_the_divisors(bench):
    case = bench.case(["x/50 - 65 + 10**40*y + 2*z/3", "0"], "x > 10**-40")
    assert case.constants == [Fraction(1, 50), Fraction(2, 3), 1, 50, 65]


def test_only_an_integral_of_an_undefined_function_is_taken_to_converge(bench):
    for text, assumed in [
        ("I(f(a), (a, 0, 1))", True),
        ("Sum(f(i), (i, 0, oo))", True),
        ("I(a, (a, 0, f(1)))", False),
    ]:
        assert ("assumed" in bench.case([text, "0"]).sides[0].kinds) is assumed


def test_an_inequality_is_also_tried_where_it_is_tight_and_where_it_turns(bench):
    staging = bench.case(["Abs(x - 1) + x**2", "7"]).staging(0)
    assert [bench.value(kink, x=3) for kink in staging.kinks("==")] == [2]
    assert [bench.value(kink, x=3) for kink in staging.kinks("<")] == [2, 4, 7]
    assert bench.case(["I(x, (a, 0, 1))", "7"]).staging(0).kinks("<") == []


def test_the_first_casts_are_survival_curves_and_then_humps(bench):
    case = bench.case(["l(x)", "h(x)"], "x < 1")
    sides = [case.staging(turn).sides for turn in range(3)]
    for turn, scale in ((0, 1), (1, 40)):
        assert [bench.value(side, x=0) for side in sides[turn]] == [1, 1]
        assert all(0.1 < bench.value(side, x=scale) < 1 for side in sides[turn])
        assert sides[turn][0] is not sides[turn][1]
    assert all(bench.value(side, x=0.5) > bench.value(side, x=0) for side in sides[2])
    first, second = bench.case(["l(x)", "h(x)"]).staging(0).sides
    assert bench.value(first, x=0.5) < bench.value(first, x=0)
    assert bench.value(second, x=0.5) > bench.value(second, x=0)


def test_every_theme_gets_a_cast_and_both_scales_are_used(bench):
    case = bench.case(["f(x)", "0"])
    casts = [case.staging(turn) for turn in range(3 * len(shapes.THEMES) + 1)]
    assert [theme for staging in casts for theme in staging.cast.theme] == shapes.THEMES
    for staging in casts:
        for small, _ in staging.cast.theme:
            assert staging.sides[0] is small(bench.term("x"))
    assert [turn for turn in range(12) if is_lifelike(turn)] == [1, 5, 7, 11]


def test_later_casts_stay_near_one_that_met_the_premises_but_not_all_do(bench):
    case = bench.case(["f(x) + g(x) + l(x) + h(x)", "0"])
    good = case.staging(4)
    case.remember(good)

    def share(turn):
        choices = case.staging(turn).cast.choices
        return sum(choices.get(k) == x for k, x in good.cast.choices.items()) / len(choices)

    assert all(0.15 < share(turn) < 0.85 for turn in (5, 7, 10))
    assert share(8) == share(16) == 0


def test_a_built_stand_in_must_show_its_sign(bench):
    def signs(*givens):
        scene = bench.case(["l(1) + h(1) + f(1)", "0"], *givens).staging(0).scene
        return [[p.sign for p in some if p.variables] for some in (scene.premises, scene.implied)]

    assert signs() == signs("f(1) == 2") == [[], []]
    assert signs("l(1) == 2") == [[">"], [">"]]
    assert signs("l(1) == 0") == [[">="], [">="]]


@pytest.mark.parametrize(
    ("second", "free"),
    [
        ("all x: D(f(x), x) == b*D(g(x), x)", True),
        ("all x: f(x)*exp(x) == b*g(x)*exp(x)", True),
        ("all x: f(x) == g(x) + x", False),
        ("all x: f(x)*log(x - 5) == g(x)", False),
    ],
)
def test_a_law_that_follows_from_another_does_not_use_up_a_function(bench, second, free):
    cast = bench.case(["f(1)", "g(1)"], "all x: f(x) == b*g(x)", second).staging(0).cast
    assert (cast.built == {0}) is free


def test_what_was_built_in_is_not_asked_of_each_point(bench):
    scene = bench.case(["f(x)", "0"], "f(0) == 1", "x > 2").staging(0).scene
    assert [[p.sign for p in some] for some in (scene.premises, scene.implied)] == [[">"], ["=="]]


def test_a_built_stand_in_is_glanced_at_after_zero_and_verified_on_both_sides(bench):
    scene = bench.case(["l(2)", "0"], "l(1) == 2").staging(0).scene
    assert scene.premises[-1].variables[0][1].is_positive
    assert scene.implied[-1].variables[0][1].is_real
    assert not scene.implied[-1].variables[0][1].is_positive


def test_the_first_casts_keep_a_bound_on_both_sides_with_a_falling_shape(bench):
    for turn in range(2):
        case = bench.case(["f(x)", "0"], "all a: f(a) > 3")
        side = case.staging(turn).sides[0]
        assert bench.value(side, x=-1) > bench.value(side, x=0) > bench.value(side, x=1) > 3


def test_building_a_cast_counts_as_work(bench):
    bench.case(["f(x)", "0"]).staging(0)
    assert bench.meter.spent > 0
