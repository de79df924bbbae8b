"""The spend band (§1.1)."""
