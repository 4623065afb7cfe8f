"""The book's methods on one population, as one self-contained page."""

import base64
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from jinja2 import Environment
from matplotlib.axes import Axes

from ..book import figures
from ..data.population import Population
from ..models.momentum import keyfitz_momentum, momentum, momentum_of_both_sexes
from ..models.remaining_years import RemainingYears
from ..models.stable import Stable
from ..schedules import InputError, LifeTable
from ..simulate.policies import project
from . import portrait
from .decline import Decline, is_embedded

# Long enough for the waves in a projection at replacement to die away.
_YEARS_TO_SETTLE, _YEARS_DRAWN = 600, 200
# A smaller fall of the fitted NRR is lost among its ups and downs.
_LEAST_FALL = 0.1


@dataclass(frozen=True)
class Table:
    """Rows of text. With `folded_as`, the page shows only those words until they are clicked."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    folded_as: str = ""


@dataclass(frozen=True)
class Picture:
    """A PNG file in base 64, and the words that stand for it."""

    png: str
    alt: str


Parts = Iterator[str | Table | Picture]


def page(population: Population) -> str:
    """The report in HTML. A part that the data cannot give is left out, with the reason."""
    sections = [
        ("The inputs, as understood", "", _inputs),
        ("Life table", "chapter 1, Life tables", _life_table),
        ("The stable population", "chapter 2, Stable populations", _stable),
        ("Momentum", "chapter 4, Momentum", _momentum),
        ("Paths to a stationary population", "chapter 11, Paths to stationarity", _paths),
        ("Remaining years of life", "chapters 13 and 14, Remaining years", _remaining_years),
    ]
    if is_embedded(population):
        sections.insert(4, ("The fall of fertility", "chapter 16, A decline that begins", _fall))
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    # The name and the notes hold text from the user's files.
    environment = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(template).render(
        title=" ".join(filter(None, [population.name, str(population.year or "")])),
        notes=population.notes,
        sections=[
            (title, chapter, _as_far_as_possible(parts, population))
            for title, chapter, parts in sections
        ],
    )


def _as_far_as_possible(
    section: Callable[[Population], Parts], population: Population
) -> list[str | Table | Picture]:
    parts: list[str | Table | Picture] = []
    try:
        for part in section(population):
            parts.append(part)
    except InputError as error:
        parts.append(f"{'The rest is left' if parts else 'Left'} out: {error}.")
    return parts


def _picture(drawn: Axes | Sequence[Axes], alt: str) -> Picture:
    return Picture(base64.b64encode(figures.png(drawn)).decode(), alt)


def _percent(rate: float) -> str:
    return f"{100 * rate:.3f} %"


def _inputs(population: Population) -> Parts:
    people, fertility = population.age_structure, population.fertility
    ratio = population.summary()["support_ratio"]
    yield Table(
        [
            ("Sex", "female"),
            ("Year", str(population.year or "not stated")),
            ("Females", f"{people.total:,.0f}" if people else "not given"),
            ("Ages of the population", f"0 to {people.ages[-1]:g}+" if people else "not given"),
            (
                "Females aged 15 to 64 for each aged 65 or more",
                f"{ratio:.2f}" if ratio else "not known",
            ),
            ("Ages of fertility", f"{fertility.ages[0]:g} to {fertility.ages[-1]:g}"),
            ("Boys born for each girl (assumed)", f"{population.sex_ratio_at_birth:g}"),
        ]
    )
    yield "Rates are per person and year. Every projection is of a population with no migration."
    yield _picture(portrait.rates(population), "The share surviving, and fertility, by age.")


def _life_table(population: Population) -> Parts:
    table = population.life_table
    rows = [
        (f"Life expectancy at {age}", f"{table.life_expectancy(age):.2f} years") for age in (0, 65)
    ]
    if population.male_life_table and not population.male_life_table.first_age:
        rows.append(
            ("For males, at 0", f"{population.male_life_table.life_expectancy():.2f} years")
        )
    yield Table(rows)
    if isinstance(table, LifeTable):
        ages = [f"{age:g}" for age in table.ages[:-1]] + [f"{table.ages[-1]:g}+"]
        lines = [
            (age, f"{m:.6f}", f"{q:.6f}", f"{1e5 * l:,.0f}", f"{1e5 * years:,.0f}", f"{e:.2f}")
            for age, m, q, l, years, e in zip(
                ages, table.mx, table.qx, table.lx, table.Lx, table.ex, strict=True
            )
        ]
        header = ("Age", "Death rate", "Chance of dying", "Survivors", "Years lived", "Years left")
        yield Table(lines, header, f"The whole table: {len(ages)} age groups, for 100,000 births")


def _stable(population: Population) -> Parts:
    stable = Stable(population)
    rows = [
        ("Total fertility rate (TFR)", f"{population.fertility.tfr:.3f}"),
        ("Net reproduction rate", f"{stable.nrr:.3f}"),
        ("TFR at replacement", f"{stable.replacement_tfr:.3f}"),
        ("Intrinsic rate of growth, a year", _percent(stable.intrinsic_rate)),
        ("Length of a generation", f"{stable.generation_length:.2f} years"),
    ]
    yield "If these rates lasted, the population would settle to one rate of growth and one shape."
    yield Table(rows)
    yield _picture(portrait.stable_structure(population), "The stable age structure.")


def _momentum(population: Population) -> Parts:
    by_formula = momentum(population)
    size = project(population, _YEARS_TO_SETTLE, "replacement").totals.population
    rows = [
        ("By Preston and Guillot's formula", f"{by_formula:.3f}"),
        (f"By projection, after {_YEARS_TO_SETTLE} years", f"{size.iloc[-1] / size[0]:.3f}"),
    ]
    male_table, men = population.male_life_table, population.male_age_structure
    if male_table and men and not male_table.first_age:
        both = momentum_of_both_sexes(population, male_table, men)
        rows.append(("Both sexes, by formula", f"{both:.3f}"))
    yield (
        "Were fertility to go to replacement at once, the female population would end "
        f"{abs(by_formula - 1):.1%} {'larger' if by_formula > 1 else 'smaller'} than it is. "
        "Momentum is that final size over the present one."
    )
    yield Table(rows)
    yield (
        f"Keyfitz's formula gives {keyfitz_momentum(population):.3f}. It takes the age structure "
        "to be the stable one, so the gap shows how far the population is from stable."
    )


def _fall(population: Population) -> Parts:
    decline = Decline(population.name, projected=True)
    curve, end, year = decline.fit(), decline.span.lowest, population.year or 0
    onset, neutral = curve.knots[0], decline.neutral_year()
    before, after = curve.nrr(np.array([onset, end]))
    if after > (1 - _LEAST_FALL) * before:
        raise InputError(f"the fitted NRR has not fallen by {_LEAST_FALL:.0%} from its plateau")
    yield (
        f"A plateau and then a steady fall are fitted to the years from 1950 to {end}, when the "
        "period NRR was at its lowest. They are fitted to the cohort NRR, which takes the "
        "survival that the mothers really had, and 1.05 boys for each girl throughout. "
        "The curve of momentum follows from that fit and "
        "the life tables, and knows no age structure."
    )
    stage = (
        f"{year - onset:.0f} years after" if year >= onset else f"{onset - year:.0f} years before"
    )
    still_above = decline.momentum(curve, decline.last_year) > 1
    never = f"after {decline.last_year}" if still_above else "none: never above 1"
    rows = [
        ("Onset of the fall", "1950 or earlier" if onset == 1950 else f"{onset:.0f}"),
        ("NRR until then", f"{before:.2f}"),
        ("Pace, a year", f"{100 * curve.k:.2f} %"),
        (
            f"Momentum on the curve in {year}, {stage} the onset",
            f"{decline.momentum(curve, year):.3f}",
        ),
    ]
    if population.age_structure:
        rows.append((f"Real momentum in {year}", f"{momentum(population):.3f}"))
    neutral_year = f"{neutral:.0f}" if neutral else never
    rows.append(("Neutral year, when the curve falls through 1", neutral_year))
    yield Table(rows)
    if max(year, neutral or decline.last_year) > end:
        yield (
            f"After {end} the curve is dashed, and is no forecast: it supposes that fertility goes "
            "on falling at the same pace, with the UN's projected mortality after 2020."
            + (f" In fact the period NRR stopped falling in {end}." if end < 2020 else "")
        )
    last = int(np.clip((neutral or 0) + 10, 2021, decline.last_year))
    alt = "The cohort NRR and momentum since 1950, as dots, with the fitted curves."
    yield _picture(portrait.fall_and_momentum(decline, last), alt)
    yield "Dots are the UN's estimates. Migration or an uneven fall takes them off the curve."


def _paths(population: Population) -> Parts:
    if population.age_structure is None:
        raise InputError("a projection needs the population by age, and there are only rates")
    yield (
        "Three ways to set fertility so that the population becomes stationary, under today's "
        "mortality: at replacement from now on, so that births equal deaths, or so that births "
        "stay as they are. The table has today's rates too."
    )
    totals = {}
    for policy, name in portrait.POLICIES.items():
        try:
            totals[policy] = project(population, _YEARS_DRAWN, policy).totals
        except InputError as error:
            yield f"The path of {name} is left out: {error}."
    years = [25, 50, 100, _YEARS_DRAWN]
    rows = [
        (
            portrait.POLICIES[policy].capitalize(),
            *(f"{size:,.0f}" for size in np.asarray(path.population[years])),
        )
        for policy, path in totals.items()
    ]
    yield Table(rows, ("Females after", *(f"{year} years" for year in years)))
    # Growth at today's rates would flatten the other lines.
    totals.pop("current_rates", None)
    if totals:
        yield _picture(portrait.paths(totals), "The size and the TFR along each path.")


def _remaining_years(population: Population) -> Parts:
    drawn = portrait.pyramid_and_leaf(population)
    yield "The pyramid sorts people by years lived; the leaf, by years left."
    yield _picture(drawn, "The female pyramid by age, and the leaf by remaining years of life.")
    rows = [
        ("Intrinsic rate with fertility by age", _percent(Stable(population).intrinsic_rate)),
        ("With fertility by remaining years", _percent(RemainingYears(population).intrinsic_rate)),
    ]
    yield Table(rows)
