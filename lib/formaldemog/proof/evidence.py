"""What a ledger entry can rest on, and how it shows on the page."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, IntEnum, auto
from typing import TYPE_CHECKING, Any

from .formulas import Formula

if TYPE_CHECKING:
    from .givens import Given


class Status(IntEnum):
    """How far an argument was established. The weaker is the smaller."""

    CHECKED = 1
    ARGUED = 2
    PROVED = 3

    def __str__(self) -> str:
        return self.name.lower()


class Finding(Enum):
    """What a check that is no argument has found."""

    DEFINITION = auto()
    AGREEMENT = auto()
    REPRODUCTION = auto()
    MEASURED_ERROR = auto()
    REFUTATION = auto()
    MISMATCH = auto()
    # These two are computed and shown, but put nothing printed to the test.
    OTHER_INPUTS = auto()
    REDRAWING = auto()


class Evidence(ABC):
    """Shows as Markdown, which wraps on a phone and reads in JupyterLab and the book alike."""

    shown = False

    @abstractmethod
    def markdown(self) -> str:
        """How it shows on the page."""

    def _repr_markdown_(self) -> str:
        self.shown = True
        return self.markdown()


@dataclass(repr=False)
class Result(Evidence):
    """The outcome of a check that has run and passed."""

    finding: Finding
    label: str
    text: str
    _: KW_ONLY
    line: str = ""  # of a numeric check, all that shows until its details are opened
    inputs: str = ""  # for a fault, the work's own inputs on which it was found
    idle: bool = False  # it could not have failed

    def markdown(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<{self.finding.name.lower().replace('_', ' ')}: {self.label}>"


class Argument(Evidence):
    """A derivation or the use of a theorem, on which later arguments may build."""

    @property
    def approximate(self) -> bool:
        """Whether a step of it drops a term."""
        return False

    @property
    @abstractmethod
    def strength(self) -> Status:
        """How far its weakest part was established."""

    @abstractmethod
    def claim(self) -> Formula:
        """The relation that was established."""

    @abstractmethod
    def conclusion(self) -> str:
        """In Markdown, what was established, without the steps."""

    @property
    def premises(self) -> tuple["Given", ...]:
        """What was assumed and not shown. Whoever builds on this argument inherits it."""
        return ()

    @property
    def uses(self) -> tuple["Argument", ...]:
        """The earlier arguments that this one builds on."""
        return ()

    def facts(self) -> tuple["Given", ...]:
        """The relations that later steps may use."""
        from .givens import Given

        claim = self.claim()
        return (Given(claim.value, claim.tex, self),)

    def at(self, values: Mapping[Any, Any]) -> "Argument":
        """This result with other values for its symbols, as in `result.at({t: "t - mu"})`."""
        from .premises import instance

        return instance(self, values)

    @property
    def status(self) -> str:
        """'proved', 'argued' or 'checked': that of the weakest part."""
        return str(self.strength)


def block(kind: str, *paragraphs: str, anchor: str = "") -> str:
    """Paragraphs of Markdown in a division that the site styles by its `kind`."""
    opening = f'<div class="{kind}" id="{anchor}">' if anchor else f'<div class="{kind}">'
    return "\n\n".join([opening, *filter(None, paragraphs), "</div>"])


def table(header: Sequence[str], rows: Sequence[Sequence[str]], align: str = ":--") -> str:
    """A Markdown table. `align` is for all columns but the first."""
    lines = [header, [":--"] + [align] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)


def _cell(text: str) -> str:
    # A bar would end the cell, even inside mathematics.
    parts = " ".join(text.split()).split("$")
    bars = ("&#124;", r"\vert ")
    return "$".join(part.replace("|", bars[index % 2]) for index, part in enumerate(parts))


def maths(tex: str) -> str:
    """TeX at display size, in a line of Markdown."""
    return rf"$\displaystyle {tex.strip()}$"
