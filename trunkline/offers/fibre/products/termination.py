from datetime import date

from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.catalog.queries import tariff_today
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.figures import Figure
from trunkline.core.periods import DAY, add_months
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.choices import CommitmentMonths, Ground
from trunkline.offers.fibre.equipment.queries import warnings_of_penalty
from trunkline.offers.fibre.models import Booking, TermsNotice
from trunkline.offers.fibre.product_keys import LINE, MOVE, TERMINATION, TRUNK
from trunkline.offers.fibre.products import base
from trunkline.offers.fibre.products.exits import Exit
from trunkline.offers.fibre.schemas.changes import Leaving
from trunkline.offers.fibre.schemas.stored import FibreFacts, kept
from trunkline.orders.models import Order, Service, Status
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import OPEN
from trunkline.orders.plans import Effect, Json, Plan
from trunkline.orders.products.vocabulary import FormGuide, OrderKind, PrintedForm
from trunkline.orders.services.changes import SERVICE_FIELD, service_named

_NEED_PROOF = (Ground.INSOLVENCY, Ground.PROVIDER_FAULT)


class Termination(base.FibreProduct[Leaving]):
    key = TERMINATION
    name: StrOrPromise = _("Give notice")
    summary: StrOrPromise = _("It ends after its last day. Until then you can cancel at no fee.")
    schema = Leaving
    kind = OrderKind.TERMINATION
    acts_on = (LINE, TRUNK)
    is_priced_on_delivery = True
    order_form = PrintedForm("fibre/print/change_order.html", Phrase("Bon de commande"))

    def first_answers(self, service: Service) -> Json:
        return {"last_day": _earliest_last_day(service)}

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        try:
            service = service_named(answers.get(SERVICE_FIELD, ""), agreement, self)
        except InvalidInput:
            return FormGuide()
        return FormGuide(allowed={"ground": [ground.value for ground in _grounds(service)]})

    def plan(self, request: Leaving, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        service, known = (
            service_named(request.service, agreement, self),
            FibreFacts.model_validate(facts),
        )
        if not facts:
            _require_allowed(request, service)
        ground = Ground.ORDINARY if known.is_ground_founded is False else request.ground
        way_out = Exit(request.last_day, ground, tariff)
        items = (
            way_out.of_trunk(service) if service.product_key == TRUNK else way_out.of_line(service)
        )
        proof = Phrase("The provider has yet to review the ground: {ground}.", ground=ground.label)
        return Plan(
            label=Phrase("Termination of {service}", service=service.label),
            items=items,
            facts=known.model_dump(mode="json"),
            checks=[proof] if ground in _NEED_PROOF and known.is_ground_founded is None else [],
            notes=[
                Phrase("The last day of service is {day}.", day=request.last_day),
                *warnings_of_penalty(items, agreement, request.last_day, tariff),
            ],
            effective_on=request.last_day + DAY,
        )

    def reserve(self, order: Order) -> None:
        request = Leaving.parse(order.answers)
        service = service_named(request.service, order.agreement, self)
        _require_allowed(request, service)
        if booking := service.bookings.exclude(order=None).first():
            message = _("%(order)s is still to be delivered on this Tronc. Cancel it first.")
            raise WrongState(message % {"order": booking.order})

    def waits_for(self, order: Order) -> Order | None:
        """A line's own notice decides what its Tronc's ends, and a move what the old line owes."""
        ending = Service.objects.filter(
            pk__in=order.items.filter(effect=Effect.END).values("service")
        )
        own_notices = Q(
            product_key=TERMINATION,
            status__in=OPEN,
            effective_on__lte=order.effective_on,
            items__effect=Effect.END,
            items__service__in=Booking.objects.filter(trunk__in=ending).values("line"),
        )
        moves = Q(
            product_key=MOVE,
            status=Status.READY,
            ready_on__lte=order.effective_on,
            facts__origin__in=[service.reference for service in ending],
        )
        others = Order.objects.filter(own_notices | moves, agreement=order.agreement)
        return others.exclude(items__product_key=TRUNK).order_by("pk").first()

    def on_declining(self, order: Order) -> Phrase | None:
        if order.accepted_at:
            return None
        return Phrase(
            "The notice then does not take effect. The service and its fees run on until you and"
            " the provider agree, and you can cancel the notice at no fee."
        )

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        return base.free(Phrase("The notice is withdrawn, and the service runs on."))


def _earliest_last_day(service: Service) -> date:
    agreement = service.agreement
    if service.product_key == LINE and kept(service).is_event:
        return agreement.today
    return add_months(agreement.today, tariff_today(agreement).limit("notice_months"))


def _grounds(service: Service) -> list[Ground]:
    is_long = (
        service.product_key == LINE
        and kept(service).ordered.commitment is CommitmentMonths.THREE_YEARS
    )
    is_open = {
        Ground.INSOLVENCY: is_long,
        Ground.NEW_TERMS: TermsNotice.allows_free_exit(service.agreement),
    }
    return [ground for ground in Ground if is_open.get(ground, True)]


def _require_allowed(request: Leaving, service: Service) -> None:
    earliest = _earliest_last_day(service)
    if not earliest <= request.last_day <= earliest + FURTHEST_DATE:
        message = _("With the notice, choose a day from %(day)s on, and within five years.")
        raise InvalidInput(message % {"day": formatting.day(earliest)}, field="last_day")
    message = (
        _("This relief is only for a line of 36 months (article 5.5).")
        if request.ground is Ground.INSOLVENCY
        else _("No notice of new terms lets you leave free today (article 7.1).")
    )
    only_if(request.ground in _grounds(service), message, "ground")
