"""Which accounts a document's lines go to, and in which months they are earned."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Case, Q, Sum, Value, When
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Provider
from trunkline.billing.accounting.models import LedgerRole, RevenueKind
from trunkline.billing.models import Adjustment, Document, LedgerAccount, Stream
from trunkline.core.money import rounded, total
from trunkline.core.periods import DAY, Span

# From higher packages: the products that lines can name, each with its key and its name.
PRODUCT_LISTS: list[Callable[[], Iterable[tuple[str, StrOrPromise]]]] = []


class AccountNumbers:
    """A provider's chart of accounts."""

    def __init__(self, provider: Provider) -> None:
        known = LedgerAccount.objects.filter(provider=provider)
        self._numbers = {(each.role, each.sold, each.kind): each.number for each in known}
        self.tells_revenue_apart = any(sold or kind for _role, sold, kind in self._numbers)

    def of(self, role: str) -> str:
        return self._numbers.get((role, "", ""), str(role))

    def of_revenue(self, product: str, offer: str, kind: str) -> str:
        """The product counts before its offer, and either before the kind of line alone."""
        narrowest_first = [*filter(None, [product]), offer, ""]
        keys = ((LedgerRole.REVENUE, sold, each) for sold in narrowest_first for each in (kind, ""))
        return next(
            (self._numbers[key] for key in keys if key in self._numbers),
            self.of(LedgerRole.REVENUE),
        )


class Earned(NamedTuple):
    """Some of a document's revenue. It is deferred to the end of a later `month`, if it has one."""

    month: date | None
    number: str
    rate: Decimal | None


def revenue_of(document: Document, numbers: AccountNumbers, defers: bool) -> dict[Earned, Decimal]:
    shares: dict[Earned, Decimal] = defaultdict(Decimal)
    if not (defers or numbers.tells_revenue_apart):
        for band in document.vat_bands:
            shares[Earned(None, numbers.of(LedgerRole.REVENUE), band.rate)] += band.base
        return shares
    alike = document.lines.annotate(kind=_kind_of_line()).values_list(
        "product_key", "kind", "vat_rate", "first_day", "last_day"
    )
    issued = Span.period_of(document.issued_on)
    for product, kind, rate, first, last, amount in alike.annotate(Sum("amount")).order_by(
        "kind", "product_key", "first_day"
    ):
        number = numbers.of_revenue(product, document.agreement.offer_key, kind)
        later = (
            _later_shares(amount, Span(first, last), issued.last, document.currency)
            if defers
            else {}
        )
        for month, share in {None: amount - total(later.values()), **later}.items():
            shares[Earned(month, number, rate)] += share
    return shares


def _later_shares(
    amount: Decimal, days: Span, after: date, currency: str
) -> dict[date | None, Decimal]:
    """By the days of each month. Running sums are rounded, so that the shares add up."""

    def earned_by(day: date) -> Decimal:
        return rounded(
            Fraction(amount) * days.overlap(Span(days.first, day)).days / days.days, currency
        )

    ahead = Span(max(days.first, after + DAY), days.last)
    months = [Span.period_of(each.first) for each in ahead.months()] if ahead.days else []
    return {month.last: earned_by(month.last) - earned_by(month.first - DAY) for month in months}


def _kind_of_line() -> Case:
    """A credit is of the kind that it corrects."""
    discounts = Adjustment.objects.filter(
        kind__in=(Adjustment.Kind.DISCOUNT, Adjustment.Kind.PERCENTAGE)
    )
    is_usage = Q(charge__stream=Stream.USAGE) | Q(corrects__charge__stream=Stream.USAGE)
    return Case(
        When(
            item_reference__in=discounts.values("reference"), then=Value(RevenueKind.DISCOUNT.value)
        ),
        When(item_reference__startswith=Adjustment.SERIES, then=Value(RevenueKind.MANUAL.value)),
        When(fee__isnull=False, then=Value(RevenueKind.RECURRING.value)),
        When(is_usage, then=Value(RevenueKind.USAGE.value)),
        default=Value(RevenueKind.OTHER.value),
    )
