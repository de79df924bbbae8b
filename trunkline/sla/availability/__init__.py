"""How much of each year a service worked."""
