"""Checked derivations, numeric comparisons, and the ledger of claims."""

from importlib import import_module
from typing import Any

# Loaded on first use, so that checking a step needs only SymPy and mpmath.
_HOMES = {
    "checker": ["StepError"],
    "ledger.comparisons": [
        "agree",
        "differs",
        "disagree",
        "error_of",
        "holds",
        "redrawn",
        "reproduce",
        "untestable",
    ],
    "definitions": ["assume", "define"],
    "derivation": ["Derivation"],
    "evaluation": ["evaluate"],
    "premises": ["for_all"],
    "ledger": ["Source"],
    "problems": ["Earlier", "Problem", "throughout"],
    "ledger.refutation": ["refute"],
    "theorems": ["by_theorem", "theorems"],
    "validation": ["validate", "validate_random"],
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
