"""A service's years, and its downtime in each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from django.db.models import Q, QuerySet

from trunkline.accounts.models import User
from trunkline.catalog.queries import tariff_of
from trunkline.core.figures import Figure
from trunkline.core.intervals import Interval, without
from trunkline.core.money import ZERO, total
from trunkline.core.periods import DAY, Span
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Service, ServiceVersion
from trunkline.sla.clocks import Availability
from trunkline.sla.models import ClosedYear, Penalty, Ticket
from trunkline.sla.tickets.queries import (
    maintenance_windows,
    stops_in_force,
)
from trunkline.sla.tickets.terms import REPAIR_TERMS, RepairTerms

DAYS_IN_A_YEAR = 365


def availability_of(service: Service, user: User) -> dict[str, object]:
    is_measured = service.product_key in REPAIR_TERMS and service.status == Service.Status.ACTIVE
    return {
        "so_far": AvailabilitySoFar.on(service, service.agreement.today) if is_measured else None,
        "closed_years": ClosedYear.visible_to(user).filter(service=service),
    }


@dataclass(frozen=True)
class ServiceYear:
    """One year of a service, or the shorter period over which its offer measures availability.

    `observed` is the part of the `whole` year for which the service ran unchanged. Where new terms
    begin or end that part, a fault counts in full on the side on which it was reported.
    """

    service: Service
    whole: Span
    observed: Span
    begins_with_change: bool = False
    ends_with_change: bool = False

    @property
    def version(self) -> ServiceVersion:
        return self.service.version_on(self.observed.last)

    @property
    def as_paid(self) -> ServiceVersion:
        return self.version.as_paid_on(self.observed.last)

    @property
    def terms(self) -> RepairTerms:
        return REPAIR_TERMS[self.service.product_key]

    @property
    def is_a_year(self) -> bool:
        return self.whole.days >= DAYS_IN_A_YEAR

    def cap_period(self, day: date) -> Span:
        return self.terms.cap_period(self.version, day, self.whole)

    @property
    def is_guaranteed(self) -> bool:
        return self.terms.guarantees_availability(self.version)

    @cached_property
    def monthly_fee(self) -> Figure:
        return self.terms.monthly_fee(self.as_paid, self.observed.last)

    @property
    def interval(self) -> Interval:
        return self._days(self.observed)

    def up_to(self, day: date) -> "ServiceYear":
        if day >= self.observed.last:
            return self
        return replace(self, observed=Span(self.observed.first, day), ends_with_change=False)

    def tickets(self) -> QuerySet[Ticket]:
        not_over = Q(restored_at=None) | Q(restored_at__gt=self.interval.start)
        services = [self.service, *self.terms.relies_on(self.service)]
        tickets = Ticket.objects.filter(service__in=services)
        if self.begins_with_change:
            tickets = tickets.filter(reported_at__gte=self._terms_begin(self.observed.first))
        end = self.interval.end
        if self.ends_with_change:
            end = self._terms_begin(self.observed.last + DAY)
        return tickets.filter(not_over, reported_at__lt=end)

    def _terms_begin(self, day: date) -> datetime:
        """The first instant that is judged by the version which begins on that day."""
        starts_at = self.service.version_on(day).starts_at
        return starts_at + timedelta.resolution if starts_at else self._days(Span(day, day)).start

    def _days(self, span: Span) -> Interval:
        return self.service.agreement.offer.region.whole_days(span)

    def availability(self) -> Availability:
        """Always against the whole year's hours, so a short year is held to the same allowance."""
        last = self.whole.last if self.ends_with_change else self.observed.last
        counted = self._days(Span(self.observed.first, last))
        outages = [
            part.overlap(counted)
            for ticket in self.tickets().prefetch_related("stops")
            for part in downtime_of(ticket)
        ]
        version = self.as_paid
        # Closing days added after the year was over leave it alone.
        tariff = tariff_of(version.price_list, as_of=self.interval.end)
        return self.terms.availability(
            version, self.whole, outages, self.monthly_fee.amount, tariff
        )


@dataclass(frozen=True)
class AvailabilitySoFar:
    """A year as it stood on the last day observed."""

    year: ServiceYear
    availability: Availability

    @classmethod
    def on(cls, service: Service, day: date) -> "AvailabilitySoFar | None":
        year = year_on(service, day)
        if year is None or not year.is_guaranteed:
            return None
        so_far = year.up_to(day)
        return cls(so_far, so_far.availability())


def downtime_of(ticket: Ticket) -> list[Interval]:
    stops = stops_in_force(ticket)
    if (ticket.cause and not ticket.cause.is_downtime) or any(s.reason.restarts for s in stops):
        return []
    paused = [stop.interval for stop in stops] + maintenance_windows(ticket)
    return list(without([ticket.interval], paused))


def years_of(service: Service, until: date) -> Iterator[ServiceYear]:
    """Each year that has begun by `until`. Its end, a new owner and some changes cut one short."""
    terms, versions = REPAIR_TERMS[service.product_key], list(service.versions.all())
    takeovers, changes = set(), set()
    for old, new in pairwise(versions):
        if old.agreement_id != new.agreement_id:
            takeovers.add(new.valid_from - DAY)
        elif terms.starts_new_year(old, new):
            changes.add(new.valid_from - DAY)
    last_day, first = service.ended_on or date.max, service.started_on
    follows_change = False
    while first <= min(until, last_day):
        whole = terms.period_from(service.version_on(first), first)
        last = min(whole.last, last_day, *(cut for cut in takeovers | changes if cut >= first))
        meets_change = last in changes and last < whole.last
        yield ServiceYear(service, whole, Span(first, last), follows_change, meets_change)
        first, follows_change = last + DAY, meets_change


def year_on(service: Service, day: date) -> ServiceYear | None:
    """The year that holds the day, or the last one of a service that had ended by then."""
    return next(reversed(list(years_of(service, day))), None)


def within_yearly_cap(
    figure: Figure, source: str, year: ServiceYear, cap: Decimal | None, used: Decimal | None = None
) -> Figure:
    """`used` is what other penalties take of the cap. Without it, the year's are added up."""
    if cap is None:
        return figure
    if used is None:
        others = year.service.penalties.filter(arose_on__range=(year.whole.first, year.whole.last))
        others = others.exclude(source=source).exclude(kind=Penalty.Kind.DELIVERY)
        used = total(penalty.amount for penalty in others.exclude(status=Penalty.Status.REJECTED))
    left = max(cap - used, ZERO)
    if figure.amount <= left:
        return figure
    step = Phrase("Of the yearly cap of {cap}, only {left} is left.", cap=cap, left=left)
    if year.cap_period(year.observed.last).days < DAYS_IN_A_YEAR:
        step = Phrase("Of the period's cap of {cap}, only {left} is left.", cap=cap, left=left)
    return Figure(amount=left, steps=[*figure.steps, step])
