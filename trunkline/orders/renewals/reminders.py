"""Telling both sides, in good time and once, that terms are about to end or to renew themselves."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.conf import settings
from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.activity import timeline
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.activity.models import Job
from trunkline.activity.topics import Topic
from trunkline.billing.events import RulesChanged
from trunkline.core.calendars import start_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Money, MonthCount, Phrase
from trunkline.orders.models import Service
from trunkline.orders.renewals.queries import TermEnd, TermReader, with_terms
from trunkline.orders.services.events import ServiceChanged, ServicesMovedIn

_LABEL = _("Remind of terms that end")
MOST_NAMED_IN_A_MAIL = 50
# A term that ends later than this after its reminder's days is looked at again by then.
_LONGEST_NOTICE = 400 * DAY


class TermsToWatch(Event, frozen=True):
    agreement_id: int


@subscribe(ServiceChanged, _LABEL, name="orders.watch_term")
def watch_term(event: ServiceChanged) -> None:
    _watch(Service.objects.filter(pk=event.service_id))


@subscribe(ServicesMovedIn, _LABEL, name="orders.watch_moved_in_terms", slow=True)
def watch_moved_in_terms(event: ServicesMovedIn) -> None:
    _watch(Service.objects.filter(pk__in=event.service_ids))


@subscribe(RulesChanged, _LABEL, name="orders.watch_running_terms", slow=True)
def watch_running_terms(_event: RulesChanged) -> None:
    for agreement in Agreement.objects.filter(pk__in=Service.objects.values("agreement")):
        _wake_on(agreement, agreement.today)


@subscribe(TermsToWatch, _LABEL, name="orders.remind_of_terms", slow=True)
def remind_of_terms(event: TermsToWatch) -> None:
    """One mail names all the agreement's terms that have come due."""
    agreement = Agreement.objects.select_related("provider", "customer").get(pk=event.agreement_id)
    today, warning = agreement.today, agreement.provider.reminder_days * DAY
    running = with_terms(Service.objects.filter(agreement=agreement, committed_until__gte=today))
    near = list(running.filter(committed_until__lte=today + warning + _LONGEST_NOTICE))
    for service in near:
        service.agreement = agreement
    terms = list(TermReader().of_all(near))
    due = [each for each in terms if _is_due(each, today)]
    if due:
        _remind(agreement, due)
    days = [_next_look(each, today) for each in terms]
    later = running.exclude(committed_until__lte=today + warning + _LONGEST_NOTICE)
    if first := later.values_list("committed_until", flat=True).first():
        days.append(first - warning - _LONGEST_NOTICE)
    if day := min(filter(None, days), default=None):
        _wake_on(agreement, day)


def _watch(services: QuerySet[Service]) -> None:
    reader, earliest = TermReader(), dict[Agreement, date]()
    for term in reader.of_all(with_terms(services).select_related("agreement__provider")):
        agreement = term.service.agreement
        today = agreement.today
        if day := today if _is_due(term, today) else _next_look(term, today):
            earliest[agreement] = min(day, earliest.get(agreement, day))
    for agreement, day in earliest.items():
        _wake_on(agreement, day)


def _reminder_day(term: TermEnd) -> date | None:
    days = term.service.agreement.provider.reminder_days
    return term.notice_by - days * DAY if days else None


def _is_due(term: TermEnd, today: date) -> bool:
    is_news = term.service.reminded_of != term.last_day and not term.settled_by
    return is_news and (_reminder_day(term) or date.max) <= today <= term.notice_by


def _next_look(term: TermEnd, today: date) -> date | None:
    """A term that renews itself is looked at again once it has."""
    if (day := _reminder_day(term)) and day > today:
        return day
    return max(term.last_day, today) + 2 * DAY if term.renews_for else None


def _wake_on(agreement: Agreement, day: date) -> None:
    key = f"terms:{agreement.pk}:{day}"
    if not Job.objects.filter(key=key).exists():
        schedule(TermsToWatch(agreement_id=agreement.pk), at=start_of(day, agreement.zone), key=key)


def _remind(agreement: Agreement, due: list[TermEnd]) -> None:
    reminded = Service.objects.filter(pk__in=[each.service.pk for each in due])
    reminded.update(reminded_of=F("committed_until"))
    for term in due:
        timeline.record(term.service, SYSTEM, _sentence(term))
    sentence = Phrase(
        "Terms that end soon under contract {contract}: {count}. The first day to watch is {day}.",
        contract=agreement.reference,
        count=len(due),
        day=min(each.notice_by for each in due),
    )
    path = reverse("renewal-list")
    timeline.tell_both_sides(
        agreement,
        Topic.SERVICE,
        path,
        sentence,
        lambda: "\n\n".join([str(sentence), *_details(due), settings.SITE_URL + path]),
    )


def _details(due: list[TermEnd]) -> Iterable[str]:
    for term in due[:MOST_NAMED_IN_A_MAIL]:
        service = term.service
        monthly = Phrase("{amount} a month", amount=Money(term.monthly, service.currency))
        yield f"{service} · {service.heading} · {monthly}\n{_sentence(term)}"


def _sentence(term: TermEnd) -> Phrase:
    days: dict[str, Any] = {"last": term.last_day, "notice": term.notice_by}
    if term.renews_for:
        return Phrase(
            "The term ends on {last}. Without notice by {notice}, it renews itself for {months}.",
            months=MonthCount(term.renews_for),
            **days,
        )
    return Phrase(
        "The term ends on {last}. Without notice by {notice}, the service then runs on.", **days
    )
