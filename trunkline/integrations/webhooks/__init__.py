"""Telling customers’ own systems what happened, as Standard Webhooks specifies."""
