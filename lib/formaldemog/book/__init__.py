"""Running the notebooks, building the site, and the figures' style."""

import gc

from .audits import builds_on

__all__ = ["builds_on"]

# SymPy and Sphinx keep so many small objects that, at Python's usual 700, looking for garbage
# takes a tenth of a notebook's time.
gc.set_threshold(50_000)
