"""Where a premise for all values is tried."""

from fractions import Fraction

import pytest

from formaldemog.proof.witness.grids import GLANCE, GRID, places
from formaldemog.proof.witness.reading import Premise
from formaldemog.proof.witness.terms import ZERO, node

FEW = [Fraction(0), Fraction(1, 2), Fraction(3), Fraction(40)]


def values(bench, law, grid=FEW, most=150):
    found = places(bench.machine(), bench.premise(law), grid, most)
    names = [name for name, _ in bench.premise(law).variables]
    return [
        tuple(place[name] for name in names) if names[1:] else place[names[0]] for place in found
    ]


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("all x: f(x) > 0", [-40, -3, -0.5, 0, 0.5, 3, 40]),
        ("all a: f(a) > 0", [0.5, 3, 40]),
        ("all a: f(a) != 0", [0.5, 3, 40]),
        ("all a: f(a) >= 0", [0, 0.5, 3, 40]),
        ("all w: f(w) > 0", [0, 0.5, 3, 40]),
        ("all k: f(k) == 0", [-40, -3, -0.5, 0]),
        ("all n: f(n) > 0", [3, 40]),
        ("all n in (0, 3): f(n) > 0", [1, 2]),
    ],
)
def test_a_variable_runs_over_its_sign(bench, law, expected):
    assert sorted(values(bench, law)) == expected


def test_a_range_is_open_and_covered_up_to_its_ends(bench):
    found = sorted(values(bench, "all a in (-3, 40): f(a) > 0"))
    assert -3 < found[0] < -2.999
    assert 39.999 < found[-1] < 40
    assert {-0.5, 0, 3} < set(found)
    assert max(b - a for a, b in zip(found, found[1:], strict=False)) < 1.8
    assert 2 <= len(values(bench, "all a in (100, 101): f(a) > 0", most=5)) <= 5


@pytest.mark.parametrize(("ends", "end", "way"), [("500, oo", 500, 1), ("-oo, 0", 0, -1)])
def test_an_endless_range_is_tried_first_beside_its_end(bench, ends, end, way):
    found = [way * (x - end) for x in values(bench, f"all x in ({ends}): f(x) > 0")]
    assert 0 < found[0] <= 0.01 * (end or 1)
    assert min(found) > 0
    assert {0.5, 3, 40} < set(found)


def test_several_variables_are_drawn_together(bench):
    found = values(bench, "all w, k: p(w, k) >= 0", most=30)
    assert found[0] == (0, 0)
    assert len(found) == 31
    assert len(set(found)) > 8
    assert all(w >= 0 >= k for w, k in found)
    assert values(bench, "all n, t in (0, 1): p(n, t) > 0") == []


def test_only_the_first_variable_has_the_range_which_may_move_with_the_others(bench):
    found = values(bench, "all a, t in (1, 2): p(a, t) > 0")
    assert all(1 < a < 2 for a, _ in found)
    assert {t for _, t in found} >= {-40, 40}
    found = values(bench, "all a, t in (t, t + 1): p(a, t) > 0", GRID)
    assert all(t < a < t + 1 for a, t in found)
    assert 6 <= len({t for _, t in found}) <= 9


def test_the_grid_covers_a_life_finely_and_reaches_the_calendar():
    ages = sorted(x for x in GRID if x <= 125)
    assert ages[0] == 0 < ages[1] <= 0.001
    assert ages[-1] >= 120
    assert all(b - a <= (0.25 if b <= 6 else 4) for a, b in zip(ages, ages[1:], strict=False))
    assert max(GRID) > 2100


def test_a_stepped_solution_is_tried_near_its_start(bench):
    law = Premise(node("flow"), "==", ZERO, (("bv0", bench.read("x")),))
    brief = places(bench.machine(), law, GLANCE, 5)
    assert sorted(float(place["bv0"]) for place in brief) == [-2.3, -0.37, 0, 0.37, 2.3]
    full = places(bench.machine(), law, GRID, 150)
    assert 10 < len(full) < 20
    assert all(abs(place["bv0"]) < 15 for place in full)
