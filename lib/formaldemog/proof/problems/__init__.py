"""Problems: the reader writes the steps, in a notebook or on the site."""

from .export import IMPORTS, SIDE
from .problem import Problem
from .restated import Earlier, throughout

__all__ = ["IMPORTS", "SIDE", "Earlier", "Problem", "throughout"]
