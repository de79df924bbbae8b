"""Handing e-invoices to an intermediary, and recording what the state's platform answered."""
