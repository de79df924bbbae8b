"""Providers, customers, agreements, users, roles, and who may see what."""
