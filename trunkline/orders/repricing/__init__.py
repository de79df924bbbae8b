"""Changing the prices of running services: by a percentage, an index or a newer price list."""
