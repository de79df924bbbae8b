"""Charges and fees, billing runs, and the ledger of documents. It knows nothing of circuits."""
