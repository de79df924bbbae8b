"""From a file of records, however it was saved, to a table of good and distinct ones."""
