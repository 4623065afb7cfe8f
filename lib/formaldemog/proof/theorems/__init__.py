"""Theorems as rules.

The author names a function, a variable and a range. The rule works out its hypotheses, establishes
each from `given` (earlier results and premises) or by the prover, and writes its own conclusion.
It raises StepError, naming the hypothesis, if one is not established.
"""

from .averages import cauchy_schwarz, chebyshev, jensen, log_concave, prekopa
from .ergodicity import defective_renewal, renewal, toeplitz, weak_ergodicity
from .informal import by_theorem
from .limits import dominated_convergence, eventually, lhopital, squeeze
from .logic import by_cases, induction, regardless
from .roots import implicit_function, intermediate_value, limit_of_root, one_peak, one_root
from .slopes import compare, falls, inflection, mean_value, mean_value_for_integrals, rises
from .tilting import laplace, rule_of_signs

__all__ = [
    "by_cases",
    "by_theorem",
    "cauchy_schwarz",
    "chebyshev",
    "compare",
    "defective_renewal",
    "dominated_convergence",
    "eventually",
    "falls",
    "implicit_function",
    "induction",
    "inflection",
    "intermediate_value",
    "jensen",
    "laplace",
    "lhopital",
    "limit_of_root",
    "log_concave",
    "mean_value",
    "mean_value_for_integrals",
    "one_peak",
    "one_root",
    "prekopa",
    "regardless",
    "renewal",
    "rises",
    "rule_of_signs",
    "squeeze",
    "toeplitz",
    "weak_ergodicity",
]
