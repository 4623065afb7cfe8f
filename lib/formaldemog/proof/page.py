"""How derivations and definitions show: Markdown that reads in JupyterLab and on the site.

JupyterLab has no style sheet of ours, so the layout is in `style` attributes. The site drops
those, and styles the classes.
"""

import hashlib
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import sympy as sp

from ..errors import InputError
from .evidence import Argument, Evidence, Status, block, maths
from .typeset import SIGNS, latex

if TYPE_CHECKING:
    from .derivation import Derivation, Step

_IMPLIES = r"\Rightarrow\;"
_DOUBTS = {Status.ARGUED: "argued in words", Status.CHECKED: "only checked numerically"}
_ROW = "display:flex;flex-wrap:wrap;align-items:baseline;column-gap:"
_STYLES = {
    "chain": _ROW + "0.1em",
    "steps": "flex:1",
    "step": _ROW + "1.5em;margin-bottom:0.5em",
    "reason": "flex:1;min-width:10em;text-align:right;font-size:90%;opacity:0.7",
    "givens": "font-size:90%;opacity:0.8",
    "aside": "font-size:85%;opacity:0.7",
    "label": "margin-left:1.5em",
    "doubt": "font-weight:bold;color:#c85a00",
}


def derivation(chain: "Derivation") -> str:
    """Aligned lines with their reasons. The start shares the first line where there is room."""
    start = _span("start", _maths(chain.start.tex))
    rows = [_step(step) for step in chain.steps]
    if isinstance(chain.start.value, sp.Eq):  # equations stand one under another
        start = ""
        rows.insert(0, _span("formula", _maths(rf"\phantom{{{{}}{_IMPLIES}}}{chain.start.tex}")))
    if chain.steps:
        rows[-1] += _label(_number(chain), mark(chain))
    steps = _span("steps", "".join(_span("step", row) for row in rows))
    return block("derivation", givens(chain), _span("chain", start + steps), *_caveats(chain))


def derivation_latex(chain: "Derivation") -> str:
    """The same for a front end that takes LaTeX and no Markdown."""
    lines = [
        rf"&{_sign(step)} {step.line.tex} && \text{{{step.reason} [{step.strength!s}]}}"
        for step in chain.steps
    ]
    return rf"$$\begin{{aligned}}{chain.start.tex} " + r" \\ ".join(lines) + r"\end{aligned}$$"


def conclusion(chain: "Derivation") -> str:
    """What was established and from what, without the steps."""
    return block("conclusion", _assumed(chain), line(chain.ends(), argument=chain))


def definition(tex: str, number: str = "") -> str:
    """A definition or an assumption, with the book's number if it is cited."""
    kind = "definition numbered" if number else "definition"
    return block(f"{kind} {_key(tex)}", line(tex, number))


def line(tex: str, number: str = "", argument: Argument | None = None) -> str:
    """One displayed formula, with its number and the mark of the argument that shows it."""
    label = _label(number, mark(argument) if argument else "")
    return _span("line", _span("formula", _maths(tex)) + label)


def mark(argument: Argument) -> str:
    """A small tick for what is proved, and words that stand out for anything less."""
    proved = argument.strength == Status.PROVED
    words = "✓" if proved else _span("doubt", _DOUBTS[argument.strength])
    return f'<span class="status {_key_of(argument)}" title="{argument.status}">{words}</span>'


def givens(argument: Argument) -> str:
    """The premises in a line, then the earlier results: by number, where they have one."""
    used = [_cited(earlier) for earlier in argument.uses]
    using = _span("givens", f"Using {_listed(used)}.") if any(used) else ""
    return f"{_assumed(argument)} {using}".strip()


def keys(evidence: Iterable[Evidence]) -> dict[str, list[str]]:
    """What ties a ledger entry to the page: the keys of its own evidence, and of what that uses."""
    own, used = [], []
    waiting: list[Argument] = []
    for item in evidence:
        if isinstance(item, Argument):
            own.append(_key_of(item))
            waiting += item.uses
        else:
            own += re.findall(r"key-[0-9a-f]{10}", item.markdown())
    seen = set()
    for earlier in waiting:  # grows as it is read
        if id(earlier) not in seen:
            seen.add(id(earlier))
            used.append(_key_of(earlier))
            waiting += earlier.uses
    return {"own": own, "used": used}


def _key(text: str) -> str:
    return "key-" + hashlib.sha256(text.encode()).hexdigest()[:10]


def _key_of(argument: Argument) -> str:
    """The same for one statement, whether a chapter shows it or an audit records it."""
    premises = [given.tex for given in argument.premises]
    return _key(" ".join([_claim(argument) or repr(argument), argument.status, *premises]))


def _claim(argument: Argument) -> str:
    if hasattr(argument, "ends"):  # an approximation has ends, but no claim
        return str(argument.ends())
    try:
        return argument.claim().tex
    except InputError:
        return ""


def _number(argument: Argument) -> str:
    return str(getattr(argument, "number", ""))


def _cited(argument: Argument) -> str:
    number, claim = _number(argument), _claim(argument)
    if not (number or claim):
        return ""
    name = f"equation {number}" if number else f"${claim}$"
    return name if argument.strength == Status.PROVED else f"{name} ({_DOUBTS[argument.strength]})"


def _assumed(argument: Argument) -> str:
    # A chain's premises also hold its opening equation, which is in view already.
    stated = getattr(argument, "givens", argument.premises)
    premises = [f"${given.tex}$" for given in stated if not given.shown]
    return _span("givens", f"Given {_listed(premises)}.") if premises else ""


def _listed(items: Iterable[str]) -> str:
    *first, last = dict.fromkeys(filter(None, items))
    if any(r"\text{" in item for item in first):  # "for all a and b > 0" would be misread
        return "; ".join([*first, last])
    return f"{'; '.join(first)} and {last}" if first else last


def _sign(step: "Step") -> str:
    return _IMPLIES if isinstance(step.line.value, sp.Eq) else SIGNS[step.sign]


def _step(step: "Step") -> str:
    reason = " ".join(step.reason.split())
    if step.strength != Status.PROVED:
        reason += " " + _span("doubt", "(no proof)")
    return _span("formula", _maths(f"{{}}{_sign(step)} {step.line.tex}")) + _span("reason", reason)


def _caveats(chain: "Derivation") -> list[str]:
    """Why this is less than proved, then, quietly, which steps had no second opinion."""
    doubts, asides = [], []
    for place, step in enumerate(chain.steps, 1):
        if step.missing:
            needs = _listed(f"${condition.tex}$" for condition in step.missing)
            doubts.append(f"A proof of step {place} needs {needs}, which was not shown.")
        if step.unwitnessed:
            asides.append(f"Step {place} was not tried with numbers: {step.unwitnessed}.")
    if any(step.strength == Status.CHECKED for step in chain.steps):
        doubts.append(_where_checked(chain))
    elif chain.steps and any(earlier.strength < Status.PROVED for earlier in chain.uses):
        doubts.append("It rests on an earlier result that has no full proof.")
    notes = {"caveat": doubts, "aside": asides}
    return [_span(kind, " ".join(sentences)) for kind, sentences in notes.items() if sentences]


def _where_checked(chain: "Derivation") -> str:
    where = [rf"${low:g} \le {latex(s)} \le {high:g}$" for s, (low, high) in chain.ranges.items()]
    where += [f"${latex(f(*g.variables))} = {latex(g.expr)}$" for f, g in chain.stand_ins.items()]
    scope = f"with {', '.join(where)}" if where else "across the domains of the symbols"
    return f"The numeric check is at seeded points {scope}. It is not a proof."


def _label(number: str, status: str) -> str:
    parts = [_span("number", f"({number})") if number else "", status]
    return _span("label", " ".join(filter(None, parts))) if any(parts) else ""


def _maths(tex: str) -> str:
    return maths(" ".join(tex.split()))


def _span(kind: str, text: str) -> str:
    style = f' style="{_STYLES[kind]}"' if kind in _STYLES else ""
    return f'<span class="{kind}"{style}>{text}</span>'
