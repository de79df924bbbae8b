"""Sending Polish invoices to KSeF, the state's platform."""
