"""Invoices, credit notes and penalty statements, as people see and correct them."""
