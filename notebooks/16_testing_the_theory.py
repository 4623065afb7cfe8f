# %% [markdown]
# # Testing the theory
#
# Pseudostable theory puts all births at one age, switches fertility to replacement overnight, and
# lets it fall at one pace for ever. What do these fictions cost, and does the theory tell us
# anything true about real countries?
#
# The first two can be mended, each by one factor. The third matters most: where fertility has
# fallen steadily for a generation, the theory gives a typical country's momentum to about 2 %, but
# it is worse than Keyfitz's formula when the fall has just begun.
#
# An age structure is a memory of past births. A model of it is good when it is right about the past
# that the living remember.
#
# The model is that of G. Feichtinger, R. Rau and A. J. Novák, *On the momentum of pseudostable
# populations* (Vienna Institute of Demography Working Paper 01/2023), whose equation 14 is the
# momentum of [chapter 7](07_pseudostable_momentum.ipynb). The corrections are derived here, and we
# claim no priority: that paper cites Li and Tuljapurkar (1999) and Goldstein (2002) on gradual
# transitions, and we have not seen their work.
#
# ## Assumptions
#
# We count women. In the first two parts the population is closed, survival is fixed, and fertility
# keeps its age pattern, as in [chapter 6](06_quadratic_exponential_births.ipynb). The third part
# takes real countries as they come.

# %%
from functools import cache

import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import country_names
from formaldemog.models.joint_decline import JointDecline
from formaldemog.models.momentum import keyfitz_momentum, momentum
from formaldemog.models.stable import Stable
from formaldemog.proof import Derivation, Source, agree, define, error_of, evaluate, holds
from formaldemog.schedules import Schedules
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.renewal import renewal
from formaldemog.simulate.survivorship import counts_by_step

book = Source("book")

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1985  # whose survival and age pattern of fertility to use
PACE = -0.02  # k, per year; from -0.005 to -0.04

# %% [markdown]
# These drive the figures of the first two parts. Numbers in the text are for Colombia in 1985, with
# $k = -0.02$. The test on real countries has no parameter to turn.

# %% tags=["hide-input"]
chosen, colombia = fd.country(COUNTRY, YEAR), fd.country("Colombia", 1985)

# %% [markdown]
# ## Births at many ages
#
# Chapter 6 wrote births as $e^{kt}$ times an average of past births, over the ages of childbearing.
# Let those ages have mean $\mu$ and standard deviation $\sigma_m$. Write an age as
# $\mu + \sigma_m u$, so that $u$ has a density $w$ with mean 0 and variance 1, between some limits
# $u_1$ and $u_2$. The average mother was born at $x = t - \mu$. If the spread is small, we can
# expand the average about that date.

# %% tags=["hide-input"]
a, x, mu, sigma_m, gamma = sp.symbols("a x mu sigma_m gamma", positive=True)
t, u, low, high = sp.symbols("t u u_1 u_2", real=True)
k = sp.Symbol("k", negative=True)
B, w = sp.Function("B", positive=True), sp.Function("w", positive=True)
standardised = [
    f"Integral({power}w(u), (u, low, high)) == {value}"
    for power, value in [("", 1), ("u*", 0), ("u**2*", 1)]
]

# %%
averaged = Derivation("Integral(B(x - sigma_m*u)*w(u), (u, low, high))", given=standardised)
averaged.step(
    "B(x) + sigma_m**2/2*Derivative(B(x), x, 2) + O(sigma_m**3)",
    "Taylor's series; the term in $u$ averages to 0",
)
averaged

# %% [markdown]
# The first term alone gave the bell, $B^*$. The
# second says that where births curve upwards, an average over many cohorts is above the middle one.
# We call the bell's curvature at $x$, relative to its height, $C(t)$.

# %%
bell = define("bell(t)", "exp(k*t/2 + k*t**2/(2*mu))", tex="B^*")
C = define("C(t)", "(k*(t - mu/2)/mu)**2 + k/mu")
curved = Derivation("Derivative(bell(t - mu), t, 2)/bell(t - mu)")
curved.step("C(t)", "the growth rate squared, plus its slope")
curved

# %% [markdown]
# The renewal equation now reads $B(t) = e^{kt}\,[B(x) + \sigma_m^2 B''(x)/2]$. Try the bell times a
# correction $e^{\sigma_m^2 Y(t)}$ in it. Divide the right side by the left, and take the logarithm,
# which should be zero.

# %%
Y = sp.Function("Y")
trial = define("trial(t)", "bell(t)*exp(sigma_m**2*Y(t))", tex=r"\tilde B")
mismatch = Derivation(
    "log(exp(k*t)*(trial(t - mu) + sigma_m**2/2*Derivative(trial(t - mu), t, 2))/trial(t))"
)
mismatch.step(
    "sigma_m**2*(Y(t - mu) - Y(t) + C(t)/2) + O(sigma_m**3)",
    "the bell cancels, as it solves the equation without spread",
)
mismatch

# %% [markdown]
# The bracket must vanish, so $Y$ must gain $C/2$ in each generation. $C$ is a quadratic in time, so we
# look for a cubic. Matching the powers of $t$, as in chapter 6, gives this one.

# %%
cubic = define("cubic(t)", "k*t/(2*mu**2) + k**2*t*(4*t**2 - mu**2)/(24*mu**3)", tex="Y")
solves = (
    Derivation("cubic(t) - cubic(t - mu)")
    .step("k/(2*mu) + k**2*(4*(t**3 - (t - mu)**3) - mu**3)/(24*mu**3)", "subtract term by term")
    .step("k/(2*mu) + k**2*(t - mu/2)**2/(2*mu**2)", "expand the cube, and complete the square")
    .step("C(t)/2", "as required")
)
note = r"To first order in the variance of the ages of childbearing, the renewal equation is solved by the bell times $\exp\{\sigma_m^2[kt/(2\mu^2) + k^2 t(4t^2 - \mu^2)/(24\mu^3)]\}$."
book.record("Births with many birth ages", averaged, curved, mismatch, solves, note=note)

# %% [markdown]
# ### Against a simulation
#
# We solve the full renewal equation with a country's own ages of childbearing. It starts from a
# stable population 300 years before replacement, so that its first waves have time to die away. The
# figure shows how far each formula is from its births, with all scaled to 1 at replacement.


# %% tags=["hide-input"]
def maternity(population, age):
    return population.life_table.survival(age) * population.fertility.rate(age)


# %% tags=["hide-input"]
def simulated_births(population, pace, times, start=-300):
    """The logarithm of births, relative to time 0."""
    scale = 1 / Stable(population).nrr
    growth = Stable(
        Schedules(population.life_table, population.fertility.scaled(scale * np.exp(pace * start)))
    ).intrinsic_rate
    girls = scale * population.female_share
    run = renewal(
        lambda time: np.exp(growth * (time - start)),
        lambda age, time: girls * maternity(population, age) * np.exp(pace * time),
        start=start,
        years=70 - start,
        oldest=55,
    )
    return np.interp(times, run.midtimes, np.log(run.births)) - np.interp(
        0, run.midtimes, np.log(run.births)
    )


# %% tags=["hide-input"]
formulas = sp.lambdify([t, k, mu], [k * t / 2 + k * t**2 / (2 * mu), cubic.meaning(t)])


def birth_errors(population, pace, times):
    """The errors in per cent of the bell, and of the corrected bell."""
    ages = np.arange(0.05, 55, 0.1)
    weights = maternity(population, ages)
    plain, correction = formulas(times, pace, np.average(ages, weights=weights))
    missed = plain - simulated_births(population, pace, times)
    return 100 * np.expm1([missed, missed + np.cov(ages, aweights=weights, ddof=0) * correction])


# %%
times = np.arange(-60, 61)
plain, corrected = birth_errors(chosen, PACE, times)
ax = figures.axes("Years from replacement", "Error in births (%)")
ax.axhline(0, color=figures.GREY, lw=0.8)
ax.plot(times, plain, label="one birth age")
ax.plot(times, corrected, label="corrected")
figures.show(
    ax,
    "The bell's error grows like a cubic away from replacement; that of the corrected bell stays much closer to zero.",
)

# %%
holds(
    "The correction removes most of the largest error", abs(corrected).max() < abs(plain).max() / 2
)

# %% [markdown]
# Here is the largest error within 60 years of replacement, in per cent, for three age patterns and
# three paces.

# %% tags=["hide-input"]
patterns = {
    "Colombia 1985": colombia,
    "Niger 2020": fd.country("Niger", 2020),
    "Japan 2020": fd.country("Japan", 2020),
}
largest = {
    (name, pace): abs(birth_errors(each, pace, times)).max(axis=1)
    for name, each in patterns.items()
    for pace in (-0.01, -0.02, -0.03)
}
largest = pd.DataFrame(largest, ["one birth age", "corrected"]).T.rename_axis(["pattern", "k"])
largest["per cent removed"] = 100 * (1 - largest.corrected / largest["one birth age"])
largest.round({"one birth age": 2, "corrected": 2, "per cent removed": 1})

# %%
removed = largest["per cent removed"]
assert round(removed.min()) == 88 and (removed.drop(-0.03, level="k") > 95).all()
book.record(
    "Error of the corrected births",
    error_of("Per cent, in the nine cases", largest.corrected, 0, at_most=0.3, relative=False),
    note="Within 60 years of replacement, the correction removes at least 95 % of the bell's largest error for declines of up to 2 % a year, and about 88 % at 3 %.",
)

# %% [markdown]
# The correction removes at least 95 % of the error at the usual paces. What is left grows with the
# pace, as the next terms of the series come in.

# %% [markdown]
# ## A gradual switch
#
# Now let fertility take $\gamma$ years to reach replacement. Count time from the start of the
# change, when the NRR is $R$, and let the NRR move to 1 by the same percentage each year. We call
# its path $K(t)$.

# %%
R = sp.Symbol("R", positive=True)
K = define("K(t)", "R**(1 - t/gamma)")

# %% [markdown]
# With one birth age, the final population is $e_0/\mu$ times the births of the last generation, $V$
# ([chapter 4](04_momentum.ipynb#All-births-at-one-age)). While $K$ is not 1, $V$ keeps changing.

# %%
V = define("V(t)", "Integral(B(x), (x, t - mu, t))")
drift = Derivation("Derivative(V(t), t)").step(
    "B(t) - B(t - mu)", "the newborn enter, and mothers leave"
)
drift

# %% [markdown]
# We know that $B(t)/B(t - \mu) = K(t)$, but not the path of births in between. **The one
# approximation** is to take that path as exponential, $B(t - a) = B(t)\,e^{-ra}$, with the rate
# $r = (\ln K)/\mu$ that joins its ends. The growth rate $V'/V$ is then as follows.

# %%
r = sp.Symbol("r", real=True, nonzero=True)
relative = (
    Derivation("(B(t) - B(t)*exp(-r*mu))/Integral(B(t)*exp(-r*a), (a, 0, mu))")
    .step(
        "(1 - exp(-r*mu))/((1 - exp(-r*mu))/r)",
        "do the integral",
        antiderivative="-B(t)*exp(-r*a)/r",
    )
    .step("r", "cancel")
)
relative

# %% [markdown]
# So $V$ grows at the rate $(\ln K)/\mu$. Over the whole transition it is multiplied by this factor.

# %%
gained = (
    Derivation("exp(Integral(log(K(t))/mu, (t, 0, gamma)))")
    .step("exp(log(R)/mu*Integral(1 - t/gamma, (t, 0, gamma)))", "the logarithm of a power")
    .step(
        "R**(gamma/(2*mu))",
        "the area of a triangle",
        antiderivative="log(R)/mu*(t - t**2/(2*gamma))",
    )
)
gained

# %% [markdown]
# If $M$ is the momentum of an instant switch, that of a gradual one is therefore
#
# $$
# M_\gamma \approx M\,R^{\gamma/(2\mu)}.
# $$
#
# A gradual change has the effect of keeping today's NRR for half of the time. For a pseudostable
# population, $M$ is equation 14 at the date when the NRR is $R$, so the whole is a closed form.
#
# ### Against a projection
#
# The projection uses all the ages of childbearing. It starts from the pseudostable population at
# four values of $R$, runs through the transition, and then for 250 years at replacement.


# %% tags=["hide-input"]
def gradual(counts, population, nrr, years):
    """The final size over the present one, if the NRR moves to 1 over these years."""
    table, fertility = population.life_table, population.fertility
    unit = fertility.scaled(1 / Stable(population).nrr)
    if years:
        later = cohort_component(
            counts, table, lambda time: unit.scaled(nrr ** (1 - time / years)), years=years
        ).counts
    run = cohort_component(
        later if years else counts, table, fertility, years=250, births="replacement"
    )
    return run.population[-1] / counts.sum()


# %% tags=["hide-input"]
factor, spans = sp.lambdify([R, gamma, mu], gained.result), np.arange(0, 61, 10)


def from_pseudostable(population, pace, nrr):
    """The formula and the projection for each span, from the time when the NRR is this."""
    model = fd.Pseudostable(
        population.life_table, Stable(population).mean_age_of_childbearing(), pace
    )
    time = np.log(nrr) / pace
    counts = model.age_structure(np.arange(0.05, 110, 0.1), time).reshape(-1, 10).sum(axis=1)
    return model.momentum(time) * factor(nrr, spans, model.mu), [
        gradual(counts, population, nrr, years) for years in spans
    ]


# %%
levels = [2, 1.5, 0.75, 0.5]
left, right = axs = figures.panels(
    ["Formula and projection (dots)", "The formula's error"],
    "Transition, γ (years)",
    ["Momentum", "Per cent"],
)
for nrr, colour in zip(levels, figures.COLOURS, strict=False):
    formula, projection = from_pseudostable(chosen, PACE, nrr)
    left.plot(spans, formula, color=colour)
    left.plot(spans, projection, "o", color=colour)
    right.plot(spans, 100 * (formula / projection - 1), color=colour, label=f"R = {nrr}")
right.axhline(0, color=figures.GREY, lw=0.8)
figures.show(
    axs,
    "A longer transition raises momentum when fertility starts above replacement and lowers it when below. The formula stays within a few per cent of the projection.",
)

# %%
formula, projection = np.array(
    [from_pseudostable(colombia, -0.02, nrr) for nrr in levels]
).swapaxes(0, 1)
assert projection[0, -1] > 2 * projection[0, 0]
book.record(
    "Momentum of a gradual transition",
    drift,
    relative,
    gained,
    error_of("At $\\gamma = 0$, equation 14 alone", formula[:, 0], projection[:, 0], at_most=0.025),
    error_of(
        "The factor alone",
        formula[:, 1:] / formula[:, :1],
        projection[:, 1:] / projection[:, :1],
        at_most=0.015,
    ),
    error_of("The whole formula", formula, projection, at_most=0.036),
    note=r"If the NRR moves from $R$ to 1 exponentially over $\gamma$ years, momentum is multiplied by about $R^{\gamma/(2\mu)}$. With equation 14 this is within 3.6 % of a projection, for $R$ from 0.5 to 2 and $\gamma$ up to 60.",
)

# %% [markdown]
# From an NRR of 2, taking 60 years more than doubles the final population, and the formula is still
# within 3.6 %. Most of that error was there at $\gamma = 0$, and is the price of the single birth
# age.
#
# The factor does not need a pseudostable start. Here are its errors, in per cent, on the real age
# structures of 2020, with $M$ from Preston and Guillot's formula.


# %% tags=["hide-input"]
def from_real(population):
    stable, counts = (
        Stable(population),
        counts_by_step(population.age_structure, population.life_table, 1),
    )
    formula = momentum(population) * factor(
        stable.nrr, spans[1:], stable.mean_age_of_childbearing()
    )
    return [
        stable.nrr,
        *100
        * (formula / [gradual(counts, population, stable.nrr, years) for years in spans[1:]] - 1),
    ]


real = {
    name: from_real(fd.country(name, 2020)) for name in ["Niger", "Egypt", "Brazil", "South Korea"]
}
real = pd.DataFrame(real, ["R", *(f"γ = {years}" for years in spans[1:])]).T
assert (real.drop(columns="R").abs() < 3).all(axis=None)
real.round(1)

# %% [markdown]
# All are below 3 %, from the highest fertility to the lowest.
#
# ## A test on real countries
#
# So far we have compared a model with a more detailed model. Now we ask it to predict the momentum
# of real age structures that it has never seen. A test is worth little if the tester may pick the
# cases afterwards.

# %% [markdown]
# ### The rule
#
# This rule was written down and committed to the book's repository before any prediction error had
# been computed, and it has not been changed since.
#
# **Countries.** Take each country's net reproduction rate (NRR) in 1950, 1955, ..., 2020. Its
# *decline* runs from the year of the highest NRR to the year of the lowest one after that. A country
# is in the test if
#
# 1. its NRR is at least 1.2 at the start of the decline, and below 1 in 2020;
# 2. the decline lasts at least 30 years;
# 3. a least-squares line through the logarithm of the NRR explains at least 90 % of its variance
#    over the decline.
#
# **Cases.** Each of 1950, 1960, ..., 2020 that lies in a country's decline, ends included, is a case.
# None is dropped. The truth is the momentum of the women's real age structure, by Preston and
# Guillot's formula.
#
# **What a prediction may know.** The line gives $k$, and $t = 0$ where it crosses replacement. $\mu$ is
# the stationary mean age of childbearing, averaged over the decline. Mortality is the life table of the
# case's year, and a least-squares fit of $\ln h = \ln\alpha + ba - ct$ to women's death rates in the
# age groups 30-34 to 80-84, at their middles, over the decline; a negative $c$ is set to 0. No
# prediction sees an age structure.
#
# | prediction | formula |
# |---|---|
# | pseudostable | Equation 14 of Feichtinger, Rau and Novák, with the year's life table. |
# | joint | The same, times chapter 15's mortality factor and interaction for the fitted $\alpha$, $b$, $c$. |
# | Keyfitz, fitted | Keyfitz's formula with the same line, $\mu$ and life table: $R = e^{kt}$, $r = kt/\mu$. |
# | Keyfitz, observed | Keyfitz's formula with the year's own fertility schedule and life table. |
#
# **Error.** The error is $100 \ln(\text{prediction}/\text{truth})$, which reads as a percentage. A
# prediction's score is the median of its absolute errors over all cases.
#
# **Verdict.** The theory is the joint prediction. It passes the *comparison* if its score is below
# those of both forms of Keyfitz's formula, and it passes on *accuracy* if its score is 5 or less. We
# also report the scores by calendar decade and by years since the decline began, and the ten worst
# cases.

# %% [markdown]
# ### The countries
#
# The code follows the rule line by line.


# %%
@cache
def rates(name, year):
    return Stable(fd.country(name, year))


def log_nrr(name, years):
    return np.log([rates(name, year).nrr for year in years])


# %%
FIFTH_YEARS = np.arange(1950, 2021, 5)


def decline(name):
    """The years of a country's decline, or None if it is not in the test."""
    if rates(name, 2020).nrr >= 1:
        return None
    logs = log_nrr(name, FIFTH_YEARS)
    span = slice(first := logs.argmax(), first + logs[first:].argmin() + 1)
    years, logs = FIFTH_YEARS[span], logs[span]
    passes = (
        logs[0] >= np.log(1.2)
        and np.ptp(years) >= 30
        and np.corrcoef(years, logs)[0, 1] ** 2 >= 0.9
    )
    return years if passes else None


# %%
declines = {name: years for name in country_names() if (years := decline(name)) is not None}
print(f"{len(declines)} countries:", ", ".join(declines))

# %% [markdown]
# ### The predictions
#
# For each country we fit the line and the surface of mortality, which together make a model of
# [chapter 15](15_falling_together.ipynb).


# %%
@cache
def fit(name):
    """The year in which the line crosses replacement, and the fitted model."""
    years = declines[name]
    pace, intercept = np.polyfit(years, log_nrr(name, years), 1)
    birth_age = np.mean([rates(name, year).mean_age_of_childbearing() for year in years])
    tables = [rates(name, year).schedules.life_table for year in years]
    adult = (tables[0].ages >= 30) & (tables[0].ages <= 80)
    design = [
        (1, age + 2.5, -(year + intercept / pace))
        for year in years
        for age in tables[0].ages[adult]
    ]
    level, ageing, progress = np.linalg.lstsq(
        design, np.log([table.mx[adult] for table in tables]).ravel()
    )[0]
    return -intercept / pace, JointDecline(
        fd.DecliningMortality(level, ageing, max(progress, 0)), birth_age, pace
    )


# %% [markdown]
# Keyfitz's formula, from [chapter 4](04_momentum.ipynb), gets the same line, birth age and life
# table. It differs from equation 14 in one thing only: it supposes that the fertility of the day
# has always held.


# %%
def keyfitz_fitted(table, birth_age, nrr):
    ages, rate = np.arange(0.05, 130, 0.1), np.log(nrr) / birth_age
    birth_rate = 1 / (0.1 * np.exp(-rate * ages) @ table.survival(ages))
    return table.life_expectancy() / birth_age * birth_rate / rate * (nrr - 1) / nrr


# %%
narrow = Schedules(colombia.life_table, fd.Fertility([28], [3.5]))
agree(
    "It is the library's formula, for births at one age",
    keyfitz_fitted(narrow.life_table, 28.5, Stable(narrow).nrr),
    keyfitz_momentum(narrow),
    rtol=1e-4,
    why="the midpoint rule",
)


# %% tags=["hide-input"]
def case(name, year):
    (crossing, model), population = fit(name), rates(name, year).schedules
    time, table = year - crossing, population.life_table
    pseudostable, factors = (
        fd.Pseudostable(table, model.mu, model.k).momentum(time),
        model.factors(time),
    )
    return {
        "country": name, "year": year, "since": year - declines[name][0], "truth": momentum(population),
        "joint": pseudostable * factors.mortality * factors.interaction, "pseudostable": pseudostable,
        "Keyfitz, fitted": keyfitz_fitted(table, model.mu, np.exp(model.k * time)),
        "Keyfitz, observed": keyfitz_momentum(population),
    }  # fmt: skip


# %% [markdown]
# Now we make the four predictions for every case. Here are their scores, their mean errors with the
# sign kept, and the size of their worst.

# %% tags=["hide-input"]
cases = pd.DataFrame(
    case(name, year) for name, years in declines.items() for year in years if year % 10 == 0
)
cases = cases.set_index(["country", "year", "since"])
errors = 100 * np.log(cases.drop(columns="truth").div(cases.truth, axis=0))
scores = errors.abs().median()
pd.DataFrame({"score": scores, "mean error": errors.mean(), "worst": errors.abs().max()}).round(1)

# %% [markdown]
# Large errors are not quite percentages. The joint prediction's worst, 40.7, is 50 % too high; the
# worst of all, $-105$, is 65 % too low.
#
# ### The verdict

# %%
assert len(declines) == 46 and len(cases) == 273 and round(errors.joint.max(), 1) == 40.7
assert round(errors.min(axis=None)) == -105 and len(country_names()) - len(declines) == 141
book.record(
    "The test on real countries",
    holds(
        "Comparison: the joint prediction scores below both of Keyfitz's",
        scores.joint < scores.filter(like="Keyfitz"),
    ),
    holds("Accuracy: its score is 5 or less", scores.joint <= 5),
    error_of("All 273 cases", cases.joint, cases.truth, at_most=0.51),
    note=f"By a rule fixed beforehand, in 273 cases from 46 countries, the median error in momentum (100 times the logarithm of the ratio) is {scores.joint:.1f} %, against {scores['Keyfitz, fitted']:.0f} % for Keyfitz's formula. Without the factors for falling mortality it is {scores.pseudostable:.1f} %. Early in a decline Keyfitz's formula is the better.",
)

# %% [markdown]
# The theory passes both marks, the second narrowly. But the work of chapter 15 has not helped:
# equation 14 alone scores better. It already errs on the high side, and falling mortality adds
# another 1 %.

# %%
assert scores.pseudostable < scores.joint and errors.pseudostable.median() > 0
assert round((errors.joint - errors.pseudostable).mean()) == 1
since = errors.index.get_level_values("since")
axs = figures.panels(
    ["Joint", "Keyfitz, fitted"],
    "Years since the decline began",
    "Error (%)",
    height=3.6,
    share_y=True,
)
for ax, column, colour in zip(axs, ["joint", "Keyfitz, fitted"], figures.COLOURS, strict=False):
    ax.axhline(0, color=figures.GREY, lw=0.8)
    ax.plot(since, errors[column], "o", ms=3.5, alpha=0.5, color=colour)
figures.show(
    axs,
    "The joint prediction starts too high and closes in on the truth after thirty years. Keyfitz's starts near the truth and falls ever further below it.",
)

# %% [markdown]
# Every case is a dot. The two theories fail at opposite ends, and the scores by stage and by decade
# say the same. Here and below, *since* is the years since the decline began.


# %% tags=["hide-input"]
def scores_by(groups):
    grouped = errors.abs().groupby(groups)
    return grouped.median().assign(cases=grouped.size())


stage = pd.Index(np.minimum(since // 10 * 10, 50), name="since")
by_stage, by_decade = scores_by(stage), scores_by("year")
by_stage.rename(lambda first: f"{first}-{first + 9}" if first < 50 else "50+").round(1)

# %% tags=["hide-input"]
by_decade.round(1)

# %% tags=["hide-input"]
mature = errors[since >= 30]
assert (by_decade.joint > by_decade["Keyfitz, fitted"]).tolist() == [True] * 3 + [False] * 5
assert (by_stage.joint > by_stage["Keyfitz, fitted"]).tolist() == [True] * 2 + [False] * 4
assert mature.abs().median().round().tolist() == [2, 2, 33, 33]

# %% [markdown]
# Keyfitz's formula wins in the first twenty years of a decline, and up to 1970. From the thirtieth
# year on, the theory's median error is 2 and Keyfitz's is 33. (We chose that dividing line after
# seeing the table; it is no part of the rule.)
#
# ### The misses
#
# A prediction can miss for two kinds of reason. The country's rates may not have followed the
# model. Or its cohorts may have changed in ways that its rates do not explain. To tell them apart,
# we project each country from its age structure of 1950, with its own rates of every fifth year and
# no migration. This is a diagnosis made after the test, and no part of it.


# %% tags=["hide-input"]
@cache
def closed(name):
    """Women in five-year groups, in each fifth year, had nobody migrated since 1950."""
    first = rates(name, 1950).schedules
    counts, found = counts_by_step(first.age_structure, first.life_table, 2.5), {}
    for year in FIFTH_YEARS:
        now, lead = rates(name, year).schedules, 2.5 * (year > 1950)
        run = cohort_component(
            counts, now.life_table, now.fertility, years=lead + 2.5, step=2.5, keep=[lead]
        )
        counts, found[year] = run.counts, np.add.reduceat(run.structures[0], range(0, 41, 2))
    return found


# %% [markdown]
# The error then splits in two. The part called *cohorts* is the gap between the closed country's
# momentum and the real one. It holds migration, deaths in a crisis that fell between our life
# tables, which are ten years apart, and any mismatch between the two editions of the UN's estimates
# that our data mix. The part called *rates* is the rest. Here are the ten worst cases. The last two
# columns give the NRR of 1950, as it was and as the fitted line has it.


# %% tags=["hide-input"]
def diagnosis(name, year, since):
    now, (crossing, model) = rates(name, year).schedules, fit(name)
    shut = Schedules(
        now.life_table, now.fertility, fd.AgeStructure(range(0, 101, 5), closed(name)[year])
    )
    error, cohorts = errors.joint[name, year, since], 100 * np.log(momentum(shut) / momentum(now))
    return {
        "error": error, "rates": error - cohorts, "cohorts": cohorts,
        "NRR in 1950": rates(name, 1950).nrr, "by the line": np.exp(model.k * (1950 - crossing)),
    }  # fmt: skip


def worst(among, count):
    keys = among.joint.abs().nlargest(count).index
    return pd.DataFrame([diagnosis(*key) for key in keys], keys)


# %% tags=["hide-input"]
ten = worst(errors, 10)
ten.round(1)

# %% tags=["hide-input"]
assert (
    ten.index.get_level_values("since").max() <= 10
    and (ten["by the line"] > ten["NRR in 1950"]).all()
)
assert (
    (ten.cohorts.abs() > 2).sum() == 1
    and ten.cohorts.idxmax()[0] == "Qatar"
    and (ten.rates > 12).all()
    and (ten.error > 0).all()
)
assert rates("Romania", 1970).nrr > 1.4 * rates("Romania", 1965).nrr
assert round(rates("Spain", 1950).nrr) == 1 and round(ten["by the line"]["Spain"].item(), 1) == 2.5

# %% [markdown]
# One might have expected migration and war, but the ten worst misses have a plainer cause. All come
# in the first ten years of a decline, and all are too high. The model runs its line back for ever,
# and so imagines a past of higher fertility than there was: an NRR of 2.5 for Spain in 1950, when
# it was about 1. Romania's "decline" starts from a jump of over 40 % between 1965 and 1970. Only in
# Qatar do unexplained cohorts add more than 2 points.
#
# Later in a decline the imagined past matters less. These are the worst misses from the thirtieth
# year on.

# %% tags=["hide-input"]
late = worst(mature, 6)
late[["error", "rates", "cohorts"]].round(1)

# %% [markdown]
# In five of these six the cohorts do most of the harm; in Thailand the two parts are about equal.
# Here are the real women of 2020, over those whom births and survival since 1950 would have left.


# %% tags=["hide-input"]
def real_over_closed(name, year=2020):
    starts = np.array([0, 15, 30, 45, 65])
    counted = np.add.reduceat(rates(name, year).schedules.age_structure.counts, starts)
    return pd.Series(
        counted / np.add.reduceat(closed(name)[year], starts // 5),
        ["0-14", "15-29", "30-44", "45-64", "65+"],
    )


ratios = pd.DataFrame(
    {name: real_over_closed(name) for name in ["Puerto Rico", "United Arab Emirates", "Brazil"]}
).T
ratios.round(2)

# %%
worst_late = late.drop("Thailand", level="country")
assert len(worst_late) == 5 and abs(late.rates - late.cohorts)["Thailand"].item() < 2
book.record(
    "What lies behind the misses",
    holds("In the ten worst cases, rates outweigh cohorts", ten.rates > ten.cohorts.abs()),
    holds(
        "In Puerto Rico and the Emirates, cohorts outweigh rates",
        worst_late.cohorts.abs() > 2 * worst_late.rates.abs(),
    ),
    holds(
        "Below age 45 the ratio is under 0.4 in Puerto Rico, and over 17 in the Emirates",
        [*(ratios.iloc[0, :3] < 0.4), *(ratios.iloc[1, :3] > 17)],
    ),
    note="The ten worst come early in a decline, when the model imagines too fertile a past. In five of the six worst later on, most of the error is in cohorts that births and survival cannot explain.",
)

# %% [markdown]
# Brazil shows what a nearly closed country looks like. Puerto Rico lacks three in five of its women
# under 45, but a smaller share of the old, so its momentum is lower than predicted. The Emirates
# have over 17 times the young women that their population of 1950 would have left, and the error
# goes the other way. No error in survival could produce that. We read both as the work of migrants
# and their descendants.
#
# > **Note.** The data show the sizes of cohorts, and not their causes. That Puerto Ricans moved to the United
# > States, that the Gulf states drew in workers, and that Romania restricted abortion in 1966 is general
# > knowledge, which this book has not tested. So is Vietnam's war. Its cohorts show no
# > unexplained losses here, but deaths in war that the UN's life tables record, or that came before 1950, would
# > be counted under *rates*. So the test cannot say how much of a miss is due to war.
#
# ## Where it stops holding
#
# - **This is a test of fit, not of forecasting.** The line is fitted to the whole decline, later years included.
#   The fitted form of Keyfitz's formula has the same advantage.
# - **The rule picks the countries that suit the theory.** It says nothing of the other 141, where fertility is
#   still high, or stalled, or fell in steps.
# - **The cases are not independent.** Each country gives several, and the UN's age structures are themselves
#   estimates, made to be consistent with its rates.
# - **The score depends on the mix of stages.** With more early cases the theory would have failed.
#
# ## Exercises
#
# **1.** The bell peaks at $t = -\mu/2$. Which way does the spread of birth ages move the peak, and
# how far?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Near its top the logarithm of the bell has the slope $k\,(t + \mu/2)/\mu$. The correction adds
# $\sigma_m^2 Y'$, and to first order we may take $Y'$ at the old peak. The two slopes cancel when
# $t + \mu/2$ equals the first line below. It is negative, so the peak comes earlier.

# %% tags=["solution"]
moved = Derivation("-mu/k*sigma_m**2*Subs(Derivative(cubic(t), t), t, -mu/2)")
moved.step("-sigma_m**2/(2*mu)*(1 + k*mu/6)", "differentiate the cubic")

# %% tags=["solution"]
near, ages = np.arange(-20.125, -10, 0.25), np.arange(0.05, 55, 0.1)
top = (
    np.polynomial.Polynomial.fit(near, simulated_births(colombia, -0.02, near), 2)
    .deriv()
    .roots()[0]
)
weights = maternity(colombia, ages)
values = {
    k: -0.02,
    mu: np.average(ages, weights=weights),
    sigma_m: np.cov(ages, aweights=weights, ddof=0) ** 0.5,
}
early = evaluate(moved.result, values)
agree(
    f"For Colombia it comes {-early:.1f} years earlier",
    early,
    top + values[mu] / 2,
    atol=0.1,
    why="the higher terms of the series",
)

# %% [markdown]
# **2.** Let the NRR move to 1 along a straight line instead. What is the factor now? Is it larger?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The logarithm of the factor is still $\int_0^\gamma \ln K\,dt/\mu$. Now $K$ runs evenly from $R$
# to 1, so put $x = K$, with $dt = \gamma\,dx/(1 - R)$.

# %% tags=["solution"]
straight = Derivation("gamma/(mu*(R - 1))*Integral(log(x), (x, 1, R))")
straight.step(
    "gamma/mu*(R*log(R)/(R - 1) - 1)",
    r"a primitive is $x\ln x - x$",
    antiderivative="x*log(x) - x",
)

# %% tags=["solution"]
along_line = [np.exp(evaluate(straight.result, {R: nrr, gamma: 30, mu: 30})) for nrr in levels]
holds(
    f"It is larger at each of our four $R$, as {along_line[0]:.2f} against {factor(2, 30, 30):.2f} for $R = 2$ and $\\gamma = \\mu$",
    along_line > factor(np.array(levels), 30, 30),
)

# %% [markdown] tags=["solution"]
# A straight line lies above the exponential curve with the same ends, whichever way it runs.

# %% [markdown]
# **3.** Would the theory have passed if the rule had kept only the first thirty years of each decline?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Score those cases alone.

# %% tags=["solution"]
young = errors[since < 30].abs().median()
assert young.joint > max(5, *young.filter(like="Keyfitz"))
young.round(1).to_frame("score")

# %% [markdown] tags=["solution"]
# It would have failed both marks. A rule chosen afterwards could have given either verdict, which
# is why ours was fixed first.

# %% [markdown]
# ## What to remember
#
# - The spread of the ages of childbearing adds a cubic to the logarithm of births, in proportion to their
#   variance. That removes nearly all of the bell's error.
# - Taking $\gamma$ years to reach replacement multiplies momentum by about $R^{\gamma/(2\mu)}$.
# - After a generation of steady decline, $k$, $\mu$ and a life table give a typical country's momentum to about 2 %.
#   Early in a decline, Keyfitz's stable formula is better.
# - The worst misses come from a past that the model only imagines, and most of the worst later ones, it seems, from migration.
