"""What the provider owes for a missed service level, from accrual to set-off."""
