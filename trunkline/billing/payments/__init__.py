"""Money that came in or went back."""
