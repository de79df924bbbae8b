"""Trying a delivery, logging how it went, and deciding when to try again."""

import random
import time
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from trunkline.accounts.models import User
from trunkline.accounts.roles import Role
from trunkline.activity.events import Event, schedule, subscribe
from trunkline.activity.mail import queue_translated_mail
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock
from trunkline.integrations.models import Attempt, Delivery, Webhook
from trunkline.integrations.webhooks.signatures import signed_headers
from trunkline.integrations.webhooks.transport import SendResult, post

# The schedule that Standard Webhooks suggests: ten attempts in a little over three days.
WAITS = (
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (5, 30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
)
MOST_JITTER = 0.1
REST = timedelta(minutes=2)


class DeliveryDue(Event, frozen=True):
    delivery_id: int
    at: datetime
    is_asked_for: bool = False


def send_at(delivery: Delivery, at: datetime, *, is_asked_for: bool = False) -> None:
    delivery.status, delivery.next_attempt_at = Delivery.Status.WAITING, at
    delivery.save()
    event = DeliveryDue(delivery_id=delivery.pk, at=at, is_asked_for=is_asked_for)
    schedule(event, at=at, key=f"webhook-delivery:{delivery.pk}")


@subscribe(
    DeliveryDue, gettext_lazy("Call a webhook"), name="integrations.send_delivery", external=True
)
def send_delivery(event: DeliveryDue) -> None:
    still_due = Delivery.objects.filter(pk=event.delivery_id, next_attempt_at=event.at)
    delivery = still_due.select_related("webhook").first()
    if delivery is None:
        return
    webhook = delivery.webhook
    if not settings.SEND_WEBHOOKS:
        hold(delivery, Phrase("This installation sends no webhooks."))
    elif not webhook.is_active:
        hold(delivery, Phrase("The webhook is switched off."))
    elif not event.is_asked_for and _is_resting(webhook):
        with transaction.atomic():
            send_at(delivery, clock.now() + _with_jitter(REST))
    else:
        started = time.monotonic()
        result = _post(delivery)
        _settle(delivery, result, round((time.monotonic() - started) * 1000))


def _post(delivery: Delivery) -> SendResult:
    webhook, body, now = delivery.webhook, delivery.body.encode(), clock.now()
    secrets = webhook.secrets.exclude(expires_at__lte=now).values_list("value", flat=True)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Trunkline",
        **signed_headers(delivery.message_id, now, body, map(str, secrets)),
    }
    return post(webhook.address, body, headers, webhook.allowances)


def _is_resting(webhook: Webhook) -> bool:
    """Or one dead receiver would cost a timeout for each of its events, and hold up all mail."""
    lately = Attempt.objects.filter(delivery__webhook=webhook, at__gt=clock.now() - REST)
    return bool(lately.values_list("shows_strain", flat=True).first())


@transaction.atomic
def hold(delivery: Delivery, why: Phrase) -> None:
    delivery.attempts.create(outcome=why)
    _finish(delivery, Delivery.Status.NOT_SENT)


@transaction.atomic
def _settle(delivery: Delivery, result: SendResult, milliseconds: int) -> None:
    webhook = delivery.webhook
    lock(webhook)
    lock(delivery)
    delivery.attempts.create(
        outcome=result.outcome,
        http_status=result.http_status,
        answer=result.answer,
        shows_strain=result.shows_strain,
        milliseconds=milliseconds,
    )
    if result.is_success:
        _finish(delivery, Delivery.Status.DELIVERED)
        return
    delivery.failures += 1
    if delivery.failures <= len(WAITS) and not result.is_gone:
        wait = max(_with_jitter(WAITS[delivery.failures - 1]), result.retry_after)
        send_at(delivery, clock.now() + wait)
        return
    _finish(delivery, Delivery.Status.FAILED)
    if webhook.is_active and (result.is_gone or not _took_any_lately(webhook)):
        _switch_off(webhook, result.outcome)


def _finish(delivery: Delivery, status: Delivery.Status) -> None:
    delivery.status, delivery.next_attempt_at = status, None
    delivery.save()


def _with_jitter(wait: timedelta) -> timedelta:
    return wait + timedelta(seconds=int(wait.total_seconds() * random.uniform(0, MOST_JITTER)))


def _took_any_lately(webhook: Webhook) -> bool:
    since = clock.now() - sum(WAITS, timedelta(0))
    attempts = Attempt.objects.filter(delivery__webhook=webhook, at__gt=since)
    return attempts.filter(http_status__range=(200, 299)).exists()


def _switch_off(webhook: Webhook, outcome: Phrase) -> None:
    webhook.is_active = False
    webhook.save_as(None)
    role = Role.ACCOUNT_ADMIN if webhook.customer_id else Role.ADMIN
    keepers = User.objects.filter(customer=webhook.customer_id, role=role, is_active=True)
    link = settings.SITE_URL + webhook.get_absolute_url()
    context = {"webhook": webhook, "outcome": outcome, "link": link}
    queue_translated_mail(
        to=[webhook.owner.email, *keepers.values_list("email", flat=True)],
        word=lambda: (
            _("Your webhook %(name)s was switched off") % {"name": webhook.name},
            render_to_string("integrations/switched_off.txt", context),
        ),
    )
