"""The first home of `formaldemog.report.portrait`, which readers' notebooks import."""

from ..report.portrait import *  # noqa: F403
