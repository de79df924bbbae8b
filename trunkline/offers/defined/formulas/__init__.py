"""Spreadsheet-like formulas over exact values. They have no loops, and read only their inputs."""
