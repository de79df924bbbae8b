"""Quotes, the orders that wait, and how deliveries went."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from django.db.models import Case, ExpressionWrapper, F, OuterRef, Q, Subquery, Sum, Value, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.local_days import local_day
from trunkline.accounts.roles import Permission
from trunkline.activity.models import Entry
from trunkline.core.fields import AnyMoneyField
from trunkline.orders.ordering.models import UNDER_WAY, Order, OrderItem
from trunkline.orders.sales.models import QuotedService, SalesQuote
from trunkline.reports.facts import DaysBetween, Facts
from trunkline.reports.measures import Measure, MeasureUnit
from trunkline.reports.selection import Selection

_Quote = SalesQuote.Status


def _or_zero(amount: Any) -> Coalesce:
    return Coalesce(amount, 0, output_field=AnyMoneyField())


def _backlog(selection: Selection, needed: Collection[str]) -> Facts:
    orders = Order.visible_to(selection.user).filter(status__in=UNDER_WAY, effective_on=None)
    items = OrderItem.objects.filter(order=OuterRef("pk")).order_by().values("order")
    paid_now = Subquery(items.annotate(sum=Sum("service__monthly")).values("sum"))
    added = ExpressionWrapper(_or_zero("monthly") - _or_zero(paid_now), AnyMoneyField())
    return Facts.under_agreements(orders, added, day="due_on", product="product_key", about="label")


def _decided_quotes(selection: Selection, needed: Collection[str]) -> Facts:
    losses = Entry.objects.filter(
        subject_reference=OuterRef("reference"), subject_status=_Quote.LOST
    )
    lost_at = Subquery(losses.order_by("pk").values("recorded_at")[:1])
    day = Case(
        When(status=_Quote.WON, then=local_day("accepted_at")),
        When(status=_Quote.LOST, then=Coalesce(local_day(lost_at), "valid_until")),
        default="valid_until",
    )
    quotes = SalesQuote.visible_to(selection.user).alias(decided_on=day)
    quotes = quotes.filter(
        status__in=(_Quote.WON, _Quote.LOST, _Quote.EXPIRED),
        times_sent__gt=0,
        decided_on__range=(selection.days.first, selection.days.last),
    )
    first = QuotedService.objects.filter(quote=OuterRef("pk")).values("product_key")[:1]
    return Facts.under_agreements(
        quotes,
        Case(When(status=_Quote.WON, then=1), default=0),
        day="decided_on",
        product=Coalesce(Subquery(first), Value("")),
        about="title",
    )


def _deliveries(selection: Selection, needed: Collection[str]) -> Facts:
    days = selection.days.first, selection.days.last
    orders = Order.visible_to(selection.user).filter(delivered_on__range=days, effective_on=None)
    on_time = Case(When(Q(delivered_on__gt=F("due_on")), 0), default=1)
    return Facts.under_agreements(
        orders, on_time, day="delivered_on", product="product_key", about="label"
    )


BACKLOG = Measure(
    "backlog",
    _("Backlog, monthly"),
    _(
        "The monthly fees that orders not yet delivered will add, as of today. A change counts"
        " with its difference."
    ),
    MeasureUnit.MONEY,
    _backlog,
    by=("offer", "product", "customer"),
)
BACKLOG_ONE_OFF = replace(
    BACKLOG,
    key="backlog-one-off",
    title=_("Backlog, one-off"),
    definition=_("The one-off fees of orders not yet delivered, as of today."),
    source=lambda *asked: replace(_backlog(*asked), value=_or_zero("one_off")),
)
QUOTES_WON = Measure(
    "quotes-won",
    _("Quotes won"),
    _(
        "Of the sales quotes that were accepted, lost or ran out in the period, the share"
        " accepted. Each counts under its first product."
    ),
    MeasureUnit.PERCENT,
    _decided_quotes,
)
DELIVERED_ON_TIME = Measure(
    "delivered-on-time",
    _("Delivered on time"),
    _(
        "Of the orders delivered in the period, the share delivered by the due date. That date"
        " allows for excused delays."
    ),
    MeasureUnit.PERCENT,
    _deliveries,
    permission=Permission.VIEW,
)
LEAD_TIME = Measure(
    "lead-time",
    _("Lead time"),
    _("The mean time from order to delivery in calendar days, for the period's deliveries."),
    MeasureUnit.DAYS,
    lambda *asked: replace(
        _deliveries(*asked), value=DaysBetween("delivered_on", local_day("placed_at"))
    ),
    permission=Permission.VIEW,
)
