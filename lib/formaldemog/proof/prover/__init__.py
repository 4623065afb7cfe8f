"""The symbolic judge. Each rule states its side conditions, and none uses a number to decide."""

# First, because the rules of signs, limits and smoothness call on one another through it.
from . import context as context
from .assuming import Contradiction, fading
from .judging import Opinion, Prover
from .nodes import Outside

__all__ = ["Contradiction", "Opinion", "Outside", "Prover", "fading"]
