"""The steps that this offer adds to orders and services, each with its form and its alarms."""
