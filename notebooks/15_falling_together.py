# %% [markdown]
# # Falling together
#
# Chapters 6 to 8 let fertility fall and held mortality still. Chapters 9 and 10 did the reverse. In a
# real transition both fall at once: how much growth is then in store, and when is the share of people
# of working age at its highest?
#
# Momentum is very nearly the product of the two momenta that we know, and at the usual paces
# falling adult mortality delays its fall through 1 by about a year. The share of working age peaks
# when the workers' mean age equals everybody's, some 20 to 30 years after replacement if life
# expectancy is 70 to 80.
#
# The two declines work at opposite ends of life. Past fertility leaves a surplus of future mothers.
# Past mortality leaves a shortage of old women, which today's death rates will in time make good.
#
# The results are derived here, by joining the models of G. Feichtinger, R. Rau and A. J. Novák, *On
# the momentum of pseudostable populations* (Vienna Institute of Demography Working Paper 01/2023),
# and of R. Schoen, S. H. Jonsson and P. Tufis, *A population with continually declining mortality*
# (manuscript, Pennsylvania State University). We claim no priority for them. *Equation 14* will
# always mean the first paper's, the momentum of [chapter 7](07_pseudostable_momentum.ipynb). That
# paper cites a study of the demographic window by Fent, Goldstein and Feichtinger (2022), which we
# have not seen.
#
# ## Assumptions
#
# 1. The population is closed, and we count its women. All give birth at the age $\mu$.
# 2. The hazard is $h(a,t) = \alpha e^{ba - ct}$, as in [chapter 9](09_declining_mortality.ipynb). The
#    top age $\omega$ is so high that nobody reaches it.
# 3. The cohort that gives birth at time $t$ has $e^{kt}$ daughters per girl born, with $k < 0$.
# 4. To measure momentum at time $t$, we freeze the death rates of that moment and set fertility to
#    replacement.

# %%
import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.joint_decline import JointDecline
from formaldemog.models.stable import Stable
from formaldemog.models.window import window_peak
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    by_theorem,
    define,
    error_of,
    evaluate,
    for_all,
    holds,
)
from formaldemog.schedules import Schedules
from formaldemog.simulate.cohort_component import cohort_component

book = Source("book")

# %% tags=["parameters"]
PACE = -0.02  # k, the change of fertility per year; negative
PROGRESS = 0.01  # c, the fall of mortality per year; up to about 0.03
BIRTH_AGE = 30  # mu, in whole years
COUNTRY, YEAR = "Colombia", 1985  # whose survival to use for the demographic window

# %% [markdown]
# At time 0 mortality is that of chapter 7, with $\alpha = 10^{-5}$ and $b = 0.11$. Your parameters
# drive the simulations and the figure of the factors. Numbers in the text are for the *standard
# case*, with $k = -0.02$, $c = 0.01$ and $\mu = 30$.


# %% tags=["hide-input"]
def joint(pace=-0.02, progress=0.01, birth_age=30):
    return JointDecline(fd.DecliningMortality(np.log(1e-5), 0.11, progress), birth_age, pace)


model, standard = joint(PACE, PROGRESS, BIRTH_AGE), joint()

# %% [markdown]
# ## The age structure
#
# We need both survival curves of chapter 9. The period life table $\ell$ uses the rates of time
# $t$. The cohort aged $a$ at that time met higher rates in its past, and the share $p$ of it is
# alive.

# %%
a, x, mu, omega, alpha, b, c, B_0 = sp.symbols("a x mu omega alpha b c B_0", positive=True)
t = sp.Symbol("t", real=True)
k = sp.Symbol("k", negative=True)

l = define("l(a, t)", "exp(-alpha*exp(-c*t)*(exp(b*a) - 1)/b)", tex=r"\ell")
p = define("p(a, t)", "exp(-alpha*exp(-c*t)*(exp(b*a) - exp(c*a))/(b - c))")
e0 = define("e0(t)", "Integral(l(a, t), (a, 0, omega))", tex="e_0")

# %% [markdown]
# Today's mothers are the survivors of the births of $\mu$ years ago, and each has $m(t)$ daughters.
# Assumption 3 fixes the product of survival and fertility, so the bell of births from
# [chapter 6](06_quadratic_exponential_births.ipynb) still renews itself, whatever mortality does.

# %%
m = sp.Function("m", positive=True)
B = define("B(t)", "B_0*exp(k*t/2 + k*t**2/(2*mu))")
renews = (
    Derivation("B(t - mu)*p(mu, t)*m(t)", given=["m(t) == exp(k*t)/p(mu, t)"])
    .step("B(t - mu)*exp(k*t)", "assumption 3")
    .step("B(t)", "add the exponents, as in chapter 6")
)
renews

# %% [markdown]
# The women aged $a$ number $B(t-a)\,p(a,t)$. As before, $g$ is the births of $a$ years ago over
# those of today. Let $N$ be the population, and $\mathcal D$ the population per birth of today, as
# in chapter 7. The age structure $n(a,t)$ is then the first line of the derivation below.

# %%
g = define("g(a, t)", "exp(-a*k/2 + a**2*k/(2*mu) - k*t*a/mu)")
Z = define("Z(t)", "Integral(g(a, t)*p(a, t), (a, 0, omega))", tex=r"\mathcal{D}")
N = define("N(t)", "Integral(B(t - a)*p(a, t), (a, 0, omega))")

# %%
structure = (
    Derivation("B(t - a)*p(a, t)/N(t)")
    .step("B(t)*g(a, t)*p(a, t)/(B(t)*Z(t))", "$B(t-a) = B(t)\\,g(a,t)$, above and below")
    .step("g(a, t)*p(a, t)/Z(t)", "today's births cancel")
)
note = "It is the pseudostable age structure, with cohort survival in place of the life table."
book.record("Age structure when both fall", renews, structure, note=note)

# %% [markdown]
# ## Momentum
#
# Now freeze mortality. A girl aged $a$ will reach $\mu$ with probability $\ell(\mu,t)/\ell(a,t)$,
# and replacement gives each mother $1/\ell(\mu,t)$ daughters. With one birth age, the births of the
# next $\mu$ years then repeat for ever. Their yearly mean, times $e_0$, is the final population,
# averaged over a cycle as in [chapter 4](04_momentum.ipynb#All-births-at-one-age). Divide by the
# present population to get the momentum.

# %%
daughters = "Integral(B(t - a)*p(a, t)*(l(mu, t)/l(a, t))*(1/l(mu, t)), (a, 0, mu))"
in_store = (
    Derivation(f"e0(t)/(mu*N(t))*{daughters}")
    .step(
        "e0(t)/(mu*N(t))*Integral(B(t - a)*p(a, t)/l(a, t), (a, 0, mu))",
        "survival to $\\mu$ cancels",
    )
    .step("e0(t)/(mu*Z(t))*Integral(g(a, t)*p(a, t)/l(a, t), (a, 0, mu))", "so do today's births")
)
note = (
    r"Exact with one birth age, if fertility goes to replacement and mortality freezes at time $t$."
)
book.record("Momentum when both fall", in_store, note=note)

# %% [markdown]
# We call this $M$. The ratio $q = p/\ell$ in it compares a cohort's survival with what today's
# rates would have given it. It is close to 1 for the young, and well below 1 for the old.

# %%
q = define("q(a, t)", "p(a, t)/l(a, t)")
M = define("M(t)", "(e0(t)/mu)*(Integral(g(a, t)*q(a, t), (a, 0, mu))/Z(t))")

# %% [markdown]
# ### Two cases that we know
#
# At $c = 0$, both survival curves become the life table of time 0, which we call $\ell_0$. Its
# cumulative hazard is $H$ (as in chapter 1, not chapter 9's entropy), and its life expectancy $E$.
# $\mathcal N$ and $\mathcal D_0$ are the two integrals of chapter 7.

# %%
H = define("H(a)", "alpha*(exp(b*a) - 1)/b")
l_0 = define("l_0(a)", "exp(-H(a))", tex=r"\ell_0")
e_fixed = define("e_fixed", "Integral(l_0(a), (a, 0, omega))", tex="E")
Z_0 = define("Z_0(t)", "Integral(g(a, t)*l_0(a), (a, 0, omega))", tex=r"\mathcal{D}_0")
Y_0 = define("Y_0(t)", "Integral(g(a, t), (a, 0, mu))", tex=r"\mathcal{N}")

# %%
no_progress = Derivation("Subs(M(t), c, 0)").step(
    "(e_fixed/mu)*(Integral(g(a, t), (a, 0, mu))/Integral(g(a, t)*l_0(a), (a, 0, omega)))",
    r"$p$ and $\ell$ become $\ell_0$, so $q = 1$",
)
note = "At $c = 0$ it is equation 14 of Feichtinger, Rau and Novák."
book.record("Joint momentum with fixed mortality", no_progress, note=note)

# %% [markdown]
# At $k = 0$ instead, births are constant and $g = 1$. The population per birth is then
# chapter 9's CAL. We call this momentum $M_c$.

# %%
CAL = define("CAL(t)", "Integral(p(a, t), (a, 0, omega))")
M_c = define("M_c(t)", "(e0(t)/CAL(t))*(Integral(q(a, t), (a, 0, mu))/mu)")
no_decline = Derivation("Subs(M(t), k, 0)").step("M_c(t)", "$g$ becomes 1")
no_decline

# %% [markdown]
# If every girl lives to childbearing, then $p = \ell = 1$ below $\mu$. What is left is Guillot's
# $e_0/\mathrm{CAL}$ (2003, as cited by Schoen and his colleagues). No Gompertz curve is quite flat,
# so for this step $\tilde p$ and $\tilde\ell$ are any curves that are.

# %%
P, L = sp.Function(r"\tilde{p}", positive=True), sp.Function(r"\tilde{\ell}", positive=True)
all_survive = [for_all(a, "P(a) == 1", between=(0, mu)), for_all(a, "L(a) == 1", between=(0, mu))]
ratio = "Integral(L(a), (a, 0, omega))/Integral(P(a), (a, 0, omega))"
guillot = Derivation(f"({ratio})*(Integral(P(a)/L(a), (a, 0, mu))/mu)", given=all_survive)
guillot.step(ratio, r"the last integral is $\mu$")
note = r"With constant births, and survival to childbearing, it is Guillot's $e_0/\mathrm{CAL}$."
book.record("Joint momentum with constant births", no_decline, guillot, note=note)

# %% [markdown]
# Guillot holds *births* constant after the freeze, and we hold fertility at replacement. The two differ
# only by the girls whom past mortality has already taken, and under this law those are few.

# %%
schoen = standard.mortality.measures([-50, 0, 50])
exact = joint(pace=0).momentum(schoen.index)
error_of(
    r"$e_0/\mathrm{CAL}$ against $M_c$, at $t$ = -50, 0 and 50",
    schoen.e0 / schoen.cal,
    exact,
    at_most=1e-4,
)

# %% [markdown]
# ### Three factors
#
# We call $M_c$ the *mortality factor*. The *fertility factor* $M_k$ is equation 14 with today's life
# table: the momentum if mortality had always been what it is now.

# %%
Z_k = define("Z_k(t)", "Integral(g(a, t)*l(a, t), (a, 0, omega))", tex=r"\mathcal{D}_k")
M_k = define("M_k(t)", "(e0(t)/mu)*(Y_0(t)/Z_k(t))")

# %% [markdown]
# Their product is not quite $M$. Both integrals in $M$ are means of $g\,q$, since
# $g\,p = g\,q\,\ell$, and the mean of a product is not the product of the means. So divide the mean
# of $g\,q$ by the means of $g$ and of $q$. Over the young, with each age weighted alike, that gives
# $C_\mu$. Over all ages, weighted by the life table, it gives $C$.

# %%
C_young = define(
    "C_young(t)",
    "mu*Integral(g(a, t)*q(a, t), (a, 0, mu))/(Y_0(t)*Integral(q(a, t), (a, 0, mu)))",
    tex=r"C_\mu",
)
C_all = define("C_all(t)", "e0(t)*Z(t)/(Z_k(t)*CAL(t))", tex="C")

# %%
factors = Derivation("M(t)/(M_k(t)*M_c(t))")
factors.step("C_young(t)/C_all(t)", "write out all three, and sort the integrals by their range")
note = "Momentum is a fertility factor, times a mortality factor, times an interaction that comes from the covariance over age of cohort size and past mortality."
book.record("Three factors of momentum", factors, note=note)

# %% [markdown]
# The *interaction* is $C_\mu/C$. Each $C$ is 1 plus a covariance of $g$ and $q$, relative to their
# means, and $C_\mu$ is almost 1. Early in the transition both $g$ and $q$ fall with age, so
# $C > 1$: a young population has few old cohorts in which past mortality could show. Later the
# large cohorts are old, and the sign turns.

# %%
times = np.linspace(-60, 90, 31)
parts = model.factors(times)
left, right = axs = figures.panels(
    ["Momentum", "The small factors"],
    "Years from replacement",
    ["Final size over present size", "Factor"],
)
left.plot(times, model.momentum(times), label="$M$")
left.plot(times, parts.fertility, "--", label="$M_k$")
right.plot(times, parts.mortality, color=figures.GREEN, label="mortality")
right.plot(times, parts.interaction, color=figures.PURPLE, label="interaction")
for ax in axs:
    ax.axhline(1, color=figures.GREY, lw=0.8)
figures.show(
    axs,
    "Momentum lies almost on the fertility factor. The mortality factor is steady, just above 1, and the interaction rises through 1.",
)

# %% [markdown]
# Momentum lies almost on the fertility factor. Here are the numbers for the standard case.

# %% tags=["hide-input"]
table = pd.DataFrame(
    standard.factors([-50, 0, 25, 75])._asdict(), pd.Index([-50, 0, 25, 75], name="t")
)
assert (abs(table.mortality - 1.011) < 0.001).all() and (abs(table.interaction - 1) < 0.011).all()
table.assign(momentum=table.prod(axis=1)).round(3)

# %% [markdown]
# The mortality factor adds about 1.1 %. At $t = -50$ the interaction takes nearly all of that away,
# and at $t = 75$ it adds nearly as much again. Fertility does the rest.
#
# ## The neutral time
#
# The neutral time $\hat t$ is when momentum is 1. To see how far falling mortality moves it, expand
# in $c$. To first order, the hazard of time $t$ is $1 - ct$ times that of time 0, so the life
# table's cumulative hazard is $(1 - ct)\,H$. But a cohort aged $a$ met the hazard of age $x$ some
# $a - x$ years ago, when it was higher by the share $c\,(a - x)$. These excesses add up to $c$
# times an integral that we call $J$.

# %%
J = define("J(a)", "(H(a) - alpha*a)/b")
Derivation("Integral((a - x)*alpha*exp(b*x), (x, 0, a))").step(
    "J(a)", "by parts: $J$ is the integral of $H$", antiderivative="(a - x)*H(x) + J(x)"
)

# %% [markdown]
# Both survival curves therefore gain through $H$, and the cohort's loses through $J$.

# %%
period = Derivation("l(a, t)").step("l_0(a)*(1 + c*t*H(a)) + O(c**2)", "expand in $c$")
period

# %%
cohort = Derivation("p(a, t)").step("l_0(a)*(1 + c*(t*H(a) - J(a))) + O(c**2)", "expand in $c$")
cohort

# %% [markdown]
# So each integral in $M$ changes by a mean of $H$ or of $J$. A bar marks a mean at $c = 0$: over
# the pseudostable population, over the young (subscript $\mu$), or over the life table (subscript
# $s$). The momentum at $c = 0$ is $M_0$.

# %%
H_all = define("H_all(t)", "Integral(H(a)*g(a, t)*l_0(a), (a, 0, omega))/Z_0(t)", tex=r"\bar H")
H_s = define("H_s", "Integral(H(a)*l_0(a), (a, 0, omega))/e_fixed", tex=r"\bar H_s")
J_all = define("J_all(t)", "Integral(J(a)*g(a, t)*l_0(a), (a, 0, omega))/Z_0(t)", tex=r"\bar J")
J_young = define("J_young(t)", "Integral(J(a)*g(a, t), (a, 0, mu))/Y_0(t)", tex=r"\bar J_\mu")
M_0 = define("M_0(t)", "(e_fixed/mu)*(Y_0(t)/Z_0(t))")

# %% [markdown]
# Momentum has three parts, and each is changed in some ratio.

# %%
ratios = Derivation("M(t)/M_0(t)")
ratios.step(
    "(e0(t)/e_fixed)*(Integral(g(a, t)*q(a, t), (a, 0, mu))/Y_0(t))*(Z_0(t)/Z(t))", "regroup"
)

# %% [markdown]
# Expand them in turn: life expectancy, the future mothers, and the living.

# %%
longer_life = Derivation("e0(t)/e_fixed").step(
    "1 + c*t*H_s + O(c**2)", r"average the change in $\ell$"
)
longer_life

# %%
mothers = Derivation("Integral(g(a, t)*q(a, t), (a, 0, mu))/Y_0(t)")
mothers.step("1 - c*J_young(t) + O(c**2)", r"in $q = p/\ell$ the terms in $H$ cancel")

# %%
living = Derivation("Z(t)/Z_0(t)")
living.step("1 + c*(t*H_all(t) - J_all(t)) + O(c**2)", "average the change in $p$")

# %% [markdown]
# Put the three together, with all the means taken at one time $t$. Small relative changes add, so
# $M/M_0 = 1 + cU + O(c^2)$.

# %%
h_s, h_all, j_all, j_young = (
    sp.Symbol(name, real=True) for name in (r"\bar{H}_s", r"\bar{H}", r"\bar{J}", r"\bar{J}_\mu")
)
U = define("U", "j_all - j_young + t*(h_s - h_all)")
lift = Derivation("(1 + c*t*h_s)*(1 - c*j_young)/(1 + c*(t*h_all - j_all))")
lift.step("1 + c*U + O(c**2)", "keep the terms of first order")

# %% [markdown]
# That is how far progress lifts the curve. How far its crossing moves depends also on its slope, which
# [chapter 7](07_pseudostable_momentum.ipynb) found from the mean ages of everybody and of the young.

# %%
A = define("A(t)", "Integral(a*g(a, t)*l_0(a), (a, 0, omega))/Z_0(t)")
A_young = define("A_young(t)", "Integral(a*g(a, t), (a, 0, mu))/Y_0(t)", tex=r"A_\mu")
slope = Derivation("Derivative(log(M_0(t)), t)").step(
    "k/mu*(A(t) - A_young(t))", "$g$ grows at the rate $-ka/\\mu$"
)
slope

# %% [markdown]
# Take all these at $\hat t$, the neutral time at $c = 0$. If the crossing moves by $\Delta$, the
# fall along the slope must cancel the lift $cU$.

# %%
Delta = sp.Symbol("Delta", real=True)
A_1, A_2 = sp.symbols("A A_mu", positive=True)
balance = Derivation("c*U + Delta*k/mu*(A_1 - A_2) == 0")
balance.step("Delta == -c*mu*U/(k*(A_1 - A_2))", r"solve for $\Delta$")
balance

# %%
moved = by_theorem(
    "the implicit function theorem",
    r"the neutral time is a smooth function of $c$ near zero, and it moves by $\Delta + O(c^2)$.",
    {
        "$M/M_0$ is made of three ratios": ratios,
        "life expectancy changes smoothly with $c$": longer_life,
        "so does the number of future mothers": mothers,
        "so does the number of the living": living,
        "together they lift $M$ by the share $cU$": lift,
        r"$\ln M_0$ has a known slope in $t$": slope,
        r"lift and fall cancel at $\Delta$": balance,
    },
    assuming=[
        r"$e_0 > \mu$, so that momentum falls through 1 with a slope that is not zero, as chapter 7 shows"
    ],
)
note = r"To first order in $c$ it moves by $(c\mu/|k|)\,[\bar J - \bar J_\mu + \hat t\,(\bar H_s - \bar H)]/(A - A_\mu)$."
book.record("Shift of the neutral time", moved, note=note)

# %% [markdown]
# The shift has two parts. The terms in $J$ are the old women whom past mortality has left missing. The
# term in $H$ is there because mortality is lower at $\hat t$ than at 0, and a longer life gives a young
# population more room to grow. Here is the shift at three paces of fertility.


# %% tags=["hide-input"]
def shift_parts(model, step=0.02):
    """The neutral time at c = 0, and the two parts of its shift per unit of c."""
    law, ages = model.mortality.period(0), np.arange(step / 2, 130, step)
    fixed = fd.Pseudostable(law, model.mu, model.k)
    time, summed = fixed.neutral_time(), law.cumulative_hazard(ages)
    everybody, young = (
        fixed.age_structure(ages, time),
        fixed.births(time - ages) * (ages < model.mu),
    )
    everybody, young, stationary = (w / w.sum() for w in (everybody, young, law.survival(ages)))
    delays, fall = (
        (summed - law.alpha * ages) / law.beta,
        -model.k / model.mu * ages @ (everybody - young),
    )
    return (
        time,
        delays @ (everybody - young) / fall,
        time * summed @ (stationary - everybody) / fall,
    )


# %%
rates = np.array([0.001, 0.01, 0.02, 0.03])
ax = figures.axes("Fall of mortality, c (% a year)", "Delay of the neutral time (years)")
by_formula, by_root = [], []
for pace, colour in zip([-0.01, -0.02, -0.04], figures.COLOURS, strict=False):
    unmoved, missing, longer = shift_parts(joint(pace))
    by_formula.append(rates * (missing + longer))
    by_root.append([joint(pace, rate).neutral_time() - unmoved for rate in rates])
    ax.plot(100 * rates, by_formula[-1], color=colour, label=f"k = {pace}")
    ax.plot(100 * rates, by_root[-1], "o", color=colour)
by_formula, by_root = np.array(by_formula), np.array(by_root)
figures.show(
    ax,
    "The delay of the neutral time grows almost in proportion to the fall of mortality, and is longer when fertility falls slowly.",
)

# %% [markdown]
# The lines are the formula, and the dots are the roots of $M = 1$. They part slowly as $c$ grows.
# [Chapter 8](08_pace_of_decline.ipynb) found that the neutral time hardly depends on $k$, but now a
# slow decline has a clearly later one: its curve is flatter, and the same lift moves the crossing
# further.

# %%
book.record(
    "Error of the first-order shift",
    error_of("At $c = 0.001$", by_formula[:, 0], by_root[:, 0], at_most=0.003),
    error_of("Up to $c = 0.01$", by_formula[:, :2], by_root[:, :2], at_most=0.02),
    error_of("Up to $c = 0.03$", by_formula, by_root, at_most=0.055),
    note="Against the exact root, for $k$ from -0.01 to -0.04. It is within 2 % up to $c = 0.01$, and about 5 % at $c = 0.03$.",
)

# %% tags=["hide-input"]
unmoved, missing, longer = shift_parts(standard)
found = [unmoved, standard.neutral_time(), 0.01 * missing, 0.01 * longer]
assert np.round(found, 2).tolist() == [22.09, 23.12, 0.44, 0.57]

# %% [markdown]
# In the standard case the neutral time moves from 22.09 to 23.12. To first order, the missing old
# account for 0.44 years of that, and longer life for 0.57.

# %% [markdown]
# ## Against a simulation
#
# First, the library must compute what we derived.

# %%
values = {alpha: 1e-5, b: 0.11, c: 0.01, k: -0.02, mu: 30, omega: 130, t: 20}
derived = [
    evaluate(each, values, digits=12) for each in (M(t), M_k(t), M_c(t), C_young(t) / C_all(t))
]
agree(
    "$M$ and its factors from the library",
    [standard.momentum(20), *standard.factors(20)],
    derived,
    rtol=1e-9,
    why="both are quadratures of the same formulas",
)

# %% [markdown]
# The projection is given the births of the past and the falling hazard, and ages its cohorts step
# by step. At each of five times we freeze the death rates and set fertility to replacement, with
# all births within a year of age $\mu$. Two centuries later we average the population over a cycle.


# %% tags=["hide-input"]
def frozen(counts, law, fertility, step, cycle):
    """The final size over the present one, at replacement under this law."""
    run = cohort_component(
        counts, law, fertility, years=200 + cycle, step=step, births="replacement"
    )
    return run.population[-round(cycle / step) :].mean() / counts.sum()


def projected(model, moments, step, within=1):
    bell = fd.Pseudostable(model.mortality.period(0), model.mu, model.k).births
    past = cohort_component(
        [], model.mortality.hazard, births=bell, start=-160, years=220, step=step, keep=moments
    )
    narrow = fd.Fertility(model.mu + np.arange(-within, within), np.ones(2 * within))
    pairs = zip(past.structures, moments, strict=True)
    return np.array(
        [
            frozen(counts, model.mortality.period(time), narrow, step, model.mu)
            for counts, time in pairs
        ]
    )


# %%
moments = np.array([-40, -15, 10, 35, 60])
fine, coarse = projected(model, moments, 0.5), projected(model, moments, 1)
ax = figures.axes("Years from replacement", "Momentum over $M_k$")
ax.plot(times, parts.mortality * parts.interaction, label="formula")
ax.plot(times, parts.mortality, ":", color=figures.GREY, label="without the interaction")
ax.plot(
    moments,
    fine / model.factors(moments).fertility,
    "o",
    ms=7,
    color=figures.RED,
    label="projection",
)
figures.show(
    ax,
    "The projected dots lie on the curve that includes the interaction, and off the one that leaves it out.",
)

# %% [markdown]
# We have divided by the fertility factor, which would otherwise hide the small effects under test.

# %%
wider = projected(model, moments, 1, within=2)
agree(
    "Momentum at five times",
    model.momentum(moments),
    fine,
    atol=abs(fine - coarse) + abs(wider - coarse),
    why="the changes when the step, and the spread of births over age, are doubled",
)

# %% [markdown]
# ## The demographic window
#
# While the largest cohorts are of working age, there are few children and few old people to support. To
# time this *window* we hold mortality fixed again, at any survival curve $\ell(a)$. Work runs from age
# $a_1$ to $a_2$, which will be 15 and 65.

# %%
a_1, a_2 = sp.symbols("a_1 a_2", positive=True)
s = sp.Function("ell", positive=True)
size = define("size(a_1, a_2, t)", "Integral(g(a, t)*s(a), (a, a_1, a_2))", tex=r"\mathcal{D}")
mean = define(
    "mean(a_1, a_2, t)", "Integral(a*g(a, t)*s(a), (a, a_1, a_2))/size(a_1, a_2, t)", tex="A"
)

# %% [markdown]
# These are the size of an age group, per birth of today, and its mean age. Each group grows in
# proportion to its mean age, so of any two groups the older one gains.

# %%
gains = Derivation("Derivative(log(size(a_1, a_2, t)), t)").step(
    "-k/mu*mean(a_1, a_2, t)", "$g$ grows at the rate $-ka/\\mu$"
)
gains

# %% [markdown]
# Elsewhere in this book the support ratio is workers per person over 65. That ratio has no peak:
# the old are always the older group, so it falls for ever. The window is about *all* dependants, so
# here we take the workers' share of the population, $W$ (not chapter 10's ratio). Workers per
# dependant, $W/(1-W)$, peak at the same time.

# %%
W = define("W(t)", "size(a_1, a_2, t)/size(0, omega, t)")
turning = Derivation("Derivative(log(W(t)), t)").step(
    "-k/mu*(mean(a_1, a_2, t) - mean(0, omega, t))", "the workers' growth rate, less everybody's"
)
note = "The share of working age rises while the workers' mean age is above that of the whole population, and is level when the two are equal."
book.record("Peak of the demographic window", turning, note=note)

# %% [markdown]
# Could it be level more than once? Ask how often $W$ can equal some share $W_0$ between 0 and 1.
# That needs the first line below to be zero. It is an integral over age whose weights are negative,
# then positive, then negative, and time enters only as an exponential tilt. Such an integral has no
# more zeros than its weights have changes of sign.

# %%
y = sp.Symbol("W_0", positive=True)
three = Derivation("size(a_1, a_2, t) - y*size(0, omega, t)")
three.step(
    "-y*size(0, a_1, t) + (1 - y)*size(a_1, a_2, t) - y*size(a_2, omega, t)", "split the ages"
)
tilt = Derivation("g(a, t)").step("g(a, 0)*exp(-k*t*a/mu)", "time is in one term only")
once = by_theorem(
    "Descartes' rule of signs, in Laguerre's form for integrals",
    "no share is reached more than twice, so $W$ has one peak.",
    {"the weights change sign twice over age": three, "time is an exponential tilt": tilt},
    assuming=[
        "some women outlive $a_2$, so that $W$ vanishes in the remote past and future, as all gather at one end of life"
    ],
)
book.record(
    "The demographic window opens once",
    once,
    note="The share of working age rises to a single peak, and then falls.",
)

# %% [markdown]
# So the share is highest when workers are, on average, as old as everybody. That is exact, and the
# library searches for the moment. Here it is for your country's survival, with a projection as
# dots.

# %%
survival = fd.country(COUNTRY, YEAR).life_table
chosen = fd.Pseudostable(survival, BIRTH_AGE, PACE)
peak = window_peak(chosen)
around = round(peak.time) + np.arange(-70, 71)
run = cohort_component(
    [], survival, births=chosen.births, start=around[0] - 130, years=270, keep=around
)
counted = run.structures[:, 15:65].sum(axis=1) / run.structures.sum(axis=1)
left, right = axs = figures.panels(
    ["Share aged 15 to 64", "Mean age"], "Years from replacement", ["Per cent", "Years"]
)
left.plot(around, 100 * chosen.share(around, 15, 65))
left.plot(around[::10], 100 * counted[::10], "o")
working = np.arange(15.05, 65, 0.1)
workers = chosen.age_structure(working, around[:, None])
right.plot(around, workers @ working / workers.sum(axis=1), color=figures.GREEN, label="workers")
right.plot(around, chosen.mean_age(around), color=figures.PURPLE, label="all")
for ax in axs:
    ax.axvline(peak.time, color=figures.GREY, lw=0.8)
figures.show(
    axs,
    "The share of working age rises and falls, and peaks just when the mean age of all overtakes that of workers.",
)

# %%
agree(
    f"The peak's time, {peak.time:.1f}",
    peak.time,
    around[counted.argmax()],
    atol=0.6,
    why="the projection counts once a year",
)

# %%
agree(
    f"Its height, {100 * peak.share:.1f} %",
    peak.share,
    counted.max(),
    rtol=5e-4,
    why="the projection's step of a year",
)

# %%
at_peak = chosen.age_structure(working, peak.time)
agree(
    "The two mean ages at the library's peak",
    at_peak @ working / at_peak.sum(),
    chosen.mean_age(peak.time),
    atol=1e-3,
    why="the midpoint rule",
)

# %% [markdown]
# ### When
#
# For a formula, recall that $g$ is a bell over age. It is centred on the largest cohort, aged
# $z = t + \mu/2$, and its narrowness is $\lambda = |k|/\mu$. Take any age group of the *stationary*
# population. Let it have mean age $\bar a$, and let $w(u)$ be its density $u$ years from that mean,
# from $u_1$ to $u_2$, with variance $\sigma^2$ and third moment $\kappa$. In the pseudostable
# population the bell, $G$, multiplies this density. A wide bell moves the group's mean age only a
# little.

# %%
u, z, low, high, abar, kappa = sp.symbols(r"u z u_1 u_2 \bar{a} kappa", real=True)
lam, sigma = sp.symbols("lambda sigma", positive=True)
w = sp.Function("w", positive=True)
known = [
    f"Integral(u**{j}*w(u), (u, low, high)) == {value}"
    for j, value in [(2, "sigma**2"), (3, "kappa")]
]
known = ["Integral(w(u), (u, low, high)) == 1", "Integral(u*w(u), (u, low, high)) == 0", *known]
G = define("G(u)", "exp(-lam*(abar + u - z)**2/2)")

# %%
tilted = Derivation(
    "abar + Integral(u*G(u)*w(u), (u, low, high))/Integral(G(u)*w(u), (u, low, high))", given=known
)
tilted.step(
    "abar - lam/2*Integral(u*(abar + u - z)**2*w(u), (u, low, high)) + O(lam**2)",
    r"expand $G$ in $\lambda$; the mean of $u$ is 0",
)
tilted.step(
    "abar + lam*((z - abar)*sigma**2 - kappa/2) + O(lam**2)",
    "expand the square, and use the moments",
)

# %% [markdown]
# Write this once for the workers, with the subscript $W$, and once for everybody. Set the two
# equal. Workers are older than everybody by $\delta$, and their variance is smaller by $S$.

# %%
a_W, kappa_W = sp.symbols(r"\bar{a}_W kappa_W", real=True)
sigma_W = sp.Symbol("sigma_W", positive=True)
gap, spread = (
    define("gap", "a_W - abar", tex=r"\delta"),
    define("spread", "sigma**2 - sigma_W**2", tex="S"),
)
when = Derivation(
    "abar + lam*((z - abar)*sigma**2 - kappa/2) == a_W + lam*((z - a_W)*sigma_W**2 - kappa_W/2)"
)
when.step("z == a_W + (gap/lam - gap*sigma**2 + (kappa - kappa_W)/2)/spread", "solve for $z$")
when

# %% [markdown]
# The peak comes at $t = z - \mu/2$: roughly when the largest cohort reaches the middle of working life.
# The term $\delta/(\lambda S)$ says when it does not. Under high mortality the stationary population is
# younger than its workers, $\delta > 0$, and a slow decline takes long to make up the gap.
#
# ### How high
#
# Measure age $v$ from the workers' mean. Up to a constant factor, the bell is
# $e^{\theta v - \lambda v^2/2}$, with the tilt $\theta = \lambda(z - \bar a_W)$. Near the peak the
# tilt is slight, so we count $\theta$ as small and $\lambda$ as small as its square. To keep track
# we write $\epsilon\theta$ and $\epsilon^2\lambda$, expand in $\epsilon$, and then put
# $\epsilon = 1$. In a group whose mean is $d$ years from the workers', $v = d + u$.

# %%
theta, d = sp.symbols("theta d", real=True)
epsilon = sp.Symbol("epsilon", positive=True)
swollen = Derivation(
    "log(Integral(exp(epsilon*theta*(d + u) - epsilon**2*lam*(d + u)**2/2)*w(u), (u, low, high)))",
    given=known[:3],
)
swollen.step(
    "epsilon*theta*d + epsilon**2*(theta**2*sigma**2 - lam*(sigma**2 + d**2))/2 + O(epsilon**3)",
    "expand, and use the moments",
)
swollen

# %% [markdown]
# That is the logarithm of the factor by which the bell swells a group. Workers have $d = 0$ and
# everybody has $d = -\delta$. The difference is $\ln(W/W_s)$, where $W_s$ is the workers'
# stationary share.

# %%
how_high = (
    Derivation(
        "(theta**2 - lam)*sigma_W**2/2 - (-theta*gap + (theta**2*sigma**2 - lam*(sigma**2 + gap**2))/2)"
    )
    .step("theta*gap - theta**2*spread/2 + lam*(spread + gap**2)/2", "collect")
    .step(
        "gap**2/(2*spread) + lam*(spread + gap**2)/2 - spread*(theta - gap/spread)**2/2",
        "complete the square",
    )
)
how_high

# %% [markdown]
# At the best tilt the last term is zero, so the peak is
#
# $$
# W \approx W_s \exp\left(\frac{\delta^2}{2S} + \frac{|k|}{\mu}\,\frac{S + \delta^2}{2}\right).
# $$
#
# The first term is what the best stable population could offer. The second is the gift of the
# transition, and it grows with the pace of the decline. We try both formulas on four survival
# curves, with $\mu = 30$, beside the exact time and share of the peak.


# %% tags=["hide-input"]
def stationary(law, ages):
    """Person-years at these ages, and their mean, variance and third moment."""
    lived = law.survival(ages)
    centre = np.average(ages, weights=lived)
    return lived.sum(), centre, *(np.average((ages - centre) ** j, weights=lived) for j in (2, 3))


# %% tags=["hide-input"]
age_at_peak = sp.lambdify(
    [lam, abar, sigma, kappa, a_W, sigma_W, kappa_W],
    when.result.rhs.subs({gap: a_W - abar, spread: sigma**2 - sigma_W**2}),
)


def rough_peak(law, birth_age, pace):
    total, centre, variance, skew = stationary(law, np.arange(0.05, 130, 0.1))
    at_work, centre_w, variance_w, skew_w = stationary(law, working)
    narrowness, older, wider = -pace / birth_age, centre_w - centre, variance - variance_w
    largest = age_at_peak(
        narrowness, centre, variance**0.5, skew, centre_w, variance_w**0.5, skew_w
    )
    gain = older**2 / (2 * wider) + narrowness * (wider + older**2) / 2
    return largest - birth_age / 2, at_work / total * np.exp(gain)


laws = {
    f"{name} {year}": fd.country(name, year).life_table
    for name, year in [("Niger", 1950), ("Colombia", 1985), ("Japan", 2020)]
}
laws["Gompertz"] = standard.mortality.period(0)
rows = {
    (f"{name}, e0 = {law.life_expectancy():.0f}", pace): (
        *window_peak(fd.Pseudostable(law, 30, pace)),
        *rough_peak(law, 30, pace),
    )
    for name, law in sorted(laws.items(), key=lambda item: item[1].life_expectancy())
    for pace in (-0.01, -0.02, -0.04)
}
peaks = pd.DataFrame(rows, ["time", "share", "time by formula", "share by formula"]).T.rename_axis(
    ["survival", "k"]
)
peaks.iloc[:, [0, 2, 1, 3]].round(
    {"time": 1, "time by formula": 1, "share": 3, "share by formula": 3}
)

# %%
usual, middling = peaks.query("k >= -0.02"), peaks.iloc[3:9]
assert middling.time.between(20, 30).all()
book.record(
    "Time of the demographic window",
    tilted,
    when,
    error_of(
        "Years, at $e_0$ of 71 and 79",
        middling["time by formula"],
        middling.time,
        at_most=1.5,
        relative=False,
    ),
    error_of(
        "Years, in the whole table", peaks["time by formula"], peaks.time, at_most=7, relative=False
    ),
    note=r"A formula in $k$, $\mu$ and three moments of the life table. Within 1.5 years at life expectancies of 71 and 79, and 7 years at 36 and 88.",
)

# %%
book.record(
    "Height of the demographic window",
    swollen,
    how_high,
    error_of(
        "Declines of up to 2 % a year", usual["share by formula"], usual.share, at_most=0.0425
    ),
    error_of("Up to 4 % a year", peaks["share by formula"], peaks.share, at_most=0.125),
    note=r"The logarithm of the peak share rises about linearly with $|k|/\mu$. The formula runs high: by up to 4.2 % when fertility falls by 2 % a year, and 12 % at twice that pace.",
)

# %% [markdown]
# With each of these survival curves, a faster decline gives a higher peak. Survival decides the
# timing: with Japan's, a slow decline passes its best moment before fertility has even reached
# replacement.

# %% tags=["hide-input"]
assert (peaks.share.groupby("survival").diff().dropna() > 0).all() and peaks.time.iloc[9] < 0
assert (peaks["share by formula"] > peaks.share).all()

# %% [markdown]
# ## Where it stops holding
#
# **Births come at many ages.** This projection knows nothing of the bell. It starts from constant
# births 250 years before replacement, with a normal curve of fertility whose standard deviation is
# six years. Here is its momentum, in the standard case.

# %% tags=["hide-input"]
law_0, shape = standard.mortality.period(0), fd.Fertility.normal(2, 30, 6)
level = Stable(Schedules(law_0, shape))
start = standard.mortality.period(-250).person_years(np.arange(111))
past = cohort_component(
    start,
    standard.mortality.hazard,
    lambda time: shape.scaled(np.exp(-0.02 * time) / level.nrr),
    start=-250,
    years=310,
    keep=moments,
)
pairs = zip(past.structures, moments, strict=True)
realistic = np.array(
    [frozen(counts, standard.mortality.period(time), shape, 1, 30) for counts, time in pairs]
)
formula = joint(birth_age=level.mean_age_of_childbearing()).momentum(moments)
pd.DataFrame({"formula": formula, "projection": realistic}, pd.Index(moments, name="t")).round(3)

# %%
note = "The formula stays within about 2 % of a projection with births spread over age (standard deviation six years), from 40 years before replacement to 60 after."
book.record(
    "Joint momentum with many birth ages",
    error_of("The formula", formula, realistic, at_most=0.025),
    note=note,
)

# %% [markdown]
# The single birth age costs about as much as falling mortality adds. The
# [next chapter](16_testing_the_theory.ipynb) takes it up.
#
# **There is no plateau in the past.** With fixed mortality, momentum levels off at $e_0/\mu$ as we
# go back in time, after chapter 7's slight hump. Now $e_0$ itself shrinks as we go back, and takes
# momentum down with it.

# %%
long_ago = np.arange(-300, 1, 5)
history = standard.momentum(long_ago)
holds(
    f"Momentum is highest, at {history.max():.2f}, near $t = {long_ago[history.argmax()]}$, and only {history[0]:.2f} at $t = -300$",
    max(history[0], history[-1]) < 0.95 * history.max(),
)

# %% [markdown]
# **Gompertz's law has no child mortality.** Where many children are being saved, $q$ is well below
# 1 at young ages too. The formulas for $M$ and its factors hold for any $p$ and $\ell$, but the
# sizes found here do not, and the cohort reproduction of assumption 3 then lags behind the period
# NRR.
#
# ## Exercises
#
# **1.** Show that the mortality factor is about $1 + c/(b^2 e_0)$. Start from the expansion of $M/M_0$
# with constant births, and neglect $\bar J_\mu$ and the hazard at birth.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# With $g = 1$ the two means of $H$ cancel, and $\bar J$ is left. Drop the terms of $J$ that do not
# grow exponentially, and $J = h/b^2$, where $h = \alpha e^{ba}$. So $c\bar J$ is the first line
# below. And $h\,\ell_0$ is the density of deaths, which adds up to 1.

# %% tags=["solution"]
Derivation("c*Integral(alpha*exp(b*a)/b**2*l_0(a), (a, 0, omega))/e_fixed").step(
    "c*(1 - l_0(omega))/(b**2*e_fixed)",
    r"a primitive of $h\,\ell_0$ is $-\ell_0$",
    antiderivative="-l_0(a)/b**2",
)

# %% tags=["solution"]
thumb = 0.01 / (0.11**2 * law_0.life_expectancy())
error_of(
    f"The rule's {100 * thumb:.2f} %, against $M_c - 1$",
    thumb,
    standard.factors(0).mortality - 1,
    at_most=0.06,
)

# %% [markdown]
# **2.** Let everybody live to exactly 80, and work from 15 to 65. When does the window peak, and
# how high? No approximation is needed.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Both ranges of age are centred on 40. When the bell is too, both mean ages are 40, so the peak is at
# $t = 40 - \mu/2$ for every $k$. Its height is a ratio of two areas under the bell, within $x = 25$ and
# $x = 40$ years of its centre.

# %% tags=["solution"]
area = Derivation("Integral(exp(-lam*u**2/2), (u, -x, x))")
area.step(
    "sqrt(2*pi/lam)*erf(x*sqrt(lam/2))",
    "the Gaussian integral",
    antiderivative="sqrt(pi/(2*lam))*erf(u*sqrt(lam/2))",
)

# %% tags=["solution"]
found = window_peak(fd.Pseudostable(fd.Rectangular(80), 30, -0.02))
at_work, alive = (evaluate(area.result, {lam: 0.02 / 30, x: half}) for half in (25, 40))
expected = [25, at_work / alive]
agree(
    f"At $t = 25$ the share is {100 * found.share:.1f} %",
    found,
    expected,
    rtol=1e-5,
    why="a flat top blurs its time",
)

# %% [markdown]
# **3.** Show that workers per person over 65 always become fewer in a pseudostable population.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Each group grows with its mean age, so the ratio's growth rate is the first line below. Measure both
# mean ages from $a_2$.

# %% tags=["solution"]
below = "Integral((a_2 - a)*g(a, t)*s(a), (a, a_1, a_2))/size(a_1, a_2, t)"
above = "Integral((a - a_2)*g(a, t)*s(a), (a, a_2, omega))/size(a_2, omega, t)"
never = (
    Derivation("k/mu*(mean(a_2, omega, t) - mean(a_1, a_2, t))", given=["a_1 < a_2", "a_2 < omega"])
    .step(f"k/mu*({above} + {below})", "add and take away $a_2$")
    .step("0", "both terms are positive, and $k < 0$", relation="<")
)
book.record(
    "The old-age support ratio has no peak",
    gains,
    never,
    note="In a pseudostable population it falls at all times, whatever the survival curve.",
)

# %% [markdown]
# ## What to remember
#
# - When both fall, the age structure is the bell of births times *cohort* survival.
# - Momentum is a fertility factor, times a mortality factor near $e_0/\mathrm{CAL}$, times a small
#   interaction. Fertility dominates.
# - Falling mortality delays the neutral time in proportion to $c$: by about a year, when mortality falls
#   by 1 % a year and fertility by 2 %.
# - The share of working age peaks when workers are as old, on average, as everybody. A faster fall of
#   fertility makes the peak higher.
