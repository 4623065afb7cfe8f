# %% [markdown]
# # Life tables and laws of mortality
#
# A statistical office counts deaths by age, and the people among whom they occur. *How do we get from
# those counts to the length of a life?* Compound the risks of all earlier ages, and what remains is
# survival. The area under the survival curve is *life expectancy*.

# %%
from io import StringIO

import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.lives import lifespans, mean_band, survival_band

# %% tags=["parameters"]
ALPHA = 1e-5  # Gompertz's hazard at birth, per year
BETA = 0.11  # its rate of increase with age, per year
COUNTRY, YEAR = "Colombia", 1980  # any embedded country, 1950 to 2021
LIVES = 100_000  # people in the simulation

# %%
ages = np.linspace(0, 100, 101)


def draw_life(year):
    table = fd.country(COUNTRY, year).life_table
    titles = ["The risk of dying", f"Life expectancy: {table.life_expectancy():.1f} years"]
    risk, area = figures.panels(titles, "Age (years)", ["Deaths per woman and year", "Share alive"])
    risk.semilogy((table.ages[:-1] + table.ages[1:]) / 2, table.mx[:-1], "o-")
    area.plot(ages, table.survival(ages))
    area.fill_between(ages, 0, table.survival(ages), alpha=0.2)
    return [risk, area]


# %%
figures.slider(
    draw_life,
    "Year",
    range(1950, 2021, 10),
    start=YEAR,
    alt="Death rates fall in childhood and then rise steadily; survival falls, and its area is shaded.",
    number="1.1",
    caption="Death rates fall through childhood, and in adult life rise by a nearly constant percentage with each "
    f"year of age. They fix the survival curve, whose area is life expectancy. Women of {COUNTRY}.",
)

# %% [markdown]
# A *law* of mortality gives these curves by a formula, and a *life table* builds them from the counts.
# Every later chapter takes its survival from one or the other.
#
# We follow a *cohort*: people born at one moment, who leave only by dying. Their risk depends on age
# alone. When the rates are those of one calendar year, as in Figure 1.1, the cohort is imaginary: it
# shows what that year's rates would do over a whole life.
#
# ## From the hazard to life expectancy
#
# Let $\ell(a)$ be the share of the cohort alive at age $a$. The *hazard* $h(a)$ is the risk per year
# among those still alive: in a short time $da$, a share $h(a)\,da$ of them die. So
# $\ell'(a) = -h(a)\,\ell(a)$, with $\ell(0) = 1$. The dots of Figure 1.1 are its averages over age groups.
#
# > **Proposition 1.1 (Risks compound).** Survival is the exponential of minus the summed hazard:
# >
# > $$ \ell(a) = \exp\Bigl(-\int_0^a h(x)\,dx\Bigr). \tag{1.1} $$
#
# *Idea.* The hazard is $-\ell'/\ell$, which is the slope of $-\ln \ell$. Adding up a slope gives the change.

# %%
a, x, u, z, alpha, beta = sp.symbols("a x u z alpha beta", positive=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
dying = for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")
book = Source("book")

# %%
compounding = (
    Derivation("exp(-Integral(h(x), (x, 0, a)))", given=[dying, "l(0) == 1"])
    .step("exp(Integral(Derivative(l(x), x)/l(x), (x, 0, a)))", "the meaning of the hazard")
    .step(
        "exp(log(l(a)) - log(l(0)))",
        r"integrate the slope of $\ln \ell$",
        antiderivative="log(l(x))",
    )
    .step("l(a)", "everybody is alive at birth")
)
book.record("Survival from the hazard", compounding, note="Proposition 1.1.")

# %% [markdown]
# A share $d(a)\,da = h(a)\,\ell(a)\,da$ of the cohort die at age $a$. Life expectancy at birth, $e_0$,
# is the mean of those ages.
#
# > **Proposition 1.2 (Life expectancy is an area).** If survival falls so fast that $a\,\ell(a) \to 0$, then
# >
# > $$ e_0 = \int_0^\infty \ell(a)\,da. \tag{1.2} $$
#
# *Idea.* Count the cohort's years person by person, or age by age: the total is the same. Integration
# by parts turns one count into the other.

# %%
area = (
    Derivation("Integral(a*h(a)*l(a), (a, 0, oo))", given=[dying, "Limit(a*l(a), a, oo) == 0"])
    .step("-Integral(a*Derivative(l(a), a), (a, 0, oo))", "deaths are the fall of survival")
    .step("-Limit(a*l(a), a, oo) + Integral(l(a), (a, 0, oo))", "by parts", parts=("a", "l(a)"))
    .step("Integral(l(a), (a, 0, oo))", "too few are left to count")
)
book.record("Life expectancy as an area", area, note="Proposition 1.2.")

# %% [markdown]
# Where there is a highest age $\omega$, as in most later chapters, the integral stops there. The same
# argument, begun at age $a$ among those who get there, gives the years left to them.

# %%
e = define("e(a)", "Integral(l(x), (x, a, oo))/l(a)")

# %% [markdown]
# ## Gompertz's law
#
# On the logarithmic scale of Figure 1.1, adult death rates lie near a straight line. Gompertz's law takes
# that to be exact at all ages: $h(a) = \alpha e^{\beta a}$, where $\alpha$ is the hazard at birth and
# $\beta$ its rate of increase. Its sum from birth, which we call $G(a)$, is quickly found. We
# write $\kappa$ for $\alpha/\beta$.

# %%
kappa = define("kappa", "alpha/beta")
G = define("G(a)", "kappa*(exp(beta*a) - 1)")

# %%
summed = (
    Derivation("Integral(alpha*exp(beta*x), (x, 0, a))")
    .step("alpha/beta*(exp(beta*a) - 1)", "integrate")
    .step("G(a)", "the definitions")
)
summed

# %% [markdown]
# By equation 1.1 survival is $e^{-G(a)}$. Its area has no elementary form, so we call on the exponential
# integral $E_1$, a standard function like the logarithm.

# %%
E_1 = define("E_1(z)", "Integral(exp(-u)/u, (u, z, oo))")

# %% [markdown]
# > **Proposition 1.3 (Gompertz's life expectancy).** If $h(a) = \alpha e^{\beta a}$, with $\alpha$ and
# > $\beta$ positive, then $e_0 = e^\kappa E_1(\kappa)/\beta$, where $\kappa = \alpha/\beta$.
#
# *Idea.* Measure age by $u$, the hazard that has been reached divided by $\beta$.

# %%
gompertz_e0 = (
    Derivation("Integral(exp(-G(a)), (a, 0, oo))")
    .step("exp(kappa)*Integral(exp(-kappa*exp(beta*a)), (a, 0, oo))", "take out the constant")
    .step(
        "exp(kappa)*Integral(exp(-u)/(beta*u), (u, kappa, oo))",
        r"put $u = \kappa e^{\beta a}$, so $da = du/(\beta u)$",
        change={a: "log(u/kappa)/beta"},
    )
    .step("exp(kappa)*E_1(kappa)/beta", "the definition of $E_1$")
)

# %%
book.record("Gompertz life expectancy", summed, gompertz_e0, note="Proposition 1.3.")

# %% [markdown]
# Those who reach age $a$ face the same law, starting from the hazard $\alpha e^{\beta a}$, so the
# formula gives $e(a)$ too. We test it on the book's library of programs, which integrates survival
# numerically, and on lives
# drawn at random from the hazard alone.

# %%
law, some_ages = fd.Gompertz(ALPHA, BETA), np.array([0, 65, 100, 120])
derived = evaluate(gompertz_e0.result, {alpha: law.hazard(some_ages), beta: BETA})
library = law.life_expectancy(some_ages)
agree("The library's $e(a)$ at 0, 65, 100 and 120", library, derived, rtol=1e-8, why="quadrature")

# %% tags=["simulation"]
deaths = lifespans(lambda age, time: ALPHA * np.exp(BETA * age), LIVES, seed=1)
validate_random(f"$e_0$ = {derived[0]:.2f}", derived[0], mean_band(deaths), figure=False)

# %% [markdown]
# In human populations $\kappa$ is tiny. There $e^\kappa \approx 1$ and
# $E_1(\kappa) \approx -\ln\kappa - \gamma$, where $\gamma = 0.577\ldots$ is Euler's constant. That gives
# a form to think with:
#
# $$ e_0 \approx \frac{\ln(\beta/\alpha) - \gamma}{\beta}. \tag{1.3} $$
#
# Halving the hazard at every age does not come near to doubling a life. It adds $\ln 2/\beta$ years each
# time, about six for $\beta = 0.11$. We measure how far this form is from Proposition 1.3.

# %%
levels = np.geomspace(1e-6, 1e-4, 9)
rough = (np.log(0.11 / levels) - np.euler_gamma) / 0.11
exact = evaluate(gompertz_e0.result, {alpha: levels, beta: 0.11})
assert round(np.log(2) / 0.11) == 6 and (np.diff(np.abs(rough - exact)) > 0).all()
label = r"In years, for $\beta = 0.11$ and $\alpha$ from $10^{-6}$ to $10^{-4}$"
error = error_of(label, rough, exact, at_most=0.1, relative=False)
note = r"The error of equation 1.3 grows with $\alpha$."
book.record("Gompertz life expectancy in logarithms", error, note=note)

# %% [markdown]
# ## Childhood, accidents and the oldest ages
#
# Gompertz's law misses accidents and childhood. Makeham's law adds a risk $\alpha_0$ that does not depend on age, and
# Siler's adds to that a risk $\alpha_1 e^{-\beta_1 a}$ that fades through childhood. These need nothing
# new, since by equation 1.1 hazards that add give survival curves that multiply.

# %%
alpha_0, alpha_1, beta_1, nu = sp.symbols("alpha_0 alpha_1 beta_1 nu", positive=True)
siler = Derivation(
    "exp(-Integral(alpha*exp(beta*x) + alpha_0 + alpha_1*exp(-beta_1*x), (x, 0, a)))"
).step("exp(-G(a))*exp(-alpha_0*a)*exp(-alpha_1*(1 - exp(-beta_1*a))/beta_1)", "term by term")
note = r"Each cause of death gives one factor; Makeham's law is the case $\alpha_1 = 0$."
book.record("Makeham and Siler survival", siler, note=note)

# %% [markdown]
# Gompertz's law also misses the way in which the hazard's rise seems to slow in extreme old age. That can come from selection alone.
# Give each person a Gompertz hazard times her own *frailty* $z$, fixed for life. A convenient spread for $z$ is
# the gamma distribution, a skewed bell on the positive numbers. With mean 1 and variance $1/\nu$ its density
# is $\nu^\nu z^{\nu - 1} e^{-\nu z}/\Gamma(\nu)$, where the number $\Gamma(\nu)$ makes the total 1.
#
# > **Proposition 1.4 (A plateau).** Let frailty have the gamma distribution with mean 1 and variance
# > $1/\nu$. Then the cohort's hazard tends to $\nu\beta$, although each member's rises without limit.
#
# *Idea.* The frail die first, so the survivors are ever more robust. By equation 1.1 a person survives
# with the chance $e^{-z\,G(a)}$, and the cohort's survival is the mean of that over $z$.

# %%
mixed = (
    Derivation("nu**nu/gamma(nu)*Integral(z**(nu - 1)*exp(-(nu + G(a))*z), (z, 0, oo))")
    .step(
        "(nu/(nu + G(a)))**nu/gamma(nu)*Integral(u**(nu - 1)*exp(-u), (u, 0, oo))",
        r"put $u = (\nu + G)\,z$",
        change={z: "u/(nu + G(a))"},
    )
    .step("(nu/(nu + G(a)))**nu", r"that integral defines $\Gamma(\nu)$")
)
mixed

# %% [markdown]
# The cohort's hazard is the slope of minus the logarithm of this. We follow it to the highest ages.

# %%
slowing = (
    Derivation("-Derivative(log((nu/(nu + G(a)))**nu), a)")
    .step("nu*Derivative(log(nu + G(a)), a)", "the logarithm of a power")
    .step("nu*alpha*exp(beta*a)/(nu + G(a))", "the chain rule")
)
plateau = (
    Derivation("Limit(nu*alpha*exp(beta*a)/(nu + G(a)), a, oo)")
    .step(
        "Limit(nu*alpha/(kappa + (nu - kappa)*exp(-beta*a)), a, oo)",
        r"divide through by $e^{\beta a}$",
    )
    .step("nu*beta", r"$\alpha/\kappa = \beta$")
)

# %%
note = "Proposition 1.4. The cohort's survival is, by its meaning, the mean of its members'."
book.record("The gamma-Gompertz plateau", mixed, slowing, plateau, note=note)

# %% [markdown]
# This is the *gamma-Gompertz* law. The library has it and Siler's ready made, and they match our formulas.

# %%
values = {a: 90, alpha: ALPHA, beta: BETA, nu: 0.7 / BETA, alpha_0: 0.001, alpha_1: 0.05, beta_1: 1}
derived = [evaluate(siler.result, values), evaluate(slowing.result, values)]
library = [
    fd.Siler(ALPHA, BETA, constant=0.001, infant=0.05, infant_decline=1).survival(90),
    fd.GammaGompertz(ALPHA, BETA, plateau=0.7).hazard(90),
]
agree("The library's Siler and gamma-Gompertz laws", library, derived, rtol=1e-12, why="rounding")

# %% [markdown]
# How well do such laws describe a real population? We fit two of them to its death rates.

# %%
real = fd.country(COUNTRY, YEAR).life_table
fitted = {"Gompertz": fd.Gompertz.fit(real, ages=(50, 90)), "Siler": fd.Siler.fit(real)}
middles = (real.ages[:-1] + real.ages[1:]) / 2
ax = figures.axes("Age (years)", "Deaths per woman and year", height=3.2)
ax.semilogy(middles, real.mx[:-1], "o", color=figures.GREY, label=f"{COUNTRY}, {YEAR}")
for name, each in fitted.items():
    ax.semilogy(ages, each.hazard(ages), label=name)

# %%
at_0, at_50 = fitted["Gompertz"].life_expectancy([0, 50]) - real.life_expectancy([0, 50])
figures.show(
    ax,
    "Adult death rates follow Gompertz's line; Siler's curve follows the children's as well.",
    number="1.2",
    caption="Gompertz's line, fitted from 50 to 90, knows nothing of childhood. It misses life expectancy "
    f"at 50 by {abs(at_50):.2f} years, and at birth by {abs(at_0):.1f}. Siler's law bends to follow.",
)

# %% [markdown]
# Later chapters also use a caricature that makes proofs easy: under *rectangular* survival, everybody
# dies at the one age $\omega$.
#
# ## A life table from death rates
#
# Data come in age groups. For a group $n$ years wide we know the death rate $m$: deaths divided by
# the years lived in the group. (So custom has it; in later chapters $m$ is maternity.) We want $q$, the
# probability that someone who enters the group dies in it.
#
# > **Proposition 1.5 (From a rate to a probability).** If those who die in the group live $\bar a < n$
# > years there on average, the ${}_na_x$ of the textbooks, then
# >
# > $$ q = \frac{nm}{1 + (n - \bar a)\,m}. \tag{1.4} $$
#
# *Idea.* Deaths are the rate times the years lived. For each entrant there are $q$ deaths, and
# $n(1 - q) + \bar a q$ years.

# %%
n, m, q = sp.symbols("n m q", positive=True)
a_bar = sp.Symbol(r"\bar{a}", positive=True)
conversion = (
    Derivation("q == m*(n*(1 - q) + a_bar*q)", given=["a_bar < n"])
    .step("q + (n - a_bar)*m*q == n*m", "gather the terms in $q$")
    .step("q == n*m/(1 + (n - a_bar)*m)", "divide")
)
conversion

# %% [markdown]
# The rest is bookkeeping, with $x$ for the age at which a group starts. Survivors $\ell_x$ shrink by the
# factor $1 - q$ in each group, and the deaths $d_x$ are their fall. The years lived are $L_x = d_x/m$. Their
# sum from $x$ on is $T_x$, and $e_x = T_x/\ell_x$. In the last, *open* group everybody dies, so $e_x = 1/m$.
#
# All the judgement lies in $\bar a$, and the usual guess, $n/2$, is dangerous. Look at the share who survive.

# %%
surviving = Derivation("1 - n*m/(1 + (n - a_bar)*m)", given=["a_bar < n"]).step(
    "(1 - a_bar*m)/(1 + (n - a_bar)*m)", "one denominator"
)
note = r"Proposition 1.5. The probability passes 1 when $\bar a\,m$ does."
book.record("From death rates to probabilities", conversion, surviving, note=note)

# %%
harsh = fd.LifeTable(ages=[70, 75, 80, 85], mx=[0.2, 0.35, 0.6, 0.8])
naive = evaluate(conversion.result.rhs, {n: 5, m: 0.6, a_bar: 2.5})
assert round(naive, 2) == 1.2 and round(harsh.qx[2], 2) == 0.97

# %% [markdown]
# It turns negative once $\bar a\,m > 1$. At a rate of 0.6 in a five-year group, that guess has 120 % die.
# Unless you give it $\bar a$, the library follows safer rules, which here give 97 %. At age 0 it takes
# Andreev and Kingkade's rule, and at 1 to 4 Coale and Demeny's. Both read $\bar a$ off the infant death rate,
# and put the deaths early. Elsewhere it takes Greville's, which allows for a hazard that rises within the group:
# $-\ln(1 - q) = nm\,(1 + n^2 m \beta/12)$, where $\beta$ is the local slope of $\ln m$.
#
# Does grouping lose much? We play the statistical office for our simulated cohort. We count its deaths and
# years lived in the usual groups (0, 1 to 4, 5 to 9, and so on), forget the individuals, and build a table.
# Its life expectancy should be theirs, and their survival at the start of each group Gompertz's.

# %% tags=["simulation"]
starts = np.r_[0, 1, 5 : np.quantile(deaths, 0.999) : 5]
edges = np.append(starts, np.inf)
lived = [np.minimum(deaths, edge).sum() for edge in edges]
table = fd.LifeTable.from_counts(starts, np.histogram(deaths, edges)[0], np.diff(lived))
label = "The table's $e_0$ against the mean of the same lives, in years"
error_of(label, table.life_expectancy(), deaths.mean(), at_most=0.02, relative=False)

# %% tags=["simulation"]
formula = evaluate("exp(-G(a))", {a: starts, alpha: ALPHA, beta: BETA})
validate_random("Gompertz's survival", formula, survival_band(deaths, starts), figure=False)

# %% [markdown]
# Hardly anything is lost: two columns of counts carry the life expectancy of the whole cohort.
#
# ## The textbook's table
#
# Box 3.1 of Preston, Heuveline and Guillot (2001) is a worked example. We
# take it as transcribed in G. Rodríguez's course notes. It gives the deaths; the mid-year population, which
# stands for the years lived; and its own values of $\bar a$.
#
# **Table 1.1.** Austrian men in 1992, rebuilt from the counts: the first and last groups, for 100,000
# births. The column `nax` is $\bar a$.

# %%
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
digits = {"mx": 4, "nax": 2, "qx": 4, "ex": 2}
shown = austria.to_frame(radix=100_000).iloc[[0, 1, 2, -2, -1]].rename(index=int)
shown = shown.rename_axis(index=None, columns="age")
shown.round(dict.fromkeys(shown, 0) | digits).astype(dict.fromkeys(["lx", "dx", "Lx", "Tx"], int))

# %% [markdown]
# The transcription has more digits than any use needs. Four of its values, at ages 75 and 80, come out to the
# last digit only if $\bar a$ is first rounded as the transcriber's computer seems to have held it, to about
# seven digits. With that, every digit agrees.

# %%
columns = ["qx", "lx", "Lx", "ex"]
single = fd.LifeTable.from_counts(box.age, box.D, box.N, nax=box.nax.astype("float32"), sex="male")
ours, rounded = (each.to_frame(radix=100_000)[columns].to_numpy() for each in (austria, single))
assert (np.abs(ours - box[columns].to_numpy()) > [5e-10, 5e-3, 5e-3, 5e-7]).sum() == 4

# %%
book.record(
    "Life table of Austrian men, 1992",
    reproduce("Life expectancy at birth", austria.life_expectancy(), "72.889"),
    reproduce(r"$q$, $\ell$, $L$ and $e$ in 19 groups", rounded, printed[columns].to_numpy(str)),
    note=r"Box 3.1 as transcribed, with its own $\bar a$, in single precision.",
)

# %% [markdown]
# A published table often gives no counts, but only $q$ or $\ell_x$. A table can be rebuilt from
# those too, but must then guess the death rate of the open group as well as $\bar a$. Here the first guess
# costs about a tenth of a year, and the second far less.

# %%
rebuilt = {
    "counts": fd.LifeTable.from_counts(box.age, box.D, box.N, sex="male"),
    "$q$": fd.LifeTable.from_qx(box.age, box.qx, sex="male"),
    r"$\ell_x$": fd.LifeTable.from_lx(box.age, box.lx, sex="male"),
}
found = {name: each.life_expectancy() for name, each in rebuilt.items()}
assert abs(found["counts"] - austria.life_expectancy()) < 0.02 < abs(found["counts"] - found["$q$"])
label = "$e_0$ by the library's rules, " + ", ".join(f"from {k} {v:.2f}" for k, v in found.items())
error_of(label, list(found.values()), [austria.life_expectancy()] * 3, at_most=0.2, relative=False)

# %%
japan = fd.country("Japan", 2010).life_table
young = japan.ages < 85
closed = fd.LifeTable([*japan.ages[young], 85], [*japan.mx[young], 1 / japan.life_expectancy(85)])
assert abs(closed.life_expectancy() - japan.life_expectancy()) < 0.01
assert closed.survival(100) > 1.5 * japan.survival(100)

# %% [markdown]
# ## Where it stops holding
#
# **The open group is right only on average.** The table gives it a constant hazard, which keeps
# $e_x = 1/m$ but lets too many reach extreme ages. Close the table of Japan's women in 2010 at age 85: life
# expectancy is unharmed, but the centenarians are overstated by more than half. Use a table for the ages that
# it resolves.
#
# **A period is not a cohort.** When mortality falls, nobody lives through one year's rates. Chapter 9
# takes that up.
#
# ## Problems

# %%
Problem.of(
    area, "Prove Proposition 1.2: the mean age at death is the area under survival.", number="1.1"
)

# %%
Problem.of(conversion, "Turn a death rate into a probability of dying.", number="1.2")

# %%
ageing = (
    Derivation("Derivative(e(a), a)", given=[dying])
    .step("-1 - Derivative(l(a), a)/l(a)*e(a)", "the quotient rule")
    .step("h(a)*e(a) - 1", "the meaning of the hazard")
)
at_birth, at_five = fd.country("Mali", 1950).life_table.life_expectancy([0, 5])
assert at_five > at_birth

# %%
Problem.of(
    ageing,
    "A year of age costs one year, and repays some for the danger passed. Show this. The years left can "
    f"thus rise: Mali's girls of 1950 had {at_birth:.0f} ahead at birth, and {at_five:.0f} at five.",
    number="1.3",
)

# %% [markdown]
# **Problem 1.4.** If the hazard is constant within a group, then $q = 1 - e^{-nm}$. Which $\bar a$ does that
# imply, and how far is it from $n/2$ when $m$ is small?

# %% [markdown] tags=["solution"]
# **Solution.** Each entrant lives $q/m$ years. Take away the survivors' $n(1 - q)$, and divide by those who die.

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
# ## What to remember
#
# - Survival is $\ell(a) = \exp(-\int_0^a h)$, and life expectancy is the area under it.
# - Under Gompertz's law at human levels, each halving of the hazard adds about $\ln 2/\beta$ years.
# - A cohort's hazard can level off although that of each member keeps rising.
# - A life table turns rates into probabilities by equation 1.4. The choice of $\bar a$ matters in infancy
#   and in old age.
