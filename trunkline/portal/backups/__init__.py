"""A backup is a zip file: a manifest, each table as JSON Lines, and each file that a row names.

It knows no model by name, and holds nothing that is particular to SQLite or to PostgreSQL.
"""
