from collections.abc import Mapping

from django.db.models import F, OuterRef, QuerySet, Subquery
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import price_list_on, tariff_of
from trunkline.core import clock
from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.core.phrases import Money
from trunkline.orders.models import Service
from trunkline.orders.services.queries import services_for
from trunkline.sla.clocks import RepairClock
from trunkline.sla.models import ClockStop, Penalty, PlannedWorks, Ticket
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.web.short_rows import short_rows


def tickets_for(user: User) -> QuerySet[Ticket]:
    return Ticket.visible_to(user).select_related("agreement__customer", "service", "assignee")


def tickets_in_brief(tickets: QuerySet[Ticket]) -> QuerySet[Ticket]:
    names = ("agreement__customer__name", "assignee__name", "service__label")
    return short_rows(tickets, *names, "agreement__offer_key", "service__product_key")


def open_tickets(user: User) -> QuerySet[Ticket]:
    """Least time left first, each with the `cost` of its delay so far."""
    cost = Penalty.objects.filter(ticket=OuterRef("pk"), amount__gt=0).values("amount")
    tickets = tickets_for(user).filter(status=Ticket.Status.OPEN).annotate(cost=Subquery(cost))
    return tickets.order_by(F("due_at").asc(nulls_last=True), "pk")


def repairable_services(user: User) -> QuerySet[Service]:
    return services_for(user).filter(
        status=Service.Status.ACTIVE, product_key__in=REPAIR_TERMS.keys()
    )


def _terms_in_use(user: User) -> list[tuple[str, PriceList, int]]:
    """Each product of the user's services, with each price list and provider that they are on."""
    versions = repairable_services(user).filter(versions__valid_to=None)
    names = ("product_key", "versions__price_list", "agreement__provider")
    kinds = versions.order_by().values_list(*names).distinct()
    price_lists = PriceList.objects.in_bulk([pk for _product, pk, _provider in kinds])
    return [(product, price_lists[pk], provider) for product, pk, provider in sorted(kinds)]


def severities_in_use(user: User) -> dict[str, Mapping[str, StrOrPromise]]:
    """By the key of each product that has any."""
    found: dict[str, Mapping[str, StrOrPromise]] = {}
    for product, price_list, _provider_id in _terms_in_use(user):
        if severities := REPAIR_TERMS[product].severities(tariff_of(price_list)):
            found[product] = {**found.get(product, {}), **severities}
    return found


def wasted_visit_fees(user: User) -> list[tuple[str, Money]]:
    """By offer's name, under each price list that a visit to the user's services may be on."""
    fees = set()
    for product, price_list, provider_id in _terms_in_use(user):
        terms, offer = REPAIR_TERMS[product], price_list.offer
        if any(cause.is_visit_charged_later for cause in terms.causes.values()):
            month = Span.period_of(offer.region.date_of(clock.now()))
            price_list = price_list_on(offer.key, month.last, provider_id)
        if fee := terms.wasted_visit(tariff_of(price_list)):
            fees.add((str(offer.name), Money(fee.amount, offer.currency)))
    return sorted(fees)


def stops_in_force(ticket: Ticket) -> list[ClockStop]:
    within = ticket.interval
    return [
        stop
        for stop in ticket.stops.all()
        if stop.status in ClockStop.IN_FORCE
        and stop.started_at <= within.end
        and (stop.ended_at or within.end) >= within.start
    ]


def maintenance_windows(ticket: Ticket) -> list[Interval]:
    """Announced interruptions from the report on. They pause the clock with no stop recorded."""
    if ticket.terms.works_notice is None:
        return []
    announced = ticket.service.planned_works.filter(
        status=PlannedWorks.Status.ANNOUNCED, interrupts=True, ends_at__gt=ticket.reported_at
    )
    return [works.interval for works in announced]


def clock_of(ticket: Ticket) -> RepairClock:
    stops = stops_in_force(ticket)
    restarts = [stop.interval.end for stop in stops if stop.reason.restarts]
    starts_at = ticket.local(max([ticket.reported_at, *restarts]))
    return RepairClock(
        starts_at=starts_at,
        target=ticket.terms.target(ticket.version, starts_at, ticket.tariff),
        pauses=[stop.interval for stop in stops if not stop.reason.restarts]
        + maintenance_windows(ticket),
        agreed_due=ticket.agreed_due_at,
    )
