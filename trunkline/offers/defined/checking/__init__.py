"""All that is checked before a version is published. Nothing here reads the database."""
