# %% [markdown]
# # The momentum of falling fertility
#
# Fertility has been falling for a long time. If it went to *replacement* today and stayed there, by what
# factor would the population still grow or shrink? How does that factor, the *momentum* $M(t)$, depend on
# the date?

# %%
import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.renewal import renewal

gompertz = fd.Gompertz(alpha=1e-5, beta=0.11)


# %%
def draw_momentum(birth_age):
    model, times = fd.Pseudostable(gompertz, birth_age, k=-0.02), np.linspace(-200, 200, 101)
    ax = figures.axes("Years from replacement", "Momentum", height=3.2)
    ax.plot(times, model.momentum(times))
    ax.plot(model.neutral_time(), 1, "o", ms=8, label="neutral time")
    ax.axhline(gompertz.life_expectancy() / birth_age, color=figures.GREY, ls=":")
    ax.axhline(1, color=figures.GREY, lw=0.8)
    return ax


# %%
figures.slider(
    draw_momentum,
    r"Birth age $\mu$",
    range(22, 37, 2),
    start=30,
    alt="Momentum slides down an S-shaped curve, and passes 1 some twenty years after replacement.",
    number="7.1",
    caption=r"As fertility falls, momentum slides from $e_0/\mu$ (dotted) to zero, and is spent only after fertility has passed replacement. Here $e_0 = 79$, and fertility falls by 2 % a year.",
)

# %% [markdown]
# Momentum runs from *life expectancy* over the age of childbearing, $e_0/\mu$, in the remote past to 0 in the
# remote future. If $e_0 > \mu$ it passes through 1 just once, and later than fertility passes through replacement.
#
# The reason is that only girls below the age of childbearing have births still to come. Each stands for a line
# of daughters, one every $\mu$ years, who each live $e_0$ years: $e_0/\mu$ women alive at any time. Momentum is
# roughly that number times the share of girls, and falling fertility wears the share down.
#
# Feichtinger, Rau and Novák (2023) prove this for a population in which all die at one age, and conjecture it
# for others. Here survival is any curve. Their own proof is in [the audit](audit_feichtinger.ipynb).
#
# ## Assumptions
#
# They are those of chapter 6. Survival $\ell(a)$ is fixed, with $\ell(0) = 1$. All births come at the age
# $\mu$, and the *net reproduction rate* is $e^{kt}$ with $k < 0$. Some women outlive $\mu$, and none outlives $\omega$.

# %% tags=["parameters"]
LAW = fd.Gompertz(alpha=1e-5, beta=0.11)  # or a life table: fd.country("Peru", 2000).life_table
BIRTH_AGE = 30  # mu, in whole years
PACE = -0.02  # k, per year; negative

# %% [markdown]
# ## The formula
#
# Recall $g(a,t)$, the births of $a$ years ago over today's. Two of its integrals matter:
# $\mathcal N$ adds up the births of the last generation, and $\mathcal D$ the women alive, both for
# each girl born this year. The letters stand for numerator and denominator.

# %%
a, s, mu, omega, e_0 = sp.symbols("a s mu omega e_0", positive=True)
t, t_hat = sp.symbols("t that", real=True)
k, l = sp.Symbol("k", negative=True), sp.Function("ell", positive=True)
g = define("g(a, t)", "exp(k*a*(a - mu - 2*t)/(2*mu))", number="7.1")
N = define("N(t)", "Integral(g(a, t), (a, 0, mu))", tex=r"\mathcal{N}")
D = define("D(t)", "Integral(g(a, t)*l(a), (a, 0, omega))", tex=r"\mathcal{D}")

# %% [markdown]
# > **Proposition 7.1 (Pseudostable momentum).** At any survival, the momentum of a *pseudostable population*
# > is $M(t) = (e_0/\mu)\,\mathcal N(t)/\mathcal D(t)$.
#
# *Idea.* Proposition 4.4 gives the momentum of any *age structure* $n$ when births come at one age. Put ours into it.

# %%
n = define("n(a, t)", "g(a, t)*l(a)/D(t)")
M = define("M(t)", "e_0/mu*Integral(n(a, t)/l(a), (a, 0, mu))")
ratio = (
    Derivation("M(t)", number="7.2")
    .step("e_0/mu*Integral(g(a, t)/D(t), (a, 0, mu))", "survival cancels")
    .step("e_0/mu*(N(t)/D(t))", r"$\mathcal D$ does not depend on age")
)
ratio

# %% [markdown]
# Read it this way. After the change, births average $\mathcal N/\mu$, their mean over the last generation. Each
# newborn lives $e_0$ years, and $\mathcal D$ is the population that we start from.
#
# Its slope needs two mean ages. $A$ is that of the population, and $A_\mu$ the one that the girls below $\mu$
# would have if none had died.

# %%
A = define("A(t)", "Integral(a*g(a, t)*l(a), (a, 0, omega))/D(t)")
A_mu = define("A_mu(t)", "Integral(a*g(a, t), (a, 0, mu))/N(t)")

# %% [markdown]
# > **Proposition 7.2 (Its slope).** Momentum changes at the relative rate $M'/M = k\,(A - A_\mu)/\mu$.
#
# *Idea.* At each age $g$ grows at the rate $-ka/\mu$. So a sum over ages grows at $-k/\mu$ times its mean age,
# and a ratio grows at the difference between the rates of its two parts.

# %%
slope = (
    Derivation("Derivative(M(t), t)", number="7.3")
    .step("M(t)*(Derivative(N(t), t)/N(t) - Derivative(D(t), t)/D(t))", "the quotient rule")
    .step("M(t)*(-k/mu*A_mu(t) + k/mu*A(t))", "differentiate under each integral")
    .step("k/mu*M(t)*(A(t) - A_mu(t))", "factorise")
)
slope

# %% [markdown]
# ## The two ends
#
# > **Proposition 7.3 (From $e_0/\mu$ to zero).** If some women outlive $\mu$, momentum tends to $e_0/\mu$ in the
# > remote past and to 0 in the remote future.
#
# *Idea.* $M$ is an average over the living. A girl aged $a$ counts $e_0/(\mu\,\ell(a))$, and a woman past $\mu$
# counts nothing. As in Proposition 6.4, time tilts all the weight to the newborn at one end, and to the oldest at the other.

# %%
average = {
    "value": "e_0/(mu*l(a))",
    "within": (0, mu),
    "weight": "g(a, t)*l(a)",
    "over": (a, 0, omega),
}
past = theorems.laplace(
    "M(t)", t, -sp.oo, **average, limit="e_0/mu", given=["mu < omega", "l(0) == 1"]
)
future = theorems.laplace("M(t)", t, sp.oo, **average, given=["mu < omega"])
display(past, future)

# %% [markdown]
# ## Does it always fall?
#
# By equation 7.3, momentum falls whenever the population is older than its girls. That sounds as if it must
# always be so. But $A_\mu$ counts the girls who have died, and $A$ does not. Let $L = \int_0^\mu (1 - \ell)\,da$
# be the years that a newborn can expect to lose before $\mu$.
#
# > **Proposition 7.4 (It falls, unless girls die).** If nobody dies before $\mu$, momentum falls at all times.
# > If $L > 0$ it does not: it is above its starting value $e_0/\mu$ whenever $kt/\mu \ge 1/L$.
#
# *Idea of the first part.* The population is then the girls, $\mathcal N$, and the older women, $\mathcal D_+$.
# Its mean age is an average of the two groups' mean ages, $A_\mu$ and $A_+$, which lie on either
# side of $\mu$. So $A > A_\mu$, and since $k < 0$ the slope in equation 7.3 is negative.

# %%
older = define("older(t)", "Integral(g(a, t)*l(a), (a, mu, omega))", tex=r"\mathcal{D}_+")
A_older = define("A_older(t)", "Integral(a*g(a, t)*l(a), (a, mu, omega))/older(t)", tex="A_+")
no_girl_dies = [for_all(a, "l(a) == 1", between=(0, mu)), "mu < omega"]

# %%
gap = (
    Derivation("A(t) - A_mu(t)", given=no_girl_dies)
    .step("(N(t)*A_mu(t) + older(t)*A_older(t))/(N(t) + older(t)) - A_mu(t)", r"split at $\mu$")
    .step("older(t)/(N(t) + older(t))*(A_older(t) - A_mu(t))", "one denominator")
    .step(
        "(Integral((a - mu)*g(a, t)*l(a), (a, mu, omega)) + older(t)/N(t)*Integral((mu - a)*g(a, t), (a, 0, mu)))/(N(t) + older(t))",
        r"measure ages from $\mu$",
    )
    .step("0", "positive integrands", relation=">")
)
falling = theorems.falls("M(t)", t, given=[slope, gap])
display(gap, falling)

# %% [markdown]
# *Idea of the second part.* A girl who has survived infancy counts for more than a newborn, since some of her
# risks are behind her. So a very young population gains momentum as it first grows older.
#
# By equation 7.2, $M > e_0/\mu$ when $\mathcal N > \mathcal D$: when the dead girls outnumber the living older
# women. Go back to the time $t = \mu s/k$, when the net reproduction rate was $e^{\mu s}$, so that
# $s > 0$ is the *intrinsic rate* of the day. The proposition's condition then reads $sL \ge 1$.
# Measure each cohort at birth against the one now aged $\mu$, by $G_s(a) = g(a,t)/g(\mu,t)$. Since
# $k < 0$, the second factor of its exponent is more than $s$. So $G_s$ is above 1 for the younger
# cohorts, and below $e^{-s(a - \mu)}$ for the older.

# %%
G_s = define("G_s(a)", "exp((mu - a)*(s - k*a/(2*mu)))")
L = define("L", "Integral(1 - l(a), (a, 0, mu))")
mortal = [for_all(a, "l(a) <= 1"), "mu < omega"]

# %% [markdown]
# In these units the dead girls come to at least $L$, and the older women to less than $1/s$. Here
# is that comparison, step by step.

# %%
surplus = Derivation("(N(mu*s/k) - D(mu*s/k))/g(mu, mu*s/k)", given=[*mortal, "s*L >= 1"])
surplus.step(
    "Integral(G_s(a)*(1 - l(a)), (a, 0, mu)) - Integral(G_s(a)*l(a), (a, mu, omega))",
    r"split at $\mu$",
)
surplus.step(
    "L + Integral((G_s(a) - 1)*(1 - l(a)), (a, 0, mu)) - Integral(G_s(a)*l(a), (a, mu, omega))",
    "take out $L$",
)
surplus.step(
    "L - Integral(G_s(a), (a, mu, omega))", r"$G_s > 1$ below $\mu$; $\ell \le 1$", relation=">="
)
surplus.step(
    "L - Integral(exp(-s*(a - mu)), (a, mu, omega))", "the bound above $\\mu$", relation=">"
)
surplus.step("L - 1/s + exp(-s*(omega - mu))/s", "integrate", antiderivative="-exp(-s*(a - mu))/s")
surplus.step("0", r"$L \ge 1/s$", relation=">")

# %%
humped = Derivation("M(mu*s/k)", given=[surplus])
humped.step("e_0/mu*(N(mu*s/k)/D(mu*s/k))", "equation 7.2")
humped.step("e_0/mu", r"$\mathcal N > \mathcal D$", relation=">")

# %% [markdown]
# The curve is above the value that it starts from, so it must have risen. Every real life table gives it such a hump. How large is it, and how long ago?

# %% tags=["simulation"]
tables = {
    f"{name} {year}": fd.country(name, year).life_table
    for name, year in [("Niger", 1950), ("Colombia", 1985), ("Japan", 2020)]
}
long_ago = np.arange(-800.0, 0, 2)
humps = [
    100 * (fd.Pseudostable(law, 30, -0.02).momentum(long_ago) * 30 / law.life_expectancy() - 1)
    for law in tables.values()
]
assert all(np.exp(-0.02 * long_ago[hump.argmax()]) > 20 for hump in humps)
assert (humps[0][long_ago < -5] > 0).all()  # Niger

# %%
ax = figures.axes("Years from replacement", r"Momentum above $e_0/\mu$ (%)", height=3)
for name, hump in zip(tables, humps, strict=True):
    ax.plot(long_ago[hump > -5], hump[hump > -5], label=name)
caption = r"The hump, at $k = -0.02$ and $\mu = 30$. The more girls die, the higher it is."
figures.show(ax, "Momentum rises above its limit before it falls.", number="7.2", caption=caption)

# %% [markdown]
# Each of these tops lies where the net reproduction rate is above 20, which no population has had.
# So with these life tables and this pace, a real population would meet only the falling side. But
# where many girls die, as in Niger in 1950, momentum stays above $e_0/\mu$ almost until
# replacement: that number is where the curve starts, and no ceiling.
#
# ## One neutral time
#
# > **Proposition 7.5 (One neutral time).** If $\mu < e_0$, there is exactly one time $\hat t$ at which $M = 1$,
# > the *neutral time*. At replacement momentum is still above 1, so $\hat t > 0$.
#
# *Idea.* $M$ may rise and fall, but $M - 1$ has the sign of a balance $K$ that only falls. Each age below $\mu$
# counts in favour, with the weight $1/\mu - \ell(a)/e_0$, which is positive since $\ell \le 1$ and $e_0 > \mu$.
# Each age above counts against. Again we measure the cohorts against the one aged $\mu$, by $G = g(a,t)/g(\mu,t)$.

# %%
G = define("G(a, t)", "exp(k*(a - mu)*(a - 2*t)/(2*mu))")
K = define(
    "K(t)",
    "Integral(G(a, t)*(1/mu - l(a)/e_0), (a, 0, mu)) - Integral(G(a, t)*l(a)/e_0, (a, mu, omega))",
)
balance = (
    Derivation("M(t) - 1", given=["mu < omega"], number="7.4")
    .step("e_0/D(t)*(N(t)/mu - D(t)/e_0)", "equation 7.2")
    .step("e_0/D(t)*g(mu, t)*K(t)", r"split $\mathcal D$ at $\mu$")
)
balance

# %% [markdown]
# As time passes, $G$ shrinks at each age below $\mu$ and grows at each age above. Both changes lower the balance.

# %%
tipping = Derivation("Derivative(K(t), t)", given=[*mortal, "e_0 > mu"])
tipping.step(
    "k/mu*(Integral((mu - a)*G(a, t)*(1/mu - l(a)/e_0), (a, 0, mu)) + Integral((a - mu)*G(a, t)*l(a)/e_0, (a, mu, omega)))",
    "differentiate $G$",
)
tipping.step("0", "positive integrands; $k < 0$", relation="<")

# %% [markdown]
# By Proposition 7.3, $M$ starts above 1 and ends below it, so the balance changes sign. A curve
# that only falls can do that only once.

# %%
factors = "e_0/D(t)*g(mu, t)", "K(t)"
once = theorems.one_root(
    "M(t)", t, 1, t_hat, factors=factors, given=[past, future, balance, tipping]
)
once

# %% [markdown]
# It remains to place that time. If $G$ were 1 the balance would be zero, since $e_0$ is the area
# under $\ell$. At $t = 0$, $G$ is above 1 wherever it counts in favour, and below 1 wherever it
# counts against. So $K(0) > 0$, and by equation 7.4 $M(0) > 1$. As the balance only falls, its zero
# comes later.

# %%
lifetime = "Integral(l(a), (a, 0, mu)) + Integral(l(a), (a, mu, omega)) == e_0"
in_store = Derivation("K(0)", given=[lifetime, *mortal, "e_0 > mu"])
in_store.step(
    "Integral((G(a, 0) - 1)*(1/mu - l(a)/e_0), (a, 0, mu)) + Integral((1 - G(a, 0))*l(a)/e_0, (a, mu, omega))",
    "take away that zero",
)
in_store.step("0", "positive integrands", relation=">")

# %% [markdown]
# ## Against a simulation
#
# Do what the definition says. Let fertility fall until a chosen time, switch it to replacement, and count the
# women then and long after. With one birth age the population never settles, so we take its mean over the last
# cycle. It never forgets its start either, so we begin with a generation of bell-shaped births.


# %% tags=["simulation"]
def with_one_birth_age(switch, step):
    def nrr(age, time):
        return np.exp(PACE * time * (time < switch))

    first = fd.Pseudostable(LAW, BIRTH_AGE, PACE).births
    run = renewal(first, nrr, start=switch - 150, years=350, step=step, birth_age=BIRTH_AGE)
    women = run.population(LAW)
    return women[-round(BIRTH_AGE / step) :].mean() / women[round(150 / step)]


# %% tags=["simulation"]
switches = np.arange(-100, 101, 20)
values = {l: LAW.survival, e_0: LAW.life_expectancy(), mu: BIRTH_AGE, k: PACE, omega: LAW.top_age()}
derived = evaluate(ratio.result, values | {t: switches})
assert np.allclose(
    fd.Pseudostable(LAW, BIRTH_AGE, PACE).momentum(switches), derived, rtol=1e-6, atol=0
)
validate(
    "Equation 7.2, with one birth age",
    derived,
    lambda step: [with_one_birth_age(switch, step) for switch in switches],
    figure=False,
)

# %% [markdown]
# So on its own assumptions the formula and the simulation agree. The second simulation drops the
# single birth age. It has Colombia's survival and spread of fertility in 1985, starts from constant
# births, and is told nothing of the theory.


# %%
def projected_momentum(population, switch, pace, step=0.5):
    """The final size over the size at the switch, with the population's own ages of childbearing."""
    table, scale = population.life_table, population.female_share / fd.Stable(population).nrr

    def maternity(age, time):
        return (
            scale
            * table.survival(age)
            * population.fertility.rate(age)
            * np.exp(pace * time * (time < switch))
        )

    women = renewal(1.0, maternity, start=switch - 300, years=600, step=step, oldest=55).population(
        table
    )
    return women[-1] / women[round(300 / step)]


# %% tags=["simulation"]
colombia = fd.country("Colombia", 1985)
colombian = {
    l: colombia.life_table.survival,
    e_0: colombia.life_table.life_expectancy(),
    omega: 130,
}
colombian |= {mu: fd.Stable(colombia).mean_age_of_childbearing(), k: -0.0191}
projected = np.array([projected_momentum(colombia, switch, -0.0191) for switch in switches])
errors = evaluate(ratio.result, colombian | {t: switches}) / projected - 1
assert abs(errors[switches <= 40]).max() < 0.011 and round(100 * errors[-1]) == -14

# %%
times = np.linspace(-100, 100, 101)
ax = figures.axes("Time of the switch (years from replacement)", "Momentum", height=3)
ax.plot(times, evaluate(ratio.result, colombian | {t: times}), label="formula")
ax.plot(switches, projected, "o", label="simulation")
caption = "Equation 7.2 against projections with Colombia's schedules of 1985, at $k = -0.0191$."
figures.show(ax, "The projections lie on the falling curve.", number="7.3", caption=caption)

# %% [markdown]
# ## Where it stops holding
#
# **Girls must not be too few.** Up to 40 years after replacement the formula is within 1.1 % of these projections.
# A century after, it is 14 % too low: the births of older mothers, which it leaves out, have begun to count.
# Proposition 15.6 corrects for them.
#
# **Life expectancy must exceed the age of childbearing.** In North Korea in 1950, at war, it did not. With that
# life table, $\mu = 28$ and $k = -0.02$, momentum starts below 1 and the hump carries it over. There are two neutral times.

# %% tags=["simulation"]
korea = fd.country("North Korea", 1950).life_table
above_one = fd.Pseudostable(korea, 28, -0.02).momentum(np.arange(-3000, 100, 5)) > 1
assert korea.life_expectancy() < 28 and np.diff(above_one).sum() == 2

# %% [markdown]
# ## Problems

# %%
Problem.of(
    slope, "Show that the slope of momentum is set by the gap between two mean ages.", number="7.1"
)

# %%
Problem.of(
    gap,
    r"Show that if nobody dies before $\mu$, the population is older than its girls.",
    number="7.2",
)

# %%
ceiling = (
    Derivation("M(t)", given=no_girl_dies)
    .step("e_0/mu*(N(t)/D(t))", "survival cancels in the numerator")
    .step("e_0/mu*(N(t)/(N(t) + older(t)))", r"split $\mathcal D$ at $\mu$")
    .step("e_0/mu", "the fraction is a share", relation="<")
)
Problem.of(
    ceiling, r"Show that if nobody dies before $\mu$, momentum stays below $e_0/\mu$.", number="7.3"
)

# %% [markdown]
# ## What to remember
#
# - Momentum is $e_0$ times the last generation's mean births, over today's population.
# - It runs from $e_0/\mu$ to 0, and changes at the relative rate $k\,(A - A_\mu)/\mu$.
# - It falls at all times if nobody dies before $\mu$. Otherwise it first rises above $e_0/\mu$.
# - If $e_0 > \mu$ it passes through 1 exactly once, after fertility has passed through replacement.
#
# Chapter 8 asks how long after.
