# %% [markdown]
# # Mortality that keeps falling
#
# Suppose that death rates fall by the same percentage every year, at every age, for ever. How fast
# does life expectancy rise, and what happens to a population whose births never change?
#
# If mortality rises with age at the rate $b$ and falls with time at the rate $c$, life expectancy
# gains very nearly $c/b$ years each year. A population with one birth a year grows by the same
# $c/b$ people a year, because only $1 - c/b$ people die.
#
# The reason is a rate of exchange between age and time. Adult death rates rise by about 10 % with
# each year of age. If they also fall by 1 % with each year of time, ten years of progress undo one
# year of ageing, and the whole curve of survival slides towards older ages by a tenth of a year
# each year. The rest of this chapter makes "very nearly" exact.
#
# We follow R. Schoen, S. H. Jonsson and P. Tufis, *A population with continually declining
# mortality*, a manuscript from Pennsylvania State University. Numbers in brackets are its
# equations. It writes $x$ for our age $a$, $\mu$ for our hazard $h$, $p_{LT}$ for the life table's
# survival $\ell$, and $H_p$ for the entropy $H$. The hazard at birth at time 0, our $\alpha$, is
# its $e^A$.
#
# ## Assumptions
#
# - There is one birth a year, spread evenly, and there always has been. Nobody migrates.
# - The hazard follows [Gompertz's law](01_life_tables.ipynb) at all ages, with a fixed slope $b$.
# - Its level falls at the constant rate $c$. Here $0 < c < b$;
#   [the next chapter](10_ageing_and_retirement.ipynb) lifts that limit.

# %%
from functools import partial
from importlib.resources import files

import numpy as np
import pandas as pd
import sympy as sp

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import un_life_table
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    by_theorem,
    define,
    error_of,
    evaluate,
    for_all,
    holds,
    refute,
    reproduce,
)
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.lives import lifespans, share_band

# %% tags=["parameters"]
LEVEL = -11.2146081  # A, the logarithm of alpha
AGEING = 0.1  # b, per year of age
PROGRESS = 0.01  # c, per year of time
COUNTRY = "Italy"  # to be fitted beside the five countries at the end

# %% [markdown]
# Your parameters drive the simulations. The paper's own are $A = -11.2146081$ and $b = 0.1$, with
# $c = 0.008$ or $0.012$, and its Table 1 lists every fifth year from 0 to 200. We measure the error
# of each approximation on those 82 cases.

# %% tags=["hide-input"]
model = fd.DecliningMortality(A=LEVEL, b=AGEING, c=PROGRESS)
slow, fast = (fd.DecliningMortality(A=-11.2146081, b=0.1, c=pace) for pace in (0.008, 0.012))
years = np.arange(0, 201, 5)
now, next_year = (
    pd.concat({m.c: m.measures(years + lag) for m in (slow, fast)}, names=["c"]).reset_index()
    for lag in (0, 1)
)
schoen, book = Source("schoen"), Source("book")

# %% [markdown]
# ## The period life table
#
# The whole model is one formula (8), the hazard at age $a$ and time $t$.

# %%
a, x, u, w, alpha, b, c = sp.symbols("a x u w alpha b c", positive=True)
t = sp.Symbol("t", real=True)
h = define("h(a, t)", "alpha*exp(b*a - c*t)")
schoen.record("8", h, note="The hazard rises with age at the rate $b$ and falls with time at $c$.")

# %% [markdown]
# A period life table stops the clock at $t$. Its survival $\ell$ comes from the hazards of that
# moment, summed over age (9).

# %%
l = sp.Function("ell", positive=True)
summed = for_all((a, t), "l(a, t) == exp(-Integral(h(x, t), (x, 0, a)))")
period = (
    Derivation("l(a, t)", given=[summed])
    .step("exp(-(h(a, t) - h(0, t))/b)", "a primitive is $h/b$", antiderivative="h(x, t)/b")
    .step("exp(alpha*exp(-c*t)*(1 - exp(b*a))/b)", "write out the hazard")
)
sign = refute("exp(-Integral(h(x, t), (x, 0, a)))", "exp(alpha*exp(-c*t)*(1 - exp(-b*a))/b)")
note = "A slip of sign: $e^{-bx}$ should be $e^{bx}$, or survival would exceed 1. Equation 38 and Table 1 have it right."
schoen.record("9", period, sign, note=note, slip=True)

# %% [markdown]
# Time enters only through the level of mortality, so we give the level a name, $z$. Life
# expectancy is the area under the survival curve (10).

# %%
life_table = for_all((a, t), period)
z = define("z(t)", "h(0, t)/b")
e0 = define("e0(t)", "Integral(l(a, t), (a, 0, oo))", tex="e_0")
schoen.record("10", e0, note="Period life expectancy at birth.")

# %% [markdown]
# The paper leaves this integral to the computer. It has a closed form in the exponential integral
# $E_1(w) = \int_w^\infty e^{-u}/u\,du$, a tabulated function like the logarithm.

# %%
E1 = partial(sp.expint, 1)
closed_form = (
    Derivation("e0(t)", given=[life_table])
    .step("Integral(exp(z(t) - z(t)*exp(b*a)), (a, 0, oo))", "(9), written with $z$")
    .step(
        "Integral(exp(z(t) - u)/(b*u), (u, z(t), oo))",
        "put $u = z e^{ba}$, so that $da = du/(bu)$",
        change={a: "log(u/z(t))/b"},
    )
    .step("exp(z(t))*E1(z(t))/b", "take the constants outside", antiderivative="exp(z(t))*Ei(-u)/b")
)
book.record("Life expectancy under falling mortality", closed_form, note="It is $e^z E_1(z)/b$.")

# %% [markdown]
# ### The slope of life expectancy
#
# We need one fact first: everybody in a life table dies, once.

# %%
all_die = (
    Derivation("Integral(h(a, t)*l(a, t), (a, 0, oo))", given=[life_table])
    .step("l(0, t) - Limit(l(a, t), a, oo)", r"a primitive is $-\ell$", antiderivative="-l(a, t)")
    .step("1", "survival runs from 1 to 0")
)
all_die

# %% [markdown]
# Survival to each age improves with time, in proportion to the hazard summed up to that age.

# %%
improves = Derivation("Derivative(l(a, t), t)", given=[life_table]).step(
    "c/b*(h(a, t) - h(0, t))*l(a, t)", "the chain rule: the exponent of (9) shrinks at the rate $c$"
)
improves

# %% [markdown]
# Add this up over all ages, and we have the slope of life expectancy (13).

# %%
e0_slope = (
    Derivation("Derivative(e0(t), t)", given=[for_all((a, t), improves), all_die])
    .step("Integral(c/b*(h(a, t) - h(0, t))*l(a, t), (a, 0, oo))", "differentiate inside")
    .step("c/b*(Integral(h(a, t)*l(a, t), (a, 0, oo)) - h(0, t)*e0(t))", "split the integral")
    .step("c/b*(1 - h(0, t)*e0(t))", "everybody dies")
)
schoen.record("13", e0_slope, note="The exact slope of life expectancy.")

# %% [markdown]
# The second term is the price of sliding the curve: a stretch of youth is added at its start, and a
# few die in it. When the hazard at birth is low, few do (14).

# %%
steady = Derivation("Derivative(e0(t), t)", given=[e0_slope]).approximately(
    "c/b", "few die at the youngest ages", dropped="-c/b*h(0, t)*e0(t)"
)
error = error_of("$c/b$ against a year's gain", now.c / 0.1, next_year.e0 - now.e0, at_most=0.0012)
schoen.record(
    "14", steady, error, note="Too high by the share $h(0,t)e_0$, at most 0.12 % in Table 1."
)

# %% [markdown]
# ## The population that is really there
#
# Nobody lives through a period life table. Someone aged $a$ at time $t$ was born at $t - a$, and met
# the hazard of age $x$ at time $t - a + x$, when it was higher than it is now. On a Lexis diagram
# each life is a diagonal, and the pasts of all the living fill a wedge.

# %%
ax = figures.axes("Time (years from now)", "Age (years)", height=4.4)
ax.fill([-100, 0, 0], [0, 0, 100], color=figures.SKY, alpha=0.3, lw=0)
for age in range(20, 101, 20):
    ax.plot([-age, 0], [0, age], color=figures.BLUE, lw=1.2)
ax.plot([0, 0], [0, 100], color=figures.RED, lw=3)
ax.plot([0, 100], [0, 100], color=figures.GREEN)
ax.text(-100, 62, "the wedge:\nthe pasts of\nthe living", color=figures.BLUE)
ax.text(4, 88, "the period:\ntoday's rates", color=figures.RED)
ax.text(55, 28, "the cohort:\nthe future of\ntoday's newborn", color=figures.GREEN)
figures.show(
    ax, "A Lexis diagram: a wedge of past lifelines, a vertical period, a diagonal cohort."
)

# %% [markdown]
# The paper calls the result a *wedge-period* population. To count it we need each cohort's survival
# $p$, and so we sum the hazard along a diagonal (11). A step along it adds a year of age and a year
# of time, so the hazard that a person feels rises only at the rate $b - c$.

# %%
p = sp.Function("p", positive=True)
diagonal = for_all((a, t), "p(a, t) == exp(-Integral(h(x, t - a + x), (x, 0, a)))")
cohort = Derivation("p(a, t)", given=[diagonal]).step(
    "exp(-(h(a, t) - h(0, t - a))/(b - c))",
    "a primitive is $h/(b - c)$",
    antiderivative="h(x, t - a + x)/(b - c)",
)
cohort.step("exp(-alpha*exp(-c*t)*(exp(b*a) - exp(c*a))/(b - c))", "write out the hazard")
schoen.record("11", cohort, note=r"Survival of the cohort aged $x$ at time $t$, for $b \ne c$.")

# %% [markdown]
# Two hazards settle a cohort's survival: the one that it faces now, and the one that it faced at
# birth. We call the second $h^{\#}$. With one birth a year, survival $p$ is also the number of people
# per year of age. Their total (12) is the *cross-sectional average length of life*, CAL.

# %%
h_birth = define("h_birth(a, t)", "h(0, t - a)", tex=r"h^{\#}")
wedge = for_all((a, t), cohort)
CAL = define("CAL(t)", "Integral(p(a, t), (a, 0, oo))")
schoen.record("12", CAL, note="The size of the population, and a measure of the length of life.")

# %% [markdown]
# ### Growth at each age
#
# The number of people of a given age grows, because each cohort has been luckier than the last.
# Here is its rate of growth (24).

# %%
growth = (
    Derivation("Derivative(log(p(a, t)), t)", given=[wedge])
    .step("c/(b - c)*(h(a, t) - h_birth(a, t))", "both hazards fall at the rate $c$")
    .step("c/(b - c)*(h(a, t) - h(c*a/b, t))", r"the paper's form; $h^{\#} = \alpha e^{ca - ct}$")
)
schoen.record("24", growth, note="The growth rate of the number of people of each age.")

# %% [markdown]
# Call this rate $r$. It is fastest where survival is lowest. At high ages the hazard at birth is
# negligible beside the present one, and growth is proportional to the death rate (25).

# %%
r = define("r(a, t)", "c/(b - c)*(h(a, t) - h_birth(a, t))")
by_age = (
    Derivation("r(a, t)", given=[wedge, "c < b"])
    .step("-c*log(p(a, t))", "compare (24) with (11)")
    .approximately("c/(b - c)*h(a, t)", "at high ages", dropped="-c/(b - c)*h_birth(a, t)")
)
old = np.arange(51, 111)
rough, exact = slow.hazard(old, 0) / (slow.b - slow.c), -slow.log_survival(old, 0)
error = error_of("Ages 51 to 110, $c = 0.008$", rough, exact, at_most=0.01)
note = r"The first equality is exact. The approximation is within 1 % only above age $\ln(101)/(b - c)$."
schoen.record("25", by_age, error, note=note)

# %% [markdown]
# ### The slope of CAL
#
# Let $D$ be the deaths per year, and $D^{\#}$ the deaths that there would be if everybody still had
# the hazard that she was born with. $D^{\#}$ is tiny, and it is the remainder of nearly every
# approximation to come.

# %%
D = define("D(t)", "Integral(h(a, t)*p(a, t), (a, 0, oo))")
D_birth = define("D_birth(t)", "Integral(h_birth(a, t)*p(a, t), (a, 0, oo))", tex=r"D^{\#}")

# %% [markdown]
# The population's growth is the sum of the growth at all ages (15).

# %%
grows = Derivation("Derivative(p(a, t), t)", given=[wedge]).step("r(a, t)*p(a, t)", "by (24)")
cal_slope = (
    Derivation("Derivative(CAL(t), t)", given=[for_all((a, t), grows)])
    .step("Integral(r(a, t)*p(a, t), (a, 0, oo))", "differentiate inside")
    .step("c/(b - c)*Integral((h(a, t) - h_birth(a, t))*p(a, t), (a, 0, oo))", "by (24)")
    .step("c/(b - c)*(D(t) - D_birth(t))", "split the integral")
)
schoen.record("15", cal_slope, note="The exact slope of CAL.")

# %% [markdown]
# The two counts of deaths are tied together, because the curve $p$ also runs from 1 down to 0. It
# does reach 0, since no hazard in the wedge is below today's hazard at birth.

# %%
least = Derivation("Integral(h(x, t - a + x), (x, 0, a))").step(
    "a*h(0, t)", "the hazard rises with age, and was higher in the past", relation=">"
)
bound = Derivation("Limit(exp(-a*h(0, t)), a, oo)").step("0", "the hazard is positive")
shown = {"$0 < p(a,t) < e^{-a h(0,t)}$": least, "this bound goes to 0": bound}
mortal = by_theorem(
    "the squeeze theorem", "nobody lives for ever:", shown, claim="Limit(p(a, t), a, oo) == 0"
)
mortal

# %% [markdown]
# Here is how the curve falls on its way down.

# %%
falls = Derivation("Derivative(p(a, t), a)", given=[wedge]).step(
    "-(b*h(a, t) - c*h_birth(a, t))/(b - c)*p(a, t)",
    r"with age, $h$ rises at $b$ and $h^{\#}$ at $c$",
)
falls

# %% [markdown]
# Add this slope up over all ages. The whole fall is 1, and that gives the tie.

# %%
newborn = Derivation("p(0, t)", given=[wedge]).step("1", "no hazard has been met yet")
tie = (
    Derivation("b*D(t) - c*D_birth(t)", given=[for_all((a, t), falls), newborn, mortal])
    .step("Integral((b*h(a, t) - c*h_birth(a, t))*p(a, t), (a, 0, oo))", "one integral")
    .step("-(b - c)*Integral(Derivative(p(a, t), a), (a, 0, oo))", "the slope just found")
    .step("b - c", "$p$ falls from 1 to 0", antiderivative="p(a, t)")
)
tie

# %% [markdown]
# Solved for $D$, this is the paper's most surprising result (20). Rates keep falling and the
# population keeps ageing, yet the number of deaths stands almost still.

# %%
deaths = (
    Derivation("D(t)", given=[tie])
    .step("(b - c)/b + c/b*D_birth(t)", "solve the tie for $D$")
    .approximately("(b - c)/b", r"$D^{\#}$ is tiny", dropped="c/b*D_birth(t)")
)
error = error_of("Deaths in Table 1", 1 - now.c / 0.1, now.cdr * now.cal, at_most=3e-4)
schoen.record(
    "20", deaths, error, note=r"The exact remainder is $(c/b)D^{\#}$, under 0.03 % in Table 1."
)

# %% [markdown]
# The books must balance: growth is births less deaths (16). We have not assumed this, so it tests
# all that went before.

# %%
balance = (
    Derivation("Derivative(CAL(t), t)", given=[cal_slope, tie])
    .step("(c*D(t) - c*D_birth(t))/(b - c)", "by (15)")
    .step("(c*D(t) + b - c - b*D(t))/(b - c)", r"replace $cD^{\#}$, by the tie")
    .step("1 - D(t)", "cancel $b - c$")
)
note = "Exact at each instant, and so over a year if $D$ counts that year's deaths."
schoen.record("16", balance, note=note)

# %% [markdown]
# Put the number of deaths into it, and the slope of CAL (17) is the twin of that of life expectancy.

# %%
twin = (
    Derivation("Derivative(CAL(t), t)", given=[cal_slope, tie])
    .step("1 - (b - c)/b - c/b*D_birth(t)", "(20) in (16), with its remainder")
    .step("c/b*(1 - D_birth(t))", "collect")
)
steady = Derivation("Derivative(CAL(t), t)", given=[twin])
steady.approximately("c/b", r"$D^{\#}$ is tiny", dropped="-c/b*D_birth(t)")
error = error_of(
    "$c/b$ against a year's growth", now.c / 0.1, next_year.cal - now.cal, at_most=0.002
)
schoen.record(
    "17", twin, steady, error, note=r"Too high by the share $D^{\#}$, at most 0.2 % in Table 1."
)

# %% [markdown]
# ### Why deaths stand still
#
# The paper gives a second route to (20). Forget the hazard at birth, and survival becomes a function
# $p^*$ of the present hazard alone (21).

# %%
p_star = define("p_star(a, t)", "exp(-h(a, t)/(b - c))", tex="p^{*}")
simpler = Derivation("p(a, t)", given=[wedge]).approximately(
    "p_star(a, t)", r"$h^{\#}$ is tiny", dropped="p(a, t)*(1 - exp(-h_birth(a, t)/(b - c)))"
)
ages = np.arange(111)
rough = np.exp(-slow.hazard(ages, 0) / (slow.b - slow.c))
error = error_of("Ages 0 to 110, $c = 0.008$", rough, slow.survival(ages, 0), at_most=4e-4)
schoen.record("21", simpler, error, note=r"Too low by a share of about $h^{\#}/(b - c)$.")

# %% [markdown]
# This curve falls with age faster than people die (23), since each older cohort also had a harder
# past.

# %%
fall = (
    Derivation("Derivative(p_star(a, t), a)")
    .step("-p_star(a, t)*Derivative(h(a, t), a)/(b - c)", "the chain rule")
    .step("-b/(b - c)*p_star(a, t)*h(a, t)", "the hazard rises at the rate $b$")
)
schoen.record(
    "23", fall, note="Deaths explain only the share $(b - c)/b$ of the curve's fall with age."
)

# %% [markdown]
# Count deaths (22) by the hazard at which they happen, instead of by age. Time then leaves the
# integrand altogether: people die at the same hazards as ever, only later in life.

# %%
counted = (
    Derivation("Integral(p_star(a, t)*h(a, t), (a, 0, oo))", given=["c < b"])
    .step(
        "Integral(exp(-u/(b - c))/b, (u, h(0, t), oo))",
        r"put $u = h(a, t)$, so that $du = b\,h\,da$",
        change={a: "log(u/h(0, t))/b"},
    )
    .step("(b - c)/b*p_star(0, t)", "integrate", antiderivative="-(b - c)/b*exp(-u/(b - c))")
)
rough = (1 - now.c / 0.1) * np.exp(-np.exp(slow.A - now.c * now.time) / (0.1 - now.c))
error = error_of("Against the exact deaths in Table 1", rough, now.cdr * now.cal, at_most=5e-4)
schoen.record("22", counted, error, note=r"It gives (20) times $p^*(0,t)$, which is nearly 1.")

# %% [markdown]
# The text has a slip of the pen at this substitution. Its result is right all the same.

# %%
slip = refute("Derivative(h(a, t), a)", "h(a, t)/b")
mended = Derivation("Derivative(h(a, t), a)").step("b*h(a, t)", "the chain rule")
note = r"$du = \mu\,dx/b$ should be $du = b\mu\,dx$. Equation 20 follows from the right form."
schoen.record("Text: substitution under equation 22", slip, mended, note=note, slip=True)

# %% [markdown]
# ## Crude rates and entropy
#
# Divide births, deaths and growth by the size of the population to get the crude birth rate, the
# crude death rate and the rate of natural increase.

# %%
CBR = define("CBR(t)", "1/CAL(t)")
CDR = define("CDR(t)", "D(t)/CAL(t)")
RNI = define("RNI(t)", "Derivative(CAL(t), t)/CAL(t)")

# %% [markdown]
# Without $D^{\#}$, the three stand in the fixed proportions $b : (b - c) : c$. First, growth against
# deaths (18).

# %%
increase = (
    Derivation("RNI(t)", given=[cal_slope])
    .step("c/(b - c)*(D(t) - D_birth(t))/CAL(t)", "by (15)")
    .approximately("c/(b - c)*CDR(t)", r"$D^{\#}$ is tiny", dropped="-c/(b - c)*D_birth(t)/CAL(t)")
)
error = error_of("In Table 1", now.c / (0.1 - now.c) * now.cdr, now.rni, at_most=0.0022)
schoen.record("18", increase, error, note=r"Too high by the share $D^{\#}/(D - D^{\#})$.")

# %% [markdown]
# Then births against each of the others (19).

# %%
by_deaths = Derivation("CBR(t)", given=[tie]).approximately(
    "b/(b - c)*CDR(t)", "by (20)", dropped="-c/(b - c)*D_birth(t)/CAL(t)"
)
by_growth = Derivation("CBR(t)", given=[twin]).approximately(
    "b/c*RNI(t)", "by (17)", dropped="D_birth(t)/CAL(t)"
)
rough = [0.1 / (0.1 - now.c) * now.cdr, 0.1 / now.c * now.rni]
error = error_of("Both forms, in Table 1", rough, [1 / now.cal] * 2, at_most=0.002)
schoen.record(
    "19",
    by_deaths,
    by_growth,
    error,
    note="The birth rate from the death rate is a little high, and from the growth rate a little low.",
)

# %% [markdown]
# *Entropy* (27) measures how far a survival curve is from a rectangle. It is 0 if all die at the same
# age, and 1 if the hazard is constant.

# %%
H = define("H(t)", "-Integral(p(a, t)*log(p(a, t)), (a, 0, oo))/CAL(t)")
schoen.record("27", H, note="Keyfitz's entropy, of the wedge-period survival curve.")

# %% [markdown]
# The growth rate of the whole is the average of the growth rates of its ages (26).

# %%
average = Derivation("RNI(t)", given=[cal_slope]).step(
    "Integral(p(a, t)*r(a, t), (a, 0, oo))/CAL(t)", "as in (15)"
)
logarithm = Derivation("Derivative(p(a, t), t)", given=[wedge, "c < b"])
logarithm.step("-c*log(p(a, t))*p(a, t)", "the exact part of (25)")
entropic = Derivation("RNI(t)", given=[for_all((a, t), logarithm)]).step(
    "-c*Integral(p(a, t)*log(p(a, t)), (a, 0, oo))/CAL(t)", "differentiate inside"
)
schoen.record(
    "26", average, entropic, note="Natural increase is the mean of the age-specific growth rates."
)

# %% [markdown]
# That is $c$ times entropy (28). The paper writes $\approx$ here, but nothing has been dropped.

# %%
elasticity = (
    Derivation("Derivative(log(CAL(t)), t)", given=[for_all((a, t), logarithm)])
    .step("RNI(t)", "the chain rule")
    .step("c*H(t)", "(26) and (27)")
)
schoen.record("28", elasticity, note="Printed as an approximation, it is exact.")

# %% [markdown]
# With the slope of CAL, this gives entropy exactly.

# %%
entropy_is = (
    Derivation("H(t)", given=[elasticity, twin])
    .step("Derivative(CAL(t), t)/(c*CAL(t))", "by (28)")
    .step("(1 - D_birth(t))/(b*CAL(t))", "(17), with its remainder")
)
entropy_is

# %% [markdown]
# The birth rate (29) and the death rate (30) follow, and they share a remainder.

# %%
births = Derivation("CBR(t)", given=[entropy_is]).approximately(
    "b*H(t)", r"$D^{\#}$ is tiny", dropped="D_birth(t)/CAL(t)"
)
error = error_of("In Table 1", 0.1 * now.entropy, 1 / now.cal, at_most=0.002)
schoen.record("29", births, error, note=r"Too low by exactly the share $D^{\#}$.")

# %%
dying = (
    Derivation("CDR(t)", given=[entropy_is, tie])
    .step("((b - c)*(1 - D_birth(t))/b + D_birth(t))/CAL(t)", "(20), with its remainder")
    .approximately("(b - c)*H(t)", r"$D^{\#}$ is tiny", dropped="D_birth(t)/CAL(t)")
)
error = error_of("In Table 1", (0.1 - now.c) * now.entropy, now.cdr, at_most=0.0022)
schoen.record("30", dying, error, note=r"Too low by exactly the share $D^{\#}/D$.")

# %% [markdown]
# So entropy is close to $1/(b\,\mathrm{CAL})$. It fades as the population grows, and the three crude
# rates fade with it.

# %%
rates = np.array([1 / now.cal, now.cdr, now.rni, now.entropy]).reshape(4, 2, -1)
fading = holds("Each falls from every row of Table 1 to the next", np.diff(rates) < 0)
note = "The three crude rates and entropy fall at all the times of Table 1, for both values of $c$."
schoen.record("Text: crude rates decline", fading, note=note)

# %% [markdown]
# ## Every year from year zero
#
# Lowering all past hazards by one factor raises survival to a power. One curve therefore gives all
# the others, for the population (37) and for the life table (38).

# %%
power = (
    Derivation("p(a, t)", given=[wedge, "c < b"])
    .step(
        "exp(-exp(-c*t)*(h(a, 0) - h_birth(a, 0))/(b - c))",
        "both hazards hold the factor $e^{-ct}$",
    )
    .step("p(a, 0)**exp(-c*t)", "a factor in the exponent is a power")
)
schoen.record("37", power, note="The population at any time is a power of that at time 0.")

# %%
power = (
    Derivation("l(a, t)", given=[life_table])
    .step("exp(exp(-c*t)*(h(0, 0) - h(a, 0))/b)", "take out the same factor")
    .step("l(a, 0)**exp(-c*t)", "and write it as a power")
)
schoen.record("38", power, note="The period life table at any time is a power of that at time 0.")

# %% [markdown]
# ## How far CAL lags behind life expectancy
#
# The paper finds that $e_0$ exceeds CAL by 0.83 years, both at time 0 and at time 200. To see why,
# notice that the wedge is almost a period life table. It has the same slope $b$, but a slightly
# higher level, $\tilde z = h(0,t)/(b - c)$.

# %%
z_past = define("z_past(t)", "z(t)/(1 - c/b)", tex=r"\tilde z")
Derivation("p(a, t)", given=[wedge]).step(
    "exp(z_past(t)*(1 - exp(b*a)))*exp(z_past(t)*(exp(c*a) - 1))",
    r"add and subtract $\tilde z$ in the exponent",
)

# %% [markdown]
# The first factor is that life table. The second is barely above 1, so CAL is that table's life
# expectancy plus a sliver, $K$.
#
# Life expectancy, in turn, is almost linear in the logarithm of the level, since $e^w E_1(w)$ is
# close to $-\gamma - \ln w$ for small $w$, where $\gamma$ is Euler's constant. We call the misfit
# $\varepsilon$.

# %%
gamma = sp.EulerGamma
K = define("K(t)", "CAL(t) - exp(z_past(t))*E1(z_past(t))/b")
eps = define("eps(w)", "exp(w)*E1(w) + gamma + log(w)", tex=r"\varepsilon")
vanishes = Derivation("Limit(eps(w), w, 0)").step("0", "the known behaviour of $E_1$ near zero")
vanishes

# %% [markdown]
# The gap is then a difference of two logarithms, from which time cancels.

# %%
gap = (
    Derivation("e0(t) - CAL(t)", given=[closed_form, "c < b"])
    .step(
        "(exp(z(t))*E1(z(t)) - exp(z_past(t))*E1(z_past(t)))/b - K(t)", "the closed form, and $K$"
    )
    .step("(log(z_past(t)) - log(z(t)) + eps(z(t)) - eps(z_past(t)))/b - K(t)", r"$\gamma$ cancels")
    .approximately(
        "-log(1 - c/b)/b", "mortality is low", dropped="(eps(z(t)) - eps(z_past(t)))/b - K(t)"
    )
)
error = error_of("In Table 1", -np.log(1 - now.c / 0.1) / 0.1, now.e0 - now.cal, at_most=0.01)
note = r"$e_0 - \mathrm{CAL} \approx -\ln(1 - c/b)/b$, whatever the time."
book.record("Gap between life expectancy and CAL", gap, error, note=note)

# %%
reproduce("The formula at $b = 0.1$, $c = 0.008$", -np.log(1 - 0.008 / 0.1) / 0.1, "0.83")

# %% [markdown]
# That is the paper's number. For small $c$ the gap is about $c/b^2$, which is what life expectancy
# gains in $1/b$ years: CAL is the life expectancy of about a decade ago.
#
# ## Against simulation
#
# The library has these formulas in a fast form, `fd.DecliningMortality`. First we make sure that it
# gives CAL, $e_0$, deaths, growth and entropy as derived.

# %%
values = {alpha: np.exp(LEVEL), b: AGEING, c: PROGRESS, t: 50}
top = model.period(50).top_age()
values[p] = sp.Lambda((a, t), sp.Piecewise((cohort.result, a < top), (0, True)))
derived = [
    evaluate(f, values, 15)
    for f in (CAL(t), closed_form.result, D(t), twin.result, entropy_is.result)
]
row = model.measures(50).iloc[0]
library = [row.cal, row.e0, row.cdr * row.cal, row.rni * row.cal, row.entropy]
agree("The library at time 50", library, derived, rtol=1e-9, why="both are precise quadratures")

# %% [markdown]
# Now a cohort-component projection, which is told only the hazard and the births. It starts with
# nobody, a whole lifespan before time 0. We run it with two lengths of step, to learn its own error.

# %%
span = model.period(0).top_age()
coarse, fine = (
    cohort_component([], model.hazard, births=1, start=-span, years=span + 200, step=step)
    for step in (1, 0.5)
)
exact = model.measures(years)
sizes = [np.interp(years, run.times, run.population) for run in (coarse, fine)]
died = [np.interp(years[:-1], run.midtimes, run.deaths) for run in (coarse, fine)]

# %%
left, right = axs = figures.panels(["Size", "Flows"], "Time (years)", ["People", "People per year"])
left.plot(years, exact.cal, label="CAL")
left.plot(years[::4], sizes[1][::4], "o", label="projection")
right.plot(years, np.ones(years.size), color=figures.GREY, label="births")
right.plot(years, exact.cdr * exact.cal, label="deaths, $D$")
right.plot(years[:-1:4], died[1][::4], "o")
right.set_ylim(0, 1.2)
figures.show(axs, "The population grows in a straight line while deaths stay level, below births.")

# %% [markdown]
# The population climbs in a straight line, fed by a constant surplus of births. The projection's
# error falls fourfold when its step is halved, so the finer run should lie closer to the formula
# than to the coarser run.

# %%
why = "the change in the projection when its step is halved"
agree(
    "CAL against the projection", exact.cal, sizes[1], atol=abs(sizes[1] - sizes[0]).max(), why=why
)

# %%
flow, change = (exact.cdr * exact.cal).iloc[:-1], abs(died[1] - died[0]).max()
agree(
    "Deaths against the projection", flow, died[1], atol=change + 1e-9, why=f"{why}, and rounding"
)

# %% [markdown]
# Individual lives give a check of another kind. We scatter births evenly over the past, let each
# person die at random, and take a census at time 0. The share found alive, times the years over
# which they were born, estimates CAL.

# %%
random = np.random.default_rng(9)
born = random.uniform(-span, 0, 400_000)
alive = lifespans(model.hazard, born.size, seed=random, born=born) > -born
census = share_band(alive.sum(), born.size)
reach = span * max(census.high - census.estimate, census.estimate - census.low)
why = "the 99.9 % confidence interval of the census"
agree("CAL against 400,000 lives", exact.cal.iloc[0], span * census.estimate, atol=reach, why=why)

# %% [markdown]
# ## The paper's table and figures
#
# Table 1 has seven measures, at 41 times, for two values of $c$. Its printed figures come with the
# library. Two of the columns are mean ages, the subject of the next chapter.

# %%
printed = pd.read_csv(
    files("formaldemog.data") / "printed/schoen_table_1.csv", comment="#", dtype=str
)
columns = list(exact.columns)
cells = reproduce("Table 1", now[columns], printed[columns])
schoen.record("Table 1", cells, note="All 574 cells come out to the printed digit.")

# %% [markdown]
# Here is every fiftieth year, as recomputed. Notice how little the gap between the first two columns
# moves.

# %% tags=["hide-input"]
shown = now[now.time % 50 == 0].astype({"time": int}).set_index(["c", "time"])
shown.columns = ["CAL", "e0", "age at death", "mean age", "CDR", "RNI", "H"]
shown.round(dict(zip(shown.columns, [2, 2, 2, 2, 5, 5, 5], strict=True)))

# %% [markdown]
# Figures 1 and 2 show the hazard and the population for two values each of $b$ and $c$. Our copy
# lacks the pictures, so we draw them from their captions, and choose the times 0, 100 (the thin grey
# line) and 200.

# %%
cases = [
    fd.DecliningMortality(slow.A, rise, fall) for rise in (0.1, 0.125) for fall in (0.008, 0.012)
]
titles = [f"b = {case.b}, c = {case.c}" for case in cases]
axs = figures.panels(titles, "Age (years)", "Hazard (per year)", height=2.4)
for ax, case in zip(axs, cases, strict=True):
    ages = np.linspace(60, 120 if case.b == 0.1 else 110)
    ax.plot(ages, case.hazard(ages, 100), color=figures.GREY, lw=1)
    for time in (0, 200):
        ax.plot(ages, case.hazard(ages, time), label=f"t = {time}")
figures.show(axs, "Four panels of hazards that rise exponentially with age, lower in each century.")

# %% [markdown]
# Mind the vertical scales: the steeper slope multiplies the hazard at age 100 twelvefold. We check
# what the paper says of this figure, at ages 1 to 110.

# %%
ages, times = np.arange(1, 111), np.array([[0], [100], [200]])
hazards = np.reshape([case.hazard(ages, times) for case in cases], (2, 2, 3, -1))
assert round(cases[2].hazard(100, 0) / cases[0].hazard(100, 0)) == 12
checks = [
    holds("The hazard falls with time", np.diff(hazards, axis=2) < 0),
    holds("It is higher for the larger $b$", hazards[1] > hazards[0]),
    holds("After time 0 it is lower for the larger $c$", hazards[:, 1, 1:] < hazards[:, 0, 1:]),
]
schoen.record(
    "Figure 1",
    *checks,
    note="Redrawn from the caption, at times of our choice; it shows what the text says.",
)

# %% [markdown]
# Figure 2 shows the populations that these hazards leave.

# %%
ages = np.arange(131)
axs = figures.panels(titles, "Age (years)", "People per year of age", height=2.4)
for ax, case in zip(axs, cases, strict=True):
    ax.plot(ages, case.survival(ages, 100), color=figures.GREY, lw=1)
    for time in (0, 200):
        ax.plot(ages, case.survival(ages, time), label=f"t = {time}")
figures.show(axs, "Four panels of survival curves that keep their shape and slide to older ages.")

# %% [markdown]
# Each curve keeps its shape and slides to the right, by $c/b$ years a year. No age is a limit.

# %%
later = [case.survival(ages + 200 * case.c / case.b, 200) for case in cases]
earlier = [case.survival(ages, 0) for case in cases]
why = "a few die in the years of youth that the slide adds"
slide = agree("Time 200 against time 0, moved by $200c/b$", later, earlier, atol=5e-4, why=why)
schoen.record(
    "Figure 2",
    slide,
    note="Redrawn from the caption, at times of our choice; the curves share one pattern, as the text says.",
)

# %% [markdown]
# The prose states some figures too. First come those that justify the approximations.

# %%
example = fd.DecliningMortality(slow.A, b=0.1, c=0.01)
first, second = example.measures([0, 1]).e0
why = "the text gives only an order of size"
stated = {
    "hazard 0.002 at age 50": reproduce("$h(50, 0)$", slow.hazard(50, 0), "0.002"),
    "hazard 0.0000125 at birth": reproduce(
        "$h(0, 0)$", slow.hazard(0, 0), "0.0000125", rtol=0.1, why=why
    ),
    "offset 0.001": reproduce("$h(0, 0)\\,e_0(0)$", example.hazard(0, 0) * first, "0.001"),
    "gain of 0.1 years a year": reproduce("A year's gain at $c = 0.01$", second - first, "0.1"),
    "death rate 0.00004": reproduce(
        r"$h^{\#}(100, 0)$ at $c = 0.01$", example.hazard(0, -100), "0.00004"
    ),
}
notes = [
    "The notes to Figure 1 choose $A$ to give it.",
    "The $A$ of the paper's figures gives 0.0000135.",
    "The term dropped in equation 14.",
    "The gain in life expectancy when mortality falls by 1 % a year.",
    r"The rate that $D^{\#}$ applies at age 100.",
]
for (name, check), note in zip(stated.items(), notes, strict=True):
    schoen.record(f"Text: {name}", check, note=note)

# %% [markdown]
# Then those that describe the case $c = 0.008$, at times 0 and 200.

# %%
ends = slow.measures([0, 200])
gain, rows = ends.diff().iloc[1] / 200, ["time 0", "time 200"]
stated = {
    "population 82.53 and 98.52": reproduce("CAL", ends.cal, ["82.53", "98.52"], rows=rows),
    "yearly increase 0.0799": reproduce("Mean yearly growth of CAL", gain.cal, "0.0799"),
    "life expectancy 83.36 and 99.35": reproduce("$e_0$", ends.e0, ["83.36", "99.35"], rows=rows),
    "gap of 0.83": reproduce("$e_0$ less CAL", ends.e0 - ends.cal, ["0.83", "0.83"], rows=rows),
    "one month a year": reproduce("Months of life gained a year", 12 * gain.e0, "1"),
}
for name, check in stated.items():
    schoen.record(
        f"Text: {name}", check, note=f"{check.label}, for $c = 0.008$ over times 0 to 200."
    )

# %% [markdown]
# ## Where the approximations hold
#
# There seem to be four things to vary: $\alpha$, $b$, $c$ and $t$. But if age is measured in units of
# $1/b$, only two are left, the ratio $c/b$ and the level $z$.

# %%
Derivation("p(x/b, t)", given=[wedge]).step(
    "exp(-z(t)*(exp(x) - exp(c/b*x))/(1 - c/b))", "put $a = x/b$ in (11), and divide through by $b$"
)

# %% [markdown]
# So one map serves for every model. We compute it for $b = 0.1$, and name each level of mortality
# by its life expectancy. For another $b$ the same errors come at $0.1/b$ times that life expectancy.

# %% tags=["hide-input"]
ratio, level = np.meshgrid(np.linspace(0.005, 0.95, 40), np.linspace(-4, -20, 50), indexing="ij")
runs = [
    fd.DecliningMortality(-4, 0.1, 0.1 * k).measures((-4 - level[0]) / (0.1 * k))
    for k in ratio[:, 0]
]
cal, expectancy, cdr, rni, entropy = (
    np.array([run[name] for run in runs]) for name in ("cal", "e0", "cdr", "rni", "entropy")
)
at_birth, at_e0 = np.exp(level + 0.1 * ratio * expectancy), np.exp(level + 0.1 * expectancy)

# %% [markdown]
# Each panel compares one approximation with its exact value. Equations that have the same error, to
# first order, share a panel, and the two halves of (19) are in different ones. Equations (21) and
# (25) depend on age, and are taken at the age $e_0$.

# %%
quotients = {
    "Slope of $e_0$ (14)": 1 / (1 - np.exp(level) * expectancy),
    "Slope of CAL (17, 19, 29)": ratio / (rni * cal),
    "Crude rates (18, 30)": ratio / (1 - ratio) * cdr / rni,
    "Deaths (20, 19)": (1 - ratio) / (cdr * cal),
    "Survival $p^*$ (21)": np.exp(-at_birth / (0.1 * (1 - ratio))),
    "Deaths from $p^*$ (22)": (1 - ratio)
    * np.exp(-np.exp(level) / (0.1 * (1 - ratio)))
    / (cdr * cal),
    "Growth by age (25)": at_e0 / (at_e0 - at_birth),
    "Gap, $e_0$ less CAL": -np.log(1 - ratio) / 0.1 / (expectancy - cal),
}
axs = figures.panels(list(quotients), "Progress over ageing, $c/b$", "$e_0$ (years)", height=1.9)
for ax, quotient in zip(axs, quotients.values(), strict=True):
    digits = np.log10(abs(quotient - 1))
    ax.contourf(ratio, expectancy, digits, [-20, -2], colors=[figures.SKY], alpha=0.4)
    for rise, style in ((0.08, "dotted"), (0.1, "solid"), (0.125, "dashed")):
        ax.contour(
            ratio, expectancy * 0.1 / rise, digits, [-2], colors=figures.BLUE, linestyles=style
        )
    ax.plot([0.08, 0.12], now.e0[now.time == 0], "o", color=figures.RED)
    ax.set(xlim=(0, 0.95), ylim=(30, 130))
figures.show(
    axs, "Eight maps: each approximation holds to 1 % where life is long and c/b is small."
)

# %% [markdown]
# In the shaded part the error is under 1 %, for $b = 0.1$. The dotted border is that for $b = 0.08$,
# the dashed one that for $b = 0.125$, and the red dots are the paper's two cases at time 0. The
# slope of life expectancy needs only low mortality. All that concerns the wedge also needs $c$ well
# below $b$, because otherwise the old were born into hazards not much lower than those they face now.

# %%
inside = (expectancy > 85) & (ratio < 0.12)
holds(
    "All are within 1 % where $e_0 > 85$ and $c/b < 0.12$",
    [abs(quotient[inside] - 1) < 0.01 for quotient in quotients.values()],
)

# %% [markdown]
# ### Real countries
#
# The logarithm of the model's hazard is a plane over age and time, so least squares can fit $b$ and
# $c$. We use the UN's death rates for women aged 50 to 89, in every tenth year from 1970 to 2010.


# %% tags=["hide-input"]
def fitted(name, decades=range(1970, 2011, 10)):
    tables = [un_life_table(name, year) for year in decades]
    adult = (tables[0].ages >= 50) & (tables[0].ages < 90)
    age, time = np.meshgrid(tables[0].ages[adult] + 2.5, decades)
    plane = np.column_stack([np.ones(age.size), age.ravel(), -time.ravel()])
    _, rise, fall = np.linalg.lstsq(plane, np.log([lt.mx[adult] for lt in tables]).ravel())[0]
    gains = np.polyfit(decades, [lt.life_expectancy([0, 50]) for lt in tables], 1)[0]
    offset = np.mean([lt.hazard(50) * lt.life_expectancy(50) for lt in tables])
    return [rise, fall, fall / rise, gains[0], fall / rise * (1 - offset), gains[1]]


# %% [markdown]
# Beside $c/b$ we set the real yearly gain in $e_0$. We also apply (13) from age 50, where
# Gompertz's law is at home. It then reads $(c/b)\,(1 - h(50)\,e(50))$, and we set the real gain in
# $e(50)$ beside that.

# %% tags=["hide-input"]
names = ["Japan", "France", "Sweden", "United States", "India"]
headings = ["b", "c", "c/b", "gain in e0", "(13) from 50", "gain in e(50)"]
fits = pd.DataFrame({name: fitted(name) for name in [*names, COUNTRY]}, headings).T
fits.round(3)

# %%
five = fits.loc[names]
assert (five["gain in e0"] > five["c/b"]).all()
assert five.loc["India", "gain in e0"] > 3 * five.loc["India", "c/b"]
error = error_of(
    "(13) from age 50, five countries", five["(13) from 50"], five["gain in e(50)"], at_most=0.1
)
note = "Fitted to women of 50 to 89 in 1970-2010, it gives the gain in $e(50)$; $c/b$ understates that in $e_0$."
book.record("Slope of life expectancy in real countries", error, note=note)

# %% [markdown]
# From age 50 the formula does well. At birth $c/b$ falls short in all five, and in India by a factor
# of more than three: the model has no deaths in childhood, so it cannot gain by preventing them. The
# paper's round values are of the right size, though Japan and France did better than its 1 % a year.

# %%
rich = five.drop("India")
assert (rich.c[["Japan", "France"]] > 0.02).all()
slopes = reproduce("Fitted $b$", rich.b, ["0.1"] * 4, rows=list(rich.index))
pace = reproduce("Fitted $c$, United States", rich.c["United States"], "0.01")
note = "$b$ is about 0.1 in four rich countries; $c$ is about 1 % in the United States, and over 2 % in Japan and France."
schoen.record("Text: b about 0.1 and c about 1 %", slopes, pace, note=note)

# %% [markdown]
# ## Exercises
#
# **1.** We said that the life table slides to older ages. Make that exact: show that
# $\ell(a + ct/b,\, t) = \ell(ct/b,\, t)\,\ell(a, 0)$, and say it in words.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Divide by $\ell(ct/b,\, t)$. In the life table of time $t$, those who reach age $ct/b$ have the
# same chances ahead of them as the newborn have in that of time 0.

# %% tags=["solution"]
(
    Derivation("l(a + c*t/b, t)/l(c*t/b, t)", given=[life_table])
    .step("exp(z(t)*exp(c*t)*(1 - exp(b*a)))", "subtract the exponents")
    .step("l(a, 0)", "$z(t)e^{ct} = z(0)$")
)

# %% [markdown]
# **2.** Let a cohort's life expectancy be the area under $p(a,\, t + a)$. Show that the cohort born at
# $t$ follows a Gompertz law with slope $b - c$. For $c = 0.008$, by how much does the cohort born at
# time 0 outlive the period life expectancy of its year of birth?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Follow the diagonal forwards. The result has the form of $\ell$, with $b - c$ for $b$.

# %% tags=["solution"]
Derivation("p(a, t + a)", given=[wedge]).step(
    "exp(h(0, t)*(1 - exp((b - c)*a))/(b - c))", "by (11)"
)

# %% tags=["solution"]
lifetime = fd.Gompertz(alpha=np.exp(slow.A), beta=slow.b - slow.c).life_expectancy()
bonus = lifetime - slow.period(0).life_expectancy()
holds(
    f"It gains {bonus:.1f} years, over seven times the gap between $e_0$ and CAL", bonus > 7 * 0.83
)

# %% [markdown]
# **3.** Show that entropy is always below $1/(b\,\mathrm{CAL})$, so that it must fall to zero as the
# population grows without limit.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Keep the remainder of (29), and note its sign.

# %% tags=["solution"]
(
    Derivation("H(t)", given=[entropy_is])
    .step("(1 - D_birth(t))/(b*CAL(t))", "(29), with its remainder")
    .step("1/(b*CAL(t))", r"$D^{\#}$ is positive", relation="<")
)

# %% [markdown]
# ## What to remember
#
# - A fall of mortality at the rate $c$ slides a Gompertz life table along by $c/b$ years a year.
# - With one birth a year the population is CAL. It grows by about $c/b$, and about $1 - c/b$ die.
# - The errors are $h(0,t)\,e_0$ and $D^{\#}$: both count deaths at the hazard of the newborn.
# - The growth rate is exactly $c$ times entropy.
# - CAL trails life expectancy by about $-\ln(1 - c/b)/b$ years.
