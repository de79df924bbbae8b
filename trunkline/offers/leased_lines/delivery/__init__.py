"""When each order is due, also one that waits behind another."""
