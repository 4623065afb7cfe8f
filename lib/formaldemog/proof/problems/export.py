"""A problem apart from its chapter: the few lines of Python that pose it again.

The same lines open a student's notebook and run in the browser. The solution travels beside them,
as a reader would type it.
"""

import keyword
import re
from itertools import combinations, count
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.printing.str import StrPrinter

from ...errors import InputError
from ..derivation import Step
from ..formulas import Formula, formula
from ..givens import Given
from ..reading import KNOWN
from ..typeset import latex

if TYPE_CHECKING:
    from .problem import Problem

# Users keep the notebooks that begin with this, so it takes only public names.
IMPORTS = """import sympy as sp

from formaldemog.proof import Derivation, Earlier, Problem, define, for_all, throughout"""
SIDE = "side"  # stands for either side of an equation, in what was done to both
_SPARE = "uvwsz"
_USUAL = ("positive", "negative", "nonnegative", "nonpositive", "nonzero", "real", "integer")


def export(problem: "Problem") -> dict[str, Any]:
    """All that the page and `formaldemog practice` need, as JSON's types."""
    script = _Script(problem.names)
    start, goal = script.text(problem.start), script.text(problem.goal)
    call = script.call(problem, start, goal)
    lines = [problem.start, *(step.line for step in problem.book_steps)]
    solution = [script.typed(*pair) for pair in zip(lines, problem.book_steps, strict=False)]
    script.add_spares()
    return {
        "number": problem.number,
        "symbols": script.declarations(),
        "call": call,
        "legend": script.legend(),
        "start": {"line": start, "tex": problem.start.tex},
        "goal": {"line": goal, "tex": problem.goal.tex},
        "equations": isinstance(problem.start.value, sp.Eq),
        "hints": problem.hints,
        "solution": solution,
    }


class _Script:
    """Gives each symbol, function and definition a name, the chapter's own where it has one."""

    def __init__(self, chapter: dict[str, Any]) -> None:
        self._chapter = {
            name: value
            for name, value in chapter.items()
            if not name.startswith("_") and _needs_declaring(value, name)
        }
        self._names: dict[str, Any] = {}
        self._definitions: dict[str, str] = {}  # each after those that it uses
        self._arguments: dict[Any, tuple[Any, ...]] = {}
        self._bound: dict[Any, Any] = {}

    def text(self, line: Any) -> str:
        """As the author wrote it, if that needs nothing of the chapter but symbols."""
        value = line.value if isinstance(line, Formula) else sp.sympify(line)
        for applied in sorted(value.atoms(AppliedUndef), key=lambda f: (sp.count_ops(f), str(f))):
            self._arguments.setdefault(applied.func, applied.args)
        self._note_bound(value)
        written = " ".join(line.text.split()) if isinstance(line, Formula) else ""
        words = re.findall(r"[^\W\d]\w*", written)
        used = {word: self._chapter[word] for word in words if word in self._chapter}
        if not (written and _reads_as(written, used, value)):
            return str(_Printer(self).doprint(value))
        for name, meaning in used.items():
            self._declare(name, meaning)
        return written

    def name(self, thing: Any) -> str:
        thing = self._bound.get(thing, thing)
        for name, meaning in (self._names | self._chapter).items():
            if meaning == thing:
                return self._declare(name, thing)
        stem = re.sub(r"\\(math\w+|text)|\W", "", getattr(thing, "name", None) or thing.__name__)
        stem = stem.strip("_") if stem.strip("_").isidentifier() else "q"
        taken = {*self._names, *self._chapter, *KNOWN, *keyword.kwlist, SIDE, "sp", "problem"}
        choices = (f"{stem}_{n}" if n else stem for n in count())
        return self._declare(next(name for name in choices if name not in taken), thing)

    def call(self, problem: "Problem", start: str, goal: str) -> str:
        work = problem.work
        ranges = [f"{self.text(s)}: {tuple(map(float, ends))}" for s, ends in work.ranges.items()]
        stand_ins = [f"{self.name(f)}: {self._lambda(g)}" for f, g in work.stand_ins.items()]
        moves, literal = problem.without_solution()
        words = {"task": problem.task, "number": problem.number, "relation": problem.relation}
        arguments = {
            "given": _listed([self._given(given) for given in problem.givens], "[]"),
            "hints": _listed([_quoted(hint) for hint in problem.hints], "[]"),
            **{name: _quoted(text) for name, text in words.items() if text},
            "moves": str(moves),
            "literal": "True" if literal else "",
            "ranges": _listed(ranges, "{}"),
            "stand_ins": _listed(stand_ins, "{}"),
        }
        lines = [
            self._given(work.identity) if work.identity else _quoted(start),
            _quoted(goal),
        ]
        lines += [f"{name}={value}" for name, value in arguments.items() if value]
        return "Problem(\n" + "".join(f"    {line},\n" for line in lines) + ")"

    def typed(self, before: Formula, step: Step) -> dict[str, Any]:
        """A step of the solution, as the fields of the page's form."""
        fields = {"line": self.text(step.line), "reason": step.reason, "relation": step.sign}
        for old, new in (step.hints.get("change") or {}).items():
            fields |= {"old": self.text(old), "new": self.text(new)}
        if parts := step.hints.get("parts"):
            fields |= {"u": self.text(parts[0]), "v": self.text(parts[1])}
        if (primitive := step.hints.get("antiderivative")) is not None:
            fields["antiderivative"] = self.text(primitive)
        if move := step.hints.get("both_sides"):
            side = sp.Function(SIDE)(*sorted(before.value.free_symbols, key=str))
            self._names[SIDE] = mark = sp.Symbol(SIDE)
            fields["both_sides"] = self.text(formula(move(side)).value.xreplace({side: mark}))
            del self._names[SIDE]
        return {"fields": fields, "tex": step.line.tex, "status": str(step.strength)}

    def add_spares(self) -> None:
        """Two more symbols, for a route that changes a variable where the book's does not."""
        shown = {getattr(thing, "name", "") for thing in self._names.values()}
        for name in [name for name in _SPARE if name not in {*self._names, *shown}][:2]:
            theirs = self._chapter.get(name)
            plain = type(theirs) is sp.Symbol
            self._names[name] = theirs if plain else sp.Symbol(name, real=True)

    def declarations(self) -> str:
        plain = {name: _declared(thing) for name, thing in sorted(self._names.items())}
        lines = [f"{name} = {made}" for name, made in plain.items() if made]
        return "\n".join([*lines, *self._definitions.values()])

    def legend(self) -> list[dict[str, str]]:
        """What to type for each symbol, how it shows, and what is assumed of it."""
        entries = []
        for name, thing in sorted(self._names.items(), key=lambda item: item[0].lower()):
            shown = thing
            if isinstance(thing, sp.FunctionClass):
                arguments = getattr(thing, "parameters", None) or self._arguments.get(thing)
                if not arguments:
                    continue
                shown = thing(*arguments)
                name += f"({', '.join(map(self.text, arguments))})"
            if hasattr(thing, "body"):
                entries.append({"line": name, "tex": f"{latex(shown)} := {latex(thing.body)}"})
            else:
                note = " ".join(word for word, holds in _assumed(thing).items() if holds)
                entries.append({"line": name, "tex": latex(shown), "note": note})
        return entries

    def _note_bound(self, value: Any) -> None:
        """The reader made a signless twin of a bound symbol, and will do so again from the text."""
        for twin in sorted(value.atoms(sp.Dummy), key=str):
            own = [
                s for s in self._chapter.values() if type(s) is sp.Symbol and s.name == twin.name
            ]
            parts = (part.free_symbols for part in sp.preorder_traversal(value) if part.args)
            if own and not any({twin, own[0]} <= symbols for symbols in parts):
                self._bound[twin] = own[0]
            else:
                self._bound.pop(twin, None)

    def _declare(self, name: str, thing: Any) -> str:
        if name not in self._names:
            first = next((other for other, known in self._names.items() if known == thing), None)
            self._names[name] = thing
            if hasattr(thing, "body"):
                self._definitions[name] = f"{name} = {first or self._defined(name, thing)}"
        return name

    def _defined(self, name: str, thing: Any) -> str:
        head = f"{name}({', '.join(map(self.name, thing.parameters))})".removesuffix("()")
        tex = thing.tex if thing.parameters else latex(thing)
        return f"define({_quoted(head)}, {self._quote(thing.body)}, tex={_quoted(tex)})"

    def _given(self, given: Given) -> str:
        fact = self._quote(given.relation)
        if given.variables:
            variables = self._tuple(given.variables)
            ends = ", ".join(map(self._quote, given.between or ()))
            between = f", between=({ends})" if ends else ""
            # for_all would make an equation hold at every argument.
            signed = given.relation.rel_op == "==" and not given.any_sign
            fact = f"{'throughout' if signed else 'for_all'}({variables}, {fact}{between})"
        if not given.shown:
            return fact
        premises = ", ".join(map(self._given, given.shown.premises))
        return f'Earlier({fact}, "{given.shown.status}", [{premises}])'

    def _lambda(self, function: Any) -> str:
        body = f"Derivation({self._quote(function.expr)}).result"
        return f"sp.Lambda({self._tuple(function.variables)}, {body})"

    def _tuple(self, symbols: tuple[Any, ...]) -> str:
        names = ", ".join(map(self.name, symbols))
        return names if len(symbols) == 1 else f"({names})"

    def _quote(self, value: Any) -> str:
        return _quoted(self.text(value))


class _Printer(StrPrinter):  # type: ignore[misc]
    """Text that `formula` reads back."""

    def __init__(self, script: _Script) -> None:
        super().__init__()
        self._script = script

    def _print(self, node: Any, **settings: Any) -> str:
        if isinstance(node, sp.Symbol):
            return self._script.name(node)
        if isinstance(node, sp.Rel):
            return f"{self._print(node.lhs)} {node.rel_op} {self._print(node.rhs)}"
        if isinstance(node, sp.Limit):
            return f"Limit({self.stringify(node.args[:3], ', ')}, '{node.args[3]}')"
        if isinstance(node, sp.Function) and _needs_declaring(node.func, node.func.__name__):
            return f"{self._script.name(node.func)}({self.stringify(node.args, ', ')})"
        if isinstance(node, sp.MatrixBase):
            return f"Matrix({self._print(node.tolist())})"
        return "exp(1)" if node is sp.E else str(super()._print(node, **settings))


def _needs_declaring(thing: Any, name: str) -> bool:
    return isinstance(thing, sp.Symbol | sp.FunctionClass) and KNOWN.get(name) is not thing


def _reads_as(text: str, names: dict[str, Any], value: Any) -> bool:
    try:
        return bool(formula(text, names=names).value == value)
    except InputError:
        return False


def _declared(thing: Any) -> str:
    if hasattr(thing, "body"):
        return ""
    if not isinstance(thing, sp.Symbol | UndefinedFunction):
        return f"sp.{thing.__name__}"
    kind = "Symbol" if isinstance(thing, sp.Symbol) else "Function"
    name = f"_{thing.name}" if isinstance(thing, sp.Dummy) else thing.name
    assumed = "".join(f", {word}={value}" for word, value in _assumed(thing).items())
    return f"sp.{kind}({_quoted(name)}{assumed})"


def _assumed(thing: Any) -> dict[str, bool]:
    """The fewest assumptions from which all of a symbol's or a function's follow."""
    like = thing if isinstance(thing, sp.Symbol) else sp.Dummy(**thing._kwargs)
    known = like.assumptions0
    for size in range(3):
        for words in combinations([word for word in _USUAL if known.get(word)], size):
            if sp.Dummy(**dict.fromkeys(words, True)).assumptions0 == known:
                return dict.fromkeys(words, True)
    return dict(sorted(known.items()))


def _quoted(text: str) -> str:
    if '"' in text or "\n" in text or text.endswith("\\"):
        return repr(text)
    return f'r"{text}"' if "\\" in text else f'"{text}"'


def _listed(items: list[str], brackets: str) -> str:
    inside = "".join(f"        {item},\n" for item in items)
    return f"{brackets[0]}\n{inside}    {brackets[1]}" if items else ""
