"""One agreement's service levels in one month, beside the eleven before it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement, Customer
from trunkline.core import formatting
from trunkline.core.money import round_half_up, total
from trunkline.core.periods import Span, add_months
from trunkline.orders.models import Order, Service
from trunkline.sla.availability.queries import AvailabilitySoFar
from trunkline.sla.delivery.terms import DELIVERY_TERMS
from trunkline.sla.models import Penalty, Ticket
from trunkline.web.charts import BLUE, GREY, ORANGE, BarChart, Series

MONTHS_CHARTED = 12


@dataclass(frozen=True)
class ReportedDelivery:
    order: Order

    @property
    def days_late(self) -> int:
        """In the days that the offer counts."""
        order = self.order
        if not (order.due_on and order.delivered_on and order.delivered_on > order.due_on):
            return 0
        return DELIVERY_TERMS[order.product_key].days_late(order, order.delivered_on)


@dataclass(frozen=True)
class ReportedMonth:
    """Deliveries made, faults restored and penalties that arose in one month."""

    span: Span
    deliveries: list[ReportedDelivery]
    tickets: list[Ticket]
    penalties: list[Penalty]

    @property
    def repairs(self) -> list[Ticket]:
        """The faults for which the deadline was binding."""
        return [ticket for ticket in self.tickets if not ticket.is_excused]

    @property
    def delivery_count(self) -> int:
        return len(self.deliveries)

    @property
    def repair_count(self) -> int:
        return len(self.repairs)

    @property
    def days_late_label(self) -> StrOrPromise:
        terms = (DELIVERY_TERMS.get(each.order.product_key) for each in self.deliveries)
        return next((each.days_late_label for each in terms if each), _("Days late"))

    @property
    def late_deliveries(self) -> int:
        return sum(delivery.days_late > 0 for delivery in self.deliveries)

    @property
    def late_repairs(self) -> int:
        return sum(bool(ticket.late) for ticket in self.repairs)

    @property
    def delivered_on_time(self) -> Decimal | None:
        return _share_on_time(self.late_deliveries, len(self.deliveries))

    @property
    def repaired_on_time(self) -> Decimal | None:
        return _share_on_time(self.late_repairs, len(self.repairs))

    @property
    def mean_repair_time(self) -> timedelta | None:
        times = [ticket.counted for ticket in self.repairs]
        return sum(times, timedelta(0)) / len(times) if times else None

    @property
    def penalty_total(self) -> Decimal:
        return total(p.amount for p in self.penalties if p.status != Penalty.Status.REJECTED)


def _share_on_time(late: int, count: int) -> Decimal | None:
    return round_half_up(Fraction(100 * (count - late), count), 1) if count else None


@dataclass(frozen=True)
class ServiceLevelReport:
    agreement: Agreement
    first_day: date

    @property
    def customer(self) -> Customer:
        return self.agreement.customer

    @property
    def reference(self) -> str:
        return f"{self.agreement.reference} · {self.first_day:%Y-%m}"

    @property
    def month(self) -> ReportedMonth:
        return self.months[-1]

    @cached_property
    def months(self) -> list[ReportedMonth]:
        charted = Span(
            add_months(self.first_day, 1 - MONTHS_CHARTED), Span.period_of(self.first_day).last
        )
        days, region = (charted.first, charted.last), self.agreement.offer.region
        hours = region.whole_days(charted)
        orders = Order.objects.filter(
            agreement=self.agreement, delivered_on__range=days, effective_on=None
        )
        tickets = Ticket.objects.filter(
            agreement=self.agreement, restored_at__gte=hours.start, restored_at__lt=hours.end
        ).select_related("service", "agreement")
        penalties = Penalty.objects.filter(
            agreement=self.agreement, arose_on__range=days, amount__gt=0
        )

        def within(month: Span, rows: Any, day_of: Callable[[Any], date]) -> list[Any]:
            return [row for row in rows if month.first <= day_of(row) <= month.last][::-1]

        return [
            ReportedMonth(
                month,
                [
                    ReportedDelivery(order)
                    for order in within(month, orders, lambda o: o.delivered_on)
                ],
                within(month, tickets, lambda ticket: region.date_of(ticket.restored_at)),
                within(month, penalties, lambda penalty: penalty.arose_on),
            )
            for month in charted.months()
        ]

    @cached_property
    def standings(self) -> list[AvailabilitySoFar]:
        """The year so far, at the month's end, of each service that has had downtime in it."""
        day = min(self.month.span.last, self.agreement.today)
        troubled = Ticket.objects.filter(agreement=self.agreement).values("service")
        services = Service.objects.filter(pk__in=troubled).order_by("pk")
        return [
            standing
            for service in services.exclude(ended_on__lt=self.first_day)
            if (standing := AvailabilitySoFar.on(service, day))
            and standing.availability.downtime
            and standing.year.version.agreement_id == self.agreement.pk
        ]

    @property
    def headlines(self) -> list[tuple[StrOrPromise, str]]:
        def percent(share: Decimal | None) -> str:
            return "—" if share is None else f"{formatting.number(share)}%"

        month, mean = self.month, self.month.mean_repair_time
        return [
            (_("Delivered on time"), percent(month.delivered_on_time)),
            (_("Repaired on time"), percent(month.repaired_on_time)),
            (_("Mean repair time"), "—" if mean is None else formatting.duration(mean)),
            (_("Penalties"), formatting.money(month.penalty_total, self.agreement.offer.currency)),
        ]

    @property
    def charts(self) -> list[BarChart]:
        labels = [formatting.short_month(month.span.first) for month in self.months]

        def punctuality(late: Sequence[int], counts: Sequence[int]) -> list[Series]:
            on_time = [count - missed for count, missed in zip(counts, late, strict=True)]
            return [Series(_("On time"), BLUE, on_time), Series(_("Late"), ORANGE, late)]

        months = self.months
        deliveries = punctuality(
            [m.late_deliveries for m in months], [len(m.deliveries) for m in months]
        )
        repairs = punctuality([m.late_repairs for m in months], [len(m.repairs) for m in months])
        penalties = Series(self.agreement.offer.currency, GREY, [m.penalty_total for m in months])
        return [
            BarChart(_("Deliveries"), labels, deliveries),
            BarChart(_("Repairs"), labels, repairs),
            BarChart(_("Penalties"), labels, [penalties]),
        ]
