"""Circuits that are in service already, from a spreadsheet."""
