"""The monthly service-level report."""
