# %% [markdown]
# # Delayed senescence
#
# Suppose that ageing starts a little later every year, for ever: 35 becomes the new 25, and in time
# so does 135. Can a population still become stationary? And can longer lives make up for too few
# births?

# %%
from dataclasses import replace

import numpy as np
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.models.postponement import LimitingMortality, cohort_survival, smoothed
from formaldemog.models.stationary_paths import PATHS, stationary_limit
from formaldemog.proof import *
from formaldemog.schedules.delayed_senescence import DelayedSenescence
from formaldemog.simulate.cohort_component import cohort_component

# %%
GERMANY, NAMES = smoothed(fd.country("Germany", 2010)), [path.replace("_", " ") for path in PATHS]
baseline = GERMANY.life_table


# %% tags=["simulation"]
def draw(pace):
    axs = figures.panels(["", ""], "Year", ["Women (millions)", "Support ratio"], height=3.2)
    for path, name in zip(PATHS, NAMES, strict=True):
        run = fd.project(GERMANY, 200, path, pace, step=1).totals[::2]
        axs[0].plot(2010 + run.index, run.population / 1e6, label=name)
        axs[1].plot(2010 + run.index, run.support_ratio)
    return axs


# %%
alt = "Women dip and then grow again on two paths, while the support ratio falls on all three."
caption = """If ageing is put off by 0.2 years every year, Germany still shrinks for sixty years at
replacement fertility, and none of three policies restores its ratio of workers to the old."""
paces = [0, 0.05, 0.1, 0.15, 0.2, 0.25]
figures.slider(draw, r"Pace $\rho$", paces, start=0.2, alt=alt, number="12.1", caption=caption)

# %% [markdown]
# The three policies are those of chapter 11: fertility at *replacement*, a constant population, and
# constant births. Each can still lead to a *stationary population*, but Germany would get there
# only after tens of thousands of years, and with a *life expectancy* of about 4,000. On a human
# scale of time, longer lives soften its decline, and lower its *support ratio*, the women aged 15
# to 64 for each older one.
#
# The model and the limits are those of Schmertmann and Rau (2015), section 3. They argue in words.
# Here we prove, under stated conditions, that births and the total settle. Their figures are
# recomputed in [the audit](audit_schmertmann.ipynb).
#
# ## Assumptions
#
# Until time 0 the *hazard* is $h_0(a)$, the baseline. Below an age $s$, the onset of senescence, it
# never changes. Above $s$ the whole curve slides to the right by $\rho$ years each year, with
# $0 < \rho < 1$, and the gap that opens is filled with the hazard at $s$. This is
# *delayed senescence*:
#
# $$ h(a,t) = \begin{cases} h_0(a) & a \le s \\ h_0(s) & s \le a \le s + \rho t \\ h_0(a - \rho t) & a \ge s + \rho t. \end{cases} \tag{12.1} $$
#
# The authors take $s = 25$, and $\rho$ of 0.1 or 0.2. They smooth the baseline, since the model
# would carry any noise at age $s$ to every age. You may choose another case for Figure 12.2 and the
# test of Proposition 12.4.

# %% tags=["parameters"]
POPULATION = fd.country("Germany", 2010)  # any country, in 1950, 1960, ..., 2020
# POPULATION = fd.read_population(mortality=..., fertility=..., population=..., year=2010)
POSTPONEMENT = 0.2  # rho, in years a year: above 0, and up to about 0.8
ONSET = 25  # s, in years

# %%
surface = DelayedSenescence(smoothed(POPULATION).life_table, POSTPONEMENT, ONSET)
ax, ages = figures.axes("Age (years)", "Hazard (per year)", height=2.5), np.arange(0.5, 150)
for year in (0, 100, 250):
    ax.semilogy(ages, surface.hazard(ages, year), label=f"year {year}")
alt = "The rise of the hazard with age moves to the right, behind a flat stretch that widens."
figures.show(ax, alt, number="12.2", caption="The hazard slides away, and leaves a flat stretch.")

# %% [markdown]
# ## Each age locks in
#
# Stand at one age and watch the curve slide by. Once the end of the flat stretch, $s + \rho t$, has
# passed you, your hazard never changes again. It is that of a life table without ageing, $h^*$: the
# baseline up to $s$, and $h_0(s)$ ever after.
#
# Survival takes more thought, since it depends on the whole past of a *cohort*. A woman aged $a$ at
# time $t$ was aged $x$ at time $t - a + x$. Write $p$ for her chance to be alive, and $p^*$ for
# what it would be without ageing. As in chapter 1, each is found by adding up the hazards that she
# has met.

# %%
a, x, z, s, rho = sp.symbols("a x z s rho", positive=True)
t, oo = sp.Symbol("t", real=True), sp.oo
B, h, h_star, h0 = sp.symbols("B h h^* h_0", cls=sp.Function, positive=True)
FLAT = for_all((a, t), "h(a, t) == h_star(a)", between=(0, s + rho * t))
p = define("p(a, t)", "exp(-Integral(h(x, t - a + x), (x, 0, a)))")
p_star = define("p_star(a)", "exp(-Integral(h_star(x), (x, 0, a)))", tex="p^*")

# %% [markdown]
# > **Proposition 12.1 (Survival locks in).** Let $\rho < 1$. Then $p(a,t) = p^*(a)$ at every age
# > below $s + \rho t$.
#
# *Idea.* People age faster than the curve slides. So a woman who is still short of the end of the
# flat stretch has always been short of it: at a younger age $x$, her distance from it was

# %%
BEHIND = ["a < s + rho*t", "rho < 1"]
distance = (
    Derivation("s + rho*(t - a + x) - x", given=[*BEHIND, "x < a"])
    .step("(s + rho*t - a) + (1 - rho)*(a - x)", "her distance now, and what she has made up")
    .step("0", "both terms are positive", relation=">")
)
distance

# %% [markdown]
# So at every age of her life she met the hazard $h^*$, and her survival is that of $h^*$.

# %%
locked = (
    Derivation("p(a, t)", given=[FLAT, *BEHIND])
    .step("exp(-Integral(h_star(x), (x, 0, a)))", "so she met only $h^*$")
    .step("p_star(a)", "by definition")
)
locked

# %% [markdown]
# With $s = 25$ and $\rho = 0.2$, age 65 locks in after 200 years, and age 100 after 375. Mortality
# never stops falling, and yet it stops at every age.
#
# ## The very long run
#
# That each age settles does not yet mean that the total does. The total is
# $N(t) = \int_0^\infty B(t-a)\,p(a,t)\,da$, the survivors of all past births $B$. People might go
# on piling up at ever higher ages, and if the hazard on the flat stretch were zero, they would. We
# need a floor under it.
#
# > **Proposition 12.2 (The total follows births).** Let the hazard never be below some
# > $\varepsilon > 0$, and let births be bounded and tend to $\bar B$. Then, at any pace
# > $0 < \rho < 1$, the population tends to $\bar B e^*$, where $e^*$ is life expectancy without ageing:
# >
# > $$ e^* = \int_0^\infty p^*(a)\,da = \int_0^s p^*(a)\,da + \frac{p^*(s)}{h_0(s)}. \tag{12.2} $$
#
# *Idea.* Each age has a limit, and the floor puts all the ages under one curve of finite area, so
# that nobody can escape to infinity. First take one age. From time $(a - s)/\rho$ on its survival
# is $p^*$, and its births tend to $\bar B$, so its women tend to $\bar B\,p^*(a)$.

# %%
Bbar, most, floor = sp.symbols(r"\bar{B} B_{\max} varepsilon", positive=True)
aged, settled, late = "B(t - a)*p(a, t)", "B(t - a)*p_star(a)", ("(a - s)/rho", oo)
in_the_end = Derivation(aged, given=[locked]).step(settled, "Proposition 12.1")
born = Derivation("Limit(B(t - a)*p_star(a), t, oo)", given="Limit(B(t), t, oo) == Bbar")
born.step("Bbar*p_star(a)", "births settle")
known = [in_the_end, born]
one_age = theorems.squeeze(aged, t, oo, lower=settled, upper=settled, between=late, given=known)
one_age

# %% [markdown]
# Next comes the curve that covers them all. No cohort was born larger than some $B_{\max}$, and
# none has met a hazard below $\varepsilon$.

# %%
BOUNDS = [for_all((a, t), "h(a, t) >= floor"), for_all(t, "B(t) <= most")]
covered = (
    Derivation("B(t - a)*p(a, t)", given=BOUNDS)
    .step("most*p(a, t)", "births are bounded", relation="<=")
    .step("most*exp(-Integral(floor, (x, 0, a)))", "the floor", relation="<=")
    .step("most*exp(-floor*a)", "integrate")
)
covered

# %% [markdown]
# That curve has a finite area, and does not move with time. This is just what the theorem of
# dominated convergence asks: the limit of the sum is then the sum of the limits.

# %%
known = [one_age, covered]
total = theorems.dominated_convergence(aged, (a, 0, oo), t, oo, bound=covered.result, given=known)
total

# %% [markdown]
# Those who reach $s$ face a constant hazard from then on, and so expect $1/h_0(s)$ more years. That
# gives the second form of equation 12.2 (Problem 12.1). A German woman of 25 has one chance in
# about 4,000 of dying within the year, so $e^*$ is about 4,000 years. It is no more certain than
# that one death rate, and we should not trust its second digit.
#
# It remains to show that births do settle. Each policy needs its own argument.
#
# > **Proposition 12.3 (Births settle).** Under delayed senescence, births tend to a constant
# >
# > - under constant births, of course;
# > - at replacement, if childbearing ends at some age $\beta$;
# > - under constant population, if births are bounded, the hazard above $s$ stays between $h_0(s)$
# >   and some ceiling, and $\int_0^s |h_0(a) - h_0(s)|\,p^*(a)\,da < 1$. The constant is then $N(0)/e^*$.
#
# *Idea.* At replacement only the survival of mothers matters. As in chapter 11, fertility has a
# fixed pattern $\theta$. Its level $K$ is the $K^*$ of equation 11.1, with today's $p$ in place of
# $\ell$. From the time $t_1$ when the flat stretch passes $\beta$, births are an average of past
# births with fixed weights $w$, as in Proposition 11.2. A mother who is now $z > 0$ years short of
# $\beta$ has then been in the flat stretch at every earlier age $x$.

# %%
beta, theta = sp.Symbol("beta", positive=True), sp.Function("theta", positive=True)
PASSED = "beta < s + rho*t"
# A woman who is z years short of beta, at any age x up to beta.
short = (
    Derivation("s + rho*(t - beta + z + x) - x", given=[PASSED, "rho < 1", "x < beta"])
    .step("(s + rho*t - beta) + (1 - rho)*(beta - x) + rho*z", "her distance, regrouped")
    .step("0", "all three terms are positive", relation=">")
)
of_mothers = Derivation("h(x, t - beta + z + x)", given=[FLAT, short]).step("h_star(x)", "flat")
K = define("K(t)", "1/Integral(p(a, t)*theta(a), (a, 0, beta))")
w = define("w(a)", "p_star(a)*theta(a)/Integral(p_star(x)*theta(x), (x, 0, beta))")
RENEWAL = for_all(t, "B(t) == K(t)*Integral(B(t - a)*p(a, t)*theta(a), (a, 0, beta))", (0, oo))
t_1 = define("t_1", "(beta - s)/rho")

# %%
known = ["s < beta", PASSED, RENEWAL, for_all((x, z), of_mothers, between=(0, beta))]
averaging = (
    Derivation("B(t)", given=known)
    .step("K(t)*Integral(B(t - a)*p(a, t)*theta(a), (a, 0, beta))", "level times mothers")
    .step("Integral(B(t - a)*w(a), (a, 0, beta))", "$p = p^*$ at these ages")
)
at_replacement = theorems.renewal("B(t)", t, "w(a)", (a, 0, beta), start=t_1, given=[averaging])
at_replacement

# %% [markdown]
# The limit is that of Proposition 11.2, with the clock started at $t_1$. Births that converge are
# bounded, so Proposition 12.2 applies. The checks take $\beta > s$; if childbearing ended sooner,
# the weights would be fixed from the start.
#
# Constant population is harder,
# because births echo deaths, and the ages at death never stop moving. But in the end nearly every
# adult has the same hazard $h_0(s)$, so deaths are $h_0(s)\,N(0)$ whatever the adults' ages, plus a
# correction for the young. The integral in the proposition is the size of that correction, and if
# it is under 1 each echo is smaller than the last. It is 0.005 for Germany. The steps are in
# [the audit](audit_schmertmann.ipynb#The-limits-under-constant-population).
#
# We leave constant population open where those conditions fail, as they do for a hazard with no
# ceiling, such as Gompertz's. The authors' baseline levels off, and our fit of it is covered. The
# checks also take the hazard and births to be smooth. That their corners and jumps do no harm is
# argued in the audit, in words.
#
# Does a simulated population get there? At $\rho = 0.2$ the flat stretch needs some 100,000 years
# to grow to five times $e^*$. So we hurry, with $\rho = 0.95$.

# %%
limiting = replace(GERMANY, life_table=LimitingMortality(baseline))
final = [stationary_limit(limiting, path) for path in PATHS]
e_star = limiting.life_table.life_expectancy()
assert round(e_star, -3) == round(1 / baseline.hazard(25), -3) == 4000
echo = "Integral(Abs(h0(a) - h0(s))*p_star(a), (a, 0, s))"
assert round(evaluate(echo, {h0: baseline.hazard, p_star: baseline.survival, s: 25}), 3) == 0.005

# %% tags=["simulation"]
long_runs = [fd.project(GERMANY, 20_000, path, 0.95, step=5).totals for path in PATHS]
ax = figures.axes("Years from 2010", "Women (billions)", height=2.8)
for run, name, limit in zip(long_runs, NAMES, final, strict=True):
    ax.plot(run.population[::100] / 1e9, label=name)
    ax.axhline(limit["population"] / 1e9, color=figures.GREY, ls="--", lw=1, zorder=1)
alt = "Two paths climb for 20,000 years to their limits; the third stays where it is."
caption = r"Germany, simulated at $\rho = 0.95$. The dashed lines are the limits $\bar B e^*$."
figures.show(ax, alt, number="12.3", caption=caption)

# %% [markdown]
# The runs end close to the limits. We compare their births, fertility and support ratios as well;
# for the last two, this simulation is our only evidence.

# %% tags=["simulation"]
unfinished = limiting.life_table.survival(25 + 0.95 * 20_000)
why = f"{100 * unfinished:.1f} % would outlive the flat stretch; a fifth more for five-year steps"
ends = [run.iloc[-1][list(final[0])] for run in long_runs]
limits = [list(limit.values()) for limit in final]
arrived = agree("Women, births, TFR, support ratio", ends, limits, rtol=1.2 * unfinished, why=why)
note = "Under each policy, a run of 20,000 years for Germany ends near the closed forms."
Source("book").record("Limits under delayed senescence, by simulation", arrived, note=note)

# %% [markdown]
# ## On the way
#
# The limit is far away. What happens in the centuries before it, while each cohort outlives the
# last? Follow a woman who was younger than $s$ at time 0, and has since left the flat stretch. She
# met the baseline until $s$, and then $h_0(s)$ until she overtook the stretch's moving end, at the
# age $x_1$ that solves $x = s + \rho\,(t - a + x)$. Since then each year has taken her only
# $1 - \rho$ years along the baseline. She lingers at every stage, and so collects $1/(1 - \rho)$
# times its hazard. The three parts add up to her cumulative hazard $H = -\ln p$, in which $z$ is
# age on the baseline.

# %%
x1 = define("x_1(a, t)", "(s + rho*(t - a))/(1 - rho)", tex="x_1")
H = define(
    "H(a, t)",
    "Integral(h0(z), (z, 0, s)) + h0(s)*(x1(a, t) - s)"
    "+ Integral(h0(z), (z, s, a - rho*t))/(1 - rho)",
)

# %% [markdown]
# > **Proposition 12.4 (Growth at old ages).** At ages from $s + \rho t$ to $s + t$, survival to a fixed
# > age grows at the rate
# >
# > $$ \frac{\partial \ln p}{\partial t} = \frac{\rho}{1 - \rho}\,\big[h_0(a - \rho t) - h_0(s)\big]. \tag{12.3} $$
#
# *Idea.* A cohort born a year later spends $\rho/(1 - \rho)$ more years on the flat stretch, at the
# hazard $h_0(s)$, and that much less time at today's hazard, $h_0(a - \rho t)$. Those who were
# older than $s$ at time 0 never see the stretch (Problem 12.2).

# %%
growth = (
    Derivation("-Derivative(H(a, t), t)", given=["rho < 1", "s + rho*t < a", "a < s + t"])
    .step("-h0(s)*rho/(1 - rho) + rho*h0(a - rho*t)/(1 - rho)", "$x_1$ and the upper limit move")
    .step("rho/(1 - rho)*(h0(a - rho*t) - h0(s))", "collect")
)
growth

# %% [markdown]
# With births constant at one a year, the women aged $a$ number $e^{-H}$. We test that formula in
# year 100, on a Gompertz curve fitted to the life table. The projection applies equation 12.1 a
# step at a time, and knows nothing of $x_1$ or $H$.

# %% tags=["simulation"]
ages = np.round(ONSET + 100 * POSTPONEMENT + np.linspace(10, 90, 17) * (1 - POSTPONEMENT))
law = fd.Gompertz.fit(POPULATION.life_table, ages=(30, 90))
sliding = DelayedSenescence(law, POSTPONEMENT, ONSET)
alive = evaluate("exp(-H(a, t))", {h0: law.hazard, s: ONSET, rho: POSTPONEMENT, a: ages, t: 100})
assert np.allclose(alive, cohort_survival(sliding, ages, 100), rtol=1e-8)


# %% tags=["simulation"]
def women_by_age(step):
    start = law.person_years(np.arange(0, 130, step))
    run = cohort_component(start, sliding, births=1, years=100, step=step)
    return np.interp(ages, run.ages + step / 2, run.counts / step)


label = "Survivors in year 100, on a Gompertz baseline"
validate(label, alive, women_by_age, (0.5, 0.25, 0.125), x=ages, figure=False)

# %% [markdown]
# If the old ages grow while births are constant, deaths must fall short of births. By how much?
# Where few die young, lives lengthen by nearly $\rho$ years a year (Problem 12.3), so nearly that
# share of each year's deaths is put off. Chapter 9 meets the same fact in another model. But here it
# does not last. As the flat stretch widens, more women die on it, and a later old age is of no use
# to them. From a stationary start on Germany's baseline, at $\rho = 0.2$, deaths per birth go from
# 1 to about 0.8 in a century, and are back at 0.98 after 50,000 years.
# [The audit](audit_schmertmann.ipynb#Deaths-on-the-way) has the exact formula, and checks these
# figures.
#
# **Where it stops holding.** At $\rho = 1$ nobody beyond the onset would age at all, and equation
# 12.3 divides by zero. If the hazard at $s$ fell towards zero too, there would be no floor, and
# constant births would mean growth without end, as in chapter 9. And a support ratio that retires
# people at 65 means little once 65 is the new 25 (Problem 12.4).
#
# ## Problems

# %%
l = sp.Function("ell", positive=True)
lifetime = (
    Derivation("Integral(l(a), (a, 0, s)) + Integral(l(s)*exp(-h0(s)*x), (x, 0, oo))")
    .step("Integral(l(a), (a, 0, s)) + l(s)*Integral(exp(-h0(s)*x), (x, 0, oo))", "a constant")
    .step("Integral(l(a), (a, 0, s)) + l(s)/h0(s)", "integrate")
)
task = r"""Survival is $\ell(a)$ up to age $s$, and the hazard stays at $h_0(s)$ in each further
year $x$. Find life expectancy."""
Problem.of(lifetime, task, number="12.1")

# %%
H_old = define(
    "H_old(a, t)",
    "Integral(h0(z), (z, 0, a - t)) + Integral(h0(z), (z, a - t, a - rho*t))/(1 - rho)",
    tex=r"\tilde H",
)

# %%
old_growth = (
    Derivation("-Derivative(H_old(a, t), t)", given=["rho < 1", "a - t > s", "t > 0"])
    .step("h0(a - t) + (rho*h0(a - rho*t) - h0(a - t))/(1 - rho)", "three limits move")
    .step("rho/(1 - rho)*(h0(a - rho*t) - h0(a - t))", "collect")
)
task = r"""A woman who was older than $s$ at time 0 met the baseline until her age then, and has
aged slowly since, so that her cumulative hazard is $\tilde H$. How fast does survival to her age grow?"""
Problem.of(old_growth, task, number="12.2")

# %%
delta, e = sp.Symbol("delta", positive=True), sp.Function("e", positive=True)
gain = (
    Derivation("l(s)*(Integral(exp(-h0(s)*x), (x, 0, delta)) - (1 - exp(-h0(s)*delta))*e(s))")
    .step("l(s)*(1 - exp(-h0(s)*delta))*(1/h0(s) - e(s))", "integrate, and take out a factor")
    .step("l(s)*(1 - h0(s)*e(s))*delta + O(delta**2)", "expand the exponential")
)
task = r"""After a shift of $\delta = \rho t$, women gain the years lived on the flat stretch, but
those who die there each lose $e(s)$, the baseline's remaining life expectancy at $s$. Find the gain
in period life expectancy, to first order."""
Problem.of(gain, task, number="12.3")

# %% [markdown]
# **Problem 12.4.** Let the age of retirement slide with senescence, to $65 + \rho t$. What is
# Germany's support ratio in 2110 at replacement, with $\rho = 0.2$?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The age of retirement is then 85, so the years by which ageing is put off are all working years.
# The gloom of Figure 12.1 comes from the fixed age of 65.

# %% tags=["solution"]
run = fd.project(GERMANY, 100, "replacement", 0.2, step=1, age_structures=[100])
women = run.age_structures.loc[100].to_numpy()
ratio = women[15:85].sum() / women[85:].sum()
holds(f"It is {ratio:.1f}, above that of 2010", ratio > run.totals.support_ratio[0])

# %% [markdown]
# ## What to remember
#
# - Mortality can fall for ever and still settle at every age: age $a$ locks in at time
#   $(a - s)/\rho$.
# - With a floor under the hazard, the total settles if births do. The limit is a life table without
#   ageing. Where few die young its life expectancy is about $1/h_0(s)$, and as uncertain as that
#   one rate.
# - From a stationary start, constant births come to outnumber deaths. On Germany's baseline the gap
#   is nearly a share $\rho$ of births for centuries, and then it slowly closes.
# - At the authors' paces, longer lives do not cancel Germany's negative *momentum*. At replacement
#   they end the decline at a higher level, and with an older population.
