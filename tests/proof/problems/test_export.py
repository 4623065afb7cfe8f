"""A problem that has left its chapter, and is posed again from its data, is the same problem."""

import json

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

from formaldemog.book.practice import desk
from formaldemog.proof import Derivation, Problem, define, for_all
from formaldemog.proof.formulas import formula, reading_with
from formaldemog.proof.problems.export import IMPORTS, export

a, b, u, mu, omega, R, T = sp.symbols("a b u mu omega R T", positive=True)
r, age = sp.Symbol("r", real=True), sp.Symbol("a", real=True)
n = sp.Symbol("n", integer=True, positive=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
w = define("w(a)", "exp(-r*a)*l(a)", tex=r"\varphi")
size = define("N_0", "Integral(w(a), (a, 0, omega))")
hazard = for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")
kernel = sp.exp(-b * a)  # a variable of the chapter that is no symbol


def earlier():
    grows = Derivation("exp(r*mu)", given=["r > 0"]).step("1", "rising", relation=">")
    return (
        Derivation("b*(exp(r*mu) + 1)", given=[grows])
        .step("b*exp(r*mu) + b", "expand")
        .step("2*b", "from above", relation=">")
    )


DERIVATIONS = {
    "definitions": lambda: (
        Derivation("Derivative(size, r)")
        .step("Integral(Derivative(w(a), r), (a, 0, omega))", "inside")
        .step("-Integral(a*w(a), (a, 0, omega))", "the chain rule")
    ),
    "givens and parts": lambda: (
        Derivation("Integral(a*h(a)*l(a), (a, 0, omega))", given=[hazard])
        .step("Integral(l(a), (a, 0, omega)) - omega*l(omega)", "parts", parts=("a", "-l(a)"))
        .step("Integral(l(a) - l(omega), (a, 0, omega))", "a constant, integrated")
    ),
    "SymPy's objects": lambda: (
        Derivation(sp.Integral(kernel, (a, 0, sp.oo)))
        .step("Integral(kernel.subs(a, u/b), (u, 0, oo))/b", "rescale", change={a: u / b})
        .step(1 / b, "a primitive", antiderivative=-sp.exp(-u))
    ),
    "both sides": lambda: (
        Derivation("exp(r*T) == R")
        .step("r*T == log(R)", "logarithms", both_sides=lambda side: sp.log(side))
        .step("r == log(R)/T", "divide")
    ),
    "two symbols of one name": lambda: Derivation(sp.Abs(a * age)).step(a * sp.Abs(age), "a > 0"),
    "a limit and a sum": lambda: Derivation(sp.Limit(sp.Sum(b + 1 / a, (n, 1, 2)), a, sp.oo)).step(
        "2*b", "it fades"
    ),
    "an earlier result": earlier,
    "a result for positive values only": lambda: Derivation(
        "l(b)*(1 + u)",
        given=[for_all(a, Derivation("log(a*(a + 1))").step("log(a) + log(a + 1)", "a > 0"))],
    ).step("l(b) + u*l(b)", "expand"),
    "an identity": lambda: (
        Derivation(for_all(r, "l(r)*exp(r) == 1"))
        .step("l'(r)*exp(r) + l(r)*exp(r) == 0", "a slope", both_sides=lambda side: side.diff(r))
        .step("l'(r) == -l(r)", "solve")
    ),
    "a bound symbol read with no sign": lambda: Derivation(
        formula("Integral(Abs(a) + l'(a + b), (a, -1, 1))").value
    ).step("Integral(Abs(a), (a, -1, 1)) + Integral(l'(a + b), (a, -1, 1))", "split"),
    "ranges and stand-ins": lambda: Derivation(
        "l(a)*(1 + b)",
        given=[for_all(a, "l(a) <= 1", between=(0, "omega"))],
        ranges={b: (0.1, 2)},
        stand_ins={l: sp.Lambda(a, sp.exp(-a / 50))},
    ).step("l(a) + b*l(a)", "expand"),
}


@pytest.fixture(params=DERIVATIONS, scope="module")
def both(request):
    problem = Problem.of(DERIVATIONS[request.param](), 'Say "why", of $\\mu$.', number="3.1")
    return problem, json.loads(json.dumps(export(problem)))


def test_its_lines_of_python_pose_it_again(both):
    problem, data = both
    scope = {}
    exec(f"{IMPORTS}\n{data['symbols']}\nproblem = {data['call']}", scope)
    again = scope["problem"]

    def described(problem):
        work = problem.work
        return (
            *(str(line.value) for line in (problem.start, problem.goal)),
            {call.func for call in problem.start.value.atoms(AppliedUndef)},
            [
                (str(g.relation), str(g.variables), g.between, g.shown and g.shown.status)
                for g in work.givens
            ],
            [str(given) for given in work.premises],
            *(work.ranges, work.stand_ins, problem.hints, problem.task, problem.number),
            problem.relation,
        )

    assert described(again) == described(problem)
    assert not again.book_steps
    with reading_with(scope):
        for step in data["solution"]:
            again.step(step["fields"]["line"], "as in the book", **desk._how(step["fields"], scope))
    assert again.solved


def test_the_page_gives_its_solution_the_notebooks_verdicts(both):
    problem, data = both
    typed = [step["fields"] for step in data["solution"]]
    for count, step in enumerate(problem.book_steps, 1):
        reply = json.loads(desk.answer(json.dumps({"problem": data, "steps": typed[:count]})))
        assert reply.get("status") == str(step.strength), reply
    assert reply["solved"]


def test_the_legend_says_what_to_type():
    legend = {e["line"]: e for e in export(Problem.of(DERIVATIONS["definitions"]()))["legend"]}
    assert {"a", "r", "omega", "l(a)", "w(a)", "size"} <= set(legend) and "h(a)" not in legend
    assert legend["omega"] == {"line": "omega", "tex": r"\omega", "note": "positive"}
    assert legend["l(a)"]["note"] == "positive"
    assert legend["size"]["tex"].startswith("N_{0} := ")


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"line": "sp.exp(r*T) == R"}, "cannot read"),
        ({"line": "Problem(r, R)"}, "cannot read"),
        ({"line": "r*T == log(R)", "both_sides": "log"}, "the word side"),
        ({"line": "r*T == log(R)", "both_sides": "print(side)"}, "cannot read"),
        ({"line": "r*T == log(R)", "u": "r"}, "both boxes"),
        ({"line": "r*T == log(R)", "old": "2*r", "new": "T"}, "old variable alone"),
    ],
)
def test_the_page_refuses_what_is_no_step(fields, said):
    data = export(Problem.of(DERIVATIONS["both sides"]()))
    assert (
        said in json.loads(desk.answer(json.dumps({"problem": data, "steps": [fields]})))["error"]
    )


def test_a_leap_does_not_solve_where_the_books_middle_line_is_the_goal_rearranged():
    book = Derivation("Derivative(a - b*log(a), a)").step("(a - b)/a", "a slope")
    data = export(Problem.of(book.step("1 - b/a", "divide")))
    scope = {}
    exec(f"{IMPORTS}\n{data['symbols']}\nproblem = {data['call']}", scope)
    assert not scope["problem"].step("1 - b/a", "a leap").solved
    assert scope["problem"].step("(a - b)/a", "a slope").step("1 - b/a", "divide").solved
