"""The use of a theorem: what it concluded, what that rests on, and how it reads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError
from .. import page
from ..evidence import Argument, Status, block, maths
from ..formulas import Formula
from ..givens import Given
from .statements import names


@dataclass(eq=False, repr=False, kw_only=True)
class Theorem(Argument):
    """A conclusion, on which derivations and other rules may build.

    If it says that a `point` exists, what is known of that point (`choices`) is handed on as
    premises. So nobody can differentiate the point or generalise over what it depends on, and the
    premises are dropped again by the first rule whose conclusion does not name it.
    """

    name: str
    words: str
    tex: str
    reasons: Sequence[str] = ()
    routine: Sequence[str] = ()
    textbook: str = ""
    shows: Sequence[Given] = ()
    shape: Any = None
    point: Any = None
    choices: Sequence[Given] = ()
    assumed: Sequence[Given] = ()
    earlier: Sequence[Argument] = ()
    at_best: Status = Status.PROVED
    number: str = ""

    @property
    def strength(self) -> Status:
        return min([self.at_best, *(argument.strength for argument in self.earlier)])

    @property
    def premises(self) -> tuple[Given, ...]:
        return (*self.assumed, *self.choices)

    @property
    def uses(self) -> tuple[Argument, ...]:
        return tuple(self.earlier)

    def facts(self) -> tuple[Given, ...]:
        return (*(replace(fact, shown=self) for fact in self.shows), *self.choices)

    def claim(self) -> Formula:
        plain = [fact for fact in self.facts() if not fact.variables]
        if not plain:
            raise InputError(f"this use of {self.name} has no one formula as its conclusion")
        return Formula(plain[0].relation, plain[0].tex)

    def numbered(self, number: str) -> "Theorem":
        """Give the conclusion the book's own number, as "7.3"."""
        self.number = number
        return self

    def ends(self) -> str:
        """The conclusion, in TeX."""
        return self.tex

    @property
    def statement(self) -> str:
        """The conclusion, in Markdown."""
        words = self.words[:1].upper() + self.words[1:]
        return f"{words} {maths(self.tex) if self.tex else ''}".strip()

    def conclusion(self) -> str:
        return block("conclusion", f"{self._given()} By {self.name}, {self.words}", self._line())

    def markdown(self) -> str:
        originals = dict.fromkeys(map(original, self.earlier))
        unseen = [each._repr_markdown_() for each in originals if not each.shown]
        since = f"Since {listed(self.reasons)}," if self.reasons else "Then"
        sentence = f"{self._given()} {since} {self.name} shows that {self.words}".strip()
        also = f"Also shown: {listed(self.routine)}." if self.routine else ""
        folded = ["<details><summary>the theorem</summary>", self.textbook, also, "</details>"]
        return "\n\n".join([*unseen, block("theorem", sentence, self._line(), *folded)])

    def _given(self) -> str:
        premises = [f"${given.tex}$" for given in self.assumed]
        return f"Suppose that {listed(premises)}." if premises else ""

    def _line(self) -> str:
        return page.line(self.tex, self.number, self) if self.tex else page.mark(self)

    def __repr__(self) -> str:
        return f"<by {self.name}: {self.status}>"


def listed(items: Iterable[str]) -> str:
    """Items as a sentence lists them."""
    *first, last = dict.fromkeys(items)
    return f"{', '.join(first)}{',' if first[1:] else ''} and {last}" if first else last


def original(argument: Argument) -> Argument:
    """The result of which `for_all` or `at` made this one, or else itself."""
    return original(argument.source) if hasattr(argument, "source") else argument


def foundations(arguments: Iterable[Argument]) -> list[Argument]:
    """These arguments and all that they rest on, each after those that it uses."""
    found: dict[Argument, None] = {}

    def visit(argument: Argument) -> None:
        if argument not in found:
            for earlier in argument.uses:
                visit(earlier)
            found[argument] = None

    for argument in arguments:
        visit(argument)
    return list(found)


def without_choices(
    premises: Iterable[Given], mentioned: Iterable[Any], arguments: Iterable[Argument]
) -> list[Given]:
    """Drop what is said of each point that exists, if nothing else names it."""
    left, mentioned = list(premises), set(mentioned)
    for theorem in reversed(foundations(arguments)):
        if isinstance(theorem, Theorem) and theorem.choices and theorem.point not in mentioned:
            naming = [premise for premise in left if theorem.point in names(premise)]
            if naming and all(premise in theorem.choices for premise in naming):
                # The point exists only on the theorem's own premises, which its choices may hide.
                left = [*(p for p in left if p not in naming), *theorem.assumed]
    return list(dict.fromkeys(left))


def standing_premises(argument: Argument) -> list[Given]:
    """What an argument's conclusion truly assumes."""
    if isinstance(argument, Theorem):
        return list(argument.assumed)
    if argument.approximate:
        return list(argument.premises)
    return without_choices(argument.premises, names(*argument.facts()), [argument])
