"""Meter readings and traffic samples of a service, and the monthly charges that follow."""
