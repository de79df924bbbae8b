"""A service's repair and availability penalties, worked out whole from its recorded faults.

Nothing is patched, so neither a correction nor the order of recording can leave a stale amount.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import Q

from trunkline.billing.differences.derivations import Derivation
from trunkline.catalog.queries import tariff_of
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import Service
from trunkline.sla.availability.operations import close_year, source_of, watch_year
from trunkline.sla.availability.queries import ServiceYear, within_yearly_cap, years_of
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.penalties.operations import Assessment, assess
from trunkline.sla.tickets import assessing
from trunkline.sla.tickets.terms import REPAIR_TERMS


def reconcile(service: Service, since: date | None = None) -> None:
    """Settle a locked service's years from the one that holds `since`, or all of them.

    Penalties take their share of a year's cap in the order in which they arose.
    """
    if service.product_key not in REPAIR_TERMS:
        return
    years = list(years_of(service, max(service.agreement.today, service.started_on)))
    touched = [year for year in years if since is None or year.whole.last >= since - DAY]
    first = min((year.whole.first for year in touched or years[-1:]), default=service.started_on)
    first = _start_of_whole_periods(years, first)
    years = [year for year in years if year.observed.last >= first]
    cap, faults = _Cap(service, first), _faults_by_year(service, years)
    for year in years:
        for ticket in faults[year.observed.first]:
            limit = ticket.terms.yearly_cap(ticket.version, ticket.tariff)
            cap.assess(_follow(ticket), year, limit)
        _settle(year, cap)
    _drop_former_years(service, first, years, cap)


def reconcile_with_carried(service: Service, since: date | None) -> None:
    """Also those whose downtime this locked service's faults are."""
    reconcile(service, since)
    for carried in REPAIR_TERMS[service.product_key].carries(service):
        lock(carried)
        reconcile(carried, since)


def _start_of_whole_periods(years: list[ServiceYear], first: date) -> date:
    """A cap may span several periods of availability, and then all of them are worked out."""
    for year in reversed(years):
        if year.observed.last >= first:
            first = min(first, year.whole.first, year.cap_period(year.observed.first).first)
    return first


class _Cap:
    """What the penalties of each period with a cap have taken so far."""

    def __init__(self, service: Service, since: date) -> None:
        penalties = service.penalties.filter(arose_on__gte=since).defer("steps")
        self.recorded = {each.source: each for each in penalties}
        self._used: dict[date, Decimal] = defaultdict(Decimal)

    def assess(self, found: Assessment, year: ServiceYear, limit: Decimal | None) -> None:
        used = self._used[year.cap_period(found.arose_on).first]
        figure = within_yearly_cap(found.figure, found.source, year, limit, used)
        assess(replace(found, figure=figure))
        self.take(found.source, year.cap_period(found.arose_on), figure.amount)

    def take(self, source: str, period: Span, amount: Decimal) -> None:
        """A claim that was rejected takes nothing, unless it has grown and can be made again."""
        before = self.recorded.get(source)
        if not (before and before.status == Penalty.Status.REJECTED and amount <= before.amount):
            self._used[period.first] += amount


def _faults_by_year(service: Service, years: list[ServiceYear]) -> dict[date, list[Ticket]]:
    """By the first day observed. One from before these years stays as it is."""
    by_year: dict[date, list[Ticket]] = defaultdict(list)
    if not years:
        return by_year
    tickets = service.tickets.filter(reported_at__gte=years[0].interval.start)
    for ticket in tickets.prefetch_related("stops").order_by("reported_at", "pk"):
        begun = (year.observed.first for year in years if year.observed.first <= ticket.judged_on)
        if first := max(begun, default=None):
            by_year[first].append(ticket)
    return by_year


def _follow(ticket: Ticket) -> Assessment:
    if ticket.is_open and ticket.agreement_id != ticket.service.agreement_id:
        # A fault that outlasts a takeover is the new owner's to follow and to claim for.
        assessing.pass_on(ticket, ticket.service.agreement)
    due_before = ticket.due_at
    repair = assessing.read_clock(ticket)
    if ticket.is_open and (ticket.due_at != due_before or ticket.has_outlasted_service):
        assessing.set_alarms(ticket, repair)
    assessing.charge_wasted_visit(ticket)
    return assessing.repair_assessment(ticket, repair)


def _is_measured(year: ServiceYear) -> bool:
    return year.observed.last >= year.service.watched_from and year.is_guaranteed


def _is_over(year: ServiceYear) -> bool:
    return year.observed.last < year.service.agreement.today


def _settle(year: ServiceYear, cap: _Cap) -> None:
    """A year with a fault still open waits for that fault's cause."""
    if not _is_measured(year):
        return
    if not _is_over(year):
        watch_year(year)
    elif not year.tickets().filter(status=Ticket.Status.OPEN).exists():
        limit = year.terms.yearly_cap(year.version, tariff_of(year.version.price_list))
        cap.assess(close_year(year), year, limit)
    elif waiting := cap.recorded.get(source_of(year)):
        cap.take(waiting.source, year.cap_period(waiting.arose_on), waiting.amount)


def _drop_former_years(service: Service, since: date, years: list[ServiceYear], cap: _Cap) -> None:
    """A back-dated change can move the days on which years begin."""
    closed = [year for year in years if _is_measured(year) and _is_over(year)]
    former = service.closed_years.filter(
        Q(last_day__gte=since) | Q(first_day__lt=service.started_on)
    )
    former.exclude(first_day__in=[year.observed.first for year in closed]).delete()
    sources = {source_of(year) for year in closed}
    why = Phrase("After a change of the service, these days belong to another year.")
    for penalty in cap.recorded.values():
        if penalty.kind == Penalty.Kind.AVAILABILITY and penalty.source not in sources:
            assess(Assessment.of(penalty, Figure(amount=ZERO, steps=[why])))


def _services_with_faults() -> Iterator[int]:
    having = Q(pk__in=Ticket.objects.values("service")) | Q(
        pk__in=Penalty.objects.filter(kind=Penalty.Kind.AVAILABILITY).values("service")
    )
    for service in Service.objects.filter(having, product_key__in=REPAIR_TERMS.keys()).iterator():
        yield service.pk
        yield from (each.pk for each in REPAIR_TERMS[service.product_key].carries(service))


def reconcile_by_id(service_id: int, since: date | None = None) -> None:
    reconcile(Service.objects.select_for_update(no_key=True).get(pk=service_id), since)


SERVICE_LEVELS = Derivation(_services_with_faults, reconcile_by_id)
