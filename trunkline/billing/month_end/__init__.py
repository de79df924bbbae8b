"""One view of all that a month's end takes, from usage to journal. It only reads."""
