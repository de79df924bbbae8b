"""A customer's own rules for ordering: a purchase-order number, and a colleague's approval."""
