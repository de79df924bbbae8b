"""The offer's calculations. Nothing here reads the database or the clock."""

from trunkline.offers.leased_lines.rules import availability, cancellation, delivery, quote, repair

ALL_RULES = [quote.RULE, delivery.RULE, cancellation.RULE, repair.RULE, availability.RULE]
