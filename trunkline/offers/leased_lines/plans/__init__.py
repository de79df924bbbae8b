"""The offerta pianificata (§1.3): annual plans, quarterly commitments and their settlement."""
