"""What the provider may do about an operator in default (§8.8, §9)."""
