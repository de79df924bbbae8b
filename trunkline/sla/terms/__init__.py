"""What an offer implements to give its products service levels. Each is keyed by product."""
