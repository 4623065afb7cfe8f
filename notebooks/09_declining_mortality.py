# %% [markdown]
# # Mortality that keeps falling
#
# Suppose that death rates fall by the same percentage every year, at every age, for ever. How fast
# does *life expectancy* rise, and what becomes of a population whose births never change?
#
# Adult death rates rise by about 10 % with each year of age. If they also fall by 1 % with each
# year of time, ten years of progress undo one year of ageing. The whole curve of survival then
# slides towards older ages, by a tenth of a year each year.

# %%
import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, share_band

# %% tags=["parameters"]
LEVEL = -11.2146081  # the logarithm of alpha, the hazard at birth at time 0
AGEING = 0.1  # b, per year of age
PROGRESS = 0.01  # c, per year of time; less than b
COUNTRY = "Italy"  # to be fitted beside the five countries of Table 9.1

# %%
model, years = fd.DecliningMortality(LEVEL, AGEING, PROGRESS), np.arange(0, 201, 10)
ages, titles = np.arange(0, 161, 2), ["The population", "Its size, CAL"]


# %%
def draw(pace):
    case = fd.DecliningMortality(LEVEL, AGEING, pace)
    left, right = figures.panels(titles, ["Age (years)", "Year"], ["People per age", "People"])
    for time in (0, 200):
        left.plot(ages, case.survival(ages, time), label=f"year {time}")
    right.plot(years, case.measures(years).cal, color=figures.GREEN)
    return [left, right]


# %%
figures.slider(
    draw,
    "Yearly fall of mortality, $c$",
    np.linspace(0.002, 0.03, 15),
    start=PROGRESS,
    alt="The curve of survival slides to older ages, and the area under it grows in a line.",
    number="9.1",
    caption="""When low death rates keep falling at one pace, survival slides to older ages and all but
    keeps its shape. A population with one birth a year then grows in an almost straight line.""",
)

# %% [markdown]
# Let mortality be low, rise with age at the rate $b$, and fall with time at a rate $c$ well below
# $b$. Then life expectancy gains very nearly $c/b$ years a year, and a population with one birth a
# year gains very nearly $c/b$ people, because only $1 - c/b$ die.
#
# This chapter makes "very nearly" exact. It follows Schoen, Jonsson and Tufis, whose own
# equations and figures are gone through in [the audit](audit_schoen.ipynb).
#
# ## Assumptions
#
# There is one birth a year, spread evenly, and there always has been. Nobody migrates. The
# *hazard* at age $a$ and time $t$ follows Gompertz's law (chapter 1) at all ages, with $0 < c < b$:

# %%
a, x, alpha, b, c = sp.symbols("a x alpha b c", positive=True)
t = sp.Symbol("t", real=True)
h = define("h(a, t)", "alpha*exp(b*a - c*t)", number="9.1")

# %% [markdown]
# So $\alpha$ is the hazard at birth at time 0. One more year of age multiplies the hazard by $e^b$,
# and one more year of time by $e^{-c}$. The pictures use your parameters. The paper's own are
# $\ln\alpha = -11.2146081$ and $b = 0.1$, with $c = 0.008$ or $0.012$, and life expectancy starts
# at 83 years. We call these the paper's cases.
#
# ## Life expectancy
#
# A *period* life table stops the clock at $t$, and sums the hazards of that moment over age.
# Survival is $e$ to the minus that sum. The slope of $h$ over age is $bh$, so the sum is easy.

# %%
period = Derivation("exp(-Integral(h(x, t), (x, 0, a)))", number="9.2").step(
    "exp((h(0, t) - h(a, t))/b)", "a primitive is $h/b$", antiderivative="h(x, t)/b"
)
period

# %% [markdown]
# Call this survival curve $\ell(a,t)$. Life expectancy is the area under it.

# %%
l = define("l(a, t)", "exp((h(0, t) - h(a, t))/b)", tex=r"\ell")
e0 = define("e0(t)", "Integral(l(a, t), (a, 0, oo))", tex="e_0")

# %% [markdown]
# > **Proposition 9.1 (The slope of life expectancy).** Under equation 9.1, life expectancy rises at
# > the rate $\frac{c}{b}\,(1 - h(0,t)\,e_0)$.
#
# *Idea.* Every hazard shrinks at the rate $c$, and so does the exponent of $\ell$. Add up the gain
# over all ages, and remember that the deaths $h\ell$ of a life table add up to 1.

# %%
e0_slope = (
    Derivation("Derivative(e0(t), t)", number="9.3")
    .step("Integral(c/b*(h(a, t) - h(0, t))*l(a, t), (a, 0, oo))", "differentiate inside")
    .step("c/b*(Integral(h(a, t)*l(a, t), (a, 0, oo)) - h(0, t)*e0(t))", "split the integral")
    .step("c/b*(1 - h(0, t)*e0(t))", "everybody dies, once", antiderivative="-c/b*l(a, t)")
)
e0_slope

# %% [markdown]
# The second term is the price of the slide. When the curve moves right, a stretch of youth is added
# at its start, and a few die in that stretch, at the hazard $h(0,t)$. Each of them loses a whole
# life of $e_0$ years. With the paper's parameters this costs about one part in a thousand.
#
# ## The population that is really there
#
# Nobody lives through a period life table. Someone aged $a$ at time $t$ was born at $t - a$, and
# met the hazard of age $x$ at time $t - a + x$, when it was higher than it is now.

# %%
ax = figures.axes("Years from now", "Age (years)", height=2.6)
ax.fill([-100, 0, 0], [0, 0, 100], color=figures.SKY, alpha=0.3, lw=0)
ax.plot([range(-100, 0, 20), [0] * 5], [[0] * 5, range(100, 0, -20)], color=figures.BLUE, lw=1.2)
ax.plot([0, 0], [0, 100], color=figures.RED, lw=3)
ax.plot([0, 100], [0, 100], color=figures.GREEN)
ax.text(-100, 62, "the pasts of\nthe living", color=figures.BLUE)
ax.text(4, 85, "today's rates", color=figures.RED)
ax.text(58, 15, "the future of\ntoday's newborn", color=figures.GREEN)
alt = "A Lexis diagram: a wedge of past lifelines, a vertical period, a diagonal cohort."
figures.show(ax, alt, number="9.2", caption="Each life is a diagonal. The living fill a wedge.")

# %% [markdown]
# The paper calls the result a *wedge-period population*. To count it, sum the hazard along a
# diagonal of Figure 9.2. Each step adds a year of age and a year of progress, so the hazard that a
# person feels rises only at the rate $b - c$.

# %%
cohort = Derivation("exp(-Integral(h(x, t - a + x), (x, 0, a)))", given=["b != c"], number="9.4")
cohort.step(
    "exp((h(0, t - a) - h(a, t))/(b - c))",
    "a primitive is $h/(b - c)$",
    antiderivative="h(x, t - a + x)/(b - c)",
)

# %% [markdown]
# So two hazards settle a *cohort*'s survival $p$: the one that it faces now, and the one that it
# faced at birth, $h^{\#}$. The second is tiny, and we shall call any term that holds it a trifle.
# With one birth a year, $p$ is also the number of people per year of age. Their total is the size
# of the population. It is also the area under a curve of survival, like $e_0$, and so is called the
# *cross-sectional average length of life*, CAL.

# %%
h_birth = define("h_birth(a, t)", "h(0, t - a)", tex=r"h^{\#}")
p = define("p(a, t)", "exp((h_birth(a, t) - h(a, t))/(b - c))")
CAL = define("CAL(t)", "Integral(p(a, t), (a, 0, oo))")

# %% [markdown]
# > **Lemma 9.1 (The curve slides).** Let $c < b$. At each age the population grows by $c/b$ times
# > the downward slope of $p$, less the trifle $(c/b)\,h^{\#}p$.
#
# *Idea.* A curve that moved to the right at the speed $c/b$ would rise at each age by just $c/b$
# times its downward slope. So work out both slopes of $p$, and compare. With age, $h$ rises at the
# rate $b$. And $h^{\#}$ rises at the rate $c$, because an older cohort was born in a deadlier year:

# %%
with_age = Derivation("Derivative(p(a, t), a)", given=["c < b"], number="9.5")
with_age.step("-(b*h(a, t) - c*h_birth(a, t))/(b - c)*p(a, t)", "the chain rule")

# %% [markdown]
# With time, both hazards fall at the rate $c$. We regroup the result until the slope over age
# appears in it:

# %%
sliding = (
    Derivation("Derivative(p(a, t), t)", given=["c < b"], number="9.6")
    .step("c/(b - c)*(h(a, t) - h_birth(a, t))*p(a, t)", "the chain rule")
    .step("c/b*((b*h(a, t) - c*h_birth(a, t))/(b - c) - h_birth(a, t))*p(a, t)", "regroup")
    .step("-c/b*(Derivative(p(a, t), a) + h_birth(a, t)*p(a, t))", "by equation 9.5")
)
sliding

# %% [markdown]
# Let $D$ be the deaths per year, and $D^{\#}$ the deaths that there would be if everybody still had
# the hazard that she was born with. In the paper's cases $D^{\#}$ is below 0.002.

# %%
D = define("D(t)", "Integral(h(a, t)*p(a, t), (a, 0, oo))")
D_birth = define("D_birth(t)", "Integral(h_birth(a, t)*p(a, t), (a, 0, oo))", tex=r"D^{\#}")

# %% [markdown]
# > **Proposition 9.2 (Steady growth, steady deaths).** Let $c < b$. The population grows by
# > $\frac{c}{b}\,(1 - D^{\#})$ people a year, and $1 - \frac{c}{b}\,(1 - D^{\#})$ people die.
#
# *Idea.* A curve of height 1 that moves right by $c/b$ gains an area of $c/b$.

# %%
cal_slope = (
    Derivation("Derivative(CAL(t), t)", given=["c < b"], number="9.7")
    .step("Integral(Derivative(p(a, t), t), (a, 0, oo))", "differentiate inside")
    .step("-c/b*(Integral(Derivative(p(a, t), a), (a, 0, oo)) + D_birth(t))", "by equation 9.6")
    .step("c/b*(1 - D_birth(t))", "$p$ falls from 1 to 0", antiderivative="-c/b*p(a, t)")
)
cal_slope

# %% [markdown]
# Growth must also be births less deaths, and that gives us the deaths. A cohort moves through age
# and time together and dwindles at the hazard, so the two slopes of $p$ add up to $-hp$. Integrate
# that over age, and we have a second expression for the growth.

# %%
balance = (
    Derivation("Derivative(CAL(t), t)", given=["c < b"], number="9.8")
    .step("-Integral(Derivative(p(a, t), a), (a, 0, oo)) - D(t)", "add equations 9.5 and 9.6")
    .step("1 - D(t)", "$p$ falls from 1 to 0", antiderivative="-p(a, t)")
)
deaths = Derivation("D(t)", given=[cal_slope, balance], number="9.9")
display(balance, deaths.step("1 - c/b*(1 - D_birth(t))", "equate the two"))

# %% [markdown]
# This is the paper's surprise. Rates keep falling and the population keeps ageing, yet the number
# of deaths stands almost still. People die at the same hazards as ever, only later in life.
#
# ## CAL lags behind life expectancy
#
# CAL and $e_0$ are both areas under a survival curve. One looks back, and the other does not. The
# next result needs no law of mortality, so we write $g$ for the hazard.
#
# > **Proposition 9.3 (CAL is below life expectancy).** If the hazard has always been falling at
# > every age, however unevenly, and $e_0$ is finite, then $\mathrm{CAL} < e_0$.
#
# *Idea.* Each living cohort passed each age at an earlier time, when that age was deadlier. Below,
# CAL is on the left, and $e_0$ on the right.

# %%
g = sp.Function("g", positive=True)
improving = for_all((a, t), "Derivative(g(a, t), t) < 0")
lagging = Derivation(
    "Integral(exp(-Integral(g(x, t - a + x), (x, 0, a))), (a, 0, oo))", given=[improving]
)
lagging.step(
    "Integral(exp(-Integral(g(x, t), (x, 0, a))), (a, 0, oo))", "as $t - a + x < t$", relation="<"
)

# %% [markdown]
# How far below? Go back to Gompertz's law, and drop the hazards at birth. Then $\ell$ is
# $e^{-h/b}$, and $p$ is $e^{-h/(b-c)}$. So $p$ is a life table whose hazards are all higher by the
# factor $1/(1 - c/b)$. But hazards that are higher by a factor $e^{bx}$ make everybody $x$ years
# older, and take about $x$ years off a life. Set the two factors equal, and solve for $x$:
#
# $$ e_0 - \mathrm{CAL} \approx -\frac{1}{b}\ln\Big(1 - \frac{c}{b}\Big). \tag{9.10} $$
#
# Time has dropped out. That explains why the paper finds the same gap, 0.83 years for $c = 0.008$,
# at time 0 and at time 200. For small $c$ the gap is about $c/b^2$, which life expectancy gains in
# $1/b$ years: CAL is the life expectancy of about a decade ago. The audit has
# [the exact remainder](audit_schoen.ipynb#ledger-book-gap-between-life-expectancy-and-cal).

# %%
slow = fd.DecliningMortality(-11.2146081, 0.1, 0.008).measures([0, 200])
assert (np.round([*(slow.e0 - slow.cal), -np.log(1 - 0.008 / 0.1) / 0.1], 2) == 0.83).all()

# %% [markdown]
# ## Crude rates and entropy
#
# Divide births, deaths and growth by the size of the population. That gives the *crude birth rate*
# (CBR), the *crude death rate* (CDR), and the rate of natural increase (RNI).

# %%
CBR = define("CBR(t)", "1/CAL(t)")
CDR = define("CDR(t)", "D(t)/CAL(t)")
RNI = define("RNI(t)", "Derivative(CAL(t), t)/CAL(t)")

# %% [markdown]
# By Proposition 9.2 they stand nearly as $b : (b - c) : c$. Their level is set by the *entropy*
# $H$, the mean of $-\ln p$ over the living. It says how far a survival curve is from a rectangle:
# it is 0 if all die at one age, and 1 if the hazard is constant. We also give $-c\ln p$ a name,
# $r$, since it will turn out to be a growth rate.

# %%
H = define("H(t)", "-Integral(p(a, t)*log(p(a, t)), (a, 0, oo))/CAL(t)")
r = define("r(a, t)", "-c*log(p(a, t))")

# %% [markdown]
# > **Proposition 9.4 (Growth is entropy).** Let $c < b$. The number of people of each age grows at
# > the rate $r(a,t)$, and the whole population at exactly the rate $cH$.
#
# *Idea.* By its definition, $-\ln p$ is $(h - h^{\#})/(b - c)$. So the first line of equation 9.6
# says that $p$ gains $r\,p$ a year. And a whole grows at the mean rate of its parts.

# %%
entropic = (
    Derivation("RNI(t)", given=["c < b"], number="9.11")
    .step("Integral(r(a, t)*p(a, t), (a, 0, oo))/CAL(t)", "differentiate inside")
    .step("c*H(t)", "write out $r$")
)
entropic

# %% [markdown]
# The paper infers from its approximations that all three rates fall. The trifles could upset so
# fine a point, so to prove it we need the exact speed at which each point of the curve slides. A
# point keeps its height if what it gains with time is lost by moving to an older age. Its speed is
# therefore the rise of $p$ with time, over its fall with age.

# %%
point_speed = (
    Derivation("-Derivative(p(a, t), t)/Derivative(p(a, t), a)", given=["c < b"])
    .step("c*(h(a, t) - h_birth(a, t))/(b*h(a, t) - c*h_birth(a, t))", "equations 9.5 and 9.6")
    .step("c*(exp((b - c)*a) - 1)/(b*exp((b - c)*a) - c)", r"divide through by $h^{\#}$")
)
point_speed

# %% [markdown]
# Time has cancelled. Call this speed $v$. It climbs from 0 at birth towards $c/b$, ever more
# gently, so its slope $w$ is positive and falls with age.

# %%
v = define("v(a)", "c*(exp((b - c)*a) - 1)/(b*exp((b - c)*a) - c)")
w = define("w(a)", "c*(b - c)**2*exp((b - c)*a)/(b*exp((b - c)*a) - c)**2")

# %% [markdown]
# > **Proposition 9.5 (The crude rates fall).** Let $c < b$. The crude birth rate, the crude death
# > rate, the rate of natural increase and the entropy all fall, at all times.
#
# *Idea.* Growth is the total of $w$ over the living, as if each person earned $w(a)$ for the
# population. People grow more numerous, so the total rises. They grow older, so the mean falls. We
# derive the three facts that this needs, and join them in words; [the audit](audit_schoen.ipynb)
# takes the rates one by one.

# %%
earned = (
    Derivation("Derivative(CAL(t), t)", given=["c < b"], number="9.12")
    .step("-Integral(v(a)*Derivative(p(a, t), a), (a, 0, oo))", "each point slides at $v$")
    .step("Integral(w(a)*p(a, t), (a, 0, oo))", "by parts; $v(0) = 0$", parts=("v(a)", "-p(a, t)"))
)
earned

# %% [markdown]
# Both $w$ and $p$ are positive. So the population grows, and the birth rate, $1/\mathrm{CAL}$,
# falls. Next, $w$ does not change with time, and $p$ grows at the rate $r$. So growth itself
# quickens:

# %%
quickening = Derivation("Derivative(CAL(t), t, 2)", given=["c < b"], number="9.13").step(
    "Integral(w(a)*r(a, t)*p(a, t), (a, 0, oo))",
    "differentiate equation 9.12 inside",
    parts=("v(a)", "-r(a, t)*p(a, t)"),
)
quickening

# %% [markdown]
# This is positive, so by equation 9.8 deaths fall. Fewer deaths among more people make a lower
# death rate.
#
# There remains natural increase, which by equation 9.12 is the mean of $w$. Write a bar for a mean
# over the living. The ages that grow fastest are the old ones, where $w$ is small. So $w$ and $r$
# have a negative covariance: the mean of their product is less than the product of their means.
# That is Chebyshev's inequality.

# %%
mean_w = define("mean_w(t)", "Integral(w(a)*p(a, t), (a, 0, oo))/CAL(t)", tex=r"\bar w")
mean_r = define("mean_r(t)", "Integral(r(a, t)*p(a, t), (a, 0, oo))/CAL(t)", tex=r"\bar r")
mean_wr = define(
    "mean_wr(t)", "Integral(w(a)*r(a, t)*p(a, t), (a, 0, oo))/CAL(t)", tex=r"\overline{wr}"
)
opposed = theorems.chebyshev("w(a)", "r(a, t)", "p(a, t)", (a, 0, sp.oo), given=["c < b"])
opposed.numbered("9.14")

# %% [markdown]
# Divide by $\mathrm{CAL}^2$, and this says that $\overline{wr} < \bar w\,\bar r$. The slope of
# natural increase is just the difference between these two.

# %%
rni_slope = (
    Derivation("Derivative(RNI(t), t)", given=[earned, quickening, opposed])
    .step("Derivative(CAL(t), t, 2)/CAL(t) - RNI(t)**2", "the quotient rule")
    .step("mean_wr(t) - mean_w(t)*mean_r(t)", r"RNI is $\bar w$, and also $\bar r$")
    .step("0", "the covariance is negative", relation="<")
)
rni_slope

# %% [markdown]
# Entropy is this rate over $c$, so it falls too. The end of life stays about as ragged as it was,
# but it is an ever smaller part of a longer life.
#
# ## Against simulation
#
# A cohort-component projection (chapter 3) is told only the hazard and the births. It starts with
# nobody, a whole lifespan before year 0, and counts who is left. We run it with ever shorter steps.
# Its deaths should approach equation 9.9, and its size should approach CAL.

# %% tags=["simulation"]
values = {alpha: np.exp(LEVEL), b: AGEING, c: PROGRESS, t: years}
span = np.ceil(model.period(0).top_age())
runs = {
    step: cohort_component([], model.hazard, births=1, start=-span, years=span + 201, step=step)
    for step in (1, 0.5, 0.25)
}

# %% tags=["simulation"]
validate(
    "Deaths by equation 9.9",
    evaluate(deaths.result, values),
    lambda step: np.interp(years, runs[step].midtimes, runs[step].deaths),
    figure=False,
)

# %% tags=["simulation"]
size = evaluate(CAL(t), values)
counted_size = validate(
    "CAL",
    size,
    lambda step: np.interp(years, runs[step].times, runs[step].population),
    x=years,
    xlabel="Year",
    ylabel="People",
)

# %% tags=["simulation"]
caption = "The projection lies on CAL, and its error falls fourfold when its step is halved."
figures.captioned(counted_size, number="9.3", caption=caption)

# %% [markdown]
# Single lives give a check of another kind. We scatter births evenly over a span of past years, let
# each person die at random, and take a census in year 0. The share found alive should be CAL over
# that span. Last, we check that the library's `fd.DecliningMortality`, which drew Figure 9.1,
# agrees with our formulas.

# %% tags=["simulation"]
random = np.random.default_rng(9)
born = random.uniform(-span, 0, 200_000)
alive = lifespans(model.hazard, born.size, seed=random, born=born) > -born
census = share_band(alive.sum(), born.size)
validate_random("The share of 200,000 found alive", size[0] / span, census, figure=False)

# %% tags=["simulation"]
derived = [size, *(evaluate(f, values) for f in (e0(t), CDR(t), mean_w(t), H(t)))]
library = model.measures(years)[["cal", "e0", "cdr", "rni", "entropy"]].T
agree(
    "The library gives the derived values",
    library,
    derived,
    rtol=1e-8,
    why="the accuracy of `evaluate`",
)

# %% [markdown]
# ## Where it stops holding
#
# For life expectancy the rule $c/b$ needs only low mortality. For the population it also needs $c$
# well below $b$. Otherwise the old were born into hazards not much lower than those they face now,
# and $D^{\#}$ is no trifle: with the paper's $\alpha$ and $b$, it starts at 0.065 for $c = 0.08$.
# At $c = b$ a cohort's hazard never rises, and nobody grows old. Growth can never pass the one
# birth a year, and for $c \ge b$ it
# [tends to 1](audit_schoen.ipynb#ledger-schoen-text-growth-of-cal-approaches-1).

# %%
paper = {alpha: np.exp(-11.2146081), b: 0.1, t: 0}
trifles = evaluate(D_birth(t), paper | {c: np.array([0.008, 0.012, 0.08])})
assert trifles[:2].max() < 0.002 and round(trifles[2], 3) == 0.065
start, price = (evaluate(f, paper | {c: 0.008}) for f in (e0(t), h(0, t) * e0(t)))
assert (round(start), round(price, 3)) == (83, 0.001)

# %% [markdown]
# Real children do not follow Gompertz's law. So we fit $b$ and $c$ at ages 50 to 89, and make two
# comparisons. One sets $c/b$ against the real gain in life expectancy at birth. The other leaves
# out the young, and starts the life table at age 50. There equation 9.3 reads
# $(c/b)\,(1 - h(50)\,e(50))$, where $e(50)$ is the years still to be lived at that age.
#
# **Table 9.1.** Yearly gains in women's life expectancy, from the UN's rates for 1970 to 2010.


# %%
def fitted(name, decades=range(1970, 2011, 10)):
    tables = [fd.country(name, year).life_table for year in decades]
    laws = [fd.Gompertz.fit(table, ages=(50, 90)) for table in tables]
    rise = np.mean([law.beta for law in laws])
    fall = -np.polyfit(decades, [np.log(law.hazard(70)) for law in laws], 1)[0]
    gains = np.polyfit(decades, [table.life_expectancy([0, 50]) for table in tables], 1)[0]
    price = np.mean([table.hazard(50) * table.life_expectancy(50) for table in tables])
    return [rise, fall, fall / rise, gains[0], fall / rise * (1 - price), gains[1]]


# %%
countries = ["Japan", "France", "Sweden", "United States", "India"]
headings = ["b", "c", "c/b", "real gain at birth", "formula at 50", "real gain at 50"]
fits = pd.DataFrame({name: fitted(name) for name in [*countries, COUNTRY]}, headings).T
fits.round(3)

# %%
five = fits.loc[countries]
assert (five["real gain at birth"] / five["c/b"] > [1, 1, 1, 1, 3]).all()
assert (abs(five["formula at 50"] / five["real gain at 50"] - 1) < 0.1).all()

# %% [markdown]
# In the first five countries the formula is within a tenth of the real gain at age 50. At birth
# $c/b$ falls short in all five, and in India by a factor of more than three. The model has almost
# no deaths in childhood, so it cannot gain by preventing them.
#
# ## Problems

# %%
Problem.of(e0_slope, "Find the exact slope of life expectancy.", number="9.1")

# %%
Problem.of(
    cal_slope,
    "Show that the population grows by less than $c/b$ a year, and by how much less.",
    number="9.2",
)

# %%
task = "Follow the cohort born at $t$. Show that it obeys Gompertz's law with the slope $b - c$."
forwards = (
    Derivation("log(p(a, t + a))", given=["c < b"])
    .step("-(h(a, t + a) - h(0, t))/(b - c)", "its hazard at birth was $h(0, t)$")
    .step("h(0, t)*(1 - exp((b - c)*a))/(b - c)", "take that hazard out")
)
Problem.of(forwards, task, number="9.3")

# %%
task = r"Show that entropy is below $1/(b\,\mathrm{CAL})$, and so fades as the population grows."
fading = (
    Derivation("H(t)", given=[entropic, cal_slope])
    .step("Derivative(CAL(t), t)/(c*CAL(t))", "growth is $c$ times entropy")
    .step("(1 - D_birth(t))/(b*CAL(t))", "the slope of CAL")
    .step("1/(b*CAL(t))", r"$D^{\#}$ is positive", relation="<")
)
Problem.of(fading, task, number="9.4")

# %% [markdown]
# ## What to remember
#
# - Low mortality that falls at the rate $c$ slides a Gompertz curve along by about $c/b$ years a year.
# - With one birth a year the population is CAL. If mortality is low and $c$ is well below $b$, it
#   grows by about $c/b$, and about $1 - c/b$ die.
# - If mortality has always been falling at every age, CAL is below life expectancy.
# - In this model, for $c < b$, the growth rate is exactly $c$ times entropy, and all the crude rates fall.
