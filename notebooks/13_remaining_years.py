# %% [markdown]
# # Counting the years left
#
# A pyramid sorts people by the years they have lived. For planning pensions or care, the years they
# have *left* may matter more. What does a population look like when sorted that way, given that no
# census can ask?
#
# A life table says how the people of each age divide among the possible dates of their death, so any
# count by age can be regrouped by remaining years, with nobody lost or added. The result is the
# pyramid itself if the population is stationary, and is shifted towards long futures if it grows.
#
# We follow T. Riffe (2013), *Renewal and stability in populations structured by remaining years of
# life*, draft of 14 November 2013. He calls remaining years *thanatological age*, a name he credits
# to Ken Wachter. [Chapter 14](14_remaining_years_renewal.ipynb) builds a model of growth on the
# idea.
#
# > **Note.** The draft says that it is work in progress and that all its findings are preliminary,
# > and it asks not to be cited without its author's permission. This book does not claim that
# > permission, so ask him before you cite it. The slips noted in these two chapters are those of an
# > early draft, and may since have been mended.
#
# ## Assumptions
#
# - One life table holds for everybody, from now on. Remaining years are therefore a projection, and
#   too short if mortality keeps falling.
# - Within an age, whatever is counted has no bearing on survival: mothers, say, live as long as
#   other women.
# - The population is women, except in Figure 1.
#
# The paper writes $\mu$ for our hazard $h$, $P$ for $N$, $c$ for $n$, $b$ for the crude birth rate,
# and at first $n$ for the years left, our $y$.

# %%
import numpy as np
import pandas as pd
import sympy as sp
from matplotlib import colormaps

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.book.rate_comparison import PAPER_YEARS, papers_countries
from formaldemog.models.remaining_years import RemainingYears, by_age_and_remaining_years
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    define,
    disagree,
    error_of,
    evaluate,
    for_all,
    holds,
    reproduce,
)
from formaldemog.simulate.lives import lifespans, share_band

# %% tags=["parameters"]
COUNTRY, YEAR = "United States", 2010  # any country; the year is one of 1950, 1960, ..., 2020
GROWTH = 0.01  # of the simulated stable population, per year: above or below 0
LIVES = 200_000  # in each simulation

# %% [markdown]
# ## One person's years left
#
# As ever, $\ell(a)$ is survival to age $a$, which falls from 1 to 0 at the rate $h(a)$, and $d(a)$
# is the density of ages at death.

# %% tags=["hide-input"]
riffe, book = Source("riffe"), Source("book")
a, x, y = sp.symbols("a x y", positive=True)
l, h, d, N, L = (sp.Function(name, positive=True) for name in ("ell", "h", "d", "N", "L"))
dying = [for_all(a, "Derivative(l(a), a) == -h(a)*l(a)"), for_all(a, "d(a) == h(a)*l(a)")]
mortal = [*dying, "Limit(l(a), a, oo) == 0"]

# %% [markdown]
# A woman aged $a$ lives at least $y$ more years with probability $\ell(a+y)/\ell(a)$. The density of
# her years left is the rate at which that probability falls.

# %%
density = (
    Derivation("-Derivative(l(a + y)/l(a), y)", given=dying)
    .step("h(a + y)*l(a + y)/l(a)", "survival falls at the rate of the hazard")
    .step("d(a + y)/l(a)", "the density of deaths")
)
riffe.record("1", density, note="The density of the years left at age $a$.")

# %% [markdown]
# So we take the life table's deaths beyond age $a$, and divide by those who reach it. One small fact
# will serve again and again: those deaths add up to the survivors, since everybody alive is yet to
# die.

# %%
yet_to_die = (
    Derivation("Integral(d(a + y), (y, 0, oo))", given=mortal)
    .step("Integral(d(x), (x, a, oo))", "$x = a + y$ is the age at death")
    .step("l(a)", r"a primitive is $-\ell(x)$, which ends at 0", antiderivative="-l(x)")
)
all_die = for_all(a, "l(a) == Integral(d(a + y), (y, 0, oo))")  # to cite in later steps
yet_to_die

# %% [markdown]
# A printed life table has whole years, and lists the deaths in the year after age $x$, which are
# $\ell(x) - \ell(x+1)$. The paper's equation 2 divides those at age $x + y$ by the sum of all from
# $x$ to the top age $\omega$. That sum is $\ell(x)$ again, so this is equation 1 in whole years.

# %%
i, j, omega = sp.symbols("i j omega", integer=True, positive=True)
whole_years = (
    Derivation(
        "(l(x + y) - l(x + y + 1))/Sum(l(i) - l(i + 1), (i, x, omega))", given=["l(omega + 1) == 0"]
    )
    .step("(l(x + y) - l(x + y + 1))/(l(x) - l(omega + 1))", "each term cancels part of the next")
    .step("(l(x + y) - l(x + y + 1))/l(x)", "nobody outlives the top age")
)
riffe.record("2", whole_years, note="The chance at exact age $x$ of $y$ more whole years.")

# %% [markdown]
# The paper adds that the mean of these whole years is life expectancy. It is half a year less, since
# the part of a year in which one dies is not counted.

# %%
usa = fd.country("United States", 2010)
survivors = usa.life_table.survival(np.arange(65, 200))
whole = np.arange(134) @ -np.diff(survivors) / survivors[0]
e65 = usa.life_table.life_expectancy(65)
riffe.record(
    "Text: the mean of equation 2 is life expectancy",
    disagree("US women aged 65, 2010", whole, e65, atol=0.1),
    agree("With half a year added", whole + 0.5, e65, atol=0.01, why="deaths fall near mid-year"),
    note="The mean of the whole years left is about half a year short of life expectancy.",
)

# %% [markdown]
# ## A whole population
#
# Let $N(a)$ be the people of age $a$. Each age gives its share to those with $y$ years left, whom we
# mark with a star.

# %%
N_left = define("N_left(y)", "Integral(N(a)*d(a + y)/l(a), (a, 0, oo))", tex="N^{*}")

# %% [markdown]
# Nobody is lost on the way. To see it, add up age by age rather than future by future.

# %%
total = (
    Derivation("Integral(N_left(y), (y, 0, oo))", given=[all_die])
    .step("Integral(N(a)/l(a)*Integral(d(a + y), (y, 0, oo)), (a, 0, oo))", "swap the order")
    .step("Integral(N(a)/l(a)*l(a), (a, 0, oo))", "everybody alive is yet to die")
    .step("Integral(N(a), (a, 0, oo))", "cancel")
)
total

# %% [markdown]
# Nothing here needs $N$ to be people. Births by the mother's age, days in hospital or taxes paid can
# be regrouped in the same way.
#
# Real counts come in single years of age. Suppose that those aged $x$ to $x+1$ are spread over that
# year as the life table's survivors are, and let $L(x)$ be the table's person-years in it. The share
# of them who die between $y$ and $y+1$ years from now is this.

# %%
lived = for_all(x, "L(x) == Integral(l(a), (a, x, x + 1))")
share = (
    Derivation("Integral(l(a + y) - l(a + y + 1), (a, x, x + 1))/L(x)", given=[lived])
    .step(
        "(Integral(l(a + y), (a, x, x + 1)) - Integral(l(a + y + 1), (a, x, x + 1)))/L(x)",
        "alive after $y$ years, less alive after $y + 1$",
    )
    .step("(L(x + y) - L(x + y + 1))/L(x)", "shift the ages")
)
share

# %% [markdown]
# These shares too add up to 1, so each age keeps its count.

# %%
shares_sum = (
    Derivation(
        "Sum((L(x + j) - L(x + j + 1))/L(x), (j, 0, omega))", given=["L(x + omega + 1) == 0"]
    )
    .step("(L(x) - L(x + omega + 1))/L(x)", "each term cancels part of the next")
    .step("1", "nobody lives that long")
)
riffe.record(
    "4", total, shares_sum, note="The total is kept, in continuous age and in single years alike."
)

# %% [markdown]
# The paper's equation 3 weights the count at each age by such a share, with $L(x)$ taken as the mean
# of $\ell(x)$ and $\ell(x+1)$. We write ${}_1d$ for the deaths in a year of age.

# %%
deaths = define("deaths(x)", "l(x) - l(x + 1)", tex=r"{}_1d")
trapezoid = Derivation(share.result, given=[for_all(x, "L(x) == (l(x) + l(x + 1))/2")]).step(
    "(deaths(x + y) + deaths(x + y + 1))/(l(x) + l(x + 1))", "the halves cancel"
)
trapezoid

# %% [markdown]
# The library's `by_age_and_remaining_years` uses the table's own $L$, and returns the counts with a
# row for each age and a column for each year left. It should match what we derived.

# %%
law = fd.Gompertz(alpha=1e-5, beta=0.11)
gompertz = sp.Lambda(a, sp.exp(-law.alpha / law.beta * (sp.exp(law.beta * a) - 1)))
person_years = sp.Lambda(x, sp.Integral(gompertz(a), (a, x, x + 1)))
cells = [(0, 80), (30, 50), (90, 0)]
derived = [evaluate(share.result, {x: age, y: left, L: person_years}) for age, left in cells]
ones = by_age_and_remaining_years(np.ones(100), law)
agree("The library's shares", [ones[c] for c in cells], derived, rtol=1e-9, why="rounding")

# %% [markdown]
# The mean of two ends is a poor guide to $L$ only where survival bends sharply: in infancy and at
# the oldest ages. We measure the cost where mortality is low, and where it was very high.


# %% tags=["hide-input"]
def both_ways(women):
    counts = women.age_structure.single_years(women.life_table)[:105]
    lx = women.life_table.survival(np.arange(300))
    dx, ages = -np.diff(lx), np.arange(counts.size)
    shares = [(dx[ages + k] + dx[ages + k + 1]) / (lx[ages] + lx[ages + 1]) for k in range(90)]
    return shares @ counts, by_age_and_remaining_years(counts, women.life_table).sum(axis=0)[:90]


# %%
afghanistan = fd.country("Afghanistan", 1950)
riffe.record(
    "3",
    trapezoid,
    error_of("US women, 2010, under 90 years left", *both_ways(usa), at_most=0.01),
    error_of("Afghan women, 1950, likewise", *both_ways(afghanistan), at_most=0.2),
    note="It takes person-years as the mean of two values of survival. With the life table's own "
    "$L$ it is exact for people spread within each age as the survivors are.",
)

# %% [markdown]
# ## Against a simulation
#
# Take a sample of your country's women, give each a date of death at random from her own age on, and
# count how long each has left. The simulator knows the hazard and nothing else.

# %%
women, random = fd.country(COUNTRY, YEAR), np.random.default_rng(13)
counts = women.age_structure.single_years(women.life_table)
ages = random.choice(counts.size, LIVES, p=counts / counts.sum()) + random.random(LIVES)
left = lifespans(women.life_table, LIVES, seed=random, age=ages) - ages
counted = share_band(np.histogram(left, np.arange(0, 101, 5))[0], LIVES)
leaf = by_age_and_remaining_years(counts, women.life_table, 120).sum(axis=0) / counts.sum()

# %%
ax = figures.axes("Years lived, or years left", "Share of women (% per year)")
ax.plot(np.arange(100) + 0.5, 100 * counts[:100] / counts.sum(), color=figures.GREY, label="age")
ax.plot(np.arange(100) + 0.5, 100 * leaf[:100], label="years left")
ax.plot(np.arange(2.5, 100, 5), 100 * counted.estimate / 5, "o", label="simulated")
figures.show(ax, "The simulated shares lie on the curve by years left, smoother than that by age.")
in_fives = leaf[:100].reshape(-1, 5).sum(axis=1)
holds("Every five-year share lies in the sample's 99.9 % band", counted.contains(in_fives))

# %% [markdown]
# The curve by years left is the smoother. A large cohort is born in a few years, but dies over
# decades.
#
# ## The pyramid and the leaf
#
# The paper's Figure 1 draws the USA in 2010 both ways. Above, each age is shaded by the years its
# people have left. Below, the same people are regrouped, and shaded by age; Riffe calls this shape
# the *leaf*.

# %% tags=["hide-input"]
female = by_age_and_remaining_years(usa.age_structure, usa.life_table, 120) / 1e6
male = by_age_and_remaining_years(usa.male_age_structure, usa.male_life_table, 120) / 1e6


# %% tags=["hide-input"]
def draw(ax, men, women, shading):
    """A row for each year, in layers of ten columns, with men to the left."""
    colours = colormaps["cividis"].resampled(10)
    for side, table in ((-1, men), (1, women)):
        layers = np.add.reduceat(table, np.arange(0, 100, 10), axis=1)
        years = np.arange(len(layers))
        for k, width in reversed(list(enumerate(layers.cumsum(axis=1).T))):
            ax.fill_betweenx(years, side * width, step="post", color=colours(k), lw=0)
    ax.axvline(0, color="white", lw=1)
    ax.set(xlim=(-2.6, 2.6), ylim=(0, 105))
    ax.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
    key = ax.scatter([], [], c=[], cmap=colours, vmin=0, vmax=100)
    ax.figure.colorbar(key, ax=ax, label=shading).set_ticks(range(0, 100, 30))


# %%
pyramid, leaf_panel = axs = figures.panels(
    ["(a) The pyramid", "(b) The leaf"],
    "Men (left) and women (right), millions per year",
    ["Age (years)", "Years left"],
    columns=1,
)
draw(pyramid, male, female, "Years left")
draw(leaf_panel, male.T, female.T, "Age (years)")
figures.show(axs, "The US pyramid of 2010, and a smooth leaf that is narrow at its foot and tip.")

# %%
drawn = [1e6 * female.sum(), 1e6 * male.sum()]
everybody = [usa.age_structure.total, usa.male_age_structure.total]
riffe.record(
    "Figure 1",
    agree("Both panels hold everybody", drawn, everybody, rtol=1e-12, why="rounding"),
    holds("The leaf is widest at 30 to 60 years left", 30 <= (female + male).sum(0).argmax() < 60),
    note="Redrawn from the caption, with UN data in place of the Human Mortality Database's. "
    "The text gives no numbers for it, so only its totals and its shape are checked.",
)

# %% [markdown]
# The leaf is narrow at its foot, which is next year's deaths. Riffe points out that the two shapes
# change in opposite ways. The pyramid moves up, gaining at the bottom and losing everywhere. The
# leaf moves down, gaining everywhere and losing only at the bottom.
#
# ## Fertility by years left
#
# A rate is events over exposure, and both are counts. Let $m(a)$ be the daughters born per woman and
# year. Regroup the births, regroup the women, and divide. The women are of *all* ages: a girl of
# five may have as many years left as a mother of thirty.

# %%
m = sp.Function("m", positive=True)
B_left = define("B_left(y)", "Integral(m(a)*N(a)*d(a + y)/l(a), (a, 0, oo))", tex="B^{*}")
F = define("F(y)", "B_left(y)/N_left(y)")
riffe.record("5", F, note="Births over women of all ages. An empty class gets no fertility.")

# %% [markdown]
# Applied to the population that they came from, these rates give back its births.

# %%
same_births = (
    Derivation("Integral(N_left(y)*F(y), (y, 0, oo))", given=[all_die])
    .step("Integral(B_left(y), (y, 0, oo))", "the exposure cancels")
    .step("Integral(m(a)*N(a)/l(a)*Integral(d(a + y), (y, 0, oo)), (a, 0, oo))", "swap the order")
    .step("Integral(N(a)*m(a), (a, 0, oo))", "everybody alive is yet to die")
)
riffe.record("6", same_births, note="It holds for the population from which $F$ was computed.")

# %% [markdown]
# They need not give the births of any other population. Unlike $m$, the rate $F$ has the age
# structure built in, which is why the next chapter finds two different rates of growth.
#
# Figure 2 of the paper shows every year of 31 populations, from the Human Mortality and Fertility
# Databases. We draw the countries and years of its list that the book's UN data have: every tenth
# year from 1950, and whole countries only. Here the rates count babies of both sexes.

# %%
sample = papers_countries()
by_years_left = np.array([RemainingYears(p, 111).fertility / p.female_share for p in sample])
axs = figures.panels(
    ["(a) By age", "(b) By years left"], ["Age (years)", "Years left"], "Births per woman and year"
)
for p, rates in zip(sample, by_years_left, strict=True):
    axs[0].plot(p.fertility.ages + 0.5, p.fertility.rates, color=figures.BLUE, lw=0.6, alpha=0.25)
    axs[1].plot(np.arange(111) + 0.5, rates, color=figures.RED, lw=0.6, alpha=0.25)
figures.show(axs, "Fertility by age is a tall narrow hump; by years left, a low wide one near 55.")

# %% [markdown]
# The scales differ: fertility by years left is much lower and wider. Its left tail is the mothers
# who will soon die, and so measures the risk of orphanhood. To check what the paper says of these
# curves, we summarise each.

# %% tags=["hide-input"]
years = np.arange(111) + 0.5
curves = pd.DataFrame(
    [(p.name, p.fertility.tfr, p.fertility.sd) for p in sample], columns=["name", "tfr", "sd_age"]
)
curves["total"], curves["mode"] = by_years_left.sum(axis=1), years[by_years_left.argmax(axis=1)]
curves["mean_left"] = by_years_left @ years / curves.total
curves["sd_left"] = np.sqrt(by_years_left @ years**2 / curves.total - curves.mean_left**2)
curves["left_tail"] = by_years_left[:, :10].sum(axis=1)
change = curves.groupby("name").last() - curves.groupby("name").first()
typical = curves[["tfr", "sd_age", "total", "sd_left"]].mean().round(1).to_numpy().reshape(2, 2)
pd.DataFrame(typical, ["by age", "by years left"], ["mean total", "mean standard deviation"])

# %% [markdown]
# The spread by years left is over twice that by age, and the curve's total is a little above the
# TFR.

# %%
riffe.record(
    "Figure 2",
    holds("Every curve is over twice as wide by years left", curves.sd_left > 2 * curves.sd_age),
    holds("In each country the left tail has fallen", change.left_tail < 0),
    holds("In each country the mean has moved right", change.mean_left > 0),
    holds("So has the mode, in all but one", (change["mode"] <= 0).sum() == 1),
    holds("The total exceeds the TFR in over 90 %", (curves.total > curves.tfr).mean() > 0.9),
    holds("Its correlation with the TFR is above 0.95", curves.total.corr(curves.tfr) > 0.95),
    note=f"Redrawn from the caption and the prose, for {len(sample)} country-years of UN data.",
)

# %%
late = curves.name[curves["mode"] > 60].unique()
riffe.record(
    "Text: modal years left at childbirth above 60",
    holds(f"Several countries reach it ({', '.join(late)})", len(late) >= 3),
    note="The mode is that of the rates, in the same UN data.",
)

# %% [markdown]
# The figure's caption speaks of 1,600 country-years and the text of 1,834. The list under the figure
# settles it.

# %%
listed = sum(last - first + 1 for first, last in PAPER_YEARS.values())
riffe.record(
    "Text: 1600 or 1834 population-years",
    disagree("The caption's count", 1600, listed, atol=50),
    reproduce("The text's count", listed, "1834"),
    note="The list under Figure 2 adds up to the 1834 of the text, not the 1600 of its caption.",
    slip=True,
)

# %% [markdown]
# ## The leaf of a stable population
#
# Let births have grown at the rate $r$ for a long time. As in
# [chapter 2](02_stable_populations.ipynb), there are then $e^{-ra}\ell(a)$ people aged $a$ for each
# birth this year. Regroup them.

# %%
r = sp.Symbol("r", real=True)
per_birth = (
    Derivation("N_left(y)", given=[for_all(a, "N(a) == exp(-r*a)*l(a)")])
    .step("Integral(exp(-r*a)*d(a + y), (a, 0, oo))", "survival to age $a$ cancels")
    .step("Integral(exp(-r*(x - y))*d(x), (x, y, oo))", "$x = a + y$ is the age at death")
)
per_birth

# %% [markdown]
# A woman who will die at $x$, in $y$ years, was born $x - y$ years ago, when births were fewer by
# the factor $e^{-r(x-y)}$. Summing over $y$ gives people per birth, the reciprocal of the crude
# birth rate. It had better be Lotka's, since these are the same people.

# %%
people = (
    Derivation("Integral(Integral(exp(-r*(x - y))*d(x), (x, y, oo)), (y, 0, oo))", given=[all_die])
    .step(
        "Integral(Integral(exp(-r*a)*d(a + y), (a, 0, oo)), (y, 0, oo))",
        "back to present age",
        change={x: "a + y"},
    )
    .step("Integral(exp(-r*a)*Integral(d(a + y), (y, 0, oo)), (a, 0, oo))", "swap the order")
    .step("Integral(exp(-r*a)*l(a), (a, 0, oo))", "everybody alive is yet to die")
)
people

# %% [markdown]
# It is. So we have the crude birth rate, and the share of the population with $y$ years left.

# %%
CBR = define("CBR", "1/Integral(exp(-r*a)*l(a), (a, 0, oo))")
n_left = define("n_left(y)", "CBR*Integral(exp(-r*(x - y))*d(x), (x, y, oo))", tex="n^{*}")

# %% [markdown]
# The version used here has $e^{-rx}$ in place of $e^{-r(x-y)}$, both in the birth rate (its equation
# 14) and in the structure (15). That discounts a woman by her age at death, not by her present age.
# The two agree at $r = 0$ and nowhere else: with growth every term is too small, and with decline
# too large.

# %%
printed = "Integral(Integral(exp(-r*x)*d(x), (x, y, oo)), (y, 0, oo))"
right = "Integral(Integral(exp(-r*(x - y))*d(x), (x, y, oo)), (y, 0, oo))"
too_few = Derivation(printed, given=["r > 0"]).step(right, "$x$ exceeds $x - y$", relation="<")
too_few

# %%
too_many = Derivation(printed, given=["r < 0"]).step(right, "likewise", relation=">")
too_many

# %% [markdown]
# A simulation can judge between them. We draw births over the last 130 years, growing at the rate
# that you chose, let each baby live by the Gompertz hazard $10^{-5}e^{0.11a}$, and take a census.


# %% tags=["hide-input"]
def census(growth):
    """The years left to the living, and all the past births per birth this year."""
    past = np.arange(0.005, 130, 0.01)
    births = np.exp(-growth * past)
    age = random.choice(past, LIVES, p=births / births.sum())
    left = lifespans(law, LIVES, seed=random) - age
    return left[left > 0], 0.01 * births.sum()


# %% tags=["hide-input"]
def stable_leaf(growth, as_printed=False):
    """People per birth in each five years left, up to 120, by the midpoint rule."""
    grid = np.arange(0.025, 120, 0.05)
    terms = 0.05 * np.exp(-growth * grid) * law.hazard(grid) * law.survival(grid)
    beyond = np.cumsum(terms[::-1])[::-1] - terms / 2
    return 0.05 * (beyond * np.exp(0 if as_printed else growth * grid)).reshape(24, -1).sum(axis=1)


# %%
left, _ = census(GROWTH)
counted = share_band(np.histogram(left, np.arange(0, 121, 5))[0], left.size)
ours, theirs = (v / v.sum() for v in (stable_leaf(GROWTH), stable_leaf(GROWTH, as_printed=True)))
ax, middles = figures.axes("Years left", "Share of people (% per year)"), np.arange(2.5, 120, 5)
ax.plot(middles, 20 * ours, label="derived here")
ax.plot(middles, 20 * theirs, "--", label="as printed")
ax.plot(middles, 20 * counted.estimate, "o", color=figures.BLACK, label="simulated")
figures.show(ax, "The simulated shares follow the derived curve, and leave the printed one.")
holds("The derived shares lie in the census's 99.9 % band", counted.contains(ours))

# %% [markdown]
# The census sides with the derivation. The printed form shifts a growing population towards short
# futures, when it is young, and a shrinking one towards long futures. For the ledger we fix the
# growth at 1 % a year. The paper's findings on real data use neither equation, and are not touched.

# %%
ours, theirs = stable_leaf(0.01), stable_leaf(0.01, as_printed=True)
left, births = census(0.01)
alive, excess = share_band(left.size, LIVES), ours.sum() / theirs.sum() - 1
assert alive.contains(ours.sum() / births) and not alive.contains(theirs.sum() / births)
lotka = evaluate(CBR, {r: 0.01, l: gompertz})
agree("The birth rate against Lotka's", 1 / ours.sum(), lotka, rtol=1e-5, why="the midpoint rule")

# %%
riffe.record(
    "14",
    disagree("The birth rate at $r = 0.01$", 1 / theirs.sum(), lotka, rtol=0.01),
    people,
    too_few,
    too_many,
    note="The discount should be by present age, $e^{-r(a-y)}$ in the paper's letters; the birth "
    "rate is then Lotka's. As printed it is right only at $r = 0$; at $r = 0.01$, with Gompertz "
    f"mortality, it is {100 * excess:.0f} % too high.",
)

# %%
riffe.record(
    "15",
    disagree(
        "The share with under 5 years left",
        (theirs / theirs.sum())[0],
        (ours / ours.sum())[0],
        rtol=0.01,
    ),
    per_birth,
    note="The stable share with $y$ years left is printed with a discount by the age at death, $e^{-ra}$. It should be by present age, $e^{-r(a-y)}$, as in equations 12 and 14.",
    consequence="As printed, growth raises the share of people near death, when it should lower it.",
)
assert (
    (theirs / theirs.sum())[0] > stable_leaf(0)[0] / stable_leaf(0).sum() > (ours / ours.sum())[0]
)

# %% [markdown]
# ## Years lived and years left
#
# Now let the population be stationary, with $r = 0$. Something surprising happens to the share with
# $y$ years left.

# %%
e0 = define("e_0", "Integral(l(a), (a, 0, oo))")
symmetry = (
    Derivation("n_left(y)", given=["r == 0", *mortal])
    .step("Integral(d(x), (x, y, oo))/e0", "no discount, and a birth rate of $1/e_0$")
    .step("l(y)/e0", "the deaths beyond $y$ are the survivors to $y$", antiderivative="-l(x)")
)
book.record(
    "Years lived and years left in a stationary population",
    symmetry,
    note=r"They have the same distribution, $\ell(y)/e_0$. The result is well known.",
)

# %% [markdown]
# But $\ell(y)/e_0$ is the stationary share *aged* $y$. As many people have 20 years left as are 20
# years old: the leaf is the pyramid. The reason is that a census catches each life at a random
# moment, which is as likely to be 20 years from its end as from its start.

# %%
left, _ = census(0)
edges = np.arange(0, 121, 5)
counted = share_band(np.histogram(left, edges)[0], left.size)
by_age = law.person_years(edges) / law.life_expectancy()
holds(
    "The stationary shares by age lie in the 99.9 % band for years left", counted.contains(by_age)
)

# %% [markdown]
# ## Where it stops holding
#
# The leaf is a forecast that assumes no progress. Suppose instead that death rates at every age fall
# by one per cent a year for the next 150, and let a sample of the American women of 2010 live on.


# %% tags=["hide-input"]
def falling(age, time):
    return usa.life_table.hazard(age) * 0.99 ** np.minimum(time, 150)


# %%
counts = usa.age_structure.single_years(usa.life_table)
ages = random.choice(counts.size, 20_000, p=counts / counts.sum()) + 0.5
with_progress = lifespans(falling, ages.size, seed=1, born=-ages, age=ages).mean() - ages.mean()
without = usa.life_table.life_expectancy(ages).mean()
holds(
    f"They have {with_progress:.0f} years left on average, not {without:.0f}",
    with_progress > without + 3,
)

# %% [markdown]
# Steady progress adds several years, so read a leaf as a lower bound in such times.
#
# ## Exercises
#
# **1.** Show that the mean of the density in equation 1 is the life expectancy at age $a$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Integrate by parts, with $u = y$ and $v = -\ell(a+y)$. We take it that survival falls
# faster than age rises. What remains is the years lived beyond $a$ per survivor, which is $e(a)$.

# %% tags=["solution"]
Derivation(
    "Integral(y*d(a + y), (y, 0, oo))/l(a)", given=[*dying, "Limit(-y*l(a + y), y, oo) == 0"]
).step("Integral(l(a + y), (y, 0, oo))/l(a)", "by parts", parts=("y", "-l(a + y)"))

# %% [markdown]
# **2.** Under a constant hazard $\kappa$, what is the leaf of a population with *any* age structure?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Age then says nothing about the future, so the leaf is the same exponential whatever the pyramid.

# %% tags=["solution"]
kappa = sp.Symbol("kappa", positive=True)
ageless = [for_all(a, "d(a) == kappa*exp(-kappa*a)"), for_all(a, "l(a) == exp(-kappa*a)")]
Derivation("N_left(y)", given=ageless).step(
    "kappa*exp(-kappa*y)*Integral(N(a), (a, 0, oo))", r"$e^{-\kappa a}$ cancels"
)

# %% [markdown]
# **3.** In a stationary population the mean years left equal the mean age. Which is greater among
# the women of Niger in 2010, and among those of Japan?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Niger's population has grown fast and is young, with more years ahead than behind. Japan's is the
# reverse. Here are the means.

# %% tags=["solution"]
means = pd.DataFrame(columns=["age", "years left"])
for name in ("Niger", "Japan"):
    p = fd.country(name, 2010)
    table = by_age_and_remaining_years(p.age_structure, p.life_table, 120)
    means.loc[name] = [np.average(np.arange(120) + 0.5, weights=table.sum(k)) for k in (1, 0)]
assert list(means["years left"] > means.age) == [True, False]
means.round(1)

# %% [markdown]
# ## What to remember
#
# - At age $a$ the years left have the density $d(a+y)/\ell(a)$. It regroups any count by age, and
#   keeps the total.
# - Fertility by years left, $F(y)$, is regrouped births over regrouped women. It depends on the age
#   structure, as $m(a)$ does not.
# - In a stable population, discount each person by her present age. The birth rate is then Lotka's.
# - In a stationary population, years lived and years left have the same distribution.
