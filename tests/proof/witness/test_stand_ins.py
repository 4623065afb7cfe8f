"""Stand-ins meet their givens by construction, and assume nothing more."""

import random
from fractions import Fraction

import pytest

from formaldemog.proof.witness import shapes
from formaldemog.proof.witness.balls import NoValue, Undefined
from formaldemog.proof.witness.laws import definitions
from formaldemog.proof.witness.stand_ins import Cast

HAZARD = "all a: D(l(a), a) == -h(a)*l(a)"


class Steady(random.Random):
    """Dice that always take the usual way."""

    def random(self):
        return 0.0


class Built:
    """A cast for these givens, which gives values with its knobs as they start."""

    def __init__(
        self, bench, *givens, uses=(), dice=None, lifelike=False, identity=False, theme=(), **rolls
    ):
        self.bench = bench
        for text in uses:
            bench.term(text)
        self.premises = [*map(bench.premise, givens)]
        choices = {(what, *[i]): x for what, x in rolls.items() for i in range(4)}
        choices |= {(what,): x for what, x in rolls.items()}
        self.cast = Cast(bench.reader.unknowns, {}, choices, dice or Steady(), lifelike)
        self.cast.theme = list(theme)
        self.cast.build(self.premises, lambda _: identity)

    def __call__(self, text, **values):
        knobs = {name: (value, 0) for name, (value, _) in self.cast.knobs.items()}
        machine = self.bench.machine().at(knobs).at(self.bench.point(**values))
        return machine.value(self.cast.apply(self.bench.term(text)))[0]

    @property
    def met(self):
        return [premise in self.cast.met for premise in self.premises]


def casts(bench, *givens, count=40, **options):
    for seed in range(count):
        yield Built(bench, *givens, dice=random.Random(seed), lifelike=seed % 2 == 1, **options)


@pytest.mark.parametrize(
    ("name", "signs"), [("l", {1}), ("m", {0, 1}), ("loss", {-1}), ("f", {-1, 0, 1})]
)
def test_a_shape_takes_every_sign_that_its_function_may(bench, name, signs):
    values = [at(f"{name}(1)") for at in casts(bench, uses=[f"{name}(x)"], count=60)]
    assert {(x > 0) - (x < 0) for x in values} == signs
    assert max(map(abs, values)) > 10
    assert len(set(values)) > 20


def test_a_theme_is_taken_by_those_whom_it_fits(bench):
    at = Built(bench, uses=["f(x)", "l(x)"], theme=shapes.NOTHING)
    assert (at("f(0)"), at("l(0)")) == (0, 1)


def test_a_lifelike_shape_lasts_a_life(bench):
    assert Built(bench, uses=["l(x)"])("l(50)") < 1e-9
    assert Built(bench, uses=["l(x)"], lifelike=True)("l(50)") > 0.9


@pytest.mark.parametrize(
    ("law", "cost", "solution"),
    [
        ("all x: 2*f(x) - x == 6", 0, "x/2 + 3"),
        ("all x: D(f(x), x) == 3", 1, "f(0) + 3*x"),
        ("all x: D(f(x), x) == -2*f(x)", 1, "f(0)*exp(-2*x)"),
        ("all x: D(f(x), x) == 3*x*f(x)", 1, "f(0)*exp(3*x**2/2)"),
        ("all x: D(f(x), x) + f(x) == 5", 1, "5 + (f(0) - 5)*exp(-x)"),
        ("all x: D(f(x), x) == exp(2*x + 1) + x", 1, "f(0) + (exp(2*x + 1) - E + x**2)/2"),
        ("all x: D(f(x), x) == x*exp(x**2)", 1, "f(0) + (exp(x**2) - 1)/2"),
        ("all x: D(f(x), x) == f(x)*(2*log(f(x)) + 2)", 1, "exp((log(f(0)) + 1)*exp(2*x) - 1)"),
        ("all x: D(f(x), x) == -f(x)**2", 2, "1/(x + 1/f(0))"),
        ("all x: D(f(x), x) == f(x)*log(f(x))**2", 2, "exp(1/(1/log(f(0)) - x))"),
        ("all x: D(f(x), x, 2) == -f(x)", 2, "f(0)*cos(x) + Subs(D(f(t), t), t, 0)*sin(x)"),
        ("all x: D(f(x), x, 2) == D(f(x), x)", 2, "f(0) + Subs(D(f(t), t), t, 0)*(exp(x) - 1)"),
    ],
)
def test_a_law_defines_its_function(bench, law, cost, solution):
    assert [way.cost for way in definitions(bench.premise(law))] == [cost]
    at = Built(bench, law)
    assert at.met == [True]
    assert at("f(0)") != 0
    assert at("f(x)", x=0.7) == pytest.approx(at(solution, x=0.7), rel=1e-9)
    assert at("D(f(x), x)", x=0.7) == pytest.approx(at(f"D({solution}, x)", x=0.7), rel=1e-9)


def test_a_sum_of_exponentials_is_integrated_without_quadrature(bench):
    at = Built(bench, "all x: D(f(x), x) == (b*exp(x/10) + 2*x + 1)*f(x)")
    assert "integral" not in at.cast.apply(bench.term("f(x)")).kinds


@pytest.mark.parametrize(
    ("law", "solution"),
    [
        ("all t, x: p(x, t) == x - 2*t", "x - 2*t"),
        ("all x, t: D(p(x, t), t) == x*p(x, t)", "p(x, 0)*exp(x*t)"),
        ("all x, t: D(p(x, t), x) == -p(x, t)**2", "1/(x + 1/p(0, t))"),
    ],
)
def test_a_law_in_two_arguments(bench, law, solution):
    at = Built(bench, law)
    assert at("p(x, t)", x=0.7, t=2) == pytest.approx(at(solution, x=0.7, t=2))
    assert at("p(1, 0)") != at("p(0, 0)")
    assert "**2" not in law or at("p(0, 0)") != at("p(0, 1)")


@pytest.mark.parametrize(
    ("law", "index", "value"),
    [
        ("all n: f(n + 1) == 2*f(n)", 5, "32*f(0)"),
        ("all n: f(n) == f(n - 1) + n", 4, "f(-1) + 10"),
        ("all n: f(n + 3) == f(n + 2) + n", 5, "f(2) + 3"),
        ("all n: f(n + 2) == f(n + 1) + f(n)", 6, "8*f(1) + 5*f(0)"),
    ],
)
def test_a_recurrence_defines_its_sequence(bench, law, index, value):
    at = Built(bench, law)
    assert at.met == [True]
    assert at(f"f({index})") == pytest.approx(at(value))
    assert at("f(0)") != at("f(1)")


def test_only_a_function_without_a_sign_may_start_below_zero(bench):
    laws = "all n: f(n + 1) == f(n)", "all n: l(n + 1) == l(n)"
    starts = [(at("f(0)"), at("l(0)")) for at in casts(bench, *laws)]
    assert min(f for f, _ in starts) < 0 < min(l for _, l in starts)


@pytest.mark.parametrize(
    "law",
    [
        "all x: f(x)**3 + f(x) == x",
        "all x: f(x + 1) == 2*f(x)",
        "all x: p(x, x) == 1",
        "all x, t: f(x) == t",
        "all x, t: D(p(x, t), x) + D(p(x, t), t) == 0",
        "all n: f(2*n) == f(n)",
        "all n: f(n + b) == f(n)",
        "all n: f(n**2) == f(n)",
        "all n: f(n + 1) == 2",
        "all n: f(n + 1)**3 == f(n)",
        "all n: f(n + 1) == Subs(D(f(x), x), x, n)",
        "all n, i: p(n + 1, i) == p(n, i)",
    ],
)
def test_a_law_that_defines_nothing(bench, law):
    assert definitions(bench.premise(law)) == []
    assert not Built(bench, law).cast.met or "p(x, x)" in law


def test_a_law_is_met_in_the_cheapest_way_as_a_rule(bench):
    cheap, other = Built(bench, HAZARD), Built(bench, HAZARD, plain=0.9, law=0.9)
    assert (cheap.cast.built, other.cast.built) == ({1}, {0})
    for at in (cheap, other):
        assert at("D(l(a), a)/l(a)", a=1.5) == pytest.approx(-at("h(1.5)"))


def test_laws_build_on_one_another_in_either_order_unless_one_says_nothing_new(bench):
    laws = "all x: f(x) == 2*g(x)", "all x: g(x) == f(x)/4 + x"
    for order in (0, 0.9):
        at = Built(bench, *laws, order=order)
        assert at.met == [True, True]
        assert (at("f(3)"), at("g(3)")) == pytest.approx((12, 6))
    assert Built(bench, *laws, identity=True).met == [True, False]
    assert Built(bench, *laws, identity=True, order=0.9).met == [False, True]
    assert Built(bench, *laws, skip=0.95).met == [True, False]


@pytest.mark.parametrize(
    ("givens", "values"),
    [
        (["f(1) == 5", "f(3) == -2", "f(0) == 0"], {"f(1)": 5, "f(3)": -2, "f(0)": 0}),
        (["f(2) == 0"], {"f(2)": 0}),
        (["l(0) == 1", "l(2) == 1/100", "l(5) == 0"], {"l(0)": 1, "l(2)": 0.01, "l(5)": 0}),
        (["h(0) == 0", "3*h(1) == 6"], {"h(0)": 0, "h(1)": 2}),
        (["all t: p(0, t) == t + 9"], {"p(0, 3)": 12}),
        (["all x: p(x, 1) == x + 9", "p(1, 2) == 4"], {"p(1, 2)": 4}),
        (["f(1) == 2*g(2)"], {"f(1)/g(2)": 2}),
        ([HAZARD, "l(0) == 3"], {"l(0)": 3}),
        (["f(1) == 3 + I(f(a), (a, b, b))"], {"f(1)": 3}),
    ],
)
def test_a_shape_is_bent_through_given_points(bench, givens, values):
    for lifelike in (False, True):
        at = Built(bench, *givens, lifelike=lifelike, shape=0.5)
        assert all(at.met)
        assert {text: at(text) for text in values} == pytest.approx(values)


def test_bending_keeps_a_functions_sign(bench):
    at = Built(bench, "l(0) == 9", "l(1) == 1/100", "h(0) == 0")
    assert all(at(f"l({x})") > 0 and at(f"h({x})") > 0 for x in (0.5, 2, 3))
    assert at.cast.vanishing == {1}
    assert at("h(3)") < Built(bench)("h(3)")
    with pytest.raises(Undefined):
        at("h(-1/2)")


def test_after_its_last_age_survival_is_zero_if_it_ends_smoothly_and_else_has_no_value(bench):
    ends = set()
    for at in casts(bench, "l(2) == 0", count=16):
        assert at("l(1.9)") > 0 == at("l(2)")
        try:
            ends.add((at("l(3)"), at("D(l(a), a, 3)", a=2)))
        except NoValue:
            ends.add("steep" if at("D(l(a), a)", a=2) < 0 else "level")
    assert ends == {(0, 0), "steep", "level"}


def test_a_function_is_not_defined_by_itself_or_made_zero_by_inference(bench):
    assert Built(bench, "f(1) == g(1)", "g(2) == f(2) + 1").met == [True, False]
    assert Built(bench, "b*l(1) == 0")("l(1)") > 0
    assert Built(bench, "f(1) != 0")("f(1)") > 0


@pytest.mark.parametrize(
    ("givens", "call", "low", "high"),
    [
        (["all x: f(x) > 3"], "f", 3, None),
        (["all x: -2*f(x) >= 6"], "f", None, -3),
        (["all x: f(x) > 3", "all x: f(x) <= 5"], "f", 3, 5),
        (["all x: l(x) <= 1/100"], "l", 0, 0.01),
        (["all x: loss(x) > -1/100"], "loss", -0.01, 0),
        (["all a: f(a) > 3"], "f", 3, None),
        (["all a in (1/10, 4): f(a) < -7"], "f", None, -7),
    ],
)
def test_a_shape_keeps_its_bounds_and_moves_within_them(bench, givens, call, low, high):
    found = [
        at(f"{call}({x})") for at in casts(bench, *givens, bound=0, count=20) for x in (0.2, 3)
    ]
    assert low is None or low <= min(found)
    assert high is None or max(found) <= high
    assert max(found) - min(found) > (2 if None in (low, high) else 0.8 * (high - low))


@pytest.mark.parametrize(("variable", "way"), [("a", 1), ("k", -1)])
def test_a_bound_on_one_side_of_zero_may_be_broken_on_the_other(bench, variable, way):
    law = f"all {variable}: f({variable}) > 3"
    crossing, kept = Built(bench, law, crossing=0.9), Built(bench, law)
    assert crossing(f"f({way})") > 3 > crossing(f"f({-way})")
    assert kept(f"f({-way})") > 3
    assert crossing(f"f({way})") < kept(f"f({way})")
    assert Built(bench, "all x: f(x) > 3", crossing=0.9)("f(-1)") > 3


@pytest.mark.parametrize(
    ("given", "rolls"),
    [("f(1) > 3", {}), ("all x: b*f(x) > 3", {}), ("all x: f(x) > 3", {"bound": 0.9})],
)
def test_other_bounds_are_left_to_the_search(bench, given, rolls):
    assert not Built(bench, given, **rolls).cast.built


@pytest.mark.parametrize("lifelike", [False, True])
def test_a_range_is_joined_smoothly_to_the_shape_outside_it(bench, lifelike):
    at = Built(bench, "all a in (3, 4): f(a) == 2*a", lifelike=lifelike)
    free = Built(bench, lifelike=lifelike)
    assert [at("f(a)", a=a) for a in (3, 3.5, 4)] == [6, 7, 8]
    assert [at("f(a)", a=a) for a in (0.5, 6.5)] == [free("f(a)", a=a) for a in (0.5, 6.5)]
    assert free("f(4.25)") < at("f(4.25)") < 8.5
    for a in (2.9999999, 4.0000001):
        assert at("D(f(a), a)", a=a) == pytest.approx(2)
    assert at("I(D(f(a), a, 3), (a, 0, 7))") == pytest.approx(
        at("D(f(a), a, 2)", a=7) - at("D(f(a), a, 2)", a=0)
    )


def test_ranges_may_meet_run_on_for_ever_or_hold_in_a_second_argument(bench):
    at = Built(bench, "all a in (0, 1): f(a) == 5", "all a in (1, oo): f(a) == 7", "f(-9) == 1")
    assert [at("f(a)", a=a) for a in (0.99, 1.01, 1000)] == [5, 7, 7]
    assert not any(at.met)
    at = Built(bench, "all t, a in (a, a + 1): p(a, t) == a")
    assert at("p(5, 5.5)") == 5 != at("p(5.5, 4)")


@pytest.mark.parametrize(("name", "knobs"), [("l", 2), ("loss", 2), ("f", 3)])
def test_an_equation_that_no_bending_meets_gets_knobs(bench, name, knobs):
    at = Built(bench, f"I({name}(a), (a, 0, 1)) == x", "Limit(g(a), a, oo) == 0")
    assert len(at.cast.knobs) == knobs
    assert at.cast.built == {0}
    assert at(f"{name}(1)") == Built(bench)(f"{name}(1)")
    (_, stretch), (size, sizes), *_ = at.cast.knobs.values()
    assert stretch.allows(Fraction(1, 100))
    assert not stretch.allows(Fraction(0))
    assert sizes.allows(size / 1000)
    assert sizes.allows(-size / 1000) is sizes.allows(Fraction(0)) is (name == "f")


def test_either_function_of_an_equation_may_be_bent_and_the_first_as_a_rule(bench):
    assert Built(bench, "f(1) == 2*g(2)", target=0.9).cast.built == {0}
    assert Built(bench, "f(1) == 2*g(2)", target=0.9, first=0.9).cast.built == {1}


def test_a_slope_or_a_range_along_one_line_is_not_taken_for_a_value(bench):
    assert Built(bench, "Subs(D(p(x, t), t), (x, t), (0, 0)) == 5").met == [False]
    at = Built(bench, "all x in (0, 1): p(x, 1) == 5")
    assert at("p(0.5, 1)") == pytest.approx(5)
    assert at("p(0.5, 9)") != pytest.approx(5)


def test_knobs_stretch_a_shape_and_add_a_hump_that_fades_in_every_argument(bench):
    at, free = Built(bench, "I(p(a, 0), (a, 0, 1)) == x"), Built(bench)
    stretch, _, hump = at.cast.knobs
    at.cast.knobs[stretch] = 3, None
    assert at("p(2, 1)") == pytest.approx(free("p(6, 1)"))
    at.cast.knobs |= {stretch: (1, None), hump: (1, None)}
    added = [abs(at(f"p({xs})") - free(f"p({xs})")) for xs in ("1, 0", "50, 0", "1, 50")]
    assert max(added[1:]) < added[0] / 100


def test_a_shape_fades_in_its_later_arguments_only_now_and_then(bench):
    usual, fading = Built(bench, uses=["p(x, t)"]), Built(bench, fading=0.99)
    assert fading("p(1, 50)") < fading("p(1, 0)") / 100
    assert usual("p(1, 50)") > usual("p(1, 0)") / 100


def test_a_function_without_a_sign_may_be_made_zero_by_inference(bench):
    assert Built(bench, "3*f(1) == 0")("f(1)") == 0
