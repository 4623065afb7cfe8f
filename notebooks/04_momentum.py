# %% [markdown]
# # Population momentum
#
# *If fertility went to replacement tomorrow, would the population stop growing?* No: a population that
# has been growing has many girls who are still to become mothers, and few old women to die, so it goes on
# growing for a lifetime. Its final size over its present one is its *momentum*, and can be read off
# today's age structure without a projection.
#
# We derive equations 1 to 6 of G. Feichtinger, R. Rau and A. J. Novák, *On the momentum of pseudostable
# populations* (Vienna Institute of Demography Working Paper 01/2023). They are due to Keyfitz (1971) and to
# Preston and Guillot (1997), as cited there. We then recompute the figures in S. Jallbjørn and
# S. F. Jarner, *Pension systems: demography and mortality* (lecture notes, demography part III, University
# of Copenhagen, 2021). The paper writes $c$, $b$ and $R_0$ for our $n$, CBR and $R$.
#
# ## Assumptions
#
# At time 0, maternity at every age is divided by the net reproduction rate $R$. The new schedule
# $m^*(a) = m(a)/R$ gives each newborn girl exactly one daughter. It holds for ever, as does survival
# $\ell(a)$, and nobody migrates. We count women until we say otherwise.

# %%
import numpy as np
import pandas as pd
import sympy as sp
from matplotlib.collections import LineCollection

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import DECADES, country_names
from formaldemog.models.momentum import keyfitz_momentum, momentum, momentum_of_both_sexes
from formaldemog.models.stable import Stable
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    by_theorem,
    define,
    differs,
    disagree,
    error_of,
    evaluate,
    for_all,
    holds,
    reproduce,
)
from formaldemog.schedules import Schedules
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.renewal import renewal
from formaldemog.simulate.survivorship import counts_by_step

# %% tags=["parameters"]
COUNTRY, YEAR = "Guatemala", 2010  # 1950, 1960, ..., 2020
TRANSITION = 40  # years that a gradual change of fertility takes, up to 100

# %% [markdown]
# Today there are $N$ women, a share $n(a)\,da$ of them at age $a$. In the end the population is
# stationary, with $N_s$ women. Momentum is the ratio of the two.

# %%
paper, notes, book = Source("feichtinger"), Source("jallbjorn"), Source("book")
notes.record(
    "Momentum",
    assume(tex=r"M := N_s / N"),
    note="The final size over the present one, when fertility goes to replacement at once.",
)

# %% [markdown]
# ## Any age structure
#
# [Chapter 2](02_stable_populations.ipynb#Reproductive-value) priced each woman by the daughters that she
# has yet to bear. At replacement the intrinsic rate is zero, so nothing is discounted. This is the
# paper's equation 4.

# %%
a, x, omega, mu, e_0, N, Q, R = sp.symbols("a x omega mu e_0 N Q R", positive=True)
t, z = sp.symbols("t z", real=True)
l, n, B = (sp.Function(name, positive=True) for name in ("ell", "n", "B"))
m = sp.Function("m^*")

v = define("v(a)", "Integral(l(x)*m(x), (x, a, omega))/l(a)")
paper.record(
    "4", v, note="Reproductive value at replacement fertility, where there is no discounting."
)

# %% [markdown]
# Let $B(t)$ be the girls born per year, and $V(t)$ the daughters still to be borne by all the women alive.
# Each birth uses up one of them, and adds a girl who will bear one. So $V$ should never change. As
# in chapter 2, we add up over times of birth $z$, and differentiate by Leibniz's rule. The two
# givens are replacement and the renewal equation.

# %%
V = define("V(t)", "Integral(B(z)*l(t - z)*v(t - z), (z, t - omega, t))")
replacement = "Integral(l(x)*m(x), (x, 0, omega)) == 1"
renewing = "Integral(B(t - a)*l(a)*m(a), (a, 0, omega)) == B(t)"
conserved = (
    Derivation("Derivative(V(t), t)", given=[replacement, renewing])
    .step(
        "B(t)*l(0)*v(0) - Integral(B(z)*l(t - z)*m(t - z), (z, t - omega, t))",
        r"$v(\omega) = 0$, and the slope of $\ell v$ is $-\ell m^*$",
    )
    .step(
        "B(t)*l(0)*v(0) - Integral(B(t - a)*l(a)*m(a), (a, 0, omega))",
        "put $a = t - z$: girls enter, and mothers spend",
    )
    .step("B(t) - B(t)", "replacement, and the renewal equation")
    .step("0", "the two cancel")
)
conserved

# %% [markdown]
# So we may compare $V$ at the start with $V$ at the end. Today's $N\,n(a)$ women of age $a$ are the
# survivors of the births $a$ years ago.

# %%
survivors = for_all(a, "n(a) == B(-a)*l(a)/N")
first_value = (
    Derivation("V(0)", given=[survivors])
    .step("Integral(B(-a)*l(a)*v(a), (a, 0, omega))", "put $a = -z$")
    .step("N*Integral(n(a)*v(a), (a, 0, omega))", "count the survivors")
)
first_value

# %% [markdown]
# If in the end births are constant, at $Q$ a year, there are $Q\,\ell(a)$ women of age $a$. What is
# their $V$? Let $\mu$ be the mean age of childbearing in that stationary population.

# %%
mean_age = "Integral(x*l(x)*m(x), (x, 0, omega)) == mu"
final_value = (
    Derivation("Integral(Q*l(a)*v(a), (a, 0, omega))", given=[mean_age])
    .step("Q*Integral(Integral(l(x)*m(x), (x, a, omega)), (a, 0, omega))", "write out $v$")
    .step(
        "Q*Integral(x*l(x)*m(x), (x, 0, omega))",
        "change the order: each $x$ is counted for all $a < x$",
    )
    .step("Q*mu", "the mean age of childbearing")
)
final_value

# %% [markdown]
# Births do become constant, by the theorem of
# [chapter 2](02_stable_populations.ipynb#Why-the-past-is-forgotten). It needs each year's births to
# be a mean of earlier ones, with weights that add up to 1. The weights are now $\ell\,m^* = \phi/R$,
# where $\phi$ is the old net maternity.

# %%
phi = sp.Function("phi", positive=True)
unit_weights = Derivation(
    "Integral(phi(a)/R, (a, 0, omega))", given=["Integral(phi(a), (a, 0, omega)) == R"]
).step("1", "$R$ is the total of net maternity")
settled = by_theorem(
    "the renewal theorem",
    "births tend to a constant $Q$.",
    {"the weights of the renewal equation add up to 1": unit_weights},
    assuming=[
        "births are spread over a range of ages, with a bounded density",
        "the starting population is bounded, and some women are not yet past childbearing",
    ],
)
notes.record(
    "Replacement leads to a stationary population",
    settled,
    note="With an NRR of 1 births tend to a constant, and so does the population. Childbearing must be spread over a range of ages.",
)

# %% [markdown]
# Since $V$ never changes, its last value equals its first, and that fixes $Q$.

# %%
final_births = (
    Derivation("Integral(Q*l(a)*v(a), (a, 0, omega)) == V(0)", given=[final_value, first_value])
    .step("Q*mu == N*Integral(n(a)*v(a), (a, 0, omega))", "the two values just found")
    .step("Q == N/mu*Integral(n(a)*v(a), (a, 0, omega))", r"divide by $\mu$")
)
final_births

# %% [markdown]
# Each of those births lives $e_0$ years, so $N_s = Q\,e_0$ and $M = Q\,e_0/N$. Preston and Guillot
# arrange the result as a comparison between today's age structure and the stationary one, $n_s$,
# with a weight $w$ for each age.

# %%
n_s = define("n_s(a)", "l(a)/e_0")
w = define("w(a)", "l(a)*v(a)/mu")
paper.record("3", w, note="The weight of each age in momentum.")

# %%
preston_guillot = (
    Derivation("Q*e_0/N", given=[final_births])
    .step("e_0/mu*Integral(n(a)*v(a), (a, 0, omega))", "put in $Q$")
    .step(
        "Integral(n(a)/(l(a)/e_0)*(l(a)*v(a)/mu), (a, 0, omega))",
        r"multiply and divide by $\ell(a)$",
    )
    .step("Integral(n(a)/n_s(a)*w(a), (a, 0, omega))", "name the two factors")
)
paper.record(
    "2",
    conserved,
    first_value,
    final_value,
    settled,
    final_births,
    preston_guillot,
    note="Momentum for any age structure, from the conservation of total reproductive value.",
)

# %% [markdown]
# We found above that $\int \ell v = \mu$, so the weights add up to 1. Momentum is therefore a *mean* of
# the ratio $n/n_s$: how over-represented the young are.

# %%
population = fd.country(COUNTRY, YEAR)
life_table, fertility, women = population.life_table, population.fertility, population.age_structure
stationary = Stable(Schedules(life_table, fertility.scaled(1 / Stable(population).nrr)))
ages = np.arange(100) + 0.5
weights = (
    life_table.survival(ages)
    * stationary.reproductive_value(ages)
    / stationary.mean_age_of_childbearing()
)
left, right = axs = figures.panels(
    [f"{COUNTRY}, {YEAR}", "The weight of each age"],
    "Age (years)",
    ["Share per year of age (%)", "w (% per year of age)"],
)
left.plot(ages, 100 * women.counts[:100] / women.total, label="today")
left.plot(ages, 100 * stationary.age_structure(ages), label="stationary")
right.plot(ages, 100 * weights)
figures.show(
    axs,
    "Today's age structure beside the stationary one; the weights are flat through childhood and fall to zero by 50.",
)

# %% [markdown]
# On the right, all girls weigh the same, women in their thirties less, and women past 50 nothing.
# The old count only by making the share of the young smaller.
#
# ## A stable start: Keyfitz's formula
#
# Suppose that the old rates had held for long, so that $n(a) = \mathrm{CBR}\,e^{-ra}\ell(a)$. The
# first given below is replacement. The second is Lotka's equation for the old rates,
# $\int e^{-rx}\ell\,m = 1$, divided by $R$. Equation 2 then reduces to a formula with no integral
# in it.

# %%
r = sp.Symbol("r", real=True, nonzero=True)
CBR = sp.Symbol(r"\mathrm{CBR}", positive=True)
lotka = "Integral(exp(-r*x)*l(x)*m(x), (x, 0, omega)) == 1/R"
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
        "change the order",
    )
    .step(
        "e_0/mu*CBR*Integral(l(x)*m(x)*(1 - exp(-r*x))/r, (x, 0, omega))", "do the inner integral"
    )
    .step("(e_0/mu)*(CBR/r)*(1 - 1/R)", "the two givens")
    .step("(e_0/mu)*(CBR/r)*((R - 1)/R)", "as the paper writes it")
)
paper.record(
    "1",
    keyfitz,
    note="Equation 2 reduces to it when the starting population is stable. The proof holds for negative as well as positive growth, as the paper says.",
)

# %% [markdown]
# No step used the sign of $r$. In a shrinking population $r$ and $R - 1$ are both negative, so the
# formula still gives a positive number, for human rates one below 1. A momentum below 1 is called
# *negative*.
#
# The library has both formulas, and on a stable population both must equal the last line above. We try
# Gompertz's law, with level fertility from 20 to 40.

# %%
simple = Schedules(fd.Gompertz(1e-3, 0.06), fd.Fertility(range(20, 40), [0.15] * 20))
old = Stable(simple)
values = {
    e_0: simple.life_table.life_expectancy(),
    mu: old.mean_age_of_childbearing(),
    CBR: old.birth_rate,
    r: old.intrinsic_rate,
    R: old.nrr,
}
derived = evaluate(keyfitz.result, values)
agree("The library's equation 1", keyfitz_momentum(simple), derived, rtol=1e-12, why="rounding")

# %%
counted = Schedules(
    simple.life_table, simple.fertility, fd.AgeStructure(range(101), old.shares(range(101)))
)
agree(
    "The library's equation 2, on a stable population",
    momentum(counted),
    derived,
    rtol=1e-4,
    why="it has counts by whole years of age, and ignores growth within each",
)

# %% [markdown]
# ## Against a simulation
#
# A projection knows none of this. We let it find the replacement level for itself and run for 300 years,
# first from the real age structure. For Keyfitz's case we run the old rates for 400 years beforehand, which
# makes the population stable.


# %% tags=["hide-input"]
def to_replacement(population, step, stable_first=False):
    rates = population.life_table, population.fertility
    counts = counts_by_step(population.age_structure, population.life_table, step)
    if stable_first:
        counts = cohort_component(counts, *rates, years=400, step=step).counts
    return cohort_component(
        counts / counts.sum(), *rates, years=300, step=step, births="replacement"
    )


# %%
real, made_stable = to_replacement(population, 0.5), to_replacement(population, 0.5, True)
predicted = [momentum(population), keyfitz_momentum(population)]
left, right = axs = figures.panels(
    ["Women", "Girls born"],
    "Years from the change",
    ["Multiple of today's number", "Per 1,000 women of today"],
)
for run, name, limit, colour in zip(
    [real, made_stable], ["real start", "stable start"], predicted, figures.COLOURS, strict=False
):
    left.plot(run.times[:300], run.population[:300], color=colour, label=name)
    left.axhline(limit, color=colour, lw=1, ls=":")
    right.plot(run.midtimes[:300], 1000 * run.births[:300], color=colour)
figures.show(
    axs,
    "After fertility goes to replacement, the population moves for decades and settles on the predicted level, while births swing in fading waves.",
)

# %% [markdown]
# The dotted lines are equations 2 and 1. Births come close to their final level within a
# generation; the population takes a lifetime, while the new cohorts work their way up the ages. The
# gap between the two starts is the error of using Keyfitz's formula where the rates have been
# changing.

# %%
fine = np.array([real.population[-1], made_stable.population[-1]])
coarse = np.array([to_replacement(population, 1, first).population[-1] for first in (False, True)])
allowed = (
    np.abs(fine - coarse) + [np.ptp(run.population[-80:]) for run in (real, made_stable)] + 5e-5
)
agree(
    f"Equations 2 and 1, which give {predicted[0]:.3f} and {predicted[1]:.3f}",
    fine,
    predicted,
    atol=allowed,
    why="the change when the step is doubled, the swing of the last 40 years, and a little for the spread within years of age",
)

# %% [markdown]
# ### Both sexes
#
# Boys are born in a fixed ratio $s$ to girls, and live $e_0^{\text{men}}$ years. So the final population is
# $Q\,(e_0 + s\,e_0^{\text{men}})$, to be divided by today's women and men together. To check, we project the
# men as well.


# %% tags=["hide-input"]
def both_sexes(population):
    return momentum_of_both_sexes(
        population, population.male_life_table, population.male_age_structure
    )


def men_with(population, boys, years):
    table = population.male_life_table
    counts = counts_by_step(population.male_age_structure, table, 0.5)
    return cohort_component(counts, table, years=years, step=0.5, births=boys)


# %%
boys = population.sex_ratio_at_birth * women.total * real.births
men = men_with(population, lambda time: np.interp(time, real.midtimes, boys), 300).population
everybody = women.total * real.population + men
agree(
    f"Both sexes, {both_sexes(population):.3f}",
    everybody[-1] / everybody[0],
    both_sexes(population),
    atol=allowed[0],
    why="as for women",
)

# %% [markdown]
# ## All births at one age
#
# The paper goes on to put all births at the single age $\mu$. Its equation 5 then reads $v(a) = 1$ up to
# $\mu$, and 0 after. But replacement means one daughter per girl *born*. If some girls die before $\mu$, the
# survivors must make up for them, and equation 4 says by how much. We rewrite it, and then take an
# age below $\mu$ and an age above.

# %%
rest = Derivation("v(a)").step(
    "(Integral(l(x)*m(x), (x, 0, omega)) - Integral(l(x)*m(x), (x, 0, a)))/l(a)",
    "all births, less those before $a$",
)
rest

# %%
before = Derivation(
    "(Integral(l(x)*m(x), (x, 0, omega)) - Integral(l(x)*m(x), (x, 0, a)))/l(a)",
    given=[for_all(x, "m(x) == 0", between=(0, mu)), "a < mu", replacement],
).step("1/l(a)", r"there is one in all, and none before $\mu$")
before

# %%
after = Derivation(
    "v(a)", given=[for_all(x, "m(x) == 0", between=(mu, omega)), "mu < a", "a < omega"]
).step("0", r"there are no births after $\mu$")
after

# %% [markdown]
# So $v(a) = 1/\ell(a)$ below $\mu$, and the weight $w = \ell v/\mu$ is simply $1/\mu$ there. Equation 2
# becomes the paper's equation 6.

# %%
w_1 = sp.Function("w")
halves = "Integral(n(a)/n_s(a)*w_1(a), (a, 0, mu)) + Integral(n(a)/n_s(a)*w_1(a), (a, mu, omega))"
split = Derivation("Integral(n(a)/n_s(a)*w_1(a), (a, 0, omega))").step(halves, r"split at $\mu$")
split

# %%
flat = [
    for_all(a, "w_1(a) == 1/mu", between=(0, mu)),
    for_all(a, "w_1(a) == 0", between=(mu, omega)),
    "mu < omega",
]
one_age = (
    Derivation(halves, given=flat)
    .step("1/mu*Integral(n(a)/n_s(a), (a, 0, mu))", "put in the weights")
    .step("e_0/mu*Integral(n(a)/l(a), (a, 0, mu))", "write out $n_s$")
)
paper.record(
    "6",
    rest,
    before,
    after,
    split,
    one_age,
    note=r"Right as printed at any mortality; it follows from $v = 1/\ell$ below $\mu$. With one birth age the population never settles; in a simulation, this is its mean over a cycle.",
)

# %% [markdown]
# It has a plain meaning. $N\,n(a)/\ell(a)$ is the births $a$ years ago, so final births are the mean of the
# last $\mu$ years' births. Had we used $v = 1$, the $\ell(a)$ would be missing. A simulation can choose
# between the two, best where many children die: Niger in 1950, with all births at 27.

# %% tags=["hide-input"]
niger = fd.country("Niger", 1950)
shares = niger.age_structure.single_years(niger.life_table) / niger.age_structure.total
past_births = shares / niger.life_table.person_years(np.arange(shares.size + 1))
scale = niger.life_table.life_expectancy() / 27
by_six, by_five = scale * past_births[:27].sum(), scale * shares[:27].sum()

# %%
echo = renewal(
    lambda time: np.interp(-time - 0.5, np.arange(shares.size), past_births, right=0),
    lambda age, time: 1 + 0 * age * time,
    years=270,
    step=1,
    birth_age=27,
)
sizes = echo.population(niger.life_table)
ax = figures.axes("Years from the change", "Multiple of today's number")
ax.plot(echo.times, sizes, label="simulation")
ax.axhline(by_six, color=figures.GREEN, ls="--", label="equation 6")
ax.axhline(by_five, color=figures.RED, ls=":", label="with v = 1")
figures.show(
    ax,
    "The simulated population cycles about the level of equation 6, far above that given by v = 1.",
)

# %% [markdown]
# With one birth age the waves [never fade](02_stable_populations.ipynb#Where-it-stops-holding), so we
# compare with the mean over the last cycle.

# %%
agree(
    "Equation 6 against the simulation",
    by_six,
    sizes[-27:].mean(),
    rtol=1e-9,
    why="with one birth age the simulation is exact",
)

# %%
paper.record(
    "5",
    disagree("Niger's momentum from equations 2, 3 and 5", by_five, sizes[-27:].mean(), rtol=0.01),
    rest,
    before,
    after,
    note=r"The version used here reads $v(a) = 1$ up to $\mu$, which needs everybody to survive to $\mu$; in general it is $1/\ell(a)$. Equation 6 has the right factor, so no later result changes.",
)

# %% [markdown]
# ## The textbook's example: Western Asia, 1995
#
# Box 7.3 of Preston, Heuveline and Guillot, *Demography: Measuring and Modeling Population Processes*
# (Blackwell, 2001), as transcribed in G. Rodríguez's course notes, works in five-year groups from age 0.
# There were 87,176 thousand women, with $e_0 = 70.3$. The table gives each group's women $N$, years
# lived $L$ and maternity $m$. The births still ahead of a group are taken as those of all older
# groups, and half of its own.

# %%
box = pd.DataFrame(
    {
        "N": [12013, 11027, 9856, 8614, 7694, 6893, 6135, 5318, 4376, 3510],
        "L": [4.834, 4.803, 4.789, 4.773, 4.748, 4.716, 4.678, 4.631, 4.57, 4.483],
        "m": [0, 0, 0, 0.043, 0.112, 0.112, 0.058, 0.029, 0.007, 0],
    },
    index=np.arange(0, 50, 5) + 2.5,
)

# %%
nrr = (box.L * box.m).sum()
net = box.L * box.m / nrr
mothers_age = (box.index * net).sum()
weight = 5 * (1 - net.cumsum() + net / 2) / mothers_age
ours = [nrr, mothers_age, ((box.N / 87176) / (box.L / 70.3) * weight).sum()]
book.record(
    "Momentum of Western Asia, 1995",
    reproduce(
        "Western Asia, 1995",
        ours,
        ["1.70282", "26.6004", "1.609443"],
        rows=["$R$", r"$\mu$", "$M$"],
    ),
    note="Box 7.3 of Preston, Heuveline and Guillot (2001), as transcribed in Rodríguez's notes: equation 2 in five-year groups.",
)

# %% [markdown]
# ## The momentum of the world
#
# Equation 2 is cheap, so we apply it to all 187 countries of the embedded UN data, in every tenth year.

# %% tags=["hide-input"]
everyone = [fd.country(name, year) for name in country_names() for year in DECADES]
world = pd.DataFrame(
    {
        "year": p.year,
        "country": p.name,
        "women": momentum(p),
        "both": both_sexes(p),
        "people": p.age_structure.total + p.male_age_structure.total,
    }
    for p in everyone
).set_index(["year", "country"])

# %%
axs = figures.panels(["Women", "Both sexes"], "Year", "Momentum", height=4, share_y=True)
for ax, column in zip(axs, ["women", "both"], strict=True):
    paths = world[column].unstack()
    lines = [np.column_stack([paths.index, paths[name]]) for name in paths]
    ax.add_collection(LineCollection(lines, color=figures.GREY, lw=0.4, alpha=0.35))
    ax.axhline(1, color=figures.BLACK, lw=0.8)
    for name, colour in zip(
        ["Guatemala", "Qatar", "China", "Japan"], figures.COLOURS, strict=False
    ):
        ax.plot(paths[name], color=colour, label=name)
figures.show(
    axs,
    "The momentum of 187 countries rises to about 1980 and then falls, ever more of them to below 1.",
)

# %% tags=["hide-input"]
below_one = (world.women < 1).groupby("year").sum()
assert world.women.groupby("year").median().idxmax() == 1980
assert below_one[1980] == 3 and below_one[2020] == 51
assert (world.both - world.women).abs().median() < 0.03
assert world.both[2010, "Qatar"] < 1 < 1.5 < world.women[2010, "Qatar"]

# %% [markdown]
# Each grey line is a country. The median country's momentum of women peaked in 1980, when only 3
# countries were below 1. By 2020 there were 51. More often than not the two panels agree within
# 0.03. Qatar is the warning: its many migrant men swell the present population and have no
# counterpart in its births.
#
# ### The figures in the lecture notes
#
# The notes use the UN's 2010 revision, and we have those of 2022 and 2024. They speak of the total
# population, so we compare both sexes, and count a gap of up to 0.02 as agreement.

# %% tags=["hide-input"]
in_2010 = world.loc[2010]
revised = {"atol": 0.02, "why": "the UN has revised its data since"}
in_2010.loc[["Germany", "Guatemala", "Japan"], ["women", "both"]].round(3)

# %%
for name, printed in [("Germany", "0.83"), ("Guatemala", "1.69")]:
    found = in_2010.loc[name]
    notes.record(
        f"Momentum of {name}",
        reproduce(name, found.both, printed, **revised),
        note=f"Printed {printed} for 2010; later UN data give {found.both:.3f} for both sexes and {found.women:.3f} for women.",
    )

# %% [markdown]
# Japan does not agree. A projection confirms our figure, so the gap lies in the inputs or in the date.

# %%
japan = world.xs("Japan", level="country")
projected = to_replacement(fd.country("Japan", 2010), 0.5).population[-1]
assert abs(projected - japan.women[2010]) < 1e-4 and japan.both[2010] < 0.89 < japan.both[2000]
notes.record(
    "Momentum of Japan",
    differs("Japan", japan.both[2010], "0.89"),
    note=f"Printed 0.89 for 2010; later UN data give {japan.both[2010]:.2f}, for women as for both sexes. It was {japan.both[2000]:.2f} in 2000, so an earlier age structure could explain the gap, but we have not seen the notes' inputs.",
)

# %%
lowest, highest = in_2010.both.idxmin(), in_2010.both.idxmax()
notes.record(
    "Range of momentum in 2010",
    differs(
        "The extremes",
        [in_2010.both.min(), in_2010.both.max()],
        ["0.83", "1.69"],
        rows=[f"lowest (ours: {lowest})", f"highest (ours: {highest})"],
    ),
    note=f"Germany and Guatemala are near the ends of the range, but in the later data {(in_2010.both < in_2010.both['Germany']).sum()} countries lie below the one and {(in_2010.both > in_2010.both['Guatemala']).sum()} above the other.",
)

# %% [markdown]
# A region's momentum is the mean of its countries', weighted by their people, if each goes to its own
# replacement level. The notes do not list their regions, so the folded cell has our lists, by ISO code.

# %% tags=["hide-input"]
REGIONS = {
    "Central America": "BZ CR SV GT HN MX NI PA",
    "Sub-Saharan Africa": "AO BJ BW BF BI CV CM CF TD KM CG CI CD DJ GQ ER SZ ET GA GM GH GN GW KE LS LR "
    "MG MW ML MR MU MZ NA NE NG RW ST SN SC SL ZA SS TZ TG UG ZM ZW",
    "Northern Africa": "DZ EG LY MA SD TN",
    "Western Asia": "AM AZ BH CY GE IQ IL JO KW LB OM PS QA SA SY TR AE YE",
    "Eastern Europe": "BY BG CZ HU MD PL RO RU SK UA",
    "Western Europe": "AT BE FR DE LU MC NL CH",
    "Southern Europe": "AL AD BA HR GR IT MT ME MK PT RS SI ES",
    "Northern Europe": "DK EE FI IS IE LV LT NO SE GB",
}
REGIONS["Europe"] = " ".join(codes for name, codes in REGIONS.items() if "Europe" in name)


# %% tags=["hide-input"]
def regional(codes, year=2010):
    members = world.loc[year].loc[[fd.country(code, year).name for code in codes.split()]]
    return np.average(members.both, weights=members.people)


regions = pd.Series({name: regional(codes) for name, codes in REGIONS.items()})
regions.round(2).to_frame("momentum in 2010")

# %%
notes.record(
    "Momentum of Central America",
    reproduce("Central America", regions["Central America"], "1.50"),
    note="Both sexes, with Mexico included.",
)
shrinking = regions[["Eastern Europe", "Western Europe", "Southern Europe"]]
notes.record(
    "Regions of Europe below 1",
    holds("Eastern, Western and Southern Europe are below 1", shrinking < 1),
    note="In the later data too, all three had negative momentum in 2010.",
)

# %%
near = regions[["Northern Africa", "Western Asia"]]
notes.record(
    "Momentum of Northern Africa and Western Asia",
    reproduce(
        "Each around 1.45",
        near,
        ["1.45"] * 2,
        rows=near.index,
        atol=0.05,
        why="one round figure stands for three regions",
    ),
    note="We find {:.2f} and {:.2f}, and take the notes' “around 1.45” to mean 1.4 to 1.5.".format(
        *near
    ),
)
assert regions["Sub-Saharan Africa"] > 1.5
notes.record(
    "Momentum of Sub-Saharan Africa",
    differs("Sub-Saharan Africa", regions["Sub-Saharan Africa"], "1.45"),
    note=f"Said to be around 1.45; the later UN data give {regions['Sub-Saharan Africa']:.2f}.",
)

# %%
earlier = regional(REGIONS["Europe"], 2000)
assert regions["Europe"] < 0.95 < earlier
notes.record(
    "Momentum of Europe",
    differs("Europe's fall, per cent", 100 * (1 - regions["Europe"]), "5"),
    note=f"The notes' fall of five per cent is a momentum of 0.95; we find {regions['Europe']:.2f} for 2010 and {earlier:.2f} for 2000. As with Japan, the printed figure lies between the two.",
)
european = [fd.country(code, 2010).name for code in REGIONS["Europe"].split()]
largest = in_2010.drop(european).query("both < 1").people.idxmax()
notes.record(
    "Figure: momentum in 2010",
    holds("Outside Europe, the largest country below 1 is Japan", largest == "Japan"),
    note="Our copy lacks the figure, so we draw every country's momentum from 1950 to 2020, and check what the notes say of 2010.",
)

# %% [markdown]
# The notes explain the pattern: momentum is greatest where births are many *and* lives are long. That is
# Keyfitz's factor $\mathrm{CBR} \times e_0$. We split the countries of 2010 by both, and give the
# median momentum of each kind.

# %% tags=["hide-input"]
today = [p for p in everyone if p.year == 2010]
tfr, e0 = np.array([(p.fertility.tfr, p.life_table.life_expectancy()) for p in today]).T
kinds = [
    np.where(tfr > 3, "TFR above 3", "TFR up to 3"),
    np.where(e0 > 65, "e0 above 65", "e0 up to 65"),
]
medians = pd.Series([in_2010.both[p.name] for p in today]).groupby(kinds).median()
medians.unstack().round(2)

# %% [markdown]
# The pattern is there, though only just: fertility makes nearly all of the difference.

# %%
highest_kind = holds(
    "The median is highest with a TFR above 3 and $e_0$ above 65",
    medians.idxmax() == ("TFR above 3", "e0 above 65"),
)
notes.record(
    "Where momentum is largest",
    highest_kind,
    note="Among 187 countries in 2010, split at a TFR of 3 and a female life expectancy of 65. Fertility accounts for nearly all of the contrast.",
)

# %% [markdown]
# The notes also quote the *Population Handbook*: growth may last 50 to 70 years after replacement is
# reached, and Sweden, which reached it in the late 1960s, still has about 22,000 more births than deaths a
# year. The quotation has no date, so we try 2010.


# %%
def years_of_growth(population):
    run = to_replacement(population, 2.5)
    return run.times[np.argmax(run.births < run.deaths)]


lasting = np.median([years_of_growth(p) for p in today if in_2010.women[p.name] > 1.2])
notes.record(
    "Growth lasts 50 to 70 years",
    holds(
        f"Deaths first pass births after {lasting:.0f} years in the median country",
        50 <= lasting <= 70,
    ),
    note="The median among the countries whose momentum was above 1.2 in 2010.",
)

# %%
first_below = next(year for year in range(1950, 2022) if Stable(fd.country("Sweden", year)).nrr < 1)
notes.record(
    "Sweden reaches replacement",
    holds(f"Sweden's NRR first fell below 1 in {first_below}", 1965 < first_below < 1970),
    note=f"In the late 1960s, as stated: {first_below} in the UN's data.",
)

# %%
sweden = fd.country("Sweden", 2010)
hers = fd.project(sweden, years=1).totals.iloc[1]
his = men_with(sweden, sweden.sex_ratio_at_birth * hers.births, 1).population
surplus = (hers.births - hers.deaths + his[-1] - his[0]) / 1000
notes.record(
    "Sweden's natural increase",
    differs("Births less deaths, thousands", surplus, "22"),
    note=f"The undated quotation has about 22,000 a year; the rates of 2010 give {surplus:.0f},000.",
)

# %% [markdown]
# The paper opens with a memory from 1974, when some refused to believe that Brazil would grow by about two
# thirds after such a change.

# %%
brazil = world.both[1970, "Brazil"]
paper.record(
    "Text: Brazil would grow by two thirds",
    differs("Brazil's momentum in 1970, against one and two thirds", brazil, "1.67"),
    note=f"Today's UN estimates for 1970 give growth of {100 * (brazil - 1):.0f} %. The paper recalls the figure as an anecdote, without its inputs.",
)

# %% [markdown]
# ## Where it stops holding
#
# **Fertility does not change overnight.** Let it be $K(t)$ times the replacement schedule, where $K$ moves
# gradually from $R$ to 1. Keep pricing women at replacement. Births are now $K$ times what mothers spend, so
# $V$ is no longer constant.

# %%
K = sp.Function("K", positive=True)
renewing_at_K = "Integral(B(t - a)*l(a)*m(a), (a, 0, omega)) == B(t)/K(t)"
drift = (
    Derivation("Derivative(V(t), t)", given=[replacement, renewing_at_K])
    .step("B(t)*l(0)*v(0) - Integral(B(t - a)*l(a)*m(a), (a, 0, omega))", "as before")
    .step("B(t)*(K(t) - 1)/K(t)", "the two givens")
)
drift

# %% [markdown]
# The sign of this is the sign of $K - 1$.

# %%
gaining = Derivation(drift.result, given=["K(t) > 1"]).step("0", "above replacement", relation=">")
losing = Derivation(drift.result, given=["K(t) < 1"]).step("0", "below replacement", relation="<")
paper.record(
    "Text: momentum is a conservative estimate",
    drift,
    gaining,
    losing,
    note="At fixed mortality and age pattern of fertility, a gradual fall to replacement ends above the size that momentum gives, and a gradual rise ends below it. So the paper's “growing” must mean an NRR above 1, as it does in a stable population.",
)

# %% [markdown]
# The final size is proportional to the final $V$. Every year above replacement adds to it, and
# every year below takes from it. So a gradual fall to replacement ends above $M$, and a gradual
# rise ends below $M$. The paper calls momentum a conservative estimate for this reason. It is not
# one for a young population that is still growing with $R < 1$, which will gain *less* than $M$
# says; nor where fertility falls *through* replacement.
#
# A projection shows the gap, with $K$ moving in a straight line over the years chosen at the top.

# %%
start = Stable(population).nrr
counts = counts_by_step(women, life_table, 0.5) / women.total
gradual = cohort_component(
    counts,
    life_table,
    lambda time: fertility.scaled(np.interp(time, [0, TRANSITION], [1, 1 / start])),
    years=300,
    step=0.5,
).population[-1]
holds(
    f"{COUNTRY}, with $R$ = {start:.2f}, ends at {gradual:.2f} after a gradual change, against $M$ = {predicted[0]:.2f}",
    (gradual - predicted[0]) * (start - 1) > 0,
)

# %% [markdown]
# **Real populations are not stable.** Keyfitz's formula sees only today's rates, and equation 2 sees the
# history in the age structure. Where fertility has lately fallen, they are far apart.

# %%
if_stable = np.array([keyfitz_momentum(p) for p in today])
actual = np.array([in_2010.women[p.name] for p in today])
ax = figures.axes("Momentum by equation 2", "By Keyfitz's formula")
ax.plot(actual, if_stable, "o", ms=3, label="countries in 2010")
ax.plot([0.6, 1.9], [0.6, 1.9], color=figures.GREY, label="equal")
figures.show(ax, "Keyfitz's formula lies below the true momentum in most countries.")

# %%
wrong_side = ((if_stable < 1) & (actual > 1)).sum()
book.record(
    "Keyfitz's formula on real populations",
    error_of("187 countries in 2010", if_stable, actual, at_most=0.7),
    note=f"In {wrong_side} of 187 countries in 2010 it gives a momentum below 1 where the age structure gives one above.",
)

# %% [markdown]
# [Chapter 7](07_pseudostable_momentum.ipynb) finds a formula for just that case. Mortality, too, keeps
# falling, which [chapter 11](11_paths_to_stationarity.ipynb) takes up.
#
# ## Exercises
#
# **1.** Keyfitz's formula is $0/0$ at $r = 0$. Put $R = e^{rT}$ and find its limit. Is it what it should be?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# As $r$ goes to zero, CBR tends to $1/e_0$ and $T$ to $\mu$, so we may put those in.

# %% tags=["solution"]
growth = sp.Symbol("r", real=True)
(
    Derivation("Limit((e_0/mu)*(1/(e_0*growth))*(1 - exp(-growth*mu)), growth, 0)")
    .step("Limit((1 - exp(-growth*mu))/(growth*mu), growth, 0)", "$e_0$ cancels")
    .step("1", r"the numerator is $r\mu$ to first order")
)

# %% [markdown] tags=["solution"]
# A stationary population has nowhere to go.

# %% [markdown]
# **2.** Take $R = e^{r\mu}$, and show that $M \approx \mathrm{CBR}\,e_0/\sqrt{R}$. How good is that?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Write $z = r\mu$. Keyfitz's formula is then $\mathrm{CBR}\,e_0\,(1 - e^{-z})/z$, and the proposed
# one is $\mathrm{CBR}\,e_0\,e^{-z/2}$. Divide the first by the second.

# %% tags=["solution"]
(
    Derivation("exp(z/2)*(1 - exp(-z))/z")
    .step("(exp(z/2) - exp(-z/2))/z", "multiply through by $e^{z/2}$")
    .step("1 + z**2/24 + O(z**3)", "expand; the even powers cancel in the numerator")
)

# %% tags=["solution"]
some = [Stable(p) for p in today[::4]]
rough = [
    each.birth_rate * each.schedules.life_table.life_expectancy() / np.sqrt(each.nrr)
    for each in some
]
error_of("Every fourth country in 2010", rough, if_stable[::4], at_most=0.03)

# %% [markdown] tags=["solution"]
# Final births are $M N/e_0$, and the old ones were $\mathrm{CBR}\,N$. So at the change births drop
# by the factor $R$, and then climb back to about $1/\sqrt{R}$ of their old level.

# %% [markdown]
# **3.** How large can momentum be? Suppose that all births come at age $\mu$, that nobody dies before it, and
# that a share $p$ of today's women are younger than $\mu$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Use equation 6, with $\ell = 1$.

# %% tags=["solution"]
p = sp.Symbol("p", positive=True)
young = [for_all(a, "l(a) == 1", between=(0, mu)), "Integral(n(a), (a, 0, mu)) == p", "p <= 1"]
(
    Derivation("e_0/mu*Integral(n(a)/l(a), (a, 0, mu))", given=young)
    .step("e_0/mu*p", "the integral is the share of the young")
    .step("e_0/mu", "a share is at most 1", relation="<=")
)

# %% [markdown] tags=["solution"]
# With $e_0 = 75$ and $\mu = 30$, even a population of children would grow only two and a half times.
# Chapter 7 meets this ceiling again.

# %% [markdown]
# ## What to remember
#
# - At replacement, the daughters still to be borne by the living never change in number. That fixes the final
#   births, and so the final size.
# - Momentum is a weighted mean, over the young, of today's age structure relative to the stationary one.
# - Keyfitz's formula is the case of a stable start, and misleads where fertility has lately changed.
# - With one birth age, final births are the mean of the last $\mu$ years' births.
# - Momentum is a thought experiment, not a forecast.
