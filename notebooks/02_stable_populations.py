# %% [markdown]
# # Renewal and stable populations
#
# *If today's fertility and mortality went on for ever, what would become of the population?* It would
# forget its past. The marks of wars and baby booms would fade, and it would settle to a fixed
# *age structure*, growing or shrinking at a fixed rate. Both follow from the rates alone; the
# population that it started from decides only how large it is on the way.

# %%
from dataclasses import replace

import numpy as np
import sympy as sp
from IPython.display import display

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.survivorship import counts_by_step

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1980  # whose rates are held fixed; 1950, 1960, ..., 2020
OTHER_STARTS = ["Japan", "Niger"]  # whose age structures of 2020 we also start from

# %%
population = fd.country(COUNTRY, YEAR)
table, fertility, stable = population.life_table, population.fertility, fd.Stable(population)
place = f"{COUNTRY}, {YEAR}"
starts = {place: population}
for name in OTHER_STARTS:
    starts[f"{name}, 2020"] = replace(
        population, age_structure=fd.country(name, 2020).age_structure
    )

# %% tags=["simulation"]
paths = {name: fd.project(p, 150, step=1, age_structures=True) for name, p in starts.items()}
ages = np.arange(0, 100)


def shares(name, year):
    women = paths[name].age_structures.loc[year]
    return 100 * women.to_numpy()[ages] / women.sum()


# %%
def draw_forgetting(year):
    titles = ["At the start", f"After {year} years"]
    axs = figures.panels(titles, "Age (years)", "Share per year of age (%)", share_y=True)
    for name in starts:
        axs[0].plot(ages + 0.5, shares(name, 0), label=name)
        axs[1].plot(ages + 0.5, shares(name, year))
    axs[1].plot(ages + 0.5, 100 * stable.age_structure(ages + 0.5), "k:", label="stable")
    return axs


# %%
figures.slider(
    draw_forgetting,
    "Years at fixed rates",
    range(0, 151, 15),
    start=120,
    alt="Age structures that are far apart at the start all end on one curve.",
    number="2.1",
    caption="Populations forget their past. Very different age structures, given the same "
    f"fertility and mortality, end in the same stable shape. The rates are those of {place}.",
)

# %% [markdown]
# Figure 2.1 gives three populations the same rates, and lets them run. That they end on one curve is
# the theorem of Sharpe and Lotka (1911). Jallbjørn and Jarner (2021) state it in their lecture notes,
# and here we derive it. The road has three stages. We find a population that keeps its shape as it
# grows. We find a quantity that grows steadily in every population, whatever its shape. And with those
# two in hand we show that the other shapes give way to the first.
#
# We count women only, and nobody migrates. Two schedules never change: survival $\ell(a)$, the share of
# newborn girls who reach age $a$, and maternity $m(a)$, the daughters born per year to a woman of that
# age.
#
# ## The renewal equation
#
# Today's mothers are yesterday's babies. Let $B(t)$ be the girls born per year. Of those born $a$ years
# ago, $B(t-a)\,\ell(a)$ are alive, and each bears $m(a)$ daughters a year. Survival and maternity enter
# only as their product, the *net maternity* $\phi(a) = \ell(a)\,m(a)$. Adding over all ages up to the
# highest, $\omega$, gives the *renewal equation*,
#
# $$ B(t) = \int_0^\omega B(t-a)\,\phi(a)\,da. \tag{2.1} $$
#
# Net maternity is positive from an age $a_1$ to an age $a_2$, about 15 and 50, and zero elsewhere. So
# it makes no difference whether we integrate from 0 to $\omega$ or from $a_1$ to $a_2$. Its total is
# the *net reproduction rate* $R$: the daughters that a newborn girl can expect.
#
# It will help to have a second total, $\psi(r)$, in which a birth at age $a$ counts for $e^{-ra}$ in
# place of 1. This is discounting at the rate $r$, as a bank does with a payment that is due in $a$
# years.

# %%
a, x, omega, a_1, a_2, s, Q = sp.symbols("a x omega a_1 a_2 s Q", positive=True)
r, t, z, r_hat = sp.symbols(r"r t z \hat{r}", real=True)
l, B = sp.Function("ell", positive=True), sp.Function("B", positive=True)
phi = sp.Function("phi", nonnegative=True)
fertile = ["a_1 < a_2", for_all(a, "phi(a) > 0", between=(a_1, a_2))]
R = define("R", "Integral(phi(a), (a, a_1, a_2))")
psi = define("psi(r)", "Integral(exp(-r*a)*phi(a), (a, a_1, a_2))")

# %% [markdown]
# ## The intrinsic rate
#
# Constant rates suggest growth at compound interest. So try $B(t) = Q e^{rt}$, where $Q$ is the births
# per year at time 0 and $r$ is their rate of growth. Put this on both sides of equation 2.1, and ask
# which $r$ it allows.

# %%
lotka = (
    Derivation("Q*exp(r*t) == Integral(Q*exp(r*(t - a))*phi(a), (a, a_1, a_2))", number="2.2")
    .step("Q*exp(r*t) == Q*exp(r*t)*psi(r)", "take out what is free of age")
    .step("1 == psi(r)", "divide by $Q e^{rt}$")
)
lotka

# %% [markdown]
# This is Lotka's equation. Read it as a banker would: a girl is a loan of one life, repaid in
# daughters, and $r$ is the interest at which the repayments are worth the loan.
#
# > **Proposition 2.1 (One intrinsic rate).** Let net maternity be positive from $a_1 > 0$ to $a_2$.
# > Then equation 2.2 has exactly one real root, the *intrinsic rate*.
#
# *Idea.* More interest makes the repayments worth less, and their worth runs all the way from
# infinity to nothing. First, $\psi$ falls.

# %%
falling = (
    Derivation("Derivative(psi(r), r)", given=fertile)
    .step("-Integral(a*exp(-r*a)*phi(a), (a, a_1, a_2))", "differentiate inside")
    .step("0", "the integrand is positive", relation="<")
)
falling

# %% [markdown]
# Next, move every birth to the youngest age, $a_1$. At a positive rate that raises its worth.

# %%
below = (
    Derivation("psi(r)", given=[*fertile, "r > 0"])
    .step("Integral(exp(-r*a_1)*phi(a), (a, a_1, a_2))", "discounted less", relation="<")
    .step("R*exp(-r*a_1)", "the definition of $R$")
)
below

# %% [markdown]
# At a negative rate the inequality turns round.

# %%
above = (
    Derivation("psi(r)", given=[*fertile, "r < 0"])
    .step("Integral(exp(-r*a_1)*phi(a), (a, a_1, a_2))", "compounded less", relation=">")
    .step("R*exp(-r*a_1)", "the definition of $R$")
)
above

# %% [markdown]
# As $r$ grows, $R\,e^{-ra_1}$ tends to zero, and $\psi$ is squeezed beneath it. As $r$ falls, the same
# expression grows without limit, and pushes $\psi$ up ahead of it. A continuous curve that comes down
# from infinity to zero must pass 1, and a curve that always falls can pass it only once. The lines
# below take these three steps in turn, and call the root $\hat r$.

# %%
bound, gains, losses = "R*exp(-r*a_1)", (0, sp.oo), (-sp.oo, 0)
to_zero = theorems.squeeze("psi(r)", r, sp.oo, lower=0, upper=bound, between=gains, given=[below])
to_infinity = theorems.squeeze("psi(r)", r, -sp.oo, lower=bound, between=losses, given=[above])
one_root = theorems.one_root("psi(r)", r, 1, r_hat, given=[to_zero, to_infinity, falling])
one_root

# %% [markdown]
# From here on we drop the hat, and $r$ is that root. Its sign is easy to tell. With no discounting
# $\psi(0) = R$. If that is above 1, the falling curve has still to reach 1, and the root is positive.
# If it is below 1, the root is negative. At $R = 1$ each generation just equals the last, and $r = 0$:
# fertility is at *replacement*.
#
# $R$ is growth per generation and $r$ is growth per year. The *generation length* $T$ links them, by
# $R = e^{rT}$. How long is a generation? Let $\mu$ and $\sigma_\phi^2$ be the mean and variance of
# the age of childbearing, with net maternity for the weights.

# %%
mu = define("mu", "Integral(a*phi(a), (a, a_1, a_2))/R")
spread = define("spread", "Integral(a**2*phi(a), (a, a_1, a_2))/R - mu**2", tex=r"\sigma_\phi^2")

# %% [markdown]
# > **Proposition 2.2 (The length of a generation).** Near replacement,
# > $T = \mu - r\sigma_\phi^2/2 + O(r^2)$.
#
# Here $O(r^2)$ stands for terms no larger than a constant times $r^2$, which hardly matter when $r$ is
# small.
#
# *Idea.* Taking logarithms of $R = e^{rT}$ gives $T = (\ln R)/r$. At the root $\psi(r) = 1$, so we may
# as well write $T = -(1/r)\ln[\psi(r)/R]$. The gain is that $\psi(r)/R$ is a mean of $e^{-ra}$ over the
# ages of childbearing. Put $e^{-ra} = 1 - ra + r^2a^2/2 - \dots$, and the mean of $a$ is $\mu$, while
# the mean of $a^2$ is $\sigma_\phi^2 + \mu^2$. That is the first line below. The second takes the
# logarithm of these three terms. We join the two by hand: the $O(r^3)$ that is left out becomes
# $O(r^2)$ on division by $r$.

# %%
discounted = Derivation("psi(r)/R", given=["R > 0"]).step(
    "1 - mu*r + (spread + mu**2)*r**2/2 + O(r**3)", "expand $e^{-ra}$, and integrate"
)
mean, variance = sp.symbols(r"mu \sigma_\phi^2", positive=True)
generation = Derivation("-(1/r)*log(1 - mean*r + (variance + mean**2)*r**2/2)").step(
    "mean - variance*r/2 + O(r**2)", r"$\ln(1 + z) = z - z^2/2 + \dots$"
)
display(discounted, generation)

# %% [markdown]
# In a growing population the younger mothers come from larger cohorts, so generations are a little
# shorter than $\mu$. The difference is small, which makes $r \approx (\ln R)/\mu$ a good rule of thumb.
# Here is its relative error, on populations that run from very fast growth to very fast decline.

# %% tags=["simulation"]
extremes = [("Niger", 1950), ("Kenya", 1980), ("Nigeria", 2020), ("South Korea", 2020)]
tried = [stable, *(fd.Stable(fd.country(*each)) for each in extremes)]
error_of(
    rf"$(\ln R)/\mu$ against $r$, for {place} and four extremes from Kenya to South Korea",
    [np.log(each.nrr) / each.mean_age_of_childbearing() for each in tried],
    [each.intrinsic_rate for each in tried],
    at_most=0.06,
)

# %% [markdown]
# ## The stable age structure
#
# Births that grow steadily leave a simple mark on the ages. The older a woman is, the further back she
# was born, and the more the births of her year differ from today's. Write $n(a)\,da$ for the share of
# all women who are between the ages $a$ and $a + da$.
#
# > **Proposition 2.3 (The stable age structure).** If births are $Q e^{rt}$, the share of women at
# > age $a$ is the same at all times:
# >
# > $$ n(a) = \mathrm{CBR}\,e^{-ra}\,\ell(a), \tag{2.3} $$
# >
# > where CBR is the *crude birth rate*, births over population.
#
# *Idea.* The women of age $a$ are the survivors of the births $a$ years ago, $Q e^{r(t-a)}\,\ell(a)$.
# Divide them by the women of all ages, and time cancels. At age 0 the ratio is births over population,
# which is why the constant deserves the name CBR.

# %%
CBR = define("CBR", "1/Integral(exp(-r*x)*l(x), (x, 0, omega))")
structure = (
    Derivation("Q*exp(r*(t - a))*l(a)/Integral(Q*exp(r*(t - x))*l(x), (x, 0, omega))")
    .step("exp(-r*a)*l(a)/Integral(exp(-r*x)*l(x), (x, 0, omega))", "cancel $Q e^{rt}$")
    .step("CBR*exp(-r*a)*l(a)", "the definition of CBR")
)
structure

# %% [markdown]
# This is a *stable population*: stable in shape, though its size may change. At $r = 0$ it is a
# *stationary population*, whose size is constant too. The integral in CBR is then the area under
# survival, which is the *life expectancy* $e_0$ (Proposition 1.2). So the birth rate is $1/e_0$, and
# the age structure is $\ell(a)/e_0$, the *life table* itself. Growth tilts that shape towards the
# young, and decline towards the old.

# %%
ax = figures.axes("Age (years)", "Share per year of age (%)", height=3.0)
for nrr in (2, 1, 0.6):
    tilted = fd.Stable(replace(population, fertility=fertility.scaled(nrr / stable.nrr)))
    ax.plot(ages, 100 * tilted.age_structure(ages), label=f"R = {nrr}")
caption = f"Three stable populations with one life table, that of {place}."
figures.show(ax, "The lower fertility is, the older the ages.", number="2.2", caption=caption)

# %% [markdown]
# Women live equally long in all three populations of Figure 2.2. What makes one old and another young
# is fertility alone. Problem 2.2 says how fast the mean age responds.
#
# ## Reproductive value
#
# A real population is not stable, and a head count is a poor guide to its future. A thousand girls and
# a thousand grandmothers count the same in a census, but only the girls will add to the births. So we
# put a price on each member. A woman's *reproductive value* $v(a)$ is the daughters that she has yet to
# bear, each discounted at the rate $r$ over the wait from her present age $a$ to the age $x$ of the
# birth.
#
# It is handy to work with $u(a) = \ell(a)\,v(a)$, which counts the same daughters per girl born, and
# not per survivor. The $B(z)$ girls born at time $z$ form a *cohort*. They are aged $t - z$ at time
# $t$, and are worth $B(z)\,u(t - z)$ together. The total over all the cohorts alive is $V(t)$.

# %%
u = define("u(a)", "Integral(exp(-r*(x - a))*phi(x), (x, a, omega))")
v = define("v(a)", "u(a)/l(a)")
V = define("V(t)", "Integral(B(z)*u(t - z), (z, t - omega, t))")
renewing = "Integral(B(t - a)*phi(a), (a, 0, omega)) == B(t)"
at_root = "Integral(exp(-r*a)*phi(a), (a, 0, omega)) == 1"

# %% [markdown]
# > **Proposition 2.4 (Total reproductive value).** Let births obey equation 2.1, and let $r$ be the
# > intrinsic rate. Then $V'(t) = r\,V(t)$, whatever the age structure.
#
# *Idea.* Each birth takes from the mother just the value that it gives to the daughter, so only the
# interest is left. We need Leibniz's rule twice. It says that the slope of an integral has one term for
# each moving limit, and one for the change in the integrand:
#
# $$ \frac{d}{dt}\int_{p(t)}^{q(t)} g(z,t)\,dz = g(q,t)\,q' - g(p,t)\,p' + \int_p^q \frac{\partial g}{\partial t}\,dz. $$
#
# Take first one cohort as it ages. In $u(a)$ the lower limit moves, which gives $-\phi(a)$, and the
# factor $e^{ra}$ in the integrand gives $r\,u(a)$.

# %%
ageing = Derivation("Derivative(u(a), a)").step(
    "r*u(a) - phi(a)", "later births draw nearer; today's are spent"
)
ageing

# %% [markdown]
# Now take all cohorts. Both limits of $V(t)$ move. At the upper one the newborn come in, worth
# $B(t)\,u(0)$, and Lotka's equation says that $u(0) = 1$: a newborn is the unit of value. At the lower
# one the oldest go out, but they are worth nothing, since $u(\omega) = 0$.

# %%
fisher = (
    Derivation("Derivative(V(t), t)", given=[renewing, at_root])
    .step("B(t) + Integral(B(z)*Derivative(u(t - z), t), (z, t - omega, t))", "Leibniz's rule")
    .step("B(t) + Integral(B(z)*(r*u(t - z) - phi(t - z)), (z, t - omega, t))", "the slope of $u$")
    .step("B(t) + r*V(t) - Integral(B(t - a)*phi(a), (a, 0, omega))", "split; put $a = t - z$")
    .step("r*V(t)", "equation 2.1")
)
fisher

# %% [markdown]
# A quantity whose slope is $r$ times itself is an exponential. So however the head count may swing,
# $V(t) = V(0)\,e^{rt}$ from the first day. Counted by value, every population already grows as a stable
# one does.
#
# ## Why the past is forgotten
#
# It remains to show that births themselves fall into line. Take the trend $e^{rt}$ out of them, and
# call what is left $\tilde B$. If it settles to a constant, then births have become exponential. We
# shall also need $\mu_r$, the mean age of mothers in the stable population. It is $\mu$ with discounted
# weights, and equals $\mu$ at $r = 0$.

# %%
b = define("b(t)", "B(t)*exp(-r*t)", tex=r"\tilde B")
mu_r = define("mu_r", "Integral(a*exp(-r*a)*phi(a), (a, 0, omega))")

# %% [markdown]
# > **Proposition 2.5 (Sharpe and Lotka).** Let childbearing be spread over a range of ages, let
# > equation 2.1 hold from time 0 on, and let $r$ be the intrinsic rate. Then $B(t)\,e^{-rt}$ tends to
# >
# > $$ Q = V(0)/\mu_r. \tag{2.4} $$
#
# *Idea.* Each year's $\tilde B$ is a mean of earlier ones, with the weights $e^{-ra}\phi(a)$, which
# add up to 1. Averaging again and again wears down every peak and fills every trough.

# %%
averaging = (
    Derivation("Integral(b(t - a)*exp(-r*a)*phi(a), (a, 0, omega))", given=[renewing])
    .step("exp(-r*t)*Integral(B(t - a)*phi(a), (a, 0, omega))", "the factors in $e^{ra}$ cancel")
    .step("b(t)", "equation 2.1")
)
averaging

# %% [markdown]
# A mean can never be above the largest of the values that it averages, or below the smallest. So the
# swings cannot grow. That they die away altogether is the renewal theorem of probability, which we use
# without proving it. It also names the level at which the averaging ends.

# %%
from_now_on = for_all(t, renewing, between=(0, sp.oo))
settling = theorems.renewal(
    "b(t)", t, "exp(-r*a)*phi(a)", (a, 0, omega), given=[averaging, from_now_on, at_root]
)
settling

# %% [markdown]
# The fraction is simpler than it looks. Its denominator is $\mu_r$. Its numerator adds up the
# discounted births still to come from those alive at time 0, taking one age of childbearing after
# another. Add them cohort by cohort instead, and it is $V(0)$. To swap the order, note that both
# integrals cover the same triangle: the pairs of a birth date $z < 0$ and an age $a > -z$ that the
# cohort has yet to reach.

# %%
level = (
    Derivation("Integral(exp(-r*a)*phi(a)*Integral(b(z), (z, -a, 0)), (a, 0, omega))")
    .step(
        "Integral(B(z)*Integral(exp(-r*(a + z))*phi(a), (a, -z, omega)), (z, -omega, 0))",
        "swap the order",
    )
    .step("V(0)", "the inner integral is $u(-z)$")
)
settles_at = Derivation("Limit(b(t), t, oo)", given=[settling, level, "mu_r > 0"])
settles_at.step("V(0)/mu_r", "the two results above")
level

# %% [markdown]
# That gives equation 2.4. So births become exponential, provided that $V(0) > 0$: somebody must be
# young enough to bear a child. The last link we make in words. A lifetime later, everybody alive comes
# from births that were all but exponential, and the age structure is that of Proposition 2.3.
#
# The theorem takes births to be continuous. If they jump when the rates are first fixed, start the
# clock a lifetime later. By Proposition 2.4, $V(t)\,e^{-rt}$ is the same at every date, so we find the
# same $Q$.
#
# With $N(a,0)$ women of age $a$ today, $V(0) = \int N(a,0)\,v(a)\,da$ needs only a census. The stable
# population with $Q$ births a year today is the *stable equivalent* of the real one: in the long run the two
# cannot be told apart.
#
# ## Against a simulation
#
# A projection ages the women a step at a time and counts their births, and knows nothing of Lotka's
# equation. (Chapter 3 shows how it works.) We run one from each start of Figure 2.1, and take the trend
# out of its births. Each curve should settle at the level that equation 2.4 reads from the starting
# census.


# %% tags=["simulation"]
def projected(start, years, step):
    counts = counts_by_step(start.age_structure, table, step)
    return cohort_component(counts, table, fertility, years=years, step=step)


def detrended(run):
    return run.births * np.exp(-stable.intrinsic_rate * run.midtimes)


# %%
ax = figures.axes("Years from the start", "Detrended births per 1,000", height=3.0)
for (name, start), colour in zip(starts.items(), figures.COLOURS, strict=False):
    run, thousands = projected(start, 150, 1), start.age_structure.total / 1000
    ax.plot(run.midtimes, detrended(run) / thousands, color=colour, label=name)
    ax.axhline(fd.Stable(start).equivalent_births() / thousands, color=colour, lw=1, ls=":")
caption = r"$\tilde B$ per 1,000 women at the start. The dotted levels are equation 2.4."
figures.show(ax, "Births swing in fading waves about each level.", number="2.3", caption=caption)

# %% [markdown]
# Births swing in waves a generation long, as large cohorts become mothers, and the waves fade. The
# start sets the level, but leaves no trace in the shape. For a sharp test we put the real schedules
# into the formulas just derived, and project until the waves are gone. The first start should end at
# its $Q$, and all three at the one CBR.

# %% tags=["simulation"]
f = sp.Function("f")
alive = population.age_structure.single_years(table)
born = alive / table.person_years(np.arange(alive.size + 1))
real = {l: table.survival, f: fertility.rate, r: stable.intrinsic_rate, a_1: 10, a_2: 55, omega: 55}
real[phi] = sp.Lambda(x, l(x) * f(x) * population.female_share)
real[B] = lambda time: born[np.floor(-time).astype(int)]
final_level, birth_rate = evaluate(settles_at.result, real), evaluate(CBR, real | {omega: np.inf})


# %% tags=["simulation"]
until_calm = round(25 / np.log(fd.Leslie.from_schedules(population, step=1).damping_ratio))


# %% tags=["simulation"]
def in_the_end(step):
    runs = [projected(start, until_calm, step) for start in starts.values()]
    rates = [run.births[-1] / np.sqrt(run.population[-2:]).prod() for run in runs]
    return [detrended(runs[0])[-1], *rates]


predicted = [final_level] + [birth_rate] * len(starts)
long_run = validate("$Q$, and the CBR from each start", predicted, in_the_end, figure=False)
long_run

# %% [markdown]
# Later chapters take these quantities ready made from the book's software library. So we also make sure
# that it computes what we have derived.

# %% tags=["simulation"]
derived = [evaluate(each, real | {a: 25}) for each in (psi(r), R, mu, v(a))]
derived.append(evaluate(structure.result, real | {a: 25, omega: np.inf}))
library = [1, stable.nrr, stable.mean_age_of_childbearing(), stable.reproductive_value(25)]
library.append(stable.age_structure(25))
assert np.isclose(stable.equivalent_births(), final_level, rtol=2e-4)  # its spread within a year
agree(
    r"`fd.Stable` gives the same $r$, $R$, $\mu$, $v$ and $n$",
    library,
    derived,
    rtol=1e-8,
    why="quadrature",
)

# %% tags=["simulation"]
for nrr in np.geomspace(0.01, 20, 4):
    rescaled = fd.Stable(replace(population, fertility=fertility.scaled(nrr / stable.nrr)))
    worth = nrr / stable.nrr * evaluate(psi(r), real | {r: rescaled.intrinsic_rate})
    assert np.isclose(worth, 1, rtol=1e-8)

# %% [markdown]
# ## The Leslie matrix
#
# Censuses count people in age groups, and the whole theory has a twin for them. Let time move in steps,
# and list the women in groups one step wide, youngest first. In one step each group moves up to the
# next, less its deaths, and all groups contribute daughters to the first. That multiplies the list by
# the *Leslie matrix*. Its first row holds $F_i$, the surviving daughters per woman of group $i$. Below
# the diagonal stands $P_i$, the share of group $i$ who reach the next group. All else is zero.
#
# A list that the matrix merely multiplies by a number $\lambda$ is called an eigenvector, and $\lambda$
# is its eigenvalue. A stable age structure is just such a list: it changes in size, and not in shape.
#
# > **Proposition 2.6 (Stability in steps).** Take four groups, the last past childbearing. If
# >
# > $$ \frac{F_1}{\lambda} + \frac{P_1 F_2}{\lambda^2} + \frac{P_1 P_2 F_3}{\lambda^3} = 1, $$
# >
# > then survival discounted by $\lambda$ is an eigenvector: a step multiplies every group by $\lambda$.
#
# *Idea.* It is Proposition 2.3 again, with $\lambda = e^{r \times \text{step}}$ and a sum in Lotka's
# equation. Survival to the four groups is $1$, $P_1$, $P_1P_2$ and $P_1P_2P_3$, and each step of age is
# discounted by one more factor of $\lambda$. That is the column which the matrix multiplies below.

# %%
F_1, F_2, F_3, P_1, P_2, P_3, lam = sp.symbols("F_1 F_2 F_3 P_1 P_2 P_3 lambda", positive=True)
L = sp.Matrix([[F_1, F_2, F_3, 0], [P_1, 0, 0, 0], [0, P_2, 0, 0], [0, 0, P_3, 0]])
shape = sp.Matrix([1, P_1 / lam, P_1 * P_2 / lam**2, P_1 * P_2 * P_3 / lam**3])
lotka_in_steps = "F_1/lam + P_1*F_2/lam**2 + P_1*P_2*F_3/lam**3 == 1"
eigenvector = Derivation(sp.MatMul(L, shape), given=[lotka_in_steps])
newborn = F_1 + P_1 * F_2 / lam + P_1 * P_2 * F_3 / lam**2
eigenvector.step("Matrix([newborn, P_1, P_1*P_2/lam, P_1*P_2*P_3/lam**2])", "multiply out")
eigenvector.step(sp.MatMul(lam, shape), "the first row by the given")

# %% [markdown]
# The last column is zero, since old women feed no other group. Growth is decided among the ages up to
# the last fertile one, and the older groups merely follow.
#
# The matrix has other eigenvalues, mostly complex numbers, and they describe the waves. In each step a
# wave is multiplied by the absolute value of its eigenvalue, while the trend is multiplied by
# $\lambda$. So the wave that lasts longest is the one with the largest absolute value. The
# *damping ratio* is $\lambda$ over that value: the factor by which this wave shrinks in a step, beside the
# trend. To see it at work, we start from girls under five alone, and apply the matrix again and again.
# The left of Figure 2.4 shows the share of women who would have to change groups to make the structure
# stable.
#
# The right of the figure asks which entries of the matrix matter most for growth. The elasticity of an
# entry is the per cent that $\lambda$ gains when that entry gains 1 %. Chapter 18 finds such responses
# by calculus.


# %% tags=["simulation"]
def misplaced(leslie, steps):
    powers = [np.linalg.matrix_power(leslie.matrix, step)[:, 0] for step in range(steps)]
    return np.array([np.abs(n / n.sum() - leslie.stable_structure).sum() / 2 for n in powers])


leslie = fd.Leslie.from_schedules(population, step=5)
steps, gaps = np.arange(70), misplaced(leslie, 70)
to_fertility, to_survival = leslie.elasticities[0], np.diag(leslie.elasticities, -1)

# %%
labels = ["Years from the start", "Age group starts at"], ["Share misplaced", "Elasticity"]
left, right = axs = figures.panels(["The waves fade", "What growth rests on"], *labels)
left.semilogy(5 * steps, gaps, "o", ms=2.5)
left.semilogy(5 * steps[15:], gaps[30] * leslie.damping_ratio ** (30.0 - steps[15:]), lw=1)
right.plot(5 * steps[:11], to_survival[:11], "o-", label="survival")
right.plot(5 * steps[:11], to_fertility[:11], "o-", label="fertility")
caption = f"{place}, in five-year groups. The line falls by the damping ratio, {leslie.damping_ratio:.2f}, in each step."
figures.show(
    axs,
    "The misplaced share falls steadily; survival in childhood matters most.",
    number="2.4",
    caption=caption,
)

# %% tags=["simulation"]
fading = np.exp(-np.polyfit(steps[25:], np.log(gaps[25:]), 1)[0])
assert np.isclose(fading, leslie.damping_ratio, rtol=0.01)  # the dots ripple about their trend
assert abs(np.log(leslie.growth_factor) / 5 - stable.intrinsic_rate) < 5e-4
assert np.isclose(to_survival[0], to_fertility[1:].sum())
assert to_survival[0] >= leslie.elasticities.max() - 1e-12

# %% [markdown]
# By this measure, survival out of the first group counts for as much as fertility at all later ages
# together. That is natural: 1 % more survivors bear 1 % more daughters at every later age. Survival
# after childbearing does not count at all. It changes how many women there are, but not how fast their
# number grows in the end.
#
# ## Where it stops holding
#
# Proposition 2.5 asked that childbearing be spread over a range of ages. Without that, the past is
# never forgotten.
#
# > **Proposition 2.7 (One age of childbearing).** Take three groups, with births in the third
# > alone. Then every starting age structure returns after three steps, for ever.
#
# *Idea.* A cohort's size depends on one earlier cohort only, so nothing is averaged. Three steps
# multiply the list by the cube of the matrix, and that turns out to multiply every group by the same
# number. The total may have changed, but the shares are what they were.

# %%
single = sp.Matrix([[0, 0, F_3], [P_1, 0, 0], [0, P_2, 0]])
cycle = Derivation(sp.MatPow(single, 3)).step(sp.MatMul(P_1 * P_2 * F_3, sp.eye(3)), "multiply out")
cycle

# %% tags=["simulation"]
periodic = fd.Leslie(births=[0, 0, 1.5, 0], survival=[0.9, 0.9, 0.9, 0])
assert periodic.damping_ratio == 1 and not periodic.converges
assert (misplaced(periodic, 300) > 1 / 3).all()

# %% [markdown]
# A stable structure exists, but other starts circle it. Bear this in mind from chapter 6 on, where a
# single birth age makes the algebra easy.
#
# And real rates change long before the waves of Figure 2.3 have faded. The intrinsic rate describes
# today's rates; it is no forecast. A population can go on growing for decades with $r < 0$, which
# is the subject of chapter 4.
#
# ## Problems

# %%
Problem.of(fisher, "Show that total reproductive value grows at the intrinsic rate.", number="2.1")

# %% [markdown]
# The next problem uses three integrals over the stable age structure. The mean age is $I_1/I_0$, and
# the mean of the square of age is $I_2/I_0$.

# %%
I_0 = define("I_0(r)", "Integral(exp(-r*a)*l(a), (a, 0, omega))")
I_1 = define("I_1(r)", "Integral(a*exp(-r*a)*l(a), (a, 0, omega))")
I_2 = define("I_2(r)", "Integral(a**2*exp(-r*a)*l(a), (a, 0, omega))")

# %%
younger = (
    Derivation("Derivative(I_1(r)/I_0(r), r)")
    .step(
        "(Derivative(I_1(r), r)*I_0(r) - I_1(r)*Derivative(I_0(r), r))/I_0(r)**2",
        "the quotient rule",
    )
    .step("(-I_2(r)*I_0(r) + I_1(r)**2)/I_0(r)**2", "each slope is minus the next moment")
    .step("-(I_2(r)/I_0(r) - (I_1(r)/I_0(r))**2)", "divide through")
)
task = "Faster growth makes a stable population younger. Show that the slope in $r$ of its mean age, $I_1/I_0$, is minus its variance of age."
Problem.of(younger, task, number="2.2")

# %%
h = sp.Function("h", positive=True)
ripening = (
    Derivation("Derivative(v(a), a)", given=[for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")])
    .step("Derivative(u(a), a)/l(a) + h(a)*u(a)/l(a)", "the quotient rule")
    .step("(r*u(a) - phi(a))/l(a) + h(a)*u(a)/l(a)", "the slope of $u$")
    .step("(r + h(a))*v(a) - phi(a)/l(a)", "gather the terms in $v$")
)
task = "Find the slope of reproductive value, where $h$ is the hazard. It shows that a girl gains value as motherhood nears and as dangers are passed."
Problem.of(ripening, task, number="2.3")

# %% [markdown]
# **Problem 2.4.** A new disease adds the same hazard $s$ at every age. What happens to the intrinsic
# rate, and to the stable age structure?

# %% [markdown] tags=["solution"]
# **Solution.** Survival becomes $e^{-sa}\ell(a)$. In Lotka's equation and in equation 2.3, survival and
# growth appear only in the product $e^{-ra}\ell(a)$. Try $r - s$ for the new rate, and that product is
# what it was, as the line below shows. So growth falls by $s$, and the structure does not change at
# all.

# %% tags=["solution"]
before, after = (
    fd.Stable(replace(population, life_table=fd.Makeham(1e-5, 0.11, s))) for s in (0, 0.01)
)
assert np.isclose(before.intrinsic_rate - after.intrinsic_rate, 0.01)
assert np.allclose(after.age_structure(ages), before.age_structure(ages), rtol=1e-9, atol=0)
assert 12 < fd.Stable(fd.country("Niger", 2010)).reproductive_value(ages).argmax() < 20
Derivation("exp(-(r - s)*a)*(exp(-s*a)*l(a))").step("exp(-r*a)*l(a)", "the factors in $s$ cancel")

# %% [markdown]
# ## What to remember
#
# - Births renew themselves through net maternity, $\phi = \ell\,m$.
# - The intrinsic rate is the one real root of $\int e^{-ra}\phi(a)\,da = 1$, and is close to $(\ln R)/\mu$.
# - The stable age structure is proportional to $e^{-ra}\ell(a)$. The start is forgotten because births are
#   spread over many ages.
# - Total reproductive value grows at the rate $r$ from the first day, and fixes the size of the stable
#   equivalent.
#
# [The audit](audit_jallbjorn.ipynb) follows the lecture notes, and works a textbook's example for Egypt.

# %% [markdown]
# <details><summary>The ledger's entries for this chapter</summary>

# %% tags=["simulation"]
book = Source("book")
book.record(
    "Lotka's equation",
    lotka,
    note="Exponential births renew themselves only at a root of equation 2.2.",
)
book.record("The intrinsic rate exists and is unique", one_root, note="Proposition 2.1.")
book.record(
    "Generation length near replacement",
    discounted,
    generation,
    note="Proposition 2.2, as two expansions. Putting the first into the second is done in words.",
)
book.record("The stable age structure", structure, note="Proposition 2.3.")
book.record(
    "Total reproductive value grows at the intrinsic rate", ageing, fisher, note="Proposition 2.4."
)

# %% tags=["simulation"]
book.record(
    "The level of stable births",
    level,
    settles_at,
    note="Proposition 2.5, by the renewal theorem, for births that are continuous. A jump at the start, and the passage from births to the age structure, are dealt with in words.",
)
book.record(
    "The Leslie matrix's stable structure", eigenvector, note="Proposition 2.6, for four groups."
)
book.record(
    "A single fertile age never converges",
    cycle,
    note="Proposition 2.7, for three groups: three steps multiply every group by one number, so the starting shares return.",
)
book.record("Stable theory, simulated", long_run, note=f"At the rates of {place}.")

# %% [markdown]
# </details>
