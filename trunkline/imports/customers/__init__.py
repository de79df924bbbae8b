"""Customers with their agreements, from a spreadsheet."""
