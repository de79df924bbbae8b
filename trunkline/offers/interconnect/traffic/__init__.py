"""Call records: their format, their rating in bulk, and each month's report and comparison."""
