"""Pricing a request, and holding that price for a time."""
