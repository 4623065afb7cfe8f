"""Which arguments and checks show nothing. The steps are taken as proved."""

import sys

import numpy as np
import pytest
import sympy as sp

from formaldemog.proof import Derivation, for_all, holds
from formaldemog.proof.checker import Check, Outcome
from formaldemog.proof.evidence import Status
from formaldemog.proof.givens import as_givens
from formaldemog.proof.ledger.substance import is_idle, is_typed_in
from formaldemog.proof.theorems.use import Theorem

x, y, z = sp.symbols("x y z", real=True)
f = sp.Function("f")
A, B = sp.MatrixSymbol("A", 1, 1), sp.MatrixSymbol("B", 1, 1)


@pytest.fixture(autouse=True)
def lenient(monkeypatch):
    for name in ("relation", "equation", "require_satisfiable"):
        monkeypatch.setattr(Check, name, lambda *_: Outcome(Status.PROVED))


@pytest.mark.parametrize(
    ("start", "end", "given", "idle"),
    [
        ("x - y", "z", ["x == y + z"], True),
        ("z", "x - y", ["x == y + z"], True),
        ("x + y", "z", ["x == y + z"], False),
        ("x", "0", [], True),
        ("x", "y", [], False),
        ("x**2", "0", [], False),
        ("x", "0", ["x**3 == 0"], False),
        ("x == 2*y", "y == x/2", [], False),
        ("x", "y", [sp.Eq(A, B), "y == x"], True),
        ("x", "y", [sp.Eq(A, B)], False),
        ("Matrix([x])*2", "Matrix([2*x])", [], False),
        ("Matrix([x])", "Matrix([x])", [], True),
    ],
)
def test_a_derivation(start, end, given, idle):
    assert is_idle(Derivation(start, given=given).step(end, "why")) is idle


def test_what_restates_a_result_is_as_idle_as_that():
    for first, idle in (("f(x) == y", True), ("2*f(x) == 2*y + z", False)):
        lemma = Derivation("f(x)", given=[first]).step("y", "why")
        assert is_idle(Derivation("y", given=[lemma]).step("f(x)", "why")) is idle
        assert is_idle(for_all(x, lemma)) is idle


@pytest.mark.parametrize(
    ("assumed", "shape", "idle"),
    [(["z > 0", "x > y"], None, True), (["z > 0"], None, False), (["x > y"], "rises", False)],
)
def test_a_theorem(assumed, shape, idle):
    said = {"name": "T", "words": "so", "tex": "", "shape": shape}
    theorem = Theorem(**said, shows=as_givens("x > y"), assumed=as_givens(assumed))
    assert is_idle(theorem) is idle


def test_a_truth_that_was_typed_in():
    ages = np.arange(3)
    checks = [  # outside an assert, whose code pytest rewrites
        holds("typed", np.array([True, np.True_, np.bool_(1)])),
        holds("compared", np.array([True, np.e > 1])),
        holds("computed", np.isfinite(ages)),
        holds("computed", np.isfinite(2.0)),
    ]
    assert [check.idle for check in checks] == [True, False, False, False]


def test_code_with_no_positions_gets_the_benefit_of_the_doubt():
    code = compile("is_typed_in(True, sys._getframe())", "cell", "eval")
    names = {"is_typed_in": is_typed_in, "sys": sys}
    assert eval(code.replace(co_linetable=b""), names) is False
