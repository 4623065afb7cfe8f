# %% [markdown]
# # Audit of Jallbjørn and Jarner
#
# This goes through the lecture notes of Jallbjørn and Jarner (2021) in their own order. Chapters 2 to 5
# teach the ideas. The notes number nothing, so the entries go by name.
#
# **We found no error in them.** Their theorems are proved here, and their one approximation is measured. Their figures for Denmark rest on
# Statistics Denmark's rates, and those for momentum on the UN's revision of 2010. We have neither, only
# the UN's revisions of 2022 and 2024. So those figures are untestable, whether ours come close or
# not, and ours stand beside them without blame. Our copy has no pictures; the ones here are redrawn.
#
# | the notes | $x$ | $\bar F$ | $F$ | $\mu$ | $S$ | $\rho$ |
# |---|---|---|---|---|---|---|
# | this book | $a$ | $f$ | $m$ | $h$ | $\ell$ | $g$ |

# %%
import numpy as np
import pandas as pd
from IPython.utils.capture import capture_output

import formaldemog as fd
from formaldemog.book import builds_on, figures
from formaldemog.data.countries import country_names
from formaldemog.models.momentum import momentum, momentum_of_both_sexes
from formaldemog.models.stable import lotka_root
from formaldemog.proof import *
from formaldemog.simulate.cohort_component import cohort_component
from formaldemog.simulate.survivorship import counts_by_step

notes, book = Source("jallbjorn"), Source("book")
projection = builds_on("03")


# %%
def stated(tex):
    """A definition of the notes', which its entry will show."""
    with capture_output():
        return assume(tex=tex)


# %% [markdown]
# ## Danish fertility

# %%
level = stated(r"\mathrm{TFR} = \sum_{a=15}^{49} f(a)")
notes.record("Total fertility rate", level, note="The sum of the rates at ages 15 to 49.")
centre = stated(r"\bar a = \sum_a a\,\frac{f(a)}{\mathrm{TFR}}")
notes.record("Mean age of mother", centre, note="Completed age, weighted by the fertility rates.")
width = stated(r"\mathrm{SD} = \sqrt{\sum_a (a - \bar a)^2\,\frac{f(a)}{\mathrm{TFR}}}")
notes.record("SD of age of mother", width, note="The standard deviation under the same weights.")

# %% [markdown]
# We try the normal curve, equation 3.1, in each of the notes' years. In that time the mean age rose by
# more than four years, and the spread hardly moved. The curve's rates add up to a little less than the
# TFR, because its tails are cut off; the library's `Fertility.normal` rescales them.

# %%
span = range(1973, 2018)
numbers = pd.DataFrame([three_numbers("Denmark", year) for year in span])
rates = np.array([fd.country("Denmark", year).fertility.rate(FERTILE) for year in span])
curves = evaluate(bell(a), {name: numbers[[name]].to_numpy() for name in numbers} | {a: FERTILE})
assert numbers[mean].iloc[-1] - numbers[mean].iloc[0] > 4 and np.ptp(numbers[SD]) < 0.4
tfr, age, sd = numbers.iloc[-1]
assert np.allclose(
    fd.Fertility.normal(tfr, age + 0.5, sd).rates,
    curves[-1] * tfr / curves[-1].sum(),
    rtol=1e-12,
    atol=0,
)

# %%
notes.record(
    "Scaled normal density",
    bell,
    error_of(
        "Births per woman at each age, 1973 to 2017", curves, rates, at_most=0.04, relative=False
    ),
    error_of("Their sum, against the TFR", curves.sum(axis=1), numbers[TFR], at_most=0.01),
    note="Close for recent Danish schedules, and less so for the skewed ones of the 1970s.",
)

# %%
notes.record(
    "Figure: Danish fertility in 2017",
    redrawn("The rates and the curve", observed[2017], smooth[2017]),
    holds("The normal curve misplaces under 3 % of births", misplaced[2017] < 0.03),
    note="Figure 3.2, from the UN's rates.",
)

# %% [markdown]
# ## The cubic transition
#
# The notes call the coefficients $a$, $b$, $c$, $d$, the first slope $\alpha_1$, and the horizon
# $x_2 - x_1$. Proposition 3.1 finds the only candidates. Here they are put back in.

# %%
conditions = stated(r"P(0) = y_1, \quad P'(0) = s, \quad P(H) = y_2, \quad P'(H) = 0")
notes.record(
    "Cubic transition", P, conditions, note="A cubic, with its level and slope set at each end."
)
differentiated = Derivation("Derivative(P(t), t)").step(
    "c1 + 2*c2*t + 3*c3*t**2", "differentiate each power"
)
notes.record("Cubic slope", differentiated, note="The derivative of the cubic.")

# %%
arrives = Derivation("Matrix([P(H), slope(H)])", given=solved)
arrives.step("Matrix([y2, 0])", "put in the four coefficients")
notes.record(
    "Cubic coefficients", *coefficients, arrives, note="All four are as the notes give them."
)

# %% [markdown]
# ## Population projection

# %%
notes.record(
    "Fertility of daughters",
    stated(r"m(a,t) = g\,f(a,t)"),
    note="A fixed share of births are girls.",
)
notes.record(
    "Two-sex projection",
    stated(r"N_j(a+1,\,t+1) = N_j(a,t)\,e^{-h_j(a,t)}, \qquad j = F, M"),
    stated(r"N_F(0,\,t+1) = g \sum_a N_F(a,t)\,f(a,t)"),
    stated(r"N_M(0,\,t+1) = (1 - g) \sum_a N_F(a,t)\,f(a,t)"),
    note="One-year steps, with no migration. The notes call it crude, and Proposition 3.3 says how crude.",
)

# %% [markdown]
# We have no births by sex, but few Danish infants die, so the youngest children come close.

# %%
censuses = [fd.country("Denmark", year) for year in range(1980, 2021, 10)]
girls = sum(people.age_structure.counts[:5].sum() for people in censuses)
boys = sum(people.male_age_structure.counts[:5].sum() for people in censuses)
assert round(girls / (girls + boys), 3) == 0.487
share = untestable(
    "Girls among children under 5, 1980 to 2020",
    girls / (girls + boys),
    "0.487",
    lacking="Danish births by sex",
)
notes.record(
    "Share of girls among Danish births",
    share,
    note="The UN's counts of young children give the same three digits.",
)

# %% [markdown]
# ## Stable population theory

# %%
theory = builds_on("02")
both = stated(r"\text{stable: } n(a,t) = n(a), \qquad \text{stationary: also } N(t) = N")
notes.record(
    "Stable and stationary populations",
    both,
    note="A stable population keeps its age structure; a stationary one keeps its size too.",
)

# %% [markdown]
# Proposition 2.5 shows that births without their trend, $\tilde B$, settle. The notes' claim is about
# the age structure, so we go on. The women of age $x$ follow the births of $x$ years before, and those
# settle to the same level.

# %%
averaging_later = (
    Derivation(
        "Integral(b(t - x - a)*exp(-r*a)*phi(a), (a, 0, omega))", given=[from_now_on, "t > x"]
    )
    .step(
        "exp(-r*(t - x))*Integral(B(t - x - a)*phi(a), (a, 0, omega))",
        "the factors in $e^{ra}$ cancel",
    )
    .step("b(t - x)", "equation 2.1")
)
weights = "exp(-r*a)*phi(a)"
later = theorems.renewal(
    "b(t - x)", t, weights, (a, 0, omega), start=x, given=[averaging_later, at_root]
)

# %%
each_age = (
    Derivation("Limit(b(t - x), t, oo)", given=[later, theory.level, "mu_r > 0"])
    .step(
        "Integral(exp(-r*a)*phi(a)*Integral(b(z), (z, -a, 0)), (a, 0, omega))/mu_r",
        "the renewal theorem",
    )
    .step("V(0)/mu_r", "as in Proposition 2.5")
)
each_age

# %% [markdown]
# So the women of age $x$, per girl born, tend to a curve in which the start has no part.

# %%
forgotten = (
    Derivation("Limit(B(t - x)*l(x)/B(t), t, oo)", given=[each_age, settles_at, "V(0) > 0"])
    .step("Limit(b(t - x)/b(t)*exp(-r*x)*l(x), t, oo)", "take out the trend")
    .step("exp(-r*x)*l(x)", "the two limits are equal")
)
note = "At fixed rates and with no migration, the women of each age per girl born tend to the stable curve, whatever the start. Childbearing must be spread over a range of ages, and some women must not be past it."
notes.record("Sharpe and Lotka's theorem", forgotten, note=note)

# %%
equivalent = stated(r"N^*(a,t) := Q\,e^{r(t-a)}\,\ell(a)")
notes.record(
    "Stable equivalent population",
    equivalent,
    note="The notes define it in words. Its level $Q$ is equation 2.4.",
)

# %% [markdown]
# ## Population momentum

# %%
notes.record("Net reproduction rate", R, note="Fertility is at replacement when it is 1.")
ratio = stated(r"M := N_s / N")
notes.record(
    "Momentum",
    ratio,
    note="The final size over the present one, when fertility goes to replacement at once.",
)

# %% [markdown]
# At replacement $r = 0$ solves Lotka's equation, so the women of each age tend to a constant number.

# %%
at_replacement = each_age.at({r: 0})
note = "With an NRR of 1 the births of $x$ years ago tend to one constant for every $x$, and so the women of each age do. Childbearing must be spread over a range of ages."
notes.record("Replacement leads to a stationary population", at_replacement, note=note)

# %% [markdown]
# ### The quotation
#
# The notes quote the Population Handbook: growth may last 50 to 70 years after replacement is reached,
# and Sweden, which reached it in the late 1960s, still has about 22,000 more births than deaths a year.
# The quotation has no date.


# %%
def both_sexes(people):
    return momentum_of_both_sexes(people, people.male_life_table, people.male_age_structure)


def described(people):
    size = people.age_structure.total + people.male_age_structure.total
    rates = {"tfr": people.fertility.tfr, "e0": people.life_table.life_expectancy()}
    return {"women": momentum(people), "both": both_sexes(people), "people": size} | rates


# %%
countries = {name: fd.country(name, 2010) for name in country_names()}
in_2010 = pd.DataFrame({name: described(people) for name, people in countries.items()}).T


def at_replacement_for(people, years, step):
    counts = counts_by_step(people.age_structure, people.life_table, step)
    rates = people.life_table, people.fertility
    return cohort_component(counts, *rates, years=years, step=step, births="replacement")


# %%
runs = [
    at_replacement_for(countries[name], 150, 2.5) for name in in_2010.query("women > 1.2").index
]
lasting = np.median([run.times[np.argmax(run.births < run.deaths)] for run in runs])
notes.record(
    "Growth lasts 50 to 70 years",
    holds(
        f"Deaths first pass births after {lasting:.0f} years in the median country",
        50 <= lasting <= 70,
    ),
    note="Among the countries whose momentum was above 1.2 in 2010.",
)

# %%
first_below = next(
    year for year in range(1950, 2022) if fd.Stable(fd.country("Sweden", year)).nrr < 1
)
reached = holds(f"Sweden's NRR first fell below 1 in {first_below}", 1965 < first_below < 1970)
notes.record(
    "Sweden reaches replacement", reached, note="In the late 1960s, as stated, in the UN's data."
)


# %%
def men_with(people, boys, years, step):
    counts = counts_by_step(people.male_age_structure, people.male_life_table, step)
    return cohort_component(
        counts, people.male_life_table, years=years, step=step, births=boys
    ).population


def natural_increase(people):
    hers = fd.project(people, years=1).totals.iloc[1]
    his = men_with(people, people.sex_ratio_at_birth * hers.births, 1, 0.5)
    return hers.births - hers.deaths + his[-1] - his[0]


# %%
dates = ["1970", "1980", "1990", "2000", "2010", "2020"]
surplus = [natural_increase(fd.country("Sweden", int(year))) / 1000 for year in dates]
assert min(surplus) < 22 < max(surplus)
notes.record(
    "Sweden's natural increase",
    untestable(
        "Births less deaths, thousands",
        surplus,
        ["22"] * 6,
        rows=dates,
        lacking="the year that the quotation speaks of",
    ),
    note="The surplus has swung to both sides of 22,000, so the figure depends on the year.",
)

# %% [markdown]
# ### Denmark in three cases
#
# The notes show Denmark's women at the rates of 2018, with fertility 40 % higher, and at replacement.
# Figure 3.1 starts from the age structure of 2020, the nearest that we have.

# %%
projected, stable_size = ([sizes[name][100:] for name in cases] for sizes in (careful, limit))
notes.record(
    "Figure: Denmark in three cases",
    redrawn("Three projections", *careful.values()),
    agree(
        "Projected against stable size, from 100 years on",
        projected,
        stable_size,
        rtol=3e-3,
        why="waves from the start are still fading",
    ),
    note="Figure 3.1, from the UN's rates for 2018.",
)

# %% [markdown]
# We find the three rates of growth by the notes' own scheme. At replacement the answer hardly depends
# on the data; in the other two cases it does.

# %%
percent = {name: 100 * simple_rate(case) for name, case in cases.items()}
lacking = "Statistics Denmark's rates for 2018"
low = untestable("Per cent a year", percent["low"], "-0.6", lacking=lacking)
assert round(percent["low"], 1) == -0.6
notes.record("Danish growth rate, low case", low, note="The UN's rates give the printed figure.")
still = reproduce("Per cent a year", percent["stationary"], "0.0")
notes.record(
    "Danish growth rate, stationary case",
    still,
    note="Fertility scaled to a net reproduction rate of 1.",
)

# %%
lower = [denmark.fertility.scaled(k * 1.69 / denmark.fertility.tfr) for k in (1, 1.4)]
assert [round(100 * simple_rate(replace(denmark, fertility=each)), 1) for each in lower] == [
    -0.6,
    0.4,
]
assert f"{percent['high']:.2f} {denmark.fertility.tfr:.2f}" == "0.49 1.72"
notes.record(
    "Danish growth rate, high case",
    untestable("Per cent a year", percent["high"], "0.4", lacking=lacking),
    note="We find 0.49 %. Both printed rates come out if the TFR of 2018, a year past the notes' data, is 1.69 and not the UN's 1.72.",
)

# %% [markdown]
# ### The world in 2010
#
# The notes speak of the total population, so we count both sexes. Boys are born in a fixed ratio $s$ to
# girls, so with the $Q$ of equation 4.1 the final population is $Q\,(e_0 + s\,e_0^{\text{men}})$. A
# projection of the men as well checks that, for a young country and an old one.


# %%
def everybody(people, step):
    women = at_replacement_for(people, 1000, step)
    boys = people.sex_ratio_at_birth * women.births
    men = men_with(people, lambda time: np.interp(time, women.midtimes, boys), 1000, step)
    return (women.population[-1] + men[-1]) / (women.population[0] + men[0])


# %%
pair = ["Guatemala", "Japan"]
validate(
    "Momentum of both sexes, Guatemala and Japan",
    in_2010.both[pair].to_numpy(),
    lambda step: [everybody(countries[name], step) for name in pair],
    figure=False,
)

# %%
ax = figures.axes("Momentum of women", "Momentum of both sexes", height=3.2)
ax.plot(in_2010.women, in_2010.both, "o", ms=3, alpha=0.6)
for name in ["Germany", "Guatemala", "Qatar"]:
    ax.text(in_2010.women[name], in_2010.both[name], f" {name}", va="top")
assert (in_2010.both - in_2010.women).abs().median() < 0.03
assert in_2010.both["Qatar"] < 1 < 1.5 < in_2010.women["Qatar"]
caption = "Momentum in 2010. Counting men mostly changes little; but Qatar's many migrant men have no counterpart in its births."
figures.show(
    ax, "Most countries lie near the diagonal, and Qatar far below.", number="J.1", caption=caption
)

# %% [markdown]
# A region's momentum is the mean of its countries', weighted by their people, if each goes to its own
# replacement level. The notes do not list their regions, so the lists are ours.

# %%
REGIONS = {
    "Central America": "BZ CR SV GT HN MX NI PA",
    "Sub-Saharan Africa": "AO BJ BW BF BI CV CM CF TD KM CG CI CD DJ GQ ER SZ ET GA GM GH GN GW KE LS LR "
    "MG MW ML MR MU MZ NA NE NG RW ST SN SC SL ZA SS TZ TG UG ZM ZW",
    "Northern Africa": "DZ EG LY MA SD TN",
    "Western Asia": "AM AZ BH CY GE IQ IL JO KW LB OM PS QA SA SY TR AE YE",
    "Eastern Europe": "BY BG CZ HU MD PL RO RU SK UA",
    "Western Europe": "AT BE FR DE LU MC NL CH",
    "Southern Europe": "AL AD BA HR GR IT MT ME MK PT RS SI ES",
    "Northern Europe": "DK EE FI IS IE LV LT NO SE GB",
}
REGIONS["Europe"] = " ".join(codes for name, codes in REGIONS.items() if "Europe" in name)

# %%
members = {
    region: [fd.country(code, 2010).name for code in codes.split()]
    for region, codes in REGIONS.items()
}


def pooled(rows):
    return np.average(rows.both, weights=rows.people)


regions = pd.Series({region: pooled(in_2010.loc[names]) for region, names in members.items()})
ours = pd.concat([in_2010.both, regions])


# %%
def beside(printed):
    """Our momentum of these places, beside the notes'."""
    places, lacking = list(printed), "the UN's revision of 2010"
    return untestable(
        " and ".join(places),
        ours[places].to_numpy(),
        list(printed.values()),
        rows=places,
        lacking=lacking,
    )


# %%
outside = in_2010.drop(members["Europe"]).query("both < 1")
notes.record(
    "Figure: momentum in 2010",
    redrawn("Every country's momentum", in_2010.both.to_numpy()),
    holds(
        "Outside Europe, the largest country below 1 is Japan", outside.people.idxmax() == "Japan"
    ),
    note="Figure J.1, from later revisions.",
)

# %%
assert abs(ours["Germany"] - 0.83) < 0.02 and abs(ours["Guatemala"] - 1.69) < 0.02
for name, printed in [("Germany", "0.83"), ("Guatemala", "1.69")]:
    notes.record(
        f"Momentum of {name}", beside({name: printed}), note="Later data come within 0.02."
    )
lowest, highest = in_2010.both.idxmin(), in_2010.both.idxmax()
below, above = (in_2010.both < ours["Germany"]).sum(), (in_2010.both > ours["Guatemala"]).sum()
note = f"The notes' extremes are Germany and Guatemala. In the later data {below} countries lie below the one, and {above} above the other."
notes.record("Range of momentum in 2010", beside({lowest: "0.83", highest: "1.69"}), note=note)

# %% [markdown]
# The notes find momentum greatest where births are many and lives are long. That is the factor
# $\mathrm{CBR} \times e_0$ of equation 4.3. The pattern is there, though fertility makes nearly all of it.
#
# **Table J.1.** The median momentum of each kind of country in 2010.

# %%
fertile_side = np.where(in_2010.tfr > 3, "TFR above 3", "TFR up to 3")
medians = in_2010.both.groupby(
    [fertile_side, np.where(in_2010.e0 > 65, "e0 above 65", "e0 up to 65")]
).median()
medians.unstack().round(2)

# %%
notes.record(
    "Where momentum is largest",
    holds(
        "The median is highest with a TFR above 3 and $e_0$ above 65",
        medians.idxmax() == ("TFR above 3", "e0 above 65"),
    ),
    note="Among 187 countries in 2010, split at a TFR of 3 and a female life expectancy of 65.",
)

# %%
assert round(ours["Central America"], 2) == 1.5 and ours["Sub-Saharan Africa"] > 1.5
notes.record(
    "Momentum of Central America",
    beside({"Central America": "1.50"}),
    note="Later data give the printed figure, with Mexico included.",
)
notes.record(
    "Momentum of Sub-Saharan Africa",
    beside({"Sub-Saharan Africa": "1.45"}),
    note="Later data put it above 1.5.",
)
near = {"Northern Africa": "1.45", "Western Asia": "1.45"}
assert (abs(ours[list(near)] - 1.45) < 0.05).all()
notes.record(
    "Momentum of Northern Africa and Western Asia",
    beside(near),
    note="Later data put both between 1.4 and 1.5.",
)

# %%
shrinking = regions[["Eastern Europe", "Western Europe", "Southern Europe"]]
negative = holds("Eastern, Western and Southern Europe are below 1", shrinking < 1)
notes.record(
    "Regions of Europe below 1",
    negative,
    note="In the later data too, all three had negative momentum in 2010.",
)
in_2000 = pd.DataFrame(
    {name: described(fd.country(name, 2000)) for name in [*members["Europe"], "Japan"]}
).T

# %%
earlier = {"Europe": pooled(in_2000.drop("Japan")), "Japan": in_2000.both["Japan"]}
for name, printed in [("Europe", "0.95"), ("Japan", "0.89")]:
    assert ours[name] < float(printed) < earlier[name]
    note = f"The printed figure lies between ours for 2010 and ours for 2000, which is {earlier[name]:.2f}."
    notes.record(f"Momentum of {name}", beside({name: printed}), note=note)

# %% [markdown]
# ## The Lotka–Volterra equations
#
# The notes end with [the equations](05_predator_prey.ipynb#ledger-jallbjorn-lotka-volterra-equations)
# and two pictures: [the pelts of hare and lynx](05_predator_prey.ipynb#ledger-jallbjorn-figure-hare-and-lynx),
# and [a simulation](05_predator_prey.ipynb#ledger-jallbjorn-figure-simulated-predator-and-prey). They
# claim no result. Chapter 5 redraws both, as Figure 5.3 and Figure 5.2, and holds their entries.
#
# ## Three textbook cases
#
# The notes work no example that can be followed digit by digit. So we also hold chapters 2 to 4 against
# three boxes of Preston, Heuveline and Guillot (2001), as transcribed in G. Rodríguez's course notes.
# All are in five-year groups, with $L$ for the years lived in a group and $m$ for its maternity.
#
# **Egypt, 1997.** Box 7.1 puts each group's births at its middle age, so that Lotka's equation 2.2
# reads $\sum e^{-ra} L\,m = 1$.

# %%
lived = np.array([4.6674, 4.63097, 4.58518, 4.53206, 4.46912, 4.39135, 4.28969])
daughters = lived * [0.00567, 0.06627, 0.11204, 0.07889, 0.05075, 0.0159, 0.0061]
middles = np.arange(15, 50, 5) + 2.5
root = lotka_root(middles, daughters)
found = [daughters.sum(), root, middles @ (daughters * np.exp(-root * middles))]
egypt = reproduce(
    "Egypt, 1997", found, ["1.527414", "0.01424406", "29.47248"], rows=["$R$", "$r$", r"$\mu_r$"]
)
book.record(
    "Intrinsic rate of Egypt, 1997", egypt, note="Box 7.1 of Preston, Heuveline and Guillot (2001)."
)

# %% [markdown]
# **Western Asia, 1995.** Box 7.3 has 87,176 thousand women, with $e_0 = 70.3$. In equation 4.2 it takes
# the births still ahead of a group as those of all older groups, and half of its own.

# %%
women = np.array([12013, 11027, 9856, 8614, 7694, 6893, 6135, 5318, 4376, 3510])
lived = np.array([4.834, 4.803, 4.789, 4.773, 4.748, 4.716, 4.678, 4.631, 4.57, 4.483])
daughters = lived * [0, 0, 0, 0.043, 0.112, 0.112, 0.058, 0.029, 0.007, 0]
net = daughters / daughters.sum()
mothers_age = (np.arange(0, 50, 5) + 2.5) @ net
weight = 5 * (1 - net.cumsum() + net / 2) / mothers_age

# %%
found = [daughters.sum(), mothers_age, (women / 87176) / (lived / 70.3) @ weight]
asia = reproduce(
    "Western Asia, 1995", found, ["1.70282", "26.6004", "1.609443"], rows=["$R$", r"$\mu$", "$M$"]
)
book.record(
    "Momentum of Western Asia, 1995", asia, note="Box 7.3 of Preston, Heuveline and Guillot (2001)."
)

# %% [markdown]
# **Sweden, 1993.** Box 6.1 projects women for ten years. Its rules are those of `cohort_component`, except
# at the top, where it pools the last two groups and gives them one survival ratio. `Leslie.from_table`
# does the same.

# %%
# fmt: off
women_1993 = np.array([
    293395, 248369, 240012, 261346, 285209, 314388, 281290, 286923, 304108,
    324946, 247613, 211351, 215140, 221764, 223506, 183654, 141990, 112424])
lived = np.array([
    497487, 497138, 496901, 496531, 495902, 495168, 494213, 492760, 490447,
    486613, 480665, 471786, 457852, 436153, 402775, 350358, 271512, 291707]) / 1e5
rates = np.array([0, 0, 0, 0.012, 0.0908, 0.1499, 0.1125, 0.0441, 0.0074, 0.0003] + [0] * 8)
# fmt: on

# %%
# fmt: off
printed_1998 = [
    "293574", "293189", "248251", "239833", "261015", "284787", "313782", "280463", "285576",
    "301731", "320974", "243039", "205109", "204944", "204793", "194419", "142324", "131768"]
printed_2003 = [
    "280121", "293368", "293049", "248066", "239529", "260629", "284238", "312859", "279147",
    "283344", "298043", "315045", "235861", "195388", "189260", "178141", "150666", "141960"]
# fmt: on

# %% [markdown]
# Our simulator wants a survival curve, and any with these person-years will do. We choose survivors at
# each fifth birthday between the neighbouring groups' means. It keeps no open group, so we compare it
# below age 85.

# %%
groups, alive = (
    np.arange(0, 90, 5),
    np.concatenate([[1], (lived[:-2] + lived[1:-1]) / 10, [0.45, 0]]),
)
dying = -np.diff(alive)
sweden = fd.LifeTable(groups, dying / lived, nax=(lived - 5 * alive[1:]) / dying)
simulated = cohort_component(
    women_1993, sweden, fd.Fertility(groups, rates), years=10, step=5, keep=[5, 10]
)
leslie = fd.Leslie.from_table(lived, rates / 2.05)
women_1998 = leslie.matrix @ women_1993

# %%
book.record(
    "Textbook projection of Sweden",
    reproduce(
        "The matrix, 1998 and 2003",
        [women_1998, leslie.matrix @ women_1998],
        [printed_1998, printed_2003],
    ),
    reproduce(
        "The simulator", simulated.structures[:, :17], [printed_1998[:17], printed_2003[:17]]
    ),
    reproduce("Growth factor per five years", leslie.growth_factor, "1.00111253"),
    reproduce("Damping ratio", leslie.damping_ratio, "1.152"),
    note="Box 6.1 of Preston, Heuveline and Guillot (2001), under its own conventions.",
)
