"""TMF678. A bill is an issued document, and its applied rates are its lines."""

from datetime import date, datetime
from functools import partial
from typing import Any

from django.conf import settings
from django.db.models import Max, Min, QuerySet

from trunkline.accounts.models import Agreement, User
from trunkline.billing.documents.models import Document, Line
from trunkline.infrastructure.changes.queries import last_changes
from trunkline.integrations.tmf import states
from trunkline.integrations.tmf.endpoints import StoredResource
from trunkline.integrations.tmf.queries import Filter, day_in, number_in, time_in
from trunkline.integrations.tmf.values import (
    BILLS,
    INVENTORY,
    characteristics,
    day_begins,
    day_ends,
    link,
    money_in,
    parties,
)
from trunkline.orders.models import Service
from trunkline.orders.plans import Json
from trunkline.web.addresses import address

_CATEGORIES = {
    Document.Kind.INVOICE.value: "normal",
    Document.Kind.CREDIT_NOTE.value: "creditNote",
    Document.Kind.PENALTY_STATEMENT.value: "penaltyStatement",
    Document.Kind.INTEREST_STATEMENT.value: "interestStatement",
}
_KINDS = {category: kind for kind, category in _CATEGORIES.items()}


def _period(first: date | None, last: date | None, agreement: Agreement) -> Json:
    return {"startDateTime": day_begins(first, agreement), "endDateTime": day_ends(last, agreement)}


class CustomerBills(StoredResource):
    api, name = BILLS, "customerBill"
    attributes = (
        *("billNo", "billDate", "category", "runType", "state", "lastUpdate", "paymentDueDate"),
        *("billingPeriod", "billingAccount", "relatedParty", "billDocument", "taxItem"),
        *("taxExcludedAmount", "taxIncludedAmount", "amountDue", "remainingAmount"),
    )
    filters = {
        "id": Filter("reference"),
        "billNo": Filter("reference"),
        "state": Filter("state"),
        "category": Filter("kind", _KINDS.get),
        "billDate": Filter("issued_at", time_in),
        "paymentDueDate": Filter("due_on", day_in),
        "billingAccount.id": Filter("account__reference"),
        "relatedParty.id": Filter("account__payer", number_in),
    }

    def visible(self, user: User) -> QuerySet[Document]:
        return Document.visible_to(user)

    def prepared(self, rows: QuerySet[Document]) -> QuerySet[Document]:
        related = ("agreement__provider", "account__payer", "item")
        return rows.annotate(state=states.state_by(states.BILL)).select_related(*related)

    def shown(self, records: list[Any]) -> list[Json]:
        lines = Line.objects.filter(document__in=records).order_by().values_list("document")
        spans = {pk: days for pk, *days in lines.annotate(Min("first_day"), Max("last_day"))}
        changed = last_changes(records)
        return [self._of(each, spans.get(each.pk, [None, None]), changed[each]) for each in records]

    def _of(self, document: Any, span: list[Any], changed: datetime) -> Json:
        agreement, amount = document.agreement, partial(money_in, document.currency)
        pdf = settings.SITE_URL + address("api:invoice-pdf", document.reference)
        return {
            **link(self.api, self.name, document.reference),
            "billNo": document.reference,
            "billDate": document.issued_at,
            "category": _CATEGORIES[document.kind],
            "runType": "onCycle" if document.run_id else "offCycle",
            "state": document.state,
            "lastUpdate": changed,
            "paymentDueDate": day_ends(document.due_on, agreement),
            "billingPeriod": _period(span[0], span[1], agreement),
            "billingAccount": {"id": document.account.reference},
            "relatedParty": parties(agreement, document.customer),
            "billDocument": [
                {
                    "name": f"{document}.pdf",
                    "mimeType": "application/pdf",
                    "url": pdf,
                    "href": pdf,
                    "id": document.reference,
                }
            ],
            "taxItem": [
                {
                    "taxCategory": document.tax_name or "VAT",
                    "taxRate": band.rate,
                    "taxAmount": amount(band.vat),
                }
                for band in document.vat_bands
            ],
            "taxExcludedAmount": amount(document.net),
            "taxIncludedAmount": amount(document.total),
            "amountDue": amount(document.amount_due),
            "remainingAmount": amount(document.item.balance),
            "@type": "CustomerBill",
        }


class AppliedRates(StoredResource):
    """Tax is worked out on each rate's total, so a line has its rate and no amount of tax."""

    api, name = BILLS, "appliedCustomerBillingRate"
    attributes = (
        *("name", "description", "type", "date", "isBilled", "bill", "billingAccount", "product"),
        *("periodCoverage", "taxExcludedAmount", "appliedTax", "characteristic"),
    )
    filters = {
        "id": Filter("pk", number_in),
        "bill.id": Filter("document__reference"),
        "product.id": Filter("item_reference"),
        "billingAccount.id": Filter("document__account__reference"),
        "date": Filter("document__issued_at", time_in),
    }

    def visible(self, user: User) -> QuerySet[Line]:
        return Line.objects.filter(document__in=Document.visible_to(user))

    def prepared(self, rows: QuerySet[Line]) -> QuerySet[Line]:
        return rows.prefetch_related("document__agreement", "document__account")

    def shown(self, records: list[Any]) -> list[Json]:
        billed = Service.objects.filter(reference__in={line.item_reference for line in records})
        services = set(billed.values_list("reference", flat=True))
        return [self._of(line, line.item_reference in services) for line in records]

    def _of(self, line: Line, is_of_a_service: bool) -> Json:
        document = line.document
        sorting = ("site", "circuit_id", "cost_centre", "order_number")
        return {
            **link(self.api, self.name, line.pk),
            "name": f"{line.heading}: {line.description}",
            "description": " ".join(map(str, line.steps)),
            "type": "appliedBillingCredit" if line.amount < 0 else "appliedBillingCharge",
            "date": document.issued_at,
            "isBilled": True,
            "bill": link(self.api, CustomerBills.name, document.reference),
            "billingAccount": {"id": document.account.reference},
            "product": link(INVENTORY, "product", line.item_reference) if is_of_a_service else None,
            "periodCoverage": _period(line.first_day, line.last_day, document.agreement),
            "taxExcludedAmount": money_in(document.currency, line.amount),
            "appliedTax": None
            if line.vat_rate is None
            else [{"taxCategory": document.tax_name or "VAT", "taxRate": line.vat_rate}],
            "characteristic": characteristics({name: getattr(line, name) for name in sorting}),
            "@type": "AppliedCustomerBillingRate",
        }
