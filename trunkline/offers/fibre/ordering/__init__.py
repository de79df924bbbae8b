"""Staff's part in an order's price, and orders from a spreadsheet."""
