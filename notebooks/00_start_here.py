# %% [markdown]
# # Start here
#
# Why does a population keep growing for decades after its fertility has fallen to *replacement*,
# the level at which each generation just equals the last? How fast must the age of retirement rise
# when death rates keep falling? Formal demography answers such questions with a few lines of
# calculus, and papers tend to print the first line and the last.
#
# This book fills in the lines between, for five works. A program checks each line as the page is
# made, and each result is then held against a simulation that knows nothing of it. This chapter
# shows how to read those checks and how to run one of your own. You need first-year calculus; the
# Python can be picked up on the way.
#
# ## The five works
#
# | work | subject | chapters |
# |:--|:--|:--|
# | S. Jallbjørn and S. F. Jarner (2021). *Pension systems: demography and mortality.* Lecture notes, demography part III, University of Copenhagen. | Stable populations, projection, momentum, predator and prey | [2](02_stable_populations.ipynb) to [5](05_predator_prey.ipynb) |
# | G. Feichtinger, R. Rau and A. J. Novák (2023). *On the momentum of pseudostable populations.* Vienna Institute of Demography Working Paper 01/2023. | Fertility that keeps falling | [4](04_momentum.ipynb), [6](06_quadratic_exponential_births.ipynb) to [8](08_pace_of_decline.ipynb) |
# | R. Schoen, S. H. Jonsson and P. Tufis. *A population with continually declining mortality.* Manuscript, Pennsylvania State University. | Mortality that keeps falling | [9](09_declining_mortality.ipynb), [10](10_ageing_and_retirement.ipynb) |
# | C. P. Schmertmann and R. Rau (2015). *Stationary fertility trajectories and negative population momentum under continually falling mortality.* Draft of 29 March 2015. | Three ways to stop a decline | [11](11_paths_to_stationarity.ipynb), [12](12_delayed_senescence.ipynb) |
# | T. Riffe (2013). *Renewal and stability in populations structured by remaining years of life.* Draft of 14 November 2013, marked preliminary by its author. | Age counted back from death | [13](13_remaining_years.ipynb), [14](14_remaining_years_renewal.ipynb) |
#
# Chapters [1](01_life_tables.ipynb) to 4 are the foundation; after them each work can be read on
# its own. Chapters [15](15_falling_together.ipynb) and [16](16_testing_the_theory.ipynb) join the
# theories and test them, and [17](17_your_population.ipynb) applies them to a population of your
# choice.
#
# The five works are drafts, notes and working papers, which we read as text converted from PDF,
# without the figures. Where we find a fault it may be the conversion's, or mended in a later
# version.
#
# ## Notation
#
# The sources clash. One writes $\mu$ for the mean age of childbearing and the others for the death
# rate; $c$ is an age structure in one and a pace of decline in another. The book keeps to the
# letters below, and each chapter says where its source differs. The table is for looking back to:
# every term is explained where it is first needed, and other letters hold for one chapter only.
# Ages and times are in years, and a population is its women unless we say otherwise.
#
# | symbol | meaning | in the sources also |
# |:--|:--|:--|
# | $a$, $x$; $t$ | age; time | |
# | $y$ | remaining years of life | $n$ |
# | $\omega$ | the highest age | |
# | $h(a)$ | the hazard, or force of mortality | $\mu$ |
# | $\alpha$, $\beta$ | the level and the slope of Gompertz's hazard, $\alpha e^{\beta a}$ | |
# | $\ell(a)$ | the share of the newborn who reach age $a$ | $S$, $p_{LT}$ |
# | $p(a,t)$ | the same for the cohort aged $a$ at time $t$, when mortality changes | $p_c$ |
# | $d(a) = h(a)\,\ell(a)$ | the density of ages at death | |
# | $e_0$, $e(a)$ | life expectancy at birth, and at age $a$ | |
# | $f(a)$, $m(a)$ | fertility, counting all babies, and counting daughters | $\bar F$, $F$ |
# | TFR | the total fertility rate, $\int f$ | |
# | $\phi(a) = \ell(a)\,m(a)$ | net maternity | |
# | $R$ | the net reproduction rate (NRR), $\int \phi$ | $R_0$ |
# | $\mu$ | the mean age of childbearing in a stationary population | |
# | $r$, $T$ | the intrinsic rate of growth; the length of a generation | |
# | $v(a)$ | reproductive value | |
# | $B(t)$, $D(t)$ | births and deaths per year | |
# | $N(a,t)$, $N(t)$ | people of age $a$; people in all | $P$ |
# | $n(a,t) = N(a,t)/N(t)$ | the age structure | $c$ |
# | $A(t)$, $\sigma^2(t)$ | its mean and variance | $A_p$ |
# | CBR, CDR | the crude birth and death rates | $b$ |
# | $M$ | momentum: final size over present size, were fertility to go to replacement now | |
# | $k$ | the yearly rate of change of fertility, negative when it falls | |
# | $b$, $c$ | when mortality changes, the rates at which the hazard rises with age (Gompertz's $\beta$) and falls with time | |
#
# ## How to read a derivation
#
# Take a question small enough to see whole. *If the risk of dying were the same at every age, how
# long would people live?* That risk, per year, is called the *hazard*. With a hazard of 2 % a year
# the answer is 50 years: life expectancy is the reciprocal of the hazard.
#
# The first cell below loads SymPy, which does algebra, and `formaldemog`, which we call *the
# library*. The second holds the parameters. Every chapter has one like it, for you to change in
# your own copy.

# %%
import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import Derivation, Source, agree, define, evaluate, holds
from formaldemog.simulate.lives import lifespans, mean_band, survival_band

# %% tags=["parameters"]
HAZARD = 0.02  # deaths per person and year
LIVES = 20_000  # people in the simulation

# %% [markdown]
# Symbols are declared with what we assume of them, since a step may hold for positive numbers and
# fail for others. Under a constant hazard $h$, the share $\ell(a)$ who survive to age $a$ shrinks
# by the same percentage every year. The sign $:=$ marks a definition.

# %%
a, x, h = sp.symbols("a x h", positive=True)
l = define("l(a)", "exp(-h*a)", tex=r"\ell")

# %% [markdown]
# Life expectancy is the area under this curve, since each survivor adds a year of life for every
# year of age that she passes through.

# %%
expectancy = (
    Derivation("Integral(l(a), (a, 0, oo))")
    .step("Integral(exp(-h*a), (a, 0, oo))", "write out survival")
    .step("Limit(-exp(-h*a)/h, a, oo) + 1/h", "take $-e^{-ha}/h$ at both ends")
    .step("1/h", "the exponential dies away, because $h > 0$")
)
expectancy

# %% [markdown]
# The code and the table say the same thing, so later chapters fold such code away on the site,
# behind the small word *code*. Each row is one move, with its
# reason, and the word at its end says how it was checked. There are three outcomes.
#
# - **Proved.** Rules of algebra and calculus turn the line above into this one.
# - **Only checked numerically.** No proof was found, but the step holds, in arithmetic of 30
#   digits, at many points. That is good evidence, and the page never calls it a proof.
# - **An error.** The step is wrong, or the checker cannot tell. The book is then not built.
#
# Here is the second kind. The chance of dying within a year is $1 - e^{-h}$. A rule of thumb puts
# every death at mid-year, and gets $h/(1 + h/2)$. That is always a little too high, but the
# checker's rules cannot prove it.

# %%
rule = Derivation("1 - exp(-h)").step("h/(1 + h/2)", "deaths come early", relation="<")
assert rule.status == "checked"
rule

# %% [markdown]
# ## A wrong step, caught
#
# The years ahead of those who have reached age $x$ are the area beyond $x$, divided by the share
# $\ell(x)$ who get that far. Suppose that we do the integral, and lose the divisor on the way.

# %%
careless = Derivation("Integral(l(a), (a, x, oo))/l(x)")
try:
    careless.step("exp(-h*x)/h", "integrate")
except fd.StepError as error:
    print(error)
else:
    raise AssertionError("the slip went unnoticed")

# %% [markdown]
# The checker names the step, and gives values at which the two lines differ. Done with care, the
# derivation shows that under a constant hazard nobody ages: the years ahead are the same at 80 as at
# birth.

# %%
ageless = (
    Derivation("Integral(l(a), (a, x, oo))/l(x)")
    .step("exp(-h*x)/(h*l(x))", "integrate", antiderivative="-exp(-h*a)/h")
    .step("1/h", "survival to $x$ cancels")
)
ageless

# %% [markdown]
# ## Against a simulation
#
# A correct derivation can still answer the wrong question. So each result also meets a simulation
# that does not know it. Here we give people the hazard, let each die at random, and count.

# %%
ages_at_death = lifespans(lambda age, time: np.full_like(age, HAZARD), LIVES, seed=1)
ages = np.linspace(0.2, 3, 15) / HAZARD
counted = survival_band(ages_at_death, ages)
formula = np.array([evaluate(l(a), {a: age, h: HAZARD}) for age in ages])

ax = figures.axes("Age (years)", "Share surviving")
ax.plot(ages, formula, label="formula")
ax.plot(ages, counted.estimate, "o", label="simulated lives")
figures.show(ax, "Survival falls exponentially with age; the simulated shares lie on the curve.")

# %% [markdown]
# The dots lie on the curve. A picture is not a test, though, so we also ask that the curve stay in
# the simulation's confidence band, and that the mean age at death match $1/h$.

# %%
holds("The formula is inside the 99.9 % band", counted.contains(formula))

# %%
mean = mean_band(ages_at_death)
agree(
    "Mean age at death against $1/h$",
    mean.estimate,
    evaluate(expectancy.result, {h: HAZARD}),
    atol=mean.high - mean.estimate,
    why="the 99.9 % confidence interval of a mean of this many lives",
)

# %% [markdown]
# ## How to read a verdict
#
# A line that opens with ✓ is a numeric check that passed. A check of two numbers gives their
# difference, the tolerance, and the reason for that tolerance. Elsewhere, ≈ marks the measured
# error of an approximation, ≠ a printed number that we could not match, and ✗ a printed formula
# that fails.
#
# Every numbered equation, proposition, table and figure of the five works has an entry in the
# book's *ledger*. An entry is made from checks that have just run, and its verdict follows from
# them: there is no way to type one in.

# %%
Source("book").record(
    "Life expectancy under a constant hazard", expectancy, ageless, note="It is $1/h$ at every age."
)

# %% [markdown]
# | verdict | means |
# |:--|:--|
# | defined | A definition or an assumption: nothing to check. |
# | proved | Every step was established symbolically. Where a named theorem is invoked, its hypotheses are stated and shown. |
# | checked | It holds numerically over a stated range; there is no symbolic proof. |
# | approximate | An approximation, whose error is measured. |
# | corrected | The printed form fails a check, and the replacement passes one. |
# | reproduced | A table, figure or stated number, recomputed within a stated tolerance. |
# | differs | Recomputed and not matched. The note gives both values, and what is known of the cause. |
#
# "Proved" has limits that a referee should know. Functions that are left general, such as any
# survival curve, are taken to be smooth and their integrals to converge. Whatever else a derivation
# takes for granted is printed above it, after the word *Given*. When a named theorem is invoked,
# each hypothesis is marked as shown or as assumed, and it is for you to see that the theorem fits.
#
# ## Re-derive it yourself
#
# `formaldemog copy my-notebooks` gives you a copy of every chapter, to open in JupyterLab and write
# in. Hide a derivation from yourself, start from its first line, and add steps of your own: the
# route need not be ours. A line is written as in Python, with `**` for a power.
#
# | to | write |
# |:--|:--|
# | integrate, differentiate, take a limit | `Integral(f, (a, 0, oo))`, `Derivative(f, t)`, `Limit(f, t, oo)` |
# | change a variable | `.step(line, reason, change={a: "u/h"})` |
# | integrate by parts | `.step(line, reason, parts=("u", "v"))` |
# | bound from above | `.step(line, reason, relation="<")` |
# | approximate | `.approximately(line, reason, dropped="x**2/2")` |
# | assume | `Derivation(start, given=["x < 1"])` |
#
# ## Exercises
#
# **1.** The density of ages at death is $h\,\ell(a)$. Show that its mean is $1/h$ too, integrating
# by parts.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Take $u = a$ and $v = -\ell(a)$, whose derivative is $h\,\ell(a)$.

# %% tags=["solution"]
(
    Derivation("Integral(a*h*l(a), (a, 0, oo))")
    .step("Limit(-a*l(a), a, oo) + Integral(l(a), (a, 0, oo))", "by parts", parts=("a", "-l(a)"))
    .step("Integral(l(a), (a, 0, oo))", "survival falls faster than age rises")
    .step("1/h", "as before")
)

# %% [markdown]
# **2.** What share of the newborn outlive their life expectancy under a constant hazard? Is it more
# or less than in a real population, say Japan's women in 2010?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Put $a = 1/h$ in the survival curve. The answer is $1/e$, whatever the hazard.

# %% tags=["solution"]
Derivation("l(1/h)").step("exp(-1)", "the hazard cancels").step("1/2", "$e > 2$", relation="<")

# %% tags=["solution"]
japan = fd.country("Japan", 2010).life_table
share = japan.survival(japan.life_expectancy())
holds(f"In Japan {share:.0%} outlive it, more than half", share > 0.5)

# %% [markdown] tags=["solution"]
# A real hazard rises with age. A few early deaths then pull the mean down, below the age that most
# people reach.

# %% [markdown]
# ## What to remember
#
# - Each row of a derivation is one move, marked *proved* or *only checked numerically*. A wrong step
#   stops the book.
# - Each closed form meets a simulation that does not know it.
# - A verdict in the ledger comes from checks that ran.
# - $h$ is always the hazard, and $\mu$ always an age of childbearing.
