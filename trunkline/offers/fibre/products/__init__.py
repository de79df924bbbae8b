"""Troncs and lines as things to order. The rules do the sums."""
