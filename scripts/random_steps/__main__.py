"""Put random steps, true and spoilt, to the checker, and judge its verdicts by the oracle.

    python -m scripts.random_steps --steps 20000

Exits with 1 if a false step is proved, a true one is called wrong, or the checker crashes.
"""

import argparse
import sys
import time
from collections import Counter
from typing import Any

import sympy as sp

from formaldemog.proof import Derivation, StepError, checker, for_all
from formaldemog.proof.formulas import reading_with
from formaldemog.proof.prover import prospects
from formaldemog.proof.witness import Testimony

from .families import generated
from .oracle import POSITIVE, REAL, Step, confirms, verdict

NAMES: dict[str, Any] = {name: sp.Symbol(name, positive=True) for name in POSITIVE}
NAMES |= {name: sp.Symbol(name, real=True) for name in REAL}
NAMES |= {"i": sp.Symbol("i", integer=True), "n": sp.Symbol("n", integer=True, positive=True)}
NAMES |= {name: sp.Function(name, positive=True) for name in "lh"}
NAMES |= {name: sp.Function(name) for name in "fg"}
BOTH_SIDES = {"/x": lambda e: e / NAMES["x"], "d/dx": lambda e: sp.Derivative(e, NAMES["x"])}
FAULTS = ("false, proved", "true, wrong", "crashed")


def derived(step: Step) -> Derivation:
    laws = {"born": "l(0) == 1", "mortal": "Limit(l(a), a, oo) == 0"}
    if "dying" in step.given:
        laws["dying"] = for_all(NAMES["a"], "Derivative(l(a), a) == -h(a)*l(a)")
    given: list[Any] = [laws.get(fact, fact) for fact in step.given]
    if step.lemma:
        given.append(derived(step.lemma))
    hints = {name: BOTH_SIDES[hint] for name, hint in step.hints.items()}
    chain = Derivation(step.before, given=given, time_limit=5)
    return chain.step(step.after, "claimed", relation=step.relation, **hints)


def outcome(step: Step) -> tuple[str, str]:
    """What the oracle and the checker say, as in "false, wrong", and the checker's words."""
    given = step.given + (step.lemma.given if step.lemma else ())
    offered = ""
    try:
        with reading_with(NAMES):
            chain = derived(step)
        said, words = chain.status, repr(chain)
        if step.lemma and len(chain.premises) < len(step.lemma.given):
            given = step.given  # its premise was lost, so the claim stands without it
    except StepError as error:
        said, words = "wrong" if error.counterexample else "undecided", str(error)
        offered = error.counterexample
    except Exception as error:
        return "crashed", repr(error)
    # A step that was not spoilt is true as built, and two worlds guard the generator itself.
    refuted = bool(step.spoilt and offered) and confirms(step, given, offered)
    holds = False if refuted else verdict(step, given, 40 if step.spoilt else 2)
    if holds is None:
        truth = "unknown" if step.spoilt else "true"
    else:
        truth = "true" if holds else "false"
    return f"{truth}, {said}", words


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first step")
    parser.add_argument("--prover-alone", action="store_true", help="leave the rules to themselves")
    options = parser.parse_args()
    if options.prover_alone:
        checker.testify = lambda *_, **__: Testimony(passed=1)
        # Its own examples would also hide a faulty rule, by calling off the search.
        prospects.signs_seen = lambda *_, **__: frozenset()
    tally: Counter[str] = Counter()
    for seed in range(options.first, options.first + options.steps):
        step = generated(seed)
        found, words = outcome(step)
        tally[found] += 1
        if found in FAULTS or found.startswith("unknown") or found == "false, checked":
            print(
                f"{seed} {found}: {step.before} {step.relation} {step.after} {step.given}: {words}",
                flush=True,
            )
        if tally.total() % 1000 == 0 or tally.total() == options.steps:
            counts = "; ".join(f"{name} {n}" for name, n in sorted(tally.items()))
            print(f"{tally.total()} steps in {time.process_time():.0f} s: {counts}", flush=True)
    return int(any(tally[fault] for fault in FAULTS))


if __name__ == "__main__":
    sys.exit(main())
