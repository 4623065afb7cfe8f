"""Whether a relation holds at one point: first at a glance, and then beyond doubt."""

from enum import Enum

from .balls import Ball, Doubt
from .machine import UTMOST, Machine, Point
from .terms import RELATIONS, WEAK, Term, is_plain, number, parts, substitute


class Verdict(Enum):
    """What two balls say of a relation."""

    HOLDS = "holds"
    FAILS = "fails"
    TIE = "the sides agree in all of many digits"
    BLURRED = "too few digits are left to tell"


def compare(left: Ball, sign: str, right: Ball, margin: float = 0.0) -> Verdict:
    """A difference counts if it is well beyond the errors, and beyond the relative margin."""
    (a, ae), (b, be) = left, right
    size, error = max(abs(a), abs(b)), ae + be
    if a == b and not error:
        return Verdict.HOLDS if sign in WEAK else Verdict.FAILS
    if size == float("inf") or abs(a - b) > 4 * error + margin * size:
        return Verdict.HOLDS if RELATIONS[sign](a, b) else Verdict.FAILS
    cancels = size <= 4 * error < 1e-7 and (error > 1e-250 or not isinstance(error, float))
    return Verdict.TIE if error < 1e-7 * size or cancels else Verdict.BLURRED


def exactly(term: Term, point: Point) -> Term:
    """The term with the exact values put in, so that fractions are compared as fractions."""
    exact = [name for name in term.free if name in point and not point[name][1]]
    return substitute(term, {name: number(point[name][0]) for name in exact})


def surely_equal(machine: Machine, left: Term, right: Term) -> bool:
    """Whether a tie is an equality, and not a term too small to show, as in 1 - exp(-1000) < 1."""
    if left is right:
        return True
    machine.numbers.extreme, machine.faint = machine.numbers.zero, False
    machine.forget()
    (a, ae), (b, be) = machine.value(left), machine.value(right)
    if abs(a - b) > 4 * (ae + be):
        return False
    sizes = [abs(part.data) for part in parts(left, right) if part.op == "number" and part.data]
    if is_plain(left, right):
        if machine.numbers.digits < UTMOST:
            raise Doubt("more digits are needed")
        return bool(machine.numbers.extreme < 150) and all(1e-30 < x < 1e30 for x in sizes)
    moderate = machine.numbers.extreme < 12 and all(0.05 < x <= 12 for x in sizes)
    return bool(moderate and not machine.faint and ae + be < 1e-18 * (abs(a) if abs(a) > ae else 1))
