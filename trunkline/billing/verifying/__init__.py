"""Checking that the books are sound."""
