"""Comparisons raise unless they hold, and a verdict follows from its evidence alone."""

import contextlib

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

from formaldemog import Derivation, InputError, StepError
from formaldemog.proof import (
    Source,
    agree,
    assume,
    by_theorem,
    define,
    differs,
    disagree,
    error_of,
    evaluate,
    for_all,
    holds,
    ledger,
    redrawn,
    refute,
    reproduce,
    untestable,
)

x = sp.Symbol("x", real=True)
a = sp.Symbol("a", positive=True)
f = sp.Function("f")
YES, HALF = True, 0.5


def proved():
    return Derivation("(x + 1)**2").step("x**2 + 2*x + 1", "expand")


def checked():
    return Derivation("sin(a)").step("a", "look", relation="<")


def elsewhere():
    return untestable("e0", 80.2, "79.33", lacking="its life table")


def approximation():
    return Derivation("1/(1 - x)").approximately("1", "small x", dropped="x/(1 - x)")


def agreement():
    return agree("sums", [1.0, 2.0], [1.0, 2.001], atol=0.01, why="rounding")


@pytest.fixture
def recorded(monkeypatch):
    shown = []
    monkeypatch.setattr(ledger, "display", lambda item, **options: shown.append((item, options)))

    def record(ref, *evidence, **options):
        Source("riffe").record(ref, *evidence, note="A note.", **options)
        return shown[-1][1]["metadata"]["formaldemog"], [item for item, _ in shown]

    return record


@pytest.mark.parametrize(
    ("ref", "evidence", "verdict"),
    [
        ("1", lambda: [define("y", "x + 1"), assume("x > 1")], "defined"),
        ("1", lambda: [define("y", "x + 1"), proved()], "proved"),
        ("1", lambda: [proved(), checked()], "checked"),
        ("1", lambda: [proved(), agreement()], "checked"),
        ("1", lambda: [by_theorem("T", "so.", {"it expands": proved()})], "argued"),
        ("1", lambda: [by_theorem("T", "so.", {"p": proved(), "q": agreement()})], "checked"),
        ("1", lambda: [approximation(), error_of("e", 1, 1.1, at_most=0.1)], "approximate"),
        ("1", lambda: [refute("(x + 1)**2", "x**2 + 1"), proved()], "corrected"),
        ("1", lambda: [disagree("d", 2, 1, rtol=0.1), agreement()], "corrected"),
        ("Figure 2", lambda: [agreement()], "checked"),
        ("Table 2", lambda: [proved()], "proved"),
        ("1", lambda: [redrawn("bell", np.arange(5.0)), agreement()], "redrawn"),
        ("1", lambda: [redrawn("bell", np.arange(5.0)), reproduce("top", 4, "4")], "reproduced"),
        ("1", lambda: [elsewhere(), reproduce("top", 4, "4")], "untestable"),
        ("Text", lambda: [reproduce("e0", 79.334, "79.33")], "reproduced"),
        ("Table 1", lambda: [differs("e0", 79.357, "79.33"), agreement()], "differs"),
    ],
)
def test_the_verdict_follows_from_the_evidence(recorded, ref, evidence, verdict):
    entry, _ = recorded(ref, *evidence())
    assert (entry["source"], entry["ref"], entry["verdict"]) == ("riffe", ref, verdict)
    assert bool(entry["evidence"]) == (verdict in ("corrected", "differs"))


@pytest.mark.parametrize(
    ("evidence", "message"),
    [
        (lambda: [], "needs evidence"),
        (lambda: ["proved"], "needs evidence"),
        (lambda: [Derivation("x")], "shows nothing"),
        (lambda: [Derivation("x").step("x", "the same")], "shows nothing"),
        (lambda: [approximation()], "measure its error"),
        (lambda: [refute("x", "-x")], "needs a replacement"),
        (lambda: [refute("x", "-x"), redrawn("a line", [1, 2])], "needs a replacement"),
        (lambda: [holds("yes", True)], "could not have failed"),
        (lambda: [holds(f"yes {x}", condition=True)], "could not have failed"),
        (lambda: [holds("yes", [True, True])], "could not have failed"),
        (lambda: [holds("yes", np.array([True, True, True]))], "could not have failed"),
        (lambda: [holds("yes", np.True_)], "could not have failed"),
        (lambda: [holds("yes", 2 > 1)], "could not have failed"),
        (lambda: [holds("yes", YES)], "could not have failed"),
        (lambda: [agree("same", HALF, HALF, why="it is")], "could not have failed"),
        (lambda: [by_theorem("T", "so.", {"p": holds("yes", True)})], "could not have failed"),
        (lambda: [by_theorem("T", "so.", {})], "at least one hypothesis"),
        (lambda: [by_theorem("T", "so.", {"p": approximation()})], "exact derivation"),
    ],
)
def test_no_verdict_without_fit_evidence(recorded, evidence, message):
    with pytest.raises(InputError, match=message):
        recorded("1", *evidence())


def test_an_entry_shows_unseen_evidence_and_an_anchor(recorded):
    seen, unseen = proved(), agreement()
    seen._repr_markdown_()
    entry, shown = recorded("E.1", seen, unseen)
    assert shown[:-1] == [unseen]
    assert entry["anchor"] == "ledger-riffe-e-1"
    assert 'id="ledger-riffe-e-1"' in shown[-1]["text/markdown"]
    assert "**checked** Riffe, equation E.1. A note." in shown[-1]["text/markdown"]


def test_only_a_correction_of_no_consequence_is_a_slip(recorded):
    evidence = refute("(x + 1)**2", "x**2 + 1"), proved()
    assert recorded("1", *evidence, slip=True)[0]["slip"]
    assert not recorded("1", *evidence)[0]["slip"]
    with pytest.raises(InputError, match="no slip of the pen"):
        recorded("1", *evidence, slip=True, consequence="It matters.")
    with pytest.raises(InputError, match="no slip of the pen"):
        recorded("1", proved(), slip=True)


def test_only_a_fault_has_a_consequence(recorded):
    with pytest.raises(InputError, match="no consequence"):
        recorded("1", proved(), consequence="It matters.")
    with pytest.raises(InputError, match="no source"):
        Source("nobody")


def test_a_theorem_can_be_built_on_and_passes_on_its_weakness():
    for lemma, status in ((proved(), "argued"), (checked(), "checked")):
        theorem = by_theorem("T", "so.", {"p": lemma}, assuming=["f is smooth"], claim="f(a) > 1")
        assert Derivation("f(a)", given=[theorem]).step("0", "T", relation=">").status == status
        assert "- f is smooth (assumed)" in theorem.markdown()


@pytest.mark.parametrize(
    "check",
    [
        lambda: agree("x", [1, 2], [1, 2.03], rtol=0.01, why="w"),
        lambda: agree("x", [1, 2], [1.02, 2], atol=[0.01, 1], why="w"),
        lambda: disagree("x", 1.005, 1, rtol=0.01),
        lambda: holds("x", np.array([True, False])),
        lambda: error_of("x", [1, 2.3], [1, 2], at_most=0.14),
        lambda: error_of("x", 0.1, 0, at_most=1),
        lambda: error_of("x", 102, 100, at_most=1, relative=False),
        lambda: reproduce("x", [1.0, 2.56], ["1.0", "2.5"]),
        lambda: reproduce("x", 2.506, "2.50"),
        lambda: reproduce("x", 2.7, "2.5", atol=0.1, why="w"),
        lambda: differs("x", 2.504, "2.50"),
        lambda: refute("x + x", "2*x"),
    ],
)
def test_a_check_that_does_not_hold_raises(check):
    with pytest.raises(AssertionError):
        check()


@pytest.mark.parametrize(
    ("check", "message"),
    [
        (lambda: agree("x", [np.nan], [1], rtol=1, why="w"), "finite"),
        (lambda: agree("x", [], [], why="w"), "shapes"),
        (lambda: agree("x", [1, 2], [[1], [2]], why="w"), "shapes"),
        (lambda: agree("x", *[np.ones(2)] * 2, why="w"), "itself"),
        (lambda: holds("x", [0.5]), "booleans"),
        (lambda: disagree("x", 1, 2), "tolerance"),
        (lambda: reproduce("x", 2.5, 2.5), "as text"),
        (lambda: reproduce("x", [2.5, 2.5], "2.5"), "one printed figure"),
        (lambda: reproduce("x", 2.5, "2.5", atol=1), "its reason"),
    ],
)
def test_a_check_that_could_not_fail_is_refused(check, message):
    with pytest.raises(InputError, match=message):
        check()


def test_what_is_undecided_is_not_refuted():
    with pytest.raises(StepError, match="could not be decided"):
        refute("Integral(f(x), (x, 0, a))", "a", time_limit=1e-6)


def test_comparisons_state_what_they_found():
    assert "2 values, largest difference 0.001, within 0.01: rounding." in agreement().markdown()
    assert "largest error 15 %" in error_of("x", [1, 2.3], [1, 2], at_most=0.16).markdown()
    assert "printed 79.33, recomputed 79.357." in differs("e0", 79.3574, "79.33").markdown()
    both = differs("t", [1.04, 2.3], ["1.0", "2.0"], rows=["p", "q"]).markdown()
    assert "1 of 2 values differ" in both
    assert "| q | 2.0 | 2.30 |" in both


def test_evaluate_writes_out_definitions_and_functions():
    area = define("area(a)", "Integral(f(x), (x, 0, a))")
    assert evaluate(area(2 * a), {a: 0.5, f: sp.Lambda(x, sp.exp(x))}) == pytest.approx(np.e - 1)
    with pytest.raises(InputError, match="no value is given for a, f"):
        evaluate(area(a), {})
    with pytest.raises(InputError, match="no real value"):
        evaluate("log(x)", {x: -1})


def test_one_bad_piece_of_evidence_spoils_the_rest():
    with pytest.raises(InputError, match="needs evidence"):
        ledger.verdict("1", [proved(), True])
    with pytest.raises(InputError, match="shows nothing"):
        ledger.verdict("1", [proved(), Derivation("x").step("x", "the same")])


def test_a_printed_figure_allows_half_a_unit_of_its_last_digit():
    reproduce("close", 1.23449, "1.234")
    with pytest.raises(AssertionError):
        reproduce("just too far", 1.23451, "1.234")


def test_a_comparison_that_was_made_counts():
    ages = np.arange(3)
    made = [
        holds("one", HALF < 1),
        holds("many", ages >= 0),
        holds("typed", np.array([1, 2]) > 0),
        holds("all", all(age < 5 for age in range(len(ages)))),
    ]
    assert [ledger.verdict("1", [check]) for check in made] == ["checked"] * 4


@pytest.mark.parametrize(
    "idle",
    [
        lambda: Derivation("x").step("x + 0", "add nothing"),
        lambda: Derivation("0 + 0").step("0", "add"),
        lambda: Derivation("x*1").step("x - a + a", "add and take away"),
        lambda: Derivation("(x + 1)**2").step("x**2 + 2*x + 1", "out").step("(1 + x)**2", "back"),
        lambda: Derivation("f(x)", given=["f(x) == a"]).step("a", "as given"),
        lambda: Derivation("a", given=["f(x) == a"]).step("f(x)", "as given"),
        lambda: Derivation("f(x) - a", given=["f(x) > a"]).step("0", "as given", relation=">="),
        lambda: Derivation("f(a)", given=[for_all(x, "f(x) == x**2")]).step("a**2", "as given"),
        lambda: Derivation("f(x) == a").step("a == f(x)", "turn round"),
        lambda: Derivation("a").step("0", "as declared", relation=">"),
        lambda: Derivation(define("g(x)", "exp(x)")(a)).step("exp(a)", "as defined"),
    ],
)
def test_what_restates_its_assumptions_earns_nothing(recorded, idle):
    entry, _ = recorded("1", idle())
    assert entry["verdict"] == "defined"
    assert "restates what is assumed" in entry["statement"]
    assert ledger.verdict("1", [idle(), refute("x", "-x")]) == "differs"
    assert ledger.verdict("1", [idle(), proved()]) == "proved"


def test_an_entry_holds_its_statement_premises_and_uses(recorded):
    lemma = Derivation("f(x)", given=["f(x) == (a + 1)**2"]).step("a**2 + 2*a + 1", "expand")
    result = Derivation("f(x)", given=[lemma]).step("1", "the rest is positive", relation=">")
    entry, _ = recorded("1", by_theorem("T", "so.", {"p": result}, assuming=["it applies"]))
    premise = f"${lemma.premises[0].tex}$"
    assert entry["statement"] == "So."
    assert "it applies" in entry["premises"]
    found = [(node["status"], node["uses"]) for node in entry["rests_on"]]
    assert found[-2:] == [("assumed", []), ("argued", [len(found) - 3, len(found) - 2])]
    entry, _ = recorded("2", lemma)
    assert (entry["premises"], entry["verdict"]) == ([premise], "proved")
    assert lemma.ends() in entry["statement"]


@pytest.mark.parametrize("ours", [2.5, 2.549, 2.551, 2.62, 2.7])
@pytest.mark.parametrize("tolerance", [{}, {"rtol": 0.05, "why": "about"}])
def test_of_reproduce_and_differs_exactly_one_passes(ours, tolerance):
    passed = []
    for check in (reproduce, differs):
        with contextlib.suppress(AssertionError):
            passed.append(check("M", ours, "2.5", **tolerance))
    assert len(passed) == 1


def test_what_is_untestable_blames_nobody(recorded):
    with pytest.raises(InputError, match="no consequence"):
        recorded("1", elsewhere(), consequence="It matters.")
    assert "printed 79.33, recomputed 80.200" in elsewhere().markdown()
    with pytest.raises(InputError, match="lacking"):
        untestable("e0", 80.2, "79.33", lacking=" ")


def test_only_what_was_drawn_is_redrawn():
    ax = Figure().subplots()
    with pytest.raises(InputError, match="nothing is drawn"):
        redrawn("empty", ax)
    ax.plot([0, 1, 2], [1, np.nan, 3])
    assert ledger.verdict("1", [redrawn("a line", [ax])]) == "redrawn"


@pytest.mark.parametrize(
    ("check", "message"),
    [
        (lambda: disagree("x", 1, 1, atol=-1), "cannot be negative"),
        (lambda: disagree("x", 1, 1, rtol=-1), "cannot be negative"),
        (lambda: agree("x", [1, 2], [1, 2], atol=[1, -1], why="w"), "cannot be negative"),
        (lambda: agree("x", [1, 2], [1, 2], atol=[1, 1, 1], why="w"), "atol has the shape"),
    ],
)
def test_a_tolerance_that_makes_no_sense_is_refused(check, message):
    with pytest.raises(InputError, match=message):
        check()


def test_a_premise_that_only_one_case_needs_stands_beside_it(recorded):
    above = Derivation("Abs(x)*a", given=["a < 1", "x > 0"]).step("x*a", "positive")
    below = Derivation("Abs(x)*a", given=["a < 1", "x < 0"]).step("-x*a", "negative")
    above._repr_markdown_()
    entry, shown = recorded("1", above, below, agreement())
    first, second, third = entry["statement"].split("\n\n")
    assert first.endswith("given $x > 0$</span>") and second.endswith("given $x < 0$</span>")
    assert third == "✓ sums."
    assert f"{first}\n\nGiven $a < 1$." in shown[-1]["text/markdown"]


def test_an_entry_is_published_as_it_stands(monkeypatch):
    published = []
    monkeypatch.setattr("IPython.display.display", lambda _, **how: published.append(how))
    Source("book").record("1", disagree("d", 2, 1, atol=0.1, inputs="Table 1"), proved(), note="N.")
    assert published[-1]["raw"] is True
    assert published[-1]["metadata"]["formaldemog"]["inputs"] == ["Table 1"]


def test_one_line_across_the_axes_is_something_drawn():
    ax = Figure().subplots()
    ax.plot([np.nan], [np.nan])
    with pytest.raises(InputError, match="nothing is drawn"):
        redrawn("gaps only", ax)
