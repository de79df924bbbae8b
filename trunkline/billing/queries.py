from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import ExpressionWrapper, F, Min, QuerySet, Sum
from django.db.models.functions import Coalesce

from trunkline.accounts.models import Agreement, User
from trunkline.billing.models import Account, Charge, Deposit, Document, Line
from trunkline.core.fields import MoneyField


def documents_for(user: User) -> QuerySet[Document]:
    return Document.visible_to(user).select_related("agreement__provider", "account__payer")


def with_credit_left(documents: QuerySet[Document]) -> QuerySet[Document]:
    """Those credits that have not been wholly set off, each with its negative `balance`."""
    used = Coalesce(Sum("set_against__amount"), 0, output_field=MoneyField())
    balance = ExpressionWrapper(F("payable") + used, output_field=MoneyField())
    return documents.filter(payable__lt=0).annotate(balance=balance).filter(balance__lt=0)


def open_credits(account: Account) -> dict[Document, Decimal]:
    """What is left of each credit, oldest first."""
    credits = with_credit_left(account.documents.all()).order_by("pk")
    return {credit: -credit.balance for credit in credits}  # type: ignore[attr-defined]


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
