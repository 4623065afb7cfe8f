"""The embedded data: 187 countries from the UN's World Population Prospects."""

import csv
import difflib
import unicodedata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..schedules import AgeStructure, Fertility, Floats, InputError, LifeTable
from ..schedules.inputs import number
from .population import Population

if TYPE_CHECKING:
    import pandas as pd

YEARS = range(1950, 2022)
DECADES = range(1950, 2021, 10)
_EXTRACT = Path(__file__).with_name("extract")
_SEXES = ("female", "male")
_FIVES = np.arange(0, 101, 5)
_ABRIDGED = np.insert(_FIVES, 1, 1)


def country(name: str, year: int) -> Population:
    """A country, by name or ISO code, in one of `YEARS`. `DECADES` have age structures too."""
    name = country_names()[_find(name)]
    year = _year_in(YEARS, year, name, f"1950 to 2021, with age structure in {_listed(DECADES)}")
    counted = year in DECADES
    notes = [
        "Mortality and population are from the UN's World Population Prospects 2024, and "
        "fertility from the 2022 revision (both CC BY 3.0 IGO).",
        "Five-year groups of fertility and population are graduated to single years of age, "
        "keeping each group's total. The life tables are abridged, and open at age 100.",
    ]
    if not counted:
        before = year // 10 * 10
        after = "the UN's projection for 2030" if before == 2020 else before + 10
        notes += [
            f"Death rates for {year} are interpolated geometrically between {before} and {after}: "
            "they miss a crisis in between, and carry over one in either of those years.",
            f"There is no age structure for {year}; there is for {_listed(DECADES)}.",
        ]
    return Population(
        un_life_table(name, year),
        Fertility(range(10, 55, 5), _array("fertility")[_find(name), YEARS.index(year)] / 1e5),
        un_age_structure(name, year) if counted else None,
        name=name,
        year=year,
        male_life_table=un_life_table(name, year, "male"),
        male_age_structure=un_age_structure(name, year, "male") if counted else None,
        notes=tuple(notes),
    )


@cache
def country_names() -> tuple[str, ...]:
    """The name of every embedded country."""
    return tuple(row[0] for row in _countries())


def un_life_table(name: str, year: int, sex: str = "female") -> LifeTable:
    """A life table for 1950 to 2100: projected after 2020, and interpolated within decades."""
    decade, passed = divmod(_year_in(range(1950, 2101), year, name, "1950 to 2100") - 1950, 10)
    rates = _array("mortality")[_find(name), decade : decade + 2, _sex(sex)]
    return LifeTable(_ABRIDGED, rates[0] * (rates[-1] / rates[0]) ** (passed / 10), sex=sex)


def un_age_structure(name: str, year: int, sex: str = "female") -> AgeStructure:
    """The population by age in 1950, 1960, ..., 2100: projected after 2020."""
    decades = range(1950, 2101, 10)
    decade = decades.index(_year_in(decades, year, name, _listed(decades)))
    return AgeStructure(_FIVES, _array("population")[_find(name), decade, _sex(sex)])


def hare_and_lynx() -> "pd.DataFrame":
    """Thousands of pelts bought by the Hudson's Bay Company, a row per year from 1845 to 1935."""
    import pandas as pd

    return pd.read_csv(_EXTRACT / "hare_and_lynx.csv", index_col="year")


def plain(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def usual_name(name: str) -> str:
    """The embedded name of a country, given any of its names or codes; else the name as it is."""
    index = _spellings().get(plain(name.removeprefix("The ")))
    return name if index is None else country_names()[index]


def _find(name: str) -> int:
    spellings, key = _spellings(), plain(str(name))
    if key in spellings:
        return spellings[key]
    names = country_names()
    close = [name for name in names if len(key) > 3 and key in plain(name)]
    close = close or [
        names[spellings[s]] for s in difflib.get_close_matches(key, spellings, 3, 0.7)
    ]
    if close:
        raise InputError(
            f"unknown country {name!r}: did you mean {' or '.join(dict.fromkeys(close))}?"
        )
    raise InputError(f"unknown country {name!r}: give an ISO code or a name such as 'Colombia'")


def _year_in(years: range, year: int, name: str, described: str) -> int:
    if (asked := number(year, "the year")) not in years:
        raise InputError(f"no data for {name} in {asked:g}: the years are {described}")
    return int(asked)


def _listed(decades: range) -> str:
    return f"{decades[0]}, {decades[1]}, ..., {decades[-1]}"


def _sex(sex: str) -> int:
    if sex not in _SEXES:
        raise InputError(f"sex must be 'female' or 'male', not {sex!r}")
    return _SEXES.index(sex)


@cache
def _array(series: str) -> Floats:
    return np.asarray(np.load(_EXTRACT / f"{series}.npy"), dtype=float)


@cache
def _countries() -> list[list[str]]:
    # Not pandas, which takes Namibia's code, NA, for a missing value.
    return list(csv.reader((_EXTRACT / "countries.csv").read_text("utf-8").splitlines()))[1:]


@cache
def _spellings() -> dict[str, int]:
    return {
        plain(spelling): index
        for index, (*names, others) in enumerate(_countries())
        for spelling in (*names, *filter(None, others.split("|")))
    }
