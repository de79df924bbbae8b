"""Bank statements, and matching their entries to what is owed."""
