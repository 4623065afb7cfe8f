"""The prover alone, asked in plain text. No witness stands behind it here."""

import pytest
import sympy as sp

from formaldemog.proof import for_all
from formaldemog.proof.formulas import formula, reading_with
from formaldemog.proof.givens import as_givens
from formaldemog.proof.prover import Prover
from formaldemog.proof.prover.assuming import knowing
from formaldemog.proof.prover.language import lowered

KINDS = {
    "a b c u v mu omega": {"positive": True},
    "x y z t r": {"real": True},
    "k": {"negative": True},
    "w": {"nonnegative": True},
    "i j": {"integer": True},
    "n": {"integer": True, "positive": True},
    "m": {"integer": True, "nonnegative": True},
}
NAMES = {name: sp.Symbol(name, **kind) for names, kind in KINDS.items() for name in names.split()}
NAMES |= {name: sp.Function(name) for name in "fgp"}
NAMES |= {name: sp.Function(name, positive=True) for name in "lh"}


class Asker:
    """Givens are parted by semicolons. `a in 0, 1: f(a) == 1` and `a: f(a) > 0` hold for all a."""

    def line(self, text):
        return formula(text, NAMES)

    def value(self, text, given=""):
        """A formula in the prover's own nodes."""
        return lowered(self.line(text).value, self.known(given).facts.fading)

    def givens(self, given):
        found = []
        with reading_with(NAMES):
            for text in filter(None, given.split(";")):
                scope, _, relation = text.rpartition(":")
                names, _, ends = scope.partition(" in ")
                variables = [NAMES[name] for name in names.split()]
                between = tuple(ends.split(",")) if ends else None
                found += as_givens(for_all(variables, relation, between=between) if scope else text)
        return [each.as_meant() for each in found]

    def known(self, given=""):
        return knowing(self.givens(given))

    def opinion(self, claim, given="", change=None, primitive=None, **options):
        """The claim is two lines with ` = `, ` < ` or another relation between them."""
        sign = next(each for each in (" = ", " <= ", " >= ", " < ", " > ") if each in claim)
        before, after = map(self.line, claim.rsplit(sign, 1))
        if change:
            old, new = change.split(" = ")
            options["change"] = NAMES[old], self.line(new).value
        if primitive:
            options["primitive"] = self.line(primitive).value
        return Prover(self.givens(given)).judge(before, sign.strip(), after, **options)

    def proves(self, claim, given="", **options):
        opinion = self.opinion(claim, given, **options)
        return opinion.follows and not opinion.missing


@pytest.fixture
def ask():
    return Asker()
