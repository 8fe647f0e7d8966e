"""Random networks that hold chosen counts: one Metropolis chain, which moves labels or links."""
