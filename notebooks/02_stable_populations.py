# %% [markdown]
# # Renewal and stable populations
#
# *If today's fertility and mortality went on for ever, what would become of the population?* It would
# forget its past: the marks of wars and baby booms would fade, and it would settle to a fixed age
# structure, growing or shrinking at a fixed rate. Both follow from the rates alone; the population
# that it started from decides only how large it is on the way.
#
# This is Sharpe and Lotka's theorem of 1911, as cited in S. Jallbjørn and S. F. Jarner, *Pension
# systems: demography and mortality* (lecture notes, demography part III, University of Copenhagen,
# 2021). The notes state it, and here we derive it. They write $S$ and $F$ for our $\ell$ and $m$.
#
# ## Assumptions
#
# We count women only. Nobody migrates. Survival $\ell(a)$ and *maternity* $m(a)$, the daughters born per
# year to a woman of age $a$, never change.

# %%
import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.leslie import Leslie
from formaldemog.models.stable import Stable, lotka_root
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
    reproduce,
)
from formaldemog.schedules import Schedules
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.survivorship import counts_by_step

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1980  # whose rates are held fixed; 1950, 1960, ..., 2020
OTHER_STARTS = ["Japan", "Niger"]  # whose age structures of 2020 we also start from

# %% [markdown]
# A population is *stable* if its age structure $n(a,t) = N(a,t)/N(t)$ does not change, where $N(a,t)$
# counts the women of age $a$ and $N(t)$ all women. It is *stationary* if its size does not change
# either.

# %%
notes, book = Source("jallbjorn"), Source("book")
notes.record(
    "Stable and stationary populations",
    assume(tex=r"\text{stable: } n(a,t) = n(a), \qquad \text{stationary: also } N(t) = N"),
    note="A stable population keeps its age structure; a stationary one keeps its size too.",
)

# %% [markdown]
# ## The renewal equation
#
# Today's mothers are yesterday's babies. Let $B(t)$ be the girls born per year. Of those born $a$ years
# ago, $B(t-a)\,\ell(a)$ are alive, and each bears $m(a)$ daughters a year. Survival and maternity enter
# only as their product, the *net maternity* $\phi(a) = \ell(a)\,m(a)$. Adding over all ages up to the
# highest, $\omega$, gives the *renewal equation*,
#
# $$
# B(t) = \int_0^\omega B(t-a)\,\phi(a)\,da.
# $$
#
# Net maternity is positive from an age $a_1$ to an age $a_2$, about 15 and 50, and zero elsewhere, so we
# may integrate over either range. Its total is the *net reproduction rate* $R$: the daughters that a
# newborn girl can expect.

# %%
a, x, omega, a_1, a_2, s, Q = sp.symbols("a x omega a_1 a_2 s Q", positive=True)
r, t = sp.symbols("r t", real=True)
l, phi, B = (sp.Function(name, positive=True) for name in ("ell", "phi", "B"))

R = define("R", "Integral(phi(a), (a, a_1, a_2))")
notes.record("Net reproduction rate", R, note="Fertility is at replacement when it is 1.")

# %% [markdown]
# ## The intrinsic rate
#
# Constant rates suggest growth at compound interest. So try $B(t) = Q e^{rt}$, and ask which $r$ the
# renewal equation allows. It will help to write $\psi(r)$ for net maternity discounted at that rate.

# %%
psi = define("psi(r)", "Integral(exp(-r*a)*phi(a), (a, a_1, a_2))")
lotka = (
    Derivation("Q*exp(r*t) == Integral(Q*exp(r*(t - a))*phi(a), (a, a_1, a_2))")
    .step("Q*exp(r*t) == Q*exp(r*t)*psi(r)", "take out all that does not depend on age")
    .step("1 == psi(r)", "divide by $Q e^{rt}$")
)
book.record(
    "Lotka's equation",
    lotka,
    note=r"Exponential births renew themselves exactly when $\int e^{-ra}\phi(a)\,da = 1$.",
)

# %% [markdown]
# This is *Lotka's equation*. Read it as a banker would: a girl is a loan of one life, repaid in
# daughters, and $r$ is the interest at which the repayments are worth the loan. Is there always such a
# rate, and only one? First, more interest makes the repayments worth less.

# %%
span = ["a_1 < a_2"]
falling = (
    Derivation("Derivative(psi(r), r)", given=span)
    .step("-Integral(a*exp(-r*a)*phi(a), (a, a_1, a_2))", "differentiate under the integral")
    .step("0", "the integrand is positive", relation="<")
)
falling

# %% [markdown]
# Second, $\psi$ takes values on both sides of 1. At any positive rate $s$, and at its negative, we
# bound $\psi$ by moving every birth to the youngest age, $a_1$.

# %%
below = (
    Derivation("psi(s)", given=span)
    .step(
        "Integral(exp(-s*a_1)*phi(a), (a, a_1, a_2))",
        "earlier births are discounted less",
        relation="<",
    )
    .step("R*exp(-s*a_1)", "the definition of $R$")
)
below

# %%
above = (
    Derivation("psi(-s)", given=span)
    .step(
        "Integral(exp(s*a_1)*phi(a), (a, a_1, a_2))",
        "at a negative rate the reverse holds",
        relation=">",
    )
    .step("R*exp(s*a_1)", "the definition of $R$")
)
above

# %%
one_root = by_theorem(
    "the intermediate value theorem",
    r"$\psi(r) = 1$ has a real root, and since $\psi$ falls it has only one.",
    {
        r"$\psi$ is differentiable, and so continuous, and falls strictly": falling,
        r"$\psi(s) < R e^{-s a_1}$, which is below 1 for large $s$": below,
        r"$\psi(-s) > R e^{s a_1}$, which is above 1 for large $s$": above,
    },
)
book.record(
    "The intrinsic rate exists and is unique",
    one_root,
    note="Lotka's equation has exactly one real root, whatever the level of fertility.",
)

# %% [markdown]
# The root is the *intrinsic rate* of growth. Since $\psi(0) = R$, it is positive, zero or negative as
# $R$ is above, at or below 1. The library finds it by Newton's method, and we check it for the
# chosen country, with fertility scaled to give every $R$ from 0.01 to 20.

# %%
population = fd.country(COUNTRY, YEAR)
life_table, fertility = population.life_table, population.fertility
stable = Stable(population)
print(f"{COUNTRY}, {YEAR}: R = {stable.nrr:.3f}, r = {stable.intrinsic_rate:.3%} a year")


def with_nrr(nrr):
    return Stable(Schedules(life_table, fertility.scaled(nrr / stable.nrr)))


# %%
ages = np.arange(0.005, 60, 0.01)
net_maternity = life_table.survival(ages) * fertility.rate(ages) * population.female_share
levels = np.geomspace(0.01, 20, 12)
rates = np.array([with_nrr(level).intrinsic_rate for level in levels])
worth = levels / stable.nrr * (np.exp(-np.outer(rates, ages)) @ net_maternity) * 0.01
assert abs(with_nrr(1).intrinsic_rate) < 1e-15
agree(
    r"$\psi(r) = 1$ for $R$ from 0.01 to 20",
    worth,
    1,
    rtol=1e-6,
    why="the error of this sum over hundredths of a year",
)

# %% [markdown]
# ### The length of a generation
#
# $R$ is growth per generation and $r$ is growth per year. The *generation length* $T$ links them, by
# $R = e^{rT}$. So $T = (\ln R)/r$. At replacement that is $0/0$, so we expand it in powers of $r$,
# starting from $\psi$. Write $\mu$ and $\sigma_\phi^2$ for the mean and variance of the age of
# childbearing in a stationary population.

# %%
mu = define("mu", "Integral(a*phi(a), (a, a_1, a_2))/R")
spread = define("spread", "Integral(a**2*phi(a), (a, a_1, a_2))/R - mu**2", tex=r"\sigma_\phi^2")
discounted = Derivation("psi(r)/R").step(
    "1 - mu*r + (spread + mu**2)*r**2/2 + O(r**3)", "expand $e^{-ra}$, and integrate each term"
)
discounted

# %% [markdown]
# At the root $\psi(r) = 1$, so this series equals $1/R$. Minus its logarithm is therefore $\ln R$,
# and dividing by $r$ gives $T$. The remainder that we leave out adds only $O(r^2)$.

# %%
mean, variance = sp.symbols(r"mu \sigma_\phi^2", positive=True)
generation = Derivation("-(1/r)*log(1 - mean*r + (variance + mean**2)*r**2/2)").step(
    "mean - variance*r/2 + O(r**2)",
    r"$\ln(1 + z) = z - z^2/2 + \dots$, and the terms in $\mu^2$ cancel",
)
book.record(
    "Generation length near replacement",
    discounted,
    generation,
    note=r"$T = \mu - r\sigma_\phi^2/2 + O(r^2)$, so $T$ is $\mu$ at replacement.",
)

# %% [markdown]
# A growing population has more young mothers than old ones, so its generations are a little shorter
# than $\mu$. The difference is small, and $r \approx \ln R/\mu$ is a good rule of thumb.

# %%
mothers_age = stable.mean_age_of_childbearing()
print(f"T = {stable.generation_length:.2f} and mu = {mothers_age:.2f} years")
rule_of_thumb = np.log(stable.nrr) / mothers_age
error_of(r"$(\ln R)/\mu$ against $r$", rule_of_thumb, stable.intrinsic_rate, at_most=0.06)

# %% [markdown]
# ## The stable age structure
#
# The women of age $a$ are the survivors of the births $a$ years ago, $Q e^{r(t-a)}\,\ell(a)$. We
# divide by the women of all ages to get their share, $n(a,t)$. Births over population is the *crude
# birth rate*, CBR.

# %%
CBR = define("CBR", "Q/Integral(Q*exp(-r*x)*l(x), (x, 0, omega))")
structure = (
    Derivation("Q*exp(r*(t - a))*l(a)/Integral(Q*exp(r*(t - x))*l(x), (x, 0, omega))")
    .step("exp(-r*a)*l(a)/Integral(exp(-r*x)*l(x), (x, 0, omega))", "cancel $Q e^{rt}$")
    .step("CBR*exp(-r*a)*l(a)", "the definition of CBR")
)
book.record(
    "The stable age structure",
    structure,
    note=r"It is $n(a) = \mathrm{CBR}\,e^{-ra}\ell(a)$, at all times.",
)

# %% [markdown]
# Time has cancelled, so exponential births make a stable population. At $r = 0$ its age structure
# is $\ell(a)/e_0$, the life table itself, and its birth rate is $1/e_0$. Growth tilts it towards
# the young.

# %%
ages = np.arange(0, 105, 0.5)
ax = figures.axes("Age (years)", "Share per year of age (%)")
for level in (2, 1, 0.6):
    ax.plot(ages, 100 * with_nrr(level).age_structure(ages), label=f"R = {level}")
figures.show(
    ax, "Stable age structures: steeply falling at R = 2, and bulging in old age at R = 0.6."
)

# %% [markdown]
# All three curves have the same mortality. The oldest of these populations is the work of low
# fertility alone.
#
# ## Reproductive value
#
# A real population is not stable. To see what it will become, we price its members. A woman's
# *reproductive value* $v(a)$ is the daughters that she has yet to bear, discounted at the rate $r$.
# It is handy to work with $u(a) = \ell(a)\,v(a)$, which counts the same daughters per girl born,
# and not per survivor. Age $a$ stands both in the integrand of $u$ and in its lower limit, so its
# slope has two terms.

# %%
u = define("u(a)", "Integral(exp(-r*(x - a))*phi(x), (x, a, omega))")
v = define("v(a)", "u(a)/l(a)")
ageing = Derivation("Derivative(u(a), a)").step(
    "r*u(a) - phi(a)", "the births ahead come nearer, and those of age $a$ are spent"
)
ageing

# %% [markdown]
# Lotka's equation says that $u(0) = 1$: a newborn is the unit. Now add up the values of all the
# women alive at time $t$. The $B(z)$ girls born at time $z$ are aged $t - z$, and are worth
# $B(z)\,u(t - z)$ together. Call the total $V(t)$. To differentiate it we need *Leibniz's rule*:
# one term for each moving limit, and one for the change in the integrand.

# %%
z = sp.Symbol("z", real=True)
V = define("V(t)", "Integral(B(z)*u(t - z), (z, t - omega, t))")
renewing = "Integral(B(t - a)*phi(a), (a, 0, omega)) == B(t)"
at_root = "Integral(exp(-r*a)*phi(a), (a, 0, omega)) == 1"

# %%
fisher = (
    Derivation("Derivative(V(t), t)", given=[renewing, at_root])
    .step(
        "B(t)*u(0) - B(t - omega)*u(omega)"
        " + Integral(B(z)*Derivative(u(t - z), t), (z, t - omega, t))",
        "Leibniz's rule",
    )
    .step(
        "B(t)*u(0) + Integral(B(z)*(r*u(t - z) - phi(t - z)), (z, t - omega, t))",
        r"$u(\omega) = 0$, and the slope of $u$",
    )
    .step(
        "B(t)*u(0) + r*V(t) - Integral(B(t - a)*phi(a), (a, 0, omega))",
        "split the integral; put $a = t - z$",
    )
    .step("B(t)*u(0) + r*V(t) - B(t)", "the renewal equation")
    .step("r*V(t)", "Lotka's equation, $u(0) = 1$")
)
book.record(
    "Total reproductive value grows at the intrinsic rate",
    ageing,
    fisher,
    note="It does so from the first day, whatever the age structure.",
)

# %% [markdown]
# Each birth takes from the mother just the value that it gives to the daughter. However the head count
# may swing, $V(t) = V(0)\,e^{rt}$ exactly.
#
# ## Why the past is forgotten
#
# Take the trend out of births, and call what is left $\tilde B$. The renewal equation then says
# that $\tilde B$ is an average of its own past.

# %%
b = define("b(t)", "B(t)*exp(-r*t)", tex=r"\tilde B")
averaging = (
    Derivation("Integral(b(t - a)*exp(-r*a)*phi(a), (a, 0, omega))", given=[renewing])
    .step("exp(-r*t)*Integral(B(t - a)*phi(a), (a, 0, omega))", "the factors in $e^{ra}$ cancel")
    .step("b(t)", "the renewal equation")
)
averaging

# %% [markdown]
# The weights $e^{-ra}\phi(a)$ are positive and add up to 1. Each year's $\tilde B$ is thus a mean of
# earlier ones, spread over some 35 years, and averaging again and again wears down every peak and fills
# every trough. The renewal theorem of probability makes this exact.

# %%
settling = by_theorem(
    "the renewal theorem",
    r"$\tilde B(t)$ tends to a constant $Q$, so births tend to $Q e^{rt}$.",
    {
        r"$\tilde B$ is the mean of its own past, with weights $e^{-ra}\phi(a)$": averaging,
        "there is an $r$ at which those weights add up to 1": one_root,
    },
    assuming=[
        "births are spread over a range of ages, with a bounded density",
        "the starting population is bounded, and has women younger than $a_2$",
    ],
)
notes.record(
    "Sharpe and Lotka's theorem",
    settling,
    structure,
    note="Under constant rates and no migration births become exponential, and so the age structure becomes stable, whatever it was. Childbearing must be spread over a range of ages, and some women must not be past it.",
)

# %% [markdown]
# ### The stable equivalent population
#
# Which constant? We know that $V(t)\,e^{-rt}$ never changes, so its final value is $V(0)$. In the
# end births are $Q e^{rt}$, so that final value is also the integral below. Let $\mu_r$ be the mean
# age of mothers in the stable population.

# %%
mu_r = define("mu_r", "Integral(x*exp(-r*x)*phi(x), (x, 0, omega))")
level = (
    Derivation("Integral(Q*exp(-r*a)*u(a), (a, 0, omega))")
    .step("Q*Integral(Integral(exp(-r*x)*phi(x), (x, a, omega)), (a, 0, omega))", "write out $u$")
    .step("Q*Integral(Integral(exp(-r*x)*phi(x), (a, 0, x)), (x, 0, omega))", "change the order")
    .step("Q*mu_r", "the inner integral gives a factor $x$")
)
book.record(
    "The level of stable births",
    level,
    note=r"Births $Q e^{rt}$ have the total reproductive value $Q\mu_r$ at time 0, so $Q = V(0)/\mu_r$.",
)

# %% [markdown]
# Hence $Q = V(0)/\mu_r$, where $V(0) = \int N(a,0)\,v(a)\,da$ needs only today's count of women by
# age. The stable population $N^*$ with $Q$ births a year today is the *stable equivalent* of the
# real one: in the long run the two cannot be told apart.

# %%
notes.record(
    "Stable equivalent population",
    assume(tex=r"N^*(a,t) := Q\,e^{r(t-a)}\,\ell(a)"),
    note="The population that constant rates lead to. The notes define it in words; its level $Q$ is derived in an entry of its own.",
)

# %% [markdown]
# The library must equal these formulas. We try it on a case that can be written down: Gompertz survival,
# and 0.15 births a year from 20 to 40, half of them girls.

# %% tags=["hide-input"]
flat = fd.Fertility(range(20, 40), [0.15] * 20)
simple = Stable(Schedules(fd.Gompertz(1e-3, 0.06), flat, sex_ratio_at_birth=1))
alive = sp.exp(-(sp.exp(0.06 * x) - 1) / 60)
case = {l: sp.Lambda(x, alive), phi: sp.Lambda(x, 0.075 * alive), r: simple.intrinsic_rate}
case |= {a_1: 20, a_2: 40, a: 25, omega: 40, Q: 1}
derived = [evaluate(each, case) for each in (psi(r), R, mu, v(a))] + [
    evaluate(structure.result, case | {omega: 160})
]

# %%
library = [
    1,
    simple.nrr,
    simple.mean_age_of_childbearing(),
    simple.reproductive_value(25),
    simple.age_structure(25),
]
agree(
    r"$\psi(r)$, $R$, $\mu$, $v(25)$ and $n(25)$",
    library,
    derived,
    rtol=1e-10,
    why="the error of the library's quadrature",
)

# %% [markdown]
# ## Against a simulation
#
# We give the same rates to very different populations of a million women each, and let a projection
# age them and count their births. It knows nothing of Lotka's equation.

# %% tags=["hide-input"]
starts = {f"{COUNTRY}, {YEAR}": population.age_structure}
starts |= {f"{name}, 2020": fd.country(name, 2020).age_structure for name in OTHER_STARTS}
starts = {
    name: fd.AgeStructure(each.ages, 1e6 * each.counts / each.total)
    for name, each in starts.items()
}


def run(start, step=0.5):
    counts = counts_by_step(start, life_table, step)
    return cohort_component(counts, life_table, fertility, years=500, step=step, keep=[30])


# %%
runs = {name: run(start) for name, start in starts.items()}
theory = {name: Stable(Schedules(life_table, fertility, start)) for name, start in starts.items()}
ax = figures.axes("Years from the start", "Births without their trend (thousands)")
for (name, each), colour in zip(runs.items(), figures.COLOURS, strict=False):
    detrended = each.births * np.exp(-stable.intrinsic_rate * each.midtimes)
    ax.plot(each.midtimes[:300], detrended[:300] / 1e3, color=colour, label=name)
    ax.axhline(theory[name].equivalent_births() / 1e3, color=colour, lw=1, ls=":")
figures.show(
    ax,
    "From each start, detrended births swing in fading waves and settle on the predicted level.",
)

# %% [markdown]
# Births swing in waves a generation long, as large cohorts become mothers, and each wave is lower than
# the last. The dotted lines are $Q = V(0)/\mu_r$, computed before the projection began. The start sets
# the level, but leaves no trace in the shape.

# %%
axs = figures.panels(
    ["At the start", "After 30 years", "After 500 years"],
    "Age (years)",
    "Share per year of age (%)",
    columns=3,
    share_y=True,
)
for (name, each), colour in zip(runs.items(), figures.COLOURS, strict=False):
    first = counts_by_step(starts[name], life_table, 0.5)
    for ax, counts in zip(axs, [first, each.structures[0], each.counts], strict=True):
        ax.plot(np.arange(200) / 2 + 0.25, 200 * counts[:200] / counts.sum(), color=colour)
axs[2].plot(
    ages[1::16], 100 * stable.age_structure(ages[1::16]), "o", color=figures.BLACK, label="formula"
)
figures.show(axs, "The age structures, far apart at the start, all end on the stable one.")

# %% [markdown]
# The colours are as before. For a test, we compare the growth rate, birth rate and size after 500 years
# with the theory. A projection moves in steps, and so has an error of its own. We allow for it the
# change that doubling the step makes, which [chapter 3](03_projection.ipynb#Three-simulators) shows
# to be about three times that error. We allow also for what is left of the waves.


# %% tags=["hide-input"]
def last_years(run):
    before, after, times = run.population[-81:-1], run.population[-80:], run.times[-80:]
    growth = np.log(after / before) / (times[1] - times[0])
    birth_rate = run.births[-80:] / np.sqrt(before * after)
    return [growth, birth_rate, np.log(after) - stable.intrinsic_rate * times]


fine = np.array([last_years(each) for each in runs.values()])
coarse = np.array([last_years(run(start, step=1)) for start in starts.values()])

# %%
predicted = [
    [each.intrinsic_rate, each.birth_rate, np.log(each.equivalent_population)]
    for each in theory.values()
]
agree(
    "$r$, CBR and the logarithm of the stable equivalent's size",
    fine[..., -1],
    predicted,
    atol=np.abs(fine - coarse)[..., -1] + np.ptp(fine, axis=-1),
    rtol=1e-6,
    why="the step's measured error, what is left of the waves, and the spread within years of age",
)

# %% [markdown]
# ## The Leslie matrix
#
# Now let time move in steps, and list the women in age groups one step wide. A step multiplies that
# list by the *Leslie matrix*. Its first row holds $F_i$, the surviving daughters per woman of group
# $i$. Below the diagonal stands $P_i$, the share who reach the next group. Take four groups, the
# last past childbearing, and look for a population that grows by the factor $\lambda$ in each step:
# an *eigenvector*. As before, we try survival discounted by growth.

# %% tags=["hide-input"]
F_1, F_2, F_3, P_1, P_2, P_3, lam = sp.symbols("F_1 F_2 F_3 P_1 P_2 P_3 lambda", positive=True)
L = sp.Matrix([[F_1, F_2, F_3, 0], [P_1, 0, 0, 0], [0, P_2, 0, 0], [0, 0, P_3, 0]])
shape = sp.Matrix([1, P_1 / lam, P_1 * P_2 / lam**2, P_1 * P_2 * P_3 / lam**3])
discrete_lotka = "F_1/lam + P_1*F_2/lam**2 + P_1*P_2*F_3/lam**3 == 1"

# %%
eigenvector = (
    Derivation(sp.MatMul(L, shape), given=[discrete_lotka])
    .step(
        "Matrix([F_1 + P_1*F_2/lam + P_1*P_2*F_3/lam**2, P_1, P_1*P_2/lam, P_1*P_2*P_3/lam**2])",
        "multiply out",
    )
    .step(sp.MatMul(lam, shape), "the first row by the given equation")
)
book.record(
    "The Leslie matrix's stable structure",
    eigenvector,
    note=r"Shown for four groups: discounted survival is an eigenvector when $\lambda$ solves the discrete form of Lotka's equation.",
)

# %% [markdown]
# The given is Lotka's equation again, with $\lambda = e^{r \times \text{step}}$.
#
# The Perron–Frobenius theorem promises such a positive eigenvector if every group has descendants
# in every other. Here the last column is zero, since old women feed no other group, and the matrix
# is called *reducible*. The theorem still applies to the ages up to the last fertile one, and the
# older groups merely follow.
#
# The other eigenvalues are the waves. The slowest to fade has the largest *modulus*, or absolute
# value, and is usually one of a complex pair. The *damping ratio* is $\lambda$ over that modulus:
# the factor by which the wave shrinks in a step, relative to the population. Here it is for the
# chosen country, in five-year groups.

# %%
leslie = Leslie.from_schedules(population, step=5)
roots = np.linalg.eigvals(leslie.matrix)
wave = roots[np.argsort(-np.abs(roots))[1]]
print(
    f"Growth factor {leslie.growth_factor:.4f} per five years; damping ratio {leslie.damping_ratio:.3f}"
)
print(
    f"The slowest wave is {10 * np.pi / abs(np.angle(wave)):.0f} years long; T is {stable.generation_length:.0f}"
)
error_of(
    r"$\ln\lambda/5$ against $r$, per year",
    np.log(leslie.growth_factor) / 5,
    stable.intrinsic_rate,
    at_most=5e-4,
    relative=False,
)

# %% [markdown]
# Five-year groups cost little accuracy. To see the damping ratio at work, we start from girls under five
# alone, apply the matrix again and again, and measure the share of women who are in the wrong age group.


# %% tags=["hide-input"]
def misplaced(leslie, steps):
    counts, shares = np.eye(len(leslie.matrix))[0], []
    for _ in range(steps):
        shares.append(np.abs(counts / counts.sum() - leslie.stable_structure).sum() / 2)
        counts = leslie.matrix @ counts
    return np.array(shares)


# %%
steps, gaps = np.arange(70), misplaced(leslie, 70)
ax = figures.axes("Years from the start", "Share in the wrong age group")
ax.semilogy(5 * steps, gaps, "o", label="matrix applied")
ax.semilogy(
    5 * steps, gaps[30] * leslie.damping_ratio ** (30.0 - steps), label="slope of the damping ratio"
)
figures.show(
    ax, "The distance from the stable structure falls along the slope that the damping ratio gives."
)
fading = np.exp(-np.polyfit(steps[25:], np.log(gaps[25:]), 1)[0])
agree(
    "The measured fading against the damping ratio",
    fading,
    leslie.damping_ratio,
    rtol=0.01,
    why="the distance ripples about its trend",
)

# %% [markdown]
# Once the faster waves have gone, each step divides the distance by the damping ratio.
#
# ## The textbook's example: Egypt, 1997
#
# Box 7.1 of Preston, Heuveline and Guillot, *Demography: Measuring and Modeling Population Processes*
# (Blackwell, 2001), as transcribed in G. Rodríguez's course notes, gives the years lived $L$ and maternity
# $m$ in five-year groups. It puts each group's births at its middle age $a$, so that Lotka's
# equation reads $\sum e^{-ra} L\,m = 1$.

# %%
egypt = pd.DataFrame(
    {
        "L": [4.6674, 4.63097, 4.58518, 4.53206, 4.46912, 4.39135, 4.28969],
        "m": [0.00567, 0.06627, 0.11204, 0.07889, 0.05075, 0.0159, 0.0061],
    },
    index=np.arange(15, 50, 5) + 2.5,
)
middles, daughters = egypt.index.to_numpy(), (egypt.L * egypt.m).to_numpy()
rate = lotka_root(middles, daughters)

# %%
ours = [daughters.sum(), rate, middles @ (daughters * np.exp(-rate * middles))]
book.record(
    "Intrinsic rate of Egypt, 1997",
    reproduce(
        "Egypt, 1997", ours, ["1.527414", "0.01424406", "29.47248"], rows=["$R$", "$r$", r"$\mu_r$"]
    ),
    note="Box 7.1 of Preston, Heuveline and Guillot (2001), as transcribed in Rodríguez's notes, with births at the middle of each group.",
)

# %% [markdown]
# ## Where it stops holding
#
# **One age of childbearing.** If all births come at a single age, a cohort's size depends on one earlier
# cohort only, and nothing is averaged. Take three groups, with births in the third alone, and
# apply the matrix three times.

# %%
single = sp.Matrix([[0, 0, F_3], [P_1, 0, 0], [0, P_2, 0]])
cycle = Derivation(sp.MatPow(single, 3)).step(sp.MatMul(P_1 * P_2 * F_3, sp.eye(3)), "multiply out")
book.record(
    "A single fertile age never converges",
    cycle,
    note="Shown for three groups: after one generation every group has grown by the same factor, so the starting structure returns for ever.",
)

# %%
periodic = Leslie(births=[0, 0, 1.5, 0], survival=[0.9, 0.9, 0.9, 0])
assert periodic.damping_ratio == 1 and not periodic.converges
holds(
    "With one fertile group in four, over 300 steps, more than a third of the women are always in the wrong group",
    misplaced(periodic, 300) > 1 / 3,
)

# %% [markdown]
# A stable structure exists, but other starts circle it for ever. Bear this in mind from
# [chapter 6](06_quadratic_exponential_births.ipynb) on, where a single birth age makes the algebra easy.
#
# **Rates that change.** Forgetting takes a century or so, and no country has kept its rates that long. The
# intrinsic rate describes today's rates; it is no forecast. A population can go on growing for decades
# with $r < 0$, which is the subject of [chapter 4](04_momentum.ipynb).
#
# ## Exercises
#
# **1.** Show that faster growth makes a stable population younger: the slope of its mean age in $r$ is
# minus its variance of age.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Name the moments $I_j$ of $e^{-ra}\ell(a)$, so that the mean age is $I_1/I_0$. Differentiating one
# in $r$ gives minus the next.

# %% tags=["solution"]
I_0 = define("I_0(r)", "Integral(exp(-r*a)*l(a), (a, 0, omega))")
I_1 = define("I_1(r)", "Integral(a*exp(-r*a)*l(a), (a, 0, omega))")
I_2 = define("I_2(r)", "Integral(a**2*exp(-r*a)*l(a), (a, 0, omega))")
(
    Derivation("Derivative(I_1(r)/I_0(r), r)")
    .step("(-I_2(r)*I_0(r) + I_1(r)**2)/I_0(r)**2", "the quotient rule")
    .step("-(I_2(r)/I_0(r) - (I_1(r)/I_0(r))**2)", "the mean square less the squared mean")
)

# %% [markdown]
# **2.** A new disease adds the same hazard $s$ at every age. What happens to the intrinsic rate, and to
# the stable age structure?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Survival becomes $e^{-sa}\ell(a)$. Try the rate $r - s$.

# %% tags=["solution"]
Derivation("exp(-(r - s)*a)*(exp(-s*a)*l(a))").step("exp(-r*a)*l(a)", "the factors in $s$ cancel")

# %% tags=["solution"]
before, after = (Stable(Schedules(fd.Makeham(1e-5, 0.11, extra), fertility)) for extra in (0, 0.01))
assert np.isclose(before.intrinsic_rate - after.intrinsic_rate, 0.01)
agree(
    "The age structure with and without the disease",
    after.age_structure(ages),
    before.age_structure(ages),
    rtol=1e-9,
    why="the error of quadrature",
)

# %% [markdown] tags=["solution"]
# Lotka's equation and the age structure both see only this product. Growth falls by $s$, and the structure
# does not change at all: higher mortality need not make a population younger.

# %% [markdown]
# **3.** At which age is a woman's reproductive value greatest? Find $v'(a)$, with $h$ for the hazard, and
# look at Niger in 2010.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Use the slope of $u$ found above.

# %% tags=["solution"]
h = sp.Function("h", positive=True)
(
    Derivation("Derivative(v(a), a)", given=[for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")])
    .step("(r*u(a) - phi(a))/l(a) + h(a)*u(a)/l(a)", "the quotient rule")
    .step("(r + h(a))*v(a) - phi(a)/l(a)", "gather the terms in $v$")
)

# %% tags=["solution"]
values = Stable(fd.country("Niger", 2010)).reproductive_value(np.arange(56))
holds(
    f"Niger's $v$ peaks in the teens, at {values.argmax()}, where it is {values.max():.1f}",
    12 < values.argmax() < 20,
)

# %% [markdown] tags=["solution"]
# Value rises through childhood, as dangers are passed and motherhood draws near. It peaks when maternity,
# $\phi/\ell$, first overtakes $(r + h)\,v$.

# %% [markdown]
# ## What to remember
#
# - Births renew themselves through net maternity, $\phi = \ell\,m$.
# - The intrinsic rate is the one real root of $\int e^{-ra}\phi(a)\,da = 1$, and is close to $\ln R/\mu$.
# - The stable age structure is proportional to $e^{-ra}\ell(a)$. The start is forgotten because births are
#   spread over many ages.
# - Total reproductive value grows at the rate $r$ from the first day, and fixes the size of the stable
#   equivalent population.
