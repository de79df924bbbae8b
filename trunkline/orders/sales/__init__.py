"""Quotes that the provider's staff prepare, which become orders when the customer accepts."""
