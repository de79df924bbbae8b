"""Released constants that nothing uses any more. `moved` keeps them importable from their homes."""

LINES_PER_INSERT = 1000
SECONDS_TO_GIVE_WAY = 0.15
