"""The steps that this offer adds to orders and services."""
