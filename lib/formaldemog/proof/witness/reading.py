"""From SymPy's trees to terms, and back again for showing."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from . import terms
from .calculus import TWO, derivative, integral
from .terms import HALF, INFINITY, ONE, PI, ZERO, Term, Unreadable, function, node, number, variable

_PLAIN = "exp sin cos atan asin sinh cosh tanh erf erfc erfi Ei expint uppergamma gamma loggamma"
_PLAIN += " polygamma binomial Abs sign floor LambertW"
_NAMES = {name.lower(): name for name in _PLAIN.split()} | {"log": "log"}
_NAMES |= {"min": "Min", "max": "Max"}
_SPELT_OUT: dict[str, Callable[..., Term]] = {
    "Add": terms.add,
    "Mul": terms.mul,
    "Pow": terms.power,
    "Pi": lambda: PI,
    "Exp1": lambda: function("exp", ONE),
    "EulerGamma": lambda: -function("polygamma", ZERO, ONE),
    "GoldenRatio": lambda: (ONE + terms.power(number(5), HALF)) / TWO,
    "Infinity": lambda: INFINITY,
    "NegativeInfinity": lambda: -INFINITY,
    "NaN": terms.cases,
    "ComplexInfinity": terms.cases,
    "BooleanTrue": lambda: terms.TRUE,
    "BooleanFalse": lambda: terms.FALSE,
    "And": lambda *tests: node("and", *tests),
    "Or": lambda *tests: node("or", *tests),
    "Not": lambda test: node("not", test),
    "ITE": lambda a, b, c: node("or", node("and", a, b), node("and", node("not", a), c)),
    "UnevaluatedExpr": lambda x: x,
    "re": lambda x: x,
    "conjugate": lambda x: x,
    "im": lambda x: ZERO * x,
    "log": lambda x, b=None: function("log", x) / function("log", b) if b else function("log", x),
    "tan": lambda x: function("sin", x) / function("cos", x),
    "cot": lambda x: function("cos", x) / function("sin", x),
    "sec": lambda x: ONE / function("cos", x),
    "csc": lambda x: ONE / function("sin", x),
    "coth": lambda x: ONE / function("tanh", x),
    "sech": lambda x: ONE / function("cosh", x),
    "acot": lambda x: function("atan", ONE / x),
    "acos": lambda x: PI / TWO - function("asin", x),
    "asinh": lambda x: function("log", x + terms.power(x**2 + ONE, HALF)),
    "acosh": lambda x: function("log", x + terms.power(x**2 - ONE, HALF)),
    "atanh": lambda x: function("log", (ONE + x) / (ONE - x)) / TWO,
    "factorial": lambda x: function("gamma", x + ONE),
    "lowergamma": lambda s, x: function("gamma", s) - function("uppergamma", s, x),
    "beta": lambda a, b: function("gamma", a) * function("gamma", b) / function("gamma", a + b),
    "harmonic": lambda n: function("polygamma", ZERO, n + ONE) - function("polygamma", ZERO, ONE),
    "ceiling": lambda x: -function("floor", -x),
    "frac": lambda x: x - function("floor", x),
    "Mod": lambda x, m: x - m * function("floor", x / m),
    "Min": lambda *xs: reduce(lambda a, b: function("min", a, b), xs),
    "Max": lambda *xs: reduce(lambda a, b: function("max", a, b), xs),
    "Heaviside": lambda x, at_zero=HALF: function("heaviside", at_zero, x),
    "DiracDelta": lambda x: function("delta", x),
    "KroneckerDelta": lambda i, j: terms.cases(
        (terms.relation(i, "==", j), ONE), (terms.TRUE, ZERO)
    ),
}


@dataclass(frozen=True)
class Unknown:
    """An undefined function, with the signs that its values may have."""

    source: Any
    arity: int
    sign: str  # its relation to 0, or ""
    shown: tuple[Any, ...]  # the symbols to write as its arguments


@dataclass(frozen=True)
class Premise:
    """left `sign` right, for all values of the variables: (name, symbol) pairs."""

    left: Term
    sign: str
    right: Term
    variables: tuple[tuple[str, Any], ...] = ()
    between: tuple[Term, ...] = ()

    @property
    def terms(self) -> tuple[Term, ...]:
        return (self.left, self.right, *self.between)

    @cached_property
    def gap(self) -> Term:
        return self.left - self.right

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset(name for term in self.terms for name in term.free if name[0] == "s")

    def changed(self, change: Callable[[Term], Term]) -> "Premise":
        ends = tuple(map(change, self.between))
        return Premise(change(self.left), self.sign, change(self.right), self.variables, ends)


class Reader:
    """Reads the formulas of one step, and remembers the names given to its symbols."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = {}
        self.unknowns: list[Unknown] = []
        self._names: dict[Any, str] = {}
        self._read: dict[Any, Term] = {}

    def name(self, symbol: Any) -> str:
        """The name that a symbol has in terms."""
        if symbol not in self._names:
            self._names[symbol] = f"s{len(self._names)}"
            self.symbols[self._names[symbol]] = symbol
        return self._names[symbol]

    def read(self, value: Any) -> Term:
        """The term for a SymPy expression, or else Unreadable."""
        value = sp.sympify(value, strict=True)
        if value not in self._read:
            self._read[value] = self._term(value)
        return self._read[value]

    def premise(self, given: Any) -> Premise:
        """A given's `relation`, `variables` and `between`, as terms."""
        stated = given.relation
        if not isinstance(stated, sp.Rel):
            return Premise(terms.cases((self.read(stated), ONE), (terms.TRUE, ZERO)), ">", ZERO)
        names = {self.name(symbol): f"bv{i}" for i, symbol in enumerate(given.variables)}
        renamed = {old: variable(new) for old, new in names.items()}
        variables = tuple(zip(names.values(), given.variables, strict=True))
        ends = tuple(map(self.read, given.between or ()))
        whole = Premise(
            self.read(stated.lhs), stated.rel_op, self.read(stated.rhs), variables, ends
        )
        return whole.changed(lambda term: terms.substitute(term, renamed))

    def _term(self, value: Any) -> Term:
        kind = type(value).__name__
        if hasattr(value, "body"):
            names = [self.name(parameter) for parameter in value.parameters]
            arguments = dict(zip(names, map(self.read, value.args), strict=True))
            return terms.substitute(self.read(value.body), arguments)
        if value.is_Symbol:
            if not value.is_commutative or value.is_extended_real is False:
                raise Unreadable(f"{value} is not a real number")
            return variable(self.name(value))
        if getattr(value, "is_Rational", False):
            return number(Fraction(value.p, value.q))
        if getattr(value, "is_Float", False):
            return number(repr(float(value)) if value._prec <= 53 else str(value))
        if kind in ("O", "Order"):
            raise Unreadable("a remainder has no value")
        if isinstance(value, AppliedUndef):
            orders = (0,) * len(value.args)
            return node("call", *map(self.read, value.args), data=(self._unknown(value), orders))
        if isinstance(value, sp.Rel):
            return terms.relation(self.read(value.lhs), value.rel_op, self.read(value.rhs))
        if isinstance(value, sp.Piecewise):
            return terms.cases(*[(self.read(test), self.read(x)) for x, test in value.args])
        if isinstance(value, sp.Integral | sp.Sum | sp.Product):
            return reduce(
                lambda a, b: self._over(kind, a, b), value.limits, self.read(value.args[0])
            )
        if isinstance(value, sp.Derivative):
            return self._derivative(value)
        if isinstance(value, sp.Subs):
            pairs = zip(value.variables, value.point, strict=True)
            return terms.substitute(
                self.read(value.expr), {self.name(old): self.read(new) for old, new in pairs}
            )
        if isinstance(value, sp.Limit):
            body, symbol, target, side = value.args
            how = (str(side), bool(symbol.is_integer))
            return terms.bind(
                "limit", self.name(symbol), self.read(body), self.read(target), data=how
            )
        if kind in _SPELT_OUT:
            args = [self.read(arg) for arg in value.args]
            with suppress(TypeError):  # a form with more arguments, such as DiracDelta(x, 1)
                return _SPELT_OUT[kind](*args)
        elif kind in _NAMES.values() and (kind != "LambertW" or len(value.args) == 1):
            return function(kind.lower(), *map(self.read, value.args))
        raise Unreadable(f"{value.func.__name__} has no real value that can be computed here")

    def _over(self, kind: str, body: Term, limits: Any) -> Term:
        if len(limits) != 3:
            raise Unreadable("an integral without limits has no one value")
        name, low, high = self.name(limits[0]), self.read(limits[1]), self.read(limits[2])
        if kind == "Integral":
            return integral(body, name, low, high)
        if "inf" not in low.kinds | high.kinds:
            return terms.bind(kind.lower(), name, body, low, high)
        if kind == "Product":
            return terms.exp(terms.bind("series", name, function("log", body), low, high))
        return terms.bind("series", name, body, low, high)

    def _derivative(self, value: Any) -> Term:
        body = self.read(value.expr)
        for symbol, count in value.variable_count:
            if not count.is_Integer or count > 12:
                raise Unreadable("a derivative of high or unknown order cannot be computed")
            if not symbol.is_Symbol or hasattr(symbol, "body"):
                raise Unreadable(f"a derivative with respect to {symbol} cannot be computed")
            for _ in range(count):
                body = derivative(body, self.name(symbol))
        return body

    def _unknown(self, call: Any) -> int:
        for key, unknown in enumerate(self.unknowns):
            if (unknown.source, unknown.arity) == (call.func, len(call.args)):
                return key
        facts = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}
        sign = next((sign for fact, sign in facts.items() if getattr(call, f"is_{fact}")), "")
        if call.is_integer or not call.is_commutative:
            raise Unreadable(f"there is no stand-in for a function such as {call.func}")
        shown = call.args
        if len({arg for arg in shown if arg.is_Symbol and not arg.is_Dummy}) < len(shown):
            shown = sp.symbols(f"x1:{len(shown) + 1}" if len(shown) > 1 else "x,")
        self.unknowns.append(Unknown(call.func, len(shown), sign, tuple(shown)))
        return len(self.unknowns) - 1


def written(term: Term, values: Mapping[str, Any]) -> Any:
    """A stand-in as SymPy, with decimals, for the reader."""
    if term.bound:
        if term.op != "integral":
            raise Unreadable("it has no formula")
        depth = sum(name.startswith("b") and not name.startswith("bx") for name in values)
        inner = sp.Symbol("s" + "'" * depth)
        body = written(term.args[0], {**values, term.bound[0]: inner})
        return sp.Integral(body, (inner, *[written(end, values) for end in term.args[1:]]))
    args = [written(arg, values) for arg in term.args]
    match term.op:
        case "number":
            return decimal(term.data)
        case "variable":
            return values[term.data]
        case "constant":
            return sp.pi if term is PI else sp.oo
        case "truth":
            return term.data
        case "guard":
            return args[0]
        case "relation":
            return sp.Rel(*args, term.data[0])
        case "cases":
            return sp.Piecewise(*zip(args[1::2], args[::2], strict=True))
        case "function" if term.data == "exp" and args[0].free_symbols:
            return sp.exp(*args, evaluate=False)
        case "function" if term.data in _NAMES:
            return getattr(sp, _NAMES[term.data])(*args)
        case "add" | "mul" | "and" | "or" | "not":
            return getattr(sp, term.op.title())(*args)
        case "power":
            return sp.Pow(*args)
    raise Unreadable("it has no formula")


def decimal(value: Fraction) -> Any:
    """A fraction as a SymPy number of six digits, unless it is whole."""
    return sp.Integer(value.numerator) if value.denominator == 1 else sp.Float(float(value), 6)
