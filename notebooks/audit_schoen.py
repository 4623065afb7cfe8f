# %% [markdown]
# # Audit of Schoen, Jonsson and Tufis
#
# This page goes through *A population with continually declining mortality* in its own order.
# Chapters 9 and 10 have the ideas, and the derivations that are only recorded here.
#
# The manuscript stands up well. All 574 cells of its table come out to the printed digit. The
# version used here has three slips of the pen, and none changes a result. Its equation 28, printed
# as an approximation, is exact, while equations 7 and 35, printed as equalities, neglect a small
# term. Our copy lacks the pictures, so the figures are redrawn from their captions.
#
# The paper writes $x$ for our age $a$, $\mu$ for the hazard $h$, $e^A$ for $\alpha$, $p_{LT}$ for
# $\ell$, $H_p$ for $H$, and $A_p$ for the mean age $A$.

# %%
from importlib.resources import files

import numpy as np
import pandas as pd
import sympy as sp
from scipy.special import exp1

import formaldemog as fd
from formaldemog.book import builds_on, figures
from formaldemog.proof import *

# %%
ch10, ch9 = builds_on("10"), builds_on("09")
schoen, book = Source("schoen"), Source("book")
u, y, rho, F_t = sp.symbols("u y rho F", positive=True)

# %% [markdown]
# We measure each approximation on the 82 cases of Table 1: $A = -11.2146081$ and $b = 0.1$, with
# $c = 0.008$ or $0.012$, in every fifth year from 0 to 200.

# %%
slow, fast = (fd.DecliningMortality(-11.2146081, 0.1, pace) for pace in (0.008, 0.012))
times = np.arange(0, 201, 5)
now, next_year, ahead, behind = (
    pd.concat({m.c: m.measures(times + lag) for m in (slow, fast)}, names=["c"]).reset_index()
    for lag in (0, 1, 0.5, -0.5)
)
cases = {alpha: np.exp(slow.A), b: 0.1, c: now.c.to_numpy(), t: now.time.to_numpy()}
first_case = cases | {c: 0.008, t: 0}

# %% [markdown]
# ## Previous approaches
#
# The paper begins with two facts about CAL, from Guillot (2003). The first is Proposition 9.3.

# %%
note = "For any hazard that has always been falling at every age. On the left is CAL."
schoen.record("Text: CAL is below life expectancy", lagging, note=note)

# %% [markdown]
# The second is mortality momentum. Freeze the rates at time $t$, when there are $n(a)$ people of
# each age. After $u$ years the population is those born since, and what is left of the others.

# %%
n = sp.Function("n", positive=True)
newcomers = define("newcomers(u)", "Integral(l(a, t), (a, 0, u))", tex=r"N_{\text{new}}")
survivors = define(
    "survivors(u)",
    "Integral(n(a)*exp(-(h(a + u, t) - h(a, t))/b), (a, 0, oo))",
    tex=r"N_{\text{old}}",
)

# %%
dwindling = (
    Derivation("survivors(u)")
    .step("Integral(n(a)*exp(-u*h(a, t)), (a, 0, oo))", "the hazard rises with age", relation="<")
    .step("exp(-u*h(0, t))*Integral(n(a), (a, 0, oo))", "and is least at birth", relation="<")
)
bound = "exp(-u*h(0, t))*Integral(n(a), (a, 0, oo))"
gone = theorems.squeeze("survivors(u)", u, sp.oo, lower=0, upper=bound, given=[dwindling])
replaced = Derivation("Limit(newcomers(u) + survivors(u), u, oo)", given=[gone])
replaced.step("e0(t)", "only the newcomers are left")
note = r"If mortality freezes, the population tends to $e_0$, and so grows by $e_0/\mathrm{CAL}$."
schoen.record("Text: mortality momentum", gone, replaced, note=note)

# %% [markdown]
# ### Bongaarts and Feeney's model
#
# In the model of Bongaarts and Feeney (2002) the curve slides exactly. It has moved by $F(t)$ years
# at time $t$. Above the age $F(t)$ the hazard follows Gompertz's law, at a level $m(t)$ that may
# change.

# %%
F, m, shape = sp.Function("F", real=True), *sp.symbols("m N_0", cls=sp.Function, positive=True)
h_BF = define("h_BF(a, t)", "m(t)*exp(b*a)", tex=r"h_{\mathrm{BF}}")
schoen.record("1", h_BF, note="Bongaarts and Feeney's hazard: a fixed slope, and any level.")

# %% [markdown]
# Let the population start as a Gompertz curve of level $y$, and shift it. Each cohort must dwindle
# at the hazard, and it does so when $F$ and $m$ are tied by the rule given.

# %%
N = define("N(a, t)", "exp(y*(1 - exp(b*(a - F(t)))))")
tied = for_all(t, "m(t) == (1 - Derivative(F(t), t))*b*y*exp(-b*F(t))")
shifted = (
    Derivation("-Derivative(log(N(a, t)), a) - Derivative(log(N(a, t)), t)", given=[tied])
    .step("(1 - Derivative(F(t), t))*b*y*exp(b*(a - F(t)))", "the chain rule")
    .step("h_BF(a, t)", "the rule for $F$")
)
note = "The shifted curve loses people at the hazard of equation 1, which fixes $F(t)$."
schoen.record("2", shifted, note=note)

# %%
nobody = assume(tex=r"N(a, t) = 1 \quad\text{for } a < F(t)")
schoen.record("3", nobody, note="An assumption of their model: nobody dies below the age $F(t)$.")

# %% [markdown]
# The next three results hold for any starting curve $N_0$ that runs from 1 to 0 and has a finite
# mean. The population is a block of $F$ people, with the old curve behind it.

# %%
curve = ["shape(0) == 1", "Limit(x*shape(x), x, oo) == 0"]
C = define(
    "C(F_t)", "F_t + Integral(shape(a - F_t), (a, F_t, oo))", tex=r"\mathrm{CAL}_{\mathrm{BF}}"
)
block = (
    Derivation("C(F_t)")
    .step("F_t + Integral(shape(x), (x, 0, oo))", "put $x = a - F$")
    .step("F_t + C(0)", "the old curve, unmoved")
)
schoen.record("4", block, note="The shift is the growth of CAL since time 0.")

# %%
moved = (
    Derivation("Derivative(C(F(t)), t)", given=curve)
    .step("Derivative(F(t) + C(0), t)", "by equation 4")
    .step("Derivative(F(t), t)", "the second term is a constant")
)
schoen.record("5", moved, note="The curve slides as fast as CAL grows.")

# %% [markdown]
# Write $d_0$ for the fall of the curve per year of age. By equation E.1, deaths at each age are the
# share $1 - F'$ of it. That share cancels from the mean age at death, which is the first line
# below.

# %%
d_0 = define("d_0(x)", "-Derivative(shape(x), x)")
at_death = "Integral(a*d_0(a - F_t), (a, F_t, oo))/Integral(d_0(a - F_t), (a, F_t, oo))"
whole = Derivation("Integral(d_0(a - F_t), (a, F_t, oo))", given=curve)
whole.step("1", "$N_0$ falls by 1", antiderivative="-shape(a - F_t)")
exactly = (
    Derivation(at_death, given=[whole, block])
    .step("Integral(a*d_0(a - F_t), (a, F_t, oo))", "$N_0$ falls by 1")
    .step("Integral((x + F_t)*d_0(x), (x, 0, oo))", "put $x = a - F$", change={a: "x + F_t"})
    .step("F_t + Integral(shape(x), (x, 0, oo))", "by parts", parts=("x + F_t", "-shape(x)"))
    .step("C(F_t)", "by equation 4")
)
schoen.record("6", exactly, note="In their model the mean age at death is exactly CAL.")

# %% [markdown]
# Write $\rho$ for the pace $F'$. Above the age $F$ the population is a Gompertz curve of level $y$,
# and the period life table one of level $(1 - \rho)\,y$. The area $L$ under such a curve is derived
# below, after equation 10. For a low level, $bL$ is close to $-\gamma - \ln y$, where $\gamma$ is
# Euler's constant. We call the misfit $\varepsilon$.

# %%
gamma = sp.EulerGamma
L = define("L(y)", "exp(y)*sp.expint(1, y)/b")
eps = define("eps(y)", "b*L(y) + gamma + log(y)", tex=r"\varepsilon")
e_BF = define("e_BF(t)", "F(t) + L((1 - rho)*y)", tex=r"e_{\mathrm{BF}}")
Derivation("Limit(eps(y), y, 0)").step("0", "the known behaviour of $E_1$ near zero")

# %%
tempo = Derivation("F(t) + L(y)", given=["rho < 1"]).approximately(
    "e_BF(t) + log(1 - rho)/b", "mortality is low", dropped="(eps(y) - eps((1 - rho)*y))/b"
)
paces = np.array([0.08, 0.12])
theirs = {b: 0.1, F: 0, t: 0, rho: paces, y: np.exp(slow.A) / (0.1 * (1 - paces))}
rough, true = evaluate(tempo.result, theirs), evaluate(L(y), theirs)
error = error_of("At the paper's two paces, in years", rough, true, at_most=0.002, relative=False)
note = "Printed as an equality, it neglects a term of the order of the hazard at birth."
schoen.record("7", tempo, error, note=note)

# %% [markdown]
# ### The objection from cyclical mortality
#
# The paper objects that the choice of time 0 then matters. To test this, start from the life table
# of time 0, so that $by = m(0)$. The rule for $F$ is linear in $e^{-bF}$, and this shift solves it:

# %%
excess = define("excess(u)", "Integral((m(x)/m(0) - 1)*b*exp(b*(x - u)), (x, 0, u))", tex="X")
shift = define("shift(u)", "-log(1 + excess(u))/b", tex="F")
fits_rule = (
    Derivation("m(0)*(1 + excess(u) + Derivative(excess(u), u)/b)")
    .step("m(0)*(1 + excess(u) + m(u)/m(0) - 1 - excess(u))", "Leibniz's rule")
    .step("m(u)", "cancel")
)
fits_rule

# %% [markdown]
# The first line there is $(1 - F')\,m(0)\,e^{-bF}$. Now let time 0 be a peak of mortality, or a
# trough.

# %%
peak, trough = for_all(t, "m(t) <= m(0)"), for_all(t, "m(t) >= m(0)")
from_peak = Derivation("shift(u)", given=[peak, "1 + excess(u) > 0"])
from_peak.step("0", r"$X \le 0$", relation=">=")
from_trough = Derivation("shift(u)", given=[trough]).step("0", r"$X \ge 0$", relation="<=")
thinned = Derivation("N(a, t)", given=["F(t) <= 0"]).step("1", "as $a > F$", relation="<")
note = r"From a peak, $F \ge 0$ ever after, and nobody dies below the age $F$."
schoen.record("Text: cyclical mortality, from a peak", fits_rule, from_peak, note=note)
note = r"From a trough, $F \le 0$ ever after, and there is less than one person at every age."
schoen.record("Text: cyclical mortality, from a trough", from_trough, thinned, note=note)

# %% [markdown]
# So the objection holds: one cycle gives two different populations, by where the clock is started.
#
# ## The model

# %%
schoen.record("8", h, note="The hazard rises with age at the rate $b$ and falls with time at $c$.")
sign = refute("exp(-Integral(h(x, t), (x, 0, a)))", "exp(alpha*exp(-c*t)*(1 - exp(-b*a))/b)")
note = "A slip of sign: $e^{-bx}$ should be $e^{bx}$. Equation 38 and Table 1 have it right."
schoen.record("9", period, sign, note=note, slip=True)
schoen.record("10", e0, note="Period life expectancy at birth.")

# %% [markdown]
# The paper leaves this integral to the computer. It has a closed form in the level $z$ and the
# exponential integral $E_1(y) = \int_y^\infty e^{-u}/u\,du$.

# %%
z = define("z(t)", "h(0, t)/b")
closed_form = (
    Derivation("e0(t)")
    .step("Integral(exp(z(t) - z(t)*exp(b*a)), (a, 0, oo))", "written with $z$")
    .step(
        "Integral(exp(z(t) - u)/(b*u), (u, z(t), oo))",
        "$u = z e^{ba}$",
        change={a: "log(u/z(t))/b"},
    )
    .step("L(z(t))", "take the constants outside", antiderivative="exp(z(t))*Ei(-u)/b")
)
book.record("Life expectancy under falling mortality", closed_form, note="It is $e^z E_1(z)/b$.")

# %%
as_printed = Derivation("exp(-Integral(h(x, t - a + x), (x, 0, a)))", given=["b != c"]).step(
    "exp(-alpha*exp(-c*t)*(exp(b*a) - exp(c*a))/(b - c))",
    "a primitive is $h/(b - c)$",
    antiderivative="h(x, t - a + x)/(b - c)",
)
schoen.record("11", cohort, as_printed, note=r"Survival of the cohort aged $x$ at time $t$.")
schoen.record("12", CAL, note="The size of the population, and a measure of the length of life.")

# %% [markdown]
# ## Life expectancy, size and crude rates

# %%
schoen.record("13", e0_slope, note="The exact slope of life expectancy.")
steady = Derivation("Derivative(e0(t), t)", given=[e0_slope])
steady.approximately("c/b", "few die at the youngest ages", dropped="-c/b*h(0, t)*e0(t)")
error = error_of("$c/b$ against a year's gain", now.c / 0.1, next_year.e0 - now.e0, at_most=0.0012)
schoen.record("14", steady, error, note="Too high by the share $h(0,t)\\,e_0$.")

# %% [markdown]
# The prose gives some figures to justify this.

# %%
example = fd.DecliningMortality(slow.A, b=0.1, c=0.01)
first, second = example.measures([0, 1]).e0
why = "the text gives only an order of size"
check = reproduce("$h(0, 0)$", slow.hazard(0, 0), "0.0000125", rtol=0.5, why=why)
schoen.record("Text: hazard 0.0000125 at birth", check, note="With the $A$ of the paper's figures.")
check = reproduce("$h(0, 0)\\,e_0(0)$", example.hazard(0, 0) * first, "0.001")
schoen.record("Text: offset 0.001", check, note="The term dropped in equation 14.")
check = reproduce("A year's gain at $c = 0.01$", second - first, "0.1")
schoen.record("Text: gain of 0.1 years a year", check, note="When mortality falls by 1 % a year.")

# %%
by_deaths = (
    Derivation("Derivative(CAL(t), t)", given=["c < b"])
    .step("Integral(c/(b - c)*(h(a, t) - h(c*a/b, t))*p(a, t), (a, 0, oo))", "differentiate inside")
    .step("c/(b - c)*(D(t) - D_birth(t))", r"$h(ca/b, t)$ is our $h^{\#}$")
)
schoen.record("15", by_deaths, note="The exact slope of CAL.")
check = reproduce(r"$h^{\#}(100, 0)$ at $c = 0.01$", example.hazard(0, -100), "0.00004")
schoen.record("Text: death rate 0.00004", check, note=r"The rate that $D^{\#}$ applies at age 100.")

# %%
note = "Exact at each instant, and so over a year if $D$ counts that year's deaths."
schoen.record("16", balance, note=note)
book.record(
    "Exact growth and deaths at constant births", cal_slope, deaths, note="Proposition 9.2."
)
steady = Derivation("Derivative(CAL(t), t)", given=[cal_slope])
steady.approximately("c/b", r"$D^{\#}$ is tiny", dropped="-c/b*D_birth(t)")
error = error_of("Against a year's growth", now.c / 0.1, next_year.cal - now.cal, at_most=0.002)
schoen.record("17", steady, error, note=r"Too high by the share $D^{\#}$.")

# %% [markdown]
# ### Progress as fast as ageing, or faster
#
# For $c \ge b$ the paper says that growth approaches 1. Then no cohort's hazard has ever been lower
# than it is now, so survival is at most $e^{-ah}$. First we bound the deaths under that curve, by
# splitting them at any age $x$.

# %%
most = define("most(t)", "Integral(h(a, t)*exp(-a*h(a, t)), (a, 0, oo))", tex=r"D_{\max}")
split = (
    Derivation("most(t)")
    .step(
        "Integral(h(a, t), (a, 0, x)) + Integral(h(a, t)*exp(-x*h(a, t)), (a, x, oo))",
        "put 0 for $a$ below $x$, and $x$ above",
        relation="<=",
    )
    .step(
        "(h(x, t) - h(0, t))/b + exp(-x*h(x, t))/(b*x)",
        "integrate",
        antiderivative="-exp(-x*h(a, t))/(b*x)",
    )
    .step("h(x, t)/b + 1/(b*x)", "the hazard is positive", relation="<")
)
split

# %% [markdown]
# With $x = t/2$ both terms tend to 0. Survival is given by equation 11, which we rewrite, for
# $c > b$, and by equation 40 for $c = b$. So we take the two cases in turn.


# %%
def growth_tends_to_one(survival, case):
    """The squeeze, for the form that survival has in this case."""
    size, dead = (sp.Integral(f * survival, (a, 0, sp.oo)) for f in (1, h(a, t)))
    growth, least = sp.Derivative(size, t), 1 - h(t / 2, t) / b - 2 / (b * t)
    books = Derivation(growth, given=[case])
    books.step(1 - dead, "births less deaths", antiderivative=-survival)
    spared = Derivation(dead, given=[case])
    spared.step(most(t), "survival is at most $e^{-ah}$", relation="<=")
    bounded = Derivation(growth, given=[books, spared, split.at({x: t / 2})])
    bounded.step(1 - most(t), "deaths are at most that", relation=">=")
    bounded.step(least, "the bound, at $x = t/2$", relation=">")
    rising = Derivation(sp.Limit(least, t, sp.oo), given=[case]).step(1, "$h(t/2, t)$ falls")
    options = {"lower": least, "upper": 1, "between": (0, sp.oo)}
    return theorems.squeeze(growth, t, sp.oo, given=[books, bounded, rising], **options)


# %%
p_fast = define("p_fast(a, t)", "exp(-h(a, t)*(exp((c - b)*a) - 1)/(c - b))", tex="p")
faster = growth_tends_to_one(p_fast(a, t), "c > b")
as_fast = growth_tends_to_one(sp.exp(-a * h(a, t)), "c == b")
schoen.record("Text: growth of CAL approaches 1", faster, as_fast, note=r"True for all $c \ge b$.")

# %%
far = np.arange(0, 1001, 5)
extremes = {k: fd.DecliningMortality(slow.A, 0.1, k / 10).measures(far) for k in (0.8, 0.9, 1, 1.2)}
growths = {k: run.rni * run.cal for k, run in extremes.items()}
assert round(growths[1][100], 2) == 0.94 and growths[1][900] < 0.99 < growths[1][1000]

# %%
ax = figures.axes("Year", "Growth of CAL (people a year)", height=3)
for k, growth in growths.items():
    ax.plot(far, growth, label=f"c/b = {k}")
alt = "Growth settles at c/b when that is below 1. At c = b it creeps towards 1."
caption = "At $c = b$ growth is 0.94 in year 100, and reaches 0.99 only after year 900."
figures.show(ax, alt, number="S.1", caption=caption)

# %% [markdown]
# It is slow at $c = b$ because survival is then fixed where $\ln a + b(a - t)$ is fixed. Such an
# age advances at only $ba/(1 + ba)$, and CAL is close to it.

# %%
age = sp.Function("a", positive=True)
brake = Derivation("Derivative(log(age(t)) + b*(age(t) - t), t) == 0")
brake.step("Derivative(age(t), t)*(1/age(t) + b) == b", "the chain rule")
brake.step("Derivative(age(t), t) == b*age(t)/(1 + b*age(t))", "divide")
braked = 0.1 * extremes[1].cal / (1 + 0.1 * extremes[1].cal)
display(brake, error_of("With CAL for $a$, against its growth", braked, growths[1], at_most=0.005))

# %% [markdown]
# ### Crude rates and deaths

# %%
increase = Derivation("RNI(t)", given=[by_deaths]).approximately(
    "c/(b - c)*CDR(t)", r"$D^{\#}$ is tiny", dropped="-c/(b - c)*D_birth(t)/CAL(t)"
)
error = error_of("In Table 1", now.c / (0.1 - now.c) * now.cdr, now.rni, at_most=0.0022)
schoen.record("18", increase, error, note=r"Too high by the share $D^{\#}/(D - D^{\#})$.")

# %%
from_deaths = Derivation("CBR(t)", given=[deaths]).approximately(
    "b/(b - c)*CDR(t)", "by equation 9.9", dropped="-c/(b - c)*D_birth(t)/CAL(t)"
)
from_growth = Derivation("CBR(t)", given=[cal_slope]).approximately(
    "b/c*RNI(t)", "by equation 9.7", dropped="D_birth(t)/CAL(t)"
)
rough = [0.1 / (0.1 - now.c) * now.cdr, 0.1 / now.c * now.rni]
error = error_of("Both forms, in Table 1", rough, [1 / now.cal] * 2, at_most=0.002)
note = "The birth rate from the death rate is a little high, and from the growth rate a little low."
schoen.record("19", from_deaths, from_growth, error, note=note)

# %%
still = Derivation("D(t)", given=[deaths])
still.approximately("(b - c)/b", r"$D^{\#}$ is tiny", dropped="c/b*D_birth(t)")
error = error_of("Deaths in Table 1", 1 - now.c / 0.1, now.cdr * now.cal, at_most=3e-4)
schoen.record("20", still, error, note=r"The exact remainder is $(c/b)\,D^{\#}$.")

# %% [markdown]
# The paper gives a second route. Forget the hazard at birth, and survival becomes a function $p^*$
# of the present hazard alone.

# %%
p_star = define("p_star(a, t)", "exp(-h(a, t)/(b - c))", tex="p^{*}")
simpler = Derivation("p(a, t)", given=["c < b"]).approximately(
    "p_star(a, t)", r"$h^{\#}$ is tiny", dropped="p(a, t)*(1 - exp(-h_birth(a, t)/(b - c)))"
)
ages = np.arange(111)
rough = evaluate(simpler.result, first_case | {a: ages})
error = error_of("Ages 0 to 110, $c = 0.008$", rough, slow.survival(ages, 0), at_most=4e-4)
schoen.record("21", simpler, error, note=r"Too low by a share of about $h^{\#}/(b - c)$.")

# %% [markdown]
# Count deaths by the hazard at which they happen, and time leaves the integrand.

# %%
counted = (
    Derivation("Integral(p_star(a, t)*h(a, t), (a, 0, oo))", given=["c < b"])
    .step(
        "Integral(exp(-u/(b - c))/b, (u, h(0, t), oo))", "$u = h$", change={a: "log(u/h(0, t))/b"}
    )
    .step("(b - c)/b*p_star(0, t)", "integrate", antiderivative="-(b - c)/b*exp(-u/(b - c))")
)
rough = evaluate(counted.result, cases)
error = error_of("Against the exact deaths in Table 1", rough, now.cdr * now.cal, at_most=5e-4)
schoen.record(
    "22", counted, error, note="It gives equation 20 times $p^*(0,t)$, which is nearly 1."
)

# %%
slip = refute("Derivative(h(a, t), a)", "h(a, t)/b")
mended = Derivation("Derivative(h(a, t), a)").step("b*h(a, t)", "the chain rule")
note = r"$du = \mu\,dx/b$ should be $du = b\mu\,dx$. Equation 20 follows from the right form."
schoen.record("Text: substitution under equation 22", slip, mended, note=note, slip=True)

# %%
fall = Derivation("Derivative(p_star(a, t), a)", given=["c < b"])
fall.step("-b/(b - c)*p_star(a, t)*h(a, t)", "the chain rule")
schoen.record(
    "23", fall, note="Deaths are only the share $(b - c)/b$ of the curve's fall with age."
)

# %% [markdown]
# ## Growth by age, and entropy

# %%
by_age = Derivation("Derivative(log(p(a, t)), t)", given=["c < b"])
by_age.step("c/(b - c)*(h(a, t) - h(c*a/b, t))", "both hazards fall at the rate $c$")
schoen.record("24", by_age, note="The growth rate of the number of people of each age.")

# %%
when_old = (
    Derivation("Derivative(log(p(a, t)), t)", given=["c < b"])
    .step("-c*log(p(a, t))", "compare equations 24 and 11")
    .approximately("c/(b - c)*h(a, t)", "at high ages", dropped="-c/(b - c)*h_birth(a, t)")
)
rough, true = (evaluate(f, first_case | {a: ages[51:]}) for f in (when_old.result, r(a, t)))
error = error_of("Ages 51 to 110, $c = 0.008$", rough, true, at_most=0.01)
note = r"The first equality is exact. The second is within 1 % only above age $\ln(101)/(b - c)$."
schoen.record("25", when_old, error, note=note)

# %%
average = Derivation("RNI(t)", given=[entropic])
average.step("Integral(p(a, t)*r(a, t), (a, 0, oo))/CAL(t)", "the first line of equation 9.11")
schoen.record("26", average, entropic, note="Natural increase is the mean growth rate of the ages.")
schoen.record("27", H, note="Keyfitz's entropy, of the wedge-period survival curve.")
elasticity = Derivation("Derivative(log(CAL(t)), t)", given=[entropic])
elasticity.step("RNI(t)", "the chain rule").step("c*H(t)", "by equation 9.11")
schoen.record("28", elasticity, note="Printed as an approximation, it is exact.")

# %%
births = Derivation("CBR(t)", given=[entropic, cal_slope])
births.approximately("b*H(t)", r"$D^{\#}$ is tiny", dropped="D_birth(t)/CAL(t)")
error = error_of("In Table 1", 0.1 * now.entropy, 1 / now.cal, at_most=0.002)
schoen.record("29", births, error, note=r"Too low by exactly the share $D^{\#}$.")

# %%
losses = Derivation("CDR(t)", given=[entropic, cal_slope, deaths])
losses.approximately("(b - c)*H(t)", r"$D^{\#}$ is tiny", dropped="D_birth(t)/CAL(t)")
error = error_of("In Table 1", (0.1 - now.c) * now.entropy, now.cdr, at_most=0.0022)
schoen.record("30", losses, error, note=r"Too low by exactly the share $D^{\#}/D$.")

# %% [markdown]
# The paper concludes that the three rates fall as entropy does. Proposition 9.5 proves it exactly.
# Here are the steps that the chapter gives in words.

# %%
growing = Derivation("Derivative(CAL(t), t)", given=[earned]).step("0", "$w > 0$", relation=">")
cbr_slope = Derivation("Derivative(CBR(t), t)", given=[growing])
cbr_slope.step("-Derivative(CAL(t), t)/CAL(t)**2", "the chain rule")
cbr_slope.step("0", "CAL grows", relation="<")
cbr_falls = theorems.falls("CBR(t)", t, given=[cbr_slope])

# %%
fewer = (
    Derivation("Derivative(D(t), t)", given=[quickening])
    .step("-Derivative(CAL(t), t, 2)", "by equation 9.8", antiderivative="-r(a, t)*p(a, t)")
    .step("0", "$w$, $r$ and $p$ are positive", relation="<")
)

# %%
cdr_slope = Derivation("Derivative(CDR(t), t)", given=[fewer, growing])
cdr_slope.step("Derivative(D(t), t)/CAL(t) - D(t)*Derivative(CAL(t), t)/CAL(t)**2", "a quotient")
cdr_slope.step("0", "fewer deaths, among more people", relation="<")
cdr_falls = theorems.falls("CDR(t)", t, given=[cdr_slope])

# %%
rni_falls = theorems.falls("RNI(t)", t, given=[rni_slope])
h_slope = Derivation("Derivative(H(t), t)", given=[rni_slope])
h_slope.step("Derivative(RNI(t), t)/c", "by equation 9.11").step("0", "RNI falls", relation="<")
entropy_falls = theorems.falls("H(t)", t, given=[h_slope])
display(growing, cbr_slope, fewer, cdr_slope, h_slope)
note = "For $c < b$, the three crude rates and entropy fall at all times."
schoen.record(
    "Text: crude rates decline", cbr_falls, cdr_falls, rni_falls, entropy_falls, note=note
)

# %%
rates = np.array([1 / now.cal, now.cdr, now.rni, now.entropy]).reshape(4, 2, -1)
holds("Each of the four falls from every row of Table 1 to the next", np.diff(rates) < 0)

# %% [markdown]
# ## Mean ages

# %%
schoen.record("31", A, note="The mean age of the population.")
R_S = define("R_S(t)", "Integral(a*p(a, t)*r(a, t), (a, 0, oo))/S(t)")
living = (
    Derivation("Derivative(A(t), t)", given=[entropic])
    .step("A(t)*(R_S(t) - RNI(t))", "by equation E.2, with $G = p$")
    .step("A(t)*(R_S(t) - c*H(t))", "by equation 28")
)
schoen.record("32", living, note="The exact slope of the mean age.")

# %% [markdown]
# Here the paper turns to numbers. Proposition 10.1 derives the slope, and the variance of
# Gompertz's law accounts for nearly all the error of the paper's rule.

# %%
slope = ahead.mean_age - behind.mean_age
assert np.round(100 * (now.c / 0.2 / slope - 1).agg(["min", "max"]), 1).tolist() == [1.5, 2.5]
error = error_of("$c/2b$, in Table 1", now.c / 0.2, slope, at_most=0.026)
schoen.record("Text: slope c/(2b) of the mean age", error, note="Too high by 1.5 to 2.5 %.")

# %%
book.record("Exact slope of the mean age", ageing, note="Proposition 10.1.")
gumbel = Derivation("Derivative(A(t), t)", given=[ageing]).approximately(
    "c/(2*b)*(1 - pi**2/(6*b**2*CAL(t)**2))",
    "mortality is low",
    dropped="c/(2*b)*(pi**2/(6*b**2) - V(t))/CAL(t)**2 - c/b*J(t)",
)
error = error_of("In Table 1", evaluate(gumbel.result, cases), slope, at_most=5e-4)
note = r"It is $c/2b$ times about $1 - \pi^2/(6b^2\mathrm{CAL}^2)$."
book.record("Slope of the mean age under falling mortality", gumbel, error, note=note)

# %% [markdown]
# Deaths $d$ at each age grow at the rate $r - c$: there are more people, and each is safer. The $c$
# is the same at all ages, and drops out of the slope of the mean age at death.

# %%
schoen.record("33", A_d, note="The mean age of those who die at time $t$.")
d = define("d(a, t)", "h(a, t)*p(a, t)")
R_1 = define("R_1(t)", "Integral(a*d(a, t)*r(a, t), (a, 0, oo))/Integral(a*d(a, t), (a, 0, oo))")
R_0 = define("R_0(t)", "Integral(d(a, t)*r(a, t), (a, 0, oo))/D(t)")
dead = Derivation("Derivative(A_d(t), t)", given=["c < b"])
dead.step("A_d(t)*(R_1(t) - R_0(t))", "by equation E.2, with $G = d$")
schoen.record("34", dead, note="The exact slope of the mean age at death.")

# %%
by_parts = Derivation("Integral(a*p_star(a, t)*h(a, t), (a, 0, oo))", given=["c < b"]).step(
    "(b - c)/b*Integral(p_star(a, t), (a, 0, oo))",
    "by parts",
    parts=("a", "-(b - c)/b*p_star(a, t)"),
)
rough = evaluate("(b - c)/b*CAL(t)", cases)
error = error_of("With CAL, in Table 1", rough, evaluate(by_parts.result, cases), at_most=3e-4)
note = "Printed as an equality, it is exact only with the area under $p^*$ in place of CAL."
schoen.record("35", by_parts, error, note=note)

# %%
book.record("Exact mean age at death", dying, note="Proposition 10.2.")
same = Derivation("A_d(t)", given=[dying])
same.approximately("CAL(t)", r"$h^{\#}$ is tiny", dropped="-c/b*J_d(t)")
error = error_of(
    "In Table 1, in years", now.cal, now.mean_age_at_death, at_most=0.01, relative=False
)
schoen.record("36", same, error, note="Proposition 10.2 has the exact remainder.")

# %% [markdown]
# ## Other years, and other models

# %%
power = Derivation("p(a, t)", given=["c < b"])
power.step("p(a, 0)**exp(-c*t)", "both hazards hold the factor $e^{-ct}$")
schoen.record("37", power, note="The population at any time is a power of that at time 0.")
power = Derivation("l(a, t)").step("l(a, 0)**exp(-c*t)", "likewise")
schoen.record("38", power, note="The period life table at any time is a power of that at time 0.")

# %% [markdown]
# The life table also slides exactly, for those who have reached the age $ct/b$.

# %%
Derivation("l(a + c*t/b, t)/l(c*t/b, t)").step("l(a, 0)", "subtract the exponents")

# %% [markdown]
# When $c = b$, the cohort born at $\tau$ keeps the hazard that it was born with. Equation 11
# becomes $0/0$, but nothing jumps.

# %%
tau = sp.Symbol("tau", real=True)
ageless = (
    Derivation("h(a, tau + a)", given=["b == c"])
    .step("alpha*exp(c*(a - (tau + a)))", "only age less time matters")
    .step("alpha*exp(-c*tau)", "age cancels")
)
schoen.record("39", ageless, note="When $b = c$, each cohort has a constant hazard.")

# %%
direct = Derivation("exp(-Integral(h(x, t - a + x), (x, 0, a)))", given=["b == c"])
direct.step("exp(-a*h(a, t))", "the hazard is constant along the cohort")
limit = Derivation("Limit((h(a, t) - h_birth(a, t))/(b - c), c, b, '-')")
limit.step("a*alpha*exp(b*(a - t))", "l'Hôpital's rule, on the exponent")
schoen.record("40", direct, limit, note="Survival when $b = c$, which is the limit of equation 11.")
check = reproduce("A year's gain in $e_0$ at $c = b$", np.diff(extremes[1].e0)[0] / 5, "1")
schoen.record("Text: life expectancy gains 1 a year", check, note="Equation 14 holds at $b = c$.")

# %% [markdown]
# A computer that subtracts the two hazards loses its digits near $c = b$. The library does not.

# %%
near = 0.1 + np.array([-1e-6, -1e-12, -1e-15, 1e-15, 1e-12, 1e-6, 0.1])
point = first_case | {a: 150, t: 100}
precise = [evaluate("(h_birth(a, t) - h(a, t))/(b - c)", point | {c: pace}, 50) for pace in near]
ours = [fd.DecliningMortality(slow.A, 0.1, pace).log_survival(150, 100) for pace in near]
agree(r"$\ln p(150, 100)$ against 50 digits", ours, precise, rtol=1e-13, why="rounding alone")

# %% [markdown]
# A steady slide of $c/b$ gives Bongaarts and Feeney's model our hazard above the age $F$, and
# almost our population.

# %%
linear = [for_all(t, "F(t) == c*t/b"), "y == alpha/(b - c)"]
hazard = Derivation("(1 - Derivative(F(t), t))*b*y*exp(b*(a - F(t)))", given=linear)
hazard.step("h(a, t)", "the hazard of equation 2")
people = Derivation("N(a, t)", given=linear)
people.step("exp(-alpha*exp(-c*t)*(exp(b*a) - exp(c*t))/(b - c))", "with $e^{ct}$ for $e^{ca}$")
schoen.record("41", hazard, people, note="Their population under a steady shift of $c/b$ a year.")

# %%
ours = slow.measures([0, 100, 200])[["e0", "cal", "mean_age_at_death"]]
starts = evaluate(L(y), {b: 0.1, y: np.exp(slow.A) / np.array([0.1, 0.092, 0.092])})
apart = abs(np.add.outer([0, 8, 16], starts) - ours)
holds("At $c = 0.008$, their $e_0$, CAL and $A_d$ are within a week of ours", apart < 7 / 365)

# %% [markdown]
# Last, let the progress made by time $t$ be any function $f(t)$. Survival is still the sum along
# the diagonal: the cohort born at $\tau$ dwindles at the hazard of its age and time.

# %%
f = sp.Function("f", real=True)
h_f = define("h_f(a, t)", "alpha*exp(b*a - f(t))")
schoen.record("42", h_f, note="The hazard when mortality falls at any pace.")
p_f = define("p_f(a, t)", "exp(-Integral(h_f(x, t - a + x), (x, 0, a)))")
general = (
    Derivation("Derivative(p_f(a, tau + a), a)")
    .step("Derivative(exp(-Integral(h_f(x, tau + x), (x, 0, a))), a)", "age is only in the limit")
    .step("-h_f(a, tau + a)*p_f(a, tau + a)", "the fundamental theorem of calculus")
)
schoen.record("43", general, note="Cohort survival, for any path of mortality.")

# %% [markdown]
# The paper stops here. Life expectancy has no memory, so its slope carries over at once. CAL has
# one, which Proposition 10.4 finds.

# %%
any_pace = Derivation("Derivative(L(h_f(0, t)/b), t)").step(
    "Derivative(f(t), t)/b*(1 - h_f(0, t)*L(h_f(0, t)/b))", "the chain rule, on the closed form"
)
note = "It is equation 13 of Schoen, Jonsson and Tufis, with the pace of the moment for $c$."
book.record("Slope of life expectancy at any pace", any_pace, note=note)
note = r"But for the hazard at birth, it is a Gompertz curve whose level chases today's."
book.record("The population at any pace of progress", remembered, speed, note=note)
note = r"CAL grows by about $1 - e^{-b(e_0 - \mathrm{CAL})}$, through a stall and a reversal."
book.record("CAL chases life expectancy", chase_error, note=note)

# %% [markdown]
# ## Numerical illustrations
#
# The paper takes $b$ to be about 0.1, and says that rates have fallen by about 1 % a year "in a
# number of developed countries". It names no countries, ages or years. Here are the fits of Table
# 9.1.

# %%
rich = five.drop("India")
rows = [f"{name}, {letter}" for name in rich.index for letter in "bc"]
lacking = "the paper's countries, ages and years"
ours = rich[["b", "c"]].to_numpy().ravel()
check = untestable("Women of 50 to 89", ours, ["0.1", "0.01"] * 4, lacking=lacking, rows=rows)
note = (
    "In four rich countries in 1970-2010, $b$ was {:.2f} to {:.2f}, and $c$ was {:.1%} to {:.1%}."
)
note = note.format(rich.b.min(), rich.b.max(), rich.c.min(), rich.c.max()).replace("%", " %")
schoen.record("Text: b about 0.1 and c about 1 %", check, note=note)

# %%
error = error_of("Five countries", five["formula at 50"], five["real gain at 50"], at_most=0.1)
note = "Fitted at ages 50 to 89, it gives the gain in $e(50)$; $c/b$ understates that in $e_0$."
book.record("Slope of life expectancy in real countries", error, note=note)

# %% [markdown]
# Figures 1 and 2 show the hazard and the population for two values each of $b$ and $c$. The times
# are our choice.

# %%
four = [
    fd.DecliningMortality(slow.A, rise, fall) for rise in (0.1, 0.125) for fall in (0.008, 0.012)
]
titles = [f"b = {case.b}, c = {case.c}" for case in four]
axs = figures.panels(titles, "Age (years)", "Hazard (per year)", height=2.2)
for ax, case in zip(axs, four, strict=True):
    ages = np.linspace(60, 120 if case.b == 0.1 else 110)
    for time in (0, 200):
        ax.plot(ages, case.hazard(ages, time), label=f"t = {time}")
alt = "Four panels of hazards that rise exponentially with age, lower at the later time."
figures.show(axs, alt, number="S.2", caption="The hazard. Mind the vertical scales.")

# %%
ages = np.arange(1, 111)
hazards = np.reshape([case.hazard(ages, [[0], [100], [200]]) for case in four], (2, 2, 3, -1))
checks = [
    holds("The hazard falls with time", np.diff(hazards, axis=2) < 0),
    holds("It is higher for the larger $b$", hazards[1] > hazards[0]),
    holds("After time 0 it is lower for the larger $c$", hazards[:, 1, 1:] < hazards[:, 0, 1:]),
]
schoen.record("Figure 1", redrawn("Hazards", axs), *checks, note="It shows what the text says.")
check = reproduce("$h(50, 0)$", slow.hazard(50, 0), "0.002")
schoen.record("Text: hazard 0.002 at age 50", check, note="The note to Figure 1 chooses $A$ so.")

# %%
ages = np.arange(131)
axs = figures.panels(titles, "Age (years)", "People per age", height=2.2)
for ax, case in zip(axs, four, strict=True):
    for time in (0, 200):
        ax.plot(ages, case.survival(ages, time), label=f"t = {time}")
alt = "Four panels of survival curves that keep their shape and slide to older ages."
figures.show(axs, alt, number="S.3", caption="The populations that those hazards leave.")

# %%
later = [case.survival(ages + 200 * case.c / case.b, 200) for case in four]
earlier = [case.survival(ages, 0) for case in four]
why = "a few die in the years of youth that the slide adds"
slide = agree("Time 200 against time 0, moved by $200c/b$", later, earlier, atol=5e-4, why=why)
schoen.record("Figure 2", redrawn("Populations", axs), slide, note="The curves share one pattern.")

# %% [markdown]
# Figure 3 plots four columns of Table 1.

# %%
panels = {"cal": "A. Population, CAL", "e0": "B. Life expectancy"}
panels |= {"mean_age_at_death": "C. Mean age at death", "mean_age": "D. Mean age"}
axs = figures.panels(list(panels.values()), "Year", ["People", *["Years"] * 3], height=2.2)
for ax, column in zip(axs, panels, strict=True):
    for pace, rows in now.groupby("c"):
        ax.plot(times, rows[column], label=f"c = {pace}")
alt = "Four panels of straight rising lines, steeper for the faster fall of mortality."
figures.show(axs, alt, number="S.4", caption="All eight lines are straight to the eye.")

# %%
gains = (next_year - now)[list(panels)].div(now.c / 0.1, axis=0).to_numpy()
checks = [
    agree("Slopes in A to C, over $c/b$", gains[:, :3], 1, rtol=0.002, why=r"the share $D^{\#}$"),
    agree("Slopes in D, over $c/b$", gains[:, 3], 0.5, rtol=0.025, why="Proposition 10.1"),
]
note = "The lines have the slopes that the text states."
schoen.record("Figure 3", redrawn("Four measures", axs), *checks, note=note)

# %%
path = files("formaldemog.data") / "printed/schoen_table_1.csv"
printed, columns = pd.read_csv(path, comment="#", dtype=str), list(now.columns[2:])
cells = reproduce("Table 1", now[columns], printed[columns])
schoen.record("Table 1", cells, note="All 574 cells come out to the printed digit.")

# %% [markdown]
# The prose quotes these numbers for $c = 0.008$.

# %%
ends, rows = slow.measures([0, 200]), ["time 0", "time 200"]
gain = ends.diff().iloc[1] / 200
stated = {
    "population 82.53 and 98.52": reproduce("CAL", ends.cal, ["82.53", "98.52"], rows=rows),
    "yearly increase 0.0799": reproduce("Mean yearly growth of CAL", gain.cal, "0.0799"),
    "life expectancy 83.36 and 99.35": reproduce("$e_0$", ends.e0, ["83.36", "99.35"], rows=rows),
    "gap of 0.83": reproduce("$e_0$ less CAL", ends.e0 - ends.cal, ["0.83", "0.83"], rows=rows),
    "one month a year": reproduce("Months of life gained a year", 12 * gain.e0, "1"),
}
for name, check in stated.items():
    schoen.record(f"Text: {name}", check, note=f"{check.label}, over times 0 to 200.")

# %% [markdown]
# Equation 9.10 explains the constant gap. Here is its remainder. CAL is the life expectancy at the
# higher level $\tilde z$, plus a sliver $K$ that comes from the hazard at birth.

# %%
z_past = define("z_past(t)", "z(t)/(1 - c/b)", tex=r"\tilde z")
K = define("K(t)", "CAL(t) - L(z_past(t))")
gap = (
    Derivation("e0(t) - CAL(t)", given=[closed_form, "c < b"])
    .step("L(z(t)) - L(z_past(t)) - K(t)", "the closed form, and $K$")
    .approximately(
        "-log(1 - c/b)/b", "mortality is low", dropped="(eps(z(t)) - eps(z_past(t)))/b - K(t)"
    )
)
error = error_of("In Table 1", evaluate(gap.result, cases), now.e0 - now.cal, at_most=0.01)
assert round(evaluate(gap.result, first_case), 2) == 0.83
note = r"$e_0 - \mathrm{CAL} \approx -\ln(1 - c/b)/b$, whatever the time."
book.record("Gap between life expectancy and CAL", gap, error, note=note)

# %%
alike = (now.cal.round(2) == now.mean_age_at_death.round(2)).sum()
usually = holds(f"They are the same to two decimals in {alike} of 82 rows", alike > 41)
schoen.record("Text: mean age at death usually equals CAL", usually, note="In most of Table 1.")
mean_ages, rows = slow.measures([0, 100, 200]).mean_age, ["time 0", "time 100", "time 200"]
check = reproduce("Mean age", mean_ages, ["42.25", "46.17", "50.09"], rows=rows)
schoen.record("Text: mean ages 42.25, 46.17 and 50.09", check, note="For $c = 0.008$.")

# %%
why = "the paper subtracts mean ages that are rounded to 0.01"
check = reproduce("Yearly rise", np.diff(mean_ages) / 100, ["0.0392"] * 2, atol=1e-4, why=why)
schoen.record("Text: yearly rise 0.0392 of the mean age", check, note="In each of two centuries.")

# %% [markdown]
# ### Retirement
#
# Figure 4 shows the age of retirement for four values of $c$. The text names only 0.008, so the
# other three are our choice.

# %%
paces = (0.004, 0.008, 0.012, 0.016)
paths = {pace: fd.DecliningMortality(slow.A, 0.1, pace).retirement_age(times) for pace in paces}
ax = figures.axes("Year", "Age of retirement (years)", height=3)
for pace, path in paths.items():
    ax.plot(times, path, label=f"c = {pace}")
alt = "The age of retirement rises in a straight line from 65, faster for a larger c."
figures.show(ax, alt, number="S.5", caption="The age that keeps the ratio of retired to active.")

# %%
bends = [path - np.polyval(np.polyfit(times, path, 1), times) for path in paths.values()]
straight = holds("Each path stays within 0.1 years of a straight line", np.abs(bends) < 0.1)
schoen.record(
    "Figure 4", redrawn("Retirement", ax), straight, note="The paths are nearly straight."
)
per_c = [(path[-1] - path[0]) / 200 / pace for pace, path in paths.items()]
check = reproduce("Mean slope over $c$, for $c = 0.008$", per_c[1], "6.8")
note = (
    f"Over 200 years. It runs from {min(per_c):.2f} to {max(per_c):.2f} for our four values of $c$."
)
schoen.record("Text: retirement slope 6.8c", check, note=note)
check = reproduce("Age of retirement", slow.retirement_age([100, 200]), ["70.4", "75.9"])
schoen.record("Text: retirement ages 70.4 and 75.9", check, note="At times 100 and 200.")

# %% [markdown]
# Proposition 10.3 derives that slope. With the paper's ratio $W$ of retired to active people, our
# share $s$ is $W/(1 + W)$.

# %%
book.record("Exact slope of the age of retirement", raising, note="Proposition 10.3.")
bar = Derivation("Derivative(a_R(t), t)", given=[raising]).approximately(
    "c/b*(1 - s)", "few workers die", dropped="-c/b*(s*(p(x, t)/p(a_R(t), t) - 1) + Q(t))"
)
when = np.array([0, 100, 200, 1000])
policy_values = first_case | {t: when, x: 20, s: share, a_R: slow.retirement_age}
true = slow.retirement_age(when + 0.5) - slow.retirement_age(when - 0.5)
rough = np.full(when.shape, evaluate(bar.result, policy_values))
errors = [
    error_of("The bar, at times 0 to 1,000", rough, true, at_most=0.05),
    error_of("All but $Q$", evaluate(raising.result, policy_values | {Q: 0}), true, at_most=0.001),
]
note = "It is $(1 - s)\\,c/b$, about $7.0c$, less a derived correction for deaths at working ages."
book.record("Slope of the age of retirement", bar, *errors, note=note)

# %% [markdown]
# The paper also gives the years that a person can expect at work and in retirement. It might mean
# any of three survival curves: the wedge, the period life table, or that of the cohort then of that
# age.


# %%
def years_between(first, last, time):
    born = fd.Gompertz(slow.hazard(0, time - first), slow.b - slow.c)
    people = slow.older_than(first, time) - slow.older_than(last, time)
    laws = (slow.period(time), born)
    others = [law.person_years([first, last])[0] / law.survival(first) for law in laws]
    return [people / slow.survival(first, time), *others]


# %%
later = slow.retirement_age(100)
spells = {"active, time 0": (20, 65, 0), "retired, time 0": (65, 200, 0)}
spells |= {"active, time 100": (20, later, 100), "retired, time 100": (later, 200, 100)}
rows = [years_between(*spell) for spell in spells.values()]
expected = pd.DataFrame(rows, list(spells), ["wedge", "period", "cohort"])
expected.round(1)

# %% [markdown]
# Its figures are those of the wedge. They describe a cross-section, and no person's future: a woman
# who retires at time 0 will enjoy the progress still to come, and can expect about two years more.
# As the paper says, both spells grow by about the same factor in a century: 1.13 and 1.10.

# %%
assert round(expected.cohort.iloc[1] - expected.wedge.iloc[1]) == 2
assert (expected.wedge.iloc[2:] / expected.wedge.to_numpy()[:2]).round(2).tolist() == [1.13, 1.10]
assert (expected.period > expected.wedge).all() and (expected.cohort > expected.period).all()
check = reproduce("The wedge", expected.wedge, ["44.1", "20.4", "49.7", "22.5"], rows=list(spells))
note = "They come from the wedge-period population; the period table and the cohorts give more."
schoen.record("Text: years active and retired", check, note=note)

# %% [markdown]
# ## The endnotes
#
# In Bongaarts and Feeney's model a cohort chases a curve that runs away from it. So the true hazard
# is only the share $1 - F'$ of the rate at which the curve falls with age.

# %%
chase = Derivation("-Derivative(log(shape(a - F(t))), a) - Derivative(log(shape(a - F(t))), t)")
chase.step("-(1 - Derivative(F(t), t))*Derivative(log(shape(a - F(t))), a)", "the chain rule")
note = r"It holds at every age from $F(t)$ up, with $\mu^* = -\partial \ln p/\partial x$."
schoen.record("E.1", chase, note=note)

# %%
slip = refute("h_BF(a, t)", "(1 - Derivative(F(t), t))*Derivative(log(N(a, t)), a)", given=[tied])
mended = Derivation("-(1 - Derivative(F(t), t))*Derivative(log(N(a, t)), a)", given=[tied])
mended.step("h_BF(a, t)", "with the minus sign")
note = r"A slip of sign: $\mu^*$ is minus the slope of $\ln p$ with age."
schoen.record("Text: sign in endnote 1", slip, mended, note=note, slip=True)

# %% [markdown]
# For any quantity $G$ that is spread over age, write $G_0$ for its total, and $G_1$ for the total
# of age times $G$.

# %%
G0, G1 = sp.symbols("G_0 G_1", cls=sp.Function, positive=True)
quotient = Derivation("Derivative(G1(t)/G0(t), t)").step(
    "G1(t)/G0(t)*(Derivative(G1(t), t)/G1(t) - Derivative(G0(t), t)/G0(t))", "the quotient rule"
)
schoen.record("E.2", quotient, note="The slope of any mean age.")

# %% [markdown]
# ## Where the approximations hold
#
# If age is measured in units of $1/b$, only two things are left to vary: the ratio $c/b$, and the
# level $z$.

# %%
scaled = Derivation("p(x/b, t)", given=["c < b"])
scaled.step("exp(-z(t)*(exp(x) - exp(c/b*x))/(1 - c/b))", "divide through by $b$")

# %% [markdown]
# So one map serves for every model. We draw it for $b = 0.1$, and name each level by its life
# expectancy. For another $b$ the same errors come at $0.1/b$ times that life expectancy. Equations
# 21 and 25 are taken at the age $e_0$, and the slope of retirement as its age passes 65. For
# another $b$, the ages of work scale too.


# %%
def quotients(k):
    """Life expectancy at each level, and each approximation over its exact value, for c/b = k."""
    levels = np.linspace(-4, -24, 41)
    case, time = fd.DecliningMortality(-4, 0.1, 0.1 * k), (-4 - levels) / (0.1 * k)
    cal, e0, at_death, _, cdr, rni, _ = case.measures(time).to_numpy().T
    mean_age = [case.measures(time + lag).mean_age.to_numpy() for lag in (-0.5, 0.5)]
    half, z_past = k / 2 / (mean_age[1] - mean_age[0]), np.exp(levels) / (0.1 - case.c)
    older = case.older_than([[[20]], [[65]]], np.add.outer([0, -0.5, 0.5], time))
    part, gained = older[1, 0] / older[0, 0], older[:, 2] - older[:, 1]
    overtaken = np.maximum(gained[1] - part * gained[0], 1e-300)
    return e0, {
        "Slope of $e_0$ (14)": 1 / (1 - np.exp(levels) * e0),
        "Slope of CAL (17, 19, 29)": k / (rni * cal),
        "Crude rates (18, 30)": k / (1 - k) * cdr / rni,
        "Deaths (19, 20)": (1 - k) / (cdr * cal),
        "Survival $p^*$ (21)": np.exp(-z_past * np.exp(case.c * e0)),
        "Deaths from $p^*$ (22)": (1 - k) * np.exp(-z_past) / (cdr * cal),
        "Growth by age (25)": -1 / np.expm1((case.c - 0.1) * e0),
        "Gap, $e_0$ less CAL": -np.log(1 - k) / 0.1 / (e0 - cal),
        "Mean age: slope $c/2b$": half,
        "The same, corrected": half * (1 - np.pi**2 / (6 * (0.1 * cal) ** 2)),
        "Ages at death (35)": 0.1 * cal / exp1(z_past),
        "$A_d$ against CAL (36)": cal / at_death,
        "Retirement: the bar": k * (1 - part) * case.survival(65, time) / overtaken,
        "Gap in their model (7)": (0.1 * e0 + np.log(1 - k)) / (np.exp(z_past) * exp1(z_past)),
    }


# %%
ratios = np.linspace(0.01, 0.95, 24)
lives, found = zip(*map(quotients, ratios), strict=True)
lives, across = np.broadcast_arrays(np.array(lives), ratios[:, None])
errors = np.abs(np.array([list(each.values()) for each in found]).swapaxes(0, 1) - 1)

# %%
axs = figures.panels(list(found[0]), "Progress over ageing, $c/b$", "$e_0$ (years)", height=1.7)
for ax, error in zip(axs, errors, strict=True):
    ax.contourf(across, lives, np.log10(error + 1e-12), [-13, -2], colors=[figures.SKY], alpha=0.6)
    ax.plot([0.08, 0.12], now.e0[now.time == 0], "o", color=figures.RED)
    ax.set(xlim=(0, 0.95), ylim=(30, 165))
alt = "Fourteen maps: each approximation holds to 1 % where life is long and c/b is small."
caption = "In the shaded part the error is under 1 %. The dots are the paper's two cases at time 0."
figures.show(axs, alt, number="S.6", caption=caption)

# %% [markdown]
# The two rules of thumb, for the mean age and for retirement, are the weakest.

# %%
inside, sharp = (lives > 85) & (across < 0.12), (across < 0.2) & (abs(lives - 130) > 5)
label = "The first eight are within 1 % where $e_0 > 85$ and $c/b < 0.12$"
display(holds(label, errors[:8, inside] < 0.01))
label = "For $c/b < 0.2$, the rule $c/2b$ misses 1 % below $e_0 = 125$, and meets it above 135"
holds(label, ((errors[8] < 0.01) == (lives > 130))[sharp])
