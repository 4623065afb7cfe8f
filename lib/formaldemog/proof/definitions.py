"""Names for quantities, which show on the page while the checker sees what they stand for."""

from collections.abc import Mapping
from typing import Any

import mpmath as mp
import sympy as sp
from IPython.core.getipython import get_ipython
from IPython.display import display

from ..schedules import InputError
from .evidence import Finding, Result, block, maths
from .formulas import callers_names, exact, formula
from .nodes import Unknown, lower
from .numeric import with_stand_ins
from .precision import NoValue, value_at
from .time_limit import SECONDS, within
from .typeset import latex


class _NamedQuantity(sp.Symbol):  # type: ignore[misc]
    def _hashable_content(self) -> Any:
        return (*super()._hashable_content(), self.meaning)


class _NamedFunction(sp.Function):  # type: ignore[misc]
    def _latex(self, printer: Any, exp: str | None = None) -> str:
        tex = f"{self.tex}({', '.join(map(printer._print, self.args))})"
        return f"{{{tex}}}^{{{exp}}}" if exp else tex


def define(name: str, meaning: Any, *, tex: str | None = None) -> Any:
    """Define a symbol, as "tau", or a function, as "g(a, t)", and show the definition."""
    body = formula(meaning)
    head, _, inside = (part.strip() for part in name.partition("("))
    names = callers_names()
    variables = tuple(names.get(v.strip()) for v in inside.rstrip(")").split(",") if v.strip())
    if not all(isinstance(variable, sp.Symbol) for variable in variables):
        raise InputError(f"the arguments in {name!r} must be names of SymPy symbols")
    lowered = within(SECONDS, lambda: sp.Lambda(variables, lower(body.value)))
    if lowered is None:
        raise InputError(f"{name} is too large to write out: state it with assume(tex=...)")
    upright = len(head) > 1 and head.isalpha() and head.isupper()
    tex = tex or (rf"\mathrm{{{head}}}" if upright else latex(sp.Symbol(head)))
    named: Any
    if variables:
        members = {"meaning": lowered, "tex": tex, "nargs": len(variables)}
        named = type(head, (_NamedFunction,), members)
        tex += f"({', '.join(map(latex, variables))})"
    else:
        named = sp.Symbol.__xnew__(_NamedQuantity, tex)
        named.meaning = lowered
    named.definition = _stated(name, f"{tex} := {body.tex}")
    return named


def assume(relation: Any = None, *, tex: str | None = None) -> Result:
    """Show an assumption or a definition that no derivation needs to write out."""
    if (relation is None) == (tex is None):
        raise InputError("give an assumption either as a formula or as tex")
    return _stated("assumed", tex or formula(relation).tex)


def _stated(label: str, tex: str) -> Result:
    statement = Result(Finding.DEFINITION, label, block("definition", maths(tex)))
    if get_ipython():
        display(statement)  # type: ignore[no-untyped-call]
    return statement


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
