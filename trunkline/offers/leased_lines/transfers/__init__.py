"""Takeovers (subentro): the owner offers, and the other customer accepts."""
