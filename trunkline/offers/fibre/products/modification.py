from collections.abc import Iterator, Mapping
from datetime import date

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.catalog.rules import only_if
from trunkline.catalog.tariff import Tariff
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.figures import Figure, one_off
from trunkline.core.periods import term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.capacity.operations import book, fit, needs_of
from trunkline.offers.fibre.choices import CommitmentMonths, EvolutionKind, Toggle
from trunkline.offers.fibre.product_keys import LINE, MODIFICATION
from trunkline.offers.fibre.products import base, modification_form
from trunkline.offers.fibre.products.evolutions import Evolution, changed_line
from trunkline.offers.fibre.products.line_items import (
    changed_items,
    monthly_with_option,
    require_cvlans,
    rise_in_prices,
)
from trunkline.offers.fibre.schemas.changes import LineChange
from trunkline.offers.fibre.schemas.stored import FibreFacts, LineSpecification, Usual, kept
from trunkline.orders.models import Order, Service
from trunkline.orders.plans import Json, Plan, PlannedItem
from trunkline.orders.products.base import Product
from trunkline.orders.products.vocabulary import FormGuide, OrderKind, PrintedForm, Term
from trunkline.orders.services.changes import service_named
from trunkline.web.schema_forms import Options


class Modification(base.FibreProduct[LineChange]):
    key = MODIFICATION
    name: StrOrPromise = _("Change this line")
    summary: StrOrPromise = _("Choose only what is to change. The line then takes today's prices.")
    schema = LineChange
    kind = OrderKind.MODIFICATION
    acts_on = (LINE,)
    is_priced_on_delivery = True
    order_form = PrintedForm("fibre/print/change_order.html", Phrase("Bon de commande"))
    delivery_report = Product.delivery_report
    vocabulary = base.FibreProduct.vocabulary._replace(
        due=Term(_("Date expected"), _("Lead times of changes are only indicative")),
        delivery=Term(_("Mise en service"), _("The day from which the new fee runs")),
    )

    def options(self, agreement: Agreement, typed: Json) -> Mapping[str, Options]:
        return modification_form.menus(agreement, typed)

    def guide(self, answers: Json, agreement: Agreement) -> FormGuide:
        return modification_form.guide_change(answers, agreement)

    def plan(self, request: LineChange, agreement: Agreement, tariff: Tariff, facts: Json) -> Plan:
        line = service_named(request.service, agreement, self)
        before, today = kept(line), agreement.today
        known = FibreFacts.model_validate(facts or {"recommits_for": _recommitment(request, line)})
        after = changed_line(before.ordered, request, known.recommits_for)
        operations = Evolution(before, after, request, known.needs_works, tariff).operations()
        if not operations:
            raise InvalidInput(_("Choose at least one change."))
        fees = [
            one_off(f"operation.{op.key}", Phrase.of(op.label), op.fee)
            for op in operations
            if op.fee
        ]
        to_quote = [op.label for op in operations if op.fee is None]
        if quoted := base.staff_price(known.access_fee):
            fees.append(
                one_off("operation.quoted", Phrase("{what}", what=to_quote), quoted).final()
            )
        specification = before.model_copy(update={"ordered": after, "usual": _usual(request, line)})
        # Counted from today until it is delivered, so that the make-up can only fall.
        day, months = known.effective_on or today, known.recommits_for or 0
        items = changed_items(line, specification, fees, day, tariff, months)
        weeks = max(known.lead_weeks or 0, *(op.weeks for op in operations))
        known = known.model_copy(update={"lead_weeks": weeks or None})
        is_immediate = [op.key for op in operations] == [EvolutionKind.RECOMMITMENT]
        room = [] if facts else fit(needs_of(after), agreement, line)[1]
        rise = rise_in_prices(line, items)
        return Plan(
            label=Phrase("{what}: {line}", what=[op.label for op in operations], line=line.label),
            items=items,
            facts=known.model_dump(mode="json"),
            notes=[*([rise] if rise else []), *_notes(known, items, is_immediate, tariff), *room],
            awaits_price=bool(to_quote and not quoted),
            effective_on=day if is_immediate else None,
        )

    def reserve(self, order: Order) -> None:
        super().reserve(order)
        item = order.items.earliest("pk")
        after = LineSpecification.model_validate(item.specification).ordered
        require_cvlans(after)
        book(order, needs_of(after), item.service)
        if item.service and (rise := rise_in_prices(item.service, order.items.all())):
            timeline.record(order, SYSTEM, rise, tell=order.customer_addresses())

    def contest_until(self, delivered_on: date, tariff: Tariff) -> None:
        return None

    def cancellation_fee(self, order: Order, day: date, tariff: Tariff) -> Figure:
        return base.free(Phrase("A change costs nothing until it is made.", clause="Art. 9.1"))


def _recommitment(request: LineChange, line: Service) -> CommitmentMonths | None:
    today = line.agreement.today
    if kept(line).is_event:
        only_if(not request.commitment, base.NO_COMMITMENT, "commitment")
        return None
    if request.commitment:
        message = _("The line is committed until %(day)s, and can be committed anew after that.")
        if line.committed_until and line.is_committed_on(today):
            raise NotOffered(
                message % {"day": formatting.day(line.committed_until)}, field="commitment"
            )
        return request.commitment
    option = request.plus
    outlasts_line = term_end(today, option.commitment) > (line.committed_until or today)
    return option.commitment if option.change is Toggle.ADD and outlasts_line else None


def _usual(request: LineChange, line: Service) -> Usual | None:
    before = kept(line)
    if request.is_temporary:
        return before.usual or Usual(speed=before.ordered.speed, monthly=monthly_with_option(line))
    return before.usual if request.speed in (None, before.ordered.speed) else None


def _notes(
    known: FibreFacts, items: list[PlannedItem], is_immediate: bool, tariff: Tariff
) -> Iterator[Phrase]:
    if is_immediate:
        yield Phrase("This takes effect as soon as it is ordered.", clause="Annexe 6 §4")
    elif known.lead_weeks:
        yield base.lead_time_note(known, tariff)
    if known.recommits_for:
        yield Phrase(
            "The line is committed for {months} from the change.",
            months=known.recommits_for.label,
            clause="Annexe 6",
        )
    if any(line.key == "make_up" for line in items[0].lines):
        yield Phrase("The make-up is shown from today, and charged from the day of the change.")
