"""The wniosek and its way to a signed Umowa (§2)."""
