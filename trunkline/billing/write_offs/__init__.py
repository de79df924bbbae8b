"""Giving up what is left of an invoice or a credit, without a credit note."""
