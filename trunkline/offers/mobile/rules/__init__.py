"""The offer's calculations. Nothing here reads the database or the clock."""

from trunkline.offers.mobile.rules import sim_bill, sms_bundle

ALL_RULES = [sim_bill.RULE, sms_bundle.RULE]
