from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.billing.base_models import ProvidersOwn
from trunkline.billing.documents.models import Document
from trunkline.core import clock


class Batch(ProvidersOwn):
    """The e-invoices that were handed to the intermediary together."""

    created_at = models.DateTimeField(default=clock.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    documents = models.ManyToManyField(Document, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.provider.code}-{self.created_at:%Y%m%d}-{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("batch-zip", args=[self.pk])

    @property
    def filename(self) -> str:
        return f"{self}.zip"


class Transmission(ProvidersOwn):
    """How far an invoice or credit note has got on its way to the state's platform."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("To hand over")
        HANDED_OVER = "handed_over", _("Handed over")
        ACCEPTED = "accepted", _("Accepted by the platform")
        REJECTED = "rejected", _("Rejected by the platform")
        WITHHELD = "withheld", _("Not to be sent")

    tones = {
        Status.WAITING: "orange",
        Status.HANDED_OVER: "blue",
        Status.ACCEPTED: "green",
        Status.REJECTED: "red",
    }

    document = models.OneToOneField(Document, models.PROTECT, related_name="transmission")
    status = models.CharField(max_length=12, choices=Status, default=Status.WAITING, db_index=True)
    identifier = models.CharField(max_length=100, blank=True)
    rejection = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.document)

    def get_absolute_url(self) -> str:
        return self.document.get_absolute_url()
