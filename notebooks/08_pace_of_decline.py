# %% [markdown]
# # The pace of decline
#
# One country's fertility falls by 5 % a year and another's by 0.1 %. How much sooner after replacement does the
# first run out of momentum? And when is momentum falling fastest?
#
# Hardly sooner at all: with modern mortality, and at any realistic pace, the *neutral time* at which momentum is 1
# comes 21 to 23 years after replacement. The time of steepest fall is another matter, and recedes into the past as the decline slows.
#
# A slow decline leaves only a small surplus of young women, but also wears it away slowly. The two effects are
# both in proportion to the pace, which therefore cancels.
#
# We follow the end of section 4 and of appendix B of G. Feichtinger, R. Rau and A. J. Novák (2023), *On the
# momentum of pseudostable populations*, Vienna Institute of Demography Working Paper 01/2023,
# doi:10.1553/0x003e187b.
#
# ## Assumptions
#
# They are those of [the last chapter](07_pseudostable_momentum.ipynb): fixed survival $\ell(a)$, all births at age
# $\mu$, and a net reproduction rate of $e^{kt}$. Life expectancy $e_0$ is above $\mu$, so there is one neutral time,
# $\hat t$. Now we let $k$ vary.

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import sympy as sp
from ipywidgets import interact
from scipy.optimize import brentq

import formaldemog as fd
from formaldemog.book import figures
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
    evaluate,
    for_all,
    holds,
    reproduce,
)
from formaldemog.simulate.renewal import renewal

paper, book = Source("feichtinger"), Source("book")

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1985  # whose survival and age pattern of fertility to simulate
PACES = [-0.005, -0.01, -0.02, -0.05]  # values of k, per year

# %% [markdown]
# The paper's own examples have $\mu = 30$ and the Gompertz hazard $h(a) = 10^{-5} e^{0.11a}$. Its Figure 5, redrawn
# from the text as all figures here are, shows four paces.

# %%
gompertz, times = fd.Gompertz(alpha=1e-5, beta=0.11), np.linspace(-100, 100, 401)
four = {pace: fd.Pseudostable(gompertz, 30, pace) for pace in (-0.05, -0.02, -0.01, -0.001)}
ax = figures.axes("Years from replacement", "Momentum")
for pace, model in four.items():
    ax.plot(times, model.momentum(times), label=f"k = {100 * pace:g} %")
figures.show(
    ax,
    "Four momentum curves, from steep to nearly flat, all cross 1 about 22 years after replacement.",
)

# %% tags=["hide-input"]
start = [model.momentum(-100) for model in four.values()]
paper.record(
    "Figure 5",
    holds(
        "Each curve falls, and is above 1 at $t = 0$",
        [(np.diff(m.momentum(times)) < 0).all() and m.momentum(0) > 1 for m in four.values()],
    ),
    holds(
        "The faster ones start higher, all below 2.65", [*(np.diff(start) < 0), max(start) < 2.65]
    ),
    note="Redrawn from the text and the axis labels. The paper does not give its mortality; we use that of Table 1.",
)

# %% [markdown]
# The curves seem to meet in one point, and the paper says that they do. It is nearly so.

# %% tags=["hide-input"]
neutral = np.array([model.neutral_time() for model in four.values()])
paper.record(
    "Text: tipping point independent of k",
    error_of(
        "One neutral time for all four, in years",
        np.full(4, neutral.mean()),
        neutral,
        at_most=1,
        relative=False,
    ),
    note=f"Only roughly: the neutral time runs from {neutral[0]:.2f} at $k = -5$ % to {neutral[-1]:.2f} at $-0.1$ %.",
)

# %% [markdown]
# That is remarkable for so wide a range of paces. To take the NRR from 3 to 2 needs 8 years at the fastest, and over
# 400 at the slowest.

# %% tags=["hide-input"]
fast, slow = np.log(2 / 3) / np.array([-0.05, -0.001])
paper.record(
    "Text: 7.9 years from NRR 3 to 2",
    differs("With $e^{kt}$", fast, "7.9"),
    reproduce("With $0.95^t$", np.log(2 / 3) / np.log(0.95), "7.9"),
    note="Equation 8 gives 8.1 years. The printed figure compounds 5 % yearly.",
)
paper.record(
    "Text: over 400 years from NRR 3 to 2",
    holds(f"It takes {slow:.0f} years", slow > 400),
    note="At $k = -0.1$ %.",
)

# %% [markdown]
# ## A very slow decline
#
# Recall equation 14. We write the exponent of $g$ as $k$ times a parabola in age, $P$.

# %%
a, mu, omega = sp.symbols("a mu omega", positive=True)
t, z = sp.symbols("t z", real=True)
k = sp.Symbol("k", negative=True)
l = sp.Function("ell", positive=True)

P = define("P(a, t)", "a*(a - mu - 2*t)/(2*mu)")
e_0 = define("e_0", "Integral(l(a), (a, 0, omega))")
M = define(
    "M(t)",
    "e_0/mu*(Integral(exp(k*P(a, t)), (a, 0, mu))/Integral(exp(k*P(a, t))*l(a), (a, 0, omega)))",
)

# %% [markdown]
# As $k$ goes to zero every cohort has the same size at birth. The population is stationary, and has no momentum.

# %%
flat = (
    Derivation("Limit(M(t), k, 0, '-')")
    .step("e_0/mu*(Integral(1, (a, 0, mu))/Integral(l(a), (a, 0, omega)))", "$g$ tends to 1")
    .step("1", "the definition of $e_0$")
)
paper.record("26", flat, note="At each fixed time, momentum tends to 1 as the decline vanishes.")

# %% [markdown]
# Every time is neutral in that limit, so to see where $\hat t$ goes we need the next term, in $k$. It involves the
# mean age and the mean squared age of the stationary population.

# %%
m_1 = define("m_1", "Integral(a*l(a), (a, 0, omega))/e_0")
m_2 = define("m_2", "Integral(a**2*l(a), (a, 0, omega))/e_0")
t_0 = define("t_0", "(m_2 - mu**2/3)/(2*m_1 - mu) - mu/2")

# %%
first_order = (
    Derivation("M(t)")
    .step(
        "1 + k*(Integral(P(a, t), (a, 0, mu))/mu - Integral(P(a, t)*l(a), (a, 0, omega))/e_0) + O(k**2)",
        "$e^{kP} = 1 + kP + \\dots$",
    )
    .step(
        "1 + k/(2*mu)*(mu**2/3 - m_2 + (mu + 2*t)*(m_1 - mu/2)) + O(k**2)", "integrate the parabola"
    )
    .step("1 + k/mu*(m_1 - mu/2)*(t - t_0) + O(k**2)", "collect the terms in $t$")
)
first_order

# %% [markdown]
# To first order momentum is a straight line in time. The pace sets its slope, but it passes through 1 at $t_0$, in
# which $k$ does not appear. The slope is not zero, because the stationary population is older than $\mu/2$. We see that
# with the weights of the last chapter's balance.

# %%
e = sp.Symbol("e_0", positive=True)
weighed = (
    "Integral((mu - a)*(1/mu - l(a)/e), (a, 0, mu)) + Integral((a - mu)*l(a)/e, (a, mu, omega))"
)
older = Derivation("m_1 - mu/2").step(weighed.replace("/e", "/e_0"), r"split at $\mu$")
older

# %% tags=["hide-input"]
positive = Derivation(weighed, given=[for_all(a, "l(a) <= 1"), "mu < omega", "e > mu"]).step(
    "0", "both integrands are positive", relation=">"
)
slowest = by_theorem(
    "the implicit function theorem",
    r"the zero of $(M - 1)/k$ moves smoothly with $k$, and $\hat t$ tends to $t_0$.",
    {
        "$(M - 1)/k$ tends to a line through $t_0$": first_order,
        r"its slope is the sum of two integrals, over $\mu$": older,
        "that sum is positive": positive,
    },
)
book.record(
    "Neutral time of a vanishing decline",
    slowest,
    note=r"It is $(m_2 - \mu^2/3)/(2m_1 - \mu) - \mu/2$, with $m_1$ and $m_2$ the first two moments of the stationary age structure.",
)

# %% [markdown]
# Under rectangular survival the two moments are $\omega/2$ and $\omega^2/3$.

# %%
box = (
    Derivation("t_0", given=[for_all(a, "l(a) == 1", between=(0, omega))])
    .step("(omega**2 - mu**2)/(3*(omega - mu)) - mu/2", "put in the moments")
    .step("(2*omega - mu)/6", r"cancel $\omega - \mu$")
)
box

# %% [markdown]
# The library, given an almost imperceptible decline, finds both limits.

# %% tags=["hide-input"]
survival = sp.Lambda(a, sp.exp(-1e-5 * (sp.exp(0.11 * a) - 1) / sp.Rational("0.11")))
derived = [
    evaluate(t_0, {l: survival, mu: 30, omega: 130}),
    evaluate(box.result, {mu: 30, omega: 80}),
]
crawling = [
    fd.Pseudostable(law, 30, -1e-12).neutral_time() for law in (gompertz, fd.Rectangular(80))
]
agree(
    f"The library at $k = -10^{{-12}}$: {crawling[0]:.4f} for Gompertz, {crawling[1]:.4f} for $\\omega = 80$",
    crawling,
    derived,
    rtol=1e-9,
    why="the next term is of the order of $k$",
)

# %% [markdown]
# ## A very fast decline
#
# At the other extreme the bell of births is so narrow that nearly everybody is born at its peak, and is aged
# $t + \mu/2$. The paper starts from the ratio of two strips under a normal curve, with $x = -(t + \mu/2)$ and a scale $p$.

# %%
x, p = define("x", "-(t + mu/2)"), define("p", "sqrt(-k/(2*mu))")
strips = (
    Derivation("Integral(exp(k*P(a, t)), (a, 0, mu))/Integral(exp(k*P(a, t)), (a, 0, omega))")
    .step(
        "Integral(exp(k*(a + x)**2/(2*mu)), (a, 0, mu))/Integral(exp(k*(a + x)**2/(2*mu)), (a, 0, omega))",
        "complete the square",
    )
    .step(
        "Integral(exp(-z**2), (z, p*x, p*(x + mu)))/Integral(exp(-z**2), (z, p*x, p*(x + omega)))",
        "put $z = p\\,(a + x)$",
    )
)
strips

# %% [markdown]
# The square root in $p$ is needed.

# %% tags=["hide-input"]
values = {mu: 30, omega: 80, t: 10, k: -0.2}
without_root = evaluate(strips.result.subs(p, -k / (2 * mu)), values)
paper.record(
    "54",
    strips,
    disagree(
        "With $p = -k/(2\\mu)$, at $k = -0.2$, $t = 10$ and $\\omega = 80$",
        without_root,
        evaluate(strips.result, values),
        rtol=0.01,
    ),
    note="The version used here leaves the square root out of $p$. The limit of large $p$ is unaffected.",
    slip=True,
)

# %% [markdown]
# As $p$ grows, a strip that holds $z = 0$ takes in the whole area under the curve, and any other loses all it had.

# %%
whole = Derivation("Integral(exp(-z**2), (z, -oo, oo))").step("sqrt(pi)", "the Gaussian integral")
paper.record("55", whole, note="The area under the normal curve.")

# %% [markdown]
# So the ratio is 1 while the peak's cohort is below $\mu$, and 0 once it is past: a step at $t = \mu/2$. (When neither
# strip holds 0, L'Hôpital's rule gives the same.) The same
# idea works for any survival curve. $M$ is the average over the living of $e_0/(\mu\,\ell(a))$ below $\mu$ and of zero
# above, and all the weight goes to one age.

# %%
peaked = Derivation("exp(k*P(a, t))").step(
    "exp(-k*x**2/(2*mu))*exp(k*(a - (t + mu/2))**2/(2*mu))", "complete the square"
)
total = define("total(t)", "Integral(exp(k*P(a, t))*l(a), (a, 0, omega))", tex=r"\mathcal{D}")
average = Derivation("M(t)").step(
    "Integral(e_0/(mu*l(a))*(exp(k*P(a, t))*l(a)/total(t)), (a, 0, mu))",
    "multiply and divide by survival",
)
fastest = by_theorem(
    "Laplace's method",
    r"the weight gathers at the age nearest to $t + \mu/2$ as $k \to -\infty$, and $M$ tends to its value there.",
    {
        "$M$ is an average of a bounded value": average,
        r"its weights are survival times a normal curve about $t + \mu/2$, of variance $\mu/|k|$": peaked,
    },
    assuming=[r"survival is continuous, and some women outlive $\mu$"],
)
fastest

# %% [markdown]
# $$
# \lim_{k \to -\infty} M(t) =
# \begin{cases}
# e_0/\mu & t \le -\mu/2, \\
# e_0 / \big(\mu\,\ell(t + \mu/2)\big) & -\mu/2 < t < \mu/2, \\
# 0 & t > \mu/2.
# \end{cases}
# $$
#
# The paper's equation 25 has $e_0/\mu$ all the way to the step. But while the one large cohort grows up, some of its
# members die, and the same future births are set against fewer people. Here is the paper's Figure 8, beside the same
# for Niger in 1950, where many children died.

# %% tags=["hide-input"]
niger, near = fd.country("Niger", 1950).life_table, np.linspace(-40, 40, 321)
axs = figures.panels(
    ["Gompertz", "Niger 1950"], "Years from replacement", "Momentum", columns=1, height=2.6
)
for ax, law in zip(axs, (gompertz, niger), strict=True):
    for pace in (-0.2, -1, -20):
        ax.plot(near, fd.Pseudostable(law, 30, pace).momentum(near), label=f"k = {pace}")
    ax.axhline(law.life_expectancy() / 30, color=figures.GREY, ls=":", lw=1)
figures.show(
    axs,
    "As the decline quickens momentum becomes a step at 15 years. In Niger it first rises above the dotted level of e0 over mu.",
)

# %%
before = np.array([-30, -7, 0, 12])
sudden = fd.Pseudostable(niger, 30, -10_000).momentum(before)
limit = niger.life_expectancy() / 30 / niger.survival(np.maximum(before + 15, 0))
paper.record(
    "25",
    disagree("Niger at $k = -10^4$", np.full(4, niger.life_expectancy() / 30), sudden, rtol=0.01),
    fastest,
    agree("The general limit", sudden, limit, rtol=1e-4, why="the gap closes as $1/|k|$"),
    note=r"The printed limit for a very fast decline, $e_0/\mu$ until the step, needs everybody to reach $\mu$. In general the limit for $|t| < \mu/2$ is $e_0/(\mu\,\ell(t + \mu/2))$; the step at $\mu/2$ stands.",
)

# %% [markdown]
# The limit is above 1 before $\mu/2$ and zero after, so the neutral time tends to $\mu/2$, as the paper says. So does the
# time of steepest fall, $\tilde t$. Here are both over the whole range of paces.

# %% tags=["hide-input"]
paces = -np.logspace(-4, 2, 19)
models = [fd.Pseudostable(gompertz, 30, pace) for pace in paces]
neutrals = np.array([model.neutral_time() for model in models])
inflections = np.array([model.inflection_time() for model in models])
ax = figures.axes("Pace of decline, |k| (per year)", "Years from replacement")
ax.semilogx(-paces, neutrals, label="neutral time")
ax.semilogx(-paces, inflections, label="steepest fall")
ax.set_ylim(-10, 27)
figures.show(
    ax,
    "The neutral time goes from 22.7 to 15 as the pace grows. The steepest fall comes up from the remote past to 15.",
)

# %% [markdown]
# The slope at $\tilde t$ measures how steep each curve is.

# %% tags=["hide-input"]
steepness = np.array(
    [m.momentum(t - 0.01) - m.momentum(t + 0.01) for m, t in zip(models, inflections, strict=True)]
)
steeper = holds(
    "At 19 paces from $-10^{-4}$ to $-100$, a faster decline has a steeper fall",
    np.diff(steepness) > 0,
)
to_half = agree(
    "At $k = -100$ the neutral time is near $\\mu/2$",
    neutrals[-1],
    15,
    atol=0.55,
    why="the width of the bell of births",
)
paper.record(
    "Figure 8", steeper, to_half, note="Redrawn from the text; the values of $k$ are our choice."
)
paper.record(
    "Text: inflection tends to μ/2",
    agree(
        "The steepest fall at $k = -100$",
        inflections[-1],
        15,
        atol=0.001,
        why="it closes in as $1/|k|$",
    ),
    note="Checked for the paper's Gompertz law.",
)

# %% [markdown]
# At the slow end the paper's Proposition 2 has the neutral time go to infinity. We have seen that it stops at $t_0$.

# %% tags=["hide-input"]
bounded = disagree(
    "$1/\\hat t$ at $k = -10^{-12}$, which would be near 0", 0, 1 / crawling[0], atol=0.01
)
paper.record(
    "27",
    bounded,
    slowest,
    fastest,
    note=r"The neutral time's limit for $k \to 0$ is printed as infinite. It is 22.7409 for the paper's law, and $(2\omega - \mu)/6$ for rectangular survival. The limit $\mu/2$ for $k \to -\infty$ is right.",
)
paper.record(
    "Proposition 2",
    bounded,
    slowest,
    steeper,
    note=r"The paper has the neutral time $\hat t \to \infty$ as $k \to 0$. Its limit is finite: $t_0 = (m_2 - \mu^2/3)/(2m_1 - \mu) - \mu/2$, from the first two moments of the stationary ages. A faster decline does give a steeper curve, tending to a step.",
    consequence="However slowly fertility falls, momentum is spent within a generation: about 23 years after replacement for the paper's law.",
)

# %% [markdown]
# ## The steepest fall
#
# The paper's Proposition 1(e) says that the curve has one inflection, and rests this on simulation. By
# [equation 56](07_pseudostable_momentum.ipynb#Its-slope), $M''$ has the sign of $(A - A_\mu)^2 - (\sigma^2 - \sigma_\mu^2)$.
# Follow that sign far back, for the paper's own law.

# %%
everyone, girls = four[-0.02], fd.Pseudostable(fd.Rectangular(30), 30, -0.02)
ever = np.arange(-1500.0, 200)
gap = everyone.mean_age(ever) - girls.mean_age(ever)
bend = gap**2 - (everyone.age_variance(ever) - girls.age_variance(ever))
changes = ever[1:][np.diff(bend > 0)]
print("The sign changes just before t =", " and ".join(f"{time:.0f}" for time in changes))

# %% [markdown]
# There are two. The early one belongs to the tiny hump that any deaths before $\mu$ produce. Without such deaths the claim
# can be proved, provided that the hazard never falls with age. This is the hardest argument in these three chapters, and
# you may skip to the next section.
#
# Measure time by $\theta = -kt/\mu$, so that the weight of age $a$ is a fixed curve $w(a)$ times $e^{\theta a}$. For any
# group of ages, the derivatives of the logarithm of its size $Z$ are its mean, its variance and its third central moment.

# %%
theta = sp.Symbol("theta", real=True)
w, (low, high) = sp.Function("w", positive=True), sp.symbols("a_1 a_2", nonnegative=True)
Z = define("Z(theta)", "Integral(w(a)*exp(theta*a), (a, low, high))")
share = define("share(a)", "w(a)*exp(theta*a)/Z(theta)", tex="n")
mean = define(
    "mean(theta)", "Integral(a*w(a)*exp(theta*a), (a, low, high))/Z(theta)", tex=r"\bar a"
)
first = Derivation("Derivative(log(Z(theta)), theta)").step("mean(theta)", "as for equation 20")
first

# %%
second = Derivation("Derivative(mean(theta), theta)").step(
    "Integral((a - mean(theta))**2*share(a), (a, low, high))", "as for equation 31"
)
second

# %%
third = Derivation("Derivative(mean(theta), theta, 2)").step(
    "Integral((a - mean(theta))**3*share(a), (a, low, high))", "and once more"
)
third

# %% [markdown]
# Take two groups, the older women and the girls, and let $\psi$ be the logarithm of the ratio of their sizes. Then $\psi'$,
# $\psi''$ and $\psi'''$ are the differences between their means, variances and third moments. Momentum is $e_0/\mu$ times
# the girls' share, $q$.

# %%
psi = sp.Function("psi")
q = define("q(theta)", "1/(1 + exp(psi(theta)))")
C = define(
    "C(theta)",
    "(1 - 2*q(theta))*Derivative(psi(theta), theta)**2 - Derivative(psi(theta), theta, 2)",
)
convex = Derivation("Derivative(q(theta), theta, 2)").step(
    "q(theta)*(1 - q(theta))*C(theta)", "the chain rule, twice"
)
convex

# %% [markdown]
# So the inflections are the zeros of $C$. If $C$ is rising at every one of its zeros, it can have only one.

# %%
d1, d2, d3 = (f"Derivative(psi(theta), theta, {order})" for order in (1, 2, 3))
rho = define("rho", "1 - 2*q(theta)")
at_zero = (
    Derivation("Derivative(C(theta), theta)")
    .step(f"(1 - rho**2)/2*{d1}**3 + 2*rho*{d1}*{d2} - {d3}", "the product rule")
    .step(
        f"({d1}**4 + 3*{d2}**2 - 2*{d1}*{d3})/(2*{d1}) + C(theta)*((3*{d2} - rho*{d1}**2)/(2*{d1}))",
        r"put $\rho = (C + \psi'')/\psi'^2$",
    )
)
at_zero

# %% [markdown]
# The last term vanishes at a zero of $C$. To sign the first we need limits on how skewed each group can be. They come from
# the weights being *log-concave*: their logarithm bends down. Write $\eta$ for the slope of the hazard.

# %%
h, rise = sp.Function("h", nonnegative=True), sp.Function("eta", nonnegative=True)
ageing = [
    for_all(a, "Derivative(l(a), a) == -h(a)*l(a)"),
    for_all(a, "Derivative(h(a), a) == rise(a)"),
]
concave = (
    Derivation("Derivative(log(exp(k*P(a, t))*l(a)), a, 2)", given=ageing)
    .step("k/mu - rise(a)", "differentiate twice")
    .step("0", "$k < 0$, and $\\eta$ is not negative", relation="<")
)
concave

# %% [markdown]
# Among log-concave distributions the exponential is the extreme case, in two known ways. First, no other has a standard deviation
# as large as the distance from its mean to the end of its range. To see why, read the distance from that end as an age at death.
# A log-concave density has a rising hazard, so life expectancy $e(x)$ falls with age. The mean square of the age at death is
# $2\int \ell(x)\,e(x)\,dx$, which is then below $2e(0)^2$; so the variance is below $e(0)^2$.
#
# Second, none has a third central moment above twice the cube of
# its standard deviation, in either direction (Lemma 2 of S. Bubeck and R. Eldan, *The entropic barrier*, arXiv:1412.1587, as
# cited in the Prove2me library of theorems).
#
# Let the two groups' standard deviations be $u$ and $v$. Their ranges meet at $\mu$. Write $\Delta$ for $\psi'$ and $\kappa$ for
# $\psi'''$; $\psi''$ is $u^2 - v^2$.

# %% tags=["hide-input"]
u, v, Delta = sp.symbols("u v Delta", positive=True)
kappa = sp.Symbol("kappa", real=True)
shown = {
    "each group's weights are strictly log-concave": concave,
    r"$\Delta$ is a difference of means": first,
    r"$\psi''$ is one of variances": second,
    r"$\kappa$ is one of third moments": third,
}
apart = by_theorem(
    "the bound on a log-concave standard deviation",
    r"each mean is more than that far from $\mu$:",
    shown,
    claim="Delta > u + v",
)
apart

# %%
skewed = by_theorem(
    "the bound on a log-concave third moment",
    "for the two groups together:",
    shown,
    claim="kappa <= 2*(u**3 + v**3)",
)
skewed

# %% [markdown]
# Together the two bounds fix the sign of the numerator of $C'$.

# %%
eps = define("epsilon", "Delta - u - v")
rising = (
    Derivation("Delta**4 + 3*(u**2 - v**2)**2 - 2*Delta*kappa", given=[apart, skewed])
    .step(
        "Delta**4 + 3*(u**2 - v**2)**2 - 4*Delta*(u**3 + v**3)", "the second bound", relation=">="
    )
    .step(
        "12*u*v*(u + v)*eps + 6*(u + v)**2*eps**2 + 4*(u + v)*eps**3 + eps**4",
        r"expand in $\epsilon$",
    )
    .step("0", r"$\epsilon > 0$, by the first bound", relation=">")
)
rising

# %% tags=["hide-input"]
unique = by_theorem(
    "the intermediate value theorem",
    "$C$ has at most one zero, since between two upward crossings it would have to cross downwards. It has one, since a curve that falls between two finite limits is steepest somewhere.",
    {
        "$M''$ has the sign of $C$": convex,
        "at a zero of $C$ its slope has the sign of the polynomial above": at_zero,
        "that polynomial is positive": rising,
    },
    assuming=[r"nobody dies before $\mu$, and the hazard never falls with age"],
)
paper.record(
    "Proposition 1e",
    disagree("Inflections for the paper's Gompertz law", 1, changes.size, atol=0.5),
    unique,
    note=r"The paper conjectures one inflection. It is unique if nobody dies before $\mu$ and the hazard never falls, as under rectangular survival. Deaths before $\mu$ add another in the remote past, even for the paper's law.",
)

# %% [markdown]
# ## Against a simulation
#
# Does a population with a real spread of birth ages have its neutral time where we say? We project one from constant births,
# switch it to replacement at some time, and run it to stationarity. Then we search for the time of switching that leaves its size
# unchanged. The search uses only the simulation.

# %%
chosen = fd.country(COUNTRY, YEAR)
stable, table = Stable(chosen), chosen.life_table


def simulated_momentum(switch, pace):
    def maternity(age, time):
        shape = table.survival(age) * chosen.fertility.rate(age) * chosen.female_share / stable.nrr
        return shape * np.exp(pace * time * (time < switch))

    run = renewal(1.0, maternity, start=switch - 400, years=800, step=1, oldest=55)
    women = run.population(table)
    return women[-1] / women[400]


# %% tags=["hide-input"]
birth_age = stable.mean_age_of_childbearing()
simulated = [
    brentq(lambda s, k=pace: simulated_momentum(s, k) - 1, -10, 50, xtol=0.001) for pace in PACES
]
predicted = [fd.Pseudostable(table, birth_age, pace).neutral_time() for pace in PACES]
ax = figures.axes("Pace of decline, |k| (% a year)", "Neutral time (years)", height=3)
ax.plot(-100 * np.array(PACES), predicted, label="equation 14")
ax.plot(-100 * np.array(PACES), simulated, "o", label="simulation")
ax.set(ylim=(0, 30), title=figures.plain(f"{chosen.name}'s schedules of {YEAR}"))
figures.show(
    ax, "Simulated and predicted neutral times are close, and both nearly the same at every pace."
)

# %%
agree(
    "Neutral times, in years",
    predicted,
    simulated,
    atol=chosen.fertility.sd**2 / birth_age,
    why="one birth age ignores the variance of mothers' ages, which moves dates by about that variance over $\\mu$",
)

# %% [markdown]
# The simulation also finds a neutral time that hardly moves with the pace.
#
# ## The paper's Table 1
#
# It lists both times at eleven paces, for the Gompertz law cut off at age 109.

# %%
paper.record(
    "Text: upper age 109",
    reproduce(
        "The first age with at most one survivor in a million", gompertz.top_age(1e-6), "109"
    ),
    note="For the paper's Gompertz law.",
)

# %%
listed = [-0.0001, -0.0002, -0.0005, -0.001, -0.002, -0.005, -0.01, -0.02, -0.05, -0.1, -0.2]
printed_neutral = "18.060 20.400 21.790 22.240 22.440 22.480 22.360 22.070 21.230 20.150 18.850"
printed_inflection = "22.076 21.804 22.018 22.439 22.889 22.503 22.378 22.044 21.252 20.158 18.872"
printed_neutral, printed_inflection = printed_neutral.split(), printed_inflection.split()
rows = [f"k = {pace}" for pace in listed]
eleven = [fd.Pseudostable(gompertz, 30, pace, omega=109) for pace in listed]
our_neutral = np.array([model.neutral_time() for model in eleven])
our_inflection = np.array([model.inflection_time() for model in eleven])

# %%
neutral_column = differs("Neutral times", our_neutral, printed_neutral, rows=rows)
neutral_column

# %% [markdown]
# The printed times turn down for slow declines, which the authors put down to numerical artefacts. Ours rise steadily towards
# $t_0$. To find the cause, ask what life expectancy in the leading factor $e_0/\mu$ would make each printed time exactly neutral.

# %%
expectancy = gompertz.life_expectancy()
implied = [
    expectancy / model.momentum(float(time))
    for model, time in zip(eleven, printed_neutral, strict=True)
]
print(
    f"True: {expectancy:.3f}. Implied by the first five rows:", *[f"{e:.3f}" for e in implied[:5]]
)

# %% [markdown]
# The rows agree on 79.326, which rounds to the 79.33 that the paper states. An error of 0.04 % in $M$ is nothing on a steep curve,
# but moves the crossing of a nearly flat one by years. Take that one number from the first row, and the other ten come out too.

# %% tags=["hide-input"]
shifted = [
    brentq(lambda t, m=model: m.momentum(t) * implied[0] / expectancy - 1, 10, 30, xtol=1e-5)
    for model in eleven
]
paper.record(
    "Text: numerical artefacts in Table 1",
    reproduce(
        f"With {implied[0]:.4f} in the leading factor",
        shifted,
        printed_neutral,
        atol=0.006,
        why="the printed times are all multiples of 0.01",
        rows=rows,
    ),
    note="They are artefacts. A life expectancy of 79.326, fitted to the first row and put in the leading factor alone, gives the other ten to 0.006; the true one is 79.357.",
)

# %% [markdown]
# The other column we cannot explain. As a second method, we also look for the steepest point of each curve by brute force.

# %% tags=["hide-input"]
grids = [np.linspace(-1, 1, 2001) * 0.3 / -pace + 15 for pace in listed]
steepest = [
    grid[np.gradient(model.momentum(grid)).argmin()]
    for model, grid in zip(eleven, grids, strict=True)
]
by_force = agree(
    "The steepest point on a grid",
    steepest,
    our_inflection,
    atol=0.0003 / -np.array(listed),
    why="the grid's step",
)
paper.record(
    "Table 1",
    neutral_column,
    differs("Inflection times", our_inflection, printed_inflection, rows=rows),
    by_force,
    note="The neutral times carry an error in life expectancy: at $k = -0.0001$ it is 22.738, not 18.060. The inflection times do not follow from equation 14: at $k = -0.02$ it is 10.270, not 22.044; the cause is unknown.",
    consequence="The neutral time changes steadily with the pace, and the steepest fall does not coincide with it.",
)

# %% [markdown]
# So the two times are not close, as the paper's table made them seem.

# %%
paper.record(
    "Text: inflection close to the neutral time",
    disagree("The neutral times, taken for the inflections", our_neutral, our_inflection, atol=1),
    holds(
        "The inflection is over three years earlier in every row", our_neutral - our_inflection > 3
    ),
    note="They are not close: the steepest fall comes 12 years before the neutral time at $k = -0.02$, and 208 years before at $-0.001$.",
)

# %% [markdown]
# ### Figure 9: neutral, but not stationary
#
# At the neutral time the population has the size that it would end with, but not the shape.

# %%
ages, moment = np.linspace(0, 105, 211), everyone.neutral_time()
stationary = fd.Pseudostable(gompertz, 30, k=0)
ax = figures.axes("Age (years)", "Per cent of women, per year of age")
ax.plot(ages, 100 * everyone.age_structure(ages, moment), label="at the neutral time")
ax.plot(ages, 100 * stationary.age_structure(ages, 0), "--", label="stationary")
figures.show(
    ax,
    "At the neutral time there are more women of working age, and fewer young and old, than in the stationary population.",
)

# %%
groups = {"0 to 14": (0, 15), "15 to 64": (15, 65), "65 and over": (65, np.inf)}
structures = {"neutral time": everyone, "stationary": stationary}
shares = pd.DataFrame(
    {name: [m.share(moment, *ends) for ends in groups.values()] for name, m in structures.items()},
    index=list(groups),
)
(100 * shares).round(1)

# %% tags=["hide-input"]
per_worker = (shares / shares.loc["15 to 64"]).drop("15 to 64")
paper.record(
    "Figure 9",
    holds(
        "Fewer children, more workers, fewer old",
        np.sign(shares["neutral time"] - shares["stationary"]) == [-1, 1, -1],
    ),
    holds(
        "Both dependency ratios are lower, and so is their sum",
        per_worker["neutral time"] < per_worker["stationary"],
    ),
    note="Redrawn from the text, with the mortality of Table 1 and $k = -0.02$.",
)

# %% [markdown]
# The large cohorts are then at work, with fewer children and fewer old people to support than they would have in the long run.

# %% [markdown] tags=["slider"]
# Move the sliders to see the two times change with the pace, the age of childbearing and mortality.


# %% tags=["slider"]
@interact(log_pace=(-2.5, 1.0, 0.1), birth_age=(20, 40), log_alpha=(-6.0, -3.5, 0.1))
def explore(log_pace=-1.7, birth_age=30, log_alpha=-5.0):
    """k is -10 ** log_pace, and Gompertz's alpha is 10 ** log_alpha."""
    model = fd.Pseudostable(fd.Gompertz(10**log_alpha, 0.11), birth_age, -(10**log_pace))
    ax = figures.axes("Years from replacement", "Momentum")
    ax.plot(times, model.momentum(times))
    for name, time in {
        "neutral": model.neutral_time(),
        "steepest": model.inflection_time(),
    }.items():
        ax.plot(time, model.momentum(time), "o", ms=8, label=name)
    figures.show(ax, "Momentum against time, with its neutral and steepest points.")


# %% [markdown]
# ## Where it stops holding
#
# The paper says that a slower decline always has a later neutral time. That is so for its own law, as the figure of both times
# showed. But under rectangular survival the slow limit $(2\omega - \mu)/6$ is later than the fast limit $\mu/2$ only if
# $\omega > 2\mu$. With shorter lives the order is reversed.

# %% tags=["hide-input"]
short = [fd.Pseudostable(fd.Rectangular(50), 30, pace).neutral_time() for pace in (-0.01, -1)]
paper.record(
    "Text: neutral time increases with k",
    disagree(
        f"With $\\omega = 50$ it is {short[0]:.1f} at $k = -0.01$ and {short[1]:.1f} at $-1$; as the sign of the slope",
        1,
        np.sign(short[0] - short[1]),
        atol=1,
    ),
    holds(
        "For the paper's law it does increase, at 19 paces from $-100$ to $-10^{-4}$",
        np.diff(neutrals) < 0,
    ),
    note=r"True for the paper's law over the range checked, but false for short lives, such as rectangular survival with $\omega < 2\mu$. The version used here also writes $d\hat t/dt$ for $d\hat t/dk$.",
)

# %% [markdown]
# The fast limit is a piece of mathematics, too. It needs a bell of births much narrower than the real spread of mothers' ages, and
# there one birth age is no longer a fair assumption.
#
# ## Exercises
#
# **1.** Under rectangular survival with $\omega = 80$ and $\mu = 30$, the slow limit is $21\frac23$ years. How much later does it come
# for each extra year of life, and for each year by which births are put off?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Differentiate the limit. Longer lives delay it by four months a year. Later births bring it *forward*, by two months a year, because
# they move the peak of births earlier.

# %% tags=["solution"]
Derivation(sp.Matrix([sp.Derivative(box.result, omega), sp.Derivative(box.result, mu)])).step(
    "Matrix([1/3, -1/6])", "it is linear in both"
)

# %% [markdown]
# **2.** Find the slow limit $t_0$ when the hazard is a constant, so that the stationary ages are exponential with mean $e_0$. Check it
# with a life table of one open group, with $e_0 = 50$ and $\mu = 30$.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The moments are $m_1 = e_0$ and $m_2 = 2e_0^2$.

# %% tags=["solution"]
constant = Derivation("(2*e**2 - mu**2/3)/(2*e - mu) - mu/2").step(
    "e + mu**2/(6*(2*e - mu))", "divide out"
)
constant

# %% tags=["solution"]
memoryless = fd.Pseudostable(fd.LifeTable([0], [1 / 50]), 30, -1e-12).neutral_time()
agree(
    f"{memoryless:.2f} years",
    memoryless,
    evaluate(constant.result, {e: 50, mu: 30}),
    rtol=1e-7,
    why="the next term is of the order of $k$",
)

# %% [markdown]
# **3.** For slow declines the steepest fall recedes into the past. Show numerically that it stays at about the same *level of
# fertility*, and find that NRR for the paper's law.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The NRR then is $e^{k\tilde t}$. For small $k$ the population is nearly stable, so its momentum depends only on the current growth
# rate, and is steepest at one value of it.

# %% tags=["solution"]
levels = [
    np.exp(pace * fd.Pseudostable(gompertz, 30, pace).inflection_time()) for pace in (-1e-4, -1e-6)
]
agree(
    f"The NRR is {levels[1]:.2f} at both $k = -10^{{-4}}$ and $-10^{{-6}}$",
    levels[0],
    levels[1],
    rtol=0.005,
    why="the dates differ by some decades from the limit, times $k$",
)

# %% [markdown]
# ## What to remember
#
# - The pace of decline sets how steep the momentum curve is, and hardly where it crosses 1.
# - For slow declines the neutral time tends to a limit fixed by the stationary age structure: 22.7 years for the paper's law. For fast
#   ones it tends to $\mu/2$.
# - The steepest fall comes before the neutral time, and long before if the decline is slow.
# - Where a curve is nearly flat, a tiny error in its level is a large error in where it crosses a line.
