"""Quotes, orders, their steps, and the services that they create."""
