"""The symbolic judge. Each rule states its side conditions, and no sign is taken from a sample."""

from .assuming import fading
from .judging import Opinion, Prover
from .learning import Contradiction
from .nodes import Outside

__all__ = ["Contradiction", "Opinion", "Outside", "Prover", "fading"]
