"""A fleet's two-month periods: rating them, charging them and showing them."""
