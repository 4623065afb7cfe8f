# %% [markdown]
# # Life tables and laws of mortality
#
# A statistical office counts deaths by age, and the people among whom they occur. *How do we get
# from those counts to the length of a life?* Survival is what remains when the risks of all earlier
# ages have been compounded, and life expectancy is the area under the survival curve. A *law* of
# mortality gives that curve by a formula; a *life table* builds it from the counts, one age group
# at a time.
#
# Every later chapter takes its survival curve from here. The worked example is Box 3.1 of Preston,
# Heuveline and Guillot, *Demography: Measuring and Modeling Population Processes* (Blackwell, 2001),
# as transcribed in G. Rodríguez's course notes.
#
# ## Assumptions
#
# We follow a *cohort*: people born at one moment, who leave only by dying. Their risk depends on age
# alone. When the rates are those of one calendar year, the cohort is imaginary: it shows what that
# year's rates would do over a whole life.

# %%
from io import StringIO

import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    define,
    error_of,
    evaluate,
    for_all,
    holds,
    reproduce,
)
from formaldemog.simulate.lives import lifespans, mean_band, survival_band

# %% tags=["parameters"]
ALPHA = 1e-5  # Gompertz's hazard at birth, per year
BETA = 0.11  # its rate of increase with age, per year
COUNTRY, YEAR = "Colombia", 1980  # any embedded country, 1950 to 2021
LIVES = 100_000  # people in each simulation

# %% [markdown]
# ## From the hazard to life expectancy
#
# Let $\ell(a)$ be the share of the cohort alive at age $a$. The *hazard* $h(a)$ is the risk per year
# among those still alive: in a short time $da$, a share $h(a)\,da$ of them die. So
# $\ell'(a) = -h(a)\,\ell(a)$, with $\ell(0) = 1$. To solve this, add up the hazard from birth, and
# call the sum $H(a)$.

# %%
a, x, u, z, omega, alpha, beta = sp.symbols("a x u z omega alpha beta", positive=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
dying = for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")
book = Source("book")

H = define("H(a)", "Integral(h(x), (x, 0, a))")

# %%
compounding = (
    Derivation("H(a)", given=[dying, "l(0) == 1"])
    .step(
        "log(l(0)) - log(l(a))",
        r"$h = -\ell'/\ell$ is the slope of $-\ln \ell$",
        antiderivative="-log(l(x))",
    )
    .step("-log(l(a))", "everybody is alive at birth")
)
book.record("Survival from the hazard", compounding, note=r"Survival is $\ell(a) = e^{-H(a)}$.")

# %% [markdown]
# A share $d(a)\,da = h(a)\,\ell(a)\,da$ of the cohort die at age $a$. Life expectancy at birth, $e_0$,
# is the mean of those ages. Let $\omega$ be an age that nobody outlives.

# %%
area = (
    Derivation("Integral(a*h(a)*l(a), (a, 0, omega))", given=[dying, "l(omega) == 0"])
    .step(
        "-omega*l(omega) + Integral(l(a), (a, 0, omega))",
        r"by parts: $h\ell$ is the slope of $-\ell$",
        parts=("a", "-l(a)"),
    )
    .step("Integral(l(a), (a, 0, omega))", r"nobody is left at $\omega$")
)
book.record(
    "Life expectancy as an area",
    area,
    note="The mean age at death is the area under the survival curve.",
)

# %% [markdown]
# The same argument, begun at age $a$ among those who get there, gives the years left to them:
# $e(a) = \int_a^\omega \ell(x)\,dx \,/\, \ell(a)$.
#
# ## Gompertz's law
#
# From about 30 to about 90, the human hazard grows by much the same percentage with each year of
# age. Gompertz's law takes that to be exact at all ages: $h(a) = \alpha e^{\beta a}$, where
# $\alpha$ is the hazard at birth and $\beta$ its rate of increase. We first sum the hazard.

# %%
summed = Derivation("Integral(alpha*exp(beta*x), (x, 0, a))").step(
    "alpha/beta*(exp(beta*a) - 1)", "integrate", antiderivative="alpha/beta*exp(beta*x)"
)
summed

# %% [markdown]
# Survival is the exponential of minus this. It never quite reaches zero, so the integral for $e_0$
# runs over all ages. It has no elementary form, but one substitution turns it into the *exponential
# integral* $E_1$, a standard function like the logarithm. We write $\kappa$ for $\alpha/\beta$.

# %%
E1 = define("E_1(z)", "Integral(exp(-u)/u, (u, z, oo))")
kappa = define("kappa", "alpha/beta")

# %%
gompertz_e0 = (
    Derivation("Integral(exp(-kappa*(exp(beta*a) - 1)), (a, 0, oo))")
    .step("exp(kappa)*Integral(exp(-kappa*exp(beta*a)), (a, 0, oo))", "take out the constant")
    .step(
        "exp(kappa)*Integral(exp(-u)/(beta*u), (u, kappa, oo))",
        r"put $u = \kappa e^{\beta a}$, so that $da = du/(\beta u)$",
        change={a: "log(u/kappa)/beta"},
    )
    .step("exp(kappa)*E1(kappa)/beta", "the definition of $E_1$")
)
book.record(
    "Gompertz life expectancy",
    summed,
    gompertz_e0,
    note=r"It is $e^{\kappa} E_1(\kappa)/\beta$, with $\kappa = \alpha/\beta$.",
)

# %% [markdown]
# Those who reach age $a$ face the same law, starting from the hazard $\alpha e^{\beta a}$, so the
# formula gives $e(a)$ too. The library integrates survival numerically, which serves for every law.
# The two must agree at ages 0, 65 and 100, and even at 120.

# %%
law = fd.Gompertz(ALPHA, BETA)
ages = [0, 65, 100, 120]
derived = [evaluate(gompertz_e0.result, {alpha: law.hazard(age), beta: BETA}) for age in ages]
agree(
    f"$e(a)$ at four ages, with $e_0$ = {derived[0]:.2f}",
    law.life_expectancy(ages),
    derived,
    rtol=1e-10,
    why="the error of the library's quadrature",
)

# %% [markdown]
# ### A form to think with
#
# In human populations $\kappa$ is tiny. There $e^\kappa \approx 1$ and
# $E_1(\kappa) \approx -\ln\kappa - \gamma$, where $\gamma = 0.577\ldots$ is Euler's constant, so that
#
# $$
# e_0 \approx \frac{\ln(\beta/\alpha) - \gamma}{\beta}.
# $$
#
# Halving the hazard at every age therefore adds the same $\ln 2/\beta$ years each time: it does not
# come near to doubling a life. We measure the error of this form for $\beta = 0.11$.

# %%
levels = np.geomspace(1e-6, 1e-4, 9)
rough = (np.log(0.11 / levels) - np.euler_gamma) / 0.11
exact = [fd.Gompertz(level, 0.11).life_expectancy() for level in levels]
error = error_of(
    r"In years, for $\alpha$ from $10^{-6}$ to $10^{-4}$", rough, exact, at_most=0.1, relative=False
)
book.record(
    "Gompertz life expectancy in logarithms",
    error,
    note=r"The form $(\ln(\beta/\alpha) - \gamma)/\beta$ is within 0.1 years for $\beta = 0.11$ and $\alpha$ up to $10^{-4}$; its error grows with $\alpha$.",
)

# %% [markdown]
# ## Four more laws
#
# Gompertz's law misses accidents, childhood and the slowing of the hazard's rise in extreme old age.
# Three laws mend these, and a fourth is a caricature that makes proofs easy.
#
# | law | hazard | what it adds |
# |:--|:--|:--|
# | Makeham | $\alpha e^{\beta a} + \alpha_0$ | a risk that does not depend on age |
# | Siler | $\alpha e^{\beta a} + \alpha_0 + \alpha_1 e^{-\beta_1 a}$ | a risk that fades through childhood |
# | gamma-Gompertz | derived below | a plateau in old age |
# | rectangular | none before $\omega$ | everybody dies at $\omega$, so $e_0 = \omega$ |
#
# Hazards that add give survival curves that multiply, so the first two need nothing new. Write
# $G(a)$ for Gompertz's summed hazard. Siler's survival is then a product of three factors.

# %%
alpha_0, alpha_1, beta_1, nu = sp.symbols("alpha_0 alpha_1 beta_1 nu", positive=True)
G = define("G(a)", "kappa*(exp(beta*a) - 1)")

siler = Derivation(
    "exp(-Integral(alpha*exp(beta*x) + alpha_0 + alpha_1*exp(-beta_1*x), (x, 0, a)))"
).step(
    "exp(-G(a))*exp(-alpha_0*a)*exp(-alpha_1*(1 - exp(-beta_1*a))/beta_1)", "integrate term by term"
)
book.record(
    "Makeham and Siler survival",
    siler,
    note=r"Each cause of death gives one factor; Makeham's law is the case $\alpha_1 = 0$.",
)

# %% [markdown]
# The plateau comes from selection. Give each person a Gompertz hazard times her own *frailty* $z$,
# fixed for life. The frail die first, so the survivors are ever more robust. Let $z$ have a gamma
# distribution with mean 1 and variance $1/\nu$, whose density is proportional to
# $z^{\nu - 1} e^{-\nu z}$. The cohort's survival is the mean of its members' $e^{-z\,G(a)}$.
# Both that mean and the density's total are integrals of one kind, which a substitution turns into
# the *gamma function* $\Gamma$. For any $x > 0$,

# %%
Gamma = define("Gamma", "Integral(u**(nu - 1)*exp(-u), (u, 0, oo))", tex=r"\Gamma(\nu)")
gamma_integral = (
    Derivation("Integral(z**(nu - 1)*exp(-x*z), (z, 0, oo))")
    .step("Integral(u**(nu - 1)*exp(-u), (u, 0, oo))/x**nu", "put $u = xz$", change={z: "u/x"})
    .step("Gamma/x**nu", r"the definition of $\Gamma$")
)
gamma_integral

# %% [markdown]
# Survival is this integral at $x = \nu + G(a)$, divided by the density's total, which is the same
# integral at $x = \nu$.

# %%
mixed = Derivation("(Gamma/(nu + G(a))**nu)*(nu**nu/Gamma)").step(
    "nu**nu/(nu + G(a))**nu", r"$\Gamma(\nu)$ cancels"
)
mixed

# %% [markdown]
# The cohort's hazard is the slope of minus the logarithm of this. We follow it to the highest ages.

# %%
slowing = Derivation("Derivative(nu*log((nu + G(a))/nu), a)").step(
    "alpha*exp(beta*a)/(1 + G(a)/nu)", "the chain rule"
)
plateau = Derivation("Limit(alpha*exp(beta*a)/(1 + G(a)/nu), a, oo)").step(
    "nu*beta", r"the terms in $e^{\beta a}$ outgrow the others"
)
book.record(
    "The gamma-Gompertz plateau",
    gamma_integral,
    mixed,
    slowing,
    plateau,
    note=r"Gompertz lives with gamma frailty of variance $1/\nu$ have a hazard that levels off at $\nu\beta$.",
)

# %% [markdown]
# Every person's hazard rises without limit, and yet the cohort's levels off. The library takes that
# level, $\nu\beta$, as the law's third parameter. Here are the five laws, and a check of the two
# just derived.

# %%
laws = {
    "Gompertz": law,
    "Makeham": fd.Makeham(ALPHA, BETA, constant=0.001),
    "Siler": fd.Siler(ALPHA, BETA, constant=0.001, infant=0.05, infant_decline=1),
    "gamma-Gompertz": fd.GammaGompertz(ALPHA, BETA, plateau=0.7),
    "rectangular": fd.Rectangular(omega=law.life_expectancy()),
}

# %%
values = {a: 90, alpha: ALPHA, beta: BETA, nu: 0.7 / BETA}
values |= {alpha_0: 0.001, alpha_1: 0.05, beta_1: 1}
derived = [evaluate(siler.result, values), evaluate(slowing.result, values)]
library = [laws["Siler"].survival(90), laws["gamma-Gompertz"].hazard(90)]
agree(
    "Siler survival and gamma-Gompertz hazard at 90", library, derived, rtol=1e-12, why="rounding"
)

# %%
ages = np.linspace(0, 120, 481)
titles, units = ["Hazard", "Survival"], ["Deaths per person and year", "Share surviving"]
top, bottom = axs = figures.panels(titles, "Age (years)", units, columns=1)
for (name, each), colour in zip(laws.items(), figures.COLOURS, strict=False):
    style = {"color": colour, "lw": 5 if each is law else 1.5}
    if name != "rectangular":
        top.semilogy(ages, each.hazard(ages), label=name, **style)
    bottom.plot(ages, each.survival(ages), label=name if name == "rectangular" else None, **style)
figures.show(axs, "The hazards of four laws on a logarithmic scale, and five survival curves.")

# %% [markdown]
# The colours are the same in both panels. On the logarithmic scale Gompertz's hazard is a straight
# line. Makeham and Siler bend its young end, and part from each other only in childhood. Frailty
# bends its old end, where so few are left that survival hardly shows the difference.
#
# ## A life table from death rates
#
# Data come in age groups. For a group $n$ years wide we know the *death rate* $m$: deaths divided by
# the years lived in the group. We want $q$, the probability that someone who enters the group dies in
# it. Those who survive live $n$ years there. Those who die live $\bar a$ years on average, the
# ${}_na_x$ of the textbooks. (In this section $m$ is a death rate, as is the custom; later it is
# maternity.) The average entrant thus lives $n(1 - q) + \bar a q$ years in the group. Deaths are
# the rate times the years lived, and there are $q$ of them per entrant.

# %%
n, m, q = sp.symbols("n m q", positive=True)
lived = sp.Symbol(r"\bar{a}", positive=True)
conversion = (
    Derivation("q == m*(n*(1 - q) + lived*q)", given=["lived < n"])
    .step("q + (n - lived)*m*q == n*m", "gather the terms in $q$")
    .step("q*(1 + (n - lived)*m) == n*m", "factor")
    .step("q == n*m/(1 + (n - lived)*m)", "divide")
)
conversion

# %% [markdown]
# The rest of the table is bookkeeping, with $x$ for the age at which a group starts. Survivors
# $\ell_x$ shrink by the factor $1 - q$ in each group; the deaths $d_x$ are their fall; the years
# lived are $L_x = d_x/m$; and $e_x$ is the sum of the $L_x$ from age $x$ on, over $\ell_x$. In the
# last, *open* group everybody dies, so that $q = 1$ and $e_x = 1/m$.
#
# All the judgement lies in $\bar a$. The usual guess, $n/2$, is dangerous. To see why, work out
# $1 - q$, the share who survive the group.

# %%
surviving = Derivation("1 - n*m/(1 + (n - lived)*m)").step(
    "(1 - lived*m)/(1 + (n - lived)*m)", "put it over one denominator"
)
book.record(
    "From death rates to probabilities",
    conversion,
    surviving,
    note=r"The probability of dying is $nm/(1 + (n - \bar a)m)$, which passes 1 when $\bar a\,m$ does.",
)

# %% [markdown]
# Survivors turn negative once $\bar a\,m > 1$: with five-year groups and $\bar a = 2.5$, at any rate
# above 0.4. Such rates are common past 95. The library follows these rules instead, unless it is given
# values of $\bar a$ as `nax`.
#
# - **Infants** die mostly in their first weeks. At age 0, $\bar a$ follows Andreev and Kingkade's rule,
#   and at ages 1 to 4 Coale and Demeny's; both read it off the infant death rate.
# - **Other groups** follow Greville's rule, $-\ln(1 - q) = nm\,(1 + n^2 m \beta/12)$, where $\beta$ is
#   the slope of $\ln m$ over the neighbouring groups. It keeps $q$ below 1 at any rate.
#
# Here is a table that starts at 70, with a rate of 0.6 at ages 80 to 84. Its columns are $m$,
# $\bar a$, $q$, $\ell_x$, $d_x$, $L_x$ and $e_x$.

# %%
harsh = fd.LifeTable(ages=[70, 75, 80, 85], mx=[0.2, 0.35, 0.6, 0.8])
naive = evaluate("n*m/(1 + (n - lived)*m)", {n: 5, m: 0.6, lived: 2.5})
assert round(naive, 2) == 1.2 and round(harsh.qx[2], 2) == 0.97
harsh.to_frame().round(4)

# %% [markdown]
# The guess $n/2$ would have 120 % of the 80-year-olds die. The table has 97 %, and most of them early
# in the group.
#
# ## Against a simulation
#
# We draw lives at random, knowing only the hazard. Their mean age at death should match the closed
# form of $e_0$.

# %%
deaths = lifespans(lambda age, time: ALPHA * np.exp(BETA * age), LIVES, seed=1)
mean = mean_band(deaths)
agree(
    "Mean age at death against the closed form",
    mean.estimate,
    evaluate(gompertz_e0.result, {alpha: ALPHA, beta: BETA}),
    atol=mean.high - mean.estimate,
    why="the 99.9 % confidence interval",
)

# %% [markdown]
# Next we play the statistical office. We count the deaths and the years lived in the usual *abridged*
# groups (0, 1 to 4, 5 to 9, and so on), forget the individuals, and build a table from the counts.

# %%
starts = np.r_[0, 1, 5 : np.quantile(deaths, 0.999) : 5]
edges = np.append(starts, np.inf)
exposure = [
    np.clip(deaths - start, 0, width).sum()
    for start, width in zip(starts, np.diff(edges), strict=True)
]
table = fd.LifeTable.from_counts(starts, np.histogram(deaths, edges)[0], exposure)
agree(
    "The table's $e_0$ against the mean of the same lives",
    table.life_expectancy(),
    deaths.mean(),
    atol=0.02,
    why=r"only the rule for $\bar a$ separates them, and its error is a hundredth of a year or so",
)

# %%
counted = survival_band(deaths, starts)
ax = figures.axes("Age (years)", "Share surviving")
ax.plot(ages, law.survival(ages), label="Gompertz's formula")
ax.plot(starts, table.lx, "o", label="table from simulated counts")
figures.show(ax, "The life table of the simulated cohort lies on Gompertz's survival curve.")
holds(
    "The formula lies within the simulated lives' 99.9 % band",
    counted.contains(law.survival(starts)),
)

# %% [markdown]
# Grouping loses almost nothing: two columns of counts carry the life expectancy of the whole cohort.
#
# ## The textbook's table: Austrian men, 1992
#
# Box 3.1 gives the mid-year population, which stands for the years lived; the deaths; and its own
# values of $\bar a$. The folded cell holds them, with the results for 100,000 births.

# %% tags=["hide-input"]
BOX = """age N D nax qx lx Lx ex
0 47925 419 0.06846575 0.008672199 100000 99192.15 72.889011
1 189127 70 1.6263802 0.001479187 99132.78 396183.06 72.52605
5 234793 36 2.5 0.000766339 98986.14 494741.08 68.631079
10 238790 46 3.143 0.000962845 98910.29 494374.58 63.681797
15 254996 249 2.724 0.004871602 98815.05 492979.62 58.740142
20 326831 420 2.52 0.006404927 98333.66 490106.37 54.014367
25 355086 403 2.481 0.005658505 97703.84 487126.57 49.34631
30 324222 441 2.601 0.006778776 97150.99 484175.04 44.613007
35 269963 508 2.701 0.009368169 96492.42 480383.91 39.899741
40 261971 769 2.663 0.014577196 95588.46 474685.92 35.25152
45 238011 1154 2.698 0.023974985 94195.05 465776.6 30.733597
50 261612 1866 2.676 0.035081969 91936.73 452187.99 26.422261
55 181385 2043 2.645 0.054861466 88711.41 432095.63 22.285614
60 187962 3496 2.624 0.08906167 83844.57 401480.45 18.425672
65 153832 4366 2.619 0.132925406 76377.23 357713.11 14.970589
70 105169 4337 2.593 0.187573266 66224.76 301224.04 11.864128
75 73694 5279 2.518 0.304102199 53802.76 228404.47 9.004648
80 57512 6460 2.423 0.435548178 37441.22 145181.81 6.839265
85 32248 6146 5.24698991 1 21133.77 110888.66 5.24699"""
printed = pd.read_csv(StringIO(BOX), sep=" ", dtype=str)
box = printed.astype(float)

# %%
austria = fd.LifeTable.from_counts(box.age, box.D, box.N, nax=box.nax, sex="male")
austria.to_frame().round(4).iloc[[0, 1, 2, -3, -2, -1]]

# %% [markdown]
# These are the first and last rows. The transcription has more digits than any use needs, and its last
# ones depend on how numbers are stored: four values, at ages 75 and 80, come out only when $\bar a$ is
# first rounded to single precision. With that, we compare every digit of all four columns.


# %% tags=["hide-input"]
def columns(table):
    return np.column_stack([table.qx, 1e5 * table.lx, 1e5 * table.Lx, table.ex])


stored = fd.LifeTable.from_counts(box.age, box.D, box.N, nax=box.nax.astype("float32"), sex="male")
results = ["qx", "lx", "Lx", "ex"]
assert (np.abs(columns(austria) - box[results].to_numpy()) > [5e-10, 5e-3, 5e-3, 5e-7]).sum() == 4

# %%
book.record(
    "Life table of Austrian men, 1992",
    reproduce("Life expectancy at birth", austria.life_expectancy(), "72.889"),
    reproduce(
        "$q$, $\\ell$, $L$ and $e$ in 19 age groups",
        columns(stored),
        printed[results].to_numpy(str),
    ),
    note="Box 3.1 of Preston, Heuveline and Guillot (2001), as transcribed in Rodríguez's notes, with the box's own values of nax. The last digit of four values needs those in single precision.",
)

# %% [markdown]
# Without the box's values of $\bar a$, our default rules give nearly the same answer.

# %%
by_default = fd.LifeTable.from_counts(box.age, box.D, box.N, sex="male").life_expectancy()
error_of(
    f"Default rules, $e_0$ = {by_default:.3f}, in years",
    by_default,
    austria.life_expectancy(),
    at_most=0.02,
    relative=False,
)

# %% [markdown]
# ## Where it stops holding
#
# **A law fits only part of life.** We fit a straight line to the logarithm of a real table's rates
# from 50 to 89, and extend it to all ages.

# %% tags=["hide-input"]
real = fd.country(COUNTRY, YEAR).life_table
middles, rates = (real.ages[:-1] + real.ages[1:]) / 2, real.mx[:-1]
adult = (middles > 50) & (middles < 90)
slope, level = np.polyfit(middles[adult], np.log(rates[adult]), 1)
fitted = fd.Gompertz(np.exp(level), slope)
print(f"e0: table {real.life_expectancy():.1f}, Gompertz {fitted.life_expectancy():.1f}")
print(f"e50: table {real.life_expectancy(50):.1f}, Gompertz {fitted.life_expectancy(50):.1f}")

# %%
ax = figures.axes("Age (years)", "Deaths per woman and year")
ax.semilogy(middles, rates, "o", label=f"{COUNTRY}, {YEAR}")
ax.semilogy(middles, fitted.hazard(middles), label="Gompertz, fitted at 50 to 89")
figures.show(ax, "Adult death rates follow Gompertz's line; children's lie far above it.")

# %% [markdown]
# The line serves for the years left at 50. It knows nothing of childhood, so it overstates life
# expectancy at birth wherever many children die.
#
# **The open group is right only on average.** The table gives it a constant hazard, which keeps
# $e_x = 1/m$ but lets too many reach extreme ages. Close Japan's table at 85, and ask who lives to 100.

# %% tags=["hide-input"]
japan = fd.country("Japan", 2010).life_table
young = japan.ages < 85
closed = fd.LifeTable([*japan.ages[young], 85], [*japan.mx[young], 1 / japan.life_expectancy(85)])
assert abs(closed.life_expectancy() - japan.life_expectancy()) < 0.01
assert closed.survival(100) > 1.5 * japan.survival(100)
print(f"Reach 100: {japan.survival(100):.1%} in full, {closed.survival(100):.1%} if closed at 85")

# %% [markdown]
# Life expectancy is unharmed, but the centenarians are overstated by more than half. Use a table for
# the ages that it resolves.
#
# **A period is not a cohort.** When mortality falls, nobody lives through one year's rates.
# [Chapter 9](09_declining_mortality.ipynb) takes that up.
#
# ## Exercises
#
# **1.** At what age do most deaths occur under Gompertz's law? Set the slope of $\ln d(a)$ to zero,
# and compare the answer with the logarithmic form of $e_0$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The density is $d(a) = \alpha e^{\beta a} e^{-G(a)}$.

# %% tags=["solution"]
(
    Derivation("Derivative(log(alpha) + beta*a - G(a), a) == 0")
    .step("beta - alpha*exp(beta*a) == 0", "differentiate")
    .step("exp(beta*a) == beta/alpha", "rearrange")
    .step("beta*a == log(beta/alpha)", "take logarithms", both_sides=sp.log)
    .step("a == log(beta/alpha)/beta", r"divide by $\beta$")
)

# %% [markdown] tags=["solution"]
# Deaths peak where the hazard equals $\beta$, at age $\ln(\beta/\alpha)/\beta$. Life expectancy is
# about $\gamma/\beta$ years lower, because the early deaths have the longer tail.

# %% [markdown]
# **2.** If the hazard is constant within a group, then $q = 1 - e^{-nm}$. Which $\bar a$ does that
# imply, and how far is it from $n/2$ when $m$ is small?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Each entrant lives $q/m$ years. Take away the survivors' $n(1 - q)$, and divide by those who die.

# %% tags=["solution"]
(
    Derivation("((1 - exp(-n*m))/m - n*exp(-n*m))/(1 - exp(-n*m))")
    .step("1/m - n/(exp(n*m) - 1)", "divide term by term")
    .step("n/2 - n**2*m/12 + O(m**2)", "expand in powers of $m$")
)

# %% [markdown] tags=["solution"]
# Deaths come a little before the middle, since fewer are left to die after it. A hazard that rises with
# age pulls the other way, and that is the term which Greville's rule adds.

# %% [markdown]
# **3.** Can the years left *rise* with age? Find $e'(a)$, and try Mali in 1950.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Differentiate the quotient.

# %% tags=["solution"]
e = define("e(a)", "Integral(l(x), (x, a, omega))/l(a)")
(
    Derivation("Derivative(e(a), a)", given=[dying])
    .step("-1 - Derivative(l(a), a)/l(a)*e(a)", "the quotient rule")
    .step("h(a)*e(a) - 1", "the meaning of the hazard")
)

# %% tags=["solution"]
at_birth, at_five = fd.country("Mali", 1950).life_table.life_expectancy([0, 5])
holds(
    f"Mali's girls had {at_birth:.0f} years ahead at birth, and more, {at_five:.0f}, at five",
    at_five > at_birth,
)

# %% [markdown] tags=["solution"]
# A year of age costs one year, and repays $h(a)\,e(a)$ for the danger passed. Where the hazard is above
# $1/e(a)$, the repayment is the larger.

# %% [markdown]
# ## What to remember
#
# - Survival is $\ell(a) = \exp(-\int_0^a h)$, and life expectancy is the area under it.
# - Under Gompertz's law, $e_0 = e^{\kappa} E_1(\kappa)/\beta$ with $\kappa = \alpha/\beta$. Each halving of
#   the hazard adds about $\ln 2/\beta$ years.
# - A cohort's hazard can level off although that of each member keeps rising.
# - A life table turns rates into probabilities by $q = nm/(1 + (n - \bar a)\,m)$. The choice of $\bar a$
#   matters in infancy and in old age.
