from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import cast

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from typing_extensions import TypeVar

from trunkline.accounts.models import Agreement
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.figures import Figure, one_off
from trunkline.core.money import ZERO, total
from trunkline.core.periods import Span, term_end
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.addresses.matching import StreetAddress
from trunkline.offers.fibre.capacity.operations import book, fit, needs_of
from trunkline.offers.fibre.choices import Mtu
from trunkline.offers.fibre.models import EligibleSite, Obstacle
from trunkline.offers.fibre.places.finding import guesses_for, match_site
from trunkline.offers.fibre.product_keys import LINE
from trunkline.offers.fibre.products import base, descriptions, line_form
from trunkline.offers.fibre.products.line_items import (
    for_rest_of_commitment,
    listed_lines,
    new_items,
    require_cvlans,
)
from trunkline.offers.fibre.rules.termination import LineTerminationInput, in_service, termination
from trunkline.offers.fibre.schemas.creation import LineOrder
from trunkline.offers.fibre.schemas.stored import FibreFacts, LineSpecification
from trunkline.orders.models import Order
from trunkline.orders.ordering.importers import order_from_file
from trunkline.orders.plans import Json, Plan
from trunkline.orders.products.vocabulary import FormGuide, PrintedForm, Section
from trunkline.web.pages import Link
from trunkline.web.schema_forms import Options

LineOrderT = TypeVar("LineOrderT", bound=LineOrder, default=LineOrder)


class NewLine(base.FibreProduct[LineOrderT, LineSpecification]):
    """A new line. Its variants differ in their access fee and their commitment."""

    delivery_plan = "built"
    key = LINE
    name: StrOrPromise = _("Ligne Fibre Entreprise")
    summary: StrOrPromise = _("Symmetric Ethernet from an end user's site to one of your Troncs.")
    schema = cast(type[LineOrderT], LineOrder)
    specification = LineSpecification
    order_form = PrintedForm("fibre/print/line_order.html", Phrase("Bon de commande"))
    contact_fields = {part: f"end_user.{part}" for part in ("contact", "phone", "email")}
    once_only = ("svlan", "bronze.svlan", "plus.svlan")
    is_event = False

    @property
    def from_file(self) -> Link | None:  # type: ignore[override]
        return order_from_file("fibre_orders") if self.key == LINE else None

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return line_form.menus(agreement, typed)

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return line_form.guide_line(answers, agreement)

    def find_facts(self, request: LineOrderT, agreement: Agreement) -> FibreFacts:
        code = request.site or match_site(agreement.provider_id, _typed(request)).found
        if not code:
            for field in ("address", "postcode", "city"):
                if not getattr(request, field):
                    raise InvalidInput(
                        _("Choose an eligible site, or give the whole address."), field=field
                    )
            return FibreFacts(address=request.address, postcode=request.postcode, city=request.city)
        site = EligibleSite.offered_under(agreement).filter(code=code).first()
        if site is None:
            raise InvalidInput(_("The provider has no such eligible site."), field="site")
        return FibreFacts(
            address=site.address, postcode=site.postcode, city=site.city, zone=site.zone
        )

    def access_fee(
        self, request: LineOrderT, known: FibreFacts, listed: Figure, tariff: Tariff
    ) -> Figure | None:
        """None if it is for staff to price."""
        return listed if known.zone else None

    def plan(self, request: LineOrderT, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        listed_access, *lines = listed_lines(request, tariff)
        known = FibreFacts.model_validate(facts) if facts else self.find_facts(request, agreement)
        # Once there are facts it is a quote or an order, and room is settled when it is placed.
        room = [] if facts else fit(needs_of(request), agreement)[1]
        access = base.staff_price(known.access_fee) or self.access_fee(
            request, known, listed_access, tariff
        )
        if access:
            lines.insert(0, base.access_fee_line(access, is_staffs=known.access_fee is not None))
        if cabling := base.staff_price(known.cabling_fee):
            lines.append(
                one_off("cabling", Phrase("Desserte interne complémentaire"), cabling).final()
            )
        line = LineSpecification(ordered=request, facts=known, is_event=self.is_event)
        months = 0 if self.is_event or known.keeps_until else request.commitment
        items = new_items(line, lines, months, known.keeps_until)
        notes = [base.lead_time_note(known, tariff), *room]
        if known.keeps_until:
            notes.append(
                Phrase(
                    "The commitment still ends on {day}.", day=known.keeps_until, clause="Annexe 6"
                )
            )
        study = Phrase("The larger MTU awaits the provider's feasibility study.")
        return Plan(
            label=items[0].label,
            items=items,
            facts=known.model_dump(mode="json"),
            checks=[study] if request.mtu is Mtu.JUMBO and not known.is_mtu_feasible else [],
            notes=notes,
            awaits_price=access is None,
            lead_time=notes[0],
            guesses=[]
            if facts or known.zone
            else guesses_for(agreement.provider_id, _typed(request)),
        )

    def reserve(self, order: Order) -> None:
        super().reserve(order)
        line = _ordered(order)
        require_cvlans(line)
        book(order, needs_of(line))

    def sections(self, specification: LineSpecification) -> list[Section]:
        return descriptions.describe_line(specification)

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        item, known = order.items.earliest("pk"), FibreFacts.model_validate(order.facts)
        access, monthly = order.one_off or ZERO, order.monthly or ZERO
        if order.accepted_on is None or day < order.accepted_on:
            return base.NOT_ACCEPTED_YET
        if order.billed_from and order.is_billed:
            end = item.committed_until or term_end(order.billed_from, item.commitment_months)
            # Its services run already, and may have had a cut in price.
            running = [each.service.monthly for each in order.items.all() if each.service]
            monthly = total(running) if running else monthly
            committed = Span(order.billed_from, end)

            def fee_for(fee: Decimal, last_day: date) -> Figure:
                return in_service(fee, committed, last_day, False, tariff)

            if item.service is None:
                return fee_for(monthly, day)
            return for_rest_of_commitment(item.service, monthly, day, fee_for)
        obstacle = Obstacle.standing_on(order)
        if obstacle and obstacle.is_free_to_refuse and obstacle.voids_price:
            return base.free(
                Phrase("A DEC has voided the price: refusing is free.", clause="Art. 5.2.2")
            )
        costs = known.costs_incurred or ZERO
        if not item.commitment_months:
            step = Phrase(
                "Without a new commitment: the greater of FAS, {access}, and costs, {costs}.",
                access=access,
                costs=costs,
                clause="Art. 5.5",
            )
            return Figure(amount=max(access, costs), steps=[step])
        request = LineTerminationInput(
            commitment=_ordered(order).commitment,
            monthly_fee=monthly,
            access_fee=access,
            costs_incurred=costs,
            accepted_on=order.accepted_on,
            last_day=day,
        )
        result = termination(request, tariff)
        return Figure(amount=result.fee, steps=result.steps)


def _typed(request: LineOrder) -> StreetAddress:
    return StreetAddress(request.address, request.postcode, request.city)


def _ordered(order: Order) -> LineOrder:
    return LineSpecification.model_validate(order.items.earliest("pk").specification).ordered
