"""What a step's lines need in order to have values, and the other questions put to the prover."""

import pytest

from formaldemog.proof.prover import Opinion, Prover, needs
from formaldemog.proof.prover.language import NEGATIVE, NONZERO, POSITIVE, Near, Need

AREA = "Integral(l(u), (u, 0, 1))"


def texts(givens):
    return "; ".join(map(str, givens))


@pytest.mark.parametrize(
    ("claim", "given", "expected"),
    [
        ("x/y = x*(1/y)", "", {"tacit": "y != 0"}),
        ("x/y = x*(1/y)", "y > 0", {}),
        ("1/(2*x - 2*y) = 1/(x - y)/2", "", {"tacit": "2*x != 2*y"}),
        ("y/y = 1", "", {"missing": "y != 0"}),
        ("1 = y/y", "", {"missing": "y != 0"}),
        ("exp(log(x)) = x", "", {"missing": "x > 0"}),
        ("x = exp(log(x))", "", {"missing": "x > 0", "unreal": "x > 0"}),
        ("log(x^2) = 2*log(x)", "", {"tacit": "x**2 > 0", "missing": "x > 0", "unreal": "x > 0"}),
        ("0 = 0*Integral(u^x, (u, 0, 1))", "x > 0", {}),
        (
            "Integral(1/f(u), (u, 0, 1)) = Integral(1/f(v), (v, 0, 1))",
            "",
            {"tacit": "f(u) != 0 for 0 < u < 1; f(0) != 0; f(1) != 0"},
        ),
    ],
)
def test_a_need_is_tacit_only_if_both_lines_have_it(claim, given, expected, ask):
    opinion = ask.opinion(claim, given)
    found = {name: texts(getattr(opinion, name)) for name in ("tacit", "missing", "unreal")}
    assert opinion.follows and {name: x for name, x in found.items() if x} == expected


@pytest.mark.parametrize(
    "line",
    [
        "Integral(1/(u - a), (u, 0, 1))",
        "Integral(f(a)/(u - a), (u, 0, 1))",
        "Integral(1/u, (u, 0, 1))",
        "Integral(1 + f(u)^2, (u, 0, oo))",
        "Integral(l(u)/u, (u, 0, 1))",
    ],
)
def test_a_pole_or_a_divergence_in_both_lines_is_not_assumed_away(line, ask):
    assert ask.opinion(f"{line} + 1 > {line}").missing


def test_the_sides_of_a_claim_do_not_lean_on_each_other(ask):
    opinion = ask.opinion("x/y = x*(1/y)", asserted=True)
    assert not opinion.tacit and texts(opinion.missing) == "y != 0"


def test_lines_that_cannot_both_have_values(ask):
    opinion = ask.opinion("log(x) = log(-x)")
    assert not opinion.follows and texts(opinion.unreal) == "x < 0" and not opinion.tacit


def test_a_need_that_the_givens_make_false(ask):
    assert str(ask.opinion("log(x) = 1", "x < 0").broken) == "x > 0"
    assert str(ask.opinion("1 = 1/(x - y)", "x == y").broken) == "x != y"
    assert not ask.opinion("log(x) = 1", "x < 1").broken


def test_a_need_that_the_other_line_meets_in_another_form(ask):
    known, square = ask.known(), ask.value("(x - y)^2 + a")
    need = Need(square.expand(), NONZERO)
    assert needs.is_restated(need, [Need(square, POSITIVE)], known)
    assert needs.is_restated(need, [Need(square, NONZERO)], known)
    assert not needs.is_restated(need, [Need(square + 1, POSITIVE)], known)
    unmet = Need(ask.value("x"), NONZERO)
    assert not needs.is_restated(unmet, [unmet], known)
    near = Need(need.value, NONZERO, (Near(ask.value("a"), ask.value("0")),))
    assert not needs.is_restated(near, [Need(square, POSITIVE)], known)
    assert not needs.is_restated(Need(square, None), [Need(square, POSITIVE)], known)


def test_what_follows_from_the_other_line_s_needs(ask):
    known, x, y = ask.known(), ask.value("x"), ask.value("y")
    area = Need(ask.value("Integral(1/f(u), (u, 0, 1))"), None)
    assert needs.follows_from(Need(x, NONZERO), [Need(x, POSITIVE)], known)
    assert not needs.follows_from(Need(x, POSITIVE), [Need(x, NONZERO)], known)
    assert needs.follows_from(area, [area], known)
    assert not needs.follows_from(area, [Need(x, POSITIVE)], known)
    assert not needs.follows_from(Need(y, POSITIVE), [Need(x, POSITIVE), Need(x, NEGATIVE)], known)


def test_a_line_outside_the_language(ask):
    assert "DiracDelta" in ask.opinion("DiracDelta(x, 1) = 0").outside
    assert not Prover([]).conditions(ask.line("DiracDelta(x, 1)/y"))
    assert ask.proves("x + x = 2*x", primitive="DiracDelta(x, 1)")


@pytest.mark.parametrize(
    ("line", "given", "conditions"),
    [
        ("1/a + log(b)", "", ""),
        ("log(x - y + 1)", "", "x + 1 > y"),
        ("sqrt(1 - x)", "", "x <= 1"),
        ("sqrt(x - 1)", "", "x >= 1"),
        ("1/(x - y)^2", "", "x != y"),
        ("log(x^3)", "", "x**3 > 0"),
        ("log(x)", "x == y + z", "x > 0"),
        ("log(f(x))", "t: f(t) == t - 1", "x > 1"),
        ("Integral(log(f(u)), (u, a, b))", "", "f(u) > 0 for a < u < b; *"),
        ("Integral(log(x)*u, (u, a, b))", "", "x > 0"),
        ("Sum(1/f(i), (i, 1, n))", "", "f(i) != 0 for 0 < i < n + 1"),
        ("Integral(exp(-r*u), (u, 0, oo))", "", "r > 0"),
        ("Integral(exp(u), (u, 0, oo))", "", "Integral(exp(u), (u, 0, oo)) < oo"),
        ("Piecewise((log(x), x > 0), (0, True))", "", ""),
        ("Piecewise((log(x), x > y), (0, True))", "", "x > 0"),
        ("Piecewise((log(x), f(x) > 0), (0, True))", "t: f(t) == t", ""),
        ("Integral(log(u), (u, f(1), 2))", "t: f(t) == t", ""),
        ("1/Integral(f'(u), (u, 0, 1))", "f(0) == 0; f(1) == 1", ""),
        ("1/Integral(f'(u), (u, 0, 1))", "f(0) == 0", "*"),
        ("1/(l(0) + Integral(f'(u), (u, 0, 1)))", "f(0) == 0; f(1) == 1", ""),
        ("1/Integral(Derivative(p(u, y), u), (u, 0, 1))", "p(0, y) == 0; p(1, y) == 1", ""),
        ("1/Integral(g(u), (u, 0, 1))", "t: f'(t) == g(t); f(0) == 0; f(1) == 1", ""),
    ],
)
def test_conditions(line, given, conditions, ask):
    prover, line = Prover(ask.givens(given)), ask.line(line)
    found = texts(prover.conditions(line))
    assert found.startswith(conditions[:-1]) if conditions.endswith("*") else found == conditions
    assert prover.defines(line) == (not conditions)


def test_a_bound_variable_is_not_spelt_as_the_free_symbol_of_its_name(ask):
    (need,) = Prover([]).conditions(ask.line("Sum(1/f(i), (i, i, i + n))"))
    assert need.symbols == {ask.line("i").value, ask.line("n").value}


@pytest.mark.parametrize(
    ("line", "ends", "order", "closed", "smooth"),
    [
        ("Abs(x)", "-1, 1", 0, True, True),
        ("Abs(x)", "-1, 1", 1, False, False),
        ("Abs(x)", "0, 1", 3, False, True),
        ("Abs(x)", "0, 1", 1, True, False),
        ("1/x", "0, 1", 0, False, True),
        ("1/x", "0, 1", 0, True, False),
        ("1/x", "1, oo", 2, True, True),
        ("x/x", "-1, 1", 0, False, False),
        ("x/x", "0, 1", 0, False, True),
        ("(x^2 + w)^(3/2)", "-1, 1", 1, False, True),
        ("(x^2 + w)^(3/2)", "-1, 1", 3, False, False),
        ("Integral(Abs(u), (u, 0, x))", "-1, 1", 3, False, False),
        ("(x^2 + w)^(3/2)", "-1, 1", 2, False, False),
        ("Limit(f(t), t, oo)", "0, 1", 0, False, False),
        ("Integral(1/u, (u, x, 2))", "0, 1", 1, False, True),
        ("Piecewise((log(x), x > 0), (0, True))", "1, 2", 1, True, True),
    ],
)
def test_smooth(line, ends, order, closed, smooth, ask):
    x, low, high = (ask.line(text).value for text in ["x", *ends.split(",")])
    assert Prover([]).smooth(ask.line(line), x, low, high, order, closed) == smooth


@pytest.mark.parametrize(
    ("before", "after", "x", "power", "follows"),
    [
        ("exp(x)", "1 + x", "x", 2, True),
        ("exp(x)", "1 + x", "x", 3, False),
        ("exp(x)", "1", "x", 1, True),
        ("exp(x)", "0", "x", 1, False),
        ("f(x)", "f(0) + x*f'(0)", "x", 2, True),
        ("f(x)", "f(0) + x*f'(1)", "x", 2, False),
        ("f(x)", "f(0)", "x", 1, True),
        ("x*Abs(x)", "0", "x", 2, True),
        ("Abs(x)", "x", "x", 2, False),
        ("Abs(x)", "0", "x", 1, True),
        ("sqrt(a)", "0", "a", 1, False),
        ("1/x", "0", "x", 1, False),
        ("a/(a + 1)", "1 - 1/a", "a", -2, True),
        ("a/(a + 1)", "1", "a", -2, False),
        ("a", "0", "a", -1, False),
        ("Limit(f(t), t, oo)*x", "0", "x", 1, False),
        ("Integral(x/u^(1 + x), (u, 1, oo))", "0", "x", 1, False),
        (f"{AREA} + Integral(1/u, (u, 0, 1))", f"{AREA} + Integral(1/u, (u, 0, 1))", "x", 1, False),
        ("DiracDelta(x, 1)", "0", "x", 1, False),
    ],
)
def test_series(before, after, x, power, follows, ask):
    lines, x = map(ask.line, (before, after)), ask.line(x).value
    opinion = Prover([]).judge_series(*lines, x, power, patient=False, lenient=False)
    assert (opinion.follows and not opinion.missing) == follows


def test_a_series_keeps_the_needs_that_do_not_move(ask):
    lines, x = map(ask.line, ("exp(x)/y", "1/y")), ask.line("x").value
    opinion = Prover([]).judge_series(*lines, x, 1, patient=False, lenient=False)
    assert opinion.follows and texts(opinion.tacit) == "y != 0" and not opinion.missing


@pytest.mark.parametrize(
    ("before", "after", "primitive", "term"),
    [
        ("Integral(u*f'(u), (u, 0, a))", "-Integral(f(u), (u, 0, a))", None, "a*f(a)"),
        ("Integral(u*cos(u), (u, 0, a))", "-Integral(sin(u), (u, 0, a))", "u*sin(u)", "a*sin(a)"),
        (f"{AREA} + a", AREA, None, "a"),
        (AREA, AREA, None, None),
        (AREA, f"2*{AREA}", None, None),
        ("Integral(f'(u), (u, 0, a))", "f(a)", None, None),
        (f"{AREA} + DiracDelta(x, 1)", AREA, None, None),
    ],
)
def test_boundary_terms(before, after, primitive, term, ask):
    hint = primitive and ask.line(primitive).value
    found = Prover([]).boundary_terms(ask.line(before), ask.line(after), hint)
    assert set(found) == ({ask.line(term).value} if term else set())


def test_a_limit_that_sympy_cancelled_must_exist(ask):
    assert ask.proves("Limit(1/t, t, oo) - Limit(1/t, t, oo) = 0")
    for claim in ("{0} - {0} = 0", "0 = {0} - {0}"):
        assert not ask.proves(claim.format("Limit(sin(t), t, oo)"))
    assert ask.proves("{0} = 2*{0}/2".format("Limit(f(t), t, oo)"))


def test_a_limit_may_run_into_an_integral_that_the_other_line_takes_to_infinity(ask):
    limit = "Limit(Integral(l(u), (u, 0, t)), t, oo)"
    assert ask.proves(f"{limit} = Integral(l(u), (u, 0, oo))")
    assert not ask.proves(f"{limit} > 0")


def test_an_opinion_on_two_parts(ask):
    one, two = ask.givens("x > 0; y > 0")
    sure, nothing = Opinion(follows=True), Opinion()
    doubtful = Opinion(True, [one], [two], [two], borrowed=True, broken=one, outside="this")
    assert sure.beside(doubtful) == doubtful == doubtful.beside(sure)
    assert doubtful.beside(doubtful).missing == [two]
    assert sure.beside(nothing) == nothing == nothing.beside(sure)
    assert not nothing.follows and not nothing.borrowed
