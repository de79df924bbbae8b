"""What a customer says to order something, or to file a plan."""
