"""How a problem is posed, marked and written out. Every step is taken as right."""

from dataclasses import replace

import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import Derivation, Earlier, Problem, define, for_all, throughout
from formaldemog.proof.checker import Check, Outcome
from formaldemog.proof.evidence import Status
from formaldemog.proof.formulas import formula
from formaldemog.proof.problems import IMPORTS
from formaldemog.proof.problems.export import export

a, b = sp.symbols("a b", positive=True)
x, y = sp.symbols("x y", real=True)
v = sp.Symbol("nu", negative=True)
f = sp.Function("f")
twice = 2 * x  # a variable of the chapter that is no symbol


@pytest.fixture(autouse=True)
def lenient(monkeypatch):
    """A step is proved, unless its hint says not to try."""

    def accept(check, *_):
        return Outcome(Status.PROVED if check.hints.symbolic else Status.CHECKED)

    for name in ("relation", "equation", "require_satisfiable"):
        monkeypatch.setattr(Check, name, accept)


def book(start, *lines, **options):
    derivation = Derivation(start, **options)
    for line in lines:
        derivation.step(line, f"to {line}")
    return derivation


def posed_again(problem):
    data, scope = export(problem), {}
    exec(f"{IMPORTS}\n{data['symbols']}\nproblem = {data['call']}", scope)
    return scope["problem"]


def test_a_stretch_of_a_derivation():
    problem = Problem.of(book("f(0)", "f(1)", "f(2)", "f(3)", "f(4)"), lines=(1, 3))
    assert [line.text for line in (problem.start, *problem.route, problem.goal)] == [
        "f(1)",
        "f(2)",
        "f(3)",
    ]
    assert (problem.hints, problem.moves) == (["to f(2)", "to f(3)"], 2)
    assert Problem.of(book("f(0)", "f(1)")).moves == 1
    for wrong, lines, words in [("x", None, "needs a Derivation"), (book("x"), None, "one step")]:
        with pytest.raises(InputError, match=words):
            Problem.of(wrong, lines=lines)
    with pytest.raises(InputError, match="lines must rise"):
        Problem.of(book("x", "y"), lines=(1, 1))


def test_a_stretch_of_an_identity_starts_from_an_identity():
    derivation = book(for_all(x, "f(x) == x", (0, 1)), "2*f(x) == 2*x", "f(x) - x == 0")
    assert Problem.of(derivation).work.identity is derivation.identity
    later = Problem.of(derivation, lines=(1, 2))
    assert str(later.work.identity) == str(later.solution().identity)
    assert str(later.work.identity) == "2*f(x) == 2*x for 0 < x < 1"


def test_what_is_said_of_each_line():
    problem = Problem("f(x)", "f(y)", moves=3)
    assert problem.step("f(x)", "again").remark == "That line is right, but it adds nothing."
    assert problem.undo().remark == ""
    assert problem.step("f(a)", "on", symbolic=False).remark == ""
    assert "more moves" in problem.step("f(y)", "a leap").remark and problem.result == f(a)
    assert repr(problem) == "<problem: from f(x) to f(y); 1 steps so far>"
    problem.step("f(b)", "on").step("f(y)", "there")
    assert problem.remark == "Solved, with a step checked only numerically."
    assert problem.step("f(1)", "and beyond").undo().solved and "Solved" in problem.remark
    problem.restart().step("f(a)", "on").step("f(b)", "on").step("f(y)", "there")
    assert problem.remark == "Solved."
    assert not problem.undo().solved and problem.remark == ""


def test_the_question_as_it_shows():
    problem = Problem("x", "y", ["x > 1"], task="Bound it.", number="2.1", relation=">=", moves=1)
    shown = problem._repr_markdown_()
    assert "**Problem 2.1.** Bound it.\n\n$$x \\ge y$$\n\nYou may use $x > 1$.\n\n</div>" in shown
    assert problem._repr_mimebundle_()[1]["problem"]["number"] == "2.1"
    assert problem.step("a", "begun")._repr_mimebundle_() == ({}, {})
    shown = Problem("x == 1", "y == 2").markdown()
    assert "**Problem.** Show this" in shown and r"x = 1 \quad\Longrightarrow\quad y = 2" in shown


@pytest.mark.parametrize(
    ("route", "literal", "solves"),
    [
        ([], False, True),
        ([], True, False),
        (["f(y)", "(a*x + a*y)/b"], False, False),  # to rearrange is one of the book's moves
    ],
)
def test_when_the_goal_must_be_written_in_its_own_form(route, literal, solves):
    problem = Problem("f(x)", "a*(x + y)/b", moves=1, literal=literal)
    problem.follow(map(formula, route))
    assert problem.step("f(a)", "on").step("a*x/b + a*y/b", "there").solved is solves


@pytest.mark.parametrize(
    ("lines", "moves", "literal"),
    [
        (["f(x)", "f(y)"], 1, False),
        (["f(x)", "f(a)", "a*x + a*y", "a*(x + y)"], 2, False),
        (["f(x)", "a*x + a*y", "a*(x + y)"], 2, True),
        (["f(x)", "b*a/b", "a"], 1, False),  # the middle line is the goal, to SymPy
    ],
)
def test_a_problem_without_its_solution_still_accepts_it(lines, moves, literal):
    again = posed_again(Problem.of(book(*lines)))
    assert (again.moves, again.literal) == (moves, literal)
    for line in lines[1:]:
        again.step(line, "as in the book")
    assert again.solved


def test_givens_travel_with_the_values_that_they_hold_for():
    given = [
        for_all(a, "f(a) == a"),
        throughout((a, b), "f(a*b) == a", ("0", "b")),
        for_all(a, "f(a) > 0"),
        Earlier("x > y", "argued", ["y > 0"]),
    ]
    problem = Problem("x", "y", given, moves=1)
    again = posed_again(problem)
    for before, after in zip(problem.givens, again.givens, strict=True):
        assert (str(after), after.tex, after.any_sign) == (str(before), before.tex, before.any_sign)
    assert again.givens[1].tex.endswith(r"0 < a < b\text{ and all } b")
    assert again.work.uses[0].markdown() == "From the book (argued): $x > y$"
    call = export(problem)["call"]
    assert 'for_all(a, "f(a) > 0")' in call and "throughout((a, b), " in call


@pytest.mark.parametrize(
    ("task", "written"),
    [
        ("Plain.", '"Plain."'),
        (r"Of $\mu$.", r'r"Of $\mu$."'),
        ('Say "why".', """'Say "why".'"""),
        ("Two\nlines.", r"'Two\nlines.'"),
        ("Ends in \\", r"'Ends in \\'"),
    ],
)
def test_words_are_quoted_as_a_person_would(task, written):
    problem = Problem("x", "y", task=task, moves=1)
    assert f"task={written}," in export(problem)["call"] and posed_again(problem).task == task


def test_a_line_travels_as_written_if_it_needs_only_symbols():
    data = export(Problem("y +  x^2", "y + twice", moves=1))
    assert (data["start"]["line"], data["goal"]["line"]) == ("y + x^2", "2*x + y")
    assert not data["equations"] and export(Problem("x == 1", "y == 1", moves=1))["equations"]


def test_the_moves_of_the_solution_become_the_fields_of_the_form():
    derivation = Derivation("x").step("y", "so", parts=("a", "b"), change={x: "2*y"}, relation="<")
    derivation.step("a", "then", antiderivative="x", symbolic=False)
    first, second = export(Problem.of(derivation))["solution"]
    moves = {"old": "x", "new": "2*y", "u": "a", "v": "b"}
    assert first["fields"] == {"line": "y", "reason": "so", "relation": "<", **moves}
    assert (second["fields"]["antiderivative"], second["status"]) == ("x", "checked")


def test_each_symbol_is_declared_under_a_free_name():
    odd = sp.Symbol(r"\mathrm{exp}", integer=True, positive=True)
    nameless, even = sp.Symbol("1st", real=True), sp.Symbol("e", even=True)
    half = define("half(x)", "x/2")
    problem = Problem(odd + nameless + even, sp.Symbol("x") + half(1), moves=1)
    problem.names = globals()  # as if these had no names in the chapter
    declared = export(problem)["symbols"].splitlines()
    assert r'exp_1 = sp.Symbol(r"\mathrm{exp}", positive=True, integer=True)' in declared
    assert 'q = sp.Symbol("1st", real=True)' in declared and 'x_1 = sp.Symbol("x")' in declared
    assert declared[-1] == 'half = define("half(x)", "x/2", tex="half")'
    assert posed_again(problem).start.value == problem.start.value


def test_two_spare_symbols_are_the_chapters_own_or_real():
    declared = export(Problem("x", "x**2", moves=1))["symbols"].splitlines()
    assert declared == [
        'u = sp.Symbol("u", real=True)',
        'v = sp.Symbol("nu", negative=True)',
        'x = sp.Symbol("x", real=True)',
    ]


def test_a_signless_twin_gets_its_symbols_name_unless_they_meet():
    twin = sp.Dummy("a", real=True)
    alone, both = (sp.Integral(sp.Abs(twin) * factor, (twin, -1, 1)) for factor in (1, a))
    data = export(Problem(alone, both, moves=1))
    assert data["start"]["line"] == "Integral(Abs(a), (a, -1, 1))"
    assert data["goal"]["line"] == "Integral(a*Abs(twin), (twin, -1, 1))"


def test_a_condition_that_only_the_solution_needs_is_not_in_the_question():
    derivation = book("x", "y", "a", given=["x > 1", "y > 1"])
    asked, needed = derivation.givens
    derivation.steps[0] = replace(derivation.steps[0], tacit=(needed,))
    assert Problem.of(derivation).givens == [asked]
    assert Problem.of(derivation, lines=(1, 2)).givens == [asked, needed]


@pytest.mark.parametrize(
    ("start", "goal", "options", "cause"),
    [
        ("x == 1", "y", {}, "or both equations"),
        ("x == 1", "y > 1", {}, "or both equations"),
        ("x == 1", "y == 1", {"relation": "<"}, "or both equations"),
        ("x", "y", {"moves": 1.5}, "whole number"),
    ],
)
def test_what_cannot_be_posed(start, goal, options, cause):
    with pytest.raises(InputError, match=cause):
        Problem(start, goal, **options)


@pytest.mark.parametrize(
    ("start", "route", "line", "goal", "counts"),
    [
        ("f(x)", ["b*a/b"], "b*a/b", "a", True),  # the book's own line, though it reads as the goal
        ("f(x)", [], "a*f(y)/f(y)", "a", True),
        ("x == b - x*a", [], "x*(1 + a) == b", "x == b/(1 + a)", True),
        ("a*(x + y)", [], "a*x + a*y", "f(x)", False),
        ("x*(1 + a) == b", [], "x + x*a == b", "x == b/(1 + a)", False),  # it was no further before
    ],
)
def test_a_line_that_looks_like_an_end_is_a_move_only_if_it_helps(start, route, line, goal, counts):
    problem = Problem(start, goal, moves=2)
    problem.follow(map(formula, route))
    assert not problem.step(line, "on").solved and problem.result == formula(line).value
    assert problem.step(goal, "there").solved is counts


def test_a_goal_written_with_its_working_is_still_the_goal():
    assert Problem("f(x)", "a*f(y)/f(y)", moves=1).step("a*f(y)/f(y)", "there").solved


def test_a_result_holds_throughout_for_its_variables_signs():
    given = throughout(a, "f(a) == a")
    assert (given.variables, given.between, given.any_sign) == ((a,), None, False)
    assert given.tex.startswith(formula("f(a) == a").tex) and "for all" in given.tex


def test_the_legend_shows_a_function_with_the_arguments_that_it_is_met_with():
    half = define("half(x)", "x/2")
    legend = export(Problem(f(a, b), half(y), moves=1))["legend"]
    assert {"f(a, b)", "half(x)"} <= {entry["line"] for entry in legend}


def test_a_twin_takes_the_name_of_its_own_symbol_and_no_other():
    data = export(Problem(sp.Dummy("y") + 1, "x", moves=1))
    assert data["start"]["line"] == "y + 1"
