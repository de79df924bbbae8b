"""Monthly recurring revenue and its movement, read from the fees that billing runs invoice."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import (
    Case,
    ExpressionWrapper,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
    Value,
    When,
)
from django.db.models.functions import Coalesce, Least
from django.db.models.lookups import Exact, GreaterThan
from django.utils.translation import gettext_lazy as _

from trunkline.billing.charges.models import Account, Fee
from trunkline.core.fields import AnyMoneyField
from trunkline.core.periods import DAY
from trunkline.orders.services.models import Service
from trunkline.reports.facts import Facts
from trunkline.reports.measures import Measure, MeasureUnit
from trunkline.reports.selection import Selection

_LAST_BILLED = "account__agreement__ends_on"


def _fees(selection: Selection) -> QuerySet[Fee]:
    return Fee.objects.filter(account__in=Account.visible_to(selection.user)).exclude(monthly=0)


def _runs_until(day: date) -> Q:
    """No day after an agreement's last is billed."""
    own = Q(ends_on=None) | Q(ends_on__gte=day)
    return own & (Q((_LAST_BILLED, None)) | Q((f"{_LAST_BILLED}__gte", day)))


def _in_force(day: date) -> Q:
    return Q(starts_on__lte=day) & _runs_until(day)


def _facts(fees: QuerySet[Fee], value: Any, **more: Any) -> Facts:
    service = Service.objects.filter(reference=OuterRef("item_reference")).order_by()
    product = service.values(key=Coalesce("parent__product_key", "product_key"))
    columns = {
        "reference": "item_reference",
        "offer": "account__agreement__offer_key",
        "customer": "account__payer",
        "customer_name": "account__payer__name",
        "product": Coalesce(Subquery(product), Value("")),
    }
    return Facts(fees, value, columns | more)


def _fees_on(selection: Selection, day: date) -> Facts:
    fees = _fees(selection).filter(_in_force(day))
    return _facts(fees, F("monthly"), day="starts_on", about="description")


def _course(selection: Selection) -> Facts:
    days = selection.days
    fees = _fees(selection).filter(_runs_until(days.first), starts_on__lte=days.last)
    # SQLite's least of two is null if either is.
    until = Coalesce(Least("ends_on", _LAST_BILLED), "ends_on", _LAST_BILLED)
    return _facts(fees, F("monthly"), day="starts_on", until=until)


def _changes(selection: Selection, needed: Collection[str]) -> Facts:
    days = selection.days.first - DAY, selection.days.last
    opening, closing = (
        Coalesce(Sum("monthly", filter=_in_force(day)), 0, output_field=AnyMoneyField())
        for day in days
    )
    movement = Case(
        When(Exact(opening, 0), Value("new")),
        When(Exact(closing, 0), Value("ended")),
        When(GreaterThan(closing, opening), Value("up")),
        default=Value("down"),
    )
    fees = _fees(selection).filter(_in_force(days[0]) | _in_force(days[1]))
    return replace(
        _facts(fees, ExpressionWrapper(closing - opening, AnyMoneyField())),
        merged_by=("reference", "offer", "customer"),
        aggregates={"movement": movement},
    )


CLOSING = Measure(
    "recurring-revenue",
    _("Monthly recurring revenue"),
    _(
        "The monthly fees in force on the period's last day, before tax and before discounts on"
        " the invoice. Yearly fees and all that is billed with usage are left out."
    ),
    MeasureUnit.MONEY,
    lambda selection, needed: _fees_on(selection, selection.days.last),
    course=_course,
)
OPENING = Measure(
    "opening-revenue",
    _("Recurring revenue at the start"),
    _("The monthly fees in force on the day before the period's first."),
    MeasureUnit.MONEY,
    lambda selection, needed: _fees_on(selection, selection.days.first - DAY),
    by=("offer", "product", "customer"),
)
MOVEMENT = Measure(
    "movement",
    _("Change in recurring revenue"),
    _(
        "Each service's monthly fees at the period's end, less those at its start. A new one had"
        " none at the start, and an ended one has none at the end. A takeover is ended for one"
        " customer and new for the other."
    ),
    MeasureUnit.MONEY,
    _changes,
    by=("movement", "offer", "product", "customer"),
    choices={
        "new": _("New services"),
        "up": _("Increases"),
        "down": _("Decreases"),
        "ended": _("Ended services"),
    },
)
