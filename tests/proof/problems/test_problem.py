import pytest
import sympy as sp

from formaldemog import InputError
from formaldemog.proof import Derivation, Problem, StepError, define, for_all

a, b, m, u, R, T = sp.symbols("a b m u R T", positive=True)
x, y, r = sp.symbols("x y r", real=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
hazard = for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")
START, GOAL = "Derivative(log(l(a)), a)", "-h(a)"


@pytest.fixture(scope="module")
def book():
    return (
        Derivation(START, given=[hazard])
        .step("Derivative(l(a), a)/l(a)", "the chain rule")
        .step("-h(a)*l(a)/l(a)", "the hazard")
        .step(GOAL, "cancel")
    )


@pytest.fixture(params=["from a derivation", "with no solution"])
def problem(request, book):
    if request.param == "from a derivation":
        return Problem.of(book)
    return Problem(START, GOAL, given=[hazard])


def follow(problem, *lines):
    for line in lines:
        assert problem.step(line, "why") is problem
    return problem


@pytest.mark.parametrize(
    "lines",
    [
        ["Derivative(l(a), a)/l(a)", GOAL],
        ["-l(a)*h(a)/l(a)", GOAL],
        ["Derivative(log(2*l(a)), a)", "-1*h(a)"],
        [GOAL, "Derivative(l(a), a)/l(a)", GOAL],
    ],
)
def test_any_right_route_solves(problem, lines):
    assert not follow(problem, *lines[:-1]).solved
    assert follow(problem, lines[-1]).solved
    assert "Solved" in problem.markdown()


@pytest.mark.parametrize(
    "padding",
    [
        [],
        [START],
        [GOAL, GOAL],
        [f"{START} + 0", f"1*{START}", f"2*{START}/2"],
        [f"{GOAL} + x - x"],
        [f"x + {GOAL} - x"],
        [f"{GOAL} + l(a) - l(a)"],
        [f"{GOAL} + 0*l(a)"],
        [f"{GOAL}*exp(0)"],
        [f"{GOAL}*b/b"],
        ["h(a) - 2*h(a)"],
        [f"{START} + (x + 1)**2 - x**2 - 2*x - 1"],
        [f"{GOAL}*(sin(x)**2 + cos(x)**2)"],
        [f"{START} + Integral(l(u), (u, a, a))"],
    ],
)
def test_a_leap_does_not_solve_however_it_is_padded(problem, padding):
    assert not follow(problem, *padding, GOAL).solved
    assert "more moves" in problem.remark


@pytest.mark.parametrize(
    ("start", "goal", "moves"),
    [
        ("(x + 1)**2", "x**2 + 2*x + 1", 1),
        ("log(a*b)", "log(a) + log(b)", 1),
        ("Derivative(exp(m*a), a)", "m*exp(m*a)", 1),
        ("r*T == log(R)", "r == log(R)/T", 1),
        ("(x + 1)**2 - (x - 1)**2", "4*x", 2),
        ("exp(r*T) == R", "r == log(R)/T", 2),
        ("Integral(exp(-m*a), (a, 0, oo))", "1/m", 2),
    ],
)
def test_with_no_solution_the_moves_are_counted_from_the_ends(start, goal, moves):
    assert Problem(start, goal).moves == moves
    assert Problem(start, goal, hints=["first", "then"]).moves == 2


def test_one_move_is_solved_in_one_step():
    assert Problem("(x + 1)**2", "x**2 + 2*x + 1").step("1 + 2*x + x**2", "expand").solved
    assert not Problem("(x + 1)**2", "x**2 + 2*x + 1").step("(1 + x)**2", "swap").solved


@pytest.mark.parametrize(
    "line", ["x**2 + 2*x + 1 - (x**2 - 2*x + 1)", "2*(x + 1 + x - 1)", "2*x + 2*x"]
)
def test_terms_that_cancel_or_collect_are_working(line):
    problem = Problem("(x + 1)**2 - (x - 1)**2", "4*x")
    assert not problem.step(line, "why").solved
    assert problem.step("4*x", "collect").solved


@pytest.mark.parametrize("last", ["1/m - exp(-m*b)/m", "(1 - 1/exp(b*m))/m", "-(exp(-m*b) - 1)/m"])
def test_the_goal_is_known_when_rearranged(last):
    problem = Problem("Integral(exp(-m*a), (a, 0, b))", "(1 - exp(-m*b))/m")
    problem.step("Integral(exp(-u), (u, 0, m*b))/m", "rescale", change={a: "u/m"})
    assert problem.step(last, "a primitive", antiderivative="-exp(-u)").solved


def test_a_bound_variable_may_have_any_name():
    problem = Problem("Integral(l(a + b), (a, 0, oo))", "Integral(l(a), (a, b, oo))", moves=1)
    assert not problem.step("Integral(l(u + b), (u, 0, oo))", "rename").solved
    assert problem.step("Integral(l(u), (u, b, oo))", "shift").solved


def test_a_wrong_line_gets_the_checkers_message_and_the_work_is_kept(problem):
    problem.step("Derivative(l(a), a)/l(a)", "the chain rule")
    with pytest.raises(StepError, match="Step 2"):
        problem.step("h(a)", "the hazard")
    with pytest.raises(InputError):
        problem.step("h(a", "the hazard")
    assert problem.step(GOAL, "the hazard").solved


def test_equations():
    problem = Problem("exp(r*T) == R", "r == log(R)/T")
    problem.step("2*exp(r*T) == 2*R", "double")
    assert "adds nothing" in problem.remark
    problem.undo().step("r*T == log(R)", "logarithms", both_sides=sp.log)
    assert not problem.solved
    assert problem.step("r == log(R)/T", "divide").solved


@pytest.mark.parametrize(
    "lines",
    [
        ["2*x + 1 == 5", "2*x == 4", "x == 2"],
        ["x == b - x*R", "x*(1 + R) == b", "x == b/(1 + R)"],
        ["(a**2 - 1)/(a + 1) + (a - 1)**2", "a - 1 + (a - 1)**2", "a**2 - a"],
    ],
)
def test_plain_algebra_is_a_move_where_it_leads_to_the_goal(lines):
    start, middle, goal = lines
    assert not Problem(start, goal).step(goal, "a leap").solved
    assert follow(Problem(start, goal), middle, goal).solved


@pytest.mark.parametrize("padding", ["1/m + log(1)", "1/m + b**2 - b*b"])
def test_a_tail_that_comes_to_nothing_is_not_working(padding):
    assert not follow(Problem("Integral(exp(-m*a), (a, 0, oo))", "1/m"), padding, "1/m").solved


def test_an_inequality_must_be_as_strong_as_asked():
    def attempt(asked, used):
        problem = Problem("(a + b)**2", "a**2", relation=asked)
        problem.step("a**2 + 2*a*b + b**2", "expand")
        return problem.step("a**2", "drop positive terms", relation=used).solved

    assert attempt(">", ">") and attempt(">=", ">") and attempt(None, ">")
    assert not attempt(">", ">=") and not attempt("=", ">=") and not attempt(None, ">=")


def test_hints_come_one_at_a_time_and_the_solution_on_request(book):
    problem = Problem.of(book, "Find the slope.")
    assert "chain rule" not in problem.markdown()
    assert [problem.hint() for _ in range(4)] == [
        "Hint 1 of 3: the chain rule",
        "Hint 2 of 3: the hazard",
        "Hint 3 of 3: cancel",
        "There are no more hints.",
    ]
    assert problem.solution().steps == book.steps and not problem.solved
    with pytest.raises(InputError, match="without its solution"):
        Problem(START, GOAL).solution()


def test_working_a_problem_leaves_the_derivation_alone(book):
    problem = follow(Problem.of(book, lines=(1, 3)), "-h(a)*l(a)/l(a)", GOAL)
    assert problem.solved and problem.start == book.steps[0].line
    assert not problem.undo().solved
    assert problem.restart().result == problem.start.value and len(book.steps) == 3


def test_a_definition_written_out_is_one_move():
    e0 = define("e_0", "Integral(l(a), (a, 0, oo))")
    assert Problem(e0, "Integral(l(u), (u, 0, oo))").moves == 1


@pytest.mark.parametrize(
    "make",
    [
        lambda: Problem("x", "x == 1"),
        lambda: Problem("x", "y", relation="!="),
        lambda: Problem("x", "y", hints=[1]),
        lambda: Problem("x", "y", moves=0),
        lambda: Problem.of(Derivation("x")),
        lambda: Problem.of(Derivation("x + x").step("2*x", "add"), lines=(0, 2)),
        lambda: Problem.of(Derivation("x + y").approximately("x", "small", dropped="y")),
    ],
)
def test_a_problem_that_makes_no_sense_is_refused(make):
    with pytest.raises(InputError):
        make()
