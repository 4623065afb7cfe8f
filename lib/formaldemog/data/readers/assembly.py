"""Life tables, fertility and age structures from series, refusing what cannot be human."""

import numpy as np
from numpy.typing import NDArray

from ...schedules import AgeStructure, Fertility, Floats, Gompertz, InputError, LifeTable
from .series import Series

_OLD_AGE = 80
# The yearly rise of the log hazard that closes a table of probabilities.
_SENESCENCE = 0.1
_HIGHEST_TFR = 15


def life_table_from_rates(
    rates: Series, ax: Series | None, ex: Series | None, sex: str
) -> LifeTable:
    """From mx, qx or px, with the table's own ax and last ex where it has them."""
    rates.require_whole_life()
    ages, values = rates.edges[:-1], rates.values
    if rates.quantity in ("qx", "px"):
        for group in np.flatnonzero(values > 1):
            raise rates.fault(group, f"{values[group]:g} is above 1, so not a probability")
        values = values if rates.quantity == "qx" else 1 - values
        if rates.top_form == "open":
            values = np.append(values[:-1], 1)
    elif values[-1] == 1 == values.max() and rates.quantity == "value":
        raise rates.fault(-1, "the values could be rates or probabilities: name them mx or qx")
    size = min([*np.flatnonzero(np.isnan(values) & (ages > _OLD_AGE)), ages.size])
    rates.require_all(stop=min(size, ages.size - (values[-1] == 1)))
    # Rounded, so that an ax a hair from either end of its group is seen to be impossible.
    lived = ax.values.round(12) if ax and np.array_equal(ax.edges, rates.edges) else None
    if rates.quantity in ("qx", "px"):
        left = ex.values if ex and np.array_equal(ex.edges, rates.edges) else None
        ages, mx = _rates_of(rates, values[:size], lived, left, sex)
    else:
        if not values[:size].any():
            raise rates.fault(None, "the death rate is zero at every age")
        size = np.flatnonzero(values[:size])[-1] + 1
        if size < ages.size and ages[size - 1] < 70:
            raise rates.fault(size, f"no death rate is above zero from age {ages[size]:g} on")
        if size < ages.size:
            rates.note(f"The {sex} rates after age {ages[size - 1]:g} are zero or have gaps.")
        ages, mx = ages[:size], values[:size]
    if ages[-1] != rates.edges[-2] or rates.top_form != "open":
        rates.note(f"The {sex} life table is taken as open from age {ages[-1]:g}.")
    _require_human_rates(rates, ages, mx)
    table = None
    if lived is not None:
        try:
            table = LifeTable(ages, mx, np.append(lived, 0)[: ages.size], sex)
            rates.note("The years lived by those who die (ax) are the file's own.")
        except InputError as error:
            rates.note(f"The file's ax is not used: {error}.")
    return _human(rates, table or LifeTable(ages, mx, sex=sex))


def life_table_from_counts(deaths: Series, exposure: Series, sex: str) -> LifeTable:
    for series in (deaths, exposure):
        series.require_whole_life()
        series.require_all()
    ages = np.intersect1d(deaths.edges[:-1], exposure.edges[:-1])
    if ages.size < 4 or ages[-1] < 60:
        raise exposure.fault(None, "its age groups do not match those of the deaths")
    died, exposed = (_regrouped(series, np.append(ages, np.inf)) for series in (deaths, exposure))
    if not ages.size == deaths.values.size == exposure.values.size:
        deaths.note("Deaths and exposures are added up to the age groups that they share.")
    _require_exposure(exposure, ages, (exposed == 0) & (ages < _OLD_AGE))
    _require_human_rates(deaths, ages, died / np.where(exposed > 0, exposed, np.inf))
    try:
        table = LifeTable.from_counts(ages, died, exposed, sex=sex)
    except InputError as error:
        raise deaths.fault(None, str(error)) from None
    if table.ages.size < ages.size:
        deaths.note(f"The few {sex}s aged {table.ages[-1]:g} and over are pooled in one group.")
    elif deaths.top_form != "open":
        deaths.note(f"The {sex} life table is taken as open from age {ages[-1]:g}.")
    return _human(deaths, table)


def fertility_from(series: Series, exposure: Series | None) -> Fertility:
    """From rates, or from births and the women's exposure."""
    edges, values = series.edges, series.values
    if series.source.table.from_human_database and series.top_form != "open":
        raise series.fault(-1, f"the ages stop at {edges[-2]:g}, not at 55+: are rows missing?")
    fertile = np.flatnonzero(values > 0)
    if not fertile.size:
        raise series.fault(None, "fertility is zero or missing at every age")
    for group in fertile[(edges[fertile + 1] <= 10) | (edges[fertile] >= 70)]:
        raise series.fault(group, f"births at age {edges[group]:g}: is this a table of fertility?")
    # A table that also holds mortality leaves the young and the old blank.
    needed = np.flatnonzero((values > 0) | ((edges[:-1] >= 15) & (edges[:-1] < 45)))
    start, stop = needed[0], needed[-1] + 1
    series.require_all(start, stop)
    if np.isnan(values[(edges[:-1] >= 10) & (edges[:-1] < 55)]).any():
        series.note("Missing values below age 15 or from age 45 on are taken as zero.")
    edges, rates = edges[start : stop + 1], values[start:stop]
    series.note(f"Fertility is taken as zero below age {edges[0]:g} and from age {edges[-1]:g}.")
    if exposure:
        for edge in np.setdiff1d(edges, exposure.edges):
            raise exposure.fault(
                None, f"no age group starts at {edge:g}, as one of the births does"
            )
        exposure.require_all(*np.searchsorted(exposure.edges, edges[[0, -1]]))
        women = _regrouped(exposure, edges)
        _require_exposure(exposure, edges, women == 0)
        rates = rates / women
    elif not series.unit and 20 * _HIGHEST_TFR < rates @ np.diff(edges) < 1000 * _HIGHEST_TFR:
        series.note("The fertility rates are read as per 1,000 women.")
        rates = rates / 1000
    if not 0.05 < (tfr := rates @ np.diff(edges)) < _HIGHEST_TFR:
        cause = (
            f"a TFR of {tfr:.4g} is not credible: check the units, and that counts are not rates"
        )
        raise series.fault(start + rates.argmax(), cause)
    if np.diff(edges).max() > 1:
        series.note("Fertility is graduated to single years of age, keeping each group's total.")
    return Fertility(edges[:-1], rates, edges[-1] - edges[-2])


def age_structure_from(people: Series) -> AgeStructure:
    people.require_whole_life()
    people.require_all()
    if (total := people.values.sum()) < 20:
        raise people.fault(None, f"the counts add up to {total:.3g}: are they rates or shares?")
    if people.top_form != "open":
        people.note(f"The last group is taken as open: age {people.edges[-2]:g} and over.")
    if np.diff(people.edges[:-1]).max(initial=1) > 1:
        people.note("Counts are graduated to single years of age, keeping each group's total.")
    if people.source.table.from_human_database and people.quantity == "population":
        people.note("The counts are for 1 January.")
    return AgeStructure(people.edges[:-1], people.values)


def _rates_of(
    series: Series, dying: Floats, lived: Floats | None, left: Floats | None, sex: str
) -> tuple[Floats, Floats]:
    """The ages and death rates of the life table that has these probabilities of dying."""
    closed = min([*np.flatnonzero(dying == 1), dying.size])
    ages, dying = series.edges[: closed + 1], dying[:closed]
    if ages[-1] < 60 or not dying.any():
        raise series.fault(closed - (closed == series.values.size), "these are no life table's qx")
    widths = np.diff(ages)
    mx = -np.log1p(-dying) / widths
    if left is not None and closed < left.size and left[closed] > 0:
        last = 1 / left[closed]
    else:
        hazard = mx[np.flatnonzero(mx)[-1]] * np.exp(_SENESCENCE * widths[-1] / 2)
        last = 1 / float(Gompertz(hazard, _SENESCENCE).life_expectancy())
        series.note(
            f"Probabilities give no death rate for age {ages[-1]:g} and over: it is extrapolated, "
            f"with the hazard rising by {_SENESCENCE:.0%} a year."
        )
    if lived is not None and ((lived[:closed] > 0) & (lived[:closed] < widths)).all():
        return ages, np.append(dying / (widths - (widths - lived[:closed]) * dying), last)
    # The default nax depends on the rates, slightly, so a few rounds settle both.
    for _ in range(20):
        nax = LifeTable(ages, np.append(mx, last), sex=sex).nax[:-1]
        mx = dying / (widths - (widths - nax) * dying)
    return ages, np.append(mx, last)


def _regrouped(series: Series, edges: Floats) -> Floats:
    groups = np.searchsorted(series.edges[:-1], edges)
    return np.add.reduceat(series.values[: groups[-1]], groups[:-1])


def _require_exposure(exposure: Series, ages: Floats, empty: NDArray[np.bool_]) -> None:
    for age in ages[np.flatnonzero(empty)]:
        raise exposure.fault(np.searchsorted(exposure.edges, age), f"no exposure at age {age:g}")


def _require_human_rates(series: Series, ages: Floats, mx: Floats) -> None:
    # The worst famines brought infant death rates a little above 1.
    for group in np.flatnonzero(mx > np.where(ages < _OLD_AGE, 1.5, 1000)):
        cause = (
            f"a death rate of {mx[group]:.4g} at age {ages[group]:g} is not credible: check that "
            "counts are not swapped or given as rates, and name any unit, as in 'mx per 1000'"
        )
        raise series.fault(np.searchsorted(series.edges, ages[group]), cause)


def _human(series: Series, table: LifeTable) -> LifeTable:
    if not 1 < (e0 := table.ex[0]) < 130:
        cause = f"a life expectancy of {e0:.4g} is not credible: check the units and the last rows"
        raise series.fault(None, cause)
    return table
