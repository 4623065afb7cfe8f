# %% [markdown]
# # Ageing and retirement
#
# When death rates keep falling, how fast does a population age? And how fast must the age of
# retirement rise, if each worker is to support no more pensioners than today?
#
# Think of the population as a bar that reaches from birth to death, and grows longer at its old
# end. The end moves at full speed, and the middle at half speed. Retirement is a mark some 70 % of
# the way from the start of work to the end, so it must move at some 70 % of the speed.

# %%
import numpy as np
import sympy as sp
from scipy import integrate, interpolate

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, mean_band

# %% tags=["parameters"]
LEVEL = -11.2146081  # the logarithm of alpha, the hazard at birth at time 0
AGEING = 0.1  # b, per year of age
PROGRESS = 0.01  # c, per year of time; less than b
ENTRY, RETIREMENT = 20, 65  # the ages at which work starts and, at time 0, ends

# %%
model, years = fd.DecliningMortality(LEVEL, AGEING, PROGRESS), np.arange(0, 201, 20)
exact = model.measures(years).assign(retirement=model.retirement_age(years, RETIREMENT, ENTRY))
gained = exact - exact.iloc[0]
names = {"mean_age_at_death": "mean age at death", "retirement": "age of retirement"}
names["mean_age"] = "mean age"

# %%
ax = figures.axes("Year", "Rise since year 0 (years)", height=3.2)
for column, name in names.items():
    (line,) = ax.plot(gained[column])
    ax.text(204, gained[column].iloc[-1], name, color=line.get_color(), va="center")
ax.set(xlim=(0, 275), xticks=range(0, 201, 50))
caption = f"""As lives lengthen and births stay constant, the mean age of the living rises about half as fast as that of the
dying. An age of retirement that keeps the ratio of pensioners to workers runs between the two.
Death rates fall by {100 * PROGRESS:g} % a year."""
figures.show(ax, "Three straight lines fan out from zero.", number="10.1", caption=caption)

# %% [markdown]
# Let mortality be low, rise with age at the rate $b$, and fall with time at a much lower rate $c$.
# Then the mean age at death gains about $c/b$ years a year, and the mean age of the
# living just under half of that. With work from 20 to 65 and a *life expectancy* of 83, the age of
# retirement must gain about two thirds of it.
#
# The corrections to the bar come from its end being ragged. We derive them, and then ask what
# happens when progress changes its pace. We go on following Schoen, Jonsson and Tufis, who found
# the slopes of the mean age and of retirement from their numbers; see
# [the audit](audit_schoen.ipynb).
#
# ## Assumptions
#
# They are those of chapter 9: one birth a year, no migration, and a *hazard* $h$ that rises with
# age at the rate $b$ and falls with time at the rate $c < b$. A *cohort* met the hazard $h^{\#}$ at
# birth, and the share $p$ of it is left. The size of the population is CAL, the *cross-sectional
# average length of life*, and its deaths are $D$. "The paper's cases" have $b = 0.1$, and
# $c = 0.008$ or $0.012$.

# %%
a, x, alpha, b, c, s = sp.symbols("a x alpha b c s", positive=True)
t = sp.Symbol("t", real=True)
h = define("h(a, t)", "alpha*exp(b*a - c*t)")
h_birth = define("h_birth(a, t)", "h(0, t - a)", tex=r"h^{\#}")
p = define("p(a, t)", "exp((h_birth(a, t) - h(a, t))/(b - c))")
CAL = define("CAL(t)", "Integral(p(a, t), (a, 0, oo))")
D = define("D(t)", "Integral(h(a, t)*p(a, t), (a, 0, oo))")

# %% [markdown]
# One fact carries the chapter: the curve $p$ slides to older ages at the speed $c/b$, but for a
# trifle (Lemma 9.1). Every term below that holds $h^{\#}$ is such a trifle, as long as mortality is
# low and $c$ is well below $b$. You may skip them all on a first reading.
#
# ## The people above an age
#
# Let $P$ count the people above age $x$, and $P^{\#}$ the few of them who would die in a year at
# the hazard of their birth.

# %%
P = define("P(x, t)", "Integral(p(a, t), (a, x, oo))")
P_birth = define("P_birth(x, t)", "Integral(h_birth(a, t)*p(a, t), (a, x, oo))", tex=r"P^{\#}")

# %% [markdown]
# > **Lemma 10.1 (Sliding past an age).** Let $c < b$. The number of people above a fixed age $x$
# > grows by $\frac{c}{b}\,(p(x,t) - P^{\#})$ a year.
#
# *Idea.* In a year, a strip of width $c/b$ and height $p(x,t)$ slides past the age $x$.

# %%
above = (
    Derivation("Derivative(P(x, t), t)", given=["c < b"], number="10.1")
    .step("Integral(Derivative(p(a, t), t), (a, x, oo))", "differentiate inside")
    .step("-c/b*(Integral(Derivative(p(a, t), a), (a, x, oo)) + P_birth(x, t))", "by equation 9.6")
    .step("c/b*(p(x, t) - P_birth(x, t))", "$p$ falls to 0", antiderivative="-c/b*p(a, t)")
)
above

# %% [markdown]
# ## The mean age of the living
#
# The mean age $A$ is the sum $S$ of everybody's ages, over their number. $S^{\#}$ is the trifle
# that goes with $S$.

# %%
S = define("S(t)", "Integral(a*p(a, t), (a, 0, oo))")
S_birth = define("S_birth(t)", "Integral(a*h_birth(a, t)*p(a, t), (a, 0, oo))", tex=r"S^{\#}")
A = define("A(t)", "S(t)/CAL(t)")

# %% [markdown]
# Read $p$ as the survival curve of a *life table*. The mean length of life in that table is the
# area under $p$, which is CAL. The mean of the squared length is
# $\int a^2\,(-\partial p/\partial a)\,da$, and by parts that is $2S$. So $V$ below is the variance
# of the length of life, and measures how ragged the end of the bar is. $J$ gathers the trifles.

# %%
V = define("V(t)", "2*S(t) - CAL(t)**2")
J = define("J(t)", "(S_birth(t) - A(t)*P_birth(0, t))/CAL(t)")

# %% [markdown]
# > **Proposition 10.1 (Half speed).** Let $c < b$. The mean age of the living rises at the rate
# > $\frac{c}{2b}\,(1 - V/\mathrm{CAL}^2)$, less the trifle $\frac{c}{b}\,J$.
#
# *Idea.* The slide makes everybody $c/b$ years older. It also opens a gap at age 0, which fills
# with $c/b$ infants who pull the mean back down. First, the sum of ages:

# %%
sum_of_ages = (
    Derivation("Derivative(S(t), t)", given=["c < b"], number="10.2")
    .step("-c/b*(Integral(a*Derivative(p(a, t), a), (a, 0, oo)) + S_birth(t))", "by equation 9.6")
    .step("c/b*(CAL(t) - S_birth(t))", "by parts", parts=("a", "p(a, t)"))
)
sum_of_ages

# %% [markdown]
# The number of people grows as in Lemma 10.1, with $x = 0$. This is equation 9.7 again, for
# $P^{\#}(0,t)$ is the $D^{\#}$ of chapter 9. Then we put the two slopes together.

# %%
everybody = Derivation("Derivative(CAL(t), t)", given=["c < b"], number="10.3")
everybody.step("c/b*(1 - P_birth(0, t))", "as $p(0, t) = 1$", antiderivative="-c/b*p(a, t)")

# %%
ageing = (
    Derivation("Derivative(A(t), t)", given=[sum_of_ages, everybody], number="10.4")
    .step("(Derivative(S(t), t) - A(t)*Derivative(CAL(t), t))/CAL(t)", "the quotient rule")
    .step("c/b*(1 - A(t)/CAL(t) - J(t))", "the two slopes")
    .step("c/(2*b)*(1 - V(t)/CAL(t)**2) - c/b*J(t)", r"as $2S = \mathrm{CAL}^2 + V$")
)
ageing

# %% [markdown]
# If all died at one age, $V$ would be 0 and the bar would be exact. A ragged end puts the mean age
# above half of CAL. But the raggedness does not grow with the bar, so that excess dwindles, and the
# mean age rises at a little less than half speed.
#
# How much less? Under Gompertz's law at low mortality, $V$ is known to be close to $\pi^2/6b^2$: a
# standard deviation of 13 years when $b = 0.1$. In the paper's cases that is why the rule $c/2b$ is
# too high by 1.5 to 2.5 %. The shorter the lives, the worse it does: at a life expectancy of 50 it
# is too high by 7 %.

# %%
paper = {alpha: np.exp(-11.2146081), b: 0.1, c: [[0.008], [0.012]], t: np.arange(0, 201, 50)}
too_high = evaluate(100 * (c / (2 * b) / ageing.result - 1), paper)
assert np.round([too_high.min(), too_high.max()], 1).tolist() == [1.5, 2.5]
slow = fd.DecliningMortality(-11.2146081, 0.1, 0.008)
assert round(slow.period(-425).life_expectancy()) == 50
assert round(evaluate(100 * (c / (2 * b) / ageing.result - 1), paper | {c: 0.008, t: -425})) == 7
assert round(np.pi / np.sqrt(6) / slow.b) == 13

# %% [markdown]
# ## The mean age of the dying
#
# The mean age at death, $A_d$, weights each age by its deaths. $J_d$ is another trifle.

# %%
A_d = define("A_d(t)", "Integral(a*h(a, t)*p(a, t), (a, 0, oo))/D(t)")
J_d = define("J_d(t)", "(CAL(t)*P_birth(0, t) - S_birth(t))/D(t)")

# %% [markdown]
# > **Proposition 10.2 (Full speed).** Let $c < b$. The mean age at death is CAL, less the trifle
# > $\frac{c}{b}\,J_d$.
#
# *Idea.* By equation 9.5, deaths at each age are very nearly the fixed share $1 - c/b$ of the fall
# of $p$ with age. A fixed share cancels from a mean, and what is left is the mean length of life
# under $p$. First we add up the ages of all who die in a year:

# %%
ages_at_death = (
    Derivation("Integral(a*h(a, t)*p(a, t), (a, 0, oo))", given=["c < b"], number="10.5")
    .step(
        "-(1 - c/b)*Integral(a*Derivative(p(a, t), a), (a, 0, oo)) + c/b*S_birth(t)",
        "solve equation 9.5 for $hp$",
    )
    .step("(1 - c/b)*CAL(t) + c/b*S_birth(t)", "by parts", parts=("a", "p(a, t)"))
)
ages_at_death

# %% [markdown]
# The same two steps without the factor $a$ count the deaths, as in equation 9.9. Then divide.

# %%
all_deaths = Derivation("D(t)", given=["c < b"], number="10.6")
all_deaths.step("1 - c/b + c/b*P_birth(0, t)", "likewise", antiderivative="-(1 - c/b)*p(a, t)")

# %%
dying = (
    Derivation("A_d(t)", given=[ages_at_death, all_deaths], number="10.7")
    .step("((D(t) - c/b*P_birth(0, t))*CAL(t) + c/b*S_birth(t))/D(t)", "replace $1 - c/b$")
    .step("CAL(t) - c/b*J_d(t)", "gather the trifles")
)
dying

# %% [markdown]
# Years on one side, and people on the other? The births, at one a year, supply the missing unit. In
# the paper's cases the trifle is less than four days. So the mean age at death keeps step with CAL,
# which by Proposition 9.2 gains very nearly $c/b$ a year: the full speed of the slide.

# %%
assert evaluate(c / b * J_d(t), paper).max() < 4 / 365

# %% [markdown]
# ## The age of retirement
#
# Everybody works from a fixed age of entry $x$ to the age of retirement $a_R(t)$. To keep the ratio
# of pensioners to workers is to keep the pensioners a fixed share $s$ of all adults:
# $P(a_R, t) = s\,P(x, t)$. The two counts must then grow in that proportion too.

# %%
ax, ages = figures.axes("Age (years)", "People per age", height=2.6), np.linspace(0, 135, 541)
for time, shade in ((200, 0.25), (0, 0.7)):
    people, retiring = model.survival(ages, time), exact.retirement[time]
    ax.plot(ages, people, color=figures.GREY, lw=1)
    ax.fill_between(ages, people, where=ages >= retiring, color=figures.RED, alpha=shade, lw=0)
ax.axvline(ENTRY, color=figures.GREY, ls="dotted")
caption = """The retired in year 0 (dark) and in year 200 (light). Each is the same share of all who
are past the dotted age of entry, so the mark has moved less far than the curve."""
alt = "Two survival curves, each shaded above its age of retirement."
figures.show(ax, alt, number="10.2", caption=caption)

# %% [markdown]
# One more trifle, $Q$, gathers the terms in $h^{\#}$.

# %%
a_R = sp.Function("a_R", positive=True)
policy = "Derivative(P(a_R(t), t), t) == s*Derivative(P(x, t), t)"
Q = define("Q(t)", "(P_birth(a_R(t), t) - s*P_birth(x, t))/p(a_R(t), t)")

# %% [markdown]
# > **Proposition 10.3 (The speed of retirement).** Let $c < b$. To keep the retired a share $s$ of
# > all adults, the age of retirement must rise at $\frac{c}{b}\,(1 - s\,p(x,t)/p(a_R,t))$, less the
# > trifle $\frac{c}{b}\,Q$.
#
# *Idea.* The retired gain those who slide past $a_R$, as in Lemma 10.1. They lose those whom $a_R$
# overtakes: a strip of height $p(a_R,t)$, as wide as the year's rise in $a_R$.

# %%
retired = Derivation("Derivative(P(a_R(t), t), t)", given=["c < b"], number="10.8").step(
    "c/b*(p(a_R(t), t) - P_birth(a_R(t), t)) - p(a_R(t), t)*Derivative(a_R(t), t)",
    "Lemma 10.1, and the moving limit",
    antiderivative="-c/b*p(a, t)",
)
retired

# %% [markdown]
# The policy sets this equal to $s$ times the growth of all adults, which is equation 10.1. Solve
# for the slope of $a_R$.

# %%
raising = Derivation("Derivative(a_R(t), t)", given=[policy, retired, above], number="10.9")
raising.step("c/b*(1 - s*p(x, t)/p(a_R(t), t) - Q(t))", "divide by $p(a_R, t)$")

# %% [markdown]
# If no worker died, the two values of $p$ would be equal. The speed would be $(1 - s)\,c/b$, that
# of the mark on the bar. In the paper's example, with $c = 0.008$ and work from 20 to 65, $s$
# is 0.30; and as $b = 0.1$, the bar gives $7.0c$. But at first 9 % of entrants die before they
# retire. Some of the progress goes to saving workers, and so retirement need not move so far: over
# two centuries its slope averages $6.8c$, as the paper found.

# %%
share = slow.older_than(65, 0) / slow.older_than(20, 0)
lost = 1 - slow.survival(65, 0) / slow.survival(20, 0)
assert (round(share, 2), round((1 - share) / slow.b, 1), round(lost, 2)) == (0.30, 7.0, 0.09)
assert round((slow.retirement_age(200) - 65) / 200 / slow.c, 1) == 6.8

# %% [markdown]
# ## Against simulation
#
# A cohort-component projection knows none of our formulas. From its people we take the mean age,
# and find by counting the age above which the same share of adults lives as in year 0. We do so
# just before and just after each date, and compare the two slopes with equations 10.4 and 10.9.

# %% tags=["simulation"]
span = np.ceil(model.period(0).top_age())


def projected(step, keep):
    options = {"births": 1, "start": -span, "years": span + 201, "step": step}
    return cohort_component([], model.hazard, keep=keep, **options)


# %% tags=["simulation"]
def marks(run, step):
    """The mean age and the age of retirement, at each time kept. The first is year 0."""
    older = run.structures[:, ::-1].cumsum(axis=1)[:, ::-1]
    counts = [interpolate.CubicSpline(run.ages, row) for row in older]
    share = counts[0](RETIREMENT) / counts[0](ENTRY)
    retirement = [count.solve(share * count(ENTRY), extrapolate=False)[0] for count in counts]
    return np.array([run.structures @ (run.ages + step / 2) / older[:, 0], retirement])


# %% tags=["simulation"]
def slopes(step):
    times = np.add.outer(years[1:], [-step, step]).ravel()
    found = marks(projected(step, keep=[0, *times]), step)
    return (found[:, 2::2] - found[:, 1::2]) / (2 * step)


# %% tags=["simulation"]
values = {alpha: np.exp(LEVEL), b: AGEING, c: PROGRESS, x: ENTRY, t: years[1:]}
values[a_R] = lambda time: model.retirement_age(time, RETIREMENT, ENTRY)
values[s] = model.older_than(RETIREMENT, 0) / model.older_than(ENTRY, 0)
formulas = [evaluate(result.result, values) for result in (ageing, raising)]
label = "Equations 10.4 and 10.9"
both = validate(label, formulas, slopes, x=years[1:], xlabel="Year", ylabel="Years a year")
caption = "The slopes of the age of retirement (above) and of the mean age (below) barely change."
figures.captioned(both, number="10.3", caption=caption)

# %% [markdown]
# For the mean age at death we follow single lives, born at an even pace, and keep those that end
# within five years of year 0. Their mean length should be equation 10.7. We also check that the
# library, which drew Figure 10.1, agrees with our formulas.

# %% tags=["simulation"]
random = np.random.default_rng(10)
born = random.uniform(-model.period(5).top_age() - 5, 5, 200_000)
lives = lifespans(model.hazard, born.size, seed=random, born=born)
ended = mean_band(lives[abs(born + lives) < 5])
validate_random("Mean age at death", evaluate(dying.result, values | {t: 0}), ended, figure=False)

# %% tags=["simulation"]
derived = [evaluate(f, values) for f in (A(t), A_d(t), P(a_R(t), t) / P(x, t))]
library = exact.assign(share=values[s])[["mean_age", "mean_age_at_death", "share"]].iloc[1:].T
agree(
    "The library gives the derived values",
    library,
    derived,
    rtol=1e-8,
    why="the accuracy of `evaluate`",
)

# %% [markdown]
# ## When progress changes its pace
#
# All these lines are nearly straight because the curve slides at a steady speed. What sets its
# speed when progress stalls, or runs backwards? Let the hazard be $b\,z(t)\,e^{ba}$, with a level
# $z$ that follows any path. Life expectancy has no memory, and depends on today's $z$ alone. The
# living do have one, for they are the survivors of past levels. We shall find that a single
# remembered level, $\tilde z$, nearly sums up that past.
#
# > **Proposition 10.4 (The population remembers).** Let the level $\tilde z$ chase $z$, by the rule
# > $\tilde z' = b\,(z - \tilde z)$. Then the cohort aged $a$ has met a summed hazard of
# > $\tilde z(t)\,e^{ba} - \tilde z(t - a)$.
#
# *Idea.* The hazard of $y$ years ago counts less by the factor $e^{-by}$, because the cohort was
# then $y$ years younger. So the past enters through an average of $z$ with fading weights, and the
# rule for $\tilde z$ keeps just such an average:
#
# $$ \tilde z(t) = \int_0^\infty b\,e^{-by}\,z(t - y)\,dy. $$
#
# The derivation needs only the rule. It sums the hazard along the cohort's life, as in
# equation 9.4.

# %%
z, z_past = sp.Function("z", positive=True), sp.Function("ztilde", positive=True)
chasing = for_all(t, "Derivative(z_past(t), t) == b*(z(t) - z_past(t))")
remembered = (
    Derivation("Integral(b*z(t - a + x)*exp(b*x), (x, 0, a))", given=[chasing], number="10.10")
    .step("Integral((z_past'(t - a + x) + b*z_past(t - a + x))*exp(b*x), (x, 0, a))", "the rule")
    .step(
        "z_past(t)*exp(b*a) - z_past(t - a)",
        "the slope of a product",
        antiderivative="z_past(t - a + x)*exp(b*x)",
    )
)
remembered

# %% [markdown]
# With that average for $\tilde z$, the second term is our old trifle: under steady progress it is
# $h^{\#}/(b - c)$. Drop it, and the population is $\tilde p$, a Gompertz curve of level $\tilde z$.
# This keeps its shape whatever $z$ does. Its speed is its rise with time over its fall with age, as
# in chapter 9, and is now the same at every age:

# %%
p_past = define("p_past(a, t)", "exp(-z_past(t)*exp(b*a))", tex=r"\tilde p")
speed = (
    Derivation("-Derivative(p_past(a, t), t)/Derivative(p_past(a, t), a)", given=[chasing])
    .step("-Derivative(z_past(t), t)/(b*z_past(t))", "the chain rule, twice")
    .step("1 - z(t)/z_past(t)", r"the rule for $\tilde z$")
)
speed

# %% [markdown]
# A curve of height 1 gains area at the speed of its slide, so this is very nearly the growth of
# CAL. And as in equation 9.10, curves of the levels $z$ and $\tilde z$ lie $\ln(\tilde z/z)/b$
# years apart. The area under the first is $e_0$, and that under the second is CAL, so $z/\tilde z$
# is about $e^{-b\,(e_0 - \mathrm{CAL})}$. This is an argument in words, and we shall measure its
# error. At low mortality it gives
#
# $$ \frac{d\,\mathrm{CAL}}{dt} \approx 1 - e^{-b\,(e_0 - \mathrm{CAL})}. \tag{10.11} $$
#
# CAL chases life expectancy: it rises while it is below $e_0$, and falls while it is above. Let us
# try this on two histories with $c = 0.012$. In the first, progress stalls from year 20 to year 60.
# In the second it runs backwards for those years.

# %%
fast, dates = fd.DecliningMortality(-11.2146081, 0.1, 0.012), np.arange(0, 101, 2)
clocks = {
    "A stall": lambda time: time - np.clip(time - 20, 0, 40),
    "A reversal": lambda time: time - 2 * np.clip(time - 20, 0, 40),
}
wedge = sp.Integral(sp.exp(-remembered.result), (a, 0, 140))  # nobody is older


# %%
def remembered_level(clock):
    def rule(time, level):
        return fast.hazard(0, clock(time)) - fast.b * level

    steady = fast.hazard(0, -150) / (fast.b - fast.c)
    path = integrate.solve_ivp(rule, (-150, 101), [steady], "DOP853", dense_output=True, **tight)
    return lambda time: path.sol(np.ravel(time)).reshape(np.shape(time))


# %%
tight = {"rtol": 1e-12, "atol": 0}
histories = [{z_past: remembered_level(clock), b: fast.b, t: dates} for clock in clocks.values()]
sizes = np.array([evaluate(wedge, history) for history in histories])
expectancies = np.array([fast.measures(clock(dates)).e0 for clock in clocks.values()])
gaps = expectancies - sizes
assert gaps[0, dates == 50] < 0.1 * gaps[0, dates == 20]
assert (gaps[1, (dates > 30) & (dates <= 60)] < 0).all()

# %%
axs = figures.panels(list(clocks), "Year", "Years", share_y=True, height=2.9)
for ax, size, expectancy in zip(axs, sizes, expectancies, strict=True):
    ax.plot(dates, expectancy, label="$e_0$")
    ax.plot(dates, size, label="CAL")
alt = "Life expectancy turns sharp corners, and CAL follows it smoothly."
figures.show(axs, alt, number="10.4", caption="CAL follows life expectancy, about a decade late.")

# %% [markdown]
# In the stall CAL goes on rising, and closes nine tenths of the gap within 30 years. A population
# with constant births still grows by the factor $e_0/\mathrm{CAL}$ after progress has stopped: this
# is the *mortality momentum* of Guillot (2003). In the reversal CAL rises until life expectancy
# falls to meet it, and then lies above it. Proposition 9.3 does need mortality to have been
# falling.
#
# A projection confirms both paths of CAL, and we measure the error of equation 10.11 along them.


# %% tags=["simulation"]
def projected_sizes(step):
    options = {"births": 1, "start": -130, "years": 230, "step": step}
    hazards = [lambda age, time, f=f: fast.hazard(age, f(time)) for f in clocks.values()]
    runs = [cohort_component([], hazard, **options) for hazard in hazards]
    return [np.interp(dates, run.times, run.population) for run in runs]


validate("CAL by Proposition 10.4", sizes, projected_sizes, figure=False)

# %%
ahead, behind = (
    [evaluate(wedge, k | {t: dates + lag}) for k in histories] for lag in (0.05, -0.05)
)
growth = np.subtract(ahead, behind) / 0.1
label = "Equation 10.11, in people a year"
chase_error = error_of(label, 1 - np.exp(-fast.b * gaps), growth, at_most=0.001, relative=False)
chase_error

# %% [markdown]
# ## Problems

# %%
Problem.of(ageing, "Show that the mean age rises at about half of $c/b$.", number="10.1")

# %%
task = """Another policy fixes the number of pensioners. Show that the age of retirement must then
rise at nearly the full speed $c/b$: almost all the added years are spent at work."""
fixed = (
    Derivation("Derivative(a_R(t), t)", given=["Derivative(P(a_R(t), t), t) == 0", retired])
    .step("c/b*(p(a_R(t), t) - P_birth(a_R(t), t))/p(a_R(t), t)", "their growth is zero")
    .step("c/b*(1 - P_birth(a_R(t), t)/p(a_R(t), t))", "divide")
)
Problem.of(fixed, task, number="10.2")

# %%
task = "Find the speed at which the population's curve slides, for any path of mortality."
Problem.of(speed, task, number="10.3")

# %% [markdown]
# **Problem 10.4.** In the paper's example there are 18.5 pensioners in year 0, for one birth a
# year. If the age of
# retirement stays at 65, by how much has their ratio to workers risen after a century? Estimate it
# from the bar first.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The slide adds $100\,c/b = 8$ people, nearly all of them retired: about 43 % more. The true rise
# is a little less, because a few of the eight are workers who no longer die.

# %% tags=["solution"]
pensioners = slow.older_than(65, [0, 100])
before, after = pensioners / (slow.older_than(20, [0, 100]) - pensioners)
assert (round(pensioners[0], 1), round(8 / pensioners[0], 2)) == (18.5, 0.43)
holds(f"The ratio rises by {100 * (after / before - 1):.0f} %", 0.35 < after / before - 1 < 0.43)

# %% [markdown]
# ## What to remember
#
# With constant births, low mortality, and $c$ well below $b$:
#
# - The mean age at death is very nearly CAL, and rises at $c/b$.
# - The mean age of the living rises at just under half that speed.
# - To keep pensioners a share $s$ of adults, retirement must move at a little under
#   $(1 - s)\,c/b$: at $6.8c$ in the paper's example.
# - When the pace changes, CAL chases life expectancy, with a memory of about $1/b$ years.
