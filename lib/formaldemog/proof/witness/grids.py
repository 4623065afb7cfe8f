"""The places at which a premise that holds for all values is tried."""

import random
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from .machine import Machine
from .reading import Premise
from .terms import WEAK

Place = dict[str, Fraction]
GLANCE = [Fraction(x) for x in ("0", "0.37", "2.3", "31", "90")]
GRID = [Fraction(x) for x in ("0.001", "0.05", "150", "300", "1000", "2050", "10000")]
GRID += [Fraction(k, 4) for k in range(24)] + [Fraction(k) for k in range(6, 125, 4)]
SHARES = [Fraction(k, 24) for k in range(1, 24)] + [Fraction("1e-6"), 1 - Fraction("1e-6")]
_BESIDE = [Fraction(x) for x in ("0.01", "-0.01", "0.3", "-0.3", "1", "-1", "3", "-3")]


def places(machine: Machine, law: Premise, grid: Sequence[Fraction], most: int) -> list[Place]:
    """Values of a premise's variables: each over its sign, or the first within its range.

    Of the combinations of several variables, `most` are drawn.
    """
    first, others = law.variables[:1], law.variables[1:]
    if not any(name in end.free for name, _ in others for end in law.between):
        return _lattice(machine, law, grid, most, {})
    # The range moves with the other variables, so they take their values first.
    outer = places(machine, replace(law, variables=others, between=()), grid, most)
    return [
        place | inner
        for place in outer[:: len(outer) // 8 + 1]
        for inner in _lattice(machine, replace(law, variables=first), grid, most, place)
    ]


def _lattice(
    machine: Machine, law: Premise, grid: Sequence[Fraction], most: int, fixed: Place
) -> list[Place]:
    brief = most < 20
    axes = []
    for index, (_, symbol) in enumerate(law.variables):
        values = [*grid, *[-x for x in grid if x]]
        if law.between and index == 0:
            low, high = (machine.value(end, fixed)[0] for end in law.between)
            values = _inside(low, high, values, SHARES[2::9] if brief else SHARES)
        else:
            if symbol.is_nonnegative:
                values = [x for x in values if x >= 0]
            if symbol.is_nonpositive:
                values = [x for x in values if x <= 0]
            if law.sign not in WEAK and symbol.is_zero is False:
                values = [x for x in values if x]
        if symbol.is_integer:
            values = [x for x in values if x.denominator == 1]
        if "flow" in law.gap.kinds:  # stepping far is slow
            values = [x for x in values if abs(x) <= 12][:: 1 if brief else 4]
        axes.append(list(dict.fromkeys(values)))
    if len(axes) > 1 and all(axes):
        dice = random.Random(0)
        corner = tuple(axis[0] for axis in axes)
        chosen = [corner, *[tuple(map(dice.choice, axes)) for _ in range(most)]]
    else:
        chosen = list(product(*axes))
    names = [name for name, _ in law.variables]
    return [dict(zip(names, place, strict=True)) for place in chosen]


def _inside(
    low: float, high: float, values: list[Fraction], shares: Sequence[Fraction]
) -> list[Fraction]:
    """Values spread over an open range, and those of the given ones that lie in it."""
    if high - low < float("inf"):
        values = [Fraction(low + (high - low) * share) for share in shares] + values
    else:
        ends = [Fraction(end) for end in (low, high) if abs(end) < float("inf")]
        # First, beside the finite end, where a claim for all large values is tight.
        near = [end + (abs(end) or 1) * share for end in ends for share in _BESIDE]
        values = near + values + [end + x for end in ends for x in values]
    return [x for x in values if low + 1e-12 * abs(x) < x < high - 1e-12 * abs(x)]
