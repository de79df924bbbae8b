"""Delivery terms of Troncs, lines and changes, for `sla` to keep."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Tariff
from trunkline.clauses import DueDate, days_overdue
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.rules import delivery
from trunkline.offers.fibre.rules.hours import jours_ouvrables, jours_ouvres
from trunkline.offers.fibre.schemas.stored import FibreFacts
from trunkline.orders.models import Order
from trunkline.sla.delivery.terms import (
    DelayCause,
    DelayEffect,
    DelayTotals,
    DeliverySchedule,
    DeliveryTerms,
)

PROVIDER, CUSTOMER, WASTED_VISIT, REQUOTED = "provider", "customer", "wasted_visit", "requoted"
CONSTRUCTION, EXTRA_CABLING, DEPOSIT = "construction", "extra_cabling", "deposit"

_EXCEPTIONS = {
    "permit": _("Roadworks need a permit"),
    "outside_event": _("An event beyond both parties' control"),
    "change": _("The customer changed the connection"),
    "site": _("The end user could not be reached or take the appointment"),
    "study": _("A feasibility study is needed"),
}
_CUSTOMERS_OWN = ("change", "site")
_WITH_OWN_STEP = {
    key: DelayCause(label, clause, effect, has_own_step=True)
    for key, label, clause, effect in (
        (CUSTOMER, _("The customer is not ready"), "Art. 5.4.8", DelayEffect.NEW_DATE),
        (WASTED_VISIT, _("No access to the site"), "Art. 5.4.4", DelayEffect.SUSPENSION),
        (
            CONSTRUCTION,
            _("Difficulté Exceptionnelle de Construction"),
            "Art. 5.2.2",
            DelayEffect.SUSPENSION,
        ),
        (EXTRA_CABLING, _("Extra indoor cabling is needed"), "Art. 5.2.3", DelayEffect.SUSPENSION),
        (DEPOSIT, _("The deposit is unpaid"), "Art. 9.3", DelayEffect.SUSPENSION),
        (REQUOTED, _("The new quote is agreed"), "Art. 5.2.2", DelayEffect.NEW_DATE),
    )
}


class IndicativeTerms(DeliveryTerms):
    """The delivery terms of Troncs and changes, whose dates earn no penalty."""

    causes: Mapping[str, DelayCause] = _WITH_OWN_STEP
    days_late_label: StrOrPromise = _("Jours ouvrables late")

    def schedule(self, order: Order, adjustments: DelayTotals, tariff: Tariff) -> DeliverySchedule:
        accepted_on = order.accepted_on
        assert accepted_on is not None
        weeks = FibreFacts.model_validate(order.facts).lead_weeks
        quoted = accepted_on + timedelta(weeks=weeks) if weeks else None
        due, step = delivery.promised_date(accepted_on, order.promised_on or quoted, tariff)
        delayed = (
            DueDate(due, [step])
            .replaced_by(adjustments.notified_due, "Art. 5.4.7")
            .suspended(adjustments.suspended_days, "Art. 5.4.4")
        )
        return DeliverySchedule(accepted_on, delayed.day, delayed.steps)

    def days_late(self, order: Order, day: date) -> int:
        assert order.due_on is not None
        return days_overdue(order.due_on, day, jours_ouvrables(order.tariff))

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        return Figure(amount=ZERO, steps=[Phrase("This date is only indicative.")])


class LineDeliveryTerms(IndicativeTerms):
    causes = {
        PROVIDER: DelayCause(
            _("The provider alone is late"), "Art. 5.4.7", DelayEffect.FORECAST, lifts_billing=True
        ),
        **{
            key: DelayCause(
                label, "Art. 5.4.7", DelayEffect.NEW_DATE, lifts_billing=key not in _CUSTOMERS_OWN
            )
            for key, label in _EXCEPTIONS.items()
        },
        **_WITH_OWN_STEP,
    }

    def schedule(self, order: Order, adjustments: DelayTotals, tariff: Tariff) -> DeliverySchedule:
        dates = super().schedule(order, adjustments, tariff)
        advice = Phrase(
            "The site must have space, power and cabling paths by {day}.",
            day=site_ready_by(dates.due_on, tariff),
            clause="Art. 5.2.1",
        )
        return dates._replace(steps=[*dates.steps, advice], advice=advice)

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        # Every other cause is one of the exceptions, and any of them excuses it all.
        is_excused = order.delays.exclude(cause_key=PROVIDER).exists()
        return delivery.late_delivery(self.days_late(order, day), monthly_fee, is_excused, tariff)


def site_ready_by(due_on: date, tariff: Tariff) -> date:
    return jours_ouvres(tariff).working_days_after(due_on, -tariff.limit("site_ready_days"))
