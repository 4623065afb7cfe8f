"""How the word of the two judges becomes a verdict. Most cases script the judges."""

import time

import pytest
import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from formaldemog import InputError
from formaldemog.proof import Derivation, StepError, checker, define, for_all
from formaldemog.proof.checker import Check, Hints, Outcome
from formaldemog.proof.evidence import Status
from formaldemog.proof.formulas import formula
from formaldemog.proof.givens import as_given, as_givens
from formaldemog.proof.problems import Earlier, throughout
from formaldemog.proof.prover import Contradiction, Opinion
from formaldemog.proof.witness import Counterexample, Testimony

x, y, z = sp.symbols("x y z", real=True)
a = sp.Symbol("a", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
f, l = sp.Function("f"), sp.Function("ell", positive=True)
A = sp.MatrixSymbol("A", 2, 2)

PROOF, NOTHING = Opinion(follows=True), Opinion()
SOME, ENOUGH, AWAY = Testimony(1), Testimony(12, True), Testimony(obstacle="it is away")
FAULT = Testimony(counterexample=Counterexample("at x = 1: 1 against 2", "x = 1", 1, 2, {}.get))


class Judges:
    """Both judges, saying what the test tells them to, and noting what they are asked."""

    def __init__(self):
        self.quick = self.patient = self.lenient = NOTHING
        self.brief = self.thorough = SOME
        self.faults = []  # premises under which the witness finds a counterexample
        self.argued, self.tried, self.known, self.needs = [], [], [], []

    def knowing(self, givens):
        self.known.append([str(given) for given in givens])
        return self

    def judge(self, before, sign, after, *, patient, lenient, **options):
        self.argued.append((before.value, after.value, patient, lenient, options))
        said = self.lenient if lenient else self.patient if patient else self.quick
        return said(before.value, after.value) if callable(said) else said

    def judge_series(self, before, after, variable, power, **effort):
        return self.judge(before, "=", after, **effort, order=(variable, power))

    def conditions(self, line):
        return self.needs

    def boundary_terms(self, *_):
        return []

    def testify(self, left, sign, right, premises, *, thorough, **options):
        self.tried.append(((left, sign, right), [str(p) for p in premises], thorough, options))
        if set(self.faults) & set(self.tried[-1][1]):
            return FAULT
        return self.thorough if thorough else self.brief

    def efforts(self):
        return [(patient, lenient) for _, _, patient, lenient, _ in self.argued]

    def searches(self):
        return [thorough for _, _, thorough, _ in self.tried]


@pytest.fixture
def judges(monkeypatch):
    scripted = Judges()
    monkeypatch.setattr(checker, "testify", scripted.testify)
    monkeypatch.setattr(checker, "prover_for", scripted.knowing)
    return scripted


def decide(before="x", after="y", sign="=", given=(), **options):
    return Check(as_givens(given), **options).relation(formula(before), sign, formula(after))


def lacking(*conditions, **more):
    return Opinion(True, missing=as_givens(conditions), **more)


def test_a_quick_proof_asks_each_judge_once(judges):
    judges.quick = Opinion(True, tacit=as_givens("x != 0"))
    assert decide() == Outcome(Status.PROVED, tacit=(as_given("x != 0"),))
    assert judges.efforts() == [(False, False)] and judges.searches() == [False]


def test_patience_comes_second_unless_it_is_declined(judges):
    judges.patient, judges.thorough = PROOF, ENOUGH
    assert decide().strength == Status.PROVED
    assert judges.efforts() == [(False, False), (True, False)]
    judges.argued.clear()
    assert decide(hints=Hints(symbolic=False)).strength == Status.CHECKED
    assert judges.efforts() == [(False, False), (False, True)]


@pytest.mark.parametrize(
    ("silence", "why"), [(AWAY, "it is away"), (Testimony(), "no point was found")]
)
def test_a_proof_stands_without_the_witness_unless_it_borrows(judges, silence, why):
    judges.quick, judges.brief, judges.thorough = PROOF, silence, silence
    assert decide() == Outcome(Status.PROVED, unwitnessed=why)
    judges.quick = Opinion(True, borrowed=True)
    with pytest.raises(StepError, match="could not be decided"):
        decide()
    judges.thorough = SOME
    assert decide() == Outcome(Status.PROVED)


@pytest.mark.parametrize("opinion", [NOTHING, Opinion(True, borrowed=True), "lacking"])
def test_what_is_short_of_a_proof_meets_the_thorough_search(judges, opinion):
    judges.quick = lacking("x > 0") if opinion == "lacking" else opinion
    judges.thorough = FAULT
    with pytest.raises(StepError, match=r"^is wrong\. Counterexample at x = 1") as caught:
        decide()
    assert (caught.value.counterexample, caught.value.tex) == ("at x = 1: 1 against 2", "x = 1")


def test_a_missing_condition_is_named_and_never_proved(judges):
    judges.lenient, judges.thorough = lacking("x > 0"), AWAY
    assert decide() == Outcome(Status.CHECKED, (as_given("x > 0"),), (), "it is away")
    judges.lenient = PROOF  # leniency proves nothing
    with pytest.raises(StepError, match="could not be decided"):
        decide()


@pytest.mark.parametrize(
    ("condition", "opposite"),
    [("x > y", "x <= y"), ("x >= y", "x < y"), ("x != y", "x == y"), ("x == y", "x != y")],
)
def test_the_witness_looks_where_a_missing_condition_fails(judges, condition, opposite):
    judges.quick, judges.faults = lacking(condition), [opposite]
    with pytest.raises(StepError, match="is wrong"):
        decide(hints=Hints(symbolic=False))
    assert judges.searches() == [False, True, False]


def test_but_only_where_that_is_a_matter_of_values(judges):
    judges.quick = lacking(for_all(x, "f(x) > 0"), "f(x) < oo", "Limit(f(x), x, 0) > 1")
    assert decide().strength == Status.CHECKED and judges.searches() == [False, True]


def test_there_the_premises_have_that_value_put_in(judges):
    given = ["f(x) == 2", "f(y) == 3", for_all(z, "f(z) > x")]
    for condition, first in (("x != 0", "f(0) == 2"), ("x > 0", "f(x) == 2")):
        judges.quick = lacking(condition)
        decide(given=given)
        assert judges.tried[-1][1][:3] == [first, "f(y) == 3", "f(z) > x for all z"]
    judges.quick = lacking("x != 0")
    decide(given="x**2 < 1")
    assert judges.tried[-1][1] == ["0 < 1", "x == 0"]


def test_a_line_with_no_real_value_is_wrong(judges, monkeypatch):
    needs = as_givens([for_all(z, "f(z) > 0"), "y > 0"])
    judges.quick, judges.needs = Opinion(True, missing=needs, unreal=needs), as_givens("x > 5")
    assert decide().strength == Status.CHECKED
    assert [asked[:2] for asked in judges.tried if "x > 5" in asked[1]] == [
        ((y, ">=", 0), ["x > 5"])
    ]
    assert judges.searches().count(True) == 1
    judges.faults = ["x > 5"]
    with pytest.raises(StepError, match=r"at x = 1: the line has no real value\. It needs y > 0"):
        decide()
    # Unless it is not known where the line before has a value.
    monkeypatch.setattr(judges, "conditions", lambda _: 1 / 0)
    assert decide().strength == Status.CHECKED


@pytest.mark.parametrize(
    ("opinion", "testimony", "words"),
    [
        (lambda: NOTHING, AWAY, "no rule proves it, and with numbers it is away"),
        (lambda: NOTHING, SOME, "no rule proves it, and with numbers too few points"),
        (lambda: Opinion(outside="zeta"), SOME, "the prover's rules do not cover zeta"),
        (lambda: Opinion(missing=as_givens("0 < x < 1")), SOME, "a proof needs 0 < x and x < 1"),
    ],
)
def test_what_is_undecided_says_why(judges, opinion, testimony, words):
    judges.patient, judges.thorough = opinion(), testimony
    with pytest.raises(StepError, match=f"^could not be decided: {words}") as caught:
        decide()
    assert not caught.value.counterexample
    assert ((True, True) in judges.efforts()) == (not judges.patient.outside)


def test_a_judge_that_gives_up_has_no_opinion_but_bad_input_is_reported(judges):
    judges.quick = judges.patient = judges.lenient = lambda *_: 1 / 0
    judges.thorough = ENOUGH
    assert decide().strength == Status.CHECKED
    judges.quick = lambda *_: formula("(")
    with pytest.raises(InputError):
        decide()


@pytest.fixture
def slow(monkeypatch):
    """A clock by which every computation uses all the time that it is given, and this much."""
    now, allowed = [100.0], []

    def within(seconds, compute):
        allowed.append(seconds)
        now[0] += max(seconds, 0)

    monkeypatch.setattr(time, "process_time", lambda: now[0])
    monkeypatch.setattr(checker, "within", within)
    return allowed


def test_the_judges_share_the_time_limit(slow):
    with pytest.raises(StepError, match="decided within 8 s: .* it took too long"):
        decide(seconds=8)
    assert sum(max(seconds, 0) for seconds in slow) == pytest.approx(8)
    assert all(0 < seconds < 4 for seconds in slow[:3])


def test_time_is_blamed_only_if_it_ran_out_and_much_was_used(judges, monkeypatch):
    now = [100.0]
    monkeypatch.setattr(time, "process_time", lambda: now[0])
    for cut_short, spent, blamed in [(True, 1, False), (False, 5, False), (True, 5, True)]:

        def within(seconds, compute, cut_short=cut_short, spent=spent):
            now[0] += spent / 5  # the judges are asked five times
            return None if cut_short else compute()

        monkeypatch.setattr(checker, "within", within)
        with pytest.raises(StepError) as caught:
            decide(seconds=8)
        assert ("within 8 s" in str(caught.value)) == blamed


def test_the_witness_is_told_to_stop_before_it_is_stopped(judges, monkeypatch):
    allowed = []
    monkeypatch.setattr(checker, "within", lambda s, compute: allowed.append(s) or compute())
    judges.thorough = ENOUGH
    decide(seconds=10, ranges={x: (0, 1)})
    brief, thorough = (options for *_, options in judges.tried)
    assert 0 < brief["seconds"] < allowed[0] < thorough["seconds"] < allowed[3] < 9
    assert brief["ranges"] == {x: (0, 1)}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (sp.zoo * x, "divides by zero"),
        (sp.nan, "divides by zero"),
        (sp.Symbol("p", commutative=False), "p is not a real, commuting"),
        (sp.Symbol("p", imaginary=True), "p is not a real, commuting"),
    ],
)
def test_what_no_judge_is_asked(judges, line, words):
    with pytest.raises(StepError, match=words):
        decide(line)
    assert not judges.tried


def test_a_condition_that_is_false_leaves_the_step_undefined(judges):
    judges.quick = Opinion(broken=as_given("x != 0"))
    with pytest.raises(StepError, match="undefined: it needs x != 0"):
        decide()


def test_the_witness_need_not_satisfy_what_was_proved(judges):
    judges.quick = PROOF
    decide(given=[Earlier("x > 1", "proved"), Earlier("x > 2", "argued"), "x > 3"])
    assert judges.tried[0][1] == ["x > 2", "x > 3"]
    assert judges.known == [["x > 1", "x > 2", "x > 3"]]


@pytest.mark.parametrize(
    ("inherited", "first_left_out"),
    [
        (lambda: throughout(x, "f(x) == x"), True),
        (lambda: throughout(x, "f(x) == x", ("0", "1")), False),
        (lambda: throughout(x, "l(x) == 0"), False),  # without it, l would pass for positive
        (lambda: for_all(x, "f(x) > x"), False),
        (lambda: as_given("f(x) == x"), False),
    ],
)
def test_an_inherited_law_is_first_left_out(judges, inherited, first_left_out):
    law, judges.thorough = inherited(), ENOUGH
    decide(given=["y > 0", law], inherited=[law])
    assert judges.known[0] == (["y > 0"] if first_left_out else ["y > 0", str(law)])
    assert judges.known[1] == ["y > 0", str(law)]
    assert len(judges.known) == (6 if first_left_out else 3)


def test_givens_must_be_satisfiable(judges, monkeypatch):
    Check(
        as_givens(["x > 1", "f(x) < f(x)", "l(x) < 0"])
    ).require_satisfiable()  # left to the prover
    with pytest.raises(InputError, match="nothing was found that satisfies the givens 2 < 1$"):
        Check(as_givens(["2 < 1", for_all(x, "x > 1")])).require_satisfiable()

    def refuse(givens):
        raise Contradiction(*givens[1:])

    monkeypatch.setattr(checker, "prover_for", refuse)
    for givens, ending in (("x > 1", "together$"), ("1 < x < 0", ": x < 0 cannot hold$")):
        with pytest.raises(InputError, match=ending):
            Check(as_givens(givens)).require_satisfiable()


def follow(before="x == y", after="z == a", sides=None):
    sides = sides and tuple(map(formula, sides))
    return Check([]).equation(as_givens(before), formula(after), sides)


@pytest.mark.parametrize(
    ("provable", "sides", "follows"),
    [
        ([(x, z), (y, a)], None, True),
        ([(x, z)], None, False),
        ([(y, a)], None, False),
        ([(z, a)], None, True),
        ([(x - y, z - a)], None, True),
        ([(x - y, a - z)], None, True),
        ([(2 * x, z), (2 * y, a)], ("2*x", "2*y"), True),
        ([(2 * x - 2 * y, z - a)], ("2*x", "2*y"), True),
    ],
)
def test_the_routes_from_one_equation_to_the_next(judges, provable, sides, follows):
    judges.quick, judges.thorough = lambda *pair: Opinion(pair in provable), ENOUGH
    assert (follow(sides=sides).strength == Status.PROVED) == follows
    assert all(options["asserted"] for *_, options in judges.argued)
    assert judges.tried[0][:2] == ((z, "=", a), ["x == y"])


def test_a_wrong_equation_is_given_no_slip(judges):
    judges.brief = FAULT
    with pytest.raises(StepError, match=r"is wrong\. Counterexample"):
        follow()
    assert not judges.known


def test_equations_that_cannot_be_judged(judges):
    for after in (sp.Eq(A, 2 * A), "x == y + O(x)"):
        with pytest.raises(StepError, match="cannot hold matrices or remainders"):
            follow(after=after)

    def contradict(*_):
        raise Contradiction

    judges.quick = contradict
    with pytest.raises(StepError, match="the equation before it cannot hold"):
        follow()


def test_the_nearest_of_several_opinions_is_kept(judges):
    near, broken = lacking("x > 0"), Opinion(broken=as_given("x != 0"))
    assert checker._best([NOTHING, near, lacking("y > 0")]) is near
    assert checker._best([near, broken]) is broken
    assert checker._best([broken, near, PROOF]) is PROOF


def test_matrices_are_as_sure_as_their_weakest_entry(judges):
    opinions = {
        x: Opinion(True, tacit=as_givens("x != 0")),
        y: lacking("y > 0", tacit=as_givens("y != 1")),
        z: lacking("z > 0", "y > 0"),
    }
    judges.quick, judges.brief = lambda before, _: opinions[before], AWAY
    assert decide("Matrix([x, y, z])", "Matrix([1, 2, 3])") == Outcome(
        Status.CHECKED,
        tuple(as_givens(["y > 0", "z > 0"])),
        tuple(as_givens(["x != 0", "y != 1"])),
        "it is away",
    )
    assert [asked[:2] for asked in judges.argued] == [(x, 1), (y, 2), (z, 3)]


@pytest.mark.parametrize(
    ("before", "after", "given", "words"),
    [
        ("Matrix([x])", "x", [], "the shapes differ"),
        ("x", "Matrix([x])", [], "the shapes differ"),
        ("A", "A", ["x > 0", sp.Gt(A[0, 0], 0)], "entry by entry"),
        (
            sp.ImmutableMatrix([MatrixElement(A**-1, 0, 0), A[0, 0]]),
            "Matrix([x, y])",
            [],
            "inverse",
        ),
    ],
)
def test_matrices_that_cannot_be_compared(judges, before, after, given, words):
    with pytest.raises(StepError, match=words):
        decide(before, after, given=given)


@pytest.mark.parametrize(
    ("before", "after", "rests", "order"),
    [
        ("exp(x)", "1 + x + O(x**2)", (sp.exp(x), 1 + x), (x, 2)),
        ("1 + x + O(x**2)", "1 + O(x)", (1 + x, 1), (x, 1)),
        ("y + O(x**2)", "z + O(x**2)", (y, z), (x, 2)),
        ("y + O(1/n**2)", "z + O(1/n)", (y, z), (n, -1)),
    ],
)
def test_a_series_goes_to_the_prover_without_its_remainders(judges, before, after, rests, order):
    judges.quick = PROOF
    assert decide(before, after).strength == Status.PROVED
    assert judges.argued == [(*rests, False, False, {"order": order})]


@pytest.mark.parametrize(
    ("before", "sign", "after", "words"),
    [
        ("x + O(x**2)", "=", "x", "must keep a term"),
        ("x", "<", "x + O(x)", "must keep a term"),
        ("x", "=", "x + O(x + y)", "must keep a term"),
        ("x", "=", "x + O(sqrt(x))", "must keep a term"),
        ("n", "=", "O(n)", "cannot go to zero"),
        ("x", "=", "O(named)", "cannot go to zero"),
        ("x", "=", "2*O(x)", "write the remainder once"),
        ("x", "=", sp.Function("O")(x) + sp.Function("O")(x**2), "write the remainder once"),
        ("O(x)", "=", "O(x**2)", "smaller remainder"),
        ("O(y**3)", "=", "O(x**2)", "smaller remainder"),
        ("O(1/x**3)", "=", "O(x**2)", "smaller remainder"),
    ],
)
def test_series_that_are_refused(judges, before, sign, after, words):
    named = define("named", "2*x")  # noqa: F841 (read from the text)
    with pytest.raises(StepError, match=words):
        decide(formula(before), formula(after), sign)


def test_a_series_is_not_built_on():
    series = Derivation("exp(x)").step("1 + O(x)", "at zero")
    chain = Derivation("2*x", given=[series]).step("x + x", "split")
    assert checker.usable(chain.givens) == ()


def test_a_series_holds_all_else_fixed(judges):
    judges.quick = PROOF
    with pytest.raises(StepError, match="y moves with x"):
        decide("x*y", "O(x)", given="x*y == 1")
    assert decide("x*y", "x*y + O(x)", given="x*y == 1").strength == Status.PROVED


def test_a_series_keeps_what_its_lines_cancelled(judges, monkeypatch):
    seen = []
    monkeypatch.setattr(judges, "judge_series", lambda _, new, *a, **k: seen.append(new) or PROOF)
    decide("1", "y/y + O(x)")
    assert [part.value for part in seen[0].parts] == [1 / y]


def test_the_entries_of_a_matrix_symbol_are_real(judges):
    judges.quick = PROOF
    assert decide("A", "2*A").strength == Status.PROVED and len(judges.argued) == 4


def test_a_slip_is_named_only_if_its_mending_passes(judges, monkeypatch):
    def message(again, after="y", **hints):
        def testify(left, sign, *_, **__):
            return again if sign == ">=" else FAULT

        monkeypatch.setattr(checker, "testify", testify)
        with pytest.raises(StepError) as caught:
            decide(after=after, sign="<", hints=Hints(**hints))
        return str(caught.value).partition(" Counterexample")[0]

    assert message(SOME) == "is wrong. The inequality runs the other way."
    late_fault = Testimony(3, counterexample=FAULT.counterexample)
    assert message(AWAY) == message(late_fault) == message(SOME, symbolic=False) == "is wrong."


def test_a_condition_is_negated_as_written(judges):
    judges.quick, judges.faults = lacking("a > 0"), ["a <= 0"]
    with pytest.raises(StepError, match="is wrong"):
        decide()


def test_no_one_question_may_use_up_the_step(judges, monkeypatch):
    allowed = []
    monkeypatch.setattr(checker, "within", lambda s, compute: allowed.append(s) or compute())
    Check([], seconds=10).require_satisfiable()
    needs = as_givens("y > 0")
    judges.patient, judges.lenient = Opinion(unreal=needs), lacking("y > 0")
    judges.faults = ["y <= 0"]
    with pytest.raises(StepError, match="is wrong"):
        decide(seconds=10)
    assert len(allowed) == 10 and max(allowed) < 9


def test_one_inherited_law_with_a_range_keeps_them_all(judges):
    laws = [throughout(x, "f(x) == x"), throughout(x, "l(x) == 1", ("0", "1"))]
    judges.quick = PROOF
    decide(given=laws, inherited=laws)
    assert judges.known == [[str(law) for law in laws]]
