"""Released names that nothing uses any more. `moved` keeps them importable from their homes."""

from django.db.models import Q

from trunkline.billing.bank import matching
from trunkline.billing.models import BankEntry, OpenItem

LINES_PER_INSERT = 1000
SECONDS_TO_GIVE_WAY = 0.15


def items_quoted(entry: BankEntry) -> list[OpenItem]:
    return matching.Matcher(entry.provider).quoted(entry).items


def items_of_that_amount(entry: BankEntry) -> list[OpenItem]:
    return matching.unpaid_of_that_amount(entry, Q())


def item_by_amount_and_name(entry: BankEntry) -> OpenItem | None:
    return matching.Matcher(entry.provider).by_amount_and_sender(entry)
