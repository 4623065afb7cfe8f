# %% [markdown]
# # Audit of Feichtinger, Rau and Novák
#
# This page goes through Feichtinger, Rau and Novák (2023), *On the momentum of pseudostable populations*, in its
# own order. Chapters 6 to 8 have the ideas and the main proofs. Equations 1 to 6, on momentum in general, are in
# [chapter 4](04_momentum.ipynb#All-births-at-one-age).
#
# The model, and the proof for rectangular survival, stand. Three things change. With deaths before the age of
# childbearing, momentum has a hump and a second inflection (Proposition 1c, Proposition 1e). The neutral time of a
# slow decline is finite (Proposition 2). And the steepest fall is not tied to the neutral time (Table 1).
#
# The version used here was converted from PDF and has no pictures. So figures are redrawn from their captions, and
# a slip may be the conversion's. The paper writes $c(a,t)$ for our $n(a,t)$, and integrates over the fertile ages
# where we integrate over all.

# %%
import numpy as np
import sympy as sp
from scipy.optimize import brentq

import formaldemog as fd
from formaldemog.book import builds_on, figures
from formaldemog.data.countries import country_names
from formaldemog.proof import *

paper, book = Source("feichtinger"), Source("book")
ch6 = builds_on("06")
colombia = fd.country("Colombia", 1985)
table, colombian_age = colombia.life_table, fd.Stable(colombia).mean_age_of_childbearing()

# %% [markdown]
# ## Section 1: does fertility fall like this?
#
# The paper shows four Latin American countries and names one, Colombia. The other three are our choice. We fit a
# straight line to the logarithm of the net reproduction rate.

# %%
years, names = np.arange(1985, 2021), ["Colombia", "Brazil", "Mexico", "Peru"]
stables = {name: [fd.Stable(fd.country(name, year)) for year in years] for name in names}
nrr = {name: np.array([stable.nrr for stable in stables[name]]) for name in names}
lines = {name: np.polyfit(years, np.log(nrr[name]), 1) for name in names}
fitted = {name: np.exp(np.polyval(lines[name], years)) for name in names}

# %%
titles = [f"{name}, {100 * lines[name][0]:.2f} % a year" for name in names]
axs = figures.panels(titles, "Year", "NRR", height=2.2, share_y=True)
for ax, name in zip(axs, names, strict=True):
    ax.plot(years, nrr[name], color=figures.BLACK)
    ax.plot(years, fitted[name], "--", color=figures.RED)
caption = "The net reproduction rate, with a constant rate of decline fitted to it (dashed)."
figures.show(axs, "Four declines, each close to an exponential.", number="F.1", caption=caption)

# %%
paper.record(
    "Figure 1",
    redrawn("Four declines", *axs),
    holds(
        "Each falls by 1.5 to 2.5 % a year", [-0.025 < line[0] < -0.015 for line in lines.values()]
    ),
    holds(
        "Each fit is within 9 % in every year", [abs(fitted[c] / nrr[c] - 1) < 0.09 for c in names]
    ),
    note="The text names only Colombia; Brazil, Mexico and Peru are our choice.",
)

# %% [markdown]
# For Colombia the paper states four figures, here and later.

# %%
birth_ages = np.array([stable.mean_age_of_childbearing() for stable in stables["Colombia"]])
paper.record(
    "Text: Colombia's decline of 1.91 %",
    reproduce("Per cent a year", -100 * lines["Colombia"][0], "1.91"),
    note="The slope of log NRR from 1985 to 2020.",
)
paper.record(
    "Text: Colombia at replacement in 2008",
    reproduce("The year", years[nrr["Colombia"] < 1][0], "2008"),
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
# ## Section 3: pseudostable populations

# %%
paper.record("7", m, note="Fertility keeps its age pattern and changes at a constant rate.")
level = Derivation("R(t)").step("Integral(l(a)*m_0(a)*exp(k*t), (a, 0, omega))", "equation 7")
level.step("R(0)*exp(k*t)", "$e^{kt}$ does not depend on age")
log_slope = Derivation("Derivative(log(R(t)), t)").step("k", r"$\ln R(t) = \ln R(0) + kt$")
paper.record("8", level, log_slope, note="The net reproduction rate changes at the rate $k$.")

# %% [markdown]
# At 2 % a year, how long would it take to go from the world's highest fertility to its lowest?

# %%
span, reached = np.arange(-60, 61), np.log([2.937, 0.358]) / -0.02
ax = figures.axes("Years from replacement", "Net reproduction rate", height=2.8)
ax.plot(span, evaluate(level.result / R(0), {k: -0.02, t: span}))
for place, time in zip(["Niger", "Hong Kong"], reached, strict=True):
    ax.plot(time, np.exp(-0.02 * time), "o", ms=7, label=place)
figures.show(
    ax, "An exponential decline.", number="F.2", caption="One century spans all of today's world."
)

# %%
paper.record("Figure 2", redrawn("The falling NRR", ax), note="Equation 8, with $k = -2$ %.")
paper.record(
    "Text: 105.2305 years",
    reproduce("Years between them", np.diff(reached)[0], "105.2305"),
    note="Footnote 1: the time from an NRR of 2.937 to one of 0.358.",
)
latest = [fd.Stable(fd.country(place, 2021)).nrr for place in ("Niger", "Hong Kong")]
paper.record(
    "Text: NRR of Niger and Hong Kong",
    untestable(
        "NRR in 2021",
        latest,
        ["2.937", "0.358"],
        rows=["Niger", "Hong Kong"],
        lacking="the paper's year, and the death rates of its UN revision",
    ),
    note="The highest and the lowest NRR. The paper names no year.",
)

# %% [markdown]
# Equation 9 has a factor $R(0)$, which the paper has just set to 1.

# %%
renewed = "Integral(B(t - a)*l(a)*m(a, t), (a, 0, omega))"
factored = Derivation(renewed, given=["R(0) == 1"])
factored.step("exp(k*t)*Integral(B(t - a)*l(a)*m_0(a), (a, 0, omega))", "equation 7")
factored.step("R(0)*exp(k*t)*Integral(B(t - a)*l(a)*m_0(a), (a, 0, omega))", "$R(0) = 1$")
paper.record("9", factored, note="Right as printed, with the clock set so that $R(0) = 1$.")

# %%
xi = sp.Symbol("xi", real=True)
some_age = theorems.mean_value_for_integrals("B(t - a)", "l(a)*m(a, t)", (a, 0, omega), xi)
one_mother = Derivation(renewed, given=[some_age])
one_mother.step("B(t - xi)*Integral(l(a)*m(a, t), (a, 0, omega))", "the theorem")
one_mother.step("B(t - xi)*R(t)", "the net reproduction rate")
paper.record(
    "10",
    some_age,
    one_mother,
    note=r"Exact, for some age $\xi$, the paper's $\mu(t)$, that may change with time.",
)

# %%
paper.record(
    "11", solves, note="It solves equation 28, the renewal equation with one age of childbearing."
)
book.record(
    "Periodic solutions of the birth equation",
    echoes,
    note=r"Every positive solution of equation 6.3 is the bell times a factor of period $\mu$.",
)
mirrored = Derivation("bell(-mu/2 + x)").step(
    "B_0*exp(-k*mu/8)*exp(k*x**2/(2*mu))", "complete the square"
)
mirrored.step("bell(-mu/2 - x)", "only $x^2$ enters")
paper.record(
    "Text: births peak at -μ/2",
    peak,
    mirrored,
    note=r"The curve is symmetric about its peak, so $B(-\mu) = B(0)$.",
)

# %%
span = np.linspace(-150, 120, 1081)
by_pace = {rate: fd.Pseudostable(table, 30, rate).births(span) for rate in (-0.005, -0.02, -0.05)}
by_age = {age: fd.Pseudostable(table, age, -0.01).births(span) for age in (20, 30, 40)}
axs = figures.panels(["μ = 30", "k = -0.01"], "Years from replacement", "Births, B(0) = 1")
for ax, symbol, curves in zip(axs, "kμ", (by_pace, by_age), strict=True):
    for value, births in curves.items():
        ax.plot(span, births, label=f"{symbol} = {value}")
caption = "A faster decline narrows the bell. A later birth age moves it earlier, and widens it."
figures.show(axs, "Two families of bells.", number="F.3", caption=caption)

# %%
peaks = [span[births.argmax()] for births in [*by_pace.values(), *by_age.values()]]
widths = [(births > births.max() / 2).sum() for births in by_pace.values()]
paper.record(
    "Figure 3",
    redrawn("Bells of births", *axs),
    agree(
        r"The peaks are at $-\mu/2$",
        peaks,
        [-15, -15, -15, -10, -15, -20],
        atol=0.125,
        why="half the grid's step",
    ),
    holds("A faster decline gives a narrower bell", np.diff(widths) < 0),
    note=r"Most of the values of $k$ and $\mu$ are our choice.",
)

# %%
moved = fd.Pseudostable(table, 20, -0.01).births(span + 10)
paper.record(
    "Text: μ only moves the curve",
    Derivation("bell(-mu/2 + x)").step(
        "B_0*exp(-k*mu/8)*exp(k*x**2/(2*mu))", "complete the square"
    ),
    disagree(
        r"The curve for $\mu = 20$, moved onto that for 40",
        moved,
        by_age[40],
        rtol=0.01,
        inputs="its equation 11, at k = -0.01",
    ),
    note=r"The paper has $\mu$ move the curve without changing its level or shape. But the bell's standard deviation is $\sqrt{\mu/|k|}$ and its height $B(0)\,e^{|k|\mu/8}$, so a later $\mu$ also makes it wider and higher.",
)

# %% [markdown]
# The paper's simulation starts from Colombia's stable population of 1985, raises its NRR to 8, and lets it fall by
# 1.91 % a year. It compares the births with equation 11 at $\mu = 27$. We do the same, and scale both to 1 at replacement.

# %%
growth = fd.Stable(colombia).intrinsic_rate
from_eight = simulate(
    colombia, -0.0191, np.log(8) / -0.0191, 210, lambda time: np.exp(growth * time)
)
moments = from_eight.midtimes
simulated, formula = (
    relative_births(from_eight, moments),
    evaluate(bell(t), {B_0: 1, mu: 27, k: -0.0191, t: moments}),
)
ax = figures.axes("Year", "Births, relative to 2008", height=3)
ax.plot(2008 + moments, simulated, label="simulation")
ax.plot(2008 + moments, formula, "--", label="formula")
figures.show(
    ax,
    "Waves, then a bell.",
    number="F.4",
    caption="After some early waves, simulated births settle on the bell.",
)

# %%
settled = abs(moments) < 50
paper.record(
    "Figure 4",
    redrawn("Simulated births and the bell", ax),
    holds(
        "Within 50 years of 2008 they agree to 5 %", abs(formula / simulated - 1)[settled] < 0.05
    ),
    holds(
        "Their peaks are within 4 years",
        abs(moments[formula.argmax()] - moments[simulated.argmax()]) < 4,
    ),
    note="Before that, the starting age structure shows.",
)

# %% [markdown]
# From an earlier start the waves are gone, and what is left is the cost of one birth age.

# %%
theory, full = fd.Pseudostable(table, colombian_age, -0.0191), simulate(colombia, -0.0191)
near, far = np.arange(-50, 51), np.arange(-100, 96)
book.record(
    "Cost of a single age of childbearing",
    error_of(
        "Births within 50 years of replacement",
        theory.births(near),
        relative_births(full, near),
        at_most=0.02,
    ),
    error_of(
        "From 100 years before to 95 after",
        theory.births(far),
        relative_births(full, far),
        at_most=0.09,
    ),
    note="With Colombia's schedules of 1985 and $k = -1.91$ %, equation 6.4 is within 2 % of the full renewal equation for 50 years either side of replacement, and 9 % for a century.",
)

# %% [markdown]
# The gap in $\ln B$ should drift as $(\sigma_m^2/2\mu)\,(k^2t^3/3\mu^2 + kt/\mu)$, where $\sigma_m^2$ is the variance
# of mothers' ages; chapter 16 has the reason. The mean age suffers little from it.

# %%
tilt = -0.0191 * far / theory.mu
drift = colombia.fertility.sd**2 / (2 * theory.mu) * (tilt**2 * far / 3 + tilt)
error_of(
    "That drift, against the simulation's",
    drift,
    np.log(relative_births(full, far) / theory.births(far)),
    at_most=0.025,
    relative=False,
)

# %%
ages, dates = np.arange(0.5, 100), np.array([-50, 0, 50])
women = relative_births(full, dates[:, None] - ages) * table.survival(ages)
error_of(
    "The mean age at $t = -50$, 0 and 50",
    theory.mean_age(dates),
    women @ ages / women.sum(axis=1),
    at_most=0.03,
)

# %%
paper.record("12", shares, note="The pseudostable age structure.")
as_printed = Derivation("g(a, t)").step("exp(-a*k/2 + a**2*k/(2*mu) - k*t*a/mu)", "expand")
paper.record(
    "13", cohorts, as_printed, note="It is the births of $a$ years ago over those of today."
)

# %% [markdown]
# The library's fast model, which draws many of the figures, computes these same formulas.

# %%
values = {l: table.survival, mu: theory.mu, k: -0.0191, omega: 130, B_0: 1, a: 40, t: 25}
derived = [evaluate(each, values) for each in (bell(t), n(a, t), A(t), V(t))]
fast = [
    theory.births(25),
    theory.age_structure(40, 25),
    theory.mean_age(25),
    theory.age_variance(25),
]
agree(
    r"$B$, $n$, $A$ and $\sigma^2$ from the library",
    fast,
    derived,
    rtol=1e-6,
    why="the accuracy of evaluation on a life table",
)

# %% [markdown]
# ## Section 4: the pseudostable momentum

# %%
ch8 = builds_on("08")
inserted = Derivation("M(t)").step(
    "e_0/mu*(Integral(g(a, t), (a, 0, mu))/Integral(g(a, t)*l(a), (a, 0, omega)))",
    "survival cancels in the numerator",
)
paper.record("14", inserted, note="The momentum of a pseudostable population, at any mortality.")
paper.record("15", ratio, note="Equation 14, with its integrals named.")
paper.record(
    "16", N, D, note="The last generation's births and today's population, both per birth today."
)

# %%
tau = define("tau", "1/2 + t/mu")
shorter = Derivation("g(a, t)").step("exp(k*(-tau*a + a**2/(2*mu)))", "collect the terms in $a$")
paper.record("17", shorter, note=r"Equation 13, with $\tau = 1/2 + t/\mu$.")

# %%
switches = np.arange(-100, 101, 20)
projected = [projected_momentum(colombia, switch, -0.0191) for switch in switches]
paper.record(
    "Text: fit to projections",
    error_of("With Colombia's ages", theory.momentum(switches), projected, at_most=0.15),
    error_of(
        "Up to 40 years after replacement",
        theory.momentum(switches[:8]),
        projected[:8],
        at_most=0.011,
    ),
    note="With Colombia's schedules and $k = -1.91$ %, equation 14 is within 1.1 % of a projection from a century before replacement to 40 years after. A century after, when momentum is small, it is 14 % too low.",
)

# %% [markdown]
# The paper gives a range for $e_0/\mu$, and its third footnote lists seven five-year periods in which it was below 1.
# Our death rates are for every tenth year, so we can only interpolate to their middles.


# %%
def starting_momentum(name, year):
    population = fd.country(name, year)
    return (
        population.life_table.life_expectancy() / fd.Stable(population).mean_age_of_childbearing()
    )


# %%
starts = np.array([starting_momentum(name, 2020) for name in country_names()])
typical = ((starts > 2) & (starts < 3)).sum()
paper.record(
    "Text: largest momentum of 2 to 3",
    holds(
        f"{typical} of {starts.size} countries lie between 2 and 3, over 95 %",
        typical > 0.95 * starts.size,
    ),
    note=rf"In 2020, $e_0/\mu$ runs from {starts.min():.2f} to {starts.max():.2f}. A factor of 2 to 3 is a rise of 100 to 200 %.",
)

# %%
periods = {
    "Afghanistan": [1952],
    "Mali": [1952, 1957],
    "Yemen": [1952, 1957],
    "Cambodia": [1977],
    "Rwanda": [1992],
}
starts = np.array([starting_momentum(name, year) for name in periods for year in periods[name]])
paper.record(
    "Text: countries with e0 below μ",
    untestable(
        r"Periods with $e_0 < \mu$", (starts < 1).sum(), "7", lacking="the UN revision of 2019"
    ),
    holds("The five of the 1950s are within 15 % of it", starts[:5] < 1.15),
    note="The embedded data are from a later revision, and miss the catastrophes in Cambodia and Rwanda, which fall between tenth years.",
)

# %% [markdown]
# ### Four paces, and the long view

# %%
times = np.linspace(-100, 100, 201)
four = [fd.Pseudostable(gompertz, 30, pace) for pace in (-0.05, -0.02, -0.01, -0.001)]
ax = figures.axes("Years from replacement", "Momentum", height=3)
for model in four:
    ax.plot(times, model.momentum(times), label=f"k = {100 * model.k:g} %")
figures.show(
    ax, "Four falling curves.", number="F.5", caption="The curves nearly meet where they cross 1."
)

# %%
first = [model.momentum(-100) for model in four]
paper.record(
    "Figure 5",
    redrawn("Four paces", ax),
    holds(
        "Each falls in this span, and is above 1 at $t = 0$",
        [(np.diff(each.momentum(times)) < 0).all() and each.momentum(0) > 1 for each in four],
    ),
    holds(
        "The faster ones start higher, all below 2.65", [*(np.diff(first) < 0), max(first) < 2.65]
    ),
    note="The paper does not give its mortality; we use that of Table 1.",
)

# %%
neutral = np.array([model.neutral_time() for model in four])
paper.record(
    "Text: tipping point independent of k",
    error_of(
        "One neutral time for all four, in years",
        np.full(4, neutral.mean()),
        neutral,
        at_most=1,
        relative=False,
    ),
    note=f"Roughly so: the neutral time runs from {neutral[0]:.2f} at $k = -5$ % to {neutral[-1]:.2f} at $-0.1$ %.",
)

# %%
quick, slow = np.log(2 / 3) / np.array([-0.05, -0.001])
paper.record(
    "Text: 7.9 years from NRR 3 to 2",
    differs("With $e^{kt}$", quick, "7.9", inputs="its equation 8, with k = -0.05"),
    reproduce("With $0.95^t$", np.log(2 / 3) / np.log(0.95), "7.9"),
    note=f"Equation 8 gives {quick:.1f} years. The printed figure compounds 5 % yearly.",
)
paper.record(
    "Text: over 400 years from NRR 3 to 2",
    holds(f"It takes {slow:.0f} years", slow > 400),
    note="At $k = -0.1$ %.",
)

# %%
long_view = fd.Pseudostable(table, colombian_age, -0.005)
centuries, eras = np.linspace(-1000, 1000, 201), np.arange(-1000, 1001, 250)
projected, start = (
    [projected_momentum(colombia, era, -0.005) for era in eras],
    table.life_expectancy() / colombian_age,
)
ax = figures.axes("Years from replacement", "Momentum", height=3)
ax.plot(centuries, long_view.momentum(centuries), label="formula")
ax.plot(eras, projected, "o", label="simulation")
ax.axhline(start, color=figures.GREY, ls=":")
caption = r"Colombia's schedules of 1985, at $k = -0.005$. The dotted line is $e_0/\mu$."
figures.show(ax, "Momentum over two thousand years.", number="F.6", caption=caption)

# %%
paper.record(
    "Figure 6",
    redrawn("The long view", ax),
    holds(
        r"The simulation starts within 5 % above $e_0/\mu$, and ends below 0.01",
        [1 < projected[0] / start < 1.05, projected[-1] < 0.01],
    ),
    note="Momentum levels off in the past and vanishes in the future, as described.",
)

# %%
revision = "the death rates of the UN revision of 2022"
paper.record(
    "Text: life expectancy 71.12",
    untestable("Colombia's women, 1985", table.life_expectancy(), "71.12", lacking=revision),
    note="Ours is from a later revision, interpolated between 1980 and 1990.",
)
paper.record(
    "Text: limit of 2.56",
    untestable(r"Colombia's $e_0/\mu$", start, "2.56", lacking=revision),
    note=f"The paper's own two figures give {71.12 / 27.79:.3f}.",
)
paper.record(
    "Text: simulated limit of 2.55",
    untestable(
        "Equation 14 at $t = -600$",
        long_view.momentum(-600),
        "2.55",
        lacking="the time at which the paper read its value",
    ),
    note=f"The curve passes through this value on its way down from the hump. At $t = -1000$ our projection gives {projected[0]:.2f}.",
)

# %% [markdown]
# ### The slope

# %%
quotient = Derivation("Derivative(M(t), t)").step(
    "M(t)*(Derivative(N(t), t)/N(t) - Derivative(D(t), t)/D(t))", "the quotient rule"
)
paper.record("18", quotient, note="The quotient rule, in growth rates.")
upper = Derivation("Derivative(N(t), t)").step(
    "Integral(g(a, t)*(-k*a/mu), (a, 0, mu))", "differentiate under the integral"
)
paper.record(
    "19",
    upper.step("-k/mu*Integral(a*g(a, t), (a, 0, mu))", "take out the constant"),
    note="The numerator's rate of change.",
)
lower = Derivation("Derivative(D(t), t)").step(
    "-k/mu*Integral(a*g(a, t)*l(a), (a, 0, omega))", "in the same way"
)
paper.record("20", lower, note="The denominator's rate of change.")
paper.record(
    "21", slope, note=r"Momentum falls whenever $A > A_\mu$, which the paper writes $A^0_\mu$."
)
paper.record("22", A, A_mu, note="The mean ages of everybody and of the last generation's births.")

# %% [markdown]
# ### The first proposition
#
# The paper proves it for rectangular survival, and conjectures it in general. Chapter 7 settles four of its parts;
# the fifth is [at the end of this page](audit_feichtinger.ipynb#How-many-inflections).

# %%
paper.record(
    "Proposition 1a",
    past,
    note=r"Momentum tends to $e_0/\mu$ in the remote past, for any survival curve.",
)
paper.record(
    "Proposition 1b",
    future,
    note=r"Momentum tends to 0 in the remote future, if anybody outlives $\mu$.",
)

# %%
top = fd.Pseudostable(table, colombian_age, -0.0191).momentum(np.arange(-600, 0)).max()
paper.record(
    "Proposition 1c",
    disagree(
        r"The highest momentum, which would be $e_0/\mu$",
        start,
        top,
        rtol=0.01,
        inputs="its equation 14, stated for any survival curve; here Colombia's",
    ),
    falling,
    humped,
    note=r"The paper proves that momentum always falls under rectangular survival, and conjectures it in general. It does if nobody dies before $\mu$. Otherwise it first rises above $e_0/\mu$.",
    consequence=f"The conjecture fails for every real life table. For Colombia the hump is {100 * (top / start - 1):.1f} % high, and lies at a level of fertility that no population has had.",
)

# %%
paper.record(
    "Proposition 1d",
    once,
    note=r"There is exactly one neutral time, for every survival curve with $e_0 > \mu$.",
)
still_growing = Derivation("M(0)", given=[in_store]).step(
    "1 + e_0/D(0)*g(mu, 0)*K(0)", "equation 7.4"
)
still_growing.step("1", "the balance is positive", relation=">")
paper.record(
    "Text: momentum above 1 at replacement",
    still_growing,
    note=r"$M(0) > 1$ for every survival curve with $e_0 > \mu$.",
)
paper.record(
    "Text: momentum below e0/μ",
    ceiling,
    note=r"Stated for rectangular survival; it is enough that nobody dies before $\mu$.",
)

# %% [markdown]
# The paper draws the curve and two derivatives for its Gompertz law, with $\mu = 30$ and $k = -0.025$.

# %%
span, stationary = (
    np.linspace(-150, 150, 601),
    {l: gompertz.survival, e_0: gompertz.life_expectancy(), mu: 30, omega: 130},
)
curves = [
    evaluate(each, stationary | {k: -0.025, t: span}) for each in (ratio.result, slope.result)
]
curves.append(evaluate(bend.result, stationary | {k: -0.025, t: span}))
axs = figures.panels(
    ["A", "B", "C"], "Years from replacement", ["M", "M′", "M″"], columns=1, height=1.7
)
for ax, curve in zip(axs, curves, strict=True):
    ax.plot(span, curve)
figures.show(
    axs,
    "An S, a trough and a wave.",
    number="F.7",
    caption="Momentum and its first two derivatives, per year.",
)

# %%
paper.record(
    "Figure 7",
    redrawn("Momentum and its derivatives", *axs),
    agree(
        "Equations 21 and 56 against finite differences",
        curves[1:],
        np.gradient(curves[:2], span, axis=1, edge_order=2),
        atol=1e-6,
        why="the error of differences over half a year",
    ),
    holds(
        "In this span $M$ falls, and $M''$ changes sign once",
        [(curves[1] < 0).all(), np.diff(curves[2] > 0).sum() == 1],
    ),
    note="With the paper's parameters.",
)
paper.record(
    "Text: life expectancy 79.33",
    differs("Of the Gompertz law", gompertz.life_expectancy(), "79.33", inputs="its Gompertz law"),
    note="It is 79.357; the paper also gives it as 79.3. The small gap accounts for the neutral times of Table 1.",
)

# %%
box = assume(
    tex=r"\ell(a) = 1 \text{ for } a < \omega, \qquad \ell(a) = 0 \text{ for } a \ge \omega"
)
paper.record("23", box, note="Rectangular survival.")
no_deaths = Derivation("A(t)", given=rectangular[:1]).step(
    "Integral(a*g(a, t), (a, 0, omega))/Integral(g(a, t), (a, 0, omega))", "survival is 1"
)
paper.record("24", no_deaths, note="The mean age under rectangular survival.")

# %% [markdown]
# ### The second proposition
#
# Proposition 8.2 has the limit of a fast decline while the largest cohort is alive. Before it is born, and after it
# has died, the weight gathers at an end of the range of ages.

# %%
unborn = theorems.laplace(
    "M(t)", k, -sp.oo, **average, limit="e_0/mu", given=["mu < omega", "t <= -mu/2", "l(0) == 1"]
)
gone = theorems.laplace("M(t)", k, -sp.oo, **average, given=["mu < omega", "t >= omega - mu/2"])
plateau = Derivation("Limit(M(t), k, -oo)", given=[growing, *no_girl_dies])
plateau.step("e_0/(mu*l(t + mu/2))", "Proposition 8.2").step("e_0/mu", "no girl dies")
paper.record(
    "25",
    unborn,
    plateau,
    grown,
    gone,
    note=r"Right under its appendix's rectangular survival, and whenever nobody dies before $\mu$. Its four cases are $t \le -\mu/2$, $|t| < \mu/2$, and the two after $\mu/2$.",
)

# %%
niger, before = fd.country("Niger", 1950).life_table, np.array([-7, 0, 12])
limit = evaluate(
    growing.claim().value.rhs, {l: niger.survival, e_0: niger.life_expectancy(), mu: 30, t: before}
)
book.record(
    "Momentum after a very fast decline",
    growing,
    note=r"With deaths in childhood, the limit for $|t| < \mu/2$ is $e_0/(\mu\,\ell(t + \mu/2))$.",
)
agree(
    "Niger in 1950, at $k = -10^4$",
    fd.Pseudostable(niger, 30, -10_000).momentum(before),
    limit,
    rtol=1e-4,
    why="the gap closes as $1/|k|$",
)

# %%
flat = Derivation("Limit(M(t), k, 0, '-')", given=[area])
flat.step("e_0/mu*(Integral(1, (a, 0, mu))/Integral(l(a), (a, 0, omega)))", "$g$ tends to 1")
paper.record(
    "26",
    flat.step("1", "the area under $\\ell$ is $e_0$"),
    note="At each fixed time, momentum tends to 1 as the decline vanishes.",
)
book.record(
    "Neutral time of a vanishing decline",
    slowest,
    note=r"It is $(m_2 - \mu^2/3)/(2m_1 - \mu) - \mu/2$, with $m_1$ and $m_2$ the first two moments of the stationary age structure.",
)

# %%
crawling = fd.Pseudostable(fd.Rectangular(80), 30, -1e-12).neutral_time()
assert np.isclose(crawling, evaluate(boxed.result, {mu: 30, omega: 80}), rtol=1e-9, atol=0)
bounded = disagree(
    r"$1/\hat t$ at $k = -10^{-12}$, which would be near 0",
    0,
    1 / crawling,
    atol=0.01,
    inputs="its assumptions: rectangular survival, here to age 80, and one birth age",
)
paper.record(
    "27",
    bounded,
    slowest,
    fastest,
    boxed,
    note=r"The neutral time's limit for $k \to 0$ is printed as infinite. It is $(2\omega - \mu)/6$ for rectangular survival. The limit $\mu/2$ for $k \to -\infty$ is right.",
)

# %%
paper.record(
    "Proposition 2",
    *(bounded, flat, plateau, grown, slowest, fastest),
    note=r"The curve does tend to a level line and to a step. But the paper has the neutral time $\hat t \to \infty$ as $k \to 0$, and its limit is finite: $t_0 = (m_2 - \mu^2/3)/(2m_1 - \mu) - \mu/2$.",
    consequence="However slowly fertility falls, momentum is spent a bounded time after replacement: under 23 years for the paper's law.",
)

# %% [markdown]
# Two more claims are about the paces between the limits. We try them on the paper's law, at 19 paces from $-10^{-4}$ to $-100$.

# %%
models = [fd.Pseudostable(gompertz, 30, pace) for pace in -np.logspace(-4, 2, 19)]
neutrals, inflections = np.transpose(
    [(each.neutral_time(), each.inflection_time()) for each in models]
)
drops = [
    each.momentum(time - 0.01) - each.momentum(time + 0.01)
    for each, time in zip(models, inflections, strict=True)
]
paper.record(
    "Text: a faster decline is steeper",
    holds("At each of 19 paces the fall is steeper than at the last", np.diff(drops) > 0),
    note="Checked for the paper's Gompertz law.",
)

# %%
short = [fd.Pseudostable(fd.Rectangular(50), 30, pace).neutral_time() for pace in (-0.01, -1)]
label = rf"With $\omega = 50$ it is {short[0]:.1f} at $k = -0.01$ and {short[1]:.1f} at $-1$; as the sign of the slope"
paper.record(
    "Text: neutral time increases with k",
    disagree(
        label,
        1,
        np.sign(short[0] - short[1]),
        atol=1,
        inputs="its assumptions: rectangular survival, with life expectancy above the birth age",
    ),
    holds("For the paper's law it does increase, at all 19 paces", np.diff(neutrals) < 0),
    note=r"True for the paper's law over the range checked, but false for short lives, such as rectangular survival with $\omega < 2\mu$. The version used here also writes $d\hat t/dt$ for $d\hat t/dk$.",
)

# %%
span = np.linspace(-40, 40, 321)
axs = figures.panels(["Gompertz", "Niger 1950"], "Years from replacement", "Momentum")
for ax, law in zip(axs, (gompertz, niger), strict=True):
    for pace in (-0.2, -1, -20):
        ax.plot(span, fd.Pseudostable(law, 30, pace).momentum(span), label=f"k = {pace}")
caption = r"As the decline quickens, momentum becomes a step at $\mu/2$. Where many children die, it first rises."
figures.show(axs, "Curves that tend to a step.", number="F.8", caption=caption)

# %%
to_half = agree(
    r"At $k = -100$ the neutral time is near $\mu/2$",
    neutrals[-1],
    15,
    atol=0.55,
    why="the width of the bell of births",
)
paper.record(
    "Figure 8",
    redrawn("Very fast declines", axs[0]),
    to_half,
    note="The values of $k$ are our choice, and so is the second panel.",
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
# ### The table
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
listed = [-0.0001, -0.0002, -0.0005, -0.001, -0.002, -0.005, -0.01, -0.02, -0.05, -0.1, -0.2]
printed_neutral = "18.060 20.400 21.790 22.240 22.440 22.480 22.360 22.070 21.230 20.150 18.850"
printed_inflection = "22.076 21.804 22.018 22.439 22.889 22.503 22.378 22.044 21.252 20.158 18.872"
printed_neutral, printed_inflection = printed_neutral.split(), printed_inflection.split()
rows, eleven = (
    [f"k = {pace}" for pace in listed],
    [fd.Pseudostable(gompertz, 30, pace, omega=109) for pace in listed],
)
our_neutral, our_inflection = np.transpose(
    [(each.neutral_time(), each.inflection_time()) for each in eleven]
)

# %% [markdown]
# The printed neutral times turn down for slow declines, which the authors put down to numerical artefacts. They are
# right. Ask what life expectancy, in the leading factor $e_0/\mu$ alone, would make the first row neutral. It rounds
# to the 79.33 that the paper states, and with it the other ten rows come out too.

# %%
factor = 1 / eleven[0].momentum(float(printed_neutral[0]))
assert round(factor * gompertz.life_expectancy(), 3) == 79.326
shifted = [
    brentq(lambda time, model=each: factor * model.momentum(time) - 1, 10, 30, xtol=1e-5)
    for each in eleven[1:]
]
paper.record(
    "Text: numerical artefacts in Table 1",
    reproduce(
        "The other ten rows",
        shifted,
        printed_neutral[1:],
        atol=0.006,
        why="the printed times are all multiples of 0.01",
        rows=rows[1:],
    ),
    note="A life expectancy of 79.326, fitted to the first row and put in the leading factor alone, gives the other ten; the true one is 79.357.",
)

# %% [markdown]
# The printed inflection times are not where the curves are steepest, which we also find by brute force. But at each
# of them momentum is within 0.0013 of 1. They behave like loose roots of $M = 1$, which would explain why the two
# columns are so alike. We cannot tell how they were computed.

# %%
grids = [15 + np.linspace(-1, 1, 2001) * 0.3 / -pace for pace in listed]
by_force = [
    grid[np.gradient(each.momentum(grid)).argmin()]
    for each, grid in zip(eleven, grids, strict=True)
]
at_printed = np.array(
    [each.momentum(float(time)) for each, time in zip(eleven, printed_inflection, strict=True)]
)
own = "its equation 14 and its Gompertz law, cut off at 109"

# %%
paper.record(
    "Table 1",
    differs("Neutral times", our_neutral, printed_neutral, rows=rows, inputs=own),
    differs("Inflection times", our_inflection, printed_inflection, rows=rows, inputs=own),
    agree(
        "The steepest point on a grid",
        by_force,
        our_inflection,
        atol=0.0003 / -np.array(listed),
        why="the grid's step",
    ),
    holds(
        "Momentum is within 0.0013 of 1 at each printed inflection time",
        abs(at_printed - 1) < 0.0013,
    ),
    note=f"The neutral times carry an error in life expectancy: at $k = -0.0001$ it is {our_neutral[0]:.3f}, not 18.060. The printed inflection times are nearly neutral times too: at $k = -0.02$ the inflection is at {our_inflection[7]:.3f}, not 22.044.",
    consequence="For this law the neutral time changes steadily with the pace, and the steepest fall does not coincide with it.",
)

# %%
leads = our_neutral - our_inflection
paper.record(
    "Text: inflection close to the neutral time",
    disagree(
        "The neutral times, taken for the inflections",
        our_neutral,
        our_inflection,
        atol=1,
        inputs=own,
    ),
    holds("The inflection is over three years earlier in every row", leads > 3),
    note=f"For the paper's law the steepest fall comes {leads[7]:.0f} years before the neutral time at $k = -0.02$, and {leads[3]:.0f} years before at $-0.001$.",
)

# %% [markdown]
# At the neutral time the population has the size that it would end with, but not the shape.

# %%
ages, moment, still = (
    np.linspace(0, 105, 211),
    four[1].neutral_time(),
    fd.Pseudostable(gompertz, 30, k=0),
)
ax = figures.axes("Age (years)", "Women (% per year of age)", height=3)
ax.plot(ages, 100 * four[1].age_structure(ages, moment), label="at the neutral time")
ax.plot(ages, 100 * still.age_structure(ages, 0), "--", label="stationary")
caption = "At the neutral time more women are of working age than in the stationary population."
figures.show(ax, "Two age structures.", number="F.9", caption=caption)

# %%
groups = [(0, 15), (15, 65), (65, np.inf)]
then, finally_ = (
    np.array([each.share(moment, *ends) for ends in groups]) for each in (four[1], still)
)
paper.record(
    "Figure 9",
    redrawn("Neutral, but not stationary", ax),
    holds("Fewer children, more workers, fewer old", np.sign(then - finally_) == [-1, 1, -1]),
    holds("Both dependency ratios are lower", (then / then[1] < finally_ / finally_[1])[::2]),
    note="With the mortality of Table 1, and $k = -0.02$.",
)

# %% [markdown]
# ## Appendix A: the birth equation and the mean age

# %%
one_step = np.exp(-0.0191 * near) * relative_births(full, near - theory.mu)
paper.record(
    "28",
    assume("B(t) == exp(k*t)*B(t - mu)"),
    error_of(
        "Its right side, in the simulation", one_step, relative_births(full, near), at_most=0.035
    ),
    note="Exact with one age of childbearing. With Colombia's spread of ages it is within 3.5 % for 50 years either side of replacement.",
)

# %%
Y = define("Y(t)", "log(B(t))")
logged = Derivation("B(t) == exp(k*t)*B(t - mu)")
logged.step("Y(t) == k*t + Y(t - mu)", "take logarithms", both_sides=sp.log)
paper.record(
    "29", logged.step("Y(t) - Y(t - mu) == k*t", "rearrange"), note="The logarithm of equation 28."
)

# %%
paper.record("30", ch6.A, note="The mean age of the population.")
paper.record(
    "31", ch6.ageing, note="Exact, although the paper credits it to a linear approximation."
)
paper.record("32", ch6.V, note="The variance of its ages.")
paper.record(
    "Text: limits of the mean age", all_young, all_old, note=r"It runs from 0 to $\omega$."
)

# %% [markdown]
# With all births at $\mu$, Lotka's equation has one term. With a real spread of ages its root is a little higher.

# %%
r = sp.Symbol("r", real=True)
frozen = Derivation("exp(-r*mu)*exp(k*t) == 1").step(
    "-r*mu + k*t == 0", "take logarithms", both_sides=sp.log
)
paper.record(
    "33",
    frozen.step("r == k*t/mu", "solve for $r$"),
    note="For one age of childbearing, which is the paper's assumption; not for a spread of ages.",
)

# %%
levels = np.array([0.5, 2, 8])
scaled = [colombia.fertility.scaled(each / fd.Stable(colombia).nrr) for each in levels]
roots = np.array(
    [fd.Stable(fd.Population(table, fertility)).intrinsic_rate for fertility in scaled]
)
error_of(
    "Equation 33 with Colombia's ages, at NRRs of 0.5, 2 and 8",
    np.log(levels) / colombian_age,
    roots,
    at_most=0.08,
)

# %%
lotka = "Integral(exp(-r*a)*l(a)*m_0(a), (a, 0, 60))"
totals = [
    evaluate(lotka, {l: table.survival, m_0: each.rate, r: root})
    for each, root in zip(scaled, roots, strict=True)
]
paper.record(
    "Text: characteristic equation",
    disagree(
        "With $e^{-r}$, the integral should be 1",
        np.exp(-roots) * levels,
        1,
        rtol=0.01,
        inputs="its model, in which the NRR takes every value",
    ),
    agree(
        "With $e^{-ra}$",
        colombia.female_share * np.array(totals),
        1,
        rtol=1e-6,
        why="the accuracy of evaluation on a life table",
    ),
    note="Before equation 33 the version used here leaves the age out of the exponent. Equation 33 itself is unaffected.",
    slip=True,
)

# %% [markdown]
# ## Appendix B: the paper's proof
#
# It assumes rectangular survival. Complete the square in $g$; the leftover factor cancels from the ratio.

# %%
bump = define("bump(a)", "exp(k*(a - mu*tau)**2/(2*mu))", tex=r"\varphi")
squared = Derivation("Integral(g(a, t), (a, 0, mu))/Integral(g(a, t), (a, 0, omega))")
squared.step(
    "exp(k*mu*tau**2/2)*Integral(g(a, t), (a, 0, mu))/(exp(k*mu*tau**2/2)*Integral(g(a, t), (a, 0, omega)))",
    "multiply above and below",
)
squared.step(
    "Integral(bump(a), (a, 0, mu))/Integral(bump(a), (a, 0, omega))", "the exponent is a square"
)
paper.record("34", squared, note="Both integrands are one normal curve.")

# %%
z = sp.Symbol("z", real=True)
Z = define("Z(a)", "sqrt(-k/(2*mu))*(a - tau*mu)", tex="z")
paper.record(
    "35",
    Derivation("exp(k*(a - mu*tau)**2/(2*mu))").step("exp(-Z(a)**2)", "square $z$"),
    note="The integrands are equal, and so are their integrals.",
)
paper.record("36", Z, note="Age, measured from the largest cohort and rescaled.")
paper.record(
    "37",
    Derivation("1/Derivative(Z(a), a)").step("sqrt(2*mu/-k)", "this is $da/dz$"),
    note="The change of variable's constant factor.",
)

# %%
changed = Derivation("Integral(bump(a), (a, 0, x))").step(
    "sqrt(2*mu/-k)*Integral(exp(-z**2), (z, Z(0), Z(x)))", "up to any age $x$"
)
paper.record(
    "38",
    changed,
    note="The change of variable. The sentence before it points to equation 1 where it means 35.",
)
ends = Derivation("Matrix([Z(0), Z(mu), Z(omega)])").step(
    "sqrt(-k*mu/2)*Matrix([-tau, 1 - tau, omega/mu - tau])", "put in the three ages"
)
paper.record("39", ends, note="The new limits of integration.")

# %% [markdown]
# So momentum compares two strips under one normal curve. Both start at $x$, which may have either sign. One is $u$
# wide and the other, wider, $v$.

# %%
x, (u, v, y) = sp.Symbol("x", real=True), sp.symbols("u v y", positive=True)
S = define("S(x, y)", "Integral(exp(-z**2), (z, x, x + y))")
J = define("J(x, u, v)", "S(x, u)/S(x, v)")
q = define("q", "sqrt(-k*mu/2)")
paper.record("40", S, J, note="The ratio of two strips under a normal curve, with $0 < u < v$.")

# %%
strips = Derivation("M(t)", given=rectangular)
strips.step(
    "omega/mu*(Integral(bump(a), (a, 0, mu))/Integral(bump(a), (a, 0, omega)))",
    "equations 14 and 34",
)
strips.step("omega/mu*J(-tau*q, q, omega/mu*q)", "equations 38 and 39")
paper.record("41", strips, note=r"These values of $x$, $u$ and $v$ make $M = (\omega/\mu)\,J$.")

# %%
areas, primitive = Derivation("J(x, u, v)"), "sqrt(pi)/2*erf(z)"
areas.step("sqrt(pi)/2*(erf(x + u) - erf(x))/S(x, v)", "the narrow strip", antiderivative=primitive)
areas.step(
    "(erf(x + u) - erf(x))/(erf(x + v) - erf(x))", "the wide strip", antiderivative=primitive
)
book.record(
    "Momentum in error functions", strips, areas, note="The closed form under rectangular survival."
)
closed = evaluate(
    omega / mu * areas.result.subs({x: -tau * q, u: q, v: omega / mu * q}),
    {mu: 30, omega: 80, k: -0.02, t: 10},
)
agree(
    "The library's momentum",
    fd.Pseudostable(fd.Rectangular(80), 30, -0.02).momentum(10),
    closed,
    rtol=1e-10,
    why="its stated accuracy",
)

# %% [markdown]
# As time passes $x = -\tau q$ decreases, so momentum falls if $J$ rises with $x$. That is equation 42, which we
# reach below. The paper works through a function of one strip.

# %%
F = define("F(x, y)", "-log(exp(x**2)*S(x, y))")
paper.record("43", F, note="The function of the two lemmas.")
growth = Derivation("Derivative(log(J(x, u, v)), x)").step(
    "Derivative(F(x, v), x) - Derivative(F(x, u), x)", "the factors $e^{x^2}$ cancel"
)
paper.record("44", growth, note="Right as printed.")

# %%
in_logs = Derivation("J(x, u, v)").step(
    "exp(x**2)*S(x, u)/(exp(x**2)*S(x, v))", "multiply above and below"
)
in_logs.step("exp(F(x, v) - F(x, u))", "mind the minus sign in $F$")
reversed_sign = refute(
    "log(J(x, u, v))",
    "F(x, u) - F(x, v)",
    given=["u < v"],
    ranges={x: (-1, 1), u: (0.5, 1), v: (1, 2)},
)
paper.record(
    "45",
    in_logs,
    reversed_sign,
    note="The version used here has the two terms the wrong way round. Equation 44 has them right.",
    slip=True,
)

# %%
F_x = Derivation("Derivative(F(x, y), x)").step(
    "-2*x - Derivative(S(x, y), x)/S(x, y)", "the logarithm of a product"
)
F_x.step("-2*x + (exp(-x**2) - exp(-(x + y)**2))/S(x, y)", "both ends of the strip move")
paper.record("46", F_x, note="The derivative of $F$ in $x$.")

# %% [markdown]
# The fraction is a change in one function over a change in another, which is a case for Cauchy's mean value theorem.

# %%
w, f_1, f_2 = sp.Symbol("w", real=True), sp.Function("f_1"), sp.Function("f_2")
changes = Derivation("(exp(-(x + y)**2) - exp(-x**2))/S(x, y)")
changes.step(
    "(exp(-(x + y)**2) - exp(-x**2))/(Integral(exp(-z**2), (z, 0, x + y)) - Integral(exp(-z**2), (z, 0, x)))",
    "split the range at 0",
)
paper.record("48", changes, note="The strip as a difference of two areas from 0.")
cauchy = theorems.mean_value(
    "f_1(z)", z, (x, "x + y"), xi, over="f_2(z)", given=[for_all(z, "Derivative(f_2(z), z) > 0")]
)
paper.record(
    "49", cauchy, note="It needs the derivative in the denominator never to be zero, as here."
)

# %%
delta = sp.Symbol("delta", positive=True)
at_point = Derivation(
    "Derivative(exp(-(x + delta)**2), x)/Derivative(Integral(exp(-z**2), (z, 0, x + delta)), x)"
)
at_point.step(
    "-2*(x + delta)*exp(-(x + delta)**2)/exp(-(x + delta)**2)", "differentiate both"
).step("-2*(x + delta)", "cancel")
misplaced = refute(
    "-2*(x + delta)*exp((-x + delta)**2)/exp(-(x + delta)**2)",
    "-2*(x + delta)",
    ranges={x: (0, 1), delta: (0.1, 1)},
)
paper.record(
    "50",
    at_point,
    misplaced,
    note="A minus sign has slipped inside a bracket in the version used here. The result is right.",
    slip=True,
)

# %% [markdown]
# Call the theorem's point $\xi$. The paper's $\delta$ is $\xi - x$.

# %%
between = theorems.mean_value(
    "exp(-z**2)", z, (x, "x + y"), xi, over="Integral(exp(-w**2), (w, 0, z))"
)
first_lemma = Derivation("Derivative(F(x, y), x)", given=[between])
first_lemma.step("-2*x + (exp(-x**2) - exp(-(x + y)**2))/S(x, y)", "equation 46")
first_lemma.step("-2*x + 2*xi", "the theorem")
paper.record(
    "47", first_lemma, note=r"It is $2\delta$, for some $\delta = \xi - x$ between 0 and $y$."
)
paper.record(
    "Lemma A.1",
    between,
    first_lemma,
    note=r"By Cauchy's mean value theorem, $\partial F/\partial x = 2\delta$ with $0 < \delta < y$.",
)

# %%
E = define("E(x, y)", "exp(-(x + y)**2)")
F_xy = Derivation("Derivative(F(x, y), x, y)").step(
    "2*(x + y)*E(x, y)/S(x, y) - (exp(-x**2) - E(x, y))*E(x, y)/S(x, y)**2", "the quotient rule"
)
paper.record("52", F_xy, note="The mixed derivative of $F$.")
mixed = Derivation("Derivative(F(x, y), x, y)", given=[between])
mixed.step("E(x, y)/S(x, y)*(2*(x + y) - (Derivative(F(x, y), x) + 2*x))", "equations 52 and 46")
mixed.step("2*(x + y - xi)*E(x, y)/S(x, y)", "Lemma A.1").step("0", r"$\xi < x + y$", relation=">")
paper.record("53", mixed, note="The mixed derivative is positive.")

# %%
widening = theorems.rises("Derivative(F(x, y), x)", y, given=[mixed])
second_lemma = theorems.compare(widening, u, v, given=["u < v"])
paper.record("51", second_lemma, note="For every $x$, if $0 < u < v$.")
paper.record(
    "Lemma A.2",
    widening,
    second_lemma,
    note=r"$\partial F/\partial x$ rises with the width of the strip.",
)

# %%
J_x = Derivation("Derivative(J(x, u, v), x)", given=[second_lemma])
J_x.step("J(x, u, v)*(Derivative(F(x, v), x) - Derivative(F(x, u), x))", "equation 44")
J_x.step("0", "Lemma A.2", relation=">")
paper.record(
    "42", J_x, note="$J$ rises with $x$, so under rectangular survival momentum falls with time."
)

# %% [markdown]
# For the two ends the paper uses L'Hôpital's rule. Proposition 7.3 has them by another route, so we check only the
# ratio of rates that the rule needs. Write the wider strip's width as $u + y$.

# %%
rates = Derivation("Derivative(S(x, u), x)/Derivative(S(x, u + y), x)")
rates.step("(exp(-(x + u)**2) - exp(-x**2))/(exp(-(x + u + y)**2) - exp(-x**2))", "both ends move")
rates.step("(1 - exp(-u*(2*x + u)))/(1 - exp(-(u + y)*(2*x + u + y)))", "divide by $-e^{-x^2}$")
early = Derivation(sp.Limit(rates.result, x, sp.oo)).step("1", "the remote past")
late = Derivation(sp.Limit(rates.result, x, -sp.oo)).step("0", "the remote future")
display(rates, early, late)

# %% [markdown]
# The sketch for Proposition 2 rescales the same ratio.

# %%
x_0, p = define("x_0", "-(t + mu/2)", tex="x"), define("p", "sqrt(-k/(2*mu))")
rescaled = Derivation("Integral(bump(a), (a, 0, mu))/Integral(bump(a), (a, 0, omega))")
rescaled.step(
    "Integral(exp(-z**2), (z, p*x_0, p*(x_0 + mu)))/Integral(exp(-z**2), (z, p*x_0, p*(x_0 + omega)))",
    r"put $z = p\,(a + x)$",
)
values = {mu: 30, omega: 80, t: 10, k: -0.2}
without_root = evaluate(rescaled.result.subs(p, -k / (2 * mu)), values)
no_root = disagree(
    r"With $p = -k/(2\mu)$, at $k = -0.2$, $t = 10$ and $\omega = 80$",
    without_root,
    evaluate(rescaled.result, values),
    rtol=0.01,
    inputs="its rectangular survival",
)
paper.record(
    "54",
    rescaled,
    no_root,
    note="The version used here leaves the square root out of $p$. The limit of large $p$ is unaffected.",
    slip=True,
)
paper.record(
    "55",
    Derivation("Integral(exp(-z**2), (z, -oo, oo))").step("sqrt(pi)", "the Gaussian integral"),
    note="The area under the normal curve.",
)

# %% [markdown]
# ## Appendix C: the second derivative
#
# Equation 56 is the second line of equation 8.3. Equation 57 solves it for $M'/M$; call that $\rho$, and call the gaps
# between the means and between the variances $\Delta$ and $W$.

# %%
paper.record("56", bend, note="The second derivative of momentum.")
rho, Delta, W, M_now = *sp.symbols("rho Delta W", real=True), sp.Symbol("M", positive=True)
level_bend = Derivation("k/mu*(rho*M_now*Delta - k/mu*M_now*W) == 0", given=["Delta != 0"])
level_bend.step("rho == k/mu*W/Delta", "solve for the growth rate")
paper.record(
    "57",
    level_bend,
    note=r"With equation 21 it says that $(A - A_\mu)^2 = \sigma^2 - \sigma_\mu^2$ at an inflection.",
)

# %% [markdown]
# ## How many inflections
#
# Here are the proofs of Proposition 8.4, and of the first part of Proposition 8.5.
#
# ### Two, if girls die
#
# By Proposition 7.4, momentum is above its starting value at the time $\mu s/k$. So it rises somewhere before that
# time, falls somewhere after it, and is level somewhere between.

# %%
eta, t_m, t_1, t_2 = sp.symbols("eta t_m t_1 t_2", real=True)
up = theorems.mean_value("M(t)", t, (-sp.oo, "mu*s/k"), xi, given=[past, humped])
down = theorems.mean_value("M(t)", t, ("mu*s/k", sp.oo), eta, given=[future])

# %%
at_xi = Derivation("Limit(Derivative(M(t), t), t, xi, '+')").step(
    "Derivative(M(xi), xi)", "the slope is continuous"
)
at_eta = Derivation("Limit(Derivative(M(t), t), t, eta, '-')").step(
    "Derivative(M(eta), eta)", "likewise"
)
summit = theorems.intermediate_value(
    "Derivative(M(t), t)", t, 0, t_m, between=(xi, eta), given=[up, down, at_xi, at_eta]
)
summit

# %% [markdown]
# It is level at both infinite ends as well, so it has an inflection on each side of $t_m$.

# %%
from_left = Derivation("Limit(Derivative(M(t), t), t, t_m, '-')").step(
    "Derivative(M(t_m), t_m)", "the slope is continuous"
)
from_right = Derivation("Limit(Derivative(M(t), t), t, t_m, '+')").step(
    "Derivative(M(t_m), t_m)", "likewise"
)
earlier = theorems.inflection(
    "M(t)", t, t_1, between=(-sp.oo, t_m), given=[past, summit, from_left]
)
later = theorems.inflection(
    "M(t)", t, t_2, between=(t_m, sp.oo), given=[future, summit, from_right]
)
display(earlier, later)

# %% [markdown]
# ### A lemma on skewness
#
# > **Lemma F.1 (The exponential is the extreme).** Let a density $f$ on a bounded range be *log-concave*, with the mean
# > $m$ and the standard deviation $\sigma$. Then $m$ is more than $\sigma$ from each end, and the third central moment
# > is at most $2\sigma^3$ in size.
#
# *Proof.* Rescale so that $m = 0$ and $\sigma = 1$. Compare $f$ with the exponential density $e(x) = e^{-(x + 1)}$ on
# $x > -1$. It has the same total, mean and variance, and its third moment is 2.

# %%
exponential = sp.Matrix(
    [sp.Integral(x**power * sp.exp(-(x + 1)), (x, -1, sp.oo)) for power in range(4)]
)
Derivation(exponential).step("Matrix([1, 0, 1, 2])", "integrate by parts")

# %% [markdown]
# So $\int Q\,(f - e)\,dx = 0$ for every quadratic $Q$. Beyond $-1$, $\ln e$ is a straight line and $\ln f$ is concave, so
# $f \ge e$ on one interval only, from $x_1$ to $x_2$ say. (If there is none, take $x_1 = x_2 = -1$.)
#
# Suppose that $f$ had no mass below $-1$. Then $(x - x_1)(x - x_2)(f - e)$ would never be positive, and would be negative
# beyond the end of $f$'s range. But its integral is zero. So the range starts below $-1$, which is the first claim.
#
# Below $-1$, $e = 0$ and so $f \ge e$. The cubic $(x + 1)(x - x_1)(x - x_2)$ therefore has the sign opposite to that of
# $f - e$ everywhere, and the integral of their product is not positive. Only its term in $x^3$ contributes. So
# $\int x^3 f\,dx \le 2$. For the other end, and the other sign, turn $f$ round. ∎
#
# This argument is in words. The checker holds the lemma as one of its rules, and verifies its hypotheses at each use.
#
# ### One, if no girl dies and the hazard never falls
#
# The population is then two groups, the girls and the older women. In each the weights are log-concave. Write
# $\kappa$ for a third central moment.

# %%
V_older = define(
    "V_older(t)",
    "Integral((a - A_older(t))**2*g(a, t)*l(a), (a, mu, omega))/older(t)",
    tex=r"\sigma_+^2",
)
kappa_older = define(
    "kappa_older(t)",
    "Integral((a - A_older(t))**3*g(a, t)*l(a), (a, mu, omega))/older(t)",
    tex=r"\kappa_+",
)
kappa_mu = define(
    "kappa_mu(t)", "Integral((a - A_mu(t))**3*g(a, t), (a, 0, mu))/N(t)", tex=r"\kappa_\mu"
)
senescence = for_all(a, "Derivative(log(l(a)), a, 2) <= 0", between=(mu, omega))

# %%
girls = theorems.log_concave(
    "g(a, t)", (a, 0, mu), mean="A_mu(t)", variance="V_mu(t)", third="kappa_mu(t)"
)
elders = theorems.log_concave(
    "g(a, t)*l(a)",
    (a, mu, omega),
    mean="A_older(t)",
    variance="V_older(t)",
    third="kappa_older(t)",
    given=[senescence, "mu < omega"],
)
display(girls, elders)

# %% [markdown]
# Any numbers that obey these bounds make one polynomial positive. Below, $c$ is any positive factor.

# %%
A_1, A_2, kappa_1, kappa_2 = sp.symbols("A_1 A_2 kappa_1 kappa_2", real=True)
V_1, V_2, c = sp.symbols("V_1 V_2 c", positive=True)
u, v, d = define("u", "sqrt(V_1)"), define("v", "sqrt(V_2)"), define("d", "A_2 - A_1")
epsilon = define("epsilon", "d - u - v")
bounds = [
    "A_1 < mu - sqrt(V_1)",
    "A_2 > mu + sqrt(V_2)",
    "kappa_1 >= -2*sqrt(V_1)**3",
    "kappa_2 <= 2*sqrt(V_2)**3",
]

# %%
spread = Derivation("d**4 + 3*(V_2 - V_1)**2 - 4*d*(u**3 + v**3)", given=bounds[:2])
spread.step(
    "12*u*v*(u + v)*epsilon + 6*(u + v)**2*epsilon**2 + 4*(u + v)*epsilon**3 + epsilon**4",
    r"expand in $\epsilon$",
)
spread.step("0", r"$\epsilon > 0$", relation=">")
apart = Derivation("d", given=bounds[:2]).step("u + v", "the first two bounds", relation=">")
apart.step("0", "roots are positive", relation=">")
display(spread, apart)

# %% [markdown]
# What is left of the polynomial is $2d$ times two brackets, which the last two bounds keep from being negative.

# %%
s_1, s_2, s_3, s_4 = sp.symbols("s_1 s_2 s_3 s_4", real=True)
signs = ["s_1 > 0", "s_2 > 0", "s_3 >= 0", "s_4 >= 0"]
any_sum = Derivation("c*(s_1 + 2*s_2*(s_3 + s_4))", given=signs).step("0", "add", relation=">")
added = any_sum.at(
    {s_1: spread.start.value, s_2: d, s_3: "kappa_1 + 2*u**3", s_4: "2*v**3 - kappa_2"}
)

# %%
quartic = Derivation(
    "c*(d**4 + 3*(V_2 - V_1)**2 - 2*d*(kappa_2 - kappa_1))", given=[*bounds, spread, apart, added]
)
quartic.step(added.claim().value.lhs, "regroup").step("0", "the results above", relation=">")

# %% [markdown]
# Now the idea. Up to a constant, $Y$ below is $|M'|^{-1/2}$, and $\Lambda$ is its slope. So $\Lambda$ has the sign of
# $M''$. And the slope of $\Lambda$ is that polynomial, in the two groups' moments. ($U$ is $1/(A_+ - A_\mu)$, written so that
# it is plainly positive.)

# %%
X = define(
    "X(t)",
    "N(t)*Integral((a - mu)*g(a, t)*l(a), (a, mu, omega)) + older(t)*Integral((mu - a)*g(a, t), (a, 0, mu))",
)
Y = define("Y(t)", "(N(t) + older(t))/sqrt(X(t))")
U = define("U(t)", "N(t)*older(t)/X(t)")
Lambda_ = define(
    "Lambda_(t)",
    "Y(t)*U(t)*((older(t) - N(t))/(older(t) + N(t))*(A_older(t) - A_mu(t))**2 - (V_older(t) - V_mu(t)))",
    tex=r"\Lambda",
)
factorised = Derivation("Derivative(M(t), t, 2)", given=no_girl_dies).step(
    "e_0/mu*(k/mu)**2/Y(t)**3*Lambda_(t)", "differentiate the girls' share twice"
)
factorised

# %%
actual = {
    A_1: A_mu(t),
    A_2: A_older(t),
    V_1: V_mu(t),
    V_2: V_older(t),
    kappa_1: kappa_mu(t),
    kappa_2: kappa_older(t),
}
positive = quartic.at(actual | {c: -k / (2 * mu) * Y(t) * U(t) ** 2})
climb = Derivation("Derivative(Lambda_(t), t)", given=["mu < omega"])
climb.step(positive.claim().value.lhs, "the product rule")
rising = theorems.rises("Lambda_(t)", t, given=[climb, girls, elders, positive])
rising

# %% [markdown]
# A curve between two finite limits has an inflection, and a rising $\Lambda$ allows only one.

# %%
t_tilde = sp.Symbol("ttilde", real=True)
somewhere = theorems.inflection("M(t)", t, xi, given=[past, future])
factors = "e_0/mu*(k/mu)**2/Y(t)**3", "Lambda_(t)"
single = theorems.one_root(
    "Derivative(M(t), t, 2)", t, 0, t_tilde, factors=factors, given=[somewhere, factorised, rising]
)
assert single.status == earlier.status == later.status == "proved"
single

# %%
ever = np.arange(-1500.0, 200, 5)
everyone, young = four[1], fd.Pseudostable(fd.Rectangular(30), 30, -0.02)
bends = (
    (everyone.mean_age(ever) - young.mean_age(ever)) ** 2
    - everyone.age_variance(ever)
    + young.age_variance(ever)
)
paper.record(
    "Proposition 1e",
    disagree(
        "Inflections at $k = -0.02$",
        1,
        np.diff(bends > 0).sum(),
        atol=0.5,
        inputs="its equation 14 and its Gompertz law",
    ),
    *(single, earlier, later),
    note=r"The paper conjectures one inflection. It is unique if nobody dies before $\mu$ and the hazard never falls, as under rectangular survival. Deaths before $\mu$ add another in the remote past, even for the paper's law.",
)

# %% [markdown]
# Since $\Lambda$ rises through zero at $\tilde t$, it is positive after that time and negative before. So are $M''$ and $C$.
# At the neutral time, that is Proposition 8.5.

# %%
in_order = theorems.compare(rising, t_1, t_2, given=["t_1 < t_2"])
book.record(
    "Steepest fall before or after the neutral time",
    *(bend, factorised, in_order, single),
    note=r"If nobody dies before $\mu$ and the hazard never falls, $C$ has the sign of a rising function with one zero. So $\tilde t < \hat t$ exactly when $C(\hat t) > 0$.",
)
book.record(
    "Bend of a slow decline",
    slow_bend,
    old_enough,
    note=r"At any survival with $e_0 > \mu$, its sign is that of $m_1 - (t_0 + \mu/2)$.",
)
