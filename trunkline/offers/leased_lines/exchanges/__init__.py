"""The provider's exchanges, between which distances are measured."""
