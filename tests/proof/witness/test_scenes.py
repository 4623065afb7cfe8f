"""Points meet their premises, reach the edges, and are verified before they are believed."""

import math
from fractions import Fraction

import pytest
import sympy as sp

from formaldemog.proof.witness.scenes import Sample


def points(bench, *givens, sides=(), sign="==", sharp=False, touch=False, count=12, **options):
    """Of so many attempts, those that succeed, as dictionaries of floats by name."""
    case = bench.case(sides, *givens, **options)
    staging = case.staging(0)
    kinks = staging.kinks(sign) if sides else []
    constants = case.constants if sharp else ()
    found = [staging.scene.sample("plain", constants, kinks, touch) for _ in range(count)]
    names = {name: str(symbol) for name, symbol in bench.reader.symbols.items()}
    return [
        {names.get(name, name): float(value) for name, (value, _) in sample.point.items()}
        for sample in found
        if sample
    ]


def near(a, b):
    return a == pytest.approx(b, rel=1e-9)


@pytest.mark.parametrize(
    ("givens", "holds", "least"),
    [
        (["x > 5000"], lambda x: x > 5000, 12),
        (["x < y", "y < z", "z < 0"], lambda x, y, z: x < y < z < 0, 3),
        (["exp(x) < 10**-9"], lambda x: x < -20.7, 11),
        (["t > 2020", "t < 2020.0001"], lambda t: 2020 < t < 2020.0001, 12),
        (["n > 40", "n < 42"], lambda n: n == 41, 12),
        (["I(u, (u, 0, a)) > 50"], lambda a: a > 10, 8),
        (["x == 3*y + 1"], lambda x, y: near(x, 3 * y + 1), 12),
        (["a + b == 1"], lambda a, b: near(a + b, 1) and min(a, b) > 0, 3),
        (["exp(x) == 7"], lambda x: near(x, math.log(7)), 12),
        (["2**n == 128"], lambda n: n == 7, 12),
        (["x == exp(y)", "z**3 == x + 9"], lambda x, y, z: near(z**3, math.exp(y) + 9), 11),
        (["x + y == 3", "x - y == 1"], lambda x, y: near(x, 2) and near(y, 1), 12),
        (["a*b == 2", "a**2 + b**2 == 5"], lambda a, b: near(a + b, 3), 4),
        (["x**2 == 2", "x < 0"], lambda x: near(x, -math.sqrt(2)), 3),
        (["I(exp(-b*a), (a, 0, oo)) == 7"], lambda b: near(b, 1 / 7), 12),
        (["Limit(x + 1/t, t, oo) == 7"], lambda x: near(x, 7), 12),
        (["all a: exp(r*a) == exp(7*a)"], lambda r: near(r, 7), 12),
        (["all k: sqrt(-k)*x == sqrt(-49*k)"], lambda x: near(x, 7), 12),
        (["all n: Sum(x, (i, 1, n)) == 7*n"], lambda x: near(x, 7), 12),
        (["all a, b: x*(a - b) == 7*a - 7*b"], lambda x: near(x, 7), 12),
        (["all a: exp(r*a) < 1"], lambda r: r < 0, 2),
    ],
)
def test_points_meet_their_premises(bench, givens, holds, least):
    found = points(bench, *givens)
    assert len(found) >= least
    assert all(holds(**point) for point in found)


@pytest.mark.parametrize(
    "givens",
    [
        ["x > 1", "x < 1"],
        ["exp(1) > 3"],
        ["a == -1"],
        ["2*n == 3"],
        ["2**n == 100"],
        ["exp(x) == -1"],
        ["a + b == 1", "a - b == 3"],
        ["x + y == 1", "x + y == 2"],
        ["log(-a) < 1"],
        ["all a: log(a - 1) < x"],
        ["all a: exp(-a) < 1/2"],
        ["all a: sin(a)**2 + cos(a)**2 < 1"],
    ],
    ids=str,
)
def test_no_point_meets_what_cannot_hold(bench, givens):
    assert points(bench, *givens, count=4) == []


def test_no_point_in_an_empty_range(bench):
    assert points(bench, "n > 0", ranges={bench.read("n"): (0.2, 0.8)}, count=1) == []


def test_a_symbol_alone_on_one_side_is_solved_for_as_a_rule(bench):
    for given in ("x == exp(y) + z/7", "exp(y) + z/7 == x"):
        found = points(bench, given, count=40)
        assert 26 <= sum(round(p["x"], 4) != p["x"] for p in found) < 40


def test_sharp_points_reach_ends_twins_constants_and_kinks(bench):
    found = points(bench, sides=["65*y", "Abs(7*x - 91)"], sharp=True, count=300)
    xs, ys = ({point[name] for point in found} for name in "xy")
    assert {0, 1, -1, 65, -65} <= ys
    assert sum(p["x"] == p["y"] and abs(p["x"]) not in (0, 1) for p in found) > 10
    for centre, values in ((13, xs), (65, {abs(y) for y in ys})):
        assert centre in values
        assert any(centre < x < 1.04 * centre for x in values)
        assert any(0.96 * centre < x < centre for x in values)


def test_sharp_points_reach_curved_kinks_the_edges_of_premises_and_whole_neighbours(bench):
    found = points(bench, sides=["Abs(exp(x) - 50)", "Abs(3*n - 60)"], sharp=True, count=150)
    assert any(abs(p["x"] - math.log(50)) < 1e-5 for p in found)
    assert {19, 20, 21} <= {p["n"] for p in found}
    found = points(bench, "7*y <= 91", sharp=True, count=60)
    assert max(p["y"] for p in found) == 13
    found = points(bench, sides=["Abs(x)", "0"], sharp=True, count=150)
    assert {-0.001, 0.001} <= {p["x"] for p in found}


def test_a_point_can_be_solved_onto_an_irrational_turning_point(bench):
    found = points(bench, sides=["a*n*exp(-a**2)", "9"], sign="<", touch=True)
    assert any(near(p["a"], math.sqrt(0.5)) for p in found)


def scene_of(bench, *givens, **options):
    return bench.case([], *givens, **options).staging(0).scene


def test_a_solved_point_is_refined_to_a_fraction_or_to_the_machines_digits(bench):
    def refined(given):
        scene = scene_of(bench, given)
        return scene.refined(scene.sample("plain", (), ()), bench.machine(50))[bench.name("a")]

    assert refined("343*a**3 == 1") == (Fraction(1, 7), 0)
    value, error = refined("a**2 == 2")
    assert abs(value**2 - 2) < 3 * error < 1e-46


def verifies(bench, givens, used=(), stand_in=None, **values):
    options = {}
    if stand_in:
        call, body = map(bench.read, stand_in.split(" = "))
        options["stand_ins"] = {call.func: sp.Lambda(call.args, body)}
    point = bench.point(**values)
    return scene_of(bench, *givens, **options).verifies(Sample(point), point, set(used))


@pytest.mark.parametrize(
    ("given", "values", "holds"),
    [
        ("x < 1", {"x": 1 - Fraction(1, 10**40)}, True),
        ("x < 1", {"x": 1}, False),
        ("exp(x) <= 1", {"x": "1e-100"}, False),
        ("sin(x)**2 + cos(x)**2 == 1", {"x": 1}, True),
        ("sin(x)**2 + cos(x)**2 < 1", {"x": 1}, False),
        ("tanh(x) == 1", {"x": 1000}, False),
        ("I(exp(a), (a, 0, x)) == exp(x) - 1", {"x": 1}, True),
        ("I(exp(a), (a, 0, x)) == exp(x) - 1 + 10**-13", {"x": 1}, False),
        ("I(exp(-a), (a, 0, x)) == 1", {"x": 200}, False),
        ("I(a, (a, 0, 1)) + exp(-x) == 1/2", {"x": 200}, False),
        ("Limit(exp(-x*t), t, oo) == 0", {"x": 1}, True),
        ("Limit(exp(-x*t), t, oo) == 0", {"x": -1}, False),
        ("all a: exp(-a*x) <= 1", {"x": 1}, True),
        ("all a: a < x", {"x": 3000}, False),
        ("all a: (a - x)**2 > 0", {"x": 7.77}, False),
        ("all a: (a - x)**2 >= 0", {"x": 7.77}, True),
        ("all a: exp(a/10**4)**2 > exp(a/5000) - x", {"x": "1e-30"}, True),
        ("all a: cos(a)**2 + sin(a)**2 < 1 + x", {"x": 0}, False),
        ("all a: cos(a)**2 + sin(a)**2 <= 1 + x", {"x": 0}, True),
        ("all a: cos(a)**2 + sin(a)**2 == 1 + x", {"x": 0}, True),
        ("all a: cos(a)**2 + sin(a)**2 == 1 + x", {"x": "1e-9"}, False),
        ("all a: 1 - exp(-a*x) < 1", {"x": 1}, True),
        ("all a: 1 - exp(-(a + 1)*x) < 1", {"x": 1000}, False),
        ("all a: sqrt(x - a) >= 0", {"x": 100}, False),
        ("all a: sqrt(x - a)**3 + a == (x - a)**(3/2) + a", {"x": 100}, True),
        ("all n in (0, 3): log(x - n) == n", {"x": -1}, False),
        ("all a: log(x - a) == a", {"x": -1}, False),
        ("all a: Limit(sin(t*(a - x)), t, oo) == 0", {"x": 0.25}, False),
        ("all a: I(u, (u, 0, a)) == x*a**2", {"x": 0.5}, True),
        ("all a: I(u, (u, 0, a)) < x", {"x": 1000}, False),
    ],
)
def test_a_premise_is_verified_beyond_doubt(bench, given, values, holds):
    assert verifies(bench, [given], **values) is holds


def test_a_law_is_verified_where_the_claim_used_it_and_in_between(bench):
    law = ["all a: Abs(a - 555) > 5"]
    assert verifies(bench, law)
    assert verifies(bench, law, used=[1, 500])
    assert not verifies(bench, law, used=[555])
    assert not verifies(bench, law, used=[510, 610])
    assert not verifies(bench, law, used=[*range(-(10**5), 0, 1000), 555])


def test_an_inequality_may_not_hide_in_a_tie_where_the_claim_looks(bench):
    law = ["all a: 1 + exp(-a)*Piecewise((1, a > 400), (0, True)) <= 1"]
    assert verifies(bench, law, used=[3])
    assert not verifies(bench, law, used=[555])
    assert verifies(bench, law, used=range(500, 600))


def test_a_stand_in_needs_its_sign_from_zero_on_and_wherever_it_is_used(bench):
    assert verifies(bench, ["l(1) > 0"], stand_in="l(x) = x + 1", used=[-0.5])
    assert not verifies(bench, ["l(1) > 0"], stand_in="l(x) = x + 1", used=[-2])
    assert not verifies(bench, ["l(1) > 0"], stand_in="l(x) = 500 - x")
    assert not verifies(bench, ["l(1) > 0"], stand_in="l(x) = x", used=[1])


def test_nothing_is_asked_beyond_the_last_age(bench):
    assert verifies(bench, ["l(1/10) == 0", "all a: l(a) + sqrt(1/10 - a) < 5"])


def test_a_refined_value_must_still_be_in_its_domain(bench):
    scene = scene_of(bench, "a**2 == 4")
    sample = Sample(bench.point(a=2), [bench.premise("a**2 == 4").gap], [bench.name("a")])
    assert scene.verifies(sample, bench.point(a=2), set())
    assert not scene.verifies(sample, bench.point(a=-2), set())


def test_a_premise_on_a_solved_symbol_is_judged_with_all_digits(bench):
    for shift, holds in (("10**-100", True), ("-10**-100", False)):
        scene = scene_of(bench, "a**2 == 2", f"a <= sqrt(2) + {shift}")
        sample = scene.sample("plain", (), ())
        assert scene.verifies(sample, scene.refined(sample, bench.machine(30)), set()) is holds


@pytest.mark.parametrize(
    "givens",
    [["exp(x) == -1"], ["a == -1"], ["x + y == 1", "x + y == 2"], ["a + b == 1", "a - b == 3"]],
)
def test_solving_says_when_it_has_failed(bench, givens):
    scene = scene_of(bench, *givens)
    point = {name: (Fraction(1, 3), Fraction(0)) for name in scene.domains}
    scene.scan.at(point)
    assert not scene._solve(Sample(point))


@pytest.mark.parametrize(
    ("givens", "inexact"),
    [
        (["3*x == 1"], 0),
        (["2**n == 128"], 0),
        (["exp(x) == 3"], 1),
        (["exp(x) == 3", "y == 2*x + z"], 2),
    ],
)
def test_only_what_was_solved_numerically_has_an_error(bench, givens, inexact):
    sample = scene_of(bench, *givens).sample("plain", (), ())
    assert len(sample.solved) == sum(error > 0 for _, error in sample.point.values()) == inexact


def test_a_kink_that_is_a_simple_fraction_is_met_exactly(bench):
    found = points(bench, sides=["Abs(997*x - 5000)", "0"], sharp=True, count=60)
    assert 5000 / 997 in {p["x"] for p in found}


def test_a_law_that_is_costly_is_glanced_at_once_for_the_same_values(bench):
    scene = scene_of(bench, "all a: exp(-a) < 2 + Sum(i, (i, 1, 900))")
    spent = []
    for _ in range(2):
        before = bench.meter.spent
        assert scene.sample("plain", (), ())
        spent.append(bench.meter.spent - before)
    assert spent[1] < spent[0] / 10


def test_a_costly_law_is_verified_at_a_few_places_across_the_grid(bench):
    assert not verifies(bench, ["all a: Abs(I(1, (u, 0, a)) - 60) > 9"])
    before = bench.meter.spent
    assert verifies(bench, ["all a: I(1, (u, 0, a)) > 0"], used=range(1, 30))
    assert bench.meter.spent - before < 8000


def test_a_sign_is_not_asked_where_any_argument_is_below_those_used(bench):
    assert verifies(bench, ["m(1, 1) > 0"], stand_in="m(x, y) = x + y")
