"""SMS bundles, and how much of each is used."""
