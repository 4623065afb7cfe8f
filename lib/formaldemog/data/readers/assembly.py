"""Fertility and age structures from series, asking where a unit could be read two ways."""

import re

import numpy as np
from numpy.typing import NDArray

from ...schedules import AgeStructure, Fertility, Floats
from ..countries import un_age_structure
from . import words
from .cells import folded, rough_value
from .options import advice
from .series import Series
from .vocabulary import is_country, place_name, unit_name

_HIGHEST_TFR = 15


def fertility_from(series: Series, exposure: Series | None) -> Fertility:
    """From rates, or from births and the women's exposure."""
    edges, ages, values = series.edges, series.ages, series.values
    if series.table.publisher is words.HUMAN_DATABASE and not series.is_open:
        raise series.fault(-1, f"the ages stop at {ages[-1]:g}, not at 55+: are rows missing?")
    fertile = values > 0
    if not fertile.any():
        raise series.fault(None, "fertility is zero or missing at every age")
    if (odd := np.flatnonzero(fertile & ((edges[1:] <= 10) | (ages >= 70)))).size:
        raise series.fault(odd[0], f"births at age {ages[odd[0]]:g}: is this a table of fertility?")
    # A table that also holds mortality leaves the young and the old blank.
    needed = np.flatnonzero(fertile | ((ages >= 15) & (ages < 45)))
    start, stop = needed[0], needed[-1] + 1
    series.require_all(start, stop)
    if np.isnan(values[(ages >= 10) & (ages < 55)]).any():
        series.note("Missing values below age 15 or from age 45 on are taken as zero.")
    edges, rates = edges[start : stop + 1], values[start:stop]
    series.note(f"Fertility is taken as zero below age {edges[0]:g} and from age {edges[-1]:g}.")
    if exposure:
        if (lacking := np.setdiff1d(edges, exposure.edges)).size:
            cause = f"no age group starts at {lacking[0]:g}, as one of the births does"
            raise exposure.fault(None, cause)
        exposure.require_all(*np.searchsorted(exposure.edges, edges[[0, -1]]))
        women = regrouped(exposure, edges)
        require_exposure(exposure, edges, women == 0)
        rates = rates / women
    elif not series.unit:
        rates = rates * _unstated_unit(series, rates, np.diff(edges))
    if not 0.05 < (tfr := float(rates @ np.diff(edges))) < _HIGHEST_TFR:
        if exposure:
            example = thousands_advice(exposure)
        else:
            unit = 10.0 ** round(np.log10(2.5 * (series.unit or 1) / tfr))
            example = series.unit_advice(unit_name(unit) if unit < 1 else "1")
        cause = f"a TFR of {tfr:.4g} is not credible: check that counts are not given as rates"
        raise series.fault(start + rates.argmax(), f"{cause}, and state any unit, as in {example}")
    _compare_tfr(series, rates, tfr)
    if np.diff(edges).max() > 1:
        series.note("Fertility is graduated to single years of age, keeping each group's total.")
    return Fertility(edges[:-1], rates, edges[-1] - edges[-2])


def age_structure_from(people: Series) -> AgeStructure:
    """From counts of people or person-years."""
    people.require_whole_life()
    people.require_all()
    if not {people.source.argument, people.measure} & set(people.source.options.units):
        _require_persons(people)
    if not people.is_open:
        people.note(f"The last group is taken as open: age {people.ages[-1]:g} and over.")
    if np.diff(people.ages).max(initial=1) > 1:
        people.note("Counts are graduated to single years of age, keeping each group's total.")
    if day := day_counted(people):
        people.note(f"The counts are for {day}.")
    if not people.values.any():
        raise people.fault(None, "the population is zero at every age")
    return AgeStructure(people.ages, people.values)


def day_counted(people: Series) -> str | None:
    """The day of a count that is made at the turn of the year."""
    table, first = people.table, people.figures[0]
    if people.measure != "population":
        return None
    if table.publisher is words.HUMAN_DATABASE:
        return "1 January"
    text = folded(
        " ".join([*first.row.labels("year"), first.column.name, table.title, table.label])
    )
    return next((day for day, pattern in words.DAYS.items() if re.search(pattern, text)), None)


def regrouped(series: Series, edges: Floats) -> Floats:
    """The values added up between some of their edges."""
    groups = np.searchsorted(series.ages, edges)
    return np.add.reduceat(series.values[: groups[-1]], groups[:-1])


def require_exposure(exposure: Series, ages: Floats, empty: NDArray[np.bool_]) -> None:
    """Refuses the first of the groups that are marked as empty."""
    if empty.any():
        age = ages[empty.argmax()]
        raise exposure.fault(np.searchsorted(exposure.edges, age), f"no exposure at age {age:g}")


def thousands_advice(exposure: Series) -> str:
    """How to say that an exposure is in thousands, and not the counts beside it."""
    return advice(
        unit={"exposure" if exposure.measure == "value" else exposure.measure: "thousands"}
    )


def _unstated_unit(series: Series, rates: Floats, widths: Floats) -> float:
    """Per woman or per 1,000, unless the rates could as well be something else."""
    total, is_named = rates @ widths, series.figures[0].said.measure == "asfr"
    rounding = 0.5 if (rates % 1).any() else 2
    is_titled = series.table.said.measure == "share" and total > _HIGHEST_TFR
    is_shares = abs(rates.sum() - 1) < 1e-3 and not is_named
    if is_titled or is_shares or abs(rates.sum() - 100) <= rounding:
        example = series.unit_advice("per 1,000" if rates.sum() > 2 else "1")
        cause = (
            f"the values add up to {rates.sum():.0f}, so may be percentages or shares of the TFR, "
            f"which give no rates. If they are rates, say {example}"
        )
        raise series.fault(0, cause)
    if 10_000 < total < 1000 * _HIGHEST_TFR:
        cause = (
            f"the rates give a TFR of {total / 1e3:.3g} if per 1,000 women, or {total / 1e4:.3g} "
            f"if per 10,000: state the unit, as in {series.unit_advice('per 10,000')}"
        )
        raise series.fault(0, cause)
    if 20 * _HIGHEST_TFR < total <= 10_000:
        series.note("The fertility rates are read as per 1,000 women.")
        return 1e-3
    return 1


def _compare_tfr(series: Series, rates: Floats, tfr: float) -> None:
    """A row for all ages may hold the TFR or the sum of the rates, per woman or per so many."""
    table, total, peak = series.table, series.total, np.nanmax(series.values)
    around = folded(" ".join([table.title, *series.source.scan.footnotes, *table.header.names]))
    stated = [rough_value(match[-1].replace(",", ".")) for match in re.findall(words.TFR, around)]
    # The general fertility rate lies among the rates by age, and is no sum of them.
    if total and series.measure == "asfr" and not peak / 4 < total < peak:
        stated = [total / (series.unit or 1)]
    likely = np.outer([tfr, rates.sum()], [1, 100, 1e3, 1e4, 1e5])
    if stated and not any(np.isclose(likely, own, rtol=0.005).any() for own in stated):
        series.note(f"The file's own TFR or total is {stated[0]:g}, but its ages give {tfr:.3f}.")


def _require_persons(people: Series) -> None:
    """Refuses what looks like shares, or like thousands that the file does not call so."""
    total, source, as_persons = people.values.sum(), people.source, people.unit_advice("1")
    written = total / (people.unit or 1)
    males = source.held.get((people.figures[0].said.measure or "", "male"), [])
    of_both = written + np.nansum([rough_value(f.cell) for f in males if f.age.has_years])
    is_titled = people.unit and not people.table.publisher
    if not is_titled and min(abs(written - 100), abs(of_both - 100)) <= 0.5:
        example = people.unit_advice("thousands") if people.unit else as_persons
        cause = f"the values add up to 100, so are percentages. If they are counts, say {example}"
        raise people.fault(None, cause)
    if total < 20:
        cause = f"the counts add up to {total:.3g}: are they rates or shares? If not, state their "
        raise people.fault(None, f"{cause}unit, as in {people.unit_advice('millions')}")
    if any(abs(total - base) < 0.5 for base in (1e3, 1e4, 1e5)):
        people.note(f"The counts add up to {total:,.0f}: they may be shares of so many people.")
    if people.unit or people.table.publisher is words.HUMAN_DATABASE:
        return
    if _looks_like_thousands(people):
        cause = (
            f"the counts add up to {total:,.0f}, and look like thousands, but no unit is stated: "
            f"say {people.unit_advice('thousands')} if they are, or else give the unit as 1"
        )
        raise people.fault(None, cause)


def _looks_like_thousands(people: Series) -> bool:
    """By the UN's figure for the country, or else by three decimals in a column for a year."""
    place, years, values = people.source.place, people.source.years, people.values
    if place and is_country(place, 2):
        decade = min(max(round(years[0], -1), 1950), 2100) if years else 2010
        women = un_age_structure(place_name(place), decade, "female").total
        return bool(300 < women / values.sum() < 3000)
    is_whole_people = np.allclose(values * 1000, (values * 1000).round(), rtol=0, atol=1e-3)
    return bool(is_whole_people and (values % 1).any() and people.figures[0].column.said.years)
