"""From what is owed to documents that have no number yet. Nothing here writes."""
