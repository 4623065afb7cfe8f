"""A printed formula, shown false by a counterexample."""

from typing import Any

from .checker import StepError
from .derivation import Derivation
from .evidence import Finding, Result, block, maths
from .formulas import formula
from .page import SIGNS


def refute(left: Any, right: Any, *, relation: str = "=", **options: Any) -> Result:
    """Find a counterexample to a printed relation, or raise. Options are those of Derivation."""
    first, second = formula(left), formula(right)
    try:
        Derivation(first, **options).step(second, "as printed", relation=relation, symbolic=False)
    except StepError as error:
        if not error.counterexample:
            raise
        printed = maths(f"{first.tex} {SIGNS[relation]} {second.tex}")
        where, _, sides = error.counterexample.removeprefix("at ").rpartition(": ")
        failure = f"This fails{f' at `{where}`' * bool(where)}: its sides give {sides}."
        text = block("refutation", "The version used here reads", printed, failure)
        return Result(Finding.REFUTATION, "as printed", text)
    raise AssertionError(f"no counterexample: {first.value} {relation} {second.value} holds")
