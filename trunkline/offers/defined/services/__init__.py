"""What happens to a running service by itself: indexation, renewal, yearly fees and metering."""
