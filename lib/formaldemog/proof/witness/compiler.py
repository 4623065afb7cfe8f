"""Terms turned into Python functions on balls. The code is the same at every precision.

The source is made from numbered names alone: no text of the user's reaches it.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType

from .calculus import landmarks, line
from .terms import MINUS_ONE, Term, node

Names = tuple[str, str]  # of a value, and of its error
_BY_MPMATH = ("asin", "erfi", "ei", "expint", "uppergamma", "loggamma", "polygamma", "lambertw")


@dataclass
class _Block:
    """A function's body, or a branch. What an integrand does not vary is computed outside it."""

    outer: "_Block | None" = None
    parameters: tuple[str, ...] = ()
    hoists: bool = False
    lines: list[str] = field(default_factory=list)
    known: dict[Term, Names] = field(default_factory=dict)
    cost: int = 2

    def indented(self) -> list[str]:
        return [" " + text for text in self.lines]


@dataclass(frozen=True)
class Program:
    """Code that defines make(constants, terms), which returns the function."""

    code: CodeType
    numbers: tuple[Term, ...]
    terms: tuple[Term, ...]
    cost: int


@lru_cache(maxsize=256)
def program(term: Term, parameters: tuple[str, ...]) -> Program:
    """The code of a term as a function of these variables. Its other symbols are globals."""
    writer = _Writer()
    top = _Block()
    name, cost = writer.function(term, parameters, top)
    constants = "".join(f"k{i}, k{i}e, " for i in range(len(writer.numbers)))
    top.lines = [f"[{constants}] = constants", *top.lines, f"return {name}"]
    source = "\n".join(["def make(constants, terms):", *top.indented()])
    code = compile(source, "<witness>", "exec")
    return Program(code, tuple(writer.numbers), tuple(writer.terms), cost)


def _regrouped(term: Term, parameters: tuple[str, ...]) -> Term:
    """A sum or product with its constant parts together, so that they leave the integrand."""
    fixed = [arg for arg in term.args if arg.free.isdisjoint(parameters)]
    if len(fixed) < 2:
        return term
    return node(term.op, node(term.op, *fixed), *[arg for arg in term.args if arg not in fixed])


class _Writer:
    def __init__(self) -> None:
        self.numbers: dict[Term, int] = {}
        self.terms: list[Term] = []
        self.count = 0

    def fresh(self) -> Names:
        self.count += 1
        return f"v{self.count}", f"e{self.count}"

    def function(
        self, term: Term, parameters: tuple[str, ...], outer: _Block, hoist: bool = False
    ) -> tuple[str, int]:
        block = _Block(outer, parameters, hoist)
        if term.op == "vector":
            result = "[" + ", ".join(f"({self.pair(arg, block)})" for arg in term.args) + "]"
        else:
            result = self.pair(term, block)
        name = "f" + self.fresh()[0]
        head = f"def {name}({', '.join(f'{p}, {p}e' for p in parameters)}):"
        outer.lines += [head, *block.indented(), f" return {result}"]
        return name, block.cost

    def pair(self, term: Term, block: _Block) -> str:
        return ", ".join(self.value(term, block))

    def value(self, term: Term, block: _Block) -> Names:
        if term.op == "number":
            index = self.numbers.setdefault(term, len(self.numbers))
            return f"k{index}", f"k{index}e"
        if term.op in ("variable", "constant"):
            return term.data, term.data + "e"
        if term.op == "truth":
            return str(term.data), ""
        while block.hoists and term.free.isdisjoint(block.parameters) and block.outer:
            block = block.outer
        scope: _Block | None = block
        while scope:
            if term in scope.known:
                return scope.known[term]
            if not term.free.isdisjoint(scope.parameters):
                break
            scope = scope.outer
        block.known[term] = names = self.computed(term, block)
        return names

    def computed(self, term: Term, block: _Block) -> Names:
        v, e = self.fresh()
        if term.bound or term.op == "cases":
            (self.binder if term.bound else self.branches)(term, f"{v}, {e}", block)
            return v, e
        if block.hoists and term.op in ("add", "mul"):
            term = _regrouped(term, block.parameters)
        args = [self.value(arg, block) for arg in term.args]
        flat = ", ".join(name for pair in args for name in pair)
        values, errors = [a for a, _ in args], [b for _, b in args]
        write = block.lines.append
        block.cost += len(args) + (2 if term.op in ("function", "power") else 0)
        match term.op:
            case "guard":
                return args[0]
            case "add":
                write(f"{v} = {' + '.join(values)}; {e} = {' + '.join(errors)}")
                size = " + ".join(f"abs({a})" for a in (values if len(args) > 2 else [v]))
                write(f"if {e}: {e} += eps*({size})")
            case "mul" if len(args) == 2 and term.args[0] is MINUS_ONE:
                write(f"{v} = -{values[1]}")
                return v, errors[1]
            case "mul":
                a, ae = args[0]
                for b, be in args[1:]:
                    write(f"{e} = abs({a})*{be} + (abs({b}) + {be})*{ae}; {v} = {a}*{b}")
                    a, ae = v, e
            case "power" if term.args[1] is MINUS_ONE:
                write(f"{v}, {e} = inverse({values[0]}, {errors[0]})")
            case "power":
                write(f"{v}, {e} = power({flat})")
            case "function" if term.data in _BY_MPMATH:
                write(f"{v}, {e} = special({term.data!r}, {flat})")
            case "function":
                write(f"{v}, {e} = f_{term.data}({flat})")
            case "relation":
                write(f"{v} = compare({term.data!r}, {flat})")
            case "and" | "or":
                write(f"{v} = " + f" {term.op} ".join(values))
            case "not":
                write(f"{v} = not {values[0]}")
            case _:  # "note" and "assumed"
                write(f"{v}, {e} = {term.op}({flat})")
        return v, e

    def branches(self, term: Term, target: str, block: _Block, first: int = 0) -> None:
        if first == len(term.args):
            block.lines.append(f"{target} = nowhere()")
            return
        test = self.value(term.args[first], block)[0]
        taken, other = _Block(block), _Block(block)
        result = self.pair(term.args[first + 1], taken)
        self.branches(term, target, other, first + 2)
        block.lines += [f"if {test}:", *taken.indented(), f" {target} = {result}"]
        block.lines += ["else:", *other.indented()]
        block.cost += max(taken.cost, other.cost)

    def binder(self, term: Term, target: str, block: _Block) -> None:
        """A call of the machine's method of the same name, with the body as a function."""
        body, *others = term.args
        self.terms.append(term)
        arguments = [f"terms[{len(self.terms) - 1}]"]
        name, cost = self.function(body, term.bound, block, hoist=term.op == "integral")
        arguments += [name, str(cost)]
        if term.op == "slope":
            formula = self.function(others.pop(), (), block)[0] if len(others) > 1 else "None"
            arguments.append(formula)
        if term.op in ("integral", "flow", "limit"):
            arguments.append("(" + "".join(f"({n}, {n}e), " for n in sorted(term.free)) + ")")
        if term.op in ("integral", "series"):
            marks, stairs, curves = landmarks(body, term.bound[0])
            lines = [part for stair in stairs for part in line(stair, term.bound[0]) or ()]
            groups = [
                ", ".join(self.function(part, parameters, block)[0] for part in group)
                for group, parameters in ((marks, ()), (lines, ()), (curves, term.bound))
            ]
            arguments.append("([{}], [{}], [{}])".format(*groups))
        arguments += [f"({self.pair(other, block)})" for other in others]
        block.lines.append(f"{target} = {term.op}({', '.join(arguments)})")
