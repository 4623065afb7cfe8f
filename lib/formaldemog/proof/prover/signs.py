"""The signs that an expression can take, from those of its symbols and from the facts given."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from . import smoothness
from .algebra import expanded, factored, linear, merge, plain, size, terms, weight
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
from .nodes import Binder, Expr, Int, Jump, Prod, Total, Unknown, exposed, outermost, unbounded

if TYPE_CHECKING:
    from .context import Context

_ODD_AND_RISING = (sp.erf, sp.atan, sp.tanh, sp.sinh)


def signs(value: Expr, known: "Context", effort: int) -> Signs:
    """A set that holds every possible sign."""
    if value.is_Number or value.is_NumberSymbol:
        return ANY if value is sp.nan else frozenset({int(sp.sign(value))})
    memory = known.facts.memory
    if (value, effort) not in memory:
        if effort and not known.facts.allowance.spend(weight(value) if value.is_Add else 1):
            return signs(value, known, 0)
        memory[value, effort] = ANY  # which ends any circle of rewritings
        try:
            found = signs(value, known, 0) if effort else ANY
            for more in _evidence(value, known, effort) if len(found) > 1 else ():
                if len(found := found & more) <= 1:
                    break
        except BaseException:
            del memory[value, effort]
            raise
        # No sign at all would prove anything.
        memory[value, effort] = found or ANY
        if known.facts.allowance.left <= 0 and len(found) != 1:  # cut short, so not to be kept
            return memory.pop((value, effort))  # type: ignore[no-any-return]
    return memory[value, effort]  # type: ignore[no-any-return]


def times(first: Signs, second: Signs) -> Signs:
    return frozenset(x * y for x in first for y in second)


def plus(first: Signs, second: Signs) -> Signs:
    if -1 in times(first, second):
        return ANY
    return frozenset(x or y for x in first for y in second)


def declared(value: Expr) -> Signs:
    """The signs that a symbol or function was declared with."""
    ruled_out = [value.is_nonnegative, value.is_nonzero, value.is_nonpositive]
    return frozenset(sign for sign, out in zip((-1, 0, 1), ruled_out, strict=True) if not out)


def _evidence(value: Expr, known: "Context", effort: int) -> Iterator[Signs]:
    if value.is_number and (figure := value.evalf(30)).is_Float and figure._prec > 50:
        yield frozenset({int(sp.sign(figure))})
    yield _by_shape(value, known, effort)
    if value.is_Add:
        yield _of_a_count(value)
    for fact, possible in known.facts.inequalities:
        if value in (fact, -fact):
            yield possible if value == fact else times(NEGATIVE, possible)
    for each in range(FACTORS, effort + 1):
        if value.is_Add:
            yield from _of_sum(value, known, each)
        if each >= ONE_FACT:
            yield from _by_facts(value, known, each)


def _by_shape(value: Expr, known: "Context", effort: int) -> Signs:
    def of(part: Expr) -> Signs:
        return signs(part, known, effort)

    if value.is_Symbol or isinstance(value, Unknown):
        return declared(value)
    if value.is_Mul:
        product = POSITIVE
        for part in sorted(value.args, key=weight):
            if (product := times(product, of(part))) == ANY:
                break
        return product
    if value.is_Add:
        total = ZERO
        for part in sorted(value.args, key=weight):
            if (total := plus(total, of(part))) == ANY:
                break
        return total
    if value.is_Pow:
        base, power = value.args
        if power.is_Integer:
            found = frozenset(sign ** abs(int(power)) for sign in of(base))
        elif power.is_integer:
            return POSITIVE if of(base) == POSITIVE else ANY if 0 in of(base) else NONZERO
        elif power.is_Rational or of(base) <= NONNEGATIVE:
            found = of(base) & NONNEGATIVE if power.is_positive else POSITIVE | of(base) & ZERO
        else:  # a whole number may have been swept through the values between
            return ANY
        return found - ZERO if power.is_negative else found
    if isinstance(value, sp.exp | sp.erfc | sp.cosh):
        return POSITIVE
    if isinstance(value, sp.gamma | sp.factorial | sp.uppergamma | sp.expint):
        return POSITIVE if of(value.args[-1]) <= NONNEGATIVE else ANY
    if isinstance(value, sp.log):
        return of(value.args[0] - 1)
    if isinstance(value, _ODD_AND_RISING):
        return of(value.args[0])
    if isinstance(value, sp.Ei) and of(value.args[0]) == NEGATIVE:
        return NEGATIVE
    if isinstance(value, sp.Abs):
        return frozenset(map(abs, of(value.args[0])))
    if isinstance(value, Jump):
        return _by_cases(value, value, known, effort)
    if isinstance(value, Int):
        return _of_integral(value, known, effort)
    if isinstance(value, Total | Prod):
        return _of_series(value, known, effort)
    return ANY


def _of_a_count(value: Expr) -> Signs:
    """A positive whole number is at least 1."""
    counts = [n for n in value.args if n.is_Symbol and n.is_integer and n.is_positive]
    rest = value - sum(counts)
    return plus(NONNEGATIVE, declared(rest + len(counts))) if counts and rest.is_Number else ANY


def _by_cases(value: Expr, kink: Expr, known: "Context", effort: int) -> Signs:
    edge, *branches = kink.args
    found: set[int] = set()
    for sign in signs(edge, known, min(effort, FACTORS)):
        if case := known.assuming(edge, frozenset({sign})):
            branch = case.worked(value.xreplace({kink: branches[sign + 1]}))
            found |= signs(branch, case, effort)
    return frozenset(found) or ANY


def _of_integral(node: Expr, known: "Context", effort: int) -> Signs:
    body, variable, low, high = node.args
    if low == high:
        return ZERO
    if unbounded(low) or unbounded(high):
        width = POSITIVE if high == sp.oo or low == -sp.oo else NEGATIVE
    else:
        width = signs(high - low, known, effort)
    if width == ANY:
        return ANY
    within = known.within(Range(variable, low, high))

    def strict(factor: Expr) -> bool:
        """Not zero, but perhaps at the few roots of a polynomial."""
        base = factor.base if factor.is_Pow else factor
        if 0 not in within.signs(base, effort):
            return True
        powers = {core.as_base_exp(): n for core, n in terms(base, variable).items() if core != 1}
        polynomial = all(x == variable and n.is_Integer and n > 0 for x, n in powers)
        return polynomial and any(0 not in signs(n, known, effort) for n in powers.values())

    inside = within.signs(body, effort)
    if inside >= NONZERO:
        return ANY
    if 0 in inside and inside != ZERO and all(map(strict, sp.Mul.make_args(body))):
        inside -= ZERO
    return times(width, inside)


def _of_series(node: Expr, known: "Context", effort: int) -> Signs:
    body, index, first, last = node.args
    inside = known.within(Range(index, first, last)).signs(body, effort)
    if isinstance(node, Prod):
        return POSITIVE if inside == POSITIVE else POSITIVE | inside if -1 not in inside else ANY
    count = POSITIVE if last == sp.oo else signs(last - first + 1, known, effort)
    return times(count, inside) if count <= NONNEGATIVE else ANY


def _of_sum(value: Expr, known: "Context", effort: int) -> Iterator[Signs]:
    for kink in exposed(value, Jump)[:1]:
        yield _by_cases(value, kink, known, effort)
        return
    yield signs(factored(value), known, effort)
    if size(value) < 300:
        yield signs(expanded(value), known, effort)
    if exposed(value, (Int, Total)) and (gathered := _gathered(value, known)) != value:
        # As it stands, since factorising would only take it apart again.
        yield _by_shape(gathered, known, effort)
    if (core := same_sign(value, known, effort)) is not None:
        yield signs(core, known, effort)
    yield from _as_a_change(value, known, effort)
    if effort >= ONE_FACT and size(value) < 60:
        yield from _by_squares(value, known, effort - 1)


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
    if len(integrals) == 1 and not (rest := value - integrals[0]).has(Int, Total):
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
        return squares if sum(map(squares.count, roots)) < sum(map(value.count, roots)) else None
    powers, rest = sp.sift(sp.Mul.make_args(more / less), lambda f: f.func is sp.exp, binary=True)
    if powers and not any(exposed(factor, sp.exp) for factor in rest):
        return sp.Add(*[power.exp for power in powers]) + sp.log(sp.Mul(*rest))
    return None


def _as_a_change(value: Expr, known: "Context", effort: int) -> Iterator[Signs]:
    """F(u) - F(v) has the sign of u - v times that of F' between them: the mean value theorem."""
    if len(value.args) != 2:
        return
    (p, first), (q, second) = (part.as_coeff_Mul() for part in value.args)
    if isinstance(first, Unknown) or isinstance(second, Unknown):
        first, second = (
            known.facts.as_function(x, y) for x, y in ((first, second), (second, first))
        )
        if not isinstance(first, Unknown) or not isinstance(second, Unknown):
            return
    elif not (first.is_Function and not isinstance(first, Jump)):
        return
    if p != -q or first.func is not second.func:
        return
    moved = [(u, v) for u, v in zip(first.args, second.args, strict=True) if u != v]
    if len(moved) == 1:
        (u, v), x = moved[0], sp.Dummy(real=True)
        curve = first.func(
            *[a if a == b else x for a, b in zip(first.args, second.args, strict=True)]
        )
        within = known.within(Range(x, v, u))
        if smoothness.smooth_across(curve, x, v, u, known):
            slope = within.signs(within.worked(curve.diff(x)), effort)
            yield times(signs(p * (u - v), known, effort), slope)


def _by_squares(value: Expr, known: "Context", effort: int) -> Iterator[Signs]:
    """Complete the square in one part."""
    for part in outermost(value, (sp.Symbol, sp.Function, Binder))[:4]:
        x = sp.Dummy(real=True)
        split = terms(value.xreplace({part: x}), x)
        if {x, x**2} <= set(split) <= {sp.S.One, x, x**2}:
            lead = signs(split[x**2], known, effort)
            if lead in (POSITIVE, NEGATIVE):
                rest = plain(split.get(sp.S.One, 0) - split[x] ** 2 / (4 * split[x**2]))
                yield plus(lead | ZERO, signs(rest, known, effort))


def _by_facts(value: Expr, known: "Context", effort: int) -> Iterator[Signs]:
    if (reduced := known.reduced_if_it_helps(value)) != value:
        yield signs(reduced, known, effort)
        return
    parts = exposed(value, (sp.Symbol, sp.Function, Binder))
    general = known.facts.instances(value, known)
    facts = [*known.facts.inequalities, *general]
    shared = set(parts) | value.free_symbols
    facts = [
        fact for fact in facts if shared & set(exposed(fact[0], (sp.Symbol, sp.Function, Binder)))
    ]
    few = value.is_Add and sum(part.is_Function for part in parts) <= 3 and size(value) < 50
    natural = [fact for part in parts for fact in _natural(part, known)] if few else []
    for fact, possible in facts + natural:
        for number in _multiples(value, fact):
            rest = expanded(value - number * fact)
            if rest == 0 or (possible != NONZERO and size(rest) <= size(value) + size(fact)):
                share = times(signs(number, known, 0), possible)
                yield plus(share, signs(rest, known, effort - 1))
    for fact, possible in facts + natural:
        for atom in exposed(fact, (sp.Symbol, sp.Function, Binder)):
            if atom not in shared or (atom.is_Symbol and (fact, possible) in natural):
                continue
            if (place := _solved(fact, possible, atom, known)) is not None:
                after = known.replacing(atom, place, general)
                yield signs(value.xreplace({atom: place}), after, effort - 1)


def _multiples(value: Expr, fact: Expr) -> list[Expr]:
    """The multiples of the fact that would cancel a term of the value."""
    mine, its = (expanded(x).as_coefficients_dict() for x in (value, fact))
    return sorted({mine[term] / its[term] for term in its if term in mine and term != 1})


def _natural(part: Expr, known: "Context") -> list[Fact]:
    """What is true of a function everywhere: exp lies above its tangent, and the like."""
    if not part.is_Function:
        return []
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
    gap, bound = known.facts.gap(atom, strict=0 not in possible), -rest / factor
    # Dividing keeps a positive atom positive under an upper bound; likewise a negative one.
    if signs(-side * atom, known, 0) == signs(-side * bound, known, FACTORS) == POSITIVE:
        return bound / (1 + gap)
    return bound + side * gap


def only_factors(value: Expr) -> list[Expr]:
    """The distinct factors of the numerator, which is zero only if one of them is."""
    factors = [f.as_base_exp() for f in sp.Mul.make_args(factored(value)) if f.func is not sp.exp]
    return [x for x, n in factors if not n.is_negative and (not x.is_Rational or x == 0)]
