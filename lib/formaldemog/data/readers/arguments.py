"""The options of a call, checked and shared out among its inputs."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...schedules import InputError
from ...schedules.inputs import number, of_kind, one_of, positive
from . import words
from .cells import Years, distinct, period
from .decoding import Source
from .headers import stated_role
from .long_table import Selection
from .options import ARGUMENTS, Options, advice, one_line
from .selection import choose, survey
from .vocabulary import sex_of, unit_in

_PER_INPUT = ("year", "code", "sheet", "sex", "decimal")


def options_for(sources: Mapping[str, Source], **given: Any) -> dict[str, Options]:
    """Each input's options. A value stands for every input, and a dict for those that it names."""
    each = {name: _per_input(name, given.get(name), sources) for name in _PER_INPUT}
    columns, where = (_names(name, given.get(name)) for name in ("columns", "where"))
    for role in columns:
        if role not in words.LABELS and not set(role.split()) <= {*words.MEASURES, *words.SEXES}:
            known = ", ".join([*words.LABELS, *words.MEASURES, *words.SEXES])
            raise InputError(f"columns= gives a role, then a name: {role!r} is none of {known}")
    units, used = _units(given.get("unit"), sources), set[tuple[str, str]]()
    found = {}
    for argument, source in sources.items():
        year, code, sheet, sex, decimal = (each[name].get(argument) for name in _PER_INPUT)
        served = {name for name, other in sources.items() if _key(other) == _key(source)}
        found[argument] = Options(
            years=None if year is None else _years(year),
            code=None if code is None else one_line(str(code)).strip(),
            sheet=None if sheet is None else str(sheet).strip(),
            sex=None if sex is None else one_of(sex_of(str(sex)) or sex, words.SEXES, "sex"),
            decimal=None if decimal is None else one_of(decimal, (".", ","), "decimal"),
            units={key: unit for key, unit in units.items() if key in served or key not in sources},
            columns={
                role: name for role, name in columns.items() if _concerns(role, served, sources)
            },
            where=where,
            given=each,
            used=used,
        )
    return found


def select_all(
    sources: Mapping[str, Source], options: Mapping[str, Options]
) -> dict[str, Selection]:
    """The chosen figures of each input. A file that serves twice is read once: it may be large."""
    found: dict[str, Selection] = {}
    for argument, source in sources.items():
        same = (
            found[other]
            for other in found
            if _key(sources[other]) == _key(source) and options[other] == options[argument]
        )
        read = next(same, None) or choose(survey(source, argument, options[argument]))
        found[argument] = replace(read, argument=argument)
    require_used(list(found.values()))
    return found


def require_used(selections: list[Selection]) -> None:
    """An option that fits no input is a slip, and passing over it would hide that."""
    names = [name for s in selections for table in s.tables for name in table.header.names]
    has = ", ".join(distinct(names)[:40])
    for options in (selection.options for selection in selections):
        for option, pairs in (("columns", options.columns), ("where", options.where)):
            for key, value in pairs.items():
                if (option, key) not in options.used:
                    asked = advice(**{option: {key: value}})
                    raise InputError(one_line(f"{asked} fits no column: there are {has}"))
        if options.sheet and ("sheet", options.sheet) not in options.used:
            raise InputError(f"no input has a sheet {options.sheet!r}")


def _concerns(role: str, served: set[str], sources: Mapping[str, Source]) -> bool:
    """Whether a role is for the file that serves these arguments: two files may share a name."""
    measure = stated_role(role).measure
    if measure in ("population", "exposure"):
        return measure not in sources or bool(served & {"population", "exposure"})
    argument = "fertility" if measure in ("asfr", "births") else "mortality"
    return measure == "value" or argument in served


def _key(source: Source) -> object:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else id(source)


def _per_input(name: str, value: object, sources: Mapping[str, Source]) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        return {} if value is None else dict.fromkeys(sources, value)
    for argument in value:
        one_of(argument, ARGUMENTS, f"a key of {name}=")
    # Advice that names its input also serves a call that has no other.
    if len(sources) == len(value) == 1:
        return dict.fromkeys(sources, *value.values())
    return dict(value)


def _names(name: str, value: Any) -> dict[str, str]:
    of_kind({} if value is None else value, Mapping, name, "a dict")
    return {str(key).strip(): str(own).strip() for key, own in (value or {}).items()}


def _years(year: Any) -> Years:
    if isinstance(year, str) and (years := period(year)):
        return years
    if (asked := number(year, "the year")) % 1:
        raise InputError(f"the year must be a whole number, not {year}")
    return int(asked), int(asked)


def _units(unit: Any, sources: Mapping[str, Source]) -> dict[str, float]:
    if unit is None:
        return {}
    if not isinstance(unit, Mapping):
        if len(set(map(_key, sources.values()))) > 1:
            argument = "population" if _unit(unit) > 1 else "fertility"
            raise InputError(
                f"say which input has this unit, as in {advice(unit={argument: str(unit)})}"
            )
        return dict.fromkeys(sources, _unit(unit))
    allowed = dict.fromkeys([*ARGUMENTS, *words.COUNTS, *words.RATES])
    return {one_of(key, allowed, "a key of unit="): _unit(own) for key, own in unit.items()}


def _unit(unit: Any) -> float:
    """What a figure is multiplied by."""
    if not isinstance(unit, str):
        return positive(unit, "a unit")
    if re.fullmatch(words.NO_UNIT, unit.strip().lower()):
        return 1.0
    if per := re.fullmatch(r"per ([1-9][\d,]*)", unit.strip()):
        return 1 / int(per[1].replace(",", ""))
    if not (factor := unit_in(unit)):
        raise InputError(
            f'a unit is "1", "thousands", "millions" or such as "per 1,000", not {unit!r}'
        )
    return factor
