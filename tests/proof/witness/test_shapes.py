"""Each family of stand-ins has the properties for which it is chosen."""

from itertools import pairwise

import pytest

from formaldemog.proof.witness import shapes
from formaldemog.proof.witness.terms import ONE, exp

PLACES = [-2, -0.5, 0, 0.25, 0.5, 1, 1.5, 2, 3, 4.5]


def curves(bench, family, places=PLACES):
    """Each shape's values, on the scale of 1 and then on that of a life."""
    for pair in family:
        for shape, unit in zip(pair, (1, 25), strict=True):
            term = shape(bench.term("x"))
            yield [bench.value(term, x=unit * x) for x in places]


def test_survival_curves_start_near_one_and_fall_to_nothing(bench):
    for values in curves(bench, shapes.FALLING, [*PLACES[2:], 40]):
        assert 0.85 < values[0] <= 1
        assert all(a > b >= 0 for a, b in pairwise(values))
        assert values[3] > 0.45
        assert values[-2] < 0.15
        assert values[-1] < 1e-8


def test_lifelike_survival_is_human(bench):
    for index in (0, 1, 3):
        curve = shapes.FALLING[index][1](bench.term("x"))
        assert bench.value(curve, x=0) == 1
        assert 0.4 < bench.value(curve, x=65) < 0.9
        assert bench.value(curve, x=110) < 1e-6


def test_humps_rise_once_and_fade(bench):
    for values in curves(bench, shapes.HUMPS, [-20, *PLACES, 20]):
        top = values.index(max(values))
        assert values[: top + 1] == sorted(values[: top + 1])
        assert values[top:] == sorted(values[top:], reverse=True)
        assert 0 <= values[0] + values[-1] < 1e-40
        assert 0.1 < values[top] < 1
        assert 0 < PLACES[top - 1] < 2


def test_lingering_shapes_stay_between_0_and_1_and_fade_slowly_if_at_all(bench):
    for values in curves(bench, shapes.LINGERING, [*PLACES[2:], 500]):
        assert all(1e-13 < value <= 1 for value in values)
    assert all(min(values) > 0 for values in curves(bench, shapes.LINGERING))
    tails = [*curves(bench, shapes.LINGERING, [0, 250, 500])][::2]
    falls = {round(far / near, 1) for _, near, far in tails}
    assert {0.1, 0.7, 1} <= falls  # one has a mean, one has no integral, and one does not fall
    assert any(far > start + 0.5 for start, _, far in tails)
    assert any(far < start - 0.3 and far == pytest.approx(near) for start, near, far in tails)


def test_rising_shapes_are_positive_and_unbounded(bench):
    for values in curves(bench, shapes.RISING, [*PLACES[2:], 40]):
        assert all(0 < a < b for a, b in pairwise(values))
        assert values[-1] > 100 * values[0]


def test_changing_shapes_take_both_signs(bench):
    for values in curves(bench, shapes.CHANGING):
        assert min(values) < -0.05
        assert max(values) > 0.3
    far = [abs(values[0]) for values in curves(bench, shapes.CHANGING, [25])][::2]
    assert sum(x < 1e-30 for x in far) == 3  # these have integrals, and the others are polynomials
    assert max(far) < 25**2
    assert any(min(v[2:]) > 0 > v[1] for v in curves(bench, shapes.CHANGING))
    assert all(set(values) == {0} for values in curves(bench, shapes.NOTHING))


def test_every_extreme_shape_is_a_theme():
    extremes = [*shapes.CHANGING, *shapes.LINGERING, *shapes.RISING, *shapes.NOTHING]
    assert set(shapes.THEMES) == set(extremes)


@pytest.mark.parametrize("fading", [False, True])
@pytest.mark.parametrize("unit", [1, 25])
def test_a_function_of_several_arguments_has_no_symmetry_or_product_form(bench, unit, fading):
    variables = [*map(bench.term, "xyz")]
    assert shapes.several(exp, variables[:1], unit > 1, fading) is exp(variables[0])
    term = shapes.several(lambda x: ONE / (ONE + x), variables, unit > 1, fading)

    def at(x, y, z):
        return bench.value(term, x=x, y=unit * y, z=unit * z)

    assert abs(at(1, 0, 1) / at(1, 1, 0) - 1) > 1e-3
    assert abs(at(1, 0, 0) * at(3, 1, 0) / (at(1, 1, 0) * at(3, 0, 0)) - 1) > 1e-3
    assert all(0.1 < at(1, y, 1) < 1 for y in (-1, 0, 2))
    assert all((0 <= at(1, y, 0) < 1e-9) is fading and at(1, y, 0) >= 0 for y in (-30, 30))
