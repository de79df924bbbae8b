OFFER_KEY = "fibre"

# Services bear these keys, whichever product's order made them.
TRUNK, LINE, OPTION_PLUS = "fibre.trunk", "fibre.line", "fibre.option_plus"

EVENT_LINE, MOVE, MIGRATION = "fibre.event_line", "fibre.move", "fibre.migration"
MODIFICATION, TERMINATION = "fibre.modification", "fibre.termination"
NEW_LINES = (LINE, EVENT_LINE, MOVE, MIGRATION)
