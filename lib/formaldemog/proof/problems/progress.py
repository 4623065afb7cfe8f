"""Whether a line, already known to be right, is the goal, a move, or more of the same.

Nothing here judges truth. It compares the shapes of lines, which the checker cannot do: to it,
every right line of a chain is the same.
"""

import ast
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from ...errors import InputError
from ..formulas import formula
from ..reading import parse
from ..substitution import unfolded

_BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs)
_OPERATORS = (*_BINDERS, sp.Derivative)
_LARGE = 120  # operations, beyond which rational algebra is too slow to try


def identical(one: Any, other: Any) -> bool:
    """The same but for the order of terms and sides, and the names of bound variables."""
    if isinstance(one, sp.Eq) and isinstance(other, sp.Eq):
        return {_tidy(side) for side in one.args} == {_tidy(side) for side in other.args}
    return bool(_tidy(one) == _tidy(other))


def rearranged(one: Any, other: Any) -> bool:
    """Made of the same parts, about as long, and equal by the algebra of fractions alone."""
    if identical(one, other):
        return True
    if isinstance(one, sp.Eq) and isinstance(other, sp.Eq):
        gap = one.lhs - one.rhs
        return any(rearranged(gap, a - b) for a, b in (other.args, other.args[::-1]))
    if not all(isinstance(line, sp.Expr) and not line.is_Matrix for line in (one, other)):
        return False
    short, long = sorted(sp.count_ops(line) for line in (one, other))
    if long > 1.5 * short + 1 or long > _LARGE:
        return False
    one, other = _tidy(one), _tidy(other)
    if _divisors(one) != _divisors(other):  # to cancel one is a move
        return False
    one, other = _spread(one), _spread(other)
    return _parts(one) == _parts(other) and _cancels(one - other)


def padded(line: Any, core: Any) -> bool:
    """Whether the line is `core` untouched, with terms or factors that come to nothing."""
    if isinstance(line, sp.Eq) and isinstance(core, sp.Eq):
        pairs = list(zip(line.args, core.args, strict=True))
        scale = {new / old for new, old in pairs if old != 0}
        if len(scale) == 1 and scale.pop().is_number:
            return all(new == 0 for new, old in pairs if old == 0)
        return all(identical(new, old) or padded(new, old) for new, old in pairs)
    if not all(isinstance(each, sp.Expr) and not each.is_Matrix for each in (line, core)):
        return False
    line, core = _tidy(line), _tidy(core)
    for kind in (sp.Add, sp.Mul):
        have, kept = set(kind.make_args(line)), set(kind.make_args(core)) - {kind.identity}
        if kept < have and _comes_to(kind(*(have - kept)), kind.identity):
            return bool(kept) or not line.free_symbols
    if line.func == core.func and len(line.args) == len(core.args):
        changed = [pair for pair in zip(line.args, core.args, strict=True) if pair[0] != pair[1]]
        return len(changed) == 1 and padded(*changed[0])
    return False


def shows_working(text: str, value: Any, start: Any) -> bool:
    """Whether the text holds parts that cancel, which SymPy drops as it reads them.

    `-h(a)*l(a)/l(a)` is on the way to `-h(a)`, but `-h(a) + 0` and `-h(a) + x - x` are not.
    """
    if not text:  # it came as a SymPy expression
        return False
    tree = parse(text)
    match tree:
        case ast.BinOp(rest, ast.Add() | ast.Sub(), _) if not value.is_number:
            # The value itself, with a tail that comes to nothing.
            while isinstance(rest, ast.BinOp) and _read(rest) != value and len(_terms(rest)) > 1:
                rest = rest.left
            if _read(rest) == value:
                return shows_working(ast.unparse(rest), value, start)
    for node in _pieces(tree):
        if (piece := _read(node)) is None:
            continue
        if len(terms := _terms(node)) > 1:
            lost = _collected([term for term in map(_read, terms) if term is not None], piece)
        elif isinstance(node, ast.Name):
            lost = value.is_number and start.has(piece) and piece.is_Symbol
        elif piece.is_number:  # such as exp(0), where a primitive is taken at the ends of its range
            lost = start.has(*_BINDERS) and (value.is_number or not value.has(piece))
        else:
            lost = not piece.is_Symbol and not value.has(piece, 1 / piece)
        if lost:
            return True
    return False


def one_move(start: Any, goal: Any, equations: Iterable[Any]) -> bool:
    """Whether one operation on one part of either line gives the other."""
    equations = list(equations)
    if isinstance(start, sp.Eq):
        factors = (f for side in start.args for f in sp.Mul.make_args(side) if f != 0)
        divided = (sp.Eq(start.lhs / f, start.rhs / f, evaluate=False) for f in factors)
        if any(rearranged(line, goal) for line in divided):
            return True
    return rearranged(start, goal) or any(
        rearranged(moved, other)
        for line, other in ((start, goal), (goal, start))
        for moved in _moved(line, equations)
    )


def _moved(line: Any, equations: list[Any]) -> Iterator[Any]:
    for equation in equations:
        yield line.xreplace({equation.lhs: equation.rhs})
    for part in sp.preorder_traversal(line):
        if not isinstance(part, sp.Expr) or sp.count_ops(part) > _LARGE:
            continue
        forms = [sp.expand(part, deep=False)]
        if hasattr(part, "body"):
            forms.append(unfolded(part))
        elif isinstance(part, sp.Derivative) and not part.expr.has(*_OPERATORS):
            forms.append(part.doit())
        elif part.is_Add:
            forms.append(sp.together(part))
        elif part.is_Mul and not part.has(*_OPERATORS):
            forms.append(sp.cancel(part))
        yield from (line.xreplace({part: form}) for form in forms if form != part)


def _read(node: ast.AST) -> Any:
    try:
        piece = formula(ast.unparse(node)).value
    except InputError:
        return None
    return piece if isinstance(piece, sp.Expr) and not piece.is_Matrix else None


def _terms(node: ast.AST) -> list[ast.AST]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        taken = isinstance(node.op, ast.Sub)
        return [*_terms(node.left), ast.UnaryOp(ast.USub(), node.right) if taken else node.right]
    return [node]


def _collected(terms: list[Any], total: Any) -> bool:
    """Whether like terms add up to one that was not written."""
    written = [part for term in terms for part in sp.Add.make_args(term) if not part.is_number]
    if -total in written:  # as in x - 2*x
        return False
    return any(not part.is_number and part not in written for part in sp.Add.make_args(total))


def _pieces(node: ast.AST) -> Iterator[ast.AST]:
    """Names, calls, powers and sums, but for what is added and at once taken away, or times 0."""
    match node:
        case ast.BinOp(ast.Constant(0), ast.Mult(), _) | ast.BinOp(_, ast.Mult(), ast.Constant(0)):
            return
        case ast.BinOp(left, ast.Sub(), right) if ast.dump(left) == ast.dump(right):
            return
        case ast.BinOp(ast.BinOp(rest, ast.Add(), one), ast.Sub(), other) | ast.BinOp(
            ast.BinOp(rest, ast.Sub(), one), ast.Add(), other
        ) if ast.dump(one) == ast.dump(other):
            yield from _pieces(rest)
            return
        case ast.BinOp(_, ast.Pow(), ast.Constant(0 | 1)):
            return
        case ast.Call(_, arguments):
            yield node
            for argument in arguments:
                yield from _pieces(argument)
            return
        case ast.Name() | ast.BinOp(_, ast.Pow() | ast.Add() | ast.Sub(), _):
            yield node
    for child in ast.iter_child_nodes(node):
        yield from _pieces(child)


def _tidy(value: Any, depth: int = 0) -> Any:
    """Bound variables named by their depth, numbers taken out of integrals, empty ones dropped."""
    if not isinstance(value, sp.Basic) or not value.has(*_OPERATORS):
        return value
    if isinstance(value, sp.Integral | sp.Sum) and len(value.limits[-1]) == 3:
        variable, low, high = value.limits[-1]
        inner = value.limits[:-1]
        body = value.func(value.function, *inner) if inner else value.function
        name = sp.Symbol(f"bound {depth}", real=True)
        number, body = _tidy(body.xreplace({variable: name}), depth + 1).as_coeff_Mul()
        if number == 0 or (low == high and isinstance(value, sp.Integral)):
            return sp.S.Zero
        ends = _tidy(low, depth), _tidy(high, depth)
        return number * sp.Function(f"{value.func.__name__} of")(body, *ends)
    if isinstance(value, sp.Limit):
        body, variable, point, side = value.args
        name = sp.Symbol(f"bound {depth}", real=True)
        if not body.has(variable):
            return _tidy(body, depth)
        body = _tidy(body.xreplace({variable: name}), depth + 1)
        return sp.Function(f"Limit {side}")(body, point)
    if isinstance(value, sp.Derivative):
        if value.expr.is_number:
            return sp.S.Zero
        return sp.Function("Derivative of")(_tidy(value.expr, depth), *sp.flatten(value.args[1:]))
    if isinstance(value, sp.Rel):
        return value.func(*(_tidy(side, depth) for side in value.args), evaluate=False)
    if isinstance(value, sp.Subs):
        return value
    return value.func(*(_tidy(part, depth) for part in value.args))


def _spread(value: Any) -> Any:
    """Products multiplied out and exponentials split, inside every function too."""
    return sp.expand(value, log=False, multinomial=False, power_base=False)


def _parts(value: Any) -> set[Any]:
    """What the algebra of fractions cannot look into."""
    if value.is_Add or value.is_Mul:
        return set().union(*map(_parts, value.args))
    if value.is_Pow and value.exp.is_Integer:
        base, power = value.base, abs(value.exp)
        if base.is_Add and power > 1:  # to multiply out a square is a move
            return {(-base if base.could_extract_minus_sign() else base) ** power}
        return _parts(base)
    if isinstance(value, sp.exp) and value.exp.could_extract_minus_sign():
        return {1 / value}
    return set() if value.is_Rational else {value}


def _divisors(value: Any) -> set[Any]:
    """The sums by which it divides, each without its common factors or its sign."""
    bases = (power.base for power in value.atoms(sp.Pow) if power.exp.is_negative)
    sums = (f for base in bases for f in sp.Mul.make_args(sp.factor_terms(base)) if f.is_Add)
    return {-each if each.could_extract_minus_sign() else each for each in sums}


def _cancels(value: Any) -> bool:
    return bool(sp.expand(sp.numer(sp.together(value)), log=False) == 0)


def _comes_to(value: Any, nothing: Any) -> bool:
    return sp.count_ops(value) < _LARGE // 3 and bool(sp.simplify(value - nothing, doit=False) == 0)
