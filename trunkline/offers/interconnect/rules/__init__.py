"""The offer's calculations. Nothing here reads the database or the clock."""

from trunkline.offers.interconnect.rules import billing_dates, quote, rate_calls, trunk_usage

ALL_RULES = [module.RULE for module in (quote, rate_calls, trunk_usage, billing_dates)]
