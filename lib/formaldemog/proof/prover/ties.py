"""What moves with the variable of a series. The rules for a series hold all else fixed."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..givens import Given
from ..substitution import written_out
from .assuming import knowing
from .language import ALLOWED, kinked, lowered
from .nodes import Lim, Outside


def moving_with(x: Any, power: int, lines: Any, givens: Sequence[Given]) -> list[Any]:
    """The symbols and functions of the lines that cannot stay fixed as x goes to its limit.

    `y == ...` moves y alone, and any other equation all that it holds. So does an inequality,
    unless x is all that moves in it, and it may still hold near the limit.
    """
    moving, unused = {x}, [given for given in givens if not given.shown]
    while True:
        touched = ((given, _moved(given, moving, x, power, givens)) for given in unused)
        given, more = next(((given, more) for given, more in touched if more), (None, set()))
        if given is None:
            return sorted((moving - {x}) & _quantities(lines), key=str)
        moving |= more
        unused.remove(given)


def _moved(given: Given, moving: set[Any], x: Any, power: int, givens: Sequence[Given]) -> set[Any]:
    left, right = (written_out(side) for side in given.relation.args)
    variables = set(given.variables)
    own = _quantities(sp.Tuple(left, right, *(given.between or ()))) - variables
    if not own & moving or own <= moving or left == right:
        return set()
    if given.relation.rel_op != "==":
        lasts = own & moving == {x} and not _fails(given, x, power, givens)
        return set() if lasts else own
    name = left.func if isinstance(left, AppliedUndef) else left
    if name in own and not (_quantities(left) - variables) & moving:
        return {name}
    return own


def _quantities(value: Any) -> set[Any]:
    value = written_out(value)
    return set(value.free_symbols) | {call.func for call in value.atoms(AppliedUndef)}


def _fails(given: Given, x: Any, power: int, givens: Sequence[Given]) -> bool:
    """Whether the inequality is shown to be false once x is near enough to its limit."""
    known, own = knowing(givens), sp.Dummy(x.name, real=True)
    try:
        gap = lowered(given.relation.lhs - given.relation.rhs, known.facts.fading)
    except Outside:
        return True
    sign = kinked(sp.sign, (gap.xreplace({lowered(x): own}),))
    ends = [known.worked(Lim(sign, own, point, side)) for point, side in approaches(x, power)]
    return all(end.is_Integer and int(end) not in ALLOWED[given.relation.rel_op] for end in ends)


def approaches(x: Any, power: int) -> list[tuple[Any, Any]]:
    """The points and sides that O(x**power) speaks of: 0 on each side that x has, or infinity."""
    if power < 0:
        return [(-sp.oo, sp.S.One)] if x.is_nonpositive else [(sp.oo, -sp.S.One)]
    return [(sp.S.Zero, side) for side in (sp.S.One, -sp.S.One) if not (side * x).is_nonpositive]
