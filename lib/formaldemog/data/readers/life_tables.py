"""Life tables from series, refusing what cannot be human."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...schedules import Floats, InputError, LifeTable
from ...schedules.inputs import DataWarning
from .assembly import regrouped, require_exposure
from .options import advice
from .series import Series, find_series
from .vocabulary import unit_name
from .words import SEX_NAMES

_OLD_AGE = 80
_WHOSE = {"female": "female", "male": "male", "both": "two sexes'"}


def life_table_from_column(series: Series, sex: str) -> LifeTable:
    """From mx, qx, px, lx or Lx, with the table's own ax and last ex where it has them."""
    series.require_whole_life()
    ages, values = series.edges[:-1], series.values
    if series.measure == "value" and values[-1] == 1 == values.max():
        example = advice(columns={"qx": series.name})
        cause = f"the values could be rates or probabilities: name them mx or qx, as in {example}"
        raise series.fault(-1, cause)
    if series.measure in ("qx", "px"):
        for group in np.flatnonzero(values > 1):
            cause = f"{values[group]:g} is above 1, so not a probability: state its unit, as in "
            raise series.fault(group, cause + _likely_unit(series, values / np.diff(series.edges)))
        values = values if series.measure == "qx" else 1 - values
        if series.is_open:
            values = np.append(values[:-1], 1)
    size = min([*np.flatnonzero(np.isnan(values) & (ages > _OLD_AGE)), ages.size])
    series.require_all(stop=min(size, ages.size - (values[-1] == 1)))
    if series.measure == "Lx":
        with _noting(series):
            table = LifeTable.from_Lx(ages[:size], values[:size], sex)
        series.note("Survivors are interpolated between the person-years, which are kept exactly.")
    elif series.measure in ("qx", "px", "lx"):
        table = _from_probabilities(series, values[:size], sex)
    else:
        table = _from_rates(series, values[:size], sex)
    if size < ages.size and table.lx[-1] > 0.2:
        cause = (
            f"the values are missing from age {ages[size]:g} on, which {table.lx[-1]:.0%} come "
            "close to: give an open group, such as 85+, a value of its own"
        )
        raise series.fault(size, cause)
    if table.ages[-1] != series.edges[-2] or not series.is_open:
        series.note(f"The {_WHOSE[sex]} life table is taken as open from age {table.ages[-1]:g}.")
    return _checked(series, _with_own_person_years(series, table, sex), sex)


def life_table_from_counts(deaths: Series, exposure: Series, sex: str) -> LifeTable:
    for series in (deaths, exposure):
        series.require_whole_life()
    deaths.require_all()
    for group in np.flatnonzero(np.isnan(exposure.values))[:1]:
        cause = f"the value at age {exposure.edges[group]:g} is missing"
        if np.isnan(exposure.values[group:]).all():
            cause += (
                ", as are all later ones, and the age before is not an open group. Give people up "
                "to an open group such as 85+ in a table of their own, as exposure="
            )
        raise exposure.fault(group, cause)
    ages = np.intersect1d(deaths.edges[:-1], exposure.edges[:-1])
    if ages.size < min(4, deaths.values.size) or ages[-1] < 60:
        raise exposure.fault(None, "its age groups do not match those of the deaths")
    died, exposed = (regrouped(series, np.append(ages, np.inf)) for series in (deaths, exposure))
    if not ages.size == deaths.values.size == exposure.values.size:
        deaths.note("Deaths and exposures are added up to the age groups that they share.")
    require_exposure(exposure, ages, (exposed == 0) & (ages < _OLD_AGE))
    units = f"state any unit, as in {advice(unit={exposure.measure: 'thousands'})}"
    _require_human_rates(deaths, ages, died / np.where(exposed > 0, exposed, np.inf), units)
    with _noting(deaths):
        table = LifeTable.from_counts(ages, died, exposed, sex=sex)
    if table.ages.size < ages.size:
        deaths.note(
            f"The few {SEX_NAMES[sex]} aged {table.ages[-1]:g} and over are pooled in one group."
        )
    elif not deaths.is_open:
        deaths.note(f"The {_WHOSE[sex]} life table is taken as open from age {ages[-1]:g}.")
    return _checked(deaths, table, sex)


def _from_rates(series: Series, values: Floats, sex: str) -> LifeTable:
    ages = series.edges[:-1]
    if not values.any():
        raise series.fault(None, "the death rate is zero at every age")
    size = np.flatnonzero(values)[-1] + 1
    if size < ages.size and ages[size - 1] < 70:
        raise series.fault(size, f"no death rate is above zero from age {ages[size]:g} on")
    if size < ages.size:
        series.note(f"The {_WHOSE[sex]} rates after age {ages[size - 1]:g} are zero or have gaps.")
    ages, mx = ages[:size], values[:size].copy()
    _require_human_rates(series, ages, mx, f"state any unit, as in {_likely_unit(series, values)}")
    # A table that is printed only up to some age still gives the years left there.
    left = _beside(series, "ex", sex)
    last = 0 if left is None or series.is_open else left[size - 1]
    if last > 0 and abs(1 / mx[-1] - last) > 0.1:
        series.note(f"The death rate at age {ages[-1]:g} and over comes from the file's ex.")
        mx[-1] = 1 / last
    lived = _beside(series, "ax", sex)
    if lived is not None:
        try:
            # Rounded, so that an ax a hair from either end of its group is seen to be impossible.
            with _noting(series, refusing=False):
                table = LifeTable(ages, mx, lived.round(12)[:size], sex)
            series.note("The years lived by those who die (ax) are the file's own.")
            return table
        except InputError as error:
            series.note(f"The file's ax is not used: {error}.")
    with _noting(series):
        return LifeTable(ages, mx, sex=sex)


def _with_own_person_years(series: Series, table: LifeTable, sex: str) -> LifeTable:
    """With the ax that lx and Lx imply, if those are all there is or it mends a miss of e0."""
    ex, lx, Lx = (_beside(series, measure, sex) for measure in ("ex", "lx", "Lx"))
    if lx is None or Lx is None or lx.size != table.ages.size:
        return table
    if (series.measure != "lx") if ex is None else abs(ex[0] - table.ex[0]) < 0.02:
        return table
    widths = np.diff(table.ages)
    try:
        with np.errstate(all="ignore"), _noting(series):
            lived = (Lx[:-1] - widths * lx[1:]) / -np.diff(lx)
            lived = np.where((lived > 0) & (lived < widths), lived, table.nax[:-1])
            own = LifeTable.from_lx(
                table.ages, lx, np.append(lived, 0), sex, open_rate=table.mx[-1]
            )
    except InputError:
        return table
    if ex is not None and not abs(ex[0] - own.ex[0]) < min(0.1, abs(ex[0] - table.ex[0])):
        return table
    series.note("The years lived by those who die (ax) follow from the file's lx and Lx.")
    return own


def _from_probabilities(series: Series, values: Floats, sex: str) -> LifeTable:
    dying = values
    if series.measure == "lx":
        for group in np.flatnonzero(np.diff(values) > 0) + 1:
            raise series.fault(group, f"the survivors rise at age {series.edges[group]:g}")
        alive = values[values > 0]
        dying = 1 - np.append(alive[1:], 0) / alive
    closed = min([*np.flatnonzero(dying == 1), dying.size])
    ages = series.edges[: closed + 1]
    if ages[-1] < 60 or not dying[:closed].any():
        raise series.fault(closed - (closed == series.values.size), "these are no life table's qx")
    left = _years_left(series, closed, sex)
    if not left:
        series.note(
            f"The {'survivors' if series.measure == 'lx' else 'probabilities'} give no death rate "
            f"for age {ages[-1]:g} and over: it is extrapolated, "
            "with the hazard rising by 10% a year."
        )
    lived = _beside(series, "ax", sex)
    if lived is not None:
        lived = np.append(lived.round(12)[:closed], 0)
        if ((lived[:-1] > 0) & (lived[:-1] < np.diff(ages))).all():
            series.note("The years lived by those who die (ax) are the file's own.")
        else:
            series.note("The file's ax is not used: it does not lie within each age group.")
            lived = None
    with _noting(series):
        qx = np.append(dying[:closed], 1)
        table = LifeTable.from_qx(ages, qx, lived, sex, open_rate=1 / left if left else None)
    _require_human_rates(series, ages, table.mx, "check the column's measure")
    return table


def _years_left(series: Series, group: int, sex: str) -> float | None:
    """Life expectancy where the open group starts, from ex, Tx or the last Lx."""
    if group >= series.values.size:
        return None
    ex, lx, Tx, Lx = (_beside(series, measure, sex) for measure in ("ex", "lx", "Tx", "Lx"))
    if ex is not None and ex[group] > 0:
        return float(ex[group])
    if Tx is None and series.is_open and group == series.values.size - 1:
        Tx = Lx
    if Tx is not None and lx is not None and Tx[group] > 0 and lx[group] > 0:
        return float(Tx[group] / lx[group])
    return None


def _beside(series: Series, measure: str, sex: str) -> Floats | None:
    """Another column of the same table, if it has the same ages."""
    try:
        other = find_series(series.source, (measure,), sex)
    except InputError as error:
        series.note(f"The file's {measure} is not used. {error}.")
        return None
    return other.values if other and np.array_equal(other.edges, series.edges) else None


@contextmanager
def _noting(series: Series, *, refusing: bool = True) -> Iterator[None]:
    """Turns a life table's warnings into notes, and its errors into refusals that name the file."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        try:
            yield
        except InputError as error:
            raise (series.fault(None, str(error)) if refusing else error) from None
    for warning in caught:
        series.note(f"Take care: {warning.message}.")


def _likely_unit(series: Series, rates: Floats) -> str:
    """The unit that brings the rate near age 70 closest to a human one."""
    old = np.nanmax(rates[np.searchsorted(series.edges, 70, "right") - 1 :][:1], initial=1e-9)
    unit = min((1.0, 1e-3, 1e-5), key=lambda u: abs(np.log(old / (series.unit or 1) * u / 0.03)))
    return series.unit_advice("1" if unit == 1 else unit_name(unit))


def _require_human_rates(series: Series, ages: Floats, mx: Floats, remedy: str) -> None:
    # The worst famines brought infant death rates a little above 1.
    for group in np.flatnonzero(mx > np.where(ages < _OLD_AGE, 1.5, 1000)):
        cause = (
            f"a death rate of {mx[group]:.4g} at age {ages[group]:g} is not credible: check that "
            f"counts are not swapped or given as rates, and {remedy}"
        )
        raise series.fault(np.searchsorted(series.edges, ages[group]), cause)


def _checked(series: Series, table: LifeTable, sex: str) -> LifeTable:
    if not 1 < (e0 := table.ex[0]) < 130:
        cause = f"a life expectancy of {e0:.4g} is not credible: check the units and the last rows"
        if series.unit and series.unit < 1:
            cause += f". If they are per person, say {series.unit_advice('1')}"
        raise series.fault(None, cause)
    own = _beside(series, "ex", sex)
    if own is not None and abs(own[0] - e0) > 0.1:
        series.note(f"The file's own e0 is {own[0]:.2f}, but the figures used give {e0:.2f}.")
    return table
