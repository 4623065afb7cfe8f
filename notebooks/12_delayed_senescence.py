# %% [markdown]
# # Delayed senescence
#
# Suppose that ageing starts a little later every year, for ever: 35 becomes the new 25, and in time
# so does 135. Can a population still become stationary, and can longer lives make up for too few
# births?
#
# It can become stationary, though only after tens of thousands of years, and with a life expectancy
# of about 4,000. On a human scale of time, longer lives soften Germany's decline without shortening
# it much, and they undo what higher fertility does for the support ratio.
#
# We follow section 3 of C. P. Schmertmann and R. Rau (2015), *Stationary fertility trajectories and
# negative population momentum under continually falling mortality*, draft of 29 March 2015. The
# three fertility policies, and the notation, are those of [chapter
# 11](11_paths_to_stationarity.ipynb).

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp
from scipy.signal import find_peaks

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import un_life_table
from formaldemog.models.postponement import LimitingMortality, cohort_survival, survival_growth
from formaldemog.models.stable import Stable
from formaldemog.models.stationary_paths import POLICIES, stationary_limit
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    define,
    differs,
    disagree,
    error_of,
    evaluate,
    for_all,
    holds,
    refute,
    reproduce,
)
from formaldemog.schedules.delayed_senescence import DelayedSenescence
from formaldemog.schedules.fitting import FittedLifeTable
from formaldemog.simulate.cohort_component import cohort_component

paper, book = Source("schmertmann"), Source("book")
NAMES = [policy.replace("_", " ") for policy in POLICIES]

# %% [markdown]
# ## Assumptions
#
# At time 0 the hazard is $h_0(a)$, the *baseline*. Below an age $s$, the onset of senescence, it
# never changes. Above $s$ the whole curve slides to the right by $\rho$ years each year, with
# $0 < \rho < 1$, and the gap that opens is filled with the hazard at $s$. The cell below sets the
# case on which we test the formulas; the paper's figures always use Germany in 2010.

# %% tags=["parameters"]
POPULATION = fd.country("Germany", 2010)  # any country, in 1950, 1960, ..., 2020
# POPULATION = fd.read_population(mortality=..., fertility=..., population=..., year=2010)
POSTPONEMENT = 0.2  # rho, in years a year: above 0, and up to about 0.8
ONSET = 25  # s, in years

# %%
model = assume(
    tex=r"h(a,t) = \begin{cases} h_0(a) & a \le s \\ h_0(s) & s \le a \le s + \rho t \\"
    r" h_0(a - \rho t) & a \ge s + \rho t \end{cases}"
)
paper.record(
    "20", model, note="Senescence is postponed; before time 0 we take the baseline to hold."
)

# %% [markdown]
# ### The baseline
#
# One year's death rates are noisy, and this model would carry the noise at age $s$ to every age. So
# the paper smooths them, taking the deaths at each age to be a Poisson count. Below 75 it fits a
# *P-spline*: a flexible curve for the log of the rate, with a penalty on bends. From 75 on it fits
# a law.
#
# In that law each woman has a Gompertz hazard $\alpha e^{\beta a}$, times a frailty of her own.
# Averaged over a gamma distribution of frailty, survival is the curve below. The frail die first,
# so the hazard of those left levels off, at a plateau $G$.

# %%
a, x, z, s, t, rho, omega = sp.symbols("a x z s t rho omega", positive=True)
alpha, beta, G = sp.symbols("alpha beta G", positive=True)
frail = define("frail(a)", "(1 + alpha/G*(exp(beta*a) - 1))**(-G/beta)", tex=r"\ell")
law = (
    Derivation("-Derivative(log(frail(a)), a)")
    .step("G/beta*Derivative(log(1 + alpha/G*(exp(beta*a) - 1)), a)", "bring down the power")
    .step("alpha*exp(beta*a)/(1 + alpha/G*(exp(beta*a) - 1))", "the chain rule")
)
plateau = Derivation(sp.Limit(law.result, a, sp.oo)).step("G", "the exponentials outgrow the rest")
paper.record("Footnote 7", law, plateau, note="The gamma-Gompertz hazard, and its plateau $G$.")

# %% [markdown]
# The library's `FittedLifeTable` makes both fits by maximum likelihood, with the paper's $G = 0.7$,
# and leaves age 0 as observed. If you have deaths and exposures by single year, give them to it.
# The book's data has only rates in five-year groups, so we use the deaths that those rates imply.


# %% tags=["hide-input"]
def deaths_and_exposure(population):
    table, edges = population.life_table, np.arange(102)
    exposure = population.age_structure.single_years(table)[:101]
    rates = -np.diff(table.survival(edges)) / table.person_years(edges)
    return rates[: exposure.size] * exposure, exposure


def smoothed(population):
    deaths, exposure = deaths_and_exposure(population)
    return replace(population, life_table=FittedLifeTable(range(deaths.size), deaths, exposure))


# %%
GERMANY = smoothed(fd.country("Germany", 2010))
baseline = GERMANY.life_table
deaths, exposure = deaths_and_exposure(fd.country("Germany", 2010))
ages = np.arange(0.5, 125)
later = DelayedSenescence(baseline, 0.2).period(50)
ax = figures.axes("Age (years)", "Deaths per woman and year")
ax.semilogy(ages[:100:2], (deaths / exposure)[:100:2], "+", color=figures.GREY)
ages = np.append(0.2, ages[1:])
ax.plot(ages, baseline.hazard(ages), label="2010")
ax.plot(ages, later.hazard(ages), label="2060")
figures.show(
    ax, "The fitted hazard of 2010, and the same curve moved ten years to the right above age 25."
)

# %% [markdown]
# **Figure 4.** Crosses are the rates implied by the UN's table. After 50 years at $\rho = 0.2$, 35
# is the new 25 and 60 the new 50. Our text of the paper has no pictures, so we redraw each from its
# caption.

# %%
paper.record(
    "Figure 4",
    agree(
        "Ages 35 and 60, against 25 and 50 before",
        later.hazard([35, 60]),
        baseline.hazard([25, 50]),
        rtol=1e-12,
        why="rounding",
    ),
    reproduce("Life expectancy of the fit", baseline.life_expectancy(), "83"),
    note="Redrawn with rates from the UN's table in place of observed ones; the ten-year shift is checked.",
)

# %% [markdown]
# ## What stationarity needs
#
# The number of women of a given age, $B(t-a)\,p(a,t)$, can grow for two reasons: more were born, or
# more survived. Call its rate of growth $g$.

# %%
B, p, h0 = (sp.Function(name, positive=True) for name in ("B", "p", "h_0"))
g = define("g(a, t)", "Derivative(log(B(t - a)*p(a, t)), t)")
growth = (
    Derivation("g(a, t)")
    .step("Derivative(log(B(t - a)) + log(p(a, t)), t)", "the log of a product")
    .step("Derivative(log(B(t - a)), t) + Derivative(log(p(a, t)), t)", "term by term")
)
paper.record(
    "18",
    growth,
    note="The first term is $g(0, t - a)$, the growth of births when the cohort was born.",
)

# %% [markdown]
# Fix an age, and call the two terms $g_B(t - a)$ and $g_p(t)$. For that age to settle, mortality
# need not stop changing everywhere. It is enough that both terms die away.

# %%
gB, gp = sp.Function("g_B"), sp.Function("g_p")
fade = ["Limit(gB(t - a), t, oo) == 0", "Limit(gp(t), t, oo) == 0"]
settles = (
    Derivation("Limit(gB(t - a) + gp(t), t, oo)", given=fade)
    .step("Limit(gB(t - a), t, oo) + Limit(gp(t), t, oo)", "the limit of a sum")
    .step("0", "each term dies away")
)
paper.record("19", settles, note="An age stops growing if births and survival to it both settle.")

# %% [markdown]
# ## Each age locks in
#
# Stand at an age $a$ above $s$ and watch the curve slide by. The hazard there is the baseline's at
# the younger age $a - \rho t$, so it falls, as long as the baseline rises with age.

# %%
slide = Derivation("Derivative(h0(a - rho*t), t)").step(
    "-rho*Subs(Derivative(h0(z), z), z, a - rho*t)", "the chain rule"
)
slide

# %% [markdown]
# The fall ends when that younger age reaches the onset.

# %%
arrival = Derivation("a - rho*t == s").step("t == (a - s)/rho", "solve for $t$")
arrival

# %% [markdown]
# Above $s$, equation 20 reads $h_0(\max(a - \rho t, s))$. Any time $u$ after that arrival, the
# larger of the two is $s$.

# %%
u = sp.Symbol("u", nonnegative=True)
locked = (
    Derivation("h0(Max(a - rho*t, s))", given="t == (a - s)/rho + u")
    .step("h0(Max(s - rho*u, s))", "put in the time")
    .step("h0(s)", r"$\rho u$ is not negative")
)
note = (
    r"Each age above $s$ reaches $h_0(s)$ at time $(a - s)/\rho$, and stays; the rest never change."
)
paper.record("21", arrival, locked, note=note)

# %% [markdown]
# So the limit is a life table without ageing: the baseline up to $s$, and $h_0(s)$ ever after. With
# $\rho = 0.2$, age 65 gets there in 200 years and age 100 in 375.
#
# Survival to $a$ depends on the cohort's whole past, so we should ask whether each younger age $x$
# had locked in when the cohort passed it, at time $t - (a - x)$. It had, because people age faster
# than the curve slides.

# %%
in_time = (
    Derivation("t - (a - x) - (x - s)/rho", given=["t == (a - s)/rho + u", "x < a", "rho < 1"])
    .step("u + (a - x)*(1 - rho)/rho", "put in the time, and collect")
    .step("0", r"$x < a$ and $\rho < 1$", relation=">")
)
note = r"Cohort survival to age $a$ is constant from time $(a - s)/\rho$ on."
paper.record("Text: survival locks in", slide, in_time, note=note)

# %% [markdown]
# ## How fast survival grows
#
# Before then, each cohort outlives the last. The paper gives the rate without the working, so let
# us follow one woman, aged $a$ at time $t$, who was younger than $s$ at time 0.
#
# Her life has three parts. She meets the baseline until $s$. Then she stays on the flat stretch
# until she overtakes its moving end, at an age $x_1$. She is aged $x$ at time $t - a + x$, when
# that end stands at $s + \rho\,(t - a + x)$.

# %%
x1 = define("x_1", "(s + rho*(t - a))/(1 - rho)", tex="x_1")
Derivation("x == s + rho*(t - a + x)", given="rho < 1").step("x == x1", "solve for $x$")

# %% [markdown]
# From then on she ages, but slowly: each year takes her only $1 - \rho$ years along the baseline.
# She lingers at every stage, and so collects $1/(1 - \rho)$ times its hazard.

# %%
slowed = Derivation("Integral(h0(x - rho*(t - a + x)), (x, x1, a))", given="rho < 1").step(
    "Integral(h0(z), (z, s, a - rho*t))/(1 - rho)",
    r"let $z = x - \rho(t - a + x)$, her age on the baseline",
)
slowed

# %% [markdown]
# Adding the three parts gives her cumulative hazard, $H = -\ln p$. We want minus its derivative in
# time.

# %%
H = define(
    "H(a, t)",
    "Integral(h0(z), (z, 0, s)) + h0(s)*(x1 - s) + Integral(h0(z), (z, s, a - rho*t))/(1 - rho)",
)
young = (
    Derivation("-Derivative(H(a, t), t)")
    .step("-h0(s)*rho/(1 - rho) + rho*h0(a - rho*t)/(1 - rho)", "$x_1$ and the upper limit move")
    .step("rho/(1 - rho)*(h0(a - rho*t) - h0(s))", "collect")
)
young

# %% [markdown]
# This is the paper's equation 22. But a woman who was already *older* than $s$ at time 0 never sees
# the flat stretch. She meets the baseline until her age then, $a - t$, and ages slowly from there.

# %%
H_old = define(
    "H_old(a, t)",
    "Integral(h0(z), (z, 0, a - t)) + Integral(h0(z), (z, a - t, a - rho*t))/(1 - rho)",
    tex=r"\tilde H",
)
old = (
    Derivation("-Derivative(H_old(a, t), t)")
    .step("h0(a - t) + (rho*h0(a - rho*t) - h0(a - t))/(1 - rho)", "three limits move")
    .step("rho/(1 - rho)*(h0(a - rho*t) - h0(a - t))", "collect")
)
old

# %% [markdown]
# For these cohorts $h_0(s)$ becomes $h_0(a - t)$. That must be so: at $t = 0$ nobody has yet gained
# anything, and only this form gives zero.

# %%
region = {a: (60, 90), t: (1, 30), s: (20, 30), rho: (0.1, 0.2)}
gompertz = {h0: sp.Lambda(z, sp.exp(z / 10) / 10**5)}
rate = "rho/(1 - rho)*(h0(a - rho*t) - h0(s))"
as_printed = refute("-Derivative(H_old(a, t), t)", rate, ranges=region, stand_ins=gompertz)
note = (
    "It holds for cohorts younger than $s$ at time 0. For the others, if the baseline held before then, "
    "$h_0(s)$ becomes $h_0(a - t)$."
)
paper.record("22", as_printed, slowed, young, old, note=note + " The long run is not affected.")

# %% [markdown]
# The library's `cohort_survival` and `survival_growth` cover both kinds of cohort. We hold them
# against the formulas at age 80, after 70 years and after 10.

# %%
plain = DelayedSenescence(fd.Gompertz(1e-5, 0.1), 0.2, 25)
at = gompertz | {a: 80, s: 25, rho: 0.2}
formulas = [
    (sp.exp(-H(a, t)), 70),
    (sp.exp(-H_old(a, t)), 10),
    (young.result, 70),
    (old.result, 10),
]
derived = [evaluate(formula, at | {t: time}) for formula, time in formulas]
library = [*cohort_survival(plain, 80, [70, 10]), *survival_growth(plain, 80, [70, 10])]
agree("Library and formulas", library, derived, rtol=1e-10, why="rounding")

# %% [markdown]
# ## Deaths fall short of births
#
# The paper's equation 13 says that today's deaths are about the births of one lifetime ago. With
# constant births that means no growth at all. Yet we have just seen the old ages grow. To find the
# missing deaths, differentiate $H$ in age instead.

# %%
steeper = (
    Derivation("Derivative(H(a, t), a)")
    .step("-h0(s)*rho/(1 - rho) + h0(a - rho*t)/(1 - rho)", "$x_1$ and the upper limit move")
    .step("(h0(a - rho*t) - rho*h0(s))/(1 - rho)", "collect")
)
steeper

# %% [markdown]
# Fix a time so late that all the living were younger than $s$ at time 0, and take one birth a year.
# The women aged $a$ then number $p(a) = e^{-H}$, so the slope just found is $-p'(a)/p(a)$. Solve
# that for $h_0(a - \rho t)$, and we have the hazard $h(a)$ beyond the end of the flat stretch,
# $s_t = s + \rho t$: it is the first given below.
#
# Below $s_t$ all is stationary, so the deaths there are those who enter less those who leave,
# $1 - p(s_t)$. We add the deaths beyond, writing $N_+$ for the women there.

# %%
P, h = sp.Function("p", nonnegative=True), sp.Function("h")
st = sp.Symbol("s_t", positive=True)
beyond = for_all(a, "h(a) == rho*h0(s) - (1 - rho)*Derivative(P(a), a)/P(a)", between=(st, omega))
senescent = define("senescent", "Integral(P(a), (a, st, omega))", tex="N_+")
shortfall = (
    Derivation(
        "1 - P(st) + Integral(h(a)*P(a), (a, st, omega))",
        given=[beyond, "st < omega", "P(omega) == 0"],
    )
    .step(
        "1 - P(st) + rho*h0(s)*senescent - (1 - rho)*Integral(Derivative(P(a), a), (a, st, omega))",
        "put in the hazard",
    )
    .step("1 - P(st) + rho*h0(s)*senescent + (1 - rho)*P(st)", "integrate")
    .step("1 - rho*(P(st) - h0(s)*senescent)", "collect")
)
book.record(
    "Deaths under delayed senescence",
    steeper,
    shortfall,
    note=r"With constant births, deaths per birth are $1 - \rho\,[p(s_t) - h_0(s) N_+]$, where "
    r"$s_t = s + \rho t$ and $N_+$ is the women older than that, per yearly birth.",
)

# %% [markdown]
# For centuries nearly everyone lives to $s_t$, and $h_0(s)$ is tiny, so the bracket is close to 1.
# Deaths are then $1 - \rho$ of births: lives lengthen by $\rho$ years a year, and that share of
# each year's deaths is put off.
#
# [Chapter 9](09_declining_mortality.ipynb) meets the same fact. A Gompertz hazard
# $\alpha e^{ba - ct}$ slides at $\rho = c/b$, and equation 20 of Schoen, Jonsson and Tufis gives
# its deaths as $(b - c)/b = 1 - \rho$.
#
# ## Against simulation
#
# We start a stationary population, keep its births at one a year, and let the projection apply
# equation 20 a quarter of a year at a time. It knows nothing of cohorts' formulas. First, the
# growth of each age in year 10.

# %% tags=["hide-input"]
surface = DelayedSenescence(smoothed(POPULATION).life_table, POSTPONEMENT, ONSET)
stationary = surface.baseline.person_years(np.arange(0, 130, 0.25))
early = cohort_component(stationary, surface, births=1, years=11, step=0.25, keep=[9.5, 10.5])
groups = np.arange(160, 384, 12)
ages, simulated = (
    early.ages[groups] + 0.125,
    np.diff(np.log(early.structures[:, groups]), axis=0)[0],
)
corrected = survival_growth(surface, ages, np.linspace(9.51, 10.49, 50)[:, None]).mean(axis=0)

# %%
gap = surface.hazard(ages, 10) - surface.baseline.hazard(ONSET)
ax = figures.axes("Age (years)", "Growth in year 10 (% a year)")
ax.plot(ages, 100 * corrected, label="corrected")
ax.plot(ages, 100 * POSTPONEMENT / (1 - POSTPONEMENT) * gap, "--", label="as printed")
ax.plot(ages, 100 * simulated, "o", color=figures.BLACK, label="simulation")
figures.show(ax, "Simulated growth by age lies on the corrected curve, well below the printed one.")

# %%
why = "a life table's hazard steps a little at each birthday, and the run averages over the steps"
agree(
    "Growth by age", simulated, corrected, rtol=0.02, atol=0.002 * np.abs(corrected).max(), why=why
)

# %% [markdown]
# The dots choose the corrected form. How much the slip matters depends on the date. Here is the
# printed rate over the true one, for German women aged 80.

# %% tags=["hide-input"]
german, times = DelayedSenescence(baseline, 0.2), np.array([2, 5, 10, 20, 40, 60])
too_high = (
    0.25 * (german.hazard(80, times) - baseline.hazard(25)) / survival_growth(german, 80, times)
)
assert 2 < too_high[1] < 3 and too_high[3] < 1.3 and np.isclose(too_high[-1], 1)
pd.DataFrame([too_high], ["printed / true"], pd.Index(times, name="year")).round(1)

# %% [markdown]
# It is between two and three times the truth after five years, less than a third too high after
# twenty, and exact once the older cohorts have passed. Next we count the deaths late in a run, when
# those cohorts have gone, and hold them against $1 - \rho\,[p(s_t) - h_0(s) N_+]$.


# %% tags=["hide-input"]
def late_deaths(surface):
    """Deaths per birth, by simulation and by formula, once the first cohorts have gone."""
    start, years = surface.baseline.person_years(np.arange(130)), 120 // (1 - surface.postponement)
    run = cohort_component(start, surface, births=1, years=years)
    end = surface.onset + surface.postponement * run.midtimes[-1]
    alive = cohort_survival(surface, end + np.arange(0, 130, 0.1), run.midtimes[-1])
    bracket = alive[0] - surface.baseline.hazard(surface.onset) * np.trapezoid(alive, dx=0.1)
    return run.deaths[-1], 1 - surface.postponement * bracket


# %%
agree("Deaths per birth", *late_deaths(surface), atol=2e-3, why="steps of one year")

# %% [markdown]
# The formula holds. We can now give equation 13 its verdict, on the German baseline at the paper's
# two rates.

# %%
paces = np.array([0.1, 0.2])
counted = np.array([late_deaths(DelayedSenescence(baseline, pace))[0] for pace in paces])
paper.record(
    "13",
    disagree(r"$D(t) \approx B(t - A_d)$, with one birth a year", [1, 1], counted, rtol=0.05),
    error_of(r"$D(t) \approx (1 - \rho)\,B(t - A_d)$", 1 - paces, counted, at_most=0.02),
    note=r"With constant births and falling mortality it is too high by a factor of about $1/(1 - \rho)$, "
    "as equation 20 of Schoen, Jonsson and Tufis also implies. No result of the paper rests on it; chapter 11 measures its error under constant mortality.",
)

# %% [markdown]
# ## The very long run
#
# In the limit, those who reach $s$ face a constant hazard in each further year $x$. Life expectancy
# is the years lived before $s$, plus those after.

# %%
l = sp.Function("ell", positive=True)
lifetime = Derivation("Integral(l(a), (a, 0, s)) + l(s)*Integral(exp(-h0(s)*x), (x, 0, oo))")
lifetime.step(
    "Integral(l(a), (a, 0, s)) + l(s)/h0(s)", "integrate", antiderivative="-exp(-h0(s)*x)/h0(s)"
)
book.record(
    "Life expectancy without senescence",
    lifetime,
    note=r"It is the years lived before the onset $s$, plus $\ell(s)/h_0(s)$.",
)

# %%
ageless = {l: sp.Lambda(a, sp.exp(-(sp.exp(a / 10) - 1) / 10**4))}
library = LimitingMortality(plain.baseline, 25).life_expectancy()
agree(
    "Library and formula",
    library,
    evaluate(lifetime.result, at | ageless),
    rtol=1e-10,
    why="rounding",
)

# %% [markdown]
# With this life table the limits of chapter 11 apply as they stand. They give **Table 2**, where
# the printed values are in brackets.

# %% tags=["hide-input"]
limiting = replace(GERMANY, life_table=LimitingMortality(baseline))
e0 = limiting.life_table.life_expectancy()
today = fd.project(GERMANY, 0).totals.assign(e0=baseline.life_expectancy())
final = pd.DataFrame([stationary_limit(limiting, policy) for policy in POLICIES])
states = pd.concat([today, final.assign(e0=e0, deaths=final.births)])
PRINTED = {
    "life expectancy": ["83", "4397", "4397", "4397"],
    "TFR": ["1.39", "2.07", "2.07", "2.07"],
    "women (millions)": ["42", "1811", "42", "1458"],
    "births (thousands)": ["331", "412", "9", "331"],
    "births per 1,000": ["7.9", "0.2", "0.2", "0.2"],
    "deaths per 1,000": ["10.8", "0.2", "0.2", "0.2"],
    "support ratio": ["2.76", "0.01", "0.01", "0.01"],
}
crude = [1e3 * states[flow] / states.population for flow in ("births", "deaths")]
ours = np.array(
    [
        states.e0,
        states.tfr,
        states.population / 1e6,
        states.births / 1e3,
        *crude,
        states.support_ratio,
    ]
)
printed = np.array(list(PRINTED.values()))
beside = np.vectorize(lambda value, text: f"{value:.{len(text.partition('.')[2])}f} ({text})")
pd.DataFrame(beside(ours, printed), index=list(PRINTED), columns=["2010", *NAMES])

# %% [markdown]
# The picture is the paper's, but our life expectancy is 7 % lower, and with it the final sizes.
# That one number is nearly the reciprocal of one death rate, which rests on about 120 deaths. See
# how it moves with the age of onset and with the spline's penalty on bends, choices that hardly
# touch the life expectancy of 2010.

# %% tags=["hide-input"]
onsets = {f"onset at {age}": LimitingMortality(baseline, age) for age in (20, 24, 26, 30)}
fits = {
    f"penalty of {x:g}": FittedLifeTable(range(101), deaths, exposure, penalty=x)
    for x in (0.1, 1e3)
}
fits["the UN's table, unsmoothed"] = fd.country("Germany", 2010).life_table
choices = onsets | {name: LimitingMortality(fit) for name, fit in fits.items()}
assert all(abs(fit.life_expectancy() - baseline.life_expectancy()) < 0.1 for fit in fits.values())
pd.DataFrame(
    {"limit of life expectancy": {k: round(v.life_expectancy()) for k, v in choices.items()}}
)

# %% [markdown]
# Chance alone moves it too. We draw the year's deaths afresh forty times, and fit each draw.

# %%
draws = np.random.default_rng(12).poisson(deaths, (40, deaths.size))
refits = [FittedLifeTable(range(101), draw, exposure, penalty=baseline.penalty) for draw in draws]
noise = np.std([LimitingMortality(fit).life_expectancy() for fit in refits], ddof=1)
assert round(deaths[25], -1) == 120 and round(1 - e0 / 4397, 2) == 0.07
holds(
    f"The standard deviation is {noise:.0f} years, so 4,397 is within two of them of ours",
    4397 - e0 < 2 * noise,
)

# %% [markdown]
# So "about 4,000" is all that the data can say, and we do not tune our fit to the paper's digits.

# %%
COUNT = {"rtol": 0.02, "why": "the UN's five-year groups stand in for the paper's data"}
rows = [
    "life expectancy",
    "women, constant fertility",
    "women, constant births",
    "births, constant population",
]
tied, firm = ([0, 2, 2, 3], [1, 1, 3, 2]), ([1, 3, 4, 6], [1, 1, 1, 1])
firm_rows = ["TFR", "births, constant fertility", "births or deaths per 1,000", "support ratio"]
paper.record(
    "Table 2",
    reproduce("The column for 2010", ours[:, 0], printed[:, 0], rows=list(PRINTED), **COUNT),
    reproduce("The limits that come out", ours[firm], printed[firm], rows=firm_rows, **COUNT),
    differs("Those that move with life expectancy", ours[tied], printed[tied], rows=rows),
    note=f"The limit of life expectancy is {e0:,.0f} on UN data, not 4,397, and final sizes move with it. It is nearly the "
    f"reciprocal of the death rate at 25, and chance alone gives it a standard deviation of about {round(noise, -1):.0f} years.",
)
shown = holds("Life expectancy passes 4,000", e0 > 4000)
paper.record("Text: life expectancy over 4000", shown, note="On UN data too.")
shown = reproduce("The support ratio", final.support_ratio[0], "0.01")
paper.record(
    "Text: one worker for 100 retirees",
    shown,
    note=f"To the printed digit; it is one for {1 / final.support_ratio[0]:.0f}.",
)
billions = final.population[[0, 2]] / 1e9
assert 10_000 < final.births[1] < 10_500
paper.record(
    "Text: 1.8 billion, 1.5 billion and under 10,000 births",
    differs("Billions of women", billions, ["1.8", "1.5"], rows=NAMES[::2]),
    note=f"These move with life expectancy, as in Table 2. We find {billions[0]:.2f} and "
    f"{billions[2]:.2f} billion, and just over 10,000 births.",
)
shown = reproduce("The gap (millions)", 1e3 * (billions[0] - billions[2]), "350", **COUNT)
note = "The agreement is partly luck: our gap in births is wider, and our life expectancy lower."
assert final.births[0] - final.births[2] > 412e3 - 331e3
paper.record("Text: 350 million fewer women", shown, note=note)

# %% [markdown]
# Does a population really get there? The flat stretch must first grow to several times that life
# expectancy, which at $\rho = 0.2$ takes some 100,000 years. The limits hardly depend on the pace,
# so we hurry, with $\rho = 0.95$, and run each policy for 20,000 years. The projection adds ages as
# people reach them.

# %%
long_runs = [fd.project(GERMANY, 20_000, policy, 0.95, step=5).totals for policy in POLICIES]
ax = figures.axes("Years from 2010", "Women (billions)", height=3)
for run, name, limit in zip(long_runs, NAMES, final.population, strict=True):
    ax.plot(run.population[::100] / 1e9, label=name)
    ax.axhline(limit / 1e9, color=figures.GREY, ls="--", lw=1, zorder=1)
figures.show(ax, "Two paths climb for 20,000 years to their limits; the third stays where it is.")

# %% [markdown]
# The dashed lines are the limits by formula. The runs should still be a little short of them, by
# about the share of women who would outlive the flat stretch. We allow that share, and a fifth more
# for the five-year steps, on the women, births, TFR and support ratio of each policy.

# %%
unfinished = limiting.life_table.survival(25 + 0.95 * 20_000)
why = f"{100 * unfinished:.1f} % would outlive the flat stretch, and a step is five years"
ends = [run.iloc[-1][final.columns] for run in long_runs]
book.record(
    "Limits under delayed senescence, by simulation",
    agree("After 20,000 years", ends, final, rtol=1.2 * unfinished, why=why),
    note="Under each of the three policies, a run of 20,000 years for Germany ends near the closed forms.",
)

# %% [markdown]
# ## The next few centuries
#
# Which $\rho$ is plausible? Life expectancy rises by almost exactly $\rho$ years a year (exercise
# 1), so we can compare with history.

# %%
decades = np.arange(1950, 2101, 10)
ax = figures.axes("Year", "Women's life expectancy (years)")
for name, colour in (("Germany", figures.BLACK), ("United Kingdom", figures.GREY)):
    history = [un_life_table(name, year).life_expectancy() for year in decades[:7]]
    ax.plot(decades[:7], history, color=colour, label=name)
ahead = decades[6:]
un = np.array([un_life_table("Germany", year).life_expectancy() for year in ahead])
ax.plot(ahead, un, "--", color=figures.GREEN, label="UN, Germany")
low, high = (
    np.array(
        [DelayedSenescence(baseline, pace).period(year - 2010).life_expectancy() for year in ahead]
    )
    for pace in paces
)
ax.plot(ahead, low, color=figures.RED, label="ρ = 0.1")
ax.plot(ahead, high, color=figures.BLUE, label="ρ = 0.2")
figures.show(
    ax, "Life expectancy rose steadily to 2010; the UN's projection runs between the two scenarios."
)

# %% [markdown]
# **Figure 5.** The UN's path runs close to the lower scenario. Our data lacks several of the
# paper's series: East and West Germany apart, the United Kingdom before 1950, Eurostat's
# projection, and the Federal Statistical Office's high and low values for 2060. Our UN series is
# also a later revision, that of 2024.

# %%
paper.record(
    "Figure 5",
    holds(
        "The scenarios bracket the UN's path, each decade from 2040",
        ((low < un) & (un < high))[ahead >= 2040],
    ),
    agree(
        "Their yearly gains",
        np.diff([low, high]) / 10 / paces[:, None],
        1,
        rtol=0.04,
        why="not all live to gain",
    ),
    note="In part: we lack East and West Germany, the United Kingdom before 1950, Eurostat and the two official values "
    "for 2060. The UN's 2024 projection lies below both scenarios in 2020 and 2030.",
)
assert (un < low)[1:3].all()

# %% [markdown]
# Now we run each policy for 500 years at each pace, and with no postponement.

# %%
PACES = (0, 0.1, 0.2)
runs = [
    [fd.project(GERMANY, 500, policy, pace, step=1).totals for pace in PACES] for policy in POLICIES
]

# %% tags=["hide-input"]
STYLES = [
    (f"ρ = {pace}", colour)
    for pace, colour in zip(PACES, (figures.BLACK, figures.RED, figures.BLUE), strict=True)
]


def draw(policy, alt):
    units = ["TFR", "Millions", "Thousands"]
    axs = figures.panels(
        ["A. Fertility", "B. Women", "C. Girls born a year"], "Year", units, columns=1, height=2.1
    )
    for ax, column, unit in zip(axs, ("tfr", "population", "births"), (1, 1e6, 1e3), strict=True):
        for run, (name, colour) in zip(runs[policy], STYLES, strict=True):
            named = column == ("births" if policy == 1 else "population")
            ax.plot(
                2010 + run.index[:251],
                run[column][:251] / unit,
                color=colour,
                label=name if named else None,
            )
        ax.set_xlim(2000, 2290)
    axs[0].set_ylim(1.1, 3.2)
    axs[1].set_ylim(25, 58)
    axs[2].set_ylim(150, 650)
    figures.show(axs, alt)


def trough_and_recovery(run):
    lowest = run.population.idxmin()
    return lowest, (run.population[lowest:] >= run.population[0]).idxmax()


# %%
draw(
    0,
    "At replacement the population dips for sixty years, then grows again if mortality is falling.",
)

# %% [markdown]
# **Figure 6, constant fertility.** Falling mortality makes the dip shallower, but hardly shorter.
# In panels A and C the three lines overlap: births are all but untouched, since nearly every girl
# already lives to be a mother.

# %%
rows = [name for name, _ in STYLES]
lowest = np.array([run.population.min() for run in runs[0]])
paper.record(
    "Figure 6",
    reproduce("Fewest women (millions)", lowest / 1e6, ["34", "36.9", "39.4"], rows=rows, **COUNT),
    agree(
        "Births with and without postponement",
        runs[0][2].births,
        runs[0][0].births,
        rtol=1e-3,
        why="few mothers die",
    ),
    note="Redrawn on UN data; the troughs of 34, 36.9 and 39.4 million are checked.",
)
shown = reproduce("The fall at ρ = 0.2 (%)", 100 * (1 - lowest[2] / today.population[0]), "5")
paper.record("Text: a fall of about five percent", shown, note="Under constant fertility.")
troughs, recoveries = np.transpose([trough_and_recovery(run) for run in runs[0]])
ROUGH = {"atol": 10, "why": "the text counts in decades"}
shown = reproduce("Years to the trough", troughs, ["60"] * 3, rows=rows, **ROUGH)
paper.record(
    "Text: decline for about 60 years at replacement",
    shown,
    note="We find {}, {} and {} years.".format(*troughs),
)
shown = reproduce("Years to recover at ρ = 0.2", recoveries[2], "100", **ROUGH)
twice = holds("At ρ = 0.1, 1.8 to 2 times as many", 1.8 < recoveries[1] / recoveries[2] < 2)
paper.record(
    "Text: recovery in 100 years, or almost twice that",
    shown,
    twice,
    note=f"We find {recoveries[2]} and {recoveries[1]} years.",
)
shown = reproduce(
    "Years between peaks",
    np.diff(find_peaks(runs[0][2].births[20:200])[0]).mean(),
    "30",
    atol=2,
    why="it is given as “about”",
)
paper.record("Text: births swing every 30 years", shown, note="One generation.")

# %% [markdown]
# The few women who die before motherhood is over are the subject of the paper's footnote 10: as
# they grow fewer, replacement fertility falls a little. That happens sooner at a faster pace, so we
# also test the remark that Table 2 is the same at any pace.

# %%
ours = [Stable(GERMANY).replacement_tfr, final.tfr[0]]
paper.record(
    "Footnote 10",
    differs("Replacement TFR", ours, ["2.0703", "2.0697"], rows=["2010", "limit"]),
    note=f"We find {ours[0]:.4f} falling to {ours[1]:.4f}: much the same fall, from a lower start. The paper's own level "
    "of 1.008 gives 2.066, not 2.0703.",
)
ends = [run.births.iloc[-31:].mean() for run in runs[0][1:]]
shown = error_of(
    "Final births at ρ = 0.1, and by formula, against ρ = 0.2",
    [ends[0], final.births[0]],
    ends[1],
    at_most=1e-4,
)
note = "Under constant fertility, final births at the two paces and by formula agree within 0.01 %."
paper.record("Text: the limits are the same at any pace", shown, note=note)

# %%
draw(
    1,
    "With falling mortality the waves of fertility are lower and further apart, and births drift down.",
)

# %% [markdown]
# **Figure 7, constant population.** Fewer deaths call for fewer births, and longer lives stretch
# the waves.

# %%
peaks = np.array([find_peaks(run.tfr, distance=50)[0][:3] for run in runs[1]])
heights = np.array([run.tfr[years] for run, years in zip(runs[1], peaks, strict=True)])
paper.record(
    "Figure 7",
    holds(
        "The faster the pace, the further apart the first three peaks of the TFR",
        np.diff(np.diff(peaks), axis=0) > 0,
    ),
    holds("and the lower each of them", np.diff(heights, axis=0) < 0),
    note="Redrawn on UN data; the prose gives no numbers, so its two comparisons are checked.",
)

# %%
draw(
    2,
    "With constant births the population falls for some 85 years, and then climbs slowly if mortality is falling.",
)

# %% [markdown]
# **Figure 8, constant births.** The paper reads this dip as lasting about 60 years, like the first.
# It lasts about one lifetime, and for a reason: the total falls until most of the larger cohorts,
# born before 2010, have died.

# %%
shown = agree(
    "The TFR with and without postponement",
    runs[2][2].tfr,
    runs[2][0].tfr,
    rtol=1e-3,
    why="few mothers die",
)
paper.record(
    "Figure 8",
    shown,
    note="Redrawn on UN data; the three paths of fertility overlap, as its caption says.",
)
slow_troughs, slow_recoveries = np.transpose([trough_and_recovery(run) for run in runs[2][1:]])
assert (slow_troughs - troughs[1:] > 20).all() and (slow_recoveries > 2 * recoveries[1:]).all()
paper.record(
    "Text: decline for about 60 years with constant births",
    differs("Years to the trough", slow_troughs, ["60", "60"], rows=rows[1:]),
    note=f"The population falls for about {slow_troughs.mean():.0f} years at either pace, over twenty years longer than at replacement.",
)
paper.record(
    "Text: recovery takes almost twice as long with constant births",
    differs(
        "Ratio of the years to recover, with “almost twice” read as 2.0",
        slow_recoveries / recoveries[1:],
        ["2.0", "2.0"],
        rows=rows[1:],
    ),
    note="It takes more than twice as long: {} and {} years, against {} and {}.".format(
        *slow_recoveries, *recoveries[1:]
    ),
)

# %% [markdown]
# Pensions depend less on size than on the support ratio, the women aged 15 to 64 for each older one.

# %%
unchanged = fd.project(GERMANY, 500, step=1).totals.support_ratio
ratios = np.array([[run.support_ratio for run in policy] for policy in runs])
axs = figures.panels(NAMES, "Year", "Support ratio", columns=1, height=2, share_y=True)
for ax, lines in zip(axs, ratios, strict=True):
    for line, (name, colour) in zip(lines, STYLES, strict=True):
        ax.plot(2010 + np.arange(251), line[:251], color=colour, label=name)
    ax.plot(
        2010 + np.arange(251), unchanged[:251], "--", color=figures.GREY, lw=1, label="2010 rates"
    )
figures.show(
    axs,
    "The support ratio falls for 25 years on every path, and recovers only if mortality is constant.",
)

# %% [markdown]
# **Figure 9.** No policy can touch the first 15 years, because the workers are already born. Later,
# higher fertility restores the ratio only if mortality stands still. If it falls, every policy ends
# below the dashed line, on which the rates of 2010 last for ever.

# %%
paper.record(
    "Figure 9",
    agree(
        "The three policies, for 15 years",
        ratios[1:, :, :16],
        ratios[[0, 0], :, :16],
        rtol=1e-10,
        why="rounding",
    ),
    holds(
        "After 50 years, postponement has cut the ratio by over 15 %",
        ratios[:, 1:, 50] < 0.85 * ratios[:, :1, 50],
    ),
    holds(
        "After 200 years, it is below that of unchanged rates", ratios[:, 1:, 200] < unchanged[200]
    ),
    note="Redrawn on UN data, and checked against what the prose says of it.",
)
shown = error_of(
    "Every path, taken as that of 2010 rates",
    np.broadcast_to(unchanged[:21], (3, 3, 21)),
    ratios[..., :21],
    at_most=0.15,
)
note = f"By 2030 the paths span {ratios[..., 20].min():.2f} to {ratios[..., 20].max():.2f}, mostly through mortality."
paper.record("Text: support ratios overlap for 20 years", shown, note=note)
_, working, retired = Stable(GERMANY).shares([0, 15, 65])
paper.record(
    "Text: support ratio of 1.55 at 2010 rates",
    agree(
        "The stable population against the run",
        working / retired,
        unchanged[500],
        rtol=1e-3,
        why="steps of one year",
    ),
    differs("The final support ratio", working / retired, "1.55"),
    note=f"Stable theory and simulation both give {working / retired:.2f}. The path's lowest point, {unchanged.min():.2f} in "
    f"{2010 + unchanged.idxmin()}, is nearer the printed value.",
)

# %% [markdown]
# ## Where it stops holding
#
# The limit needs $\rho < 1$: at $\rho = 1$ nobody beyond the onset would age at all, and equation
# 22 divides by zero. It also needs a hazard at $s$ that never improves. If that fell too, life
# expectancy would have no bound, and constant births would mean growth without end, as it does in
# the model of Schoen, Jonsson and Tufis. And a support ratio that retires people at 65 means little
# once 65 is the new 25 (exercise 2).
#
# ## Exercises
#
# **1.** After a shift of $\delta = \rho t$ years, those who reach $s$ spend up to $\delta$ years on
# the flat stretch, and the survivors then have the baseline's $e(s)$ years left. Find the
# first-order gain in period life expectancy.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Add the years on the flat stretch, and take away what those who die there lose.

# %% tags=["solution"]
delta, e = sp.Symbol("delta", positive=True), sp.Function("e", positive=True)
(
    Derivation("l(s)*(Integral(exp(-h0(s)*x), (x, 0, delta)) - (1 - exp(-h0(s)*delta))*e(s))")
    .step(
        "l(s)*(1 - exp(-h0(s)*delta))*(1/h0(s) - e(s))",
        "integrate",
        antiderivative="-exp(-h0(s)*x)/h0(s)",
    )
    .step("l(s)*(1 - h0(s)*e(s))*delta + O(delta**2)", "expand the exponential")
)

# %% tags=["solution"]
share = baseline.survival(25) * (1 - baseline.hazard(25) * baseline.life_expectancy(25))
agree(
    f"Germany gains {share:.2f} of the shift", share, low[1] - low[0], rtol=1e-3, why="first order"
)

# %% [markdown]
# **2.** Let the age of retirement slide with senescence, to $65 + \rho t$. What is the support
# ratio in 2110 under constant fertility, with $\rho = 0.2$?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The age of retirement is then 85.

# %% tags=["solution"]
run = fd.project(GERMANY, 100, "constant_fertility", 0.2, step=1, age_structures=[100])
women = run.age_structures.loc[100].to_numpy()
ratio = women[15:85].sum() / women[85:].sum()
holds(f"It is {ratio:.1f}, above that of 2010", ratio > today.support_ratio[0])

# %% [markdown] tags=["solution"]
# Every year gained is then a working year. The gloom of Figure 9 comes from the fixed age of 65.

# %% [markdown]
# **3.** A region with a hundredth of Germany's women has no deaths at all at some ages. Draw its
# deaths and fit them. Which varies less, the life expectancy of 2010 or its limit?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# A Poisson likelihood needs no logarithm of a count, so zeros do no harm. The life expectancy of
# 2010 draws on all the deaths, and is far steadier than the limit, which rests on the handful near
# age 25.

# %% tags=["solution"]
few = np.random.default_rng(3).poisson(deaths / 100, (10, deaths.size))
regions = [FittedLifeTable(range(101), draw, exposure / 100) for draw in few]
now = np.std([fit.life_expectancy() for fit in regions]) / baseline.life_expectancy()
then = np.std([LimitingMortality(fit).life_expectancy() for fit in regions]) / e0
assert (few == 0).any(axis=1).all()
holds(
    f"Over ten draws the first varies by {100 * now:.1f} % and the second by {100 * then:.0f} %",
    then > 10 * now,
)

# %% [markdown]
# ## What to remember
#
# - Mortality can fall for ever and still settle at every age: age $a$ locks in at time
#   $(a - s)/\rho$.
# - The limit is a life table without ageing. Its life expectancy is about $1/h_0(s)$, and is as
#   uncertain as that one rate.
# - On the way, deaths fall short of births by a share $\rho$, and survival grows at
#   $\rho/(1 - \rho)$ times the rise in the baseline hazard since the cohort began to age slowly.
# - Longer lives do not cancel negative momentum. They end the decline at a higher level, and with
#   an older population.
