# %% [markdown]
# # Projection
#
# Stable theory says where constant rates lead in the end. A pension fund wants to know how many
# people there will be in 2050. *How do we carry a population forward, and how far can we trust the
# arithmetic?* Each year everybody ages, some die and some give birth, and a few lines of bookkeeping
# do the rest. The simplest version misplaces events by half a year, which for Denmark costs about 1 %
# in size; done with care, its error falls fourfold whenever the step is halved.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import un_life_table
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, survival_band
from formaldemog.simulate.renewal import renewal
from formaldemog.simulate.two_sexes import project_two_sexes

# %% tags=["parameters"]
COUNTRY = "Denmark"  # for a projection of your own; the checks of the arithmetic stay with Denmark
LONG_RUN_TFR = 1.85
HORIZON = 30  # years that fertility takes to reach its long-run level

# %%
AGES, FERTILE = np.arange(101), np.arange(15, 50)
rates_2018 = fd.country("Denmark", 2018)
denmark = replace(
    fd.country("Denmark", 2020, sex_ratio_at_birth=0.513 / 0.487),
    life_table=rates_2018.life_table,
    male_life_table=rates_2018.male_life_table,
    fertility=fd.Fertility(FERTILE, rates_2018.fertility.rate(FERTILE)),
)


# %%
def yearly_hazard(table):
    return np.diff(table.cumulative_hazard(np.arange(102)))


def simple_run(people, years):
    counts = [people.age_structure.counts, people.male_age_structure.counts]
    hers, his = yearly_hazard(people.life_table), yearly_hazard(people.male_life_table)
    hazards, rates = [lambda *_: hers, lambda *_: his], people.fertility.rate(AGES)
    return project_two_sexes(
        counts, hazards, lambda *_: rates, years=years, female_share=people.female_share
    )


# %%
factors = {"low": 1, "high": 1.4, "stationary": 1 / fd.Stable(denmark).nrr}
cases = {
    name: replace(denmark, fertility=denmark.fertility.scaled(k)) for name, k in factors.items()
}
years = np.arange(201)
careful, limit, excess = {}, {}, {}
for name, case in cases.items():
    careful[name] = fd.project(case, 200).totals.population.to_numpy()
    limit[name] = fd.Stable(case).equivalent_population * np.exp(
        fd.Stable(case).intrinsic_rate * years
    )
    excess[name] = 100 * (simple_run(case, 200)[0].sum(axis=1) / careful[name] - 1)

# %%
left, right = axs = figures.panels(
    ["Three futures", "The simple scheme's error"],
    "Year",
    ["Women (millions)", "Per cent too many"],
)
for name, colour in zip(cases, figures.COLOURS, strict=False):
    left.plot(2020 + years[:151], careful[name][:151] / 1e6, color=colour, label=name)
    left.plot(2020 + years[:151], limit[name][:151] / 1e6, "--", color=colour, lw=1)
    right.plot(2020 + years[:151], excess[name][:151], color=colour)
caption = """Fertility matters far more than arithmetic. Denmark's women, with no migration, at the
fertility of 2018 (low), 40 % above it (high) and at replacement (stationary); stable theory is dashed."""
figures.show(
    axs, "Three projections fan out, while the error stays near 1 %.", number="3.1", caption=caption
)

# %% [markdown]
# The two panels of Figure 3.1 set the scale of things. On the left, the choice of fertility decides
# whether Denmark grows or shrinks. On the right is what the simplest arithmetic adds to a careful
# projection at the same rates. This chapter builds that simple scheme, finds where its error comes
# from, and then mends it. The mended version is the yardstick for many formulas in this book, so it is
# worth knowing how good it is.
#
# We follow the lecture notes of Jallbjørn and Jarner (2021). The population is closed to migration, and
# births are counted by mother. A projection does not foretell rates: it must be given them, for every
# age and every future year. So we begin by making some.
#
# ## Fertility in three numbers
#
# Thirty-five rates, one for each age from 15 to 49, are too many to forecast one by one. The notes
# reduce them to a level, a centre and a spread. With $f(a)$ for the births per woman and year at age
# $a$ last birthday, these are the *total fertility rate*, the mean age of mothers and its standard
# deviation:
#
# $$ \mathrm{TFR} = \sum_a f(a), \qquad \bar a = \sum_a a\,\frac{f(a)}{\mathrm{TFR}}, \qquad
# \mathrm{SD}^2 = \sum_a (a - \bar a)^2\,\frac{f(a)}{\mathrm{TFR}}. $$
#
# The TFR is the children that a woman would have if she lived through all these ages at these rates.
# The ratios $f(a)/\mathrm{TFR}$ add up to 1, and serve as the weights of the mean and the variance.
#
# To get a schedule back from three numbers, take the bell-shaped normal density with that mean and
# standard deviation. Its area is 1, so multiply it by the TFR. The hat marks a fitted schedule, and
# Figure 3.2 sets it beside two real ones.

# %%
a, t, mean = sp.symbols(r"a t \bar{a}", real=True)
TFR, SD = sp.symbols(r"\mathrm{TFR} \mathrm{SD}", positive=True)
bell = define(
    "bell(a)", "TFR/(sqrt(2*pi)*SD)*exp(-((a - mean)/SD)**2/2)", tex=r"\hat f", number="3.1"
)


# %%
def three_numbers(name, year):
    schedule = fd.Fertility(FERTILE, fd.country(name, year).fertility.rate(FERTILE))
    return {TFR: schedule.tfr, mean: schedule.mean_age - 0.5, SD: schedule.sd}  # age last birthday


observed = {year: fd.country("Denmark", year).fertility.rate(FERTILE) for year in (1973, 2017)}
smooth = {
    year: evaluate(bell(a), three_numbers("Denmark", year) | {a: FERTILE}) for year in observed
}
misplaced = {
    year: abs(smooth[year] - rates).sum() / 2 / rates.sum() for year, rates in observed.items()
}

# %%
axs = figures.panels(["1973", "2017"], "Age (years)", "Births per woman", height=2.6, share_y=True)
for ax, year in zip(axs, observed, strict=True):
    ax.plot(FERTILE, smooth[year], label="normal")
    ax.plot(FERTILE, observed[year], "o", markersize=3, label="data")
caption = f"""Danish fertility. Equation 3.1 puts {misplaced[1973]:.0%} of births at the wrong age in 1973,
when the schedule was skewed, and {misplaced[2017]:.0%} in 2017."""
figures.show(
    axs, "Fertility is skewed in 1973, and nearly normal in 2017.", number="3.2", caption=caption
)

# %% [markdown]
# ## A smooth road to the long run
#
# Each of the three numbers must now be carried from its last known value $y_1$ to a long-run value
# $y_2$, reached $H$ years later. The forecaster chooses $y_2$ and $H$. A straight line would join the
# two values, but with a kink at each end. A smooth path should leave with today's slope, $s$, and
# arrive flat. Those are four conditions, so we try a cubic $P(t)$, which has four coefficients. Here
# $t$ is the years since the last known value.

# %%
c0, c1, c2, c3, y1, y2, s = sp.symbols("c_0:4 y_1 y_2 s", real=True)
H = sp.Symbol("H", positive=True)
P = define("P(t)", "c0 + c1*t + c2*t**2 + c3*t**3")
slope = define("slope(t)", "c1 + 2*c2*t + 3*c3*t**2", tex="P'")

# %% [markdown]
# > **Proposition 3.1 (The cubic).** Just one cubic has $P(0) = y_1$, $P'(0) = s$, $P(H) = y_2$ and
# > $P'(H) = 0$. It has $c_0 = y_1$, $c_1 = s$, and
# >
# > $$ c_2 = \frac{3(y_2 - y_1)}{H^2} - \frac{2s}{H}, \qquad c_3 = \frac{s}{H^2} - \frac{2(y_2 - y_1)}{H^3}. $$
#
# *Idea.* At $t = 0$ all terms but one vanish, which gives $c_0$ and $c_1$. The last term of $P(H)$ is
# $c_3 H^3$, and that of $H\,P'(H)$ is $3 c_3 H^3$. So three times the third condition, less $H$ times
# the fourth, is free of $c_3$.

# %%
first = Derivation("P(0) == y1").step("c0 == y1", "only the constant is left")
second = Derivation("slope(0) == s").step("c1 == s", "likewise")
third = (
    Derivation("3*P(H) - H*slope(H) == 3*y2", given=[first, second])
    .step("3*c0 + 2*c1*H + c2*H**2 == 3*y2", "the cubic terms cancel")
    .step("3*y1 + 2*s*H + c2*H**2 == 3*y2", "the first two coefficients")
    .step("c2 == 3*(y2 - y1)/H**2 - 2*s/H", "solve")
)
third

# %% [markdown]
# In the same way, twice the third condition, less $H$ times the fourth, is free of $c_2$, and gives
# $c_3$ (Problem 3.1). So no other cubic can meet the conditions. To see that this one does, put the
# four coefficients back into $P(H)$ and $P'(H)$, as [the audit](audit_jallbjorn.ipynb#The-cubic-transition) does.

# %%
fourth = (
    Derivation("2*P(H) - H*slope(H) == 2*y2", given=[first, second])
    .step("2*c0 + c1*H - c3*H**3 == 2*y2", "the square terms cancel")
    .step("2*y1 + s*H - c3*H**3 == 2*y2", "the first two coefficients")
    .step("c3 == s/H**2 - 2*(y2 - y1)/H**3", "solve")
)
coefficients = [first, second, third, fourth]
solved = [each.result for each in coefficients]
cubic = P.meaning(t).subs([each.args for each in solved])

# %% [markdown]
# ## The simplest projection
#
# Let $N(a,t)$ count the women aged $a$ on 1 January of year $t$. In a year, the survivors move up one
# age, and the year's daughters fill age 0. With $h(a,t)$ for the *hazard*, and $g$ for the share of
# births that are girls,
#
# $$ N(a+1,\,t+1) = N(a,t)\,e^{-h(a,t)}, \qquad N(0,\,t+1) = g \sum_a N(a,t)\,f(a,t). \tag{3.2} $$
#
# The first equation says that a year at the hazard $h$ leaves the share $e^{-h}$ alive, as in
# equation 1.1. The second multiplies the women of each age by their fertility, adds up the babies, and
# keeps the girls. Men follow: they get the other $1 - g$ of the births, and survive by their own
# hazard. That is the whole scheme.
#
# We start it from the population of 2020, with the UN's projected mortality. Each of fertility's three
# numbers leaves 2017 along its trend of the ten years before, on a cubic of its own. The TFR goes to a
# level that you choose with the slider of Figure 3.3, the mean age gains one more year, and the spread
# returns to its value of 2017.

# %% tags=["simulation"]
today, ahead = fd.country(COUNTRY, 2020), np.arange(2020, 2100)
last, earlier = three_numbers(COUNTRY, 2017), three_numbers(COUNTRY, 2007)
hers, his = (
    [yearly_hazard(un_life_table(COUNTRY, y, sex)) for y in ahead] for sex in ("female", "male")
)


def road(number, target):
    ends = {y1: last[number], s: (last[number] - earlier[number]) / 10, y2: target, H: HORIZON}
    return evaluate(cubic, ends | {t: np.minimum(ahead - 2017, HORIZON)})


# %% tags=["simulation"]
centre, spread = road(mean, last[mean] + 1), road(SD, last[SD])
pattern = evaluate(
    bell(a), {a: AGES, TFR: 1, mean: centre[:, None], SD: spread[:, None]}
) * np.isin(AGES, FERTILE)


def people_with(tfr):
    counts = [today.age_structure.counts, today.male_age_structure.counts]
    hazards, rates = [lambda *_: hers, lambda *_: his], tfr[:, None] * pattern
    return project_two_sexes(counts, hazards, lambda *_: rates, years=80).sum(axis=(0, 2))[:-1]


# %%
def draw_future(target):
    axs = figures.panels(["Fertility", "Population"], "Year", ["TFR", "Millions"], height=2.8)
    tfr = road(TFR, target)
    axs[0].plot(ahead, tfr)
    axs[1].plot(ahead, people_with(tfr) / 1e6, color=figures.GREEN)
    return axs


# %%
figures.slider(
    draw_future,
    "Long-run TFR",
    LONG_RUN_TFR + np.linspace(-0.6, 0.6, 7),
    start=LONG_RUN_TFR,
    alt="The TFR levels off along a cubic, and the population responds slowly.",
    number="3.3",
    caption=f"{COUNTRY} with closed borders. A change of fertility takes decades to show in the total.",
)

# %% [markdown]
# Because the cubic must leave along the recent trend, it can set off away from its target, or
# overshoot it. Problem 3.2 says when.
#
# ## How crude is it?
#
# Freeze the rates, and by chapter 2 a projection should end in a *stable population*. That gives us
# something to check it against: does the scheme end up growing at the right rate? Call its own rate
# $r_1$, and let $\ell(a)$ be survival to the whole age $a$. As in chapter 2 we try births that grow
# exponentially, from $Q$ at time 0. Those aged $a$ in year $t$ are then the survivors of the
# $Q\,e^{r_1(t-a)}$ who were aged 0 in year $t - a$.
#
# > **Proposition 3.2 (The scheme's own growth rate).** At fixed rates,
# > $N(a,t) = Q\,e^{r_1(t-a)}\,\ell(a)$ solves equation 3.2 if
# >
# > $$ \sum_a e^{-r_1(a+1)}\,\ell(a)\,g\,f(a) = 1. \tag{3.3} $$
#
# *Idea.* Put the trial solution into each half of equation 3.2. The first half, for ageing, holds
# whatever $r_1$ may be, since a *cohort* keeps its year of birth.

# %%
r, r1 = sp.symbols("r r_1", real=True)
Q, g, mu = sp.symbols("Q g mu", positive=True)
l, h, f = (sp.Function(name, positive=True) for name in ("ell", "h", "f"))
N = define("N(a, t)", "Q*exp(r1*(t - a))*l(a)")

# %%
ageing = (
    Derivation("N(a + 1, t + 1)", given=["l(a + 1) == l(a)*exp(-h(a))"])
    .step("Q*exp(r1*(t - a))*l(a + 1)", "$t - a$ is the same")
    .step("N(a, t)*exp(-h(a))", "one more year of survival")
)
ageing

# %% [markdown]
# The second half, for births, then decides $r_1$. It holds when its right side over its left is 1, and
# that ratio is the sum in equation 3.3.

# %%
bearing = (
    Derivation("g*Sum(N(a, t)*f(a), (a, 15, 49))/N(0, t + 1)", given=["l(0) == 1"])
    .step(
        "g*Sum(Q*exp(r1*(t - a))*l(a)*f(a), (a, 15, 49))/(Q*exp(r1*(t + 1)))", "the trial solution"
    )
    .step("Sum(exp(-r1*(a + 1))*l(a)*g*f(a), (a, 15, 49))", "cancel $Q e^{r_1 t}$")
)
bearing


# %%
def simple_rate(people):
    women = simple_run(people, 1500)[0].sum(axis=1)
    return np.log(women[-1] / women[-2])


# %% [markdown]
# The proposition says that such a solution exists, and not that a projection finds it. To see whether
# it does, we run Denmark at fixed rates for many centuries, and measure its growth in the last year.

# %% tags=["simulation"]
rate = simple_rate(denmark)
danish = {l: denmark.life_table.survival, f: denmark.fertility.rate, g: 0.487, r1: rate}
by_age = simple_run(denmark, 1500)[:, -1, :100]
for counts, table in zip(by_age, [denmark.life_table, denmark.male_life_table], strict=True):
    form = evaluate(N(a, 0), {Q: counts[0], r1: rate, l: table.survival, a: AGES[:100]})
    assert np.allclose(counts, form, rtol=1e-8, atol=0)
label = "The rate at which the Danish projection ends up growing solves equation 3.3"
agree(label, evaluate(bearing.result, danish), 1, rtol=1e-9, why="the waves have faded to less")

# %% [markdown]
# So the bookkeeping does what its equations say. But equation 3.3 is not quite Lotka's equation 2.2,
# which discounts a birth to the mother's age at that birth, and asks her to survive to the same age.
# Women aged $a$ last birthday are $a + \frac12$ on average. The sum discounts their births over $a + 1$
# years, which is half a year too long. And it asks them to survive only to $a$, which is half a year
# too short. To see what the two slips cost, take the simplest case.
#
# > **Proposition 3.3 (The bias in growth).** Let all births fall at the exact age $\mu$, in the middle
# > of a year of age whose hazard is $h(\mu)$. If the true *intrinsic rate* is $r$, the scheme's is
# >
# > $$ r_1 = r + \frac{h(\mu) - r}{2\mu + 1}. \tag{3.4} $$
#
# *Idea.* Each version of Lotka's equation now has one term, and the same fertility makes both equal 1.
# So the two discounted survivals must be equal. The true one is $e^{-r\mu}\,\ell(\mu)$. The scheme's is
# that of equation 3.3 at $a = \mu - \frac12$. With the hazard constant through that year of age,
# survival half a year earlier is higher by the factor $e^{h(\mu)/2}$.

# %%
half_a_year = "l(mu - 1/2) == l(mu)*exp(h(mu)/2)"
bias = (
    Derivation("exp(-r1*(mu + 1/2))*l(mu - 1/2) == exp(-r*mu)*l(mu)", given=[half_a_year])
    .step("exp(-r1*(mu + 1/2))*exp(h(mu)/2) == exp(-r*mu)", r"divide by $\ell(\mu)$")
    .step("-r1*(mu + 1/2) + h(mu)/2 == -r*mu", "take logarithms", both_sides=sp.log)
    .step("r1 == r + (h(mu) - r)/(2*mu + 1)", "solve for $r_1$")
)
bias

# %% [markdown]
# Where few mothers die, $h(\mu)$ is near zero, and the bias is $-r/(2\mu + 1)$. So growth and decline
# are both understated, by about one part in sixty. The term in $h(\mu)$ adds a little growth, since the
# scheme lets some women give birth who would have died first. That matters for Niger in 1950.
#
# Real births are spread over many ages, and then the formula is only a guide. We try it with the stable
# population's mean age of mothers for $\mu$, and set it beside the bias of a long run of the scheme.
#
# **Table 3.1.** The bias $r_1 - r$, in per cent a year.


# %% tags=["simulation"]
def bias_in_rate(people):
    stable = fd.Stable(people)
    true, age = stable.intrinsic_rate, stable.mean_age_of_childbearing(stable.intrinsic_rate)
    predicted = evaluate(bias.result.rhs, {r: true, mu: age, h: people.life_table.hazard})
    return {
        "true r": true,
        "bias, simulated": simple_rate(people) - true,
        "by the formula": predicted - true,
    }


# %% tags=["simulation"]
tried = {"Denmark, low": cases["low"], "Denmark, high": cases["high"]}
tried |= {
    f"{name} {year}": fd.country(name, year)
    for name, year in [("South Korea", 2020), ("Niger", 2020), ("Niger", 1950)]
}
biases = pd.DataFrame({name: bias_in_rate(people) for name, people in tried.items()}).T
assert round(excess["stationary"][200], 1) == 0.8
assert max(abs(each[:101]).max() for each in excess.values()) < 1.5
(100 * biases).round(4)

# %% [markdown]
# The last two columns are close, even for Niger in 1950, where they differ most.
#
# There is a second bias, in the level. Each girl born is counted on every 1 January that she lives to
# see, and the scheme has her add $\ell(0) + \ell(1) + \dots$ to the counts. She should add her
# *life expectancy* $e_0$, the area under survival. The trapezoid rule puts that area at about
# $\frac12\ell(0) + \ell(1) + \dots$, so the scheme's sum is about $e_0 + \frac12$: everybody lives half
# a year too long.
#
# That is most of why the stationary case in Figure 3.1 settles 0.8 % too high. In the other two the
# error in the rate compounds on top of it. All three stay within 1.5 % for a century, which is small
# beside the doubt about future fertility, but too large for testing a formula.
#
# ## Three simulators
#
# The book's closed forms are tested against three simulators. They take schedules of rates and do the
# bookkeeping; none can call the formulas that it tests.
#
# | simulator | follows | use it for |
# |---|---|---|
# | `renewal` | births alone, by equation 2.1 | any *net maternity*, even at a single age |
# | `cohort_component` | women by age, on any step up to five years | mortality that changes, and age structures |
# | `lifespans` | individuals, who die at random | a check with no time step |
#
# The second is the careful *cohort-component method*, the one behind the left of Figure 3.1. (In
# Python, `fd.project` is a short way to call it.) It mends the half years in three ways. The members of
# a group are spread over its ages, so they survive by the ratio of a *life table*'s person-years in the
# next group to those in their own. (Person-years are the area under survival across the group, the
# $L_x$ of chapter 1.) Births are the mean of those at the start and at the end of the step. And the
# newborn must survive to the end of the step to be counted.
#
# We give the first two a problem whose answer is known: a stable population must grow by exactly
# $e^{rt}$. For a hard case we take Niger in 1950, with fast growth and steep infant mortality.

# %% tags=["simulation"]
niger = fd.country("Niger", 1950)
table, stable = niger.life_table, fd.Stable(niger)
truth = np.exp(100 * stable.intrinsic_rate)


def by_cohorts(step):
    counts = stable.shares(np.arange(0, 130, step))
    return cohort_component(counts, table, niger.fertility, years=100, step=step).population[-1]


# %% tags=["simulation"]
def by_renewal(step):
    def history(time):
        return stable.birth_rate * np.exp(stable.intrinsic_rate * time)

    def maternity(age, time):
        return table.survival(age) * niger.female_share * niger.fertility.rate(age)

    return renewal(history, maternity, years=100, step=step, oldest=55).population(table)[-1]


# %% tags=["simulation"]
simulators = {"cohort-component": by_cohorts, "renewal": by_renewal}
steps = np.array([5, 1, 1 / 2, 1 / 4, 1 / 8])
errors = {
    name: np.array([abs(run(step) / truth - 1) for step in steps])
    for name, run in simulators.items()
}
lives = np.arange(101)
few = survival_band(lifespans(table, 500, seed=1), lives)

# %%
labels = ["Step (years)", "Age (years)"], ["Relative error", "Share surviving"]
left, right = axs = figures.panels(["Smaller steps", "500 random lives"], *labels)
for name in errors:
    left.loglog(steps, errors[name], "o-", label=name)
left.set_xticks(steps, ["5", "1", "1/2", "1/4", "1/8"])
left.minorticks_off()
right.fill_between(lives, few.low, few.high, color=figures.SKY, alpha=0.4)
right.plot(lives, table.survival(lives))
caption = "Niger, 1950. Left, the error in size after a century. Right, the life table inside the band that simulated lives give."
figures.show(
    axs,
    "Errors fall along lines of slope two; the band holds the curve.",
    number="3.4",
    caption=caption,
)

# %% [markdown]
# On the left of Figure 3.4, from a step of one year down, halving the step divides the error by four.
# The error is thus in proportion to the square of the step, and such a method is said to be of second
# order.
#
# An error that falls so regularly can be removed. Make two runs, one with half the step of the other.
# Four times the finer run has the same error as the coarser, so subtract the coarser and divide by
# three (Problem 3.3). That is how this book tests a formula against a simulator with steps. It measures
# the order, extrapolates to a step of zero, and holds the formula to what little error is left. Here is
# that test on the problem just set.

# %% tags=["simulation"]
checks = [
    validate(f"Growth by $e^{{rt}}$, {name}", truth, run, (1 / 2, 1 / 4, 1 / 8), figure=False)
    for name, run in simulators.items()
]
display(*checks)

# %% [markdown]
# The third simulator has sampling error in place of a step. From its random lives it gives a band that
# contains the whole true curve in at least 999 runs out of 1,000, as on the right of Figure 3.4. A
# formula passes if it stays inside. A wide band would pass almost anything, so we use many lives. Four
# times as many make the band half as wide, and a million make it sharp enough to reject a hazard that
# is 1 % too high.

# %% tags=["simulation"]
many = survival_band(lifespans(table, 1_000_000, seed=1), lives)
assert not many.contains(table.survival(lives) ** 1.01)
validate_random("Survival, from a million lives", table.survival(lives), many, figure=False)

# %% [markdown]
# ## Problems

# %%
Problem.of(
    fourth,
    "Find $c_3$, from twice the cubic's third condition less $H$ times its fourth.",
    number="3.1",
)

# %%
overshoot = (
    Derivation("slope(t)", given=solved)
    .step(
        "s + 2*(3*(y2 - y1)/H**2 - 2*s/H)*t + 3*(s/H**2 - 2*(y2 - y1)/H**3)*t**2",
        "put in the coefficients",
    )
    .step("s*(1 - 4*t/H + 3*t**2/H**2) + 6*(y2 - y1)*t/H**2*(1 - t/H)", "gather the terms in $s$")
    .step("(1 - t/H)*(s*(1 - t/H) + 2*(t/H)*(3*(y2 - y1)/H - s))", "$1 - t/H$ must be a factor")
)
task = "Factorise the cubic's slope. The second factor is a straight line, so a path to a higher target rises all the way just when $s$ is between 0 and $3(y_2 - y_1)/H$."
Problem.of(overshoot, task, number="3.2")

# %%
X, C, Delta = sp.symbols("X C Delta", positive=True)
run = define("run(Delta)", "X + C*Delta**2", tex=r"\mathrm{run}")
extrapolated = (
    Derivation("(4*run(Delta/2) - run(Delta))/3")
    .step("(4*X + C*Delta**2 - X - C*Delta**2)/3", "write out both runs")
    .step("X", "the terms in $C$ cancel")
)
task = r"A run with the step $\Delta$ misses the truth $X$ by $C\Delta^2$. Show that two runs give $X$ exactly."
Problem.of(extrapolated, task, number="3.3")

# %%
Problem.of(
    bias,
    "Find the growth rate of the one-year scheme, when all births fall at one age.",
    number="3.4",
)

# %% [markdown]
# **Problem 3.5.** Keep equation 3.2, but give it the hazard $-\ln(L_{a+1}/L_a)$, where $L_a$ is the
# person-years at age $a$, and the fertility $\frac12 L_0\,[f(a) + f(a+1)\,L_{a+1}/L_a]$. What is left of
# the bias in Denmark's growth rate?

# %% [markdown] tags=["solution"]
# **Solution.** Almost nothing. These are the rules of the careful method, on a one-year step.

# %% tags=["solution"]
lived, born = (
    denmark.life_table.person_years(np.arange(103)),
    denmark.fertility.rate(np.arange(102)),
)
ratio = lived[1:] / lived[:-1]
repaired, hazards = lived[0] * (born[:-1] + born[1:] * ratio) / 2, [lambda *_: -np.log(ratio)] * 2
women, _ = project_two_sexes([np.ones(101)] * 2, hazards, lambda *_: repaired, years=1500)
left_over = np.log(women[-1].sum() / women[-2].sum()) - fd.Stable(denmark).intrinsic_rate
holds("Under 1 % of the bias is left", abs(left_over / biases["bias, simulated"].iloc[0]) < 0.01)

# %% [markdown]
# ## What to remember
#
# - A level, a centre and a spread describe recent Danish fertility well, and a cubic carries each
#   smoothly to the long run.
# - At fixed rates the simple scheme has a stable population of its own, with its own version of Lotka's
#   equation. The Danish projection ends in it.
# - Counting on 1 January misplaces births and deaths by half a year. That biases growth by about
#   $(h(\mu) - r)/(2\mu + 1)$, and adds about half a year to each life.
# - The book's two stepping simulators are of second order: halve the step, and the error falls fourfold.
#
# [The audit](audit_jallbjorn.ipynb) recomputes the notes' Danish figures, and a textbook's projection of Sweden.

# %% [markdown]
# <details><summary>The ledger's entries for this chapter</summary>

# %% tags=["simulation"]
book = Source("book")
book.record(
    "Stable state of the one-year projection",
    ageing,
    bearing,
    note="Proposition 3.2: the trial solution ages correctly, and renews its births if the sum is 1. That a projection tends to it is seen in a simulation only.",
)
predicted, found = biases["by the formula"], biases["bias, simulated"]
close = error_of("The four recent schedules of Table 3.1", predicted[:4], found[:4], at_most=0.03)
rough = error_of("Niger, 1950", predicted.iloc[4], found.iloc[4], at_most=0.1)
book.record(
    "Bias of the one-year projection",
    bias,
    close,
    rough,
    note="Proposition 3.3 is exact for one birth age, and close for the five real schedules of Table 3.1.",
)

# %% tags=["simulation"]
gains = [each[1:-1] / each[2:] for each in errors.values()]
book.record(
    "Order of the simulators",
    *checks,
    agree("The gain from halving the step", gains, 4, rtol=0.05, why="higher orders add a little"),
    holds(
        "On quarter-year steps the error is below $10^{-5}$", [e[3] < 1e-5 for e in errors.values()]
    ),
    note="The renewal and cohort-component simulators converge at second order, on the stable population of Niger in 1950.",
)

# %% [markdown]
# </details>
