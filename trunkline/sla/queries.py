from decimal import Decimal

from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery, Sum

from trunkline.accounts.models import User
from trunkline.accounts.offers import OFFERS
from trunkline.catalog.models import PriceList
from trunkline.catalog.queries import tariff_of
from trunkline.core import clock
from trunkline.core.money import ZERO
from trunkline.core.phrases import Money
from trunkline.core.short_rows import short_rows
from trunkline.orders.models import Service
from trunkline.orders.queries import services_for
from trunkline.sla.models import Outage, Penalty, PlannedWorks, Ticket
from trunkline.sla.terms.upkeep import UPKEEP_TERMS


def penalties_for(user: User) -> QuerySet[Penalty]:
    return Penalty.visible_to(user).select_related("agreement__customer")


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
        status=Service.Status.ACTIVE, product_key__in=UPKEEP_TERMS.keys()
    )


def wasted_visit_fees(user: User) -> list[tuple[str, Money]]:
    """By offer's name, under each price list that the user's services are on."""
    versions = repairable_services(user).filter(versions__valid_to=None)
    kinds = versions.order_by().values_list("product_key", "versions__price_list").distinct()
    price_lists = PriceList.objects.in_bulk([price_list for _product, price_list in kinds])
    fees = set()
    for product, pk in kinds:
        offer = price_lists[pk].offer
        if fee := UPKEEP_TERMS[product].wasted_visit(tariff_of(price_lists[pk])):
            fees.add((str(offer.name), Money(fee.amount, offer.currency)))
    return sorted(fees)


def maintainable_services(user: User) -> QuerySet[Service]:
    keys = [key for key in UPKEEP_TERMS.keys() if UPKEEP_TERMS[key].works_notice]  # noqa: SIM118
    return repairable_services(user).filter(product_key__in=keys)


def works_for(user: User) -> QuerySet[PlannedWorks]:
    return PlannedWorks.visible_to(user).select_related("provider")


def works_ahead(user: User) -> QuerySet[PlannedWorks]:
    announced = works_for(user).filter(status=PlannedWorks.Status.ANNOUNCED)
    return announced.filter(ends_at__gt=clock.now()).order_by("starts_at")


def outages_for(user: User) -> QuerySet[Outage]:
    still_open = Count("tickets", filter=Q(tickets__status=Ticket.Status.OPEN))
    counted = Outage.visible_to(user).annotate(ticket_count=Count("tickets"), open_count=still_open)
    return counted.select_related("provider").order_by("-pk")


def cost_of_open_breaches(user: User) -> dict[str, Decimal]:
    """What late deliveries and repairs have cost so far, by currency."""
    accruing = Penalty.visible_to(user).filter(status=Penalty.Status.ACCRUING).order_by()
    costs: dict[str, Decimal] = {}
    for offer_key, amount in accruing.values_list("agreement__offer_key").annotate(Sum("amount")):
        currency = OFFERS[offer_key].currency
        costs[currency] = costs.get(currency, ZERO) + amount
    return costs
