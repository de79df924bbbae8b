"""Visits to a site for an order: staff book one, and the customer confirms or moves it."""
