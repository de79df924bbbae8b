"""Feasibility studies."""
