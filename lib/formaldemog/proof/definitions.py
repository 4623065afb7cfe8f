"""Names for quantities, which show on the page while the checker sees what they stand for."""

from typing import Any

import sympy as sp
from IPython.core.getipython import get_ipython
from IPython.display import display

from ..errors import InputError
from .evidence import Finding, Result, block, maths
from .formulas import callers_names, formula
from .nodes import lower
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
        members |= {"parameters": variables, "body": body.value}
        named = type(head, (_NamedFunction,), members)
        tex += f"({', '.join(map(latex, variables))})"
    else:
        named = sp.Symbol.__xnew__(_NamedQuantity, tex)
        named.meaning, named.parameters, named.body = lowered, (), body.value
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
