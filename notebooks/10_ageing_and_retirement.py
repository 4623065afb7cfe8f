# %% [markdown]
# # Ageing and retirement
#
# When death rates keep falling, how fast does a population age? And how fast must the age of
# retirement rise, if each worker is to support no more pensioners than today?
#
# Life expectancy and the mean age at death gain about $c/b$ years a year, but the mean age of the
# living gains just under half of that. The age of retirement must gain about two thirds of it.
#
# Think of the population as a bar that stretches from birth to death, and grows longer at its old
# end. The end moves at full speed, and the middle at half speed. Retirement is a mark 70 % of the
# way from the start of work to the end, so it must move at 70 % of the speed. The corrections come
# from the bar's end being ragged.
#
# We go on with R. Schoen, S. H. Jonsson and P. Tufis, *A population with continually declining
# mortality*, a manuscript from Pennsylvania State University, whose equation numbers are in brackets.
# The second half of the chapter visits the neighbours of its model: very fast progress, progress that
# stops, and progress at any pace.
#
# ## Assumptions
#
# They are those of [the last chapter](09_declining_mortality.ipynb): one birth a year, no migration,
# and a hazard that rises with age at the rate $b$ and falls with time at the rate $c < b$. Everybody
# works from a fixed age of entry until the age of retirement.

# %%
import numpy as np
import pandas as pd
import sympy as sp
from scipy.integrate import cumulative_trapezoid
from scipy.special import exp1

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    by_theorem,
    define,
    error_of,
    evaluate,
    for_all,
    holds,
    refute,
    reproduce,
)
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, mean_band

# %% tags=["parameters"]
LEVEL = -11.2146081  # the logarithm of alpha, the hazard at birth at time 0
AGEING = 0.1  # b, per year of age
PROGRESS = 0.02  # c, per year of time
ENTRY, RETIREMENT = 20, 65  # the ages at which work starts and, at time 0, ends

# %% [markdown]
# Your parameters drive the simulations. As before, we measure the approximations on the paper's
# Table 1, where $b = 0.1$ and $c$ is 0.008 or 0.012.

# %% tags=["hide-input"]
model = fd.DecliningMortality(A=LEVEL, b=AGEING, c=PROGRESS)
slow, fast = (fd.DecliningMortality(-11.2146081, 0.1, pace) for pace in (0.008, 0.012))
years = np.arange(0, 201, 5)
table = pd.concat([case.measures(years).assign(c=case.c) for case in (slow, fast)])
schoen, book = Source("schoen"), Source("book")

# %% [markdown]
# We bring along the hazard $h$, the hazard $h^{\#}$ that a cohort met at birth, the size CAL of the
# population $p$, its deaths $D$, and the few deaths $D^{\#}$ that $h^{\#}$ would cause above age $x$.

# %%
a, x, u, w, alpha, b, c, W, rho = sp.symbols("a x u w alpha b c W rho", positive=True)
t, tau = sp.symbols("t tau", real=True)
p = sp.Function("p", positive=True)
h = define("h(a, t)", "alpha*exp(b*a - c*t)")
h_birth = define("h_birth(a, t)", "h(0, t - a)", tex=r"h^{\#}")
CAL = define("CAL(t)", "Integral(p(a, t), (a, 0, oo))")
D = define("D(t)", "Integral(h(a, t)*p(a, t), (a, 0, oo))")
D_birth = define("D_birth(x, t)", "Integral(h_birth(a, t)*p(a, t), (a, x, oo))", tex=r"D^{\#}")
wedge = for_all((a, t), "p(a, t) == exp(-(h(a, t) - h_birth(a, t))/(b - c))")

# %% [markdown]
# ## The curve slides
#
# One line carries most of this chapter. A curve that slid along the age axis at the speed $c/b$
# would rise at each age by $c/b$ times its downward slope. Ours does, but for a trifle.

# %%
sliding = (
    Derivation("Derivative(p(a, t), t)", given=[wedge])
    .step("c/(b - c)*(h(a, t) - h_birth(a, t))*p(a, t)", "growth at each age, by (24)")
    .step("c/b*((b*h(a, t) - c*h_birth(a, t))/(b - c) - h_birth(a, t))*p(a, t)", "regroup")
    .step("-c/b*(Derivative(p(a, t), a) + h_birth(a, t)*p(a, t))", "recognise the slope with age")
)
slides = for_all((a, t), sliding)
sliding

# %% [markdown]
# We shall integrate by parts, so we need the two ends of the curve. It starts at 1, and it dies away
# fast enough to take a factor $a$ with it.

# %%
starts = Derivation("p(0, t)", given=[wedge]).step("1", "no hazard has been met yet")
met = Derivation("Integral(h(x, t - a + x), (x, 0, a))")
met.step("a*h(0, t)", "no hazard in the wedge is below today's at birth", relation=">")
fades = Derivation("Limit((1 + a)*exp(-a*h(0, t)), a, oo)").step("0", "the exponential wins")
bounds = {"$0 < p(a,t) < e^{-a h(0,t)}$": met, "even $1 + a$ times this bound goes to 0": fades}
ends = [
    by_theorem(
        "the squeeze theorem", "$p$ and $a\\,p$ both vanish at high ages.", bounds, claim=claim
    )
    for claim in ("Limit(p(a, t), a, oo) == 0", "Limit(a*p(a, t), a, oo) == 0")
]
ends[1]

# %% [markdown]
# ## The mean age of the living
#
# The mean age of the population, $A$, weights each age by its people (31). The paper writes $A_p$.

# %%
A_p = define("A_p(t)", "Integral(a*p(a, t), (a, 0, oo))/CAL(t)", tex="A")
schoen.record("31", A_p, note="The mean age of the population.")

# %% [markdown]
# Any mean age is a quotient, so its growth rate is that of the top less that of the bottom. The
# paper's second endnote (E.2) says this for any quantity $G$ that is spread over age. We write $G_0$
# for its total, and $G_1$ for the total of age times $G$.

# %%
G0, G1 = (sp.Function(name, positive=True) for name in ("G_0", "G_1"))
quotient = (
    Derivation("Derivative(G1(t)/G0(t), t)")
    .step("Derivative(G1(t), t)/G0(t) - G1(t)*Derivative(G0(t), t)/G0(t)**2", "the quotient rule")
    .step(
        "G1(t)/G0(t)*(Derivative(G1(t), t)/G1(t) - Derivative(G0(t), t)/G0(t))", "take out the mean"
    )
)
schoen.record("E.2", quotient, note="The slope of any mean age.")

# %% [markdown]
# For the living, each age grows at its rate $r$, and the whole at $c$ times the entropy $H$ (32).

# %%
r = define("r(a, t)", "Derivative(log(p(a, t)), t)")
H = define("H(t)", "-Integral(p(a, t)*log(p(a, t)), (a, 0, oo))/CAL(t)")
growth = Derivation("Derivative(p(a, t), t)", given=[wedge, "c < b"]).step(
    "-c*log(p(a, t))*p(a, t)", "by (25)"
)
top = "Integral(a*p(a, t)*r(a, t), (a, 0, oo))/Integral(a*p(a, t), (a, 0, oo))"
living = (
    Derivation("Derivative(A_p(t), t)", given=[for_all((a, t), growth)])
    .step(f"A_p(t)*({top} - Derivative(CAL(t), t)/CAL(t))", "(E.2), with $G = p$")
    .step(f"A_p(t)*({top} - c*H(t))", "by (28)")
)
schoen.record("32", living, note="The exact slope of the mean age.")

# %% [markdown]
# Here the paper turns to numbers, and finds a slope near $c/(2b)$. The sliding curve lets us derive
# it. First, the number of people above any age $x$ grows as people slide past that age.

# %%
P = define("P(x, t)", "Integral(p(a, t), (a, x, oo))")


def above(age):
    line = Derivation(f"Derivative(P({age}, t), t)", given=[slides, ends[0]])
    if age == "x":
        summed = "-c/b*Integral(Derivative(p(a, t), a) + h_birth(a, t)*p(a, t), (a, x, oo))"
        line.step(summed, "differentiate inside, and use the slide")
    result = f"c/b*(p({age}, t) - D_birth({age}, t))"
    return line.step(result, "$p$ falls to 0", antiderivative="-c/b*p(a, t)")


above("x")

# %% [markdown]
# At $x = 0$ this is the slope of CAL, equation (17). The sum of everybody's ages grows in the same way.

# %%
sum_of_ages = (
    Derivation("Derivative(Integral(a*p(a, t), (a, 0, oo)), t)", given=[slides, ends[1]])
    .step(
        "-c/b*Integral(a*(Derivative(p(a, t), a) + h_birth(a, t)*p(a, t)), (a, 0, oo))", "the slide"
    )
    .step(
        "c/b*(CAL(t) - Integral(a*h_birth(a, t)*p(a, t), (a, 0, oo)))",
        "by parts",
        parts=("a", "-c/b*p(a, t)"),
    )
)
sum_of_ages

# %% [markdown]
# Two names will keep the next lines short. $J$ gathers the terms in $h^{\#}$, and is tiny. $V$ is
# the variance of the length of life, if $p$ is read as a life table, in which the mean square of
# that length is $2\int a\,p\,da$. It measures the ragged end of the bar.

# %%
J = define("J(t)", "Integral((a - A_p(t))*h_birth(a, t)*p(a, t), (a, 0, oo))/CAL(t)")
V = define("V(t)", "2*Integral(a*p(a, t), (a, 0, oo)) - CAL(t)**2")

# %% [markdown]
# Now put the two slopes into the quotient rule.

# %%
ageing = (
    Derivation("Derivative(A_p(t), t)", given=[sum_of_ages, above(0), starts])
    .step(
        "c/b*(CAL(t) - Integral(a*h_birth(a, t)*p(a, t), (a, 0, oo)) - A_p(t)*(1 - D_birth(0, t)))/CAL(t)",
        "the quotient rule, with the two slopes above",
    )
    .step("c/b*(1 - A_p(t)/CAL(t) - J(t))", r"gather the terms in $h^{\#}$")
    .step(
        "c/(2*b)*(1 - V(t)/CAL(t)**2) - c/b*J(t)",
        r"by the definition of $V$, $A = \mathrm{CAL}/2 + V/(2\,\mathrm{CAL})$",
    )
)
ageing

# %% [markdown]
# So the mean age rises a little more slowly than $c/(2b)$. Under Gompertz's law at low mortality,
# ages at death follow Gumbel's distribution, whose variance is $\pi^2/(6b^2)$. Let us try the slope
# first without the correction.

# %%
ahead, behind = (
    pd.concat([case.measures(years + lag) for case in (slow, fast)]) for lag in (0.5, -0.5)
)
slope = ahead.mean_age.to_numpy() - behind.mean_age.to_numpy()
plain = error_of("$c/(2b)$, in Table 1", table.c / 0.2, slope, at_most=0.026)
schoen.record(
    "Text: slope c/(2b) of the mean age", plain, note="It is too high by 1.5 to 2.5 % in Table 1."
)
assert round(100 * (table.c / 0.2 / slope - 1).min(), 1) == 1.5

# %% [markdown]
# Gumbel's variance accounts for nearly all of that error.

# %%
gumbel = Derivation("Derivative(A_p(t), t)", given=[ageing]).approximately(
    "c/(2*b)*(1 - pi**2/(6*b**2*CAL(t)**2))",
    "mortality is low",
    dropped="c/(2*b)*(pi**2/(6*b**2) - V(t))/CAL(t)**2 - c/b*J(t)",
)
better = table.c / 0.2 * (1 - np.pi**2 / (6 * (0.1 * table.cal) ** 2))
error = error_of("The corrected slope, in Table 1", better, slope, at_most=5e-4)
note = r"It is $c/(2b)$ times about $1 - \pi^2/(6b^2\mathrm{CAL}^2)$; the exact form is derived."
book.record("Slope of the mean age under falling mortality", ageing, gumbel, error, note=note)

# %% [markdown]
# ## The mean age of the dying
#
# The mean age at death (33) weights each age by its deaths.

# %%
d = define("d(a, t)", "h(a, t)*p(a, t)")
A_d = define("A_d(t)", "Integral(a*d(a, t), (a, 0, oo))/D(t)")
schoen.record("33", A_d, note="The mean age of those who die at time $t$.")

# %% [markdown]
# Deaths at each age grow at the rate $r - c$: there are more people, and each is safer. The $c$ is the
# same at all ages, and so drops out of the slope (34).

# %%
top = "Integral(a*d(a, t)*({0}), (a, 0, oo))/Integral(a*d(a, t), (a, 0, oo))"
rates = f"A_d(t)*({top} - Integral(d(a, t)*({{0}}), (a, 0, oo))/D(t))"
dying = (
    Derivation("Derivative(A_d(t), t)", given=[for_all((a, t), growth)])
    .step(rates.format("r(a, t) - c"), "(E.2), with $G = d$")
    .step(rates.format("r(a, t)"), "$c$ cancels")
)
schoen.record("34", dying, note="The exact slope of the mean age at death.")

# %% [markdown]
# The paper simplifies the sum of ages at death (35) with the curve $p^*$ of equation (21), which
# ignores the hazard at birth.

# %%
p_star = define("p_star(a, t)", "exp(-h(a, t)/(b - c))", tex="p^{*}")
simpler = (
    Derivation("Integral(a*p_star(a, t)*h(a, t), (a, 0, oo))", given=["c < b"])
    .step(
        "(b - c)/b*Integral(p_star(a, t), (a, 0, oo))",
        "by parts, with (23)",
        parts=("a", "-(b - c)/b*p_star(a, t)"),
    )
    .approximately(
        "(b - c)/b*CAL(t)",
        "$p^*$ is close to $p$",
        dropped="(b - c)/b*Integral(p_star(a, t) - p(a, t), (a, 0, oo))",
    )
)
level = np.exp(slow.A - table.c * table.index) / (0.1 - table.c)
error = error_of("In Table 1", table.cal, exp1(level) / 0.1, at_most=3e-4)
schoen.record(
    "35",
    simpler,
    error,
    note="Printed as an equality, it is exact only with the area under $p^*$ for CAL.",
)

# %% [markdown]
# We can do the same with $p$ itself, and lose nothing. Its slope with age gave the last chapter's
# tie between $D$ and $D^{\#}$.

# %%
falling = Derivation("Derivative(p(a, t), a)", given=[wedge])
falling.step("-(b*d(a, t) - c*h_birth(a, t)*p(a, t))/(b - c)", "the chain rule")
falls = for_all((a, t), falling)
tie = Derivation("b*D(t) - c*D_birth(0, t)", given=[falls, starts, ends[0]])
tie.step("-(b - c)*Integral(Derivative(p(a, t), a), (a, 0, oo))", "the slope of $p$")
tie.step("b - c", "$p$ falls from 1 to 0", antiderivative="p(a, t)")

# %% [markdown]
# Weighted by age, it gives a partner for that tie.

# %%
partner = Derivation(
    "Integral(a*(b*d(a, t) - c*h_birth(a, t)*p(a, t)), (a, 0, oo))", given=[falls, ends[1]]
)
partner.step("-(b - c)*Integral(a*Derivative(p(a, t), a), (a, 0, oo))", "the slope of $p$")
partner.step("(b - c)*CAL(t)", "by parts", parts=("a", "p(a, t)"))

# %% [markdown]
# Divide by the deaths, and the mean age at death is nearly the size of the population (36). The
# terms in $h^{\#}$ that are left over we call $J_d$.

# %%
J_d = define("J_d(t)", "Integral((CAL(t) - a)*h_birth(a, t)*p(a, t), (a, 0, oo))/D(t)")
same = (
    Derivation("A_d(t)", given=[partner, tie])
    .step(
        "((b - c)*CAL(t) + c*Integral(a*h_birth(a, t)*p(a, t), (a, 0, oo)))/(b*D(t))",
        "solve the line above",
    )
    .step("CAL(t) - c/b*J_d(t)", r"put $bD - cD^{\#}$ for $b - c$")
    .approximately("CAL(t)", r"$h^{\#}$ is tiny", dropped="-c/b*J_d(t)")
)
error = error_of(
    "In Table 1, in years", table.cal, table.mean_age_at_death, at_most=0.01, relative=False
)
schoen.record("36", same, error, note="CAL is too high, by less than 0.01 years in Table 1.")

# %% [markdown]
# Years on one side and people on the other? The births, at one a year, supply the missing unit.
#
# ## The age of retirement
#
# At time 0 there are $W$ retired people for each active one, and we raise the age of retirement
# $a_R$ so as to keep it so. With the paper's age of entry, the retired are then the fixed share
# $W/(1 + W)$ of everybody over 20. They number $P(a_R, t)$, gain those who slide past $a_R$, and
# lose those whom $a_R$ overtakes.

# %%
a_R = sp.Function("a_R", positive=True)
retired = Derivation("Derivative(P(a_R(t), t), t)", given=[slides, ends[0]]).step(
    "c/b*(p(a_R(t), t) - D_birth(a_R(t), t)) - p(a_R(t), t)*Derivative(a_R(t), t)",
    "the slide, and the moving limit of the integral",
    antiderivative="-c/b*p(a, t)",
)
retired

# %% [markdown]
# The policy is that they grow in step with all adults. We solve this for the slope of $a_R$, with $Q$
# for the tiny terms in $D^{\#}$.

# %%
Q = define("Q(t)", "(D_birth(a_R(t), t) - W/(1 + W)*D_birth(20, t))/p(a_R(t), t)")
policy = "Derivative(P(a_R(t), t), t) == W/(1 + W)*Derivative(P(20, t), t)"
raising = Derivation("Derivative(a_R(t), t)", given=[policy, retired, above(20)]).step(
    "c/b*(1 - W/(1 + W)*p(20, t)/p(a_R(t), t) - Q(t))",
    "equate the two slopes, and divide by $p(a_R, t)$",
)
raising

# %% [markdown]
# If nobody died at working ages, the two values of $p$ would be equal, and the slope would be that of
# the mark on the bar.

# %%
bar = Derivation("Derivative(a_R(t), t)", given=[raising]).approximately(
    "c/(b*(1 + W))",
    "few die before they retire",
    dropped="-c/b*(W/(1 + W)*(p(20, t)/p(a_R(t), t) - 1) + Q(t))",
)
bar

# %% [markdown]
# The paper reads a slope of about $6.8c$ from its Figure 4. Here is the account for $c = 0.008$.
# The first column is the share who reach retirement, $p(a_R,t)/p(20,t)$. The others are slopes, in
# units of $c$: the bar's, then the exact formula without $Q$, and last the true one.

# %% tags=["hide-input"]
times = np.array([0, 100, 200, 1000])
share = slow.older_than(65, 0) / slow.older_than(20, 0)
surviving = slow.survival(slow.retirement_age(times), times) / slow.survival(20, times)
account = pd.DataFrame({"reach retirement": surviving}, pd.Index(times, name="time"))
account["the bar"] = (1 - share) / slow.b
account["with deaths at work"] = (1 - share / surviving) / slow.b
account["true slope"] = (
    slow.retirement_age(times + 0.5) - slow.retirement_age(times - 0.5)
) / slow.c
account.round(2)

# %% [markdown]
# With $W = 0.42$ the bar gives just over $7c$. But at first 9 % of entrants die before they retire, so
# some of the progress saves the lives of workers, and retirement need not move so far. That accounts
# for the rest: the slope averages $6.8c$ over two centuries, and creeps up to the bar's as those deaths
# disappear.

# %%
assert (round(share / (1 - share), 2), round(1 - surviving[0], 2)) == (0.42, 0.09)
assert round(account["the bar"][0], 1) == 7.0 and round(account["true slope"][100], 1) == 6.8
errors = [
    error_of(f"The column '{name}'", account[name], account["true slope"], at_most=limit)
    for name, limit in (("the bar", 0.05), ("with deaths at work", 0.001))
]
note = "It is $c/(b(1 + W))$, about $7.0c$, less a derived correction for deaths at working ages."
book.record("Slope of the age of retirement", raising, bar, *errors, note=note)

# %% [markdown]
# ## Against simulation
#
# The library's mean ages should be the integrals defined above, and its age of retirement should keep
# the ratio.

# %%
values = {alpha: np.exp(LEVEL), b: AGEING, c: PROGRESS, t: 100}
top = model.period(100).top_age()
values[p] = sp.Lambda((a, t), sp.Piecewise((wedge.relation.rhs, a < top), (0, True)))
exact = model.measures(years).assign(retirement=model.retirement_age(years, RETIREMENT, ENTRY))
then = exact.loc[100]
derived = [evaluate(f, values, 15) for f in (A_p(t), A_d(t), P(then.retirement, t) / P(ENTRY, t))]
library = [
    then.mean_age,
    then.mean_age_at_death,
    model.older_than(RETIREMENT, 0) / model.older_than(ENTRY, 0),
]
agree("The library at time 100", library, derived, rtol=1e-9, why="both are precise quadratures")

# %% [markdown]
# A cohort-component projection knows none of our formulas. From its age structures we take the mean
# age, and find by counting the age above which the same share of adults lives.


# %% tags=["hide-input"]
def projected(step):
    run = cohort_component(
        [], model.hazard, births=1, start=-span, years=span + 200, step=step, keep=years
    )
    older = run.structures[:, ::-1].cumsum(axis=1)[:, ::-1]
    adults = np.array([np.interp(ENTRY, run.ages, row) for row in older])
    pensioners = adults * np.interp(RETIREMENT, run.ages, older[0]) / adults[0]
    ages = [np.interp(-n, -row, run.ages) for n, row in zip(pensioners, older, strict=True)]
    return np.array([run.structures @ (run.ages + step / 2) / older[:, 0], ages])


span = model.period(0).top_age()
coarse, fine = projected(1), projected(0.5)

# %%
ax = figures.axes("Time (years)", "Age (years)")
ax.plot(years, exact.mean_age_at_death, label="mean age at death")
ax.plot(years, exact.retirement, label="age of retirement")
ax.plot(years, exact.mean_age, label="mean age")
ax.plot(np.tile(years[::4], 2), fine[:, ::4].ravel(), "o", color=figures.BLACK, label="projection")
figures.show(
    ax, "Three ages rise in straight lines at different speeds; the projection lies on them."
)

# %% [markdown]
# The three lines fan out: the mean age at death rises fastest, and the mean age at about half its
# speed. The projection should be closer to the formulas than to its own run with steps twice as
# long.

# %%
why = "the change in the projection when its step is halved"
ours = [exact.mean_age, exact.retirement]
agree("Mean age and age of retirement", ours, fine, atol=abs(fine - coarse).max(), why=why)

# %% [markdown]
# For the mean age at death we follow individual lives, born at an even pace, and keep those that end
# within five years of time 0.

# %%
random = np.random.default_rng(10)
born = random.uniform(-model.period(5).top_age() - 5, 5, 300_000)
lives = lifespans(model.hazard, born.size, seed=random, born=born)
mean = mean_band(lives[abs(born + lives) < 5])
why = "the 99.9 % confidence interval of the simulated mean"
agree(
    "Mean age at death",
    exact.mean_age_at_death[0],
    mean.estimate,
    atol=mean.high - mean.estimate,
    why=why,
)

# %% [markdown]
# ## The paper's figures
#
# Our copy lacks the pictures, so we redraw them from their captions. Figure 3 plots four columns of
# Table 1.

# %%
panels = {"cal": "A. Population, CAL", "e0": "B. Life expectancy"}
panels |= {"mean_age_at_death": "C. Mean age at death", "mean_age": "D. Mean age"}
axs = figures.panels(
    list(panels.values()), "Time (years)", ["People", "Years", "Years", "Years"], height=2.4
)
for ax, column in zip(axs, panels, strict=True):
    for pace, rows in table.groupby("c"):
        ax.plot(years, rows[column], label=f"c = {pace}")
figures.show(axs, "Four panels of straight rising lines, steeper for the faster fall of mortality.")

# %% [markdown]
# All eight lines are straight to the eye. We check the slopes that the text claims, over every five
# years, and then the numbers that it quotes.

# %%
gains = np.diff(table[list(panels)].to_numpy().reshape(2, -1, 4), axis=1) / 5
gains /= np.array([[[0.08]], [[0.12]]])
slopes = [
    agree(
        "Slopes in A to C, over $c/b$", gains[..., :3], 1, rtol=0.002, why="the remainder of (17)"
    ),
    agree(
        "Slopes in D, over $c/b$", gains[..., 3], 0.5, rtol=0.025, why="the correction found above"
    ),
]
schoen.record(
    "Figure 3",
    *slopes,
    note="Redrawn from the caption; the lines have the slopes that the text states.",
)

# %%
mean_ages = slow.measures([0, 100, 200]).mean_age
quoted = reproduce(
    "Mean age", mean_ages, ["42.25", "46.17", "50.09"], rows=["time 0", "time 100", "time 200"]
)
schoen.record("Text: mean ages 42.25, 46.17 and 50.09", quoted, note="For $c = 0.008$.")
why = "the paper subtracts its rounded mean ages"
quoted = reproduce(
    "Its yearly rise",
    np.diff(mean_ages) / 100,
    ["0.0392"] * 2,
    rows=["0 to 100", "100 to 200"],
    atol=1e-4,
    why=why,
)
schoen.record(
    "Text: yearly rise 0.0392 of the mean age",
    quoted,
    note="From the rounded table; unrounded, it is 0.0391 and then 0.0393.",
)
alike = (table.cal.round(2) == table.mean_age_at_death.round(2)).sum()
usually = holds(
    f"$A_d$ and CAL are the same to two decimals in most rows, {alike} of 82", alike > 41
)
schoen.record(
    "Text: mean age at death usually equals CAL",
    usually,
    note=f"To two decimals, in {alike} of Table 1's 82 rows.",
)

# %% [markdown]
# Figure 4 shows the age of retirement for four values of $c$. The text names only 0.008, so the other
# three are our choice.

# %%
ax = figures.axes("Time (years)", "Age of retirement (years)")
paths = {
    pace: fd.DecliningMortality(slow.A, 0.1, pace).retirement_age(years)
    for pace in (0.004, 0.008, 0.012, 0.016)
}
for pace, path in paths.items():
    ax.plot(years, path, label=f"c = {pace}")
figures.show(ax, "The age of retirement rises in a straight line from 65, faster for a larger c.")

# %%
bends = [path - np.polyval(np.polyfit(years, path, 1), years) for path in paths.values()]
straight = holds("Each path stays within 0.1 years of a straight line", np.abs(bends) < 0.1)
schoen.record(
    "Figure 4",
    straight,
    note="Redrawn from the caption, with three of the four values of $c$ our choice.",
)
per_c = [(path[-1] - path[0]) / 200 / pace for pace, path in paths.items()]
quoted = reproduce("Mean slope over $c$, for $c = 0.008$", per_c[1], "6.8")
note = f"For $b = 0.1$, over 200 years. The factor runs from {min(per_c):.2f} to {max(per_c):.2f} for $c$ from 0.004 to 0.016."
schoen.record("Text: retirement slope 6.8c", quoted, note=note)
quoted = reproduce(
    "Age of retirement",
    slow.retirement_age([100, 200]),
    ["70.4", "75.9"],
    rows=["time 100", "time 200"],
)
schoen.record(
    "Text: retirement ages 70.4 and 75.9", quoted, note="For $c = 0.008$, at times 100 and 200."
)

# %% [markdown]
# The paper also gives the years that a person can expect to spend at work and in retirement. There
# are three survival curves that it might mean: the wedge, the period life table, and that of the
# cohort which is then of the age in question.


# %% tags=["hide-input"]
def years_between(first, last, time):
    born = fd.Gompertz(slow.hazard(0, time - first), slow.b - slow.c)
    wedge_years = (slow.older_than(first, time) - slow.older_than(last, time)) / slow.survival(
        first, time
    )
    return [
        wedge_years,
        *(
            law.person_years([first, last])[0] / law.survival(first)
            for law in (slow.period(time), born)
        ),
    ]


later = slow.retirement_age(100)
spells = {"active, time 0": (20, 65, 0), "retired, time 0": (65, 200, 0)}
spells |= {"active, time 100": (20, later, 100), "retired, time 100": (later, 200, 100)}
expected = pd.DataFrame(
    {name: years_between(*spell) for name, spell in spells.items()}, ["wedge", "period", "cohort"]
).T
expected.round(1)

# %% [markdown]
# Its figures are those of the wedge. They describe a cross-section, and no person's future: a woman
# who retires at time 0 will enjoy the progress still to come, and can expect nearly two years more.
# As the paper says, both spells grow by about the same factor in a century: 1.13 and 1.10.

# %%
assert round(expected.cohort.iloc[1] - expected.wedge.iloc[1]) == 2
assert (expected.wedge.iloc[2:] / expected.wedge.to_numpy()[:2]).round(2).tolist() == [1.13, 1.10]
quoted = reproduce(
    "From the wedge", expected.wedge, ["44.1", "20.4", "49.7", "22.5"], rows=list(spells)
)
note = "They come from the wedge-period population; the period table and the cohorts give more."
assert (expected.period > expected.wedge).all() and (expected.cohort > expected.period).all()
schoen.record("Text: years active and retired", quoted, note=note)

# %% [markdown]
# ## Where the results stop holding
#
# ### Progress as fast as ageing
#
# When $c = b$, a year of time undoes a year of age (39). A cohort born at $\tau$ then keeps the hazard
# that it was born with, and never grows old.

# %%
ageless = (
    Derivation("h(a, tau + a)", given=["b == c"])
    .step("alpha*exp(c*(a - (tau + a)))", "(39): only age less time matters")
    .step("alpha*exp(-c*tau)", "age cancels")
)
schoen.record("39", ageless, note="When $b = c$, each cohort has a constant hazard.")

# %% [markdown]
# Equation (11) becomes $0/0$. Its limit (40) is survival under that constant hazard, so nothing jumps
# at $c = b$.

# %%
direct = Derivation("exp(-Integral(h(x, t - a + x), (x, 0, a)))", given=["b == c"])
direct.step("exp(-a*h(a, t))", "the hazard is constant along the cohort")
limit = Derivation("Limit((h(a, t) - h_birth(a, t))/(b - c), c, b, '-')")
limit.step("a*alpha*exp(b*(a - t))", "l'Hôpital's rule, on the exponent of (11)")
schoen.record(
    "40", direct, limit, note="Survival when $b = c$, which is also the limit of equation 11."
)

# %% [markdown]
# A computer that subtracts the two hazards loses its digits near $c = b$. The library factors out
# the larger of them, and uses a routine made for $e^x - 1$ at small $x$. We compare it with (11) in
# 50-digit arithmetic.

# %%
paces = 0.1 + np.array([-1e-6, -1e-12, -1e-15, 1e-15, 1e-12, 1e-6, 0.1])
point = {alpha: np.exp(slow.A), b: 0.1, a: 150, t: 100}
precise = [evaluate("(h_birth(a, t) - h(a, t))/(b - c)", point | {c: pace}, 50) for pace in paces]
ours = [fd.DecliningMortality(slow.A, 0.1, pace).log_survival(150, 100) for pace in paces]
agree(
    r"$\ln p(150, 100)$ on both sides of $c = b$", ours, precise, rtol=1e-13, why="rounding alone"
)

# %% [markdown]
# A population with one birth a year cannot grow by more than one a year, so the rule $c/b$ must fail.
# The paper says that for $c \ge b$ the growth approaches 1.

# %%
far = np.arange(0, 1001, 5)
extremes = {
    k: fd.DecliningMortality(slow.A, 0.1, 0.1 * k).measures(far) for k in (0.8, 0.9, 1, 1.2)
}
growths = {k: run.rni * run.cal for k, run in extremes.items()}
ax = figures.axes("Time (years)", "Growth of CAL (people per year)")
for k, curve in growths.items():
    ax.plot(far, curve, label=f"c/b = {k}")
figures.show(
    ax, "Growth settles at c/b when that is below 1. At c = b it creeps towards 1 very slowly."
)

# %% [markdown]
# To prove it we show that deaths die out, since growth is births less deaths. When $c \ge b$ no
# cohort's hazard has ever been lower than it is now, so $p \le e^{-a h}$. Split the deaths at any
# age $x$. Below it use $p \le 1$, and above it $p \le e^{-x h}$. Then let $x = t/2$.

# %%
eased = Derivation("Integral(h(x, t - a + x), (x, 0, a))", given=["c >= b"])
eased.step("a*h(a, t)", "the hazard does not rise along a cohort", relation=">=")
young = Derivation("Integral(h(a, t), (a, 0, x))")
young.step("(h(x, t) - h(0, t))/b", "a primitive is $h/b$", antiderivative="h(a, t)/b")
young.step("h(x, t)/b", "the hazard is positive", relation="<")
old = Derivation("Integral(h(a, t)*exp(-x*h(a, t)), (a, x, oo))")
old.step(
    "exp(-x*h(x, t))/(b*x)", "put $u = h$, as in (22)", antiderivative="-exp(-x*h(a, t))/(b*x)"
)
old.step("1/(b*x)", "the exponent is negative", relation="<")
both = Derivation("Limit(h(t/2, t)/b + 2/(b*t), t, oo)", given=["c >= b"])
both.step("0", "$h(t/2, t)$ falls at the rate $c - b/2$")
shown = {
    r"$p \le e^{-ah}$": eased,
    "deaths below age $x$ are fewer than $h(x,t)/b$": young,
    "those above it are fewer than $1/(bx)$": old,
    "at $x = t/2$ the sum of these bounds goes to 0": both,
}
spared = by_theorem(
    "the squeeze theorem", "deaths go to 0, and the growth $1 - D$ goes to 1.", shown
)
note = r"True for all $c \ge b$, but slow at $c = b$: with the paper's $A$ and $b$, the growth is 0.94 at time 100 and 0.99 near time 1,000."
schoen.record("Text: growth of CAL approaches 1", spared, note=note)

# %% [markdown]
# At $c = b$ it takes its time: the growth is 0.94 at time 100, and reaches 0.99 only after more
# than 900 years. By (40) the curve falls at the age where $a\,e^{b(a - t)}$ has a fixed value, and
# the factor $a$ holds that age back. It advances at $ba/(1 + ba)$ (exercise 2), and CAL is close to
# it. Life expectancy has no such brake.

# %%
cal = extremes[1].cal
assert round(growths[1][100], 2) == 0.94 and growths[1][900] < 0.99 < growths[1][1000]
label = r"$b\,\mathrm{CAL}/(1 + b\,\mathrm{CAL})$ against the growth"
error_of(label, 0.1 * cal / (1 + 0.1 * cal), growths[1], at_most=0.005)

# %%
gain = reproduce("A year's gain in $e_0$ at $c = b$", np.diff(extremes[1].e0)[0] / 5, "1")
schoen.record(
    "Text: life expectancy gains 1 a year", gain, note="Equation 14 still holds when $b = c$."
)

# %% [markdown]
# ### Progress that stops
#
# Freeze mortality today, and the cohorts with hard pasts are slowly replaced by cohorts that have only
# known today's rates. The wedge turns into the life table, and the population grows by the factor
# $e_0/\mathrm{CAL}$. This is Guillot's *mortality momentum* (2003, as cited in the paper).
#
# After $u$ years, those born since the freeze number $\int_0^u \ell\,da$, which tends to $e_0$. It
# remains to see that those alive at the freeze die out.

# %%
ahead = Derivation("Integral(h(a + x, t), (x, 0, u))")
ahead.step("u*h(0, t)", "the frozen hazard rises with age", relation=">")
gone = Derivation("Limit(exp(-u*h(0, t)), u, oo)").step("0", "the hazard is positive")
shown = {"less than the share $e^{-u h(0,t)}$ of them is left": ahead, "this goes to 0": gone}
replaced = by_theorem(
    "the squeeze theorem", "they die out, and the population tends to $e_0$.", shown
)
note = r"If mortality freezes, a population with constant births grows by the factor $e_0/\mathrm{CAL}$."
schoen.record("Text: mortality momentum", replaced, note=note)

# %% [markdown]
# Here is a projection with your parameters, frozen at time 0.

# %%
rough, frozen = (
    cohort_component(
        [],
        lambda age, time: model.hazard(age, np.minimum(time, 0)),
        births=1,
        start=-span,
        years=2 * span,
        step=step,
    )
    for step in (1, 0.5)
)
factors = [run.population[-1] / np.interp(0, run.times, run.population) for run in (rough, frozen)]
momentum = exact.e0[0] / exact.cal[0]
why = "the change in the projection when its step is halved"
agree(f"A momentum of {momentum:.4f}", momentum, factors[1], atol=abs(np.diff(factors)[0]), why=why)

# %% [markdown]
# The growth is small beside the [momentum of fertility](04_momentum.ipynb), and we shall see below
# that it is soon over.
#
# ### A curve that slides exactly
#
# Bongaarts and Feeney (2002, as cited in the paper) built a model in which the slide is exact. The
# curve has moved by $F(t)$ years at time $t$, at any pace $F'$ below 1. Above the age $F(t)$ the
# hazard follows Gompertz's law (1), with a factor $h_0(t)$ that may change. Below it nobody dies
# (3), so the number $N$ at each of those ages is 1.

# %%
F, m, S = (sp.Function(name, positive=True) for name in ("F", "h_0", "S"))
h_BF = define("h_BF(a, t)", "m(t)*exp(b*a)", tex=r"h_{\mathrm{BF}}")
schoen.record("1", h_BF, note="Bongaarts and Feeney's hazard: a fixed slope, and any level.")
nobody = assume(tex=r"N(a, t) = 1 \quad\text{for } a < F(t)")
schoen.record("3", nobody, note="An assumption of their model: nobody dies below the age $F(t)$.")

# %% [markdown]
# Let the population start as a Gompertz curve of level $w$, in the sense of the last chapter's $z$,
# and shift it (2). Each cohort, as it moves through age and time, must dwindle at the hazard. The
# first line below is its rate of loss, and that is the hazard when $F$ and $h_0$ are tied by the
# rule given.

# %%
N = define("N(a, t)", "exp(w*(1 - exp(b*(a - F(t)))))")
follows = for_all(t, "m(t) == (1 - Derivative(F(t), t))*b*w*exp(-b*F(t))")
shifted = (
    Derivation("-Derivative(log(N(a, t)), a) - Derivative(log(N(a, t)), t)", given=[follows])
    .step("(1 - Derivative(F(t), t))*b*w*exp(b*(a - F(t)))", "the chain rule")
    .step("h_BF(a, t)", "the rule for $F$")
)
schoen.record(
    "2",
    shifted,
    note="The shifted curve loses people at the hazard of equation 1, which fixes $F(t)$.",
)

# %% [markdown]
# The next results hold for any starting curve $S$, which runs from 1 to 0 and has a finite mean. The
# population is a block of $F$ people, with the old curve behind it (4).

# %%
shift = sp.Symbol("F", positive=True)
C = define(
    "C(shift)", "shift + Integral(S(a - shift), (a, shift, oo))", tex=r"\mathrm{CAL}_{\mathrm{BF}}"
)
block = (
    Derivation("C(shift)")
    .step("shift + Integral(S(x), (x, 0, oo))", "put $x = a - F$")
    .step("shift + C(0)", "the old curve, unmoved")
)
schoen.record("4", block, note="The shift is the growth of CAL since time 0.")

# %% [markdown]
# So CAL and the shift have the same slope (5).

# %%
moved = Derivation("Derivative(F(t) + C(0), t)")
moved.step("Derivative(F(t), t)", "the second term is a constant")
schoen.record("5", moved, note="The curve slides as fast as CAL grows.")

# %% [markdown]
# A cohort chases a curve that runs away from it. So the true hazard is only the share $1 - F'$ of the
# rate at which the curve falls with age (E.1).

# %%
chase = Derivation("-Derivative(log(S(a - F(t))), a) - Derivative(log(S(a - F(t))), t)").step(
    "-(1 - Derivative(F(t), t))*Derivative(log(S(a - F(t))), a)",
    "the chain rule, at any age from $F(t)$ up",
)
schoen.record(
    "E.1",
    chase,
    note=r"It holds at every age from $F(t)$ up, with $\mu^* = -\partial \ln p/\partial x$.",
)

# %% [markdown]
# The endnote defines that rate without its minus sign, which would make the hazard negative.

# %%
unsigned = "(1 - Derivative(F(t), t))*Derivative(log(N(a, t)), a)"
slip = refute("h_BF(a, t)", unsigned, given=[follows])
mended = Derivation(f"-{unsigned}", given=[follows]).step("h_BF(a, t)", "with the minus sign")
note = r"A slip of sign: $\mu^*$ is minus the slope of $\ln p$ with age."
schoen.record("Text: sign in endnote 1", slip, mended, note=note, slip=True)

# %% [markdown]
# Write $d_S$ for the fall of the curve per year of age. By (E.1), deaths at each age are the share
# $1 - F'$ of it. That share cancels from the mean age at death, which is then the first line below,
# and is exactly CAL (6).

# %%
d_S = define("d_S(x)", "-Derivative(S(x), x)")
curve = ["S(0) == 1", "Limit(S(x), x, oo) == 0", "Limit(x*S(x), x, oo) == 0"]
exactly = (
    Derivation(
        "Integral(a*d_S(a - shift), (a, shift, oo))/Integral(d_S(a - shift), (a, shift, oo))",
        given=[*curve, block],
    )
    .step(
        "shift + Integral(x*d_S(x), (x, 0, oo))/Integral(d_S(x), (x, 0, oo))",
        "put $x = a - F$",
        change={a: "x + shift"},
    )
    .step(
        "shift - Integral(x*Derivative(S(x), x), (x, 0, oo))",
        "$S$ falls by 1",
        antiderivative="-S(x)",
    )
    .step("shift + Integral(S(x), (x, 0, oo))", "by parts", parts=("x", "S(x)"))
    .step("C(shift)", "by (4)")
)
schoen.record("6", exactly, note="In their model the mean age at death is exactly CAL.")

# %% [markdown]
# Write $\rho$ for the pace $F'$. Above the age $F$, the population is a Gompertz curve of level $w$
# and by (E.1) the period life table is one of level $(1 - \rho)\,w$. The last chapter found the
# area $L$ under such a curve, and its small misfit $\varepsilon$ from a logarithm. Their life
# expectancy, $e_{\mathrm{BF}}$, is that area plus the $F$ years in which nobody dies.

# %%
gamma = sp.EulerGamma
L = define("L(w)", "exp(w)*Integral(exp(-u)/u, (u, w, oo))/b")
eps = define("eps(w)", "b*L(w) + gamma + log(w)", tex=r"\varepsilon")
e_BF = define("e_BF(t)", "F(t) + L((1 - rho)*w)", tex=r"e_{\mathrm{BF}}")

# %% [markdown]
# CAL is $F + L(w)$, and so it differs from life expectancy by a logarithm (7). With $\rho = c/b$
# this is the gap that we found in the last chapter.

# %%
tempo = Derivation("F(t) + L(w)", given=["rho < 1"]).approximately(
    "e_BF(t) + log(1 - rho)/b", "mortality is low", dropped="(eps(w) - eps((1 - rho)*w))/b"
)
start = np.array(
    [fd.Gompertz(np.exp(slow.A) / (1 - k), 0.1).life_expectancy() for k in (0, 0.08, 0.12)]
)
error = error_of(
    "At the paper's two paces, in years",
    start[0] + np.log([0.92, 0.88]) / 0.1,
    start[1:],
    at_most=0.002,
    relative=False,
)
schoen.record(
    "7",
    tempo,
    error,
    note="Printed as an equality, it neglects a term of the order of the hazard at birth.",
)

# %% [markdown]
# A steady slide of $c/b$ gives their model our hazard above the age $F$, and almost our population
# (41).

# %%
steady = [for_all(t, "F(t) == c*t/b"), "w == alpha/(b - c)"]
ours = Derivation("(1 - Derivative(F(t), t))*b*w*exp(b*(a - F(t)))", given=steady).step(
    "h(a, t)", "the hazard of (2)"
)
theirs = Derivation("N(a, t)", given=steady).step(
    "exp(-alpha*exp(-c*t)*(exp(b*a) - exp(c*t))/(b - c))",
    "(11), with $e^{ct}$ in place of $e^{ca}$",
)
schoen.record(
    "41", ours, theirs, note="Their population under a steady shift of $c/b$ years a year."
)

# %% [markdown]
# Side by side, for $c = 0.008$, the two models differ by less than a week. Theirs pulls ahead
# because it spares the young altogether.

# %% tags=["hide-input"]
times = np.array([0, 100, 200])
ours = slow.measures(times)[["e0", "cal", "mean_age_at_death"]].T
theirs = pd.DataFrame(start[[0, 1, 1], None] + 0.08 * times, ours.index, ours.columns)
both = pd.concat({"this model": ours, "theirs": theirs})
assert abs(theirs - ours).max(axis=None) < 7 / 365
both.rename(index={"cal": "CAL", "mean_age_at_death": "mean age at death"}, columns=int).round(3)

# %% [markdown]
# ### Progress at any pace
#
# Finally, let the level of mortality follow any path (42). The progress made by time $t$ is now
# $C(t)$, the paper's $f(t)$, in place of $ct$.

# %%
g = sp.Function("C", real=True)
h_g = define("h_g(a, t)", "alpha*exp(b*a - g(t))", tex="h_C")
schoen.record("42", h_g, note="The hazard when mortality falls at any pace.")

# %% [markdown]
# Survival is still found by summing along the diagonal (43). To be sure of it, follow the cohort born
# at $\tau$, and see that it dwindles at the hazard of its age and time.

# %%
p_g = define("p_g(a, t)", "exp(-Integral(h_g(x, t - a + x), (x, 0, a)))", tex="p_C")
general = (
    Derivation("Derivative(p_g(a, tau + a), a)")
    .step(
        "Derivative(exp(-Integral(h_g(x, tau + x), (x, 0, a))), a)",
        "age is now only in the upper limit",
    )
    .step("-h_g(a, tau + a)*p_g(a, tau + a)", "the fundamental theorem of calculus")
)
schoen.record("43", general, note="Cohort survival, for any path of mortality.")

# %% [markdown]
# The paper stops here. But life expectancy has no memory, so (13) carries over at once, with the
# pace of the moment for $c$.

# %%
any_pace = Derivation("Derivative(L(h_g(0, t)/b), t)").step(
    "Derivative(g(t), t)/b*(1 - h_g(0, t)*L(h_g(0, t)/b))",
    "the chain rule, on the closed form of $e_0$",
)
book.record(
    "Slope of life expectancy at any pace",
    any_pace,
    note="It is equation 13 of Schoen, Jonsson and Tufis, with the pace of the moment for $c$.",
)

# %% [markdown]
# CAL does have a memory. We try two paths with $c = 0.012$: a *stall*, in which progress pauses
# from time 20 to time 60, and a *reversal*, in which it runs backwards for those years. We find CAL
# by summing (43) numerically, and again by a projection that is given the hazard and nothing else.


# %% tags=["hide-input"]
def history(setback):
    return lambda time: time - setback * np.clip(time - 20, 0, 40)


def wedge_size(clock, time):
    ages = np.linspace(0, 140, 2801)
    # The hazard met x years ago is exp(b (age - x)) h(0, time - x), so one sum serves all ages.
    felt = fast.hazard(0, clock(time - ages)) * np.exp(-fast.b * ages)
    summed = np.exp(fast.b * ages) * cumulative_trapezoid(felt, ages, initial=0)
    return np.trapezoid(np.exp(-summed), ages)


def projected_size(clock, step):
    def hazard(age, time):
        return fast.hazard(age, clock(time))

    run = cohort_component([], hazard, births=1, start=-115, years=215, step=step)
    return np.interp(dates, run.times, run.population)


# %%
dates, clocks = np.arange(0, 101, 2), {"A stall": history(1), "A reversal": history(2)}
sizes = np.array([[wedge_size(clock, date) for date in dates] for clock in clocks.values()])
expectancies = np.array([fast.measures(clock(dates)).e0 for clock in clocks.values()])
coarse, fine = np.array(
    [[projected_size(clock, step) for clock in clocks.values()] for step in (1, 0.5)]
)
why = "the change in the projection when its step is halved"
agree("Equation (43) against the projection", sizes, fine, atol=abs(fine - coarse).max(), why=why)

# %%
axs = figures.panels(list(clocks), "Time (years)", "Years", share_y=True, height=3.4)
for ax, size, expectancy, simulated in zip(axs, sizes, expectancies, fine, strict=True):
    ax.plot(dates, expectancy, label="$e_0$")
    ax.plot(dates, size, label="CAL")
    ax.plot(dates[::5], simulated[::5], "o", color=figures.BLACK, label="projection")
figures.show(
    axs, "Life expectancy turns sharp corners; CAL follows it smoothly, about a decade late."
)

# %% [markdown]
# In the stall CAL catches up, and spends nearly all its momentum within 30 years. In the reversal
# it goes on rising until life expectancy falls to meet it, and lies above it for the rest of the
# setback. CAL is always chasing $e_0$. Equation (7), solved for the pace, suggests that its speed
# is $1 - e^{-b(e_0 - \mathrm{CAL})}$, and that holds closely in this model too.

# %%
gaps = expectancies - sizes
assert (
    gaps[0, dates == 50] < 0.1 * gaps[0, dates == 20]
    and (gaps[1, (dates > 30) & (dates <= 60)] < 0).all()
)
speeds = [
    [(wedge_size(clock, date + 0.05) - wedge_size(clock, date - 0.05)) / 0.1 for date in dates]
    for clock in clocks.values()
]
error = error_of(
    "On both paths, in people a year",
    1 - np.exp(-0.1 * gaps),
    speeds,
    at_most=0.001,
    relative=False,
)
book.record(
    "CAL chases life expectancy",
    error,
    note="Equation 7 gives the growth of CAL through a stall and a reversal.",
)

# %% [markdown]
# ### A map of the approximations
#
# As in the last chapter, we shade where each approximation is within 1 % for $b = 0.1$, and mark
# the borders for $b = 0.08$ (dotted) and $b = 0.125$ (dashed). The red dots are the paper's cases.
# The slope of retirement is taken as the age passes 65.


# %%
def errors_at(rise, k):
    levels = np.linspace(-7, -24, 25)
    case, time = fd.DecliningMortality(-6, rise, k * rise), (-6 - levels) / (k * rise)
    lags = [0, -0.5, 0.5, np.log(1 - k) / case.c]
    cal, e0, at_death, mean_age = (
        case.measures(np.add.outer(lags, time).ravel()).to_numpy().T[:4].reshape(4, 4, -1)
    )
    older = case.older_than(np.array([20, 65])[:, None, None], np.add.outer(lags[:3], time))
    part, gained = older[1, 0] / older[0, 0], older[:, 2] - older[:, 1]
    half = k / 2 / (mean_age[2] - mean_age[1])
    quotients = [
        half,
        half * (1 - np.pi**2 / (6 * (rise * cal[0]) ** 2)),
        cal[0] * rise / exp1(np.exp(levels) / (rise - case.c)),
        cal[0] / at_death[0],
        k * (1 - part) * case.survival(65, time) / np.maximum(gained[1] - part * gained[0], 1e-9),
        (e0[0] + np.log(1 - k) / rise) / e0[3],
    ]
    return e0[0], *np.log10(1e-9 + abs(np.array(quotients) - 1))


ratios = np.linspace(0.01, 0.95, 20)
titles = [
    "Mean age: slope $c/(2b)$",
    "The same, corrected",
    "Ages at death (35)",
    "$A_d$ against CAL (36)",
    "Retirement: the bar",
    "Gap in their model (7)",
]
axs = figures.panels(titles, "Progress over ageing, $c/b$", "$e_0$ (years)", height=1.9)
maps = {
    rise: np.array([errors_at(rise, k) for k in ratios]).swapaxes(0, 1)
    for rise in (0.08, 0.1, 0.125)
}
across = np.broadcast_to(ratios[:, None], maps[0.1][0].shape)
for index, ax in enumerate(axs, 1):
    ax.contourf(across, maps[0.1][0], maps[0.1][index], [-10, -2], colors=[figures.SKY], alpha=0.4)
    for grid, style in zip(maps.values(), ("dotted", "solid", "dashed"), strict=True):
        ax.contour(across, grid[0], grid[index], [-2], colors=figures.BLUE, linestyles=style)
    ax.plot([0.08, 0.12], table.e0[0], "o", color=figures.RED)
    ax.set(xlim=(0, 0.95), ylim=(60, 165))
figures.show(
    axs, "Six maps. The plain slopes of mean age and retirement need longer lives than the others."
)

# %% [markdown]
# The two rules of thumb are the weakest. For the plain slope $c/(2b)$ to be within 1 %, lives must last
# about 130 years.

# %%
plain = maps[0.1][1][ratios < 0.2] < -2
lives = maps[0.1][0][ratios < 0.2]
holds(
    "For $c/b < 0.2$ it fails below $e_0 = 125$ and holds above 135",
    (plain == (lives > 130))[abs(lives - 130) > 5],
)

# %% [markdown]
# ## Exercises
#
# **1.** Another policy fixes the *number* of retired people, which is nearly to fix the years spent in
# retirement. How fast must the age of retirement rise then?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The growth of the retired, below, must be zero. So the age must rise at the full speed of the
# slide, but for a trifle: all the added years are spent at work.

# %% tags=["solution"]
Derivation("Derivative(P(a_R(t), t), t)/p(a_R(t), t)", given=[retired]).step(
    "c/b*(1 - D_birth(a_R(t), t)/p(a_R(t), t)) - Derivative(a_R(t), t)", "divide by $p$"
)

# %% [markdown]
# **2.** For $c = b$ we said that the age $a(t)$ at which survival has a given value advances at
# $ba/(1 + ba)$. Derive this from (40).

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Survival is fixed when $\ln a + b(a - t)$ is fixed. Differentiate, and solve.

# %% tags=["solution"]
y = sp.Function("a", positive=True)
(
    Derivation("Derivative(log(y(t)) + b*(y(t) - t), t) == 0")
    .step("Derivative(y(t), t)*(1/y(t) + b) == b", "the chain rule")
    .step("Derivative(y(t), t) == b*y(t)/(1 + b*y(t))", "divide")
)

# %% [markdown]
# **3.** Suppose that the age of retirement stays at 65. With $c = 0.008$, by how much has the ratio of
# retired to active people risen after a century? Estimate it from the bar first.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The slide adds $100\,c/b = 8$ people, nearly all retired, to the 18.5 there were: about 43 % more. The
# true rise is a little less, because a few of the eight are workers who no longer die.

# %% tags=["solution"]
pensioners = slow.older_than(65, [0, 100])
before, after = pensioners / (slow.older_than(20, [0, 100]) - pensioners)
assert (round(pensioners[0], 1), round(8 / pensioners[0], 2)) == (18.5, 0.43)
holds(
    f"The ratio rises by {100 * (after / before - 1):.0f} %, a little less",
    0.35 < after / before - 1 < 0.43,
)

# %% [markdown]
# ## What to remember
#
# - The population's curve slides to older ages at the speed $c/b$, and the mean age at death with it.
# - The mean age of the living rises at just under half that speed.
# - To keep the ratio $W$ of retired to active people, retirement must move at a little under
#   $1/(1 + W)$ of that speed: $6.8c$ in the paper's example.
# - Nothing jumps at $c = b$, but the population can never gain more than its births.
# - CAL chases life expectancy. If progress stops, the population still grows by $e_0/\mathrm{CAL}$.
