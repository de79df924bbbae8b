"""Invented companies, with a history made through the real operations."""
