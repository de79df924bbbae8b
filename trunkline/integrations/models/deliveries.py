from uuid import uuid4

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.accounts.models import Scoped
from trunkline.accounts.viewers import Viewer
from trunkline.core import clock
from trunkline.core.fields import PhraseField
from trunkline.integrations.models.webhooks import Webhook


def new_message_id() -> str:
    return f"msg_{uuid4().hex}"


class Delivery(Scoped):
    """One event for one webhook. Its id and body are the same however often it is sent."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        DELIVERED = "delivered", pgettext_lazy("webhook", "Delivered")
        FAILED = "failed", _("Failed")
        NOT_SENT = "not_sent", _("Not sent")

    UNDELIVERED = (Status.FAILED, Status.NOT_SENT)

    changes_with = ("attempts",)
    tones = {Status.WAITING: "blue", Status.DELIVERED: "green", Status.FAILED: "red"}

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    message_id = models.CharField(max_length=36, unique=True, default=new_message_id)
    event_type = models.CharField(max_length=80)
    reference = models.CharField(max_length=30, blank=True)
    body = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    created_at = models.DateTimeField(default=clock.now, db_index=True)
    # Since it was last sent anew.
    failures = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"{self.event_type} {self.reference}".strip()

    def get_absolute_url(self) -> str:
        return reverse("webhook-delivery", args=[self.pk])

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(webhook__in=Webhook.visible_to(user))


class Attempt(models.Model):
    """A line of a delivery's log. `answer` is the start of what the receiver said."""

    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    at = models.DateTimeField(default=clock.now, db_index=True)
    outcome = PhraseField()
    http_status = models.PositiveSmallIntegerField(null=True)
    answer = models.TextField(blank=True)
    milliseconds = models.PositiveIntegerField(default=0)
    shows_strain = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.outcome)
