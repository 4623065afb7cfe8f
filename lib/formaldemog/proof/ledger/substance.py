"""Evidence that is true but shows nothing, and so earns nothing in the ledger."""

import dis
from types import FrameType, ModuleType
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..derivation import Derivation
from ..evidence import Argument
from ..givens import Given
from ..substitution import unfolded
from ..theorems.use import Theorem, original


def is_idle(argument: Argument) -> bool:
    """Whether an argument ends where it began, or in a definition or one of its own givens."""
    argument = original(argument)
    if isinstance(argument, Theorem) and argument.shows and not argument.shape:
        sides = argument.shows[0].relation.args
        return any(_restates(given, *sides) for given in argument.assumed)
    if not isinstance(argument, Derivation) or argument.approximate:
        return False
    start, end = argument.start.value, argument.result
    if isinstance(end, sp.Eq):
        if set(start.args) == set(end.args):
            return True
        start, end = end.args
    if start.is_Matrix:  # SymPy multiplies matrices out as it reads them
        return argument.is_trivial()
    if start == end or end == unfolded(start) or start == unfolded(end):
        return True
    declared = end == 0 and isinstance(start, sp.Symbol | AppliedUndef)
    if declared and not hasattr(start, "body") and not argument.givens:
        return True
    unearned = [g for g in argument.givens if not g.shown or is_idle(g.shown)]
    return any(_restates(given, start, end) for given in unearned)


def _restates(given: Given, start: Any, end: Any) -> bool:
    left, right = given.relation.args
    if left.is_Matrix or right.is_Matrix:
        return False
    instances: list[dict[Any, Any]] = [{}]
    instances += [
        dict(zip(left.args, side.args, strict=True))
        for side in (start, end)
        if given.variables and side.func == left.func and set(left.args) == set(given.variables)
    ]
    gaps = (start - end, end - start)
    return any(
        {left.xreplace(at), right.xreplace(at)} == {start, end}
        or (left - right).xreplace(at) in gaps
        for at in instances
    )


def is_typed_in(condition: Any, caller: FrameType) -> bool:
    """Whether the last argument of the call under way is a bare True, and not a comparison made.

    A truth value keeps no trace of where it came from, so this reads the calling code.
    """
    before = [i for i in dis.get_instructions(caller.f_code) if i.offset <= caller.f_lasti]
    calling = ("CALL", "PRECALL", "KW_NAMES", "EXTENDED_ARG")
    places = [(i, span) for i in before if (span := _span(i))]
    if not places or not (inner := [s for _, s in places if s != places[-1][1]]):
        return False
    first, last = inner[-1]
    code = [i for i, (a, b) in places if first <= a and b <= last and i.opname not in calling]
    loads = ("LOAD_NAME", "LOAD_GLOBAL", "LOAD_FAST", "LOAD_DEREF")
    names = [i.argval for i in code if i.opname.startswith(loads)]
    known = caller.f_globals | dict(caller.f_locals)
    variables = [n for n in names if not isinstance(known.get(n, dis), ModuleType)]
    if isinstance(condition, bool):
        return not variables or len(code) == 1
    constants = [i.argval for i in code if i.opname == "LOAD_CONST"]
    compares = any(i.opname == "COMPARE_OP" for i in code)
    truths = any(c is True or (isinstance(c, tuple) and c[:1] == (True,)) for c in constants)
    return not variables and not compares and (truths or not constants)


def _span(instruction: dis.Instruction) -> tuple[Any, Any] | None:
    place = instruction.positions
    if place is None or place.col_offset is None:
        return None
    return (place.lineno, place.col_offset), (place.end_lineno, place.end_col_offset)
