"""The readers' options as flags of a command, and their advice as it would be typed there."""

import argparse
import json
import re
import shlex
from typing import Any

from ...schedules import InputError
from .options import ARGUMENTS

_FLAGS = {
    "year": ("YEAR", "the year or period, where a file has several"),
    "code": ("PLACE", "the place's code or name, where a file has several"),
    "sheet": ("NAME", "a workbook's sheet, or a file in a zip archive"),
    "where": ("COLUMN=VALUE", "keep only these rows, as in Area=Urban"),
    "columns": ("ROLE=NAME", "what a column holds, as in mx=Taux or age=Alder"),
    "unit": ("UNIT", "such as population=thousands or 'fertility=per 10,000'"),
    "sex": ("SEX", "female, male or both: whose figures they are, where the file does not say"),
    "decimal": ("MARK", "the decimal mark, where 1,234 could be read two ways"),
}
_ADVICE = re.compile(rf'\b({"|".join(_FLAGS)})=(\{{".*?["\d]\}}|"(?:[^"\\]|\\.)*"|\d+)')
HELP = "Each may be repeated. To give a value to one input alone: --year population=2009"


def add_flags(group: argparse._ActionsContainer) -> None:
    """Gives a command a flag for each option of the readers."""
    for name, (shown, summary) in _FLAGS.items():
        group.add_argument(f"--{name}", metavar=shown, action="append", help=summary)


def options_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keyword arguments for a reader."""
    options: dict[str, Any] = {}
    for name, (shown, _) in _FLAGS.items():
        general, keyed = None, {}
        for text in getattr(arguments, name) or []:
            key, equals, value = text.partition("=")
            if equals and (key in ARGUMENTS or name in ("where", "columns", "unit")):
                keyed[key] = value
            elif "=" in shown:
                raise InputError(f"--{name} takes {shown}, not {text!r}")
            else:
                general = text
        if keyed and general:
            options[name] = dict.fromkeys(ARGUMENTS, general) | keyed
        elif keyed:
            options[name] = keyed
        elif general is not None:
            options[name] = general
    return options


def as_flags(message: str) -> str:
    """A message whose advice, such as `unit={"fertility": "1"}`, is `--unit fertility=1`."""

    def flag(match: re.Match[str]) -> str:
        try:
            value = json.loads(match[2])
        except ValueError:  # It was a cell's text, and no advice.
            return match[0]
        typed = [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else [str(value)]
        return " ".join(f"--{match[1]} {shlex.quote(text)}" for text in typed)

    message = _ADVICE.sub(flag, message).replace("read_life_table", "formaldemog inspect")
    message = message.replace("give sex_ratio_at_birth=", "give --sex-ratio-at-birth ")
    return re.sub(r"\b(exposure|where)=(?=[ ,.]|$)", r"--\1", message)
