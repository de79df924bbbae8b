"""Planned maintenance, and the notice that customers get of it."""
