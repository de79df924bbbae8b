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
from trunkline.sla.availability.queries import ServiceYear, year_on
from trunkline.sla.models import ClosedYear, Penalty
from trunkline.sla.penalties.operations import Assessment


def watch_year(year: ServiceYear) -> None:
    alarm, at, key = _alarm(year)
    schedule(alarm, at=at, key=key)


def watch_first_years(services: Iterable[Service]) -> None:
    """For services that were moved in: the year that is under way is the first to be settled."""
    years = (year_on(service, service.watched_from) for service in services)
    alarms = [_alarm(year) for year in years if year and year.is_guaranteed]
    unschedule(*(key for _event, _at, key in alarms))
    schedule_new(alarms)


def _alarm(year: ServiceYear) -> tuple[YearEnded, datetime, str]:
    service = year.service
    return YearEnded(service_id=service.pk), year.interval.end, f"{service.reference}:year"


def source_of(year: ServiceYear) -> str:
    return f"{year.service.reference}:availability:{year.observed.first}"


def close_year(year: ServiceYear) -> Assessment:
    """Record the outcome of a year that is over. Returns what it comes to before any cap."""
    service, version, days = year.service, year.version, year.observed
    earlier = ClosedYear.objects.filter(service=service, first_day=days.first).first()
    result = year.availability()
    steps = result.penalty.after(year.monthly_fee).steps
    if days != year.whole:
        used = {"first": days.first, "last": days.last}
        short = (
            Phrase(
                "In use from {first} to {last} only, against the whole year's allowance.",
                clause="",
                **used,
            )
            if year.is_a_year
            else Phrase(
                "In use from {first} to {last} only, against the whole period's allowance.",
                clause="",
                **used,
            )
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
        timeline.record(service.as_held_under(version.agreement), SYSTEM, sentence)
    return Assessment(
        source=source_of(year),
        kind=Penalty.Kind.AVAILABILITY,
        agreement=version.agreement,
        label=Phrase(
            "Availability of {service} up to {day}: {label}",
            service=service.reference,
            day=days.last,
            label=service.label,
        ),
        figure=Figure(amount=result.penalty.amount, steps=steps),
        monthly_fee=year.monthly_fee.amount,
        price_list=version.price_list,
        arose_on=days.last,
        is_final=True,
        claim_until=year.terms.claim_until(days.last, tariff_of(version.price_list)),
        service=service,
    )
