"""Deadlines, delays, penalties and claims."""
