"""Running the notebooks, building the site, and the figures' style."""

from .audits import builds_on

__all__ = ["builds_on"]
