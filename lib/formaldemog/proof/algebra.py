"""A normal form in which equal things look alike, and a test for zero that is never wrong."""

from collections import defaultdict
from functools import cache, lru_cache
from math import prod

import sympy as sp

from .nodes import Binder, Expr, Int, Lim, depth, inside_out, outermost, rebound

Terms = dict[Expr, Expr]


def normal(value: Expr) -> Expr:
    """Integrals split by linearity, constants outside, and bound variables named alike."""
    return _tidy(value.xreplace({node: _normal_node(node) for node in outermost(value, Binder)}))


@lru_cache(maxsize=1024)
def _normal_node(node: Expr) -> Expr:
    return inside_out(rebound(node), Binder, _split)


def is_zero(value: Expr) -> bool:
    """True only if algebra and the laws of exponents reduce a normal form to zero."""
    if value == 0:
        return True
    if value.has(sp.nan, sp.zoo, sp.oo) and not value.has(Binder):
        return False
    if _cancels(value):
        return True
    if not value.has(Int):
        return False
    merged = merge_integrals(value)
    emptied = {node: sp.S.Zero for node in outermost(merged, Int) if _cancels(_tidy(node.args[0]))}
    if emptied and _cancels(merged.xreplace(emptied)):
        return True
    return _cancels(inside_out(value, Int, _from_zero))


def merge_integrals(value: Expr) -> Expr:
    """One integral for each range, where the value is linear in its integrals."""
    integrals = outermost(value, Int)
    marks = [sp.Dummy() for _ in integrals]
    masked = value.xreplace(dict(zip(integrals, marks, strict=True)))
    factors = [masked.diff(mark) for mark in marks]
    if any(factor.has(*marks) for factor in factors):
        return value
    by_range: Terms = defaultdict(lambda: sp.S.Zero)
    variables: Terms = {}
    for node, factor in zip(integrals, factors, strict=True):
        body, own, low, high = node.args
        shared = variables.setdefault((low, high), sp.Dummy("x", **own.assumptions0))
        by_range[low, high] += factor * body.xreplace({own: shared})
    rest = masked.xreplace(dict.fromkeys(marks, sp.S.Zero))
    return rest + sum(Int(body, variables[span], *span) for span, body in by_range.items())


@cache
def _standard(level: int, positive: bool, negative: bool = False) -> Expr:
    facts = {"positive": True} if positive else {"negative": True} if negative else {}
    return sp.Dummy(f"x{level}", real=True, **facts)


def _renamed(kind: type, body: Expr, variable: Expr, first: Expr, second: Expr) -> Expr:
    standard = _standard(depth(body), bool(variable.is_positive), bool(variable.is_negative))
    return kind(body.xreplace({variable: standard}), standard, _plain(first), _plain(second))


def _split(node: Expr) -> Expr:
    body, variable, first, second = node.args
    if variable not in body.free_symbols and isinstance(node, Lim):
        return body
    terms = _terms(_tidy(body), variable)
    if isinstance(node, Lim):
        whole = sum(_plain(factor) * core for core, factor in terms.items())
        return _renamed(Lim, sp.sympify(whole), variable, first, second)
    if _plain(first - second) == 0:
        return sp.S.Zero
    total = sp.S.Zero
    for core, factor in terms.items():
        plain = core.is_polynomial(variable) and not core.has(sp.Function, Binder)
        if plain and not (first.is_infinite or second.is_infinite):
            primitive = sp.Poly(core, variable).integrate().as_expr()
            ends = [primitive.xreplace({variable: end}) for end in (second, first)]
            total += factor * (ends[0] - ends[1])
        elif not _cancels(factor):
            total += factor * _renamed(Int, core, variable, first, second)
    return total


def _from_zero(node: Expr) -> Expr:
    """An integral as the difference of two from zero, which shows that ranges add up."""
    body, variable, low, high = node.args
    # A body that was simplified for a positive variable is not the same function below zero, but
    # equal bodies are still equal functions, and that is all that is used.
    standard = _standard(depth(body), False)
    body = body.xreplace({variable: standard})
    parts = [Int(body, standard, sp.S.Zero, end) if end != 0 else 0 for end in (high, low)]
    return parts[0] - parts[1]


def _terms(value: Expr, variable: Expr) -> Terms:
    """The value as a sum of factor * core, where only the cores hold the variable."""
    terms: Terms = defaultdict(lambda: sp.S.Zero)
    if variable not in value.free_symbols:
        terms[sp.S.One] = value
    elif value.is_Add:
        for part in value.args:
            for core, factor in _terms(part, variable).items():
                terms[core] += factor
    elif value.is_Mul or (value.is_Pow and value.exp.is_Integer and 1 < value.exp < 13):
        terms[sp.S.One] = sp.S.One
        for part in value.args if value.is_Mul else [value.base] * value.exp:
            so_far, terms = terms, defaultdict(lambda: sp.S.Zero)
            for core, factor in _terms(part, variable).items():
                for other, weight in so_far.items():
                    terms[_one_exponential(core * other, variable)] += factor * weight
    elif isinstance(value, sp.exp):
        constant = _terms(value.exp, variable).get(sp.S.One, 0)
        terms[_one_exponential(value, variable)] = sp.exp(constant)
    elif value.is_Pow and value.exp.is_Integer:
        constant, core = sp.factor(value.base).as_independent(variable, as_Add=False)
        terms[core**value.exp] = constant**value.exp
    else:
        terms[value] = sp.S.One
    return terms


@lru_cache(maxsize=4096)
def _one_exponential(core: Expr, variable: Expr) -> Expr:
    """A product with its exponentials gathered into one, less the exponent's constant term."""
    powers, others = sp.sift(sp.Mul.make_args(core), lambda f: isinstance(f, sp.exp), binary=True)
    if not powers:
        return core
    exponent = _terms(sp.Add(*[power.exp for power in powers]), variable)
    varying = [_plain(factor) * part for part, factor in exponent.items() if part != 1]
    return sp.Mul(*others) * sp.exp(sp.Add(*varying))


@lru_cache(maxsize=4096)
def _plain(value: Expr) -> Expr:
    if value.is_Atom or not isinstance(value, sp.Expr) or value.has(sp.oo, -sp.oo, sp.Piecewise):
        return value
    hidden = {node: _mark(node) for node in outermost(value, Binder)}
    return sp.cancel(value.xreplace(hidden)).xreplace({m: node for node, m in hidden.items()})


@cache
def _mark(node: Expr) -> Expr:
    return sp.Dummy()


@lru_cache(maxsize=4096)
def _tidy(value: Expr) -> Expr:
    """Arguments of functions in one form, logarithms split, and powers as exponentials."""
    if not value.args or isinstance(value, Binder):
        return value
    value = value.func(*[_tidy(argument) for argument in value.args])
    if value.is_Pow and isinstance(value.base, sp.exp) and _plainly_real(value.base):
        return sp.exp(value.exp * value.base.exp)
    if value.is_Pow and not value.exp.is_number and value.base.is_positive:
        return sp.exp(value.exp * _tidy(sp.log(value.base)))
    if value.is_Pow and not value.exp.is_Integer and not value.base.has(Binder):
        return sp.expand_power_base(sp.factor(value.base) ** value.exp)
    if isinstance(value, sp.log):
        factors = sp.Mul.make_args(sp.factor(value.args[0]))
        powers, rest = sp.sift(
            factors, lambda f: f.func is sp.exp and _plainly_real(f), binary=True
        )
        return sp.Add(*[power.exp for power in powers]) + sp.expand_log(sp.log(sp.Mul(*rest)))
    if isinstance(value, sp.erfc):
        return 1 - sp.erf(_plain(value.args[0]))
    if isinstance(value, sp.Function) and not isinstance(value, sp.exp | sp.Piecewise):
        return value.func(*map(_plain, value.args))
    return value


def _plainly_real(value: Expr) -> bool:
    roots = [power for power in value.atoms(sp.Pow) if not power.exp.is_Integer]
    return not (roots or value.has(sp.I, sp.log))


@lru_cache(maxsize=4096)
def _cancels(value: Expr) -> bool:
    """Whether terms cancel once over a common denominator, with equal exponents grouped."""
    masks = {node: sp.Dummy() for node in outermost(value, (sp.Function, Binder))}
    powers = {mask: node.exp for node, mask in masks.items() if isinstance(node, sp.exp)}
    top, bottom = sp.together(value.xreplace(masks)).as_numer_denom()
    if bottom == 0 or top.has(sp.nan, sp.zoo):
        return False
    groups: Terms = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(top)):
        factors = term.as_powers_dict()
        exponent = sp.Add(*[n * powers[base] for base, n in factors.items() if base in powers])
        key = next((known for known in groups if known == exponent), None)
        if key is None:
            key = next((known for known in groups if _cancels(known - exponent)), exponent)
        groups[key] += prod(base**n for base, n in factors.items() if base not in powers)
    return all(sp.expand(total) == 0 for total in groups.values())
