# %% [markdown]
# # Predator and prey
#
# A population with fixed rates forgets its past and settles into steady growth. *What happens when its
# death rate is set by a second population, whose birth rate is set by the first?* In the simplest such
# model the two never settle: they circle for ever, on an orbit fixed by where they began. Yet their
# averages do not depend on the start at all, and each species' average is set by the other's rates.

# %%
import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, least_squares

from formaldemog.book import figures
from formaldemog.data.countries import hare_and_lynx
from formaldemog.proof import *
from formaldemog.simulate.predator_prey import predator_prey

# %% tags=["parameters"]
RATES = {"alpha": 1.1, "beta": 0.4, "gamma": 0.1, "delta": 0.4}
START = (1.0, 2.0)  # prey, predators


# %%
def period(start, rates):
    """The simulated time that the prey take to cross their equilibrium twice more."""
    for length in 3.0 ** np.arange(3, 10) / max(rates["alpha"], rates["gamma"]):
        times = np.linspace(0, length, 10_001)
        excess = np.log(predator_prey(times, *start, **rates)[0] * rates["delta"] / rates["gamma"])
        if (crossings := CubicSpline(times, excess).roots(extrapolate=False)).size > 2:
            return crossings[2] - crossings[0]
    raise ValueError("no cycle: start away from the equilibrium")


# %%
def one_cycle(start, rates, points):
    times = np.linspace(0, period(start, rates), points)
    return times, *predator_prey(times, *start, **rates)


# %%
def draw_cycle(multiple):
    axs = figures.panels(["One cycle", "The orbit"], ["Time", "Prey"], ["Number", "Predators"])
    times, prey, predators = one_cycle((multiple * START[0], START[1]), RATES, 200)
    axs[0].plot(times, prey, label="prey")
    axs[0].plot(times, predators, label="predators")
    axs[1].plot(prey, predators, color=figures.GREEN)
    axs[1].scatter([prey[1:].mean()], [predators[1:].mean()], color=figures.BLACK)
    return axs


# %%
figures.slider(
    draw_cycle,
    "Prey at the start, as a multiple",
    np.linspace(0.25, 1.5, 6),
    start=1,
    alt="Prey and predators rise and fall in turn, on a closed orbit round their average.",
    number="5.1",
    caption="Predators and prey circle for ever. The start decides the size of the orbit, but "
    "the average over a cycle, the black dot, never moves.",
)

# %% [markdown]
# ## The model
#
# The left of Figure 5.1 tells the story in time. Plentiful prey feed more predators, who eat the prey
# down, and then starve, which lets the prey recover. The right plots one species against the other, so
# that the state of both is a single moving point. The curve that it traces is called an orbit.
#
# The model is that of the Lotka–Volterra equations, with which Jallbjørn and Jarner (2021) close their
# lecture notes. Age plays no part, and the letters are the notes' own: $x(t)$ is the number of prey and
# $y(t)$ the number of predators. There are four assumptions, each with a positive constant.
#
# - Left alone, the prey grow at the rate $\alpha$, without limit.
# - Each predator adds $\beta$ to the death rate of the prey.
# - Without prey, the predators die out at the rate $\gamma$.
# - Each prey adds $\delta$ to the birth rate of the predators.
#
# So each prey contributes $\alpha - \beta y$ per unit of time to the growth of its kind, and each predator
# $-\gamma + \delta x$. Multiply by their numbers, and we have the two slopes.

# %%
t, u, v = sp.symbols("t u v", real=True)
alpha, beta, gamma, delta, X, Y = sp.symbols("alpha beta gamma delta X Y", positive=True)
x, y = sp.Function("x", positive=True), sp.Function("y", positive=True)
prey_law = "Derivative(x(t), t) == alpha*x(t) - beta*x(t)*y(t)"
predator_law = "Derivative(y(t), t) == -gamma*y(t) + delta*x(t)*y(t)"
laws = [for_all(t, prey_law), for_all(t, predator_law)]
equations = assume(prey_law, number="5.1"), assume(predator_law, number="5.2")

# %% [markdown]
# The first thing to ask of such a model is whether it can stand still. A state in which it does is an
# equilibrium.
#
# > **Proposition 5.1 (Equilibrium).** Both species are present and at rest only with $\gamma/\delta$
# > prey and $\alpha/\beta$ predators.
#
# *Idea.* Look for positive numbers $X$ and $Y$ that make both slopes zero.

# %%
prey_at_rest = (
    Derivation("alpha*X - beta*X*Y == 0")
    .step("alpha - beta*Y == 0", "divide by $X$")
    .step("Y == alpha/beta", "solve for $Y$")
)
prey_at_rest

# %%
predators_at_rest = (
    Derivation("-gamma*Y + delta*X*Y == 0")
    .step("-gamma + delta*X == 0", "divide by $Y$")
    .step("X == gamma/delta", "solve for $X$")
)
predators_at_rest

# %% [markdown]
# The prey's equation fixes the number of predators, and the predators' equation the number of prey.
# Faster-breeding prey do not become more numerous: they feed more predators.
#
# ## A quantity that never changes
#
# Away from the equilibrium we have no formula for $x(t)$ and $y(t)$. But we can find the orbit without
# knowing when each point of it is reached. Divide equation 5.1 by equation 5.2, and time drops out:
#
# $$ \frac{dx}{dy} = \frac{x\,(\alpha - \beta y)}{y\,(\delta x - \gamma)}. $$
#
# Gather the terms in $x$ with $dx$, and those in $y$ with $dy$. That leaves
# $(\delta - \gamma/x)\,dx + (\beta - \alpha/y)\,dy = 0$. Integrating each term suggests a function $V$
# that should stay constant, as energy does in a pendulum. Such a function is called an invariant. So
# far it is a guess, since we may have divided by zero; differentiating it will settle the matter.

# %%
V = define("V(X, Y)", "delta*X - gamma*log(X) + beta*Y - alpha*log(Y)")

# %% [markdown]
# > **Proposition 5.2 (The invariant).** Along any solution with both species, $V(x, y)$ is constant.
#
# *Idea.* What the prey's term gains, the predators' term loses.

# %%
conserved = (
    Derivation("Derivative(V(x(t), y(t)), t)", given=laws)
    .step(
        "(delta - gamma/x(t))*Derivative(x(t), t) + (beta - alpha/y(t))*Derivative(y(t), t)",
        "the chain rule",
    )
    .step(
        "(delta*x(t) - gamma)*(alpha - beta*y(t)) + (beta*y(t) - alpha)*(delta*x(t) - gamma)",
        "equations 5.1 and 5.2",
    )
    .step("0", "the products are opposites")
)
conserved

# %% [markdown]
# > **Proposition 5.3 (Cycles).** Every solution with both species, other than the equilibrium, is periodic.
#
# *Idea.* Think of $V$ as the height of a landscape over the plane of $x$ and $y$. By Proposition 5.2
# the populations keep to one contour, a line of equal height. If the landscape is a bowl, its contours
# are closed loops. To see its shape, measure each population by the logarithm of its ratio to
# equilibrium: $x = (\gamma/\delta)\,e^u$ and $y = (\alpha/\beta)\,e^v$. Then take the height above the
# equilibrium, where $u = v = 0$.

# %%
bowl = (
    Derivation("V(gamma/delta*exp(u), alpha/beta*exp(v)) - V(gamma/delta, alpha/beta)")
    .step("gamma*(exp(u) - 1 - u) + alpha*(exp(v) - 1 - v)", "the constant logarithms cancel")
    .step("0", r"$e^u$ lies above its tangent, $1 + u$", relation=">=")
)
bowl

# %% [markdown]
# Both terms have the shape $e^u - 1 - u$, which is zero at $u = 0$ only, and rises without limit on
# both sides. The four short lines below check this, with $w$ for any positive number. So the
# equilibrium is the one lowest point, and no other contour touches it. Nor can a contour run off to
# infinity, or to extinction, where $u$ or $v$ is $-\infty$.
#
# The last step is the theorem of Poincaré and Bendixson: a path in the plane that is bounded, and keeps
# away from every equilibrium, either is a closed loop or winds towards one. That loop must lie on the
# path's own contour, and the bowl has just one loop at each height. So the path is the loop.
# The checker has no rule for this theorem, and so the
# result is marked as argued, and not as proved.

# %%
w = sp.Symbol("w", positive=True)
above = Derivation("exp(w) - 1 - w").step("0", "above the equilibrium", relation=">")
below = Derivation("exp(-w) - 1 + w").step("0", "below the equilibrium", relation=">")
no_plenty = Derivation("Limit(exp(u) - 1 - u, u, oo)").step("oo", "the exponential wins")
no_extinction = Derivation("Limit(exp(u) - 1 - u, u, -oo)").step("oo", "$-u$ grows")

# %%
shown = {"a solution keeps to one contour of $V$": conserved}
shown |= {"no contour reaches infinity": no_plenty, "none reaches extinction": no_extinction}
shown |= {"rest fixes the predators": prey_at_rest, "rest fixes the prey": predators_at_rest}
shown |= {"$V$ is least there": bowl, "it is higher above": above, "it is higher below": below}
conclusion = "every other solution with both species goes round a closed contour, and is periodic."
cycles = by_theorem("the Poincaré-Bendixson theorem", conclusion, shown)
cycles

# %% [markdown]
# ## Averages over a cycle
#
# We have no formula for the path, nor for its period, the time that one round takes. It is a surprise,
# then, that we can find its averages exactly.
#
# > **Proposition 5.4 (Averages).** Over a cycle of any size, with the period $P$, each species averages
# > exactly its equilibrium number.
#
# *Idea.* Solve equation 5.1 for the predators: $y = \alpha/\beta - x'/(\beta x)$. The ratio $x'/x$ is
# the slope of $\ln x$, which ends the cycle where it began. So that term averages zero, and only
# $\alpha/\beta$ is left.

# %%
P = sp.Symbol("P", positive=True)
mean_predators = (
    Derivation("1/P*Integral(y(t), (t, 0, P))", given=[laws[0], "x(P) == x(0)"])
    .step(
        "alpha/beta - 1/(beta*P)*Integral(Derivative(x(t), t)/x(t), (t, 0, P))",
        "the prey's equation",
    )
    .step("alpha/beta - (log(x(P)) - log(x(0)))/(beta*P)", "integrate", antiderivative="log(x(t))")
    .step("alpha/beta", "the cycle closes")
)
mean_predators

# %%
mean_prey = (
    Derivation("1/P*Integral(x(t), (t, 0, P))", given=[laws[1], "y(P) == y(0)"])
    .step(
        "gamma/delta + 1/(delta*P)*Integral(Derivative(y(t), t)/y(t), (t, 0, P))",
        "the predators' equation",
    )
    .step(
        "gamma/delta + (log(y(P)) - log(y(0)))/(delta*P)", "integrate", antiderivative="log(y(t))"
    )
    .step("gamma/delta", "the cycle closes")
)


# %% [markdown]
# Equation 5.2 does the same for the prey (Problem 5.1). The simulator behind Figure 5.1 integrates the
# two equations and knows none of this, so it can test both the averages and the invariant.


# %%
def values(rates):
    return {symbol: rates[symbol.name] for symbol in (alpha, beta, gamma, delta)}


def equilibrium(rates):
    return np.array([evaluate(mean.result, values(rates)) for mean in (mean_prey, mean_predators)])


# %% tags=["simulation"]
_, prey, predators = one_cycle(START, RATES, 5001)
heights = evaluate(V(X, Y), values(RATES) | {X: prey, Y: predators})
why = "the period is read from a spline through the simulated path"
display(
    agree(
        "The simulated averages are the equilibrium",
        [prey[1:].mean(), predators[1:].mean()],
        equilibrium(RATES),
        rtol=1e-6,
        why=why,
    ),
    agree(
        "The simulated path keeps to one contour",
        heights,
        heights[0],
        atol=1e-9,
        why="the integrator's error",
    ),
)

# %% [markdown]
# This has a surprising use. Hunt both species at the same rate $c < \alpha$, and the equations keep their
# form, with $\alpha - c$ for $\alpha$ and $\gamma + c$ for $\gamma$. The predators then average
# $(\alpha - c)/\beta$, which is fewer. But the prey average $(\gamma + c)/\delta$: hunting has made them
# more numerous.

# %% tags=["simulation"]
hunted = {"alpha": 1.1 - 0.1, "beta": 0.4, "gamma": 0.1 + 0.1, "delta": 0.4}
_, prey, predators = one_cycle((1, 2), hunted, 5001)
assert np.allclose([prey[1:].mean(), predators[1:].mean()], equilibrium(hunted), rtol=1e-6)

# %% [markdown]
# ## The period of small cycles
#
# > **Proposition 5.5 (Small cycles).** To first order in its size, a cycle lasts
# > $P_0 = 2\pi/\sqrt{\alpha\gamma}$.
#
# *Idea.* Near the equilibrium the system behaves like a weight on a spring, pulled back in proportion
# to its distance from rest. Write $x$ and $y$ as below, where the small number $\varepsilon$ is the
# size of the cycle. We use the letters $u$ and $v$ afresh, for the relative departures from equilibrium
# in units of $\varepsilon$. "To first order" means that we shall drop the terms that still hold a
# factor $\varepsilon$.

# %%
epsilon = sp.Symbol("varepsilon", positive=True)
x_near = define("x_near", "gamma/delta*(1 + epsilon*u)", tex="x")
y_near = define("y_near", "alpha/beta*(1 + epsilon*v)", tex="y")

# %% [markdown]
# Since $x' = (\varepsilon\gamma/\delta)\,u'$, dividing equation 5.1 by $\varepsilon\gamma/\delta$ gives
# $u'$. Equation 5.2 gives $v'$ in the same way.

# %%
prey_near = (
    Derivation("delta/(epsilon*gamma)*x_near*(alpha - beta*y_near)")
    .step("-alpha*v*(1 + epsilon*u)", "put in $x$ and $y$")
    .approximately("-alpha*v", "a small cycle", dropped="-epsilon*alpha*u*v")
)
prey_near

# %%
predators_near = (
    Derivation("beta/(epsilon*alpha)*y_near*(delta*x_near - gamma)")
    .step("gamma*u*(1 + epsilon*v)", "put in $x$ and $y$")
    .approximately("gamma*u", "a small cycle", dropped="epsilon*gamma*u*v")
)
predators_near

# %% [markdown]
# So $u' = -\alpha v$ and $v' = \gamma u$, nearly. Differentiate the first and put in the second, and
# $u'' = -\alpha\gamma u$. This is the equation of the spring. A cosine solves it, if its period is
# $P_0$.

# %%
P0 = define("P_0", "2*pi/sqrt(alpha*gamma)")
spring = (
    Derivation("Derivative(cos(2*pi*t/P0), t, 2)")
    .step("-(2*pi/P0)**2*cos(2*pi*t/P0)", "differentiate twice")
    .step("-alpha*gamma*cos(2*pi*t/P0)", "the definition of $P_0$")
)
spring

# %% [markdown]
# The period does not depend on $\beta$ and $\delta$, which only set the units in which animals are
# counted. And if $u$ is a cosine, then $v = -u'/\alpha$ is a multiple of the sine. So in a small cycle
# the predators peak a quarter of a period after the prey.
#
# ## Where it stops holding
#
# How small must a cycle be? Take the notes' rates, $\alpha = 1.1$, $\beta = \delta = 0.4$ and
# $\gamma = 0.1$. We simulate ever larger cycles, and time each one.

# %%
NOTES = {"alpha": 1.1, "beta": 0.4, "gamma": 0.1, "delta": 0.4}

# %% tags=["simulation"]
multiples, small = (
    np.array([1.01, 1.1, 1.25, 1.5, 2, 3, 5, 10, 20, 40]),
    evaluate(P0, values(NOTES)),
)
periods = np.array([period(equilibrium(NOTES) * [each, 1], NOTES) for each in multiples])
times, prey, predators = one_cycle((10, 10), NOTES, 2001)
assert (np.diff(periods) > 0).all() and 80 < (periods[1] - small) / (periods[0] - small) < 120
assert small / periods[4] > 0.97 and round(np.log10(prey.min())) == -23

# %%
labels = ["Peak prey over equilibrium", "Time"], ["Period", "Number"]
left, right = axs = figures.panels(["Large cycles are slow", "From 10 of each"], *labels)
left.semilogx(multiples, periods, "o", label="simulated")
left.axhline(small, color=figures.RED, label="small cycles")
left.set_xticks([1, 2, 5, 10, 40], ["1", "2", "5", "10", "40"])
right.semilogy(times, prey, label="prey")
right.semilogy(times, predators, label="predators")
figures.show(
    axs,
    "The period grows with the cycle; the prey fall by 24 powers of ten.",
    number="5.2",
    caption="Left: large cycles last longer than $P_0$, the level line. Right: one cycle of the notes' example, which passes through a deep trough.",
)

# %% [markdown]
# The formula is good beyond what "small" suggests, and is within 3 % when the prey peak at twice their
# equilibrium. Its error is of second order: a peak of 1 % has about a hundredth of the error of a peak
# of 10 %.
#
# The notes' own example starts with 10 of each species, forty times the prey's equilibrium. On a
# logarithmic scale it shows a collapse: the prey fall to about $10^{-23}$. No hare comes in such
# fractions. A real population would die out, and the model recovers only because it counts animals
# as a fluid.
#
# ## Hares and lynx
#
# The notes illustrate the model with the pelts of snowshoe hare and Canada lynx sold to the Hudson's
# Bay Company. We have the counts for 1845 to 1935. How much of them can the model account for?
#
# There are six unknowns: four rates and two starting numbers. We choose them by least squares, making
# the sum of the squared misses as small as we can. The misses are taken in logarithms, so that halving
# a count weighs as much in a trough as at a peak. A path with the wrong period drifts in and out of
# step with the data, so the search needs good first guesses. Our results supply them. By
# Proposition 5.4 the averages give $\gamma/\delta$ and $\alpha/\beta$, and by Proposition 5.5 a trial
# period gives $\alpha\gamma$.

# %% tags=["simulation"]
pelts = hare_and_lynx()
years, observed = pelts.index.to_numpy(), np.log(pelts.to_numpy().T)


def log_path(logs, years):
    hares, lynx, *rates = np.exp(logs)
    path = predator_prey(years, hares, lynx, **dict(zip(NOTES, rates, strict=True)), tolerance=1e-9)
    return np.log(path + 1e-300)


# %% tags=["simulation"]
def fit(count):
    def misses(logs):
        return (log_path(logs, years[:count]) - observed[:, :count]).ravel()

    (hares, lynx), speeds = pelts[:count].mean(), 2 * np.pi / np.array([8.5, 9, 9.5, 10, 11])
    guesses = [np.log([hares, 2 * lynx, w, w / lynx, w, w / hares]) for w in speeds]
    fits = [
        least_squares(misses, each, bounds=(-7, 6), diff_step=1e-5, ftol=1e-5) for each in guesses
    ]
    return min(fits, key=lambda found: found.cost).x


# %% tags=["simulation"]
best, fine = fit(years.size), np.linspace(years[0], years[-1], 901)
fitted_period = period(np.exp(best[:2]), dict(zip(NOTES, np.exp(best[2:]), strict=True)))
assert 9.5 < fitted_period < 10

# %%
axs = figures.panels(["Hare", "Lynx"], "Year", "Pelts (1,000)", columns=1, height=1.9)
for ax, data, model in zip(axs, observed, log_path(best, fine), strict=True):
    ax.semilogy(years, np.exp(data), "o-", linewidth=0.7, markersize=3, label="pelts")
    ax.semilogy(fine, np.exp(model), label="model")
    ax.set_yticks([3, 10, 30, 100], ["3", "10", "30", "100"])
caption = f"The best single orbit has a period of {fitted_period:.1f} years. It misses the highest peaks and deepest troughs."
figures.show(
    axs, "The fitted cycles keep roughly in step with the pelts.", number="5.3", caption=caption
)

# %% [markdown]
# To judge the fit we need something to beat. One rival has no biology in it: a sine wave for each
# species, with a common period. A harder test is to fit the years to 1890, and forecast the rest.
#
# **Table 5.1.** The share of the variance of the logarithms that is explained: 1 is perfect, and 0 is no
# better than the mean of the years scored.


# %% tags=["simulation"]
def explained(model, data):
    return 1 - ((model - data) ** 2).mean(axis=1) / data.var(axis=1)


def sine_waves(length):
    angle = 2 * np.pi * years / length
    basis = np.column_stack([np.ones(years.size), np.cos(angle), np.sin(angle)])
    return (basis @ np.linalg.lstsq(basis, observed.T)[0]).T


# %% tags=["simulation"]
waves = min(map(sine_waves, np.arange(8, 12, 0.01)), key=lambda w: ((w - observed) ** 2).sum())
model, rival = explained(log_path(best, years), observed), explained(waves, observed)
forecast = explained(log_path(fit(46), years)[:, 46:], observed[:, 46:])
rows = ["Lotka–Volterra, all years", "Sine waves, all years", "Lotka–Volterra, forecast from 1890"]
pd.DataFrame([model, rival, forecast], index=rows, columns=["hare", "lynx"]).round(2)

# %% [markdown]
# The fit is poor. The sine waves, with one more constant and no biology, do better for both species.
# The forecast scores below zero: it is worse than a flat line at the mean of the later years. The model
# is badly placed to forecast, since any error in its period builds up from cycle to cycle, and nothing
# in it can pull it back into step.
#
# Two cautions apply. Pelts measure trapping as well as animals. And one undisturbed orbit over ninety
# years is a severe demand, since the model would keep for ever the mark of any hard winter.
#
# ## Problems

# %%
Problem.of(
    mean_prey, "Show that the prey average their equilibrium number over a cycle.", number="5.1"
)

# %%
uncorrelated = (
    Derivation("1/P*Integral(x(t)*y(t), (t, 0, P))", given=[laws[0], "x(P) == x(0)", mean_prey])
    .step(
        "alpha/(beta*P)*Integral(x(t), (t, 0, P)) - 1/(beta*P)*Integral(Derivative(x(t), t), (t, 0, P))",
        "the prey's equation",
    )
    .step("alpha/(beta*P)*Integral(x(t), (t, 0, P))", "the cycle closes", antiderivative="x(t)")
    .step("(alpha/beta)*(gamma/delta)", "the average of the prey")
)
task = "Show that the mean of the product is the product of the means. Prey and predators are uncorrelated, although each drives the other."
Problem.of(uncorrelated, task, number="5.2")

# %%
kappa = sp.Symbol("kappa", positive=True)
crowded = "Derivative(x(t), t) == x(t)*(alpha - beta*y(t) - kappa*(x(t) - gamma/delta))"
sliding = (
    Derivation("Derivative(V(x(t), y(t)), t)", given=[for_all(t, crowded), laws[1]])
    .step(
        "(delta - gamma/x(t))*Derivative(x(t), t) + (beta - alpha/y(t))*Derivative(y(t), t)",
        "the chain rule",
    )
    .step("-(delta - gamma/x(t))*kappa*x(t)*(x(t) - gamma/delta)", "only the new term is left")
    .step("-kappa*delta*(x(t) - gamma/delta)**2", r"take out $\delta$")
    .step("0", "a square is not negative", relation="<=")
)

# %%
task = r"Let the prey also compete among themselves, with a strength $\kappa$. Show that $V$ can never rise: the populations can now slide down the bowl, but not climb it."
Problem.of(sliding, task, number="5.3")

# %% [markdown]
# ## What to remember
#
# - Prey and predators circle the equilibrium $(\gamma/\delta,\ \alpha/\beta)$ on a contour of a conserved
#   quantity, and never forget their start. With crowding among the prey, that quantity can only run down.
# - Over any cycle they average exactly their equilibrium numbers.
# - Small cycles last $2\pi/\sqrt{\alpha\gamma}$. The large ones that we tried last longer, and can pass
#   through numbers too small to be animals.
# - Fitted to the hare and lynx, one orbit finds the length of their cycle, but explains less than sine waves do.

# %% [markdown]
# <details><summary>The ledger's entries for this chapter</summary>

# %% tags=["simulation"]
book = Source("book")
book.record("Predator-prey equilibrium", prey_at_rest, predators_at_rest, note="Proposition 5.1.")
book.record(
    "Predator-prey invariant",
    conserved,
    note="Proposition 5.2: the slope of $V$ along a solution is zero.",
)
book.record("Predator-prey cycles", cycles, note="Proposition 5.3.")
book.record(
    "Predator-prey averages",
    mean_predators,
    mean_prey,
    note="Proposition 5.4, for a solution that returns to its start. That solutions do so is argued in Proposition 5.3.",
)

# %% tags=["simulation"]
book.record(
    "Predator-prey period",
    *(prey_near, predators_near, spring),
    error_of("Prey peaking up to 10 % above equilibrium", [small] * 2, periods[:2], at_most=5e-4),
    error_of("Up to twice equilibrium", [small] * 5, periods[:5], at_most=0.03),
    error_of("At forty times equilibrium", small, periods[-1], at_most=0.75),
    note="Proposition 5.5, with its error at the notes' rates.",
)

# %% tags=["simulation"]
book.record(
    "Lotka-Volterra fit to hare and lynx",
    holds(
        "It explains 20 to 30 % for hares, 50 to 60 % for lynx", abs(model - [0.25, 0.55]) < 0.05
    ),
    holds("The sine waves explain more", rival > model),
    holds("Its forecast is worse than a flat line", forecast < 0),
    holds(
        "Unlike the model's animals, the pelts are correlated", pelts.hare.corr(pelts.lynx) > 0.3
    ),
    note="One orbit fitted to 1845-1935 finds the ten-year cycle, but explains less than sine waves do.",
)

# %% tags=["simulation"]
notes = Source("jallbjorn")
notes.record(
    "Lotka-Volterra equations",
    *equations,
    note="Prey grow, and are eaten in proportion to encounters; predators do the reverse.",
)
hare, lynx = observed
lag = max(range(-4, 5), key=lambda lag: np.corrcoef(hare[4:-4], np.roll(lynx, -lag)[4:-4])[0, 1])
follows = holds("The lynx follow the hares, most closely one year later", lag == 1)
notes.record(
    "Figure: hare and lynx",
    redrawn("The pelts", hare, lynx),
    follows,
    note="Figure 5.3, from the Hudson's Bay Company's counts.",
)


# %% tags=["simulation"]
def height(prey, predators):
    return evaluate(V(X, Y), values(NOTES) | {X: prey, Y: predators})


path = predator_prey(np.linspace(0, 100 * times[-1], 100_001), 10, 10, **NOTES)
trough = np.exp(brentq(lambda log: height(np.exp(log), 1.1 / 0.4) - height(10, 10), -100, -2))
assert f"{trough:.1e}" == "1.6e-23"

# %% tags=["simulation"]
notes.record(
    "Figure: simulated predator and prey",
    redrawn("From 10 of each", *path),
    holds(
        "Over 100 cycles the invariant drifts by less than $10^{-8}$", np.ptp(height(*path)) < 1e-8
    ),
    agree(
        "The fewest prey, simulated and from the invariant",
        path[0].min(),
        trough,
        rtol=1e-3,
        why="the path is sampled a thousand times a cycle",
    ),
    note=r"Figure 5.2, from the stated rates and start. The prey fall to $1.6 \times 10^{-23}$.",
)

# %% [markdown]
# </details>
