# %% [markdown]
# # Counting the years left
#
# A pyramid sorts people by the years they have lived. For planning pensions or care, the years they
# have left may matter more. What does a population look like when sorted that way, given that no
# census can ask?

# %%
import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.remaining_years import RemainingYears, by_age_and_remaining_years
from formaldemog.proof import *
from formaldemog.simulate.lives import lifespans, share_band

# %% tags=["parameters"]
COUNTRY, YEAR = "United States", 2010  # any country; the year is one of 1950, 1960, ..., 2020
GROWTH = 0.01  # of the simulated stable population, per year: above or below 0
LIVES = 200_000  # in each simulation

# %%
women = fd.country(COUNTRY, YEAR)
table, years = women.life_table, np.arange(100) + 0.5
shades = {120: "#f2d16b", 75: "#b0a878", 50: "#667a8f", 25: "#1f4573"}


def shade(ax, counts):
    """A row for each year, in layers of 25 columns."""
    for top, colour in shades.items():
        ax.fill_betweenx(years, counts[:100, :top].sum(axis=1), color=colour, lw=0)


# %%
def regrouped(case):
    counts = by_age_and_remaining_years(case.age_structure, case.life_table, 120)
    return 100 * counts / counts.sum()


decades = {year: regrouped(fd.country(COUNTRY, year)) for year in range(1950, 2021, 10)}
widest = max(each.sum(axis).max() for each in decades.values() for axis in (0, 1))


# %%
def both_ways(year):
    labels = "Share of women (% per year)", ["Age (years)", "Years left"]
    pyramid, leaf = figures.panels(["The pyramid", "The leaf"], *labels, height=3.4)
    for ax, counts in ((pyramid, decades[year]), (leaf, decades[year].T)):
        shade(ax, counts)
        ax.set(xlim=(0, widest), ylim=(0, 100))
    return [pyramid, leaf]


# %%
figures.slider(
    both_ways,
    "Year",
    decades,
    start=YEAR,
    alt="A ragged pyramid of women by age, and a smooth shape of the same women by years left.",
    number="13.1",
    caption=f"""Sorted by the years they have left, the same women make a smooth leaf in place of a
    ragged pyramid ({COUNTRY}). The shades mark the other clock in steps of 25 years, from dark to
    light: years left in the pyramid, and age in the leaf.""",
)

# %% [markdown]
# A *life table* says how the people of each age divide among the possible dates of their death, so
# any count by age can be regrouped by *remaining years*, with nobody lost or added. In a
# *stationary population* the result is the pyramid itself; elsewhere the two can differ widely.
#
# We follow Riffe (2013), who calls the new shape the *leaf*. He calls remaining years thanatological
# age, a name he credits to Ken Wachter. Chapter 14 builds a model of growth on the idea, and
# [the audit](audit_riffe.ipynb) goes through his equations one by one.
#
# > **Note.** Riffe's paper is a draft. It says that it is work in progress and that all its findings
# > are preliminary, and it asks not to be cited without its author's permission. This book does not claim that
# > permission, so ask him before you cite it.
#
# ## Assumptions
#
# - The population is women, and one life table holds for all of them from now on.
# - Within an age, whatever is counted has no bearing on survival: mothers, say, live as long as
#   other women.
#
# As ever, $\ell(a)$ is survival to age $a$, which falls from 1 to 0. The *hazard* $h(a)$ is its
# relative rate of fall, and $d(a) = h(a)\,\ell(a)$ is the density of ages at death. We write $y$
# for the years left.

# %%
a, x, y = sp.symbols("a x y", positive=True)
r = sp.Symbol("r", real=True)
l, h, d, m, N, L = (sp.Function(name, positive=True) for name in ("ell", "h", "d", "m", "N", "L"))
dying = [for_all(a, "Derivative(l(a), a) == -h(a)*l(a)"), for_all(a, "d(a) == h(a)*l(a)")]
mortal = [*dying, "Limit(l(a), a, oo) == 0"]

# %% [markdown]
# ## One woman's years left
#
# > **Proposition 13.1 (The years left at one age).** At age $a$ the years left have the density
# > $d(a+y)/\ell(a)$, whose total is 1.
#
# *Idea.* A woman aged $a$ lives at least $y$ more years with probability $\ell(a+y)/\ell(a)$. The
# density is the rate at which that probability falls.

# %%
density = (
    Derivation("-Derivative(l(a + y)/l(a), y)", given=dying)
    .step("h(a + y)*l(a + y)/l(a)", "survival falls at the rate of the hazard")
    .step("d(a + y)/l(a)", "the density of deaths")
)
density

# %% [markdown]
# So we take the life table's deaths beyond age $a$, and divide by those who reach it. The total is 1
# by a small fact that will serve again and again: those deaths add up to the survivors, since
# everybody alive is yet to die.

# %%
yet_to_die = (
    Derivation("Integral(d(a + y), (y, 0, oo))", given=mortal, number="13.1")
    .step("Integral(d(x), (x, a, oo))", "$x = a + y$ is the age at death")
    .step("l(a)", r"a primitive is $-\ell(x)$, which ends at 0", antiderivative="-l(x)")
)
all_die = for_all(a, "l(a) == Integral(d(a + y), (y, 0, oo))")  # to cite in later steps
yet_to_die

# %% [markdown]
# ## A whole population
#
# Let $N(a)$ be the women of age $a$. Each age gives its share to those with $y$ years left, whom we
# mark with a star.

# %%
N_left = define("N_left(y)", "Integral(N(a)*d(a + y)/l(a), (a, 0, oo))", tex="N^{*}", number="13.2")

# %% [markdown]
# > **Proposition 13.2 (Nobody is lost).** Whatever the pyramid, the leaf holds as many women.
#
# *Idea.* Add up age by age, rather than future by future.

# %%
total = (
    Derivation("Integral(N_left(y), (y, 0, oo))", given=[all_die])
    .step("Integral(N(a)/l(a)*Integral(d(a + y), (y, 0, oo)), (a, 0, oo))", "swap the order")
    .step("Integral(N(a)/l(a)*l(a), (a, 0, oo))", "equation 13.1")
    .step("Integral(N(a), (a, 0, oo))", "cancel")
)
total

# %% [markdown]
# Nothing here needs $N$ to be people. Births by the mother's age, days in hospital or taxes paid can
# be regrouped in the same way.
#
# Real counts come in single years of age. Suppose that those aged $x$ to $x+1$ are spread over that
# year as the life table's survivors are, and let $L(x)$ be the table's person-years in it. What
# share of them die between $y$ and $y+1$ years from now? Count those who are still alive after $y$
# years, take away those alive after $y+1$, and divide by the $L(x)$ who set out.

# %%
lived = for_all(x, "L(x) == Integral(l(a), (a, x, x + 1))")
alive_then = "(Integral(l(a + y), (a, x, x + 1)) - Integral(l(a + y + 1), (a, x, x + 1)))/L(x)"
share = (
    Derivation(
        "Integral(l(a + y) - l(a + y + 1), (a, x, x + 1))/L(x)", given=[lived], number="13.3"
    )
    .step(alive_then, "split the integral")
    .step("(L(x + y) - L(x + y + 1))/L(x)", "shift the ages")
)
share

# %% [markdown]
# ### Against a simulation
#
# Take a sample of the women, give each a date of death at random from her own age on, and count how
# long each has left. The simulator knows the *hazard* and nothing else. We check first that
# equation 13.3 gives the very leaf drawn in Figure 13.1, and then that it predicts the count.

# %%
counts, columns = women.age_structure.single_years(table), table.person_years(np.arange(301))
cells = {x: np.arange(counts.size)[:, None], y: np.arange(100)}
shares = evaluate(share.result, cells | {L: lambda age: np.interp(age, range(300), columns)})
leaf = counts @ shares / counts.sum()
library = by_age_and_remaining_years(counts, table, 300).sum(axis=0)[:100] / counts.sum()
agree("The library's leaf", library, leaf, atol=1e-12, why="rounding")

# %% tags=["simulation"]
random, fives = np.random.default_rng(13), np.arange(0, 101, 5)
ages = random.choice(counts.size, LIVES, p=counts / counts.sum()) + random.random(LIVES)
left = lifespans(table, LIVES, seed=random, age=ages) - ages
counted = share_band(np.histogram(left, fives)[0], LIVES)
validate_random("Women by years left", leaf.reshape(-1, 5).sum(axis=1), counted, figure=False)

# %%
ax = figures.axes("Years lived, or years left", "Women (% per year)", height=3.0)
ax.plot(years, 100 * counts[:100] / counts.sum(), color=figures.GREY, label="age")
ax.plot(years, 100 * leaf, label="years left")
ax.plot(fives[1:] - 2.5, 100 * counted.estimate / 5, "o", color=figures.BLACK, label="simulated")
caption = f"Equation 13.3 against {LIVES:,} simulated lives. {COUNTRY}, {YEAR}."
figures.show(ax, "The simulated shares lie on the leaf.", number="13.2", caption=caption)

# %% [markdown]
# The leaf smooths away booms and busts: a large *cohort* is born in a few years, but dies over
# decades. Its foot, the women with under a year left, is the coming year's deaths.
#
# Riffe points out that the two shapes change in opposite ways. The pyramid moves up, gaining at the
# bottom and losing everywhere. The leaf moves down, gaining everywhere and losing only at the bottom.
#
# ## Fertility by years left
#
# A rate is events over exposure, and both are counts. Let $m(a)$ be the daughters born per woman and
# year. Regroup the births by their mothers' years left, to get $B^*$. Divide by the regrouped
# women, and we have $F$, fertility by years left. The women are of all ages: a girl of five may
# have as many years left as a mother of thirty.

# %%
B_left = define("B_left(y)", "Integral(m(a)*N(a)*d(a + y)/l(a), (a, 0, oo))", tex="B^{*}")
F = define("F(y)", "B_left(y)/N_left(y)", number="13.4")

# %% [markdown]
# > **Proposition 13.3 (The same births).** Applied to the population that they came from, the rates
# > $F(y)$ give back its births.
#
# *Idea.* The exposure cancels, and regrouping loses no births.

# %%
same_births = (
    Derivation("Integral(N_left(y)*F(y), (y, 0, oo))", given=[all_die])
    .step("Integral(B_left(y), (y, 0, oo))", "the exposure cancels")
    .step("Integral(m(a)*N(a)/l(a)*Integral(d(a + y), (y, 0, oo)), (a, 0, oo))", "swap the order")
    .step("Integral(N(a)*m(a), (a, 0, oo))", "equation 13.1")
)
same_births

# %%
ax = figures.axes("Years lived, or years left", "Daughters a year", height=3.0)
ax.plot(years, women.fertility.rate(years) * women.female_share, color=figures.GREY, label="age")
ax.plot(years, RemainingYears(women).fertility[:100], label="years left")
caption = f"One year's births, as rates by two clocks. {COUNTRY}, {YEAR}."
alt = "Fertility by age is a tall narrow hump; by years left, a low wide one."
figures.show(ax, alt, number="13.3", caption=caption)

# %% [markdown]
# The new curve is the wider. Its left tail is the mothers who will soon die, and so bears on the
# risk of orphanhood.
#
# These rates need not give the births of any other population. Unlike $m$, the rate $F$ has the *age
# structure* built in, which is why chapter 14 finds two different rates of growth.
#
# ## The leaf of a stable population
#
# > **Proposition 13.4 (The stable leaf).** In a *stable population* that grows at the rate $r$, the
# > share with $y$ years left is
# >
# > $$ n^*(y) = \mathrm{CBR} \int_y^\infty e^{-r(x-y)}\,d(x)\,dx, \tag{13.5} $$
# >
# > where the *crude birth rate* is Lotka's, $\mathrm{CBR} = 1\big/\int_0^\infty e^{-ra}\ell(a)\,da$.
#
# *Idea.* A woman who will die at age $x$, in $y$ years, was born $x - y$ years ago, when births were
# $e^{-r(x-y)}$ of today's.
#
# As in chapter 2, there are $e^{-ra}\ell(a)$ women aged $a$ for each birth this year. Regroup them.

# %%
per_birth = (
    Derivation("N_left(y)", given=[for_all(a, "N(a) == exp(-r*a)*l(a)")])
    .step("Integral(exp(-r*a)*d(a + y), (a, 0, oo))", "survival to age $a$ cancels")
    .step("Integral(exp(-r*(x - y))*d(x), (x, y, oo))", "$x = a + y$ is the age at death")
)
per_birth

# %% [markdown]
# To turn this into a share, divide by its total. By Proposition 13.2 that is the total of the
# pyramid, $\int e^{-ra}\ell(a)\,da$, which is $1/\mathrm{CBR}$. That gives equation 13.5.

# %%
CBR = define("CBR", "1/Integral(exp(-r*a)*l(a), (a, 0, oo))")
n_left = define("n_left(y)", "CBR*Integral(exp(-r*(x - y))*d(x), (x, y, oo))", tex="n^{*}")
life = {l: table.survival, h: table.hazard, d: sp.Lambda(x, h(x) * l(x))}

# %% [markdown]
# Now let the population be stationary, with $r = 0$. Something surprising happens.
#
# > **Proposition 13.5 (Years lived and years left).** In a stationary population, as many people have
# > $y$ years left as are $y$ years old. The leaf is the pyramid.
#
# *Idea.* A census catches each life at a random moment, which is as likely to be 20 years from its
# end as from its start.

# %%
e0 = define("e_0", "Integral(l(a), (a, 0, oo))")
symmetry = (
    Derivation("n_left(y)", given=["r == 0", *mortal])
    .step("Integral(d(x), (x, y, oo))/e0", "no discount, and a birth rate of $1/e_0$")
    .step("l(y)/e0", "the deaths beyond $y$ are the survivors to $y$", antiderivative="-l(x)")
)
symmetry

# %% [markdown]
# The last line is the stationary share aged $y$. Proposition 18.4 returns to this symmetry. Move
# the growth rate away from zero, and watch the two curves part.


# %%
def stable_shapes(growth):
    ax = figures.axes("Years lived, or years left", "Women (% per year)", height=3.0)
    values = life | {r: growth, y: years}
    ax.plot(years, 100 * evaluate("CBR*exp(-r*y)*l(y)", values), color=figures.GREY, label="age")
    ax.plot(years, 100 * evaluate(n_left(y), values), label="years left")
    return ax


# %%
figures.slider(
    stable_shapes,
    "Growth rate $r$",
    np.arange(-4, 7) / 200,
    start=GROWTH,
    alt="With growth the pyramid leans to the young and the leaf to long futures; at zero they meet.",
    number="13.4",
    caption=f"Stable populations with one life table ({COUNTRY}, {YEAR}). At $r = 0$ the curves meet.",
)

# %% [markdown]
# To test both results we draw births over the last 150 years, let each baby live out her life, and
# take a census. In the first test births change at a constant rate, and the count should match
# equation 13.5. In the second they are constant, and it should match the pyramid.


# %% tags=["simulation"]
def census(growth):
    """The shares of the living in each five years left."""
    past = np.arange(0.005, 150, 0.01)
    births = np.exp(-growth * past)
    left = lifespans(table, LIVES, seed=random) - random.choice(
        past, LIVES, p=births / births.sum()
    )
    return share_band(np.histogram(left, fives)[0], np.sum(left > 0))


# %% tags=["simulation"]
stable = evaluate("Integral(n_left(y), (y, a, a + 5))", life | {r: GROWTH, a: fives[:-1]})
by_age = evaluate("Integral(l(y)/e0, (y, x, x + 5))", life | {x: fives[:-1]})
display(
    validate_random("The stable leaf", stable, census(GROWTH), figure=False),
    validate_random("The stationary leaf, against the pyramid", by_age, census(0), figure=False),
)

# %% [markdown]
# The version of the draft used here has $e^{-rx}$ where equation 13.5 has $e^{-r(x-y)}$. That
# discounts a woman by her age at death, not by her present age, and it matters: growth would then
# shift the leaf towards short futures ([his equation 15](audit_riffe.ipynb#ledger-riffe-15)). His
# findings on real data do not use this formula.
#
# ## Where it stops holding
#
# **Growth does not always thin the foot of the leaf.** A growing population is young, and we expect
# few of the young to be near death. But infants may be. The foot, $n^*(0)$, is the *crude death
# rate*. With Japan's life table of 2020 it falls as growth rises from 2 to 4 % a year, and with
# Niger's of 1950 it rises.


# %% tags=["simulation"]
def foot(name, year):
    own = fd.country(name, year).life_table
    values = life | {l: own.survival, h: own.hazard, y: 0, r: np.array([0.02, 0.04])}
    return 1000 * evaluate(n_left(y), values)


japan, niger = foot("Japan", 2020), foot("Niger", 1950)
label = "Deaths per 1,000 go from {:.1f} to {:.1f} in Japan, and from {:.1f} to {:.1f} in Niger"
holds(label.format(*japan, *niger), [japan[1] < japan[0], niger[1] > niger[0]])

# %% [markdown]
# **The leaf is a forecast that assumes no progress.** Suppose instead that death rates at every age
# fall by one per cent a year for the next 150, and let some of our sample of women live on.


# %% tags=["simulation"]
def falling(age, time):
    return table.hazard(age) * 0.99 ** np.minimum(time, 150)


some = ages[:10_000]
hoped = np.mean(lifespans(falling, some.size, seed=1, born=-some, age=some) - some)
fixed = table.life_expectancy(some).mean()
holds(f"They have {hoped:.0f} years left on average, not {fixed:.0f}", hoped > fixed + 2)

# %% [markdown]
# Steady progress adds years, so in such times a leaf understates the future.
#
# ## Problems

# %%
Problem.of(total, "Show that regrouping by years left loses nobody.", number="13.1")

# %%
Problem.of(
    symmetry,
    "Show that in a stationary population the share with $y$ years left is the share aged $y$.",
    number="13.2",
)

# %%
mean_left = (
    Derivation(
        "Integral(y*d(a + y)/l(a), (y, 0, oo))", given=[*dying, "Limit(-y*l(a + y), y, oo) == 0"]
    )
    .step("Integral(y*d(a + y), (y, 0, oo))/l(a)", "take out what does not depend on $y$")
    .step("Integral(l(a + y), (y, 0, oo))/l(a)", "by parts", parts=("y", "-l(a + y)"))
    .step("Integral(l(x), (x, a, oo))/l(a)", "count by age, $x = a + y$")
)
Problem.of(
    mean_left, "Show that the mean years left are the life expectancy $e(a)$.", number="13.3"
)

# %%
kappa = sp.Symbol("kappa", positive=True)
constant = [for_all(a, "d(a) == kappa*exp(-kappa*a)"), for_all(a, "l(a) == exp(-kappa*a)")]
ageless = (
    Derivation("N_left(y)", given=constant)
    .step("Integral(N(a)*kappa*exp(-kappa*(a + y))/exp(-kappa*a), (a, 0, oo))", "write it out")
    .step("kappa*exp(-kappa*y)*Integral(N(a), (a, 0, oo))", r"$e^{-\kappa a}$ cancels")
)
Problem.of(ageless, "Show that under a constant hazard all leaves have one shape.", number="13.4")

# %% [markdown]
# **Problem 13.5.** In a stationary population the mean years left equal the mean age. Which is the
# greater among the women of Niger in 2010, and among those of Japan?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Niger's population has grown fast and is young, with more years ahead than behind. Japan's is the
# reverse.

# %% tags=["solution"]
for name in ("Niger", "Japan"):
    case = fd.country(name, 2010)
    both = by_age_and_remaining_years(case.age_structure, case.life_table, 120)
    behind, ahead = (np.average(np.arange(120) + 0.5, weights=both.sum(axis)) for axis in (1, 0))
    assert (ahead > behind) == (name == "Niger")
    print(f"{name}: {behind:.1f} years lived, and {ahead:.1f} left")

# %% [markdown]
# ## What to remember
#
# - At age $a$ the years left have the density $d(a+y)/\ell(a)$. It regroups any count by age, and
#   keeps the total.
# - Fertility by years left, $F(y)$, is regrouped births over regrouped women. It depends on the age
#   structure, as $m(a)$ does not.
# - The leaf of a stable population is equation 13.5: the life table's deaths, each discounted by the
#   woman's present age.
# - In a stationary population, years lived and years left have the same distribution.
