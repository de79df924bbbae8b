"""The provider's POPs, and the sites that its fibre reaches."""
