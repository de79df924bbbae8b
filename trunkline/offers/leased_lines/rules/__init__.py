"""The offer's calculations. Nothing here reads the database or the clock."""

from trunkline.offers.leased_lines.rules import (
    availability,
    cancellation,
    change,
    delivery,
    multipoint_quote,
    network_quote,
    plan_settlement,
    quote,
    repair,
    termination,
)

ALL_RULES = [
    quote.RULE,
    multipoint_quote.RULE,
    network_quote.RULE,
    change.RULE,
    plan_settlement.RULE,
    delivery.RULE,
    repair.RULE,
    availability.RULE,
    cancellation.RULE,
    termination.RULE,
]
