"""Each timeline entry is an event for its provider's webhooks, and for its readers' own."""

import json
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone, translation

from trunkline.activity import timeline
from trunkline.activity.events import Event, publish
from trunkline.activity.models import Entry, Subject
from trunkline.integrations.models import Delivery, Webhook
from trunkline.integrations.webhooks.sending import send_at


class ListenerHasNews(Event, frozen=True):
    """For a TM Forum listener. Its event holds the whole record, so it is made after the commit."""

    webhook_id: int
    entry_id: int


def announce(subject: Subject, entry: Entry) -> None:
    customers = [] if entry.is_private else subject.customers
    owners = Q(customer__in=customers) | Q(provider=subject.agreement.provider_id)
    theirs = Webhook.objects.filter(owners, is_active=True)
    interested = [webhook for webhook in theirs if subject.topic in webhook.topics]
    for webhook in (each for each in interested if each.forum_events and not entry.is_private):
        publish(ListenerHasNews(webhook_id=webhook.pk, entry_id=entry.pk))
    if listening := [webhook for webhook in interested if not webhook.forum_events]:
        event_type, data = _event_type(subject, entry), _data(subject, entry)
        whose = {
            "customer": subject.customer.name,
            "agreement": subject.agreement_id,
            "is_private": entry.is_private,
        }
        for webhook in listening:
            more = whose if webhook.provider_id else {}
            queue_delivery(webhook, event_type, entry.recorded_at, data | more)


def queue_delivery(
    webhook: Webhook, event_type: str, at: datetime, data: dict[str, Any]
) -> Delivery:
    payload = {"type": event_type, "timestamp": at.astimezone(UTC).isoformat(), "data": data}
    body = json.dumps(payload, separators=(",", ":"))
    return queue_body(webhook, event_type, data.get("reference", ""), body, at)


def queue_body(
    webhook: Webhook, event_type: str, reference: str, body: str, at: datetime
) -> Delivery:
    delivery = Delivery.objects.create(
        webhook=webhook,
        event_type=event_type,
        reference=reference,
        body=body,
    )
    send_at(delivery, at)
    return delivery


def _event_type(subject: Subject, entry: Entry) -> str:
    """The kind of thing, and then its new status, or else `created` or `updated`."""
    earlier = Entry.objects.filter(subject_reference=subject.reference, pk__lt=entry.pk)
    earlier = earlier if entry.is_private else earlier.filter(is_private=False)
    status_before = earlier.order_by("pk").values_list("subject_status", flat=True).last()
    change = "updated" if status_before == entry.subject_status else entry.subject_status
    return f"{subject.url_name.replace('-', '_')}.{change or 'created'}"


def _data(subject: Subject, entry: Entry) -> dict[str, object]:
    with translation.override(settings.LANGUAGE_CODE), timezone.override(subject.agreement.zone):
        text = str(entry.sentence)
    endpoint = reverse(f"api:{subject.url_name}-detail", args=[subject.reference])
    return {
        "reference": subject.reference,
        "customer_reference": getattr(subject, "customer_reference", ""),
        "circuit_id": getattr(getattr(subject, "service", None) or subject, "circuit_id", ""),
        "status": entry.subject_status or None,
        "text": text,
        "remark": entry.remark,
        "url": settings.SITE_URL + endpoint,
        "page": settings.SITE_URL + subject.get_absolute_url(),
    }


timeline.LISTENERS.append(announce)
