"""A security that follows what a customer is billed, for the offers that allow one."""
