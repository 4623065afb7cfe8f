# %% [markdown]
# # Quadratic-exponential births
#
# Stable theory holds fertility fixed, but in much of the world it has been falling by about the same
# percentage every year for decades. What happens to births, and to the *age structure*, if it simply goes
# on falling?

# %%
import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.renewal import renewal


# %%
def draw_births(pace):
    times = np.linspace(-120, 90, 106)
    ax = figures.axes("Years from replacement", "Births, relative to time 0", height=3.2)
    ax.plot(times, fd.Pseudostable(fd.Rectangular(80), mu=30, k=pace).births(times))
    ax.axvline(0, color=figures.GREY, lw=0.8)
    return ax


# %%
figures.slider(
    draw_births,
    "Pace $k$",
    np.linspace(-0.05, -0.005, 10),
    start=-0.02,
    alt="Births trace a bell, whose top is 15 years before replacement at every pace.",
    number="6.1",
    caption="When fertility falls at a constant rate, births trace a bell. Whatever the pace, its top comes half a generation before fertility reaches replacement; here a generation is 30 years.",
)

# %% [markdown]
# If all mothers are of one age, births trace a bell, whose top comes half a generation before
# fertility reaches *replacement*. The mean age of the population rises without pause, at a speed
# set by the variance of its ages.
#
# The bell is a race. Each woman has fewer daughters than her mother had, but while fertility is high there
# are more women in each generation. At first their numbers win; in the end the decline does.
#
# We follow Feichtinger, Rau and Novák (2023), who credit the model to Coale (1972) and call its outcome a
# *pseudostable population*. [The audit](audit_feichtinger.ipynb) goes through their paper line by line.
#
# ## Assumptions
#
# 1. The population is closed, and we count its women.
# 2. Survival to age $a$, $\ell(a)$, never changes. Some women reach each age below $\omega$, and none outlives it.
# 3. Fertility keeps its age pattern, and its level changes at the rate $k$ a year, with $k < 0$.
# 4. The clock reads $t = 0$ when fertility passes through replacement.
# 5. To get a formula, all births will be put at one age, $\mu$. We shall measure what that costs.

# %% tags=["parameters"]
COUNTRY, YEAR = "Colombia", 1985  # whose survival and age pattern of fertility to use
PACE = -0.0191  # k, per year; negative

# %% [markdown]
# ## Fertility that keeps falling
#
# Let $m_0(a)$ be the rate at which women aged $a$ bear daughters at time 0. Assumption 3 gives the rate at
# any other time, and with it the *net reproduction rate* $R(t)$.

# %%
a, x, mu, omega, B_0 = sp.symbols("a x mu omega B_0", positive=True)
t, b_1, b_2 = sp.symbols("t b_1 b_2", real=True)
k = sp.Symbol("k", negative=True)
l, m_0, B, P = sp.symbols("ell m_0 B P", cls=sp.Function, positive=True)
m = define("m(a, t)", "m_0(a)*exp(k*t)", number="6.1")
R = define("R(t)", "Integral(l(a)*m(a, t), (a, 0, omega))")

# %% [markdown]
# The factor $e^{kt}$ does not depend on age, and $R(0) = 1$, so $R(t) = e^{kt}$. Today's mothers are the
# survivors of past births. So the girls born per year, $B(t)$, obey the *renewal equation*,
#
# $$ B(t) = e^{kt} \int_0^\omega B(t-a)\,\ell(a)\,m_0(a)\,da. \tag{6.2} $$
#
# The weights $\ell(a)\,m_0(a)$ add up to $R(0) = 1$, so the integral is an average of past births. It is
# centred $\mu$ years back, where $\mu = \int a\,\ell(a)\,m_0(a)\,da$ is the mean age of childbearing.
# Assumption 5 puts all the weight there:
#
# $$ B(t) = e^{kt}\,B(t-\mu). \tag{6.3} $$
#
# <small>[Feichtinger 28](audit_feichtinger.ipynb#ledger-feichtinger-28)</small>
#
# Each generation is the last one, multiplied by the fertility of the day.
#
# ## The bell
#
# > **Proposition 6.1 (The bell of births).** For any births $B_0 > 0$ at time 0, equation 6.3 is solved by
# >
# > $$ B^*(t) = B_0\,\exp\left(\frac{kt}{2} + \frac{kt^2}{2\mu}\right). \tag{6.4} $$
# >
# > Every other positive solution is $B^*$ times a factor that repeats every $\mu$ years.
#
# *Idea.* In logarithms, equation 6.3 says that $\ln B$ changes by $kt$ in a generation. A curve whose
# differences lie on a straight line should be a parabola. Try one, $Q$, with unknown coefficients.

# %%
Q = define("Q(t)", "b_1*t + b_2*t**2")
differences = (
    Derivation("Q(t) - Q(t - mu)")
    .step("b_1*mu + b_2*(t**2 - (t - mu)**2)", "write out both")
    .step("2*b_2*mu*t + mu*(b_1 - b_2*mu)", "collect the powers of $t$")
)
differences

# %% [markdown]
# This must equal $kt$ at every time. The slope gives $b_2 = k/(2\mu)$. The constant must vanish, so
# $b_1 = b_2\,\mu = k/2$. That is equation 6.4, and we put it back into equation 6.3 to be sure.

# %%
bell = define("bell(t)", "B_0*exp(k*t/2 + k*t**2/(2*mu))", tex="B^*")
solves = (
    Derivation("exp(k*t)*bell(t - mu)")
    .step("B_0*exp(k*t + k*(t - mu)/2 + k*(t - mu)**2/(2*mu))", "add the exponents")
    .step("B_0*exp(k*t/2 + k*t**2/(2*mu))", "expand the square, and cancel")
    .step("bell(t)", "equation 6.4")
)
solves

# %% [markdown]
# Any other positive curve can be written as the bell times some factor $P(t)$. See what equation 6.3 asks of it.

# %%
echoes = (
    Derivation("P(t)*bell(t) == exp(k*t)*P(t - mu)*bell(t - mu)", given=[solves])
    .step("P(t)*bell(t) == P(t - mu)*bell(t)", "the bell solves equation 6.3")
    .step("P(t) == P(t - mu)", "divide by it")
)
echoes

# %% [markdown]
# If all births come at one age, a baby boom has an echo in each generation for ever. Real births are spread
# over many ages, which blurs each echo until none is left. That is the reason to take $P = 1$; Figure 6.4
# will show both cases.
#
# > **Proposition 6.2 (Births peak early).** If $k < 0$, the bell is a normal curve with its top at
# > $t = -\mu/2$ and the variance $\mu/|k|$.
#
# *Idea.* Complete the square in the exponent, and compare it with that of a normal curve: minus the
# squared distance from the top, over twice the variance.

# %%
peak = (
    Derivation("bell(t)")
    .step("B_0*exp(k/(2*mu)*((t + mu/2)**2 - mu**2/4))", "complete the square")
    .step("bell(-mu/2)*exp(k*(t + mu/2)**2/(2*mu))", "take the constant out")
    .step("bell(-mu/2)", "the exponent is never positive", relation="<=")
)
peak

# %% [markdown]
# Why so early? At $t = 0$ women just replace themselves, so births equal those of $\mu$ years before. The top
# lies half way between these two equal values. For half a generation, then, births fall although fertility
# is still above replacement.
#
# ## The age structure
#
# The women aged $a$ are the survivors of the births of $a$ years ago. Measure those births against today's,
# and call the ratio $g(a,t)$. Multiply it by survival and divide by the total, and we have
# $n(a,t)$, the share of the women at each age. These two formulas will carry the rest of the story.

# %%
g = define("g(a, t)", "exp(k*a*(a - mu - 2*t)/(2*mu))", number="6.5")
n = define("n(a, t)", "g(a, t)*l(a)/Integral(g(x, t)*l(x), (x, 0, omega))", number="6.6")

# %% [markdown]
# > **Proposition 6.3 (The pseudostable age structure).** If births follow the bell, their ratio is the $g$ of
# > equation 6.5, and the share of the population at age $a$ is the $n$ of equation 6.6.
#
# *Idea.* Only the sizes of the *cohorts* relative to one another matter. First find the ratio.

# %%
cohorts = (
    Derivation("bell(t - a)/bell(t)")
    .step("exp(k*(t - a)/2 + k*(t - a)**2/(2*mu) - k*t/2 - k*t**2/(2*mu))", "equation 6.4")
    .step("g(a, t)", "the terms without $a$ cancel")
)
cohorts

# %% [markdown]
# Then divide the number of women at one age by the number at all ages.

# %%
shares = (
    Derivation("bell(t - a)*l(a)/Integral(bell(t - x)*l(x), (x, 0, omega))")
    .step("bell(t)*g(a, t)*l(a)/Integral(bell(t)*g(x, t)*l(x), (x, 0, omega))", "the ratio above")
    .step("n(a, t)", "today's births cancel")
)
shares

# %% [markdown]
# In a *stable population* $g$ would be $e^{-ra}$. Here time enters only through the factor $e^{-kta/\mu}$,
# which has the same form with $r = kt/\mu$. Think of it as a tilt, which favours the young before replacement
# and the old after it. The next two chapters rest on this one fact.
#
# ## How fast it ages
#
# To say how fast the tilt works we need the mean age $A$, and the variance of ages $\sigma^2$.

# %%
A = define("A(t)", "Integral(a*n(a, t), (a, 0, omega))")
V = define("V(t)", "Integral((a - A(t))**2*n(a, t), (a, 0, omega))", tex=r"\sigma^2")

# %% [markdown]
# > **Proposition 6.4 (Ageing without pause).** If $k < 0$, the mean age rises at the rate
# > $|k|\,\sigma^2(t)/\mu$. It tends to 0 in the remote past, and to $\omega$ in the remote future.
#
# *Idea.* By equation 6.5, $g$ grows at the rate $-ka/\mu$: faster at older ages. The total grows at the
# average of these rates, and a share grows at the difference.

# %%
gaining = (
    Derivation("Derivative(n(a, t), t)")
    .step("-k*a/mu*n(a, t) + k/mu*n(a, t)*Integral(x*n(x, t), (x, 0, omega))", "the quotient rule")
    .step("-k/mu*(a - A(t))*n(a, t)", "the integral is the mean age")
)
gaining

# %% [markdown]
# Every age above the mean gains ground, and every age below it loses. Weight by age and add up. Deviations
# from a mean add up to zero, $\int (a - A)\,n\,da = 0$, so we may take away $A$ times that integral.

# %%
ageing = (
    Derivation("Derivative(A(t), t)", number="6.7")
    .step("-k/mu*Integral(a*(a - A(t))*n(a, t), (a, 0, omega))", "differentiate each share")
    .step("-k/mu*Integral((a - A(t))**2*n(a, t), (a, 0, omega))", "take away zero")
    .step("-k*V(t)/mu", "this is the variance")
)
ageing

# %% [markdown]
# That is the rate in the proposition, since $-k = |k|$. For the two ends we need
# *Laplace's method*. As an exponential tilt grows steeper, all the weight gathers at the age that
# it favours most, and any average tends to its value there. In the remote past that age is 0, and
# in the remote future it is $\omega$.

# %%
mean_age = {"value": a, "weight": "g(a, t)*l(a)", "over": (a, 0, omega)}
all_young = theorems.laplace("A(t)", t, -sp.oo, **mean_age)
all_old = theorems.laplace("A(t)", t, sp.oo, **mean_age)
display(all_young, all_old)

# %% [markdown]
# At 2 % a year, the century around replacement takes the net reproduction rate from 2.7 to 0.37. So
# the model describes a passing phase, and its limits are a guide to the shape of its curves, not a
# forecast.
#
# ## Against a simulation
#
# The simulation solves equation 6.2 step by step, with a country's own survival and its own spread of
# fertility over age. It knows nothing of the bell: we start it from constant births, 250 years before
# replacement.


# %%
def simulate(population, pace, start=-250, years=350, history=1.0):
    """Births when this population's fertility changes at this pace, with R(0) = 1."""
    scale = population.female_share / fd.Stable(population).nrr

    def maternity(age, time):
        rates = population.life_table.survival(age) * population.fertility.rate(age)
        return scale * rates * np.exp(pace * time)

    return renewal(history, maternity, start=start, years=years, oldest=55)


# %%
def relative_births(run, times):
    """Simulated births at these times, over those at time 0."""
    logs = np.log(run.births)
    return np.exp(np.interp(times, run.midtimes, logs) - np.interp(0, run.midtimes, logs))


# %% tags=["simulation"]
chosen = fd.country(COUNTRY, YEAR)
table, birth_age = chosen.life_table, fd.Stable(chosen).mean_age_of_childbearing()
values = {l: table.survival, mu: birth_age, k: PACE, omega: 110, B_0: 1}
run, reach = simulate(chosen, PACE), min(100, 2 / -PACE)
times = np.linspace(-reach, 0.75 * reach, 176)

# %%
ax = figures.axes("Years from replacement", "Births, relative to time 0", height=3)
ax.plot(times, evaluate(bell(t), values | {t: times}), label="the bell")
ax.plot(times[::5], relative_births(run, times[::5]), "o", label="simulation")
caption = (
    f"The simulation finds the bell by itself. {chosen.name}'s schedules of {YEAR}, $k = {PACE}$."
)
figures.show(ax, "Simulated births follow the bell closely.", number="6.2", caption=caption)

# %% [markdown]
# The dots lie a little to the left of the curve. That gap is the price of one birth age, and
# Proposition 15.6 derives it from the variance of mothers' ages. For Colombia's schedules of 1985,
# at $k = -0.0191$, it is under 2 % for fifty years either side of replacement, and under 9 % for a
# century.

# %% tags=["simulation"]
colombia = fd.country("Colombia", 1985)
colombian = {mu: fd.Stable(colombia).mean_age_of_childbearing(), k: -0.0191, B_0: 1}
full = simulate(colombia, -0.0191)
for span, bound in ((np.arange(-50, 51), 0.02), (np.arange(-100, 100), 0.09)):
    assert np.allclose(evaluate(bell(t), colombian | {t: span}), relative_births(full, span), bound)

# %% [markdown]
# The age structure follows from the births. Here is equation 6.6 at three moments, beside the simulation's.

# %%
ages = np.arange(0.5, 100)
ax = figures.axes("Age (years)", "Women (% per year of age)", height=3)
for moment, colour in zip((-50, 0, 50), figures.COLOURS, strict=False):
    women = relative_births(run, moment - ages) * table.survival(ages)
    derived = evaluate(n(a, t), values | {a: ages, t: moment})
    ax.plot(ages, 100 * derived, color=colour, label=f"t = {moment}")
    ax.plot(ages[::5], 100 * women[::5] / women.sum(), "o", color=colour)
caption = "A century of ageing. Lines are the formula, and dots the simulation."
figures.show(ax, "A young age structure becomes an older one.", number="6.3", caption=caption)

# %% [markdown]
# Those gaps come from assumption 5 alone. Give the simulation one birth age, and a first generation that has
# no echo in it. Its share of children under 15 should then approach that of equation 6.6 as its
# time step shrinks, and it does.


# %% tags=["simulation"]
def simulated_children(step):
    """The share of the population below age 15, at three times."""
    first = fd.Pseudostable(table, 28, PACE).births
    run = renewal(
        first, lambda age, time: np.exp(PACE * time), start=-200, years=250, step=step, birth_age=28
    )
    lived = table.person_years(np.arange(0, 110 + step, step))
    women = [run.births[run.midtimes < now][::-1][: lived.size] * lived for now in (-50, 0, 50)]
    return [each[: round(15 / step)].sum() / each.sum() for each in women]


# %% tags=["simulation"]
children = evaluate("Integral(n(a, t), (a, 0, 15))", values | {mu: 28, t: np.array([-50, 0, 50])})
validate("The share of children, by equation 6.6", children, simulated_children, figure=False)

# %% [markdown]
# ## Where it stops holding
#
# **The past must have been forgotten.** Start two populations from constant births, one with a
# single birth age and one with Colombia's spread of ages. Divide their later births by the bell.
# For the first, what is left is the repeating factor $P(t)$ of Proposition 6.1.

# %% tags=["simulation"]
one_age = renewal(1.0, lambda age, time: np.exp(-0.0191 * time), start=-84, years=168, birth_age=28)
many_ages, moments = simulate(colombia, -0.0191, start=-84, years=168), one_age.midtimes
waves = one_age.births / evaluate(bell(t), colombian | {mu: 28, t: moments})
ripples = many_ages.births / evaluate(bell(t), colombian | {t: moments})
generation = round(28 / one_age.step)
assert np.allclose(waves[generation:], waves[:-generation], rtol=1e-10, atol=0)

# %%
ax = figures.axes("Years from replacement", "Births over the bell, mean 1", height=3)
ax.plot(moments, waves / waves.mean(), label="one birth age")
ax.plot(moments, ripples / ripples.mean(), label="Colombia's ages")
caption = "With one birth age the start echoes for ever. A real spread of ages wipes it out in a few generations."
figures.show(ax, "A sawtooth that repeats, and a wave that fades.", number="6.4", caption=caption)

# %% [markdown]
# **Fertility must not be far from replacement.** In a fast-growing population young mothers outnumber old
# ones, so a generation is shorter than $\mu$ and growth is faster than equation 6.3 allows.
#
# **Mortality and the timing of births must stay put.** Neither did in Colombia. Chapter 15 lets mortality
# fall as well.
#
# ## Problems

# %%
Problem.of(solves, r"Show that the bell $B^*$ solves $B(t) = e^{kt}\,B(t - \mu)$.", number="6.1")

# %%
Problem.of(
    ageing, "Show that the mean age rises in proportion to the variance of ages.", number="6.2"
)

# %%
largest = (
    Derivation("Derivative(log(g(a, t)), a)")
    .step("Derivative(k*a*(a - mu - 2*t)/(2*mu), a)", "the logarithm undoes the exponential")
    .step("k/mu*(a - (t + mu/2))", "differentiate the parabola")
)
task = r"Find how the size of cohorts at birth changes with age. It shows that the largest is aged $t + \mu/2$."
Problem.of(largest, task, number="6.3")

# %% [markdown]
# **Problem 6.4.** How many girls are ever born, from the remote past to the remote future?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Measure time from the peak, by $t = z\sqrt{2\mu/|k|} - \mu/2$. The number is finite.

# %% tags=["solution"]
z = sp.Symbol("z", real=True)
Derivation("Integral(bell(t), (t, -oo, oo))").step(
    "bell(-mu/2)*sqrt(2*mu/-k)*Integral(exp(-z**2), (z, -oo, oo))",
    "change the variable",
    change={t: "z*sqrt(2*mu/-k) - mu/2"},
).step("bell(-mu/2)*sqrt(2*pi*mu/-k)", "the Gaussian integral")

# %% [markdown]
# ## What to remember
#
# - When fertility falls at a constant rate and births come at one age, their logarithm is a parabola in time.
# - Births peak $\mu/2$ years before replacement. The bell's standard deviation is $\sqrt{\mu/|k|}$.
# - Time tilts the age structure towards the old, and the mean age rises at exactly $|k|\,\sigma^2/\mu$ a year.
# - With Colombia's schedules and pace, one birth age costs under 2 % of births within fifty years of replacement.
#
# Chapter 7 asks how much growth such a population has in store.
