"""New lines with terms of their own: for an event, on a new site, in place of an older line."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import WrongState
from trunkline.core.figures import Figure
from trunkline.core.periods import Span
from trunkline.core.schemas import require_within
from trunkline.offers.fibre.choices import CommitmentMonths, Technology
from trunkline.offers.fibre.models import EligibleSite
from trunkline.offers.fibre.product_keys import EVENT_LINE, LINE, MIGRATION, MOVE
from trunkline.offers.fibre.products import base
from trunkline.offers.fibre.products.line import NewLine
from trunkline.offers.fibre.schemas.creation import EventLineOrder, MigrationOrder, MoveOrder
from trunkline.offers.fibre.schemas.stored import FibreFacts, kept
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.handling import FURTHEST_DATE
from trunkline.orders.ordering.models import STANDING
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import FormGuide, OrderKind
from trunkline.orders.services.changes import service_named


class EventLine(NewLine[EventLineOrder]):
    key = EVENT_LINE
    name = _("Ligne Événementielle")
    summary = _("A temporary line without commitment. It runs until you order its removal.")
    schema = EventLineOrder
    is_event = True

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        guide = super().guide(answers, agreement)
        return replace(guide, hidden={*guide.hidden, "commitment"})

    def find_facts(self, request: EventLineOrder, agreement: Agreement) -> FibreFacts:
        only_if(request.commitment is CommitmentMonths.ONE_YEAR, base.NO_COMMITMENT, "commitment")
        return super().find_facts(request, agreement)

    def access_fee(
        self, request: EventLineOrder, known: FibreFacts, listed: Figure, tariff: Tariff
    ) -> Figure | None:
        if known.zone != EligibleSite.Zone.CONNECTED:
            return None
        row = "creation_with_works" if known.needs_works else "creation"
        return base.table_price("event_line", row, tariff)


class Move(NewLine[MoveOrder]):
    key = MOVE
    name = _("Move to another site")
    summary = _("A new line on the new site. Once it is delivered, end the old one at no fee.")
    schema = MoveOrder
    acts_on = (LINE,)

    def applies_to(self, service: Service) -> bool:
        return super().applies_to(service) and not kept(service).is_event

    def first_answers(self, service: Service) -> Json:
        of_the_site = {"site", "address", "postcode", "city", "extra_cabling"}
        answers = kept(service).ordered.model_dump(mode="json", exclude=of_the_site)
        # The old line keeps its S-VLANs until it ends.
        for part in (answers, answers["bronze"], answers["plus"]):
            del part["svlan"]
        return answers

    def find_facts(self, request: MoveOrder, agreement: Agreement) -> FibreFacts:
        origin = service_named(request.service, agreement, self)
        found: Json = {"origin": origin.reference}
        if origin.is_committed_on(agreement.today):
            message = _("The new line keeps the commitment of the old one.")
            only_if(request.commitment == kept(origin).ordered.commitment, message, "commitment")
            found["keeps_until"] = origin.committed_until
        return super().find_facts(request, agreement).model_copy(update=found)

    def access_fee(
        self, request: MoveOrder, known: FibreFacts, listed: Figure, tariff: Tariff
    ) -> Figure | None:
        return listed if known.zone and not known.keeps_until else None

    def reserve(self, order: Order) -> None:
        """A commitment moves once, and only from a line that still has it."""
        origin = service_named(order.facts["origin"], order.agreement, self)
        others = Order.objects.filter(
            agreement=order.agreement,
            product_key=MOVE,
            status__in=STANDING,
            facts__origin=origin.reference,
            facts__keeps_until=order.facts["keeps_until"],
        )
        if order.facts["keeps_until"] and (earlier := others.exclude(pk=order.pk).first()):
            message = _("%(order)s moves this line already.")
            raise WrongState(message % {"order": earlier}, field="service")
        super().reserve(order)


class Migration(NewLine[MigrationOrder]):
    key = MIGRATION
    name = _("Migration to Fibre Entreprise")
    summary = _("A line in place of a multichannel or hub & spoke one, or of another technology.")
    schema = MigrationOrder
    kind = OrderKind.MIGRATION

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        guide = super().guide(answers, agreement)
        if answers["former"].get("technology") == Technology.FTTB:
            return guide
        return replace(guide, hidden={*guide.hidden, "former.committed_until"})

    def find_facts(self, request: MigrationOrder, agreement: Agreement) -> FibreFacts:
        former, known = request.former, super().find_facts(request, agreement)
        is_committed = former.committed_until and former.committed_until >= agreement.today
        if former.technology is Technology.FTTB and former.committed_until and is_committed:
            ahead = Span(agreement.today, agreement.today + FURTHEST_DATE)
            require_within(former.committed_until, ahead, "former.committed_until")
            return known.model_copy(update={"keeps_until": former.committed_until})
        return known

    def access_fee(
        self, request: MigrationOrder, known: FibreFacts, listed: Figure, tariff: Tariff
    ) -> Figure | None:
        if request.former.technology is Technology.FTTB:
            return base.table_price("operations", "complex", tariff)
        return super().access_fee(request, known, listed, tariff)
