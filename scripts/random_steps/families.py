"""True steps of many kinds, built from random parts, and the slips that spoil them."""

import re
from collections.abc import Callable
from dataclasses import replace
from random import Random

from .oracle import Step

FAMILIES: list[tuple[Callable[[Random], Step], int]] = []
Family = Callable[[Random], Step]


def family(weight: int) -> Callable[[Family], Family]:
    def register(make: Family) -> Family:
        FAMILIES.append((make, weight))
        return make

    return register


def positive(draw: Random, depth: int = 1) -> str:
    if depth == 0:
        return draw.choice(["a", "b", "c", "R", "2", "3", "(1/2)", "l(a)", "h(b)"])
    p, q, z = positive(draw, depth - 1), positive(draw, depth - 1), draw.choice("xyr")
    return draw.choice(
        [p, f"({p} + {q})", f"({p}*{q})", f"({p}/{q})", f"exp({z})", f"sqrt({p})", f"(1 + {z}**2)"]
    )


def real(draw: Random, depth: int = 1) -> str:
    if depth == 0:
        return draw.choice(["x", "y", "r", "x", "y", "f(x)", "g(y)", "a", "2"])
    p, q = real(draw, depth - 1), real(draw, depth - 1)
    forms = [
        p,
        f"({p} - {q})",
        f"({p}*{q})",
        f"({p} + {positive(draw, 0)})",
        f"log({positive(draw)})",
    ]
    return draw.choice([*forms, f"{draw.choice(['sin', 'atan', 'tanh', 'erf'])}({p})"])


def constant(draw: Random) -> str:
    return draw.choice(["b", "c", "2", "3", "(b/2)", "(b + c)"])


def curve(draw: Random) -> str:
    """Smooth everywhere, in the variable #."""
    k = constant(draw)
    return draw.choice(
        [
            "f(#)",
            "g(#)",
            "l(#)",
            "#*f(#)",
            f"exp(-{k}*#)",
            f"f(#)*exp(-{k}*#)",
            "#**2",
            "f(#)*g(#)",
            f"({k} + #)*l(#)",
        ]
    )


def with_slope(draw: Random) -> tuple[str, str]:
    """A smooth function of #, and its derivative."""
    k = constant(draw)
    pairs = [
        (f"exp(-{k}*#)", f"-{k}*exp(-{k}*#)"),
        (f"{k}*#**3", f"3*{k}*#**2"),
        (f"log({k} + #**2)", f"2*#/({k} + #**2)"),
        (f"atan({k}*#)", f"{k}/(1 + ({k}*#)**2)"),
        (f"sin({k}*#)", f"{k}*cos({k}*#)"),
        (f"sqrt({k} + #**2)", f"#/sqrt({k} + #**2)"),
        (f"1/(1 + exp(-{k}*#))", f"{k}*exp(-{k}*#)/(1 + exp(-{k}*#))**2"),
        ("erf(#)", "2*exp(-#**2)/sqrt(pi)"),
    ]
    return draw.choice(pairs)


def at(shape: str, place: str) -> str:
    return "(" + shape.replace("#", place if place.isalnum() else f"({place})") + ")"


@family(22)
def algebra(draw: Random) -> Step:
    u, v, w, p, q = real(draw), real(draw), real(draw, 0), positive(draw), positive(draw)
    lines = [
        (f"({u} + {v})**2", f"{u}**2 + 2*{u}*{v} + {v}**2"),
        (f"({u} - {v})*({u} + {w})", f"{u}**2 + {u}*{w} - {v}*{u} - {v}*{w}"),
        (f"{u}/{p} + {v}/{q}", f"({u}*{q} + {v}*{p})/({p}*{q})"),
        (f"exp({u} - 2*{w})", f"exp({u})/exp({w})**2"),
        (f"log({p}**2/{q})", f"2*log({p}) - log({q})"),
        (f"log({p}*exp({u}))", f"{u} + log({p})"),
        (f"({p}*{q})**{w}", f"{p}**{w}*{q}**{w}"),
        (f"sqrt({p}*{u}**2)", f"sqrt({p})*Abs({u})"),
        (f"1/(1 + {p}/{q})", f"1 - {p}/({p} + {q})"),
        (f"gamma({p} + 1)*{w}", f"{p}*gamma({p})*{w}"),
    ]
    return Step("algebra", *draw.choice(lines))


@family(10)
def kinks(draw: Random) -> Step:
    u, v, p = real(draw), real(draw, 0), positive(draw)
    level = draw.choice(["15", "50", "65", "R"])
    steps = [
        (f"Max({u}, {v}) + Min({u}, {v})", f"{u} + {v}"),
        (f"Max({u}, {v})", f"({u} + {v} + Abs({u} - {v}))/2"),
        (f"sign({u})*Abs({u})*{p}", f"{u}*{p}"),
        (f"Abs(x - y)*{p}", f"(x - y)*{p}", "=", ("x > y",)),
        (f"Min(a, {level})*{v}", f"a*{v}", "=", (f"a < {level}",)),
        (f"Piecewise(({u}, x > {level}), ({v}, True))", v, "=", (f"x <= {level}",)),
        (f"sqrt((b - c)**2)*{v}", f"(b - c)*{v}", "=", ("b >= c",)),
    ]
    return Step("kinks", *draw.choice(steps))


@family(14)
def inequalities(draw: Random) -> Step:
    u, v, p, q = real(draw), real(draw, 0), positive(draw), positive(draw, 0)
    steps = [
        (f"{u}**2 + {v}**2", f"2*{u}*{v}", ">="),
        (f"exp({u})", f"1 + {u}", ">="),
        (f"log(1 + {p})", p, "<"),
        (f"{p}/({p} + {q})", "1", "<"),
        (f"exp(-{p})*{q}", q, "<"),
        (f"{p}*x", f"{p}*y", "<", ("x < y",)),
        (f"{p}/b", f"{p}/c", ">", ("b < c",)),
        (f"log(R)*{p}", "0", ">", ("R > 1",)),
        (f"x*(1 - x)*{q}", "0", ">", ("x > 0", "x < 1")),
        (f"x**2 + {q}", f"y**2 + {q}", "<", ("x < y", "x > 0")),
        (f"Abs({u} + {v})", f"Abs({u}) + Abs({v})", "<="),
        (f"l(a + {q})", "l(a)", "<", ("dying",)),
    ]
    return Step("inequalities", *draw.choice(steps))


@family(8)
def derivatives(draw: Random) -> Step:
    (F, dF), (G, dG) = with_slope(draw), with_slope(draw)
    steps = [
        (
            f"Derivative({at(F, 't')}*{at(G, 't')}, t)",
            f"{at(dF, 't')}*{at(G, 't')} + {at(F, 't')}*{at(dG, 't')}",
        ),
        (f"Derivative({at(F, at(G, 't'))}, t)", f"{at(dF, at(G, 't'))}*{at(dG, 't')}"),
        (
            f"Derivative({at(F, 'a')}*l(a), a)",
            f"({at(dF, 'a')} - h(a)*{at(F, 'a')})*l(a)",
            "=",
            ("dying",),
        ),
        (
            f"Derivative(Abs(t - y)*{at(F, 't')}, t)",
            f"{at(F, 't')} + (t - y)*{at(dF, 't')}",
            "=",
            ("t > y",),
        ),
    ]
    return Step("derivatives", *draw.choice(steps))


@family(7)
def integrals(draw: Random) -> Step:
    (F, dF), f, g, k = with_slope(draw), curve(draw), curve(draw), constant(draw)
    low, high = draw.choice([("0", "omega"), ("x", "y"), ("a", "a + b"), ("-1", "2")])
    whole = f"Integral({at(f, 'u')}, (u, {low}, {high}))"
    steps = [
        (f"Integral({at(dF, 'u')}, (u, {low}, {high}))", f"{at(F, high)} - {at(F, low)}"),
        (
            f"Integral({k}*{at(f, 'u')} - {at(g, 'u')}, (u, {low}, {high}))",
            f"{k}*{whole} - Integral({at(g, 't')}, (t, {low}, {high}))",
        ),
        (whole, f"Integral({at(f, 'u')}, (u, {low}, R)) + Integral({at(f, 'u')}, (u, R, {high}))"),
        (
            f"Integral({at(f, 'r - u')}, (u, {low}, {high}))",
            f"Integral({at(f, 't')}, (t, r - ({high}), r - ({low})))",
        ),
        (
            f"Integral({at(f, k + '*u')}, (u, 0, omega))",
            f"Integral({at(f, 't')}, (t, 0, {k}*omega))/{k}",
        ),
        (f"Integral(u*exp(-{k}*u), (u, 0, oo))", f"1/{k}**2"),
        ("Integral(exp((c - b)*u), (u, 0, oo))", "1/(b - c)", "=", ("b > c",)),
        ("Integral(1/u**2, (u, x, 4))", "1/x - 1/4", "=", ("x > 0",)),
    ]
    return Step("integrals", *draw.choice(steps))


@family(5)
def moving_limits(draw: Random) -> Step:
    f, k = curve(draw), constant(draw)
    steps = [
        (
            f"Derivative(Integral({at(f, 'u')}, (u, t, {k}*t + 1)), t)",
            f"{k}*{at(f, k + '*t + 1')} - {at(f, 't')}",
        ),
        (
            f"Derivative(Integral(exp(-t*u)*{at(f, 'u')}, (u, 0, omega)), t)",
            f"-Integral(u*exp(-t*u)*{at(f, 'u')}, (u, 0, omega))",
        ),
        (
            f"Derivative(Integral((t - u)*{at(f, 'u')}, (u, 0, t)), t)",
            f"Integral({at(f, 'u')}, (u, 0, t))",
        ),
        (
            f"Derivative(Integral(Piecewise(({at(f, 'u')}, u > R), (0, True)), (u, 0, omega)), R)",
            f"-{at(f, 'R')}",
            "=",
            ("R < omega",),
        ),
        (f"Integral(Min(u, R)*{k}, (u, 0, omega))", f"{k}*(R*omega - R**2/2)", "=", ("R < omega",)),
        (f"Integral(Abs(u)*{k}, (u, -a, omega))", f"{k}*(a**2 + omega**2)/2"),
    ]
    return Step("moving limits and kinks", *draw.choice(steps), kinks=("R", "0"))


@family(4)
def survival(draw: Random) -> Step:
    k, end = constant(draw), draw.choice(["omega", "a", "a + b"])
    life = ("dying", "born", "mortal")
    steps = [
        (f"Integral({k}*h(u)*l(u), (u, 0, {end}))", f"{k}*(1 - l({end}))", "=", life[:2]),
        (f"exp(-Integral(h(u), (u, 0, {end})))", f"l({end})", "=", life[:2]),
        (
            f"Integral(({k} + u)*h(u)*l(u), (u, 0, {end}))",
            f"{k} - ({k} + {end})*l({end}) + Integral(l(u), (u, 0, {end}))",
            "=",
            life[:2],
        ),
        (f"Integral(h(u)*l(u), (u, {end}, oo))", f"l({end})", "=", life),
        (
            f"Integral(exp(-r*u)*l(u), (u, 0, {end}))",
            f"Integral(l(u), (u, 0, {end}))",
            "<",
            ("r > 0",),
        ),
        (
            f"Integral(l(u), (u, 0, R))*{k}",
            f"Integral(l(u), (u, 0, omega))*{k}",
            "<",
            ("R < omega",),
        ),
    ]
    return Step("givens about functions", *draw.choice(steps))


@family(1)
def double_integrals(draw: Random) -> Step:
    f = draw.choice(["f(#)", "l(#)", "#*g(#)"])
    inner, weight = draw.choice([("(t, u, omega)", "t"), ("(t, 0, u)", "(omega - t)")])
    before = f"Integral(Integral({at(f, 't')}, {inner}), (u, 0, omega))"
    return Step("double integrals", before, f"Integral({weight}*{at(f, 't')}, (t, 0, omega))")


@family(9)
def limits(draw: Random) -> Step:
    (F, dF), k, m = with_slope(draw), constant(draw), constant(draw)
    year = draw.choice(["0", "50", "2050"])
    steps = [
        (f"Limit(({at(F, 'x + t')} - {at(F, 'x')})/t, t, 0)", at(dF, "x")),
        (f"Limit(({k}*t**2 + x*t)/({m}*t**2 + 1), t, oo)", f"{k}/{m}"),
        (f"Limit({k}/(1 + exp(-(t - {year})/{m})), t, oo)", k),
        ("Limit(x + t**2*exp(-r*t), t, oo)", "x", "=", ("r > 0",)),
        (f"Limit((1 + {k}*t)**({m}/t), t, 0)", f"exp({k}*{m})"),
        (f"Limit({k}*Abs(t)/t + {m}, t, 0, '-')", f"{m} - {k}"),
        (f"Limit((t + {k}*x)/(t + x), t, 0)", k, "=", ("x != 0",)),
        (f"Limit({k} + sin(t)/t, t, oo)", k),
    ]
    return Step("limits", *draw.choice(steps))


@family(8)
def sums(draw: Random) -> Step:
    f, k = curve(draw), constant(draw)
    steps = [
        (f"Sum({at(f, 'i')} - {at(f, 'i + 1')}, (i, 1, n))", f"{at(f, '1')} - {at(f, 'n + 1')}"),
        (f"Sum({k}*i + x, (i, 1, n))", f"{k}*n*(n + 1)/2 + n*x"),
        (f"Sum({at(f, 'i + 1')}, (i, 0, n - 1))", f"Sum({at(f, 'i')}, (i, 1, n))"),
        (f"Sum({at(f, 'i')}, (i, 1, n + 1))", f"Sum({at(f, 'i')}, (i, 1, n)) + {at(f, 'n + 1')}"),
        (f"Sum({k}*R**i, (i, 0, n))", f"{k}*(R**(n + 1) - 1)/(R - 1)", "=", ("R > 1",)),
        (f"Product({k}*l(i + 1)/l(i), (i, 1, n))", f"{k}**n*l(n + 1)/l(1)"),
        (f"Sum({k}*l(i), (i, 1, n))", "0", ">"),
    ]
    return Step("sums", *draw.choice(steps))


@family(8)
def equations(draw: Random) -> Step:
    p, v, k = positive(draw, 0), draw.choice(["y", "2", "g(y)", "(y + a)"]), constant(draw)
    one = (("x", v),)
    steps = [
        (f"{p}*x + {v} == r", f"x == (r - {v})/{p}", (), {}, (("x", f"(r - {v})/{p}"),)),
        (f"exp(x*{k}) == R", f"x == log(R)/{k}", (), {}, (("x", f"log(R)/{k}"),)),
        (f"exp(x)*(x - {v}) == 0", f"x == {v}", (), {}, one),
        (f"x*(x - {v}) == 0", f"x == {v}", ("x != 0",), {"both_sides": "/x"}, (*one, ("x", "0"))),
        (f"x**2 == {k}**2", f"x == {k}", ("x > 0",), {}, (("x", k), ("x", f"-{k}"))),
        (f"x == {v}", f"f(x)*{p} == f({v})*{p}", (), {}, one),
    ]
    before, after, given, hints, roots = draw.choice(steps)
    step = Step("equations", before, after, "=", given, hints, roots=roots)
    if draw.random() < 0.15:  # a root is no identity
        slope = f"{k}*exp(x*{k}) == 0"
        roots = (("x", f"log(R)/{k}"),)
        return Step(
            "equations",
            f"exp(x*{k}) == R",
            slope,
            hints={"both_sides": "d/dx"},
            roots=roots,
            spoilt="differentiated",
        )
    return step


@family(4)
def reuse(draw: Random) -> Step:
    p, v = positive(draw), real(draw, 0)
    lemmas = [
        Step("reuse", "exp(r)", "1", ">", ("r > 0",)),
        Step("reuse", "Abs(x - y)", "x - y", "=", ("x > y",)),
        Step("reuse", "Min(a, 65)", "a", "=", ("a < 65",)),
    ]
    lemma = draw.choice(lemmas)
    lines = [f"{p}*({side}) + {v}" for side in (lemma.before, lemma.after)]
    return Step("reuse", *lines, lemma.relation, draw.choice([lemma.given, ()]), lemma=lemma)


def spoilt(step: Step, draw: Random) -> Step:
    """With one slip, which need not make it false."""
    if step.given and draw.random() < 0.45:
        lost = draw.choice(step.given)
        return replace(step, given=tuple(g for g in step.given if g != lost), spoilt="a lost given")
    if step.relation != "=" and draw.random() < 0.5:
        other = {"<": [">", ">="], ">": ["<", "<="], "<=": ["<", ">="], ">=": [">", "<="]}
        return replace(step, relation=draw.choice(other[step.relation]), spoilt="the relation")
    slips = [
        (r" \+ ", " - "),
        (r" - ", " + "),
        (r"(?<![\w.*])2(?![\w.])", "3"),
        (r"(?<![\w.*])1(?![\w.])", "0"),
        (r"\*\*2", "**3"),
        (r"(?<!\w)x(?!\w)", "y"),
        (r"(?<!\w)b(?!\w)", "c"),
        (r"(?<!\w)omega(?!\w)", "R"),
        (r"(?<!\w)f\(", "g("),
        (r"Abs\(", "("),
        (r"exp\(-", "exp("),
        (r"(?<!\*)\*(?!\*)", "/"),
    ]
    places = [(found, new) for old, new in slips for found in re.finditer(old, step.after)]
    if places and draw.random() < 0.8:
        found, new = draw.choice(places)
        after = step.after[: found.start()] + new + step.after[found.end() :]
        return replace(step, after=after, spoilt="a slip of the pen")
    left, sign, right = step.after.rpartition("== ")
    change = draw.choice(["-(#)", "2*(#)", "(#) + 1", "(#)*1.001", "(#) + Max(a - 50, 0)"])
    return replace(step, after=left + sign + change.replace("#", right), spoilt="a stray term")


def generated(seed: int) -> Step:
    draw = Random(seed)
    makers, weights = zip(*FAMILIES, strict=True)
    step = draw.choices(makers, weights)[0](draw)
    return spoilt(step, draw) if draw.random() < 0.6 and not step.spoilt else step
