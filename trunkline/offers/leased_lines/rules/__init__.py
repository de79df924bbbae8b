"""The offer's calculations. Nothing here reads the database or the clock."""

from trunkline.offers.leased_lines.rules import cancellation, delivery, quote

ALL_RULES = [quote.RULE, delivery.RULE, cancellation.RULE]
