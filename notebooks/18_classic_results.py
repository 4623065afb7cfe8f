# %% [markdown]
# # Classic results, each in a few lines
#
# The five works of this book lean on older results, and lead to others. What is a saved life worth
# in years? Why does evolution care so little for the old? Can immigrants hold a shrinking
# population level? Each answer here takes a few steps, is tried on a real population, and comes
# back at the end as a problem for you.
#
# Figure 18.1 shows the last of them. Where fertility is below *replacement*, a steady flow of
# immigrants can sustain a *stationary population*, whose size is in proportion to the flow. Chapters 1 and 2 are all
# the background that you need.

# %%
import numpy as np
import sympy as sp
from IPython.display import Markdown, display
from scipy.interpolate import UnivariateSpline

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, mean_band, survival_band
from formaldemog.simulate.renewal import renewal
from formaldemog.simulate.survivorship import counts_by_step

# %% tags=["parameters"]
COUNTRY, YEAR = "Germany", 2010  # any country whose fertility is below replacement
EARLIER = 1950  # the year with which its mortality is compared
ARRIVAL = range(20, 35)  # the ages at which immigrants come
LIVES = 200_000  # in each random simulation

# %%
women = fd.country(COUNTRY, YEAR)
table, earlier = women.life_table, fd.country(COUNTRY, EARLIER).life_table
place = f"{COUNTRY}, {YEAR}"


# %%
def draw(thousands):
    ax = figures.axes(f"Years from {YEAR}", "Women (millions)")
    for label, flow in (("with immigrants", thousands), ("with none", 0)):
        run = fd.project(women, 400, step=1, migration={ARRIVAL: 1000 * flow})
        ax.plot(run.totals.population[::5] / 1e6, label=label)
    return ax


# %%
figures.slider(
    draw,
    "Women who arrive each year (thousands)",
    np.arange(50, 401, 50),
    start=200,
    alt="With no immigrants the population dwindles. With a steady flow it levels off.",
    number="18.1",
    caption=f"A steady flow of immigrants levels a population off. {place}, at that year's rates.",
)

# %% [markdown]
# ## What a saved life is worth
#
# As ever, $h(a)$ is the *hazard* and $\ell(a)$ is survival from birth, so that a share
# $h(a)\,\ell(a)\,da$ of all deaths come at age $a$. Someone who dies at that age loses the
# *life expectancy* $e(a)$ that she would have had, had she been saved. The mean of that loss over all deaths
# is called $e^\dagger$, "e-dagger". It is large where lifespans are unequal. If everybody died at the
# same age it would be zero, since whoever was saved would die a moment later.

# %%
a, x, y, c, omega = sp.symbols("a x y c omega", positive=True)
t, r = sp.symbols("t r", real=True)
l, h = sp.Function("ell", positive=True), sp.Function("h", positive=True)
dying = for_all(a, "Derivative(l(a), a) == -h(a)*l(a)")
from_birth = [dying, "l(0) == 1"]
e_0 = define("e_0", "Integral(l(a), (a, 0, oo))")
e = define("e(a)", "Integral(l(x), (x, a, oo))/l(a)")
e_dagger = define("e_dagger", "Integral(e(a)*h(a)*l(a), (a, 0, oo))", tex=r"e^{\dagger}")

# %% [markdown]
# > **Proposition 18.1 (Keyfitz's entropy).** Multiply the hazard at every age by $c$. At $c = 1$,
# > life expectancy changes at the rate $-e^\dagger$. So 1 % less mortality adds about
# > $e^\dagger/e_0$ per cent to life expectancy: that ratio is the entropy of Keyfitz (1977).
#
# *Idea.* By equation 1.1, multiplying the hazard by $c$ turns survival into $\ell(a)^c$. Its slope in
# $c$ is $\ell^c \ln \ell$, and $-\ln \ell$ is the hazard summed up to that age. This gives a double
# integral, over every age $x$ at which one can die and every later age $a$ that is then left unlived.
# Swap the order, so as to count each death's cost at the age of the death. The same move comes back
# in Propositions 18.2 and 18.10.

# %%
entropy = (
    Derivation("Subs(Derivative(Integral(l(a)**c, (a, 0, oo)), c), c, 1)", given=from_birth)
    .step("Integral(l(a)*log(l(a)), (a, 0, oo))", "differentiate inside")
    .step("-Integral(l(a)*Integral(h(x), (x, 0, a)), (a, 0, oo))", "the summed hazard")
    .step("-Integral(h(x)*Integral(l(a), (a, x, oo)), (x, 0, oo))", "swap the order")
    .step("-e_dagger", r"the inner integral is $e(x)\,\ell(x)$")
)
entropy

# %% [markdown]
# To test it, we project one birth a year until the population settles, which it does at $e_0$ people.
# We do so with the hazard a little higher and then a little lower. The difference in size, over the
# difference in $c$, is the slope that we want. The nudge to the hazard shrinks with the projection's
# step, so that both errors vanish together.


# %%
def lived(hazard, step):
    run = cohort_component([], lambda age, _: hazard(age), births=1, years=180, step=step)
    return run.population[-1]


def slope(outcome, nudge):
    return (outcome(nudge) - outcome(-nudge)) / (2 * nudge)


# %% tags=["simulation"]
def scaled(step):
    return slope(lambda d: lived(lambda age: (1 + d) * table.hazard(age), step), step / 20)


life = {l: table.survival, h: table.hazard, e: table.life_expectancy}
entropy_check = validate(
    f"The slope of life expectancy, {place}", evaluate(entropy.result, life), scaled, figure=False
)
entropy_check

# %% tags=["simulation"]
lost = [
    evaluate(e_dagger, {l: t.survival, h: t.hazard, e: t.life_expectancy}) for t in (earlier, table)
]
Markdown(
    f"In {COUNTRY} a death cut off {lost[0]:.1f} years in {EARLIER}, and {lost[1]:.1f} in {YEAR}. "
    f"By then, 1 % less mortality at every age bought {3.65 * lost[1]:.0f} days of life."
)

# %% [markdown]
# Real progress is faster at some ages than at others. Let the hazard at age $a$ fall at the relative rate $\rho(a)$, so that at time $t$ it is $h(a)\,e^{-\rho(a)t}$. The life table of that moment's
# rates has the *period* survival $\ell(a,t)$.

# %%
rho = sp.Function("rho", real=True)
l_t = define("l_t(a, t)", "exp(-Integral(h(x)*exp(-rho(x)*t), (x, 0, a)))", tex=r"\ell")

# %% [markdown]
# > **Proposition 18.2 (The pace of life expectancy).** At $t = 0$, life expectancy rises at the rate
# >
# > $$ \int_0^\infty \rho(a)\,e(a)\,h(a)\,\ell(a)\,da. \tag{18.1} $$
#
# *Idea.* Read the integrand as a product of three things: the deaths at age $a$, the share $\rho(a)$ of
# them that a year's progress averts, and the $e(a)$ years that each saved life gains. The steps are
# those of Proposition 18.1, with $\rho$ carried along.

# %%
pace = (
    Derivation("Subs(Derivative(Integral(l_t(a, t), (a, 0, oo)), t), t, 0)", given=from_birth)
    .step("Integral(l(a)*Integral(rho(x)*h(x), (x, 0, a)), (a, 0, oo))", "differentiate inside")
    .step("Integral(rho(x)*h(x)*Integral(l(a), (a, x, oo)), (x, 0, oo))", "swap the order")
    .step("Integral(rho(a)*e(a)*h(a)*l(a), (a, 0, oo))", "the definition of $e$")
)
pace

# %% [markdown]
# Vaupel and Canudas-Romo (2003) split equation 18.1 in two. One part is the mean progress
# $\bar\rho$ among those who die, times the mean years gained. The other is a covariance, which is
# positive when progress is fastest where there is most to gain.
#
# To see it, multiply out the two brackets of the covariance. Deaths add up to 1, so each of the three
# products that hold a mean comes to $\bar\rho\,e^\dagger$, twice with a minus sign and once with a
# plus.

# %%
rho_bar = define("rho_bar", "Integral(rho(a)*h(a)*l(a), (a, 0, oo))", tex=r"\bar\rho")
covariance = "Integral((rho(a) - rho_bar)*(e(a) - e_dagger)*h(a)*l(a), (a, 0, oo))"
Cov = define("Cov", covariance, tex=r"\mathrm{Cov}")
two_parts = Derivation(
    "rho_bar*e_dagger + Cov", given=["Integral(h(a)*l(a), (a, 0, oo)) == 1"]
).step(pace.steps[-1].line, r"multiply out: the terms in $\bar\rho\,e^\dagger$ cancel")
two_parts

# %% [markdown]
# To test equation 18.1, we take for $\rho(a)$ the pace at which each age's hazard really fell between
# the two years compared above. As before, we nudge a projection, this time a little forward and a
# little back along that trend.


# %% tags=["simulation"]
def progress(age):
    return np.log(earlier.hazard(age) / table.hazard(age)) / (YEAR - EARLIER)


def improved(step):
    return slope(lambda d: lived(lambda a: table.hazard(a) * np.exp(-progress(a) * d), step), step)


# %% tags=["simulation"]
pace_check = validate(
    f"The pace of life expectancy, {place}",
    evaluate(pace.result, life | {rho: progress}),
    improved,
    figure=False,
)
pace_check

# %% [markdown]
# A rate of change is exact only for an instant. Pollard (1982) shares out a whole gap by age.
#
# > **Proposition 18.3 (The gap between two life tables).** Mark the two tables 1 and 2, and let
# > $\ell_1(a)\,e_2(a) \to 0$ at high ages. Then
# >
# > $$ e_2(0) - e_1(0) = \int_0^\infty \big[h_1(a) - h_2(a)\big]\,\ell_1(a)\,e_2(a)\,da. \tag{18.2} $$
#
# *Idea.* Reach age $a$ by the first table, be saved there by the lower hazard, and live on by the
# second. The three factors of the integrand are these three events. Below, $T_2 = \ell_2\,e_2$ is the
# years lived beyond an age, per person born, so that its slope is $-\ell_2$ and $T_2(0) = e_2(0)$. The
# trick is to notice that the slope of $\ell_1/\ell_2$ is $(h_2 - h_1)\,\ell_1/\ell_2$. We start from
# the integral, and work back to the gap.

# %%
l_1, l_2, h_1, h_2 = (sp.Function(f, positive=True) for f in ("ell_1", "ell_2", "h_1", "h_2"))
T_2 = define("T_2(a)", "Integral(l_2(x), (x, a, oo))")
tables = [
    for_all(a, "Derivative(l_1(a), a) == -h_1(a)*l_1(a)"),
    for_all(a, "Derivative(l_2(a), a) == -h_2(a)*l_2(a)"),
    "l_1(0) == l_2(0)",
    "Limit(l_1(a)/l_2(a)*T_2(a), a, oo) == 0",
]

# %%
gap = (
    Derivation("Integral((h_1(a) - h_2(a))*l_1(a)*(T_2(a)/l_2(a)), (a, 0, oo))", given=tables)
    .step("-Integral(Derivative(l_1(a)/l_2(a), a)*T_2(a), (a, 0, oo))", "the quotient rule")
    .step("T_2(0) - Integral(l_1(a), (a, 0, oo))", "by parts", parts=("T_2(a)", "-l_1(a)/l_2(a)"))
)
gap


# %% [markdown]
# The last line is $e_2(0) - e_1(0)$, since the area under $\ell_1$ is the first table's life
# expectancy. For a test, we project one birth a year under each of our two real tables, and subtract
# the final sizes.


# %% tags=["simulation"]
def gained(step):
    return lived(table.hazard, step) - lived(earlier.hazard, step)


two = {l_1: earlier.survival, h_1: earlier.hazard, h_2: table.hazard, e: table.life_expectancy}
pollard = evaluate("Integral((h_1(a) - h_2(a))*l_1(a)*e(a), (a, 0, oo))", two)
gap_check = validate(f"{COUNTRY}, {EARLIER} to {YEAR}", pollard, gained, figure=False)
gap_check

# %% [markdown]
# ## Who dies when
#
# A census sorts people by the years behind them. Suppose that it could sort them by the years ahead.
#
# > **Proposition 18.4 (Life lived equals life left).** In a stationary population, as many people
# > have $y$ years left to live as have lived $y$ years (Vaupel 2009).
#
# *Idea.* Each age $a$ has the share $\ell(a)/e_0$ of the population. Of these, those with $y$ years
# left must survive to $a + y$, with the chance $\ell(a+y)/\ell(a)$, and die there, at the hazard
# $h(a+y)$. Multiply, and add over all present ages.

# %%
mortal = [dying, "Limit(l(a), a, oo) == 0"]
left = (
    Derivation("Integral(l(a)/e_0*(h(a + y)*l(a + y)/l(a)), (a, 0, oo))", given=mortal)
    .step("Integral(h(x)*l(x), (x, y, oo))/e_0", "$x = a + y$ is the age at death")
    .step("l(y)/e_0", "all who reach $y$ die later", antiderivative="-l(x)")
)
left

# %% [markdown]
# And $\ell(y)/e_0$ is just the share who are aged $y$. Chapter 13 goes on to populations that grow. For
# a test we draw lives at random, with birth dates spread evenly over the past. We take a census of
# those still alive, and look up how long each has left.

# %% tags=["simulation"]
random = np.random.default_rng(18)
years_left = lifespans(table, LIVES, seed=random) - random.uniform(0, 150, LIVES)
spans = np.arange(10, 100, 10)
beyond = evaluate(sp.Integral(left.result, (y, x, sp.oo)), life | {x: spans})
census = survival_band(years_left[years_left > 0], spans)
left_check = validate_random(f"Years left, {place}", beyond, census, figure=False)
left_check

# %% [markdown]
# Life expectancy is the mean age at death. The mode is the most common one among adults,
# and deaths in childhood do
# not pull it down.
#
# > **Proposition 18.5 (The modal age at death).** Where deaths peak, $h'(a) = h(a)^2$. Under
# > Gompertz's hazard $\alpha e^{\beta a}$ with $\alpha < \beta$, that is the age $\ln(\beta/\alpha)/\beta$, at which the
# > hazard equals $\beta$ (Canudas-Romo 2008).
#
# *Idea.* Deaths are hazard times survivors. They peak when the survivors thin out as fast as the hazard
# rises. So we first find the slope of deaths, and then the age at which Gompertz's law makes it zero.

# %%
alpha, beta = sp.symbols("alpha beta", positive=True)
deaths = (
    Derivation("Derivative(h(a)*l(a), a)", given=[dying])
    .step("h'(a)*l(a) + h(a)*l'(a)", "the product rule")
    .step("(h'(a) - h(a)**2)*l(a)", "survival falls at the rate of the hazard")
)

# %%
mode = (
    Derivation("h'(a) == h(a)**2", given=[for_all(a, "h(a) == alpha*exp(beta*a)")])
    .step("alpha*beta*exp(beta*a) == alpha**2*exp(2*beta*a)", "Gompertz's hazard")
    .step("beta == alpha*exp(beta*a)", "divide by the hazard")
    .step("a == log(beta/alpha)/beta", "solve for the age")
)
display(deaths, mode)


# %% [markdown]
# That age is a peak and not a trough. Under Gompertz's law $h' - h^2 = h\,(\beta - h)$, which is
# positive until the hazard reaches $\beta$, and negative afterwards. The condition $\alpha < \beta$
# puts the peak after birth. For a test we fit the law to the real table at the older ages, project a
# cohort under it, and look for the age at which most die.


# %% tags=["simulation"]
def busiest_age(step):
    run = cohort_component([], law, births=1, years=120, step=step)
    dead = UnivariateSpline(run.midtimes, run.deaths, k=5, s=0)  # by age, of the first cohort
    ages = np.linspace(50, 110, 6001)
    peak = ages[np.argmax(dead(ages, 1))]
    return peak - dead(peak, 2) / dead(peak, 3)


# %% tags=["simulation"]
law = fd.Gompertz.fit(table, ages=(60, 95))
modal_age = evaluate(mode.result.rhs, {alpha: law.alpha, beta: law.beta})
mode_check = validate(
    f"Gompertz's law for {place}, at age {modal_age:.1f}", modal_age, busiest_age, figure=False
)
mode_check

# %% [markdown]
# People differ. Give each a lifelong *frailty* $z$, so that her hazard is $z\,h(a)$. With $H(a)$ for
# the sum of $h$ up to age $a$, her chance of surviving is $e^{-zH(a)}$. Let frailty at birth have the
# gamma distribution with mean 1 and variance $1/k$, whose density is $k^k z^{k-1} e^{-kz}/\Gamma(k)$.
# The gamma function $\Gamma(k)$ is the integral of $u^{k-1}e^{-u}$ over all positive $u$, and is there
# to make the total 1. Chapter 1 did this for Gompertz's hazard, with $\nu$ for $k$; here $h$ is any
# hazard at all.
#
# > **Proposition 18.6 (Gamma frailty).** The cohort's survival is $(1 + H/k)^{-k}$, and its hazard
# > is $h/(1 + H/k)$: it ages more slowly than any of its members (Vaupel, Manton and Stallard 1979).
#
# *Idea.* The frail die first, so the survivors are ever more robust. The cohort's survival is the mean
# of its members' chances, which is the first integral below. Its hazard is then the slope of minus the
# logarithm of that survival.

# %%
z, k, u = sp.symbols("z k u", positive=True)
H = sp.Function("H", positive=True)
mixed = (
    Derivation("Integral(exp(-z*H(a))*(k**k/gamma(k))*z**(k - 1)*exp(-k*z), (z, 0, oo))")
    .step(
        "(k/(k + H(a)))**k/gamma(k)*Integral(u**(k - 1)*exp(-u), (u, 0, oo))",
        "$u = (k + H)\\,z$",
        change={z: "u/(k + H(a))"},
    )
    .step("(1 + H(a)/k)**(-k)", r"the integral is $\Gamma(k)$")
)

# %%
accrues = for_all(a, "Derivative(H(a), a) == h(a)")
slowed = (
    Derivation("-Derivative(log((1 + H(a)/k)**(-k)), a)", given=[accrues])
    .step("k*Derivative(log(1 + H(a)/k), a)", "the cohort's hazard, from its survival")
    .step("h(a)/(1 + H(a)/k)", "the chain rule")
)
display(mixed, slowed)

# %% [markdown]
# Each member's hazard keeps in proportion to $h$. The cohort's is $h$ over a number that grows with
# age, and that is the sense in which it ages more slowly. Under Gompertz's law it even levels off, at
# $k\beta$: the plateau of Proposition 1.4. For the test we take the real life table as the hazard at
# $z = 1$, draw a frailty for each life, and count the survivors.

# %% tags=["simulation"]
grid, old = np.arange(0, 400, 0.01), np.arange(60, 111, 10)
endured = random.standard_exponential(LIVES) / random.gamma(5, 1 / 5, LIVES)
frail = survival_band(np.interp(endured, table.cumulative_hazard(grid), grid), old)
alive = evaluate(mixed.result, {H: table.cumulative_hazard, k: 5, a: old})
frailty_check = validate_random(f"{place}, with $k = 5$", alive, frail, figure=False)
frailty_check

# %% [markdown]
# ## What growth responds to
#
# Which matters more to a population's growth, a death at 10 or a death at 30? With $m(a)$ for the birth
# rate of daughters, the *intrinsic rate* $r$ solves Lotka's equation 2.2. We write it as $\int w = 1$,
# where $w(a)$ is the discounted births at age $a$. The mean age of mothers in the stable population is
# here called $T$. (It is the $\mu_r$ of chapter 2, and not that chapter's length of a generation.)
#
# Now disturb the rates at one age, $x$. Let a small share $\varepsilon$ of women die on reaching it,
# which takes away that share of all later births. Or let each woman who reaches it bear $\delta$ more
# daughters there. Lotka's equation becomes $\Psi = 1$, with one new term for each change.

# %%
epsilon, delta = sp.symbols("varepsilon delta", real=True)
m = sp.Function("m", nonnegative=True)
w = define("w(a)", "exp(-r*a)*l(a)*m(a)")
T = define("T", "Integral(a*w(a), (a, 0, omega))")
Psi = define(
    "Psi",
    "Integral(w(a), (a, 0, omega)) - epsilon*Integral(w(a), (a, x, omega)) + delta*exp(-r*x)*l(x)",
)

# %% [markdown]
# > **Proposition 18.7 (Hamilton's sensitivities).** At $\varepsilon = \delta = 0$,
# >
# > $$ \frac{\partial r}{\partial \varepsilon} = -\frac1T \int_x^\omega w(a)\,da, \qquad \frac{\partial r}{\partial \delta} = \frac{e^{-rx}\,\ell(x)}{T}. \tag{18.3} $$
#
# *Idea.* To keep $\Psi$ at 1, $r$ must undo the change. Small moves in $\varepsilon$ and $r$ change
# $\Psi$ by $(\partial\Psi/\partial\varepsilon)\,d\varepsilon + (\partial\Psi/\partial r)\,dr$, and this
# must be zero. So the slope of $r$ is minus the ratio of two slopes of $\Psi$, and likewise for
# $\delta$. That rule of implicit differentiation we take as known; the steps work out the two ratios.

# %%
unchanged = ["epsilon == 0", "delta == 0", "x < omega", "T > 0"]
to_death = (
    Derivation("-Derivative(Psi, epsilon)/Derivative(Psi, r)", given=unchanged)
    .step("Integral(w(a), (a, x, omega))/Derivative(Psi, r)", r"$\Psi$ is linear in $\varepsilon$")
    .step("-Integral(w(a), (a, x, omega))/T", "each $w(a)$ brings down $-a$")
)
to_birth = Derivation("-Derivative(Psi, delta)/Derivative(Psi, r)", given=unchanged).step(
    "exp(-r*x)*l(x)/T", "likewise"
)
display(to_death, to_birth)

# %% [markdown]
# The integral in equation 18.3 is the share of discounted childbearing that lies beyond age $x$. So the cost of
# these deaths is the same at every age before childbearing, and then falls to nothing. Hamilton (1966)
# saw in this a reason why we age. If natural selection favours the genes that spread fastest, it is
# blind to what kills us after our last child.
#
# For a test we add deaths at two ages, and births at two, in the *renewal equation*. We run it for
# centuries, and read off how the growth of births has changed.


# %% tags=["simulation"]
def growth(change, step):
    def maternity(age, _):
        return table.survival(age) * change(age, women.female_share * women.fertility.rate(age))

    run = renewal(1, maternity, years=2000, step=step, oldest=55)
    return np.log(run.births[-1] / run.births[-2]) / step


# %% tags=["simulation"]
def responses(step):
    deaths = [lambda d, x=x: growth(lambda a, m: m * (1 - d * (a > x)), step) for x in (10, 30)]
    births = [lambda d, x=x: growth(lambda a, m: m + d * (a // 1 == x), step) for x in (25, 30)]
    return [slope(outcome, step / 100) for outcome in deaths + births]


# %% tags=["simulation"]
rates = life | {m: lambda age: women.female_share * women.fertility.rate(age), omega: 55}
rates[r] = women.summary()["intrinsic_rate"]
in_a_year = sp.Integral(to_birth.result, (x, y, y + 1))
hamilton = np.append(
    evaluate(to_death.result, rates | {x: [10, 30]}), evaluate(in_a_year, rates | {y: [25, 30]})
)
growth_check = validate(f"The responses of growth, {place}", hamilton, responses, figure=False)
growth_check

# %% [markdown]
# The timing of births matters too. When women put off their children, the births of each calendar year
# are thinned out, even if every woman has as many in the end. A year's rates then understate the size
# of families.
#
# > **Proposition 18.8 (The tempo of fertility).** Let the schedule of fertility $f$ keep its shape,
# > and move to later ages by $s < 1$ years each year. Then every *cohort* bears $1/(1 - s)$ times
# > the period's *total fertility rate* (Bongaarts and Feeney 1998).
#
# *Idea.* At time $t$ the rate at age $a$ is $f(a - st)$. Sliding a curve does not change its area, so
# every year has the same TFR. But a woman born at time $t$ is aged $a$ at time $t + a$, when her rate
# is $f(a - s(t + a))$. She chases a schedule that retreats from her, and gains on it by only $1 - s$
# years a year, so she spends longer in it. We add up her rates over all ages; outside the fertile ones
# $f$ is 0, so the limits may as well be infinite.

# %%
f, s = sp.Function("f", nonnegative=True), sp.Symbol("s", real=True)
age, v = sp.symbols("a v", real=True)
TFR = define("TFR", "Integral(f(v), (v, -oo, oo))")
tempo = (
    Derivation("Integral(f(age - s*(t + age)), (age, -oo, oo))", given=["s < 1"])
    .step(
        "Integral(f(v)/(1 - s), (v, -oo, oo))",
        "$v$ is her place in the schedule",
        change={age: "(v + s*t)/(1 - s)"},
    )
    .step("TFR/(1 - s)", "take out the constant")
)
tempo

# %% [markdown]
# So a delay of 0.2 years a year, if it is kept up, hides a fifth of the children that women will have.
# In the test, each woman has a chance of a birth every three months, at the rate of her age and date,
# and we count her children.

# %% tags=["simulation"]
ages = np.arange(0, 80, 0.25) + random.uniform(0, 0.25, (LIVES // 10, 1))
children = random.poisson(0.25 * women.fertility.rate(ages - 0.2 * ages)).sum(axis=1)
completed = evaluate(tempo.result, {TFR: women.fertility.tfr, s: 0.2})
tempo_check = validate_random(
    f"{place}, with $s = 0.2$", completed, mean_band(children), figure=False
)
tempo_check

# %% [markdown]
# ## Populations that are not stable
#
# Stable theory needs rates that have long been constant. Remarkably, its age structure has a twin that
# needs no such thing. Let $N(a,t)$ be the people of age $a$, and $r(a,t)$ the growth rate of that
# number: of this year's forty-year-olds over last year's, say. In a *closed population* a cohort
# changes by death alone, at the hazard $h(a,t)$. It gains a year of age with each year of time, so its
# rate of change is the sum of two slopes, $\partial N/\partial a + \partial N/\partial t$. That this
# equals $-h\,N$ is the one thing given below.
#
# > **Proposition 18.9 (Variable $r$).** In any closed population, at any time,
# >
# > $$ N(a,t) = N(0,t)\,\exp\Big[-\int_0^a r(x,t)\,dx\Big]\,\ell(a,t), \tag{18.4} $$
# >
# > where $\ell = \exp[-\int_0^a h(x,t)\,dx]$ is the period's survival (Preston and Coale 1982).
#
# *Idea.* One age has fewer people than the last for two reasons: death, and growth. Divide the given
# equation by $N$, and it says that the slope of $\ln N$ across ages is $-(r + h)$. Add that up from
# age 0. We start from the right side of equation 18.4, with its two exponentials joined.

# %%
N, h_t = sp.Function("N", positive=True), sp.Function("h", nonnegative=True)
r_t = define("r_t(a, t)", "Derivative(N(a, t), t)/N(a, t)", tex="r")
closed = for_all((a, t), "Derivative(N(a, t), a) + Derivative(N(a, t), t) == -h_t(a, t)*N(a, t)")
variable_r = (
    Derivation("N(0, t)*exp(-Integral(r_t(x, t) + h_t(x, t), (x, 0, a)))", given=[closed])
    .step(
        "N(0, t)*exp(Integral(Derivative(N(x, t), x)/N(x, t), (x, 0, a)))",
        "cohorts change by death alone",
    )
    .step(
        "N(0, t)*exp(log(N(a, t)) - log(N(0, t)))",
        r"integrate the slope of $\ln N$",
        antiderivative="log(N(x, t))",
    )
    .step("N(a, t)", "cancel")
)
variable_r

# %% [markdown]
# With one $r$ at all ages this is the *stable population* of equation 2.3. Its real use is to be read
# backwards. Two censuses give $N(a,t)$ and the growth at each age, and the births between them give
# $N(0,t)$. The only unknown left is survival. So we get a life table with no deaths counted, which is
# precious where deaths go unregistered. We try that on two censuses of a projection, whose true
# survival we know.


# %% tags=["simulation"]
def from_censuses(step):
    counts, dates = counts_by_step(women.age_structure, table, step), [120, 120 + step]
    run = cohort_component(counts, table, women.fertility, years=dates[1], step=step, keep=dates)
    first, second = run.structures[:, run.ages < 100] / step
    growing = np.log(second / first)  # in one step
    surviving = (first + second) / 2 / run.births[-1] * np.exp(np.cumsum(growing) - growing / 2)
    return np.interp(old[:4] + 0.5, run.ages[: first.size] + step / 2, surviving)


# %% tags=["simulation"]
period = table.survival(old[:4] + 0.5)
census_check = validate(
    f"Survival in {place}", period, from_censuses, (0.5, 0.25, 0.125), figure=False
)
census_check

# %% [markdown]
# Last comes the question of Figure 18.1. The three paths of chapter 11 reach a stationary
# population with fertility at replacement. Here fertility stays low, with a *net reproduction rate* $R$ below 1, and immigrants fill
# the gap. Let $I(x)$ women of age $x$ arrive each year, and live and bear children at their hosts'
# rates. Each has $v(x)$ daughters still to come.
#
# Suppose that the population is at rest, with $B$ births a year. Its $N(a)$ women of age $a$ are of two
# kinds. There are $B\,\ell(a)$ who were born in the country. And of those who came at each earlier age
# $x$, the share $\ell(a)/\ell(x)$ are still alive.

# %%
I, B = sp.Function("I", nonnegative=True), sp.Symbol("B", positive=True)
R = define("R", "Integral(l(a)*m(a), (a, 0, omega))")
to_come = define("to_come(x)", "Integral(l(a)*m(a), (a, x, omega))/l(x)", tex="v")
settled = define("settled(a)", "l(a)*(B + Integral(I(x)/l(x), (x, 0, a)))", tex="N")

# %% [markdown]
# > **Proposition 18.10 (Immigration).** Let $R < 1$. The only stationary population has
# >
# > $$ B = \frac{\int I(x)\,v(x)\,dx}{1 - R} \quad\text{births a year, and}\quad B\,e_0 + \int I(x)\,e(x)\,dx \quad\text{women} \tag{18.5} $$
# >
# > (Espenshade, Bouvier and Arthur 1982).
#
# *Idea.* The women $N(a)$ must bear just the $B$ births that we supposed. The native born bear $B\,R$
# of them, and the immigrants $\int I\,v$. Another way to see it: the immigrants' daughters have $R$
# daughters each, and so on, and $1 + R + R^2 + \dots = 1/(1 - R)$. For the size, each birth adds $e_0$
# years of life, and each arrival $e(x)$.

# %%
borne = "Integral(I(x)*to_come(x), (x, 0, omega))"
births = (
    Derivation("B == Integral(settled(a)*m(a), (a, 0, omega))", given=["R < 1"])
    .step("B == B*R + Integral(l(a)*m(a)*Integral(I(x)/l(x), (x, 0, a)), (a, 0, omega))", "split")
    .step(f"B == B*R + {borne}", "swap the order")
    .step(f"B == {borne}/(1 - R)", "solve for $B$")
)
size = Derivation("Integral(settled(a), (a, 0, oo))").step(
    "B*e_0 + Integral(I(x)*e(x), (x, 0, oo))", "split, and swap the order"
)
display(births, size)


# %% [markdown]
# Double the flow at every age, and both births and size double. For a test we project the real
# population with a steady flow, for so long that no trace of its start is left.


# %% tags=["simulation"]
def in_the_end(step):
    run = fd.project(women, 3000, step=step, migration={ARRIVAL: 100_000})
    return run.totals.population.iloc[-1]


flow = rates | {I: lambda age: 100_000 / len(ARRIVAL) * np.isin(age // 1, ARRIVAL)}
sustained = evaluate(size.result, flow | {B: evaluate(births.result.rhs, flow)})
immigration_check = validate(f"{place}, 100,000 a year", sustained, in_the_end, figure=False)
immigration_check

# %% tags=["simulation"]
needed = 100_000 * women.age_structure.total / sustained
Markdown(
    f"To end with the {women.age_structure.total / 1e6:.0f} million women that it has, {place} "
    f"would need about {round(needed, -4):,.0f} women a year, at ages {ARRIVAL[0]} to "
    f"{ARRIVAL[-1]}. That it gets there is the projection's finding: the proposition says only "
    "where it can rest."
)

# %% [markdown]
# ## Problems
#
# Each problem is one of this chapter's derivations, with the same number as its proposition. Cover the
# page above, and find your own way.

# %%
Problem.of(
    entropy,
    "Multiply the hazard by $c$. Show that at $c = 1$ life expectancy has the slope $-e^\\dagger$.",
    number="18.1",
)

# %%
Problem.of(
    pace,
    "Find the pace of life expectancy, when the hazard falls at its own pace at each age.",
    number="18.2",
)

# %%
Problem.of(gap, "Show that Pollard's integral is the gap in life expectancy.", number="18.3")

# %%
Problem.of(left, "Show that life left is distributed as life lived.", number="18.4")

# %%
Problem.of(mode, "Find the age at which Gompertz's deaths peak.", number="18.5")

# %%
Problem.of(mixed, "Find the survival of a cohort whose frailty is gamma.", number="18.6")

# %%
Problem.of(to_death, "Find what deaths at age $x$ cost the intrinsic rate.", number="18.7")

# %%
Problem.of(tempo, "Find a cohort's children, while births are being postponed.", number="18.8")

# %%
Problem.of(variable_r, "Rebuild an age structure from growth and mortality.", number="18.9")

# %%
Problem.of(births, "Find the births that a steady flow of immigrants sustains.", number="18.10")

# %% [markdown]
# ## What to remember
#
# - A small cut in mortality is worth the deaths averted, times the years that each saved life has left.
# - In a stationary population, the years left are distributed as the years lived.
# - Where frailty has the gamma distribution, a cohort ages more slowly than its members.
# - A death costs growth only through the childbearing that was still to come.
# - While births are steadily put off, a year's total fertility understates a cohort's.
# - Below replacement, steady immigration can sustain one stationary population, in proportion to the
#   flow.

# %% [markdown]
# <details><summary>The ledger's entries for this chapter</summary>

# %% tags=["simulation"]
book = Source("book")
book.record(
    "Keyfitz's entropy",
    entropy,
    note="Proposition 18.1: the slope at $c = 1$. Its reading in per cent is a first-order approximation.",
)
book.record("The pace of life expectancy", pace, two_parts, note="Proposition 18.2.")
book.record("The gap between two life tables", gap, note="Proposition 18.3.")
book.record("Life lived equals life left", left, note="Proposition 18.4.")
book.record(
    "The modal age at death",
    deaths,
    mode,
    note="Proposition 18.5: the age at which the slope of deaths is zero. That it is a peak is shown in words.",
)
book.record(
    "Gamma frailty",
    mixed,
    slowed,
    note="Proposition 18.6: the cohort's survival and hazard. The comparison with its members is made in words.",
)
book.record(
    "Hamilton's sensitivities",
    to_death,
    to_birth,
    note="Proposition 18.7: the two ratios of slopes. That they are the slopes of $r$ is implicit differentiation, which is invoked in words.",
)
book.record("The tempo of fertility", tempo, note="Proposition 18.8.")
book.record("Variable r", variable_r, note="Proposition 18.9.")
book.record(
    "What immigration sustains",
    births,
    size,
    note="Proposition 18.10: the births and the size of a population at rest. That a population tends to it is seen in a simulation only.",
)

# %% tags=["simulation"]
of_mortality = [entropy_check, pace_check, gap_check, left_check, mode_check, frailty_check]
of_growth = [growth_check, tempo_check, census_check, immigration_check]
book.record("The classic results, simulated", *of_mortality, *of_growth, note=f"On {place}.")

# %% [markdown]
# </details>
