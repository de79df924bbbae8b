"""This offer's own steps on an order, and orders from a spreadsheet."""
