"""A change to an order's price, which waits for the customer's yes."""
