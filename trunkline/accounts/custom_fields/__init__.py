"""Fields that an admin adds to customers, orders and services."""
