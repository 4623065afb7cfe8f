"""The notebooks of `formaldemog practice` are their users' files, and must keep running."""

import ast

import pytest
import sympy as sp

from formaldemog import InputError, proof
from formaldemog.proof.problems import IMPORTS

# As it stands in users' notebooks, with each name and argument that they can hold. Never edit it.
STORED = r"""
import sympy as sp

from formaldemog.proof import Derivation, Earlier, Problem, define, for_all, throughout

a = sp.Symbol("a", positive=True)
b = sp.Symbol("b", positive=True)
l = sp.Function("ell", positive=True)
w = define("w(a)", "b*l(a)", tex=r"\varphi")
problem = Problem(
    "w(b)",
    "b",
    given=[
        for_all(a, "l(a) <= 1", between=("0", "2*b")),
        Earlier(throughout(a, "l'(a) == -l(a)", between=("0", "b")), "checked", ["b < 9"]),
    ],
    hints=["Write it out."],
    task="Bound it.",
    number="1.1",
    relation="<=",
    moves=2,
    literal=True,
    ranges={b: (0.1, 2.0)},
    stand_ins={l: sp.Lambda(a, Derivation("exp(-a)").result)},
)
problem.restart()
problem.step("b*l(b)", "the definition").undo()
problem.step("b*l(b)", "the definition").step("b", "survival is at most 1", relation="<=")
"""


def test_a_handout_imports_only_sympy_and_the_names_of_the_api_reference():
    sympy, ours = ast.parse(IMPORTS).body
    assert ast.unparse(sympy) == "import sympy as sp"
    assert ours.module == "formaldemog.proof"
    for alias in ours.names:
        assert alias.name in proof.__all__ and getattr(proof, alias.name).__doc__


def test_a_stored_handout_can_still_be_solved():
    scope = {}
    exec(STORED, scope)
    problem, a = scope["problem"], scope["a"]
    assert problem.solved and problem.hint() == "Hint 1 of 1: Write it out."
    assert problem.work.stand_ins == {scope["l"]: sp.Lambda(a, sp.exp(-a))}


def test_a_restated_result_needs_a_status_and_symbols():
    x = sp.Symbol("x", real=True)
    with pytest.raises(InputError, match="one of .*proved.*, not 'true'"):
        proof.Earlier(x > 0, "true")
    with pytest.raises(InputError, match="a symbol, or a tuple of them"):
        proof.throughout((x, "y"), "x == 1")


def test_a_typed_status_never_reaches_the_ledger():
    x = sp.Symbol("x", real=True)
    typed = proof.Earlier(x > 5, "proved", [x > 6])
    built = proof.Derivation(2 * x, given=[typed]).step(10, "twice that", relation=">")
    further = proof.Derivation(4 * x, given=[built]).step(20, "and again", relation=">")
    for evidence in (typed, built, further, typed.at({x: 2 * x})):
        with pytest.raises(InputError, match="typed, not checked"):
            proof.Source("book").record("Trusted", evidence, note="No.")
