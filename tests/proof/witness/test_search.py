"""How far the search looks, when it has seen enough, and what it says when it has not."""

import math
from dataclasses import replace

import pytest

from formaldemog.proof import witness
from formaldemog.proof.witness import search
from formaldemog.proof.witness.balls import Doubt
from formaldemog.proof.witness.scenes import Sample, Scene
from formaldemog.proof.witness.search import QUICK, THOROUGH, Search, samples
from formaldemog.proof.witness.verdicts import Verdict


@pytest.mark.parametrize(
    ("case", "thorough", "passed"),
    [
        (["x + 1 > x"], False, 24),
        (["x + 1 > x"], True, 400),
        (["f(x) + 1 > f(x)"], False, 24),
        (["I(x, (a, 0, 1)) < x + 1"], False, 8),
        (["x + 1 > x", "I(a, (a, 0, 1)) < x + 99"], False, 8),
        (["x + 1 > x", "I(a, (a, 0, 1)) + exp(x) > 0"], True, 400),
        (["I(x, (a, 0, 1)) < x + 1"], True, 90),
        (["pi > 3"], True, 1),
        (["I(a, (a, 0, 1)) == 1/2"], True, 1),
    ],
)
def test_a_true_claim_gets_the_points_that_the_manual_promises(bench, case, thorough, passed):
    assert bench.hear(*case, thorough=thorough) == witness.Testimony(passed, True)


@pytest.mark.parametrize(("text", "enough"), [("x + 1 > x", 12), ("I(x, (a, 0, 1)) < x + 1", 4)])
def test_checked_needs_twelve_points_or_four_with_integrals(bench, monkeypatch, text, enough):
    def heard(count, thorough):
        def few(*arguments):
            found = samples(*arguments)
            return [next(found) for _ in range(count)]

        monkeypatch.setattr("formaldemog.proof.witness.search.samples", few)
        return bench.hear(text, thorough=thorough)

    assert heard(enough, True) == witness.Testimony(enough, True)
    assert heard(enough - 1, False) == witness.Testimony(enough - 1)
    obstacle = "too few points could be tried in the time"
    assert heard(enough - 1, True) == witness.Testimony(enough - 1, obstacle=obstacle)


@pytest.mark.parametrize("side", ["x", "f(x)"])
def test_points_begin_plain_and_then_go_to_edges_and_to_every_scale(bench, side):
    case = bench.case([side, "777"])
    xs = [abs(s.point[bench.name("x")][0]) for _, s in samples(case, THOROUGH, 90, "==")][:200]
    assert 0.3 < xs[0] < 3.2
    assert any(12 < x < 120 for x in xs[:5])
    assert 777 in xs[3:]
    assert {0, 1} <= set(xs[3:])
    assert min(filter(None, xs)) < 0.01 or side == "f(x)"
    assert 20 < sum(0.3 < x < 3.2 and x != 1 for x in xs) < 120


def test_casts_share_the_points_and_a_hopeless_one_is_soon_left(bench):
    def attempts(*givens, wanted=24):
        found = [*samples(bench.case(["f(x)", "0"], *givens), QUICK, wanted)]
        casts = len({id(staging) for staging, _ in found})
        return casts, len(found) / casts

    assert attempts() == (QUICK.casts, 3)
    assert attempts(wanted=1) == (QUICK.casts, 1)
    assert attempts("f(1)**2 < -1", wanted=80) == (THOROUGH.casts, 5)


@pytest.mark.parametrize(
    "case",
    [
        ["x == x + 10**-40"],
        ["exp(x + 800) == exp(x + 801)"],
        ["exp(-a - 800) == 0"],
        ["sin(10**20*a) == sin(10**20*a + 1)"],
        ["I(a, (a, 0, 1)) == 1/2 + 10**-18"],
        ["I(exp(-a), (a, 800, 801)) == 0"],
        ["I(a, (a, 0, 1)) > 1/2"],
        ["I(1/a, (a, 0, 1)) == 5"],
        ["Limit(t, t, oo) == -oo"],
        ["Limit(t, t, oo) < oo"],
        ["0 == Limit(cos(t), t, oo)"],
        ["exp(x) == 2", "I(a, (a, 0, x)) == 2"],
        ["x == 1", "y > 1"],
        ["I(sqrt(a), (a, 0, 1)) == 2/3 + 10**-17"],
        ["(x**2 - 3)**2 > 0"],
        ["a**2 + b**2 == 1 + O(1/a)"],
        ["Abs(x) == x + O(x**2)"],
        ["exp(k) == 1 + O(k**2)"],
        ["1/(1 + a) == 1/a + O(1/a**3)"],
    ],
    ids=" if ".join,
)
def test_a_fault_that_floats_or_a_glance_would_miss(bench, case):
    heard = bench.hear(*case)
    assert heard.counterexample
    assert not heard.enough


@pytest.mark.parametrize(
    "case",
    [
        ["exp(a + 800) < exp(a + 801)"],
        ["exp(a + 400)*cosh(a + 400) < oo"],
        ["exp(-a - 800) > 0"],
        ["1 + 10**-100*sin(1) > 1"],
        ["(exp(a/10**14) - 1)*10**14 > a"],
        ["I(exp(-a), (a, 800, 801)) > 0"],
        ["I(exp(-a), (a, 800, 801)) == exp(-800) - exp(-801)"],
        ["I(a, (a, 0, 1)) < 1/2 + 10**-18"],
        ["I(1/a, (a, 0, 1)) == oo"],
        ["oo == Limit(t, t, oo)"],
        ["sqrt(x) >= 0"],
        ["log(1 + a) == a + O(a**2)"],
        ["Min(k, 0) + Max(-k, 0) + sqrt(-k)**5 == O(k**2)"],
        ["sqrt(a)**5 == O(a**2)"],
        ["a == O(sqrt(a))"],
        ["1/(1 + a) == 1/a + O(1/a**2)"],
        ["1/(1 + a) == O(1/a)"],
    ],
    ids=" if ".join,
)
def test_a_truth_that_floats_would_miss(bench, case):
    heard = bench.hear(*case, thorough=False)
    assert heard.enough
    assert not heard.counterexample


@pytest.mark.parametrize(
    ("case", "obstacle"),
    [
        (["Limit(t, t, oo) == Limit(2*t, t, oo)"], "both sides are infinite"),
        (["Limit(t, t, oo) == Limit(-t, t, oo)"], "both sides are infinite"),
        (["Limit(sin(t), t, oo) == Limit(cos(t), t, oo)"], "a limit does not exist"),
        (["1 - exp(-1000) < 1"], "the two sides are too close to tell apart"),
        (["Limit(1/log(log(t)), t, oo) == 1"], "a limit does not settle"),
        (["log(k) == 0"], "a logarithm is undefined"),
        (["x < 1 + O(x)"], "a remainder has no value"),
        (["x == O(x*y)"], "a remainder has no value"),
        (["x == O(x**y)"], "a remainder has no value"),
        (["f(1) == 1", "f(1)**2 < -1"], "no point was found that meets all the givens"),
        (
            ["x == 1", "all a: a < 9000 + x**2", "x == 2"],
            "no point was found that meets all the givens",
        ),
        (["x == 1", "exp(1) < 0"], "it fails, unless the givens contradict each other"),
    ],
    ids=str,
)
def test_an_obstacle_is_named(bench, case, obstacle):
    assert bench.hear(*case, thorough=False) == witness.Testimony(obstacle=obstacle)


def test_a_wrong_limit_whose_digits_cancel_to_zero_does_not_pass(bench):
    assert not bench.hear("Limit(I(a, (a, 0, 1))*t*(sqrt(t**2 + 1) - t), t, oo) == 0").passed


def test_work_is_bounded(bench, monkeypatch):
    small = type(QUICK)(**vars(QUICK) | {"work": 40_000, "first_work": 80_000})
    monkeypatch.setattr(witness, "QUICK", small)
    slow = bench.hear("I(sin(999*a + x), (a, 0, 9)) < 9", thorough=False)
    assert slow == witness.Testimony(obstacle="the integrals take too long to compute")
    assert 0 < bench.hear("Sum(sin(i*x), (i, 1, 400)) < 400", thorough=False).passed < 12
    assert bench.hear("Sum(sin(i*x), (i, 1, 4000)) < 4000", thorough=False).passed == 1


def test_a_suspect_that_is_too_costly_to_confirm_is_reported(bench, monkeypatch):
    monkeypatch.setattr("formaldemog.proof.witness.search._CONFIRMING", 1000)
    heard = bench.hear("I(a, (a, 0, x)) < 1", "x == 2", thorough=False)
    assert heard == witness.Testimony(
        obstacle="it seems to fail at x = 2, which could not be confirmed"
    )
    assert "fail once," in bench.hear("I(a, (a, 0, 2)) < 1").obstacle


def test_a_counterexample_gives_other_values_at_its_point(bench):
    found = bench.hear("f(x) == 1", "x == 2", "all t: f(t) == 3*t").counterexample
    assert (found.left, found.right) == (6, 1)
    values = {"I(f(t), (t, 0, x))": 6, "(exp(x/10**30) - 1)*10**30": 2, "sin(pi*f(x))": 0}
    for text, value in values.items():
        assert found.value_of(bench.read(text)) == pytest.approx(value, abs=0, rel=1e-12)
    for text in ("g(x)", "x + y", "log(-x)", "besselj(0, x)"):
        assert found.value_of(bench.read(text)) is None


def test_satisfiable_verifies_its_point_and_gives_up_on_what_it_cannot_read(bench):
    assert witness.satisfiable([bench.given("exp(x) == 3")]) is True
    assert witness.satisfiable([*map(bench.given, ["sin(7*x) > 0.999", "x**2 == y", "y > 50"])])
    for text in ("all a: a < 9000", "besselj(0, x) > 0"):
        assert witness.satisfiable([bench.given(text)]) is False


def looks(bench, left, sign, right, effort, cost=0):
    """The testimony if no closer look succeeds, and the work that each look was allowed."""
    allowed = []
    bench.meter.spent = 200_000  # what was spent before a point is no part of its cost

    class Shortsighted(Search):
        def _confirm(self, *_):
            allowed.append(self.meter.allowed - self.meter.spent)
            self.meter.spent += min(cost, allowed[-1])
            raise Doubt("it is blurred")

    return Shortsighted(bench.case([left, right]), sign, effort).run(), allowed


@pytest.mark.parametrize(
    ("left", "sign", "right", "effort", "least", "most"),
    [
        ("exp(x)*(1 + x)", "==", "exp(x) + x*exp(x)", QUICK, 0, 0),
        ("exp(x)*(1 + x)", "==", "exp(x) + x*exp(x)", THOROUGH, 8, 16),
        ("I(x, (a, 0, 1))", "==", "x", QUICK, 0, 0),
        ("I(x, (a, 0, 1))", "==", "x", THOROUGH, THOROUGH.precise_points, THOROUGH.precise_points),
        ("I(x, (a, 0, 1))", "<", "x", QUICK, 1, 5),
        ("I(b, (a, 0, 1))", "<", "b", THOROUGH, 8, 20),
        ("I(1, (a, 0, 1))*Sum(sin(i)**2 + cos(i)**2, (i, 1, 9000))", "<", "9000", THOROUGH, 0, 0),
        ("I(1, (a, 0, 1))*Sum(sin(i)**2 + cos(i)**2, (i, 1, 9000))", "==", "9000", THOROUGH, 0, 0),
    ],
)
def test_a_few_ties_get_a_closer_look_if_they_are_cheap(
    bench, left, sign, right, effort, least, most
):
    heard, allowed = looks(bench, left, sign, right, effort)
    assert least <= len(allowed) <= most
    assert heard.enough is (sign == "==")


def test_closer_looks_have_their_own_work_which_runs_out(bench):
    heard, allowed = looks(bench, "exp(x)*(1 + x)", "==", "exp(x) + x*exp(x)", THOROUGH, 10**9)
    assert heard.passed == THOROUGH.points
    assert allowed == sorted(allowed, reverse=True)
    assert 0 < 5 * allowed[-1] < allowed[0] < search._SPARE
    heard, allowed = looks(bench, "x + 1", "==", "x", QUICK, 10**6)
    assert allowed[:2] == [search._CONFIRMING, search._CONFIRMING - 10**6]
    assert len(allowed) > 20
    assert heard == witness.Testimony(obstacle="it is blurred")


def test_an_overflow_is_a_weak_suspicion(bench):
    for sides in (("I(1/a, (a, 0, 1))", "==", "1"), ("1", "==", "I(1/a, (a, 0, 1))")):
        (allowed,) = looks(bench, *sides, QUICK)[1]
        assert 0 < allowed <= search._SPARE


def test_the_commonest_obstacle_is_named(bench):
    text = "Piecewise((1/floor(1/(n + 1)), Eq(n, 1)), (log(-n), True))"
    assert "logarithm" in bench.hear(f"{text} == 0", thorough=False).obstacle


def test_no_one_point_takes_all_the_work(bench):
    effort = type(QUICK)(**vars(QUICK) | {"work": 90_000, "first_work": 90_000})
    case = bench.case(["Sum(i, (i, 1, Piecewise((14000, Abs(x) > 5), (1, True))))", "0"])
    heard = Search(case, ">", effort).run()
    assert heard.passed >= 1
    assert bench.meter.spent < 2 * effort.work


def test_a_side_that_is_lost_in_its_error_is_shown_as_zero(bench):
    found = bench.hear("sin(pi*x) == 1", "x == 1").counterexample
    assert (found.left, found.right) == (0, 1)
    assert bench.hear("x > 2", "x == 2").counterexample.text == "at x = 2: 2 on both sides"
    assert bench.hear("x == 0", "x == 2").counterexample.text == "at x = 2: 2 against 0"


PEAK = "I(1/(1 + 400*a**2), (a, -b, b))"  # atan(20 b) / 10, which one panel does not give


def test_a_brief_search_settles_a_peaked_integral(bench):
    assert bench.hear(f"{PEAK} == atan(20*b)/10", thorough=False).enough


def test_a_symbol_that_an_integral_fixes_is_reported_with_many_digits(bench):
    found = bench.hear("b == 1", f"{PEAK} == 1/7", thorough=False).counterexample
    assert float(found.left) == pytest.approx(math.tan(10 / 7) / 20, rel=1e-11)
    assert witness.satisfiable([*map(bench.given, [f"{PEAK} == 1/7", "b > 0.349"])])


def test_a_few_points_that_are_wanted_get_spare_attempts(bench):
    assert len([*samples(bench.case(["x", "0"], "exp(x) < 0"), QUICK, 2)]) > 2


def test_each_cast_is_tried_on_its_own_scale_and_now_and_then_on_any(bench, monkeypatch):
    styles = {}

    def noted(scene, style, *_):
        styles.setdefault(scene, []).append(style)
        return Sample({})

    monkeypatch.setattr(Scene, "sample", noted)
    for _ in samples(bench.case(["f(x)", "0"]), QUICK, 96):
        pass
    assert all(0 < drawn.count("wide") < len(drawn) / 2 for drawn in styles.values())


@pytest.mark.parametrize("has_choice", [False, True])
def test_no_point_goes_to_an_edge_at_first_and_most_but_not_all_do_later(has_choice):
    sharp = [search._is_sharp(count, has_choice) for count in range(100)]
    assert not any(sharp[:3])
    assert 0 < sum(sharp[3:13]) / 10 < sum(sharp[20:]) / 80 < 1
    assert sum(sharp[20:]) > 50


def test_a_clear_failure_is_tried_cheaply_first_and_at_last_as_finely_as_a_tie(bench):
    staging = bench.case(["I(a, (a, 0, 1))", "0"]).staging(0)
    failure, blur, tie = (
        [tolerance for _, tolerance in search._levels(staging, Sample({}), verdict)]
        for verdict in (Verdict.FAILS, Verdict.BLURRED, Verdict.TIE)
    )
    assert failure == sorted(failure, reverse=True)
    assert failure[0] > blur[0] > tie[0] == failure[-1]


@pytest.mark.parametrize(
    ("claim", "obstacle"),
    [
        ("log(k) == 0", "logarithm"),
        ("1 - exp(-1000) < 1", "too close"),
        ("I(1, (a, 0, 1))*Sum(sin(i)**2 + cos(i)**2, (i, 1, 9000)) < 9000", "too close"),
        ("Sum(i, (i, 1, 20000))*Sum(i, (i, 2, 20000)) > 0", "too long"),
        ("D(I(1/a + x*exp(-a), (a, 1, oo)), x) == 5", "diverges"),
    ],
)
def test_a_missed_premise_is_named_only_if_nothing_else_is(bench, monkeypatch, claim, obstacle):
    def one_missed(*arguments):
        staging, sample = next(samples(*arguments))
        yield staging, None
        yield staging, sample

    monkeypatch.setattr(search, "samples", one_missed)
    left, sign, right = bench.split(claim)
    effort = replace(QUICK, work=320_000, first_work=320_000)
    assert obstacle in Search(bench.case([str(left), str(right)]), sign, effort).run().obstacle


def test_every_clear_failure_of_an_integral_gets_a_closer_look(bench):
    assert len(looks(bench, "I(x, (a, 0, 1)) + 1", "==", "x", QUICK)[1]) > 10


def test_spare_work_falls_by_what_is_spent_and_ties_of_integrals_may_use_it_up(bench):
    tie = "I(b, (a, 0, 1))", "<", "b", THOROUGH
    assert len(set(looks(bench, *tie)[1])) == 1
    assert looks(bench, *tie, 10**9)[1][-1] == 0


def test_a_true_slope_is_not_refuted_by_leibniz_where_that_rule_fails(bench):
    # The integral is x, so its slope is 1. Under the integral the slope at 0 is 0.
    heard = bench.hear("D(I(x**3*exp(-a*x**2), (a, 0, oo)), x) == 1", "x == 0", thorough=False)
    assert heard == witness.Testimony(obstacle="a derivative may not pass under its integral")
