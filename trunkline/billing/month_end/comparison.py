"""What this month's runs bill, beside what last month's did. All amounts are before VAT."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q, Sum
from django.db.models.functions import Coalesce

from trunkline.accounts.access import Actor
from trunkline.accounts.models import Provider
from trunkline.billing.models import Account, Document
from trunkline.billing.runs.previews import preview_billing
from trunkline.core.fields import AnyMoneyField
from trunkline.core.money import ZERO, total
from trunkline.core.periods import add_months


@dataclass(frozen=True)
class BilledComparison:
    """For one account or, without one, for all of a currency that were drafted or billed."""

    account: Account | None
    currency: str
    last_month: Decimal
    issued: Decimal
    to_issue: Decimal | None = None

    @property
    def difference(self) -> Decimal:
        return self.issued + (self.to_issue or ZERO) - self.last_month


@dataclass(frozen=True)
class MonthComparison:
    """`accounts` are those of one page of the preview. `totals` are of all pages."""

    page: int
    pages: int
    accounts: list[BilledComparison]
    totals: list[BilledComparison]


def compare_months(*, actor: Actor, provider: Provider, page: int | str = 1) -> MonthComparison:
    preview = preview_billing(actor=actor, provider=provider, page=page)
    begun = preview.today.replace(day=1)
    documents = Document.objects.filter(
        run__provider=provider, issued_on__gte=add_months(begun, -1)
    ).order_by()
    sums = {
        name: Coalesce(Sum("net", filter=days), 0, output_field=AnyMoneyField())
        for name, days in {
            "last_month": Q(issued_on__lt=begun),
            "issued": Q(issued_on__gte=begun),
        }.items()
    }
    by_account = (
        documents.filter(account__in=preview.accounts).values_list("account").annotate(**sums)
    )
    billed = {pk: (last_month, issued) for pk, last_month, issued in by_account}
    rows = []
    for account in preview.accounts:
        drafted = total(
            each.document.net for each in preview.drafts if each.document.account == account
        )
        if drafted or account.pk in billed:
            rows.append(
                BilledComparison(
                    account, account.currency, *billed.get(account.pk, (ZERO, ZERO)), drafted
                )
            )
    by_currency = {
        each: (a, b) for each, a, b in documents.values_list("currency").annotate(**sums)
    }
    totals = [
        BilledComparison(
            None,
            currency,
            *by_currency.get(currency, (ZERO, ZERO)),
            # Drafting every page would take as long as billing it.
            total(row.to_issue or ZERO for row in rows if row.currency == currency)
            if preview.pages == 1
            else None,
        )
        for currency in sorted({*by_currency, *(row.currency for row in rows)})
    ]
    rows.sort(key=lambda row: -abs(row.difference))
    return MonthComparison(preview.page, preview.pages, rows, totals)
