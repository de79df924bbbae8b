"""What was invoiced, what is still owed, and how soon it is paid."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from django.db.models import (
    Case,
    ExpressionWrapper,
    F,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Greatest
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.billing.documents.models import Document, Line
from trunkline.billing.ledger.ageing import BANDS, DueDateConditions, is_chased
from trunkline.billing.ledger.models import Allocation, OpenItem, Payment
from trunkline.billing.write_offs.queries import standing_write_offs
from trunkline.core.fields import AnyMoneyField
from trunkline.reports.facts import DaysBetween, Facts
from trunkline.reports.measures import Measure, MeasureUnit
from trunkline.reports.selection import Selection

_OF_LINES = {"product": "product_key", "site": "site", "cost_centre": "cost_centre"}


def _of_payers(rows: QuerySet[Any], value: Any, **columns: Any) -> Facts:
    payer = {"customer": "account__payer", "customer_name": "account__payer__name"}
    return Facts.under_agreements(rows, value, **payer, **columns)


def _invoiced(selection: Selection, needed: Collection[str]) -> Facts:
    documents = Document.visible_to(selection.user).exclude(kind__in=Document.STATEMENTS)
    documents = documents.filter(issued_on__range=(selection.days.first, selection.days.last))
    whole = _of_payers(documents, F("net"), day="issued_on")
    if not _OF_LINES.keys() & set(needed):
        return whole
    columns = {name: f"document__{path}" for name, path in whole.columns.items()}
    columns |= {"about": "description", "item": "item_reference", **_OF_LINES}
    return Facts(Line.objects.filter(document__in=documents), F("amount"), columns, whole.page)


def _unsettled(selection: Selection, needed: Collection[str]) -> Facts:
    dates = DueDateConditions()
    age = Case(
        When(balance__lt=0, then=Value("credit")),
        *(
            When(dates.late_by_over(days), Value(band))
            for days, band in ((90, "later"), (60, "late_90"), (30, "late_60"), (0, "late_30"))
        ),
        default=Value("not_due"),
    )
    items = OpenItem.visible_to(selection.user).exclude(balance=0)
    return _of_payers(items, F("balance"), day="due_on", age=age)


def _overdue(selection: Selection, needed: Collection[str]) -> Facts:
    owed = _unsettled(selection, needed)
    undisputed = ExpressionWrapper(F("balance") - F("disputed"), AnyMoneyField())
    return replace(owed, rows=owed.rows.filter(is_chased()), value=undisputed)


def _paid(selection: Selection, needed: Collection[str]) -> Facts:
    is_standing = Q(credit__payment__reversal=None, amount__gt=0)
    payments = Allocation.objects.filter(
        is_standing, debit=OuterRef("item"), credit__payment__kind=Payment.Kind.RECEIVED
    )
    day = "credit__payment__value_on"
    invoices = Document.visible_to(selection.user).filter(
        kind=Document.Kind.INVOICE, item__balance=0
    )
    lost = standing_write_offs().filter(credit__payment__kind=Payment.Kind.BAD_DEBT)
    invoices = invoices.exclude(item__in=lost.values("debit"))
    last_paid = Subquery(payments.order_by(f"-{day}").values(day)[:1])
    invoices = invoices.alias(last_paid=last_paid).filter(last_paid__isnull=False)
    # What was paid in advance is paid on the day of its invoice.
    invoices = invoices.alias(paid_on=Greatest("last_paid", "issued_on"))
    invoices = invoices.filter(paid_on__range=(selection.days.first, selection.days.last))
    return _of_payers(invoices, DaysBetween("paid_on", "issued_on"), day="paid_on")


REVENUE = Measure(
    "revenue",
    _("Invoiced"),
    _("Invoices less credit notes issued in the period, before tax. Penalties are not taken off."),
    MeasureUnit.MONEY,
    _invoiced,
)
SPEND = replace(
    REVENUE,
    key="spend",
    title=_("Spend"),
    by=("month", "offer", "product", "site", "cost_centre"),
    permission=Permission.VIEW,
)
OWED = Measure(
    "balance",
    _("Balance"),
    _("What is unpaid today, with tax, less any credit. The period has no bearing on it."),
    MeasureUnit.MONEY,
    _unsettled,
    by=("age", "offer", "customer"),
    choices=BANDS,
)
OVERDUE = replace(
    OWED,
    key="overdue",
    title=_("Overdue"),
    definition=_("What is unpaid today after its due date, with tax, less what is disputed."),
    source=_overdue,
)
DAYS_TO_PAY = Measure(
    "days-to-pay",
    _("Time to pay"),
    _("The mean time from an invoice to its last payment, for those paid in full in the period."),
    MeasureUnit.DAYS,
    _paid,
    by=("month", "offer", "customer"),
)
