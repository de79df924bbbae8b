"""The order that commits a running service for a further term. It is the same for every offer."""

from datetime import date
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import term_end
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Count, Day, Label
from trunkline.orders.models import Order, Service
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.prices.contract_terms import contract_terms
from trunkline.orders.products.base import Product
from trunkline.orders.products.vocabulary import OrderKind, Term, Vocabulary
from trunkline.orders.services.agreed_prices import UNLISTED
from trunkline.orders.services.changes import SERVICE_FIELD, ServiceRequest


def renewal_key(offer_key: str) -> str:
    """With a hyphen, which no key of an own offer's product has."""
    return f"{offer_key}.new-term"


class RenewalRequest(ServiceRequest):
    first_day: Annotated[Day, Label(_("First day of the new term"))]
    months: Annotated[Count, Label(_("Term in months"))]


class Renewal(Product[RenewalRequest]):
    """A service and its parts get a new term, at the prices of the renewal's day of quoting."""

    name = _("Renewal")
    summary = _("A further term for a running service.")
    schema = RenewalRequest
    kind = OrderKind.MODIFICATION
    is_negotiated = True
    is_priced_on_delivery = True
    begins_term = True
    vocabulary = Vocabulary(
        Term(_("Ordered"), ""),
        Term(_("Due"), ""),
        Term(_("Takes effect"), ""),
        has_due_date=False,
    )

    def __init__(self, offer_key: str) -> None:
        self.key = renewal_key(offer_key)

    def plan(
        self, request: RenewalRequest, agreement: Agreement, tariff: Tariff, facts: Json
    ) -> Plan:
        running = Service.objects.filter(agreement=agreement, status=Service.Status.ACTIVE)
        whole = running.filter(reference=request.service.upper(), parent=None).first()
        if whole is None:
            raise InvalidInput(
                _("You have no such service to order this for."), field=SERVICE_FIELD
            )
        parts = [whole, *running.filter(parent=whole).order_by("pk")]
        last_day = term_end(request.first_day, request.months)
        committed_until = max(each.committed_until or date.min for each in parts)
        if last_day <= committed_until and "effective_on" not in facts:
            message = _("It is committed until %(day)s already.")
            raise NotOffered(message % {"day": formatting.day(committed_until)}, field="months")
        return Plan(
            Phrase("Renewal of {service}", service=whole.label),
            [_renewed(each, request, tariff) for each in parts],
            {},
            notes=[
                Phrase(
                    "The new term runs from {first} to {last}.",
                    first=request.first_day,
                    last=last_day,
                )
            ],
            effective_on=request.first_day,
        )

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        return Figure(amount=ZERO, steps=[Phrase("The new term has not begun, so this is free.")])


def _renewed(service: Service, request: RenewalRequest, tariff: Tariff) -> PlannedItem:
    version, terms = service.latest_version, contract_terms(service.agreement.offer_key)
    specification, lines = terms.renewed(version, tariff, request.first_day, request.months)
    return PlannedItem(
        service.label,
        specification,
        [*lines, *(line for line in version.lines if line.key == UNLISTED)],
        request.months,
        product_key=service.product_key,
        effect=Effect.CHANGE,
        service_id=service.pk,
    )
