"""What a derivation asks of the checker, and what it makes of the answers."""

import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import Derivation, StepError, define, for_all
from formaldemog.proof.checker import Check, Hints, Outcome
from formaldemog.proof.evidence import Status
from formaldemog.proof.givens import as_given
from formaldemog.proof.premises import inherited
from formaldemog.proof.problems import Earlier

x, y, t = sp.symbols("x y t", real=True)
a, u = sp.symbols("a u", positive=True)
n = sp.Symbol("n", integer=True)
f, l = sp.Function("f"), sp.Function("ell", positive=True)
SLOPE = {"both_sides": lambda side: sp.Derivative(side, t)}


class Asked(list):
    answer = Outcome(Status.PROVED)


@pytest.fixture(autouse=True)
def asked(monkeypatch):
    """The checker gives every step the same answer, and notes the question."""
    questions = Asked()

    def note(*question):
        questions.append(question)
        if isinstance(questions.answer, StepError):
            raise questions.answer
        return questions.answer

    monkeypatch.setattr(Check, "relation", note)
    monkeypatch.setattr(Check, "equation", note)
    monkeypatch.setattr(Check, "require_satisfiable", lambda _: None)
    return questions


def chain(*signs):
    made = Derivation("x")
    for sign in signs:
        if sign == "≈":
            made.approximately("y", "why", dropped="t")
        else:
            made.step("y", "why", relation=sign)
    return made


def stated(givens):
    return [str(given) for given in givens]


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        *[(lambda s=s: Derivation("x", time_limit=s), "time_limit") for s in (0, "1", sp.oo)],
        (lambda: Derivation("x", time_limit=float("inf")), "time_limit"),
        *[
            (lambda r=r: Derivation("x", ranges=r), "a range is")
            for r in ({x: (2, 1)}, {x: (0, sp.oo)}, {x: 1}, {x: (1, 2, 3)}, {"x": (0, 1)})
        ],
        (lambda: Derivation("x", stand_ins={f: x}), "a stand-in is"),
        (lambda: Derivation("x", stand_ins={x: sp.Lambda(x, 1)}), "a stand-in is"),
        (lambda: Derivation(for_all(x, "f(x) > 0")), "only an equation"),
        (lambda: Derivation(*Earlier("x == 1", "proved").facts()), "only an equation"),
        (lambda: Derivation(for_all(t, "f(t) == t"), given="t > 1"), "holds for all t"),
        (lambda: chain("!="), "relation must be"),
        *[(lambda s=s: chain(*s), "cannot mix") for s in (["<", "=", ">="], "<≈", "≈>")],
        (lambda: chain().step("y", " "), "needs its reason"),
        (lambda: chain().step("y", None), "needs its reason"),
        (lambda: chain().step("y == 1", "why"), "all be expressions"),
        (lambda: chain().step("y > 1", "why"), "all be expressions"),
        (lambda: Derivation("x == 1").step("y == 1", "why", relation="<"), "all be expressions"),
        (lambda: chain().step("y", "why", both_sides=sp.log), "one equation to another"),
        (lambda: chain().step("y", "why", both_sides="log"), "is a function"),
        (lambda: chain().step("y", "why", change=[x]), "one variable at a time"),
        (lambda: chain().step("y", "why", change={x: y, y: x}), "one variable at a time"),
        (lambda: chain().step("y", "why", change={2 * x: y}), "names the old variable"),
        (lambda: chain().step("y", "why", change={"x + y": y}), "names the old variable"),
        (lambda: chain().step("y", "why", parts="xy"), "the pair"),
        (lambda: chain().step("y", "why", parts=(x,)), "the pair"),
        (lambda: chain().step("y", "why", parts=(x, "y > 0")), "must be an expression"),
        (lambda: chain().approximately("y", "why", dropped="x > 0"), "must be expressions"),
        (lambda: Derivation("x == y").step("y == x", "why", both_sides=len), "cannot be applied"),
        (lambda: chain("≈").claim(), "cannot serve as a given"),
        (lambda: chain().claim(), "established nothing"),
        (lambda: chain().status, "established nothing"),
    ],
)
def test_what_is_refused(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


@pytest.mark.parametrize(
    ("signs", "overall"),
    [
        ([], "="),
        (["="], "="),
        (["<=", "="], "<="),
        (["<=", "<"], "<"),
        ([">", ">="], ">"),
        ("≈=≈", "≈"),
    ],
)
def test_the_sign_of_a_chain(signs, overall):
    assert chain(*signs).overall_sign() == overall


def test_the_claim_is_not_worked_out():
    assert stated(Derivation("a").step("0", "why", relation=">").facts()) == ["a > 0"]
    assert stated(chain("=").facts()) == ["x == y"]
    assert stated(Derivation("x == 1").step("y == 2", "why").facts()) == ["y == 2"]


@pytest.mark.parametrize(
    ("said", "hints"),
    [
        ({}, Hints(None, None, True)),
        ({"symbolic": False}, Hints(None, None, False)),
        ({"change": {"a": "2*u"}}, Hints((a, 2 * u))),
        ({"parts": ("x", "y")}, Hints(primitive=x * y)),
        ({"antiderivative": "x**2"}, Hints(primitive=x**2)),
    ],
)
def test_hints_reach_the_checker_and_are_kept(asked, said, hints):
    made = Derivation("x", time_limit=0.5, ranges={x: (1, 1)}).step("y", "why", **said)
    check = asked[0][0]
    assert (check.hints, check.seconds, check.ranges) == (hints, 0.5, {x: (1, 1)})
    assert made.steps[0].hints.keys() == said.keys()


def test_an_approximation_is_checked_with_its_dropped_term(asked):
    made = Derivation("x").approximately("1/y", "small", dropped="t - 1/y")
    _, _, sign, whole = asked[0]
    assert (sign, whole.value, made.result) == ("=", t, 1 / y)
    assert 1 / y in [part.value for part in whole.parts]
    assert made.approximate and "dropped: $t - " in made.steps[0].reason


def test_a_failed_step_is_numbered_and_leaves_no_trace(asked):
    made, asked.answer = chain("="), StepError("is wrong", "here", tex="h")
    with pytest.raises(StepError, match=r"^Step 2 \(so\) is wrong$") as caught:
        made.step("t", "so")
    assert (caught.value.counterexample, caught.value.tex, made.result) == ("here", "h", y)


def test_a_chain_is_as_sure_as_its_weakest_part(asked):
    assert Derivation("x", given=Earlier("x > 0", "argued")).step("y", "why").status == "argued"
    made = chain("=")
    assert not made.shown and made._repr_markdown_() and made.shown
    asked.answer = Outcome(Status.CHECKED, (as_given("x > 0"),), (as_given("y != 0"),))
    assert made.step("t", "so").status == "checked" and not made.shown
    assert repr(made).splitlines() == [
        "x",
        "  = y   [why; proved]",
        "  = t   [so; checked, needs x > 0]",
        "  given y != 0",
    ]


def test_only_a_chain_that_never_leaves_its_start_is_trivial():
    assert Derivation("x").step("x", "why").is_trivial()
    assert not chain("=").step("x", "back").is_trivial()


def test_an_identity_is_known_across_its_range_and_at_first_for_any_sign(asked):
    made = Derivation(for_all(a, "f(a) == a", between=(1, 2)))
    made.step("2*f(a) == 2*a", "double").step("a == f(a)", "halve")
    (check, first, *_), (_, second, *_) = asked
    assert stated(check.givens) == ["1 < a", "a < 2"] and made.givens == []
    assert stated(second) == ["2*f(a) == 2*a", "2*f(a) == 2*a for 1 < a < 2"]
    assert first[1].any_sign and not second[1].any_sign
    assert stated(made.premises) == ["f(a) == a for 1 < a < 2"]


@pytest.mark.parametrize(
    ("operation", "sides"),
    [
        (sp.exp, (sp.exp(f(t)), sp.exp(x))),
        (lambda side: side + sp.Integral(y, (y, 0, 1)), "given"),
        (lambda side: sp.Derivative(side, t), (sp.Derivative(f(t), t), sp.Derivative(x, t))),
        (lambda side: sp.Derivative(side, x), None),  # it is no identity in x
        (lambda side: side.subs(t, 0), None),
        (lambda side: sp.Integral(side, (t, 0, 1)), None),
        (lambda side: side > 0, None),
    ],
)
def test_what_is_done_to_both_sides(asked, operation, sides):
    Derivation(for_all(t, "f(t) == x")).step("y == 1", "why", both_sides=operation)
    found = asked[0][3] and tuple(side.value for side in asked[0][3])
    assert found == (tuple(map(operation, (f(t), x))) if sides == "given" else sides)


def test_a_divisor_of_both_sides_is_kept_though_it_cancels(asked):
    Derivation("x*y == y").step("x == 1", "divide", both_sides=lambda side: side**2 / y)
    assert [[part.value for part in side.parts] for side in asked[0][3]] == [[1 / y]] * 2


def test_an_equation_that_is_no_identity_is_not_differentiated(asked):
    for start, given, allowed in [
        ("f(t) == t", [], False),
        ("f(t) == t", [for_all(x, "f(x) == x")], True),
        ("f(t) == t", ["f(t) == t"], False),
    ]:
        made = Derivation(start, given=given).step("y == 1", "why", **SLOPE)
        assert (asked[-1][3] is not None) == allowed and not made.steps[0].missing
    asked.answer = Outcome(Status.CHECKED)
    made = Derivation("f(t) == t").step("y == 1", "why", **SLOPE)
    assert stated(made.steps[0].missing) == ["f(t) == t for all t"]
    assert not Derivation("f(t) == t").step("y == 1", "why").steps[0].missing
    asked.answer = StepError("is wrong")
    for operation, ending in [
        (lambda side: side.subs(x, 0), "for all x: if it does, start from for_all$"),
        (lambda side: side + side.subs(x, 0), "for all x: if it does, start from for_all$"),
        (sp.log, "is wrong$"),
    ]:
        with pytest.raises(StepError, match=ending):
            Derivation("f(t) == x").step("y == 1", "why", both_sides=operation)


def result(fact, *premises):
    return Earlier(fact, "proved", premises)


@pytest.mark.parametrize(
    ("arguments", "given", "brought"),
    [
        (lambda: [result("y > 0", "x > 0"), result("t > 0", "x > 0")], [], ["x > 0"]),
        (lambda: [result("y > 1", "x > 0"), result("t > 0", "y > 0")], [], ["x > 0"]),
        (lambda: [result("y > 0", "x > 0")], ["t > 0", "x > 1"], []),
        (lambda: [result("y > 0", sp.zeta(x) > 0)], ["t > 0", sp.zeta(x) > 0], []),
        (lambda: [result("l(x) < 1")], ["l(a) == 0"], ["ell(x) > 0"]),
        (lambda: [result("l(x) < f(x)", "l(a) == 0")], ["l(a) == 0"], []),
        (lambda: [result("Integral(l(x), (x, 0, y)) < f(y)")], ["l(a) == 0"], []),
        (lambda: [result(for_all(x, "l(x) < 1"))], ["l(a) == 0"], []),
    ],
)
def test_the_premises_that_results_bring(arguments, given, brought):
    assert stated(inherited(arguments(), given)) == brought


def test_a_result_does_not_discharge_its_own_premise():
    circular = result("x > 0", "x > 1")
    assert stated(inherited([result("y > 0", "x > 0")], [circular])) == ["x > 0"]


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        *[
            (lambda v=v: for_all(v, "x > 0"), "one symbol or several")
            for v in ((), (x, x), (x, 2 * y))
        ],
        (lambda: for_all(define("named", "x"), "x > 0"), "one symbol or several"),
        *[(lambda b=b: for_all(x, "x > 0", b), "two ends") for b in ("01", (0, 1, 2))],
        (lambda: for_all(y, for_all(x, "x > y", (0, 1)), (0, 1)), "has a range already"),
        (lambda: for_all(x, "f(x) > 0", (0, x)), "cannot depend on it"),
        (lambda: for_all(x, result(for_all(t, "f(t) > x")), (0, t)), "is for all t"),
        (lambda: for_all(x, result("x > 0", "x > 1")), "rests on x > 1"),
        (lambda: result("x > 0").at([x, 1]), "give the values as"),
        (lambda: result("x > 0").at({x: sp.I}), "not plainly real"),
        (lambda: result("x > 0").at({"x": 1}), "plain symbols"),
        (lambda: result("x > 0").at({define("named", "x"): 1}), "plain symbols"),
        (lambda: result("x > 0").at({x: sp.oo}), "not plainly real|cannot take"),
        (lambda: result("n > 0").at({n: x}), "n cannot take the value x"),
        (lambda: result("a > 0").at({a: 0}), "would need 0 > 0"),
        (lambda: result("x > 0", "x > 1").at({x: 1}), "would need 1 > 1"),
    ],
)
def test_what_cannot_be_made_of_a_result(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


def test_a_result_for_an_even_number_is_not_taken_at_an_odd_one():
    even = sp.Symbol("e", even=True)
    with pytest.raises(InputError, match="cannot take the value 3"):
        result(x**even >= 0).at({even: 3})
    assert stated(result(x**even >= y).at({even: 2 * n}).facts()) == ["x**(2*n) >= y"]


@pytest.mark.parametrize(
    ("declared", "need"),
    [
        ("positive", ["x > 0"]),
        ("negative", ["x < 0"]),
        ("nonnegative", ["x >= 0"]),
        ("nonpositive", ["x <= 0"]),
        ("nonzero", ["x != 0"]),
        ("real", []),
    ],
)
def test_a_value_must_have_the_declared_sign(declared, need):
    symbol = sp.Symbol("s", **{declared: True})
    assert stated(result(f(symbol) > 1).at({symbol: x}).premises) == need


def test_a_result_at_a_value():
    law = result(for_all(x, "f(x) == y", between=("y", "2*y")), "y > t", "a < 1")
    moved = law.at({y: x, u: 1})
    (fact,) = moved.facts()
    (own,) = fact.variables
    assert own != x and fact.relation.args == (f(own), x) and fact.between == (x, 2 * x)
    assert fact.any_sign and fact.shown is moved and moved.uses == (law,)
    assert stated(moved.premises) == ["x > t", "a < 1"]
    assert law.at({y: t}).facts()[0].variables == (x,)
    assert stated(law.at({x: 1}).facts()) == stated(law.facts())
    assert repr(result("x >= 0").at({x: a})) == "<a >= 0: proved>"


def test_a_result_for_all_values():
    source = Earlier("f(x) > y", "argued", ["x > 0", "y > 0", "f(x) > x"])
    source.number = "2.1"
    for given in (source, *source.facts()):
        general = for_all(x, given, between=("y", "oo"))
        assert stated(general.facts()) == ["f(x) > y for y < x < oo"]
        assert stated(general.premises) == ["y > 0", "f(x) > x for y < x < oo"]
        assert (general.status, general.number) == ("argued", "2.1")
    assert general.claim().value == (f(x) > y) and general.claim().tex in general.markdown()


def test_the_variable_with_a_range_comes_first():
    assert str(for_all(y, for_all(x, "x > y", (0, 1)))) == "x > y for 0 < x < 1 and all y"
    assert str(for_all(y, for_all(x, "x > y"), (0, 1))) == "x > y for 0 < y < 1 and all x"
    assert stated(for_all(x, "0 < f(x) < 1")) == ["0 < f(x) for all x", "f(x) < 1 for all x"]
    assert for_all(x, "x > y", (0, 1)).tex == r"x > y\ \text{ for } 0 < x < 1"


def test_an_identity_may_have_givens_about_other_symbols():
    assert Derivation(for_all(t, "f(t) == x"), given="x > 0").identity.variables == (t,)
    assert Derivation("f(t) == x").identity is None


def test_each_symbol_that_an_operation_fixes_needs_the_identity(asked):
    asked.answer = Outcome(Status.CHECKED)
    made = Derivation("f(t) == x")
    made.step("y == 1", "why", both_sides=lambda side: side.subs(x, 0) - side.subs(t, 0))
    assert stated(made.steps[0].missing) == ["f(t) == x for all t, x"]
