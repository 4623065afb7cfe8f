# %% [markdown]
# # Projection
#
# Stable theory says where constant rates lead in the end. A pension fund wants to know how many
# people there will be in 2050, with rates that are not constant. How do we carry a population
# forward, and how far can we trust the arithmetic?
#
# Each year everybody ages, some die and some give birth, and a few lines of bookkeeping do the rest.
# The simplest version misplaces events by half a year, which costs about 1 % in size; doing it with
# care makes the error fall fourfold whenever the step is halved.
#
# We follow S. Jallbjørn and S. F. Jarner (2021), *Pension systems: demography and mortality*, lecture
# notes, demography part III, University of Copenhagen. Then we meet the three simulators against
# which the rest of this book is tested.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display
from IPython.utils.capture import capture_output

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import un_life_table
from formaldemog.models.leslie import Leslie
from formaldemog.models.stable import Stable, lotka_root
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    define,
    differs,
    error_of,
    evaluate,
    holds,
    reproduce,
)
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, survival_band
from formaldemog.simulate.renewal import renewal
from formaldemog.simulate.two_sexes import project_two_sexes

notes, book = Source("jallbjorn"), Source("book")

# %% [markdown]
# ## Assumptions
#
# The population is closed to migration, births are counted by mother, and future rates are given.
# The notes write $x$ for age, $\bar F$ for fertility, $\mu$ for the hazard, $S$ for survival and $\rho$ for
# the share of births that are girls. We keep this book's $a$, $f$, $h$ and $\ell$, and write $g$ for that share.
#
# The notes use Statistics Denmark's rates by single age. We have the UN's, graduated from five-year
# groups. The parameters below set a projection of your own; the checks of the notes stay with Denmark.

# %% tags=["parameters"]
COUNTRY = "Denmark"
LONG_RUN_TFR = 1.85
HORIZON = 30  # years that fertility takes to reach its long-run level

# %% [markdown]
# ## Fertility in three numbers
#
# Thirty-five rates, one for each age from 15 to 49, are too many to forecast one by one. The notes
# reduce them to a level, a centre and a spread: the total fertility rate (TFR), the mean age
# $\bar a$ of mothers, and its standard deviation (SD). Here $a$ is age at last birthday, and $f(a)$
# the births per woman and year.

# %%
TFR = assume(tex=r"\mathrm{TFR} = \sum_{a=15}^{49} f(a)")
notes.record("Total fertility rate", TFR, note="The sum of the rates at ages 15 to 49.")

# %%
mean_age = assume(tex=r"\bar a = \sum_a a\,\frac{f(a)}{\mathrm{TFR}}")
notes.record("Mean age of mother", mean_age, note="Completed age, weighted by the fertility rates.")

# %%
SD = assume(tex=r"\mathrm{SD} = \sqrt{\sum_a (a - \bar a)^2\,\frac{f(a)}{\mathrm{TFR}}}")
notes.record("SD of age of mother", SD, note="The standard deviation under the same weights.")

# %% [markdown]
# Women aged 30 at their last birthday are on average $30\frac12$, so $\bar a$ is half a year below the mean
# exact age that the library reports. Here are the three numbers for Denmark, over the notes' years.

# %% tags=["hide-input"]
FERTILE = np.arange(15, 50)


def three_numbers(name, year):
    rates = fd.country(name, year).fertility.rate(FERTILE)
    schedule = fd.Fertility(FERTILE, rates)
    return {"tfr": schedule.tfr, "mean": schedule.mean_age - 0.5, "sd": schedule.sd}


danish = pd.DataFrame({year: three_numbers("Denmark", year) for year in range(1973, 2018)}).T
danish.loc[[1973, 1983, 1995, 2008, 2017]].round(2)

# %% [markdown]
# The level fell and recovered, the centre rose by more than four years, and the spread hardly moved.
# To get a schedule back from three numbers, the notes take a normal density and scale it by the TFR:
#
# $$
# f(a) \approx \frac{\mathrm{TFR}}{\sqrt{2\pi}\,\mathrm{SD}}
# \exp\left\{-\frac12\left(\frac{a - \bar a}{\mathrm{SD}}\right)^2\right\}.
# $$


# %%
def normal_rates(ages, tfr, mean, sd):
    density = np.exp(-(((ages - mean) / sd) ** 2) / 2) / (np.sqrt(2 * np.pi) * sd)
    return tfr * density * np.isin(ages, FERTILE)


observed = np.array([fd.country("Denmark", year).fertility.rate(FERTILE) for year in danish.index])
smoothed = np.array([normal_rates(FERTILE, *row) for row in danish.to_numpy()])
assert danish["mean"][2017] - danish["mean"][1973] > 4 and np.ptp(danish["sd"]) < 0.4

# %%
axs = figures.panels(["1973", "2017"], "Age (years)", "Births per woman and year", share_y=True)
for ax, row in zip(axs, (0, -1), strict=True):
    ax.plot(FERTILE, smoothed[row], label="normal")
    ax.plot(FERTILE, observed[row], "o", markersize=3.5, label="data")
figures.show(
    axs,
    "Danish fertility by age: skewed to the right in 1973, and close to a normal curve in 2017.",
)

# %% [markdown]
# A normal curve is symmetric, and the schedule of 1973 was not. We measure the misfit as the share of
# births that the curve puts at the wrong age.

# %%
misplaced = np.abs(smoothed - observed).sum(axis=1) / 2 / danish["tfr"]
print(f"misplaced: {misplaced[1973]:.1%} in 1973, {misplaced[2017]:.1%} in 2017")
notes.record(
    "Scaled normal density",
    error_of(
        "Births per woman and year at each age, 1973 to 2017",
        smoothed,
        observed,
        at_most=0.04,
        relative=False,
    ),
    error_of(
        "The sum of those rates, against the TFR", smoothed.sum(axis=1), danish["tfr"], at_most=0.01
    ),
    note="Close for recent Danish schedules, and less so for the skewed ones of the 1970s.",
)

# %%
notes.record(
    "Figure: Danish fertility in 2017",
    holds("The normal curve misplaces under 3 % of births", misplaced[2017] < 0.03),
    note="Redrawn from the UN's rates; our copy lacks the figure.",
)

# %% [markdown]
# The normal rates add up to a little less than the TFR, because the tail below age 15 is cut off.
# The library's `Fertility.normal` is the same curve, rescaled to give the TFR exactly.

# %%
tfr, mean, sd = danish.loc[2017]
agree(
    "The library's schedule against the notes'",
    fd.Fertility.normal(tfr, mean + 0.5, sd).rates,
    smoothed[-1] * tfr / smoothed[-1].sum(),
    rtol=1e-12,
    why="rounding",
)

# %% [markdown]
# ## A smooth road to the long run
#
# Each of the three numbers must now be carried from its last known value $y_1$ to a long-run value $y_2$,
# reached $H$ years later. The path should leave with today's slope, $s$, and arrive flat. Those are four
# conditions, so a cubic, with four coefficients, can meet them. Time $t$ counts from the last known year.
# (The notes call the coefficients $a$, $b$, $c$, $d$, the slope $\alpha_1$, and the horizon $x_2 - x_1$.)

# %%
t, c0, c1, c2, c3, y1, y2, s = sp.symbols("t c_0:4 y_1 y_2 s", real=True)
H = sp.Symbol("H", positive=True)

P = define("P(t)", "c0 + c1*t + c2*t**2 + c3*t**3")
conditions = assume(tex=r"P(0) = y_1, \quad P'(0) = s, \quad P(H) = y_2, \quad P'(H) = 0")
notes.record(
    "Cubic transition", P, conditions, note="A cubic, with its level and slope set at each end."
)

# %%
polynomial = "c1 + 2*c2*t + 3*c3*t**2"
differentiated = Derivation("Derivative(P(t), t)").step(polynomial, "differentiate each power")
notes.record("Cubic slope", differentiated, note="The derivative of the cubic.")
with capture_output():  # a name for the slope just shown, to evaluate it at either end
    slope = define("slope(t)", polynomial, tex="P'")

# %% [markdown]
# At $t = 0$ all but one term vanish, so the first two conditions give two coefficients at once.

# %%
first = Derivation("P(0) == y1").step("c0 == y1", "only the constant is left")
second = Derivation("slope(0) == s").step("c1 == s", "likewise")
display(first, second)

# %% [markdown]
# The other two conditions each contain both $c_2$ and $c_3$. In $P(H)$ the last term is $c_3 H^3$,
# and in $H\,P'(H)$ it is $3 c_3 H^3$. So three times the third condition, less $H$ times the
# fourth, is free of $c_3$.

# %%
third = (
    Derivation("3*P(H) - H*slope(H) == 3*y2", given=[first, second])
    .step("3*c0 + 2*c1*H + c2*H**2 == 3*y2", "the cubic terms cancel")
    .step("3*y1 + 2*s*H + c2*H**2 == 3*y2", "the first two coefficients")
    .step("c2 == 3*(y2 - y1)/H**2 - 2*s/H", "solve")
)
third

# %% [markdown]
# Twice the third, less $H$ times the fourth, is free of $c_2$.

# %%
fourth = (
    Derivation("2*P(H) - H*slope(H) == 2*y2", given=[first, second])
    .step("2*c0 + c1*H - c3*H**3 == 2*y2", "the square terms cancel")
    .step("2*y1 + s*H - c3*H**3 == 2*y2", "the first two coefficients")
    .step("c3 == s/H**2 - 2*(y2 - y1)/H**3", "solve")
)
fourth

# %% [markdown]
# These are the only candidates. It remains to see that they do meet the conditions at the far end.

# %%
coefficients = [first, second, third, fourth]
arrives = Derivation("Matrix([P(H), slope(H)])", given=coefficients).step(
    "Matrix([y2, 0])", "put in the four coefficients"
)
notes.record(
    "Cubic coefficients", *coefficients, arrives, note="All four are as the notes give them."
)

# %% [markdown]
# We let SymPy turn the cubic just derived into a numerical function, and hold it at $y_2$ after the horizon.

# %% tags=["hide-input"]
solved = P.meaning(t).subs([line.result.args for line in coefficients])
cubic = sp.lambdify((t, y1, s, y2, H), solved)


def transition(years_on, level, initial_slope, target, horizon):
    return cubic(np.minimum(years_on, horizon), level, initial_slope, target, horizon)


# %% [markdown]
# Our copy of the notes does not give their long-run levels, so the choices from here are ours. Each slope is the
# mean change over the last ten years. The TFR goes to `LONG_RUN_TFR`, the mean age rises by one more
# year, and the spread returns to its value of 2017.

# %% tags=["hide-input"]
past = pd.DataFrame({year: three_numbers(COUNTRY, year) for year in range(1973, 2018)}).T
last, trend = past.loc[2017], (past.loc[2017] - past.loc[2007]) / 10
target = pd.Series({"tfr": LONG_RUN_TFR, "mean": last["mean"] + 1, "sd": last["sd"]})


def future(name, year):
    return transition(year - 2017, last[name], trend[name], target[name], HORIZON)


# %%
ahead = np.arange(2017, 2028 + HORIZON)
axs = figures.panels(
    ["TFR", "Mean age", "SD"], "Year", ["Children", "Years", "Years"], columns=3, height=2.6
)
for ax, name in zip(axs, past, strict=True):
    ax.plot(past[name], color=figures.GREY)
    ax.plot(ahead, future(name, ahead), color=figures.BLUE)
figures.show(axs, "The TFR, mean age and SD since 1973, each continued by a cubic that levels off.")

# %% [markdown]
# Grey is the past, and blue the cubic. Because it must leave along the recent trend, a path can set off
# away from its target, or overshoot it; exercise 1 says when.
#
# ## The notes' projection
#
# Let $N_F(a,t)$ and $N_M(a,t)$ count the women and men aged $a$ on 1 January of year $t$. In a year, the
# survivors of each sex move up one age, and the year's births fill age 0. Each sex $j$ has its own
# hazard $h_j$, and a share $g$ of births are girls.

# %%
notes.record(
    "Fertility of daughters",
    assume(tex=r"m(a,t) = g\,f(a,t)"),
    note="A fixed share of births are girls.",
)
notes.record(
    "Two-sex projection",
    assume(tex=r"N_j(a+1,\,t+1) = N_j(a,t)\,e^{-h_j(a,t)}, \qquad j = F, M"),
    assume(tex=r"N_F(0,\,t+1) = g \sum_a N_F(a,t)\,f(a,t)"),
    assume(tex=r"N_M(0,\,t+1) = (1 - g) \sum_a N_F(a,t)\,f(a,t)"),
    note="One-year steps between counts on 1 January, with no migration.",
)

# %% [markdown]
# The notes put $g$ at 0.487 for Denmark. We have no births by sex, but few Danish infants die, so the
# youngest children will serve.

# %% tags=["hide-input"]
censuses = [fd.country("Denmark", year) for year in range(1980, 2021, 10)]
girls = np.array([people.age_structure.counts[:5].sum() for people in censuses])
boys = np.array([people.male_age_structure.counts[:5].sum() for people in censuses])
print("girls among children under 5, 1980 to 2020:", (girls / (girls + boys)).round(4))

# %%
notes.record(
    "Share of girls among Danish births",
    reproduce("The five counts pooled", girls.sum() / (girls + boys).sum(), "0.487"),
    note="Estimated from the UN's counts of young children.",
)

# %% [markdown]
# The library's `project_two_sexes` is the three equations for $N_F$ and $N_M$, as written. We start
# it from the chosen country's population of 2020, with the fertility drawn above. For $h$ we give
# it the hazard summed over each year of age, from the UN's life tables, which are projections after
# 2020. The last age, 100, is an open group.

# %% tags=["hide-input"]
AGES = np.arange(101)


def yearly_hazard(table):
    return np.diff(table.cumulative_hazard(np.arange(102)))


def un_hazard(sex):
    rows = [yearly_hazard(un_life_table(COUNTRY, year, sex)) for year in range(2020, 2100)]
    return lambda age, year: np.array(rows)[year.astype(int) - 2020, age.astype(int)]


# %%
def future_fertility(age, year):
    return normal_rates(age, future("tfr", year), future("mean", year), future("sd", year))


today = fd.country(COUNTRY, 2020)
counts = [today.age_structure.counts, today.male_age_structure.counts]
hazards = [un_hazard("female"), un_hazard("male")]
women, men = project_two_sexes(counts, hazards, future_fertility, years=80, start=2020)

# %%
left, right = axs = figures.panels(
    ["Size", "Age structure"], ["Year", "Age (years)"], ["Millions", "Thousands"], height=3.3
)
left.plot(np.arange(2020, 2101), women.sum(axis=1) / 1e6, label="women")
left.plot(np.arange(2020, 2101), men.sum(axis=1) / 1e6, label="men")
right.plot(AGES[:-1], (women + men)[0, :-1] / 1e3, color=figures.GREY, label="2020")
right.plot(AGES[:-1], (women + men)[-1, :-1] / 1e3, color=figures.GREEN, label="2100")
figures.show(axs, "Projected women and men to 2100, and people by age in 2020 and 2100.")

# %% [markdown]
# This is what the country's own births and deaths would do, with its borders closed. The bulges of 2020 have
# all but gone by 2100: the population is forgetting its past.
#
# ## Checking it against stable theory
#
# Freeze the rates, and the projection should end in a stable population. Let $\ell(a)$ be survival to the
# whole age $a$, so that $\ell(a+1) = \ell(a)\,e^{-h(a)}$, and try a solution whose births start at
# $Q$ and grow at a rate $r_1$; the subscript is for the one-year step. It obeys the equation of
# ageing whatever $r_1$ may be:

# %%
a, r, r1 = sp.symbols("a r r_1", real=True)
Q, g = sp.symbols("Q g", positive=True)
l, h, f = (sp.Function(name, positive=True) for name in ("ell", "h", "f"))
N = define("N(a, t)", "Q*exp(r1*(t - a))*l(a)", tex="N_F")

ageing = (
    Derivation("N(a + 1, t + 1)", given=["l(a + 1) == l(a)*exp(-h(a))"])
    .step("Q*exp(r1*(t - a))*l(a + 1)", "the year of birth, $t - a$, is the same")
    .step("N(a, t)*exp(-h(a))", "one more year of survival")
)
ageing

# %% [markdown]
# The equation of births then decides $r_1$. Its right side over its left must be 1, and with $\ell(0) = 1$
# that ratio is

# %%
bearing = (
    Derivation("g*Sum(N(a, t)*f(a), (a, 15, 49))/N(0, t + 1)", given=["l(0) == 1"])
    .step(
        "g*Sum(Q*exp(r1*(t - a))*l(a)*f(a), (a, 15, 49))/(Q*exp(r1*(t + 1)))", "the trial solution"
    )
    .step("Sum(exp(-r1*(a + 1))*l(a)*g*f(a), (a, 15, 49))", "cancel $Q e^{r_1 t}$")
)
book.record(
    "Stable state of the one-year projection",
    ageing,
    bearing,
    note=r"It is stable at the rate $r_1$ with $\sum e^{-r_1 (a+1)} \ell(a) m(a) = 1$.",
)

# %% [markdown]
# Set equal to 1, this is Lotka's equation of [chapter 2](02_stable_populations.ipynb), with a sum for the
# integral. We solve it for Denmark's rates of 2018, and run the projection for a thousand years.

# %% tags=["hide-input"]
rates_2018 = fd.country("Denmark", 2018)
DENMARK = replace(
    fd.country("Denmark", 2020),
    life_table=rates_2018.life_table,
    male_life_table=rates_2018.male_life_table,
    fertility=fd.Fertility(FERTILE, rates_2018.fertility.rate(FERTILE)),
    sex_ratio_at_birth=(1 - 0.487) / 0.487,
)


# %% tags=["hide-input"]
def crude_rate(people):
    ages, rates = people.fertility.ages, people.fertility.rates
    return lotka_root(ages + 1, people.life_table.survival(ages) * people.female_share * rates)


def crude_run(people, years):
    counts = [people.age_structure.counts, people.male_age_structure.counts]
    hazards = [yearly_hazard(people.life_table), yearly_hazard(people.male_life_table)]
    frozen = [lambda age, year, hazard=hazard: hazard for hazard in hazards]
    rates, share = people.fertility.rate(AGES), people.female_share
    return project_two_sexes(
        counts, frozen, lambda age, year: rates, years=years, female_share=share
    )


# %%
women, men = crude_run(DENMARK, 1000)
rate = crude_rate(DENMARK)
agree(
    "Simulated growth in year 1,000, against the root",
    np.log(women[-1].sum() / women[-2].sum()),
    rate,
    atol=1e-7,
    why="the echoes of the start have faded to less than that",
)

# %%
discount = np.exp(-rate * AGES[:-1])
stable_women = 0.487 * discount * DENMARK.life_table.survival(AGES[:-1])
stable_men = 0.513 * discount * DENMARK.male_life_table.survival(AGES[:-1])
agree(
    "Women and men by age, per newborn, against the stable form",
    np.array([women[-1, :-1], men[-1, :-1]]) / (women[-1, 0] + men[-1, 0]),
    [stable_women, stable_men],
    rtol=1e-5,
    why="the same echoes",
)

# %% [markdown]
# Both the growth rate and the age structure of each sex are as derived, so the bookkeeping does what its
# equations say. Men follow women: they are born in a fixed ratio to them, and then survive by their
# own life table.
#
# ## Denmark three ways
#
# The notes show Denmark's women under the rates of 2018 (*low*), under fertility 40 % higher
# (*high*), and at replacement (*stationary*). We start from the age structure of 2020, the nearest
# that we have, and draw each projection with the stable population that it approaches.

# %% tags=["hide-input"]
factors = {"low": 1, "high": 1.4, "stationary": 1 / Stable(DENMARK).nrr}
cases = {
    name: replace(DENMARK, fertility=DENMARK.fertility.scaled(factor))
    for name, factor in factors.items()
}
accurate = {name: fd.project(case, 200).totals.population for name, case in cases.items()}
limits = {
    name: Stable(case).equivalent_population * np.exp(Stable(case).intrinsic_rate * np.arange(201))
    for name, case in cases.items()
}

# %%
ax = figures.axes("Year", "Women (millions)")
for name, colour in zip(cases, figures.COLOURS, strict=False):
    ax.plot(np.arange(2020, 2171), accurate[name][:151] / 1e6, color=colour, label=name)
    ax.plot(np.arange(2020, 2171), limits[name][:151] / 1e6, "--", color=colour, linewidth=1)
figures.show(
    ax, "Three projections fan out from 2.9 million women, and each joins its stable path."
)

# %% [markdown]
# Solid lines are projections, by the accurate method described below, and dashed ones are stable theory.
# They meet within a lifetime. The gap at the start is the subject of [chapter 4](04_momentum.ipynb).

# %%
notes.record(
    "Figure: Denmark in three cases",
    agree(
        "Projected against stable size, from 100 years on",
        [accurate[name][100:] for name in cases],
        [limits[name][100:] for name in cases],
        rtol=3e-3,
        why="waves from the starting age structure are still fading",
    ),
    note="Redrawn from the UN's rates for 2018 and age structure for 2020; our copy lacks the figure.",
)

# %% [markdown]
# The notes also give the three rates of growth. We find them by their own one-year scheme.

# %%
percent = {name: 100 * crude_rate(case) for name, case in cases.items()}
notes.record(
    "Danish growth rate, low case",
    reproduce("Per cent a year, at the rates of 2018", percent["low"], "-0.6"),
    note="By the notes' own scheme, on the UN's rates.",
)
notes.record(
    "Danish growth rate, stationary case",
    reproduce("Per cent a year, at replacement", percent["stationary"], "0.0"),
    note="Fertility of 2018, scaled to a net reproduction rate of 1.",
)
notes.record(
    "Danish growth rate, high case",
    differs("Per cent a year, with fertility 40 % higher", percent["high"], "0.4"),
    note="We find 0.49 % where the notes have about 0.4 %. Both of their rates come out if the TFR "
    "of 2018 is 1.69, and not the UN's 1.72; the notes' data end in 2017.",
)

# %% [markdown]
# The high case is a near miss. Since $r \approx (\ln R)/\mu$, with $\mu$ about 31, raising
# fertility by 40 % adds $\ln(1.4)/31$, or 1.1 points, to the growth rate, and the printed rates are
# 1.0 apart. Rounding can account for that if the notes' fertility for 2018, a year past their data,
# was a little lower than ours:

# %%
lower = DENMARK.fertility.scaled(1.69 / DENMARK.fertility.tfr)
both = [100 * crude_rate(replace(DENMARK, fertility=lower.scaled(k))) for k in (1, 1.4)]
assert f"{percent['high']:.2f} {DENMARK.fertility.tfr:.2f}" == "0.49 1.72"
assert round(percent["high"] - percent["low"], 1) == 1.1
reproduce("Per cent a year, from a TFR of 1.69", both, ["-0.6", "0.4"], rows=["low", "high"])

# %% [markdown]
# ## How crude is it?
#
# The notes call their scheme crude, and its version of Lotka's equation shows why. The births that $f(a)$
# describes fall at age $a + \frac12$ on average. The sum discounts those births over $a + 1$ years, but lets the
# mothers off with survival to $a$. Each is half a year out.
#
# To see what that does, let all births fall at one exact age $\mu$, with a net reproduction rate $R$, so that
# the true rate has $R = e^{r\mu}$. The scheme makes a generation last $\mu + \frac12$, and spares
# mothers half a year of the hazard at $\mu$, which multiplies $R$ by $e^{h(\mu)/2}$. So its rate
# $r_1$ obeys

# %%
mu = sp.Symbol("mu", positive=True)
bias = (
    Derivation("exp(r1*(mu + 1/2)) == exp(r*mu)*exp(h(mu)/2)")
    .step("r1*(mu + 1/2) == r*mu + h(mu)/2", "take logarithms", both_sides=sp.log)
    .step("r1 == r + (h(mu) - r)/(2*mu + 1)", "solve for $r_1$")
)
bias

# %% [markdown]
# So growth and decline are both understated, by about one part in sixty, and mothers' mortality adds a
# little growth. Real births are spread over many ages; we try the formula on four real schedules,
# with the stable population's mean age of mothers for $\mu$. The *bias* is $r_1 - r$.


# %% tags=["hide-input"]
def bias_in_rate(people):
    stable = Stable(people)
    true, age = stable.intrinsic_rate, stable.mean_age_of_childbearing(stable.intrinsic_rate)
    hazard = sp.Lambda(a, float(people.life_table.hazard(age)))
    predicted = evaluate(bias.result.rhs, {r: true, mu: age, h: hazard})
    return {"true r": true, "bias": crude_rate(people) - true, "formula": predicted - true}


# %% tags=["hide-input"]
tried = {"Denmark, low": cases["low"], "Denmark, high": cases["high"]}
tried |= {"South Korea 2020": fd.country("KOR", 2020), "Niger 2020": fd.country("Niger", 2020)}
biases = pd.DataFrame({name: bias_in_rate(people) for name, people in tried.items()}).T
(100 * biases).round(4).rename_axis(columns="per cent a year")

# %%
book.record(
    "Bias of the one-year projection",
    bias,
    error_of("The formula against the bias", biases["formula"], biases["bias"], at_most=0.03),
    note=r"The notes' scheme misses the intrinsic rate by about $(h(\mu) - r)/(2\mu + 1)$.",
)

# %% [markdown]
# There is a second bias, in the level. A birth adds $\ell(0) + \ell(1) + \dots$ to the counts,
# which by the trapezoid rule is about $e_0 + \frac12$: everybody lives half a year too long. Here
# are both together: the per cent by which the crude count of Denmark's women exceeds the accurate
# one.

# %%
excess = {
    name: 100 * (crude_run(case, 200)[0].sum(axis=1) / accurate[name] - 1)
    for name, case in cases.items()
}
ax = figures.axes("Years projected", "Excess of the crude count (%)", height=3.3)
for name, values in excess.items():
    ax.plot(values, label=name)
figures.show(
    ax, "The crude count runs high at first, then drifts with the bias in the growth rate."
)
pd.DataFrame(excess).loc[[10, 50, 100, 200]].round(2)

# %% [markdown]
# At replacement the crude count settles about 0.8 % too high, mostly from the extra half year of life.
# Otherwise the error in the rate compounds on top of that. For Denmark it stays within 1.5 % for a
# century, which is small beside the doubt about future fertility, but too large for testing a formula.

# %% tags=["hide-input"]
assert round(excess["stationary"][200], 1) == 0.8
assert pd.DataFrame(excess).loc[:100].abs().max(axis=None) < 1.5

# %% [markdown]
# ## Three simulators
#
# The book's closed forms are tested against three simulators. They take schedules of rates and do the
# bookkeeping; none can call the formulas that it tests.
#
# | simulator | follows | use it for |
# |---|---|---|
# | `renewal` | births alone, by $B(t) = \int \phi(a,t)\,B(t-a)\,da$, with $\phi = \ell\,m$ | any net maternity, even at a single age |
# | `cohort_component` | women by age, on any step up to five years | mortality that changes, and age structures |
# | `lifespans` | individuals, who die at random | a check with no time step |
#
# `cohort_component` is the accurate method used above, and `fd.project` is a short way to call it.
# It mends the half years. With age groups as wide as the step, a group survives by the ratio of a
# life table's person-years in the next group to those in its own. Births are the mean of those at
# the start and end of the step, and the newborn must survive to be counted.
#
# We give the first two a problem whose answer is known: a stable population must grow by exactly $e^{rt}$. For
# a hard case we take Niger in 1950, with fast growth and steep infant mortality.

# %% tags=["hide-input"]
niger = fd.country("Niger", 1950)
table, fertility, stable = niger.life_table, niger.fertility, Stable(niger)
growth = stable.intrinsic_rate


def maternity(age, time):
    return table.survival(age) * niger.female_share * fertility.rate(age)


def history(time):
    return stable.birth_rate * np.exp(growth * time)


# %% tags=["hide-input"]
def errors(step):
    counts = stable.shares(np.arange(0, 130, step))
    sizes = {
        "cohort-component": cohort_component(
            counts, table, fertility, years=100, step=step
        ).population,
        "renewal": renewal(history, maternity, years=100, step=step, oldest=55).population(table),
    }
    return {name: abs(size[-1] / np.exp(100 * growth) - 1) for name, size in sizes.items()}


convergence = pd.DataFrame({step: errors(step) for step in (5, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16)}).T

# %%
ax = figures.axes("Step (years)", "Relative error after 100 years")
for name in convergence:
    ax.loglog(convergence[name], "o-", label=name)
ax.loglog([1 / 16, 1], [1e-3 / 256, 1e-3], ":", color=figures.GREY, label="slope 2")
ax.set_xticks(convergence.index, ["5", "1", "1/2", "1/4", "1/8", "1/16"])
ax.minorticks_off()
figures.show(
    ax, "On logarithmic axes, the errors of both simulators fall along lines of slope two."
)
convergence.map("{:.1e}".format).rename_axis("step")

# %% [markdown]
# From a step of one year down, halving the step divides the error by four: the methods are of *second order*.
# A five-year step also blurs the single years of the fertility schedule, and can cost 1 % in a century.

# %%
gains = convergence.to_numpy()[1:-1] / convergence.to_numpy()[2:]
book.record(
    "Order of the simulators",
    agree("The gain from halving the step", gains, 4, rtol=0.05, why="higher orders add a little"),
    holds("On quarter-year steps the error is below $10^{-5}$", convergence.loc[1 / 4] < 1e-5),
    note="The renewal and cohort-component simulators converge at second order.",
)

# %% [markdown]
# This is where later chapters get their tolerances. It also gives a way to measure the error when no answer is
# known: run again on half the step, and the finer run is out by about a third of the difference.
#
# The third simulator has sampling error in place of a step. It gives a band that contains the whole
# true curve in at least 999 runs out of 1,000. Four times as many lives make the band half as wide.

# %%
ages = np.arange(0, 101)
few = survival_band(lifespans(table, 500, seed=1), ages)

ax = figures.axes("Age (years)", "Share surviving", height=3.3)
ax.fill_between(ages, few.low, few.high, color=figures.SKY, alpha=0.4, label="band from 500 lives")
ax.plot(ages, table.survival(ages), label="life table")
figures.show(ax, "Niger's survival curve of 1950 lies inside the band from 500 simulated lives.")

# %% [markdown]
# With a million lives the band is too thin to draw, and sharp enough to reject a hazard that is 1 % too high.

# %%
many = survival_band(lifespans(table, 1_000_000, seed=1), ages)
holds(
    "The band holds the life table, and not the wrong curve",
    [many.contains(table.survival(ages)), not many.contains(table.survival(ages) ** 1.01)],
)

# %% [markdown]
# ## A textbook case
#
# Preston, Heuveline and Guillot (2001, *Demography*, Box 6.1, as cited in G. Rodríguez's course notes) project
# Sweden's women from 1993 in five-year steps. The folded cell holds their counts, person-years,
# fertility rates and results. The last group is 85 and over.

# %% tags=["hide-input"]
# fmt: off
women_1993 = np.array([
    293395, 248369, 240012, 261346, 285209, 314388, 281290, 286923, 304108,
    324946, 247613, 211351, 215140, 221764, 223506, 183654, 141990, 112424])
person_years = np.array([
    497487, 497138, 496901, 496531, 495902, 495168, 494213, 492760, 490447,
    486613, 480665, 471786, 457852, 436153, 402775, 350358, 271512, 291707]) / 1e5
rates = np.array([0, 0, 0, 0.012, 0.0908, 0.1499, 0.1125, 0.0441, 0.0074, 0.0003] + [0] * 8)
printed_1998 = [
    "293574", "293189", "248251", "239833", "261015", "284787", "313782", "280463", "285576",
    "301731", "320974", "243039", "205109", "204944", "204793", "194419", "142324", "131768"]
printed_2003 = [
    "280121", "293368", "293049", "248066", "239529", "260629", "284238", "312859", "279147",
    "283344", "298043", "315045", "235861", "195388", "189260", "178141", "150666", "141960"]
# fmt: on
groups = np.arange(0, 90, 5)

# %% [markdown]
# The textbook's rules are those of `cohort_component`, except at the top, where it pools the last two groups and
# gives them one survival ratio.


# %%
def five_years_on(before):
    after = np.append(0, before[:-1] * person_years[1:] / person_years[:-1])
    after[-1] = before[-2:].sum() * person_years[-1] / person_years[-2:].sum()
    daughters = 5 * rates @ (before + after) / 2 / 2.05
    after[0] = daughters * person_years[0] / 5
    return after


women_1998 = five_years_on(women_1993)
women_2003 = five_years_on(women_1998)

# %% [markdown]
# The step is linear, so it is a Leslie matrix, as in [chapter 2](02_stable_populations.ipynb), with an
# eventual growth factor and a damping ratio.

# %% tags=["hide-input"]
leslie = Leslie.from_table(person_years, rates / 2.05)
assert np.allclose(leslie.matrix @ women_1993, women_1998, rtol=1e-12)

# %%
book.record(
    "Textbook projection of Sweden",
    reproduce(
        "Women by age in 1998 and 2003", [women_1998, women_2003], [printed_1998, printed_2003]
    ),
    reproduce("Growth factor per five years", leslie.growth_factor, "1.00111253"),
    reproduce("Damping ratio", leslie.damping_ratio, "1.152"),
    note="Box 6.1 of Preston, Heuveline and Guillot, under its own conventions.",
)

# %% [markdown]
# Our simulator wants a survival curve, and any with these person-years will do. We choose survivors at each
# fifth birthday between the neighbouring groups' means, and find the death rates that they imply.

# %%
alive = np.concatenate([[1], (person_years[:-2] + person_years[1:-1]) / 10, [0.45, 0]])
dying = -np.diff(alive)
sweden = fd.LifeTable(groups, dying / person_years, nax=(person_years - 5 * alive[1:]) / dying)
run = cohort_component(
    women_1993, sweden, fd.Fertility(groups, rates), years=10, step=5, keep=[5, 10]
)
reproduce(
    "The simulator, at ages below 85",
    run.structures[:, :17],
    [printed_1998[:17], printed_2003[:17]],
)

# %% [markdown]
# Above 85 the two part company, since the simulator keeps no open group: it adds older groups for as long as
# anybody is alive.
#
# ## Exercises
#
# **1. Overshooting.** Let $y_2 > y_1$. Show that the cubic rises all the way to its target if the starting slope
# $s$ is between 0 and $3(y_2 - y_1)/H$, and not otherwise.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The slope is zero at $H$, so $1 - t/H$ must be a factor of it.

# %% tags=["solution"]
Derivation("slope(t)", given=coefficients).step(
    "(1 - t/H)*(s*(1 - t/H) + 2*(t/H)*(3*(y2 - y1)/H - s))",
    "put in the coefficients, and factorise",
)

# %% [markdown] tags=["solution"]
# The second factor is a straight line from $s$ at $t = 0$ to $2\,[3(y_2 - y_1)/H - s]$ at $t = H$. It is nowhere
# negative just when neither end is.

# %% [markdown]
# **2. A cheap repair.** Keep the notes' scheme, but give it the hazard $-\ln(L_{a+1}/L_a)$, where $L_a$ is the
# person-years at age $a$, and the fertility $\frac12 L_0\,[f(a) + f(a+1)\,L_{a+1}/L_a]$. What is left of the bias in
# Denmark's growth rate?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Almost nothing. The new hazard carries a whole year of age into the next, and the new fertility is
# the mean of the rates at the start and end of the year, times the share of babies who live to be
# counted. Those are the rules of `cohort_component` on a one-year step, which is of second order.

# %% tags=["solution"]
lived, born = (
    DENMARK.life_table.person_years(np.arange(103)),
    DENMARK.fertility.rate(np.arange(102)),
)
ratio = lived[1:] / lived[:-1]
repaired = lived[0] * (born[:-1] + born[1:] * ratio) / 2
frozen = [lambda age, year: -np.log(ratio)] * 2
women, _ = project_two_sexes([np.ones(101)] * 2, frozen, lambda age, year: repaired, years=1500)
left_over = np.log(women[-1].sum() / women[-2].sum()) - Stable(DENMARK).intrinsic_rate
holds("Under 1 % of the bias is left", abs(left_over / biases["bias"]["Denmark, low"]) < 0.01)

# %% [markdown]
# **3. Something for nothing.** A second-order method with step $\Delta$ gives $X + C\Delta^2$, to leading order,
# where $X$ is the truth. Combine two runs so that $C$ cancels, and try it on Niger.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Halving the step quarters the error. So take four times the finer run, less the coarser, and divide
# by three. For Niger we use the renewal simulator, on steps of a half and a quarter of a year.

# %% tags=["solution"]
X, C, Delta = sp.symbols("X C Delta", positive=True)
Derivation("(4*(X + C*(Delta/2)**2) - (X + C*Delta**2))/3").step("X", "the terms in $C$ cancel")

# %% tags=["solution"]
coarse, fine = (
    renewal(history, maternity, years=100, step=step, oldest=55).population(table)[-1]
    for step in (1 / 2, 1 / 4)
)
error = abs((4 * fine - coarse) / 3 / np.exp(100 * growth) - 1)
holds("It beats the finer run tenfold", error < convergence["renewal"][1 / 4] / 10)

# %% [markdown]
# ## What to remember
#
# - A level, a centre and a spread describe a modern fertility schedule well, and a cubic carries each smoothly to
#   the long run.
# - Under fixed rates a projection ends in the stable population of *its own* version of Lotka's equation.
# - Counting on 1 January misplaces births and deaths by half a year. That shrinks the growth rate by a
#   sixtieth, and adds half a year to each life.
# - The book's two stepping simulators are of second order: halve the step, and the error falls fourfold.
