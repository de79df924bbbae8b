"""What each account owes: set-off, statements, ageing and the journal."""
