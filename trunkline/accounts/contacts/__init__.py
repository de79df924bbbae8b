"""The people at a customer whom we write to. They need no account."""
