"""Delivery terms of Troncs and lines, for `sla` to keep."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.offers.fibre.rules import delivery
from trunkline.offers.fibre.rules.hours import jours_ouvrables, jours_ouvres
from trunkline.offers.fibre.schemas import Facts
from trunkline.orders.models import Order
from trunkline.sla.terms.delivery import Adjustments, DelayCause, DeliveryTerms, Effect, Schedule

_EXCEPTIONS = {
    "construction": _("Difficulté Exceptionnelle de Construction"),
    "permit": _("Roadworks need a permit"),
    "outside_event": _("An event beyond both parties' control"),
    "change": _("The customer changed the connection"),
    "customer": _("The site or the customer was not ready"),
    "study": _("A feasibility study is needed"),
    "extra_cabling": _("Extra indoor cabling is needed"),
}


class TrunkDeliveryTerms(DeliveryTerms):
    causes: Mapping[str, DelayCause] = {}

    def schedule(self, order: Order, adjustments: Adjustments, tariff: Tariff) -> Schedule:
        accepted_on = order.accepted_on
        assert accepted_on is not None
        weeks = Facts.model_validate(order.facts).lead_weeks
        quoted = accepted_on + timedelta(weeks=weeks) if weeks else None
        due, step = delivery.promised_date(accepted_on, order.promised_on or quoted, tariff)
        steps = [step]
        if adjustments.notified_due:
            due = adjustments.notified_due
            steps.append(
                Phrase("The date notified instead is {due}.", due=due, clause="Art. 5.4.7")
            )
        return Schedule(accepted_on, due, steps)

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        return Figure(
            amount=ZERO, steps=[Phrase("A Tronc's date is only indicative.", clause="Art. 5.3.3")]
        )


class LineDeliveryTerms(TrunkDeliveryTerms):
    causes = {
        key: DelayCause(label, "Art. 5.4.7", Effect.NEW_DATE) for key, label in _EXCEPTIONS.items()
    }

    def schedule(self, order: Order, adjustments: Adjustments, tariff: Tariff) -> Schedule:
        dates = super().schedule(order, adjustments, tariff)
        ahead = tariff.count("limits", "site_ready_days", "value")
        ready_by = jours_ouvres(tariff).working_days_after(dates.due_on, -ahead)
        advice = Phrase(
            "The site must have space, power and cabling paths by {day}.",
            day=ready_by,
            clause="Art. 5.2.1",
        )
        return dates._replace(steps=[*dates.steps, advice], advice=advice)

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        assert order.due_on is not None
        days_late = jours_ouvrables(tariff).count_working_days(Span(order.due_on + DAY, day))
        # Every cause of delay here is one of the exceptions, and any of them excuses it all.
        return delivery.late_delivery(days_late, monthly_fee, order.delays.exists(), tariff)
