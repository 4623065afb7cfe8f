"""Text into SymPy, without losing what SymPy would quietly simplify away.

SymPy cancels x/x as it builds it, and takes |a| for a if a was declared positive, even under an
integral over negative a. So the risky parts are noted, and bound variables are read with no sign.
"""

import ast
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

# Inert, because SymPy's own O swallows terms before they can be checked.
Order = sp.Function("O")


def prime(function: Any, order: int, argument: Any) -> Any:
    """f'(x), for a function of one argument."""
    if not isinstance(function, sp.FunctionClass):
        raise ValueError(f"only a function can take a prime, and {function} is not one")
    plain = argument.is_Symbol and not hasattr(argument, "body")
    if plain and argument not in getattr(function, "hidden", ()):
        return sp.Derivative(function(argument), (argument, order))
    place = sp.Dummy("x", real=True)
    return sp.Subs(sp.Derivative(function(place), (place, order)), place, argument)


# Small symbols such as N, E and beta are left out: a forgotten one must be an error.
_FUNCTIONS = """Abs Derivative DiracDelta Ei Heaviside Integral Limit Matrix Max Min Piecewise
Product Rational Subs Sum And Or atan binomial cos cosh erf erfc exp expint factorial gamma log oo
pi sign sin sinh sqrt tan tanh uppergamma"""
KNOWN: dict[str, Any] = {name: getattr(sp, name) for name in _FUNCTIONS.split()}
KNOWN |= {"O": Order, "diff": sp.Derivative, "ln": sp.log, "prime": prime}
KNOWN |= {"abs": sp.Abs, "max": sp.Max, "min": sp.Min}

RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
SIDES = {"+": sp.S.One, "-": sp.S.NegativeOne, "+-": sp.S.Zero}
_OVER_RANGES = (sp.Integral, sp.Sum, sp.Product)
_MOST_DIGITS = 20_000


@dataclass(frozen=True)
class Part:
    """A piece of a formula, and the integrals, sums and limits around it, outermost first."""

    value: Any
    # The kind, the variable and the two ends. A limit has its point and one of SIDES instead.
    ranges: tuple[tuple[Any, Any, Any, Any], ...] = ()

    @property
    def symbols(self) -> set[Any]:
        """Those in the piece and in the ends of its ranges."""
        ends = [end for *_, low, high in self.ranges for end in (low, high)]
        return set(sp.Tuple(self.value, *ends).free_symbols)


def parse(text: str) -> ast.expr:
    """Python's syntax, with ^ for a power and f'(x) for a derivative."""
    text = text.strip().replace("^", "**").replace("′", "'").replace("−", "-")
    text = re.sub(r"(\w+)('+)\s*\(", lambda m: f"prime({m[1]}, {len(m[2])}, ", text)
    if not text:
        raise ValueError("it is empty")
    if re.search(r"(?<![=!<>])=(?!=)", text) and not re.search(r"[(,]\s*\w+\s*=[^=]", text):
        raise ValueError("write an equation with ==")
    # The brackets let a formula run over several lines, but must not mend unbalanced ones.
    ast.parse(f"[{text}]", mode="eval")
    return _Spelling().visit(ast.parse(f"({text})", mode="eval").body)  # type: ignore[no-any-return]


class _Spelling(ast.NodeTransformer):
    """f.diff(x) and f.subs(x, y) as Derivative and Subs, which see through defined names."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Attribute(owner, "diff" | "subs" as verb), [_, *_], []):
                if isinstance(owner, ast.Name) and owner.id in ("sp", "sympy"):
                    return node
                if verb == "diff" or [type(x) for x in node.args][:-1] == [ast.Name]:
                    head = ast.Name("Derivative" if verb == "diff" else "Subs", ast.Load())
                    return ast.Call(head, [owner, *node.args], [])
        return node


class Reader:
    """Gives a syntax tree its value. If `closed`, it runs no Python but arithmetic and calls."""

    def __init__(self, names: dict[str, Any], closed: bool) -> None:
        self._names, self._closed = names, closed
        self._unsigned: dict[Any, Any] = {}
        self._parts: list[Part] = []

    def read(self, tree: ast.expr, free: Sequence[Any] = ()) -> tuple[Any, tuple[Part, ...]]:
        """The value, and the parts that it has lost. The symbols in `free` have no sign."""
        value, kept, parts = self._under(tree, free)
        if isinstance(value, sp.Basic) and (changed := {s: n for s, n in kept.items() if s != n}):
            # Wrapped, so that the symbols stand in the formula but lend it no sign.
            def wrap(side: Any) -> Any:
                return sp.Subs(side, list(changed.values()), list(changed))

            if isinstance(value, sp.Rel):
                value = sp.Rel(*map(wrap, value.args), value.rel_op, evaluate=False)
            else:
                value = wrap(value)
            parts = [_replaced(part, {n: s for s, n in changed.items()}) for part in parts]
        if len([part for part in parts if part.value.func == Order]) > 1:
            raise ValueError("write the remainder once, as + O(x**n)")
        lost = [p for p in parts if not (isinstance(value, sp.Basic) and value.has(p.value))]
        return value, tuple(dict.fromkeys(lost))

    def value(self, node: ast.expr) -> Any:
        """What a node stands for. Its risky parts are noted."""
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if abs(number) == float("inf"):
                    raise ValueError("a number in it is too large")
                return sp.Rational(repr(number))
            case ast.Constant(value=True | False | "+" | "-" | "+-" as constant):
                return constant
            case ast.Name(name) if name in self._names:
                return self._with_no_signs(self._names[name])
            case ast.Name(name) if self._closed:
                raise NameError(f"name {name!r} is not defined")
            case ast.Tuple(items) | ast.List(items) if not _starred(items):
                values = [self.value(item) for item in items]
                return tuple(values) if isinstance(node, ast.Tuple) else values
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](self._quantity(operand))
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return self._arithmetic(self._quantity(left), sign, self._quantity(right))
            case ast.Compare(first, signs, rest) if all(type(s) in RELATIONS for s in signs):
                sides = [self._quantity(side) for side in (first, *rest)]
                links = zip(sides, sides[1:], signs, strict=False)
                found = [sp.Rel(x, y, RELATIONS[type(s)], evaluate=False) for x, y, s in links]
                return found[0] if len(found) == 1 else sp.And(*found, evaluate=False)
            case ast.Call(head, arguments, []) if not _starred(arguments):
                return self._call(head, arguments)
        if self._closed:
            raise ValueError(f"{ast.unparse(node)} is not part of a formula")
        tree = _Exact().visit(ast.parse(ast.unparse(node), mode="eval"))
        code = compile(ast.fix_missing_locations(tree), "<formula>", "eval")
        return self._with_no_signs(eval(code, self._names | {"_number": sp.Rational}))

    def _quantity(self, node: ast.expr) -> Any:
        value = self.value(node)
        if isinstance(value, sp.FunctionClass):
            raise TypeError(f"{ast.unparse(node)} is a function here: give it its arguments")
        if isinstance(value, str | list | tuple | bool):
            raise TypeError(f"{ast.unparse(node)} is not a quantity")
        return sp.Rational(repr(float(value))) if isinstance(value, float) else value

    def _arithmetic(self, left: Any, sign: ast.operator, right: Any) -> Any:
        left, right = sp.sympify(left, strict=True), sp.sympify(right, strict=True)
        scalars = not (left.is_Matrix or right.is_Matrix)
        if isinstance(sign, ast.Div) and not right.is_Matrix:
            self._parts.append(Part(sp.Pow(right, -1, evaluate=False)))
        if isinstance(sign, ast.Pow) and scalars:
            sizes = [max(abs(n.p), n.q).bit_length() - 1 for n in left.atoms(sp.Rational)]
            if right.is_Rational and abs(right) * max([1, *sizes]) > 3 * _MOST_DIGITS:
                raise ValueError("a power in it is too large to work out")
            if not (right.is_Integer and right >= 0):
                self._parts.append(Part(sp.Pow(left, right, evaluate=False)))
        return _OPERATORS[type(sign)](left, right)

    def _call(self, name: ast.expr, arguments: list[ast.expr]) -> Any:
        head = self.value(name)
        if isinstance(name, ast.Name) and not callable(head):
            # gamma the rate and gamma(x) the function can both be meant.
            head = KNOWN.get(name.id) if name.id in ("gamma", "sign") else None
        if not callable(head):
            raise TypeError(f"{ast.unparse(name)} is not a function: write a product with *")
        head = sp.Derivative if head is sp.diff else head
        if head in (*_OVER_RANGES, sp.Limit, sp.Subs) and len(arguments) > 1:
            value = self._binding(head, arguments[0], [self.value(x) for x in arguments[1:]])
        else:
            noted = len(self._parts)
            values = [self.value(argument) for argument in arguments]
            if head is sp.Piecewise:  # a branch need only have a value where it applies
                del self._parts[noted:]
            value = self._applied(head, values)
        if isinstance(value, sp.Expr) and not value.is_Matrix and value.args:
            self._parts.append(Part(value))
        return value

    def _applied(self, head: Any, values: list[Any]) -> Any:
        large = any(getattr(x, "is_Rational", False) and abs(x) > _MOST_DIGITS / 5 for x in values)
        if large and head in (sp.factorial, sp.gamma, sp.binomial, sp.uppergamma, sp.expint):
            raise ValueError(f"{head} of so large a number cannot be worked out")
        if head is sp.sqrt:
            self._parts += [Part(sp.Pow(value, sp.S.Half, evaluate=False)) for value in values]
        if head in (sp.log, sp.tan, sp.gamma, sp.factorial):
            self._parts += [Part(head(value, evaluate=False)) for value in values]
        if head in (sp.sign, sp.Heaviside) and sp.Tuple(*values).has(AppliedUndef):
            return head(*values, evaluate=False)  # a positive function may be given as zero
        if head is sp.Piecewise and any(
            call.is_positive for _, test in values for call in sp.S(test).atoms(AppliedUndef)
        ):
            return head(*values, evaluate=False)
        return head(*values)

    def _binding(self, head: Any, body: ast.expr, rest: list[Any]) -> Any:
        if head in _OVER_RANGES:
            if not all(isinstance(span, tuple) and len(span) == 3 for span in rest):
                raise ValueError("give the variable and both limits, as in (a, 0, omega)")
            variables = [span[0] for span in rest]
        else:
            variables = list(rest[0]) if isinstance(rest[0], tuple | list) else rest[:1]
        if head is sp.Subs and not all(isinstance(v, sp.Symbol) for v in variables):
            return self.value(body).subs(*rest)
        if not all(isinstance(v, sp.Symbol) and not hasattr(v, "body") for v in variables):
            raise ValueError(f"the variable of {head.__name__} must be a plain symbol")
        declared = [{n: s for s, n in self._unsigned.items()}.get(v, v) for v in variables]
        sequence = head is sp.Limit and declared[0].is_integer and rest[1:2] == [sp.oo]
        whole = head in (sp.Sum, sp.Product) or bool(sequence)
        value, kept, parts = self._under(body, declared, whole)
        own = [kept[symbol] for symbol in declared]
        if head in _OVER_RANGES:
            # The limits of an inner range may hold an outer variable.
            spans = []
            for place, (_, *ends) in enumerate(rest):
                outer = dict(zip(variables[place + 1 :], own[place + 1 :], strict=True))
                spans.append((own[place], *[sp.sympify(end).xreplace(outer) for end in ends]))
            ranges = tuple((head, *span) for span in spans[::-1])
            self._parts += [Part(part.value, ranges + part.ranges) for part in parts]
            return head(value, *spans)
        # What an inner range still holds needs no note.
        parts = [part for part in parts if not (part.ranges and sp.S(value).has(part.value))]
        if head is sp.Subs:
            points = list(rest[1]) if isinstance(rest[1], tuple | list) else rest[1:]

            def there(piece: Any) -> Any:
                return sp.Subs(piece, own, points)

            for part in parts:
                ranges = tuple((*span, there(low), there(high)) for *span, low, high in part.ranges)
                self._parts.append(Part(there(part.value), ranges))
            return there(value)
        below = rest[1:] == [0] and declared[0].is_nonpositive
        limit = sp.Limit(value, own[0], *rest[1:], *(["-"] if below else []))
        approach = (head, own[0], limit.args[2], SIDES[str(limit.args[3])])
        for part in parts:
            moves = own[0] in part.symbols
            self._parts.append(Part(part.value, (approach, *part.ranges)) if moves else part)
        return limit

    def _under(
        self, body: ast.expr, variables: Sequence[Any], whole: bool = False
    ) -> tuple[Any, dict[Any, Any], list[Part]]:
        """The body with its variables unsigned. Each gets its symbol back if that is harmless."""
        facts = {"integer": True} if whole else {"real": True}
        plain = sp.Dummy(**facts).assumptions0
        kept = {v: v if v.assumptions0 == plain else sp.Dummy(v.name, **facts) for v in variables}
        outside = self._unsigned, self._parts
        self._unsigned, self._parts = self._unsigned | kept, []
        try:
            value, parts = self.value(body), self._parts
        finally:
            self._unsigned, self._parts = outside
        if not isinstance(value, sp.Basic):
            return value, {v: v for v in variables}, parts
        for symbol, unsigned in kept.items():
            if symbol == unsigned:
                continue
            signed = _swap(value, {unsigned: symbol})
            if _swap(signed, {symbol: unsigned}) == value:
                value, kept[symbol] = signed, symbol
                parts = [_replaced(part, {unsigned: symbol}) for part in parts]
            else:
                value = _through_names(value, {symbol: unsigned})
        return value, kept, parts

    def _with_no_signs(self, value: Any) -> Any:
        if isinstance(value, sp.Basic | sp.MatrixBase) and self._unsigned:
            return _swap(value, self._unsigned)
        return value


def _through_names(value: Any, points: Mapping[Any, Any]) -> Any:
    """Each defined name that hides one of these symbols, taken with that symbol at its point."""
    if hasattr(value, "body") and (hidden := [s for s in points if s in value.hidden]):
        places = [sp.Dummy(real=True) for _ in value.args]
        bare = value.func(*places) if places else value
        arguments = [_through_names(argument, points) for argument in value.args]
        return sp.Subs(bare, [*hidden, *places], [*[points[s] for s in hidden], *arguments])
    return _rebuilt(value, [_through_names(argument, points) for argument in value.args])


def _swap(value: Any, symbols: Mapping[Any, Any]) -> Any:
    if isinstance(value, sp.Rel):
        return _rebuilt(value, [side.xreplace(symbols) for side in value.args])
    return value.xreplace(symbols)


def _rebuilt(value: Any, arguments: list[Any]) -> Any:
    if tuple(arguments) == value.args:
        return value
    if isinstance(value, sp.Rel | sp.And):
        return value.func(*arguments, evaluate=False)
    return value.func(*arguments)


def _replaced(part: Part, symbols: Mapping[Any, Any]) -> Part:
    value = part.value
    if isinstance(value, sp.Pow | sp.log | sp.tan | sp.gamma | sp.factorial):
        value = value.func(*[x.xreplace(symbols) for x in value.args], evaluate=False)
    else:
        value = value.xreplace(symbols)
    ranges = [(kind, *[x.xreplace(symbols) for x in span]) for kind, *span in part.ranges]
    return Part(value, tuple(ranges))


def _starred(nodes: list[ast.expr]) -> bool:
    return any(isinstance(node, ast.Starred) for node in nodes)


class _Exact(ast.NodeTransformer):
    """Makes 1/2 a fraction in the rest of Python too."""

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        if type(node.value) not in (int, float):
            return node
        return ast.Call(ast.Name("_number", ast.Load()), [ast.Constant(repr(node.value))], [])
