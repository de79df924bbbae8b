"""How late the unpaid amounts are, by each provider's own date."""

from collections import defaultdict
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import F, FilteredRelation, Q, QuerySet, Sum
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.billing.models import Account, OpenItem
from trunkline.core import clock
from trunkline.core.fields import AnyMoneyField
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY

BANDS = {
    "not_due": _("Not yet due"),
    "late_30": _("1–30 days late"),
    "late_60": _("31–60 days"),
    "late_90": _("61–90 days"),
    "later": _("Over 90 days"),
    "credit": _("Credit"),
    "balance": _("Balance"),
}


class DueDateConditions:
    """Conditions on the due date of the item at the end of a path."""

    def __init__(self, path: str = "") -> None:
        zones = set(Provider.objects.values_list("time_zone", flat=True))
        self._todays = {zone: clock.today(ZoneInfo(zone)) for zone in sorted(zones) or ["UTC"]}
        self._due_on = f"{path}due_on"

    def late_by_over(self, days: int) -> Q:
        return self._compared("lt", days)

    def late_by_at_most(self, days: int) -> Q:
        return self._compared("gte", days)

    def _compared(self, lookup: str, days: int) -> Q:
        conditions = [
            Q(agreement__provider__time_zone=zone)
            & Q((f"{self._due_on}__{lookup}", today - days * DAY))
            for zone, today in self._todays.items()
        ]
        return Q(*conditions, _connector=Q.OR)


def is_chased(path: str = "") -> Q:
    undisputed = Q((f"{path}balance__gt", F(f"{path}disputed")))
    return undisputed & DueDateConditions(path).late_by_over(0)


def overdue_items() -> QuerySet[OpenItem]:
    """A disputed amount is not overdue."""
    return OpenItem.objects.exclude(balance=0).filter(is_chased())


def overdue_items_for(user: User) -> QuerySet[OpenItem]:
    items = (overdue_items() & OpenItem.visible_to(user)).order_by("due_on", "pk")
    sources = ("document__agreement", "payment")
    return items.select_related("agreement__provider", "account__payer", *sources)


def balances_for(user: User) -> QuerySet[Any]:
    """Accounts, each with an amount for every one of `BANDS`."""
    dates, owed = DueDateConditions("unsettled__"), Q(unsettled__balance__gt=0)
    conditions = {
        "not_due": owed & dates.late_by_at_most(0),
        "late_30": owed & dates.late_by_over(0) & dates.late_by_at_most(30),
        "late_60": owed & dates.late_by_over(30) & dates.late_by_at_most(60),
        "late_90": owed & dates.late_by_over(60) & dates.late_by_at_most(90),
        "later": owed & dates.late_by_over(90),
        "credit": Q(unsettled__balance__lt=0),
        "balance": None,
    }
    sums = {
        band: Coalesce(Sum("unsettled__balance", filter=condition), 0, output_field=AnyMoneyField())
        for band, condition in conditions.items()
    }
    unsettled = Q(items__balance__gt=0) | Q(items__balance__lt=0)
    accounts = Account.visible_to(user).alias(
        unsettled=FilteredRelation("items", condition=unsettled)
    )
    aged = accounts.annotate(**sums).select_related("payer")
    return aged.prefetch_related("agreement__provider").order_by("payer__name", "pk")


def totals_by_currency(balances: QuerySet[Any]) -> dict[str, dict[str, Decimal]]:
    totals: dict[str, dict[str, Decimal]] = defaultdict(lambda: dict.fromkeys(BANDS, ZERO))
    for row in balances.values("pk", "agreement__offer_key", *BANDS):
        for band in BANDS:
            totals[OFFERS[row["agreement__offer_key"]].currency][band] += row[band]
    return dict(sorted(totals.items()))
