"""What is owed and not yet invoiced: one-off charges and monthly fees."""
