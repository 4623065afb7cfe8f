"""What a user can state about a file, and the refusals that ask for it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...schedules import InputError
from .cells import Years

ARGUMENTS = ("mortality", "fertility", "population", "exposure")


@dataclass(frozen=True)
class Options:
    """The choices and statements for one input.

    `given` has each input's year, code and sheet, and `used` the options that found their mark.
    """

    years: Years | None = None
    code: str | None = None
    sheet: str | None = None
    sex: str | None = None
    decimal: str | None = None
    units: Mapping[str, float] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, str] = field(default_factory=dict)
    given: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    used: set[tuple[str, str]] = field(default_factory=set, compare=False)

    def role_given(self, *names: str) -> str | None:
        """The role that `columns` gives to any of a column's names."""
        lower = [name.casefold() for name in names]
        exact = [role for role, name in self.columns.items() if name in names]
        # A symbol's case counts, as with lx and Lx.
        similar = [
            r for r, name in self.columns.items() if len(name) > 3 and name.casefold() in lower
        ]
        if not (roles := exact or similar):
            return None
        self.used.add(("columns", roles[0]))
        return roles[0]


def advice(**options: object) -> str:
    """Options as they would be typed, such as `unit={"fertility": "per 1,000"}`."""
    typed = (f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in options.items())
    return " and ".join(typed)


def refusal(label: str, row: int | None, cause: str) -> InputError:
    """One line that names the file, the row and the cause."""
    where = f"{label}, row {row}" if row else label
    return InputError(one_line(f"{where}: {cause}"))


def one_line(text: str) -> str:
    """With spaces for line breaks and control characters."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)


def listed(items: Iterable[object], most: int = 60) -> str:
    """Joined by commas, with a count of those that there is no room for."""
    names = [str(item) for item in items]
    if len(names) > most:
        names[most:] = [f"and {len(names) - most} more"]
    return ", ".join(names)
