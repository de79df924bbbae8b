"""The provider's equipment, which comes back when a line ends (article 8)."""
