# %% [markdown]
# # Predator and prey
#
# A population with fixed rates forgets its past and settles into steady growth. What happens when
# its death rate is set by a second population, whose birth rate is set by the first?
#
# In the simplest such model the two never settle: they circle their equilibrium for ever, on an
# orbit fixed by where they began. Yet their averages over a cycle do not depend on the start at
# all, and each species' average is set by the *other* species' rates.
#
# The equations and the worked example are those that close S. Jallbjørn and S. F. Jarner (2021),
# *Pension systems: demography and mortality*, lecture notes, demography part III, University of
# Copenhagen. The notes state them; here we derive what follows from them, and try them on data.

# %%
import numpy as np
import pandas as pd
import sympy as sp
from IPython.display import display
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, least_squares

from formaldemog.book import figures
from formaldemog.data.countries import hare_and_lynx
from formaldemog.proof import (
    Derivation,
    Source,
    agree,
    assume,
    by_theorem,
    define,
    error_of,
    evaluate,
    for_all,
    holds,
)
from formaldemog.simulate.predator_prey import predator_prey

notes, book = Source("jallbjorn"), Source("book")

# %% [markdown]
# ## The model
#
# Age plays no part in this chapter, and the letters are the notes' own: $x(t)$ is the number of
# prey and $y(t)$ the number of predators. There are four assumptions, each with a positive constant.
#
# - Left alone, the prey grow at the rate $\alpha$, without limit.
# - Each predator adds $\beta$ to the death rate of the prey.
# - Without prey, the predators die out at the rate $\gamma$.
# - Each prey adds $\delta$ to the birth rate of the predators.

# %% tags=["hide-input"]
t, u, v = sp.symbols("t u v", real=True)
alpha, beta, gamma, delta = sp.symbols("alpha beta gamma delta", positive=True)
x, y = sp.Function("x", positive=True), sp.Function("y", positive=True)

prey_law = "Derivative(x(t), t) == alpha*x(t) - beta*x(t)*y(t)"
predator_law = "Derivative(y(t), t) == -gamma*y(t) + delta*x(t)*y(t)"
laws = [for_all(t, prey_law), for_all(t, predator_law)]

# %%
notes.record(
    "Lotka-Volterra equations",
    assume(prey_law),
    assume(predator_law),
    note="Prey grow, and are eaten in proportion to encounters; predators do the reverse.",
)

# %% [markdown]
# The rates below are the notes'. The start is closer to equilibrium than theirs, which we come to
# later. Change any of them and run the chapter again.

# %% tags=["parameters"]
RATES = {"alpha": 1.1, "beta": 0.4, "gamma": 0.1, "delta": 0.4}
START = (1.0, 2.0)  # prey, predators

# %% [markdown]
# ## Equilibria
#
# With no animals at all, nothing changes. That equilibrium is unstable: a few prey, with no
# predators, grow at the rate $\alpha$. For another, look for positive numbers $X$ of prey and $Y$
# of predators at which both slopes are zero.

# %%
X, Y = sp.symbols("X Y", positive=True)
prey_at_rest = (
    Derivation("alpha*X - beta*X*Y == 0")
    .step("alpha - beta*Y == 0", "divide by $X$", both_sides=lambda side: side / X)
    .step("Y == alpha/beta", "solve for $Y$")
)
predators_at_rest = (
    Derivation("-gamma*Y + delta*X*Y == 0")
    .step("-gamma + delta*X == 0", "divide by $Y$", both_sides=lambda side: side / Y)
    .step("X == gamma/delta", "solve for $X$")
)
book.record(
    "Predator-prey equilibrium",
    prey_at_rest,
    predators_at_rest,
    note=r"The only equilibrium with both species has $\gamma/\delta$ prey and $\alpha/\beta$ predators.",
)

# %% [markdown]
# The prey's equation fixes the number of predators, and the predators' equation the number of prey.
# Faster-breeding prey do not become more numerous: they feed more predators.
#
# ## A quantity that never changes
#
# Divide one equation by the other and time drops out, leaving
# $(\delta - \gamma/x)\,dx + (\beta - \alpha/y)\,dy = 0$. Integrating each term suggests a function $V$
# that should stay constant. We differentiate it to be sure.

# %%
V = define("V(X, Y)", "delta*X - gamma*log(X) + beta*Y - alpha*log(Y)")

# %%
conserved = (
    Derivation("Derivative(V(x(t), y(t)), t)", given=laws)
    .step(
        "(delta - gamma/x(t))*Derivative(x(t), t) + (beta - alpha/y(t))*Derivative(y(t), t)",
        "the chain rule",
    )
    .step(
        "(delta*x(t) - gamma)*(alpha - beta*y(t)) + (beta*y(t) - alpha)*(delta*x(t) - gamma)",
        "put in the two equations",
    )
    .step("0", "the two products are opposites")
)
book.record(
    "Predator-prey invariant",
    conserved,
    note=r"$\delta x - \gamma \ln x + \beta y - \alpha \ln y$ is constant along every solution.",
)

# %% [markdown]
# So the populations move along a contour of $V$. To see its shape, measure each population by the
# logarithm of its ratio to equilibrium: $x = (\gamma/\delta)\,e^u$ and $y = (\alpha/\beta)\,e^v$.

# %%
bowl = (
    Derivation("V(gamma/delta*exp(u), alpha/beta*exp(v)) - V(gamma/delta, alpha/beta)")
    .step("gamma*(exp(u) - 1 - u) + alpha*(exp(v) - 1 - v)", "the constant logarithms cancel")
    .step("0", "an exponential lies above its tangent, $e^u \\ge 1 + u$", relation=">=")
)
bowl

# %% [markdown]
# $V$ is a bowl with the equilibrium at the bottom. Both of its terms have the shape $e^u - 1 - u$.
# That is zero at $u = 0$ only, as we see by putting $u = w$ and $u = -w$ for a positive $w$, and it
# rises without limit on both sides. So a contour cannot run off to infinity, or to extinction,
# where $u$ or $v$ is $-\infty$.

# %%
w = sp.Symbol("w", positive=True)
above = Derivation("exp(w) - 1 - w").step("0", "above the equilibrium", relation=">")
below = Derivation("exp(-w) - 1 + w").step("0", "below the equilibrium", relation=">")
rising = Derivation("Limit(exp(u) - 1 - u, u, oo)").step("oo", "the exponential wins")
falling = Derivation("Limit(exp(u) - 1 - u, u, -oo)").step(
    "oo", "the exponential vanishes, and $-u$ grows"
)
display(above, below, rising, falling)

# %% [markdown]
# A path in the plane that is bounded, and keeps away from every equilibrium, can only go round and round.

# %%
cycles = by_theorem(
    "the Poincaré-Bendixson theorem",
    "every other solution with both species is periodic: it stays on one bounded contour, which "
    "contains no equilibrium, and so goes round it.",
    {
        "a solution keeps to one contour of $V$": conserved,
        "no contour reaches infinite numbers": rising,
        "no contour reaches extinction": falling,
        r"both species are at rest only with $\alpha/\beta$ predators": prey_at_rest,
        r"both species are at rest only with $\gamma/\delta$ prey": predators_at_rest,
        "$V$ is least at that equilibrium": bowl,
        "$V$ is strictly higher where either species is above its equilibrium": above,
        "$V$ is strictly higher where either species is below it": below,
    },
)
book.record("Predator-prey cycles", cycles, note="Every orbit round the equilibrium is closed.")

# %% [markdown]
# ## The period of small cycles
#
# Near the equilibrium, write $x = (\gamma/\delta)(1 + \varepsilon u)$ and
# $y = (\alpha/\beta)(1 + \varepsilon v)$, with $\varepsilon$ small. The letters $u$ and $v$ now
# measure the departures from equilibrium in units of $\varepsilon$. Since
# $dx/dt = (\varepsilon\gamma/\delta)\,du/dt$, we get $du/dt$ by dividing the prey's equation,
# $dx/dt = x\,(\alpha - \beta y)$, by $\varepsilon\gamma/\delta$.

# %%
epsilon = sp.Symbol("varepsilon", positive=True)
x_near, y_near = "(gamma/delta*(1 + epsilon*u))", "(alpha/beta*(1 + epsilon*v))"
prey_near = (
    Derivation(f"delta/(epsilon*gamma)*{x_near}*(alpha - beta*{y_near})")
    .step("-alpha*v*(1 + epsilon*u)", "cancel")
    .approximately("-alpha*v", "a small cycle", dropped="-epsilon*alpha*u*v")
)
prey_near

# %% [markdown]
# The predators' equation gives $dv/dt$ in the same way.

# %%
predators_near = (
    Derivation(f"beta/(epsilon*alpha)*{y_near}*(delta*{x_near} - gamma)")
    .step("gamma*u*(1 + epsilon*v)", "cancel")
    .approximately("gamma*u", "a small cycle", dropped="epsilon*gamma*u*v")
)
predators_near

# %% [markdown]
# With $du/dt = -\alpha v$ and $dv/dt = \gamma u$ we have $d^2u/dt^2 = -\alpha\gamma u$, the equation of
# a spring. A cosine solves it, if its period is $P_0$:

# %%
P0 = define("P_0", "2*pi/sqrt(alpha*gamma)")
spring = (
    Derivation("Derivative(cos(2*pi*t/P0), t, 2)")
    .step("-(2*pi/P0)**2*cos(2*pi*t/P0)", "differentiate twice")
    .step("-alpha*gamma*cos(2*pi*t/P0)", "the definition of $P_0$")
)
spring

# %% [markdown]
# Small cycles therefore last $P_0$, whatever $\beta$ and $\delta$ may be; those two only set the units
# in which animals are counted. And as $v$ is proportional to the sine, the predators peak a quarter
# of a cycle after the prey.
#
# ## Averages over a cycle
#
# For a cycle of any size, with period $P$, the prey's equation says that
# $y = \alpha/\beta - x'/(\beta x)$, where $x'$ is the slope of $x$. The last term is the slope of a
# logarithm, which ends the cycle where it began.

# %%
P = sp.Symbol("P", positive=True)
periodic = ["x(P) == x(0)", "y(P) == y(0)"]
mean_predators = (
    Derivation("1/P*Integral(y(t), (t, 0, P))", given=[laws[0], periodic[0]])
    .step(
        "alpha/beta - 1/(beta*P)*Integral(Derivative(x(t), t)/x(t), (t, 0, P))",
        "the prey's equation",
    )
    .step("alpha/beta - (log(x(P)) - log(x(0)))/(beta*P)", "integrate", antiderivative="log(x(t))")
    .step("alpha/beta", "the cycle closes")
)
mean_predators

# %% [markdown]
# The predators' equation does the same for the prey.

# %%
mean_prey = (
    Derivation("1/P*Integral(x(t), (t, 0, P))", given=[laws[1], periodic[1]])
    .step(
        "gamma/delta + 1/(delta*P)*Integral(Derivative(y(t), t)/y(t), (t, 0, P))",
        "the predators' equation",
    )
    .step(
        "gamma/delta + (log(y(P)) - log(y(0)))/(delta*P)", "integrate", antiderivative="log(y(t))"
    )
    .step("gamma/delta", "the cycle closes")
)
book.record(
    "Predator-prey averages",
    mean_predators,
    mean_prey,
    note="Over a cycle of any size, each species averages exactly its equilibrium number.",
)

# %% [markdown]
# ## Against simulation
#
# The simulator integrates the two equations, and knows none of these results. We run it from the
# chosen start, and time a cycle as the gap between two moments at which the simulated prey rise
# through their equilibrium.


# %% tags=["hide-input"]
def value(formula, rates):
    symbols = {sp.Symbol(name, positive=True): number for name, number in rates.items()}
    return evaluate(formula, symbols)


def equilibrium(rates):
    return np.array([value(mean_prey.result, rates), value(mean_predators.result, rates)])


# %% tags=["hide-input"]
def period(start, rates):
    for length in value(P0, rates) * 3.0 ** np.arange(1, 8):
        times = np.linspace(0, length, 20_001)
        excess = np.log(predator_prey(times, *start, **rates)[0] / equilibrium(rates)[0])
        rises = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
        if rises.size > 1:
            curve = CubicSpline(times, excess)
            return np.diff([brentq(curve, times[i], times[i + 1]) for i in rises[:2]])[0]
    raise ValueError("no cycle: start away from the equilibrium")


# %% tags=["hide-input"]
def one_cycle(start, rates):
    times = np.linspace(0, period(start, rates), 20_001)[:-1]
    return times, *predator_prey(times, *start, **rates)


times, prey, predators = one_cycle(START, RATES)

# %%
left, right = axs = figures.panels(
    ["One cycle", "The orbit"], ["Time", "Prey"], ["Number", "Predators"], height=3.4
)
left.plot(times, prey, label="prey")
left.plot(times, predators, label="predators")
grid = np.meshgrid(*(np.linspace(n.min() / 2, n.max() * 1.1, 400) for n in (prey, predators)))
height = sp.lambdify(
    (X, Y), V.meaning(X, Y).subs({sp.Symbol(n, positive=True): r for n, r in RATES.items()})
)
right.contour(*grid, height(*grid), [height(*START)], colors=figures.GREY, linewidths=1.5)
right.plot(prey[::500], predators[::500], "o", color=figures.GREEN)
right.plot(*equilibrium(RATES), "+", color=figures.BLACK, markersize=9)
figures.show(
    axs,
    "Left: prey and predators over one cycle. Right: the simulated points lie on a closed contour "
    "of V that surrounds the equilibrium.",
)

# %% [markdown]
# On the right, the line is the contour of $V$ through the start, the dots are the simulation at equal
# intervals of time, and the cross is the equilibrium. The motion is anticlockwise, and slowest
# where the dots crowd. The averages come out as derived:

# %%
agree(
    "Mean prey and predators over a simulated cycle, against the equilibrium",
    [prey.mean(), predators.mean()],
    equilibrium(RATES),
    rtol=1e-6,
    why="the period is read from a spline through the simulated path",
)

# %% [markdown]
# ## The notes' example
#
# The notes start with 10 of each, at the rates $\alpha = 1.1$, $\beta = 0.4$, $\gamma = 0.1$ and
# $\delta = 0.4$. That is forty times the equilibrium number of prey, 0.25. We follow it for a hundred
# cycles.

# %%
NOTES = {"alpha": 1.1, "beta": 0.4, "gamma": 0.1, "delta": 0.4}
long_period = period((10, 10), NOTES)
times = np.linspace(0, 100 * long_period, 100_001)
prey, predators = predator_prey(times, 10, 10, **NOTES)
print(f"period {long_period:.2f}, against {value(P0, NOTES):.2f} for small cycles")
print(f"fewest prey {prey.min():.2e}, fewest predators {predators.min():.4f}")

# %%
axs = figures.panels(["As counted", "On a logarithmic scale"], "Time", "Number", height=3.4)
for ax in axs:
    ax.plot(times[:2500], prey[:2500], label="prey")
    ax.plot(times[:2500], predators[:2500], label="predators")
axs[1].set_yscale("log")
axs[1].set_ylim(1e-25, 1e7)
figures.show(
    axs,
    "Brief spikes of prey, each followed by a slow decay of predators. On a logarithmic scale the "
    "prey fall by 24 powers of ten between spikes.",
)

# %% [markdown]
# The left panel hides a collapse. Between spikes the prey fall to about $10^{-23}$, and the cycle is
# several times as long as a small one. An integrator that worked with $x$ itself would lose so small
# a number in its tolerance, and might make it negative; ours works with $\ln x$ and $\ln y$.
#
# The invariant gives the depth of the trough without any simulation. The prey turn when
# $y = \alpha/\beta$, so we solve $V(x, \alpha/\beta) = V(10, 10)$ for the small root.

# %%
V_notes = sp.lambdify((X, Y), V.meaning(X, Y).subs({alpha: 1.1, beta: 0.4, gamma: 0.1, delta: 0.4}))
trough = np.exp(brentq(lambda log: V_notes(np.exp(log), 1.1 / 0.4) - V_notes(10, 10), -100, -2))
notes.record(
    "Figure: simulated predator and prey",
    holds(
        "Over 100 cycles the invariant drifts by less than $10^{-8}$",
        np.ptp(V_notes(prey, predators)) < 1e-8,
    ),
    agree(
        "The fewest prey, simulated and from the invariant",
        prey.min(),
        trough,
        rtol=1e-3,
        why="the path is sampled a thousand times a cycle",
    ),
    note=r"Redrawn from the stated rates and start; our copy lacks the figure. The prey fall to $1.6 \times 10^{-23}$.",
)
assert f"{trough:.1e}" == "1.6e-23"

# %% [markdown]
# No hare comes in such fractions. In a real population this start means extinction of the prey,
# and then of the predators; the model recovers only because it counts animals as a fluid.
#
# ## Where the small-cycle period stops holding
#
# Keep the notes' rates, start the predators at equilibrium, and the prey at some multiple of theirs.

# %%
multiples = np.array([1.01, 1.1, 1.25, 1.5, 2, 3, 5, 10, 20, 40])
periods = np.array([period(equilibrium(NOTES) * [m, 1], NOTES) for m in multiples])

ax = figures.axes("Most prey, as a multiple of equilibrium", "Period", height=3.2)
ax.semilogx(multiples, periods, "o", label="simulation")
ax.semilogx(multiples, np.full(10, value(P0, NOTES)), label="small-cycle formula")
ax.set_xticks([1, 2, 5, 10, 20, 40], ["1", "2", "5", "10", "20", "40"])
figures.show(ax, "The period matches the formula for small cycles, and lengthens for large ones.")

# %%
small = value(P0, NOTES)
book.record(
    "Predator-prey period",
    prey_near,
    predators_near,
    spring,
    error_of("Prey peaking up to 10 % above equilibrium", [small] * 2, periods[:2], at_most=5e-4),
    error_of("Up to twice equilibrium", [small] * 5, periods[:5], at_most=0.03),
    error_of("At forty times equilibrium", small, periods[-1], at_most=0.75),
    note=r"Small cycles last $2\pi/\sqrt{\alpha\gamma}$. Larger ones last longer.",
)
assert (np.diff(periods) > 0).all()
assert 80 < (periods[1] - small) / (periods[0] - small) < 120

# %% [markdown]
# The formula is good well beyond what "small" suggests, because its error is of second order in the
# size of the cycle: a peak of 1 % has about a hundredth of the error of a peak of 10 %. For the
# notes' example it is of no use.
#
# ## Hares and lynx
#
# The notes illustrate the model with the pelts of snowshoe hare and Canada lynx sold to the Hudson's
# Bay Company. We have the counts for 1845 to 1935, in thousands. How much of them can the model
# account for?
#
# There are six unknowns: the four rates and the two starting numbers. We choose them to bring the
# simulated path closest to the data, by least squares on the logarithms, so that halving a count
# weighs as much in a trough as at a peak.

# %% tags=["hide-input"]
pelts = hare_and_lynx()
years, observed = pelts.index.to_numpy(), np.log(pelts.to_numpy().T)


def log_path(logs, years):
    hares, lynx, *rates = np.exp(logs)
    path = predator_prey(years, hares, lynx, **dict(zip(NOTES, rates, strict=True)), tolerance=1e-9)
    return np.log(path + 1e-300)


# %% [markdown]
# A path with the wrong period drifts in and out of step with the data, so the sum of squares has many
# local minima. Our results supply good first guesses: the averages give $\gamma/\delta$ and
# $\alpha/\beta$, and a trial period gives $\alpha\gamma$. We try several, and keep the best fit.


# %% tags=["hide-input"]
def fit(count):
    def misses(logs):
        return (log_path(logs, years[:count]) - observed[:, :count]).ravel()

    hares, lynx = pelts[:count].mean()
    speeds = 2 * np.pi / np.array([8.5, 9, 9.5, 10, 11])
    guesses = [np.log([hares, 2 * lynx, w, w / lynx, w, w / hares]) for w in speeds]
    fits = [least_squares(misses, guess, bounds=(-7, 6), diff_step=1e-5) for guess in guesses]
    return min(fits, key=lambda found: found.cost).x


# %% tags=["hide-input"]
best = fit(years.size)
fitted = dict(zip(NOTES, np.exp(best[2:]), strict=True))
fitted_period = period(np.exp(best[:2]), fitted)
print(f"alpha {fitted['alpha']:.2f} and gamma {fitted['gamma']:.2f} a year")
print("equilibrium {:.0f} thousand hares and {:.0f} thousand lynx".format(*equilibrium(fitted)))
print(f"period {fitted_period:.1f} years")

# %%
fine = np.linspace(years[0], years[-1], 901)
axs = figures.panels(["Hare", "Lynx"], "Year", "Pelts (thousands)", columns=1, height=2.5)
for ax, data, model in zip(axs, observed, log_path(best, fine), strict=True):
    ax.semilogy(years, np.exp(data), "o-", linewidth=0.7, markersize=3, label="pelts")
    ax.semilogy(fine, np.exp(model), label="model")
    ax.set_yticks([3, 10, 30, 100], ["3", "10", "30", "100"])
figures.show(
    axs,
    "Hare and lynx pelts from 1845 to 1935 with the fitted cycles, which keep roughly in step with "
    "the data but miss its highest peaks and deepest troughs.",
)

# %%
hare, lynx = observed
lags = np.arange(-4, 5)
correlations = [np.corrcoef(hare[4:-4], np.roll(lynx, -lag)[4:-4])[0, 1] for lag in lags]
notes.record(
    "Figure: hare and lynx",
    holds(
        "The lynx follow the hares, most closely one year later", lags[np.argmax(correlations)] == 1
    ),
    note="Redrawn from the Hudson's Bay Company's counts; our copy lacks the figure.",
)

# %% [markdown]
# The lynx do follow the hares, though sooner than the quarter of a cycle that the model wants. To
# judge the fit we need something to beat. One rival has no biology in it: a sine wave for each species,
# with a common period. A harder test is to fit the years to 1890, and forecast the rest. The score is
# the share of the variance of the logarithms that is explained: 1 is perfect, and 0 is no better than
# the mean of the years scored.


# %% tags=["hide-input"]
def explained(model, data):
    return 1 - ((model - data) ** 2).mean(axis=1) / data.var(axis=1)


def sine_waves(length):
    angle = 2 * np.pi * years / length
    basis = np.column_stack([np.ones(years.size), np.cos(angle), np.sin(angle)])
    return (basis @ np.linalg.lstsq(basis, observed.T)[0]).T


# %% tags=["hide-input"]
waves = min(map(sine_waves, np.arange(8, 12, 0.01)), key=lambda w: ((w - observed) ** 2).sum())
scores = {
    "Lotka-Volterra, all years": explained(log_path(best, years), observed),
    "sine waves, all years": explained(waves, observed),
    "Lotka-Volterra, forecast from 1890": explained(
        log_path(fit(46), years)[:, 46:], observed[:, 46:]
    ),
}
scores = pd.DataFrame(scores, index=["hare", "lynx"]).T
scores.round(2)

# %% [markdown]
# The fit is poor. The model finds the cycle of nearly ten years, but explains about a quarter of the
# variance for hares and half for lynx. The sine waves, with one more constant and no biology, do better
# for both. The forecast is worse than a flat line: a small error in the period soon puts the model out
# of step, and nothing in it can correct its phase.
#
# Two cautions apply. Pelts measure trapping as well as animals. And one undisturbed orbit over ninety
# years is a severe demand, since the model would keep for ever the mark of any hard winter.

# %%
model, rival, forecast = scores.to_numpy()
book.record(
    "Lotka-Volterra fit to hare and lynx",
    holds(
        "It explains 20 to 30 % for hares, 50 to 60 % for lynx", abs(model - [0.25, 0.55]) < 0.05
    ),
    holds("The sine waves explain more", rival > model),
    holds("Its forecast is worse than a flat line", forecast < 0),
    note="One orbit fitted to 1845-1935 finds the ten-year cycle, but explains less than sine waves do.",
)
assert 9.5 < fitted_period < 10

# %% [markdown]
# ## Exercises
#
# **1. Hunting.** Hunters take both species at the same rate $c < \alpha$. Show that the average number
# of prey goes *up*, and confirm it by simulation.

# %% [markdown] tags=["solution"]
# **Solution.**
#
# The equations keep their form, with $\alpha - c$ for $\alpha$ and $\gamma + c$ for $\gamma$. So the
# predators average $(\alpha - c)/\beta$, which is fewer, and the prey average more:

# %% tags=["solution"]
c = sp.Symbol("c", positive=True)
hunted = Derivation("(gamma + c)/delta").step("gamma/delta", "$c$ is positive", relation=">")
hunted

# %% tags=["solution"]
_, prey, predators = one_cycle((1, 2), NOTES | {"alpha": 1.1 - 0.1, "gamma": 0.1 + 0.1})
agree(
    "Hunting at the rate 0.1 doubles the prey, from 0.25",
    [prey.mean(), predators.mean()],
    [(0.1 + 0.1) / 0.4, (1.1 - 0.1) / 0.4],
    rtol=1e-6,
    why="the period is read from a spline",
)

# %% [markdown]
# **2. No correlation.** Show that the covariance of prey and predators over a cycle is zero, although each
# drives the other. Is it so for the pelts?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Average the prey's equation as it stands, without dividing by $x$.

# %% tags=["solution"]
(
    Derivation("1/P*Integral(x(t)*y(t), (t, 0, P))", given=[laws[0], periodic[0], mean_prey])
    .step(
        "alpha/(beta*P)*Integral(x(t), (t, 0, P)) - 1/(beta*P)*Integral(Derivative(x(t), t), (t, 0, P))",
        "the prey's equation",
    )
    .step("alpha/(beta*P)*Integral(x(t), (t, 0, P))", "the cycle closes", antiderivative="x(t)")
    .step("(alpha/beta)*(gamma/delta)", "the average of the prey")
)

# %% [markdown] tags=["solution"]
# The mean of the product is the product of the means. The pelts, in contrast, tend to rise and fall
# together:

# %% tags=["solution"]
print(f"correlation of hare and lynx pelts: {pelts.hare.corr(pelts.lynx):.2f}")
assert pelts.hare.corr(pelts.lynx) > 0.3

# %% [markdown]
# **3. Crowding.** Let the prey also compete among themselves, so that their growth rate loses a term
# $\kappa\,(x - \gamma/\delta)$, with $\kappa$ positive. The equilibrium stays where it was. What becomes of
# $V$, and so of the cycles?

# %% [markdown] tags=["solution"]
# **Solution.**
#
# Repeat the chain rule for $V$. The old terms cancel as before, and $x'$ has gained
# $-\kappa x\,(x - \gamma/\delta)$.

# %% tags=["solution"]
kappa = sp.Symbol("kappa", positive=True)
crowded = "Derivative(x(t), t) == x(t)*(alpha - beta*y(t) - kappa*(x(t) - gamma/delta))"
(
    Derivation("Derivative(V(x(t), y(t)), t)", given=[for_all(t, crowded), laws[1]])
    .step("-(delta - gamma/x(t))*kappa*x(t)*(x(t) - gamma/delta)", "only the new term is left")
    .step("-kappa*delta*(x(t) - gamma/delta)**2", r"take out $\delta$")
    .step("0", "a square is not negative", relation="<=")
)

# %% [markdown] tags=["solution"]
# $V$ falls whenever the prey are away from their equilibrium. So the populations slide down the
# bowl, and the cycles die away, however small $\kappa$ is. Everlasting cycles belong to the exact
# form of the model, and not to predation as such.

# %% [markdown]
# ## What to remember
#
# - Prey and predators circle the equilibrium $(\gamma/\delta,\ \alpha/\beta)$ on a contour of a conserved
#   quantity, and never forget their start.
# - Over any cycle they average exactly their equilibrium numbers.
# - Small cycles last $2\pi/\sqrt{\alpha\gamma}$. Large ones last longer, and can pass through numbers too small
#   to be animals.
# - The model gives the hare and lynx a period and an order, and little else.
