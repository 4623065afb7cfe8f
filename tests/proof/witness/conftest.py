"""The witness alone, asked in plain text."""

import ast
import math
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import mpmath
import pytest
import sympy as sp

from formaldemog.proof import witness
from formaldemog.proof.witness.case import Case
from formaldemog.proof.witness.machine import Machine, Meter
from formaldemog.proof.witness.reading import Reader

KINDS = {
    "a b u mu omega R T": {"positive": True},
    "x y z t r": {"real": True},
    "k": {"negative": True},
    "w": {"nonnegative": True},
    "i j": {"integer": True},
    "n": {"integer": True, "positive": True},
}
NAMES = {name: sp.Symbol(name, **kind) for names, kind in KINDS.items() for name in names.split()}
NAMES |= {name: sp.Function(name) for name in "fgpO"}
NAMES |= {name: sp.Function(name, positive=True) for name in "lh"}
NAMES |= {"m": sp.Function("m", nonnegative=True), "loss": sp.Function("loss", negative=True)}
NAMES |= {"D": sp.Derivative, "I": sp.Integral}
SIGNS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


@cache
def read(text):
    return sp.sympify(text, locals=NAMES, rational=True)


class Named(sp.Symbol):
    parameters = ()
    body = read("I(exp(-r*a)*l(a), (a, 0, omega))")


class Ramp(sp.Function):
    parameters = (NAMES["a"],)
    body = sp.Max(NAMES["a"], 0, evaluate=False)


NAMES |= {"NRR": Named("NRR"), "ramp": Ramp}
EXACT = mpmath.MPContext()
EXACT.dps = 100


class Bench:
    """One reader, so that a symbol keeps its name throughout a test."""

    read = staticmethod(read)
    exact = EXACT

    def __init__(self):
        self.reader = Reader()
        self.meter = Meter(math.inf)
        self.meter.allow(10**8)

    def term(self, text):
        return self.reader.read(read(text))

    def name(self, text):
        return self.reader.name(read(text))

    def point(self, **values):
        """Each value is exact, or a pair of a value and its error."""
        pairs = {name: x if isinstance(x, tuple) else (x, 0) for name, x in values.items()}
        return {self.name(name): tuple(Fraction(str(x)) for x in pairs[name]) for name in pairs}

    def machine(self, digits=15, tolerance=1e-13, careful=False):
        machine = Machine(self.meter, digits, tolerance)
        machine.careful = careful
        return machine

    def ball(self, term, digits=15, tolerance=1e-13, careful=False, **values):
        term = self.term(term) if isinstance(term, str) else term
        return self.machine(digits, tolerance, careful).at(self.point(**values)).value(term)

    def value(self, term, **values):
        return self.ball(term, **values)[0]

    def truth(self, text, **values):
        """By SymPy, to 60 digits."""
        exact = {read(name): sp.Rational(str(x)) for name, x in values.items()}
        return EXACT.mpf(str(read(text).subs(exact).evalf(60)))

    def encloses(self, ball, truth, width):
        """Assert that the ball holds the truth, with an error of at most this share of it."""
        truth = self.truth(truth) if isinstance(truth, str) else truth
        value, error = map(EXACT.mpf, ball)
        assert abs(value - truth) <= error + abs(truth) / 10**58
        assert error <= width * (abs(truth) or 1)

    def scales(self, text, **options):
        """Assert that the value and error of a multiple of y follow y, at the same cost."""
        found = []
        for y in (Fraction(2**70), Fraction(-1, 2**30)):
            before = self.meter.spent
            value, error = self.ball(text, y=y, **options)
            found.append((value / float(y), error / abs(float(y)), self.meter.spent - before))
        assert found[0] == pytest.approx(found[1], rel=1e-9, abs=0)

    def split(self, text):
        tree = ast.parse(text.strip(), mode="eval").body
        left, right = (read(ast.unparse(side)) for side in (tree.left, tree.comparators[0]))
        return left, SIGNS[type(tree.ops[0])], right

    def given(self, text):
        """Reads "x > 0", "all a, t: ...", and "all a in (0, mu): ..."."""
        head, _, stated = text.rpartition(":")
        names, _, between = head.removeprefix("all ").partition(" in ")
        left, sign, right = self.split(stated)
        return SimpleNamespace(
            relation=sp.Rel(left, right, sign, evaluate=False),
            variables=tuple(read(name.strip()) for name in names.split(",") if name),
            between=tuple(read(between)) if between else None,
        )

    def premise(self, text):
        return self.reader.premise(self.given(text))

    def case(self, sides, *givens, ranges=None, stand_ins=None):
        terms, premises = [*map(self.term, sides)], [*map(self.premise, givens)]
        return Case(self.reader, terms, premises, ranges or {}, stand_ins or {}, self.meter)

    def hear(self, claim, *givens, thorough=True, seconds=30, **options):
        premises = [*map(self.given, givens)]
        return witness.testify(
            *self.split(claim), premises, thorough=thorough, seconds=seconds, **options
        )


@pytest.fixture
def bench():
    return Bench()
