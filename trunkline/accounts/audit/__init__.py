"""One log of who did what, for admins."""
