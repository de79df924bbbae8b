"""Telling customers of new terms, and their rights to refuse and to leave (article 7.1)."""
