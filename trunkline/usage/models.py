from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.viewers import Viewer
from trunkline.activity.models import Subject
from trunkline.core import clock
from trunkline.core.fields import StepsField
from trunkline.usage.meters.models import MeteredMonth, MeterReading

__all__ = ["MeterReading", "MeteredMonth", "Side", "SourceLayout", "UsageImport"]


class Side(models.TextChoices):
    PROVIDER = "provider", _("The provider's")
    CUSTOMER = "customer", _("The customer's")


class UsageImport(Subject):
    """One file of records. Its Parquet file counts only while its status is `done`."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Importing")
        UNCLEAR = "unclear", _("Layout needed")
        PREVIEWED = "previewed", _("Ready to import")
        FAILED = "failed", _("Failed")
        DONE = "done", _("Imported")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    url_name = "usage-import"
    tones = {
        Status.WAITING: "blue",
        Status.UNCLEAR: "orange",
        Status.PREVIEWED: "purple",
        Status.FAILED: "red",
        Status.DONE: "green",
    }

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    side = models.CharField(max_length=10, choices=Side)
    is_mirrored = models.BooleanField(default=False)
    is_day_first = models.BooleanField(null=True)
    is_preview = models.BooleanField(default=False)
    filename = models.CharField(max_length=255)
    original = models.FileField(max_length=200)
    uploaded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    uploaded_at = models.DateTimeField(default=clock.now)
    percent_done = models.PositiveSmallIntegerField(default=0)
    problem = models.TextField(blank=True)
    sample = models.JSONField(default=list)

    parquet = models.FileField(max_length=200, blank=True)
    months = models.JSONField(default=list)
    records = models.PositiveBigIntegerField(null=True)
    duplicates = models.PositiveBigIntegerField(null=True)
    # Until it is read again, it may lack records that it dropped for a file now withdrawn.
    is_stale = models.BooleanField(default=False)
    # Which of its records were not going to be charged when it was read, and why.
    uncounted = StepsField(default=list)
    rejected = models.PositiveBigIntegerField(null=True)
    first_rejections = models.JSONField(default=list)
    rejections = models.FileField(max_length=200, blank=True)

    class Meta:
        ordering = ["-pk"]

    @property
    def label(self) -> str:
        return self.filename

    def uploader_addresses(self) -> list[str]:
        return [self.uploaded_by.email] if self.uploaded_by and self.uploaded_by.is_active else []

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return super().customer_scope(user) & Q(side=Side.CUSTOMER)


class SourceLayout(models.Model):
    """How to read the files that share a `signature`, as someone described it once."""

    agreement = models.ForeignKey(Agreement, models.PROTECT, related_name="+")
    side = models.CharField(max_length=10, choices=Side)
    signature = models.CharField(max_length=64)
    layout = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["agreement", "side", "signature"], name="one_layout_per_source"
            )
        ]

    def __str__(self) -> str:
        return self.signature
