"""What ordering a Tronc and ordering a line have in common."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.rules.delivery import contest_deadline
from trunkline.offers.fibre.schemas import Facts
from trunkline.orders.products import Form, Product, Term, Vocabulary

NOT_ACCEPTED_YET = Figure(amount=ZERO, steps=[Phrase("The order has not been accepted yet.")])


class FibreProduct(Product):
    vocabulary = Vocabulary(
        clock_start=Term(_("Acceptance"), _("The day on which the order was accepted")),
        due=Term(_("Date promised"), _("The date in the acknowledgement")),
        delivery=Term(_("Avis de mise en service"), _("The day on which the service begins")),
        starts_on_acceptance=True,
    )
    delivery_report = Form("fibre/print/acceptance_report.html", Phrase("Procès-verbal de recette"))
    prints_quotes = True

    def accepted_unless_queried_within(self, tariff: Tariff) -> timedelta:
        return tariff.hours("limits", "query_hours", "value")

    def contest_until(self, delivered_on: date, tariff: Tariff) -> date:
        return contest_deadline(delivered_on, tariff)[0]


def access_fee_line(amount: Decimal, step: Phrase) -> PriceLine:
    label = Phrase("Access fee (FAS)")
    return PriceLine(
        key="access.line", label=label, recurrence="one_off", amount=amount, steps=[step]
    )


def staff_priced_access(facts: Facts) -> list[PriceLine]:
    """Nothing until staff have priced it: a missing price is never a zero."""
    if facts.access_fee is None:
        return []
    step = Phrase("Priced by the provider: {price}.", price=facts.access_fee, clause="Art. 5.1.1")
    return [access_fee_line(facts.access_fee, step)]


def lead_time_note(facts: Facts, tariff: Tariff) -> Phrase:
    if facts.lead_weeks:
        return Phrase("Delivery: {weeks} weeks from acceptance.", weeks=facts.lead_weeks)
    days = tariff.count("limits", "delivery_days", "value")
    return Phrase(
        "Delivery: {count} jours ouvrés from acceptance.", count=days, clause="Art. 5.4.1"
    )
