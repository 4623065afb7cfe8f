"""The value of a formula, for numbers and functions that the reader gives."""

from collections.abc import Mapping
from typing import Any

import mpmath as mp
import sympy as sp

from ..errors import InputError
from .formulas import exact, formula
from .nodes import Unknown, lower
from .numeric import with_stand_ins
from .precision import NoValue, value_at


def evaluate(expression: Any, values: Mapping[Any, Any], digits: int = 20) -> float:
    """An expression's value by mpmath, given numbers for symbols and Lambdas for functions."""
    value = lower(formula(expression).value)
    functions = {
        f: sp.Lambda(g.variables, lower(exact(g.expr)))
        for f, g in values.items()
        if isinstance(g, sp.Lambda)
    }
    missing = {node.source for node in value.atoms(Unknown)} - set(functions)
    value = value if missing else with_stand_ins(value, functions)
    if missing := missing | (value.free_symbols - set(values)):
        raise InputError(f"no value is given for {', '.join(sorted(map(str, missing)))}")
    with mp.workdps(digits):
        point = {s: mp.mpf(str(sp.N(exact(values[s]), digits))) for s in value.free_symbols}
        try:
            return float(mp.mpf(mp.chop(value_at(value, point), 0)))
        except (NoValue, TypeError) as error:
            raise InputError(f"{expression} has no real value there: {error}") from None
