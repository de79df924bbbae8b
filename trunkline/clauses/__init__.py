"""The clauses that offers have in common, as pure functions of exact values.

They read neither database, clock nor price list. Each gives its result with its working, and
cites the `clause` of the offer that it is told.
"""

from trunkline.clauses.availability import Uptime, measure_availability
from trunkline.clauses.bands import Band, band_for
from trunkline.clauses.due_dates import DueDate, days_overdue, due_after, start_day
from trunkline.clauses.penalties import PenaltyShare, penalty_by_band, penalty_of, started_units
from trunkline.clauses.prices import flat_price, share_of, surcharged, unit_price, volume_price
from trunkline.clauses.remaining_term import exit_fee, remaining_fees, renewed_until

__all__ = [
    "Band",
    "DueDate",
    "PenaltyShare",
    "Uptime",
    "band_for",
    "days_overdue",
    "due_after",
    "exit_fee",
    "flat_price",
    "measure_availability",
    "penalty_by_band",
    "penalty_of",
    "remaining_fees",
    "renewed_until",
    "share_of",
    "start_day",
    "started_units",
    "surcharged",
    "unit_price",
    "volume_price",
]
