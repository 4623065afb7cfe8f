"""Which series make each schedule, among the inputs of one call."""

import numpy as np

from ...schedules import AgeStructure, Fertility, InputError, LifeTable
from .assembly import age_structure_from, day_counted, fertility_from
from .cells import span
from .life_tables import life_table_from_column, life_table_from_counts
from .long_table import Selection
from .options import advice
from .selection import unknown_names
from .series import Series, find_series, require_series, sexes_with
from .vocabulary import place_name
from .words import COUNTS, MEASURES

MORTALITY = ("mx", "qx", "px", "deaths", "value", "lx", "Lx")
FERTILITY = ("asfr", "births", "value")
PEOPLE = ("population", "exposure", "value")
EXPOSURE = ("exposure", "population", "value")


class Inputs:
    """The chosen figures of each argument, and a record of the series taken from them."""

    def __init__(self, tables: dict[str, Selection]) -> None:
        self.tables = tables
        self.used: list[Series] = []
        self.remarks: list[str] = []

    @property
    def notes(self) -> list[str]:
        return [note for series in self.used for note in series.notes] + self.remarks

    def life_table(self, sex: str) -> LifeTable:
        source, wanted = self.tables["mortality"], list(MORTALITY)
        # Beside survivors, "deaths" are the life table's own, and need no exposure.
        if sexes_with(source, ("lx",)) and not sexes_with(source, ("population",)):
            wanted = ["mx", "qx", "px", "lx"]
        series = self._take(source, tuple(wanted), sex)
        if series.measure == "value":
            has_exposure = "exposure" in self.tables or sexes_with(source, EXPOSURE[:2])
            if has_exposure and (series.values > 10).any():
                _name(series, "deaths")
            else:
                series.note("The unnamed values are taken as death rates.")
        if series.measure == "deaths":
            return life_table_from_counts(series, self._exposure(series, sex), sex)
        return life_table_from_column(series, sex)

    def fertility(self) -> Fertility:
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
        if "population" not in self.tables:
            return self._exposure_as_people(sex)
        series = self._take(self.tables["population"], PEOPLE, sex)
        if series.measure != "population":
            series.note(f"The {MEASURES[series.measure]} are taken as population counts.")
        return age_structure_from(series)

    def for_males(self) -> tuple[LifeTable | None, AgeStructure | None]:
        """Men's figures are a by-product: a fault in them is noted, and stops nothing."""
        table = people = None
        before = len(self.used)
        try:
            if "male" in sexes_with(self.tables["mortality"], MORTALITY):
                table = self.life_table("male")
        except InputError as error:
            del self.used[before:]
            self.remarks.append(f"Male mortality is left out. {error}.")
        before = len(self.used)
        try:
            source = self.tables.get("population") or self._exposure_source()
            if source and "male" in sexes_with(source, PEOPLE):
                people = self.age_structure("male")
        except InputError as error:
            del self.used[before:]
            self.remarks.append(f"Male population is left out. {error}.")
        return table, people

    def note_unused_exposure(self, sex: str) -> None:
        source = self.tables.get("exposure")
        if source and not any(series.source is source for series in self.used):
            unused = require_series(source, EXPOSURE, sex)
            self.remarks.append(f"{unused.table.label}: Not needed, so not used as exposure.")

    def _take(self, source: Selection, wanted: tuple[str, ...], sex: str) -> Series:
        self.used.append(require_series(source, wanted, sex))
        return self.used[-1]

    def _exposure_source(self) -> Selection | None:
        """The input with the people among whom the deaths occurred."""
        source = self.tables["mortality"]
        # In a life table, person-years are those of the radix.
        own = ("population",) if sexes_with(source, ("lx",)) else EXPOSURE[:2]
        if "exposure" in self.tables and not sexes_with(source, ("exposure",)):
            return self.tables["exposure"]
        return source if sexes_with(source, own) else self.tables.get("exposure")

    def _exposure_as_people(self, sex: str) -> AgeStructure | None:
        if not (source := self._exposure_source()):
            return None
        wanted = EXPOSURE if source.argument == "exposure" else EXPOSURE[:2]
        try:
            series = require_series(source, wanted, sex)
            if series.edges[-2] < 60:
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
        if "exposure" in self.tables and not find_series(source, ("exposure",), sex):
            source = self.tables["exposure"]
        elif not has_women and not find_series(source, EXPOSURE[:2], sex):
            cause = f"{MEASURES[counts.measure]} need an exposure: give it as exposure= "
            cause += "(a mid-year population will do)"
            if header := unknown_names(counts.table):
                cause += f", or name its column, as in {advice(columns={'exposure': header[0]})}"
            raise counts.fault(0, cause)
        exposure = self._take(source, EXPOSURE, sex)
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
