"""The signs that an expression can take, from those of its symbols and from the facts given.

Every answer is a set that holds all the possible signs. An `aim` is the set that the asker hopes
for. It only steers the search, which ends there, and leaves out what cannot lead there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING

import sympy as sp

from . import prospects, smoothness
from .algebra import expanded, factored, linear, merge, plain, size, terms, weight
from .facts import put, spare
from .language import (
    ANY,
    FACTORS,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    ONE_FACT,
    POSITIVE,
    ZERO,
    Fact,
    Range,
    Signs,
)
from .nodes import (
    Binder,
    Expr,
    Int,
    Jump,
    Prod,
    Total,
    Unknown,
    derivative,
    exposed,
    free,
    holds,
    outermost,
    unbounded,
)

if TYPE_CHECKING:
    from .context import Context

NO_AIM: Signs = frozenset()
_PARTS = (sp.Symbol, sp.Function, Binder)
_ODD_AND_RISING = (sp.erf, sp.atan, sp.tanh, sp.sinh)
# The largest sums to multiply out, to complete a square in, and to set against tangents.
_EXPANDED_SIZE, _SQUARED_SIZE, _TANGENT_SIZE = 300, 60, 50


def signs(value: Expr, known: "Context", effort: int, aim: Signs = NO_AIM) -> Signs:
    """A set that holds every possible sign. The context has no scopes."""
    if value.is_Rational:
        return POSITIVE if value.p > 0 else NEGATIVE if value.p < 0 else ZERO
    facts, aim = known.facts, aim if effort >= ONE_FACT else NO_AIM
    if (value, effort, aim) in facts.memory:
        return facts.memory[value, effort, aim]  # type: ignore[no-any-return]
    first = signs(value, known, min(effort - 1, FACTORS)) if effort else ANY
    if _settled(first, aim) or (effort and facts.allowance.spent):
        return first

    def narrowed() -> Signs:
        found = first
        for more in _Search(known, effort, aim).evidence(value):
            if _settled(found := found & more, aim) or (effort and facts.allowance.spent):
                break
        return found or ANY  # no sign at all would prove anything

    if effort:
        facts.allowance.spend(weight(value) if value.is_Add else 1)
    return facts.kept((value, effort, aim), narrowed, meanwhile=first)


def _settled(found: Signs, aim: Signs) -> bool:
    return len(found) <= 1 or found <= aim or (aim != NO_AIM and not found & aim)


@cache
def times(first: Signs, second: Signs) -> Signs:
    """The signs of a product."""
    return frozenset(x * y for x in first for y in second)


def plus(first: Signs, second: Signs) -> Signs:
    """The signs of a sum."""
    if -1 in times(first, second):
        return ANY
    return frozenset(x or y for x in first for y in second)


def declared(value: Expr) -> Signs:
    """The signs that a symbol or function was declared with."""
    ruled_out = {-1: value.is_nonnegative, 0: value.is_nonzero, 1: value.is_nonpositive}
    return frozenset(sign for sign, out in ruled_out.items() if not out)


@dataclass(frozen=True)
class _Search:
    """The rules. Each yields or returns a set that holds every possible sign of the value."""

    known: "Context"
    effort: int
    aim: Signs

    def of(self, value: Expr, aim: Signs = NO_AIM, less: int = 0) -> Signs:
        return signs(value, self.known, self.effort - less, aim)

    @property
    def side(self) -> Signs:
        """The side of zero that is aimed at, with zero, if there is one."""
        return self.aim | ZERO if len(self.aim - ZERO) == 1 else NO_AIM

    def helps(self, found: Signs) -> bool:
        """Whether a term with these signs could be part of a sum that reaches the aim."""
        return found <= self.side if self.side else not found >= NONZERO

    def evidence(self, value: Expr) -> Iterator[Signs]:
        """The cheaper rules first."""
        if not self.effort:
            yield from self._at_sight(value)
            return
        if self.effort == FACTORS:
            yield self._by_shape(value)
            yield from self._of_sum(value, mixed=False)
            return
        reduced = self.known.reduced_if_it_helps(value)
        yield signs(reduced, self.known, FACTORS)
        seen = prospects.signs_seen(reduced, self.known, self.effort)
        if self.side and not seen <= self.side:
            return
        mixed = seen == NONZERO
        if value.is_Add:
            glance = replace(self, effort=ONE_FACT)
            yield from glance._by_multiples(reduced, _facts_about(reduced, self.known), mixed)
        # The parts are smaller than the whole, so they get the full effort first.
        if not (value.is_Add and mixed):
            yield self._by_shape(value)
        for effort in range(ONE_FACT, self.effort + 1):
            yield from replace(self, effort=effort)._with_facts(value, reduced)

    def _with_facts(self, value: Expr, reduced: Expr) -> Iterator[Signs]:
        seen = prospects.signs_seen(reduced, self.known, self.effort)
        if self.side and not seen <= self.side:
            return
        # What takes both signs may still never be zero, but no rule that adds signs up shows it.
        mixed = seen == NONZERO
        if reduced != value:
            yield from self._of_sum(value, mixed)
            yield self.of(reduced, self.aim)
            return
        facts = _facts_about(value, self.known)
        yield from self._by_multiples(value, facts, mixed)
        yield from self._of_sum(value, mixed)
        if not mixed:
            yield from self._by_bounds(value, facts)

    def _at_sight(self, value: Expr) -> Iterator[Signs]:
        if unbounded(value):
            yield POSITIVE if value == sp.oo else NEGATIVE
        if value.is_number and (figure := value.evalf(30)).is_Float and figure._prec > 50:
            yield frozenset({int(sp.sign(figure))})
        yield self._by_shape(value)
        if value.is_Add:
            yield _of_a_count(value)
        for fact, possible in self.known.facts.inequalities:
            if value == fact:
                yield possible
            elif free(value) == free(fact) and value == -fact:
                yield times(NEGATIVE, possible)

    # From the signs of the parts

    def _by_shape(self, value: Expr) -> Signs:
        if value.is_Symbol or isinstance(value, Unknown):
            return declared(value)
        if value.is_Mul:
            return self._of_factors(value.args)
        if value.is_Add:
            return self._of_terms(value.args)
        if value.is_Pow:
            return self._of_power(*value.args)
        if isinstance(value, sp.exp | sp.erfc | sp.cosh):
            return POSITIVE
        if isinstance(value, sp.gamma | sp.factorial | sp.uppergamma | sp.expint):
            return POSITIVE if self.of(value.args[-1], NONNEGATIVE) <= NONNEGATIVE else ANY
        if isinstance(value, sp.log):
            return self.of(value.args[0] - 1, self.aim)
        if isinstance(value, _ODD_AND_RISING):
            return self.of(value.args[0], self.aim)
        if isinstance(value, sp.Ei):
            return NEGATIVE if self.of(value.args[0], NEGATIVE) == NEGATIVE else ANY
        if isinstance(value, sp.Abs):
            return frozenset(map(abs, self.of(value.args[0])))
        if isinstance(value, Jump):
            return self._by_cases(value, value)
        if isinstance(value, Int):
            return self._of_integral(value)
        if isinstance(value, Total | Prod):
            return self._of_series(value)
        return ANY

    def _of_factors(self, factors: tuple[Expr, ...]) -> Signs:
        # Those with a plain sign first, so that the last can be given an aim.
        *others, last = sorted(factors, key=lambda x: (len(signs(x, self.known, 0)), weight(x)))
        product = POSITIVE
        for factor in others:
            if (product := times(product, self._on_one_side(factor))) == ANY:
                return ANY
        return times(product, self.of(last, self._aim_beside(product)))

    def _on_one_side(self, factor: Expr) -> Signs:
        """The signs of a factor, for which either side of zero will do."""
        if not self.side:
            return self.of(factor, self.aim & NONZERO)
        above = frozenset(map(abs, self.aim))
        found = self.of(factor, above)
        return found if -1 not in found else found & self.of(factor, times(NEGATIVE, above))

    def _aim_beside(self, factor: Signs) -> Signs:
        """The aim of what is multiplied by a factor with these signs."""
        return times(self.aim, factor - ZERO) if len(factor - ZERO) == 1 else NO_AIM

    def _of_terms(self, parts: tuple[Expr, ...]) -> Signs:
        total = ZERO
        for part in sorted(parts, key=lambda x: (len(signs(x, self.known, 0)), weight(x))):
            found = signs(part, self.known, min(self.effort, FACTORS))
            if not self.side or found & self.side != ZERO:  # else it could only help by vanishing
                found = self.of(part, self.side)
            total = plus(total, found)
            if total == ANY or (self.side and not total <= self.side):
                return ANY
        if total == self.side != self.aim and any(self.of(x, self.aim) == self.aim for x in parts):
            return self.aim  # no term is on the other side, and this one is not zero
        return total

    def _of_power(self, base: Expr, power: Expr) -> Signs:
        found = self.of(base, self.aim if power.is_Integer and power.is_odd else NO_AIM)
        if power.is_Integer:
            found = frozenset(sign ** abs(int(power)) for sign in found)
        elif power.is_integer:
            return POSITIVE if found == POSITIVE else ANY if 0 in found else NONZERO
        elif power.is_Rational or found <= NONNEGATIVE:
            found = found & NONNEGATIVE if power.is_positive else POSITIVE | found & ZERO
        else:  # a whole number may have been swept through the values between
            return ANY
        return found - ZERO if power.is_negative else found

    def _by_cases(self, value: Expr, kink: Expr) -> Signs:
        edge, *branches = kink.args
        found: set[int] = set()
        for sign in signs(edge, self.known, min(self.effort, FACTORS)):
            if case := self.known.assuming(edge, frozenset({sign})):
                branch = case.worked(put(value, kink, branches[sign + 1]))
                found |= signs(branch, case, self.effort, self.aim)
        return frozenset(found) or ANY

    def _of_integral(self, node: Expr) -> Signs:
        body, variable, low, high = node.args
        if low == high:
            return ZERO
        if unbounded(low) or unbounded(high):
            width = POSITIVE if high == sp.oo or low == -sp.oo else NEGATIVE
        elif (width := self._on_one_side(high - low)) == ANY:
            return ANY
        within = self.known.within(Range(variable, low, high))

        def strict(factor: Expr) -> bool:
            """Not zero, but perhaps at the few roots of a polynomial."""
            base = factor.base if factor.is_Pow else factor
            if within.shows(base, NONZERO, self.effort):
                return True
            powers = {x.as_base_exp(): n for x, n in terms(base, variable).items() if x != 1}
            polynomial = all(x == variable and n.is_Integer and n > 0 for x, n in powers)
            return polynomial and any(0 not in self.of(n, NONZERO) for n in powers.values())

        inside = within.signs(body, self.effort, self._aim_beside(width))
        if inside >= NONZERO:
            return ANY
        if len(inside) == 2 and 0 not in self.aim and all(map(strict, sp.Mul.make_args(body))):
            inside -= ZERO
        return times(width, inside)

    def _of_series(self, node: Expr) -> Signs:
        body, index, first, last = node.args
        within = self.known.within(Range(index, first, last))
        if isinstance(node, Prod):
            inside = within.signs(body, self.effort)
            return ANY if -1 in inside else POSITIVE | inside  # an empty product is 1
        count = POSITIVE if last == sp.oo else self.of(last - first + 1)
        inside = within.signs(body, self.effort, self.aim)
        if not count <= NONNEGATIVE or inside >= NONZERO:
            return ANY
        return times(count, inside)

    # A sum in other forms

    def _of_sum(self, value: Expr, mixed: bool) -> Iterator[Signs]:
        if not value.is_Add:
            return
        if kinks := exposed(value, Jump):
            yield self._by_cases(value, kinks[0])
            return
        yield self.of(factored(value), self.aim)
        if size(value) < _EXPANDED_SIZE and not mixed:
            yield self.of(expanded(value), self.aim)
        if exposed(value, (Int, Total)) and (gathered := _gathered(value, self.known)) != value:
            # As it stands, since factorising would only take it apart again.
            yield self._by_shape(gathered)
        if (core := same_sign(value, self.known, self.effort)) is not None:
            yield self.of(core, self.aim)
        yield self._as_a_change(value)
        if self.effort >= ONE_FACT and size(value) < _SQUARED_SIZE and not mixed:
            yield from self._by_squares(value)

    def _as_a_change(self, value: Expr) -> Signs:
        """F(u) - F(v) has the sign of u - v times that of F' between: the mean value theorem."""
        if len(value.args) != 2:
            return ANY
        known = self.known
        (p, one), (q, other) = (part.as_coeff_Mul() for part in value.args)
        first, second = known.facts.as_function(one, other), known.facts.as_function(other, one)
        if p != -q or first.func is not second.func or not first.is_Function:
            return ANY
        moved = [place for place, u in enumerate(first.args) if u != second.args[place]]
        if len(moved) != 1:
            return ANY
        (place,), x = moved, spare("between", free(value) | known.facts.mentioned, real=True)
        u, v = first.args[place], second.args[place]
        curve = first.func(*first.args[:place], x, *first.args[place + 1 :])
        if not smoothness.smooth_across(curve, x, v, u, known):
            return ANY
        within = known.within(Range(x, v, u))
        slope = within.signs(within.worked(derivative(curve, x)), self.effort)
        return ANY if slope == ANY else times(self.of(p * (u - v)), slope)

    def _by_squares(self, value: Expr) -> Iterator[Signs]:
        """Complete the square in one part."""
        x = spare("square", free(value), real=True)
        for part in outermost(value, _PARTS)[:4]:
            split = terms(put(value, part, x), x)
            if {x, x**2} <= set(split) <= {sp.S.One, x, x**2}:
                lead = self.of(split[x**2], self.side - ZERO, less=1)
                if lead in (POSITIVE, NEGATIVE) and self.helps(lead):
                    rest = plain(split.get(sp.S.One, 0) - split[x] ** 2 / (4 * split[x**2]))
                    yield plus(lead | ZERO, self.of(rest, self.aim, less=1))

    # With one fact

    def _by_multiples(self, value: Expr, facts: list[Fact], mixed: bool) -> Iterator[Signs]:
        """The value as a multiple of a fact, and a rest."""
        for fact, possible in facts:
            for number, rest in _less_multiples(value, fact):
                share = times(signs(number, self.known, 0), possible)
                if rest == 0:
                    yield share
                elif self.helps(share) and not mixed and size(rest) <= size(value) + size(fact):
                    aim = self.aim if 0 in share and self.side else self.side
                    yield plus(share, self.of(rest, aim, less=1))

    def _by_bounds(self, value: Expr, facts: list[Fact]) -> Iterator[Signs]:
        """The value with one of its parts written as the bound that a fact sets it, and a gap."""
        known, shared = self.known, free(value).union(exposed(value, _PARTS))
        general = known.facts.instances(value, known)
        given = [*known.facts.inequalities, *general]
        for fact, possible in facts:
            for atom in exposed(fact, _PARTS):
                if atom not in shared or (atom.is_Symbol and (fact, possible) not in given):
                    continue
                if (place := _solved(fact, possible, atom, known)) is not None:
                    after = known.replacing(atom, place, general)
                    yield signs(put(value, atom, place), after, self.effort - 1, self.aim)


def _of_a_count(value: Expr) -> Signs:
    """A positive whole number is at least 1."""
    counts = [n for n in value.args if n.is_Symbol and n.is_integer and n.is_positive]
    if not counts or not (rest := value - sum(counts)).is_Number:
        return ANY
    return plus(NONNEGATIVE, declared(rest + len(counts)))


def _gathered(value: Expr, known: "Context") -> Expr:
    """One integral for each stretch between the limits; a lone one takes in the other terms."""
    for end in sp.ordered({end for node in outermost(value, Int) for end in node.args[2:]}):
        for node in outermost(value, Int):
            body, variable, low, high = node.args
            if end not in (low, high) and known.between(low, end, high, NONNEGATIVE):
                halves = Int(body, variable, low, end) + Int(body, variable, end, high)
                value = value.xreplace({node: halves})
    value = merge(value)
    integrals = [term for term in sp.Add.make_args(value) if isinstance(term, Int | Total)]
    if len(integrals) == 1 and not holds(rest := value - integrals[0], Int, Total):
        body, _, low, high = integrals[0].args
        width = high - low + (1 if isinstance(integrals[0], Total) else 0)
        if not (unbounded(low) or unbounded(high)) and known.shows(width, NONZERO, ONE_FACT):
            return integrals[0].over(body + rest / width)
    return value


def same_sign(value: Expr, known: "Context", effort: int) -> Expr | None:
    """A simpler expression with the sign of this sum, since exp, log and powers rise."""
    parts = [part.as_coeff_Mul() for part in value.args]
    logs = [(n, f.args[0]) for n, f in parts if isinstance(f, sp.log)]
    if logs and all(isinstance(f, sp.log) or f == 1 for _, f in parts) and len(parts) < 6:
        shift = sum(n for n, f in parts if f == 1)
        if all(n.is_Integer and abs(n) < 5 for n, _ in logs):
            return sp.Mul(*[x**n for n, x in logs]) - sp.exp(-shift)
    roots = [x for x in exposed(value, sp.Pow) if x.exp.is_Rational and x.exp.q == 2]
    if not (roots or exposed(value, sp.exp)):
        return None
    sided = sp.sift(value.args, lambda part: signs(part, known, effort - 1))
    if set(sided) != {POSITIVE, NEGATIVE}:
        return None
    more, less = sp.Add(*sided[POSITIVE]), -sp.Add(*sided[NEGATIVE])
    if roots:
        squares = expanded(more**2 - less**2)
        return squares if _count(roots, squares) < _count(roots, value) else None
    powers, rest = sp.sift(sp.Mul.make_args(more / less), lambda f: f.func is sp.exp, binary=True)
    if powers and not any(exposed(factor, sp.exp) for factor in rest):
        return sp.Add(*[power.exp for power in powers]) + sp.log(sp.Mul(*rest))
    return None


def _count(nodes: list[Expr], value: Expr) -> int:
    """How often they occur. SymPy's own count matches patterns, which is slow."""
    return sum(part in nodes for part in sp.preorder_traversal(value))


def _facts_about(value: Expr, known: "Context") -> list[Fact]:
    """The facts that share a part with the value, and what is true of its functions."""
    parts = exposed(value, _PARTS)
    shared = free(value).union(parts)
    given = [*known.facts.inequalities, *known.facts.instances(value, known)]
    facts = [fact for fact in given if not shared.isdisjoint(exposed(fact[0], _PARTS))]
    functions = [part for part in parts if part.is_Function]
    if value.is_Add and len(functions) <= 3 and size(value) < _TANGENT_SIZE:
        facts += [fact for function in functions for fact in _natural(function, known)]
    return facts


@lru_cache(maxsize=8192)
def _less_multiples(value: Expr, fact: Expr) -> list[tuple[Expr, Expr]]:
    """The multiples of the fact that cancel a term of the value, each with what is left."""
    value, fact = expanded(value), expanded(fact)
    mine, its = value.as_coefficients_dict(), fact.as_coefficients_dict()
    numbers = sorted({mine[term] / its[term] for term in its if term in mine and term != 1})
    return [(number, value - number * fact) for number in numbers]


def _natural(part: Expr, known: "Context") -> list[Fact]:
    """What is true of a function everywhere: exp lies above its tangent, and the like."""
    u = part.args[0]
    if isinstance(part, sp.exp):
        tangent = (part - 1 - u, frozenset(map(abs, signs(u, known, FACTORS))))
        return [tangent, (part - 1, signs(u, known, FACTORS))]
    if isinstance(part, sp.log):
        apart = frozenset(map(abs, signs(u - 1, known, FACTORS)))
        return [(u - 1 - part, apart), (part - 1 + 1 / u, apart)]
    if isinstance(part, sp.sin | sp.cos):
        return [(1 - part, NONNEGATIVE), (1 + part, NONNEGATIVE)]
    if isinstance(part, sp.erf | sp.tanh):
        return [(1 - part, POSITIVE), (1 + part, POSITIVE)]
    if isinstance(part, sp.atan):
        return [(sp.pi / 2 - part, POSITIVE), (sp.pi / 2 + part, POSITIVE)]
    return []


def _solved(fact: Expr, possible: Signs, atom: Expr, known: "Context") -> Expr | None:
    """The atom as its bound and a gap of the fact's sign, if the fact is linear in it."""
    if possible >= NONZERO or possible == ZERO or not (found := linear(fact, atom)):
        return None
    factor, rest = found
    if (direction := signs(factor, known, FACTORS)) not in (POSITIVE, NEGATIVE):
        return None
    (side,) = times(direction, possible - ZERO)
    kind = "nonnegative" if 0 in possible else "positive"
    gap = spare(f"gap{known.facts.replacements}_", frozenset(), **{kind: True})
    bound = -rest / factor
    # Dividing keeps a positive atom positive under an upper bound; likewise a negative one.
    if signs(-side * atom, known, 0) == signs(-side * bound, known, FACTORS) == POSITIVE:
        return bound / (1 + gap)
    return bound + side * gap
