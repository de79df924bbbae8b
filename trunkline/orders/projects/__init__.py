"""Many sites priced as one list, kept as one quote, and ordered together."""
