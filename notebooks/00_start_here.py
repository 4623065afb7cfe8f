# %% [markdown]
# # Start here
#
# *Why does a population keep growing for decades after each generation has come to just equal the
# last?* Formal demography answers such questions with a few lines of calculus, and papers tend to
# print the first line and the last. This book fills in the lines between. A program checks each of
# them, and the main results are then held against simulations that know nothing of them.

# %%
import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, survival_band

# %% tags=["parameters"]
HAZARD = 0.02  # deaths per person and year, in the first example
LIVES = 20_000  # people in its simulation
GROWTH = 0.02  # the yearly growth of births, in the second

# %% tags=["simulation"]
paths = {}
for year in range(1950, 2021, 10):
    women = fd.project(fd.country("Peru", year), 100, "replacement", step=1).totals.population
    paths[year] = 100 * women / women[0]
assert min(path[100] for path in paths.values()) > 130


# %%
def draw_growth(year):
    ax = figures.axes("Years since fertility went to replacement", "Women (start = 100)", height=3)
    ax.axhline(100, color=figures.GREY, lw=1, ls=":")
    ax.plot(paths[year].index, paths[year])
    return ax


# %%
figures.slider(
    draw_growth,
    "Year of the change",
    paths,
    start=1980,
    alt="The number of women rises for more than fifty years, then levels off.",
    number="0.1",
    caption="Had Peru's fertility gone to *replacement* overnight, in 1980 or at the start of any "
    "decade from 1950 to 2020, its women would still have grown in number by more than 30 %.",
)

# %% [markdown]
# The cause is a young *age structure*, the effect is called *momentum*, and chapter 4 finds its size
# in one line. This chapter takes ten minutes. It shows how to read such a line, how far to trust it,
# and how to derive one of your own. You need first-year calculus, and no Python until you want it.
#
# ## How to read a derivation
#
# Take a question small enough to see whole. *If the risk of dying were the same at every age, how
# long would people live?* That risk is the *hazard* $h$. It is a rate, deaths per year lived, and
# not a probability: it can pass 1. The share $\ell(a)$ who survive
# to age $a$ then shrinks by the same percentage every year:

# %%
a, x, h, t = sp.symbols("a x h t", positive=True)
r = sp.Symbol("r", real=True)
l = sp.Function("ell", positive=True)
constant = for_all(a, "l(a) == exp(-h*a)")

# %% [markdown]
# $$ \ell(a) = e^{-ha}. \tag{0.1} $$
#
# Each result is stated first, with its conditions. Then come the idea of its proof, and the steps.
#
# > **Proposition 0.1 (Nobody ages).** Under a constant hazard $h > 0$, *life expectancy* is $1/h$, at
# > birth and at every later age.
#
# *Idea.* Each survivor lives a year for every year of age that she passes through. So life
# expectancy is the area under the survival curve.

# %% tags=["show-input"]
expectancy = (
    Derivation("Integral(l(a), (a, 0, oo))", given=[constant])
    .step("Integral(exp(-h*a), (a, 0, oo))", "equation 0.1")
    .step("Limit(-exp(-h*a)/h, a, oo) + 1/h", "take $-e^{-ha}/h$ at both ends")
    .step("1/h", "the exponential dies away")
)
expectancy

# %% [markdown]
# The code says what the mathematics says, so the site hides most of it until you tick
# *Show code* at the top of the page. Each line is one move, with its reason at the side. What is taken for
# granted comes after the word *Given*. And the small ✓ means **proved**: rules of algebra and calculus
# turned each line into the next.
#
# For those who have reached age $x$, take the area beyond $x$, and divide it by the share who get that far.

# %%
ageless = (
    Derivation("Integral(l(a), (a, x, oo))/l(x)", given=[constant])
    .step("Integral(exp(-h*a), (a, x, oo))/exp(-h*x)", "equation 0.1")
    .step("exp(-h*x)/(h*exp(-h*x))", "integrate, as before")
    .step("1/h", "survival to $x$ cancels")
)
ageless

# %% [markdown]
# With a hazard of 2 % a year, a newborn has 50 years ahead of her, and so has a woman of 80.
#
# ## When a step is not proved
#
# Each step goes before two independent judges. One looks for a proof. The other tries
# numbers, where it can, and looks for a case in which the step fails.
#
# **A wrong step is caught.** Suppose that we want the years lived before age $x$, and forget the
# integral's lower end. The checker refuses the step, names the slip if it is a common one, and gives
# values that you can try by hand. With such a step in it, the book would not build.

# %% tags=["show-input"]
try:
    Derivation("Integral(exp(-h*a), (a, 0, x))").step("-exp(-h*x)/h", "integrate")
except StepError as error:
    print(message := str(error))

# %%
assert "A boundary term is missing" in message and "Counterexample" in message

# %% [markdown]
# **A missing condition is named.** Let births start at one a year, and grow at the rate $r$, which
# may have either sign. How many are born in $t$ years?

# %%
hasty = Derivation("Integral(exp(r*x), (x, 0, t))").step("(exp(r*t) - 1)/r", "integrate")
assert hasty.status == "checked" and hasty.steps[0].missing
hasty

# %% [markdown]
# We divided by $r$, and births might be constant. Give the condition, and the step is proved. It then
# follows the result wherever that is used.

# %% tags=["show-input"]
born = Derivation("Integral(exp(r*x), (x, 0, t))", given=["r != 0"])
born.step("(exp(r*t) - 1)/r", "integrate")

# %% [markdown]
# **A step may be true, and beyond the rules.** The chance of dying within a year is $q = 1 - e^{-h}$.
# A rule of thumb puts every death at mid-year, so that $1 - q/2$ years are lived and $q = h\,(1 - q/2)$.
# Solved for $q$, that gives a little more. The checker finds no case against this, and no proof in one
# move. It calls the step **checked**. That is good evidence and no more: a step that failed only where
# no number was tried would get the same mark.

# %%
thumb = Derivation("1 - exp(-h)").step("h/(1 + h/2)", "deaths come early", relation="<")
assert born.status == "proved" and thumb.status == "checked"
thumb

# %% [markdown]
# **A theorem is a rule too.** The checker works out what the theorem needs, sees that each
# hypothesis has been shown, and writes the conclusion itself. Here it shows that survival falls with age.

# %%
falling = theorems.falls("exp(-h*a)", a)
falling

# %% [markdown]
# Where no rule fits, a theorem is invoked in words. The machine has checked the parts, and it is for
# you to see that they add up. Such a result is **argued**, and so is all that builds on it. Here we
# argue that there is one median age at death; rules could prove it, but you should see the mark.

# %%
median = by_theorem(
    "the intermediate value theorem",
    "survival passes one half at exactly one age.",
    {"survival falls": falling},
    assuming=["it runs from 1 down to 0"],
)
assert median.status == "argued"
median

# %% [markdown]
# The ✓ has limits that a referee should know. A function that is left general, such as any survival
# curve, is taken to be smooth, and its integrals to converge. A symbol keeps the sign that it was
# declared with. And the checker is a tested program, not a proof assistant with a verified core.
#
# ## Derive, evaluate, validate
#
# A correct derivation can still answer the wrong question. So the main results also meet a simulation,
# and here is the whole round. Girls are born in an empty land, $e^{rt}$ a year, and die as Peru's
# women did in 2020. *How many are alive after $t$ years?* Those aged $a$ were born at $t - a$, and a
# share $\ell(a)$ of them are left. This time $\ell$ is any survival curve at all.
#
# The simulation knows no calculus. It adds babies and removes the dead, a step of time after another.

# %% tags=["show-input"]
peru, years = fd.country("Peru", 2020).life_table, np.arange(10, 121, 10)


def simulate(step):
    run = cohort_component([], peru, births=lambda t: np.exp(GROWTH * t), years=120, step=step)
    return np.interp(years, run.times, run.population)


# %% [markdown]
# Three statements do the rest. We **derive** a formula, **evaluate** it on Peru's *life table*, and
# **validate** it against the simulation.

# %% tags=["show-input"]
alive = Derivation("Integral(exp(r*(t - a))*l(a), (a, 0, t))").step(
    "exp(r*t)*Integral(exp(-r*a)*l(a), (a, 0, t))", "take out what is free of age"
)
formula = evaluate(alive.result, {l: peru.survival, r: GROWTH, t: years})
check = validate("Women alive", formula, simulate, x=years, xlabel="Year")

# %%
alive

# %%
figures.captioned(
    check,
    number="0.2",
    caption="Left: the formula, and the simulation on it. Right: the simulation's error falls as its "
    "step shrinks. Carried on to a step of zero, it must end below the dashed line.",
)

# %% [markdown]
# A ✓ at the head of a sentence is a numeric check that passed, and its details are a click away. (A ≈
# there gives the measured error of an approximation.) Nobody chose this one's tolerance: it is worked out from the runs alone.
#
# The formula has something to say, too. Once $t$ is past the longest life, the integral stops changing, and
# the population grows exactly as its births do. That is the *stable population* of chapter 2.
#
# Other simulations draw single lives at random. The formula must then stay inside their confidence band,
# as equation 0.1 does here.

# %% tags=["simulation"]
lives = lifespans(lambda age, time: np.full_like(age, HAZARD), LIVES, seed=1)
ages = np.linspace(0.2, 3, 15) / HAZARD
surviving = evaluate(constant.relation.rhs, {a: ages, h: HAZARD})
validate_random(f"Survival of {LIVES:,} lives", surviving, survival_band(lives, ages), figure=False)

# %% [markdown]
# ## The five works, and the ledger
#
# The book re-derives five works. Chapters 1 to 4 are the foundation, and after them each work can be
# read on its own. Chapters 15 and 16 join the theories and test them, chapter 17 applies them to a
# population of your choice, and chapter 18 gathers the classic results.
#
# | subject | chapters | work |
# |:--|:--|:--|
# | Stable populations, projection, momentum | [2](02_stable_populations.ipynb) to [5](05_predator_prey.ipynb) | Jallbjørn and Jarner (2021) |
# | Fertility that keeps falling | [6](06_quadratic_exponential_births.ipynb) to [8](08_pace_of_decline.ipynb) | Feichtinger, Rau and Novák (2023) |
# | Mortality that keeps falling | [9](09_declining_mortality.ipynb), [10](10_ageing_and_retirement.ipynb) | Schoen, Jonsson and Tufis |
# | Ways to stop a decline | [11](11_paths_to_stationarity.ipynb), [12](12_delayed_senescence.ipynb) | Schmertmann and Rau (2015) |
# | Age counted back from death | [13](13_remaining_years.ipynb), [14](14_remaining_years_renewal.ipynb) | Riffe (2013) |
#
# The chapters are for the ideas. For the record, each work also has an *audit*, which gives each of its
# equations, tables and figures an entry in [the ledger](ledger.md). A ✓ in the margin leads to its entry.
# The verdict comes from checks that have just run, and there is no way to type one in.

# %% tags=["show-input"]
Source("book").record(
    "Life expectancy under a constant hazard", expectancy, ageless, note="Proposition 0.1."
)

# %% [markdown]
# You have met **proved**, **argued** and **checked**. The ledger explains its other verdicts, such as
# **corrected** and **reproduced**. The five works are drafts, notes and working papers, which we read as
# text converted from PDF, without the figures. A fault that we find may be the conversion's, or mended
# in a later version.
#
# ## Problems
#
# Now it is your turn. On the site, open a problem and type the next line: the same checker answers, in
# your browser. Any right route counts, but a leap to the goal does not. For the first one, try
# `Integral(exp(-(r + h)*a), (a, 0, oo))`.

# %%
per_birth = (
    Derivation("Integral(exp(-r*a)*l(a), (a, 0, oo))", given=[constant, "r + h > 0"])
    .step("Integral(exp(-(r + h)*a), (a, 0, oo))", "write out survival, and join the exponentials")
    .step("1/(r + h)", "integrate")
)
task = "The integral behind Figure 0.2 ends as the women alive for each yearly birth."
Problem.of(
    per_birth,
    f"{task} Show that under a constant hazard, growth acts in it as one more risk of dying.",
    number="0.1",
)

# %%
mean_age = (
    Derivation("Integral(a*h*exp(-h*a), (a, 0, oo))")
    .step(
        "Limit(-a*exp(-h*a), a, oo) + Integral(exp(-h*a), (a, 0, oo))",
        "by parts, with $u = a$ and $v = -e^{-ha}$",
        parts=("a", "-exp(-h*a)"),
    )
    .step("Integral(exp(-h*a), (a, 0, oo))", "survival falls faster than age rises")
    .step("1/h", "integrate")
)

# %%
Problem.of(
    mean_age,
    "Ages at death have the density $h e^{-ha}$. Show that their mean is the area of Proposition 0.1.",
    number="0.2",
)

# %% [markdown]
# **Problem 0.3.** What share of the newborn outlive their life expectancy under a constant hazard? Is it
# more or less than among Japan's women of 2010?

# %% [markdown] tags=["solution"]
# **Solution.** Put $a = 1/h$ in equation 0.1. The share is $1/e$, or 37 %, whatever the hazard. A real
# hazard rises with age, and a few early deaths then pull the mean below the age that most people reach.

# %% tags=["solution"]
japan = fd.country("Japan", 2010).life_table
share = japan.survival(japan.life_expectancy())
holds(f"In Japan {share:.0%} outlive it", share > 0.5 > np.exp(-1))

# %% [markdown]
# To work in JupyterLab, `formaldemog practice my-problems` writes the problems as notebooks, and
# `formaldemog copy my-book` gives you the chapters, each with a cell of parameters to change.
#
# | to | write |
# |:--|:--|
# | integrate, differentiate, take a limit | `Integral(f, (a, 0, oo))`, `Derivative(f, t)`, `Limit(f, t, oo)` |
# | change a variable | `.step(line, reason, change={a: "u/h"})` |
# | integrate by parts | `.step(line, reason, parts=("u", "v"))` |
# | bound from above | `.step(line, reason, relation="<")` |
# | get help with a problem | `problem.hint()`, `problem.solution()` |
#
# ## Notation
#
# The sources clash. One writes $\mu$ for the mean age of childbearing and the others for the death
# rate; $c$ is an age structure in one and a pace of decline in another. The book keeps to the
# letters below. The table is for looking back to: every term is explained where it is first needed,
# and [the glossary](glossary.md) has the letters that hold for a chapter or two. Ages and times are in
# years, a population is its women unless we say otherwise, and $:=$ marks a definition.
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
# ## What to remember
#
# - Each line of a derivation is one move. A ✓ means proved from the givens; anything less says so in words.
# - A step that is shown to be wrong stops the book, and a missing condition is named.
# - The main closed forms meet simulations that do not know them.
# - $h$ is always the hazard, and $\mu$ always an age of childbearing.
