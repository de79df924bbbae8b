"""One package for each offer. None imports another."""
