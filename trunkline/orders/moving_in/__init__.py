"""Live services from the system that a carrier had before."""
