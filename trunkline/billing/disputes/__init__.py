"""A customer's objection to a line of an invoice."""
