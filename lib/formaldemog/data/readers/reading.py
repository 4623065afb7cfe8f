"""A population from the user's own files."""

import os
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from ...schedules import AgeStructure, Fertility, InputError, LifeTable
from ...schedules.inputs import number
from ..population import Population
from .assembly import (
    age_structure_from,
    fertility_from,
    life_table_from_counts,
    life_table_from_rates,
)
from .decoding import one_line
from .layouts import Source, open_table
from .selection import Selection, place_name, select, span
from .series import Series, find_series, require_series
from .vocabulary import QUANTITIES

_MORTALITY = ("mx", "qx", "px", "deaths", "value")
_EXPOSURE = ("exposure", "population", "value")
_PEOPLE = ("population", "exposure", "value")
_Schedule = TypeVar("_Schedule")


def read_population(
    mortality: Source,
    fertility: Source,
    population: "Source | None" = None,
    year: int | None = None,
    *,
    exposure: "Source | None" = None,
    code: str | None = None,
) -> Population:
    """Women's schedules from files or DataFrames, whose layouts are told from their content.

    `exposure` goes with death counts, birth counts or both. `year` and `code` (a country's code
    or name) choose among the rows of a file that has several. The result's `notes` say how each
    input was understood; what cannot be understood for certain raises `InputError`.
    """
    if year is not None:
        if number(year, "the year") % 1:
            raise InputError(f"the year must be a whole number, not {year}")
        year = int(number(year, "the year"))
    code = None if code is None else one_line(str(code)).strip()
    given = {"mortality": mortality, "fertility": fertility}
    optional = {"population": population, "exposure": exposure}
    given |= {argument: source for argument, source in optional.items() if source is not None}
    tables: dict[str, Selection] = {}
    # A file that serves twice is read once: it may be large.
    read: dict[object, Selection] = {}
    for argument, source in given.items():
        key = os.fspath(source) if isinstance(source, str | os.PathLike) else id(source)
        tables[argument] = read[key] = read.get(key) or select(
            open_table(source, argument), year, code
        )

    inputs = _Inputs(tables)
    life_table, births = inputs.life_table("female"), inputs.fertility()
    people = inputs.age_structure("female")
    male_life_table = inputs.for_males(inputs.life_table, "mortality", _MORTALITY)
    male_people = inputs.for_males(inputs.age_structure, "population", _PEOPLE)
    if "exposure" in tables and not inputs.exposure_used:
        unused = require_series(tables["exposure"], _EXPOSURE, "female")
        inputs.remarks.append(f"{unused.source.table.label}: Not needed, so not used as exposure.")

    periods = list(dict.fromkeys(t.years for t in tables.values() if t.years))
    places = list(dict.fromkeys(t.place for t in tables.values() if t.place))
    if code and not any("place" in t.table.labels for t in tables.values()):
        if places and place_name(code) not in places:
            raise InputError(f"no input is for {code!r}: they are for {' and '.join(places)}")
        places = places or [place_name(code)]
    if len(places) > 1:
        inputs.remarks.append(f"The inputs are for different places: {' and '.join(places)}.")
    if len(periods) > 1:
        inputs.remarks.append(
            f"The inputs are for different years: {', '.join(map(span, periods))}."
        )
    notes = [note for series in inputs.used for note in series.notes] + inputs.remarks
    return Population(
        life_table,
        births,
        people,
        name=one_line(" / ".join(places)) or Population.name,
        year=periods[0][0] if year is None and periods else year,
        male_life_table=male_life_table,
        male_age_structure=male_people,
        notes=tuple(dict.fromkeys(map(one_line, notes))),
    )


class _Inputs:
    """The chosen rows of each argument, and a record of the series taken from them."""

    def __init__(self, tables: dict[str, Selection]) -> None:
        self.tables = tables
        self.used: list[Series] = []
        self.remarks: list[str] = []
        self.exposure_used = False

    def life_table(self, sex: str) -> LifeTable:
        series = self._take(self.tables["mortality"], _MORTALITY, sex)
        if series.quantity == "value":
            counts = "exposure" in self.tables and (series.values > 10).any()
            self._name(series, "deaths" if counts else "mx")
            series.quantity = "deaths" if counts else "value"
        if series.quantity == "deaths":
            return life_table_from_counts(series, self._exposure(series, sex), sex)
        beside = partial(find_series, series.source, sex=sex)
        return life_table_from_rates(series, beside(("ax",)), beside(("ex",)), sex)

    def fertility(self) -> Fertility:
        series = self._take(self.tables["fertility"], ("asfr", "births", "value"), "female")
        if series.quantity == "value":
            total = np.nan_to_num(series.values) @ np.diff(series.edges)
            counts = "exposure" in self.tables and total > 15 and (series.unit or 1) >= 1
            if counts and total < 15_000:
                cause = "the values could be births or rates per 1,000: name them births or asfr"
                raise series.fault(0, cause)
            self._name(series, "births" if counts else "asfr")
        counted = series.quantity == "births"
        return fertility_from(series, self._exposure(series, "female") if counted else None)

    def age_structure(self, sex: str) -> AgeStructure | None:
        if "population" not in self.tables:
            return None
        series = self._take(self.tables["population"], _PEOPLE, sex)
        if series.quantity != "population":
            self._name(series, "population")
        return age_structure_from(series)

    def for_males(
        self, build: Callable[[str], _Schedule], argument: str, wanted: tuple[str, ...]
    ) -> _Schedule | None:
        """Men's figures are a by-product: a fault in them is noted, and stops nothing."""
        before = len(self.used)
        try:
            if argument in self.tables and find_series(self.tables[argument], wanted, "male"):
                return build("male")
        except InputError as error:
            del self.used[before:]
            self.remarks.append(f"Male {argument} is left out. {error}.")
        return None

    def _take(self, source: Selection, wanted: tuple[str, ...], sex: str) -> Series:
        self.used.append(require_series(source, wanted, sex))
        return self.used[-1]

    def _name(self, series: Series, quantity: str) -> None:
        series.note(f"The {QUANTITIES[series.quantity]} are taken as {QUANTITIES[quantity]}.")
        series.quantity = quantity

    def _exposure(self, counts: Series, sex: str) -> Series:
        """The exposure beside the counts, else the argument's, else the people beside them."""
        source = counts.source
        if "exposure" in self.tables and not find_series(source, ("exposure",), sex):
            source, self.exposure_used = self.tables["exposure"], True
        elif not find_series(source, ("exposure", "population"), sex):
            cause = (
                f"{QUANTITIES[counts.quantity]} need an exposure (a mid-year population will do)"
            )
            raise counts.fault(0, cause)
        exposure = self._take(source, _EXPOSURE, sex)
        for ours, theirs in (
            (counts.source.place, source.place),
            (
                counts.source.years and span(counts.source.years),
                source.years and span(source.years),
            ),
        ):
            if ours and theirs and ours != theirs:
                cause = f"it is for {theirs}, but {counts.source.table.label} is for {ours}"
                raise exposure.fault(0, cause)
        if exposure.quantity != "exposure":
            self._name(exposure, "exposure")
        return exposure
