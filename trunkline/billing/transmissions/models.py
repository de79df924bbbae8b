from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.billing.base_models import ProvidersOwn
from trunkline.billing.documents.models import Document
from trunkline.billing.ledger.models import Allocation
from trunkline.core import clock


class Batch(ProvidersOwn):
    """The e-invoices that were handed to the intermediary together."""

    created_at = models.DateTimeField(default=clock.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    documents = models.ManyToManyField(Document, related_name="+")
    # By document id, where a file's name changes each time that it is handed over.
    filenames = models.JSONField(default=dict)
    # The payments of which it tells France's platform.
    collections = models.ManyToManyField(Allocation, related_name="batches")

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
        REFUSED = "refused", _("Refused by the buyer")
        WITHHELD = "withheld", _("Not to be sent")
        OUTSIDE = "outside", _("Issued outside the platform")

    UNDER_WAY = (Status.WAITING, Status.HANDED_OVER)
    # For the state, the first do not exist and the second do.
    VOID = (Status.REJECTED, Status.WITHHELD)
    ON_RECORD = (Status.ACCEPTED, Status.REFUSED)

    tones = {
        Status.WAITING: "orange",
        Status.HANDED_OVER: "blue",
        Status.ACCEPTED: "green",
        Status.REJECTED: "red",
        Status.REFUSED: "red",
    }

    document = models.OneToOneField(Document, models.PROTECT, related_name="transmission")
    status = models.CharField(max_length=12, choices=Status, default=Status.WAITING, db_index=True)
    identifier = models.CharField(max_length=100, blank=True)
    rejection = models.TextField(blank=True)
    # For sending it or, once it is handed over, for the platform's answer.
    due_on = models.DateField(null=True)

    # Italy: what tells its file's name from all others. The former ones have spaces between them.
    serial = models.CharField(max_length=5, blank=True, default="", db_index=True)
    former_serials = models.TextField(blank=True, default="")
    # France: its VAT is due when it is paid, so the platform is told of each payment.
    reports_payments = models.BooleanField(default=False)

    # Poland: a correction's XML, which is fixed only when its originals have their numbers.
    xml = models.TextField(blank=True, default="")
    # The rest is for one that Trunkline sends itself.
    environment = models.CharField(max_length=10, blank=True, default="")
    session_reference = models.CharField(max_length=36, blank=True, default="")
    sent_reference = models.CharField(max_length=36, blank=True, default="")
    sent_at = models.DateTimeField(null=True)
    failures = models.PositiveSmallIntegerField(default=0)
    awaits_receipt = models.BooleanField(default=False)
    is_offline = models.BooleanField(default=False)
    is_mail_held = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.document)

    def get_absolute_url(self) -> str:
        return self.document.get_absolute_url()

    @property
    def is_trial(self) -> bool:
        """It went to an environment without legal force."""
        return self.environment not in ("", "production")

    @property
    def is_in_flight(self) -> bool:
        return self.status == self.Status.HANDED_OVER and bool(self.session_reference)
