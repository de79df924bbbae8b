"""The four starters, each sold to the demo's first customer, with a few months of history."""

from datetime import UTC, date, timedelta
from decimal import Decimal
from random import Random

from trunkline.accounts.models import Agreement, Provider, VatTreatment
from trunkline.accounts.operations.records import open_agreement
from trunkline.core import clock
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY, Span
from trunkline.offers.defined.versions.operations import add_starter
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.portal.demo.cast import Cast
from trunkline.portal.demo.stage import Story, at, days_later
from trunkline.sla.tickets.operations import confirm, report_fault, restore
from trunkline.usage.meters.operations import record_reading, record_samples

_HISTORY = timedelta(days=100)


class StarterSales:
    def __init__(self, cast: Cast, today: date) -> None:
        self.cast, self.today, self.first_day = cast, today, today - _HISTORY

    def stories(self) -> list[Story]:
        return [self._ethernet(), self._dark_fibre(), self._colocation(), self._transit()]

    def _ethernet(self) -> Story:
        yield at(self.first_day, 9)
        agreement = self._agree("ethernet", self.cast.french_provider, "ETH-0017")
        order = self._order(agreement, "port", {"port_speed": "10g"})
        yield days_later(14)
        line = {"port": self._deliver(order).reference, "speed": 100, "zone": "B", "term": 24}
        order = self._order(agreement, "line", line | {"repair_class": "plus", "vlans": 5})
        yield days_later(35)
        self._deliver(order)
        yield at(self.today - 3 * DAY, 11)
        self._order(agreement, "line", line | {"speed": 1000, "zone": "A"}, Intent.QUOTE)

    def _dark_fibre(self) -> Story:
        yield at(self.first_day, 10)
        agreement = self._agree("dark_fibre", self.cast.provider, "DF-0204")
        route = {"area": "metro", "length_m": 3050, "pairs": 2, "term": 60}
        order = self._order(agreement, "route", route)
        yield days_later(52)
        self._deliver(order)

    def _colocation(self) -> Story:
        yield at(self.first_day, 11)
        agreement = self._agree("colocation", Provider.objects.get(country="DE"), "RZ-0058")
        racks = {"size": "full", "racks": 2, "power_kw": "3.5", "term": 24}
        order = self._order(agreement, "rack", racks)
        yield days_later(12)
        rack = self._deliver(order)
        yield days_later(3, hour=8)
        ticket, _is_new = report_fault(
            actor=self.cast.customer,
            service=rack,
            description="Feed A is dead.",
            severity="critical",
        )
        yield clock.now() + timedelta(minutes=130)
        restore(
            actor=self.cast.staff,
            ticket=ticket,
            cause="provider",
            diagnosis="A breaker was replaced.",
        )
        confirm(actor=self.cast.customer, ticket=ticket)
        for month in self._closed_months(rack):
            yield at(month.last + DAY, 2)
            used = Decimal(month.days * 150 + month.first.month * 40)
            record_reading(
                actor=self.cast.staff, service=rack, meter="electricity", day=month.last, value=used
            )

    def _transit(self) -> Story:
        yield at(self.first_day, 12)
        agreement = self.transit_agreement()
        transit = {"port": "10g", "commit": 2000, "term": 12, "ddos": True}
        order = self._order(agreement, "transit", transit)
        yield days_later(18)
        service = self._deliver(order)
        yield from self.traffic(service, Span(service.started_on, self.today))

    def transit_agreement(self) -> Agreement:
        """Opened by the story that needs it first."""
        known = Agreement.objects.filter(offer_key="ip_transit").first()
        return known or self._agree("ip_transit", Provider.objects.get(country="GB"), "NB-0331")

    def traffic(self, service: Service, days: Span) -> Story:
        for month in (each for each in self._closed_months(service) if each.overlap(days).days):
            yield at(month.last + DAY, 2)
            dice = Random(month.first.toordinal())
            start = start_of(month.first, service.agreement.zone).astimezone(UTC)
            samples = [
                (
                    start + timedelta(hours=hour),
                    Decimal(600 + hour % 24 * 60 + dice.randrange(400)),
                    Decimal(300 + dice.randrange(500)),
                )
                for hour in range(0, month.days * 24 - 1)
            ]
            record_samples(actor=self.cast.staff, service=service, meter="traffic", samples=samples)

    def _closed_months(self, service: Service) -> list[Span]:
        served = Span(service.started_on, Span.period_of(self.today).first - DAY)
        return [month.overlap(served) for month in served.months()]

    def _agree(self, key: str, provider: Provider, reference: str) -> Agreement:
        add_starter(actor=self.cast.admin, key=key)
        agreement = Agreement(
            provider=provider,
            customer=self.cast.customer.customer,
            offer_key=key,
            reference=reference,
            starts_on=clock.now().date(),
            vat_treatment=VatTreatment.STANDARD
            if provider.country == "IT"
            else VatTreatment.REVERSE_CHARGE,
        )
        return open_agreement(actor=self.cast.admin, record=agreement)

    def _order(
        self, agreement: Agreement, product: str, answers: Json, intent: Intent = Intent.ORDER
    ) -> Order:
        order = submit(
            actor=self.cast.customer,
            agreement=agreement,
            product=PRODUCTS[f"{agreement.offer_key}.{product}"],
            answers=answers,
            intent=intent,
        )
        if intent is Intent.ORDER:
            handling.accept(actor=self.cast.staff, order=order)
        return order

    def _deliver(self, order: Order) -> Service:
        deliver(actor=self.cast.staff, order=order, delivered_on=order.agreement.today)
        return Service.objects.get(order_items__order=order)
