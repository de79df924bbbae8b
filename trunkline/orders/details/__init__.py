"""What is noted on an order or a service and bears on no price, and circuit ids."""
