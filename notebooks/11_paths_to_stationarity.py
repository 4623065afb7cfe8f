# %% [markdown]
# # Three paths to a stationary population
#
# A country with low fertility wants to stop shrinking. It could hold its fertility at replacement,
# hold its population where it is, or hold its yearly births where they are. Does it matter which?
#
# All three end with the same fertility and the same age structure. But from Germany's 2010 they end
# with 34, 41 and 27 million women, and take about 550, 2,500 and 100 years to settle: the one that
# keeps the total still is the one that keeps the ages moving longest.
#
# We follow section 2 of C. P. Schmertmann and R. Rau (2015), *Stationary fertility trajectories and
# negative population momentum under continually falling mortality*, draft of 29 March 2015. Here
# mortality stays as it is; in [chapter 12](12_delayed_senescence.ipynb) it falls.

# %%
import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.stationary_paths import POLICIES, slowest_wave, stationary_limit
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    by_theorem,
    define,
    differs,
    error_of,
    evaluate,
    for_all,
    holds,
    refute,
    reproduce,
)
from formaldemog.schedules import Schedules

paper, book = Source("schmertmann"), Source("book")
NAMES = [policy.replace("_", " ") for policy in POLICIES]

# %% [markdown]
# ## Assumptions
#
# The population is female and closed to migration. A policy can set the level of fertility, but not
# its pattern by age. The cell below chooses the population on which we test the formulas; the
# paper's own figures are always recomputed for Germany in 2010.

# %% tags=["parameters"]
POPULATION = fd.country("Germany", 2010)  # any country, in 1950, 1960, ..., 2020
# POPULATION = fd.read_population(mortality=..., fertility=..., population=..., year=2010)

# %% [markdown]
# The paper opens with nine definitions. We write $h$ for its $\mu$, $p$ for its $p_c$ and $K$ for
# its $k$. Nobody lives beyond age $\omega$. The first five count the living and the dying.

# %%
a, x, omega = sp.symbols("a x omega", positive=True)
t = sp.Symbol("t", real=True)
B, p, h, K, theta = (sp.Function(name, positive=True) for name in ("B", "p", "h", "K", "theta"))
paper.record("1", assume(tex=r"N(a,t)"), note="Women per year of age, at age $a$ and time $t$.")
paper.record("2", assume(tex="B(t) = N(0,t)"), note="Girls born per year at time $t$.")
N = define("N(a, t)", "B(t - a)*p(a, t)", tex="N")
paper.record("3", N, note="So $p(a,t)$ is the share still alive of the cohort born at $t - a$.")
along_life = assume("h(a, t) == -(Derivative(log(p(a, t)), a) + Derivative(log(p(a, t)), t))")
paper.record(
    "4", along_life, note="The hazard thins a cohort as its age and the date advance together."
)
A_d = define(
    "A_d(t)",
    "Integral(a*p(a, t)*h(a, t), (a, 0, omega))/Integral(p(a, t)*h(a, t), (a, 0, omega))",
    tex="A_d",
)
paper.record("5", A_d, note="The mean age at death, had all cohorts been born the same size.")

# %% [markdown]
# The other four split fertility into a pattern and a level. Only daughters count, so with 105 boys
# born for 100 girls the total fertility rate (TFR) is $2.05\,K$.

# %%
PATTERN = "Integral(theta(a), (a, 0, omega)) == 1"
paper.record("6", assume(PATTERN), note="The age pattern of fertility adds up to one.")
A_f = define("A_f", "Integral(a*theta(a), (a, 0, omega))", tex="A_f")
paper.record("7", A_f, note="The mean age of that pattern, mortality apart.")
paper.record("8", assume("K(t) > 0"), note="The level of fertility, in daughters per woman.")
m = define("m(a, t)", "K(t)*theta(a)")
paper.record("9", m, note="The rate of bearing daughters, the paper's $f$: level times pattern.")

# %% [markdown]
# ## Births and deaths
#
# Births $B(t)$ are the women of each age times their fertility, and deaths $D(t)$ the same women
# times their hazard. Those women are the survivors of earlier births, so both flows are weighted
# sums of past births.

# %%
births = (
    Derivation("Integral(N(a, t)*m(a, t), (a, 0, omega))")
    .step("Integral(B(t - a)*p(a, t)*K(t)*theta(a), (a, 0, omega))", "equations 3 and 9")
    .step("K(t)*Integral(B(t - a)*p(a, t)*theta(a), (a, 0, omega))", "the level has no age")
)
paper.record("10", births, note="Births $B(t)$ are the level times a weighted sum of past births.")

# %%
deaths = Derivation("Integral(N(a, t)*h(a, t), (a, 0, omega))").step(
    "Integral(B(t - a)*p(a, t)*h(a, t), (a, 0, omega))", "equation 3"
)
paper.record("11", deaths, note="Deaths $D(t)$ are another weighted sum of past births.")

# %% [markdown]
# At first these sums reach back before time 0. We need no records of those births: the cohort aged
# $a > t$ at time $t$ was aged $a - t$ at time 0, so we count it then and undo its deaths.

# %%
simple = {B: sp.Lambda(t, sp.exp(t / 10)), p: sp.Lambda((a, t), sp.exp(-a / 80))}
slip = refute(
    "B(t - a)", "N(0, a - t)/p(a - t, 0)", ranges={a: (20, 40), t: (0, 10)}, stand_ins=simple
)
past = (
    Derivation("N(a - t, 0)/p(a - t, 0)")
    .step("B(0 - (a - t))*p(a - t, 0)/p(a - t, 0)", "equation 3, at age $a - t$ and time 0")
    .step("B(t - a)", "survival cancels")
)
note = "A slip of the pen: the arguments of $N$ are swapped, and should be $N(a - t, 0)$."
paper.record("Footnote 3", slip, past, note=note, slip=True)

# %% [markdown]
# From now on mortality is constant, so every cohort follows one survival curve $\ell(a)$, the
# paper's $p_c^*$, and its ages at death have the density $d(a) = -\ell'(a)$.

# %%
l, d = sp.Function("ell", positive=True), sp.Function("d", positive=True)
renewal = Derivation(
    "K(t)*Integral(B(t - a)*p(a, t)*theta(a), (a, 0, omega))",
    given=[for_all((a, t), "p(a, t) == l(a)")],
).step("K(t)*Integral(B(t - a)*l(a)*theta(a), (a, 0, omega))", "one curve for all cohorts")
paper.record("14", renewal, note="The renewal equation under constant mortality.")

# %% [markdown]
# ## The three policies
#
# Each policy is a rule for $K(t)$.
#
# **Constant fertility.** Births can rest at some number $\bar B$ only if putting $\bar B$ into the
# renewal equation gives $\bar B$ back. That leaves one choice of level, $K^*$, called replacement.

# %%
Bbar, Kstar = sp.symbols(r"\bar{B} K^*", positive=True)
replacement = (
    Derivation("Bbar == Kstar*Integral(Bbar*l(a)*theta(a), (a, 0, omega))")
    .step("Bbar == Kstar*Bbar*Integral(l(a)*theta(a), (a, 0, omega))", "take out the constant")
    .step("Kstar == 1/Integral(l(a)*theta(a), (a, 0, omega))", "divide")
)
paper.record("15", replacement, note="The only level at which births can be constant.")

# %% [markdown]
# **Constant population.** Every death must be met by a birth. Write $N_\theta$ for the women alive,
# weighted by the pattern of fertility, so that births are $K N_\theta$, and set those equal to the
# deaths of equation 11. Deaths are never negative, so neither is the fertility that this asks for.

# %%
mothers = define("mothers(t)", "Integral(B(t - a)*l(a)*theta(a), (a, 0, omega))", tex=r"N_\theta")
holding_total = Derivation("K(t)*mothers(t) == Integral(B(t - a)*d(a), (a, 0, omega))").step(
    "K(t) == Integral(B(t - a)*d(a), (a, 0, omega))/mothers(t)", "divide"
)
holding_total

# %% [markdown]
# **Constant births.** Set the same $K N_\theta$ equal to the births at the start.

# %%
holding_births = Derivation("K(t)*mothers(t) == B(0)").step("K(t) == B(0)/mothers(t)", "divide")
holding_births

# %% [markdown]
# These two rules are the paper's equations 16 and 17. It also gives a short cut for each, which we
# test at the end of the chapter.
#
# ## Where they lead
#
# The first two policies look unlike, but obey one equation: today's births are an *average* of past
# births,
#
# $$
# B(t) = \int_0^\omega B(t-a)\,w(a)\,da .
# $$
#
# Under constant fertility the weights are $w = K^*\ell\,\theta$, and each girl is replaced when she
# has a daughter. Under constant population they are $w = d$, and she is replaced when she dies.
# Both sets of weights add up to one.

# %%
by_birth = (
    Derivation("Integral(Kstar*l(a)*theta(a), (a, 0, omega))", given=[replacement])
    .step("Kstar*Integral(l(a)*theta(a), (a, 0, omega))", "take out the constant")
    .step("1", "equation 15")
)
paper.record("Footnote 4", by_birth, note="At replacement, births are an average of past births.")

# %%
LIFE = [for_all(a, "Derivative(l(a), a) == -d(a)"), "l(0) == 1", "l(omega) == 0"]
by_death = (
    Derivation("Integral(d(a), (a, 0, omega))", given=LIFE)
    .step("l(0) - l(omega)", r"a primitive is $-\ell$", antiderivative="-l(a)")
    .step("1", "everybody dies once")
)
by_death

# %% [markdown]
# An average lies between the extremes, so averaging again and again irons births flat.

# %%
settles = by_theorem(
    "the renewal theorem",
    r"births tend to a constant $\bar B$ under either policy.",
    {"the weights of fertility add up to one": by_birth, "so do those of death": by_death},
    assuming=["each set of weights is a density, spread over a range of ages"],
)
paper.record("Text: births converge", settles, note="Under constant fertility or population.")

# %% [markdown]
# To which constant? Let $W(a)$ be the weight above age $a$: the share of a cohort that has yet to
# be replaced. Add up, over all cohorts, the replacements still owed, and call that $V(t)$. Each
# birth pays off one such debt and opens another, so $V$ should never change.

# %%
w, W = sp.Function("w", positive=True), sp.Function("W", nonnegative=True)
TAIL = [for_all(a, "Derivative(W(a), a) == -w(a)"), "W(0) == 1", "W(omega) == 0"]
V = define("V(t)", "Integral(B(t - a)*W(a), (a, 0, omega))")
AVERAGE = "Integral(B(t - a)*w(a), (a, 0, omega)) == B(t)"

# %%
conserved = (
    Derivation("Derivative(V(t), t)", given=[*TAIL, AVERAGE])
    .step("Integral(Derivative(B(t - a), t)*W(a), (a, 0, omega))", "differentiate inside")
    .step("-Integral(Derivative(B(t - a), a)*W(a), (a, 0, omega))", "$B$ depends on $t - a$ alone")
    .step("B(t) - Integral(B(t - a)*w(a), (a, 0, omega))", "by parts", parts=("W(a)", "-B(t - a)"))
    .step("0", "births are that average")
)
conserved

# %% [markdown]
# So $V$ is the same at the end, when every cohort has the size $\bar B$, as at the start.

# %%
level = (
    Derivation("Integral(Bbar*W(a), (a, 0, omega)) == V(0)")
    .step("Bbar*Integral(W(a), (a, 0, omega)) == V(0)", "take out the constant")
    .step("Bbar == V(0)/Integral(W(a), (a, 0, omega))", "divide")
)
note = "Final births are the replacements owed at the start, over the mean wait for one."
book.record("Limit of births on a stationary path", conserved, level, note=note)

# %% [markdown]
# The area under $W$ is the mean wait for a replacement, just as the area under $\ell$ is the mean
# wait for death. With $\bar N = \bar B e_0$ women in the end, we have all three limits.
#
# | policy | $V(0)$ | final births $\bar B$ |
# |:--|:--|:--|
# | constant fertility | daughters yet to be born to the living | $V(0)/\mu$, with $\mu$ the mean age of mothers |
# | constant population | the living, since $W = \ell$ | $N(0)/e_0$ |
# | constant births | not needed | $B(0)$ |
#
# The first row is the momentum of [chapter 4](04_momentum.ipynb). The library's `stationary_limit`
# computes all three. We hold it against the formula on a case that can be done by hand: all live to
# 80, bear evenly until 40, and come from cohorts that were larger in the past.

# %%
structure = fd.AgeStructure(range(80), 1 + (np.arange(80) + 0.5) / 100)
toy = Schedules(fd.Rectangular(80), fd.Fertility(range(40), [0.03] * 40), structure)
by_hand = {B: sp.Lambda(t, 1 - t / 100), W: sp.Lambda(a, 1 - a / omega)}
derived = [evaluate(level.result.rhs, by_hand | {omega: 40})]
derived += [evaluate(level.result.rhs, by_hand | {W: sp.Lambda(a, 1), omega: 80})]
library = [stationary_limit(toy, policy)["births"] for policy in POLICIES[:2]]
agree("Library and formula", library, derived, rtol=1e-4, why="the library has whole years of age")

# %% [markdown]
# ## How long they take
#
# Under constant births the answer is one lifetime: by then everyone comes from a cohort of the same
# size. Under the other two policies a bulge in the past echoes, more blurred each time. To find how
# fast it fades, try births of the form $e^{rt}$.

# %%
r = sp.Symbol("r", real=True)
roots = (
    Derivation("exp(r*t) == Integral(exp(r*(t - a))*w(a), (a, 0, omega))")
    .step("exp(r*t) == exp(r*t)*Integral(exp(-r*a)*w(a), (a, 0, omega))", "split the exponential")
    .step("1 == Integral(exp(-r*a)*w(a), (a, 0, omega))", "divide by $e^{rt}$")
)
roots

# %% [markdown]
# This is Lotka's equation of [chapter 2](02_stable_populations.ipynb). Its real root is 0, which
# gives the limit. The same algebra holds for a complex root $r = -\lambda + i\nu$, which gives a
# wave of period $2\pi/\nu$ that fades as $e^{-\lambda t}$. The *second root*, the one with the
# least $\lambda$, outlasts the rest.
#
# The paper calls a quantity steady once it changes by less than one person a year. If the wave at
# first changes it by up to $C$ people a year, that takes a time $\tau$:

# %%
C, fading, tau = sp.symbols("C lambda tau", positive=True)
steady = (
    Derivation("C*exp(-fading*tau) == 1")
    .step("log(C) - fading*tau == 0", "take logarithms", both_sides=sp.log)
    .step("tau == log(C)/fading", r"solve for $\tau$")
)
steady

# %% [markdown]
# $C$ comes from the starting ages (exercise 3), and enters only by its logarithm. So the time is
# set by $\lambda$, which a pencil can estimate. Let the weights have mean $\bar a$ and variance
# $\sigma^2$, and let past births hold a cosine wave with a crest of height 1, $\bar a$ years ago.
# One round of averaging replaces that crest by a mean of the heights around it:

# %%
nu, abar = sp.symbols(r"nu \bar{a}", positive=True)
spread = define("spread", "Integral((a - abar)**2*w(a), (a, 0, omega))", tex=r"\sigma^2")
crest = Derivation(
    "Integral(cos(nu*(a - abar))*w(a), (a, 0, omega))", given="Integral(w(a), (a, 0, omega)) == 1"
).step("1 - nu**2*spread/2 + O(nu**4)", r"$\cos z = 1 - z^2/2 + \dots$, term by term")
crest

# %% [markdown]
# So a round takes away a share $\nu^2\sigma^2/2$ of the crest. It lasts about $\bar a$ years, and
# so does a wave: $\nu \approx 2\pi/\bar a$. The loss per year is then
#
# $$
# \lambda \approx \frac{\nu^2\sigma^2}{2\bar a} \approx \frac{2\pi^2\sigma^2}{\bar a^3} .
# $$
#
# That cube is the explanation. A lifetime is nearly three generations long, so waves of deaths fade
# far more slowly than waves of motherhood, although ages at death are the more spread out. Here is
# the rule beside the exact second root, for Germany.

# %% tags=["hide-input"]
GERMANY = fd.country("Germany", 2010)
table, fertility = GERMANY.life_table, GERMANY.fertility
ages = np.arange(0.125, 130, 0.25)
weights = table.survival(ages) * [fertility.rate(ages), table.hazard(ages)]
means = weights @ ages / weights.sum(axis=1)
variances = weights @ ages**2 / weights.sum(axis=1) - means**2
german_waves = [slowest_wave(GERMANY, policy) for policy in POLICIES[:2]]
second = np.array([wave.root for wave in german_waves])
rule = 2 * np.pi**2 * variances / means**3
assert abs(rule[0] / -second[0].real - 1) < 0.1 and 1.5 < rule[1] / -second[1].real < 2
assert 5 < second[0].real / second[1].real < 6
columns = {"mean age": means, "period": 2 * np.pi / second.imag, "σ": np.sqrt(variances)}
columns |= {"λ, % a year": -100 * second.real, "λ by the rule": 100 * rule}
pd.DataFrame(columns, index=NAMES[:2]).round(2)

# %% [markdown]
# In Germany the waves of the second policy fade between five and six times more slowly. The rule is
# good for fertility. For deaths it is too fast by more than half, since the few who die young add
# much to the variance and little to the blur.
#
# ## Against simulation
#
# `fd.project` moves the women of each age forward a quarter of a year at a time, and knows none of
# these formulas. We run each policy until well after its wave should have faded.

# %%
waves = [slowest_wave(POPULATION, policy) for policy in POLICIES[:2]]
spans = [int(wave.ages_steady_after - 8 / wave.root.real) for wave in waves] + [300]
runs = [
    fd.project(POPULATION, years, policy, age_structures=True)
    for policy, years in zip(POLICIES, spans, strict=True)
]
limits = pd.DataFrame([stationary_limit(POPULATION, policy) for policy in POLICIES], index=NAMES)
labels = {"population": "women", "tfr": "TFR", "support_ratio": "support ratio"}
limits.T.rename(labels).map(lambda value: f"{value:,.0f}" if value > 100 else f"{value:.3f}")

# %% [markdown]
# These are the limits by formula; the *support ratio* is the number aged 15 to 64 for each woman
# aged 65 or more. The runs end there too, and the second never lets the total move.

# %%
ends = [run.totals.iloc[-1][limits.columns] for run in runs]
agree(
    "The limits", ends, limits, rtol=1e-4, why="steps of a quarter year, and the wave's last trace"
)

# %%
total = runs[1].totals.population
agree("The constant population", total, total[0], rtol=1e-10, why="only rounding may move it")

# %% [markdown]
# The second root alone, added to the limit, soon describes the whole path of births.

# %%
axs = figures.panels(
    NAMES[:2], "Years from the start", "Girls born (thousands)", columns=1, height=2.5
)
for ax, wave, run, limit, span in zip(axs, waves, runs, limits.births, (200, 600), strict=False):
    years = np.arange(1, min(span, len(run.totals)))
    formula = limit + (wave.amplitude * np.exp(wave.root * (years - 0.5))).real
    ax.plot(years, formula / 1e3, label="second root")
    dots = years[:: span // 100]
    ax.plot(dots, run.totals.births[dots] / 1e3, "o", markersize=3, label="simulation")
figures.show(
    axs, "Births swing in fading waves; after the first, they lie on the second root's curve."
)

# %% [markdown]
# Note the two scales of time. Now we apply the paper's criterion to the runs, for the total and for
# every single year of age, and set the years counted beside the predicted $\tau$. A wave's change
# passes through zero at every crest, so we take the year after which the change *stays* below one
# person.


# %% tags=["hide-input"]
def steady_after(counts):
    """The first year from which no column of counts ever changes by a whole person."""
    moving = pd.DataFrame(counts).diff().abs().max(axis=1) >= 1
    return int(moving[moving].index.max()) + 1 if moving.any() else 0


def settling_times(runs):
    return np.array(
        [[steady_after(x) for x in (r.totals.population, r.age_structures)] for r in runs]
    )


# %% tags=["hide-input"]
counted = settling_times(runs)
predicted = np.array([[wave.total_steady_after, wave.ages_steady_after] for wave in waves])
periods = np.array([[2 * np.pi / wave.root.imag] for wave in waves])
in_time = agree("Years to settle", counted[:2], predicted, atol=periods, why="the period of a wave")
times = {"total, counted": counted[:2, 0], "total, predicted": predicted[:, 0]}
times |= {"ages, counted": counted[:2, 1], "ages, predicted": predicted[:, 1]}
pd.DataFrame(times, index=NAMES[:2]).round().astype(int)

# %%
note = "The second root of each renewal equation gives the years to settle, to within one wave."
book.record("Times to converge, from the second root", in_time, note=note)

# %% [markdown]
# ## The paper's figures and table
#
# The paper had German data by single years of age. This book carries the UN's later estimates, in
# five-year groups, so we cannot expect its last digits: we start with 0.6 % fewer women and 0.9 %
# fewer births. We allow 2 % on a count and twice that on a ratio of counts. The project's page
# `docs/reproductions/germany.md` repeats the work on single-age files, and comes closer.
#
# Our text of the paper has no pictures. We redraw each from its caption, and check what the prose
# says of it.

# %% tags=["hide-input"]
german = [
    fd.project(GERMANY, years, policy, age_structures=True)
    for policy, years in zip(POLICIES, (700, 3000, 200), strict=True)
]
paths = [run.totals.set_axis(2010 + run.totals.index) for run in german]
final = pd.DataFrame([stationary_limit(GERMANY, policy) for policy in POLICIES])
start = paths[0].loc[2010]
assert np.allclose([start.population / 41.7e6, start.births / 331e3], [0.994, 0.991], atol=5e-4)
assert (final.population / 1e6).round().tolist() == [34, 41, 27]
COUNT = {"rtol": 0.02, "why": "the UN's five-year groups stand in for the paper's data"}
RATIO = COUNT | {"rtol": 0.04}
PANELS = {"tfr": 1, "population": 1e6, "births": 1e3}


def draw(policy, alt):
    units = ["Children per woman", "Millions", "Thousands a year"]
    axs = figures.panels(
        ["A. TFR", "B. Women", "C. Girls born"], "Year", units, columns=3, height=2.6
    )
    for ax, (column, unit) in zip(axs, PANELS.items(), strict=True):
        ax.plot(paths[policy].loc[:2210, column] / unit)
        ax.plot(2220, final[column][policy] / unit, "*", markersize=9, color=figures.RED)
    for ax, span in zip(axs, [(1, 3.2), (25, 45), (300, 650)], strict=True):
        ax.set(ylim=span, xticks=[2050, 2200])
    figures.show(axs, alt)


# %%
draw(
    0,
    "Fertility jumps to replacement; women fall to 34 million, and births swing around 414 thousand.",
)

# %% [markdown]
# **Figure 1, constant fertility.** The star marks the limit. Births rise at once, and yet the
# population shrinks, because the large cohorts are old and the mothers are few.

# %%
ours = [start.population / 1e6, final.population[0] / 1e6]
shown = reproduce("Millions of women", ours, ["41.7", "34.1"], rows=["2010", "limit"], **COUNT)
paper.record("Figure 1", shown, note="Redrawn on UN data; the first and final sizes are checked.")
ours = [final.tfr[0] / 2.05, final.tfr[0]]
shown = reproduce("Replacement", ours, ["1.008", "2.07"], rows=["level", "TFR"])
paper.record("Text: replacement level 1.008, TFR 2.07", shown, note="Equation 15, on UN data.")

# %% [markdown]
# Panel B hides a small surprise. The paper speaks only of decline, but the sudden births outnumber
# the deaths for the first few years.

# %%
peak = paths[0].population.idxmax()
gain = paths[0].population[peak] - start.population
rises = holds(f"The total rises by {gain / 1e3:.0f} thousand, until {peak}", 2010 < peak < 2020)
note = "At replacement fertility Germany's women would first increase, for about four years."
assert peak == 2014
book.record("A rise before the decline", rises, note=note)

# %%
draw(
    1,
    "The total is flat, while fertility swings between 1.5 and 3 and births rise and fall with it.",
)

# %% [markdown]
# **Figure 2, constant population.** To match the deaths of the large cohorts, women must first have
# three children each. Their many daughters must then have far fewer than two.

# %%
first_wave = paths[1].loc[2011:2110]
assert round(first_wave.tfr.max()) == 3
assert first_wave.tfr.idxmin() == 2084 and round(first_wave.tfr[2072], 1) == 1.7
paper.record(
    "Text: TFR of 1.5 in the early 2070s",
    reproduce("The lowest TFR", first_wave.tfr.min(), "1.5"),
    differs("The TFR in 2072", first_wave.tfr[2072], "1.5"),
    note="The low of 1.5 comes in 2084, which is 74 years from the start; in 2072 the TFR is 1.7.",
)
shown = reproduce(
    "The peak of births", first_wave.births.idxmax(), "2050", atol=2.5, why="half an age group"
)
paper.record("Figure 2", shown, note="Redrawn on UN data; the year of the first boom is checked.")
shown = reproduce(
    "The period", 2 * np.pi / second[1].imag, "80", atol=8, why="it is given as “about”"
)
paper.record("Text: waves of about 80 years", shown, note="The second root gives 85 years.")
assert round(2 * np.pi / second[1].imag) == 85
ours = [start.population / 1e6, table.life_expectancy(), final.births[1] / 1e3]
rows = ["women (millions)", "life expectancy", "final births (thousands)"]
shown = reproduce("The limit $N(0)/e_0$", ours, ["41.6", "83", "500"], rows=rows, **COUNT)
note = "On UN data. The paper has 41.6 million women here, and 41.7 elsewhere."
paper.record("Text: births near 500 thousand", shown, note=note)

# %%
draw(
    2, "Births are flat; fertility climbs to replacement in 30 years, and women fall to 27 million."
)

# %% [markdown]
# **Figure 3, constant births.** This is the gentlest path, and it leads to the smallest population.

# %%
ours = [start.tfr, paths[2].tfr[2040]]
shown = reproduce("The TFR", ours, ["1.39", "2.07"], rows=["2010", "thirty years on"], **RATIO)
note = "Redrawn on UN data. After thirty years the TFR has made nine tenths of its climb."
assert round((ours[1] - ours[0]) / (final.tfr[2] - ours[0]), 1) == 0.9
paper.record("Figure 3", shown, note=note)
shown = reproduce(
    "$A_f$", fertility.mean_age, "30.3", atol=0.25, why="fertility in five-year groups"
)
paper.record("Text: mean age of childbearing 30.3", shown, note="The UN's rates give 30.2.")
assert round(fertility.mean_age, 1) == 30.2

# %% [markdown]
# **Table 1** gathers the three paths. Each cell below has our value, then the printed one in
# brackets.

# %% tags=["hide-input"]
PRINTED = {
    "total steady after (years)": ["562", "0", "107"],
    "ages steady after (years)": ["532", "2555", "109"],
    "women (millions), 2010": ["41.7", "41.7", "41.7"],
    "women, 2050": ["37.0", "41.7", "33.4"],
    "women, 2100": ["34.1", "41.7", "27.4"],
    "women, limit": ["34.1", "41.7", "27.4"],
    "births (thousands), 2010": ["331", "331", "331"],
    "births, 2050": ["442", "606", "331"],
    "births, 2100": ["405", "458", "331"],
    "births, limit": ["412", "504", "331"],
    "support ratio, 2010": ["2.76", "2.76", "2.76"],
    "support ratio, 2050": ["1.92", "2.12", "1.69"],
    "support ratio, 2100": ["2.57", "2.65", "2.59"],
    "support ratio, limit": ["2.59", "2.59", "2.59"],
    "lowest after 2100": ["2.53", "2.03", "2.59"],
    "highest after 2100": ["2.67", "3.28", "2.59"],
}
rows = [*settling_times(german).T]
for column, unit in (("population", 1e6), ("births", 1e3), ("support_ratio", 1)):
    rows += [[path[column][year] / unit for path in paths] for year in (2010, 2050, 2100)]
    rows += [final[column] / unit]
rows += [[path.support_ratio.loc[2100:].agg(end) for path in paths] for end in ("min", "max")]
ours, printed = np.array(rows), np.array(list(PRINTED.values()))
beside = np.vectorize(lambda value, text: f"{value:.{len(text.partition('.')[2])}f} ({text})")
pd.DataFrame(beside(ours, printed), index=list(PRINTED), columns=NAMES)

# %%
half_waves = np.array([*(np.pi / second.imag), 5])
why = "half a wave; under constant births the last centenarians decide, and we allow 5 years"
assert np.abs(ours[:2] - printed[:2].astype(float)).max() <= 5
rows = [f"{what}, {name}" for what in ("total", "ages") for name in NAMES]
paper.record(
    "Table 1",
    reproduce("Years to settle", ours[:2], printed[:2], atol=half_waves, why=why, rows=rows),
    reproduce("The rest of the table", ours[2:], printed[2:], **RATIO),
    agree("Its sizes and births", ours[2:10], printed[2:10].astype(float), **COUNT),
    note="On UN data in five-year groups, not the paper's: counts within 2 %, ratios within 4 %, "
    "and times to settle within 5 years.",
)
change = 100 * (final[["population", "births"]] / start[["population", "births"]] - 1)
ours = [*change.population[[0, 2]], *change.births[[0, 1]]]
rows = ["women, constant fertility", "women, constant births"]
rows += ["births, constant fertility", "births, constant population"]
why = "in points, what 2 % of the largest ratio comes to"
shown = reproduce("Change (%)", ours, ["-18", "-34", "24", "52"], rows=rows, atol=3, why=why)
note = "From 2010 to the limit, UN data give {:+.1f}, {:+.1f}, {:+.1f} and {:+.1f} %.".format(*ours)
paper.record("Text: changes of -18, -34, +24 and +52 %", shown, note=note)

# %% [markdown]
# ## Where the short cuts stop holding
#
# The paper also reads its integrals as if all mothers were aged $A_f$ and all deaths came at age
# $A_d$, which under constant mortality is $e_0$. That gives four short cuts.
#
# | equation | for | short cut |
# |:--|:--|:--|
# | 12 | births | $B(t) \approx K(t)\,B(t - A_f)\,\ell(A_f)$ |
# | 13 | deaths | $D(t) \approx B(t - A_d)$ |
# | 16 | constant population | $K(t) \approx B(t - A_d)/[B(t - A_f)\,\ell(A_f)]$ |
# | 17 | constant births | $K(t) \approx B(0)/[B(t - A_f)\,\ell(A_f)]$ |
#
# The first would be exact if the numbers of women by age lay on a straight line,
# $c_0 + c_1 (a - A_f)$, since errors on the two sides of the mean would cancel. The others go the
# same way.

# %%
c0, c1 = sp.symbols("c_0 c_1", real=True)
straight = (
    Derivation("Integral((c0 + c1*(a - A_f))*theta(a), (a, 0, omega))", given=PATTERN)
    .step("c0 + c1*(Integral(a*theta(a), (a, 0, omega)) - A_f)", "term by term")
    .step("c0", "equation 7")
)
straight

# %% [markdown]
# So the error comes from bends and jumps in *past births*. Smooth vital rates, which the paper
# gives as the condition, are not enough. We measure it on the German runs, with births before 2010
# from footnote 3.

# %% tags=["hide-input"]
women = GERMANY.age_structure.single_years(table)[:100]
earlier = (women / table.person_years(np.arange(101)))[::-1]
years = np.arange(1, 201)


def born(policy, lag):
    """Births this many years before the middle of each year of a run."""
    series = np.append(earlier, german[policy].totals.births[1:])
    return np.interp(years - lag, np.arange(series.size) - 99, series)


# %% tags=["hide-input"]
mother_age, death_age = fertility.mean_age, table.life_expectancy()
exact = [run.totals.loc[years] for run in german]
one_age = [born(policy, mother_age) * table.survival(mother_age) for policy in range(3)]
short_cuts = {
    "12: births, constant fertility": (exact[0].tfr / 2.05 * one_age[0], exact[0].births),
    "13: deaths, constant fertility": (born(0, death_age), exact[0].deaths),
    "16: level, constant population": (born(1, death_age) / one_age[1], exact[1].tfr / 2.05),
    "17: level, constant births": (start.births / one_age[2], exact[2].tfr / 2.05),
}

# %%
axs = figures.panels(list(short_cuts), "Year", "Error (%)", height=2.3, share_y=True)
for ax, (rough, right) in zip(axs, short_cuts.values(), strict=True):
    ax.axhline(0, color=figures.GREY, lw=1)
    ax.plot(2010 + years, 100 * (rough / right - 1))
figures.show(
    axs, "The errors are largest when a jump in births reaches the mean age, and then fade."
)

# %% [markdown]
# The spikes come when a sudden change in births reaches age $A_f$ or $A_d$: the short cut feels at
# once what really arrives over many years. The short cuts are good for reasoning, and poor for
# setting a policy.

# %%
eq12, eq13, eq16, eq17 = short_cuts.values()
worst = [
    f"{np.abs(rough / right - 1).max():.0%}".replace("%", " %")
    for rough, right in short_cuts.values()
]
paper.record(
    "12",
    straight,
    error_of(r"$B(t) \approx K(t)\,B(t - A_f)\,p(A_f, t)$", *eq12, at_most=0.2),
    note=f"Out by up to {worst[0]} for Germany, a generation after the jump to replacement.",
)
paper.record(
    "16",
    holding_total,
    error_of(r"$K(t) \approx B(t - A_d)/[B(t - A_f)\,\ell(A_f)]$", *eq16, at_most=0.35),
    note=f"The ratio of integrals is proved. Its short form is out by up to {worst[2]} for Germany.",
)
paper.record(
    "17",
    holding_births,
    error_of(r"$K(t) \approx B(0)/[B(t - A_f)\,\ell(A_f)]$", *eq17, at_most=0.1),
    note=f"The form with the integral is proved. The short one is out by up to {worst[3]} for Germany.",
)
paper.record(
    "Text: replacement is about 1 over survival to the mean age",
    error_of(
        r"$K^* \approx 1/\ell(A_f)$",
        1 / table.survival(mother_age),
        final.tfr[0] / 2.05,
        at_most=1e-3,
    ),
    note="Within 0.1 % for Germany, where survival is nearly straight across the ages of motherhood.",
)

# %% [markdown]
# Equation 13, $D(t) \approx B(t - A_d)$, has a second fault when mortality falls, so its verdict
# waits for the next chapter. Here is its error when mortality is constant.

# %%
error_of("Equation 13, constant mortality", *eq13, at_most=0.3)

# %% [markdown]
# ## Exercises
#
# **1.** A population has been shrinking stably, with births $B(t) = e^{-gt}$ and $g > 0$. Show that
# holding its size constant ends with more births than it has now.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Now $B(0) = 1$, and there are $e^{ga}\ell(a)$ women aged $a$. In the end births are $N(0)/e_0$,
# which is more.

# %% tags=["solution"]
g = sp.Symbol("g", positive=True)
e0 = define("e_0", "Integral(l(a), (a, 0, omega))")
(
    Derivation("Integral(exp(g*a)*l(a), (a, 0, omega))/e0")
    .step("Integral(l(a), (a, 0, omega))/e0", "older cohorts were born larger", relation=">")
    .step("1", "the definition of $e_0$")
)

# %% [markdown]
# **2.** The criterion of one person a year depends on the size of the country. How much sooner
# would a Germany one hundredth the size settle under constant population? Predict, then simulate.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# $C$ is divided by 100 and $\lambda$ is unchanged, so $\tau$ falls by $\ln(100)/\lambda$.

# %% tags=["solution"]
fewer = fd.AgeStructure(GERMANY.age_structure.ages, GERMANY.age_structure.counts / 100)
small = fd.project(Schedules(table, fertility, fewer), 1600, POLICIES[1], age_structures=True)
saved = steady_after(german[1].age_structures) - steady_after(small.age_structures)
expected = np.log(100) / -second[1].real
agree(f"{saved} years sooner", saved, expected, atol=half_waves[1], why="half a wave")

# %% [markdown]
# **3.** Each wave has a conserved quantity of its own, which fixes its size. For a root $r$ let $U$
# solve $U' = rU - w$ with $U(\omega) = 0$; Lotka's equation then says that $U(0) = 1$. Show that
# $\int B(t-a)\,U(a)\,da$ grows at exactly the rate $r$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Repeat the steps for $V$.

# %% tags=["solution"]
U = sp.Function("U")
facts = [for_all(a, "Derivative(U(a), a) == r*U(a) - w(a)"), "U(0) == 1", "U(omega) == 0", AVERAGE]
inside = "B(t) + Integral(B(t - a)*(r*U(a) - w(a)), (a, 0, omega))"
(
    Derivation("Derivative(Integral(B(t - a)*U(a), (a, 0, omega)), t)", given=facts)
    .step("-Integral(Derivative(B(t - a), a)*U(a), (a, 0, omega))", "differentiate inside")
    .step(inside, "by parts", parts=("U(a)", "-B(t - a)"))
    .step("r*Integral(B(t - a)*U(a), (a, 0, omega))", "births are the average")
)

# %% [markdown] tags=["solution"]
# So the integral is its value at time 0, times $e^{rt}$. Births are a sum of terms, one for each
# root, and the terms of the other roots can add nothing to it, since they grow at other rates. The
# term $Qe^{rt}$ therefore accounts for it all, and at time 0 that gives
# $Q = \int B(-a)\,U(a)\,da \big/ \int e^{-ra}\,U(a)\,da$. This is the size of the waves drawn
# above.

# %% [markdown]
# ## What to remember
#
# - Under constant fertility, and under constant population, births are an average of past births:
#   over the ages of motherhood in one case, and the ages at death in the other.
# - The replacements still owed never change in number, and that fixes the final size.
# - The second root sets the time to settle. Waves a lifetime long fade over millennia.
# - Constant births have no echo. They settle in one lifetime, at the cost of a smaller population.
