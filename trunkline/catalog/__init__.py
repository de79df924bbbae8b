"""Dated price lists and service-level tables, and the registry of rules."""
