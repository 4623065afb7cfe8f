"""How a file is understood, in words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...schedules import InputError
from .arguments import options_for, require_used
from .cells import distinct, span
from .decoding import Source
from .inputs import FERTILITY, MORTALITY, PEOPLE, Inputs
from .long_table import Selection
from .options import listed, one_line
from .reading import usual_sex
from .scanning import full_name, is_place, short_name
from .selection import choose, listed_periods, places_in, survey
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
    places = list(places_in(found))
    yield found.label
    if sheets := distinct(table.sheet for table in found.tables if table.sheet):
        yield _line("sheets", listed(sheets))
    yield _line("places", listed(distinct(map(short_name, places)), 20) or "not stated")
    example = []
    if options.code is None and len(places) > 1:
        code = short_name(places[0])
        if sum(is_place(place, code, exactly=True) for place in places) > 1:
            code = full_name(places[0])
        options = replace(options, code=code)
        example.append(code)
    periods = sorted(found.scan.periods)
    yield _line("years", listed_periods(periods) or "not stated")
    if options.years is None and len(periods) > 1:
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
    uses = {name: _use(replace(found, argument=name)) for name in _likely_uses(found)}
    # That a good table of one kind is no table of people is not worth saying.
    any_works = any(works for works, _ in uses.values())
    for name, (works, lines) in uses.items():
        if works or name != "population" or not any_works:
            yield from lines


def _line(name: str, text: str) -> str:
    return one_line(f"  {name + ':':<15}{text}")


def _contents(found: Selection) -> Iterator[str]:
    sexes = distinct(SEX_NAMES.get(sex or "", "not stated") for _, sex in found.held)
    yield _line("sexes", ", ".join(sexes) or "none")
    ages = sorted({figure.age for figure in found.figures if figure.age.has_years})
    shown = [*ages[:4], "...", *ages[-2:]] if len(ages) > 8 else ages
    yield _line("ages", f"{listed(shown)} ({len(ages)} groups)")
    measures = [f"{MEASURES[measure]} ({measure})" for measure in found.measures]
    yield _line("measures", ", ".join(measures) or "no figures for this place and year")
    header = found.tables[0].header
    if header.unknown:
        yield _line("not used", listed([header.names[at] for at in header.unknown], 20))


def _likely_uses(found: Selection) -> list[str]:
    """The arguments that a file may serve. Its ages tell unnamed fertility from the rest."""
    ages = [figure.age.first for figure in found.figures if figure.age.has_years]
    is_of_mothers = bool(ages) and min(ages) >= 10
    if not found.has(*MORTALITY, *FERTILITY, *PEOPLE):
        return ["fertility" if is_of_mothers else "mortality"]
    uses = []
    for argument, wanted in _USES.items():
        is_named = found.has(*set(wanted) - {"value"})
        if is_named or (found.has("value") and (argument == "fertility") == is_of_mothers):
            uses.append(argument)
    return uses


def _use(found: Selection) -> tuple[bool, list[str]]:
    """Whether the file serves its argument, and lines on what it gives or why it is refused."""
    inputs, works = Inputs({found.argument: found}), True
    sex = found.options.sex or usual_sex(found, _USES[found.argument])
    try:
        if found.argument == "mortality":
            result = f"e0 {inputs.life_table(sex).ex[0]:.2f} for {SEX_NAMES[sex]}"
        elif found.argument == "fertility":
            result = f"TFR {inputs.fertility().tfr:.4f}"
        else:
            result = f"{inputs.people(sex).total:,.0f} {SEX_NAMES[sex]}"
    except InputError as error:
        works, result = False, f"refused. {error}"
    lines = [_line(f"as {found.argument}", result)]
    if inputs.used and (series := inputs.used[0]).measure in ("deaths", "births"):
        total = "" if series.total is None else f"; the file's total is {series.total:,.0f}"
        added = np.nansum(series.values)
        lines.append(f"    {added:,.0f} {series.measure} in the age groups{total}.")
    lines += [f"    {note.removeprefix(found.label).lstrip(': ')}" for note in inputs.notes]
    return works, lines
