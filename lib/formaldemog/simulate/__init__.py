"""Simulations that know no closed form. Nothing here imports `models`."""
