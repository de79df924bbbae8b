"""Quotes, orders, their delivery, and the services that they create."""
