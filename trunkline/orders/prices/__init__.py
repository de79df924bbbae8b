"""Prices that were agreed in place of the listed ones, and how they reach an order's lines."""
