"""All that was booked to an account over some days, with the balance after each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum
from django.utils.translation import gettext as _

from trunkline.activity.printouts import render_document
from trunkline.billing.models import Account, OpenItem
from trunkline.core.money import ZERO
from trunkline.core.periods import Span, add_months
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.pdf import render_pdf

MONTHS_BY_DEFAULT = 12


class StatementRow(NamedTuple):
    item: OpenItem
    balance: Decimal


@dataclass(frozen=True)
class Statement:
    account: Account
    days: Span
    opening: Decimal
    rows: list[StatementRow]

    @property
    def closing(self) -> Decimal:
        return self.rows[-1].balance if self.rows else self.opening

    def as_values(self) -> Iterator[Sequence[object]]:
        currency = self.account.currency
        yield [
            *(_("Date"), _("Number"), _("Kind"), _("Due")),
            *(_("Amount"), _("Balance"), _("Currency")),
        ]
        yield [self.days.first, None, _("Brought forward"), None, None, self.opening, currency]
        for item, balance in self.rows:
            kind = item.source.get_kind_display()
            yield [
                item.booked_on,
                str(item),
                kind,
                item.due_on,
                item.amount,
                balance,
                currency,
            ]

    def as_pdf(self) -> bytes:
        title, context = Phrase("Statement of account"), {"statement": self}
        return render_pdf(
            render_document(self.account, "billing/print/statement.html", title, context)
        )


def statement_of(
    account: Account, first_day: date | None = None, last_day: date | None = None
) -> Statement:
    if last_day is None:
        # A bank may give a payment tomorrow's value date.
        latest = account.items.values_list("booked_on", flat=True).last()
        last_day = max(account.agreement.today, latest or date.min)
    days = Span(first_day or add_months(last_day, -MONTHS_BY_DEFAULT), last_day)
    earlier = account.items.filter(booked_on__lt=days.first)
    opening = balance = earlier.aggregate(sum=Sum("amount"))["sum"] or ZERO
    rows = []
    booked = account.items.filter(booked_on__range=(days.first, days.last))
    for item in booked.select_related("document", "payment", "agreement__provider"):
        balance += item.amount
        rows.append(StatementRow(item, balance))
    return Statement(account, days, opening, rows)
