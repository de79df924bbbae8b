"""Charges and discounts that no price list gives."""
