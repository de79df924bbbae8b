"""Announcing maintenance. Each customer gets one mail, for all their services."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import partial

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.contacts.models import Purpose
from trunkline.accounts.models import Customer, User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.mail import queue_translated_mail
from trunkline.activity.notifications.operations import News, notify
from trunkline.activity.topics import Topic
from trunkline.catalog.queries import tariff_of
from trunkline.core import formatting
from trunkline.core.errors import InvalidInput, NotOffered, WrongState
from trunkline.core.intervals import Interval
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.infrastructure.numbering import next_reference
from trunkline.orders.models import Service
from trunkline.sla.models import PlannedWorks
from trunkline.sla.outages.operations import agreement_of_one_provider
from trunkline.sla.tickets.terms import REPAIR_TERMS

LONGEST = timedelta(days=1)


@transaction.atomic
def announce_works(
    *,
    actor: User,
    services: Iterable[Service],
    starts_at: datetime,
    ends_at: datetime,
    interrupts: bool,
    reason: str,
    contact: str,
    outside_window: bool = False,
) -> PlannedWorks:
    authorize(actor, Permission.REPAIR)
    affected = list(services)
    agreement = agreement_of_one_provider(affected)
    authorize(actor, Permission.REPAIR, agreement.provider)
    window = Interval(*map(agreement.offer.region.local, (starts_at, ends_at)))
    if not window or window.length > LONGEST:
        raise InvalidInput(_("Choose a time after the start, and within a day."), field="ends_at")
    for service in affected:
        _require_notice(service, window.start, interrupts)
        if interrupts and not outside_window:
            _require_window(service, window)
    works = PlannedWorks.objects.create(
        reference=next_reference("PLW", agreement.today.year),
        provider=agreement.provider,
        starts_at=window.start,
        ends_at=window.end,
        interrupts=interrupts,
        reason=reason,
        contact=contact,
    )
    works.services.set(affected)
    sentence = Phrase(
        "Planned works {works} on {start}. They last {length}. {impact} In charge: {contact}.",
        works=works.reference,
        start=agreement.offer.region.local(window.start),
        length=window.length,
        impact=Phrase("Service will be interrupted.")
        if interrupts
        else Phrase("No interruption is expected."),
        contact=contact,
    )
    _tell(actor, works, sentence, reason)
    return works


@transaction.atomic
def call_off_works(*, actor: User, works: PlannedWorks, reason: str) -> None:
    authorize(actor, Permission.REPAIR, works)
    lock(works)
    if not works.is_ahead:
        raise WrongState(_("Only works that have not begun can be called off."))
    works.status = PlannedWorks.Status.CALLED_OFF
    works.save()
    _tell(
        actor, works, Phrase("Planned works {works} are called off.", works=works.reference), reason
    )


def _require_notice(service: Service, start: datetime, interrupts: bool) -> None:
    agreement, works_notice = service.agreement, REPAIR_TERMS[service.product_key].works_notice
    if works_notice is None:
        message = _("The offer of %(service)s does not provide for planned works.")
        raise NotOffered(message % {"service": service}, field="services")
    days = works_notice(interrupts, tariff_of(service.latest_version.price_list))
    earliest = agreement.today + timedelta(days=days)
    if agreement.offer.region.date_of(start) < earliest:
        message = _("Such works need a notice of %(days)s. Choose a time from %(day)s on.")
        facts = {"days": formatting.days(days), "day": formatting.day(earliest)}
        raise NotOffered(message % facts, field="starts_at")


def _require_window(service: Service, works: Interval) -> None:
    tariff = tariff_of(service.latest_version.price_list)
    if why := REPAIR_TERMS[service.product_key].outside_works_window(works, tariff):
        message = _("%(why)s Choose another time, or confirm that it cannot be helped.")
        raise NotOffered(message % {"why": why}, field="starts_at")


def _tell(actor: User, works: PlannedWorks, sentence: Phrase, remark: str) -> None:
    by_customer: dict[Customer, list[Service]] = defaultdict(list)
    for service in works.services.select_related("agreement__customer").order_by("pk"):
        timeline.record(service, actor, sentence, remark=remark)
        by_customer[service.customer].append(service)
    path = works.get_absolute_url()
    for customer, services in by_customer.items():
        context = {
            "sentence": sentence,
            "remark": remark,
            "services": services,
            "link": settings.SITE_URL + path,
            "works": works,
        }
        news = News(
            Topic.SERVICE,
            works.reference,
            path,
            sentence,
            works.provider,
            [customer],
            purposes=[Purpose.WORKS],
        )
        if not news.addresses_of(customer):
            timeline.tell_staff_that_nobody_was_told(services[0], sentence)
        queue_translated_mail(
            to=notify(news, actor, [customer.email]),
            word=partial(_letter, sentence, context),
            provider=works.provider,
        )


def _letter(sentence: Phrase, context: dict[str, object]) -> tuple[str, str]:
    return sentence.headline(), render_to_string("sla/works.txt", context)
