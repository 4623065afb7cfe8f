"""Theorems, and how they are used."""

from .informal import by_theorem

__all__ = ["by_theorem"]
