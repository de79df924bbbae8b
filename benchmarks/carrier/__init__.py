"""A whole carrier on PostgreSQL. `driving` starts each step as a process of its own."""
