"""The steps that this offer adds to an order."""
