"""Closed forms and quadrature, one module per model. Nothing here imports `simulate`."""
