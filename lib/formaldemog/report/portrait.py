"""The pictures of one population, for the report and the book's last chapter."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm

from ..book import figures
from ..data.countries import DECADES
from ..models.momentum import momentum
from ..models.remaining_years import by_age_and_remaining_years
from ..models.stable import Stable
from ..schedules import InputError, Schedules
from .decline import FIFTH_YEARS, Decline

POLICIES = {
    "current_rates": "current rates",
    "replacement": "replacement",
    "constant_population": "constant population",
    "constant_births": "constant births",
}
_COLOURS = dict(
    zip(POLICIES, (figures.BLACK, figures.BLUE, figures.RED, figures.GREEN), strict=True)
)
_AGE, _OLDEST = "Age (years)", 110


def rates(population: Schedules) -> list[Axes]:
    """Survival and fertility by age."""
    labels = ["Share surviving", "Births per woman and year"]
    survival, fertility = panels = figures.panels(["Survival", "Fertility"], _AGE, labels)
    ages = np.linspace(0, _OLDEST, 441)
    survival.plot(ages, population.life_table.survival(ages))
    fertility.stairs(population.fertility.rates, population.fertility.edges, linewidth=2)
    return panels


def stable_structure(population: Schedules) -> Axes:
    """The age structure that the rates lead to, beside the present one if that is known."""
    ax = figures.axes(_AGE, "Females per year of age (%)")
    ages = np.arange(_OLDEST) + 0.5
    ax.plot(ages, 100 * Stable(population).age_structure(ages), label="stable")
    if people := population.age_structure:
        counts = people.single_years(population.life_table)[:_OLDEST]
        ax.plot(ages[: counts.size], 100 * counts / people.total, label="present")
    return ax


def paths(totals: Mapping[str, pd.DataFrame]) -> list[Axes]:
    """Size and fertility under each policy, from the `totals` of its projection."""
    labels = ["Females (start = 100)", "TFR (children per woman)"]
    size, fertility = panels = figures.panels(
        ["Size", "Fertility"], "Years ahead", labels, columns=1
    )
    for given, path in totals.items():
        policy = "replacement" if given == "constant_fertility" else given
        colour = _COLOURS[policy]
        size.plot(100 * path.population / path.population[0], color=colour, label=POLICIES[policy])
        fertility.plot(path.tfr, color=colour, label=POLICIES[policy])
    return panels


def pyramid_and_leaf(population: Schedules) -> list[Axes]:
    """Females by age and by years left, each shaded by the other."""
    if population.age_structure is None:
        raise InputError("it needs the population by age, and there are only rates")
    shares = by_age_and_remaining_years(population.age_structure, population.life_table)
    shares *= 100 / population.age_structure.total
    bands = np.arange(0, 101, 20)
    shades = ScalarMappable(BoundaryNorm(bands, 256), colormaps["cividis"])
    titles, sides = ["Shaded by years left", "Shaded by age"], [_AGE, "Years left"]
    panels = figures.panels(titles, "Females per year (%)", sides, height=4)
    for ax, table in zip(panels, (shares, shares.T), strict=True):
        rows = table[:_OLDEST]
        layers = [part.sum(axis=1) for part in np.split(rows, bands[1:-1], axis=1)]
        stacked = np.cumsum([np.zeros(len(rows)), *layers], axis=0)
        for start, left, right in zip(bands, stacked, stacked[1:], strict=False):
            colour = shades.to_rgba(np.array(start + 10))
            ax.fill_betweenx(np.arange(len(rows)) + 0.5, left, right, color=colour, linewidth=0)
        ax.set(xlim=(0, None), ylim=(0, _OLDEST))
    bar = panels[0].figure.colorbar(shades, ax=panels, label="Shade (years)")
    bar.set_ticks(bands.tolist(), labels=[*map(str, bands[:-1]), "more"])
    return panels


def fall_and_momentum(decline: Decline, last: int = 2020) -> list[Axes]:
    """The cohort NRR and momentum as they were, in dots, and as the theory has them."""
    titles, labels = ["Fertility", "Momentum"], ["Cohort NRR", "Final size over present size"]
    fertility, push = panels = figures.panels(titles, "Year", labels, height=3.3)
    years = np.arange(1950.0, last + 1)
    fitted = decline.fit()
    curves = fitted.nrr(years), decline.momentum(fitted, years)
    for ax, curve in zip(panels, curves, strict=True):
        ax.axhline(1, color=figures.GREY, linewidth=0.8)
        ax.plot(years, np.where(years <= decline.span.lowest, curve, np.nan), color=figures.BLUE)
        beyond = np.where(years >= decline.span.lowest, curve, np.nan)
        ax.plot(years, beyond, "--", color=figures.BLUE)
    fertility.plot(FIFTH_YEARS, decline.nrr(), "o", color=figures.RED)
    real = [momentum(decline.women(year)) for year in DECADES]
    push.plot(DECADES, real, "o", color=figures.RED)
    return panels


def factors_of_momentum(decline: Decline) -> list[Axes]:
    """A country's real momentum, its fitted curve, and what falling mortality adds to that."""
    titles, labels = ["Momentum", "What mortality does"], ["Final size over present size", "Factor"]
    whole, parts = panels = figures.panels(titles, "Year", labels, height=3.1)
    years = np.arange(1950, 2021)
    fertility, mortality, interaction = decline.factors(years)
    whole.plot(years, fertility * mortality * interaction, label="both")
    whole.plot(years, fertility, "--", color=figures.GREY, label="fertility alone")
    real = [momentum(decline.women(year)) for year in DECADES]
    whole.plot(DECADES, real, "o", color=figures.RED)
    parts.axhline(1, color=figures.GREY, linewidth=0.8)
    parts.plot(years, mortality, color=figures.GREEN, label="mortality")
    parts.plot(years, interaction, color=figures.PURPLE, label="interaction")
    return panels


def world_and_curve(cases: pd.DataFrame) -> list[Axes]:
    """The test's cases: real momentum along each clear decline, and against the theory's."""
    titles, labels = (
        ["Along the decline", "Case by case"],
        ["Years from replacement", "Predicted momentum"],
    )
    along, against = panels = figures.panels(
        titles, labels, "Real momentum", height=3.6, share_y=True
    )
    falling = cases[cases.pace < -0.01].rename(columns={"from replacement": "time"})
    for _, path in falling.groupby("country"):
        along.plot(path.time, path.truth, color=figures.BLUE, linewidth=0.6, alpha=0.35)
    decades = falling.groupby((falling.time / 10).round())[["time", "theory"]]
    curve = decades.median()[decades.size() >= 10]
    along.plot(curve.time, curve.theory, color=figures.RED, linewidth=2.5, label="theory")
    along.axhline(1, color=figures.GREY, linewidth=0.8)
    against.plot(cases.theory, cases.truth, "o", markersize=2.5, alpha=0.45)
    against.plot([0.7, 1.9], [0.7, 1.9], color=figures.RED, linewidth=1.2)
    return panels


def misses(errors: pd.DataFrame) -> Axes:
    """The two parts of each error, with the worst case named in each direction."""
    ax = figures.axes("Migration's part (%)", "The model's part (%)", height=3.4)
    for line in (ax.axhline, ax.axvline):
        line(0, color=figures.GREY, linewidth=0.8)
    ax.plot(errors.migration, errors.model, "o", markersize=3, alpha=0.5)
    parts = errors[["migration", "model"]]
    for case in {*parts.idxmax(), *parts.idxmin()}:
        x, y = parts.loc[case]
        side = "right" if x > 10 else "left"
        offset = (0, 16) if x < -10 else (5 if side == "left" else -5, -4)
        name = "{} {}".format(*case)
        ax.annotate(name, (x, y), offset, textcoords="offset points", fontsize=10, ha=side)
    return ax
