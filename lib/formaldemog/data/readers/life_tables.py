"""Life tables from series, refusing what cannot be human."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...schedules import Floats, InputError, LifeTable
from ...schedules.inputs import DataWarning
from .assembly import regrouped, require_exposure, thousands_advice
from .options import advice
from .series import Series, best_held, read_series
from .vocabulary import unit_name
from .words import SEX_NAMES

_OLD_AGE = 80
_OWN_AX = "The years lived by those who die (ax) are the file's own."
_WHOSE = {"female": "female", "male": "male", "both": "two sexes'"}


def life_table_from_column(series: Series) -> LifeTable:
    """From mx, qx, px, lx or Lx, with the table's own ax and last ex where it has them."""
    series.require_whole_life()
    ages, values = series.ages, series.values
    if series.measure == "value" and values[-1] == 1 == values.max():
        example = advice(columns={"qx": series.name})
        cause = f"the values could be rates or probabilities: name them mx or qx, as in {example}"
        raise series.fault(-1, cause)
    if series.measure in ("qx", "px"):
        if (above := np.flatnonzero(values > 1)).size:
            example = _likely_unit(series, values / np.diff(series.edges))
            cause = f"{values[above[0]]:g} is above 1, so not a probability: state its unit"
            raise series.fault(above[0], f"{cause}, as in {example}")
        if series.measure == "px":
            values = 1 - values
        if series.is_open:
            values = np.append(values[:-1], 1)
    size = min([*np.flatnonzero(np.isnan(values) & (ages > _OLD_AGE)), ages.size])
    # The open group's probability is 1, whatever its cell holds.
    series.require_all(stop=min(size, ages.size - 1) if values[-1] == 1 else size)
    if series.measure == "Lx":
        with _noting(series):
            table = LifeTable.from_Lx(ages[:size], values[:size], series.sex)
        series.note("Survivors are interpolated between the person-years, which are kept exactly.")
    elif series.measure in ("qx", "px", "lx"):
        table = _from_probabilities(series, values[:size])
    else:
        table = _from_rates(series, values[:size])
    if size < ages.size and table.lx[-1] > 0.2:
        cause = (
            f"the values are missing from age {ages[size]:g} on, which {table.lx[-1]:.0%} come "
            "close to: give an open group, such as 85+, a value of its own"
        )
        raise series.fault(size, cause)
    if table.ages[-1] != ages[-1] or not series.is_open:
        _note_open_group(series, table)
    return _checked(series, _with_own_person_years(series, table))


def life_table_from_counts(deaths: Series, exposure: Series) -> LifeTable:
    """From deaths and person-years, in the age groups that they share."""
    for series in (deaths, exposure):
        series.require_whole_life()
    deaths.require_all()
    if np.isnan(exposure.values).any():
        group = np.isnan(exposure.values).argmax()
        cause = f"the value at age {exposure.edges[group]:g} is missing"
        if np.isnan(exposure.values[group:]).all():
            cause += (
                ", as are all later ones, and the age before is not an open group. Give people up "
                "to an open group such as 85+ in a table of their own, as exposure="
            )
        raise exposure.fault(group, cause)
    ages = np.intersect1d(deaths.ages, exposure.ages)
    if ages.size < min(4, deaths.values.size) or ages[-1] < 60:
        raise exposure.fault(None, "its age groups do not match those of the deaths")
    died, exposed = (regrouped(series, np.append(ages, np.inf)) for series in (deaths, exposure))
    if not ages.size == deaths.values.size == exposure.values.size:
        deaths.note("Deaths and exposures are added up to the age groups that they share.")
    require_exposure(exposure, ages, (exposed == 0) & (ages < _OLD_AGE))
    units = f"state any unit, as in {thousands_advice(exposure)}"
    _require_human_rates(deaths, ages, died / np.where(exposed > 0, exposed, np.inf), units)
    with _noting(deaths):
        table = LifeTable.from_counts(ages, died, exposed, sex=deaths.sex)
    if table.ages.size < ages.size:
        whose = SEX_NAMES[deaths.sex]
        deaths.note(f"The few {whose} aged {table.ages[-1]:g} and over are pooled in one group.")
    elif not deaths.is_open:
        _note_open_group(deaths, table)
    return _checked(deaths, table)


def _note_open_group(series: Series, table: LifeTable) -> None:
    whose = _WHOSE[series.sex]
    series.note(f"The {whose} life table is taken as open from age {table.ages[-1]:g}.")


def _from_rates(series: Series, values: Floats) -> LifeTable:
    ages, sex = series.ages, series.sex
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
    left = _beside(series, "ex")
    last = 0 if left is None or series.is_open else left[size - 1]
    if last > 0 and abs(1 / mx[-1] - last) > 0.1:
        series.note(f"The death rate at age {ages[-1]:g} and over comes from the file's ex.")
        mx[-1] = 1 / last
    lived = _beside(series, "ax")
    with _noting(series):
        if lived is not None:
            try:
                # Rounded, so that an ax a hair from an end of its group is seen to be impossible.
                table = LifeTable(ages, mx, lived.round(12)[:size], sex)
                series.note(_OWN_AX)
                return table
            except InputError as error:
                series.note(f"The file's ax is not used: {error}.")
        return LifeTable(ages, mx, sex=sex)


def _with_own_person_years(series: Series, table: LifeTable) -> LifeTable:
    """With the ax that lx and Lx imply, if those are all there is or it mends a miss of e0."""
    ex, lx, Lx = (_beside(series, measure) for measure in ("ex", "lx", "Lx"))
    if lx is None or Lx is None or lx.size != table.ages.size:
        return table
    is_good = series.measure != "lx" if ex is None else abs(ex[0] - table.ex[0]) < 0.02
    if is_good:
        return table
    widths = np.diff(table.ages)
    try:
        with np.errstate(all="ignore"), _noting(series):
            lived = (Lx[:-1] - widths * lx[1:]) / -np.diff(lx)
            lived = np.where((lived > 0) & (lived < widths), lived, table.nax[:-1])
            lived = np.append(lived, 0)
            own = LifeTable.from_lx(table.ages, lx, lived, series.sex, open_rate=table.mx[-1])
    except InputError:
        return table
    if ex is not None and not abs(ex[0] - own.ex[0]) < min(0.1, abs(ex[0] - table.ex[0])):
        return table
    series.note("The years lived by those who die (ax) follow from the file's lx and Lx.")
    return own


def _from_probabilities(series: Series, values: Floats) -> LifeTable:
    dying = values
    if series.measure == "lx":
        if (rises := np.flatnonzero(np.diff(values) > 0) + 1).size:
            raise series.fault(rises[0], f"the survivors rise at age {series.ages[rises[0]]:g}")
        alive = values[values > 0]
        dying = 1 - np.append(alive[1:], 0) / alive
    closed = min([*np.flatnonzero(dying == 1), dying.size])
    ages = series.edges[: closed + 1]
    if ages[-1] < 60 or not dying[:closed].any():
        raise series.fault(min(closed, series.values.size - 1), "these are no life table's qx")
    left = _years_left(series, closed)
    if not left:
        series.note(
            f"The {'survivors' if series.measure == 'lx' else 'probabilities'} give no death rate "
            f"for age {ages[-1]:g} and over: it is extrapolated, "
            "with the hazard rising by 10% a year."
        )
    lived = _beside(series, "ax")
    if lived is not None:
        lived = np.append(lived.round(12)[:closed], 0)
        if ((lived[:-1] > 0) & (lived[:-1] < np.diff(ages))).all():
            series.note(_OWN_AX)
        else:
            series.note("The file's ax is not used: it does not lie within each age group.")
            lived = None
    with _noting(series):
        qx = np.append(dying[:closed], 1)
        table = LifeTable.from_qx(ages, qx, lived, series.sex, open_rate=1 / left if left else None)
    _require_human_rates(series, ages, table.mx, "check the column's measure")
    return table


def _years_left(series: Series, group: int) -> float | None:
    """Life expectancy where the open group starts, from ex, Tx or the last Lx."""
    if group >= series.values.size:
        return None
    ex, lx, Tx, Lx = (_beside(series, measure) for measure in ("ex", "lx", "Tx", "Lx"))
    if ex is not None and ex[group] > 0:
        return float(ex[group])
    if Tx is None and series.is_open and group == series.values.size - 1:
        Tx = Lx
    if Tx is not None and lx is not None and Tx[group] > 0 and lx[group] > 0:
        return float(Tx[group] / lx[group])
    return None


def _beside(series: Series, measure: str) -> Floats | None:
    """Another column of the same table, if it has the same ages."""
    if not best_held(series.source, (measure,), series.sex):
        return None
    try:
        other = read_series(series.source, (measure,), series.sex)
    except InputError as error:
        series.note(f"The file's {measure} is not used. {error}.")
        return None
    return other.values if np.array_equal(other.edges, series.edges) else None


@contextmanager
def _noting(series: Series) -> Iterator[None]:
    """Turns a life table's warnings into notes, and its errors into refusals that name the file."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        try:
            yield
        except InputError as error:
            raise series.fault(None, str(error)) from None
    for warning in caught:
        series.note(f"Take care: {warning.message}.")


def _likely_unit(series: Series, rates: Floats) -> str:
    """The unit that brings the rate near age 70 closest to a human one."""
    at_70 = np.searchsorted(series.edges, 70, "right") - 1
    written = np.nanmax(rates[at_70 : at_70 + 1], initial=1e-9) / (series.unit or 1)
    unit = min((1.0, 1e-3, 1e-5), key=lambda unit: abs(np.log(written * unit / 0.03)))
    return series.unit_advice("1" if unit == 1 else unit_name(unit))


def _require_human_rates(series: Series, ages: Floats, mx: Floats, remedy: str) -> None:
    # The worst famines brought infant death rates a little above 1.
    is_too_high = mx > np.where(ages < _OLD_AGE, 1.5, 1000)
    if is_too_high.any():
        group = is_too_high.argmax()
        cause = (
            f"a death rate of {mx[group]:.4g} at age {ages[group]:g} is not credible: check that "
            f"counts are not swapped or given as rates, and {remedy}"
        )
        raise series.fault(np.searchsorted(series.edges, ages[group]), cause)


def _checked(series: Series, table: LifeTable) -> LifeTable:
    if not 1 < (e0 := table.ex[0]) < 130:
        cause = f"a life expectancy of {e0:.4g} is not credible: check the units and the last rows"
        if series.unit and series.unit < 1:
            cause += f". If they are per person, say {series.unit_advice('1')}"
        raise series.fault(None, cause)
    own = _beside(series, "ex")
    if own is not None and abs(own[0] - e0) > 0.1:
        series.note(f"The file's own e0 is {own[0]:.2f}, but the figures used give {e0:.2f}.")
    return table
