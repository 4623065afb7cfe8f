# %% [markdown]
# # Audit of Riffe
#
# This page goes through Riffe (2013), *Renewal and stability in populations structured by remaining
# years of life*, in its own order. The ideas are in chapters 13 and 14.
#
# > **Note.** The draft of 14 November 2013 says that it is work in progress and that all its findings
# > are preliminary, and it asks not to be cited without its author's permission. This book does not
# > claim that permission, so ask him before you cite it. The slips noted here are those of an early
# > draft, read as converted text, and may since have been mended.
#
# The model stands, and both ergodic theorems that the draft leaves open are true. Equations 12 to 15
# need mending, and its findings on data use none of them. Those findings come from the Human
# Mortality and Fertility Databases (HMD and HFD), which the book does not carry. Here they stand
# beside UN data, which can neither confirm nor fault them.
#
# The draft writes $\mu$ for our hazard $h$, $P$ for $N$, $c$ for $n^*$, $b$ for the crude birth rate,
# and at first $n$ for the years left, our $y$.

# %%
import numpy as np
import pandas as pd
import sympy as sp
from matplotlib import colormaps

import formaldemog as fd
from formaldemog.book import builds_on, figures
from formaldemog.proof import *
from formaldemog.report import rate_comparison
from formaldemog.schedules import Schedules

# %%
ch13 = builds_on("13")
ch14 = builds_on("14")
riffe, book = Source("riffe"), Source("book")
usa = fd.country("United States", 2010)

# %% [markdown]
# ## From age to years left

# %%
riffe.record("1", density, note="The density of the years left at age $a$: Proposition 13.1.")

# %% [markdown]
# A printed life table has whole years. Equation 2 divides the deaths in the year after age $k + y$ by
# the sum of all from $k$ on, which $\omega$ more years are sure to cover. That sum is $\ell(k)$, so this is equation 1 in whole
# years.

# %%
i, top = sp.symbols("i omega", integer=True, positive=True)
j, k = sp.symbols("j k", integer=True, nonnegative=True)
later_deaths = Derivation("Sum(l(i) - l(i + 1), (i, k, k + top))")
later_deaths.step("l(k) - l(k + top + 1)", "each term cancels part of the next")
whole_years = Derivation(
    "(l(k + y) - l(k + y + 1))/later_deaths.result", given=["l(k + top + 1) == 0"]
)
whole_years.step("(l(k + y) - l(k + y + 1))/l(k)", "nobody lives that long")
riffe.record(
    "2", later_deaths, whole_years, note="The chance at exact age $k$ of $y$ more whole years."
)

# %% [markdown]
# The draft adds that the mean of these whole years is life expectancy. It is about half a year less,
# since the part of a year in which one dies is not counted.

# %%
survivors = usa.life_table.survival(np.arange(65, 200))
whole, e65 = np.arange(134) @ -np.diff(survivors) / survivors[0], usa.life_table.life_expectancy(65)
any_table = "its equation 2, which it states for any life table"
riffe.record(
    "Text: the mean of equation 2 is life expectancy",
    disagree("US women aged 65, 2010", whole, e65, atol=0.1, inputs=any_table),
    agree("With half a year added", whole + 0.5, e65, atol=0.1, why="deaths fall near mid-year"),
    note="The mean of the whole years left is about half a year short of life expectancy.",
    slip=True,
)

# %% [markdown]
# Equation 3 weights the count at each age by the share in equation 13.3, with $L(x)$ taken as the mean
# of $\ell(x)$ and $\ell(x+1)$. We write ${}_1d$ for the deaths in a year of age.

# %%
deaths = define("deaths(x)", "l(x) - l(x + 1)", tex=r"{}_1d")
trapezoid = Derivation(share.result, given=[for_all(x, "L(x) == (l(x) + l(x + 1))/2")]).step(
    "(deaths(x + y) + deaths(x + y + 1))/(l(x) + l(x + 1))", "the halves cancel"
)
trapezoid

# %% [markdown]
# The mean of two ends is a poor guide to $L$ only where survival bends sharply: in infancy and at the
# oldest ages. We measure the cost where mortality is low, and where it was very high.


# %%
def printed_and_exact(case):
    counts = case.age_structure.single_years(case.life_table)[:105]
    cells = {l: case.life_table.survival, x: np.arange(105)[:, None], y: np.arange(90)}
    exact = by_age_and_remaining_years(counts, case.life_table).sum(axis=0)[:90]
    return counts @ evaluate(trapezoid.result, cells), exact


afghanistan = fd.country("Afghanistan", 1950)
riffe.record(
    "3",
    trapezoid,
    error_of("US women, 2010, under 90 years left", *printed_and_exact(usa), at_most=0.01),
    error_of("Afghan women, 1950, likewise", *printed_and_exact(afghanistan), at_most=0.2),
    note="It takes person-years as the mean of two values of survival. With the life table's own "
    "$L$ it is exact for people spread within each age as the survivors are.",
)

# %% [markdown]
# In single years too the shares add up to 1, so each age keeps its count.

# %%
shares_sum = Derivation("Sum((L(x + i - 1) - L(x + i))/L(x), (i, 1, top))")
shares_sum.step("(L(x) - L(x + top))/L(x)", "each term cancels part of the next")
all_shared = Derivation(shares_sum.result, given=["L(x + top) == 0"]).step(
    "1", "nobody lives that long"
)
note = "The total is kept, in exact ages and in single years."
riffe.record("4", total, shares_sum, all_shared, note=note)

# %% [markdown]
# Figure 1 draws the USA in 2010 both ways, each shaded by the other clock.


# %%
def draw(ax, men, women, shading):
    """A row for each year, in layers of ten columns, with men to the left."""
    colours = colormaps["cividis"].resampled(10)
    for side, counts in ((-1, men), (1, women)):
        layers = np.add.reduceat(counts, np.arange(0, 100, 10), axis=1).cumsum(axis=1)
        for n in reversed(range(10)):
            ax.fill_betweenx(range(len(layers)), side * layers[:, n], step="post", color=colours(n))
    ax.axvline(0, color="white", lw=1)
    ax.set(xlim=(-2.6, 2.6), ylim=(0, 105))
    ax.xaxis.set_major_formatter(lambda value, _: f"{abs(value):g}")
    key = ax.scatter([], [], c=[], cmap=colours, vmin=0, vmax=100)
    ax.figure.colorbar(key, ax=ax, label=shading).set_ticks(range(0, 100, 30))


# %%
female = by_age_and_remaining_years(usa.age_structure, usa.life_table, 120) / 1e6
male = by_age_and_remaining_years(usa.male_age_structure, usa.male_life_table, 120) / 1e6
labels = "Men (left) and women (right), millions per year", ["Age (years)", "Years left"]
axs = figures.panels(["(a) The pyramid", "(b) The leaf"], *labels, columns=1, height=2.6)
draw(axs[0], male, female, "Years left")
draw(axs[1], male.T, female.T, "Age (years)")
alt = "The US pyramid of 2010, and a smooth leaf that is narrow at its foot and tip."
figures.show(axs, alt, number="R.1", caption="The USA in 2010, by age and by years left. UN data.")

# %%
everybody = np.array([usa.age_structure.total, usa.male_age_structure.total]) / 1e6
riffe.record(
    "Figure 1",
    redrawn("The pyramid and the leaf", axs),
    agree("Everybody is drawn", [female.sum(), male.sum()], everybody, rtol=1e-12, why="rounding"),
    holds("The leaf is widest at 30 to 60 years left", 30 <= (female + male).sum(0).argmax() < 60),
    note="With UN data in place of the HMD's. The text gives no numbers for it.",
)

# %% [markdown]
# ## Fertility by years left

# %%
riffe.record("5", ch13.F, note="Births over women of all ages. An empty class gets no fertility.")

# %% [markdown]
# Figure 2 shows every year of 31 populations. We draw those on its list that the UN data have: every
# tenth year from 1950, and whole countries only. Here the rates count babies of both sexes.

# %%
sample, middles = rate_comparison.papers_countries(), np.arange(111) + 0.5
spread = np.array([RemainingYears(case, 111).fertility / case.female_share for case in sample])
titles = ["(a) By age", "(b) By years left"]
axs = figures.panels(titles, ["Age (years)", "Years left"], "Births per woman and year")
for case, rates in zip(sample, spread, strict=True):
    axs[0].plot(case.fertility.ages + 0.5, case.fertility.rates, c=figures.BLUE, lw=0.6, alpha=0.25)
    axs[1].plot(middles, rates, c=figures.RED, lw=0.6, alpha=0.25)
alt = "Fertility by age is a tall narrow hump; by years left, a low wide one near 55."
figures.show(axs, alt, number="R.2", caption=f"{len(sample)} country-years. The scales differ.")

# %%
rows = [(case.name, case.fertility.tfr, case.fertility.sd) for case in sample]
curves = pd.DataFrame(rows, columns=["name", "tfr", "sd_age"])
curves["total"], curves["peak"] = spread.sum(axis=1), middles[spread.argmax(axis=1)]
curves["mean_left"] = spread @ middles / curves.total
curves["sd_left"] = np.sqrt(spread @ middles**2 / curves.total - curves.mean_left**2)
curves["left_tail"] = spread[:, :10].sum(axis=1)
change = curves.groupby("name").last() - curves.groupby("name").first()

# %%
riffe.record(
    "Figure 2",
    redrawn("Fertility by both clocks", axs),
    holds("Every curve is over twice as wide by years left", curves.sd_left > 2 * curves.sd_age),
    holds("In each country the left tail has fallen", change.left_tail < 0),
    holds("In each country the mean has moved right", change.mean_left > 0),
    holds("So has the mode, in all but one", (change.peak <= 0).sum() == 1),
    holds("The total exceeds the TFR in over 90 %", (curves.total > curves.tfr).mean() > 0.9),
    holds("Its correlation with the TFR is above 0.95", curves.total.corr(curves.tfr) > 0.95),
    note=f"What the prose says of it, tried on {len(sample)} country-years of UN data.",
)

# %%
late = curves.name[curves.peak > 60].unique()
riffe.record(
    "Text: modal years left at childbirth above 60",
    holds(f"Several countries reach it ({', '.join(late)})", len(late) >= 3),
    note="The mode is that of the rates, in the same UN data.",
)

# %%
count = sum(last - first + 1 for first, last in rate_comparison.PAPER_YEARS.values())
riffe.record(
    "Text: 1600 or 1834 population-years",
    disagree("The caption's count", 1600, count, atol=50, inputs="its list under Figure 2"),
    reproduce("The text's count", count, "1834"),
    note="The list under Figure 2 adds up to the 1834 of the text, not the 1600 of its caption.",
    slip=True,
)

# %% [markdown]
# ## The renewal model
#
# The draft takes its integrals to infinity, and so do we in this section. Chapter 14 stops them at
# $\omega$, beyond which the integrands are zero.

# %%
riffe.record("6", same_births, note="It holds for the population from which $F$ was computed.")

# %%
from_ages = (
    Derivation("Integral(F(y)*N_left(y), (y, 0, oo))")
    .step("Integral(F(y)*Integral(N(a)*d(a + y)/l(a), (a, 0, oo)), (y, 0, oo))", "equation 13.2")
    .step("Integral(Integral(F(y)*N(a)*d(a + y)/l(a), (a, 0, oo)), (y, 0, oo))", "$F$ goes inside")
)
riffe.record("7", from_ages, note="Births, from women by both age and years left.")

# %%
printed_8 = "Integral(Integral(F(y)*B(t - a)*d(a + y), (a, 0, oo)), (y, 0, oo))"
from_births = Derivation(from_ages.result, given=[for_all(a, "N(a) == B(t - a)*l(a)")])
from_births.step(printed_8, "survival cancels")
riffe.record("8", from_births, note="Births from earlier births.")

# %%
B_0 = sp.Symbol("B_0", positive=True)
exponential = for_all(t, "B(t) == B_0*exp(r*t)")
growing = Derivation(printed_8, given=[exponential]).step(
    "Integral(Integral(F(y)*B(t)*exp(-r*a)*d(a + y), (a, 0, oo)), (y, 0, oo))",
    "births $a$ years ago were $e^{-ra}$ of today's",
)
riffe.record("9", growing, note="For births that grow exponentially, as in the long run they do.")

# %%
I_16 = define(
    "I_16(r)", "Integral(Integral(F(y)*d(a + y)*exp(-r*a), (a, 0, oo)), (y, 0, oo))", tex="I"
)
characteristic = (
    Derivation(sp.Eq(B(t), growing.result))
    .step("B(t) == B(t)*I_16(r)", "$B(t)$ comes out of the integrals")
    .step("1 == I_16(r)", "divide by it", both_sides=lambda side: side / B(t))
)
riffe.record("10", characteristic, note="The equation for the intrinsic rate by remaining years.")

# %%
lotka = Derivation("B(t) == Integral(m(a)*l(a)*B(t - a), (a, 0, oo))", given=[exponential]).step(
    "1 == Integral(m(a)*l(a)*exp(-r*a), (a, 0, oo))",
    "divide by $B(t)$",
    both_sides=lambda side: side / B(t),
)
riffe.record("11", lotka, note="Lotka's equation; the draft writes $F(a)$ for our $m(a)$.")

# %% [markdown]
# The draft likens the two by noting that $d(a+y)$ integrates to $\ell(a)$. That is so over $y$. The
# version used here has $da$ for $dy$, which would give $\ell(y)$.

# %%
constant_hazard = {l: sp.Lambda(x, sp.exp(-x)), d: sp.Lambda(x, sp.exp(-x))}
riffe.record(
    "Text: the remark under equation 11",
    refute("Integral(d(a + y), (a, 0, oo))", "l(a)", stand_ins=constant_hazard),
    yet_to_die,
    note="The integral is over the years left, not over age. Nothing else depends on the slip.",
    slip=True,
)

# %% [markdown]
# ### The two ergodic theorems
#
# The draft calls strong ergodicity unproven, and weak ergodicity a conjecture. They are Proposition 14.2
# and Proposition 14.4.

# %%
riffe.record(
    "Text: strong ergodicity",
    disguise,
    settles,
    note="The draft leaves it unproven. The model is Lotka's with another net maternity, so the "
    "renewal theorem applies, at the one rate of Appendix A.",
)

# %% [markdown]
# Chapter 14 leaves the first and last steps of Proposition 14.4 to words. The first is the swap that
# gives the renewal equation when rates change.

# %%
women_then = "Integral(B(t - a)*d_c(a + y, t - a), (a, 0, omega))"
N_then = define("N_then(y, t)", women_then, tex="N^{*}")
by_age_first = (
    "Integral(B(t - a)*Integral(F_t(y, t)*d_c(a + y, t - a), (y, 0, omega)), (a, 0, omega))"
)
changing = (
    Derivation("Integral(F_t(y, t)*N_then(y, t), (y, 0, omega))")
    .step(by_age_first, "swap the order")
    .step("Integral(B(t - a)*phi_t(a, t), (a, 0, omega))", "the changing net maternity")
)
changing

# %% [markdown]
# The last is that the women with $y$ years left have the ratio $Q$ too, and so do the totals. Let
# $p(a,t)$ be the survival of the cohort aged $a$.

# %%
never_empty = for_all(t, "Integral(B_2(t - a)*d_c(a + y, t - a), (a, 0, omega)) > 0")
alike = theorems.toeplitz(
    "B_1(t)", "B_2(t)", t, "d_c(a + y, t - a)", (a, 0, omega), given=[forgets, never_empty]
)
alike

# %%
p_cohort = sp.Function("p", nonnegative=True)
inhabited = for_all(t, "Integral(B_2(t - a)*p_cohort(a, t), (a, 0, omega)) > 0")
totals_alike = theorems.toeplitz(
    "B_1(t)", "B_2(t)", t, "p_cohort(a, t)", (a, 0, omega), given=[forgets, inhabited]
)
riffe.record(
    "Text: weak ergodicity",
    changing,
    forgets,
    alike,
    totals_alike,
    note="The draft's conjecture is true if fertility has a ceiling, and fertility and deaths have a "
    "floor on one fixed range of years. Births, each class and the total all come to one ratio.",
)

# %% [markdown]
# The draft expects the two models always to diverge, but suggests that rates defined after stability
# might bring them closer. They do so exactly, by Proposition 14.3.

# %%
book.record(
    "The two intrinsic rates in a stable population",
    equal,
    falling,
    note="With fertility by remaining years taken from Lotka's stable population, Riffe's $I(r)$ is "
    "Lotka's integral, which is 1. As $I$ falls, it has no other root.",
)

# %%
stable = fd.Stable(usa)
settled = fd.AgeStructure(range(111), stable.shares(range(111)))
again = RemainingYears(Schedules(usa.life_table, usa.fertility, settled)).intrinsic_rate
agree("The USA of 2010, made stable", again, stable.intrinsic_rate, atol=1e-5, why="whole years")

# %% [markdown]
# ### Equations 12 to 15
#
# By Proposition 13.4 the stable women with $y$ years left are discounted by their present age,
# $e^{-r(x-y)}$, where $x$ is the age at death. In equations 12, 14 and 15 the version used here has
# $e^{-rx}$. The right form gives shares of births, $w(y)$, that add up to 1. Equation 12 is their mean.

# %%
w = define("w(y)", "F(y)*Integral(exp(-r*(x - y))*d(x), (x, y, oo))")
by_present_age = "Integral(F(y)*Integral(exp(-r*a)*d(a + y), (a, 0, oo)), (y, 0, oo))"
birth_shares = (
    Derivation("Integral(w(y), (y, 0, oo))")
    .step(by_present_age, "to present age", change={x: "a + y"})
    .step("I_16(r)", "which is 1, by equation 10")
)
birth_shares

# %% [markdown]
# These equations are stated for any rates. We try them on the fast-growing USA of 1960.

# %%
boom, any_rates = RemainingYears(fd.country("United States", 1960), 130), "its model, for any rates"
lifetable = boom.schedules.life_table
rates_1960 = {F: fd.Fertility(range(130), boom.fertility).rate, r: boom.intrinsic_rate}
rates_1960 |= {h: lifetable.hazard, l: lifetable.survival, d: sp.Lambda(x, h(x) * l(x))}
grid = np.arange(0.25, 130, 0.5)
weights = evaluate(w(y), rates_1960 | {y: grid})
T_y = np.average(grid, weights=weights)
printed_T = np.average(grid, weights=weights * np.exp(-boom.intrinsic_rate * grid))

# %%
riffe.record(
    "12",
    disagree("Mothers' mean years left, USA 1960", printed_T, T_y, atol=0.1, inputs=any_rates),
    birth_shares,
    agree("The library's mean", boom.mothers_mean_years_left, T_y, atol=0.1, why="whole years"),
    note="The discount should be by present age, $e^{-r(a-y)}$ in the draft's letters.",
)

# %% [markdown]
# Equation 13 sets the net reproduction rate equal to $e^{rT^y}$, and fails with either $T^y$. By
# Problem 14.2 the exponent needs the mothers' mean age, averaged over the rates from 0 to $r$.

# %%
between = boom.intrinsic_rate * np.arange(0.005, 1, 0.01)
T = np.mean([np.average(ages, weights=boom.maternity * np.exp(-v * ages)) for v in between])
as_printed, as_mended, by_age = np.exp(boom.intrinsic_rate * np.array([printed_T, T_y, T]))
assert min(printed_T, T_y) > 1.5 * T  # as chapter 14 says
riffe.record(
    "13",
    disagree("$R$, USA 1960", as_printed, boom.nrr, rtol=0.01, inputs=any_rates),
    disagree("With equation 12 mended", as_mended, boom.nrr, rtol=0.01, inputs=any_rates),
    log_slope,
    agree("$e^{rT}$", by_age, boom.nrr, rtol=1e-6, why="100 rates"),
    note="The draft has $R = e^{rT^y}$, with $T^y$ the mothers' mean years left. The exponent needs "
    "their mean age.",
    consequence=f"$T^y$ is no generation length: for the USA in 1960 it is {T_y:.0f} years "
    f"({printed_T:.0f} as printed), and the generation {T:.0f}.",
)

# %% [markdown]
# The denominator of equation 14 should be the people per birth. With the right discount it is Lotka's.

# %%
printed_14 = "Integral(Integral(exp(-r*x)*d(x), (x, y, oo)), (y, 0, oo))"
mended_14 = "Integral(Integral(exp(-r*(x - y))*d(x), (x, y, oo)), (y, 0, oo))"
by_present_age = "Integral(Integral(exp(-r*a)*d(a + y), (a, 0, oo)), (y, 0, oo))"
people = (
    Derivation(mended_14, given=[all_die])
    .step(by_present_age, "back to present age", change={x: "a + y"})
    .step("Integral(exp(-r*a)*Integral(d(a + y), (y, 0, oo)), (a, 0, oo))", "swap the order")
    .step("Integral(exp(-r*a)*l(a), (a, 0, oo))", "equation 13.1")
)
too_few = Derivation(printed_14, given=["r > 0"]).step(mended_14, "$x > x - y$", relation="<")
too_many = Derivation(printed_14, given=["r < 0"]).step(mended_14, "likewise", relation=">")

# %%
growth = rates_1960 | {r: 0.01}
printed_CBR, right_CBR = 1 / evaluate(printed_14, growth), evaluate(CBR, growth)
riffe.record(
    "14",
    disagree("The birth rate at $r = 0.01$", printed_CBR, right_CBR, rtol=0.01, inputs=any_rates),
    people,
    too_few,
    too_many,
    note="The discount should be by present age, $e^{-r(a-y)}$ in the draft's letters; the birth rate "
    "is then Lotka's. As printed it is right only at $r = 0$. At $r = 0.01$, with US mortality of "
    f"1960, it is {100 * (printed_CBR / right_CBR - 1):.0f} % too high.",
)

# %%
printed_leaf = printed_CBR * evaluate("Integral(exp(-r*x)*d(x), (x, y, oo))", growth | {y: grid})
leaves = [printed_leaf, *(evaluate(n_left(y), growth | {r: v, y: grid}) for v in (0, 0.01))]
theirs, stationary, ours = (np.average(grid, weights=each) for each in leaves)
riffe.record(
    "15",
    disagree("The mean years left at $r = 0.01$", theirs, ours, rtol=0.01, inputs=any_rates),
    per_birth,
    holds("The stationary mean lies between the two", theirs < stationary < ours),
    note="The stable share with $y$ years left is printed with a discount by the age at death, "
    "$e^{-ra}$. It should be by present age, $e^{-r(a-y)}$, as it should in equations 12 and 14.",
    consequence=f"As printed, growth shortens the future. With US mortality of 1960, growth of 1 % "
    f"takes the mean years left from {stationary:.0f} to {theirs:.0f}, and should take it to {ours:.0f}.",
)

# %%
book.record(
    "Years lived and years left in a stationary population",
    symmetry,
    note=r"They have the same distribution, $\ell(y)/e_0$: Proposition 13.5. The result is well known.",
)

# %% [markdown]
# ## The projection matrix
#
# Put women in classes $0, 1, 2, \dots$ by whole years left, and move on a year at a time. We show six
# classes, as the draft does. Survival is certain: everybody moves down one class, and class 0 dies.

# %%
shift = sp.Matrix(6, 6, lambda row, column: int(column == row + 1))
S = define("S", shift, tex=r"\mathbf{S}")
riffe.record(
    "Matrix 0.1", S, note="Ones above the diagonal: only the last year of life ends in death."
)

# %% [markdown]
# Class $y$ bears $F_y$ daughters per woman, and a share $d_y$ of all newborn join class $y$. There are
# two adjustments. The women of class 0 live only half the year, on average. And of the babies who will
# die before age 1, a share $\lambda$ are dead by the end of the year, and so are never counted. The top
# class has no fertility. Here is the whole matrix, as printed.

# %%
lam = sp.Symbol("lambda", positive=True)
F0, F1, F2, F3, F4 = Fs = sp.symbols("F_0:5", positive=True)
d0, d1, d2, d3, d4, d5 = ds = sp.symbols("d_0:6", positive=True)
kept = (1 - lam) * d0
Y = sp.Matrix(
    [
        [kept * F0 / 2, kept * F1 + 1, kept * F2, kept * F3, kept * F4, 0],
        [F0 * d1 / 2, F1 * d1, F2 * d1 + 1, F3 * d1, F4 * d1, 0],
        [F0 * d2 / 2, F1 * d2, F2 * d2, F3 * d2 + 1, F4 * d2, 0],
        [F0 * d3 / 2, F1 * d3, F2 * d3, F3 * d3, F4 * d3 + 1, 0],
        [F0 * d4 / 2, F1 * d4, F2 * d4, F3 * d4, F4 * d4, 1],
        [F0 * d5 / 2, F1 * d5, F2 * d5, F3 * d5, F4 * d5, 0],
    ]
)
Y

# %% [markdown]
# Its fertility part is a column of newborn, $\mathbf{u}$, times a row of fertility, $\mathbf{v}$.

# %%
newborn, bearing = sp.Matrix([kept, *ds[1:]]), sp.Matrix([[F0 / 2, *Fs[1:], 0]])
printed_fertility = sp.Matrix(
    [[F0 * each / 2, F1 * each, F2 * each, F3 * each, F4 * each, 0] for each in (kept, *ds[1:])]
)
outer = Derivation(sp.MatMul(newborn, bearing)).step(printed_fertility, "multiply")
riffe.record("Matrix 0.2", outer, note="The printed entries are those of one column times one row.")

# %% [markdown]
# So one step, $\mathbf{Y}\mathbf{p}$, moves everybody down, and shares out the year's births $B$.

# %%
classes = sp.Matrix(sp.symbols("p_0:6", positive=True))
babies = define("B", (bearing * classes)[0])
one_step = Derivation(Y * classes)
one_step.step(sp.Matrix([*classes[1:], 0]) + newborn * babies, "gather the births")
assert shift + printed_fertility == Y
riffe.record("Matrix 0.3", one_step, note="The printed matrix does what the text says of it.")

# %% [markdown]
# The library's matrix should be this one, for a creature that lives six years.

# %%
fertility, structure = (
    fd.Fertility([1, 2, 3], [1, 2, 1]),
    fd.AgeStructure(range(6), [9, 8, 6, 5, 2, 1]),
)
toy = RemainingYears(Schedules(fd.Gompertz(0.1, 0.5), fertility, structure), 6)
dx = -np.diff(toy.schedules.life_table.survival(range(6)), append=0)
entries = dict(zip([*Fs, *ds, lam], [*toy.fertility[:5], *dx, 0.87], strict=True))
agree("The library's matrix", toy.matrix(0.87), evaluate(Y, entries), atol=1e-12, why="rounding")

# %%
model = RemainingYears(usa, 111)
filled = (model.matrix() > 0).mean()
riffe.record(
    "Text: 111 classes, most entries non-zero",
    holds(f"For the USA in 2010, {100 * filled:.0f} % of the entries are above zero", filled > 0.5),
    note="Only the columns of those with too many years left to be mothers are without fertility.",
)

# %% [markdown]
# The draft has $\lambda$ from death counts by year of birth. But a baby who dies aged $u$ years does so
# in the year of her birth with probability $1 - u$, so $\lambda$ is 1 less the mean age of infant deaths.

# %%
dates, lexis = ["1969", "1990", "2010"], "its death counts by Lexis triangle"
from_tables = [1 - fd.country("United States", int(year)).life_table.nax[0] for year in dates]
riffe.record(
    "Text: lambda of 0.9, 0.86 and 0.87 in the USA",
    untestable("Our life tables", from_tables, ["0.9", "0.86", "0.87"], rows=dates, lacking=lexis),
    note="Our tables take the age of infant deaths from a rule, and so miss the rise after 1990.",
)

# %% [markdown]
# ### Weak ergodicity of the matrix
#
# Proposition 14.4 holds for the matrix too, with any number of classes, $0$ to $\omega$. Let $u(j,t)$ and
# $v(j,t)$ be the column and the row of year $t$, with $u$ zero above the top class. Each year class $j$
# gets the women of class $j+1$ and its share of the babies. Follow that back to when the class would
# have been above the top.

# %%
n, s, z = sp.Symbol("t", integer=True), *sp.symbols("s z", real=True)
p, u, v = (sp.Function(name, nonnegative=True) for name in "puv")
moves_down = for_all(
    (s, z), "p(z, s) == p(z + 1, s - 1) + u(z, s - 1)*B(s - 1)", between=(0, sp.oo)
)
joined = "Sum(u(j + i - 1, n - i)*B(n - i), (i, 1, top + 1))"
gains = Derivation(joined, given=[moves_down, "n > top + 1"])
gains.step("Sum(p(j + i - 1, n - i + 1) - p(j + i, n - i), (i, 1, top + 1))", "each year's gain")
telescopes = Derivation(gains.result)
telescopes.step("p(j, n) - p(j + top + 1, n - top - 1)", "each term cancels part of the next")
display(gains, telescopes)

# %% [markdown]
# The last term is zero, as nobody is above the top class. So once the founders have died,
# births obey a renewal equation in whole years. Its roots, when rates are fixed,
# are the eigenvalues of $\mathbf{Y}$.

# %%
phi_n = define("phi_n(i, n)", "Sum(v(j, n)*u(j + i - 1, n - i), (j, 0, top))", tex=r"\phi")
unrolled = for_all(z, "p(z, n) == Sum(u(z + i - 1, n - i)*B(n - i), (i, 1, top + 1))")
yearly = (
    Derivation("Sum(v(j, n)*p(j, n), (j, 0, top))", given=[unrolled])
    .step(
        "Sum(v(j, n)*Sum(u(j + i - 1, n - i)*B(n - i), (i, 1, top + 1)), (j, 0, top))", "as shown"
    )
    .step("Sum(B(n - i)*phi_n(i, n), (i, 1, top + 1))", "swap the order")
)
yearly

# %% [markdown]
# Suppose that no class has fertility above $F_{\max}$, that some class $k$ always has at least
# $F_{\min}$, and that classes $k$ and $k+1$ always get at least $d_{\min}$ of the babies. Then $\phi$ has
# a ceiling, and a floor at the ages 1 and 2. Two ages in a row rule out cycles.

# %%
slack = Derivation(
    "Sum((F_max - v(j, n))*u(j + i - 1, n - i), (j, 0, top))",
    given=[for_all((z, s), "v(z, s) <= F_max")],
).step("0", "no factor is negative", relation=">=")
yearly_ceiling = (
    Derivation("phi_n(i, n)", given=[slack, for_all((z, s), "u(z, s) <= 1")])
    .step("F_max*Sum(u(j + i - 1, n - i), (j, 0, top))", "add that sum", relation="<=")
    .step("(top + 1)*F_max", "each $u$ is a share", relation="<=")
)
display(slack, yearly_ceiling)

# %%
floors = [
    for_all(s, "v(k, s) >= F_min"),
    for_all((z, s), "u(z, s) >= d_min", between=(k - 1, k + 2)),
]
term = define("term(j)", "v(j, n)*u(j + i - 1, n - i)", tex=r"\tau")
yearly_floor = (
    Derivation("phi_n(i, n)", given=["i <= 2", "k <= top", *floors])
    .step("Sum(term(j), (j, 0, k - 1)) + term(k) + Sum(term(j), (j, k + 1, top))", "single out $k$")
    .step("v(k, n)*u(k + i - 1, n - i)", "drop the rest", relation=">=")
    .step("F_min*u(k + i - 1, n - i)", "the floor of fertility", relation=">=")
    .step("F_min*d_min", "the floor of deaths", relation=">=")
)
yearly_floor

# %%
lags, later = (i, 1, top + 1), (top + 1, sp.oo)
known = [
    for_all(n, sp.Eq(births(n), sp.Sum(births(n - i) * phi_n(i, n), lags)), between=later)
    for births in (B_1, B_2)
]
options = {
    "fertile": (1, 2),
    "bounds": (yearly_floor.result, yearly_ceiling.result),
    "start": top + 2,
}
known += ["1 <= top", yearly_ceiling, yearly_floor]
matrix_forgets = theorems.weak_ergodicity(
    "B_1(n)", "B_2(n)", n, "phi_n(i, n)", lags, Q, **options, given=known
)
book.record(
    "Weak ergodicity of Riffe's matrix",
    gains,
    telescopes,
    yearly,
    matrix_forgets,
    note="Under any sequence of his matrices with these bounds, two positive series of births become "
    "proportional. Each class is the same mixture of recent births in both.",
)

# %% [markdown]
# ### The matrix's rate of growth
#
# With fixed rates, a population that grows by a factor $z$ a year and has one birth this year has
# $p_y = \sum_k u_{y+k}\,z^{-(k+1)}$ women in class $y$. With four classes:

# %%
factor, column = sp.Symbol("z", positive=True), sp.Matrix(sp.symbols("u_0:4", positive=True))
steady = sp.Matrix([sum(column[a + b] / factor ** (b + 1) for b in range(4 - a)) for a in range(4)])
Derivation(shift[:4, :4] * steady + column).step(sp.MatMul(factor, steady), "take out $z$")

# %% [markdown]
# The largest eigenvalue is a year's growth, $e^{r_Y}$, and its ratio to the next in size is the damping
# ratio. The library finds both from the renewal equation. A projection should close in on the stable
# structure at that pace, as it does with the Leslie matrix.

# %%
eigenvalues, vectors = np.linalg.eig(model.matrix())
first, second = np.sort(np.abs(eigenvalues))[:-3:-1]
quick = [model.growth_factor(), model.damping_ratio()]
agree("Growth and damping, both ways", quick, [first, first / second], rtol=1e-8, why="rounding")

# %%
leslie, leading = fd.Leslie.from_schedules(usa, step=1), vectors[:, np.abs(eigenvalues).argmax()]
by_leslie = distances([leslie.matrix] * 301, usa.age_structure.counts, leslie.stable_structure)
by_Y = distances([model.matrix()] * 301, model.exposure, leading.real)
pace = [(path[100] / path[300]) ** (1 / 200) for path in (by_leslie, by_Y)]
agree(
    "The pace of each", pace, [leslie.damping_ratio, quick[1]], atol=0.01, why="lesser waves linger"
)

# %% [markdown]
# Yet $r_Y$ is not quite the root of equation 10, for three reasons.
#
# 1. **Delay.** A baby joins the class of her whole lifespan, as if born on 31 December, and mothers
#    keep all year the fertility of the class they began it in. Each makes births half a year late, so
#    $\phi(a)$ is discounted as if at $a + 1$. That changes $I$ by about $-r$.
# 2. **The first age.** Summing $\phi$ at ages $0, 1, 2, \dots$ gives age 0 a whole year's weight where
#    the integral gives it half. That adds $\phi(0)/2$.
# 3. **The last year.** Halving $F_0$ takes away half of the births to class 0.
#
# Each change in $I$, divided by the mothers' mean age plus 1, is its effect on the rate.
#
# **Table R.1.** The gap between the two rates, and its three parts.


# %%
def gap_explained(name, year):
    case = RemainingYears(fd.country(name, year), 111)
    last_year = case.fertility[0] * case.stable_structure[0] / case.birth_rate
    effects = np.array([-case.intrinsic_rate, case.maternity[0] / 2, -last_year / 2])
    effects /= case.mothers_mean_age + 1
    r_Y = np.log(case.growth_factor())
    return 1000 * np.array([case.intrinsic_rate, r_Y, r_Y - case.intrinsic_rate, *effects])


cases = [("Japan", 2010), ("United States", 2010), ("United States", 1960), ("Niger", 2010)]
columns = ["r", "r of Y", "gap", "delay", "first age", "last year"]
names = [f"{name} {year}" for name, year in cases]
gaps = pd.DataFrame([gap_explained(*case) for case in cases], names, columns)
gaps.rename_axis(columns="per 1,000").round(2)

# %%
parts = gaps[columns[3:]].sum(axis=1)
book.record(
    "The growth rate of Riffe's matrix",
    error_of("Per 1,000, against equation 10", gaps["r of Y"], gaps.r, at_most=1.5, relative=False),
    agree(
        "The gap, against its three parts", gaps.gap, parts, atol=0.1, why="terms of second order"
    ),
    note="In four populations it differs a little from the root of his equation 10, because births come "
    "a year late, age 0 has a whole year's weight, and fertility in the last year of life is halved.",
)

# %% [markdown]
# ## The findings on data
#
# The draft compares the two models on 1,834 population-years. We compare them on the part of its list
# that the UN data have, and on every country and tenth year. With your own downloads of the HMD and
# HFD, `formaldemog compare-rates HMD_DIR HFD_FILE_OR_DIR` uses the draft's own years. On later releases
# of both it comes close on every line: see the project's page `docs/reproductions/remaining_years.md`.
#
# **Table R.2.** The draft's findings, with its counts as shares. The margin is two standard errors of
# the column before it, from resampling its country-years.

# %% tags=["simulation"]
everywhere = [fd.country(name, year) for name in country_names() for year in DECADES]
world, listed = rate_comparison.compare(everywhere), rate_comparison.compare(sample)
found, worldwide = rate_comparison.findings(listed), rate_comparison.findings(world)
resampled = [listed.sample(frac=1, replace=True, random_state=seed) for seed in range(200)]
margins = 2 * pd.DataFrame(map(rate_comparison.findings, resampled)).std()
beside = rate_comparison.beside_paper({"its list, UN data": listed, "all UN data": world})
compared = beside.loc["Mean r, Lotka":"Opposite signs (%)"].index
assert all(abs(found[row] - float(beside.paper[row])) < margins[row] for row in compared)
beside.insert(
    2, "margin", [f"± {margins[row]:.2g}" if row in compared else "" for row in beside.index]
)
beside

# %% [markdown]
# Each printed figure that has a margin lies within it, but the margins are wide. What so small a sample
# can show is the sense of each finding.

# %%
axs = figures.panels(["The draft's countries", "All countries"], "r (% per year)", "Country-years")
kinds = [("lotka_r", "Lotka", figures.BLUE), ("remaining_years_r", "years left", figures.RED)]
for ax, rates, width in zip(axs, (listed, world), (0.4, 0.25), strict=True):
    for kind, name, colour in kinds:
        bins = np.arange(-3.2, 5, width)
        ax.hist(100 * rates[kind], bins, histtype="step", lw=2, color=colour, label=name)
        ax.axvline(100 * rates[kind].mean(), color=colour, ls="--", lw=1)
alt = "The two rates have like distributions; by years left it is a little narrower."
figures.show(
    axs, alt, number="R.3", caption="The two intrinsic rates. Dashed lines mark the means."
)

# %%
lotka_mean, left_mean, variances, positive, larger, if_growing, if_shrinking, opposite = compared
riffe.record(
    "Figure 3",
    redrawn("The distributions of the two rates", axs),
    holds("The new mean is the higher", [f[left_mean] > f[lotka_mean] for f in (found, worldwide)]),
    holds("Its variance is the smaller", [f[variances] < 1 for f in (found, worldwide)]),
    note="With UN data in place of the HMD's and the HFD's.",
)


# %%
def enter(claim, rows, *sense, note):
    ours, printed = [found[row] for row in rows], list(beside.paper[rows])
    lacking = "the HMD and HFD of September 2013"
    label = f"{len(listed)} of its years"
    side_by_side = untestable(label, ours, printed, rows=rows, lacking=lacking)
    riffe.record(f"Text: {claim}", side_by_side, *sense, note=note)


# %%
sense = holds("Both are negative, Lotka's the more so", found[lotka_mean] < found[left_mean] < 0)
note = "UN data agree in the signs and the order."
enter("both mean rates negative, and Lotka's lower", [lotka_mean, left_mean], sense, note=note)

sense = holds("The ratio is below 1 by over its margin", found[variances] + margins[variances] < 1)
enter("remaining-years r varies less", [variances], sense, note="So it does in UN data.")

sense = holds("It is below half by over its margin", found[positive] + margins[positive] < 50)
enter("Lotka's r positive in a minority of cases", [positive], sense, note="It has 693 of 1834.")

# %%
sense = holds("It is above half by over its margin", found[larger] - margins[larger] > 50)
enter("remaining-years r usually larger", [larger], sense, note="It has 1373 of 1834.")

split, note = [if_growing, if_shrinking], "It has 356 of 693 positive cases, and 1017 of the rest."
apart = found[if_shrinking] - found[if_growing]
sense = holds("The shares are further apart than their margins", apart > margins[split].sum())
enter("remaining-years r larger most often where Lotka's is negative", split, sense, note=note)

note = "It has 138 of 1834. Ours is higher, but within the margin of so small a sample."
enter("opposite signs in 138 cases", [opposite], note=note)

# %% [markdown]
# The draft also finds the rates almost never equal, and the new one steadier over time. We can look only
# from decade to decade.

# %%
closest = (listed.lotka_r - listed.remaining_years_r).abs()
riffe.record(
    "Text: the two rates almost never equal",
    holds("No pair of ours agrees to five decimal places", closest.min() > 1e-5),
    note="The draft finds one such case in 1834, and does not say how close counts as equal. "
    f"Checked on {len(listed)} of its years, in UN data.",
)

# %%
moves = listed.groupby("name")[["lotka_r", "remaining_years_r"]].diff().dropna()
together = (moves.prod(axis=1) > 0).mean()
riffe.record(
    "Text: remaining-years r is less erratic",
    holds("Its changes vary less", moves.remaining_years_r.std() < moves.lotka_r.std()),
    holds(f"The two move the same way in {100 * together:.0f} % of decades", together > 0.5),
    note="Checked on changes over ten years, in the draft's countries.",
)

# %%
ax = figures.axes("Damping ratio, Leslie", "Damping ratio, Y", height=3.2)
ax.scatter(world.leslie_damping, world.y_damping, s=6, color=figures.SKY, label="all countries")
ax.scatter(listed.leslie_damping, listed.y_damping, s=9, color=figures.RED, label="the draft's")
ax.axline((1.06, 1.06), slope=1, color=figures.GREY, lw=1)
alt = "The draft's countries all lie above the line of equality; some others lie below."
figures.show(ax, alt, number="R.4", caption=r"Above the line, $\mathbf{Y}$ damps waves the faster.")

# %%
slower = world[world.y_damping < world.leslie_damping]
assert slower.lotka_r.median() > 0.02 and world.y_damping.std() < world.leslie_damping.std() / 2
riffe.record(
    "Text: the damping ratio is greater in all its populations",
    holds("In the draft's countries", listed.y_damping > listed.leslie_damping),
    note=f"Checked on {len(listed)} of its 1834 years, in UN data. It claims no more. Worldwide it is "
    f"the smaller in {len(slower)} of {len(world)} country-years, mostly fast-growing ones.",
)

# %%
extremes = [row for row in beside.index if "damping ratio" in row]
beyond = np.array([found[row] - float(beside.paper[row]) for row in extremes])
sense = holds("Our ranges lie inside the draft's", [1, -1, 1, -1] * beyond > 0)
note = "A small sample tends to have the narrower range."
enter("damping ratios of 1.01258 to 1.0518, and 1.0455 to 1.0868", extremes, sense, note=note)

# %% [markdown]
# ## The appendix: exactly one rate

# %%
riffe.record("16", I_16, note="A newborn's expected daughters, discounted at the rate $r$.")

# %% [markdown]
# The appendix argues that $I$ falls from infinity to zero, and so passes 1 once. We fill in the two
# limits, with $I$ written as in equation 14.2. At high rates every discounted term vanishes.

# %%
vanishes = theorems.dominated_convergence(
    "exp(-r*a)*phi(a)", (a, 0, omega), r, sp.oo, bound="phi(a)", between=(0, sp.oo)
)
vanishes

# %% [markdown]
# At low rates $I$ lies above a straight line that rises without end.

# %%
tangent = (
    Derivation("I(r)")
    .step(
        "Integral((1 - r*a)*phi(a), (a, 0, omega))", "$e^z$ lies above its tangent", relation=">="
    )
    .step("I(0) - r*Integral(a*phi(a), (a, 0, omega))", "split the integral")
)
explodes = theorems.squeeze("I(r)", r, -sp.oo, lower=tangent.result, given=[tangent])
explodes

# %%
root = sp.Symbol(r"\hat{r}", real=True)
unique = theorems.one_root("I(r)", r, 1, root, given=[vanishes, explodes, falling])
riffe.record(
    "Appendix A",
    unique,
    note=r"Proved for $F$ and $d$ above zero below a top age $\omega$. The draft asks only that they "
    "are not negative, which leaves unsaid that somebody must bear children.",
)
