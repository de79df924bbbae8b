"""One failure across many services."""
