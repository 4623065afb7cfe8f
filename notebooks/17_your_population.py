# %% [markdown]
# # Your own population
#
# *And for my country?* Most methods in this book need no more than three schedules: mortality,
# fertility and people by age. Name one of the countries whose data come with the book, the embedded
# countries, or point to the files that you already have. This chapter then runs the main methods on
# it.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.momentum import keyfitz_momentum, momentum
from formaldemog.proof import *
from formaldemog.report import decline, portrait

# %% tags=["parameters", "show-input"]
POPULATION = fd.country("Mexico", 2010)
# or fd.read_population(mortality="Mx_1x1.txt", fertility="asfrRR.txt",
#                       population="Population.txt", year=2010)

# %%
if POPULATION.age_structure is None:
    raise fd.InputError("this chapter needs people by age; formaldemog report can do without")
summary, world = POPULATION.summary(), fd.world().query("year == 2020")

# %%
ax = figures.axes("Intrinsic rate (% a year)", "Momentum", height=3.4)
ax.axhline(1, color=figures.GREY, linewidth=0.8)
ax.axvline(0, color=figures.GREY, linewidth=0.8)
ax.plot(100 * world.intrinsic_rate, world.momentum, "o", alpha=0.5, label="countries in 2020")
ax.plot(100 * summary["intrinsic_rate"], summary["momentum"], "D", markersize=9, label="yours")
figures.show(
    ax,
    "Momentum rises with the intrinsic rate across countries; yours is marked.",
    number="17.1",
    caption="Your population among the world's countries.",
)

# %% [markdown]
# Two numbers place it. The *intrinsic rate* is the growth to which today's rates would lead, if
# they lasted (chapter 2). *Momentum* is the growth that the age structure has in store (chapter 4).
# A country below the line at 1 would end smaller even if its fertility went to *replacement* today.
# One above that line, but left of zero, has fertility too low to replace it, and yet has growth in
# store from its past.
#
# Nothing new is derived here: each section names the chapter that did the work. As everywhere in the book,
# the population is female and closed to migration. The embedded countries have an age structure in 1950,
# 1960, ..., 2020. One command writes these results as a page that you can send to a colleague:
#
# ```text
# formaldemog report Mexico 2010 --out mexico.html
# formaldemog report --mortality Mx_1x1.txt --fertility asfrRR.txt \
#     --population Population.txt --year 2010
# ```
#
# ## Its notes
#
# Read these before any result. They say where the figures came from, and what was assumed.

# %% tags=["show-input"]
print(POPULATION, *POPULATION.notes, sep="\n\n")

# %% [markdown]
# ## Its rates
#
# Look at the two schedules next: a misread file shows at once. Survival should fall smoothly, and
# fertility should be one hump between about 15 and 45.

# %%
figures.show(
    portrait.rates(POPULATION),
    "Survival and fertility by age.",
    number="17.2",
    caption="The two schedules, as they were read.",
)

# %% [markdown]
# **Table 17.1.** The *life table* of chapter 1 at a few ages: the survivors of 100,000 births, how many in
# 1,000 of them die within a year, and the years that they can expect.

# %%
mortality, ages = POPULATION.life_table, np.array([0, 1, 15, 30, 45, 65, 80])
alive = mortality.survival(ages)
table = pd.DataFrame({"survivors": (1e5 * alive).round().astype(int)}, ages)
table["deaths per 1,000"] = 1000 * (1 - mortality.survival(ages + 1) / alive)
table["life expectancy"] = mortality.life_expectancy(ages)
table.rename_axis(columns="age").round(1)

# %% [markdown]
# The list below, `POPULATION.summary()`, gathers the main measures. `e0` is *life expectancy* at
# birth, and `tfr` the *total fertility rate*, in children per woman. From there to
# `generation_length` the measures are those of chapter 2. The *support ratio* is the women aged 15
# to 64 for each one aged 65 or more. We come to `remaining_years_rate` below.

# %%
for name, value in summary.items():
    text = "unknown" if value is None else format(value, ",.0f" if value > 999 else ".4g")
    print(f"{name:22}{text}")

# %% [markdown]
# ## Where the rates lead
#
# If the rates lasted, the *age structure* would settle to the stable one, and the population would grow at
# the intrinsic rate. The gap between the two curves is the trace of earlier rates, and of migration.

# %%
figures.show(
    portrait.stable_structure(POPULATION),
    "The present age structure, and the stable one.",
    number="17.3",
    caption="Where the women are, and where today's rates would take them.",
)

# %% [markdown]
# The intrinsic rate comes from Lotka's equation (chapter 2). A projection at today's rates knows
# nothing of that equation, and should still end up growing at that rate. We run it for 1,000 years,
# three times, with ever shorter steps of time. The formula should match the limit that the runs
# approach (chapter 3).


# %%
def growth(step):
    women = fd.project(POPULATION, 1000, "current_rates", step=step).totals.population
    return np.log(women[1000] / women[999])


validate("The intrinsic rate", summary["intrinsic_rate"], growth, figure=False)

# %% [markdown]
# ## Its momentum
#
# Momentum is the final size over the present one, were fertility to go to replacement at once, and
# mortality to stay as it is. Preston and Guillot's formula, Proposition 4.2, gives it without a
# projection. As a check we run the projection all the same, and compare its last size with its
# first.


# %%
def final_size(step):
    women = fd.project(POPULATION, 1000, "replacement", step=step).totals.population
    return women[1000] / women[0]


validate(f"Momentum, {summary['momentum']:.3f}", summary["momentum"], final_size, figure=False)

# %% [markdown]
# Momentum has a history. For an embedded country, chapter 16 fits a plateau and a steady fall to
# the *cohort NRR* since 1950: the daughters per girl born, given the survival that the mothers
# really had. It then predicts momentum from that fit and the life tables alone. Where the dots on
# the right leave the curve, either fertility left its own curve on the left, or something else was
# at work, such as migration. Your own files hold one year, and so for them Mexico stands in.

# %%
name = POPULATION.name if decline.is_embedded(POPULATION) else "Mexico"
fall = decline.Decline(name)
caption = f"{name}: the fitted *onset* is {fall.fit().onset:.0f}, and the pace {100 * fall.fit().k:.1f} % a year. The dots are from the UN's estimates. A dashed curve carries the fit past the year of the lowest NRR."
figures.show(
    portrait.fall_and_momentum(fall),
    "Fertility and momentum since 1950, with the fitted curves.",
    number="17.4",
    caption=caption,
)

# %% [markdown]
# ## Its paths to a stationary size
#
# Replacement fertility is one of three ways to a *stationary population* that chapter 11 compares.
# In the other two, fertility is set anew each year so as to hold the total constant, or the births.

# %%
policies = ["replacement", "constant_population", "constant_births"]
paths = {policy: fd.project(POPULATION, 200, policy).totals for policy in policies}
figures.show(
    portrait.paths(paths),
    "The size and the TFR along each of the three paths.",
    number="17.5",
    caption="Three paths, and the fertility that each needs.",
)

# %%
steady = paths["constant_births"]
assert np.isclose(steady.population[200], steady.births[0] * summary["e0"], rtol=1e-6)

# %% [markdown]
# Holding the total still makes births copy deaths, so an uneven age structure brings long swings in
# fertility. Holding births still settles within one lifetime, after which there are $e_0$ women for
# each yearly birth.
#
# ## Its years ahead
#
# The same women can be sorted by the years that they have left, if today's death rates last
# (chapter 13). The familiar pyramid, on the left, becomes the shape on the right, which we call the
# leaf. In the list above, `remaining_years_rate` is the intrinsic rate when fertility is sorted in
# that way too (chapter 14).

# %%
figures.show(
    portrait.pyramid_and_leaf(POPULATION),
    "Women by age, and by remaining years of life.",
    number="17.6",
    caption="The same women, by years lived and by years left.",
)

# %% [markdown]
# ## From your own files
#
# `fd.read_population` tells a file's layout from its content. It takes downloads from the Human
# Mortality and Fertility Databases and from the UN, and any plain table by age, as CSV, TSV, xlsx or
# a DataFrame. Here is a small invented one, with deaths as counts and fertility per 1,000 women.

# %% tags=["show-input"]
typed = pd.DataFrame(
    {
        "Age": ["<1", "1-14", "15-29", "30-44", "45-64", "65-84", "85+"],
        "Deaths": [40, 25, 55, 140, 900, 4400, 3600],
        "Population": [10_000, 145_000, 170_000, 190_000, 250_000, 170_000, 25_000],
        "ASFR": [0, 0, 55, 50, 0, 0, 0],
    }
)

# %% tags=["show-input"]
deaths, rates = typed[["Age", "Deaths", "Population"]], typed[["Age", "ASFR"]]
invented = fd.read_population(deaths, rates, population=typed[["Age", "Population"]])
print(*invented.notes, sep="\n")

# %% [markdown]
# Each assumption is noted. What cannot be read for certain is refused, with the row and the cause.
# Here we lose an age group:

# %% tags=["show-input"]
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
# ## Problems
#
# **Problem 17.1.** Keyfitz's formula takes the age structure to be stable. Give the population its own stable
# age structure, and show that the general formula for momentum then agrees with his
# (Propositions 4.2 and 4.3).

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Keep the rates, put the stable shares by single year of age in place of the women counted, and
# apply both formulas of chapter 4. The general one is Preston and Guillot's.

# %% tags=["solution"]
ages = np.arange(101)
settled = replace(
    POPULATION, age_structure=fd.AgeStructure(ages, fd.Stable(POPULATION).shares(ages))
)

# %% tags=["solution"]
agree(
    "Preston and Guillot against Keyfitz",
    momentum(settled),
    keyfitz_momentum(POPULATION),
    rtol=1e-3,
    why="the first spreads women within each year of age as if the population were stationary",
)

# %% [markdown]
# **Problem 17.2.** A campaign halves fertility at every age. What happens to the intrinsic rate, and what to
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
# - One year's three schedules give the life table, the stable population, momentum and the paths ahead.
# - Read the notes and look at the rates before you trust a result.
# - The intrinsic rate belongs to the rates alone; momentum belongs mostly to the age structure.
