"""The journal in the provider's own account numbers, and the months that are closed."""
