from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.activity.models import Subject
from trunkline.core import formatting
from trunkline.core.fields import MoneyField, StepsField
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.core.remembering import remembered
from trunkline.offers.leased_lines.circuits import SpendBand


class SpendMonth(Subject):
    """One month's spend on digital circuits (§1.1). Its `band` is for the next month."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")

    url_name = "spend"
    tones = {Status.OPEN: "blue"}

    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    first_day = models.DateField()
    retail = MoneyField(default=ZERO)
    yearly = MoneyField(null=True)
    band = models.CharField(max_length=10, choices=SpendBand, blank=True)
    steps = StepsField(default=list)

    class Meta:
        ordering = ["-first_day", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["agreement", "first_day"], name="one_spend_per_month")
        ]

    @property
    def span(self) -> Span:
        return Span.period_of(self.first_day)

    @property
    def label(self) -> str:
        return formatting.month(self.first_day)


@remembered
def band_on(agreement: Agreement, day: date) -> SpendBand:
    closed = SpendMonth.objects.filter(
        agreement=agreement, first_day__lt=day.replace(day=1)
    ).exclude(band="")
    latest = closed.values_list("band", flat=True).first()
    return SpendBand(latest or agreement.offer_terms.spend_band)
