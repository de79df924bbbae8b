"""Service levels: delivery dates, fault tickets, availability, and their penalties."""
