"""Chasing what is overdue, up to the steps that each offer allows."""
