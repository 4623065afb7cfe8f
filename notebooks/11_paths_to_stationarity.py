# %% [markdown]
# # Three paths to a stationary population
#
# A country with low fertility wants to stop shrinking. It could raise its fertility to
# *replacement* and hold it there. It could hold its population where it is, or it could hold its
# yearly births where they are. Does it matter which?

# %%
import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.stationary_paths import PATHS, slowest_wave, stationary_limit
from formaldemog.proof import *

# %%
GERMANY, NAMES = fd.country("Germany", 2010), [path.replace("_", " ") for path in PATHS]
german = [
    fd.project(GERMANY, years, path, age_structures=True)
    for path, years in zip(PATHS, (700, 3000, 300), strict=True)
]
german_limits = pd.DataFrame([stationary_limit(GERMANY, path) for path in PATHS])
assert (german_limits.population / 1e6).round().tolist() == [34, 41, 27]

# %%
axs = figures.panels(["", ""], "Year", ["Women (millions)", "Children per woman"], height=3.2)
for run, name in zip(german, NAMES, strict=True):
    totals = run.totals.set_axis(2010 + run.totals.index).loc[:2260]
    axs[0].plot(totals.population / 1e6, label=name)
    axs[1].plot(totals.tfr)

# %%
axs[0].set_ylim(25, 45)
alt = "Women level off at three sizes. Only under constant population does fertility keep swinging."
caption = """Three policies each make Germany's population of 2010 stationary, with 34, 41 or 27
million women. The one that holds the total still makes fertility swing for centuries."""
figures.show(axs, alt, number="11.1", caption=caption)

# %% [markdown]
# All three end in a *stationary population*, with the same fertility and the same *age structure*.
# But they end at different sizes, and at very different dates. Germany's ages settle, to within one
# person a year, after about 530 years at replacement, 2,550 under constant population, and 110
# under constant births. The policy that holds the total still keeps the ages moving longest.
#
# We follow section 2 of Schmertmann and Rau (2015), whose tables and figures are recomputed in
# [the audit](audit_schmertmann.ipynb). Here mortality stays as it is; in chapter 12 it falls.
#
# ## Assumptions
#
# The population is female and closed to migration. Every *cohort* follows one survival curve
# $\ell(a)$, which ends at age $\omega$. Its ages at death have the density $d(a) = -\ell'(a)$, and
# their mean is the *life expectancy* $e_0$. At time $t$ there are $N(t)$ women, and $B(t)$ girls
# are born a year. The policy begins at time 0.
#
# A policy can set the level of fertility, but not its pattern by age. So women aged $a$ bear
# daughters at the rate $K(t)\,\theta(a)$, where $K$ is the level, and the pattern $\theta$ adds up
# to one over all ages. With 105 boys born for 100 girls, the *total fertility rate* (TFR) is
# $2.05\,K$.
#
# Germany in 2010 is our example throughout. You may choose another population for Figure 11.2 and
# the tests of the formulas.

# %% tags=["parameters"]
POPULATION = fd.country("Germany", 2010)  # any country, in 1950, 1960, ..., 2020
# POPULATION = fd.read_population(mortality=..., fertility=..., population=..., year=2010)

# %% [markdown]
# The women aged $a$ are the survivors of the girls born $a$ years ago: there are
# $B(t-a)\,\ell(a)$ of them. Weight them by the pattern of fertility, and we have the potential
# mothers $N_\theta$, so that births are $B = K N_\theta$. Weight them by the *hazard* $d/\ell$, and
# we have the deaths $D$.

# %%
a, x, omega = sp.symbols("a x omega", positive=True)
t = sp.Symbol("t", real=True)
B, K, l, d, theta = sp.symbols("B K ell d theta", cls=sp.Function, positive=True)
mothers = define("mothers(t)", "Integral(B(t - a)*l(a)*theta(a), (a, 0, omega))", tex=r"N_\theta")
D = define("D(t)", "Integral(B(t - a)*d(a), (a, 0, omega))")

# %% [markdown]
# ## Three rules for fertility
#
# > **Proposition 11.1 (The three policies).** Births and fertility can both be constant only at the
# > replacement level $K^*$. To hold the population constant, or births, the level must move. The
# > three rules are, in turn,
# >
# > $$ K^* = \frac{1}{\int_0^\omega \ell\,\theta\,da}, \qquad K(t) = \frac{D(t)}{N_\theta(t)}, \qquad K(t) = \frac{B(0)}{N_\theta(t)}. \tag{11.1} $$
#
# *Idea.* Set the births $K N_\theta$ equal to what the policy wants, and solve for $K$. At
# replacement, cohorts of one size $\bar B$ must bear another of that size.

# %%
Bbar, Kstar = sp.symbols(r"\bar{B} K^*", positive=True)
replacement = (
    Derivation("Bbar == Kstar*Integral(Bbar*l(a)*theta(a), (a, 0, omega))")
    .step("Bbar == Kstar*Bbar*Integral(l(a)*theta(a), (a, 0, omega))", "take out the constant")
    .step("Kstar == 1/Integral(l(a)*theta(a), (a, 0, omega))", "divide")
)
replacement

# %% [markdown]
# For a constant population, every death must be met by a birth: $K N_\theta = D$. For constant
# births, $K N_\theta = B(0)$. Divide each by $N_\theta$, and we have the other two rules.
#
# The second rule explains the swings of Figure 11.1. Germany's large cohorts are old, and its
# potential mothers few. To match the deaths of the old, those few must have up to three children
# each. Later, when mothers are plentiful and the small cohorts are dying, one and a half will do.
# Figure 11.2 lets you watch those waves pass through the ages.

# %%
assert round(german[1].totals.tfr.max()) == 3 and round(german[1].totals.tfr[1:].min(), 1) == 1.5

# %% tags=["simulation"]
by_age = [fd.project(POPULATION, 300, path, step=1, age_structures=True) for path in PATHS]


def draw(year):
    ax = figures.axes("Age (years)", "Women (thousands)", height=3.2)
    for run, name in zip(by_age, NAMES, strict=True):
        ax.plot(run.age_structures.loc[year, :100] / 1e3, label=name)
    return ax


# %%
alt = "Women by age under the three policies. Under constant population, large waves persist."
caption = """The three paths, by age. Constant births smooth one more age each year. Replacement
leaves ripples a generation apart, and constant population waves a lifetime apart."""
years = [*range(0, 100, 10), *range(100, 301, 20)]
figures.slider(draw, "Years on", years, start=100, alt=alt, number="11.2", caption=caption)

# %% [markdown]
# ## Where they lead
#
# The first two policies look unlike, but obey one equation: today's births are an average of past
# births,
#
# $$ B(t) = \int_0^\omega B(t-a)\,w(a)\,da, \qquad \int_0^\omega w(a)\,da = 1. \tag{11.2} $$
#
# At replacement the weights are $w = K^*\ell\,\theta$, which add up to one by equation 11.1: each
# girl is replaced when she has a daughter. Under constant population they are $w = d$, which add up
# to one because everybody dies once: she is replaced when she dies.
#
# Let $W(a)$ be the weight above age $a$, the share of a cohort that has yet to be replaced. It
# falls from 1 at birth to 0 at age $\omega$. Multiply by each cohort's births and add up, and we
# have $V$, the replacements still owed.

# %%
w, W = sp.symbols("w W", cls=sp.Function, nonnegative=True)
TAIL = [for_all(a, "Derivative(W(a), a) == -w(a)"), "W(0) == 1", "W(omega) == 0"]
AVERAGE = for_all(t, "B(t) == Integral(B(t - a)*w(a), (a, 0, omega))", between=(0, sp.oo))
WHOLE = "Integral(w(a), (a, 0, omega)) == 1"
V = define("V(t)", "Integral(B(t - a)*W(a), (a, 0, omega))")

# %% [markdown]
# > **Proposition 11.2 (Where births settle).** Let births obey equation 11.2 from time 0 on, with
# > weights that are spread over a range of ages. Then they tend to the replacements owed at the
# > start, over the mean wait for one:
# >
# > $$ \bar B = \frac{V(0)}{\int_0^\omega W(a)\,da}. \tag{11.3} $$
#
# *Idea.* An average lies between the extremes, so averaging again and again irons births flat. And
# each birth pays off one debt and opens another, so $V$ ends as it began (Problem 11.1). Once all
# cohorts have the size $\bar B$, it is $\bar B \int W\,da$. Set that equal to $V(0)$, and we have
# equation 11.3.
#
# That births do become flat is the renewal theorem, which we met in Proposition 2.5. It also gives
# their level, in a form that we shall have to tidy.

# %%
settles = theorems.renewal("B(t)", t, "w(a)", (a, 0, omega), given=[AVERAGE, WHOLE])
settles

# %% [markdown]
# The inner integral counts the births of the $a$ years before time 0, so its derivative in $a$ is
# $B(-a)$. Integrate by parts above and below the line, with $w = -W'$. The end terms vanish each
# time, since the other factor is 0 at $a = 0$, and $W(\omega) = 0$.

# %%
since = "Integral(B(t), (t, -a, 0))"
final_births = (
    Derivation(settles.claim().value.rhs, given=[*TAIL, "Integral(W(a), (a, 0, omega)) > 0"])
    .step("V(0)/Integral(a*w(a), (a, 0, omega))", "by parts, above", parts=(since, "-W(a)"))
    .step("V(0)/Integral(W(a), (a, 0, omega))", "by parts, below", parts=("a", "-W(a)"))
)
final_births

# %% [markdown]
# The area under $W$ is the mean wait for a replacement, just as the area under $\ell$ is the mean
# wait for death. A policy makes births jump at time 0, while the theorem speaks of continuous
# births. We bridge that gap in words only: start the clock a lifetime later, when the jump has
# passed and $V$ is still the same.
#
# **Table 11.1.** The three limits. In each, the women number $\bar B e_0$ and fertility is $K^*$.
#
# | policy | what is owed, $V(0)$ | final births, $\bar B$ |
# |:--|:--|:--|
# | replacement | the daughters yet to be born to the living | $V(0)/\mu$, with $\mu$ the mean age of mothers |
# | constant population | one birth for each of the living, as $W = \ell$ | $N(0)/e_0$ |
# | constant births | not needed | $B(0)$ |
#
# The first row is Proposition 4.1, and is where *momentum* comes from. A fourth path needs no
# change in fertility at all: below replacement, a steady flow of immigrants also sustains a
# stationary population (Proposition 18.10).
#
# ## How long they take
#
# Under constant births the answer is one lifetime: by then everyone comes from a cohort of the same
# size. Under the other two policies a bulge in the past echoes, more blurred each time. To find how
# fast it fades, we look for the simplest solutions of equation 11.2, the exponentials.
#
# > **Proposition 11.3 (Echoes).** Births $e^{rt}$ obey equation 11.2 just when
# >
# > $$ \int_0^\omega e^{-ra}\,w(a)\,da = 1. \tag{11.4} $$
#
# *Idea.* Time enters both sides through one factor, which cancels.

# %%
r = sp.Symbol("r", real=True)
roots = (
    Derivation("exp(r*t) == Integral(exp(r*(t - a))*w(a), (a, 0, omega))")
    .step("exp(r*t) == exp(r*t)*Integral(exp(-r*a)*w(a), (a, 0, omega))", "split the exponential")
    .step("1 == Integral(exp(-r*a)*w(a), (a, 0, omega))", "divide by $e^{rt}$")
)
roots

# %% [markdown]
# This is Lotka's equation of chapter 2 again. Its real root is 0, since the weights add up to one,
# and that gives the constant limit. The steps were checked for real $r$, but read the same for a
# complex root $r = -\lambda + i\nu$. The real part of $e^{rt}$ is then $e^{-\lambda t}\cos\nu t$, a
# fading wave of period $2\pi/\nu$. The *second root* is the complex one with the least $\lambda$,
# whose wave outlasts the others.
#
# Schmertmann and Rau call a count steady once it changes by less than one person a year. If the
# wave at first changes it by up to $C$ people a year, that takes a time $\tau$:

# %%
C, fading, tau = sp.symbols("C lambda tau", positive=True)
steady = (
    Derivation("C*exp(-fading*tau) == 1")
    .step("log(C) - fading*tau == 0", "take logarithms", both_sides=sp.log)
    .step("tau == log(C)/fading", r"solve for $\tau$")
)
steady

# %% [markdown]
# $C$ comes from the starting ages (Problem 11.3), and enters only by its logarithm. So the time is
# set mostly by $\lambda$, which a pencil can estimate. Let the weights have mean $\bar a$ and
# variance $\sigma^2$, and let past births hold a cosine wave with a crest of height 1, $\bar a$
# years ago. One round of averaging replaces that crest by a mean of the heights around it:

# %%
nu, abar = sp.symbols(r"nu \bar{a}", positive=True)
spread = define("spread", "Integral((a - abar)**2*w(a), (a, 0, omega))", tex=r"\sigma^2")
crest = Derivation("Integral(cos(nu*(a - abar))*w(a), (a, 0, omega))", given=WHOLE)
crest.step("1 - nu**2*spread/2 + O(nu**4)", r"$\cos z = 1 - z^2/2 + \dots$")

# %% [markdown]
# So a round takes away a share $\nu^2\sigma^2/2$ of the crest, and lasts about $\bar a$ years. Each
# crest is the echo of the last, so the period is about $\bar a$ too: $\nu \approx 2\pi/\bar a$. As
# a rule of thumb, the loss per year is then
#
# $$ \lambda \approx \frac{\nu^2\sigma^2}{2\bar a} \approx \frac{2\pi^2\sigma^2}{\bar a^3}. \tag{11.5} $$
#
# That cube explains the long wait under constant population. A German lifetime is nearly three
# generations long, so waves of deaths fade far more slowly than waves of motherhood, although ages
# at death are the more spread out.
#
# **Table 11.2.** Germany's slowest waves: the exact second root, and the rule of equation 11.5.

# %%
table, fertility, ages = GERMANY.life_table, GERMANY.fertility, np.arange(0.125, 130, 0.25)
weights = table.survival(ages) * [fertility.rate(ages), table.hazard(ages)]
means = weights @ ages / weights.sum(axis=1)
variances = weights @ ages**2 / weights.sum(axis=1) - means**2
second = np.array([slowest_wave(GERMANY, path).root for path in PATHS[:2]])
rule = 2 * np.pi**2 * variances / means**3
assert abs(rule[0] / -second[0].real - 1) < 0.1 and 1.5 < rule[1] / -second[1].real < 2
assert 5 < second[0].real / second[1].real < 6 and 2.5 < means[1] / means[0] < 3

# %%
columns = {"mean age": means, "period": 2 * np.pi / second.imag, "σ": np.sqrt(variances)}
columns |= {"λ, % a year": -100 * second.real, "λ by the rule": 100 * rule}
pd.DataFrame(columns, index=NAMES[:2]).round(2)

# %% [markdown]
# The waves of the second policy fade between five and six times more slowly. The rule is good for
# fertility. For deaths it is too fast by more than half, since the few who die young add much to
# the variance and little to the blur.
#
# ## Against simulation
#
# A projection moves the women of each age forward a step at a time, and knows none of these
# formulas. We work out equation 11.3 from the starting ages, taking $B(-a)$ as the women aged $a$
# over the share who survive to that age. Then we run the first two policies until their waves have
# gone, and compare the births. A second check ties the formula to the routine that gave the sizes
# quoted under Figure 11.1.

# %% tags=["simulation"]
survival, pattern = POPULATION.life_table.survival, POPULATION.fertility.rate
women = POPULATION.age_structure.single_years(POPULATION.life_table)
born = np.append(women / POPULATION.life_table.person_years(np.arange(women.size + 1)), 0)
inputs = {l: survival, theta: pattern, omega: np.inf}
inputs[B] = lambda time: born[np.clip(-time, 0, women.size).astype(int)]
inputs[Kstar] = evaluate(replacement.result.rhs, inputs)
tails = [sp.Lambda(a, sp.Integral(Kstar * l(x) * theta(x), (x, a, omega))), survival]
limits = [evaluate(final_births.result, inputs | {W: tail}) for tail in tails]

# %% tags=["simulation"]
waves = [slowest_wave(POPULATION, path) for path in PATHS[:2]]


def last_births(step):
    spans = [int(-22 / wave.root.real) for wave in waves]
    runs = [fd.project(POPULATION, spans[i], PATHS[i], step=step) for i in (0, 1)]
    return [run.totals.births.iloc[-1] for run in runs]


validate("Final births", limits, last_births, x=NAMES[:2], figure=False)

# %% tags=["simulation"]
library = [stationary_limit(POPULATION, path)["births"] for path in PATHS[:2]]
why = "the library spreads women evenly within a year of age"
agree("The library's `stationary_limit` and the formula", library, limits, rtol=2e-4, why=why)

# %% [markdown]
# The second root alone, added to the limit, soon describes the whole path of births.

# %% tags=["simulation"]
spans = [int(wave.ages_steady_after - 8 / wave.root.real) for wave in waves]
runs = [fd.project(POPULATION, spans[i], PATHS[i], age_structures=True) for i in (0, 1)]
assert np.allclose(runs[1].totals.population, women.sum(), rtol=1e-10)

# %%
axs = figures.panels(NAMES[:2], "Years from the start", "Girls born (thousands)")
for ax, wave, run, limit, span in zip(axs, waves, runs, limits, (150, 400), strict=True):
    years = np.arange(1, min(span, len(run.totals)))
    ax.plot(years, (limit + (wave.amplitude * np.exp(wave.root * (years - 0.5))).real) / 1e3)
    ax.plot(run.totals.births[years[:: span // 70]] / 1e3, "o", markersize=2.5)
alt = "Births swing in fading waves; after the first, they lie on the second root's curve."
caption = "Simulated births (dots), and the limit plus one wave (line). Note the scales of time."
figures.show(axs, alt, number="11.3", caption=caption)

# %% [markdown]
# It also tells when the runs become steady. A wave's change passes through zero at every crest, so
# we count to the year after which the change stays below one person.
#
# **Table 11.3.** Years until the total is steady, and until every single year of age is.


# %%
def steady_after(run):
    """The first years from which the total, and each age, never change by a whole person."""
    counts = run.totals[["population"]], run.age_structures
    return [max(c.index[c.diff().abs().max(axis=1) >= 1] + 1, default=0) for c in counts]


german_times = np.array([steady_after(run) for run in german])
assert german_times[:, 1].round(-1).tolist() == [530, 2550, 110]

# %% tags=["simulation"]
counted = np.array([steady_after(run) for run in runs])
predicted = np.array([[wave.total_steady_after, wave.ages_steady_after] for wave in waves])
times = {"total, counted": counted[:, 0], "total, τ": predicted[:, 0]}
times |= {"ages, counted": counted[:, 1], "ages, τ": predicted[:, 1]}
pd.DataFrame(times, index=NAMES[:2]).round().astype(int)

# %% [markdown]
# The columns marked τ come from the second root, and the others from the runs. A crest may just
# pass the test or just fail it, so we ask them to agree only to within one period.

# %% tags=["simulation"]
periods = np.array([[2 * np.pi / wave.root.imag] for wave in waves])
in_time = agree("Years to settle", counted, predicted, atol=periods, why="the period of a wave")
note = "For the population tested, the second root gives the years to settle to within one wave."
Source("book").record("Times to converge, from the second root", in_time, note=note)

# %% [markdown]
# **Where it stops holding.** If everyone were replaced at exactly one age, nothing would blur, and
# the echoes would never fade: equation 11.5 gives $\lambda = 0$. And the rules ask for whatever
# fertility it takes. A population with very few potential mothers may be asked for more children
# than any women have borne.
#
# ## Problems

# %%
NOW = "Integral(B(t - a)*w(a), (a, 0, omega)) == B(t)"
conserved = (
    Derivation("Derivative(V(t), t)", given=[*TAIL, NOW])
    .step("Integral(Derivative(B(t - a), t)*W(a), (a, 0, omega))", "differentiate inside")
    .step("-Integral(Derivative(B(t - a), a)*W(a), (a, 0, omega))", "$B$ depends on $t - a$ alone")
    .step("B(t) - Integral(B(t - a)*w(a), (a, 0, omega))", "by parts", parts=("W(a)", "-B(t - a)"))
    .step("0", "births are that average")
)
Problem.of(conserved, "Show that the replacements still owed never change.", number="11.1")

# %%
g, e0 = sp.Symbol("g", positive=True), define("e_0", "Integral(l(a), (a, 0, omega))")
more_births = (
    Derivation("Integral(exp(g*a)*l(a), (a, 0, omega))/e0")
    .step("Integral(l(a), (a, 0, omega))/e0", "older cohorts were born larger", relation=">")
    .step("1", "the definition of $e_0$")
)
task = """A population has been shrinking stably, with births $e^{-gt}$. From time 0 it holds its
size constant. Show that its final births, $N(0)/e_0$, are more than today's."""
Problem.of(more_births, task, number="11.2")

# %%
U = sp.Function("U")
ROOT = [for_all(a, "Derivative(U(a), a) == r*U(a) - w(a)"), "U(0) == 1", "U(omega) == 0", NOW]
after_parts = "B(t) + Integral(B(t - a)*(r*U(a) - w(a)), (a, 0, omega))"
one_wave = (
    Derivation("Derivative(Integral(B(t - a)*U(a), (a, 0, omega)), t)", given=ROOT)
    .step("-Integral(Derivative(B(t - a), a)*U(a), (a, 0, omega))", "differentiate inside")
    .step(after_parts, "by parts", parts=("U(a)", "-B(t - a)"))
    .step("r*Integral(B(t - a)*U(a), (a, 0, omega))", "births are the average")
)

# %%
task = r"""For a root $r$, let $U(a) = \int_a^\omega e^{-r(x-a)}\,w(x)\,dx$ be the weight above
age $a$, discounted at that rate. Show that $\int B(t-a)\,U(a)\,da$ grows at exactly the rate $r$. So
it holds that root's wave alone, and its value at time 0 gives the wave's size."""
Problem.of(one_wave, task, number="11.3")

# %% [markdown]
# **Problem 11.4.** One person a year is a stricter test for a large country than for a small one.
# How much sooner would the ages of a Germany one hundredth the size settle under constant
# population? Predict, then simulate.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# $C$ is divided by 100 and $\lambda$ is unchanged, so $\tau$ falls by $\ln(100)/\lambda$.

# %% tags=["solution"]
fewer = fd.AgeStructure(GERMANY.age_structure.ages, GERMANY.age_structure.counts / 100)
small = fd.project(fd.Population(table, fertility, fewer), 1600, PATHS[1], age_structures=True)
saved, expected = german_times[1, 1] - steady_after(small)[1], np.log(100) / -second[1].real
agree(f"{saved} years sooner", saved, expected, atol=np.pi / second[1].imag, why="half a wave")

# %% [markdown]
# ## What to remember
#
# - At replacement, and under constant population, births are an average of past births: over the
#   ages of motherhood in one case, and the ages at death in the other.
# - The replacements still owed never change in number, and that fixes the final size.
# - The second root sets the time to settle. In Germany, where nearly all die old, the waves of a
#   constant population are a lifetime long, and take millennia to fall below one person a year.
# - Constant births have no echo, and settle in one lifetime. For Germany, whose births were low,
#   they lead to the smallest population of the three.
