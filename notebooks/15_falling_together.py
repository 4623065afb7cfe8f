# %% [markdown]
# # Falling together
#
# Chapters 6 to 8 let fertility fall and held mortality still, and chapters 9 and 10 did the reverse.
# In a real transition both fall at once. How much growth is then in store, and when is the share of
# people of working age at its highest?

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.joint_decline import JointDecline
from formaldemog.models.window import window_peak
from formaldemog.proof import *
from formaldemog.report import decline, first_trial, portrait
from formaldemog.simulate import transition
from formaldemog.simulate.cohort_component import cohort_component

book = Source("book")

# %% tags=["simulation"]
figures.slider(
    lambda name: portrait.factors_of_momentum(decline.Decline(name)),
    "Country",
    ["Mexico", "Brazil", "Iran", "India", "Bangladesh", "Kenya", "Thailand", "Spain"],
    start="Mexico",
    alt="Real momentum follows the curve for both declines, which lies above that for fertility alone. The mortality factor is well above 1, and the interaction is mostly below.",
    number="15.1",
    caption="Falling mortality adds to momentum. The dots are real age structures; the curves know only the country's life tables and a steady fall of fertility, fitted as in chapter 16. The drop in 2020 is the pandemic.",
)

# %% [markdown]
# *Momentum* is the product of three factors: one for past fertility, one for past mortality, and an
# interaction. Around the year 2000 mortality added a tenth in the median country, and the interaction
# took back a third of that. Falling mortality also makes momentum last longer; and where it is
# adults who are saved, the best years for workers can come decades sooner.
#
# ## Assumptions
#
# 1. The population is closed, and we count its women. All give birth at the age $\mu$, and none
#    outlives $\omega$.
# 2. Of the cohort aged $a$ at time $t$, the share $p(a,t)$ is alive. The period life table of that
#    moment is $\ell(a,t)$, with life expectancy $e_0(t)$.
# 3. The cohort that gives birth at time $t$ has $e^{kt}$ daughters per girl born, with $k < 0$.
# 4. To measure momentum, we freeze the death rates and set fertility to replacement.
#
# Assumption 3 is about the *cohort NRR*, which counts the survival that the mothers really had. It
# makes births $B$ the bell of chapter 6, whatever mortality does. As there, $g$ is the births of $a$
# years ago over today's.
#
# For examples we use the hazard $10^{-5}e^{0.11a - ct}$ of chapter 9, which falls at the rate $c$ and
# kills almost no children, and also real life tables, which do.

# %% tags=["parameters"]
PACE = -0.02  # k, the change of fertility per year; negative
PROGRESS = 0.02  # c, the fall of mortality per year; up to about 0.03
BIRTH_AGE = 30  # mu, in whole years
COUNTRY, YEAR = "Colombia", 1985  # whose survival and ages of childbearing, in the last section

# %%
a, mu, omega, B_0 = sp.symbols("a mu omega B_0", positive=True)
t, k = sp.Symbol("t", real=True), sp.Symbol("k", negative=True)
l, p = sp.Function("ell", positive=True), sp.Function("p", positive=True)
B = define("B(t)", "B_0*exp(k*t/2 + k*t**2/(2*mu))")
g = define("g(a, t)", "exp(-a*k/2 + a**2*k/(2*mu) - k*t*a/mu)")


# %%
def joint(pace, progress, birth_age=30):
    return JointDecline(fd.DecliningMortality(np.log(1e-5), 0.11, progress), birth_age, pace)


# %% [markdown]
# ## Momentum
#
# The past enters through two ratios. One is $g$. The other, $q$, compares a cohort's survival with
# what today's rates would have given it: it is below 1 if mortality has fallen.

# %%
q = define("q(a, t)", "p(a, t)/l(a, t)")
e0 = define("e0(t)", "Integral(l(a, t), (a, 0, omega))", tex="e_0")
P = define("P(t)", "Integral(B(t - a)*p(a, t), (a, 0, omega))")

# %% [markdown]
# Here $P$ is the population. We shall compare two averages over age. Write $\langle f\rangle_\mu$ for
# the plain mean of $f$ over the ages below $\mu$, and $\langle f\rangle$ for its mean over the whole
# life table, with the weights $\ell/e_0$.
#
# > **Proposition 15.1 (Momentum when both fall).** Under assumptions 1 to 4, for any $p$ and $\ell$,
# >
# > $$ M = \frac{\langle gq\rangle_\mu}{\langle gq\rangle}. \tag{15.1} $$
#
# *Idea.* Once mortality freezes, a girl aged $a$ stands for $1/\ell(a,t)$ births, and she will replace
# them. So births settle at the mean of these over the ages below $\mu$, and each newborn lives $e_0$
# years, as in chapter 4. Our girls number $B(t-a)\,p(a,t)$.

# %%
young = "Integral(g(a, t)*q(a, t), (a, 0, mu))"

# %%
in_store = (
    Derivation("e0(t)/mu*Integral(B(t - a)*p(a, t)/(P(t)*l(a, t)), (a, 0, mu))")
    .step(
        f"e0(t)/mu*(B(t)*{young}/(B(t)*Integral(g(a, t)*p(a, t), (a, 0, omega))))",
        "$B(t-a) = B(t)\\,g$",
    )
    .step(
        f"({young}/mu)/(Integral(g(a, t)*q(a, t)*l(a, t), (a, 0, omega))/e0(t))",
        "cancel; $p = q\\ell$",
    )
)

# %%
book.record("Momentum when both fall", in_store, note="With one birth age, at any mortality.")

# %% [markdown]
# So a population has growth in store when the product $gq$ is higher among its girls than among
# everybody. Put $q = 1$, and we have the momentum of chapter 7, as if mortality had always been
# today's: call it the *fertility factor*, $M_k = \langle g\rangle_\mu/\langle g\rangle$. Put $g = 1$,
# for constant births, and we have the *mortality factor*, $M_c = \langle q\rangle_\mu/\langle q\rangle$.
#
# > **Proposition 15.2 (Falling mortality stores growth).** Let $e_0 \ge \mu$, and let $q$ not rise
# > with age, as when no death rate has ever risen. Then $M_c \ge 1$.
#
# *Idea.* Measure $q$ from its value at $\mu$, which changes both means alike. The young have more than
# that and count for more in the first mean. The old have less, and count only in the second. The date is
# fixed, so we leave it out.

# %%
q_, e_0 = sp.Function("q", positive=True), sp.Symbol("e_0", positive=True)
q_young = define("q_young", "Integral(q_(a), (a, 0, mu))/mu", tex=r"\langle q\rangle_\mu")
q_all = define("q_all", "Integral(q_(a)*l(a), (a, 0, omega))/e_0", tex=r"\langle q\rangle")
lived = "Integral(l(a), (a, 0, omega)) == e_0"

# %%
weight = Derivation("1/mu - l(a)/e_0", given=[for_all(a, "l(a) <= 1"), "e_0 >= mu"])
weight.step("0", "a girl counts for more in the first mean", relation=">=")

# %%
girls = "Integral((q_(a) - q_(mu))*(1/mu - l(a)/e_0), (a, 0, mu))"
more = [for_all(a, "q_(a) >= q_(mu)", between=(0, mu)), for_all(a, weight)]
young_lead = Derivation(girls, given=more).step("0", "and she has more", relation=">=")
young_lead

# %%
elders = "Integral((q_(mu) - q_(a))*l(a)/e_0, (a, mu, omega))"
less = [for_all(a, "q_(a) <= q_(mu)", between=(mu, omega)), "mu < omega"]
old_lag = Derivation(elders, given=less).step("0", "the old have less", relation=">=")
old_lag

# %% [markdown]
# These two integrals make up the whole difference between the means.

# %%
shifted = (
    "Integral(q_(a) - q_(mu), (a, 0, mu))/mu - Integral((q_(a) - q_(mu))*l(a), (a, 0, omega))/e_0"
)
stored = (
    Derivation("q_young - q_all", given=[young_lead, old_lag, lived])
    .step(shifted, r"take $q(\mu)$ from both")
    .step(f"{girls} + {elders}", r"split at $\mu$")
    .step("0", "as above", relation=">=")
)

# %%
book.record(
    "The mortality factor is at least 1",
    stored,
    note=r"If $e_0 \ge \mu$ and $q$ does not rise with age.",
)

# %% [markdown]
# Nothing here is special to
# $q$: whatever falls with age has a higher mean among the young. For $q$, the growth in store is a
# shortage of old women, which today's death rates will in time make good. If no girl
# dies, $\langle q\rangle_\mu = 1$ and $M_c$ is $e_0/\mathrm{CAL}$, the momentum of mortality decline of
# Guillot (2002).
#
# The two declines thus work at opposite ends of life. Is $M$ just $M_k M_c$? Only if the mean of a product is the product of the means.
#
# > **Proposition 15.3 (Three factors).** Let $C = \langle gq\rangle/(\langle g\rangle\langle q\rangle)$,
# > and let $C_\mu$ be the same for the young. Then $M = M_k\,M_c\,C_\mu/C$, and $C - 1$ is the
# > covariance of $g/\langle g\rangle$ and $q/\langle q\rangle$ over the life table.
#
# *Idea.* The product is equation 15.1, with $\langle gq\rangle = C\langle g\rangle\langle q\rangle$
# above and below. For the covariance, multiply out.

# %%
g_ = sp.Function("g", positive=True)
g_all = define("g_all", "Integral(g_(a)*l(a), (a, 0, omega))/e_0", tex=r"\langle g\rangle")
gq_all = define("gq_all", "Integral(g_(a)*q_(a)*l(a), (a, 0, omega))/e_0", tex=r"\langle gq\rangle")

# %%
covariance = (
    Derivation(
        "Integral((g_(a)/g_all - 1)*(q_(a)/q_all - 1)*l(a)/e_0, (a, 0, omega))", given=[lived]
    )
    .step("gq_all/(g_all*q_all) - g_all/g_all - q_all/q_all + 1", "four means")
    .step("gq_all/(g_all*q_all) - 1", "this is $C - 1$")
)

# %%
book.record(
    "Three factors of momentum",
    covariance,
    note="The interaction comes from the covariance, over age, of cohort size and past mortality.",
)

# %% [markdown]
# We call $C_\mu/C$ the *interaction*. Early in a transition both $g$ and $q$ fall with age, so $C > 1$:
# a young population has few old cohorts in which past mortality could show. How large the two small
# factors are depends on who has been saved.
#
# **Table 15.1.** The mortality factor and the interaction: in the example at replacement, with
# $k = -0.02$, and with the real cohort survival of the 187 embedded countries in 2000.

# %% tags=["simulation"]
countries = {name: decline.Decline(name) for name in decline.spans()}
real = pd.DataFrame([each.factors(2000) for each in countries.values()])
example = pd.DataFrame([joint(-0.02, c).factors(0) for c in (0.01, 0.02)])
sizes = pd.concat([example, real.quantile([0.5, 0, 1])]).drop(columns="fertility")
sizes.index = ["example, c = 0.01", "c = 0.02", "real, median", "lowest", "highest"]
assert sizes.iloc[2].round(2).tolist() == [1.10, 0.97] and sizes.mortality.min() < 1
assert (sizes.iloc[:2] - 1).abs().max(axis=None) < 0.025
sizes.T.round(3)

# %% [markdown]
# Where only adults are saved, mortality adds a per cent or two, and $M_k M_c$ is nearly right. Where
# children are saved too, neither factor can be left out. A mortality factor below 1 means that death
# rates have risen, and so Proposition 15.2 does not apply.
#
# ### Against a simulation
#
# A projection is given the bell of births and the falling hazard, and ages its cohorts step by step.
# At five dates we freeze the death rates, let each woman who reaches $\mu$ replace her cohort, and
# count the population two centuries later.

# %% tags=["simulation"]
model, dates = joint(PACE, PROGRESS, BIRTH_AGE), np.arange(-40, 61, 25)
hazard = 1e-5 * sp.exp(-sp.Float(PROGRESS) * t)
values = {k: PACE, mu: BIRTH_AGE, omega: 150, t: dates, p: model.mortality.survival}
values[l] = sp.Lambda((a, t), sp.exp(-hazard * (sp.exp(0.11 * a) - 1) / 0.11))
formula = evaluate(in_store.result, values)
assert np.allclose(formula, model.momentum(dates), rtol=1e-7)

# %% tags=["simulation"]
bell = fd.Pseudostable(model.mortality.period(0), BIRTH_AGE, PACE).births
check = validate(
    "Momentum when both fall",
    formula,
    lambda step: transition.frozen_momentum(bell, model.mortality, BIRTH_AGE, dates, step),
    x=dates,
    figure=False,
)
book.record("Joint momentum against a projection", check, note="At five dates, with one birth age.")

# %% [markdown]
# ## Momentum lasts longer
#
# The *neutral time* $\hat t$ is when momentum falls through 1. Suppose that mortality lifts the curve
# $M_0$ of a fixed life table by the factor $e^\lambda$. The flatter the curve, the further its crossing
# moves, and chapter 7 found its slope from $A$ and $A_\mu$, the mean ages of everybody and of the young.
#
# > **Proposition 15.4 (The delay).** Let $A > A_\mu$ at the neutral time. To first order, a lift of
# > $\lambda$ delays that time by $\lambda\mu/(|k|\,(A - A_\mu))$ years.
#
# *Idea.* The fall along the slope must cancel the lift.

# %%
lam, t_hat = sp.Symbol("lambda", real=True), sp.Symbol(r"\hat{t}", real=True)
M_0, A, A_mu = sp.Function("M_0", positive=True), sp.Function("A"), sp.Function("A_mu")
slope = for_all(t, "Derivative(M_0(t), t) == k/mu*M_0(t)*(A(t) - A_mu(t))")
delay = theorems.implicit_function(
    "log(M_0(t)) + lam",
    {t: t_hat, lam: 0},
    moves="-mu/(k*(A(t_hat) - A_mu(t_hat)))",
    given=[slope, "M_0(t_hat) == 1", "A(t_hat) > A_mu(t_hat)"],
)

# %%
book.record(
    "Shift of the neutral time", delay, note="A small lift moves it by the lift over the slope."
)

# %% tags=["simulation"]
steady = [name for name, span in decline.spans().items() if span.group == "steady"]
fits = [first_trial.fit(countries[name])[1] for name in steady]
paces = np.median([[fit.k, fit.mortality.c] for fit in fits], axis=0)
assert paces.round(3).tolist() == [-0.021, 0.019]

# %% tags=["simulation"]
for pace, years in {-0.01: 3.2, -0.02: 2.0, -0.04: 1.3}.items():
    assert round(joint(pace, 0.019).neutral_time() - joint(pace, 0).neutral_time(), 1) == years
plain = fd.Pseudostable(fd.Gompertz(1e-5, 0.11), 30, -0.02)
assert round(0.01 / (1 - plain.momentum(plain.neutral_time() + 1)), 1) == 0.7

# %% tags=["simulation"]
ahead = [decline.Decline(name, projected=True) for name in steady]
ahead = [each for each in ahead if each.neutral_year()]
waits = pd.Series(each.neutral_year() - each.neutral_year(cohort=False) for each in ahead)
assert len(waits) == 45 and np.allclose(waits.quantile([0, 0.5, 1]), [1.5, 4, 15], rtol=0.04)

# %% [markdown]
# With $k = -0.02$ in the example, each per cent of lift is worth 0.7 years. Mortality lifts the curve in
# two ways: by its factor, and because a longer life gives a young population more room to grow.
#
# What paces do the data have? In the 46 countries of chapter 16 whose fertility fell steadily, the medians
# are $k = -0.021$ and, for adults, $c = 0.019$. At that $c$ the example's neutral time is 2.0 years later
# than at $c = 0$, if $k = -0.02$. It is 3.2 years later at half that pace, and 1.3 at twice.
#
# Real survival does more. The fitted curves of 45 of those countries fall through 1, and each does so after
# its fertility factor has: from 1.5 to 15 years after, with a median of 4.
#
# ## The window comes sooner
#
# While the largest cohorts are of working age, from $a_1$ to $a_2$, there are few children and few old
# people to support. This is the *demographic window*. To time it we need the size of an age group, its
# mean age, and its mean gain in survival, $\bar\rho$: the rate at which $p$ is rising at its ages.

# %%
a_1, a_2 = sp.symbols("a_1 a_2", positive=True)
S = define("S(a_1, a_2, t)", "Integral(g(a, t)*p(a, t), (a, a_1, a_2))")
mean = define(
    "mean(a_1, a_2, t)", "Integral(a*g(a, t)*p(a, t), (a, a_1, a_2))/S(a_1, a_2, t)", tex="A"
)

# %%
gain = define(
    "gain(a_1, a_2, t)",
    "Integral(g(a, t)*Derivative(p(a, t), t), (a, a_1, a_2))/S(a_1, a_2, t)",
    tex=r"\bar\rho",
)
W = define("W(t)", "S(a_1, a_2, t)/S(0, omega, t)")

# %% [markdown]
# > **Proposition 15.5 (The peak of the window).** Mark the workers' means with $W$, and leave everybody's
# > plain. The workers' share grows at the rate
# >
# > $$ \frac{|k|}{\mu}\,(A_W - A) + (\bar\rho_W - \bar\rho). $$
# >
# > *If mortality is fixed*, and some outlive $a_2$, the share has a single peak, at which workers are as
# > old, on average, as everybody.
#
# *Idea.* $g$ grows at the rate $|k|a/\mu$, so an older group gains on a younger. So does a group whose
# survival is improving faster.

# %%
turning = (
    Derivation("Derivative(log(W(t)), t)", given=["a_1 < a_2"])
    .step(
        "Derivative(S(a_1, a_2, t), t)/S(a_1, a_2, t) - Derivative(S(0, omega, t), t)/S(0, omega, t)",
        "a ratio's growth rate",
    )
    .step(
        "-k/mu*(mean(a_1, a_2, t) - mean(0, omega, t)) + gain(a_1, a_2, t) - gain(0, omega, t)",
        "the product rule",
    )
)

# %%
book.record(
    "Peak of the demographic window",
    turning,
    note="Under fixed mortality the share is level when the two mean ages meet.",
)

# %% [markdown]
# With a fixed life table $\ell(a)$ both gains are zero, and so the share is level when the mean ages meet.
# Could that happen more than once? Ask how often the share, now called $W_0$, can equal some $y$ between 0 and 1. It does
# when the workers, less $y$ times everybody, come to zero.
# That is an integral over age whose weights are negative, then positive, then negative, and in which time
# enters only through the factor $e^{-kta/\mu}$. Such an integral has no more zeros than its weights have changes of sign.

# %%
y, t_top = sp.Symbol("y", positive=True), sp.Symbol("t^*", real=True)
S_0 = define("S_0(a_1, a_2, t)", "Integral(g(a, t)*l(a), (a, a_1, a_2))")
W_0 = define("W_0(t)", "S_0(a_1, a_2, t)/S_0(0, omega, t)")
order, women = ["a_1 < a_2", "a_2 < omega"], "g(a, t)*l(a)"
weights = [(f"-y*{women}", 0, a_1), (f"(1 - y)*{women}", a_1, a_2), (f"-y*{women}", a_2, omega)]
surplus = "S_0(a_1, a_2, t) - y*S_0(0, omega, t)"
twice = theorems.rule_of_signs(surplus, t, a, weights, given=[*order, "y < 1"])
twice

# %% [markdown]
# The share vanishes in the remote past and future, when nearly all are infants or very old. A curve that
# starts and ends at 0, and takes no value more than twice, has one peak.

# %%
gather = {"value": 1, "within": (a_1, a_2), "weight": women, "over": (a, 0, omega), "limit": 0}
ends = [theorems.laplace("W_0(t)", t, end, **gather, given=order) for end in (-sp.oo, sp.oo)]
known = [twice, *ends, *order]
once = theorems.one_peak("W_0(t)", t, y, t_top, top=1, factor="S_0(0, omega, t)", given=known)
book.record("The demographic window opens once", once, note="Under any fixed mortality.")

# %% [markdown]
# Once mortality falls, the mean ages no longer tell the time. In the example it is the old whose
# survival improves fastest, so the share turns down while workers are still the older group.

# %% tags=["simulation"]
times, work = np.arange(-60, 81, 2), {mu: 30, omega: 150, a_1: 15, a_2: 65, k: -0.01}


# %% tags=["simulation"]
def window(progress):
    """The share in per cent, the time of its peak, and the time when the mean ages meet."""
    known = work | {t: times, p: joint(-0.01, progress).mortality.survival}
    share, lead = evaluate(W(t), known), evaluate(mean(0, omega, t) - mean(a_1, a_2, t), known)
    return 100 * share, np.interp(0, -np.gradient(np.log(share)), times), np.interp(0, lead, times)


# %% tags=["simulation"]
def draw(progress):
    share, *moments = window(progress)
    ax = figures.axes("Years from replacement", "Share aged 15 to 64 (%)", height=3.2)
    ax.plot(times, share, color=figures.GREY)
    for time, name, mark in zip(moments, ["peak", "mean ages meet"], "oD", strict=True):
        ax.plot([time], [np.interp(time, times, share)], mark, ms=8, label=name)
    return ax


# %% tags=["simulation"]
figures.slider(
    draw,
    "Fall of mortality $c$",
    [0, 0.005, 0.01, 0.015, 0.02, 0.025, 0.03],
    start=0.02,
    alt="The share of working age rises and falls. With falling mortality it peaks well before the two mean ages meet.",
    number="15.2",
    caption="Falling adult mortality brings the window forward. The example, with $k = -0.01$.",
)

# %% tags=["simulation"]
assert [round(window(progress)[1]) for progress in (0, 0.01, 0.02)] == [21, 6, -2]
extremes = [fd.country(*each) for each in [("Niger", 1950), ("Colombia", 1985), ("Japan", 2020)]]
for pace, tops in {-0.01: [99, 30, -2], -0.02: [62, 29, 14]}.items():
    models = [fd.Pseudostable(each.life_table, 30, pace) for each in extremes]
    assert [round(window_peak(each).time) for each in models] == tops

# %% [markdown]
# The peak comes 21 years after replacement if $c = 0$, after 6 if $c = 0.01$, and 2 years *before* it
# if $c = 0.02$. Nor is there a rule of thumb at fixed mortality. With the life tables of Niger in 1950,
# Colombia in 1985 and Japan in 2020, it comes at $t = 99$, $30$ and $-2$; or at 62, 29 and 14 if
# fertility falls twice as fast. Where few reach old age, the young are the burden, and their share goes on
# shrinking for a long time. A projection that counts its workers confirms the formula for the share.


# %% tags=["simulation"]
def counted(step):
    falls = model.mortality.hazard
    run = cohort_component([], falls, births=bell, start=-170, years=230, step=step, keep=dates)
    at_work = (run.ages >= 15) & (run.ages < 65)
    return run.structures[:, at_work].sum(axis=1) / run.structures.sum(axis=1)


# %% tags=["simulation"]
validate("The workers' share", evaluate(W(t), work | values), counted, x=dates, figure=False)

# %% [markdown]
# ## Births at many ages
#
# The single birth age can cost more than falling adult mortality adds. To mend it, hold mortality fixed,
# and let mothers' ages have the mean $\mu$ and the standard deviation $\sigma$.
#
# > **Proposition 15.6 (The spread of birth ages).** To second order in $\sigma$, births are the bell
# > times $e^{\sigma^2 Y(t)}$, and momentum counts $\int_0^\mu g\,da + \tfrac12\sigma^2\,g'(\mu)$ future
# > mothers in place of $\int_0^\mu g\,da$. Here $g'$ is the slope over age, and $Y$ is the cubic below.

# %%
Y = define("Y(t)", "k*t/(2*mu**2) + k**2*t*(4*t**2 - mu**2)/(24*mu**3)", number="15.2")

# %% [markdown]
# *Idea.* Both births and momentum are averages over the mother's age, and an average exceeds the middle
# value by half the variance times the curvature. Write that age as $\mu + \sigma u$, where $u$ has a
# density $w$ with mean 0 and variance 1. For any smooth $f$:

# %%
sigma, (u, u_1, u_2) = sp.Symbol("sigma", positive=True), sp.symbols("u u_1 u_2", real=True)
f, w = sp.Function("f"), sp.Function("w", positive=True)
standard = [
    f"Integral({power}w(u), (u, u_1, u_2)) == {value}"
    for power, value in [("", 1), ("u*", 0), ("u**2*", 1)]
]
averaged = Derivation(
    "Integral(f(mu + sigma*u)*w(u), (u, u_1, u_2))", given=standard, number="15.3"
)
averaged.step("f(mu) + sigma**2/2*Derivative(f(mu), mu, 2) + O(sigma**3)", "Taylor's series")

# %% [markdown]
# A daughter due at age $x$ is still to come from every cohort younger than $x$. So for momentum take
# $f(x) = \int_0^x g\,da$, whose curvature is $g'$. For births take $f(x) = B(t-x)$. The average
# mother's cohort is then raised by the factor $1 + \sigma^2 B''/2B$ in every generation, and so $Y$ must
# gain $B''/2B$ in each. To see it, try the bell times $e^{\sigma^2 Z}$ in the renewal equation. Divide its
# right side by its left, and take the logarithm, which should be zero.

# %%
Z = sp.Function("Z")
tried = define("tried(t)", "B(t)*exp(sigma**2*Z(t))", tex=r"\tilde B")
mothers = "(tried(t - mu) + sigma**2/2*Derivative(tried(t - mu), t, 2))"
needed = "Z(t - mu) - Z(t) + Derivative(B(t - mu), t, 2)/(2*B(t - mu))"
mismatch = Derivation(f"log(exp(k*t)*{mothers}/tried(t))")
mismatch.step(f"sigma**2*({needed}) + O(sigma**3)", "the bell cancels")

# %% [markdown]
# The bracket must vanish. Its last term is a quadratic in time, so we look for a cubic, and equation 15.2 is it.

# %%
gains = (
    Derivation("Y(t) - Y(t - mu)")
    .step("k/(2*mu) + k**2*(4*(t**3 - (t - mu)**3) - mu**3)/(24*mu**3)", "subtract term by term")
    .step("(k/mu + (k*(t - mu/2)/mu)**2)/2", "complete the square")
    .step("Derivative(B(t - mu), t, 2)/(2*B(t - mu))", "the growth rate's slope, plus its square")
)

# %%
book.record(
    "Births and momentum with many birth ages",
    averaged,
    mismatch,
    gains,
    note="Both corrections, to second order in the spread.",
)

# %% [markdown]
# `fd.Pseudostable(..., sigma=)` makes both corrections; for the second it puts half the births at
# $\mu - \sigma$ and half at $\mu + \sigma$, which is the same to this order. We try it on a projection that uses a country's
# own ages of childbearing, and starts long before replacement so that its first waves die away.


# %% tags=["simulation"]
def errors(population, pace):
    (birth_age, spread), years = transition.mothers_ages(population), np.arange(-60, 61, 5)
    projected = transition.decline_from(population, pace, max(-300, 6 / pace), years).momentum
    plain = fd.Pseudostable(population.life_table, birth_age, pace)
    both = {"one birth age": plain, "corrected": replace(plain, sigma=spread)}
    found = pd.DataFrame({name: each.momentum(years) for name, each in both.items()}, years)
    return 100 * (found.div(projected, axis=0) - 1)


# %% tags=["simulation"]
ax = figures.axes("Years from replacement", "Error in momentum (%)", height=2.8)
ax.axhline(0, color=figures.GREY, lw=0.8)
for name, error in errors(fd.country(COUNTRY, YEAR), PACE).items():
    ax.plot(error, label=name)
figures.show(
    ax,
    "The error with one birth age swings by a few per cent; the corrected one stays near zero.",
    number="15.3",
    caption=f"What one birth age costs. {COUNTRY} in {YEAR}, $k = {PACE}$.",
)

# %% tags=["simulation"]
usual, fast = (
    pd.DataFrame(errors(each, pace).abs().max() for each in extremes) for pace in (-0.02, -0.03)
)
assert usual["one birth age"].round(1).tolist() == [4.9, 3.7, 1.2]
assert round(fast["one birth age"].max()) == 9
left = pd.concat([usual, fast]).corrected

# %% tags=["simulation"]
book.record(
    "Error of the corrected momentum",
    error_of("Corrected momentum, in per cent", left, 0, at_most=0.3, relative=False),
    note="Within 60 years of replacement, for Colombia 1985, Niger 1950 and Japan 2020.",
)

# %% [markdown]
# At $k = -0.02$, one birth age costs up to 3.7 % with Colombia's schedules of 1985, 4.9 % with Niger's of
# 1950 and 1.2 % with Japan's of 2020. At $k = -0.03$ it costs up to 9 %. The corrections leave less than
# 0.3 % in all six cases. They fail when births change greatly within $\sigma$ years, and the library
# then refuses them.
#
# ## What is ours
#
# The bell and $M_k$ are from Feichtinger, Rau and Novák (2023), and the idea of $M_c$ is from
# Guillot (2002). Fent, Goldstein and Feichtinger (2024) time the window in Coale's model; we have seen only
# the abstracts of these last two. We found no precedent for the interaction, for the window under
# falling mortality or for Proposition 15.6, but our search was not wide.
#
# ## Problems

# %%
Problem.of(
    turning,
    "Find the growth rate of the workers' share, when both fertility and mortality change.",
    number="15.1",
)

# %%
Problem.of(
    gains,
    "Show that the cubic $Y$ gains half the bell's relative curvature in each generation.",
    number="15.2",
)

# %%
earlier = (
    Derivation("-mu/k*sigma**2*Subs(Derivative(Y(t), t), t, -mu/2)")
    .step(
        "-mu/k*sigma**2*(k/(2*mu**2) + k**2*(3*mu**2 - mu**2)/(24*mu**3))",
        "differentiate the cubic",
    )
    .step("-sigma**2/(2*mu)*(1 + k*mu/6)", "simplify")
)

# %%
Problem.of(
    earlier,
    r"The bell peaks at $t = -\mu/2$, and the slope of $\sigma^2 Y$ moves the peak by the left side below. Show that at usual paces a spread of ages makes it earlier, by about $\sigma^2/2\mu$.",
    number="15.3",
)

# %% [markdown]
# ## What to remember
#
# - Momentum is a fertility factor, times a mortality factor, times an interaction. The last two are
#   small if only adults are saved, and not if children are.
# - A lift from falling mortality delays the neutral time, and more so when fertility falls slowly.
# - At fixed mortality the workers' share peaks when they are as old as everybody. Falling adult
#   mortality can bring the peak forward by decades.
