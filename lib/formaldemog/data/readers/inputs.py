"""Which series make each schedule, among the inputs of one call."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...schedules import AgeStructure, Fertility, InputError, LifeTable
from .assembly import age_structure_from, day_counted, fertility_from
from .cells import distinct, span
from .life_tables import life_table_from_column, life_table_from_counts
from .long_table import Selection
from .options import advice, one_line
from .selection import unknown_names
from .series import Series, best_held, read_series
from .vocabulary import place_name
from .words import COUNTS, MEASURES

MORTALITY = ("mx", "qx", "px", "deaths", "value", "lx", "Lx")
FERTILITY = ("asfr", "births", "value")
PEOPLE = ("population", "exposure", "value")
_NAMED_EXPOSURE = ("exposure", "population")
_EXPOSURE = (*_NAMED_EXPOSURE, "value")


class Inputs:
    """The chosen figures of each argument, and a record of the series taken from them."""

    def __init__(self, tables: dict[str, Selection]) -> None:
        self.tables = tables
        self.used: list[Series] = []
        self.remarks: list[str] = []

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [note for series in self.used for note in series.notes] + self.remarks
        return tuple(distinct(map(one_line, notes)))

    def life_table(self, sex: str) -> LifeTable:
        """From the mortality input, with an exposure if it holds deaths."""
        source = self.tables["mortality"]
        # Beside survivors, "deaths" are the life table's own, and need no exposure.
        is_life_table = source.has("lx") and not source.has("population")
        series = self._take(source, ("mx", "qx", "px", "lx") if is_life_table else MORTALITY, sex)
        if series.measure == "value":
            has_exposure = "exposure" in self.tables or source.has(*_NAMED_EXPOSURE)
            if has_exposure and (series.values > 10).any():
                _name(series, "deaths")
            else:
                series.note("The unnamed values are taken as death rates.")
        if series.measure == "deaths":
            return life_table_from_counts(series, self._exposure(series, sex))
        return life_table_from_column(series)

    def fertility(self) -> Fertility:
        """From the fertility input, with women's exposure if it holds births."""
        series = self._take(self.tables["fertility"], FERTILITY, "female")
        if series.measure == "value":
            total = np.nan_to_num(series.values) @ np.diff(series.edges)
            counts = "exposure" in self.tables and total > 15 and (series.unit or 1) >= 1
            if counts and total < 15_000:
                example = advice(columns={"asfr": series.name})
                cause = "the values could be births or rates per 1,000: name them births or asfr"
                raise series.fault(0, f"{cause}, as in {example}")
            _name(series, "births" if counts else "asfr")
        counted = series.measure == "births"
        return fertility_from(series, self._exposure(series, "female") if counted else None)

    def age_structure(self, sex: str) -> AgeStructure | None:
        """From the population input, or else from any exposure."""
        return self.people(sex) if "population" in self.tables else self._exposure_as_people(sex)

    def people(self, sex: str) -> AgeStructure:
        """From the population input."""
        series = self._take(self.tables["population"], PEOPLE, sex)
        if series.measure != "population":
            series.note(f"The {MEASURES[series.measure]} are taken as population counts.")
        return age_structure_from(series)

    def for_males(self) -> tuple[LifeTable | None, AgeStructure | None]:
        """Men's life table and age structure, where the inputs have them."""
        table = people = None
        if "male" in self.tables["mortality"].sexes_with(*MORTALITY):
            with self._as_by_product("Male mortality"):
                table = self.life_table("male")
        source = self.tables.get("population") or self._exposure_source()
        if source and "male" in source.sexes_with(*PEOPLE):
            with self._as_by_product("Male population"):
                people = self.age_structure("male")
        return table, people

    @contextmanager
    def _as_by_product(self, what: str) -> Iterator[None]:
        """A fault in these figures is noted, and stops nothing."""
        before = len(self.used)
        try:
            yield
        except InputError as error:
            del self.used[before:]
            self.remarks.append(f"{what} is left out. {error}.")

    def note_unused_exposure(self, sex: str) -> None:
        """Says so if an exposure was given, and nothing has needed it."""
        source = self.tables.get("exposure")
        if source and not any(series.source is source for series in self.used):
            unused = read_series(source, _EXPOSURE, sex)
            self.remarks.append(f"{unused.table.label}: Not needed, so not used as exposure.")

    def _take(self, source: Selection, wanted: tuple[str, ...], sex: str) -> Series:
        self.used.append(read_series(source, wanted, sex))
        return self.used[-1]

    def _exposure_source(self) -> Selection | None:
        """The input with the people among whom the deaths occurred."""
        source = self.tables["mortality"]
        if "exposure" in self.tables and not source.has("exposure"):
            return self.tables["exposure"]
        # In a life table, person-years are those of the radix.
        has_own = source.has("population") or (source.has("exposure") and not source.has("lx"))
        return source if has_own else self.tables.get("exposure")

    def _exposure_as_people(self, sex: str) -> AgeStructure | None:
        if not (source := self._exposure_source()):
            return None
        wanted = _EXPOSURE if source.argument == "exposure" else _NAMED_EXPOSURE
        try:
            series = read_series(source, wanted, sex)
            if series.ages[-1] < 60:
                raise series.fault(None, "it does not reach old age")
            years = source.years[1] - source.years[0] + 1 if source.years else 1
            if years > 1 and series.measure == "exposure":
                series.values = series.values / years
                series.note(f"For the age structure, person-years are divided by {years} years.")
            people = age_structure_from(series)
        except InputError as error:
            if sex == "female":
                self.remarks.append(f"The exposure gives no age structure. {error}.")
            return None
        series.note("No population is given, so the exposure serves as the age structure.")
        self.used.append(series)
        return people

    def _exposure(self, counts: Series, sex: str) -> Series:
        """The exposure beside the counts, else the argument's, else the people beside them."""
        source = counts.source
        has_women = counts.figures[0].said.measure == "births" and ("value", sex) in source.held
        if "exposure" in self.tables and not best_held(source, ("exposure",), sex):
            source = self.tables["exposure"]
        elif not has_women and not best_held(source, _NAMED_EXPOSURE, sex):
            cause = f"{MEASURES[counts.measure]} need an exposure: give it as exposure= "
            cause += "(a mid-year population will do)"
            if names := unknown_names(counts.table):
                cause += f", or name its column, as in {advice(columns={'exposure': names[0]})}"
            raise counts.fault(0, cause)
        exposure = self._take(source, _EXPOSURE, sex)
        day = day_counted(exposure)
        places = [s.place and place_name(s.place) for s in (counts.source, source)]
        periods = [s.years and span(s.years) for s in (counts.source, source)]
        # The last day of one year is as good as the first of the next.
        if day == "31 December" and source.years and periods[0] == str(source.years[1] + 1):
            periods[1] = None
        for ours, theirs in (places, periods):
            if ours and theirs and ours != theirs:
                cause = f"it is for {theirs}, but {counts.table.label} is for {ours}"
                raise exposure.fault(0, cause)
        if exposure.measure != "exposure":
            exposure.note(f"The {MEASURES[exposure.measure]} are taken as exposures.")
        if day:
            exposure.note(
                f"They are counted on {day}, not at mid-year, which biases the rates: "
                "e0 may be off by a tenth of a year or more. Person-years would be better."
            )
        return exposure


def _name(series: Series, measure: str) -> None:
    series.note(f"The {MEASURES[series.measure]} are taken as {MEASURES[measure]}.")
    series.measure = measure
    if measure in COUNTS:
        series.compare_total()
