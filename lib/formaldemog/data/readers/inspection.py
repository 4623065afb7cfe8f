"""How a file is understood, in words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...schedules import InputError
from .arguments import options_for, require_used
from .cells import span
from .decoding import Source
from .inputs import FERTILITY, MORTALITY, PEOPLE, Inputs
from .long_table import Selection
from .options import listed, one_line
from .reading import usual_sex
from .scanning import is_place
from .selection import choose, listed_periods, survey, titled_places
from .series import sexes_with
from .words import MEASURES, SEX_NAMES

_USES = {"mortality": MORTALITY, "fertility": FERTILITY, "population": PEOPLE}


def describe(source: Source, **given: Any) -> Iterator[str]:
    """Lines on a file's places, years, sexes, ages and measures, and on what each use would give.

    Where there are several places or years and none is chosen, one serves as an example.
    """
    each = options_for(dict.fromkeys(_USES, source), **given)
    options = next((own for own in each.values() if own.years or own.code), each["mortality"])
    options = replace(options, given={})
    found = survey(source, "mortality", options)
    places = list(found.scan.places or titled_places(found))
    yield found.label
    if sheets := list(dict.fromkeys(table.sheet for table in found.tables if table.sheet)):
        yield _line("sheets", listed(sheets))
    names = dict.fromkeys(next(filter(None, place), "") for place in places)
    yield _line("places", listed(list(names), 20) or "not stated")
    example = []
    if options.code is None and places[1:]:
        first = places[0]
        code = next(filter(None, first), "")
        if sum(is_place(place, code, True) for place in places) > 1:
            code = "/".join(filter(None, first))
        options = replace(options, code=code)
        example.append(code)
    periods = sorted(found.scan.periods)
    yield _line("years", listed_periods(periods) or "not stated")
    if options.years is None and periods[1:]:
        if example:
            found = survey(source, "mortality", options)
        options = replace(options, years=max(found.scan.periods, default=None))
        example += [span(years) for years in periods if years == options.years]
    if example:
        found = survey(source, "mortality", options)
        yield _line("shown for", f"{', '.join(example)} (choose with --code and --year)")
    choose(found)
    require_used([found])
    yield from _contents(found)
    uses = [list(_use(replace(found, argument=name), wanted)) for name, wanted in _USES.items()]
    # That a good table of one kind is no table of another is not worth saying.
    if any(lines and "refused" not in lines[0] for lines in uses) and "refused" in "".join(
        uses[2][:1]
    ):
        uses.pop()
    for lines in uses:
        yield from lines


def _line(name: str, text: str) -> str:
    return one_line(f"  {name + ':':<15}{text}")


def _contents(found: Selection) -> Iterator[str]:
    sexes = dict.fromkeys(SEX_NAMES.get(sex or "", "not stated") for _, sex in found.held)
    yield _line("sexes", ", ".join(sexes) or "none")
    ages = sorted({f.age for held in found.held.values() for f in held if f.age.first >= 0})
    shown = list(map(str, ages))
    shown = [*shown[:4], "...", *shown[-2:]] if len(shown) > 8 else shown
    yield _line("ages", f"{', '.join(shown)} ({len(ages)} groups)")
    measures = dict.fromkeys(f"{MEASURES[measure]} ({measure})" for measure, _ in found.held)
    yield _line("measures", ", ".join(measures) or "no figures for this place and year")
    header = found.tables[0].header
    if header.unknown:
        yield _line("not used", listed([header.names[at] for at in header.unknown], 20))


def _use(found: Selection, wanted: tuple[str, ...]) -> Iterator[str]:
    """What the file gives under one argument, or why it is refused there."""
    is_any_known = any(sexes_with(found, measures) for measures in _USES.values())
    if not sexes_with(found, wanted) and (is_any_known or found.argument != _likely_use(found)):
        return
    if set(wanted) & {m for m, _ in found.held} == {"value"} and not _may_serve(found):
        return
    inputs, sex = Inputs({found.argument: found}), found.options.sex or usual_sex(found, wanted)
    try:
        if found.argument == "mortality":
            result = f"e0 {inputs.life_table(sex).ex[0]:.2f} for {SEX_NAMES[sex]}"
        elif found.argument == "fertility":
            result = f"TFR {inputs.fertility().tfr:.4f}"
        else:
            people = inputs.age_structure(sex)
            result = f"{people.total if people else 0:,.0f} {SEX_NAMES[sex]}"
    except InputError as error:
        result = f"refused. {error}"
    yield _line(f"as {found.argument}", result)
    for series in inputs.used[:1]:
        if series.measure in ("deaths", "births"):
            total = "" if series.total is None else f"; the file's total is {series.total:,.0f}"
            yield f"    {np.nansum(series.values):,.0f} {series.measure} in the age groups{total}."
    for note in dict.fromkeys(inputs.notes):
        yield one_line(f"    {note.removeprefix(found.label).lstrip(': ')}")


def _likely_use(found: Selection) -> str:
    ages = [f.age.first for held in found.held.values() for f in held if f.age.first >= 0]
    return "fertility" if ages and min(ages) >= 10 else "mortality"


def _may_serve(found: Selection) -> bool:
    """Unnamed values could be anything, but their ages tell fertility from the rest."""
    return (found.argument == "fertility") == (_likely_use(found) == "fertility")
