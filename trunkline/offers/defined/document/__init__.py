"""What an offer can say, as one typed document, and the YAML in which it is kept."""
