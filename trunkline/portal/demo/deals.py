"""A negotiated deal on IP transit: from its quote, through approval and a ramp, to its renewal."""

from datetime import date, timedelta
from decimal import Decimal

from trunkline.accounts.models import Agreement
from trunkline.accounts.models.agreements import RepricingRight
from trunkline.accounts.operations.records import save_record
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.models import Adjustment
from trunkline.core.periods import DAY, Span, add_months
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.models import AgreedPrice, IndexValue, SalesQuote, Service
from trunkline.orders.ordering import handling
from trunkline.orders.prices.operations import agree_price
from trunkline.orders.prices.ramps import RampStep
from trunkline.orders.repricing.operations import announce_repricing
from trunkline.orders.repricing.previews import RepricingRequest
from trunkline.orders.sales import editing, sending, starting
from trunkline.orders.sales.accepting import accept_quote
from trunkline.portal.demo.cast import Cast
from trunkline.portal.demo.own_offers import StarterSales
from trunkline.portal.demo.stage import Story, at, days_later

_HISTORY = timedelta(days=425)
_RAMP = (RampStep(months=1, percent_off=Decimal(100)), RampStep(months=5, percent_off=Decimal(50)))
_INDEX = "Consumer prices (invented)"


class Deals:
    def __init__(self, cast: Cast, sales: StarterSales) -> None:
        self.cast, self.sales, self.today = cast, sales, sales.today

    def stories(self) -> list[Story]:
        return [self._deal(), self._open_quotes(), self._indexation()]

    def _deal(self) -> Story:
        staff, customer = self.cast.staff, self.cast.customer
        yield at(self.today - _HISTORY, 11)
        agreement = self.sales.transit_agreement()
        agreement.provider.approval_above = Decimal(25)
        save_record(actor=self.cast.admin, record=agreement.provider)
        quote = self._quote(agreement, "Transit at the northern hub", "Leeds", 5000, _RAMP)
        (quoted,) = quote.services.all()
        editing.price_line(
            actor=staff, quote=quote, line=f"{quoted.pk}:0:port_fee", amount=Decimal(120)
        )
        editing.add_extra_line(
            actor=staff,
            quote=quote,
            service=quoted.pk,
            description="Construction of the fibre entry",
            amount=Decimal(1800),
        )
        sending.send_quote(actor=staff, quote=quote)
        yield days_later(1)
        sending.approve_quote(actor=self.cast.admin, quote=quote)
        yield days_later(4)
        accept_quote(actor=customer, quote=quote, months=12, customer_reference="HUB-NORTH")
        order = quote.services.get().order
        assert order is not None
        handling.accept(actor=staff, order=order)
        yield days_later(16)
        deliver(actor=staff, order=order, delivered_on=agreement.today)
        service = Service.objects.get(order_items__order=order)
        self._set_minimum(agreement, service)
        yield from self.sales.traffic(service, Span(service.started_on, self._month_of(service, 9)))
        yield days_later(1)
        renewal = starting.quote_renewal(actor=staff, services=[service])
        sending.send_quote(actor=staff, quote=renewal)
        yield days_later(6)
        accept_quote(actor=customer, quote=renewal, months=24, customer_reference="HUB-NORTH")
        yield from self.sales.traffic(service, Span(self._month_of(service, 9) + DAY, self.today))

    def _set_minimum(self, agreement: Agreement, service: Service) -> None:
        add_adjustment(
            actor=self.cast.staff,
            agreement=agreement,
            kind=Adjustment.Kind.MONTHLY_MINIMUM,
            description="Shortfall against the minimum spend",
            reason="Agreed with the discount for the northern hub",
            amount=Decimal(1200),
            first_day=self._month_of(service, 6) + DAY,
        )

    def _open_quotes(self) -> Story:
        """One for the customer to accept, one for the admin to approve, and one that was lost."""
        staff = self.cast.staff
        yield at(self.today - 20 * DAY, 10)
        agreement = self.sales.transit_agreement()
        price = AgreedPrice(
            agreement=agreement,
            line="further_sessions",
            percent_off=Decimal(20),
            reason="Several peering routers",
        )
        agree_price(actor=staff, record=price)
        lost = self._quote(agreement, "Transit in Glasgow", "Glasgow", 1000)
        sending.send_quote(actor=staff, quote=lost)
        yield days_later(7)
        sending.decline_quote(
            actor=self.cast.customer,
            quote=lost,
            lost_for=SalesQuote.Loss.NO_NEED,
            remark="The site will not open this year.",
        )
        yield at(self.today - 2 * DAY, 15)
        sent = self._quote(agreement, "A second uplink", "Manchester", 2000, _RAMP[:1])
        sending.send_quote(actor=staff, quote=sent)
        waiting = self._quote(agreement, "Transit for the coast", "Brighton", 10_000, _RAMP)
        sending.send_quote(actor=staff, quote=waiting)

    def _indexation(self) -> Story:
        yield at(self.today - 5 * DAY, 10)
        agreement = Agreement.objects.get(offer_key="colocation")
        agreement.repricing = RepricingRight.ANY_TIME
        save_record(actor=self.cast.admin, record=agreement)
        latest = add_months(self.today, -2).replace(day=1)
        for month, value in ((add_months(latest, -12), "118.4"), (latest, "121.3")):
            record = IndexValue(name=_INDEX, month=month, value=Decimal(value))
            save_record(actor=self.cast.admin, record=record)
        request = RepricingRequest(
            [agreement],
            "index",
            add_months(self.today, 2).replace(day=1),
            "The yearly adjustment to consumer prices.",
            index=_INDEX,
            from_month=add_months(latest, -12),
            to_month=latest,
        )
        announce_repricing(actor=self.cast.staff, request=request)

    def _quote(
        self,
        agreement: Agreement,
        title: str,
        site: str,
        rate: int,
        ramp: tuple[RampStep, ...] = (),
    ) -> SalesQuote:
        staff = self.cast.staff
        quote = starting.start_quote(actor=staff, agreement=agreement, title=title)
        answers = {"port": "10g", "commit": rate, "term": 12}
        editing.quote_service(
            actor=staff, quote=quote, product="ip_transit.transit", answers=answers, site=site
        )
        editing.set_quote_terms(
            actor=staff,
            quote=quote,
            title=title,
            valid_until=quote.valid_until,
            terms=[12, 24, 36],
            percent_off=Decimal(10),
            ramp=ramp,
        )
        return quote

    def _month_of(self, service: Service, number: int) -> date:
        """The last day of the calendar month in which it is that many months old."""
        return Span.period_of(add_months(service.started_on, number)).last
