"""Number ranges that the provider assigns to a tariff zone itself."""
