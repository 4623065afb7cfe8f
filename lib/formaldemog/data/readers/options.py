"""What a user can state about a file, and the refusals that ask for it."""

import json
from collections.abc import Mapping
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

    def choice(self, name: str, argument: str, value: object) -> str:
        """Advice on one input's year, code or sheet, which keeps what the others were given."""
        others = {key: own for key, own in self.given.get(name, {}).items() if key != argument}
        return advice(**{name: others | {argument: value} if others else value})

    def role_of(self, *names: str) -> str | None:
        """The role that `columns` gives to any of a column's names."""
        # The case counts only where it tells two entries apart, as with lx and Lx.
        for spelt in (str, str.casefold):
            for role, name in self.columns.items():
                if spelt(name) in map(spelt, names) and (spelt is str or len(name) > 3):
                    self.used.add(("columns", role))
                    return role
        return None


def advice(**options: object) -> str:
    """Options as they would be typed, such as `unit={"fertility": "per 1,000"}`."""
    typed = (f"{name}={json.dumps(value, ensure_ascii=False)}" for name, value in options.items())
    return " and ".join(typed)


def refusal(label: str, row: int | None, cause: str) -> InputError:
    """One line that names the file, the row and the cause."""
    return InputError(one_line(f"{label}{f', row {row}' if row else ''}: {cause}"))


def one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def listed(names: list[str], most: int = 60) -> str:
    return ", ".join(names[:most]) + (f", and {len(names) - most} more" if names[most:] else "")
