# %% [markdown]
# # The momentum of falling fertility
#
# Fertility has been falling for a long time. If it went to replacement today and stayed there, by what
# factor would the population still grow or shrink? How does that factor, the momentum $M(t)$, depend on
# the date?
#
# It slides down an S-shaped curve, from life expectancy over the age of childbearing, $e_0/\mu$, in the
# remote past to 0 in the remote future. It passes through 1 just once, some twenty years *after*
# fertility has passed through replacement.
#
# The reason is that only girls below the age of childbearing have a future in this sense. Each stands for
# a line of daughters, one every $\mu$ years, who each live $e_0$ years: $e_0/\mu$ women alive at any
# time. Momentum is roughly that number times the share of girls, and falling fertility wears the share down.
#
# We follow section 4 and appendices B and C of G. Feichtinger, R. Rau and A. J. Novák (2023), *On the
# momentum of pseudostable populations*, Vienna Institute of Demography Working Paper 01/2023,
# doi:10.1553/0x003e187b.
#
# ## Assumptions
#
# They are those of [the last chapter](06_quadratic_exponential_births.ipynb). Survival $\ell(a)$ is fixed,
# all births come at age $\mu$, and the net reproduction rate is $e^{kt}$ with $k < 0$. Some women outlive
# $\mu$, and none outlives $\omega$. The paper's $\mathcal N$ and $\mathcal D$ are a numerator and a
# denominator, not people and deaths.

# %% tags=["hide-input"]
import numpy as np
import sympy as sp
from ipywidgets import interact

import formaldemog as fd
from formaldemog.book import figures
from formaldemog.data.countries import country_names
from formaldemog.models.stable import Stable
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    by_theorem,
    define,
    differs,
    disagree,
    error_of,
    evaluate,
    for_all,
    holds,
    refute,
    reproduce,
)
from formaldemog.simulate.renewal import renewal

paper, book = Source("feichtinger"), Source("book")

# %% tags=["parameters"]
LAW = fd.Gompertz(alpha=1e-5, beta=0.11)  # or a life table: fd.country("Peru", 2000).life_table
BIRTH_AGE = 30  # mu, in years
PACE = -0.02  # k, per year; negative

# %% [markdown]
# ## The formula
#
# The last chapter found $g(a,t)$, the births of $a$ years ago over today's. The paper shortens it by
# counting time in generations from the peak of births.

# %%
a, x, mu, omega, e_0 = sp.symbols("a x mu omega e_0", positive=True)
t, z = sp.symbols("t z", real=True)
k = sp.Symbol("k", negative=True)
l = sp.Function("ell", positive=True)

tau = define("tau", "1/2 + t/mu")
g = define("g(a, t)", "exp(-a*k/2 + a**2*k/(2*mu) - k*t*a/mu)")
shorter = Derivation("g(a, t)").step("exp(k*(-tau*a + a**2/(2*mu)))", "collect the terms in $a$")
paper.record("17", shorter, note=r"Equation 13, with $\tau = 1/2 + t/\mu$.")

# %% [markdown]
# Two integrals of $g$ matter. One adds up the births of the last generation, and the other the people alive.

# %%
N = define("N(t)", "Integral(g(a, t), (a, 0, mu))", tex=r"\mathcal{N}")
D = define("D(t)", "Integral(g(a, t)*l(a), (a, 0, omega))", tex=r"\mathcal{D}")
paper.record(
    "16", N, D, note="The last generation's births and today's population, both per birth today."
)

# %% [markdown]
# [Chapter 4](04_momentum.ipynb#All-births-at-one-age) gave the momentum of any age structure $n(a,t)$,
# as the paper's equation 6. Put ours into it.

# %%
n = define("n(a, t)", "g(a, t)*l(a)/D(t)")
M = define("M(t)", "e_0/mu*Integral(n(a, t)/l(a), (a, 0, mu))")
inserted = Derivation("M(t)").step(
    "e_0/mu*(Integral(g(a, t), (a, 0, mu))/Integral(g(a, t)*l(a), (a, 0, omega)))",
    "survival cancels in the numerator",
)
paper.record("14", inserted, note="The momentum of a pseudostable population, at any mortality.")
ratio = Derivation("M(t)").step("e_0/mu*(N(t)/D(t))", "name the two integrals")
paper.record("15", ratio, note="Equation 14, with its integrals named.")

# %% [markdown]
# Read it this way. After the change, births settle at their mean over the last generation,
# $\mathcal N/\mu$. Each newborn lives $e_0$ years, and $\mathcal D$ is the population that we start from.
#
# ## Its slope
#
# A ratio grows at the difference between the growth rates of its two parts.

# %%
quotient = Derivation("Derivative(M(t), t)").step(
    "M(t)*(Derivative(N(t), t)/N(t) - Derivative(D(t), t)/D(t))", "the quotient rule"
)
paper.record("18", quotient, note="The quotient rule, in growth rates.")

# %%
upper = (
    Derivation("Derivative(N(t), t)")
    .step("Integral(g(a, t)*(-k*a/mu), (a, 0, mu))", "differentiate under the integral")
    .step("-k/mu*Integral(a*g(a, t), (a, 0, mu))", "take out the constant")
)
paper.record("19", upper, note="The numerator's rate of change.")
lower = Derivation("Derivative(D(t), t)").step(
    "-k/mu*Integral(a*g(a, t)*l(a), (a, 0, omega))", "in the same way"
)
paper.record("20", lower, note="The denominator's rate of change.")

# %% [markdown]
# Divided by $\mathcal D$ and $\mathcal N$, these integrals are mean ages. $A$ is that of the population.
# $A_\mu$, the paper's $A^0_\mu$, is the mean age that the girls below $\mu$ would have if none had died.

# %%
A = define("A(t)", "Integral(a*g(a, t)*l(a), (a, 0, omega))/D(t)")
A_mu = define("A_mu(t)", "Integral(a*g(a, t), (a, 0, mu))/N(t)")
paper.record("22", A, A_mu, note="The mean ages of everybody and of the last generation's births.")
slope = (
    Derivation("M(t)*(Derivative(N(t), t)/N(t) - Derivative(D(t), t)/D(t))")
    .step("M(t)*(-k/mu*A_mu(t) + k/mu*A(t))", "equations 19 and 20")
    .step("k/mu*M(t)*(A(t) - A_mu(t))", "factorise")
)
paper.record("21", quotient, slope, note=r"Momentum falls whenever $A > A_\mu$.")

# %% [markdown]
# So momentum falls whenever the population is older than its girls. That sounds as if it must always be
# so; we shall see that it need not be. Differentiate once more. As in the last chapter, each mean age
# rises in proportion to its own variance.

# %%
V = define("V(t)", "Integral((a - A(t))**2*g(a, t)*l(a), (a, 0, omega))/D(t)", tex=r"\sigma^2")
V_mu = define("V_mu(t)", "Integral((a - A_mu(t))**2*g(a, t), (a, 0, mu))/N(t)", tex=r"\sigma_\mu^2")
widening = Derivation("Derivative(A(t) - A_mu(t), t)").step(
    "-k/mu*(V(t) - V_mu(t))", "equation 31, for each"
)
widening

# %% [markdown]
# Write $\Delta$ for the gap between the means and $W$ for that between the variances. We now know the derivatives of $M$
# and of $\Delta$, and need nothing else about them.

# %%
f, Delta, W = sp.Function("M", positive=True), sp.Function("Delta", nonzero=True), sp.Function("W")
known = [
    for_all(t, "Derivative(f(t), t) == k/mu*f(t)*Delta(t)"),
    for_all(t, "Derivative(Delta(t), t) == -k/mu*W(t)"),
]
curvature = (
    Derivation("Derivative(f(t), t, 2)", given=known)
    .step("k/mu*(Derivative(f(t), t)*Delta(t) - k/mu*f(t)*W(t))", "the product rule")
    .step("(k/mu)**2*f(t)*(Delta(t)**2 - W(t))", "equation 21 again")
)
paper.record("56", slope, widening, curvature, note="The second derivative of momentum.")

# %% [markdown]
# The curve changes its bend where this is zero.

# %%
inflection = Derivation("k/mu*(Derivative(f(t), t)*Delta(t) - k/mu*f(t)*W(t)) == 0").step(
    "Derivative(f(t), t)/f(t) == k/mu*W(t)/Delta(t)", "solve for the growth rate"
)
paper.record(
    "57",
    inflection,
    note=r"With equation 21 it says that $(A - A_\mu)^2 = \sigma^2 - \sigma_\mu^2$ at an inflection.",
)

# %% [markdown]
# ## When everybody lives to the same age
#
# The paper proves its results for *rectangular* survival, where $e_0 = \omega$. There the momentum has a
# closed form.

# %%
box = assume(
    tex=r"\ell(a) = 1 \text{ for } a < \omega, \qquad \ell(a) = 0 \text{ for } a \ge \omega"
)
paper.record("23", box, note="Rectangular survival.")
rectangular = [for_all(a, "l(a) == 1", between=(0, omega))]
no_deaths = Derivation("A(t)", given=rectangular).step(
    "Integral(a*g(a, t), (a, 0, omega))/Integral(g(a, t), (a, 0, omega))", "survival is 1"
)
paper.record("24", no_deaths, note="The mean age under rectangular survival.")

# %% [markdown]
# Complete the square in $g$. The leftover factor does not depend on age, so it cancels from the ratio.

# %%
bump = "exp(k*(a - mu*tau)**2/(2*mu))"
squared = (
    Derivation("Integral(g(a, t), (a, 0, mu))/Integral(g(a, t), (a, 0, omega))")
    .step(
        "exp(k*mu*tau**2/2)*Integral(g(a, t), (a, 0, mu))/(exp(k*mu*tau**2/2)*Integral(g(a, t), (a, 0, omega)))",
        "multiply above and below",
    )
    .step(
        f"Integral({bump}, (a, 0, mu))/Integral({bump}, (a, 0, omega))",
        "the exponent is now a square",
    )
)
paper.record("34", squared, note="Both integrands are one normal curve.")

# %% [markdown]
# It is a normal curve centred on the largest cohort, aged $\mu\tau = t + \mu/2$. Rescale age to make it
# the standard $e^{-z^2}$.

# %%
Z = define("Z(a)", "sqrt(-k/(2*mu))*(a - tau*mu)", tex="z")
paper.record("36", Z, note="Age, measured from the largest cohort and rescaled.")
standard = Derivation(bump).step("exp(-Z(a)**2)", "square $z$")
paper.record("35", standard, note="The integrands are equal, and so are their integrals.")
stretch = Derivation("1/Derivative(Z(a), a)").step("sqrt(2*mu/-k)", "this is $da/dz$")
paper.record("37", stretch, note="The change of variable's constant factor.")

# %%
changed = Derivation(f"Integral({bump}, (a, 0, x))").step(
    "sqrt(2*mu/-k)*Integral(exp(-z**2), (z, Z(0), Z(x)))", "change variable, up to any age $x$"
)
paper.record(
    "38",
    changed,
    note="The change of variable. The sentence before it points to equation 1 where it means 35.",
)
limits = Derivation("Matrix([Z(0), Z(mu), Z(omega)])").step(
    "sqrt(-k*mu/2)*Matrix([-tau, 1 - tau, omega/mu - tau])", "put in the three ages"
)
paper.record("39", limits, note="The new limits of integration.")

# %% [markdown]
# So the momentum compares two strips under one normal curve. Both start at $x$; one is $u$ wide and the
# other, wider, $v$. From here on $x$ is that starting point, and may have either sign.

# %%
x = sp.Symbol("x", real=True)
u, v, y = sp.symbols("u v y", positive=True)
S = define("S(x, y)", "Integral(exp(-z**2), (z, x, x + y))")
J = define("J(x, u, v)", "S(x, u)/S(x, v)")
paper.record("40", S, J, note="The ratio of two strips under a normal curve, with $0 < u < v$.")

# %% [markdown]
# The starting point and both widths are multiples of one number, $q$.

# %%
q = define("q", "sqrt(-k*mu/2)")
strips = (
    Derivation("M(t)", given=[*rectangular, "e_0 == omega"])
    .step(
        f"omega/mu*(Integral({bump}, (a, 0, mu))/Integral({bump}, (a, 0, omega)))",
        "equations 14 and 34",
    )
    .step("omega/mu*J(-tau*q, q, omega/mu*q)", "equations 38 and 39")
)
paper.record("41", strips, note=r"These values of $x$, $u$ and $v$ make $M = (\omega/\mu)\,J$.")

# %% [markdown]
# The area of a strip is a difference of error functions, which gives the closed form.

# %%
primitive = "sqrt(pi)/2*erf(z)"
areas = (
    Derivation("J(x, u, v)")
    .step("sqrt(pi)/2*(erf(x + u) - erf(x))/S(x, v)", "the narrow strip", antiderivative=primitive)
    .step("(erf(x + u) - erf(x))/(erf(x + v) - erf(x))", "the wide strip", antiderivative=primitive)
)
areas

# %%
q = sp.Symbol("q", positive=True)  # any positive number will do from here on
closed = Derivation(
    "omega/mu*((erf(-tau*q + q) - erf(-tau*q))/(erf(-tau*q + omega/mu*q) - erf(-tau*q)))"
).step(
    "omega/mu*((erf(q*(1 - tau)) + erf(q*tau))/(erf(q*(omega/mu - tau)) + erf(q*tau)))",
    "this is $M$, by equation 41; erf is odd",
)
book.record(
    "Momentum in error functions",
    strips,
    areas,
    closed,
    note="The closed form under rectangular survival.",
)

# %% [markdown]
# ### The paper's proof that it falls
#
# As time passes, $x = -\tau q$ decreases. So momentum falls if $J$ rises with $x$. The paper shows this
# through a helper function of one strip.

# %%
F = define("F(x, y)", "-log(exp(x**2)*S(x, y))")
paper.record("43", F, note="The helper function of the two lemmas.")
logged = (
    Derivation("J(x, u, v)")
    .step("exp(x**2)*S(x, u)/(exp(x**2)*S(x, v))", "multiply above and below by $e^{x^2}$")
    .step("exp(F(x, v) - F(x, u))", "mind the minus sign in $F$")
)
reversed_sign = refute(
    "log(J(x, u, v))",
    "F(x, u) - F(x, v)",
    given=["u < v"],
    ranges={x: (-1, 1), u: (0.5, 1), v: (1, 2)},
)
paper.record(
    "45",
    logged,
    reversed_sign,
    note="The version used here has the two terms the wrong way round. Equation 44 has them right.",
    slip=True,
)

# %% [markdown]
# So the growth rate of $J$ is a difference between two slopes of $F$, which we can work out.

# %%
growth = Derivation("Derivative(log(J(x, u, v)), x)").step(
    "Derivative(F(x, v), x) - Derivative(F(x, u), x)", "differentiate that exponent"
)
paper.record("44", growth, note="Right as printed.")
F_x = (
    Derivation("Derivative(F(x, y), x)")
    .step("-2*x - Derivative(S(x, y), x)/S(x, y)", "the logarithm of a product")
    .step("-2*x + (exp(-x**2) - exp(-(x + y)**2))/S(x, y)", "both ends of the strip move")
)
paper.record("46", F_x, note="The derivative of $F$ in $x$.")

# %% [markdown]
# It remains to show that $\partial F/\partial x$ is larger for a wider strip. The fraction in it is a change
# in one function over a change in another.

# %%
changes = Derivation("(exp(-(x + y)**2) - exp(-x**2))/S(x, y)").step(
    "(exp(-(x + y)**2) - exp(-x**2))/(Integral(exp(-z**2), (z, 0, x + y)) - Integral(exp(-z**2), (z, 0, x)))",
    "split the range at 0",
)
paper.record("48", changes, note="The strip as a difference of two areas from 0.")

# %% [markdown]
# Cauchy's mean value theorem says that such a ratio of changes equals the ratio of the derivatives at
# some point between. It comes from mixing the two functions, here $f_1$ and $f_2$, so that the mixture
# ends where it began.

# %%
f_1, f_2 = sp.Function("f_1"), sp.Function("f_2")
H = define("H(z)", "f_1(z)*(f_2(x + y) - f_2(x)) - f_2(z)*(f_1(x + y) - f_1(x))")
cauchy = by_theorem(
    "Rolle's theorem",
    r"$H' = 0$ at some point between. There $f_1'/f_2'$ equals the change in $f_1$ over the change in $f_2$.",
    {"$H$ is the same at both ends": Derivation("H(x + y)").step("H(x)", "expand both")},
    assuming=["both functions are smooth, and $f_2'$ is never zero"],
)
paper.record(
    "49",
    cauchy,
    note="Cauchy's mean value theorem; it needs the derivative in the denominator never to be zero, as here.",
)

# %% [markdown]
# Call that point $x + \delta$, with $0 < \delta < y$, and take the ratio of the derivatives there.

# %% tags=["hide-input"]
delta = sp.Symbol("delta", positive=True)
at_point = (
    Derivation(
        "Derivative(exp(-(x + delta)**2), x)/Derivative(Integral(exp(-z**2), (z, 0, x + delta)), x)"
    )
    .step("-2*(x + delta)*exp(-(x + delta)**2)/exp(-(x + delta)**2)", "differentiate both")
    .step("-2*(x + delta)", "cancel")
)
misplaced = refute(
    "-2*(x + delta)*exp((-x + delta)**2)/exp(-(x + delta)**2)",
    "-2*(x + delta)",
    ranges={x: (0, 1), delta: (0.1, 1)},
)
paper.record(
    "50",
    at_point,
    misplaced,
    note="A minus sign has slipped inside a bracket in the version used here. The result is right.",
    slip=True,
)

# %%
mean_value = by_theorem(
    "Cauchy's mean value theorem",
    r"for some $\delta$ between 0 and $y$:",
    {
        "the fraction is a ratio of changes": changes,
        r"the ratio of derivatives is $-2(x + \delta)$": at_point,
    },
    claim="(exp(-x**2) - exp(-(x + y)**2))/S(x, y) == 2*(x + delta)",
)
mean_value

# %% [markdown]
# That gives the paper's first lemma.

# %%
first_lemma = (
    Derivation("Derivative(F(x, y), x)", given=[mean_value])
    .step("-2*x + (exp(-x**2) - exp(-(x + y)**2))/S(x, y)", "equation 46")
    .step("-2*x + 2*(x + delta)", "the theorem")
    .step("2*delta", "cancel")
)
paper.record("47", first_lemma, note=r"For some $\delta$ between 0 and $y$.")
paper.record(
    "Lemma A.1",
    first_lemma,
    note=r"By Cauchy's mean value theorem, $0 < \partial F/\partial x < 2y$.",
)

# %% [markdown]
# Now widen the strip, that is, differentiate in $y$. Write $E$ for the height of the curve at the far end.

# %%
E = define("E", "exp(-(x + y)**2)")
F_xy = Derivation("Derivative(F(x, y), x, y)").step(
    "2*(x + y)*E/S(x, y) - (exp(-x**2) - E)*E/S(x, y)**2", "the quotient rule on equation 46"
)
paper.record("52", F_xy, note="The mixed derivative of $F$.")

# %%
positive = (
    Derivation("Derivative(F(x, y), x, y)", given=[mean_value])
    .step("E/S(x, y)*(2*(x + y) - (Derivative(F(x, y), x) + 2*x))", "equations 52 and 46")
    .step("2*(y - delta)*E/S(x, y)", "Lemma A.1")
)
sign = Derivation("2*(y - delta)*E/S(x, y)", given=["delta < y"]).step(
    "0", "each factor is positive", relation=">"
)
paper.record("53", positive, sign, note="The mixed derivative is positive.")

# %% [markdown]
# A function with a positive derivative rises. That is the second lemma.

# %% tags=["hide-input"]
second_lemma = by_theorem(
    "the mean value theorem",
    r"$\partial F/\partial x$ rises with $y$:",
    {r"its derivative in $y$ is $2(y - \delta)E/S$": positive, "that is positive": sign},
    assuming=["$u < v$"],
    claim="Derivative(F(x, v), x) > Derivative(F(x, u), x)",
)
paper.record("51", second_lemma, note="For every $x$, if $0 < u < v$.")
paper.record(
    "Lemma A.2", second_lemma, note=r"$\partial F/\partial x$ rises with the width of the strip."
)

# %% [markdown]
# Put it into equation 44.

# %% tags=["hide-input"]
rising = by_theorem(
    "the chain rule",
    r"$\partial J/\partial x = J\,\partial(\ln J)/\partial x$ is positive.",
    {
        r"$\partial(\ln J)/\partial x$ is the difference in equation 44": growth,
        "that difference is positive": second_lemma,
        "$J$ is positive": Derivation("J(x, u, v)").step("0", "both areas are", relation=">"),
    },
)
paper.record(
    "42",
    rising,
    note="$J$ is positive and rises with $x$, so under rectangular survival momentum falls with time.",
)

# %% [markdown]
# That completes the paper's proof. For the two ends of the curve it uses L'Hôpital's rule: far out, both
# strips have no area, so compare their rates of change. Write the wider strip's width as $u + y$.

# %%
rates = (
    Derivation("Derivative(S(x, u), x)/Derivative(S(x, u + y), x)")
    .step("(exp(-(x + u)**2) - exp(-x**2))/(exp(-(x + u + y)**2) - exp(-x**2))", "both ends move")
    .step("(1 - exp(-u*(2*x + u)))/(1 - exp(-(u + y)*(2*x + u + y)))", "divide by $-e^{-x^2}$")
)
rates

# %%
Derivation(sp.Limit(rates.result, x, sp.oo)).step("1", "the remote past: both exponentials vanish")

# %% [markdown]
# In the other direction the exponentials grow, so we first rearrange.

# %%
future_rates = "exp(y*(2*x + 2*u + y))*(exp(u*(2*x + u)) - 1)/(exp((u + y)*(2*x + u + y)) - 1)"
Derivation(rates.result).step(future_rates, "take the exponential out of each")

# %%
Derivation(f"Limit({future_rates}, x, -oo)").step("0", "the remote future: all three vanish")

# %% [markdown]
# So $M$ runs from $\omega/\mu$ down to 0.
#
# ## Any survival curve
#
# The paper's Proposition 1 makes five claims for general survival, and leaves them to simulation: (a) $M$
# starts from $e_0/\mu$; (b) it ends at 0; (c) it always falls; (d) it equals 1 just once; (e) it has one
# inflection. We can settle them all. The last waits for [the next chapter](08_pace_of_decline.ipynb).
#
# ### The two ends
#
# $M$ is an average over the living, of a value that is $e_0/(\mu\,\ell(a))$ below $\mu$ and zero above. As in
# the last chapter, time tilts the weights of that average.

# %% tags=["hide-input"]
average = Derivation("M(t)").step(
    "Integral(e_0/(mu*l(a))*n(a, t), (a, 0, mu))", "move the constant inside"
)
tilted = Derivation("n(a, t)*D(t)").step("g(a, 0)*l(a)*exp(-k*t*a/mu)", "time is in one term only")
weights = {
    "$M$ is an average of a bounded value": average,
    "its weights are a fixed curve times $e^{-sa}$, with $s = kt/\\mu$": tilted,
}
past = by_theorem(
    "Laplace's method",
    r"the weight gathers at age 0, where the value is $e_0/\mu$.",
    weights
    | {
        "$s$ grows without bound in the past": Derivation("Limit(k*t/mu, t, -oo)").step(
            "oo", "$k < 0$"
        )
    },
    assuming=[r"$\ell(a)$ tends to 1 at age 0"],
)
paper.record(
    "Proposition 1a",
    past,
    note=r"Momentum tends to $e_0/\mu$ in the remote past, for any survival curve.",
)

# %% tags=["hide-input"]
future = by_theorem(
    "Laplace's method",
    r"the weight gathers at $\omega$, where the value is 0.",
    weights
    | {
        "$-s$ grows without bound in the future": Derivation("Limit(k*t/mu, t, oo)").step(
            "-oo", "$k < 0$"
        )
    },
    assuming=[r"some women outlive $\mu$"],
)
paper.record(
    "Proposition 1b",
    future,
    note=r"Momentum tends to 0 in the remote future, if anybody outlives $\mu$.",
)

# %% [markdown]
# ### Does it always fall?
#
# Suppose first that nobody dies before $\mu$, whatever happens later. The population is then the girls,
# $\mathcal N$, and the older women, $\mathcal D_+$. Their mean ages are $A_\mu = \mu - d_-$ and $\mu + d_+$, and
# $A$ is the average of the two, weighted by their numbers.

# %%
older = define("older(t)", "Integral(g(a, t)*l(a), (a, mu, omega))", tex=r"\mathcal{D}_+")
above = define("above(t)", "Integral((a - mu)*g(a, t)*l(a), (a, mu, omega))/older(t)", tex=r"d_+")
below = define("below(t)", "Integral((mu - a)*g(a, t), (a, 0, mu))/N(t)", tex=r"d_-")
all_reach_mu = [for_all(a, "l(a) == 1", between=(0, mu)), "mu < omega"]


# %%
def split(body):
    """An integral over all ages, as text, cut in two at mu."""
    return f"(Integral({body}, (a, 0, mu)) + Integral({body}, (a, mu, omega)))"


people = Derivation("D(t)").step(split("g(a, t)*l(a)"), r"split at $\mu$")
people

# %%
years = Derivation("Integral(a*g(a, t)*l(a), (a, 0, omega))").step(
    split("a*g(a, t)*l(a)"), "likewise"
)
falls = (
    Derivation("A(t) - A_mu(t)", given=[*all_reach_mu, people, years])
    .step(
        "older(t)/(N(t) + older(t))*(above(t) + below(t))",
        "the older women's share, times the gap between the groups",
    )
    .step("0", "sizes and distances are positive", relation=">")
)
falls

# %% [markdown]
# Put that into equation 21.

# %%
never_rises = by_theorem(
    "the mean value theorem",
    r"$M$ falls at all times if nobody dies before $\mu$.",
    {r"its slope has the sign of $A_\mu - A$": slope, "that is negative": falls},
)
never_rises

# %% [markdown]
# It must also stay under its starting value.

# %%
ceiling = (
    Derivation("M(t)", given=[*all_reach_mu, people])
    .step("e_0/mu*(N(t)/(N(t) + older(t)))", "no girl dies")
    .step("e_0/mu", "the fraction is a share", relation="<")
)
paper.record(
    "Text: momentum below e0/μ",
    ceiling,
    note=r"Stated for rectangular survival; it is enough that nobody dies before $\mu$.",
)

# %% [markdown]
# Now suppose that a share $1 - \ell(a)$ has died by age $a$, and that this is positive somewhere below $\mu$.
# A girl who has survived is worth more than a newborn, since she has some of her risks behind her. So a very
# young population *gains* momentum as it first grows older.
#
# To prove it, compare each cohort with the one aged $\mu$. Call its relative size at birth $G$.

# %%
G = define("G(a, t)", "exp(k*(a - mu)*(a - 2*t)/(2*mu))")
Derivation("g(a, t)/g(mu, t)").step("G(a, t)", "subtract the exponents and factorise")

# %% [markdown]
# $M$ exceeds $e_0/\mu$ if $\mathcal N > \mathcal D$: if the dead girls outnumber the living older women. Go back
# to the time $t = \mu s/k$, where $s > 0$ is the stable growth rate. Write $G_s$ for $G$ then. It is above 1 below
# $\mu$, and less than $e^{-s(a - \mu)}$ beyond. Let $L$ be the years of life lost before $\mu$, per birth.

# %%
s = sp.Symbol("s", positive=True)
mortal = [for_all(a, "l(a) <= 1"), "mu < omega"]
G_s = define("G_s(a)", "exp((mu - a)*(s - k*a/(2*mu)))")
lost = define("lost", "Integral(1 - l(a), (a, 0, mu))", tex="L")

# %%
difference = Derivation("(N(mu*s/k) - D(mu*s/k))/g(mu, mu*s/k)").step(
    "lost + Integral((G_s(a) - 1)*(1 - l(a)), (a, 0, mu)) - Integral(G_s(a)*l(a), (a, mu, omega))",
    r"split at $\mu$; take out $L$",
)
difference

# %% [markdown]
# The middle term can only help, and the last is less than $1/s$.

# %%
dead_girls = Derivation("Integral((G_s(a) - 1)*(1 - l(a)), (a, 0, mu))", given=mortal).step(
    "0", "neither factor is negative", relation=">="
)
dead_girls

# %%
older_women = (
    Derivation("Integral(G_s(a)*l(a), (a, mu, omega))", given=mortal)
    .step("Integral(G_s(a), (a, mu, omega))", r"$\ell \le 1$", relation="<=")
    .step("Integral(exp(-s*(a - mu)), (a, mu, omega))", "the bound on $G_s$", relation="<")
    .step("(1 - exp(-s*(omega - mu)))/s", "integrate", antiderivative="-exp(-s*(a - mu))/s")
    .step("1/s", "drop the exponential", relation="<")
)
older_women

# %% [markdown]
# So the difference is more than $L - 1/s$. Here $L$ is fixed and positive, while $1/s$ shrinks to nothing as we go back.

# %%
humped = by_theorem(
    "the definition of a limit",
    r"$M$ cannot always fall if anybody dies before $\mu$: at all early enough times it is *above* the value that it starts from.",
    {
        r"$\mathcal N - \mathcal D$ has the sign of $L$, plus one integral, less another": difference,
        "the first is not negative": dead_girls,
        "the second is less than $1/s$": older_women,
        r"$M$ tends to $e_0/\mu$ in the past": past,
    },
    assuming=["$L > 0$"],
)
humped

# %% [markdown]
# Momentum always falls if, and only if, nobody dies before $\mu$.
#
# How large is the hump, and how long ago? Here it is for the paper's own Gompertz law, for that law with 5 %
# of infants dying, for Colombia in 1985, and for the 5 % dying at a mean age of one year instead of ten weeks,
# all at $k = -0.02$ and $\mu = 30$.

# %% tags=["hide-input"]
gompertz, colombia = fd.Gompertz(alpha=1e-5, beta=0.11), fd.country("Colombia", 1985)
infants = fd.Siler(1e-5, 0.11, constant=0, infant=-5 * np.log(0.95), infant_decline=5)
laws = {"Gompertz": gompertz, "5 % die as infants": infants, "Colombia 1985": colombia.life_table}
long_ago = np.arange(-1500.0, -100)
laws["5 % die, later"] = fd.Siler(1e-5, 0.11, 0, infant=-np.log(0.95), infant_decline=1)
humps = {
    name: fd.Pseudostable(law).momentum(long_ago) * 30 / law.life_expectancy() - 1
    for name, law in laws.items()
}
for name, hump in humps.items():
    when = long_ago[hump.argmax()]
    print(
        f"{name:19}{100 * hump.max():6.3f} % above, at t = {when:.0f}, NRR {np.exp(-0.02 * when):,.0f}"
    )

# %%
ax = figures.axes("Years from replacement", "Momentum above $e_0/\\mu$ (%)")
for name, hump in humps.items():
    ax.plot(long_ago, 100 * hump, label=name)
ax.set_ylim(-4, 6)
figures.show(
    ax, "With deaths in childhood, momentum rises a few per cent above its limit before it falls."
)

# %% tags=["hide-input"]
paper.record(
    "Proposition 1c",
    disagree(
        "The top of the curve over $e_0/\\mu$, when 5 % die as infants",
        1,
        1 + humps["5 % die as infants"].max(),
        rtol=0.01,
    ),
    never_rises,
    humped,
    note=r"The paper conjectures that momentum always falls. It does if nobody dies before $\mu$, and only then. Otherwise it first rises above $e_0/\mu$: by 4 to 5 % with 5 % infant mortality and $k = -0.02$.",
    consequence="The conjecture fails for every real life table, but in these examples only centuries before replacement, at levels of fertility that no population has had.",
)

# %%
holds(
    "Each top lies where the NRR is above 50",
    [np.exp(-0.02 * long_ago[h.argmax()]) > 50 for h in humps.values()],
)

# %% [markdown]
# The hump is a little smaller than the loss of infants, and more so the later they die. The exception matters
# to the theorem, and at such mortality not to a forecaster. Heavier mortality or a faster decline brings it nearer,
# as the next chapter's figure for Niger shows.
#
# ### One neutral time
#
# A hump does not spoil claim (d). The sign of $M - 1$ is that of $\mathcal N/\mu - \mathcal D/e_0$. Divide this
# by $g(\mu, t)$ and call it the balance, $K(t)$. Below $\mu$, each age counts in favour with the weight
# $1/\mu - \ell(a)/e_0$, which is positive if $e_0 > \mu$. Above $\mu$, each counts against.

# %%
K = define(
    "K(t)",
    "Integral(G(a, t)*(1/mu - l(a)/e_0), (a, 0, mu)) - Integral(G(a, t)*l(a)/e_0, (a, mu, omega))",
)
balance = (
    Derivation("M(t) - 1")
    .step("e_0/D(t)*(N(t)/mu - D(t)/e_0)", "equation 15")
    .step("e_0/D(t)*g(mu, t)*K(t)", r"split $\mathcal D$ at $\mu$")
)
balance

# %% [markdown]
# As time passes $G$ shrinks at each age below $\mu$ and grows at each age above. Both changes lower the balance.

# %% tags=["hide-input"]
tipping = (
    Derivation("Derivative(K(t), t)", given=[*mortal, "e_0 > mu"])
    .step(
        "k/mu*(Integral((mu - a)*G(a, t)*(1/mu - l(a)/e_0), (a, 0, mu)) + Integral((a - mu)*G(a, t)*l(a)/e_0, (a, mu, omega)))",
        "differentiate $G$",
    )
    .step("0", "both integrands are positive, and $k < 0$", relation="<")
)
once = by_theorem(
    "the intermediate value theorem",
    r"$M = 1$ at some time $\hat t$, the *neutral time*; and only then, as a falling function has one zero.",
    {
        r"$M$ starts from $e_0/\mu$": past,
        "it ends at 0": future,
        "$M - 1$ has the sign of $K$": balance,
        "$K$ always falls": tipping,
    },
    assuming=[r"$e_0 > \mu$"],
)
paper.record(
    "Proposition 1d",
    once,
    note=r"There is exactly one neutral time, for every survival curve with $e_0 > \mu$.",
)

# %% [markdown]
# It comes after replacement. If $G$ were 1 the balance would be zero, by the definition of $e_0$. At $t = 0$,
# $G$ is above 1 wherever it counts in favour, and below 1 wherever it counts against.

# %%
surplus = "Integral((G(a, 0) - 1)*(1/mu - l(a)/e_0), (a, 0, mu)) + Integral((1 - G(a, 0))*l(a)/e_0, (a, mu, omega))"
less_one = Derivation("K(0)", given=[f"e_0 == {split('l(a)')}"]).step(
    surplus, "take away the balance with $G = 1$"
)
in_store = Derivation(surplus, given=[*mortal, "e_0 > mu"]).step(
    "0", "both integrands are positive", relation=">"
)
paper.record(
    "Text: momentum above 1 at replacement",
    balance,
    less_one,
    in_store,
    note=r"$M(0) > 1$ for every survival curve with $e_0 > \mu$.",
)

# %% [markdown]
# ## Against a simulation
#
# First, the library's fast version against the two formulas that we derived.

# %% tags=["hide-input"]
values = {mu: 30, k: -0.02, omega: 80, t: 10, q: np.sqrt(0.02 * 30 / 2)}
survival = sp.Lambda(a, sp.exp(-1e-5 * (sp.exp(0.11 * a) - 1) / sp.Rational("0.11")))
derived = [
    evaluate(closed.result, values),
    evaluate(ratio.result, values | {l: survival, omega: 130, e_0: gompertz.life_expectancy()}),
]
fast = [fd.Pseudostable(law, mu=30, k=-0.02).momentum(10) for law in (fd.Rectangular(80), gompertz)]
agree(
    "The error functions, and equation 14",
    fast,
    derived,
    rtol=1e-10,
    why="the library's stated accuracy",
)

# %% [markdown]
# Now do what the definition says. Let fertility fall until a chosen time, switch it to replacement, and count
# the women then and centuries later. With one birth age the population never settles, so we take its mean over
# the last cycle. It never forgets its start either, so we give it one generation of bell-shaped births, ending
# 150 years before replacement.

# %%
model = fd.Pseudostable(LAW, BIRTH_AGE, PACE)
STEP = BIRTH_AGE / 120


def with_one_birth_age(switch):
    def nrr(age, time):
        return np.where(time < switch, np.exp(PACE * time), 1.0)

    start = switch - STEP * round((switch + 150) / STEP)
    run = renewal(
        model.births, nrr, start=start, years=switch - start + 300, step=STEP, birth_age=BIRTH_AGE
    )
    women = run.population(LAW)
    return women[-120:].mean() / np.interp(switch, run.times, women)


# %% [markdown]
# The second simulation has Colombia's survival and spread of fertility in 1985. It starts from constant births
# and is told nothing of the theory.

# %%
stable = Stable(colombia)


def with_real_ages(switch, pace):
    def maternity(age, time):
        shape = colombia.life_table.survival(age) * colombia.fertility.rate(age)
        return shape * colombia.female_share / stable.nrr * np.exp(pace * time * (time < switch))

    run = renewal(1.0, maternity, start=switch - 300, years=600, step=0.5, oldest=55)
    women = run.population(colombia.life_table)
    return women[-1] / np.interp(switch, run.times, women)


# %% tags=["hide-input"]
switches, times = np.arange(-100, 101, 20), np.linspace(-100, 100, 201)
theory = fd.Pseudostable(colombia.life_table, stable.mean_age_of_childbearing(), -0.0191)
one_age, real_ages = (
    [with_one_birth_age(s) for s in switches],
    [with_real_ages(s, -0.0191) for s in switches],
)
axs = figures.panels(
    ["One birth age", "Colombia's ages"], "Time of the switch (years)", "Momentum", share_y=True
)
for ax, formula, simulated in zip(axs, (model, theory), (one_age, real_ages), strict=True):
    ax.plot(times, formula.momentum(times), label="equation 14")
    ax.plot(switches, simulated, "o", label="simulation")
figures.show(axs, "Both simulations lie on the falling S-shaped curve of equation 14.")

# %%
tilt = abs(PACE) * (100 + BIRTH_AGE) / BIRTH_AGE
agree(
    "With one birth age",
    model.momentum(switches),
    one_age,
    rtol=(STEP * tilt) ** 2 + 1e-4 * STEP,
    why="the simulation holds births constant within a step, an error of second order",
)

# %% tags=["hide-input"]
paper.record(
    "Text: fit to projections",
    error_of("With Colombia's ages", theory.momentum(switches), real_ages, at_most=0.15),
    error_of(
        "The same, up to 40 years after replacement",
        theory.momentum(switches[:8]),
        real_ages[:8],
        at_most=0.011,
    ),
    note="With Colombia's schedules and $k = -1.91$ %, equation 14 is within 1.1 % of a projection from a century before replacement to 40 years after. A century after, when momentum is small, it is 14 % too low.",
)

# %% [markdown]
# With one birth age the formula is exact, to the simulation's accuracy. With real ages it is close, as the paper
# found, until girls are so few that the births of older mothers begin to count.

# %% [markdown] tags=["slider"]
# Move the sliders to see how the pace of decline, the age of childbearing and mortality shape the curve.


# %% tags=["slider"]
@interact(
    pace=(-10.0, -0.1, 0.1), birth_age=(20, 40), log_alpha=(-6.0, -3.0, 0.1), infant_deaths=(0, 30)
)
def explore(pace=-2.0, birth_age=30, log_alpha=-5.0, infant_deaths=0):
    """The pace and infant deaths are in per cent; Gompertz's alpha is 10 ** log_alpha."""
    law = fd.Siler(10**log_alpha, 0.11, 0, -5 * np.log1p(-infant_deaths / 100), 5)
    ax = figures.axes("Years from replacement", "Momentum")
    ax.plot(2 * times, fd.Pseudostable(law, birth_age, pace / 100).momentum(2 * times))
    ax.axhline(law.life_expectancy() / birth_age, color=figures.GREY, ls=":", label="$e_0/\\mu$")
    ax.axhline(1, color=figures.GREY, lw=0.8)
    figures.show(ax, "Momentum against time, for the chosen values.")


# %% [markdown]
# ## The paper's figures
#
# Our copy has no pictures, so they are redrawn from the captions and the text.
#
# ### Figure 6: the long view
#
# It has Colombia's schedules of 1985 and $k = -0.005$.

# %% tags=["hide-input"]
slow = fd.Pseudostable(colombia.life_table, theory.mu, -0.005)
centuries, eras = np.linspace(-1000, 1000, 401), np.arange(-1000, 1001, 250)
projected = np.array([with_real_ages(era, -0.005) for era in eras])
expectancy = colombia.life_table.life_expectancy()
ax = figures.axes("Years from replacement", "Momentum")
ax.plot(centuries, slow.momentum(centuries), label="equation 14")
ax.plot(eras, projected, "o", label="simulation")
ax.axhline(expectancy / slow.mu, color=figures.GREY, ls=":", label="$e_0/\\mu$")
figures.show(
    ax,
    "Over two thousand years momentum goes from a little above its limit of 2.57 to nearly zero.",
)

# %% tags=["hide-input"]
paper.record(
    "Figure 6",
    agree(
        "The simulation's ends against $e_0/\\mu$ and 0",
        projected[[0, -1]],
        [expectancy / slow.mu, 0],
        atol=0.05 * expectancy / slow.mu,
        why="deaths in childhood lift the curve by up to 5 %",
    ),
    note="Redrawn from the text. Momentum levels off in the past and vanishes in the future, as described.",
)

# %% [markdown]
# The paper compares the limit with the value that its own simulation reached. Our data differ a little from its.

# %% tags=["hide-input"]
paper.record(
    "Text: life expectancy 71.12",
    differs("Colombia's women, 1985", expectancy, "71.12"),
    note=f"We have {expectancy:.2f}, from a later UN revision and interpolated between 1980 and 1990.",
)
paper.record(
    "Text: limit of 2.56",
    reproduce("From the paper's inputs", 71.12 / 27.79, "2.56"),
    note=f"With our life expectancy it is {expectancy / slow.mu:.2f}.",
)
paper.record(
    "Text: simulated limit of 2.55",
    differs("At $t = -1000$", projected[0], "2.55"),
    note=f"Our projection gives {projected[0]:.2f} at $t = -1000$: above $e_0/\\mu$, on the hump. The paper does not say at what time it read its value.",
)

# %% [markdown]
# ### Figure 7: the curve and its derivatives
#
# It has the Gompertz law $h(a) = 10^{-5} e^{0.11a}$, with $\mu = 30$ and $k = -0.025$. We draw the derivatives
# from equations 21 and 56. The girls' mean and variance are those of a population that lives exactly to $\mu$.

# %% tags=["hide-input"]
everyone, girls = (fd.Pseudostable(law, 30, -0.025) for law in (gompertz, fd.Rectangular(30)))
span = np.linspace(-150, 150, 3001)
level, gap = everyone.momentum(span), everyone.mean_age(span) - girls.mean_age(span)
first = -0.025 / 30 * level * gap
second = (
    (0.025 / 30) ** 2 * level * (gap**2 - everyone.age_variance(span) + girls.age_variance(span))
)
axs = figures.panels(
    ["A", "B", "C"],
    "Years from replacement",
    ["M", "M′ (per year)", "M″ (per year²)"],
    columns=1,
    height=1.9,
)
for ax, curve in zip(axs, (level, first, second), strict=True):
    ax.plot(span, curve)
    ax.axhline(0, color=figures.GREY, lw=0.8)
figures.show(
    axs,
    "Momentum falls in an S; its slope has one trough, where the second derivative changes sign.",
)

# %% tags=["hide-input"]
differences = np.gradient(level, span, edge_order=2), np.gradient(first, span, edge_order=2)
paper.record(
    "Figure 7",
    agree(
        "Equations 21 and 56 against finite differences",
        [first, second],
        differences,
        atol=1e-7,
        why="the error of differences over 0.1 years",
    ),
    holds(
        "In the span drawn, $M$ falls and $M''$ changes sign once",
        [(first < 0).all(), np.diff(second > 0).sum() == 1],
    ),
    note="Redrawn from the text, with the paper's parameters.",
)

# %% [markdown]
# The paper's life expectancy for this law is slightly low, which will matter in the next chapter.

# %%
paper.record(
    "Text: life expectancy 79.33",
    differs("Of the Gompertz law", gompertz.life_expectancy(), "79.33"),
    note="It is 79.357; the paper also gives it as 79.3. The small gap accounts for the errors in Table 1's neutral times.",
)

# %% [markdown]
# ## Where it stops holding
#
# The neutral time needs $e_0 > \mu$. In 2020 that was true everywhere, and the paper's range of 2 to 3 for
# $e_0/\mu$ fits nearly every country.


# %% tags=["hide-input"]
def ceiling_of(name, year):
    population = fd.country(name, year)
    return population.life_table.life_expectancy() / Stable(population).mean_age_of_childbearing()


today = np.array([ceiling_of(name, 2020) for name in country_names()])
typical = ((today > 2) & (today < 3)).sum()
paper.record(
    "Text: largest momentum of 2 to 3",
    holds(
        f"{typical} of {today.size} countries lie between 2 and 3, over 95 %",
        typical > 0.95 * today.size,
    ),
    note=f"In 2020, $e_0/\\mu$ runs from {today.min():.2f} to {today.max():.2f}. A factor of 2 to 3 is a rise of 100 to 200 %.",
)

# %% [markdown]
# The paper's third footnote lists seven five-year periods in which it was not so. Our death rates are for every
# tenth year, so we can only interpolate to their middles.

# %% tags=["hide-input"]
listed = [
    ("Afghanistan", 1952),
    ("Cambodia", 1977),
    ("Mali", 1952),
    ("Mali", 1957),
    ("Rwanda", 1992),
    ("Yemen", 1952),
    ("Yemen", 1957),
]
ratios = np.array([ceiling_of(*place) for place in listed])
paper.record(
    "Text: countries with e0 below μ",
    differs("Periods with $e_0 < \\mu$", (ratios < 1).sum(), "7"),
    holds("The five of the 1950s are within 15 % of it", ratios[[0, 2, 3, 5, 6]] < 1.15),
    note="In the embedded data none is below, though the five of the 1950s come close. They are from a later UN revision, and miss the catastrophes in Cambodia and Rwanda, which fall between tenth years.",
)

# %% [markdown]
# North Korea in 1950, at war, is such a case in our data. Its momentum starts below 1, and the hump may or may
# not carry it over. So there is no neutral time, or there are two.

# %%
korea = fd.country("North Korea", 1950).life_table
crossings = np.diff(fd.Pseudostable(korea, 28, -0.02).momentum(np.arange(-3000, 100)) > 1).sum()
holds(
    "With $\\mu = 28$ and $k = -0.02$ its momentum crosses 1 twice",
    [korea.life_expectancy() < 28, crossings == 2],
)

# %% [markdown]
# ## Exercises
#
# **1.** Under rectangular survival, at what time is the largest cohort aged $\omega/2$? If $\omega = 2\mu$, show
# that this is the neutral time, whatever $k$ is.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The largest cohort is aged $t + \mu/2$, so the time is $(\omega - \mu)/2$. With $\omega = 2\mu$ that is $\mu/2$,
# where $\tau = 1$. The girls are then exactly half of a symmetric population.

# %% tags=["solution"]
Derivation(closed.result, given=["omega == 2*mu", "t == mu/2"]).step(
    "2*erf(q)/(erf(q) + erf(q))", r"put in $\tau = 1$"
).step("1", "cancel")

# %% [markdown]
# **2.** Lemma A.1 has a meaning. Show that $\delta$, which is half of $\partial F/\partial x$, is the mean distance
# from $x$ within the strip.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The mean of $z$ has an exact primitive. A mean lies inside its range, which is the lemma again; and equation 44
# is equation 21 in other units.

# %% tags=["solution"]
(
    Derivation("Integral(z*exp(-z**2), (z, x, x + y))/S(x, y) - x")
    .step(
        "(exp(-x**2) - exp(-(x + y)**2))/(2*S(x, y)) - x",
        "integrate",
        antiderivative="-exp(-z**2)/2",
    )
    .step("Derivative(F(x, y), x)/2", "equation 46")
)

# %% [markdown]
# **3.** Colombia reached replacement in 2008. By equation 14, with its schedules of 1985, in which year will it have
# no momentum left?

# %% [markdown] tags=["solution"]
# **Solution.**

# %% tags=["solution"]
neutral = theory.neutral_time()
agree(
    f"In {2008 + neutral:.0f}; a projection from then ends where it began",
    with_real_ages(round(2 * neutral) / 2, -0.0191),
    1,
    atol=0.02,
    why="the cost of one birth age",
)

# %% [markdown]
# ## What to remember
#
# - Momentum is $e_0$ times the last generation's mean births, over today's population. Under rectangular survival it
#   is a ratio of error functions.
# - It runs from $e_0/\mu$ to 0, and its rate of change is $k\,(A - A_\mu)/\mu$.
# - It falls at all times only if nobody dies before $\mu$, but at modern mortality the exception lies in the
#   remote past.
# - If $e_0 > \mu$ it passes through 1 exactly once, after fertility has passed through replacement.
