# %% [markdown]
# # Audit of Schmertmann and Rau
#
# This page goes through Schmertmann and Rau (2015) in its own order. The ideas are in chapters 11
# and 12, on whose derivations it builds.
#
# The paper's mathematics holds, and its main result, the limits under delayed senescence, is proved
# here under stated conditions. We find one slip of the pen, and one footnote that does not agree
# with the paper's own level of replacement.
#
# **Inputs.** The paper had German data by single years of age. This book carries the UN's later
# estimates, in five-year groups, and starts with 0.6 % fewer women and 0.9 % fewer births. We call
# a figure reproduced if a count is within 2 %, a ratio of counts within 4 %, or a time within the
# roughness of its wording. One that misses on these other inputs is no fault of the authors, and is
# entered as untestable. The project's page `docs/reproductions/germany.md` repeats the work on
# single-age files. Our text of the paper has no pictures, so we redraw each from its caption.

# %%
from scipy.signal import find_peaks

from formaldemog.book import builds_on, figures
from formaldemog.data.countries import un_life_table
from formaldemog.models.postponement import implied_deaths, survival_growth
from formaldemog.proof import *
from formaldemog.schedules.fitting import FittedLifeTable

paper, book = Source("schmertmann"), Source("book")
COUNT = {"rtol": 0.02, "why": "the UN's five-year groups stand in for the paper's data"}
RATIO, ROUGH = COUNT | {"rtol": 0.04}, {"atol": 10, "why": "the text counts in decades"}
ITS_DATA = "the paper's release of German rates by single years of age, and its fit to them"
ch11 = builds_on("11")

# %% [markdown]
# ## Notation (section 2.1)
#
# We write $h$ for the paper's $\mu$, $p$ for its $p_c$, $\ell$ for its $p_c^*$, $K$ for its $k$ and
# $m$ for its $f$. Nobody lives beyond age $\omega$.

# %%
p, h = sp.symbols("p h", cls=sp.Function, positive=True)
paper.record("1", assume(tex=r"N(a,t)"), note="Women per year of age, at age $a$ and time $t$.")
paper.record("2", assume(tex="B(t) = N(0,t)"), note="Girls born per year at time $t$.")
N = define("N(a, t)", "B(t - a)*p(a, t)", tex="N")
paper.record("3", N, note="So $p(a,t)$ is the share still alive of the cohort born at $t - a$.")
along_life = assume("h(a, t) == -(Derivative(log(p(a, t)), a) + Derivative(log(p(a, t)), t))")
paper.record("4", along_life, note="The hazard thins a cohort as its age and the date advance.")

# %%
mean = "Integral(a*p(a, t)*h(a, t), (a, 0, omega))/Integral(p(a, t)*h(a, t), (a, 0, omega))"
A_d = define("A_d(t)", mean, tex="A_d")
paper.record("5", A_d, note="The mean age at death, had all cohorts been born the same size.")
PATTERN = "Integral(theta(a), (a, 0, omega)) == 1"
paper.record("6", assume(PATTERN), note="The age pattern of fertility adds up to one.")

# %%
A_f = define("A_f", "Integral(a*theta(a), (a, 0, omega))", tex="A_f")
paper.record("7", A_f, note="The mean age of that pattern, mortality apart.")
paper.record("8", assume("K(t) > 0"), note="The level of fertility, in daughters per woman.")
m = define("m(a, t)", "K(t)*theta(a)")
paper.record("9", m, note="The rate of bearing daughters: level times pattern.")

# %%
births = (
    Derivation("Integral(N(a, t)*m(a, t), (a, 0, omega))")
    .step("Integral(B(t - a)*p(a, t)*K(t)*theta(a), (a, 0, omega))", "equations 3 and 9")
    .step("K(t)*Integral(B(t - a)*p(a, t)*theta(a), (a, 0, omega))", "the level has no age")
)
paper.record("10", births, note="Births are the level times a weighted sum of past births.")

# %%
THINNING = for_all((a, t), "h(a, t) == -(Derivative(p(a, t), a) + Derivative(p(a, t), t))/p(a, t)")
lost = "-Integral(Derivative(N(a, t), a) + Derivative(N(a, t), t), (a, 0, omega))"
deaths = (
    Derivation(lost, given=THINNING)
    .step("Integral(N(a, t)*h(a, t), (a, 0, omega))", "equation 4; a cohort's births are fixed")
    .step("Integral(B(t - a)*p(a, t)*h(a, t), (a, 0, omega))", "equation 3")
)
paper.record("11", deaths, note="Deaths, all that the cohorts lose, are another such sum.")

# %% [markdown]
# At first these sums reach back before time 0. The cohort aged $a > t$ at time $t$ was aged $a - t$
# at time 0, so Footnote 3 counts it then and undoes its deaths.

# %%
simple = {B: sp.Lambda(t, sp.exp(t / 10)), p: sp.Lambda((a, t), sp.exp(-a / 80))}
region = {a: (20, 40), t: (0, 10)}
slip = refute("B(t - a)", "N(0, a - t)/p(a - t, 0)", ranges=region, stand_ins=simple)
past = Derivation("N(a - t, 0)/p(a - t, 0)").step("B(t - a)", "equation 3, and survival cancels")
note = "The version used here swaps the arguments of $N$, which should be $N(a - t, 0)$."
paper.record("Footnote 3", slip, past, note=note, slip=True)

# %% [markdown]
# ## Constant mortality (sections 2.2 to 2.5)
#
# The paper's constant-fertility trajectory is the book's replacement.

# %%
one_curve = Derivation(births.result, given=[for_all((a, t), "p(a, t) == l(a)")])
one_curve.step("K(t)*Integral(B(t - a)*l(a)*theta(a), (a, 0, omega))", "one curve for all cohorts")
paper.record("14", one_curve, note="The renewal equation under constant mortality.")
paper.record("15", replacement, note="The only level at which births can be constant.")

# %%
by_birth = (
    Derivation("Integral(Kstar*l(a)*theta(a), (a, 0, omega))", given=[replacement])
    .step("Kstar*Integral(l(a)*theta(a), (a, 0, omega))", "take out the constant")
    .step("1", "equation 15")
)
paper.record("Footnote 4", by_birth, note="At replacement, births are an average of past births.")

# %% [markdown]
# The weights of a constant population add up to one as well, so Proposition 11.2 covers both
# policies. For the second, the paper cites a theorem of Preston's.

# %%
LIFE = [for_all(a, "Derivative(l(a), a) == -d(a)"), "l(0) == 1", "l(omega) == 0"]
by_death = (
    Derivation("Integral(d(a), (a, 0, omega))", given=LIFE)
    .step("l(0) - l(omega)", r"a primitive is $-\ell$", antiderivative="-l(a)")
    .step("1", "everybody dies once")
)
note = "By the renewal theorem, at replacement and under constant population."
paper.record("Text: births converge", settles, by_birth, by_death, note=note)

# %%
note = "Final births are the replacements owed at the start, over the mean wait for one."
book.record("Limit of births on a stationary path", settles, final_births, conserved, note=note)

# %%
paths = [run.totals.set_axis(2010 + run.totals.index) for run in german]
start, final = paths[0].loc[2010], german_limits
assert np.allclose([start.population / 41.7e6, start.births / 331e3], [0.994, 0.991], atol=5e-4)
PANELS = {"tfr": 1, "population": 1e6, "births": 1e3}


def three_panels():
    titles, units = ["A. TFR", "B. Women", "C. Girls born"], ["Children", "Millions", "Thousands"]
    return figures.panels(titles, "Year", units, columns=3, height=2.6)


# %%
def draw_path(policy, alt):
    axs = three_panels()
    for ax, (column, unit) in zip(axs, PANELS.items(), strict=True):
        ax.plot(paths[policy].loc[:2210, column] / unit)
        ax.plot(2220, final[column][policy] / unit, "*", markersize=9, color=figures.RED)
    for ax, span in zip(axs, [(1, 3.2), (25, 45), (300, 650)], strict=True):
        ax.set(ylim=span, xticks=[2050, 2200])
    caption = f"Their Figure {policy + 1}: {NAMES[policy]}. Stars mark the limits."
    figures.show(axs, alt, number=f"SR.{policy + 1}", caption=caption)
    return redrawn(NAMES[policy].capitalize(), axs)


# %%
drawn = draw_path(0, "Fertility jumps to replacement; women fall to 34 million, and births swing.")
paper.record("Figure 1", drawn, note="On UN data. Its stated sizes are checked with Table 1.")
ours = [final.tfr[0] / 2.05, final.tfr[0]]
found = reproduce("Replacement", ours, ["1.008", "2.07"], rows=["level", "TFR"])
paper.record("Text: replacement level 1.008, TFR 2.07", found, note="Equation 15, on UN data.")

# %%
peak = paths[0].population.idxmax()
rises = holds(f"The total is greatest in {peak}", peak == 2014)
note = "At replacement, Germany's sudden births would outnumber its deaths for about four years."
book.record("A rise before the decline", rises, note=note)

# %%
drawn = draw_path(1, "The total is flat, while fertility swings between 1.5 and 3.")
first_wave = paths[1].loc[2011:2110]
found = reproduce(
    "Peak of births", first_wave.births.idxmax(), "2050", atol=2.5, why="half a group"
)
paper.record("Figure 2", drawn, found, note="On UN data. Only the year of the boom is compared.")

# %%
assert first_wave.tfr.idxmin() == 2084 and round(first_wave.tfr[2072], 1) == 1.7
paper.record(
    "Text: TFR of 1.5 in the early 2070s",
    reproduce("The lowest TFR", first_wave.tfr.min(), "1.5"),
    untestable("The TFR in 2072", first_wave.tfr[2072], "1.5", lacking=ITS_DATA),
    note="Our low of 1.5 comes in 2084, which is 74 years from the start.",
)

# %%
period = 2 * np.pi / second[1].imag
found = reproduce("The period", period, "80", **ROUGH)
paper.record("Text: waves of about 80 years", found, note=f"The second root gives {period:.0f}.")
ours = [start.population / 1e6, table.life_expectancy(), final.births[1] / 1e3]
rows = ["women (millions)", "life expectancy", "final births (thousands)"]
found = reproduce("The limit $N(0)/e_0$", ours, ["41.6", "83", "500"], rows=rows, **COUNT)
note = "On UN data. The paper has 41.6 million women here, and 41.7 elsewhere."
paper.record("Text: births near 500 thousand", found, note=note)

# %%
drawn = draw_path(
    2, "Births are flat; fertility climbs for 30 years, and women fall to 27 million."
)
ours = [start.tfr, paths[2].tfr[2040]]
found = reproduce("The TFR", ours, ["1.39", "2.07"], rows=["2010", "thirty years on"], **RATIO)
assert round((ours[1] - ours[0]) / (final.tfr[2] - ours[0]), 1) == 0.9
note = "On UN data. After thirty years the TFR has made nine tenths of its climb."
paper.record("Figure 3", drawn, found, note=note)
found = reproduce("$A_f$", fertility.mean_age, "30.3", atol=0.25, why="five-year groups")
paper.record("Text: mean age of childbearing 30.3", found, note="On the UN's rates.")

# %% [markdown]
# **Table SR.1.** Their Table 1. Each cell has our value, then the printed one in brackets.

# %%
PRINTED = {
    "total steady after (years)": ["562", "0", "107"],
    "ages steady after (years)": ["532", "2555", "109"],
    "women (millions), 2010": ["41.7", "41.7", "41.7"],
    "women, 2050": ["37.0", "41.7", "33.4"],
    "women, 2100": ["34.1", "41.7", "27.4"],
    "women, limit": ["34.1", "41.7", "27.4"],
    "births (thousands), 2010": ["331", "331", "331"],
    "births, 2050": ["442", "606", "331"],
    "births, 2100": ["405", "458", "331"],
    "births, limit": ["412", "504", "331"],
    "support ratio, 2010": ["2.76", "2.76", "2.76"],
    "support ratio, 2050": ["1.92", "2.12", "1.69"],
    "support ratio, 2100": ["2.57", "2.65", "2.59"],
    "support ratio, limit": ["2.59", "2.59", "2.59"],
    "lowest after 2100": ["2.53", "2.03", "2.59"],
    "highest after 2100": ["2.67", "3.28", "2.59"],
}

# %%
rows = [*german_times.T]
for column, unit in (("population", 1e6), ("births", 1e3), ("support_ratio", 1)):
    rows += [[path[column][year] / unit for path in paths] for year in (2010, 2050, 2100)]
    rows += [final[column] / unit]
rows += [[path.support_ratio.loc[2100:].agg(end) for path in paths] for end in ("min", "max")]
ours, printed = np.array(rows), np.array(list(PRINTED.values()))
beside = np.vectorize(lambda value, text: f"{value:.{len(text.partition('.')[2])}f} ({text})")
pd.DataFrame(beside(ours, printed), index=list(PRINTED), columns=NAMES)

# %%
rows = [f"{what}, {name}" for what in ("total", "ages") for name in NAMES]
paper.record(
    "Table 1",
    reproduce("Years to settle", ours[:2], printed[:2], atol=5, why="one age group", rows=rows),
    reproduce("Sizes and births", ours[2:10], printed[2:10], **COUNT),
    reproduce("Support ratios", ours[10:], printed[10:], **RATIO),
    note="On UN data: counts within 2 %, ratios within 4 %, and times to settle within 5 years.",
)

# %%
change = 100 * (final[["population", "births"]] / start[["population", "births"]] - 1)
ours = [*change.population[[0, 2]], *change.births[[0, 1]]]
rows = ["women, replacement", "women, constant births"]
rows += ["births, replacement", "births, constant population"]
why = "in points, what 2 % of the largest ratio comes to"
found = reproduce("Change (%)", ours, ["-18", "-34", "24", "52"], rows=rows, atol=3, why=why)
note = "From 2010 to the limit, UN data give {:+.1f}, {:+.1f}, {:+.1f} and {:+.1f} %.".format(*ours)
paper.record("Text: changes of -18, -34, +24 and +52 %", found, note=note)

# %% [markdown]
# ### The short cuts
#
# Equations 12, 13, 16 and 17 read the integrals as if all mothers were aged $A_f$, and all deaths
# came at age $A_d$. The first would be exact if the numbers of women by age lay on a straight line,
# since errors on the two sides of the mean would cancel. The others go the same way.

# %%
c0, c1 = sp.symbols("c_0 c_1", real=True)
straight = (
    Derivation("Integral((c0 + c1*(a - A_f))*theta(a), (a, 0, omega))", given=PATTERN)
    .step("c0 + c1*(Integral(a*theta(a), (a, 0, omega)) - A_f)", "term by term")
    .step("c0", "equation 7")
)
straight

# %% [markdown]
# So the error comes from bends and jumps in past births, even when the vital rates are smooth. We
# measure it on the German runs, with births before 2010 from Footnote 3.

# %%
earlier = (GERMANY.age_structure.single_years(table)[:100] / table.person_years(range(101)))[::-1]
years = np.arange(1, 201)


def lagged(policy, lag):
    """Births this many years before the middle of each year of a run."""
    series = np.append(earlier, german[policy].totals.births[1:])
    return np.interp(years - lag, np.arange(series.size) - 99, series)


# %%
mother_age, death_age = fertility.mean_age, table.life_expectancy()
exact = [run.totals.loc[years] for run in german]
at_mean = [lagged(policy, mother_age) * table.survival(mother_age) for policy in range(3)]
short_cuts = {
    "12: births, replacement": (exact[0].tfr / 2.05 * at_mean[0], exact[0].births),
    "13: deaths, replacement": (lagged(0, death_age), exact[0].deaths),
    "16: level, constant population": (lagged(1, death_age) / at_mean[1], exact[1].tfr / 2.05),
    "17: level, constant births": (start.births / at_mean[2], exact[2].tfr / 2.05),
}

# %%
axs = figures.panels(list(short_cuts), "Year", "Error (%)", height=2.2, share_y=True)
for ax, (rough, right) in zip(axs, short_cuts.values(), strict=True):
    ax.axhline(0, color=figures.GREY, lw=1)
    ax.plot(2010 + years, 100 * (rough / right - 1))
alt = "The errors are largest when a jump in births reaches the mean age, and then fade."
caption = "A short cut feels at once a change in births that really arrives over many years."
figures.show(axs, alt, number="SR.4", caption=caption)

# %%
eq12, eq13, eq16, eq17 = short_cuts.values()
found = error_of(r"$B(t) \approx K(t)\,B(t - A_f)\,p(A_f, t)$", *eq12, at_most=0.2)
paper.record("12", straight, found, note="Worst a generation after the jump to replacement.")
found = error_of(
    r"$K^* \approx 1/\ell(A_f)$", 1 / table.survival(mother_age), final.tfr[0] / 2.05, at_most=1e-3
)
note = "For Germany, where survival is nearly straight across the ages of motherhood."
paper.record("Text: replacement is about 1 over survival to the mean age", found, note=note)

# %%
holding_total = Derivation("K(t)*mothers(t) == D(t)").step("K(t) == D(t)/mothers(t)", "divide")
found = error_of(r"$K(t) \approx B(t - A_d)/[B(t - A_f)\,\ell(A_f)]$", *eq16, at_most=0.35)
note = "The form with integrals is proved, and the short one measured for Germany."
paper.record("16", holding_total, found, note=note)
holding_births = Derivation("K(t)*mothers(t) == B(0)").step("K(t) == B(0)/mothers(t)", "divide")
found = error_of(r"$K(t) \approx B(0)/[B(t - A_f)\,\ell(A_f)]$", *eq17, at_most=0.1)
paper.record("17", holding_births, found, note=note)

# %% [markdown]
# Equation 13 also meets falling mortality, so its entry comes [below](#Deaths-on-the-way).
#
# ## What stationarity needs (section 3.1)
#
# From here on the names are those of chapter 12. The number of women of a given age can grow for
# two reasons: more were born, or more survived.

# %%
ch12 = builds_on("12")

# %%
g = define("g(a, t)", "Derivative(log(B(t - a)*p(a, t)), t)")
two_reasons = (
    Derivation("g(a, t)")
    .step("Derivative(log(B(t - a)) + log(p(a, t)), t)", "the log of a product")
    .step("Derivative(log(B(t - a)), t) + Derivative(log(p(a, t)), t)", "term by term")
)
note = "The first term is $g(0, t - a)$, the growth of births when the cohort was born."
paper.record("18", two_reasons, note=note)

# %% [markdown]
# Under delayed senescence the second term is zero once the age has locked in (Proposition 12.1). So
# the age stops growing if births do, although mortality goes on falling at higher ages.

# %%
of_births = "Derivative(log(B(t - a)), t)"
no_gain = (
    Derivation("g(a, t)", given=[*BEHIND, for_all(t, locked, between=late)])
    .step("Derivative(log(B(t - a)*p_star(a)), t)", "survival has locked in")
    .step(of_births, "$p^*$ has no time in it")
)
known = [no_gain, "Limit(Derivative(log(B(t - a)), t), t, oo) == 0"]
stops = theorems.squeeze(
    "g(a, t)", t, oo, lower=of_births, upper=of_births, between=late, given=known
)
paper.record("19", stops, note="Under delayed senescence, every age stops growing if births do.")

# %% [markdown]
# ## The model of mortality (section 3.2)

# %%
model = define("model(a, t)", "h0(Max(a - rho*Max(t, 0), Min(a, s)))", tex="h")
note = (
    "The three cases of equation 12.1 in one formula. Before time 0 we take the baseline to hold."
)
paper.record("20", model, note=note)

# %% [markdown]
# The paper smooths the baseline, taking the deaths at each age to be a Poisson count. Below 75 it
# fits a P-spline: a flexible curve for the log of the rate, with a penalty on bends. From 75 on it
# fits a Gompertz hazard with gamma *frailty* (Proposition 18.6), which levels off at a plateau $G$.

# %%
alpha, slope, G = sp.symbols("alpha beta G", positive=True)
frail = define("frail(a)", "(1 + alpha/G*(exp(slope*a) - 1))**(-G/slope)", tex=r"\ell")
fitted = (
    Derivation("-Derivative(log(frail(a)), a)")
    .step("G/slope*Derivative(log(1 + alpha/G*(exp(slope*a) - 1)), a)", "bring down the power")
    .step("alpha*exp(slope*a)/(1 + alpha/G*(exp(slope*a) - 1))", "the chain rule")
)
plateau = Derivation(sp.Limit(fitted.result, a, oo)).step("G", "the exponentials outgrow the rest")
paper.record("Footnote 7", fitted, plateau, note="The gamma-Gompertz hazard, and its plateau $G$.")

# %% [markdown]
# `FittedLifeTable` makes both fits by maximum likelihood, with the paper's $G = 0.7$. We give it the
# deaths that the UN's rates imply.

# %%
dead, exposure = implied_deaths(fd.country("Germany", 2010))
ages, later = np.append(0.2, np.arange(1.5, 125)), DelayedSenescence(baseline, 0.2).period(50)
ax = figures.axes("Age (years)", "Deaths per woman and year", height=3)
ax.semilogy(ages[:100:2], (dead / exposure)[:100:2], "+", color=figures.GREY)
ax.plot(ages, baseline.hazard(ages), label="2010")
ax.plot(ages, later.hazard(ages), label="2060")
alt = "The fitted hazard of 2010, and the same curve moved ten years to the right above age 25."
figures.show(ax, alt, number="SR.5", caption=r"Their Figure 4: fifty years at $\rho = 0.2$.")

# %%
shift = later.hazard([35, 60]), baseline.hazard([25, 50])
found = agree("35 is the new 25, and 60 the new 50", *shift, rtol=1e-12, why="rounding")
note = "With rates from the UN's table (crosses) in place of observed ones."
paper.record("Figure 4", redrawn("The shifted hazard", ax), found, note=note)

# %%
decades, paces = np.arange(1950, 2101, 10), np.array([0.1, 0.2])
ahead = decades[6:]
un = np.array([un_life_table("Germany", year).life_expectancy() for year in ahead])
low, high = np.array(
    [
        [DelayedSenescence(baseline, x).period(y - 2010).life_expectancy() for y in ahead]
        for x in paces
    ]
)

# %%
inputs = {l: baseline.survival, h0: baseline.hazard, e: baseline.life_expectancy, s: 25}
gained = evaluate(gain.start.value, inputs | {delta: 10})
agree(
    "The gain by 2060, as in Problem 12.3", gained, high[5] - high[0], rtol=1e-6, why="quadrature"
)

# %%
ax = figures.axes("Year", "Life expectancy (years)", height=3.2)
for name, colour in (("Germany", figures.BLACK), ("United Kingdom", figures.GREY)):
    history = [un_life_table(name, year).life_expectancy() for year in decades[:7]]
    ax.plot(decades[:7], history, color=colour, label=name)
ax.plot(ahead, un, "--", color=figures.GREEN, label="UN, Germany")
ax.plot(ahead, low, color=figures.RED, label="ρ = 0.1")
ax.plot(ahead, high, color=figures.BLUE, label="ρ = 0.2")
alt = "Life expectancy rose steadily to 2010; the UN's projection runs near the lower scenario."
figures.show(ax, alt, number="SR.6", caption="Their Figure 5, with the series that we have.")

# %%
between = (low < un) & (un < high)
paper.record(
    "Figure 5",
    redrawn("Life expectancy", ax),
    holds("The UN's path is below both scenarios in 2020 and 2030", (un < low)[1:3]),
    holds("It lies between them in each later decade", between[3:]),
    agree(
        "Their gains over ρ",
        np.diff([low, high]) / 10 / paces[:, None],
        1,
        rtol=0.04,
        why="not all live to gain",
    ),
    note="In part, and with the UN's later revision of 2024. We lack East and West Germany, the "
    "United Kingdom before 1950, Eurostat and the two official values for 2060.",
)

# %% [markdown]
# ## The long run (section 3.3)
#
# Chapter 12 assumes only that the hazard is $h^*$ below $s + \rho t$, and has a floor. The model has
# the first property, as follows. It has any floor or ceiling that the baseline has, since it takes
# no other values.

# %%
flat = Derivation("model(a, t)", given="a < s + rho*t").step("h0(Min(a, s))", "the larger age")
note = r"From time $(a - s)/\rho$ on, age $a$ has the hazard $h^*(a) = h_0(\min(a, s))$."
paper.record("21", flat, note=note)
note = r"Cohort survival to age $a$ is constant from time $(a - s)/\rho$ on: Proposition 12.1."
paper.record("Text: survival locks in", distance, locked, note=note)

# %%
slide = Derivation("Derivative(h0(a - rho*t), t)")
slide.step("-rho*Subs(Derivative(h0(z), z), z, a - rho*t)", "the chain rule")
note = "Until an age locks in, its hazard falls wherever the baseline rises."
paper.record("Text: the slope of the hazard in time", slide, note=note)

# %% [markdown]
# The paper gives equation 22 without its working. Chapter 12 finds it from a woman's cumulative
# hazard $H$, whose pieces we check here: the age at which she leaves the flat stretch, and the
# hazard that she collects afterwards.

# %%
leaves = Derivation("x == s + rho*(t - a + x)", given="rho < 1").step("x == x1(a, t)", "solve")
slowed = Derivation("Integral(h0(x - rho*(t - a + x)), (x, x1(a, t), a))", given="rho < 1").step(
    "Integral(h0(z), (z, s, a - rho*t))/(1 - rho)", r"let $z = x - \rho(t - a + x)$"
)
note = """For the cohorts that were younger than $s$ at time 0. For older ones the rate depends on
mortality before time 0, which the paper does not state; the next entry takes one case."""
paper.record("22", leaves, slowed, growth, note=" ".join(note.split()))

# %%
sliding, ages = DelayedSenescence(baseline, 0.2), np.arange(40, 96, 3)
inputs = {h0: baseline.hazard, s: 25, rho: 0.2, a: 80.3}
derived = [evaluate(x.result, inputs | {t: time}) for x, time in ((growth, 70), (old_growth, 10))]
assert np.allclose(survival_growth(sliding, 80.3, [70, 10]), derived, rtol=1e-10)
too_high = evaluate(growth.result, inputs | {t: [5, 20]}) / survival_growth(sliding, 80.3, [5, 20])
assert 2 < too_high[0] < 3 and 1 < too_high[1] < 1.3

# %%
note = r"""If the baseline held before time 0, then for cohorts already older than $s$ the term
$h_0(s)$ of equation 12.3 becomes $h_0(a - t)$. For German women of 80 at $\rho = 0.2$, the unchanged
formula is between two and three times too high after five years, and by under a third after twenty."""
book.record("Growth of survival in the first cohorts", old_growth, note=" ".join(note.split()))

# %% [markdown]
# A projection agrees. We start it from a stationary population on a Gompertz baseline, hold births
# at one a year, and take the growth of each age in year 10.

# %%
law = fd.Gompertz.fit(baseline, ages=(30, 90))
gompertz = DelayedSenescence(law, 0.2)
inputs = {h0: law.hazard, s: 25, rho: 0.2}


def one_birth_a_year(years, step, **options):
    counts = law.person_years(np.arange(0, 130, step))
    return cohort_component(counts, gompertz, births=1, years=years, step=step, **options)


# %%
def growth_by_age(step):
    run = one_birth_a_year(11, step, keep=[10 - step, 10 + step])
    before, after = (np.interp(ages, run.ages + step / 2, row) for row in run.structures)
    return np.log(after / before) / (2 * step)


formula = evaluate(old_growth.result, inputs | {a: ages, t: 10})
validate("Growth by age", formula, growth_by_age, (0.5, 0.25, 0.125), x=ages, figure=False)

# %% [markdown]
# ### Deaths on the way
#
# Equation 13 says that today's deaths are about the births of one lifetime ago. With one birth a
# year that means no growth at all, and yet the old ages grow. To find the missing deaths,
# differentiate $H$ in age.

# %%
steeper = (
    Derivation("Derivative(H(a, t), a)", given="rho < 1")
    .step("-h0(s)*rho/(1 - rho) + h0(a - rho*t)/(1 - rho)", "$x_1$ and the upper limit move")
    .step("(h0(a - rho*t) - rho*h0(s))/(1 - rho)", "collect")
)
steeper

# %% [markdown]
# We count the deaths below age $s + t$, where $H$ holds. Below the end of the flat stretch, $s_t$,
# all is stationary, so the deaths there are those who enter less those who leave. Beyond it, solve
# the slope just found for the hazard.

# %%
P, s_t = define("P(a, t)", "exp(-H(a, t))", tex="p"), define("s_t", "s + rho*t")
ageing = define("ageing", "Integral(P(a, t), (a, s_t, s + t))", tex="N_+")

# %%
shortfall = (
    Derivation(
        "1 - P(s_t, t) + Integral(h0(a - rho*t)*P(a, t), (a, s_t, s + t))",
        given=["rho < 1", "t > 0"],
    )
    .step(
        "1 - P(s_t, t) + rho*h0(s)*ageing + (1 - rho)*Integral(Derivative(H(a, t), a)*P(a, t), (a, s_t, s + t))",
        "put in the hazard",
    )
    .step(
        "1 - rho*(P(s_t, t) - h0(s)*ageing) - (1 - rho)*P(s + t, t)",
        "integrate",
        antiderivative="-P(a, t)",
    )
)
note = """The deaths below age $s + t$, with one birth a year. Once all who were older than $s$ at
time 0 have died, these are all the deaths, and the last term is gone."""
book.record("Deaths under delayed senescence", steeper, shortfall, note=" ".join(note.split()))


# %%
def late_deaths(step):
    run = one_birth_a_year(201, step)
    return np.interp([160, 200], run.midtimes, run.deaths)


formula = evaluate(shortfall.result, inputs | {t: [160, 200]})
validate("Deaths per birth after 160 and 200 years", formula, late_deaths, figure=False)


# %% [markdown]
# For centuries nearly every German woman would live to $s_t$, and $h_0(s)$ is tiny, so the bracket
# is close to 1. In the end nobody lives to $s_t$, and it is 0.


# %%
def deaths_per_birth(time):
    alive = cohort_survival(sliding, 25 + 0.2 * time + np.arange(0, 130, 0.1), time)
    return 1 - 0.2 * (alive[0] - baseline.hazard(25) * np.trapezoid(alive, dx=0.1))


first = cohort_component(baseline.person_years(np.arange(130)), sliding, births=1, years=300).deaths
assert first[[0, 100]].round(1).tolist() == [1, 0.8] and round(deaths_per_birth(50_000), 2) == 0.98
agree(
    "Germany's deaths in year 300",
    first[-1],
    deaths_per_birth(299.5),
    atol=2e-3,
    why="yearly steps",
)

# %%
paper.record(
    "13",
    error_of(r"$D(t) \approx B(t - A_d)$, mortality constant", *eq13, at_most=0.3),
    error_of(
        r"With constant births and $\rho = 0.2$, over 300 years", np.ones(300), first, at_most=0.26
    ),
    error_of("The same after 50,000 years", 1, deaths_per_birth(50_000), at_most=0.025),
    note=r"Under delayed senescence it is right at the start and in the limit, and too high by "
    r"nearly $1/(1 - \rho)$ for some centuries between. No result of the paper rests on it.",
)

# %% [markdown]
# ### The limits under constant population
#
# This is the third case of Proposition 12.3. The population is always $N_0$, and births equal
# deaths. Charge every woman the hazard $h^*(s)$, and then put right the young and the old. Call the
# correction for the old $F$.

# %%
N0 = sp.Symbol("N_0", positive=True)
excess = "B(t - a)*p(a, t)*(h(a, t) - h_star(s))"
F = define("F(t)", "Integral(B(t - a)*p(a, t)*(h(a, t) - h_star(s)), (a, s, oo))")
v = define("v(a)", "p_star(a)*(h_star(a) - h_star(s))", tex="w")
MET = for_all(t, "B(t) == Integral(B(t - a)*p(a, t)*h(a, t), (a, 0, oo))", between=(0, oo))
HELD = for_all(t, "Integral(B(t - a)*p(a, t), (a, 0, oo)) == N0", between=(0, oo))

# %%
young = Derivation(excess, given=["a < s", "t > 0", FLAT, "rho < 1"])
young.step("B(t - a)*p_star(a)*(h(a, t) - h_star(s))", "Proposition 12.1")
young.step("B(t - a)*v(a)", "below $s$ the hazard is $h^*$")

# %%
split = "h_star(s)*Integral(B(t - a)*p(a, t), (a, 0, oo)) + F(t) + Integral(B(t - a)*p(a, t)*(h(a, t) - h_star(s)), (a, 0, s))"
charged = (
    Derivation("B(t)", given=["t > 0", MET])
    .step("Integral(B(t - a)*p(a, t)*h(a, t), (a, 0, oo))", "births equal deaths")
    .step(split, "split")
)
charged

# %%
echoing = Derivation(split, given=["t > 0", HELD, for_all(a, young, between=(0, s))])
echoing.step("h_star(s)*N0 + F(t) + Integral(B(t - a)*v(a), (a, 0, s))", "the total is held")

# %% [markdown]
# At each age above $s$ the correction is zero once the flat stretch arrives. The paper has the hazard
# rise after $s$, so the correction is never negative. With a ceiling $G$ on the hazard, all ages lie
# under one curve, and $F$ dies away.

# %%
AGELESS = for_all(a, "h_star(a) == h_star(s)", between=(s, oo))
gone = Derivation(excess, given=["s < a", "a < s + rho*t", FLAT, AGELESS]).step(
    "0", "the flat stretch"
)
goes = theorems.squeeze(excess, t, oo, lower=0, upper=0, between=late, given=[gone])
RISING = for_all((a, t), "h(a, t) >= h_star(s)", between=(s, oo))
at_least = Derivation(excess, given=["s < a", RISING]).step("0", "senescence", relation=">=")

# %%
at_most = (
    Derivation(excess, given=[for_all((a, t), "h(a, t) <= G"), covered])
    .step("B(t - a)*p(a, t)*h(a, t)", "drop a term", relation="<=")
    .step("G*B(t - a)*p(a, t)", "the ceiling", relation="<=")
    .step("G*most*exp(-floor*a)", "as in Proposition 12.2", relation="<=")
)
known = [goes, at_least, at_most]
fades = theorems.dominated_convergence(excess, (a, s, oo), t, oo, bound=at_most.result, given=known)
fades

# %% [markdown]
# So births are a term that settles, plus a small echo of their last $s$ years.

# %%
SMALL, fixed = "Integral(Abs(v(a)), (a, 0, s)) < 1", "h_star(s)*N0 + F(t)"
forcing = Derivation("Limit(h_star(s)*N0 + F(t), t, oo)", given=[fades]).step(
    "h_star(s)*N0", "$F$ dies away"
)
at_constant_size = theorems.defective_renewal(
    "B(t)", t, "v(a)", (a, 0, s), plus=fixed, given=[charged, echoing, forcing, SMALL]
)
at_constant_size

# %% [markdown]
# That limit is $N_0/e^*$, by equation 12.2.

# %%
per_life = (
    Derivation("(1 - Integral(v(a), (a, 0, s)))/h_star(s)")
    .step(
        "(1 - Integral(p_star(a)*h_star(a), (a, 0, s)))/h_star(s) + Integral(p_star(a), (a, 0, s))",
        "term by term",
    )
    .step(
        "p_star(s)/h_star(s) + Integral(p_star(a), (a, 0, s))",
        "integrate",
        antiderivative="-p_star(a)",
    )
)
per_life

# %%
note = """Births settle at replacement and under constant population, and then so does the total:
Propositions 12.2 and 12.3. Constant population under a hazard with no ceiling stays open."""
limits = at_replacement, at_constant_size, per_life, total
paper.record("Text: each policy leads to stationarity", *limits, note=" ".join(note.split()))
note = r"It is the years lived before the onset $s$, plus $\ell(s)/h_0(s)$."
book.record("Life expectancy without senescence", lifetime, note=note)

# %% [markdown]
# The machine takes unknown functions to be smooth. Equation 20 has corners, and a policy makes
# births jump at time 0. Neither matters, since the proofs of these limits only
# integrate the hazard and the births.
#
# Our fit of the authors' baseline meets the conditions. Births under constant population are then at
# most $G N_0$. The same arguments give the limits of the TFR and the support ratio, but those we have
# only simulated (chapter 12).

# %%
hazards = baseline.hazard(np.arange(25, 300, 0.25))
holds(
    "From 25 on, the hazard is between its value then and 0.7",
    (hazards[0] <= hazards) & (hazards < 0.7 + 1e-12),
)

# %% [markdown]
# **Table SR.2.** Their Table 2, with the printed values in brackets.

# %%
e0 = limiting.life_table.life_expectancy()
ageless = {l: baseline.survival, h0: baseline.hazard, s: 25}
assert np.isclose(e0, evaluate(lifetime.result, ageless), rtol=1e-8)
today = fd.project(GERMANY, 0).totals.assign(e0=baseline.life_expectancy())
final = pd.DataFrame(ch12.final)
states = pd.concat([today, final.assign(e0=e0, deaths=final.births)])

# %%
PRINTED = {
    "life expectancy": ["83", "4397", "4397", "4397"],
    "TFR": ["1.39", "2.07", "2.07", "2.07"],
    "women (millions)": ["42", "1811", "42", "1458"],
    "births (thousands)": ["331", "412", "9", "331"],
    "births per 1,000": ["7.9", "0.2", "0.2", "0.2"],
    "deaths per 1,000": ["10.8", "0.2", "0.2", "0.2"],
    "support ratio": ["2.76", "0.01", "0.01", "0.01"],
}

# %%
crude = [1e3 * states[flow] / states.population for flow in ("births", "deaths")]
sizes = [states.population / 1e6, states.births / 1e3]
ours = np.array([states.e0, states.tfr, *sizes, *crude, states.support_ratio])
printed = np.array(list(PRINTED.values()))
pd.DataFrame(beside(ours, printed), index=list(PRINTED), columns=["2010", *NAMES])

# %% [markdown]
# The picture is the paper's, but our life expectancy is 7 % lower, and with it the final sizes.
# That one number is nearly the reciprocal of one death rate, which rests on about 120 deaths.
#
# **Table SR.3.** The limit of life expectancy, under choices that hardly touch that of 2010.

# %%
assert round(dead[25], -1) == 120 and round(1 - e0 / 4397, 2) == 0.07
fits = {
    f"penalty of {x:g}": FittedLifeTable(range(101), dead, exposure, penalty=x) for x in (0.1, 1e3)
}
fits["the UN's table, unsmoothed"] = table
assert all(abs(fit.life_expectancy() - baseline.life_expectancy()) < 0.1 for fit in fits.values())
choices = {f"onset at {age}": LimitingMortality(baseline, age) for age in (20, 24, 26, 30)}
choices |= {name: LimitingMortality(fit) for name, fit in fits.items()}
pd.DataFrame({"years": {name: round(x.life_expectancy()) for name, x in choices.items()}})

# %% [markdown]
# Chance alone moves it too. We draw the year's deaths afresh forty times, and fit each draw.

# %%
draws = np.random.default_rng(12).poisson(dead, (40, dead.size))
refits = [FittedLifeTable(range(101), x, exposure, penalty=baseline.penalty) for x in draws]
noise = np.std([LimitingMortality(fit).life_expectancy() for fit in refits], ddof=1)
holds(
    f"The standard deviation is {noise:.0f} years, and 4,397 is within two", 4397 - e0 < 2 * noise
)

# %%
rows = [
    "life expectancy",
    "women, replacement",
    "women, constant births",
    "births, constant population",
]
tied, firm = ([0, 2, 2, 3], [1, 1, 3, 2]), ([1, 3, 4, 6], [1, 1, 1, 1])
firm_rows = ["TFR", "births, replacement", "births or deaths per 1,000", "support ratio"]
paper.record(
    "Table 2",
    reproduce("The column for 2010", ours[:, 0], printed[:, 0], rows=list(PRINTED), **COUNT),
    reproduce("The limits that come out", ours[firm], printed[firm], rows=firm_rows, **COUNT),
    untestable(
        "Those tied to life expectancy", ours[tied], printed[tied], rows=rows, lacking=ITS_DATA
    ),
    note=f"On UN data the limit of life expectancy is {e0:,.0f}, and final sizes move with it.",
)

# %%
paper.record(
    "Text: life expectancy over 4000", holds("It is over 4,000", e0 > 4000), note="On UN data too."
)
found = reproduce("The support ratio", final.support_ratio[0], "0.01")
note = f"To the printed digit; it is one for {1 / final.support_ratio[0]:.0f}."
paper.record("Text: one worker for 100 retirees", found, note=note)

# %%
billions = final.population[[0, 2]] / 1e9
found = untestable("Billions of women", billions, ["1.8", "1.5"], rows=NAMES[::2], lacking=ITS_DATA)
note = f"These move with life expectancy, as do our {round(final.births[1], -2):,.0f} births."
paper.record("Text: 1.8 billion, 1.5 billion and under 10,000 births", found, note=note)
found = reproduce("The gap (millions)", 1e3 * (billions[0] - billions[2]), "350", **COUNT)
assert final.births[0] - final.births[2] > 412e3 - 331e3
note = "The agreement is partly luck: our gap in births is wider, and our life expectancy lower."
paper.record("Text: 350 million fewer women", found, note=note)

# %% [markdown]
# ## The next few centuries (section 3.4)
#
# We run each policy for 500 years at each of the paper's paces, and with no postponement.

# %%
STYLES = {0: figures.BLACK, 0.1: figures.RED, 0.2: figures.BLUE}
runs = [[fd.project(GERMANY, 500, path, x, step=1).totals for x in STYLES] for path in PATHS]
rows = [f"ρ = {pace}" for pace in STYLES]


def trough_and_recovery(run):
    lowest = run.population.idxmin()
    return lowest, (run.population[lowest:] >= run.population[0]).idxmax()


# %%
def draw_paces(policy, alt):
    axs = three_panels()
    for ax, (column, unit) in zip(axs, PANELS.items(), strict=True):
        for run, colour in zip(runs[policy], STYLES.values(), strict=True):
            ax.plot(2010 + run.index[:251], run[column][:251] / unit, color=colour, lw=1.5)
    for ax, span in zip(axs, [(1.1, 3.2), (25, 58), (150, 650)], strict=True):
        ax.set(ylim=span, xticks=[2050, 2200])
    caption = rf"Their Figure {policy + 6}: {NAMES[policy]}, at $\rho$ = 0 (black), 0.1 (red) and 0.2 (blue)."
    figures.show(axs, alt, number=f"SR.{policy + 7}", caption=caption)
    return redrawn(NAMES[policy].capitalize(), axs)


# %%
drawn = draw_paces(0, "The population dips for sixty years, then grows if mortality is falling.")
lowest = np.array([run.population.min() for run in runs[0]])
paper.record(
    "Figure 6",
    drawn,
    reproduce("Fewest women (millions)", lowest / 1e6, ["34", "36.9", "39.4"], rows=rows, **COUNT),
    agree(
        "Births at ρ = 0.2 and 0",
        runs[0][2].births,
        runs[0][0].births,
        rtol=1e-3,
        why="few mothers die",
    ),
    note="On UN data. Only the three troughs that the text states are compared.",
)

# %%
found = reproduce("The fall at ρ = 0.2 (%)", 100 * (1 - lowest[2] / today.population[0]), "5")
paper.record("Text: a fall of about five percent", found, note="At replacement.")
troughs, recoveries = np.transpose([trough_and_recovery(run) for run in runs[0]])
found = reproduce("Years to the trough", troughs, ["60"] * 3, rows=rows, **ROUGH)
note = "We find {}, {} and {} years.".format(*troughs)
paper.record("Text: decline for about 60 years at replacement", found, note=note)

# %%
found = reproduce("Years to recover at ρ = 0.2", recoveries[2], "100", **ROUGH)
twice = holds("At ρ = 0.1, 1.8 to 2 times as many", 1.8 < recoveries[1] / recoveries[2] < 2)
note = f"We find {recoveries[2]} and {recoveries[1]} years."
paper.record("Text: recovery in 100 years, or almost twice that", found, twice, note=note)
gaps = np.diff(find_peaks(runs[0][2].births[20:200])[0])
found = reproduce("Years between peaks", gaps.mean(), "30", atol=2, why="it is given as “about”")
paper.record("Text: births swing every 30 years", found, note="One generation.")

# %% [markdown]
# As fewer women die before motherhood is over, replacement fertility falls a little. Footnote 10
# gives its start as 2.0703. But the paper's level is 1.008, and its TFR 2.05 times the level. The
# fall also comes sooner at a faster pace, so we test the remark that Table 2 is the same at any.

# %%
ours = [fd.Stable(GERMANY).replacement_tfr, final.tfr[0]]
own = {"atol": 2.05 * 0.0005, "why": "1.008 is rounded", "inputs": "its level, and its sex ratio"}
paper.record(
    "Footnote 10",
    differs("Replacement TFR in 2010", 2.05 * 1.008, "2.0703", **own),
    untestable("The TFR", ours, ["2.0703", "2.0697"], rows=["2010", "limit"], lacking=ITS_DATA),
    note=f"The paper's own level gives 2.066. We find {ours[0]:.4f} falling to {ours[1]:.4f}: much "
    "the same fall. Nothing turns on it.",
)

# %%
ends = [run.births.iloc[-31:].mean() for run in runs[0][1:]]
label = "Final births at ρ = 0.1, and by formula, against ρ = 0.2"
found = error_of(label, [ends[0], final.births[0]], ends[1], at_most=1e-4)
note = "At replacement, the final size depends very slightly on the pace."
paper.record("Text: the limits are the same at any pace", found, note=note)

# %%
drawn = draw_paces(1, "With falling mortality the waves of fertility are lower and further apart.")
peaks = np.array([find_peaks(run.tfr, distance=50)[0][:3] for run in runs[1]])
heights = np.array([run.tfr[years] for run, years in zip(runs[1], peaks, strict=True)])
apart = holds(
    "A faster pace spreads the TFR's first three peaks", np.diff(np.diff(peaks), axis=0) > 0
)
lower = holds("It lowers each of them", np.diff(heights, axis=0) < 0)
paper.record("Figure 7", drawn, apart, lower, note="On UN data; the prose gives no numbers.")

# %%
drawn = draw_paces(
    2, "The population falls for some 85 years, then climbs if mortality is falling."
)
found = agree(
    "The TFR at ρ = 0.2 and 0", runs[2][2].tfr, runs[2][0].tfr, rtol=1e-3, why="few mothers die"
)
paper.record(
    "Figure 8", drawn, found, note="On UN data; the paths of fertility overlap, as it says."
)

# %% [markdown]
# The paper reads this dip as lasting about 60 years, like the first. Ours lasts about a lifetime,
# until most of the larger cohorts born before 2010 have died.

# %%
slow_troughs, slow_recoveries = np.transpose([trough_and_recovery(run) for run in runs[2][1:]])
assert (slow_troughs - troughs[1:] > 20).all()
found = untestable(
    "Years to the trough", slow_troughs, ["60", "60"], rows=rows[1:], lacking=ITS_DATA
)
note = f"We find about {slow_troughs.mean():.0f} years at either pace."
paper.record("Text: decline for about 60 years with constant births", found, note=note)
found = untestable(
    "Their ratio", slow_recoveries / recoveries[1:], ["2", "2"], rows=rows[1:], lacking=ITS_DATA
)
note = "We find {} and {} years, against {} and {}.".format(*slow_recoveries, *recoveries[1:])
paper.record("Text: recovery takes almost twice as long with constant births", found, note=note)

# %%
unchanged = fd.project(GERMANY, 500, step=1).totals.support_ratio
ratios = np.array([[run.support_ratio for run in policy] for policy in runs])
axs = figures.panels(NAMES, "Year", "Support ratio", columns=3, height=2.6, share_y=True)
for ax, lines in zip(axs, ratios, strict=True):
    for line, colour in zip(lines, STYLES.values(), strict=True):
        ax.plot(2010 + np.arange(251), line[:251], color=colour, lw=1.5)
    ax.plot(2010 + np.arange(251), unchanged[:251], "--", color=figures.GREY, lw=1)
    ax.set_xticks([2050, 2200])

# %%
alt = "The support ratio falls for 25 years on every path, and recovers only if mortality is constant."
caption = "Their Figure 9, coloured as before. On the dashed line the rates of 2010 last for ever."
figures.show(axs, alt, number="SR.10", caption=caption)

# %%
paper.record(
    "Figure 9",
    redrawn("Support ratios", axs),
    agree(
        "The policies, for 15 years",
        ratios[1:, :, :16],
        ratios[[0, 0], :, :16],
        rtol=1e-10,
        why="rounding",
    ),
    holds(
        "In 50 years, postponement cuts it by over 15 %",
        ratios[:, 1:, 50] < 0.85 * ratios[:, :1, 50],
    ),
    holds("After 200, it is below that of unchanged rates", ratios[:, 1:, 200] < unchanged[200]),
    holds("It never regains its level of 2010", ratios[:, 1:, 10:] < ratios[0, 0, 0]),
    note="On UN data, and checked against what the prose says of it.",
)

# %%
as_one = np.broadcast_to(unchanged[:21], (3, 3, 21))
found = error_of("Every path, taken as that of 2010 rates", as_one, ratios[..., :21], at_most=0.15)
note = f"By 2030 the paths span {ratios[..., 20].min():.2f} to {ratios[..., 20].max():.2f}."
paper.record("Text: support ratios overlap for 20 years", found, note=note)

# %%
_, working, retired = fd.Stable(GERMANY).shares([0, 15, 65])
paper.record(
    "Text: support ratio of 1.55 at 2010 rates",
    agree(
        "Stable theory and the run",
        working / retired,
        unchanged[500],
        rtol=1e-3,
        why="yearly steps",
    ),
    untestable("The final support ratio", working / retired, "1.55", lacking=ITS_DATA),
    note=f"Our path's lowest point, {unchanged.min():.2f} in {2010 + unchanged.idxmin()}, is nearer.",
)
