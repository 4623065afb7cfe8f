# %% [markdown]
# # Renewal by remaining years
#
# Lotka's model holds fertility fixed at each age. What if it were held fixed at each number of years
# left? Would the population still forget its past, and settle at the same rate of growth?

# %%
import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import DECADES, country_names
from formaldemog.models.remaining_years import RemainingYears
from formaldemog.proof import *
from formaldemog.simulate.death_cohorts import families
from formaldemog.simulate.lives import mean_band
from formaldemog.simulate.renewal import renewal

# %% tags=["parameters"]
COUNTRY, YEAR = "United States", 2010  # any country; the year is one of 1950, 1960, ..., 2020
LOWER_TRIANGLE = 0.87  # the share of infant deaths in the calendar year of birth
LIVES = 500_000  # about this many in the simulation

# %%
ages = np.arange(130) + 0.5
cases = [("Japan", 2020), ("United States", 2010), ("United States", 1960), ("Nigeria", 2020)]
examples = {f"{name} {year}": fd.country(name, year) for name, year in [*cases, ("Niger", 1950)]}


# %%
def echoes(maternity, rate):
    """The births that follow five years' births, with the trend taken out."""
    discounted = maternity * np.exp(-rate * ages)
    weights = lambda age, time: np.interp(age, ages, discounted)  # noqa: E731
    run = renewal(lambda time: 1.0 * (time > -5), weights, years=150, step=1, oldest=130)
    return run.midtimes, run.births * (ages @ discounted) / 5


# %%
def two_models(name):
    case, titles = examples[name], ["Net maternity", "Echoes of a baby boom"]
    new = RemainingYears(case, 130)
    usual = case.life_table.survival(ages) * case.fertility.rate(ages) * case.female_share
    left, right = figures.panels(titles, ["Age", "Year"], ["Daughters a year", "Births / trend"])
    left.plot(ages[:90], usual[:90], label="by age")
    left.plot(ages[:90], new.maternity[:90], label="by years left")
    right.plot(*echoes(usual, fd.Stable(case).intrinsic_rate))
    right.plot(*echoes(new.maternity, new.intrinsic_rate))
    return [left, right]


# %%
figures.slider(
    two_models,
    "Rates of",
    examples,
    start="United States 2010",
    alt="By years left net maternity is a low wide hump, and the waves after a baby boom are slight.",
    number="14.1",
    caption="""Fertility that is fixed by years left gives Lotka's own model, with childbearing
    spread over all of life. A baby boom then leaves only faint echoes.""",
)

# %% [markdown]
# The population does forget its past, even under rates that keep changing, so long as they stay
# within bounds. Its rate of growth is Lotka's if the fertility rates came from a
# *stable population*, and otherwise tends to lean towards today's birth rate.
#
# The model is that of Riffe (2013). As chapter 13 notes, his draft is preliminary, and asks not to be
# cited without its author's permission. It says frankly that *strong ergodicity* is unproven for
# this model, and that *weak ergodicity* is a conjecture. We prove both, by showing that the model
# meets the conditions of two classical theorems.
#
# ## Assumptions
#
# - The population is women, with no migration. As in chapter 13, $\ell(a)$ is survival and $d(a)$ the
#   density of ages at death. Some die at every age up to $\omega$, and nobody lives longer.
# - A woman with $y$ years left bears daughters at the rate $F(y) > 0$, whatever her age.
# - Rates and births are smooth. Until Proposition 14.4 the rates do not change with time.
#
# ## It is Lotka's model
#
# Of the $B(t-a)$ girls born $a$ years ago, those who will die at age $a + y$ now have $y$ years left.
# Summing over ages gives all the women with $y$ years left, $N^*$. Summing over futures instead gives
# the daughters that a newborn can expect per year at age $a$: her *net maternity*, $\phi$.

# %%
a, x, y, omega = sp.symbols("a x y omega", positive=True)
r, t = sp.symbols("r t", real=True)
l, d, m, F, B = (sp.Function(name, positive=True) for name in ("ell", "d", "m", "F", "B"))
N_now = define("N_now(y, t)", "Integral(B(t - a)*d(a + y), (a, 0, omega - y))", tex="N^{*}")
phi = define("phi(a)", "Integral(F(y)*d(a + y), (y, 0, omega - a))", number="14.1")

# %% [markdown]
# > **Proposition 14.1 (Lotka in disguise).** Births obey the *renewal equation*
# > $B(t) = \int_0^\omega B(t-a)\,\phi(a)\,da$.
#
# *Idea.* Births are women times their fertility. Add them up by the mother's age, not by her future.

# %%
by_both = "Integral(Integral(F(y)*B(t - a)*d(a + y), (a, 0, omega - y)), (y, 0, omega))"
swapped = "Integral(B(t - a)*Integral(F(y)*d(a + y), (y, 0, omega - a)), (a, 0, omega))"
disguise = (
    Derivation("Integral(F(y)*N_now(y, t), (y, 0, omega))")
    .step(by_both, "write out $N^*$")
    .step(swapped, r"swap the order; $a + y < \omega$")
    .step("Integral(B(t - a)*phi(a), (a, 0, omega))", "equation 14.1")
)
disguise

# %% [markdown]
# This is the equation of chapter 2, with a new $\phi$ in place of $\ell\,m$. So we know what to try.
# Births that grow as $e^{rt}$ solve it if the discounted daughters add up to 1, that is, if $I(r) = 1$.

# %%
I = define("I(r)", "Integral(exp(-r*a)*phi(a), (a, 0, omega))", number="14.2")

# %% [markdown]
# > **Proposition 14.2 (Strong ergodicity).** Exactly one rate $r$ has $I(r) = 1$. From any history of
# > births, $B(t)\,e^{-rt}$ tends to a constant.
#
# *Idea.* $I$ falls, so it passes 1 only once. At that rate each value of $B(t)\,e^{-rt}$ is an average
# of earlier ones, and repeated averaging irons a curve flat.

# %%
falling = (
    Derivation("Derivative(I(r), r)")
    .step("-Integral(a*exp(-r*a)*phi(a), (a, 0, omega))", "differentiate inside")
    .step("0", "the integrand is positive", relation="<")
)
falling

# %% [markdown]
# It falls all the way from infinity to zero, as [the audit](audit_riffe.ipynb#ledger-riffe-appendix-a)
# shows, and so does pass 1. Now multiply the renewal equation by $e^{-rt}$.

# %%
renewing = for_all(t, "B(t) == Integral(B(t - a)*phi(a), (a, 0, omega))", between=(0, sp.oo))
settles = theorems.renewal(
    "B(t)*exp(-r*t)", t, "exp(-r*a)*phi(a)", (a, 0, omega), given=[renewing, "I(r) == 1"]
).numbered("14.3")
settles

# %% [markdown]
# Above the line are the discounted daughters still to be born to the women alive at time 0. Below it
# is the mothers' mean age, over which those births are spread.
#
# That mean age, and not the mothers' mean years left, also sets the *generation length*: the time
# from a mother's birth to her daughter's is her age. The draft has the years left in that role
# ([his equation 13](audit_riffe.ipynb#ledger-riffe-13)), which for the USA of 1960 makes a generation
# too long by more than half. Problem 14.2 finds the right mean.
#
# ### Against a simulation
#
# Start with women born at a steady pace, and give each a date of death. Let her bear daughters at
# random, at the rate that belongs to the years she has left, and let each daughter draw a lifespan at
# birth. The simulator is told $F$ and the *hazard*, and nothing of $\phi$ or $r$. Before we
# compare, we make sure that the rate $r$ of our curve does solve $I(r) = 1$.

# %% tags=["simulation"]
women = fd.country(COUNTRY, YEAR)
table, model = women.life_table, RemainingYears(women, 130)
rate, by_years_left = model.intrinsic_rate, fd.Fertility(range(130), model.fertility)
values = {F: by_years_left.rate, d: sp.Lambda(x, -l(x).diff(x)), l: table.survival, omega: 130}
values |= {r: rate, B: 1 / table.life_expectancy()}  # past births, per woman alive at time 0
level = evaluate(settles.claim().value.rhs, values)
agree("$I(r)$ at the library's rate", evaluate(I(r), values), 1, atol=1e-3, why="its whole years")

# %% tags=["simulation"]
size = int(LIVES / (1 + level * np.exp(rate * np.arange(200)).sum()))
grid, random = np.arange(0.005, 130, 0.01), np.random.default_rng(14)
founders = random.choice(grid, size, p=table.survival(grid) / table.survival(grid).sum())
lives = families(founders, table, model.fertility, years=200, seed=1)
times, born = np.arange(2.5, 200, 5), np.histogram(lives.born, np.arange(0, 201, 5))[0] / 5

# %%
ax = figures.axes("Year", "Births per 1,000 founders", height=2.9)
ax.plot(times, 1000 * level * np.exp(rate * times), label="equation 14.3")
ax.plot(times, 1000 * born / size, "o", color=figures.BLACK, label="simulated")
ax.set_ylim(0, 1300 * max(born) / size)
caption = f"Yearly births to the descendants of {size:,} women. Rates of {COUNTRY}, {YEAR}."
figures.show(ax, "Simulated births follow the exponential curve.", number="14.2", caption=caption)

# %% [markdown]
# We test the level over the second century, and the mean years left at the end against that of the
# stable *leaf* of Proposition 13.4. Relatives are not independent, but families are, so each family
# counts as one observation.

# %% tags=["simulation"]
late = np.bincount(lives.founder, (lives.born > 100) * np.exp(-rate * lives.born) / 100)
excess = lives.died - 200 - ages @ model.stable_structure
at_end = np.bincount(lives.founder, lives.alive(200) * excess)
display(
    validate_random("Births over $e^{rt}$", level, mean_band(late), figure=False),
    validate_random("Years left, less the stable mean", 0, mean_band(at_end), figure=False),
)

# %% [markdown]
# ## When the two rates are equal
#
# > **Proposition 14.3 (One rate for both clocks).** Let $F$ be computed from the stable population of
# > the fertility $m(a)$. Then the rate by years left is Lotka's *intrinsic rate* $r$.
#
# *Idea.* Proposition 13.3 says that $F$ gives back the births of its own population. If that
# population is stable, it does so for ever.
#
# For each birth this year, the stable women and their daughters by years left are these.

# %%
W = define("W(y)", "Integral(exp(-r*a)*d(a + y), (a, 0, omega - y))", tex="N^{*}")
B_stable = define("B_s(y)", "Integral(m(a)*exp(-r*a)*d(a + y), (a, 0, omega - y))", tex="B^{*}")
stable_rates = for_all(y, "F(y) == B_stable(y)/W(y)", between=(0, omega))
all_die_by_omega = for_all(a, "l(a) == Integral(d(a + y), (y, 0, omega - a))", between=(0, omega))
by_mothers_age = "Integral(m(a)*exp(-r*a)*Integral(d(a + y), (y, 0, omega - a)), (a, 0, omega))"

# %%
equal = (
    Derivation("I(r)", given=[stable_rates, all_die_by_omega])
    .step("Integral(F(y)*W(y), (y, 0, omega))", "swap the order")
    .step("Integral(B_stable(y), (y, 0, omega))", "the women cancel")
    .step(by_mothers_age, "swap back")
    .step("Integral(m(a)*l(a)*exp(-r*a), (a, 0, omega))", "everybody alive is yet to die")
)
equal

# %% [markdown]
# The last line is 1, by Lotka's equation. Since $I$ is 1 at one rate only (Proposition 14.2), the
# two rates are the same.
#
# So any gap between the two rates comes from a pyramid that is not stable. A population rich in young
# women has a high birth rate for its fertility, and $F$ keeps part of that advantage for ever. How
# large is the gap in real populations?

# %% tags=["simulation"]
world = fd.world().dropna(subset="remaining_years_rate")
gap = 100 * (world.remaining_years_rate - world.intrinsic_rate)
label = f"In {len(gap):,} country-years the new rate less Lotka's runs from {gap.min():.1f} to "
label += f"{gap.max():.1f} % a year. Half are within {gap.abs().median():.2f} of zero"
holds(label, gap.min() < 0 < gap.median())

# %% [markdown]
# ## Rates that keep changing
#
# Now let fertility $F(y,t)$ change with time, and let the *cohort* born at time $c$ have its own
# density of deaths, $d(x,c)$, which is zero beyond $\omega$. Either may be zero elsewhere too. No
# structure is stable any more, but Riffe conjectures that the past is still forgotten. It is.
#
# > **Proposition 14.4 (Weak ergodicity).** Let two populations with positive births live by the same
# > rates. Suppose that at all times, and in all cohorts,
# >
# > 1. fertility has a ceiling: $F \le F_{\max}$;
# > 2. it has a floor on some fixed range of years left: $F \ge F_{\min} > 0$ for $y_1 < y < y_2$;
# > 3. some die at those ages and in the year beyond: $d \ge d_{\min} > 0$ for $y_1 < x < y_2 + 1 < \omega$.
# >
# > Then the ratio of their births tends to a constant $Q > 0$. So does the ratio of their women with
# > $y$ years left, for any $y$ that is never empty. Their leaves come to have one shape.
#
# *Idea.* The ratio of births today is an average of its own past values, so its highs and lows cannot
# move apart. The conditions make the averaging mix so well that they close in.
#
# The swap in Proposition 14.1 works as before, and gives a net maternity that changes.

# %%
F_max, F_min, d_min, y_1, y_2 = sp.symbols(r"F_{\max} F_{\min} d_{\min} y_1 y_2", positive=True)
c, Q = sp.symbols("c Q", real=True)
F_t, d_c = sp.Function("F", nonnegative=True), sp.Function("d", nonnegative=True)
B_1, B_2 = sp.symbols("B_1 B_2", cls=sp.Function, positive=True)
phi_t = define("phi_t(a, t)", "Integral(F_t(y, t)*d_c(a + y, t - a), (y, 0, omega))", tex=r"\phi")

# %% [markdown]
# It has a ceiling, because each woman dies only once.

# %%
capped = [for_all((y, t), "F_t(y, t) <= F_max"), for_all(c, "Integral(d_c(x, c), (x, 0, oo)) <= 1")]
ceiling = (
    Derivation("phi_t(a, t)", given=capped)
    .step("F_max*Integral(d_c(a + y, t - a), (y, 0, omega))", "condition 1", relation="<=")
    .step("F_max*Integral(d_c(x, t - a), (x, a, a + omega))", "$x = a + y$")
    .step("F_max*Integral(d_c(x, t - a), (x, 0, oo))", "add the other deaths", relation="<=")
    .step("F_max", "they add up to 1 at most", relation="<=")
)
ceiling

# %% [markdown]
# And it has a floor on a range of ages. Oddly, infancy will do: in this model a baby is as fertile as
# anybody else with her future.

# %%
fertile = for_all((y, t), "F_t(y, t) >= F_min", between=(y_1, y_2))
dying_then = for_all((x, c), "d_c(x, c) >= d_min", between=(y_1, y_2 + 1))
floor = (
    Derivation("phi_t(a, t)", given=["a < 1", "y_1 < y_2", "y_2 < omega", fertile, dying_then])
    .step("Integral(F_t(y, t)*d_c(a + y, t - a), (y, y_1, y_2))", "keep a part", relation=">=")
    .step("Integral(F_min*d_c(a + y, t - a), (y, y_1, y_2))", "condition 2", relation=">=")
    .step("F_min*d_min*(y_2 - y_1)", "condition 3", relation=">=")
)
floor

# %% [markdown]
# Why do these bounds matter? Divide one renewal equation by $B_2(t)$:
#
# $$ \frac{B_1(t)}{B_2(t)} = \int_0^\omega \frac{B_1(t-a)}{B_2(t-a)}\;\frac{B_2(t-a)\,\phi(a,t)}{B_2(t)}\,da . $$
#
# The second fraction adds up to 1, by the other renewal equation. So the ratio is an average of its past.
# With a floor and a ceiling, and after enough generations, all the moments of one lifetime draw a fixed
# share of their averages from the same ancestors. Each such stretch of time shrinks the spread of the
# ratio by a fixed factor. That is Birkhoff's theorem, which we take as known: what we check is that
# its conditions hold.

# %%
both_renew = [
    for_all(t, "B_1(t) == Integral(B_1(t - a)*phi_t(a, t), (a, 0, omega))", between=(0, sp.oo)),
    for_all(t, "B_2(t) == Integral(B_2(t - a)*phi_t(a, t), (a, 0, omega))", between=(0, sp.oo)),
]

# %%
bounds = {"fertile": (0, 1), "bounds": (floor.result, F_max)}
known = [*capped, fertile, dying_then, "1 < omega", *both_renew, ceiling, floor]
forgets = theorems.weak_ergodicity(
    "B_1(t)", "B_2(t)", t, "phi_t(a, t)", (a, 0, omega), Q, **bounds, given=known
)
forgets

# %% [markdown]
# Last, the women with $y$ years left are a sum over recent births, with the same weights in both
# populations. So their ratio is an average of recent values of $B_1/B_2$, all of which are near $Q$.
# The same goes for the totals, so $Q$ cancels from the shares.
# [The audit](audit_riffe.ipynb#The-two-ergodic-theorems) checks these last steps.

# %% [markdown]
# ### Watching it happen
#
# Riffe's projection matrix $\mathbf{Y}$ runs the model in whole years. Let $p_y$ be the women with $y$
# whole years left. Survival is certain: everybody moves down one class, and class 0 dies. The year's
# babies are shared among the classes as the life table's deaths $d_y$ are:
#
# $$ p_y(t+1) = p_{y+1}(t) + d_y \sum_j F_j\,p_j(t), $$
#
# but for two small adjustments in class 0. So $\mathbf{Y}$ is a shift, plus a column times a row. The
# audit [writes it out](audit_riffe.ipynb#The-projection-matrix), and proves the
# proposition for it too.
#
# We try it harshly. In one population everybody has 5 years left, and in the other 80. Both then live
# by the rates of countries and years drawn at random.

# %% tags=["simulation"]
random = np.random.default_rng(2)
drawn = zip(random.choice(country_names(), 30), random.choice(DECADES, 30), strict=True)
pool = [RemainingYears(fd.country(*case), 111).matrix(LOWER_TRIANGLE) for case in drawn]


# %%
def distances(matrices, start, other):
    """The share of one population that must change class to match the other, year by year."""
    pair, found = np.column_stack([start, other]), []
    for matrix in matrices:
        pair = pair / pair.sum(axis=0)
        found.append(np.abs(pair[:, 0] - pair[:, 1]).sum() / 2)
        pair = matrix @ pair
    return np.array(found)


# %%
ax = figures.axes("Year", "Distance", height=2.9)
for spell, label in {1: "new rates each year", 10: "each decade", 50: "every 50 years"}.items():
    history = [pool[k] for k in random.integers(30, size=300 // spell).repeat(spell)]
    ax.semilogy(path := distances(history, np.eye(111)[5], np.eye(111)[80]), label=label)
    assert path[-1] < 1e-6
caption = (
    "The share of women who must change class for the leaves to match falls below a millionth."
)
figures.show(ax, "All three distances fall steadily towards zero.", number="14.3", caption=caption)

# %% [markdown]
# ## Where it stops holding
#
# **Waves need not fade sooner.** In all of Riffe's populations $\mathbf{Y}$ has a greater
# *damping ratio* than the *Leslie matrix*, so that its waves die out sooner. That is no law. Waves
# fade fast when childbearing is spread widely, and where women bear children from their teens to
# their forties the Leslie matrix can win.

# %% tags=["simulation"]
models = [RemainingYears(fd.country(name, 2010), 111) for name in country_names()]
wins = sum(each.damping_ratio() > each.leslie_damping_ratio() for each in models)
label = f"In 2010, Y damps faster in {wins} of {len(models)} countries"
holds(label, len(models) / 2 < wins < len(models))

# %% [markdown]
# **Some of the mothers are children.** A child with 50 years left is as fertile as a woman of 30 with
# the same future. Riffe does not offer these rates for forecasting, and this is a good reason. The
# model is a way to see what the choice of a clock does to a theory.

# %% tags=["simulation"]
young = 100 * np.array([each.maternity[:12].sum() / each.nrr for each in models])
holds(
    f"In 2010, {min(young):.0f} to {max(young):.0f} % of net maternity is below age 12", young > 1
)

# %% [markdown]
# ## Problems

# %%
Problem.of(disguise, "Show that births by years left obey Lotka's renewal equation.", number="14.1")

# %%
log_slope = (
    Derivation("Derivative(log(I(r)), r)")
    .step("Derivative(I(r), r)/I(r)", "the chain rule")
    .step("-Integral(a*exp(-r*a)*phi(a), (a, 0, omega))/I(r)", "differentiate inside")
)
task = r"""Show that $\ln I$ falls at the rate of the mothers' mean age. Between the rates 0 and
$r$ it falls from $\ln R$ to 0, where $R = I(0)$ is the net reproduction rate. So the generation
length $T$ in $R = e^{rT}$ is a mean age too."""
Problem.of(log_slope, task, number="14.2")

# %%
task = """Show that net maternity never exceeds the highest fertility by years left, however the rates
change."""
Problem.of(ceiling, task, number="14.3")

# %% [markdown]
# **Problem 14.4.** Does the rate by years left really lean towards today's birth rate? For each country
# in 2010, compare its excess over Lotka's rate with the excess of the *crude birth rate* over the
# stable one. What happens under a constant hazard $\kappa$?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Across countries the two excesses rise and fall together. A constant hazard is the extreme case. The
# years left then do not depend on age, so $F$ is the crude birth rate in every class, and
# $\phi(a) = \mathrm{CBR}\,e^{-\kappa a}$. The integral $I(r)$ is 1 when $r = \mathrm{CBR} - \kappa$,
# which is today's rate of natural increase.

# %% tags=["solution"]
stables = [(each, fd.Stable(each.schedules)) for each in models]
in_rate = [each.intrinsic_rate - stable.intrinsic_rate for each, stable in stables]
in_births = [
    each.births.sum() / each.exposure.sum() - stable.birth_rate for each, stable in stables
]
correlation = np.corrcoef(in_rate, in_births)[0, 1]
holds(f"The correlation is {correlation:.2f}", correlation > 0.8)

# %% tags=["solution"]
CBR, kappa = sp.symbols(r"\mathrm{CBR} kappa", positive=True)
Derivation("Integral(CBR*exp(-(r + kappa)*a), (a, 0, oo))", given=["r + kappa > 0"]).step(
    "CBR/(r + kappa)", "integrate", antiderivative="-CBR*exp(-(r + kappa)*a)/(r + kappa)"
)

# %% [markdown]
# ## What to remember
#
# - Renewal by years left is Lotka's model with $\phi(a) = \int F(y)\,d(a+y)\,dy$. So it has one rate of
#   growth, which births approach from any start, and a generation is still the mothers' age.
# - That rate equals Lotka's if $F$ comes from the stable population. Any gap is due to today's pyramid.
# - Under changing rates the leaf forgets its past too, if fertility has a ceiling, and fertility and
#   deaths have a floor on one range of years.
