"""What an offer implements so that something of its own can be ordered."""
