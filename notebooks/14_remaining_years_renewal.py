# %% [markdown]
# # Renewal by remaining years
#
# Lotka's model holds fertility fixed at each *age*. What if it were held fixed at each number of
# *years left*? Would the population still settle down, and at the same rate of growth?
#
# It settles down, and usually sooner, because the model is Lotka's own with childbearing spread over
# all of life. Its rate of growth is Lotka's if the population was stable to begin with, and otherwise
# leans a little towards today's birth rate.
#
# We continue with T. Riffe (2013), *Renewal and stability in populations structured by remaining
# years of life*, draft of 14 November 2013. As [chapter 13](13_remaining_years.ipynb) notes, its
# findings are preliminary, and it asks not to be cited without its author's permission. It says
# where its argument has gaps, and we are able to close one of them.
#
# ## Assumptions
#
# - The population is women, with no migration and one life table. As in
#   [chapter 13](13_remaining_years.ipynb), $\ell(a)$ is survival and $d(a)$ the density of deaths.
# - A woman with $y$ years left bears daughters at the rate $F(y)$, whatever her age. It is positive,
#   and at most $F_{\max}$. (Real rates are zero for the very longest futures, which does no harm.)
# - Some die at every age up to $\omega$, and nobody lives longer. We write $\infty$ as a limit where
#   that is simpler; the integrand is zero beyond $\omega$.

# %%
import numpy as np
import pandas as pd
import sympy as sp
from scipy.linalg import hankel

import formaldemog as fd
from formaldemog.book import figures, rate_comparison
from formaldemog.data.countries import DECADES, country_names
from formaldemog.models.leslie import Leslie
from formaldemog.models.remaining_years import RemainingYears
from formaldemog.models.stable import Stable
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    by_theorem,
    define,
    differs,
    disagree,
    error_of,
    for_all,
    holds,
    refute,
)
from formaldemog.schedules import Schedules
from formaldemog.simulate.death_cohorts import families
from formaldemog.simulate.lives import mean_band

# %% tags=["parameters"]
COUNTRY, YEAR = "United States", 2010  # any country; the year is one of 1950, 1960, ..., 2020
LOWER_TRIANGLE = 0.87  # the share of infant deaths in the calendar year of birth
LIVES = 500_000  # about this many in the simulation

# %% [markdown]
# ## The renewal equation
#
# This year's births $B(t)$ are the women with $y$ years left, times their fertility, summed over
# $y$. Those women come from every age $a$, by chapter 13's rule.

# %%
riffe, book = Source("riffe"), Source("book")
a, x, y, t, s, omega, F_max = sp.symbols(r"a x y t s omega F_{\max}", positive=True)
r = sp.Symbol("r", real=True)
l, d, m, F, N, B = (sp.Function(name, positive=True) for name in ("ell", "d", "m", "F", "N", "B"))
all_die = for_all(a, "l(a) == Integral(d(a + y), (y, 0, oo))")  # shown in chapter 13
N_left = define("N_left(y, t)", "Integral(N(a, t)*d(a + y)/l(a), (a, 0, oo))", tex="N^{*}")

# %%
by_age = Derivation("Integral(F(y)*N_left(y, t), (y, 0, oo))").step(
    "Integral(Integral(F(y)*N(a, t)*d(a + y)/l(a), (a, 0, oo)), (y, 0, oo))", "write out $N^*$"
)
riffe.record("7", by_age, note="Births, from women by both age and years left.")

# %% [markdown]
# The women aged $a$ are the survivors of those born $a$ years ago.

# %%
from_births = Derivation(
    "Integral(Integral(F(y)*N(a, t)*d(a + y)/l(a), (a, 0, oo)), (y, 0, oo))",
    given=[for_all((a, t), "N(a, t) == B(t - a)*l(a)")],
).step("Integral(Integral(F(y)*B(t - a)*d(a + y), (a, 0, oo)), (y, 0, oo))", "survival cancels")
riffe.record("8", from_births, note="Births from earlier births.")

# %% [markdown]
# Suppose for now that births grow exponentially, at a rate $r$. We shall show below that they come
# to.

# %%
B_0 = sp.Symbol("B_0", positive=True)
exponential = for_all(t, "B(t) == B_0*exp(r*t)")
growing = Derivation(
    "Integral(Integral(F(y)*B(t - a)*d(a + y), (a, 0, oo)), (y, 0, oo))", given=[exponential]
).step(
    "Integral(Integral(F(y)*B(t)*exp(-r*a)*d(a + y), (a, 0, oo)), (y, 0, oo))",
    "births $a$ years ago were $e^{-ra}$ of today's",
)
riffe.record("9", growing, note="For births that grow exponentially, as in the long run they do.")

# %% [markdown]
# All this equals $B(t)$, which we can divide out. What is left deserves a name.

# %%
I = define("I(r)", "Integral(Integral(F(y)*d(a + y)*exp(-r*a), (a, 0, oo)), (y, 0, oo))")
riffe.record("16", I, note="A newborn's expected daughters, discounted at the rate $r$.")
characteristic = (
    Derivation("B(t) == Integral(Integral(F(y)*B(t)*exp(-r*a)*d(a + y), (a, 0, oo)), (y, 0, oo))")
    .step("B(t) == B(t)*I(r)", "$B(t)$ comes out of the integrals")
    .step("1 == I(r)", "divide by it", both_sides=lambda side: side / B(t))
)
riffe.record("10", characteristic, note="The equation for the intrinsic rate by remaining years.")

# %% [markdown]
# The same moves with fertility by age, $m(a)$, give Lotka's equation of
# [chapter 2](02_stable_populations.ipynb).

# %%
lotka = Derivation("B(t) == Integral(m(a)*l(a)*B(t - a), (a, 0, oo))", given=[exponential]).step(
    "1 == Integral(m(a)*l(a)*exp(-r*a), (a, 0, oo))",
    "divide by $B(t)$",
    both_sides=lambda side: side / B(t),
)
riffe.record("11", lotka, note="Lotka's equation; the paper writes $F(a)$ for our $m(a)$.")

# %% [markdown]
# The paper likens the two by noting that $d(a+y)$ integrates to $\ell(a)$. That is so over $y$. The
# version used here has $da$ for $dy$, a slip of the pen, and would give $\ell(y)$.

# %%
constant_hazard = {l: sp.Lambda(x, sp.exp(-x)), d: sp.Lambda(x, sp.exp(-x))}
mortal = [for_all(x, "d(x) == -Derivative(l(x), x)"), "Limit(l(x), x, oo) == 0"]
riffe.record(
    "Text: the remark under equation 11",
    refute("Integral(d(a + y), (a, 0, oo))", "l(a)", stand_ins=constant_hazard),
    Derivation("Integral(d(a + y), (y, 0, oo))", given=mortal)
    .step("Integral(d(x), (x, a, oo))", "$x = a + y$ is the age at death")
    .step("l(a)", "everybody alive is yet to die", antiderivative="-l(x)"),
    note="The integral is over the years left, not over age. Nothing else depends on the slip.",
    slip=True,
)

# %% [markdown]
# ## It is Lotka's equation
#
# The likeness goes further. A newborn will be aged $a$ with $y$ years left if she dies at $a + y$. So
# the daughters she can expect per year at age $a$, her *net maternity*, are these.

# %%
phi = define("phi(a)", "Integral(F(y)*d(a + y), (y, 0, oo))")
Derivation("I(r)").step("Integral(phi(a)*exp(-r*a), (a, 0, oo))", "swap the order")

# %% [markdown]
# This is Lotka's equation, with a new $\phi$ in place of $\ell\,m$. Here are the two for your country.

# %%
women = fd.country(COUNTRY, YEAR)
model, ages = RemainingYears(women, classes=111), np.arange(111) + 0.5
usual = women.life_table.survival(ages) * women.fertility.rate(ages) * women.female_share
ax = figures.axes("Age (years)", "Net maternity (daughters per year)")
ax.plot(ages[:90], usual[:90], label="fertility fixed by age")
ax.plot(ages[:90], model.maternity[:90], label="fixed by years left")
figures.show(ax, "Net maternity by years left is a low, wide hump that is above zero at birth.")
print(f"r is {Stable(women).intrinsic_rate:.4f} by age, {model.intrinsic_rate:.4f} by years left")

# %% [markdown]
# Childbearing is smeared over all of life, even over infancy. We shall come back to that.
#
# ### There is exactly one rate
#
# The paper's appendix argues that $I$ falls from infinity to zero, and so passes 1 once. We fill in
# the three steps. First, it falls.

# %%
falls = (
    Derivation("Derivative(Integral(phi(a)*exp(-r*a), (a, 0, oo)), r)")
    .step("-Integral(a*phi(a)*exp(-r*a), (a, 0, oo))", "differentiate inside")
    .step("0", "the integrand is positive", relation="<")
)
falls

# %% [markdown]
# Second, at a large positive rate $r = s$ it is as small as we please, because $\phi$ has a ceiling.

# %%
capped = for_all(y, "F(y) <= F_max")
survivors = ["Integral(d(a + y), (y, 0, oo)) == l(a)", for_all(a, "l(a) <= 1")]
bounded = (
    Derivation("phi(a)", given=[capped, *survivors])
    .step("F_max*Integral(d(a + y), (y, 0, oo))", "the highest fertility", relation="<=")
    .step("F_max*l(a)", "everybody alive is yet to die")
    .step("F_max", "survival is a share", relation="<=")
)
bounded

# %%
any_phi = sp.Function("phi", positive=True)
vanishes = (
    Derivation(
        "Integral(any_phi(a)*exp(-s*a), (a, 0, oo))", given=[for_all(a, "any_phi(a) <= F_max")]
    )
    .step("Integral(F_max*exp(-s*a), (a, 0, oo))", "by that bound", relation="<=")
    .step("F_max/s", "integrate", antiderivative="-F_max*exp(-s*a)/s")
)
vanishes

# %% [markdown]
# Third, at a large negative rate $r = -s$ it is as large as we please, because it lies above a
# straight line in $s$ whose slope, $\int a\,\phi(a)\,da$, is positive.

# %%
explodes = Derivation("Integral(phi(a)*exp(s*a), (a, 0, oo))").step(
    "Integral(phi(a)*(1 + s*a), (a, 0, oo))", "an exponential lies above its tangent", relation=">"
)
explodes

# %%
unique = by_theorem(
    "the intermediate value theorem",
    "$I(r) = 1$ has a real root, and as $I$ falls it has only one.",
    {
        "$I$ has a derivative, which is negative": falls,
        "net maternity is bounded": bounded,
        r"so $I$ tends to 0 as $r \to \infty$": vanishes,
        r"$I$ outgrows a rising line as $r \to -\infty$": explodes,
    },
)
riffe.record(
    "Appendix A",
    unique,
    note="It needs $F$ above zero over some range, which the paper leaves unsaid.",
)

# %% [markdown]
# ### Births forget how they began
#
# That any population comes to grow at this rate is called *strong ergodicity*. The paper finds it
# intuitive, and says frankly that it is unproven. With $\phi$ in hand it follows from a standard
# theorem. Split births into those to the women alive at time 0, $G(t)$, and those to women born
# since:
#
# $$
# B(t) = G(t) + \int_0^t B(t-a)\,\phi(a)\,da .
# $$
#
# Multiply by $e^{-rt}$. Then $B(t)e^{-rt}$ obeys the same kind of equation, with the weights
# $\phi(a)e^{-ra}$, which add up to 1: each value is an average of earlier ones. The *renewal theorem*
# says that such averaging ends in a constant, on three conditions. The weights must not sit on
# multiples of one age, as they would if all gave birth at 30; a density that is positive does not.

# %%
spread = Derivation("phi(a)*exp(-r*a)").step(
    "0", r"$F$ and $d$ are positive below $\omega$", relation=">"
)
spread

# %% [markdown]
# Their mean, which is the mothers' mean age $\bar a$, must be finite.

# %%
finite_mean = (
    Derivation(
        "Integral(a*phi(a)*exp(-r*a), (a, 0, omega))",
        given=["Integral(phi(a)*exp(-r*a), (a, 0, omega)) == 1"],
    )
    .step(
        "omega*Integral(phi(a)*exp(-r*a), (a, 0, omega))", r"nobody outlives $\omega$", relation="<"
    )
    .step("omega", "the weights add up to 1")
)
finite_mean

# %% [markdown]
# And the first women's births must die away. A woman with $y$ years left at time $t$ had $y + t$ at
# the start, when the numbers by years left were $N_0$. So $G$ is zero after time $\omega$, and before
# then it is bounded.

# %%
N0 = sp.Function("N_0", positive=True)
G = define("G(t)", "Integral(F(y)*N0(y + t), (y, 0, omega - t))")
founders_fade = (
    Derivation("G(t)", given=[capped, "t < omega"])
    .step("F_max*Integral(N0(y + t), (y, 0, omega - t))", "the highest fertility", relation="<=")
    .step("F_max*Integral(N0(y), (y, t, omega))", "those still alive")
    .step("F_max*Integral(N0(y), (y, 0, omega))", "are fewer than at first", relation="<")
)
founders_fade

# %%
ergodic = by_theorem(
    "the renewal theorem",
    r"$B(t)e^{-rt}$ tends to $Q = \int_0^\omega G(t)e^{-rt}\,dt\,/\,\bar a$, from any start.",
    {
        "there is an $r$ at which the weights add up to 1": unique,
        "they have a positive density": spread,
        "their mean is finite": finite_mean,
        r"$G$ is bounded, and ends at $\omega$": founders_fade,
    },
    assuming=["$F$ is continuous but for finitely many jumps, so that $G$ is continuous"],
)
riffe.record(
    "Text: strong ergodicity",
    ergodic,
    note="The paper leaves it unproven. The model is Lotka's with another net maternity, so the renewal theorem applies.",
)

# %% [markdown]
# ## Against a simulation
#
# Give each woman of a sample a date of death. Let her bear daughters at random, at the rate that
# belongs to the years she has left, and let each daughter draw a lifespan at birth. We follow them
# for 200 years; the simulator is told $F$ and the hazard, and nothing of $\phi$ or $r$.

# %%
rate, random = model.intrinsic_rate, np.random.default_rng(14)
size = int(LIVES / (1 + model.birth_rate * np.exp(rate * np.arange(200)).sum()))
counts = women.age_structure.single_years(women.life_table)
first_ages = random.choice(counts.size, size, p=counts / counts.sum()) + random.random(size)
lives = families(first_ages, women.life_table, model.fertility, years=200, seed=1)

# %% [markdown]
# The theorem predicts the level of births as well as their growth.

# %%
first_births = hankel(model.exposure) @ model.fertility / counts.sum()  # G, at whole times
Q = np.trapezoid(first_births * np.exp(-rate * np.arange(111))) / model.mothers_mean_age
times = np.arange(2.5, 200, 5)
simulated = np.histogram(lives.born, np.arange(0, 201, 5))[0] / 5 / size
ax = figures.axes("Time (years)", "Girls born per 1,000 founders, yearly")
ax.plot(times, 1000 * Q * np.exp(rate * times), label="$Qe^{rt}$")
ax.plot(times, 1000 * simulated, "o", label="simulated")
figures.show(ax, "Simulated births scatter closely around the exponential curve.")

# %% [markdown]
# Births soon follow the curve, with hardly a wave. We test three predictions: their growth, their
# level, and the mean years left in the final population. Relatives are not independent, but
# families are, so we judge sampling error from 30 separate groups of families.


# %% tags=["hide-input"]
def in_groups(values):
    return np.bincount(lives.founder % 30, values, minlength=30)


def check_share(label, part, whole, expected):
    band, total = mean_band(in_groups(part) - expected * in_groups(whole)), np.sum(whole)
    reach = 30 * (band.high - band.estimate) / total
    return agree(label, np.sum(part) / total, expected, atol=reach, why="the 99.9 % interval")


# %%
earlier, later = ((start <= lives.born) & (lives.born < start + 50) for start in (100, 150))
check_share("Growth of births over 50 years, against $e^{50r}$", later, earlier, np.exp(50 * rate))

# %%
expected = Q * np.exp(rate * np.arange(150.5, 200)).sum()
check_share("Births in the last 50 years, per founder", later, lives.born <= 0, expected)

# %%
alive, mean_left = lives.alive(200), ages @ model.stable_structure
check_share("Mean years left at the end", alive * (lives.died - 200), alive, mean_left)

# %% [markdown]
# ## Years left are not a generation
#
# In the stable population, chapter 13 found the women with $y$ years left per birth. Times $F(y)$,
# they give the share of births to such mothers, $w(y)$. The shares add up to 1, and the paper calls
# their mean $T^y$.

# %%
w = define("w(y)", "F(y)*Integral(exp(-r*(x - y))*d(x), (x, y, oo))")
shares = (
    Derivation("Integral(w(y), (y, 0, oo))", given=["I(r) == 1"])
    .step(
        "Integral(F(y)*Integral(exp(-r*a)*d(a + y), (a, 0, oo)), (y, 0, oo))",
        "to present age",
        change={x: "a + y"},
    )
    .step("1", "this is $I(r)$")
)
shares

# %% [markdown]
# The version used here discounts by the age at death, $e^{-rx}$, as it did in chapter 13. We work
# out both on a fine grid of ages and years left, for the fast-growing USA of 1960. The grid also
# checks the library against the integral that we derived.

# %%
boom = RemainingYears(fd.country("United States", 1960), classes=111)
grid = np.arange(0.125, 111, 0.25)
deaths = -np.diff(boom.schedules.life_table.survival(grid), append=0)
discount = np.exp(-boom.intrinsic_rate * grid)
weights = 0.25 * (discount @ hankel(deaths)) * boom.fertility[grid.astype(int)]
agree("$I(r)$ at the library's $r$", weights.sum(), 1, atol=1e-4, why="the grid's coarseness")

# %%
T_y, as_printed = (np.average(grid, weights=v) for v in (weights, weights * discount))
riffe.record(
    "12",
    disagree("Mothers' mean years left, USA 1960", as_printed, T_y, atol=0.1),
    shares,
    agree("The library's mean", boom.mothers_mean_years_left, T_y, atol=0.01, why="the grid"),
    note="The discount should be by present age, $e^{-r(a-y)}$ in the paper's letters.",
)

# %% [markdown]
# Equation 13 of the paper then sets the net reproduction rate, $R = I(0)$, equal to $e^{rT^y}$. But
# the time from a mother's birth to her daughter's is her *age*, not the years she has left. To see
# which mean belongs there, ask how $\ln I$ changes with the rate.

# %%
J = define("J(r)", "Integral(phi(a)*exp(-r*a), (a, 0, oo))", tex="I")
slope = (
    Derivation("Derivative(log(J(r)), r)")
    .step("Derivative(J(r), r)/J(r)", "the chain rule")
    .step("-Integral(a*phi(a)*exp(-r*a), (a, 0, oo))/J(r)", "differentiate inside")
)
slope

# %% [markdown]
# The last line is minus the mothers' mean age at that rate. Between rates 0 and $r$, $\ln I$ falls
# from $\ln R$ to 0, and a fall is the distance times the mean slope. So $\ln R = rT$, where $T$ is
# the mothers' mean age averaged over those rates.

# %%
rates = boom.intrinsic_rate * np.arange(0.005, 1, 0.01)
T = np.mean([np.average(ages, weights=boom.maternity * np.exp(-v * ages)) for v in rates])
riffe.record(
    "13",
    disagree("$R$, USA 1960", np.exp(boom.intrinsic_rate * T_y), boom.nrr, rtol=0.01),
    slope,
    agree("$e^{rT}$", np.exp(boom.intrinsic_rate * T), boom.nrr, rtol=1e-6, why="100 rates"),
    note="The paper has $R = e^{rT^y}$, with $T^y$ the mothers' mean years left. The exponent needs their mean age.",
    consequence=f"$T^y$ is no generation length: for the USA in 1960 it is {T_y:.0f} years, and the generation {T:.0f}.",
)

# %% [markdown]
# ## When the two rates are equal
#
# The paper expects the two models to diverge, but suggests that rates defined after stability might
# bring them closer. They do so exactly. Let $F$ be computed from a population that is already stable,
# at Lotka's rate $r$. Its women and its births, by years left and per birth, are then these.

# %%
women_left = define("women_left(y)", "Integral(exp(-r*a)*d(a + y), (a, 0, oo))", tex="N^{*}")
births_left = define("births_left(y)", "Integral(m(a)*exp(-r*a)*d(a + y), (a, 0, oo))", tex="B^{*}")
stable_rates = for_all(y, "F(y) == births_left(y)/women_left(y)")

# %%
equal = (
    Derivation(
        "I(r)", given=[stable_rates, all_die, "Integral(m(a)*l(a)*exp(-r*a), (a, 0, oo)) == 1"]
    )
    .step("Integral(F(y)*women_left(y), (y, 0, oo))", "the inner integral counts the women")
    .step("Integral(births_left(y), (y, 0, oo))", "who cancel")
    .step("Integral(m(a)*exp(-r*a)*Integral(d(a + y), (y, 0, oo)), (a, 0, oo))", "swap the order")
    .step("Integral(m(a)*l(a)*exp(-r*a), (a, 0, oo))", "everybody alive is yet to die")
    .step("1", "Lotka's equation")
)
book.record(
    "The two intrinsic rates in a stable population",
    equal,
    unique,
    note="With fertility by remaining years taken from Lotka's stable population, Lotka's $r$ is the one root of Riffe's equation 10.",
)

# %%
stable = Stable(women)
settled = fd.AgeStructure(range(111), stable.shares(range(111)))
again = RemainingYears(Schedules(women.life_table, women.fertility, settled))
agree(
    "Your country, made stable",
    again.intrinsic_rate,
    stable.intrinsic_rate,
    atol=1e-5,
    why="single years of age",
)

# %% [markdown]
# So the gap between the two rates measures how far today's pyramid is from stable. A population rich
# in young women has a high birth rate for its fertility, and $F$ keeps part of that advantage for
# ever.
#
# ## The projection matrix
#
# Put women in classes $0, 1, 2, \dots$ by whole years left, with $p_y$ of them in class $y$, and
# move on a year at a time. We show six classes, as the paper does. Survival is certain: everybody
# moves down one class, and class 0 dies. That is the work of this matrix, $\mathbf{S}$.

# %%
S = sp.Matrix(6, 6, lambda row, column: int(column == row + 1))
p = sp.Matrix(sp.symbols("p_0:6", positive=True))
moved = Derivation(sp.MatMul(S, p)).step(sp.Matrix([*p[1:], 0]), "each class moves down")
riffe.record(
    "Matrix 0.1", moved, note="Ones above the diagonal: only the last year of life ends in death."
)

# %% [markdown]
# Class $y$ bears $F_y$ daughters per woman, and a share $d_y$ of all newborn join class $y$. There are
# two adjustments. The women of class 0 live only half the year, on average. And of the babies who
# will die before age 1, a share $\lambda$ are dead by the end of the year, and so are never counted.
# The top class has no fertility. All this is a column times a row.

# %%
lam = sp.Symbol("lambda", positive=True)
Fs, ds = sp.symbols("F_0:5", positive=True), sp.symbols("d_0:6", positive=True)
newborn, bearing = sp.Matrix([(1 - lam) * ds[0], *ds[1:]]), sp.Matrix([[Fs[0] / 2, *Fs[1:], 0]])
top_row = [(1 - lam) * Fs[0] * ds[0] / 2, *((1 - lam) * f * ds[0] for f in Fs[1:]), 0]
printed = sp.Matrix([top_row, *([Fs[0] * v / 2, *(f * v for f in Fs[1:]), 0] for v in ds[1:])])
outer = Derivation(sp.MatMul(newborn, bearing)).step(printed, "multiply")
riffe.record("Matrix 0.2", outer, note="The printed entries are those of one column times one row.")

# %% [markdown]
# The sum of the two parts is the projection matrix $\mathbf{Y}$.

# %% tags=["hide-input"]
Y = printed + S
Y

# %% [markdown]
# The library's matrix should be this one, for a creature that lives six years.

# %%
small = Schedules(
    fd.Gompertz(0.1, 0.5),
    fd.Fertility([1, 2, 3], [1, 2, 1]),
    fd.AgeStructure(range(6), [9, 8, 6, 5, 2, 1]),
)
toy, lx = RemainingYears(small, classes=6), small.life_table.survival(range(6))
values = dict(
    zip([*Fs, *ds, lam], [*toy.fertility[:5], *-np.diff(lx, append=0), 0.87], strict=True)
)
agree(
    "The library's matrix",
    toy.matrix(0.87),
    np.array(Y.subs(values), float),
    atol=1e-12,
    why="rounding",
)

# %% [markdown]
# One step, $\mathbf{Y}\mathbf{p}$, moves everybody down, and shares out the year's births $B$.

# %%
born = define("B", (bearing * p)[0])
step = Derivation(Y * p).step(sp.Matrix([*p[1:], 0]) + newborn * born, "gather the births")
riffe.record("Matrix 0.3", step, note="The sum of the two parts, as printed.")

# %% [markdown]
# Real data have 111 classes. Unlike a Leslie matrix, this one is nearly full.

# %%
usa = RemainingYears(fd.country("United States", 2010), classes=111)
filled = (usa.matrix() > 0).mean()
riffe.record(
    "Text: 111 classes, most entries non-zero",
    holds(f"For the USA in 2010, {100 * filled:.0f} % of the entries are above zero", filled > 0.5),
    note="Only the columns of those with too many years left to be mothers are without fertility.",
)

# %% [markdown]
# The paper has $\lambda$ from death counts by year of birth, which the book lacks. But a baby who
# dies aged $u$ years does so in the year of her birth with probability $1 - u$, so $\lambda$ is 1
# less the mean age of infant deaths.

# %%
years = ["1969", "1990", "2010"]
from_tables = [1 - fd.country("United States", int(year)).life_table.nax[0] for year in years]
riffe.record(
    "Text: lambda of 0.9, 0.86 and 0.87 in the USA",
    differs("From our life tables", from_tables, ["0.9", "0.86", "0.87"], rows=years),
    note="We find {:.2f}, {:.2f} and {:.2f}. ".format(*from_tables)
    + "Our tables take the age of infant deaths from a rule, and so miss the rise after 1990.",
)

# %% [markdown]
# ### The matrix's rate of growth
#
# The largest eigenvalue of $\mathbf{Y}$ is a year's growth, $e^{r_Y}$. The ratio of the largest to
# the next in size, the *damping ratio*, is the factor by which waves shrink each year. The library
# finds both from the renewal equation in whole years (see the first exercise), which is far quicker
# than finding all 111.

# %%
eigenvalues, vectors = np.linalg.eig(model.matrix(LOWER_TRIANGLE))
first, second = np.sort(np.abs(eigenvalues))[:-3:-1]
quick = [model.growth_factor(LOWER_TRIANGLE), model.damping_ratio(LOWER_TRIANGLE)]
agree("Growth and damping, both ways", quick, [first, first / second], rtol=1e-8, why="rounding")

# %% [markdown]
# Yet $r_Y$ is not quite $r$, for three reasons.
#
# 1. **Delay.** A baby joins the class of her whole lifespan, as if born on 31 December, and mothers
#    keep all year the fertility of the class they began it in. Each makes births half a year late, so
#    $\phi(a)$ is discounted as if at $a + 1$. That changes $I$ by about $-r$.
# 2. **The first age.** Summing $\phi$ at ages $0, 1, 2, \dots$ gives age 0 a whole year's weight where
#    the integral gives it half. That adds $\phi(0)/2$.
# 3. **The last year.** Halving $F_0$ takes away half of the births to class 0.
#
# Raising the rate by a small amount lowers $I$ by that amount times the mean age at which births
# are discounted, now $\bar a + 1$. So each change in $I$, divided by $\bar a + 1$, is its effect on
# the rate. Here are the effects in four populations.


# %% tags=["hide-input"]
def gap_explained(name, year):
    model = RemainingYears(fd.country(name, year), classes=111)
    last_year = model.fertility[0] * model.stable_structure[0] / model.birth_rate
    effects = np.array([-model.intrinsic_rate, model.maternity[0] / 2, -last_year / 2])
    effects /= model.mothers_mean_age + 1
    r_Y = np.log(model.growth_factor())
    return 1000 * np.array([model.intrinsic_rate, r_Y, r_Y - model.intrinsic_rate, *effects])


# %% tags=["hide-input"]
cases = [("Japan", 2010), ("United States", 2010), ("United States", 1960), ("Niger", 2010)]
columns = ["r", "r of Y", "gap", "delay", "first age", "last year"]
gaps = pd.DataFrame([gap_explained(*c) for c in cases], [f"{n} {y}" for n, y in cases], columns)
gaps.rename_axis(columns="per 1,000").round(2)

# %% [markdown]
# The three effects add up to nearly all of the gap. The delay matters most where growth or decline is
# fast, and pulls $r_Y$ towards zero.

# %%
book.record(
    "The growth rate of Riffe's matrix",
    error_of("Per 1,000, against equation 10", gaps["r of Y"], gaps.r, at_most=1.5, relative=False),
    agree(
        "The gap, against its three parts",
        gaps.gap,
        gaps[columns[3:]].sum(axis=1),
        atol=0.1,
        why="terms of second order",
    ),
    note="It differs a little from the root of his equation 10, because births come a year late, "
    "age 0 has a whole year's weight, and fertility in the last year of life is halved.",
)

# %% [markdown]
# ### Paths to stability
#
# Project your country with $\mathbf{Y}$ and with the Leslie matrix. Each year, measure the share of
# women who would have to change class for the structure to be the stable one.


# %% tags=["hide-input"]
def distances(matrices, start, other):
    """Half the summed gaps between two structures, as both are projected."""
    pair, found = np.column_stack([start, other]), []
    for matrix in matrices:
        pair = pair / pair.sum(axis=0)
        found.append(np.abs(pair[:, 0] - pair[:, 1]).sum() / 2)
        pair = matrix @ pair
    return np.array(found)


# %%
leslie, leading = Leslie.from_schedules(women, step=1), vectors[:, np.abs(eigenvalues).argmax()]
by_leslie = distances([leslie.matrix] * 301, women.age_structure.counts, leslie.stable_structure)
by_Y = distances([model.matrix(LOWER_TRIANGLE)] * 301, model.exposure, leading.real)
ax = figures.axes("Time (years)", "Distance from the stable structure")
ax.semilogy(by_leslie, label=f"Leslie: {leslie.damping_ratio:.3f}")
ax.semilogy(by_Y, label=f"Y: {quick[1]:.3f}")
figures.show(ax, "On a logarithmic scale both distances fall along nearly straight lines.")

# %% [markdown]
# Each line is named with its damping ratio, and in time falls at that pace.

# %%
pace = [(path[100] / path[300]) ** (1 / 200) for path in (by_leslie, by_Y)]
agree(
    "The pace of each", pace, [leslie.damping_ratio, quick[1]], atol=0.01, why="lesser waves linger"
)

# %% [markdown]
# The paper also conjectures *weak ergodicity*: that two populations which share the same changing
# rates grow alike, though neither settles. We try it harshly. In one population everybody has 5 years
# left, and in the other 80. Both then live by the rates of countries and years drawn at random.

# %%
random = np.random.default_rng(2)
drawn = zip(random.choice(country_names(), 30), random.choice(DECADES, 30), strict=True)
pool = [RemainingYears(fd.country(*case), classes=111).matrix() for case in drawn]
ax, ends = figures.axes("Time (years)", "Distance between the two"), []
for spell in (1, 10, 50):
    history = [pool[k] for k in random.integers(30, size=300 // spell).repeat(spell)]
    path = distances(history, np.eye(111)[5], np.eye(111)[80])
    ax.semilogy(path, label=f"new rates every {spell} years".replace("1 years", "year"))
    ends.append(path[-1])
figures.show(ax, "However often the rates change, the distance falls steadily towards zero.")

# %%
riffe.record(
    "Text: weak ergodicity",
    holds("After 300 years the distance is below a millionth", np.array(ends) < 1e-6),
    note="The conjecture holds in three random histories of mortality and fertility. This is no proof.",
)

# %% [markdown]
# ## The two models on real data
#
# The paper compares the models on 1,834 population-years from the Human Mortality and Fertility
# Databases (HMD and HFD), which the book does not carry. We compare them on every country and tenth
# year of the UN data, and on the part of those that is on the paper's list.

# %%
everywhere = [fd.country(name, year) for name in country_names() for year in DECADES]
world = rate_comparison.compare(everywhere)
on_list = [(women.name, women.year) for women in rate_comparison.papers_countries()]
listed = world.set_index(["name", "year"]).loc[on_list].reset_index()
rate_comparison.beside_paper({"its list, UN data": listed, "all UN data": world})

# %% [markdown]
# The middle column, a small sample from another source, comes close to most of the paper's
# findings. The whole world grows faster, and there the two models differ less. The paper's Figure 3
# shows how the two rates are distributed.

# %%
axs = figures.panels(["The paper's countries", "All countries"], "r (% per year)", "Country-years")
for ax, sample, width in zip(axs, (listed, world), (0.4, 0.25), strict=True):
    kinds = [("lotka_r", "Lotka", figures.BLUE), ("remaining_years_r", "years left", figures.RED)]
    for column, name, colour in kinds:
        percent = 100 * sample[column]
        ax.hist(percent, np.arange(-3.2, 5, width), histtype="step", lw=2, color=colour, label=name)
        ax.axvline(percent.mean(), color=colour, ls="--", lw=1)
figures.show(axs, "The two rates have like distributions; by years left it is a little narrower.")

# %% [markdown]
# The dashed lines mark the means. By remaining years the rate is higher on average, and more compact.

# %%
both = [rate_comparison.findings(sample) for sample in (listed, world)]
riffe.record(
    "Figure 3",
    holds(
        "Its mean is the higher", [f["Mean r, remaining years"] > f["Mean r, Lotka"] for f in both]
    ),
    holds("Its variance is the smaller", [f["Ratio of variances"] < 1 for f in both]),
    note="Redrawn from the caption and the prose, with UN data.",
)

# %% [markdown]
# We cannot recount the paper's cases without its data, so we claim to reproduce none of its
# numbers. Resampling our country-years shows how little so small a sample can say: each printed
# figure lies within two standard errors of ours, but those margins are wide. The paper's counts are
# taken as shares.

# %% tags=["hide-input"]
resampled = [listed.sample(frac=1, replace=True, random_state=seed) for seed in range(200)]
margins = 2 * pd.DataFrame(map(rate_comparison.findings, resampled)).std()
found, beside = both[0], rate_comparison.beside_paper({"ours": listed})
compared = beside.loc["Mean r, Lotka":"Opposite signs (%)"]
assert all(abs(found[row] - float(text)) < margins[row] for row, text in compared.paper.items())
compared.assign(margin=[f"± {margins[row]:.2g}" for row in compared.index])

# %% [markdown]
# What the sample can check is the sense of each finding, and the ledger says no more. One share, of
# opposite signs, is half as large again as the paper's, so we enter it as differing.
#
# With your own HMD and HFD downloads, `formaldemog compare-rates HMD_DIR HFD_FILE_OR_DIR` makes the
# comparison on the paper's own years. On later releases of both it comes much closer, opposite
# signs included: see the project's page `docs/reproductions/remaining_years.md`.


# %%
def enter(claim, printed, rows, evidence, cause=""):
    ours = " and ".join(beside.ours[row] + " %" * ("%" in row) for row in rows)
    note = f"The paper has {printed}. Its data are not in the book; {len(listed)} of its years give {ours} in UN data."
    riffe.record(f"Text: {claim}", evidence, note=note + cause)


means = lotka_mean, left_mean = "Mean r, Lotka", "Mean r, remaining years"
variances, positive, larger, if_growing, if_shrinking, opposite = compared.index[2:]
sense = holds(
    "Both means are negative, Lotka's the more so", found[lotka_mean] < found[left_mean] < 0
)
enter("both mean rates negative, and Lotka's lower", "-0.0027 and -0.0010", means, sense)
sense = holds(
    "The ratio of variances is below 1 by more than its margin",
    found[variances] + margins[variances] < 1,
)
enter("remaining-years r varies less", "a ratio of variances of 0.75", [variances], sense)
sense = holds(
    "The positive share is below half by more than its margin",
    found[positive] + margins[positive] < 50,
)
enter("Lotka's r positive in a minority of cases", "693 of 1834, or 37.8 %", [positive], sense)
sense = holds(
    "The share where it is larger is above half by more than its margin",
    found[larger] - margins[larger] > 50,
)
enter("remaining-years r usually larger", "1373 of 1834, or 74.9 %", [larger], sense)
split = [if_growing, if_shrinking]
gap = found[if_shrinking] - found[if_growing]
sense = holds("The two shares are further apart than their margins", gap > margins[split].sum())
printed = "356 of 693 positive cases and 1017 of 1141 negative, or 51.4 % and 89.1 %"
enter("remaining-years r larger most often where Lotka's is negative", printed, split, sense)
unlike = differs("Opposite signs (%)", found[opposite], beside.paper[opposite])
assert found[opposite] > 1.5 * float(beside.paper[opposite])
cause = " So small a sample could be that far out by chance."
enter("opposite signs in 138 cases", "138 of 1834, or 7.5 %", [opposite], unlike, cause)

# %% [markdown]
# The paper also finds the rates almost never equal, and the new one steadier over time. We can look
# only from decade to decade.

# %%
closest = (listed.lotka_r - listed.remaining_years_r).abs()
riffe.record(
    "Text: the two rates almost never equal",
    holds("No pair of ours agrees to five decimal places", closest.min() > 1e-5),
    note="The paper finds one such case in 1834, and does not say how close counts as equal. "
    f"Checked on {len(listed)} of its years, in UN data.",
)

# %%
moves = listed.groupby("name")[["lotka_r", "remaining_years_r"]].diff().dropna()
together = (moves.prod(axis=1) > 0).mean()
riffe.record(
    "Text: remaining-years r is less erratic",
    holds("Its changes vary less", moves.remaining_years_r.std() < moves.lotka_r.std()),
    holds(f"The two move the same way in {100 * together:.0f} % of decades", together > 0.5),
    note="Checked on changes over ten years, in the paper's countries.",
)

# %% [markdown]
# ## Where it stops holding
#
# In all of the paper's populations $\mathbf{Y}$ damps faster than the Leslie matrix. That is no law.

# %%
ax = figures.axes("Damping ratio, Leslie", "Damping ratio, Y")
ax.scatter(world.leslie_damping, world.y_damping, s=6, color=figures.SKY, label="all countries")
ax.scatter(listed.leslie_damping, listed.y_damping, s=9, color=figures.RED, label="the paper's")
ax.axline((1.06, 1.06), slope=1, color=figures.GREY, lw=1)
figures.show(ax, "The paper's countries all lie above the line of equality; some others lie below.")

# %% [markdown]
# Waves fade fast when childbearing is spread widely. By years left it always is, so $\mathbf{Y}$
# damps at much the same pace everywhere. By age it is spread widely only where women bear children
# from their teens to their forties, and there the Leslie matrix can win: the points below the line.

# %%
slower = world[world.y_damping < world.leslie_damping]
assert slower.lotka_r.median() > 0.02 and world.y_damping.std() < world.leslie_damping.std() / 2
riffe.record(
    "Text: the damping ratio is greater in all its populations",
    holds("In the paper's countries", listed.y_damping > listed.leslie_damping),
    note=f"Checked on {len(listed)} of its 1834 years, in UN data. It is not general: it fails in "
    f"{len(slower)} of {len(world)} country-years worldwide, mostly fast-growing ones.",
)

# %%
rows = [row for row in rate_comparison.PAPER_FINDINGS if "damping ratio" in row]
theirs = [rate_comparison.PAPER_FINDINGS[row] for row in rows]
riffe.record(
    "Text: damping ratios of 1.01258 to 1.0518, and 1.0455 to 1.0868",
    differs("UN data", [both[0][row] for row in rows], theirs, rows=rows),
    holds(
        "Our ranges lie inside the paper's",
        [1, -1, 1, -1] * ([found[row] for row in rows] - np.array(theirs, float)) > 0,
    ),
    note="We find {} to {}, and {} to {}, ".format(*beside.ours[rows])
    + f"in UN data for {len(listed)} of its years. A small sample tends to have the narrower range.",
)

# %% [markdown]
# The model has a deeper limit. A child with 50 years left is as fertile as a woman of 30 with the
# same future, so some of the model's mothers are infants.

# %%
too_young = usa.maternity[:12].sum() / usa.nrr
holds(
    f"With US rates of 2010, {100 * too_young:.0f} % of net maternity is below age 12",
    too_young > 0.1,
)

# %% [markdown]
# The paper does not offer these rates for forecasting, and this is a good reason. The model is a way
# to see what the choice of a clock does to a theory.
#
# ## Exercises
#
# **1.** Write $\mathbf{Y} = \mathbf{S} + \mathbf{u}\mathbf{v}$, with $\mathbf{S}$ for survival,
# $\mathbf{u}$ the column of newborn and $\mathbf{v}$ the row of fertility. If the population grows
# by a factor $z$ a year and has one birth this year, how many are in each class? Use four classes.
# What equation must $z$ solve?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Class $y$ holds those who were born $k + 1$ years ago into class $y + k$, when births were
# $z^{-(k+1)}$ of today's. So $p_y = \sum_k u_{y+k}\,z^{-(k+1)}$. To check, move everybody down and
# add the one birth: next year's $\mathbf{S}\mathbf{p} + \mathbf{u}$ should be $z\,\mathbf{p}$.

# %% tags=["solution"]
z, u = sp.Symbol("z", positive=True), sp.Matrix(sp.symbols("u_0:4", positive=True))
classes = sp.Matrix([sum(u[row + k] / z ** (k + 1) for k in range(4 - row)) for row in range(4)])
Derivation(S[:4, :4] * classes + u).step(sp.MatMul(z, classes), "take out $z$")

# %% [markdown] tags=["solution"]
# It remains that these women bear that one birth: $\sum_k z^{-(k+1)} \sum_y v_y u_{y+k} = 1$. This is
# Lotka's equation in whole years, and its roots are the eigenvalues.

# %% [markdown]
# **2.** Under a constant hazard $\kappa$, the years left do not depend on age, so $F$ is the crude
# birth rate in every class. Find $r$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# With $F$ constant, $\phi(a) = \mathrm{CBR}\,e^{-\kappa a}$. Write $s = r + \kappa$, and find $I(r)$.

# %% tags=["solution"]
CBR = sp.Symbol(r"\mathrm{CBR}", positive=True)
Derivation("Integral(CBR*exp(-s*a), (a, 0, oo))").step(
    "CBR/s", "integrate", antiderivative="-CBR*exp(-s*a)/s"
)

# %% [markdown] tags=["solution"]
# This is 1 when $r = \mathrm{CBR} - \kappa$: today's rate of natural increase, whatever the pyramid.
# It is the extreme case of the new rate's leaning towards the present.

# %% [markdown]
# **3.** Does the rate by years left lean that way in real countries? For each country in 2010,
# compare its excess over Lotka's rate with the excess of the crude birth rate over the stable one.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# It does: across countries the two excesses rise and fall together.


# %% tags=["solution"]
def excesses(women):
    model, stable = RemainingYears(women), Stable(women)
    crude = model.births.sum() / model.exposure.sum()
    return model.intrinsic_rate - stable.intrinsic_rate, crude - stable.birth_rate


correlation = np.corrcoef(np.transpose([excesses(p) for p in everywhere if p.year == 2010]))
holds(f"The correlation is {correlation[0, 1]:.2f}", correlation[0, 1] > 0.8)

# %% [markdown]
# ## What to remember
#
# - Renewal by years left is Lotka's model with $\phi(a) = \int F(y)\,d(a+y)\,dy$. So it has one rate
#   of growth, which births approach from any start.
# - That rate equals Lotka's if $F$ comes from the stable population. The gap reflects today's pyramid.
# - A generation is still the mothers' age, near 30 years, and not their years left, near 50.
# - $\mathbf{Y}$ is a shift plus a column times a row. It damps waves faster than the Leslie matrix
#   where childbearing is concentrated, but not everywhere.
