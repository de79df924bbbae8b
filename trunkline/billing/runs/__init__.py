"""Billing a provider's accounts, by hand or on a schedule."""
