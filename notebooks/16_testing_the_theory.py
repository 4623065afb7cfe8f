# %% [markdown]
# # A decline that begins
#
# Pseudostable theory lets fertility fall for ever, and so imagines it ever higher in the past. Real
# declines begin. What is the momentum of a population that was stable until one day its fertility
# started to fall? And does the answer fit the world's countries?

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.report import first_trial, portrait, trial
from formaldemog.simulate import transition
from formaldemog.simulate.renewal import renewal

book = Source("book")

# %% tags=["simulation"]
cases = trial.cases()
figures.show(
    portrait.world_and_curve(cases),
    "Real momentum falls along the theory's curve, and passes 1 some decades after replacement. Case by case it lies close to the prediction.",
    number="16.1",
    caption="Real momentum lies close to that of a stable past and a steady fall of fertility, fitted to each country's rates. Left: a line for each country whose fertility fell by over 1 % a year, and the median of their predictions. Right: all 187 countries, in each tenth year of their declines.",
)

# %% [markdown]
# *Momentum* starts at Keyfitz's value, and joins the curve of chapter 7 as those born before the
# decline die out. We fit the theory to each country's rates, and score it by a rule fixed
# beforehand. On 141 countries that no earlier test had used, its median error is **1.9 %**, with
# a 95 % interval of 1.6 to 2.2. It beats all five rivals: the best of them, the same theory with no
# onset, scores 2.8 %.
#
# ## Assumptions
#
# 1. The population is closed, and we count its women. Survival $\ell(a)$ is fixed, and none outlives
#    $\omega$. All births come at the age $\mu$, until we say otherwise.
# 2. Until the *onset* the population is stable, with the growth rate $r$ and the
#    *net reproduction rate* (NRR) $R = e^{r\mu}$.
# 3. At $s$ years after the onset the NRR is $R\,e^{ks}$, with $k < 0$.
#
# So this chapter's clock, $s$, starts at the onset. That of chapter 7 reads 0 at *replacement*,
# when the NRR is 1. It is $t = s + r\mu/k$, which makes the NRR $e^{kt}$ as before.

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1985  # whose survival and ages of childbearing to use
PACE = -0.02  # k, per year; from -0.005 to -0.04

# %% [markdown]
# ## Births
#
# With one birth age, the *renewal equation* says that births are the NRR times those of $\mu$ years before.
# So their logarithm $Y$, which we set to 0 at the onset, is $rs$ until then, and afterwards gains
# $r\mu + ks$ in each generation.
#
# We can solve that one generation at a time. In the first, the mothers come from the stable past,
# and $Y = r(s - \mu) + r\mu + ks = (r + k)s$. In the second, they are the daughters of the first,
# and the slope is $r + 2k$. Each generation bends the line once more. Number them from $n = 0$, and
# the pattern suggests the line $Y(n,s)$ below. Beside it is the parabola $Q$ of a decline that has
# always gone on.

# %%
a, x, mu, omega, e_0 = sp.symbols("a x mu omega e_0", positive=True)
s, z, r = sp.symbols("s z r", real=True)
k, n = sp.Symbol("k", negative=True), sp.Symbol("n", integer=True)
Y = define("Y(n, s)", "r*s + k*(n + 1)*(s - n*mu/2)", number="16.1")
Q = define("Q(s)", "r*s + k*s/2 + k*s**2/(2*mu)")

# %% [markdown]
# > **Proposition 16.1 (Exact births).** In generation $n$ after the onset, when
# > $n\mu \le s \le (n+1)\mu$, the logarithm of births is equation 16.1. These lines are the chords of
# > the parabola $Q$, and lie on average $|k|\mu/12$ below it.
#
# *Idea.* With $n = -1$ the formula is the stable past, $rs$. Each later line gains the right amount
# on the one before, and so, by induction, it is the next generation. The induction is in words; the
# gain is the first derivation below. The second finds the gap between line and parabola at $x$
# years into a generation, and averages it. That gap is zero at both ends, which makes the line a
# chord.

# %%
exact = (
    Derivation("Y(n, s) - Y(n - 1, s - mu)")
    .step("r*mu + k*((n + 1)*(s - n*mu/2) - n*(s - (n + 1)*mu/2))", "write out both")
    .step("r*mu + k*s", "the logarithm of the NRR")
)
ripple = (
    Derivation("Integral(Y(n, n*mu + x) - Q(n*mu + x), (x, 0, mu))/mu")
    .step("Integral(k*x*(mu - x)/(2*mu), (x, 0, mu))/mu", "all terms in $n$ cancel")
    .step("k*mu/12", "integrate", antiderivative="k*x**2/4 - k*x**3/(6*mu)")
)

# %%
book.record(
    "The lines of log births after an onset",
    exact,
    ripple,
    note=r"Each gains the logarithm of the NRR on the one before, and lies on average $|k|\mu/12$ below the parabola. The induction is in words.",
)

# %% [markdown]
# $Q$ is the logarithm of the bell of chapter 6, on our new clock. With one birth age the kink of
# the onset echoes for ever, as a ripple $kx(\mu - x)/2\mu$ at $x$ years into each generation: it is
# the repeating factor of Proposition 6.1. Real births are spread over age, so each cohort has
# mothers from all parts of the ripple. We expect that to iron out the echoes and leave their mean.
# We do not prove it, but shall try it on a projection.
#
# So here is our **one approximation**. We keep the exact line at first, while there is no echo to
# iron out, and then go over to $Q + k\mu/12$. To avoid a jump, we must change where the two meet,
# that is, where the ripple equals its mean. In the first generation it does so twice, and we take
# the later time, $j = 0.79\mu$.

# %%
j = define("j", "mu*(1/2 + 1/sqrt(12))")
joins = Derivation("Y(0, j) - Q(j)").step("k*j*(mu - j)/(2*mu)", "the ripple")
joins.step("k*mu/12", "$(1/2)^2 - 1/12 = 1/6$")

# %% [markdown]
# The smooth curve of births is then a bent line, followed by the parabola:
#
# $$ \ln B(s) = \begin{cases} rs & s \le 0, \\ (r + k)s & 0 \le s \le j, \\ Q(s) + k\mu/12 & j \le s. \end{cases} \tag{16.2} $$

# %% tags=["simulation"]
chosen, since = fd.country(COUNTRY, YEAR), np.arange(0.5, min(100, -2.8 / PACE))
(birth_age, spread), onset = transition.mothers_ages(chosen), np.log(2) / PACE
values = {mu: birth_age, k: PACE, r: np.log(2) / birth_age, s: since, n: since // birth_age}
smooth = fd.Pseudostable(chosen.life_table, birth_age, PACE, onset=onset)
corrected = fd.Pseudostable(chosen.life_table, birth_age, PACE, onset=onset, sigma=spread)
projected = transition.decline_from(chosen, PACE, onset, onset + since)

# %% tags=["simulation"]
ax = figures.axes("Years since the onset", "ln births, less the parabola $Q$", height=3.2)
parabola, chords = evaluate(Q(s), values), evaluate(Y(n, s), values)
ax.plot(since, chords - parabola, color=figures.GREY, lw=1, label="exact, one age")
for name, model in [("smooth", smooth), ("corrected for spread", corrected)]:
    ax.plot(since, np.log(model.births(onset + since) / model.births(onset)) - parabola, label=name)
ax.plot(since[::4], (np.log(projected.births) - parabola)[::4], "o", color=figures.RED)
figures.show(
    ax,
    "The exact solution ripples for ever. The smooth one levels off at its mean, and the corrected one follows the projection.",
    number="16.2",
    caption=f"The ripple and its mean. The dots are a projection with the ages of childbearing of {COUNTRY} in {YEAR}; $R = 2$, $k = {PACE}$.",
)

# %% [markdown]
# The projection has no lasting ripple. It also drifts away from equation 16.2, because a spread of
# ages changes the growth of births a little; Proposition 15.6 corrects for that.
#
# We also check equation 16.1 itself, against a simulation of the renewal equation with one birth
# age.


# %% tags=["simulation"]
def one_age(step):
    past, nrr = lambda time: np.exp(0.025 * time), lambda _, time: np.exp(0.75 + PACE * time)
    run = renewal(past, nrr, birth_age=30, years=100, step=step)
    return np.interp(since[5::10], run.midtimes, np.log(run.births))


# %% tags=["simulation"]
lines = evaluate(Y(n, s), {mu: 30, k: PACE, r: 0.025, s: since[5::10], n: since[5::10] // 30})
check = validate("Log births", lines, one_age, figure=False)
book.record("Exact births against the renewal equation", check, note="Over several generations.")

# %% [markdown]
# ## Momentum
#
# As in Proposition 7.1, momentum is $e_0/\mu$ times a ratio. Above the bar are the births of the
# last $\mu$ years, $\mathcal N$, from which all future mothers come. Below it is the population,
# $\mathcal D$. From here on, births follow the smooth curve of equation 16.2.

# %%
B, l = sp.Function("B", positive=True), sp.Function("ell", positive=True)
N = define("N(s)", "Integral(B(s - a), (a, 0, mu))", tex=r"\mathcal{N}")
D = define("D(s)", "Integral(B(s - a)*l(a), (a, 0, omega))", tex=r"\mathcal{D}")
M = define("M(s)", "e_0/mu*(N(s)/D(s))", number="16.3")

# %% [markdown]
# > **Proposition 16.2 (The closed form).** Let all live to exactly $\omega$, let $r > 0$ and
# > $r + k \ne 0$, and let $V(s)$ be all the births up to $s$. Then
# > $M = \dfrac{\omega}{\mu}\,\dfrac{V(s) - V(s - \mu)}{V(s) - V(s - \omega)}$, and $V$ is made of
# > exponentials and error functions.
#
# *Idea.* With $\ell = 1$ and $e_0 = \omega$, both integrals of equation 16.3 count the births
# between two dates, and so each is a difference of two values of $V$. It remains to find $V$, by
# integrating the births of equation 16.2 piece by piece. The first two pieces are exponentials. The
# last is a normal curve, with its top at $s^*$, the height $H$ and a width of $1/h$. The area under
# a normal curve is given by the error function,
# $\operatorname{erf} y = \frac{2}{\sqrt\pi}\int_0^y e^{-z^2}dz$.

# %%
top = define("top", "-mu*(r/k + 1/2)", tex="s^*")
h = define("h", "sqrt(-k/(2*mu))")
H = define("H", "exp(Q(top) + k*mu/12)")

# %%
first = Derivation("Integral(exp(r*z), (z, -oo, s))", given=["r > 0"])
first.step("exp(r*s)/r", "up to the onset", antiderivative="exp(r*z)/r")

# %%
second = Derivation("Integral(exp((r + k)*z), (z, 0, s))", given=["r + k != 0"])
primitive = "exp((r + k)*z)/(r + k)"
second.step("(exp((r + k)*s) - 1)/(r + k)", "from there, up to $j$", antiderivative=primitive)

# %%
third = Derivation("Integral(exp(Q(z) + k*mu/12), (z, j, s))")
third.step("H*Integral(exp(-h**2*(z - top)**2), (z, j, s))", "after $j$: complete the square")
area = "H*sqrt(pi)/(2*h)*(erf(h*(s - top)) - erf(h*(j - top)))"
third.step(area, "the Gaussian integral", antiderivative="H*sqrt(pi)/(2*h)*erf(h*(z - top))")

# %%
book.record(
    "Cumulative births after an onset, in closed form",
    joins,
    first,
    second,
    third,
    note="The integrals of the smooth curve's three pieces, and that the last two meet at $j$. Momentum is put together from them in words.",
)


# %% tags=["simulation"]
def piece(derivation, date):
    return evaluate(derivation.result, {mu: 30, k: -0.02, r: 0.8 / 30, s: date})


total = piece(first, 0) + piece(second, evaluate(j, {mu: 30})) + piece(third, 50)
closed = 80 / 30 * (total - piece(first, 0) - piece(second, 20)) / (total - piece(first, -30))
assert np.isclose(closed, fd.Pseudostable(fd.Rectangular(80), onset=-40).momentum(10), rtol=1e-8)

# %% [markdown]
# To get $V(s)$, add the pieces that $s$ has reached, each up to its end or to $s$. After $j$, for example,
#
# $$ V(s) = \frac1r + \frac{e^{(r+k)j} - 1}{r + k} + \frac{H\sqrt\pi}{2h}\bigl[\operatorname{erf} h(s - s^*) - \operatorname{erf} h(j - s^*)\bigr]. $$
#
# For any other life table the library computes equation 16.3 numerically, as `fd.Pseudostable(...,
# onset=)`. Move the NRR at the onset in Figure 16.3, and watch momentum leave its level start and
# join the curve of the *pseudostable population*. The next two propositions explain the two ends of
# this picture.


# %% tags=["simulation"]
def draw(nrr):
    ax = figures.axes("Years from replacement", "Momentum", height=3.2)
    ax.axhline(1, color=figures.GREY, lw=0.8)
    times, endless = np.arange(-80, 61, 2), replace(smooth, onset=None)
    ax.plot(times, replace(smooth, onset=np.log(nrr) / PACE).momentum(times), label="with an onset")
    ax.plot(times, endless.momentum(times), "--", label="no onset")
    return ax


# %% tags=["simulation"]
figures.slider(
    draw,
    "NRR at the onset",
    np.arange(1.2, 3.1, 0.2).round(1),
    start=2.0,
    alt="With an onset, momentum is level at first, below the pseudostable curve, and then falls along that curve.",
    number="16.3",
    caption=f"The onset cuts the top off the curve. Survival of {COUNTRY} in {YEAR}, $k = {PACE}$.",
)

# %% [markdown]
# > **Proposition 16.3 (Where it starts).** Until the onset, momentum is Keyfitz's,
# > $M_K = \frac{e_0}{\mu}\frac{b}{r}\frac{R-1}{R}$, where $b$ is the stable birth rate and $r \ne 0$.
#
# *Idea.* Until the onset, every living woman was born while births were $e^{rs}$. Put that into
# equation 16.3, and today's births cancel. What is left is Proposition 4.3, with $b$ for its *crude
# birth rate*.

# %%
b = define("b", "1/Integral(exp(-r*a)*l(a), (a, 0, omega))")

# %%
starts = (
    Derivation(
        "e_0/mu*(Integral(exp(r*(s - a)), (a, 0, mu))/Integral(exp(r*(s - a))*l(a), (a, 0, omega)))",
        given=["r != 0"],
    )
    .step("e_0/mu*b*Integral(exp(-r*a), (a, 0, mu))", "cancel $e^{rs}$")
    .step(
        "e_0/mu*(b/r)*(1 - exp(-r*mu))",
        r"integrate; $e^{-r\mu} = 1/R$",
        antiderivative="-e_0/mu*b*exp(-r*a)/r",
    )
)

# %%
book.record(
    "Momentum starts at Keyfitz's value",
    starts,
    note="Equation 16.3, while births have always grown at the rate $r$.",
)

# %% [markdown]
# Now let a star mark the pseudostable population whose births are $e^{Q + k\mu/12}$ at all times.
# Our births have been the same as its births since the time $j$. So the two have the same cohorts
# below the age $x = s - j$. Above that age, its cohorts differed from ours at birth by some
# $\delta(a)$, which may have either sign.
#
# > **Proposition 16.4 (How fast it forgets).** Let $\mu \le x \le \omega$, and $|\delta| \le \epsilon$.
# > Then $|M/M^* - 1| \le \epsilon\,T(x)/\mathcal D$, where $T(x) = \int_x^\omega \ell\,da$. From
# > $s = j + \omega$ on, momentum is on the pseudostable curve.
#
# *Idea.* As $x \ge \mu$, the future mothers are the same in both. Only the old differ, and they are
# dying out. We write that into the definitions of $\mathcal D^*$ and $M^*$, a link that is made in
# words. The upper bound comes first, and then its mirror image.

# %%
delta, epsilon = sp.Function("delta"), sp.Symbol("epsilon", positive=True)
old = "Integral(delta(a)*l(a), (a, x, omega))"
D_star = define("D_star(s)", f"D(s) + {old}", tex=r"\mathcal{D}^*")
M_star = define("M_star(s)", "e_0/mu*(N(s)/D_star(s))", tex="M^*")

# %%
bound, near = "epsilon*Integral(l(a), (a, x, omega))/D(s)", ["x <= omega", "D_star(s) > 0"]
forgets = (
    Derivation("M(s)/M_star(s) - 1", given=[for_all(a, "delta(a) <= epsilon"), *near])
    .step(f"{old}/D(s)", r"$\mathcal N$ cancels")
    .step(bound, r"no cohort is out by more than $\epsilon$", relation="<=")
)
forgets

# %%
mirror = Derivation("1 - M(s)/M_star(s)", given=[for_all(a, "delta(a) >= -epsilon"), *near])
mirror.step(f"-{old}/D(s)", r"$\mathcal N$ cancels").step(bound, "likewise", relation="<=")

# %%
book.record(
    "Momentum when only the old cohorts differ",
    forgets,
    mirror,
    note=r"If two populations differ only above the age $x$, and there by at most $\epsilon$ in each cohort's births, the ratio of their momenta is within $\epsilon\,T(x)/\mathcal D$ of 1.",
)

# %% tags=["simulation"]
extremes = [fd.country(*each) for each in [("Niger", 1950), ("Colombia", 1985), ("Japan", 2020)]]
always = [fd.Pseudostable(each.life_table) for each in extremes]
begun = {R: [replace(each, onset=np.log(R) / -0.02) for each in always] for R in (1.2, 2, 3)}
for new, endless, gap in zip(begun[2], always, [8, 12, 15], strict=True):
    ratio = new.momentum(new.onset + np.arange(120)) / endless.momentum(new.onset + np.arange(120))
    assert round(100 * (1 - ratio[0])) == gap and abs(ratio[48:] - 1).max() < 0.01

# %% [markdown]
# $T(x)$ is the years that a newborn can expect to live above the age $x$. It shrinks as time passes
# and $x$ rises. At $x = \omega$ it is zero, which gives the proposition's last sentence.
#
# In practice the onset is forgotten sooner. Take the life tables of Niger in 1950, Colombia in 1985
# and Japan in 2020, with $R = 2$, $k = -0.02$ and $\mu = 30$. Momentum starts 8, 12 and 15 % below
# the pseudostable curve, and after 48 years all three stay within 1 % of it.
#
# ### When it peaks, and when it passes 1
#
# Can momentum rise again after the onset? To answer, we need just one fact about births: their
# growth rate never rises. That rate is the slope of equation 16.2. It is $r$, then $r + k$, and
# then $r + k/2 + ks/\mu$, which keeps falling, and is already below $r + k$ at $s = j$.
#
# > **Proposition 16.5 (No way back).** Take any level $m \le e_0/\mu$. Once momentum is at or below $m$,
# > it stays so. Hence if $M_K \le e_0/\mu$, momentum is highest at the onset; and if $e_0 \ge \mu$, it
# > never returns above 1.
#
# *Idea.* Measure each cohort's size at birth against that of the one aged $\mu$, and call the ratio
# $G$. Then $M - m$ has the sign of a balance $K$, in which the young count in favour and the old
# against, as in Proposition 7.5. We show that $K$ never rises.

# %%
m, G = sp.Symbol("m", positive=True), sp.Function("G", positive=True)
K = define(
    "K(s)",
    "Integral(G(a, s)*(e_0/mu - m*l(a)), (a, 0, mu)) - m*Integral(G(a, s)*l(a), (a, mu, omega))",
)
relative = [for_all((a, s), "G(a, s) == B(s - a)/B(s - mu)"), "mu < omega"]
balance = Derivation("M(s) - m", given=relative).step(
    "B(s - mu)/D(s)*K(s)", r"split $\mathcal D$ at $\mu$"
)
balance

# %% [markdown]
# How does $G$ change at a fixed age? Its growth rate is that of births at $s - a$, less that of
# births at $s - \mu$. Below the age $\mu$ the first date is the later one, when births grew no
# faster. So $G$ cannot grow there, and for the same reason it cannot shrink above $\mu$. These two
# signs are argued in words, and the steps below take them as given. Neither change can raise the
# balance, provided that the young have no negative weight.

# %%
weight = Derivation("e_0/mu - m*l(a)", given=[for_all(a, "l(a) <= 1"), "m <= e_0/mu"])
weight.step("0", "the young do count in favour", relation=">=")

# %%
shrinks = for_all((a, s), "Derivative(G(a, s), s) <= 0", between=(0, mu))
girls = "Integral(Derivative(G(a, s), s)*(e_0/mu - m*l(a)), (a, 0, mu))"
young_lose = Derivation(girls, given=[shrinks, for_all(a, weight)])
young_lose.step("0", "and they shrink", relation="<=")

# %%
grows = for_all((a, s), "Derivative(G(a, s), s) >= 0", between=(mu, omega))
tipping = (
    Derivation("Derivative(K(s), s)", given=[grows, young_lose, "mu < omega"])
    .step(f"{girls} - m*Integral(Derivative(G(a, s), s)*l(a), (a, mu, omega))", "differentiate")
    .step(girls, "the old grow", relation="<=")
    .step("0", "as above", relation="<=")
)

# %%
never_back = theorems.falls("K(s)", s, given=[tipping], strictly=False)

# %%
book.record(
    "The balance of young and old never rises",
    balance,
    tipping,
    never_back,
    note=r"$M - m$ is a positive multiple of $K$. Given that $G$ never grows below the age $\mu$ and never shrinks above it, $K$ never rises, for $m \le e_0/\mu$.",
)

# %% tags=["simulation"]
neutral = {nrr: np.array([each.neutral_time() for each in begun[nrr]]) for nrr in begun}
sooner = {nrr: [each.neutral_time() for each in always] - neutral[nrr] for nrr in begun}
assert np.abs([sooner[2], sooner[3]]).max() < 1 / 3 and sooner[1.2].round().tolist() == [2, 4, 5]
niger = begun[3][0].momentum(begun[3][0].onset + np.arange(20))
assert niger.argmax() == 3 and niger.max() / niger[0] < 1.0003

# %% [markdown]
# So once $K$ is zero or less it stays so, and $M$ stays at or below $m$. Take $m = M_K$ and then
# $m = 1$ for the rest of the proposition.
#
# When does the condition fail? $M_K$ is above $e_0/\mu$ only if $\mathcal N > \mathcal D$: if the
# girls who have died outnumber the living women above $\mu$. That takes heavy child mortality and
# fast growth. With Niger's life table of 1950 and $R = 3$, momentum does rise for three years, by
# less than 0.03 %. So a real peak long after the onset, as in Figure 15.1, points to something that
# we have left out, such as falling mortality.
#
# And when does momentum pass 1? Here we argue in words. Let $R > 1$ and $e_0 \ge \mu$. While births
# are still rising, older cohorts were smaller at birth, and the argument of Proposition 15.2 keeps
# momentum at 1 or more. So it passes 1 only after births have peaked. And pass it must, since it
# joins the pseudostable curve, which goes to 0 (Proposition 7.3).
#
# If the decline began high, its start is by then mostly forgotten. With the same three life tables,
# and $k = -0.02$, the *neutral time* is within four months of chapter 7's if $R$ is 2 or 3. If
# $R = 1.2$, it is 2 to 5 years earlier.
#
# ### Against a projection
#
# What does the approximation cost? We project each of those three countries for 90 years from $R = 2$,
# with its own ages of childbearing. At $k = -0.02$ the smooth curve's momentum is out by up to 3.8 %, and
# by 0.3 % once corrected for the spread. At $k = -0.03$ the figures are 12 % and 0.5 %.


# %% tags=["simulation"]
def worst(population, pace):
    """The largest error in per cent, without the correction for the spread and with it."""
    (birth_age, sigma), onset = transition.mothers_ages(population), np.log(2) / pace
    plain = fd.Pseudostable(population.life_table, birth_age, pace, onset=onset)
    times = onset + np.arange(0, 91, 5)
    found = np.array([each.momentum(times) for each in (plain, replace(plain, sigma=sigma))])
    projected = transition.decline_from(population, pace, onset, times).momentum
    return 100 * abs(found / projected - 1).max(axis=1)


# %% tags=["simulation"]
largest = np.max([[worst(each, pace) for pace in (-0.02, -0.03)] for each in extremes], axis=0)
assert largest.round(1).tolist() == [[3.8, 0.3], [12.4, 0.5]]
check = error_of("Corrected momentum, in per cent", largest[:, 1], 0, at_most=0.55, relative=False)
note = "In the 90 years from an onset at an NRR of 2, for three countries' schedules and two paces."
book.record("Momentum after an onset, against a projection", check, note=note)

# %% [markdown]
# ## A test on real countries
#
# A test is worth little if the tester may choose the cases afterwards. Our rule, `docs/onset_rule.md`,
# was committed to the book's repository before any of its errors had been computed. In brief:
#
# - **Cases.** Every tenth year in each country's decline, from its highest NRR to its lowest. An
#   earlier test had used the 46 countries whose fall was *steady*, and suggested this theory to us.
#   So the verdict belongs to the 141 that it *left out*.
# - **The truth** is the momentum of the UN's age structure in that year (Proposition 4.2).
# - **The prediction** sees rates, but no age structure. It fits a plateau and a steady fall to the
#   *cohort NRR*, which gives $R$, $k$ and the onset. Births are equation 16.2, corrected for the
#   spread, and they survive as their cohorts did (Proposition 15.1). We derived these parts one at
#   a time, and here simply use them together.
# - **Rivals.** A constant, and a regression on ln NRR, both learnt from the other countries.
#   Keyfitz's formula. And the theory with no onset, once with cohort rates and once with each
#   year's own.
# - **The score** is the median size of $100\ln(\text{prediction}/\text{truth})$, which reads as per
#   cent. For an interval we draw whole countries at random, with replacement, and score again. To
#   pass, the theory must score 5 or less, and beat each rival by a margin whose interval excludes
#   zero.
#
# **Table 16.1.** Median errors in per cent, with 95 % intervals. The last two rows are variants of the
# theory that the rule names: without the correction for the spread, and with period rates for the cohort's.

# %% tags=["simulation"]
errors, steady = trial.errors(cases), cases.group == "steady"
left_out, seen = trial.scores(errors[~steady]), trial.scores(errors[steady])
columns = {"left out (680 cases)": left_out, "steady (273 cases)": seen}
interval = "{0.score:.1f} ({0.low:.1f} to {0.high:.1f})".format
shown = {name: each.apply(interval, axis=1) for name, each in columns.items()}
assert interval(left_out.loc["theory"]) == "1.9 (1.6 to 2.2)" and (~steady).sum() == 680
assert round(left_out.score[trial.RIVALS].min(), 1) == round(left_out.score["no onset"], 1) == 2.8
pd.DataFrame(shown).drop(trial.PARTS)

# %% tags=["simulation"]
book.record(
    "The test of a decline that begins",
    holds(
        "Its score is 5 or less, in both groups",
        [each.score["theory"] <= 5 for each in (left_out, seen)],
    ),
    holds(
        "It beats every rival, in both",
        pd.concat([left_out, seen]).verdict[trial.RIVALS] == "beats",
    ),
    note=f"By a rule fixed beforehand, the median error in momentum is {left_out.score['theory']:.1f} % in the 141 countries that the first test left out, and {seen.score['theory']:.1f} % in its 46.",
)

# %% tags=["simulation"]
early, late = (
    errors[~steady & ((cases.since < 30) == first)].abs().median().round(1)
    for first in (True, False)
)
uneven = errors[cases.group == "uneven"].theory.abs().median()
assert [*early[["theory", "no onset"]], *late[["theory", "no onset"]]] == [1.9, 3.8, 1.9, 1.8]
assert round(uneven, 1) == 2.8
assert [each.verdict["theory, one birth age"] for each in (left_out, seen)] == ["loses", "beats"]

# %% [markdown]
# The theory passes, on both groups. The onset does its work early: among the left out, it takes the
# error from 3.8 to 1.9 in the first thirty years of a decline, and after that it gains nothing (1.9
# against 1.8). That is what Proposition 16.4 leads us to expect. The 36 countries whose fall was
# too uneven for the earlier test score 2.8.
#
# The table's last row shows what is lost without cohort rates. The correction for the spread, so
# exact against a projection, does not earn its keep here: it helps among the steady, and *harms*
# among the left out.
#
# The earlier test had its own rule, also fixed beforehand. It had no onset, fitted each year's own
# NRR, and let mortality fall by Gompertz's law. It scored 4.4 on the steady countries, and did
# better, at 3.7, without that fall of mortality. Both figures stay in the record.

# %% tags=["simulation"]
earlier = first_trial.cases()
record = (100 * np.log(earlier.div(earlier.truth, axis=0))).abs().median()
book.record(
    "The test on real countries",
    holds(
        "The first test scored 4.4, and 3.7 without falling mortality",
        record[["joint", "pseudostable"]].round(1) == [4.4, 3.7],
    ),
    note="The first test, by its own rule fixed beforehand: 273 cases in 46 countries, with no onset, the period NRR and Gompertz mortality.",
)

# %% [markdown]
# ### The misses
#
# A prediction can miss because the rates did not follow the model, or because people moved. To tell
# the two apart, the rule projects each country from 1950 with its own rates and no migration. The
# gap from our prediction to that closed country is the model's part of the error. The gap from
# there to the truth is migration's.

# %% tags=["simulation"]
figures.show(
    portrait.misses(errors),
    "Most cases lie near the origin. The large misses lie along one axis or the other.",
    number="16.4",
    caption="Each case's error is the sum of two parts. The part called migration also holds crises that fell between our life tables, and mismatches in the UN's estimates.",
)

# %% tags=["simulation"]
parts = errors[trial.PARTS].abs()
assert (
    left_out.score[trial.PARTS].round(1).tolist() == [1.1, 1.1]
    and (errors.theory.abs() > 10).sum() == 44
)
assert (
    parts.loc[[("Singapore", 2020), ("Puerto Rico", 2020)]].eval("migration > 15 * model")
).all()
assert parts.loc["Japan", 1950].round().tolist() == [22, 0] and parts.loc["Monaco", 1970].min() > 20

# %% [markdown]
# The two parts are about equal, each with a median size of 1.1 among the left out. Of all 953 cases, 44 miss
# by more than 10. Singapore and Puerto Rico in 2020 are almost wholly migration. Japan in 1950 is wholly
# the model: its past, of which our data say nothing, was presumably not the plateau that the fit supposes. Monaco
# fails in both ways. (We picked these examples after seeing the errors.)
#
# This is a test of fit and not a forecast, since $k$ and the onset are fitted to the whole decline. And
# the UN's age structures are themselves estimates, made to agree with its rates.
#
# ## What is ours
#
# The parabola is Coale's, as cited in Feichtinger, Rau and Novák (2023). Schoen and Kim (1998), Li and
# Tuljapurkar (1999) and Li (2006), of which we have seen the abstracts, find the *final* size after a
# gradual transition to replacement. We follow momentum *along* a decline that goes on. We found no
# precedent for Propositions 16.1 to 16.5 or for the test; but our search was not wide, and we have not seen
# Coale's book, which may well solve the equation from a stable start.
#
# ## Problems

# %%
Problem.of(
    ripple,
    r"Show that the exact logarithm of births lies, on average, $|k|\mu/12$ below the parabola.",
    number="16.1",
)

# %%
Problem.of(
    starts,
    "Show that a population whose births have always grown at the rate $r$ has Keyfitz's momentum.",
    number="16.2",
)

# %%
gamma, R = sp.symbols("gamma R", positive=True)

# %%
gradual = (
    Derivation("exp(Integral(log(R**(1 - x/gamma))/mu, (x, 0, gamma)))")
    .step("exp(log(R)/mu*Integral(1 - x/gamma, (x, 0, gamma)))", "the logarithm of a power")
    .step(
        "R**(gamma/(2*mu))",
        "the area of a triangle",
        antiderivative="log(R)/mu*(x - x**2/(2*gamma))",
    )
)

# %%
Problem.of(
    gradual,
    r"Let the NRR fall exponentially from $R$ to 1 over $\gamma$ years, and stop. Meanwhile the stock of future mothers grows at about the rate $\ln(\text{NRR})/\mu$. Show that it gains as much as by growing at the initial rate for half of the time, as Schoen and Kim (1998) found for births.",
    number="16.3",
)

# %% [markdown]
# ## What to remember
#
# - After an onset, the logarithm of births is close to a bent line and then the parabola, lowered
#   by $|k|\mu/12$.
# - Momentum starts at Keyfitz's value, and forgets the start as those born before it die.
# - A fitted plateau, onset and pace, with the life tables, give momentum to 2 % in the median case
#   of our test. The onset matters in the first thirty years of a decline, and hardly after.
