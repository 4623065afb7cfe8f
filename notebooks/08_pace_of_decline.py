# %% [markdown]
# # The pace of decline
#
# One country's fertility falls by 5 % a year and another's by 0.5 %. How much sooner after *replacement* does the
# first run out of *momentum*? And when is momentum falling fastest?

# %%
import numpy as np
import sympy as sp
from scipy.optimize import brentq

import formaldemog as fd
from formaldemog.book import builds_on, figures
from formaldemog.data.countries import country_names
from formaldemog.proof import *

ch7 = builds_on("07")


# %%
def draw_pace(per_cent):
    model, times = fd.Pseudostable(gompertz, 30, -per_cent / 100), np.linspace(-100, 100, 101)
    ax = figures.axes("Years from replacement", "Momentum", height=3.2)
    for pace in (-0.005, -0.05):
        ax.plot(times, fd.Pseudostable(gompertz, 30, pace).momentum(times), color=figures.GREY)
    ax.plot(times, model.momentum(times))
    ax.axhline(1, color=figures.GREY, lw=0.8)
    for name, time in (("neutral", model.neutral_time()), ("steepest", model.inflection_time())):
        ax.plot(time, model.momentum(time), "o", ms=8, label=name)
    return ax


# %%
figures.slider(
    draw_pace,
    "Decline (% a year)",
    [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10, 20],
    start=2,
    alt="A faster decline makes the momentum curve steeper, but it crosses 1 at nearly the same time.",
    number="8.1",
    caption=r"At low mortality, the pace of decline sets how steeply momentum falls, but hardly when it is spent. The grey curves are for 0.5 and 5 % a year; life expectancy is 79, and the age of childbearing 30.",
)

# %% [markdown]
# Hardly sooner at all: in Figure 8.1 the *neutral time* comes 21.2 years after replacement at the
# fast pace, and 22.6 at the slow one. The date of the steepest fall moves much more, and whether it
# comes before the neutral time or after depends on mortality.
#
# A slow decline leaves only a small surplus of young women, but also wears it away slowly. Both effects are in
# proportion to the pace, which therefore cancels.
#
# ## Assumptions
#
# They are those of chapter 7, whose symbols we keep. *Life expectancy* $e_0$ is above the age of childbearing $\mu$,
# so there is one neutral time $\hat t$. Now we let the pace $k$ vary. Like Feichtinger, Rau and Novák (2023), we take
# $\mu = 30$ and the Gompertz *hazard* $10^{-5} e^{0.11a}$ as an example.

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1985  # whose survival and age pattern of fertility to simulate
PACES = [-0.005, -0.01, -0.02, -0.05]  # values of k, per year

# %% tags=["simulation"]
assert [
    round(fd.Pseudostable(gompertz, 30, pace).neutral_time(), 1) for pace in (-0.05, -0.005)
] == [21.2, 22.6]

# %% [markdown]
# ## A very slow decline
#
# As $k$ goes to zero all cohorts have the same size at birth. The population is stationary, and $M = 1$ at every
# time. To see where $\hat t$ goes we need the next term, in $k$. Write the ratio of births in
# equation 7.1 as $g = e^{kP}$, where $P$ is now a parabola in age, and let $m_1$ and $m_2$ be the
# mean age and the mean squared age of the *stationary population*.

# %%
P = define("P(a, t)", "a*(a - mu - 2*t)/(2*mu)")
m_1 = define("m_1", "Integral(a*l(a), (a, 0, omega))/e_0")
m_2 = define("m_2", "Integral(a**2*l(a), (a, 0, omega))/e_0")
area = "e_0 == Integral(l(a), (a, 0, omega))"

# %% [markdown]
# The answer will be this time, in which $k$ does not appear.

# %%
t_0 = define("t_0", "(m_2 - mu**2/3)/(2*m_1 - mu) - mu/2", number="8.1")

# %% [markdown]
# > **Proposition 8.1 (A slow decline).** If $e_0 > \mu$, then as $k \to 0$ the neutral time tends to the finite
# > limit $t_0$ of equation 8.1.
#
# *Idea.* To first order in $k$, momentum is a straight line in time. The pace sets its slope, but not where it
# crosses 1. That slope will turn out to be $k\,(m_1 - \mu/2)/\mu$, and a level line has no
# crossing.
#
# So we first make sure that $m_1 > \mu/2$, with the weights of Proposition 7.5. Write $m_1 - \mu/2$
# as $(m_1 - \mu) + \mu/2$. The first part is the mean of $a - \mu$ in the stationary population,
# and the second is $\int_0^\mu (\mu - a)\,da/\mu$. Then gather the ages on each side of $\mu$.

# %%
old_enough = Derivation("m_1 - mu/2", given=[area, *mortal, "e_0 > mu"])
old_enough.step(
    "Integral((mu - a)*(1/mu - l(a)/e_0), (a, 0, mu)) + Integral((a - mu)*l(a)/e_0, (a, mu, omega))",
    r"measure ages from $\mu$",
)
old_enough.step("0", "positive integrands", relation=">")

# %% [markdown]
# Now $e^{kP} \approx 1 + kP$. So $\mathcal N/\mu$ is about 1 plus $k$ times the mean of $P$ below $\mu$, and
# $\mathcal D/e_0$ is about 1 plus $k$ times its mean in the stationary population. Momentum is
# their ratio, so $(M - 1)/k$ tends to the difference of the two means. That line changes sign at
# $t_0$, and so, once $k$ is small enough, the one crossing must be close to $t_0$.

# %%
first_order = (
    Derivation("Limit((M(t) - 1)/k, k, 0, '-')", given=[area, old_enough])
    .step(
        "Integral(P(a, t), (a, 0, mu))/mu - Integral(P(a, t)*l(a), (a, 0, omega))/e_0",
        "the two means",
    )
    .step("(mu**2/3 - m_2 + (mu + 2*t)*(m_1 - mu/2))/(2*mu)", "integrate the parabola")
    .step("(m_1 - mu/2)*(t - t_0)/mu", "equation 8.1")
)
slowest = theorems.limit_of_root(once, k, 0, "t_0", factor="1/k", given=[first_order, old_enough])
display(first_order, slowest)

# %% [markdown]
# Feichtinger, Rau and Novák have this limit infinite. For their own Gompertz hazard it is 22.7
# years. With $\mu = 30$, the life tables of the 187 embedded countries in 2020 put it between 20
# and 26 years.

# %% tags=["simulation"]
stationary = {l: gompertz.survival, e_0: gompertz.life_expectancy(), mu: 30, omega: 130}
limit = evaluate(t_0, stationary)
assert round(limit, 1) == 22.7
assert np.isclose(fd.Pseudostable(gompertz, 30, -1e-12).neutral_time(), limit, rtol=1e-8, atol=0)

# %% tags=["simulation"]
today = {name: fd.country(name, 2020).life_table for name in country_names()}
moments = np.array(
    [
        [each.mean_age(0), each.age_variance(0)]
        for each in (fd.Pseudostable(law, 30, 0) for law in today.values())
    ]
)
means, squares = moments[:, 0], moments[:, 0] ** 2 + moments[:, 1]
limits = evaluate(t_0, {m_1: means, m_2: squares, mu: 30})
assert (round(limits.min()), round(limits.max())) == (20, 26)
assert (limits + 15 > means).sum() == 5 and len(today) == 187

# %% [markdown]
# ## A very fast decline
#
# > **Proposition 8.2 (A fast decline).** As $k \to -\infty$, momentum tends to $e_0/(\mu\,\ell(t + \mu/2))$ for
# > $|t| < \mu/2$, and to 0 for $\mu/2 < t < \omega - \mu/2$. If $e_0 > \mu$, the neutral time tends to $\mu/2$.
#
# *Idea.* The bell of births is now so narrow that nearly everybody is born at its peak, and is aged $t + \mu/2$.
# Momentum is an average over the living, as in Proposition 7.3, and all the weight goes to that one age. While the
# cohort grows up some of it dies, and the same future births are set against fewer people. Once it has given
# birth, nothing is left in store.

# %%
growing = theorems.laplace(
    "M(t)", k, -sp.oo, **average, peak="t + mu/2", given=["mu < omega", "-mu/2 < t", "t < mu/2"]
)
grown = theorems.laplace(
    "M(t)",
    k,
    -sp.oo,
    **average,
    peak="t + mu/2",
    given=["mu < omega", "mu/2 < t", "t < omega - mu/2"],
)
display(growing, grown)

# %% [markdown]
# The first limit is above 1, since $e_0 > \mu$ and $\ell \le 1$, and the second is below. So the
# crossing is squeezed towards the step between them, at $t = \mu/2$.

# %%
fastest = theorems.limit_of_root(
    once, k, -sp.oo, "mu/2", near=("-mu/2", "omega - mu/2"), given=[growing, grown]
)
fastest

# %% [markdown]
# ## The steepest fall
#
# The curve is steepest where it stops bending down and starts bending up, at an inflection. Its
# bend involves the variances that go with the two mean ages of chapter 7: $\sigma^2$ for the
# population, and $\sigma_\mu^2$ for the girls.

# %%
V = define("V(t)", "Integral((a - A(t))**2*g(a, t)*l(a), (a, 0, omega))/D(t)", tex=r"\sigma^2")
V_mu = define("V_mu(t)", "Integral((a - A_mu(t))**2*g(a, t), (a, 0, mu))/N(t)", tex=r"\sigma_\mu^2")
C = define("C(t)", "(A(t) - A_mu(t))**2 - (V(t) - V_mu(t))", number="8.2")

# %% [markdown]
# > **Proposition 8.3 (The bend).** $M''$ has the sign of $C$: the squared gap between the means, less the gap
# > between the variances.
#
# *Idea.* Differentiate equation 7.3. By equation 6.7, each mean age rises in proportion to its own variance.

# %%
bend = (
    Derivation("Derivative(M(t), t, 2)", number="8.3")
    .step(
        "k/mu*(Derivative(M(t), t)*(A(t) - A_mu(t)) + M(t)*(Derivative(A(t), t) - Derivative(A_mu(t), t)))",
        "the product rule",
    )
    .step(
        "k/mu*(Derivative(M(t), t)*(A(t) - A_mu(t)) - k/mu*M(t)*(V(t) - V_mu(t)))",
        "equation 6.7, for each",
    )
    .step("(k/mu)**2*M(t)*C(t)", "equation 7.3")
)
bend

# %% [markdown]
# > **Proposition 8.4 (How many inflections).** If nobody dies before $\mu$, and the hazard never falls with age,
# > momentum has exactly one inflection $\tilde t$. If anybody dies before $\mu$, it has at least two.
#
# *Idea.* For the first part, some positive multiple of $C$ always rises, and so can be zero only once. For the second,
# recall the hump of Proposition 7.4. The curve is level in the remote past, at the top of the hump, and in the remote
# future, and between two level places it must change its bend. Both proofs are
# [in the audit](audit_feichtinger.ipynb#How-many-inflections). The first rests on a lemma about
# skewness, which is argued there in words.
#
# > **Proposition 8.5 (Before or after).** Let $e_0 > \mu$. Where there is one inflection as in Proposition 8.4, the steepest fall
# > comes before the neutral time if $C(\hat t) > 0$, and after it if $C(\hat t) < 0$. At any survival and any fixed
# > time, as $k \to 0$, $C$ tends to a positive multiple of $m_1 - (t_0 + \mu/2)$.
#
# *Idea.* If the curve already bends up at $\hat t$, its steepest point is behind it. In a slow decline the means
# and variances are those of the stationary population, and of ages spread evenly up to $\mu$.

# %%
slow_bend = (
    Derivation("Limit(C(t), k, 0, '-')", given=[area, old_enough], number="8.4")
    .step("(m_1 - mu/2)**2 - (m_2 - m_1**2 - mu**2/12)", "$g$ tends to 1")
    .step("m_1*(2*m_1 - mu) - (m_2 - mu**2/3)", "expand")
    .step("(2*m_1 - mu)*(m_1 - (t_0 + mu/2))", "equation 8.1")
)
slow_bend

# %% [markdown]
# At the neutral time the cohort that was born largest is aged $t_0 + \mu/2$ (Problem 6.3). So in a
# slow decline the steepest fall comes first if that cohort is still younger than the mean age of
# the stationary population. At low mortality it is. Where deaths are spread over life, the ages
# have a large variance for their mean, and the order can be reversed. With $\mu = 30$, five of the
# countries were like that in 2020. Figure 8.2 follows a country of each kind through a wide range
# of paces.

# %% tags=["simulation"]
paces = -np.logspace(-3, 0, 16)
examples = {
    f"{name} 2020": [fd.Pseudostable(today[name], 30, pace) for pace in paces]
    for name in ("Japan", "Nigeria")
}
neutral = {name: [model.neutral_time() for model in models] for name, models in examples.items()}
steepest = {
    name: [model.inflection_time() for model in models] for name, models in examples.items()
}

# %%
axs = figures.panels(list(examples), "Decline (% a year)", "Years from replacement", share_y=True)
for ax, name in zip(axs, examples, strict=True):
    ax.semilogx(-100 * paces, neutral[name], label="neutral")
    ax.semilogx(-100 * paces, steepest[name], label="steepest")
    ax.set_ylim(-30, 70)
caption = r"In a slow decline the steepest fall comes before the neutral time with Japan's mortality, and after it with Nigeria's; $\mu = 30$."
figures.show(
    axs,
    "The steepest fall recedes into the past for Japan, and into the future for Nigeria.",
    number="8.2",
    caption=caption,
)

# %% [markdown]
# Real life tables have deaths in childhood, so the first part of Proposition 8.5 does not strictly cover them. Yet
# at $k = -0.02$ the sign of $C(\hat t)$ gives the order rightly for the ten countries with the shortest lives in 2020, and
# the ten with the longest. In four of those with the shortest lives, the steepest fall comes after
# the neutral time.


# %% tags=["simulation"]
def bend_and_lead(law):
    """C at the neutral time, and the years by which the steepest fall comes before it."""
    everyone, girls = (
        fd.Pseudostable(law, 30, -0.02),
        fd.Pseudostable(fd.Rectangular(30), 30, -0.02),
    )
    now = everyone.neutral_time()
    moments = {
        A: everyone.mean_age(now),
        A_mu: girls.mean_age(now),
        V: everyone.age_variance(now),
        V_mu: girls.age_variance(now),
    }
    return evaluate(C(t), moments | {t: now}), now - everyone.inflection_time()


# %% tags=["simulation"]
ranked = sorted(today.values(), key=lambda law: law.life_expectancy())
bends, leads = np.transpose([bend_and_lead(law) for law in ranked[:10] + ranked[-10:]])
assert (np.sign(bends) == np.sign(leads)).all()
assert (leads[:10] < 0).sum() == 4 and (leads[10:] > 0).all()

# %% [markdown]
# ## Against a simulation
#
# Does a population with a real spread of birth ages have its neutral time where we say? We project one as in
# chapter 7, and search for the time of switching that leaves its size unchanged. The search uses only the simulation.

# %% tags=["simulation"]
chosen = fd.country(COUNTRY, YEAR)
birth_age = fd.Stable(chosen).mean_age_of_childbearing()
simulated = [
    brentq(lambda time, k=pace: projected_momentum(chosen, time, k, step=1) - 1, -10, 50, xtol=0.01)
    for pace in PACES
]
predicted = [fd.Pseudostable(chosen.life_table, birth_age, pace).neutral_time() for pace in PACES]

# %%
ax = figures.axes("Decline (% a year)", "Neutral time (years)", height=2.8)
ax.plot(-100 * np.array(PACES), predicted, label="formula")
ax.plot(-100 * np.array(PACES), simulated, "o", label="simulation")
ax.set_ylim(0, 30)
caption = f"The simulation too finds a neutral time that hardly moves. {chosen.name}'s schedules of {YEAR}."
figures.show(ax, "Simulated and predicted neutral times are close.", number="8.3", caption=caption)

# %% [markdown]
# The formula has one birth age and the simulation many, so we do not expect them to meet exactly.
# We allow a gap of the variance of mothers' ages over their mean.

# %% tags=["simulation"]
why = r"one birth age ignores the variance of mothers' ages, which moves dates by about that variance over $\mu$"
agree(
    "Neutral times, in years",
    predicted,
    simulated,
    atol=chosen.fertility.sd**2 / birth_age,
    why=why,
)

# %% [markdown]
# ## Where it stops holding
#
# **A slower decline need not have a later neutral time.** If all die at the age $\omega$, the slow limit is
# $(2\omega - \mu)/6$, as Problem 8.3 shows. That is later than the fast limit, $\mu/2$, only if $\omega > 2\mu$.
#
# **The neutral time need not come within a generation.** With a constant hazard the stationary ages are exponential,
# so $m_1 = e_0$ and $m_2 = 2e_0^2$. For $e_0 = 50$ and $\mu = 30$, equation 8.1 gives 52 years.
#
# **The fast limit is a piece of mathematics.** It needs a bell of births much narrower than the real spread of
# mothers' ages, and there one birth age is no longer a fair assumption.
#
# **A flat curve hides its crossing.** In a slow decline a tiny error in the level of $M$ moves the neutral time by
# years. That is what happened to [the paper's table](audit_feichtinger.ipynb#ledger-feichtinger-table-1).

# %% tags=["simulation"]
memoryless = evaluate(t_0, {m_1: 50, m_2: 2 * 50**2, mu: 30})
assert round(memoryless) == 52
assert np.isclose(
    fd.Pseudostable(fd.LifeTable([0], [1 / 50]), 30, -1e-12).neutral_time(), memoryless, rtol=1e-7
)

# %% [markdown]
# ## Problems

# %%
Problem.of(
    first_order,
    "Show that in a slow decline momentum is a straight line in time, through 1 at $t_0$.",
    number="8.1",
)

# %%
Problem.of(bend, "Show that the bend of the momentum curve has the sign of $C$.", number="8.2")

# %%
rectangular = [for_all(a, "l(a) == 1", between=(0, omega)), "e_0 == omega", "mu < omega"]
boxed = (
    Derivation("t_0", given=rectangular)
    .step(
        "(omega**2/3 - mu**2/3)/(omega - mu) - mu/2", r"the moments are $\omega/2$ and $\omega^2/3$"
    )
    .step("(omega + mu)/3 - mu/2", r"cancel $\omega - \mu$")
    .step("(2*omega - mu)/6", "one denominator")
)
task = r"Let all die at the age $\omega$. Show that each further year of life delays the slow limit by four months."
Problem.of(boxed, task, number="8.3")

# %% [markdown]
# ## What to remember
#
# - The pace of decline sets how steep the momentum curve is. At low mortality it matters far less to where it crosses 1.
# - For slow declines the neutral time tends to a limit fixed by the stationary age structure. For fast ones it tends to $\mu/2$.
# - The steepest fall can come before the neutral time or after it. In a slow decline, compare the age of the largest
#   cohort at the neutral time with the stationary mean age.
