"""The first home of `formaldemog.report.rate_comparison`, which readers' notebooks import."""

from ..report.rate_comparison import *  # noqa: F403
