"""Locks, seals, counters, files, PDF, logs and the cache. It knows nothing of the trade."""
