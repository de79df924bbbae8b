"""What this offer's products have in common."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.clauses import flat_price
from trunkline.core.errors import NotOffered
from trunkline.core.figures import Figure, PriceLine, one_off
from trunkline.core.money import ZERO, round_half_up
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.capacity.operations import settle
from trunkline.offers.fibre.delivery.queries import (
    after_declining,
    has_last_chance,
    has_site,
    obstacle_in_quote,
)
from trunkline.offers.fibre.models import Obstacle, TermsNotice
from trunkline.offers.fibre.rules.delivery import contest_deadline
from trunkline.offers.fibre.schemas.stored import FibreFacts
from trunkline.orders.models import Order
from trunkline.orders.plans import Json
from trunkline.orders.products.base import Product, SpecificationT
from trunkline.orders.products.registry import RequestT
from trunkline.orders.products.vocabulary import PrintedForm, Term, Vocabulary, VoidTerms

NO_COMMITMENT = _("A Ligne Événementielle has no commitment.")
NOT_ACCEPTED_YET = Figure(amount=ZERO, steps=[Phrase("The order has not been accepted yet.")])


class FibreProduct(Product[RequestT, SpecificationT]):
    vocabulary = Vocabulary(
        clock_start=Term(_("Acceptance"), _("The day on which the order was accepted")),
        due=Term(_("Date promised"), _("The date in the acknowledgement")),
        delivery=Term(_("Avis de mise en service"), _("The day on which the service begins")),
        starts_on_acceptance=True,
    )
    delivery_report = PrintedForm(
        "fibre/print/acceptance_report.html", Phrase("Procès-verbal de recette")
    )
    prints_quotes = True

    def accepted_unless_queried_within(self, tariff: Tariff) -> timedelta:
        return tariff.hours("limits", "query_hours", "value")

    def answers_in(self, specification: Json) -> Json:
        place = {part: specification["facts"].get(part) for part in ("address", "postcode", "city")}
        return specification["ordered"] | place

    def contest_until(self, delivered_on: date, tariff: Tariff) -> date | None:
        return contest_deadline(delivered_on, tariff)[0]

    def has_appointments(self, order: Order) -> bool:
        return has_site(order)

    def owns_wait(self, order: Order) -> bool:
        return has_last_chance(order) or bool(obstacle_in_quote(order))

    def on_declining(self, order: Order) -> Phrase | None:
        obstacle = obstacle_in_quote(order)
        return after_declining(order, obstacle) if obstacle else None

    def void_terms(self, order: Order) -> VoidTerms:
        obstacle = Obstacle.standing_on(order) if order.is_clock_stopped else None
        return VoidTerms(date=True, price=obstacle.voids_price) if obstacle else VoidTerms()

    def reserve(self, order: Order) -> None:
        if notice := TermsNotice.refused_under(order.agreement):
            message = _("Nothing can be ordered while you refuse %(notice)s (article 7.1).")
            raise NotOffered(message % {"notice": notice})

    def release(self, order: Order) -> None:
        settle(order)


def access_fee_line(fee: Figure, *, is_staffs: bool = False) -> PriceLine:
    """What staff have priced for this order takes no agreed price on top."""
    line = one_off("access.line", Phrase("Access fee (FAS)"), fee)
    return line.final() if is_staffs else line


def free(why: Phrase) -> Figure:
    return Figure(amount=ZERO, steps=[why])


def table_price(table: str, row: str, tariff: Tariff) -> Figure:
    price, what = (
        round_half_up(tariff.value(table, row, "price")),
        tariff.layout.grids[table].rows[row],
    )
    return flat_price(what, price, tariff.clause(table))


def staff_price(amount: Decimal | None) -> Figure | None:
    """Nothing until staff have given it: a missing price is never a zero."""
    if amount is None:
        return None
    step = Phrase("Priced by the provider: {price}.", price=amount, clause="Art. 5.1.1")
    return Figure(amount=amount, steps=[step])


def lead_time_note(facts: FibreFacts, tariff: Tariff) -> Phrase:
    if facts.lead_weeks:
        return Phrase(
            "Delivery: {weeks} {weeks:week|weeks} from acceptance.", weeks=facts.lead_weeks
        )
    days = tariff.limit("delivery_days")
    return Phrase(
        "Delivery: {count} {count:jour ouvré|jours ouvrés} from acceptance.",
        count=days,
        clause="Art. 5.4.1",
    )
