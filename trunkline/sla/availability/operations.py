"""Closing a service's availability years."""

from collections.abc import Iterable
from datetime import datetime

from trunkline.accounts.access import SYSTEM
from trunkline.activity import timeline
from trunkline.activity.events import schedule, schedule_new, unschedule
from trunkline.catalog.queries import tariff_of
from trunkline.core import clock
from trunkline.core.figures import Figure
from trunkline.core.phrases import Phrase
from trunkline.orders.models import Service
from trunkline.sla.availability.events import YearEnded
from trunkline.sla.availability.queries import ServiceYear, within_yearly_cap, year_on, years_of
from trunkline.sla.models import ClosedYear, Penalty, Ticket
from trunkline.sla.penalties.operations import Assessment, assess
from trunkline.sla.tickets.terms import REPAIR_TERMS


def close_years(service: Service) -> None:
    """Settle each year that has ended, and set the alarm for the one that has not.

    Settling a year again changes nothing unless one of its tickets was corrected. A year with a
    fault still open waits for that fault's cause.
    """
    if service.product_key not in REPAIR_TERMS:
        return
    today = service.agreement.today
    for year in years_of(service, today):
        if year.observed.last < service.watched_from or not year.is_guaranteed:
            continue
        if year.observed.last >= today:
            alarm, at, key = _alarm(year)
            schedule(alarm, at=at, key=key)
        elif not year.tickets().filter(status=Ticket.Status.OPEN).exists():
            _settle(year)


def watch_first_years(services: Iterable[Service]) -> None:
    """For services that were moved in: the year that is under way is the first to be settled."""
    years = (year_on(service, service.watched_from) for service in services)
    alarms = [_alarm(year) for year in years if year and year.is_guaranteed]
    unschedule(*(key for _event, _at, key in alarms))
    schedule_new(alarms)


def _alarm(year: ServiceYear) -> tuple[YearEnded, datetime, str]:
    service = year.service
    return YearEnded(service_id=service.pk), year.interval.end, f"{service.reference}:year"


def _settle(year: ServiceYear) -> None:
    service, version, days = year.service, year.version, year.observed
    earlier = ClosedYear.objects.filter(service=service, first_day=days.first).first()
    result = year.availability()
    steps = result.penalty.after(year.monthly_fee).steps
    if days != year.whole:
        short = Phrase(
            "In use from {first} to {last} only, against the whole year's allowance.",
            first=days.first,
            last=days.last,
        )
        steps.insert(0, short)
    ClosedYear.objects.update_or_create(
        service=service,
        first_day=days.first,
        defaults={
            "agreement": version.agreement,
            "last_day": days.last,
            "closed_at": earlier.closed_at if earlier else clock.now(),
            "percent": result.percent,
            "guaranteed": result.guaranteed,
            "downtime": result.downtime,
            "steps": steps,
        },
    )
    if earlier is None or earlier.percent != result.percent:
        sentence = Phrase(
            "Availability from {first} to {last} was {percent}%, against {guaranteed}% guaranteed.",
            first=days.first,
            last=days.last,
            percent=result.percent,
            guaranteed=result.guaranteed,
        )
        timeline.record(service, SYSTEM, sentence)
    terms, tariff = REPAIR_TERMS[service.product_key], tariff_of(version.price_list)
    source = f"{service.reference}:availability:{days.first}"
    figure = Figure(amount=result.penalty.amount, steps=steps)
    assess(
        Assessment(
            source=source,
            kind=Penalty.Kind.AVAILABILITY,
            agreement=version.agreement,
            label=Phrase(
                "Availability of {service} up to {day}: {label}",
                service=service.reference,
                day=days.last,
                label=service.label,
            ),
            figure=within_yearly_cap(figure, source, year, terms.yearly_cap(version, tariff)),
            monthly_fee=year.monthly_fee.amount,
            price_list=version.price_list,
            arose_on=days.last,
            is_final=True,
            claim_until=terms.claim_until(days.last, tariff),
            service=service,
        )
    )
