"""How a derivation shows on the page."""

from typing import TYPE_CHECKING

import sympy as sp

from .evidence import Status, block, maths, table
from .typeset import latex

if TYPE_CHECKING:
    from .derivation import Derivation

SIGNS = {"=": "=", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge", "≈": r"\approx"}
_MARKS = {
    Status.PROVED: "proved",
    Status.ARGUED: "**argued in words**",
    Status.CHECKED: "**only checked numerically**",
}


def derivation(chain: "Derivation") -> str:
    rows = [(maths(tex), reason, mark) for tex, reason, mark in _rows(chain)]
    return block("derivation", _preamble(chain), table(["", "", ""], rows), _where_checked(chain))


def derivation_latex(chain: "Derivation") -> str:
    lines = [rf"&{tex} && \text{{{reason}}}" for tex, reason, _ in _rows(chain)]
    return "$$\\begin{aligned}" + " \\\\ ".join(lines) + "\\end{aligned}$$"


def conclusion(chain: "Derivation") -> str:
    lead = f"Derived here ({_MARKS[chain.strength]}). {_preamble(chain)}"
    return block("conclusion", lead, maths(chain.ends()))


def _rows(chain: "Derivation") -> list[tuple[str, str, str]]:
    rows = [(chain.start.tex, "", "")]
    for step in chain.steps:
        sign = r"\Rightarrow\;" if isinstance(step.line.value, sp.Eq) else SIGNS[step.sign]
        rows.append((f"{{}}{sign} {step.line.tex}", step.reason, _MARKS[step.strength]))
    return rows


def _preamble(chain: "Derivation") -> str:
    assumed = [f"${given.tex}$" for given in chain.premises]
    used = [f"${given.tex}$" for given in chain.givens if given.shown]
    leads = (("Given", assumed), ("Using, from above,", used))
    return " ".join(f"{lead} {'; '.join(facts)}." for lead, facts in leads if facts)


def _where_checked(chain: "Derivation") -> str:
    if all(step.strength == Status.PROVED for step in chain.steps):
        return ""
    where = [rf"${low:g} \le {latex(s)} \le {high:g}$" for s, (low, high) in chain.ranges.items()]
    where += [f"${latex(f(*g.variables))} = {latex(g.expr)}$" for f, g in chain.stand_ins.items()]
    scope = f"with {', '.join(where)}" if where else "across the domains of the symbols"
    return f"The numeric check is at seeded points {scope}. It is not a proof."
