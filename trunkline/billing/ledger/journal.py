"""The books as double entries, for the accountant's own system."""

import heapq
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from trunkline.accounts.models import Provider
from trunkline.billing.accounting.entries import OpenBooks
from trunkline.billing.models import JournalRow
from trunkline.core.money import rounded, trimmed
from trunkline.core.periods import Span


def journal_rows(provider: Provider, days: Span) -> Iterator[Sequence[object]]:
    """Closed months come as they were stored, and the others as the books stand now."""
    yield [
        *(_("Date"), _("Number"), _("Customer"), _("VAT number"), _("Ledger account")),
        *(_("VAT rate"), _("Debit"), pgettext("bookkeeping", "Credit"), _("Currency")),
    ]
    stored = JournalRow.objects.filter(provider=provider, day__range=(days.first, days.last))
    entries = (
        each for each in OpenBooks(provider).entries(days) if days.first <= each.day <= days.last
    )
    fresh = (row for entry in entries for row in entry.rows(provider))
    for row in heapq.merge(stored.iterator(), fresh, key=lambda row: row.day):
        amount = rounded(row.amount, row.currency)
        sides = (amount, None) if amount > 0 else (None, -amount)
        about = (row.day, row.reference, row.customer_name, row.vat_number)
        rate = row.vat_rate and trimmed(row.vat_rate)
        yield [*about, row.ledger_account, rate, *sides, row.currency]
