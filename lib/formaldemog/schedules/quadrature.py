"""Gauss-Legendre rules over panels of age."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .inputs import Floats


@cache
def _unit_rule(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_panels(edges: ArrayLike, order: int = 16) -> tuple[Floats, Floats]:
    """Nodes and weights between successive edges, each of shape (..., panels, order)."""
    edges = np.asarray(edges, dtype=float)
    nodes, weights = _unit_rule(order)
    widths = np.diff(edges)[..., None]
    return edges[..., :-1, None] + widths * nodes, widths * weights
