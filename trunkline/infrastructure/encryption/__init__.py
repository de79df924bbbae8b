"""Secrets that must be read back, such as signing keys, and files under a passphrase."""
