# %% [markdown]
# # Quadratic-exponential births
#
# Stable population theory holds fertility fixed, but in much of the world it has been falling by
# about the same percentage every year for decades. What happens to births, and to the age structure,
# if it simply goes on falling?
#
# Births trace a bell-shaped curve, whose top comes half a generation *before* fertility reaches
# replacement. The population grows older without pause, at a speed set by the variance of its ages.
#
# The bell is a race between two things. Each woman has fewer daughters than her mother had, but while
# fertility is high there are more women in each generation. At first their numbers win; in the end
# the decline does.
#
# We follow section 3 and appendix A of G. Feichtinger, R. Rau and A. J. Novák (2023), *On the
# momentum of pseudostable populations*, Vienna Institute of Demography Working Paper 01/2023,
# doi:10.1553/0x003e187b. They credit the model to Coale, and call such a population *pseudostable*.
#
# ## Assumptions
#
# 1. The population is closed, and we count its women.
# 2. Survival to age $a$, $\ell(a)$, never changes. Nobody outlives $\omega$.
# 3. Fertility keeps its age pattern, and its level changes at the rate $k$ a year, with $k < 0$.
# 4. The clock reads $t = 0$ when fertility passes through replacement.
# 5. To get a formula, all births will be put at one age $\mu$. We shall measure what that costs.
#
# The paper writes $c(a,t)$ for the age structure, our $n(a,t)$, and $\alpha$ and $\beta$ for the ends
# of the fertile ages, where we integrate over all ages.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.stable import Stable
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    by_theorem,
    define,
    differs,
    disagree,
    error_of,
    evaluate,
    holds,
    refute,
    reproduce,
)
from formaldemog.simulate.renewal import renewal

paper, book = Source("feichtinger"), Source("book")

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1985  # whose survival and age pattern of fertility to use
PACE = -0.0191  # k, per year; negative

# %% [markdown]
# ## Fertility that keeps falling
#
# Let $m_0(a)$ be the rate at which women aged $a$ bear daughters at time 0. Assumption 3 gives the rate
# at any other time.

# %%
a, x, mu, omega, B_0 = sp.symbols("a x mu omega B_0", positive=True)
t, b_1, b_2, r = sp.symbols("t b_1 b_2 r", real=True)
k = sp.Symbol("k", negative=True)
l, m_0, B = (sp.Function(name, positive=True) for name in ("ell", "m_0", "B"))

m = define("m(a, t)", "m_0(a)*exp(k*t)")
paper.record("7", m, note="Fertility keeps its age pattern and changes at a constant rate.")

# %% [markdown]
# The net reproduction rate $R(t)$ is the number of daughters that a newborn girl would have at the
# rates of time $t$. It falls just as the rates do.

# %%
R = define("R(t)", "Integral(l(a)*m(a, t), (a, 0, omega))")
level = (
    Derivation("R(t)")
    .step("Integral(l(a)*m_0(a)*exp(k*t), (a, 0, omega))", "equation 7")
    .step("R(0)*exp(k*t)", "$e^{kt}$ does not depend on age")
)
pace = Derivation("Derivative(log(R(t)), t)").step("k", r"$\ln R(t) = \ln R(0) + kt$")
paper.record("8", level, pace, note="The net reproduction rate changes at the rate $k$.")

# %% [markdown]
# Today's mothers are the survivors of past births. So births $B(t)$ obey the renewal equation,
#
# $$
# B(t) = \int_0^\omega B(t-a)\,\ell(a)\,m(a,t)\,da,
# $$
#
# and the factor $e^{kt}$ comes out of it in the same way.

# %%
renewed = "Integral(B(t - a)*l(a)*m(a, t), (a, 0, omega))"
factored = "exp(k*t)*Integral(B(t - a)*l(a)*m_0(a), (a, 0, omega))"
paper.record(
    "9",
    Derivation(renewed).step(factored, "equation 7"),
    refute(
        renewed,
        f"R(0)*{factored}",
        stand_ins=dict.fromkeys([B, l, m_0], sp.Lambda(x, sp.exp(-x))),
        ranges={omega: (1, 3), k: (-0.05, -0.01), t: (1, 9)},
    ),
    note="The version used here has an extra factor $R(0)$, which the rates at time 0 already hold. It does no harm, since $R(0) = 1$.",
    slip=True,
)

# %% [markdown]
# Now divide by $R(t)$. What is left is an average of past births, with weights $w(a)$ that say at which
# ages women have their daughters.

# %%
w = define("w(a)", "l(a)*m_0(a)/R(0)")
averaged = Derivation(renewed).step("R(t)*Integral(B(t - a)*w(a), (a, 0, omega))", "equation 8")
whole = Derivation("Integral(w(a), (a, 0, omega))").step("1", "the definition of $R(0)$")
some_age = by_theorem(
    "the mean value theorem for integrals",
    r"the average equals $B(t - \mu(t))$ for some age $\mu(t)$, and $B(t) = B(t - \mu(t))\,R(t)$.",
    {
        "births are $R(t)$ times a weighted sum of past births": averaged,
        "the weights add to 1": whole,
    },
    assuming=["births are continuous in time"],
)
paper.record("10", some_age, note=r"Exact, for some age $\mu(t)$ that may change with time.")

# %% [markdown]
# So far nothing is approximate, but we do not know $\mu(t)$. Assumption 5 fixes it at
# $\mu = \int a\,w(a)\,da$, the mean age of childbearing in a stationary population. With $R(0) = 1$,
#
# $$
# B(t) = e^{kt}\,B(t-\mu). \tag{28}
# $$
#
# ## Solving the difference equation
#
# Each generation is the last one multiplied by the fertility of the day. Logarithms turn the product
# into a sum.

# %%
Y = define("Y(t)", "log(B(t))")
logged = (
    Derivation("B(t) == exp(k*t)*B(t - mu)")
    .step("Y(t) == k*t + Y(t - mu)", "take logarithms", both_sides=sp.log)
    .step("Y(t) - Y(t - mu) == k*t", "rearrange")
)
paper.record("29", logged, note="The logarithm of equation 28.")

# %% [markdown]
# A function whose differences grow in a straight line should be a parabola. Try one, $Q(t)$, with
# unknown coefficients.

# %%
Q = define("Q(t)", "b_1*t + b_2*t**2")
(
    Derivation("Q(t) - Q(t - mu)")
    .step("b_1*mu + b_2*(t**2 - (t - mu)**2)", "write out both")
    .step("2*b_2*mu*t + mu*(b_1 - b_2*mu)", "collect the powers of $t$")
)

# %% [markdown]
# This must equal $kt$ at every time. The slope gives $b_2 = k/(2\mu)$, and the constant must vanish, so
# $b_1 = b_2\,\mu = k/2$. We have a candidate, $B^*(t)$, and put it back into equation 28 to be sure.

# %%
bell = define("bell(t)", "B_0*exp(k*t/2 + k*t**2/(2*mu))", tex="B^*")
solves = (
    Derivation("exp(k*t)*bell(t - mu)")
    .step("B_0*exp(k*t + k*(t - mu)/2 + k*(t - mu)**2/(2*mu))", "add the exponents")
    .step("B_0*exp(k*t/2 + k*t**2/(2*mu))", "expand the square and cancel")
    .step("bell(t)", "which is where we began")
)
paper.record(
    "11",
    solves,
    note="It solves equation 28 exactly, and so the renewal equation with one age of childbearing.",
)

# %% [markdown]
# Constant fertility gives births whose logarithm is a straight line. Falling fertility bends the line
# into a parabola. Completing the square shows where its top is.

# %%
squared = (
    Derivation("bell(t)")
    .step("B_0*exp(k/(2*mu)*((t + mu/2)**2 - mu**2/4))", "complete the square")
    .step("bell(-mu/2)*exp(k*(t + mu/2)**2/(2*mu))", "take the constant out")
    .step("bell(-mu/2)", "$k < 0$, so the exponent is never positive", relation="<=")
)
mirrored = Derivation("bell(-mu/2 + x)").step("bell(-mu/2 - x)", "only $x^2$ enters")
paper.record(
    "Text: births peak at -μ/2",
    squared,
    mirrored,
    note=r"The curve is symmetric about its peak, so $B(-\mu) = B(0)$.",
)

# %% [markdown]
# This is a normal curve, with mean $-\mu/2$ and variance $\mu/|k|$. Why so early a peak? At $t = 0$
# women just replace themselves, so births equal those of $\mu$ years before. The top lies half way
# between these two equal values.
#
# ### Is it the only solution?
#
# No. Any positive curve can be written as the bell times some factor $P(t)$. See what equation 28 asks
# of that factor.

# %%
P = sp.Function("P", positive=True)
echoes = (
    Derivation("P(t)*bell(t) == exp(k*t)*P(t - mu)*bell(t - mu)")
    .step("P(t)*bell(t) == P(t - mu)*bell(t)", "the bell solves equation 28")
    .step("P(t) == P(t - mu)", "divide by it")
)
book.record(
    "Periodic solutions of the birth equation",
    echoes,
    note=r"Every solution of equation 28 is the bell times a factor of period $\mu$.",
)

# %% [markdown]
# Only that it repeat every $\mu$ years. If all births come at one age, a baby boom has an echo in each
# generation for ever. Real births are spread over many ages, which blurs each echo until none is left.
# That is the reason to take $P = 1$, and the simulations below will show both cases.
#
# ## The age structure
#
# The women aged $a$ are the survivors of the births of $a$ years ago. Measure those births against
# today's, and call the ratio $g(a,t)$.

# %%
g = define("g(a, t)", "exp(-a*k/2 + a**2*k/(2*mu) - k*t*a/mu)")
cohorts = (
    Derivation("bell(t - a)/bell(t)")
    .step("exp(k*(t - a)/2 + k*(t - a)**2/(2*mu) - k*t/2 - k*t**2/(2*mu))", "equation 11")
    .step("g(a, t)", "the terms without $a$ cancel")
)
paper.record("13", cohorts, note="It is the births of $a$ years ago over those of today.")

# %% [markdown]
# The share of the population at age $a$ is then the number at that age over the total.

# %%
n = define("n(a, t)", "g(a, t)*l(a)/Integral(g(x, t)*l(x), (x, 0, omega))")
shares = (
    Derivation("bell(t - a)*l(a)/Integral(bell(t - x)*l(x), (x, 0, omega))")
    .step("bell(t)*g(a, t)*l(a)/Integral(bell(t)*g(x, t)*l(x), (x, 0, omega))", "equation 13")
    .step("n(a, t)", "today's births cancel")
)
paper.record("12", shares, note="The pseudostable age structure.")

# %% [markdown]
# ### How fast it ages
#
# The age structure has a mean, $A(t)$, and a variance, $\sigma^2(t)$.

# %%
A = define("A(t)", "Integral(a*n(a, t), (a, 0, omega))")
paper.record("30", A, note="The mean age of the population.")
V = define("V(t)", "Integral((a - A(t))**2*n(a, t), (a, 0, omega))", tex=r"\sigma^2")
paper.record("32", V, note="The variance of its ages.")

# %% [markdown]
# Time enters $g$ only through $e^{-kta/\mu}$, so $g$ grows at the rate $-ka/\mu$: faster at older ages.
# The total grows at the average of these rates, $-kA/\mu$. A share grows at the difference.

# %%
(
    Derivation("Derivative(n(a, t), t)")
    .step("-k*a/mu*n(a, t) + k/mu*n(a, t)*Integral(x*n(x, t), (x, 0, omega))", "the quotient rule")
    .step("-k/mu*(a - A(t))*n(a, t)", "the integral is the mean age")
)

# %% [markdown]
# Every age above the mean gains ground, and every age below it loses. Weight by age and add up.

# %%
ageing = (
    Derivation("Derivative(A(t), t)")
    .step("-k/mu*Integral(a*(a - A(t))*n(a, t), (a, 0, omega))", "differentiate each share")
    .step(
        "-k/mu*Integral((a - A(t))**2*n(a, t), (a, 0, omega))",
        r"$\int (a - A)\,n\,da$ is zero, so take away $A$ times it",
    )
    .step("-k*V(t)/mu", "equation 32")
)
paper.record("31", ageing, note="Exact, although the paper credits it to a linear approximation.")

# %% [markdown]
# A variance is positive and $k$ is negative, so the mean age always rises. Nothing was dropped on the
# way. Where does it start and end? Split the weights into a part that is fixed and a *tilt*, which
# favours the young or the old. *Laplace's method* says that as such an exponential factor grows steeper, all
# the weight gathers where the factor is largest.

# %% tags=["hide-input"]
tilted = Derivation("g(a, t)*l(a)").step("g(a, 0)*l(a)*exp(-k*t*a/mu)", "time is in one term only")
to_young = Derivation("Limit(k*t/mu, t, -oo)").step("oo", "$k < 0$")
to_old = Derivation("Limit(k*t/mu, t, oo)").step("-oo", "$k < 0$")
ends = by_theorem(
    "Laplace's method",
    r"all the weight gathers at age 0 in the remote past and at $\omega$ in the remote future: $A(t)$ runs from 0 to $\omega$.",
    {
        "the weights are a fixed curve times $e^{-sa}$, with $s = kt/\\mu$": tilted,
        "$s$ grows without bound in the past": to_young,
        "$-s$ does so in the future": to_old,
    },
    assuming=[r"some women are alive at every age below $\omega$"],
)
paper.record("Text: limits of the mean age", ends, note=r"It rises from 0 to $\omega$.")

# %% [markdown]
# ## The stable-equivalent rate
#
# Freeze the rates of time $t$, and the population would in the end grow at the rate $r$ that solves
# [Lotka's equation](02_stable_populations.ipynb), $\int e^{-ra}\,\ell(a)\,m(a,t)\,da = 1$. With all
# births at $\mu$ the integral has one term.

# %%
frozen = (
    Derivation("exp(-r*mu)*exp(k*t) == 1")
    .step("-r*mu + k*t == 0", "take logarithms", both_sides=sp.log)
    .step("r == k*t/mu", "solve for $r$")
)
paper.record("33", frozen, note="Exact with one age of childbearing.")

# %% [markdown]
# So the tilt $s$ of the last section is this rate. Actual births do not grow at it: they grow at the
# stable rate of half a generation *later*, which is one more way to see the early peak.

# %%
Derivation("Derivative(log(bell(t)), t)").step("k*(t + mu/2)/mu", "differentiate the exponent")

# %% [markdown]
# ## Against a simulation
#
# The library has these formulas in a fast form, `fd.Pseudostable`. First we make sure that it computes
# what we derived, here with Gompertz mortality.

# %% tags=["hide-input"]
gompertz = fd.Pseudostable(fd.Gompertz(alpha=1e-5, beta=0.11), mu=30, k=-0.02, omega=100)
survival = sp.Lambda(x, sp.exp(-1e-5 * (sp.exp(0.11 * x) - 1) / sp.Rational("0.11")))
values = {l: survival, mu: 30, k: -0.02, omega: 100, B_0: 1, a: 40, t: 25}
total, first, second = (
    evaluate(sp.Integral(x**j * g(x, t) * l(x), (x, 0, omega)), values) for j in range(3)
)
derived = [
    evaluate(bell(t), values),
    evaluate(n(a, t), values),
    first / total,
    second / total - (first / total) ** 2,
]
fast = [
    gompertz.births(25),
    gompertz.age_structure(40, 25),
    gompertz.mean_age(25),
    gompertz.age_variance(25),
]
agree(
    "$B$, $n$, $A$ and $\\sigma^2$ from the library",
    fast,
    derived,
    rtol=1e-10,
    why="both are quadratures of the same formulas",
)

# %% [markdown]
# Now the real test. The simulation solves the full renewal equation step by step, with a country's own
# survival and its own spread of fertility over age. It knows nothing of the bell: we start it from
# constant births, 250 years before replacement.


# %%
def simulate(population, pace, start=-250, years=350, history=1.0):
    """Births when this population's fertility changes at this pace, with R(0) = 1."""
    scale = population.female_share / Stable(population).nrr

    def maternity(age, time):
        rates = population.life_table.survival(age) * population.fertility.rate(age)
        return scale * rates * np.exp(pace * time)

    oldest = population.fertility.edges[-1]
    return renewal(history, maternity, start=start, years=years, oldest=oldest)


# %%
def relative_births(run, times):
    """Simulated births at these times, over those at time 0."""
    logs = np.log(run.births)
    return np.exp(np.interp(times, run.midtimes, logs) - np.interp(0, run.midtimes, logs))


def model_of(population, pace):
    birth_age = Stable(population).mean_age_of_childbearing()
    return fd.Pseudostable(population.life_table, birth_age, pace)


# %% tags=["hide-input"]
chosen = fd.country(COUNTRY, YEAR)
model, run = model_of(chosen, PACE), simulate(chosen, PACE)
reach = min(100, 2 / -PACE)
times = np.linspace(-reach, 0.75 * reach, 176)
ax = figures.axes("Years from replacement", "Births, relative to time 0")
ax.plot(times, model.births(times), label="equation 11")
ax.plot(times[::5], relative_births(run, times[::5]), "o", label="simulation")
ax.set_title(figures.plain(f"{chosen.name}'s schedules of {YEAR}, k = {PACE}"))
figures.show(
    ax, "The simulated births follow the bell of equation 11 closely, with a slightly earlier peak."
)

# %% [markdown]
# The simulation finds the bell by itself, a little to the left of ours. The gap is the price of assumption
# 5, and comes from the variance of mothers' ages, $\sigma_m^2$.
# [Chapter 16](16_testing_the_theory.ipynb#Births-at-many-ages) derives it. Its leading terms are a drift in
# $\ln B$ of
#
# $$
# \frac{\sigma_m^2}{2\mu}\left(\frac{k^2 t^3}{3\mu^2} + \frac{kt}{\mu}\right).
# $$

# %% tags=["hide-input"]
spread = chosen.fertility.sd**2 / (2 * model.mu)
drift = spread * (PACE**2 * times**3 / (3 * model.mu**2) + PACE * times / model.mu)
largest = spread * abs(PACE) * reach / model.mu * (1 + abs(PACE) * reach**2 / (3 * model.mu))
waves = np.exp(-4 * np.pi**2 * spread * (250 - reach) / model.mu**2)
gap = np.log(relative_births(run, times) / model.births(times))
agree(
    "The gap in $\\ln B$ against that estimate",
    gap,
    drift,
    atol=largest / 5 + waves,
    why="the estimate ignores skewness, so we allow a fifth of the size of its terms, and what is left of the first waves",
)

# %% [markdown]
# For Colombia in 1985, the paper's example, the cost of one birth age is as follows.

# %% tags=["hide-input"]
colombia = fd.country("Colombia", 1985)
theory, full = model_of(colombia, -0.0191), simulate(colombia, -0.0191)
near, far = np.linspace(-50, 50, 101), np.linspace(-100, 95, 196)
book.record(
    "Cost of a single age of childbearing",
    error_of(
        "Births within 50 years of replacement",
        theory.births(near),
        relative_births(full, near),
        at_most=0.02,
    ),
    error_of(
        "Births from 100 years before to 95 after",
        theory.births(far),
        relative_births(full, far),
        at_most=0.09,
    ),
    note="With Colombia's schedules of 1985 and $k = -1.91$ %, equation 11 is within 2 % of the full renewal equation for 50 years either side of replacement, and 9 % for a century. The error grows with the cube of time.",
)

# %%
one_step = np.exp(-0.0191 * near) * relative_births(full, near - theory.mu)
paper.record(
    "28",
    assume("B(t) == exp(k*t)*B(t - mu)"),
    error_of(
        "Its right side, in the simulation", one_step, relative_births(full, near), at_most=0.035
    ),
    note="Exact with one age of childbearing. With Colombia's spread of ages it is within 3.5 % for 50 years either side of replacement, and worse where fertility is far from replacement.",
)

# %% [markdown]
# The age structure follows from the births. Here it is at three moments, beside the simulation's.

# %% tags=["hide-input"]
ages, moments = np.arange(0.5, 100), [-50, 0, 50]
ax = figures.axes("Age (years)", "Per cent of women, per year of age")
simulated_means = []
for moment, colour in zip(moments, figures.COLOURS, strict=False):
    women = relative_births(full, moment - ages) * colombia.life_table.survival(ages)
    simulated_means.append(ages @ women / women.sum())
    ax.plot(ages, 100 * theory.age_structure(ages, moment), color=colour, label=f"t = {moment}")
    ax.plot(ages[::5], 100 * women[::5] / women.sum(), "o", color=colour)
figures.show(
    ax,
    "A young age structure becomes an old one over a century; the simulated dots lie on the curves.",
)

# %%
error_of(
    "Mean age, against the simulated dots", theory.mean_age(moments), simulated_means, at_most=0.03
)

# %% [markdown]
# In a century the pyramid turns over, and the formula's mean age stays within 3 % of the simulation's.
#
# ## The paper's figures
#
# Our copy of the paper has no pictures, so each is redrawn from its caption and the text about it.
#
# ### Figure 1: does fertility fall like this?
#
# The paper shows four Latin American countries and names one, Colombia. The other three here are our
# choice: Brazil, Mexico and Peru. We fit a straight line to the logarithm of the net reproduction rate.

# %%
years, names = np.arange(1985, 2021), ["Colombia", "Brazil", "Mexico", "Peru"]
stables = {name: [Stable(fd.country(name, year)) for year in years] for name in names}
nrr = {name: np.array([stable.nrr for stable in stables[name]]) for name in names}
lines = {name: np.polyfit(years, np.log(nrr[name]), 1) for name in names}
fitted = {name: np.exp(np.polyval(lines[name], years)) for name in names}

# %% tags=["hide-input"]
titles = [f"{name}, {100 * lines[name][0]:.2f} % a year" for name in names]
axs = figures.panels(titles, "Year", "NRR", height=2.4, share_y=True)
for ax, name in zip(axs, names, strict=True):
    ax.axhline(1, color=figures.GREY, lw=0.8)
    ax.plot(years, nrr[name], color=figures.BLACK, label="UN" if ax is axs[0] else None)
    ax.plot(years, fitted[name], "--", color=figures.RED, label="fit" if ax is axs[0] else None)
figures.show(
    axs,
    "In four countries the net reproduction rate falls from 1985 to 2020 close to an exponential curve.",
)

# %%
paper.record(
    "Figure 1",
    holds(
        "Each falls by 1.5 to 2.5 % a year", [-0.025 < line[0] < -0.015 for line in lines.values()]
    ),
    holds(
        "Each fit is within 9 % in every year", [abs(fitted[c] / nrr[c] - 1) < 0.09 for c in names]
    ),
    note="Redrawn from the caption. The text names only Colombia; Brazil, Mexico and Peru are our choice.",
)

# %% [markdown]
# One number describes 35 years well. For Colombia the paper gives figures that we can check.

# %% tags=["hide-input"]
birth_ages = np.array([stable.mean_age_of_childbearing() for stable in stables["Colombia"]])
decline, crossing = -100 * lines["Colombia"][0], years[nrr["Colombia"] < 1][0]
paper.record(
    "Text: Colombia's decline of 1.91 %",
    reproduce("Per cent a year", decline, "1.91"),
    note="The slope of log NRR from 1985 to 2020.",
)
paper.record(
    "Text: Colombia at replacement in 2008",
    reproduce("First year below 1", crossing, "2008"),
    note="The first year with an NRR below 1.",
)
paper.record(
    "Text: mean age of childbearing 27.79",
    reproduce("In 1985", birth_ages[0], "27.79"),
    note="Colombia in 1985, weighted by survival.",
)
paper.record(
    "Text: mean age of childbearing 26.9",
    reproduce("Mean of 1985 to 2008", birth_ages[years <= 2008].mean(), "26.9"),
    note="Colombia, averaged over 1985 to 2008.",
)

# %% [markdown]
# ### Figure 2: a passing phase
#
# At 2 % a year, how long would it take to go from the world's highest fertility to its lowest? The paper
# takes Niger's NRR as 2.937 and Hong Kong's as 0.358.

# %% tags=["hide-input"]
curve = sp.lambdify(t, (level.result / R(0)).subs(k, -0.02))
extremes = np.array([2.937, 0.358])
reached = np.log(extremes) / -0.02
ax = figures.axes("Years from replacement", "Net reproduction rate")
ax.plot(np.arange(-60, 61), curve(np.arange(-60, 61)))
for place, time, rate in zip(["Niger", "Hong Kong"], reached, extremes, strict=True):
    ax.plot(time, rate, "o", ms=7, color=figures.RED)
    ax.annotate(place, (time, rate), (6, 6), textcoords="offset points")
ax.axhline(1, color=figures.GREY, lw=0.8)
figures.show(
    ax, "The net reproduction rate falls from Niger's level to Hong Kong's in about a century."
)

# %% tags=["hide-input"]
on_curve = agree(
    "Equation 8 at both places and at time 0",
    curve(np.append(reached, 0)),
    [*extremes, 1],
    rtol=1e-12,
    why="rounding only",
)
paper.record("Figure 2", on_curve, note="Redrawn from the caption, with $k = -2$ %.")
paper.record(
    "Text: 105.2305 years",
    reproduce("Years between them", np.diff(reached)[0], "105.2305"),
    note="Footnote 1: the time from an NRR of 2.937 to one of 0.358.",
)

# %%
places = ["Niger", "Hong Kong"]
latest = [Stable(fd.country(place, 2021)).nrr for place in places]
paper.record(
    "Text: NRR of Niger and Hong Kong",
    differs("NRR in 2021", latest, ["2.937", "0.358"], rows=places),
    note=f"Printed 2.937 and 0.358; the embedded data give {latest[0]:.3f} and {latest[1]:.3f} for 2021. The paper names no year, and our death rates come from a later UN revision.",
)

# %% [markdown]
# One century spans all of today's world. So the model describes a transition, and its limits at remote
# times are a guide to the shape of its curves, not a forecast.
#
# ### Figure 3: what $k$ and $\mu$ do

# %% tags=["hide-input"]
law, span = colombia.life_table, np.linspace(-150, 120, 1081)
by_pace = {rate: fd.Pseudostable(law, 30, rate).births(span) for rate in (-0.005, -0.02, -0.05)}
by_age = {age: fd.Pseudostable(law, age, -0.01).births(span) for age in (20, 30, 40)}
upper, lower = axs = figures.panels(
    ["μ = 30", "k = -0.01"], "Years from replacement", "Births, B(0) = 1", columns=1, height=2.6
)
for rate, births in by_pace.items():
    upper.plot(span, births, label=f"k = {rate}")
for age, births in by_age.items():
    lower.plot(span, births, label=f"μ = {age}")
figures.show(
    axs,
    "A faster decline narrows the bell of births. A later birth age moves it earlier and widens it.",
)

# %% tags=["hide-input"]
peaks = [span[births.argmax()] for births in [*by_pace.values(), *by_age.values()]]
widths = [(births > births.max() / 2).sum() for births in by_pace.values()]
paper.record(
    "Figure 3",
    agree(
        "The peaks are at $-\\mu/2$",
        peaks,
        [-15, -15, -15, -10, -15, -20],
        atol=0.125,
        why="half the grid's step",
    ),
    holds("A faster decline gives a narrower bell", np.diff(widths) < 0),
    note="Redrawn from the caption and the text; most of the values of $k$ and $\\mu$ are our choice.",
)

# %% [markdown]
# The paper remarks that $\mu$ moves the curve without changing its level or shape. The lower panel says
# otherwise, and so does the formula for births $x$ years from the peak.

# %%
moved = fd.Pseudostable(law, 20, -0.01).births(span + 10)
around_peak = Derivation("bell(-mu/2 + x)").step(
    "B_0*exp(-k*mu/8)*exp(k*x**2/(2*mu))", "the completed square"
)
paper.record(
    "Text: μ only moves the curve",
    around_peak,
    disagree("The curve for $\\mu = 20$, moved onto that for 40", moved, by_age[40], rtol=0.01),
    note=r"The paper has $\mu$ move the curve without changing its level or shape. But the bell's standard deviation is $\sqrt{\mu/|k|}$ and its height $B(0)\,e^{|k|\mu/8}$, so a later $\mu$ also makes it wider and higher.",
)

# %% [markdown]
# From $\mu = 20$ to $\mu = 40$ the bell widens by a factor of $\sqrt 2$.
#
# ### Figure 4: the paper's simulation
#
# The paper starts from Colombia's stable population of 1985, raises its NRR to 8, and lets it fall by
# 1.91 % a year. It compares the births with equation 11 at $\mu = 27$. We do the same, but scale both to 1
# at replacement, where the paper uses the births of 2008.

# %% tags=["hide-input"]
start, growth = np.log(8) / -0.0191, Stable(colombia).intrinsic_rate
from_eight = simulate(colombia, -0.0191, start, 210, lambda time: np.exp(growth * time))
moments = from_eight.midtimes
simulated, formula = (
    relative_births(from_eight, moments),
    fd.Pseudostable(law, 27, -0.0191).births(moments),
)
ax = figures.axes("Year", "Births, relative to 2008")
ax.plot(2008 + moments, simulated, label="simulation")
ax.plot(2008 + moments, formula, "--", label="equation 11")
figures.show(ax, "After some early waves the simulated births settle on the bell of equation 11.")

# %% tags=["hide-input"]
settled = abs(moments) < 50
paper.record(
    "Figure 4",
    agree(
        "Births within 50 years of 2008",
        formula[settled],
        simulated[settled],
        rtol=0.05,
        why="the cost of one birth age, with what is left of the first waves",
    ),
    agree(
        "The year of the peak",
        moments[formula.argmax()],
        moments[simulated.argmax()],
        atol=4,
        why="the last wave can move so flat a top",
    ),
    note="Redrawn from the text. The curves agree to 5 % within 50 years of replacement; before that the starting age structure shows.",
)

# %% [markdown]
# ## Where it stops holding
#
# **The past must have been forgotten.** The early waves in Figure 4 are the factor $P(t)$, fading. With
# one birth age they would not fade. Start both kinds of population from constant births, and divide
# their births by the bell.

# %%
one_age = renewal(1.0, lambda age, time: np.exp(-0.0191 * time), start=-84, years=168, birth_age=28)
many_ages = simulate(colombia, -0.0191, start=-84, years=168)
moments = one_age.midtimes
waves = one_age.births / fd.Pseudostable(law, 28, -0.0191).births(moments)
ripples = many_ages.births / theory.births(moments)
ax = figures.axes("Years from replacement", "Births over the bell, mean 1")
ax.plot(moments, waves / waves.mean(), label="one birth age")
ax.plot(moments, ripples / ripples.mean(), label="Colombia's ages")
figures.show(
    ax,
    "With one birth age a sawtooth repeats for ever; with a real spread of ages it fades in three generations.",
)

# %%
generation = round(28 / one_age.step)
agree(
    "With one birth age the factor repeats",
    waves[generation:],
    waves[:-generation],
    rtol=1e-10,
    why="this simulation is exact",
)

# %% [markdown]
# **Fertility must not be far from replacement.** In a fast-growing population young mothers outnumber
# old ones, so the generation is shorter than $\mu$. Equation 33 shows the effect, against the true root
# of Lotka's equation with Colombia's schedule.

# %%
levels = np.array([0.5, 2, 8])
scaled = [colombia.fertility.scaled(level / Stable(colombia).nrr) for level in levels]
roots = np.array([Stable(fd.Population(law, fertility)).intrinsic_rate for fertility in scaled])
for nrr_then, root in zip(levels, roots, strict=True):
    print(
        f"NRR {nrr_then:3g}: r = {root:7.4f}, equation 33 gives {np.log(nrr_then) / theory.mu:7.4f}"
    )

# %% [markdown]
# The formula is always a little low, and more so the further the NRR is from 1. These roots also settle a
# slip in the paper's statement of Lotka's equation, which has $e^{-r}$ for $e^{-ra}$.

# %% tags=["hide-input"]
ages = np.arange(0.005, 60, 0.01)
maternities = np.array(
    [0.01 * law.survival(ages) * f.rate(ages) * colombia.female_share for f in scaled]
)
paper.record(
    "Text: characteristic equation",
    disagree(
        "With $e^{-r}$, the integral should be 1",
        np.exp(-roots) * maternities.sum(axis=1),
        1,
        rtol=0.01,
    ),
    agree(
        "With $e^{-ra}$",
        (np.exp(-np.outer(roots, ages)) * maternities).sum(axis=1),
        1,
        rtol=1e-6,
        why="the midpoint rule, in steps of 0.01 years",
    ),
    note="Before equation 33 the version used here leaves the age out of the exponent. Equation 33 itself is unaffected.",
    slip=True,
)

# %% [markdown]
# **Mortality and the timing of births must stay put.** Neither did in Colombia.
# [Chapter 15](15_falling_together.ipynb) lets mortality fall as well.
#
# ## Exercises
#
# **1.** How many girls are ever born, from the remote past to the remote future?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Measure time from the peak, and the integral is that of a normal curve.

# %% tags=["solution"]
z = sp.Symbol("z", real=True)
(
    Derivation("Integral(bell(t), (t, -oo, oo))")
    .step(
        "bell(-mu/2)*sqrt(2*mu/-k)*Integral(exp(-z**2), (z, -oo, oo))",
        r"put $t = z\sqrt{2\mu/|k|} - \mu/2$",
        change={t: "z*sqrt(2*mu/-k) - mu/2"},
    )
    .step("bell(-mu/2)*sqrt(2*pi*mu/-k)", "the Gaussian integral")
)

# %% [markdown] tags=["solution"]
# The number is finite: $\sqrt{2\pi\mu/|k|}$ years' worth of the peak's births.

# %% [markdown]
# **2.** Show that the largest cohort is aged $t + \mu/2$ at time $t$. In which year does Colombia's reach
# 65, if $t = 0$ is 2008 and $\mu = 28$?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The sizes at birth of the living cohorts are $g(a,t)$, so see where its logarithm stops rising with age.

# %% tags=["solution"]
Derivation("Derivative(log(g(a, t)), a)").step(
    "k/mu*(a - (t + mu/2))", "differentiate the exponent"
)

# %% tags=["solution"]
calendar = np.arange(1950, 2050)
largest_cohort = calendar[fd.Pseudostable(law, 28, -0.0191).births(calendar - 2008).argmax()]
holds("It is born in 1994, and so is 65 in 2059", largest_cohort == 1994)

# %% [markdown]
# **3.** By how many years does the mean age of the Colombian model rise in the decade around
# replacement? Use equation 31, then check with the mean ages themselves.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Take the variance at $t = 0$ for the whole decade.

# %% tags=["solution"]
by_variance = 10 * 0.0191 * theory.age_variance(0) / theory.mu
rise = theory.mean_age(5) - theory.mean_age(-5)
agree(
    f"{by_variance:.1f} years",
    by_variance,
    rise,
    rtol=0.005,
    why="the variance changes a little in ten years",
)

# %% [markdown]
# ## What to remember
#
# - When fertility falls at a constant rate, the logarithm of births is a parabola in time.
# - Births peak $\mu/2$ years before replacement. The bell's standard deviation is $\sqrt{\mu/|k|}$.
# - The mean age rises at exactly $|k|\,\sigma^2/\mu$ a year.
# - One age of childbearing costs a few per cent within 50 years of replacement. It also allows waves
#   that a real spread of ages wipes out.
#
# The [next chapter](07_pseudostable_momentum.ipynb) asks how much growth such a population has in store.
