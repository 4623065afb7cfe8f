"""Names for quantities, which show on the page while the checker sees what they stand for."""

import sys
from typing import Any

import sympy as sp

from ..errors import InputError
from . import page
from .evidence import Finding, Result
from .formulas import Formula, callers_names, formula
from .substitution import written_out
from .typeset import latex

_CORNERS = (sp.Abs, sp.Max, sp.Min, sp.sign, sp.Heaviside, sp.Piecewise)


class _NamedQuantity(sp.Symbol):  # type: ignore[misc]
    """`body` is what it stands for, and `hidden` the symbols in that."""

    def _hashable_content(self) -> Any:
        return (*super()._hashable_content(), self.body)

    @property
    def free_symbols(self) -> set[Any]:
        return {self, *self.hidden}

    @property
    def meaning(self) -> Any:
        return sp.Lambda((), written_out(self))

    def _eval_derivative(self, symbol: Any) -> Any:
        return self._eval_derivative_n_times(symbol, 1)

    def _eval_derivative_n_times(self, symbol: Any, order: Any) -> Any:
        if symbol in self.hidden:
            return sp.Derivative(self, (symbol, order), evaluate=False)
        return super()._eval_derivative_n_times(symbol, order)


class _NamedFunction(sp.Function):  # type: ignore[misc]
    """The same, with `parameters`."""

    is_number = False

    @classmethod
    def meaning(cls, *arguments: Any) -> Any:
        return written_out(cls(*arguments))

    @property
    def free_symbols(self) -> set[Any]:
        return set(self.hidden).union(*[argument.free_symbols for argument in self.args])

    def _eval_derivative(self, symbol: Any) -> Any:
        if symbol in self.free_symbols:
            return sp.Derivative(self, symbol, evaluate=False)
        return sp.S.Zero

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        tex = f"{self.tex}({', '.join(map(printer._print, self.args))})"
        return f"{{{tex}}}^{{{exp}}}" if exp else tex


def define(name: str, meaning: Any, *, tex: str | None = None, number: str = "") -> Any:
    """Define a symbol, as "tau", or a function, as "g(a, t)", and show the definition."""
    if not isinstance(name, str) or not name.partition("(")[0].strip():
        raise InputError(f'a definition needs a name, such as "tau" or "g(a, t)", not {name!r}')
    head, _, inside = (part.strip() for part in name.partition("("))
    names = callers_names()
    variables = tuple(names.get(v.strip()) for v in inside.rstrip(")").split(",") if v.strip())
    if not all(isinstance(variable, sp.Symbol) for variable in variables):
        raise InputError(f"the arguments in {name!r} must be names of SymPy symbols")
    if len(set(variables)) < len(variables):
        raise InputError(f"the arguments in {name!r} must differ")
    body = _whatever_the_signs(meaning, variables)
    upright = len(head) > 1 and head.isalpha() and head.isupper()
    tex = tex or (rf"\mathrm{{{head}}}" if upright else latex(sp.Symbol(head)))
    hidden = frozenset(
        s for s in body.value.free_symbols - set(variables) if not hasattr(s, "body")
    )
    members = {"parameters": variables, "body": body.value, "hidden": hidden, "tex": tex}
    named: Any
    if variables:
        named = type(head, (_NamedFunction,), members | {"nargs": len(variables)})
        tex += f"({', '.join(map(latex, variables))})"
    else:
        named = sp.Symbol.__xnew__(_NamedQuantity, tex)
        vars(named).update(members)
    named.definition = _stated(name, f"{tex} := {body.tex}", number)
    return named


def _whatever_the_signs(meaning: Any, variables: tuple[Any, ...]) -> Formula:
    """The body, right for any argument, and under an integral over a symbol that it hides."""
    body = formula(meaning, free=variables)
    if not isinstance(body.value, sp.Expr | sp.MatrixBase):
        raise InputError(f"only a quantity can be given a name, not {body.value}")
    if not isinstance(meaning, str):
        return body
    others = [s for s in sp.ordered(body.value.free_symbols) if not hasattr(s, "body")]
    general = formula(meaning, free=list(dict.fromkeys([*variables, *others])))
    corners = [len(each.value.atoms(*_CORNERS)) for each in (body, general)]
    return general if corners[1] > corners[0] else body


def assume(relation: Any = None, *, tex: str | None = None, number: str = "") -> Result:
    """Show an assumption or a definition that no derivation needs to write out."""
    if (relation is None) == (tex is None):
        raise InputError("give an assumption either as a formula or as tex")
    return _stated("assumed", tex or formula(relation).tex, number)


def _stated(label: str, tex: str, number: str) -> Result:
    statement = Result(Finding.DEFINITION, label, page.definition(tex, number))
    # Only in a notebook, where IPython is loaded already.
    if (ipython := sys.modules.get("IPython")) and ipython.get_ipython():
        ipython.display.display(statement)
    return statement
