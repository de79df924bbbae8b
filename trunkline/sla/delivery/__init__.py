"""When an order is due, what moves that date, and what lateness costs."""
