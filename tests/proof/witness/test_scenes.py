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


def placed(bench, *givens, **values):
    """A scene, and a point at which its scanning machine stands."""
    scene, point = scene_of(bench, *givens), bench.point(**values)
    scene.scan.at(point)
    return scene, point


def test_knobs_are_solved_for_an_equation_that_no_shape_meets(bench):
    staging = bench.case(["I(l(a), (a, 0, 1))", "0"], "I(l(a), (a, 0, 1)) == 7").staging(0)
    sample = staging.scene.sample("plain", (), ())
    assert near(bench.machine().at(sample.point).value(staging.sides[0])[0], 7)


def test_a_point_is_put_on_a_kink_only_if_that_is_asked(bench):
    scene = scene_of(bench, "x < 9")
    assert not scene.sample("plain", (), [bench.term("x**2 - 2")]).solved


def test_a_point_of_more_symbols_is_more_work(bench):
    def work(*sides):
        scene = bench.case(sides).staging(0).scene
        before = bench.meter.spent
        scene.sample("plain", (), ())
        return bench.meter.spent - before

    assert 0 < work("1", "2") < work("x", "2") < work("x", "y")


@pytest.mark.parametrize(("name", "start", "constant"), [("a", "1/2", 65), ("k", "-1/2", -65)])
def test_a_constant_is_taken_with_the_sign_of_the_symbol(bench, name, start, constant):
    scene, point = placed(bench, f"sin({name}) + I(u, (u, 0, 1)) < 9", **{name: start})
    reached = set()
    for _ in range(30):
        scene._sharpen(moved := dict(point), [Fraction(65)], ())
        reached.add(moved[bench.name(name)][0])
    assert constant in reached


def test_ends_and_twins_are_both_reached_in_one_move(bench):
    scene, point = placed(bench, "sin(x*y) + I(u, (u, 0, 1)) < 9", x=5, y=7)
    reached = set()
    for _ in range(100):
        scene._sharpen(moved := dict(point), [Fraction(1000)], ())
        reached.add(tuple(value for value, _ in moved.values()))
    assert {(5, 5), (7, 7)} <= reached
    assert reached & {(0, 7), (1, 7), (5, 0), (5, 1)}


def test_a_broken_inequality_is_mended_anywhere_and_seldom_at_its_edge(bench):
    scene, point = placed(bench, "x > 1/1000", x=-1)
    found = []
    for _ in range(60):
        scene._repair(scene.premises[0], moved := dict(point), "plain")
        found.append(moved[bench.name("x")][0])
    assert min(found) > 0.001
    assert sum(x > 0.1 for x in found) > 50


def test_a_move_that_does_not_help_is_taken_back(bench):
    scene, point = placed(bench, "x**2 + 1 < 0", x=7)
    scene._repair(scene.premises[0], point, "plain")
    assert point == bench.point(x=7)
    assert not scene._solve_for(bench.name("x"), scene.premises[0].gap, Sample(point))
    assert point == bench.point(x=7)


def test_a_root_is_sought_from_where_the_symbol_stands(bench):
    scene, point = placed(bench, "log(x) == log(3*10**12)", x=2 * 10**12)
    assert scene._solve(Sample(point))
    assert near(float(point[bench.name("x")][0]), 3e12)


def test_a_whole_root_outside_the_domain_solves_nothing(bench):
    scene, point = placed(bench, "2**n == 1", n=3)
    assert not scene._solve(Sample(point))


def test_a_narrow_range_is_found_among_other_edges_and_the_rest_is_left_alone(bench):
    givens = "t > 1", "t > 2020", "t < 2021", "t < 3000", "x > 0", "x < 10", "y > 5"
    scene, point = placed(bench, *givens, t=0, x=1, y=0)
    scene._between_edges(point)
    assert point == bench.point(t=2020.5, x=1, y=0)


def test_two_equations_without_formulas_are_solved_together(bench):
    scene, point = placed(bench, "exp(x) + exp(y) == 5", "exp(x) - exp(y) == 1", x=0.8, y=0.8)
    assert scene._solve(sample := Sample(point))
    found = [float(sample.point[bench.name(name)][0]) for name in "xy"]
    assert near(found, [math.log(3), math.log(2)])


def test_the_symbol_alone_on_one_side_is_tried_first_in_most_draws(bench):
    scene = scene_of(bench, "x == y + z + t + r + a + b")
    firsts = [scene._unknowns(scene.premises[0])[0] for _ in range(200)]
    assert 100 < firsts.count(bench.name("x")) < 200


@pytest.mark.parametrize(
    ("given", "holds"),
    [
        ("all a: sqrt(x - a)**2 == x - a", True),
        ("all a: sqrt(x - a) >= 0", False),
        ("all a: log(-x - a) == a", False),
        ("all a in (0, x): a < 5", True),
        ("all a in (0, x): a < 2", False),
        ("all a in (x, 1): a < 0", True),
    ],
)
def test_a_glance_at_a_law_that_has_a_value_in_part_or_a_range(bench, given, holds):
    scene, point = placed(bench, given, x=5)
    assert scene._glance(scene.premises[0], point) is holds


def test_a_costly_premise_without_variables_is_glanced_at_once(bench):
    scene, point = placed(bench, "Limit(x + 1/t, t, oo) > 0", x=1)
    assert scene._glance(scene.premises[0], point)
    before = bench.meter.spent
    assert scene._glance(scene.premises[0], point)
    assert bench.meter.spent == before


def test_a_fraction_is_taken_only_if_it_meets_every_equation(bench):
    def refined(*givens):
        scene = scene_of(bench, *givens)
        return scene.refined(scene.sample("plain", (), ()), bench.machine(50))

    assert refined("997**3*a**3 == 1")[bench.name("a")] == (Fraction(1, 997), 0)
    value, _ = refined("343*a**3 == 1", "b**2 == 2")[bench.name("b")]
    assert abs(value**2 - 2) < 1e-45


@pytest.mark.parametrize("count", [3, 20, 45])
def test_a_law_is_verified_at_arguments_between_the_first_and_the_last(bench, count):
    used = [-(10**6), *[555 + i / 100 for i in range(count - 2)], 10**6]
    assert not verifies(bench, ["all a: Abs(a - 555) > 5"], used=used)


def test_what_was_solved_to_be_equal_is_not_also_less(bench):
    scene = scene_of(bench, "a**2 == 2")
    sample = scene.sample("plain", (), ())
    scene.premises = [*scene.premises, bench.premise("a**2 < 2")]
    assert not scene.verifies(sample, scene.refined(sample, bench.machine(30)), set())


@pytest.mark.parametrize(
    ("given", "x", "asked", "built_in"),
    [
        ("tanh(x) == 1", 1000, False, True),
        ("I(exp(-a), (a, 0, x)) <= I(exp(-a), (a, 0, x))", 200, True, True),
        ("I(1/(1 + 25*a**2), (a, 0, x)) == atan(5*x)/5 + 10**-9", 1, False, False),
        ("I(1/(1 + 400*a**2), (a, -1, x)) < atan(20)/10 + 10**-9", 1, True, True),
        ("all a in (0, x): a < 5", 5, True, True),
        ("all a in (0, x): a < 5", 6, False, False),
        ("all a in (x, 1): a < 0", 5, True, True),
    ],
)
def test_only_a_tie_is_excused_in_what_was_built_in(bench, given, x, asked, built_in):
    scene, point = placed(bench, given, x=x)
    assert scene.verifies(Sample(point), point, set()) is asked
    scene.premises, scene.implied = [], scene.premises
    assert scene.verifies(Sample(point), point, set()) is built_in
