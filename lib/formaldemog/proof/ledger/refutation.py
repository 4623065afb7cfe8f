"""A printed formula, shown false by a counterexample."""

from typing import Any

from ..checker import StepError
from ..derivation import Derivation
from ..evidence import Finding, Result, block, maths
from ..formulas import formula
from ..page import givens
from ..typeset import SIGNS


def refute(left: Any, right: Any, *, relation: str = "=", **options: Any) -> Result:
    """Find a counterexample to a printed relation, or raise. Options are those of Derivation.

    The counterexample meets every given, and has been confirmed at a higher precision.
    """
    first, second = formula(left), formula(right)
    chain = Derivation(first, **options)
    try:
        chain.step(second, "as printed", relation=relation, symbolic=False)
    except StepError as error:
        if not error.counterexample:
            raise
        printed = maths(f"{first.tex} {SIGNS[relation]} {second.tex}")
        where = f" at ${error.tex}$" if error.tex else ""
        sides = error.counterexample.rpartition(": ")[2]
        values = sides if sides.startswith("the ") else f"its sides give {sides}"
        failure = f"{givens(chain)} This fails{where}: {values}.".strip()
        text = block("refutation", "The version used here reads", printed, failure)
        return Result(Finding.REFUTATION, "as printed", text)
    raise AssertionError(f"no counterexample: {first.value} {relation} {second.value} holds")
