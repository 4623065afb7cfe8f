"""Checked derivations, numeric comparisons, and the ledger of claims."""

from .checker import StepError
from .comparisons import agree, differs, disagree, error_of, holds, reproduce
from .definitions import assume, define, evaluate
from .derivation import Derivation
from .givens import for_all
from .ledger import Source
from .theorems import by_theorem, refute

__all__ = [
    "Derivation",
    "Source",
    "StepError",
    "agree",
    "assume",
    "by_theorem",
    "define",
    "differs",
    "disagree",
    "error_of",
    "evaluate",
    "for_all",
    "holds",
    "refute",
    "reproduce",
]
