"""The embedded data: 187 countries from the UN's World Population Prospects."""

from __future__ import annotations

import csv
import difflib
import unicodedata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..schedules import SEX_RATIO_AT_BIRTH, AgeStructure, Fertility, Floats, InputError, LifeTable
from ..schedules.inputs import number, read_only, sex_ratio
from .population import Population, implied_sex_ratio, sex_ratio_notes

if TYPE_CHECKING:
    import pandas as pd

YEARS = range(1950, 2022)
DECADES = range(1950, 2021, 10)
_EXTRACT = Path(__file__).with_name("extract")
_SEXES = ("female", "male")
FIVES = np.arange(0.0, 101, 5)
ABRIDGED = np.insert(FIVES, 1, 1)
FERTILE = np.arange(10.0, 56, 5)


def country(name: str, year: int, sex_ratio_at_birth: float = SEX_RATIO_AT_BIRTH) -> Population:
    """A country, by name or ISO code, in one of `YEARS`. `DECADES` have age structures too.

    Its `notes` say where the children counted imply another sex ratio at birth.
    """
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
        before, after = _anchors(year)
        end = f"the UN's projection for {after}" if after > 2020 else after
        notes += [
            f"Death rates for {year} are interpolated geometrically between {before} and {end}: "
            "they miss a crisis in between, and carry over one in either of those years.",
            f"There is no age structure for {year}; there is for {_listed(DECADES)}.",
        ]
        if after - before > 10:
            notes.append("The rates of 2020 are passed over, because they hold the pandemic.")
        known = [decade for decade in DECADES if abs(decade - year) < 10]
        implied = np.interp(year, known, [_implied_sex_ratio(name, decade) for decade in known])
        notes += sex_ratio_notes(float(implied), sex_ratio(sex_ratio_at_birth))
    return Population(
        un_life_table(name, year),
        Fertility(FERTILE[:-1], extract("fertility")[_find(name), YEARS.index(year)] / 1e5),
        un_age_structure(name, year) if counted else None,
        sex_ratio_at_birth,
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
    year = _year_in(range(1950, 2101), year, name, "1950 to 2100")
    return LifeTable(
        ABRIDGED, death_rates(extract("mortality")[_find(name), :, _sex(sex)], year), sex=sex
    )


def death_rates(by_decade: Floats, year: int) -> Floats:
    """A year's rates, from an array whose last two axes are the decade and the age."""
    before, after = _anchors(year)
    first, last = (by_decade[..., (end - 1950) // 10, :] for end in (before, after))
    return np.asarray(first * (last / first) ** ((year - before) / max(after - before, 1)))


def _anchors(year: int) -> tuple[int, int]:
    """The years that rates are interpolated between. The pandemic belongs to 2020 and 2021."""
    if year % 10 == 0:
        return year, year
    if 2010 < year < 2030 and year != 2021:
        return 2010, 2030
    return year // 10 * 10, year // 10 * 10 + 10


@cache
def _implied_sex_ratio(name: str, year: int) -> float:
    women, men = (un_age_structure(name, year, sex) for sex in _SEXES)
    female, male = (un_life_table(name, year, sex) for sex in _SEXES)
    return implied_sex_ratio(women, men, female, male) or SEX_RATIO_AT_BIRTH


def un_age_structure(name: str, year: int, sex: str = "female") -> AgeStructure:
    """The population by age in 1950, 1960, ..., 2100: projected after 2020."""
    decades = range(1950, 2101, 10)
    decade = decades.index(_year_in(decades, year, name, _listed(decades)))
    return AgeStructure(FIVES, extract("population")[_find(name), decade, _sex(sex)])


def hare_and_lynx() -> pd.DataFrame:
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
def extract(series: str) -> Floats:
    """The "mortality", "population" or "fertility" of all countries: see extract/CREDITS.md."""
    return read_only(np.asarray(np.load(_EXTRACT / f"{series}.npy"), dtype=float))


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
