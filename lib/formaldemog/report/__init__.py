"""The page about one population, and the comparison of intrinsic rates over many."""
