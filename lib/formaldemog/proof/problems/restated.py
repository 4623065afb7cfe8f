"""How the lines that pose a problem again restate what its chapter had derived."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from ...errors import InputError
from ..evidence import Argument, Status
from ..formulas import Formula, formula
from ..givens import Given, as_given, quantifier


class Earlier(Argument):
    """A given that the book derived before this problem, with its status and premises there.

    `status` is a word such as "proved" or "checked". It is taken on trust, so the ledger refuses
    whatever rests on it.
    """

    def __init__(self, fact: Any, status: str, premises: Iterable[Any] = ()) -> None:
        if str(status).upper() not in Status.__members__:
            words = ", ".join(map(str, Status))
            raise InputError(f"the status must be one of {words}, not {status!r}")
        self._fact, self._strength = as_given(fact), Status[status.upper()]
        self._premises = tuple(map(as_given, premises))

    @property
    def strength(self) -> Status:
        """As in the book."""
        return self._strength

    @property
    def premises(self) -> tuple[Given, ...]:
        """What the book assumed for it."""
        return self._premises

    def claim(self) -> Formula:
        """The result."""
        return Formula(self._fact.relation, self._fact.tex)

    def facts(self) -> tuple[Given, ...]:
        """The result, for all that it was shown for."""
        return (replace(self._fact, shown=self),)

    def conclusion(self) -> str:
        """The result, in Markdown."""
        return f"From the book ({self.status}): ${self._fact.tex}$"

    def markdown(self) -> str:
        """It has no steps to show."""
        return self.conclusion()


def throughout(variables: Any, equation: str, between: tuple[str, str] | None = None) -> Given:
    """As for_all, but only for the values that the variables' signs allow, as a result holds."""
    given = as_given(equation)
    symbols = variables if isinstance(variables, tuple) else (variables,)
    if not all(isinstance(symbol, sp.Symbol) for symbol in symbols):
        raise InputError(f"throughout takes a symbol, or a tuple of them, not {variables!r}")
    if between is None:
        return replace(given, tex=given.tex + quantifier(symbols, None), variables=symbols)
    low, high = map(formula, between)
    tex = given.tex + quantifier(symbols, (low.tex, high.tex))
    return replace(given, tex=tex, variables=symbols, between=(low.value, high.value))
