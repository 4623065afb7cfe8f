"""A population, or a life table alone, from the user's own files."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from ...schedules import InputError, LifeTable
from ...schedules.vital import SEX_RATIO_AT_BIRTH
from ..population import Population
from .arguments import options_for, select_all
from .cells import distinct, span
from .decoding import Source
from .inputs import MORTALITY, Inputs
from .long_table import Selection
from .options import advice, one_line
from .scanning import is_place
from .selection import constant_labels
from .vocabulary import place_name

# One value for every input, or a dict that gives "mortality", "fertility" and so on their own.
Each: TypeAlias = str | float | Mapping[str, str | float] | None
Names: TypeAlias = Mapping[str, str] | None


class NotedLifeTable(LifeTable):
    """A life table that was read: `notes` say how, and `sex` whose it is."""

    sex: str
    notes: tuple[str, ...]


def read_population(
    mortality: Source,
    fertility: Source,
    population: Source | None = None,
    year: Each = None,
    *,
    exposure: Source | None = None,
    code: Each = None,
    columns: Names = None,
    where: Names = None,
    sheet: Each = None,
    unit: Each = None,
    sex: Each = None,
    decimal: Each = None,
    sex_ratio_at_birth: float = SEX_RATIO_AT_BIRTH,
) -> Population:
    """Women's schedules from files or DataFrames, whose layouts are told from their content.

    `exposure` goes with death counts, birth counts or both. `year`, `code` (a place's code or
    name), `sheet` and `where={"Area": "Urban"}` choose among a file's rows. What a file leaves
    unsaid, `columns={"mx": "Taux"}`, `unit={"fertility": "per 10,000"}`, `sex` and `decimal` state.
    The result's `notes` say how each input was understood; what is in doubt raises `InputError`.
    """
    sources = {"mortality": mortality, "fertility": fertility}
    optional = {"population": population, "exposure": exposure}
    sources |= {argument: source for argument, source in optional.items() if source is not None}
    choices = {"year": year, "code": code, "sheet": sheet, "where": where}
    options = options_for(sources, **choices, columns=columns, unit=unit, sex=sex, decimal=decimal)
    inputs = Inputs(select_all(sources, options))
    places = _places(inputs)
    life_table, births = inputs.life_table("female"), inputs.fertility()
    inputs.note_unused_exposure("female")
    people = inputs.age_structure("female")
    male_life_table, male_people = inputs.for_males()

    periods = distinct(table.years for table in inputs.tables.values() if table.years)
    if len(places) > 1:
        inputs.remarks.append(f"The inputs are for different places: {' and '.join(places)}.")
    if len(periods) > 1:
        years = ", ".join(map(span, periods))
        inputs.remarks.append(f"The inputs are for different years: {years}.")
    dated = options["mortality"].years or next(iter(periods), None)
    return Population(
        life_table,
        births,
        people,
        sex_ratio_at_birth,
        name=one_line(" / ".join(places)) or Population.name,
        year=dated[0] if dated else None,
        male_life_table=male_life_table,
        male_age_structure=male_people,
        notes=inputs.notes,
    )


def read_life_table(
    mortality: Source,
    year: Each = None,
    *,
    exposure: Source | None = None,
    code: Each = None,
    sex: str | None = None,
    columns: Names = None,
    where: Names = None,
    sheet: Each = None,
    unit: Each = None,
    decimal: Each = None,
) -> NotedLifeTable:
    """Mortality alone, for "female", "male" or "both", with the options of `read_population`.

    With no `sex` it is women's, unless the file has only another's. The table's `sex` and `notes`
    say which it is, and how the file was understood.
    """
    sources = {"mortality": mortality} | ({} if exposure is None else {"exposure": exposure})
    choices = {"year": year, "code": code, "sheet": sheet, "where": where}
    options = options_for(sources, **choices, columns=columns, unit=unit, sex=sex, decimal=decimal)
    inputs = Inputs(select_all(sources, options))
    _places(inputs)
    whose = options["mortality"].sex or usual_sex(inputs.tables["mortality"], MORTALITY)
    table = inputs.life_table(whose)
    inputs.note_unused_exposure(whose)
    # The same columns to the last digit, which building a table anew would not give.
    noted = NotedLifeTable.__new__(NotedLifeTable)
    vars(noted).update(vars(table), sex=whose, notes=inputs.notes)
    return noted


def usual_sex(source: Selection, wanted: tuple[str, ...]) -> str:
    """Women, unless the figures of the first wanted measure are all for one other sex."""
    for measure in wanted:
        if sexes := source.sexes_with(measure):
            return sexes[0] if len(sexes) == 1 and sexes[0] else "female"
    return "female"


def _places(inputs: Inputs) -> list[str]:
    """The inputs' places. A code names rows that state no place, and never another place's."""
    tables = list(inputs.tables.values())
    places = list({place_name(t.place): t.place for t in tables if t.place}.values())
    for code in distinct(t.options.code for t in tables if t.options.code):
        asked = [t for t in tables if t.options.code == code]
        if any(t.scan.places or (t.place and is_place((t.place,), code)) for t in asked):
            continue
        if stated := distinct(t.place for t in asked if t.place):
            raise InputError(f"no input is for {code!r}: they are for {' and '.join(stated)}")
        for table in asked:
            if labels := constant_labels(table):
                name, value = next(iter(labels.items()))
                raise table.fault(
                    f"the rows may be for {value!r}, and not for {code!r}. Leave the code out, or, "
                    f"if that column names no place, say {advice(columns={'remark': name})}"
                )
        inputs.remarks.append(f"No place is stated; the figures are taken to be for {code}.")
        places = places or [place_name(code)]
    return places
