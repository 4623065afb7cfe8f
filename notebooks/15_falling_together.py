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
    caption="Falling mortality adds to momentum. The dots are the momentum of real age structures; the curves know only the country's life tables and a steady fall of fertility, fitted as in chapter 16. The drop in 2020 is the pandemic.",
)

# %% [markdown]
# *Momentum* is the product of three factors: one for past fertility, one for past mortality, and an
# interaction. In 2000 mortality added a tenth in the median country, and the interaction took back
# about a third of that. In the cases that we try, falling mortality also makes momentum last
# longer; and where it is adults who are saved, the share of workers can peak decades sooner.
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
# Assumption 3 is about the *cohort NRR*, which counts the survival that the mothers really had.
# Whatever mortality does, births $B$ then obey equation 6.3, and we take them to follow its bell
# (Proposition 6.1). As there, time 0 is the moment of *replacement*, and $g(a,t) = B(t-a)/B(t)$ is
# the births of $a$ years ago over today's.
#
# We try each result on two kinds of mortality. "The example" has the *hazard*
# $10^{-5}e^{0.11a - ct}$, which falls at the rate $c$ as in chapter 9, and kills almost no
# children. Real life tables do kill children, and that will matter.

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
# Count the women aged $a$. Their cohort was $g$ times as large at birth as today's, and the share
# $p$ of it is left. So the past enters through two ratios. One is $g$. The other, $q$, compares a
# cohort's survival with what today's rates would have given it: it is below 1 if mortality has
# fallen.

# %%
q = define("q(a, t)", "p(a, t)/l(a, t)")
e0 = define("e0(t)", "Integral(l(a, t), (a, 0, omega))", tex="e_0")
P = define("P(t)", "Integral(B(t - a)*p(a, t), (a, 0, omega))")

# %% [markdown]
# Here $P$ is the population. We shall compare two averages over age. One is the plain mean over the
# ages below $\mu$, which we call the young, or the girls. The other is the mean over the whole life
# table:
#
# $$ \langle f\rangle_\mu = \frac1\mu\int_0^\mu f\,da, \qquad \langle f\rangle = \frac1{e_0}\int_0^\omega f\,\ell\,da. $$
#
# > **Proposition 15.1 (Momentum when both fall).** Under assumptions 1 to 4, for any $p$ and $\ell$,
# > momentum is
# >
# > $$ M = \frac{\langle gq\rangle_\mu}{\langle gq\rangle}. \tag{15.1} $$
#
# *Idea.* Once mortality freezes, a girl aged $a$ stands for $1/\ell(a,t)$ births, and she will
# replace them. So births settle at the mean of these over the ages below $\mu$, and each newborn
# lives $e_0$ years. That is Proposition 4.4. We start from it, with our $B(t-a)\,p(a,t)$ girls of
# each age.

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
book.record(
    "Momentum when both fall",
    in_store,
    note="Equation 4.4, for one birth age, rearranged for the bell of births and any cohort survival.",
)

# %% [markdown]
# So a population has growth in store when the product $gq$ is higher among its girls than among
# everybody. Put $q = 1$, and we have the momentum of chapter 7, as if mortality had always been
# today's: call it the *fertility factor*, $M_k = \langle g\rangle_\mu/\langle g\rangle$. Put $g = 1$,
# for constant births, and we have the *mortality factor*, $M_c = \langle q\rangle_\mu/\langle q\rangle$.
#
# Under falling mortality, $q$ falls with age. An older cohort has passed through more ages, and
# passed each of them longer ago, when it was deadlier. The next proposition takes that as given.
#
# > **Proposition 15.2 (Falling mortality stores growth).** Let $e_0 \ge \mu$, and let $q$ not rise
# > with age, as when no death rate has ever risen. Then $M_c \ge 1$.
#
# *Idea.* We want $\langle q\rangle_\mu - \langle q\rangle \ge 0$. Measure $q$ from its value at
# $\mu$, which changes both means alike. The young have more than that, and count for more in the
# first mean. The old have less, and count only in the second. The date is fixed, so we leave it
# out.

# %%
q_, e_0 = sp.Function("q", positive=True), sp.Symbol("e_0", positive=True)
q_young = define("q_young", "Integral(q_(a), (a, 0, mu))/mu", tex=r"\langle q\rangle_\mu")
q_all = define("q_all", "Integral(q_(a)*l(a), (a, 0, omega))/e_0", tex=r"\langle q\rangle")
lived = "Integral(l(a), (a, 0, omega)) == e_0"

# %% [markdown]
# Take the young first. An age below $\mu$ has the weight $1/\mu$ in the first mean and $\ell/e_0$
# in the second, so its net weight is not negative. Nor is its excess of $q$.

# %%
weight = Derivation("1/mu - l(a)/e_0", given=[for_all(a, "l(a) <= 1"), "e_0 >= mu"])
weight.step("0", "a girl counts for more in the first mean", relation=">=")

# %%
girls = "Integral((q_(a) - q_(mu))*(1/mu - l(a)/e_0), (a, 0, mu))"
more = [for_all(a, "q_(a) >= q_(mu)", between=(0, mu)), for_all(a, weight)]
young_lead = Derivation(girls, given=more).step("0", "and she has more", relation=">=")
young_lead

# %% [markdown]
# An age above $\mu$ has a shortfall of $q$. It lowers only the second mean, and so widens the gap
# too.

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
    note=r"Its numerator is at least its denominator, if $e_0 \ge \mu$ and $q$ does not rise with age.",
)

# %% [markdown]
# Nothing here is special to $q$: whatever falls with age has a higher mean among the young. For
# $q$, the growth in store is a shortage of old women, which today's death rates will in time make
# good. If no girl dies, $\langle q\rangle_\mu = 1$. And $\langle q\rangle$ is always
# $\mathrm{CAL}/e_0$, where CAL is the area under $p$ (chapter 9). Then $M_c$ is $e_0/\mathrm{CAL}$,
# the *mortality momentum* of chapter 10 and of Guillot (2002).
#
# The two declines thus work at opposite ends of life: one leaves many girls, and the other few old
# women. Is $M$ just $M_k M_c$? It would be, if the mean of a product were the product of the means.
# We give the ratio of those two a name.
#
# > **Proposition 15.3 (Three factors).** Let $C = \langle gq\rangle/(\langle g\rangle\langle q\rangle)$,
# > and let $C_\mu$ be the same for the young. Then $M = M_k\,M_c\,C_\mu/C$, and $C - 1$ is the
# > covariance of $g/\langle g\rangle$ and $q/\langle q\rangle$ over the life table.
#
# *Idea.* For the product, put $\langle gq\rangle = C\langle g\rangle\langle q\rangle$ below the bar
# of equation 15.1, and the same for the young above it. That step we leave in words. A covariance
# is the mean product of two departures from the mean, and both of our ratios have the mean 1.
# Multiply out:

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
    "The covariance behind the interaction",
    covariance,
    note="$C - 1$ is the covariance, over the life table, of $g$ and $q$, each divided by its mean.",
)

# %% [markdown]
# We call $C_\mu/C$ the *interaction*. Early in a transition both $g$ and $q$ fall with age, so
# their covariance is positive and $C > 1$. Over the few ages of the young they vary less, so we
# expect $C_\mu$ to be nearer 1, and the interaction to be below 1. In plain words, a young
# population has few old cohorts in which past mortality could show. How large the two new factors
# are depends on who has been saved.
#
# **Table 15.1.** The mortality factor and the interaction: in the example at replacement, with
# $k = -0.02$; and in the 187 embedded countries in 2000, with their real cohort survival and the
# births fitted in chapter 16.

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
# In the example, where only adults are saved, mortality adds a per cent or two, and $M_k M_c$ is
# nearly right. In real countries, where children are saved too, neither factor can be left out. The
# lowest mortality factor is below 1. Death rates can also rise, and then Proposition 15.2 does not
# apply.
#
# ### Against a simulation
#
# A projection is given the bell of births and the falling hazard, and ages its cohorts step by
# step. At five dates we freeze the death rates, let each woman who reaches $\mu$ replace her
# cohort, and count the population two centuries later. Its growth should be equation 15.1.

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
# The *neutral time* $\hat t$ is when momentum falls through 1 (Proposition 7.5). Let $M_0$ be the
# curve of momentum under a fixed life table, and suppose that falling mortality lifts it by the
# factor $e^\lambda$, or about $100\lambda$ per cent. A falling curve that is lifted reaches 1
# later; and the flatter it is, the further its crossing moves. By Proposition 7.2, the slope of
# $\ln M_0$ is $k\,(A - A_\mu)/\mu$, where $A$ and $A_\mu$ are the mean ages of everybody and of the
# young.
#
# > **Proposition 15.4 (The delay).** Let $A > A_\mu$ at the neutral time. To first order, a lift of
# > $\lambda$ delays that time by $\lambda\mu/(|k|\,(A - A_\mu))$ years.
#
# *Idea.* The new neutral time solves $\ln M_0(t) + \lambda = 0$. The fall along the slope must
# cancel the lift, so the delay is the lift over the size of the slope.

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
    "Shift of the neutral time",
    delay,
    note="Given the slope of Proposition 7.2, a constant lift moves it, to first order, by the lift over the size of that slope.",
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
# What paces do the data have? In the 46 countries of chapter 16 whose fertility fell steadily, the
# medians are $k = -0.021$ and, for adults, $c = 0.019$. At that $c$ the example's neutral time
# is 2.0 years later than at $c = 0$, if $k = -0.02$. It is 3.2 years later if fertility falls at
# half that pace, and 1.3 if at twice. These delays are computed in full, and not to first order.
#
# Real survival does more. We carry the fitted curves of those countries past 2020, with the UN's
# projected life tables. For 45 of them momentum falls through 1, and each time it does so after the
# fertility factor has: from about 1.5 to 15 years after, with a median of 4.
#
# ## The window comes sooner
#
# While the largest cohorts are of working age, from $a_1$ to $a_2$, there are few children and few
# old people to support. This is the *demographic window*. To time it we need three things about an
# age group. $S$ is its size, for each of today's births, and $A$ is its mean age. $\bar\rho$ is its
# mean gain in survival: the relative rate at which $p$ is rising at a fixed age, averaged over the
# group's members. The workers' share $W$ is then one size over another.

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
# > **Proposition 15.5 (The peak of the window).** Let $A_W$ and $\bar\rho_W$ be the means over the
# > working ages, and $A$ and $\bar\rho$ those over all ages. The workers' share grows at the rate
# >
# > $$ \frac{|k|}{\mu}\,(A_W - A) + (\bar\rho_W - \bar\rho). $$
# >
# > *If mortality is fixed*, and some outlive $a_2$, the share has a single peak, at which workers are as
# > old, on average, as everybody.
#
# *Idea.* At a fixed age $g$ grows at the rate $|k|a/\mu$, so an older group gains on a younger. So
# does a group whose survival is improving faster.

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
    "Growth of the workers' share",
    turning,
    note="Its rate has two terms: a gap between mean ages, and a gap between gains in survival.",
)

# %% [markdown]
# With a fixed life table $\ell(a)$ both gains are zero, and so, as we read off the last line, the
# share is level just when the mean ages meet. Could that happen more than once? A curve with two
# humps would cross some height more than twice. So ask how often the share, now called $W_0$, can
# equal some $y$ between 0 and 1.
#
# It does so when the workers, less $y$ times everybody, come to zero. That is an integral over age,
# in which a child counts $-y$, a worker $1 - y$, and an old woman $-y$: the sign changes twice.
# Time enters only through the factor $e^{-kta/\mu}$, so the integral is like a polynomial in
# $e^{-kt/\mu}$, with the ages for powers. Descartes' rule of signs holds for it too. It has no more
# zeros than its weights have changes of sign.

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
# The share vanishes in the remote past, when nearly all are infants, and in the remote future, when
# nearly all are very old (as in Proposition 6.4). A curve that starts and ends at 0, and takes no
# value more than twice, has one peak.

# %%
gather = {"value": 1, "within": (a_1, a_2), "weight": women, "over": (a, 0, omega), "limit": 0}
ends = [theorems.laplace("W_0(t)", t, end, **gather, given=order) for end in (-sp.oo, sp.oo)]
known = [twice, *ends, *order]
once = theorems.one_peak("W_0(t)", t, y, t_top, top=1, factor="S_0(0, omega, t)", given=known)
book.record(
    "The demographic window opens once",
    once,
    note="The workers' share has one peak, under a fixed life table in which some outlive the working ages.",
)

# %% [markdown]
# Once mortality falls, the mean ages no longer tell the time. In the example it is the old whose
# survival improves fastest, so $\bar\rho_W - \bar\rho$ is negative. The share then turns down while
# workers are still older, on average, than everybody.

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
# The peak comes 21 years after replacement if $c = 0$, after 6 if $c = 0.01$, and 2 years *before*
# it if $c = 0.02$.
#
# Nor is there a rule of thumb at fixed mortality. With the life tables of Niger in 1950, Colombia
# in 1985 and Japan in 2020, the peak comes at $t = 99$, $30$ and $-2$; or at 62, 29 and 14 if
# fertility falls twice as fast. Where few reach old age, the young are the burden, and their share
# goes on shrinking for a long time.
#
# As a check, we run a projection of the example and count its workers. It should give the share
# $W$.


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
# So far every mother has been exactly $\mu$ years old. That fiction can make a larger error in
# momentum than all that falling adult mortality adds to it. To mend it, hold mortality fixed, and
# let mothers' ages have the mean $\mu$ and the standard deviation $\sigma$. Two things then change:
# the curve of births, and the count of those who have yet to bear them.
#
# > **Proposition 15.6 (The spread of birth ages).** To second order in $\sigma$, the bell times
# > $e^{\sigma^2 Y(t)}$ solves the *renewal equation*, and momentum counts
# > $\int_0^\mu g\,da + \tfrac12\sigma^2\,g'(\mu)$ future mothers in place of $\int_0^\mu g\,da$.
# > Here $g'$ is the slope over age, and $Y$ is the cubic below.

# %%
Y = define("Y(t)", "k*t/(2*mu**2) + k**2*t*(4*t**2 - mu**2)/(24*mu**3)", number="15.2")

# %% [markdown]
# *Idea.* Both births and momentum are averages over the mother's age, and an average exceeds the
# middle value by half the variance times the curvature. Write that age as $\mu + \sigma u$, where
# $u$ runs from $u_1$ to $u_2$ and has a density $w$ with mean 0 and variance 1. For any smooth $f$,
# the term in $\sigma$ averages to zero:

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
# We use equation 15.3 twice, and say in words which $f$ belongs to each use. First, momentum. If
# all births came at the age $x$, the future mothers would be the cohorts younger than $x$. So take
# $f(x) = \int_0^x g\,da$, whose curvature is $g'$. That is the correction to momentum.
#
# Second, births. Equation 6.2 averages the size at birth of the mothers' cohorts, so take
# $f(x) = B(t-x)$. The spread raises that average by the factor $1 + \sigma^2 B''/2B$, and does so
# anew in every generation. The corrections pile up, and we must find their sum. Try $\tilde B$, the
# bell times $e^{\sigma^2 Z}$, with $Z$ unknown. Divide the births that the renewal equation gives
# by $\tilde B$ itself, and take the logarithm, which should be zero.

# %%
Z = sp.Function("Z")
tried = define("tried(t)", "B(t)*exp(sigma**2*Z(t))", tex=r"\tilde B")
mothers = "(tried(t - mu) + sigma**2/2*Derivative(tried(t - mu), t, 2))"
needed = "Z(t - mu) - Z(t) + Derivative(B(t - mu), t, 2)/(2*B(t - mu))"
mismatch = Derivation(f"log(exp(k*t)*{mothers}/tried(t))")
mismatch.step(f"sigma**2*({needed}) + O(sigma**3)", "the bell cancels")

# %% [markdown]
# The bracket must vanish: in each generation $Z$ must gain $B''/2B$, taken at the mothers' birth.
# That gain is a quadratic in time, because $B''/B$ is the slope of the bell's growth rate plus the
# square of that rate. A sum of quadratics is a cubic, and we check that equation 15.2 is the right
# one.

# %%
gains = (
    Derivation("Y(t) - Y(t - mu)")
    .step("k/(2*mu) + k**2*(4*(t**3 - (t - mu)**3) - mu**3)/(24*mu**3)", "subtract term by term")
    .step("(k/mu + (k*(t - mu/2)/mu)**2)/2", "complete the square")
    .step("Derivative(B(t - mu), t, 2)/(2*B(t - mu))", "the growth rate's slope, plus its square")
)

# %%
book.record(
    "Three steps towards many birth ages",
    averaged,
    mismatch,
    gains,
    note="An average to second order in the spread; the gain that it asks of births in a generation; and that the cubic has this gain. They are joined, and applied to momentum, in words.",
)

# %% [markdown]
# The library makes both corrections, as `fd.Pseudostable(..., sigma=)`. For momentum it puts half
# the births at $\mu - \sigma$ and half at $\mu + \sigma$, which is the same to this order. We try
# it on a projection that uses a country's own ages of childbearing, and starts long before
# replacement so that its first waves die away.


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
    note="Within 60 years of replacement, for Colombia 1985, Niger 1950 and Japan 2020, at two paces.",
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
# - A lift from falling mortality delays the neutral time, by about the lift over the slope of momentum.
# - At fixed mortality the workers' share peaks once, when their mean age is that of everybody.
#   Falling adult mortality can bring the peak forward by decades.
