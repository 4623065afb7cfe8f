"""TeX for the formulas that a rule builds, in the notation of those that the author types."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE


def latex(value: Any) -> str:
    """TeX with B(t - a) and M'(t), where SymPy alone would write B(-a + t) and d/dt M(t)."""
    return str(_Printer({"ln_notation": True, "mul_symbol": r"\,"}).doprint(value))


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Add(self, total: Any, order: Any = None) -> str:
        terms = sorted(total.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
        return str(super()._print_Add(sp.Add(*terms, evaluate=False), order="none"))

    def _print_AppliedUndef(self, call: Any, exp: str | None = None) -> str:
        inside = ", ".join(map(self._print, call.args))
        brackets = rf"\!\left({inside}\right)" if r"\frac" in inside else f"({inside})"
        tex = self._name(call) + brackets
        return f"{{{tex}}}^{{{exp}}}" if exp else tex

    def _print_Derivative(self, slope: Any) -> str:
        call = slope.expr
        named = isinstance(call, AppliedUndef) or hasattr(call, "body")
        if not named or len(call.args) != 1 or set(slope.variables) != set(call.args):
            return str(super()._print_Derivative(slope))
        primes = "'" * len(slope.variables)
        return f"{{{self._name(call)}}}{primes}({self._print(call.args[0])})"

    def _print_Integral(self, integral: Any) -> str:
        return str(super()._print_Integral(integral)).replace(r"\int\limits", r"\int")

    def _print_Limit(self, limit: Any) -> str:
        body, variable, end, side = limit.args
        target = self._print(end)
        if not end.is_infinite and str(side) != "+-":
            target = rf"\left({target}\right)" if end.is_Add else f"{{{target}}}"
            target += f"^{{{side}}}"
        operand = self.parenthesize(body, PRECEDENCE["Mul"], strict=True)
        return rf"\lim_{{{self._print(variable)} \to {target}}} {operand}"

    def _name(self, call: Any) -> str:
        return str(getattr(call, "tex", None) or self._hprint_Function(call.func.__name__))
