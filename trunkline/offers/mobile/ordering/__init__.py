"""SIMs from a spreadsheet."""
