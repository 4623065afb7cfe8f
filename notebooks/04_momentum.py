# %% [markdown]
# # Population momentum
#
# *If fertility went to replacement tomorrow, would the population stop growing?* Not if it is young:
# it has many girls who are still to become mothers, and few old women to die, so it goes on growing
# for decades. Its final size over its present one is its *momentum*, and can be read off today's
# *age structure* without a projection.

# %%
from dataclasses import replace

import numpy as np
import sympy as sp
from IPython.display import Markdown

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.momentum import keyfitz_momentum, momentum
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.renewal import renewal
from formaldemog.simulate.survivorship import counts_by_step

# %% tags=["parameters"]
COUNTRY, YEAR = "Guatemala", 2010  # 1950, 1960, ..., 2020
TRANSITION = 40  # years that a gradual change of fertility takes, up to 100

# %%
population = fd.country(COUNTRY, YEAR)
table, fertility, stable = population.life_table, population.fertility, fd.Stable(population)
place, ages = f"{COUNTRY}, {YEAR}", np.arange(100)
examples = ["Japan", "Germany", "United States", "China", "Brazil", "India", "Guatemala", "Niger"]
examples = {f"{name}, 2020": fd.country(name, 2020) for name in examples} | {place: population}


# %%
def draw_ages(ax, people):
    women, life = people.age_structure, people.life_table
    ax.plot(ages + 0.5, 100 * women.counts[:100] / women.total, label="today")
    ax.plot(
        ages + 0.5, 100 * life.survival(ages + 0.5) / life.life_expectancy(), label="in the end"
    )


def draw_growth(ax, people):
    women = fd.project(people, 120, "replacement", step=1).totals.population
    ax.plot(women[::2] / women[0], color=figures.GREEN)
    ax.axhline(momentum(people), color=figures.BLACK, lw=1, ls=":")


# %%
def draw_momentum(name):
    labels = (
        ["Age (years)", "Years at replacement"],
        ["Share per year of age (%)", "Multiple of today"],
    )
    axs = figures.panels([name, f"Women: momentum {momentum(examples[name]):.2f}"], *labels)
    draw_ages(axs[0], examples[name])
    draw_growth(axs[1], examples[name])
    return axs


# %%
figures.slider(
    draw_momentum,
    "Population",
    examples,
    start=place,
    alt="Today's age structure beside the final one, and the number of women on its way to a new level.",
    number="4.1",
    caption="With fertility at replacement from today, a young population still grows for decades, "
    "and an old one shrinks. Today's age structure foretells the level, which is dotted.",
)

# %% [markdown]
# The left of Figure 4.1 shows the cause, and the right the effect. Where today's curve lies above the
# final one at the young ages, more girls are on their way to motherhood than it takes
# to keep a population of this size going. This chapter turns that surplus into a number.
#
# The formulas are due to Keyfitz (1971) and to Preston and Guillot (1997). We follow the opening of
# Feichtinger, Rau and Novák (2023), called "the paper" below. They write $c$, $b$ and $R_0$ for our age
# structure $n$, crude birth rate CBR and net reproduction rate $R$.
#
# ## Any age structure
#
# At time 0, maternity $m(a)$ at every age is divided by the *net reproduction rate* $R$. The new schedule
# $m^*(a) = m(a)/R$ gives each newborn girl exactly one daughter: that is *replacement*. It holds for
# ever, as does survival $\ell(a)$, and nobody migrates. We count women only. Today there are $N$ of
# them, a share $n(a)\,da$ at age $a$. Momentum, $M$, is their final number over $N$.
#
# Chapter 2 priced each woman by her *reproductive value* $v(a)$, the daughters that she has yet to
# bear. At replacement the *intrinsic rate* is zero, so nothing is discounted, and $v(a)$ is a plain
# count. As before, $\omega$ is the highest age, and $\mu$ is the mean age of childbearing. Its weights
# $\ell\,m^*$ already add up to 1, so there is nothing to divide by.

# %%
a, x, omega, mu, e_0, N, R, H = sp.symbols("a x omega mu e_0 N R H", positive=True)
t, z = sp.symbols("t z", real=True)
l, n, B, K = (sp.Function(name, positive=True) for name in ("ell", "n", "B", "K"))
m = sp.Function("m^*", nonnegative=True)
replacement = "Integral(l(x)*m(x), (x, 0, omega)) == 1"
v = define("v(a)", "Integral(l(x)*m(x), (x, a, omega))/l(a)")
mean_age = "Integral(x*l(x)*m(x), (x, 0, omega)) == mu"
mothers = assume(mean_age)

# %% [markdown]
# > **Proposition 4.1 (Final births).** Let fertility be at replacement from time 0, and spread over a
# > range of ages. Then the girls born per year, $B(t)$, tend to
# >
# > $$ Q = \frac{N}{\mu}\int_0^\omega n(a)\,v(a)\,da. \tag{4.1} $$
#
# *Idea.* Count the daughters still to be borne by all the women alive. Each birth uses up one of them,
# and adds a girl who will bear one, so the count never changes. Today it is $N \int n\,v$. In the end,
# $Q$ new claims to a daughter arise each year, and each waits $\mu$ years on average to be met. So
# $Q\mu$ are outstanding at any time. Set the two counts equal, and you have $Q$.
#
# This is Proposition 2.5 at $r = 0$, and the same renewal theorem proves it. That theorem is for births
# that are continuous, and ours jump at time 0. We bridge this gap in words: the count does not jump, so
# we could as well start the clock a lifetime later.

# %%
renewing = for_all(t, "Integral(B(t - a)*l(a)*m(a), (a, 0, omega)) == B(t)", between=(0, sp.oo))
settled = theorems.renewal("B(t)", t, "l(a)*m(a)", (a, 0, omega), given=[renewing, replacement])
settled

# %% [markdown]
# The denominator is $\mu$. The numerator holds the births before time 0, which a census does not
# record. But it records their survivors: today's $N\,n(a)$ women of age $a$ are $B(-a)\,\ell(a)$. So we
# regroup the numerator by present age. Its two integrals cover all pairs of a present age $a$ and a
# later age $x$ of childbearing, and either may be taken first.

# %%
owed = (
    Derivation(
        "Integral(l(x)*m(x)*Integral(B(z), (z, -x, 0)), (x, 0, omega))",
        given=[for_all(a, "n(a) == B(-a)*l(a)/N")],
    )
    .step("Integral(l(x)*m(x)*Integral(B(-a), (a, 0, x)), (x, 0, omega))", "put $a = -z$")
    .step("Integral(B(-a)*Integral(l(x)*m(x), (x, a, omega)), (a, 0, omega))", "swap the order")
    .step("N*Integral(n(a)*v(a), (a, 0, omega))", r"the inner integral is $\ell(a)\,v(a)$")
)
owed

# %%
final_births = Derivation("Limit(B(t), t, oo)", given=[settled, owed, mean_age]).step(
    "N/mu*Integral(n(a)*v(a), (a, 0, omega))", "the two results above"
)

# %% [markdown]
# Divide by $\mu$, and this is equation 4.1. Now for the final size. With $Q$ births every year there
# are $Q\,\ell(a)$ women of age $a$, and the area under survival is the *life expectancy* $e_0$. So the
# final population is $Q\,e_0$. It is a *stationary population*, with the age structure $n_s$. Preston
# and Guillot compare today's structure with that one, giving each age a weight $w$.

# %%
n_s = define("n_s(a)", "l(a)/e_0")
w = define("w(a)", "l(a)*v(a)/mu")

# %% [markdown]
# > **Proposition 4.2 (Momentum of any age structure).** Under the same conditions,
# >
# > $$ M = \int_0^\omega \frac{n(a)}{n_s(a)}\,w(a)\,da. \tag{4.2} $$
#
# *Idea.* $M = Q\,e_0/N$, and the rest is arrangement.

# %%
preston_guillot = (
    Derivation("e_0/N*Limit(B(t), t, oo)", given=[final_births])
    .step("e_0/mu*Integral(n(a)*v(a), (a, 0, omega))", "equation 4.1")
    .step(
        "Integral(n(a)/(l(a)/e_0)*(l(a)*v(a)/mu), (a, 0, omega))",
        r"multiply and divide by $\ell(a)$",
    )
    .step("Integral(n(a)/n_s(a)*w(a), (a, 0, omega))", "name the two factors")
)
preston_guillot

# %% [markdown]
# The weights add up to 1 (Problem 4.1). So momentum is a mean of the ratio of the two curves on the
# left of Figure 4.1: it says how over-represented the young are. To see which ages count, note that
# $\mu\,w(a)$ is the share of a cohort's childbearing that comes after age $a$. All girls weigh the
# same, women in their thirties less, and women past childbearing nothing. The old count only by making
# the share of the young smaller.
#
# ## A stable start: Keyfitz's formula
#
# Equation 4.2 needs a census. Keyfitz's older formula needs only rates, because it supposes that they
# have held long enough to make a *stable population*.
#
# > **Proposition 4.3 (Keyfitz).** Let the population be stable until time 0, with the growth rate
# > $r \ne 0$ and the *crude birth rate* CBR. Then
# >
# > $$ M = \frac{e_0}{\mu}\,\frac{\mathrm{CBR}}{r}\,\frac{R - 1}{R}. \tag{4.3} $$
#
# *Idea.* Put the stable age structure, equation 2.3, into equation 4.2, and swap the order of
# integration. Two integrals are left, and we know both. One says that the new rates are at replacement:
# $\int \ell\,m^* = 1$. The other is Lotka's equation 2.2 for the old rates, $\int e^{-rx}\ell\,m = 1$.
# Since $m^* = m/R$, it reads $\int e^{-rx}\ell\,m^* = 1/R$.

# %%
r = sp.Symbol("r", real=True, nonzero=True)
CBR = sp.Symbol(r"\mathrm{CBR}", positive=True)
lotka = "Integral(exp(-r*x)*l(x)*m(x), (x, 0, omega)) == 1/R"

# %%
keyfitz = (
    Derivation(
        "Integral(CBR*exp(-r*a)*l(a)/n_s(a)*w(a), (a, 0, omega))", given=[replacement, lotka]
    )
    .step(
        "e_0/mu*CBR*Integral(exp(-r*a)*Integral(l(x)*m(x), (x, a, omega)), (a, 0, omega))",
        "write out $n_s$, $w$ and $v$",
    )
    .step(
        "e_0/mu*CBR*Integral(l(x)*m(x)*Integral(exp(-r*a), (a, 0, x)), (x, 0, omega))",
        "swap the order",
    )
    .step(
        "e_0/mu*CBR*Integral(l(x)*m(x)*(1 - exp(-r*x))/r, (x, 0, omega))", "do the inner integral"
    )
    .step("(e_0/mu)*(CBR/r)*((R - 1)/R)", "the two givens make $1 - 1/R$")
)
keyfitz

# %% [markdown]
# No step used the sign of $r$. In a shrinking population $r$ and $R - 1$ are both negative, so the
# formula still gives a positive number. A momentum below 1 is, a little oddly, called negative.
#
# ## Against a simulation
#
# A projection knows none of this. We let it find the replacement level for itself and run until the
# waves are gone, first from the real age structure and then from the stable one.

# %% tags=["simulation"]
f = sp.Function("f")
shares = population.age_structure.single_years(table) / population.age_structure.total
born = shares / table.person_years(np.arange(shares.size + 1))
real = {l: table.survival, f: fertility.rate, e_0: table.life_expectancy(), omega: 55}
real |= {R: stable.nrr, r: stable.intrinsic_rate, CBR: stable.birth_rate}
real[m] = sp.Lambda(x, f(x) * population.female_share / stable.nrr)
real[n] = lambda age: born[np.floor(age).astype(int)] * table.survival(age)
real[mu] = evaluate("Integral(x*l(x)*m(x), (x, 0, omega))", real)
M_real, M_stable = evaluate(preston_guillot.result, real), evaluate(keyfitz.result, real)


# %% tags=["simulation"]
def final_sizes(step):
    starts = [
        counts_by_step(population.age_structure, table, step),
        stable.shares(np.arange(0, 130, step)),
    ]
    runs = [
        cohort_component(each, table, fertility, years=1000, step=step, births="replacement")
        for each in starts
    ]
    return [run.population[-1] / run.population[0] for run in runs]


label = f"{place}: {M_real:.3f} by equation 4.2, and {M_stable:.3f} by equation 4.3"
long_run = validate(label, [M_real, M_stable], final_sizes, figure=False)
long_run

# %% [markdown]
# The book's software library has both formulas ready made, and we shall use it for the whole world
# below. It should give these same values.

# %% tags=["simulation"]
as_stable = replace(
    population, age_structure=fd.AgeStructure(range(101), stable.shares(range(101)))
)
library = [momentum(population), keyfitz_momentum(population), momentum(as_stable)]
why = "quadrature; and counts by whole years of age hide the growth within each"
agree(
    "The library gives the same",
    library,
    [M_real, M_stable, M_stable],
    atol=[1e-8, 1e-8, 2e-4],
    why=why,
)

# %% [markdown]
# Each formula is right for its own start. The gap between them is the cost of taking a population
# for stable when its rates have been changing.
#
# ## All births at one age
#
# Later chapters put all births at the single age $\mu$. It is tempting to say, as the paper does, that
# $v(a)$ is then 1 up to $\mu$: each girl has her one daughter to come. But replacement means one
# daughter per girl born, and not per girl alive. If some girls die before $\mu$, the survivors must
# make up for them.
#
# > **Proposition 4.4 (One birth age).** If all births come at the age $\mu$, then $v(a) = 1/\ell(a)$
# > below $\mu$ and 0 above it, and equation 4.2 becomes
# >
# > $$ M = \frac{e_0}{\mu}\int_0^\mu \frac{n(a)}{\ell(a)}\,da. \tag{4.4} $$
#
# *Idea.* Below $\mu$, a cohort has all of its births still ahead.

# %%
no_births_before = for_all(x, "m(x) == 0", between=(0, mu))
before = (
    Derivation("v(a)", given=[no_births_before, "a < mu", "mu < omega", replacement])
    .step(
        "(Integral(l(x)*m(x), (x, 0, omega)) - Integral(l(x)*m(x), (x, 0, a)))/l(a)",
        "all births, less those before $a$",
    )
    .step("1/l(a)", r"one in all, and none before $\mu$")
)
before

# %% [markdown]
# Above $\mu$ it has none. So the weight $w = \ell v/\mu$ is $1/\mu$ up to that age, and zero after it.
# We call this flat weight $w_1$, and put it into equation 4.2.

# %%
no_births_after = for_all(x, "m(x) == 0", between=(mu, omega))
after = Derivation("v(a)", given=[no_births_after, "mu < a", "a < omega"])
after.step("0", r"there are no births after $\mu$")
w_1 = sp.Function("w_1")
flat = [
    for_all(a, "w_1(a) == 1/mu", between=(0, mu)),
    for_all(a, "w_1(a) == 0", between=(mu, omega)),
]

# %%
one_age = (
    Derivation("Integral(n(a)/n_s(a)*w_1(a), (a, 0, omega))", given=[*flat, "mu < omega"])
    .step(
        "Integral(n(a)/n_s(a)*w_1(a), (a, 0, mu)) + Integral(n(a)/n_s(a)*w_1(a), (a, mu, omega))",
        r"split at $\mu$",
    )
    .step("1/mu*Integral(n(a)/n_s(a), (a, 0, mu))", "put in the weights")
    .step("e_0/mu*Integral(n(a)/l(a), (a, 0, mu))", "write out $n_s$")
)
one_age

# %% [markdown]
# This has a plain meaning. $N\,n(a)/\ell(a)$ is the births $a$ years ago, so final births are the mean
# of the last $\mu$ years' births. But we have stepped outside the conditions of Proposition 4.1. With
# one birth age the waves never fade (Proposition 2.7): each year's births just repeat those of $\mu$
# years before. There is then no final size, and $M$ must be read as the mean over a cycle.
#
# Had we used $v = 1$, the $\ell(a)$ in equation 4.4 would be missing. A simulation can choose between
# the two versions. They differ most where many children die, so we take Niger in 1950.

# %% tags=["simulation"]
niger = fd.country("Niger", 1950)
life, women = niger.life_table, niger.age_structure
past = np.append(women.counts[:100] / women.total / life.person_years(np.arange(101)), 0)
case = {l: life.survival, e_0: life.life_expectancy(), mu: 27}
case[n] = lambda age: past[np.minimum(age, 100).astype(int)] * life.survival(age)
with_survival = evaluate(one_age.result, case)
without_survival = evaluate("e_0/mu*Integral(n(a), (a, 0, mu))", case)


# %% tags=["simulation"]
def echoes(step):
    def history(time):
        return past[np.minimum(-time, 100).astype(int)]

    return renewal(history, lambda age, time: 1, years=270, step=step, birth_age=27).population(
        life
    )


sizes = echoes(1)

# %%
ax = figures.axes("Years at replacement", "Multiple of today", height=2.8)
ax.plot(sizes, label="simulation")
ax.axhline(with_survival, color=figures.GREEN, ls="--", label="equation 4.4")
ax.axhline(without_survival, color=figures.RED, ls=":", label="with v = 1")
caption = "Niger's women of 1950, with all births at 27, cycle about the level of equation 4.4."
figures.show(
    ax, "The simulation cycles about the upper of two levels.", number="4.2", caption=caption
)


# %% [markdown]
# The eye favours the upper line. To be sure, we average the simulated population over its last full
# cycle.


# %% tags=["simulation"]
def last_cycle(step):
    return echoes(step)[-round(27 / step) :].mean()


over_a_cycle = validate("Equation 4.4, over a cycle", with_survival, last_cycle, figure=False)
over_a_cycle

# %% [markdown]
# ## The momentum of the world
#
# Equation 4.2 is quick to work out, so we apply it to all 187 countries of the embedded UN data, in every tenth year.

# %% tags=["simulation"]
world = fd.world().dropna().pivot(index="year", columns="country", values="momentum")
by_keyfitz = np.array([keyfitz_momentum(fd.country(name, 2010)) for name in world])
below_one, in_2010 = (world < 1).sum(axis=1), world.loc[2010].to_numpy()
wrong_side = ((by_keyfitz < 1) & (in_2010 > 1)).sum()
assert world.shape[1] == 187 and world.median(axis=1).idxmax() == 1980
assert (below_one[1980], below_one[2020]) == (3, 51) and np.mean(by_keyfitz < in_2010) > 0.5

# %%
labels = ["Year", "By equation 4.2"], ["Momentum of women", "By Keyfitz's formula"]
left, right = axs = figures.panels(["Every country", "In 2010"], *labels, height=3.3)
left.plot(world.index, world.to_numpy(), color=figures.GREY, lw=0.3, alpha=0.35)
for name, colour in zip(["Guatemala", "China", "Japan"], figures.COLOURS, strict=False):
    left.plot(world[name], color=colour, label=name)
right.plot(in_2010, by_keyfitz, "o", ms=2.5)
right.plot([0.6, 1.9], [0.6, 1.9], color=figures.GREY, lw=1)
caption = "The median country's momentum has passed its peak. Keyfitz's formula, which sees only the rates of the day, puts it too low for most countries in 2010: their dots lie below the diagonal."
figures.show(
    axs,
    "Momentum rises to 1980 and falls; most dots lie below the diagonal.",
    number="4.3",
    caption=caption,
)

# %% [markdown]
# The median country's momentum peaked in 1980, when only 3 countries were below 1. By 2020 there
# were 51. To count men too, add the boys born with the $Q$ girls, each living a man's life
# expectancy, and divide by everybody alive today. [The audit](audit_jallbjorn.ipynb#Population-momentum)
# does so.
#
# ## Where it stops holding
#
# **Real populations are not stable.** Equation 4.2 sees history in the age structure, and Keyfitz's
# formula cannot. Where fertility has lately fallen, the population is still young from the years of
# high fertility, while Keyfitz's formula gives it the older ages that the new rates would bring. The
# two can then be far apart. Chapter 7 finds a formula for fertility that has long been falling at a
# steady pace.

# %% tags=["simulation"]
Markdown(
    f"In {wrong_side} of the countries in Figure 4.3, Keyfitz's formula foretells decline where the "
    f"age structure foretells growth. Its largest miss is {abs(by_keyfitz / in_2010 - 1).max():.0%}."
)

# %% [markdown]
# **Fertility does not change overnight.** Let it be $K(t)$ times the replacement schedule, where $K$
# moves from $R$ to 1 over $H$ years. Keep pricing women at replacement, and let $V(t)$ be their total
# value: the count of daughters to come in the idea of Proposition 4.1. Once $K$ is 1, that proposition
# applies, and final births are $V(H)/\mu$. A sudden change would have made them $V(0)/\mu$. So the
# whole question is whether $V$ rises or falls on the way.

# %%
V = define("V(t)", "Integral(B(z)*l(t - z)*v(t - z), (z, t - omega, t))")
renewing_at_K = "Integral(B(t - a)*l(a)*m(a), (a, 0, omega)) == B(t)/K(t)"

# %% [markdown]
# > **Proposition 4.5 (A gradual change).** Let mortality and the age pattern of fertility be fixed.
# > If fertility stays above replacement until it gets there, the population ends larger than momentum
# > says. If it stays below, the population ends smaller.
#
# *Idea.* At replacement, mothers spend one unit of value for each girl who is born. Now they are still
# charged at that rate, but bear $K$ times as many. So $B$ units come in while only $B/K$ go out, and
# each year with $K > 1$ adds to $V$. We differentiate by Leibniz's rule, as in Proposition 2.4.

# %%
drift = (
    Derivation("Derivative(V(t), t)", given=[replacement, renewing_at_K])
    .step(
        "B(t) - Integral(B(z)*l(t - z)*m(t - z), (z, t - omega, t))",
        "girls enter, and mothers spend",
    )
    .step("B(t) - Integral(B(t - a)*l(a)*m(a), (a, 0, omega))", "put $a = t - z$")
    .step("B(t)*(K(t) - 1)/K(t)", "mothers spend $B/K$")
)
drift

# %%
meanwhile = [drift, for_all(t, renewing_at_K, between=(0, H))]
high, low = for_all(t, "K(t) > 1", between=(0, H)), for_all(t, "K(t) < 1", between=(0, H))
gaining = theorems.compare(
    theorems.rises("V(t)", t, between=(0, H), given=[*meanwhile, high]), 0, H
)
losing = theorems.compare(theorems.falls("V(t)", t, between=(0, H), given=[*meanwhile, low]), 0, H)

# %% [markdown]
# The slope has the sign of $K - 1$, so $V(H)$ is above $V(0)$ in the first case and below it in the
# second. That much is checked by machine; the step from $V$ to the final size is the one made in words
# above. Projections with $K$ on a straight line bear it out.


# %% tags=["simulation"]
def after_gradual_change(people, years):
    def rates(time):
        return people.fertility.scaled(np.interp(time, [0, years], [1, 1 / nrr]))

    nrr, counts = fd.Stable(people).nrr, counts_by_step(people.age_structure, people.life_table, 1)
    run = cohort_component(counts, people.life_table, rates, years=300)
    return run.population[-1] / run.population[0]


# %% tags=["simulation"]
gradual, china = after_gradual_change(population, TRANSITION), fd.country("China", 2000)
in_china, growing = (
    after_gradual_change(china, 40),
    fd.project(china, 1).totals.population.diff()[1] > 0,
)
assert (gradual - M_real) * (stable.nrr - 1) > 0 and growing and in_china < momentum(china)
assert momentum(china) > 1 > fd.Stable(china).nrr
Markdown(
    f"{place}, with $R = {stable.nrr:.2f}$, ends at {gradual:.2f} if the change takes {TRANSITION} years, "
    f"against $M = {M_real:.2f}$. Note that what decides is $R$, and not whether the population is "
    f"growing. China was growing in 2000, with $M = {momentum(china):.2f}$; but its $R$ was "
    f"{fd.Stable(china).nrr:.2f}, and a rise over 40 years would have ended at {in_china:.2f}."
)

# %% [markdown]
# **Mortality keeps falling.** Then each birth is worth more years than the last, and a population
# can grow with no growth in births. Chapters 9, 10 and 12 take that up.
#
# ## Problems

# %%
total_weight = (
    Derivation("Integral(w(a), (a, 0, omega))", given=[mean_age])
    .step("Integral(Integral(l(x)*m(x), (x, a, omega)), (a, 0, omega))/mu", "write out $w$ and $v$")
    .step("Integral(Integral(l(x)*m(x), (a, 0, x)), (x, 0, omega))/mu", "swap the order")
    .step("Integral(x*l(x)*m(x), (x, 0, omega))/mu", "the inner integral gives a factor $x$")
    .step("1", "the mean age of childbearing")
)
task = "Show that the weights add up to 1, so that a stationary population has a momentum of 1."
Problem.of(total_weight, task, number="4.1")

# %%
Problem.of(keyfitz, "Derive Keyfitz's formula: the momentum of a stable population.", number="4.2")

# %%
p = sp.Symbol("p", positive=True)
young = [for_all(a, "l(a) == 1", between=(0, mu)), "Integral(n(a), (a, 0, mu)) == p", "p <= 1"]
ceiling = (
    Derivation("e_0/mu*Integral(n(a)/l(a), (a, 0, mu))", given=young)
    .step("e_0/mu*Integral(n(a), (a, 0, mu))", r"nobody dies before $\mu$")
    .step("e_0/mu*p", "the integral is the share of the young")
    .step("e_0/mu", "a share is at most 1", relation="<=")
)

# %%
task = r"All births come at age $\mu$, nobody dies before it, and a share $p$ of women are younger. Show that momentum is at most $e_0/\mu$."
Problem.of(ceiling, task, number="4.3")

# %% [markdown]
# **Problem 4.4.** Take $R = e^{r\mu}$, and show that Keyfitz's formula is close to
# $\mathrm{CBR}\,e_0/\sqrt{R}$. What is its limit at $r = 0$?

# %% [markdown] tags=["solution"]
# **Solution.** Write $z = r\mu$. Keyfitz's formula is then $\mathrm{CBR}\,e_0\,(1 - e^{-z})/z$, and the
# proposed one is $\mathrm{CBR}\,e_0\,e^{-z/2}$. Their ratio is below. At $r = 0$ it is 1, and so is
# $\mathrm{CBR}\,e_0$: a stationary population has nowhere to go.

# %% tags=["solution"]
(
    Derivation("exp(z/2)*(1 - exp(-z))/z")
    .step("(exp(z/2) - exp(-z/2))/z", "multiply through by $e^{z/2}$")
    .step("1 + z**2/24 + O(z**3)", "the even powers cancel above the line")
)

# %% [markdown] tags=["solution"]
# The ratio has no term in $z$ itself, so it stays near 1. On real rates, where $R = e^{r\mu}$ is itself
# only nearly true, the short form misses Keyfitz's by this much.

# %% tags=["solution"]
some = [fd.Stable(fd.country(name, 2010)) for name in world.columns[::4]]
rough = [s.birth_rate * s.schedules.life_table.life_expectancy() / np.sqrt(s.nrr) for s in some]
error_of("Every fourth country in 2010", rough, by_keyfitz[::4], at_most=0.03)

# %% [markdown]
# ## What to remember
#
# - At replacement, the daughters still to be borne by the living never change in number. That fixes the
#   final births, and so the final size.
# - Momentum is a weighted mean, over the young, of today's age structure relative to the stationary one.
# - Keyfitz's formula is the case of a stable start, and can mislead where fertility has lately changed.
# - With one birth age, births never settle, but average what they did over the last $\mu$ years.
# - Momentum is a thought experiment, not a forecast.

# %% [markdown]
# <details><summary>The ledger's entries for this chapter, with equations (1) to (6) of the paper</summary>

# %% tags=["simulation"]
paper, book = Source("feichtinger"), Source("book")
paper.record(
    "1",
    keyfitz,
    note="Proposition 4.3. It holds for negative as well as positive growth, as the paper says.",
)
paper.record(
    "2",
    preston_guillot,
    note="Proposition 4.2: final births, times life expectancy, over today's women. The renewal theorem is applied to continuous births; their jump at time 0 is dealt with in words.",
)
paper.record("3", w, note="The weight of each age in momentum.")
paper.record("4", v, note="Reproductive value at replacement, where there is no discounting.")

# %% tags=["simulation"]
inputs = "its own definitions of momentum and reproductive value, which allow any survival curve"
paper.record(
    "5",
    disagree(
        "Niger's momentum with $v = 1$", without_survival, last_cycle(1), rtol=0.01, inputs=inputs
    ),
    before,
    after,
    note=r"The version used here reads $v(a) = 1$ up to $\mu$, which needs everybody to survive to $\mu$; in general it is $1/\ell(a)$. The paper's next equation has the right factor, so no later result changes.",
)

# %% tags=["simulation"]
note = "Proposition 4.4: right as printed, at any mortality. The flat weights are read off the two values of $v$ in words. With one birth age the population never settles; in a simulation, this is its mean over a cycle."
paper.record("6", one_age, before, after, note=note)
book.record(
    "Momentum, simulated", long_run, over_a_cycle, note=f"On {place}, and on Niger in 1950."
)
misses = error_of("187 countries in 2010", by_keyfitz, in_2010, at_most=0.7)
note = (
    f"In {wrong_side} of them it gives a momentum below 1 where the age structure gives one above."
)
book.record("Keyfitz's formula on real populations", misses, note=note)

# %% tags=["simulation"]
growth_needs_more = (
    Derivation("1/R", given=[lotka, replacement, "r > 0"])
    .step("Integral(exp(-r*x)*l(x)*m(x), (x, 0, omega))", "Lotka's equation")
    .step("Integral(l(x)*m(x), (x, 0, omega))", "discounting lowers it", relation="<=")
    .step("1", "replacement")
)

# %% tags=["simulation"]
decline_needs_less = (
    Derivation("1/R", given=[lotka, replacement, "r < 0"])
    .step("Integral(exp(-r*x)*l(x)*m(x), (x, 0, omega))", "Lotka's equation")
    .step("Integral(l(x)*m(x), (x, 0, omega))", "compounding raises it", relation=">=")
    .step("1", "replacement")
)

# %% tags=["simulation"]
paper.record(
    "Text: momentum is a conservative estimate",
    *(growth_needs_more, gaining, decline_needs_less, losing),
    note="The paper says that a growing population will grow by at least its momentum, and a declining one shrink by at least as much. "
    "Two parts are proved, for Keyfitz's setting alone. A stable start has $R$ at least 1 if it grows, and at most 1 if it declines. And total reproductive value rises while fertility is above replacement, and falls while it is below. "
    "The step from that value to the final size is made in words (Proposition 4.5). "
    "The claim does not extend to every population that is growing today: see the next entry.",
)

# %% tags=["simulation"]
book.record(
    "A growing population can fall short of its momentum",
    holds(
        "China is growing in 2000, and ends below its momentum",
        growing and in_china < momentum(china),
    ),
    note=f"With fertility rising to replacement over 40 years it ends at {in_china:.2f}, against a momentum of {momentum(china):.2f}.",
)

# %% tags=["simulation"]
brazil = world.Brazil[1970]
paper.record(
    "Text: Brazil would grow by two thirds",
    untestable(
        "Momentum of Brazil's women in 1970", brazil, "1.67", lacking="the data in use in 1974"
    ),
    note=f"The paper recalls the figure from a conference, without its inputs. Today's UN estimates for 1970 give growth of {100 * (brazil - 1):.0f} %.",
)

# %% [markdown]
# </details>
