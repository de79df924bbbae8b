from datetime import timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.operations.records import save_record
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.encryption.fields import Unreadable
from trunkline.infrastructure.locking import lock
from trunkline.integrations.models import Delivery, SigningSecret, Webhook
from trunkline.integrations.webhooks.announcing import queue_delivery
from trunkline.integrations.webhooks.sending import send_at
from trunkline.integrations.webhooks.signatures import new_signing_secret
from trunkline.integrations.webhooks.targets import BadTarget, WebhookAddress

MOST_PER_CUSTOMER = 10
OLD_SECRET_SIGNS_FOR = timedelta(days=1)
LOG_KEPT_FOR = timedelta(days=30)


@transaction.atomic
def save_webhook(*, actor: Actor, record: Webhook) -> Webhook:
    """Its host's name is not looked up here, since only the answer at each attempt counts."""
    save_record(actor=actor, record=record)
    try:
        target = WebhookAddress.parse(record.address)
        if record.is_active:
            target.check_without_lookup(record.allowances)
    except BadTarget as refusal:
        raise InvalidInput(str(refusal.reason), field="address") from None
    if Webhook.objects.filter(record.of_its_owner, is_active=True).count() > MOST_PER_CUSTOMER:
        message = _("At most %(count)s webhooks can be switched on.") % {"count": MOST_PER_CUSTOMER}
        raise InvalidInput(message, field="is_active")
    record.secrets.get_or_create(expires_at=None, defaults={"value": new_signing_secret()})
    return record


def secret_of(webhook: Webhook) -> str:
    return str(webhook.secrets.get(expires_at=None).value)


@transaction.atomic
def rotate_secret(*, actor: Actor, webhook: Webhook) -> None:
    """Both secrets sign for a while, so that the receiver can change over without a gap."""
    authorize(actor, webhook.kept_by, webhook)
    lock(webhook)
    for secret in webhook.secrets.all():
        if secret.expires_at or isinstance(secret.value, Unreadable):
            secret.delete()
    webhook.secrets.update(expires_at=clock.now() + OLD_SECRET_SIGNS_FOR)
    webhook.secrets.create(value=new_signing_secret())
    audit(actor, Kind.ACCESS, Phrase("Signing secret replaced."), webhook)


@transaction.atomic
def send_test(*, actor: Actor, webhook: Webhook) -> Delivery:
    _require_usable(actor, webhook)
    delivery = queue_delivery(webhook, "webhook.test", clock.now(), {"name": webhook.name})
    return resend(actor=actor, delivery=delivery)


@transaction.atomic
def resend(*, actor: Actor, delivery: Delivery) -> Delivery:
    _require_usable(actor, delivery.webhook)
    lock(delivery)
    delivery.failures = 0
    send_at(delivery, clock.now(), is_asked_for=True)
    return delivery


@transaction.atomic
def resend_undelivered(*, actor: Actor, webhook: Webhook) -> None:
    _require_usable(actor, webhook)
    undelivered = webhook.deliveries.filter(status__in=Delivery.UNDELIVERED)
    for delivery in undelivered.select_for_update(no_key=True).order_by("pk"):
        delivery.failures = 0
        send_at(delivery, clock.now())


def forget_old_deliveries() -> None:
    old = Delivery.objects.filter(created_at__lt=clock.now() - LOG_KEPT_FOR)
    old.exclude(status=Delivery.Status.WAITING).only("pk").delete()
    SigningSecret.objects.filter(expires_at__lt=clock.now()).delete()


def _require_usable(actor: Actor, webhook: Webhook) -> None:
    authorize(actor, webhook.kept_by, webhook)
    if not webhook.is_active:
        raise WrongState(_("Switch the webhook on first."))
