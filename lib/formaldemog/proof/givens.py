"""The hypotheses of a derivation."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp

from ..errors import InputError
from .evidence import Argument
from .formulas import Order, comparisons, formula
from .reading import Part
from .substitution import substitute
from .typeset import SIGNS, latex


@dataclass(frozen=True)
class Given:
    """A relation: assumed, or `shown` by an earlier argument.

    With `variables` it holds for all their values, or with the first `between` two ends.
    """

    relation: Any
    tex: str
    shown: Argument | None = None
    variables: tuple[Any, ...] = ()
    between: tuple[Any, Any] | None = None
    parts: tuple[Part, ...] = ()
    any_sign: bool = False  # whether its variables may break the signs that they were declared with

    @property
    def symbols(self) -> set[Any]:
        """The symbols that it says something about, those inside defined names too."""
        whole = sp.Tuple(*self.relation.args, *(self.between or ()))
        return set(whole.free_symbols) - set(self.variables)

    def as_meant(self) -> "Given":
        """For the judges, who take each variable to range over its declared sign."""
        return _unsigned(self) if self.any_sign else self

    def __str__(self) -> str:
        text = f"{self.relation.lhs} {self.relation.rel_op} {self.relation.rhs}"
        names = ", ".join(variable.name for variable in self.variables)
        if self.between:
            first, _, others = names.partition(", ")
            text = f"{text} for {self.between[0]} < {first} < {self.between[1]}"
            return f"{text} and all {others}" if others else text
        return f"{text} for all {names}" if names else text


@lru_cache(maxsize=256)
def _unsigned(given: Given) -> Given:
    own = {v: sp.Dummy(v.name, real=True) for v in given.variables if not v.is_integer}
    relation = sp.Eq(*[substitute(side, own) for side in given.relation.args], evaluate=False)
    variables = tuple(own.get(variable, variable) for variable in given.variables)
    # The range is the first variable's, and its ends may hold the others.
    others = {old: new for old, new in own.items() if old != given.variables[0]}
    ends = given.between and tuple(substitute(end, others) for end in given.between)
    return replace(
        given, relation=relation, variables=variables, between=ends, parts=(), any_sign=False
    )


def as_givens(written: Any) -> list[Given]:
    """Relations, their text and earlier arguments, alone or in lists, as givens."""
    if isinstance(written, Given):
        return [written]
    if isinstance(written, Argument):
        return list(written.facts())
    if isinstance(written, Iterable) and not isinstance(written, str | sp.Basic | sp.MatrixBase):
        return [given for each in written for given in as_givens(each)]
    if isinstance(written, sp.And):
        return as_givens(written.args)
    found = []
    for read in map(formula, comparisons(written)):
        if read.value in (sp.true, sp.false):
            if not read.value:
                raise InputError("SymPy has found a given to be false: nothing satisfies it")
        elif not isinstance(read.value, sp.Rel):
            raise InputError(f"a given must be an equation or an inequality, not {read.value}")
        elif read.value.has(Order):
            raise InputError("a remainder O(...) cannot be given: derive the series instead")
        else:
            found.append(Given(read.value, read.tex, parts=read.parts))
    return found


def as_given(written: Any) -> Given:
    """The same for what must be one relation."""
    if len(found := as_givens(written)) != 1:
        raise InputError(f"{written!r} must state one relation, not {len(found)}")
    return found[0]


def arguments_in(written: Any) -> list[Argument]:
    """The earlier arguments among some givens."""
    if isinstance(written, Argument):
        return [written]
    if isinstance(written, Given):
        return [written.shown] if written.shown else []
    if isinstance(written, list | tuple):
        return list(dict.fromkeys(found for each in written for found in arguments_in(each)))
    return []


def condition(
    relation: Any, variables: tuple[Any, ...] = (), between: tuple[Any, Any] | None = None
) -> Given:
    """A relation that the checker states, typeset."""
    tex = f"{latex(relation.lhs)} {SIGNS[relation.rel_op]} {latex(relation.rhs)}"
    ends = None if between is None else (latex(between[0]), latex(between[1]))
    return Given(relation, tex + quantifier(variables, ends), None, variables, between)


def range_of(variable: Any, between: tuple[Any, Any] | None) -> list[Given]:
    """That the variable lies inside the range."""
    low, high = between or (-sp.oo, sp.oo)
    pairs = [pair for pair in ((low, variable), (variable, high)) if not sp.Add(*pair).is_infinite]
    return [condition(sp.Lt(*pair, evaluate=False)) for pair in pairs]


def quantifier(variables: tuple[Any, ...], ends: tuple[str, str] | None) -> str:
    """The TeX that follows a relation which holds for all values."""
    if not variables:
        return ""
    if ends is None:
        return rf"\ \text{{ for all }} {', '.join(map(latex, variables))}"
    first, *others = map(latex, variables)
    rest = rf"\text{{ and all }} {', '.join(others)}" if others else ""
    return rf"\ \text{{ for }} {ends[0]} < {first} < {ends[1]}{rest}"
