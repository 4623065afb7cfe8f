# %% [markdown]
# # Your own population
#
# *And for my country?* Every method in this book needs the same three schedules: mortality,
# fertility and people by age. Name an embedded country, or point to the files that you already have,
# and this chapter gives its life table, the growth that its rates imply, its momentum, its paths to a
# stationary size, and its people by the years that they have left.
#
# Nothing new is derived here; each section names the chapter that did the work. One command writes
# the same results as a page that you can send to a colleague:
#
# ```text
# formaldemog report Mexico 2010 --out mexico.html
# formaldemog report --mortality Mx_1x1.txt --fertility asfrRR.txt \
#     --population Population.txt --year 2010
# ```
#
# ## The population
#
# As everywhere in the book, the population is female and closed to migration. The embedded countries
# have an age structure in 1950, 1960, ..., 2020.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

import formaldemog as fd
from formaldemog.book import figures, portrait
from formaldemog.data.countries import country_names
from formaldemog.models import many_populations
from formaldemog.models.momentum import keyfitz_momentum, momentum
from formaldemog.models.remaining_years import by_age_and_remaining_years
from formaldemog.models.stable import Stable
from formaldemog.proof import agree, holds

# %% tags=["parameters"]
POPULATION = fd.country("Mexico", 2010)
# or fd.read_population(mortality="Mx_1x1.txt", fertility="asfrRR.txt",
#                       population="Population.txt", year=2010)

# %% [markdown]
# Read the notes before any result. They say where the figures came from, and what was assumed.

# %%
if POPULATION.age_structure is None:
    raise fd.InputError("this chapter needs people by age; formaldemog report can do without")
print(POPULATION, *POPULATION.notes, sep="\n\n")

# %% [markdown]
# ## Its rates
#
# Look at the two schedules next: a misread file shows at once. Survival should fall smoothly, and
# fertility should be one hump between about 15 and 45.

# %%
figures.show(portrait.rates(POPULATION), "Survival and fertility by age in the chosen population.")

# %% [markdown]
# Here is the life table ([chapter 1](01_life_tables.ipynb)) at a few ages: the survivors of 100,000
# births, how many in 1,000 of them die within a year, and the years that they can expect.

# %% tags=["hide-input"]
mortality, ages = POPULATION.life_table, np.array([0, 1, 15, 30, 45, 65, 80])
alive = mortality.survival(ages)
pd.DataFrame(
    {
        "survivors": (1e5 * alive).round().astype(int),
        "deaths per 1,000": (1000 * (1 - mortality.survival(ages + 1) / alive)).round(1),
        "life expectancy": mortality.life_expectancy(ages).round(1),
    },
    index=ages,
).rename_axis(columns="age")

# %% [markdown]
# `summary()` gathers the main measures. `e0` is life expectancy at birth. From `tfr` to
# `generation_length` they are those of [chapter 2](02_stable_populations.ipynb), and the support
# ratio is the women aged 15 to 64 for each one aged 65 or more. We come to `momentum` and
# `remaining_years_rate` below.

# %%
summary = POPULATION.summary()
for name, value in summary.items():
    text = "unknown" if value is None else format(value, ",.0f" if value > 999 else ".4g")
    print(f"{name:22}{text}")

# %% [markdown]
# ## Where the rates lead
#
# If the rates lasted, the age structure would settle to the stable one, and the population would
# grow at the intrinsic rate. The gap between the two curves is the trace of earlier, different rates.

# %%
figures.show(
    portrait.stable_structure(POPULATION), "The present age structure, and the stable one."
)

# %% [markdown]
# A projection at today's rates, which knows nothing of Lotka's equation, should end up growing at
# that rate. To see how far the projection can be trusted we run it twice, on half-year and on
# quarter-year steps: its error falls fourfold as the step halves
# ([chapter 3](03_projection.ipynb)), so the finer run is nearer the truth than it is to the coarser.


# %%
def sizes(policy, step):
    return fd.project(POPULATION, 1000, policy, step=step).totals.population


coarse, fine = (np.log(n[1000] / n[999]) for n in (sizes("current_rates", s) for s in (0.5, 0.25)))
agree(
    "Growth after 1,000 years against the intrinsic rate",
    fine,
    summary["intrinsic_rate"],
    atol=abs(coarse - fine) + 1e-7,
    why="the change on halving the step, and a little for the last of the waves",
)

# %% [markdown]
# ## Its momentum
#
# Momentum is the final size over the present one, were fertility to go to replacement at once
# ([chapter 4](04_momentum.ipynb)). We take it from the formula, and from a projection that does just
# that.

# %%
coarse, fine = (n[1000] / n[0] for n in (sizes("constant_fertility", s) for s in (0.5, 0.25)))
print(f"By formula {summary['momentum']:.3f}; by projection {fine:.3f}")
agree(
    "Momentum by projection against the formula",
    fine,
    summary["momentum"],
    atol=abs(coarse - fine) + 2e-4,
    why="the change on halving the step, and how the two spread women within a year of age",
)

# %% [markdown]
# ## Its paths to a stationary size
#
# Replacement fertility is one of three ways to a stationary population
# ([chapter 11](11_paths_to_stationarity.ipynb)). The others hold the total constant, or the births.

# %%
policies = ["constant_fertility", "constant_population", "constant_births"]
paths = {policy: fd.project(POPULATION, 200, policy).totals for policy in policies}
figures.show(portrait.paths(paths), "The size and the TFR along each of the three paths.")

# %% [markdown]
# Holding the total still takes long swings in fertility. Holding births still is the quickest way to
# settle: after one lifetime there are $e_0$ women for each yearly birth.

# %%
steady = paths["constant_births"]
agree(
    "The final size against births times $e_0$",
    steady.population[200],
    steady.births[0] * summary["e0"],
    rtol=1e-6,
    why="hardly anybody alive today is left after 200 years",
)

# %% [markdown]
# ## Its years ahead
#
# The same women can be sorted by the years that they have left
# ([chapter 13](13_remaining_years.ipynb)). The pyramid, on the left, becomes the leaf, on the right.
# `remaining_years_rate` above is the intrinsic rate when fertility is sorted in that way too
# ([chapter 14](14_remaining_years_renewal.ipynb)).

# %%
figures.show(portrait.pyramid_and_leaf(POPULATION), "Women by age, and by remaining years of life.")

# %%
table = by_age_and_remaining_years(POPULATION.age_structure, POPULATION.life_table)
agree("The leaf holds everybody", table.sum(), summary["population"], rtol=1e-12, why="rounding")

# %% [markdown]
# ## Among the world's countries
#
# The intrinsic rate says where the rates lead, and momentum what the age structure has in store.
# Here is your population beside every embedded country in 2020. A country below the line at 1 would
# shrink even at replacement; one above it, but left of zero, has growth in store from its past.

# %%
world = [fd.country(name, 2020) for name in country_names()]
rate, _, push = many_populations.measures(*many_populations.columns([*world, POPULATION]))

ax = figures.axes("Intrinsic rate (% a year)", "Momentum")
ax.axhline(1, color=figures.GREY, linewidth=1)
ax.axvline(0, color=figures.GREY, linewidth=1)
ax.plot(100 * rate[:-1], push[:-1], "o", alpha=0.5, label="countries in 2020")
ax.plot(100 * rate[-1], push[-1], "D", markersize=9, label="yours")
figures.show(ax, "Momentum rises with the intrinsic rate across countries; yours is marked.")

# %% [markdown]
# That picture uses a quicker method, in whole years of age, so it is also a second opinion.

# %%
agree(
    "Momentum in whole years of age",
    push[-1],
    summary["momentum"],
    rtol=1e-3,
    why="the quick method puts each year's births at its middle",
)

# %% [markdown]
# ## From your own files
#
# `fd.read_population` tells a file's layout from its content. It takes downloads from the Human
# Mortality and Fertility Databases and from the UN, and any plain table by age, as CSV, TSV, xlsx or
# a DataFrame. Here is a small invented one, with deaths as counts and fertility per 1,000 women.

# %%
typed = pd.DataFrame(
    {
        "Age": ["<1", "1-14", "15-29", "30-44", "45-64", "65-84", "85+"],
        "Deaths": [40, 25, 55, 140, 900, 4400, 3600],
        "Population": [10_000, 145_000, 170_000, 190_000, 250_000, 170_000, 25_000],
        "ASFR": [0, 0, 55, 50, 0, 0, 0],
    }
)
deaths, rates = typed[["Age", "Deaths", "Population"]], typed[["Age", "ASFR"]]
invented = fd.read_population(deaths, rates, population=typed[["Age", "Population"]])
print(*invented.notes, sep="\n")

# %% [markdown]
# Each assumption is noted. What cannot be read for certain is refused, with the row and the cause.
# Here we lose an age group:

# %%
try:
    fd.read_population(deaths.drop(index=4), rates)
except fd.InputError as error:
    print(error)
else:
    raise AssertionError("the gap went unnoticed")

# %% [markdown]
# ## Where this stops holding
#
# None of these figures is a forecast. They say what today's rates and today's age structure imply,
# with no migration, and in many countries migration outweighs natural change. One year's fertility
# also understates family size while births are being put off to later ages.
#
# ## Exercises
#
# **1.** Keyfitz's formula takes the age structure to be stable. Give the population its own stable
# age structure, and show that the general formula for momentum then agrees with his.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Keep the rates, put the stable shares by single year of age in place of the women counted, and
# apply both formulas of [chapter 4](04_momentum.ipynb). The general one is Preston and Guillot's.

# %% tags=["solution"]
ages = np.arange(101)
settled = replace(POPULATION, age_structure=fd.AgeStructure(ages, Stable(POPULATION).shares(ages)))
agree(
    "Preston and Guillot against Keyfitz",
    momentum(settled),
    keyfitz_momentum(POPULATION),
    rtol=1e-3,
    why="the first spreads women within each year of age as if the population were stationary",
)

# %% [markdown]
# **2.** A campaign halves fertility at every age. What happens to the intrinsic rate, and what to
# the momentum?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The intrinsic rate falls. The momentum does not move: it asks what happens once fertility is at
# replacement, so it depends on the age pattern of fertility and not on its level. The campaign shows
# in the momentum only later, as smaller cohorts enter the age structure.

# %% tags=["solution"]
halved = replace(POPULATION, fertility=POPULATION.fertility.scaled(0.5)).summary()
holds("The intrinsic rate falls", halved["intrinsic_rate"] < summary["intrinsic_rate"])

# %% tags=["solution"]
agree(
    "The momentum is the same", halved["momentum"], summary["momentum"], rtol=1e-12, why="rounding"
)

# %% [markdown]
# ## What to remember
#
# - Three schedules are enough for every method in the book.
# - Read the notes and look at the rates before you trust a result.
# - The intrinsic rate belongs to the rates alone; momentum belongs mostly to the age structure.
