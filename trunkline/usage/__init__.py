"""Call and data records: reading, de-duplication, and their store in Parquet."""
