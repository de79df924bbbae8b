from collections.abc import Collection
from datetime import date

from django.db.models import F, Min, QuerySet

from trunkline.accounts.models import Agreement, User
from trunkline.billing.models import Charge, Deposit, Document, Line
from trunkline.web.short_rows import short_rows


def documents_for(user: User) -> QuerySet[Document]:
    related = ("agreement__provider", "account__payer", "item__agreement")
    return Document.visible_to(user).select_related(*related)


def documents_in_brief(user: User) -> QuerySet[Document]:
    documents = Document.visible_to(user).select_related("account__payer", "item__agreement")
    state = ("item__balance", "item__disputed", "item__due_on", "item__agreement__offer_key")
    return short_rows(
        documents.select_related("agreement"),
        *state,
        "agreement__offer_key",
        "account__reference",
        "account__payer__name",
    )


def first_invoiced_on(item_references: Collection[str], since: date = date.min) -> date | None:
    """When any of these was first invoiced for that day or a later one."""
    lines = Line.objects.filter(
        item_reference__in=item_references,
        last_day__gte=since,
        document__kind=Document.Kind.INVOICE,
    )
    return lines.aggregate(first=Min("document__issued_on"))["first"]


def invoices_of_item(item_reference: str, user: User) -> QuerySet[Document]:
    naming_it = Line.objects.filter(item_reference=item_reference).values("document")
    return documents_for(user).filter(pk__in=naming_it)


def unbilled_charges_of_item(item_reference: str, agreement_id: int) -> QuerySet[Charge]:
    return Charge.objects.filter(
        item_reference=item_reference,
        account__agreement=agreement_id,
        account__payer=F("account__agreement__customer"),
        line=None,
    ).order_by("pk")


def deposits_for(user: User) -> QuerySet[Deposit]:
    return Deposit.visible_to(user).select_related("agreement__customer")


def live_deposits(agreement: Agreement) -> QuerySet[Deposit]:
    return Deposit.objects.filter(agreement=agreement).exclude(status=Deposit.Status.RETURNED)


def overdue_deposit(agreement: Agreement) -> Deposit | None:
    return live_deposits(agreement).filter(due_on__lt=agreement.today).first()
