from django.db import models
from django.db.models import Q

from trunkline.accounts.models import Provider
from trunkline.activity.models.subjects import Printout
from trunkline.core import clock
from trunkline.infrastructure.logs import current_request_id


class Job(models.Model):
    """One event waiting for one subscriber. The row goes when the work is done."""

    subscriber = models.CharField(max_length=200)
    event = models.JSONField()
    key = models.CharField(max_length=100, blank=True)
    due_at = models.DateTimeField(db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    last_error = models.TextField(blank=True)
    is_leased = models.BooleanField(default=False)
    # Whether somebody has just caused it, and may be waiting for it. It then goes before a backlog.
    is_fresh = models.BooleanField(default=False)
    request_id = models.CharField(max_length=64, blank=True, default=current_request_id)

    class Meta:
        indexes = [
            models.Index(fields=["key"], condition=~Q(key=""), name="job_by_key"),
            models.Index(fields=["due_at"], condition=Q(is_fresh=True), name="fresh_jobs"),
        ]

    def __str__(self) -> str:
        return f"{self.subscriber} {self.event}"


class Mail(models.Model):
    """A message to send. Its body is wiped once sent, since it may hold a sign-in link."""

    recipients = models.JSONField()
    subject = models.TextField()
    body = models.TextField()
    # In whose name it goes. Without one, it is Trunkline's own.
    provider = models.ForeignKey(Provider, models.PROTECT, null=True, related_name="+")
    printouts = models.ManyToManyField(Printout, related_name="+")
    created_at = models.DateTimeField(default=clock.now)
    sent_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.subject
