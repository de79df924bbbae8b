"""Ending a service of an own offer."""

from datetime import date
from typing import Annotated

from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.figures import Figure, PriceLine, one_off, penalty_base
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Day, Label, Text
from trunkline.infrastructure.locking import lock
from trunkline.offers.defined.products.base import OwnProduct
from trunkline.offers.defined.rules.commitment import exit_fee, notice_days
from trunkline.offers.defined.rules.questions import OwnAnswers
from trunkline.offers.defined.services.indexation import lines_on
from trunkline.offers.defined.versions.catalogue import PublishedVersion, catalogue
from trunkline.offers.defined.versions.pinned import specification_of
from trunkline.orders.models import Order, OrderItem, Service, ServiceVersion
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.orders.services.changes import service_named
from trunkline.web.schema_forms import Options


class OwnNoticeRequest(OwnAnswers):
    service: Annotated[Text, Label(_("Service"))]
    last_day: Annotated[Day, Label(_("Last day of service"))]


class OwnNotice(OwnProduct):
    """Its notice and its fee are those of the service's own version."""

    suffix = ".notice"
    name = _("Give notice")
    summary = _("It ends after its last day. Until then you can cancel at no fee.")
    schema = OwnNoticeRequest
    kind = OrderKind.TERMINATION
    is_priced_on_delivery = True
    has_due_date = False

    def __init__(self, version: PublishedVersion, own_key: str) -> None:
        super().__init__(version, own_key)
        self.acts_on = (self.service_key,)

    def first_answers(self, service: Service) -> Json:
        return {"last_day": _earliest_last_day(service)}

    def options(self, agreement: Agreement, typed: Json) -> dict[str, Options]:
        return {}

    def plan(self, request: OwnAnswers, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        assert isinstance(request, OwnNoticeRequest)
        service, last_day = service_named(request.service, agreement, self), request.last_day
        if not facts:
            _require_notice(service, last_day)
        elif "effective_on" in facts:
            _require_unused(service, last_day)
        version = service.version_on(last_day)
        specification = specification_of(version.specification)
        commitment = specification.commitment(service.started_on)

        def fee_for(paid: list[PriceLine], day: date) -> Figure:
            configuration = specification.configuration(paid=paid)
            return exit_fee(configuration.knowing(monthly_fee=penalty_base(paid)), commitment, day)

        figure = service.fee_for_rest_of_term(fee_for, lines_on(version, last_day), last_day)
        fee = one_off("exit", Phrase("Exit fee"), figure)
        item = PlannedItem(
            service.label,
            version.specification,
            [fee],
            product_key=self.service_key,
            effect=Effect.END,
            service_id=service.pk,
        )
        return Plan(
            Phrase("Termination of {service}", service=service.label),
            [item],
            {"is_in_time": True},
            notes=[Phrase("The last day of service is {day}.", day=last_day)],
            effective_on=last_day + DAY,
        )

    def reserve(self, order: Order) -> None:
        request = OwnNoticeRequest.parse(order.answers)
        service = service_named(request.service, order.agreement, self)
        lock(service)
        _require_notice(service, request.last_day)
        _require_unused(service, request.last_day)

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        return Figure(
            amount=ZERO, steps=[Phrase("The notice is withdrawn, and the service runs on.")]
        )


def _earliest_last_day(service: Service) -> date:
    today = service.agreement.today
    configuration = specification_of(service.latest_version.specification).configuration()
    return today + notice_days(configuration, today) * DAY


def _require_notice(service: Service, last_day: date) -> None:
    earliest = _earliest_last_day(service)
    latest = max(earliest + FURTHEST_DATE, service.committed_until or earliest)
    if not earliest <= last_day <= latest:
        days = {"first": formatting.day(earliest), "last": formatting.day(latest)}
        raise InvalidInput(
            gettext("Choose a day from %(first)s to %(last)s.") % days, field="last_day"
        )


def _require_unused(service: Service, last_day: date) -> None:
    """A service that others name in their answers, as lines do their port, ends after them."""
    questions = {
        name
        for version in catalogue().by_offer[service.agreement.offer_key]
        for product in version.definition.document.products.values()
        for name, question in product.questions.items()
        if question.type == "service"
    }
    if not questions:
        return
    items = OrderItem.objects.filter(order__agreement=service.agreement, order__status__in=OPEN)
    ending = items.filter(effect=Effect.END, order__effective_on__lte=last_day + DAY).values(
        "service"
    )
    running = ServiceVersion.objects.filter(
        Q(valid_to=None) | Q(valid_to__gt=last_day), agreement=service.agreement
    )
    users = [
        *running.exclude(service__in=ending).values_list("service__reference", "specification"),
        *items.exclude(effect=Effect.END).values_list("order__reference", "specification"),
    ]
    for reference, stored in users:
        if any(stored["answers"].get(name) == service.reference for name in questions):
            message = gettext("%(other)s still needs this service. End or cancel that first.")
            raise WrongState(message % {"other": reference})
