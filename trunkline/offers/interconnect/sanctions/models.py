from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.billing.models import Document
from trunkline.orders.models import Service


class Sanction(models.Model):
    """What the provider has done about late payment or missing A-numbers."""

    class Kind(models.TextChoices):
        DEMAND = "demand", _("Written demand for payment (§9.2)")
        LATE_PAYMENT = "late_payment", _("Traffic suspended for late payment (§8.8)")
        A_NUMBERS = "a_numbers", _("Traffic suspended for missing or altered A-numbers (§3.15)")

    service = models.ForeignKey(Service, models.PROTECT, related_name="sanctions")
    kind = models.CharField(max_length=15, choices=Kind)
    invoice = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    started_on = models.DateField()
    ended_on = models.DateField(null=True)
    # A demand that payment ended binds again if the payment is reversed.
    is_met = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " · ".join(str(part) for part in (self.get_kind_display(), self.invoice) if part)
